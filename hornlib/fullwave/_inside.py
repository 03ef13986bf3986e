"""The solved field inside the horn, and its share in each mode of the local section."""

from collections.abc import Callable, Iterator

import numpy as np

from .._checks import Array
from .._numerics import real_times_complex
from ..waveguide import EllipticGuide, _cutoffs
from ..waveguide._names import Label
from . import _fields
from ._chain import Wave
from ._disc import disc_rule
from ._link import Interior


class Inside:
    """In the solver's units: lengths in radians, and an incident wave with ∫|E|² dS = 1."""

    def __init__(self, wave: Wave, mirrored: bool) -> None:
        self.wave, self.mirrored, self.links = wave, mirrored, wave.chain.links
        self._interiors: dict[int, Interior] = {}

    def electric(self, u: Array, v: Array, z: Array) -> Array:
        """E at flat arrays of x/a, y/b and z. At a step, a and b are the opening's."""
        return self._components(_fields.electric, u, v, z)

    def curl(self, u: Array, v: Array, z: Array) -> Array:
        curl = self._components(_fields.curl, u, v, z)
        return -curl if self.mirrored else curl

    def in_feed(self, u: Array, v: Array, z: Array) -> Array:
        """As `electric`, behind the throat: the wave that comes in, and those that go back."""
        feed, points = self.wave.chain.feed, v + 1j * u if self.mirrored else u + 1j * v
        modes, gamma = feed.modes, feed.gamma(self.wave.k)
        samples, tm = modes.basis.at(np.abs(points), np.angle(points)), slice(modes.basis.count, None)
        voltages = self.wave.outgoing * np.exp(np.outer(z, gamma))
        voltages[:, 0] += np.exp(-gamma[0] * z)
        axial = samples.axial @ modes.vectors[tm, tm] * (modes.cutoffs**2 / gamma)[tm]  # as div E = 0
        e_x, e_y = (
            (part @ modes.vectors * voltages).sum(axis=1) for part in (samples.e_u / modes.a, samples.e_v / modes.b)
        )
        return np.array([*((e_y, e_x) if self.mirrored else (e_x, e_y)), (axial * voltages[:, tm]).sum(axis=1)])

    def _components(
        self, field: Callable[[_fields.Along], list[_fields.Component]], u: Array, v: Array, z: Array
    ) -> Array:
        if self.mirrored:
            u, v = v, u
        result = np.zeros((3, len(z)), complex)
        owners = np.searchsorted([link.right.z for link in self.links[:-1]], z)
        for index in np.unique(owners).tolist():
            link, mine = self.links[index], owners == index
            if index not in self._interiors:
                self._interiors[index] = link.inside(
                    self.wave.k, self.wave.metal, np.concatenate(self.wave.faces[index : index + 2])
                )
            # Pictures use the same few points of the disc at every z.
            levels, level = np.unique(z[mine], return_inverse=True)
            along = self._interiors[index].along(levels)
            shares = np.ones((len(levels), 2))
            for face in (link.left, link.right):
                on_face = levels == face.z
                shares[on_face] = [face.a, face.b] / np.hstack(along[:2])[on_face]
            on_disc = u[mine] * shares[level, 0] + 1j * v[mine] * shares[level, 1]
            points, point = np.unique(np.round(on_disc, 13), return_inverse=True)
            samples = link.basis.at(np.abs(points), np.angle(points))
            for row, component in zip(result, field(along)):
                row[mine] = sum(_paired(of_z, level, across.of(samples), point) for of_z, across in component)
        return result[[1, 0, 2]] if self.mirrored else result

    def mode_powers(self, labels: list[Label], z: float, a: float, b: float) -> Array:
        """Re(V·I*) over the incident power, for modes of the section with the semi-axes a and b at z."""
        u, v, shapes = _weighted_modes(labels, a, b)
        electric, curl = (field(u, v, np.full(len(u), z)) for field in (self.electric, self.curl))
        voltage, current = np.tensordot(shapes, electric[:2]), np.tensordot(shapes, 1j * np.array([curl[1], -curl[0]]))
        return (voltage * current.conj()).real / self.wave.beta

    def outgoing(self, labels: list[Label], a: float, b: float) -> Array:
        """The amplitude sent back in modes of the feed, whose semi-axes are a and b."""
        modes = self.wave.chain.feed.modes
        u, v, shapes = _weighted_modes(labels, a, b)
        points = v + 1j * u if self.mirrored else u + 1j * v
        samples, field = modes.basis.at(np.abs(points), np.angle(points)), modes.vectors @ self.wave.outgoing
        electric = [samples.e_u @ field / modes.a, samples.e_v @ field / modes.b]
        return np.tensordot(shapes, electric[::-1] if self.mirrored else electric)


def _paired(of_z: Array, level: Array, of_disc: Array, point: Array) -> Array:
    """Σ of_z[level]·of_disc[point] over the functions. On a grid, one matrix product gives all the pairs."""
    if len(of_z) * len(of_disc) <= 8 * len(level):
        return real_times_complex(of_disc, of_z.T)[point, level]
    return np.einsum("pn,pn->p", of_z[level], of_disc[point])


def _weighted_modes(labels: list[Label], a: float, b: float) -> tuple[Array, Array, Array]:
    """u and v of a quadrature rule, and each mode's E_x and E_y there, times the area."""
    count = int(max(a, b) / 2) + 10 + max(label.m // 2 + 2 * label.n for label in labels)
    r, angle, weights = disc_rule(count, count)
    u, v = (r * np.cos(angle)).ravel(), (r * np.sin(angle)).ravel()
    return u, v, np.array([_mode_shape(label, a, b, a * u, b * v) for label in labels]) * weights.ravel() * a * b


def _mode_shape(label: Label, a: float, b: float, x: Array, y: Array) -> tuple[Array, Array]:
    """Where b > a a mode keeps the name that it had while the section passed through a circle."""
    if b > a * (1 + 1e-12):
        return _mode_shape(label.mirrored(), b, a, y, x)[::-1]
    return EllipticGuide.from_axes(a, b).mode(str(label)).electric_field(x, y)


def coupled_modes(feed: Label, a: float, b: float) -> Iterator[tuple[Label, float]]:
    """The modes of a section that the feed mode can excite, with their cutoff wavenumbers, lowest first."""
    if b > a * (1 + 1e-12):
        yield from ((label.mirrored(), cutoff) for label, cutoff in coupled_modes(feed.mirrored(), b, a))
    else:
        e = EllipticGuide.from_axes(a, b).e
        yield from ((label, _cutoffs.cutoff(label, e) / a) for label in _cutoffs.in_rising_order(e, feed))
