"""Reading any file that can be compared with a horn, told by its content."""

import io
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from .. import _checks
from .._checks import Array
from .._numerics import decibels
from ..formats import _read_pattern
from ..formats._files import Source, naming, optional, read_lines
from ..pattern import Pattern
from ._figures import Figures, figures_in
from ._level_table import MAX_CUTS, read_levels
from ._overlay import Cut, Overlay

_GAINS = 3.0, 70.0  # dBi; no horn's peak lies outside these
_OFF_AXIS = np.radians(30)
_FLOOR = -300.0  # dB


def read_overlay(path: Source, name: str | None = None) -> Overlay:
    """Read a pattern or a reflection, to compare it with a horn's.

    It takes a .cut, .ffd or .ffs file, of which the E- and H-plane cuts and the cross-polar cut at 45° are kept;
    a Touchstone file, for its S11 (this needs scikit-rf); or a plain table of an angle and levels in dB. Cuts count as
    gain if their peak is from 3 to 70 dB and no header says otherwise, and as relative levels if not.

    Parameters
    ----------
    path : str, path or open file
    name : str, optional
        By default the file's.

    Returns
    -------
    Overlay

    Raises
    ------
    ValueError
        Naming the line and the cause.

    Examples
    --------
    >>> import io
    >>> import hornlib as hl
    >>> hl.read_overlay(io.StringIO("angle (deg);E-plane (dB)\\n-20;-9,5\\n0;0\\n20;-9,6\\n"), "range")
    <Overlay 'range': 1 cut of relative level>
    """
    if name is None:
        own = path if isinstance(path, str | os.PathLike) else getattr(path, "name", None)
        name = Path(own).name if isinstance(own, str | os.PathLike) else "overlay"
    _checks.instance("name", name, str, '"measured"')
    with naming(path):
        lines = read_lines(path, _read_pattern.MAX_BYTES)
        if _is_touchstone(lines):
            return Overlay(name, (), False, *_reflection(lines))
        if _read_pattern.kind_of(lines):
            return _from_patterns(name, _read_pattern.patterns_in(lines, None))
        return _from_table(name, lines)


def _is_touchstone(lines: list[str]) -> bool:
    first = next((line for line in lines if line.strip() and not line.lstrip().startswith("!")), "").lower()
    return bool(re.match(r"\s*(\[version\]|#(\s*([kmg]?hz|[syzgh]|db|ma|ri|r\s+[0-9.e+]+)\b)+\s*(!|$))", first))


def _reflection(lines: list[str]) -> tuple[Array, Array]:
    touchstone = optional("skrf.io.touchstone", "scikit-rf")
    data = [cells for line in lines if (cells := line.partition("!")[0].split()) and cells[0][0] not in "#["]
    if not data:
        raise ValueError("this Touchstone file holds no data")
    # A frequency's first line has an odd number of cells, and its further lines an even one.
    record = next((index for index, cells in enumerate(data) if index and len(cells) % 2), len(data))
    ports = max(round(np.sqrt(sum(map(len, data[:record])) // 2)), 1)
    file = io.StringIO("\n".join(lines))
    file.name = f"overlay.s{ports}p"
    try:
        frequencies, s = touchstone.Touchstone(file).get_sparameter_arrays()  # `Network` would try to unpickle it
    except Exception as error:  # scikit-rf raises many kinds
        raise ValueError(f"this Touchstone file cannot be read: {error!s:.120}") from None
    if not len(frequencies) or not (np.isfinite(frequencies).all() and np.isfinite(s[:, 0, 0]).all()):
        raise ValueError("this Touchstone file holds no data, or a value that is not a number")
    order = np.argsort(frequencies)
    return frequencies[order], _rounded(decibels(s[order, 0, 0]))


def _rounded(level_db: Array) -> Array:
    """To a thousandth of a dB, which keeps a job's file small."""
    return np.maximum(level_db, _FLOOR).round(3) + 0.0


def _in_whole_microdegrees(theta: Array) -> Array:
    """So that a job's file, which holds degrees, gives them back exactly."""
    return np.radians(np.degrees(theta).round(6)) + 0.0


def _is_gain(cuts: Sequence[Cut]) -> bool:
    return bool(_GAINS[0] <= max(cut.level_db.max() for cut in cuts) <= _GAINS[1])


def _from_patterns(name: str, patterns: list[Pattern]) -> Overlay:
    if 3 * len(patterns) > MAX_CUTS:
        raise ValueError(f"the file holds {len(patterns)} patterns, and the limit for an overlay is {MAX_CUTS // 3}")
    distinct = {pattern.frequency: pattern for pattern in patterns[::-1]}
    if len(distinct) < len(patterns):
        _checks.warn(f"the file has {len(patterns)} patterns that no frequency tells apart, so the first is taken")
    cuts = [cut for pattern in list(distinct.values())[::-1] for cut in _principal_cuts(pattern)]
    if not cuts:
        raise ValueError("the file holds neither the E- nor the H-plane")
    figures = {frequency: figures_in(pattern) for frequency, pattern in distinct.items()}
    known = {at: {key: value for key, value in found.items() if key != "aperture"} for at, found in figures.items()}
    return Overlay(name, tuple(cuts), _is_gain(cuts), _figures=known)


def _principal_cuts(pattern: Pattern) -> list[Cut]:
    """Of a file, only the half cuts that it covers."""
    step = next((step for step in (1, 0.5, 0.25) if pattern._size * np.radians(step) < 0.6), 0.1)
    theta = np.radians(np.arange(0, np.degrees(pattern._extent) + 1e-6, step))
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


def _from_table(name: str, lines: list[str]) -> Overlay:
    table = read_levels(lines)
    cuts = [
        cut._replace(theta=_in_whole_microdegrees(cut.theta), level_db=_rounded(cut.level_db)) for cut in table.cuts
    ]
    strongest = max(cuts, key=lambda cut: cut.level_db.max())
    peak, at = strongest.level_db.max(), strongest.theta[strongest.level_db.argmax()]
    if abs(at) > _OFF_AXIS and strongest.plane != "cross":
        _checks.warn(f"its peak is at {np.degrees(at):.4g}°, but angles are taken from the horn's axis")
    is_gain = not table.says_relative and (_is_gain(cuts) or (table.says_dbi and abs(peak) > 0.05))
    frequencies = dict.fromkeys(cut.frequency for cut in cuts)
    figures = {at: _figures_of_cuts([cut for cut in cuts if cut.frequency == at]) for at in frequencies}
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
