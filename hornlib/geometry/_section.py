"""The shape of a cross-section: an ellipse, or a rectangle with sharp or rounded corners.

A section is an array whose last axis holds the half sizes a and b. If a wall has corners anywhere, two more entries
follow: α and β, the semi-axes of the quarter ellipse that rounds each corner. They are 0 for a sharp rectangle, and
equal a and b for an ellipse. Between two rows all four vary linearly, which gives the usual square-to-round transition.
"""

from typing import Any

import numpy as np

from .._support import checks
from .._support.checks import Array

Corners = tuple[float | None, ...]  # as users give them: for each row, a radius, or None for an ellipse

_SAME = 1e-9


def checked_corners(corner: Any, a: Array, b: Array) -> Corners:
    """The argument `corner` of a `Profile` or an `Outside`, with one entry for each row."""
    if corner is None:
        return (None,) * len(a)
    given = np.asarray(corner, object)
    if given.shape not in ((), a.shape):
        raise ValueError(
            f"corner must be one value, or one for each of the {len(a)} rows, but has the shape {given.shape}"
        )
    values = np.broadcast_to(given, a.shape).tolist()
    radii = checks.finite_array("corner", [0.0 if value is None else value for value in values])
    checks.require("corner", radii, radii >= 0, "a radius of zero or more, or None for an ellipse")
    if (is_large := radii > np.minimum(a, b) * (1 + _SAME)).any():
        row = int(is_large.argmax())
        raise ValueError(
            f"the corner radius at index {row}, {radii[row]:g}, must be at most the smaller half size there, "
            f"{min(a[row], b[row]):g}; sizes are in metres"
        )
    return tuple(None if value is None else radius for value, radius in zip(values, radii.tolist()))


def sections_of(a: Array, b: Array, corner: Corners) -> Array:
    """The sections of these rows. They have only two entries if all are ellipses."""
    axes = np.column_stack([a, b])
    if not any(radius is not None for radius in corner):
        return axes
    sections = np.hstack([axes, np.fmin(np.array(corner, float)[:, None], axes)])
    return axes if is_elliptic(sections).all() else sections


def corners_of(sections: Array) -> Corners:
    """The reverse of `sections_of`. An oval corner gets its smaller radius, so that the section can only grow."""
    radii = with_corners(sections)[:, 2:].min(axis=1).tolist()
    return tuple(None if is_ellipse else radius for is_ellipse, radius in zip(is_elliptic(sections), radii))


def with_corners(sections: Array) -> Array:
    """With all four entries."""
    return sections if sections.shape[-1] == 4 else np.concatenate([sections, sections], axis=-1)


def alike(*tables: Array) -> list[Array]:
    """Tables of z and the section, all with entries for corners if one has them."""
    if len({rows.shape[1] for rows in tables}) == 1:
        return list(tables)
    return [np.column_stack([rows[:, 0], with_corners(rows[:, 1:])]) for rows in tables]


def roundness(sections: Array) -> Array:
    """α/a and β/b, which are 0 for a sharp rectangle and 1 for an ellipse."""
    return np.clip(sections[..., -2:] / np.maximum(sections[..., :2], 1e-300), 0, 1)


def is_elliptic(sections: Array) -> Any:
    return (sections[..., -2:] >= sections[..., :2] * (1 - _SAME)).all(axis=-1)


def is_sharp(sections: Array) -> Any:
    return (sections[..., -2:] <= sections[..., :2] * _SAME).all(axis=-1)


def has_oval_corners(sections: Array) -> Any:
    """Such a section lies between two rows, and cannot be a row itself."""
    return ~is_elliptic(sections) & (np.ptp(sections[..., -2:], axis=-1) > _SAME * sections[..., 0])


def area(sections: Array) -> Array:
    return 4 * sections[..., 0] * sections[..., 1] - (4 - np.pi) * sections[..., -2] * sections[..., -1]


def reach(sections: Array, directions: int = 91) -> Array:
    """How far each section reaches in some directions (last axis). One lies within another if it reaches less in all.

    For two ellipses, the directions x and y decide.
    """
    if sections.shape[-1] == 2:
        return sections
    angles = np.linspace(0, np.pi / 2, directions)
    (a, b, alpha, beta), cos, sin = np.moveaxis(sections, -1, 0)[..., None], np.cos(angles), np.sin(angles)
    return (a - alpha) * cos + (b - beta) * sin + np.hypot(alpha * cos, beta * sin)


def as_reach(rows: Array) -> Array:
    """Rows of z and the section, in a form that can be compared column by column."""
    return np.column_stack([rows[:, 0], reach(rows[:, 1:], 31)])


def grown(sections: Array, by: Any) -> Array:
    """Larger all round. A sharp corner stays sharp, and an ellipse stays an ellipse."""
    result = sections + by
    result[..., 2:] *= ~is_sharp(sections)[..., None]
    return result


def enclosing(sections: Array, like: Array) -> Array:
    """A section with the corners of `like`, just large enough to hold it and all the others."""
    result = np.append(np.maximum(like[:2], sections[:, :2].max(axis=0)), like[2:])
    if len(like) == 2:
        return result
    if is_elliptic(like):
        result[2:] = result[:2]
    while (lack := (reach(sections) - reach(result)).max()) > 1e-13 * result.max():
        result = grown(result, lack)
    return result


def contains(sections: Array, x: Array, y: Array, slack: float = _SAME) -> Array:
    """Whether each point lies within its section, or on its wall."""
    a, b, alpha, beta = np.moveaxis(with_corners(sections), -1, 0)
    past_x, past_y = np.maximum(np.abs(x) - a + alpha, 0), np.maximum(np.abs(y) - b + beta, 0)
    return np.hypot(past_x / (alpha + slack * a + 1e-150), past_y / (beta + slack * b + 1e-150)) <= 1


def boundary(sections: Array, points: int = 25) -> tuple[Array, Array]:
    """x and y (last axis) once round each section, with so many points on each corner's arc, both of its ends included.

    Points repeat where an arc or a straight side has no length.
    """
    angles = np.linspace(0, np.pi / 2, points)
    a, b, alpha, beta = np.moveaxis(with_corners(sections), -1, 0)[..., None]
    x, y = a - alpha + alpha * np.sin(angles)[::-1], b - beta + beta * np.sin(angles)
    return np.concatenate([x, -x[..., ::-1], -x, x[..., ::-1]], -1), np.concatenate(
        [y, y[..., ::-1], -y, -y[..., ::-1]], -1
    )


def in_words(a: float, b: float, corner: float | None) -> str:
    """A section for a message, in the caller's unit. A rectangle is named by its full sizes."""
    if corner is None:
        return f"semi-axes {a:.5g} × {b:.5g}"
    return f"a rectangle of {2 * a:.5g} × {2 * b:.5g}"
