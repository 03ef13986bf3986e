"""The cache of solutions, and the steps that remain before a job can be shown."""

import threading
from base64 import b64encode
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .._support.checks import METRES, Array
from .._support.reporting import Tick
from ..job import Job, Results, dimensions_of, notation_of, peak_elsewhere, what_is_solved, with_dimensions
from ..pattern import Pattern
from ..plot import bundles_of, horn_3d
from ..sweep import Figures
from ..widgets import collected_doubts
from ._inputs import Step

_KEPT = 4  # solved horns, so that Undo and going to and fro are instant


@dataclass
class Case:
    """A solved job at one frequency, as a column of the readout and a set of curves."""

    name: str
    job: Job
    results: Results
    frequency: float
    doubts: list[str] = field(init=False)
    pattern: Pattern = field(init=False)

    def __post_init__(self) -> None:
        with collected_doubts() as doubts:
            self.pattern = self.results.pattern(self.frequency)
        self.doubts = [*self.results.doubts, *doubts, *filter(None, [peak_elsewhere(self.pattern)])]

    def figures(self) -> Figures:
        return self.results.figures(self.job, self.pattern)


@dataclass
class Sweep:
    """All figures of merit of a job against one of its dimensions, and what is on show of them."""

    job: Job
    name: str
    values: list[float]
    frequencies: list[float]
    figures: dict[float, list[Figures]] = field(default_factory=dict)  # by value, for each frequency
    refused: dict[float, ValueError] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    metric: str = "gain"
    now: float = 0.0
    unit: str = "mm"

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})"

    @property
    def scale(self) -> float:
        return METRES[self.unit]

    def solve(self, tick: Tick) -> None:
        """From coarse to fine, so that one that is stopped still covers its range."""
        for done, index in enumerate(sorted(range(len(self.values)), key=lambda index: -np.gcd(index, 4))):
            value, found = self.values[index], list[Figures]()
            try:
                with collected_doubts():  # the results keep their own
                    changed = with_dimensions(self.job, {self.name: value})
                    for at in self.frequencies:
                        tick((done + len(found) / len(self.frequencies)) / len(self.values))
                        results = Results(job := replace(changed, low=at, high=at, frequency=at))
                        found.append(results.figures(job, results.pattern(at)))
                        self.doubts += results.doubts
                self.figures[value] = found
            except ValueError as error:
                self.refused[value] = error

    def curves(self) -> Array:
        """One for each frequency, with NaN where there is no such figure of merit."""
        nothing: list[Figures] = [{}] * len(self.frequencies)
        return np.array(
            [[one.get(self.metric) for one in self.figures.get(at, nothing)] for at in self.values], float
        ).T

    def follows(self, job: Job) -> bool:
        """Whether this job differs in nothing but the swept dimension. If so, that becomes the present value."""
        try:
            self.now, self.unit = dimensions_of(job)[self.name].value, notation_of(job).unit
            with collected_doubts():
                moved = with_dimensions(self.job, {self.name: self.now})
        except (KeyError, ValueError):
            return False
        return (what_is_solved(moved), moved.dish) == (what_is_solved(job), job.dish)


class Store:
    def __init__(self) -> None:
        self._results: dict[Any, Results] = {}
        self._turn = threading.Lock()  # one solve at a time, as each may take gigabytes
        self._scene: tuple[Any, Any] = None, None

    def found(self, job: Job) -> Results | None:
        return self._results.get(what_is_solved(job))

    def keep(self, results: Results) -> None:
        """As the newest, and the very first stays for Reset. The dict is replaced whole, as other threads read it."""
        key = what_is_solved(results.job)
        items = list(self._results.items())
        others = [item for item in items[1:] if item[0] != key]
        self._results = dict([*items[:1], *others[1 - _KEPT :], (key, results)])

    def solved(self, job: Job, tick: Tick) -> Results:
        if (results := self.found(job)) is None:
            self.keep(results := Results(job, tick))
        return results

    def missing(self, job: Job, needs_curves: bool = False, results: Results | None = None) -> list[Step]:
        """`results` are those of a pinned job, which may have left the store."""
        key, known, steps = what_is_solved(job), results or self.found(job), []

        def own(tick: Tick) -> Results:
            return known or self.solved(job, tick)

        if known is None:
            steps.append(self._step(key, "Solving", own))
        if job.dish and not (known and known.has_lit(job)):
            steps.append(self._step((key, job.dish), "Lighting the dish", lambda tick: own(tick).light(job, tick)))
        if needs_curves and not (known and known.curves):
            steps.append(self._step((key, "curves"), "Tracing the curves", lambda tick: own(tick).trace(tick)))
        return steps

    def scene(self, job: Job, frequency: float) -> Any:
        """The outputs that show it in three dimensions, or why there are none; None if that is not known yet."""
        if job.model == "paper":
            return "The 3-D view shows the wave in the horn. Choose the full-wave model."
        key, scene = self._scene
        return scene if key == (what_is_solved(job), frequency) else None

    def missing_scene(self, job: Job, frequency: float) -> list[Step]:
        key = what_is_solved(job), frequency

        def build(tick: Tick) -> None:
            if self.scene(job, frequency) is not None:
                return
            solution = self.solved(job, tick).solution(frequency)
            tick(0.3)
            try:
                view = horn_3d(solution)
            except ValueError as error:
                self._scene = key, f"For the 3-D view, {error}."
                return
            tick(0.6)
            bundles = bundles_of(view)
            bundles[0]["image/png"] = b64encode(bundles[0]["image/png"]).decode()
            self._scene = key, tuple({"output_type": "display_data", "data": one, "metadata": {}} for one in bundles)

        return [self._step(key, "Building the 3-D view", build)] if self.scene(job, frequency) is None else []

    def _step(self, key: Any, label: str, work: Callable[[Tick], Any]) -> Step:
        def run(tick: Tick) -> None:
            with self._turn, collected_doubts():  # the results keep their own
                tick(0)
                work(tick)

        return Step(key, label, run)
