"""Judging a wall against goals over a band."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, sweep
from .._checks import Array
from .._numerics import wavenumber
from .._table import Tabular
from .._walls import rows_of
from ..fullwave import Solution
from ..horn import Horn, Profile
from ..outside import Outside
from ._criteria import criterion_of
from ._goals import Goal, goal_list


class Verdict(NamedTuple):
    """One goal's worst value over the band, in its own unit; where it occurs, in Hz; and whether it is met."""

    goal: Goal
    worst: float
    frequency: float
    met: bool


@dataclass(frozen=True, repr=False)
class Report(Tabular):
    """How a wall does against its goals. It prints as a table.

    Attributes
    ----------
    verdicts : tuple of Verdict
        One for each goal.
    solutions : tuple of fullwave.Solution
        One for each frequency that was checked, lowest first.
    """

    verdicts: tuple[Verdict, ...]
    solutions: tuple[Solution, ...]

    @property
    def met(self) -> bool:
        """Whether every goal is met at every frequency."""
        return all(verdict.met for verdict in self.verdicts)

    def _rows(self) -> list[list[str]]:
        rows = [
            [str(goal), criterion_of(goal).show(worst), f"{frequency / 1e9:.4g} GHz", "met" if met else "NOT MET"]
            for goal, worst, frequency, met in self.verdicts
        ]
        return [["goal", "worst", "at", "verdict"], *rows]


def band_edges(band: ArrayLike) -> tuple[float, float]:
    edges = _checks.positive_array("band", band).ravel()
    if len(edges) not in (1, 2) or edges[0] > edges[-1]:
        raise ValueError(f"band must be one frequency in Hz or (lowest, highest), but is {band!r:.60}")
    return float(edges[0]), float(edges[-1])


def across_band(low: float, high: float, length: float, radians: float, most: int) -> Array:
    """An odd number of frequencies, so close that the horn's electrical length moves by `radians` at a step."""
    halves = int(np.ceil(wavenumber(high - low) * length / radians / 2))
    return np.linspace(low, high, min(2 * halves + 1, most))


def judge(solutions: Sequence[Solution], goals: Sequence[Goal]) -> Report:
    verdicts = []
    for goal in goals:
        criterion = criterion_of(goal)
        values = [criterion.measure(solution) for solution in solutions]
        worst = int(np.argmin([criterion.margin(value) for value in values]))
        met = bool(criterion.margin(values[worst]) >= 0)
        verdicts.append(Verdict(goal, values[worst], solutions[worst].frequency, met))
    return Report(tuple(verdicts), tuple(solutions))


def check_frequencies(low: float, high: float, length: float) -> Array:
    return across_band(low, high, length, radians=0.1, most=81)


def check(
    wall: Horn | Profile,
    band: ArrayLike,
    goals: Iterable[Goal],
    mode: str = "TEc11",
    accuracy: str = "normal",
    *,
    executor: Executor | None = None,
    progress: bool = True,
    conductivity: float | None = None,
    outside: Outside | None = None,
) -> Report:
    """Solve a wall across a band, and say goal by goal whether it is met.

    The frequencies are spaced so that k times the horn's length changes by 0.1 rad between them, up to 81.

    Parameters
    ----------
    wall : Horn or Profile
        With or without steps.
    band : (float, float) or float
        The lowest and the highest frequency in Hz, or a single one.
    goals : iterable of Goal
    mode, accuracy, executor, progress, conductivity, outside
        As in `sweep.frequencies`.

    Returns
    -------
    Report

    Examples
    --------
    >>> import hornlib as hl
    >>> hl.design.check(hl.PAPER_HORN, 1.21e9, [hl.design.Gain(20), hl.design.CrossPolar(-35)]).met
    False
    """
    listed = goal_list(goals)
    frequencies = check_frequencies(*band_edges(band), np.ptp(rows_of(wall)))
    solutions = sweep.frequencies(
        wall,
        frequencies,
        mode,
        accuracy,
        executor=executor,
        progress=progress,
        conductivity=conductivity,
        outside=outside,
    )
    return judge(solutions, listed)
