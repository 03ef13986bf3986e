"""The paper's model, beside plain quadrature over the whole aperture with SciPy's Mathieu functions."""

import time
import tracemalloc

import numpy as np
from scipy import optimize, special

import hornlib as hl
from benchmarks.timing import median_seconds, near

FREQUENCY = 1.21e9
THETA, PHI = np.linspace(0, np.pi / 2, 181)[:, None], np.array([0, np.pi / 2])


def plain(horn, across, around):
    """|E| on the two cuts. It borrows hornlib's Φ, which only flatters it."""
    k, xi0, focus = 2 * np.pi * FREQUENCY / 299792458, np.arccosh(1 / horn.e1), horn.a1 * horn.e1
    q = optimize.brentq(lambda q: special.mathieu_modcem1(1, q, xi0)[1], 0.8 * horn.e1**2, 0.95 * horn.e1**2)
    (s, ds), (t, dt) = special.roots_legendre(across), special.roots_legendre(around)
    xi, eta = (s[:, None] + 1) * xi0 / 2, (t + 1) * np.pi
    (radial, d_radial), (angular, d_angular) = (
        special.mathieu_modcem1(1, q, xi),
        special.mathieu_cem(1, q, np.degrees(eta)),
    )
    point, stretch = focus * np.cosh(xi + 1j * eta), focus * np.sinh(xi + 1j * eta)
    field = (1j * (d_radial * angular + 1j * radial * d_angular) / stretch.conj()).ravel()  # E_x + jE_y
    area = (np.abs(stretch) ** 2 * np.outer(ds, dt) * xi0 * np.pi / 2).ravel()
    x, y = point.real.ravel(), point.imag.ravel()
    source = np.array([field.real, field.imag]) * area * np.exp(-1j * hl.aperture_phase(horn, FREQUENCY, x, y))
    r = np.sqrt(1 - 4 * q / (k * focus) ** 2)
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
    rules = sorted(((n, m) for n in range(8, 40, 2) for m in range(30, 160, 6)), key=np.prod)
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
