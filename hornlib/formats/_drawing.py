"""The workshop drawing of a horn: its views, dimensions, tables and notes, which a DXF file and a data sheet both show.

All lengths here are in the drawing's unit, and z is measured from the throat. `em` is the size of the lettering.
"""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from .. import geometry
from .._support.checks import METRES, Array
from ..geometry import Profile, is_elliptic, is_sharp, rows_at, simplified, table_of
from ..horn import Horn
from ..outside import Outside, table_of_outside

_LETTER = 0.64  # the width of a digit, in ems
_LANE = 2.0  # from one dimension line to the next, in ems
_ROWS_IN_A_BLOCK, _MOST_ROWS = 32, 1200
PAGE_WIDTH = 74  # ems

Span = tuple[Any, Any, str]  # two points to be dimensioned, and the wording, in which <> stands for the number


class Dimension(NamedTuple):
    """A length along x (`axis` 0) or y (1). Its line lies at `level`, and the middle of its text at `middle`."""

    start: Array
    end: Array
    axis: int
    level: float
    middle: float
    wording: str
    text: str


@dataclass
class View:
    """A picture or a block of text, in coordinates of its own. `box` holds its lower left and upper right corners."""

    em: float
    box: Array
    lines: list[tuple[str, Array]] = field(default_factory=list)  # a layer and points; METAL and FLAT are closed
    sections: list[Array] = field(default_factory=list)  # about the origin, with all four entries
    dimensions: list[Dimension] = field(default_factory=list)
    texts: list[tuple[float, float, str, str]] = field(default_factory=list)  # on a baseline: "left", "right", "title"

    @property
    def size(self) -> Array:
        """In ems."""
        return (self.box[1] - self.box[0]) / self.em

    def titled(self, title: str) -> "View":
        self.texts.append((self.box[0, 0], self.box[1, 1] + self.em, title, "title"))
        self.box[1] = max(self.box[1, 0], self.box[0, 0] + _LETTER * self.em * len(title)), self.box[1, 1] + 2 * self.em
        return self


def arranged(views: list[View], width: float, height: float = np.inf) -> Iterator[tuple[View, int, float, float]]:
    """Each view with its page, and how far its upper left corner lies to the right and down, all in ems."""
    page, x, top, bottom = 0, 0.0, 0.0, 0.0
    for view in views:
        across, down = view.size
        if x and (x + across > width or top + down > height):
            x, top = 0.0, bottom + 2.5
        if top and top + down > height:
            page, top, bottom = page + 1, 0.0, 0.0
        yield view, page, x, top
        x, bottom = x + across + 3, max(bottom, top + down)


