"""A link with a sloping wall: an element, joined to its two faces."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from .._checks import Array
from .._numerics import gauss, quarter_circle, real_times_complex
from . import _fields
from ._disc import Samples
from ._edge import Edge
from ._element import Element
from ._face import Face, on_ring
from ._fields import Along
from ._link import Interior, Link
from ._modes import modes_of


class Slope(Link):
    def __init__(self, element: Element, left: Face, right: Face) -> None:
        self.element, self.basis, self.left, self.right = element, element.basis, left, right
        self._ends = list(zip((left, right), element.wall[-2:].tolist()))
        self.edges, self._spread = (None, None), None
        self._used = np.append(*(self.basis.shared_with(face.basis) for face in (left, right)))
        self._used[left.size :] += 2 * self.basis.count  # without a step, the faces' functions are the element's own
        if not all(face.fills(*axes) for face, axes in self._ends):
            spreads, self.edges = zip(*(self._spread_over(face, *axes) for face, axes in self._ends))
            self._spread = linalg.block_diag(*spreads)

    def _spread_over(self, face: Face, a: float, b: float) -> tuple[Array, Edge | None]:
        """A face's functions, zero on the metal of a step, as sums of the element's (rows), and what those miss."""
        if face.fills(a, b):
            return np.eye(2 * self.basis.count)[:, self.basis.shared_with(face.basis)], None
        modes = modes_of(self.basis, a, b)
        overlaps, edge = modes.coupling(face)
        return modes.vectors @ overlaps.T, edge

    @property
    def work(self) -> int:
        return self.element.work

    def on_faces(self, matrix: Array) -> Array:
        """With a column for each function of the two faces, in place of the element's own."""
        return matrix.take(self._used, axis=-1) if self._spread is None else matrix @ self._spread

    def lossless(self, k: float) -> Array:
        return self.on_faces(self.on_faces(self.element.condense(k)[0]).T)

    def with_response(self, k: float) -> tuple[Array, Array]:
        """K, and the map from the field on the faces to minus the element's inner unknowns."""
        matrix, response = self.element.condense(k, with_response=True)
        assert response is not None
        return self.on_faces(self.on_faces(matrix).T), self.on_faces(response)

    def with_responses(self, ks: Array) -> tuple[Array, Array]:
        """The same, stacked for many wavenumbers."""
        matrices, responses = self.element.condense_all(ks)
        return self.on_faces(self.on_faces(matrices).swapaxes(1, 2)), self.on_faces(responses)

    def unknowns(self, response: Array, faces: Array) -> Array:
        """All the element's unknowns."""
        own = np.zeros(4 * self.basis.count, complex)
        if self._spread is None:
            own[self._used] = faces
        else:
            own += self._spread @ faces
        return np.concatenate([-real_times_complex(response, faces[:, None])[:, 0], own])

    def lossless_inside(self, k: float, faces: Array) -> Interior:
        return _Polynomials(self.element, *self.element.split(self.unknowns(self.with_response(k)[1], faces)))

    def with_wall_curl(self, k: float) -> tuple[Array, Array]:
        element = self.element
        (t, weights), angle = gauss(element.p + 2, -1, 1), quarter_circle(self.basis.order // 2 + 4)
        along, cos, sin = element.along(t), np.cos(angle), np.sin(angle)
        a, b, da, db = along[:4]
        stretch = np.sqrt((b * cos) ** 2 + (a * sin) ** 2 + (da * b * cos**2 + db * a * sin**2) ** 2)
        areas = stretch * weights[:, None] * (element.end - element.start) * np.pi / len(angle)
        parts = [_sampled(_fields.curl(along), self.basis.at(np.ones(1), angle), areas)]
        for (face, axes), end in zip(self._ends, (-1.0, 1.0)):
            if not face.fills(*axes):
                samples, areas = on_ring(face, self.basis, *axes)
                parts.append(_sampled(_fields.curl(element.along(np.array([end])))[:2], samples, areas[None]))
        inner, own = np.split(np.vstack(parts), [element.inner_size], axis=1)
        matrix, response = self.with_response(k)
        return matrix, self.on_faces(own) - inner @ response


def _sampled(components: list[_fields.Component], samples: Samples, areas: Array) -> Array:
    """Each unknown's (columns) components at every pair of a z and a point of the disc, times √area."""
    rows = []
    for component in components:
        parts: dict[bool, Array] = {}
        for along, across in component:
            term = np.einsum("zs,zp,sn->zspn", np.sqrt(areas), along, across.of(samples)).reshape(areas.size, -1)
            parts[across.is_axial] = parts.get(across.is_axial, 0) + term
        transverse = parts[False]
        axial = np.zeros((areas.size, transverse.shape[1] // 2 - samples.axial.shape[-1]))
        rows.append(np.hstack([parts.get(True, axial), transverse]))
    return np.vstack(rows)


@dataclass(frozen=True)
class _Polynomials(Interior):
    element: Element
    axial: Array
    transverse: Array

    def along(self, z: Array) -> Along:
        along = self.element.along(2 * (z - self.element.start) / (self.element.end - self.element.start) - 1)
        return along._replace(T=along.T @ self.transverse, dT=along.dT @ self.transverse, W=along.W @ self.axial)
