"""Plots against frequency, and a job's curves with its overlays."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._support import checks
from .._support.reporting import progress_bar
from ..fullwave import Solution
from ..job import Job, Results, figures_of
from ..pattern import Pattern
from ..sweep import METRICS, Band, curve_frequencies, traced
from ._horns import is_along_y
from ._style import COLOURS, CROSS_POLAR, E_PLANE, GREY, H_PLANE, axes, legend, name_style, plain

_FREQUENCY = "frequency (GHz)"

# For each panel against frequency: its label, and the figures of merit that it holds with their colours.
PANELS = {
    "gain": ("gain (dBi)", {"gain": "black"}),
    "s11": ("S11 (dB)", {"s11": "black"}),
    "cross": ("cross-polar (dB)", {"cross": CROSS_POLAR}),
    "widths": ("−3 dB width (°)", {"e_width": E_PLANE, "h_width": H_PLANE}),
    "centres": ("phase centre (mm)", {"e_centre": E_PLANE, "h_centre": H_PLANE}),
    "front_to_back": ("front to back (dB)", {"front_to_back": "black"}),
    "dish": ("dish efficiency (%)", {"dish": "black"}),
}


def _draw_panel(ax: Any, panel: str, curves: Mapping[str, tuple[Any, Any]], linestyle: Any) -> None:
    """`curves` hold Hz, and the values in SI units."""
    label, colours = PANELS[panel]
    axes(ax, _FREQUENCY, label)
    for name, colour in colours.items():
        hertz, values = curves[name]
        look = {"color": colour, "linestyle": linestyle, "marker": "o" if len(hertz) == 1 else ""}
        ax.plot(
            hertz / 1e9,
            METRICS[name].scale * values,
            label=f"{name[0].upper()}-plane" if len(colours) > 1 else None,
            **look,
        )
    legend(ax)


def s11(solutions: Band | Iterable[Solution], ax: Any = None, *, label: str | None = None, linestyle: Any = "-") -> Any:
    """Plot |S11| in dB against frequency for a `sweep.Band`, or one or more solutions, and return the axes."""
    if isinstance(solutions, Band):
        points = list(zip(solutions.grid() / 1e9, solutions.s11_db(solutions.grid())))
    else:
        given = getattr(solutions, "solutions", solutions)  # a design's report
        listed = list(given) if isinstance(given, Iterable) else [given]
        for solution in listed:
            checks.instance("each of solutions", solution, Solution, "sweep.frequencies(wall, frequencies) gives")
        points = sorted((solution.frequency / 1e9, solution.s11_db) for solution in listed)
    ax = axes(ax, _FREQUENCY, "S11 (dB)")
    marker = "o" if len(points) < 15 else ""
    ax.plot(*zip(*points), color="black", linestyle=linestyle, marker=marker, markersize=3, label=plain(label or ""))
    legend(ax)
    return ax


def band(band: Band, ax: Any = None, *, points: int = 41, label: str | None = None, linestyle: Any = "-") -> Any:
    """Plot the gain, S11, peak cross-polar level, −3 dB beamwidths and phase centres against frequency.

    A horn with an `outside` gets a sixth panel for its front-to-back ratio; on five axes the legend gives its range.
    The cross-polar peak is that of the front half space.

    Parameters
    ----------
    band : sweep.Band
    ax : sequence of five or six matplotlib.axes.Axes, optional
        Pass what an earlier call returned, to compare horns.
    points : int
        The number of evenly spaced frequencies at which the pattern is evaluated. Each resonance gets eleven more.
    label, linestyle
        The legend label and line style, which distinguish several horns.

    Returns
    -------
    ndarray of five or six matplotlib.axes.Axes
    """
    checks.instance("band", band, Band, "sweep.band(wall, low, high)")
    if ax is not None and np.size(ax) not in (5, 6):
        raise ValueError(f"ax must be five or six Matplotlib axes, as this function returns, but is {ax!r:.60}")
    frequencies = curve_frequencies(band.low, band.high, checks.whole("points", points, 2, 10_000), band.resonances)
    with progress_bar(len(frequencies), "patterns") as bar:
        found = traced(band.pattern, frequencies, lambda _: bar.update())
    curves = {name: (frequencies, values) for name, values in found.items()} | {
        "s11": (band.grid(), band.s11_db(band.grid()))
    }

    is_free = band.outside is not None
    panels = _new_panels(is_free) if ax is None else np.ravel(ax)
    for name, panel in zip(list(PANELS)[: 6 if is_free else 5], panels):
        _draw_panel(panel, name, curves, linestyle)
    name_style(panels[0], label, linestyle)
    if is_free and len(panels) == 5:
        ratios = found["front_to_back"]
        name_style(panels[0], f"front to back {ratios.min():.0f} to {ratios.max():.0f} dB", linestyle)
    legend(panels[0])
    return panels


def _new_panels(is_free: bool) -> Any:
    from matplotlib import pyplot

    figure = pyplot.figure(figsize=(8, 7.4), layout="constrained")
    panels = figure.subplot_mosaic("af;bc;de" if is_free else "aa;bc;de")
    return np.array([panels[name] for name in sorted(panels)])


# A job's curves and overlays, for the workbench and the data sheet.

_OF_PLANE = {"E": E_PLANE, "H": H_PLANE, "cross": CROSS_POLAR}
_MARKERS = "osD^v"
_LONGEST_LABEL = 24


def short(name: str) -> str:
    """A user's name, as a legend can take it."""
    return plain(name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 10]}…{name[-9:]}")


