"""The small models behind the course's explorers. Each isolates one idea."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import legendre
from scipy import linalg, optimize, special

from .._support.checks import Array
from .._support.numerics import gauss, wavenumber
from ..dish import Dish, Lighting, rays
from ..mathieu import characteristic
from ..pattern import Pattern

TE11_ROOT, TM11_ROOT = special.jnp_zeros(1, 1)[0], special.jn_zeros(1, 1)[0]


def even_solution(alpha: Array, q: Array, t: Array, radial: bool = False) -> tuple[Array, Array]:
    """Value and derivative, along t from 0, of the even solution of Mathieu's equation that starts at 1.

    It need not be periodic. α and q broadcast, and the steps of the Runge-Kutta rule are those of t.
    """

    def rate(at: float, state: Array) -> Array:
        bend = alpha - 2 * q * np.cosh(2 * at) if radial else 2 * q * np.cos(2 * at) - alpha
        return np.array([state[1], bend * state[0]])

    states = [np.multiply.outer([1.0, 0.0], np.ones(np.broadcast(alpha, q).shape))]
    for at, step in zip(t, np.diff(t)):
        first = rate(at, states[-1])
        second = rate(at + step / 2, states[-1] + step / 2 * first)
        third = rate(at + step / 2, states[-1] + step / 2 * second)
        fourth = rate(at + step, states[-1] + step * third)
        states.append(states[-1] + step / 6 * (first + 2 * second + 2 * third + fourth))
    value, slope = np.stack(states, axis=1)
    return value, slope


def wall_slope(e: float, q: Array) -> Array:
    """Ce₁′(ξ0, q)/Ce₁(0, q) for many q at once, scaled to be 1 at q = 0."""
    xi0, alpha = np.arccosh(1 / e), np.array([characteristic("ce", 1, one) for one in q])
    return even_solution(alpha, q, np.linspace(0, xi0, 81), radial=True)[1][-1] / np.sinh(xi0)


class RoundedGuide:
    """The lowest mode of the guide |x|ᵖ + |y/b|ᵖ ≤ 1, with p = 2/roundness: a rectangle at 0, an ellipse at 1.

    By Rayleigh and Ritz, H_z is the polynomial that makes ∫|∇H_z|²/∫H_z² least, and that ratio is k_c².
    """

    _TERMS = 5  # along each axis

    def __init__(self, roundness: float, b: float) -> None:
        self.roundness, self.b = roundness, b
        # Two panels in the angle, as the corner lies between them.
        (r, dr), (angle, d_angle) = gauss(20), np.hstack([gauss(24, 0, np.pi / 4), gauss(24, np.pi / 4, np.pi / 2)])
        reach = 1 / self.size(np.cos(angle), b * np.sin(angle))
        points = np.outer(r, reach * np.exp(1j * angle)).ravel()
        root_area = np.sqrt(np.outer(r * dr, reach**2 * d_angle)).reshape(-1, 1)
        value, d_dx, d_dy = (root_area * part for part in self._polynomials(points.real, b * points.imag))
        squares, vectors = linalg.eigh(d_dx.T @ d_dx + d_dy.T @ d_dy, value.T @ value)
        self.cutoff_wavelength = 2 * np.pi / np.sqrt(squares[0])
        self._weights = vectors[:, 0] / (self._polynomials(np.zeros(1), np.zeros(1))[1] @ vectors[:, 0])

    def size(self, x: Array, y: Array) -> Array:
        """1 on the wall, and less inside."""
        larger, smaller = np.maximum(np.abs(x), np.abs(y / self.b)), np.minimum(np.abs(x), np.abs(y / self.b))
        if self.roundness == 0:
            return larger
        return larger * (1 + (smaller / np.maximum(larger, 1e-12)) ** (2 / self.roundness)) ** (self.roundness / 2)

    def electric_field(self, x: Array, y: Array) -> tuple[Array, Array]:
        """ẑ×∇H_z, scaled to 1 at the centre."""
        _, d_dx, d_dy = self._polynomials(x, y)
        return -d_dy @ self._weights, d_dx @ self._weights

    def _polynomials(self, x: Array, y: Array) -> list[Array]:
        """Products of Legendre polynomials, odd in x and even in y, and their derivatives, along a last axis."""
        top = 2 * self._TERMS
        (f, df), (g, dg) = (
            (legendre.legvander(t, top - 1), legendre.legvander(t, top - 2) @ legendre.legder(np.eye(top)))
            for t in (x, y / self.b)
        )
        pairs = (f, g), (df, g), (f, dg / self.b)
        return [(one[..., 1::2, None] * other[..., None, ::2]).reshape(*np.shape(x), -1) for one, other in pairs]


def line_phasors(x: Array, field: Array, theta: Array | float) -> Array:
    """Each source's term of Huygens' sum, along the last axis, for positions x in wavelengths."""
    return field * np.exp(2j * np.pi * np.multiply.outer(np.sin(theta), x)) / np.abs(field).sum()


def two_mode_field(rho: Array, phi: Array, mixture: complex) -> tuple[Array, Array]:
    """E_x and E_y of TE11 plus `mixture` times TM11 in a circle of radius 1. Each is 1, along y, at the centre."""
    te, tm = TE11_ROOT * rho, TM11_ROOT * rho
    even, curved = special.j0(te) + mixture * special.j0(tm), special.jv(2, te) - mixture * special.jv(2, tm)
    return curved * np.sin(2 * phi), even - curved * np.cos(2 * phi)


def mixture_of(electric_field: Callable[..., Any], radius: float, z: float) -> complex:
    """μ of the TE11 + μ·TM11 that is nearest to a field E(x, y, z) across a circle."""
    (r, weights), phi = gauss(24, 0, 1), np.linspace(0, 2 * np.pi, 8, endpoint=False)[:, None]
    field = np.array(electric_field(radius * r * np.cos(phi), radius * r * np.sin(phi), z)[:2])
    te, both = (np.real(two_mode_field(r, phi, mixture)) for mixture in (0, 1))
    of_te, of_tm = (np.sum(field * mode * r * weights) / np.sum(mode**2 * r * weights) for mode in (te, both - te))
    return complex(of_tm / of_te)


def round_cuts(
    ka: float, theta: Array, field: Callable[[Array, Array], tuple[Array, Array]]
) -> tuple[Array, Array, Array]:
    """The E-plane, the H-plane and the cross-polar cut at 45° of a circular aperture, relative to the axis, for β = k.

    The field must be of the first order, and is given as E_x and E_y at ρ/a and φ.
    """
    rho, d_rho = gauss(24)
    w = np.outer(ka * np.sin(theta), rho)
    curved, even = field(rho, np.array(np.pi / 4))
    # Round the circle, a constant integrates to J0, and cos 2φ or sin 2φ to −J2 times the same of the direction.
    mean, difference = special.j0(w) @ (even * rho * d_rho), special.jv(2, w) @ (curved * rho * d_rho)
    scale = (1 + np.cos(theta)) / 2 / (even @ (rho * d_rho))
    return scale * (mean - difference), scale * (mean + difference), -scale * difference


def slot_wave(depth: Array | float, into: Array | float) -> tuple[Array, Array]:
    """E along the axis and H round it, at distances into a slot that is shorted at `depth`, all in wavelengths."""
    from_bottom = 2 * np.pi * np.subtract(depth, into)
    return np.sin(from_bottom), np.cos(from_bottom)


def hybrid_root(ka: float, depth: float, open_fraction: float) -> float:
    """k_c·a of the mode that joins TE11 to TM11 in a wide corrugated guide, for a depth under half a wavelength."""
    cos, sin = np.cos(2 * np.pi * depth), np.sin(2 * np.pi * depth)

    def mismatch(x: float) -> float:
        j0, j1, j2 = special.jv([0, 1, 2], x)
        return x * j1 * (j2 - j0) * cos + 2 * ka * open_fraction * j0 * j2 * sin

    return optimize.brentq(mismatch, TE11_ROOT, TM11_ROOT)


def hybrid_field(root: float, radius: Array, phi: Array) -> tuple[Array, Array]:
    """E_x and E_y of that mode at radii from 0 to 1. It has no field round the wall."""
    oval = -special.j0(root) / special.jv(2, root) * special.jv(2, root * radius)
    return -oval * np.sin(2 * phi), special.j0(root * radius) + oval * np.cos(2 * phi)


def cosine_feed(n: float, theta: Array) -> Array:
    """The field of a feed whose gain is 2(n + 1)·cosⁿθ, up to θ = π/2."""
    return np.sqrt(2 * (n + 1) * np.cos(theta) ** n)


def cosine_lighting(n: float, dish: Dish) -> Lighting:
    """The illumination of a reflector by that feed, for n up to about 50. Lengths are in wavelengths."""
    size = 12.0  # k·radius of a horn whose beam is at least as narrow
    rule = rays(dish, size, quadrants=1)
    return Lighting(rule, cosine_feed(n, rule.theta), np.zeros_like(rule.theta), 2 * np.pi, size)


def paraboloid(focal_length: float, theta: Array) -> tuple[Array, Array]:
    """The distance r from the focus to the reflector at the angle θ, and that point as z + jρ from the focus."""
    r = 2 * focal_length / (1 + np.cos(theta))
    return r, r * np.exp(1j * theta)


def phase_on_dish(pattern: Pattern, focus: float, theta: Array, phi: float) -> Array:
    """The co-polar phase about the point z = focus, along θ from the axis, where it is 0."""
    field = pattern.co_cross(theta, phi)[0] * np.exp(-1j * wavenumber(pattern.frequency) * focus * np.cos(theta))
    return np.unwrap(np.angle(field / field[0]))


def ground_noise(pattern: Pattern, dish: Dish) -> float:
    """The noise in kelvin from ground at 290 K, seen past the rim of a circular reflector that points straight up."""
    return float(290 * (pattern.power_within(np.pi / 2) - pattern.power_within(dish.theta_x)))
