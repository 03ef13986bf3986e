"""Solving a wall over a band, and judging it against goals."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import sweep
from .._support import checks, mode_names
from .._support.checks import Array
from .._support.numerics import wavenumber
from .._support.reporting import Tabular, progress_bar
from ..dish import DishEfficiency
from ..fullwave import ConvergenceWarning, Problem, Solution, phase_lead
from ..geometry import Profile, feed_mode_name, has_cornered_feed, has_round_feed
from ..horn import Horn
from ..outside import Outside
from ..pattern import Pattern
from ..sweep import Band, check_size, over_frequency, solve_band
from ._criteria import Criterion, ForEfficiency, Sample, criterion_of
from ._goals import Goal, PhaseMatch, goal_list

# The solution over the band.

MODES = "TEc11", "TEs11"  # within this folder they also stand for TE10 and TE01


def band_edges(band: ArrayLike) -> tuple[float, float]:
    edges = checks.positive_array("band", band).ravel()
    if len(edges) not in (1, 2) or edges[0] > edges[-1]:
        raise ValueError(f"band must be one frequency in Hz or (lowest, highest), but is {band!r:.60}")
    return float(edges[0]), float(edges[-1])


def modes_named(mode: str, is_round: bool = False, has_corners: bool = False) -> tuple[str, ...]:
    is_both = isinstance(mode, str) and mode.lower() == "both"
    return MODES if is_both else (str(mode_names.parse_feed(mode, is_round, has_corners)),)


def _modes_for(wall: Horn | Profile, mode: str) -> tuple[str, ...]:
    return modes_named(mode, has_round_feed(wall), has_cornered_feed(wall))


def modes_to_solve(criteria: Iterable[Criterion], asked: tuple[str, ...]) -> tuple[str, ...]:
    return MODES if any(criterion.is_for_both_modes for criterion in criteria) else asked


def modes_seen(criterion: Criterion, asked: tuple[str, ...]) -> tuple[str, ...]:
    return MODES[:1] if criterion.is_for_both_modes else asked


def other_than(mode: str) -> str:
    return MODES[1 - MODES.index(mode)]


def across_band(low: float, high: float, length: float, radians: float, most: int) -> Array:
    """An odd number of frequencies, so close that the horn's electrical length moves by `radians` at a step."""
    halves = int(np.ceil(wavenumber(high - low) * length / radians / 2))
    return np.linspace(low, high, min(2 * halves + 1, most))


class Setting(NamedTuple):
    """All but the wall."""

    low: float
    high: float
    accuracy: str
    conductivity: float | str | None
    outside: Outside | None


class Solved:
    """By `sweep.band`. A single frequency, or a band too large for that, is solved wherever it is looked at."""

    def __init__(
        self,
        wall: Horn | Profile,
        setting: Setting,
        modes: tuple[str, ...],
        executor: Executor | None = None,
        tick: Callable[[], object] = lambda: None,
    ) -> None:
        self.wall, self.setting, self.bands = wall, setting, dict[str, Band]()
        self._solutions: dict[tuple[str, float], Solution] = {}
        self._patterns: dict[tuple[str, float], Pattern] = {}
        low, high, accuracy, conductivity, outside = setting
        problems = [Problem(wall, high, mode, accuracy, conductivity, outside) for mode in modes]
        for problem in problems:
            problem.check_frequency(low)
        self.even_grid = across_band(low, high, wall.length, radians=0.1, most=81)
        for mode, problem in zip(modes, problems):
            if high > low * (1 + 1e-9) and _is_affordable(problem, low):
                self.bands[mode] = solve_band(problem, low, executor, tick)
            else:
                self.solutions(self.even_grid, mode, executor, progress=len(self.even_grid) > 3)
                tick()

    @property
    def warnings(self) -> list[str]:
        given = [*self.bands.values(), *self._solutions.values()]
        return list(dict.fromkeys(one.warning for one in given if one.warning))  # type: ignore[attr-defined]

    def frequencies(self, is_cheap: bool) -> Array:
        """At which to look for a figure's worst: an even grid that follows the echoes, and across each resonance."""
        if not self.bands:
            return self.even_grid
        low, high = self.setting[:2]
        # Eight points to a turn of an echo from the mouth, and two to the widest resonance that a band does not list.
        points = int(max(2.5 * wavenumber(high - low) * self.wall.length, 200 * (high - low) / low) + 3)
        points *= 8 if is_cheap else 1
        return np.unique(np.concatenate([band.grid(points) for band in self.bands.values()]))

    def solutions(
        self, frequencies: ArrayLike, mode: str, executor: Executor | None = None, progress: bool = False
    ) -> list[Solution]:
        wanted = [(mode, frequency) for frequency in np.ravel(frequencies).tolist()]
        if new := [key for key in wanted if key not in self._solutions]:
            _, _, accuracy, conductivity, outside = self.setting
            at = [frequency for _, frequency in new]
            found = over_frequency(self.wall, at, mode, accuracy, executor, progress, conductivity, outside)
            self._solutions |= dict(zip(new, found))
        return [self._solutions[key] for key in wanted]

    def pattern(self, frequency: float, mode: str) -> Pattern:
        if mode not in self.bands:
            return self.solutions(frequency, mode)[0].pattern
        if (mode, frequency) not in self._patterns:
            self._patterns[mode, frequency] = self.bands[mode].pattern(frequency)
        return self._patterns[mode, frequency]

    def loss(self, frequency: float, mode: str) -> float:
        return float(
            self.bands[mode].loss(frequency) if mode in self.bands else self.solutions(frequency, mode)[0].loss
        )

    def samples(self, frequencies: Array, mode: str) -> list[Sample]:
        band = self.bands.get(mode)
        s11 = band.s11(frequencies) if band else [one.s11 for one in self.solutions(frequencies, mode)]
        return [
            Sample(at, echo, partial(self.pattern, at, mode), partial(self.pattern, at, other_than(mode)))
            for at, echo in zip(frequencies.tolist(), s11)
        ]


