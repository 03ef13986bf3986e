"""From a closed loop of elliptic rings (rows of z, a, b) to vertices and triangles."""

import numpy as np

from .._checks import Array


def facets(rings: Array, segments: int) -> tuple[Array, Array]:
    """Two triangles to each quadrilateral between neighbouring rings."""
    angle = np.linspace(0, 2 * np.pi, segments, endpoint=False)
    vertices, corners = _quadrilaterals(rings, np.cos(angle), np.sin(angle))
    return vertices, corners[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def stepped_facets(rings: Array, segments: int) -> tuple[Array, Array]:
    """The same for rings that may touch on an axis, where a quadrilateral is only one triangle."""
    angle = np.linspace(0, 2 * np.pi, segments, endpoint=False)
    vertices, corners = _quadrilaterals(rings, np.cos(angle).round(14), np.sin(angle).round(14))
    # A twisted one is folded the way that adds metal, so that inside and outside cannot cut each other.
    ahead, across, beside = (vertices[corners[:, i]] - vertices[corners[:, 0]] for i in (1, 2, 3))
    is_hollow = (np.cross(ahead, across) * beside).sum(axis=1) > 0
    corners[is_hollow] = np.roll(corners[is_hollow], 1, axis=1)
    faces = corners[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    has_sides = [(vertices[faces[:, i]] != vertices[faces[:, i - 1]]).any(axis=1) for i in range(3)]
    return vertices, faces[np.all(has_sides, axis=0)]


def _quadrilaterals(rings: Array, cos: Array, sin: Array) -> tuple[Array, Array]:
    z, a, b = rings.T[:, :, None]
    vertices = np.stack(np.broadcast_arrays(a * cos, b * sin, z), axis=-1)
    here = np.arange(len(rings) * len(cos)).reshape(len(rings), -1)
    ahead, beside, across = np.roll(here, -1, 0), np.roll(here, -1, 1), np.roll(here, (-1, -1), (0, 1))
    return vertices.reshape(-1, 3), np.stack([here, ahead, across, beside], axis=-1).reshape(-1, 4)
