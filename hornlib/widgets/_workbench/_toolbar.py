"""The row above the picture: which view, at which frequency."""

from collections.abc import Callable
from typing import Any

import ipywidgets as ui
import numpy as np
from matplotlib.ticker import MaxNLocator

from ...job import Job
from ...plot._job import PANELS, panels_of
from ._inputs import Inputs, is_from_browser, show

_VIEWS = {
    "Overview": "overview",
    "Section": "section",
    "3-D": "solid",
    "Cuts": "cuts",
    "Curves": "band",
    "On the dish": "parts",
}
_ALL = "all curves", "band"
_STEPS = 125  # of the slider across the band, at most


class Toolbar:
    def __init__(self, inputs: Inputs, on_move: Callable[[bool], Any]) -> None:
        self.frequency = 0.0  # in Hz, as it is on show
        self._band, self._wanted = (0.0, 0.0), 0.0
        self.views = inputs.watch(ui.ToggleButtons(options=list(_VIEWS.items())).add_class("hornlib-views"))
        self.curve = inputs.watch(ui.Dropdown(options=[_ALL]).add_class("hornlib-curve"))
        self.slider = ui.IntSlider(readout=False).add_class("hornlib-slider")
        self.field = ui.FloatText(description="at (GHz)").add_class("hornlib-frequency")
        self._inputs, self._on_move, self._stops = inputs, on_move, np.zeros(1)
        inputs.on_edit(self.slider, lambda: self.move(self._stops[self.slider.value], is_from_browser(self.slider)))
        inputs.on_edit(self.field, lambda: self.move(self.field.value * 1e9, is_from_browser(self.field)))

    def move(self, frequency: float, in_thread: bool) -> None:
        with self._inputs.quietly():
            self._show(float(f"{frequency:.13g}") if np.isfinite(frequency) else self.frequency)
            self._on_move(in_thread)

    def move_near(self, frequency: float) -> None:
        self.move(self._stops[np.abs(self._stops - frequency).argmin()], in_thread=True)

    @property
    def view(self) -> str:
        return self.curve.value if self.views.value == "band" else self.views.value

    @property
    def needs_curves(self) -> bool:
        return self.views.value == "band" and self.curve.value != "s11"

    def go_to(self, frequency: float) -> None:
        """At the next `arrange`, which may bring the band that holds it."""
        self._wanted = frequency

    def take_view(self, view: Any) -> None:
        """`arrange` takes it off again if the job has no such view."""
        _offer(self.views, list(_VIEWS.items()))
        self.views.value = view if view in _VIEWS.values() else "overview"
        self.curve.index = 0

    def arrange(self, job: Job) -> None:
        """A new band is shown at its centre."""
        if self._band != (job.low, job.high):
            self._band, self.frequency = (job.low, job.high), job.frequency
            self._stops = _round_stops(job.low, job.high)
            self.slider.max = max(len(self._stops) - 1, 1)
            self.slider.disabled = self.field.disabled = len(self._stops) == 1
        self._show(self._wanted or self.frequency)
        self._wanted = 0.0

        views = [(label, name) for label, name in _VIEWS.items() if job.dish or name != "parts"]
        _offer(self.views, views)
        _offer(self.curve, [_ALL, *((PANELS[name][0].partition(" (")[0], name) for name in panels_of(job))])
        show(self.curve, self.views.value == "band")

    def settings(self) -> dict[str, str]:
        return {"view": self.views.value}

    def _show(self, frequency: float) -> None:
        self.frequency = float(np.clip(frequency, *self._band))
        self.slider.value = int(np.abs(self._stops - self.frequency).argmin())
        self.field.value = float(f"{self.frequency / 1e9:.10g}")


def _round_stops(low: float, high: float) -> Any:
    """The band's edges, and the round frequencies between them."""
    if high <= low * (1 + 1e-9):
        return np.array([high])
    between = np.array(MaxNLocator(_STEPS, steps=[1, 2, 5, 10]).tick_values(low, high))
    return np.array([low, *between[(between > low * (1 + 1e-10)) & (between < high * (1 - 1e-10))], high])


def _offer(widget: Any, options: list[tuple[str, str]]) -> None:
    """The choice stays if it is still on offer."""
    if list(widget.options) != options:
        chosen = widget.value
        with widget.hold_sync():
            widget.options = options
            widget.value = chosen if chosen in dict(options).values() else options[0][1]
