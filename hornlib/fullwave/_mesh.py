"""Cutting a stretch of wall without steps into elements, and choosing their degrees. Lengths are in radians, k·z."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._checks import Array
from ._disc import Basis, basis_of
from ._element import WALL_DEGREE, Element, shapes
from ._resolution import Resolution, degrees, odd

MAX_ELEMENTS = 3000


class Border(NamedTuple):
    """What lies beyond one end of the stretch: a step, the feed or the flange, or else a cylinder."""

    step: Basis | None = None  # what the step needs on this side
    is_end: bool = True
    flatness: float = 0.0  # the largest |a − b| before it


_AN_END = Border()


# The wall's shape functions as power series in t, which are quicker to evaluate at many rows.
_NODES = np.linspace(-1, 1, WALL_DEGREE + 1)
_IN_POWERS = np.linalg.solve(np.vander(_NODES, increasing=True), shapes(WALL_DEGREE, _NODES)[0])
_END_SLOPES = shapes(WALL_DEGREE, np.array([-1.0, 1.0]))[1].T


def _fit(z: Array, axes: Array) -> tuple[Array, Array]:
    """The polynomial through the ends whose slope is nearest the wall's, and its distance at each z."""
    t = 2 * (z - z[0]) / (z[-1] - z[0]) - 1
    values = np.vander(t, WALL_DEGREE + 1, increasing=True) @ _IN_POWERS
    slopes = np.diff(axes, axis=0) / np.diff(t)[:, None]
    bubbles = (np.arange(1, WALL_DEGREE) + 0.5)[:, None] * (np.diff(values[:, :-2], axis=0).T @ slopes)
    terms = np.vstack([bubbles, axes[0], axes[-1]])
    return terms, np.abs(values @ terms - axes).max(axis=1)


def efforts(z: Array, axes: Array, resolution: Resolution) -> Array:
    """How much of a full element each interval between rows needs."""
    arc = np.hypot(np.diff(z), np.abs(np.diff(axes, axis=0)).max(axis=1))
    growth = np.abs(np.diff(np.log(axes), axis=0)).max(axis=1)
    # Phase error adds up along a long horn, and falls as about the tenth power of an element's length.
    length = resolution.length * min(1, 40 / (z[-1] - z[0])) ** 0.1
    return np.maximum(arc / length, growth / 0.5)


class _Table:
    """The wall, finely sampled, with a measure of how much of a full element each stretch needs."""

    def __init__(self, z: Array, axes: Array, resolution: Resolution) -> None:
        self.z, self.axes, self.resolution = z, axes, resolution
        self._fits: dict[tuple[float, float], tuple[Array, Array, Array, Array]] = {}
        self.effort = np.append(0, np.cumsum(efforts(z, axes, resolution)))

    def effort_at(self, z: Array) -> Array:
        return np.interp(z, self.z, self.effort)

    def z_at(self, effort: Array) -> Array:
        return np.interp(effort, self.effort, self.z)

    def _between(self, start: float, end: float) -> tuple[Array, Array]:
        slack = max(1e-9 * (end - start), 1e-14 * end)
        first, last = np.searchsorted(self.z, [start + slack, end - slack])
        z = np.concatenate([[start], self.z[first:last], [end]])
        return z, np.column_stack([np.interp(z, self.z, column) for column in self.axes.T])

    def fit(self, start: float, end: float) -> tuple[Array, Array, Array, Array]:
        """z, the semi-axes, the polynomial wall and its error, on one element."""
        if (start, end) not in self._fits:
            z, axes = self._between(start, end)
            self._fits[start, end] = z, axes, *_fit(z, axes)
        return self._fits[start, end]

    def edges(self, corners: list[float]) -> Array:
        """Equal elements between corners. Where they miss the wall, the worst point becomes a corner too."""
        edges, spans = [corners[0]], list(pairwise(corners))[::-1]
        while spans and len(edges) + len(spans) <= MAX_ELEMENTS:
            start, end = spans.pop()
            low, high = self.effort_at(np.array([start, end]))
            cuts = self.z_at(np.linspace(low, high, max(int(high - low + 0.95), 1) + 1))
            cuts[[0, -1]] = start, end
            misses = []
            for pair in pairwise(cuts):
                z, axes, _, error = self.fit(*pair)
                if error.max() > self.resolution.wall_error * min(1, axes.min()):
                    misses.append(z[error.argmax()])
            if misses:
                spans += list(zip([start, *misses], [*misses, end]))[::-1]
            else:
                edges += cuts[1:].tolist()
        if spans:
            raise ValueError(f"the wall is too rough or too long: it needs more than {MAX_ELEMENTS} elements")
        return np.array(edges)


