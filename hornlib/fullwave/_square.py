"""Polynomial fields on a square, which is mapped onto every section that has corners.

They have the symmetry of TE10. With s and t from −1 to 1 on the square, the section's u = x/a and v = y/b are

    u = s·X(t),    v = t·Y(s),

where X and Y are the right and the top side of the section. Both are 1 if its corners are sharp. If they are rounded,
the square's corner goes to the middle of the arc. This is the blending of Gordon and Hall.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, reduce
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, legendre

from .._support.checks import Array
from .._support.numerics import gauss
from ._cross_section import FEWEST_IN_A_GROUP, CrossSection, Group, Rim, Samples

SHARP = (0.0, 0.0)
_INSET = 1 - 0.5**0.5  # of the middle of an arc from the sides, in radii
_FEWEST = 6  # degree; with fewer than three functions each way, a narrow transition is well off
_OF_DIAGONAL = 0.5  # fitted, as the numbers in `_mesh` are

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


def _side_rule(degree: float, along: Any) -> tuple[Array, Array]:
    """The same for an integrand of this degree, in two parts if an arc begins. The nodes are the last axis."""
    straight, weights = half_rule(int(degree / 4) + 2)
    if not np.any(along):
        return straight, weights
    start = np.atleast_1d((1 - along) / (1 - _INSET * along))
    arc, on_arc = gauss(int(0.4 * degree * np.sqrt(1 - start.min())) + 3)
    return np.concatenate([start * straight, start + (1 - start) * arc], -1), np.concatenate(
        [start * weights, 2 * (1 - start) * on_arc], -1
    )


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


@lru_cache(maxsize=128)
def _in_cosines(degree: int) -> Array:
    """The Legendre polynomials (columns) as series of Chebyshev's, which take fewer calls to sum."""
    x = chebyshev.chebpts1(degree + 1)
    return np.linalg.solve(chebyshev.chebvander(x, degree), legendre.legvander(x, degree))


def polynomials(x: Array, degree: int) -> tuple[Array, Array]:
    """The orthonormal Legendre polynomials L_n, and B_n = ∫ L_(n−1), which vanishes at ±1. n is the last axis."""
    n = np.arange(degree + 1)
    values = np.cos(np.arccos(np.clip(x, -1, 1))[..., None] * n) @ _in_cosines(degree)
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
    roundness: tuple[Any, Any] = SHARP  # α/a and β/b; or to sample several sections at once, two arrays [section, 1, 1]

    @cached_property
    def is_sharp(self) -> bool:
        return not np.any(self.roundness)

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
        for start in range(4, self.degrees[0] + 1, 2) if self.is_sharp else ():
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

    def _sides(self, s: Array, t: Array) -> tuple[tuple[Array, ...], tuple[Array, ...]]:
        return side(t, *self.roundness), side(s, *self.roundness[::-1])

    def _along_sides(self, s: Array, t: Array) -> tuple[tuple[Array, Array], tuple[Array, Array]]:
        return polynomials(s, self.degrees[0]), polynomials(t, self.degrees[1] + 1)

    def densities(self, s: Array, t: Array) -> list[list[Term]]:
        """e_u, e_v, the curl and φ as sums of products of a function of s and of t. The first three lack 1/Jacobian."""
        (l_s, b_s), (l_t, b_t) = self._along_sides(s, t)
        l_s, b_s, l_t, b_t = l_s[..., 1::2], b_s[..., 2::2], l_t[..., ::2], b_t[..., 1::2]
        is_gradient = 1.0 * (np.arange(self.size) >= self.size - self.count)
        (x, dx, *_), (y, dy, *_) = ([part[..., None] for part in one] for one in self._sides(s, t))
        s, t, sign, kept = s[..., None], t[..., None], 2 * is_gradient - 1, 1 if self.is_sharp else 2
        return [
            [Term(y * l_s, b_t, is_gradient), Term(-dy * b_s, t * l_t, sign)][:kept],
            [Term(b_s, x * l_t, sign), Term(-s * l_s, dx * b_t, is_gradient)][:kept],
            [Term(l_s, l_t, is_gradient - 1)],
            [Term(b_s, b_t, is_gradient)],
        ]

    @cached_property
    def columns(self) -> tuple[Array, Array]:
        return self.indices[0] // 2 - 1, self.indices[1] // 2

    def _summed(self, terms: list[Term], which: slice = slice(None)) -> Array:
        i, j = (column[which] for column in self.columns)
        return reduce(np.add, (of_s.take(i, -1) * weights[which] * of_t.take(j, -1) for of_s, of_t, weights in terms))

    def places(self, s: Array, t: Array) -> tuple[Array, Array, Array]:
        """u, v and the Jacobian, for s and t that broadcast."""
        (x, dx, *_), (y, dy, *_) = self._sides(s, t)
        return s * x, t * y, x * y - s * t * dx * dy

    def mapped(self, s: Array, t: Array) -> Samples:
        """The functions at points of the square. A grid of them becomes one axis."""
        *fields, curl, axial = self.densities(s, t)
        u, v, jacobian = (part[..., None] for part in self.places(s, t))
        e_u, e_v = (self._summed(terms) / jacobian for terms in fields)
        parts = [u, v, e_u, e_v, self._summed(curl), self._summed(axial, slice(self.size - self.count, None))]
        samples = Samples(*(_in_a_row(part) if s.ndim > 1 else part for part in parts))
        if not self.is_sharp:
            samples.curl[..., : -self.count] = samples.curl[..., : -self.count] @ self._to_curl
        return samples

    @cached_property
    def _to_curl(self) -> Array:
        """The curl is a polynomial over the Jacobian, which vanishes at the square's corner.

        This matrix gives the polynomial that is nearest to it on the section. That is finite everywhere, and still has
        the right energy where an arc is too small for the polynomials to resolve.
        """
        s, t, areas = self.rule()
        values = _in_a_row(self._summed(self.densities(s, t)[2], slice(-self.count)))
        return np.linalg.inv(values.swapaxes(-1, -2) @ (values * areas[..., None]))

    def at(self, u: Array, v: Array) -> Samples:
        return self.mapped(*on_square(self.roundness, u, v))

    def rule(self, degrees: Any = None) -> tuple[Array, Array, Array]:
        """A grid of s and t in a quarter, and flat areas du·dv, for products with functions of these degrees."""
        totals = np.add(self.degrees, self.degrees if degrees is None else degrees) + 2
        (s, of_s), (t, of_t) = (np.atleast_2d(*rule) for rule in map(_side_rule, totals, self.roundness))
        s, of_s = s.swapaxes(-1, -2), of_s.swapaxes(-1, -2)
        return s, t, _in_a_row((of_s * of_t * self.places(s, t)[2])[..., None])[..., 0]

    def integration_samples(self) -> Samples:
        s, t, areas = self.rule()
        return self.mapped(s, t).scaled(np.sqrt(areas))

    def to_project_on(self, wide: CrossSection, shares: tuple[float, float]) -> Samples:
        is_separable = self.roundness == wide.roundness == SHARP
        s, t, areas = self.rule(wide.degrees if is_separable else [wide.degree * max(shares) + 4] * 2)
        return self.mapped(s, t).scaled(areas)

    def rim_rule(self) -> tuple[Array, Array, Array, Array]:
        """s and t on the top and the right side of the square, and the du and dv of `Rim`."""
        (s, of_s), (t, of_t) = map(_side_rule, 2 * np.add(self.degrees, 1), self.roundness)
        s, t, ds, dt = np.append(s, t**0), np.append(s**0, t), 2 * np.append(of_s, 0 * t), 2 * np.append(0 * s, of_t)
        (x, dx, *_), (y, dy, *_) = self._sides(s, t)
        return s, t, dx * dt - x * ds, y * dt - dy * ds

    def rim(self) -> Rim:
        s, t, du, dv = self.rim_rule()
        return Rim(self.mapped(s, t), du, dv)

    def drift(self, s: Array, t: Array, along_u: Any, along_v: Any) -> tuple[Array, ...]:
        """How the u and v of `mapped` change, if the roundness does by so much."""
        (*_, x_by_u, x_by_v), (*_, y_by_v, y_by_u) = self._sides(s, t)
        parts = s * (x_by_u * along_u + x_by_v * along_v), t * (y_by_u * along_u + y_by_v * along_v)
        return tuple(_in_a_row(part[..., None]) if s.ndim > 1 else part[:, None] for part in parts)


