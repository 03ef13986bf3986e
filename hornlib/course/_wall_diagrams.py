"""The drawing of a corrugated wall."""

import numpy as np
from matplotlib import pyplot

from ..corrugation import corrugate
from ..horn import Profile
from ..plot._sketch import APERTURE, THROAT, arrow, axis_line, blank, dimension, write
from ..plot._style import GREY, METAL


def slots() -> None:
    whole, close = pyplot.subplots(1, 2, figsize=(7.6, 3.1), layout="constrained")[1]
    wall = corrugate(Profile([0, 3.3], [0.42, 1.3]), 0.2, 0.14, 0.25)
    blank(whole, (-0.5, 3.5), (-1.75, 1.75)).set_title("a corrugated horn, cut open")
    z, inner = np.append(-0.4, wall.z), np.append(0.42, wall.a)
    outer = np.interp(z, [0, 0.01, 1, 3.3], [0.52, 0.98, 1.05, 1.65])
    for side in (1, -1):
        whole.fill_between(z, side * inner, side * outer, color=METAL, linewidth=0)
        whole.plot(z, side * inner, color="black", linewidth=0.7)
    axis_line(whole, (-0.5, 0), (3.5, 0))

    blank(close, (-0.3, 4.4), (-1.95, 2.1)).set_title("three slots, close up")
    z, inner = np.repeat([0, 0.4, 1.3, 1.7, 2.6, 3, 3.9, 4.3], 2)[1:-1], np.repeat([0, 1.3] * 3 + [0], 2)
    close.fill_between(z, inner, 1.55, color=METAL, linewidth=0)
    close.plot(z, inner, color="black", linewidth=1)
    axis_line(close, (-0.2, -1.7), (4.3, -1.7))
    dimension(close, (0.4, 1.72), (1.7, 1.72), "pitch $p$", (0, 0.22))
    dimension(close, (0.4, 0.3), (1.3, 0.3), "$w$", (0, 0.2))
    dimension(close, (3.45, 0), (3.45, 1.3), "$h$", (0.2, 0))
    dimension(close, (4.1, -1.7), (4.1, 0), "$a$", (0.2, 0))
    for height, length in ((0.12, 0.8), (0.5, 0.65), (0.88, 0.38)):
        arrow(close, (2.15 - length / 2, height), (2.15 + length / 2, height), THROAT)
    write(close, (2.15, -0.25), "$E_z$", THROAT)
    arrow(close, (1.3, -1.2), (1.3, -0.4), APERTURE)
    write(close, (1.0, -0.8), r"$E_\rho$", APERTURE)
    close.plot(2.0, -0.9, marker=r"$\odot$", markersize=14, color=GREY, markeredgewidth=0)
    write(close, (2.85, -0.9), r"$H_\phi$ and $E_\phi$", GREY)
