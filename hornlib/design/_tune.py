"""The function `tune`. It samples the bounds of a few named dimensions, and refines the best samples with SciPy."""

import inspect
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import block_diag
from scipy.optimize import minimize

from .._support import checks
from .._support.checks import Array
from .._support.numerics import wavenumber
from .._support.reporting import Tick, progress_bar
from ..fullwave import Problem, as_pool_worker, one_blas_thread
from ..geometry import Profile, table_of
from ..horn import Horn
from ..outside import Outside
from ..sweep import executor_of, over_frequency
from ._criteria import Sample, criterion_of
from ._goals import Goal, goal_list
from ._report import (
    Report,
    Setting,
    _modes_for,
    across_band,
    band_edges,
    modes_seen,
    modes_to_solve,
    other_than,
    report_on,
    warn_of,
)
from ._search import Design, margins_of

Wall = Horn | Profile
Place = tuple[float, ...]  # the free dimensions, each from 0 at its lower bound to 1 at its upper

_TRIALS = 90  # by default, for each free dimension
_SAMPLED = 0.3  # the fraction of the trials that is spread over the bounds
_TRIES = 20  # samples that may be refused for each that is wanted
_MOST_REFUSED = 200  # in a row, before any is solved
_OVERHANG = 0.06  # of the samples beyond each bound. They are moved onto it, as the best horn often lies there
_LARGEST = 10.0  # metres; a longer or wider horn was probably given in mm
_STEP = 2e-3  # of a finite difference; a smaller one would see the changes of the mesh
_STRETCH = 5.0  # of the variables, so that SLSQP's first step stays near its start
_ON_BOUND = 5e-3
_AIM = 0.004  # the margin that is sought; half of it is accepted, so that the check agrees
_MISS_WEIGHT = 30.0  # of a goal's shortfall, against the spread of the figure that is to be the best
_STALLED = 1e-3  # a gain in the cost that is not worth a few more steps
_TRAP_DEPTH = 0.3  # of margin that a resonance takes away
_ROUNDS = 5  # of checking and refining, for each start


