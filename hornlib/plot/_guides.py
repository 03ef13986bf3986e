"""Plots of elliptic coordinates, Mathieu functions and waveguide modes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.patches import Ellipse, Polygon

from .. import mathieu
from .._support import checks, mode_names
from .._support.checks import Array
from ..geometry import RectangularGuide, boundary, contains, is_elliptic, roundness
from ..waveguide import EllipticGuide, Mode
from ._style import COLOURS, ETA, GREY, MAP_COLOURS, XI, axes, colour_bar, is_wider_than, legend

# Elliptic coordinates and Mathieu functions.


def coordinates(e: float, ax: Any = None) -> Any:
    """Plot the lines of constant ξ and η inside an ellipse of eccentricity e > 0, and return the axes."""
    e = checks.eccentricity("e", checks.positive("e", e))
    ax = axes(ax, "x / a", "y / a", grid=False)
    xi, eta = np.linspace(0, np.arccosh(1 / e), 61), np.linspace(0, 2 * np.pi, 241)
    points = e * np.cosh(xi[:, None] + 1j * eta)
    ax.plot(points[::10].real.T, points[::10].imag.T, color=XI, linewidth=1, label="constant ξ")
    ax.plot(points[:, ::10].real, points[:, ::10].imag, color=ETA, linewidth=1, label="constant η")
    ax.plot(points[-1].real, points[-1].imag, color="black", linewidth=2, label="wall, ξ = ξ₀")
    ax.plot([-e, e], [0, 0], "ko", label="foci")
    ax.set_aspect("equal")
    legend(ax, 4)
    return ax


def stability_chart(q_max: float = 30.0, orders: int = 6, ax: Any = None) -> Any:
    """Plot a_m(q) and b_m(q) for 0 ≤ q ≤ q_max, with the stable regions shaded, and return the axes."""
    q = np.linspace(0, checks.positive("q_max", q_max), 150)
    m = np.arange(checks.whole("orders", orders, 1, 30))[:, None]
    even, odd = mathieu.a(m, q), mathieu.b(m + 1, q)
    ax = axes(ax, "q", "characteristic value")
    for order, (low, high) in enumerate(zip(even, odd)):
        ax.fill_between(q, low, high, color=COLOURS[2], alpha=0.3, linewidth=0)
        ax.plot(q, low, color="black", label="a (even, ce)")
        ax.plot(q, high, "--", color=COLOURS[1], label="b (odd, se)")
        ax.annotate(f" $a_{{{order}}}$, $b_{{{order + 1}}}$", (q[-1], (low[-1] + high[-1]) / 2), va="center")
    ax.set_xlim(0, 1.12 * q[-1])
    legend(ax)
    return ax


# Waveguide modes.


def elliptic_image(
    ax: Any, values: Array, a: float, b: float, low: float, high: float, label: str, colours: str = MAP_COLOURS
) -> None:
    section_image(ax, values, np.array([a, b]), low, high, label, colours)


def section_image(
    ax: Any, values: Array, section: Array, low: float, high: float, label: str, colours: str = MAP_COLOURS
) -> None:
    """Values on a grid from corner to corner of a section's box, clipped to the section."""
    (a, b), edge = section[:2], 1.04 * section[:2].max()
    rim = Ellipse((0, 0), 2 * a, 2 * b) if is_elliptic(section) else Polygon(np.column_stack(boundary(section)))
    ax.add_patch(rim).set(fill=False, edgecolor="black", linewidth=1.5)
    half_a, half_b = a * (1 + 1 / (values.shape[1] - 1)), b * (1 + 1 / (values.shape[0] - 1))
    look = {"cmap": colours, "vmin": low, "vmax": high, "interpolation": "nearest"}
    image = ax.imshow(values, extent=(-half_a, half_a, -half_b, half_b), origin="lower", **look)
    image.set_clip_path(rim)
    ax.set(xlim=(-edge, edge), ylim=(-edge, edge))
    if label:
        colour_bar(ax, image, label)


def quadrant(count: int, section: Array | None = None) -> tuple[Array, Array]:
    """A grid of x/a and y/b from 0 to 1. Points outside the section, by default an ellipse, are drawn in to it."""
    grid = np.array(np.meshgrid(*[np.linspace(0, 1, count)] * 2))
    rounded = np.ones((2, 1, 1)) if section is None else roundness(section)[:, None, None]
    in_corner = np.maximum(grid - (1 - rounded), 0)
    u, v = grid - in_corner + in_corner / np.maximum(np.hypot(*in_corner / np.maximum(rounded, 1e-9)), 1)
    return u, v


def unfolded(values: Array) -> Array:
    """A quadrant mirrored into the other three."""
    return np.pad(values, [(size - 1, 0) for size in values.shape], mode="reflect")


