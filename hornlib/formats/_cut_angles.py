"""The angles at which a .cut file is written."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Array
from ..pattern import Pattern
from ._sampled import SampledField


def _default_angles(pattern: Pattern) -> tuple[Array, Array]:
    source = pattern._source
    if isinstance(source, SampledField):  # no more than the file had
        far_sides = np.isclose(np.cos(source.cuts[:, None] - source.cuts), -1, rtol=0, atol=1e-10).any(axis=1)
        first, last = max(max(ray.theta[0] for ray in source.rays), 0), min(source.reach, np.pi)
        theta = np.linspace(first, last, round((last - first) / source.finest_step) + 1)
        if far_sides.all() and first == 0:
            return np.append(-theta[:0:-1], theta), source.cuts[source.cuts < np.pi - 1e-6]
        return theta, source.cuts
    steps = 180 * int(np.ceil(max(pattern._size / 30, 2)))
    return np.linspace(-np.pi, np.pi, 2 * steps + 1), np.radians(np.arange(0, 180, 5))


def _cuts_to_five_degrees(pattern: Pattern) -> int:
    """More than one if a free-standing horn is so wide, and so far from round, that 5° would blur its lobes."""
    if pattern._sampling or pattern._extent <= np.pi / 2:
        return 1
    theta, phi = np.linspace(0, np.pi, 37)[:, None], np.linspace(0, 2 * np.pi, 2 * int(pattern._size) + 48, False)
    harmonics = np.abs(np.fft.fft(pattern.co_cross(theta, phi))).max(axis=(0, 1))
    orders = np.abs(np.fft.fftfreq(len(phi), 1 / len(phi)))
    highest = orders[harmonics >= 1e-4 * harmonics.max()].max()
    return int(highest * np.radians(5)) + 1  # a radian of the fastest harmonic to a step


def cut_angles(patterns: list[Pattern], theta: ArrayLike | None, phi: ArrayLike | None) -> tuple[Array, Array]:
    """θ and φ as given, or else those that suit the pattern with the finest detail."""
    finest = max(patterns, key=lambda pattern: pattern._size)
    thetas, phis = _default_angles(finest)
    if theta is not None:
        thetas = _checks.finite_array("theta", theta).ravel()
    elif max(pattern._extent for pattern in patterns) > max(thetas[-1], np.pi / 2) + 1e-6:
        _checks.warn(
            f"one of these patterns is from a file that ends at theta = {np.degrees(thetas[-1]):.4g}°, so the others "
            "lose what lies behind that; write it to a file of its own"
        )
    if phi is not None:
        phis = _checks.finite_array("phi", phi).ravel()
    elif not finest._sampling:
        parts = max(map(_cuts_to_five_degrees, patterns))
        phis = np.radians(np.arange(36 * parts) * 5 / parts)
    return thetas, phis
