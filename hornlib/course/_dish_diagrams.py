"""The drawing of a dish and its feed."""

from typing import Any

import numpy as np
from matplotlib import pyplot

from .._simple_models import paraboloid
from ..plot._dish_colours import ON_DISH, SPILLED
from ..plot._sketch import arrow, axis_line, blank, dimension, ellipse, write
from ..plot._style import GREY, METAL

_RIM = np.radians(60)


def _xy(point: Any) -> Any:
    return np.array([np.real(point), np.imag(point)])


def _looking_up(ax: Any) -> None:
    """The focus is at 0, and the feed points down."""
    blank(ax, (-2.05, 2.05), (-1.75, 1.45)).set_title("a dish that looks straight up")
    ax.fill_between([-2.05, 2.05], -1.75, -1.4, color="#e3d9c6", linewidth=0)
    write(ax, (0, -1.59), "ground, 290 K")
    write(ax, (-1.55, 1.2), "sky, a few K")
    ax.fill([-0.2, 0, 0.2], [-1.4, -0.95, -1.4], color=METAL, linewidth=0, zorder=0)
    ax.plot(*_xy(-1j * paraboloid(1, np.linspace(-_RIM, _RIM))[1]), color="black", linewidth=2.5)
    for hit in -1j * paraboloid(1, _RIM * np.array([-0.92, -0.5, 0.5, 0.92]))[1]:
        ax.plot(*_xy([0, hit]), color=ON_DISH, linewidth=1.2)
        arrow(ax, _xy(hit), (hit.real, 0.95), ON_DISH)
    write(ax, (0.8, 1.1), "the beam", ON_DISH)
    for sign in (1, -1):
        for angle in np.radians([68, 81]):
            arrow(ax, (0, 0), (sign * 1.95 * np.sin(angle), -1.95 * np.cos(angle)), SPILLED)
    write(ax, (1.6, -0.08), "spillover", SPILLED)
    arrow(ax, (0, 0.35), (0, 0.7), SPILLED)
    write(ax, (0, 0.82), "back lobe", SPILLED)
    x, y = np.array([0.13, 0.05, 0.05]), np.array([-0.06, 0.14, 0.32])
    ax.fill([*x, *-x[::-1]], [*y, *y[::-1]], facecolor=METAL, edgecolor=GREY, zorder=4)
    write(ax, (-0.3, 0.22), "feed")


def _geometry(ax: Any) -> None:
    """The focus is at 0, and the feed points to the right."""
    blank(ax, (-0.75, 1.75), (-1.5, 1.4)).set_title("the same, on its side")
    edge, hit = paraboloid(1, np.array([_RIM, np.radians(42)]))[1]
    ax.plot(*_xy(paraboloid(1, np.linspace(-_RIM, _RIM))[1]), color="black", linewidth=2.5)
    axis_line(ax, (-0.2, 0), (1.2, 0))
    ax.plot([0, 0], [-edge.imag, edge.imag], ":", color=ON_DISH)
    write(ax, (0, 1.27), "aperture", ON_DISH)
    ax.plot(*_xy([0, hit]), color=ON_DISH, linewidth=1.2)
    arrow(ax, _xy(hit), (-0.6, hit.imag), ON_DISH)
    write(ax, (0.42, 0.5), "$r$", ON_DISH)
    write(ax, (0.4, hit.imag + 0.11), r"$r\cos\theta$", ON_DISH)
    dimension(ax, (-0.25, 0), (-0.25, hit.imag), r"$\rho$", (-0.12, 0))
    ax.plot(*_xy([0, edge.conjugate()]), color=GREY, linewidth=0.8)
    for last, radius, name in ((np.angle(hit), 0.35, r"$\theta$"), (-_RIM, 0.45, r"$\theta_0$")):
        ax.plot(*ellipse(radius, radius, 0, last), color="black", linewidth=0.8)
        write(ax, _xy((radius + 0.13) * np.exp(0.5j * last)), name)
    ax.plot(0, 0, "o", color="black", markersize=5)
    write(ax, (-0.28, -0.13), "focus")
    ax.plot([1, 1], [0, -1.35], color=GREY, linewidth=0.5)
    dimension(ax, (0, -1.3), (1, -1.3), "$f$", (0, -0.13))
    dimension(ax, (1.35, -edge.imag), (1.35, edge.imag), "$D$", (0.14, 0))


def dish() -> None:
    left, right = pyplot.subplots(1, 2, figsize=(7.6, 3.7), layout="constrained", width_ratios=[1.48, 1])[1]
    _looking_up(left)
    _geometry(right)
