"""Conversion of a table's columns to pattern cuts, complex far fields or S11."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .._support.checks import Array, warn
from .._support.numerics import decibels
from ._level_columns import Meaning, volts_in
from ._level_table import SAY_WHAT, Column, Table, in_hertz, name_left_out

MAX_CUTS = 600
_HIGHEST_LEVEL = 70.0  # dB; a nameless column that goes higher is no level
_PRINCIPAL_CUTS, _MOST_CUTS_KEPT = (0.0, 45.0, 90.0), 8  # of a sphere, only the former are kept
_PAIRS = ("theta", "phi"), ("x", "y"), ("horizontal", "vertical"), ("left", "right")
_CLEARLY_STRONGER = 10.0  # dB
_GAINS = "realised gain", "gain", "directivity", "dBi"  # the first is what hornlib calls the gain


class Samples(NamedTuple):
    """One quantity at one frequency, from however many columns held it. Angles are in degrees."""

    name: str
    meaning: Meaning
    frequency: float | None
    theta: Array
    phi: Array  # NaN if the table does not say
    values: Array


class Curve(NamedTuple):
    """A cut through the axis, with θ in degrees from −180 to 180."""

    name: str
    plane: str  # "E", "H", "cross" or ""
    frequency: float | None
    phi: float | None
    theta: Array
    level_db: Array


# Identification of the columns.


def _varies(values: Array) -> bool:
    return bool(np.nanmax(values) > np.nanmin(values))


def holds_reflection(table: Table) -> bool:
    """Whether a table is of S11 against frequency."""
    runs = any(_varies(angle.values) for angle in table.with_role("angle"))
    return not runs and any(column.meaning.part == "reflection" for column in table.columns)


def _counts_rows(column: Column) -> bool:
    return column.values[0] in (0, 1) and bool((np.diff(column.values) == 1).all())


def _with_angles(table: Table) -> Table:
    """Where no heading names an angle, the first column is one, unless it numbers the rows."""
    columns = [column for column in table.columns if column.meaning.role != "row number"]
    if table.with_role("angle"):
        return table._replace(
            columns=[one for one in columns if one.has_heading or one.meaning.role or not _counts_rows(one)]
        )
    if columns and all(column.meaning.role == "length" for column in columns[:2]):
        raise ValueError("this table holds lengths, as a wall's does, and not an angle and levels")
    if len(columns) > 2 and not columns[0].meaning.role and _counts_rows(columns[0]) and not columns[1].meaning.role:
        steps = np.diff(columns[1].values)
        if steps.any() and np.ptp(steps) <= 0.1 * abs(steps[0]):  # no pattern falls so evenly
            columns = columns[1:]
    if len(columns) < 2 or columns[0].meaning.role or columns[0].meaning.scale:
        raise ValueError(f"the table has no column of angles, nor S11 against frequency; {SAY_WHAT}")
    if columns[0].has_heading and columns[0].name.lower() != "x":
        warn(f"{columns[0].name!r:.40} is taken as the angle from the axis; if it is not, {SAY_WHAT}")
    return table._replace(columns=[columns[0]._replace(meaning=Meaning("angle")), *columns[1:]])


def _with_levels(table: Table) -> Table:
    """Without the columns that are not understood. If none is understood, those that may be levels are taken."""
    unknown = table.with_role("", "other", "length") + [c for c in table.columns if c.meaning.part == "reflection"]
    known = [column for column in table.columns if not any(column is one for one in unknown)]
    unknown = [column for column in unknown if _varies(column.values)]
    taken: list[Column] = []
    if not any(column.meaning.role in ("level", "real") for column in known):
        taken = [one for one in unknown if not one.meaning.role and np.nanmax(one.values) < _HIGHEST_LEVEL]
        taken = [one for one in taken if one.meaning.scale] or [one for one in taken if _peaks_like(one, taken[0])]
        if not taken:
            names = ", ".join(f"{column.name!r:.40}" for column in table.columns[:8])
            raise ValueError(f"none of the columns {names} is understood as a pattern's level; {SAY_WHAT}")
        if named := [f"{one.name!r:.40}" for one in taken if one.has_heading and one.name.lower() != "y"]:
            warn(
                f"no heading is understood, so {', '.join(named[:6])} is taken as the pattern's level; if it is not, "
                f"{SAY_WHAT}"
            )
    name_left_out(
        [one for one in unknown if not any(one is level for level in taken)],
        "because it is not known to be a pattern's level",
    )
    levels = {id(one): one._replace(meaning=one.meaning._replace(role="level", label=one.name)) for one in taken}
    return table._replace(
        columns=[levels.get(id(c), c) for c in table.columns if id(c) in levels or any(c is k for k in known)]
    )


def _peaks_like(column: Column, first: Column) -> bool:
    """Nameless cuts of one beam have the same peak, and a phase has not."""
    return bool(abs(np.nanmax(column.values) - np.nanmax(first.values)) <= 1)


def _side_by_side(table: Table) -> list[Table]:
    """In "angle, E, angle, H", each level goes with the angle before it."""
    angles = table.with_role("angle")
    starts = [
        i for i, c in enumerate(table.columns) if c.meaning.role == "angle" and c.meaning.part == angles[0].meaning.part
    ]
    if len(starts) < 2:
        return [table]
    shared = table.columns[: starts[0]]
    return [table._replace(columns=shared + table.columns[i:j]) for i, j in zip(starts, [*starts[1:], None])]


def _degrees(angle: Column, runs: bool) -> Array:
    reach, unit = np.nanmax(np.abs(angle.values)), angle.meaning.unit
    if unit == "rad" and reach <= 6.3:
        return np.degrees(angle.values)
    if runs and reach <= 6.3 and not unit:
        raise ValueError(f"the angles reach only {reach:g}, so they may be radians; write deg or rad in their header")
    if reach > 360.001 or unit == "rad":
        raise ValueError(f"the angles in {angle.name!r:.40} reach {reach:g}, which is over a whole turn")
    return angle.values


def _coordinates(table: Table) -> dict[str, Array]:
    """The columns that say where a row belongs, by the names frequency, theta, phi, azimuth and elevation."""
    angles = {column.meaning.part: column for column in table.with_role("angle")}
    frequencies = table.with_role("frequency")
    if len(angles) > 2 or len(angles) < len(table.with_role("angle")) or len(frequencies) > 1:
        raise ValueError(f"the table has more than two angles, or more than one frequency, to a row; {SAY_WHAT}")
    fixed = {name for column in table.columns for name, _ in column.meaning.fixed}
    if len(angles) == 1:
        names = ["phi" if "theta" in fixed and "theta" not in angles else "theta"]
    elif "theta" in angles or "phi" in angles:
        names = ["theta" if part == "theta" or ("phi" in angles and part != "phi") else "phi" for part in angles]
    else:
        names = [
            "elevation" if part == "elevation" or ("azimuth" in angles and part != "azimuth") else "azimuth"
            for part in angles
        ]
    found = {name: _degrees(one, name == "theta" and _varies(one.values)) for name, one in zip(names, angles.values())}
    return found | ({"frequency": in_hertz(frequencies[0])} if frequencies else {})


def samples_in(table: Table) -> list[Samples]:
    """Each quantity at each frequency, whether the table is long (a row for each direction) or wide."""
    pieces: dict[tuple[Meaning, int], list[tuple[str, Array]]] = defaultdict(list)
    seen: dict[Meaning, int] = defaultdict(int)  # columns with the same heading stay apart
    for part in _side_by_side(_with_levels(_with_angles(table))):
        coordinates = {"phi": np.nan, "frequency": table.frequency or 0.0} | (own := _coordinates(part))
        for column in part.with_role("level", "phase", "real", "imaginary"):
            is_read = ~np.isnan(column.values)
            if (missing := is_read & np.isnan(list(own.values())).any(axis=0)).any():
                raise ValueError(f"line {table.lines[missing.argmax()]}: an angle or a frequency is missing")
            place: dict[str, Any] = coordinates | {name: v for name, v in column.meaning.fixed if name not in own}
            seen[column.meaning] += 1
            for name, frequency, theta, phi, chosen in _directions(column.name, place):
                rows = np.column_stack(np.broadcast_arrays(frequency, theta, phi, column.values))[is_read & chosen]
                label = column.meaning.label + name.removeprefix(column.name)
                pieces[column.meaning._replace(fixed=(), label=label), seen[column.meaning]].append((name, rows))
    found = []
    for (own_meaning, _), listed in pieces.items():
        rows = np.vstack([rows for _, rows in listed])
        name = listed[0][0].partition(" - ")[0] if len(listed) == 1 or " - " in listed[0][0] else ""
        if len(frequencies := np.unique(rows[:, 0])) > MAX_CUTS:
            raise ValueError(f"the table holds {len(frequencies)} frequencies, and the limit is {MAX_CUTS}")
        rows = rows[np.argsort(rows[:, 0], kind="stable")]
        for frequency, block in zip(frequencies.tolist(), np.split(rows, np.searchsorted(rows[:, 0], frequencies[1:]))):
            own_names = [one for one, piece in listed if len(piece) and piece[0, 0] == frequency]
            own_name = name or (own_names[0] if len(own_names) == 1 else "level")
            found.append(Samples(own_name, own_meaning, frequency or None, *block[:, 1:].T))
    return _with_scales(found)


def _directions(name: str, place: dict[str, Any]) -> Iterator[tuple[str, Any, Any, Any, Any]]:
    """A name, the frequency, θ, φ and the rows that count. Only cuts through the axis can be compared."""
    if "azimuth" in place:
        runs = [axis for axis in ("azimuth", "elevation") if _varies(place[axis])] or ["azimuth"]
        for axis in runs:
            other = place["elevation" if axis == "azimuth" else "azimuth"]
            if len(runs) == 1 and (level := np.nanmax(other)) % 90 != 0:
                warn(f"this cut in {axis} is taken at {level:g}°, so it may not pass through the horn's axis")
            yield (
                f"{name}, {axis}" if len(runs) > 1 else name,
                place["frequency"],
                place[axis],
                np.nan,
                len(runs) == 1 or other == 0,
            )
    else:
        yield name, place["frequency"], place["theta"], place["phi"], True


def _with_scales(found: list[Samples]) -> list[Samples]:
    """CST says in the total's heading alone what its columns hold."""
    totals = [one.meaning for one in found if one.meaning.role == "level" and one.meaning.part in ("", "total")]
    for index, one in enumerate(found):
        own = one.meaning
        if own.role == "level" and own.part and not own.quantity and totals and not totals[0].plane:
            scale = totals[0].scale if own.scale == "linear" and totals[0].scale != "dB" else own.scale
            if (scale, own.unit) == (totals[0].scale, totals[0].unit) and "Abs(" in one.name:
                found[index] = one._replace(meaning=own._replace(scale=scale, quantity=totals[0].quantity))
    return found


