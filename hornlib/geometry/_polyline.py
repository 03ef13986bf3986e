"""Polylines through rows of z, a and b: distances, simplification and intersection tests."""

import numpy as np

from .._support.checks import Array

# Distances and simplification.


def nearest_share(points: Array, start: Array, end: Array) -> Array:
    """How far from start (0) to end (1) a side comes nearest to each point. Coordinates are the last axis."""
    side = end - start
    return np.clip(((points - start) * side).sum(axis=-1) / np.maximum((side * side).sum(axis=-1), 1e-300), 0, 1)


def distance(points: Array, start: Array, end: Array) -> Array:
    return np.linalg.norm(start + nearest_share(points, start, end)[..., None] * (end - start) - points, axis=-1)


def simplified(rows: Array, tolerance: float) -> Array:
    """The first and last row, and enough between them that no other is further off (Douglas and Peucker)."""
    kept, pending = {0, len(rows) - 1}, [(0, len(rows) - 1)]
    while pending:
        first, last = pending.pop()
        off = distance(rows[first:last], rows[first], rows[last])
        if off.max() > tolerance:
            kept.add(middle := first + int(off.argmax()))
            pending += [(first, middle), (middle, last)]
    return rows[sorted(kept)]


def subdivided(rows: Array) -> Array:
    """With each side cut into as many as 16 equal pieces, while that leaves at most 500 rows."""
    pieces = min(max(500 // len(rows), 1), 16)
    shares = np.arange(pieces)[:, None] / pieces
    between = rows[:-1, None] + shares * np.diff(rows, axis=0)[:, None]
    return np.vstack([between.reshape(-1, rows.shape[1]), rows[-1]])


def rows_at(rows: Array, z: Array) -> Array:
    """Linear interpolation in rows whose z does not decrease."""
    return np.column_stack([z, *(np.interp(z, rows[:, 0], column) for column in rows[:, 1:].T)])


# Intersection tests. A path is an array of rows z, a, b.

_TOUCH = 1e-9  # relative


def _span(start: Array, end: Array, z: Array) -> tuple[Array, Array]:
    """The least and the greatest a and b of sides at z. They differ only on a flat side."""
    rise = (end - start)[..., :1]
    on_slope = start[..., 1:] + (end - start)[..., 1:] * (z[:, None] - start[..., :1]) / np.where(rise, rise, 1)
    least, greatest = np.minimum(start, end)[..., 1:], np.maximum(start, end)[..., 1:]
    return np.where(rise, on_slope, least), np.where(rise, on_slope, greatest)


def _gaps(side: Array, starts: Array, ends: Array) -> tuple[Array, Array, Array]:
    """The length of z that a side shares with each other one, and how far it lies outside and inside them.

    The gaps are [either end of the shared length, other side]. Ellipses are apart only if both a and b are.
    """
    low = np.maximum(side[:, 0].min(), np.minimum(starts, ends)[:, 0])
    high = np.minimum(side[:, 0].max(), np.maximum(starts, ends)[:, 0])
    (least, greatest), (their_least, their_greatest) = (
        np.stack([_span(start, end, z) for z in (low, high)], axis=1) for start, end in (side, (starts, ends))
    )
    return high - low, (least - their_greatest).min(axis=-1), (their_least - greatest).min(axis=-1)


def first_self_cut(path: Array) -> tuple[int, int] | None:
    """The rows at which the first two sides that cut or touch each other end. No row may repeat the one before."""
    touch = _TOUCH * path[:, 1:].max()
    for row in range(1, len(path)):
        along, *across = path[row] - path[row - 1]
        if along == 0 and min(across) < -touch and max(across) > touch:
            return row, row
        shared, outside, inside = _gaps(path[row - 1 : row + 1], path[: row - 1], path[1:row])
        is_apart = (shared < 0) | (outside.min(axis=0) > touch) | (inside.min(axis=0) > touch)
        if row > 1:  # neighbours meet at their common row, but must not fold onto each other
            gaps = np.sort([outside[:, -1], inside[:, -1]])
            is_apart[-1] = np.any((gaps[:, 0] >= -touch) & ((gaps[:, 1] > touch) | (shared[-1] == 0)))
        if row > 2 and path[row - 1, 0] == path[row - 2, 0] and shared[-2] == 0:
            # A step in a alone, or in b, has no width on the other axis, so the sides before and after it touch there.
            is_apart[-2] = max(outside[:, -2].min(), inside[:, -2].min()) >= -touch
        if not is_apart.all():
            return row, int(is_apart.argmin()) + 1
    return None


def first_wall_cut(path: Array, wall: Array) -> int | None:
    """The row at which the first side that enters the space within a wall ends. It may lie on the wall."""
    touch = _TOUCH * wall[:, 1:].max()
    sloping = np.flatnonzero(np.diff(wall[:, 0]) > 0)
    for row in range(1, len(path)):
        shared, outside, _ = _gaps(path[row - 1 : row + 1], wall[sloping], wall[sloping + 1])
        cuts = outside.min(axis=0) < -touch
        if path[row, 0] != path[row - 1, 0]:
            is_cut = cuts[shared > 0].any()
        else:  # a flat side may lie on the face of a step, or close the throat
            is_cut = wall[0, 0] < path[row, 0] < wall[-1, 0] and cuts[shared == 0].all()
        if is_cut:
            return row
    return None
