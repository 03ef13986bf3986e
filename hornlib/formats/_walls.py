"""Reading and writing tables of a horn's wall and of its exterior surface."""

import re
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import islice, pairwise
from typing import IO, NamedTuple

import numpy as np

from .. import geometry
from .._support import checks
from .._support.checks import METRES, Array, warn
from .._support.numerics import without_noise
from .._support.standards import rectangular_guide_of_size
from ..geometry import Profile, step_planes
from ..horn import MAX_ROWS, Horn
from ..outside import MAX_ROWS as MAX_OUTSIDE_ROWS
from ..outside import Outside, table_of_outside
from ._files import FilePath, Limit, Source, naming, read_lines, replacing
from ._table import MAX_TITLE_LINES, Header, Row, Sheet, decimal_mark, in_python, is_number, plain_number, tidy
from ._wall_columns import (
    ALONG,
    OF_CORNERS,
    OUTSIDE,
    SEMI_AXES,
    VOCABULARY,
    WALL,
    Heading,
    Surface,
    advice,
    calls,
    heading,
    named_quantities,
    names_rectangles,
    names_sections,
    stated_quantities,
    unit_name,
    with_units,
)
from ._wall_points import Point, as_rows, check_sizes, drawn_points, section_points, wall_points

LIMIT = Limit(10_000_000, 1_000_000)

# The remarks that the writers put above a header.
_SMOOTH = "# smooth between rows"
_STEPS = "# a repeated z is a step"
_OUTSIDE_MARK = "# hornlib outside version"  # no comma, at which a spreadsheet would split it
_OUTSIDE_VERSIONS = ("1", "2")  # without corners, and with them

_ELLIPSE = re.compile(r"\b(ellip|oval|circle|circular\b(?!.?pol)|round\b|conical)")
_RECTANGLE = re.compile(r"\b(rect(\b|ang)|square|pyramid|sectoral|sharp|rounded)")

_AS_A_WALL = in_python("use read_profile for a wall")
_MAY_BE_Z = ("length", "len", "l")  # headings that people also give to the position along the axis
_PROSE = {"and", "against", "are", "for", "is", "of", "the", "versus", "vs", "with"}


class Notation(NamedTuple):
    """How a table gave its sizes, so that they can be shown and written in the same way."""

    unit: str
    diameters: bool


class _Table(NamedTuple):
    """What a table holds."""

    points: list[Point]  # in the file's order; for sections, both ends of each
    names: list[str]  # of the columns that gave a and b
    are_sections: bool
    is_outer: bool  # whether the headings of those columns say so
    remarks: dict[str, int]  # the lines above the header, and their numbers
    notation: Notation


def read_profile(
    path: Source, unit: str | None = None, decimal: str | None = None, columns: Sequence[str | None] | None = None
) -> Profile:
    """Read a wall profile from a table, such as one saved by a spreadsheet or a CAD program.

    The header names z and either a radius, a diameter, the semi-axes a and b, or a width and a height, in any order and
    with units as in "z (mm)", "z_mm" or "z [in]". Other columns are ignored. Commas, semicolons, tabs or spaces may
    separate the cells. Points on the axis that only close an outline are left out.

    A width and a height are the **full** inner sizes of a rectangle. Its corners are sharp, unless a column headed
    "corner radius" rounds them. The word "ellipse" in that column, or in one headed "shape", makes a row an ellipse.

    A repeated z is a step. With a length or a thickness in place of z, each row is a cylinder, from z = 0 on.

    Parameters
    ----------
    path : str, path or open file
        A text file or an .xlsx workbook, of at most 10 MB and 100000 rows. An open file may be text or binary, or an
        `io.StringIO`.
    unit : {"mm", "cm", "m", "in", "mil", "um"}, optional
        The unit of length, if the header gives none. It must not contradict the header.
    decimal : {".", ","}, optional
        The decimal mark, for a file in which it is ambiguous.
    columns : sequence of str or None, optional
        What each column holds, for a file that does not say: "z" or "length", "r", "d" (a diameter), "a", "b",
        "2a", "2b", "width", "height", "corner", "shape", or None for a column to ignore. It overrides the names in a
        header, but not its units.

    Returns
    -------
    Profile
        In metres.

    Raises
    ------
    ValueError
        If the table is invalid. The message gives the line and the cause. Any doubtful guess gives a warning.

    Examples
    --------
    >>> import io
    >>> import hornlib as hl
    >>> hl.read_profile(io.StringIO("0,20\\n60,50\\n"), unit="mm", columns=("z", "d"))
    <Profile, 2 rows, straight: semi-axes 10 × 10 mm to 25 × 25 mm over 60 mm>
    """
    return profile_and_notation(path, unit, decimal, columns)[0]


