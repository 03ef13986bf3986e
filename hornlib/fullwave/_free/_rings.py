"""Integrals round two elliptic rings of a function of the distance R between their points, times their harmonics.

The angles η and η′ are taken as σ ± δ/2. The integrand is smooth and periodic in σ, so even steps suit it. It is
nearly singular at δ = 0 if the rings are close. Between circles it does not depend on σ at all.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from ..._checks import Array

Kernel = Callable[[Array], Array]  # from R to two real functions of it, stacked

_SINGLE_UP_TO = 40.0  # radians
_AT_ONCE = 40_000  # values of R, which then stay in the processor's cache


def precision(radius: float) -> type:
    """Single is several times quicker. Its error grows as the radius cubed, but is far below the rules' until then."""
    return np.float32 if radius <= _SINGLE_UP_TO else np.float64


@cache
def _combinations(counts: tuple[int, int], most: int) -> tuple[Array, ...]:
    """Products of two harmonics are ½·(cos(mη − m′η′) ± cos(mη + m′η′)), and each of those is cos(2qσ + lδ).

    For both: |q|, |l|, and the weights of cos·cos and sin·sin, as [either, symmetry, h, h′].
    """
    m, other = (2 * np.arange(count) + np.array([[0], [0], [1]]) for count in counts)
    difference, total = (m[:, :, None] - other[:, None]) // 2, (m[:, :, None] + other[:, None]) // 2
    q, l = np.array([difference, total]), np.array([total, difference])  # noqa: E741
    weights = np.array([[1, 1, 1], [-1, 1, -1]])[..., None, None] * (abs(q) <= most) / 2
    return np.minimum(abs(q), most), abs(l), *np.array([weights, -weights * np.sign(q * l)], np.float32)


class Rings:
    """A quadrature rule, for harmonics up to `counts` on the two rings.

    The integrand has harmonics of 2σ up to `bandwidth`, and δ runs from 0 to π.
    """

    def __init__(self, counts: tuple[int, int], bandwidth: int, delta: Array, weights: Array, real: type) -> None:
        self.real = real
        orders = np.arange(sum(counts))
        most = min(bandwidth, orders[-1])
        sigma = (np.arange(most + bandwidth + 1) + 0.5) * np.pi / (most + bandwidth + 1)
        turns, halves = np.outer(2 * orders[: most + 1], sigma), np.outer(orders, delta)
        self._of_sigma: Array = (np.array([np.cos(turns), np.sin(turns)]) / len(sigma)).astype(real)
        self._of_delta: Array = (np.array([np.cos(halves), np.sin(halves)]) * weights).astype(real)
        self._combinations = _combinations(counts, most)
        # x − x′ = mean a·(cos η − cos η′) + (a − a′)·mean cos, in which nothing cancels when the rings are close.
        cos, sin = np.cos(sigma)[:, None], np.sin(sigma)[:, None]
        chord, mean = 2 * np.sin(delta / 2), np.cos(delta / 2)
        factors = [np.ones((len(sigma), len(delta)))]
        for one, other in ((-sin * chord, cos * mean), (cos * chord, sin * mean)):
            factors += [one * one, 2 * one * other, other * other]
        self._factors: Array = np.array(factors, real).reshape(7, -1).T.copy()

    def spectrum(self, kernel: Kernel, rings: Array, others: Array) -> Array:
        """[the kernel's two parts, cos·cos or sin·sin, q, l, pair] for rings (z, a, b) that broadcast."""
        (dz, da, db), (_, a, b) = (rings - others).reshape(-1, 3).T, (rings + others).reshape(-1, 3).T / 2
        sizes: Array = np.array([dz * dz, a * a, a * da, da * da, b * b, b * db, db * db], self.real)
        (_, most, sigmas), (_, orders, deltas) = self._of_sigma.shape, self._of_delta.shape
        result: Array = np.empty((2, 2, most, orders, len(dz)), self.real)
        step = max(_AT_ONCE // len(self._factors), 32)
        for first in range(0, len(dz), step):
            values = kernel(np.sqrt(self._factors @ sizes[:, first : first + step]))
            over_sigma = self._of_sigma.reshape(-1, sigmas) @ values.reshape(2, sigmas, -1)
            result[..., first : first + step] = self._of_delta[:, None] @ over_sigma.reshape(2, 2, most, deltas, -1)
        return result

    def moments(self, spectrum: Array) -> Array:
        """From a spectrum to (1/4π)·∫∫ kernel·harmonic·harmonic′ dη dη′, as [part, symmetry, h, h′, pair]."""
        q, l, of_cos, of_sin = self._combinations  # noqa: E741
        result = spectrum[:, 0, q[0], l[0]] * of_cos[0, ..., None]
        for trig, which, weights in ((0, 1, of_cos), (1, 0, of_sin), (1, 1, of_sin)):
            term = spectrum[:, trig, q[which], l[which]]
            term *= weights[which, ..., None]
            result += term
        return result
