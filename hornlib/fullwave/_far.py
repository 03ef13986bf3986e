"""A wave's far field as a `Pattern`."""

import numpy as np

from .._polarisation import ALONG_X, ALONG_Y
from ..pattern import Pattern
from ._chain import Wave
from ._problem import Problem


def pattern_of(problem: Problem, frequency: float, wave: Wave) -> Pattern:
    source, mouth = wave.far_field(problem.mirrored), wave.chain.mouth.face
    accepted = 1 - wave.chain.feed.reflected_power(wave.k, wave.outgoing) if problem.metal.is_lossy else None
    area = np.pi * mouth.a * mouth.b / problem.k**2
    return Pattern(
        frequency,
        ALONG_X if problem.mirrored else ALONG_Y,
        source,
        source.size,
        area,
        source.extent,
        _accepted=accepted,
    )
