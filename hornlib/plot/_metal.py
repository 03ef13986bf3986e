"""The metal of a horn that stands free, where a plane through the axis cuts it."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from .._checks import Array
from .._walls import outline
from ..horn import Horn, Profile
from ..outside import Outside, closed_surface


def metal_rows(wall: Horn | Profile, outside: Outside, count: int = 61) -> tuple[Array, Array]:
    """Rows of z, a and b in metres: forward along the feed pipe and the wall, and from the rim backward.

    The two make one closed outline. The pipe is open at the cap, unless the outside narrows to less than the pipe.
    """
    inner, outer = np.column_stack(outline(wall, count)), closed_surface(wall, outside)[1:-1]
    throat, *feed = inner[0]
    last_wide = np.flatnonzero((outer[:, 1:] >= np.multiply(feed, 1 - 1e-9)).all(axis=1)).max(initial=0)
    end = min(outer[last_wide, 0], throat)
    pipe = [[end, *feed]] if last_wide == len(outer) - 1 else [[outer[-1, 0], 0, 0], [end, 0, 0], [end, *feed]]
    return np.vstack([pipe, inner]), outer


def slabs(z: Array, radius: Array) -> Iterator[tuple[float, float, list[Array]]]:
    """Cut an outline wherever it turns back or runs flat across the axis.

    For each slab: its two ends, and the sides that cross it, from the outermost in, as rows of z and of radius.
    """
    direction = np.sign(np.diff(z))
    turns = [0, *(np.flatnonzero(np.diff(direction)) + 1), len(direction)]
    points = np.array([z, radius])
    sides = [points[:, i : j + 1][:, :: int(direction[i])] for i, j in pairwise(turns) if direction[i]]
    firsts, lasts = np.array([side[0, [0, -1]] for side in sides]).T
    for first, last in pairwise(np.unique(z[turns])):
        middle = (first + last) / 2
        crossing = [sides[index] for index in np.flatnonzero((firsts < middle) & (middle < lasts))]
        yield first, last, sorted(crossing, key=lambda side: -np.interp(middle, *side))
