"""Explorers of the paper's horn, by the paper's model and by the full-wave solver."""

from functools import lru_cache
from typing import Any

import numpy as np

from .. import phase, plot, sweep
from ..farfield import far_field
from ..fullwave._problem import Problem
from ..fullwave._solution import Solution, solutions
from ..horn import PAPER_HORN, Horn
from ..plot._style import GREY
from ._explorer import Explorer, Rows, beam_rows, choice, degrees, shown, slider
from ._view import View

_FREQUENCY = 1.21e9
_LOBE = np.radians(30)


def _e1_slider(highest: float = 0.98) -> Any:
    return slider("aperture eccentricity e₁", PAPER_HORN.e1, 0, highest, 0.005)


def _horn_controls(widest: float, shortest: float, top_frequency: float, flattest: float = 0.98) -> dict[str, Any]:
    return {
        "e1": _e1_slider(flattest),
        "a1": slider("aperture a₁ (mm)", 655.6, 150, widest, 0.2),
        "length": slider("length H (mm)", 1261, shortest, 2000, 1),
        "frequency": slider("frequency (GHz)", 1.21, 0.8, top_frequency, 0.01),
    }


def _horn(e1: float, a1: float, length: float) -> Horn:
    return PAPER_HORN.replace(e1=e1, a1=a1 / 1e3, length=length / 1e3)


def first_horn() -> Explorer:
    """The paper's horn with one slider, the aperture's eccentricity, and its two principal cuts."""
    view = View([(66, 70, 180, 200), (318, 48, 290, 255)])
    side, cuts = view.axes
    side.set(xlim=(0, 1300), ylim=(-720, 720))

    def draw(e1: float) -> Rows:
        horn = PAPER_HORN.replace(e1=e1)
        pattern = far_field(horn, _FREQUENCY)
        plot.horn(horn, side)
        plot.cuts(pattern, cuts, theta_max=np.radians(60))
        return [["a₁ × b₁", f"{1e3 * horn.a1:.0f} × {1e3 * horn.b1:.0f} mm"], *beam_rows(pattern)]

    return Explorer({"e1": _e1_slider()}, view, draw)


def aperture_phase() -> Explorer:
    """The two apexes of a horn, and the phase lag over its aperture."""
    view = View([(66, 60, 225, 225), (358, 75, 190, 190)])
    side, aperture = view.axes
    side.set(xlim=(-700, 2050), ylim=(-1100, 1100))

    def draw(e1: float, a1: float, length: float, frequency: float) -> Rows:
        horn = _horn(e1, a1, length)
        plot.aperture_phase(horn, frequency * 1e9, aperture, max_deg=360).set(xlim=(-930, 930), ylim=(-930, 930))
        plot.horn(horn, side, apex=True)
        behind = 1e3 * phase.apex_distance(horn, [0, np.pi / 2])
        lag = phase.aperture_phase(horn, frequency * 1e9, [horn.a1, 0], [0, horn.b1])
        return [
            ["", "major", "minor"],
            ["apex h₀", *(f"{value:.0f} mm" for value in behind)],
            ["Φ at the rim", *map(degrees, lag)],
        ]

    return Explorer(_horn_controls(900, 400, 2.0), view, draw)


def radiation() -> Explorer:
    """The cuts and the u-v map of a horn by the paper's model."""
    view = View([(56, 48, 235, 255), (362, 75, 185, 185)])
    cuts, sky = view.axes

    def draw(e1: float, a1: float, length: float, frequency: float, mode: str, phase_scale: float) -> Rows:
        pattern = far_field(_horn(e1, a1, length), frequency * 1e9, mode, phase_scale)
        plot.cuts(pattern, cuts).set_ylim(-40, 8)
        plot.uv_map(pattern, sky)
        lobe = pattern.first_side_lobe(pattern.e_plane)
        return [
            *beam_rows(pattern),
            ["aperture efficiency", shown(pattern.aperture_efficiency, "{:.1f} %", 100)],
            ["E-plane side lobe", shown(lobe.level_db if lobe else None, "{:.1f} dB")],
        ]

    controls = _horn_controls(900, 400, 2.0)
    controls |= {"mode": choice("feed mode", ["TEc11", "TEs11"]), "phase_scale": slider("phase scale", 1, 0, 2, 0.05)}
    return Explorer(controls, view, draw)


