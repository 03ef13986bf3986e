"""A spectral element: one slice of a sloping wall, with the matrix of ∫ (curl E·curl E′ − k²·E·E′) dV."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial
from itertools import accumulate, product
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre

from .. import geometry
from .._support.checks import Array
from .._support.numerics import gauss
from . import _algebra
from ._cross_section import CrossSection, Group, Samples
from ._square import Square, on_square, square_of

# E and curl E in terms of the unknowns.
#
# The unknown is the covariant field Ê on the reference section. Its transverse part is Σ T(z)·(e_u, e_v), and
# Ê_z = Σ W(z)·φ. So every component is a short sum of terms, each a function of z times a function of the section.


class Across(NamedTuple):
    """A term's function of the section."""

    of: Callable[[Samples], Array]
    is_axial: bool = False  # whether it goes with W, and not with T


E_U, E_V, CURL = Across(lambda s: s.e_u), Across(lambda s: s.e_v), Across(lambda s: s.curl)
U_E_U, V_E_V = Across(lambda s: s.u * s.e_u), Across(lambda s: s.v * s.e_v)
U_CURL, V_CURL = Across(lambda s: s.u * s.curl), Across(lambda s: s.v * s.curl)
PHI = Across(lambda s: s.axial, is_axial=True)
DPHI_DU = Across(lambda s: s.e_u[..., -s.axial.shape[-1] :], is_axial=True)
DPHI_DV = Across(lambda s: s.e_v[..., -s.axial.shape[-1] :], is_axial=True)

Component = list[tuple[Array, Across]]


class Along(NamedTuple):
    """The wall, the functions of z (columns) and their slopes, at positions along the axis (rows)."""

    a: Array
    b: Array
    da: Array
    db: Array
    T: Array
    dT: Array
    W: Array


def electric(along: Along) -> list[Component]:
    a, b, da, db, T, _, W = along
    return [
        [(T / a, E_U)],
        [(T / b, E_V)],
        [(W * a**0, PHI), (-da / a * T, U_E_U), (-db / b * T, V_E_V)],
    ]


def curl(along: Along) -> list[Component]:
    a, b, da, db, T, dT, W = along
    return [
        [(W / b, DPHI_DV), (-dT / b, E_V), (da / (a * b) * T, U_CURL)],
        [(dT / a, E_U), (-W / a, DPHI_DU), (db / (a * b) * T, V_CURL)],
        [(T / (a * b), CURL)],
    ]


# The element matrix, with polynomials along z.
#
# Each term above is a function of z times a function of the section, so the matrix is a sum of fixed matrices of the
# section times small matrices of integrals along z. The unknowns form a row for each polynomial in z: first those of
# Ê_z, then the transverse field's bubbles, and then its values on the throat's side and on the aperture's side.
#
# A wave that varies quickly along z varies slowly across, as k_z² + k_t² = k². So the rows of high degree keep only the
# smoother functions of the section. W_j and the bubble whose slope it is keep the same ones, so that every gradient
# stays in the space.

Blocks = Callable[[int, int], Array]  # the matrix between two groups

WALL_DEGREE = 5
_SMALL = 60  # inner unknowns, below which calling LAPACK costs more than its work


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


def _terms(along: Along) -> list[tuple[int, Array, Across]]:
    """All the terms, each with the number of its component: 0 to 2 for the curl, and 3 to 5 for E."""
    components = curl(along) + electric(along)
    return [(number, *term) for number, component in enumerate(components) for term in component]


_COMPONENT, _, _ACROSS = zip(*_terms(Along(*np.ones((7, 1)))))
# The pairs of terms that multiply, in the blocks axial-axial, axial-transverse, its mirror, and transverse-transverse.
BLOCKS = list(product((True, False), repeat=2))
_PAIRS = [
    np.array(
        [
            (i, j)
            for i, j in product(range(len(_ACROSS)), repeat=2)
            if _COMPONENT[i] == _COMPONENT[j] and (_ACROSS[i].is_axial, _ACROSS[j].is_axial) == block
        ]
    ).T
    for block in BLOCKS
]


