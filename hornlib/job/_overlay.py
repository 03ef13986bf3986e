"""A measurement, or another program's result, reduced to the curves that go beside ours."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .. import _checks
from .._checks import Array
from .._numerics import decibels
from ..pattern import Pattern

_SAME_FREQUENCY = 0.002  # relative


class Cut(NamedTuple):
    """One curve of an overlay.

    Attributes
    ----------
    name : str
    plane : str
        "E", "H", "cross", or "" if the file does not say.
    frequency : float or None
        In Hz; None if the file does not say.
    theta, level_db : ndarray
        In radians, increasing, and in dB.
    """

    name: str
    plane: str
    frequency: float | None
    theta: Array
    level_db: Array


@dataclass(frozen=True, eq=False, repr=False)
class Overlay:
    """What `read_overlay` found in a file.

    Attributes
    ----------
    name : str
        The file's.
    cuts : tuple of Cut
        As the file has them; none for a Touchstone file.
    is_gain : bool
        Whether the cuts are in dBi. If not, `cuts_beside` lines their peak up with the pattern's.
    frequencies, s11_db : ndarray
        The reflection from a Touchstone file, against Hz; else empty.
    """

    name: str
    cuts: tuple[Cut, ...] = ()
    is_gain: bool = False
    frequencies: Array = field(default_factory=lambda: np.empty(0))
    s11_db: Array = field(default_factory=lambda: np.empty(0))
    _figures: Mapping[float | None, Mapping[str, float | None]] = field(default_factory=dict)  # by frequency

    def cuts_beside(self, pattern: Pattern) -> list[Cut]:
        """The cuts at the frequency nearest to a pattern's, in dBi, for drawing beside it."""
        _checks.instance("pattern", pattern, Pattern, "solution.pattern")
        at = nearest_frequency(self, pattern.frequency or 0.0)
        chosen = [cut for cut in self.cuts if cut.frequency == at]
        if self.is_gain or not chosen:
            return chosen
        theta = np.linspace(0, np.pi / 2, 181)[:, None]
        ours = decibels(pattern.amplitude(theta, [0, np.pi / 2]).max())
        co_polar = [cut.level_db.max() for cut in chosen if cut.plane != "cross"]
        shift = ours - max(co_polar, default=0.0)  # a cross-polar cut alone is taken as relative to the peak
        return [cut._replace(level_db=cut.level_db + shift) for cut in chosen]

    def _key(self) -> tuple[object, ...]:
        cuts = tuple((*cut[:3], cut.theta.tobytes(), cut.level_db.tobytes()) for cut in self.cuts)
        return self.name, self.is_gain, cuts, self.frequencies.tobytes(), self.s11_db.tobytes()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Overlay) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        count, kind = len(self.cuts), "in dBi" if self.is_gain else "of relative level"
        holds = f"{count} cut{'s' if count > 1 else ''} {kind}" if count else f"S11 at {len(self.s11_db)} frequencies"
        return f"<Overlay {self.name!r}: {holds}>"


def nearest_frequency(overlay: Overlay, frequency: float) -> float | None:
    stated = [cut.frequency for cut in overlay.cuts if cut.frequency]
    return min(stated, key=lambda one: abs(one - frequency), default=None)


def figures_of(overlay: Overlay, frequency: float) -> dict[str, float | None]:
    """Those of `_figures.FIGURES` that the file gives, at its nearest frequency. S11 is given only within its range."""
    found = dict(overlay._figures.get(nearest_frequency(overlay, frequency), {}))
    if not overlay.is_gain:
        found.pop("gain", None)
    if len(overlay.s11_db) and overlay.frequencies[0] * (1 - 1e-9) <= frequency <= overlay.frequencies[-1] * (1 + 1e-9):
        found["s11"] = float(np.interp(frequency, overlay.frequencies, overlay.s11_db))
    return found


def remarks_on(overlay: Overlay, frequency: float, low: float, high: float) -> list[str]:
    """What a reader must know who sees it beside a horn at this frequency, of this band."""
    name, hertz, remarks = overlay.name, _checks.hertz, []
    if overlay.cuts:
        at = nearest_frequency(overlay, frequency)
        if at is None:
            remarks.append(f"{name} states no frequency.")
        elif abs(at / frequency - 1) > _SAME_FREQUENCY:
            is_outside = not low * (1 - _SAME_FREQUENCY) <= at <= high * (1 + _SAME_FREQUENCY)
            where = ", outside the band" if is_outside else ""
            remarks.append(f"{name} is at {hertz(at)}{where}, but the horn is shown at {hertz(frequency)}.")
        if not overlay.is_gain:
            remarks.append(f"{name} holds relative levels, so its peak is lined up with the horn's.")
    elif overlay.frequencies[-1] < low or overlay.frequencies[0] > high:
        first, last = overlay.frequencies[[0, -1]]
        remarks.append(f"{name} runs from {hertz(first)} to {hertz(last)}, which is outside the band.")
    return remarks
