"""What the headings of a wall table mean, which columns hold the surface, and in which units."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from .._support.checks import METRES, warn
from ._table import Vocabulary, in_python, is_number, split, tidy

_ALIASES = {"inch": "in", "inches": "in", '"': "in", "′′": "in", "mils": "mil", "μm": "um"}
_ALIASES |= {
    prefix + stem: short
    for prefix, short in (("milli", "mm"), ("centi", "cm"), ("micro", "um"), ("", "m"))
    for stem in ("metre", "metres", "meter", "meters")
}

QUANTITIES = {"z": "z", "a": "a", "b": "b", "r": "r", "radius": "r", "2a": "2a", "2b": "2b"}
QUANTITIES |= dict.fromkeys(("d", "dia", "diam", "diameter", "2r", "ø", "⌀", "∅"), "d")
_SIDES = dict.fromkeys(("inner", "inside", "internal", "int", "in", "i"), "inner")
_SIDES |= dict.fromkeys(("outer", "outside", "external", "ext", "out", "o"), "outer")
_SHORT_FORMS = {"id": "inner d", "i d": "inner d", "od": "outer d", "o d": "outer d"}
_SHORT_FORMS |= {"rin": "inner r", "rout": "outer r", "din": "inner d", "dout": "outer d"}
# Units that cannot be converted, but must not be mistaken for part of a name.
OTHER_UNITS = {"lambda", "lambda0", "λ", "λ0", "wl", "wavelength", "wavelengths", "ft", "feet", "nm", "dm", "deg", "%"}
_SECTION = "section|segment|step|plate|platelet|layer|ring"
_LENGTH = re.compile(rf"(({_SECTION}) ?)?(length|len|thickness)|l|dz|δz")

_PLAIN = re.compile(r"(z|a|b|r|radius)(?:\s*[(\[]\s*(.*?)\s*[)\]]|\s+in\s+(\S+)|[\s_/,.-]+(\S*))?")
_UNIT_IN_BRACKETS = re.compile(r"(.*)[(\[]([^()\[\]]*)[)\]]")
_UNIT_AT_END = re.compile(r"(.*?)(?: in |[ _/,.-]+)([^ _/,.-]+)\.?")

# The semi-axis that each size gives, and the factor that gives it.
SEMI_AXES = {"r": ("r", 1.0), "d": ("r", 0.5), "a": ("a", 1.0), "2a": ("a", 0.5), "b": ("b", 1.0), "2b": ("b", 0.5)}
SEMI_AXES |= {"width": ("a", 0.5), "height": ("b", 0.5)}
OF_CORNERS = ("corner", "shape")  # columns that may hold words
_OF_RECTANGLES = re.compile(
    r"(?P<width>(full )?(width|w)( [ax])?)|(?P<height>(full )?(height|h)( [by])?)"
    r"|(?P<corner>corners?( ?(radius|radii|r))?|(radius|r) corner)|(?P<shape>(cross )?(section )?shape|cross section)"
)
ALONG = ("z", "length")  # a row has a position, or is a cylinder of some length
# Beside a position under another name than z, a thickness is the metal's.
_POSITION = re.compile(r"\b([xyz]|pos|position|axial|axis|distance|offset|station)\b")
_LABEL = re.compile(r"|#|n|nr|no|number|index|section|segment|step|plate|platelet|layer|ring|(note|comment|remark)s?")


class Surface(NamedTuple):
    """What reading a table needs to know of the surface that it is to give."""

    side: str  # as a Heading has it
    sizes: str  # for messages, as are the next two
    name: str
    reader: str


WALL = Surface("inner", "the inside of the wall", "a wall", "read_profile")
OUTSIDE = Surface("outer", "the outside of the metal", "an outside", "read_outside")


def known_unit(text: str) -> str | None:
    """The short name of a unit of length, or None."""
    name = tidy(text).strip().rstrip(".")
    name = _ALIASES.get(name, name)
    return name if name in METRES else None


def unit_name(text: str) -> str:
    """The short name of what must be a unit of length."""
    name = known_unit(str(text))
    if name is None:
        raise ValueError(f"unknown unit {text!r:.30}; use one of {', '.join(METRES)}")
    return name


# One heading.


class Heading(NamedTuple):
    """A heading taken apart. What it does not say is ""."""

    text: str
    quantity: str  # a value of QUANTITIES
    side: str  # "inner" or "outer"
    unit: str  # as written, so perhaps no unit of length

    @property
    def is_plain(self) -> bool:
        """Whether it is z, a, b or r, with at most a unit of length."""
        return _plain(self.text) is not None

    @property
    def name(self) -> str:
        """Its words, without the unit."""
        return _words_and_unit(self.text)[0]

    @property
    def is_length(self) -> bool:
        """Whether it may be the length of a section. It has no quantity, as it counts only in a table without z."""
        return bool(_LENGTH.fullmatch(self.name))

    @property
    def of_rectangle(self) -> str:
        """Which of width, height, corner and shape it is. None has a quantity, as a round horn may have them too."""
        match = _OF_RECTANGLES.fullmatch(" ".join(word for word in self.name.split() if word not in _SIDES))
        return (match and match.lastgroup) or ""

    @property
    def may_mean_inner(self) -> bool:
        """Whether it ends as "r_in" does, which is either inches or the inner radius."""
        return not self.side and bool(re.search(r"[ _.-]in$", self.text)) and not self.text.endswith((" in in", ", in"))


def _plain(text: str) -> Heading | None:
    match = _PLAIN.fullmatch(text[:60])
    if match is None:
        return None
    unit = match[2] or match[3] or match[4] or ""
    return Heading(text, QUANTITIES[match[1]], "", unit) if not unit or known_unit(unit) else None


def _name_and_unit(text: str) -> tuple[str, str]:
    if match := _UNIT_IN_BRACKETS.fullmatch(text):
        inside = match[2].strip()
        if known_unit(inside) or inside not in _SIDES:
            return match[1], inside
    if (match := _UNIT_AT_END.fullmatch(text)) and (known_unit(match[2]) or match[2] in OTHER_UNITS):
        return match[1], match[2]
    return text, ""


def _words_and_unit(text: str) -> tuple[str, str]:
    name, unit = _name_and_unit(" ".join(text.split())[:100])
    return " ".join(re.findall(r"[^\s_,.()\[\]-]+", name)), unit


@lru_cache(maxsize=256)
def heading(text: str) -> Heading:
    """Take a heading apart. A word that is not understood, as in "r_mean" or "b/a", leaves it without a quantity."""
    if plain := _plain(text):
        return plain
    name, unit = _words_and_unit(text)
    words = _SHORT_FORMS.get(name, name).split()
    sides = {_SIDES[word] for word in words if word in _SIDES}
    quantities = {QUANTITIES.get(word, "") for word in words if word not in _SIDES}
    if len(sides) > 1:
        return Heading(text, "", "", unit)
    return Heading(text, quantities.pop() if len(quantities) == 1 else "", "".join(sides), unit)


def _split_at_spaces(text: str, count: int) -> list[str]:
    """The headings of a line in which spaces stand both between and within them, over `count` columns."""
    if '"' in re.sub(r'[(\[]"[)\]]', "", text):
        return split(text, " ")
    text = re.sub(r"\s{2,}", "  ", text.strip())  # long gaps would make the next search slow
    text = re.sub(r"\s+(?=[(\[/])|(?<=/)\s+", "", text)
    text = re.sub(r"\b(corner|full) (?=radi|width|height)", r"\1_", text)
    words = text.split()
    if all(_plain(word) for word in words):
        return words
    joined = _join_sides(_join_units(words))
    at_wide_gaps = re.split(r"\s{2,}|\t", text)
    after_brackets = re.split(r"(?<=[)\]])\s+", text)
    with_lengths = _join_sides(_join_units(re.sub(rf"\b({_SECTION}) (?=len|thickness)", r"\1_", text).split()))
    return next(
        (cells for cells in (joined, at_wide_gaps, after_brackets, with_lengths) if len(cells) == count), joined
    )


def _join_units(words: list[str]) -> list[str]:
    """Keeps "z mm" and "r in mm" together."""
    joined: list[str] = []
    for word in words:
        if joined and known_unit(word):
            joined[-1] += " " + word
        else:
            joined.append(word)
    return joined


def _join_sides(words: list[str]) -> list[str]:
    """Keeps "outer radius" together, or else "radius outer". One line is taken to use one order."""
    headings = [heading(word) for word in words]
    is_size = [bool(word.quantity or word.of_rectangle) for word in headings] + [False]
    sides = [i for i, word in enumerate(headings) if word.side and not is_size[i] and "_" not in word.text]
    leading = all(is_size[i + 1] for i in sides)
    joined: list[str] = []
    for i, word in enumerate(words):
        continues = i - 1 in sides if leading else i in sides
        if joined and continues:
            joined[-1] += " " + word
        else:
            joined.append(word)
    return joined


def _is_units_row(cells: list[str], headings: list[str]) -> bool:
    """With no headings above them, the cells must be units and nothing else."""
    if not headings:
        return any(map(known_unit, cells)) and all(
            known_unit(cell) or cell in {"", "-", *OTHER_UNITS} for cell in cells
        )
    under_z = [cell for cell, above in zip(cells, map(heading, headings)) if above.is_plain and above.quantity == "z"]
    has_units = any(known_unit(cell) or cell in OTHER_UNITS for cell in cells)
    return any(map(known_unit, under_z)) or (has_units and not any(map(is_number, cells)))


VOCABULARY = Vocabulary(_split_at_spaces, lambda text: bool(heading(text).unit), _is_units_row, longest_header=10_000)


# The whole header.


class Column(NamedTuple):
    """A column that is read."""

    quantity: str
    unit: str


def _is_wall(quantities: list[str]) -> bool:
    axes = [SEMI_AXES[name][0] if name in SEMI_AXES else name for name in quantities]
    for name in OF_CORNERS:
        if name in axes and "a" in axes:
            axes.remove(name)
    is_paired = ("width" in quantities) == ("height" in quantities)
    return is_paired and sorted(axes) in (["r", "z"], ["a", "b", "z"], ["length", "r"], ["a", "b", "length"])


def stated_quantities(columns: Sequence[str | None]) -> dict[int, str]:
    """The argument `columns`, checked, as position → quantity."""
    rule = (
        'columns must name "z" or "length", and either "r", "d", "a" and "b", "2a" and "2b", or "width" and "height" '
        '(a pair may have "corner" and "shape" too), with None for any other column'
    )
    if isinstance(columns, str) or not isinstance(columns, Sequence):
        raise ValueError(f'{rule}, as in ("z", "r"), but is {columns!r:.60}')
    names = {position: tidy(str(name)).strip() for position, name in enumerate(columns) if name is not None}
    known = QUANTITIES | {"length": "length", "thickness": "length"}
    quantities = {position: known.get(name) or heading(name).of_rectangle for position, name in names.items()}
    if not _is_wall(list(quantities.values())):
        need = "a table needs a position or a section length, and a radius, a diameter or both axes"
        need += ", or a width and a height"
        raise ValueError(need + in_python(f"{rule}, but is {columns!r:.60}"))
    return quantities


def calls(along: str, count: int) -> list[str]:
    """The likeliest values of `columns` for a table of `count` columns."""
    examples = [[f'"{along}"', '"r"'], [f'"{along}"', '"a"', '"b"']][: 2 if count > 2 else 1]
    return [f"columns=({', '.join(names + ['None'] * (min(count, 12) - len(names)))})" for names in examples]


def advice(count: int, surface: Surface) -> str:
    """How to say what the `count` columns of a table hold."""
    first, *others = calls("z", count)
    call = f'{surface.reader}(path, unit="mm", {first})' + "".join(f" or {other}" for other in others)
    return (
        "name the columns in a header such as 'z (mm),r (mm)', 'z (mm),a (mm),b (mm)' or "
        "'z (mm),width (mm),height (mm)', or say what each holds" + in_python(f"call {call}")
    )


_TO_CHOOSE = "if that is wrong, say what each column holds" + in_python("pass columns=")


def names_sections(headings: list[Heading]) -> bool:
    """Whether headings give a length and a size, and nothing that could be a position."""
    has_position = any(_POSITION.search(heading.name) for heading in headings)
    has_size = any(h.quantity for h in headings) or names_rectangles(headings)
    return any(h.is_length for h in headings) and has_size and not has_position


def names_rectangles(headings: list[Heading]) -> bool:
    return {"width", "height"} <= {heading.of_rectangle for heading in headings}


def _of_rectangles(headings: list[Heading], names: Sequence[str], surface: Surface) -> dict[int, str]:
    """The columns of these names. Beside the sizes of both surfaces, an unmarked corner is the wall's."""
    has_both = len({h.side == "outer" for h in headings if h.of_rectangle == "width" or h.quantity in ("a", "2a")}) > 1
    found: dict[int, str] = {}
    for name in names:
        own, plain = (
            {i: name for i, h in enumerate(headings) if (h.of_rectangle, h.side) == (name, side)}
            for side in (surface.side, "")
        )
        found |= own or ({} if name == "corner" and has_both and surface == OUTSIDE else plain)
    return found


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
    if not across:
        quantities |= _of_rectangles(headings, ("width", "height"), surface)
    elif names_rectangles(headings):
        warn(
            f"line {line}: the width and the height are ignored, as {headings[chosen[-1]].text!r:.30} gives the size; "
            f"head the radius of a rectangle's corners 'corner radius'; {_TO_CHOOSE}"
        )
    if len(quantities) > 2:
        quantities |= _of_rectangles(headings, OF_CORNERS, surface)
    if not _is_wall(list(quantities.values())):
        listed = ", ".join(f"{heading.text!r:.30}" for heading in headings[:12])
        other = WALL if surface == OUTSIDE else OUTSIDE
        is_other = not across and any((h.quantity or h.of_rectangle) and h.side == other.side for h in headings)
        raise ValueError(
            f"line {line}: the columns must give {'z' if along else 'the length'} and {surface.sizes} once "
            f"each, as a radius, a diameter, a and b, or a width and a height, but are {listed}; "
            + (f"this seems to be the table of {other.name}, or else " if is_other else "")
            + advice(len(headings), surface)
            + (f"; an {other.side} surface is read by {other.reader}" if is_other else "")
        )
    unused = [i for i in across if i not in chosen and headings[i].side == "inner" and ranks[i] < 4]
    if unused and not any(headings[i].side or headings[i].may_mean_inner for i in chosen):
        size = next(headings[i] for i in chosen if i in across)
        warn(f"line {line}: {size.text!r} is read as the wall, not {headings[unused[0]].text!r}; {_TO_CHOOSE}")
    unknown = [h for h in headings if not (h.quantity or h.is_length or _LABEL.fullmatch(h.name))]
    unknown = [h for h in unknown if h.of_rectangle not in quantities.values()]
    if unknown and any(headings[i].name == "thickness" for i in chosen):
        warn(
            f"line {line}: 'thickness' is read as each section's length, and {unknown[0].text!r:.30} is ignored; "
            + _TO_CHOOSE
        )
    return quantities


