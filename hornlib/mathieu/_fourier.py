"""Characteristic values and Fourier coefficients: one tridiagonal eigenproblem for each (family, m, q)."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dstebz

from .._checks import Array
from .._numerics import unit_phasor


class Series(NamedTuple):
    """ce = Σ coefficients·cos(harmonics·η), or se with sines, and its characteristic value."""

    family: str
    characteristic: float
    harmonics: Array
    coefficients: Array

    def __call__(self, eta: Array, derivative: int = 0) -> Array:
        terms = self.coefficients * (1j * self.harmonics) ** derivative
        terms = terms[: np.flatnonzero(np.abs(self.coefficients) > 1e-18)[-1] + 1]
        turn = unit_phasor(eta)
        if eta.size < 64:
            total = turn[..., None] ** self.harmonics[: len(terms)] @ terms
        else:  # Horner's rule in exp(2jη) needs no further sines or cosines
            total, step = np.zeros_like(turn), turn * turn
            for term in terms[::-1]:
                total *= step
                total += term
            total *= (1, turn, step)[self.harmonics[0]]
        return total.real if self.family == "ce" else total.imag


def _recurrence(family: str, m: int, q: float, tail: int = 1) -> tuple[Array, Array, Array]:
    """Harmonics, diagonal and off-diagonal of DLMF 28.4.5 to 28.4.8, made symmetric."""
    h = abs(q) ** 0.5
    # The coefficients oscillate up to the first term, then fall off over a few √h. 14 and 24 are margins that
    # leave the last one below rounding; `benchmarks.mathieu_accuracy` checks the result against mpmath.
    top = (m * m + 2 * h * (2 * m + 1)) ** 0.5 + tail * (14 * h**0.5 + 24)
    first = m % 2 or (0 if family == "ce" else 2)
    harmonics = np.arange(first, int(top), 2)
    diagonal = harmonics.astype(float) ** 2
    off_diagonal = np.full(len(harmonics) - 1, q)
    if first == 0:
        off_diagonal[0] *= np.sqrt(2)
    elif first == 1:
        diagonal[0] += q if family == "ce" else -q
    return harmonics, diagonal, off_diagonal


def characteristic(family: str, m: int, q: float) -> float:
    """a_m(q) or b_m(q). Bisection picks the eigenvalue by its rank, so orders cannot be confused."""
    if q == 0:
        return float(m * m)
    harmonics, diagonal, off_diagonal = _recurrence(family, m, q)
    rank = (m - harmonics[0]) // 2 + 1
    return float(dstebz(diagonal, off_diagonal, 2, 0.0, 0.0, rank, rank, 1e-30, "E")[1][0])


def _pivots(diagonal: Array, off_diagonal: Array) -> Array:
    """The continued fraction of the recurrence, started at its first row."""
    pivots = [float(diagonal[0]) or 1e-100]
    for d, e in zip(diagonal[1:].tolist(), off_diagonal.tolist()):
        pivots.append(d - e * e / pivots[-1] or 1e-100)
    return np.array(pivots)


@lru_cache(maxsize=4096)
def series(family: str, m: int, q: float, tail: int = 1) -> Series:
    """The one set of coefficients behind the angular and the radial functions. `tail` = 2 runs it further."""
    value = characteristic(family, m, q)
    harmonics, diagonal, off_diagonal = _recurrence(family, m, q, tail)

    # Run the recurrence in from both ends, where it is stable, and meet at the largest coefficient.
    # Unlike an eigenvector routine, this keeps the relative accuracy of the tiny ones.
    diagonal -= value
    up, down = _pivots(diagonal, off_diagonal), _pivots(diagonal[::-1], off_diagonal[::-1])[::-1]
    peak = int(np.argmin(np.abs(up + down - diagonal)))
    below = np.cumprod((-off_diagonal[:peak] / up[:peak])[::-1])[::-1]
    above = np.cumprod(-off_diagonal[peak:] / down[peak + 1 :])
    coefficients = np.concatenate([below, [1.0], above])
    coefficients /= np.sqrt(coefficients @ coefficients)
    if harmonics[0] == 0:
        coefficients[0] /= np.sqrt(2)

    # The sign follows cos mη or sin mη. Read it where the function is large: at π/2 for q > 0, else at 0.
    if q > 0:
        weights = (-1.0) ** ((harmonics - m) // 2)
        vanishes = (m % 2 == 1) == (family == "ce")
    else:
        weights, vanishes = np.ones(len(harmonics)), family == "se"
    coefficients *= np.sign((weights * harmonics if vanishes else weights) @ coefficients)

    harmonics.flags.writeable = coefficients.flags.writeable = False
    return Series(family, value, harmonics, coefficients)