def _is_affordable(problem: Problem, low: float) -> bool:
    try:
        check_size(problem, low / problem.top)
    except ValueError:
        return False
    return True


# Evaluation of the goals.

_DIPS_FOLLOWED = 3  # to their bottom, between the frequencies of the grid


class Verdict(NamedTuple):
    """The result for one `goal` over the band.

    It has the `worst` value in the goal's unit, its `frequency` in Hz, and whether the goal is `met`.
    """

    goal: Goal
    worst: float
    frequency: float
    met: bool


class Dip(NamedTuple):
    """A place in the band where a goal's margin is less than on either side."""

    margin: float
    value: float
    frequency: float
    mode: str


@dataclass(frozen=True, repr=False, eq=False)
class Report(Tabular):
    """The performance of a wall against its goals. It prints as a table.

    Attributes
    ----------
    verdicts : tuple of Verdict
        One for each goal.
    efficiencies : dict of Goal to DishEfficiency
        For each `Efficiency` goal, the efficiency factors at the worst frequency, and the focus that serves the whole
        band.
    modes : tuple of str
        The feed modes for which the goals were judged. In a rectangular feed they are named "TE10" and "TE01".
    """

    verdicts: tuple[Verdict, ...]
    efficiencies: dict[Goal, DishEfficiency]
    _dips: list[list[Dip]]  # for each goal, the worst first
    _solved: Solved
    modes: tuple[str, ...]

    def _key(self, mode: str) -> str:
        """The name under which this mode was solved."""
        return _modes_for(self._solved.wall, mode)[0]

    @property
    def met(self) -> bool:
        """Whether every goal is met at every frequency."""
        return all(verdict.met for verdict in self.verdicts)

    @cached_property
    def differential_phase(self) -> float | None:
        """The phase lead of TEc11 over TEs11 (or TE10 over TE01) on the axis, in radians, where it is largest in size.

        It is None unless both modes were checked. A receiver that is rotated by 45° has an isolation of
        −20·log10|tan(phase/2)| dB between its polarisations.
        """
        if len(self.modes) < 2:
            return None
        samples = self._solved.samples(self._solved.frequencies(is_cheap=False), MODES[0])
        return max((phase_lead(sample.pattern, sample.make_crossed()) for sample in samples), key=abs)

    @cached_property
    def solutions(self) -> tuple[Solution, ...]:
        """The solutions across the band and at each verdict's frequency, lowest first. They are solved on first use."""
        at = np.union1d(self._solved.even_grid, [verdict.frequency for verdict in self.verdicts])
        by_mode = [self._solved.solutions(at, self._key(mode), progress=True) for mode in self.modes]
        return tuple(solution for both in zip(*by_mode) for solution in both)

    def pattern(self, frequency: float, mode: str | None = None) -> Pattern:
        """Return the radiation pattern at a frequency (Hz) in the band, by default for the first mode checked."""
        low, high = self._solved.setting[:2]
        frequency = checks.finite("frequency", frequency)
        checks.within_band(frequency, low, high)
        return self._solved.pattern(frequency, self._key(self.modes[0] if mode is None else mode))

    def _rows(self) -> list[list[str]]:
        rows = [["goal", "worst", "at", "verdict"]]
        for (goal, worst, frequency, met), (dip, *_) in zip(self.verdicts, self._dips):
            criterion, where = criterion_of(goal), f"{frequency / 1e9:.4g} GHz"
            if len(modes_seen(criterion, self.modes)) > 1:
                where += f", {feed_mode_name(self._solved.wall, dip.mode)}"
            rows.append([str(goal), criterion.show(worst), where, "met" if met else "NOT MET"])
            if parts := self.efficiencies.get(goal):
                rows += [[f"· {name}", f"{share:.1%}", "", ""] for name, share in parts.factors.items()]
                rows.append(["· focus, from the aperture", f"{1e3 * (parts.focus or 0):+.1f} mm", "", ""])
                if parts.gain_dbi is not None:
                    rows.append(["· gain of the dish", f"{parts.gain_dbi:.2f} dBi", "", ""])
        if self.differential_phase is not None and not any(isinstance(one.goal, PhaseMatch) for one in self.verdicts):
            rows.append(["differential phase", f"{np.degrees(self.differential_phase):.2f}°", "", "no goal"])
        return rows


