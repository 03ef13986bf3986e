"""The rows of numbers in a wall table, and the signs that one is misaligned or cut short."""

import re

from .._checks import warn
from ..horn import MAX_ROWS
from ._advice import worded
from ._wall_cells import Row, filled, is_filler, is_number, numbers_at, quoted_lines, split
from ._wall_layout import Header

_NOTES = re.compile(r"(note|comment|remark|label|description)s?")


def data_rows(lines: list[str], start: int, header: Header, positions: list[int]) -> list[Row]:
    """The rows from the index `start` on. The wall's numbers are at `positions`."""
    rows: list[Row] = []
    open_quotes = []
    index = start
    while index < len(lines):
        if is_filler(lines[index]) or not lines[index].strip(' "' + header.delimiter):
            index += 1
            continue
        try:
            span = quoted_lines(lines, index, header.delimiter)
            if span is None or _holds_several_rows(span, header.delimiter, positions):
                open_quotes.append(index + 1)
                span = [lines[index]]
            cells = filled(split("\n".join(span), header.delimiter))
        except ValueError as error:
            raise ValueError(f"line {index + 1}: {error}") from None
        if cells:
            rows.append(Row(index + 1, cells))
        if len(rows) > MAX_ROWS:
            raise ValueError(f"line {index + 1}: too many rows; the limit is {MAX_ROWS}")
        index += len(span)
    if open_quotes:
        warn(f"line {open_quotes[0]}: a quote is not closed before the next row, so it is taken to end with its line")
    _check_widths(rows, header, positions)
    return rows


def _holds_several_rows(span: list[str], delimiter: str, positions: list[int]) -> bool:
    """Tells stray quotes, such as ditto marks, from a note that runs over several lines."""

    def is_row(line: str) -> bool:
        without_quotes = line.replace('"', "'" if delimiter == " " else "")
        return any(numbers_at(split(text, delimiter), positions) for text in (line, without_quotes))

    return len(span) > 1 and sum(map(is_row, span)) > 1


def _check_widths(rows: list[Row], header: Header, positions: list[int]) -> None:
    width = len(header.headings)
    spaced = header.delimiter == " "
    # Between spaces an empty cell leaves no trace and shifts the others. Only a last column of notes is free.
    has_words = any(len(cells) >= width and cells[width - 1][:1].isalpha() for _, cells in rows)
    ends_in_notes = spaced and width - 1 not in positions and (has_words or _NOTES.fullmatch(header.headings[-1].text))
    for line, cells in rows:
        if len(cells) > width and not (ends_in_notes and not (is_number(cells[width - 1]) and is_number(cells[width]))):
            hint = "; with decimal commas, separate cells by semicolons" if header.delimiter == "," else ""
            otherwise = worded("by columns=", "chosen below")
            raise ValueError(f"line {line}: more cells than the {width} named by the header or {otherwise}{hint}")
        if spaced and max(positions) < len(cells) < (width - 1 if ends_in_notes else width):
            raise ValueError(
                f"line {line}: {len(cells)} cells for {width} columns, and spaces do not show which is missing; "
                "fill every cell and keep each heading to one word, or separate cells by commas"
            )


def check_end(lines: list[str], rows: list[Row], position: int) -> None:
    """A file cut inside its last number still parses. The signs are no line break, and a short last number.

    `position` is that of the last column that is read.
    """
    if len(rows) < 2:
        return
    line, cells = rows[-1]
    if line < len(lines) or len(cells) > position + 1 or not re.search(r"[0-9.,]$", lines[-1]):
        return
    if cells == rows[0].cells or not re.search("[1-9]", cells[-1]):  # the point that closes an outline
        return
    column = [re.split("[.,]", row.cells[position]) for row in rows]
    places = [len(parts[1]) if len(parts) > 1 else 0 for parts in column]
    short_of_places = len(rows) > 2 and len(set(places[:-1])) == 1 and places[-1] < places[0]
    short_of_digits = not places[-1] and len(column[-1][0]) < len(column[-2][0])
    if short_of_places or short_of_digits or cells[-1].endswith((".", ",")):
        raise ValueError(
            f"line {line}: the file seems truncated, as it stops at {cells[-1]!r:.30} with no line break; "
            "if that number is whole, add a line break after it"
        )
