"""An independent full-wave solver for flanged circular horns: a body of revolution in NGSolve.

It remakes two tables in tests/data, which are precise enough to judge accuracy="fine". It needs
`pip install ngsolve`, and takes nothing from hornlib.

    python -m benchmarks.finite_elements_2d tests/data/circular_horns.json
    python -m benchmarks.finite_elements_2d tests/data/stepped_horns.json --stepped

Lengths are in wavelengths, and time goes as exp(+jωt). The mesh's x is r and its y is z. The field is
(E_r sin φ, E_φ cos φ, E_z sin φ), and the unknowns are (E_r, E_z) and r·E_φ.
"""

import argparse
import json
from itertools import pairwise
from math import factorial
from pathlib import Path

import ngsolve as ng
import numpy as np
from netgen import occ
from scipy import special

from benchmarks.finite_elements_walls import LOSSY, STEPPED, WALLS, surface_impedance

K, FREQUENCY = 2 * np.pi, 299792458.0  # at this frequency, metres are wavelengths
TE11, TM11 = special.jnp_zeros(1, 1)[0], special.jn_zeros(1, 1)[0]  # k_c times the radius
ABSORBER, STRETCH = 1.0, 1 - 1.5j  # the layer's thickness, and the factor on lengths into it
THETA_DEG = np.arange(0, 91.0, 2)


def inner_faces(path):
    """The space between the axis and rows of z, r, cut at each iris of no thickness so that the iris is an edge."""
    z, r = np.transpose(path)
    tips = [i for i in range(1, len(z) - 1) if z[i - 1] == z[i + 1] and r[i] < min(r[i - 1], r[i + 1])]
    faces = []
    for first, last in pairwise([0, *tips, len(z) - 1]):
        outline = occ.WorkPlane().MoveTo(0, z[first])
        for i in range(first, last + 1):
            outline.LineTo(r[i], z[i])
        faces.append(outline.LineTo(0, z[last]).Close().Face())
    return faces, [(r[i] / 2, z[i]) for i in tips]


def make_mesh(wall, feed_length, corner, layers):
    """The feed and the horn, then air up to `corner` (r, z), and an absorbing layer beyond it."""
    while wall[-2][0] == wall[-1][0] and wall[-2][1] < wall[-1][1]:  # a step up at the mouth is part of the flange
        wall = wall[:-1]
    (throat, feed_radius), (mouth, mouth_radius) = wall[0], wall[-1]
    path = [(throat - feed_length, feed_radius), *wall]
    parts, openings = inner_faces(path)
    for r, width in ((0, corner[0]), (corner[0], ABSORBER)):
        for z, height in ((mouth, corner[1] - mouth), (corner[1], ABSORBER)):
            parts.append(occ.WorkPlane().MoveTo(r, z).Rectangle(width, height).Face())
    shape = occ.Glue(parts)

    for edge in shape.edges:
        middle = edge.center.x, edge.center.y
        if np.allclose(middle, (feed_radius / 2, throat - feed_length)):
            edge.name = "port"
        elif np.allclose(middle, (mouth_radius / 2, mouth)):
            edge.name = "aperture"
        elif any(np.allclose(middle, opening) for opening in openings):
            edge.name = "opening"
        elif middle[0] > 1e-9 and throat - 1e-9 < middle[1] < mouth - 1e-9:
            edge.name = "wall"
        elif not np.isclose(middle, corner).any() or middle[1] < mouth:
            edge.name = "zero"  # on perfect metal, and on the axis too, E along the edge and r·E_φ vanish
    sides = np.diff([*path, (mouth, corner[0])], axis=0) @ [1, 1j]
    singular = np.array(wall)[~np.isclose(np.angle(sides[1:] / sides[:-1]), -np.pi / 2)]
    for vertex in shape.vertices:  # the field is singular at the rim and at each kink, but for a square recess
        if np.isclose(singular, (vertex.p.y, vertex.p.x)).all(axis=1).any():
            vertex.hpref = 1
    mesh = ng.Mesh(occ.OCCGeometry(shape, dim=2).GenerateMesh(maxh=0.2))
    mesh.RefineHP(layers, 0.2)
    return mesh


