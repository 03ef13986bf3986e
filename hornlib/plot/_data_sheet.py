"""The A4 data sheet of a job: a page of performance, and then its drawing."""

import os
import textwrap
import warnings
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.textpath import TextToPath

from .. import __version__
from .._support import checks
from .._support.checks import METRES, Array
from .._support.reporting import Tick, progress_bar
from .._support.standards import METALS
from ..formats import PAGE_WIDTH, Drawing, FilePath, View, arranged, metal_rings, replacing, rings_within, usual_metal
from ..geometry import alike, boundary, corners_of, has_corners, table_of
from ..job import WHAT_S11_IS, Body, Job, Results, body_of, feed_in_words, notation_of, peak_elsewhere, remarks_on
from ..outside import Outside, table_of_outside
from ..sweep import METRICS, printed
from ._bands import PANELS, against_frequency, overlay_cuts, panels_of
from ._horns import horn
from ._patterns import cuts
from ._style import GREY, METAL, plain

_A4 = 8.27, 11.69  # inches
_SMALL, _LETTERING = 7.5, 7  # points
_PAGE_HEIGHT = 106  # ems of the drawing's lettering
_MOST_REMARK_LINES = 8
_DIMENSION = "#0072B2"  # so that a thin sheet of metal is not taken for an extension line


def write_data_sheet(path: FilePath, job: Job) -> None:
    """Solve a job, and write its data sheet as PDF, PNG or SVG, according to the ending of the file's name.

    The first A4 page gives the performance. The next gives a dimensioned drawing, with tables from which the horn can
    be made, and more pages follow if those need them. In PNG and SVG the pages stand one below another.

    Parameters
    ----------
    path : str or path
    job : Job
        Sizes are given in the unit that was chosen in the workbench, or by ``settings={"unit": "in"}``; else in mm.
    """
    write_solved_sheet(path, job, None)


