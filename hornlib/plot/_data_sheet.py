"""A one-page A4 data sheet for a job."""

import textwrap
import warnings
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .. import __version__
from .._support import checks
from .._support.checks import METRES, Array
from .._support.standards import METALS
from ..formats import FilePath, replacing
from ..geometry import corners_of, has_corners, steps_of, table_of
from ..job import WHAT_S11_IS, Body, Job, Results, body_of, feed_in_words, notation_of, peak_elsewhere, remarks_on
from ..outside import table_of_outside
from ..sweep import METRICS, printed
from ._bands import PANELS, against_frequency, job_cuts, panels_of
from ._horns import horn
from ._style import GREY, plain

_A4 = 8.27, 11.69  # inches
_SMALL = 7.5  # points
_MOST_REMARK_LINES = 8


def write_data_sheet(path: FilePath, job: Job, results: Results) -> None:
    """As a PDF."""
    with replacing(path, "pdf", binary=True) as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in another script shows boxes
        data_sheet(job, results).savefig(file, format="pdf", metadata={"Title": job.name, "CreationDate": None})


def data_sheet(job: Job, results: Results) -> Figure:
    results.trace()
    pattern, sheet = results.pattern(job.frequency), Figure(figsize=_A4)
    sheet.set_layout_engine("none")  # whatever the reader's style says
    title = job.name if len(job.name) <= 48 else f"{job.name[:47]}…"
    sheet.text(0.07, 0.955, plain(title), fontsize=17, fontweight="bold")
    facts, figures = _facts(job), _figures(job, results)
    labels = [row[0] for row in figures]
    first_of_dish = labels.index(METRICS["dish"].label) if job.dish else len(figures)
    _table(sheet, (0.07, 0.21, 0.29), facts + figures[first_of_dish:])
    _table(sheet, (0.55, 0.73, 0.82), figures[:first_of_dish])

    side, cuts = sheet.add_axes((0.1, 0.475, 0.33, 0.17)), sheet.add_axes((0.53, 0.475, 0.41, 0.17))
    horn(job.wall, side, mode=job.mode, outside=job.outside if job.model == "full" else None)
    job_cuts(job, pattern, cuts)
    cuts.set_xlabel(f"θ (°), at {checks.hertz(job.frequency)}")
    panels = panels_of(job)
    columns = 3 if len(panels) <= 6 else 4
    grid = sheet.add_gridspec(
        2, columns, left=0.1, right=0.94, bottom=0.135, top=0.405, wspace=0.15 * columns, hspace=0.55
    )
    for index, panel in enumerate(panels):
        against_frequency(panel, job, results, sheet.add_subplot(grid[divmod(index, columns)]))
    for ax in sheet.axes:
        ax.tick_params(labelsize=_SMALL)
        legend = ax.get_legend()
        for text in (ax.xaxis.label, ax.yaxis.label, *(legend.get_texts() if legend else ())):
            text.set_fontsize(_SMALL)
    sheet.text(0.07, 0.095, "\n".join(_remarks(job, results)), fontsize=_SMALL, color=GREY, va="top")
    return sheet


def _table(sheet: Figure, lefts: tuple[float, ...], rows: list[list[str]]) -> None:
    for index, row in enumerate(rows):
        for left, cell in zip(lefts, row):
            weight = "normal" if index else "bold"
            sheet.text(left, 0.925 - 0.0118 * index, cell, fontsize=_SMALL + 0.5, fontweight=weight)


def _length(metres: float, job: Job) -> str:
    unit = notation_of(job).unit
    return f"{metres / METRES[unit]:.5g} {unit}"


