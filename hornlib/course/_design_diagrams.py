"""The drawing of a wall as a designer sees it."""

import numpy as np
from matplotlib import pyplot

from ..plot._sketch import APERTURE, THROAT, arrow, axis_line, blank, dimension, write
from ..plot._style import GREY, METAL


def wall_variables() -> None:
    ax = blank(pyplot.subplots(figsize=(7.6, 3.3), layout="constrained")[1], (-42, 196), (-49, 53))
    z, radii = np.array([-20, 0, 30, 60, 90, 120, 150]), np.array([10.5, 10.5, 12.5, 22.6, 20.5, 30.6, 35])
    for side in (1, -1):
        ax.fill_between(z, side * radii, side * (radii + 3), color=METAL, linewidth=0)
        ax.plot(z, side * radii, color="black", linewidth=1.2)
        ax.plot(z[[1, -1]], side * radii[[1, -1]], ":", color=GREY)
    axis_line(ax, (-22, 0), (156, 0))
    for number, (along, radius) in enumerate(zip(z[2:-1], radii[2:-1]), 1):
        dimension(ax, (along, 0), (along, radius), f"$r_{number}$", (5, 0), APERTURE)
        ax.plot(along, radius, "o", color=APERTURE)
    write(ax, (45, 42), "four radii that we may choose", APERTURE)
    write(ax, (-31, 0), "feed")
    arrow(ax, (-17, -5), (3, -5))
    write(ax, (12, -5.5), "TE11")
    arrow(ax, (62, -20), (78, -10), THROAT)
    arrow(ax, (92, -18), (108, -10), THROAT)
    write(ax, (58, -40), "each kink makes a little TM11", THROAT)
    write(ax, (175, 0), "the mixture\nthat arrives\nsets the beam")
