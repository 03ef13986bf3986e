"""The columns of numbers in a table of levels or a FEKO .ffe file, each with its meaning."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._support.checks import Array, warn
from . import _files
from ._files import Limit
from ._level_columns import HERTZ, VOCABULARY, Meaning, frequency_in_title, meaning
from ._table import Header, Row, Sheet, decimal_mark, filled, in_python, is_number, plain_number, split, tidy

LIMIT = Limit(100_000_000, 1_000_000)
FFE_LIMIT = Limit(500_000_000, 3_000_000)
_MAX_COLUMNS, _MAX_CELLS = 2000, 15_000_000
_MAX_SLOW_CELLS = 2_000_000  # in a table with gaps, units or decimal commas, which is read cell by cell
_GAP = re.compile(r"|-|[+-]?(inf(inity)?|nan(\(ind\))?)|n/?a|#.*")  # a missing reading, or a spreadsheet's error
_CELL_UNITS = "dbi", "db", "deg", "°"

Columns = Sequence[str | None] | Mapping[str | int, str | None]
SAY_WHAT = "say what each column holds" + in_python(
    "pass columns=, as in columns=('angle (deg)', 'E-plane (dBi)', None)"
)


class NoTable(ValueError):
    """The text has no rows of numbers at all."""


class Column(NamedTuple):
    """One column of numbers, which are NaN where a reading is missing."""

    name: str
    meaning: Meaning
    values: Array
    has_heading: bool = True


class Table(NamedTuple):
    """Columns, the number of each row's line, and the frequency in Hz that the title states."""

    columns: list[Column]
    lines: Array
    frequency: float | None

    def with_role(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.meaning.role in roles]


def is_ffe(start: list[str]) -> bool:
    """Whether a file with these first lines is one of FEKO's."""
    return any(re.match(r"##\s?file type:", line[:40], re.IGNORECASE) for line in start[:12])


def tables_in(lines: list[str], columns: Columns | None = None) -> list[Table]:
    """The one table of a plain file, or one for each block of an .ffe file."""
    if is_ffe(lines) and columns is not None:
        raise ValueError("a FEKO .ffe file says what its columns hold" + in_python("leave out columns="))
    return list(_ffe_tables(lines)) if is_ffe(lines) else [_plain_table(Sheet(lines, VOCABULARY), columns)]


def in_hertz(column: Column) -> Array:
    """The values of a column of frequencies."""
    lowest = np.nanmin(column.values)
    if lowest < 0 or (not column.meaning.unit and lowest < 1e7):
        raise ValueError(
            f"{column.name!r:.40} holds {lowest:g}; give frequencies with their unit, as in 'frequency (GHz)'"
        )
    return (column.values * HERTZ[column.meaning.unit or "hz"]).round(3)


def name_left_out(columns: list[Column], why: str) -> None:
    """Tell the user which columns are not used."""
    if names := list(dict.fromkeys(f"{column.name!r:.50}" for column in columns)):
        listed = ", ".join(names[:6]) + (f" and {len(names) - 6} more" if len(names) > 6 else "")
        warn(f"{listed} {'is' if len(names) == 1 else 'are'} left out, {why}; to change that, {SAY_WHAT}")


# A plain table.


def _plain_table(sheet: Sheet, stated: Columns | None) -> Table:
    indices = list(sheet.content(0))
    delimiter, positions, width = _layout(sheet, indices)
    header, start = _header(sheet, delimiter, positions, width)
    indices = _without_footer(sheet, [index for index in indices if index >= start], header.delimiter, positions)
    if len(indices) * width > _MAX_CELLS:
        raise ValueError(f"the table has {len(indices) * width} cells, and the limit is {_MAX_CELLS}")
    numbers, values = _plain_numbers(sheet, indices, header) or _any_numbers(sheet, indices, header, positions)
    last_rows = sheet.rows(indices[-200:][0], indices[-1] + 1, header, positions, 200)
    try:
        sheet.check_end([row for row in last_rows if len(row.cells) > positions[-1]], positions[-1])
    except ValueError as doubt:
        warn(str(doubt))
    meanings = _meanings(header.headings, stated)
    columns = [
        Column(
            re.sub(r" (?=[)\]])", "", " ".join(name.split())) or f"column {index + 1}",
            meanings[index],
            values[:, index],
            bool(name),
        )
        for index, name in enumerate(header.headings)
        if index in meanings and np.isfinite(values[:, index]).any()
    ]
    has_frequency = any(one.role == "frequency" or "frequency" in dict(one.fixed) for one in meanings.values())
    return Table(columns, numbers, None if has_frequency else frequency_in_title(sheet.lines[: header.line - 1]))


