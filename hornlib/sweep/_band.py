"""A horn over a whole band, from a few solves."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Array
from .._numerics import decibels
from .._progress import progress_bar
from ..fullwave import ConvergenceWarning
from ..fullwave._convergence import ACCURACIES
from ..fullwave._far import pattern_of
from ..fullwave._problem import Problem
from ..horn import Horn, Profile
from ..outside import Outside
from ..pattern import Pattern
from . import _pool
from ._cover import check_size, cover
from ._span import Sample, Span

_ACROSS_A_RESONANCE = np.tan(np.linspace(-1.52, 1.52, 25)) / 2  # in its widths, evenly round the circle that S11 draws


class Resonance(NamedTuple):
    """A wave trapped in the horn: its frequency in Hz, and its Q, which is that over its half-power width."""

    frequency: float
    q: float


@dataclass(frozen=True, eq=False, repr=False)
class Band:
    """A horn solved over a band by `band`.

    Attributes
    ----------
    low, high : float
        The band's edges, in Hz.
    warning : str
        The text of the `ConvergenceWarning` that came with it; empty if there was none.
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
            f"<Band, {self.mode} from {_checks.hertz(self.low)} to {_checks.hertz(self.high)}: "
            f"S11 at most {self.s11_db(self.grid()).max():.1f} dB{trapped}>"
        )

    @property
    def wall(self) -> Horn | Profile:
        """The wall that was solved."""
        return self._problem.wall

    @property
    def mode(self) -> str:
        """The mode that was fed, "TEc11" or "TEs11"."""
        return str(self._problem.label)

    @property
    def accuracy(self) -> str:
        """The accuracy that was asked for."""
        return ACCURACIES[self._problem.level]

    @property
    def outside(self) -> Outside | None:
        """The outer surface; None for an infinite flange."""
        return self._problem.outside

    @property
    def solved(self) -> Array:
        """The frequencies that were solved, in Hz, increasing."""
        return np.sort(np.concatenate([span.scale.k(span.rational.nodes) for span in self._spans])) * self.high

    @cached_property
    def resonances(self) -> tuple[Resonance, ...]:
        """Those with a Q of 100 or more that move S11 or the pattern by more than the accuracy, lowest first."""
        found = (pole for span in self._spans for pole in span.resonances(self._problem.level))
        return tuple(sorted(Resonance(pole.real * self.high, pole.real / (2 * abs(pole.imag))) for pole in found))

    def grid(self, points: int = 201) -> Array:
        """This many evenly spaced frequencies in Hz, and more across each resonance, for a curve that misses none."""
        even = np.linspace(self.low, self.high, _checks.whole("points", points, 2, 1_000_000))
        both = np.concatenate([even, *(frequency * (1 + _ACROSS_A_RESONANCE / q) for frequency, q in self.resonances)])
        return np.unique(both.clip(self.low, self.high))

    def s11(self, frequency: ArrayLike) -> Any:
        """The fed mode's reflection coefficient at the throat, at a frequency in Hz or an array of them."""
        k, owners = self._placed(frequency)
        result = np.zeros(k.shape, complex)
        for index in np.unique(owners):
            result[owners == index] = self._spans[index].s11(k[owners == index])
        return result[()]

    def s11_db(self, frequency: ArrayLike) -> Any:
        """20·log10|S11|."""
        return decibels(self.s11(frequency))

    def pattern(self, frequency: float) -> Pattern:
        """The far field at a frequency in Hz, as `Solution.pattern`."""
        frequency = _checks.finite("frequency", frequency)
        k, owner = self._placed(frequency)
        return pattern_of(self._problem, frequency, self._spans[int(owner)].wave(float(k)))

    def _placed(self, frequency: ArrayLike) -> tuple[Array, Array]:
        """As the solver's k, and the span that holds each."""
        given = _checks.finite_array("frequency", frequency)
        is_within = (given >= self.low * (1 - 1e-9)) & (given <= self.high * (1 + 1e-9))
        rule = f"in Hz and within the band, {_checks.hertz(self.low)} to {_checks.hertz(self.high)}"
        _checks.require("frequency", given, is_within, rule)
        k = np.asarray(given / self.high)
        return k, np.searchsorted([span.scale.high for span in self._spans[:-1]], k)


def band(
    wall: Horn | Profile,
    low: float,
    high: float,
    mode: str = "TEc11",
    accuracy: str = "normal",
    *,
    conductivity: float | None = None,
    outside: Outside | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> Band:
    """Solve a horn at a few frequencies of its own choosing, which then give S11 and the pattern at any other.

    It interpolates the field by a rational function of frequency, and solves next where that is least sure.
    So it also finds resonances that are too narrow for any even grid.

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
        As `fullwave.solve` would anywhere in the band, as on a very narrow resonance.

    Examples
    --------
    >>> import hornlib as hl
    >>> band = hl.sweep.band(hl.PAPER_HORN, 1.16e9, 1.26e9)
    >>> print(f"{band.s11_db(1.21e9):.1f} dB", band.pattern(1.21e9))
    -32.6 dB <Pattern at 1.21 GHz, 20.23 dBi>
    """
    low, high, executor = _checks.positive("low", low), _checks.positive("high", high), _pool.executor_of(executor)
    _checks.require("high", high, high > low * (1 + 1e-9), f"above low = {low:g}; for one frequency use fullwave.solve")
    problem = Problem(wall, high, mode, accuracy, conductivity, outside)
    problem.check_frequency(low)
    check_size(problem, low / high)
    with progress_bar(None, "frequencies solved", progress) as bar:
        result = solve_band(problem, low, executor, bar.update)
    if result.warning:
        _checks.warn(result.warning, ConvergenceWarning)
    return result


def solve_band(problem: Problem, low: float, executor: Executor | None, tick: Callable[[], object]) -> Band:
    """`band` up to the problem's top frequency, without its checks and its warning. It ticks after each solve."""

    def solve_all(work: Callable[[float], Sample], wavenumbers: list[float]) -> list[Sample]:
        return _pool.run(work, wavenumbers, executor, lambda _: tick())

    spans, doubt = cover(problem, low / problem.top, solve_all)
    result = Band(problem, spans, low, problem.top, doubt)
    if doubt and result.resonances:
        return replace(result, warning=f"{doubt}. The band's `resonances` lists those that were found")
    return result
