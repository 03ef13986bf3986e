"""Explorers of a feed and its reflector."""

from typing import Any

import numpy as np

from .. import plot
from .._support.numerics import decibels
from ..course import cosine_feed, cosine_lighting, ground_noise, paraboloid, phase_on_dish
from ..dish import Dish, lighting_by
from ..fullwave import solve
from ..geometry import Profile
from ..outside import Outside
from ..pattern import Pattern
from ..plot import E_PLANE, GREY, H_PLANE, METAL, ON_DISH, SPILLED, axes, axis_line, blank, legend, metal_rows, write
from ._explorer import Explorer, Sliders
from ._parts import Rows, shown, slider
from ._view import View

_CONE, _CONE_DISH = Profile([0, 0.04], [0.0095, 0.03]), Dish.from_f_over_d(0.8)
_BAND = np.linspace(11, 13, 11)  # GHz
_PIPE, _THICKNESS, _PIPE_FREQUENCY = Profile([0, 0.03], [0.0095, 0.0095]), 0.001, 12e9


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.1f} %"


def _draw_lit_dish(ax: Any, n: float, f_over_d: float, rim: float) -> float:
    """A dish of diameter 1 with its vertex at 0. Returns the field at its rim over that at its centre."""
    theta = np.linspace(-rim, rim, 81)
    r, points = paraboloid(f_over_d, theta)
    ax.plot(points.real - f_over_d, points.imag, color="black", linewidth=2.5)
    for end in points[[0, -1]]:
        ax.plot([-f_over_d, end.real - f_over_d], [0, end.imag], color=GREY, linewidth=0.7)
    for first, last, colour in ((-rim, rim, ON_DISH), (rim, np.pi / 2, SPILLED), (-rim, -np.pi / 2, SPILLED)):
        angle = np.linspace(first, last, 60)
        lobe = np.append(0, 0.85 * f_over_d * cosine_feed(n, angle) / cosine_feed(n, np.zeros(1)) * np.exp(1j * angle))
        ax.fill(lobe.real - f_over_d, lobe.imag, color=colour, alpha=0.35 if colour == ON_DISH else 0.9, linewidth=0)
    ax.plot(-f_over_d, 0, "o", color="black", markersize=4)
    field = cosine_feed(n, theta) / r
    ax.fill_betweenx(points.imag, 0.1, 0.1 + 0.25 * field / field.max(), color=ON_DISH, alpha=0.8, linewidth=0)
    return field[0] / field.max()


def dish_taper() -> Explorer:
    """Show the trade-off between spillover and taper efficiency for a reflector with a cosⁿ feed."""
    view = View([(4, 30, 290, 290), (356, 46, 250, 255)])
    side, trade = view.axes
    blank(side, (-0.95, 0.42), (-0.685, 0.685))
    write(side, (0.2, 0.6), "field $E_a$", ON_DISH)
    write(side, (-0.5, 0.6), "feed and reflector")
    axis_line(side, (-0.95, 0), (0.42, 0))
    axes(trade, "n (a narrower beam →)", "efficiency (%)").set(xlim=(0, 24), ylim=(0, 103))
    view.keep()
    powers = np.linspace(0, 24, 49)

    def draw(n: float, f_over_d: float) -> Rows:
        dish = Dish.from_f_over_d(f_over_d)
        edge = _draw_lit_dish(side, n, f_over_d, dish.theta_x)
        *curves, here = (cosine_lighting(power, dish).parts(0.0, 1.0) for power in (*powers, n))
        for name, label, colour, style in (
            ("spillover", "spillover", SPILLED, "--"),
            ("taper", "taper", ON_DISH, "-."),
            ("total", "aperture", "black", "-"),
        ):
            trade.plot(powers, [100 * getattr(one, name) for one in curves], style, color=colour, label=label)
            trade.plot(n, 100 * getattr(here, name), "o", color=colour)
        legend(trade)
        return [
            ["rim θ₀", f"{np.degrees(dish.theta_x):.1f}°"],
            ["edge taper", f"{decibels(edge):.1f} dB"],
            ["spillover efficiency", _percent(here.spillover)],
            ["taper efficiency", _percent(here.taper)],
            ["aperture efficiency", _percent(here.total)],
        ]

    controls = {"n": slider("exponent n", 2, 0, 24, 0.5), "f_over_d": slider("f / D", 0.6, 0.3, 0.9, 0.01)}
    return Sliders(controls, view, draw)


