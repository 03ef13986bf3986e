"""The solved field inside the horn, and its share in each mode of the local section."""

from collections.abc import Iterator

import numpy as np

from .._checks import Array
from .._numerics import gauss, quarter_circle
from ..waveguide import EllipticGuide, _cutoffs
from ..waveguide._names import Label
from ._chain import Wave
from ._element import WALL_DEGREE, shapes


class Inside:
    """In the solver's units: lengths in radians, and an incident wave with ∫|E|² dS = 1."""

    def __init__(self, wave: Wave, mirrored: bool) -> None:
        self.wave, self.mirrored, self.elements = wave, mirrored, wave.chain.elements
        self._unknowns: dict[int, tuple[Array, Array]] = {}

    def fields(self, u: Array, v: Array, z: Array) -> tuple[Array, Array]:
        """E and the transverse part of curl E at flat arrays of x/a, y/b and z."""
        if self.mirrored:
            u, v = v, u
        electric, curl = np.zeros((3, len(z)), complex), np.zeros((2, len(z)), complex)
        owners = np.searchsorted([element.end for element in self.elements[:-1]], z)
        for index in np.unique(owners):
            mine = owners == index
            electric[:, mine], curl[:, mine] = self._in_element(index, u[mine], v[mine], z[mine])
        return (electric[[1, 0, 2]], -curl[::-1]) if self.mirrored else (electric, curl)

    def _in_element(self, index: int, u: Array, v: Array, z: Array) -> tuple[Array, Array]:
        element = self.elements[index]
        if index not in self._unknowns:
            self._unknowns[index] = element.split(self.wave.unknowns(index))
        axial, transverse = self._unknowns[index]
        half = (element.end - element.start) / 2
        t = (z - element.start) / half - 1
        value, slope, axial_value = shapes(element.p, t)
        wall_value, wall_slope, _ = shapes(WALL_DEGREE, t)
        (a, b), (da, db) = (wall_value @ element.wall).T, (wall_slope @ element.wall).T / half

        # Pictures use the same few points of the disc at every z.
        points, which = np.unique(np.round(u + 1j * v, 13), return_inverse=True)
        disc = element.basis.at(np.abs(points), np.angle(points))

        def total(functions: Array, unknowns: Array, along: Array) -> Array:
            return np.einsum("pn,pn->p", (functions @ unknowns.T)[which], along)

        e_u, e_v, twist = (total(part, transverse, value) for part in disc[:3])
        de_u, de_v = (total(part, transverse, slope / half) for part in disc[:2])
        gradient = disc.e_u[:, element.basis.count :], disc.e_v[:, element.basis.count :]
        e_z, e_z_u, e_z_v = (total(part, axial, axial_value) for part in (disc.axial, *gradient))
        electric = [e_u / a, e_v / b, e_z - da / a * u * e_u - db / b * v * e_v]
        curl = [(e_z_v - de_v + da / a * u * twist) / b, (de_u - e_z_u + db / b * v * twist) / a]
        return np.array(electric), np.array(curl)

    def voltages_and_currents(self, labels: list[Label], z: float, a: float, b: float) -> tuple[Array, Array]:
        """∫E·e dS and η₀·∫(H×ẑ)·e dS for modes of the section with the semi-axes a and b at z."""
        count = int(max(a, b) / 2) + 10 + max(label.m // 2 + 2 * label.n for label in labels)
        (r_squared, weights), angle = gauss(count), quarter_circle(count)
        points = np.outer(np.sqrt(r_squared), np.exp(1j * angle)).ravel()
        u, v, area = points.real, points.imag, np.repeat(weights, count) * np.pi * a * b / count
        electric, curl = self.fields(u, v, np.full(len(u), z))
        across = 1j / self.wave.k * np.array([curl[1], -curl[0]])
        patterns = np.array([_mode_shape(label, a, b, a * u, b * v) for label in labels]) * area
        return np.tensordot(patterns, electric[:2]), np.tensordot(patterns, across)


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
