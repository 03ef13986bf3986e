"""Polynomial fields on the unit disc, onto which x = a·u, y = b·v maps every section.

They have the symmetry of TEc11. TEs11 is the same problem with x and y exchanged.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy.special import eval_jacobi

from .._checks import Array
from .._numerics import gauss, quarter_circle


class Samples(NamedTuple):
    """Basis functions (columns) at points (rows)."""

    e_u: Array  # the transverse fields: first the ẑ×∇ψ, then the ∇φ
    e_v: Array
    curl: Array  # their ∂e_v/∂u − ∂e_u/∂v
    axial: Array  # the φ, in which Ê_z is expanded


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

    @cached_property
    def indices(self) -> tuple[Array, Array]:
        return _index_pairs(1, self.order, self.degree)

    @property
    def count(self) -> int:
        """The number of axial functions; there are twice as many transverse ones."""
        return pair_count(self.degree, self.order)

    def shared_with(self, other: "Basis") -> Array:
        """Which transverse functions `other` has too."""
        n, m = self.indices
        kept = np.flatnonzero((n <= other.degree) & (m <= other.order))
        return np.concatenate([kept, kept + len(n)])

    def at(self, r: Array, angle: Array) -> Samples:
        """The functions at polar positions. r and angle broadcast, and gain a last axis."""
        n, m = self.indices
        r, angle = r[..., None], angle[..., None]
        low, high = _zernike(n, m, r), _zernike(n + 2, m, r)
        rim_slopes = (n * (n + 2) - m * m) / ((n + 2) * (n + 4) - m * m)
        psi, phi = (low - rim_slopes * high) / np.sqrt(n + 2), (low - high) / np.sqrt(n + 2)
        cos, sin = np.cos(m * angle), np.sin(m * angle)
        outward = np.concatenate([m * psi[0] * sin, phi[1] * sin], axis=-1)
        around = np.concatenate([psi[1] * cos, m * phi[0] * cos], axis=-1)
        curl = np.concatenate([psi[2] * cos, 0 * phi[0] * cos], axis=-1)
        e_u = outward * np.cos(angle) - around * np.sin(angle)
        e_v = outward * np.sin(angle) + around * np.cos(angle)
        return Samples(e_u, e_v, curl, r * phi[0] * sin)

    def rule(self) -> tuple[Array, Array, Array]:
        """r (a column), angle (a row) and weights on a quarter disc, exact for products of two functions."""
        r_squared, weights = gauss(self.degree // 2 + 3)
        angle = quarter_circle(self.order // 2 + 3)
        return np.sqrt(r_squared)[:, None], angle, np.outer(weights, np.full(len(angle), np.pi / len(angle)))

    def weighted_samples(self) -> dict[str, Array]:
        """Each factor of the weak form on the rule's points, scaled so that A.T @ B is ∫∫ A·B du dv."""
        r, angle, weights = self.rule()
        e_u, e_v, curl, axial = self.at(r, angle)
        u, v = (r * np.cos(angle))[..., None], (r * np.sin(angle))[..., None]
        factors = {"e_u": e_u, "e_v": e_v, "curl": curl, "φ": axial}
        factors |= {"u·curl": u * curl, "v·curl": v * curl, "u·e_u": u * e_u, "v·e_v": v * e_v}
        factors |= {"∂φ/∂u": e_u[..., self.count :], "∂φ/∂v": e_v[..., self.count :]}
        root = np.sqrt(weights)[..., None]
        return {name: (root * values).reshape(weights.size, -1) for name, values in factors.items()}


@lru_cache(maxsize=16)
def zernike_series(basis: Basis) -> tuple[ZernikeSeries, ...]:
    """e_u, e_v and curl in Zernike polynomials, whose Fourier transforms are Bessel functions."""
    r, angle, weights = basis.rule()
    samples = basis.at(r, angle)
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
