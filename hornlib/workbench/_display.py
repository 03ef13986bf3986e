"""The picture and the readout of a job, and the scheduling of the solves that they need."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import ipywidgets as ui
import numpy as np

from .._support import checks
from .._support.reporting import Stopped, html_table
from ..job import WHAT_S11_IS, Job, estimated_seconds, figures_of, misfit, nearest_frequency, remarks_on, what_is_solved
from ..sweep import METRICS, printed
from ..widgets import collected_doubts, sentence
from ._inputs import Step, Work, note, show
from ._page import Page, Toolbar
from ._picture import RangeSheet
from ._store import Case, Store

ASK_ABOVE = 30  # seconds; a slip of the finger should not start a solve that long


class Display:
    def __init__(self, page: Page, toolbar: Toolbar, ranges: RangeSheet) -> None:
        self.page, self.toolbar, self.ranges, self.picture = page, toolbar, ranges, page.drawing
        self.store, self.work = Store(), Work(page.inputs.lock)
        self.job: Job | None = None  # None while the form gives none
        self.now: Case | None = None  # None while what is on show is not that job's
        self.pinned: Case | None = None
        self.remarks, self._notes = ui.HTML(), list[str]()
        self.solve = page.inputs.button("Solve", self._insist)
        self.solve.button_style = "primary"
        self.pin = page.inputs.button("Pin", self._pin, "Keep these results, dashed, beside the next")
        self._allowed: Any = None
        self._stopped: Any = None

    def forget(self) -> None:
        self.pinned = self._allowed = self._stopped = None

    def show(self, job: Job, notes: list[str], in_thread: bool) -> None:
        self._begin(job)
        self._notes = notes
        if self._stopped != what_is_solved(job) or not in_thread:
            self._stopped = None
        is_by_a_program = not in_thread and bool(self.page.picture.value)  # which has no button to press
        try:
            if self.store.found(job) is None and not is_by_a_program and self._must_ask(job):
                return
        except ValueError as error:
            self.refuse(error, job)
            return
        if steps := self._missing(job):
            self._mark(is_stale=True)
            self.remarks.value = ""
            self.work.start(steps, self._done, in_thread)
        else:
            self.work.cancel()
            self._paint(job)

    def move(self, in_thread: bool) -> None:
        """To the toolbar's frequency."""
        if self.job and self.now and self.toolbar.view != "solid":
            cases = self._cases(self.job)
            self.picture.move(cases)
            self._publish(cases)
        elif self.job:
            self.show(self.job, self._notes, in_thread)

    def refuse(self, error: BaseException, job: Job | None = None) -> None:
        """A job that cannot be solved still has a wall to look at."""
        page = self.page
        self._begin(job)
        self.work.cancel()
        if job:
            self.picture.draw_wall(job, self.ranges.ranges)
        else:
            self.picture.blank()
        page.set_problem(error)
        page.show_solid(())
        page.show_picture()
        page.readout.value = self.remarks.value = sentence(page.problem)
        self._mark(is_stale=False)

    def _begin(self, job: Job | None) -> None:
        self.job, self.now = job, None
        self.pin.description = "Unpin" if self.pinned else "Pin"
        show(self.solve, False)

    def _mark(self, is_stale: bool) -> None:
        self.page.grey_out(is_stale)
        self.pin.disabled = not (self.now or self.pinned)

    def _pin(self) -> None:
        now = None if self.pinned else self.now
        self.pinned = now and replace(now, job=replace(now.job, overlays=()))

    def _must_ask(self, job: Job) -> bool:
        if self._stopped:
            self._hold()
            return True
        with collected_doubts():
            seconds = estimated_seconds(job)
        if seconds <= ASK_ABOVE or self._allowed == what_is_solved(job):
            return False
        time = f"{seconds / 60:.0f} minutes" if seconds > 90 else "a minute"
        advice = "Press “Solve” to start, or narrow the band."
        self.refuse(ValueError(f"{misfit(job)} This will take about {time}. {advice}".strip()), job)
        show(self.solve, True)
        return True

    def _insist(self) -> None:
        self._allowed, self._stopped = self.job and what_is_solved(self.job), None

    def _hold(self) -> None:
        self.work.cancel()
        self._mark(is_stale=True)
        self.remarks.value = sentence("Stopped. What is greyed out is from before your last change.")
        show(self.solve, True)

    def _missing(self, job: Job) -> list[Step]:
        steps = self.store.missing(job, self.toolbar.needs_curves)
        if self.pinned:
            steps += self.store.missing(self.pinned.job, self.toolbar.needs_curves, self.pinned.results)
        return steps + (self.store.missing_scene(job, self.toolbar.frequency) if self.toolbar.view == "solid" else [])

    def _done(self, error: BaseException | None) -> None:
        assert self.job
        if isinstance(error, Stopped):
            self._stopped = what_is_solved(self.job)
            self._hold()
        elif error:
            self.refuse(error, self.job)
        else:
            self._paint(self.job)

    def _cases(self, job: Job) -> list[Case]:
        """The pinned horn follows the frequency as far as its own band reaches."""
        results, frequency, pinned = (
            self.now.results if self.now else self.store.found(job),
            self.toolbar.frequency,
            self.pinned,
        )
        assert results
        self.now = Case("now", job, results, frequency)
        if pinned is None:
            return [self.now]
        at = frequency if pinned.job.low <= frequency <= pinned.job.high else pinned.frequency
        return [self.now, Case("pinned", pinned.job, pinned.results, at)]

    def _paint(self, job: Job) -> None:
        page, view = self.page, self.toolbar.view
        try:
            cases = self._cases(job)
            with collected_doubts():  # each case has its own
                self.picture.draw("section" if view == "solid" else view, cases, self.ranges.ranges)
            self.store.keep(cases[0].results)
            scene = self.store.scene(job, self.toolbar.frequency) if view == "solid" else ()
            page.show_solid(() if isinstance(scene, str) else scene)
            self._publish(cases, scene if isinstance(scene, str) else "")
        except ValueError as error:
            self.refuse(error, job)
            return
        page.set_problem(None)
        self._mark(is_stale=False)

    def _publish(self, cases: list[Case], remark: str = "") -> None:
        """The picture goes first, as the figures take as long again."""
        page, now = self.page, cases[0]
        page.show_picture()
        page.readout.value = tables(cases)
        remarks = [remark, *self._notes, *(f"Take care: {doubt.rstrip('.')}." for doubt in now.doubts[:3])]
        for overlay in now.job.overlays:
            remarks += remarks_on(overlay, now.frequency, now.job.low, now.job.high)
        if cases[-1].frequency != now.frequency:
            remarks.append(
                f"The pinned horn's band does not reach here, so it is shown at {checks.hertz(cases[-1].frequency)}."
            )
        self.remarks.value = sentences([*remarks, *self.ranges.remarks(self.picture.automatic)])
        self.ranges.arrange(self.picture.automatic)