def profile_and_notation(
    path: Source, unit: str | None, decimal: str | None, columns: Sequence[str | None] | None
) -> tuple[Profile, Notation]:
    _check_options(unit, decimal, columns)
    with naming(path):
        sheet = _sheet(path)
        if mark := _outside_mark(sheet.lines):
            raise ValueError(
                f"line {mark[0]}: this file is the table of an outside, not of a wall" + in_python("use read_outside")
            )
        table = _read_table(sheet, WALL, unit, decimal, columns)
        wall = table.points if table.are_sections else wall_points(table.points, table.names, _STEPS in table.remarks)
        _check_throat(wall[0], table, columns is not None)
        _, z, a, b, corner = zip(*wall)
        return Profile(z, a, b, _SMOOTH in table.remarks, corner), table.notation


def _check_throat(throat: Point, table: _Table, has_stated_columns: bool) -> None:
    """A standard guide, or a title, may show that full and half sizes, or the two shapes, have been confused."""
    line, _, a, b, corner = throat
    of_half, of_full = rectangular_guide_of_size(a, b), rectangular_guide_of_size(2 * a, 2 * b)
    remedy = "for a rectangular horn, give its full sizes under the headings width and height"
    if table.names == ["a", "b"] and of_half and (corner is None or not of_full):
        warn(
            f"line {line}: a and b are read as {'the semi-axes of an ellipse' if corner is None else 'half sizes'}, "
            f"but these are the full sides of the rectangular guide {of_half}, so the result is probably not your "
            f"horn; {remedy}"
        )
    elif table.names == ["a", "b"] and corner is not None and not (of_full or has_stated_columns):
        warn(f"line {line}: a and b are read as half the width and half the height; {remedy}")
    elif table.names[0] == "width" and not of_full and (guide := rectangular_guide_of_size(4 * a, 4 * b)):
        warn(f"line {line}: the width and the height are read as full sizes, but these are half the sides of {guide}")
    elif table.names[0] in ("a", "2a") and not has_stated_columns and all(p.corner is None for p in table.points):
        for remark, line in table.remarks.items():
            if re.search("pyramid|sectoral|rectangular horn", remark) and not _ELLIPSE.search(remark):
                warn(f"line {line} speaks of a rectangular horn, but the table is read as ellipses; {remedy}")
                break


def write_profile(path: FilePath, wall: Horn | Profile, unit: str = "mm", *, diameters: bool = False) -> None:
    """Write a wall as CSV with the header "z (mm),a (mm),b (mm)". `read_profile` gives back an equal wall.

    A wall with corners gets its full sizes, under "z (mm),width (mm),height (mm)". Unless all of its rows are sharp
    rectangles, a column "corner radius (mm)" follows, which holds a number or the word "ellipse".

    Parameters
    ----------
    path : str or path
    wall : Horn or Profile
        A Horn's curved wall becomes 201 rows. A Profile that is smooth, or has steps, gets a comment line that
        says so.
    unit : {"mm", "cm", "m", "in", "mil", "um"}
    diameters : bool
        Write the diameter, or the full axes 2a and 2b, in place of the semi-axes. It does not affect a wall with
        corners.
    """
    notation = Notation(unit_name(unit), bool(diameters))
    rows = geometry.table_of(wall, 2 if isinstance(wall, Profile) else 201)
    with replacing(path, "csv") as file:
        if isinstance(wall, Profile) and wall.smooth:
            print(_SMOOTH, file=file)
        if isinstance(wall, Profile) and step_planes(without_noise(rows)[:, 0]):
            print(_STEPS, file=file)
        _write_table(file, rows, notation)


