"""Explorers of what the paper's one mode leaves out."""

from functools import lru_cache
from typing import Any

import numpy as np

from .. import plot
from .._numerics import decibels
from .._simple_models import two_mode_cuts, two_mode_field
from ..farfield import far_field
from ..fullwave._problem import Problem
from ..fullwave._solution import Solution, solutions
from ..horn import PAPER_HORN, Horn
from ..plot._guides import arrows, elliptic_image, quadrant, unfolded
from ..plot._horns import SampledWave, draw_wave, sampled_wave
from ..plot._style import CROSS_POLAR, E_PLANE, H_PLANE, axes, legend
from ._explorer import Explorer
from ._paper import FREQUENCY, e1_slider, horn_controls, horn_of, time_slider
from ._parts import Rows, choice, shown, slider
from ._view import View

_LOBE = np.radians(30)


def two_modes() -> Explorer:
    """A circular aperture, four wavelengths across, that holds TE11 and some TM11."""
    view = View([(20, 26, 200, 200), (296, 44, 310, 185)], height=260)
    aperture, cuts = view.axes
    aperture.set_title("the field in the aperture")
    aperture.set_axis_off()
    axes(cuts, "θ (°)", "level (dB)").set(xlim=(0, 60), ylim=(-50, 2))
    theta, (u, v) = np.radians(np.linspace(0, 60, 181)), quadrant(60)
    grid = np.add.outer(np.arange(-6, 7), 1j * np.arange(-6, 7)).ravel() / 6.3
    grid = grid[np.abs(grid) < 0.98]

    def draw(amount: float, phase: float) -> Rows:
        mixture = amount * np.exp(1j * np.radians(phase))
        strength = np.hypot(*np.abs(two_mode_field(np.hypot(u, v), np.arctan2(v, u), mixture)))
        elliptic_image(aperture, unfolded(strength / strength.max()), 1, 1, 0, 1, "")
        e_x, e_y = np.real(two_mode_field(np.abs(grid), np.angle(grid), mixture)) / strength.max()
        arrows(aperture, grid.real, grid.imag, e_x, e_y, per_width=12)
        levels = np.maximum(decibels(two_mode_cuts(4 * np.pi, theta, mixture)), -99)
        for level, colour, label in zip(levels, (E_PLANE, H_PLANE, CROSS_POLAR), ("E-plane", "H-plane", "cross, 45°")):
            cuts.plot(np.degrees(theta), level, color=colour, label=label)
        legend(cuts)
        at_top = abs(two_mode_field(np.array(1.0), np.array(np.pi / 2), mixture)[1]) / strength.max()
        return [["field at the top", f"{at_top:.2f}"], ["cross-polar peak", f"{levels[2].max():.1f} dB"]]

    controls = {"amount": slider("amount of TM11", 0, 0, 1.5, 0.02), "phase": slider("its phase (°)", 0, 0, 180, 5)}
    return Explorer(controls, view, draw)


def _solved(horn: Horn, frequency: float, mode: str) -> Solution:
    (solution,) = solutions(Problem(horn, frequency, mode, "normal"), [frequency])
    if solution.warning:
        raise ValueError("The wall is too steep for a sure answer. Lower “eccentricity e₁”, or make the horn longer.")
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
        return _compare(horn_of(e1, a1, length), frequency * 1e9, mode, view.axes[0])

    controls = horn_controls(750, 700, 1.5, 0.9)
    controls["mode"] = choice("feed mode", ["TEc11", "TEs11"])
    return Explorer(controls, view, draw)


def travelling_wave() -> Explorer:
    """The field inside the paper's horn as time goes on."""
    view = View([(110, 46, 330, 268)])

    @lru_cache(maxsize=1)
    def solved(e1: float, frequency: float) -> tuple[SampledWave, Rows]:
        solution = _solved(PAPER_HORN.replace(e1=e1), frequency * 1e9, "TEc11")
        reflected = ["power reflected", f"{100 * abs(solution.s11) ** 2:.1f} %"]
        return sampled_wave(solution), [reflected, ["gain", f"{solution.pattern.gain_dbi:.1f} dBi"]]

    def draw(time: float, e1: float, frequency: float) -> Rows:
        wave, rows = solved(e1, frequency)
        draw_wave(view.axes[0], wave, np.radians(time)).set(xlim=(-50, 1400), ylim=(-700, 700))
        return rows

    controls = {"e1": e1_slider(0.9), "frequency": slider("frequency (GHz)", 1.21, 0.8, 1.5, 0.005)}
    return Explorer({"time": time_slider(), **controls}, view, draw)


def model_error() -> Explorer:
    """How far the paper's model is from the rigorous one, by flare angle, eccentricity and size."""
    view = View([(56, 46, 545, 255)])

    def draw(flare: float, e1: float, a1: float) -> Rows:
        horn = horn_of(e1, a1, (a1 - 1e3 * PAPER_HORN.a0) / np.tan(np.radians(flare)))
        rows = _compare(horn, FREQUENCY, "TEc11", view.axes[0])
        return [*rows, ["length (mm)", f"{1e3 * horn.length:.0f}", ""]]

    controls = {
        "flare": slider("flare half-angle (°)", 20, 6, 45, 1),
        "e1": e1_slider(0.9),
        "a1": slider("aperture a₁ (mm)", 500, 250, 650, 10),
    }
    return Explorer(controls, view, draw)
