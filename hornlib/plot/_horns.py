"""Plots of a horn: its shape, its metal, its aperture, and the modes inside it."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from .. import geometry, phase
from .._support import checks, paper_limits
from .._support.checks import Array
from .._support.mode_names import TEC11
from .._support.numerics import wavenumber
from ..design import Design
from ..fullwave import Solution, fed_mode
from ..geometry import Profile, outline, rows_of, steps_of, table_of
from ..horn import Horn
from ..outside import Outside, closed_surface
from ..pyramid import flare_length, lag_across
from ..waveguide import above_cutoff
from ._guides import arrows, quadrant, section_image, unfolded
from ._style import COLOURS, E_PLANE, GREY, H_PLANE, METAL, axes, legend, name_style


def is_along_y(wall: Horn | Profile, mode: str) -> bool:
    """Whether the feed's mode is polarised along y, as TEc11 and TE10 are."""
    return geometry.feed_label(wall, mode) == TEC11


def horn(
    wall: Horn | Profile,
    ax: Any = None,
    *,
    mode: str = "TEc11",
    apex: bool = False,
    label: str | None = None,
    linestyle: Any = "-",
    outside: Outside | None = None,
) -> Any:
    """Draw the wall to scale in both principal planes, with the metal of a free-standing horn.

    Each plane has a pair of lines, at ±a or ±b. For a wall with corners the legend calls them its width and its height,
    which are the distances between the two lines.

    Parameters
    ----------
    wall : Horn or Profile
        A solution, a band or a design is also accepted, and supplies its wall and exterior surface.
    ax : matplotlib.axes.Axes, optional
    mode : {"TEc11", "TEs11", "TE10", "TE01"}
        Decides which size lies in the E-plane, and so the colours. A solution, a band, a design or a job brings
        its own.
    apex : bool
        For a Horn or a pyramidal horn, extend the flare back to the axis in each plane, as in the paper's Fig. 1.
    label, linestyle
        The legend label and line style, which distinguish several walls.
    outside : Outside, optional
        Shade the metal between the wall and this surface: grey if both planes cut it alike, else in their colours.

    Returns
    -------
    matplotlib.axes.Axes
    """
    outside = getattr(wall, "outside", None) if outside is None else outside
    mode = wall.report.modes[0] if isinstance(wall, Design) else getattr(wall, "mode", mode)
    wall = getattr(wall, "wall", wall)
    metal = None if outside is None else 1e3 * np.vstack(metal_rows(wall, outside))
    z, a, b = (1e3 * column for column in outline(wall, 61))
    planes = [("H", H_PLANE), ("E", E_PLANE)][:: 1 if is_along_y(wall, mode) else -1]
    names = ("width", "height") if geometry.has_corners(wall) else "ab"
    apexes = z[-1] - 1e3 * _to_apexes(wall) if apex else np.full(2, np.inf)
    ax = axes(ax, "z (mm)", "x or y (mm)")
    for name, radius, tip, (plane, colour) in zip(names, (a, b), apexes, planes):
        both_sides = np.concatenate([z, [np.nan], z]), np.concatenate([radius, [np.nan], -radius])
        ax.plot(*both_sides, color=colour, linestyle=linestyle, label=f"{name}, {plane}-plane")
        if np.isfinite(tip):
            look = {"color": colour, "linewidth": 1, "markevery": [1], "markersize": 4}
            ax.plot([z[-1], tip, z[-1]], [radius[-1], 0, -radius[-1]], ":o", **look)
    if metal is not None:
        is_round = np.array_equal(metal[:, 1], metal[:, 2])
        for radius, (_, colour) in zip(metal.T[1 : 2 if is_round else 3], planes):
            face, edge = (METAL, GREY) if is_round else ((colour, 0.25), colour)
            for side in (radius, -radius):
                ax.fill(metal[:, 0], side, facecolor=face, edgecolor=edge, linewidth=0.7, linestyle=linestyle)
    name_style(ax, label, linestyle)
    ax.set_aspect("equal")
    legend(ax, 2)
    return ax


def _to_apexes(wall: Any) -> Array:
    """Along the axis from the aperture, in the planes of x and y. It is infinite in a plane with no flare."""
    if (length := flare_length(wall)) is None:
        return phase.apex_distance(wall, [0, np.pi / 2]) + wall.length
    paper_limits.check_widening(wall.a[0], wall.b[0], wall.a[-1], wall.b[-1])
    throat, mouth = np.column_stack([wall.a, wall.b])[[0, -1]]
    return np.divide(length * mouth, mouth - throat, out=np.full(2, np.inf), where=mouth - throat > 1e-9 * throat)


