"""What a worksheet uses in place of a step that is not right yet, and what each step is checked against.

Each takes the arguments of the page's function, but goes by the library's route or by SciPy's.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev
from scipy import integrate, optimize

from .. import farfield, fullwave, mathieu, phase
from .._support import lobes, numerics, quadrature
from .._support.checks import Array
from .._support.mode_names import TEC11
from ..dish import Dish
from ..geometry import Profile, pyramidal
from ..horn import Horn
from ..pattern import Pattern
from ..waveguide import axis_ratio, dominant_cutoff, feed_mode, unscaled_field
from . import _models, _polariser, _pyramid

Pair = tuple[Any, Any]
Patches = tuple[Any, ...]
Function = Callable[..., Any]

K = numerics.wavenumber(1.21e9)  # the k of pages 03 to 06


def _integral(function: Function, end: float) -> Any:
    return integrate.fixed_quad(function, 0, end, n=80)[0]


# Pages 01 and 02.


def coefficients(q: float, terms: int = 12) -> Pair:
    series = mathieu.series("ce", 1, float(q), tail=4)  # a long tail, as cosh nξ magnifies the tiniest terms
    return series.characteristic, np.pad(series.coefficients, (0, terms))[:terms]


def _odd_polynomial(A: Array) -> Chebyshev:
    """cos nη and cosh nξ are the same Chebyshev polynomial, of cos η and of cosh ξ."""
    return Chebyshev(np.kron(A, [0, 1]))


def ce1(A: Array, eta: Any) -> Pair:
    polynomial = _odd_polynomial(A)
    return polynomial(np.cos(eta)), -np.sin(eta) * polynomial.deriv()(np.cos(eta))


def Ce1(A: Array, xi: Any) -> Pair:
    polynomial = _odd_polynomial(A)
    return polynomial(np.cosh(xi)), np.sinh(xi) * polynomial.deriv()(np.cosh(xi))


def bisect(function: Function, low: float, high: float) -> float:
    return optimize.brentq(function, low, high, xtol=1e-13 * abs(high - low))


def cutoff_q(e: float) -> float:
    return feed_mode(1.0, e, TEC11).q


def F(e: float) -> Any:
    return 2 * np.pi / dominant_cutoff(TEC11, axis_ratio(e))


def mode_field(e: float, xi: Any, eta: Any) -> Pair:
    point = e * np.cosh(xi + 1j * np.asarray(eta))
    return unscaled_field(feed_mode(1.0, e, TEC11), point.real, point.imag)


# Page 03.


def gauss(low: float, high: float, count: int) -> Pair:
    return numerics.gauss(count, low, high)


def beta(horn: Horn, k: float, z: Any) -> Any:
    return phase.beta_of(horn, k, TEC11, z)


def _frequency(k: float) -> float:
    return k / numerics.wavenumber(1.0)


def axial_phase(horn: Horn, k: float, eta: Any) -> Any:
    return phase.axial_phase(horn, _frequency(k), eta)


def lag(horn: Horn, k: float, xi: Any, eta: Any) -> Any:
    point = horn.a1 * horn.e1 * np.cosh(xi + 1j * np.asarray(eta))
    return phase.lag_of(abs(point) ** 2, phase.apex_distance(horn, eta), axial_phase(horn, k, eta), horn.length)


# Pages 04 and 05.


def _line(wavelengths: Array, sources: Array, theta: Any) -> Any:
    return _models.line_phasors(wavelengths, np.ones(len(wavelengths)), theta) @ sources * len(wavelengths)


def line_sum(x: Array, dx: Any, E: Any, theta: Any) -> Array:
    return _line(K * x / (2 * np.pi), E * dx * np.ones(len(x)), np.atleast_1d(theta))


def aperture(horn: Horn, k: float) -> Patches:
    x, y, _, area = (part.ravel() for part in np.broadcast_arrays(*quadrature.quarter_aperture(horn, 24, 24)))
    x, y, area = np.kron([1, -1, -1, 1], x), np.kron([1, 1, -1, -1], y), np.tile(area, 4)
    field = unscaled_field(feed_mode(horn.a1, horn.e1, TEC11), x, y)
    return x, y, area, *field, phase.aperture_phase(horn, _frequency(k), x, y)


def integrals(patches: Patches, k: float, theta: Any, phi: float) -> Pair:
    x, y, area, *field, delay = patches
    along_cut = np.real((x + 1j * y) * np.exp(-1j * phi))
    sums = _line(k * along_cut / (2 * np.pi), np.transpose(np.array(field) * area * np.exp(-1j * delay)), theta)
    return sums[..., 0][()], sums[..., 1][()]


def far_field(patches: Patches, k: float, beta_1: float, theta: Any, phi: float) -> Pair:
    turn = [[np.cos(phi), np.sin(phi)], [-np.sin(phi), np.cos(phi)]]
    parts = np.tensordot(turn, integrals(patches, k, theta, phi), 1)
    size = np.linalg.norm(np.array(patches[3:5]) * np.sqrt(patches[2]))
    sheets = np.array([k + beta_1 * np.cos(theta), k * np.cos(theta) + beta_1])
    return tuple(0.5j * np.sqrt(k / (np.pi * beta_1)) / size * sheets * parts)


def principal_cuts(horn: Horn, k: float) -> Function:
    pattern = farfield.far_field(horn, _frequency(k))
    return lambda theta: tuple(pattern.amplitude(theta, phi) / pattern.amplitude(0, 0) for phi in (np.pi / 2, 0))


def main_lobe_edge(cuts: Function, edge_db: float = -10) -> float | None:
    return lobes.first_fall(
        lambda theta: np.add(*cuts(theta)) / 2, np.linspace(0, np.pi / 2, 181), 10 ** (edge_db / 20)
    )


def DEH(cuts: Function, edge: float) -> float:
    return _integral(lambda theta: np.subtract(*cuts(theta)) ** 2, edge)


# Pages 06, 07 and 10.


def _disc(a: float, field: Function) -> Patches:
    radii, weights = numerics.gauss(24)
    rho, phi = np.repeat(radii, 64), np.tile(np.arange(64) * np.pi / 32, 24)
    area = a**2 * rho * np.repeat(weights, 64) * np.pi / 32
    return a * rho * np.cos(phi), a * rho * np.sin(phi), area, *field(rho, phi), 0


def round_aperture(a: float, mu: float) -> Patches:
    return _disc(a, partial(_models.two_mode_field, mixture=mu))


def hybrid_aperture(a: float, chi: float) -> Patches:
    return _disc(a, partial(_models.hybrid_field, chi))


def hybrid_root(ka: float, kh: float, open_share: float) -> float:
    return _models.hybrid_root(ka, kh / (2 * np.pi), open_share)


def small_horn(radii: Any) -> Any:
    """The solution of the horn of page 07 whose four inner radii are these, in mm."""
    return fullwave.solve(Profile(np.linspace(0, 0.15, 6), np.r_[10.5, radii, 35] / 1e3), 12.2e9)


def mixture(solution: Any, a: float = 0.035, z: float = 0.15) -> Pair:
    x, y, area, *te, _ = round_aperture(a, 0)
    tm = np.subtract(round_aperture(a, 1)[3:5], te)
    rows = (np.array([te, tm, solution.electric_field(x, y, z)[:2]]) * np.sqrt(area)).reshape(3, -1)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    return _models.mixture_of(solution.electric_field, a, z), list(abs(rows[:2] @ rows[2]) ** 2)


def cross_polar_cost(radii: Array) -> float:
    co, cross = small_horn(radii).pattern.co_cross(np.linspace(0, np.pi / 3, 21), np.pi / 4)
    return numerics.decibels(np.linalg.norm(cross) / np.sqrt(len(cross)) / co[0])


def descend(cost: Function, radii: Array, steps: int = 10, step: float = 1.0, h: float = 0.01) -> Pair:
    visits = [(radii, cost(radii))]
    while len(visits) <= steps:
        start, level = visits[-1]
        slopes = optimize.approx_fprime(start, cost, h)
        downhill = -slopes / np.linalg.norm(slopes)
        while (reached := cost(start + step * downhill)) >= level and step >= h:
            step /= 2
        visits.append((start + step * downhill, reached))
    return [place for place, _ in visits], [level for _, level in visits]


# Page 11.


def rim_angle(f_over_D: float) -> float:
    return Dish.from_f_over_d(f_over_D).theta_x


def distance(theta: Any) -> Any:
    return _models.paraboloid(1.0, theta)[0]


def cosine_feed(n: float) -> Function:
    return partial(_models.cosine_feed, n)


def rings(rim: float) -> tuple[Array, Array, Array]:
    theta, weights = numerics.gauss(60, 0, rim)
    r, point = _models.paraboloid(1.0, theta)
    return theta, weights, 2 * np.pi * point.imag * r * weights


def _on_axis(field: Function, rim: float) -> float:
    """The dish's efficiency for a feed with this field, by Silver's single integral."""
    return abs(_integral(lambda theta: field(theta) * np.tan(theta / 2), rim) / np.tan(rim / 2)) ** 2


def efficiencies(F: Function, rim: float) -> Pair:
    caught = _integral(lambda theta: abs(F(theta)) ** 2 * np.sin(theta) / 2, rim)
    return caught, _on_axis(lambda theta: abs(F(theta)), rim) / caught


def phase_efficiency(F: Function, rim: float, kz: float) -> float:
    shifted = _on_axis(lambda theta: F(theta) / np.exp(1j * kz * np.cos(theta)), rim)
    return shifted / _on_axis(lambda theta: abs(F(theta)), rim)


def ground_noise(pattern: Pattern, rim: float, elevation: float) -> float:
    """Each ring of θ is integrated between the two places where it crosses the horizon."""
    edges = np.unique(np.maximum(rim, [0, elevation, np.pi / 2, np.pi - elevation, np.pi]))
    theta, d_theta = numerics.gauss_panels(20, edges)
    half_arc = np.arccos(np.clip(-np.tan(elevation) / np.tan(theta), -1, 1))
    across, weights = numerics.gauss(24, -1, 1)
    gain = pattern.amplitude(theta[:, None], np.outer(half_arc, across) - np.pi / 2) ** 2
    radiated = pattern.dish_efficiency(Dish(rim), 0.0).radiation
    return 290 * (d_theta * np.sin(theta) * half_arc) @ gain @ weights / (4 * np.pi * radiated)


# Page 12.


def odd_coefficients(q: float, terms: int = 12) -> Array:
    return np.pad(mathieu.series("se", 1, float(q), tail=4).coefficients, (0, terms))[:terms]


def F_odd(e: float) -> Any:
    return 2 * np.pi / dominant_cutoff(TEC11.mirrored(), axis_ratio(e))


def slip_rate(radius: float, squeeze: float, k: float) -> Any:
    return _polariser.slip_rate(radius + squeeze, radius - squeeze, k)


def slip(radius: float, squeeze: float, ramp: float, length: float, k: float) -> Any:
    in_ramp = _integral(
        lambda z: _polariser.slip_rate(radius + squeeze * z / ramp, radius - squeeze * z / ramp, k), ramp
    )
    return 2 * in_ramp + length * slip_rate(radius, squeeze, k)


def axial_ratio_db(delta: Any) -> Any:
    return np.abs(numerics.decibels(np.tan(np.asarray(delta) / 2)))


# Page 13.


def aperture_field(x: Any, y: Any, A: float, B: float, L: float, k: float) -> Any:
    return np.cos(np.pi * x / A) / np.exp(1j * sum(_pyramid.phase_errors(pyramidal(_pyramid.WR90, A, B, L), x, y, k)))


def radiation_integral(A: float, B: float, L: float, k: float, theta: Any, phi: float) -> Any:
    co = farfield.far_field(pyramidal(_pyramid.WR90, A, B, L), _frequency(k)).co_cross(theta, phi)[0]
    return co * np.sqrt(2 * np.pi * A * B) / (1j * k * (1 + np.cos(theta)))


def gain(A: float, B: float, L: float, k: float, theta: Any = 0, phi: float = 0) -> Any:
    return farfield.far_field(pyramidal(_pyramid.WR90, A, B, L), _frequency(k)).amplitude(theta, phi) ** 2


def optimum_length(gain_dbi: float, k: float) -> float:
    return _pyramid.optimum_pyramid(gain_dbi, k).length
