"""The sheets that vary a job's named dimensions: one sweeps a dimension, and the other tunes several to goals."""

import threading
from collections.abc import Callable
from typing import Any

import ipywidgets as ui
import numpy as np

from .. import design
from .._support.checks import METRES, Refusal
from .._support.reporting import Stopped, Tick, html_table
from ..dish import Dish
from ..job import Dimension, Job, dimensions_of, what_is_solved, with_dimensions
from ..widgets import LEAST, Goals, aimed_at, button, choice, collected_doubts, goal_controls, in_use, sentence
from ._display import metrics_of, sentences
from ._form import Form
from ._inputs import Inputs, Quantity, Step, Work, grid, note, offer, row, show
from ._picture import metric_label
from ._store import Sweep


class Bounds:
    """The range of one dimension. The user's own numbers stay until the dimension is changed to lie outside them."""

    def __init__(self, name: str, unit: str) -> None:
        self.name, self._value = name, np.nan
        self.low, self.high = (Quantity(label, unit, METRES[unit]) for label in ("from", "to"))

    def follow(self, dimension: Dimension, unit: str, is_in_use: bool = True) -> None:
        for end in (self.low, self.high):
            end.convert(unit, METRES[unit])
        value, is_new = dimension.value, not np.isclose(dimension.value, self._value, 1e-9, 0)
        if not is_in_use or np.isnan(self._value) or (is_new and not self.low.si <= value <= self.high.si):
            digits = 1 - int(np.floor(np.log10((dimension.high - dimension.low) / METRES[unit])))
            low, high = (round(end / METRES[unit], digits) * METRES[unit] for end in (dimension.low, dimension.high))
            self.low.si, self.high.si = min(low, value), max(high, value)
        self._value = value

    def ends(self) -> tuple[float, float]:
        low, high = self.low.si, self.high.si
        if not -np.inf < low < high < np.inf:
            raise ValueError(f"The range of “{self.name}” must run from a number to a higher one.")
        if low < 0 and self.name != "set back":
            raise ValueError(f"The range of “{self.name}” must not start below 0.")
        return low, high


def _cause(error: BaseException, unit: str) -> str:
    return (error.cause_in(unit) if isinstance(error, Refusal) else str(error)).rstrip(".")


# The sweep.

_POINTS = 21
_COUNTS = [("this frequency", 1), ("3 frequencies", 3), ("5 frequencies", 5)]
_SWEEP_HINT = f"Plot a figure of merit at {_POINTS} values of one dimension. Then click on the plot to take a value."


class SweepSheet:
    """`job` gives the job as it is on show, and `show_plot` chooses the view."""

    def __init__(self, inputs: Inputs, work: Work, job: Callable[[], Job], show_plot: Callable[[], Any]) -> None:
        self._inputs, self._work, self._job, self._show_plot = inputs, work, job, show_plot
        self.sweep: Sweep | None = None
        self.metric = inputs.choice("plot", [(metric_label("gain"), "gain")])
        self.dimension = inputs.choice("against", [("length", "length")])
        self.bounds, self.count = Bounds("", inputs.unit), choice("solve at", _COUNTS)
        self.message, start = ui.HTML(note(_SWEEP_HINT)), button("Plot", self.start)
        start.button_style = "primary"
        fields = self.metric, self.dimension, self.bounds.low.field, self.bounds.high.field, self.count
        self.sheet = [grid(*fields, start), self.message]

    def forget(self) -> None:
        self.sweep = None

    def arrange(self, job: Job) -> Sweep | None:
        """Offer this job's dimensions and figures of merit, and return the last sweep if it is still true."""
        dimensions, unit = dimensions_of(job), self._inputs.unit
        offer(self.metric, [(metric_label(name), name) for name in metrics_of(job)])
        offer(self.dimension, [(name, name) for name in dimensions])
        name = self.dimension.value
        self.bounds.follow(dimensions[name], unit, is_in_use=name == self.bounds.name)
        self.bounds.name, self.message.value = name, note(_SWEEP_HINT)
        if not (self.sweep and self.sweep.follows(job)):
            if self.sweep:
                self.message.value += note("The last plot was made for another horn or dish, so it is not shown.")
            return None
        self.sweep.metric = self.metric.value
        self.message.value += sentences(_remarks(self.sweep))
        return self.sweep

    def start(self) -> None:
        try:
            job, (low, high) = self._job(), self.bounds.ends()
        except ValueError as error:
            self.message.value = sentence(str(error))
            return
        count, name = self.count.value, self.dimension.value
        frequencies = np.unique(np.linspace(job.low, job.high, count)).tolist() if count > 1 else [job.frequency]
        sweep = Sweep(job, name, np.linspace(low, high, _POINTS).round(14).tolist(), frequencies)

        def then(error: BaseException | None) -> None:
            if error and not isinstance(error, Stopped):
                self.message.value = sentence(f"The sweep failed: {error!r}.")
                return
            with self._inputs.together():
                self.sweep = sweep
                self._show_plot()

        key = what_is_solved(job), job.dish, name, low, high, frequencies
        self._work.start([Step(key, f"Sweeping the {name}", sweep.solve)], then)  # type: ignore[arg-type]

    def job_near(self, shown: float) -> Job | None:
        """With the solved value that is nearest to this place on the plot's axis."""
        if not (sweep := self.sweep) or not sweep.figures:
            return None
        value = min(list(sweep.figures), key=lambda value: abs(value / sweep.scale - shown))
        return with_dimensions(sweep.job, {sweep.name: value})


