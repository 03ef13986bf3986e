"""For each goal, the figure of merit that judges a solved horn, and a smooth margin for the optimiser."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from .. import dish
from .._support import lobes
from .._support.checks import Array
from .._support.numerics import decibels, gauss, quarter_circle
from ..dish import DishEfficiency, best_focus, lighting_by
from ..fullwave import mixed, phase_lead
from ..pattern import Pattern, source_of
from . import _goals
from ._dual import Dual, side_by_side

# The base class.

Kind = TypeVar("Kind", bound=_goals.Goal)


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
    metal: Array  # the outline of the horn from which the optimiser started, as in a `Source`
    truth: Pattern | None  # the full solver's pattern of that horn
    mouth: Dual  # a and b in metres, or the radius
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


# Criteria for the match and the beam shape.

_PRINCIPAL = np.array([0, np.pi / 2])
_OVAL_CUTS = np.radians([20, 33, 45, 57, 70])  # an ellipse's cross-polar lobes lie to either side of 45°
_ONE_OF_SEVERAL = 0.5  # the weight of a probe, where several see each lobe


def _across_lobes(first: float, size: float) -> np.ndarray:
    """Out to 90°, so close that no lobe peaks over 3 % above them."""
    return np.linspace(first, np.pi / 2, int(3 * size * (np.pi / 2 - first) / 1.5) + 6)


def _cut(plane: str, is_along_x: bool) -> int:
    """0 for the plane of x, and 1 for that of y."""
    return "xy".index(plane) if plane in "xy" else int((plane == "E") != is_along_x)


def _phi(plane: str, sample: Sample) -> float:
    return float(_PRINCIPAL[_cut(plane, sample.pattern.e_plane == 0)])


class ForS11(Ceiling[_goals.S11]):
    needs_pattern = False

    def measure(self, sample: Sample) -> float:
        return float(decibels(sample.s11))

    def cones(self, view: View, own: Dual) -> Cones:
        return Cones(1.0, view.s11[None, None] / self.limit)


class ForGain(Criterion[_goals.Gain]):
    def show(self, value: float) -> str:
        return f"{value:.2f} dBi"

    def measure(self, sample: Sample) -> float:
        return sample.pattern.gain_dbi

    def margin(self, value: float) -> float:
        return value - self.goal.min_dbi

    def cones(self, view: View, own: Dual) -> Cones:
        return Cones(view.axis.decibels()[None] - self.goal.min_dbi)


class ForCrossPolar(Ceiling[_goals.CrossPolar]):
    def measure(self, sample: Sample) -> float:
        return sample.pattern.peak_cross_polar_db(theta_max=np.pi / 2)

    def aim(self, size: float, is_round: bool) -> Probes:
        return grid(_across_lobes(0, size)[1:], np.array([np.pi / 4]) if is_round else _OVAL_CUTS)

    def cones(self, view: View, own: Dual) -> Cones:
        return Cones(1.0, (view.cross / (view.axis * self.limit))[:, None], _ONE_OF_SEVERAL)


class ForSideLobes(Ceiling[_goals.SideLobes]):
    def show(self, value: float) -> str:
        return "none" if value == -np.inf else super().show(value)

    def measure(self, sample: Sample) -> float:
        level = sample.pattern.peak_side_lobe_db(self.goal.theta_min, np.pi / 2)
        return -np.inf if level is None else level

    def aim(self, size: float, is_round: bool) -> Probes:
        self.cuts = 4 if is_round else 7
        return grid(_across_lobes(self.goal.theta_min or 0, size), np.linspace(0, np.pi / 2, self.cuts))

    def cones(self, view: View, own: Dual) -> Cones:
        field, counts = side_by_side(view.co, view.cross) / view.axis, np.array(True)
        if self.goal.theta_min is None:
            counts = lobes.past_main_lobe(np.linalg.norm(field.value, axis=1).reshape(-1, self.cuts), 1.0).ravel()
        return Cones(1.0, field / self.limit, _ONE_OF_SEVERAL * counts)


class ForSymmetry(Criterion[_goals.Symmetry]):
    def show(self, value: float) -> str:
        return f"{value:.2e}"

    def measure(self, sample: Sample) -> float:
        return sample.pattern.asymmetry(theta_max=self.goal.theta_max) or 0.0

    def margin(self, value: float) -> float:
        return 1 - np.sqrt(value / self.goal.max_deh)

    def aim(self, size: float, is_round: bool) -> Probes:
        theta, self.weights = gauss(int(size * self.goal.theta_max) + 6, 0, self.goal.theta_max)
        return grid(theta, _PRINCIPAL)

    def cones(self, view: View, own: Dual) -> Cones:
        levels = abs(view.co / view.axis)
        return Cones(1.0, ((levels[::2] - levels[1::2]) * np.sqrt(self.weights / self.goal.max_deh))[None])


class ForLevel(Criterion[_goals.Level]):
    def measure(self, sample: Sample) -> float:
        return float(sample.pattern.level_db(self.goal.theta, _phi(self.goal.plane, sample)))

    def margin(self, value: float) -> float:
        return (1 - abs(value - self.goal.level_db) / self.goal.tolerance_db) / 2

    def aim(self, size: float, is_round: bool) -> Probes:
        return grid(np.array([self.goal.theta]), _PRINCIPAL)

    def cones(self, view: View, own: Dual) -> Cones:
        level = (view.co[_cut(self.goal.plane, view.is_along_x)] / view.axis).decibels()
        return Cones((1 + (level - self.goal.level_db) * np.array([1, -1]) / self.goal.tolerance_db) / 2)


class ForBeamwidth(Criterion[_goals.Beamwidth]):
    """The pattern must stay above the level out to the least width, and be below it at the greatest."""

    _INNER = np.array([0.5, 0.75, 1])  # shares of the least width

    def show(self, value: float) -> str:
        return f"{np.degrees(value):.2f}°"

    def measure(self, sample: Sample) -> float:
        return lobes.width(source_of(sample.pattern), _phi(self.goal.plane, sample), self.goal.level_db) or np.pi

    def margin(self, value: float) -> float:
        return (1 - abs(value - self.goal.width) / self.goal.tolerance) / 2

    def aim(self, size: float, is_round: bool) -> Probes:
        width, tolerance = self.goal.width, self.goal.tolerance
        return grid(np.append(self._INNER * (width - tolerance), width + tolerance) / 2, _PRINCIPAL)

    def cones(self, view: View, own: Dual) -> Cones:
        goal = self.goal
        above = (view.co[_cut(goal.plane, view.is_along_x) :: 2] / view.axis).decibels() - goal.level_db
        # A main lobe's level in dB goes about as the square of the angle.
        widening = above * (goal.width / 2 / -goal.level_db)
        return Cones(widening * np.append(np.ones(len(self._INNER)), -1) / (2 * goal.tolerance))


# Criteria for reflectors, Gaussian beams and circular polarisation.


class _Share(Criterion[Kind]):
    def show(self, value: float) -> str:
        return f"{value:.2%}"


class ForEfficiency(_Share[_goals.Efficiency]):
    """Its own variable is the focus, as the phase that this adds at the rim."""

    _UNIT = 0.05  # five points of efficiency are a large miss
    focus: float | None = None

    def settle(self, samples: Sequence[Sample]) -> None:
        self.focus = best_focus([sample.pattern for sample in samples], self.goal.dish)

    def parts(self, sample: Sample) -> DishEfficiency:
        return sample.pattern.dish_efficiency(self.goal.dish, self.focus)

    def measure(self, sample: Sample) -> float:
        assert self.focus is not None
        return lighting_by(sample.pattern, self.goal.dish).total(self.focus)

    def margin(self, value: float) -> float:
        return (value - self.goal.min_share) / self._UNIT

    def aim(self, size: float, is_round: bool) -> Probes:
        self.size, self.rays = size, dish.rays(self.goal.dish, size, quadrants=1)
        return Probes(self.rays.theta, self.rays.phi)

    def first_guess(self, views: Sequence[View]) -> float:
        self.per_metre = max(view.k for view in views) * self.rays.lag.max()
        lightings = [dish.Lighting(self.rays, self._co(v).value, v.cross.value, v.k, self.size) for v in views]
        reflector = self.goal.dish
        truths = [lighting_by(view.truth, reflector) for view in views if view.truth and reflector.sizes]
        focus = dish.shared_focus(truths or lightings)
        self.hidden: dict[tuple[float, bool], Array] = {}
        if reflector.sizes and (weights := self._in_shadow(views[0].metal, focus, views[0].k)).any():
            self._follow_shadow(views[0], focus, weights.sum())
            self.hidden = {(view.k, view.is_along_x): weights for view in views}
            for view, model, true in zip(views, lightings, truths):  # so that the model is exact where it starts
                assert true.shadow
                field = model.co * np.exp(1j * view.k * focus * self.rays.lag)
                hidden = true.shadow(focus).integral(focus) / true.integral(focus) * (self.rays.field_weights @ field)
                self.hidden[view.k, view.is_along_x] = weights * hidden / (weights @ field)
        return focus * self.per_metre

    def _co(self, view: View) -> Dual:
        """After the reflection."""
        twist = self.rays.twist if view.is_along_x else -self.rays.twist
        return view.co * np.cos(twist) + view.cross * np.sin(twist) if twist.any() else view.co

    def _in_shadow(self, metal: Array, focus: float, k: float) -> Array:
        """The part of each ray's weight that lies in the feed's shadow, whose own rays go to the nearest of these."""
        rays, dark = self.rays, dish.shadow_rays(self.goal.dish, metal, focus, k)
        x, y = dark.theta * np.abs(np.cos(dark.phi)), dark.theta * np.sin(dark.phi)
        places = x + 1j * (y if self.goal.dish.tilt else np.abs(y))
        nearest = np.abs(places[:, None] - rays.theta * np.exp(1j * rays.phi)).argmin(axis=1)
        weights = np.bincount(nearest, dark.areas * dark.spreading, len(rays.theta))
        return weights / np.sqrt(4 * np.pi * rays.areas.sum())

    def _follow_shadow(self, view: View, focus: float, weight: float) -> None:
        """Find how the shadow grows: as a power of each of the mouth's semi-axes, and exponentially with the focus."""
        mouth, step = view.mouth.value, 0.01 / view.k
        widenings = [[0, 1, 1]] if len(mouth) == 1 else np.eye(3)[1:]
        moved = [(view.metal + step * np.array(way), focus) for way in widenings] + [(view.metal, focus + step)]
        rates = np.array([self._in_shadow(*one, view.k).sum() / weight - 1 for one in moved]) / step
        # A sliver of shadow grows too fast for that to hold over a whole step of the optimiser.
        self.powers, self.rate = (rates[:-1] * mouth).clip(0, 6), rates[-1].clip(-2 / mouth[-1], 2 / mouth[-1])
        self.at_start = self.powers @ np.log(mouth) + self.rate * focus

    def cones(self, view: View, own: Dual) -> Cones:
        field = self._co(view) * (own * (1j * view.k / self.per_metre * self.rays.lag)).exp()
        amplitude = self.rays.field_weights @ field
        if self.hidden:
            growth = (self.powers @ view.mouth.log() + own * (self.rate / self.per_metre) - self.at_start).exp()
            amplitude = amplitude - growth * (self.hidden[view.k, view.is_along_x] @ field)
        return Cones((abs(amplitude)[None] ** 2 - self.goal.min_share) / self._UNIT)