def tune(
    make: Callable[..., Wall | tuple[Wall, Outside | None]],
    bounds: Mapping[str, tuple[float, float]],
    band: ArrayLike,
    goals: Iterable[Goal],
    *,
    best: Goal | str | None = None,
    mode: str = "TEc11",
    conductivity: float | str | None = None,
    start: Mapping[str, float] | None = None,
    trials: int | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    progress: bool | Callable[[float], Any] = True,
    watch: Callable[[dict[str, float]], Any] | None = None,
) -> Design:
    """Find the values of a few named dimensions with which a horn of any kind meets the goals over a band.

    A Halton sequence samples the bounds, and SciPy's SLSQP refines the most promising samples, with finite differences
    at a few frequencies. Each result is checked over the whole band, and refined again if it is worse between those
    frequencies. No search of this kind can prove that it has found the global optimum.

    The same call always gives the same result. If you interrupt it, it returns the best horn so far. If the goals
    cannot be met, it returns the nearest miss. The note says so, and names each dimension that ends on a bound.

    Parameters
    ----------
    make : callable
        `make(**dimensions)` returns a wall, or (wall, outside). It is called only in this process. If it or the solver
        raises a ValueError, that geometry is skipped.
    bounds : dict of str to (float, float)
        The least and the greatest value of each dimension, in the units that `make` takes. Equal bounds fix it.
    band : (float, float) or float
        The lowest and the highest frequency in Hz, or a single one.
    goals : iterable of Goal
    best : Goal or str, optional
        A goal whose figure of merit is improved as far as the other goals allow; it is added to `goals`. Or the name of
        a dimension, which is made as small as the goals allow. Without it, the search raises the smallest margin among
        the goals, and ends at the first local optimum that meets every goal.
    mode, conductivity
        As in `check`.
    start : dict of str to float, optional
        Dimensions to try first, such as those of your present horn. The result is never worse. A dimension that is
        left out starts midway between its bounds.
    trials : int, optional
        The greatest number of geometries to solve, each at a few frequencies. The default is 90 for each free
        dimension. More may help if the bounds are several wavelengths apart.
    seed : int
        The random seed for the samples.
    executor : Executor or Dask client, optional
        Solves several geometries at once. It does not change the result.
    progress : bool or callable
        Show a progress bar, or call this function with the fraction completed, from 0 to 1.
    watch : callable, optional
        A function that is called with the dict of dimensions whenever a trial is the best so far.

    Returns
    -------
    Design
        Its `dimensions` are in the order of `bounds`, and its report is that of `check`.

    Examples
    --------
    The shortest cone from a radius of 10 mm to one of 25 mm that has a gain of 15 dBi at 12 GHz:

    >>> import hornlib as hl
    >>> def cone(length):
    ...     return hl.Profile([0, length], [0.010, 0.025])
    >>> result = hl.design.tune(cone, {"length": (0.01, 0.1)}, 12e9, [hl.design.Gain(15)], best="length")
    >>> result.met, round(result.dimensions["length"], 3)
    (True, 0.057)
    """
    ranges = _ranges(make, bounds)
    setting = Setting(*band_edges(band), "normal", conductivity, None)
    goals = goal_list(goals, may_be_empty=isinstance(best, Goal))
    if isinstance(best, Goal):
        goals += [] if best in goals else [best]
    elif best is not None and not (isinstance(best, str) and best in ranges):
        raise ValueError(f"best must be a goal or one of the dimensions {', '.join(ranges)}, but is {best!r:.60}")
    size = 3 / wavenumber(setting.high)  # a plain pipe, so that a wrong metal is not blamed on the geometry
    Problem(Profile([0, size], [size, size]), setting.high, "TEc11", "draft", conductivity)
    if watch is not None and not callable(watch):
        raise ValueError(f"watch must be a function that takes a dict of dimensions, but is {watch!r:.60}")
    free = {name: (low, high) for name, (low, high) in ranges.items() if low < high}
    trials = _TRIALS * max(len(free), 1) if trials is None else checks.whole("trials", trials, 1, 100_000)
    seed, first = checks.whole("seed", seed, 0, 2**32), _first_place(start, ranges)
    task = _Task(make, ranges, free, setting, goals, best, mode, trials, executor_of(executor))

    with progress_bar(100, "tuning", progress is True) as bar:
        tick = progress if callable(progress) else lambda share: bar.update(int(100 * share) - bar.n)
        return _Tuning(task, tick, watch or (lambda dimensions: None)).run(first, seed)


def _ranges(make: Any, bounds: Any) -> dict[str, tuple[float, float]]:
    if not callable(make):
        raise ValueError(f"make must be a function from the dimensions to a wall, but is {make!r:.60}")
    if not isinstance(bounds, Mapping) or not bounds or not all(isinstance(name, str) for name in bounds):
        raise ValueError(f"bounds must be a dict such as {{'depth': (0.03, 0.13)}}, but is {bounds!r:.60}")
    ranges = {}
    for name, given in bounds.items():
        pair = checks.finite_array(f"the bounds of {name}", given)
        if pair.shape != (2,) or pair[0] > pair[1]:
            raise ValueError(f"the bounds of {name} must be (least, greatest), but are {given!r:.60}")
        ranges[name] = float(pair[0]), float(pair[1])
    try:
        with suppress(ValueError):  # some callables have no signature
            inspect.signature(make).bind(**ranges)
    except TypeError as error:
        raise ValueError(f"make must take the dimensions {', '.join(ranges)} by name: {error}") from None
    return ranges


def _first_place(start: Any, ranges: dict[str, tuple[float, float]]) -> Place | None:
    if start is None:
        return None
    if not isinstance(start, Mapping) or not set(start) <= set(ranges):
        raise ValueError(f"start must be a dict with values for {', '.join(ranges)}, but is {start!r:.60}")
    place = []
    for name, (low, high) in ranges.items():
        value = checks.finite(f"the start's {name}", start.get(name, (low + high) / 2))
        checks.require(f"the start's {name}", value, low <= value <= high, f"within its bounds, {low:g} to {high:g}")
        place += [(value - low) / (high - low)] if low < high else []
    return _place(place)


