"""How a feed lights a dish.

The ray at θ, φ crosses the dish's aperture at t = tan(θ/2) from its axis, in units of twice the focal length. There
the feed's field F has become A = 2F/(1 + t²), and ∫∫ A dS is ∫∫ F·tan(θ/2) dθ dφ.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize

from ._checks import Array
from ._numerics import gauss
from .dish import Dish, DishEfficiency


class Rays(NamedTuple):
    """A quadrature rule over the dish's aperture."""

    theta: Array
    phi: Array
    areas: Array

    @property
    def spreading(self) -> Array:
        """A over F."""
        return 1 + np.cos(self.theta)

    @property
    def lag(self) -> Array:
        """1 − cos θ. With the focus at z, each ray's phase gains k·z times this."""
        return 1 - np.cos(self.theta)

    @property
    def field_weights(self) -> Array:
        """The efficiency is |field_weights @ F|²."""
        return self.areas * self.spreading / np.sqrt(4 * np.pi * self.areas.sum())

    @property
    def power_weights(self) -> Array:
        """The share of the incident power that meets the dish is power_weights @ |F|²."""
        return self.areas * self.spreading**2 / (4 * np.pi)


def rays(dish: Dish, size: float, quadrants: int, fineness: float = 1.0) -> Rays:
    """For a feed of this size, k·radius. One quadrant stands for all if the field has a horn's symmetry."""
    lobes = fineness * min(size, 300) * max(dish.theta_x, dish.theta_y)
    spokes = int(0.25 * lobes + 3 * fineness)
    (rho, weights), chi = gauss(int(0.6 * lobes + 6 * fineness)), (np.arange(quadrants * spokes) + 0.5) / spokes
    t_x, t_y = np.tan(dish.theta_x / 2), np.tan(dish.theta_y / 2)
    points = np.outer(rho, t_x * np.cos(chi * np.pi / 2) + 1j * t_y * np.sin(chi * np.pi / 2)).ravel()
    areas = np.repeat(t_x * t_y * rho * weights * 2 * np.pi / len(chi), len(chi))
    return Rays(2 * np.arctan(np.abs(points)), np.angle(points), areas)


class Lighting(NamedTuple):
    """A feed's field on the rays, at the wavenumber k."""

    rays: Rays
    co: Array
    cross: Array
    k: float
    size: float

    @property
    def power(self) -> float:
        """That meets the dish, as a share of the incident power."""
        return float(self.rays.power_weights @ (np.abs(self.co) ** 2 + np.abs(self.cross) ** 2))

    def total(self, focus: float) -> float:
        return float(abs(self.rays.field_weights @ (self.co * np.exp(1j * self.k * focus * self.rays.lag))) ** 2)

    def roughly(self, foci: Array) -> Array:
        """`total` for many foci, with the rays gathered into rings."""
        lag = self.rays.lag
        step = min(0.1 / (self.k * np.abs(foci).max()), lag.max())
        ring, terms = np.rint(lag / step).astype(int), self.rays.field_weights * self.co
        sums = np.bincount(ring, terms.real) + 1j * np.bincount(ring, terms.imag)
        return np.abs(np.polyval(sums[::-1], np.exp(1j * self.k * foci * step))) ** 2

    def parts(self, focus: float, radiated: float) -> DishEfficiency:
        co_power = float(self.rays.power_weights @ np.abs(self.co) ** 2)
        if co_power == 0:
            raise ValueError("this pattern puts no co-polar field on the dish")
        total, in_phase = self.total(focus), float(self.rays.field_weights @ np.abs(self.co)) ** 2
        spillover = min(self.power / radiated, 1.0)
        return DishEfficiency(
            total, spillover, in_phase / co_power, total / in_phase, co_power / self.power, radiated, focus
        )


def shared_focus(lightings: Sequence[Lighting]) -> float:
    """The focus at which the least of these efficiencies is greatest."""
    k, rim = max(one.k for one in lightings), max(one.rays.theta.max() for one in lightings)
    size, step = max(min(one.size, 300) for one in lightings), 0.25 / (k * (1 - np.cos(rim)))
    # A source of this size cannot turn its phase by more than size·θ from the axis to the rim.
    count = int(4 * (size * rim + 4))
    foci = step * np.arange(-count, count + 1)
    near = foci[np.min([one.roughly(foci) for one in lightings], axis=0).argmax()]
    found = optimize.minimize_scalar(
        lambda focus: -min(one.total(focus) for one in lightings),
        bounds=(near - 2 * step, near + 2 * step),
        options={"xatol": 1e-5 * step},
    )
    return float(found.x)
