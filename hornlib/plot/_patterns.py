"""Figures of far fields."""

from typing import Any

import numpy as np

from .. import _checks
from .._checks import Array
from .._numerics import decibels
from ..pattern import Pattern, pattern_list
from ..sweep import AsymmetryCurve
from ._guides import elliptic_image
from ._style import COLOURS, CROSS_POLAR, E_PLANE, GREY, H_PLANE, axes, is_wider_than, legend, name_style, plain

_LINE_STYLES = ("-", "--", ":", "-.")


def _one_pattern(given: Any) -> Pattern:
    patterns = pattern_list(given)
    if len(patterns) > 1:
        raise ValueError(
            f"this figure shows one pattern, but got {len(patterns)}; pass one of them, such as patterns[0]"
        )
    return patterns[0]


def _curves(pattern: Pattern, theta_max: float, cross: bool, absolute: bool) -> list[tuple[str, str, Array, Array]]:
    """Name, colour, θ and dB of each cut. Of a file, only the half cuts that it covers."""
    last = min(theta_max, pattern._extent)
    theta = np.linspace(0, last, int(np.clip(8 * pattern._size * last, 90, 1500)))
    reference = 1.0 if absolute else pattern._co_polar_reference
    wanted = [("E-plane", E_PLANE, pattern.e_plane, 0), ("H-plane", H_PLANE, pattern.h_plane, 0)]
    if cross:
        wanted.append(("cross, 45°", CROSS_POLAR, np.pi / 4, 1))
    curves, missing, is_sound = [], None, True
    for name, colour, phi, part in wanted:
        angles, levels = [], []
        for half in (-theta[::-1], theta):
            try:
                levels.append(decibels(pattern.co_cross(half, phi)[part] / reference))
                angles.append(half)
                if pattern._sampling and is_sound and half[0] == 0:
                    is_sound = pattern._sampling.check_main_lobe(last, phi)
            except ValueError as error:
                missing = error
        if angles:
            curves.append((name, colour, np.concatenate(angles), np.maximum(np.concatenate(levels), -300)))
    if not curves:
        raise ValueError(f"there is no principal cut to draw: {missing}")
    return curves


def cuts(
    pattern: Pattern,
    ax: Any = None,
    *,
    theta_max: float = np.pi / 2,
    floor_db: float = -40.0,
    cross: bool = False,
    absolute: bool = False,
    label: str | None = None,
    linestyle: Any = "-",
) -> Any:
    """The co-polar E- and H-plane cuts in dB. Call it again with the same axes to compare patterns.

    Parameters
    ----------
    pattern : Pattern
        Or a full-wave solution, or a list of up to four of either, which get a line style each.
    ax : matplotlib.axes.Axes, optional
    theta_max : float
        The range of θ, in radians.
    floor_db : float
        How far below the axis level the plot reaches.
    cross : bool
        Add the cross-polar cut at φ = 45°.
    absolute : bool
        Show the gain in dBi, not the level relative to the axis.
    label, linestyle
        To tell several patterns apart.

    Returns
    -------
    matplotlib.axes.Axes
    """
    floor_db = _checks.negative_db("floor_db", floor_db)
    _checks.require(
        "theta_max", theta_max, _checks.positive("theta_max", theta_max) <= np.pi, "in radians, and at most pi"
    )
    patterns = pattern_list(pattern)
    if len(patterns) > len(_LINE_STYLES):
        raise ValueError(f"{len(patterns)} patterns are too many to tell apart; pass up to four, such as patterns[:4]")
    if len(patterns) > 1:
        frequencies = [one.frequency for one in patterns if one.frequency]
        names = map(_checks.hertz, frequencies) if len(set(frequencies)) == len(patterns) else "1234"
        look: dict[str, Any] = {"theta_max": theta_max, "floor_db": floor_db, "cross": cross, "absolute": absolute}
        for one, name, style in zip(patterns, names, _LINE_STYLES):
            ax = cuts(one, ax, label=f"{label or ''} {name}".strip(), linestyle=style, **look)
        return ax
    curves = _curves(patterns[0], theta_max, cross, absolute)
    top = 5 * np.ceil(max(level.max() for *_, level in curves) / 5 - 0.1) + 2
    ax = axes(ax, "θ (°)", "gain (dBi)" if absolute else "level (dB)")
    if ax.lines:
        top = max(top, ax.get_ylim()[1])
    for name, colour, theta, level in curves:
        ax.plot(np.degrees(theta), level, color=colour, linestyle=linestyle, label=name)
    name_style(ax, label, linestyle)
    ax.set(xlim=np.degrees([-theta_max, theta_max]), ylim=(floor_db + (top - 2) * absolute, top))
    legend(ax, 5 if is_wider_than(ax, 5.3) else 3)
    return ax


