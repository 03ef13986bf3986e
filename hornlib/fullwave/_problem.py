"""The steps of a full-wave solve: argument checks, wall loss, and refinement until convergence."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.constants import mu_0

from .. import geometry
from .._support import checks, mode_names
from .._support.checks import Array, DoubtWarning, refusal
from .._support.numerics import decibels, wavenumber
from .._support.reporting import progress_bar
from .._support.standards import conductivity_of
from ..geometry import Profile, rows_of
from ..horn import Horn
from ..outside import Outside, closed_surface
from ..waveguide import above_cutoff
from . import _cost
from ._aperture import radiation
from ._chain import Answer, Chain, Wave, batch_size, solve_chain
from ._layout import lay_out
from ._mesh import LEVELS, lines
from ._moment_mesh import has_thin_rounded_sheet
from ._named_modes import fed_mode
from ._ports import FlangedField, Guide

# Wall loss: the skin depth, and the limit of the first-order method.

# Of k times the skin depth, which is twice the surface resistance over that of free space.
# At the first, finite elements show the loss of a corrugated horn to be 2 % high.
_DOUBTFUL, _NO_METAL = 0.01, 0.3
_MOST_LOSS = 0.5


class Metal:
    """For frequencies up to `top`. A conductivity of None or infinity is a perfect one."""

    def __init__(self, conductivity: float | str | None, top: float) -> None:
        self.top, self.conductivity, conductivity = top, None, conductivity_of(conductivity)
        if conductivity is not None and not np.array_equal(conductivity, np.inf):
            self.conductivity = checks.positive("conductivity", conductivity)
            rule = "that of a metal, in S/m, such as 5.8e7 for copper"
            checks.require("conductivity", conductivity, wavenumber(top) * self.skin_depth(top) < _NO_METAL, rule)

    @property
    def is_lossy(self) -> bool:
        return self.conductivity is not None

    def skin_depth(self, frequency: float) -> float:
        """In metres."""
        return 0.0 if self.conductivity is None else float(np.pi * frequency * mu_0 * self.conductivity) ** -0.5

    def factor(self, frequency: float) -> complex:
        """The `metal` of `Link.admittances`, in the solver's unit of length."""
        return (1j - 1) * wavenumber(self.top) * self.skin_depth(frequency) / 2

    def doubt(self, frequency: float, z: Array, loss: float) -> str:
        """Why the loss of a wall with rows at z (metres) may be well off, or an empty string."""
        depth, between_steps = self.skin_depth(frequency), np.diff(np.unique(z[1:][np.diff(z) == 0]))
        if wavenumber(frequency) * depth > _DOUBTFUL:
            cause = f"{self.conductivity:g} S/m is a poor conductor at {checks.hertz(frequency)}; copper has 5.8e7"
        elif 10 * depth > between_steps.min(initial=np.inf):
            cause = f"the skin depth, {depth:.2g} m, is over a tenth of the thinnest slot or tooth"
        elif loss > _MOST_LOSS:
            cause = f"{loss:.0%} of the power heats the wall at {checks.hertz(frequency)}"
        else:
            return ""
        return f"the loss is too large for the method, which is of first order in the skin depth: {cause}"


# Convergence, and the limits of each accuracy setting.

ACCURACIES = ("draft", "normal", "fine")
TOLERANCES = ((0.1, 0.015, -38.0), (0.02, 0.003, -52.0), (0.005, 0.0007, -64.0))  # as in `Convergence`


class ConvergenceWarning(DoubtWarning):
    """A warning that a full-wave result may be less accurate than requested."""


class Convergence(NamedTuple):
    """The change in a solution when it is solved again at a finer resolution.

    Attributes
    ----------
    gain_db : float
        The change in gain on the axis, in dB.
    s11 : float
        The magnitude of the change in complex S11.
    pattern_db : float
        The largest change in |E_θ| or |E_φ| in any direction, in dB relative to the peak.
    converged : bool
        Whether all three are within the limits of the solution's `accuracy`.
    """

    gain_db: float
    s11: float
    pattern_db: float
    converged: bool


def change_between(one: Wave, other: Wave, level: int, share: float = 1.0) -> Convergence:
    """From one wave to the other, or only this share of the way, judged at an accuracy's level."""
    if isinstance(one.chain.mouth, Guide):
        return _change_in_scattering(one, other, level, share)
    first, second = _sampled(one, other)
    second = first + share * (second - first)
    gain = float(abs(decibels(np.hypot(*first[:, 0]) / np.hypot(*second[:, 0]))))
    pattern = float(decibels(np.abs(first - second).max() / second.max()))
    changes = gain, share * abs(one.s11 - other.s11), pattern
    return Convergence(*changes, all(np.less_equal(changes, TOLERANCES[level])))


def _change_in_scattering(one: Wave, other: Wave, level: int, share: float) -> Convergence:
    """Every S-parameter is held to the limit of S11, and the converted waves to that of the pattern."""
    (first, converted), (second, other_converted) = one.scattering(), other.scattering()
    in_converted = float(decibels(share * np.abs(np.sqrt(converted) - np.sqrt(other_converted)).max()))
    changes = 0.0, share * float(np.abs(first - second).max()), in_converted
    return Convergence(*changes, all(np.less_equal(changes, TOLERANCES[level])))


