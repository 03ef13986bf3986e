"""Remake aperture.json, cutoffs.csv and mathieu.csv of tests/data, with nothing from hornlib.

    python -m scripts.make_references build/references

The first two use no Mathieu function: the modes come from Rayleigh-Ritz with polynomials on the unit disc, which
x = a·u and y = b·v stretch into the ellipse. The equation numbers are those of docs/theory.md.
"""

import csv
import json
import sys
from itertools import product
from pathlib import Path

import numpy as np
from scipy import constants, linalg, special

from tests import mpmath_reference

DATA = Path(__file__).parents[1] / "tests" / "data"
HORN_INPUTS = ("a0", "e0", "a1", "e1", "length", "frequency", "mode", "theta_deg")
MODE_DEGREE, CUTOFF_DEGREE, NODES = 19, 40, 60  # 25, 52 and 90 give the same values


def gauss(count, end):
    nodes, weights = special.roots_legendre(count)
    return (nodes + 1) * end / 2, weights * end / 2


def disc_rule(count):
    """Radii, angles and weights on the unit disc, exact for polynomials of degree up to 2·count − 2."""
    r, weights = gauss(count, 1)
    angle = np.arange(2 * count) * np.pi / count
    return np.repeat(r, 2 * count), np.tile(angle, count), np.repeat(r * weights * np.pi / count, 2 * count)


