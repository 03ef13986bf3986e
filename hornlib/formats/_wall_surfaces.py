"""The two surfaces that a table may describe, and the remarks above its header that tell them apart."""

import re
from typing import NamedTuple

SMOOTH = "# smooth between rows"
STEPS = "# a repeated z is a step"
OUTSIDE_VERSION = "1"
OUTSIDE_MARK = f"# hornlib outside version {OUTSIDE_VERSION}"  # no comma, at which a spreadsheet would split it


class Surface(NamedTuple):
    """What reading a table needs to know of the surface that it is to give."""

    side: str  # as a Heading has it
    sizes: str  # for messages, as is the next
    reader: str


WALL = Surface("inner", "the inside of the wall", "read_profile")
OUTSIDE = Surface("outer", "the outside of the metal", "read_outside")


def outside_mark(lines: list[str]) -> tuple[int, str] | None:
    """The line on which a file says that it holds an outside, and its version."""
    for index, line in enumerate(lines[:100]):
        if match := re.match(r"\W*#\W*hornlib\W+outside\W+version\W+([\w.]+)", line[:200]):
            return index + 1, match[1]
    return None
