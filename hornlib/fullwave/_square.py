"""Polynomial fields on a square, which is mapped onto every section that has corners.

They have the symmetry of TE10. With s and t from −1 to 1 on the square, the section's u = x/a and v = y/b are

    u = s·X(t),    v = t·Y(s),

where X and Y are the right and the top side of the section. Both are 1 if its corners are sharp. If they are rounded,
the square's corner goes to the middle of the arc. This is the blending of Gordon and Hall.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre

from .._support.checks import Array
from .._support.numerics import gauss
from ._cross_section import FEWEST_IN_A_GROUP, CrossSection, Group, Rim, Samples

SHARP = (0.0, 0.0)
_INSET = 1 - 0.5**0.5  # of the middle of an arc from the sides, in radii
_FEWEST = 6  # degree; with fewer than three functions each way, a narrow transition is well off
_OF_DIAGONAL = 2  # fitted, as the numbers in `_mesh` are

# The mapping.


def side(t: Array, out: Any, along: Any) -> tuple[Array, Array, Array, Array]:
    """X(t), and its derivatives by t and by the roundness `out` (α/a) and `along` (β/b). For Y, exchange the two."""
    along = np.maximum(along, 1e-12)
    sine = np.clip((np.abs(t) * (1 - _INSET * along) - 1 + along) / along, 0, 0.75)
    cosine = np.sqrt(1 - sine * sine)
    by_sine = -out * sine / cosine / along
    return (
        1 - out * (1 - cosine),
        by_sine * (1 - _INSET * along) * np.sign(t),
        cosine - 1,
        by_sine * (1 - np.abs(t)) / along,
    )


def half_rule(count: int) -> tuple[Array, Array]:
    """The positive nodes of a Gauss rule on [−1, 1], with doubled weights, for an even integrand."""
    nodes, weights = gauss(2 * count, -1, 1)
    return nodes[count:], 2 * weights[count:]


def _side_rule(degree: float, along: float) -> tuple[Array, Array]:
    """The same for an integrand of this degree, in two parts if an arc begins."""
    if along == 0:
        return half_rule(int(degree / 4) + 2)
    start = (1 - along) / (1 - _INSET * along)
    straight, weights = half_rule(int(degree / 4) + 2)
    arc, on_arc = gauss(int(0.4 * degree * np.sqrt(1 - start)) + 3, start, 1)
    return np.append(start * straight, arc), np.append(start * weights, 2 * on_arc)


def on_square(roundness: tuple[float, float], u: Array, v: Array) -> tuple[Array, Array]:
    """s and t of points of the section, by Newton's method."""
    if roundness == SHARP:
        return u, v
    s, top = np.abs(u), 1 - 1e-7  # the mapping is singular at the square's corner
    for _ in range(30):
        y, dy, *_ = side(s, *roundness[::-1])
        t = np.minimum(np.abs(v) / y, top)
        x, dx, *_ = side(t, *roundness)
        before, s = s, np.minimum(s + (np.abs(u) - s * x) / (x - s * t * dx * dy / y), top)
        if np.abs(s - before).max(initial=0) < 1e-10:
            break
    return np.copysign(s, u), np.copysign(t, v)


# The functions.


def polynomials(x: Array, degree: int) -> tuple[Array, Array]:
    """The orthonormal Legendre polynomials L_n, and B_n = ∫ L_(n−1), which vanishes at ±1. n is the last axis."""
    values, n = legendre.legvander(x, degree), np.arange(degree + 1)
    integrals = np.zeros_like(values)
    integrals[..., 2:] = (values[..., 2:] - values[..., :-2]) / np.sqrt(4 * n[2:] - 2)
    return values * np.sqrt(n + 0.5), integrals


class Term(NamedTuple):
    """Part of each transverse function: weights·of_s[:, i]·of_t[:, j], with the basis's `columns` i and j."""

    of_s: Array
    of_t: Array
    weights: Array


