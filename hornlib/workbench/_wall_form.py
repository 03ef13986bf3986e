"""The form for the wall, which takes typed dimensions or a table."""

import io
from functools import partial
from typing import Any

import ipywidgets as ui
import numpy as np

from .._support.checks import METRES
from .._support.standards import CIRCULAR_GUIDES, RECTANGULAR_GUIDES, rectangular_guide_of_size
from ..formats import Notation, profile_and_notation
from ..geometry import Profile, corners_of, has_cornered_feed, has_corners, outline, steps_of, table_of
from ..horn import Horn
from ..widgets import button, sentence
from ._inputs import Inputs, note, offer, quoted, require, row, show
from ._transfer import TableReader

# An ellipse and a rectangle have separate fields, so that no number changes from a half size to a full one.
SIZES = {"a0": "throat a₀", "b0": "throat b₀", "a1": "aperture a₁", "b1": "aperture b₁", "length": "length"}
_FEED = {"width0": "feed width", "height0": "feed height", "corner0": "feed corner radius"}
_APERTURE = {"width1": "aperture width", "height1": "aperture height", "corner1": "aperture corner radius"}
_FULL = {"a0": "width0", "b0": "height0", "a1": "width1", "b1": "height1"}
_SHAPES = "elliptic", "circular", "rectangular"
_WR = [(f"{name}, {1e3 * w:.5g} × {1e3 * h:.5g} mm", name) for name, (w, h) in RECTANGULAR_GUIDES.items()]
_WC = [(f"{name}, Ø {2e3 * radius:.4g} mm", name) for name, radius in CIRCULAR_GUIDES.items()]
_SOURCES = [("straight flare", "typed"), ("the paper's wall", "paper"), ("table", "table")]
_MOST_ROWS = 5000  # in the editor


