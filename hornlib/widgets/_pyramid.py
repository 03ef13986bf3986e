"""Explorers of a pyramidal horn."""

from typing import Any

import numpy as np

from .. import fullwave
from .._support.numerics import wavenumber
from ..course import WR90, X_BAND, optimum_aperture, optimum_pyramid, phase_errors
from ..farfield import far_field
from ..geometry import pyramidal
from ..pattern import Pattern
from ..plot import E_PLANE, GREY, H_PLANE, axes, legend
from ._explorer import Explorer, Sliders
from ._parts import Rows, degrees, gain_row, slider, width_rows
from ._view import View


def _view() -> View:
    """Its second axes are for the cuts."""
    view = View([(62, 46, 230, 200), (362, 46, 245, 200)], height=290)
    axes(view.axes[1], "θ (°)", "level (dB)").set(xlim=(0, 90), ylim=(-45, 3), xticks=range(0, 91, 15))
    return view


def _draw_cuts(ax: Any, pattern: Pattern, is_named: bool = True, **look: Any) -> None:
    theta = np.linspace(0, np.pi / 2, 271)
    for name, colour, phi in (("E-plane", E_PLANE, pattern.e_plane), ("H-plane", H_PLANE, pattern.h_plane)):
        level = np.maximum(pattern.level_db(theta, phi), -99)
        ax.plot(np.degrees(theta), level, color=colour, label=name if is_named else None, **look)
    legend(ax)


def _efficiency_row(pattern: Pattern) -> list[str]:
    return ["aperture efficiency", f"{100 * (pattern.aperture_efficiency or 0):.0f} %"]


def pyramid_phase() -> Explorer:
    """Show how the length of a pyramidal horn sets its phase errors, and what they do to its two cuts."""
    view = _view()
    across, cuts = view.axes
    axes(across, "across the aperture", "phase error Φ (°)").set(ylim=(0, 360), yticks=range(0, 361, 90))
    across.set(xlim=(-1, 1), xticks=[-1, 0, 1], xticklabels=["rim", "centre", "rim"])
    fraction = np.linspace(-1, 1, 61)
    x, y = np.outer([0.065, 0.05], fraction)

    def draw(length: float) -> Rows:
        horn = pyramidal(WR90, 0.13, 0.1, length / 1e3)
        pattern, (in_h, in_e) = far_field(horn, X_BAND), np.degrees(phase_errors(horn, x, y))
        across.plot(fraction, in_e, color=E_PLANE, label="E-plane")
        across.plot(fraction, in_h, color=H_PLANE, label="H-plane")
        legend(across)
        _draw_cuts(cuts, pattern)
        errors = [["s, E-plane", f"{in_e[-1] / 360:.2f}"], ["t, H-plane", f"{in_h[-1] / 360:.2f}"]]
        return [*errors, gain_row(pattern), _efficiency_row(pattern)]

    return Sliders({"length": slider("length L (mm)", 160, 60, 600, 10)}, view, draw)


def optimum_horn() -> Explorer:
    """Show the gain of a pyramidal horn of fixed length against the width and the height of its aperture."""

    def pattern_of(width: float, height: float) -> Pattern:
        return far_field(pyramidal(WR90, width / 1e3, height / 1e3, 0.16), X_BAND)

    view = _view()
    sizes, cuts = view.axes
    axes(sizes, "width A (mm)", "height B (mm)").set(xlim=(75, 205), ylim=(45, 165))
    widths, heights = np.linspace(75, 205, 53), np.linspace(45, 165, 49)
    by_width = [pattern_of(width, 100).gain_dbi for width in widths]
    by_height = [pattern_of(130, height).gain_dbi for height in heights]
    gains = np.add.outer(by_height, by_width) - pattern_of(130, 100).gain_dbi  # the two planes are independent
    lines = sizes.contour(widths, heights, gains, [17, 18, 19, 19.5, 19.8], colors=GREY, linewidths=0.8)
    sizes.clabel(lines, fmt="%g", fontsize="small")
    sizes.plot(*1e3 * np.array(optimum_aperture(0.16, wavenumber(X_BAND))), "+", color="black", markersize=11)
    sizes.set_title("gain (dBi) at L = 160 mm", fontsize="medium")
    view.keep()

    def draw(width: float, height: float) -> Rows:
        pattern = pattern_of(width, height)
        sizes.plot(width, height, "o", color="black")
        _draw_cuts(cuts, pattern)
        return [gain_row(pattern), _efficiency_row(pattern), *width_rows(pattern, -3)]

    controls = {"width": slider("width A (mm)", 90, 80, 200, 10), "height": slider("height B (mm)", 60, 50, 160, 10)}
    return Sliders(controls, view, draw)


def pyramid_full_wave() -> Explorer:
    """Compare the textbook's model of an optimum pyramidal horn with the full-wave solution in a flange."""
    view = _view()
    across, cuts = view.axes
    axes(across, "across the aperture", "field strength").set(ylim=(0, 1.3))
    across.set(xlim=(0, 1), xticks=[0, 0.5, 1], xticklabels=["centre", "", "rim"])
    across.set_title("solid: full wave; dashed: formula", fontsize="medium")
    fraction = np.linspace(0, 0.98, 99)  # the field is infinite on a sharp rim
    dashed: dict[str, Any] = {"linestyle": "--", "linewidth": 1, "marker": " "}
    across.plot(fraction, np.ones_like(fraction), color=E_PLANE, **dashed)
    across.plot(fraction, np.cos(np.pi / 2 * fraction), color=H_PLANE, **dashed)
    view.keep()

    def draw(gain: float) -> Rows:
        horn = optimum_pyramid(gain)
        solution, simple = fullwave.solve(horn, X_BAND), far_field(horn, X_BAND)
        for colour, x, y in ((E_PLANE, 0, fraction * horn.b[-1]), (H_PLANE, fraction * horn.a[-1], 0)):
            field = np.abs(solution.electric_field(x, y, horn.length)[1])
            across.plot(fraction, field / field[0], color=colour)
        _draw_cuts(cuts, solution.pattern)
        _draw_cuts(cuts, simple, False, **dashed)
        both = simple, solution.pattern
        return [
            ["", "formula", "full wave"],
            ["gain (dBi)", *(f"{one.gain_dbi:.2f}" for one in both)],
            ["−3 dB width, E", *(degrees(one.beamwidth(one.e_plane)) for one in both)],
            ["−3 dB width, H", *(degrees(one.beamwidth(one.h_plane)) for one in both)],
            ["return loss (dB)", "infinite", f"{solution.return_loss_db:.0f}"],
        ]

    return Sliders({"gain": slider("designed gain (dBi)", 20, 12, 22, 0.5)}, view, draw)
