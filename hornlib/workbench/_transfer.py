"""Files between the browser and the kernel.

Jupyter's server drops the connection on a message of over 10 MiB, so uploads travel in pieces, and each waits for the
last to be taken. Without anywidget they fall back to ipywidgets' own button, and downloads to a link.
"""

import io
import os
import re
from collections.abc import Callable, Sequence
from functools import cache
from html import escape
from importlib.util import find_spec
from pathlib import Path
from typing import IO, Any

import ipywidgets as ui
import traitlets

from .._support.checks import METRES
from ..formats import LIMIT, Limit, Notation, is_number, read_lines, split
from ..widgets import choice, collected_doubts, download_link, sentence, source
from ._inputs import Inputs, grid, note, row, show

PIECE = 2**20  # bytes


@cache
def _kind(script: str) -> Any:
    from anywidget import AnyWidget

    class Scripted(AnyWidget):
        _esm = source(script)
        options = traitlets.Dict().tag(sync=True)

    return Scripted


def scripted(script: str, on_message: Callable[[Any, list[Any]], Any], **options: Any) -> Any:
    """A widget that runs one of the scripts in browser/; None without anywidget."""
    if find_spec("anywidget") is None:
        return None
    widget = _kind(script)(options=options)
    widget.on_msg(lambda _, message, buffers: on_message(message, buffers))
    return widget


def size_in_words(size: int) -> str:
    return f"{size / 1e6:.3g} MB" if size >= 999_500 else f"{size / 1e3:.3g} kB"


class FileInput:
    """A button for a file of the reader's, and a field for a path on the server. `receive` gets a name and a file."""

    def __init__(self, label: str, accept: str, limit: int, receive: Callable[[str, IO[bytes]], Any]) -> None:
        self.label, self._limit, self._receive, self._arriving = label, limit, receive, io.BytesIO()
        self.picker = scripted("upload.js", self._take_piece, label=label, accept=accept, limit=limit, piece=PIECE)
        if self.picker is None:
            self.picker = ui.FileUpload(description=f"{label} (up to 10 MB)", accept=accept, layout={"width": "auto"})
            self.picker.observe(self._take_whole, "value")
        self.path = ui.Text(placeholder="or its path on the server, then Enter", continuous_update=False)
        self.path.observe(lambda _: self._open(), "value")
        self.status = ui.HTML()
        self.box = row(self.picker, self.path.add_class("hornlib-path"), self.status)

    def _take_piece(self, message: dict[str, Any], buffers: list[Any]) -> None:
        name, size, offset = message["name"], message["size"], message["offset"]
        if offset == 0:
            self._arriving, self.status.value = io.BytesIO(), ""
        is_wanted = self._fits(name, size)
        if is_wanted and offset != self._arriving.tell():
            is_wanted, self.status.value = False, sentence(f"A piece of {name} was lost. Choose the file again.")
        if is_wanted:
            self._arriving.writelines(buffers)
        self.picker.send({"more": is_wanted and self._arriving.tell() < size})
        if is_wanted and self._arriving.tell() >= size:
            whole, self._arriving = self._arriving, io.BytesIO()
            whole.seek(0)
            self._receive(name, whole)

    def _take_whole(self, change: Any) -> None:
        for upload in change.new:
            self._receive(upload["name"], io.BytesIO(upload["content"]))
        self.picker.value = ()

    def _open(self) -> None:
        if not (text := self.path.value.strip().strip("\"'")):
            return
        path = Path(os.path.expanduser(text))
        try:
            if not path.is_file():
                self.status.value = sentence(f"There is no file {text}. A path starts from {Path.cwd()}.")
            elif self._fits(path.name, path.stat().st_size):
                content = path.read_bytes()
                self.path.value = self.status.value = ""
                self._receive(path.name, io.BytesIO(content))
        except OSError as error:
            self.status.value = sentence(f"{text} cannot be opened: {error.strerror}.")

    def _fits(self, name: str, size: int) -> bool:
        if size > self._limit:
            self.status.value = sentence(f"{name} has {size / 1e6:.1f} MB, and the limit is {self._limit / 1e6:g} MB.")
        return size <= self._limit


class FileOutput:
    def __init__(self) -> None:
        self.status, self.saver = ui.HTML(), scripted("download.js", lambda message, buffers: None)
        self.widgets = [self.status, self.saver.add_class("hornlib-absent")] if self.saver else [self.status]

    def send(self, name: str, content: bytes) -> None:
        """The name must be safe, as `file_stem` makes it."""
        if self.saver is None:
            self.status.value = download_link(name, content)
            return
        for offset in range(0, len(content), 4 * PIECE):
            self.saver.send(
                {"name": name, "size": len(content), "offset": offset}, [content[offset : offset + 4 * PIECE]]
            )
        self.status.value = note(f"Sent {name} ({size_in_words(len(content))}) to your browser's downloads.")


# Reading a table, and asking the user for what it does not say.

_SIZES = [
    ("—", None),
    ("z, position", "z"),
    ("section length", "length"),
    ("radius", "r"),
    ("diameter", "d"),
    ("semi-axis a", "a"),
    ("semi-axis b", "b"),
    ("ellipse's full 2a", "2a"),
    ("ellipse's full 2b", "2b"),
    ("rectangle's full width", "width"),
    ("rectangle's full height", "height"),
    ("corner radius", "corner"),
    ("shape, in words", "shape"),
]
_MOST_COLUMNS, _LINES_SHOWN, _LONGEST_LINE = 12, 5, 90
_OTHER_SHEETS = {
    "read_outside": "Load an outside's table on the sheet Outside",
    "read_profile for a wall": "Load a wall's table on the sheet Horn",
}