def write_solved_sheet(path: FilePath, job: Job, solved: Results | None) -> None:
    """The workbench has the results already, and shows its own progress."""
    ending = Path(path).suffix.lower()[1:] if isinstance(path, str | os.PathLike) else ""
    if ending not in ("pdf", "png", "svg"):
        raise ValueError(f"the first argument must be a path that ends in .pdf, .png or .svg, but is {path!r:.60}")
    checks.instance("job", job, Job, "hl.Job(wall, low, high)")
    checks.one_of("the job's unit", job.settings.get("unit", "mm"), tuple(METRES))
    with (
        replacing(path, ending, binary=True) as file,
        progress_bar(100, "data sheet", shown=solved is None) as bar,
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in another script shows boxes

        def tick(start: int, share: int) -> Tick:
            return lambda done: bar.update(max(int(start + share * done) - bar.n, 0))

        results = solved or Results(job, tick(0, 50))
        results.trace(tick(50, 25))
        if job.dish:
            results.light(job, tick(75, 15))
        with matplotlib.rc_context({"svg.fonttype": "none", "savefig.bbox": None, "text.usetex": False}):
            pages = drawing_pages(job)
            if ending == "pdf":
                with PdfPages(file, metadata={"Title": job.name, "CreationDate": None}) as pdf:
                    pdf.savefig(data_sheet(job, results))
                    for index in range(len(pages)):
                        pdf.savefig(draw_page(job, pages, index, _paper()))
                        tick(90, 10)(index / len(pages))
            else:
                figure = _paper(1 + len(pages))
                first, *others = figure.subfigures(1 + len(pages), hspace=0)
                data_sheet(job, results, first)
                for index, sheet in enumerate(others):
                    draw_page(job, pages, index, sheet)
                figure.savefig(file, format=ending, dpi=150, metadata={"Title": job.name, "Date": None})


def _paper(pages: int = 1) -> Any:
    figure = Figure(figsize=(_A4[0], pages * _A4[1]))
    figure.set_layout_engine("none")  # whatever the reader's style says
    return figure


def _title(job: Job, sheet: Any) -> None:
    """A long name gets smaller type, and then a second line."""
    lines, bold = (
        textwrap.wrap(job.name, 70, max_lines=2, placeholder="…") or [""],
        FontProperties(weight="bold", size=17),
    )
    widest = max(TextToPath().get_text_width_height_descent(line, bold, False)[0] for line in lines)
    size = min(17 / len(lines), 17 * 0.86 * 72 * _A4[0] / max(widest, 1))
    sheet.text(0.07, 0.955, "\n".join(map(plain, lines)), fontsize=size, fontweight="bold")


# The pages of the drawing.

Page = list[tuple[View, float, float]]  # each view, and the place of its upper left corner in ems


def drawing_of(job: Job) -> tuple[Drawing, tuple[str, ...]]:
    """With any further notes. A horn that can be solved is drawn even if it cannot be made."""
    outside, (thickness, flange) = job.outside if job.model == "full" else None, usual_metal(job.wall)
    notes = (
        [] if outside else ["The horn was solved in an infinite flange, so the outside that is drawn is a proposal."]
    )
    if outside and (body := body_of(job)):
        notes.append(_in_words(body, job))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", checks.DoubtWarning)  # about sizes that the user did not give
            rings = rings_within(job.wall, outside) if outside else metal_rings(job.wall, thickness, flange, None, None)
    except ValueError:
        outside = outside or Outside.shell(job.wall, thickness)
        inner, outer = alike(table_of(job.wall), table_of_outside(outside))
        rings = np.vstack([[outer[-1, 0], *inner[0, 1:]], inner, outer])
        notes.append(
            "Take care: some of this metal has no thickness, or closes the feed, so it cannot be made as it is."
        )
    return Drawing(job.wall, rings, outside, thickness, notation_of(job).unit), tuple(notes)


def drawing_pages(job: Job) -> list[Page]:
    """At the largest round scale at which the pictures fit their part of a page, or smaller if that saves a page."""
    drawing, notes = drawing_of(job)
    full_size = _LETTERING / 72 * 0.0254 / METRES[drawing.unit]  # an em, in the drawing's unit
    tallest = 44 if drawing.is_round else 34 if len(drawing.slots) else 27  # ems; so that several views share a page
    extent = max(np.ptp(drawing.rings[:, 0]) / PAGE_WIDTH, 2 * drawing.rings[:, 1:3].max() / tallest)
    ratios = np.outer(10.0 ** np.arange(5), [1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8]).ravel()
    choices: list[list[Page]] = []
    for reduction in np.append(1 / ratios[:0:-1], ratios):
        if full_size * reduction < extent:
            continue
        views = drawing.pictures(full_size * reduction)
        if any((view.size > (PAGE_WIDTH, _PAGE_HEIGHT)).any() for view in views):
            continue
        scale = f"1:{reduction:g}" if reduction >= 1 else f"{1 / reduction:g}:1"
        views += drawing.slot_detail(16) + drawing.lettering(1, (*notes, f"The scale is {scale} when printed on A4."))
        pages: dict[int, Page] = {}
        for view, page, right, down in arranged(views, PAGE_WIDTH, _PAGE_HEIGHT):
            pages.setdefault(page, []).append((view, right, down))
        choices.append(list(pages.values()))
        if len(choices) == 3:
            break
    if not choices:
        raise ValueError("the horn is too large to be drawn; sizes are in metres, not mm")
    return min(choices, key=len)


def draw_page(job: Job, pages: list[Page], index: int, sheet: Any) -> Any:
    _title(job, sheet)
    words = f"Drawing, sheet {index + 1} of {len(pages)}. Unit: {notation_of(job).unit}"
    sheet.text(0.07, 0.025, words, fontsize=_SMALL, color=GREY)
    across, down = np.array([PAGE_WIDTH, _PAGE_HEIGHT]) * _LETTERING / 72 / _A4
    ax = sheet.add_axes((0.07, 0.935 - down, across, down), xlim=(0, PAGE_WIDTH), ylim=(-_PAGE_HEIGHT, 0))
    ax.set_axis_off()
    for view, right, top in pages[index]:
        _draw_view(ax, view, np.array([right, -top]))
    return sheet


def _draw_view(ax: Any, view: View, corner: Array) -> None:
    def placed(points: Any) -> Array:
        return corner + (np.asarray(points) - np.diag(view.box)) / view.em

    def polygon(points: Array, fill: str, width: float) -> None:
        ax.add_artist(Polygon(points, facecolor=fill, edgecolor="black", linewidth=width, clip_on=False))

    def line(points: Any, style: Any = "-", colour: str = GREY) -> None:
        ax.add_artist(
            Line2D(*np.transpose(points), linewidth=0.4, linestyle=style, color=colour, marker="", clip_on=False)
        )

    for layer, points in view.lines:
        if len(points) > 2:
            polygon(placed(points), "none" if layer == "FLAT" else METAL, 0.9)
        else:
            style = {"CENTRE": (0, (18, 4, 3, 4)), "BENDS": "--"}.get(layer, "-")
            line(placed(points), style, "black" if layer == "EDGES" else GREY)
    for section in view.sections:
        polygon(placed(np.transpose(boundary(section))), "none", 0.7)
    for x, y, text, kind in view.texts:
        look = {"ha": "right" if kind == "right" else "left", "fontweight": "bold" if kind == "title" else "normal"}
        ax.text(*placed((x, y)), text, fontsize=_LETTERING, **look)
    for one in view.dimensions:
        along, up = np.eye(2)[one.axis], np.array([-one.axis, 1 - one.axis])
        middle, ends = placed(np.roll([one.middle, one.level], one.axis)), placed([one.start, one.end])
        ends = ends[np.argsort(ends @ along)]
        tips = middle + np.outer((ends - middle) @ along, along)
        has_room = np.ptp(tips @ along) > 2  # else the arrows point inward from outside
        for end, tip, inward in zip(ends, tips, (along, -along)):
            away = np.sign(tip - end) * np.abs(up)
            line([end + 0.3 * away, tip + 0.3 * away], colour=_DIMENSION)
            base = tip + (0.7 if has_room else -0.7) * inward
            polygon(np.array([tip, base + 0.13 * up, base - 0.13 * up]), _DIMENSION, 0)
        line([tips[0], tips[1], middle], colour=_DIMENSION)
        turned = {"rotation": 90 * one.axis, "rotation_mode": "anchor"}
        ax.text(*middle + 0.35 * up, one.text, fontsize=_LETTERING, ha="center", gid="dimension", **turned)


# The page of performance.


def data_sheet(job: Job, results: Results, sheet: Any = None) -> Any:
    results.trace()
    pattern, sheet = results.pattern(job.frequency), sheet or _paper()
    _title(job, sheet)
    facts, figures = _facts(job), _figures(job, results)
    labels = [row[0] for row in figures]
    first_of_dish = labels.index(METRICS["dish"].label) if job.dish else len(figures)
    _table(sheet, (0.07, 0.21, 0.29), facts + figures[first_of_dish:])
    _table(sheet, (0.55, 0.73, 0.82), figures[:first_of_dish])

    panels = panels_of(job) if job.low < job.high else []
    if panels:
        side, beam = sheet.add_axes((0.1, 0.475, 0.33, 0.17)), sheet.add_axes((0.53, 0.475, 0.41, 0.17))
    else:
        side, beam = sheet.add_axes((0.1, 0.445, 0.84, 0.2)), sheet.add_axes((0.1, 0.14, 0.84, 0.23))
    horn(job.wall, side, mode=job.mode, outside=job.outside if job.model == "full" else None)
    cuts(pattern, beam, cross=True, absolute=True, floor_db=-50)
    overlay_cuts(job, pattern, beam)
    beam.set_xlabel(f"θ (°), at {checks.hertz(job.frequency)}")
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


def _table(sheet: Any, lefts: tuple[float, ...], rows: list[list[str]]) -> None:
    for index, row in enumerate(rows):
        for left, cell in zip(lefts, row):
            weight = "normal" if index else "bold"
            sheet.text(
                left, 0.925 - min(0.0118, 0.255 / len(rows)) * index, cell, fontsize=_SMALL + 0.5, fontweight=weight
            )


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

    metal = next((f"{name}, " for name, value in METALS.items() if value == job.conductivity), "")
    rows = [
        ["The horn"],
        ["throat", size(sections[:1])],
        ["aperture", size(sections[-1:])],
        ["length", _length(job.wall.length, job)],
        ["wall", drawing_of(job)[0].summary()],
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
        ["model", "full wave, normal accuracy" if is_full else "the paper's aperture model"],
    ]
    if job.dish:
        is_plain = job.dish.theta_x == job.dish.theta_y and not job.dish.tilt
        words = f"{job.dish}, f/D = {0.25 / np.tan(job.dish.theta_x / 2):.3g}" if is_plain else str(job.dish)
        rows.append(["dish", words])
    lines = ((label, enumerate(textwrap.wrap(words, 44))) for label, words in rows[1:])
    return rows[:1] + [["" if index else label, line] for label, wrapped in lines for index, line in wrapped]


def _figures(job: Job, results: Results) -> list[list[str]]:
    figures = results.figures(job, results.pattern(job.frequency))
    traced = [name for panel in panels_of(job) for name in PANELS[panel][1]]
    rows = [["Performance", checks.hertz(job.frequency), "in the band" if job.low < job.high else ""]]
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
        is_blocked = "blockage" in results.light(job)[1]
        blockage = "diffraction. Only the feed blocks it" if is_blocked else "blockage or diffraction"
        own += f" The dish has one focus for the band, and no {blockage}."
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
    pipe = f"{pipe} of" if body.feed_length else "no added"
    more = {
        "flange": f", and a flange {width} wide",
        "choke": f", and {rings} with grooves {width} wide and {depth} deep, set back by {setback}",
    }
    return f"The metal is {thickness} thick, with {pipe} feed pipe{more.get(body.kind, '')}."
