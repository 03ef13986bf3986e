"""Overlays, which hold measured or simulated curves for comparison with hornlib's results."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from .._support import checks
from .._support.checks import Array
from .._support.numerics import decibels, vswr
from ..formats import (
    MAX_CUTS,
    Columns,
    Curve,
    Field,
    Source,
    Table,
    check_count,
    curves_in,
    fields_in,
    holds_reflection,
    is_touchstone,
    kind_of,
    limit_of,
    name_of,
    naming,
    patterns_in,
    read_lines,
    reflection_in,
    reflection_in_touchstone,
    samples_in,
    table_pattern,
    tables_in,
)
from ..pattern import Pattern, source_of
from ..sweep import METRICS, Figures, figures_in

_SAME_FREQUENCY = 0.002  # relative


class Cut(NamedTuple):
    """One pattern cut of an overlay.

    Attributes
    ----------
    name : str
    plane : str
        "E", "H", "cross", or "" if the file does not say.
    frequency : float or None
        In Hz; None if the file does not say.
    theta, level_db : ndarray
        The angles in radians, in increasing order, and the levels in dB.
    """

    name: str
    plane: str
    frequency: float | None
    theta: Array
    level_db: Array


@dataclass(frozen=True, eq=False, repr=False)
class Overlay:
    """Pattern cuts or S11 data for comparison with a horn, as returned by `read_overlay`.

    Attributes
    ----------
    name : str
        The overlay's name, which by default is that of the file.
    cuts : tuple of Cut
        The cuts as given in the file. There are none for a Touchstone file.
    is_gain : bool
        Whether the cuts are in dBi. If not, `cuts_beside` aligns their peak with the pattern's.
    frequencies, s11_db : ndarray
        The frequencies in Hz, and |S11| in dB. Both are empty if the file has no S11.
    """

    name: str
    cuts: tuple[Cut, ...] = ()
    is_gain: bool = False
    frequencies: Array = field(default_factory=lambda: np.empty(0))
    s11_db: Array = field(default_factory=lambda: np.empty(0))
    _figures: Mapping[float | None, Mapping[str, float | None]] = field(default_factory=dict)  # by frequency

    def cuts_beside(self, pattern: Pattern) -> list[Cut]:
        """Return the cuts at the frequency nearest to that of a pattern, in dBi, for plotting with it."""
        checks.instance("pattern", pattern, Pattern, "solution.pattern")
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
    """Those of `sweep.METRICS` that the file gives, at its nearest frequency. S11 is given only within its range."""
    found = dict(overlay._figures.get(nearest_frequency(overlay, frequency), {}))
    if not overlay.is_gain:
        found.pop("gain", None)
    if len(overlay.s11_db) and overlay.frequencies[0] * (1 - 1e-9) <= frequency <= overlay.frequencies[-1] * (1 + 1e-9):
        found["s11"] = s11_db = float(np.interp(frequency, overlay.frequencies, overlay.s11_db))
        found["vswr"] = float(vswr(10 ** (s11_db / 20)))
    return found


def remarks_on(overlay: Overlay, frequency: float, low: float, high: float) -> list[str]:
    """What a reader must know who sees it beside a horn at this frequency, of this band."""
    name, hertz, remarks = overlay.name, checks.hertz, []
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


# Reading.

_MAX_PATTERNS = MAX_CUTS // 3
_GAINS = 3.0, 70.0  # dBi; no horn's peak lies outside these
_OFF_AXIS = np.radians(30)
_FLOOR = -300.0  # dB


def read_overlay(path: Source, name: str | None = None, columns: Columns | None = None) -> Overlay:
    """Read a radiation pattern or a reflection coefficient, to compare it with a horn's.

    The format is recognised from the content. It may be a far field (.cut, .ffd, .ffs or .ffe), of which the E- and
    H-plane cuts and the cross-polar cut at 45° are kept; a Touchstone file, for its S11; or a table, as text or as an
    .xlsx workbook, of levels against angle or of S11 against frequency. CST's text exports and HFSS's reports are such
    tables. A column is used only if its heading is understood, and a warning names any other.

    Cuts count as gain if their headings say so. If the headings leave it open, they count as gain if their peak is from
    3 to 70 dB, and as relative levels if not.

    Parameters
    ----------
    path : str, path or open file
        A table may have 100 MB, a million rows and 600 cuts. A far field may have 200 frequencies.
    name : str, optional
        By default the file's.
    columns : sequence or dict, optional
        What the columns of a table hold, as the headings that they should have had: for example "angle (deg)", "phi",
        "frequency (GHz)", "E-plane (dBi)", "H-plane", "cross", "gain (linear)" or "S11 (dB)". None leaves a column
        out. A sequence lists the columns in order. A dict changes only those that it names, by heading or by
        position from 0. An entry without a unit keeps that of the file's heading.

    Returns
    -------
    Overlay

    Raises
    ------
    ValueError
        If the file is invalid. The message gives the line and the cause.

    Examples
    --------
    >>> import io
    >>> import hornlib as hl
    >>> hl.read_overlay(io.StringIO("angle (deg);E-plane (dB)\\n-20;-9,5\\n0;0\\n20;-9,6\\n"), "range")
    <Overlay 'range': 1 cut of relative level>
    """
    name = name_of(path) or "overlay" if name is None else name
    checks.instance("name", name, str, '"measured"')
    with naming(path):
        lines = read_lines(path, limit_of)
        if columns is None and is_touchstone(lines):
            frequencies, s11 = reflection_in_touchstone(lines)
            return Overlay(name, (), False, frequencies, _rounded(decibels(s11)))
        if kind_of(lines) not in (None, "ffe"):
            return _from_patterns(name, patterns_in(lines, None, columns, _MAX_PATTERNS))
        tables = tables_in(lines, columns)
        if holds_reflection(tables[0]):
            frequencies, s11_db = reflection_in(tables[0])
            return Overlay(name, (), False, frequencies, _rounded(s11_db))
        if columns is None and any(re.search(r"\.(s[0-9]+p|ts)$", one.lower()) for one in (name, name_of(path))):
            raise ValueError("a Touchstone file must start with its option line, such as '# GHz S DB R 50'")
        return _from_tables(name, tables)


def _rounded(level_db: Array) -> Array:
    """To a thousandth of a dB, which keeps a job's file small."""
    return np.clip(level_db, _FLOOR, -_FLOOR).round(3) + 0.0


