"""The functions in which the current on a panel is expanded, and those of the aperture as a magnetic current.

J·dS = (f_t·∂r/∂t + f_η·∂r/∂η)·dt·dη, so that div J·dS = (∂f_t/∂t + ∂f_η/∂η)·dt·dη. With the symmetry of TEc11,
f_t goes as sin mη and f_η as cos mη, with m odd. f_t is continuous from panel to panel, so no charge gathers there.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ..._checks import Array
from ..._numerics import quarter_circle
from .._face import Face
from ._panels import Panels, Surface

# Each part of a field has one of three symmetries, with the harmonics sin 2hη, cos 2hη or sin (2h + 1)η.
LIKE_X, LIKE_Y, LIKE_Z = range(3)
OF_DENSITIES = LIKE_X, LIKE_Y, LIKE_Z, LIKE_Z  # J_x, J_y, J_z and div J


def harmonic_count(order: int) -> int:
    return (order + 3) // 2


def harmonics(eta: Array, count: int) -> Array:
    """[symmetry, ..., h]"""
    even = 2 * eta[..., None] * np.arange(count)
    return np.array([np.sin(even), np.cos(even), np.sin(even + eta[..., None])])


@cache
def _analysis(count: int) -> tuple[Array, Array]:
    """Angles, and [symmetry, h, angle] to find a function's harmonics from its values there."""
    eta = quarter_circle(count + 1)
    weights = harmonics(eta, count).transpose(0, 2, 1) * 2 / len(eta)
    weights[LIKE_Y, 0] /= 2
    return eta, weights


def shapes(degree: int, t: Array) -> tuple[Array, Array, Array]:
    """f_t, ∂f_t/∂t and f_η of a panel's functions (last axis), but for their harmonic.

    The first and the last are shared with the neighbours. Between them are the bubbles of f_t, and then the f_η.
    """
    polynomials, n = legendre.legvander(2 * t - 1, degree), np.arange(1, degree)
    bubbles = (polynomials[..., 2:] - polynomials[..., :-2]) / (2 * (2 * n + 1))
    t, lower = t[..., None], polynomials[..., :-1]
    along = np.concatenate([1 - t, bubbles, 0 * lower, t], axis=-1)
    slope = np.concatenate([0 * t - 1, lower[..., 1:], 0 * lower, 0 * t + 1], axis=-1)
    return along, slope, np.concatenate([0 * t, 0 * bubbles, lower, 0 * t], axis=-1)


class Densities(NamedTuple):
    """Per dt·dη, each [panel, h, t, function]. The functions are those of `shapes`, each with every order."""

    x: Array
    y: Array
    z: Array
    div: Array
    # With g = (∇G)/(r − r′), J·(∇G × (E × ẑ)) = g·(twist_x·E_x + twist_y·E_y + J_z·(x′·E_x + y′·E_y)).
    twist_x: Array
    twist_y: Array


def densities(panels: Panels, degree: int, order: int, t: Array) -> Densities:
    (eta, analysis), m = _analysis(harmonic_count(order)), np.arange(1, order + 1, 2)
    sin_m, cos_m, cos, sin = np.sin(np.outer(eta, m)), np.cos(np.outer(eta, m)), np.cos(eta), np.sin(eta)
    along, slope, around = shapes(degree, t)
    (z, a, b), (dz, da, db) = panels.at(t).T, (panels.ends - panels.starts).T[:, None] + 0 * t[:, None]

    def term(symmetry: int, of_t: Array, shape: Array, of_eta: Array) -> Array:
        product = (of_t.T[:, None, :, None] * shape)[..., None] * (analysis[symmetry] @ of_eta)[:, None, None]
        return product.reshape(*product.shape[:3], -1)

    def across(symmetry: int, of_along: Array, of_around: Array, trig: Array, its_slope: Array) -> Array:
        return term(symmetry, of_along, along, sin_m * trig[:, None]) + term(
            symmetry, of_around, around, cos_m * its_slope[:, None]
        )

    return Densities(
        x=across(LIKE_X, da, a, cos, -sin),
        y=across(LIKE_Y, db, b, sin, cos),
        z=term(LIKE_Z, dz, along, sin_m),
        div=term(LIKE_Z, z**0, slope, sin_m) + term(LIKE_Z, z**0, around, -m * sin_m),
        twist_x=across(LIKE_X, z * da - a * dz, z * a, cos, -sin),
        twist_y=across(LIKE_Y, z * db - b * dz, z * b, sin, cos),
    )


def used_functions(surface: Surface, fewer: bool = False) -> Array:
    """Which functions the panels use, of all up to the highest degree and order; with `fewer`, the rough solution."""
    degree, m = surface.degrees.max(), np.arange(1, surface.orders.max() + 1, 2)
    needed_degree = np.concatenate([np.arange(1, degree + 1)] * 2)
    orders = np.minimum(surface.orders, m[-1] - 2 * (fewer and m[-1] > 3))
    used = (needed_degree <= surface.degrees[:, None] - fewer)[..., None] & (m <= orders[:, None, None])
    used[1:, 0] &= used[:-1, 0]
    used[[0, -1], 0] = False  # nothing flows into the two poles, or off the absorber's edges
    return np.flatnonzero(used)


def on_each_panel(coefficients: Array, surface: Surface) -> Array:
    """From all functions in a row to [panel, function], with the shared ones given to both panels."""
    orders = (surface.orders.max() + 1) // 2
    own = 2 * surface.degrees.max() * orders
    return np.lib.stride_tricks.sliding_window_view(coefficients, own + orders)[::own]


def aperture_densities(face: Face, r: Array) -> Array:
    """E_x, E_y and x·E_x + y·E_y per dr·dη, as [symmetry, h, r, function], on the rings r of the unit disc."""
    (eta, analysis), basis = _analysis(harmonic_count(face.basis.order)), face.basis
    outward, around, *_ = basis.radial(r[:, None])
    turns, cos, sin = np.outer(eta, np.tile(basis.indices[1], 2)), np.cos(eta)[:, None], np.sin(eta)[:, None]

    def term(symmetry: int, of_r: Array, of_eta: Array) -> Array:
        return (analysis[symmetry] @ of_eta)[:, None] * (of_r * r[:, None])

    sin_m, cos_m = np.sin(turns), np.cos(turns)
    return np.array(
        [
            face.b * (term(LIKE_X, outward, sin_m * cos) - term(LIKE_X, around, cos_m * sin)),
            face.a * (term(LIKE_Y, outward, sin_m * sin) + term(LIKE_Y, around, cos_m * cos)),
            face.a * face.b * term(LIKE_Z, outward * r[:, None], sin_m),
        ]
    )