def dish_focus() -> Explorer:
    """Show the effect of moving a conical feed along the axis of its reflector, through the focus."""
    view = View([(10, 190, 270, 146), (62, 46, 218, 120), (356, 46, 250, 255)])
    side, across, curves = view.axes
    rim, z, radius = _CONE_DISH.theta_x, 1e3 * (_CONE.z - _CONE.length), 1e3 * _CONE.a
    blank(side, (-72, 50), (-33, 33))
    for sign in (1, -1):
        side.plot([-70, *z], sign * np.append(radius[0], radius), color=GREY, linewidth=2.5)
    axis_line(side, (-72, 0), (50, 0))
    write(side, (29, 4), "to the reflector →", GREY, fontsize="small")
    side.plot(-68, 25, "o", color="black")
    write(side, (-64, 25), "focus", ha="left", fontsize="small")
    side.plot(-68, -25, "^", -63, -25, "s", color=GREY)
    write(side, (-59, -25), "phase centres", GREY, ha="left", fontsize="small")
    axes(across, "θ (°)", "phase (°)").set(xlim=(0, np.degrees(rim)), ylim=(-180, 180), yticks=[-180, -90, 0, 90, 180])

    patterns = [solve(_CONE, frequency * 1e9).pattern for frequency in _BAND]
    foci, lightings = np.linspace(-70, 10, 81), [lighting_by(pattern, _CONE_DISH) for pattern in patterns]
    totals = 100 * np.array([[lighting.total(focus / 1e3) for focus in foci] for lighting in lightings])
    axes(curves, "focus z (mm)", "aperture efficiency (%)").set(xlim=(-70, 10), ylim=(40, 66))
    curves.plot(foci, totals.T, color=METAL, linewidth=0.8)
    curves.plot(foci, totals.min(axis=0), "--", color=ON_DISH, label="worst of the band")
    view.keep()
    theta = np.linspace(0, rim, 40)

    def draw(focus: float, frequency: float) -> Rows:
        index = np.abs(_BAND - frequency).argmin()
        pattern, centres = patterns[index], []
        for name, phi, colour, sign in (("E", pattern.e_plane, E_PLANE, 1), ("H", pattern.h_plane, H_PLANE, -1)):
            phase, marker = np.degrees(phase_on_dish(pattern, focus / 1e3, theta, phi)), "^" if sign > 0 else "s"
            across.plot(np.degrees(theta), phase, color=colour, marker=marker, markevery=(6, 8), markersize=5)
            centre = 1e3 * (pattern.phase_centre(phi) or np.nan)
            side.plot(centre, 4 * sign, marker, color=colour)
            write(side, (centre + 5, 4 * sign), name, colour, fontsize="small")
            centres.append([f"phase centre, {name}", f"{centre:.0f} mm"])
            side.plot([focus, 50], [0, sign * (50 - focus) * np.tan(rim)], color=ON_DISH, linewidth=0.7)
        side.plot(focus, 0, "o", color="black")
        parts = pattern.dish_efficiency(_CONE_DISH, focus / 1e3)
        curves.plot(foci, totals[index], color="black", label="this frequency")
        curves.plot(focus, 100 * parts.total, "o", color="black")
        legend(curves, 2)
        worst = min(lighting.total(focus / 1e3) for lighting in lightings)
        found = {"phase efficiency": parts.phase, "aperture efficiency": parts.total, "worst of the band": worst}
        return [[name, _percent(fraction)] for name, fraction in found.items()] + centres

    controls = {"focus": slider("focus z (mm)", 0, -70, 10, 1), "frequency": slider("frequency (GHz)", 12, 11, 13, 0.2)}
    return Sliders(controls, view, draw)