def polar(pattern: Pattern, ax: Any = None, *, floor_db: float = -40.0) -> Any:
    """The E- and H-plane cuts, in dB relative to the axis, on polar axes. Returns the axes."""
    floor_db = _checks.negative_db("floor_db", floor_db)
    if ax is not None and getattr(ax, "name", "") != "polar":
        raise ValueError("ax must be polar axes, as from figure.add_subplot(projection='polar')")
    curves = _curves(_one_pattern(pattern), np.pi / 2, False, False)
    ax = axes(ax, "", "", polar=True)
    for name, colour, theta, level in curves:
        ax.plot(theta, np.maximum(level, floor_db), color=colour, label=name)
    ax.set(theta_zero_location="N", theta_direction=-1, thetamin=-90, thetamax=90)
    ax.set_ylim(floor_db, np.ceil(max(level.max() for *_, level in curves) - 1e-6))
    ax.set_yticks(np.linspace(floor_db, 0, 5))
    ax.text(0.5, 0.12, "level (dB) against θ", transform=ax.transAxes, ha="center")
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0.11), ncols=2, frameon=False, fontsize="small")
    return ax


def uv_map(pattern: Pattern, ax: Any = None, *, floor_db: float = -40.0, cross: bool = False) -> Any:
    """The co-polar level over the half space, or with `cross` the cross-polar one. Returns the axes."""
    from scipy.ndimage import zoom

    floor_db = _checks.negative_db("floor_db", floor_db)
    pattern = _one_pattern(pattern)
    # The field has no detail finer than a lobe, so a few samples to each can be interpolated up to pixels.
    across = np.linspace(-1, 1, 2 * int(np.clip(1.1 * pattern._size, 18, 300)) + 1)
    u, v = np.meshgrid(across, across)
    field = pattern.co_cross(np.arcsin(np.minimum(np.hypot(u, v), 1)), np.arctan2(v, u))[bool(cross)]
    field = zoom(field, max(140 / len(across), 1), order=2, mode="nearest")
    level = np.maximum(decibels(field / pattern._co_polar_reference), floor_db)
    ax = axes(ax, "u = sin θ cos φ", "v = sin θ sin φ", grid=False)
    elliptic_image(ax, level, 1, 1, floor_db, 0, f"{'cross' if cross else 'co'}-polar level (dB)")
    return ax


def asymmetry(
    curve: AsymmetryCurve, ax: Any = None, *, paper: bool = True, label: str | None = None, linestyle: Any = "-"
) -> Any:
    """DEH against e1 with its least value marked, and with `paper` the paper's 0.67. Returns the axes."""
    _checks.instance("curve", curve, AsymmetryCurve, "sweep.eccentricity(horn, frequency)")
    ax = axes(ax, "aperture eccentricity e₁", "asymmetry DEH")
    if ax.get_yscale() != "log":
        ax.set_yscale("log")
    ax.plot(curve.e1, curve.deh, color="black", linestyle=linestyle, label=plain(label or ""))
    if curve.dips:
        ax.plot(*curve.dips[0], "o", color=COLOURS[1], markeredgecolor="black", label="least")
    if paper:
        ax.axvline(0.67, color=GREY, linestyle=":", label="paper's 0.67")
    ax.set_xlim(0, 1)
    legend(ax)
    return ax
