"""The sheets that act on a job: overlays to compare, files to open and export, and the designer."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from html import escape
from typing import IO, Any

import ipywidgets as ui
import numpy as np

from .. import design
from .._support import checks
from .._support.reporting import Stopped, Tick
from ..geometry import has_corners, table_of
from ..job import MAX_BYTES, SUFFIX, Job, Overlay, body_of, file_stem, read_job, read_overlay
from ..widgets import (
    FORMATS,
    NEED_RESULTS,
    PATTERN_WRITERS,
    DesignerPanel,
    button,
    check_export,
    choice,
    collected_doubts,
    exported,
    sentence,
)
from ._display import column_name, sentences
from ._form import Form
from ._inputs import Step, Work, note, row, show
from ._store import Store
from ._transfer import FileInput, FileOutput, Question

# The overlay sheet.

MOST_OVERLAYS, MOST_BYTES = 5, 200_000_000
_KINDS = ".cut,.ffd,.ffs,.ffe,.s1p,.s2p,.s3p,.s4p,.ts,.csv,.txt,.tsv,.dat,.xlsx"
_HINT = "A far field (.cut, .ffd, .ffs or .ffe), a Touchstone file, or a table of levels or of S11, of up to 200 MB."
_AS_HEADED = "as headed"
_MEANINGS = [
    *(
        (text, text)
        for text in (_AS_HEADED, "angle (deg)", "angle (rad)", "phi (deg)", "frequency (GHz)", "frequency (MHz)")
    ),
    *(
        (text, text)
        for part in ("E-plane", "H-plane", "co-polar", "cross-polar")
        for text in (f"{part} (dBi)", f"{part} (dB)")
    ),
    *((text, text) for text in ("gain (linear)", "amplitude (linear)", "S11 (dB)", "return loss (dB)", "VSWR")),
    ("leave it out", None),
]


class CompareSheet:
    def __init__(self, form: Form, work: Work, go_to: Callable[[float], Any]) -> None:
        self._form, self._work, self._go_to = form, work, go_to
        self.input = FileInput("Overlay a file", _KINDS, MOST_BYTES, self._receive)
        self.message, self._list = ui.HTML(), ui.VBox()
        self._listed: tuple[Overlay, ...] | None = None
        self._last: tuple[str, IO[bytes]] | None = None  # the file that the question is about
        self.question = Question(form.inputs, self._read_as_said)
        self.sheet = [self.input.box, self._list, self.message, self.question.box]

    def arrange(self) -> None:
        if (overlays := self._form.overlays) is not self._listed:
            old, self._listed = self._list.children, overlays
            self._list.children = [self._entry(index) for index in range(len(overlays))] or [row(ui.HTML(note(_HINT)))]
            for entry in old:
                for widget in (*entry.children, entry):
                    widget.close()

    def _entry(self, index: int) -> Any:
        inputs, overlays = self._form.inputs, self._form.overlays
        overlay, stated = overlays[index], sorted({cut.frequency for cut in overlays[index].cuts if cut.frequency})
        span = stated or overlay.frequencies.tolist()
        where = " to ".join(dict.fromkeys(map(checks.hertz, span[:1] + span[-1:]))) or "no frequency stated"
        holds = f"{len(stated)} patterns" if len(stated) > 1 else "cuts" if overlay.cuts else "S11"
        widgets = [ui.HTML(f"<b>{column_name(index, len(overlays))}</b>: {escape(overlay.name)} ({holds}, {where})")]
        if overlay.cuts:
            levels = ui.Dropdown(options=[("gain in dBi", True), ("relative level", False)], value=overlay.is_gain)
            levels.layout.width = "auto"
            widgets.append(inputs.watch(levels, lambda: self._put(index, replace(overlay, is_gain=levels.value))))
        if stated:
            widgets.append(inputs.button("Go to its frequency", partial(self._go_to_nearest, stated)))
        return row(*widgets, inputs.button("Remove", lambda: self._put(index)))

    def _go_to_nearest(self, frequencies: list[float]) -> None:
        self._go_to(min(frequencies, key=lambda frequency: abs(frequency - self._form.band.centre.si)))

    def _put(self, index: int, *overlay: Overlay) -> None:
        self._form.overlays = *self._form.overlays[:index], *overlay, *self._form.overlays[index + 1 :]
        self.message.value = ""

    def _receive(self, name: str, file: IO[bytes]) -> None:
        self.question.forget()
        self._read(name, file, None)

    def _read_as_said(self) -> None:
        said = {index: field.value for index, field in enumerate(self.question.fields) if field.value != _AS_HEADED}
        if self._last:
            self._read(*self._last, said or None)

    def _read(self, name: str, file: IO[bytes], columns: Any) -> None:
        """A file takes the place of one with the same name."""
        found: list[Any] = []

        def others() -> list[Overlay]:
            return [overlay for overlay in self._form.overlays if overlay.name != name]

        def read(_: Tick) -> None:
            with collected_doubts() as doubts:
                file.seek(0)
                found.extend([read_overlay(file, name, columns), doubts])

        def ask(opening: str, causes: list[str]) -> None:
            self._last = name, file
            self.question.ask(opening, causes, file if "columns=" in " ".join(causes) else None, _level_fields)

        def then(error: BaseException | None) -> None:
            if error:
                cause = "you stopped it" if isinstance(error, Stopped) else str(error).rstrip(".")
                ask(f"{name} was not read: ", [cause])
                return
            with self._form.inputs.together():
                self._form.overlays = *others(), found[0]
                if found[1]:
                    ask(f"Take care with {name}: ", found[1][:3])
                else:
                    self.question.forget()

        if len(others()) >= MOST_OVERLAYS:
            self.message.value = sentence(f"There is room for {MOST_OVERLAYS} overlays. Remove one first.")
        elif self._work.is_busy:
            self.message.value = sentence(f"Another file is being read. Choose {name} again when that is done.")
        else:
            self.message.value = ""
            self._work.start([Step(file, f"Reading {name}", read)], then)


def _level_fields(count: int) -> list[Any]:
    return [choice(f"column {index + 1}", _MEANINGS) for index in range(count)]


# The file sheet.

_COUNTS = [("this one", 1), *((f"{count} in the band", count) for count in (2, 3, 5, 6, 11, 21))]


class FileSheet:
    """`job` gives the job as it is on show, and `take` shows another."""

    def __init__(
        self, form: Form, store: Store, work: Work, job: Callable[[], Job], take: Callable[[Job], Any]
    ) -> None:
        self._inputs, self._store, self._work, self._job, self._take = form.inputs, store, work, job, take
        self.format, self.count = choice("format", list(FORMATS.items())), choice("frequencies", _COUNTS)
        self.format.observe(lambda _: show(self.count, self.format.value in PATTERN_WRITERS), "value")
        self.input, self.output = FileInput("Open a job", ".json", MAX_BYTES, self._open), FileOutput()
        self.message = ui.HTML()
        export = button("Export", lambda: self.export(self.format.value))
        export.button_style = "primary"
        save = button("Save the job", lambda: self.export(SUFFIX))
        self.input.box.children = form.name.add_class("hornlib-own"), save, *self.input.box.children
        choices = self.format.add_class("hornlib-own"), self.count.add_class("hornlib-own")
        self.sheet = [self.input.box, row(*choices, export), self.output.status, self.message]

    def export(self, ending: str) -> None:
        self.message.value = self.output.status.value = ""
        made: list[Any] = []
        try:
            job, count = self._job(), self.count.value
            check_export(ending, job)
            if self._work.is_busy:
                raise ValueError("Another file is being written. Wait for it, or press Stop.")
        except ValueError as error:
            self.message.value = sentence(str(error))
            return
        name, needs_results = file_stem(job) + ending, ending in NEED_RESULTS

        def write(tick: Tick) -> None:
            tick(0)
            made.extend(exported(ending, job, lambda: self._store.solved(job, tick), count, tick))

        def then(error: BaseException | None) -> None:
            if error is None:
                self.output.send(name, made[0])
                self.message.value = sentences(f"Take care: {doubt}." for doubt in made[1][:1])
            elif not isinstance(error, Stopped):
                self.message.value = sentence(f"{name} was not written: {_in_own_words(error)}.")

        steps = self._store.missing(job, ending == ".pdf") if needs_results else []
        self._work.start([*steps, Step((name, job, count), f"Writing {name}", write)], then)

    def _open(self, name: str, file: IO[bytes]) -> None:
        try:
            with collected_doubts():  # the solve will raise them again
                job = read_job(file)
                with self._inputs.together():
                    self._take(job)
        except ValueError as error:
            self.message.value = sentence(f"{name} was not opened: {str(error).rstrip('.')}.")
        else:
            self.message.value, self.input.status.value = "", note(f"Opened {name}.")


def _in_own_words(error: BaseException) -> str:
    is_too_large = "the number of points" in str(error)
    return "it would be too large to read back; choose fewer “frequencies”" if is_too_large else str(error).rstrip(".")


# The designer sheet. Its panel is made only on request.

_DESIGNER_HINT = (
    "The designer starts from this wall, with its feed, length, band, metal and outside, and shapes it to your goals. "
    "It shapes elliptic and circular walls only."
)
_ONLY_ELLIPTIC = (
    "The designer shapes elliptic and circular walls only, and this horn has a rectangular section. On the sheet Horn, "
    "choose a round feed and a round aperture, or load a table of them. You can put a rectangular feed in front of the "
    "result afterwards."
)


class Handover:
    def __init__(self, form: Form, work: Work, job: Callable[[], Job], come_back: Callable[[], Any]) -> None:
        self._form, self._work, self._job, self._come_back = form, work, job, come_back
        self.panel: DesignerPanel | None = None
        self._handed: Job | None = None
        self.box, self.message = ui.VBox(), ui.HTML(note(_DESIGNER_HINT))
        self.back = form.inputs.button("Take its result back", self._take_back)
        self.back.disabled = True
        self.sheet = [row(button("Hand over this horn", self._hand_over), self.back), self.message]
        show(self.box, False)

    def forget(self) -> None:
        if self.panel:
            self.panel.stop()

    def _hand_over(self) -> None:
        try:
            job = self._job()
            if has_corners(job.wall):
                raise ValueError(_ONLY_ELLIPTIC)
        except ValueError as error:
            self.message.value = sentence(str(error))
            return

        def hand(_: Any) -> None:
            self.panel, self._handed = self.panel or DesignerPanel(self._offer), job
            self.panel.take(job)

        def then(error: BaseException | None) -> None:
            if error and not isinstance(error, Stopped):
                self.message.value = sentence(f"The designer cannot take this horn: {error}.")
            elif self.panel and not error:
                remark = "An outside table cannot follow a new wall, so a design is made in an infinite flange."
                self.message.value = sentence(remark) if job.outside and not body_of(job) else ""
                self.box.children, self.back.disabled = [self.panel.explorer], True
                with self._form.inputs.together():
                    pass

        self._work.start([Step(job, "Opening the designer", hand)], then)

    def _offer(self, _: design.Design) -> None:
        self.back.disabled, self.back.button_style = False, "primary"

    def _is_still_on_show(self, handed: Job) -> bool:
        """Told by the feed, which a design keeps, and the name, which each preset and saved job brings."""
        try:
            job = self._job()
        except ValueError:
            return False
        now, then = [table_of(one.wall, 2)[0, 1:3] for one in (job, handed)]
        return job.name == handed.name and bool(np.allclose(now, then, rtol=1e-6, atol=0))

    def _take_back(self) -> None:
        """With the band and the mode that it was designed for, and into the job that it was designed for."""
        run, form = self.panel and self.panel.finished, self._form
        self.back.button_style = ""
        if not (run and run.result):
            self.message.value, self.back.disabled = sentence("Press Design first."), True
            return
        if self._handed and not self._is_still_on_show(self._handed):
            form.take(self._handed)
        form.wall.take(run.result.wall, "The design")
        if not np.allclose(run.form.band, (form.band.low.si, form.band.high.si), 1e-8):
            form.band.take(*run.form.band)
        form.band.model.value = "full"
        if form.band.mode.value not in run.form.modes:
            form.band.mode.value = run.form.modes[0]
        self._come_back()