def read_outside(
    path: Source, unit: str | None = None, decimal: str | None = None, columns: Sequence[str | None] | None = None
) -> Outside:
    """Read the exterior surface of a horn from a table, in any of the forms that `read_profile` accepts.

    The rows run from the rim back to the cap. The values of z may repeat or reverse direction, and one row is enough.
    Columns marked as outer, such as "r_out" or "OD", take priority over unmarked ones, and those marked as inner are
    ignored. A table of outer sizes may also run from the cap to the rim.

    Parameters
    ----------
    path : str, path or open file
        At most 10 MB and 2000 rows.
    unit, decimal, columns
        As in `read_profile`.

    Returns
    -------
    Outside
        In metres.

    Raises
    ------
    ValueError
        If the table is invalid, seems to be a wall, or intersects itself. The message gives the line and the cause.

    Examples
    --------
    >>> import io
    >>> import hornlib as hl
    >>> hl.read_outside(io.StringIO("z (mm),diameter (mm)\\n100,84\\n0,28\\n-20,28\\n"))
    <Outside, 3 rows: semi-axes up to 42 × 42 mm, z from -20 to 100 mm>
    """
    return outside_and_notation(path, unit, decimal, columns)[0]


def outside_and_notation(
    path: Source, unit: str | None, decimal: str | None, columns: Sequence[str | None] | None
) -> tuple[Outside, Notation]:
    _check_options(unit, decimal, columns)
    with naming(path):
        sheet = _sheet(path)
        mark = _outside_mark(sheet.lines)
        if mark and mark[1] not in _OUTSIDE_VERSIONS:
            raise ValueError(
                f"line {mark[0]}: this is version {mark[1]} of the format, and only versions "
                f"{' and '.join(_OUTSIDE_VERSIONS)} are read; update hornlib"
            )
        table = _read_table(sheet, OUTSIDE, unit, decimal, columns)
        if mark:
            check_sizes(table.points, table.names, 0.0)
        return _outside(
            table.points if mark else _from_the_rim(table, columns is not None), table.names
        ), table.notation


def _from_the_rim(table: _Table, has_stated_columns: bool) -> list[Point]:
    """The points of a table that does not say which way it runs, nor perhaps which surface it is."""
    for remark in (_SMOOTH, _STEPS):
        if remark in table.remarks and not table.is_outer:
            raise ValueError(
                f"line {table.remarks[remark]}: this file is the table of a wall, not of an outside{_AS_A_WALL}"
            )
    points = drawn_points(table.points, table.names, OUTSIDE)
    if not points:
        raise ValueError(f"line {table.points[-1].line}: an outside needs at least one point off the axis")
    if points[-1].z <= points[0].z:
        return points
    line, never_falls = points[0].line, all(p.z <= q.z for p, q in pairwise(points))
    if never_falls and not (table.is_outer or has_stated_columns):
        raise ValueError(
            f"line {line}: z never falls, so this seems to be the table of a wall, not of an outside; if it is the "
            f"outer surface, list it from the rim backward or head its sizes as in 'outer radius (mm)'{_AS_A_WALL}"
        )
    if not (never_falls and table.is_outer):
        warn(
            f"line {line}: z ends higher than it starts, as a wall's does, so the outside is taken to be listed from "
            "the cap to the rim; list it from the rim backward to settle this"
        )
    return points[::-1]


def _outside(points: list[Point], names: list[str]) -> Outside:
    if len(points) > MAX_OUTSIDE_ROWS:
        line = sorted(p.line for p in points)[MAX_OUTSIDE_ROWS]
        raise ValueError(f"line {line}: too many rows; the limit for an outside is {MAX_OUTSIDE_ROWS}")
    try:
        _, z, a, b, corner = zip(*points)
        return Outside(z, a, b, corner)
    except ValueError:
        _name_the_cut(drawn_points(points, names, OUTSIDE))
        raise