class ForSpillover(_Share[_goals.Spillover]):
    def measure(self, sample: Sample) -> float:
        return sample.pattern.spilled_power(self.goal.dish)

    def margin(self, value: float) -> float:
        return 2 - 2 * np.sqrt(value / self.goal.max_share)

    def aim(self, size: float, is_round: bool) -> Probes:
        self.rays = dish.rays(self.goal.dish, size, quadrants=1, fineness=1.5)
        return Probes(self.rays.theta, self.rays.phi)

    def cones(self, view: View, own: Dual) -> Cones:
        spilled = 1 - self.rays.power_weights @ (abs(view.co) ** 2 + abs(view.cross) ** 2) / view.radiated
        return Cones(2 - 2 * (abs(spilled)[None] / self.goal.max_share) ** 0.5)


class ForGaussianCoupling(_Share[_goals.GaussianCoupling]):
    def measure(self, sample: Sample) -> float:
        return sample.pattern.gaussian_coupling(self.goal.waist, self.goal.position).coupling

    def margin(self, value: float) -> float:
        return 2 - 2 * np.sqrt(max(1 - value, 0) / (1 - self.goal.min_share))

    def aim(self, size: float, is_round: bool) -> Probes:
        phi = quarter_circle(1 if is_round else int(size / 4) + 3)
        self.size, (self.theta, weights) = size, gauss(int(1.2 * size) + 16, 0, np.pi / 2)
        self.to_rings = np.kron(np.diag(2 * np.pi * weights * np.sin(self.theta)), np.ones(len(phi)) / len(phi))
        return grid(self.theta, phi)

    def cones(self, view: View, own: Dual) -> Cones:
        waist, position = (None if given is None else view.k * given for given in (self.goal.waist, self.goal.position))
        rings = self.to_rings @ view.co
        # At the best fit the coupling is level, so the fit's own change adds nothing to the slope.
        beam = dish.beam(self.theta, *dish.best_beam(self.theta, rings.value, self.size, waist, position))
        coupling = abs(beam.conj() @ rings) ** 2 / view.radiated / (4 * np.pi)
        return Cones(2 - 2 * (abs(1 - coupling)[None] / (1 - self.goal.min_share)) ** 0.5)


