"""The results of a full-wave solve, for one polarisation or for both."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import geometry
from .._support import checks, mode_names
from .._support.checks import Array
from .._support.numerics import decibels, vswr
from .._support.polarisation import ALONG_X, ALONG_Y, LEFT_HAND, RIGHT_HAND
from .._support.reporting import progress_bar
from .._support.source import Source
from ..geometry import Profile, has_round_feed, rows_of
from ..horn import Horn
from ..outside import Outside
from ..pattern import Pattern, gain_in_words, source_of
from . import _problem
from ._algebra import one_blas_thread
from ._chain import Wave, solve_chain
from ._named_modes import lowest_labels, travelling
from ._near_field import Inside, Space
from ._problem import ACCURACIES, Convergence, ConvergenceWarning, Problem
from ._segments import Slope

# One polarisation.


class SolvedWall:
    """What was solved. A `Solution`, a `TwoPort` and a `sweep.Band` all have these."""

    _problem: Problem

    @property
    def wall(self) -> Horn | Profile:
        """The wall that was solved."""
        return self._problem.wall

    @property
    def mode(self) -> str:
        """The incident mode, "TEc11" or "TEs11"; or in a rectangular feed, "TE10" or "TE01"."""
        return self._problem.fed_mode.name

    @property
    def accuracy(self) -> str:
        """The accuracy that was asked for."""
        return ACCURACIES[self._problem.level]

    @property
    def conductivity(self) -> float | None:
        """The conductivity of the wall in S/m, or None for a perfect conductor."""
        return self._problem.metal.conductivity


class SolvedHorn(SolvedWall):
    @property
    def outside(self) -> Outside | None:
        """The exterior surface, or None for an infinite flange."""
        return self._problem.outside


@dataclass(frozen=True, eq=False, repr=False)
class Solution(SolvedHorn):
    """The full-wave solution of a horn at one frequency, as returned by `solve`.

    Attributes
    ----------
    frequency : float
        In Hz.
    warning : str
        The text of the `ConvergenceWarning` that came with it; empty if there was none.
    loss : float
        The fraction of the incident power that is dissipated in the wall. It is 0 without a `conductivity`.
    """

    _problem: Problem
    frequency: float
    _wave: Wave
    _level: int
    warning: str
    loss: float = 0.0

    def __repr__(self) -> str:
        return (
            f"<Solution, {self.mode} at {checks.hertz(self.frequency)}: "
            f"{gain_in_words(self.pattern)}, S11 {self.s11_db:.1f} dB>"
        )

    @property
    def s11(self) -> complex:
        """The complex reflection coefficient S11 of the incident mode at the throat, in a semi-infinite guide."""
        return self._wave.s11

    @property
    def s11_db(self) -> float:
        """The magnitude of S11 in dB, 20·log10|S11|."""
        return float(decibels(self.s11))

    @property
    def return_loss_db(self) -> float:
        """The return loss, −20·log10|S11|, which is positive."""
        return -self.s11_db

    @property
    def vswr(self) -> float:
        """The voltage standing-wave ratio in the feed, (1 + |S11|)/(1 − |S11|)."""
        return float(vswr(self.s11))

    @cached_property
    def pattern(self) -> Pattern:
        """The radiation pattern, scaled to realised gain. Its phase is relative to the incident wave at the throat."""
        return pattern_of(self._problem, self.frequency, self._wave)

    @property
    def reflections(self) -> dict[str, complex]:
        """The reflected amplitude in each propagating feed mode of the incident mode's symmetry, by mode name.

        Each squared magnitude is a fraction of the incident power. A single-mode feed has only S11.
        """
        problem, k = self._problem, self._wave.k
        section = problem.k * geometry.table_of(self.wall, 2)[0, 1:]
        others = travelling(problem.label, section, k)[1:]
        result = {self.mode: self.s11}
        if others:
            voltages = self._space.inside.outgoing([label for label, _ in others], section)
            for (label, cutoff), voltage in zip(others, voltages):
                beta = np.sqrt(k * k - cutoff * cutoff)
                admittance = beta if label.kind == "TE" else k * k / beta
                result[str(label)] = complex(voltage * np.sqrt(admittance / self._wave.beta))
        return result

    @property
    def power_balance(self) -> float:
        """The sum of the radiated, reflected and dissipated power, divided by the incident power. It should be 1.

        The method conserves power at any resolution, so this checks the code; `convergence` checks accuracy.
        """
        wave = self._wave
        return float(
            source_of(self.pattern).radiated + wave.chain.feed.reflected_power(wave.k, wave.outgoing) + self.loss
        )

    def convergence(self) -> Convergence:
        """Solve again at the next finer resolution, and report the changes.

        If the resolution is already the finest, or the finer problem is too large, a coarser one is used instead.
        """
        with one_blas_thread():
            return _problem.change_between(self._wave, self._problem.refined(self._wave), self._problem.level)

    def electric_field(self, x: ArrayLike, y: ArrayLike, z: ArrayLike) -> tuple[Any, Any, Any]:
        """Return the electric field in and around the horn, for one watt of incident power.

        Parameters
        ----------
        x, y, z : array_like
            Position in metres. In the metal, and behind an infinite flange, the field is zero. With such a flange,
            z must not lie behind the throat.

        Returns
        -------
        E_x, E_y, E_z : complex or ndarray
            Peak values in V/m.
        """
        points = [checks.finite_array(name, value) for name, value in zip("xyz", (x, y, z))]
        with one_blas_thread():
            e_x, e_y, e_z = self._space.electric(*points)
        return e_x, e_y, e_z

    def mode_power(self, z: ArrayLike, modes: Sequence[str] | None = None) -> dict[str, Any]:
        """Return the net forward power ½·Re(V·I*) in each local mode, as a fraction of the incident power.

        The sum over all modes is the power that is radiated or dissipated beyond z. In a flare, a mode below cutoff
        also carries some power.

        Parameters
        ----------
        z : array_like
            Positions in metres, from throat to aperture.
        modes : sequence of str, optional
            By default the six lowest at the aperture that the feed can excite. Where b > a, "c" and "s"
            still refer to the x axis. If the aperture has corners, names such as "TE12" are those of a rectangular
            guide. In a section of another shape, a name stands for the local mode that is most like the named one.

        Returns
        -------
        dict
            For each mode's name, a float or an array shaped like z.
        """
        problem = self._problem
        z = checks.finite_array("z", z)
        sections = problem.k * geometry.sections_at(self.wall, z.ravel())
        mouth = problem.k * geometry.sections_at(self.wall, rows_of(self.wall)[-1])
        if modes is None:
            labels = lowest_labels(problem.label, mouth, 6)
        else:
            labels = [self._label(name, mouth) for name in ([modes] if isinstance(modes, str) else modes)]
        coupled = [label for label in labels if label.couples_to(problem.label)]
        for label in coupled:
            checks.require(f"the indices of {label}", max(label[2:]), max(label[2:]) <= 99, "at most 99")
        power = np.zeros((z.size, len(coupled)))
        with one_blas_thread(), progress_bar(z.size, "mode power") as bar:
            for row, along in enumerate(problem.k * (z.ravel() - problem.start) if coupled else ()):
                power[row] = self._inside_for_currents.mode_powers(coupled, along, sections[row])
                bar.update()
        found = dict(zip(coupled, power.T))
        return {str(label): found.get(label, np.zeros(z.size)).reshape(z.shape)[()] for label in labels}

    def _label(self, name: str, mouth: Array) -> mode_names.Label:
        is_round = has_round_feed(self.wall)
        if geometry.has_corners(self.wall) and mode_names.lacks_family(name):
            is_round, digits = mouth[0] == mouth[1], "".join(filter(str.isdigit, name))
            # No mode of a circle with an index of 0 can be excited, so such a name means the rectangle's.
            if not geometry.is_elliptic(mouth) or "0" in (digits[0], digits[-1]):
                return mode_names.parse_rectangular(name)
        return mode_names.parse(name, self._problem.label if is_round else None)

    @cached_property
    def _space(self) -> Space:
        return Space(self._problem, self._wave)

    @cached_property
    def _inside_for_currents(self) -> Inside:
        """H comes from the slope of E along z, and needs two more degrees to be as accurate."""
        wave = self._wave
        links = [
            Slope(replace(link.element, fractions=(1.0,) * (link.element.p + 2)), link.left, link.right)
            if isinstance(link, Slope)
            else link
            for link in wave.chain.links
        ]
        chain = replace(wave.chain, links=links)
        return Inside(
            solve_chain(chain, np.array([wave.k]), np.array([wave.metal]))[0].wave,
            self._problem.mirrored,
        )


def solutions(
    problem: Problem, frequencies: Sequence[float], progress: bool = False, tick: Callable[[], object] | None = None
) -> list[Solution]:
    """Solve at frequencies up to the problem's top one, without warning; the caller may be another process."""
    found = []
    with one_blas_thread():
        for frequency, (answer, level, _, doubt) in zip(frequencies, problem.outcomes(frequencies, progress)):
            found.append(Solution(problem, frequency, answer.wave, level, doubt, answer.loss))
            if tick:
                tick()
    return found


