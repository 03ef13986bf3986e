"""The modes of a section in the basis of the disc or of the square, and their excitation at an interface."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse

from .._support.checks import Array
from ._cross_section import CrossSection
from ._disc import Basis, disc_rule
from ._face import Edge, Face, edge_of, ring_points
from ._square import SHARP, Sines, Square, half_rule


def _new_gram_matrices(basis: CrossSection) -> tuple[Array, ...]:
    samples, n = basis.integration_samples(), basis.size - basis.count
    return tuple(part.T @ part for part in (samples.e_u, samples.e_v, samples.curl[:, :n], samples.axial))


# Small bases recur in every horn. Large ones would fill the memory, and recur only in neighbouring sections.
_small_gram_matrices, _last_gram_matrices = (lru_cache(size)(_new_gram_matrices) for size in (96, 2))


def _gram_matrices(basis: CrossSection) -> tuple[Array, ...]:
    return (_small_gram_matrices if basis.count <= 150 else _last_gram_matrices)(basis)


def mass_matrix(basis: CrossSection, aspect: float) -> Array:
    """∫ E·E′ dS among the transverse functions of a section with a/b = aspect."""
    e_u, e_v = _gram_matrices(basis)[:2]
    return e_u / aspect + e_v * aspect


def _unit_modes(basis: CrossSection, aspect: float) -> tuple[Array, Array]:
    """The cutoffs and the vectors for a·b = 1."""
    mass, (curl, axial), n = mass_matrix(basis, aspect), _gram_matrices(basis)[2:], basis.size - basis.count
    # The inverse problem, since the low modes matter most and the high cutoffs are very large.
    tm_inverse, tm = linalg.eigh(axial, mass[n:, n:], check_finite=False)
    # A TE field is one of the functions that have a curl, less the gradient that it holds on this section.
    added = tm.T @ mass[n:, :n]
    te_inverse, te = linalg.eigh(mass[:n, :n] - added.T @ added, curl, check_finite=False)
    te = te[:, ::-1] / np.sqrt(te_inverse[::-1]) * np.sign(te[0, -1])
    vectors = np.block([[te, np.zeros((n, basis.count))], [-tm @ (added @ te), tm[:, ::-1]]])
    return np.concatenate([te_inverse[::-1], tm_inverse[::-1]]) ** -0.5, vectors


def _sine_modes(basis: Sines, aspect: float) -> tuple[Array, Any]:
    """The same in closed form, though not in the order of their cutoffs. Each is a sum of at most two functions."""
    (i, j), n = basis.indices, basis.size - basis.count
    along_x, along_y = ((i - 1) * np.pi / 2) ** 2 / aspect, (j * np.pi / 2) ** 2 * aspect
    cutoffs, te, tm = np.sqrt(along_x + along_y), np.arange(n), np.arange(n, basis.size)
    paired = np.flatnonzero(j[:n])  # the TE modes that have a TM mode with the same indices
    gradient = (i[n:] - 1) * j[n:] * np.pi**2 / 4 / cutoffs[n:]
    entries = np.concatenate([cutoffs[:n], along_y[n:] / cutoffs[n:], gradient])
    return cutoffs, sparse.csc_array((entries, (np.concatenate([te, tm, tm]), np.concatenate([te, paired, tm]))))


_circle_modes = lru_cache(maxsize=96)(_unit_modes)


class Coupling(NamedTuple):
    """How the functions of a face excite a section's modes."""

    overlaps: Array  # X = ∫ (function of the face)·e_n dS, as [function, mode]
    edge: Edge | None  # what those modes miss, if there is a step


