"""The electric field at any point, within the horn or outside it, and the power in each local mode."""

from collections.abc import Callable
from dataclasses import astuple
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import geometry
from .._support import checks
from .._support.checks import Array
from .._support.mode_names import Label
from .._support.numerics import FREE_SPACE_IMPEDANCE, gauss, in_blocks, real_times_complex
from .._support.reporting import progress_bar
from . import _element, _moment_mesh
from ._chain import Wave
from ._link import Interior
from ._moment_integrals import lagrange
from ._moment_mesh import Panels
from ._moments import Body
from ._named_modes import weighted_modes
from ._problem import Problem
from ._rings import LIKE_X, LIKE_Y, OF_DENSITIES, Harmonics, Ring, Sides, analysis

# The field inside the horn, and the power in each local mode.


class Inside:
    """In the solver's units: lengths in radians, and an incident wave with ∫|E|² dS = 1."""

    def __init__(self, wave: Wave, mirrored: bool) -> None:
        self.wave, self.mirrored, self.links = wave, mirrored, wave.chain.links
        self._interiors: dict[int, Interior] = {}

    def electric(self, u: Array, v: Array, z: Array) -> Array:
        """E at flat arrays of x/a, y/b and z. At a step, a and b are the opening's."""
        return self._components(_element.electric, u, v, z)

    def curl(self, u: Array, v: Array, z: Array) -> Array:
        curl = self._components(_element.curl, u, v, z)
        return -curl if self.mirrored else curl

    def in_feed(self, u: Array, v: Array, z: Array) -> Array:
        """As `electric`, behind the throat: the wave that comes in, and those that go back."""
        feed = self.wave.chain.feed
        modes, gamma = feed.modes, feed.gamma(self.wave.k)
        samples, tm = modes.basis.at(*((v, u) if self.mirrored else (u, v))), slice(modes.te, None)
        voltages = self.wave.outgoing * np.exp(np.outer(z, gamma))
        voltages[:, 0] += np.exp(-gamma[0] * z)
        axial = samples.axial @ modes.vectors[tm, tm] * (modes.cutoffs**2 / gamma)[tm]  # as div E = 0
        e_x, e_y = (
            (part @ modes.vectors * voltages).sum(axis=1) for part in (samples.e_u / modes.a, samples.e_v / modes.b)
        )
        return np.array([*((e_y, e_x) if self.mirrored else (e_x, e_y)), (axial * voltages[:, tm]).sum(axis=1)])

    def _components(
        self, field: Callable[[_element.Along], list[_element.Component]], u: Array, v: Array, z: Array
    ) -> Array:
        if self.mirrored:
            u, v = v, u
        result = np.zeros((3, len(z)), complex)
        owners = np.searchsorted([link.right.z for link in self.links[:-1]], z)
        changes_shape = np.array([link.changes_shape for link in self.links])[owners]
        # Such a link has other functions at each z.
        parts = np.unique(np.column_stack([owners, z * changes_shape]), axis=0, return_inverse=True)[1].ravel()
        for part in range(parts.max(initial=-1) + 1):
            link = self.links[index := owners[mine := parts == part][0]]
            if index not in self._interiors:
                self._interiors[index] = link.inside(
                    self.wave.k, self.wave.metal, np.concatenate(self.wave.faces[index : index + 2])
                )
            # Pictures use the same few points of the section at every z.
            levels, level = np.unique(z[mine], return_inverse=True)
            along = self._interiors[index].along(levels)
            shares = np.ones((len(levels), 2))
            for face in (link.left, link.right):
                on_face = levels == face.z
                shares[on_face] = [face.a, face.b] / np.hstack(along[:2])[on_face]
            on_disc = u[mine] * shares[level, 0] + 1j * v[mine] * shares[level, 1]
            points, point = np.unique(np.round(on_disc, 13), return_inverse=True)
            samples = self._interiors[index].across(levels, points.real, points.imag)
            for row, component in zip(result, field(along)):
                row[mine] = sum(_paired(of_z, level, across.of(samples), point) for of_z, across in component)
        return result[[1, 0, 2]] if self.mirrored else result

    def mode_powers(self, labels: list[Label], z: float, section: Array) -> Array:
        """Re(V·I*) over the incident power, for modes of the section at z."""
        u, v, shapes = weighted_modes(labels, section)
        electric, curl = (field(u, v, np.full(len(u), z)) for field in (self.electric, self.curl))
        voltage, current = np.tensordot(shapes, electric[:2]), np.tensordot(shapes, 1j * np.array([curl[1], -curl[0]]))
        return (voltage * current.conj()).real / self.wave.beta

    def outgoing(self, labels: list[Label], section: Array) -> Array:
        """The amplitude sent back in modes of the feed, which has this section."""
        modes = self.wave.chain.feed.modes
        u, v, shapes = weighted_modes(labels, section)
        samples, field = modes.basis.at(*((v, u) if self.mirrored else (u, v))), modes.vectors @ self.wave.outgoing
        electric = [samples.e_u @ field / modes.a, samples.e_v @ field / modes.b]
        return np.tensordot(shapes, electric[::-1] if self.mirrored else electric)


