"""Figures that show why a designed wall works."""

from typing import Any

import numpy as np

from .._walls import outline
from ..fullwave import Solution
from ._guides import arrows, elliptic_image, quadrant, unfolded

_INSIDE = 0.97  # of the rim, at whose sharp edge the field has no limit


def aperture_field(solution: Solution, ax: Any) -> None:
    """The transverse field in the aperture: its strength in colour, and arrows for when it peaks at the centre."""
    z, a, b = (column[-1] for column in outline(solution.wall))

    def field(u: Any, v: Any) -> Any:
        return np.array(solution.electric_field(_INSIDE * a * u, _INSIDE * b * v, z)[:2])

    strength = np.hypot(*np.abs(field(*quadrant(40))))
    elliptic_image(ax, unfolded(strength / strength.max()), 1e3 * a, 1e3 * b, 0, 1, "")
    grid = np.add.outer(np.arange(-4, 5), 1j * np.arange(-4, 5)).ravel() / 4.5
    grid = grid[np.abs(grid) < 0.95]
    at_centre = field(0, 0).sum()
    e_x, e_y = np.real(field(grid.real, grid.imag) * abs(at_centre) / at_centre) / strength.max()
    arrows(ax, 1e3 * a * grid.real, 1e3 * b * grid.imag, e_x, e_y, per_width=9)