def _figures_of_merit(pattern: Pattern, dish: Dish) -> dict[str, str]:
    parts = pattern.dish_efficiency(dish)
    return {
        "spillover efficiency (%)": f"{100 * parts.spillover:.1f}",
        "taper efficiency (%)": f"{100 * parts.taper:.1f}",
        "aperture efficiency (%)": f"{100 * parts.total:.1f}",
        "front-to-back (dB)": shown(pattern.front_to_back_db, "{:.1f}"),
        "ground noise (K)": f"{ground_noise(pattern, dish):.1f}",
    }


def _draw_choke(ax: Any, outside: Outside, depth: float, setback: float, width: float) -> None:
    """The metal, cut open, with the slot's sizes in mm marked."""
    z, radius, _ = 1e3 * np.vstack(metal_rows(_PIPE, outside)).T
    for sign in (1, -1):
        ax.fill(z, sign * radius, facecolor=METAL, edgecolor="black", linewidth=0.7)
    mouth, pipe, ring = z.max(), 1e3 * (_PIPE.a[0] + _THICKNESS), radius.max()
    lip = mouth - setback
    for ends, name, offset in (
        ([(lip - depth, ring + 2), (lip, ring + 2)], "$d_s$", (0, 2.5)),
        ([(mouth + 2.5, pipe), (mouth + 2.5, pipe + width)], "$w$", (3, 0)),
        ([(lip, -ring - 1.5), (mouth, -ring - 1.5)], "set-back", (0, -2.5)),
    ):
        ax.plot(*np.transpose(ends), "-_" if name == "$w$" else "-|", color=GREY, linewidth=0.8, markersize=5)
        write(ax, np.mean(ends, axis=0) + offset, name)


def choke_feed() -> Explorer:
    """Show an open-ended waveguide that feeds a deep reflector, with and without a choke ring."""
    view = View([(4, 14, 200, 320), (262, 46, 340, 255)])
    side, cuts = view.axes
    axis_line(blank(side, (-2, 40), (-32, 35)), (-2, 0), (40, 0))
    view.keep()
    bare = solve(_PIPE, _PIPE_FREQUENCY, outside=Outside.shell(_PIPE, _THICKNESS)).pattern

    def draw(depth: float, setback: float, width: float, f_over_d: float) -> Rows:
        outside = Outside.choke(_PIPE, width / 1e3, depth / 1e3, _THICKNESS, setback=setback / 1e3)
        pattern, dish = solve(_PIPE, _PIPE_FREQUENCY, outside=outside).pattern, Dish.from_f_over_d(f_over_d)
        _draw_choke(side, outside, depth, setback, width)
        rim = np.degrees(dish.theta_x)
        cuts.axvspan(-rim, rim, color=ON_DISH, alpha=0.14, linewidth=0)
        write(cuts, (0, -37), "reflector", ON_DISH)
        for sign in (1, -1):
            cuts.axvspan(sign * rim, sign * 90, color=SPILLED, alpha=0.3, linewidth=0)
        plot.cuts(pattern, cuts)
        plot.cuts(bare, cuts, label="bare pipe", linestyle=":").set_ylim(-40, 3)
        ringed, plain = _figures_of_merit(pattern, dish), _figures_of_merit(bare, dish)
        return [["", "ring", "bare"], *([name, ringed[name], plain[name]] for name in ringed)]

    controls = {
        "depth": slider("slot depth (mm)", 7, 1, 16, 0.5),
        "setback": slider("set-back (mm)", 0, 0, 12, 0.5),
        "width": slider("slot width (mm)", 10, 2, 16, 0.5),
        "f_over_d": slider("f / D", 0.35, 0.25, 0.6, 0.01),
    }
    return Sliders(controls, view, draw)
