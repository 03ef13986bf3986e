"""What can be asked of a horn. `_criteria` says how each goal is measured and approached."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .. import _checks


class Goal(ABC):
    """The common type of `Symmetry`, `CrossPolar`, `S11`, `Gain` and `Level`. Not for subclassing."""

    @abstractmethod
    def __str__(self) -> str:
        """The goal's name in a report."""


def _check_angle(name: str, theta: float) -> None:
    angle = _checks.positive(name, theta)
    _checks.require(name, angle, angle <= np.pi / 2 + 1e-9, "in radians, and at most pi/2")


def _check_level(name: str, level_db: float) -> None:
    _checks.require(name, level_db, _checks.negative_db(name, level_db) >= -200, "at least -200 dB")


@dataclass(frozen=True)
class Symmetry(Goal):
    """DEH of the paper's (9), from the axis to `theta_max` (radians), is at most `max_deh`."""

    max_deh: float
    theta_max: float

    def __post_init__(self) -> None:
        _checks.require("max_deh", self.max_deh, _checks.positive("max_deh", self.max_deh) >= 1e-20, "at least 1e-20")
        _check_angle("theta_max", self.theta_max)

    def __str__(self) -> str:
        return f"DEH to {np.degrees(self.theta_max):.4g}° <= {self.max_deh:.3g}"


@dataclass(frozen=True)
class CrossPolar(Goal):
    """The cross-polar peak ahead of the aperture (θ ≤ 90°) is at most `max_db`, relative to the field on the axis."""

    max_db: float

    def __post_init__(self) -> None:
        _check_level("max_db", self.max_db)

    def __str__(self) -> str:
        return f"cross-polar <= {self.max_db:g} dB"


@dataclass(frozen=True)
class S11(Goal):
    """The reflection at the throat is at most `max_db`."""

    max_db: float

    def __post_init__(self) -> None:
        _check_level("max_db", self.max_db)

    def __str__(self) -> str:
        return f"S11 <= {self.max_db:g} dB"


@dataclass(frozen=True)
class Gain(Goal):
    """The realised gain on the axis is at least `min_dbi`."""

    min_dbi: float

    def __post_init__(self) -> None:
        _checks.require("min_dbi", self.min_dbi, abs(_checks.finite("min_dbi", self.min_dbi)) <= 100, "within ±100")

    def __str__(self) -> str:
        return f"gain >= {self.min_dbi:g} dBi"


@dataclass(frozen=True)
class Level(Goal):
    """In the "E" or the "H" `plane`, at `theta` (radians), the pattern is `level_db` ± `tolerance_db`.

    The level is relative to the axis. Two of these light the rim of an oval reflector.
    """

    plane: str
    theta: float
    level_db: float
    tolerance_db: float = 0.5

    def __post_init__(self) -> None:
        _checks.one_of("plane", self.plane, ("H", "E"))
        _check_angle("theta", self.theta)
        _check_level("level_db", self.level_db)
        _checks.positive("tolerance_db", self.tolerance_db)

    def __str__(self) -> str:
        return f"{self.level_db:g} ± {self.tolerance_db:g} dB at {np.degrees(self.theta):.4g}°, {self.plane}-plane"


def goal_list(goals: Goal | Iterable[Goal], may_be_empty: bool = False) -> list[Goal]:
    listed = list(goals) if isinstance(goals, Iterable) else [goals]
    if not all(isinstance(goal, Goal) for goal in listed) or not (listed or may_be_empty):
        raise ValueError(f"goals must be a list of Symmetry, CrossPolar, S11, Gain or Level, but is {goals!r:.60}")
    return listed
