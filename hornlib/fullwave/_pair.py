"""A horn solved for both polarisations."""

from dataclasses import dataclass, replace

import numpy as np

from .. import _checks
from .._checks import Array
from .._polarisation import LEFT_HAND, RIGHT_HAND
from ..pattern import Pattern
from ._solution import Solution


@dataclass(frozen=True)
class _Mixture:
    patterns: tuple[Pattern, Pattern]
    weights: tuple[complex, complex]

    def __call__(self, theta: Array, phi: Array) -> tuple[Array, Array]:
        e_theta, e_phi = np.tensordot(self.weights, [p._source(theta, phi) for p in self.patterns], 1)
        return e_theta, e_phi


def phase_lead(even: Pattern, odd: Pattern) -> float:
    """As `SolutionPair.differential_phase`."""
    return float(np.angle(even.co_cross(0.0, 0.0)[0] / odd.co_cross(0.0, 0.0)[0]))


def mixed(even: Pattern, odd: Pattern, amplitude: float, phase: float) -> Pattern:
    """As `SolutionPair.pattern`."""
    norm = np.hypot(1, amplitude)
    source = _Mixture((odd, even), (1 / norm, amplitude * np.exp(1j * phase) / norm))
    hand = RIGHT_HAND if np.sin(phase + phase_lead(even, odd)) <= 0 else LEFT_HAND
    if odd._accepted is None or even._accepted is None:
        return replace(even, polarisation=hand, _source=source)
    accepted = (odd._accepted + amplitude**2 * even._accepted) / norm**2
    return replace(even, polarisation=hand, _source=source, _accepted=accepted)


@dataclass(frozen=True)
class SolutionPair:
    """A horn solved for both polarisations by `solve_both`.

    Attributes
    ----------
    even, odd : Solution
        For TEc11, polarised along y, and for TEs11, along x.
    """

    even: Solution
    odd: Solution

    @property
    def differential_phase(self) -> float:
        """How far TEc11 leads TEs11 on the axis when they are fed in phase, in radians from −π to π."""
        return phase_lead(self.even.pattern, self.odd.pattern)

    def pattern(self, amplitude: float = 1.0, phase: float = -np.pi / 2) -> Pattern:
        """The far field when both modes are fed: (E_odd + amplitude·exp(j·phase)·E_even)/√(1 + amplitude²).

        Parameters
        ----------
        amplitude : float
            Of TEc11 over TEs11 at the throat, as the square root of their power ratio.
        phase : float
            By which TEc11 leads TEs11 at the throat, in radians. In a circular horn the default, −π/2,
            gives right-hand circular polarisation. In an elliptic one, subtract `differential_phase`.

        Returns
        -------
        Pattern
            With `axial_ratio_db`. Its co-polar part is the stronger circular hand on the axis.
        """
        amplitude = _checks.finite("amplitude", amplitude)
        phase = float(_checks.turning_angle("phase", _checks.finite("phase", phase)))
        _checks.require("amplitude", amplitude, amplitude >= 0, "zero or positive")
        return mixed(self.even.pattern, self.odd.pattern, amplitude, phase)
