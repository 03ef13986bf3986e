"""The files that a job can be exported as. The workbench and the designer both write theirs here."""

from base64 import b64encode
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import ipywidgets as ui

from .. import formats
from .._support.reporting import Tick
from ..job import SUFFIX, Job, Results, file_stem, notation_of, write_job
from ..plot import write_solved_sheet
from ._parts import button, collected_doubts, sentence

FORMATS = {
    "TICRA .cut": ".cut",
    "HFSS .ffd": ".ffd",
    "CST .ffs": ".ffs",
    "Touchstone .s1p": ".s1p",
    "solid .stl": ".stl",
    "wall table .csv": ".csv",
    "outside table .csv": "_outside.csv",
    "drawing .dxf": ".dxf",
    "data sheet .pdf": ".pdf",
}
PATTERN_WRITERS: dict[str, Any] = {".cut": formats.write_cut, ".ffd": formats.write_ffd, ".ffs": formats.write_ffs}
_METAL_WRITERS: dict[str, Any] = {".stl": formats.write_stl, ".dxf": formats.write_dxf}
NEED_RESULTS = *PATTERN_WRITERS, ".s1p", ".pdf"


def check_export(ending: str, job: Job) -> None:
    """Refuse, before anything is solved, a file that this job cannot have."""
    if ending == ".s1p" and job.model == "paper":
        raise ValueError("Only the full-wave model has an S11.")
    if ending == "_outside.csv" and job.outside is None:
        raise ValueError("An infinite flange has no table. Choose another “outside” first.")


def exported(
    ending: str, job: Job, solve: Callable[[], Results], count: int = 1, tick: Tick = lambda share: None
) -> tuple[bytes, list[str]]:
    """The file's content, and any warnings. A far field is written at `count` frequencies."""
    with TemporaryDirectory() as folder, collected_doubts() as doubts:
        path, (unit, diameters) = Path(folder, file_stem(job) + ending), notation_of(job)
        if ending in PATTERN_WRITERS:
            PATTERN_WRITERS[ending](path, solve().patterns_to_write(job.frequency, count, tick))
        elif ending == ".s1p":
            results = solve()
            formats.write_touchstone(path, results.band or results.single or ())
        elif ending == ".pdf":
            write_solved_sheet(path, job, solve())
        elif ending == SUFFIX:
            write_job(path, job)
        elif ending == ".csv":
            formats.write_profile(path, job.wall, unit, diameters=diameters)
        elif ending in _METAL_WRITERS:
            usual = dict(zip(("thickness", "flange_width"), formats.usual_metal(job.wall)))
            _METAL_WRITERS[ending](path, job.wall, **{"outside": job.outside} if job.outside else usual)
        elif job.outside:
            formats.write_outside(path, job.outside, unit, diameters=diameters)
        return path.read_bytes(), doubts


def download_link(name: str, content: bytes) -> str:
    """The file travels inside its link, so it works wherever the kernel runs. The name must be safe."""
    address = f"data:application/octet-stream;base64,{b64encode(content).decode()}"
    style = "color:var(--jp-content-link-color);text-decoration:underline;white-space:nowrap"
    return f'<a download="{name}" style="{style}" href="{address}">Save {name}</a>'


class Downloads:
    """A choice of format, a button and a link. `source` gives the job that is on show, and a way to solve it."""

    def __init__(self, source: Callable[[], tuple[Job, Callable[[], Results]]]) -> None:
        self.source, self.link = source, ui.HTML()
        self.format = ui.Dropdown(options=FORMATS | {"job .json": SUFFIX}, layout={"width": "150px", "flex": "none"})
        self.format.observe(lambda _: self.withdraw(), "value")
        self.widgets = [self.format, button("Export", self.prepare), self.link]

    def withdraw(self) -> None:
        self.link.value = ""

    def prepare(self) -> None:
        ending = self.format.value
        try:
            job, solve = self.source()
            check_export(ending, job)
            self.link.value = download_link(file_stem(job) + ending, exported(ending, job, solve)[0])
        except (ValueError, ImportError) as error:
            self.link.value = sentence(str(error))
