"""The working tool: your own dimensions or wall table, its figures, and its files."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import ipywidgets as ui
import numpy as np

from .. import _checks, formats, plot
from .._refusal import METRES
from .._walls import outline
from ..farfield import far_field
from ..fullwave import Solution
from ..fullwave._problem import Problem
from ..horn import Horn, Profile
from ..pattern import Pattern
from ..sweep._solves import over_frequency
from ._downloads import Downloads
from ._explorer import Explorer
from ._parts import Rows, button, choice, collected_doubts, degrees, sentence, shown
from ._view import View

_SIZES = {
    "a0": ("throat a₀", 10.5),
    "a1": ("aperture a₁", 40.0),
    "length": ("length", 90.0),
    "b0": ("throat b₀", 9.5),
    "b1": ("aperture b₁", 30.0),
}
_SOURCES = [("straight flare", "typed"), ("the paper's wall", "paper"), ("uploaded table", "table")]
_BAND_POINTS = 9
_MAX_SECONDS = 10

_FIGURES: dict[str, Callable[[Pattern], str]] = {
    "gain (dBi)": lambda p: f"{p.gain_dbi:.2f}",
    "efficiency": lambda p: shown(p.aperture_efficiency, "{:.0f} %", 100),
    "E −3 dB": lambda p: degrees(p.beamwidth(p.e_plane)),
    "H −3 dB": lambda p: degrees(p.beamwidth(p.h_plane)),
    "E −10 dB": lambda p: degrees(p.beamwidth(p.e_plane, -10)),
    "H −10 dB": lambda p: degrees(p.beamwidth(p.h_plane, -10)),
    "E lobe (dB)": lambda p: shown((p.first_side_lobe(p.e_plane) or (None, None))[1], "{:.1f}"),
    # Of the front half, as Ludwig's definition would count a file's back lobe. A file may also end sooner.
    "cross (dB)": lambda p: f"{p.peak_cross_polar_db(theta_max=min(p._extent, np.pi / 2)):.1f}",
    "DEH": lambda p: shown(p.asymmetry(), "{:.1e}"),
}


class _Case(NamedTuple):
    wall: Horn | Profile
    mode: str
    pattern: Pattern
    solutions: list[Solution]
    figures: list[str]
    doubts: list[str]


def _figures(pattern: Pattern, solution: Solution | None = None) -> list[str]:
    column = []
    for figure in _FIGURES.values():
        column.append("n/a")
        with suppress(ValueError):  # a file may not cover the angles that a figure needs
            column[-1] = figure(pattern)
    return [*column, shown(solution.s11_db if solution else None, "{:.1f}")]


def _typed_wall(sizes: dict[str, float], is_straight: bool) -> Horn | Profile:
    if sizes["b0"] > sizes["a0"]:
        raise ValueError("The throat's b₀ must be at most its a₀. Exchange every a and b, and feed the other mode.")
    if is_straight:
        return Profile.from_axes(**sizes)
    if sizes["b1"] > sizes["a1"]:
        raise ValueError("On the paper's wall b₁ must be at most a₁. Choose a straight flare and the full-wave model.")
    return Horn.from_axes(**sizes)


def _solve(wall: Horn | Profile, frequency: float, band: float, model: str, mode: str) -> _Case:
    if model == "paper":
        if isinstance(wall, Profile):
            raise ValueError("The paper's model has no wall tables. Choose the full-wave model or the paper's wall.")
        with collected_doubts() as doubts:
            pattern = far_field(wall, frequency, mode)
        return _Case(wall, mode, pattern, [], _figures(pattern), doubts)
    _checks.require("“S11 band (%)”", band, 0 <= band <= 100, "from 0 to 100")
    frequencies = np.unique(frequency * (1 + band / 200 * np.linspace(-1, 1, _BAND_POINTS)))
    problem = Problem(wall, frequencies[-1], mode, "normal")
    if problem.cost(problem.level).seconds * len(frequencies) > _MAX_SECONDS:
        raise ValueError(
            "This horn is too large for the panel. Check “unit”, set “S11 band (%)” to 0, choose the paper's model, "
            "or call hornlib.fullwave.solve in a cell."
        )
    solutions = over_frequency(wall, frequencies, mode, "normal")
    centre = solutions[len(solutions) // 2]
    doubts = [solution.warning for solution in solutions if solution.warning]
    return _Case(wall, mode, centre.pattern, solutions, _figures(centre.pattern, centre), doubts)


def _step_up(value: float) -> float:
    """The next round number, so that axes hold still under small changes."""
    decade = 10 ** np.floor(np.log10(value))
    return float(next(step for step in (1, 1.5, 2, 3, 5, 7, 10, 15) if step * decade >= value) * decade)


class _Workbench:
    def __init__(self) -> None:
        self.view = View([(62, 190, 190, 118), (330, 46, 280, 245), (62, 46, 190, 92)])
        self.case: _Case | None = None
        self.pinned: _Case | None = None
        self.table: Profile | None = None
        self.overlay: tuple[Pattern, list[str], list[str]] | None = None
        self.solved_for: tuple[Any, ...] = ()
        self.unit = "mm"

        def number(label: str, value: float) -> Any:
            return ui.FloatText(value, description=label)

        self.controls = controls = {name: number(f"{label} (mm)", value) for name, (label, value) in _SIZES.items()}
        controls["unit"] = choice("unit", list(METRES))
        controls["frequency"] = number("frequency (GHz)", 12.2)
        controls["band"] = number("S11 band (%)", 8)
        controls["mode"] = choice("feed mode", ["TEc11", "TEs11"])
        controls["model"] = choice("model", [("full wave", "full"), ("the paper's", "paper")])
        controls["source"] = choice("wall", _SOURCES)
        controls["unit"].observe(lambda _: self.convert(), "value")

        self.wall_upload = self.uploader("Wall table", ".csv,.txt,.tsv", self.load_wall)
        self.cut_upload = self.uploader("Overlay .cut", ".cut,.ffd,.ffs", self.load_cut)
        self.downloads, self.notice, self.warning = Downloads(self.exported), ui.HTML(), ui.HTML()
        actions = [self.wall_upload, self.cut_upload, button("Pin", self.pin), button("Clear extras", self.unpin)]
        row = ui.HBox([*actions, *self.downloads.widgets], layout={"flex_flow": "row wrap"})
        extra = [row, ui.HBox([self.notice, self.warning])]
        self.explorer = Explorer(controls, self.view, self.draw, extra, on_reset=self.forget)

    def uploader(self, label: str, accept: str, load: Callable[[Path], None]) -> Any:
        widget = ui.FileUpload(description=label, accept=accept, layout={"width": "145px"})

        def receive(change: Any) -> None:
            for upload in change.new:
                with self.explorer._one_update(), TemporaryDirectory() as folder:
                    path = Path(folder, "upload")  # the sender's file name never reaches the disk
                    path.write_bytes(bytes(upload["content"]))
                    try:
                        with collected_doubts() as doubts:
                            load(path)
                        self.notice.value = sentence(f"{upload['name']}: {doubts[0]}") if doubts else ""
                    except ValueError as error:
                        self.notice.value = sentence(
                            f"{upload['name']} was not loaded{str(error).removeprefix('upload')}"
                        )
            widget.value = ()

        widget.observe(receive, "value")
        return widget

    def load_wall(self, path: Path) -> None:
        self.table = formats.read_profile(path)
        self.controls["source"].value, self.controls["model"].value = "table", "full"

    def load_cut(self, path: Path) -> None:
        wanted = self.controls["frequency"].value * 1e9
        with collected_doubts() as doubts:
            pattern = min(formats.read_pattern(path), key=lambda pattern: abs((pattern.frequency or 0) - wanted))
            plot.cuts(pattern, View([(0, 0, 1, 1)]).axes[0], absolute=True)  # refuse now what cannot be drawn
            figures = _figures(pattern)
        self.overlay = pattern, figures, [f"The overlay: {doubt}" for doubt in doubts]

    def convert(self) -> None:
        """A new unit keeps the horn and changes the numbers."""
        controls, paused = self.controls, self.explorer._paused
        old, self.unit, self.explorer._paused = self.unit, controls["unit"].value, True
        for name, (label, _) in _SIZES.items():
            controls[name].value = float(f"{controls[name].value * METRES[old] / METRES[self.unit]:.8g}")
            controls[name].description = f"{label} ({self.unit})"
        self.explorer._paused = paused

    def pin(self) -> None:
        with self.explorer._one_update():
            self.pinned = self.case

    def unpin(self) -> None:
        with self.explorer._one_update():
            self.pinned = self.overlay = None

    def forget(self) -> None:
        self.controls["unit"].value = "mm"
        self.pinned = self.overlay = self.table = None
        self.notice.value = ""

    def typed(self, name: str) -> float:
        return _checks.positive(f"“{self.controls[name].description}”", self.controls[name].value)

    def exported(self) -> tuple[Any, ...]:
        if self.case is None:
            raise ValueError("Correct the horn first.")
        return self.case.wall, self.case.pattern, self.case.solutions

    def draw(
        self, unit: str, frequency: float, band: float, model: str, mode: str, source: str, **sizes: float
    ) -> Rows:
        last, self.case = self.case, None
        self.downloads.withdraw()
        self.warning.value = ""
        for name in _SIZES:
            self.controls[name].disabled = source == "table"
        if source != "table":
            metres = {name: self.typed(name) * METRES[unit] for name in sizes}
            wall = _typed_wall(metres, is_straight=source == "typed" and model == "full")
        elif self.table is None:
            raise ValueError("Press “Wall table” to upload one, or choose a straight flare.")
        else:
            wall = self.table
        request = wall, self.typed("frequency") * 1e9, band, model, mode
        self.case = last if last and request == self.solved_for else _solve(*request)
        self.solved_for = request
        if (source, model) == ("typed", "paper"):
            self.warning.value = sentence("The paper's model is defined on the paper's wall, so that wall is shown.")
        if doubts := self.case.doubts + (self.overlay[2] if self.overlay else []):
            self.warning.value = sentence(doubts[0])
        return self.show([self.case, self.pinned] if self.pinned else [self.case])

    def show(self, cases: list[_Case]) -> Rows:
        side, cuts, reflection = self.view.axes
        columns = [["", *_FIGURES, "S11 (dB)"]]
        for case, name, style in zip(cases, ("now", "pinned"), ("-", "--")):
            plot.horn(case.wall, side, mode=case.mode, linestyle=style)
            plot.cuts(case.pattern, cuts, cross=True, absolute=True, floor_db=-50, label=name, linestyle=style)
            plot.s11(case.solutions, reflection, linestyle=style)
            columns.append([name, *case.figures])
        if self.overlay:
            with collected_doubts():  # they were noted when it was loaded
                plot.cuts(self.overlay[0], cuts, cross=True, absolute=True, floor_db=-50, label="file", linestyle=":")
            columns.append(["file", *self.overlay[1]])

        outlines = 1e3 * np.hstack([outline(case.wall) for case in cases])
        start = outlines[0].min()
        reach = _step_up(max(np.ptp(outlines[0]), 3.3 * outlines[1:].max()))
        side.set(xlim=(start, start + reach), ylim=(-0.31 * reach, 0.31 * reach))
        ghz = [s.frequency / 1e9 for case in cases for s in case.solutions] or [self.solved_for[1] / 1e9]
        reflection.set(xlim=(0.995 * min(ghz), 1.005 * max(ghz)), ylim=(-50, 0))
        if not any(case.solutions for case in cases):
            reflection.text(0.5, 0.5, "none in the paper's model", ha="center", transform=reflection.transAxes)
        return [list(row) for row in zip(*columns)]


def workbench() -> Explorer:
    """Type a horn's sizes or upload its wall table; compare it, overlay a pattern, and download its files."""
    return _Workbench().explorer
