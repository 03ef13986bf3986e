"""The `Explorer` class, which connects controls to a picture and a readout."""

import json
import threading
from base64 import b64encode
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib.resources import files
from importlib.util import find_spec
from typing import Any

import ipywidgets as ui
import traitlets

from .._support.checks import Refusal
from .._support.reporting import described
from ._descriptions import DESCRIPTIONS
from ._parts import Rows, button, collected_doubts, player, readout_html, sentence, worded
from ._view import MOST_PIXELS, QUICK_PIXELS, View


class Explorer(ui.VBox):
    """A panel of controls with a picture that follows them, as returned by the functions of `hornlib.widgets`.

    Attributes
    ----------
    controls : dict of str to widget
        Setting a control's `value` from code updates the picture, as moving it does.
    picture : ipywidgets.Image
        A PNG, with as many pixels as the page has room for.
    readout : ipywidgets.HTML
        The main figures of merit, or a message that says what to change.
    """

    def __init__(self, controls: dict[str, Any], view: View, lock: Any = None, name: str = "") -> None:
        """A control named "unit" sets the unit of lengths in messages. `name` is the key of its description."""
        super().__init__()
        self.controls, self._view, self._lock = controls, view, lock or threading.RLock()
        self._defaults = {name: control.value for name, control in controls.items()}
        self._paused, self._problem = False, ""
        self._pixels = self._pixels_shown = QUICK_PIXELS
        self._description = DESCRIPTIONS.get(name or type(self).__name__, "")
        self.picture = ui.Image(format="png").add_class("hornlib-picture")
        self.readout = ui.HTML().add_class("hornlib-readout")
        self.add_class("hornlib-explorer")

    @traitlets.observe("children")
    def _describe_picture(self, _: Any) -> None:
        """An Image has no alternative text, so the ruler carries it to the browser."""
        for child in self.children:
            if child.has_trait("alt"):
                child.alt = self._description

    def reset(self) -> None:
        """Reset every control to its initial value."""
        raise NotImplementedError

    def _update(self) -> None:
        """Draw again, unless that is paused."""
        raise NotImplementedError

    @contextmanager
    def _one_update(self) -> Iterator[None]:
        with self._lock:
            self._paused = True
            try:
                yield
            finally:
                self._paused = False
            self._update()

    def _in_own_words(self, error: ValueError) -> str:
        if not isinstance(error, Refusal):
            return str(error)
        labels = {name: control.description for name, control in self.controls.items() if not control.disabled}
        return worded(error, labels, self.controls["unit"].value if "unit" in self.controls else "mm")

    def _show(self, pixels: int) -> None:
        self.picture.value, self._pixels_shown = self._view.png(pixels), pixels

    def _fit(self, pixels: int) -> None:
        """The picture covers this many pixels of the screen, and the reader is not moving a control."""
        with self._lock:
            if self._pixels != min(pixels, QUICK_PIXELS):
                self._pixels = min(pixels, QUICK_PIXELS)
                self._view.png(self._pixels)  # so that the next move finds its background ready
            if pixels > self._pixels_shown:
                self._show(pixels)

    def __repr__(self) -> str:
        return "<Explorer: run this cell in JupyterLab to get its controls>"

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        """Where widgets cannot run, as on a static page, the picture stands in."""
        return {**super()._repr_mimebundle_(**kwargs), **described(bytes(self.picture.value), self._description)}

    def _ipython_display_(self) -> None:
        """JupyterLab would rather show an error than that picture once the kernel has gone, so a script follows."""
        from IPython.display import display

        display(self._repr_mimebundle_(), raw=True)
        display({"text/html": still_picture(bytes(self.picture.value), self._description)}, raw=True)


class Sliders(Explorer):
    """An explorer that draws at once whenever a control moves. A control named "time" gets a play button."""

    def __init__(
        self,
        controls: dict[str, Any],
        view: View,
        draw: Callable[..., Rows],
        extra: Sequence[Any] = (),
        on_reset: Callable[[], Any] | None = None,
    ) -> None:
        super().__init__(controls, view, name=getattr(draw, "__qualname__", "").partition(".")[0])
        self._draw, self._on_reset = draw, on_reset
        self._players = [player(controls["time"])] if "time" in controls else []
        grid = ui.GridBox([*controls.values(), *self._players]).add_class("hornlib-controls")
        if not any(isinstance(control, ui.FloatSlider) for control in controls.values()):
            grid.add_class("hornlib-typed")
        side = ui.VBox([self.readout, button("Reset", self.reset)]).add_class("hornlib-side")
        body = ui.HBox([self.picture, side]).add_class("hornlib-body")
        style, shape = style_sheet(view.aspect)
        self.children = [style, grid, *extra, body, *rulers(self._fit)]
        self.add_class(shape)

        # The browser sends a control's next value only once the kernel has dealt with the last, so drawing
        # at once is what makes a drag skip the values in between.
        for control in controls.values():
            control.observe(lambda _: self._update(), "value")
        self._update()

    def reset(self) -> None:
        """Put every control back to its first value."""
        with self._one_update():
            for play in self._players:
                play.playing, play.value = False, 0
            if self._on_reset:
                self._on_reset()
            for name, value in self._defaults.items():
                self.controls[name].value = value

    def _update(self) -> None:
        with self._lock:
            if not self._paused:
                self.add_class("hornlib-busy")
                try:
                    text = self._redraw()
                    self._show(self._pixels)
                    self.readout.value = text
                finally:
                    self.remove_class("hornlib-busy")

    def _redraw(self) -> str:
        self._view.clear()
        try:
            with collected_doubts() as doubts:
                rows = self._draw(**{name: control.value for name, control in self.controls.items()})
        except ValueError as error:
            self._view.clear()
            self._problem = self._in_own_words(error)
            return sentence(self._problem)
        self._problem = ""
        return readout_html(rows + [[f"Take care: {doubt}."] for doubt in doubts[:1]])


# Browser support. The style sheet and the scripts are in browser/.


def source(name: str) -> str:
    return (files(__package__) / "browser" / name).read_text(encoding="utf-8")


def style_sheet(aspect: float, *more: str) -> tuple[Any, str]:
    """A widget that holds the style, and the class that gives a panel its picture's shape."""
    name = f"hornlib-aspect-{round(1000 * aspect)}"
    rules = "".join(map(source, ("explorer.css", *more)))
    sheet = ui.HTML(f"<style>{rules} .{name} {{ --aspect: {aspect:.5f}; }}</style>")
    return sheet.add_class("hornlib-unseen"), name


def rulers(on_measure: Callable[[int], Any]) -> list[Any]:
    """A widget that reports the picture's width in pixels, and names the controls. It needs anywidget."""
    if find_spec("anywidget") is None:
        return []
    from anywidget import AnyWidget

    class Ruler(AnyWidget):
        _esm = source("ruler.js")
        most = traitlets.Int(MOST_PIXELS).tag(sync=True)
        alt = traitlets.Unicode().tag(sync=True)

    ruler = Ruler().add_class("hornlib-unseen")
    ruler.on_msg(lambda _, message, __: on_measure(int(message["pixels"])))
    return [ruler]


def still_picture(png: bytes, description: str) -> str:
    """HTML to display straight after an explorer."""
    script = source("still.js").replace("SOURCE", f"data:image/png;base64,{b64encode(png).decode()}")
    script = script.replace('"DESCRIPTION"', json.dumps(description), 1)
    return f"<script>{script}</script>"
