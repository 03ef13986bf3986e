"""What the designer is asked for, once its arguments have been checked."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from .. import _checks
from .._checks import Array
from .._numerics import wavenumber
from ..horn import Profile
from ..outside import Outside
from ._goals import Goal
from ._solved import Setting

MAX_RADIUS, MAX_LENGTH = 5.0, 16.0  # wavelengths


@dataclass(frozen=True)
class Corrugations:
    """Slots for a designed wall, and what the workshop can make. All are in metres.

    The pitch is a seventh of the shortest wavelength, or more if these widths need it.

    Attributes
    ----------
    min_slot, min_tooth : float
        The least widths along the axis. Together they may take up to 0.4 of the shortest wavelength.
    max_depth : float, optional
        Of a slot, below the mean of its two teeth. By default half of the longest wavelength.
    """

    min_slot: float
    min_tooth: float
    max_depth: float | None = None

    def __post_init__(self) -> None:
        _checks.positive("min_slot", self.min_slot)
        _checks.positive("min_tooth", self.min_tooth)
        if self.max_depth is not None:
            _checks.positive("max_depth", self.max_depth)

    def _widths(self, wavelength: float) -> tuple[float, float]:
        """The pitch, and the slot's width. Thin teeth are better."""
        pitch = max(self.min_slot + self.min_tooth, wavelength / 7)
        return pitch, max(pitch - max(self.min_tooth, pitch / 6), self.min_slot)


class Request(NamedTuple):
    """In metres and Hz."""

    z: Array  # of the rows of a smooth wall
    throat: Array  # a and b
    ceiling: Array  # the most that they may reach
    may_narrow: bool
    is_circular: bool
    corrugations: Corrugations | None
    start: Profile | None
    modes: tuple[str, ...]
    low: float
    high: float
    goals: list[Goal]
    best: int | None  # which goal
    conductivity: float | None
    outside: Outside | Callable[[Profile], Outside] | None

    @property
    def per_metre(self) -> float:
        """The optimiser's unit of length is a radian at the top of the band."""
        return wavenumber(self.high)

    def setting(self, wall: Profile) -> Setting:
        outside = self.outside(wall) if callable(self.outside) else self.outside
        return Setting(self.low, self.high, "normal", self.conductivity, outside)
