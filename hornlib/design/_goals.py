"""What can be asked of a horn.

Each goal has two faces. `_measure` and `_margin` judge a finished solution. `_probes` and `_shortfall` tell
the optimiser how far away the goal is, in units in which 1 is a large miss.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from .. import _checks
from .._checks import Array
from .._numerics import gauss
from ..fullwave import Solution

# The optimiser works in the solver's frame, in which the field always points along y.
_PLANES = {"H": 0.0, "E": np.pi / 2}
_DB_PER_NEPER = 20 / np.log(10)


class Goal(ABC):
    """The common type of `Symmetry`, `CrossPolar`, `S11`, `Gain` and `Level`. Not for subclassing."""

    @abstractmethod
    def _measure(self, solution: Solution) -> float:
        """The figure, in the goal's own unit."""

    @abstractmethod
    def _margin(self, value: float) -> float:
        """How far inside the goal a figure is, in the optimiser's units; negative if it misses."""

    @abstractmethod
    def _shortfall(self, s11: float, axis: float, probes: Array, aim: float) -> tuple[Array, Array]:
        """Residuals that vanish once the margin reaches `aim`, and their derivatives by all these amplitudes."""

    def _probes(self, size: float) -> tuple[Array, Array, bool]:
        """θ and φ at which it needs the field of an aperture with k·a = size, and whether cross-polar."""
        return np.empty(0), np.empty(0), False

    def _show(self, value: float) -> str:
        return f"{value:.2f} dB"


def _relative(axis: float, probes: Array) -> tuple[Array, Array]:
    """The probes over the field on the axis, and the derivatives of that by S11, the axis and the probes."""
    ratio = probes / axis
    return ratio, np.column_stack([0 * ratio, -ratio, np.eye(len(ratio))]) / axis


def _hinge(excess: Array, slopes: Array) -> tuple[Array, Array]:
    return np.maximum(excess, 0), slopes * (excess > 0)[:, None]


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

    def _show(self, value: float) -> str:
        return f"{value:.2e}"

    def _measure(self, solution: Solution) -> float:
        return solution.pattern.asymmetry(theta_max=self.theta_max) or 0.0

    def _margin(self, value: float) -> float:
        return 1 - np.sqrt(value / self.max_deh)

    def _probes(self, size: float) -> tuple[Array, Array, bool]:
        theta, _ = gauss(int(size * self.theta_max) + 6, 0, self.theta_max)
        return np.tile(theta, 2), np.repeat([0, np.pi / 2], len(theta)), False

    def _shortfall(self, s11: float, axis: float, probes: Array, aim: float) -> tuple[Array, Array]:
        ratio, slopes = _relative(axis, probes)
        scale = np.diag(np.sqrt(gauss(len(probes) // 2, 0, self.theta_max)[1] / self.max_deh))
        difference = np.hstack([scale, -scale])
        gap, slopes = difference @ ratio, difference @ slopes
        # The goal is a ball. The vector to it, unlike the distance, keeps the curvature that least squares uses.
        size = np.linalg.norm(gap)
        if size <= 1 - aim:
            return 0 * gap, 0 * slopes
        inside = (1 - aim) / size
        return (1 - inside) * gap, (1 - inside) * slopes + inside * np.outer(gap, gap @ slopes) / size**2


@dataclass(frozen=True)
class CrossPolar(Goal):
    """The cross-polar peak over all directions is at most `max_db`, relative to the field on the axis."""

    max_db: float

    def __post_init__(self) -> None:
        _check_level("max_db", self.max_db)

    def __str__(self) -> str:
        return f"cross-polar <= {self.max_db:g} dB"

    def _measure(self, solution: Solution) -> float:
        return solution.pattern.peak_cross_polar_db()

    def _margin(self, value: float) -> float:
        return 1 - 10 ** ((value - self.max_db) / 20)

    def _probes(self, size: float) -> tuple[Array, Array, bool]:
        theta, phi = np.meshgrid(np.linspace(0, np.pi / 2, int(2 * size) + 6)[1:], np.radians([20, 33, 45, 57, 70]))
        return theta.ravel(), phi.ravel(), True

    def _shortfall(self, s11: float, axis: float, probes: Array, aim: float) -> tuple[Array, Array]:
        ratio, slopes = _relative(axis, probes)
        limit = 10 ** (self.max_db / 20)
        # Several probes see each lobe, so each counts for less.
        return _hinge((ratio / limit - 1 + aim) / 2, slopes / limit / 2)


@dataclass(frozen=True)
class S11(Goal):
    """The reflection at the throat is at most `max_db`."""

    max_db: float

    def __post_init__(self) -> None:
        _check_level("max_db", self.max_db)

    def __str__(self) -> str:
        return f"S11 <= {self.max_db:g} dB"

    def _measure(self, solution: Solution) -> float:
        return solution.s11_db

    def _margin(self, value: float) -> float:
        return 1 - 10 ** ((value - self.max_db) / 20)

    def _shortfall(self, s11: float, axis: float, probes: Array, aim: float) -> tuple[Array, Array]:
        limit = 10 ** (self.max_db / 20)
        return _hinge(np.array([s11 / limit - 1 + aim]), np.array([[1 / limit, 0]]))


@dataclass(frozen=True)
class Gain(Goal):
    """The realised gain on the axis is at least `min_dbi`."""

    min_dbi: float

    def __post_init__(self) -> None:
        _checks.require("min_dbi", self.min_dbi, abs(_checks.finite("min_dbi", self.min_dbi)) <= 100, "within ±100")

    def __str__(self) -> str:
        return f"gain >= {self.min_dbi:g} dBi"

    def _show(self, value: float) -> str:
        return f"{value:.2f} dBi"

    def _measure(self, solution: Solution) -> float:
        return solution.pattern.gain_dbi

    def _margin(self, value: float) -> float:
        return value - self.min_dbi

    def _shortfall(self, s11: float, axis: float, probes: Array, aim: float) -> tuple[Array, Array]:
        return _hinge(np.array([aim - self._margin(20 * np.log10(axis))]), np.array([[0, -_DB_PER_NEPER / axis]]))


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
        _checks.one_of("plane", self.plane, _PLANES)
        _check_angle("theta", self.theta)
        _check_level("level_db", self.level_db)
        _checks.positive("tolerance_db", self.tolerance_db)

    def __str__(self) -> str:
        return f"{self.level_db:g} ± {self.tolerance_db:g} dB at {np.degrees(self.theta):.4g}°, {self.plane}-plane"

    def _measure(self, solution: Solution) -> float:
        pattern = solution.pattern
        return float(pattern.level_db(self.theta, pattern.e_plane if self.plane == "E" else pattern.h_plane))

    def _margin(self, value: float) -> float:
        return (self.tolerance_db - abs(value - self.level_db)) / self._unit

    @property
    def _unit(self) -> float:
        return 2 * self.tolerance_db

    def _probes(self, size: float) -> tuple[Array, Array, bool]:
        return np.array([self.theta]), np.array([_PLANES[self.plane]]), False

    def _shortfall(self, s11: float, axis: float, probes: Array, aim: float) -> tuple[Array, Array]:
        ratio, slopes = _relative(axis, probes)
        level = 20 * np.log10(ratio[0])
        slopes *= np.sign(level - self.level_db) * _DB_PER_NEPER / ratio[0] / self._unit
        return _hinge(np.array([aim - self._margin(level)]), slopes)