def warn_of(solution: Solution, prefix: str = "") -> Solution:
    if solution.warning:
        checks.warn(prefix + solution.warning, ConvergenceWarning)
    return solution


# Both polarisations.


@dataclass(frozen=True)
class _Mixture:
    patterns: tuple[Pattern, Pattern]
    weights: tuple[complex, complex]

    def __call__(self, theta: Array, phi: Array) -> tuple[Array, Array]:
        e_theta, e_phi = np.tensordot(self.weights, [source_of(p).function(theta, phi) for p in self.patterns], 1)
        return e_theta, e_phi


def phase_lead(even: Pattern, odd: Pattern) -> float:
    """As `SolutionPair.differential_phase`."""
    return float(np.angle(even.co_cross(0.0, 0.0)[0] / odd.co_cross(0.0, 0.0)[0]))


def mixed(even: Pattern, odd: Pattern, amplitude: float, phase: float) -> Pattern:
    """As `SolutionPair.pattern`."""
    norm = np.hypot(1, amplitude)
    source = _Mixture((odd, even), (1 / norm, amplitude * np.exp(1j * phase) / norm))
    hand = RIGHT_HAND if np.sin(phase + phase_lead(even, odd)) <= 0 else LEFT_HAND
    of_odd, of_even = source_of(odd).accepted, source_of(even).accepted
    accepted = None if of_odd is None or of_even is None else (of_odd + amplitude**2 * of_even) / norm**2
    return Pattern(even.frequency, hand, replace(source_of(even), function=source, accepted=accepted))


