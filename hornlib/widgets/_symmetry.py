"""Explorers of the paper's measure of asymmetry, (9)."""

from functools import lru_cache
from typing import Any

import numpy as np

from .. import plot, sweep
from .._checks import Array
from ..farfield import far_field
from ..horn import PAPER_HORN
from ..pattern import Pattern
from ..plot._horns import draw_lag
from ..plot._style import E_PLANE, GREY, H_PLANE, axes, legend
from ._explorer import Explorer
from ._paper import FREQUENCY, e1_slider
from ._parts import Rows, choice, degrees, shown, slider, width_rows
from ._view import View

_GAP = "#f0c85a"


def _draw_gap(ax: Any, pattern: Pattern, edge: float) -> tuple[Array, Array]:
    """The two cuts as amplitudes, shaded between out to `edge`. Returns the angles and the gap at each."""
    theta = np.union1d(np.radians(np.linspace(0, 40, 161)), edge)
    e_cut, h_cut = (pattern.amplitude(theta, phi) / pattern.amplitude(0, 0) for phi in (np.pi / 2, 0))
    axes(ax, "θ (°)", "amplitude").set(xlim=(0, 40), ylim=(0, 1.05))
    ax.fill_between(np.degrees(theta), e_cut, h_cut, where=theta <= edge, color=_GAP, linewidth=0)
    ax.plot(np.degrees(theta), e_cut, color=E_PLANE, label="E-plane")
    ax.plot(np.degrees(theta), h_cut, color=H_PLANE, label="H-plane")
    ax.axvline(np.degrees(edge), color=GREY, linestyle="--", linewidth=1)
    legend(ax)
    return theta, e_cut - h_cut


def pattern_gap() -> Explorer:
    """The gap between the two cuts, and the area that (9) measures."""
    view = View([(56, 44, 240, 185), (372, 44, 235, 185)], height=260)
    cuts, squared = view.axes
    axes(squared, "θ (°)", "gap, squared").set(xlim=(0, 40), ylim=(0, 0.04), title="DEH is this area")

    def draw(e1: float, edge_deg: float) -> Rows:
        pattern, edge = far_field(PAPER_HORN.replace(e1=e1), FREQUENCY), np.radians(edge_deg)
        theta, gap = _draw_gap(cuts, pattern, edge)
        squared.fill_between(np.degrees(theta), gap**2, where=theta <= edge, color=_GAP, linewidth=0)
        squared.plot(np.degrees(theta), gap**2, color="black")
        return [["DEH", shown(pattern.asymmetry(theta_max=edge), "{:.1e}")]]

    controls = {
        "e1": slider("eccentricity e₁", 0.67, 0, 0.88, 0.01),
        "edge_deg": slider("edge angle (°)", 15, 5, 40, 1),
    }
    return Explorer(controls, view, draw)


def lag_and_symmetry() -> Explorer:
    """The two cuts at the paper's e₁ = 0.67, as the lag is turned up from nothing."""
    view = View([(60, 60, 160, 160), (352, 44, 255, 185)], height=260)
    aperture, cuts = view.axes

    def draw(phase_scale: float) -> Rows:
        pattern = far_field(PAPER_HORN, FREQUENCY, phase_scale=phase_scale)
        draw_lag(aperture, PAPER_HORN, FREQUENCY, "TEc11", 270, phase_scale)
        _draw_gap(cuts, pattern, pattern.main_lobe_edge() or 0.0)
        return [["DEH", shown(pattern.asymmetry(), "{:.1e}")], *width_rows(pattern, -10)]

    return Explorer({"phase_scale": slider("phase scale", 0, 0, 1.2, 0.05)}, view, draw)


def symmetry() -> Explorer:
    """The paper's Figs. 2 and 3, with the main lobe's edge and the phase error as controls."""
    view = View([(66, 48, 235, 255), (372, 48, 235, 255)])
    left, right = view.axes
    left.set(yscale="log", ylim=(1e-8, 1e-1), yticks=10.0 ** np.arange(-8, 0))
    left.minorticks_off()

    @lru_cache(maxsize=8)
    def curve(phase_scale: float, **edge: Any) -> sweep.AsymmetryCurve:
        grid = np.sin(np.linspace(0, np.arcsin(0.95), 28))
        return sweep.eccentricity(PAPER_HORN, FREQUENCY, grid, phase_scale=phase_scale, **edge)

    def draw(e1: float, phase_scale: float, rule: str, edge_db: float, edge_deg: float) -> Rows:
        controls["edge_db"].disabled, controls["edge_deg"].disabled = rule != "level", rule == "level"
        edge = {"edge_db": edge_db} if rule == "level" else {"theta_max": np.radians(edge_deg)}
        found = curve(phase_scale, **edge)
        pattern = far_field(PAPER_HORN.replace(e1=e1), FREQUENCY, phase_scale=phase_scale)
        deh, angle = pattern.asymmetry(**edge), edge.get("theta_max") or pattern.main_lobe_edge(edge_db)
        left.plot([e1], [deh or np.nan], "x", color="black", label="this horn", zorder=3)
        plot.asymmetry(found, left)
        plot.cuts(pattern, right, theta_max=np.radians(45), floor_db=-30).set_ylim(-30, 4)
        for side in (-1, 1) if angle else ():
            right.axvline(side * np.degrees(angle or 0), color=GREY, linestyle="--", linewidth=1)
        return [
            ["best e₁", shown(found.best_e1, "{:.3f}")],
            ["least DEH", shown(found.best_deh, "{:.2e}")],
            ["this horn's DEH", shown(deh, "{:.2e}")],
            ["its lobe ends at", degrees(angle)],
            ["its gain", f"{pattern.gain_dbi:.2f} dBi"],
        ]

    controls = {
        "e1": e1_slider(0.95),
        "rule": choice("lobe ends at", [("a level", "level"), ("an angle", "angle")]),
        "phase_scale": slider("phase scale", 1, 0, 1.5, 0.05),
        "edge_db": slider("edge level (dB)", -10, -20, -3, 0.5),
        "edge_deg": slider("edge angle (°)", 15, 5, 40, 1),
    }
    return Explorer(controls, view, draw)
