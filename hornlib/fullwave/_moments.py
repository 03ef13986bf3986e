"""The method of moments: the exterior surface as the end of the cascade, and its far field."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from operator import call, methodcaller
from typing import Any

import numpy as np
from scipy.linalg import lapack

from .. import geometry
from .._support.checks import Array
from .._support.numerics import bessel_table, gauss, quarter_circle, real_times_complex, unit_phasor
from .._support.reporting import progress_bar
from . import _moment_mesh
from ._algebra import cores, in_order
from ._aperture import aperture_admittance, radiation
from ._face import Face
from ._moment_integrals import GRADIENT, POTENTIAL, Green, Grid, GridRow, Row, are_close, lagrange, precision
from ._moment_mesh import Densities, Panels, Surface
from ._ports import Load
from ._rings import OF_DENSITIES, Harmonics, Ring, Sides

_LONG_WORK = 1500  # unknowns, from which threads pay and a progress bar may be needed

# The two matrices of the closed surface, among its currents J and the functions E of the aperture.
#
# A(J, J′) = ∫∫ G·(div J·div J′ − k²·J·J′)        B(J, E) = ∫∫ J·(∇G × (E × ẑ)) + ½·∫ J·E


class Matrices:
    """Their rows are the functions that are `used`, of all that the panels could have."""

    def __init__(self, surface: Surface, face: Face, advance: Callable[[], object]) -> None:
        panels, degree, ring = surface.panels, int(surface.degrees.max()), surface.ring
        nodes, count = degree + 2, len(panels.starts)
        real = np.float32 if isinstance(ring, Sides) else precision(panels.widest.max())
        self.t = gauss(nodes)[0]
        self.densities = _moment_mesh.densities(panels, degree, ring, self.t)
        own = self.densities.x.shape[-1] // (2 * degree + 1) * 2 * degree
        flat = Densities(*(part.reshape(count, -1, part.shape[-1]) for part in self.densities))
        # On a short panel the charges' term is by far the larger, and must cancel exactly for a closed loop.
        self._flat = Densities(*(part.astype(real) for part in flat))._replace(div=flat.div)
        self._places = [slice(panel * own, panel * own + self._flat.x.shape[-1]) for panel in range(count)]
        self.size, self.used = self._places[-1].stop, _moment_mesh.used_functions(surface)

        disc = _moment_mesh.aperture_panels(face, isinstance(ring, Sides))
        theirs = ring if isinstance(ring, Sides) else Harmonics(min(face.basis.order, ring.order))
        self._aperture: Array = (
            _moment_mesh.aperture_densities(face, disc, theirs, self.t).reshape(3, -1, face.size).astype(real)
        )
        self._overlaps = np.zeros((self.size, face.size))
        for index in range(surface.on_aperture):
            self._overlaps[self._places[index]] += _moment_mesh.overlaps(surface, face, index) / 2

        both = Panels(*map(np.vstack, zip(panels, disc)))
        is_close = are_close(panels, both)
        if isinstance(ring, Sides):
            at_rim, radii = surface.orders[surface.on_aperture], disc.ends[:, 1:2] / face.a
            orders = np.vstack([surface.orders, np.minimum(at_rim * radii + 4, at_rim).astype(int)]).tolist()
            grids = [Grid(both.take(slice(i, i + 1)), Sides(*pair), ring, nodes) for i, pair in enumerate(orders)]

        def row(green: Green, index: int, others: slice, their_ring: Ring) -> Row | GridRow:
            if isinstance(ring, Sides):
                return GridRow(green, grids[index], grids[others], is_close[index, others], ring)
            one = panels.take(slice(index, index + 1))
            return Row(green, one, both.take(others), is_close[index, others], nodes, (ring.count, their_ring.count))

        def rows(index: int) -> tuple[Row | GridRow, Row | GridRow | None]:
            is_flat = not (
                panels.starts[index, 0] or panels.ends[index, 0]
            )  # in the aperture's plane, ∇G × M is along z
            return row(POTENTIAL, index, slice(index, count), ring), None if is_flat else row(
                GRADIENT, index, slice(count, None), theirs
            )

        self.threads = cores() if surface.unknowns > _LONG_WORK else 1
        self._among, self._to_aperture = [], {}
        for index, (among, to_aperture) in enumerate(in_order(rows, range(count), self.threads)):
            self._among.append(among)
            if to_aperture:
                self._to_aperture[index] = to_aperture
            advance()

    def a(self, k: float, advance: Callable[[], object]) -> Array:
        """Each panel gives its strip from the diagonal on, and the strip's transpose."""
        result, parts = np.zeros((len(self.used), len(self.used)), complex), self._flat
        for index, table in enumerate(in_order(methodcaller("at", k), self._among, self.threads)):
            own = self._places[index]
            first, last = np.searchsorted(self.used, [own.start, own.stop])
            x, y, z, charges = (
                part[index].T[self.used[first:last] - own.start]
                @ table[:, symmetry].astype(part.dtype, copy=False)
                @ part[index:]
                for symmetry, part in zip(OF_DENSITIES, parts)
            )
            blocks = np.empty(charges.shape[1:], complex)
            blocks.real, blocks.imag = charges - float(k * k) * (x + y + z)
            blocks[0] /= 2
            strip = np.zeros((last - first, self.size), complex)
            for place, block in zip(self._places[index:], blocks):
                strip[:, place] += block
            strip = strip.take(self.used[first:], 1)
            result[first:last, first:] += strip
            result[first:, first:last] += strip.T
            advance()
        return result

    def b(self, k: float) -> Array:
        result, parts = self._overlaps.astype(complex), self._flat
        for index, row in self._to_aperture.items():
            table = row.at(k).transpose(0, 1, 3, 2, 4)
            fields = table.reshape(*table.shape[:3], -1) @ self._aperture
            tests = np.array([parts.twist_x[index], parts.twist_y[index], parts.z[index]])
            real, imaginary = (tests.transpose(0, 2, 1) @ fields).sum(axis=1)
            result[self._places[index]] += real + 1j * imaginary
        return result[self.used]


