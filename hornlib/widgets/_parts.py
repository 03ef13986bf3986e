"""What explorers are made of: controls, and the text of their readouts."""

import threading
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from html import escape
from typing import Any

import ipywidgets as ui
import numpy as np

from .._support.checks import Array, DoubtWarning, Refusal
from .._support.numerics import decibels
from .._support.reporting import html_table
from ..course import round_cuts
from ..horn import PAPER_HORN, Horn
from ..pattern import Pattern
from ..plot import CROSS_POLAR, E_PLANE, H_PLANE, arrows, axes, elliptic_image, legend, quadrant, unfolded
from ..sweep import figures_in, printed
from ._view import View

Rows = list[list[str]]  # a row of one cell is a remark, shown as a sentence


def slider(label: str, value: float, low: float, high: float, step: float) -> Any:
    """Its number can be clicked and typed over, and the arrow keys move it."""
    places = len(f"{step:g}".partition(".")[2])
    return ui.FloatSlider(value, min=low, max=high, step=step, readout_format=f".{places}f", description=label)


def choice(label: str, options: Sequence[Any]) -> Any:
    return ui.Dropdown(options=options, description=label)


def button(label: str, action: Callable[[], Any]) -> Any:
    widget = ui.Button(description=label, layout={"width": "auto", "flex": "none"})
    widget.on_click(lambda _: action())
    return widget


def player(time: Any) -> Any:
    """A play button that runs a slider of ωt round and round, at up to 25 pictures a second."""
    step = int(time.step)
    play = ui.Play(0, min=0, max=int(time.max) - step, step=step, interval=40, repeat=True, show_repeat=False)
    ui.jsdlink((play, "value"), (time, "value"))
    return play


def shown(value: float | None, form: str, scale: float = 1.0) -> str:
    """A figure for the readout; "none" where the pattern has no such figure."""
    return "none" if value is None else form.format(value * scale)


def degrees(angle: float | None) -> str:
    return shown(angle, "{:.1f}°", 180 / np.pi)


def width_rows(pattern: Pattern, level_db: int) -> Rows:
    names = ("e_width", "h_width") if level_db == -3 else ("e_width_10", "h_width_10")
    figures = figures_in(pattern, names)
    return [[f"−{-level_db} dB width, {name[0].upper()}", printed(name, figures)] for name in names]


def gain_row(pattern: Pattern) -> list[str]:
    return ["gain", f"{pattern.gain_dbi:.2f} dBi"]


def sentence(text: str) -> str:
    return f'<div role="alert" class="hornlib-sentence">{escape(text)}</div>'


def readout_html(rows: Rows) -> str:
    table = [row for row in rows if len(row) > 1]
    kind = {2: "hornlib-list", 3: ""}.get(len(table[0]), "hornlib-dense")
    remarks = "".join(sentence(row[0]) for row in rows if len(row) == 1)
    return f'<div class="{kind}">{html_table(table, heading=not table[0][0])}</div>{remarks}'


_listening: list[tuple[int, list[str]]] = []  # each open block's thread, and its doubts
_catching, _catching_lock = ExitStack(), threading.Lock()


@contextmanager
def collected_doubts() -> Iterator[list[str]]:
    """The warnings of a block, as a list. In a callback nobody would see them.

    Python has one filter for all threads, so the first block in sets it, and the last one out restores it.
    """
    doubts: list[str] = []
    with _catching_lock:
        if not _listening:
            _catching.enter_context(warnings.catch_warnings())
            warnings.simplefilter("always", DoubtWarning)
            warnings.showwarning = partial(_hear, warnings.showwarning)
        _listening.append((threading.get_ident(), doubts))
    try:
        yield doubts
    finally:
        with _catching_lock:
            _listening[:] = [entry for entry in _listening if entry[1] is not doubts]
            if not _listening:
                _catching.close()


def _hear(pass_on: Callable[..., Any], message: Any, category: type[Warning], *where: Any) -> None:
    own = [doubts for thread, doubts in _listening[:] if thread == threading.get_ident()]
    if own and issubclass(category, DoubtWarning):
        own[-1].append(str(message))
    else:
        pass_on(message, category, *where)


# Controls for the paper's horn.

FREQUENCY = 1.21e9


def e1_slider(highest: float = 0.98) -> Any:
    return slider("eccentricity e₁", PAPER_HORN.e1, 0, highest, 0.005)


