"""Which columns of a table hold the wall, and in which units."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .._checks import warn
from ._advice import worded
from ._wall_cells import known_unit, tidy, unit_name
from ._wall_headings import OTHER_UNITS, QUANTITIES, Heading
from ._wall_surfaces import OUTSIDE, WALL, Surface

# The semi-axis that each size gives, and the factor that gives it.
SEMI_AXES = {"r": ("r", 1.0), "d": ("r", 0.5), "a": ("a", 1.0), "2a": ("a", 0.5), "b": ("b", 1.0), "2b": ("b", 0.5)}
ALONG = ("z", "length")  # a row has a position, or is a cylinder of some length
# Beside a position under another name than z, a thickness is the metal's.
_POSITION = re.compile(r"\b([xyz]|pos|position|axial|axis|distance|offset|station)\b")
_LABEL = re.compile(r"|#|n|nr|no|number|index|section|segment|step|plate|platelet|layer|ring|(note|comment|remark)s?")


class Column(NamedTuple):
    """A column that is read."""

    quantity: str
    unit: str


def _is_wall(quantities: list[str]) -> bool:
    axes = [SEMI_AXES[name][0] if name in SEMI_AXES else name for name in quantities]
    return sorted(axes) in (["r", "z"], ["a", "b", "z"], ["length", "r"], ["a", "b", "length"])


def stated_quantities(columns: Sequence[str | None]) -> dict[int, str]:
    """The argument `columns`, checked, as position → quantity."""
    rule = (
        'columns must name "z" or "length", and either "r", "d", "a" and "b", or "2a" and "2b", with None for any '
        "other column"
    )
    if isinstance(columns, str) or not isinstance(columns, Sequence):
        raise ValueError(f'{rule}, as in ("z", "r"), but is {columns!r:.60}')
    names = {position: tidy(str(name)).strip() for position, name in enumerate(columns) if name is not None}
    known = QUANTITIES | {"length": "length", "thickness": "length"}
    quantities = {position: known.get(name, "") for position, name in names.items()}
    if not _is_wall(list(quantities.values())):
        choices = "choose a position or a section length, and a radius, a diameter or both axes"
        raise ValueError(worded(f"{rule}, but is {columns!r:.60}", choices))
    return quantities


def calls(along: str, count: int) -> list[str]:
    """The likeliest values of `columns` for a table of `count` columns."""
    examples = [[f'"{along}"', '"r"'], [f'"{along}"', '"a"', '"b"']][: 2 if count > 2 else 1]
    return [f"columns=({', '.join(names + ['None'] * (min(count, 12) - len(names)))})" for names in examples]


def advice(count: int, surface: Surface) -> str:
    """How to say what the `count` columns of a table hold."""
    first, *others = calls("z", count)
    in_code = (
        "name the columns in a header such as 'z (mm),r (mm)' or 'z (mm),a (mm),b (mm)', or say what each holds, "
        f'as in {surface.reader}(path, unit="mm", {first})' + "".join(f" or {call}" for call in others)
    )
    return worded(in_code, "choose what each column holds, and the unit")


def _to_choose() -> str:
    return worded("columns= chooses", "choose the columns below if that is wrong")


def names_sections(headings: list[Heading]) -> bool:
    """Whether headings give a length and a size, and nothing that could be a position."""
    has_position = any(_POSITION.search(heading.name) for heading in headings)
    return any(h.is_length for h in headings) and any(h.quantity for h in headings) and not has_position


def _rank(heading: Heading, unit_below: str) -> int:
    """Of several columns that could be the surface, those of the lowest rank are."""
    if unit_below in OTHER_UNITS or (heading.unit and not known_unit(heading.unit)):
        return 4
    if heading.side == "outer":  # beside it, a plain size is the wall's
        return -1 if heading.quantity in ("d", "2a", "2b") else -2
    if heading.is_plain:
        return 0
    if heading.side == "inner":
        return 2 if heading.quantity in ("d", "2a", "2b") else 1
    return 3


def _is_row_number(heading: Heading, unit_below: str, headings: list[Heading]) -> bool:
    """Whether "ID" numbers the rows. As an inner diameter it has a unit, an outer one beside it, or only z."""
    has_outer = any(other.side == "outer" and other.quantity == "d" for other in headings)
    others = [other for other in headings if other.quantity and other.side != "outer" and other is not heading]
    is_diameter = known_unit(unit_below) or (has_outer and len(others) == 1) or len(headings) == 2
    return heading.text == "id" and not is_diameter


def named_quantities(headings: list[Heading], units_below: list[str], line: int, surface: Surface) -> dict[int, str]:
    """The columns that a header names as the surface, as position → quantity."""
    ranks = {
        i: _rank(heading, units_below[i])
        for i, heading in enumerate(headings)
        if heading.quantity
        and heading.side in ("", surface.side)
        and not _is_row_number(heading, units_below[i], headings)
    }
    along = [i for i in ranks if headings[i].quantity == "z"]
    across = [i for i in ranks if headings[i].quantity != "z"]
    chosen = [] if along else [i for i, heading in enumerate(headings) if heading.is_length]
    for group in (along, across):
        best = min((ranks[i] for i in group), default=0)
        chosen += [i for i in group if ranks[i] == best]
    quantities = {i: headings[i].quantity or "length" for i in sorted(chosen)}
    if not _is_wall(list(quantities.values())):
        listed = ", ".join(f"{heading.text!r:.30}" for heading in headings[:12])
        other = WALL if surface == OUTSIDE else OUTSIDE
        is_other = not across and any(heading.quantity and heading.side == other.side for heading in headings)
        raise ValueError(
            f"line {line}: the columns must give {'z' if along else 'the length'} and {surface.sizes} once "
            f"each, as a radius, a diameter or a and b, but are {listed}; {advice(len(headings), surface)}"
            + (f"; an {other.side} surface is read by {other.reader}" if is_other else "")
        )
    unused = [i for i in across if i not in chosen and headings[i].side == "inner" and ranks[i] < 4]
    if unused and not any(headings[i].side or headings[i].may_mean_inner for i in chosen):
        size = next(headings[i] for i in chosen if i in across)
        warn(f"line {line}: {size.text!r} is read as the wall, not {headings[unused[0]].text!r}; {_to_choose()}")
    unknown = [h for h in headings if not (h.quantity or h.is_length or _LABEL.fullmatch(h.name))]
    if unknown and any(headings[i].name == "thickness" for i in chosen):
        warn(
            f"line {line}: 'thickness' is read as each section's length, and {unknown[0].text!r:.30} is ignored; "
            + _to_choose()
        )
    return quantities


def with_units(
    quantities: dict[int, str], headings: list[Heading], units_below: list[str], unit: str | None, line: int
) -> list[Column]:
    """Each column with its unit, from its heading, from the row of units below that, or from the call."""
    outer = {heading.quantity for heading in headings if heading.side == "outer"}
    units: dict[str, str] = {}
    along = "z" if "z" in quantities.values() else "length"
    for position, name in sorted(quantities.items(), key=lambda item: item[1] != along):  # that one first
        heading, below = headings[position], units_below[position]
        own, fallback = heading.unit, None
        has_outer = heading.quantity in outer
        is_stated = bool(below or unit)
        if heading.may_mean_inner and name == along:
            if has_outer and is_stated:
                own = ""
            elif has_outer:
                remedy = worded("pass unit=", "choose the unit below")
                warn(f"line {line}: {heading.text!r} is read as inches; if it means inner, {remedy}")
        elif heading.may_mean_inner and units[along] != "in":
            if has_outer or below:
                own, fallback = "", units[along]
            if has_outer and not is_stated:
                warn(f"line {line}: {heading.text!r} is read as the inner wall, in {fallback} like {along}, not inches")
            elif not is_stated:
                plain = f"{name} ({units[along]})"
                warn(f"line {line}: {heading.text!r} is read as inches; if it means inner, write {plain!r}")
        elif own and not heading.quantity and not known_unit(own) and own not in OTHER_UNITS and is_stated:
            own = ""  # a remark in brackets, as in "position (axial)"
        try:
            units[name] = _agreed_unit(name, own, below, unit, fallback)
        except ValueError as error:
            raise ValueError(f"line {line}: {error}") from None
    return [Column(name, units[name]) for name in quantities.values()]


def _agreed_unit(name: str, in_heading: str, below: str, in_call: str | None, fallback: str | None) -> str:
    stated = [unit_name(text) for text in (in_heading, below) if text]
    if len(set(stated)) > 1:
        raise ValueError(f"the header gives {name} in {stated[0]}, but the row of units below it gives {stated[1]}")
    if stated and in_call and stated[0] != in_call:
        given = worded(f"unit={in_call!r} was passed", f"{in_call} is chosen below")
        raise ValueError(f"the header gives {name} in {stated[0]}, but {given}")
    unit = stated[0] if stated else in_call or fallback
    if unit is None:
        remedy = worded(f"write '{name} (mm)' in the header, or pass unit='mm'", "choose it below")
        raise ValueError(f"no unit for {name}; {remedy}")
    return unit
