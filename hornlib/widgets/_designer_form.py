"""The designer's controls, and the arguments of `optimise` that they give."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import ipywidgets as ui
import numpy as np

from .. import design
from .._support import checks
from .._support.checks import Refusal
from .._support.numerics import SPEED_OF_LIGHT
from ..design import MAX_LENGTH, MAX_RADIUS, modes_named, slot_widths
from ..dish import Dish
from ..geometry import Profile, is_round, outline, steps_of
from ..horn import Horn
from ..waveguide import EllipticGuide, above_cutoff
from ._parts import choice, slider, worded

# The controls.

ANY = "any"  # a limit that is not asked for
LEAST = "least "  # before a dimension's name, as a value of "best"
HORN = "a0", "b0", "low", "high", "length", "widest", "mode", "section", "wall", "min_slot", "min_tooth", "start"

_AIMS = [("edge levels", "edges"), ("dish efficiency", "dish"), ("-3 dB widths", "widths"), ("no shape", "none")]
_BEST = [
    ("the goals are met", "met"),
    ("dish efficiency is highest", "efficiency"),
    ("gain is highest", "gain"),
    ("cross-polar is lowest", "cross"),
    ("S11 is lowest", "s11"),
    ("side lobes are lowest", "side_lobes"),
    ("spillover is least", "spillover"),
]


def _limit(label: str, values: Iterable[float]) -> Any:
    return choice(label, [(ANY, ANY), *((f"{value:g}", float(value)) for value in values)])


def _number(label: str, value: float) -> Any:
    return ui.FloatText(value, description=label)


def goal_controls(are_optional: bool = False) -> dict[str, Any]:
    """The designer always limits the cross-polar level and S11, or else it would give them up."""

    def limit(label: str, value: int, low: int, high: int) -> Any:
        return _limit(label, range(high, low - 1, -1)) if are_optional else slider(label, value, low, high, 1)

    return {
        "aim": choice("shape the beam for", _AIMS),
        "best": choice("search until", _BEST),
        "h_angle": slider("H-plane edge (°)", 24, 8, 80, 1),
        "e_angle": slider("E-plane edge (°)", 30, 8, 80, 1),
        "h_width": slider("H-plane width (°)", 26, 8, 80, 1),
        "e_width": slider("E-plane width (°)", 32, 8, 80, 1),
        "level": slider("edge level (dB)", -10, -25, -3, 0.5),
        "efficiency": slider("dish goal (%)", 75, 40, 90, 0.5),
        "cross": limit("cross-polar limit (dB)", -30, -50, -15),
        "s11": limit("S11 limit (dB)", -25, -45, -10),
        "gain": _limit("least gain (dBi)", np.arange(8, 28.5, 0.5)),
        "side_lobes": _limit("side-lobe limit (dB)", range(-15, -46, -1)),
        "spillover": _limit("spillover limit (%)", range(1, 31)),
        "phase": _limit("phase gap limit (°)", (1, 2, 3, 5, 10, 20)),
    }


def make_controls() -> dict[str, Any]:
    return goal_controls() | {
        "a0": _number("feed a₀ (mm)", 10.5),
        "b0": _number("feed b₀ (mm)", 9.5),
        "low": _number("band from (GHz)", 11.7),
        "high": _number("band to (GHz)", 12.7),
        "length": ui.BoundedFloatText(110, min=0, max=1e6, description="length (mm)"),
        "widest": _number("max radius (mm; 0: any)", 0),
        "mode": choice("feed mode", ["TEc11", "TEs11", "both"]),
        "section": choice("section", ["elliptic", "circular"]),
        "wall": choice("wall", ["smooth", "corrugated"]),
        "min_slot": _number("least slot (mm)", 2),
        "min_tooth": _number("least tooth (mm)", 0.8),
        "start": choice("start from", [("fresh walls", "fresh"), ("this wall", "this")]),
    }


def in_use(values: Mapping[str, Any]) -> list[str]:
    """The names of the controls that have a say, with these values."""
    aim = values["aim"]
    only_if = {
        **dict.fromkeys(("h_angle", "e_angle", "spillover"), aim in ("edges", "dish")),
        **dict.fromkeys(("h_width", "e_width"), aim == "widths"),
        **dict.fromkeys(("min_slot", "min_tooth"), values.get("wall") == "corrugated"),
        "level": aim == "edges",
        "efficiency": aim == "dish",
        "phase": values["mode"] == "both",
    }
    return [name for name in values if only_if.get(name, True)]


def aimed_at(dish: Dish, mode: str, controls: Mapping[str, Any]) -> dict[str, Any]:
    """The values that make a dish the aim. It makes room for them, as the browser would round and clamp them."""
    rim = np.degrees([dish.theta_x, dish.theta_y])[:: -1 if modes_named(mode) == ("TEs11",) else 1].tolist()
    for control, angle in zip((controls["h_angle"], controls["e_angle"]), rim):
        control.min, control.max = min(control.min, np.floor(angle)), max(control.max, np.ceil(angle))
        if abs(angle - round(angle)) > 1e-9:
            control.step, control.readout_format = 0.01, ".2f"
    return {"aim": "dish", "h_angle": rim[0], "e_angle": rim[1]}


# Conversion to the arguments of `optimise`, with errors worded for the panel.

_FLATTEST = 100
_WIDTH_TOLERANCE = 0.03  # of the width


class Wish(NamedTuple):
    """A goal, with the words for it in the readout."""

    name: str
    asked: str
    goal: design.Goal


class Goals:
    """The goals that the controls ask for, as they stand."""

    def __init__(self, controls: Mapping[str, Any], dish: Dish | None = None) -> None:
        values = {name: control.value for name, control in controls.items()}
        self.values = {name: values[name] for name in in_use(values)}
        self.labels = {name: control.description for name, control in controls.items()}
        self.modes, self._given = modes_named(values["mode"]), dish
        self.wishes = self._beam() | self._limits()
        if values["best"] not in ("met", *self.wishes) and not values["best"].startswith(LEAST):
            missing = values["best"] if values["best"] in self.values else "aim"
            what = "dish efficiency under" if missing == "aim" else "a number for"
            raise ValueError(f"Choose {what} {self._label(missing)}, or another {self._label('best')}.")

    @property
    def goals(self) -> list[design.Goal]:
        return [wish.goal for wish in self.wishes.values()]

    @property
    def best(self) -> Any:
        """A goal, the name of a dimension, or None."""
        wish = self.wishes.get(best := self.values["best"])
        return wish.goal if wish else best.partition(LEAST)[2] or None

    def _label(self, name: str) -> str:
        return f"“{self.labels[name]}”"

    def _planes(self) -> dict[str, str]:
        """Where H and E lie. With both modes they are those of TEc11, and stay put for the other."""
        return {"H": "y", "E": "x"} if self.modes == ("TEs11",) else {"H": "x", "E": "y"}

    def dish(self) -> Dish:
        """The one that was given, with its size and its offset, until an edge is moved."""
        rim = {axis: np.radians(self.values[f"{plane.lower()}_angle"]) for plane, axis in self._planes().items()}
        given = self._given
        if given and np.allclose([rim["x"], rim["y"]], [given.theta_x, given.theta_y], 0, 1e-4):  # a slider's step
            return given
        return Dish(rim["x"], rim["y"])

    def _beam(self) -> dict[str, Wish]:
        values, wishes = self.values, {}
        if values["aim"] == "dish":
            goal = design.Efficiency(self.dish(), values["efficiency"] / 100)
            return {"efficiency": Wish("dish efficiency", f"≥ {values['efficiency']:g}", goal)}
        for plane, axis in self._planes().items():
            where = axis if len(self.modes) > 1 else plane
            if values["aim"] == "edges":
                level = design.Level(where, np.radians(values[f"{plane.lower()}_angle"]), values["level"])
                wishes[plane] = Wish(f"{plane} edge", f"≈ {level.level_db:g}", level)
            elif values["aim"] == "widths":
                width = values[f"{plane.lower()}_width"]
                beamwidth = design.Beamwidth(where, np.radians(width), np.radians(_WIDTH_TOLERANCE * width))
                wishes[plane] = Wish(f"{plane} width", f"≈ {width:g}", beamwidth)
        return wishes

    def _limits(self) -> dict[str, Wish]:
        kinds: dict[str, tuple[str, str, Any]] = {
            "cross": ("cross-polar", "≤", design.CrossPolar),
            "s11": ("S11", "≤", design.S11),
            "gain": ("gain", "≥", design.Gain),
            "side_lobes": ("side lobes", "≤", design.SideLobes),
            "spillover": ("spillover", "≤", lambda percent: design.Spillover(self.dish(), percent / 100)),
            "phase": ("differential phase", "≤", lambda angle: design.PhaseMatch(np.radians(angle))),
        }
        return {
            key: Wish(name, f"{sign} {limit:g}", goal(limit))
            for key, (name, sign, goal) in kinds.items()
            if (limit := self.values.get(key, ANY)) != ANY
        }


class Form(Goals):
    """All the designer's controls as they stand, checked, in metres and Hz."""

    def __init__(self, controls: Mapping[str, Any], dish: Dish | None = None) -> None:
        super().__init__(controls, dish)
        self.is_circular = self.values["section"] == "circular"
        self.band = 1e9 * self._positive("low"), 1e9 * self._positive("high")
        self._require("low", self.band[0] <= self.band[1], f"at most {self._label('high')}")
        self.wavelength = SPEED_OF_LIGHT / self.band[1]
        self.feed, self.length = self._feed(), self._size("length", 0.01, MAX_LENGTH)
        self.widest = self._widest()
        self.corrugations = self._corrugations() if self.values["wall"] == "corrugated" else None

    def asks_the_same_as(self, other: "Form") -> bool:
        return self.values | {"start": None} == other.values | {"start": None}

    def fits(self, wall: Horn | Profile) -> bool:
        """Whether a wall has this feed and this length."""
        _, a, b = outline(wall)
        return bool(np.allclose([a[0], b[0], wall.length], [self.feed.a, self.feed.b, self.length], 1e-6, 0))

    def plain_flare(self) -> Profile:
        throat = np.array([self.feed.a, self.feed.b])
        mouth = np.minimum(throat + self.length / np.array([5, 5] if self.is_circular else [4, 6]), self.widest)
        return Profile([0, self.length], *np.column_stack([throat, mouth]))

    def options(self, on_show: Horn | Profile) -> dict[str, Any]:
        """The keywords of `optimise`."""
        options = {"max_a": self.widest, "max_b": self.widest, "mode": self.values["mode"], "best": self.best}
        options |= {"circular": self.is_circular, "corrugations": self.corrugations}
        if self.values["start"] == "fresh":
            return options | {"length": self.length}
        if len(steps_of(on_show)):
            options["corrugations"] = None  # its own slots are shaped
        self._check_start(on_show, self._pitch(options["corrugations"]))
        return options | {"start": on_show}

    def _require(self, name: str, is_good: bool, rule: str) -> None:
        if not is_good:
            raise ValueError(f"{self._label(name)} must be {rule}.")

    def _positive(self, name: str) -> float:
        return checks.positive(self._label(name), self.values[name])

    def _size(self, name: str, least: float, most: float) -> float:
        """`least` and `most` are in wavelengths."""
        size, mm = self._positive(name) / 1e3, 1e3 * self.wavelength
        rule = f"from {least * mm:.4g} to {most * mm:.4g}, which is {least:g} to {most:g} wavelengths"
        is_good = least <= size / self.wavelength <= most * (1 + 1e-9)
        self._require(name, is_good, f"{rule} at {self.values['high']:g} GHz")
        return size

    def _feed(self) -> EllipticGuide:
        a, b, a0 = self._size("a0", 0.01, MAX_RADIUS), self._positive("b0") / 1e3, self._label("a0")
        self._require("b0", b <= a, f"at most {a0}. For a tall feed, exchange them and feed the other mode")
        self._require("b0", b * _FLATTEST >= a, f"at least a hundredth of {a0}")
        self._require("b0", b == a or not self.is_circular, f"equal to {a0} for a circular section")
        feed = EllipticGuide.from_axes(a, b)
        try:
            for mode in self.modes:
                above_cutoff(feed.mode(mode), self.band[0])
        except Refusal as error:
            raise ValueError(worded(error, self.labels | {"frequency": self.labels["low"]}, "mm")) from None
        return feed

    def _widest(self) -> float:
        widest = self.values["widest"] / 1e3 or np.inf
        self._require("widest", widest >= self.values["a0"] / 1e3, f"0, or at least {self._label('a0')}")
        return min(widest, MAX_RADIUS * self.wavelength)

    def _pitch(self, corrugations: design.Corrugations | None) -> float:
        return slot_widths(corrugations, self.wavelength)[0] if corrugations else 0.0

    def _corrugations(self) -> design.Corrugations:
        corrugations = design.Corrugations(self._positive("min_slot") / 1e3, self._positive("min_tooth") / 1e3)
        pitch, most = self._pitch(corrugations), 0.4 * self.wavelength
        rule = f"at most {1e3 * most:.3g} with {self._label('min_tooth')} added, which is 0.4 wavelengths"
        self._require("min_slot", pitch <= most, rule)
        self._require("length", self.length >= 2 * pitch, f"at least {2e3 * pitch:.3g}, for two slots")
        if self.widest < self.feed.a + pitch:
            raise ValueError(f"Slots need {1e3 * pitch:.3g} mm beyond the feed. Raise {self._label('widest')}.")
        return corrugations

    def _check_start(self, wall: Horn | Profile, room: float) -> None:
        afresh, reach = f"Choose fresh walls under {self._label('start')}", np.max(outline(wall)[1:]) + room
        if self.is_circular and not is_round(wall):
            raise ValueError(f"This wall is not circular. {afresh}, or another {self._label('section')}.")
        if reach > self.widest * (1 + 1e-9):
            raise ValueError(
                f"This wall needs {1e3 * reach:.4g} mm, and the limit is {1e3 * self.widest:.4g}. {afresh}."
            )
