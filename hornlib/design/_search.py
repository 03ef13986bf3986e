"""The search for a wall, and its result. Several starts are optimised briefly, and the best is refined."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from .._support.checks import Array
from .._support.numerics import SPEED_OF_LIGHT
from ..fullwave import Resolution, one_blas_thread
from ..geometry import Profile, has_round_feed, is_round, openings
from ..outside import Outside
from ._descent import Aims, Point, descend
from ._goals import S11, AxialRatio, CrossPolar, PhaseMatch
from ._model import Limits, Model, Shape
from ._report import Report, Solved, across_band, other_than, report_on
from ._request import MAX_LENGTH, MAX_RADIUS, Request, deepest_slot, starting_walls

# The result.

_NOTABLE_PHASE = np.radians(3.6)  # which leaves 30 dB of isolation
_REMEDIES = {
    "max_a": "Raise max_a",
    "max_b": "Raise max_b",
    "max_depth": "Raise max_depth",
    "length": "Raise length",
    "feed": "Widen the feed",
    "size": "Shape a larger horn by hand and judge it with check",
}


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """The result of `optimise` or `tune`. It prints as its dimensions, its report and its note.

    Attributes
    ----------
    wall : Profile
        The best wall found. That of `optimise` is straight between its rows, and that of `tune` is what `make` gave.
    interrupted : bool
        Whether the search was stopped early.
    dimensions : dict of str to float
        The values that `tune` found. It is empty for `optimise`.
    """

    wall: Profile
    interrupted: bool
    _check: Callable[[], Report]
    _limits: dict[str, str] = field(default_factory=dict)  # as from `limits_reached`
    dimensions: dict[str, float] = field(default_factory=dict)
    _remarks: tuple[str, ...] = ()  # those of `tune`, which cover its limits

    @cached_property
    def report(self) -> Report:
        """The `Report` for the whole band at normal accuracy, including the wall loss and the exterior surface."""
        return self._check()

    @property
    def met(self) -> bool:
        """Whether every goal is met over the whole band."""
        return self.report.met

    @property
    def outside(self) -> Outside | None:
        """The exterior surface with which the wall was checked, or None for an infinite flange."""
        return self.report._solved.setting.outside

    @cached_property
    def note(self) -> str:
        """Remarks that supplement the report, or an empty string if there are none.

        The note names the limiting constraints if the goals are not met. It also describes the performance in a
        polarisation that was not designed for, and the effect of the differential phase on the isolation. After `tune`
        it names each dimension that ends on a bound, and counts the geometries that were refused.
        """
        lines, remedy = list(self._remarks), 'mode="both"'
        if not self.dimensions:
            lines = [f"Not met: {cause}. {_REMEDIES[name]}, or relax a goal." for name, cause in self.limits.items()]
            remedy = f"circular=True or {remedy}"
        if self._other_polarisation:
            lines += [*self._other_polarisation, f"If both polarisations are used, ask for {remedy}."]
        phase, goals = abs(self.report.differential_phase or 0), [verdict.goal for verdict in self.report.verdicts]
        if phase > _NOTABLE_PHASE and not any(isinstance(goal, PhaseMatch | AxialRatio) for goal in goals):
            lines.append(
                f"The polarisations differ by up to {np.degrees(phase):.1f}° in phase, so a receiver that is skewed by "
                "45° has "
                f"only {-20 * np.log10(np.tan(phase / 2)):.1f} dB of isolation. To limit that, add a PhaseMatch goal."
            )
        return "\n".join(lines)

    @property
    def limits(self) -> dict[str, str]:
        """The constraints that keep the goals from being met, such as "max_a" or a dimension, each with a reason."""
        return {} if self.interrupted or self.met else self._limits

    @cached_property
    def _other_polarisation(self) -> list[str]:
        """What an elliptic wall on a circular feed does to the polarisation that it was not made for."""
        wall, report = self.wall, self.report
        if len(report.modes) > 1 or not has_round_feed(wall) or is_round(wall):
            return []
        mode, asked = other_than(report.modes[0]), [verdict.goal for verdict in report.verdicts]
        cross, s11, *own = report_on(wall, report._solved.setting, [CrossPolar(-1), S11(-1), *asked], (mode,)).verdicts
        missed = sum(not verdict.met for verdict in own)
        return [
            f"The feed is circular, but this wall is elliptic and was made for {report.modes[0]} alone.",
            f"Fed with {mode} it misses {missed or 'none'} of the goals: its cross-polar level reaches "
            f"{cross.worst:.1f} dB, and its S11 {s11.worst:.1f} dB.",
        ]

    def __repr__(self) -> str:
        found = ", ".join(f"{name} = {value:.5g}" for name, value in self.dimensions.items())
        wall = f"{self.wall!r}{' (interrupted)' if self.interrupted else ''}"
        return f"{found}\n{wall}\n{self.report!r}\n{self.note}".strip()

    def __reduce__(self) -> tuple[Any, ...]:
        fields = self.wall, self.interrupted, None, self._limits, self.dimensions, self._remarks
        return Design, fields, {"report": self.report}


def other_polarisation(design: Design) -> list[str]:
    return design._other_polarisation


def limits_reached(request: Request, report: Report) -> dict[str, str]:
    """The limits on which a checked wall rests, by the names in `_REMEDIES`, each with its cause in words."""
    wall, wavelength, limits = report._solved.wall, SPEED_OF_LIGHT / request.high, {}
    assert isinstance(wall, Profile)
    for name, axis, ceiling in zip("ab", (wall.a, wall.b), request.ceiling):
        if axis.max() >= 0.995 * ceiling:
            key = f"max_{name}" if ceiling < MAX_RADIUS * wavelength * (1 - 1e-9) else "size"
            limits[key] = f"the wall reaches its greatest semi-axis {name}, {1e3 * ceiling:.4g} mm"
    depth = (wall.a - openings(wall.z, np.column_stack([wall.a, wall.b]))[:, 0]).max()
    if request.corrugations and request.corrugations.max_depth and depth >= 0.995 * deepest_slot(request):
        limits["max_depth"] = f"the slots reach their greatest depth, {1e3 * deepest_slot(request):.4g} mm"
    cutoff = max(wall.feed.mode(mode).cutoff_frequency for mode in request.modes)
    if request.low < 1.1 * cutoff and any(isinstance(one.goal, S11) and not one.met for one in report.verdicts):
        limits["feed"] = (
            f"the band starts only {request.low / cutoff - 1:.1%} above the feed's cutoff, where it reflects"
        )
    is_steepest = (np.diff([wall.a, wall.b]).max(axis=0) >= 0.995 * np.diff(wall.z))[np.diff(wall.z) > 0].any()
    if is_steepest or not limits:
        key = "length" if wall.length < MAX_LENGTH * wavelength * (1 - 1e-6) else "size"
        why = "flares at the steepest angle allowed" if is_steepest else "reaches no limit of width"
        limits[key] = f"the wall {why}, and uses all of its length, {1e3 * wall.length:.4g} mm"
    return limits


# The search.

# Coarser than draft. It ranks the starts well enough, and later the checks correct it.
COARSE = Resolution(
    p=3, length=3.6, margin=0, order_margin=3.5, corner_margin=2, corner_layers=0, wall_error=1e-2, step_margin=4,
    thinning=(1, 0.85, 0.6),
)  # fmt: skip

# Margins, in the units of `Criterion.margin`.
_AIM = 0.08  # is sought, so that a goal still holds between the probes and the frequencies
_ENOUGH = 0.02  # ends the search
_WORTHWHILE = 0.01  # a round's gain in the figure that is to be the best
_MISS_WEIGHT = 1e3  # of a squared miss against a margin, in ranking the checked walls
_REWARD = 0.1  # for a unit of the best figure's margin; more would push the other goals past their aims

# Costs: half the sum of the squared shortfalls.
_GOOD_COST = 3e-4  # needs no further starts
_HOPELESS_COST = 0.3  # ends the rounds after the second

# Effort, in steps of the optimiser.
_HEATS = 6, 8, 12  # for each start that is still in; a quarter of them go on to the next heat
_HEATS_FOR_THE_BEST = 10, 20  # short runs say little of how far a figure can go, so a quarter of the starts get these
_POLISHING = 12  # in each round
_ROUNDS, _ROUNDS_FOR_THE_BEST = 7, 2  # by default; the second counts only while the other goals hold


class _Candidate(NamedTuple):
    point: Point
    shape: Shape


class _Checked(NamedTuple):
    score: float  # lower is better
    wall: Profile
    report: Report


class Search:
    """One search. It tells `tick` the share that is done after each piece of work, and `watch` each better wall."""

    def __init__(self, request: Request, tick: Callable[[float], object], watch: Callable[[Profile], object]) -> None:
        self.request, self.tick, self.watch, self.done = request, tick, watch, 0.0
        self.frequencies = self._across_band(most=11)
        self.aims = Aims(np.full(len(request.goals), _AIM), request.best, 0.0 if request.best is None else _REWARD)
        self.first = self.leader = next(starting_walls(request, 0))
        self.least_cost = np.inf  # of the leader
        self.best: _Checked | None = None

    def run(self, starts: int, seed: int, rounds: int | None) -> Design:
        """After an interrupt it gives the best wall so far, which is checked only when its report is read."""
        try:
            with one_blas_thread():
                # The user's own wall is checked too, so that the result is never worse.
                if not (self.request.start and self._check(self.first).met and self.request.best is None):
                    self._polish(self._scout(starts, seed), rounds)
        except KeyboardInterrupt:
            self.tick = lambda share: None
            if self.best is None or self.best.wall is self.first:
                return Design(self.leader, True, lambda: self._check(self.leader))
            return self._result(interrupted=True)
        return self._result(interrupted=False)

    def _result(self, interrupted: bool) -> Design:
        best = self.best
        assert best
        return Design(best.wall, interrupted, lambda: best.report, limits_reached(self.request, best.report))

    def _across_band(self, most: int) -> list[float]:
        return across_band(self.request.low, self.request.high, np.ptp(self.request.z), 1.6, most).tolist()

    def _scout(self, starts: int, seed: int) -> _Candidate:
        request, scale = self.request, self.request.per_metre
        limits = Limits(
            ceiling=scale * request.ceiling,
            may_narrow=request.may_narrow,
            is_circular=request.is_circular,
            deepest=scale * deepest_slot(request),
            lowest=request.low / request.high,
        )
        heats, starts = (_HEATS, starts) if request.best is None else (_HEATS_FOR_THE_BEST, -(-starts // 4))
        walls = islice(starting_walls(request, seed), starts)
        shapes = [Shape(scale * wall.z, scale * np.column_stack([wall.a, wall.b]), limits) for wall in walls]
        field = [_Candidate(Point(np.inf, shape.start), shape) for shape in shapes]
        for heat, steps in enumerate(heats):
            for index, candidate in enumerate(field):
                self.done = (heat + index / len(field)) / len(heats) / 2
                field[index] = self._descend(candidate, steps)
                if request.best is None and field[index].point.cost <= _GOOD_COST:
                    return field[index]
            field = sorted(field, key=lambda candidate: candidate.point.cost)[: -(-len(field) // 4)]
        return field[0]

    def _polish(self, candidate: _Candidate, rounds: int | None) -> None:
        """Check across the band, correct the model by that, and go on with the frequencies that fell short."""
        if len(closer := self._across_band(most=41)) > len(self.frequencies):
            self.frequencies, self.least_cost = closer, np.inf
            candidate = self._descend(candidate, _POLISHING)
        last = _ROUNDS if rounds is None else rounds
        expected = _ROUNDS_FOR_THE_BEST + 1 if rounds is None and self.request.best is not None else last + 1
        for done in range(last + 1):
            self.done = 0.5 + min(done / expected, 0.9) / 2
            before = self.best.score if self.best else np.inf
            report = self._check(self._profile(candidate))
            margins = margins_of(report)
            if self.request.best is None:
                is_over = margins.min() >= _ENOUGH or (done > 1 and candidate.point.cost > _HOPELESS_COST)
            else:
                assert self.best
                has_stalled = done > 1 and before - self.best.score < _WORTHWHILE
                is_over = np.delete(margins, self.request.best).min(initial=0) >= 0
                is_over &= has_stalled or (rounds is None and done >= _ROUNDS_FOR_THE_BEST)
            if is_over or done == last:
                break
            self._tighten(report, may_move_aims=done > 0)
            self.least_cost = np.inf
            candidate = self._descend(candidate, _POLISHING, report._solved)

    def _tighten(self, report: Report, may_move_aims: bool) -> None:
        """Add the frequencies at which goals fell short. For a goal that has them already, move its aim."""
        near = 0.15 / (self.request.per_metre * np.ptp(self.request.z)) * self.request.high

        def is_known(frequency: float) -> bool:
            return bool(np.abs(np.subtract(self.frequencies, frequency)).min() < near)

        aims, were_known = self.aims.margins, [is_known(dips[0].frequency) for dips in report._dips]
        for index, (dips, margin) in enumerate(zip(report._dips, margins_of(report))):
            bar = margin + _AIM if index == self.request.best else _AIM / 2
            for dip in dips[:6]:
                if dip.margin < bar and not is_known(dip.frequency):
                    self.frequencies.append(dip.frequency)
            # Goals that compete each settle short of their aims, so one with room gives way to one without.
            if may_move_aims and (were_known[index] or margin > _ENOUGH):
                change = np.clip(1.5 * _ENOUGH - margin, -aims[index] / 3, _AIM)
                aims[index] = np.clip(aims[index] + change, 2 * _ENOUGH, 0.5)

    def _descend(self, candidate: _Candidate, steps: int, truth: Solved | None = None) -> _Candidate:
        request, (point, shape) = self.request, candidate
        model = Model(shape, point.wall, request.goals, request.modes, self.frequencies, request.high, COARSE)

        def seen(point: Point) -> None:
            if point.cost < self.least_cost:
                self.least_cost, self.leader = point.cost, self._profile(_Candidate(point, shape))
                self.watch(self.leader)
            self.tick(self.done)

        enough = _GOOD_COST / 3 if request.best is None else -np.inf
        found = descend(model, model.start(point.wall, truth), self.aims, steps, point.damping, enough, seen)
        return _Candidate(found, shape)

    def _profile(self, candidate: _Candidate) -> Profile:
        """In metres. Its rise from the throat is rounded, to about a millionth of a wavelength, and never falls."""
        request, shape = self.request, candidate.shape
        rise = (shape.rows(candidate.point.wall) - shape.throat) / request.per_metre
        rise = rise.round(6 + int(np.log10(request.per_metre)))
        return Profile(self.first.z, *np.minimum(request.throat + rise, request.ceiling).T)

    def _check(self, wall: Profile) -> Report:
        request = self.request
        with one_blas_thread():
            report = report_on(
                wall, request.setting(wall), request.goals, request.modes, None, lambda: self.tick(self.done)
            )
        margins = margins_of(report)
        if request.best is None:
            score = _MISS_WEIGHT * np.sum(np.minimum(margins, 0) ** 2) - min(margins.min(), _ENOUGH)
        else:
            misses = np.minimum(np.delete(margins, request.best), 0)
            score = _MISS_WEIGHT * (np.sum(misses**2) + misses.any()) - margins[request.best]
        if self.best is None or score < self.best.score:
            self.best = _Checked(score, wall, report)
        return report


def margins_of(report: Report) -> Array:
    """The least margin of each goal."""
    return np.array([dips[0].margin for dips in report._dips])