class ForAxialRatio(Criterion[_goals.AxialRatio]):
    """An axial ratio r leaves (r − 1)/(r + 1) of the field in the other hand."""

    is_for_both_modes = True

    @staticmethod
    def _other_hand(ratio_db: float) -> float:
        return np.tanh(ratio_db * np.log(10) / 40)

    def measure(self, sample: Sample) -> float:
        return mixed(sample.pattern, sample.make_crossed(), 1.0, -np.pi / 2).peak_axial_ratio_db(self.goal.theta_max)

    def margin(self, value: float) -> float:
        return 1 - self._other_hand(value) / self._other_hand(self.goal.max_db)

    def aim(self, size: float, is_round: bool) -> Probes:
        last = self.goal.theta_max
        theta = np.linspace(0, last, int(2 * size * last) + 4 if last else 1)
        return grid(theta, np.zeros(1) if is_round or not last else np.linspace(-np.pi / 2, np.pi / 2, 13))

    def cones(self, view: View, own: Dual) -> Cones:
        even, odd = view, view.crossed
        assert odd
        f_x, f_y = odd.co - 1j * even.cross, odd.cross - 1j * even.co
        weak, strong = sorted([f_x + 1j * f_y, f_x - 1j * f_y], key=lambda hand: abs(hand.value[0]))
        return Cones(1.0, (weak / strong / self._other_hand(self.goal.max_db))[:, None], len(weak.value) ** -0.25)


