"""The little that an explorer needs of the browser. The style sheet and the scripts are in browser/."""

from base64 import b64encode
from collections.abc import Callable
from importlib.resources import files
from importlib.util import find_spec
from typing import Any

import ipywidgets as ui
import traitlets

from ._view import MOST_PIXELS


def source(name: str) -> str:
    return (files(__package__) / "browser" / name).read_text(encoding="utf-8")


def style_sheet(aspect: float, *more: str) -> tuple[Any, str]:
    """A widget that holds the style, and the class that gives a panel its picture's shape."""
    name = f"hornlib-aspect-{round(1000 * aspect)}"
    rules = "".join(map(source, ("explorer.css", *more)))
    sheet = ui.HTML(f"<style>{rules} .{name} {{ --aspect: {aspect:.5f}; }}</style>")
    return sheet.add_class("hornlib-unseen"), name


def rulers(on_measure: Callable[[int], Any]) -> list[Any]:
    """A widget that reports the picture's width in the screen's pixels. Without anywidget, pictures keep one size."""
    if find_spec("anywidget") is None:
        return []
    from anywidget import AnyWidget

    class Ruler(AnyWidget):
        _esm = source("ruler.js")
        most = traitlets.Int(MOST_PIXELS).tag(sync=True)

    ruler = Ruler().add_class("hornlib-unseen")
    ruler.on_msg(lambda _, message, __: on_measure(int(message["pixels"])))
    return [ruler]


def still_picture(png: bytes) -> str:
    """HTML to display straight after an explorer."""
    script = source("still.js").replace("SOURCE", f"data:image/png;base64,{b64encode(png).decode()}")
    return f"<script>{script}</script>"
