"""A wall as a table of sections, and either kind of wall as rows of numbers."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks, mode_names
from .._support.checks import Array
from .._support.numerics import without_noise
from ..horn import MAX_ROWS, Horn, within_horn
from ..waveguide import ROUND, EllipticGuide
from . import _section, _steps
from ._guide import RectangularGuide
from ._section import Corners


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Profile:
    """A wall given as a table of cross-sections. The first row is the throat and the last the aperture.

    Parameters
    ----------
    z : array_like
        Positions along the axis in metres, which must not decrease. There may be 2 to 100000 rows. Two rows with the
        same z make a step, up or down, and three make an iris of zero thickness. One of their sections must lie within
        the others.
    a, b : array_like
        Half sizes along x and along y in metres: the semi-axes of an ellipse, or half the width and half the height of
        a rectangle. Without b they are equal.
    smooth : bool
        By default the wall is straight between rows. If True, it is a piecewise cubic that has no kinks and does not
        overshoot the rows (PCHIP). Each stretch between steps has a cubic of its own.
    corner : float, None or sequence, optional
        The shape of each row, or of all rows: 0 for a sharp rectangle, a radius in metres for a rectangle with rounded
        corners, and None for an ellipse, which is the default. From a rectangle to an ellipse, the wall is the usual
        transition of four flat triangles and four conical corners. The attribute is a tuple with an entry for each row.

    Examples
    --------
    >>> import hornlib as hl
    >>> hl.Profile([0, 0.02, 0.1], [0.012, 0.02, 0.04], [0.011, 0.018, 0.03])
    <Profile, 3 rows, straight: semi-axes 12 × 11 mm to 40 × 30 mm over 100 mm>
    >>> hl.Profile([0, 0.04], [0.009525, 0.01], [0.0047625, 0.01], corner=[0, None])
    <Profile, 2 rows, straight: a rectangle of 19.05 × 9.525 mm to semi-axes 10 × 10 mm over 40 mm>
    """

    z: Array
    a: Array
    b: Array
    smooth: bool
    corner: Corners

    def __init__(
        self, z: ArrayLike, a: ArrayLike, b: ArrayLike | None = None, smooth: bool = False, corner: Any = None
    ) -> None:
        for name, value in checked_columns(z, a, b, corner, 2, MAX_ROWS).items():
            object.__setattr__(self, name, value)
        object.__setattr__(self, "smooth", bool(smooth))
        z = self.z
        if (np.diff(z) < 0).any():
            row = int(np.argmax(np.diff(z) < 0)) + 1
            raise ValueError(f"z must increase or repeat, but goes from {z[row - 1]:g} to {z[row]:g} at index {row}")
        checks.require("the last z", z[-1], z[-1] > z[0], "beyond the first, as a horn has some length")
        if (crossing := _steps.first_crossing(z, self._sections)) is not None:
            rows = np.flatnonzero(z == z[crossing])
            sizes = " to ".join(_section.in_words(self.a[row], self.b[row], self.corner[row]) for row in rows)
            raise ValueError(
                f"the {'sections' if has_corners(self) else 'ellipses'} of the step at index {crossing} "
                f"(z = {z[crossing]:g}) cross, as they go from {sizes}; one must lie within the other, so make it two "
                "steps with a short section between"
            )

    @cached_property
    def _sections(self) -> Array:
        sections = _section.sections_of(self.a, self.b, self.corner)
        sections.flags.writeable = False
        return sections

    @classmethod
    def from_axes(cls, a0: float, b0: float, a1: float, b1: float, length: float) -> "Profile":
        """Make a straight flare from the semi-axes of the throat and the aperture and the length, all in metres.

        b1 may exceed a1.

        Examples
        --------
        >>> import hornlib as hl
        >>> hl.Profile.from_axes(0.0105, 0.0105, 0.06, 0.02, 0.1)
        <Profile, 2 rows, straight: semi-axes 10.5 × 10.5 mm to 60 × 20 mm over 100 mm>
        """
        sizes = {"a0": a0, "b0": b0, "a1": a1, "b1": b1, "length": length}
        a0, b0, a1, b1, length = (checks.positive(name, size) for name, size in sizes.items())
        return cls([0, length], [a0, a1], [b0, b1])

    def __repr__(self) -> str:
        steps = len(_steps.step_planes(self.z))
        with_steps = f" with {steps} step{'s' if steps > 1 else ''}" if steps else ""
        first, last = (_section.in_words(1e3 * self.a[row], 1e3 * self.b[row], self.corner[row]) for row in (0, -1))
        if (self.corner[0] is None) == (self.corner[-1] is None):
            last = last.removeprefix("semi-axes ").removeprefix("a rectangle of ")
        return (
            f"<Profile, {len(self.z)} rows, {'smooth' if self.smooth else 'straight'}{with_steps}: "
            f"{first} mm to {last} mm over {1e3 * self.length:.5g} mm>"
        )

    def _key(self) -> tuple[bytes, bool]:
        return without_noise(np.column_stack([self.z, self._sections])).tobytes(), self.smooth

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Profile) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[Any, ...]:
        return Profile, (self.z, self.a, self.b, self.smooth, self.corner)  # so that a copy is read-only too

    @property
    def length(self) -> float:
        """The axial length from throat to aperture, in metres."""
        return float(self.z[-1] - self.z[0])

    @property
    def feed(self) -> EllipticGuide | RectangularGuide:
        """The feed waveguide, which has the section of the throat. An elliptic one requires b ≤ a.

        For a throat with rounded corners it is the sharp rectangle of the same size, and a warning says so.
        """
        if has_cornered_feed(self):
            if self.corner[0]:
                checks.warn(
                    "the throat has rounded corners, and `feed` is the sharp rectangle of its size, whose lowest "
                    "cutoff is slightly lower; the full-wave solver uses the true shape"
                )
            return RectangularGuide(2 * self.a[0], 2 * self.b[0])
        if self.b[0] > self.a[0] * (1 + 1e-12):
            raise ValueError(
                f"the throat must have b <= a, but has a = {self.a[0]:g} and b = {self.b[0]:g}; "
                "swap the two columns and feed the other mode, which is the same horn turned by 90°"
            )
        return EllipticGuide.from_axes(self.a[0], self.b[0])

    def semi_axes(self, z: ArrayLike) -> tuple[Any, Any]:
        """Return a(z) and b(z) in metres, for z within the table. At a step they are those of the opening."""
        a, b = np.moveaxis(sections_at(self, z)[..., :2], -1, 0)
        return a, b


def checked_columns(z: ArrayLike, a: ArrayLike, b: Any, corner: Any, fewest: int, most: int) -> dict[str, Any]:
    """The fields of a `Profile` or an `Outside` with so many rows. The arrays are read-only copies."""
    z = checks.finite_array("z", z)
    if z.ndim != 1 or not fewest <= len(z) <= most:
        raise ValueError(f"z must be a list of {fewest} to {most} positions, but has the shape {z.shape}")
    columns = {"z": z, "a": checks.positive_array("a", a), "b": checks.positive_array("b", a if b is None else b)}
    for name, column in columns.items():
        if column.shape != z.shape:
            raise ValueError(f"{name} must have the length of z, {len(z)}, but has the shape {column.shape}")
        columns[name] = column.copy()
        columns[name].flags.writeable = False
    return {**columns, "corner": _section.checked_corners(corner, columns["a"], columns["b"])}


# A `Horn` or a `Profile` as rows of numbers.


def sections_at(wall: Horn | Profile, z: ArrayLike) -> Array:
    """The sections at z, as `_section` describes them. At a step it is the opening."""
    if isinstance(wall, Horn):
        return np.stack(wall.semi_axes(z), axis=-1)
    z, rows = within_horn(z, wall.z[0], wall.z[-1]), wall._sections
    row = np.searchsorted(wall.z, z)
    if wall.smooth:
        from scipy.interpolate import PchipInterpolator

        result = np.empty((*z.shape, rows.shape[1]))
        for run in _steps.runs_between_steps(wall.z):
            if (within := (z >= wall.z[run][0]) & (z <= wall.z[run][-1])).any():
                result[within] = PchipInterpolator(wall.z[run], rows[run])(z[within])
        if has_corners(wall):  # between two ellipses it stays one
            is_ellipse = _section.is_elliptic(rows[row]) & _section.is_elliptic(rows[row - 1])
            result[..., 2:] = np.where(is_ellipse[..., None], result[..., :2], result[..., 2:].clip(0, result[..., :2]))
    else:
        result = np.stack([np.interp(z, wall.z, column) for column in rows.T], axis=-1)
    return np.where((wall.z[row] == z)[..., None], _steps.openings(wall.z, rows)[row], result)


def rows_of(wall: Horn | Profile) -> Array:
    """The z at which a wall is given, from throat to aperture."""
    if isinstance(wall, Horn):
        return np.array([0.0, wall.length])
    if not isinstance(wall, Profile):
        raise ValueError(f"the wall must be a Horn or a Profile, such as design.wall, but is {wall!r:.60}")
    return wall.z


def has_corners(wall: Horn | Profile) -> bool:
    """Whether any of its sections is not an ellipse."""
    return isinstance(wall, Profile) and wall._sections.shape[1] == 4


def has_cornered_feed(wall: Horn | Profile) -> bool:
    return isinstance(wall, Profile) and not _section.is_elliptic(wall._sections[0])


def has_round_feed(wall: Horn | Profile) -> bool:
    rows_of(wall)  # checks its type
    a, b = (wall.a0, wall.b0) if isinstance(wall, Horn) else (wall.a[0], wall.b[0])
    return bool(abs(1 - (b / a) ** 2) < ROUND**2) and not has_cornered_feed(wall)


def is_round(wall: Horn | Profile) -> bool:
    """Whether a = b all along it."""
    _, a, b = outline(wall)
    return bool(np.allclose(a, b, rtol=1e-6, atol=0))


def feed_label(wall: Horn | Profile, mode: str) -> mode_names.Label:
    """TEC11 for any name of the feed's mode that is polarised along y, and TES11 for the one along x."""
    return mode_names.parse_feed(mode, has_round_feed(wall), has_cornered_feed(wall))