class WallForm:
    def __init__(self, inputs: Inputs, on_file: Any) -> None:
        """`on_file` gets the name of each table that is loaded, which is empty for the editor's."""
        self.inputs, self._on_file = inputs, on_file
        self.table: Profile | None = None
        self.table_name = ""
        self.diameters = False  # whether the user's table gave them, so that its rows are listed and exported so
        self._given: Horn | None = None  # its eccentricities would not survive the way through its axes
        self._listed: Any = None
        self._was_rectangular = False, False  # the feed and the aperture, when the fields last followed them

        self.source = inputs.choice("wall", _SOURCES, self._follow)
        self.unit = inputs.choice("unit", list(METRES), lambda: inputs.set_unit(self.unit.value))
        labels = SIZES | _FEED | _APERTURE | {"transition": "transition length"}
        self.sizes = {name: inputs.length(label, partial(self._typed, name)) for name, label in labels.items()}
        self.guide = inputs.choice("feed guide", [("as typed", ""), *_WR, *_WC], self._fit_guide)
        self.feed_shape = inputs.choice("feed shape", _SHAPES, self._follow)
        self.aperture_shape = inputs.choice("aperture shape", _SHAPES, self._follow)
        self.table_feed = inputs.choice("feed", [("as in the table", False), ("rectangular", True)], self._feed_table)
        self.reader = TableReader(inputs, "Load a wall table", profile_and_notation, self._load)
        self.summary = ui.HTML()

        self.rows = ui.Textarea(continuous_update=False).add_class("hornlib-rows")
        self.smooth = inputs.watch(ui.Checkbox(description="a smooth curve through the rows", indent=False), self._bend)
        self.editor = TableReader(inputs, "", profile_and_notation, self._edited)
        inputs.watch(self.rows, self._read_rows)
        self._hint = ui.HTML()
        apply = button("Apply", lambda: None)  # pressing it leaves the text, which sends it
        self.rows_sheet = [row(self.rows, ui.VBox([self._hint, row(apply, self.smooth)])), self.editor.question]

    @property
    def is_table(self) -> bool:
        return self.source.value == "table"

    @property
    def has_transition(self) -> bool:
        """Whether a rectangular feed is put in front of a round horn."""
        if self.is_table:
            return self.table_feed.value and self._is_round_table
        return self._is_rectangular == (True, False)

    @property
    def _is_round_table(self) -> bool:
        return self.table is not None and not has_corners(self.table)

    @property
    def _is_rectangular(self) -> tuple[bool, bool]:
        return self.feed_shape.value == "rectangular", self.aperture_shape.value == "rectangular"

    def wall(self, model: str) -> Horn | Profile:
        if model == "paper" and not self.is_table and any(self._is_rectangular):
            raise ValueError("The paper's model has no rectangles. Choose the full-wave model on the sheet Band.")
        if self.is_table and self.table is None:
            raise ValueError("Press “Load a wall table”, or choose a straight flare.")
        wall = self.table if self.is_table and self.table else self._flare(model)
        if self.has_transition:
            return self._behind_transition(wall)
        _, a, b = outline(wall, 2)
        if b[0] > a[0] * (1 + 1e-12) and not has_cornered_feed(wall):
            raise ValueError(
                "The first row's b must be at most its a. Exchange the columns, and the feed mode."
                if self.is_table
                else "The throat's b₀ must be at most its a₀. Exchange every a and b, and feed the other mode."
            )
        return wall

    def _section(self, end: int, is_rectangular: bool) -> tuple[float, float, float | None]:
        """a, b and the corner's radius, as in a `Profile`. The end is 0 for the throat, and 1 for the aperture."""
        if not is_rectangular:
            return self.sizes[f"a{end}"].positive(), self.sizes[f"b{end}"].positive(), None
        width, height, corner = (self.sizes[f"{name}{end}"] for name in ("width", "height", "corner"))
        a, b = width.positive() / 2, height.positive() / 2
        rule = f"from 0 to {min(a, b) / corner.scale:.8g}, which is half the shorter side"
        require(corner.field, 0 <= corner.si <= min(a, b) * (1 + 1e-7), rule)
        return a, b, min(corner.si, a, b)

    def _behind_transition(self, wall: Horn | Profile) -> Profile:
        (a, b, corner), length, rows = self._section(0, True), self.sizes["transition"], table_of(wall, 401)
        require(length.field, 0 <= length.si < np.inf, "0 or more")
        z, a_all, b_all = np.vstack([[rows[0, 0], a, b], rows + [length.si, 0, 0]]).T
        try:
            return Profile(z, a_all, b_all, corner=[corner] + [None] * len(rows))
        except ValueError:
            if length.si:
                raise
            raise ValueError(
                f"At a step, the feed or the throat must lie within the other. Raise {quoted(length.field)}."
            ) from None

    def _flare(self, model: str) -> Horn | Profile:
        feed, aperture = self._is_rectangular
        (a0, b0, corner0), (a1, b1, corner1) = self._section(0, feed and aperture), self._section(1, aperture)
        sizes = dict(zip(SIZES, (a0, b0, a1, b1, self.sizes["length"].positive())))
        if self.source.value == "typed" and model == "full":
            return Profile([0, sizes["length"]], [a0, a1], [b0, b1], corner=[corner0, corner1])
        if aperture:
            raise ValueError("The paper's wall is elliptic. Choose a straight flare for a rectangular aperture.")
        if sizes["b0"] > sizes["a0"]:
            raise ValueError("The throat's b₀ must be at most its a₀. Exchange every a and b, and feed the other mode.")
        if sizes["b1"] > sizes["a1"]:
            raise ValueError(
                "On the paper's wall b₁ must be at most a₁. Choose a straight flare and the full-wave model."
            )
        return self._given if self._given and _sizes_of(self._given) == sizes else Horn.from_axes(**sizes)

    def take(self, wall: Horn | Profile, table_name: str = "", has_transition: bool = False) -> None:
        """A table's first row is shown as a feed with a transition only if it was entered so."""
        self.reader.forget()
        self.editor.forget()
        rows, rest = table_of(wall, 2), _without_transition(wall)
        is_split = rest is not None and (has_transition or (_is_flare(rest) and not table_name))
        horn = rest if rest and is_split else wall
        self._given, self._listed = wall if isinstance(wall, Horn) else None, None
        self.table, self.table_name, self.table_feed.value = None, table_name, False
        self.source.value = "paper" if self._given else "typed"
        if isinstance(horn, Profile) and (table_name or not _is_flare(horn)):
            self.table, self.source.value, self.table_feed.value = horn, "table", is_split

        sizes, corners = _sizes_of(horn), corners_of(rows[[0, -1], 1:])
        sizes |= dict(zip(_FULL.values(), (2 * rows[[0, -1], 1:3]).ravel().tolist()))
        sizes |= {"corner0": corners[0] or 0, "corner1": corners[1] or 0}
        sizes["transition"] = rows[1, 0] - rows[0, 0] if is_split else _usual_transition(sizes["width0"])
        for name, size in sizes.items():
            self.sizes[name].si = size
        ellipses = [end for end, corner in enumerate(corners) if corner is None or is_split]
        is_circular = all(sizes[f"a{end}"] == sizes[f"b{end}"] for end in ellipses)
        for shape, corner in zip((self.feed_shape, self.aperture_shape), corners):
            shape.value = "rectangular" if corner is not None else "circular" if is_circular else "elliptic"
        self._was_rectangular = self._is_rectangular

    def arrange(self, wall: Horn | Profile | None) -> None:
        """Show what has a say, and list the rows of the wall, if there is one."""
        (feed, aperture), is_typed = self._is_rectangular, not self.is_table
        in_use = [*_FEED, "transition"] if self.has_transition else []
        if is_typed:
            in_use += [*(_FEED if feed and aperture else ("a0", "b0")), *(_APERTURE if aperture else ("a1", "b1"))]
            in_use.append("length")
        for name, size in self.sizes.items():
            size.field.disabled = name not in in_use or name in self._tied()
            show(size.field, name in in_use)
        for shape in (self.feed_shape, self.aperture_shape):
            show(shape, is_typed)
        show(self.table_feed, not is_typed and self._is_round_table)
        show(self.guide, is_typed or self.has_transition)
        chosen = self.guide.value
        offer(self.guide, [("as typed", ""), *_WR, *_WC * is_typed])
        self.guide.value = standard_guide(wall, chosen) if wall and (is_typed or self.has_transition) else ""
        words, doubt = (self._in_words(wall), self._doubt(wall)) if wall else ("", "")
        self.summary.value = note(words) + (doubt and sentence(f"Take care: {doubt}"))
        listed = wall if is_typed else self.table
        if listed is not None and self._listed != (listed, self.inputs.unit, self.diameters):
            self._listed = listed, self.inputs.unit, self.diameters
            self._list(listed)

    def _in_words(self, wall: Horn | Profile) -> str:
        unit, rows = self.inputs.unit, table_of(wall, 2)[[0, -1]] / METRES[self.inputs.unit]
        corners, ends = corners_of(rows[:, 1:]), list[str]()
        for (_, a, b, *_), corner in zip(rows, corners):
            size = f"Ø {2 * a:.5g}" if a == b and corner is None else f"{2 * a:.5g} × {2 * b:.5g}"
            kind = "a rectangle of " if corner is not None else "an ellipse of " if has_corners(wall) and a != b else ""
            ends.append(size if ends and None not in corners else kind + size)
        meanings = ["width and height are full inner sizes"] if any(self._is_rectangular) else []
        meanings += [] if all(self._is_rectangular) else ["a and b are semi-axes"]
        opening = f"{', and '.join(meanings)}, so the bore runs".replace("width", "Width")
        if self.table and self.is_table:
            steps = len(steps_of(self.table))
            opening = f"{self.table_name or 'The table'}: {len(self.table.z)} rows"
            opening += f" with {steps} step{'s' if steps > 1 else ''}," if steps else ","
        ending = ", with the transition" if self.has_transition else ""
        return f"{opening} from {ends[0]} to {ends[1]} over {wall.length / METRES[unit]:.5g} {unit}{ending}."

    def _doubt(self, wall: Horn | Profile) -> str:
        """A sentence if a standard guide shows that full and half sizes have been confused. A table's reader warns."""
        _, a, b = table_of(wall, 2)[0, :3]
        if (self.is_table and not self.has_transition) or standard_guide(wall):
            return ""
        if not has_cornered_feed(wall):
            guide = rectangular_guide_of_size(a, b)
            return guide and f"a₀ and b₀ are the full sides of {guide}. For that guide, choose it under “feed guide”."
        guide = "" if rectangular_guide_of_size(2 * a, 2 * b) else rectangular_guide_of_size(4 * a, 4 * b)
        return f"the feed has half the sides of {guide}. Width and height are full sizes." if guide else ""

    def _list(self, wall: Horn | Profile) -> None:
        z, a, b = outline(wall, 21) if isinstance(wall, Horn) else (wall.z, wall.a, wall.b)
        one, both = (
            ({"diameter": 2 * a}, {"2a": 2 * a, "2b": 2 * b}) if self.diameters else ({"r": a}, {"a": a, "b": b})
        )
        unit = self.inputs.unit
        columns: dict[str, Any] = {"z": z} | (one if np.array_equal(a, b) else both)
        if isinstance(wall, Profile) and has_corners(wall):
            columns = {"z": z, "width": 2 * a, "height": 2 * b, "corner radius": wall.corner}
        self.smooth.value, self.rows.disabled = isinstance(wall, Horn) or wall.smooth, len(z) > _MOST_ROWS
        lines = [[f"{name} ({unit})" for name in columns]]
        if not self.rows.disabled:
            for sizes in zip(*columns.values()):
                lines.append(["ellipse" if size is None else f"{size / METRES[unit]:.9g}" for size in sizes])
        self.rows.value = "".join("".join(f"{cell:13} " for cell in line).rstrip() + "\n" for line in lines)
        self.editor.forget()
        self.rows.layout.min_width = "min(460px, 100%)" if has_corners(wall) else None
        self._hint.value = note(
            f"This table has over {_MOST_ROWS} rows, so edit its file."
            if self.rows.disabled
            else "Edit, add or delete rows, or paste them from a spreadsheet. Two rows with the same z make a step. "
            + (
                "Width and height are full inner sizes, also in a row that says “ellipse” in place of a corner radius."
                if has_corners(wall)
                else "Use the headings a and b for semi-axes, or width and height for a rectangle's full sizes."
            )
        )

    def use(self, notation: Notation) -> None:
        """Show and export sizes in this way."""
        self.unit.value, self.diameters = notation
        self.inputs.set_unit(notation.unit)

    def _tied(self) -> list[str]:
        """The semi-axes b that follow their a. Behind a transition, the throat is as round as the aperture."""
        shapes = self.aperture_shape if self.has_transition else self.feed_shape, self.aperture_shape
        return [f"b{end}" for end, shape in enumerate(shapes) if shape.value == "circular"]

    def _typed(self, name: str) -> None:
        """Only a program can set a field that is hidden or tied. A semi-axis stays a half size in any shape."""
        if name in _FULL.values() and not self._is_rectangular[int(name[-1])]:
            return
        if name in self._tied():
            for shape in (self.feed_shape, self.aperture_shape):
                shape.value = shape.value.replace("circular", "elliptic")
        if name in _FULL and self._is_rectangular[1] and self._is_rectangular[int(name[1])]:
            self.sizes[_FULL[name]].si = 2 * self.sizes[name].si
        self._follow()

    def _follow(self) -> None:
        """Keep the hidden fields in step with the others, so that a change of shape keeps the horn's extent."""
        if self.is_table:
            return
        sizes, is_rectangular = self.sizes, self._is_rectangular
        if self.has_transition and self._was_rectangular != is_rectangular:
            sizes["transition"].si = _usual_transition(sizes["width0"].si)
            if self._was_rectangular[0]:
                sizes["a0"].si = sizes["b0"].si = max(sizes["width0"].si, sizes["height0"].si) / 2
        self._was_rectangular = is_rectangular
        for name in self._tied():
            sizes[name].si = sizes[f"a{name[1]}"].si
        for half, full in _FULL.items():
            if not is_rectangular[int(half[1])]:
                sizes[full].si = 2 * sizes[half].si
            elif is_rectangular[1]:
                sizes[half].si = sizes[full].si / 2

    def _feed_table(self) -> None:
        if self.table and self.table_feed.value:
            width, height = 2 * self.table.a[0], 2 * self.table.b[0]
            for name, size in zip([*_FEED, "transition"], (width, height, 0, _usual_transition(width))):
                self.sizes[name].si = size

    def _fit_guide(self) -> None:
        """An open guide stays one, and so does the side of a sectoral horn that does not flare."""
        sizes = self.sizes
        if sides := RECTANGULAR_GUIDES.get(self.guide.value):
            for name, side in zip(("width", "height"), sides):
                if all(self._is_rectangular) and sizes[f"{name}0"].si == sizes[f"{name}1"].si:
                    sizes[f"{name}1"].si = side
                sizes[f"{name}0"].si = side
            sizes["corner0"].si = 0
            if not self.is_table:
                self.feed_shape.value = "rectangular"
        elif radius := CIRCULAR_GUIDES.get(self.guide.value):
            is_pipe = all(sizes[name].si == sizes["a0"].si for name in ("b0", "a1", "b1"))
            for name in ("a0", "b0", "a1", "b1") if is_pipe else ("a0", "b0"):
                sizes[name].si = radius
            self.feed_shape.value = self.feed_shape.value.replace("rectangular", "circular")
        self._follow()

    def _load(self, table: Profile, name: str, notation: Notation) -> None:
        self.table, self.table_name, self.source.value, self.table_feed.value = table, name, "table", False
        self.use(notation)
        self._on_file(name)

    def _read_rows(self) -> None:
        """Pasted rows have tabs, which cannot be typed here, so a mixture is read as spaces."""
        text = self.rows.value
        if not all("\t" in line for line in text.splitlines() if line.strip()):
            text = text.replace("\t", "  ")
        self.editor.read("The table", io.BytesIO(text.encode("utf-8", "replace")), None if "," in text else ".")

    def _edited(self, table: Profile, _: str, notation: Notation) -> None:
        self.use(notation)
        self.table_feed.value = self.is_table and self.has_transition  # typed sizes list their transition as a row
        self.table, self.source.value = Profile(table.z, table.a, table.b, self.smooth.value, table.corner), "table"
        self._listed = self.table, *notation  # the reader's own text stays
        self.table_name = self.table_name and f"{self.table_name.removesuffix(', edited')}, edited"
        self._on_file("")

    def _bend(self) -> None:
        if self.is_table and self.table:
            self._edited(self.table, "", Notation(self.inputs.unit, self.diameters))
        else:
            self._read_rows()