def _in_whole_microdegrees(theta: Array) -> Array:
    """So that a job's file, which holds degrees, gives them back exactly."""
    return np.radians(np.degrees(theta).round(6)) + 0.0


def _is_gain(cuts: Sequence[Cut]) -> bool:
    return bool(_GAINS[0] <= max(cut.level_db.max() for cut in cuts) <= _GAINS[1])


def _from_patterns(name: str, patterns: list[Pattern]) -> Overlay:
    distinct = {pattern.frequency: pattern for pattern in patterns[::-1]}
    if len(distinct) < len(patterns):
        checks.warn(f"the file has {len(patterns)} patterns that no frequency tells apart, so the first is taken")
    cuts = [cut for pattern in list(distinct.values())[::-1] for cut in _principal_cuts(pattern)]
    if not cuts:
        raise ValueError("the file holds neither the E- nor the H-plane")
    kept = [name for name in METRICS if name not in ("aperture", "directivity")]  # version 1 of a job has no others
    figures = {frequency: figures_in(pattern, kept) for frequency, pattern in distinct.items()}
    known = {
        at: {key: value if np.isfinite(value or 0) else None for key, value in found.items()}
        for at, found in figures.items()
    }
    return Overlay(name, tuple(cuts), _is_gain(cuts), _figures=known)


def _principal_cuts(pattern: Pattern) -> list[Cut]:
    """Of a file, only the half cuts that it covers."""
    step = next((step for step in (1, 0.5, 0.25) if source_of(pattern).size * np.radians(step) < 0.6), 0.1)
    theta = np.radians(np.arange(0, np.degrees(source_of(pattern).extent) + 1e-6, step))
    wanted = (
        ("E-plane", "E", pattern.e_plane, 0),
        ("H-plane", "H", pattern.h_plane, 0),
        ("cross, 45°", "cross", np.pi / 4, 1),
    )
    cuts = []
    for name, plane, phi, part in wanted:
        angles, levels = [], []
        for half in (-theta[:0:-1], theta):
            with suppress(ValueError):
                levels.append(decibels(pattern.co_cross(half, phi)[part]))
                angles.append(half)
        if angles:
            curve = _in_whole_microdegrees(np.concatenate(angles)), _rounded(np.concatenate(levels))
            cuts.append(Cut(name, plane, pattern.frequency, *curve))
    return cuts


