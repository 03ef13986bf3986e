"""Matplotlib plots of guides, horns and radiation patterns.

Each function draws on `ax`, or on a new figure, and returns the axes. `band` uses five or six axes, and `horn_3d`
returns an interactive view instead.

Arguments are in SI units and radians, as everywhere; the axes show mm, GHz, degrees and dB.
"""

from ._bands import PANELS, against_frequency, band, dish_parts, dish_rim, overlay_cuts, panels_of, s11
from ._data_sheet import write_data_sheet, write_solved_sheet
from ._guides import arrows, coordinates, elliptic_image, mode_chart, mode_field, quadrant, stability_chart, unfolded
from ._horns import aperture_field, aperture_phase, draw_lag, horn, metal_rows, mode_power
from ._patterns import asymmetry, cuts, polar, uv_map
from ._scene import bundles_of, horn_3d
from ._style import (
    APERTURE,
    APEX,
    COLOURS,
    CROSS_POLAR,
    E_PLANE,
    ETA,
    EXTRA_PATH,
    GREY,
    H_PLANE,
    MAP_COLOURS,
    METAL,
    ON_DISH,
    SPILLED,
    THROAT,
    WAVE_COLOURS,
    XI,
    arrow,
    axes,
    axis_line,
    blank,
    dimension,
    draw_legend,
    ellipse,
    legend,
    seen,
    use_style,
    write,
)
from ._waves import SampledWave, Window, draw_wave, field_inside, sampled_wave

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
    "write_data_sheet",
]