def standard_guide(wall: Horn | Profile, chosen: str = "") -> str:
    """The name of the wall's feed, or an empty string. Some guides have two names, and the chosen one stays."""
    _, a, b, *corner = table_of(wall, 2)[0]
    if not has_cornered_feed(wall):
        return next((name for name, r in CIRCULAR_GUIDES.items() if max(abs(a - r), abs(b - r)) < 2e-4 * r), "")
    if any(corner):
        return ""
    return chosen if RECTANGULAR_GUIDES.get(chosen) == (2 * a, 2 * b) else rectangular_guide_of_size(2 * a, 2 * b)


def _usual_transition(width: float) -> float:
    """About two guide wavelengths, to two digits."""
    return float(f"{3.5 * width:.2g}")


def _is_flare(wall: Profile) -> bool:
    """Whether the typed sizes can give it. From a rectangle to an ellipse, they give a transition first."""
    is_lofted = has_cornered_feed(wall) and corners_of(table_of(wall, 2)[-1:, 1:]) == (None,)
    return len(wall.z) == 2 and wall.z[0] == 0 and not wall.smooth and not is_lofted


def _without_transition(wall: Horn | Profile) -> Profile | None:
    """The round horn behind a rectangular first row, if the wall is of that kind."""
    if not isinstance(wall, Profile) or wall.smooth or not has_cornered_feed(wall) or wall.z[1] == wall.z[-1]:
        return None
    rest = Profile(wall.z[1:] - (wall.z[1] - wall.z[0]), wall.a[1:], wall.b[1:], corner=wall.corner[1:])
    return None if has_corners(rest) else rest


def _sizes_of(wall: Horn | Profile) -> dict[str, float]:
    _, a, b = outline(wall, 2)
    return dict(zip(SIZES, map(float, (a[0], b[0], a[-1], b[-1], wall.length))))
