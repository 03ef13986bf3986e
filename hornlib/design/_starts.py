"""The walls from which the search starts. Lengths are in radians at the top of the band."""

from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from .._checks import Array
from ._goals import Gain, Goal, Level
from ._objective import Walls

# Rules of thumb for the mouth.
_EFFICIENCY = 0.5  # of a plain flare, in G = efficiency·k²ab
_TEN_DB_DOWN = 3.7  # k·a·sin θ at which a tapered aperture is 10 dB down
_LEVEL_POWER = 0.4  # k·a·sin θ grows as this power of the level in dB
_FLARE = 1.5  # with no gain to reach, a is this times √length, which keeps the phase error moderate
_WIDEST = 8.0  # and is at most this

# Standard deviations of the logarithm, by which the later starts differ from the cone.
_UNEVENNESS = 0.6  # of each section's share of the growth
_MOUTH_SCATTER = 0.1  # of the mouth's size

# A start keeps off the limits, where least squares would barely move it.
_OF_CEILING = 0.97  # the most that the mouth takes of the envelope
_OF_BOUNDS = 0.9  # the most that a section takes of its bounds
_LEAST_GROWTH = 0.002  # of the upper bound, added to the lower, which may be zero


def starting_walls(walls: Walls, goals: Sequence[Goal], k: float, seed: int) -> Iterator[Array]:
    """The growth of a cone whose mouth suits the goals at the wavenumber k, then of uneven flares to mouths like it."""
    rng, mouth = np.random.default_rng(seed), _mouth(goals, k, walls.z[-1])
    least, most = walls.bounds
    for attempt in count():
        unevenness, scatter = (_UNEVENNESS, _MOUTH_SCATTER) if attempt else (0.0, 0.0)
        shares = np.exp(unevenness * rng.normal(size=len(walls.z) - 1))
        target = np.minimum(mouth * np.exp(scatter * rng.normal()), _OF_CEILING * walls.ceiling)
        growth = np.outer(shares / shares.sum(), target - walls.throat).ravel()
        yield np.clip(growth, _OF_BOUNDS * least + _LEAST_GROWTH * most, _OF_BOUNDS * most)


def _mouth(goals: Sequence[Goal], k: float, length: float) -> Array:
    """a and b. A level sets the one in its plane, and a gain their product."""
    gains = [goal.min_dbi for goal in goals if isinstance(goal, Gain)]
    product = 10 ** (max(gains) / 10) / _EFFICIENCY / k**2 if gains else 0.0
    mouth = np.full(2, np.sqrt(product) if gains else min(_WIDEST, _FLARE * np.sqrt(length)))
    levels = {"HE".index(goal.plane): goal for goal in goals if isinstance(goal, Level)}
    for axis, goal in levels.items():
        mouth[axis] = _TEN_DB_DOWN * (-goal.level_db / 10) ** _LEVEL_POWER / np.sin(goal.theta) / k
        if len(levels) == 1:
            mouth[1 - axis] = product / mouth[axis] if gains else mouth[axis]
    return mouth
