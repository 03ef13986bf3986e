"""Polynomial fields on the unit disc, onto which x = a·u, y = b·v maps every elliptic section.

They have the symmetry of TEc11. TEs11 is the same problem with x and y exchanged.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.special import eval_jacobi

from .._support.checks import Array
from .._support.numerics import gauss, quarter_circle
from ._cross_section import FEWEST_IN_A_GROUP, CrossSection, Group, Rim, Samples

_ALWAYS_KEPT = 5  # degree
_OF_HIGH_ORDERS = 4  # fitted, as the numbers in `_mesh` are


class Rule(NamedTuple):
    """A quadrature rule for the whole disc, from a quarter of it. The three broadcast."""

    r: Array
    angle: Array
    weights: Array


def disc_rule(rings: int, spokes: int) -> Rule:
    """Exact for polynomials in r² of degree under 2·rings, times cos mφ for even m under 4·spokes."""
    r_squared, weights = gauss(rings)
    return Rule(np.sqrt(r_squared)[:, None], quarter_circle(spokes), np.outer(weights, np.full(spokes, np.pi / spokes)))


class ZernikeSeries(NamedTuple):
    """Each transverse function's e_u, e_v or curl as Σ terms·R_n^m(r)·trig(mφ), with jⁿ's sign included."""

    n: Array
    m: Array
    terms: Array
    sine: bool


def _zernike(n: Array, m: Array, r: Array) -> Array:
    """For R_n^m(r), with m ≥ 1: R/r, dR/dr, and the radial factor of ∇²(R·cos mφ)."""
    s, t = (n - m) // 2, 2 * r * r - 1
    value = eval_jacobi(s, 0, m, t)
    first = (s >= 1) * (s + m + 1) / 2 * eval_jacobi(np.maximum(s - 1, 0), 1, m + 1, t)
    second = (s >= 2) * (s + m + 1) * (s + m + 2) / 4 * eval_jacobi(np.maximum(s - 2, 0), 2, m + 2, t)
    laplacian = r * (8 * (m + 1) * first + 16 * r * r * second)
    return r ** (m - 1) * np.array([value, m * value + 4 * r * r * first, laplacian])


def _index_pairs(first_m: int, last_m: int, last_n: int) -> tuple[Array, Array]:
    n, m = np.array([(n, m) for m in range(first_m, last_m + 1, 2) for n in range(m, last_n + 1, 2)]).T
    return n, m


def pair_count(degree: Any, order: Any) -> Any:
    """How many (n, m) a basis has, without building it."""
    orders = (order + 1) // 2
    return orders * ((degree + 1) // 2) - orders * (orders - 1) // 2


@dataclass(frozen=True)
class Basis:
    """One ψ ∝ cos mφ and one φ ∝ sin mφ for each odd m ≤ order and odd n from m to degree.

    φ vanishes on the rim and ψ has no normal slope there, so both fields meet the wall at right angles.
    The basis holds the gradient of every φ, which rules out spurious modes.
    """

    degree: int
    order: int
    roundness = (1.0, 1.0)

    @property
    def degrees(self) -> tuple[int, int]:
        return self.degree, self.degree

    @cached_property
    def indices(self) -> tuple[Array, Array]:
        return _index_pairs(1, self.order, self.degree)

    @cached_property
    def count(self) -> int:
        """The number of axial functions; there are twice as many transverse ones."""
        return pair_count(self.degree, self.order)

    @property
    def size(self) -> int:
        return 2 * self.count

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        """The wall couples the order m only to m ± 2 and m ± 4, so groups of two orders or more meet only the next."""
        m, edges = self.indices[1], [0]
        for start in np.flatnonzero(np.diff(m)) + 1:
            if m[start] - m[edges[-1]] >= 4 and min(start - edges[-1], len(m) - start) >= FEWEST_IN_A_GROUP:
                edges.append(int(start))
        axial = [
            first + np.argsort(self._roughness[first:end], kind="stable") for first, end in pairwise([*edges, len(m)])
        ]
        return tuple(Group(own, np.column_stack([own, own + self.count]).ravel()) for own in axial)

    @cached_property
    def _roughness(self) -> Array:
        """The least fraction that keeps each function. The low orders carry the oblique waves, and stay longer."""
        n, m = self.indices
        return (n > _ALWAYS_KEPT) * (n / self.degree) ** (1 / (1 + _OF_HIGH_ORDERS * (m - 1) / max(self.order, 9)))

    def smoothest(self, fraction: float) -> Group:
        is_kept = self._roughness <= fraction
        return Group(is_kept, np.tile(is_kept, 2))

    def integration_samples(self) -> Samples:
        return self.weighted(self.rule())

    def shared_with(self, other: CrossSection) -> Array:
        return _shared(self, other)

    def coarser(self, by: int) -> "Basis":
        return basis_of(self.degree - by, self.order - 2 * (self.order > 3))

    def at(self, u: Array, v: Array) -> Samples:
        return self.polar(np.hypot(u, v), np.arctan2(v, u))

    def rim(self) -> Rim:
        angle = quarter_circle(self.order // 2 + 4 + 2 * (self.order > 1))
        step = 2 * np.pi / len(angle)
        return Rim(self.polar(np.ones(1), angle), -step * np.sin(angle), step * np.cos(angle))

    def to_project_on(self, wide: CrossSection, shares: tuple[float, float]) -> Samples:
        # Where the two ellipses differ in shape, each order of the larger spreads over several on this one.
        spread = wide.degree * abs(shares[0] - shares[1]) + 8
        rings = (self.degree + wide.degree + 2) // 4 + (1 if isinstance(wide, Basis) else 4)
        rule = disc_rule(rings, int(self.order + wide.order + 2 + spread) // 4 + 1)
        return self.weighted(rule._replace(weights=rule.weights**2))

    def radial(self, r: Array) -> tuple[Array, Array, Array, Array]:
        """The factors of r (a column) in the outward and the circling field, in the curl of the ψ, and in the φ."""
        series, n = _radial_series(self), self.count
        values = np.cos(np.arccos(np.minimum(r, 1)) * np.arange(0, 2 * len(series), 2)) @ series
        outward, around = values[..., : 2 * n], values[..., 2 * n : 4 * n]
        return outward, around, r * values[..., 4 * n :], r * around[..., n:] / self.indices[1]

    def polar(self, r: Array, angle: Array) -> Samples:
        """The functions at polar positions. r and angle broadcast, and gain a last axis."""
        r, angle, n = r[..., None], angle[..., None], self.count
        outward, around, curl, axial = self.radial(r)
        turns, orders = angle * np.arange(1, self.order + 1, 2), np.tile(self.indices[1] // 2, 2)
        cos, sin, x, y = np.cos(turns)[..., orders], np.sin(turns)[..., orders], np.cos(angle), np.sin(angle)
        outward, around, curl = outward * sin, around * cos, curl * cos[..., :n]
        e_u, e_v = outward * x - around * y, outward * y + around * x
        return Samples(r * x, r * y, e_u, e_v, np.concatenate([curl, 0 * curl], axis=-1), axial * sin[..., :n])

    def rule(self) -> Rule:
        """Exact for products of two functions."""
        return disc_rule(self.degree // 2 + 3, self.order // 2 + 3)

    def weighted(self, rule: Rule) -> Samples:
        """With a row for each of the rule's points, scaled so that A.T @ B is ∫∫ A·B du dv."""
        u, v, *functions = self.polar(rule.r, rule.angle)
        root = np.sqrt(rule.weights)[..., None]
        return Samples(*(part.reshape(rule.weights.size, -1) for part in (u, v, *(root * f for f in functions))))


