"""An aperture in an infinite flange: its admittance matrix and its far field, on the disc and on the square."""

from collections.abc import Callable
from functools import lru_cache, partial
from itertools import product

import numpy as np

from .._support.checks import Array
from .._support.numerics import bessel_table, cos_sin, gauss, gauss_panels, quarter_circle, real_times_complex
from ._cross_section import CrossSection, Samples
from ._disc import Basis, zernike_series
from ._square import SHARP, Square, side

# The admittance.


def aperture_admittance(basis: CrossSection, a: float, b: float, ks: Array, slopes: bool = False) -> Array:
    """[k, part, row, column].

    The parts are the admittance, and for an ellipse with `slopes`, its derivatives by a and b.
    """
    if isinstance(basis, Square):
        return np.array([[_on_square(basis, a, b, k)] for k in ks.tolist()])
    assert isinstance(basis, Basis)
    return _on_disc(basis, a, b, ks, slopes)


def _contour(k_small: float, k_large: float, degree: int) -> tuple[Array, Array, float]:
    """Nodes and weights in κ, lifted over the branch points between k_small and k_large, and its end."""
    height = min(2.0, k_large)
    rise = height * 0.4 ** np.arange(int(np.log(height / k_small) / np.log(2.5) + 2))[::-1]
    over = np.linspace(height, k_large + height, int(k_large / (1.5 * height)) + 2)[1:]
    end = 2 * max(k_large, degree) + 14
    tail = np.linspace(k_large + 2 * height, end, int((end - k_large) / 5) + 2)
    return *gauss_panels(8, np.concatenate([[0], rise * (1 + 1j), over + 1j * height, tail])), end


