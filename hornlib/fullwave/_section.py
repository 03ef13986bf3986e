"""A link of constant section. It needs no elements: each of its modes is a transmission line."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._checks import Array
from .._numerics import gauss, quarter_circle, real_times_complex
from ._face import Face, on_ring
from ._fields import Along
from ._link import Interior, Link
from ._modes import Modes

_OFF_POLE = 1e-7


class Section(Link):
    def __init__(self, modes: Modes, left: Face, right: Face, length: float) -> None:
        self.modes, self.basis, self.left, self.right, self.length = modes, modes.basis, left, right, length
        overlaps, self.edges = zip(modes.coupling(left), modes.coupling(right))
        self.overlaps = np.vstack(overlaps)

    @property
    def work(self) -> int:
        return 2 * self.overlaps.size * len(self.overlaps)

    def _gamma(self, k: float) -> Array:
        """√(k_c² − k²), kept off the resonances γ·L = jnπ, where K has poles though the horn has none."""
        squared = self.modes.cutoffs**2 - k * k
        gamma = np.sqrt(np.where(np.abs(squared) < _OFF_POLE, _OFF_POLE, squared), dtype=complex)
        if k * self.length > 3:
            turns = gamma.imag * self.length
            gamma[(turns > 3) & (np.abs(np.sin(turns)) < _OFF_POLE)] += 2j * _OFF_POLE / self.length
        return gamma

    def lossless(self, k: float) -> Array:
        """Σ y·coth(γL)·X·Xᵀ on each face, and −Σ y·csch(γL)·X·X′ᵀ between them."""
        gamma, te = self._gamma(k), self.basis.count
        y_over_sinh = gamma / np.expm1(-2 * self.length * gamma)  # but for a factor −2·exp(−γL), which may underflow
        y_over_sinh[te:] *= -k * k / gamma[te:] ** 2
        decay = np.exp(-self.length * gamma)
        own, mutual = (-y_over_sinh * (1 + decay * decay)).real, (2 * y_over_sinh * decay).real
        left, right = self.overlaps[: self.left.size], self.overlaps[self.left.size :]
        matrix = np.empty((len(self.overlaps),) * 2)
        top, bottom = matrix[: len(left)], matrix[len(left) :]
        np.matmul(left * own, left.T, out=top[:, : len(left)])
        np.matmul(left * mutual, right.T, out=top[:, len(left) :])
        np.matmul(right * own, right.T, out=bottom[:, len(left) :])
        bottom[:, : len(left)] = top[:, len(left) :].T
        return matrix

    def lines(self, k: float, distance: Array) -> tuple[Array, Array, Array]:
        """Each mode's voltage V, its slope, and its current I, as [face, distance from the left, mode].

        V is 1 on that face and 0 on the other. The transverse E is V·e_n, and the transverse curl I·ẑ×e_n.
        """
        gamma, te = self._gamma(k), self.basis.count
        away = np.array([distance, self.length - distance])[..., None]
        wave, echo = np.exp(-gamma * away) / np.expm1(-2 * gamma * self.length), np.expm1(-2 * gamma * away[::-1])
        voltage, slope = (wave * echo).real, (gamma * wave * (2 + echo)).real * np.array([1, -1])[:, None, None]
        current = slope.copy()
        current[..., te:] *= 1 - self.modes.cutoffs[te:] ** 2 / (gamma[te:] ** 2).real
        return voltage, slope, current

    @cached_property
    def _metal(self) -> tuple[Array, Array, list[tuple[int, Array]]]:
        """The modes' E across the wall and curl along the axis on the rim, and their E on the ring of each step."""
        modes, angle = self.modes, quarter_circle(self.basis.order // 2 + 3 + 3 * (self.basis.order > 1))
        rim = self.basis.at(np.ones(1), angle)
        normal_x, normal_y = modes.b * np.cos(angle)[:, None], modes.a * np.sin(angle)[:, None]
        speed = np.hypot(normal_x, normal_y)
        root = np.sqrt(speed * 2 * np.pi / len(angle))
        across = root * (normal_x * rim.e_u / modes.a + normal_y * rim.e_v / modes.b) / speed @ modes.vectors
        rings = [
            (end, modes.transverse(*on_ring(face, self.basis, modes.a, modes.b)))
            for end, face in ((0, self.left), (-1, self.right))
            if not face.fills(modes.a, modes.b)
        ]
        return across, root * rim.curl / (modes.a * modes.b) @ modes.vectors, rings

    def with_wall_curl(self, k: float) -> tuple[Array, Array]:
        across, axial, rings = self._metal
        distance, weights = gauss(int(8 + 1.2 * self.length), 0, self.length)
        voltage, _, current = self.lines(k, np.concatenate([[0], distance, [self.length]]))
        root, columns = np.sqrt(weights)[:, None, None], []
        for V, I, overlaps in zip(voltage, current, np.split(self.overlaps, [self.left.size])):
            side = np.vstack([root * I[1:-1, None] * across, root * V[1:-1, None] * axial]).reshape(-1, V.shape[1])
            columns.append(np.vstack([side, *(ring * I[end] for end, ring in rings)]) @ overlaps.T)
        return self.lossless(k), np.hstack(columns)

    def inside(self, k: float, faces: Array) -> Interior:
        return _Lines(self, k, np.add.reduceat(faces[:, None] * self.overlaps, [0, self.left.size]))


@dataclass(frozen=True)
class _Lines(Interior):
    section: Section
    k: float
    voltages: Array  # [face, mode]

    def along(self, z: Array) -> Along:
        section, modes, te = self.section, self.section.modes, self.section.basis.count
        lines = section.lines(self.k, np.clip(z - section.left.z, 0, section.length))
        V, dV, I = ((part * self.voltages[:, None]).sum(axis=0) for part in lines)
        T, dT = (real_times_complex(modes.vectors, part.T).T for part in (V, dV))
        W = real_times_complex(modes.vectors[te:, te:], (dV - I)[:, te:].T).T  # as the curl is ẑ×(∂E/∂z − ∇E_z)
        one = np.ones((len(z), 1))
        return Along(modes.a * one, modes.b * one, 0 * one, 0 * one, T, dT, W)
