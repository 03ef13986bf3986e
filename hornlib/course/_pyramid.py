"""The pyramidal horn of page 13: its optimum design, its diagrams and the answers to its exercises."""

from typing import Any

import numpy as np
from matplotlib import pyplot
from scipy import optimize, special

from .._support.numerics import decibels, wavenumber
from ..farfield import far_field
from ..geometry import Profile, RectangularGuide, pyramidal
from ..plot import (
    APERTURE,
    E_PLANE,
    EXTRA_PATH,
    GREY,
    H_PLANE,
    METAL,
    THROAT,
    arrow,
    axis_line,
    blank,
    dimension,
    seen,
    write,
)
from ._answers import Exercise

WR90, X_BAND = RectangularGuide.standard("WR-90"), 10e9
_K = wavenumber(X_BAND)


def apex_to_aperture(size: Any, feed_size: float, L: float) -> Any:
    return L / (1 - feed_size / size)


def phase_errors(horn: Profile, x: Any, y: Any, k: float = _K) -> tuple[Any, Any]:
    """The quadratic phase errors in radians, at x in the H-plane and at y in the E-plane."""
    to_h, to_e = (apex_to_aperture(sizes[-1], sizes[0], horn.length) for sizes in (horn.a, horn.b))
    return k * x**2 / (2 * to_h), k * y**2 / (2 * to_e)


def optimum_aperture(L: float, k: float) -> tuple[float, float]:
    """The width and the height whose rims lag by 3/8 and 1/4 of a cycle."""
    width, height = (
        float(np.roots([1, -feed, -factor * L * 2 * np.pi / k]).max())
        for feed, factor in ((WR90.width, 3), (WR90.height, 2))
    )
    return width, height


def optimum_pyramid(gain_dbi: float, k: float = _K) -> Profile:
    """The optimum horn on WR-90 that has this gain by the textbook's model."""

    def horn(length: float) -> Profile:
        return pyramidal(WR90, *optimum_aperture(length, k), length)

    return horn(optimize.brentq(lambda one: far_field(horn(one), X_BAND * k / _K).gain_dbi - gain_dbi, 0.005, 5))


def pyramid() -> None:
    ax = blank(pyplot.subplots(figsize=(7.6, 3.5), layout="constrained")[1], (-2.0, 6.4), (-2.0, 1.75))
    length, (x, y) = 3.2, np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]])
    rows = [(-1.1, 0.5, 0.22), (0, 0.5, 0.22), (length, 1.5, 1.1)]
    z, a, b = np.array(rows).T
    for (along, half_width, half_height), colour in zip(rows, (GREY, THROAT, APERTURE)):
        corners = seen(x * half_width, y * half_height, along)
        ax.fill(*corners, facecolor=(colour, 0.08), edgecolor=colour, linewidth=1.5)
    for side, top in zip(x, y):
        ax.plot(*seen(side * a, top * b, z), color=GREY, linewidth=0.9, linestyle=":" if side > 0 > top else "-")
    for across in np.linspace(-1.2, 1.2, 7):
        half = 0.85 * np.cos(np.pi * across / 3)
        arrow(ax, seen(across, -half, length), seen(across, half, length), E_PLANE)
    dimension(ax, seen(-1.5, -1.3, length), seen(1.5, -1.3, length), "width $A$", (0.65, -0.05), APERTURE)
    dimension(ax, seen(1.85, -1.15, length), seen(1.85, 1.05, length), "height $B$", (0.5, 0), APERTURE)
    dimension(ax, (0, -1.9), (length, -1.9), "length $L$", (0, 0.15))
    for along, floor in zip(z[1:], b[1:]):
        ax.plot([along, along], [-floor, -1.9], ":", color=METAL)
    write(ax, (-1.2, 0.75), "feed, $A_0$ wide\nand $B_0$ high", GREY)
    write(ax, (0.15, 0.72), "throat", THROAT)
    write(ax, (2.9, 1.55), "aperture", APERTURE)
    for name, tip in zip("xyz", np.diag([1.0, 0.6, 0.6])):
        arrow(ax, (5.5, -1.3), seen(*tip) + (5.5, -1.3), GREY)
        write(ax, 1.25 * seen(*tip) + (5.5, -1.3), f"${name}$", GREY)


