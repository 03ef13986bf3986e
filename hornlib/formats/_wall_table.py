"""Wall tables as CSV. `_wall_points` reads the rows, and `_wall_outline` says which of them are the wall."""

from collections.abc import Sequence

from .._steps import planes
from .._walls import outline
from ..horn import Horn, Profile
from ._advice import worded
from ._files import FilePath, Source, naming, replacing
from ._wall_cells import unit_name
from ._wall_outline import wall_points
from ._wall_points import checked_options, read_table, table_lines, write_table
from ._wall_surfaces import SMOOTH, STEPS, WALL, outside_mark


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
    options = checked_options(unit, decimal, columns)
    with naming(path):
        lines = table_lines(path)
        if mark := outside_mark(lines):
            remedy = worded("use read_outside", "load it on the sheet Outside")
            raise ValueError(f"line {mark[0]}: this file holds the outside of a horn, not its wall; {remedy}")
        table = read_table(lines, options, WALL)
        wall = table.points if table.are_sections else wall_points(table.points, table.names, STEPS in table.remarks)
        return Profile([p.z for p in wall], [p.a for p in wall], [p.b for p in wall], SMOOTH in table.remarks)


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
    with replacing(path) as file:
        if isinstance(wall, Profile) and wall.smooth:
            print(SMOOTH, file=file)
        if isinstance(wall, Profile) and planes(wall.z):
            print(STEPS, file=file)
        write_table(file, dict(zip("zab", columns)), unit)
