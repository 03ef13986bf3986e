"""From the points of a table, or of an outline drawn in CAD, to a wall that runs from throat to aperture."""

from itertools import pairwise
from typing import NamedTuple

from .._checks import warn

_ROUNDING = 1e-9  # of the drawing's size: CAD programs write 1e-17 for zero


class Point(NamedTuple):
    """A row in metres, and the line that it came from. A circle has b = a."""

    line: int
    z: float
    a: float
    b: float


def wall_points(points: list[Point], names: list[str]) -> list[Point]:
    """The points that are the wall, in order. `names` are those of the columns that gave a and b."""
    if all(min(p.a, p.b) > 0 for p in points) and all(p.z < q.z for p, q in pairwise(points)):
        return points
    tolerance = _ROUNDING * max(max(abs(p.z), abs(p.a), abs(p.b)) for p in points)
    if names == ["r", "r"] and all(p.a <= tolerance for p in points):  # drawn below the axis
        points = [p._replace(a=-p.a, b=-p.b) for p in points]
    points = points[:1] + [q for p, q in pairwise(points) if not _coincide(p, q, tolerance)]
    wall = _without_closure(points, tolerance)
    _check_sizes(wall, names, tolerance)
    if len(wall) < 2:
        raise ValueError(f"line {points[-1].line}: a wall needs at least two different points off the axis")
    backward = all(p.z >= q.z for p, q in pairwise(wall)) and wall[0].z > wall[-1].z
    _check_order(wall, -1 if backward else 1, tolerance)
    if backward:
        wall = wall[::-1]
    if wall[0].a * wall[0].b > wall[-1].a * wall[-1].b:
        if backward:
            raise ValueError(
                f"line {wall[-2].line}: z must increase from the throat to the aperture, but decreases as the wall "
                "widens; change the sign of z"
            )
        warn(f"line {wall[0].line}: the wide end has the least z, so it is the throat; if not, change the sign of z")
    return wall


def _coincide(p: Point, q: Point, tolerance: float) -> bool:
    return max(abs(p.z - q.z), abs(p.a - q.a), abs(p.b - q.b)) <= tolerance


def _without_closure(points: list[Point], tolerance: float) -> list[Point]:
    """Take away the lines that close an outline: down to the axis at both ends, and along it."""
    on_axis = {p.line for p in points if max(abs(p.a), abs(p.b)) <= tolerance}
    if len(points) > 2 and _coincide(points[0], points[-1], tolerance):
        if not on_axis:
            raise ValueError(
                f"line {points[-1].line}: the outline returns to its first point without touching the axis, so it "
                "does not show which side is the wall; keep only the points of the inner surface"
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


def _check_sizes(wall: list[Point], names: list[str], tolerance: float) -> None:
    for point in wall:
        for name, size in zip(names, (point.a, point.b)):
            if size < -tolerance:
                raise ValueError(
                    f"line {point.line}: {name} must be positive, but is negative; of an outline, keep only the half "
                    "on one side of the axis"
                )
            if size <= tolerance:
                raise ValueError(f"line {point.line}: {name} must be positive, but is zero")


def _check_order(wall: list[Point], direction: int, tolerance: float) -> None:
    # Turning back is looked for first: a drawing of both surfaces has steps too, but they are not its fault.
    for p, q in pairwise(wall):
        if direction * (q.z - p.z) < -tolerance:
            raise ValueError(
                f"line {q.line}: z must increase from row to row, but turns back; of an outline, keep only the "
                "inner surface"
            )
    for p, q in pairwise(wall):
        if abs(q.z - p.z) <= tolerance:
            raise ValueError(f"line {q.line}: z must increase from row to row; vertical steps are not supported")