def _remarks(sweep: Sweep) -> list[str]:
    """Why the curve has gaps, and what else bears on it."""
    remarks, solved = [], [one for figures in list(sweep.figures.values()) for one in figures]
    if refused := sorted(sweep.refused):
        count, cause = len(refused), _cause(sweep.refused[refused[0]], sweep.unit)
        opening = f"The {count} values marked × were" if count > 1 else "The value marked × was"
        remarks.append(f"{opening} refused. With {refused[0] / sweep.scale:.5g} {sweep.unit}: {cause}.")
    if (done := len(sweep.figures) + len(refused)) < len(sweep.values):
        remarks.append(f"The sweep was stopped after {done} of its {len(sweep.values)} values.")
    if any(figures.get(sweep.metric) is None for figures in solved):
        remarks.append("The curve has a gap where the pattern has no such figure of merit.")
    if sweep.job.dish and sweep.job.high > sweep.job.low and sweep.metric in ("dish", "phase", "focus", "dish_gain"):
        remarks.append("Each point has its own best focus, while the readout has one focus for the whole band.")
    return remarks + [f"Take care: {doubt.rstrip('.')}." for doubt in sweep.doubts[:1]]


# The tuner.

_TUNE_HINT = "Tick the dimensions that may move, and set the goals. They must hold over the whole band."