def share_of_limits(change: Convergence, level: int) -> float:
    """The largest of the three changes, each over its limit."""
    gain, s11, pattern = TOLERANCES[level]
    return max(change.gain_db / gain, change.s11 / s11, 10 ** ((change.pattern_db - pattern) / 20))


def estimated_error(answer: Answer, level: int) -> Convergence:
    """The error of a solve, from the gap to its rough solution."""
    # Against finer solutions, the true error stays under half of that gap, and under a third in large horns,
    # where the two differ mostly by an azimuthal order.
    share = float(np.interp(answer.wave.chain.radius, [20, 40], [0.66, 0.33]))
    return change_between(answer.wave, answer.rough, level, share)


def _sampled(one: Wave, other: Wave) -> Array:
    """Each wave's |E_θ| and |E_φ| over a quarter of the directions that have a field, starting on the axis."""
    first, second = one.far_field(), other.far_field()
    count = (int(1.5 * first.size) + 8) * round(first.extent / (np.pi / 2))
    theta, phi = np.tile(np.arange(count) * (first.extent / (count - 1)), 5), np.repeat(np.arange(5) * np.pi / 8, count)
    if isinstance(first, FlangedField) and isinstance(second, FlangedField) and one.chain is other.chain:
        both = np.column_stack([first.field, second.field])  # they share their Bessel functions
        return np.abs(radiation(first.basis, first.ka, first.kb, theta, phi, both)).transpose(2, 0, 1)
    return np.abs([first(theta, phi), second(theta, phi)])


# Checks and refinement.

_FLATTEST = 100
AT_CUTOFF = 1e-7  # nearer than this, the gain depends on the last digits of the cutoff
_STEEP, _TOO_STEEP = 60.0, 80.0  # degrees from the axis


class Outcome(NamedTuple):
    answer: Answer
    level: int  # of that answer
    enough: int  # the lowest level that it showed to be accurate enough, or its own
    doubt: str  # any reason not to trust it


