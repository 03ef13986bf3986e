"""The outside of a horn as CSV, in the form of a wall table."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from .. import _checks, _cutting
from ..outside import MAX_ROWS, Outside
from ._advice import worded
from ._files import FilePath, Source, naming, replacing
from ._wall_cells import unit_name
from ._wall_outline import Point, check_sizes, drawn_points
from ._wall_points import Table, checked_options, read_table, table_lines, write_table
from ._wall_surfaces import OUTSIDE, OUTSIDE_MARK, OUTSIDE_VERSION, SMOOTH, STEPS, outside_mark


def read_outside(
    path: Source, unit: str | None = None, decimal: str | None = None, columns: Sequence[str | None] | None = None
) -> Outside:
    """Read the outer surface of a horn from a table, in any of the forms that `read_profile` takes.

    The rows run from the rim back to the cap. z may repeat and turn, and one row is enough. Columns marked as
    outer, such as "r_out" or "OD", come before plain ones, and those marked as inner are ignored. A table of outer
    sizes may also run from the cap to the rim.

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
        Naming the line and the cause, also for a surface that cuts itself and for a table that seems to be a wall.

    Examples
    --------
    >>> import io
    >>> import hornlib as hl
    >>> hl.read_outside(io.StringIO("z (mm),diameter (mm)\\n100,84\\n0,28\\n-20,28\\n"))
    <Outside, 3 rows: semi-axes up to 42 × 42 mm, z from -20 to 100 mm>
    """
    options = checked_options(unit, decimal, columns)
    with naming(path):
        lines = table_lines(path)
        mark = outside_mark(lines)
        if mark and mark[1] != OUTSIDE_VERSION:
            raise ValueError(
                f"line {mark[0]}: this is version {mark[1]} of the format, and only version {OUTSIDE_VERSION} is read; "
                "update hornlib"
            )
        table = read_table(lines, options, OUTSIDE)
        if not mark:
            return _outside(_from_the_rim(table, bool(options.stated)), table.names)
        check_sizes(table.points, table.names, 0.0)
        return _outside(table.points, table.names)


def _from_the_rim(table: Table, has_stated_columns: bool) -> list[Point]:
    """The points of a table that does not say which way it runs, nor perhaps which surface it is."""
    for remark in (SMOOTH, STEPS):
        if remark in table.remarks and not table.is_outer:
            raise ValueError(f"line {table.remarks[remark]}: this file holds a wall, not an outside; {_as_a_wall()}")
    points = drawn_points(table.points, table.names, OUTSIDE)
    if not points:
        raise ValueError(f"line {table.points[-1].line}: an outside needs at least one point off the axis")
    if points[-1].z <= points[0].z:
        return points
    line, never_falls = points[0].line, all(p.z <= q.z for p, q in pairwise(points))
    if never_falls and not (table.is_outer or has_stated_columns):
        raise ValueError(
            f"line {line}: z never falls, so this seems to be a wall, not an outside; {_as_a_wall()}, or if it is "
            "the outer surface, list it from the rim backward or head its sizes as in 'outer radius (mm)'"
        )
    if not (never_falls and table.is_outer):
        _checks.warn(
            f"line {line}: z ends higher than it starts, as a wall's does, so the outside is taken to be listed from "
            "the cap to the rim; list it from the rim backward to settle this"
        )
    return points[::-1]


def _outside(points: list[Point], names: list[str]) -> Outside:
    if len(points) > MAX_ROWS:
        line = sorted(p.line for p in points)[MAX_ROWS]
        raise ValueError(f"line {line}: too many rows; the limit for an outside is {MAX_ROWS}")
    try:
        return Outside([p.z for p in points], [p.a for p in points], [p.b for p in points])
    except ValueError:
        _name_the_cut(drawn_points(points, names, OUTSIDE))
        raise


def _name_the_cut(points: list[Point]) -> None:
    """Refuse a surface that cuts itself by the lines of the file, where `Outside` would count rows."""
    cut = _cutting.first_self_cut(np.array([*((p.z, p.a, p.b) for p in points), (points[-1].z, 0, 0)]))
    if cut is None:
        return
    sides = [f"the side from line {p.line} to line {q.line}" for p, q in pairwise(points)] + ["the flat cap"]
    later, earlier = (sides[row - 1] for row in cut)
    cause = "is flat, and its two ellipses cross" if cut[0] == cut[1] else f"meets {earlier}"
    raise ValueError(f"line {points[min(cut[0], len(points) - 1)].line}: the outside cuts itself: {later} {cause}")


def write_outside(path: FilePath, outside: Outside, unit: str = "mm") -> None:
    """Write the outer surface of a horn as CSV, from the rim backward. `read_outside` gives it back exactly.

    The line "# hornlib outside version 1" stands above the header "z (mm),outer a (mm),outer b (mm)".

    Parameters
    ----------
    path : str or path
    outside : Outside
    unit : {"mm", "cm", "m", "in", "mil", "um"}
    """
    unit = unit_name(unit)
    _checks.instance("outside", outside, Outside, "Outside.shell(wall, thickness=0.002)")
    with replacing(path) as file:
        print(OUTSIDE_MARK, file=file)
        # These headings keep it from being read as a wall, even if the line above is lost.
        write_table(file, {"z": outside.z, "outer a": outside.a, "outer b": outside.b}, unit)


def _as_a_wall() -> str:
    return worded("use read_profile", "load it on the sheet Horn")
