"""The two kinds of segment: uniform ones by mode matching, and sloping ones by spectral elements."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import linalg

from .._support.checks import Array
from .._support.numerics import gauss, real_times_complex
from . import _element
from ._cross_section import CrossSection, Samples
from ._element import Along, Element, Loft
from ._face import Edge, Face, ring_points
from ._link import Interior, Link
from ._modes import Modes, modes_of

# A uniform segment, in which each mode is a transmission line.

_OFF_POLE = 1e-7


class Section(Link):
    def __init__(self, modes: Modes, left: Face, right: Face, length: float) -> None:
        self.modes, self.basis, self.left, self.right, self.length = modes, modes.basis, left, right, length
        before, after = modes.coupling(left), modes.coupling(right)
        self.overlaps, self.edges = np.vstack([before.overlaps, after.overlaps]), (before.edge, after.edge)
        self._cutoffs_squared = modes.cutoffs**2 + 0j

    @property
    def work(self) -> int:
        return 2 * self.overlaps.size * len(self.overlaps)

    def _gamma(self, k: Any) -> Array:
        """√(k_c² − k²), kept off the resonances γ·L = jnπ, where K has poles though the horn has none."""
        squared = self._cutoffs_squared - k * k
        squared[np.abs(squared) < _OFF_POLE] = _OFF_POLE
        gamma = np.sqrt(squared)
        if self.length > 3:  # as k is at most 1
            turns = gamma.imag * self.length
            gamma[(turns > 3) & (np.abs(np.sin(turns)) < _OFF_POLE)] += 2j * _OFF_POLE / self.length
        return gamma

    def lossless(self, ks: Array) -> Array:
        """Σ y·coth(γL)·X·Xᵀ on each face, and −Σ y·csch(γL)·X·X′ᵀ between them; y is γ for TE and −k²/γ for TM."""
        k = ks[:, None, None]
        gamma, te, n = self._gamma(k), self.modes.te, self.left.size
        # γ is real or imaginary, and y·tanh and y·coth are real. Half the length cannot overflow as sinh would.
        size, sign = np.abs(gamma), np.where(gamma.imag, -1, 1)
        tanh = np.tanh(size * (self.length / 2))
        np.tan(size * (self.length / 2), out=tanh, where=sign < 0)
        half_y = size / 2
        half_y[..., te:] = -k * k / 2 * sign[..., te:] / size[..., te:]
        even, odd = sign * half_y * tanh, half_y / tanh
        own, left, right = even + odd, self.overlaps[:n], self.overlaps[n:]
        matrix = np.empty((len(ks), len(self.overlaps), len(self.overlaps)))
        matrix[:, :n, :n], matrix[:, n:, n:] = (left * own) @ left.T, (right * own) @ right.T
        matrix[:, :n, n:] = mutual = (left * (even - odd)) @ right.T
        matrix[:, n:, :n] = mutual.swapaxes(1, 2)
        return matrix

    def lines(self, k: float, distance: Array) -> tuple[Array, Array, Array]:
        """Each mode's voltage V, its slope, and its current I, as [face, distance from the left, mode].

        V is 1 on that face and 0 on the other. The transverse E is V·e_n, and the transverse curl I·ẑ×e_n.
        """
        gamma, te = self._gamma(k), self.modes.te
        away = np.array([distance, self.length - distance])[..., None]
        wave, echo = np.exp(-gamma * away) / np.expm1(-2 * gamma * self.length), np.expm1(-2 * gamma * away[::-1])
        voltage, slope = (wave * echo).real, (gamma * wave * (2 + echo)).real * np.array([1, -1])[:, None, None]
        current = slope.copy()
        current[..., te:] *= 1 - self.modes.cutoffs[te:] ** 2 / (gamma[te:] ** 2).real
        return voltage, slope, current

    @cached_property
    def _metal(self) -> tuple[Array, Array, list[tuple[int, Array]]]:
        """The modes' E across the wall and curl along the axis on the rim, and their E on the ring of each step."""
        modes, (rim, du, dv) = self.modes, self.basis.rim()
        normal_x, normal_y = modes.b * dv[:, None], -modes.a * du[:, None]
        root = np.sqrt(np.hypot(normal_x, normal_y)) + 1e-150
        across = (normal_x * rim.e_u / modes.a + normal_y * rim.e_v / modes.b) / root @ modes.vectors
        rings = [
            (end, modes.on_ring(face))
            for end, face in ((0, self.left), (-1, self.right))
            if not face.fills(modes.a, modes.b, self.basis.roundness)
        ]
        return across, root * rim.curl / (modes.a * modes.b) @ modes.vectors, rings

    def with_wall_curl(self, k: float) -> tuple[Array, Array]:
        across, axial, rings = self._metal
        distance, weights = gauss(int(8 + 1.2 * self.length), 0, self.length)
        voltages, _, currents = self.lines(k, np.concatenate([[0], distance, [self.length]]))
        root, columns = np.sqrt(weights)[:, None, None], []
        for voltage, current, overlaps in zip(voltages, currents, np.split(self.overlaps, [self.left.size])):
            side = np.vstack([root * current[1:-1, None] * across, root * voltage[1:-1, None] * axial])
            columns.append(np.vstack([*side, *(ring * current[end] for end, ring in rings)]) @ overlaps.T)
        return self.lossless(np.array([k]))[0], np.hstack(columns)

    def lossless_inside(self, k: float, faces: Array) -> Interior:
        return _Lines(self, k, np.add.reduceat(faces[:, None] * self.overlaps, [0, self.left.size]))