class Problem:
    """A wall, a mode and the frequencies up to `top`, which all share its meshes."""

    is_two_port = False

    def __init__(
        self,
        wall: Horn | Profile,
        top: float,
        mode: str,
        accuracy: str,
        conductivity: float | str | None = None,
        outside: Outside | None = None,
    ) -> None:
        checks.one_of("accuracy", accuracy, ACCURACIES)
        self.wall, self.label, self.level = wall, geometry.feed_label(wall, mode), ACCURACIES.index(accuracy)
        self.start = rows_of(wall)[0]
        self.fed_mode = fed_mode(wall, mode)
        self.check_frequency(checks.positive("frequency", top))
        self.top, self.k = float(top), wavenumber(float(top))
        self.mirrored = self.label != mode_names.TEC11
        self.metal = Metal(conductivity, self.top)
        self._chains: dict[int, Chain] = {}

        table = geometry.table_of(wall, int(min(400 + 20 * self.k * wall.length, 20_000)))
        z, a, b = table.T[:3]
        self.z, self.axes = self.k * (z - self.start), self.k * self.in_frame(table)[:, 1:]
        self.outside, self.path = outside, None
        if outside is not None:
            path = closed_surface(wall, outside)
            self.path = self.k * self.in_frame(path - path[0])
        flattest = np.maximum(a / b, b / a).max()
        if flattest > _FLATTEST:
            cause = f"the ratio of a section's axes must be at most {_FLATTEST}, but is {flattest:.4g}"
            raise refusal(
                "b is too small" if (a / b).max() == flattest else "a is too small", cause, "make the wall less flat"
            )
        if excess := self.too_large(self.level):
            raise refusal("too costly", excess, "sizes are in metres and frequencies in Hz")

    def in_frame(self, rows: Array) -> Array:
        """Rows of z and a section, with x and y exchanged if the fed mode is polarised along x."""
        return rows[:, [0, 2, 1, 4, 3][: rows.shape[1]]] if self.mirrored else rows

    def check_frequency(self, frequency: float) -> None:
        """The cutoff itself passes, as a band's edge often lies on it, and rounding falls to either side."""
        above_cutoff(self.fed_mode, frequency * (1 + 1e-11))

    def cost(self, level: int) -> _cost.Cost:
        inside = _cost.estimate(self.z, self.axes, LEVELS[level], self.metal.is_lossy)
        return (
            inside
            if self.path is None
            else _cost.Cost(*np.add(inside, _cost.outside_estimate(self.path, LEVELS[level])))
        )

    def too_large(self, level: int) -> str:
        """Why the horn is too large to solve at this level, or an empty string."""
        excess = _cost.excess(self.z, self.axes, LEVELS[level], self.metal.is_lossy)
        return excess or ("" if self.path is None else _cost.outside_excess(self.path, LEVELS[level]))

    @cached_property
    def steepest(self) -> float:
        """Steps aside, the wall's largest angle from the axis, or the largest turn in it, in degrees."""
        lengths = np.diff(self.z)[:, None]
        angles = np.degrees(np.arctan2(np.diff(lines(self.axes), axis=0), lengths))
        turns = np.diff(angles, axis=0) * (lengths[1:] > 0) * (lengths[:-1] > 0)
        return max(np.abs(angles * (lengths > 0)).max(), np.abs(turns).max(initial=0) / 1.5)

    @cached_property
    def must_be_refined(self) -> bool:
        """The estimate of the error is not trusted for a steep wall, for steps in quick succession, or thin metal."""
        if self.path is not None and has_thin_rounded_sheet(self.path):
            return True
        rises = np.abs(np.diff(lines(geometry.openings(self.z, self.axes)), axis=0)).max(axis=1)
        return max(self.steepest, np.degrees(np.arctan2(rises, np.diff(self.z))).max()) >= _STEEP

    def _is_at_cutoff(self, frequency: float) -> bool:
        return frequency < self.fed_mode.cutoff_frequency * (1 + AT_CUTOFF)

    def doubt_at(self, frequency: float, loss: float) -> str:
        """Any reason to doubt a result that no finer mesh would remove."""
        if self._is_at_cutoff(frequency):
            return (
                f"{checks.hertz(frequency)} is the feed's cutoff, where all the power is reflected; "
                "the gain falls without limit there, so its figure means only 'very low'"
            )
        return self.metal.doubt(frequency, self.z / self.k, loss)

    def in_words(self, change: Convergence) -> str:
        return (
            f"the gain by {change.gain_db:.2g} dB, S11 by {change.s11:.2g} and the pattern by "
            f"{change.pattern_db:.0f} dB of its peak"
        )

    def chain(self, level: int, progress: bool = False) -> Chain:
        if level not in self._chains:
            self._chains[level] = lay_out(
                self.z, self.axes, LEVELS[level], self.metal.is_lossy, progress, self.path, is_two_port=self.is_two_port
            )
        return self._chains[level]

    def answers(self, frequencies: Sequence[float], level: int, progress: bool) -> Iterator[Answer]:
        chain = self.chain(level, progress)
        for first in range(0, len(frequencies), size := batch_size(chain)):
            ks = np.array(frequencies[first : first + size]) / self.top
            metals = np.array([self.metal.factor(frequency) for frequency in frequencies[first : first + size]])
            if progress and chain.work > _cost.OPERATIONS_PER_SECOND / 3:
                with progress_bar(100, "solving") as bar:
                    found = solve_chain(chain, ks, metals, True, lambda done: bar.update(100 * done // chain.work))
            else:
                found = solve_chain(chain, ks, metals, progress)
            if not all(np.isfinite(answer.wave.faces[-1]).all() for answer in found):
                raise ValueError("the wall is too steep or too thin to solve; to make a step, give two rows the same z")
            yield from found

    def answer(self, frequency: float, level: int, progress: bool) -> Answer:
        return next(self.answers([frequency], level, progress))

    def refined(self, wave: Wave) -> Wave:
        """The same at the next finer level, or at the next coarser if there is none or it is too large."""
        own = next(level for level, chain in self._chains.items() if chain is wave.chain)
        is_last = own + 1 == len(LEVELS) or (own and self.too_large(own + 1))
        return self.answer(wave.k * self.top, own - 1 if is_last else own + 1, True).wave

    def outcomes(self, frequencies: Sequence[float], progress: bool) -> Iterator[Outcome]:
        """`solve` at each frequency, with the first tries made in batches."""
        for frequency, first in zip(frequencies, self.answers(frequencies, self.level, progress)):
            yield self.solve(frequency, progress, answer=first)

    def solve(
        self, frequency: float, progress: bool, level: int | None = None, answer: Answer | None = None
    ) -> Outcome:
        """From this level on, by default the accuracy's own, until the answer can be trusted."""
        enough = level = self.level if level is None else level
        answer = answer or self.answer(frequency, level, progress)
        if self._is_at_cutoff(frequency):
            return Outcome(answer, level, level, self.doubt_at(frequency, answer.loss))

        change = estimated_error(answer, self.level)
        settled = change.converged and not self.must_be_refined
        while not settled and level + 1 < len(LEVELS) and not self.too_large(level + 1):
            enough, level = level, level + 1
            coarse, answer = answer, self.answer(frequency, level, progress)
            change = change_between(coarse.wave, answer.wave, self.level)
            settled = change.converged

        doubt = ""
        if self.steepest > _TOO_STEEP:
            doubt = "the wall is almost a step or a knife edge, too steep to be sure of convergence"
            doubt += " (for a true step, give two rows the same z)"
        elif not settled:
            doubt = "the solution did not converge; the wall may be too steep or sharp, or trap a resonance"
        if doubt:
            doubt += f". At {checks.hertz(frequency)} the last refinement moved {self.in_words(change)}"
        doubt = ". Also, ".join(filter(None, [doubt, self.doubt_at(frequency, answer.loss)]))
        return Outcome(answer, level, enough if settled else level, doubt)
