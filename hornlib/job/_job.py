"""The `Job` class, its named dimensions, and the predefined horns and exterior surfaces from which it can start."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field, replace
from importlib.resources import files
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from .._support import checks
from .._support.checks import METRES, Array
from .._support.numerics import SPEED_OF_LIGHT
from .._support.standards import conductivity_of
from ..corrugation import corrugate
from ..dish import Dish
from ..formats import Notation, read_profile
from ..geometry import Profile, feed_mode_name, has_cornered_feed, outline, pyramidal, slots, transition
from ..horn import PAPER_HORN, Horn
from ..outside import Outside, closed_surface
from ._overlay import Overlay

_LONGEST_NAME = 200


@dataclass(frozen=True, repr=False)
class Job:
    """A horn with its band, reflector and comparison data. Use `dataclasses.replace` to make a changed copy.

    Attributes
    ----------
    wall : Horn or Profile
    low, high : float
        The band's edges in Hz; they may be equal.
    name : str
        One line of up to 200 characters. The workbench names its downloads after it.
    frequency : float, optional
        The displayed frequency, in Hz; by default the middle of the band.
    mode, conductivity, outside
        As in `fullwave.solve`. The mode is kept under the name that it has in this wall's feed, which is "TE10" or
        "TE01" in a rectangular one.
    model : {"full", "paper"}
        The full-wave solver, or the paper's model, which takes only a `Horn` and ignores the conductivity and the
        exterior surface.
    dish : Dish, optional
    overlays : tuple of Overlay
    settings : dict
        The state of the workbench's controls, on which no result depends. Only its key "unit" is public. That is the
        unit of the lengths in the workbench and on the data sheet, such as "mm" or "in".

    Examples
    --------
    >>> import hornlib as hl
    >>> hl.Job(hl.PAPER_HORN, 1.16e9, 1.26e9, name="the paper's horn")
    <Job "the paper's horn": TEc11 from 1.16 GHz to 1.26 GHz>
    """

    wall: Horn | Profile
    low: float
    high: float
    _: KW_ONLY
    name: str = "horn"
    frequency: float = None  # type: ignore[assignment]
    mode: str = "TEc11"
    model: str = "full"
    conductivity: float | None = None
    outside: Outside | None = None
    dish: Dish | None = None
    overlays: tuple[Overlay, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        outline(self.wall)  # checks its type
        low, high = checks.positive("low", self.low), checks.positive("high", self.high)
        checks.require("high", high, high >= low, f"at least low = {low:g}")
        if low < 1e6:
            checks.warn(checks.in_hertz(low))
        frequency = (low + high) / 2 if self.frequency is None else checks.positive("frequency", self.frequency)
        is_within = low * (1 - 1e-9) <= frequency <= high * (1 + 1e-9)
        checks.require("frequency", frequency, is_within, f"within the band, {low:g} to {high:g} Hz")
        if not isinstance(self.name, str) or not 0 < len(self.name) <= _LONGEST_NAME or _is_broken(self.name):
            raise ValueError(f"name must be one line of 1 to {_LONGEST_NAME} characters, but is {self.name!r:.60}")
        checks.one_of("model", self.model, ("full", "paper"))
        if self.model == "paper":
            checks.instance("the wall of the paper's model", self.wall, Horn, "hl.PAPER_HORN")
        if self.outside is not None:
            closed_surface(self.wall, self.outside)
        if self.dish is not None:
            checks.instance("dish", self.dish, Dish, "hl.Dish.from_f_over_d(0.6)")
        overlays = tuple(self.overlays) if isinstance(self.overlays, tuple | list) else (self.overlays,)
        for overlay in overlays:
            checks.instance("each of overlays", overlay, Overlay, "hl.read_overlay(path)")
        if self.mode in ("TE10", "TE01") and not has_cornered_feed(self.wall):  # as after replace(job, wall=...)
            raise ValueError(
                f"mode must be 'TEc11' or 'TEs11' for a feed that is not rectangular, but is {self.mode!r}"
            )
        tidied = {
            "low": low,
            "high": high,
            "frequency": frequency,
            "mode": feed_mode_name(self.wall, self.mode),
            "conductivity": None
            if self.conductivity is None
            else checks.positive("conductivity", conductivity_of(self.conductivity)),
            "overlays": overlays,
            "settings": _as_saved(self.settings),
        }
        for name, value in tidied.items():
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        low, high = checks.hertz(self.low), checks.hertz(self.high)
        return f"<Job {self.name!r}: {self.mode} {f'at {low}' if low == high else f'from {low} to {high}'}>"


def _is_broken(text: str) -> bool:
    """By a control character, a line break, or half of a surrogate pair."""
    return bool(re.search("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]", text))


def _as_saved(settings: Mapping[str, Any]) -> dict[str, Any]:
    try:
        return json.loads(json.dumps(dict(settings), allow_nan=False))
    except (TypeError, ValueError):
        raise ValueError(f"settings must be a dict of text and finite numbers, but is {settings!r:.60}") from None


def notation_of(job: Job) -> Notation:
    """How its user gives sizes."""
    unit = job.settings.get("unit")
    return Notation(unit if isinstance(unit, str) and unit in METRES else "mm", bool(job.settings.get("diameters")))


def file_stem(job: Job) -> str:
    """The job's name, as any system takes it for a file."""
    stem = re.sub(r"[^\w.+-]+", "_", job.name).strip("._-")[:60].rstrip("._") or "horn"
    is_a_device = re.fullmatch(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?", stem)  # on Windows
    return f"horn_{stem}" if is_a_device else stem


# Predefined exterior surfaces and horns.


class Body(NamedTuple):
    """How an outside is built round any wall, in metres. A job's settings hold it as "body"."""

    kind: str  # "shell", "flange" or "choke"
    thickness: float
    feed_length: float = 0.0
    width: float = 0.0  # of the flange, or of a groove
    depth: float = 0.0
    rings: int = 1
    setback: float = 0.0

    def __call__(self, wall: Horn | Profile) -> Outside:
        if self.kind == "choke":
            sizes = self.width, self.depth, self.thickness, self.feed_length
            return Outside.choke(wall, *sizes, rings=self.rings, setback=self.setback)
        if self.kind == "flange":
            return Outside.flange(wall, self.width, self.thickness, self.feed_length)
        return Outside.shell(wall, self.thickness, self.feed_length)


def body_of(job: Job) -> Body | None:
    """The one in its settings, if that gives its outside."""
    with suppress(ValueError, TypeError, KeyError):
        body = Body(**job.settings["body"])
        if body.kind in ("shell", "flange", "choke") and job.outside and body(job.wall) == job.outside:
            checks.finite_array("body", body[1:])
            return body
    return None


def scaled(job: Job, factor: float) -> Job:
    """With every length of its wall and its outside multiplied, and the band as it was."""

    def columns(table: Profile | Outside) -> dict[str, Any]:
        corner = [radius and factor * radius for radius in table.corner]
        return {"z": factor * table.z, "a": factor * table.a, "b": factor * table.b, "corner": corner}

    wall, outside, settings = job.wall, job.outside, dict(job.settings)
    if isinstance(wall, Horn):
        wall = wall.replace(a0=factor * wall.a0, a1=factor * wall.a1, length=factor * wall.length)
    else:
        wall = Profile(**columns(wall), smooth=wall.smooth)
    if body := body_of(job):
        sizes = {name: factor * size for name, size in body._asdict().items() if name not in ("kind", "rings")}
        body = body._replace(**sizes)
        outside, settings["body"] = body(wall), body._asdict()
    elif outside:
        outside = Outside(**columns(outside))
    if settings.get("table_name"):
        settings["table_name"] += ", scaled"
    return replace(job, wall=wall, outside=outside, settings=settings)


def usual_body(kind: str, frequency: float) -> Body:
    """Sizes to start from, to two digits: grooves a little over a quarter of a wavelength deep, or a flange of one."""
    shares = 0.04, 0.0, 1.0 if kind == "flange" else 0.3, 0.28
    thickness, feed_length, width, depth = (float(f"{share * SPEED_OF_LIGHT / frequency:.2g}") for share in shares)
    return Body(kind, thickness, feed_length, width, depth)


# Named dimensions, which the workbench tunes and sweeps.

_BODY_SIZES = {
    "shell": {"thickness": "thickness", "feed_length": "feed pipe"},
    "flange": {"width": "flange width"},
    "choke": {"width": "groove width", "depth": "groove depth", "setback": "set back"},
}
_FEW_ROWS = 10


class Dimension(NamedTuple):
    """Its present value and a sensible range, in metres."""

    value: float
    low: float
    high: float
    moves: Array | str  # the change in the wall's rows for each metre of it, or a field of the `Body`


def _rows(wall: Horn | Profile) -> Array:
    """z, a, b and the corner radius, which is -1 for an ellipse."""
    if isinstance(wall, Horn):
        return np.column_stack([*np.array(outline(wall, 2))[:, [0, -1]], [-1, -1]])
    return np.column_stack([wall.z, wall.a, wall.b, [-1 if radius is None else radius for radius in wall.corner]])


def _moves(rows: Array, which: Any, columns: list[int], amount: Any = 1.0) -> Array:
    moves = np.zeros_like(rows)
    moves[np.ix_(np.arange(len(rows))[which], columns)] = amount
    return moves


def _sections(rows: Array, throat: int, diameters: bool) -> Iterator[tuple[str, float, float, Array]]:
    """The name, value, relative range and moves of each length and size. Rows that form a cylinder share a size."""
    last = len(rows) - 1
    for row, length in enumerate(np.diff(rows[:, 0]).tolist()):
        if length and row >= throat:
            kind = "tube" if (rows[row, 1:] == rows[row + 1, 1:]).all() else "flare"
            name = "length" if last == throat + 1 else f"{kind} length, rows {row + 1}–{row + 2}"
            yield name, length, 0.6, _moves(rows, slice(row + 1, None), [0])

    def size(row: int, column: int) -> tuple[str, float, list[int]]:
        _, a, b, corner = rows[row]
        if corner >= 0:
            return ("width", "height")[column - 1], 2, [column]
        if a == b:
            return ("diameter", 2, [1, 2]) if diameters else ("radius", 1, [1, 2])
        return f"{'axis 2' if diameters else 'semi-axis '}{'ab'[column - 1]}", 1 + diameters, [column]

    found: list[tuple[int, str, Any, Array]] = []
    for column in (1, 2):
        for (half, (word, factor, columns)), group in groupby(
            range(len(rows)),
            lambda row, column=column: (rows[row, column], size(row, column)),  # type: ignore[misc]
        ):
            first, *_, end = 2 * list(group)
            place = {0: "feed", throat: "throat"}.get(first, "aperture" if end == last else "")
            place = "bore" if (first, end) == (throat, last) else place
            span = f"row {first + 1}" if first == end else f"rows {first + 1}–{end + 1}"
            moves = _moves(rows, slice(first, end + 1), columns, 1 / factor)
            if column == columns[0]:
                found.append((first, f"{place} {word}" if place else f"{word}, {span}", factor * half, moves))
    for _, name, value, moves in sorted(found, key=lambda one: one[0]):
        yield name, value, 0.2, moves


def _slots(rows: Array) -> Iterator[tuple[str, float, float, Array]]:
    """All slots change by the same amount, so a mode converter keeps its taper. The values are the last slot's."""
    z = rows[:, 0]
    if not len(starts := slots(z, rows[:, 1:3])):
        return
    last, deeper = starts[-1], _moves(rows, np.append(starts + 1, starts + 2), [1, 2, 3])
    deeper[:, 1:3] *= np.ptp(rows[last : last + 2, 1:3], axis=0) > 0  # some horns have slots in two walls only
    deeper[:, 3] *= rows[:, 3] > 0
    yield "slot depth", np.max(rows[last + 2, 1:3] - rows[last + 3, 1:3]), 0.3, deeper
    width, pitch = z[last + 2] - z[last], z[last + 2] - z[starts[-2] + 2]
    share = 0.6 * min(width, pitch - width)
    yield "slot width", width, share / width, _moves(rows, np.append(starts, starts + 1), [0], -1)
    teeth_passed = np.searchsorted(starts[1:], np.arange(len(rows)), side="right")
    yield "slot pitch", pitch, share / pitch, _moves(rows, slice(None), [0], teeth_passed[:, None])


def dimensions_of(job: Job) -> dict[str, Dimension]:
    """By name. A long table has only those of its slots or else its length, and an outside table has none."""
    rows, wavelength, found = _rows(job.wall), SPEED_OF_LIGHT / job.frequency, {}
    throat = int(len(rows) > 2 and rows[0, 3] >= 0 and (rows[1:, 3] < 0).all())  # 1 behind a transition
    if throat:
        length = rows[1, 0] - rows[0, 0]
        moves = _moves(rows, slice(1, None), [0])
        found["transition length"] = Dimension(length, length / 4, max(1.5 * length, wavelength), moves)
    if len(rows) <= _FEW_ROWS + throat:
        listed = list(_sections(rows, throat, notation_of(job).diameters))
    elif not (listed := list(_slots(rows))):
        along = rows[throat:, :1] - rows[throat, 0]
        listed = [("length", along[-1, 0], 0.3, _moves(rows, slice(throat, None), [0], along / along[-1]))]
    for name, value, share, moves in listed:
        found[name] = Dimension(value, value * (1 - share), value * (1 + share), moves)
    if job.model == "full" and (body := body_of(job)):
        usual = {"width": (0.1, 1.5 if body.kind == "flange" else 0.6), "depth": (0.1, 0.6), "setback": (0, 0.3)}
        for size, name in (_BODY_SIZES[body.kind] | _BODY_SIZES["shell"]).items():
            value = getattr(body, size)
            low, high = wavelength * np.array(usual.get(size, (0, 1)))
            low, high = (value / 2, 2 * value) if size == "thickness" else (min(low, value), max(high, value))
            found[name] = Dimension(value, low, high, size)
    return found


def with_dimensions(job: Job, values: Mapping[str, float]) -> Job:
    """With some of `dimensions_of` changed. Later rows move along with a length, and a `Body` follows the wall."""
    known, rows, body = dimensions_of(job), _rows(job.wall), body_of(job)
    wall, settings, change = job.wall, dict(job.settings), np.zeros_like(rows)
    for name, value in values.items():
        if not isinstance(moves := known[name].moves, str):
            change += (value - known[name].value) * moves
        elif body:
            body = body._replace(**{moves: float(value)})  # type: ignore[arg-type]
        if name not in ("set back", "feed pipe", "transition length") and value <= 0:
            raise ValueError(f"the {name} must be positive")
    if change.any():
        z, a, b, corner = np.where(change, (rows + change).round(14), rows).T
        if isinstance(wall, Horn):
            wall = Horn.from_axes(a0=a[0], b0=b[0], a1=a[1], b1=b[1], length=z[1])
        else:
            wall = Profile(z, a, b, wall.smooth, [None if radius == -1 else radius for radius in corner])
        if settings.get("table_name"):
            settings["table_name"] = f"{str(settings['table_name']).removesuffix(', edited')}, edited"
    if body:
        settings["body"] = body._asdict()
    return replace(job, wall=wall, outside=body(wall) if body else job.outside, settings=settings)


_KU = 11.7e9, 12.7e9


DESIGNS = "round_beam", "oval_beam", "dish_feed", "wide_band", "corrugated", "oval_dual"


def designed_wall(name: str) -> Profile:
    """Return one of the walls designed for the course. The manual's page on design gives their specifications.

    Parameters
    ----------
    name : {"round_beam", "oval_beam", "dish_feed", "wide_band", "corrugated", "oval_dual"}

    Returns
    -------
    Profile
    """
    checks.one_of("name", name, DESIGNS)
    with (files(__package__) / "walls" / f"{name}.csv").open("rb") as file:
        return read_profile(file)


def _designed(name: str, low: float, high: float, rim: tuple[float, float] | None = None) -> Callable[[], Job]:
    return lambda: Job(designed_wall(name), low, high, name=name, dish=rim and Dish(*np.radians(rim)))


def _potter() -> Job:
    """That of page 10, a tenth the size, with the pipe that brings TM11 into step."""
    wall = Profile([0, 0.02, 0.02, 0.03, 0.1261], [0.0105, 0.013, 0.0162, 0.0162, 0.0551])
    return Job(wall, 11.8e9, 12.4e9, name="Potter horn")


def _corrugated() -> Job:
    wall = corrugate(Profile([0, 0.12], [0.0115, 0.04]), pitch=0.004, slot_width=0.003, frequency=11.5e9)
    return Job(wall, 10.7e9, 12.75e9, name="corrugated horn")


def _choke_feed() -> Job:
    pipe, body = Profile([0, 0.03], [0.0095, 0.0095]), Body("choke", 0.001, width=0.01, depth=0.007, setback=0.004)
    dish, settings = Dish.from_f_over_d(0.4), {"body": body._asdict(), "f_over_d": 0.4}
    return Job(pipe, *_KU, name="choke feed", outside=body(pipe), dish=dish, settings=settings)


def _standard_gain() -> Job:
    """A nominal 15 dBi in the middle of the X band."""
    return Job(pyramidal("WR-90", 0.068, 0.05, 0.07), 8.2e9, 12.4e9, name="standard-gain horn")


def _fed_cone() -> Job:
    return Job(transition("WR-75", Profile([0, 0.1], [0.0095, 0.04]), 0.05), *_KU, name="WR-75 cone")


PRESETS: dict[str, Callable[[], Job]] = {
    "cone": lambda: Job(Profile([0, 0.1], [0.0095, 0.04]), *_KU, name="cone"),
    "cone on WR-75": _fed_cone,
    "standard-gain horn": _standard_gain,
    "the paper's horn": lambda: Job(PAPER_HORN, 1.16e9, 1.26e9, name="paper horn"),
    "Potter horn": _potter,
    "corrugated horn": _corrugated,
    "choke feed": _choke_feed,
    "design: round_beam": _designed("round_beam", 1.16e9, 1.26e9),
    "design: oval_beam": _designed("oval_beam", *_KU, rim=(20, 30)),
    "design: dish_feed": _designed("dish_feed", *_KU, rim=(20, 30)),
    "design: wide_band": _designed("wide_band", 33e9, 45e9),
    "design: corrugated": _designed("corrugated", 10.7e9, 14.5e9),
    "design: oval_dual": _designed("oval_dual", *_KU, rim=(25, 35)),
}