def disc_polynomials(family, parity, degree, r, angle):
    """Values, ∂/∂u and ∂/∂v of r^m·P(2r² − 1)·(cos or sin)(m·angle), times 1 − r² for TM, for even or odd m."""
    is_tm, is_sine = family.startswith("TM"), family.endswith("s")
    radii, where = np.unique(r, return_inverse=True)
    x, alpha = 2 * radii**2 - 1, 2 * is_tm  # this weight makes the polynomials orthogonal
    basis = []
    for m in range(parity or 2 * is_sine, degree + 1, 2):
        turn = np.exp(1j * m * angle) * (-1j if is_sine else 1)
        for n in range((degree - m) // 2 + 1):
            if m == n == 0 and not is_tm:
                continue  # a constant H_z is no mode
            value = special.eval_jacobi(n, alpha, m, x)
            slope = 2 * radii * (n + alpha + m + 1) * special.eval_jacobi(n - 1, alpha + 1, m + 1, x) if n else 0
            if is_tm:
                value, slope = (1 - radii**2) * value, (1 - radii**2) * slope - 2 * radii * value
            value, slope = radii**m * value, radii**m * (slope + m * value / radii)
            outward, around = slope[where] * turn.real, -m * value[where] / r * turn.imag
            gradient = (outward + 1j * around) * np.exp(1j * angle)
            basis.append([value[where] * turn.real, gradient.real, gradient.imag])
    return np.swapaxes(basis, 0, 1)


def ritz_matrices(family, parity, degree):
    r, angle, weights = disc_rule(degree + 3)
    return [(part * weights) @ part.T for part in disc_polynomials(family, parity, degree, r, angle)]


def ritz_modes(matrices, e):
    """k_c·a of each mode, lowest first, and its coefficients as a column."""
    mass, along_u, along_v = matrices
    # Solving for 1/k_c² makes the lowest modes the most precise.
    inverse_squares, vectors = linalg.eigh(mass, along_u + along_v / (1 - e**2))
    return inverse_squares[::-1] ** -0.5, vectors[:, ::-1]


def cutoff_rows():
    classes = product(("TEc", "TEs", "TMc", "TMs"), (0, 1))
    problems = [(family, ritz_matrices(family, parity, CUTOFF_DEGREE)) for family, parity in classes]
    for e in (0.1, 0.5, 0.9):
        modes = sorted((cutoff, family) for family, matrices in problems for cutoff in ritz_modes(matrices, e)[0])
        for rank, (cutoff, family) in enumerate(modes[:100], 1):
            yield {"e": e, "rank": rank, "family": family, "kc_times_a": f"{cutoff:.10f}"}


def aperture_run(a0, e0, a1, e1, length, frequency, mode, theta_deg):
    """The paper's model of one horn: Φ at the rim on both axes, and |E| in three cuts."""
    k, family = 2 * np.pi * frequency / constants.c, mode[:3]
    b0, b1, focus = a0 * np.sqrt(1 - e0**2), a1 * np.sqrt(1 - e1**2), a1 * e1
    matrices = ritz_matrices(family, 1, MODE_DEGREE)

    def beta(z):
        a, e = a0 + (a1 - a0) * z / length, e0 + (e1 - e0) * z / length
        return np.sqrt(k**2 - (ritz_modes(matrices, e)[0][0] / a) ** 2)

    along_horn = sum(beta(z) * weight for z, weight in zip(*gauss(NODES, length)))

    def phase(x, y, eta):
        rim_x, rim_y = a1 * np.cos(eta), b1 * np.sin(eta)
        r1 = np.hypot(rim_x, rim_y)
        r0 = r1 / np.hypot(rim_x / a0, rim_y / b0)
        h0 = length * r0 / (r1 - r0)  # (2)
        axial_phase = beta(0) * h0 + along_horn  # (1), (3)
        return axial_phase * (np.sqrt(1 + (x**2 + y**2) / (length + h0) ** 2) - 1)  # (4)

    # Φ is not smooth in x and y at the foci, so the rule follows confocal ellipses, which also serve a circle.
    minor, weights = (np.repeat(column, 4 * NODES) for column in gauss(NODES, b1))
    major, eta = np.hypot(minor, focus), np.tile(np.arange(4 * NODES), NODES) * np.pi / (2 * NODES)
    x, y = major * np.cos(eta), minor * np.sin(eta)
    area = (minor**2 + (focus * np.sin(eta)) ** 2) / major * weights * np.pi / (2 * NODES)

    basis = disc_polynomials(family, 1, MODE_DEGREE, np.hypot(x / a1, y / b1), np.arctan2(y / b1, x / a1))
    _, along_u, along_v = ritz_modes(matrices, e1)[1][:, 0] @ basis
    field = np.array([-along_v / b1, along_u / a1])  # ẑ×∇H_z
    sources = field * np.exp(-1j * phase(x, y, eta)) * area
    ratio, theta = beta(length) / k, np.radians(theta_deg)
    scale = k / np.sqrt(4 * np.pi * ratio * np.sum(field**2 * area))

    run = dict(zip(HORN_INPUTS, (a0, e0, a1, e1, length, frequency, mode, theta_deg)))
    run["rim_phase"] = [phase(a1, 0, 0), phase(0, b1, np.pi / 2)]
    for degrees in (0, 45, 90):
        cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        i1, i2 = sources @ np.exp(1j * k * np.outer(x * cos + y * sin, np.sin(theta)))  # (7), (8)
        e_theta = (1 + ratio * np.cos(theta)) * (i1 * cos + i2 * sin)  # (5)
        e_phi = (np.cos(theta) + ratio) * (i2 * cos - i1 * sin)  # (6)
        run[f"magnitude_{degrees}"] = (scale * np.hypot(abs(e_theta), abs(e_phi))).round(9).tolist()
    return run


def mathieu_row(row):
    """A row of mathieu.csv, from its family, m, q, eta and xi alone."""
    inputs = {name: row[name] for name in ("family", "m", "q", "eta", "xi")}
    point = (float(inputs[name]) for name in ("q", "eta", "xi"))
    values = mpmath_reference.reference(inputs["family"] + "e", int(inputs["m"]), *point)
    results = {"characteristic": float(values["characteristic"])}
    for name in ("angular", "first", "second"):
        results[name], results[name + "_prime"] = map(float, values[name])
    return inputs | results


def write_table(path, columns, rows):
    with open(path, "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, columns, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def main(folder):
    """The horns and the Mathieu functions' arguments are read from the committed files, and all else is computed."""
    folder.mkdir(parents=True, exist_ok=True)
    horns = json.loads((DATA / "aperture.json").read_text())
    runs = [json.dumps(aperture_run(*(horn[name] for name in HORN_INPUTS))) for horn in horns]
    (folder / "aperture.json").write_text("[\n" + ",\n".join(runs) + "\n]\n")
    write_table(folder / "cutoffs.csv", ["e", "rank", "family", "kc_times_a"], cutoff_rows())
    points = csv.DictReader((DATA / "mathieu.csv").read_text().splitlines())
    write_table(folder / "mathieu.csv", points.fieldnames, [mathieu_row(point) for point in points])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
