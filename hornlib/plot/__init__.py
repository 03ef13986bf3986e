"""Labelled Matplotlib figures. Each takes an `ax` to draw on, or makes a new figure, and returns the axes.
Only `horn_3d` is different: it returns a view that shows itself. `band` has five axes, or six.

Arguments are in SI units and radians, as everywhere; the axes show mm, GHz, degrees and dB.
"""

from ._bands import band, s11
from ._functions import coordinates, stability_chart
from ._guides import mode_chart, mode_field
from ._horns import aperture_phase, horn, mode_power
from ._patterns import asymmetry, cuts, polar, uv_map
from ._scene import horn_3d
from ._style import CROSS_POLAR, E_PLANE, H_PLANE, use_style
from ._waves import field_inside

__all__ = [
    "CROSS_POLAR",
    "E_PLANE",
    "H_PLANE",
    "aperture_phase",
    "asymmetry",
    "band",
    "coordinates",
    "cuts",
    "field_inside",
    "horn",
    "horn_3d",
    "mode_chart",
    "mode_field",
    "mode_power",
    "polar",
    "s11",
    "stability_chart",
    "use_style",
    "uv_map",
]
