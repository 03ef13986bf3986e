"""Explorers of Mathieu functions and waveguide modes."""

import numpy as np

from .. import mathieu, plot
from ..plot._style import COLOURS, GREY, axes, legend
from ..waveguide import EllipticGuide
from ._explorer import Explorer, Rows, choice, slider
from ._view import View


def mathieu_functions() -> Explorer:
    """An angular and a radial Mathieu function as the order and q change."""
    view = View([(62, 48, 235, 250), (372, 48, 235, 250)])
    around, outward = view.axes
    axes(around, "η (°)", "angular function").set(xlim=(0, 360), ylim=(-1.8, 1.8), xticks=range(0, 361, 90))
    axes(outward, "ξ", "radial function").set(xlim=(0, 2.5), ylim=(-0.7, 1.05))
    eta, xi = np.linspace(0, 2 * np.pi, 361), np.linspace(0, 2.5, 600)

    def draw(family: str, m: float, q: float) -> Rows:
        if family == "se" and m == 0:
            raise ValueError("There is no odd function of order 0, as sin 0η is zero. Raise m, or choose ce.")
        even = family == "ce"
        angular, radial = (mathieu.ce, mathieu.Mc) if even else (mathieu.se, mathieu.Ms)
        around.plot(np.degrees(eta), angular(m, 0, eta), "--", color=GREY, linewidth=1, label="at q = 0")
        around.plot(np.degrees(eta), angular(m, q, eta), color="black", label=family)
        outward.plot(xi, radial(m, q, xi), color=COLOURS[3], label="Mc" if even else "Ms")
        legend(around)
        legend(outward)
        harmonics, terms = mathieu.coefficients(family, int(m), q)
        rows = [["characteristic", f"{(mathieu.a if even else mathieu.b)(m, q):.4f}"]]
        for index in np.sort(np.argsort(-np.abs(terms))[:6]):
            rows.append([f"{'cos' if even else 'sin'} {harmonics[index]}η", f"{terms[index]:+.5f}"])
        return rows

    controls = {
        "family": choice("family", [("even: ce and Mc", "ce"), ("odd: se and Ms", "se")]),
        "m": slider("order m", 1, 0, 10, 1),
        "q": slider("parameter q", 2.0, 0.1, 40, 0.1),
    }
    return Explorer(controls, view, draw)


def waveguide_modes() -> Explorer:
    """Any mode's field in a guide with a = 105 mm, and its place on the chart of cutoffs."""
    view = View([(66, 48, 235, 235), (368, 48, 240, 225)])
    field, chart = view.axes
    plot.mode_chart(ax=chart).set_ylim(1.5, 8)
    view.keep()

    def draw(kind: str, m: float, n: float, e: float, frequency: float) -> Rows:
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
        "m": slider("angular order m", 1, 0, 12, 1),
        "frequency": slider("frequency (GHz)", 1.21, 0.7, 3.6, 0.01),
        "n": slider("root number n", 1, 1, 5, 1),
    }
    return Explorer(controls, view, draw)
