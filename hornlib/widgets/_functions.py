"""Explorers of elliptic coordinates and Mathieu functions."""

from functools import lru_cache

import numpy as np

from .. import mathieu
from .._checks import Array
from .._simple_models import even_solution
from ..plot._guides import elliptic_image, quadrant, unfolded
from ..plot._sketch import ETA, XI, write
from ..plot._style import COLOURS, GREY, WAVE_COLOURS, axes, legend
from ._explorer import Explorer
from ._parts import Rows, choice, slider
from ._view import View


def elliptic_coordinates() -> Explorer:
    """The lines of constant ξ and η as the ellipse flattens, with one of each picked out."""
    view = View([(190, 42, 240, 226)], height=300)
    (ax,) = view.axes
    axes(ax, "x / a", "y / a", grid=False).set(
        xlim=(-1.1, 1.1), ylim=(-1.035, 1.035), yticks=[-1, 0, 1], xticks=[-1, 0, 1], aspect="equal"
    )
    around = np.linspace(0, 2 * np.pi, 145)

    def draw(e: float, eta: float) -> Rows:
        xi = np.linspace(0, np.arccosh(1 / e), 37)
        net = e * np.cosh(xi[:, None] + 1j * around)
        for lines, colour, label in ((net[::6], XI, "constant ξ"), (net[:, ::6].T, ETA, "constant η")):
            joined = np.pad(lines, [(0, 0), (0, 1)], constant_values=np.nan).ravel()
            ax.plot(joined.real, joined.imag, color=colour, linewidth=0.9, label=label)
        ax.plot(net[-1].real, net[-1].imag, color="black", linewidth=2, label="wall, ξ = ξ₀")
        ax.plot([-e, e], [0, 0], "ko", markersize=4, label="foci")
        chosen = e * np.cosh(xi + 1j * np.radians(eta))
        ax.plot(chosen.real, chosen.imag, "-o", color=ETA, linewidth=2.5, markevery=[-1])
        legend(ax, 4)
        point = np.round(chosen[-1], 3) + 0
        return [
            ["foci at d / a", f"{e:.2f}"],
            ["wall at ξ₀", f"{xi[-1]:.3f}"],
            ["x / a of the dot", f"{point.real:.3f}"],
            ["y / a", f"{point.imag:.3f}"],
            ["its azimuth", f"{np.degrees(np.angle(chosen[-1])) % 360:.1f}°"],
        ]

    controls = {"e": slider("eccentricity e", 0.8, 0.05, 0.98, 0.01), "eta": slider("angle η (°)", 45, 0, 355, 5)}
    return Explorer(controls, view, draw)


def periodic_solutions() -> Explorer:
    """An even solution of Mathieu's equation, which joins up smoothly only for special α."""
    view = View([(56, 44, 245, 180), (372, 44, 235, 180)], height=260)
    around, search = view.axes
    axes(around, "η (°)", "S").set(xlim=(0, 360), ylim=(-3.2, 3.2), xticks=range(0, 361, 90))
    axes(search, "separation constant α", "slope of S at 180°").set(xlim=(-1, 11), ylim=(-6, 6))
    around.set_title("both ways round from η = 0")
    search.set_title("smooth where this is zero")
    search.axhline(0, color=GREY, linewidth=0.8)
    view.keep()
    eta, alphas = np.linspace(0, np.pi, 91), np.linspace(-1, 11, 121)

    @lru_cache(maxsize=1)
    def slopes(q: float) -> Array:
        return even_solution(alphas, np.array(q), eta)[1][-1]

    def draw(alpha: float, q: float) -> Rows:
        value, slope = even_solution(np.array(alpha), np.array(q), eta)
        around.plot(np.degrees(eta), value, color="black")
        around.plot(360 - np.degrees(eta), value, color=GREY)
        around.plot(180, value[-1], "o", color=COLOURS[1], markeredgecolor="black")
        special = mathieu.a(np.arange(4), q)
        search.plot(alphas, slopes(q), color="black")
        search.plot(special, 0 * special, "o", color="white", markeredgecolor="black")
        search.plot(alpha, np.clip(slope[-1], -5.8, 5.8), "o", color=COLOURS[1], markeredgecolor="black")
        for m, at in enumerate(special):
            if -1 < at < 11:
                write(search, (at + 0.3, -5.2), f"ce{'₀₁₂₃'[m]}")
        nearest = int(np.abs(special - alpha).argmin())
        return [["slope at 180°", f"{slope[-1]:+.2f}"], [f"ce{'₀₁₂₃'[nearest]} needs α", f"{special[nearest]:.3f}"]]

    controls = {"alpha": slider("constant α", 2.5, -1, 11, 0.01), "q": slider("parameter q", 1, 0, 2, 0.05)}
    return Explorer(controls, view, draw)


