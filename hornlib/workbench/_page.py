"""The layout of the page, and the toolbar above the picture."""

from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as ui
import numpy as np
from matplotlib.ticker import MaxNLocator

from ..job import Job
from ..plot import PANELS, panels_of
from ..widgets import Explorer, rulers, style_sheet
from ._inputs import Inputs, offer, row, show
from ._picture import ASPECT, Picture

# The page layout.


class Page(Explorer):
    """An explorer whose picture follows its job, which may first have to be solved."""

    def __init__(self, controls: dict[str, Any], inputs: Inputs, drawing: Picture, on_reset: Callable[[], Any]) -> None:
        super().__init__(controls, drawing.view, inputs.lock)
        self.inputs, self.drawing, self._on_reset = inputs, drawing, on_reset
        self._solid = ui.Output().add_class("hornlib-solid")

    @property
    def problem(self) -> str:
        """Why there are no results; empty if there are some."""
        return self._problem

    @property
    def is_paused(self) -> bool:
        return self._paused

    def keep_defaults(self) -> None:
        self._defaults = {name: control.value for name, control in self.controls.items()}

    def show_picture(self) -> None:
        self._view = self.drawing.view
        self._show(self._pixels)

    def set_problem(self, error: BaseException | None) -> None:
        if error is None or isinstance(error, ValueError):
            self._problem = self._in_own_words(error) if error else ""
        else:
            self._problem = f"The solver failed: {error!r}."
        (self.add_class if error else self.remove_class)("hornlib-refused")

    def reset(self) -> None:
        """Go back to the job that the panel was opened with."""
        with self.inputs.together(in_thread=False):
            self._on_reset()

    def _update(self) -> None:
        with self.inputs.together(in_thread=False):
            pass

    def lay_out(self, tabs: Any, sheets: Mapping[str, list[Any]], parts: Mapping[str, list[Any]]) -> None:
        """`parts` are the toolbar, what floats over the picture, the remarks, and what stands below or unseen."""
        self._sheet = ui.VBox().add_class("hornlib-sheet")
        self._sheets = {name: ui.VBox(widgets) for name, widgets in sheets.items()}
        floating = ui.VBox(parts["floating"]).add_class("hornlib-floating")
        stage = ui.VBox([self.picture, self._solid, floating, *parts["probe"]]).add_class("hornlib-stage")
        body = ui.HBox([stage, self.readout]).add_class("hornlib-results")
        self._results = ui.VBox([row(*parts["toolbar"]), row(*parts["remarks"]).add_class("hornlib-remarks"), body])
        style, shape = style_sheet(ASPECT, "workbench.css")
        self.children = [style, tabs, self._sheet, self._results, *parts["below"], *rulers(self._fit)]
        self.add_class("hornlib-bench").add_class(shape)

    def open_sheet(self, name: str, shows_results: bool) -> None:
        """A sheet joins the page when it is first opened, and then stays, so that an upload from it goes on."""
        if self._sheets[name] not in self._sheet.children:
            self._sheet.children += (self._sheets[name],)
        for sheet in self._sheet.children:
            show(sheet, sheet is self._sheets[name])
        show(self._sheet, self._sheets[name].children)
        self._sheet.layout.min_height = None if shows_results else "0"
        show(self._results, shows_results)

    def show_solid(self, outputs: tuple[Any, ...]) -> None:
        """In the picture's place; or with no outputs, the picture again."""
        self._solid.outputs = outputs
        show(self._solid, outputs)
        show(self.picture, not outputs)

    def grey_out(self, is_stale: bool) -> None:
        (self.add_class if is_stale else self.remove_class)("hornlib-stale")


# The toolbar.

_VIEWS = {
    "Overview": "overview",
    "Section": "section",
    "3-D": "solid",
    "Cuts": "cuts",
    "Curves": "band",
    "On the dish": "parts",
    "Swept": "sweep",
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
        inputs.on_edit(self.slider, lambda: self.move(self._stops[self.slider.value], inputs.is_from_browser))
        inputs.on_edit(self.field, lambda: self.move(self.field.value * 1e9, inputs.is_from_browser))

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
        offer(self.views, list(_VIEWS.items()))
        self.views.value = view if view in _VIEWS.values() else "overview"
        self.curve.index = 0

    def arrange(self, job: Job, has_sweep: bool) -> None:
        """A new band is shown at its centre."""
        if self._band != (job.low, job.high):
            self._band, self.frequency = (job.low, job.high), job.frequency
            self._stops = _round_stops(job.low, job.high)
            self.slider.max = max(len(self._stops) - 1, 1)
            self.slider.disabled = self.field.disabled = len(self._stops) == 1
        self._show(self._wanted or self.frequency)
        self._wanted = 0.0

        only_if = {"parts": job.dish, "sweep": has_sweep}
        offer(self.views, [(label, name) for label, name in _VIEWS.items() if only_if.get(name, True)])
        offer(self.curve, [_ALL, *((PANELS[name][0].partition(" (")[0], name) for name in panels_of(job))])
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
