"""The method of moments: the panels of the exterior surface, and the basis of its currents."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from .. import geometry
from .._support.checks import Array
from .._support.numerics import gauss
from ._face import Face, round_section
from ._mesh import Resolution, lines, outer_order, side_orders
from ._rings import LIKE_X, LIKE_Y, LIKE_Z, Harmonics, Ring, Sides, analysis, places

# The panels. Each is a band of the closed surface between two rows, each of z and a section.
#
# Lengths are in radians, and z is zero at the aperture.

_SHARP = 0.5  # radians of turn, from which the current's singularity at an edge is worth shorter panels
_THIN = 0.03  # about a 200th of a wavelength
_SHRINK = 0.2  # from each layer of those to the next


class Panels(NamedTuple):
    """On each, straight lines with t from 0 to 1 join the points of its two rings that have the same η."""

    starts: Array
    ends: Array

    @classmethod
    def between(cls, rows: Array) -> "Panels":
        return cls(rows[:-1], rows[1:])

    @property
    def lengths(self) -> Array:
        return lengths_of(self.ends - self.starts)

    @property
    def widest(self) -> Array:
        """The larger of a and of b on each."""
        return np.maximum(self.starts, self.ends)[:, 1:3]

    def at(self, t: Array) -> Array:
        """[panel, t, z or a or b]"""
        return self.starts[:, None] + t[:, None] * (self.ends - self.starts)[:, None]

    def points(self, t: Array, eta: Array) -> Array:
        """[x or y or z, panel, t, η]. t and η may differ from panel to panel."""
        start, end = (
            np.array(np.broadcast_arrays(*places(rows[:, 1:], eta), rows[:, :1]))[:, :, None] for rows in self
        )
        return start + t[..., None] * (end - start)

    @property
    def in_lines(self) -> "Panels":
        """With the rows of `in_lines`, in which distances are measured."""
        return Panels(in_lines(self.starts), in_lines(self.ends))

    def take(self, which: Array | slice) -> "Panels":
        return Panels(self.starts[which], self.ends[which])


class Surface(NamedTuple):
    """From the aperture's centre to the cap's. The last panel is apart from the others: it is the absorber."""

    panels: Panels
    degrees: Array
    orders: Array  # [panel, 1] for `Harmonics`, and [panel, side] for `Sides`
    on_aperture: int  # so many panels, at the start

    @property
    def unknowns(self) -> int:
        return int(2 * self.degrees @ self.ring.are_used(self.orders, False).sum(axis=1))

    @property
    def ring(self) -> Ring:
        """The functions of η that any panel has."""
        return (Harmonics if self.orders.shape[1] == 1 else Sides)(*self.orders.max(axis=0).tolist())


def in_lines(rows: Array) -> Array:
    return np.column_stack([rows[:, 0], lines(rows[:, 1:])])


def aperture_radii(face: Face) -> Array:
    """Between these rings of the unit disc, the aperture's functions are nearly polynomials of a panel's degree."""
    return np.sin(np.linspace(0, np.pi / 2, int(face.basis.degree / 2.5) + 3))


def lengths_of(sides: Array) -> Array:
    return np.hypot(sides[:, 0], np.abs(lines(sides[:, 1:])).max(axis=1))


def turns_of(rows: Array) -> Array:
    """The angle through which the surface turns at each row but the ends; positive at an edge of the metal."""
    sides = np.diff(in_lines(rows), axis=0)
    headings = sides[:, 1:] - 1j * sides[:, :1] + 1e-300
    turns = np.angle(headings[1:] * headings[:-1].conj())
    return turns[np.arange(len(turns)), np.abs(turns).argmax(axis=1)]


def has_thin_rounded_sheet(path: Array) -> bool:
    """Whether the two faces of a ring or a flange lie so close that the integrals round their corners are in doubt."""
    turns, rows = turns_of(path), path[2:-1]
    has_sheet = ((turns[:-1] + turns[1:] > 2.5) & (lengths_of(np.diff(path[1:-1], axis=0)) < _THIN)).any()
    rounded = rows[~geometry.is_elliptic(rows[:, 1:]) & ~geometry.is_sharp(rows[:, 1:])]
    return bool(has_sheet) and any(np.sum(lengths_of(rows - row) < _THIN) > 1 for row in rounded)


def _needed_rows(path: Array, tolerance: float) -> Array:
    corners = np.union1d([0, 1, len(path) - 1], np.flatnonzero(np.abs(turns_of(path)) > _SHARP / 2) + 1)
    pieces = [geometry.simplified(path[first : last + 1], tolerance)[1:] for first, last in pairwise(corners)]
    return np.vstack([path[:1], *pieces])


def _cuts(length: float, layers: Array, longest: float) -> Array:
    """The shares of a side at which its panels end, with so many shorter ones at its start and at its end."""
    even = np.linspace(0, 1, int(length / longest + 0.999) + 1 if length > longest else 2)
    first, last = (min(longest, 3.0) / length * _SHRINK ** np.arange(1, count + 1) for count in layers)
    return np.sort(np.concatenate([even, first[first < 0.35 * even[1]], 1 - last[last < 0.35 * even[1]]]))


def _absorber(path: Array, longest: float) -> Array:
    """The two rows of a slanting band, within the largest ball that fits into the closed surface."""
    flat = np.column_stack([path[:, 0], path[:, 1:3].min(axis=1)])
    centres = np.linspace([path[-1, 0], 0], [0, 0], 41)[1:-1]
    radii = geometry.distance(centres[:, None], flat[:-1], flat[1:]).min(axis=1)
    z, radius = centres[radii.argmax(), 0], radii.max()
    span = min(0.3 * radius, longest / 4)
    return np.repeat([[z - span, 0.65 * radius - span], [z + span, 0.65 * radius]], [1, path.shape[1] - 1], axis=1)


def surface_of(path: Array, resolution: Resolution) -> Surface:
    """`path` runs from the aperture's centre over its rim to the cap's centre."""
    path = _needed_rows(path, 2 * resolution.wall_error)
    is_edge = np.concatenate([[False], turns_of(path) > _SHARP, [False]])
    is_edge[1] = True  # the field in the aperture is singular at the rim, even where the surface is flat
    layers = resolution.edge_layers * is_edge
    lengths = lengths_of(np.diff(path, axis=0))
    # Straight lines between two rings of different shapes stray from the surface, so such a side gets more panels.
    strays = np.abs(np.diff(geometry.roundness(path[:, 1:]), axis=0)).max(axis=1) * (path[1:, 1] * path[:-1, 1] > 0)
    pieces = np.sqrt(strays * path[1:, 1:3].max(axis=1) * (np.diff(path[:, 0]) != 0) / (200 * resolution.wall_error))
    longest = np.minimum(resolution.panel, lengths / np.maximum(pieces, 1e-9))
    sides = [
        path[row] + _cuts(length, layers[row : row + 2], longest[row])[:-1, None] * (path[row + 1] - path[row])
        for row, length in enumerate(lengths)
    ]
    rows, absorber = np.vstack([*sides, path[-1]]), _absorber(path, resolution.panel)
    panels = Panels(np.vstack([rows[:-1], absorber[0]]), np.vstack([rows[1:], absorber[1]]))

    top = resolution.panel_degree
    degrees = np.clip(np.ceil(top * (panels.lengths / resolution.panel) ** 0.2), top - 1, top).astype(int)
    if path.shape[1] > 3:
        return Surface(panels, degrees, side_orders(panels.widest, resolution), len(sides[0]))
    order = outer_order(np.abs(path[:, 1] - path[:, 2]).max(), resolution)
    # A ring carries no order far beyond its own k·a.
    orders = np.minimum(order, 2 * ((panels.widest.max(axis=1) + resolution.panel_degree) // 2).astype(int) + 1)
    return Surface(panels, degrees, orders[:, None], len(sides[0]))


# The basis functions for the current on a panel, and for the magnetic current on the aperture.
#
# `_rings` defines f_t and f_η. f_t is continuous from panel to panel, so no charge gathers there.


def shapes(degree: int, t: Array) -> tuple[Array, Array, Array]:
    """f_t, ∂f_t/∂t and f_η of a panel's functions (last axis), but for their harmonic.

    The first and the last are shared with the neighbours. Between them are the bubbles of f_t, and then the f_η.
    """
    polynomials, n = legendre.legvander(2 * t - 1, degree), np.arange(1, degree)
    bubbles = (polynomials[..., 2:] - polynomials[..., :-2]) / (2 * (2 * n + 1))
    t, lower = t[..., None], polynomials[..., :-1]
    along = np.concatenate([1 - t, bubbles, 0 * lower, t], axis=-1)
    slope = np.concatenate([0 * t - 1, lower[..., 1:], 0 * lower, 0 * t + 1], axis=-1)
    return along, slope, np.concatenate([0 * t, 0 * bubbles, lower, 0 * t], axis=-1)


class Densities(NamedTuple):
    """Per dt·dη, each [panel, h, t, function]. The functions are those of `shapes`, each with every order."""

    x: Array
    y: Array
    z: Array
    div: Array
    # With g = (∇G)/(r − r′), J·(∇G × (E × ẑ)) = g·(twist_x·E_x + twist_y·E_y + J_z·(x′·E_x + y′·E_y)).
    twist_x: Array
    twist_y: Array


def _tangents(panels: Panels, t: Array, eta: Array) -> tuple[Array, Array, Array]:
    """x and y, their derivatives by t, and those by η, each as [x or y, panel, t, η]."""
    start, end = (np.array(round_section(rows[:, 1:], eta))[:, :, None] for rows in panels)
    on_panel = start + t[:, None] * (end - start)
    return on_panel[:2], (end - start)[:2] + 0 * on_panel[:2], on_panel[2:]


def densities(panels: Panels, degree: int, ring: Ring, t: Array) -> Densities:
    eta, to_harmonics = analysis(ring)
    (of_along, of_around, its_slope), (along, slope, around) = ring.currents(eta), shapes(degree, t)
    (x, y), (x_t, y_t), (x_eta, y_eta) = _tangents(panels, t, eta)
    z, z_t = panels.at(t)[..., :1], (panels.ends - panels.starts)[:, None, :1] + 0 * x

    def term(symmetry: int, factor: Array, shape: Array, of_eta: Array) -> Array:
        harmonics = (to_harmonics[symmetry] * factor[:, :, None] @ of_eta).swapaxes(1, 2)
        return (harmonics[..., None, :] * shape[..., None]).reshape(*harmonics.shape[:3], -1)

    def current(symmetry: int, by_t: Array, by_eta: Array) -> Array:
        return term(symmetry, by_t, along, of_along) + term(symmetry, by_eta, around, of_around)

    return Densities(
        x=current(LIKE_X, x_t, x_eta),
        y=current(LIKE_Y, y_t, y_eta),
        z=term(LIKE_Z, z_t, along, of_along),
        div=term(LIKE_Z, x**0, slope, of_along) + term(LIKE_Z, x**0, around, its_slope),
        twist_x=current(LIKE_X, z * x_t - x * z_t, z * x_eta),
        twist_y=current(LIKE_Y, z * y_t - y * z_t, z * y_eta),
    )


def used_functions(surface: Surface, fewer: bool = False) -> Array:
    """Which functions the panels use, of all up to the highest degree and order; with `fewer`, the rough solution."""
    needed_degree = np.tile(np.arange(1, surface.degrees.max() + 1), 2)
    used = (needed_degree <= surface.degrees[:, None] - fewer)[..., None] & surface.ring.are_used(
        surface.orders, fewer
    )[:, None]
    used[1:, 0] &= used[:-1, 0]
    used[[0, -1], 0] = False  # nothing flows into the two poles, or off the absorber's edges
    return np.flatnonzero(used)


def on_each_panel(coefficients: Array, surface: Surface) -> Array:
    """From all functions in a row to [panel, function], with the shared ones given to both panels."""
    orders = surface.ring.are_used(surface.orders[:1], False).size
    own = 2 * surface.degrees.max() * orders
    return np.lib.stride_tricks.sliding_window_view(coefficients, own + orders)[::own]


def aperture_panels(face: Face, has_corners: bool) -> Panels:
    return Panels.between(np.outer(aperture_radii(face), [0, *face.section[: 4 if has_corners else 2]]))


def _on_aperture(face: Face, panels: Panels, t: Array, eta: Array) -> tuple[Array, ...]:
    """E_x and E_y as [panel, t, η, function], and then `_tangents` with a last axis."""
    (x, y), *tangents = (part[..., None] for part in _tangents(panels, t, eta))
    samples = face.basis.at(x.ravel() / face.a, y.ravel() / face.b)
    shape = (*x.shape[:3], -1)
    return samples.e_u.reshape(shape) / face.a, samples.e_v.reshape(shape) / face.b, np.array([x, y]), *tangents


def aperture_densities(face: Face, panels: Panels, ring: Ring, t: Array) -> Array:
    """E_x, E_y and x·E_x + y·E_y per dt·dη, as [symmetry, panel, h, t, function]."""
    (eta, to_harmonics), result = analysis(ring, face.basis.order // 2), []
    for index in range(len(panels.starts)):  # all at once would fill the memory
        e_x, e_y, (x, y), (x_t, y_t), (x_eta, y_eta) = _on_aperture(face, panels.take(slice(index, index + 1)), t, eta)
        result.append(to_harmonics[:, None] @ (np.vstack([e_x, e_y, x * e_x + y * e_y]) * (x_t * y_eta - y_t * x_eta)))
    return np.transpose(result, (1, 0, 3, 2, 4))


def overlaps(surface: Surface, face: Face, panel: int) -> Array:
    """∫ J·E dS = ∫∫ (f_t·E·∂r/∂t + f_η·E·∂r/∂η) dt dη over a panel on the aperture, as [its function, the face's]."""
    degree, panels = int(surface.degrees.max()), surface.panels.take(slice(panel, panel + 1))
    (t, of_t), (eta, of_eta) = gauss(face.basis.degree // 2 + degree + 2), surface.ring.rule(face.basis.order // 2)
    e_x, e_y, _, *tangents = _on_aperture(face, panels, t, eta)
    return sum(
        np.tensordot(shape.T * of_t, own.T * of_eta @ (e_x * dx + e_y * dy)[0], 1).reshape(-1, face.size)
        for shape, own, (dx, dy) in zip(shapes(degree, t)[::2], surface.ring.currents(eta), tangents)
    ) + np.zeros(1)
