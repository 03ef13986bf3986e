"""Shaping a horn's wall to meet goals, with the full-wave solver and its adjoint."""

from ._design import Design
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
from ._report import Report, Verdict, check
from ._request import Corrugations
from ._tolerance import Spread, ToleranceStudy, tolerance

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
]