def _layout(sheet: Sheet, indices: list[int]) -> tuple[str, list[int], int]:
    """The delimiter, the positions of the numbers and the count of columns, by the vote of a sample of lines."""
    sample = [sheet.lines[index] for index in indices[:: len(indices) // 100 + 1]]
    if not sample:
        raise ValueError("line 1: the file is empty")
    best: tuple[int, str, list[int], int] = 0, "", [], 0
    for delimiter in "\t;| ,":  # the comma last, as it may be the decimal mark
        rows = [sheet.glance(line, delimiter)[: _MAX_COLUMNS + 1] for line in sample]
        # In "0, 10" the comma separates, and the space does not.
        numeric = [
            tuple(i for i, cell in enumerate(row) if is_number(cell) and cell == cell.strip(",")) for row in rows
        ]
        votes = Counter(
            places
            for places, row in zip(numeric, rows)
            if len(places) > 1 and (delimiter != " " or 2 * len(places) > len(row))
        )
        if votes and votes.total() > best[0]:
            usual = max(votes, key=lambda places: (votes[places], len(places)))
            width = max(len(row) for row, places in zip(rows, numeric) if set(places) >= set(usual))
            best = votes.total(), delimiter, list(usual), width
    if best[0] < 2:
        raise NoTable(
            "this is no .cut, .ffd, .ffs, .ffe or Touchstone file, nor a table of angles and levels or of S11"
        )
    if best[3] > _MAX_COLUMNS:
        raise ValueError(f"the table has too many columns; the limit is {_MAX_COLUMNS}")
    return best[1:]


def _header(sheet: Sheet, delimiter: str, positions: list[int], width: int) -> tuple[Header, int]:
    """With each column's unit joined to its heading, and the index at which the numbers start."""
    header = sheet.header_above_numbers(0, positions, width)
    if header is None:
        raise ValueError("the rows of numbers must start within the first 100 lines")
    header = header._replace(delimiter=delimiter)
    if not any(header.headings):
        header = _unusual_header(sheet, header)
    elif delimiter != " " and len(whole := sheet.cells_at(header.line - 1, delimiter)) > width:
        header = header._replace(headings=header.headings + whole[width:])
    units, start = sheet.units_row(header)
    names = [f"{name} ({unit})".strip() if unit else name for name, unit in zip(header.headings, units)]
    return header._replace(headings=names), start


def _unusual_header(sheet: Sheet, missing: Header) -> Header:
    """A line of headings that does not fit the rows must not pass as a title. Headings may also be numbers."""
    width, first = len(missing.headings), sheet.cells_at(missing.end, missing.delimiter)
    corner = [meaning(name) for name in re.split(r"[\\/]", first[0])] if first else []
    if corner and all(one.role == "angle" for one in corner) and all(map(is_number, first[1:])):
        across = f"{corner[1].part} = " if len(corner) == 2 else ""  # as in "theta\phi, 0, 45, 90"
        names = [re.split(r"[\\/]", first[0])[0], *(across + cell for cell in first[1:]), *[""] * width]
        return Header(missing.line, missing.end + 1, missing.delimiter, names[:width])
    for index in [index for index in range(missing.end) if sheet.lines[index].strip(" \t,;|-=#")][-1:]:
        for delimiter in dict.fromkeys([missing.delimiter, ","]):
            line = sheet.lines[index][: VOCABULARY.longest_header].lstrip("#%!/ ")
            names = VOCABULARY.split_at_spaces(line, width) if delimiter == " " else sheet.glance(line, delimiter)
            if len(split(line[:100_000].replace('"', ""), delimiter)) == width:  # the last headings may be empty
                names += [""] * (width - len(names))
            roles = [meaning(name).role for name in names[:_MAX_COLUMNS]]
            if {"angle", "frequency"} & set(roles) and "level" in roles and not any(map(is_number, names)):
                if len(names) == width:
                    return Header(index + 1, index + 1, missing.delimiter, names)
                if delimiter != " " or all(roles):
                    hint = "; with decimal commas, separate cells by semicolons" if missing.delimiter == "," else ""
                    raise ValueError(
                        f"line {index + 1}: the header names {len(names)} columns, but the rows have {width}{hint}"
                    )
    return missing


def _is_gap(cell: str) -> bool:
    return bool(_GAP.fullmatch(tidy(cell[:30])))


def _without_footer(sheet: Sheet, indices: list[int], delimiter: str, positions: list[int]) -> list[int]:
    """A row that starts with a number is no footer, however spoilt it is."""
    count = len(indices)
    while count > 1 and not any(
        map(is_number, sheet.glance(sheet.lines[indices[count - 1]], delimiter)[positions[0] :][:1])
    ):
        cells = sheet.glance(sheet.lines[indices[count - 1]], delimiter)
        if any(map(is_number, cells)) and all(is_number(cell) or _is_gap(cell) for cell in cells):
            break
        count -= 1
    if numeric := [
        index for index in indices[count:] if any(map(is_number, sheet.glance(sheet.lines[index], delimiter)))
    ]:
        warn(f"line {numeric[0] + 1} holds a number, but is skipped as a footer; start it with '# ' if it is one")
    return indices[:count]


def _plain_numbers(sheet: Sheet, indices: list[int], header: Header) -> tuple[Array, Array] | None:
    """The quick way, for rows as simulators write them. It gives the numbers of the lines, and the values."""
    with suppress(ValueError):
        delimiter, lines = header.delimiter.strip() or None, [sheet.lines[index] for index in indices]
        values = np.loadtxt(lines, delimiter=delimiter, comments=None, ndmin=2)
        if values.shape == (len(indices), len(header.headings)):
            return np.array(indices) + 1, np.where(np.isfinite(values), values, np.nan)
    return None


def _any_numbers(sheet: Sheet, indices: list[int], header: Header, positions: list[int]) -> tuple[Array, Array]:
    width = len(header.headings)
    if len(indices) * width > _MAX_SLOW_CELLS:
        raise ValueError(
            f"the table has {len(indices) * width} cells, and the limit is {_MAX_SLOW_CELLS} unless every cell is a "
            "plain number with a decimal point"
        )
    rows = sheet.rows(indices[0], indices[-1] + 1, header, positions, len(indices))
    if short := [row for row in rows if header.delimiter == " " and 1 < len(row.cells) <= positions[-1]]:
        raise ValueError(f"line {short[0].line}: a cell is missing, and spaces do not show which")
    # A column that is empty in most rows may still hold numbers. One with words in it is a remark.
    used = [
        i
        for i in range(width)
        if i in positions or all(is_number(c) or _is_gap(c) for _, cells in rows for c in cells[i : i + 1])
    ]
    cells = [
        Row(line, [cells[i] if i < len(cells) and not _is_gap(cells[i]) else "" for i in used]) for line, cells in rows
    ]
    decimal = decimal_mark(cells, header.delimiter, may_reach_thousands=False)
    values = np.full((len(rows), width), np.nan)
    for index, (line, row) in enumerate(cells):
        try:
            values[index, used] = [
                float(
                    plain_number(
                        cell,
                        f"{header.headings[i]!r:.40}" if header.headings[i] else f"column {i + 1}",
                        _CELL_UNITS,
                        decimal,
                    )
                )
                if cell
                else np.nan
                for i, cell in zip(used, row)
            ]
        except ValueError as error:
            raise ValueError(f"line {line}: {error}") from None
    return np.array([row.line for row in rows]), np.where(np.isfinite(values), values, np.nan)


def _meanings(headings: list[str], stated: Columns | None) -> dict[int, Meaning]:
    """By position. A column that the user leaves out has none. What the user says keeps the heading's unit."""
    meanings = dict(enumerate(map(meaning, headings)))
    for position, text in _by_position(headings, stated).items():
        own = meanings.pop(position)
        if text is None:
            continue
        given = meaning(text) if isinstance(text, str) else Meaning()
        if given.role not in ("angle", "frequency", "level", "phase", "real", "imaginary"):
            raise ValueError(
                f"{text!r:.40} in columns is not understood; give a heading such as 'angle (deg)', 'phi', 'frequency "
                "(GHz)', "
                "'E-plane (dBi)', 'H-plane', 'cross (dB)', 'gain (linear)' or 'S11 (dB)', or None to leave a column out"
            )
        if given.role == "level" and not given.scale:
            given = given._replace(scale=own.scale, quantity=given.quantity or own.quantity)
        has_same_unit = given.role == own.role and (given.role != "level" or given.scale == own.scale)
        meanings[position] = given._replace(
            unit=given.unit or (own.unit if has_same_unit else ""), fixed=given.fixed or own.fixed
        )
    return meanings


def _by_position(headings: list[str], stated: Columns | None) -> dict[int, str | None]:
    if isinstance(stated, Mapping):
        places: dict[str | int, int] = {" ".join(name.split()): index for index, name in enumerate(headings)}
        places |= {index: index for index in range(len(headings))}
        keys = {key: " ".join(key.split()) if isinstance(key, str) else key for key in stated}
        if unknown := [key for key in stated if keys[key] not in places]:
            raise ValueError(f"columns names {unknown[0]!r:.40}, but the table's headings are {headings[:12]!r:.300}")
        return {places[keys[key]]: text for key, text in stated.items()}
    if stated is None:
        return {}
    if isinstance(stated, str) or not isinstance(stated, Sequence) or any(stated[len(headings) :]):
        raise ValueError(f"columns must be a dict, or list the table's {len(headings)} columns, but is {stated!r:.60}")
    return dict(enumerate([*stated, *[None] * len(headings)][: len(headings)]))


# FEKO.


def _ffe_tables(lines: list[str]) -> Iterator[Table]:
    """A block is some lines of "#key: value", a line of headings, and the rows."""
    if not any(re.match(r"##\s?file type:\s*far\s?field", line[:60], re.IGNORECASE) for line in lines[:12]):
        raise ValueError("this FEKO file is not of the type 'Far field'")
    content = [index for index, line in enumerate(lines) if line.strip() and not line.lstrip().startswith(("##", "**"))]
    is_key = np.array([lines[index].lstrip()[0] == "#" for index in content], bool)
    starts = np.flatnonzero(is_key & ~np.append(False, is_key[:-1])).tolist()
    if not starts:
        raise ValueError("this FEKO file holds no far field")
    for first, last in pairwise([*starts, len(content)]):
        count = int(is_key[first:last].sum())
        *keys, headings = (lines[index].strip("# \t") for index in content[first : first + count])
        stated = {tidy(name).strip(): value.strip() for name, _, value in (key.partition(":") for key in keys)}
        yield _ffe_block(lines, content[first] + 1, stated, filled(split(headings, " ")), content[first + count : last])


def _ffe_block(lines: list[str], line: int, stated: dict[str, str], headings: list[str], indices: list[int]) -> Table:
    if (system := stated.get("coordinate system", "Spherical")).lower() != "spherical":
        raise ValueError(f"line {line}: the coordinate system is {system!r:.30}; export the far field in theta and phi")
    names = "frequency", "no. of theta samples", "no. of phi samples"
    numbers = [number for name in names for number in _files.numbers(stated.get(name, ""))]
    if len(numbers) != 3 or min(numbers) <= 0 or any("rcs" in name.lower() for name in headings):
        raise ValueError(
            f"line {line}: a block must be an antenna's, and state its frequency and its numbers of samples"
        )
    if len(indices) != numbers[1] * numbers[2]:
        raise ValueError(
            f"line {line}: this block has {len(indices)} rows, not {numbers[1]:g} by {numbers[2]:g}; the file may be "
            "truncated"
        )
    columns = []
    for name, values in zip(headings, _files.table(lines, indices, len(headings)).T):
        unit = "deg" if "(" not in name else "V" if re.match(r"(re|im)\(", name.lower()) else "dBi"  # FEKO states none
        columns.append(Column(name, meaning(f"{name} ({unit})"), values))
    return Table(columns, np.array(indices) + 1, numbers[0])
