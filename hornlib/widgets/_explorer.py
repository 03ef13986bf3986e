"""Controls, one picture and a readout, wired together."""

import re
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any

import ipywidgets as ui

from .._checks import DoubtWarning
from .._table import html_table
from ..pattern import Pattern
from ._view import HEIGHT, WIDTH, View

Rows = list[list[str]]


def _look(label: str) -> dict[str, Any]:
    return {"description": label, "style": {"description_width": "165px"}, "layout": {"width": "auto"}}


def slider(label: str, value: float, low: float, high: float, step: float) -> Any:
    """Its number can be clicked and typed over, and the arrow keys move it."""
    places = len(f"{step:g}".partition(".")[2])
    return ui.FloatSlider(value, min=low, max=high, step=step, readout_format=f".{places}f", **_look(label))


def choice(label: str, options: Sequence[Any]) -> Any:
    return ui.Dropdown(options=options, **_look(label))


def button(label: str, action: Callable[[], Any]) -> Any:
    widget = ui.Button(description=label, layout={"width": "auto"})
    widget.on_click(lambda _: action())
    return widget


def shown(value: float | None, form: str, scale: float = 1.0) -> str:
    """A figure for the readout; "none" where the pattern has no such figure."""
    return "none" if value is None else form.format(value * scale)


def degrees(angle: float | None) -> str:
    return shown(angle, "{:.1f}°", 57.29577951308232)


def beam_rows(pattern: Pattern) -> Rows:
    return [
        ["gain", f"{pattern.gain_dbi:.2f} dBi"],
        ["−3 dB width, E", degrees(pattern.beamwidth(pattern.e_plane))],
        ["−3 dB width, H", degrees(pattern.beamwidth(pattern.h_plane))],
    ]


@contextmanager
def collected_doubts() -> Iterator[list[str]]:
    """The warnings of a block, as a list that is filled at its end. In a callback nobody would see them."""
    doubts: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DoubtWarning)
        yield doubts
    doubts += [str(warning.message) for warning in caught if warning.category is DoubtWarning]


class Explorer(ui.VBox):
    """A panel of controls with one picture that follows them. The functions of `hornlib.widgets` make these.

    Attributes
    ----------
    controls : dict of str to widget
        Setting a control's `value` from code updates the picture, as moving it does.
    picture : ipywidgets.Image
    readout : ipywidgets.HTML
        The key figures, or the sentence that says what to change.
    """

    def __init__(
        self,
        controls: dict[str, Any],
        view: View,
        draw: Callable[..., Rows],
        columns: int = 2,
        extra: Sequence[Any] = (),
    ) -> None:
        self.controls, self._view, self._draw = controls, view, draw
        self._defaults = {name: control.value for name, control in controls.items()}
        self._paused, self._lock, self._problem = False, threading.RLock(), ""
        self._on_reset: Callable[[], Any] = lambda: None

        fixed = {"width": f"{WIDTH}px", "height": f"{HEIGHT}px", "flex": "none", "max_width": "none"}
        self.picture, self.readout = ui.Image(format="png", layout=fixed), ui.HTML()
        reset = button("Reset", self.reset)
        side_layout = {"height": f"{HEIGHT}px", "flex": "1 1 190px", "max_width": "330px", "margin": "0 0 0 8px"}
        self.readout.layout = {"flex": "1", "overflow": "auto"}
        reset.layout.flex = "none"
        side = ui.VBox([self.readout, reset], layout=side_layout)
        grid = {"grid_template_columns": f"repeat({columns}, minmax(0, 1fr))", "max_width": "960px"}
        body = ui.HBox([self.picture, side], layout={"flex_flow": "row wrap"})
        super().__init__([ui.GridBox(list(controls.values()), layout=grid), *extra, body])
        self.add_class("hornlib-explorer")

        # The browser sends a control's next value only once the kernel has dealt with the last, so drawing
        # at once is what makes a drag skip the values in between.
        for control in controls.values():
            control.observe(lambda _: self._update(), "value")
        self._update()

    def reset(self) -> None:
        """Put every control back to its first value."""
        with self._one_update():
            self._on_reset()
            for name, value in self._defaults.items():
                self.controls[name].value = value

    @contextmanager
    def _one_update(self) -> Iterator[None]:
        with self._lock:
            self._paused = True
            try:
                yield
            finally:
                self._paused = False
            self._update()

    def _update(self) -> None:
        with self._lock:
            if self._paused:
                return
            self._view.clear()
            try:
                with collected_doubts() as doubts:
                    rows = self._draw(**{name: control.value for name, control in self.controls.items()})
                table, size = html_table(rows, heading=not rows[0][0]), 10 if len(rows[0]) > 3 else 12
                self._problem, text = "", f'<div style="font-size:{size}px">{table}</div>'
                text += sentence(doubts[0]) if doubts else ""
            except ValueError as error:
                self._view.clear()
                # The library's reminders about metres and hertz would mislead beside controls in mm and GHz.
                self._problem = re.sub(r"(?i)[;.] \w+ are in (metres|Hz).*", ". Check the units.", str(error))
                text = sentence(self._problem)
            self.picture.value, self.readout.value = self._view.png(), text

    def __repr__(self) -> str:
        return "<Explorer: run this cell in JupyterLab to get its controls>"

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        """Where widgets cannot run, as on a static page, the picture stands in."""
        return {**super()._repr_mimebundle_(**kwargs), "image/png": bytes(self.picture.value)}


def sentence(text: str) -> str:
    style = "line-height:1.4;border-left:4px solid #E69F00;padding-left:8px;overflow-wrap:anywhere"
    return f'<div role="alert" style="{style}">{escape(text)}</div>'
