"""Whether the samples of a file are fine enough for a figure: two interpolations of them must agree."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._checks import Array
from ._numerics import decibels, in_blocks
from ._polarisation import Vector, co_and_cross, to_ludwig

Source = Callable[[Array, Array], tuple[Array, Array]]  # flat θ ≥ 0 and φ → E_θ, E_φ

# A Gaussian beam with two samples to its −3 dB width just fails the first, with widths that are 0.1 % off.
_MAIN_LOBE_SHARE, _SMALL_LOBE_SHARE = 0.003, 0.02


@dataclass(frozen=True)
class Sampling:
    """What the figures need to know of a field that comes from a file. Each check warns if it fails."""

    field: Source
    rough_field: Source  # a cruder interpolation, which differs where the samples are too few
    theta: Array  # the sampled angles from the axis outward
    step: float  # the widest step between them
    extent: float
    cuts: Array | None  # the only φ at which the field is known; None if it is known all round
    peak: float  # the largest |E| among the samples

    def check_axis(self, on_axis: float) -> None:
        if on_axis < self.peak / 10**0.5:
            _checks.warn(
                f"the axis is {decibels(self.peak / on_axis):.0f} dB below this file's peak, yet widths and levels "
                "refer to the axis; they describe a beam only if it points along z"
            )

    def check_coverage(self, figure: str, theta: float = np.pi / 2) -> None:
        """Raises if the field is not known all round the axis, out to θ."""
        if self.cuts is not None:
            raise ValueError(f"{figure} needs the field all round the axis, but this file has only a few cuts")
        if self.extent < theta - 1e-6:
            raise ValueError(
                f"{figure} needs the field out to {np.degrees(theta):.4g}°, "
                f"but this file ends at {np.degrees(self.extent):.4g}°"
            )

    def check_main_lobe(self, edge: float, phi: ArrayLike) -> bool:
        """From the axis out to θ = `edge`, in each of the cuts φ."""
        edge = max(edge, min(2 * self.step, self.extent))
        theta = np.linspace(0, edge, min(int(4 * edge / self.step), 4000) + 9)[:, None]
        one, other = self._both(theta, np.asarray(phi))
        return self._agree(one, other, _MAIN_LOBE_SHARE)

    def check_lobe(self, theta: float, phi: float, across: Vector | None = None) -> bool:
        """A side lobe, or with `across` a lobe of the field that is cross-polar to it."""
        near = np.clip(theta + self.step * np.linspace(-1, 1, 9), 0, self.extent)
        both = self._both(near, np.asarray(phi))
        if across:
            both = [co_and_cross(*to_ludwig(e_theta, e_phi, phi), across)[1] for e_theta, e_phi in both]
        return self._agree(both[0], both[1], _SMALL_LOBE_SHARE)

    def _both(self, theta: Array, phi: Array) -> list[Array]:
        return [in_blocks(source, 2048, theta, phi) for source in (self.field, self.rough_field)]

    def _agree(self, one: Array, other: Array, share: float) -> bool:
        allowed = share * max(np.abs(one).max(), 1e-4 * self.peak)
        if np.abs(one - other).max() <= allowed and len(self.theta) > 2:  # with fewer, both are one polynomial
            return True
        _checks.warn(
            f"the file's samples, {np.degrees(self.step):.3g}° apart in theta, are too coarse or too noisy for "
            "this beam, so the figure may be well off; export it with finer steps in theta and phi"
        )
        return False
