"""From a wall in metres to a solved wave: checks, limits of size, and refinement where it is needed."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import _checks
from .._checks import Array
from .._numerics import decibels, wavenumber
from .._progress import progress_bar
from .._refusal import refusal
from .._walls import outline, rows_of
from ..horn import Horn, Profile
from ..waveguide import _names
from ..waveguide._mode import above_cutoff, feed_mode
from . import _mesh
from ._chain import Chain, Wave
from ._ends import radiation

ACCURACIES = ("draft", "normal", "fine")
_TOLERANCES = ((0.1, 0.015, -38.0), (0.02, 0.003, -52.0), (0.005, 0.0007, -64.0))
_MAX_BYTES, _MAX_OPERATIONS = 4e9, 2e13
_OPERATIONS_PER_SECOND = 3e10
_FLATTEST = 100
_AT_CUTOFF = 1e-7  # nearer than this, the gain depends on the last digits of the cutoff
_STEEP, _TOO_STEEP = 60.0, 80.0  # degrees from the axis


class ConvergenceWarning(UserWarning):
    """A full-wave result may be less accurate than its `accuracy` setting promises."""


class Convergence(NamedTuple):
    """How much a solution changes when it is solved again more finely.

    Attributes
    ----------
    gain_db : float
        The change in gain on the axis, in dB.
    s11 : float
        The size of the change in complex S11.
    pattern_db : float
        The largest change in |E_θ| or |E_φ| in any direction, in dB relative to the peak.
    converged : bool
        Whether all three are within what the solution's `accuracy` promises.
    """

    gain_db: float
    s11: float
    pattern_db: float
    converged: bool


class Problem:
    """A wall, a mode and the frequencies up to `top`, which all share its meshes."""

    def __init__(self, wall: Horn | Profile, top: float, mode: str, accuracy: str) -> None:
        _checks.one_of("accuracy", accuracy, ACCURACIES)
        self.wall, self.label, self.level = wall, _names.parse_feed(mode), ACCURACIES.index(accuracy)
        self.start = rows_of(wall)[0]
        self.fed_mode = feed_mode(wall.feed.a, wall.feed.e, self.label)
        self.check_frequency(_checks.positive("frequency", top))
        self.top, self.k = float(top), wavenumber(float(top))
        self.mirrored = self.label != _names.TEC11
        self._chains: dict[int, Chain] = {}

        z, a, b = outline(wall, int(min(400 + 20 * self.k * wall.length, 20_000)))
        self.z, self.axes = (self.k * (z - self.start), self.k * np.column_stack([b, a] if self.mirrored else [a, b]))
        flattest = np.maximum(a / b, b / a).max()
        if flattest > _FLATTEST:
            cause = f"the ratio of a section's axes must be at most {_FLATTEST}, but is {flattest:.4g}"
            remedies = {"b1": "raise", "b0": "raise"} if (a / b).max() == flattest else {"a1": "raise"}
            raise refusal(cause, "make the wall less flat", remedies)
        if excess := self.too_large(self.level):
            remedies = dict.fromkeys(("frequency", "a1", "b1", "length"), "lower")
            raise refusal(excess, "sizes are in metres and frequencies in Hz", remedies)

    def check_frequency(self, frequency: float) -> None:
        """The cutoff itself passes, as a band's edge often lies on it, and rounding falls to either side."""
        above_cutoff(self.fed_mode, frequency * (1 + 1e-11))

    def cost(self, level: int) -> tuple[float, float]:
        """Rough bytes and floating-point operations of one solve."""
        with np.errstate(over="ignore", invalid="ignore"):
            return _mesh.cost(self.z, self.axes, _mesh.LEVELS[level])

    def too_large(self, level: int) -> str:
        """Why the horn is too large to solve at this level, or an empty string."""
        memory, operations = self.cost(level)
        across, long = self.axes.max() / np.pi, self.z[-1] / (2 * np.pi)
        if memory <= _MAX_BYTES and operations <= _MAX_OPERATIONS and across <= 100 and long <= 500:
            return ""
        return (
            f"the horn is too large: {across:.4g} wavelengths across and {long:.4g} long would take about "
            f"{memory / 1e9:.2g} GB and {operations / _OPERATIONS_PER_SECOND:.2g} s. The limits are "
            f"{_MAX_BYTES / 1e9:g} GB, {_MAX_OPERATIONS / _OPERATIONS_PER_SECOND:.0f} s, 100 wavelengths across "
            "and 500 long"
        )

    @cached_property
    def steepest(self) -> float:
        """The wall's largest angle from the axis, or the largest turn in it, in degrees."""
        angles = np.degrees(np.arctan2(np.diff(self.axes, axis=0), np.diff(self.z)[:, None]))
        return max(np.abs(angles).max(), np.abs(np.diff(angles, axis=0)).max(initial=0) / 1.5)

    def chain(self, level: int) -> Chain:
        if level not in self._chains:
            # Rows far apart are corners. Among close ones the mesh finds those that matter.
            apart = np.diff(self.z) > 1.0
            rows = np.flatnonzero(apart[1:] & apart[:-1]) + 1
            corners = [0.0, *self.z[rows], self.z[-1]]
            self._chains[level] = Chain(_mesh.mesh(self.z, self.axes, corners, _mesh.LEVELS[level]))
        return self._chains[level]

    def wave(self, frequency: float, level: int, progress: bool) -> Wave:
        chain = self.chain(level)
        work = sum(element.work for element in chain.elements)
        with progress_bar(100, "solving", progress and work > _OPERATIONS_PER_SECOND / 3) as bar:
            wave = Wave(chain, frequency / self.top, step=lambda done: bar.update(100 * done // work))
        if not np.isfinite(wave.faces[-1]).all():
            raise ValueError("the wall is too steep or too thin to solve; vertical steps are not supported")
        return wave

    def solve(self, frequency: float, progress: bool) -> tuple[Wave, int, str]:
        """The wave, the level it took, and any reason to doubt it."""
        level = self.level
        wave = self.wave(frequency, level, progress)
        # Against finer solutions, the true error stays under half of the gap to the rough answer, and under a
        # third in large horns, where the two differ mostly by an azimuthal order.
        share = np.interp(self.axes.max(), [20, 40], [0.66, 0.33])
        full, rough = _sampled(wave), _sampled(wave, rough=True)
        s11 = wave.s11 + share * (wave.rough_s11 - wave.s11)
        change = self._change(wave.s11, s11, full, full + share * (rough - full))
        at_cutoff = frequency < self.fed_mode.cutoff_frequency * (1 + _AT_CUTOFF)
        settled = at_cutoff or (change.converged and self.steepest < _STEEP)
        while not settled and level + 1 < len(_mesh.LEVELS) and not self.too_large(level + 1):
            level += 1
            coarse, wave = wave, self.wave(frequency, level, progress)
            change = self.change(coarse, wave)
            settled = change.converged

        if at_cutoff:
            doubt = f"{_checks.hertz(frequency)} is the feed's cutoff, where all the power is reflected"
            return wave, level, doubt + "; the gain falls without limit there, so its figure means only 'very low'"
        doubt = ""
        if self.steepest > _TOO_STEEP:
            doubt = "the wall is almost a vertical step or a knife edge, too steep to be sure of convergence"
        elif not settled:
            doubt = "the solution did not converge; the wall may be too steep or sharp, or trap a resonance"
        if doubt:
            doubt += (
                f". At {_checks.hertz(frequency)} the last refinement moved the gain by {change.gain_db:.2g} dB, "
                f"S11 by {change.s11:.2g} and the pattern by {change.pattern_db:.0f} dB of its peak"
            )
        return wave, level, doubt

    def change(self, one: Wave, other: Wave) -> Convergence:
        return self._change(one.s11, other.s11, _sampled(one), _sampled(other))

    def _change(self, s11: complex, other_s11: complex, one: Array, other: Array) -> Convergence:
        gain = float(abs(decibels(np.hypot(*one[:, 0]) / np.hypot(*other[:, 0]))))
        pattern = float(decibels(np.abs(one - other).max() / other.max()))
        changes = gain, abs(s11 - other_s11), pattern
        return Convergence(*changes, all(np.less_equal(changes, _TOLERANCES[self.level])))


def _sampled(wave: Wave, rough: bool = False) -> Array:
    """|E_θ| and |E_φ| over a quarter of the half space, starting on the axis."""
    ka, kb = wave.k * wave.chain.mouth
    theta, phi = np.meshgrid(np.linspace(0, np.pi / 2, int(1.5 * max(ka, kb)) + 8), np.linspace(0, np.pi / 2, 5))
    field = (wave.rough_mouth if rough else wave.faces[-1])[:, None] * wave.gain_scale
    return np.abs(radiation(wave.chain.face_bases[-1], ka, kb, theta.ravel(), phi.ravel(), field)[..., 0])