def arrows(ax: Any, x: Array, y: Array, e_x: Array, e_y: Array, per_width: float = 15) -> None:
    """A field whose peak is about 1."""
    look = {"color": "white", "edgecolor": "black", "linewidth": 0.3, "width": 0.12 / per_width, "minlength": 0}
    ax.quiver(x, y, e_x, e_y, pivot="middle", scale=per_width, **look)


def mode_field(mode: Mode, ax: Any = None, colourbar: bool = True) -> Any:
    """Plot a mode's transverse electric field as arrows over its magnitude in colour, and return the axes.

    The mode may be that of an elliptic or a rectangular guide.
    """
    checks.instance("mode", mode, Mode, "guide.mode('TEc11')")
    a, b = mode.semi_axes
    section = np.array([a, b, 0, 0] if mode_names.lacks_family(mode.name) else [a, b])
    ax = axes(ax, "x (mm)", "y (mm)", grid=False)
    u, v = quadrant(80, section)
    strength = np.hypot(*mode.electric_field(a * u, b * v))
    section_image(ax, unfolded(strength / strength.max()), 1e3 * section, 0, 1, "|E| / peak" * colourbar)
    across = np.arange(-8, 9) * max(a, b) / 8.5
    x, y = (grid.ravel() for grid in np.meshgrid(across, across))
    x, y = np.array([x, y])[:, contains(0.97 * section, x, y)]
    arrows(ax, 1e3 * x, 1e3 * y, *np.array(mode.electric_field(x, y)) / strength.max())
    return ax


def mode_chart(
    modes: int | Sequence[str] = 9,
    e_max: float = 0.95,
    ax: Any = None,
    *,
    guide: RectangularGuide | None = None,
) -> Any:
    """Plot the cutoffs of a guide's modes against its shape, by default as k_c·a against an ellipse's eccentricity.

    Parameters
    ----------
    modes : int or sequence of str
        The names of the modes, or how many of the lowest to show: those of a circle, or of `guide`.
    e_max : float
        The greatest eccentricity.
    ax : matplotlib.axes.Axes, optional
    guide : RectangularGuide, optional
        Plot instead the cutoff frequencies of a rectangular guide of this width against its full inner height. A dotted
        line marks the height of this guide.

    Returns
    -------
    matplotlib.axes.Axes
    """
    if guide is not None:
        checks.instance("guide", guide, RectangularGuide, 'RectangularGuide.standard("WR-90")')
    e = np.sin(np.linspace(0, np.arcsin(checks.eccentricity("e_max", checks.positive("e_max", e_max))), 25))
    owner = guide or EllipticGuide(1.0, 0.0)
    modes = [modes] if isinstance(modes, str) else modes
    listed = [owner.mode(name) for name in modes] if isinstance(modes, Sequence) else owner.modes(modes)
    checks.whole("the number of modes", len(listed), 1, 100)
    if guide:
        return _rectangular_chart(guide, listed, ax)
    ax = axes(ax, "eccentricity e", "cutoff wavenumber × a")
    pairs = list(dict.fromkeys(mode.name[:2] + mode.name[3:] for mode in listed))
    for mode in listed:
        cutoffs = [EllipticGuide(1.0, value).mode(mode.name).cutoff_wavenumber for value in e]
        colour = COLOURS[pairs.index(mode.name[:2] + mode.name[3:]) % len(COLOURS)]
        ax.plot(e, cutoffs, "-" if mode.name[2] == "c" else "--", color=colour, label=mode.name)
    ax.set(xlim=(0, 1), ylim=(1.5, 1.6 * max(mode.cutoff_wavenumber for mode in listed)))
    legend(ax, 5 if is_wider_than(ax, 4.1) else 3)
    return ax


def _rectangular_chart(guide: RectangularGuide, modes: list[Mode], ax: Any) -> Any:
    heights = np.geomspace(min(guide.height / 2, guide.width / 10), max(guide.width, 1.2 * guide.height), 60)
    ax = axes(ax, f"inner height (mm), for a width of {1e3 * guide.width:.5g} mm", "cutoff frequency (GHz)")
    pairs = list(dict.fromkeys(mode.name[2:] for mode in modes))
    for mode in modes:
        cutoffs = [RectangularGuide(guide.width, height).mode(mode.name).cutoff_frequency / 1e9 for height in heights]
        turn, index = divmod(pairs.index(mode.name[2:]), len(COLOURS))
        # A TM mode has the cutoff of the TE mode with its indices, so it is drawn as dots on that line.
        style = {"linestyle": (0, (1, 2)), "linewidth": 3.5} if "TM" in mode.name else {"ls": "--" if turn else "-"}
        ax.plot(1e3 * heights, cutoffs, color=COLOURS[index], label=mode.name, **style)
    ax.axvline(1e3 * guide.height, color=GREY, linestyle=":", linewidth=1, label="this guide")
    ax.set(xlim=1e3 * heights[[0, -1]], ylim=(0, 1.3e-9 * max(mode.cutoff_frequency for mode in modes)))
    legend(ax, 5 if is_wider_than(ax, 4.1) else 3)
    return ax
