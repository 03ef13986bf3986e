"""The picture of a circular aperture four wavelengths across: its field, and its cuts."""

from collections.abc import Callable

import numpy as np

from .._checks import Array
from .._numerics import decibels
from .._simple_models import round_cuts
from ..plot._guides import arrows, elliptic_image, quadrant, unfolded
from ..plot._style import CROSS_POLAR, E_PLANE, H_PLANE, axes, legend
from ._parts import Rows
from ._view import View

KA = 4 * np.pi


class RoundAperture:
    def __init__(self) -> None:
        self.view = View([(20, 26, 200, 200), (296, 44, 310, 185)], height=260)
        aperture, cuts = self.view.axes
        aperture.set_title("the field in the aperture")
        aperture.set_axis_off()
        axes(cuts, "θ (°)", "level (dB)").set(xlim=(0, 60), ylim=(-50, 2))

    def draw(self, field: Callable[[Array, Array], tuple[Array, Array]]) -> Rows:
        """`field` gives E_x and E_y at ρ/a and φ."""
        (aperture, cuts), (u, v) = self.view.axes, quadrant(60)
        strength = np.hypot(*np.abs(field(np.hypot(u, v), np.arctan2(v, u))))
        elliptic_image(aperture, unfolded(strength / strength.max()), 1, 1, 0, 1, "")
        grid = np.add.outer(np.arange(-6, 7), 1j * np.arange(-6, 7)).ravel() / 6.3
        grid = grid[np.abs(grid) < 0.98]
        e_x, e_y = np.real(field(np.abs(grid), np.angle(grid))) / strength.max()
        arrows(aperture, grid.real, grid.imag, e_x, e_y, per_width=12)

        theta = np.radians(np.linspace(0, 60, 181))
        levels = np.maximum(decibels(round_cuts(KA, theta, field)), -99)
        for level, colour, label in zip(levels, (E_PLANE, H_PLANE, CROSS_POLAR), ("E-plane", "H-plane", "cross, 45°")):
            cuts.plot(np.degrees(theta), level, color=colour, label=label)
        legend(cuts)
        at_top, cross = abs(field(np.array(1.0), np.array(np.pi / 2))[1]) / strength.max(), levels[2].max()
        return [
            ["field at the top", f"{at_top:.2f}"],
            ["cross-polar peak", f"{cross:.1f} dB" if cross > -99 else "none"],
        ]
