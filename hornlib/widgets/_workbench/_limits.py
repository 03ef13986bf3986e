"""The ranges of the axes: those that fit the curves, and the sheet on which the reader sets others."""

import math
from collections.abc import Mapping
from typing import Any

import ipywidgets as ui
import numpy as np
from matplotlib.ticker import MaxNLocator

from .._parts import sentence
from ._inputs import Inputs, grid, note, row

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
    x, y = np.vstack([np.empty((0, 2)), *(line.get_xydata() for line in ax.lines)]).T
    y = y[np.isfinite(y) & (x >= left - 1e-9) & (x <= right + 1e-9)]
    if panel == "s11":
        return (-70 if len(y) and np.median(y) < -40 else -50), 0
    if not len(y):
        return 0, 1
    y = np.maximum(y, _FLOOR) if panel == "cross" else y
    room = max(0.03 * np.ptp(y), (_LEAST_SPAN[panel] - np.ptp(y)) / 2, 1e-3 * np.abs(y).max())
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
