"""What a full-wave solve gives the user."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, takewhile
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Array
from .._numerics import FREE_SPACE_IMPEDANCE, decibels, gauss, in_blocks, quarter_circle
from .._polarisation import ALONG_X, ALONG_Y, LEFT_HAND, RIGHT_HAND
from .._progress import progress_bar
from ..horn import Horn, Profile
from ..pattern import Pattern
from ..waveguide import _names
from ._chain import Chain, Wave, one_blas_thread
from ._ends import FlangedField
from ._inside import Inside, coupled_modes
from ._mesh import LEVELS
from ._problem import ACCURACIES, Convergence, ConvergenceWarning, Problem


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """A horn solved at one frequency by `solve`.

    Attributes
    ----------
    frequency : float
        In Hz.
    warning : str
        The text of the `ConvergenceWarning` that came with it; empty if there was none.
    """

    _problem: Problem
    frequency: float
    _wave: Wave
    _level: int
    warning: str

    def __repr__(self) -> str:
        return (
            f"<Solution, {self.mode} at {_checks.hertz(self.frequency)}: "
            f"{self.pattern.gain_dbi:.2f} dBi, S11 {self.s11_db:.1f} dB>"
        )

    @property
    def wall(self) -> Horn | Profile:
        """The wall that was solved."""
        return self._problem.wall

    @property
    def mode(self) -> str:
        """The mode that was fed, "TEc11" or "TEs11"."""
        return str(self._problem.label)

    @property
    def accuracy(self) -> str:
        """The accuracy that was asked for."""
        return ACCURACIES[self._problem.level]

    @property
    def s11(self) -> complex:
        """The fed mode's reflection coefficient at the throat."""
        return self._wave.s11

    @property
    def s11_db(self) -> float:
        """20·log10|S11|."""
        return float(decibels(self.s11))

    @cached_property
    def pattern(self) -> Pattern:
        """The far field, in realised gain. Its phase is relative to the incident wave at the throat."""
        wave, mirrored = self._wave, self._problem.mirrored
        ka, kb = wave.k * wave.chain.mouth
        source = FlangedField(wave.chain.face_bases[-1], ka, kb, wave.gain_scale * wave.faces[-1], mirrored)
        area = np.pi * wave.chain.mouth.prod() / self._problem.k**2
        return Pattern(self.frequency, ALONG_X if mirrored else ALONG_Y, source, max(ka, kb), area)

    @property
    def reflections(self) -> dict[str, complex]:
        """The wave sent back in each feed mode that travels and has the fed mode's symmetry, by name.

        Each squared magnitude is a share of the incident power. A single-mode feed has only S11.
        """
        problem, k = self._problem, self._wave.k
        a, b = problem.k * problem.wall.feed.a, problem.k * problem.wall.feed.b
        others = list(takewhile(lambda mode: mode[1] < k, islice(coupled_modes(problem.label, a, b), 1, None)))
        result = {self.mode: self.s11}
        if others:
            voltages, _ = self._inside.voltages_and_currents([label for label, _ in others], 0.0, a, b)
            for (label, cutoff), voltage in zip(others, voltages):
                beta = np.sqrt(k * k - cutoff * cutoff)
                admittance = beta if label.kind == "TE" else k * k / beta
                result[str(label)] = complex(voltage * np.sqrt(admittance / self._wave.gamma.imag))
        return result

    @property
    def power_balance(self) -> float:
        """Radiated plus reflected power, over incident power; 1 for a right solution.

        The method conserves power at any resolution, so this checks the code; `convergence` checks accuracy.
        """
        count = int(self.pattern._size) + 12
        theta, weights = gauss(count, 0, np.pi / 2)
        gain = self.pattern.amplitude(theta[:, None], quarter_circle(count)) ** 2
        radiated = (weights * np.sin(theta)) @ gain.mean(axis=1) / 2
        wave, feed = self._wave, self._wave.chain.feed
        reflected = wave.faces[0] @ feed.overlaps
        reflected[0] -= 1
        return float(radiated + np.abs(reflected) ** 2 @ feed.admittances(wave.k).imag / wave.gamma.imag)

    def convergence(self) -> Convergence:
        """Solve again one step more finely, and report what changed.

        A solution that has already taken the finest step, or would be too large, is compared with a coarser.
        """
        level = self._level + 1
        if level == len(LEVELS) or (self._level and self._problem.too_large(level)):
            level -= 2
        with one_blas_thread():
            return self._problem.change(self._wave, self._problem.wave(self.frequency, level, True))

    def electric_field(self, x: ArrayLike, y: ArrayLike, z: ArrayLike) -> tuple[Any, Any, Any]:
        """The field inside the horn for one watt of incident power.

        Parameters
        ----------
        x, y, z : array_like
            Position in metres, with z from throat to aperture. Outside the wall the field is zero.

        Returns
        -------
        E_x, E_y, E_z : complex or ndarray
            Peak values in V/m.
        """
        problem, wave = self._problem, self._wave
        a, b = self.wall.semi_axes(z)
        u, v = _checks.finite_array("x", x) / a, _checks.finite_array("y", y) / b
        inside = np.hypot(u, v) <= 1 + 1e-9
        along = problem.k * (np.asarray(z, float) - problem.start)
        with one_blas_thread():
            field = in_blocks(lambda *at: self._inside.fields(*at)[0], 16384, u * inside, v * inside, along)
        e_x, e_y, e_z = field * inside * problem.k * np.sqrt(2 * FREE_SPACE_IMPEDANCE * wave.k / wave.gamma.imag)
        return e_x, e_y, e_z

    def mode_power(self, z: ArrayLike, modes: Sequence[str] | None = None) -> dict[str, Any]:
        """The net forward power in modes of the local section, ½·Re(V·I*), as a share of the incident power.

        Over all modes it adds up to the power radiated. In a flare a mode below its cutoff carries some too.

        Parameters
        ----------
        z : array_like
            Positions in metres, from throat to aperture.
        modes : sequence of str, optional
            By default the six lowest at the aperture that the feed can excite. Where b > a, "c" and "s"
            still refer to the x axis.

        Returns
        -------
        dict
            For each mode's name, a float or an array shaped like z.
        """
        problem, wave = self._problem, self._wave
        z = _checks.finite_array("z", z)
        a, b = (problem.k * np.ravel(axis) for axis in self.wall.semi_axes(z))
        if modes is None:
            mouth = wave.chain.mouth[::-1] if problem.mirrored else wave.chain.mouth
            labels = [label for label, _ in islice(coupled_modes(problem.label, *mouth), 6)]
        else:
            labels = [_names.parse(name) for name in ([modes] if isinstance(modes, str) else modes)]
        coupled = [label for label in labels if label.couples_to(problem.label)]
        for label in coupled:
            _checks.require(f"the indices of {label}", max(label[2:]), max(label[2:]) <= 99, "at most 99")
        power = np.zeros((z.size, len(coupled)))
        with one_blas_thread(), progress_bar(z.size, "mode power") as bar:
            for row, along in enumerate(problem.k * (z.ravel() - problem.start) if coupled else ()):
                voltage, current = self._inside_for_currents.voltages_and_currents(coupled, along, a[row], b[row])
                power[row] = (voltage * current.conj()).real * wave.k / wave.gamma.imag
                bar.update()
        found = dict(zip(coupled, power.T))
        return {str(label): found.get(label, np.zeros(z.size)).reshape(z.shape)[()] for label in labels}

    @cached_property
    def _inside(self) -> Inside:
        return Inside(self._wave, self._problem.mirrored)

    @cached_property
    def _inside_for_currents(self) -> Inside:
        """H comes from the slope of E along z, and needs two more degrees to be as accurate."""
        chain = Chain([replace(element, p=element.p + 2) for element in self._wave.chain.elements])
        return Inside(Wave(chain, self._wave.k), self._problem.mirrored)

    def _warn(self, prefix: str = "") -> None:
        if self.warning:
            _checks.warn(prefix + self.warning, ConvergenceWarning)


def solutions(problem: Problem, frequencies: Sequence[float], progress: bool = False) -> list[Solution]:
    """Solve at frequencies up to the problem's top one, without warning; the caller may be another process."""
    with one_blas_thread():
        return [Solution(problem, f, *problem.solve(f, progress)) for f in frequencies]


@dataclass(frozen=True)
class _Mixture:
    patterns: tuple[Pattern, Pattern]
    weights: tuple[complex, complex]

    def __call__(self, theta: Array, phi: Array) -> tuple[Array, Array]:
        e_theta, e_phi = np.tensordot(self.weights, [p._source(theta, phi) for p in self.patterns], 1)
        return e_theta, e_phi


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
        even, odd = (solution.pattern.co_cross(0.0, 0.0)[0] for solution in (self.even, self.odd))
        return float(np.angle(even / odd))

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
        norm = np.hypot(1, amplitude)
        weights = 1 / norm, amplitude * np.exp(1j * phase) / norm
        hand = RIGHT_HAND if np.sin(phase + self.differential_phase) <= 0 else LEFT_HAND
        source = _Mixture((self.odd.pattern, self.even.pattern), weights)
        return replace(self.even.pattern, polarisation=hand, _source=source)
