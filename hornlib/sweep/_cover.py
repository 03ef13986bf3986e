"""Covering a band with spans, on a mesh that is fine enough for all of it. k is 1 at the top of the band."""

from itertools import pairwise

import numpy as np

from .. import _checks
from ..fullwave._problem import Problem
from ..fullwave._threads import one_blas_thread
from ._span import MOST_SAMPLES, Scale, Solver, Span, fit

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
    """The band is split at each cutoff of the feed, where the field has a branch point."""
    cutoffs = np.sort(problem.chain(level).feed.modes.cutoffs)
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
            suspects = [one for one in samples if one.error > 1 or problem.is_steep]
            worst = sorted(suspects, key=lambda one: -one.error)[:2]
            outcomes = [(one.k * problem.top, problem.solve(one.k * problem.top, False, level)) for one in worst]
            frequency, needed = max(((f, o.enough) for f, o in outcomes), key=lambda pair: pair[1], default=(0, level))
            doubts = [outcome.doubt for _, outcome in outcomes if outcome.doubt][:1]
            if needed == level:
                break
            if 2 * len(suspects) < len(samples) and problem.cost(needed).seconds * len(samples) > _AFFORDABLE:
                doubts = [
                    f"near {_checks.hertz(frequency)}, and any other of the band's resonances, the horn is too "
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
