"""A job's curves with its overlays, for the workbench and the data sheet."""

from typing import Any

import numpy as np

from ..job import Job
from ..job._figures import FIGURES
from ..job._overlay import figures_of
from ..job._results import Results
from ..pattern import Pattern
from ._patterns import cuts
from ._style import COLOURS, CROSS_POLAR, E_PLANE, GREY, H_PLANE, axes, legend, plain

_OF_PLANE = {"E": E_PLANE, "H": H_PLANE, "cross": CROSS_POLAR}
_MARKERS = "osD^v"
_LONGEST_LABEL = 24

# For each panel against frequency: its label, and the figures that it holds with their colours.
PANELS = {
    "gain": ("gain (dBi)", {"gain": "black"}),
    "s11": ("S11 (dB)", {"s11": "black"}),
    "cross": ("cross-polar (dB)", {"cross": CROSS_POLAR}),
    "widths": ("−3 dB width (°)", {"e_width": E_PLANE, "h_width": H_PLANE}),
    "centres": ("phase centre (mm)", {"e_centre": E_PLANE, "h_centre": H_PLANE}),
    "front_to_back": ("front to back (dB)", {"front_to_back": "black"}),
    "dish": ("dish efficiency (%)", {"dish": "black"}),
}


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


def job_cuts(job: Job, pattern: Pattern, ax: Any) -> None:
    cuts(pattern, ax, cross=True, absolute=True, floor_db=-50)
    overlay_cuts(job, pattern, ax)


def curve(name: str, job: Job, results: Results) -> tuple[Any, Any]:
    """GHz, and one figure in the unit that it is shown in. `results` must have been traced."""
    if name == "s11":
        frequencies, values = results.reflection()
    else:
        frequencies, values = results.frequencies, results.on_dish(job)[1] if name == "dish" else results.curves[name]
    return frequencies / 1e9, FIGURES[name].scale * values


def against_frequency(panel: str, job: Job, results: Results, ax: Any, linestyle: Any = "-") -> None:
    """One of `PANELS`, with what the overlays say of it."""
    label, colours = PANELS[panel]
    axes(ax, "frequency (GHz)", label)
    for name, colour in colours.items():
        ghz, values = curve(name, job, results)
        plane = f"{name[0].upper()}-plane" if len(colours) > 1 else None
        ax.plot(ghz, values, color=colour, linestyle=linestyle, marker="o" if len(ghz) == 1 else "", label=plane)
        for index, overlay in enumerate(job.overlays):
            look = {"color": colour, "marker": _MARKERS[index % 5], "markersize": 4, "mfc": "none"}
            look["gid"] = overlay.name
            if name == "s11" and len(overlay.s11_db):
                ax.plot(
                    overlay.frequencies / 1e9, overlay.s11_db, ":", markevery=0.1, label=short(overlay.name), **look
                )
            for at in {cut.frequency for cut in overlay.cuts if cut.frequency}:
                if (value := figures_of(overlay, at).get(name)) is not None and job.low <= at <= job.high:
                    ax.plot(at / 1e9, FIGURES[name].scale * value, linestyle="", **look)
    room = 0.005 * job.high if job.low == job.high else 0
    ax.set_xlim((job.low - room) / 1e9, (job.high + room) / 1e9)
    ax.ticklabel_format(useOffset=False)
    legend(ax)


def dish_parts(job: Job, results: Results, ax: Any, linestyle: Any = "-") -> None:
    """The dish's efficiency against frequency, and the five factors whose product it is."""
    axes(ax, "frequency (GHz)", PANELS["dish"][0])
    parts, ghz = results.light(job)[1], results.frequencies / 1e9
    marker = "o" if len(ghz) == 1 else ""
    for name, colour in zip(("total", "spillover", "taper", "phase", "polarisation", "radiation"), COLOURS):
        look = {"linestyle": linestyle, "linewidth": 2.2 if name == "total" else 1.2, "marker": marker}
        ax.plot(ghz, 100 * parts[name], color=colour, label=name, **look)
    ax.ticklabel_format(useOffset=False)
    legend(ax)


def dish_rim(job: Job, ax: Any) -> None:
    """Where the rim is in each cut."""
    assert job.dish
    along_x, along_y = (H_PLANE, E_PLANE) if job.mode == "TEc11" else (E_PLANE, H_PLANE)
    is_round = job.dish.theta_x == job.dish.theta_y
    for angle, colour in {job.dish.theta_x: along_x, job.dish.theta_y: GREY if is_round else along_y}.items():
        for side in (-1, 1):
            ax.axvline(side * np.degrees(angle), color=colour, linestyle="-.", linewidth=0.8, label="rim")


def panels_of(job: Job) -> list[str]:
    """Those that apply to it."""
    is_full = job.model == "full"
    applies = {"s11": is_full, "front_to_back": is_full and job.outside is not None, "dish": job.dish is not None}
    return [panel for panel in PANELS if applies.get(panel, True)]
