"""An independent full-wave solver for circular horns, flanged or free: a body of revolution in NGSolve.

It remakes three tables in tests/data, which are precise enough to judge accuracy="fine". It needs
`pip install ngsolve`, and takes nothing from hornlib.

    python -m benchmarks.finite_elements_2d tests/data/circular_horns.json
    python -m benchmarks.finite_elements_2d tests/data/stepped_horns.json --stepped
    python -m benchmarks.finite_elements_2d tests/data/free_horns.json --free

Lengths are in wavelengths, and time goes as exp(+jωt). The mesh's x is r and its y is z. The field is
(E_r sin φ, E_φ cos φ, E_z sin φ), and the unknowns are (E_r, E_z) and r·E_φ.
"""

import argparse
import json
import time
from math import factorial
from pathlib import Path

import ngsolve as ng
import numpy as np
from scipy import constants, special

from benchmarks.finite_elements_2d_fields import K, flanged_cuts, free_cuts, near_field
from benchmarks.finite_elements_2d_mesh import Box, make_mesh
from benchmarks.finite_elements_outsides import CONDUCTIVITY, FREE, POINTS
from benchmarks.finite_elements_results import cuts_dbi, is_even, on_grid, table
from benchmarks.finite_elements_walls import LOSSY, STEPPED, WALLS, surface_impedance

FREQUENCY = 299792458.0  # at this frequency, metres are wavelengths
TE11, TM11 = special.jnp_zeros(1, 1)[0], special.jn_zeros(1, 1)[0]  # k_c times the radius
STRETCH = 1 - 1.5j  # the factor on lengths into the absorber


def feed_mode(radius):
    """TE11, as E_r and r·E_φ. NGSolve has no Bessel function, so J1 is its power series."""
    j1 = sum((-1) ** n / factorial(n) / factorial(n + 1) * (TE11 / radius / 2 * ng.x) ** (2 * n + 1) for n in range(10))
    return j1 / ng.x, ng.x * j1.Diff(ng.x)


def solve_field(mesh, box, mode, beta, order, impedance):
    """The field when the mode enters by the port with amplitude 1, the amplitude that leaves, ∫|mode|² r dr, and the
    share of the power that heats the wall. `impedance` is the wall's, over that of free space.
    """
    into = mesh.MaterialCF({"absorber": STRETCH}, default=1)
    stretch_r = ng.IfPos(ng.x - box.radius, into, 1)
    stretch_z = ng.IfPos((ng.y - box.front) * (ng.y - box.back), into, 1)
    r, stretch = box.radius + (ng.x - box.radius) * stretch_r, stretch_r * stretch_z
    metric = ng.CF((stretch_z / stretch_r, 0, 0, stretch_r / stretch_z), dims=(2, 2))

    options = {"complex": True, "dirichlet": "zero" if impedance else "zero|wall"}
    space = ng.HCurl(mesh, order=order, **options) * ng.H1(mesh, order=order + 1, **options)
    (e, u), (f, v) = space.TnT()
    curls = r / stretch * ng.curl(e) * ng.curl(f) + metric * (e - ng.grad(u)) * (f - ng.grad(v)) / r
    fields = r * (metric * e) * f + stretch * u * v / r
    tangential = ng.x * e.Trace() * f.Trace() + u * v / ng.x
    form, port = ng.BilinearForm(space, symmetric=True, condense=True), ng.ds("port", bonus_intorder=8)
    form += (curls - K**2 * fields) * ng.dx(bonus_intorder=4)
    form += 1j * beta * tangential * port
    if impedance:
        form += 1j * K / impedance * tangential * ng.ds("wall", bonus_intorder=4)
    overlap = ng.LinearForm((ng.x * mode[0] * f.Trace()[0] + mode[1] * v / ng.x) * port).Assemble().vec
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


def surroundings(wall, outside, points, air, absorber):
    """The box that leaves `air` round the outside, or ahead of the flange, and holds the points too."""
    z, r = np.transpose([wall[-1], *(outside or [])])
    radius = max([r.max() + air, *(np.hypot(x, y) + 0.2 for x, y, _ in points)])
    back = min([z.min() - air, *(point[2] - 0.2 for point in points)]) if outside else z[0]
    front = max([z.max() + air, *(point[2] + 0.2 for point in points)])
    return Box(radius, back, front, absorber)