def _in_decibels(samples: Samples) -> Array:
    name, scale, values = f"{samples.name!r:.40}", samples.meaning.scale, samples.values
    if scale in ("power", "amplitude"):
        if values.min() < 0:
            raise ValueError(f"{name} is headed as linear, but holds {values.min():g}; {SAY_WHAT}")
        return decibels(np.sqrt(values) if scale == "power" else values * volts_in(samples.meaning.unit))
    if scale == "linear":
        raise ValueError(f"{name} is linear, but it may be a power or an amplitude; {SAY_WHAT}")
    if not scale and values.min() >= 0:
        if values.min() < values.max() / 4:
            raise ValueError(f"{name} may be linear; write dB in its header, or {SAY_WHAT}")
        warn(f"{name} has no unit and is taken to be in dB, though it is never negative; if it is linear, {SAY_WHAT}")
    return values


# Complex fields.


def _complex_parts(found: list[Samples]) -> list[Samples]:
    """Each component that is given by its real and imaginary parts, or by its magnitude and phase."""
    by_role: dict[Any, Samples] = {}
    for one in found:
        by_role.setdefault((one.meaning.role, one.meaning.part, one.meaning.label, one.frequency), one)
    joined = []
    for (role, *key), first in by_role.items():
        second = by_role.get(({"real": "imaginary", "level": "phase"}.get(role), *key))
        if second and np.array_equal([first.theta, first.phi], [second.theta, second.phi], equal_nan=True):
            if role == "real":
                values = first.values * volts_in(first.meaning.unit) + 1j * second.values * volts_in(
                    second.meaning.unit
                )
            else:
                phase = second.values if second.meaning.unit == "rad" else np.radians(second.values)
                values = 10 ** (_in_decibels(first).clip(max=1000) / 20) * np.exp(1j * phase)
            joined.append(first._replace(values=values))
    return joined