def separated_field() -> Explorer:
    """R(ξ), S(η) and their product on an ellipse with e = 0.8, as q changes."""
    view = View([(60, 44, 125, 180), (244, 44, 130, 180), (392, 54, 220, 160)], height=260)
    outward, around, product = view.axes
    e, b, xi0 = 0.8, 0.6, np.arccosh(1 / 0.8)
    axes(outward, "ξ", "R = Ce₁, scaled").set(xlim=(0, xi0), ylim=(-1.3, 1.3), title="out to the wall")
    axes(around, "η (°)", "S = ce₁").set(xlim=(0, 360), ylim=(-1.5, 1.5), xticks=[0, 180, 360], title="round the guide")
    product.set_title("ψ = R·S")
    product.set_axis_off()
    u, v = quadrant(70)
    place = np.arccosh((u + 1j * b * v) / e)
    xi, eta = np.linspace(0, xi0, 80), np.linspace(0, 2 * np.pi, 241)

    def draw(q: float) -> Rows:
        radial, angular = mathieu.Ce(1, q, xi) / mathieu.Ce(1, q, 0), mathieu.ce(1, q, eta)
        outward.plot(xi, radial, "-o", color=XI, markevery=[-1], linewidth=2)
        around.plot(np.degrees(eta), angular, color=ETA, linewidth=2)
        psi = unfolded(np.interp(place.real, xi, radial) * np.interp(place.imag, eta, angular))
        psi[:, : len(u) - 1] *= -1
        elliptic_image(product, psi / np.abs(psi).max(), 1, b, -1, 1, "", WAVE_COLOURS)
        product.set_ylim(-0.75, 0.75)
        slope = mathieu.Ce(1, q, xi0, derivative=1) / mathieu.Ce(1, q, 0)
        return [
            ["α", f"{mathieu.a(1, q):.3f}"],
            ["R at the wall", f"{radial[-1]:+.2f}"],
            ["its slope", f"{slope:+.2f}"],
        ]

    return Explorer({"q": slider("parameter q", 0.2, 0.02, 14, 0.02)}, view, draw)


def mathieu_functions() -> Explorer:
    """An angular and a radial Mathieu function as the order and q change."""
    view = View([(62, 48, 235, 250), (372, 48, 235, 250)])
    around, outward = view.axes
    axes(around, "η (°)", "angular function").set(xlim=(0, 360), ylim=(-1.8, 1.8), xticks=range(0, 361, 90))
    axes(outward, "ξ", "radial function").set(xlim=(0, 2.5), ylim=(-0.7, 1.05))
    eta, xi = np.linspace(0, 2 * np.pi, 361), np.linspace(0, 2.5, 600)

    def draw(family: str, m: float, q: float) -> Rows:
        if family == "se" and m == 0:
            raise ValueError("There is no odd function of order 0, as sin 0η is zero. Raise “order m”, or choose ce.")
        even = family == "ce"
        angular, radial = (mathieu.ce, mathieu.Mc) if even else (mathieu.se, mathieu.Ms)
        around.plot(np.degrees(eta), angular(m, 0, eta), "--", color=GREY, linewidth=1, label="at q = 0")
        around.plot(np.degrees(eta), angular(m, q, eta), color="black", label=family)
        outward.plot(xi, radial(m, q, xi), color=COLOURS[3], label="Mc" if even else "Ms")
        legend(around)
        legend(outward)
        harmonics, terms = mathieu.coefficients(family, int(m), q)
        rows = [["α", f"{(mathieu.a if even else mathieu.b)(m, q):.4f}"]]
        for index in np.sort(np.argsort(-np.abs(terms))[:6]):
            rows.append([f"{'cos' if even else 'sin'} {harmonics[index]}η", f"{terms[index]:+.5f}"])
        return rows

    controls = {
        "family": choice("family", [("even: ce and Mc", "ce"), ("odd: se and Ms", "se")]),
        "m": slider("order m", 1, 0, 10, 1),
        "q": slider("parameter q", 2.0, 0.1, 40, 0.1),
    }
    return Explorer(controls, view, draw)
