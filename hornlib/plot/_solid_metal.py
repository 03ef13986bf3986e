"""A horn's metal in three dimensions, cut open. Each surface is a grid of points, as in `_solid`."""

import numpy as np

from .._checks import Array
from ._metal import slabs

# A quarter of the metal is cut away, between the half planes x < 0 and y > 0, which the viewer faces.
_METAL = np.linspace(-np.pi, np.pi / 2, 37)


def _turned(rings: Array) -> Array:
    along, x, y = rings.T[:, :, None]
    return np.array(np.broadcast_arrays(x * np.cos(_METAL), y * np.sin(_METAL), along))


def on_plane(axis: int, z: Array, radius: Array) -> Array:
    """Points of the half plane x < 0 or y > 0."""
    z, radius = np.broadcast_arrays(z, radius)
    return np.array([-radius, 0 * radius, z] if axis == 0 else [0 * radius, radius, z])


def plain_metal(z: Array, a: Array, b: Array) -> list[Array]:
    """For a horn with no outside of its own: the wall, a length of its feed, and a bolting flange at the end."""
    pipe, thickness, size = 2.5 * a[0], 0.025 * max(a[-1], b[-1]), np.array([a[0], b[0]])
    back, face = z[0] - pipe, z[0] - 0.85 * pipe
    inner = np.column_stack([np.append(back, z), np.append(a[0], a), np.append(b[0], b)])
    outer = inner + [0, thickness, thickness]
    plate = np.array([[back, *size], [back, *(size + a[0])], [face, *(size + a[0])], [face, *size]])
    faces = [outer, np.array([inner[-1], outer[-1]]), *(plate[index : index + 2] for index in range(3))]
    cut_edges = [np.stack([_turned(inner)[..., end], _turned(outer)[..., end]], axis=-1) for end in (0, -1)]
    cut_edges += [_turned(plate[[0, 1, 3, 2]])[..., end].reshape(3, 2, 2) for end in (0, -1)]
    return [*map(_turned, faces), *cut_edges]


def free_metal(inner: Array, outer: Array) -> list[Array]:
    """The whole surface, and its two cut faces. Facets are kept short, as the still picture sorts them by depth."""
    rings = np.vstack([inner, outer, inner[:1]])
    longest = np.ptp(rings, axis=0).max() / 12
    counts = np.ceil(np.abs(np.diff(rings, axis=0)).max(axis=1) / longest).astype(int)
    sides = [np.linspace(start, end, count, endpoint=False) for start, end, count in zip(rings, rings[1:], counts)]
    rings = np.vstack([*sides, rings[-1]])
    surfaces = [_turned(rings)]
    for axis in (0, 1):
        pieces = []
        for first, last, crossing in slabs(rings[:, 0], rings[:, 1 + axis]):
            for pair in zip(crossing[::2], crossing[1::2]):
                z = np.unique(np.hstack(pair)[0].clip(first, last))
                strip = on_plane(axis, z[:, None], np.column_stack([np.interp(z, *side) for side in pair]))
                pieces.append(np.stack([strip[:, :-1], strip[:, 1:]], axis=2))
        surfaces.append(np.concatenate(pieces, axis=1))
    return surfaces