@dataclass(frozen=True)
class Square:
    """The fields (0, −B_i(s)·L_j(t)) and the gradients of B_i(s)·B_(j+1)(t), for even i and j in a quarter ellipse.

    All meet the wall at right angles. The gradients rule out spurious modes.
    """

    degrees: tuple[int, int]  # the largest i and j
    roundness: tuple[float, float] = SHARP  # α/a and β/b

    @property
    def degree(self) -> int:
        return max(self.degrees)

    @property
    def order(self) -> int:
        """The azimuthal order that a basis on the disc would need to match it."""
        return self.degree

    @cached_property
    def indices(self) -> tuple[Array, Array]:
        """i and j of each transverse function."""
        return _indices(self.degrees)

    @cached_property
    def count(self) -> int:
        return int(np.count_nonzero(self.indices[1])) // 2

    @cached_property
    def size(self) -> int:
        return len(self.indices[0])

    @cached_property
    def _roughness(self) -> Array:
        """The least fraction that keeps each function.

        Those along the axes carry the oblique waves, and stay longer.
        """
        (i, j), (x, y) = self.indices, _scaled(*self.indices, self.degrees)
        return (i + j > _FEWEST) * np.hypot(x, y) ** (1 / (1 + _OF_DIAGONAL * 2 * x * y / (x * x + y * y + 1e-9)))

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        """Sharp corners couple i only to i ± 2. Rounded ones couple all."""
        i, first_gradient, edges = self.indices[0], self.size - self.count, [0]
        for start in range(4, self.degrees[0] + 1, 2) if self.roundness == SHARP else ():
            if min(np.sum((i >= edges[-1]) & (i < start)), np.sum(i >= start)) >= 2 * FEWEST_IN_A_GROUP:
                edges.append(start)
        order = np.argsort(self._roughness, kind="stable")
        groups = [order[(i[order] >= first) & (i[order] < end)] for first, end in pairwise([*edges, np.inf])]
        return tuple(Group(own[own >= first_gradient] - first_gradient, own) for own in groups)

    def smoothest(self, fraction: float) -> Group:
        is_kept = self._roughness <= fraction
        return Group(is_kept[-self.count :], is_kept)

    def shared_with(self, other: CrossSection) -> Array:
        return np.flatnonzero(np.hypot(*_scaled(*self.indices, other.degrees)) <= 1)

    def coarser(self, by: int) -> "Square":
        return replace(self, degrees=(max(self.degrees[0] - by, 4), max(self.degrees[1] - by, 2)))

    def densities(self, s: Array, t: Array) -> list[list[Term]]:
        """e_u, e_v and the curl, each times the mapping's Jacobian, as sums of products of a function of s and of t."""
        (l_s, b_s), (l_t, b_t) = polynomials(s, self.degrees[0]), polynomials(t, self.degrees[1] + 1)
        l_s, b_s, l_t, b_t = l_s[:, 1::2], b_s[:, 2::2], l_t[:, ::2], b_t[:, 1::2]
        is_gradient = 1.0 * (np.arange(self.size) >= self.size - self.count)
        s, t, sign = s[:, None], t[:, None], 2 * is_gradient - 1
        (x, dx, *_), (y, dy, *_) = side(t, *self.roundness), side(s, *self.roundness[::-1])
        kept = 1 if self.roundness == SHARP else 2
        return [
            [Term(y * l_s, b_t, is_gradient), Term(-dy * b_s, t * l_t, sign)][:kept],
            [Term(b_s, x * l_t, sign), Term(-s * l_s, dx * b_t, is_gradient)][:kept],
            [Term(l_s, l_t, is_gradient - 1)],
        ]

    @cached_property
    def columns(self) -> tuple[Array, Array]:
        return self.indices[0] // 2 - 1, self.indices[1] // 2

    def jacobian(self, s: Array, t: Array) -> Array:
        (x, dx, *_), (y, dy, *_) = side(t, *self.roundness), side(s, *self.roundness[::-1])
        return x * y - s * t * dx * dy

    def mapped(self, s: Array, t: Array) -> Samples:
        """The functions at flat arrays of points of the square."""
        (i, j), n = self.columns, self.size - self.count
        e_u, e_v, curl = (
            sum(of_s.take(i, 1) * of_t.take(j, 1) * weights for of_s, of_t, weights in terms)
            for terms in self.densities(s, t)
        )
        axial = polynomials(s, self.degree)[1].take(2 * i[n:] + 2, 1) * polynomials(t, self.degree + 1)[1].take(
            2 * j[n:] + 1, 1
        )
        assert isinstance(e_u, np.ndarray) and isinstance(e_v, np.ndarray) and isinstance(curl, np.ndarray)
        if self.roundness == SHARP:
            return Samples(s[:, None], t[:, None], e_u, e_v, curl, axial)
        curl[:, :n] = curl[:, :n] @ _to_curl(self)
        u, v, jacobian = (
            s * side(t, *self.roundness)[0],
            t * side(s, *self.roundness[::-1])[0],
            self.jacobian(s, t)[:, None],
        )
        return Samples(u[:, None], v[:, None], e_u / jacobian, e_v / jacobian, curl, axial)

    def at(self, u: Array, v: Array) -> Samples:
        return self.mapped(*on_square(self.roundness, u, v))

    def rule(self, degrees: Any = None) -> tuple[Array, Array, Array]:
        """s, t and areas du·dv, from a quarter of the section, for products with functions of these degrees."""
        totals = np.add(self.degrees, self.degrees if degrees is None else degrees) + 2
        (s, of_s), (t, of_t) = map(_side_rule, totals, self.roundness)
        s, t = np.repeat(s, len(of_t)), np.tile(t, len(of_s))
        return s, t, np.outer(of_s, of_t).ravel() * self.jacobian(s, t)

    def integration_samples(self) -> Samples:
        s, t, areas = self.rule()
        return self.mapped(s, t).scaled(np.sqrt(areas))

    def to_project_on(self, wide: CrossSection, shares: tuple[float, float]) -> Samples:
        is_separable = self.roundness == wide.roundness == SHARP
        s, t, areas = self.rule(wide.degrees if is_separable else [wide.degree * max(shares) + 4] * 2)
        return self.mapped(s, t).scaled(areas)

    def rim_rule(self) -> tuple[Array, Array, Array, Array]:
        """s and t on the right and the top side of the square, and the weights ds and dt for all four sides."""
        (s, of_s), (t, of_t) = map(_side_rule, 2 * np.add(self.degrees, 1), self.roundness)
        return np.append(s, t**0), np.append(s**0, t), 2 * np.append(of_s, 0 * t), 2 * np.append(0 * s, of_t)

    def rim(self) -> Rim:
        s, t, ds, dt = self.rim_rule()
        (x, dx, *_), (y, dy, *_) = side(t, *self.roundness), side(s, *self.roundness[::-1])
        return Rim(self.mapped(s, t), s * dx * dt - x * ds, y * dt - t * dy * ds)

    def drift(self, s: Array, t: Array, changes: Array) -> tuple[Array, Array]:
        """How u and v of these points of the square change, if the roundness does by so much."""
        by_x, by_y = side(t, *self.roundness)[2:], side(s, *self.roundness[::-1])[2:]
        return s * (changes @ by_x), t * (changes[::-1] @ by_y)


