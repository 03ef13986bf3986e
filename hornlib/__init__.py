"""Elliptic waveguides and horn antennas, from Mathieu functions to a finished design.

The files at the top of the package implement the paper of Amari and Bornemann (1996), in the order of the course::

    mathieu      the Mathieu functions
    waveguide    the modes of an elliptic guide, and their cutoffs
    horn         the geometry of the paper's horn
    phase        the phase error across the aperture, (1) to (4)
    farfield     the radiation integrals, (5) to (8)
    pattern      a radiation pattern, with its gain and its beamwidths
    symmetry     the asymmetry (9), and the eccentricity that makes the beam round

Each folder goes beyond the paper, and is loaded only when it is first used::

    geometry     the rectangular guide; walls as tables, their steps and their metal
    pyramid      the textbook's aperture model of a pyramidal horn
    corrugation  slots in a wall
    outside      the exterior surface of a free-standing horn
    dish         a centred or offset reflector, and how well a feed illuminates it
    fullwave     the full-wave solver for horns and two-port parts
    sweep        many frequencies or many horns
    design       optimisation of a wall, tuning of named dimensions, and manufacturing tolerances
    formats      file import and export, and the workshop drawing
    job          a horn with its band, its reflector and its measurements
    plot         plots, the 3-D view and the data sheet
    widgets      the explorers, with their sliders
    workbench    the panel for your own horn
    course       the notebooks' diagrams and exercises

Units are SI and radians throughout, and the time dependence is exp(+jωt).
"""

from importlib import import_module as _import_module
from pkgutil import iter_modules as _iter_modules
from typing import TYPE_CHECKING as _TYPE_CHECKING

from . import mathieu, symmetry
from ._support.checks import DoubtWarning
from .farfield import far_field
from .horn import PAPER_HORN, Horn
from .pattern import Pattern, Peak, SideLobe
from .phase import aperture_phase, apex_distance, axial_phase, local_beta
from .waveguide import EllipticGuide, Mode

if _TYPE_CHECKING:  # editors and type checkers read these lines, and Python reads `_LATER`
    from . import course, design, fullwave, plot, sweep, widgets
    from .corrugation import corrugate
    from .dish import Dish, DishEfficiency, GaussianFit, best_focus
    from .formats import (
        read_cut,
        read_outside,
        read_pattern,
        read_profile,
        write_cut,
        write_dxf,
        write_ffd,
        write_ffs,
        write_outside,
        write_profile,
        write_stl,
        write_touchstone,
    )
    from .geometry import Profile, RectangularGuide, pyramidal, transition
    from .job import Cut, Job, Overlay, read_job, read_overlay, write_job
    from .outside import Outside
    from .plot import write_data_sheet

__version__ = "0.3.0"

__all__ = [
    "PAPER_HORN",
    "Cut",
    "Dish",
    "DishEfficiency",
    "DoubtWarning",
    "EllipticGuide",
    "GaussianFit",
    "Horn",
    "Job",
    "Mode",
    "Outside",
    "Overlay",
    "Pattern",
    "Peak",
    "Profile",
    "RectangularGuide",
    "SideLobe",
    "aperture_phase",
    "apex_distance",
    "axial_phase",
    "best_focus",
    "corrugate",
    "design",
    "far_field",
    "fullwave",
    "local_beta",
    "mathieu",
    "pyramidal",
    "read_cut",
    "read_job",
    "read_outside",
    "read_overlay",
    "read_pattern",
    "read_profile",
    "sweep",
    "symmetry",
    "transition",
    "write_cut",
    "write_data_sheet",
    "write_dxf",
    "write_ffd",
    "write_ffs",
    "write_job",
    "write_outside",
    "write_profile",
    "write_stl",
    "write_touchstone",
]

_MODULES = [module.name for module in _iter_modules(__path__) if not module.name.startswith("_")]
_LATER = "geometry", "corrugation", "outside", "dish", "formats", "job", "plot"  # they hold the rest of `__all__`

if not _TYPE_CHECKING:  # which would take any misspelt name for one of these

    def __getattr__(name: str) -> object:
        if name in _MODULES:
            return _import_module(f".{name}", __name__)
        for folder in _LATER if name in __all__ else ():
            if name in (module := _import_module(f".{folder}", __name__)).__all__:
                globals()[name] = getattr(module, name)
                return globals()[name]
        raise AttributeError(f"module 'hornlib' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, *_MODULES})