class TuneSheet:
    def __init__(self, form: Form, work: Work, job: Callable[[], Job]) -> None:
        self._form, self._inputs, self._work, self._job = form, form.inputs, work, job
        self.ticks: dict[str, Any] = {}
        self.bounds: dict[str, Bounds] = {}
        self._entries: dict[str, Any] = {}
        self._names: list[str] = []  # of the job on show
        self._aimed: tuple[Dish | None, str] | None = None
        self._jobs: tuple[Job, Job] | None = None  # before and after the last tuning
        self.goals = goal_controls(are_optional=True) | {"mode": choice("fed with", ["TEc11"])}
        self._defaults = {name: control.value for name, control in self.goals.items() if name != "mode"}
        self._bests = list(self.goals["best"].add_class("hornlib-wide").options)
        for control in self.goals.values():
            control.observe(lambda _: self._show_goals(), "value")

        self._dimensions = ui.GridBox().add_class("hornlib-dimensions")
        self._goals = ui.GridBox().add_class("hornlib-fields")
        self.start_button, self.switch = button("Start tuning", self.start), self._inputs.button("", self._switch)
        self.start_button.button_style = "primary"
        self.message, self.report = ui.HTML(), ui.HTML().add_class("hornlib-report")
        actions = row(self.start_button, self.switch, work.bar, self.message).add_class("hornlib-tuning")
        self.sheet = [self._dimensions, self._goals, actions, self.report]
        self.forget()

    def forget(self) -> None:
        self._jobs = self._aimed = None
        self.start_button.disabled, self.goals["mode"].index = False, 0
        self.message.value, self.report.value = note(_TUNE_HINT), ""
        for tick in self.ticks.values():
            tick.value = False
        for name, value in self._defaults.items():
            self.goals[name].value = value

    def arrange(self, job: Job) -> None:
        dimensions, unit = dimensions_of(job), self._inputs.unit
        for name, dimension in dimensions.items():
            if name not in self.ticks:
                self._add(name)
            self.ticks[name].description = f"{name}: {dimension.value / METRES[unit]:.5g} {unit}"
            self.bounds[name].follow(dimension, unit, self.ticks[name].value)
        self._names = list(dimensions)
        self._dimensions.children = [self._entries[name] for name in dimensions]

        mode = self._form.band.mode.value
        offer(self.goals["mode"], [(f"{job.mode} only", mode), ("both", "both")])
        if self._aimed != (job.dish, mode):
            values = aimed_at(job.dish, mode, self.goals) if job.dish else {}
            if not self._aimed or bool(self._aimed[0]) != bool(job.dish):  # the goals to begin with
                values |= (
                    {"best": "efficiency", "s11": "any"} if job.dish else {"aim": "none", "best": "s11", "s11": -25}
                )
            self._aimed = job.dish, mode
            for name, value in values.items():
                self.goals[name].value = value
        self._show_goals()
        self._offer_bests()

        is_tuned = self._jobs and what_is_solved(job) == what_is_solved(self._jobs[1])
        self.switch.description = "Go back to the untuned horn" if is_tuned else "Show the tuned horn"
        show(self.switch, self._jobs)
        show(self.report, is_tuned)

    def _add(self, name: str) -> None:
        self.ticks[name] = tick = ui.Checkbox(indent=False)
        self.bounds[name] = bounds = Bounds(name, self._inputs.unit)
        ends = ui.HBox([bounds.low.field, bounds.high.field])
        tick.observe(lambda _: show(ends, tick.value), "value")
        tick.observe(lambda _: self._offer_bests(), "value")
        show(ends, False)
        self._entries[name] = ui.HBox([tick, ends])

    def _offer_bests(self) -> None:
        least = [(f"{name} is least", LEAST + name) for name in self._names if self.ticks[name].value]
        offer(self.goals["best"], self._bests + least)

    def _show_goals(self) -> None:
        """The job's own dish needs no angles."""
        values = {name: control.value for name, control in self.goals.items()}
        has_dish = self._aimed and self._aimed[0] and values["aim"] == "dish"
        names = [name for name in in_use(values) if not (has_dish and name in ("h_angle", "e_angle"))]
        self._goals.children = [self.goals[name] for name in names]

    def _request(self) -> tuple[Job, dict[str, tuple[float, float]], Goals]:
        job = self._job()
        if job.model == "paper":
            raise ValueError("Tuning uses the full-wave solver. Choose that model on the sheet Band.")
        if not (bounds := {name: self.bounds[name].ends() for name in self._names if self.ticks[name].value}):
            raise ValueError("Tick at least one dimension that may move.")
        if job.dish and self.goals["aim"].value == "dish":
            for name, value in aimed_at(job.dish, self.goals["mode"].value, self.goals).items():
                self.goals[name].value = value
        if not (goals := Goals(self.goals, job.dish)).goals:
            raise ValueError("Set at least one goal.")
        return job, bounds, goals

    def start(self) -> None:
        if self._work.is_busy:
            return
        try:
            job, bounds, goals = self._request()
        except ValueError as error:
            self.message.value = sentence(str(error))
            return
        found, ended, now = list[Any](), threading.Event(), dimensions_of(job)
        start = {name: float(np.clip(now[name].value, *ends)) for name, ends in bounds.items()}

        def make(**values: float) -> Any:
            changed = with_dimensions(job, values)
            return changed.wall, changed.outside

        def watch(values: dict[str, float]) -> None:
            unit = self._inputs.unit
            sizes = (f"{name} {value / METRES[unit]:.4g} {unit}" for name, value in values.items())
            if self._work.is_busy:  # and not after Reset
                self.message.value = note(f"Best so far: {'; '.join(sizes)}.")

        def search(tick: Tick) -> None:
            """After Stop it goes on to check the best horn so far."""
            try:
                with collected_doubts() as doubts:
                    options = {"best": goals.best, "mode": goals.values["mode"], "conductivity": job.conductivity}
                    result = design.tune(
                        make,
                        bounds,
                        (job.low, job.high),
                        goals.goals,
                        start=start,
                        progress=tick,
                        watch=watch,
                        **options,
                    )
                    found.extend([result, result.report, with_dimensions(job, result.dimensions), doubts])
            finally:
                ended.set()

        def then(error: BaseException | None) -> None:
            if isinstance(error, Stopped):
                self._work.start([Step(ended, "Checking the best horn so far", lambda _: ended.wait())], finish)
            else:
                finish(error)

        def finish(error: BaseException | None) -> None:
            self.message.value, self.start_button.disabled = "", False
            if error and not isinstance(error, Stopped):
                self.message.value = sentence(f"The tuning failed: {_cause(error, self._inputs.unit)}.")
            elif error or not found:
                self.message.value = sentence("Stopped. The horn is as it was.")
            else:
                self._take(job, bounds, goals, *found)

        self.message.value, self.start_button.disabled = "", True
        self._work.start([Step(object(), "Tuning", search)], then)

    def _take(
        self, job: Job, bounds: Any, goals: Goals, result: Any, report: Any, tuned: Job, doubts: list[str]
    ) -> None:
        """The form gets the tuned values, unless the user has changed the horn in the meantime."""
        unit, before = self._inputs.unit, dimensions_of(job)
        rows, remarks = [["dimension", f"before ({unit})", f"tuned ({unit})"]], []
        verdicts = [["goal", "limit", "worst in band", "verdict"]]
        for wish, (goal, worst, _, met) in zip(goals.wishes.values(), report.verdicts):
            verdicts.append([wish.name, wish.asked, design.criterion_of(goal).show(worst), "met" if met else "NOT MET"])
        if result.interrupted:
            remarks.append("The search was stopped early, and this is the best horn that it had found.")
        elif not report.met:
            remarks.append(
                "This is the nearest miss that was found. Widen the bounds, free a dimension or relax a goal."
            )
        for name, value in result.dimensions.items():
            rows.append([name, *(f"{size / METRES[unit]:.5g}" for size in (before[name].value, value))])
            for side, end in zip(("lower", "upper"), bounds[name]):
                if abs(value - end) <= 5e-3 * np.ptp(bounds[name]):
                    where = f"its {side} bound, {end / METRES[unit]:.5g} {unit}"
                    remarks.append(f"“{name}” ended on {where}, so a wider range may give a better horn.")
        remarks += [f"Take care: {doubt.rstrip('.')}." for doubt in [*design.solved_of(report).warnings, *doubts][:1]]
        self.report.value = (
            f'<div class="hornlib-pair">{html_table(rows)}{html_table(verdicts)}</div>{sentences(remarks)}'
        )
        with self._inputs.together():
            self._jobs = job, tuned
            if self._shows(job):
                with collected_doubts():
                    self._form.take_sizes(tuned)
            else:
                self.message.value = sentence("The tuning has ended. Your later changes are still on show.")

    def _shows(self, job: Job) -> bool:
        try:
            return what_is_solved(self._job()) == what_is_solved(job)
        except ValueError:
            return False

    def _switch(self) -> None:
        if self._jobs:
            self.message.value = ""
            with collected_doubts():
                if self._shows(self._jobs[1]):
                    self._form.take_sizes(self._jobs[0])
                else:
                    self._form.take(self._jobs[1])