class Field(NamedTuple):
    """Two complex components in each of some directions, which are in degrees."""

    frequency: float | None
    theta: Array
    phi: Array
    values: Array  # two columns: E_θ and E_φ, or F_x and F_y
    is_ludwig: bool
    is_gain: bool  # whether the sum of their squares is the gain; if not, they are in volts
    doubt: str


def fields_in(found: list[Samples]) -> list[Field]:
    """One for each frequency at which the table has both components with their phases."""
    parts: dict[float | None, dict[str, Samples]] = defaultdict(dict)
    for one in _complex_parts(found):
        parts[one.frequency].setdefault(one.meaning.part, one)
    fields = []
    for frequency, own in parts.items():
        names = next((pair for pair in (*_PAIRS[:3], ("cross", "co")) if set(pair) <= own.keys()), None)
        if names is None:
            continue
        first, second = own[names[0]], own[names[1]]
        if np.isnan(first.phi).any() or not np.array_equal([first.theta, first.phi], [second.theta, second.phi]):
            continue
        values = np.column_stack([first.values, second.values])
        gains = [one for one in _of_one_quantity(found, frequency)[0] if one.meaning.quantity in _GAINS]
        scale = _to_gain(values, gains, names)
        doubt = "" if names in _PAIRS[:2] else f"{second.name!r:.40} is taken to lie along y, as the file does not say"
        fields.append(
            Field(frequency, first.theta, first.phi, values * (scale or 1), names[0] != "theta", bool(scale), doubt)
        )
    return fields