class _Task(NamedTuple):
    make: Callable[..., Any]
    ranges: dict[str, tuple[float, float]]
    free: dict[str, tuple[float, float]]
    setting: Setting
    goals: list[Goal]
    best: Goal | str | None
    mode: str
    trials: int
    executor: Executor | None

    def dimensions(self, place: Place) -> dict[str, float]:
        moved = {name: float(np.interp(at, (0, 1), pair)) for (name, pair), at in zip(self.free.items(), place)}
        return {name: low for name, (low, _) in self.ranges.items()} | moved


class _Made(NamedTuple):
    wall: Wall
    setting: Setting
    modes: tuple[str, ...]
    warnings: list[Warning | str]


def _margins(goals: list[Goal], frequencies: list[float], accuracy: str, made: _Made) -> Array | str:
    """A row for each goal, and a column for each mode and frequency; or why the solver refuses the horn."""
    criteria, rows = [criterion_of(goal) for goal in goals], []
    try:
        solved = {  # the second polarisation is the likelier to be refused
            mode: over_frequency(made.wall, frequencies, mode, accuracy, None, False, *made.setting[3:])
            for mode in modes_to_solve(criteria, made.modes)[::-1]
        }

        def pattern(mode: str, index: int) -> Any:
            return solved[mode][index].pattern

        for criterion in criteria:
            samples = [
                Sample(one.frequency, one.s11, partial(pattern, mode, index), partial(pattern, other_than(mode), index))
                for mode in modes_seen(criterion, made.modes)
                for index, one in enumerate(solved[mode])
            ]
            criterion.settle(samples)
            margins = [criterion.margin(criterion.measure(sample)) for sample in samples]
            rows.append(np.resize(margins, len(made.modes) * len(frequencies)))
        return _compressed(checks.finite_array("each figure of merit", rows))
    except ValueError as error:
        return str(error)


def _compressed(margins: Array) -> Array:
    """A large miss counts by its logarithm, so that one hopeless goal does not drown the others."""
    return np.where(margins < 0, -np.log1p(np.abs(margins)), margins)


class _Ended(Exception):
    """A local search can go no further."""