def _scaled(i: Array, j: Array, degrees: tuple[int, int]) -> tuple[Array, Array]:
    return (i - 2) / (degrees[0] - 1), j / (degrees[1] + 1)


@lru_cache(maxsize=512)
def _indices(degrees: tuple[int, int]) -> tuple[Array, Array]:
    i, j = np.mgrid[2 : degrees[0] + 1 : 2, 0 : degrees[1] + 1 : 2].reshape(2, -1)
    i, j = (index[np.hypot(*_scaled(i, j, degrees)) <= 1] for index in (i, j))
    return np.append(i, i[j > 0]), np.append(j, j[j > 0])


@lru_cache(maxsize=32)
def _to_curl(basis: Square) -> Array:
    """The curl is a polynomial over the Jacobian, which vanishes at the square's corner.

    This matrix gives the polynomial that is nearest to it on the section. That is finite everywhere, and still has the
    right energy where an arc is too small for the polynomials to resolve.
    """
    (s, t, areas), (i, j), n = basis.rule(), basis.indices, basis.size - basis.count
    values = polynomials(s, basis.degree)[0].take(i[:n] - 1, 1) * polynomials(t, basis.degree)[0].take(j[:n], 1)
    return np.linalg.inv(values.T * areas @ values)


def square_count(degree_u: Any, degree_v: Any) -> Any:
    """About half the number of transverse functions, without building the basis."""
    return np.pi / 16 * (np.maximum(degree_u, _FEWEST) + 1) * (np.maximum(degree_v, _FEWEST) + 1)


def square_of(degrees: Any, roundness: Any) -> Square:
    """With the even degrees nearest to these."""
    along_u, along_v = (max(2 * round(float(degree) / 2), _FEWEST) for degree in degrees)
    return _kept_square((along_u, along_v), tuple(round(float(one), 9) for one in roundness))


_kept_square = lru_cache(maxsize=512)(Square)
