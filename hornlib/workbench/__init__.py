"""The panel that `widgets.workbench` opens.

A form gives a job, threads solve it, and a picture and a readout show it.
"""

from dataclasses import replace
from html import escape
from typing import Any

import ipywidgets as ui

from .._support import checks
from ..job import Job, misfit, scaled, script, usual_frequency
from ..widgets import collected_doubts, sentence
from ._display import Display
from ._form import FIRST_JOB, Form
from ._inputs import Inputs, Work, row, show
from ._page import Page, Toolbar
from ._picture import NARROW, WIDE, Picture, RangeSheet, reading, under
from ._sheets import CompareSheet, FileSheet, Handover
from ._transfer import scripted
from ._tuning import SweepSheet, TuneSheet

__all__: list[str] = []

_UNDONE = 50  # changes that can be
_WIDE_FROM = 860  # the picture's width on the page, in CSS pixels


class Bench:
    """Its `explorer` is what to show."""

    def __init__(self, job: Job | None = None) -> None:
        self.first, self.history = job or FIRST_JOB, list[Job]()
        self.inputs = inputs = Inputs(self._refresh)
        self.form, self.toolbar, self.ranges = Form(inputs), Toolbar(inputs, self._move), RangeSheet(inputs)
        self.explorer = page = Page(self.form.controls, inputs, Picture(), self._reset)
        self.display = Display(page, self.toolbar, self.ranges)
        self.works = [self.display.work, *(Work(inputs.lock) for _ in range(5))]
        self.compare = CompareSheet(self.form, self.works[1], self._go_to)
        self.files = FileSheet(self.form, self.display.store, self.works[2], self.job, self.take)
        self.handover = Handover(self.form, self.works[3], self.job, lambda: setattr(self.tabs, "value", "Horn"))
        self.tuner = TuneSheet(self.form, self.works[4], self.job)
        self.sweeper = SweepSheet(inputs, self.works[5], self.job, lambda: self.toolbar.take_view("sweep"))
        self.code = ui.HTML().add_class("hornlib-code")
        self.undo = inputs.button("Undo", self._undo, "Take back the last change of the job")
        self.move_band = inputs.button("Move the band", self._suit)
        self.scale_horn = inputs.button("Scale the horn", self._scale)
        self.probe = scripted("probe.js", self._point)
        self.lay_out()
        with inputs.together(in_thread=False):
            self.take(self.first)
        page.keep_defaults()

    def lay_out(self) -> None:
        form, toolbar, display = self.form, self.toolbar, self.display
        sheets = {
            "Horn": form.horn_sheet,
            "Rows": form.wall.rows_sheet,
            "Band": [*form.band.sheet, form.feed],
            "Outside": form.outside.sheet,
            "Dish": form.dish.sheet,
            "Sweep": self.sweeper.sheet,
            "Tune": self.tuner.sheet,
            "Compare": self.compare.sheet,
            "Axes": self.ranges.sheet,
            "Files": self.files.sheet,
            "Python": [self.code],
            "Designer": self.handover.sheet,
            "▴": [],
        }
        self.tabs = ui.ToggleButtons(options=list(sheets)).add_class("hornlib-tabs")
        self.tabs.tooltips = [""] * (len(sheets) - 1) + ["Hide the inputs"]
        self.tabs.observe(lambda _: self._arrange(), "value")
        actions = row(display.pin, self.undo, self.inputs.button("Reset", self._reset)).add_class("hornlib-actions")
        parts = {
            "toolbar": [
                toolbar.views,
                toolbar.curve,
                actions,
                row(toolbar.field, toolbar.slider).add_class("hornlib-tuner"),
            ],
            "remarks": [display.remarks, self.move_band, self.scale_horn, display.solve],
            "floating": [work.bar for work in self.works if work is not self.works[4]],
            "probe": [self.probe.add_class("hornlib-probe")] if self.probe else [],
            "below": [self.handover.box, *self.files.output.widgets[1:]],
        }
        self.explorer.lay_out(self.tabs, sheets, parts)

    def job(self) -> Job:
        """As it is on show, with the view and the axes' ranges."""
        if (job := self.display.job) is None:
            raise ValueError(f"There is no horn yet. {self.explorer.problem}")
        ranges = {"ranges": self.ranges.ranges} if self.ranges.ranges else {}
        return replace(
            job, frequency=self.toolbar.frequency, settings={**job.settings, **self.toolbar.settings(), **ranges}
        )

    def take(self, job: Job) -> None:
        with collected_doubts():
            self.form.take(job)
        self.toolbar.go_to(job.frequency)
        self.toolbar.take_view(job.settings.get("view"))
        self.ranges.take(job.settings.get("ranges"))

    def wait(self) -> None:
        """Until all threads have ended. One's end may start another."""
        for work in [*self.works[1:], self.works[0]]:
            work.wait()

    def _refresh(self, in_thread: bool) -> None:
        if self.explorer.is_paused:
            return
        with self.inputs.quietly():
            try:
                with collected_doubts():  # they speak of metres, and the section shows the sizes
                    job = self.form.job()
            except ValueError as error:
                self.display.refuse(error)
            else:
                if job not in self.history[-1:]:
                    self.history = [*self.history[-_UNDONE:], job]
                self.tuner.arrange(job)
                self.display.picture.sweep = sweep = self.sweeper.arrange(job)
                self.toolbar.arrange(job, has_sweep=bool(sweep))
                self.display.show(job, self.form.remarks, in_thread)
            self._offer_band()
            self._arrange()

    def _move(self, in_thread: bool) -> None:
        self.display.move(in_thread)
        self._write_code()

    def _arrange(self) -> None:
        is_designing = self.tabs.value == "Designer" and bool(self.handover.box.children)
        self.explorer.open_sheet(self.tabs.value, not is_designing)
        show(self.handover.box, is_designing)
        self.compare.arrange()
        self.undo.disabled = len(self.history) < (2 if self.display.job else 1)
        self._write_code()

    def _write_code(self) -> None:
        if self.tabs.value == "Python":
            try:
                self.code.value = f"<pre>{escape(script(self.job()))}</pre>"
            except ValueError as error:
                self.code.value = sentence(str(error))

    def _offer_band(self) -> None:
        job = self.display.job
        show(self.move_band, is_off := job and misfit(job))
        show(self.scale_horn, is_off)
        if job and is_off:
            self.scale_horn.description = f"Scale the horn by {self._factor(job):g}"
            self.move_band.description = f"Move the band to {checks.hertz(usual_frequency(job))}"

    def _suit(self) -> None:
        if self.display.job:
            self.form.move_band(usual_frequency(self.display.job))

    def _factor(self, job: Job) -> float:
        """From the last band that this wall suited, or else from its feed's usual frequency."""
        suited = (old.frequency for old in reversed(self.history) if old.wall == job.wall and not misfit(old))
        return float(f"{next(suited, usual_frequency(job)) / job.frequency:.4g}")

    def _scale(self) -> None:
        if job := self.display.job:
            with collected_doubts():
                self.form.take(scaled(job, self._factor(job)))

    def _go_to(self, frequency: float) -> None:
        if not self.form.band.low.si * (1 - 1e-9) <= frequency <= self.form.band.high.si * (1 + 1e-9):
            self.form.move_band(frequency)
        self.toolbar.go_to(frequency)

    def _undo(self) -> None:
        if self.display.job and len(self.history) > 1:
            self.history.pop()
        if self.history:
            with collected_doubts():
                self.form.take(self.history.pop())

    def _reset(self) -> None:
        for work in self.works:
            work.cancel()
        for part in (self.handover, self.display, self.tuner, self.sweeper):
            part.forget()
        for sheet in (self.compare, self.files):
            sheet.message.value = sheet.input.status.value = ""
        self.files.output.status.value = ""
        self.compare.question.forget()
        self.take(self.first)

    def _point(self, message: dict[str, Any], _: Any) -> None:
        """From browser/probe.js: the picture's width, a click, or where the pointer is."""
        picture = self.display.picture
        with self.inputs.lock:
            if "width" in message:
                if picture.width != (width := WIDE if message["width"] >= _WIDE_FROM else NARROW):
                    with self.inputs.together():
                        picture.width = width
            elif message.get("click"):
                ax, along = under(picture, message["x"], message["y"])
                if ax and self.display.now and picture.is_against_frequency(ax):
                    self.toolbar.move_near(1e9 * along)
                elif ax and self.display.now and self.toolbar.view == "sweep" and (job := self.sweeper.job_near(along)):
                    with self.inputs.together(), collected_doubts():
                        self.form.take_sizes(job)
            else:
                self.probe.send(reading(picture, message["x"], message["y"]))