_IS_CURL = [np.take(_COMPONENT, pairs[0]) < 3 for pairs in _PAIRS]


def _section_matrices(basis: CrossSection, is_grouped: bool) -> dict[tuple[int, int], list[Array]]:
    """For each group with itself and with the next, and each of the four blocks, [pair, row, column]."""
    samples = basis.integration_samples()
    groups = basis.groups if is_grouped else (Group(np.arange(basis.count), np.arange(basis.size)),)
    parts = [[across.of(samples)[:, group[not across.is_axial]] for across in _ACROSS] for group in groups]
    return {
        (g, h): [np.array([parts[g][i].T @ parts[h][j] for i, j in pairs.T]) for pairs in _PAIRS]
        for g in range(len(groups))
        for h in range(g, min(g + 2, len(groups)))
    }


# Small bases recur in every horn. Large ones would fill the memory, and cost little beside their solve.
_small_section_matrices = lru_cache(maxsize=48)(_section_matrices)
_last_section_matrices = lru_cache(maxsize=2)(_section_matrices)


def section_matrices(basis: CrossSection, is_grouped: bool) -> dict[tuple[int, int], list[Array]]:
    return (_small_section_matrices if basis.count <= 72 else _last_section_matrices)(basis, is_grouped)


class _Unknowns(NamedTuple):
    """Those that an element keeps. The elimination lists them group by group, from the last."""

    edges: list[list[int]]  # for each group, where each of its rows starts and the last ends
    inner: Array  # the place of each inner one in the list of all rows, whole
    faces: Array  # the place in the elimination's list of each function of the two faces


@lru_cache(maxsize=512)
def _unknowns(basis: CrossSection, fractions: tuple[float, ...]) -> _Unknowns:
    masks = [basis.smoothest(fraction) for fraction in fractions]
    rows = [(0, mask.axial) for mask in masks] + [(1, mask.transverse) for mask in (*masks[1:], masks[0], masks[0])]
    starts = np.cumsum([0, *(len(mask) for _, mask in rows)])
    places = [
        [start + group[kind][mask[group[kind]]] for start, (kind, mask) in zip(starts, rows)] for group in basis.groups
    ]
    inner, faces = (
        np.concatenate([row for group in places[::-1] for row in group[part]]) for part in (slice(-2), slice(-2, None))
    )
    return _Unknowns([[0, *accumulate(map(len, group))] for group in places], inner, np.argsort(faces))


