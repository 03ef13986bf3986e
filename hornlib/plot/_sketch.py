"""Strokes for diagrams: blank axes, labelled arrows and angles, and a view from the side of points in space."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array
from ._style import GREY

# Beside the two planes' colours, these mean the same in every diagram.
APEX, THROAT, APERTURE, EXTRA_PATH = "#000000", "#AA4499", "#332288", "#B8860B"
XI, ETA = "#999933", "#882255"


def blank(ax: Any, xlim: tuple[float, float], ylim: tuple[float, float]) -> Any:
    ax.set(xlim=xlim, ylim=ylim, aspect="equal")
    ax.set_axis_off()
    return ax


def write(ax: Any, at: ArrayLike, text: str, colour: str = "black", **more: Any) -> None:
    x, y = np.asarray(at, float)
    ax.text(x, y, text, color=colour, **{"ha": "center", "va": "center", **more})


def arrow(
    ax: Any, start: ArrayLike, end: ArrayLike, colour: str = "black", both: bool = False, width: float = 1.2
) -> None:
    look = {"arrowstyle": "<|-|>" if both else "-|>", "color": colour, "linewidth": width, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", tuple(np.asarray(end)), tuple(np.asarray(start)), arrowprops=look, annotation_clip=False)


def dimension(ax: Any, start: ArrayLike, end: ArrayLike, text: str, offset: ArrayLike, colour: str = "black") -> None:
    """A length, with its name at `offset` from its middle."""
    arrow(ax, start, end, colour, both=True, width=1)
    write(ax, (np.asarray(start) + np.asarray(end)) / 2 + np.asarray(offset), text, colour)


def ellipse(a: float, b: float, first: float = 0.0, last: float = 2 * np.pi) -> Array:
    angle = np.linspace(first, last, 121)
    return np.array([a * np.cos(angle), b * np.sin(angle)])


def seen(x: ArrayLike, y: ArrayLike, z: ArrayLike) -> Array:
    """On the page, z runs to the right, y up, and x away from the reader."""
    x, y, z = np.broadcast_arrays(x, y, z)
    return np.array([z + 0.5 * x, y + 0.28 * x])


def axis_line(ax: Any, start: ArrayLike, end: ArrayLike) -> None:
    ax.plot(*np.array([start, end]).T, "-.", color=GREY, linewidth=0.7)
