"""Cutting the closed surface into panels, each a band of rings between two rows of z, a and b.

Lengths are in radians, and z is zero at the aperture.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ... import _polyline
from ..._checks import Array
from .._face import Face
from .._resolution import Resolution, outer_order

_SHARP = 0.5  # radians of turn, from which the current's singularity at an edge is worth shorter panels
_SHRINK = 0.2  # from each layer of those to the next


class Panels(NamedTuple):
    """The surface is r(t, η) = (a·cos η, b·sin η, z), with t from 0 to 1 along each panel."""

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
        return np.maximum(self.starts, self.ends)[:, 1:]

    def at(self, t: Array) -> Array:
        """[panel, t, z or a or b]"""
        return self.starts[:, None] + t[:, None] * (self.ends - self.starts)[:, None]

    def take(self, which: Array | slice) -> "Panels":
        return Panels(self.starts[which], self.ends[which])


class Surface(NamedTuple):
    """From the aperture's centre to the cap's. The last panel is apart from the others: it is the absorber."""

    panels: Panels
    degrees: Array
    orders: Array
    on_aperture: int  # so many panels, at the start

    @property
    def unknowns(self) -> int:
        return int(self.degrees @ (self.orders + 1))


def aperture_radii(face: Face) -> Array:
    """Between these rings of the unit disc, the aperture's functions are nearly polynomials of a panel's degree."""
    return np.sin(np.linspace(0, np.pi / 2, int(face.basis.degree / 2.5) + 3))


def lengths_of(sides: Array) -> Array:
    return np.hypot(sides[:, 0], np.abs(sides[:, 1:]).max(axis=1))


def turns_of(rows: Array) -> Array:
    """The angle through which the surface turns at each row but the ends; positive at an edge of the metal."""
    sides = np.diff(rows, axis=0)
    headings = sides[:, 1:] - 1j * sides[:, :1] + 1e-300
    turns = np.angle(headings[1:] * headings[:-1].conj())
    return turns[np.arange(len(turns)), np.abs(turns).argmax(axis=1)]


def _needed_rows(path: Array, tolerance: float) -> Array:
    corners = np.union1d([0, 1, len(path) - 1], np.flatnonzero(np.abs(turns_of(path)) > _SHARP / 2) + 1)
    pieces = [_polyline.simplified(path[first : last + 1], tolerance)[1:] for first, last in pairwise(corners)]
    return np.vstack([path[:1], *pieces])


def _cuts(length: float, layers: Array, longest: float) -> Array:
    """The shares of a side at which its panels end, with so many shorter ones at its start and at its end."""
    even = np.linspace(0, 1, int(length / longest + 0.999) + 1 if length > longest else 2)
    first, last = (min(longest, 3.0) / length * _SHRINK ** np.arange(1, count + 1) for count in layers)
    return np.sort(np.concatenate([even, first[first < 0.35 * even[1]], 1 - last[last < 0.35 * even[1]]]))


def _absorber(path: Array, longest: float) -> Array:
    """The two rows of a slanting band, within the largest ball that fits into the closed surface."""
    flat = np.column_stack([path[:, 0], path[:, 1:].min(axis=1)])
    centres = np.linspace([path[-1, 0], 0], [0, 0], 41)[1:-1]
    radii = _polyline.distance(centres[:, None], flat[:-1], flat[1:]).min(axis=1)
    z, radius = centres[radii.argmax(), 0], radii.max()
    span = min(0.3 * radius, longest / 4)
    return np.array([[z - span, *[0.65 * radius - span] * 2], [z + span, *[0.65 * radius] * 2]])


def surface_of(path: Array, resolution: Resolution) -> Surface:
    """`path` runs from the aperture's centre over its rim to the cap's centre."""
    path = _needed_rows(path, 2 * resolution.wall_error)
    is_edge = np.concatenate([[False], turns_of(path) > _SHARP, [False]])
    is_edge[1] = True  # the field in the aperture is singular at the rim, even where the surface is flat
    layers = resolution.edge_layers * is_edge
    sides = [
        path[row] + _cuts(length, layers[row : row + 2], resolution.panel)[:-1, None] * (path[row + 1] - path[row])
        for row, length in enumerate(lengths_of(np.diff(path, axis=0)))
    ]
    rows, absorber = np.vstack([*sides, path[-1]]), _absorber(path, resolution.panel)
    panels = Panels(np.vstack([rows[:-1], absorber[0]]), np.vstack([rows[1:], absorber[1]]))

    top = resolution.panel_degree
    degrees = np.clip(np.ceil(top * (panels.lengths / resolution.panel) ** 0.2), top - 1, top).astype(int)
    order = outer_order(np.abs(path[:, 1] - path[:, 2]).max(), resolution)
    # A ring carries no order far beyond its own k·a.
    orders = np.minimum(order, 2 * ((panels.widest.max(axis=1) + resolution.panel_degree) // 2).astype(int) + 1)
    return Surface(panels, degrees, orders, len(sides[0]))