def feed_mode(radius):
    """TE11, as E_r and r·E_φ. NGSolve has no Bessel function, so J1 is its power series."""
    j1 = sum((-1) ** n / factorial(n) / factorial(n + 1) * (TE11 / radius / 2 * ng.x) ** (2 * n + 1) for n in range(10))
    return j1 / ng.x, ng.x * j1.Diff(ng.x)


def solve_field(mesh, mouth, corner, mode, beta, order, impedance):
    """The field when the mode enters by the port with amplitude 1, the amplitude that leaves, ∫|mode|² r dr, and the
    share of the power that heats the wall. `impedance` is the wall's, over that of free space.
    """
    stretch_r = ng.IfPos(ng.y - mouth, ng.IfPos(ng.x - corner[0], STRETCH, 1), 1)
    stretch_z = ng.IfPos(ng.y - corner[1], STRETCH, 1)
    r, stretch = corner[0] + (ng.x - corner[0]) * stretch_r, stretch_r * stretch_z
    metric = ng.CF((stretch_z / stretch_r, 0, 0, stretch_r / stretch_z), dims=(2, 2))

    options = {"complex": True, "dirichlet": "zero" if impedance else "zero|wall"}
    space = ng.HCurl(mesh, order=order, **options) * ng.H1(mesh, order=order + 1, **options)
    (e, u), (f, v) = space.TnT()
    curls = r / stretch * ng.curl(e) * ng.curl(f) + metric * (e - ng.grad(u)) * (f - ng.grad(v)) / r
    fields = r * (metric * e) * f + stretch * u * v / r
    tangential = r * e.Trace() * f.Trace() + u * v / r
    form, port = ng.BilinearForm(space, symmetric=True, condense=True), ng.ds("port", bonus_intorder=8)
    form += (curls - K**2 * fields) * ng.dx(bonus_intorder=4)
    form += 1j * beta * tangential * port
    if impedance:
        form += 1j * K / impedance * tangential * ng.ds("wall", bonus_intorder=4)
    overlap = ng.LinearForm((r * mode[0] * f.Trace()[0] + mode[1] * v / r) * port).Assemble().vec
    field = ng.GridFunction(space)
    field.vec.data = form.Assemble().mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky") * overlap
    field.vec.data += form.harmonic_extension * field.vec
    field.vec.data *= 2j * beta
    norm = ng.Integrate(ng.x * mode[0] ** 2 + mode[1] ** 2 / ng.x, mesh, definedon=mesh.Boundaries("port"), order=20)
    loss = 0.0
    if impedance:
        along, around = field.components
        squared = ng.x * ng.Norm(along * ng.specialcf.tangential(2)) ** 2 + ng.Norm(around) ** 2 / ng.x
        heat = (1 / impedance).real * ng.Integrate(squared, mesh, definedon=mesh.Boundaries("wall"), order=20)
        loss = heat * K / (beta * norm)
    return field, ng.InnerProduct(field.vec, overlap, conjugate=False) / norm - 1, norm, loss


def principal_cuts(mesh, field, theta):
    """The E-plane and H-plane far fields of the aperture in its flange, but for a constant."""
    rule = ng.IntegrationRule(ng.SEGM, 24)
    points = mesh.MapToAllElements(rule, mesh.Boundaries("aperture"))
    r = ng.x(points).ravel()
    lengths = ng.Norm(ng.specialcf.JacobianMatrix(2, 1))(points).reshape(-1, len(rule))
    area = r * (lengths * list(rule.weights)).ravel()
    e_r, e_phi = field.components[0](points)[:, 0], field.components[1](points).ravel() / r
    argument = K * np.outer(np.sin(theta), r)
    mean = special.j0(argument) @ ((e_r + e_phi) * area)
    difference = special.jv(2, argument) @ ((e_r - e_phi) * area)
    return np.array([mean - difference, (mean + difference) * np.cos(theta)])


