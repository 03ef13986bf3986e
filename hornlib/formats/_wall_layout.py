"""Where a wall table stands in its file: its titles, its header and its row of units."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, pairwise
from typing import NamedTuple

from .._checks import warn
from ._advice import worded
from ._wall_cells import filled, is_comment, is_filler, is_number, known_unit, numbers_at, quoted_lines, split
from ._wall_columns import advice, calls, names_sections
from ._wall_headings import OTHER_UNITS, Heading, heading, split_at_spaces
from ._wall_surfaces import OUTSIDE, Surface

_MAX_TITLE_LINES = 100
_MAX_HEADER_LENGTH = 10_000
_PROSE = {"and", "against", "are", "for", "is", "of", "the", "versus", "vs", "with"}


class Header(NamedTuple):
    """What stands above the numbers. Without a header, the headings are empty and `line` is the first row's."""

    line: int
    end: int  # how many of the file's lines it and the titles take up
    delimiter: str
    headings: list[Heading]


def _content(lines: list[str], start: int) -> Iterator[int]:
    return (index for index in range(start, len(lines)) if not is_filler(lines[index]))


def _lines_with_z(lines: list[str]) -> list[int]:
    """Where a header may start. After a quote, its z may be on a later line."""
    top = enumerate(lines[:_MAX_TITLE_LINES])
    return [index for index, line in top if len(line) < _MAX_HEADER_LENGTH and ("z" in line or '"' in line)]


def _glance(line: str, delimiter: str) -> list[str]:
    """The cells of a line that may be anything, and so must not raise."""
    return filled(split(line[:_MAX_HEADER_LENGTH].replace("\0", "?"), delimiter))


def _count_numbers(line: str, delimiter: str) -> int:
    return sum(map(is_number, _glance(line, delimiter)))


def _header_at(lines: list[str], index: int, delimiter: str) -> Header:
    """The line at `index` taken as a header. A quoted heading may run on, but not over a row of numbers."""
    span = quoted_lines(lines, index, delimiter) or [lines[index]]
    if any(_count_numbers(line, delimiter) > 1 for line in span[1:]):
        span = span[:1]
    end = index + len(span)
    text = "\n".join(span)[:_MAX_HEADER_LENGTH].replace("\0", "?")
    if delimiter == " ":
        count = max((len(_glance(lines[i], " ")) for i in islice(_content(lines, end), 10)), default=0)
        cells = split_at_spaces(text.lstrip("#% "), count)
    else:
        cells = split(text.lstrip("#%"), delimiter)
    return Header(index + 1, end, delimiter, [heading(cell) for cell in cells])


def _is_plain_header(header: Header, lines: list[str]) -> bool:
    names = [heading.quantity for heading in header.headings if heading.is_plain]
    if "z" not in names or len(names) < 2 or (header.delimiter == " " and len(names) < len(header.headings)):
        return False
    # A title may name the same columns as the header below it.
    below = next((line for line in lines[header.end :] if re.search(r"\w", line) and not line.startswith("#")), "")
    return not re.search(r"(?<![a-z])z(?![a-z])", below[:_MAX_HEADER_LENGTH]) or bool(re.match(r"\W*[0-9]", below))


def _is_other_header(header: Header, lines: list[str]) -> bool:
    names = {heading.quantity for heading in header.headings} - {""}
    return "z" in names and len(names) > 1 and _heads_numbers(header, lines)


def _heads_numbers(header: Header, lines: list[str]) -> bool:
    if header.delimiter == " " and any(heading.text in _PROSE for heading in header.headings):
        return False
    index = next(_content(lines, units_row(lines, header)[1]), None)
    if index is None:
        return True
    text = "\n".join(quoted_lines(lines, index, header.delimiter) or [lines[index]])
    return _count_numbers(text, header.delimiter) > (1 if header.delimiter == " " else 0)


def _named_header(lines: list[str]) -> Header | None:
    """The first line that names z and a size. Plain names come first, as a title may well mention a diameter."""
    for is_header in (_is_plain_header, _is_other_header):
        for index in _lines_with_z(lines):
            for delimiter in "\t;,| ":
                header = _header_at(lines, index, delimiter)
                if is_header(header, lines):
                    return header
    return None


def _sections_header(lines: list[str]) -> Header | None:
    """The first line that names a length and a size."""
    for index, line in enumerate(lines[:_MAX_TITLE_LINES]):
        for delimiter in "\t;,| " if len(line) < _MAX_HEADER_LENGTH else "":
            header = _header_at(lines, index, delimiter)
            has_numbers = any(is_number(heading.text) for heading in header.headings)
            if names_sections(header.headings) and not has_numbers and _heads_numbers(header, lines):
                return header
    return None


def _first_column_increases(lines: list[str], start: int, delimiter: str) -> bool:
    numbers = []
    for index in islice(_content(lines, start), 1000):
        with suppress(ValueError, IndexError):
            numbers.append(float(_glance(lines[index], delimiter)[0].replace(",", ".")))
    return all(first < second for first, second in pairwise(numbers))