class ForPhaseMatch(Criterion[_goals.PhaseMatch]):
    is_for_both_modes = True

    def show(self, value: float) -> str:
        return f"{np.degrees(value):.2f}°"

    def measure(self, sample: Sample) -> float:
        return phase_lead(sample.pattern, sample.make_crossed())

    def margin(self, value: float) -> float:
        return (1 - abs(value) / self.goal.max_phase) / 2

    def cones(self, view: View, own: Dual) -> Cones:
        assert view.crossed
        return Cones((1 + (view.axis / view.crossed.axis).angle() * np.array([1, -1]) / self.goal.max_phase) / 2)


# The criterion of each goal.

_CRITERIA: dict[type[_goals.Goal], type[Criterion]] = {
    _goals.S11: ForS11,
    _goals.Gain: ForGain,
    _goals.CrossPolar: ForCrossPolar,
    _goals.SideLobes: ForSideLobes,
    _goals.Symmetry: ForSymmetry,
    _goals.Level: ForLevel,
    _goals.Beamwidth: ForBeamwidth,
    _goals.Efficiency: ForEfficiency,
    _goals.Spillover: ForSpillover,
    _goals.GaussianCoupling: ForGaussianCoupling,
    _goals.AxialRatio: ForAxialRatio,
    _goals.PhaseMatch: ForPhaseMatch,
}


def criterion_of(goal: _goals.Goal) -> Criterion:
    return next(criterion(goal) for kind, criterion in _CRITERIA.items() if isinstance(goal, kind))
