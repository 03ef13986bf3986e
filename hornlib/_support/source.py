"""The source of a `Pattern`, which gives the far field in any direction and describes the radiator."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import ArrayLike

from . import checks
from .checks import Array
from .numerics import gauss_panels, in_blocks
from .polarisation import Vector, co_and_cross, to_ludwig

FieldFunction = Callable[[Array, Array], tuple[Array, Array]]  # flat θ ≥ 0 and φ → E_θ, E_φ


@dataclass(frozen=True, eq=False)
class Source:
    """A far field, scaled so that |E|² is the gain. Its methods take angles that have been checked already."""

    function: FieldFunction
    size: float  # k times the radius of all that radiates, which bounds how fast the field can vary
    extent: float = np.pi / 2  # the θ up to which there is a field
    is_symmetric: bool = False  # whether it looks the same after half a turn about the axis, as any horn does
    area: float | None = None  # of the aperture, in m²
    accepted: float | None = None  # for a lossy horn, the fraction of the incident power that is not reflected
    sampling: Any = None  # for a file, the `Sampling` of `formats` that checks whether its samples suffice
    metal: Array | None = None  # the horn's outline, as rows of z from the aperture and the section, in metres

    def field(self, theta: ArrayLike, phi: ArrayLike) -> tuple[Any, Any]:
        far_side = np.less(theta, 0)
        both = in_blocks(self.function, 2048, np.abs(theta), np.add(phi, np.pi * far_side))
        e_theta, e_phi = both * np.where(far_side, -1, 1)
        return e_theta, e_phi

    def amplitude(self, theta: ArrayLike, phi: ArrayLike) -> Any:
        return np.hypot(*np.abs(self.field(theta, phi)))

    def co_cross(self, theta: ArrayLike, phi: ArrayLike, polarisation: Vector) -> tuple[Any, Any]:
        return co_and_cross(*to_ludwig(*self.field(theta, phi), phi), polarisation)

    # Levels are relative to the axis.

    @cached_property
    def on_axis(self) -> float:
        return float(self.amplitude(0.0, 0.0))

    def reference(self, polarisation: Vector | None = None) -> float:
        """|E| on the axis, or its co-polar part, once it is sure that levels can refer to it."""
        if self.on_axis == 0:
            raise ValueError("this pattern has a null on its axis, to which levels would be referred")
        if self.sampling:
            self.sampling.check_axis(self.on_axis)
        if polarisation is None:
            return self.on_axis
        if co := abs(self.co_cross(0.0, 0.0, polarisation)[0]):
            return float(co)
        raise ValueError("this pattern has no co-polar field on its axis, to which levels would be referred")

    def check_main_lobe(self, theta: float, phi: ArrayLike) -> bool:
        """Warn, and return False, if a file's samples are too coarse out to θ in these cuts."""
        return not self.sampling or self.sampling.check_main_lobe(theta, phi)

    # The directions in which to look.

    @cached_property
    def grid(self) -> Array:
        """Values of θ that show every lobe. A lobe is at least π/size wide, so it gets 25."""
        return np.linspace(0, self.extent, int(8 * self.size * self.extent) + 60)

    def cut(self, phi: float) -> Array:
        """|E| on `grid`. The first few cuts are kept, as every width in a cut needs the same values."""
        values = self._cuts[phi] if phi in self._cuts else self.amplitude(self.grid, phi)
        if len(self._cuts) < 8:
            self._cuts[phi] = values
        return values

    @cached_property
    def _cuts(self) -> dict[float, Array]:
        return {}

    def cuts_all_round(self, count: int = 0) -> tuple[Array, float]:
        """φ for a search in every direction that is known, and its step; 0 if nothing lies between the cuts."""
        if self.sampling and self.sampling.cuts is not None:
            return self.sampling.cuts, 0.0
        count = count or 2 * int(12 + self.size / 6)  # to half a turn
        return np.pi / count * np.arange(0 if self.is_symmetric else -count, count), np.pi / count

    @property
    def turns(self) -> Array:
        """φ at even steps, over which the mean of the gain is exact."""
        count = 2 * int(min(self.size, 700) + 12)
        return np.arange(count // 2 if self.is_symmetric else count) * 2 * np.pi / count

    def quadrature(self, first: float, last: float) -> tuple[Array, Array]:
        """Nodes and weights in θ, with 2π panels to a lobe. Five times as many change no result by 1e-4."""
        return gauss_panels(6, np.linspace(first, last, int(2 * (last - first) * self.size) + 5))

    def angle_limit(self, theta_max: float) -> float:
        """The argument `theta_max`, checked."""
        angle, top = checks.positive("theta_max", theta_max), max(self.extent, np.pi / 2)
        checks.require("theta_max", angle, angle <= top + 1e-9, f"in radians, and at most {top:.4f}")
        return min(angle, top)

    # Power, as a fraction of the incident power.

    @cached_property
    def power_up_to(self) -> Chebyshev:
        """That within a cone, as a function of its half angle."""

        def per_radian(theta: Array) -> Array:
            return np.sin(theta) / 2 * (self.amplitude(theta[:, None], self.turns) ** 2).mean(axis=1)

        degree = int(1.1 * min(self.size, 1500) * self.extent) + 30
        return Chebyshev.interpolate(per_radian, degree, [0, self.extent]).integ(lbnd=0)

    @property
    def radiated(self) -> float:
        """The mean of the gain over the sphere."""
        return float(self.power_up_to(self.extent))

    def known_radiated(self) -> float:
        """`radiated`, once it is sure that a file shows it, and that it can be divided by."""
        if self.sampling:
            self.sampling.check_coverage("the radiated power")
        self.check_main_lobe(self.extent, self.turns)
        if self.radiated == 0:
            raise ValueError("this pattern has no field, so there is no power to share")
        return self.radiated
