"""Explorers of the problem and the cure: an oval beam, and an elliptic mouth."""

from collections.abc import Callable

import numpy as np

from .. import plot
from .._walls import outline
from ..farfield import far_field
from ..horn import PAPER_HORN, Horn
from ..plot._sketch import ellipse
from ..plot._style import E_PLANE, H_PLANE, axes
from ..waveguide._mode import feed_mode
from ..waveguide._names import TEC11
from ._explorer import Explorer
from ._paper import FREQUENCY, e1_slider
from ._parts import Rows, gain_row, shown, slider
from ._view import View


def _mouth_and_beam() -> tuple[View, Callable[[float, float], Rows]]:
    view = View([(62, 46, 140, 140), (262, 46, 140, 140), (466, 46, 146, 140)], height=220)
    mouth, ahead, cuts = view.axes
    mouth.set_title("field in the aperture")
    axes(ahead, "left to right (°)", "down to up (°)", grid=False).set(xlim=(-19, 19), ylim=(-19, 19), aspect="equal")
    ahead.set_title("beam, from the front")
    phi = np.linspace(0, np.pi / 2, 3)

    def draw(a1: float, e1: float) -> Rows:
        horn = Horn(PAPER_HORN.a0, 0, a1 / 1e3, e1, PAPER_HORN.length)
        pattern = far_field(horn, FREQUENCY)
        plot.mode_field(feed_mode(horn.a1, e1, TEC11), mouth, colourbar=False)
        mouth.set(xlim=(-480, 480), ylim=(-480, 480))

        # A symmetric outline is a short series in cos 2nφ.
        radii = np.degrees(pattern.beamwidth(phi).filled(np.nan)) / 2
        series = np.polynomial.chebyshev.chebfit(np.cos(2 * phi), radii, 2)
        circle = ellipse(1, 1)
        ahead.fill(*circle * np.polynomial.chebyshev.chebval(2 * circle[0] ** 2 - 1, series), color="#f0c85a")
        ahead.plot(*circle * radii[0], "--", color="black", linewidth=1)
        ahead.plot([-radii[0], radii[0]], [0, 0], color=H_PLANE, linewidth=2)
        ahead.plot([0, 0], [-radii[-1], radii[-1]], color=E_PLANE, linewidth=2)
        plot.cuts(pattern, cuts, theta_max=np.radians(45), floor_db=-30)
        widths = [[f"−3 dB width, {plane}", f"{2 * radius:.1f}°"] for plane, radius in zip("EH", radii[::-2])]
        return [*widths, ["H over E", f"{radii[0] / radii[-1]:.2f}"], gain_row(pattern)]

    return view, draw


def round_horn() -> Explorer:
    """The oval beam of a circular horn, as the horn's size changes."""
    view, draw = _mouth_and_beam()
    return Explorer({"a1": slider("radius a₁ (mm)", 400, 250, 450, 10)}, view, lambda a1: draw(a1, 0.0))


def squashed_horn() -> Explorer:
    """The same horn, as its aperture is squashed into an ellipse."""
    view, draw = _mouth_and_beam()
    return Explorer({"e1": slider("eccentricity e₁", 0.3, 0, 0.85, 0.01)}, view, lambda e1: draw(400, e1))


def first_horn() -> Explorer:
    """The paper's horn with one slider, the aperture's eccentricity, and its two principal cuts."""
    view = View([(66, 70, 180, 200), (318, 48, 290, 255)])
    side, cuts = view.axes
    side.set(xlim=(0, 1300), ylim=(-720, 720))

    def draw(e1: float) -> Rows:
        horn = PAPER_HORN.replace(e1=e1)
        pattern = far_field(horn, FREQUENCY)
        plot.horn(horn, side)
        plot.cuts(pattern, cuts, theta_max=np.radians(60))
        edge = pattern.main_lobe_edge() or np.pi / 2
        gap = np.sqrt((pattern.asymmetry(theta_max=edge) or 0) / edge)
        rows = [["a₁ × b₁", f"{1e3 * horn.a1:.0f} × {1e3 * horn.b1:.0f} mm"], gain_row(pattern)]
        rows.append(["gap between the cuts", shown(gap, "{:.1f} %", 100)])
        if outline(horn, 61)[2].max() > 1.005 * horn.b1:
            rows.append(["The wall pinches: near the mouth, the growing e takes more off b than the growing a adds."])
        return rows

    return Explorer({"e1": e1_slider()}, view, draw)