def time_slider() -> Any:
    return slider("time ωt (°)", 0, 0, 720, 10)


def horn_controls(widest: float, shortest: float, top_frequency: float, flattest: float = 0.98) -> dict[str, Any]:
    return {
        "e1": e1_slider(flattest),
        "a1": slider("aperture a₁ (mm)", 655.6, 150, widest, 0.2),
        "length": slider("length L (mm)", 1261, shortest, 2000, 1),
        "frequency": slider("frequency (GHz)", 1.21, 0.8, top_frequency, 0.01),
    }


def horn_of(e1: float, a1: float, length: float) -> Horn:
    """For sizes in mm."""
    return PAPER_HORN.replace(e1=e1, a1=a1 / 1e3, length=length / 1e3)


# The picture of a circular aperture four wavelengths across: its field, and its cuts.

KA = 4 * np.pi


class RoundAperture:
    def __init__(self) -> None:
        self.view = View([(20, 26, 200, 200), (296, 44, 310, 185)], height=260)
        aperture, cuts = self.view.axes
        aperture.set_title("the field in the aperture")
        aperture.set_axis_off()
        axes(cuts, "θ (°)", "level (dB)").set(xlim=(0, 60), ylim=(-50, 2))

    def draw(self, field: Callable[[Array, Array], tuple[Array, Array]]) -> Rows:
        """`field` gives E_x and E_y at ρ/a and φ."""
        (aperture, cuts), (u, v) = self.view.axes, quadrant(60)
        strength = np.hypot(*np.abs(field(np.hypot(u, v), np.arctan2(v, u))))
        elliptic_image(aperture, unfolded(strength / strength.max()), 1, 1, 0, 1, "")
        grid = np.add.outer(np.arange(-6, 7), 1j * np.arange(-6, 7)).ravel() / 6.3
        grid = grid[np.abs(grid) < 0.98]
        e_x, e_y = np.real(field(np.abs(grid), np.angle(grid))) / strength.max()
        arrows(aperture, grid.real, grid.imag, e_x, e_y, per_width=12)

        theta = np.radians(np.linspace(0, 60, 181))
        levels = np.maximum(decibels(round_cuts(KA, theta, field)), -99)
        for level, colour, label in zip(levels, (E_PLANE, H_PLANE, CROSS_POLAR), ("E-plane", "H-plane", "cross, 45°")):
            cuts.plot(np.degrees(theta), level, color=colour, label=label)
        legend(cuts)
        at_top, cross = abs(field(np.array(1.0), np.array(np.pi / 2))[1]) / strength.max(), levels[2].max()
        return [
            ["field at the top", f"{at_top:.2f}"],
            ["cross-polar peak", f"{cross:.1f} dB" if cross > -99 else "none"],
        ]


# For each kind of refusal, which controls to raise and which to lower.
_REMEDIES = {
    "below the cutoff of TEc11": {"frequency": "raise", "a0": "raise", "band": "lower"},
    "below the cutoff of TEs11": {"frequency": "raise", "b0": "raise", "band": "lower"},
    "below the cutoff of TE10": {"frequency": "raise", "width0": "raise", "band": "lower"},
    "below the cutoff of TE01": {"frequency": "raise", "height0": "raise", "band": "lower"},
    "a narrows": {"a1": "raise"},
    "b narrows": {"b1": "raise", "e1": "lower"},
    "a is too small": dict.fromkeys(("a1", "width1", "width0"), "raise"),
    "b is too small": dict.fromkeys(("b1", "b0", "height1", "height0"), "raise"),
    "too wide": {"a1": "lower", "frequency": "lower"},
    "too costly": dict.fromkeys(("frequency", "a1", "b1", "width1", "height1", "length", "transition"), "lower"),
}


def worded(error: Refusal, labels: Mapping[str, str], unit: str) -> str:
    """A refusal in a panel's unit, with the controls that would cure it. `labels` are theirs, by name."""
    remedies = _REMEDIES.get(error.kind, {"frequency": "raise"})  # any other mode's cutoff
    steps = " or ".join(f"{verb} “{labels[name]}”" for name, verb in remedies.items() if name in labels)
    return " ".join(f"{part[0].upper()}{part[1:]}." for part in (error.cause_in(unit), steps) if part)
