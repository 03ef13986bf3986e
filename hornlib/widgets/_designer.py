"""The explorer in which the reader sets goals and presses a button."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import ipywidgets as ui
import numpy as np

from .. import design, plot
from .._support.checks import Refusal
from .._support.numerics import SPEED_OF_LIGHT
from .._support.reporting import Stopped, Tick
from ..design import Design, Report, Setting, Solved, criterion_of, judge
from ..geometry import Profile, is_round, outline, steps_of
from ..horn import Horn
from ..job import Job, Results, body_of, peak_elsewhere
from ..outside import Outside
from ..plot import CROSS_POLAR, E_PLANE, GREY, H_PLANE
from ._designer_form import HORN, Form, aimed_at, in_use, make_controls
from ._explorer import Explorer, Sliders
from ._export import Downloads
from ._parts import Rows, button, sentence
from ._view import View

# One run of the optimiser.

_LEAST_PAUSE, _PAUSES_PER_PICTURE = 0.2, 4  # between live pictures: in seconds, and in the time that one takes


@dataclass
class Run:
    form: Form
    options: dict[str, Any]
    leader: Profile | None = None  # the last wall that was shown
    result: design.Design | None = None
    failure: str = ""
    is_stopping: bool = False
    is_wanted: bool = True
    _next_picture: float = 0.0

    def search(self, tell_share: Tick, show_leader: Callable[[], Any]) -> None:
        """It leaves a `result` or a `failure`, unless it is no longer wanted."""

        def progress(share: float) -> None:
            if self.is_stopping:
                raise Stopped
            tell_share(share)

        def watch(wall: Profile) -> None:
            if (began := time.monotonic()) >= self._next_picture and not self.is_stopping:
                self.leader = wall
                show_leader()
                now = time.monotonic()
                self._next_picture = now + max(_LEAST_PAUSE, _PAUSES_PER_PICTURE * (now - began))

        form = self.form
        try:
            result = design.optimise(form.feed, form.band, form.goals, progress=progress, watch=watch, **self.options)
            if self.is_wanted:
                result.note  # noqa: B018 (it and the report take time, which is best spent in this thread)
                self.result = result
        except Exception as error:  # nobody would see it in this thread
            self.failure = f"The search failed: {error.cause_in('mm') if isinstance(error, Refusal) else error}."


# The panel.


_CORRUGATED = 10  # more steps than this are slots


class DesignerPanel:
    """Its `explorer` is what to show. The search has a thread of its own, so that Stop can still be heard.

    `on_result` is called from that thread with each finished or stopped design, but not after Reset or `take`.
    """

    def __init__(self, on_result: Callable[[design.Design], Any] | None = None) -> None:
        self.on_result, self.controls = on_result, make_controls()
        self.view = View([(64, 44, 215, 215), (345, 44, 262, 215)], height=300)
        self.given: Job | None = None
        self.running: Run | None = None
        self.finished: Run | None = None
        self.worker = threading.Thread()
        self._on_show: tuple[Form, Horn | Profile] | None = None
        self._kept: tuple[Any, Solved] | None = None

        self.sheet = ui.ToggleButtons(options=["Goals", "Feed, band and wall"], style={"button_width": "auto"})
        self.progress, self.notice = ui.FloatProgress(max=1, layout={"width": "120px"}), ui.HTML()
        self.start_button, self.stop_button = button("Design", self.start), button("Stop", self.stop)
        self.start_button.button_style, self.downloads = "primary", Downloads(self._exported)
        actions = [self.start_button, self.stop_button, self.progress, *self.downloads.widgets, self.notice]
        row = ui.HBox(actions, layout={"flex_flow": "row wrap"})
        self._grid: Any = None
        self.explorer = Sliders(self.controls, self.view, self._draw, [row], on_reset=self._forget)
        style, self._grid, *rest = self.explorer.children
        self.explorer.children = [style, self.sheet, self._grid, *rest]
        self.sheet.observe(lambda _: self._arrange(), "value")
        self._arrange()

    def take(self, job: Job) -> None:
        """Show this job's horn, and offer its wall as the start. Reset comes back to it.

        The job's dish becomes the aim. The other goals stay as they are.
        """
        wall, low, high, (_, a, b) = job.wall, job.low, job.high, outline(job.wall)
        sizes = {"a0": a[0], "b0": a[0] if is_round(wall) else b[0], "length": wall.length}
        numbers = {name: 1e3 * size for name, size in sizes.items()} | {"low": low / 1e9, "high": high / 1e9}
        values: dict[str, Any] = {name: float(f"{number:.9g}") for name, number in numbers.items()}
        for name, parts in (("min_slot", 12), ("min_tooth", 30)):  # of a wavelength
            values[name] = float(f"{1e3 * SPEED_OF_LIGHT / high / parts:.2g}")
        values |= {
            "widest": 0.0,
            "mode": job.mode,
            "section": "circular" if is_round(wall) else "elliptic",
            "wall": "corrugated" if len(steps_of(wall)) > _CORRUGATED else "smooth",
            "start": "this",
        }
        with self.explorer._one_update():
            self._forget()
            self.given = job
            if job.dish:
                values |= aimed_at(job.dish, job.mode, self.controls)
            self.explorer._defaults |= values
            for name, value in values.items():
                self.controls[name].value = value

    def start(self) -> None:
        with self.explorer._lock:
            if self.running or self._on_show is None:
                return
            form, wall = self._on_show
            options = form.options(wall) | {
                "conductivity": self._conductivity,
                "outside": self.given and body_of(self.given),
            }
            self.running = Run(form, options)
            self.explorer._update()
            self.worker = threading.Thread(target=self._search, args=(self.running,), daemon=True)
            self.worker.start()

    def stop(self) -> None:
        if run := self.running:
            run.is_stopping = True
            self.explorer._update()

    def _forget(self) -> None:
        if self.running:
            self.running.is_stopping, self.running.is_wanted = True, False
        self.running = self.finished = self._kept = None

    def _search(self, run: Run) -> None:
        run.search(lambda share: setattr(self.progress, "value", share), self.explorer._update)
        with self.explorer._lock:
            if not run.is_wanted:
                return
            self.running, self.finished = None, run if run.result else self.finished
            self.explorer._update()
            self.notice.value = sentence(run.failure) if run.failure else ""
        if run.result and self.on_result:
            self.on_result(run.result)

    def _arrange(self) -> None:
        """Show the controls of this sheet that have a say. They are locked during a search."""
        used = in_use({name: control.value for name, control in self.controls.items()})
        for name, control in self.controls.items():
            control.disabled = bool(self.running) or name not in used
        self.start_button.disabled, self.stop_button.disabled = (
            bool(self.running or not self._on_show),
            not self.running,
        )
        if not self.running:
            self.progress.value = 0
        if self._grid:
            self._grid.children = [self.controls[name] for name in used if (name in HORN) == bool(self.sheet.index)]

    def _draw(self, **_: Any) -> Rows:
        self._on_show, self.notice.value = None, ""
        self.downloads.withdraw()
        try:
            form = Form(self.controls, self.given.dish if self.given else None)
            wall, rows = self._show(form)
            self._on_show = form, wall
            return rows
        finally:
            self._arrange()

    def _show(self, form: Form) -> tuple[Horn | Profile, Rows]:
        run, last = self.running, self.finished
        wall, remark = self._wall_for(form)
        if not run and last and last.result and form.asks_the_same_as(last.form):
            report, rows = last.result.report, judged_rows(form, last.result)
        else:
            report = judge(self._solved(wall, form, is_rough=bool(run and run.leader)), form.goals, form.modes)
            if run:
                remark = "Checking the best wall so far." if run.is_stopping else "Searching. Stop keeps the best wall."
            rows = unjudged_rows(form, report, remark)
        if not run:
            form.options(wall)  # what cannot be started is said before Design is pressed
        draw_horn(self.view, form, wall, self._outside(wall), report)
        return wall, rows

    def _wall_for(self, form: Form) -> tuple[Horn | Profile, str]:
        result = self.finished and self.finished.result
        for wall, remark in (
            (self.running and self.running.leader, ""),
            (result and result.wall, "The last design, made for other settings. Press Design."),
            (self.given and self.given.wall, "Your horn as it is. Press Design."),
        ):
            if wall and form.fits(wall):
                return wall, remark
        return form.plain_flare(), "A plain flare. Press Design."

    @property
    def _conductivity(self) -> float | None:
        return self.given.conductivity if self.given else None

    def _outside(self, wall: Horn | Profile) -> Outside | None:
        """That of the job that was handed over. Only one that is built by a rule can follow a new wall."""
        if self.given is None or wall is self.given.wall:
            return self.given.outside if self.given else None
        body = body_of(self.given)
        return body(wall) if body else None

    def _solved(self, wall: Horn | Profile, form: Form, is_rough: bool) -> Solved:
        """In the middle of the band. The last is kept, so that moving a goal solves nothing."""
        middle = sum(form.band) / 2
        key = wall, middle, is_rough
        if self._kept is None or self._kept[0] != key:
            outside = None if is_rough else self._outside(wall)
            setting = Setting(middle, middle, "draft" if is_rough else "normal", self._conductivity, outside)
            self._kept = key, Solved(wall, setting, form.modes)
        return self._kept[1]

    def _exported(self) -> tuple[Job, Callable[[], Results]]:
        """The job of the design or the handed horn that is on show."""
        form, wall = self._on_show or (None, None)
        run, given = self.finished, self.given
        result = run.result if run and run.result and run.result.wall is wall else None
        if form is None or wall is None or not (result or (given and wall is given.wall)):
            raise ValueError("Press Design first.")
        form = run.form if run and result else form
        (low, high), mode, dish = form.band, form.modes[0], form.dish() if form.values["aim"] == "dish" else None
        own = {"mode": mode, "model": "full", "outside": self._outside(wall), "dish": dish, "frequency": None}
        job = replace(given or Job(wall, low, high), wall=wall, low=low, high=high, **own)  # type: ignore[arg-type]
        return job, lambda: Results(job, band=design.solved_of(result.report).bands.get(mode) if result else None)


def designer() -> Explorer:
    """Set a feed, a band and goals, press Design, and watch the wall take shape."""
    return DesignerPanel().explorer


# The picture and the readout.

_ROUND_NUMBERS = np.outer(10.0 ** np.arange(-6, 7), [1, 1.5, 2, 3, 5, 7]).ravel()
_LEAST_REACH = 8  # wavelengths, so that the axes hold still while the wall changes; less for a short horn
_CONTROLS = {"max_a": "widest", "max_b": "widest", "length": "length"}  # by the arguments of `optimise`


def draw_horn(view: View, form: Form, wall: Horn | Profile, outside: Outside | None, report: Report) -> None:
    """The wall, and its cuts in the middle of the band with the goals marked."""
    (side, cuts), values = view.axes, form.values
    z, a, b = 1e3 * np.array(outline(wall))
    metal = (
        np.hstack([[z, a, b], 1e3 * np.array([outside.z, outside.a, outside.b])]) if outside else np.array([z, a, b])
    )
    least = min(_LEAST_REACH * 1e3 * form.wavelength, 1.7 * np.ptp(z))
    reach = max(np.ptp(metal[0]), 2 * metal[1:].max(), least)
    reach, back = _ROUND_NUMBERS[np.searchsorted(_ROUND_NUMBERS, reach * (1 - 1e-9))], metal[0].min()
    plot.horn(wall, side, mode=form.modes[0], outside=outside).set(
        xlim=(back, back + reach), ylim=(-reach / 2, reach / 2)
    )
    if len(steps_of(wall)):
        for line in side.lines:
            line.set_linewidth(0.8)
    if values["widest"]:
        side.hlines([-values["widest"], values["widest"]], z[0], z[-1], color=GREY, linestyle=":")

    edges = [(values[name], colour) for name, colour in (("h_angle", H_PLANE), ("e_angle", E_PLANE)) if name in values]
    theta_max = np.radians(90 if any(angle > 50 for angle, _ in edges) else 60)
    for mode, style in zip(form.modes, ("-", "--")):
        pattern, label = report.pattern(sum(form.band) / 2, mode), mode if style == "--" else None
        plot.cuts(pattern, cuts, cross=True, theta_max=theta_max, label=label, linestyle=style)
    top = max(cuts.get_ylim()[1], 3)  # higher if the beam has a dip on its axis
    cuts.set_ylim(-52, top)

    cuts.axhline(values["cross"], color=CROSS_POLAR, linestyle=":")
    if "side_lobes" in form.wishes:
        cuts.axhline(values["side_lobes"], color=GREY, linestyle=":")
    for angle, colour in edges:
        if values["aim"] == "dish":
            cuts.vlines([-angle, angle], -52, top, color=colour, linestyle=":")
        else:
            cuts.plot([-angle, angle], [values["level"]] * 2, "o", color=colour, mec="black")
    for name, colour in (("h_width", H_PLANE), ("e_width", E_PLANE)):
        if name in values:
            cuts.plot([-values[name] / 2, values[name] / 2], [-3, -3], "o", color=colour, mec="black")


def _figures(report: Report) -> list[str]:
    return [criterion_of(verdict.goal).show(verdict.worst) for verdict in report.verdicts]


def _doubts(report: Report) -> Rows:
    off_axis = peak_elsewhere(report.pattern(sum(design.solved_of(report).setting[:2]) / 2))
    return [[f"Take care: {doubt}."] for doubt in (*design.solved_of(report).warnings[:1], off_axis) if doubt]


def _phase_rows(form: Form, report: Report) -> Rows:
    """The differential phase is shown whether or not it has a limit."""
    phase = None if "phase" in form.wishes else report.differential_phase
    return [] if phase is None else [["differential phase", f"{np.degrees(phase):.2f}°", "no goal"]]


def unjudged_rows(form: Form, report: Report, remark: str) -> Rows:
    """One frequency cannot say whether a goal is met over a band, so there are no verdicts."""
    rows = [[wish.name, wish.asked, figure] for wish, figure in zip(form.wishes.values(), _figures(report))]
    rows += [[name, "", figure] for name, figure, _ in _phase_rows(form, report)]
    return [["", "goal", f"{sum(form.band) / 2e9:.4g} GHz"], *rows, [remark], *_doubts(report)]


def judged_rows(form: Form, result: Design) -> Rows:
    report, wall = result.report, result.wall
    rows = [["", "worst", "in band"]]
    for wish, figure, verdict in zip(form.wishes.values(), _figures(report), report.verdicts):
        rows.append([wish.name, figure, "met" if verdict.met else "NOT MET"])
    rows += _phase_rows(form, report)
    remarks = [f"The aperture's a and b are {1e3 * wall.a[-1]:.4g} and {1e3 * wall.b[-1]:.4g} mm."]
    for parts in report.efficiencies.values():
        focus = 1e3 * (parts.focus or 0)
        remarks.append(f"The dish's focus goes {abs(focus):.3g} mm {'behind' if focus < 0 else 'ahead of'} it.")
    rows.append([" ".join(["The search was stopped early."] + remarks if result.interrupted else remarks)])
    if limits := result.limits:
        labels = [f"“{form.labels[_CONTROLS[name]]}”" for name in limits if name in _CONTROLS]
        advice = f"Raise {' or '.join(dict.fromkeys(labels))}, or relax a goal." if labels else "Relax a goal."
        rows.append([" ".join([*(f"{cause[0].upper()}{cause[1:]}." for cause in limits.values()), advice])])
    if other := design.other_polarisation(result):
        rows.append([" ".join([*other, "If both polarisations are used, change “section” or “feed mode”."])])
    return rows + _doubts(report)