def _on_disc(basis: Basis, a: float, b: float, ks: Array, slopes: bool) -> Array:
    """(1/4π²)·∫∫ (C̃_z·C̃′_z* − k²·Ẽ·Ẽ′*)/γ dk_x dk_y, with γ = √(k_x² + k_y² − k²).

    With (a·k_x, b·k_y) = κ·(cos χ, sin χ), a Zernike polynomial transforms to J_(n+1)(κ)/κ times cos mχ or
    sin mχ.
    """
    low, high = min(ks.min(), 0.6), max(ks.max(), 1.0)  # so that a k gets the same contour in any company
    kappa, d_kappa, end = _contour(low * min(a, b), high * max(a, b), basis.degree)
    chi = quarter_circle(basis.order + 2 + (a != b) * int(2 * high * abs(a - b) + 4 * max(a / b, b / a)))
    along_x, along_y, squared = (np.cos(chi) / a) ** 2, (np.sin(chi) / b) ** 2, (ks * ks)[:, None, None]
    stretch = np.sqrt(along_x + along_y)
    inverse = 1 / np.sqrt(np.outer(kappa, stretch) ** 2 - squared)

    # 1/γ = static/κ + a rest that falls off as k²·distant/κ³. Only the rest needs the contour.
    static, whole, distant = [1 / stretch], [inverse], [0.5 / stretch**3]
    for change in (along_x / a, along_y / b) if slopes else ():
        static.append(change / stretch**3)
        whole.append(change * kappa[:, None] ** 2 * (inverse * inverse * inverse))
        distant.append(1.5 * change / stretch**5)
    harmonics = np.cos(np.outer(2 * np.arange(basis.order + 2), chi)) * (2 * np.pi / len(chi))
    rest = np.stack(whole, axis=1) - np.array(static)[:, None] / kappa[:, None]
    rest = (real_times_complex(harmonics, rest.swapaxes(2, 3)) * (d_kappa / kappa)).reshape(-1, len(kappa))
    static_part, distant_part = ((np.array(part) @ harmonics.T)[..., None, None] for part in (static, distant))

    bessel = bessel_table(basis.degree + 2, kappa)
    radial = []  # for even and for odd n: [k, part, harmonic of χ, n, n′]
    for mu in (np.arange(1, len(bessel), 2), np.arange(2, len(bessel), 2)):
        d, t = mu[:, None] - mu, mu[:, None] + mu
        sign = (-1.0) ** (d // 2)
        closed = 4 * sign / (np.pi * (1 - d * d) * (t * t - 1))  # ∫ J_μ·J_ν/κ² dκ
        beyond = sign / (4 * np.pi * end**4)  # the mean of ∫ J_μ·J_ν/κ⁴ dκ past the contour's end
        table = static_part * closed + squared[..., None, None] * distant_part * beyond + 0j
        for row, own in enumerate(mu):
            table[..., row, row:] += (rest @ (bessel[own] * bessel[mu[row:]]).T).reshape(*table.shape[:3], -1)
            table[..., row:, row] = table[..., row, row:]
        radial.append(table)

    parts = []
    for n, m, terms, sine in zernike_series(basis):
        table = radial[n[0] % 2]
        flat, width = table.reshape(*table.shape[:2], -1), table.shape[-1]
        difference, total = (
            (harmonic // 2 * width + n[:, None] // 2) * width + n // 2
            for harmonic in (abs(m[:, None] - m), m[:, None] + m)
        )
        kernel = flat.take(difference, -1)
        (np.subtract if sine else np.add)(kernel, flat.take(total, -1), out=kernel)
        parts.append(real_times_complex(terms.T / 2, real_times_complex(terms.T, kernel).swapaxes(2, 3)))
    along_u, along_v = -squared[..., None] * (b / a) * parts[0], -squared[..., None] * (a / b) * parts[1]
    curl = parts[2] / (a * b)
    result = along_u + along_v + curl
    if slopes:
        result[:, 1] += (along_v[:, 0] - along_u[:, 0] - curl[:, 0]) / a
        result[:, 2] += (along_u[:, 0] - along_v[:, 0] - curl[:, 0]) / b
    return result


def shifted_pairs(degree: int, waves: float, in_layer: int = 5, finest: float = 1e-4) -> tuple[Array, Array, Array]:
    """s, s′ and weights as [shift, mean], for half of ∫∫ ds ds′ over [−1, 1]², where a kernel is singular at s = s′.

    The rest of the integrand has this degree in each, and its phase changes by `waves` radians for a shift of 1.
    """
    first = 3 / degree
    edges = np.append(0, first * 0.2 ** np.arange(int(np.log(first / finest) / np.log(5)) + 1)[::-1])
    shifts, of_shifts = np.hstack([gauss_panels(in_layer, edges), gauss(int(0.8 * degree + 0.6 * waves) + 4, first, 2)])
    (means, of_means), room = gauss(degree + 1, -1, 1), 1 - shifts[:, None] / 2
    return room * means + shifts[:, None] / 2, room * means - shifts[:, None] / 2, room * np.outer(of_shifts, of_means)


def _on_square(basis: Square, a: float, b: float, k: float) -> Array:
    """(1/2π)·∫∫∫∫ (curl E·curl E′ − k²·E·E′)·exp(−jkR)/R, which is the same integral in space.

    Each term of the functions is a product, so the integral is (pairs along s)·kernel·(pairs along t). With sharp
    corners R depends only on the two shifts, and the pairs are first summed to correlations.
    """
    (s, other_s, of_s), (t, other_t, of_t) = (
        shifted_pairs(degree + 1, max(k, 1) * size) for degree, size in zip(basis.degrees, (a, b))
    )
    ones, others = basis.densities(s.ravel(), t.ravel()), basis.densities(other_s.ravel(), other_t.ravel())
    if is_sharp := basis.roundness == SHARP:
        s, other_s, t, other_t = (part[:, 0] for part in (s, other_s, t, other_t))
    s, other_s, t, other_t = s.reshape(-1, 1), other_s.reshape(-1, 1), t.ravel(), other_t.ravel()
    (x, other_x), (y, other_y) = (
        [side(one, *roundness)[0] for one in pair]
        for pair, roundness in (((t, other_t), basis.roundness), ((s, other_s), basis.roundness[::-1]))
    )

    def pairs(one: Array, other: Array, weights: Array) -> Array:
        shape = (*weights.shape, -1) if is_sharp else (weights.size, 1, -1)
        products = (one * weights.reshape(-1, 1)).reshape(shape).swapaxes(1, 2) @ other.reshape(shape)
        return products.reshape(len(products), -1)

    terms = [
        (
            factor * np.outer(one.weights, other.weights),
            pairs(one.of_s, other.of_s, of_s),
            pairs(one.of_t, other.of_t, of_t),
        )
        for factor, own, theirs in zip((-k * k * b * b, -k * k * a * a, 1), ones, others)
        for one, other in product(own, theirs)
    ]
    along_t, tables = np.hstack([term[2] for term in terms]), []
    for rows in np.array_split(np.arange(len(s)), len(s) * len(t) // 200_000 + 1):
        distance = np.hypot(a * (s[rows] * x - other_s[rows] * other_x), b * (t * y[rows] - other_t * other_y[rows]))
        real, imaginary = np.array(cos_sin(-k * distance)) / distance @ along_t
        tables.append(real + 1j * imaginary)
    (i, j), result = basis.columns, 0
    of_i, of_j = i[:, None] * (i.max() + 1) + i, j[:, None] * (j.max() + 1) + j
    for (weights, along_s, _), table in zip(terms, np.split(np.vstack(tables), len(terms), axis=1)):
        result = result + weights * real_times_complex(along_s.T, table)[of_i, of_j]
    return np.asarray(result * 2 / np.pi)


# The far field.

# From flat θ and φ to the Fourier transforms of E_x and E_y, but for a constant, with a column for each field.
Spectrum = Callable[[Array, Array], list[Array]]


def spectrum_of(basis: CrossSection, ka: float, kb: float, field: Array) -> Spectrum:
    """For each column of aperture coefficients in `field`."""
    if isinstance(basis, Basis):
        series = [terms @ (size * field) for (_, _, terms, _), size in zip(zernike_series(basis), (kb, ka))]
        return partial(_of_disc, basis, ka, kb, series)
    # A plane wave is a polynomial across the aperture, so a grid of point sources can stand for any field on it.
    counts = [int(0.5 * size + 2.5 * size ** (1 / 3)) + 3 for size in (ka, kb)]
    samples, weights = _weighted_samples(basis, *counts), []
    for is_odd, values, size in ((1, samples.e_u, -kb), (0, samples.e_v, ka)):
        along_u, along_v = (_interpolation(u[:, 0], count, is_odd) for u, count in zip(samples, counts))
        at_points = real_times_complex(values, field * (size / (2 * np.pi)))
        weights.append(np.stack([real_times_complex(along_u.T, along_v * one[:, None]) for one in at_points.T], axis=1))
    kx, ky = (size * np.cos(quarter_circle(count)) for size, count in zip((ka, kb), counts))
    return partial(_of_grid, kx, ky, weights)


def _of_disc(basis: Basis, ka: float, kb: float, series: list[Array], theta: Array, phi: Array) -> list[Array]:
    kappa = np.sin(theta) * np.sqrt((ka * np.cos(phi)) ** 2 + (kb * np.sin(phi)) ** 2) + 1e-30
    chi = np.arctan(kb / ka * np.tan(phi))  # only even multiples are used, so the half turn does not matter
    radial = bessel_table(basis.degree + 2, kappa)[1:] / kappa
    turns = np.exp(2j * chi) ** np.arange(basis.order // 2 + 2)[:, None]
    return [
        (radial[n] * (turns.imag if sine else turns.real)[m // 2]).T @ own
        for (n, m, _, sine), own in zip(zernike_series(basis), series)
    ]


@lru_cache(maxsize=4)
def _weighted_samples(basis: Square, *counts: int) -> Samples:
    s, t, areas = basis.rule([2 * (count if basis.roundness == SHARP else max(counts)) for count in counts])
    return basis.mapped(s, t).scaled(areas)


def _interpolation(u: Array, count: int, is_odd: int) -> Array:
    """From an even or an odd function at the positive Chebyshev nodes (columns) to its values at u."""
    orders = 2 * np.arange(count) + is_odd
    to_series = np.cos(np.outer(orders, quarter_circle(count))) * np.where(orders, 2, 1)[:, None] / count
    return np.cos(np.outer(np.arccos(u), orders)) @ to_series


def _of_grid(kx: Array, ky: Array, weights: list[Array], theta: Array, phi: Array) -> list[Array]:
    along_x = cos_sin(np.outer(np.sin(theta) * np.cos(phi), kx))[::-1]
    along_y = cos_sin(np.outer(np.sin(theta) * np.sin(phi), ky))[::-1]
    return [
        (real_times_complex(of_x, own.reshape(len(kx), -1)).reshape(len(theta), *own.shape[1:]) * of_y[:, None]).sum(-1)
        for of_x, of_y, own in zip(along_x, along_y, weights)
    ]


def radiated(spectrum: Spectrum, theta: Array, phi: Array) -> Array:
    """E_θ and E_φ, as [either, direction, field]."""
    (e_x, e_y), cos, sin = spectrum(theta, phi), np.cos(phi)[:, None], np.sin(phi)[:, None]
    return np.array([e_x * cos + e_y * sin, np.cos(theta)[:, None] * (e_y * cos - e_x * sin)])


def radiation(basis: CrossSection, ka: float, kb: float, theta: Array, phi: Array, field: Array) -> Array:
    return radiated(spectrum_of(basis, ka, kb, field), theta, phi)