class Modes(NamedTuple):
    """The modes e_n with ∫|e_n|² dS = 1: first the TE, then the TM, each from the lowest cutoff up."""

    basis: CrossSection
    a: float
    b: float
    cutoffs: Array
    vectors: Array  # a column of coefficients for each

    @property
    def te(self) -> int:
        """How many of them are TE."""
        return self.basis.size - self.basis.count

    def coupling(self, face: Face) -> Coupling:
        """Beyond a smaller face, its functions count as zero."""
        if face.shares(self.a, self.b, self.basis):
            rows = mass_matrix(self.basis, self.a / self.b).take(self.basis.shared_with(face.basis), 0)
            return Coupling(rows @ self.vectors, None)
        is_round = self.a == self.b and face.a == face.b and self.basis.order == face.basis.order == 1
        is_sharp = self.basis.roundness == face.basis.roundness == SHARP
        products = _round_products if is_round else _sharp_products if is_sharp else _products
        n, (fields, curls) = self.te, products(face, self)
        overlaps = fields @ self.vectors
        curls = curls @ self.vectors[:n, :n] / (self.a * self.b * self.cutoffs[:n])

        missed_mass = mass_matrix(face.basis, face.a / face.b) - overlaps @ overlaps.T
        missed_curl, te = -curls @ curls.T, slice(face.size - face.basis.count)
        missed_curl[te, te] += _gram_matrices(face.basis)[2] / (face.a * face.b)
        overlaps[:, :n] = curls / self.cutoffs[:n]  # the same for exact modes, and it leaves a gradient no TE part
        return Coupling(overlaps, edge_of(face, self.basis, self.a, self.b, missed_curl, missed_mass))

    def on_ring(self, face: Face) -> Array:
        """The modes' E_x and then E_y on the metal round a smaller face, scaled so that A.T @ A is ∫ e_n·e_m dS."""
        u, v, areas = ring_points(face, self.basis, self.a, self.b)
        samples, root = self.basis.at(u, v), np.sqrt(areas)[:, None]
        return np.vstack([root / self.a * samples.e_u, root / self.b * samples.e_v]) @ self.vectors


def modes_of(basis: CrossSection, a: float, b: float) -> Modes:
    if isinstance(basis, Sines):
        cutoffs, vectors = _sine_modes(basis, a / b)
    else:
        cutoffs, vectors = _circle_modes(basis, 1.0) if a == b and basis.count <= 150 else _unit_modes(basis, a / b)
    return Modes(basis, a, b, cutoffs / np.sqrt(a * b), vectors)


def _products(face: Face, wide: Modes) -> tuple[Array, Array]:
    """∫ E·E′ dS and ∫ curl·curl′ du dv over a face, between its functions and those of a wider section."""
    along_u, along_v = face.a / wide.a, face.b / wide.b
    own = face.basis.to_project_on(wide.basis, (along_u, along_v))
    other = wide.basis.at(along_u * own.u[:, 0], along_v * own.v[:, 0])
    fields = face.b / wide.a * own.e_u.T @ other.e_u + face.a / wide.b * own.e_v.T @ other.e_v
    return fields, own.curl.T @ other.curl[:, : wide.te]


def _sharp_products(face: Face, wide: Modes) -> tuple[Array, Array]:
    """The same between sharp rectangles, where each is the product of an integral along u and one along v."""
    own, other = face.basis, wide.basis
    assert isinstance(own, Square) and isinstance(other, Square)
    (s, of_s), (t, of_t) = (half_rule((one + two) // 4 + 4) for one, two in zip(own.degrees, other.degrees))
    pairs = zip(own.densities(s, t)[:3], other.densities(s * face.a / wide.a, t * face.b / wide.b))
    (rows_u, rows_v), (columns_u, columns_v) = own.columns, other.columns
    e_u, e_v, curl = (
        np.outer(one.weights, two.weights)
        * ((one.of_s.T * of_s) @ two.of_s)[rows_u][:, columns_u]
        * ((one.of_t.T * of_t) @ two.of_t)[rows_v][:, columns_v]
        for (one,), (two,) in pairs
    )
    return face.b / wide.a * e_u + face.a / wide.b * e_v, curl[:, : wide.te]


def _round_products(face: Face, wide: Modes) -> tuple[Array, Array]:
    """The same between circles of the first order, where only the integral along the radius is left."""
    assert isinstance(wide.basis, Basis)
    rings = (face.basis.degree + wide.basis.degree + 2) // 4 + 1
    r, own_outward, own_around, own_curl = _round_face(face.basis, rings)
    outward, around, curl, _ = wide.basis.radial(r * (face.a / wide.a))
    return face.a / wide.a * (own_outward @ outward + own_around @ around), own_curl @ curl


@lru_cache(maxsize=256)
def _round_face(basis: Basis, rings: int) -> tuple[Array, ...]:
    r, _, weights = disc_rule(rings, 1)
    outward, around, curl, _ = basis.radial(r)
    return r, *((weights / 2 * part).T.copy() for part in (outward, around, np.hstack([curl, 0 * curl])))
