"""Figures of a horn: its shape, its aperture, and what goes on inside."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import _checks, _paper_limits, phase
from .._checks import Array
from .._walls import bore, outline, rows_of, steps_of
from ..fullwave import Solution
from ..fullwave._ahead import co_polar_inside
from ..horn import Horn, Profile
from ..waveguide._names import TEC11, parse_feed
from ._guides import elliptic_image, quadrant, unfolded
from ._style import COLOURS, E_PLANE, GREY, H_PLANE, WAVE_COLOURS, axes, colour_bar, legend, name_style


def horn(
    wall: Horn | Profile,
    ax: Any = None,
    *,
    mode: str = "TEc11",
    apex: bool = False,
    label: str | None = None,
    linestyle: Any = "-",
) -> Any:
    """The wall from the side, in both principal planes, to scale.

    Parameters
    ----------
    wall : Horn or Profile
        Or a solution or a design, for its wall.
    ax : matplotlib.axes.Axes, optional
    mode : {"TEc11", "TEs11"}
        Decides which semi-axis lies in the E-plane, and so the colours.
    apex : bool
        For a Horn, extend the lines from rim to throat back to the axis, as in the paper's Fig. 1.
    label, linestyle
        To tell several walls apart on one axes.

    Returns
    -------
    matplotlib.axes.Axes
    """
    wall = getattr(wall, "wall", wall)
    z, a, b = (1e3 * column for column in outline(wall, 61))
    planes = [("H", H_PLANE), ("E", E_PLANE)][:: 1 if parse_feed(mode) == TEC11 else -1]
    ax = axes(ax, "z (mm)", "x or y (mm)")
    for name, radius, eta, (plane, colour) in zip("ab", (a, b), (0, np.pi / 2), planes):
        both_sides = np.concatenate([z, [np.nan], z]), np.concatenate([radius, [np.nan], -radius])
        ax.plot(*both_sides, color=colour, linestyle=linestyle, label=f"{name}, {plane}-plane")
        if apex and np.isfinite(behind := 1e3 * phase.apex_distance(wall, eta)):  # type: ignore[arg-type]
            look = {"color": colour, "linewidth": 1, "markevery": [1], "markersize": 4}
            ax.plot([z[-1], -behind, z[-1]], [radius[-1], 0, -radius[-1]], ":o", **look)
    name_style(ax, label, linestyle)
    ax.set_aspect("equal")
    legend(ax, 2)
    return ax


def aperture_phase(
    horn: Horn, frequency: float, ax: Any = None, *, mode: str = "TEc11", max_deg: float | None = None
) -> Any:
    """The lag Φ of (4) over the aperture, at a frequency in Hz, coloured up to `max_deg`. Returns the axes."""
    _paper_limits.check_flare(horn)
    return draw_lag(ax, horn, frequency, mode, max_deg)


def draw_lag(ax: Any, horn: Horn, frequency: float, mode: str, max_deg: float | None, scale: float = 1.0) -> Any:
    u, v = quadrant(80)
    lag = scale * np.degrees(phase.aperture_phase(horn, frequency, horn.a1 * u, horn.b1 * v, mode))
    top = max(lag.max(), 1.0) if max_deg is None else _checks.positive("max_deg", max_deg)
    ax = axes(ax, "x (mm)", "y (mm)", grid=False)
    elliptic_image(ax, unfolded(lag), 1e3 * horn.a1, 1e3 * horn.b1, 0, top, "phase lag Φ (°)")
    return ax


def field_inside(solution: Solution, ax: Any = None, *, time_phase: float = 0.0) -> Any:
    """The co-polar electric field at one instant, in the x-z plane above the axis and the y-z plane below.

    Each section is scaled by √(a·b), which undoes the spreading. `time_phase` is ωt in radians.
    Returns the axes.
    """
    _checks.instance("solution", solution, Solution, "fullwave.solve(wall, frequency)")
    return draw_wave(ax, sampled_wave(solution), _checks.finite("time_phase", time_phase))


class SampledWave(NamedTuple):
    """All of `field_inside` that does not depend on time, so that an animation need find it only once."""

    z: Array
    across: Array  # x above the axis and y below, in mm like z
    field: Array
    along_y: bool


def sampled_wave(solution: Solution) -> SampledWave:
    wall, rows = solution.wall, rows_of(solution.wall)
    wavelengths = solution.frequency * wall.length / 3e8
    even = np.linspace(rows[0], rows[-1], int(np.clip(16 * wavelengths, 60, 400)))
    steps, hair = steps_of(wall), 1e-7 * wall.length
    z = np.unique(np.concatenate([even, steps - hair, steps + hair]).clip(rows[0], rows[-1]))[:, None]
    (a, b), side = (
        wall.semi_axes(z),
        np.linspace(0, 1, int(np.clip(solution.pattern._size, 24 if len(steps) else 14, 60))),
    )
    x, y = a * np.append(0 * side, side), -b * np.append(side[::-1], 0 * side)
    field = co_polar_inside(solution, x, y, z) * np.sqrt(np.prod(bore(wall, z), axis=0))
    peak = np.quantile(np.abs(field), 0.995 if len(steps) else 1)  # at the edge of a step the field has no limit
    return SampledWave(1e3 * z, 1e3 * (x + y), field / peak, solution.mode == "TEc11")


def draw_wave(ax: Any, wave: SampledWave, time_phase: float) -> Any:
    ax = axes(ax, "z (mm)", "y (mm)  ←  →  x (mm)", grid=False)
    snapshot = (wave.field * np.exp(1j * time_phase)).real
    look = {"shading": "gouraud", "cmap": WAVE_COLOURS, "vmin": -1, "vmax": 1}
    image = ax.pcolormesh(np.broadcast_to(wave.z, snapshot.shape), wave.across, snapshot, **look)
    planes = [("H-plane", H_PLANE), ("E-plane", E_PLANE)]
    for (name, colour), edge in zip(planes, (-1, 0) if wave.along_y else (0, -1)):
        ax.plot(wave.z, wave.across[:, edge], color=colour, label=name)
    ax.plot(wave.z[[0, -1]], [0, 0], color=GREY, linewidth=0.6)
    ax.set_aspect("equal")
    colour_bar(ax, image, "scaled field")
    legend(ax)
    return ax


def mode_power(solution: Solution, ax: Any = None, *, modes: Sequence[str] | None = None) -> Any:
    """The share of the incident power in each mode along the horn. Returns the axes."""
    _checks.instance("solution", solution, Solution, "fullwave.solve(wall, frequency)")
    rows = rows_of(solution.wall)
    z = np.linspace(rows[0], rows[-1], 41)
    if len(steps := steps_of(solution.wall)) > 10:  # a slot's own modes say little, so keep to the openings
        z = np.unique(steps[np.abs(z[:, None] - steps).argmin(axis=1)])
    ax = axes(ax, "z (mm)", "share of the incident power (%)")
    for index, (name, power) in enumerate(solution.mode_power(z, modes).items()):
        ax.plot(1e3 * z, 100 * power, color=COLOURS[index % len(COLOURS)], label=name)
    legend(ax, 6)
    return ax
