"""Where everything stands on the page, as the `Explorer` that `workbench` returns."""

from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as ui

from .. import _browser
from .._explorer import Explorer
from .._view import QUICK_PIXELS
from ._inputs import Inputs, row, show
from ._picture import ASPECT, Picture


class Page(Explorer):
    """It keeps an explorer's promises, but not its wiring, by which every change would be drawn at once."""

    def __init__(self, controls: dict[str, Any], inputs: Inputs, drawing: Picture, on_reset: Callable[[], Any]) -> None:
        ui.VBox.__init__(self)
        self.controls, self._inputs, self._drawing, self._on_reset = controls, inputs, drawing, on_reset
        self._paused, self._lock, self._problem = False, inputs.lock, ""
        self._pixels = self._pixels_shown = QUICK_PIXELS
        self.picture = ui.Image(format="png").add_class("hornlib-picture")
        self.readout = ui.HTML().add_class("hornlib-readout")
        self._solid = ui.Output().add_class("hornlib-solid")

    @property
    def _view(self) -> Any:  # type: ignore[override]
        return self._drawing.view

    def reset(self) -> None:
        """Go back to the job that the panel was opened with."""
        with self._inputs.together(in_thread=False):
            assert self._on_reset
            self._on_reset()

    def _update(self) -> None:
        with self._inputs.together(in_thread=False):
            pass

    def _lay_out(self, tabs: Any, sheets: Mapping[str, list[Any]], parts: Mapping[str, list[Any]]) -> None:
        """`parts` are the toolbar, what floats over the picture, the remarks, and what stands below or unseen."""
        self._sheet = ui.VBox().add_class("hornlib-sheet")
        self._sheets = {name: ui.VBox(widgets) for name, widgets in sheets.items()}
        floating = ui.VBox(parts["floating"]).add_class("hornlib-floating")
        stage = ui.VBox([self.picture, self._solid, floating, *parts["probe"]]).add_class("hornlib-stage")
        body = ui.HBox([stage, self.readout]).add_class("hornlib-results")
        self._results = ui.VBox([row(*parts["toolbar"]), row(*parts["remarks"]).add_class("hornlib-remarks"), body])
        style, shape = _browser.style_sheet(ASPECT, "workbench.css")
        self.children = [style, tabs, self._sheet, self._results, *parts["below"], *_browser.rulers(self._fit)]
        self.add_class("hornlib-explorer").add_class("hornlib-bench").add_class(shape)

    def _open_sheet(self, name: str, shows_results: bool) -> None:
        """A sheet joins the page when it is first opened, and then stays, so that an upload from it goes on."""
        if self._sheets[name] not in self._sheet.children:
            self._sheet.children += (self._sheets[name],)
        for sheet in self._sheet.children:
            show(sheet, sheet is self._sheets[name])
        show(self._sheet, self._sheets[name].children)
        self._sheet.layout.min_height = None if shows_results else "0"
        show(self._results, shows_results)

    def _show_solid(self, outputs: tuple[Any, ...]) -> None:
        """In the picture's place; or with no outputs, the picture again."""
        self._solid.outputs = outputs
        show(self._solid, outputs)
        show(self.picture, not outputs)

    def _grey_out(self, is_stale: bool) -> None:
        (self.add_class if is_stale else self.remove_class)("hornlib-stale")
