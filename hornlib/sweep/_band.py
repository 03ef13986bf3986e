"""The adaptive frequency sweep, which interpolates a whole band from a few solves."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks
from .._support.checks import Array
from .._support.numerics import decibels, vswr
from .._support.reporting import progress_bar
from ..fullwave import (
    ConvergenceWarning,
    Problem,
    Solution,
    SolvedHorn,
    Wave,
    batch_size,
    one_blas_thread,
    pattern_of,
    solutions,
    warn_of,
)
from ..geometry import Profile
from ..horn import Horn
from ..outside import Outside
from ..pattern import Pattern
from . import _solves
from ._metrics import curve_frequencies
from ._span import MOST_SAMPLES, Sample, Scale, Solver, Span, fit, sample

_IN_A_JOB = 8  # frequencies at most
_ACROSS_A_RESONANCE = np.tan(np.linspace(-1.52, 1.52, 25)) / 2  # in its widths, evenly round the circle that S11 draws


class Resonance(NamedTuple):
    """A trapped-mode resonance, with its `frequency` in Hz and its `q`, the frequency over the half-power width."""

    frequency: float
    q: float


@dataclass(frozen=True, eq=False, repr=False)
class Band(SolvedHorn):
    """A horn solved over a band by `band`.

    Attributes
    ----------
    low, high : float
        The band's edges, in Hz.
    warning : str
        The text of the `ConvergenceWarning` that was issued, or an empty string if there was none.
    """

    _problem: Problem
    _spans: list[Span]
    low: float
    high: float
    warning: str

    def __repr__(self) -> str:
        count = len(self.resonances)
        trapped = f", {count} trapped resonance{'s' if count > 1 else ''}" if count else ""
        return (
            f"<Band, {self.mode} from {checks.hertz(self.low)} to {checks.hertz(self.high)}: "
            f"S11 at most {self.s11_db(self.grid()).max():.1f} dB{trapped}>"
        )

    @property
    def solved(self) -> Array:
        """The frequencies that were solved, in Hz, increasing."""
        return np.sort(np.concatenate([span.scale.k(span.rational.nodes) for span in self._spans])) * self.high

    @cached_property
    def resonances(self) -> tuple[Resonance, ...]:
        """The resonances with Q ≥ 100 that change S11 or the pattern by more than the accuracy, lowest first."""
        found = (pole for span in self._spans for pole in span.resonances(self._problem.level))
        return tuple(sorted(Resonance(pole.real * self.high, pole.real / (2 * abs(pole.imag))) for pole in found))

    def grid(self, points: int = 201) -> Array:
        """Return `points` evenly spaced frequencies in Hz, with extra points to resolve each resonance."""
        points = checks.whole("points", points, 2, 1_000_000)
        return curve_frequencies(self.low, self.high, points, self.resonances, _ACROSS_A_RESONANCE)

    def s11(self, frequency: ArrayLike) -> Any:
        """Return the reflection coefficient of the incident mode at the throat, at one or more frequencies in Hz."""
        k, owners = self._placed(frequency)
        result = np.zeros(k.shape, complex)
        for index in np.unique(owners):
            result[owners == index] = self._spans[index].s11(k[owners == index])
        return result[()]

    def s11_db(self, frequency: ArrayLike) -> Any:
        """Return the magnitude of S11 in dB, 20·log10|S11|."""
        return decibels(self.s11(frequency))

    def return_loss_db(self, frequency: ArrayLike) -> Any:
        """The return loss, −20·log10|S11|, which is positive."""
        return -self.s11_db(frequency)

    def vswr(self, frequency: ArrayLike) -> Any:
        """The voltage standing-wave ratio in the feed, (1 + |S11|)/(1 − |S11|)."""
        return vswr(self.s11(frequency))

    def loss(self, frequency: ArrayLike) -> Any:
        """Return the fraction of the incident power dissipated in the wall, at one or more frequencies in Hz.

        It is not interpolated, so with a `conductivity` each frequency takes a solve of its own.
        """
        k, _ = self._placed(frequency)
        losses = np.zeros(k.size)
        with progress_bar(k.size, "losses") as bar:
            for index, one in enumerate(k.ravel() if self.conductivity else ()):
                losses[index] = self.solution(one * self.high).loss
                bar.update()
        return losses.reshape(k.shape)[()]

    def solution(self, frequency: float) -> Solution:
        """Solve one frequency (Hz) of the band without interpolation. This also gives the field inside the horn."""
        self._placed(frequency := checks.finite("frequency", frequency))
        return warn_of(solutions(self._problem, [frequency])[0])

    def reflections(self, frequency: float) -> dict[str, complex]:
        """Return the reflected amplitude in each feed mode, as in `Solution.reflections`."""
        return self.solution(frequency).reflections

    def power_balance(self, frequency: float) -> float:
        """The radiated, reflected and lost power over the incident power, as `Solution.power_balance`."""
        return self.solution(frequency).power_balance

    def pattern(self, frequency: float) -> Pattern:
        """Return the radiation pattern at a frequency in Hz, as in `Solution.pattern`."""
        frequency = checks.finite("frequency", frequency)
        k, owner = self._placed(frequency)
        return pattern_of(self._problem, frequency, self._spans[int(owner)].wave(float(k)))

    def _placed(self, frequency: ArrayLike) -> tuple[Array, Array]:
        """As the solver's k, and the span that holds each."""
        given = checks.finite_array("frequency", frequency)
        checks.within_band(given, self.low, self.high)
        k = np.asarray(given / self.high)
        return k, _owners(self._spans, k)


