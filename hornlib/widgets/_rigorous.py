"""Explorers of what the paper's one mode leaves out."""

from functools import lru_cache, partial
from typing import Any

import numpy as np

from .. import plot
from .._simple_models import two_mode_field
from ..farfield import far_field
from ..fullwave._problem import Problem
from ..fullwave._solution import Solution, solutions
from ..horn import PAPER_HORN, Horn
from ..plot._waves import SampledWave, Window, draw_wave, sampled_wave
from ._explorer import Explorer
from ._paper import FREQUENCY, e1_slider, horn_controls, horn_of, time_slider
from ._parts import Rows, choice, shown, slider
from ._round_aperture import RoundAperture
from ._view import View

_LOBE = np.radians(30)
_WINDOW = Window(back=0.0, front=2.05, top=0.8)


def two_modes() -> Explorer:
    """A circular aperture, four wavelengths across, that holds TE11 and some TM11."""
    picture = RoundAperture()

    def draw(amount: float, phase: float) -> Rows:
        return picture.draw(partial(two_mode_field, mixture=amount * np.exp(1j * np.radians(phase))))

    controls = {"amount": slider("amount of TM11", 0, 0, 1.5, 0.02), "phase": slider("its phase (°)", 0, 0, 180, 5)}
    return Explorer(controls, picture.view, draw)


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
    """The field inside the paper's horn and ahead of its flange, as time goes on."""
    view = View([(100, 46, 360, 268)])

    @lru_cache(maxsize=1)
    def solved(e1: float, frequency: float) -> tuple[SampledWave, Rows]:
        solution = _solved(PAPER_HORN.replace(e1=e1), frequency * 1e9, "TEc11")
        reflected = ["power reflected", f"{100 * abs(solution.s11) ** 2:.1f} %"]
        return sampled_wave(solution, _WINDOW), [reflected, ["gain", f"{solution.pattern.gain_dbi:.1f} dBi"]]

    def draw(time: float, e1: float, frequency: float) -> Rows:
        wave, rows = solved(e1, frequency)
        draw_wave(view.axes[0], wave, np.radians(time)).set(xlim=(-50, 2050), ylim=(-800, 800))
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