def _to_gain(values: Array, gains: list[Samples], names: tuple[str, str]) -> float | None:
    """The factor that brings a field's peak to that of the table's column of gain."""
    powers = np.abs(values) ** 2
    peaks = dict(zip(names, powers.max(axis=0))) | dict.fromkeys(("", "total"), powers.sum(axis=1).max())
    if usable := [one for one in gains if peaks.get(one.meaning.part)]:
        gain = max(usable, key=lambda one: peaks[one.meaning.part])
        return float(np.sqrt(10 ** (min(_in_decibels(gain).max(), 1000) / 10) / peaks[gain.meaning.part]))
    return None


# Cuts.


def _of_one_quantity(found: list[Samples], frequency: float | None) -> tuple[list[Samples], list[Samples]]:
    """The levels at a frequency that can share an axis, and the others. Realised gain comes first."""
    levels = [one for one in found if one.meaning.role == "level" and one.frequency == frequency]
    stated = {one.meaning.quantity for one in levels}
    best = next((quantity for quantity in _GAINS if quantity in stated), None)
    fitting = [best is None or one.meaning.quantity in ("", "dBi", best) for one in levels]
    return [one for one, fits in zip(levels, fitting) if fits], [one for one, fits in zip(levels, fitting) if not fits]


def curves_in(found: list[Samples]) -> tuple[list[Curve], bool | None]:
    """The cuts through the axis, and whether the headings say that they are in dBi; None if they leave it open."""
    if not any(one.meaning.role == "level" for one in found):
        found = [_magnitude(one) for one in _complex_parts(found)]
    levels, others = list[Samples](), list[Samples]()
    for frequency in dict.fromkeys(one.frequency for one in found):
        own, rest = _of_one_quantity(found, frequency)
        levels, others = levels + own, others + rest
    name_left_out(
        [Column(one.name, one.meaning, one.values) for one in others], "because another column gives the gain"
    )
    groups: dict[tuple[Any, ...], list[tuple[str, Curve]]] = defaultdict(list)
    count, in_db = 0, [_in_decibels(one) for one in levels]
    peak = max((level.max() for level in in_db), default=0)
    for one, level in zip(levels, in_db):
        for curve in _cuts_of(one, level, peak):
            groups[curve.frequency, curve.phi, one.meaning.plane, one.meaning.label].append((one.meaning.part, curve))
            if (count := count + 1) > 3 * MAX_CUTS:  # a total and two components make at most two cuts
                raise ValueError(f"the table holds too many cuts; the limit is {MAX_CUTS}")
    curves = [curve for group in groups.values() for curve in _co_and_cross(group)]
    if not 0 < len(curves) <= MAX_CUTS:
        raise ValueError(f"the table holds {len(curves)} cuts, and it must hold from 1 to {MAX_CUTS}")
    return curves, _says_gain(levels)


