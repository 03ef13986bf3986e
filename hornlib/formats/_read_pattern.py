"""Reading of radiation patterns, with the file format recognised from the content."""

from itertools import islice

from numpy.typing import ArrayLike

from .._support import checks
from ..pattern import Pattern
from . import _cut, _level_table
from ._files import Limit, Source, naming, numbers, read_lines
from ._level_table import Columns, NoTable, is_ffe, tables_in
from ._levels import fields_in, holds_reflection, samples_in
from ._sampled import at_frequencies, check_count
from ._sphere import ffd_patterns, ffs_patterns, table_pattern

MAX_PATTERNS = 2000
_SPHERE_LIMIT = Limit(2_000_000_000, 25_000_000)
_LIMITS = {"cut": _cut.LIMIT, "ffd": _SPHERE_LIMIT, "ffs": _SPHERE_LIMIT, "ffe": _level_table.FFE_LIMIT}


def read_pattern(
    path: Source, frequencies: ArrayLike | None = None, *, watts: float | None = None, columns: Columns | None = None
) -> list[Pattern]:
    """Read radiation patterns from a TICRA .cut, HFSS .ffd, CST .ffs or FEKO .ffe file, recognised by its content.

    It also reads a table that gives both components of the field with their phases against θ and φ, such as CST's
    text export or an HFSS report. For a table of levels alone, use `read_overlay`.

    The field is interpolated along each cut, and between cuts that lie within 15° of each other. Half cuts,
    with θ ≥ 0 and φ within half a turn, are completed by a horn's symmetry: the field at φ + 180° is that at φ.
    Asking a pattern for any other angle raises ValueError. The co-polarisation is whichever of x, y, right-hand
    circular and left-hand circular is strongest on the axis.

    Parameters
    ----------
    path : str, path or open file
        At most 100 MB for a table, 200 MB for a .cut, 500 MB for an .ffe and 2 GB for the others; at most 2000
        patterns.
    frequencies : array_like, optional
        In Hz, one for each pattern, for a file that does not state them.
    watts : float, optional
        The incident power that produced the fields in the file, which sets the gain. By default it is what an .ffs
        states, and 1 W for the others. A .cut file, or a table with a column of gain, needs none.
    columns : sequence or dict, optional
        What the columns of a table hold, as in `read_overlay`.

    Returns
    -------
    list of Pattern
        One for each frequency or set of cuts, in the file's order.

    Raises
    ------
    ValueError
        If the file is invalid. The message gives the line and the cause.

    Examples
    --------
    >>> import hornlib as hl
    >>> hl.write_ffd("horn.ffd", hl.far_field(hl.PAPER_HORN, 1.21e9))
    >>> hl.read_pattern("horn.ffd")
    [<Pattern at 1.21 GHz, 20.59 dBi>]
    """
    watts = None if watts is None else checks.positive("watts", watts)
    with naming(path):
        lines = read_lines(path, limit_of)
        return at_frequencies(patterns_in(lines, watts, columns, MAX_PATTERNS), frequencies)


def _start(lines: list[str]) -> list[str]:
    return list(islice((line for line in lines if line.strip(" \t,;")), 12))


def kind_of(lines: list[str]) -> str | None:
    """One of "cut", "ffs", "ffd" and "ffe", or None."""
    start = _start(lines)
    widths = [len(numbers(line)) for line in start]
    if is_ffe(start):
        return "ffe"
    if 7 in widths[:2] and widths[1:4] != [7, 7, 7]:  # the second is a plain table of seven columns
        return "cut"
    if start and start[0].lstrip().startswith("//") and any("farfield" in line.lower() for line in start):
        return "ffs"
    if widths[:2] == [3, 3] and (len(start) == 2 or widths[2] == 4 or "frequenc" in start[2].lower()):
        return "ffd"
    return None


def limit_of(start: list[str]) -> Limit:
    """The limit of size for a file with these first lines."""
    return _LIMITS.get(kind_of(start) or "", _level_table.LIMIT)


def patterns_in(lines: list[str], watts: float | None, columns: Columns | None, most: int) -> list[Pattern]:
    kind = kind_of(lines)
    if kind in (None, "ffe"):
        return _patterns_in_tables(lines, watts, columns, most)
    if columns is not None:
        raise ValueError(f"this is a .{kind} file, whose format says what its columns hold; leave columns out")
    if kind != "cut":
        return ffs_patterns(lines, watts, most) if kind == "ffs" else ffd_patterns(lines, watts, most)
    if watts is not None:
        raise ValueError("this is a .cut file, which holds gain and not volts; leave watts out")
    return _cut.cut_patterns(lines, most)


def _patterns_in_tables(lines: list[str], watts: float | None, columns: Columns | None, most: int) -> list[Pattern]:
    try:
        tables = tables_in(lines, columns)
    except NoTable:
        raise ValueError(
            f"unknown format, starting with {_start(lines)[0].strip()!r:.50}; the known ones are TICRA .cut, HFSS "
            ".ffd, CST .ffs, FEKO .ffe, and tables of complex fields"
        ) from None
    check_count(len(tables), most)
    has_phases = all(table.with_role("phase", "imaginary") and not holds_reflection(table) for table in tables)
    fields = [field for table in tables for field in fields_in(samples_in(table))] if has_phases else []
    if not fields:
        raise ValueError(
            "unknown format: unless it is a .cut, .ffd, .ffs or .ffe file, it must give both components with their "
            "phases, against theta and phi; "
            "read_overlay reads a table of levels or of S11"
        )
    check_count(len(fields), most)
    return [table_pattern(field, watts) for field in fields]