class _Tuning:
    """One search. A score is a pair, (whether a goal is missed, the cost), and lower is better."""

    def __init__(self, task: _Task, tick: Tick, watch: Callable[[dict[str, float]], object]) -> None:
        self.task, self.tick, self.watch = task, tick, watch
        self.made: dict[Place, _Made] = {}
        self.refused: dict[Place, str] = {}
        self.margins: dict[Place, Array] = {}  # at the present frequencies
        self.history: dict[Place, Array] = {}  # the latest margins of every trial
        self.reports: dict[Place, Report] = {}
        self.frequencies: list[float] = []
        self.accuracy = "draft"  # until a check disagrees with it
        self.is_limit = np.array([goal != task.best for goal in task.goals])
        self.offsets = np.zeros(len(task.goals))  # by which the check finds less margin than the trials do
        self.used, self.allowed, self.spread = 0, task.trials, 1.0
        self.leader: Place | None = None  # the best of `margins`

    def run(self, first: Place | None, seed: int) -> Design:
        try:
            with one_blas_thread():
                self._search(first, seed)
            self.tick(1.0)
        except KeyboardInterrupt:
            if not self.history:
                raise
            self.tick = lambda share: None
            return self._result(interrupted=True)
        return self._result(interrupted=False)

    def _search(self, first: Place | None, seed: int) -> None:
        from scipy.stats import qmc  # slow to import

        task = self.task
        sequence = qmc.Halton(max(len(task.free), 1), seed=seed)
        starts, others = self._sample(first, sequence)
        if first is not None and first in self.margins:
            self._check(first)
        reserve = task.trials // 8  # for correcting the last result after its check
        for index, place in enumerate(starts + others):
            is_met = bool(self.reports) and not self._checked_score(self._winner())[0]
            if is_met and index and (task.best is None or index >= len(starts) + len(task.free)):
                break
            if index and self.used + reserve >= task.trials:
                break
            if not self._is_near_a_trap(place):
                self._improve(place, reserve)
        if task.best in task.free:
            self._look_lower(sequence, list(task.free).index(task.best), reserve)
        for place in sorted(self.margins, key=self._score):
            if self.reports:
                break
            self._check(place)
        if not self.reports:
            raise self._all_refused()
        self._fall_back()

    def _improve(self, start: Place, reserve: int) -> None:
        """Refine and check in turn, for as long as the check teaches something."""
        if self._traps() and start in self.history and self._check(start) and self._is_a_trap(start):
            return
        place = start
        for done in range(_ROUNDS):
            self.allowed = self.task.trials - (0 if done else reserve)
            place = self._refine(place)
            was_cut_short = self.allowed <= self.used < self.task.trials
            if not (self._is_promising(place) and self._check(place)):
                return
            if self._is_a_trap(place):
                self._bisect(start, place)
                return
            if not (self._learn(place) or was_cut_short):
                return

    def _look_lower(self, sequence: Any, axis: int, reserve: int) -> None:
        """A figure that ripples with a dimension may also meet its goal in a dip that no sample has found."""
        while self.reports and (left := self.task.trials - self.used - reserve) > reserve + 3:
            winner, used = self._winner(), self.used
            rows = sequence.random(left // 2)
            rows[:, axis] = winner[axis] * np.sqrt(rows[:, axis])
            self.allowed = self.task.trials - reserve
            self._try(places := [_place(row) for row in rows])
            if self.used == used or not (solved := [place for place in places if place in self.margins]):
                return
            self._improve(min(solved, key=self._score), reserve)

    def _fall_back(self) -> None:
        """If the check undid the best horn and no trials are left, check earlier ones that had more margin."""
        for _ in range(_ROUNDS):
            if not self._checked_score(winner := self._winner())[0]:
                return
            unchecked = [place for place in self.history if place not in self.reports and place not in self.refused]
            if unchecked and self._is_a_trap(winner):
                distances = np.linalg.norm(np.array(unchecked)[:, None] - self._traps(), axis=2)
                self._check(unchecked[distances.min(axis=1).argmax()])
                continue
            flattery = self._least(winner) - _compressed(margins_of(self.reports[winner]))
            safe = [place for place in unchecked if (self._least(place) > np.maximum(flattery, 0))[self.is_limit].all()]
            if not safe:
                return
            self._check(min(safe, key=lambda place: self._score(place, self.history[place])))

    def _least(self, place: Place) -> Array:
        return self.history[place].min(axis=1)

    # A narrow resonance slips between any few frequencies, so only checks can keep clear of it.

    def _is_a_trap(self, place: Place) -> bool:
        report = self.reports[place]
        true = _compressed(margins_of(report))
        has_resonance = any(band.resonances for band in report._solved.bands.values())
        return has_resonance and bool(((true < 0) & (self._least(place) - true > _TRAP_DEPTH)).any())

    def _traps(self) -> list[Place]:
        return [place for place in self.reports if self._is_a_trap(place)]

    def _is_near_a_trap(self, place: Place) -> bool:
        """The more traps there are, the wider their region is taken to be."""
        traps = self._traps()
        return any(np.linalg.norm(np.subtract(place, one)) < min(0.06 * len(traps), 0.25) for one in traps)

    def _bisect(self, safe: Place, trap: Place) -> None:
        """Check the way from a start to the trap into which it led, to find the last horn before the resonance."""
        self.allowed = self.task.trials
        if safe not in self.history or not self._check(safe) or self._is_a_trap(safe):
            return
        for _ in range(_ROUNDS):
            self._try([middle := _place(np.add(safe, trap) / 2)])
            if middle not in self.history or not self._check(middle):
                return
            safe, trap = (safe, middle) if self._is_a_trap(middle) else (middle, trap)

    # Trials.

    def _make(self, place: Place) -> None:
        task = self.task
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                given = task.make(**task.dimensions(place))
        except ValueError as error:
            self.refused[place] = str(error)
            return
        wall, outside = given if isinstance(given, tuple | list) and len(given) == 2 else (given, None)
        if not isinstance(wall, Wall) or not isinstance(outside, Outside | None):
            raise ValueError(f"make must return a Profile or a Horn, or (wall, outside), but returned {given!r:.80}")
        if not self.made and (size := np.ptp(table_of(wall, 2)[:, :3], axis=0).max()) > _LARGEST:
            checks.warn(f"the first horn measures {size:.4g} m; make must give its sizes in metres, not mm")
        setting, said = task.setting._replace(outside=outside), [one.message for one in caught]
        self.made[place] = _Made(wall, setting, _modes_for(wall, task.mode), said)

    def _try(self, places: Sequence[Place]) -> None:
        """Enter each new place in `margins` or in `refused`, as far as the trials last."""
        task, new = self.task, [place for place in dict.fromkeys(places) if place not in self.margins]
        for place in new:
            if place not in self.made and place not in self.refused:
                self._make(place)
        new = [place for place in new if place not in self.refused][: max(self.allowed - self.used, 0)]
        if new and not self.frequencies:
            length = float(np.median([self.made[place].wall.length for place in new]))
            self.frequencies = across_band(*task.setting[:2], length, radians=1.6, most=5).tolist()
        work = partial(as_pool_worker, partial(_margins, task.goals, self.frequencies, self.accuracy))
        futures = [task.executor.submit(work, self.made[place]) for place in new] if task.executor else []
        try:
            for index, place in enumerate(new):
                found = futures[index].result() if futures else work(self.made[place])
                if isinstance(found, str):
                    self.refused[place] = found
                else:
                    self.used += 1
                    self.margins[place] = self.history[place] = found - self.offsets[:, None]
                    if self.leader is None or self._score(place) < self._score(self.leader):
                        self.leader = place
                        self.watch(task.dimensions(place))
                self.tick(self.used / task.trials)
        finally:
            for future in futures:
                future.cancel()

    def _all_refused(self) -> ValueError:
        place, cause = next(iter(self.refused.items()))
        return ValueError(f"every geometry that was tried was refused. With {self._named(place)}: {cause}")

    def _named(self, place: Place) -> str:
        return ", ".join(f"{name} = {value:.5g}" for name, value in self.task.dimensions(place).items())

    def _merits(self, place: Place, margins: Array) -> Array:
        """The least of these is to be as large as possible."""
        best, free = self.task.best, list(self.task.free)
        if isinstance(best, str):
            return np.array([-place[free.index(best)] if best in free else 0.0]) / self.spread
        return (margins if best is None else margins[~self.is_limit]).ravel() / self.spread

    def _score(
        self, place: Place, margins: Array | None = None, aim: float = _AIM / 2, weight: float = _MISS_WEIGHT
    ) -> tuple[bool, float]:
        margins = self.margins[place] if margins is None else margins
        miss = np.maximum(aim - margins[self.is_limit].min(axis=1), 0).sum()
        return bool(miss > 0), float(weight * miss - self._merits(place, margins).min())

    def _sample(self, first: Place | None, sequence: Any) -> tuple[list[Place], list[Place]]:
        """The samples that are better than their neighbours, and the others, each with the most promising first."""
        count = len(self.task.free)
        wanted = max(round(_SAMPLED * self.task.trials), 1) if count else 1
        self._try([] if first is None else [first])
        while len(self.margins) < wanted:
            if sequence.num_generated >= (_TRIES * max(wanted, 10) if self.margins else _MOST_REFUSED):
                break
            rows = sequence.random(wanted - len(self.margins))[:, :count]
            self._try([_place(row) for row in (1 + 2 * _OVERHANG) * rows - _OVERHANG])
        if not self.margins:
            raise self._all_refused()
        if self.task.best is not None:
            self.spread = float(np.std([self._merits(*each).min() for each in self.margins.items()])) or 1.0
        self.leader = min(self.margins, key=self._score)
        # A near miss with a fine figure is a better start than a poor horn that meets the goals.
        ranked = sorted(self.margins, key=lambda place: self._score(place, weight=3.0)[1])
        points, starts = np.array(ranked), []
        for rank, place in enumerate(ranked):
            nearest = np.argsort(np.linalg.norm(points - place, axis=1), kind="stable")[: count + 2]
            if nearest.min() == rank or place in (first, self.leader):
                starts.append(place)
        return starts, [place for place in ranked if place not in starts]

    # The local search.

    def _refine(self, start: Place) -> Place:
        """The best place that a local search from this one visits."""
        visited, count, costs = [start], len(start), list[float]()
        record = self._checked_score(self._winner())[1] if self.reports else np.inf

        def margins_at(*rows: ArrayLike) -> list[Array | None]:
            places = [_place(row) for row in rows]
            self._try(places)
            for place in places:
                if place not in visited:
                    visited.append(place)
                    costs.append(self._score(place)[1] if place in self.margins else np.inf)
            # A search that is far behind the record must gain quickly to go on.
            earlier, now = min(costs[: -3 * count - 4], default=np.inf), min(costs, default=0.0)
            if earlier - now < max(_STALLED, (now - record) / 2):
                raise _Ended
            if any(place not in self.margins and place not in self.refused for place in places):
                raise _Ended
            return [self.margins.get(place) for place in places]

        def best_visited() -> Place:
            return min((place for place in visited if place in self.margins), key=self._score, default=start)

        def cost(row: Array) -> float:
            return 1e9 if margins_at(row)[0] is None else self._score(_place(row), aim=_AIM)[1]

        self._try([start])
        if count and start in self.margins:
            with suppress(_Ended):
                self._slsqp(start, margins_at)
            # Gradients say nothing of where the refused geometries begin, but a simplex can slide along their edge.
            if sum(place in self.refused for place in visited) > 2:
                here = np.array(best_visited())
                costs.clear()
                simplex = np.vstack([here, here + np.diag(np.where(here > 0.5, -0.05, 0.05))])
                options = {"initial_simplex": simplex, "xatol": _STEP, "fatol": np.inf, "maxfev": 40 * count}
                with suppress(_Ended):
                    minimize(cost, here, method="Nelder-Mead", bounds=[(0, 1)] * count, options=options)
        return best_visited()

    def _slsqp(self, start: Place, margins_at: Callable[..., list[Array | None]]) -> None:
        """Its variables are the place, a shortfall for each goal that is a limit, and the least merit.

        It maximises that merit less the weighted shortfalls. So its problem is smooth, and always has a solution.
        """
        count, margins, path = len(start), self.margins[start], list[Array]()
        limits, merits = margins[self.is_limit], self._merits(start, margins)
        linear = block_diag(np.repeat(np.eye(len(limits)), margins.shape[1], axis=0), -np.ones((len(merits), 1)))
        weights = np.concatenate([np.zeros(count), np.full(len(limits), _MISS_WEIGHT), [-1]])

        def values(row: Array, found: Array) -> Array:
            return np.append(found[self.is_limit] - _AIM, self._merits(_place(row), found))

        def constraints(x: Array) -> Array:
            (found,) = margins_at(row := x[:count] / _STRETCH)
            return values(row, margins - 10 if found is None else found) + linear @ x[count:]

        def gradients(x: Array) -> Array:
            here = np.array(_place(x[:count] / _STRETCH))
            is_still = bool(path) and np.abs(here - path[-1]).max() < _STEP / 2
            if is_still and _place(here) in self.margins and not self._score(_place(here))[0]:
                raise _Ended
            path.append(here)
            steps = np.diag(np.where(here + _STEP > 1, -_STEP, _STEP))
            centre, *beside = margins_at(here, *(here + steps))
            if centre is None:
                raise _Ended
            slopes = np.zeros((len(linear), count))
            for index, (step, found) in enumerate(zip(steps, beside)):
                if found is None:
                    (found,) = margins_at(here + (step := -step))
                if found is not None:
                    slopes[:, index] = (values(here + step, found) - values(here, centre)) / step[index]
            return np.hstack([slopes / _STRETCH, linear])

        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Values in x were outside bounds")  # by rounding
            minimize(
                lambda x: weights @ x,
                np.concatenate([_STRETCH * np.array(start), np.maximum(_AIM - limits.min(axis=1), 0), [merits.min()]]),
                jac=lambda x: weights.copy(),
                method="SLSQP",
                bounds=[(0, _STRETCH)] * count + [(0, None)] * len(limits) + [(None, None)],
                constraints={"type": "ineq", "fun": constraints, "jac": gradients},
                options={"maxiter": 10 + 4 * count, "ftol": 1e-5},
            )

    # The check over the band.

    def _report(self, place: Place) -> Report:
        wall, setting, modes, _ = self.made[place]
        return report_on(wall, setting, self.task.goals, modes, None, lambda: self.tick(self.used / self.task.trials))

    def _check(self, place: Place) -> bool:
        try:
            self.reports[place] = self.reports.get(place) or self._report(place)
        except ValueError as error:
            self.refused[place] = str(error)
        return place in self.reports

    def _checked_score(self, place: Place) -> tuple[bool, float]:
        return self._score(place, _compressed(margins_of(self.reports[place]))[:, None], aim=0)

    def _winner(self) -> Place:
        return min(self.reports, key=self._checked_score)

    def _is_promising(self, place: Place) -> bool:
        """A few frequencies can only flatter a horn, so one that is behind already needs no check."""
        if place not in self.margins:
            return False
        return (
            not self.reports or place in self.reports or self._score(place, aim=0) < self._checked_score(self._winner())
        )

    def _learn(self, place: Place) -> bool:
        """Where the check disagrees with the trial, add its frequency or raise the accuracy. Say whether it did."""
        report, seen = self.reports[place], self.margins[place].min(axis=1)
        true, (low, high) = _compressed(margins_of(report)), self.task.setting[:2]
        matters = (np.minimum(true, seen) < 2 * _AIM) & self.is_limit
        matters |= (true <= true.min()) if self.task.best is None else ~self.is_limit
        is_wrong = np.abs(true - seen) > np.where((true < 0) & (seen > 0), 0, 0.01)
        if not (matters & is_wrong).any() or self.used >= self.task.trials:
            return False
        known, accuracy = np.array(self.frequencies), self.accuracy
        for index in np.flatnonzero(matters & is_wrong):
            frequency = report.verdicts[index].frequency
            if true[index] < seen[index] and np.abs(known - frequency).min() > 1e-3 * (high - low):
                self.frequencies = sorted({*self.frequencies, frequency})
            elif accuracy == "draft":
                self.accuracy = "normal"
            else:  # the sweep's interpolation differs a little from a single solve
                self.offsets[index] += seen[index] - true[index]
        self.margins, self.leader = {}, None
        return True

    def _result(self, interrupted: bool) -> Design:
        task, leader = self.task, self.leader
        place = self._winner() if self.reports else next(iter(self.history)) if leader is None else leader
        if interrupted and leader is not None and self.reports and self._is_promising(leader):
            # Over a band, a horn that is known to meet the goals is worth more than one that may be better.
            place = leader if self._checked_score(place)[0] or task.setting.low == task.setting.high else place
        made, report, dimensions, limits = self.made[place], self.reports.get(place), task.dimensions(place), {}
        for (name, (low, high)), at in zip(task.free.items(), place):
            if min(at, 1 - at) <= _ON_BOUND:
                limits[name] = f"{name} ends on its " + (
                    f"lower bound, {low:g}" if at < 0.5 else f"upper bound, {high:g}"
                )
        remarks = [f"The dimension {cause}; a wider range may do better." for cause in limits.values()]
        if report and not interrupted:
            if not report.met:
                remarks.insert(
                    0, "Not met: this is the nearest miss found. Give more trials or other bounds, or relax a goal."
                )
            warn_of(report)
            for message in made.warnings:
                checks.warn(str(message), type(message) if isinstance(message, Warning) else UserWarning)
        if self.refused:
            first, cause = next(iter(self.refused.items()))
            tried = len(self.refused.keys() | self.made.keys())
            remarks.append(f"Skipped {len(self.refused)} of {tried} geometries, first {self._named(first)}: {cause}")
        wall: Any = made.wall  # a Horn, if that is what `make` gives
        return Design(wall, interrupted, lambda: report or self._report(place), limits, dimensions, tuple(remarks))


def _place(row: ArrayLike) -> Place:
    """Rounded, so that a place is recognised when it comes back from the optimiser."""
    return tuple(np.clip(row, 0, 1).round(10).tolist())