def in_panel_words(message: str) -> str:
    """A reader's message without its advice for a program, and with the sheet that it points to."""
    cause, _, advice = message.partition(". In Python, ")
    sheets = [text for call, text in _OTHER_SHEETS.items() if call in advice and f"call {call}" not in advice]
    return ". ".join([cause.rstrip("."), *sheets])


class Question:
    """Why a table was refused or doubted, its first lines, and fields that say what it holds."""

    def __init__(self, inputs: Inputs, read_again: Callable[[], Any], shows_lines: bool = True) -> None:
        self.fields: list[Any] = []
        self._message, self._lines, self._grid, self._shows_lines = ui.HTML(), ui.HTML(), grid(), shows_lines
        self._again = inputs.button("Read it so", read_again)
        buttons = row(self._again, inputs.button("Dismiss", self.forget))
        self.box = ui.VBox([self._message, self._lines, self._grid, buttons]).add_class("hornlib-question")
        show(self.box, False)

    def forget(self) -> None:
        for field in self.fields:
            field.close()
        self.fields, self._grid.children = [], ()
        self._message.value = self._lines.value = ""
        show(self.box, False)

    def ask(
        self, opening: str, causes: Sequence[str], file: IO[bytes] | None, make_fields: Callable[[int], list[Any]]
    ) -> None:
        """`make_fields` gets the number of columns. The fields are offered only if they can settle a cause."""
        self._message.value = sentence(f"{opening}{'. Also, '.join(map(in_panel_words, causes))}.")
        lines = _first_lines(file) if file else []
        text = "\n".join(line[:_LONGEST_LINE] for line in lines[:_LINES_SHOWN])
        self._lines.value = f"<pre>{escape(text)}</pre>" if text and self._shows_lines else ""
        can_be_settled = any(re.search("(unit|decimal|columns)=|header|headings|2a and 2b", cause) for cause in causes)
        if can_be_settled and not self.fields and (count := _count_columns(lines)):
            self._grid.children = self.fields = make_fields(count)
        show(self._again, self.fields)
        show(self.box, True)


class TableReader:
    """For a wall or an outside. `take` gets the table, the file's name, and how the table gave its sizes."""

    def __init__(
        self, inputs: Inputs, label: str, read_table: Callable[..., Any], take: Callable[[Any, str, Notation], Any]
    ) -> None:
        self._inputs, self._read_table, self._take = inputs, read_table, take
        self._name, self._file = "", None
        self._decimal: str | None = None  # if it is known beforehand
        self._question = Question(inputs, self._try, shows_lines=bool(label))  # the editor shows its own
        self.question = self._question.box
        if label:
            self.input = FileInput(label, ".csv,.txt,.tsv,.dat,.xlsx", LIMIT.bytes, self._receive)
            self.box = ui.VBox([self.input.box, self.question])

    def _receive(self, name: str, file: IO[bytes]) -> None:
        with self._inputs.together():
            self.read(name, file)

    def read(self, name: str, file: Any, decimal: str | None = None) -> None:
        self.forget()
        self._name, self._file, self._decimal = name, file, decimal
        self._try()

    def forget(self) -> None:
        self._file = None
        self._question.forget()

    def _try(self) -> None:
        if self._file is None:
            return
        name, file, ask = self._name, self._file, self._question.ask
        unit, decimal, *columns = [field.value for field in self._question.fields] or [None, None]
        file.seek(0)
        try:
            with collected_doubts() as doubts:
                table, notation = self._read_table(
                    file, unit, decimal or self._decimal, columns if any(columns) else None
                )
        except ValueError as error:
            if place := _place_for(name):
                ask(f"{name} was not read: ", [f"it is no table of sizes. {place}"], None, _size_fields)
            else:
                ask(f"{name} was not read: ", [str(error)], file, _size_fields)
            return
        self._take(table, name, notation)
        if doubts:
            ask(f"{name} was read, but take care: ", doubts, file, _size_fields)
        else:
            self.forget()


def _size_fields(count: int) -> list[Any]:
    return [
        choice("its unit", [("as headed", None), *zip(METRES, METRES)]),
        choice("decimal mark", [("as it seems", None), ("point", "."), ("comma", ",")]),
        *(choice(f"column {index + 1}", _SIZES) for index in range(count)),
    ]


def _first_lines(file: IO[bytes]) -> list[str]:
    file.seek(0)
    try:
        lines = [line for line in read_lines(file, Limit(10 * LIMIT.bytes))[:300] if line.strip()]
    except ValueError:
        return []
    return [re.sub("[\x00-\x08\x0b-\x1f\ud800-\udfff]", "?", line[:1000]) for line in lines]


def _place_for(name: str) -> str:
    """Where a file of another kind belongs, by its ending."""
    ending = name.rpartition(".")[2].lower()
    if ending == "json":
        return "Open a job on the sheet Files"
    if re.fullmatch(r"cut|ff[des]|s[0-9]+p", ending):
        return "Overlay it on the sheet Compare"
    return "Save the rows as CSV" if ending in ("pdf", "stl", "step", "stp", "dxf") else ""


def _count_columns(lines: list[str]) -> int:
    """Of the longest row of numbers, by the first delimiter that gives any."""
    for delimiter in ";\t| ,":
        rows = (split(line, delimiter) for line in lines)
        if count := max((len(cells) for cells in rows if sum(map(is_number, cells)) > 1), default=0):
            return min(count, _MOST_COLUMNS)
    return 0
