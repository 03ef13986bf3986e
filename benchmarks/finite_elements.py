"""An independent full-wave solver: a quarter of the horn in NGSolve, with curved Nédélec elements and a PML.

It can remake the reference runs in notebooks/data, and is the peer in `full_wave`. It needs
`pip install ngsolve`, and takes nothing from hornlib but the wall's shape. Trust a run only if its power
balance is within 0.006 of 1.

    python -m benchmarks.finite_elements out.json 1.21e9 --horn 0.105 0.422 0.6556 0.67 1.261
    python -m benchmarks.finite_elements out.json 12.2e9 --wall notebooks/data/oval_beam.csv
    python -m benchmarks.finite_elements out.json 10e9 --wall notebooks/data/real_horns/elliptic_iris.json --layers 2
    python -m benchmarks.finite_elements out.json 10e9 --wall notebooks/data/free_standing/elliptic_free.json

Lengths are in wavelengths. Inside, time goes as exp(−iωt), so S11 is conjugated at the end.
"""

import argparse
import json
import time
from pathlib import Path

import ngsolve as ng
import numpy as np
from scipy import optimize, special

import hornlib as hl
from benchmarks.finite_elements_mesh import Model
from benchmarks.finite_elements_results import cuts_dbi, is_even, on_grid, table
from benchmarks.finite_elements_walls import surface_impedance

K = 2 * np.pi


def feed_mode(a, b, even):
    """The feed mode's field, as a polynomial fitted to SciPy's Mathieu or Bessel functions, and its β."""
    r, eta = (grid.ravel() for grid in np.meshgrid(np.linspace(0.02, 1, 20), np.linspace(0, np.pi / 2, 20)))
    e = np.sqrt(1 - (b / a) ** 2)
    if e < 1e-6:
        ka = special.jnp_zeros(1, 1)[0]
        point, psi = r * np.exp(1j * eta), special.j1(ka * r) * (np.cos(eta) if even else np.sin(eta))
    else:
        radial = special.mathieu_modcem1 if even else special.mathieu_modsem1
        angular = special.mathieu_cem if even else special.mathieu_sem
        xi0, scale = np.arccosh(1 / e), e if even else e * a / b
        q = optimize.brentq(lambda q: radial(1, q, xi0)[1], (0.8 * scale) ** 2, (0.95 * scale) ** 2, xtol=1e-15)
        ka, point = 2 * np.sqrt(q) / e, e * np.cosh(r * xi0 + 1j * eta)
        psi = radial(1, q, r * xi0)[0] * angular(1, q, np.degrees(eta))[0]
    powers = [(2 * i + even, 2 * j + (not even)) for i in range(6) for j in range(6 - i)]
    terms = np.linalg.lstsq(np.transpose([point.real**i * point.imag**j for i, j in powers]), psi, rcond=None)[0]
    terms *= np.sign(terms[0]) * (1 if even else -1)  # so that E is positive at the centre
    potential = sum(float(term) * (ng.x / a) ** i * (ng.y / a) ** j for term, (i, j) in zip(terms, powers))
    return ng.CF((-potential.Diff(ng.y), potential.Diff(ng.x), 0)).Compile(), float(np.sqrt(K**2 - (ka / a) ** 2))


def solve_field(mesh, mode, beta, order, impedance):
    """The field when the mode enters by the port with amplitude 1. `impedance` is the wall's, for exp(+jωt)."""
    only_tetrahedra = all(element.type == ng.ET.TET for element in mesh.Elements())
    metal = "pec" if impedance else "pec|wall"
    space = ng.HCurl(mesh, order=order, complex=True, dirichlet=metal, type1=only_tetrahedra)
    trial, test = space.TnT()
    form = ng.BilinearForm(space, symmetric=True, condense=True)
    form += (ng.curl(trial) * ng.curl(test) - K**2 * trial * test) * ng.dx
    form += -1j * beta * trial.Trace() * test.Trace() * ng.ds("port")
    if impedance:
        form += (1j * K / impedance).conjugate() * trial.Trace() * test.Trace() * ng.ds("wall")
    source = ng.LinearForm(-2j * beta * mode * test.Trace() * ng.ds("port"))
    field = ng.GridFunction(space)
    with ng.TaskManager():
        form.Assemble()
        source.Assemble()
        field.vec.data = form.mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky") * source.vec
        field.vec.data += form.harmonic_extension * field.vec
    return field


