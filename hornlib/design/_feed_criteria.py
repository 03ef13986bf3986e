"""The criteria for what the horn feeds: a dish, a Gaussian beam, or circular polarisation."""

from collections.abc import Sequence

import numpy as np

from .. import _gaussian, _lighting
from .._numerics import gauss, quarter_circle
from ..dish import DishEfficiency
from ..fullwave._pair import mixed, phase_lead
from ..pattern import best_focus
from ._criterion import Cones, Criterion, Kind, Probes, Sample, View, grid
from ._dual import Dual
from ._goals import AxialRatio, Efficiency, GaussianCoupling, PhaseMatch, Spillover


class _Share(Criterion[Kind]):
    def show(self, value: float) -> str:
        return f"{value:.2%}"


class ForEfficiency(_Share[Efficiency]):
    """Its own variable is the focus, as the phase that this adds at the rim."""

    _UNIT = 0.05  # five points of efficiency are a large miss
    focus: float | None = None

    def settle(self, samples: Sequence[Sample]) -> None:
        self.focus = best_focus([sample.pattern for sample in samples], self.goal.dish)

    def parts(self, sample: Sample) -> DishEfficiency:
        return sample.pattern.dish_efficiency(self.goal.dish, self.focus)

    def measure(self, sample: Sample) -> float:
        assert self.focus is not None
        return sample.pattern._lighting(self.goal.dish).total(self.focus)

    def margin(self, value: float) -> float:
        return (value - self.goal.min_share) / self._UNIT

    def aim(self, size: float, is_round: bool) -> Probes:
        self.size, self.rays = size, _lighting.rays(self.goal.dish, size, quadrants=1)
        return Probes(self.rays.theta, self.rays.phi)

    def first_guess(self, views: Sequence[View]) -> float:
        self.per_metre = max(view.k for view in views) * self.rays.lag.max()
        lightings = [_lighting.Lighting(self.rays, v.co.value, v.cross.value, v.k, self.size) for v in views]
        return _lighting.shared_focus(lightings) * self.per_metre

    def cones(self, view: View, own: Dual) -> Cones:
        field = view.co * (own * (1j * view.k / self.per_metre * self.rays.lag)).exp()
        return Cones((abs(self.rays.field_weights @ field)[None] ** 2 - self.goal.min_share) / self._UNIT)


class ForSpillover(_Share[Spillover]):
    def measure(self, sample: Sample) -> float:
        return sample.pattern.spilled_power(self.goal.dish)

    def margin(self, value: float) -> float:
        return 2 - 2 * np.sqrt(value / self.goal.max_share)

    def aim(self, size: float, is_round: bool) -> Probes:
        self.rays = _lighting.rays(self.goal.dish, size, quadrants=1, fineness=1.5)
        return Probes(self.rays.theta, self.rays.phi)

    def cones(self, view: View, own: Dual) -> Cones:
        spilled = 1 - self.rays.power_weights @ (abs(view.co) ** 2 + abs(view.cross) ** 2) / view.radiated
        return Cones(2 - 2 * (abs(spilled)[None] / self.goal.max_share) ** 0.5)


class ForGaussianCoupling(_Share[GaussianCoupling]):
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
        beam = _gaussian.beam(self.theta, *_gaussian.best_beam(self.theta, rings.value, self.size, waist, position))
        coupling = abs(beam.conj() @ rings) ** 2 / view.radiated / (4 * np.pi)
        return Cones(2 - 2 * (abs(1 - coupling)[None] / (1 - self.goal.min_share)) ** 0.5)


class ForAxialRatio(Criterion[AxialRatio]):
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


class ForPhaseMatch(Criterion[PhaseMatch]):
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
