"""Steps in a table of rows, each with its z and its section: where they are, and what opening each leaves."""

from itertools import pairwise

import numpy as np

from .._support.checks import Array
from . import _section

_SAME = 1e-9  # relative; ellipses that only touch may cross by this much through rounding
LEVEL = 1e-12  # relative change of a semi-axis that the solver still takes for a cylinder


def runs_between_steps(z: Array) -> list[slice]:
    """The stretches of two or more rows between the steps."""
    edges = [0, *(np.flatnonzero(np.diff(z) == 0) + 1).tolist(), len(z)]
    return [slice(first, end) for first, end in pairwise(edges) if end - first > 1]


def step_planes(z: Array) -> list[slice]:
    """The groups of two or more rows that share a z. Three make an iris of no thickness."""
    edges = [0, *(np.flatnonzero(np.diff(z) != 0) + 1).tolist(), len(z)]
    return [slice(first, end) for first, end in pairwise(edges) if end - first > 1]


def openings(z: Array, axes: Array) -> Array:
    """For each row, the innermost section of all the rows at its z."""
    is_new = np.append(True, np.diff(z) != 0)
    firsts, plane = np.flatnonzero(is_new), np.cumsum(is_new) - 1
    if axes.shape[1] == 2:
        return np.minimum.reduceat(axes, firsts)[plane]
    return axes[np.lexsort([_section.area(axes), plane])[firsts]][plane]


def first_crossing(z: Array, axes: Array) -> int | None:
    """The last row of the first step at which no section lies within all the others, if there is one."""
    for_steps = np.isin(z, z[1:][np.diff(z) == 0])
    own, least = (_section.reach(part[for_steps]) for part in (axes, openings(z, axes)))
    at = z[for_steps]
    if axes.shape[1] == 2:
        crossed = at[~np.isin(at, at[(own <= least * (1 + _SAME)).all(axis=1)])]
    else:
        crossed = at[(least > own * (1 + _SAME)).any(axis=1)]
    return int(np.searchsorted(z, crossed[0], "right")) - 1 if len(crossed) else None


def knife_edges(z: Array, axes: Array) -> Array:
    """For each row, whether it is at an iris of no thickness, as a step down in the plane of the aperture is too."""
    is_wider = _section.area(axes) > _section.area(openings(z, axes)) * (1 + _SAME)
    first, last = np.searchsorted(z, z), np.searchsorted(z, z, "right") - 1
    return is_wider[first] & (is_wider[last] | (z == z[-1]))


def cylinders(z: Array, axes: Array) -> list[slice]:
    """The rows of each cylinder that touches a step. An iris is one of a single row, as is a step's side at an end."""
    is_step = np.diff(z) == 0
    is_level = (np.abs(np.diff(axes, axis=0)) <= LEVEL * axes[1:]).all(axis=1)
    at_step = np.append(is_step, False) | np.append(False, is_step)
    is_slope = ~is_step & ~is_level
    on_slope = np.append(is_slope, False) | np.append(False, is_slope)
    groups = np.split(np.arange(len(z)), np.flatnonzero(is_step | is_slope) + 1)
    return [
        slice(rows[0], rows[-1] + 1)
        for rows in groups
        if at_step[rows].any() and (len(rows) > 1 or not on_slope[rows[0]])
    ]


def slots(z: Array, axes: Array) -> Array:
    """The first of the four rows of each slot: a step out, a floor shorter than the bore is wide, and a step in.

    One or two such grooves are not a corrugation, so they give none.
    """
    along, out = np.diff(z), np.diff(_section.area(axes))
    is_floor = (along[1:-1] > 0) & (along[1:-1] < 2 * axes[:-3, :2].max(axis=1))
    firsts = np.flatnonzero((along[:-2] == 0) & (out[:-2] > 0) & is_floor & (along[2:] == 0) & (out[2:] < 0))
    return firsts if len(firsts) >= 3 else firsts[:0]
