"""Cutoffs k_c·a of an elliptic guide, found by counting the zeros of the radial Mathieu function."""

import heapq
from collections.abc import Iterator
from functools import cache, lru_cache

import numpy as np
from numpy.polynomial import chebyshev
from scipy import optimize, special

from .._checks import Array
from ..mathieu._fourier import characteristic
from ..mathieu._taylor import origin, radial_path
from ._names import TEC11, Label

_CIRCULAR = 1e-8  # cutoffs move by about e²/4, which is below rounding here


def axis_ratio(e: float | Array) -> Array:
    """b/a = √(1 − e²), without cancellation near e = 1."""
    return np.sqrt((1 - e) * (1 + e))


def _wall_angle(label: Label, e: float, ratio: float, ka: float) -> float:
    """Prüfer's angle of the radial function y at the wall: π for each zero inside, plus the part left over.

    It is a multiple of π where y = 0 and an odd multiple of π/2 where y′ = 0. By Sturm's theorem it passes
    each of these once as k_c rises, so every mode has its own equation, with exactly one root.
    """
    q = (ka * e / 2) ** 2
    a = characteristic(label.family, label.m, q)
    path = radial_path(a, q, 0.0, np.arcsinh(ratio / e), origin(label.family))
    zeros = np.count_nonzero(np.diff(path.value < 0))
    # Any positive scale gives the same roots. The local wavenumber makes the angle nearly linear in k_c.
    scale = np.sqrt(max((ka * ratio) ** 2 + 2 * q - a, 0) + (ka * ka * ratio) ** (2 / 3))
    return zeros * np.pi + np.arctan2(scale * abs(path.value[-1]), (-1) ** zeros * path.slope[-1])


def _root(label: Label, e: float, ratio: float, guess: float) -> float:
    turns = label.n + (0 if label.kind == "TM" else 0.5 if label.m == 0 else -0.5)

    @cache
    def excess(ka: float) -> float:
        return _wall_angle(label, e, ratio, ka) - turns * np.pi

    # The angle rises by about b/a for each unit of k_c·a. Overshooting by 30 % usually brackets the root at once.
    step = np.clip(-1.3 * excess(guess) / ratio, -guess / 2, guess / 2)
    step += np.copysign(1e-9 * guess, step)
    while excess(guess) * excess(guess + step) > 0:
        guess, step = guess + step, max(2 * step, -(guess + step) / 2)
    return optimize.brentq(excess, guess, guess + step, xtol=1e-15, rtol=1e-14)


def estimate(label: Label, ratio: float) -> float:
    """A rough k_c·a, from the half waves that fit along each axis. 0.8 makes it right for a circle's TE11."""
    across = label.n - 1 + (label.kind == "TM") / 2 + (label.family == "se") / 2
    across += label.kind == "TE" and label.m == 0
    return np.pi * across / ratio + label.m + 0.8


@lru_cache(maxsize=2)
def _dominant_interpolant(label: Label) -> Array:
    """Chebyshev series in b/a, through computed roots, of k_c·a for TEc11 or k_c·b for TEs11.

    The degrees are those at which it matches the roots to 1e-12 or better, which a test holds.
    """

    def root(ratio: float) -> float:
        scale = 1.0 if label == TEC11 else ratio
        return scale * _root(label, float(axis_ratio(ratio)), ratio, 1.8 / scale)

    return chebyshev.chebinterpolate(lambda x: [root(t) for t in (x + 1) / 2], 20 if label == TEC11 else 48)


def dominant_cutoff(label: Label, ratio: Array) -> Array:
    """k_c·a of TEc11 or TEs11 for an array of b/a: the paper's 2π/F(e)."""
    terms = _dominant_interpolant(label)
    value = np.cos(np.arccos(2 * ratio - 1)[..., None] * np.arange(len(terms))) @ terms
    return value if label == TEC11 else value / ratio


@lru_cache(maxsize=16384)
def cutoff(label: Label, e: float) -> float:
    """k_c·a of one mode."""
    if e < _CIRCULAR:
        if label.kind == "TE" and label.m == 0:  # J0′ = −J1
            return float(special.jn_zeros(1, label.n)[-1])
        return float((special.jnp_zeros if label.kind == "TE" else special.jn_zeros)(label.m, label.n)[-1])
    ratio = float(axis_ratio(e))
    return _root(label, e, ratio, estimate(label, ratio))


def in_rising_order(e: float, coupled_to: Label | None = None) -> Iterator[Label]:
    """Every mode by rising cutoff, or just those with the symmetry of the feed mode `coupled_to`.

    Within a kind and family the cutoff rises with m and with n. So a mode need be computed only once the
    one before it has been given out, and none can be missed.
    """

    def entry(label: Label) -> tuple[float, Label]:
        return cutoff(label, e), label

    first = [Label(kind, family, 1, 1) for kind in ("TE", "TM") for family in ("ce", "se")]
    # m = 0 starts by itself: its TE numbering skips the root k_c = 0, so TEc01 lies above TEc11.
    first += [Label("TE", "ce", 0, 1), Label("TM", "ce", 0, 1)]
    waiting = sorted(entry(label) for label in first if coupled_to is None or label.couples_to(coupled_to))
    while True:
        _, label = heapq.heappop(waiting)
        yield label
        heapq.heappush(waiting, entry(label._replace(n=label.n + 1)))
        if label.n == 1 and label.m > 0:
            heapq.heappush(waiting, entry(label._replace(m=label.m + (2 if coupled_to else 1))))
