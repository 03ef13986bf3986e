"""The sheets that describe a job's band, dish, metal and outside, and the job that they give."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import PurePath
from typing import Any

import ipywidgets as ui
import numpy as np

from .._support import checks
from .._support.mode_names import IN_A_RECTANGLE, TEC11, TES11
from .._support.numerics import SPEED_OF_LIGHT
from .._support.standards import METALS
from ..dish import Dish
from ..formats import Notation, outside_and_notation
from ..geometry import Profile, feed_label, has_cornered_feed
from ..horn import Horn
from ..job import PRESETS, Body, Job, Overlay, body_of, feed_in_words, notation_of, usual_body
from ..outside import Outside, closed_surface
from ._inputs import Inputs, grid, note, offer, quoted, require, row, show
from ._transfer import TableReader
from ._wall_form import WallForm, standard_guide

# The band and the reflector.


def _modes(is_rectangular: bool) -> list[tuple[str, str]]:
    """The labels name the feed's own modes. The values are the same for any feed."""
    axes = {TEC11: "y", TES11: "x"}
    return [(f"{IN_A_RECTANGLE[mode] if is_rectangular else mode}, E ∥ {axes[mode]}", str(mode)) for mode in axes]


class BandForm:
    def __init__(self, inputs: Inputs) -> None:
        self.low, self.high = (inputs.quantity(label, "GHz", 1e9, self._from_edges) for label in ("from", "to"))
        self.centre = inputs.quantity("centre", "GHz", 1e9, self._from_centre)
        self.width = inputs.quantity("width", "%", 0.01, self._from_centre)
        self.mode = inputs.choice("feed mode", _modes(False))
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


_DISHES = [
    ("none", ""),
    ("round, by f/D", "ratio"),
    ("by its rim", "angles"),
    ("centred, by size", "centred"),
    ("offset, by size", "offset"),
]
_DISH_SIZES = {
    "diameter": "diameter",
    "width": "width",
    "height": "height",
    "focal_length": "focal length",
    "clearance": "clearance",
    "feed_diameter": "shadow Ø",
}
_SIZES_OF = {"centred": ["diameter", "focal_length"], "offset": ["width", "height", "focal_length", "clearance"]}
_DISH_NOTES = {
    "centred": "Type either the focal length or f/D.",
    "offset": "The width and the height are as seen along the beam, and the clearance runs from the paraboloid's axis "
    "to the lower edge.",
}


