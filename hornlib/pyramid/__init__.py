"""The textbook's aperture model of a pyramidal horn, which `far_field` uses for a wall with corners."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from .._support import checks, mode_names, paper_limits
from .._support.checks import Array
from .._support.numerics import gauss_panels, wavenumber
from .._support.polarisation import ALONG_X, ALONG_Y, Vector, from_ludwig
from .._support.source import Source
from ..geometry import Profile, RectangularGuide, feed_label, has_corners, table_of
from ..pattern import Pattern
from ..waveguide import above_cutoff

__all__: list[str] = []  # users reach it through `far_field`

_STRAIGHT = 1e-3  # of the aperture's half size, which allows for the rounding in a table


def flare_length(wall: object) -> float | None:
    """That of a wall which is one straight flare of sharp rectangles, after any length of feed; otherwise None."""
    if not isinstance(wall, Profile) or not has_corners(wall) or any(corner != 0 for corner in wall.corner):
        return None
    rows = table_of(wall)
    z, sizes = rows[:, 0], rows[:, 1:3]
    in_feed = np.isclose(sizes, sizes[0], rtol=1e-9, atol=0).all(axis=1)
    start = z[0] if in_feed.all() else z[np.argmin(in_feed) - 1]
    if start == z[-1]:  # a step in the aperture
        return None
    straight = sizes[0] + np.outer(np.maximum(z - start, 0) / (z[-1] - start), sizes[-1] - sizes[0])
    return float(z[-1] - start) if (np.abs(sizes - straight) <= _STRAIGHT * sizes[-1]).all() else None


def lag_across(x: Any, throat: float, mouth: float, length: float, k: float, phase: str = "paper") -> Any:
    """The phase error at x in one plane, where the half size grows from `throat` to `mouth` along the flare."""
    slope = x * (mouth - throat) / (mouth * length)  # x over the distance from this plane's apex
    return k * x * slope / (1 + np.sqrt(1 + slope**2) if phase == "path" else 2)


def pyramid_pattern(wall: Profile, frequency: float, mode: str, phase_scale: float, phase: str) -> Pattern:
    """`far_field` for any wall but a `Horn`. The field is a function of x times one of y, and so is its transform."""
    if (length := flare_length(wall)) is None:
        raise ValueError(
            "the aperture model takes a Horn, or a Profile that is one straight flare of sharp rectangles, not "
            f"{wall!r:.40}; fullwave.solve and sweep.horns take any wall"
        )
    (a0, a1), (b0, b1) = wall.a[[0, -1]], wall.b[[0, -1]]
    paper_limits.check_widening(a0, b0, a1, b1)
    label, frequency = feed_label(wall, mode), checks.positive("frequency", frequency)
    above_cutoff(RectangularGuide(2 * a0, 2 * b0).mode(str(mode_names.IN_A_RECTANGLE[label])), frequency)
    k, along_y = wavenumber(frequency), label == mode_names.TEC11
    paper_limits.check_size(k, length, *(("a1", a1) if a1 >= b1 else ("b1", b1)))
    phase_scale = checks.finite("phase_scale", phase_scale)
    checks.one_of("phase", phase, ("paper", "path"))

    def lag(x: Any, throat: float, mouth: float) -> Any:
        return lag_across(x, throat, mouth, length, phase_scale * k, phase)

    def transform(throat: float, mouth: float, is_tapered: bool) -> Array:
        """∫ field·exp(jkxu) dx across one side. It is even and band-limited, so a short series in 2u² − 1 holds it."""
        panels = int((k * mouth + 2 * abs(lag(mouth, throat, mouth))) / 8) + 4
        x, dx = gauss_panels(16, np.linspace(0, mouth, panels + 1))
        field = np.cos(np.pi / 2 * x / mouth * is_tapered) * np.exp(-1j * lag(x, throat, mouth))
        degree = int(k * mouth / 2 + 5 * (k * mouth) ** (1 / 3)) + 6
        return chebyshev.chebinterpolate(
            lambda t: np.cos(np.outer(np.sqrt((t + 1) / 2), k * x)) @ (2 * field * dx), degree
        )

    paper_limits.check_lag(float(abs(lag(a1, a0, a1) + lag(b1, b0, b1))), phase_scale)
    paper_limits.warn_near_cutoff(*np.sqrt(1 - (np.pi / (2 * k * np.array([a0, a1] if along_y else [b0, b1]))) ** 2))

    scale = 1j * k / np.sqrt(np.pi * 2 * a1 * b1)  # ∫∫|E|² dS is half the area
    polarisation = ALONG_Y if along_y else ALONG_X
    field = _HuygensField(scale * transform(a0, a1, along_y), transform(b0, b1, not along_y), polarisation)
    source = Source(field, size=k * float(np.hypot(a1, b1)), is_symmetric=True, area=float(4 * a1 * b1))
    return Pattern(frequency, polarisation, source)


@dataclass(frozen=True)
class _HuygensField:
    """Such a source has no cross-polar field. Behind the aperture the model has no field at all."""

    in_u: Array
    in_v: Array
    polarisation: Vector

    def __call__(self, theta: Array, phi: Array) -> tuple[Array, Array]:
        u, v = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)
        co = chebyshev.chebval(2 * u**2 - 1, self.in_u) * chebyshev.chebval(2 * v**2 - 1, self.in_v)
        co = co * np.where(theta <= np.pi / 2 + 1e-12, (1 + np.cos(theta)) / 2, 0)
        return from_ludwig(co * self.polarisation[0], co * self.polarisation[1], phi)
