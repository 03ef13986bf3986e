"""From the rows of a table to a surface: tidying an outline from CAD, and laying cylinders end to end."""

from decimal import Decimal
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from .._support.checks import Array, warn
from ..geometry import first_crossing, sections_of
from ..horn import MAX_ROWS
from ._table import in_python
from ._wall_columns import WALL, Surface

_ROUNDING = 1e-9  # of the drawing's size: CAD programs write 1e-17 for zero
_IF_LENGTHS = "; if each row is a cylinder of that length, say so" + in_python('pass columns=("length", "r")')


class Point(NamedTuple):
    """A row in metres, and the line that it came from. A circle has b = a."""

    line: int
    z: float
    a: float
    b: float
    corner: float | None = None  # as in a Profile


def as_rows(points: list[Point]) -> Array:
    """z and the section of each point. A corner that does not fit its rectangle is refused."""
    for p in points:
        if p.corner is not None and not 0 <= p.corner <= min(p.a, p.b) * (1 + 1e-9):
            raise ValueError(f"line {p.line}: the corner radius must be from zero to half the shorter side")
    _, z, a, b, corner = zip(*points)
    return np.column_stack([z, sections_of(np.array(a), np.array(b), corner)])


def wall_points(points: list[Point], names: list[str], is_exact: bool) -> list[Point]:
    """The points that are the wall, in order. `names` are those of the columns that gave a and b.

    In a table that `is_exact`, a repeated row or a tiny gap in z is meant, and is no trace of a drawing.
    """
    is_table = all(min(p.a, p.b) > 0 for p in points) and all(p.z <= q.z for p, q in pairwise(points))
    is_exact = (is_exact and points[0].z < points[-1].z) or all(p.z < q.z for p, q in pairwise(points))
    wall = points if is_table and is_exact else _traced(points, names, is_table)
    check_nesting(wall)
    return wall


def drawn_points(points: list[Point], names: list[str], surface: Surface) -> list[Point]:
    """The points without the traces of a drawing: repeats, rounded z, and the lines that close it."""
    tolerance = _ROUNDING * max(max(abs(p.z), abs(p.a), abs(p.b)) for p in points)
    if names == ["r", "r"] and all(p.a <= tolerance for p in points):  # drawn below the axis
        points = [p._replace(a=-p.a, b=-p.b) for p in points]
    points = points[:1] + [q for p, q in pairwise(points) if not _coincide(p, q, tolerance)]
    points = _without_closure(points, tolerance, surface)
    check_sizes(points, names, tolerance)
    return list(accumulate(points, lambda p, q: q._replace(z=p.z) if abs(q.z - p.z) <= tolerance else q))


def _traced(points: list[Point], names: list[str], is_table: bool) -> list[Point]:
    wall = drawn_points(points, names, WALL)
    if len(wall) < 2:
        raise ValueError(f"line {points[-1].line}: a wall needs at least two different points off the axis")
    may_be_lengths = all(p.z > 0 for p in points)
    hint = _IF_LENGTHS if may_be_lengths else ""
    backward = all(p.z >= q.z for p, q in pairwise(wall))
    if backward:
        wall = wall[::-1]
    _check_order(wall, hint)
    if wall[0].a * wall[0].b > wall[-1].a * wall[-1].b and not is_table:
        if backward:
            raise ValueError(
                f"line {wall[-2].line}: z must increase from the throat to the aperture, but decreases as the wall "
                f"widens; change the sign of z{hint}"
            )
        warn(f"line {wall[0].line}: the wide end has the least z, so it is the throat; if not, change the sign of z")
    crowded = [p.line for p, q in zip(wall, wall[3:]) if p.z == q.z]
    if crowded and may_be_lengths:
        warn(f"line {crowded[0]}: four or more rows share a z, and are read as one step{hint}")
    return wall


def _coincide(p: Point, q: Point, tolerance: float) -> bool:
    return max(abs(p.z - q.z), abs(p.a - q.a), abs(p.b - q.b)) <= tolerance and (
        p.corner == q.corner or p.a <= tolerance
    )