class DishForm:
    def __init__(self, inputs: Inputs) -> None:
        self.kind = inputs.choice("dish", _DISHES, self._follow)
        self.ratio = inputs.watch(ui.FloatText(0.6, description="f/D"), partial(self._follow, "ratio"))
        self.sizes = {name: inputs.length(label, partial(self._follow, name)) for name, label in _DISH_SIZES.items()}
        self.shadow = inputs.choice("blocked by", [("the horn's metal", False), ("a round shadow", True)])
        self.angles = [inputs.quantity(f"half angle, {axis}", "°", np.pi / 180) for axis in "xy"]
        self._note, self._keeps_ratio = ui.HTML(), True
        *sizes, shadow = (size.field for size in self.sizes.values())
        fields = self.kind, *sizes, self.ratio, self.shadow, shadow, *(angle.field for angle in self.angles)
        self.sheet = [grid(*fields), self._note]

    def dish(self) -> Dish | None:
        kind = self.kind.value
        if kind in ("ratio", "centred"):
            require(self.ratio, 0.25 <= self.ratio.value <= 1000, "from 0.25 to 1000")
        if kind in _SIZES_OF:
            return self._by_size(kind)
        if kind == "angles":
            for angle in self.angles:
                require(angle.field, 1e-4 <= angle.si <= np.pi / 2 + 1e-9, "from 0.01 to 90")
            return Dish(*(angle.si for angle in self.angles))
        return Dish.from_f_over_d(self.ratio.value) if kind else None

    def _by_size(self, kind: str) -> Dish:
        sizes = [
            self.sizes[name].si if name == "clearance" else self.sizes[name].positive() for name in _SIZES_OF[kind]
        ]
        shadow, make = self.sizes["feed_diameter"], Dish.centred if kind == "centred" else Dish.offset
        is_good = 0 <= shadow.si < min(sizes[: 1 + (kind == "offset")])
        require(shadow.field, is_good or not self.shadow.value, "from 0 to less than the dish's size")
        try:
            return make(*sizes, feed_diameter=shadow.si if self.shadow.value else None)
        except ValueError as error:
            raise ValueError(f"Check the dish's sizes: {str(error).partition(';')[0]}.") from None

    def take(self, job: Job) -> None:
        """By its sizes if it has any, or by the f/D that was saved with it if that gives this dish."""
        dish, ratio = job.dish, job.settings.get("f_over_d")
        self.kind.value, self.ratio.value = "angles" if dish else "", 0.6
        with suppress(ValueError):
            if dish and Dish.from_f_over_d(checks.positive("f/D", ratio or 0)) == dish:
                self.kind.value, self.ratio.value = "ratio", ratio
        self._show_angles(dish or Dish.from_f_over_d(self.ratio.value))
        self.propose(job.frequency)
        if dish and (sizes := dish.sizes):
            self.kind.value = "offset" if dish.tilt or sizes["width"] != sizes["height"] else "centred"
            for name, size in (sizes | {"diameter": sizes["width"]}).items():
                if (name, self.kind.value) != ("clearance", "centred"):
                    self.sizes[name].si = size
            self.shadow.value = "feed_diameter" in sizes
            self._follow("focal_length")

    def propose(self, frequency: float) -> None:
        """Sizes that suit this frequency: about 25 wavelengths across."""
        across = float(f"{25 * SPEED_OF_LIGHT / frequency:.1g}")
        for size, share in zip(self.sizes.values(), (1, 1, 1, self.ratio.value, 0.05, 0.1)):
            size.si = float(f"{share * across:.12g}")
        self.shadow.value, self._keeps_ratio = False, True

    def arrange(self, dish: Dish | None) -> None:
        kind = self.kind.value
        show(self.ratio, kind in ("ratio", "centred"))
        show(self.shadow, is_sized := kind in _SIZES_OF)
        for name, size in self.sizes.items():
            show(size.field, is_sized and (self.shadow.value if name == "feed_diameter" else name in _SIZES_OF[kind]))
        for angle in self.angles:
            angle.field.disabled = kind != "angles"
            show(angle.field, kind and not is_sized)
        if dish and kind != "angles":
            self._show_angles(dish)
        text = _DISH_NOTES.get(kind, "A paraboloid. Give its size to obtain its gain and the blockage by the feed.")
        if dish and is_sized:
            x, y, tilt = np.degrees([dish.theta_x, dish.theta_y, dish.tilt])
            text += f" The feed is tilted by {tilt:.1f}° toward +y, and" if tilt else " The feed"
            text += f" sees the rim at {' by '.join(dict.fromkeys([f'{x:.1f}°', f'{y:.1f}°']))} from its axis."
        self._note.value = note(f"{text} One focus serves the whole band. Diffraction and struts are left out.")

    def _follow(self, typed: str = "") -> None:
        """Of the focal length and f/D, the one that was typed last stays when the diameter changes."""
        diameter, focal_length = self.sizes["diameter"].si, self.sizes["focal_length"]
        self._keeps_ratio = {"ratio": True, "focal_length": False}.get(typed, self._keeps_ratio)
        if self.kind.value == "centred" and diameter > 0:
            if self._keeps_ratio:
                focal_length.si = float(f"{self.ratio.value * diameter:.12g}")
            else:
                self.ratio.value = float(f"{focal_length.si / diameter:.6g}")

    def _show_angles(self, dish: Dish) -> None:
        self.angles[0].si, self.angles[1].si = dish.theta_x, dish.theta_y


# The metal and the exterior surface.