def _facts(job: Job) -> list[list[str]]:
    sections, hertz, is_full = table_of(job.wall)[:, 1:], checks.hertz, job.model == "full"

    def size(sections: Array) -> str:
        """The full sizes that hold all these sections, with the shape of the widest."""
        (a, b), corner = sections[:, :2].max(axis=0), corners_of(sections)[sections[:, 0].argmax()]
        width, height = _length(2 * a, job), _length(2 * b, job)
        if corner is None:
            return f"{height} across" if np.isclose(a, b, 1e-9, 0) else f"{width} by {height} across"
        shape = f"corner radius {_length(corner, job)}" if corner else "rectangular"
        return f"{width.split()[0]} × {height}, {shape}"

    whose = "the textbook's" if has_corners(job.wall) else "the paper's"
    metal = next((f"{name}, " for name, value in METALS.items() if value == job.conductivity), "")
    rows = [
        ["The horn"],
        ["throat", size(sections[:1])],
        ["aperture", size(sections[-1:])],
        ["length", _length(job.wall.length, job)],
        ["steps", str(len(steps_of(job.wall)) or "none")],
        [
            "metal",
            f"{metal}{job.conductivity / 1e6:.3g} MS/m" if job.conductivity and is_full else "a perfect conductor",
        ],
        [
            "outside",
            size(table_of_outside(job.outside)[:, 1:]) if job.outside and is_full else "an infinite flange",
        ],
        *feed_in_words(job),
        ["band", hertz(job.low) if job.low == job.high else f"{hertz(job.low)} to {hertz(job.high)}"],
        ["model", "full wave, normal accuracy" if is_full else f"{whose} aperture model"],
    ]
    if job.dish:
        ratio = f", f/D = {0.25 / np.tan(job.dish.theta_x / 2):.3g}" if job.dish.theta_x == job.dish.theta_y else ""
        rows.append(["dish", f"{job.dish}{ratio}"])
    return rows


def _figures(job: Job, results: Results) -> list[list[str]]:
    figures = results.figures(job, results.pattern(job.frequency))
    traced = [name for panel in panels_of(job) for name in PANELS[panel][1]]
    rows = [["Performance", checks.hertz(job.frequency), "in the band"]]
    for name in (name for name in METRICS if name in figures):
        rows.append([METRICS[name].label, printed(name, figures)])
        values: Any = results.curve(name, job)[1] if name in traced else np.empty(0)
        if np.isfinite(values).sum() > 1:
            rows[-1].append(" to ".join(printed(name, {name: end(values)}) for end in (np.nanmin, np.nanmax)))
    return rows


def _remarks(job: Job, results: Results) -> list[str]:
    own = (
        f"Computed by hornlib {__version__}, not measured. Cross-polar levels are of the front half space, by Ludwig's "
        "third definition. Phase centres and the focus are from the aperture, negative inside."
    )
    if has_corners(job.wall):
        own += " A rectangular throat or aperture is given by its full inner width × height."
    if job.dish:
        own += " The dish has one focus for the band, and no blockage or diffraction."
    if job.model == "full":
        own += f" {WHAT_S11_IS}"
    if job.model == "full" and (body := body_of(job)):
        own = f"{_in_words(body, job)} {own}"
    others = [remark for overlay in job.overlays for remark in remarks_on(overlay, job.frequency, job.low, job.high)]
    doubts = filter(None, [peak_elsewhere(results.pattern(job.frequency)), *results.doubts])
    text = " ".join([*(f"Take care: {doubt.rstrip('.')}." for doubt in doubts), own, *others])
    return [plain(line) for line in textwrap.wrap(text, 125, max_lines=_MOST_REMARK_LINES, placeholder=" …")]


def _in_words(body: Body, job: Job) -> str:
    thickness, pipe, width, depth, setback = (
        _length(size, job) for size in (body.thickness, body.feed_length, body.width, body.depth, body.setback)
    )
    rings = "a choke ring" if body.rings == 1 else f"{body.rings:g} choke rings"
    more = {
        "flange": f", and a flange {width} wide",
        "choke": f", and {rings} with grooves {width} wide and {depth} deep, set back by {setback}",
    }
    return f"The metal is {thickness} thick, with {pipe} of feed pipe{more.get(body.kind, '')}."