def overlay_cuts(job: Job, pattern: Pattern, ax: Any) -> None:
    """Dotted, with a marker for each file, beside the pattern's own cuts in dBi."""
    for index, overlay in enumerate(job.overlays):
        look = {"linestyle": ":", "linewidth": 1.2, "marker": _MARKERS[index % 5], "markersize": 3.5, "mfc": "none"}
        chosen = overlay.cuts_beside(pattern)
        for number, cut in enumerate(chosen):
            colour = _OF_PLANE.get(cut.plane, COLOURS[number % len(COLOURS)])
            label = None if cut.plane or len(chosen) == 1 else short(cut.name)
            named = {"label": label, "gid": f"{overlay.name}, {cut.name}"}
            ax.plot(np.degrees(cut.theta), cut.level_db, color=colour, markevery=0.08, **named, **look)
        if chosen:
            ax.plot([], [], color="black", label=short(overlay.name), **look)
    legend(ax)


def against_frequency(panel: str, job: Job, results: Results, ax: Any, linestyle: Any = "-") -> None:
    """One of `PANELS`, with what the overlays say of it."""
    colours = PANELS[panel][1]
    _draw_panel(ax, panel, {name: results.curve(name, job) for name in colours}, linestyle)
    for name, colour in colours.items():
        for index, overlay in enumerate(job.overlays):
            look = {"color": colour, "marker": _MARKERS[index % 5], "markersize": 4, "mfc": "none"}
            look["gid"] = overlay.name
            if name == "s11" and len(overlay.s11_db):
                ax.plot(
                    overlay.frequencies / 1e9, overlay.s11_db, ":", markevery=0.1, label=short(overlay.name), **look
                )
            for at in {cut.frequency for cut in overlay.cuts if cut.frequency}:
                if (value := figures_of(overlay, at).get(name)) is not None and job.low <= at <= job.high:
                    ax.plot(at / 1e9, METRICS[name].scale * value, linestyle="", **look)
    room = 0.005 * job.high if job.low == job.high else 0
    ax.set_xlim((job.low - room) / 1e9, (job.high + room) / 1e9)
    ax.ticklabel_format(useOffset=False)
    legend(ax)


def dish_parts(job: Job, results: Results, ax: Any, linestyle: Any = "-") -> None:
    """The dish's efficiency against frequency, and the factors whose product it is."""
    axes(ax, _FREQUENCY, PANELS["dish"][0])
    parts, ghz = results.light(job)[1], results.frequencies / 1e9
    marker = "o" if len(ghz) == 1 else ""
    for name, colour in zip(parts, (*COLOURS, "#117733")):
        look = {"linestyle": linestyle, "linewidth": 2.2 if name == "total" else 1.2, "marker": marker}
        ax.plot(ghz, 100 * parts[name], color=colour, label=name, **look)
    ax.ticklabel_format(useOffset=False)
    legend(ax)


def dish_rim(job: Job, ax: Any) -> None:
    """Where the rim is in each cut."""
    assert job.dish
    along_x, along_y = (H_PLANE, E_PLANE) if is_along_y(job.wall, job.mode) else (E_PLANE, H_PLANE)
    is_round = abs(job.dish.theta_x - job.dish.theta_y) < 1e-9
    for angle, colour in (
        [(job.dish.theta_y, GREY)] if is_round else [(job.dish.theta_x, along_x), (job.dish.theta_y, along_y)]
    ):
        for side in (-1, 1):
            ax.axvline(side * np.degrees(angle), color=colour, linestyle="-.", linewidth=0.8, label="rim")


def panels_of(job: Job) -> list[str]:
    """Those that apply to it."""
    is_full = job.model == "full"
    applies = {"s11": is_full, "front_to_back": is_full and job.outside is not None, "dish": job.dish is not None}
    return [panel for panel in PANELS if applies.get(panel, True)]
