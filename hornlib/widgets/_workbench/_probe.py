"""Reading a value off the picture. Places are in shares of its width and height, from the bottom left."""

from typing import Any

import numpy as np

from ._picture import ASPECT, Picture

_REACH = 0.08  # of the picture's height


def under(picture: Picture, x: float, y: float) -> tuple[Any, float]:
    """The axes at a place, or None; and the value there along them."""
    for ax in picture.view.axes:
        if (box := ax.get_position()).contains(x, y):
            return ax, float(np.interp(x, box.intervalx, ax.get_xlim()))
    return None, 0.0


def reading(picture: Picture, x: float, y: float) -> dict[str, Any]:
    """The point of the nearest curve, as its place and a text; empty if no curve is near."""
    ax, along = under(picture, x, y)
    if ax is None:
        return {}
    box, limits = ax.get_position(), np.array([ax.get_xlim(), ax.get_ylim()])
    scale = box.size / np.ptp(limits, axis=1)

    def placed(points: Any) -> Any:
        return box.p0 + (points - limits[:, 0]) * scale

    found = [(*_nearest(placed(line.get_xydata()), x, y), line) for line in ax.lines if _is_curve(line)]
    if not (near := [one for one in found if one[0] <= _REACH]):
        return {}
    _, place, line = min(near, key=lambda one: one[0])
    point, (xs, ys) = limits[:, 0] + (place - box.p0) / scale, line.get_xydata().T
    digits = int(np.ceil(-np.log10(np.ptp(limits[0]) / 150)))
    if len(xs) > 1 and (np.diff(xs) >= 0).all():  # at a round value under the pointer
        along = np.clip(round(along, digits), xs[0], xs[-1])
        point = np.array([along, np.interp(along, xs, ys)])
    if not (np.isfinite(point).all() and limits[1, 0] <= point[1] <= limits[1, 1]):
        return {}
    name = line.get_gid() or ("" if line.get_label().startswith("_") else line.get_label())
    values = _stated(ax.get_xlabel(), point[0], max(digits + 1, 1)), _stated(ax.get_ylabel(), point[1], 2)
    x, y = placed(point)
    return {"x": float(x), "y": float(y), "text": "\n".join(filter(None, [name, *values]))}


def _is_curve(line: Any) -> bool:
    return bool(np.isfinite(line.get_xydata()).all(axis=1).any()) and line.get_gid() != "" and line.get_label() != "rim"


def _nearest(points: Any, x: float, y: float) -> tuple[float, Any]:
    """The distance to a line through these points, and its point that is so near."""
    stretch = np.array([ASPECT, 1])
    starts = (points - [x, y]) * stretch
    sides = np.nan_to_num(np.diff(starts, axis=0, append=starts[-1:]))
    shares = (-(starts * sides).sum(axis=1) / ((sides**2).sum(axis=1) + 1e-30)).clip(0, 1)
    feet = starts + shares[:, None] * sides
    foot = feet[np.nanargmin(np.hypot(*feet.T))]
    return float(np.hypot(*foot)), foot / stretch + [x, y]


def _stated(label: str, value: float, digits: int) -> str:
    name, _, unit = label.removesuffix(")").rpartition(" (")
    return f"{name} {value + 0.0:.{digits}f}{unit if unit == '°' else f' {unit}'}"
