"""The paper's model, beside plain quadrature over the whole aperture with SciPy's Mathieu functions."""

import time
import tracemalloc

import numpy as np
from scipy import optimize, special

import hornlib as hl
from benchmarks.timing import median_seconds, near

FREQUENCY = 1.21e9
THETA, PHI = np.linspace(0, np.pi / 2, 181)[:, None], np.array([0, np.pi / 2])


def cutoff(a, e):
    """k_c of TEc11."""
    q = optimize.brentq(lambda q: special.mathieu_modcem1(1, q, np.arccosh(1 / e))[1], 0.8 * e * e, 0.95 * e * e)
    return 2 * np.sqrt(q) / (a * e)


def lag(horn, k, point, eta):
    """(1) to (4)."""
    nodes, weights = special.roots_legendre(32)
    sections = [(horn.a0 + (horn.a1 - horn.a0) * t, horn.e0 + (horn.e1 - horn.e0) * t) for t in [0, *(nodes + 1) / 2]]
    beta = np.sqrt(k * k - np.array([cutoff(*section) for section in sections]) ** 2)
    h0 = horn.length / (np.hypot(horn.a1 / horn.a0 * np.cos(eta), horn.b1 / horn.b0 * np.sin(eta)) - 1)
    along_axis = beta[0] * h0 + horn.length / 2 * weights @ beta[1:]
    return along_axis * (np.sqrt(1 + np.abs(point) ** 2 / (horn.length + h0) ** 2) - 1)


def plain(horn, across, around):
    """|E| on the two cuts, from the equations as printed."""
    k, xi0, focus = 2 * np.pi * FREQUENCY / 299792458, np.arccosh(1 / horn.e1), horn.a1 * horn.e1
    q = (cutoff(horn.a1, horn.e1) * focus / 2) ** 2
    (s, ds), (t, dt) = special.roots_legendre(across), special.roots_legendre(around)
    xi, eta = (grid.ravel() for grid in np.meshgrid((s + 1) * xi0 / 2, (t + 1) * np.pi, indexing="ij"))
    radial, d_radial = special.mathieu_modcem1(1, q, xi)
    angular, d_angular = special.mathieu_cem(1, q, np.degrees(eta))
    point, stretch = focus * np.cosh(xi + 1j * eta), focus * np.sinh(xi + 1j * eta)
    field = 1j * (d_radial * angular + 1j * radial * d_angular) / stretch.conj()  # E_x + jE_y
    area = np.abs(stretch) ** 2 * np.outer(ds, dt).ravel() * xi0 * np.pi / 2
    source = np.array([field.real, field.imag]) * area * np.exp(-1j * lag(horn, k, point, eta))
    x, y, r = point.real, point.imag, np.sqrt(1 - 4 * q / (k * focus) ** 2)
    cuts = []
    for phi in PHI:
        i1, i2 = source @ np.exp(1j * k * np.sin(THETA) * (x * np.cos(phi) + y * np.sin(phi))).T
        e_theta = (1 + r * np.cos(THETA[:, 0])) * (i1 * np.cos(phi) + i2 * np.sin(phi))
        e_phi = (np.cos(THETA[:, 0]) + r) * (i2 * np.cos(phi) - i1 * np.sin(phi))
        cuts.append(np.hypot(np.abs(e_theta), np.abs(e_phi)))
    return np.transpose(cuts) * k / np.sqrt(4 * np.pi * r * (area @ np.abs(field) ** 2))


def main():
    horn = hl.PAPER_HORN
    exact, ours = plain(horn, 60, 200), hl.far_field(horn, FREQUENCY).amplitude(THETA, PHI)
    error = np.abs(ours - exact).max() / exact.max()

    def new_horn():
        return horn.replace(a1=near(horn.a1), e0=near(horn.e0), e1=near(horn.e1))

    seconds = median_seconds(lambda: hl.far_field(new_horn(), FREQUENCY).field(THETA, PHI), 201)
    print(f"hornlib: {1e3 * seconds:.2f} ms for a new horn and two cuts, error {error:.0e} of the peak")
    rules = sorted(((n, m) for n in range(8, 24, 2) for m in range(36, 100, 6)), key=np.prod)
    for name, target in (("equal accuracy", error), ("1e-6", 1e-6)):
        rule = next(rule for rule in rules if np.abs(plain(horn, *rule) - exact).max() <= target * exact.max())
        peer = median_seconds(lambda rule=rule: plain(new_horn(), *rule), 21)
        print(
            f"plain, with the fewest nodes for {name}, {rule}: {1e3 * peer:.0f} ms, {peer / seconds:.0f} times as long"
        )

    tracemalloc.start()
    start = time.perf_counter()
    large = hl.far_field(hl.Horn(0.4, 0.3, 25, 0.5, 100), 299792458.0)
    large.field(THETA, np.linspace(0, 2 * np.pi, 361))
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    print(f"181 × 361 map of a 50-wavelength aperture: {time.perf_counter() - start:.1f} s, {peak:.0f} MB")


if __name__ == "__main__":
    main()
