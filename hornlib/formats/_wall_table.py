"""Wall tables as CSV.

Reading goes from `_wall_layout` (where the table is) through `_wall_columns` (which columns are the wall) and
`_wall_rows` (their cells) to `_wall_outline` (which points are the wall), or to `_wall_sections` if each row is a
cylinder.
"""

from collections.abc import Sequence
from decimal import Decimal

from .._steps import planes
from .._walls import outline
from ..horn import Horn, Profile
from ._files import FilePath, Source, naming, read_lines, replacing
from ._wall_cells import METRES, Row, decimal_mark, metres, tidy, unit_name
from ._wall_columns import ALONG, SEMI_AXES, Column, named_quantities, stated_quantities, with_units
from ._wall_layout import find_header, find_table, units_row
from ._wall_outline import Point, wall_points
from ._wall_rows import check_end, data_rows
from ._wall_sections import check_unused_lengths, section_points

_MAX_BYTES = 10_000_000
_SMOOTH = "# smooth between rows"
_STEPS = "# a repeated z is a step"
_MAY_BE_Z = ("length", "len", "l")  # headings that people also give to the position along the axis


def read_profile(
    path: Source, unit: str | None = None, decimal: str | None = None, columns: Sequence[str | None] | None = None
) -> Profile:
    """Read a wall table, as a spreadsheet, a CAD program or a person saves it.

    The header names z and either a radius, a diameter, or the semi-axes a and b, in any order and with units
    as in "z (mm)", "z_mm" or "z [in]". Other columns are ignored. Commas, semicolons, tabs or spaces may
    separate the cells. Points on the axis that only close an outline are left out.

    A repeated z is a step. With a length or a thickness in place of z, each row is a cylinder, from z = 0 on.

    Parameters
    ----------
    path : str, path or open file
        At most 10 MB and 100000 rows. An open file may be text or binary, or an `io.StringIO`.
    unit : {"mm", "cm", "m", "in", "mil", "um"}, optional
        For a header that gives none. It must not contradict one that does.
    decimal : {".", ","}, optional
        The decimal mark, for the rare file that does not settle it.
    columns : sequence of str or None, optional
        What each column holds, for a file that does not say: "z" or "length", "r", "d" (a diameter), "a", "b",
        "2a", "2b", or None for a column to ignore. It overrides the names in a header, but not its units.

    Returns
    -------
    Profile
        In metres.

    Raises
    ------
    ValueError
        Naming the line and the cause. Nothing doubtful is guessed without a warning.

    Examples
    --------
    >>> import io
    >>> import hornlib as hl
    >>> hl.read_profile(io.StringIO("0,20\\n60,50\\n"), unit="mm", columns=("z", "d"))
    <Profile, 2 rows, straight: semi-axes 10 × 10 mm to 25 × 25 mm over 60 mm>
    """
    unit = None if unit is None else unit_name(unit)
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', but is {decimal!r}")
    stated = {} if columns is None else stated_quantities(columns)
    with naming(path):
        lines = [tidy(line) for line in read_lines(path, _MAX_BYTES)]
        header = find_header(lines) if columns is None else find_table(lines, list(stated), len(columns))
        units_below, start = units_row(lines, header)
        quantities = stated or named_quantities(header.headings, units_below, header.line)
        used = with_units(quantities, header.headings, units_below, unit, header.line)

        rows = data_rows(lines, start, header, list(quantities))
        numbers = [Row(line, [cells[i] if i < len(cells) else "" for i in quantities]) for line, cells in rows]
        decimal = decimal or decimal_mark(numbers, header.delimiter)
        points = [_point(row, used, decimal, is_last_line=row.line == len(lines)) for row in numbers]
        along = next(i for i, name in quantities.items() if name in ALONG)
        are_sections = quantities[along] == "length"
        check_end(lines, rows, max(quantities), are_sections)

        sizes = sorted((name for name in quantities.values() if name not in ALONG), key=lambda name: SEMI_AXES[name])
        names = [sizes[0], sizes[-1]]
        remarks = {line.strip(' ",;\t') for line in lines[: header.line]}
        if are_sections:
            wall = section_points(points, names, bool(stated) or header.headings[along].name not in _MAY_BE_Z)
        else:
            wall = wall_points(points, names, is_exact=_STEPS in remarks)
        if not stated and not are_sections:
            z_unit = next(column.unit for column in used if column.quantity == "z")
            check_unused_lengths(header.headings, rows, [p.z for p in points], z_unit, decimal)
        return Profile([p.z for p in wall], [p.a for p in wall], [p.b for p in wall], _SMOOTH in remarks)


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


def write_profile(path: FilePath, wall: Horn | Profile, unit: str = "mm") -> None:
    """Write a wall as CSV with the header "z (mm),a (mm),b (mm)". `read_profile` gives it back exactly.

    Parameters
    ----------
    path : str or path
    wall : Horn or Profile
        A Horn's curved wall becomes 201 rows. A Profile that is smooth, or has steps, gets a comment line that
        says so.
    unit : {"mm", "cm", "m", "in", "mil", "um"}
    """
    unit = unit_name(unit)
    columns = (wall.z, wall.a, wall.b) if isinstance(wall, Profile) else outline(wall)

    def number(length: float) -> str:
        return f"{(Decimal(repr(float(length))) / Decimal(METRES[unit])).normalize():f}"

    with replacing(path) as file:
        if isinstance(wall, Profile) and wall.smooth:
            print(_SMOOTH, file=file)
        if isinstance(wall, Profile) and planes(wall.z):
            print(_STEPS, file=file)
        print(f"z ({unit}),a ({unit}),b ({unit})", file=file)
        file.writelines(",".join(map(number, row)) + "\n" for row in zip(*columns))
