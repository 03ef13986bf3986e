"""A paraboloid as its feed sees it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from . import _checks

__all__ = ["Dish", "DishEfficiency"]


@dataclass(frozen=True, init=False)
class Dish:
    """A paraboloid with a round or oval rim, fed from its focus along its axis.

    Parameters
    ----------
    theta_x : float
        The half angle under which the feed sees the rim along x, in radians, up to π/2.
    theta_y : float, optional
        The same along y. By default the dish is round.

    Examples
    --------
    >>> import hornlib as hl
    >>> print(hl.Dish.from_f_over_d(0.6))
    a rim of 45.24°
    """

    theta_x: float
    theta_y: float

    def __init__(self, theta_x: float, theta_y: float | None = None) -> None:
        for name, given in (("theta_x", theta_x), ("theta_y", theta_x if theta_y is None else theta_y)):
            angle = _checks.positive(name, given)
            _checks.require(name, angle, 1e-4 <= angle <= np.pi / 2 + 1e-9, "in radians, from 0.0001 to pi/2")
            object.__setattr__(self, name, min(angle, np.pi / 2))

    @classmethod
    def from_f_over_d(cls, along_x: float, along_y: float | None = None) -> "Dish":
        """From the focal length over the diameter along x and y, by tan(θ/2) = D/4f. Each is at least 0.25."""
        angles = []
        for name, given in (("along_x", along_x), ("along_y", along_x if along_y is None else along_y)):
            ratio = _checks.positive(f"f/D {name}", given)
            _checks.require(f"f/D {name}", ratio, 0.25 <= ratio <= 1000, "from 0.25 to 1000")
            angles.append(float(2 * np.arctan(1 / (4 * ratio))))
        return cls(*angles)

    def __str__(self) -> str:
        x, y = (f"{np.degrees(angle):.4g}°" for angle in (self.theta_x, self.theta_y))
        return f"a rim of {x}" if x == y else f"a rim of {x} by {y}"


class DishEfficiency(NamedTuple):
    """A dish's aperture efficiency, and the five factors whose product it is. All are shares, from 0 to 1.

    Attributes
    ----------
    total : float
        The dish's realised gain over 4π·area/λ².
    spillover : float
        Of the radiated power, that which meets the dish.
    taper : float
        (∫|A| dS)²/(S·∫|A|² dS), for the co-polar field A across the dish's aperture.
    phase : float
        |∫A dS|²/(∫|A| dS)². A side lobe on the dish counts here, as its sign is reversed.
    polarisation : float
        Of the power on the dish, that which is co-polar.
    radiation : float
        Of the incident power, that which the horn neither reflects nor loses.
    focus : float or None
        Where the dish's focus lies: z in metres from the aperture, negative inside the horn. None for a pattern
        that has no frequency.
    """

    total: float
    spillover: float
    taper: float
    phase: float
    polarisation: float
    radiation: float
    focus: float | None

    def __str__(self) -> str:
        parts = ", ".join(f"{name} {share:.1%}" for name, share in zip(self._fields[1:-1], self[1:-1]))
        if self.focus is None:
            return f"{self.total:.1%} ({parts})"
        side = "behind" if self.focus < 0 else "ahead of"
        return f"{self.total:.1%} ({parts}), with the focus {abs(self.focus) * 1e3:.4g} mm {side} the aperture"
