"""Either kind of wall as rows of numbers, for solving, drawing and writing."""

import numpy as np

from ._checks import Array
from .horn import Horn, Profile


def rows_of(wall: Horn | Profile) -> Array:
    """The z at which a wall is given, from throat to aperture."""
    if isinstance(wall, Horn):
        return np.array([0.0, wall.length])
    if not isinstance(wall, Profile):
        raise ValueError(f"the wall must be a Horn or a Profile, such as design.wall, but is {wall!r:.60}")
    return wall.z


def outline(wall: Horn | Profile, count: int = 201) -> tuple[Array, Array, Array]:
    """z, a and b at the rows and, if the wall is curved, at enough points between them to draw it."""
    z = rows_of(wall)
    if isinstance(wall, Horn) or wall.smooth:
        pieces = -(-(count - 1) // (len(z) - 1))
        z = np.interp(np.arange(pieces * (len(z) - 1) + 1) / pieces, np.arange(len(z)), z)
    return z, *wall.semi_axes(z)
