"""Samples of the field in the open, on grids that follow the metal so that none reaches across it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._checks import Array
from .._numerics import SPEED_OF_LIGHT
from .._walls import rows_of
from ..fullwave import Solution
from ..outside import closed_surface
from ._metal import slabs

_CLEARANCE = 0.02  # wavelengths from the metal, on which the field is zero and at whose edges it has no limit


class Patch(NamedTuple):
    """Even steps of z down the rows, and of the radius along each. In metres and V/m."""

    z: Array
    radius: Array
    field: Array


def co_polar(solution: Solution, x: Array, y: Array, z: Array) -> Array:
    return solution.electric_field(x, y, z)[1 if solution.mode == "TEc11" else 0]


def open_patches(
    solution: Solution, axis: int, back: float, front: float, top: float, per_wavelength: float
) -> list[Patch]:
    """The co-polar field from `back` to `front` and out to `top`, in the half plane of x (axis 0) or y (axis 1)."""
    wavelength, grids, points = SPEED_OF_LIGHT / solution.frequency, [], []

    def count(length: float) -> int:
        return max(int(np.ceil(per_wavelength * length / wavelength)) + 1, 3)

    def clear_of_ends(values: Array) -> Array:
        gap = np.minimum(_CLEARANCE * wavelength, (values[..., -1:] - values[..., :1]) / 4)
        return values.clip(values[..., :1] + gap, values[..., -1:] - gap)

    for first, last, outer, inner in _openings(solution, axis, back, front, top):
        z = np.linspace(first, last, count(last - first))
        low, high = np.interp(z, *inner), np.interp(z, *outer)
        across = count((high - low).max())
        grids.append((z[:, None], np.linspace(low, high, across, axis=1)))
        z = clear_of_ends(z)
        radius = clear_of_ends(np.linspace(np.interp(z, *inner), np.interp(z, *outer), across, axis=1))
        points.append([np.repeat(z, across), radius.ravel()])
    z, radius = np.hstack(points)
    field = co_polar(solution, radius * (1 - axis), radius * axis, z)
    fields = np.split(field, np.cumsum([radius.size for _, radius in grids])[:-1])
    return [Patch(z, radius, field.reshape(radius.shape)) for (z, radius), field in zip(grids, fields)]


def _openings(
    solution: Solution, axis: int, back: float, front: float, top: float
) -> Iterator[tuple[float, float, Array, Array]]:
    """The two ends of each piece of open space, and its outer and inner side."""
    centre, edge = (np.array([[back, front], [radius, radius]]) for radius in (0, top))
    if solution.outside is None:
        yield rows_of(solution.wall)[-1], front, edge, centre
        return
    z, *radii = closed_surface(solution.wall, solution.outside).T
    for first, last, crossing in [(back, z.min(), []), *slabs(z, radii[axis]), (z.max(), front, [])]:
        sides = [edge, *crossing, centre]
        if last - first > 1e-9 * (front - back):
            yield from ((first, last, outer, inner) for outer, inner in zip(sides[::2], sides[1::2]))
