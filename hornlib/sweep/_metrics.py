"""The one table of figures of merit, for readouts, plots against frequency, data sheets and tolerance studies."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from .._support import lobes
from .._support.checks import Array
from .._support.reporting import Tick
from ..pattern import Pattern, source_of

Figures = dict[str, float | None]  # in SI units and radians; None where a pattern has no such figure of merit


class Metric(NamedTuple):
    """How a figure of merit is labelled and printed, and how it follows from a pattern if it does."""

    label: str
    form: str
    scale: float = 1.0
    of_pattern: Callable[[Pattern], float | None] | None = None


def _width(plane: str, level_db: float) -> Metric:
    def of_pattern(pattern: Pattern) -> float | None:
        return lobes.width(source_of(pattern), pattern.e_plane if plane == "E" else pattern.h_plane, level_db)

    return Metric(f"{plane}-plane {'HPBW' if level_db == -3 else '−10 dB width'}", "{:.1f}°", 180 / np.pi, of_pattern)


def _side_lobe(pattern: Pattern) -> float | None:
    lobe = pattern.first_side_lobe(pattern.e_plane)
    return None if lobe is None else lobe.level_db


def _cross_polar(pattern: Pattern) -> float:
    """Of the front half space, as Ludwig's definition would count the back lobe. A file may also end sooner."""
    return pattern.peak_cross_polar_db(theta_max=min(source_of(pattern).extent, np.pi / 2))


# A job's file holds these keys, so they must not change.
METRICS = {
    "gain": Metric("realised gain (dBi)", "{:.2f}", 1, lambda p: p.gain_dbi),
    "directivity": Metric("directivity (dBi)", "{:.2f}", 1, lambda p: p.directivity_dbi),
    "aperture": Metric("aperture efficiency", "{:.0f} %", 100, lambda p: p.aperture_efficiency),
    "e_width": _width("E", -3),
    "h_width": _width("H", -3),
    "e_width_10": _width("E", -10),
    "h_width_10": _width("H", -10),
    "e_lobe": Metric("E-plane side lobe (dB)", "{:.1f}", 1, _side_lobe),
    "cross": Metric("cross-polar peak (dB)", "{:.1f}", 1, _cross_polar),
    "deh": Metric("asymmetry DEH", "{:.1e}", 1, lambda p: p.asymmetry()),
    "s11": Metric("S11 (dB)", "{:.1f}"),
    "vswr": Metric("VSWR", "{:.3f}"),
    "e_centre": Metric("E phase centre (mm)", "{:.1f}", 1e3, lambda p: p.phase_centre(p.e_plane)),
    "h_centre": Metric("H phase centre (mm)", "{:.1f}", 1e3, lambda p: p.phase_centre(p.h_plane)),
    "front_to_back": Metric("front-to-back (dB)", "{:.1f}", 1, lambda p: p.front_to_back_db),
    "dish": Metric("dish efficiency", "{:.1f} %", 100),
    "spillover": Metric("· spillover", "{:.1f} %", 100),
    "taper": Metric("· taper", "{:.1f} %", 100),
    "phase": Metric("· phase", "{:.1f} %", 100),
    "polarisation": Metric("· polarisation", "{:.1f} %", 100),
    "radiation": Metric("· radiation", "{:.1f} %", 100),
    "blockage": Metric("· blockage", "{:.1f} %", 100),
    "focus": Metric("· focus (mm)", "{:.1f}", 1e3),
    "dish_gain": Metric("dish gain (dBi)", "{:.2f}"),
    "e_edge": Metric("E edge level (dB)", "{:.1f}"),
    "h_edge": Metric("H edge level (dB)", "{:.1f}"),
}
CURVES = "gain", "cross", "e_width", "h_width", "e_centre", "h_centre", "front_to_back"  # those that are traced
_ROUND_A_RESONANCE = np.array([-6, -2, -1, -0.5, -0.2, 0, 0.2, 0.5, 1, 2, 6])  # in its widths


def figures_in(pattern: Pattern, names: Iterable[str] = METRICS) -> Figures:
    """Those that a pattern alone gives. One that needs angles which a file does not cover is left out."""
    found: Figures = {}
    for name in names:
        if of_pattern := METRICS[name].of_pattern:
            with suppress(ValueError):
                value = of_pattern(pattern)
                found[name] = None if value is None else float(value)
    return found


def printed(name: str, figures: Mapping[str, float | None]) -> str:
    if name not in figures:
        return "n/a"
    value = figures[name]
    return "none" if value is None else METRICS[name].form.format(METRICS[name].scale * value)


def curve_frequencies(
    low: float, high: float, points: int, resonances: Sequence[tuple[float, float]], offsets: Array = _ROUND_A_RESONANCE
) -> Array:
    """Evenly spaced ones, and more at these offsets from each resonance, which are in its widths."""
    near = [frequency * (1 + offsets / q) for frequency, q in resonances]
    return np.unique(np.concatenate([np.linspace(low, high, points), *near]).clip(low, high))


def traced(pattern_at: Callable[[float], Pattern], frequencies: Array, tick: Tick) -> dict[str, Array]:
    """Each of `CURVES` against frequency, with NaN where it does not exist."""
    rows = []
    for index, frequency in enumerate(frequencies.tolist()):
        found = figures_in(pattern_at(frequency), CURVES)
        rows.append([found.get(name) for name in CURVES])
        tick((index + 1) / len(frequencies))
    return dict(zip(CURVES, np.array(rows, float).T))