_KINDS = [
    ("infinite flange", ""),
    ("plain shell", "shell"),
    ("flange", "flange"),
    ("choke rings", "choke"),
    ("table", "table"),
]
_LENGTHS = {
    "thickness": "thickness",
    "feed_length": "feed pipe",
    "flange": "flange width",
    "width": "groove width",
    "depth": "groove depth",
    "setback": "set back",
}
_SHELL = "thickness", "feed_length"
_IN_USE = {"shell": _SHELL, "flange": (*_SHELL, "flange"), "choke": (*_SHELL, "width", "depth", "setback")}
_PERFECT, _OTHER = "perfect", "other"


class OutsideForm:
    def __init__(self, inputs: Inputs) -> None:
        self.table: Outside | None = None
        self.table_name = ""
        self.metal = inputs.choice("metal", [_PERFECT, *METALS, _OTHER], self._look_up)
        self.conductivity = inputs.quantity("σ", "MS/m", 1e6, lambda: setattr(self.metal, "value", _OTHER))
        self.kind = inputs.choice("outside", _KINDS)
        self.lengths = {name: inputs.length(label) for name, label in _LENGTHS.items()}
        self.rings = inputs.watch(ui.IntText(1, description="rings"))
        self.reader = TableReader(inputs, "Load an outside table", outside_and_notation, self._load)
        self._note = ui.HTML()
        sizes = [length.field for length in self.lengths.values()]
        self.sheet = [
            grid(self.kind, *sizes, self.rings, self.metal, self.conductivity.field),
            self.reader.box,
            self._note,
        ]

    def metal_conductivity(self) -> float | None:
        return None if self.metal.value == _PERFECT else self.conductivity.positive()

    def body(self) -> Body | None:
        """The rule that builds the outside round any wall; None for an infinite flange or a table."""
        kind, lengths = self.kind.value, self.lengths
        if kind not in _IN_USE:
            return None
        thickness, pipe = lengths["thickness"].positive(), lengths["feed_length"]
        require(pipe.field, pipe.si >= 0, "0 or more")
        if kind == "flange":
            width = lengths["flange"]
            require(width.field, width.si >= thickness, f"at least {quoted(lengths['thickness'].field)}")
            return Body(kind, thickness, pipe.si, width.si)
        if kind == "choke":
            width, depth, setback = lengths["width"], lengths["depth"], lengths["setback"]
            require(self.rings, 1 <= self.rings.value <= 50, "from 1 to 50")
            require(setback.field, setback.si > -depth.positive(), f"above minus {quoted(depth.field)}")
            return Body(kind, thickness, pipe.si, width.positive(), depth.si, self.rings.value, setback.si)
        return Body(kind, thickness, pipe.si)

    def outside(self, wall: Horn | Profile) -> Outside | None:
        body, is_table = self.body(), self.kind.value == "table"
        if is_table and self.table is None:
            raise ValueError("Press “Load an outside table”, or choose another “outside”.")
        try:
            if outside := self.table if is_table else body and body(wall):
                closed_surface(wall, outside)
        except ValueError as error:
            raise ValueError(f"Choose an outside that fits this wall. In metres, {error}.") from None
        return outside

    def take(self, job: Job) -> None:
        """By the body that was saved with it, if that gives the job's outside; else by its rows."""
        self.reader.forget()
        named = next((name for name, value in METALS.items() if value == job.conductivity), _OTHER)
        self.metal.value = named if job.conductivity else _PERFECT
        self.conductivity.si = job.conductivity or METALS["copper"]
        self.kind.value, self.table = "table" if job.outside else "", job.outside
        self.table_name = str(job.settings.get("outside_name") or "")
        self.propose(job.frequency)
        if body := body_of(job):
            self.kind.value, self.table = body.kind, None
            self.rings.value = int(body.rings) if body.kind == "choke" else 1
            for name in _IN_USE[body.kind]:
                self.lengths[name].si = getattr(body, name.replace("flange", "width"))

    def propose(self, frequency: float) -> None:
        """Sizes that suit this frequency."""
        choke, self.rings.value = usual_body("choke", frequency)._asdict(), 1
        for name, length in self.lengths.items():
            length.si = usual_body("flange", frequency).width if name == "flange" else choke[name]

    def arrange(self, model: str) -> None:
        kind = self.kind.value
        for name, length in self.lengths.items():
            show(length.field, name in _IN_USE.get(kind, ()))
        show(self.rings, kind == "choke")
        show(self.reader.box, kind == "table")
        show(self.conductivity.field, self.metal.value != _PERFECT)
        text = "" if kind else "The aperture lies in an infinite metal plane, so nothing goes behind it."
        if kind == "table" and self.table:
            text = f"{self.table_name or 'The table'}: {len(self.table.z)} rows. They stay put when the wall changes."
        self._note.value = note("The paper's model ignores the metal and the outside." if model == "paper" else text)

    def settings(self) -> dict[str, Any]:
        body = self.body()
        return {"body": body._asdict()} if body else {"outside_name": self.table_name if self.kind.value else ""}

    def _look_up(self) -> None:
        self.conductivity.si = METALS.get(self.metal.value, self.conductivity.si)

    def _load(self, table: Outside, name: str, _: Notation) -> None:
        self.table, self.table_name, self.kind.value = table, name, "table"


