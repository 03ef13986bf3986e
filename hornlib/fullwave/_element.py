"""One slice of the horn: the matrix of ∫ (|curl E|² − k²·|E|²) dV, and the removal of its inner unknowns.

The unknown is the covariant field Ê, with E_x = Ê_u/a, E_y = Ê_v/b and
E_z = Ê_z − (a′/a)·u·Ê_u − (b′/b)·v·Ê_v. It is a sum of disc functions times polynomials in z, so the
matrix is a sum of fixed disc matrices times small matrices of integrals along z.

Unknowns are ordered: Ê_z, the transverse field inside, on the throat's side, on the mouth's side.
"""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import lapack

from .._checks import Array
from .._numerics import gauss
from ._disc import Basis

WALL_DEGREE = 5

# The integrand is six squares: of the three components of curl E, then of E. Each is a sum of
# (factor, polynomial in z, disc function), where T is transverse, T′ its slope and W axial.
_SQUARES = (
    (("-1", "T′", "e_v"), ("1", "W", "∂φ/∂v"), ("a′/a", "T", "u·curl")),
    (("1", "T′", "e_u"), ("-1", "W", "∂φ/∂u"), ("b′/b", "T", "v·curl")),
    (("1", "T", "curl"),),
    (("1", "T", "e_u"),),
    (("1", "T", "e_v"),),
    (("-1", "W", "φ"), ("a′/a", "T", "u·e_u"), ("b′/b", "T", "v·e_v")),
)
_PIECES = [(square, *piece) for square, pieces in enumerate(_SQUARES) for piece in pieces]
# For the axial-axial, axial-transverse and transverse-transverse blocks: the pairs of pieces that multiply.
_PAIRS = [
    np.array(
        [
            (i, j)
            for i, left in enumerate(_PIECES)
            for j, right in enumerate(_PIECES)
            if left[0] == right[0] and (left[2][0], right[2][0]) == block
        ]
    ).T
    for block in (("W", "W"), ("W", "T"), ("T", "T"))
]
_SQUARE_OF = np.array([piece[0] for piece in _PIECES])


def shapes(p: int, t: Array) -> tuple[Array, Array, Array]:
    """T, dT/dt and W (columns) at t in [−1, 1]. T is p − 1 bubbles, then the two ends' hats."""
    values = legendre.legvander(t, p)
    n = np.arange(2, p + 1)
    bubbles = (values[:, 2:] - values[:, :-2]) / (2 * n - 1)
    half = np.full_like(t, 0.5)
    slopes = np.column_stack([values[:, 1:-1], -half, half])
    return np.column_stack([bubbles, (1 - t) / 2, (1 + t) / 2]), slopes, values[:, :-1]


@cache
def _rule(p: int) -> tuple[Array, tuple[Array, ...], tuple[Array, ...]]:
    t, weights = gauss(p + 4, -1, 1)
    return weights, shapes(p, t), shapes(WALL_DEGREE, t)


def _disc_matrices(basis: Basis) -> list[Array]:
    """For each block, [row, pair, column]."""
    samples = basis.weighted_samples()
    return [
        np.stack([samples[_PIECES[i][3]].T @ samples[_PIECES[j][3]] for i, j in pairs.T], axis=1) for pairs in _PAIRS
    ]


# Small bases recur in every horn. Large ones would fill the memory, and cost little beside their solve.
_small_disc_matrices = lru_cache(maxsize=48)(_disc_matrices)
_last_disc_matrices = lru_cache(maxsize=1)(_disc_matrices)