def solve(wall, order, layers, air, conductivity=None):
    """S11 at the throat, the two cuts as |E|² = gain, the power balance, and the share that heats the wall.

    `wall` is rows of z, r, where a repeated z is a step. `layers` of small elements surround each corner, and `air`
    is the gap to the absorber. `conductivity` is the wall's in S/m at FREQUENCY; the feed and the flange are perfect.
    """
    impedance = surface_impedance([z for z, _ in wall], FREQUENCY, conductivity)
    radius = wall[0][1]
    if not TE11 < K * radius < TM11:
        raise ValueError("the port matches TE11 alone, so the feed must carry it and not TM11")
    beta = np.sqrt(K**2 - (TE11 / radius) ** 2)
    feed_length = 8 / np.sqrt((TM11 / radius) ** 2 - K**2)  # TM11 returns from the port weaker by exp(−16)
    mouth, corner = wall[-1][0], (wall[-1][1] + air, wall[-1][0] + air)
    mesh = make_mesh(wall, feed_length, corner, layers)
    field, reflection, norm, loss = solve_field(mesh, mouth, corner, feed_mode(radius), beta, order, impedance)
    s11, scale = reflection * np.exp(2j * beta * feed_length), np.sqrt(K**3 / (beta * norm))

    nodes, weights = special.roots_legendre(100)
    theta = (nodes + 1) * np.pi / 4
    gain = np.mean(np.abs(scale * principal_cuts(mesh, field, theta)) ** 2, axis=0)
    balance = gain @ (weights * np.sin(theta)) * np.pi / 8 + abs(s11) ** 2 + loss
    return s11, scale * principal_cuts(mesh, field, np.radians(THETA_DEG)), balance, loss


def run(wall, conductivity=None):
    """One reference run. `uncertainty` is its distance from a coarser one: in gain (dB), S11 and cuts (dB of peak)."""
    rough_s11, rough_cuts, *_ = solve(wall, order=5, layers=5, air=0.8, conductivity=conductivity)
    s11, cuts, balance, loss = solve(wall, order=7, layers=7, air=1.0, conductivity=conductivity)
    gain_change = abs(20 * np.log10(abs(cuts[0, 0] / rough_cuts[0, 0])))
    cuts_change = 20 * np.log10(np.abs(abs(cuts) - abs(rough_cuts)).max() / abs(cuts).max())

    z, r = np.transpose(wall).tolist()
    result = {"frequency": FREQUENCY, "z": z, "a": r, "b": r}
    if conductivity:
        result |= {"conductivity": conductivity, "loss": round(float(loss), 7)}
    result["uncertainty"] = [float(f"{change:.2g}") for change in (gain_change, abs(s11 - rough_s11), cuts_change)]
    result |= {"power_balance": round(float(balance), 7), "s11": [round(s11.real, 7), round(s11.imag, 7)]}
    result["theta_deg"] = THETA_DEG.tolist()
    e_plane, h_plane = cuts
    fields = {"co_dbi_0": h_plane, "co_dbi_45": (e_plane + h_plane) / 2, "co_dbi_90": e_plane}
    fields["cross_dbi_45"] = (e_plane - h_plane) / 2
    return result | {name: (20 * np.log10(abs(cut) + 1e-9)).round(5).tolist() for name, cut in fields.items()}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path, help="the JSON file to write")
    parser.add_argument("--stepped", action="store_true", help="the horns with steps, some of them lossy")
    args = parser.parse_args()
    horns = {name: (wall, None) for name, wall in (STEPPED if args.stepped else WALLS).items()}
    if args.stepped:
        horns |= {f"{name}_lossy": (STEPPED[name], conductivity) for name, conductivity in LOSSY.items()}
    lines = []
    for name, horn in horns.items():
        result = run(*horn)
        print(name, {key: result[key] for key in ("uncertainty", "power_balance", "loss") if key in result})
        lines.append(f'"{name}": {json.dumps(result)}')
    args.out.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