def feed_mode_name(wall: Horn | Profile, mode: str) -> str:
    """The name that this mode has in the wall's own feed: TEc11 or TEs11, or else TE10 or TE01."""
    label = feed_label(wall, mode)
    return str(mode_names.IN_A_RECTANGLE[label] if has_cornered_feed(wall) else label)


def steps_of(wall: Horn | Profile) -> Array:
    """The z of each step."""
    z = rows_of(wall)
    return np.unique(z[1:][np.diff(z) == 0])


def bore(wall: Horn | Profile, z: Array) -> tuple[Array, Array]:
    """a and b of the wall, with each step bridged by a line from its opening to the next row."""
    if not len(steps_of(wall)):
        return wall.semi_axes(z)
    rows, *axes = outline(wall)
    a, b = _steps.openings(rows, np.column_stack(axes)).T
    return np.interp(z, rows, a), np.interp(z, rows, b)


def table_of(wall: Horn | Profile, count: int = 201) -> Array:
    """Rows of z and the section: the wall's own, with both sides of each step, and enough between them for a curve."""
    rows = rows_of(wall)
    if isinstance(wall, Profile) and not wall.smooth:
        return np.column_stack([rows, wall._sections])
    pieces = -(-(count - 1) // (len(rows) - 1))
    z = np.interp(np.arange(pieces * (len(rows) - 1) + 1) / pieces, np.arange(len(rows)), rows)
    table = np.column_stack([z, sections_at(wall, z)])
    if isinstance(wall, Profile):
        table[::pieces, 1:] = wall._sections
    return table[(np.arange(len(z)) % pieces == 0) | (np.diff(z, prepend=z[0]) > 0)]


def outline(wall: Horn | Profile, count: int = 201) -> tuple[Array, Array, Array]:
    """z, a and b of `table_of`, which are the wall's lines in the two planes of symmetry."""
    z, a, b = table_of(wall, count).T[:3]
    return z, a, b


# Walls that start from a given guide.


def _throat(feed: EllipticGuide | RectangularGuide | str) -> tuple[float, float, float | None]:
    if isinstance(feed, str):
        feed = (EllipticGuide if feed.strip().upper().startswith("WC") else RectangularGuide).standard(feed)
    if not isinstance(feed, EllipticGuide | RectangularGuide):
        raise ValueError(f'feed must be a guide, such as RectangularGuide.standard("WR-90"), but is {feed!r:.60}')
    return feed.a, feed.b, 0.0 if isinstance(feed, RectangularGuide) else None


def pyramidal(feed: RectangularGuide | str, width: float, height: float, length: float) -> Profile:
    """Make a pyramidal horn, whose four flat sides run from a rectangular guide to a rectangular aperture.

    Parameters
    ----------
    feed : RectangularGuide or str
        The guide, or the name of a standard one.
    width, height : float
        The **full** inner sizes of the aperture in metres, as data sheets give them. Neither may be less than the
        guide's. If one equals the guide's, the horn is sectoral.
    length : float
        The distance from the throat to the aperture along the axis, in metres.

    Returns
    -------
    Profile

    Examples
    --------
    >>> import hornlib as hl
    >>> hl.pyramidal(hl.RectangularGuide.standard("WR-90"), 0.08, 0.06, 0.1)
    <Profile, 2 rows, straight: a rectangle of 22.86 × 10.16 mm to 80 × 60 mm over 100 mm>
    """
    a, b, corner = _throat(feed)
    if corner is None:
        raise ValueError("the feed of a pyramidal horn must be a RectangularGuide; `transition` joins any other to it")
    sizes = {"width": width, "height": height, "length": length}
    width, height, length = (checks.positive(name, size) for name, size in sizes.items())
    for name, size, least in (("width", width, 2 * a), ("height", height, 2 * b)):
        checks.require(name, size, size >= least * (1 - 1e-9), f"the full inner size, at least the guide's {least:g} m")
    if max(width, height, length) > 1000 * a:
        checks.warn(
            f"a size of {max(width, height, length):g} m is far more than the guide's; sizes are in metres, not mm"
        )
    return Profile([0, length], [a, width / 2], [b, height / 2], corner=0)


def transition(feed: EllipticGuide | RectangularGuide | str, wall: Horn | Profile, length: float) -> Profile:
    """Put a smooth transition in front of a wall, so that a guide of another shape or size can feed it.

    Parameters
    ----------
    feed : RectangularGuide, EllipticGuide or str
        The guide, or the name of a standard one.
    wall : Horn or Profile
        A curved wall is turned into many straight pieces, so that it keeps its shape beside the straight transition.
    length : float
        The length of the transition, in metres. Two or three guide wavelengths usually reflect little.

    Returns
    -------
    Profile
        It starts at the wall's first z, so the wall itself is moved forward by `length`.

    Examples
    --------
    >>> import hornlib as hl
    >>> cone = hl.Profile([0, 0.04], [0.01, 0.024])
    >>> hl.transition(hl.RectangularGuide.standard("WR-75"), cone, 0.04)
    <Profile, 3 rows, straight: a rectangle of 19.05 × 9.525 mm to semi-axes 24 × 24 mm over 80 mm>
    """
    (a, b, corner), rows, length = _throat(feed), table_of(wall, 401), checks.positive("length", length)
    if length > 1000 * a:
        checks.warn(f"length = {length:g} m is far more than the guide's size; sizes are in metres, not mm")
    if (is_oval := _section.has_oval_corners(rows[:, 1:])).any():
        raise ValueError(
            f"the smooth wall has oval corners at z = {rows[is_oval, 0][0]:g}, which straight pieces cannot keep; "
            "make it with smooth=False"
        )
    z, a, b = np.vstack([[rows[0, 0], a, b], rows[:, :3] + [length, 0, 0]]).T
    return Profile(z, a, b, corner=(corner, *_section.corners_of(rows[:, 1:])))