@dataclass(frozen=True, eq=False)
class Element:
    """The wall from z = start to z = end, with the field's degree p along it and its basis across."""

    start: float
    end: float
    wall: Array  # a and b (columns) as sums of the T of WALL_DEGREE
    p: int
    basis: Basis

    @property
    def inner_size(self) -> int:
        return (3 * self.p - 2) * self.basis.count

    @property
    def work(self) -> int:
        """About how many floating-point operations `condense` takes."""
        return (self.inner_size + 4 * self.basis.count) ** 3 // 3

    @property
    def discs(self) -> list[Array]:
        return (_small_disc_matrices if self.basis.count <= 72 else _last_disc_matrices)(self.basis)

    def integrals_along(self, walls: Array) -> list[tuple[Array, Array]]:
        """For each block, the curl part and the E part as [wall, pair, row, column]. Walls may be complex."""
        weights, (transverse, slope, axial), (wall_value, wall_slope, _) = _rule(self.p)
        half = (self.end - self.start) / 2
        a, b = (wall_value @ walls).transpose(2, 0, 1)
        da, db = (wall_slope @ walls).transpose(2, 0, 1) / half
        metric = np.stack([a / b, b / a, 1 / (a * b), b / a, a / b, a * b], axis=1) * (weights * half)
        factor = {"1": a**0, "-1": -(a**0), "a′/a": da / a, "b′/b": db / b}
        shape = {"T": transverse, "T′": slope / half, "W": np.column_stack([axial, 0 * weights])}
        factors = np.stack([factor[piece[1]] for piece in _PIECES], axis=1)
        pieces = factors[..., None] * np.array([shape[piece[2]] for piece in _PIECES])
        weighted = (pieces * metric[:, _SQUARE_OF, :, None]).swapaxes(2, 3)
        sizes = ((self.p, self.p), (self.p, self.p + 1), (self.p + 1, self.p + 1))
        result = []
        for (left, right), (rows, columns) in zip(_PAIRS, sizes):
            products = weighted[:, left, :rows] @ pieces[:, right, :, :columns]
            is_curl = (_SQUARE_OF[left] < 3)[:, None, None]
            result.append((products * is_curl, products * ~is_curl))
        return result

    @cached_property
    def _along(self) -> list[tuple[Array, Array]]:
        return [(curl[0], mass[0]) for curl, mass in self.integrals_along(self.wall[None])]

    def _upper_matrix(self, k: float) -> Array:
        """The symmetric matrix, but for the blocks below its diagonal, which are left unset."""
        n, p = self.basis.count, self.p
        matrix = np.empty((self.inner_size + 4 * n,) * 2)
        axial, transverse = slice(p * n), slice(p * n, None)
        blocks = ((axial, axial), (axial, transverse), (transverse, transverse))
        for (rows, columns), (curl, mass), disc in zip(blocks, self._along, self.discs):
            along = (curl - k * k * mass).transpose(1, 2, 0).copy()
            # Σ along ⊗ disc, written straight into place.
            target = matrix[rows, columns].reshape(len(along), len(disc), along.shape[1], -1)
            for row in range(len(along)):
                first = row if rows == columns else 0
                np.matmul(along[row, first:], disc, out=target[row, :, first:])
        return matrix

    def condense(self, k: float, with_response: bool = False) -> tuple[Array, Array]:
        """The matrix among the unknowns on the two faces, and the map from these to minus the inner ones.

        The map costs more, and is empty unless it is asked for.
        """
        inner, n = self.inner_size, self.basis.count
        matrix = self._upper_matrix(k)
        if _eliminate(matrix, inner, n):
            coupling, multipliers = matrix[:inner, inner:], matrix[inner:, :inner]
            condensed, left, right = matrix[inner:, inner:], slice(2 * n), slice(2 * n, None)
            condensed[left] -= multipliers[left] @ coupling
            condensed[right, right] -= multipliers[right] @ coupling[:, right]
            condensed[right, left] = condensed[left, right].T
            condensed = condensed.copy()  # lets go of the large matrix
            if not with_response:
                return condensed, np.empty(0)
            for start in range(inner - n, -1, -n):
                later = multipliers[:, start + n :] @ matrix[start + n : inner, start : start + n]
                multipliers[:, start : start + n] -= later
            return condensed, multipliers.T.copy()

        # Closed at both ends, the slice is a cavity. At its resonance the inner matrix is singular though
        # the horn is not, and a change of k by a few parts in 1e8, in this slice alone, steps past that.
        for detuning in (1, 1 + 3e-8, 1 - 7e-8):
            matrix = np.triu(self._upper_matrix(k * detuning))
            matrix += np.triu(matrix, 1).T
            *_, response, singular = lapack.dgesv(matrix[:inner, :inner], matrix[:inner, inner:])
            if not singular and np.abs(response).max() < 1e6:
                break
        return matrix[inner:, inner:] - matrix[inner:, :inner] @ response, response

    def split(self, unknowns: Array) -> tuple[Array, Array]:
        """The axial and the transverse unknowns, with a row for each polynomial in z."""
        axial, transverse = np.split(unknowns, [self.p * self.basis.count])
        return axial.reshape(self.p, -1), transverse.reshape(self.p + 1, -1)


def _eliminate(matrix: Array, inner: int, size: int) -> bool:
    """Factorise the first `inner` unknowns in place as L·D·Lᵀ, with L below the diagonal and D·Lᵀ above.

    By blocks and with symmetry, it is half the work of LAPACK's LU and nearly all matrix products. It does
    not pivot between blocks, so it gives up, returning False, where one is close to singular.
    """
    for start in range(0, inner, size):
        end = start + size
        row = matrix[start:end, start:]
        row -= matrix[start:end, :start] @ matrix[:start, start:]
        lu, pivots, singular = lapack.dgetrf(row[:, :size])
        inverse = lapack.dgetri(lu, pivots, overwrite_lu=True)[0]
        multipliers = row[:, size:].T @ inverse
        if singular or not max(multipliers.max(), -multipliers.min()) < 1e5:
            return False
        matrix[end:, start:end] = multipliers
    return True
