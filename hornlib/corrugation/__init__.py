"""Corrugated walls, made by cutting slots into a smooth wall."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks
from .._support.checks import Array
from .._support.numerics import wavenumber
from ..geometry import Profile, corners_of, grown, has_oval_corners, reach, roundness, rows_of, sections_at, steps_of
from ..horn import MAX_ROWS, Horn

__all__ = ["corrugate"]

_FIRST_DEPTH = 0.42  # in wavelengths; Granet and James advise 0.4 to 0.5


def corrugate(
    wall: Horn | Profile,
    pitch: float,
    slot_width: float,
    depth: ArrayLike | None = None,
    *,
    frequency: float | None = None,
    converter: int = 5,
) -> Profile:
    """Cut slots into a smooth wall to make a corrugated horn whose teeth follow that wall.

    Each period is a slot followed by a tooth. As many periods as fit are placed so that they end at the aperture, after
    at least one tooth's width of feed. Every slot and tooth is a cylinder, and the last tooth has the aperture's size.

    The slots keep the wall's shape, and run round all four sides of a rectangle. A sharp corner stays sharp, and the
    radius of a rounded one grows by the slot's depth. A transition from corners to an ellipse can be corrugated only if
    it ends in a circle.

    Give either `depth` or `frequency`. The mode converter, and the depths for a frequency, are those of
    C. Granet and G. L. James, "Design of corrugated horns: a primer", IEEE Antennas Propag. Mag. 47(2), 2005.

    Parameters
    ----------
    wall : Horn or Profile
        The smooth wall, which must have no steps.
    pitch : float
        The period of the slots, in metres; usually a tenth to a fifth of a wavelength.
    slot_width : float
        In metres, less than the pitch.
    depth : float or array_like, optional
        In metres, added to a and b of the wall at each slot's middle. A single number is taken to be a quarter of a
        wavelength. A list gives every slot's own depth, and then there is no converter.
    frequency : float, optional
        In Hz. A slot at the radius r = √(ab) then gets the depth (λ/4)·exp(1/(2.114·(k·r)^1.134)). The
        exponential corrects for the wall's curvature, so a slot with flat sides gets λ/4. Between a rectangle and a
        circle, the exponent is scaled by the share of the half sizes that the corners take up.
    converter : int
        The number of slots in the mode converter. Their depth falls linearly from 0.42 λ, which barely disturbs the
        feed's mode, to the depth above. With 0 there is no converter.

    Returns
    -------
    Profile

    Examples
    --------
    >>> import hornlib as hl
    >>> cone = hl.Profile([0, 0.15], [0.0115, 0.045])
    >>> hl.corrugate(cone, pitch=0.004, slot_width=0.003, frequency=12e9)
    <Profile, 150 rows, straight with 74 steps: semi-axes 11.5 × 11.5 mm to 45 × 45 mm over 150 mm>
    """
    rows = rows_of(wall)
    if len(steps_of(wall)):
        raise ValueError("the wall to corrugate must have no steps; give the smooth line that the teeth follow")
    pitch, slot_width = checks.positive("pitch", pitch), checks.positive("slot_width", slot_width)
    checks.require("slot_width", slot_width, slot_width < pitch * (1 - 1e-9), f"less than the pitch, {pitch:g}")
    tooth_width = pitch - slot_width
    count = np.floor((wall.length - tooth_width) / pitch + 1e-9)
    checks.require("pitch", pitch, count >= 1, f"in metres, and leave room for a slot in {wall.length:g} m")
    checks.require("pitch", pitch, count < MAX_ROWS // 4, f"large enough for fewer than {MAX_ROWS // 4} slots")

    tooth_ends = rows[-1] - pitch * np.arange(int(count))[::-1]
    slot_starts, slot_ends = tooth_ends - pitch, tooth_ends - tooth_width
    places = np.concatenate([rows[:1], tooth_ends, (slot_starts + slot_ends) / 2])
    sections = sections_at(wall, places)
    if (is_oval := has_oval_corners(sections)).any():
        raise ValueError(
            f"the wall has oval corners at z = {places[is_oval].min():g}, on its way between a rectangle and an "
            "ellipse, and a slot cannot have those; corrugate the horn alone, and put `transition` in front of it"
        )
    teeth, mouths = np.split(sections, [len(tooth_ends) + 1])
    slots = grown(mouths, _depths(mouths, depth, frequency, converter)[:, None])
    if (shallow := (reach(slots) < np.maximum(reach(teeth[:-1]), reach(teeth[1:]))).any(axis=1)).any():
        raise ValueError(
            f"slot {shallow.argmax() + 1} is too shallow: the wall rises by more than its depth from one tooth "
            "to the next; take a smaller pitch or a greater depth"
        )

    ends = np.vstack([teeth[0], np.hstack([slots, teeth[1:]]).reshape(-1, teeth.shape[1])]).repeat(2, axis=0)
    edges = np.column_stack([slot_starts, slot_ends]).ravel()
    z = np.concatenate([rows[:1], np.repeat(edges, 2), rows[-1:]])
    return Profile(z, ends[:, 0], ends[:, 1], corner=corners_of(ends))


def quarter_wave(k: float, radius: Any, curved: Any = 1) -> Any:
    """The depth of a slot at this radius that acts as a quarter of a wavelength. Only its `curved` share adds to it."""
    return np.pi / (2 * k) * np.exp(curved / (2.114 * (k * radius) ** 1.134))


def _depths(mouths: Array, depth: ArrayLike | None, frequency: float | None, converter: int) -> Array:
    radii = np.sqrt(mouths[:, :2].prod(axis=1))
    converter = checks.whole("converter", converter, 0, MAX_ROWS)
    if (depth is None) == (frequency is None):
        raise ValueError("give either depth, in metres, or frequency, in Hz, for depths that suit it")
    if frequency is not None:
        k = wavenumber(checks.positive("frequency", frequency))
        rule = "in Hz, and high enough for the wall to carry a wave"
        checks.require("frequency", frequency, k * radii.min() > 0.5, rule)
        quarter = np.pi / (2 * k)
        depths = quarter_wave(k, radii, roundness(mouths).mean(axis=1))
    else:
        depths = checks.positive_array("depth", depth)  # type: ignore[arg-type]
        if depths.max(initial=0) > 20 * radii.max():
            checks.warn(f"a depth of {depths.max():g} m is far more than the wall's size; sizes are in metres, not mm")
        if depths.ndim:
            if depths.shape != radii.shape:
                raise ValueError(f"depth must be one number, or one for each of the {len(radii)} slots")
            return depths
        quarter = float(depths)
    extra = np.maximum(1 - np.arange(len(radii)) / converter, 0) if converter else 0 * radii
    return depths + extra * (4 * _FIRST_DEPTH * quarter - depths)
