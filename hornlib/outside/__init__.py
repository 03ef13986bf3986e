"""The exterior surface of a free-standing horn."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import geometry
from .._support import checks
from .._support.checks import Array
from .._support.numerics import without_noise
from ..geometry import Profile, outline
from ..horn import Horn

__all__ = ["Outside"]

MAX_ROWS = 2000


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Outside:
    """The exterior surface of a horn, as a table of cross-sections from the rim backward.

    It runs straight from the wall's last row to the first of these, then from row to row, and a flat cap closes
    it after the last. It may lie on the wall, but must not cross the wall, nor cross or touch itself.

    Parameters
    ----------
    z : array_like
        From 1 to 2000 positions in metres, on the same axis as the wall. They may repeat, and turn forward again for a
        choke. The last must not be ahead of the throat.
    a, b : array_like
        Half sizes along x and along y in metres. Without b they are equal.
    corner : float, None or sequence, optional
        The shape of each row, as in `Profile`. By default all are ellipses.

    Examples
    --------
    >>> import hornlib as hl
    >>> hl.Outside([0.1, 0, -0.02], [0.042, 0.014, 0.014])
    <Outside, 3 rows: semi-axes up to 42 × 42 mm, z from -20 to 100 mm>
    """

    z: Array
    a: Array
    b: Array
    corner: geometry.Corners

    def __init__(self, z: ArrayLike, a: ArrayLike, b: ArrayLike | None = None, corner: Any = None) -> None:
        for name, value in geometry.checked_columns(z, a, b, corner, 1, MAX_ROWS).items():
            object.__setattr__(self, name, value)
        _refuse_self_cuts(self, table_of_outside(self), 0)

    @classmethod
    def shell(
        cls, wall: Horn | Profile, thickness: float, feed_length: float = 0.0, *, radial: bool = True
    ) -> "Outside":
        """Make the exterior surface of a plain metal horn, with a length of its feed waveguide.

        A sharp rectangle stays sharp outside, a corner's radius grows by the thickness, and an ellipse stays one.

        Parameters
        ----------
        wall : Horn or Profile
        thickness : float
            The thickness of the metal, in metres.
        feed_length : float
            The distance from the throat back to the cap, in metres.
        radial : bool
            If False, the thickness is measured normal to the wall, as in `write_stl`. By default it is added to a
            and b instead, so a wall that flares by an angle is thinner by that angle's cosine. A curved wall is then
            followed to a tenth of the thickness. Either way, the surface passes over slots and steps.

        Examples
        --------
        >>> import hornlib as hl
        >>> hl.Outside.shell(hl.Profile([0, 0.1], [0.012, 0.04]), thickness=0.002, feed_length=0.02)
        <Outside, 3 rows: semi-axes up to 42 × 42 mm, z from -20 to 100 mm>
        """
        return cls(*_columns(geometry.shell(wall, *_metal(wall, thickness, feed_length), radial)))

    @classmethod
    def flange(
        cls, wall: Horn | Profile, width: float, thickness: float, feed_length: float = 0.0, *, radial: bool = True
    ) -> "Outside":
        """Make a `shell` with a flat flange of the same thickness in the aperture plane.

        Parameters
        ----------
        wall, thickness, feed_length, radial
            As in `shell`.
        width : float
            The distance from the rim to the flange's edge, in metres; at least the thickness.
        """
        thickness, feed_length = _metal(wall, thickness, feed_length)
        width = _size("width", width, wall, 30)
        checks.require("width", width, width >= thickness, f"at least the thickness, {thickness:g}")
        return cls(*_columns(geometry.flanged(wall, width, thickness, feed_length, radial)))

    @classmethod
    def choke(
        cls,
        wall: Horn | Profile,
        width: float,
        depth: float,
        thickness: float,
        feed_length: float = 0.0,
        *,
        rings: int = 1,
        setback: float = 0.0,
        radial: bool = True,
    ) -> "Outside":
        """Make a `shell` with choke rings, which stand on a common floor and form grooves that open forward.

        Parameters
        ----------
        wall, thickness, feed_length, radial
            As in `shell`. The rings and the floor have that thickness too. The pipe reaches at least to the floor.
        width, depth : float
            The width and depth of each groove, in metres. A choke is usually a quarter of a wavelength deep, or
            somewhat more.
        rings : int
            The number of rings, from 1 to 50.
        setback : float
            How far the rings end behind the aperture, in metres; negative if they stand ahead of it.

        Examples
        --------
        >>> import hornlib as hl
        >>> pipe = hl.Profile([0, 0.03], [0.011, 0.011])
        >>> hl.Outside.choke(pipe, width=0.005, depth=0.008, thickness=0.001, rings=3)
        <Outside, 16 rows: semi-axes up to 30 × 30 mm, z from 0 to 30 mm>
        """
        thickness, feed_length = _metal(wall, thickness, feed_length)
        width, depth = _size("width", width, wall), _size("depth", depth, wall)
        rings, setback = checks.whole("rings", rings, 1, 50), checks.finite("setback", setback)
        if setback > 0:
            _size("setback", setback, wall, 2)
        checks.require(
            "setback", setback, setback > -depth, f"above -depth, {-depth:g}, for the floor to meet the horn"
        )
        return cls(*_columns(geometry.choked(wall, width, depth, thickness, rings, setback, feed_length, radial)))

    def __repr__(self) -> str:
        sizes = "semi-axes" if table_of_outside(self).shape[1] == 3 else "with corners, half sizes"
        return (
            f"<Outside, {len(self.z)} row{'s' if len(self.z) > 1 else ''}: {sizes} up to {1e3 * self.a.max():.5g} × "
            f"{1e3 * self.b.max():.5g} mm, z from {1e3 * self.z.min():.5g} to {1e3 * self.z.max():.5g} mm>"
        )

    def _key(self) -> bytes:
        return without_noise(table_of_outside(self)).tobytes()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Outside) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[Any, ...]:
        return Outside, (self.z, self.a, self.b, self.corner)  # so that a copy is read-only too


def table_of_outside(outside: Outside) -> Array:
    """Rows of z and the section, as `geometry.table_of` gives them for a wall."""
    return np.column_stack([outside.z, geometry.sections_of(outside.a, outside.b, outside.corner)])


def _columns(rows: Array) -> tuple[Array, Array, Array, geometry.Corners]:
    return rows[:, 0], rows[:, 1], rows[:, 2], geometry.corners_of(rows[:, 1:])


def _size(name: str, value: float, wall: Horn | Profile, usual: float = 5) -> float:
    """`usual` is the most that it is likely to be, in units of the wall's length or largest semi-axis."""
    size = checks.positive(name, value)
    radius = max(column.max() for column in outline(wall)[1:])
    if size > usual * (radius if name == "thickness" else max(wall.length, radius)):
        checks.warn(f"{name} = {size:g} m is far more than the wall's size; sizes are in metres, not mm")
    return size