def _name_the_cut(points: list[Point]) -> None:
    """Refuse a surface that cuts itself by the lines of the file, where `Outside` would count rows."""
    rows = as_rows([*points, Point(0, points[-1].z, 0, 0)])
    cut = geometry.first_self_cut(geometry.as_reach(rows))
    if cut is None:
        return
    sides = [f"the side from line {p.line} to line {q.line}" for p, q in pairwise(points)] + ["the flat cap"]
    later, earlier = (sides[row - 1] for row in cut)
    kind = "ellipses" if rows.shape[1] == 3 else "sections"
    cause = f"is flat, and its two {kind} cross" if cut[0] == cut[1] else f"meets {earlier}"
    raise ValueError(f"line {points[min(cut[0], len(points) - 1)].line}: the outside cuts itself: {later} {cause}")


def write_outside(path: FilePath, outside: Outside, unit: str = "mm", *, diameters: bool = False) -> None:
    """Write a horn's exterior surface as CSV, from the rim backward. `read_outside` returns an equal surface.

    The line "# hornlib outside version 1" stands above the header "z (mm),outer a (mm),outer b (mm)". A
    surface with corners has version 2, and the columns that `write_profile` gives to a wall with corners.

    Parameters
    ----------
    path : str or path
    outside : Outside
    unit, diameters
        As in `write_profile`.
    """
    notation = Notation(unit_name(unit), bool(diameters))
    checks.instance("outside", outside, Outside, "Outside.shell(wall, thickness=0.002)")
    rows = table_of_outside(outside)
    with replacing(path, "csv") as file:
        print(_OUTSIDE_MARK, _OUTSIDE_VERSIONS[rows.shape[1] > 3], file=file)
        # These headings keep it from being read as a wall, even if the line above is lost.
        _write_table(file, rows, notation, side="outer ")


# Helpers for both walls and exterior surfaces.


def _outside_mark(lines: list[str]) -> tuple[int, str] | None:
    """The line on which a file says that it holds an outside, and its version."""
    for index, line in enumerate(lines[:MAX_TITLE_LINES]):
        if match := re.match(r"\W*#\W*hornlib\W+outside\W+version\W+([\w.]+)", line[:200]):
            return index + 1, match[1]
    return None


def _sheet(path: Source) -> Sheet:
    return Sheet([tidy(line) for line in read_lines(path, LIMIT)], VOCABULARY)


def _check_options(unit: str | None, decimal: str | None, columns: Sequence[str | None] | None) -> None:
    if unit is not None:
        unit_name(unit)
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', but is {decimal!r}")
    if columns is not None:
        stated_quantities(columns)