@dataclass(frozen=True, eq=False)
class Element:
    """The wall from z = start to z = end, with polynomials along it and a basis across."""

    start: float
    end: float
    wall: Array  # the entries of its section (columns) as sums of the T of WALL_DEGREE
    fractions: tuple[float, ...]  # of the basis's degree that W_0, W_1, … keep; the first is 1
    basis: CrossSection

    @property
    def p(self) -> int:
        """The degree of the transverse field along z."""
        return len(self.fractions)

    @property
    def inner(self) -> Array:
        """Which of the inner unknowns are kept, in the order of a response's rows."""
        return _unknowns(self.basis, self.fractions).inner

    @property
    def inner_size(self) -> int:
        """Of all the inner unknowns, kept or not."""
        return self.p * self.basis.count + (self.p - 1) * self.basis.size

    @property
    def work(self) -> int:
        """About how many floating-point operations `condense` takes."""
        return int(operations(len(self.inner), self.basis.size, len(self.basis.groups)))

    def along(self, t: Array) -> Along:
        """At t from −1 to 1."""
        return self._along(self.wall, shapes(self.p, t), shapes(WALL_DEGREE, t))

    def _along(self, walls: Array, functions: tuple[Array, ...], wall_functions: tuple[Array, ...]) -> Along:
        half, (T, dT, W) = (self.end - self.start) / 2, functions
        axes, slopes = wall_functions[0] @ walls, wall_functions[1] @ walls / half
        return Along(axes[..., :1], axes[..., 1:2], slopes[..., :1], slopes[..., 1:2], T, dT / half, W)

    def section(self, t: float) -> CrossSection:
        """The basis on the section at t."""
        return self.basis

    def across(self, t: float, u: Array, v: Array) -> Samples:
        """What goes with `along` at points of that section."""
        return self.basis.at(u, v)

    def on_wall(self, t: Array) -> Iterator[tuple[Along, Samples, Array]]:
        """Parts of a rule for the wall, with the area per unit of z at every pair of a t and a point of the rim."""
        along, (samples, du, dv) = self.along(t), self.basis.rim()
        yield along, samples, _stretch(along, samples, du, dv)

    def integrals_along(self, walls: Array) -> list[Array]:
        """For each block, [wall, row, column, pair]. `squares` weighs the pairs. Walls may be complex."""
        weights, functions, wall_functions = _rule(self.p)
        along = self._along(walls, functions, wall_functions)
        terms = np.concatenate([function for _, function, _ in _terms(along)], axis=-1)
        volume = along.a * along.b * (weights[:, None] * ((self.end - self.start) / 2))
        products = ((terms * volume).swapaxes(1, 2) @ terms).reshape(len(walls), -1)
        return [products.take(places, axis=1) for places in _places_of_pairs(self.p)]

    @cached_property
    def _integrals(self) -> list[Array]:
        return [block[0] for block in self.integrals_along(self.wall[None])]

    def _block(self, alongs: list[Array], sections: dict[tuple[int, int], list[Array]], g: int, h: int) -> Array:
        """The matrix between two groups. Between a group and itself, only its upper triangle is set."""
        down, across = (_unknowns(self.basis, self.fractions).edges[group] for group in (g, h))
        matrix = np.zeros((down[-1], across[-1]))
        for (top, left), along, section in zip(product((0, self.p), repeat=2), alongs, sections[g, h]):
            width, flat = section.shape[2], section.reshape(len(section), -1)
            for row, of_row in enumerate(along if g != h or top <= left else (), top):
                first, end, start = down[row], down[row + 1], max(row, left) if g == h else left
                parts = (of_row[start - left :] @ flat[:, : (end - first) * width]).reshape(
                    left + len(of_row) - start, -1, width
                )
                for column, part in enumerate(parts, start):
                    matrix[first:end, across[column] : across[column + 1]] = part[
                        :, : across[column + 1] - across[column]
                    ]
        return matrix

    def _weighted(self, of_curl: float, of_field: float) -> Blocks:
        """The matrix of ∫ (of_curl·curl E·curl E′ + of_field·E·E′) dV."""
        alongs = [along * np.where(is_curl, of_curl, of_field) for along, is_curl in zip(self._integrals, _IS_CURL)]
        return partial(self._block, alongs, section_matrices(self.basis, True))

    def _blocks(self, k: float) -> Blocks:
        return self._weighted(1, -k * k)

    def _blocks_for_many(self) -> Callable[[Any], Blocks]:
        """The same from a stiffness and a mass matrix, which are assembled only once."""
        stiffness, mass = cache(self._weighted(1, 0)), cache(self._weighted(0, 1))
        return lambda k: lambda g, h: stiffness(g, h) - k * k * mass(g, h)

    def _condense(self, blocks: Callable[[float], Blocks], k: float, with_response: bool) -> tuple[Array, Array | None]:
        inner = [edges[-3] for edges in _unknowns(self.basis, self.fractions).edges]
        # Closed at both ends, the slice is a cavity. At its resonance the inner matrix is singular though
        # the horn is not, and a change of k by a few parts in 1e8, in this slice alone, steps past that.
        # A very thin slice has a large response at any k, so the last try takes what it gets.
        for detuning, largest in ((1, 1e6), (1 + 3e-8, 1e6), (1 - 7e-8, np.inf)):
            with suppress(_algebra.Singular):
                return _algebra.condense(blocks(k * detuning), inner, with_response, largest)
        raise ValueError("the wall is too steep or too thin to solve; to make a step, give two rows the same z")

    def condense(self, ks: Array, with_response: bool) -> tuple[Array, Array]:
        """For each k, the matrix among the unknowns on the two faces, and the map from these to minus the inner ones.

        Both list the faces' functions in the order that `face_places` gives.
        """
        blocks: Callable[[Any], Blocks] = self._blocks_for_many() if len(ks) > 2 else self._blocks
        if (n := len(self.inner)) <= _SMALL and len(ks) > 2 and len(self.basis.groups) == 1:
            whole = _algebra.symmetric(blocks(ks[:, None, None])(0, 0))
            with suppress(np.linalg.LinAlgError):
                responses = np.linalg.solve(whole[:, :n, :n], whole[:, :n, n:])
                if np.abs(responses).max() < 1e6:
                    return whole[:, n:, n:] - whole[:, n:, :n] @ responses, responses
        found: list[Any] = [self._condense(blocks, k, with_response) for k in ks.tolist()]
        return found[0][0][None] if len(ks) == 1 else np.array([one[0] for one in found]), np.array(
            [one[1] for one in found]
        )

    @property
    def face_places(self) -> Array:
        """Where `condense` lists each function of the first face, and then of the second."""
        return _unknowns(self.basis, self.fractions).faces

    def split(self, unknowns: Array) -> tuple[Array, Array]:
        """The axial and the transverse unknowns, with a row for each polynomial in z."""
        axial, transverse = np.split(unknowns, [self.p * self.basis.count])
        return axial.reshape(self.p, -1), transverse.reshape(self.p + 1, -1)


