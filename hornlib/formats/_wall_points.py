"""A table of z, a and b as text: from its lines to points in metres, and back. Walls and outsides share this.

Reading goes from `_wall_layout` (where the table is) through `_wall_columns` (which columns are the surface) to
`_wall_rows` (their cells).
"""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import IO, NamedTuple

from .._checks import Array
from ._files import Source, read_lines
from ._wall_cells import METRES, Row, decimal_mark, metres, tidy, unit_name
from ._wall_columns import ALONG, SEMI_AXES, Column, named_quantities, stated_quantities, with_units
from ._wall_layout import find_header, find_table, units_row
from ._wall_outline import Point
from ._wall_rows import check_end, data_rows
from ._wall_sections import check_unused_lengths, section_points
from ._wall_surfaces import WALL, Surface

MAX_BYTES = 10_000_000
_MAY_BE_Z = ("length", "len", "l")  # headings that people also give to the position along the axis


class Options(NamedTuple):
    """What the caller says of a table."""

    unit: str | None
    decimal: str | None
    stated: dict[int, str]  # position → quantity; empty if the header is to say
    width: int


class Table(NamedTuple):
    """What a table holds."""

    points: list[Point]  # in the file's order; for sections, both ends of each
    names: list[str]  # of the columns that gave a and b
    are_sections: bool
    is_outer: bool  # whether the headings of those columns say so
    remarks: dict[str, int]  # the lines above the header, and their numbers


def checked_options(unit: str | None, decimal: str | None, columns: Sequence[str | None] | None) -> Options:
    unit = None if unit is None else unit_name(unit)
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', but is {decimal!r}")
    if columns is None:
        return Options(unit, decimal, {}, 0)
    return Options(unit, decimal, stated_quantities(columns), len(columns))


def table_lines(path: Source) -> list[str]:
    return [tidy(line) for line in read_lines(path, MAX_BYTES)]


def read_table(lines: list[str], options: Options, surface: Surface) -> Table:
    stated = options.stated
    header = find_table(lines, list(stated), options.width) if stated else find_header(lines, surface)
    units_below, start = units_row(lines, header)
    quantities = stated or named_quantities(header.headings, units_below, header.line, surface)
    used = with_units(quantities, header.headings, units_below, options.unit, header.line)

    rows = data_rows(lines, start, header, list(quantities))
    numbers = [Row(line, [cells[i] if i < len(cells) else "" for i in quantities]) for line, cells in rows]
    decimal = options.decimal or decimal_mark(numbers, header.delimiter)
    points = [_point(row, used, decimal, is_last_line=row.line == len(lines)) for row in numbers]
    along = next(i for i, name in quantities.items() if name in ALONG)
    are_sections = quantities[along] == "length"
    if len(rows) < (2 if surface == WALL and not are_sections else 1):
        need = "a wall needs at least two rows" if surface == WALL else "an outside needs at least one row"
        raise ValueError(f"line {len(lines)}: {need}; the file may be truncated")
    check_end(lines, rows, max(quantities))

    sizes = sorted((name for name in quantities.values() if name not in ALONG), key=lambda name: SEMI_AXES[name])
    names = [sizes[0], sizes[-1]]
    if are_sections:
        points = section_points(points, names, bool(stated) or header.headings[along].name not in _MAY_BE_Z)
    elif not stated:
        z_unit = next(column.unit for column in used if column.quantity == "z")
        check_unused_lengths(header.headings, rows, [p.z for p in points], z_unit, decimal)
    is_outer = all(header.headings[i].side == "outer" for i in quantities if i != along)
    remarks = {line.strip(' ",;\t'): index + 1 for index, line in enumerate(lines[: header.line])}
    return Table(points, names, are_sections, is_outer, remarks)


def _point(row: Row, columns: list[Column], decimal: str, is_last_line: bool) -> Point:
    values = {}
    for cell, column in zip(row.cells, columns):
        try:
            length = metres(cell, column.quantity, column.unit, decimal)
        except ValueError as error:
            hint = "; the file may be truncated" if is_last_line else ""
            raise ValueError(f"line {row.line}: {error}{hint}") from None
        name, factor = SEMI_AXES.get(column.quantity, ("z", 1.0))
        values[name] = factor * length
    if "r" in values:
        return Point(row.line, values["z"], values["r"], values["r"])
    return Point(row.line, values["z"], values["a"], values["b"])


def write_table(file: IO[str], columns: dict[str, Array], unit: str) -> None:
    """A header and rows, with the digits that give back the very same floats."""

    def cells(row: Iterable[float]) -> Iterable[str]:
        return (f"{(Decimal(repr(float(length))) / Decimal(METRES[unit])).normalize():f}" for length in row)

    print(",".join(f"{name} ({unit})" for name in columns), file=file)
    file.writelines(",".join(cells(row)) + "\n" for row in zip(*columns.values()))