@dataclass(frozen=True)
class _Lines(Interior):
    section: Section
    k: float
    voltages: Array  # [face, mode]

    def along(self, z: Array) -> Along:
        section, modes, te = self.section, self.section.modes, self.section.modes.te
        lines = section.lines(self.k, np.clip(z - section.left.z, 0, section.length))
        voltage, slope, current = ((part * self.voltages[:, None]).sum(axis=0) for part in lines)
        T, dT = (real_times_complex(modes.vectors, part.T).T for part in (voltage, slope))
        # The transverse curl is ẑ×(∂E/∂z − ∇E_z), which gives E_z.
        W = real_times_complex(modes.vectors[te:, te:], (slope - current)[:, te:].T).T
        one = np.ones((len(z), 1))
        return Along(modes.a * one, modes.b * one, 0 * one, 0 * one, T, dT, W)

    def across(self, z: Array, u: Array, v: Array) -> Samples:
        return self.section.basis.at(u, v)


# A sloping segment, which is a spectral element joined to its two interfaces.


class Slope(Link):
    def __init__(self, element: Element, left: Face, right: Face) -> None:
        self.element, self.basis, self.left, self.right = element, element.basis, left, right
        self.changes_shape = isinstance(element, Loft)
        ends = zip((left, right), element.wall[-2:, :2].tolist(), (-1.0, 1.0))
        self._ends = [(face, a, b, element.section(t)) for face, (a, b), t in ends]
        self.edges, self._spread = (None, None), None
        if all(
            face.shares(a, b, basis) for face, a, b, basis in self._ends
        ):  # the faces' functions are the element's own
            self._used = np.append(
                self.basis.shared_with(left.basis), self.basis.size + self.basis.shared_with(right.basis)
            )
        else:
            spreads, self.edges = zip(*(self._spread_over(*end) for end in self._ends))
            self._spread = linalg.block_diag(*spreads)

    def _spread_over(self, face: Face, a: float, b: float, basis: CrossSection) -> tuple[Array, Edge | None]:
        """A face's functions, zero on the metal of a step, as sums of the element's (rows), and what those miss."""
        if face.shares(a, b, basis):
            return np.eye(basis.size)[:, basis.shared_with(face.basis)], None
        modes = modes_of(basis, a, b)
        overlaps, edge = modes.coupling(face)
        return modes.vectors @ overlaps.T, edge

    @property
    def work(self) -> int:
        return self.element.work

    def on_faces(self, matrix: Array) -> Array:
        """With a column for each function of the two faces, in place of the element's own."""
        return matrix.take(self._used, axis=-1) if self._spread is None else matrix @ self._spread

    def _from_condensed(self, matrix: Array, axis: int) -> Array:
        """The same along one axis of a matrix that lists the element's functions as `Element.condense` does."""
        places = self.element.face_places
        if self._spread is None:
            return matrix.take(places[self._used], axis)
        return (matrix.take(places, axis).swapaxes(axis, -1) @ self._spread).swapaxes(axis, -1)

    def lossless(self, ks: Array) -> Array:
        return self._from_condensed(self._from_condensed(self.element.condense(ks, False)[0], 1), 2)

    def with_responses(self, ks: Array) -> tuple[Array, Array]:
        """For each k: K, and the map from the field on the faces to minus the element's inner unknowns."""
        matrices, responses = self.element.condense(ks, True)
        return self._from_condensed(self._from_condensed(matrices, 1), 2), self._from_condensed(responses, 2)

    def unknowns(self, responses: Array, faces: Array) -> Array:
        """All the element's unknowns (columns), for each k (rows)."""
        inner, own = (np.zeros((len(faces), size), complex) for size in (self.element.inner_size, 2 * self.basis.size))
        inner[:, self.element.inner] = -real_times_complex(responses, faces[..., None])[..., 0]
        if self._spread is None:
            own[:, self._used] = faces
        else:
            own += faces @ self._spread.T
        return np.hstack([inner, own])

    def lossless_inside(self, k: float, faces: Array) -> Interior:
        return _Polynomials(
            self.element, *self.element.split(self.unknowns(self.with_responses(np.array([k]))[1], faces[None])[0])
        )

    def with_wall_curl(self, k: float) -> tuple[Array, Array]:
        element, parts = self.element, []
        t, weights = gauss(element.p + 2, 0, 2)
        lengths = iter(weights * (element.end - element.start) / 2)
        for along, samples, stretch in element.on_wall(t - 1):
            areas = np.array([one * next(lengths) for one in stretch])
            parts.append(_sampled(_element.curl(along), samples, areas))
        for (face, a, b, basis), end in zip(self._ends, (-1.0, 1.0)):
            if not face.fills(a, b, basis.roundness):
                u, v, areas = ring_points(face, basis, a, b)
                components = _element.curl(element.along(np.array([end])))[:2]
                parts.append(_sampled(components, element.across(end, u, v), areas[None]))
        inner, own = np.split(np.vstack(parts), [element.inner_size], axis=1)
        (matrix,), (response,) = self.with_responses(np.array([k]))
        return matrix, self.on_faces(own) - inner[:, element.inner] @ response


