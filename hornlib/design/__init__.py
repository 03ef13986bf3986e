"""Optimisation of a wall with adjoint gradients, tuning of named dimensions, and manufacturing tolerances."""

from ._criteria import criterion_of
from ._goals import (
    S11,
    AxialRatio,
    Beamwidth,
    CrossPolar,
    Efficiency,
    Gain,
    GaussianCoupling,
    Goal,
    Level,
    PhaseMatch,
    SideLobes,
    Spillover,
    Symmetry,
)
from ._optimise import optimise
from ._report import Report, Setting, Solved, Verdict, check, judge, modes_named, solved_of
from ._request import MAX_LENGTH, MAX_RADIUS, Corrugations, slot_widths
from ._search import Design, other_polarisation
from ._tolerance import Spread, ToleranceStudy, tolerance
from ._tune import tune

__all__ = [
    "S11",
    "AxialRatio",
    "Beamwidth",
    "Corrugations",
    "CrossPolar",
    "Design",
    "Efficiency",
    "Gain",
    "GaussianCoupling",
    "Goal",
    "Level",
    "PhaseMatch",
    "Report",
    "SideLobes",
    "Spillover",
    "Spread",
    "Symmetry",
    "ToleranceStudy",
    "Verdict",
    "check",
    "optimise",
    "tolerance",
    "tune",
]