def with_units(
    quantities: dict[int, str], headings: list[Heading], units_below: list[str], unit: str | None, line: int
) -> list[Column]:
    """Each column with its unit, from its heading, from the row of units below that, or from the call."""
    outer = {heading.of_rectangle or heading.quantity for heading in headings if heading.side == "outer"}
    units = {"shape": ""}
    along = "z" if "z" in quantities.values() else "length"
    for position, name in sorted(quantities.items(), key=lambda item: item[1] != along):  # that one first
        if name == "shape":
            continue
        heading, below = headings[position], units_below[position]
        own, fallback = heading.unit, None
        has_outer = (heading.of_rectangle or heading.quantity) in outer
        is_stated = bool(below or unit)
        if heading.may_mean_inner and name == along:
            if has_outer and is_stated:
                own = ""
            elif has_outer:
                remedy = "give the unit" + in_python("pass unit=")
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
        raise ValueError(
            f"the header gives {name} in {stated[0]}, but {in_call} was chosen"
            + in_python(f"leave out unit={in_call!r}")
        )
    unit = stated[0] if stated else in_call or fallback
    if unit is None:
        remedy = f"write '{name} (mm)' in the header, or give the unit" + in_python("pass unit='mm'")
        raise ValueError(f"no unit for {name}; {remedy}")
    return unit
