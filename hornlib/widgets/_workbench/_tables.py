"""Reading a wall or an outside, and asking the reader for what its table does not say."""

import re
from collections.abc import Callable
from html import escape
from typing import IO, Any

import ipywidgets as ui

from ...formats._advice import for_the_panel
from ...formats._files import read_lines
from ...formats._wall_cells import METRES, is_number, split
from ...formats._wall_points import MAX_BYTES
from .._parts import choice, collected_doubts, sentence
from ._inputs import Inputs, grid, row, show
from ._transfer import FileInput

_MEANINGS = [
    ("—", None),
    ("z, position", "z"),
    ("section length", "length"),
    ("radius", "r"),
    ("diameter", "d"),
    ("semi-axis a", "a"),
    ("semi-axis b", "b"),
    ("full width 2a", "2a"),
    ("full height 2b", "2b"),
]
_MOST_COLUMNS, _LINES_SHOWN, _LONGEST_LINE = 12, 5, 90


class TableReader:
    """`read_table` is `read_profile` or `read_outside`. `take` gets what it gives, and the file's name."""

    def __init__(
        self, inputs: Inputs, label: str, read_table: Callable[..., Any], take: Callable[[Any, str], Any]
    ) -> None:
        self._inputs, self._read_table, self._take = inputs, read_table, take
        self._name, self._file, self._message = "", None, ui.HTML()
        self._decimal: str | None = None  # if it is known beforehand
        self._fields: list[Any] = []  # the unit, the decimal mark and the columns
        self.question = ui.VBox().add_class("hornlib-question")
        self._grid, self._lines = grid(), ui.HTML()
        self._buttons = row(inputs.button("Read it so", self._try), inputs.button("Dismiss", self.forget))
        self.question.children = self._message, self._lines, self._grid, self._buttons
        show(self.question, False)
        if label:
            self.input = FileInput(label, ".csv,.txt,.tsv,.dat", MAX_BYTES, self._receive)
            self.box = ui.VBox([self.input.box, self.question])

    def _receive(self, name: str, file: IO[bytes]) -> None:
        with self._inputs.together():
            self.read(name, file)

    def read(self, name: str, file: Any, decimal: str | None = None) -> None:
        self.forget()
        self._name, self._file, self._decimal = name, file, decimal
        self._try()

    def forget(self) -> None:
        for field in self._fields:
            field.close()
        self._file, self._fields, self._grid.children = None, [], ()
        self._message.value = self._lines.value = ""
        show(self.question, False)

    def _try(self) -> None:
        if self._file is None:
            return
        unit, decimal, *columns = [field.value for field in self._fields] or [None, None]
        self._file.seek(0)
        try:
            with collected_doubts() as doubts, for_the_panel():
                table = self._read_table(self._file, unit, decimal or self._decimal, columns if any(columns) else None)
        except ValueError as error:
            if place := _place_for(self._name):
                self._message.value = sentence(f"{self._name} was not read: it is no table of sizes. {place}.")
                show(self._buttons.children[0], False)
                show(self.question, True)
            else:
                self._ask(f"{self._name} was not read: ", str(error))
            return
        self._take(table, self._name)
        if doubts:
            self._ask(f"{self._name} was read, but take care: ", ". Also, ".join(doubts))
        else:
            self.forget()

    def _ask(self, opening: str, cause: str) -> None:
        self._message.value = sentence(f"{opening}{cause.rstrip('.')}.")
        lines = self._first_lines()
        if hasattr(self, "input"):  # the editor shows its own
            text = "\n".join(line[:_LONGEST_LINE] for line in lines[:_LINES_SHOWN])
            self._lines.value = f"<pre>{escape(text)}</pre>" if text else ""
        if not self._fields and (count := _count_columns(lines)) and ("below" in cause or "header" in cause):
            self._fields = [choice("its unit", [("as headed", None), *zip(METRES, METRES)])]
            self._fields.append(choice("decimal mark", [("as it seems", None), ("point", "."), ("comma", ",")]))
            self._fields += [choice(f"column {index + 1}", _MEANINGS) for index in range(count)]
            self._grid.children = self._fields
        show(self._buttons.children[0], self._fields)
        show(self.question, True)

    def _first_lines(self) -> list[str]:
        assert self._file
        self._file.seek(0)
        try:
            lines = [line for line in read_lines(self._file, MAX_BYTES)[:300] if line.strip()]
        except ValueError:
            return []
        return [re.sub("[\x00-\x08\x0b-\x1f\ud800-\udfff]", "?", line[:1000]) for line in lines]


def _place_for(name: str) -> str:
    """Where a file of another kind belongs, by its ending."""
    ending = name.rpartition(".")[2].lower()
    if ending == "json":
        return "Open a job on the sheet Files"
    if re.fullmatch(r"cut|ffd|ffs|s[0-9]+p", ending):
        return "Overlay it on the sheet Compare"
    return "Save the rows as CSV" if ending in ("pdf", "stl", "step", "stp", "dxf") else ""


def _count_columns(lines: list[str]) -> int:
    """Of the longest row of numbers, by the first delimiter that gives any."""
    for delimiter in ";\t ,":
        rows = (split(line, delimiter) for line in lines)
        if count := max((len(cells) for cells in rows if sum(map(is_number, cells)) > 1), default=0):
            return min(count, _MOST_COLUMNS)
    return 0
