"""Shaping a horn's wall to meet goals, with the full-wave solver and its adjoint."""

from ._goals import S11, CrossPolar, Gain, Goal, Level, Symmetry
from ._optimise import optimise
from ._report import Report, Verdict, check
from ._search import Design
from ._tolerance import Spread, ToleranceStudy, tolerance

__all__ = [
    "S11",
    "CrossPolar",
    "Design",
    "Gain",
    "Goal",
    "Level",
    "Report",
    "Spread",
    "Symmetry",
    "ToleranceStudy",
    "Verdict",
    "check",
    "optimise",
    "tolerance",
]
