"""The course's explorers. Each function returns an `Explorer`, which shows itself in JupyterLab."""

from importlib.util import find_spec as _find_spec

if _find_spec("ipywidgets") is None:
    raise ImportError('the explorers need ipywidgets: run pip install ".[notebooks]" in hornlib\'s folder')


from ..formats import Source
from ..job import Job, read_job
from ._apertures import aperture_phase, apexes, first_horn, round_horn, squashed_horn, two_phases, wavefronts
from ._corrugated import corrugated_horn, hybrid_mode, potter_horn, slot
from ._designer import DesignerPanel, designer
from ._designer_form import LEAST, Goals, aimed_at, goal_controls, in_use
from ._dishes import choke_feed, dish_focus, dish_taper
from ._explorer import Explorer, rulers, source, style_sheet
from ._export import FORMATS, NEED_RESULTS, PATTERN_WRITERS, check_export, download_link, exported
from ._functions import (
    cutoff_root,
    elliptic_coordinates,
    mathieu_functions,
    periodic_solutions,
    rounded_guide,
    separated_field,
    waveguide_modes,
)
from ._parts import button, choice, collected_doubts, sentence
from ._polariser import polariser, turning_field
from ._pyramid import optimum_horn, pyramid_full_wave, pyramid_phase
from ._radiation import directions, lag_and_symmetry, pattern_gap, phasors, radiation, symmetry, taper
from ._rigorous import finite_flange, full_wave, model_error, shaped_wall, travelling_wave, two_modes
from ._view import View

__all__ = [
    "Explorer",
    "aperture_phase",
    "apexes",
    "choke_feed",
    "corrugated_horn",
    "cutoff_root",
    "designer",
    "directions",
    "dish_focus",
    "dish_taper",
    "elliptic_coordinates",
    "finite_flange",
    "first_horn",
    "full_wave",
    "hybrid_mode",
    "lag_and_symmetry",
    "mathieu_functions",
    "model_error",
    "optimum_horn",
    "pattern_gap",
    "periodic_solutions",
    "phasors",
    "polariser",
    "potter_horn",
    "pyramid_full_wave",
    "pyramid_phase",
    "radiation",
    "round_horn",
    "rounded_guide",
    "separated_field",
    "shaped_wall",
    "slot",
    "squashed_horn",
    "symmetry",
    "taper",
    "travelling_wave",
    "turning_field",
    "two_modes",
    "two_phases",
    "wavefronts",
    "waveguide_modes",
    "workbench",
]


def workbench(job: Job | Source | None = None) -> Explorer:
    """Open the panel for your own horn: solve it over a band, compare it with measurements, and export its files.

    Parameters
    ----------
    job : Job, str, path or open file, optional
        A job to start from, or its file. The Reset button returns to this job.
    """
    from ..workbench import Bench  # which is built from this package's parts

    return Bench(job if job is None or isinstance(job, Job) else read_job(job)).explorer
