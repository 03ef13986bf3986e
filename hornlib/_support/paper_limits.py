"""The range of validity of the aperture models, which are the paper's and the textbook's for a pyramidal horn."""

import numpy as np

from ..horn import Horn
from ..waveguide import ROUND, above_cutoff, feed_mode
from . import checks
from .checks import Length, refusal
from .mode_names import Label, parse_feed
from .numerics import wavenumber

_MAX_WAVELENGTHS = 200
_MAX_LAG = 1500.0  # radians; with the largest aperture, these keep a pattern to a few seconds


def check_flare(horn: Horn) -> None:
    if not isinstance(horn, Horn):
        raise ValueError(
            f"the paper's model takes a Horn, not {horn!r:.40}; fullwave.solve and sweep.horns take any wall"
        )
    check_widening(horn.a0, horn.b0, horn.a1, horn.b1)


def check_widening(a0: float, b0: float, a1: float, b1: float) -> None:
    for axis, throat, mouth in (("a", a0, a1), ("b", b0, b1)):
        if mouth < throat * (1 - 1e-12):
            raise refusal(
                f"{axis} narrows",
                "the wall narrows from {axis}0 = {throat} to {axis}1 = {mouth}, and the aperture model needs a flare",
                "widen the aperture or make it less eccentric",
                axis=axis,
                throat=Length(throat),
                mouth=Length(mouth),
            )


def checked(horn: Horn, frequency: float, mode: str) -> tuple[Label, float]:
    """The mode's label and k, for input that the model can take."""
    check_flare(horn)
    label, frequency = parse_feed(mode, horn.e0 < ROUND), checks.positive("frequency", frequency)
    above_cutoff(feed_mode(horn.a0, horn.e0, label), frequency)
    k = wavenumber(frequency)
    check_size(k, horn.length, "a1", horn.a1)
    return label, k


def check_size(k: float, length: float, name: str, half_size: float) -> None:
    """Given the larger half size of the aperture, and its name."""
    across = k * half_size / np.pi
    if across > _MAX_WAVELENGTHS * (1 + 1e-12):
        raise refusal(
            "too wide",
            f"the aperture, {name} = {{{name}}}, is {across:.4g} wavelengths across, "
            f"and the limit is {_MAX_WAVELENGTHS}",
            "sizes are in metres, not mm",
            **{name: Length(half_size)},
        )
    if length > 300 * half_size:
        checks.warn(f"the horn's length is over 300 times its {name}, {length / half_size:.4g}; are both in metres?")


def check_lag(largest: float, phase_scale: float) -> None:
    if largest > _MAX_LAG:
        raise ValueError(
            f"phase_scale = {phase_scale:g} makes the lag {largest:.4g} rad, and the limit is {_MAX_LAG:g}"
        )


def warn_near_cutoff(at_throat: float, at_aperture: float) -> None:
    """Given β/k at each end.

    At 0.3 the feed is 5 % above its cutoff, and the paper's horn has 0.9 dB less gain than the model gives.
    At 0.45 the factors in (5) and (6) lift the efficiency of an open guide to nearly 100 %.
    """
    if at_throat < 0.3 or at_aperture < 0.45:
        checks.warn(
            "this close to cutoff much of the wave is reflected, which the aperture model leaves out, so its gain "
            "and efficiency are too high; raise the frequency, or solve the horn with the full-wave model"
        )