def pyramid_apexes() -> None:
    planes = (
        ("H-plane, from above", H_PLANE, "A", "x", "H", 0.52, 1.6),
        ("E-plane, from the side", E_PLANE, "B", "y", "E", 0.24, 1.3),
    )
    panels, length = pyplot.subplots(1, 2, figsize=(7.6, 3.3), layout="constrained")[1], 2.2
    for ax, (title, colour, size, across, index, throat, rim) in zip(panels, planes):
        blank(ax, (-1.6, 3.3), (-2.45, 1.85)).set_title(title, color=colour, fontsize="medium")
        radius = apex_to_aperture(rim, throat, length)
        apex, angle = length - radius, np.arctan(rim / radius)
        for side in (1, -1):
            ax.plot([-1.4, 0, length], side * np.array([throat, throat, rim]), color=colour, linewidth=2)
            ax.plot([apex, 0], [0, side * throat], ":", color=colour)
        axis_line(ax, (-1.5, 0), (length, 0))
        ax.plot([length, length], [-rim, rim], color=APERTURE, linewidth=1)
        front = apex + radius * np.exp(1j * angle * np.linspace(-1, 1))
        ax.plot(front.real, front.imag, "--", color=GREY, linewidth=1)
        ax.plot([front[-1].real, length], [front[-1].imag, rim], color=EXTRA_PATH, linewidth=5, solid_capstyle="butt")
        ax.plot(apex, 0, "o", color="black", markersize=5)
        write(ax, (apex - 0.1, 0.22 if throat > 0.4 else 0.45), "apex")
        write(ax, (length - 0.35, rim + 0.1), "extra path", EXTRA_PATH, ha="right")
        write(ax, (length - 0.2, -0.3), "wavefront", GREY, ha="right", fontsize="small")
        dimension(ax, (length + 0.65, -rim), (length + 0.65, rim), f"${size}$", (0.2, 0), APERTURE)
        dimension(ax, (0, -throat), (0, throat), f"${size}_0$", (0.27, 0.17), THROAT)
        arrow(ax, (length + 0.15, 0), (length + 0.15, 0.7), GREY)
        write(ax, (length + 0.35, 0.6), f"${across}$", GREY)
        dimension(ax, (0, -1.85), (length, -1.85), "$L$", (0, 0.17))
        dimension(ax, (apex, -2.3), (length, -2.3), f"$R_{index}$", (0, 0.17), colour)
        ax.plot([apex, apex], [0, -2.3], ":", color=METAL)


def _schelkunoff_db(width: float, height: float, to_h: float, to_e: float) -> Any:
    """The gain in closed form, from the two apex distances."""
    wavelength = 2 * np.pi / _K
    root = np.sqrt(wavelength * to_h)
    s, c = special.fresnel(np.array([root / width + width / root, root / width - width / root]) / np.sqrt(2))
    e_plane = np.hypot(*special.fresnel(height / np.sqrt(2 * wavelength * to_e)))
    return decibels(np.sqrt(8 * np.pi * to_h * to_e / (width * height)) * e_plane * np.hypot(s[0] - s[1], c[0] - c[1]))


def _measuring_distance() -> float:
    apexes = np.array([apex_to_aperture(0.13, WR90.width, 0.16), apex_to_aperture(0.1, WR90.height, 0.16)])
    wanted = _schelkunoff_db(0.13, 0.1, *apexes) - 0.1
    return optimize.brentq(lambda r: _schelkunoff_db(0.13, 0.1, *(1 / (1 / apexes + 1 / r))) - wanted, 0.5, 50)


PYRAMID_EXERCISES: dict[str, Exercise] = {
    "13.1": Exercise(
        lambda: np.degrees(sum(phase_errors(pyramidal(WR90, 0.08, 0.06, 0.1), 0.04, 0.03))),
        0.6,
        "a corner is at x = A/2 and y = B/2, and the phase errors of the two planes add. Each plane has its own apex.",
        kind="degrees",
    ),
    "13.2": Exercise(
        lambda: optimize.brentq(lambda one: far_field(pyramidal(WR90, 0.12, 0.09, one), X_BAND).gain_dbi - 20, 0.1, 1),
        0.002,
        "keep A and B fixed, and look for the L at which the gain on the axis is 100. This is not an optimum horn.",
        kind="metres",
    ),
    "13.3": Exercise(
        _measuring_distance,
        0.06,
        "multiply the aperture field by exp(−jk(x² + y²)/2r), add it up over the aperture, and compare the size of "
        "that sum with the one for a very large r.",
        kind="metres",
    ),
}
