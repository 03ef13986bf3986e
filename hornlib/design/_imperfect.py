"""Copies of a wall with random errors in a and b. Arrays of semi-axes, and of their errors, are [row, a or b]."""

import numpy as np

from .. import _steps
from .._checks import Array
from .._walls import outline
from ..horn import Horn, Profile

_CURVE_ROWS = 201  # follow the curves of a smooth wall, however many rows its steps take


def imperfect_walls(wall: Horn | Profile, stations: Array, sigma: float, samples: int, seed: int) -> list[Profile]:
    """Errors are drawn at the evenly spaced stations, the first being the throat, and for each cylinder at a step."""
    z, axes = _rows(wall, stations)
    planes, cylinders = _steps.planes(z), _steps.cylinders(z, axes)
    rng = np.random.default_rng(seed)
    at_stations = sigma * rng.normal(size=(samples, 2, len(stations))).transpose(0, 2, 1)
    of_cylinders = sigma * rng.normal(size=(samples, len(cylinders), 2))
    at_stations[:, 0] = 0
    if cylinders and cylinders[0].start == 0:  # it continues the feed
        of_cylinders[:, 0] = 0
    if planes and np.allclose(axes[:, 0], axes[:, 1], rtol=_steps.LEVEL, atol=0):  # a turned part stays round
        at_stations[..., 1], of_cylinders[..., 1] = at_stations[..., 0], of_cylinders[..., 0]

    knots, at_knots = _knots(z, stations, at_stations, cylinders, of_cylinders)
    cylinder_from = {cylinder.start: cylinder for cylinder in cylinders}
    walls = []
    for knot_errors, cylinder_errors in zip(at_knots, of_cylinders):
        made = axes + np.column_stack([np.interp(z, knots, column) for column in knot_errors.T])
        for cylinder, error in zip(cylinders, cylinder_errors):
            made[cylinder] = axes[cylinder.start] + error
        for plane in planes:
            _nest(made, plane, cylinder_from)
        walls.append(Profile(z, *made.T))
    return walls


def _rows(wall: Horn | Profile, stations: Array) -> tuple[Array, Array]:
    """The wall's outline, with further rows at the stations that are not in a cylinder or close to a step."""
    z, a, b = outline(wall)
    axes, steps = np.column_stack([a, b]), z[1:][np.diff(z) == 0]
    wanted = [stations[_distances(stations, steps) > (stations[1] - stations[0]) / 10]]
    if len(steps) and isinstance(wall, Profile) and wall.smooth:
        wanted.append(np.linspace(z[0], z[-1], _CURVE_ROWS))
    for new in wanted:
        new = new[_distances(new, z) > 1e-6 * wall.length]
        for cylinder in _steps.cylinders(z, axes):
            new = new[(new < z[cylinder.start]) | (new > z[cylinder.stop - 1])]
        before = np.searchsorted(z, new)
        z, axes = np.insert(z, before, new), np.insert(axes, before, np.column_stack(wall.semi_axes(new)), axis=0)
    return z, axes


def _distances(points: Array, others: Array) -> Array:
    """From each point to the nearest of the others, if there are any."""
    return np.array([np.abs(others - point).min(initial=np.inf) for point in points])


def _knots(
    z: Array, stations: Array, at_stations: Array, cylinders: list[slice], of_cylinders: Array
) -> tuple[Array, Array]:
    """The z between which the errors of the slopes are straight, and each sample's errors there.

    Where a slope runs into a cylinder it takes the cylinder's error. That joint replaces the nearest
    station, the throat excepted, as two different errors close together would make a steep kink.
    """
    joints, owners = [], []
    for index, cylinder in enumerate(cylinders):
        for row, neighbour in ((cylinder.start, cylinder.start - 1), (cylinder.stop - 1, cylinder.stop)):
            if 0 <= neighbour < len(z) and z[neighbour] != z[row]:
                joints.append(z[row])
                owners.append(index)
    is_kept = _distances(stations, np.array(joints)) > (stations[1] - stations[0]) / 2
    is_kept[0] = True
    knots = np.append(stations[is_kept], joints)
    errors = np.concatenate([at_stations[:, is_kept], of_cylinders[:, owners]], axis=1)
    order = np.argsort(knots)
    return knots[order], errors[:, order]


def _nest(axes: Array, plane: slice, cylinder_from: dict[int, slice]) -> None:
    """Where the ellipses of a step cross, make them touch, in place.

    The side toward the throat stays. The other moves, with its whole cylinder, along the axis that takes less.
    """
    opening = axes[plane.start]
    for row in sorted(range(plane.start + 1, plane.stop), key=lambda row: axes[row].prod()):
        rise = axes[row] - opening
        if rise.min() < 0 < rise.max():
            axis = np.abs(rise).argmin()
            axes[cylinder_from.get(row, row), axis] = opening[axis]
        opening = np.minimum(opening, axes[row])
