"""The two matrices of the closed surface, among its currents J and the functions E of the aperture.

A(J, J′) = ∫∫ G·(div J·div J′ − k²·J·J′)        B(J, E) = ∫∫ J·(∇G × (E × ẑ)) + ½·∫ J·E
"""

from collections.abc import Callable

import numpy as np

from ..._checks import Array
from ..._numerics import gauss
from .._face import Face
from . import _currents
from ._currents import Densities
from ._integrals import GRADIENT, POTENTIAL, Row, are_close
from ._panels import Panels, Surface, aperture_radii
from ._rings import precision


class Matrices:
    """Their rows are the functions that are `used`, of all that the panels could have."""

    def __init__(self, surface: Surface, face: Face, advance: Callable[[], object]) -> None:
        panels, degree, order = surface.panels, int(surface.degrees.max()), int(surface.orders.max())
        nodes, count, real = degree + 2, len(panels.starts), precision(panels.widest.max())
        self.t, own = gauss(nodes)[0], 2 * degree * (order + 1) // 2
        self.densities = _currents.densities(panels, degree, order, self.t)
        flat = Densities(*(part.reshape(count, -1, part.shape[-1]) for part in self.densities))
        # On a short panel the charges' term is by far the larger, and must cancel exactly for a closed loop.
        self._flat = Densities(*(part.astype(real) for part in flat))._replace(div=flat.div)
        self._places = [slice(panel * own, panel * own + self._flat.x.shape[-1]) for panel in range(count)]
        self.size, self.used = self._places[-1].stop, _currents.used_functions(surface)

        radii = aperture_radii(face)
        disc, widths = Panels.between(np.outer(radii, [0, face.a, face.b])), np.diff(radii)[:, None]
        aperture = _currents.aperture_densities(face, (radii[:-1, None] + widths * self.t).ravel())
        mine, theirs = (_currents.harmonic_count(top) for top in (order, min(face.basis.order, order)))
        aperture = aperture[:, :theirs].reshape(3, theirs, len(widths), nodes, face.size).transpose(0, 2, 1, 3, 4)
        self._aperture: Array = (aperture * widths[..., None, None]).reshape(3, -1, face.size).astype(real)
        self._overlaps = self._half_overlaps(surface, face)

        among, to_aperture = are_close(panels, panels), are_close(panels, disc)
        self._among: list[Row] = []
        self._to_aperture: dict[int, Row] = {}
        for index in range(count):
            one = panels.take(slice(index, index + 1))
            self._among.append(
                Row(POTENTIAL, one, panels.take(slice(index, None)), among[index, index:], nodes, (mine, mine))
            )
            if one.starts[0, 0] or one.ends[0, 0]:  # within the aperture's plane, ∇G × M is along z
                self._to_aperture[index] = Row(GRADIENT, one, disc, to_aperture[index], nodes, (mine, theirs))
            advance()

    def _half_overlaps(self, surface: Surface, face: Face) -> Array:
        """½·∫ J·E dS = ½·∫∫ (f_t·E·∂r/∂t + f_η·E·∂r/∂η) dt dη, in which each order meets only itself."""
        result = np.zeros((self.size, face.size))
        t, weights = gauss(face.basis.degree // 2 + len(self.t))
        along, _, around = _currents.shapes(int(surface.degrees.max()), t)
        is_same = np.arange(1, surface.orders.max() + 1, 2)[:, None] == np.tile(face.basis.indices[1], 2)
        for index in range(surface.on_aperture):
            first, last = surface.panels.starts[index, 1] / face.a, surface.panels.ends[index, 1] / face.a
            r = (first + (last - first) * t)[:, None]
            outward, circling, *_ = face.basis.radial(r)
            radial = along.T * weights @ outward * (last - first) + around.T * weights @ (r * circling)
            result[self._places[index]] += np.pi / 2 * (radial[:, None] * is_same).reshape(-1, face.size)
        return result

    def a(self, k: float, advance: Callable[[], object]) -> Array:
        """Each panel gives its strip from the diagonal on, and the strip's transpose."""
        result, parts = np.zeros((len(self.used), len(self.used)), complex), self._flat
        for index, row in enumerate(self._among):
            table = row.at(k)
            x, y, z, charges = (
                part[index].T @ (table[:, symmetry].astype(part.dtype, copy=False) @ part[index:])
                for symmetry, part in zip(_currents.OF_DENSITIES, parts)
            )
            blocks = np.empty(charges.shape[1:], complex)
            blocks.real, blocks.imag = charges - float(k * k) * (x + y + z)
            blocks[0] /= 2
            strip, own = np.zeros((blocks.shape[1], self.size), complex), self._places[index]
            for place, block in zip(self._places[index:], blocks):
                strip[:, place] += block
            first, last = np.searchsorted(self.used, [own.start, own.stop])
            strip = strip.take(self.used[first:last] - own.start, 0).take(self.used[first:], 1)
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