def _paired(of_z: Array, level: Array, of_disc: Array, point: Array) -> Array:
    """Σ of_z[level]·of_disc[point] over the functions. On a grid, one matrix product gives all the pairs."""
    if len(of_z) * len(of_disc) <= 8 * len(level):
        return real_times_complex(of_disc, of_z.T)[point, level]
    return np.einsum("pn,pn->p", of_z[level], of_disc[point])


# The field outside the horn, from the equivalent currents on the aperture and exterior. Lengths are in radians.
#
# E = −jk·∫ G·J dS + (1/jk)·∫ ∇G·div J dS − ∫ ∇G × M dS,    M = E × ẑ on the aperture.
#
# In a flange there is no J, and M counts twice. The surface is cut into patches, which are halved again and again
# toward a point that is close to them.

_RULE = 5  # Gauss nodes along each side of a patch
_LARGEST, _SMALLEST = 4.0, 1e-5  # patch; a point that is still close to the smallest lies on the metal
_CLOSE = 0.8  # of a patch's diagonal, from its centre
_NODES = 9  # along a panel, between which the sources are interpolated
_SYMMETRIES = [*OF_DENSITIES, LIKE_X, LIKE_Y]


class _Patches(NamedTuple):
    panel: Array
    centres: Array  # t and η
    sides: Array  # the same

    def take(self, which: Array) -> "_Patches":
        return _Patches(*(part[which] for part in self))


