"""Radial Mathieu functions at one (m, q).

Far out, the series in products of Bessel functions has no cancellation, and fixes the normalisation.
Nearer in it can lose every digit, so there the differential equation takes over: outward from ξ = 0
for the first kind and inward for the second, the directions in which they grow.
"""

from functools import lru_cache

import numpy as np
from scipy import special

from .._checks import Array
from .._numerics import bessel_reach, bessel_table, in_blocks
from ._fourier import series
from ._taylor import Path, angular_path, origin, radial_path


def _upward_table(kind: int, top: int, x: Array) -> Array:
    """J_n(x) or Y_n(x) for n ≤ top, by the upward recurrence, which is stable for n < x."""
    table = np.empty((top + 1, len(x)))
    table[:2] = (special.j0(x), special.j1(x)) if kind == 1 else (special.y0(x), special.y1(x))
    for n in range(1, top):
        table[n + 1] = 2 * n / x * table[n] - table[n - 1]
    return table


def _centre(family: str, m: int, q: float) -> tuple[int, float]:
    """The harmonic with the largest coefficient, and that coefficient."""
    _, _, harmonics, coefficients = series(family, m, q)
    peak = np.argmax(np.abs(coefficients))
    return int(harmonics[peak]), float(coefficients[peak])


def _bessel_products(family: str, m: int, q: float, kind: int, xi: Array) -> Array:
    """Value and slope of Mc or Ms by DLMF 28.24.1 to 28.24.4."""
    _, _, harmonics, coefficients = series(family, m, q)
    centre, largest = _centre(family, m, q)
    small, large = q**0.5 * np.exp(-xi), q**0.5 * np.exp(xi)
    reach = bessel_reach(small.max())
    kept = np.abs(harmonics - centre) <= 2 * reach
    low, high = (harmonics[kept] - centre) // 2, (harmonics[kept] + centre) // 2
    terms = (-1.0) ** ((harmonics[kept] - m) // 2) * coefficients[kept] / (largest if centre else 2 * largest)
    terms *= np.where(low < 0, (-1.0) ** low, 1)  # J_(−n) = (−1)ⁿ·J_n

    weights = np.zeros((high[-1] + 1, high[-1] + 1))
    np.add.at(weights, (np.abs(low), high), terms)
    weights = (weights + weights.T if family == "ce" else weights - weights.T)[: reach + 1]
    rows, columns = weights.shape
    inner, outer = bessel_table(rows, small), _upward_table(kind, columns, large)
    # x·C′_n(x) = n·C_n(x) − x·C_(n+1)(x)
    inner_slope = small * inner[1:] - np.arange(rows)[:, None] * inner[:-1]
    paired = weights @ outer[:-1]
    paired_slope = (weights * np.arange(columns)) @ outer[:-1] - large * (weights @ outer[1:])
    return np.array([inner[:-1] * paired, inner_slope * paired + inner[:-1] * paired_slope]).sum(axis=1)


@lru_cache(maxsize=128)
def _near_part(family: str, m: int, q: float, kind: int) -> tuple[Path, float, int]:
    """The solution inside the Bessel series' region, and its factor as mantissa and exponent."""
    h = q**0.5
    # Here √q·exp ξ exceeds every order that counts by a margin, which the upward recurrence needs.
    join = np.log(2 + (_centre(family, m, q)[0] + 60) / h)
    value, slope = _bessel_products(family, m, q, 2, np.array([join]))[:, 0].tolist()
    a = series(family, m, q).characteristic
    if kind == 2:
        return radial_path(a, q, join, 0.0, (value, slope)), 1.0, 0
    path = radial_path(a, q, 0.0, join, origin(family))
    wronskian = path.value[-1] * slope - path.slope[-1] * value
    return path, 2 / np.pi / wronskian, -int(path.exponent[-1])


def _far_part(family: str, m: int, q: float, kind: int, xi: Array, derivative: int) -> Array:
    first, last = xi.min(), xi.max()
    radians = q**0.5 * (np.exp(last) - np.exp(first))
    # Both ways give the same values; this is only about where the second becomes the quicker.
    if len(xi) < 200 + 2 * radians or first == last:
        return in_blocks(lambda x: _bessel_products(family, m, q, kind, x), 1024, xi)[derivative]
    # With many points to each wave, it is quicker to sum the series once and step along from there.
    value, slope = _bessel_products(family, m, q, kind, np.array([first]))[:, 0].tolist()
    return radial_path(series(family, m, q).characteristic, q, first, last, (value, slope))(xi, derivative)[0]


def normalised(family: str, m: int, q: float, xi: Array, kind: int, derivative: int) -> tuple[Array, Array]:
    """Mantissa and exponent of Mc or Ms, of kind 1 or 2, for q > 0 and ξ ≥ 0."""
    path, factor, shift = _near_part(family, m, q, kind)
    near = xi <= path.nodes.max()
    mantissa, exponent = np.empty_like(xi), np.zeros(xi.shape, np.intc)
    values, exponents = path(xi[near], derivative)
    mantissa[near], exponent[near] = factor * values, exponents + shift
    if not near.all():
        mantissa[~near] = _far_part(family, m, q, kind, xi[~near], derivative)
    return mantissa, exponent


@lru_cache(maxsize=128)
def _at_origin(family: str, m: int, q: float) -> tuple[float, int]:
    """ce(0) or se′(0) as mantissa and exponent. For large q its Fourier sum is all rounding error."""
    angular = series(family, m, q)
    path = angular_path(angular.characteristic, q, origin(family))
    derivative = int((m % 2 == 1) == (family == "ce"))
    end = (path.slope if derivative else path.value)[-1]
    return float(angular(np.array(np.pi / 2), derivative) / end), -int(path.exponent[-1])


def modified(family: str, m: int, q: float, xi: Array, derivative: int) -> tuple[Array, Array]:
    """Mantissa and exponent of Ce or Se, for real q and ξ ≥ 0."""
    angular = series(family, m, q)
    if q > 0:
        mantissa, exponent = normalised(family, m, q, xi, 1, derivative)
        _, factor, shift = _near_part(family, m, q, 1)
        start, start_exponent = _at_origin(family, m, q)
        return mantissa * (start / factor), exponent + (start_exponent - shift)

    start = float(angular(np.array(0.0), int(family == "se")))
    if q == 0 and m == 0:
        return np.full_like(xi, start * (1 - derivative)), np.zeros(xi.shape, np.intc)
    # For q ≤ 0 the function only grows. By `overflow` it has passed the largest float, so stop there.
    overflow = np.arccosh(1 + 400 / (-q) ** 0.5) if q else np.inf
    xi = np.minimum(xi, min(overflow, 750 / m if m else np.inf))
    path = radial_path(angular.characteristic, q, 0.0, max(xi.max(), 0.1), origin(family))
    mantissa, exponent = path(xi, derivative)
    return start * mantissa, exponent