def _without_closure(points: list[Point], tolerance: float, surface: Surface) -> list[Point]:
    """Take away the lines that close an outline: down to the axis at both ends, and along it."""
    on_axis = {p.line for p in points if max(abs(p.a), abs(p.b)) <= tolerance}
    if len(points) > 2 and _coincide(points[0], points[-1], tolerance):
        if not on_axis:
            raise ValueError(
                f"line {points[-1].line}: the outline returns to its first point without touching the axis, so it "
                f"does not show which side is the wall; keep only the points of the {surface.side} surface"
            )
        # A loop may start anywhere. Start it on the axis.
        start = next(i for i, p in enumerate(points) if p.line in on_axis)
        points = points[start:-1] + points[: start + 1]
    off_axis = [i for i, p in enumerate(points) if p.line not in on_axis]
    if not off_axis:
        return []
    first, last = off_axis[0], off_axis[-1]
    for end, beyond in ((first, first - 1), (last, last + 1)):
        if 0 <= beyond < len(points) and abs(points[beyond].z - points[end].z) > tolerance:
            raise ValueError(
                f"line {points[beyond].line}: the size must be positive, but the wall slopes to the axis here; a point "
                "on the axis only closes an outline if it has the z of the wall's end, so correct or remove this one"
            )
    return points[first : last + 1]


def check_sizes(wall: list[Point], names: list[str], tolerance: float) -> None:
    """Refuse a size that is not positive."""
    for point in wall:
        for name, size in zip(names, (point.a, point.b)):
            if size < -tolerance:
                raise ValueError(
                    f"line {point.line}: {name} must be positive, but is negative; of an outline, keep only the half "
                    "on one side of the axis"
                )
            if size <= tolerance:
                raise ValueError(f"line {point.line}: {name} must be positive, but is zero")


def _check_order(wall: list[Point], hint: str) -> None:
    for index, (p, q) in enumerate(pairwise(wall)):
        if q.z >= p.z:
            continue
        cause = f"line {q.line}: z must increase or repeat from row to row, but turns back"
        if not (hint and index == 0) and wall[-1].z > p.z and q.a > max(point.a for point in wall[: max(index, 1)]):
            raise ValueError(
                f"{cause}, as it does into an axial slot. Such slots belong to the horn's outside: end the wall at its "
                f"first rim (z = {p.z:g} m), and list the rest of the metal, from that rim through the slots and round "
                "to the back, as the table of an outside"
                + in_python("pass it as outside=hl.Outside(z, radius), or as outside=hl.read_outside(path)")
            )
        if wall[-1].z < wall[0].z:
            hint = "; this may also be the table of an outside" + (hint or in_python("read that with read_outside"))
        raise ValueError(f"{cause}; of an outline, keep only the inner surface{hint}")
    if wall[0].z == wall[-1].z:
        raise ValueError(f"line {wall[0].line}: every row has the same z, but a horn has some length{hint}")


def check_nesting(wall: list[Point]) -> None:
    """Refuse a step whose sections cross."""
    rows = as_rows(wall)
    if (row := first_crossing(rows[:, 0], rows[:, 1:])) is not None:
        cause = "ellipses of this step cross, as one is wider and another taller"
        raise ValueError(
            f"line {wall[row].line}: the {cause if rows.shape[1] == 3 else 'sections of this step cross'}; one must "
            "lie within the other, so make it two steps with a short section between"
        )


# Tables in which each row is a cylinder, given by its length and its size.

_IF_POSITIONS = "if they are positions along the axis, head the column z, or say so" + in_python(
    'pass columns=("z", "r")'
)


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
            if not wall or (z, *section[2:]) != wall[-1][1:]:
                wall.append(section._replace(z=z))
    if len(wall) > MAX_ROWS:
        raise ValueError(f"line {wall[MAX_ROWS].line}: too many sections; the limit is {MAX_ROWS // 2}")
    check_nesting(wall)
    return wall


def _check_lengths(sections: list[Point], is_certain: bool) -> None:
    for section in sections:
        if section.z < 0:
            raise ValueError(f"line {section.line}: the lengths must not be negative; {_IF_POSITIONS}")
    line, lengths = sections[0].line, [section.z for section in sections]
    if not any(lengths):
        raise ValueError(f"line {line}: every length is zero, but a horn has some length")
    if lengths != sorted(lengths):
        return
    has_three_alike = any(first == third for first, third in zip(lengths, lengths[2:]))
    if lengths[0] == 0 and not is_certain:
        raise ValueError(f"line {line}: the lengths start at 0 and never fall, as positions do; {_IF_POSITIONS}")
    if lengths[0] == 0 or not (is_certain or has_three_alike or lengths[0] == lengths[-1]):
        warn(f"line {line}: each row is read as a cylinder, but the lengths never fall; {_IF_POSITIONS}")