def _read_table(
    sheet: Sheet, surface: Surface, unit: str | None, decimal: str | None, columns: Sequence[str | None] | None
) -> _Table:
    stated = {} if columns is None else stated_quantities(columns)
    header = _own_header(sheet, surface) if columns is None else _any_header(sheet, _of_numbers(stated), len(columns))
    headings, (units_below, start) = list(map(heading, header.headings)), sheet.units_row(header)
    quantities = stated or named_quantities(headings, units_below, header.line, surface)
    used = with_units(quantities, headings, units_below, unit and unit_name(unit), header.line)

    end = len(sheet.lines)
    rows = sheet.rows(start, end, header, _of_numbers(quantities), MAX_ROWS)
    cells = [(line, {name: row[i] if i < len(row) else "" for i, name in quantities.items()}) for line, row in rows]
    has_shapes = stated or {"width", "corner"} & {*quantities.values()}  # beside a and b, it may be the flare's shape
    if not (has_shapes or any(_RECTANGLE.search(row.get("shape", "")) for _, row in cells)):
        cells = [(line, {name: row[name] for name in row if name != "shape"}) for line, row in cells]
    _check_shape(sheet, headings, quantities, header.line, bool(stated))
    numbers = [Row(line, [row[name] for name in row if name != "shape"]) for line, row in cells]
    decimal = decimal or decimal_mark(numbers, header.delimiter)
    points = [_point(line, row, dict(used), decimal, is_last_line=line == end) for line, row in cells]
    along = next(i for i, name in quantities.items() if name in ALONG)
    are_sections = quantities[along] == "length"
    if len(rows) < (2 if surface == WALL and not are_sections else 1):
        need = "a wall needs at least two rows" if surface == WALL else "an outside needs at least one row"
        raise ValueError(f"line {end}: {need}; the file may be truncated")
    sheet.check_end(rows, max(_of_numbers(quantities)))

    sizes = sorted((column for column in used if column.quantity in SEMI_AXES), key=lambda c: SEMI_AXES[c.quantity])
    names = [sizes[0].quantity, sizes[-1].quantity]
    if are_sections:
        points = section_points(points, names, bool(stated) or headings[along].name not in _MAY_BE_Z)
    elif not stated:
        z_unit = next(column.unit for column in used if column.quantity == "z")
        _check_unused_lengths(headings, rows, [p.z for p in points], z_unit, decimal)
    is_outer = all(headings[i].side == "outer" for i in _of_numbers(quantities) if i != along)
    remarks = {line.strip(' ",;\t'): index + 1 for index, line in enumerate(sheet.lines[: header.line])}
    return _Table(points, names, are_sections, is_outer, remarks, Notation(sizes[0].unit, SEMI_AXES[names[0]][1] < 1))


def _of_numbers(quantities: dict[int, str]) -> list[int]:
    return [position for position, name in quantities.items() if name not in OF_CORNERS]


def _check_shape(sheet: Sheet, headings: list[Heading], quantities: dict[int, str], line: int, is_stated: bool) -> None:
    """What the file says of its sections must agree with the way in which they are read."""
    names = {*quantities.values()}
    if is_stated:
        for i, name in quantities.items():
            if name in ("a", "b", "r") and headings[i].of_rectangle in ("width", "height"):
                warn(f"line {line}: {headings[i].text!r:.30} seems to be a full size, but is read as a half size")
                return
        if "r" not in names and not {"d", *OF_CORNERS} & names and any(h.of_rectangle == "corner" for h in headings):
            warn(f"line {line}: the column of corner radii is ignored" + in_python('name it "corner" in columns'))
    elif "width" in names:
        unread = [h.text for h in headings if re.search("corner|fillet|rad", h.name) and not h.of_rectangle]
        if unread and "corner" not in names:
            warn(f"line {line}: {unread[0]!r:.30} is ignored; if it rounds the corners, head it 'corner radius (mm)'")
        for index, text in enumerate(sheet.lines):
            if index < line and (word := re.search(r"\b(half|semi)\W?(size|width|height|ax[ie]s|side|dim)", text)):
                raise ValueError(
                    f"line {index + 1}: the file says {word[0]!r}, but a width and a height are full sizes; head "
                    "half sizes a and b, and for rectangles add a column 'corner radius (mm)'"
                )
            if not names & {*OF_CORNERS} and _ELLIPSE.search(text):
                raise ValueError(
                    f"line {index + 1}: the file speaks of a round or elliptic section, but a width and a height are "
                    "read as a rectangle; if they are an ellipse's full axes, call them 2a and 2b, or else add a "
                    "column 'shape' that says 'rectangle' or 'ellipse' in each row"
                )


def _heads_numbers(sheet: Sheet, header: Header) -> bool:
    if header.delimiter == " " and _PROSE.intersection(header.headings):
        return False
    cells = sheet.first_row_below(header)
    return cells is None or sum(map(is_number, cells)) > (1 if header.delimiter == " " else 0)