def _stretch(along: Along, samples: Samples, du: Array, dv: Array) -> Array:
    dx, dy = along.a * du, along.b * dv
    return np.sqrt(dx * dx + dy * dy + (dx * along.db * samples.v.T - dy * along.da * samples.u.T) ** 2)


def squares(k: float) -> list[Array]:
    """For each block, the factor on each pair of terms: 1 in the curl, and −k² in E."""
    return [np.where(is_curl, 1, -k * k) for is_curl in _IS_CURL]


@cache
def _places_of_pairs(p: int) -> list[Array]:
    """Where each block's [row, column, pair] lies among the products of all the terms' functions of z."""
    starts = np.cumsum([0, *(p + 1 - across.is_axial for across in _ACROSS)])
    return [
        (starts[left] + np.arange(p + 1 - rows_axial)[:, None, None]) * starts[-1]
        + starts[right]
        + np.arange(p + 1 - columns_axial)[:, None]
        for (left, right), (rows_axial, columns_axial) in zip(_PAIRS, BLOCKS)
    ]


def operations(inner: Any, size: Any, groups: Any) -> Array:
    """Of condensing an element: each inner unknown meets its own group, the next, and over half of the faces."""
    inner = np.asarray(inner, float)
    return np.minimum(inner * (1.8 * inner / groups + 1.6 * size) ** 2, (inner + 2 * size) ** 3 / 3)


# An element whose sections change their shape, as those of a transition from a rectangle to an ellipse do.
#
# The terms of `electric` and `curl` still hold at each z, with the mapping's ∂x/∂z and ∂y/∂z in place of a′·u and b′·v.
# But the functions of the section now differ from one z to the next. So their matrices are found at each node of the
# rule along z, and every node counts as a term of its own.


