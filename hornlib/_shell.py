"""The rows of the usual outsides of a horn, as arrays of z, a and b from the rim backward."""

import numpy as np

from . import _polyline, _steps
from ._checks import Array
from ._walls import outline
from .horn import Horn, Profile


def shell(wall: Horn | Profile, thickness: float, feed_length: float) -> Array:
    """The wall and its feed, wider by the thickness."""
    z, a, b = outline(wall, 401)
    rows = np.column_stack([z, a, b])
    if feed_length > 1e-9 * wall.length:
        rows = np.vstack([rows[0] - [feed_length, 0, 0], rows])
    if _steps.planes(z):
        rows = _over_steps(rows, thickness)
    return _polyline.simplified(rows, thickness / 10)[::-1] + np.array([0, thickness, thickness])


def _over_steps(rows: Array, thickness: float) -> Array:
    """A line that never narrows, passes each step a thickness before it, and bridges slots."""
    z, widest = rows[:, 0], np.maximum.accumulate(rows[:, 1:])
    steps = np.flatnonzero(np.diff(z) == 0) + 1
    grid = np.unique(np.concatenate([z, z[steps] - thickness, z[steps] - 2 * thickness]).clip(z[0]))
    last_near = np.searchsorted(z[steps] - thickness, grid, "right")
    columns = []
    for column in widest.T:
        values = np.maximum(np.interp(grid, z, column), np.append(0, column[steps])[last_near])
        columns.append(_bridged(grid, values, max(rows[0, 1], 4 * thickness)))
    return np.column_stack([grid, *columns])


def _bridged(z: Array, values: Array, reach: float) -> Array:
    """With every hollow that is shorter than `reach` filled in."""
    kept: list[int] = []
    for row in range(len(z)):
        while len(kept) > 1 and z[row] - z[kept[-2]] <= reach:
            ends = [kept[-2], row]
            if values[kept[-1]] > np.interp(z[kept[-1]], z[ends], values[ends]):
                break
            kept.pop()
        kept.append(row)
    return np.interp(z, z[kept], values[kept])


def _cut(rows: Array, z: float) -> tuple[Array, Array]:
    """A shell's rows ahead of z and behind it, each with a row at z."""
    at = [z, *(np.interp(z, rows[::-1, 0], column[::-1]) for column in rows[:, 1:].T)]
    near = 1e-9 * np.ptp(rows[:, 0])
    return np.vstack([rows[rows[:, 0] > z + near], at]), np.vstack([at, rows[rows[:, 0] < z - near]])


def flanged(wall: Horn | Profile, width: float, thickness: float, feed_length: float) -> Array:
    mouth, *rim = (column[-1] for column in outline(wall))
    ahead, behind = _cut(shell(wall, thickness, max(feed_length, thickness - wall.length)), mouth - thickness)
    edge = np.maximum(np.add(rim, width), ahead[:, 1:].max(axis=0))
    rows = np.vstack([[mouth, *edge], [mouth - thickness, *edge], behind])
    return rows[np.append(True, np.diff(rows, axis=0).any(axis=1))]


def choked(
    wall: Horn | Profile, width: float, depth: float, thickness: float, rings: int, setback: float, feed_length: float
) -> Array:
    top = outline(wall)[0][-1] - setback
    floor, back = top - depth, top - depth - thickness
    body = shell(wall, thickness, max(feed_length, setback + depth + thickness - wall.length))
    inner = _cut(body, back)[0][:, 1:].max(axis=0) + width
    rows = list(_cut(body, floor)[0])
    for ring in range(rings):
        near, far = inner + ring * (width + thickness), inner + ring * (width + thickness) + thickness
        rows += [[floor, *near], [top, *near], [top, *far], [floor if ring < rings - 1 else back, *far]]
    return np.vstack([rows, _cut(body, back)[1]])