def gauss(low, high):
    nodes, weights = special.roots_legendre(int(14 * (high - low)) + 6)
    return low + (nodes + 1) * (high - low) / 2, weights * (high - low) / 2


def surface_currents(model, field):
    """Points, J·dS and M·dS on a box round the horn, with their images in the planes of symmetry and the flange."""
    low, high = np.array([0, 0, model.floor + 0.08 * (not model.flanged)]), model.corner - 0.08
    parts = []
    for axis, outward in [(0, 1), (1, 1), (2, 1)] + [(2, -1)] * (not model.flanged):
        rules = [gauss(low[i], high[i]) for i in range(3)]
        rules[axis] = [(high if outward > 0 else low)[axis]], [1.0]
        points, weights = (np.reshape(np.meshgrid(*column), (3, -1)) for column in zip(*rules))
        is_in_feed = (outward < 0 and not model.has_body) & (np.hypot(points[0] / model.a0, points[1] / model.b0) <= 1)
        area = weights.prod(axis=0) * ~is_in_feed
        normal, at = outward * np.eye(3)[axis] * area[:, None], model.mesh(*points)
        parts.append([points.T, np.cross(normal, ng.curl(field)(at) / (1j * K)), -np.cross(normal, field(at))])
    points, electric, magnetic = (np.vstack(column) for column in zip(*parts))
    points[:, 2] -= model.length
    even = 1 if model.even else -1
    for axis, sign in [(0, even), (1, -even)] + [(2, -1)] * model.flanged:
        mirror = 1 - 2 * np.eye(3)[axis]
        points = np.vstack([points, points * mirror])
        electric, magnetic = (
            np.vstack([electric, sign * electric * mirror]),
            np.vstack([magnetic, -sign * magnetic * mirror]),
        )
    return points, electric, magnetic


def far_field(currents, theta, phi):
    """E_θ and E_φ, but for a constant."""
    points, electric, magnetic = currents
    flat = np.array([np.cos(phi), np.sin(phi), 0])
    radial = np.outer(np.sin(theta), flat) + np.outer(np.cos(theta), [0, 0, 1])
    along_phi = np.cross([0, 0, 1], flat)
    along_theta = np.cross(along_phi, radial)
    phases = np.exp(-1j * K * radial @ points.T)
    j, m = phases @ electric, phases @ magnetic
    return np.array([m @ along_phi + (j * along_theta).sum(axis=1), j @ along_phi - (m * along_theta).sum(axis=1)])