@dataclass(frozen=True, eq=False)
class Loft(Element):
    basis: Square  # with the largest roundness of any of its sections

    @property
    def work(self) -> int:
        return super().work + 200 * self.basis.size**3

    def section(self, t: float) -> Square:
        return square_of(self.basis.degrees, geometry.roundness(shapes(WALL_DEGREE, np.array([t]))[0][0] @ self.wall))

    def along(self, t: Array) -> Along:
        along = super().along(t)
        return along._replace(da=along.a**0, db=along.a**0)

    def _moving(self, t: Any, section: Square, s: Array, along_t: Array) -> Samples:
        """At points of the square, with their ∂x/∂z and ∂y/∂z in place of u and v. t may be [section, 1, 1]."""
        wall, slopes, _ = (part.reshape(*np.shape(t), -1) for part in shapes(WALL_DEGREE, np.ravel(t)))
        a, b = np.moveaxis(wall @ self.wall[:, :2], -1, 0)
        da, db, d_alpha, d_beta = np.moveaxis(slopes @ self.wall * 2 / (self.end - self.start), -1, 0)
        changes = (d_alpha - da * section.roundness[0]) / a, (d_beta - db * section.roundness[1]) / b
        samples, (by_u, by_v) = section.mapped(s, along_t), section.drift(s, along_t, *changes)
        return samples._replace(u=da * samples.u + a * by_u, v=db * samples.v + b * by_v)

    def across(self, t: float, u: Array, v: Array) -> Samples:
        section = self.section(t)
        return self._moving(t, section, *on_square(section.roundness, u, v))

    def on_wall(self, t: Array) -> Iterator[tuple[Along, Samples, Array]]:
        for one in t.tolist():
            along, section = self.along(np.array([one])), self.section(one)
            s, along_t, du, dv = section.rim_rule()
            samples = self._moving(one, section, s, along_t)
            yield along, samples, _stretch(along, samples, du, dv)

    def _grams(self, t: Array) -> list[Array]:
        """Integrals over the sections at t, with the functions in the order of the basis's group."""
        walls = (shapes(WALL_DEGREE, t)[0] @ self.wall)[:, None, None]
        along_u, along_v = np.moveaxis(geometry.roundness(walls), -1, 0)
        sections, a, b = Square(self.basis.degrees, (along_u, along_v)), walls[..., 0], walls[..., 1]
        s, along_t, areas = sections.rule()
        x_z, y_z, e_u, e_v, c, phi = self._moving(t[:, None, None], sections, s, along_t).scaled(np.sqrt(areas))
        (axial, transverse), n = self.basis.groups[0], self.basis.size - self.basis.count
        outward, c = x_z / a * e_u + y_z / b * e_v, c[..., :n] / (a * b)

        def gram(left: Array, right: Array, rows: Array = transverse, columns: Array = transverse) -> Array:
            whole = np.zeros((len(t), len(transverse), len(transverse)))
            whole[:, : left.shape[-1], : right.shape[-1]] = a * b * (left.swapaxes(1, 2) @ right)
            return whole.take(rows, 1).take(columns, 2)

        return [
            gram(e_u, e_u) / (a * a) + gram(e_v, e_v) / (b * b),
            gram(c, c * (1 + x_z * x_z + y_z * y_z)),
            gram(e_u, c * (y_z / a)) - gram(e_v, c * (x_z / b)),
            gram(outward, outward),
            gram(phi, outward, axial),
            gram(phi, phi, axial, axial),
        ]

    def _new_grams(self) -> list[Array]:
        nodes = np.array_split(
            gauss(self.p + 2, -1, 1)[0], min(self.basis.size // 50 + 1, self.p + 2)
        )  # for the memory
        return [np.vstack(parts) for parts in zip(*map(self._grams, nodes))]

    _kept_grams = cached_property(_new_grams)

    def _weighted(self, of_curl: float, of_field: float) -> Blocks:
        fields, curls, mixed, outwards, axial_outward, axials = (
            self._kept_grams if self.basis.size < 120 else self._new_grams()
        )
        (t, weights), is_gradient = (
            gauss(self.p + 2, -1, 1),
            self.basis.groups[0].transverse >= self.basis.size - self.basis.count,
        )
        *_, T, dT, W = self.along(t)
        gradients = fields[:, is_gradient]
        terms = [
            [(W, W, of_curl * gradients[..., is_gradient] + of_field * axials)],
            [(W, dT, -of_curl * gradients), (W, T, -of_curl * mixed[:, is_gradient] - of_field * axial_outward)],
            [(T, W, np.zeros((len(t), 1, 1)))],  # the mirror, which is not needed
            [
                (T, T, of_curl * curls + of_field * (fields + outwards)),
                (dT, dT, of_curl * fields),
                (dT, T, of_curl * mixed),
                (T, dT, of_curl * mixed.swapaxes(1, 2)),
            ],
        ]
        weights = weights * (self.end - self.start) / 2
        alongs = [np.dstack([np.einsum("zr,zc,z->rcz", *term[:2], weights) for term in block]) for block in terms]
        return partial(self._block, alongs, {(0, 0): [np.vstack([term[2] for term in block]) for block in terms]})
