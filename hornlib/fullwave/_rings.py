"""The method of moments: functions of the angle η round a ring of the exterior surface.

Round ellipses they are Fourier harmonics. If any ring has corners, they are Legendre polynomials on each side.

J·dS = (f_t·∂r/∂t + f_η·∂r/∂η)·dt·dη, so that div J·dS = (∂f_t/∂t + ∂f_η/∂η)·dt·dη. Each f_η is continuous round the
ring, and its slope is a multiple of an f_t. The Cartesian parts of J are expanded again, in scalar `harmonics`.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from .._support.checks import Array
from .._support.numerics import quarter_circle
from ._face import round_section
from ._square import half_rule, polynomials

# Each part of a field has one of three symmetries, which are those of sin 2hη, cos 2hη and sin (2h + 1)η.
LIKE_X, LIKE_Y, LIKE_Z = range(3)
OF_DENSITIES = LIKE_X, LIKE_Y, LIKE_Z, LIKE_Z  # J_x, J_y, J_z and div J


def _folded(eta: Array) -> tuple[Array, Array, Array]:
    """The mirror image of η in the first quarter, and the signs of x and y."""
    turn = (eta + np.pi) % (2 * np.pi) - np.pi
    return np.pi / 2 - abs(np.pi / 2 - abs(turn)), np.where(abs(turn) > np.pi / 2, -1, 1), np.where(turn < 0, -1, 1)


def places(sections: Array, eta: Array) -> tuple[Array, Array]:
    """x and y on each section at any η (last axis)."""
    eta, sign_x, sign_y = _folded(eta)
    x, y, *_ = round_section(sections, eta)
    return sign_x * x, sign_y * y


@dataclass(frozen=True)
class Harmonics:
    """With the symmetry of TEc11, f_t goes as sin mη and f_η as cos mη, for odd m up to `order`."""

    order: int

    @property
    def count(self) -> int:
        """Of the scalar harmonics."""
        return (self.order + 3) // 2

    def currents(self, eta: Array) -> tuple[Array, Array, Array]:
        """f_t, f_η and its slope, as [η, function]."""
        m = np.arange(1, self.order + 1, 2)
        return np.sin(np.outer(eta, m)), np.cos(np.outer(eta, m)), -m * np.sin(np.outer(eta, m))

    def are_used(self, orders: Array, fewer: bool) -> Array:
        """[panel, function], for each panel's own order (a column); with `fewer`, in the rough solution."""
        return np.arange(1, self.order + 1, 2) <= np.minimum(orders, self.order - 2 * (fewer and self.order > 3))

    def harmonics(self, eta: Array) -> Array:
        """[symmetry, ..., h]"""
        even = 2 * eta[..., None] * np.arange(self.count)
        return np.array([np.sin(even), np.cos(even), np.sin(even + eta[..., None])])

    def rule(self, more: int = 0) -> tuple[Array, Array]:
        """Angles in a quarter, and weights for the whole ring. It has so many more nodes than the harmonics need."""
        eta = quarter_circle(self.count + 1 + more)
        return eta, np.full(len(eta), 2 * np.pi / len(eta))


@dataclass(frozen=True)
class Sides:
    """So many functions on the right side and on the top. η runs evenly along the sides of the square."""

    right: int
    top: int

    @property
    def count(self) -> int:
        return self.right + self.top + 2

    def _polynomials(self, eta: Array) -> tuple[Array, ...]:
        """L_n and B_n on the right side, and then on the top. Each is zero on the other side."""
        is_right = (eta < np.pi / 4)[..., None]
        right, top = (
            polynomials(eta * 4 / np.pi, 2 * self.right + 1),
            polynomials(2 - eta * 4 / np.pi, 2 * self.top + 1),
        )
        return *(part * is_right for part in right), *(part * ~is_right for part in top)

    def currents(self, eta: Array) -> tuple[Array, Array, Array]:
        right, of_right, top, of_top = self._polynomials(eta)
        right, top = right[:, 1:-1:2], top[:, :-2:2]
        of_top[:, 1] = np.minimum(2 - eta * 4 / np.pi, 1) / np.sqrt(2)  # this one flows round the corner
        around = np.hstack([of_right[:, 2::2], of_top[:, 1:-1:2]])
        return np.hstack([right, top]), around, 4 / np.pi * np.hstack([right, -top])

    def are_used(self, orders: Array, fewer: bool) -> Array:
        return np.hstack(
            [np.arange(count) < own[:, None] - fewer for count, own in zip((self.right, self.top), orders.T)]
        )

    def harmonics(self, eta: Array) -> Array:
        eta, sign_x, sign_y = _folded(eta)
        right, _, top, _ = self._polynomials(eta)
        parts = [(1, 1, sign_x * sign_y), (0, 0, sign_x**2), (1, 0, sign_y)]  # whether it is odd in y, and in x
        return np.array(
            [np.concatenate([right[..., y::2], top[..., x::2]], -1) * sign[..., None] for y, x, sign in parts]
        )

    def rule(self, more: int = 0) -> tuple[Array, Array]:
        return side_rule(self.right + 2 + more, self.top + 2 + more)

    def within(self, other: "Sides") -> Array:
        """Where its harmonics are among those of a larger set."""
        return np.append(np.arange(self.right + 1), other.right + 1 + np.arange(self.top + 1))


Ring = Harmonics | Sides


def side_rule(right: int, top: int) -> tuple[Array, Array]:
    """As `rule`, with so many nodes on half of the right side and on half of the top."""
    (t, of_right), (s, of_top) = half_rule(right), half_rule(top)
    return np.append(t, 2 - s) * np.pi / 4, np.append(of_right, of_top) * np.pi / 2


@cache
def analysis(ring: Ring, more: int = 0) -> tuple[Array, Array]:
    """Angles, and [symmetry, h, angle] to find a function's harmonics from its values there."""
    eta, weights = ring.rule(more)
    values = ring.harmonics(eta).transpose(0, 2, 1)
    return eta, values * weights / np.maximum(values**2 @ weights, 1e-9)[..., None]
