"""The views of a job, the ranges of their axes, and reading a value off a curve."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import cycle
from typing import Any

import ipywidgets as ui
import numpy as np
from matplotlib.ticker import MaxNLocator

from .. import plot
from .._support import checks
from ..geometry import nearest_share, outline
from ..job import Job
from ..plot import GREY, PANELS, against_frequency, axes, dish_parts, dish_rim, overlay_cuts, panels_of
from ..sweep import METRICS
from ..widgets import View, sentence
from ._inputs import Inputs, grid, note, row
from ._store import Case, Sweep

# Axis ranges, automatic or set by the user.

Range = tuple[Any, Any]  # where the reader sets one, None is an end that is left to the curves
_LEAST_SPAN = {"gain": 1, "cross": 5, "widths": 2, "centres": 1, "front_to_back": 2, "dish": 2, "parts": 10}
_FLOOR = -80  # dB


def ends(wanted: Range | None, automatic: Range) -> Range:
    """One end that lies beyond the automatic range takes the other along."""
    (low, high), span = wanted or (None, None), automatic[1] - automatic[0]
    if low is None:
        low = automatic[0] if high is None or high > automatic[0] else high - span
    if high is None:
        high = automatic[1] if low < automatic[1] else low + span
    return low, high


def fitted_range(ax: Any, panel: str) -> Range:
    """Round numbers that hold the curves, so far as they are on show."""
    left, right = ax.get_xlim()
    x, y = np.vstack([np.empty((0, 2)), *(line.get_xydata() for line in ax.lines if line.get_gid() != "")]).T
    y = y[np.isfinite(y) & (x >= left - 1e-9) & (x <= right + 1e-9)]
    if panel == "s11":
        return (-70 if len(y) and np.median(y) < -40 else -50), 0
    if not len(y):
        return 0, 1
    y = np.maximum(y, _FLOOR) if panel == "cross" else y
    room = max(0.03 * np.ptp(y), (_LEAST_SPAN.get(panel, 0) - np.ptp(y)) / 2, 1e-3 * np.abs(y).max())
    ticks = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(y.min() - room, y.max() + room)
    return float(ticks[0]), float(min(ticks[-1], 101) if panel == "parts" else ticks[-1])


def section_range(ax: Any, aspect: float) -> tuple[Range, Range]:
    """Along and across, to fill a box of this shape. The scale goes in steps, to hold still under small changes."""
    points = np.vstack([*(line.get_xydata() for line in ax.lines), *(patch.get_xy() for patch in ax.patches)])
    (first, _), (last, radius) = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    reach = 1.15 ** math.ceil(math.log(1.08 * max(last - first, 2 * radius * aspect), 1.15))
    start = (first + last - reach) / 2
    return (start, start + reach), (-reach / aspect / 2, reach / aspect / 2)


class RangeSheet:
    """A pair of fields for each quantity on show. An empty field shows the end that is taken for it."""

    def __init__(self, inputs: Inputs) -> None:
        self.ranges: dict[str, Range] = {}
        self._inputs, self._pairs, self._grid, self._message = inputs, dict[str, Any](), grid(), ui.HTML()
        hint = ui.HTML(note("Point at a curve to read it. Click on a curve against frequency to go there."))
        self._grid.add_class("hornlib-ranges")
        self.sheet = [self._grid, row(inputs.button("Fit all", lambda: self.take({})), hint), self._message]

    def take(self, saved: Any) -> None:
        """What makes no sense is left out, as a file may have been edited."""
        self.ranges, self._message.value = {}, ""
        for name, pair in saved.items() if isinstance(saved, dict) else ():
            if isinstance(pair, list | tuple) and len(pair) == 2 and _is_range(*pair):
                self.ranges[name] = tuple(pair)
        for name in self._pairs:
            self._fill(name)

    def arrange(self, automatic: Mapping[str, Range]) -> None:
        for name, pair in automatic.items():
            if name not in self._pairs:
                self._add(name)
            for field, end in zip(self._pairs[name].children, ends(self.ranges.get(name), pair)):
                field.placeholder = f"{end:.5g}"
        self._grid.children = [self._pairs[name] for name in automatic]

    def remarks(self, automatic: Mapping[str, Range]) -> list[str]:
        """A range that was set for another horn may leave its axes empty."""
        return [
            f"The range of “{name}” on the sheet Axes misses the curves."
            for name, (low, high) in automatic.items()
            if (wanted := ends(self.ranges.get(name), (low, high)))[0] >= high or wanted[1] <= low
        ]

    def _add(self, name: str) -> None:
        fields = [ui.Text(description=label, continuous_update=False) for label in (name, "to")]
        self._pairs[name] = ui.HBox(fields)
        with self._inputs.quietly():
            self._fill(name)
        for field in fields:
            self._inputs.watch(field, lambda: self._read(name))

    def _fill(self, name: str) -> None:
        for field, end in zip(self._pairs[name].children, self.ranges.get(name, (None, None))):
            field.value = "" if end is None else f"{end:.10g}"

    def _read(self, name: str) -> None:
        texts = [field.value.strip().replace(",", ".").replace("−", "-") for field in self._pairs[name].children]
        try:
            pair: Any = tuple(float(text) if text else None for text in texts)
        except ValueError:
            pair = (math.nan, math.nan)
        self._message.value = "" if _is_range(*pair) else sentence(f"“{name}” must run from a number to a higher one.")
        if _is_range(*pair):
            self.ranges = {key: value for key, value in (self.ranges | {name: pair}).items() if value != (None, None)}


def _is_range(low: Any, high: Any) -> bool:
    given = [end for end in (low, high) if end is not None]
    if not all(isinstance(end, int | float) and abs(end) < 1e9 for end in given):
        return False
    return len(given) < 2 or high - low > 1e-9 * max(abs(low), abs(high), 1)


# The views. Whatever does not depend on frequency is drawn once, and `move` redraws the rest.

ASPECT = 1.85
WIDE, NARROW = 992, 689  # the layout's width; a narrow page gets larger text. Both give 1240 pixels exactly.
_STYLES = "-", "--"
_DEPTH = 50  # dB, of the cuts

Cell = tuple[str, float, float, float, float]  # what it shows, and its left, bottom, width and height in shares


def cells_of(view: str, job: Job | None) -> list[Cell]:
    """`view` is "overview", "band", or one panel's name."""
    panels = panels_of(job) if job else ["s11"]
    if view == "overview":
        return [("section", 0, 0.45, 0.42, 0.55), ("cuts", 0.42, 0, 0.58, 1), ("s11", 0, 0, 0.42, 0.45)]
    if view == "parts":
        return [("parts", 0, 0, 0.5, 1), ("cuts", 0.5, 0, 0.5, 1)]
    if view == "band":
        columns = -(-len(panels) // 2)
        return [
            (name, i % columns / columns, 0.5 - i // columns / 2, 1 / columns, 0.5) for i, name in enumerate(panels)
        ]
    return [(view, 0, 0, 1, 1)]


class Picture:
    def __init__(self) -> None:
        self.width = WIDE
        self.automatic: dict[str, Range] = {}  # the range that each quantity on show would have by itself
        self.sweep: Sweep | None = None  # if there is one for the job on show
        self._views: dict[Any, View] = {}
        self._moving: list[Any] = []
        self._ranges: Mapping[str, Range] = {}
        self.view = self._prepare("overview", None, 0)

    def _prepare(self, name: str, job: Job | None, extras: int) -> View:
        """`extras` are entries in the cuts' legend beyond the planes', which need room."""
        cells, height = cells_of(name, job), round(self.width / ASPECT)
        has_blockage = bool(job and job.dish and job.dish.sizes)  # which adds a row to the factors' legend
        room = max((width * self.width for panel, _, _, width, _ in cells if panel == "cuts"), default=0)
        self._columns = int(np.clip(room // 130, 3, 7))
        key = tuple(cells), self.width, (2 + extras) // self._columns if room else 0, has_blockage
        key += (self.sweep.label,) if name == "sweep" and self.sweep else ()  # type: ignore[assignment]
        if key not in self._views:
            boxes = []
            for panel, x, y, w, h in cells:
                top = {"cuts": 24 + 16 * key[2], "parts": 40 + 16 * has_blockage}.get(panel, 24)
                left = 50 if name == "band" and self.width == NARROW else 60
                box = x * self.width + left, y * height + 42, w * self.width - left - 14, h * height - 42 - top
                boxes.append(tuple(map(round, box)))
            self._views = dict(list(self._views.items())[-5:]) | {key: View(boxes, height, self.width)}  # type: ignore[arg-type]
            for ax in self._views[key].axes:
                ax.tick_params(labelsize=9)
        self.view, self._moving, self.automatic = self._views[key], [], {}
        self.view.clear()
        self.view.figure.wanted_legends.clear()
        self.axes = dict(zip((cell[0] for cell in cells), self.view.axes))
        return self.view

    def is_against_frequency(self, ax: Any) -> bool:
        return any(own is ax for panel, own in self.axes.items() if panel not in ("section", "cuts", "sweep"))

    def blank(self) -> None:
        self.view.clear()
        self._moving = []

    def draw_wall(self, job: Job, ranges: Mapping[str, Range]) -> None:
        """All that can be shown of a job that is not solved."""
        self._prepare("section", job, 0)
        self._ranges = ranges
        is_absurd = job.wall.length > 1e6 * outline(job.wall)[1][0]  # so that its metal is lost in rounding
        self._section([replace(job, outside=None) if is_absurd else job])

    def draw(self, name: str, cases: list[Case], ranges: Mapping[str, Range]) -> None:
        job = cases[0].job
        self._prepare(name, job, _extra_entries(cases))
        self._ranges = ranges
        for panel, ax in self.axes.items():
            if panel == "section":
                self._section([case.job for case in cases])
            elif panel == "cuts":
                self._top = -np.inf
                ends_of_band = (case.results.pattern(at) for case in cases for at in (case.job.low, case.job.high))
                self._raise_top(max(pattern.gain_dbi for pattern in ends_of_band))
                if job.dish:
                    dish_rim(job, ax)
            elif panel == "sweep" and self.sweep:
                self._against_dimension(self.sweep, ax)
            else:
                self._curves(panel, cases)
        self.move(cases)

    def move(self, cases: list[Case]) -> None:
        for artist in self._moving:
            artist.remove()
        self._moving = []
        for panel, ax in self.axes.items():
            count = len(ax.lines)
            if panel == "cuts":
                self._cuts(cases, ax)
            elif panel not in ("section", "sweep"):
                ax.plot([cases[0].frequency / 1e9] * 2, ax.get_ylim(), color=GREY, linewidth=3, alpha=0.3, gid="")
            self._moving += ax.lines[count:]

    def _range(self, name: str, automatic: Range) -> Range:
        self.automatic[name] = automatic
        return ends(self._ranges.get(name), automatic)

    def _section(self, jobs: list[Job]) -> None:
        ax = self.axes["section"]
        for job, style in zip(jobs, _STYLES):
            count = len(ax.lines)
            plot.horn(
                job.wall, ax, mode=job.mode, linestyle=style, outside=job.outside if job.model == "full" else None
            )
            _name_pinned(ax.lines[count:], style)
        box = ax.get_position(original=True)
        along, across = section_range(ax, box.width * ASPECT / box.height)
        ax.set(xlim=self._range("z (mm)", along), ylim=self._range("x or y (mm)", across))

    def _raise_top(self, level: float) -> None:
        """It never falls, so that the axes hold still through the band."""
        self._top = max(self._top, 5 * np.ceil(level / 5 - 0.2) + 2)

    def _cuts(self, cases: list[Case], ax: Any) -> None:
        for case, style in zip(cases, _STYLES):
            count, label = len(ax.lines), case.name if len(cases) > 1 else None
            plot.cuts(case.pattern, ax, cross=True, absolute=True, label=label, linestyle=style)
            _name_pinned(ax.lines[count:], style)
        overlay_cuts(cases[0].job, cases[0].pattern, ax)
        self._raise_top(
            max(np.nanmax(line.get_ydata(), initial=-300) for line in ax.lines if line.get_label() != "rim")
        )
        edge = 180 if any(case.job.outside and case.job.model == "full" for case in cases) else 90
        depth = _DEPTH + (10 if self._top > 20 else 0)
        ax.set_xlim(self._range("θ (°)", (-edge, edge)))
        ax.set_ylim(self._range("cuts (dBi)", (self._top - 2 - depth, self._top)))
        ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 1.5, 3, 4.5, 5, 9, 10]))
        self.view.figure.wanted_legends[ax] = self._columns

    def _against_dimension(self, sweep: Sweep, ax: Any) -> None:
        metric, values = METRICS[sweep.metric], np.array(sweep.values) / sweep.scale
        axes(ax, sweep.label, metric_label(sweep.metric))
        for frequency, curve, marker in zip(sweep.frequencies, metric.scale * sweep.curves(), cycle("osD^v")):
            colour = f"C{len(ax.lines)}"
            ax.plot(values, curve, color=colour, marker=marker, markersize=4, label=checks.hertz(frequency))
        if refused := [value / sweep.scale for value in sweep.values if value in sweep.refused]:
            ax.plot(
                refused,
                [0.03] * len(refused),
                "x",
                color=GREY,
                transform=ax.get_xaxis_transform(),
                label="refused",
                gid="",
            )
        now, room = sweep.now / sweep.scale, 0.02 * np.ptp(values)
        ax.set_xlim(self._range(sweep.label, (min(values[0], now) - room, max(values[-1], now) + room)))
        ax.set_ylim(self._range(ax.get_ylabel(), fitted_range(ax, "sweep")))
        ax.plot([now] * 2, ax.get_ylim(), color=GREY, linewidth=3, alpha=0.3, gid="", label="present value")
        self.view.figure.wanted_legends[ax] = 7

    def _curves(self, panel: str, cases: list[Case]) -> None:
        ax, drawn = self.axes[panel], False
        for case, style in zip(cases, _STYLES):
            count, job = len(ax.lines), case.job
            if panel == "parts" and job.dish:
                dish_parts(job, case.results, ax, style)
            elif panel in panels_of(job):
                against_frequency(panel, job, case.results, ax, style)
            _name_pinned(ax.lines[count:], style)
            drawn |= len(ax.lines) > count
        if not drawn:
            axes(ax, "frequency (GHz)", "S11 (dB)")
            ax.text(0.5, 0.5, "none in the paper's model", ha="center", transform=ax.transAxes)
        low, high = cases[0].job.low / 1e9, cases[0].job.high / 1e9
        room = 0.005 * high if high - low < 1e-6 * high else 0
        ax.set_xlim(self._range("frequency (GHz)", (low - room, high + room)))
        ax.set_ylim(self._range(PANELS["dish" if panel == "parts" else panel][0], fitted_range(ax, panel)))
        ax.locator_params("x", nbins=int(np.clip(ax.get_position().width * self.width / 48, 2, 10)))
        if not ax.get_legend_handles_labels()[1] and (legend := ax.get_legend()):
            legend.remove()


def metric_label(name: str) -> str:
    """With its unit, and without the readout's indent."""
    label, form = METRICS[name][:2]
    return label.replace("· ", "dish: ") + {"%": " (%)", "°": " (°)"}.get(form[-1], "")


def _extra_entries(cases: list[Case]) -> int:
    """In the cuts' legend: the two cases, the rim, the back lobe, each file, and its cuts of no known plane."""
    job = cases[0].job
    unplaced = ({cut.name for cut in overlay.cuts if not cut.plane} for overlay in job.overlays)
    of_files = sum(1 + (len(names) if len(names) > 1 else 0) for names in unplaced)
    return min(2 * (len(cases) - 1) + bool(job.dish) + any(case.job.outside for case in cases) + of_files, 9)


def _name_pinned(lines: list[Any], style: str) -> None:
    for line in lines if style != _STYLES[0] else ():
        line.set_gid(f"pinned {line.get_label()}".partition(" _")[0])


# Reading a value off the picture. Positions are fractions of its width and height, from the bottom left.

_REACH = 0.08  # of the picture's height


def under(picture: Picture, x: float, y: float) -> tuple[Any, float]:
    """The axes at a place, or None; and the value there along them."""
    for ax in picture.view.axes:
        if (box := ax.get_position()).contains(x, y):
            return ax, float(np.interp(x, box.intervalx, ax.get_xlim()))
    return None, 0.0


def reading(picture: Picture, x: float, y: float) -> dict[str, Any]:
    """The point of the nearest curve, as its place and a text; empty if no curve is near."""
    ax, along = under(picture, x, y)
    if ax is None:
        return {}
    box, limits = ax.get_position(), np.array([ax.get_xlim(), ax.get_ylim()])
    scale = box.size / np.ptp(limits, axis=1)

    def placed(points: Any) -> Any:
        return box.p0 + (points - limits[:, 0]) * scale

    found = [(*_nearest(placed(line.get_xydata()), x, y), line) for line in ax.lines if _is_curve(line)]
    if not (near := [one for one in found if one[0] <= _REACH]):
        return {}
    _, place, line = min(near, key=lambda one: one[0])
    point, (xs, ys) = limits[:, 0] + (place - box.p0) / scale, line.get_xydata().T
    digits = int(np.ceil(-np.log10(np.ptp(limits[0]) / 150)))
    if len(xs) > 1 and (np.diff(xs) >= 0).all():  # at a round value under the pointer
        along = np.clip(round(along, digits), xs[0], xs[-1])
        point = np.array([along, np.interp(along, xs, ys)])
    if not (np.isfinite(point).all() and limits[1, 0] <= point[1] <= limits[1, 1]):
        return {}
    name = line.get_gid() or ("" if line.get_label().startswith("_") else line.get_label())
    values = _stated(ax.get_xlabel(), point[0], max(digits + 1, 1)), _stated(ax.get_ylabel(), point[1], 2)
    x, y = placed(point)
    return {"x": float(x), "y": float(y), "text": "\n".join(filter(None, [name, *values]))}


def _is_curve(line: Any) -> bool:
    return bool(np.isfinite(line.get_xydata()).all(axis=1).any()) and line.get_gid() != "" and line.get_label() != "rim"


def _nearest(points: Any, x: float, y: float) -> tuple[float, Any]:
    """The distance to a line through these points, and its point that is so near."""
    stretch = np.array([ASPECT, 1])
    starts = (points - [x, y]) * stretch
    sides = np.nan_to_num(np.diff(starts, axis=0, append=starts[-1:]))
    feet = starts + nearest_share(np.zeros(2), starts, starts + sides)[:, None] * sides
    foot = feet[np.nanargmin(np.hypot(*feet.T))]
    return float(np.hypot(*foot)), foot / stretch + [x, y]


def _stated(label: str, value: float, digits: int) -> str:
    name, _, unit = label.removesuffix(")").rpartition(" (")
    return f"{name} {value + 0.0:.{digits}f}{unit if unit == '°' else f' {unit}'}"