def _header_with_z(sheet: Sheet) -> Header | None:
    """The first line that names z and a size. Plain names come first, as a title may well mention a diameter."""

    def is_plain(header: Header) -> bool:
        names = [one.quantity for one in map(heading, header.headings) if one.is_plain]
        if "z" not in names or len(names) < 2 or (header.delimiter == " " and len(names) < len(header.headings)):
            return False
        # A title may name the same columns as the header below it.
        lines = islice(sheet.lines, header.end, None)
        below = next((line for line in lines if re.search(r"\w", line) and not line.startswith("#")), "")
        return not re.search(r"(?<![a-z])z(?![a-z])", below[:10_000]) or bool(re.match(r"\W*[0-9]", below))

    def is_other(header: Header) -> bool:
        names = {heading(text).quantity for text in header.headings} - {""}
        return "z" in names and len(names) > 1 and _heads_numbers(sheet, header)

    return sheet.find_header(is_plain) or sheet.find_header(is_other)


def _own_header(sheet: Sheet, surface: Surface) -> Header:
    """The header of a table that must name its own columns."""

    def is_of_sections(header: Header) -> bool:
        is_named = names_sections(list(map(heading, header.headings))) and not any(map(is_number, header.headings))
        return is_named and _heads_numbers(sheet, header)

    def is_of_rectangles(header: Header) -> bool:
        headings = list(map(heading, header.headings))
        return any(h.quantity == "z" for h in headings) and names_rectangles(headings) and _heads_numbers(sheet, header)

    if header := _header_with_z(sheet) or sheet.find_header(is_of_rectangles) or sheet.find_header(is_of_sections):
        return header
    if (first := sheet.first_numbers()) is None:
        raise ValueError(
            f"no header such as 'z (mm),a (mm),b (mm)' with numbers below it in lines 1 to {MAX_TITLE_LINES}"
        )
    index, delimiter = first
    count = len(sheet.glance(sheet.lines[index], delimiter))
    problem = f"line {index + 1}: no header above these numbers names z and a radius, a diameter, or a and b"
    if any("width" in line or "height" in line for line in sheet.lines[:index]):
        raise ValueError(
            f"{problem}; head a rectangle's full sizes 'width (mm)' and 'height (mm)', and if they are an ellipse's "
            "full axes, call them 2a and 2b"
        )
    if surface == OUTSIDE or _first_column_increases(sheet, index, delimiter):
        raise ValueError(f"{problem}; {advice(count, surface)}")
    raise ValueError(
        f"{problem}. The first column does not increase, so each row may be a cylinder of that length; "
        f"{advice(count, surface)}; for cylinders, pass {' or '.join(calls('length', count))}"
    )


def _first_column_increases(sheet: Sheet, start: int, delimiter: str) -> bool:
    numbers = []
    for index in islice(sheet.content(start), 1000):
        with suppress(ValueError, IndexError):
            numbers.append(float(sheet.glance(sheet.lines[index], delimiter)[0].replace(",", ".")))
    return all(first < second for first, second in pairwise(numbers))


def _any_header(sheet: Sheet, positions: list[int], width: int) -> Header:
    """The header, if any, of a table whose columns the caller has named. Only its units count."""
    named = _header_with_z(sheet)
    header = sheet.header_above_numbers(named.line - 1 if named else 0, positions, width)
    if header is None:
        places = ", ".join(str(position + 1) for position in positions)
        raise ValueError(f"no row near the top of the file has numbers in the columns {places}, which were chosen")
    has_units = any(map(VOCABULARY.has_unit, header.headings)) or any(sheet.units_row(header)[0])
    if has_units or not any(header.headings):
        return header
    first = sheet.first_numbers(header.end, positions)  # any other header is as good as a title
    return sheet.without_header(header.end, first[0], first[1], positions, width) if first else header


def _metres(cell: str, name: str, unit: str, decimal: str) -> float:
    # Exact until the last step, so that a file gives back the very floats that were written.
    value = float(Decimal(plain_number(cell, name, [unit], decimal)) * Decimal(str(METRES[unit])))
    if abs(value) > 1e100:
        raise ValueError(f"{name} must be finite, but is {cell}")
    return value


