"""Figures against frequency."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .. import _checks
from .._progress import progress_bar
from ..fullwave import Solution
from ..pattern import Pattern
from ..sweep import Band
from ._style import CROSS_POLAR, E_PLANE, H_PLANE, axes, legend, name_style, plain

_FREQUENCY = "frequency (GHz)"


def s11(solutions: Band | Iterable[Solution], ax: Any = None, *, label: str | None = None, linestyle: Any = "-") -> Any:
    """|S11| in dB against frequency, for a `sweep.band`, for solutions, or for one. Returns the axes."""
    if isinstance(solutions, Band):
        points = list(zip(solutions.grid() / 1e9, solutions.s11_db(solutions.grid())))
    else:
        given = getattr(solutions, "solutions", solutions)  # a design's report
        listed = list(given) if isinstance(given, Iterable) else [given]
        for solution in listed:
            _checks.instance("each of solutions", solution, Solution, "sweep.frequencies(wall, frequencies) gives")
        points = sorted((solution.frequency / 1e9, solution.s11_db) for solution in listed)
    ax = axes(ax, _FREQUENCY, "S11 (dB)")
    marker = "o" if len(points) < 15 else ""
    ax.plot(*zip(*points), color="black", linestyle=linestyle, marker=marker, markersize=3, label=plain(label or ""))
    legend(ax)
    return ax


def _figures(pattern: Pattern) -> list[float | None]:
    planes = pattern.e_plane, pattern.h_plane
    widths, centres = map(pattern.beamwidth, planes), map(pattern.phase_centre, planes)
    cross = pattern.peak_cross_polar_db(theta_max=np.pi / 2)  # further on, Ludwig's definition counts the back lobe
    return [pattern.gain_dbi, pattern.front_to_back_db, cross, *widths, *centres]


def band(band: Band, ax: Any = None, *, points: int = 41, label: str | None = None, linestyle: Any = "-") -> Any:
    """Gain, S11, the cross-polar peak, the −3 dB widths and the phase centres against frequency.

    A horn with an `outside` gets a sixth panel for its front-to-back ratio; on five axes the legend gives its range.
    The cross-polar peak is that of the front half space.

    Parameters
    ----------
    band : sweep.Band
    ax : sequence of five or six matplotlib.axes.Axes, optional
        Pass what an earlier call returned, to compare horns.
    points : int
        How many evenly spaced frequencies the pattern is taken at. Each resonance gets five more.
    label, linestyle
        To tell several horns apart.

    Returns
    -------
    ndarray of five or six matplotlib.axes.Axes
    """
    _checks.instance("band", band, Band, "sweep.band(wall, low, high)")
    if ax is not None and np.size(ax) not in (5, 6):
        raise ValueError(f"ax must be five or six Matplotlib axes, as this function returns, but is {ax!r:.60}")
    near = [frequency * (1 + np.array([-4, -0.5, 0, 0.5, 4]) / q) for frequency, q in band.resonances]
    even = np.linspace(band.low, band.high, _checks.whole("points", points, 2, 10_000))
    frequencies, rows = np.unique(np.concatenate([even, *near]).clip(band.low, band.high)), []
    with progress_bar(len(frequencies), "figures") as bar:
        for frequency in frequencies:
            rows.append(_figures(band.pattern(frequency)))
            bar.update()
    gain, front_to_back, cross, *others = np.array(rows, float).T  # a figure that does not exist leaves a gap

    is_free = band.outside is not None
    panels = _new_panels(is_free) if ax is None else np.ravel(ax)
    ghz, look = frequencies / 1e9, {"linestyle": linestyle}
    axes(panels[0], _FREQUENCY, "gain (dBi)").plot(ghz, gain, color="black", **look)
    name_style(panels[0], label, linestyle)
    if is_free and len(panels) == 6:
        axes(panels[5], _FREQUENCY, "front to back (dB)").plot(ghz, front_to_back, color="black", **look)
    elif is_free:
        name_style(panels[0], f"front to back {front_to_back.min():.0f} to {front_to_back.max():.0f} dB", linestyle)
    legend(panels[0])
    s11(band, panels[1], **look)
    peak = "ahead" if is_free or "ahead" in panels[2].get_ylabel() else "peak"
    axes(panels[2], _FREQUENCY, f"cross-polar {peak} (dB)").plot(ghz, cross, color=CROSS_POLAR, **look)
    pairs = ("−3 dB width (°)", np.degrees(others[:2])), ("phase centre (mm)", 1e3 * np.array(others[2:]))
    for panel, (name, (e_plane, h_plane)) in zip(panels[3:], pairs):
        for values, colour, plane in ((e_plane, E_PLANE, "E-plane"), (h_plane, H_PLANE, "H-plane")):
            axes(panel, _FREQUENCY, name).plot(ghz, values, color=colour, **look)
            panel.plot([], [], color=colour, label=plane)
        legend(panel)
    return panels


def _new_panels(is_free: bool) -> Any:
    from matplotlib import pyplot

    figure = pyplot.figure(figsize=(8, 7.4), layout="constrained")
    panels = figure.subplot_mosaic("af;bc;de" if is_free else "aa;bc;de")
    return np.array([panels[name] for name in sorted(panels)])
