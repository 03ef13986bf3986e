"""The labelled drawings of the course, in the symbols of its text."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib import pyplot

from .. import plot
from .._support import checks
from ..farfield import far_field
from ..horn import PAPER_HORN, Horn
from ..plot import (
    APERTURE,
    APEX,
    E_PLANE,
    ETA,
    EXTRA_PATH,
    GREY,
    H_PLANE,
    THROAT,
    WAVE_COLOURS,
    XI,
    arrow,
    arrows,
    axis_line,
    blank,
    dimension,
    ellipse,
    elliptic_image,
    quadrant,
    seen,
    unfolded,
    write,
)
from ._feed_diagrams import dish, slots, wall_variables
from ._models import two_mode_field
from ._pictures import DIAGRAM_DESCRIPTIONS, show_in_notebook
from ._polariser import polariser
from ._pyramid import pyramid, pyramid_apexes


def _row(count: int, height: float, **more: Any) -> Any:
    return pyplot.subplots(1, count, figsize=(7.6, height), layout="constrained", **more)[1]


def _horn() -> None:
    ax = blank(_row(1, 3.1), (-2.3, 5.6), (-1.65, 1.75))
    length, sections = 3.4, [(-1.3, 0.45, 0.34), (0, 0.45, 0.34), (3.4, 1.7, 1.15)]
    z, a, b = np.array(sections).T
    for (along, *sizes), colour in zip(sections, (GREY, THROAT, APERTURE)):
        x, y = ellipse(*sizes)
        ax.fill(*seen(x, y, along), facecolor=(colour, 0.1), edgecolor=colour, linewidth=1.5)
    for sign in (1, -1):
        ax.plot(*seen(sign * a, 0, z), color=H_PLANE, linewidth=1.2)
        ax.plot(*seen(0, sign * b, z), color=E_PLANE, linewidth=1.2)
    axis_line(ax, (-1.9, 0), (4.8, 0))
    for index, along, colour in ((1, 0.0, THROAT), (2, length, APERTURE)):
        arrow(ax, (along, 0), seen(-a[index], 0, along), colour)
        arrow(ax, (along, 0), seen(0, b[index], along), colour)
    write(ax, (-0.2, -0.52), "$a_0$", THROAT)
    write(ax, (0, 0.55), "$b_0$", THROAT)
    write(ax, (3.1, -0.38), "$a_1$", APERTURE)
    write(ax, (3.58, 0.7), "$b_1$", APERTURE)
    dimension(ax, (0, -1.42), (length, -1.42), "$L$", (0, -0.15))
    for text, at, colour in (
        ("feed", (-1.0, 0.62), GREY),
        ("throat", (0, 0.85), THROAT),
        ("aperture", (3.7, 1.45), APERTURE),
    ):
        write(ax, at, text, colour)
    write(ax, (1.6, 1.02), "E-plane", E_PLANE, rotation=13)
    write(ax, (1.5, -0.52), "H-plane", H_PLANE, rotation=-8)
    for name, tip in zip("xyz", np.diag([1.0, 0.6, 0.6])):
        arrow(ax, (4.8, 0), seen(*tip) + (4.8, 0), GREY)
        write(ax, 1.25 * seen(*tip) + (4.8, 0), f"${name}$", GREY)


def _pattern() -> None:
    ax, pattern = _row(1, 3.0), far_field(Horn(0.105, 0, 0.33, 0, 1.6), 1.21e9)
    theta = np.linspace(-75, 75, 601)
    level = pattern.level_db(np.radians(theta), np.pi / 2)
    ax.plot(theta, level, color=E_PLANE)
    half, lobe = np.degrees(pattern.beamwidth(np.pi / 2)) / 2, pattern.first_side_lobe(np.pi / 2)
    assert lobe
    null = np.argmin(np.where((theta > 0) & (theta < np.degrees(lobe.theta)), level, 0))
    dimension(ax, (-half, -3), (half, -3), "−3 dB\nwidth", (0, -4.2))
    pointer = {"arrowstyle": "->", "color": GREY}
    ax.annotate("main lobe", (-16, -7), (-52, -3), arrowprops=pointer)
    ax.annotate("first side lobe", (np.degrees(lobe.theta), lobe.level_db), (42, -8), arrowprops=pointer)
    ax.annotate("null", (theta[null], level[null]), (8, -30), arrowprops=pointer)
    ax.set(xlabel="θ, the angle from the axis (°)", ylabel="level (dB)", xlim=(-75, 75), ylim=(-35, 2))


def _coordinates() -> None:
    box, oval = (blank(ax, (-1.25, 1.25), (-0.85, 0.8)) for ax in _row(2, 2.9))
    box.vlines(np.linspace(-1, 1, 13), -0.6, 0.6, color=ETA, linewidth=0.8)
    box.hlines(np.linspace(-0.6, 0.6, 9), -1, 1, color=XI, linewidth=0.8)
    box.plot([-1, 1, 1, -1, -1], [-0.6, -0.6, 0.6, 0.6, -0.6], color="black", linewidth=2)
    box.set_title("each wall is a line of constant $x$ or $y$")
    net = 0.8 * np.cosh(np.linspace(0, np.arccosh(1.25), 41)[:, None] + 1j * np.linspace(0, 2 * np.pi, 241))
    oval.plot(net[::10].real.T, net[::10].imag.T, color=XI, linewidth=0.8)
    oval.plot(net[:, ::10].real, net[:, ::10].imag, color=ETA, linewidth=0.8)
    oval.plot(*ellipse(1, 0.6), color="black", linewidth=2)
    oval.plot([-0.8, 0.8], [0, 0], "ko", markersize=4)
    oval.set_title("the wall is a line of constant ξ")
    dimension(oval, (0, -0.68), (0.8, -0.68), "$d$", (0, -0.1))
    oval.plot([0.8, 0.8], [0, -0.68], ":", color="black", linewidth=0.8)
    write(oval, (1.0, 0.5), "$ξ = ξ_0$", XI)
    for at, text in (((1.22, 0), "η = 0"), ((0, 0.7), "η = 90°")):
        write(oval, at, text, ETA)


def _mode() -> None:
    left, right = _row(2, 2.7)
    mode = Horn(1.0, 0.7, 1.0, 0.7, 1.0).feed.mode("TEc11")
    (a, b), (u, v) = mode.semi_axes, quadrant(70)
    psi = unfolded(mode.fields(a * u, b * v, 2 * mode.cutoff_frequency)[1][2].imag)
    psi[:, : len(u) - 1] *= -1
    elliptic_image(left, psi / psi[0, -1] / 1.2, a, b, -1, 1, "", WAVE_COLOURS)
    left.contour(
        np.linspace(-a, a, len(psi)),
        np.linspace(-b, b, len(psi)),
        psi,
        13,
        colors="black",
        linewidths=0.5,
        linestyles="-",
    ).set_clip_path(left.patches[0])
    blank(left, (-1.1, 1.1), (-0.8, 0.8)).set_title("$ψ = H_z$, and its contours")
    plot.mode_field(mode, right, colourbar=False)
    blank(right, (-1100, 1100), (-800, 800)).set_title("the electric field runs along them")


def _apex() -> None:
    ax = blank(_row(1, 3.4), (-1.6, 4.6), (-1.95, 1.75))
    h0, length, r1, rho = 1.15, 3.0, 1.6, 1.05
    r0, reach = r1 * h0 / (length + h0), length + h0
    for sign in (1, -1):
        ax.plot([-0.35, 0, length], sign * np.array([r0, r0, r1]), color="black", linewidth=2)
        ax.plot([-h0, 0], [0, sign * r0], ":o", color=APEX, markevery=[0], linewidth=1)
    axis_line(ax, (-1.5, 0), (4.3, 0))
    ax.plot([length, length], [-r1, r1], color=APERTURE, linewidth=1)
    front = reach * np.exp(1j * np.linspace(-1, 1, 61) * np.arctan(r1 / reach)) - h0
    ax.plot(front.real, front.imag, color=GREY)
    on_front = reach * np.exp(-1j * np.arctan(rho / reach)) - h0
    ax.plot([-h0, on_front.real], [0, on_front.imag], color=GREY, linewidth=0.8)
    ax.plot(
        [on_front.real, length], [on_front.imag, -rho], "-o", color=EXTRA_PATH, linewidth=4, markevery=[1], markersize=5
    )
    dimension(ax, (0, 0), (0, r0), "$r_0$", (0.17, 0), THROAT)
    dimension(ax, (length + 0.2, 0), (length + 0.2, r1), "$r_1$", (0.17, 0), APERTURE)
    dimension(ax, (length + 0.2, 0), (length + 0.2, -rho), "$ρ$", (0.15, 0), APERTURE)
    dimension(ax, (-h0, -1.72), (0, -1.72), "$h_0$", (0, -0.16), APEX)
    dimension(ax, (0, -1.72), (length, -1.72), "$L$", (0, -0.16))
    for z, top in ((-h0, 0), (0, -r0)):
        ax.plot([z, z], [top, -1.72], color=GREY, linewidth=0.5)
    write(ax, (-h0 - 0.1, 0.25), "apex")
    write(ax, (2.45, 0.55), "wavefront", GREY)
    write(ax, (length + 0.12, -1.27), "extra path", EXTRA_PATH, ha="left")
    write(ax, (length + 0.6, 1.2), "aperture", APERTURE, ha="left")


def _slices() -> None:
    ax = blank(_row(1, 2.3), (-1.8, 3.9), (-1.45, 1.45))
    edges = np.linspace(0, 3, 8)
    for left, right in zip(edges, edges[1:]):
        half = 0.35 + (left + right) / 2 * 0.3
        ax.fill_between([left, right], -half, half, facecolor=(APERTURE, 0.12), edgecolor=APERTURE, linewidth=0.8)
    ax.fill_between([-1.17, 0], -0.35, 0.35, facecolor=(THROAT, 0.15), edgecolor=THROAT, linewidth=0.8)
    ax.plot([0, 3, np.nan, 0, 3], [0.35, 1.25, np.nan, -0.35, -1.25], color="black", linewidth=2)
    ax.plot(-1.17, 0, "o", color=APEX)
    write(ax, (-0.58, 0), r"$β(0)\,h_0$", THROAT)
    write(ax, (1.5, 0), r"$β(z)\,dz$", APERTURE, bbox={"facecolor": "white", "edgecolor": "none", "pad": 2})
    write(ax, (-1.5, 0), "apex")


def _head_start() -> None:
    ax = blank(_row(1, 2.5), (-1.2, 4.2), (-0.5, 2.9))
    heading, x = np.exp(1j * np.radians(25)), 1.7
    ax.plot([0, 0], [-0.4, 2.1], color=APERTURE, linewidth=3)
    axis_line(ax, (-0.6, 0), (3.6, 0))
    for start in (0, 1j * x):
        end = start + 2.6 * heading
        ax.plot(start.real, start.imag, "o", color=APERTURE)
        arrow(ax, (start.real, start.imag), (end.real, end.imag), GREY)
    foot = x * heading.imag * heading
    ax.plot([0, foot.real], [x, foot.imag], "--", color="black", linewidth=1)
    ax.plot([0, foot.real], [0, foot.imag], color=EXTRA_PATH, linewidth=4)
    ax.plot(*ellipse(1.6, 1.6, 0, np.angle(heading)), color="black", linewidth=0.8)
    dimension(ax, (-0.25, 0), (-0.25, x), "$x$", (-0.17, 0), APERTURE)
    write(ax, (1.75, 0.36), "$θ$")
    write(ax, (0.55, -0.22), r"$x\,\sin θ$", EXTRA_PATH)
    write(ax, (2.5, 1.9), "to a distant\nobserver", GREY, ha="left")


def _sheet() -> None:
    titles = (
        "the current lies in the page:\nit looks shorter by cos θ",
        "the current stands out of the page:\nit always looks the same",
    )
    heading, turn = np.exp(1j * np.radians(40)), np.linspace(-np.pi / 2, np.pi / 2, 91)
    for ax, title, in_page in zip(_row(2, 2.6), titles, (True, False)):
        blank(ax, (-0.7, 1.7), (-1.05, 1.05)).set_title(title)
        lobe, tip = np.exp(1j * turn), heading
        if in_page:
            lobe, tip = lobe * lobe.real, tip * tip.real
        ax.fill(lobe.real, lobe.imag, color="#f0c85a", alpha=0.5, linewidth=0)
        axis_line(ax, (-0.4, 0), (1.4, 0))
        arrow(ax, (0, 0), (tip.real, tip.imag))
        write(ax, (0.4, 0.14), "$θ$")
        write(ax, (tip.real + 0.08, tip.imag + 0.1), "$\\cos θ$" if in_page else "1", ha="left")
        if in_page:
            arrow(ax, (0, -0.4), (0, 0.4), APERTURE, width=3)
        else:
            ax.plot(0, 0, marker="$⊙$", color=APERTURE, markersize=15)


def _asymmetry() -> None:
    ax, pattern = _row(1, 3.0), far_field(PAPER_HORN.replace(e1=0.9), 1.21e9)
    theta, edge = np.linspace(0, 40, 401), np.degrees(pattern.main_lobe_edge() or 0)
    e_cut, h_cut = (pattern.amplitude(np.radians(theta), phi) / pattern.amplitude(0, 0) for phi in (np.pi / 2, 0))
    ax.fill_between(theta, e_cut, h_cut, where=theta <= edge, color="#f0c85a", linewidth=0)
    ax.plot(theta, e_cut, color=E_PLANE)
    ax.plot(theta, h_cut, color=H_PLANE)
    ax.axvline(edge, color=GREY, linestyle="--", linewidth=1)
    write(ax, (15.3, 0.72), "E-plane", E_PLANE)
    write(ax, (7.5, 0.55), "H-plane", H_PLANE)
    write(ax, (edge + 0.5, 0.9), "the main lobe's edge", GREY, ha="left")
    ax.annotate("the gap", (13, 0.54), (5, 0.25), arrowprops={"arrowstyle": "->"})
    ax.set(xlabel="θ (°)", ylabel="amplitude, 1 on the axis", xlim=(0, 40), ylim=(0, 1.05))


def _mixture() -> None:
    (u, v), grid = quadrant(60), np.add.outer(np.arange(-5, 6), 1j * np.arange(-5, 6)).ravel() / 5.3
    grid = grid[np.abs(grid) < 0.98]
    for ax, title, (te, tm) in zip(_row(3, 2.9), ("TE11", "TM11", "TE11 and some TM11"), ((1, 0), (0, 1), (1, 0.45))):

        def field(points: Any, te: float = te, tm: float = tm) -> Any:
            alone, both = (np.array(two_mode_field(np.abs(points), np.angle(points), share)) for share in (0, 1))
            return (te * alone + tm * (both - alone)) / (te + tm)

        elliptic_image(ax, unfolded(np.hypot(*field(u + 1j * v))), 1, 1, 0, 1, "")
        e_x, e_y = field(grid)
        arrows(ax, grid.real, grid.imag, e_x, e_y, per_width=9)
        ax.set_title(title)
        ax.set_axis_off()


_DIAGRAMS: dict[str, Callable[[], None]] = {
    "horn": _horn,
    "pattern": _pattern,
    "coordinates": _coordinates,
    "mode": _mode,
    "apex": _apex,
    "slices": _slices,
    "head start": _head_start,
    "sheet": _sheet,
    "asymmetry": _asymmetry,
    "mixture": _mixture,
    "slots": slots,
    "wall variables": wall_variables,
    "dish": dish,
    "polariser": polariser,
    "pyramid": pyramid,
    "pyramid apexes": pyramid_apexes,
}


def diagram(name: str) -> None:
    """Draw one of the course's diagrams in a new Matplotlib figure, which a notebook shows with its description.

    Parameters
    ----------
    name : str
        "horn", "pattern", "coordinates", "mode", "apex", "slices", "head start", "sheet", "asymmetry", "mixture",
        "slots", "wall variables", "dish", "polariser", "pyramid" or "pyramid apexes".
    """
    checks.one_of("name", name, _DIAGRAMS)
    _DIAGRAMS[name]()
    show_in_notebook(DIAGRAM_DESCRIPTIONS[name])