def _magnitude(field: Samples) -> Samples:
    own = field.meaning._replace(role="level", scale="amplitude", quantity="relative", unit="")
    return field._replace(name=f"magnitude of {field.name}", meaning=own, values=np.abs(field.values))


def _says_gain(levels: list[Samples]) -> bool | None:
    if all(one.meaning.quantity not in _GAINS for one in levels) and any(one.meaning.quantity for one in levels):
        return False
    # An antenna range may well head its relative readings "gain (dB)", but a simulator's columns are exact.
    exact = [
        one
        for one in levels
        if one.meaning.quantity in _GAINS
        and (one.meaning.unit or one.meaning.part or one.meaning.scale == "power" or one.meaning.quantity != "gain")
    ]
    if exact and (plain := [one for one in levels if not one.meaning.quantity]):
        warn(f"{plain[0].name!r:.40} is taken to be in dBi, as {exact[0].name!r:.40} is, and not relative to the peak")
    return True if exact else None


def _cuts_of(samples: Samples, level: Array, peak: float) -> Iterator[Curve]:
    """The halves at φ and φ + 180° are joined."""
    theta, phi = samples.theta, samples.phi.round(6) % 360
    plane, rings = samples.meaning.plane, np.unique(theta)
    if len(rings) < 3 <= len(np.unique(phi[~np.isnan(phi)])):
        if 90 not in rings:
            raise ValueError(
                f"{samples.name!r:.40} runs round the axis at theta = {rings[0]:g}°; export a cut in which theta runs"
            )
        theta, level = samples.phi[theta == 90], level[theta == 90]  # of a horn that points along x
        phi = np.full(len(theta), np.nan)
    if theta.min() >= 0 and theta.max() <= 180:
        theta, phi = np.where(phi >= 180, -theta, theta), (phi % 180).round(6)
    cuts = np.unique(phi[~np.isnan(phi)]).tolist()
    kept = cuts if len(cuts) <= _MOST_CUTS_KEPT else [cut for cut in _PRINCIPAL_CUTS if cut in cuts] or cuts[:1]
    for cut in kept + [None] * bool(np.isnan(phi).any()):
        chosen = np.isnan(phi) if cut is None else phi == cut
        name = samples.name if cut is None or "=" in samples.name else f"{samples.name}, φ = {cut:g}°"
        yield Curve(name, plane, samples.frequency, cut, *_in_order(theta[chosen], level[chosen], peak, samples.name))


def _in_order(theta: Array, level: Array, peak: float, name: str) -> tuple[Array, Array]:
    """From −180° to 180°. The two ends of a whole turn count as one angle."""
    theta = np.where(np.abs(theta) > 180.005, theta - 360 * np.sign(theta), theta).round(6) + 0.0
    angles, first, owner = np.unique(theta, return_index=True, return_inverse=True)
    amplitude = 10 ** ((level - peak) / 20)
    differs = np.abs(amplitude - amplitude[first][owner]) > 0.02
    if len(angles) < 3 or differs.sum() > 2:
        raise ValueError(
            f"the angles of {name!r:.40} repeat, or are fewer than three; give each cut a column of its own, "
            "or add a column headed phi or frequency"
        )
    if differs.any():
        warn(f"{name!r:.40} has two different readings at {theta[differs][0]:g}°, and the first is taken")
    return angles, level[first]