def _point(line: int, cells: dict[str, str], units: dict[str, str], decimal: str, is_last_line: bool) -> Point:
    values = {}
    try:
        for quantity, cell in cells.items():
            if quantity not in OF_CORNERS:
                name, factor = SEMI_AXES.get(quantity, ("z", 1.0))
                values[name] = factor * _metres(cell, quantity, units[quantity], decimal)
        corner = _corner(cells, units, decimal)
    except ValueError as error:
        hint = "; the file may be truncated" if is_last_line else ""
        raise ValueError(f"line {line}: {error}{hint}") from None
    if "r" in values:
        return Point(line, values["z"], values["r"], values["r"])
    return Point(line, values["z"], values["a"], values["b"], corner)


def _corner(cells: dict[str, str], units: dict[str, str], decimal: str) -> float | None:
    """A row's radius, or None for an ellipse."""
    shape, cell = cells.get("shape"), cells.get("corner")
    if shape is None and cell is None:
        return 0.0 if "width" in cells else None
    if shape is not None and bool(_ELLIPSE.search(shape)) == bool(_RECTANGLE.search(shape)):
        raise ValueError(f"the shape must be 'rectangle' or 'ellipse', but is {shape!r:.30}")
    if shape and _ELLIPSE.search(shape):
        return None
    if shape and cell in (None, "", "-") and "rounded" not in shape:
        return 0.0
    if cell and not shape and _ELLIPSE.match(cell):
        return None
    if not cell or not is_number(cell):
        raise ValueError(f"the corner radius must be a number, 0 if sharp, or 'ellipse', but is {cell or ''!r:.30}")
    return _metres(cell, "corner", units["corner"], decimal)


def _check_unused_lengths(headings: list[Heading], rows: list[Row], z: list[float], unit: str, decimal: str) -> None:
    """Beside z, a column of lengths is ignored. If they are the gaps in z, the rows may be meant as cylinders."""
    gaps = np.diff(z)
    for position, own in enumerate(headings):
        if not own.is_length or own.name == "thickness" or not (gaps > 0).all():
            continue
        try:
            lengths = [_metres(row.cells[position], "length", unit, decimal) for row in rows]
        except (ValueError, IndexError):
            continue
        if min(lengths) > 0 and any(np.allclose(part, gaps, rtol=1e-3, atol=0) for part in (lengths[:-1], lengths[1:])):
            warn(
                f"line {rows[0].line}: the wall is read as sloping from one z to the next, but {own.text!r:.30} "
                "holds the gaps in z; if each row is a cylinder, say so"
                + in_python('pass columns=(None, "length", "r")')
            )


def _write_table(file: IO[str], rows: Array, notation: Notation, side: str = "") -> None:
    """A header and rows, each number with the fewest digits that give it back."""
    rows = without_noise(rows)
    z, a, b = rows.T[:3]
    sizes = {"a": a, "b": b}
    if rows.shape[1] > 3:
        sizes = {"width": 2 * a, "height": 2 * b}
        if rows[:, 3:].any():
            sizes["corner radius"] = np.array(geometry.corners_of(rows[:, 1:]))
    elif notation.diameters:
        sizes = {"diameter": 2 * a} if (a == b).all() else {"2a": 2 * a, "2b": 2 * b}
    columns = {"z": z} | {side + name: column for name, column in sizes.items()}
    unit = Decimal(str(METRES[notation.unit]))

    def cell(metres: float | None) -> str:
        if metres is None:
            return "ellipse"
        exact = Decimal(repr(metres)) / unit
        shorter = (Decimal(f"{exact:.{digits}g}") for digits in (15, 16, 17, 18))
        return f"{next((one for one in shorter if float(one * unit) == metres), exact).normalize():f}"

    print(",".join(f"{name} ({notation.unit})" for name in columns), file=file)
    file.writelines(",".join(map(cell, row)) + "\n" for row in np.column_stack(list(columns.values())).tolist())
