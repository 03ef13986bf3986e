"""The explorer of what a shaped wall does to the modes in its aperture."""

import numpy as np

from .. import plot
from .._simple_models import mixture_of
from ..fullwave._problem import Problem
from ..fullwave._solution import solutions
from ..horn import Profile
from ..plot._design import aperture_field
from ..plot._sketch import THROAT
from ..plot._style import GREY, METAL, axes
from ._explorer import Explorer
from ._parts import Rows, gain_row, slider
from ._view import View

# In mm. The shaped wall is what the small designer of page 07 finds.
_Z, _CONE = np.linspace(0, 150, 6), np.linspace(10.5, 35, 6)
_SHAPED = np.array([10.5, 12.5, 22.6, 20.5, 30.6, 35])


def shaped_wall() -> Explorer:
    """A cone that bends into a designed wall, with the mixture of modes and the field in its aperture."""
    view = View([(58, 226, 250, 100), (2, 30, 128, 128), (200, 44, 112, 112), (378, 44, 230, 255)])
    side, aperture, dial, cuts = view.axes
    axes(side, "z (mm)", "radius (mm)", grid=False).set(xlim=(0, 150), ylim=(0, 40))
    side.plot(_Z, _CONE, ":", color=GREY, zorder=3)
    aperture.set_title("aperture field", fontsize="medium")
    aperture.set_axis_off()
    axes(dial, "μ, in step", "μ, 90° ahead").set(xlim=(-0.1, 1), ylim=(-0.35, 0.75), xticks=[0, 0.5], yticks=[0, 0.5])
    view.keep()

    def draw(shaping: float, frequency: float) -> Rows:
        radii, hz = _CONE + shaping * (_SHAPED - _CONE), frequency * 1e9
        (solution,) = solutions(Problem(Profile(_Z / 1e3, radii / 1e3), hz, "TEc11", "normal"), [hz])
        mu, pattern = mixture_of(solution.electric_field, _CONE[-1] / 1e3, _Z[-1] / 1e3), solution.pattern
        side.fill_between(_Z, radii, 40, color=METAL, alpha=0.6, linewidth=0)
        side.plot(_Z, radii, "-o", color="black", markevery=slice(1, -1), markersize=4)
        aperture_field(solution, aperture)
        dial.plot([0, mu.real], [0, mu.imag], "-o", markevery=[1], color=THROAT)
        plot.cuts(pattern, cuts, theta_max=np.radians(60), cross=True).set(xlim=(0, 60), ylim=(-50, 3))
        return [
            ["amount of TM11", f"{abs(mu):.2f}"],
            ["its phase", f"{round(np.degrees(np.angle(mu)))}°"],
            ["cross-polar peak", f"{pattern.peak_cross_polar_db(np.pi / 4):.1f} dB"],
            gain_row(pattern),
        ]

    controls = {
        "shaping": slider("shaping", 0, 0, 1.5, 0.05),
        "frequency": slider("frequency (GHz)", 12.2, 11, 13.5, 0.1),
    }
    return Explorer(controls, view, draw)