def _sampled(components: list[_element.Component], samples: Samples, areas: Array) -> Array:
    """Each unknown's (columns) components at every pair of a z and a point of the section, times √area."""
    rows = []
    for component in components:
        parts: dict[bool, Array] = {}
        for along, across in component:
            term = np.einsum("zs,zp,sn->zspn", np.sqrt(areas), along, across.of(samples)).reshape(areas.size, -1)
            parts[across.is_axial] = parts.get(across.is_axial, 0) + term
        transverse = parts[False]
        axial = np.zeros((areas.size, (transverse.shape[1] // samples.e_u.shape[-1] - 1) * samples.axial.shape[-1]))
        rows.append(np.hstack([parts.get(True, axial), transverse]))
    return np.vstack(rows)


@dataclass(frozen=True)
class _Polynomials(Interior):
    element: Element
    axial: Array
    transverse: Array

    def _t(self, z: Array) -> Array:
        return 2 * (z - self.element.start) / (self.element.end - self.element.start) - 1

    def along(self, z: Array) -> Along:
        along = self.element.along(self._t(z))
        return along._replace(T=along.T @ self.transverse, dT=along.dT @ self.transverse, W=along.W @ self.axial)

    def across(self, z: Array, u: Array, v: Array) -> Samples:
        return self.element.across(float(self._t(z[0])), u, v)
