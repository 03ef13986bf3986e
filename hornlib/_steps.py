"""Steps in a table of rows z, a, b: where they are, and what opening each leaves."""

from itertools import pairwise

import numpy as np

from ._checks import Array

_SAME = 1e-9  # relative; ellipses that only touch may cross by this much through rounding


def runs(z: Array) -> list[slice]:
    """The stretches of two or more rows between the steps."""
    edges = [0, *(np.flatnonzero(np.diff(z) == 0) + 1).tolist(), len(z)]
    return [slice(first, end) for first, end in pairwise(edges) if end - first > 1]


def planes(z: Array) -> list[slice]:
    """The groups of two or more rows that share a z. Three make an iris of no thickness."""
    edges = [0, *(np.flatnonzero(np.diff(z) != 0) + 1).tolist(), len(z)]
    return [slice(first, end) for first, end in pairwise(edges) if end - first > 1]


def openings(z: Array, axes: Array) -> Array:
    """For each row, the least a and the least b (columns) of all the rows at its z."""
    is_new = np.append(True, np.diff(z) != 0)
    return np.minimum.reduceat(axes, np.flatnonzero(is_new))[np.cumsum(is_new) - 1]


def first_crossing(z: Array, axes: Array) -> int | None:
    """The last row of the first step at which no ellipse lies within all the others, if there is one."""
    is_innermost = (axes <= openings(z, axes) * (1 + _SAME)).all(axis=1)
    crossed = z[~np.isin(z, z[is_innermost])]
    return int(np.searchsorted(z, crossed[0], "right")) - 1 if len(crossed) else None


def knife_edges(z: Array, axes: Array) -> Array:
    """For each row, whether it is at an iris of no thickness, as a step down in the plane of the aperture is too."""
    is_wider = (axes / openings(z, axes)).max(axis=1) > 1 + _SAME
    first, last = np.searchsorted(z, z), np.searchsorted(z, z, "right") - 1
    return is_wider[first] & (is_wider[last] | (z == z[-1]))