def _co_and_cross(group: list[tuple[str, Curve]]) -> list[Curve]:
    """Of two components, the stronger is co-polar. If neither is clearly so, only their sum means anything."""
    parts = dict(group[::-1])
    totals = [curve for part, curve in group if part in ("", "total")]
    pairs = [pair for pair in _PAIRS if set(pair) <= parts.keys()]
    if "co" in parts or not pairs:
        kept = [(part, curve) for part, curve in group if part != "total" or "co" not in parts]
        is_total = (
            "co" in parts and "cross" in parts and len(totals) == 1 and _is_sum(totals[0], parts["co"], parts["cross"])
        )
        kept = [(part, curve) for part, curve in kept if not (is_total and part == "")]
        return _named_parts(kept, totals)

    def contrast(pair: tuple[str, str]) -> float:
        return abs(parts[pair[0]].level_db.max() - parts[pair[1]].level_db.max())

    pair = max(pairs, key=contrast)
    weak, strong = sorted(pair, key=lambda part: parts[part].level_db.max())
    if contrast(pair) >= _CLEARLY_STRONGER:
        co = parts[strong]
        return [co._replace(plane=co.plane or _plane_of(strong, co.phi)), parts[weak]._replace(plane="cross")]
    first, second = parts[strong], parts[weak]
    return totals or [first._replace(name=f"{first.name} + {second.name}", level_db=_sum(first, second))]


def _named_parts(group: list[tuple[str, Curve]], totals: list[Curve]) -> list[Curve]:
    """A component whose partner is missing is cross-polar if it lies far below the total."""
    peak = max((total.level_db.max() for total in totals), default=-np.inf)
    curves = []
    for part, curve in group:
        is_weak = part not in ("", "total", "co") and curve.level_db.max() < peak - _CLEARLY_STRONGER
        curves.append(curve._replace(plane="cross") if part == "cross" or is_weak else curve)
    return curves


def _sum(first: Curve, second: Curve) -> Array:
    other = np.interp(first.theta, second.theta, second.level_db)
    return np.logaddexp(first.level_db * np.log(10) / 10, other * np.log(10) / 10) * 10 / np.log(10)


def _is_sum(total: Curve, co: Curve, cross: Curve) -> bool:
    return np.array_equal(total.theta, co.theta) and bool(np.abs(total.level_db - _sum(co, cross)).max() < 0.2)


def _plane_of(strong: str, phi: float | None) -> str:
    """The E-plane holds the field. So there it is E_θ, and in the H-plane it is E_φ."""
    if phi is None or strong not in ("theta", "phi", "x", "y") or phi % 90:
        return ""
    return "E" if strong in ("theta", "x" if phi % 180 == 0 else "y") else "H"


# S11.


def reflection_in(table: Table) -> tuple[Array, Array]:
    """Increasing frequencies in Hz, and S11 in dB at each."""
    own = [column for column in table.columns if column.meaning.part == "reflection"]
    first = next((column for column in own if column.meaning.role in ("level", "real")), None)
    second = next((column for column in own if column.meaning.role == "imaginary"), None)
    frequencies = table.with_role("frequency")
    if not frequencies or first is None or (first.meaning.role == "real" and second is None):
        raise ValueError(
            f"a table of S11 needs a frequency, and a magnitude or both the real and the imaginary part; {SAY_WHAT}"
        )
    unused = [one for one in table.with_role("", "other", "length", "level") if one is not first]
    name_left_out([one for one in unused if _varies(one.values)], f"because {first.name!r:.40} is read as S11")
    values = np.hypot(first.values, second.values) if second and first.meaning.role == "real" else first.values
    hertz, is_read = in_hertz(frequencies[0]), ~np.isnan(values)
    if (missing := is_read & np.isnan(hertz)).any():
        raise ValueError(f"line {table.lines[missing.argmax()]}: a frequency is missing")
    hertz, first_rows = np.unique(hertz[is_read], return_index=True)
    if len(hertz) < is_read.sum():
        line = np.delete(table.lines[is_read], first_rows)[0]
        raise ValueError(f"line {line}: this frequency is repeated; keep one curve of S11 in the file")
    return hertz, _s11_db(first, values[is_read][first_rows])


def _s11_db(column: Column, values: Array) -> Array:
    scale, lowest, highest = column.meaning.scale, values.min(), values.max()
    if scale == "VSWR" and lowest >= 1:
        return decibels((values - 1) / (values + 1))
    if scale == "return loss":  # people give it either sign
        return values if np.median(values) < 0 else -values
    if scale in ("dB", "") and lowest < 0 and highest < 3:
        return values
    if scale in ("amplitude", "") and lowest >= 0 and highest < 1.1:
        return decibels(values)
    raise ValueError(
        f"{column.name!r:.40} runs from {lowest:g} to {highest:g}, which does not fit its heading; if it is the return "
        f"loss or the VSWR, head it so, or {SAY_WHAT}"
    )
