"""Plots of the instantaneous field in and around a horn."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from matplotlib.colors import FuncNorm, Normalize

from .._support import checks
from .._support.checks import Array
from .._support.numerics import SPEED_OF_LIGHT, wavenumber
from ..fullwave import Solution
from ..geometry import bore, outline, rows_of, steps_of
from ..outside import closed_surface
from ._horns import is_along_y, metal_rows, slabs
from ._style import E_PLANE, GREY, H_PLANE, METAL, WAVE_COLOURS, axes, colour_bar, legend, stretched, unstretched

# Sampling of the field in free space, on grids that do not cross the metal.

_CLEARANCE = 0.02  # wavelengths from the metal, on which the field is zero and at whose edges it has no limit


class Patch(NamedTuple):
    """Even steps of z down the rows, and of the radius along each. In metres and V/m."""

    z: Array
    radius: Array
    field: Array


def co_polar(solution: Solution, x: Array, y: Array, z: Array) -> Array:
    return solution.electric_field(x, y, z)[int(is_along_y(solution.wall, solution.mode))]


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


# The plot.


_SAMPLES, _PIXELS = 5, 360  # to a wavelength, between which a spline is laid; and along the picture's longer side
_LARGEST = 20  # wavelengths across or along the metal, past which the field round it takes minutes


def field_inside(solution: Solution, ax: Any = None, *, time_phase: float = 0.0, beyond: bool | None = None) -> Any:
    """Plot the instantaneous co-polar electric field, in the x-z plane above the axis and the y-z plane below.

    The field in each section is scaled by √(a·b) to compensate for spreading, and free space uses the aperture's scale.
    For a horn with an `outside`, the colour scale is stretched to show the weak field behind it.

    Parameters
    ----------
    solution : fullwave.Solution
    ax : matplotlib.axes.Axes, optional
    time_phase : float
        ωt in radians.
    beyond : bool, optional
        Whether to follow the wave beyond the aperture. By default it is followed unless the aperture or the
        outside measures over 20 wavelengths, where that can take minutes; the figure then says so.

    Returns
    -------
    matplotlib.axes.Axes
    """
    checks.instance("solution", solution, Solution, "fullwave.solve(wall, frequency)")
    time_phase, wavelength = checks.finite("time_phase", time_phase), SPEED_OF_LIGHT / solution.frequency
    rows = np.column_stack(outline(solution.wall))
    radiating = rows[-1:] if solution.outside is None else metal_rows(solution.wall, solution.outside)[1]
    z, widest = radiating[:, 0], radiating[:, 1:3].max()
    is_left_out = beyond is None and max(np.ptp(z), 2 * widest) > _LARGEST * wavelength
    reach = float(np.clip(widest, 2 * wavelength, 5 * wavelength))
    window = Window(z.min() - wavelength, z.max() + reach, widest + wavelength)
    is_followed = not is_left_out if beyond is None else beyond
    ax = draw_wave(ax, sampled_wave(solution, window if is_followed else None), time_phase)
    if is_left_out:
        ax.text(0.02, 0.98, "inside only; beyond=True adds the rest", transform=ax.transAxes, va="top", size="small")
    return ax


class Window(NamedTuple):
    """The open space to be shown, in metres: a range of z, and the distance from the axis."""

    back: float
    front: float
    top: float


class SampledWave(NamedTuple):
    """All of `field_inside` that does not depend on time, so that an animation need find it only once."""

    z: Array
    across: Array  # x above the axis and y below, in mm like z
    field: Array
    along_y: bool
    metal: Array | None  # rows of z and the section round the metal of a horn that stands free
    around: Array | None  # the field in the open, as pixels
    extent: tuple[float, float, float, float]  # of those


def sampled_wave(solution: Solution, window: Window | None) -> SampledWave:
    wall, rows = solution.wall, rows_of(solution.wall)
    metal = None if solution.outside is None else metal_rows(wall, solution.outside)
    start = rows[0] if metal is None else metal[0][metal[0][:, 1] > 0][0, 0]  # with the feed pipe
    wavelengths = solution.frequency * (rows[-1] - start) / SPEED_OF_LIGHT
    steps, hair = steps_of(wall), 1e-7 * wall.length
    even = np.linspace(start + hair, rows[-1], int(np.clip(16 * wavelengths, 60, 400)))
    z = np.unique(np.concatenate([even, rows[:1], steps - hair, steps + hair]).clip(start + hair, rows[-1]))[:, None]
    on_wall = z.clip(rows[0])
    a, b = wall.semi_axes(on_wall)
    size = wavenumber(solution.frequency) * max(a[-1, 0], b[-1, 0])
    side = np.linspace(0, 1, int(np.clip(size, 24 if len(steps) else 14, 60)))
    x, y = a * np.append(0 * side, side), -b * np.append(side[::-1], 0 * side)
    field, scale = co_polar(solution, x, y, z), np.sqrt(np.prod(bore(wall, on_wall), axis=0))
    scale /= np.quantile(np.abs(field * scale), 0.995)  # at a step's edge or the rim the field has no limit

    around, extent = None, (0.0, 0.0, 0.0, 0.0)
    if window:
        back, front, top = window if metal else window._replace(back=rows[-1])
        around = scale[-1] * _open_pixels(solution, Window(back, front, top))
        extent = (1e3 * back, 1e3 * front, -1e3 * top, 1e3 * top)
    in_mm = None if metal is None else 1e3 * np.vstack(metal)
    return SampledWave(1e3 * z, 1e3 * (x + y), field * scale, is_along_y(wall, solution.mode), in_mm, around, extent)


def _open_pixels(solution: Solution, window: Window) -> Array:
    """[from −top to top, from back to front]; zero where there is no open space."""
    back, front, top = window
    pixel = max(front - back, 2 * top) / _PIXELS

    def centres(first: float, last: float) -> Array:
        return np.linspace(first, last, 2 * int(np.ceil((last - first) / pixel)) + 1)[1::2]

    z, radius = centres(back, front), centres(0, top)
    halves = np.zeros((2, len(radius), len(z)), complex)
    # Round a bare rim the field turns sharply, so a small horn that stands free gets the samples that it can afford.
    affordable = np.sqrt(1800 / ((front - back) * top)) * SPEED_OF_LIGHT / solution.frequency
    samples = _SAMPLES if solution.outside is None else float(np.clip(affordable, _SAMPLES, 12))
    for axis, half in enumerate(halves):
        for patch in open_patches(solution, axis, *window, samples):
            _paint(half, z, radius, patch)
    if mouth := np.searchsorted(z, rows_of(solution.wall)[-1]):  # the pixel before it may reach past the aperture
        np.copyto(halves[..., mouth - 1], halves[..., mouth], where=halves[..., mouth - 1] == 0)
    return np.vstack([halves[1, ::-1], halves[0]])


def _paint(pixels: Array, z: Array, radius: Array, patch: Patch) -> None:
    from scipy.interpolate import RectBivariateSpline

    along, share = patch.z[:, 0], np.linspace(0, 1, patch.field.shape[1])
    low, high = (np.interp(z, along, side) for side in patch.radius.T[[0, -1]])
    row, column = np.nonzero((z >= along[0]) & (z <= along[-1]) & (radius[:, None] >= low) & (radius[:, None] < high))
    at = z[column], (radius[row] - low[column]) / (high - low)[column]
    degrees = {"kx": min(len(along) - 1, 3), "ky": min(len(share) - 1, 3)}
    real, imaginary = (
        RectBivariateSpline(along, share, part, **degrees).ev(*at) for part in (patch.field.real, patch.field.imag)
    )
    pixels[row, column] = real + 1j * imaginary


def draw_wave(ax: Any, wave: SampledWave, time_phase: float) -> Any:
    ax = axes(ax, "z (mm)", "y (mm)  ←  →  x (mm)", grid=False)
    turn, is_stretched = np.exp(1j * time_phase), wave.metal is not None and wave.around is not None
    norm = FuncNorm((stretched, unstretched), -1, 1) if is_stretched else Normalize(-1, 1)
    look = {"cmap": WAVE_COLOURS, "norm": norm}
    if wave.around is not None:
        pixels = {"extent": wave.extent, "origin": "lower", "interpolation": "nearest", "interpolation_stage": "rgba"}
        ax.imshow((wave.around * turn).real, **pixels, **look)
    snapshot = (wave.field * turn).real
    image = ax.pcolormesh(np.broadcast_to(wave.z, snapshot.shape), wave.across, snapshot, shading="gouraud", **look)
    planes = [("H-plane", H_PLANE), ("E-plane", E_PLANE)]
    for (name, colour), edge in zip(planes, (-1, 0) if wave.along_y else (0, -1)):
        ax.plot(wave.z, wave.across[:, edge], color=colour, label=name)

    first, last, top = wave.z[0, 0], wave.z[-1, 0], wave.extent[3]
    if wave.metal is not None:
        for side in (wave.metal[:, 1], -wave.metal[:, 2]):
            ax.fill(wave.metal[:, 0], side, facecolor=METAL, edgecolor=GREY, linewidth=0.7)
    elif wave.around is not None:
        flange = [-top, wave.across[-1, 0], np.nan, wave.across[-1, -1], top]
        ax.plot([last] * 5, flange, color=GREY, linewidth=2.5, solid_capstyle="butt", label="flange")
    if wave.around is not None:
        first, last = min(first, wave.extent[0]), wave.extent[1]
        ax.set(xlim=(first, last), ylim=np.array([-1, 1]) * max(top, np.abs(wave.across).max()))
    ax.plot([first, last], [0, 0], color=GREY, linewidth=0.6)
    ax.set_aspect("equal")
    colour_bar(ax, image, "scaled field", [-1, -0.2, -0.04, 0, 0.04, 0.2, 1] if is_stretched else None)
    legend(ax)
    return ax
