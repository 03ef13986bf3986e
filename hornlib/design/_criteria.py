"""The numbers behind each goal.

`measure` and `margin` judge a finished solution. `probes` and `shortfall` tell the optimiser how far away the
goal is, in units in which 1 is a large miss.
"""

from abc import ABC, abstractmethod
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from .._checks import Array
from .._numerics import gauss
from ..fullwave import Solution
from ._goals import S11, CrossPolar, Gain, Goal, Level, Symmetry

# The optimiser works in the solver's frame, in which the field always points along y.
_PLANES = {"H": 0.0, "E": np.pi / 2}
_DB_PER_NEPER = 20 / np.log(10)
_SPARE_PROBES = 6  # along θ, beyond those that the aperture's size calls for
_CROSS_POLAR_CUTS = np.radians([20, 33, 45, 57, 70])  # an ellipse's cross-polar lobes lie to either side of 45°

_Kind = TypeVar("_Kind", bound=Goal)


class Probes(NamedTuple):
    """Directions in which the far field is needed."""

    theta: Array
    phi: Array
    is_cross_polar: bool = False


class Criterion(ABC, Generic[_Kind]):
    def __init__(self, goal: _Kind) -> None:
        self.goal = goal

    @abstractmethod
    def measure(self, solution: Solution) -> float:
        """The figure, in the goal's own unit."""

    @abstractmethod
    def margin(self, value: float) -> float:
        """How far inside the goal a figure is, in the optimiser's units; negative if it misses."""

    @abstractmethod
    def shortfall(self, s11: float, on_axis: float, probed: Array, aim: float) -> tuple[Array, Array]:
        """Residuals that vanish once the margin reaches `aim`, and their derivatives by all these amplitudes."""

    def probes(self, ka: float) -> Probes:
        """Where it needs the field of an aperture of this size."""
        return Probes(np.empty(0), np.empty(0))

    def show(self, value: float) -> str:
        return f"{value:.2f} dB"


def _relative(on_axis: float, probed: Array) -> tuple[Array, Array]:
    """The probed field over that on the axis, and the derivatives of this by S11, the axis and the probes."""
    ratio = probed / on_axis
    return ratio, np.column_stack([np.zeros_like(ratio), -ratio, np.eye(len(ratio))]) / on_axis


def _hinge(excess: Array, slopes: Array) -> tuple[Array, Array]:
    return np.maximum(excess, 0), slopes * (excess > 0)[:, None]


class _Symmetry(Criterion[Symmetry]):
    def show(self, value: float) -> str:
        return f"{value:.2e}"

    def measure(self, solution: Solution) -> float:
        return solution.pattern.asymmetry(theta_max=self.goal.theta_max) or 0.0

    def margin(self, value: float) -> float:
        return 1 - np.sqrt(value / self.goal.max_deh)

    def probes(self, ka: float) -> Probes:
        theta, _ = gauss(int(ka * self.goal.theta_max) + _SPARE_PROBES, 0, self.goal.theta_max)
        return Probes(np.tile(theta, 2), np.repeat([_PLANES["H"], _PLANES["E"]], len(theta)))

    def shortfall(self, s11: float, on_axis: float, probed: Array, aim: float) -> tuple[Array, Array]:
        ratio, slopes = _relative(on_axis, probed)
        _, weights = gauss(len(probed) // 2, 0, self.goal.theta_max)
        scale = np.diag(np.sqrt(weights / self.goal.max_deh))
        difference = np.hstack([scale, -scale])
        gap, slopes = difference @ ratio, difference @ slopes
        # The goal is a ball. The vector to it, unlike the distance, keeps the curvature that least squares uses.
        distance = np.linalg.norm(gap)
        if distance <= 1 - aim:
            return np.zeros_like(gap), np.zeros_like(slopes)
        inside = (1 - aim) / distance
        return (1 - inside) * gap, (1 - inside) * slopes + inside * np.outer(gap, gap @ slopes) / distance**2


class _CrossPolar(Criterion[CrossPolar]):
    def measure(self, solution: Solution) -> float:
        return solution.pattern.peak_cross_polar_db(theta_max=np.pi / 2)

    def margin(self, value: float) -> float:
        return 1 - 10 ** ((value - self.goal.max_db) / 20)

    def probes(self, ka: float) -> Probes:
        theta, phi = np.meshgrid(np.linspace(0, np.pi / 2, int(2 * ka) + _SPARE_PROBES)[1:], _CROSS_POLAR_CUTS)
        return Probes(theta.ravel(), phi.ravel(), is_cross_polar=True)

    def shortfall(self, s11: float, on_axis: float, probed: Array, aim: float) -> tuple[Array, Array]:
        ratio, slopes = _relative(on_axis, probed)
        limit = 10 ** (self.goal.max_db / 20)
        # Several probes see each lobe, so each counts for less.
        return _hinge((ratio / limit - 1 + aim) / 2, slopes / limit / 2)


class _S11(Criterion[S11]):
    def measure(self, solution: Solution) -> float:
        return solution.s11_db

    def margin(self, value: float) -> float:
        return 1 - 10 ** ((value - self.goal.max_db) / 20)

    def shortfall(self, s11: float, on_axis: float, probed: Array, aim: float) -> tuple[Array, Array]:
        limit = 10 ** (self.goal.max_db / 20)
        return _hinge(np.array([s11 / limit - 1 + aim]), np.array([[1 / limit, 0]]))


class _Gain(Criterion[Gain]):
    def show(self, value: float) -> str:
        return f"{value:.2f} dBi"

    def measure(self, solution: Solution) -> float:
        return solution.pattern.gain_dbi

    def margin(self, value: float) -> float:
        return value - self.goal.min_dbi

    def shortfall(self, s11: float, on_axis: float, probed: Array, aim: float) -> tuple[Array, Array]:
        gain_dbi = 20 * np.log10(on_axis)
        return _hinge(np.array([aim - self.margin(gain_dbi)]), np.array([[0, -_DB_PER_NEPER / on_axis]]))


class _Level(Criterion[Level]):
    @property
    def _unit(self) -> float:
        return 2 * self.goal.tolerance_db

    def measure(self, solution: Solution) -> float:
        pattern = solution.pattern
        return float(pattern.level_db(self.goal.theta, pattern.e_plane if self.goal.plane == "E" else pattern.h_plane))

    def margin(self, value: float) -> float:
        return (self.goal.tolerance_db - abs(value - self.goal.level_db)) / self._unit

    def probes(self, ka: float) -> Probes:
        return Probes(np.array([self.goal.theta]), np.array([_PLANES[self.goal.plane]]))

    def shortfall(self, s11: float, on_axis: float, probed: Array, aim: float) -> tuple[Array, Array]:
        ratio, slopes = _relative(on_axis, probed)
        level = 20 * np.log10(ratio[0])
        slopes *= np.sign(level - self.goal.level_db) * _DB_PER_NEPER / ratio[0] / self._unit
        return _hinge(np.array([aim - self.margin(level)]), slopes)


_CRITERIA: dict[type[Goal], type[Criterion]] = {
    Symmetry: _Symmetry,
    CrossPolar: _CrossPolar,
    S11: _S11,
    Gain: _Gain,
    Level: _Level,
}


def criterion_of(goal: Goal) -> Criterion:
    return next(criterion(goal) for kind, criterion in _CRITERIA.items() if isinstance(goal, kind))