# The complete form.

FIRST_JOB = Job(Profile.from_axes(0.0105, 0.0095, 0.04, 0.03, 0.09), 11.712e9, 12.688e9)


class Form:
    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.wall, self.band = inputs, WallForm(inputs, self._loaded), BandForm(inputs)
        self.outside, self.dish = OutsideForm(inputs), DishForm(inputs)
        self.overlays: tuple[Overlay, ...] = ()
        self.remarks: list[str] = []  # on the last job that was built
        self.name = inputs.watch(ui.Text(description="job's name", continuous_update=False), self._named)
        self.preset = inputs.choice("start from", [("a preset…", ""), *zip(PRESETS, PRESETS)], self._start_from)
        self.feed = ui.HTML()
        self._is_named = False  # by the reader, so that a table's name must not replace it
        self._preset_wall: Horn | Profile | None = None

        wall, band = self.wall, self.band
        sizes = {name: size.field for name, size in wall.sizes.items()}
        self.controls = {name: sizes[name] for name in ("a0", "a1", "length", "b0", "b1")}
        self.controls |= {"unit": wall.unit, "frequency": band.centre.field, "band": band.width.field}
        self.controls |= {"mode": band.mode, "model": band.model, "source": wall.source}
        self.controls |= {"feed_shape": wall.feed_shape, "aperture_shape": wall.aperture_shape} | sizes
        fields = grid(  # those that apply fill rows of three
            *(self.preset, wall.source, wall.table_feed, wall.guide),
            *(wall.feed_shape, *(sizes[name] for name in ("width0", "height0", "transition", "a0", "b0"))),
            *(wall.aperture_shape, *(sizes[name] for name in ("a1", "b1", "width1", "height1"))),
            *(sizes[name] for name in ("length", "corner0", "corner1")),
        ).add_class("hornlib-sizes")
        wall.reader.input.box.children = wall.unit.add_class("hornlib-unit"), *wall.reader.input.box.children
        beside = ui.VBox([wall.reader.input.box, wall.summary, self.feed]).add_class("hornlib-beside")
        self.horn_sheet = [row(fields, beside), wall.reader.question]

    def job(self) -> Job:
        """At the centre of its band. It also arranges the sheets, whether or not they give a job."""
        wall = job = None
        self.remarks = []
        try:
            wall = self.wall.wall(self.band.model.value)
            job = self._job_with(wall)
            return job
        finally:
            self._arrange(wall, job)

    def _job_with(self, wall: Horn | Profile) -> Job:
        model, mode = self.band.model.value, self.band.mode.value
        if model == "paper" and isinstance(wall, Profile):
            raise ValueError("The paper's model has no wall tables. Choose the full-wave model or the paper's wall.")
        if model == "paper" and self.wall.source.value == "typed":
            self.remarks.append("The paper's model is defined on the paper's wall, so that wall is shown.")
        low, high = self._edges(wall)
        settings = {"unit": self.inputs.unit, "diameters": self.wall.diameters, **self.outside.settings()}
        settings["table_name"] = self.wall.table_name if self.wall.is_table else ""
        settings["has_transition"] = self.wall.is_table and self.wall.has_transition
        settings["is_typed"] = model == "paper" and self.wall.source.value == "typed"
        settings["f_over_d"] = self.dish.ratio.value if self.dish.kind.value == "ratio" else None
        return Job(
            wall,
            low,
            high,
            name=self.name.value,
            mode=mode,
            model=model,
            conductivity=self.outside.metal_conductivity(),
            outside=self.outside.outside(wall),
            dish=self.dish.dish(),
            overlays=self.overlays,
            settings={key: value for key, value in settings.items() if value},
        )

    def _edges(self, wall: Horn | Profile) -> tuple[float, float]:
        """The paper's model gives a figure at the centre whatever the width, as it has no S11 that needs a band."""
        band = self.band
        cutoff = wall.feed.mode(band.mode.value).cutoff_frequency if band.model.value == "paper" else None
        if cutoff and cutoff < band.centre.si and not cutoff < band.low.si <= band.high.si:
            self.remarks.append("The band must lie above the feed's cutoff, so only its centre is shown.")
            return band.centre.si, band.centre.si
        return band.edges()

    def take(self, job: Job) -> None:
        """The job's own fields count. Its settings only say how they are shown."""
        self.wall.use(notation_of(job))
        self.take_sizes(job)
        self.band.take(job.low, job.high)
        self.band.mode.value, self.band.model.value = str(feed_label(job.wall, job.mode)), job.model
        self.dish.take(job)
        self.name.value, self.overlays, self._is_named = job.name, job.overlays, False

    def take_sizes(self, job: Job) -> None:
        """Only its wall and its metal."""
        self.wall.take(job.wall, str(job.settings.get("table_name") or ""), bool(job.settings.get("has_transition")))
        if job.model == "paper" and job.settings.get("is_typed"):
            self.wall.source.value = "typed"
        self.outside.take(job)

    def move_band(self, centre: float) -> None:
        self.band.move_to(centre)
        if not self.outside.kind.value:
            self.outside.propose(centre)
        if not self.dish.kind.value:
            self.dish.propose(centre)

    def _arrange(self, wall: Horn | Profile | None, job: Job | None) -> None:
        self.wall.arrange(wall)
        if wall:
            offer(self.band.mode, _modes(has_cornered_feed(wall)))
        self.outside.arrange(self.band.model.value)
        self.dish.arrange(job.dish if job else None)
        if wall != self._preset_wall:
            self.preset.value = ""
        self.feed.value = ""
        if job:
            (_, cutoff), (_, single) = feed_in_words(job)
            guide = standard_guide(job.wall, self.wall.guide.value)
            self.feed.value = note(f"Feed{guide and f' {guide}'}: cutoff {cutoff}. Single mode {single}.")

    def _start_from(self) -> None:
        """The unit and the overlays stay."""
        if self.preset.value:
            job: Any = PRESETS[self.preset.value]()
            self.take(replace(job, overlays=self.overlays, settings={**job.settings, "unit": self.inputs.unit}))
            self._preset_wall = job.wall

    def _named(self) -> None:
        self.name.value, self._is_named = _as_name(self.name.value) or FIRST_JOB.name, True

    def _loaded(self, file_name: str) -> None:
        self.band.model.value = "full"
        if (stem := _as_name(PurePath(file_name).stem)) and not self._is_named:
            self.name.value = stem


def _as_name(text: str) -> str:
    return "".join(filter(str.isprintable, " ".join(text.split())))[:200].strip()
