"""The course's explorers. Each function returns an `Explorer`, which shows itself in JupyterLab."""

from importlib.util import find_spec as _find_spec

if _find_spec("ipywidgets") is None:
    raise ImportError('the explorers need ipywidgets: run pip install ".[notebooks]" in hornlib\'s folder')

from ._beams import first_horn, round_horn, squashed_horn
from ._corrugated import corrugated_horn, hybrid_mode, potter_horn, slot
from ._designer import designer
from ._dishes import choke_feed, dish_focus, dish_taper
from ._explorer import Explorer
from ._flange import finite_flange
from ._functions import elliptic_coordinates, mathieu_functions, periodic_solutions, separated_field
from ._mixture import shaped_wall
from ._modes import cutoff_root, rounded_guide, waveguide_modes
from ._phases import aperture_phase, apexes, wavefronts
from ._radiation import directions, phasors, radiation, taper
from ._rigorous import full_wave, model_error, travelling_wave, two_modes
from ._symmetry import lag_and_symmetry, pattern_gap, symmetry
from ._workbench import workbench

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
    "pattern_gap",
    "periodic_solutions",
    "phasors",
    "potter_horn",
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
    "two_modes",
    "wavefronts",
    "waveguide_modes",
    "workbench",
]
