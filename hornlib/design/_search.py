"""Finding the wall: several starts on a coarse mesh, the best polished on a finer one, then checked."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize

from .._checks import Array
from .._numerics import wavenumber
from ..fullwave._resolution import LEVELS, Resolution
from ..fullwave._threads import one_blas_thread
from ..horn import Profile
from ..sweep._solves import over_frequency
from ..waveguide import _names
from ._criteria import criterion_of
from ._goals import Goal
from ._objective import Objective, Walls
from ._report import Report, across_band, check_frequencies, judge
from ._starts import starting_walls

# Coarser than draft: enough to rank the starts.
_COARSE = Resolution(p=3, length=3.6, margin=0, order_margin=3.5, corner_margin=2, corner_layers=0, wall_error=1e-2)

# Margins, in the units of `Criterion.margin`.
_AIM = 0.1  # is sought, so that a goal still holds on a finer mesh and between the frequencies
_ENOUGH = 0.02  # ends the search
_RELAXATION = 0.6  # scales the aim of a goal with room to spare, when the goals compete
_MISS_WEIGHT = 1e3  # of a squared miss against a margin, in ranking the checked walls

# Costs: half the sum of the squared residuals.
_GOOD_COST = 1e-3  # needs no further starts
_PROMISING_COST = 50 * _GOOD_COST  # earns a start a second descent at once
_HOPELESS_COST = 0.3  # ends the polishing after its second round

# Effort.
_SCOUTING = 8  # evaluations for each start
_FINALISTS = 3  # starts that are followed further, if none is good
_FOLLOWING = 24  # evaluations for each of those
_ROUNDS = 5  # of polishing and checking, at most
_POLISHING = 12  # evaluations in each round
_CHECKED_IN_A_TICK = 6  # frequencies


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """The result of `optimise`. It prints as its report.

    Attributes
    ----------
    wall : Profile
        The best wall found, straight between its rows.
    interrupted : bool
        Whether the search was stopped early.
    """

    wall: Profile
    interrupted: bool
    _check: Callable[[], Report]

    @cached_property
    def report(self) -> Report:
        """The wall solved again at normal accuracy, finer than in the search, at many more frequencies."""
        return self._check()

    @property
    def met(self) -> bool:
        """Whether every goal is met over the whole band."""
        return self.report.met

    def __repr__(self) -> str:
        return f"{self.wall!r}{' (interrupted)' if self.interrupted else ''}\n{self.report!r}"

    def __reduce__(self) -> tuple[Any, ...]:
        return Design, (self.wall, self.interrupted, None), {"report": self.report}


class Request(NamedTuple):
    """The checked arguments of `optimise`, in metres and Hz."""

    z: Array
    throat: Array  # a and b
    ceiling: Array  # the most that they may reach
    may_narrow: bool
    label: _names.Label
    low: float
    high: float
    goals: list[Goal]


class _Candidate(NamedTuple):
    cost: float
    growth: Array


class _Checked(NamedTuple):
    score: float  # lower is better
    wall: Profile
    report: Report


def expected_ticks(starts: int) -> int:
    """About how often a long search ticks."""
    return starts * _SCOUTING + _FINALISTS * _FOLLOWING // 2 + _ROUNDS * 2 * _POLISHING


class Search:
    """One search, which calls `tick` after each piece of work."""

    def __init__(self, request: Request, tick: Callable[[], None]) -> None:
        self.request, self.tick = request, tick
        self.per_metre = wavenumber(request.high)  # the solver's unit of length is a radian at the top of the band
        self.frame = [0, 1] if request.label == _names.TEC11 else [1, 0]  # and its field points along y
        throat, ceiling = (self.per_metre * axes[self.frame] for axes in (request.throat, request.ceiling))
        self.walls = Walls(self.per_metre * request.z, throat, ceiling, request.may_narrow)
        self.ks = list(across_band(request.low, request.high, request.z[-1], radians=1.6, most=7) / request.high)
        self.aims = np.full(len(request.goals), _AIM)
        self.leader = _Candidate(np.inf, next(self._starts(seed=0)))
        self.best: _Checked | None = None

    def run(self, starts: int, seed: int) -> Design:
        """After an interrupt it gives the best wall so far, which is checked only when its report is read."""
        try:
            with one_blas_thread():
                best = self._polish(self._scout(starts, seed))
        except KeyboardInterrupt:
            self.tick = lambda: None
            wall = self.best.wall if self.best else self._profile(self.leader.growth)
            return Design(wall, True, lambda: self._check(wall))
        return Design(best.wall, False, lambda: best.report)

    def _starts(self, seed: int) -> Iterator[Array]:
        return starting_walls(self.walls, self.request.goals, float(np.mean(self.ks)), seed)

    def _scout(self, starts: int, seed: int) -> Array:
        """The growth of the best wall on the coarse mesh."""
        candidates = []
        for growth in islice(self._starts(seed), starts):
            candidate = self._descend(growth, _COARSE, _SCOUTING)
            if _GOOD_COST < candidate.cost < _PROMISING_COST:
                candidate = self._descend(candidate.growth, _COARSE, _SCOUTING)
            if candidate.cost <= _GOOD_COST:
                return candidate.growth
            candidates.append(candidate)
        finalists = sorted(candidates, key=lambda candidate: candidate.cost)[:_FINALISTS]
        followed = [self._descend(finalist.growth, _COARSE, _FOLLOWING) for finalist in finalists]
        return min(followed, key=lambda candidate: candidate.cost).growth

    def _polish(self, growth: Array) -> _Checked:
        """Optimise, check across the band, and try again for what fell short."""
        for attempt in range(_ROUNDS):
            cost, growth = self._descend(growth, LEVELS[0], _POLISHING)
            wall = self._profile(growth)
            report = self._check(wall)
            margins = np.array([criterion_of(verdict.goal).margin(verdict.worst) for verdict in report.verdicts])
            score = _MISS_WEIGHT * np.sum(np.minimum(margins, 0) ** 2) - min(margins.min(), _ENOUGH)
            if self.best is None or score < self.best.score:
                self.best = _Checked(score, wall, report)
            if margins.min() >= _ENOUGH or (cost > _HOPELESS_COST and attempt > 0):
                break
            self._tighten(report, margins)
            if cost > _GOOD_COST:
                self.aims[margins > 2 * _ENOUGH] *= _RELAXATION
        assert self.best
        return self.best

    def _tighten(self, report: Report, margins: Array) -> None:
        """Add the frequency at which a goal fell short or, if it is there already, aim further inside the goal."""
        for index in np.flatnonzero(margins < _ENOUGH):
            k = report.verdicts[index].frequency / self.request.high
            if np.isclose(k, self.ks, rtol=1e-9).any():
                self.aims[index] += min(_ENOUGH - margins[index], _AIM)
            else:
                self.ks.append(k)

    def _descend(self, start: Array, resolution: Resolution, evaluations: int) -> _Candidate:
        objective = Objective(self.walls, start, self.request.goals, self.ks, resolution, self.aims.tolist())

        def residuals(growth: Array) -> Array:
            values = objective.residuals(growth)
            if (cost := values @ values / 2) < self.leader.cost:
                self.leader = _Candidate(cost, growth.copy())
            self.tick()
            return values

        found = optimize.least_squares(
            residuals, start, objective.jacobian, self.walls.bounds, max_nfev=evaluations, ftol=1e-3, gtol=1e-4
        )
        return _Candidate(found.cost, found.x)

    def _profile(self, growth: Array) -> Profile:
        """In metres, with rounding kept from breaking the envelope or narrowing the wall."""
        request = self.request
        axes = np.minimum(self.walls.axes(growth)[:, self.frame] / self.per_metre, request.ceiling)
        axes[0] = request.throat
        return Profile(request.z, *(axes if request.may_narrow else np.maximum.accumulate(axes)).T)

    def _check(self, wall: Profile) -> Report:
        request, solutions = self.request, []
        frequencies = check_frequencies(request.low, request.high, request.z[-1])
        for first in range(0, len(frequencies), _CHECKED_IN_A_TICK):
            solutions += over_frequency(
                wall, frequencies[first : first + _CHECKED_IN_A_TICK], str(request.label), "normal"
            )
            self.tick()
        return judge(solutions, request.goals)
