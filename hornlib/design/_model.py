"""The optimiser's model: a wall's variables, and the goals' margins and gradients on a coarse mesh."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .. import geometry
from .._support.checks import Array
from .._support.numerics import wavenumber
from .._support.polarisation import to_ludwig
from ..corrugation import quarter_wave
from ..fullwave import Differentiable, Movable, Resolution, Wave, mass_matrix, radiation
from ..pattern import source_of
from ._criteria import Cones, Probes, View, criterion_of
from ._dual import Dual
from ._goals import Goal
from ._report import MODES, Solved, modes_seen, modes_to_solve, other_than

# The design variables. Lengths are in radians at the top of the band.
#
# Each row has a handle, and the rows of a cylinder at a step share one. A slot's variable is its depth below the mean
# of its two teeth. Every other handle's variable is its growth from the previous one, ignoring slots. A circular wall
# has one variable per handle, and an elliptic wall two. The wall is thus linear in its variables, and simple bounds
# keep it manufacturable.

_STEEPEST = 1.0  # slope of the wall: 45°
_NARROWEST = 0.8  # of the throat, for a wall that may narrow
_LEAST_STEP = 0.01  # so that a step stays one
_STEEPEST_TEETH = 0.8  # slope of their envelope
_SHALLOWEST = 0.6  # slot, in pitches, which keeps its floor beyond both of its teeth


class Limits(NamedTuple):
    ceiling: Array  # the most that a and b may reach
    may_narrow: bool
    is_circular: bool
    deepest: float  # slot
    lowest: float  # wavenumber of the band


def handles_of(z: Array, axes: Array) -> Array:
    is_new = np.ones(len(z), bool)
    for cylinder in geometry.cylinders(z, axes):
        is_new[cylinder.start + 1 : cylinder.stop] = False
    return np.cumsum(is_new) - 1


class Shape:
    """The walls that have the rows z, and the steps of the wall `axes`. That one is always within the bounds."""

    def __init__(self, z: Array, axes: Array, limits: Limits) -> None:
        self.z, self.handles = z, handles_of(z, axes)
        first = np.flatnonzero(np.diff(self.handles, prepend=-1))
        last = np.append(first[1:] - 1, len(z) - 1)
        width = 1 if limits.is_circular else 2
        own, self.ceiling = axes[first, :width], limits.ceiling.reshape(width, -1).min(axis=1)
        self.throat, self.floor = own[0], np.minimum(_NARROWEST * own[0], own.min(axis=0))

        rise, is_step = np.diff(own, axis=0).sum(axis=1), z[first[1:]] == z[last[:-1]]
        is_slot = np.pad(is_step[:-1] & is_step[1:] & (rise[:-1] > 0) & (rise[1:] < 0), 1)
        self.moves = np.zeros((len(own), len(own)))  # of each handle (rows) by each variable
        lower, upper, room = np.zeros_like(own), np.zeros_like(own), self.ceiling - self.floor
        envelope = np.flatnonzero(~is_slot)
        for before, handle in zip(envelope, envelope[1:]):
            self.moves[handle] = self.moves[before]
            self.moves[handle, handle] = 1
            run = z[first[handle]] - z[last[before]]
            if handle - before == 2:
                pitch = run + min(z[last[handle]] - z[first[handle]], run)
                self.moves[handle - 1] = (self.moves[before] + self.moves[handle]) / 2
                self.moves[handle - 1, handle - 1] = 1
                # A slot under a quarter wave deep carries a slow wave, which uneven depths trap in sharp resonances.
                quarter = quarter_wave(limits.lowest, float(np.sqrt(np.mean(own[handle] ** 2))))
                lower[handle - 1] = max(min(quarter, 0.9 * limits.deepest), _SHALLOWEST * pitch)
                upper[handle - 1] = limits.deepest
                lower[handle], upper[handle] = -_STEEPEST_TEETH * pitch * limits.may_narrow, _STEEPEST_TEETH * pitch
            elif run > 0:
                upper[handle] = _STEEPEST * run
                lower[handle] = -upper[handle] if limits.may_narrow else 0
            elif rise[before] >= 0:
                lower[handle], upper[handle] = _LEAST_STEP, room
            else:
                lower[handle], upper[handle] = -room, -_LEAST_STEP
        if not limits.may_narrow:
            upper[~is_slot] = np.minimum(upper[~is_slot], self.ceiling - self.throat)

        self.moves = self.moves[:, 1:]
        self.start = np.linalg.solve(self.moves[1:], own[1:] - self.throat).ravel()
        self.lower, self.upper = np.minimum(lower[1:].ravel(), self.start), np.maximum(upper[1:].ravel(), self.start)
        # An opening in the throat's own plane is laid out with the feed, so it stays.
        is_held = np.repeat((z[first[1:]] == z[0]) & (own[1:] < self.throat).any(axis=1), width)
        self.lower[is_held] = self.upper[is_held] = self.start[is_held]

    def axes(self, variables: Array) -> Array:
        """Of each handle, as [handle, semi-axis]."""
        return self.throat + self.moves @ variables.reshape(-1, len(self.throat))

    @property
    def slopes(self) -> Array:
        """Of `axes`, flattened, by the variables."""
        return np.kron(self.moves, np.eye(len(self.throat)))

    def rows(self, variables: Array) -> Array:
        """a and b at each row. The optimiser keeps within the envelope only nearly, so it is enforced here."""
        return self.axes(variables).clip(self.floor, self.ceiling)[self.handles] * np.ones(2)


# The goals' margins and their gradients, on a mesh that is held fixed so that they are smooth.
#
# The model is coarse and lossless, and has an infinite flange. It can be corrected by its difference from the full
# solver's result for one wall, and is then exact for that wall and nearly exact for similar ones.

_NUDGE = 1e-7  # radians, for a difference quotient


class Fields(NamedTuple):
    """At one frequency and for one mode. The far field is [co- or cross-polar, probe], and starts on the axis."""

    s11: Dual
    radiated: Dual
    far: Dual


class Correction(NamedTuple):
    s11: complex
    radiated: float  # a factor
    scale: complex  # the far field's factor, which matches it on the axis
    far: Array  # and what is left


class Model:
    """Its variables are the shape's, then one for each goal to use as it likes, and a last one that it ignores."""

    def __init__(
        self,
        shape: Shape,
        near: Array,
        goals: Sequence[Goal],
        modes: tuple[str, ...],
        frequencies: Sequence[float],
        top: float,
        resolution: Resolution,
    ) -> None:
        self.shape, self.modes, self.frequencies, self.top = shape, modes, frequencies, top
        self.criteria = [criterion_of(goal) for goal in goals]
        axes = shape.axes(near)
        self.is_round = axes.shape[1] == 1
        self.all_modes = modes_to_solve(self.criteria, modes)
        # A round wall is the same for both modes. For TEs11 the solver sees x and y exchanged.
        self._walls = {
            mode: Movable(shape.z - shape.z[0], shape.handles, _in_frame(axes, mode), resolution)
            for mode in (self.all_modes[:1] if self.is_round else self.all_modes)
        }
        probes = [Probes(np.zeros(1), np.zeros(1))] + [one.aim(axes[-1].max(), self.is_round) for one in self.criteria]
        self._theta, self._phi = map(np.concatenate, zip(*probes))
        edges = np.cumsum([len(one.theta) for one in probes])
        self._own_probes = list(map(slice, edges, edges[1:]))
        self._corrections: dict[tuple[str, float], Correction] = {}
        self._metal: Any = None  # set by `start`
        self._truth: Solved | None = None
        self._last: tuple[Array, dict[str, Differentiable]] = np.empty(0), {}
        self.stirring = np.empty((0, 0))  # the mean of `_stirring`, where slopes were last asked for

    def start(self, wall: Array, truth: Solved | None = None) -> Array:
        """All the variables, for this wall. `truth` is the full solver's result for it."""
        self._metal = np.column_stack([self.shape.z - self.shape.z[-1], self.shape.rows(wall)]) / wavenumber(self.top)
        if truth:
            self._metal = source_of(truth.pattern(self.frequencies[0], self.all_modes[0])).metal
            self._truth, self._corrections = truth, {}
            fields = self._fields(wall, False)
            self._corrections = {key: self._correction(truth, *key, own) for key, own in fields.items()}
        views = partial(self._views, self._fields(wall, False), Dual(wall, np.empty((len(wall), 0))))
        return np.append(wall, [one.first_guess(views(index)) for index, one in enumerate(self.criteria)])

    def cones(self, variables: Array, with_slopes: bool) -> list[list[Cones]]:
        """For each goal, at each frequency and for each mode."""
        count = len(self.shape.start)
        fields = self._fields(variables[:count], with_slopes)
        duals = Dual(variables, np.eye(len(variables), len(variables) * with_slopes))
        return [
            [criterion.cones(view, duals[count + index]) for view in self._views(fields, duals[:count], index)]
            for index, criterion in enumerate(self.criteria)
        ]

    def _views(self, fields: dict[tuple[str, float], Fields], wall: Dual, index: int) -> list[View]:
        criterion, probes = self.criteria[index], self._own_probes[index]
        growth = np.kron(self.shape.moves[-1], np.eye(len(self.shape.throat))) @ wall
        mouth = (growth + self.shape.throat) / wavenumber(self.top)

        def view(mode: str, frequency: float, crossed: View | None = None) -> View:
            s11, radiated, far = fields[mode, frequency]
            k, co, cross = wavenumber(frequency), far[0, probes], far[1, probes]
            truth = self._truth.pattern(frequency, mode) if self._truth else None
            return View(k, s11, radiated, far[0, 0], co, cross, mode == MODES[1], self._metal, truth, mouth, crossed)

        return [
            view(mode, frequency, view(other_than(mode), frequency) if criterion.is_for_both_modes else None)
            for mode in modes_seen(criterion, self.modes)
            for frequency in self.frequencies
        ]

    def _fields(self, wall: Array, with_slopes: bool) -> dict[tuple[str, float], Fields]:
        result, stirrings = {}, []
        for solved_mode, solved in self._solved(wall).items():
            # The slopes of the handles' semi-axes, in the solver's frame, by all the variables or by none.
            moves = np.pad(self.shape.slopes, [(0, 0), (0, len(self.criteria) + 1)])
            moves = _in_frame(moves.reshape(len(self.shape.moves), len(self.shape.throat), -1), solved_mode)
            widening = np.tensordot(solved.mouth_shares, moves, 1) if with_slopes else np.empty((0, 0))
            tangents = solved.tangents() if with_slopes else [None] * len(solved.waves)
            for frequency, wave, tangent in zip(self.frequencies, solved.waves, tangents):
                outgoing, mouth = (
                    Dual(value, np.tensordot(tangent[part], moves) if tangent else np.empty((len(value), 0)))
                    for part, value in enumerate([wave.outgoing[solved.travelling], wave.faces[-1]])
                )
                carried = wave.chain.feed.admittances(wave.k).imag[solved.travelling]
                radiated = 1 - carried / carried[0] @ abs(outgoing) ** 2
                stirrings.append(_stirring(wave, mouth))
                for mode in self.all_modes if self.is_round else [solved_mode]:
                    own = Fields(outgoing[0], radiated, self._far(wave, mouth, mode, widening))
                    result[mode, frequency] = self._corrected(own, mode, frequency)
        if with_slopes:
            self.stirring = np.mean(stirrings, axis=0)
        return result

    def _solved(self, wall: Array) -> dict[str, Differentiable]:
        if not np.array_equal(wall, self._last[0]):
            axes, ks = self.shape.axes(wall), [frequency / self.top for frequency in self.frequencies]
            solved = {mode: Differentiable(one, _in_frame(axes, mode), ks) for mode, one in self._walls.items()}
            self._last = wall.copy(), solved
        return self._last[1]

    def _far(self, wave: Wave, mouth: Dual, mode: str, widening: Array) -> Dual:
        face, phi = wave.chain.mouth.face, np.pi / 2 - self._phi if mode == MODES[1] else self._phi

        def radiate(field: Array, nudge: Array) -> Array:
            ka, kb = wave.k * (np.array([face.a, face.b]) + nudge)
            e_theta, e_phi = radiation(face.basis, ka, kb, self._theta, phi, field)
            cross, co = to_ludwig(e_theta, e_phi, phi[:, None])
            return np.array([co, cross])

        coefficients = wave.gain_scale * np.column_stack([mouth.value, mouth.slope])
        both = radiate(coefficients.view(float), np.zeros(2)).view(complex)
        # The same coefficients also radiate differently from a mouth of another size.
        for nudge, slopes in zip(np.ones((1, 2)) if self.is_round else np.eye(2), widening):
            nudged = radiate(coefficients[:, :1].copy().view(float), _NUDGE * nudge).view(complex)
            both[..., 1:] += (nudged - both[..., :1]) / _NUDGE * slopes
        return Dual(both[..., 0], both[..., 1:])

    def _correction(self, truth: Solved, mode: str, frequency: float, own: Fields) -> Correction:
        (sample,) = truth.samples(np.array([frequency]), mode)
        far = np.array(sample.pattern.co_cross(self._theta, self._phi))
        scale = far[0, 0] / own.far.value[0, 0]
        radiated = source_of(sample.pattern).radiated / float(own.radiated.value)
        return Correction(sample.s11 - complex(own.s11.value), radiated, scale, far - scale * own.far.value)

    def _corrected(self, own: Fields, mode: str, frequency: float) -> Fields:
        if (fix := self._corrections.get((mode, frequency))) is None:
            return own
        return Fields(own.s11 + fix.s11, own.radiated * fix.radiated, own.far * fix.scale + fix.far)


def _stirring(wave: Wave, mouth: Dual) -> Array:
    """The matrix S for which step·S·step is the share of the aperture's field that a step turns into other modes."""
    face = wave.chain.mouth.face
    mass = mass_matrix(face.basis, face.a / face.b)
    overlap = mouth.value.conj() @ mass
    power = (overlap @ mouth.value).real
    other = mouth.slope - np.outer(mouth.value, overlap @ mouth.slope) / power
    return (other.conj().T @ mass @ other).real / power


def _in_frame(axes: Array, mode: str) -> Array:
    return axes[:, ::-1] if mode == MODES[1] else axes