def aperture_phase(
    horn: Horn | Profile, frequency: float, ax: Any = None, *, mode: str = "TEc11", max_deg: float | None = None
) -> Any:
    """Plot the phase error Φ of (4) at a frequency in Hz, with colours up to `max_deg`, and return the axes.

    For a pyramidal horn it is the textbook's Φ = k·x²/(2·R_x) + k·y²/(2·R_y), as in `far_field`.
    """
    return draw_lag(ax, horn, frequency, mode, max_deg)


def draw_lag(ax: Any, horn: Any, frequency: float, mode: str, max_deg: float | None, scale: float = 1.0) -> Any:
    _to_apexes(horn)  # refuses any other wall
    section = geometry.sections_at(horn, rows_of(horn)[-1])
    x, y = section[:2, None, None] * quadrant(80, section)
    if (length := flare_length(horn)) is None:
        lag = phase.aperture_phase(horn, frequency, x, y, mode)
    else:
        above_cutoff(fed_mode(horn, mode), checks.positive("frequency", frequency))
        k = wavenumber(frequency)
        lag = lag_across(x, horn.a[0], horn.a[-1], length, k) + lag_across(y, horn.b[0], horn.b[-1], length, k)
    lag = scale * np.degrees(lag)
    top = max(lag.max(), 1.0) if max_deg is None else checks.positive("max_deg", max_deg)
    ax = axes(ax, "x (mm)", "y (mm)", grid=False)
    section_image(ax, unfolded(lag), 1e3 * section, 0, top, "phase error Φ (°)")
    return ax


def mode_power(solution: Solution, ax: Any = None, *, modes: Sequence[str] | None = None) -> Any:
    """Plot the fraction of the incident power in each mode along the horn, and return the axes."""
    checks.instance("solution", solution, Solution, "fullwave.solve(wall, frequency)")
    rows = rows_of(solution.wall)
    z = np.linspace(rows[0], rows[-1], 41)
    if len(steps := steps_of(solution.wall)) > 10:  # a slot's own modes say little, so keep to the openings
        z = np.unique(steps[np.abs(z[:, None] - steps).argmin(axis=1)])
    ax = axes(ax, "z (mm)", "fraction of the incident power (%)")
    for index, (name, power) in enumerate(solution.mode_power(z, modes).items()):
        ax.plot(1e3 * z, 100 * power, color=COLOURS[index % len(COLOURS)], label=name)
    legend(ax, 6)
    return ax


# The cross-section of a free-standing horn's metal.


def metal_rows(wall: Horn | Profile, outside: Outside, count: int = 61) -> tuple[Array, Array]:
    """Rows of z and the section in metres: forward along the feed pipe and the wall, and from the rim backward.

    The two make one closed outline. The pipe is open at the cap, unless the outside narrows to less than the pipe.
    """
    inner, outer = geometry.alike(table_of(wall, count), closed_surface(wall, outside)[1:-1])
    throat, feed = inner[0, 0], inner[0, 1:]
    is_wide = (geometry.reach(outer[:, 1:]) - geometry.reach(feed) * (1 - 1e-9)).min(axis=1) >= 0
    last_wide = np.flatnonzero(is_wide).max(initial=0)
    end = min(outer[last_wide, 0], throat)
    pipe = [[end, *feed]] if is_wide[-1] else [[outer[-1, 0], *0 * feed], [end, *0 * feed], [end, *feed]]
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


# Plots that explain a designed wall.

_INSIDE = 0.97  # of the rim, at whose sharp edge the field has no limit


def aperture_field(solution: Solution, ax: Any) -> None:
    """The transverse field in the aperture: its strength in colour, and arrows for when it peaks at the centre."""
    mouth = table_of(solution.wall)[-1]
    (z, a, b), section = mouth[:3], mouth[1:]

    def field(u: Any, v: Any) -> Any:
        return np.array(solution.electric_field(_INSIDE * a * u, _INSIDE * b * v, z)[:2])

    strength = np.hypot(*np.abs(field(*quadrant(40, section))))
    section_image(ax, unfolded(strength / strength.max()), 1e3 * section, 0, 1, "")
    grid = np.add.outer(np.arange(-4, 5), 1j * np.arange(-4, 5)).ravel() / 4.5
    grid = grid[geometry.contains(0.95 * section, a * grid.real, b * grid.imag)]
    at_centre = field(0, 0).sum()
    e_x, e_y = np.real(field(grid.real, grid.imag) * abs(at_centre) / at_centre) / strength.max()
    arrows(ax, 1e3 * a * grid.real, 1e3 * b * grid.imag, e_x, e_y, per_width=9)
