"""Cutting the wall into elements, and choosing each one's degrees. Lengths are in radians, k·z."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from .._checks import Array
from ._disc import basis_of, pair_count
from ._element import WALL_DEGREE, Element, shapes

MAX_ELEMENTS = 3000


class Resolution(NamedTuple):
    p: int  # degree along z of a full-length element
    length: float  # of wall in such an element
    margin: float  # degree across, beyond k·max(a, b)
    order_margin: float  # scales the azimuthal orders beyond k·|a − b|
    corner_margin: float  # further degree beside a right-angled corner, where the field is singular
    corner_layers: int  # ever shorter elements toward such a corner
    wall_error: float  # how far the polynomial wall may stray from the true one


# Draft, normal, fine, and one more against which fine is checked.
LEVELS = (
    Resolution(4, 3.8, 1.0, 4.5, 4, 1, 8e-3),
    Resolution(5, 4.4, 2.0, 6.5, 6, 2, 2e-3),
    Resolution(6, 4.4, 5.0, 9.0, 12, 3, 4e-4),
    Resolution(7, 4.4, 8.0, 12.0, 22, 4, 1e-4),
)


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


class _Table:
    """The wall, finely sampled, with a measure of how much of a full element each stretch needs."""

    def __init__(self, z: Array, axes: Array, resolution: Resolution) -> None:
        self.z, self.axes, self.resolution = z, axes, resolution
        self._fits: dict[tuple[float, float], tuple[Array, Array, Array, Array]] = {}
        arc = np.hypot(np.diff(z), np.abs(np.diff(axes, axis=0)).max(axis=1))
        growth = np.abs(np.diff(np.log(axes), axis=0)).max(axis=1)
        # Phase error adds up along a long horn, and falls as about the tenth power of an element's length.
        length = resolution.length * min(1, 40 / (z[-1] - z[0])) ** 0.1
        self.effort = np.append(0, np.cumsum(np.maximum(arc / length, growth / 0.5)))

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


def _turns(walls: list[Array], lengths: Array) -> Array:
    """The angle through which the wall turns at each edge, from the feed to the flange."""
    slopes = np.array(walls).transpose(0, 2, 1) @ _END_SLOPES
    angles = np.arctan(2 * slopes / lengths[:, None, None])
    before = np.vstack([[0, 0], angles[:, :, 1]])
    after = np.vstack([angles[:, :, 0], [np.pi / 2] * 2])
    return np.abs(after - before).max(axis=1)


def _degrees(radius: Any, flatness: Any, corner: Any, resolution: Resolution) -> tuple[Any, Any]:
    """The degree and the azimuthal order across. Only an ellipse couples one order to the next."""
    # A wide section has almost no waves that run straight across it, and so needs a little less.
    across = np.minimum(radius, 3 + 0.85 * radius)
    degree = np.maximum(across + resolution.corner_margin * corner, 3) + resolution.margin
    spread = resolution.order_margin * flatness**0.25 * np.maximum(radius / 13, 1) ** 0.4
    return degree, np.minimum(1 + flatness + spread, degree)


def cost(z: Array, axes: Array, resolution: Resolution) -> tuple[float, float]:
    """Rough bytes and floating-point operations of a solve, found without meshing."""
    steps = np.diff(_Table(z, axes, resolution).effort)
    flatness = np.maximum.accumulate(np.abs(axes[:, 0] - axes[:, 1]))
    count = pair_count(*_degrees(axes.max(axis=1), flatness, 0.3, resolution))
    size = (3 * resolution.p + 2) * count
    kept = 128 * steps @ (count[1:] ** 2 + count[:-1] ** 2) / 2
    return 1e8 + 12 * size.max() ** 2 + kept, (steps @ (size[1:] ** 3 + size[:-1] ** 3) + size[-1] ** 3) / 6


def mesh(z: Array, axes: Array, corners: list[float], resolution: Resolution) -> list[Element]:
    """Elements for the wall that is straight between the rows z, axes. They end at all `corners`."""
    table = _Table(z, axes, resolution)
    edges = table.edges(corners)
    walls = [table.fit(*pair)[2] for pair in pairwise(edges)]
    sharpness = np.minimum(_turns(walls, np.diff(edges)) / (np.pi / 2), 1.5)

    effort, cuts = table.effort_at(edges), list(edges)
    depths = 0.12 * 0.25 ** np.arange(resolution.corner_layers)
    for corner in np.flatnonzero(sharpness > 0.35):
        for side in (-1, 1):
            if 0 <= corner + side < len(edges):
                room = abs(effort[corner + side] - effort[corner])
                cuts += table.z_at(effort[corner] + side * depths[depths < 0.45 * room]).tolist()

    elements: list[Element] = []
    flatness = 0.0
    for start, end in pairwise(sorted(cuts)):
        _, axes, wall, _ = table.fit(start, end)
        low, high = table.effort_at(np.array([start, end]))
        distance = np.maximum(np.maximum(effort - high, low - effort), 0)
        nearness = (sharpness / (1 + (distance / 0.1) ** 2)).max()
        if not elements:  # the feed's modes are found in this basis, and their cutoffs must be sharp
            nearness = max(nearness, 0.7)
        flatness = max(flatness, np.abs(np.diff(axes)).max())  # orders made earlier travel on
        degree, order = (int(x / 2) * 2 + 1 for x in _degrees(axes.max(), flatness, nearness, resolution))
        p = max(2, int(np.ceil(resolution.p * min(high - low, 1) ** 0.45)))
        elements.append(Element(start, end, wall, p, basis_of(degree, order)))
    return elements