@dataclass(frozen=True)
class Sines(Square):
    """The same fields on a sharp rectangle, with cos(nπ(x + 1)/2) for L_n, so that its modes have a closed form.

    They serve in a slot, where the edges lie far from the wall and thousands of modes are needed. `degrees` are the
    highest wavenumbers on the square, which a polynomial of that degree reaches in the middle.
    """

    @cached_property
    def _highest(self) -> tuple[int, int]:
        return 2 * round(self.degrees[0] / np.pi), 2 * round(self.degrees[1] / np.pi)

    @cached_property
    def indices(self) -> tuple[Array, Array]:
        return _indices(self._highest)

    def _along_sides(self, s: Array, t: Array) -> tuple[tuple[Array, Array], tuple[Array, Array]]:
        return _cosines(s, self._highest[0]), _cosines(t, self._highest[1] + 1)


def _cosines(x: Array, highest: int) -> tuple[Array, Array]:
    """As `polynomials`."""
    wavenumbers = np.pi / 2 * np.arange(highest + 1)
    phases = (x[..., None] + 1) * wavenumbers
    values, integrals = np.cos(phases), np.zeros_like(phases)
    values[..., 0] = 0.5**0.5
    integrals[..., 2:] = np.sin(phases[..., 1:-1]) / wavenumbers[1:-1]
    return values, integrals


def _in_a_row(grid: Array) -> Array:
    return grid.reshape(*grid.shape[:-3], -1, grid.shape[-1])


def _scaled(i: Array, j: Array, degrees: tuple[int, int]) -> tuple[Array, Array]:
    return (i - 2) / (degrees[0] - 1), j / (degrees[1] + 1)


@lru_cache(maxsize=512)
def _indices(degrees: tuple[int, int]) -> tuple[Array, Array]:
    i, j = np.mgrid[2 : degrees[0] + 1 : 2, 0 : degrees[1] + 1 : 2].reshape(2, -1)
    i, j = (index[np.hypot(*_scaled(i, j, degrees)) <= 1] for index in (i, j))
    return np.append(i, i[j > 0]), np.append(j, j[j > 0])


def square_count(degree_u: Any, degree_v: Any) -> Any:
    """About half the number of transverse functions, without building the basis."""
    return np.pi / 16 * (np.maximum(degree_u, _FEWEST) + 1) * (np.maximum(degree_v, _FEWEST) + 1)


def square_of(degrees: Any, roundness: Any) -> Square:
    """With the even degrees nearest to these."""
    along_u, along_v = (max(2 * round(float(degree) / 2), _FEWEST) for degree in degrees)
    roundness = tuple(round(float(one), 9) for one in roundness)
    return (_kept_square if roundness == SHARP else Square)((along_u, along_v), roundness)


_kept_square = lru_cache(maxsize=512)(Square)