def solve(wall, order, layers, air, conductivity=None, outside=None, points=None, cell=0.2, absorber=1.0, angles=None):
    """S11 at the throat, the two cuts as |E|² = gain, the power balance, and the share that heats the wall.

    `wall` is rows of z, r, where a repeated z is a step. `layers` of small elements surround each corner, and `air`
    is the gap to the absorber. `conductivity` is the wall's in S/m at FREQUENCY; all other metal is perfect.
    `outside` is rows of z, r from the rim backward, closed by a flat cap; with it the cuts run on to 180°, and without
    it the flange is infinite. `cell` is the size of the elements, and `absorber` the thickness of that layer. The cuts
    are the E-plane's and the H-plane's, at `angles` in radians or else every 2°, with their phase about the aperture.

    With `points`, rows of x, y, z beyond the aperture and the metal, a fifth result is E there. It is in V/m, peak,
    when 1 W arrives at FREQUENCY with E_y real and positive at the centre of the throat.
    """
    wall, outside = list(map(tuple, wall)), None if outside is None else list(map(tuple, outside))
    impedance = surface_impedance([z for z, _ in wall], FREQUENCY, conductivity)
    radius = wall[0][1]
    if not TE11 < K * radius < TM11:
        raise ValueError("the port matches TE11 alone, so the feed must carry it and not TM11")
    beta = np.sqrt(K**2 - (TE11 / radius) ** 2)
    feed_length = 8 / np.sqrt((TM11 / radius) ** 2 - K**2)  # TM11 returns from the port weaker by exp(−16)
    box = surroundings(wall, outside, [] if points is None else points, air, absorber)
    mesh = make_mesh(wall, outside, feed_length, box, cell, layers)
    field, reflection, norm, loss = solve_field(mesh, box, feed_mode(radius), beta, order, impedance)
    s11, scale = reflection * np.exp(2j * beta * feed_length), np.sqrt(K**3 / (beta * norm))

    last = 180 if outside else 90
    nodes, weights = special.roots_legendre(100)
    angles = np.radians(np.arange(0, last + 1, 2)) if angles is None else angles
    theta = np.append(np.radians((nodes + 1) * last / 2), angles)
    cuts = scale * (free_cuts(mesh, field, theta, box, order) if outside else flanged_cuts(mesh, field, theta))
    cuts = 1j * cuts * np.exp(1j * beta * feed_length - 1j * K * np.cos(theta) * (wall[-1][0] if outside else 0))
    gain = np.mean(np.abs(cuts[:, :100]) ** 2, axis=0)
    balance = gain @ (weights * np.sin(theta[:100])) * np.radians(last) / 4 + abs(s11) ** 2 + loss
    if points is None:
        return s11, cuts[:, 100:], balance, loss
    volts = np.sqrt(2 * K * constants.mu_0 * constants.c / (np.pi * beta * norm)) * np.exp(1j * beta * feed_length)
    return s11, cuts[:, 100:], balance, loss, volts * near_field(mesh.Materials("air"), field, points)


def in_wavelengths(rows, frequency):
    if not np.allclose(rows.a, rows.b, rtol=1e-9, atol=0):
        raise ValueError("a body of revolution needs a = b in every row; finite_elements solves elliptic horns")
    return (np.transpose([rows.z, rows.a]) * frequency / FREQUENCY).tolist()