def _metal(wall: Horn | Profile, thickness: float, feed_length: float) -> tuple[float, float]:
    outline(wall)  # checks its type
    feed_length = checks.finite("feed_length", feed_length)
    checks.require("feed_length", feed_length, feed_length >= 0, "zero or positive")
    return _size("thickness", thickness, wall, 1.5), feed_length and _size("feed_length", feed_length, wall, 9)


def _name(outside: Outside, row: int) -> str:
    """Of the side that ends at this row."""
    if row < 0:
        return "the aperture"
    if row == len(outside.z):
        return f"the cap after row {row - 1}"
    return f"the side that ends at row {row} (z = {outside.z[row]:g}, a = {outside.a[row]:g}, b = {outside.b[row]:g})"


def _refuse_self_cuts(outside: Outside, rows: Array, in_front: int) -> Array:
    """The path through the rows to the cap's centre, without repeats. So many rows come before the outside's own."""
    path = np.vstack([rows, rows[-1] * np.eye(rows.shape[1])[0]])
    near = 1e-9 * np.ptp(path, axis=0).max()
    for row in range(1, len(path)):  # a flat side stays flat, though its z were rounded differently
        if abs(path[row, 0] - path[row - 1, 0]) <= near:
            path[row, 0] = path[row - 1, 0]
    is_new = np.append(True, np.abs(np.diff(path, axis=0)).max(axis=1) > near)
    path, rows = path[is_new], np.flatnonzero(is_new) - in_front
    if cut := geometry.first_self_cut(geometry.as_reach(path)):
        later, earlier = (_name(outside, rows[index]) for index in cut)
        cause = (
            f"is flat, and its two {'ellipses' if path.shape[1] == 3 else 'sections'} cross"
            if later == earlier
            else f"meets {earlier}"
        )
        raise ValueError(f"the outside cuts itself: {later} {cause}; rows count from 0")
    return path


def closed_surface(wall: Horn | Profile, outside: Outside) -> Array:
    """Rows of z and the section in metres: the aperture's centre, its rim, the outside, and the centre of the cap.

    They have entries for corners only if one of them has corners. Raises ValueError if the outside does not fit the
    wall.
    """
    checks.instance("outside", outside, Outside, "Outside.shell(wall, thickness=0.002)")
    inner, outer = geometry.alike(geometry.table_of(wall, 401), table_of_outside(outside))
    throat, mouth = inner[[0, -1], 0]
    if outside.z[-1] > throat + 1e-9 * wall.length:
        raise ValueError(
            f"the outside cuts the wall: {_name(outside, len(outside.z))} lies at z = {outside.z[-1]:g}, ahead of the "
            f"throat at {throat:g}; rows count from 0, and run from the rim at z = {mouth:g} backward"
        )
    rows = np.vstack([inner[-1], outer])
    rows[np.abs(rows[:, 0] - mouth) <= 1e-9 * wall.length, 0] = mouth
    fine = inner if inner.shape[1] == 3 else geometry.subdivided(inner)  # the reach of a corner is not linear in z
    if row := geometry.first_wall_cut(geometry.as_reach(rows), geometry.as_reach(fine)):
        raise ValueError(f"the outside cuts the wall: {_name(outside, row - 1)} passes within it; rows count from 0")
    rim = geometry.openings(inner[:, 0], inner[:, 1:])[-1]
    path = _refuse_self_cuts(outside, np.vstack([[mouth, *0 * rim], [mouth, *rim], inner[-1], outer]), 3)
    return path[:, :3] if geometry.is_elliptic(path[:, 1:]).all() else path