class Beyond:
    def __init__(self, wave: Wave) -> None:
        mouth, face, t = wave.chain.mouth, wave.chain.mouth.face, gauss(_NODES)[0]
        self.k, self.face, self.body = wave.k, face, mouth if isinstance(mouth, Body) else None
        outer, order = self.body.surface.ring if self.body else None, face.basis.order
        self.ring: Ring
        if isinstance(outer, Sides) or not geometry.is_elliptic(face.section):
            own = np.array(face.basis.degrees[::-1]) // 2 + 1
            self.ring = Sides(*np.maximum(own, astuple(outer) if outer else 0).tolist())
        else:
            self.ring = Harmonics(order := max(order, outer.order if outer else 0))
        self.panels = _moment_mesh.aperture_panels(face, isinstance(self.ring, Sides))

        # J_x, J_y, J_z, div J, E_x and E_y per dt·dη, as [panel, which, h, node].
        field = _moment_mesh.aperture_densities(face, self.panels, self.ring, t)[:2] @ wave.faces[-1]
        self.sources = np.pad(field.swapaxes(0, 1) * (1 if self.body else 2), [(0, 0), (4, 0), (0, 0), (0, 0)])
        if self.body and outer:
            eta, to_harmonics = analysis(self.ring)
            widened = (to_harmonics @ outer.harmonics(eta))[list(OF_DENSITIES)]
            currents = widened @ self.body.densities(wave.currents[None], t)[..., 0].swapaxes(0, 1)
            self.sources = np.vstack([self.sources, np.pad(currents, [(0, 0), (0, 2), (0, 0), (0, 0)])])
            self.panels = Panels(*map(np.vstack, zip(self.panels, self.body.surface.panels)))

        self.patches = self._first_patches(order)
        points, weights = self._samples(self.patches)
        self._points, self._weights = points.reshape(-1, 3), weights.reshape(-1, 10).astype(np.complex64)

    def _first_patches(self, order: int) -> _Patches:
        rows = []
        for panel, (length, radius) in enumerate(zip(self.panels.lengths, self.panels.widest.max(axis=1))):
            counts = np.ceil([length / _LARGEST, max(2 * np.pi * radius / _LARGEST, order + 3)]).astype(int)
            if isinstance(self.ring, Sides):  # a patch must end at each corner
                is_aperture = self.panels.ends[panel, 0] == 0 and radius <= max(self.face.a, self.face.b)
                counts[1] = 8 * np.ceil(max(radius / _LARGEST, is_aperture * (order + 3) / 14))
            sides = np.array([1, 2 * np.pi]) / counts
            rows += [[panel, *((np.add(place, 0.5)) * sides), *sides] for place in np.ndindex(*counts)]
        table = np.array(rows)
        return _Patches(table[:, 0].astype(int), table[:, 1:3], table[:, 3:])

    def _places(self, panel: Array, t: Array, eta: Array) -> Array:
        """[patch, t, η, x or y or z]"""
        return np.moveaxis(self.panels.take(panel).points(t, eta), 0, -1)

    def _samples(self, patches: _Patches) -> tuple[Array, Array]:
        """Each patch's nodes, and there the ten weighted sources that `_combined` takes."""
        x, weights = gauss(_RULE, -0.5, 0.5)
        t, eta = patches.centres.T[..., None] + patches.sides.T[..., None] * x
        points = self._places(patches.panel, t, eta)
        trig = self.ring.harmonics(eta)[_SYMMETRIES].transpose(1, 0, 3, 2)
        values = lagrange(_NODES, t)[:, None] @ self.sources[patches.panel].transpose(0, 1, 3, 2) @ trig
        values *= np.outer(weights, weights) * patches.sides.prod(axis=1)[:, None, None, None] / (4 * np.pi)
        *current, div, e_x, e_y = np.moveaxis(values, 1, 0)
        charge, (x, y, z) = div / (1j * self.k), np.moveaxis(points, -1, 0)
        columns = [*current, charge, charge * x, charge * y, charge * z, e_x, e_y, x * e_x + y * e_y]
        return points.reshape(len(t), -1, 3), np.stack(columns, axis=-1).reshape(len(t), -1, 10)

    def _extents(self, patches: _Patches) -> tuple[Array, Array]:
        """Each patch's centre in space, and its length along t and along η."""
        t, eta = patches.centres.T[..., None] + patches.sides.T[..., None] * np.array([-0.5, 0, 0.5])
        points = self._places(patches.panel, t, eta)
        lengths = [np.linalg.norm(np.diff(points, axis=axis), axis=-1).sum(axis=axis).max(axis=1) for axis in (1, 2)]
        return points[:, 1, 1], np.column_stack(lengths)

    def _combined(self, points: Array, with_g: Array, with_slope: Array) -> Array:
        """E, from the sums of the first three sources times G, and of the others times (dG/dR)/R."""
        (x, y, z), (charge, *moment, e_x, e_y, outward) = points.T, with_slope.T
        of_aperture = np.array([-z * e_x, -z * e_y, x * e_x + y * e_y - outward])
        return (-1j * self.k * with_g.T + points.T * charge - moment + of_aperture).T

    def _from_far(self, points: Array, is_close: Array) -> Array:
        """From the first patches, but for the close ones. Single precision does, once the mean delay is taken out."""
        mean = np.linalg.norm(points, axis=1)[:, None]
        distance = np.sqrt(np.maximum(mean**2 + (self._points**2).sum(axis=1) - 2 * points @ self._points.T, 1e-20))
        phase, inverse = (self.k * (mean - distance)).astype(np.float32), 1 / distance.astype(np.float32)
        inverse.reshape(*is_close.shape, -1)[is_close] = 0
        g = np.empty(phase.shape, np.complex64)
        g.real, g.imag = np.cos(phase) * inverse, np.sin(phase) * inverse
        with_g = g @ self._weights[:, :3]
        g *= inverse
        with_slope = -1j * self.k * (g @ self._weights[:, 3:]) - (g * inverse) @ self._weights[:, 3:]
        return self._combined(points, with_g, with_slope) * np.exp(-1j * self.k * mean)

    def _add_close(self, field: Array, points: Array, point: Array, patch: Array) -> None:
        """Add to the field at `points[point]` that of the first patches `patch`."""
        patches, is_on_metal = self.patches, np.zeros(len(points), np.bool_)
        while len(point):
            used = np.unique(patch)
            patches = patches.take(np.repeat(used, 2))
            longer = np.eye(2).take(self._extents(patches)[1].argmax(axis=1), axis=0)
            shifts = np.tile([-0.25, 0.25], len(used))[:, None] * longer * patches.sides
            patches = _Patches(patches.panel, patches.centres + shifts, patches.sides * (1 - longer / 2))
            point, patch = np.repeat(point, 2), np.add.outer(2 * np.searchsorted(used, patch), [0, 1]).ravel()

            centres, lengths = self._extents(patches)
            sizes = np.hypot(*lengths.T)[patch]
            is_far: Array = np.linalg.norm(points[point] - centres[patch], axis=1) > _CLOSE * sizes
            nodes, sources = (part[patch[is_far]] for part in self._samples(patches))
            here = points[point[is_far]]
            distance = np.linalg.norm(here[:, None] - nodes, axis=-1)[:, None]
            g = np.exp(-1j * self.k * distance) / distance
            slope = -g * (1 + 1j * self.k * distance) / distance**2
            sums = (g @ sources[..., :3])[:, 0], (slope @ sources[..., 3:])[:, 0]
            np.add.at(field, point[is_far], self._combined(here, *sums))

            is_on_metal[point[~is_far & (sizes < _SMALLEST)]] = True
            goes_on = ~is_far & ~is_on_metal[point]
            point, patch = point[goes_on], patch[goes_on]
        field[is_on_metal] = 0

    def is_enclosed(self, x: Array, y: Array, z: Array) -> Array:
        """By the closed surface, or behind the flange. A point is within it if an odd number of its rings circle it."""
        if not self.body:
            return z <= 0
        odd = np.zeros(z.shape, bool)
        for start, end in zip(*self.body.surface.panels.take(slice(-1))):
            if start[0] != end[0]:
                spanned = (z > min(start[0], end[0])) & (z <= max(start[0], end[0]))
                sections = start[1:] + (end - start)[1:] * (z[spanned, None] - start[0]) / (end - start)[0]
                odd[spanned] ^= geometry.contains(sections, x[spanned], y[spanned], 0)
        return odd

    def electric(self, x: Array, y: Array, z: Array) -> Array:
        """At flat arrays of points that are not enclosed, with z from the aperture."""
        is_at_aperture = (z > 0) & geometry.contains(self.face.section, x, y, 0)
        z = np.where(is_at_aperture, np.maximum(z, 2 * _SMALLEST), z)
        centres, lengths = self._extents(self.patches)

        def at(*coordinates: Array) -> Array:
            points = np.column_stack(coordinates)
            is_close = np.linalg.norm(points[:, None] - centres, axis=-1) <= _CLOSE * np.hypot(*lengths.T)
            step = max(100_000 // len(self._points), 1)
            blocks = [slice(first, first + step) for first in range(0, len(points), step)]
            field = np.vstack([self._from_far(points[block], is_close[block]) for block in blocks])
            self._add_close(field, points, *np.nonzero(is_close))
            return field.T

        return in_blocks(at, 512, x, y, z)


# The field at any point: in the horn, in the feed, or in free space.


class Space:
    def __init__(self, problem: Problem, wave: Wave) -> None:
        self.problem, self.wave, self.inside = problem, wave, Inside(wave, problem.mirrored)

    @cached_property
    def beyond(self) -> Beyond:
        return Beyond(self.wave)

    def electric(self, x: Array, y: Array, z: Array) -> Array:
        """In V/m for one watt, at points in metres."""
        problem, wave = self.problem, self.wave
        if problem.outside is None:
            is_ahead = z >= problem.start - 1e-9 * problem.wall.length
            checks.require("z", z, is_ahead, f"within the horn or ahead of it, from {problem.start:g} on")
        for name, value in zip("xyz", (x, y, z)):
            checks.require(name, value, abs(value) * problem.k < 1e9, "in metres, and within 1e8 wavelengths")
        with progress_bar(np.broadcast(x, y, z).size, "field") as bar:

            def block(x: Array, y: Array, z: Array) -> Array:
                bar.update(len(z))
                return self._anywhere(x, y, z)

            field = in_blocks(block, 8192, x, y, z)
        return field * problem.k * np.sqrt(2 * FREE_SPACE_IMPEDANCE * wave.k / wave.beta)

    def _anywhere(self, x: Array, y: Array, z: Array) -> Array:
        problem, field = self.problem, np.zeros((3, len(z)), complex)
        along, length = z - problem.start, problem.wall.length
        sections = geometry.sections_at(problem.wall, problem.start + along.clip(0, length))
        u, v, is_behind = x / sections[:, 0], y / sections[:, 1], along < -1e-9 * length
        is_in_bore = geometry.contains(sections, x, y) & (along <= length * (1 + 1e-9))
        if (within := is_in_bore & ~is_behind).any():
            field[:, within] = self.inside.electric(u[within], v[within], problem.k * along[within])

        rest = np.flatnonzero(~within & ((along > length * (1 + 1e-9)) | (problem.outside is not None)))
        if len(rest):
            frame = [1, 0, 2] if problem.mirrored else [0, 1, 2]
            points = problem.k * np.array([x, y, along - length])[frame][:, rest]
            is_enclosed = self.beyond.is_enclosed(*points)
            if not is_enclosed.all():
                field[:, rest[~is_enclosed]] = self.beyond.electric(*points[:, ~is_enclosed])[frame]
            if len(fed := rest[is_enclosed & is_in_bore[rest]]):
                field[:, fed] = self.inside.in_feed(u[fed], v[fed], problem.k * along[fed])
        return field
