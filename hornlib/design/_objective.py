"""The optimiser's view of a wall: its variables, and the goals' residuals with their exact Jacobian.

Lengths are in radians at the top of the band, and the field points along y, as in the solver.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._checks import Array
from ..fullwave._adjoint import COMPLEX_STEP, Differentiable, Smooth
from ..fullwave._chain import Wave
from ..fullwave._flange import radiation
from ..fullwave._mesh import mesh
from ..fullwave._resolution import Resolution
from ._criteria import Probes, criterion_of
from ._goals import Goal

_STEEPEST = 1.0  # slope of the wall: 45°
_NARROWEST = 0.8  # of the throat, for a wall that may narrow


@dataclass(frozen=True, eq=False)
class Walls:
    """Walls of straight sections between the rows z. The variables are how much a and b grow in each."""

    z: Array
    throat: Array
    ceiling: Array
    may_narrow: bool

    @property
    def bounds(self) -> tuple[Array, Array]:
        most = np.repeat(_STEEPEST * np.diff(self.z), 2)
        return (-most if self.may_narrow else np.zeros_like(most)), most

    def axes(self, growth: Array) -> Array:
        """a and b at each row. A wall that would pass the envelope is shrunk to touch it."""
        rise = np.vstack([[0, 0], np.cumsum(growth.reshape(-1, 2), axis=0)])
        room, highest = self.ceiling - self.throat, rise[rise.real.argmax(axis=0), [0, 1]]
        over = highest.real > room
        axes = self.throat + rise * np.where(over & (rise.real > 0), room / np.where(over, highest, 1), 1)
        return np.where(axes.real < _NARROWEST * self.throat, _NARROWEST * self.throat, axes)

    def derivatives(self, growth: Array) -> Array:
        """The derivatives of `axes`, as [row, a or b, variable]."""
        nudges = 1j * COMPLEX_STEP * np.eye(len(growth))
        return np.stack([self.axes(growth + nudge).imag for nudge in nudges], axis=-1) / COMPLEX_STEP


class Objective:
    """Residuals at the wavenumbers `ks`, on a mesh made for one wall and then held, so that they are smooth."""

    def __init__(
        self,
        walls: Walls,
        growth: Array,
        goals: Sequence[Goal],
        ks: Sequence[float],
        resolution: Resolution,
        aims: Sequence[float],
    ) -> None:
        self.walls, self.ks, self.aims = walls, ks, aims
        self.criteria = [criterion_of(goal) for goal in goals]
        self._growth = np.empty(0)  # where the solutions in `_states` were found
        self._states: list[tuple[Differentiable, Array, Array]] = []
        axes = walls.axes(growth)
        self.elements = mesh(walls.z, axes, resolution, corners=walls.z.tolist())
        faces = [0.0, *(element.end for element in self.elements)]
        self.to_faces = np.array([np.interp(faces, walls.z, row) for row in np.eye(len(walls.z))]).T

        on_axis = Probes(np.zeros(1), np.zeros(1))
        probes = [on_axis, *(criterion.probes(axes[-1].max()) for criterion in self.criteria)]
        self.theta = np.concatenate([probe.theta for probe in probes])
        self.phi = np.concatenate([probe.phi for probe in probes])
        counts = [len(probe.theta) for probe in probes]
        cos, sin = np.cos(self.phi), np.sin(self.phi)
        self.ludwig = np.where(np.repeat([probe.is_cross_polar for probe in probes], counts), [cos, -sin], [sin, cos])
        # Amplitudes are listed as S11, the axis, then each goal's probes.
        self.columns = [np.r_[0, 1, part] for part in np.split(1 + np.arange(sum(counts)), np.cumsum(counts))[1:-1]]

    def residuals(self, growth: Array) -> Array:
        faces = self.to_faces @ self.walls.axes(growth)
        bubbles = np.zeros_like(self.elements[0].wall[:-2])
        wall = Smooth([replace(e, wall=np.vstack([bubbles, faces[i : i + 2]])) for i, e in enumerate(self.elements)])
        self._growth, self._states, residuals = growth.copy(), [], []
        for k in self.ks:
            solved = Differentiable(wall, k)
            wave = solved.wave
            to_probes = self._radiate(wave, np.eye(len(wave.faces[-1]))) * wave.gain_scale
            values = np.append(wave.s11, to_probes @ wave.faces[-1])
            amplitudes = np.abs(values) + 1e-100
            rows = []
            for criterion, aim, columns in zip(self.criteria, self.aims, self.columns):
                residual, slopes = criterion.shortfall(amplitudes[0], amplitudes[1], amplitudes[columns[2:]], aim)
                residuals.append(residual)
                rows.append(np.zeros((len(residual), len(values))))
                rows[-1][:, columns] = slopes
            # d|v| = Re(v*·dv)/|v|
            self._states.append((solved, to_probes, np.vstack(rows) * values.conj() / amplitudes))
        return np.concatenate(residuals)

    def jacobian(self, growth: Array) -> Array:
        if not np.array_equal(growth, self._growth):
            self.residuals(growth)
        blocks = []
        for solved, to_probes, weights in self._states:
            wave = solved.wave
            block = np.zeros((len(weights), len(self.to_faces), 2))
            if (active := weights.any(axis=1)).any():
                of_s11, of_probes = weights[active, 0], weights[active, 1:]
                gradient = solved.gradient(of_s11, of_probes @ to_probes)
                # The same coefficients also radiate differently from a mouth of another size.
                field = np.column_stack([wave.faces[-1].real, wave.faces[-1].imag])
                for axis, nudge in enumerate(1j * COMPLEX_STEP * np.eye(2)):
                    change = self._radiate(wave, field, nudge).imag / COMPLEX_STEP
                    gradient[:, -1, axis] += of_probes @ (change @ [1, 1j]) * wave.gain_scale
                block[active] = gradient.real
            blocks.append(block)
        return np.tensordot(np.vstack(blocks), np.tensordot(self.to_faces, self.walls.derivatives(growth), 1))

    def _radiate(self, wave: Wave, field: Array, widening: Array | float = 0.0) -> Array:
        mouth = wave.chain.mouth.face
        ka, kb = wave.k * (np.array([mouth.a, mouth.b]) + widening)
        both = radiation(mouth.basis, ka, kb, self.theta, self.phi, field)
        return (self.ludwig[..., None] * both).sum(axis=0)