def run(wall, frequency, mode="TEc11", order=5, layers=3, conductivity=None, outside=None, grid=None):
    """As `finite_elements.run`, for a circular `Profile` in metres. `seconds` includes the far field."""
    even, start = is_even(mode), time.perf_counter()
    theta_deg = np.arange(91.0 if outside is None else 181.0)
    angles = np.union1d(np.radians(theta_deg), [] if grid is None else grid[0])
    inner, outer = in_wavelengths(wall, frequency), None if outside is None else in_wavelengths(outside, frequency)
    scaled = conductivity and conductivity * FREQUENCY / frequency  # which keeps the surface impedance
    s11, cuts, balance, loss = solve(inner, order, layers, 0.8, scaled, outer, angles=angles)

    def far(theta, phi):
        turned = phi if even else phi + np.pi / 2
        return cuts[:, np.searchsorted(angles, theta)] * [[np.sin(turned)], [np.cos(turned)]]

    result = {"frequency": frequency, "mode": mode, "mount": "free" if outer else "flanged"} | table(wall)
    result |= {"order": order, "layers": layers, "seconds": round(time.perf_counter() - start, 1)}
    result |= {"s11": [s11.real, s11.imag], "power_balance": balance} | cuts_dbi(far, even, theta_deg, 5)
    if outer:
        result["outside"] = table(outside)
    if conductivity:
        result |= {"conductivity": conductivity, "loss": loss}
    return result if grid is None else result | on_grid(far, *grid, not outer)


def columns(rows):
    z, r = np.transpose(rows).tolist()
    return {"z": z, "a": r, "b": r}


def reference(wall, conductivity=None, outside=None, points=None):
    """One reference run. `uncertainty` is its distance from a coarser one: in gain (dB), S11 and cuts (dB of peak).

    `e_uncertainty` is the same for E, at the worst point and relative to |E| there.
    """
    horn = {"conductivity": conductivity, "outside": outside, "points": points}
    rough_s11, rough_cuts, _, _, *rough_e = solve(wall, order=5, layers=5, air=0.8, **horn)
    s11, cuts, balance, loss, *e = solve(wall, order=7, layers=7, air=1.0, **horn)
    gain_change = abs(20 * np.log10(abs(cuts[0, 0] / rough_cuts[0, 0])))
    cuts_change = 20 * np.log10(np.abs(abs(cuts) - abs(rough_cuts)).max() / abs(cuts).max())

    result = {"frequency": FREQUENCY} | columns(wall)
    if outside:
        result["outside"] = columns(outside)
    if conductivity:
        result |= {"conductivity": conductivity, "loss": round(float(loss), 7)}
    result["uncertainty"] = [float(f"{change:.2g}") for change in (gain_change, abs(s11 - rough_s11), cuts_change)]
    result |= {"power_balance": round(float(balance), 7), "s11": [round(s11.real, 7), round(s11.imag, 7)]}
    if points:
        change = np.linalg.norm(e[0] - rough_e[0], axis=1) / np.linalg.norm(e[0], axis=1)
        result |= {"points": points, "e_uncertainty": float(f"{change.max():.2g}")}
        result |= {"e_real": (e[0].real.round(6) + 0).tolist(), "e_imag": (e[0].imag.round(6) + 0).tolist()}
    result["theta_deg"] = (2.0 * np.arange(cuts.shape[1])).tolist()
    e_plane, h_plane = cuts
    fields = {"co_dbi_0": h_plane, "co_dbi_45": (e_plane + h_plane) / 2, "co_dbi_90": e_plane}
    fields["cross_dbi_45"] = (e_plane - h_plane) / 2
    return result | {name: (20 * np.log10(abs(cut) + 1e-9)).round(5).tolist() for name, cut in fields.items()}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path, help="the JSON file to write")
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--free", action="store_true", help="the horns that stand free, and the near fields")
    which.add_argument("--stepped", action="store_true", help="the horns with steps, some of them lossy")
    args = parser.parse_args()
    horns = {name: (wall, None) for name, wall in (STEPPED if args.stepped else WALLS).items()}
    if args.stepped:
        horns |= {f"{name}_lossy": (STEPPED[name], conductivity) for name, conductivity in LOSSY.items()}
    if args.free:
        horns = {name: (wall, CONDUCTIVITY.get(name), rows, POINTS.get(name)) for name, (wall, rows) in FREE.items()}
    lines = []
    for name, horn in horns.items():
        result = reference(*horn)
        print(name, {key: result[key] for key in ("uncertainty", "e_uncertainty", "power_balance") if key in result})
        lines.append(f'"{name}": {json.dumps(result)}')
    args.out.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