def _first_row(lines: list[str], start: int, positions: list[int] | None) -> tuple[int, str] | None:
    """The index and delimiter of the first line with numbers at these positions, or with any two numbers."""
    for index in islice(_content(lines, start), _MAX_TITLE_LINES + 1):
        for delimiter in "\t;| ,":  # the comma last, as it may be the decimal mark
            cells = _glance("\n".join(quoted_lines(lines, index, delimiter) or [lines[index]]), delimiter)
            # In "0, 10" the comma separates, and the space does not.
            cells = [cell if cell == cell.strip(",") else "" for cell in cells]
            if numbers_at(cells, positions) if positions else sum(map(is_number, cells)) > 1:
                return index, delimiter
    return None


def find_header(lines: list[str], surface: Surface) -> Header:
    """The header of a table that must name its own columns."""
    if header := _named_header(lines) or _sections_header(lines):
        return header
    first = _first_row(lines, 0, None)
    if first is None:
        raise ValueError(
            f"no header such as 'z (mm),a (mm),b (mm)' with numbers below it in lines 1 to {_MAX_TITLE_LINES}"
        )
    index, delimiter = first
    count = len(_glance(lines[index], delimiter))
    problem = f"line {index + 1}: no header above these numbers names z and a radius, a diameter, or a and b"
    if any("width" in line or "height" in line for line in lines[:index]):
        raise ValueError(f"{problem}; if width and height are an ellipse's full axes, call them 2a and 2b")
    if surface == OUTSIDE or _first_column_increases(lines, index, delimiter):
        raise ValueError(f"{problem}; {advice(count, surface)}")
    remedy = worded(f"pass {' or '.join(calls('length', count))}", "say so below")
    raise ValueError(
        f"{problem}; {advice(count, surface)}. The first column does not increase: if each row is a cylinder of that "
        f"length, {remedy}"
    )


def find_table(lines: list[str], positions: list[int], width: int) -> Header:
    """The header, if any, of a table of which the caller knows the `width` and the `positions` of the numbers."""
    named = _named_header(lines)
    start = named.line - 1 if named else 0
    first = _first_row(lines, start, positions)
    if first is None:
        places = ", ".join(str(position + 1) for position in positions)
        source = worded("as columns= says", "as chosen below")
        raise ValueError(f"no row near the top of the file has numbers in the columns {places}, {source}")
    first_index, delimiter = first
    header = _header_above(lines, start, first_index, delimiter, positions, width)
    if header and (any(heading.unit for heading in header.headings) or any(units_row(lines, header)[0])):
        return header._replace(headings=(header.headings + [heading("")] * width)[:width])
    # Any other header is as good as a title. But a first row with a fault in it must not pass as one.
    for index in range(header.end if header else start, first_index):
        cells = [] if is_filler(lines[index]) else _glance(lines[index], delimiter)
        if any(numbers_at(cells, [position]) for position in positions):
            if max(positions) < len(split(lines[index], delimiter)) <= width:
                first_index = index
                break
            warn(f"line {index + 1} holds a number, but is skipped as a title; start it with '# ' if it is one")
    return Header(first_index + 1, first_index, delimiter, [heading("")] * width)


def _header_above(
    lines: list[str], start: int, stop: int, delimiter: str, positions: list[int], width: int
) -> Header | None:
    """The last line before the numbers that has a heading for each column. Its words may be any."""
    found = None
    for index in range(start, stop):
        if found and index < units_row(lines, found)[1]:
            continue
        if _is_units(_glance(lines[index], delimiter)):
            return Header(index + 1, index, delimiter, [heading("")] * width)
        for own_delimiter in (delimiter, " ", ","):
            header = _header_at(lines, index, own_delimiter)
            count = len(filled([heading.text for heading in header.headings]))
            fits = count == width if own_delimiter == " " else count > max(positions)
            has_units = any(heading.unit for heading in header.headings)
            may_be_title = is_comment(lines[index]) or own_delimiter != delimiter
            has_numbers = any(is_number(heading.text) for heading in header.headings)
            if fits and not has_numbers and (has_units or not may_be_title):
                found = header._replace(delimiter=delimiter)
                break
    return found


def _is_units(cells: list[str]) -> bool:
    """Whether cells are units and nothing else."""
    texts = [cell.strip("()[] ") for cell in cells]
    return any(map(known_unit, texts)) and all(known_unit(text) or text in {"", "-", *OTHER_UNITS} for text in texts)


def units_row(lines: list[str], header: Header) -> tuple[list[str], int]:
    """A unit or "" for each column from the row under the header, and the index at which the numbers may start."""
    width = len(header.headings)
    for index in _content(lines, header.end):
        cells = _glance(lines[index], header.delimiter)
        if not cells:
            continue
        texts = [cell.strip("()[] ") for cell in (cells + [""] * width)[:width]]
        under_z = [
            text for text, heading in zip(texts, header.headings) if heading.is_plain and heading.quantity == "z"
        ]
        has_units = any(known_unit(text) or text in OTHER_UNITS for text in texts)
        if any(map(known_unit, under_z)) or (has_units and not any(map(is_number, texts))):
            return ["" if text == "-" else text for text in texts], index + 1
        break
    return [""] * width, header.end
