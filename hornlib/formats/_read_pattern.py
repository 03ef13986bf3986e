"""Reading a far field whose format is told by its content."""

from itertools import islice

from numpy.typing import ArrayLike

from .. import _checks
from ..pattern import Pattern
from . import _cut
from ._assemble import at_frequencies
from ._files import Source, check_size, naming, read_lines
from ._numbers import numbers
from ._sphere_readers import ffd_patterns, ffs_patterns

MAX_BYTES = 2_000_000_000


def read_pattern(path: Source, frequencies: ArrayLike | None = None, *, watts: float | None = None) -> list[Pattern]:
    """Read a far field from a TICRA .cut, an HFSS .ffd or a CST .ffs file, whatever the file is called.

    The field is interpolated along each cut, and between cuts that lie within 15° of each other. Half cuts,
    with θ ≥ 0 and φ within half a turn, are completed by a horn's symmetry: the field at φ + 180° is that at φ.
    Asking a pattern for any other angle raises ValueError. Co-polar is whichever of x, y, right hand and left
    hand is strongest on the axis.

    Parameters
    ----------
    path : str, path or open file
        At most 200 MB for a .cut, and 2 GB for the others.
    frequencies : array_like, optional
        In Hz, one for each pattern, for a file that does not state them.
    watts : float, optional
        The incident power that made the volts of an .ffd or .ffs, which sets the gain. By default 1 W for an
        .ffd, and what an .ffs states. A .cut holds gain already.

    Returns
    -------
    list of Pattern
        One for each frequency or set of cuts, in the file's order.

    Raises
    ------
    ValueError
        Naming the line and the cause.

    Examples
    --------
    >>> import hornlib as hl
    >>> hl.write_ffd("horn.ffd", hl.far_field(hl.PAPER_HORN, 1.21e9))
    >>> hl.read_pattern("horn.ffd")
    [<Pattern at 1.21 GHz, 20.59 dBi>]
    """
    watts = None if watts is None else _checks.positive("watts", watts)
    with naming(path):
        return at_frequencies(patterns_in(read_lines(path, MAX_BYTES), watts), frequencies)


def _start(lines: list[str]) -> list[str]:
    start = list(islice((line for line in lines if line.strip(" \t,;")), 12))
    if not start:
        raise ValueError("line 1: the file is empty")
    return start


def kind_of(lines: list[str]) -> str | None:
    """One of "cut", "ffs" and "ffd", or None."""
    start = _start(lines)
    widths = [len(numbers(line)) for line in start]
    if 7 in widths[:2] and widths[1:4] != [7, 7, 7]:  # the second is a plain table of seven columns
        return "cut"
    if start[0].lstrip().startswith("//") and any("farfield" in line.lower() for line in start):
        return "ffs"
    if widths[:2] == [3, 3] and (len(start) == 2 or widths[2] == 4 or "frequenc" in start[2].lower()):
        return "ffd"
    return None


def patterns_in(lines: list[str], watts: float | None) -> list[Pattern]:
    kind = kind_of(lines)
    if kind is None:
        raise ValueError(
            f"unknown format, starting with {_start(lines)[0].strip()!r:.50}; "
            "the known ones are TICRA .cut, HFSS .ffd and CST .ffs"
        )
    if kind != "cut":
        return ffs_patterns(lines, watts) if kind == "ffs" else ffd_patterns(lines, watts)
    if watts is not None:
        raise ValueError("this is a .cut file, which holds gain and not volts; leave watts out")
    check_size(sum(map(len, lines)), _cut.MAX_BYTES)
    return _cut.cut_patterns(lines)
