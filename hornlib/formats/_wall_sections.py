"""Tables in which each row is a cylinder, given by its length and its size."""

from decimal import Decimal
from itertools import accumulate, pairwise

import numpy as np

from .._checks import warn
from ..horn import MAX_ROWS
from ._advice import say_so
from ._wall_cells import Row, metres
from ._wall_headings import Heading
from ._wall_outline import Point, check_nesting, check_sizes


def _if_positions() -> str:
    return "if they are positions along the axis, head the column z or " + say_so('("z", "r")')


def section_points(sections: list[Point], names: list[str], is_certain: bool) -> list[Point]:
    """Both ends of each cylinder, from z = 0. The z of each of `sections` is its length.

    Unless it `is_certain` that they are lengths, those that could be positions get a warning.
    """
    check_sizes(sections, names, 0.0)
    _check_lengths(sections, is_certain)
    # Summed as decimals, so that 0.1 and 0.2 end at 0.3.
    edges = [0.0, *map(float, accumulate(Decimal(repr(section.z)) for section in sections))]
    wall: list[Point] = []
    for section, ends in zip(sections, pairwise(edges)):
        for z in ends:
            if not wall or (z, section.a, section.b) != (wall[-1].z, wall[-1].a, wall[-1].b):
                wall.append(section._replace(z=z))
    if len(wall) > MAX_ROWS:
        raise ValueError(f"line {wall[MAX_ROWS].line}: too many sections; the limit is {MAX_ROWS // 2}")
    check_nesting(wall)
    return wall


def _check_lengths(sections: list[Point], is_certain: bool) -> None:
    for section in sections:
        if section.z < 0:
            raise ValueError(f"line {section.line}: the lengths must not be negative; {_if_positions()}")
    line, lengths = sections[0].line, [section.z for section in sections]
    if not any(lengths):
        raise ValueError(f"line {line}: every length is zero, but a horn has some length")
    if lengths != sorted(lengths):
        return
    has_three_alike = any(first == third for first, third in zip(lengths, lengths[2:]))
    if lengths[0] == 0 and not is_certain:
        raise ValueError(f"line {line}: the lengths start at 0 and never fall, as positions do; {_if_positions()}")
    if lengths[0] == 0 or not (is_certain or has_three_alike or lengths[0] == lengths[-1]):
        warn(f"line {line}: each row is read as a cylinder, but the lengths never fall; {_if_positions()}")


def check_unused_lengths(headings: list[Heading], rows: list[Row], z: list[float], unit: str, decimal: str) -> None:
    """Beside z, a column of lengths is ignored. If they are the gaps in z, the rows may be meant as cylinders."""
    gaps = np.diff(z)
    for position, heading in enumerate(headings):
        if not heading.is_length or heading.name == "thickness" or not (gaps > 0).all():
            continue
        try:
            lengths = [metres(row.cells[position], "length", unit, decimal) for row in rows]
        except (ValueError, IndexError):
            continue
        if min(lengths) > 0 and any(np.allclose(part, gaps, rtol=1e-3, atol=0) for part in (lengths[:-1], lengths[1:])):
            warn(
                f"line {rows[0].line}: the wall is read as sloping from one z to the next, but {heading.text!r:.30} "
                "holds the gaps in z; if each row is a cylinder, " + say_so('(None, "length", "r")')
            )
