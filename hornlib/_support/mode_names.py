"""Parsing and formatting of mode names."""

import re
from typing import NamedTuple

from .checks import warn

MAX_INDEX = 2000


class Label(NamedTuple):
    kind: str  # "TE" or "TM"
    family: str  # "ce" or "se"; empty in a rectangular guide
    m: int  # angular order, or half waves along the width
    n: int  # which root of the wall condition, or half waves along the height

    def __str__(self) -> str:
        return f"{self.kind}{self.family[:1]}{self.m}{',' if max(self.m, self.n) > 9 else ''}{self.n}"

    def couples_to(self, feed: "Label") -> bool:
        """Whether it shares both mirror symmetries with TEc11 or TEs11, as all that a horn excites must."""
        if not self.family:
            return (self.m % 2, self.n % 2) == ((1, 0) if feed == TEC11 else (0, 1))
        return self.m % 2 == 1 and (self.family == feed.family) == (self.kind == "TE")

    def mirrored(self) -> "Label":
        """Its name once x and y are exchanged, for odd m."""
        if not self.family:
            return self._replace(m=self.n, n=self.m)
        return self._replace(family="se" if self.family == "ce" else "ce")


def rectangular(kind: str, m: int, n: int) -> Label:
    return Label(kind, "", m, n)


# The two modes that feed a horn are polarised along y and along x. The first pair also stands for the second.
TEC11, TES11 = Label("TE", "ce", 1, 1), Label("TE", "se", 1, 1)
IN_A_RECTANGLE = {TEC11: rectangular("TE", 1, 0), TES11: rectangular("TE", 0, 1)}

_KINDS = {"te": "TE", "h": "TE", "tm": "TM", "e": "TM"}
_FAMILIES = {"c": "ce", "e": "ce", "even": "ce", "s": "se", "o": "se", "odd": "se"}
_KIND, _FAMILY = "(?P<kind>te|tm|h|e)", "(?P<family>even|odd|[ceso])"
_INDICES = r"(?P<indices>[0-9]{1,6},[0-9]{1,6}|[0-9]{2,6})"
_SPELLINGS = (_FAMILY + _KIND + _INDICES, _KIND + _FAMILY + _INDICES, _KIND + _INDICES + _FAMILY)


def _plain(name: str) -> str:
    text = re.sub(r"(?<=[0-9])[\s_]+(?=[0-9])", ",", str(name).lower())
    return re.sub(r"[\s_{}()$]|(?<=[a-z])-(?=[a-z])", "", text)


def _indices(name: str, indices: str) -> tuple[int, int]:
    if "," not in indices and len(indices) > 2:
        raise ValueError(f"mode {name!r} is ambiguous: put a comma between the indices, as in 'TEc12,1'")
    m, n = map(int, indices.split(",") if "," in indices else indices)
    if max(m, n) > MAX_INDEX:
        raise ValueError(f"mode {name!r} is out of range: indices go up to {MAX_INDEX}")
    return m, n


def lacks_family(name: str) -> bool:
    """Whether it has neither c nor s, as the modes of a rectangle and of a circle do."""
    return bool(re.fullmatch(_KIND + _INDICES, _plain(name)))


def parse_rectangular(name: str) -> Label:
    """Read "TE10", "te_{10}", "H10", "TM12,1" and the like."""
    if not (match := re.fullmatch(_KIND + _INDICES, _plain(name))):
        raise ValueError(
            f"unknown mode {name!r:.40}: in a rectangular guide write TE or TM and two indices, as in 'TE10'"
        )
    label = rectangular(_KINDS[match["kind"]], *_indices(name, match["indices"]))
    if not (any if label.kind == "TE" else all)(label[2:]):
        raise ValueError(f"mode {label} does not exist: a TE mode needs one index above zero, and a TM mode needs both")
    return label


def parse(name: str, round_feed: Label | None = None) -> Label:
    """Read "TEc11", "tec11", "eTE11", "TE_{c11}", "TE11c", "cH11", "TEc12,1" and the like.

    In a circular guide "TM11" will do. It is taken in the polarisation that goes with the mode `round_feed`.
    """
    text = _plain(name)
    if round_feed and (circular := re.fullmatch(_KIND + _INDICES, text)):
        is_even = circular["indices"][0] == "0" or (_KINDS[circular["kind"]] == "TE") == (round_feed == TEC11)
        text += "c" if is_even else "s"
    match = next(filter(None, (re.fullmatch(spelling, text) for spelling in _SPELLINGS)), None)
    if match is None:
        is_circular_name = re.fullmatch(_KIND + _INDICES, text)
        why = "an ellipse splits each circular mode in two, so add c or s: " if is_circular_name else ""
        raise ValueError(
            f"unknown mode {name!r:.40}: {why}write TEc, TEs, TMc or TMs and two indices, as in 'TEc11' or 'TMs12,1'"
        )
    m, n = _indices(name, match["indices"])
    label = Label(_KINDS[match["kind"]], _FAMILIES[match["family"]], m, n)
    if label.family == "se" and m == 0:
        raise ValueError(
            f"mode {label} does not exist: odd (s) modes go as se_m, like sin(m·eta), which is zero for m = 0; "
            f"the mode with m = 0 is {label._replace(family='ce', n=max(n, 1))}"
        )
    if n == 0:
        raise ValueError(f"mode {label} does not exist: the second index counts roots, and starts at 1")
    if re.match(r"\W*(HE|EH|he|eh)[\W_]*[0-9]", str(name)):  # "eH11" is the old name of an even TE mode
        warn(
            f"{name!r} is read as {label}, a mode of a smooth guide, and not as a hybrid mode. A corrugated horn is "
            "fed with 'TEc11' too, which its slots turn into HE11"
        )
    return label


def parse_feed(name: str, is_round: bool = False, has_corners: bool = False) -> Label:
    """TEC11 or TES11, for the name of a mode that can feed a horn."""
    if has_corners and lacks_family(name):
        for label, own in IN_A_RECTANGLE.items():
            if parse_rectangular(name) == own:
                return label
    elif (label := parse(name, TEC11 if is_round else None)) in (TEC11, TES11):
        return label
    choices = "'TE10' or 'TE01'" if has_corners else "'TEc11' or 'TEs11'"
    raise ValueError(f"mode must be {choices} to feed {'this' if has_corners else 'a'} horn, but is {name!r}")
