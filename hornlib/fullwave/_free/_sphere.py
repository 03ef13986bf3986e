"""The far field of a horn that stands free, kept as a Fourier series in θ and φ that is quick to sum.

E_θ = Σ c·cos nθ·sin mφ and E_φ = Σ d·cos nθ·cos mφ, with m odd. Lengths are in radians.
"""

from dataclasses import dataclass

import numpy as np

from ..._checks import Array
from ..._numerics import bessel_table, quarter_circle, real_times_complex, unit_phasor
from ._currents import harmonics

_AT_ONCE = 10_000  # arguments of Bessel functions


def _terms(size: float) -> int:
    """Past n = x + 4.5·∛x, J_n(x) is below 1e-5."""
    return int(size + 4.5 * size ** (1 / 3)) + 4


class Sphere:
    """Directions at which a far field is sampled, for rings (rows of z, a and b) that carry orders up to `order`."""

    def __init__(self, rings: Array, order: int) -> None:
        self.rings, gap = rings, np.abs(rings[:, 1] - rings[:, 2]).max()
        self.size = float(np.hypot(rings[:, 0], rings[:, 1:].max(axis=1)).max())
        orders = (order + 1) // 2 + (_terms(gap / 2) - 2 if gap > 1e-9 else 0)
        self.ahead, self.phi = quarter_circle(_terms(self.size) // 2 + 1), quarter_circle(orders)
        self.theta = np.concatenate([self.ahead, np.pi - self.ahead])

    def of_currents(self, k: float, currents: Array) -> Array:
        """∫ J·exp(jk·r̂·r) dS along θ and φ, as [either, θ, φ, column], from [x or y or z, ring, h, column].

        Round a ring, a harmonic of order n gives 2π·jⁿ·J_n(κ) times the same harmonic of χ, where
        (a·k_x, b·k_y) = κ·(cos χ, sin χ).
        """
        step = max(_AT_ONCE // (len(self.phi) * len(self.rings)), 1)
        blocks = [self._transforms(k, self.ahead[i : i + step], currents) for i in range(0, len(self.ahead), step)]
        x, y, along = np.concatenate(blocks, axis=2).reshape(3, len(self.theta), len(self.phi), -1)
        theta, phi = self.theta[:, None, None], self.phi[:, None]
        outward = x * np.cos(phi) + y * np.sin(phi)
        return np.array([outward * np.cos(theta) - 1j * along * np.sin(theta), y * np.cos(phi) - x * np.sin(phi)])

    def _transforms(self, k: float, theta: Array, currents: Array) -> Array:
        """[x or y or z, at θ or at π − θ, θ, (φ, column)], but for a j in the z part."""
        (z, a, b), count = self.rings.T, currents.shape[2]
        across = a[:, None] * np.cos(self.phi) + 1j * b[:, None] * np.sin(self.phi)
        bessel = np.moveaxis(bessel_table(2 * count - 1, k * np.sin(theta)[:, None] * np.abs(across)[:, None]), 0, -1)
        trig = harmonics(np.angle(across), count)[:, :, None] * 2 * np.pi * (-1.0) ** np.arange(count)
        delay, parts = unit_phasor(k * np.outer(np.cos(theta), z)), []
        for parity, angular, current in zip((0, 0, 1), trig, currents):
            of_rings = real_times_complex((bessel[..., parity::2] * angular).reshape(len(z), -1, count), current)
            parts.append(
                np.stack([delay, delay.conj()], axis=1) @ of_rings.reshape(len(z), len(theta), -1).swapaxes(0, 1)
            )
        return np.swapaxes(parts, 1, 2)

    def series(self, samples: Array) -> Array:
        """From [E_θ or E_φ, θ, φ] to the flat coefficients."""
        of_theta = np.cos(np.outer(np.arange(len(self.theta)), self.theta)) * 2 / len(self.theta)
        of_theta[0] /= 2
        turns = np.outer(self.phi, 2 * np.arange(len(self.phi)) + 1)
        return (of_theta @ samples @ np.array([np.sin(turns), np.cos(turns)]) * 2 / len(self.phi)).ravel()

    def field(self, k: float, series: Array, mirrored: bool) -> "FreeField":
        return FreeField(series.reshape(2, len(self.theta), len(self.phi)), k * self.size, mirrored)


@dataclass(frozen=True)
class FreeField:
    """The source of a Pattern."""

    series: Array
    size: float  # k times the radius of the whole horn, which bounds how fast the field can vary with direction
    mirrored: bool  # solved with x and y exchanged
    extent = np.pi

    def __call__(self, theta: Array, phi: Array) -> tuple[Array, Array]:
        _, terms, orders = self.series.shape
        turns = np.outer(np.pi / 2 - phi if self.mirrored else phi, 2 * np.arange(orders) + 1)
        angles, where = np.unique(theta, return_inverse=True)  # grids repeat them
        e_theta, e_phi = real_times_complex(np.cos(np.outer(angles, np.arange(terms))), self.series)[:, where]
        return (e_theta * np.sin(turns)).sum(axis=1), (e_phi * np.cos(turns)).sum(axis=1) * (-1 if self.mirrored else 1)
