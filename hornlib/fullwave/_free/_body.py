"""The closed surface as an end of the chain."""

from typing import Any

import numpy as np
from scipy.linalg import lapack

from ..._checks import Array
from ..._numerics import gauss, real_times_complex
from ..._progress import progress_bar
from .._face import Face
from .._flange import Load, aperture_admittance, radiation
from . import _currents
from ._integrals import lagrange
from ._matrices import Matrices
from ._panels import Surface
from ._sphere import FreeField, Sphere

_LONG_WORK = 1500  # unknowns, from which a progress bar may be needed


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
        self._rough = np.searchsorted(self._used, _currents.used_functions(surface, fewer=True))
        self._absorbing = np.flatnonzero(self._used >= self._matrices.size - self._matrices.densities.x.shape[-1])
        rings = surface.panels.at(self._matrices.t).reshape(-1, 3)
        self._sphere = Sphere(rings, max(int(surface.orders.max()), face.basis.order))

    def _bar(self, description: str, progress: bool) -> Any:
        return progress_bar(len(self.surface.degrees), description, progress and self.surface.unknowns > _LONG_WORK)

    def load(self, k: float, progress: bool = False) -> Load:
        with self._bar("solving the outside", progress) as bar:
            a = self._matrices.a(k, bar.update)
            a[self._absorbing, self._absorbing] += 1j * k
            b, kept = self._matrices.b(k), self.face.basis.shared_with(self.face.rough)
            few_b = b[np.ix_(self._rough, kept)]
            few = np.zeros_like(b)
            few[np.ix_(self._rough, kept)] = _solve(a[np.ix_(self._rough, self._rough)], few_b)
            full = _solve(a, b)
        half = aperture_admittance(self.face.basis, self.face.a, self.face.b, k)[0] / 2
        admittance, rough = (half - k * k * b.T @ solved for solved in (full, few))

        def beyond(fields: Array) -> tuple[Array, Array]:
            currents = -1j * k * np.array([full @ fields[0], few @ fields[1]])
            return currents, self._far_series(k, fields, currents)

        return Load(admittance, rough[np.ix_(kept, kept)], beyond)

    def densities(self, currents: Array, t: Array | None = None) -> Array:
        """J_x, J_y, J_z and div J per dt·dη, as [which, panel, h, t, row of `currents`]; by default at the nodes."""
        every = np.zeros((len(currents), self._matrices.size), complex)
        every[:, self._used] = currents
        local = np.stack([_currents.on_each_panel(one, self.surface) for one in every], axis=-1)[:, None]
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


def _solve(matrix: Array, columns: Array) -> Array:
    """In the matrix's own memory. It is symmetric, so its transpose serves, which is in LAPACK's order."""
    *factors, _ = lapack.zgetrf(matrix.T, overwrite_a=True)
    return lapack.zgetrs(*factors, columns)[0]