def band(
    wall: Horn | Profile,
    low: float,
    high: float,
    mode: str = "TEc11",
    accuracy: str = "normal",
    *,
    conductivity: float | str | None = None,
    outside: Outside | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> Band:
    """Solve a horn over a band by an adaptive sweep, which gives S11 and the pattern at any frequency in it.

    The field is interpolated by a rational function of frequency, and each new solve is placed where the interpolation
    is least certain. The sweep therefore also finds resonances that a uniform grid would miss.

    Parameters
    ----------
    wall : Horn or Profile
    low, high : float
        The band's edges in Hz, above the feed's cutoff.
    mode, accuracy, conductivity, outside
        As in `fullwave.solve`. The accuracy covers the interpolation too.
    executor, progress
        As in `frequencies`.

    Returns
    -------
    Band

    Raises
    ------
    ValueError
        If the band would take over an hour or 2000 solves.

    Warns
    -----
    ConvergenceWarning
        If `fullwave.solve` would warn anywhere in the band, for example at a very narrow resonance.

    Examples
    --------
    >>> import hornlib as hl
    >>> band = hl.sweep.band(hl.PAPER_HORN, 1.16e9, 1.26e9)
    >>> print(f"{band.s11_db(1.21e9):.1f} dB", band.pattern(1.21e9))
    -32.6 dB <Pattern at 1.21 GHz, 20.23 dBi>
    """
    low, high, executor = checks.positive("low", low), checks.positive("high", high), _solves.executor_of(executor)
    checks.require("high", high, high > low * (1 + 1e-9), f"above low = {low:g}; for one frequency use fullwave.solve")
    problem = Problem(wall, high, mode, accuracy, conductivity, outside)
    problem.check_frequency(low)
    check_size(problem, low / high)
    with progress_bar(None, "frequencies solved", progress) as bar:
        result = solve_band(problem, low, executor, bar.update)
    if result.warning:
        checks.warn(result.warning, ConvergenceWarning)
    return result


def solve_band(problem: Problem, low: float, executor: Executor | None, tick: Callable[[], object]) -> Band:
    """`band` up to the problem's top frequency, without its checks and its warning. It ticks after each solve."""
    spans, doubt = cover(problem, low / problem.top, _solver(problem, executor, tick))
    result = Band(problem, spans, low, problem.top, doubt)
    if doubt and result.resonances:
        return replace(result, warning=f"{doubt}. The band's `resonances` lists those that were found")
    return result


def _solver(problem: Problem, executor: Executor | None, tick: Callable[[], object]) -> Solver:
    def solve_all(level: int, ks: list[float]) -> list[Sample]:
        size = min(batch_size(problem.chain(level)), _IN_A_JOB)
        jobs = [ks[first : first + size] for first in range(0, len(ks), size)]
        found = _solves.run_all(partial(sample, problem, level), jobs, executor, lambda done: [tick() for _ in done])
        return [one for batch in found for one in batch]

    return solve_all


def interpolated_waves(problem: Problem, frequencies: Array, progress: bool) -> tuple[list[Wave], str]:
    """The wave at each of these increasing frequencies from an adaptive sweep, and any reason to doubt them."""
    ks = frequencies / problem.top
    check_size(problem, ks[0])
    with progress_bar(None, "frequencies solved", progress) as bar:
        spans, doubt = cover(problem, ks[0], _solver(problem, None, bar.update))
    return [spans[owner].wave(k) for owner, k in zip(_owners(spans, ks), ks.tolist())], doubt


def _owners(spans: list[Span], k: Array) -> Array:
    return np.searchsorted([span.scale.high for span in spans[:-1]], k)


# Division of the band into spans that share one mesh. k is 1 at the top of the band.

_MAX_SECONDS, _MAX_SOLVES = 3600, 2000
_WIDEST = 30.0  # radians by which the horn's length may change within a span
_AFFORDABLE = 30.0  # estimated seconds, for solving the band again only to sharpen its resonances


def expected_solves(problem: Problem, low: float) -> float:
    """As counted on smooth horns; each resonance takes one or two more."""
    return 8 + 1.2 * (1 - low) * problem.z[-1]


def check_size(problem: Problem, low: float) -> None:
    solves = expected_solves(problem, low)
    seconds = solves * problem.cost(problem.level).seconds
    if solves > _MAX_SOLVES or seconds > _MAX_SECONDS:
        raise ValueError(
            f"the band is too wide for so large a horn: it would take about {solves:.0f} solves and {seconds:.0f} s. "
            f"The limits are {_MAX_SOLVES} solves and {_MAX_SECONDS} s"
        )


def _scales(problem: Problem, level: int, low: float) -> list[Scale]:
    """The band is split at each cutoff of a port, where the field has a branch point."""
    cutoffs = problem.chain(level).cutoffs
    inside = cutoffs[1:][(cutoffs[1:] > low * (1 + 1e-10)) & (cutoffs[1:] < 1 - 1e-10)]
    scales = []
    for first, last in pairwise([low, *inside[np.diff(inside, prepend=0) > 1e-10], 1.0]):
        above = max(int(np.searchsorted(cutoffs, (first + last) / 2)), 1)
        edges = np.linspace(first, last, int((last - first) * problem.z[-1] / _WIDEST) + 2)
        scales += [Scale(min(cutoffs[above - 1], first), cutoffs[above], *pair) for pair in pairwise(edges)]
    return scales


def cover(problem: Problem, low: float, solve_all: Solver) -> tuple[list[Span], str]:
    """The spans from the lowest up, and any reason to doubt them."""
    level = problem.level
    doubts: list[str] = []
    with one_blas_thread():
        while True:
            fits = [fit(problem, level, scale, solve_all) for scale in _scales(problem, level, low)]
            spans = [span for span, _ in fits]
            samples = [one for span in spans for one in span.samples]
            if doubts:  # the finest level, which was seen not to be enough
                break
            # As in a single solve, an estimate that fails is settled by a finer mesh.
            suspects = [one for one in samples if one.error > 1 or problem.must_be_refined]
            worst = sorted(suspects, key=lambda one: -one.error)[:2]
            outcomes = [(one.k * problem.top, problem.solve(one.k * problem.top, False, level)) for one in worst]
            frequency, needed = max(((f, o.enough) for f, o in outcomes), key=lambda pair: pair[1], default=(0, level))
            doubts = [outcome.doubt for _, outcome in outcomes if outcome.doubt][:1]
            if needed == level:
                break
            if 2 * len(suspects) < len(samples) and problem.cost(needed).seconds * len(samples) > _AFFORDABLE:
                doubts = [
                    f"near {checks.hertz(frequency)}, and any other of the band's resonances, the horn is too "
                    "sensitive for this accuracy, so a resonance may lie slightly off; fullwave.solve refines further"
                ]
                break
            level = needed

    lossiest = max(samples, key=lambda one: one.loss)
    for k in (1.0, low):
        doubts = doubts or list(filter(None, [problem.doubt_at(k * problem.top, lossiest.loss)]))
    if not all(is_done for _, is_done in fits):
        doubts.append(f"the band has too many resonances to follow in {MOST_SAMPLES} solves; take a narrower one")
    return spans, ". Also, ".join(doubts)