class Drawing:
    """`rings` is the closed loop of the metal in metres, which comes from `outside` or else from `thickness`."""

    def __init__(
        self, wall: Horn | Profile, rings: Array, outside: Outside | None, thickness: float, unit: str = "mm"
    ) -> None:
        fine = table_of(wall, 2001)
        outer = table_of_outside(outside) if outside else rings[rings[:, 0].argmax() + 1 :]
        fine, rings, outer = (
            (rows - fine[0, 0] * np.eye(rows.shape[1])[0]) / METRES[unit] for rows in geometry.alike(fine, rings, outer)
        )
        self.unit, self.rings, self.is_solved = unit, _tidied(rings, 0), outside is not None
        self.unit_name = {"in": "inches", "um": "µm"}.get(unit, unit)
        self.is_round = all(np.ptp(rows[:, 1:], axis=1).max() < 1e-9 * rows[:, 1].max() for rows in (fine, rings))
        self.tolerance = float(f"{fine[:, 1:3].min() / 1000:.0e}")  # of a curve that is given as straight lines
        is_new = np.append(True, np.diff(fine[:, 0]) > 1e-5 * self.tolerance)
        fine[:, 0] = fine[is_new, 0][is_new.cumsum() - 1]  # a step stays one, though its two z were rounded differently
        steps = np.unique(fine[~is_new, 0])
        finest = min(self.tolerance, np.diff(steps).min(initial=np.inf) / 10)
        self.decimals = max(0, -int(np.floor(np.log10(finest) + 1e-9)))
        self.is_curved = not isinstance(wall, Profile) or wall.smooth or len(fine) - 2 * len(steps) > 60
        self.bore = _tidied(fine, self.tolerance if self.is_curved else 0, on_a_grid=self.is_curved)
        self.is_curved &= any(run.stop - run.start > 2 for run in geometry.runs_between_steps(self.bore[:, 0]))
        self.thickness = thickness / METRES[unit]
        # Where the outside is not solved, it need not be made exactly.
        self.slack = (
            0 if outside and len(outer) <= 60 else self.tolerance if outside else float(f"{self.thickness / 20:.0e}")
        )
        self.outer = _tidied(outer, self.slack)
        self.slots = geometry.slots(self.bore[:, 0], self.bore[:, 1:])

    def number(self, value: float, short: bool = True) -> str:
        text = f"{round(value, self.decimals) + 0:.{self.decimals}f}"
        return text.rstrip("0").rstrip(".") if short and "." in text else text

    def _range(self, values: Array) -> str:
        return " to ".join(dict.fromkeys(map(self.number, (values.min(), values.max()))))

    def summary(self) -> str:
        """What kind of wall it is, in a few words."""
        if len(self.slots):
            return f"{len(self.slots)} slots, pitch {self._range(np.diff(self.bore[self.slots, 0]))} {self.unit}"
        kinds = [self._piece(*pair).split()[0] for pair in pairwise(self.bore)]
        names = {"flare": "flare", "taper": "taper", "straight": "straight section", "step": "step"}
        counts = {name: kinds.count(kind) for kind, name in names.items() if kind == "step" or not self.is_curved}
        words = [f"{count} {name}{'s' * (count > 1)}" for name, count in counts.items() if count]
        return ", ".join(["curved"] * self.is_curved + words)

    # The pictures.

    def pictures(self, em: float) -> list[View]:
        """All are at full size, and the first is a section whose origin is the centre of the throat."""
        if self.is_round:
            return [self._section(1, "METAL", em).titled("Section on the axis")]
        views = [
            self._section(1, "METAL_XZ", em).titled("Section in the x-z plane: widths"),
            self._section(2, "METAL_YZ", em).titled("Section in the y-z plane: heights"),
            self._end_view(-1, em).titled("From the front"),
            self._end_view(0, em).titled("From the back"),
        ]
        if len(self._folded()):
            views += [
                self._flat(1, em).titled("Top and bottom, flat: cut 2"),
                self._flat(2, em).titled("Sides, flat: cut 2"),
            ]
        return views

    def _dimension(self, view: View, axis: int, side: int, spans: list[Span]) -> None:
        """Stack dimensions along x or y on the low (0) or high (1) side of a view, with the shortest innermost.

        Each has a lane of its own, and its text stands where no extension line of a later one passes.
        """
        em, across, outward = view.em, 1 - axis, 2 * side - 1
        once = {(self.number(start[axis]), self.number(end[axis])): (start, end, text) for start, end, text in spans}
        spans = [span for key, span in once.items() if key[0] != key[1]]
        spans.sort(key=lambda span: abs(span[1][axis] - span[0][axis]))
        text_is_inward = side == axis  # text stands above a horizontal line, and to the left of a vertical one
        for index, (start, end, wording) in enumerate(spans):
            text = wording.replace("<>", self.number(abs(end[axis] - start[axis])))
            half, ends = em * (_LETTER * len(text) / 2 + 0.7), sorted([start[axis], end[axis]])
            lines = np.unique([point[axis] for span in spans[index:] for point in span[:2]])
            gaps = [gap for gap in pairwise([-np.inf, *lines, np.inf]) if gap[1] - gap[0] >= 2 * half]
            places = [np.clip(np.mean(ends), low + half, high - half) for low, high in gaps]
            middle = min(places, key=lambda place: abs(place - np.mean(ends)))
            level = view.box[side, across] + outward * em * (_LANE if text_is_inward else 0.8)
            view.dimensions.append(Dimension(np.array(start), np.array(end), axis, level, middle, wording, text))
            view.box[side, across] += outward * em * _LANE

    def _dimensioned(self, view: View, below: Any = (), above: Any = (), left: Any = (), right: Any = ()) -> View:
        for axis, sides in ((1, (left, right)), (0, (below, above))):
            for side, spans in enumerate(sides):
                self._dimension(view, axis, side, list(spans))
            # A text beside a short dimension may reach past the picture, so the next lanes start beyond it.
            for one in (one for one in view.dimensions if one.axis == axis):
                half = view.em * _LETTER * len(one.text) / 2
                view.box[:, axis] = np.sort([*view.box[:, axis], one.middle - half, one.middle + half])[[0, -1]]
        return view

    def _section(self, column: int, layer: str, em: float) -> View:
        metal = _tidied(self.rings[:, [0, column]], 0)
        (back, _), (front, radius) = metal.min(axis=0), metal.max(axis=0)
        view = View(em, np.array([[back - em, -radius], [front + em, radius]]))
        view.lines += [(layer, metal), ("MIRRORED", metal * [1, -1]), ("CENTRE", view.box * [1, 0])]
        bore, outer = self._key_rows(column), self._key_outer_rows(column)
        edges = np.vstack([metal[np.isin(metal[:, 0], [back, front])], self.bore[:, [0, column]][self._edges()]])
        for z in np.unique(edges[:, 0]):
            reach = edges[edges[:, 0] == z, 1].min()
            view.lines.append(("EDGES", np.array([[z, -reach], [z, reach]])))

        sign, throat, mouth = "Ø" * self.is_round, bore[0], self.bore[-1, [0, column]]
        below = [(throat * [1, -1], point * [1, -1], "<>") for point in bore]
        ends = [max(metal[metal[:, 0] == z], key=lambda point: point[1]) for z in (back, front)]
        above: list[Span] = [(throat, ends[0], "<>")]
        if max(-back, front - mouth[0]) > self.tolerance:
            above.append((ends[0], ends[1], "<> overall"))
        left: list[Span] = []
        right: list[Span] = []
        for points, wording in ((outer, f"{sign}<>"), (bore, f"{sign}<> inside")):
            for size in np.unique(points[:, 1].round(self.decimals + 3)):
                same = points[np.abs(points[:, 1] - size) < 10.0 ** -(self.decimals + 3)]
                is_left = same[:, 0].min() - back < front - same[:, 0].max()
                point = same[same[:, 0].argmin() if is_left else same[:, 0].argmax()]
                (left if is_left else right).append((point * [1, -1], point, wording))

        rows = self.outer[:, [0, column]]
        if len(grooves := self._grooves()):
            inner, floor, rim = rows[grooves[0] : grooves[0] + 3]
            above += [(floor, rim, "<> deep"), (rim, mouth, "<> set back" if rim[0] < mouth[0] else "<> ahead")]
            right.append((inner, floor, "<> wide"))
        if self.is_solved:
            above = [(throat, point, "<>") for point in outer if abs(point[0] - mouth[0]) > self.tolerance] + above
        elif len(rows) > 2 and rows[0, 1] == rows[1, 1] > rows[2, 1] and rows[1, 0] == rows[2, 0]:
            above.append((rows[1], rows[0], "<>"))  # the flange
        if len(self.slots):
            first, end, second, last = self.bore[self.slots[[0, 0, 1, -1]] + [0, 3, 0, 0]][:, [0, column]] * [1, -1]
            below += [(first, end, "<> slot"), (first, second, "<> pitch"), (throat * [1, -1], first, "<> to slot 1")]
            below.append((throat * [1, -1], last, f"<> to slot {len(self.slots)}"))
        return self._dimensioned(view, below, above, left, right)

    def _edges(self) -> Array:
        """The rows of the bore that are drawn as edges. Too many would hide the rest."""
        return np.array([-1]) if self.is_curved or len(self.bore) > 14 else np.arange(len(self.bore))

    def _key_rows(self, column: int) -> Array:
        """The points of the bore that are dimensioned in one plane. With slots they follow the teeth."""
        rows = np.delete(self.bore[:, [0, column]], np.setdiff1d(self.slots[:, None] + np.arange(3), 0), axis=0)
        if len(self.slots):
            return _few(rows, np.diff(self.bore[self.slots, 0]).min() / 2, 5, self.tolerance)
        if self.is_curved:
            return _few(rows, rows[:, 1].max() / 12, 5, self.tolerance)
        return _few(_tidied(rows, 0), 0, 8 if len(rows) <= 14 else 5, self.tolerance)

    def _key_outer_rows(self, column: int) -> Array:
        """Those of the outside: its ends and its cylinders, or only its largest size if it is not solved."""
        rows = self.outer[:, [0, column]]
        if not self.is_solved:
            return rows[[int(rows[:, 1].argmax()), -1]]
        is_level = np.abs(np.diff(rows[:, 1])) < 1e-6 * self.tolerance
        return _few(rows[np.append(True, is_level) | np.append(is_level, True)], 0, 7, self.tolerance)

    def _grooves(self) -> Array:
        """The row of the outside at the inner end of each floor of a groove that opens forward."""
        along, out = np.diff(self.outer[:, 0], prepend=self.bore[-1, 0]), np.diff(self.outer[:, 1:3].sum(axis=1))
        is_flat = np.abs(along[1:-1]) < 1e-6 * self.tolerance
        return np.flatnonzero((along[:-2] < 0) & is_flat & (out[:-1] > 0) & (along[2:] > 0))

    def slot_detail(self, width: float) -> list[View]:
        """The first slots in the x-z plane, with lettering that makes them about so many ems across."""
        if not len(self.slots):
            return []
        wall = self.bore[self.slots[0] : self.slots[2] + 3, :2]  # it is broken off in the third slot
        tooth = max(self.bore[self.slots[1], 0] - wall[3, 0], np.ptp(wall[:, 0]) / 20)
        (start, _), (end, top) = wall[0] - tooth, wall.max(axis=0) + (0, tooth)
        metal = np.vstack([wall, [end, top], [start, top], [start, wall[0, 1]]])
        box = np.array([metal.min(axis=0), metal.max(axis=0)])
        view = View(np.ptp(box, axis=0).max() / width, box, [("MIRRORED", metal)])
        second = self.bore[self.slots[1], :2]
        below = [(wall[0], wall[3], "<> wide"), (wall[0], second, "<> pitch")]
        return [self._dimensioned(view, below, left=[(wall[3], wall[2], "<> deep")]).titled("Slot 1, enlarged")]

    def _end_view(self, end: int, em: float) -> View:
        """The edges that are seen from the back (0) or the front (-1): those that lie within every nearer section."""
        order = slice(None, None, -1 if end else 1)
        reach = geometry.reach(self.bore[order, 1:], 31)
        seen = np.flatnonzero((reach <= np.minimum.accumulate(reach) * (1 + 1e-9))[order].all(axis=1))
        narrowest, face = seen[geometry.area(self.bore[seen, 1:]).argmin()], self.outer[-1 - end]
        shown = [self.bore[end], self.bore[narrowest], face, self.outer[geometry.area(self.outer[:, 1:]).argmax()]]
        if end:
            shown += list(self.bore[np.intersect1d(seen, self._edges())])
            shown += list(self.outer[np.minimum(self._grooves()[:, None] + [2, 3], len(self.outer) - 1).ravel()])
        sections = np.unique(geometry.with_corners(np.array(shown)[:, 1:]), axis=0)
        corner = sections[:, :2].max(axis=0) + em
        view = View(em, np.array([-corner, corner]), sections=list(sections))
        view.lines += [("CENTRE", view.box * along) for along in np.eye(2)]
        below, left = [], []
        for row, wording in ((shown[3] if end else face, "<>"), (self.bore[end], "<> inside")):
            a, b, alpha, beta = geometry.with_corners(row[1:])
            below.append(((-a, beta - b), (a, beta - b), wording))
            left.append(((alpha - a, -b), (alpha - a, b), wording))
        return self._dimensioned(view, below, left=left)

    def _folded(self) -> Array:
        """The last rows of the bore, if they flare and can be made of four sheets with a few bends."""
        is_sheet = is_sharp(self.bore[:, 1:]) & np.append(np.diff(self.bore[:, 0]) > 0, True)
        rows = self.bore[np.flatnonzero(~is_sheet).max(initial=-1) + 1 :]
        return rows if 2 <= len(rows) <= 6 and np.ptp(rows[:, 1:3], axis=0).any() and not self.is_curved else rows[:0]

    def _flat(self, column: int, em: float) -> View:
        """The side whose half width is this column. It leans as the other half size grows."""
        rows = self._folded()
        slant = np.append(0, np.hypot(np.diff(rows[:, 0]), np.diff(rows[:, 3 - column])).cumsum())
        upper = np.column_stack([slant, rows[:, column]])
        lower, radius = upper * [1, -1], upper[:, 1].max()
        view = View(em, np.array([[-em, -radius], [slant[-1] + em, radius]]))
        view.lines += [("FLAT", np.vstack([upper, lower[::-1]])), ("CENTRE", view.box * [1, 0])]
        view.lines += [("BENDS", np.array(ends)) for ends in zip(lower[1:-1], upper[1:-1])]
        widths = [(low, high, "<>") for low, high in zip(lower, upper)]
        return self._dimensioned(view, [(lower[0], end, "<>") for end in lower[1:]], (), widths[-2::-1], widths[-1:])

    # The tables and the notes.

    def _sizes(self, rows: Array, name: str = "") -> dict[str, list[str]]:
        """Columns of full sizes under their headings."""
        names = ["diameter"] if self.is_round else ["width", "height"]
        columns = {f"{name} {size}".strip(): self._column(2 * values) for size, values in zip(names, rows[:, 1:].T)}
        if not is_elliptic(rows[:, 1:]).all():
            columns[f"{name} corner".strip()] = [
                "ellipse" if is_elliptic(row) else "R" + "/".join(dict.fromkeys(map(self.number, row[2:])))
                for row in rows[:, 1:]
            ]
        return columns

    def _column(self, values: Array) -> list[str]:
        return [self.number(value, short=False) for value in values.tolist()]

    def _piece(self, start: Array, end: Array) -> str:
        along, *out = (end - start)[:3]
        if along == 0:
            return "step"
        if np.abs(end - start)[1:].max() < 1e-6 * self.tolerance:
            return "straight"
        angles = dict.fromkeys(f"{angle:.2f}°" for angle in np.degrees(np.arctan2(out, along)).round(2) + 0)
        return f"{'flare' if sum(out) >= 0 else 'taper'} {' / '.join(angles)}"

    def tables(self) -> dict[str, dict[str, list[str]]]:
        """By title, the columns under their headings."""
        bore, slots = self.bore, self.slots
        follows = np.diff(slots, prepend=-9) <= 4  # with no row between it and the slot before
        listed = np.setdiff1d(
            np.arange(len(bore)), np.concatenate([slots + 1, slots + 2, slots[follows], slots[:-1][follows[1:]] + 3])
        )
        pieces = [
            self._piece(bore[first], bore[last])
            if last == first + 1
            else f"slots {slots.searchsorted(first) + 1} to {slots.searchsorted(last)}"
            for first, last in pairwise(listed)
        ]
        tables = {"Inside": {"z": self._column(bore[listed, 0]), **self._sizes(bore[listed])}}
        if not self.is_curved or len(slots):
            tables["Inside"]["from row above"] = ["", *pieces]
        tables["Outside"] = {"z": self._column(self.outer[:, 0]), **self._sizes(self.outer)}
        if len(slots):
            before, root, root_end, after = (bore[slots + offset] for offset in range(4))
            columns = {"slot": [str(count + 1) for count in range(len(slots))], "z": self._column(before[:, 0])}
            columns["pitch"] = [*self._column(np.diff(before[:, 0])), ""]
            columns["slot width"] = self._column((after - before)[:, 0])
            depths = [self._column(depth) for depth in (root_end - after)[:, 1:3].T]
            columns |= {"depth": depths[0]} if depths[0] == depths[1] else {"depth x": depths[0], "depth y": depths[1]}
            if np.abs(before[1:] - after[:-1])[follows[1:], 1:].max(initial=0) > 1e-6 * self.tolerance:
                columns |= self._sizes(before, "entry")
            columns |= self._sizes(root, "root")
            if np.abs(root_end - root)[:, 1:].max() > 1e-6 * self.tolerance:
                columns |= self._sizes(root_end, "root end")
            tables["Slots"] = columns | self._sizes(after, "tooth")
        return tables

    def notes(self) -> list[str]:
        number, back, front = self.number, self.rings[:, 0].min(), self.rings[:, 0].max()
        notes = [
            f"All sizes are in {self.unit_name}, and z runs along the axis from the throat. Each surface runs straight "
            "from one row of its table to the next. Angles are measured from the axis"
            + ("." if self.is_round else ", for the width and then the height.")
        ]
        if self.rings.shape[1] == 5:
            notes.append("Widths and heights are full sizes. R is the radius of a corner, and R0 is a sharp one.")
            if len(set(is_elliptic(self.bore[:, 1:]))) > 1:
                notes[-1] += " Toward an ellipse, each corner is a quarter ellipse whose axes grow linearly with z."
        elif not self.is_round:
            notes.append("Every cross-section is an ellipse, whose full axes are the width and the height.")
        if self.is_curved:
            notes.append(f"The inside is a curve, which its table follows within {number(self.tolerance)}.")
        if back < -self.tolerance:
            notes.append(f"The throat's section continues to the back face, at z = {number(back)}.")
        if not self.is_solved and front > self.bore[-1, 0] + self.tolerance:
            notes.append(f"The aperture's section continues to the front face, at z = {number(front)}.")
        if len(self.slots):
            notes.append(
                "A slot starts at its z, and the pitch leads to the next slot. Its tooth is the one on the side of the "
                "aperture, and its depth is measured from that tooth."
            )
        for count, row in enumerate(self._grooves()[:4] if self.is_solved else ()):
            inner, floor, rim = self.outer[row : row + 3]
            width, setback = " by ".join(dict.fromkeys(map(number, (floor - inner)[1:3]))), self.bore[-1, 0] - rim[0]
            place = f"{number(abs(setback))} {'behind' if setback > 0 else 'ahead of'}"
            notes.append(
                f"Groove {count + 1} is {width} wide at its floor and {number(rim[0] - floor[0])} deep. Its outer ring "
                f"ends {'level with' if number(setback) == '0' else place} the aperture."
            )
        notes.append("The table of the outside runs from the aperture's rim to the back face.")
        if self.is_solved and len(self._grooves()) > 4:
            notes[-1] += f" It gives all {len(self._grooves())} grooves."
        if not self.is_solved:
            notes[-1] += f" It is drawn for metal {number(self.thickness)} thick."
        if self.slack:
            notes[-1] += f" It follows the drawn outline within {number(self.slack)}."
        if len(rows := self._folded()):
            edges = " + ".join(map(number, np.linalg.norm(np.diff(rows[:, :3], axis=0), axis=1)))
            notes.append(
                f"The flat patterns give the inner surface from z = {number(rows[0, 0])} to {number(rows[-1, 0])}, "
                f"with no allowance for bends or seams. Each edge that meets another is {edges} long. To lap the "
                "corners, widen one pair by the sheet's thickness at each edge."
            )
        return [
            *notes,
            "The feed is drawn open at the back face. Its waveguide flange, or its probe and back plate, is not shown.",
            "No tolerances are given. The sizes are nominal, and apply after any plating.",
        ]

    def lettering(self, em: float, remarks: tuple[str, ...] = ()) -> list[View]:
        """The tables, cut into blocks that fit a page, and the notes, which come before a long table of slots."""
        views: list[View] = []
        slots: list[View] = []
        notes = [*self.notes(), *remarks]
        for title, columns in self.tables().items():
            if (count := len(columns["z"])) > _MOST_ROWS:
                notes.append(f"Take care: the table “{title}” shows only {_MOST_ROWS} of its {count} rows.")
            blocks = -(-min(count, _MOST_ROWS) // _ROWS_IN_A_BLOCK)
            for index, rows in enumerate(np.array_split(np.arange(min(count, _MOST_ROWS)), blocks)):
                block = {name: cells[rows[0] : rows[-1] + 1] for name, cells in columns.items()}
                heading = f"{title}, {index + 1} of {blocks}" if blocks > 1 else title
                (slots if title == "Slots" else views).append(_table(block, em).titled(heading))
        lines = [
            line
            for count, note in enumerate(notes)
            for line in textwrap.wrap(f"{count + 1}. {note}", 128, subsequent_indent="    ")
        ]
        view = View(em, em * np.array([[0, -1.4 * len(lines)], [PAGE_WIDTH, 0]]))
        view.texts += [(0, -em * (1.4 * index + 1), line, "left") for index, line in enumerate(lines)]
        return [*views, view.titled("Notes"), *slots]


def _table(columns: dict[str, list[str]], em: float) -> View:
    headings = [name.rsplit(" ", 1) for name in columns]
    depth = max(map(len, headings))
    cells = [[""] * (depth - len(heading)) + heading + column for heading, column in zip(headings, columns.values())]
    rights = em * np.cumsum(
        [max(_LETTER * len(cell) - 0.12 * sum(map(str.islower, cell)) for cell in column) + 1 for column in cells]
    )
    view = View(em, np.array([[0, -1.4 * em * len(cells[0])], [rights[-1], 0]]))
    for right, column in zip(rights, cells):
        view.texts += [(right, -em * (1.4 * row + 1.05), cell, "right") for row, cell in enumerate(column) if cell]
    for row in (0, *range(depth, len(cells[0]), 5), len(cells[0])):
        view.lines.append(("RULES", np.array([[0, -1.4 * em * row], [rights[-1], -1.4 * em * row]])))
    return view


def _tidied(rows: Array, tolerance: float, on_a_grid: bool = False) -> Array:
    """Without the rows that straight lines give within the tolerance. Every step is kept."""
    grain = 1e-9 * np.abs(rows).max()
    rows = rows[np.append(True, np.abs(np.diff(rows, axis=0)).max(axis=1) > grain)]
    runs = np.split(rows, np.flatnonzero(np.diff(rows[:, 0]) == 0) + 1)
    thinned = _on_a_grid if on_a_grid else simplified
    rows = np.vstack([thinned(run, max(tolerance, grain)) if len(run) > 2 else run for run in runs])
    is_corner = geometry.distance(rows[1:-1], rows[:-2], rows[2:]) > grain
    return rows if on_a_grid or len(rows) < 3 else rows[np.concatenate([[True], is_corner, [True]])]


def _on_a_grid(rows: Array, tolerance: float) -> Array:
    """A curve at round values of z, which are easier to work to, unless that takes far more rows."""
    fewest, (start, end) = simplified(rows, tolerance), rows[[0, -1], 0]
    for step in 10 ** np.floor(np.log10(end - start)) * np.array([1, 0.5, 0.2, 0.1, 0.05, 0.02]):
        z = step * np.arange(np.floor(start / step + 1.001), np.ceil(end / step - 0.001))
        grid = rows_at(rows, np.concatenate([[start], z, [end]]))
        if len(grid) <= 2 * len(fewest) > 4 and np.abs(rows_at(grid, rows[:, 0]) - rows).max() <= tolerance:
            return grid
    return fewest


def _few(rows: Array, tolerance: float, most: int, grain: float) -> Array:
    """The rows that show the shape best, with at most so many different values of z, and of each size."""
    if len(rows) > 2 and tolerance:
        rows = simplified(rows, tolerance)
    while max(len(np.unique(np.round(column / grain, 3))) for column in rows.T[:3]) > most:
        tolerance = max(1.3 * tolerance, grain)
        rows = simplified(rows, tolerance)
    return rows
