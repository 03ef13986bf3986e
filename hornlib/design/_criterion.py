"""What stands behind every goal: a figure to judge a solved horn by, and a smooth form of it to optimise."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from .._checks import Array
from ..pattern import Pattern
from ._dual import Dual
from ._goals import Goal

Kind = TypeVar("Kind", bound=Goal)


@dataclass(frozen=True)
class Sample:
    """A solved horn, at one frequency and fed with one mode. Its patterns are made only if they are wanted."""

    frequency: float
    s11: complex
    make_pattern: Callable[[], Pattern]
    make_crossed: Callable[[], Pattern]  # for the other mode

    @cached_property
    def pattern(self) -> Pattern:
        return self.make_pattern()


class Probes(NamedTuple):
    """Directions in which a criterion needs the far field."""

    theta: Array
    phi: Array


class View(NamedTuple):
    """What the optimiser knows of a horn, at one frequency and fed with one mode."""

    k: float  # in rad/m
    s11: Dual
    radiated: Dual  # the share of the incident power
    axis: Dual  # the co-polar field there
    co: Dual  # at the criterion's probes
    cross: Dual
    is_along_x: bool
    crossed: "View | None" = None  # for the other mode


class Cones(NamedTuple):
    """Margins, each a bound less the length of a vector (a row).

    Both parts are nearly linear in the wall, even where the length is not, so the optimiser gets them apart.
    """

    bound: Dual | float
    vector: Dual | None = None
    weight: Array | float = 1.0


class Criterion(ABC, Generic[Kind]):
    """Margins are in units in which 1 is a large miss, and they are negative if the goal is missed."""

    is_for_both_modes = False  # then it sees TEc11, with TEs11 as the crossed one
    needs_pattern = True

    def __init__(self, goal: Kind) -> None:
        self.goal = goal

    def settle(self, samples: Sequence[Sample]) -> None:  # noqa: B027 (most have nothing to settle)
        """Choose whatever is to be the same for all these samples."""

    @abstractmethod
    def measure(self, sample: Sample) -> float:
        """The figure, in the goal's own unit."""

    @abstractmethod
    def margin(self, value: float) -> float:
        """How far inside the goal a figure is."""

    def show(self, value: float) -> str:
        return f"{value:.2f} dB"

    def aim(self, size: float, is_round: bool) -> Probes:
        """Choose the probes for an aperture of this size, k·a."""
        return Probes(np.empty(0), np.empty(0))

    def first_guess(self, views: Sequence[View]) -> float:
        """For the criterion's own variable, if it has a use for one."""
        return 0.0

    @abstractmethod
    def cones(self, view: View, own: Dual) -> Cones:
        """Margins whose least has the sign of `margin`, and near zero its size too."""


class Ceiling(Criterion[Kind]):
    """For an amplitude that must stay under a level in dB."""

    @property
    def limit(self) -> float:
        return 10 ** (self.goal.max_db / 20)  # type: ignore[attr-defined]

    def margin(self, value: float) -> float:
        return 1 - 10 ** (value / 20) / self.limit


def grid(theta: Array, phi: Array) -> Probes:
    """Every pair, θ varying slowest."""
    return Probes(np.repeat(theta, len(phi)), np.tile(phi, len(theta)))
