"""Explorers of cutoffs and waveguide modes."""

import numpy as np

from .. import plot
from .._simple_models import RoundedGuide, wall_slope
from ..plot._guides import arrows
from ..plot._sketch import blank, ellipse, write
from ..plot._style import COLOURS, GREY, MAP_COLOURS, axes
from ..waveguide import EllipticGuide
from ._explorer import Explorer
from ._parts import Rows, choice, slider
from ._view import View


def cutoff_root() -> Explorer:
    """The slope of Ce₁ at the wall against q, and its first root, as the guide flattens."""
    view = View([(62, 44, 190, 190), (330, 44, 275, 190)], height=260)
    section, search = view.axes
    axes(search, "q", "slope of Ce₁ at the wall").set(xlim=(0, 1.5), ylim=(-2.5, 2.5))
    search.axhline(0, color=GREY, linewidth=0.8)
    view.keep()
    q = 1.5 * np.linspace(0, 1, 70) ** 2

    def draw(e: float) -> Rows:
        guide = EllipticGuide(0.105, e)
        mode = guide.mode("TEc11")
        plot.mode_field(mode, section, colourbar=False)
        search.plot(q, wall_slope(e, q), color="black")
        search.plot(mode.q, 0, "o", color=COLOURS[1], markeredgecolor="black")
        write(search, (mode.q + 0.03, 0.3), "TEc11", ha="left")
        return [
            ["first root q", f"{mode.q:.4f}"],
            ["F = λc / a", f"{mode.cutoff_wavelength / guide.a:.3f}"],
            ["cutoff", f"{mode.cutoff_frequency / 1e9:.3f} GHz"],
        ]

    return Explorer({"e": slider("eccentricity e", 0.42, 0.3, 0.98, 0.01)}, view, draw)


def rounded_guide() -> Explorer:
    """TE₁₀ of a rectangular guide, turning into TEc11 as the corners are rounded off."""
    view = View([(90, 10, 440, 240)], height=260)
    ax, b = blank(view.axes[0], (-1.1, 1.1), (-0.6, 0.6)), 0.5
    x, y = np.meshgrid(np.linspace(-1, 1, 61), np.linspace(-b, b, 31))
    few_x, few_y = (grid.ravel() for grid in np.meshgrid(np.linspace(-0.93, 0.93, 17), np.linspace(-0.42, 0.42, 7)))

    def draw(roundness: float) -> Rows:
        guide = RoundedGuide(roundness, b)
        wall = ellipse(1, b) / guide.size(*ellipse(1, b))
        (rim,) = ax.fill(*wall, fill=False, edgecolor="black", linewidth=2, zorder=3)
        within = np.maximum(guide.size(x, y), 1)
        strength = np.hypot(*guide.electric_field(x / within, y / within))
        look = {"cmap": MAP_COLOURS, "vmin": 0, "vmax": 1, "interpolation": "bilinear"}
        ax.imshow(strength, extent=(-1, 1, -b, b), **look).set_clip_path(rim)
        inside = guide.size(few_x, few_y) < 0.97
        arrows(ax, few_x[inside], few_y[inside], *guide.electric_field(few_x[inside], few_y[inside]), per_width=19)
        name = {0.0: "TE₁₀", 1.0: "TEc11"}.get(round(roundness, 3), "in between")
        return [["mode", name], ["λc / a", f"{guide.cutoff_wavelength:.3f}"]]

    return Explorer({"roundness": slider("roundness", 0, 0, 1, 0.02)}, view, draw)


def waveguide_modes() -> Explorer:
    """Any mode's field in a guide with a = 105 mm, and its place on the chart of cutoffs."""
    view = View([(66, 48, 235, 235), (368, 48, 240, 225)])
    field, chart = view.axes
    plot.mode_chart(ax=chart).set_ylim(1.5, 8)
    view.keep()

    def draw(kind: str, m: float, n: float, e: float, frequency: float) -> Rows:
        if kind.endswith("s") and m == 0:
            raise ValueError("There is no odd mode of order 0, as sin 0η is zero. Raise “order m”, or choose a c mode.")
        guide = EllipticGuide(0.105, e)
        mode = guide.mode(f"{kind}{m:.0f},{n:.0f}")
        plot.mode_field(mode, field, colourbar=False)
        ka = mode.cutoff_wavenumber * guide.a
        chart.plot(e, min(ka, 7.9), "o" if ka < 7.9 else "^", color="white", markeredgecolor="black", zorder=3)
        chart.axhline(ka * frequency * 1e9 / mode.cutoff_frequency, color=GREY, linestyle=":")
        rows = [["mode", mode.name], ["cutoff", f"{mode.cutoff_frequency / 1e9:.4f} GHz"], ["q", f"{mode.q:.3f}"]]
        if frequency * 1e9 <= mode.cutoff_frequency:
            return [*rows, ["cut off; decay", f"{8.686 * abs(mode.beta(frequency * 1e9)):.0f} dB/m"]]
        return [
            *rows,
            ["guide λ", f"{1e3 * mode.guide_wavelength(frequency * 1e9):.1f} mm"],
            ["impedance", f"{mode.wave_impedance(frequency * 1e9):.0f} Ω"],
            ["loss in copper", f"{8686 * mode.attenuation(frequency * 1e9, 5.8e7):.2f} dB/km"],
        ]

    controls = {
        "kind": choice("kind", ["TEc", "TEs", "TMc", "TMs"]),
        "e": slider("eccentricity e", 0.42, 0, 0.99, 0.01),
        "m": slider("order m", 1, 0, 12, 1),
        "frequency": slider("frequency (GHz)", 1.21, 0.7, 3.6, 0.01),
        "n": slider("root number", 1, 1, 5, 1),
    }
    return Explorer(controls, view, draw)
