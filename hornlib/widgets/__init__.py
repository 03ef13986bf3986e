"""The course's explorers. Each function returns an `Explorer`, which shows itself in JupyterLab."""

from importlib.util import find_spec as _find_spec

if _find_spec("ipywidgets") is None:
    raise ImportError('the explorers need ipywidgets: run pip install ".[notebooks]" in hornlib\'s folder')

from ._basics import mathieu_functions, waveguide_modes
from ._designer import designer
from ._explorer import Explorer
from ._models import aperture_phase, first_horn, full_wave, model_error, radiation, symmetry, travelling_wave
from ._workbench import workbench

__all__ = [
    "Explorer",
    "aperture_phase",
    "designer",
    "first_horn",
    "full_wave",
    "mathieu_functions",
    "model_error",
    "radiation",
    "symmetry",
    "travelling_wave",
    "waveguide_modes",
    "workbench",
]