def _dips(
    criterion: Criterion, solved: Solved, samples: list[Sample], mode: str, tick: Callable[[], object]
) -> list[Dip]:
    def judged(sample: Sample) -> Dip:
        value = criterion.measure(sample)
        return Dip(criterion.margin(value), value, sample.frequency, mode)

    curve = [judged(sample) for sample in samples]
    tick()
    margins = np.pad([point.margin for point in curve], 1, constant_values=np.inf)
    lowest = np.flatnonzero((margins[1:-1] < margins[:-2]) & (margins[1:-1] <= margins[2:]))
    found = []
    for rank, index in enumerate(sorted(lowest, key=lambda index: curve[index].margin)):
        found.append(curve[index])
        if solved.bands and rank < _DIPS_FOLLOWED and 0 < index < len(curve) - 1:
            three = curve[index - 1 : index + 2]
            offsets = np.array([point.frequency for point in three]) / three[1].frequency - 1
            bend, tilt, _ = np.linalg.solve(np.vander(offsets), [point.margin for point in three])
            if bend > 0:
                bottom = three[1].frequency * (1 + np.clip([-tilt / (2 * bend)], offsets[0], offsets[2]))
                found[-1] = min(found[-1], judged(solved.samples(bottom, mode)[0]))
    return found


def dips_of(
    criterion: Criterion, solved: Solved, modes: tuple[str, ...], tick: Callable[[], object], settle: bool = True
) -> list[Dip]:
    """Over the band and the modes, the worst first. Without `settle`, the criterion keeps what it chose before."""
    frequencies = solved.frequencies(is_cheap=not criterion.needs_pattern)
    samples = {mode: solved.samples(frequencies, mode) for mode in modes_seen(criterion, modes)}
    if settle:
        criterion.settle([sample for listed in samples.values() for sample in listed])
    return sorted(dip for mode in samples for dip in _dips(criterion, solved, samples[mode], mode, tick))


def solved_of(report: Report) -> Solved:
    """The solves behind a report."""
    return report._solved


def judge(
    solved: Solved, goals: Sequence[Goal], modes: tuple[str, ...], tick: Callable[[], object] = lambda: None
) -> Report:
    verdicts, efficiencies, all_dips = [], {}, []
    for goal in goals:
        criterion = criterion_of(goal)
        dips = dips_of(criterion, solved, modes, tick)
        margin, value, frequency, mode = dips[0]
        verdicts.append(Verdict(goal, float(value), frequency, bool(margin >= 0)))
        all_dips.append(dips)
        if isinstance(criterion, ForEfficiency):
            efficiencies[goal] = criterion.parts(solved.samples(np.array([frequency]), mode)[0])
    names = tuple(feed_mode_name(solved.wall, mode) for mode in modes)
    return Report(tuple(verdicts), efficiencies, all_dips, solved, names)


def report_on(
    wall: Horn | Profile,
    setting: Setting,
    goals: Sequence[Goal],
    modes: tuple[str, ...],
    executor: Executor | None = None,
    tick: Callable[[], object] = lambda: None,
) -> Report:
    """`check` without its warnings. It ticks after each piece of work."""
    solved = Solved(wall, setting, modes_to_solve(map(criterion_of, goals), modes), executor, tick)
    return judge(solved, goals, modes, tick)


def warn_of(report: Report) -> Report:
    for warning in report._solved.warnings:
        checks.warn(warning, ConvergenceWarning)
    return report


def check(
    wall: Horn | Profile,
    band: ArrayLike,
    goals: Iterable[Goal],
    mode: str = "TEc11",
    accuracy: str = "normal",
    *,
    executor: Executor | None = None,
    progress: bool = True,
    conductivity: float | str | None = None,
    outside: Outside | None = None,
) -> Report:
    """Solve a wall across a band, and report whether each goal is met.

    It uses `sweep.band`, and evaluates each figure of merit on a fine frequency grid and across every resonance.

    Parameters
    ----------
    wall : Horn or Profile
        The wall, which may have steps and corners.
    band : (float, float) or float
        The lowest and the highest frequency in Hz, or a single one.
    goals : iterable of Goal
    mode : {"TEc11", "TEs11", "TE10", "TE01", "both"}
        The default is polarised along y, and so means TE10 in a rectangular feed.
    accuracy, executor, progress, conductivity, outside
        As in `sweep.band`.

    Returns
    -------
    Report

    Examples
    --------
    >>> import hornlib as hl
    >>> hl.design.check(hl.PAPER_HORN, 1.21e9, [hl.design.Gain(20), hl.design.CrossPolar(-35)]).met
    False
    """
    listed, setting = goal_list(goals), Setting(*band_edges(band), accuracy, conductivity, outside)
    with progress_bar(None, "checking", progress) as bar:
        report = report_on(wall, setting, listed, _modes_for(wall, mode), sweep.executor_of(executor), bar.update)
    return warn_of(report)
