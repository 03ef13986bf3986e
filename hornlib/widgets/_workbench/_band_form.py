"""The band, by its edges or by its centre and width, and the dish."""

from contextlib import suppress
from typing import Any

import ipywidgets as ui
import numpy as np

from ... import _checks
from ...dish import Dish
from ._inputs import Inputs, grid, note, quoted, require, show


class BandForm:
    def __init__(self, inputs: Inputs) -> None:
        self.low, self.high = (inputs.quantity(label, "GHz", 1e9, self._from_edges) for label in ("from", "to"))
        self.centre = inputs.quantity("centre", "GHz", 1e9, self._from_centre)
        self.width = inputs.quantity("width", "%", 0.01, self._from_centre)
        self.mode = inputs.choice("feed mode", [("TEc11, E ∥ y", "TEc11"), ("TEs11, E ∥ x", "TEs11")])
        self.model = inputs.choice("model", [("full wave", "full"), ("the paper's", "paper")])
        self._is_by_edges = False
        fields = self.low.field, self.high.field, self.mode, self.centre.field, self.width.field, self.model
        self.sheet = [grid(*fields)]

    def edges(self) -> tuple[float, float]:
        if self._is_by_edges:
            require(self.low.field, self.low.positive() <= self.high.positive(), f"at most {quoted(self.high.field)}")
        else:
            self.centre.positive()
            require(self.width.field, 0 <= self.width.si < 2, "at least 0, and below 200")
        return self.low.si, self.high.si

    def take(self, low: float, high: float) -> None:
        self.low.si, self.high.si = low, high
        self._from_edges()

    def move_to(self, centre: float) -> None:
        self.centre.si = centre
        self._from_centre()

    def _from_edges(self) -> None:
        self._is_by_edges, low, high = True, self.low.si, self.high.si
        if 0 < low <= high:
            self.centre.si, self.width.si = (low + high) / 2, 2 * (high - low) / (high + low)

    def _from_centre(self) -> None:
        self._is_by_edges = False
        self.low.si, self.high.si = (
            float(f"{self.centre.si * (1 + side * self.width.si / 2):.13g}") for side in (-1, 1)
        )


class DishForm:
    def __init__(self, inputs: Inputs) -> None:
        self.kind = inputs.choice("dish", [("none", ""), ("round, by f/D", "ratio"), ("by its rim", "angles")])
        self.ratio = inputs.watch(ui.FloatText(0.6, description="f/D"))
        self.angles = [inputs.quantity(f"half angle, {axis}", "°", np.pi / 180) for axis in "xy"]
        self._note = ui.HTML()
        self.sheet = [grid(self.kind, self.ratio, *(angle.field for angle in self.angles)), self._note]

    def dish(self) -> Dish | None:
        if self.kind.value == "ratio":
            require(self.ratio, 0.25 <= self.ratio.value <= 1000, "from 0.25 to 1000")
            return Dish.from_f_over_d(self.ratio.value)
        if self.kind.value == "angles":
            for angle in self.angles:
                require(angle.field, 1e-4 <= angle.si <= np.pi / 2 + 1e-9, "from 0.01 to 90")
            return Dish(*(angle.si for angle in self.angles))
        return None

    def take(self, dish: Dish | None, ratio: Any) -> None:
        """By the f/D that was saved with it, if that gives this dish."""
        self.kind.value, self.ratio.value = "angles" if dish else "", 0.6
        with suppress(ValueError):
            if dish and Dish.from_f_over_d(_checks.positive("f/D", ratio)) == dish:
                self.kind.value, self.ratio.value = "ratio", ratio
        self._show_angles(dish or Dish.from_f_over_d(self.ratio.value))

    def arrange(self, dish: Dish | None) -> None:
        show(self.ratio, self.kind.value == "ratio")
        for angle in self.angles:
            angle.field.disabled = self.kind.value != "angles"
            show(angle.field, self.kind.value)
        if dish and self.kind.value == "ratio":
            self._show_angles(dish)
        self._note.value = note(
            "A paraboloid, fed from the one focus that serves the whole band best. Blockage and diffraction are left "
            "out. For an offset dish, give the half angles under which the feed sees its rim."
        )

    def _show_angles(self, dish: Dish) -> None:
        self.angles[0].si, self.angles[1].si = dish.theta_x, dish.theta_y
