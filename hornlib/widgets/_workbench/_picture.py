"""The views of a job. What does not depend on the frequency is drawn once, and `move` redraws the rest."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from ... import plot
from ..._walls import outline
from ...job import Job
from ...plot._job import against_frequency, dish_parts, dish_rim, overlay_cuts, panels_of
from ...plot._style import GREY, axes
from .._view import View
from ._limits import Range, ends, fitted_range, section_range
from ._store import Case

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
        self._views: dict[Any, View] = {}
        self._moving: list[Any] = []
        self._ranges: Mapping[str, Range] = {}
        self.view = self._prepare("overview", None, 0)

    def _prepare(self, name: str, job: Job | None, extras: int) -> View:
        """`extras` are entries in the cuts' legend beyond the planes', which need room."""
        cells, height = cells_of(name, job), round(self.width / ASPECT)
        room = max((width * self.width for panel, _, _, width, _ in cells if panel == "cuts"), default=0)
        self._columns = int(np.clip(room // 130, 3, 7))
        key = tuple(cells), self.width, (2 + extras) // self._columns if room else 0
        if key not in self._views:
            boxes = []
            for panel, x, y, w, h in cells:
                top = {"cuts": 24 + 16 * key[2], "parts": 40}.get(panel, 24)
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
            elif panel != "section":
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
        ax.set_ylim(self._range(ax.get_ylabel(), fitted_range(ax, panel)))
        ax.locator_params("x", nbins=int(np.clip(ax.get_position().width * self.width / 48, 2, 10)))
        if not ax.get_legend_handles_labels()[1] and (legend := ax.get_legend()):
            legend.remove()


def _extra_entries(cases: list[Case]) -> int:
    """In the cuts' legend: the two cases, the rim, the back lobe, each file, and its cuts of no known plane."""
    job = cases[0].job
    unplaced = ({cut.name for cut in overlay.cuts if not cut.plane} for overlay in job.overlays)
    of_files = sum(1 + (len(names) if len(names) > 1 else 0) for names in unplaced)
    return min(2 * (len(cases) - 1) + bool(job.dish) + any(case.job.outside for case in cases) + of_files, 9)


def _name_pinned(lines: list[Any], style: str) -> None:
    for line in lines if style != _STYLES[0] else ():
        line.set_gid(f"pinned {line.get_label()}".partition(" _")[0])
