"""The explorer in which the reader sets goals and presses a button."""

import threading
from typing import Any

import ipywidgets as ui
import numpy as np

from .. import design, plot
from ..horn import Profile
from ..plot._style import CROSS_POLAR, E_PLANE, H_PLANE
from ..waveguide import EllipticGuide
from ._downloads import Downloads
from ._explorer import Explorer
from ._parts import Rows, button, slider
from ._view import View

_FEED, _BAND = EllipticGuide.from_axes(0.0105, 0.0095), (11.7e9, 12.7e9)


class _Designer:
    """The search runs in a thread of its own, so that the Stop button can still be heard."""

    def __init__(self) -> None:
        self.view = View([(60, 60, 215, 215), (345, 48, 262, 250)])
        self.view.axes[0].set(xlim=(0, 200), ylim=(-100, 100))
        self.result: design.Design | None = None
        self.request: dict[str, float] = {}
        self.stopping, self.worker = False, threading.Thread()
        self.progress = ui.FloatProgress(max=1, layout={"width": "140px"})
        self.start_button, self.stop_button = button("Design", self.start), button("Stop", self.stop)
        self.start_button.button_style, self.stop_button.disabled = "primary", True
        self.downloads = Downloads(self.exported)
        controls = {
            "h_angle": slider("H-plane edge (°)", 24, 16, 45, 1),
            "e_angle": slider("E-plane edge (°)", 30, 16, 45, 1),
            "level": slider("edge level (dB)", -10, -16, -6, 0.5),
            "length": slider("length (mm)", 110, 40, 200, 5),
            "cross": slider("cross-polar limit (dB)", -30, -45, -20, 1),
            "s11": slider("S11 limit (dB)", -25, -40, -15, 1),
        }
        row = ui.HBox(
            [self.start_button, self.stop_button, self.progress, *self.downloads.widgets],
            layout={"flex_flow": "row wrap"},
        )
        self.explorer = Explorer(controls, self.view, self.draw, [row], on_reset=self.forget)

    @staticmethod
    def goals(h_angle: float, e_angle: float, level: float, cross: float, s11: float, **_: Any) -> list[design.Goal]:
        edges = [design.Level(plane, np.radians(angle), level) for plane, angle in (("H", h_angle), ("E", e_angle))]
        return [*edges, design.CrossPolar(cross), design.S11(s11)]

    def draw(self, **request: float) -> Rows:
        side, cuts = self.view.axes
        if self.result is None:
            length = request["length"] / 1e3
            wall = Profile([0, length], [_FEED.a, _FEED.a + length / 4], [_FEED.b, _FEED.b + length / 6])
            report = design.check(wall, np.mean(_BAND), self.goals(**request))
            heading = "plain flare, 12.2 GHz"
        else:
            wall, report = self.result.wall, self.result.report
            heading = "stopped early" if self.result.interrupted else "worst over the band"
            heading = heading if request == self.request else "the last design"
        plot.horn(wall, side)
        pattern = report.solutions[len(report.solutions) // 2].pattern
        plot.cuts(pattern, cuts, cross=True, theta_max=np.radians(60), floor_db=-50).set_ylim(-50, 3)
        for name, colour in (("h_angle", H_PLANE), ("e_angle", E_PLANE)):
            cuts.plot([-request[name], request[name]], [request["level"]] * 2, "o", color=colour, mec="black")
        cuts.axhline(request["cross"], color=CROSS_POLAR, linestyle=":")
        # A finished design keeps the verdicts of the goals that it was made for.
        request = self.request if self.result else request
        names = "H edge", "E edge", f"cross ≤ {request['cross']:g}", f"S11 ≤ {request['s11']:g}"
        rows = [[f"{name}: {v.worst:.1f}", "met" if v.met else "NOT MET"] for name, v in zip(names, report.verdicts)]
        return [[heading, "(dB)"], *rows]

    def start(self) -> None:
        if not self.worker.is_alive():
            self.stopping, self.start_button.disabled, self.stop_button.disabled = False, True, False
            request = {name: control.value for name, control in self.explorer.controls.items()}
            self.worker = threading.Thread(target=self.search, args=(request,), daemon=True)
            self.worker.start()

    def search(self, request: dict[str, float]) -> None:
        def progress(share: float) -> None:
            self.progress.value = share
            if self.stopping:
                raise KeyboardInterrupt

        try:
            goals, length = self.goals(**request), request["length"] / 1e3
            result = design.optimise(_FEED, _BAND, goals, length=length, max_a=0.095, max_b=0.095, progress=progress)
            result.report  # noqa: B018 (after a stop this takes time, which is best spent in this thread)
            with self.explorer._one_update():
                self.result, self.request = result, request
                self.downloads.withdraw()
        finally:
            self.progress.value, self.start_button.disabled, self.stop_button.disabled = 0, False, True

    def stop(self) -> None:
        self.stopping = True

    def forget(self) -> None:
        self.stop()
        self.result = None
        self.downloads.withdraw()

    def exported(self) -> tuple[Any, ...]:
        if self.result is None:
            raise ValueError("Press Design first.")
        solutions = self.result.report.solutions
        return self.result.wall, solutions[len(solutions) // 2].pattern, solutions


def designer() -> Explorer:
    """Set goals for a feed horn of 11.7 to 12.7 GHz, and press Design."""
    return _Designer().explorer