# The far field of a free-standing horn, stored as a Fourier series in θ and φ for fast evaluation.
#
# E_θ = Σ c·cos nθ·sin mφ and E_φ = Σ d·cos nθ·cos mφ, with m odd. Lengths are in radians.

_AT_ONCE = 10_000  # arguments of Bessel functions


def _terms(size: float) -> int:
    """Past n = x + 4.5·∛x, J_n(x) is below 1e-5."""
    return int(size + 4.5 * size ** (1 / 3)) + 4


class Sphere:
    """Directions at which a far field is sampled, for the rings at t on these panels, and an aperture of this order."""

    def __init__(self, panels: Panels, t: Array, ring: Ring, order: int) -> None:
        self.ring, self.rings = ring, panels.at(t).reshape(-1, panels.starts.shape[1])
        radii = geometry.reach(self.rings[:, 1:]).max(axis=1)
        self.size = float(np.hypot(self.rings[:, 0], radii).max())
        if isinstance(ring, Sides):
            orders, (eta, weights) = _terms(radii.max()) // 2 + 1, ring.rule(int(0.1 * radii.max()) + 1)
            self._points = panels.points(t, eta).reshape(3, len(radii), -1)
            self._to_points = ring.harmonics(eta)[:, None] * weights[:, None]
        else:
            gap = np.abs(self.rings[:, 1] - self.rings[:, 2]).max()
            orders = (max(order, ring.order) + 1) // 2 + (_terms(gap / 2) - 2 if gap > 1e-9 else 0)
        self.ahead, self.phi = quarter_circle(_terms(self.size) // 2 + 1), quarter_circle(orders)
        self.theta = np.concatenate([self.ahead, np.pi - self.ahead])

    def of_currents(self, k: float, currents: Array) -> Array:
        """∫ J·exp(jk·r̂·r) dS along θ and φ, as [either, θ, φ, column], from [x or y or z, ring, h, column]."""
        step = max(_AT_ONCE // (len(self.phi) * len(self.rings)), 1)
        blocks = [self._transforms(k, self.ahead[i : i + step], currents) for i in range(0, len(self.ahead), step)]
        x, y, along = np.concatenate(blocks, axis=2).reshape(3, len(self.theta), len(self.phi), -1)
        theta, phi = self.theta[:, None, None], self.phi[:, None]
        outward = x * np.cos(phi) + y * np.sin(phi)
        return np.array([outward * np.cos(theta) - 1j * along * np.sin(theta), y * np.cos(phi) - x * np.sin(phi)])

    def _transforms(self, k: float, theta: Array, currents: Array) -> Array:
        """[x or y or z, at θ or at π − θ, θ, (φ, column)], but for a j in the z part."""
        delay = unit_phasor(k * np.outer(np.cos(theta), self.rings[:, 0]))
        both, round_rings = (
            np.stack([delay, delay.conj()], axis=1),
            self._by_nodes if isinstance(self.ring, Sides) else self._by_bessel,
        )
        parts = [
            both @ part.reshape(len(self.rings), len(theta), -1).swapaxes(0, 1)
            for part in round_rings(k * np.sin(theta), currents)
        ]
        return np.swapaxes(parts, 1, 2)

    def _by_bessel(self, k_t: Array, currents: Array) -> Iterator[Array]:
        """A harmonic of order n gives 2π·jⁿ·J_n(κ) times the same harmonic of χ; (a·k_x, b·k_y) = κ·(cos χ, sin χ)."""
        (_, a, b), count = self.rings.T, currents.shape[2]
        across = a[:, None] * np.cos(self.phi) + 1j * b[:, None] * np.sin(self.phi)
        bessel = np.moveaxis(bessel_table(2 * count - 1, k_t[:, None] * np.abs(across)[:, None]), 0, -1)
        trig = self.ring.harmonics(np.angle(across))[:, :, None] * 2 * np.pi * (-1.0) ** np.arange(count)
        for parity, angular, current in zip((0, 0, 1), trig, currents):
            yield real_times_complex((bessel[..., parity::2] * angular).reshape(len(a), -1, count), current)

    def _by_nodes(self, k_t: Array, currents: Array) -> Iterator[Array]:
        """The four mirror images of a node give a standing wave."""
        x, y = (
            np.outer(k_t, trig(self.phi)).reshape(-1, 1).astype(np.float32) * points[:, None].astype(np.float32)
            for trig, points in zip((np.cos, np.sin), self._points)
        )
        cos_x, sin_y = np.cos(x), np.sin(y)
        for waves, current in zip((-np.sin(x) * sin_y, cos_x * np.cos(y), cos_x * sin_y), self._to_points @ currents):
            yield real_times_complex(waves, current)

    def series(self, samples: Array) -> Array:
        """From [E_θ or E_φ, θ, φ] to the flat coefficients."""
        of_theta = np.cos(np.outer(np.arange(len(self.theta)), self.theta)) * 2 / len(self.theta)
        of_theta[0] /= 2
        turns = np.outer(self.phi, 2 * np.arange(len(self.phi)) + 1)
        return (of_theta @ samples @ np.array([np.sin(turns), np.cos(turns)]) * 2 / len(self.phi)).ravel()

    def field(self, k: float, series: Array, mirrored: bool) -> "FreeField":
        return FreeField(series.reshape(2, len(self.theta), len(self.phi)), k * self.size, mirrored)


@dataclass(frozen=True)
class FreeField:
    """The source of a Pattern."""

    series: Array
    size: float  # k times the radius of the whole horn, which bounds how fast the field can vary with direction
    mirrored: bool  # solved with x and y exchanged
    extent = np.pi

    def __call__(self, theta: Array, phi: Array) -> tuple[Array, Array]:
        _, terms, orders = self.series.shape
        turns = np.outer(np.pi / 2 - phi if self.mirrored else phi, 2 * np.arange(orders) + 1)
        angles, where = np.unique(theta, return_inverse=True)  # grids repeat them
        e_theta, e_phi = real_times_complex(np.cos(np.outer(angles, np.arange(terms))), self.series)[:, where]
        return (e_theta * np.sin(turns)).sum(axis=1), (e_phi * np.cos(turns)).sum(axis=1) * (-1 if self.mirrored else 1)


# The closed surface as the termination of the cascade.


class Body:
    """With M = E × ẑ on the aperture, the current J = −jk·A⁻¹·B·E leaves no field within the closed surface.

    Together they give the aperture the admittance ½·(the flange's) − k²·Bᵀ·A⁻¹·B.

    A alone is singular where the closed surface resonates. So a resistive band lies within it. It damps those
    resonances, and changes nothing else, as the true field there is zero.
    """

    def __init__(self, face: Face, surface: Surface, progress: bool = False) -> None:
        self.face, self.surface = face, surface
        with self._bar("preparing the outside", progress) as bar:
            self._matrices = Matrices(surface, face, bar.update)
        self._used = self._matrices.used
        self._rough = np.searchsorted(self._used, _moment_mesh.used_functions(surface, fewer=True))
        self._absorbing = np.flatnonzero(self._used >= self._matrices.size - self._matrices.densities.x.shape[-1])
        self._sphere = Sphere(surface.panels, self._matrices.t, surface.ring, face.basis.order)

    def _bar(self, description: str, progress: bool) -> Any:
        return progress_bar(len(self.surface.degrees), description, progress and self.surface.unknowns > _LONG_WORK)

    def loads(self, ks: Array, progress: bool) -> list[Load]:
        return [self._load(k, progress) for k in ks.tolist()]

    def _load(self, k: float, progress: bool) -> Load:
        with self._bar("solving the outside", progress) as bar:
            a = self._matrices.a(k, bar.update)
            a[self._absorbing, self._absorbing] += 1j * k
            few_a, kept = a[np.ix_(self._rough, self._rough)], self.face.basis.shared_with(self.face.rough)
            tasks = partial(_factors, a), partial(self._matrices.b, k), partial(_factors, few_a)
            factors, b, few_factors = in_order(call, tasks, self._matrices.threads)
            full, few = lapack.zgetrs(*factors, b)[0], np.zeros_like(b)
            few[np.ix_(self._rough, kept)] = lapack.zgetrs(*few_factors, b[np.ix_(self._rough, kept)])[0]
        half = aperture_admittance(self.face.basis, self.face.a, self.face.b, np.array([k]))[0, 0] / 2
        admittance, rough = (half - k * k * b.T @ solved for solved in (full, few))

        def beyond(fields: Array) -> tuple[Array, Array]:
            currents = -1j * k * np.array([full @ fields[0], few @ fields[1]])
            return currents, self._far_series(k, fields, currents)

        return Load(admittance, rough[np.ix_(kept, kept)], beyond)

    def densities(self, currents: Array, t: Array | None = None) -> Array:
        """J_x, J_y, J_z and div J per dt·dη, as [which, panel, h, t, row of `currents`]; by default at the nodes."""
        every = np.zeros((len(currents), self._matrices.size), complex)
        every[:, self._used] = currents
        local = np.stack([_moment_mesh.on_each_panel(one, self.surface) for one in every], axis=-1)[:, None]
        at_nodes = np.array([real_times_complex(part, local) for part in self._matrices.densities[:4]])
        return at_nodes if t is None else lagrange(len(self._matrices.t), t) @ at_nodes

    def _far_series(self, k: float, fields: Array, currents: Array) -> Array:
        """For each row of both, in the units of `radiation`. M alone radiates half of what it would in a flange."""
        sphere, face, weights = self._sphere, self.face, gauss(len(self._matrices.t))[1]
        on_rings = self.densities(currents)[:3] * weights[:, None]
        on_rings = on_rings.transpose(0, 1, 3, 2, 4).reshape(3, len(sphere.rings), -1, len(currents))
        theta, phi = np.meshgrid(sphere.theta, sphere.phi, indexing="ij")
        of_aperture = radiation(face.basis, k * face.a, k * face.b, theta.ravel(), phi.ravel(), fields.T)
        samples = of_aperture.reshape(2, *theta.shape, -1) / 2 - k / (4 * np.pi) * sphere.of_currents(k, on_rings)
        return np.array([sphere.series(one) for one in np.moveaxis(samples, -1, 0)])

    def far_field(self, k: float, field: Array, series: Array, mirrored: bool) -> FreeField:
        return self._sphere.field(k, series, mirrored)


def _factors(matrix: Array) -> Any:
    """LU, in the matrix's own memory. It is symmetric, so its transpose serves, which is in LAPACK's order."""
    return lapack.zgetrf(matrix.T, overwrite_a=True)[:2]
