"""The sheet of files: a job to open, and everything that can be taken away."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

import ipywidgets as ui

from ... import formats
from ...job import Job, read_job, write_job
from ...job._file import MAX_BYTES, SUFFIX
from ...job._job import file_stem
from ...job._results import Results, Tick
from ...plot._data_sheet import write_data_sheet
from .._parts import button, choice, collected_doubts, sentence
from ._form import Form
from ._inputs import note, row, show
from ._readout import sentences
from ._store import Store
from ._transfer import FileInput, FileOutput
from ._work import Step, Stopped, Work

FORMATS = {
    "TICRA .cut": ".cut",
    "HFSS .ffd": ".ffd",
    "CST .ffs": ".ffs",
    "Touchstone .s1p": ".s1p",
    "solid .stl": ".stl",
    "wall table .csv": ".csv",
    "outside table .csv": "_outside.csv",
    "data sheet .pdf": ".pdf",
}
_PATTERN_WRITERS: dict[str, Any] = {".cut": formats.write_cut, ".ffd": formats.write_ffd, ".ffs": formats.write_ffs}
_COUNTS = [("as on show", 1), *((f"{count} in the band", count) for count in (2, 3, 5, 6, 11, 21))]


class FileSheet:
    """`job` gives the job as it is on show, and `take` shows another."""

    def __init__(
        self, form: Form, store: Store, work: Work, job: Callable[[], Job], take: Callable[[Job], Any]
    ) -> None:
        self._inputs, self._store, self._work, self._job, self._take = form.inputs, store, work, job, take
        self.format, self.count = choice("format", list(FORMATS.items())), choice("frequencies", _COUNTS)
        self.format.observe(lambda _: show(self.count, self.format.value in _PATTERN_WRITERS), "value")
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
            _check(ending, job)
            if self._work.is_busy:
                raise ValueError("Another file is being written. Wait for it, or press Stop.")
        except ValueError as error:
            self.message.value = sentence(str(error))
            return
        name, needs_results = file_stem(job) + ending, ending in (*_PATTERN_WRITERS, ".s1p", ".pdf")

        def write(tick: Tick) -> None:
            tick(0)
            with TemporaryDirectory() as folder, collected_doubts() as doubts:
                path = Path(folder, name)
                if needs_results:
                    _write_results(path, job, self._store.solved(job, tick), count, tick)
                else:
                    _write_shape(path, ending, job)
                made.extend([path.read_bytes(), doubts])

        def then(error: Exception | None) -> None:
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


def _in_own_words(error: Exception) -> str:
    is_too_large = "the number of points" in str(error)
    return "it would be too large to read back; choose fewer “frequencies”" if is_too_large else str(error).rstrip(".")


def _check(ending: str, job: Job) -> None:
    if ending == ".s1p" and job.model == "paper":
        raise ValueError("Only the full-wave model has an S11.")
    if ending == "_outside.csv" and job.outside is None:
        raise ValueError("An endless flange has no table. Choose another “outside” first.")


def _write_results(path: Path, job: Job, results: Results, count: int, tick: Tick) -> None:
    if path.suffix == ".pdf":
        write_data_sheet(path, job, results)
    elif path.suffix == ".s1p":
        formats.write_touchstone(path, results.band or results.single or ())
    else:
        _PATTERN_WRITERS[path.suffix](path, results.patterns_to_write(job.frequency, count, tick))


def _write_shape(path: Path, ending: str, job: Job) -> None:
    unit = job.settings.get("unit", "mm")
    if ending == SUFFIX:
        write_job(path, job)
    elif ending == ".csv":
        formats.write_profile(path, job.wall, unit)
    elif job.outside is None:
        thickness = min(job.wall.feed.a, job.wall.length) / 5
        formats.write_stl(path, job.wall, thickness, flange_width=5 * thickness)
    elif ending == ".stl":
        formats.write_stl(path, job.wall, outside=job.outside)
    else:
        formats.write_outside(path, job.outside, unit)
