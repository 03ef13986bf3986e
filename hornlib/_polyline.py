"""Lines through rows of z, a and b: the nearest point on a side, and fewer rows for nearly the same line."""

import numpy as np

from ._checks import Array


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
