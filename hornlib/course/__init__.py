"""The diagrams of the course, and the checking of its exercises."""

from ..job import designed_wall
from ._diagrams import diagram
from ._exercises import check
from ._models import (
    RoundedGuide,
    cosine_feed,
    cosine_lighting,
    even_solution,
    ground_noise,
    hybrid_field,
    hybrid_root,
    line_phasors,
    mixture_of,
    paraboloid,
    phase_on_dish,
    round_cuts,
    slot_wave,
    two_mode_field,
    wall_slope,
)
from ._pictures import show
from ._polariser import HIGH, LOW, MIDDLE, polarisation_ellipse, slip_up_to, squeezed_pipe, through
from ._pyramid import WR90, X_BAND, optimum_aperture, optimum_pyramid, phase_errors
from ._worksheets import check_step, load_steps, mark

__all__ = ["check", "check_step", "designed_wall", "diagram", "load_steps", "mark", "show"]
