"""Files to take away. Each travels inside its link, so it works wherever the kernel runs, Binder included."""

from base64 import b64encode
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import ipywidgets as ui

from .. import formats
from ._parts import button, sentence

_FORMATS = {
    "TICRA .cut": "horn.cut",
    "HFSS .ffd": "horn.ffd",
    "CST .ffs": "horn.ffs",
    "Touchstone .s1p": "horn.s1p",
    "solid .stl": "horn.stl",
    "wall table .csv": "horn.csv",
}


class Downloads:
    """`source` gives the wall, the pattern and the full-wave solutions that are on show."""

    def __init__(self, source: Callable[[], tuple[Any, ...]]) -> None:
        self.source = source
        self.format, self.link = (ui.Dropdown(options=_FORMATS, layout={"width": "140px", "flex": "none"}), ui.HTML())
        self.format.observe(lambda _: self.withdraw(), "value")
        self.widgets = [self.format, button("Export", self.prepare), self.link]

    def withdraw(self) -> None:
        self.link.value = ""

    def prepare(self) -> None:
        name = self.format.value
        try:
            with TemporaryDirectory() as folder:
                _write(Path(folder, name), *self.source())
                data = b64encode(Path(folder, name).read_bytes()).decode()
        except (ValueError, ImportError) as error:
            self.link.value = sentence(str(error))
            return
        style = "color:var(--jp-content-link-color);text-decoration:underline;white-space:nowrap"
        address = f"data:application/octet-stream;base64,{data}"
        self.link.value = f'<a download="{name}" style="{style}" href="{address}">Save {name}</a>'


def _write(path: Path, wall: Any, pattern: Any, solutions: Any) -> None:
    if path.suffix == ".cut":
        formats.write_cut(path, pattern)
    elif path.suffix == ".ffd":
        formats.write_ffd(path, pattern)
    elif path.suffix == ".ffs":
        formats.write_ffs(path, pattern)
    elif path.suffix == ".s1p":
        if not solutions:
            raise ValueError("Only the full-wave model has an S11.")
        formats.write_touchstone(path, solutions)
    elif path.suffix == ".stl":
        thickness = min(wall.feed.a, wall.length) / 5
        formats.write_stl(path, wall, thickness, flange_width=5 * thickness)
    else:
        formats.write_profile(path, wall)
