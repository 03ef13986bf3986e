"""Adjoint gradients with respect to the wall's semi-axes, for a lossless horn in an infinite flange.

For K·x = f and an output c·x, the derivative is −λ·(∂K)·x, where K·λ = c. K is symmetric and already
factorised, and every output lies at one of the two ends, so one pass from the throat to the mouth gives them all.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._support.checks import Array
from .._support.numerics import real_times_complex
from ._aperture import aperture_admittance
from ._chain import Cascade, Chain, Wave
from ._element import Element, section_matrices, squares
from ._layout import lay_out
from ._link import Link
from ._mesh import Resolution
from ._modes import modes_of
from ._ports import Flange
from ._segments import Section, Slope

# For an analytic f, Im f(x + jh)/h is f′(x) to rounding, as nothing is subtracted.
COMPLEX_STEP = 1e-30
_REAL_STEP = 2e-7  # radians, for a link beside a step, whose modes come from an eigensolver that is not analytic
_ROOM_TO_FLATTEN = 0.3  # radians of |a − b| for which a wall that is free to become elliptic is laid out at the least


class Tangents(NamedTuple):
    """Derivatives at one wavenumber, as [output, handle, semi-axis]."""

    outgoing: Array  # of the waves in the feed's modes that travel at k = 1, the fed one first
    mouth: Array  # of the aperture's coefficients


class Movable:
    """A wall that is straight between its rows, laid out once so that its solutions vary smoothly as it moves.

    Each row has the semi-axes of its handle. Those are [handle, a or b], or [handle, 1] for a circular wall.
    The throat stays, and so must the sign of each step.
    """

    def __init__(self, z: Array, handles: Array, axes: Array, resolution: Resolution) -> None:
        rows = axes[handles] * np.ones(2) + 1e-9 * handles[:, None]  # so that only rows of one handle are a cylinder
        flatness = _ROOM_TO_FLATTEN * (axes.shape[1] - 1)
        self.chain = lay_out(z, rows, resolution, False, False, flatness=flatness, keep_rows=True)
        of_rows = np.eye(len(axes))[handles]

        def on_wall(at: float, within: float) -> Array:
            row = np.searchsorted(z, within) - 1
            share = np.clip((at - z[row]) / (z[row + 1] - z[row]), 0, 1)
            return of_rows[row] + share * (of_rows[row + 1] - of_rows[row])

        def on_face(at: float) -> Array:
            here = np.flatnonzero(z == at)
            return of_rows[here[rows[here].prod(axis=1).argmin()]] if len(here) else on_wall(at, at)

        # For each link, the shares of the handles in its left face, its own two ends and its right face.
        ends = [(link.left.z, link.right.z) for link in self.chain.links]
        self.shares = np.array(
            [[on_face(a), on_wall(a, (a + b) / 2), on_wall(b, (a + b) / 2), on_face(b)] for a, b in ends]
        )


def _moved(link: Link, axes: Array) -> Link:
    """The link with the same functions, and these semi-axes at its left face, its own two ends and its right face."""
    axes = axes * np.ones(2)
    (left_a, left_b), (a, b), _, (right_a, right_b) = axes.tolist()
    left, right = link.left._replace(a=left_a, b=left_b), link.right._replace(a=right_a, b=right_b)
    if isinstance(link, Slope):
        wall = np.vstack([np.zeros_like(link.element.wall[:-2]), axes[1:3]])
        return Slope(replace(link.element, wall=wall), left, right)
    assert isinstance(link, Section)
    modes = link.modes if (a, b) == (link.modes.a, link.modes.b) else modes_of(link.basis, a, b)
    return Section(modes, left, right, link.length)


def _with_edges(link: Link, ks: Array) -> Array:
    matrices, n = link.lossless(ks), link.left.size
    for edge, face in zip(link.edges, (slice(n), slice(n, None))):
        if edge:
            matrices[:, face, face] += edge.admittances(ks, 0 * ks)
    return matrices


def _is_plain(link: Link) -> bool:
    return isinstance(link, Slope) and not any(link.edges)


def _element_forces(element: Element, unknowns: Array, ks: Array) -> Array:
    """(∂K)·x as [k, unknown, change], for a and b on the throat's side and then on the mouth's."""
    walls = np.zeros((4, element.wall.size), complex) + element.wall.ravel()
    walls[:, -4:] += 1j * COMPLEX_STEP * np.eye(4)
    axial, transverse = np.split(unknowns.T, [element.p * element.basis.count])
    parts = axial.reshape(element.p, -1, len(ks)), transverse.reshape(element.p + 1, -1, len(ks))
    factors = (np.array(block).T for block in zip(*map(squares, ks.tolist())))

    def times(along: Array, section: Array, factor: Array, part: Array) -> Array:
        """Σ along[change, row, column, pair]·factor[pair, k]·section[pair, function, other]·part[column, other, k]."""
        across = real_times_complex(section.reshape(-1, section.shape[2]), part).reshape(
            len(part), len(section), -1, len(ks)
        )
        flat = (across * factor[:, None]).reshape(len(part) * len(section), -1)
        return real_times_complex((along.imag / COMPLEX_STEP).reshape(-1, len(flat)), flat).reshape(4, -1, len(ks))

    alongs, sections = element.integrals_along(walls.reshape(4, -1, 2)), section_matrices(element.basis, False)[0, 0]
    blocks = list(map(times, alongs, sections, factors, parts * 2))
    return np.hstack([blocks[0] + blocks[1], blocks[2] + blocks[3]]).T


class Differentiable:
    """A movable wall solved at the wavenumbers `ks`. It keeps what its derivatives need."""

    def __init__(self, wall: Movable, axes: Array, ks: Sequence[float]) -> None:
        self._shares, self._axes, self._ks = wall.shares, axes, np.array(ks)
        links = [_moved(link, own) for link, own in zip(wall.chain.links, wall.shares @ axes)]
        mouth, feed = links[-1].right, wall.chain.feed
        self._chain = Chain(feed, links, Flange(mouth))
        apertures = aperture_admittance(mouth.basis, mouth.a, mouth.b, self._ks, slopes=True)
        self._apertures, self._aperture_slopes = apertures[:, 0], apertures[:, 1:]
        port, self.travelling = feed.port(self._ks, 0 * self._ks), feed.travelling
        self._cascade = Cascade(port)
        if feed.edge:
            self._cascade.admittance = port.admittance + feed.edge.admittances(self._ks, 0 * self._ks)
        self._kept: list[Array] = []  # for each link and k: a plain slope's response, or any other's matrix
        for link in links:
            if isinstance(link, Slope) and _is_plain(link):
                matrices, kept = link.with_responses(self._ks)
            else:
                matrices = kept = _with_edges(link, self._ks)
            self._kept.append(kept)
            self._cascade.add(matrices)
        fields = self._cascade.fields(self._apertures, 0 * self._apertures[..., :1], port.drive[..., None])
        self._fields = [face[..., 0] for face in fields]
        outgoing = port.outgoing(self._fields[0])
        self.waves = [Wave(self._chain, k, outgoing[i], [face[i] for face in self._fields]) for i, k in enumerate(ks)]

    @property
    def mouth_shares(self) -> Array:
        """Of each handle in the aperture's semi-axes."""
        return self._shares[-1, -1]

    def tangents(self) -> list[Tangents]:
        """At each wavenumber. The throat belongs to the feed, so its entries mean nothing."""
        ends = self._cascade.at_ends(
            self._apertures, (force.reshape(*force.shape[:2], -1) for force in self._face_forces())
        )
        outgoing, mouth = (-end.reshape(*end.shape[:2], *self._axes.shape) for end in ends)
        return list(map(Tangents, outgoing, mouth))

    def _face_forces(self) -> Iterator[Array]:
        """(∂K)·x on each face in turn, as [k, function, handle, semi-axis], up to the last handle that acts so far."""
        pending, count = np.zeros((*self._fields[0].shape, 0, self._axes.shape[1])), 0
        for index, shares in enumerate(self._shares):
            used, faces = np.flatnonzero(shares.any(axis=0)), np.hstack(self._fields[index : index + 2])
            count = len(self._axes) if index + 1 == len(self._shares) else max(count, used[-1] + 1)
            both, size = np.zeros((*faces.shape, count, self._axes.shape[1]), complex), pending.shape[1]
            both[:, :, used] = self._forces(index, faces, used)
            both[:, :size, : pending.shape[2]] += pending
            pending = both[:, size:]
            yield both[:, :size]
        at_mouth = self._per_axis(np.einsum("kaij,kj->kia", self._aperture_slopes, self._fields[-1]))
        yield pending + at_mouth[:, :, None] * self.mouth_shares[:, None]

    def _per_axis(self, by_a_and_b: Array) -> Array:
        return by_a_and_b if self._axes.shape[1] == 2 else by_a_and_b.sum(axis=-1, keepdims=True)

    def _forces(self, index: int, faces: Array, handles: Array) -> Array:
        """One link's (∂K)·x as [k, function of its faces, handle, semi-axis], for the fields `faces` at each k."""
        link, kept, shares = self._chain.links[index], self._kept[index], self._shares[index]
        if isinstance(link, Slope) and _is_plain(link):
            unknowns = link.unknowns(kept, faces)
            inner, own = np.split(_element_forces(link.element, unknowns, self._ks), [link.element.inner_size], axis=1)
            condensed = link.on_faces(own.swapaxes(1, 2)).swapaxes(1, 2) - real_times_complex(
                kept.swapaxes(1, 2), inner[:, link.element.inner]
            )
            return shares[1:3, handles].T @ self._per_axis(condensed.reshape(*faces.shape, 2, 2))

        forces = np.zeros((*faces.shape, len(handles), self._axes.shape[1]), complex)
        for place, axis in np.ndindex(forces.shape[2:]):
            axes = self._axes.copy()
            axes[handles[place], axis] += _REAL_STEP
            nudged = _moved(link, shares @ axes)
            change = _with_edges(nudged, self._ks) - kept
            forces[:, :, place, axis] = real_times_complex(change, faces[..., None])[..., 0] / _REAL_STEP
        return forces