def _sharpness(walls: list[Array], lengths: Array, start: Border, end: Border) -> Array:
    """The angle through which the wall turns at each edge, in right angles."""
    slopes = np.array(walls).transpose(0, 2, 1) @ _END_SLOPES
    angles = np.arctan(2 * slopes / lengths[:, None, None])
    before = np.vstack([[0, 0], angles[:, :, 1]])
    after = np.vstack([angles[:, :, 0], [np.pi / 2 if end.is_end else 0] * 2])
    turns = np.minimum(np.abs(after - before).max(axis=1) / (np.pi / 2), 1.5)
    for edge, border in ((0, start), (-1, end)):
        if border.step:
            turns[edge] = 1
    return turns


def mesh(
    z: Array,
    axes: Array,
    resolution: Resolution,
    start: Border = _AN_END,
    end: Border = _AN_END,
    corners: list[float] | None = None,
) -> list[Element]:
    """Elements for the wall that is straight between the rows z, axes. They end at all `corners`."""
    if corners is None:  # rows far apart are corners; among close ones `edges` finds those that matter
        apart = np.diff(z) > 1.0
        corners = [z[0], *z[1:-1][apart[1:] & apart[:-1]], z[-1]]
    table = _Table(z, axes, resolution)
    edges = table.edges(corners)
    sharpness = _sharpness([table.fit(*pair)[2] for pair in pairwise(edges)], np.diff(edges), start, end)

    effort, cuts = table.effort_at(edges), list(edges)
    depths = 0.12 * 0.25 ** np.arange(resolution.corner_layers)
    for corner in np.flatnonzero(sharpness > 0.35):
        for side in (-1, 1):
            if 0 <= corner + side < len(edges):
                room = abs(effort[corner + side] - effort[corner])
                cuts += table.z_at(effort[corner] + side * depths[depths < 0.45 * room]).tolist()

    elements: list[Element] = []
    flatness = start.flatness
    for first, last in pairwise(sorted(cuts)):
        _, sizes, wall, _ = table.fit(first, last)
        low, high = table.effort_at(np.array([first, last]))
        distance = np.maximum(np.maximum(effort - high, low - effort), 0)
        nearness = (sharpness / (1 + (distance / 0.1) ** 2)).max()
        if not elements:  # the feed's modes are found in this basis, and their cutoffs must be sharp
            nearness = max(nearness, 0.7)
        flatness = max(flatness, np.abs(np.diff(sizes)).max())  # orders made earlier travel on
        degree, order = degrees(sizes.max(), flatness, nearness, resolution)
        for step, away in ((start.step, first - z[0]), (end.step, z[-1] - last)):
            if step:  # a function of degree n dies away from the step within about radius/n
                share = 1 / (1 + away * step.degree / (sizes.max() * max(resolution.step_margin / 3, 3)))
                degree, order = max(degree, share * step.degree), max(order, share * step.order)
        p = max(2, int(np.ceil(resolution.p * min(high - low, 1) ** 0.45)))
        elements.append(Element(float(first), float(last), wall, p, basis_of(odd(degree), odd(order))))
    return elements