def symmetry() -> Explorer:
    """The paper's Figs. 2 and 3, with the main lobe's edge and the phase error as controls."""
    view = View([(66, 48, 235, 255), (372, 48, 235, 255)])
    left, right = view.axes
    left.set(yscale="log", ylim=(1e-8, 1e-1), yticks=10.0 ** np.arange(-8, 0))
    left.minorticks_off()

    @lru_cache(maxsize=8)
    def curve(phase_scale: float, **edge: Any) -> sweep.AsymmetryCurve:
        grid = np.sin(np.linspace(0, np.arcsin(0.95), 28))
        return sweep.eccentricity(PAPER_HORN, _FREQUENCY, grid, phase_scale=phase_scale, **edge)

    def draw(e1: float, phase_scale: float, rule: str, edge_db: float, edge_deg: float) -> Rows:
        controls["edge_db"].disabled, controls["edge_deg"].disabled = rule != "level", rule == "level"
        edge = {"edge_db": edge_db} if rule == "level" else {"theta_max": np.radians(edge_deg)}
        found = curve(phase_scale, **edge)
        pattern = far_field(PAPER_HORN.replace(e1=e1), _FREQUENCY, phase_scale=phase_scale)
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
        "e1": _e1_slider(0.95),
        "rule": choice("main lobe ends at", [("a level", "level"), ("an angle", "angle")]),
        "phase_scale": slider("phase scale", 1, 0, 1.5, 0.05),
        "edge_db": slider("edge level (dB)", -10, -20, -3, 0.5),
        "edge_deg": slider("edge angle (°)", 15, 5, 40, 1),
    }
    return Explorer(controls, view, draw)


def _solved(horn: Horn, frequency: float, mode: str) -> Solution:
    (solution,) = solutions(Problem(horn, frequency, mode, "normal"), [frequency])
    if solution.warning:
        raise ValueError("The wall is too steep for a sure answer. Lengthen the horn or lower the eccentricity.")
    return solution


def _compare(horn: Horn, frequency: float, mode: str, ax: Any) -> Rows:
    """Lay the paper's model over the rigorous one."""
    simple = far_field(horn, frequency, mode)
    solution = _solved(horn, frequency, mode)
    both = solution.pattern, simple
    plot.cuts(both[0], ax, cross=True, absolute=True, label="full wave")
    plot.cuts(both[1], ax, cross=True, absolute=True, label="paper's model", linestyle="--").set_ylim(-25, 25)
    return [
        ["", "full", "paper"],
        ["gain (dBi)", *(f"{pattern.gain_dbi:.2f}" for pattern in both)],
        ["DEH to 30°", *(shown(pattern.asymmetry(theta_max=_LOBE), "{:.1e}") for pattern in both)],
        ["cross (dB)", *(f"{pattern.peak_cross_polar_db(np.pi / 4):.1f}" for pattern in both)],
        ["S11 (dB)", f"{solution.s11_db:.1f}", "none"],
    ]


def full_wave() -> Explorer:
    """The rigorous pattern of a horn, with the paper's model laid over it."""
    view = View([(56, 46, 545, 255)])

    def draw(e1: float, a1: float, length: float, frequency: float, mode: str) -> Rows:
        return _compare(_horn(e1, a1, length), frequency * 1e9, mode, view.axes[0])

    controls = _horn_controls(750, 700, 1.5, 0.9)
    controls["mode"] = choice("feed mode", ["TEc11", "TEs11"])
    return Explorer(controls, view, draw)


def travelling_wave() -> Explorer:
    """The field inside the paper's horn as time goes on."""
    view = View([(110, 46, 330, 268)])
    solved = lru_cache(maxsize=1)(_solved)

    def draw(time: float, e1: float, frequency: float) -> Rows:
        solution = solved(PAPER_HORN.replace(e1=e1), frequency * 1e9, "TEc11")
        plot.field_inside(solution, view.axes[0], time_phase=np.radians(time)).set(xlim=(-50, 1400), ylim=(-700, 700))
        return [
            ["power reflected", f"{100 * abs(solution.s11) ** 2:.1f} %"],
            ["gain", f"{solution.pattern.gain_dbi:.1f} dBi"],
        ]

    controls = {
        "time": slider("time ωt (°)", 0, 0, 720, 10),
        "e1": _e1_slider(0.9),
        "frequency": slider("frequency (GHz)", 1.21, 0.8, 1.5, 0.005),
    }
    return Explorer(controls, view, draw)


def model_error() -> Explorer:
    """How far the paper's model is from the rigorous one, by flare angle, eccentricity and size."""
    view = View([(56, 46, 545, 255)])

    def draw(flare: float, e1: float, a1: float) -> Rows:
        horn = _horn(e1, a1, (a1 - 1e3 * PAPER_HORN.a0) / np.tan(np.radians(flare)))
        rows = _compare(horn, _FREQUENCY, "TEc11", view.axes[0])
        return [*rows, ["length (mm)", f"{1e3 * horn.length:.0f}", ""]]

    controls = {
        "flare": slider("flare half-angle (°)", 20, 6, 45, 1),
        "e1": _e1_slider(0.9),
        "a1": slider("aperture a₁ (mm)", 500, 250, 650, 10),
    }
    return Explorer(controls, view, draw)