@dataclass(frozen=True)
class SolutionPair:
    """A horn solved for both polarisations by `solve_both`.

    Attributes
    ----------
    even, odd : Solution
        For TEc11 or TE10, polarised along y, and for TEs11 or TE01, along x.
    """

    even: Solution
    odd: Solution

    @property
    def differential_phase(self) -> float:
        """The phase lead of TEc11 over TEs11 on the axis when they are fed in phase, in radians from −π to π."""
        return phase_lead(self.even.pattern, self.odd.pattern)

    def pattern(self, amplitude: float = 1.0, phase: float = -np.pi / 2) -> Pattern:
        """Return the pattern with both modes excited, (E_odd + amplitude·exp(j·phase)·E_even)/√(1 + amplitude²).

        Parameters
        ----------
        amplitude : float
            The amplitude ratio of TEc11 to TEs11 at the throat, which is the square root of their power ratio.
        phase : float
            The phase lead of TEc11 over TEs11 at the throat, in radians. In a circular horn the default, −π/2,
            gives right-hand circular polarisation. In an elliptic one, subtract `differential_phase`.

        Returns
        -------
        Pattern
            Its co-polarisation is the hand of circular polarisation that is stronger on the axis. See also
            `axial_ratio_db`.
        """
        amplitude = checks.finite("amplitude", amplitude)
        phase = float(checks.turning_angle("phase", checks.finite("phase", phase)))
        checks.require("amplitude", amplitude, amplitude >= 0, "zero or positive")
        return mixed(self.even.pattern, self.odd.pattern, amplitude, phase)


# The radiation pattern.


def pattern_of(problem: Problem, frequency: float, wave: Wave) -> Pattern:
    source, mouth = wave.far_field(problem.mirrored), wave.chain.mouth.face
    accepted = 1 - wave.chain.feed.reflected_power(wave.k, wave.outgoing) if problem.metal.is_lossy else None
    area = max(float(geometry.area(mouth.section)), _within_rings(problem.path, wave.k)) / problem.k**2
    rows = np.column_stack([problem.z - problem.z[-1], problem.axes]) if problem.path is None else problem.path
    metal = problem.in_frame(rows) / problem.k
    described = Source(source, source.size, source.extent, is_symmetric=True, area=area, accepted=accepted, metal=metal)
    return Pattern(frequency, ALONG_X if problem.mirrored else ALONG_Y, described)


def _within_rings(path: Array | None, k: float) -> float:
    """The area within the outermost ring round the mouth, whose slots radiate too; 0 if there is none.

    The outside runs forward only on the inner face of a ring. One that ends over half a wavelength back does not count.
    """
    if path is None:
        return 0.0
    return float(geometry.area(path[1:, 1:])[(np.diff(path[:, 0]) > 0) & (k * path[1:, 0] > -np.pi)].max(initial=0))
