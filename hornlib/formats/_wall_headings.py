"""What one heading of a wall table says: a quantity, a side of the wall, and a unit."""

import re
from typing import NamedTuple

from ._wall_cells import known_unit, split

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


def split_at_spaces(text: str, count: int) -> list[str]:
    """The headings of a line in which spaces stand both between and within them, over `count` columns."""
    if '"' in re.sub(r'[(\[]"[)\]]', "", text):
        return split(text, " ")
    text = re.sub(r"\s{2,}", "  ", text.strip())  # long gaps would make the next search slow
    text = re.sub(r"\s+(?=[(\[/])|(?<=/)\s+", "", text)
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
    sides = [i for i, word in enumerate(headings) if word.side and not word.quantity and "_" not in word.text]
    leading = all(i + 1 < len(words) and headings[i + 1].quantity for i in sides)
    joined: list[str] = []
    for i, word in enumerate(words):
        continues = i - 1 in sides if leading else i in sides
        if joined and continues:
            joined[-1] += " " + word
        else:
            joined.append(word)
    return joined