def _is_all_round(field: Field) -> bool:
    """Whether a pattern can be made of it that gives more than its own cuts do."""
    phi = np.unique(field.phi % 180)
    has_scale = field.is_gain or field.theta.max() >= 180
    return has_scale and not field.doubt and 0 in field.theta and np.diff(phi, append=phi[0] + 180).max() <= 15


def _from_tables(name: str, tables: list[Table]) -> Overlay:
    check_count(len(tables), _MAX_PATTERNS)
    samples = [samples_in(table) for table in tables]
    fields = [field for own in samples for field in fields_in(own)]
    if fields and all(map(_is_all_round, fields)):
        check_count(len(fields), _MAX_PATTERNS)
        return replace(_from_patterns(name, [table_pattern(field, None) for field in fields]), is_gain=True)
    curves, says_gain = list[Curve](), None
    for own in samples:
        more, says_gain = curves_in(own)
        curves += more
    if len(curves) > MAX_CUTS:
        raise ValueError(f"the file holds {len(curves)} cuts, and the limit is {MAX_CUTS}")
    cuts = [Cut(*curve[:3], np.radians(curve.theta) + 0.0, _rounded(curve.level_db)) for curve in curves]
    strongest = max(cuts, key=lambda cut: cut.level_db.max())
    peak, at = strongest.level_db.max(), strongest.theta[strongest.level_db.argmax()]
    if abs(at) > _OFF_AXIS and strongest.plane != "cross":
        checks.warn(f"its peak is at {np.degrees(at):.4g}°, but angles are taken from the horn's axis")
    # A pattern that is normalised to its peak often keeps the heading "dBi".
    is_gain = _is_gain(cuts) if says_gain is None else says_gain and abs(peak) > 0.05
    # The cross-polar field of a horn peaks between the principal planes, so a cut in one of them does not show it.
    counted = [cut for cut, curve in zip(cuts, curves) if cut.plane != "cross" or curve.phi is None or curve.phi % 90]
    frequencies = dict.fromkeys(cut.frequency for cut in cuts)
    figures = {at: _figures_of_cuts([cut for cut in counted if cut.frequency == at]) for at in frequencies}
    return Overlay(name, tuple(cuts), bool(is_gain), _figures=figures)


def _figures_of_cuts(cuts: list[Cut]) -> Figures:
    """The gain, and the widths and the cross-polar peak of those cuts that say what they are."""
    co_polar = [cut for cut in cuts if cut.plane != "cross" and cut.theta[0] <= 0 <= cut.theta[-1]]
    if not co_polar:
        return {}
    on_axis = [float(np.interp(0, cut.theta, cut.level_db)) for cut in co_polar]
    found: Figures = {"gain": max(on_axis)}
    for cut, axis in zip(co_polar, on_axis):
        if cut.plane:
            for key, level in ((f"{cut.plane.lower()}_width", -3), (f"{cut.plane.lower()}_width_10", -10)):
                found.setdefault(key, _width(cut, axis + level))
    ahead = [cut.level_db[np.abs(cut.theta) <= np.pi / 2] for cut in cuts if cut.plane == "cross"]
    if ahead and len(levels := np.concatenate(ahead)):
        found["cross"] = float(levels.max()) - max(on_axis)
    return found


def _width(cut: Cut, level: float) -> float | None:
    """Between the first falls to a level on either side of the axis. A half cut is taken to be symmetric."""
    sides = [side for side in (1, -1) if (side * cut.theta > 0).any()]
    edges = []
    for side in sides:
        theta = np.append(0, np.sort(side * cut.theta[side * cut.theta > 0]))
        levels = np.interp(side * theta, cut.theta, cut.level_db)
        if not (index := int(np.argmax(levels <= level))):
            return None
        edges.append(np.interp(level, levels[[index, index - 1]], theta[[index, index - 1]]))
    return float(2 * np.mean(edges))