def run(
    wall,
    frequency,
    mode="TEc11",
    mount="flanged",
    order=5,
    cells=2.5,
    layers=0,
    conductivity=None,
    outside=None,
    grid=None,
):
    """One reference run, as the JSON files hold it. `seconds` covers meshing and solving, not the far field.

    `layers` of thin elements line each sharp edge, which a wall with steps needs. `conductivity` is the wall's in S/m;
    all other metal is perfect. An `Outside` takes the place of the mount, and the cuts then run on to 180°.
    `grid`, a list of θ and one of φ in radians, adds the arrays `e_theta` and `e_phi`, as `Pattern.field` gives them.
    """
    mount = mount if outside is None else "free"
    start = time.perf_counter()
    model = Model(wall, frequency, is_even(mode), mount == "flanged", order, cells, layers, outside)
    if conductivity and model.has_thin_wall:
        raise ValueError("a lossy wall needs metal behind it: a flange, or an outside that does not lie on it")
    impedance = surface_impedance(model.rows[:, 0], frequency, conductivity)
    shape, beta = feed_mode(model.a0, model.b0, model.even)
    field = solve_field(model.mesh, shape, beta, order, impedance)
    port = {"mesh": model.mesh, "definedon": model.mesh.Boundaries("port"), "order": 10}
    norm = ng.Integrate(shape * shape, **port)
    s11 = np.conj((ng.Integrate(field * shape, **port) / norm - 1) * np.exp(-2j * beta * model.feed))
    seconds = time.perf_counter() - start

    result = {"frequency": frequency, "mode": mode, "mount": mount, "order": order, "cells_per_wavelength": cells}
    if layers:
        result["layers"] = layers
    if conductivity:
        along = ng.Norm(ng.Cross(field, ng.specialcf.normal(3)))
        heat = ng.Integrate(along**2, model.mesh, definedon=model.mesh.Boundaries("wall"), order=2 * order)
        result |= {"conductivity": conductivity, "loss": (1 / impedance).real * heat * K / (beta * norm)}
    result |= vars(wall) if isinstance(wall, hl.Horn) else table(wall)
    if outside is not None:
        result["outside"] = table(outside)
    result |= {"unknowns": field.space.ndof, "seconds": round(seconds, 1), "s11": [s11.real, s11.imag]}
    currents, scale = surface_currents(model, field), K / np.sqrt(16 * np.pi * norm * beta / K)

    def far(theta, phi):
        return -1j * scale * np.exp(1j * beta * model.feed) * far_field(currents, theta, phi).conj()

    result |= cuts_dbi(far, model.even, np.arange(91.0 if outside is None else 181.0), 3)
    if grid is not None:
        result |= on_grid(far, *grid, model.flanged)
    theta, weights = gauss(0, np.pi / 2 if model.flanged else np.pi)
    gains = [np.abs(far(theta, phi)) ** 2 for phi in (np.arange(10) + 0.5) * np.pi / 20]
    radiated = np.mean(gains, axis=0).sum(axis=0) @ (weights * np.sin(theta)) / 2
    result["power_balance"] = radiated + abs(s11) ** 2 + result.get("loss", 0)
    return result


def read_horn(path):
    """The wall, and the outside or None."""
    if path.suffix != ".json":
        return hl.read_profile(path), None
    rows = json.loads(path.read_text())
    return hl.Profile(rows["z"], rows["a"], rows["b"]), hl.Outside(**rows["outside"]) if "outside" in rows else None


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path, help="the JSON file to write")
    parser.add_argument("frequency", type=float, help="in Hz")
    shape = parser.add_mutually_exclusive_group(required=True)
    shape.add_argument("--horn", type=float, nargs=5, metavar=("A0", "E0", "A1", "E1", "LENGTH"), help="in metres")
    shape.add_argument("--wall", type=Path, help="a wall table or a run's JSON file, with its outside if any")
    parser.add_argument("--mode", choices=["TEc11", "TEs11"], default="TEc11")
    parser.add_argument("--mount", choices=["flanged", "free"], default="flanged", help="free: walls of no thickness")
    parser.add_argument("--order", type=int, default=5)
    parser.add_argument("--cells", type=float, default=2.5, help="elements per wavelength")
    parser.add_argument("--layers", type=int, default=0, help="of thin elements along sharp edges; 2 for steps")
    parser.add_argument("--conductivity", type=float, help="of the wall, in S/m")
    args = parser.parse_args()
    wall, outside = (hl.Horn(*args.horn), None) if args.horn else read_horn(args.wall)
    settings = args.mode, args.mount, args.order, args.cells, args.layers, args.conductivity
    result = run(wall, args.frequency, *settings, outside)
    args.out.write_text(json.dumps(result))
    print({key: result[key] for key in ("unknowns", "seconds", "s11", "power_balance")}, result["co_dbi_0"][0], "dBi")


if __name__ == "__main__":
    main()