# The readout, with a column each for the horn, the pinned horn and every overlay.

_GROUPS = (
    ("gain", "directivity", "aperture", "s11", "vswr", "cross", "e_lobe", "front_to_back", "deh"),
    ("e_width", "h_width", "e_width_10", "h_width_10", "e_centre", "h_centre", "e_edge", "h_edge"),
    ("dish_gain", "dish", "spillover", "taper", "phase", "polarisation", "radiation", "blockage", "focus"),
)


def metrics_of(job: Job) -> list[str]:
    """The names of those that this job can have."""
    absent = {"s11", "vswr"} if job.model == "paper" else set()
    absent |= set() if job.outside and job.model == "full" else {"front_to_back"}
    absent |= set() if job.dish else {"e_edge", "h_edge", *_GROUPS[2]}
    absent |= set() if job.dish and job.dish.sizes else {"dish_gain", "blockage"}
    return [name for group in _GROUPS for name in group if name not in absent]


def column_name(index: int, count: int) -> str:
    """Of an overlay."""
    return "file" if count == 1 else f"file {index + 1}"


def tables(cases: list[Case]) -> str:
    """One for each group, so that they can stand side by side on a narrow page."""
    frequency, overlays = cases[0].frequency, cases[0].job.overlays
    columns: list[tuple[str, float | None, Mapping[str, float | None]]]
    columns = [(case.name, case.frequency, case.figures()) for case in cases]
    for index, overlay in enumerate(overlays):
        at = nearest_frequency(overlay, frequency) if overlay.cuts else frequency
        columns.append((column_name(index, len(overlays)), at, figures_of(overlay, frequency)))
    own = {name for *_, figures in columns[: len(cases)] for name in figures} | {"s11", *_GROUPS[1][:4]}
    groups = [
        [[METRICS[name].label, *(printed(name, figures) for *_, figures in columns)] for name in group if name in own]
        for group in _GROUPS
    ]
    groups[0].insert(0, ["at (GHz)", *(f"{at / 1e9:.5g}" if at else "n/a" for _, at, _ in columns)])
    if (dish := cases[0].job.dish) and dish.tilt:
        tilts = [f"{np.degrees(case.job.dish.tilt):.1f}°" if case.job.dish else "n/a" for case in cases]
        groups[2].append(["feed tilt", *tilts, *["n/a"] * len(overlays)])
    about = note(WHAT_S11_IS if cases[0].job.model == "full" else "")
    heading = ["", *(name for name, *_ in columns)]
    return (
        f'<div class="hornlib-tables">{"".join(html_table([heading, *rows]) for rows in groups if rows)}</div>{about}'
    )


def sentences(texts: Iterable[str]) -> str:
    return "".join(sentence(text) for text in dict.fromkeys(texts) if text)