@lru_cache(maxsize=1024)
def _shared(basis: Basis, other: CrossSection) -> Array:
    n, m = basis.indices
    kept = np.flatnonzero((n <= other.degree) & (m <= other.order))
    return np.concatenate([kept, kept + len(n)])


@lru_cache(maxsize=128)
def _radial_series(basis: Basis) -> Array:
    """m·ψ/r, ∂φ/∂r, ∂ψ/∂r, m·φ/r and ∇²ψ/r side by side, as series of T_0(r), T_2(r), …, which are quick to sum."""
    (n, m), terms = basis.indices, basis.degree // 2 + 2
    angles = quarter_circle(terms)
    r = np.cos(angles)[:, None]
    low, high = _zernike(n, m, r), _zernike(n + 2, m, r)
    rim_slopes = (n * (n + 2) - m * m) / ((n + 2) * (n + 4) - m * m)
    psi, phi = (low - rim_slopes * high) / np.sqrt(n + 2), (low - high) / np.sqrt(n + 2)
    to_series = np.cos(np.outer(np.arange(0, 2 * terms, 2), angles)) * 2 / terms
    to_series[0] /= 2
    return to_series @ np.hstack([m * psi[0], phi[1], psi[1], m * phi[0], psi[2] / r])


@lru_cache(maxsize=16)
def zernike_series(basis: Basis) -> tuple[ZernikeSeries, ...]:
    """e_u, e_v and curl in Zernike polynomials, whose Fourier transforms are Bessel functions."""
    r, angle, weights = basis.rule()
    samples = basis.polar(r, angle)
    result = []
    for values, first_m, sine in ((samples.e_u, 2, True), (samples.e_v, 0, False), (samples.curl, 1, False)):
        n, m = _index_pairs(first_m, basis.order + 1, basis.degree + 1)
        radial = r**m * eval_jacobi((n - m) // 2, 0, m, 2 * r * r - 1)
        zernike = radial[:, None, :] * (np.sin if sine else np.cos)(angle[:, None] * m)
        norm = np.pi * np.where(m, 0.5, 1) / (n + 1)
        overlaps = np.tensordot(zernike * weights[..., None], values, ([0, 1], [0, 1]))
        result.append(ZernikeSeries(n, m, ((-1.0) ** (n // 2) / norm)[:, None] * overlaps, sine))
    return tuple(result)


@lru_cache(maxsize=512)
def basis_of(degree: int, order: int) -> Basis:
    return Basis(degree, min(order, degree))
