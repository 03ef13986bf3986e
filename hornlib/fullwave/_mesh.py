"""How finely each part of a horn is resolved: the elements and their degrees."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from .. import geometry
from .._support.checks import Array
from ._cross_section import CrossSection
from ._disc import basis_of
from ._element import WALL_DEGREE, Element, Loft, shapes
from ._square import square_of

# The number of basis functions in each part of a horn. Lengths are in radians, k·z.
#
# The forms follow the physics that their comments give. The numbers are fitted: with them
# random walls keep each accuracy's limits against the finest level, as `python -m benchmarks.resolution` shows.


class Resolution(NamedTuple):
    p: int  # degree along z of a full-length element
    length: float  # of wall in such an element
    margin: float  # degree across, beyond k·max(a, b)
    order_margin: float  # scales the azimuthal orders beyond k·|a − b|
    corner_margin: float  # further degree beside a right-angled corner, where the field is singular
    corner_layers: int  # ever shorter elements toward such a corner
    wall_error: float  # how far the polynomial wall may stray from the true one
    step_margin: float = 0.0  # degree on the opening of a step, beyond k·max(a, b)
    panel: float = 4.0  # the longest on an outside
    panel_degree: int = 3
    edge_layers: int = 0  # ever shorter panels toward its edges
    thinning: tuple[float, ...] = (1, 0.97, 0.9, 0.7, 0.5)  # the `fractions` of an element of degree p


# Draft, normal, fine, and one more against which fine is checked. That one is not thinned.
LEVELS = (
    Resolution(
        p=4, length=3.8, margin=1, order_margin=4.5, corner_margin=4, corner_layers=1, wall_error=8e-3, step_margin=5,
        panel=4.2, panel_degree=3, edge_layers=1, thinning=(1, 0.93, 0.75, 0.5),
    ),
    Resolution(
        p=5, length=4.4, margin=2, order_margin=6.5, corner_margin=6, corner_layers=2, wall_error=2e-3, step_margin=9,
        panel=5.2, panel_degree=4, edge_layers=1,
    ),
    Resolution(
        p=6, length=4.4, margin=5, order_margin=9, corner_margin=12, corner_layers=3, wall_error=4e-4, step_margin=18,
        panel=5.2, panel_degree=5, edge_layers=3, thinning=(1, 1, 0.96, 0.88, 0.7, 0.5),
    ),
    Resolution(
        p=7, length=4.4, margin=8, order_margin=12, corner_margin=22, corner_layers=4, wall_error=1e-4, step_margin=32,
        panel=5.0, panel_degree=6, edge_layers=4, thinning=(1,) * 7,
    ),
)  # fmt: skip


def odd(degree: Any) -> int:
    return int(degree / 2) * 2 + 1


def _waves_across(radius: Any) -> Any:
    """A wide section has almost no waves that run straight across it, and so needs a little less than k·a."""
    return np.minimum(radius, 3 + 0.85 * radius)


def _order(radius: Any, flatness: Any, resolution: Resolution) -> Any:
    """Only an ellipse couples one azimuthal order to the next. `flatness` is the largest |a − b| so far."""
    return 1 + flatness + resolution.order_margin * flatness**0.25 * np.maximum(radius / 13, 1) ** 0.4


def degrees(radius: Any, flatness: Any, corner: Any, resolution: Resolution) -> tuple[Any, Any]:
    """The degree and the azimuthal order of a section. `corner` is 1 beside a right angle, and 0 far from any."""
    degree = np.maximum(_waves_across(radius) + resolution.corner_margin * corner, 3) + resolution.margin
    return degree, np.minimum(_order(radius, flatness, resolution), degree)


def opening_degrees(radius: Any, flatness: Any, is_knife: Any, resolution: Resolution) -> tuple[Any, Any]:
    """The same on the opening of a step. Polynomials crowd toward its edge, where the field is singular.

    It is more so at a knife edge. The orders can be fewer, as a step's rough solution checks them too.
    """
    degree = _waves_across(radius) + resolution.step_margin * np.where(is_knife, 2.5, 1)
    return degree, np.minimum(0.2 + 0.8 * _order(radius, flatness, resolution), degree)


def wide_degrees(degree: Any, order: Any, of_a: Any, of_b: Any) -> tuple[Any, Any]:
    """The same on the wide side of a step, whose opening has this degree and order and these shares of a and b.

    There the edge lies in the midst of the section, where polynomials do not crowd. If the two
    ellipses differ in shape, it also runs across the circles of the disc, which takes more orders.
    """
    wide = 1.8 * degree / np.minimum(of_a, of_b)
    return wide, np.minimum(order + 0.5 * wide * abs(of_a - of_b), wide)


DEEP_SLOT = 0.95  # the largest share of a and b that the openings of a slot with sines may have


def sine_degrees(degrees: Array, shares: Array) -> Array:
    """The same for sines. Unlike polynomials they do not crowd toward the wall, so they need more for an edge there."""
    return wide_degrees(degrees, 0, shares, shares)[0] / np.sqrt(np.maximum(1 - shares**2, 0.4))


def basis_for(sections: Array, needs: Any, order: float) -> CrossSection:
    """For one or more sections, with these degrees along u and v. Only a basis on the disc has an azimuthal order."""
    if geometry.is_elliptic(sections).all():
        return basis_of(odd(np.max(needs)), odd(order))
    sizes = sections[..., :2].reshape(-1, 2).max(axis=0)
    # A straight edge does send waves straight across. Along v, the field along x has one degree more.
    return square_of(
        needs + sizes - _waves_across(sizes) + [0.5, -0.5], geometry.roundness(sections).reshape(-1, 2).max(axis=0)
    )


def plain_degrees(sections: Array, flatness: float, corner: float, resolution: Resolution) -> tuple[Array, float]:
    """`degrees` for `basis_for`."""
    sizes = sections[..., :2].reshape(-1, 2).max(axis=0)
    return degrees(sizes, flatness, corner, resolution)[0], degrees(sizes.max(), flatness, corner, resolution)[1]


def mixing(z: Array, axes: Array) -> Callable[[float, float], float]:
    """The flatness that a wall's corners bring to its elliptic parts, as a function of the ends of a stretch.

    Corners excite the higher azimuthal orders as a flat ellipse does. Those die away where TE31 is below cutoff.
    """
    if axes.shape[1] == 2:
        return lambda first, last: 0.0
    rows = np.linspace(0, len(z) - 1, (len(z) - 1) * (400 // len(z) + 1) + 1)
    z, a, b, alpha, beta = (np.interp(rows, np.arange(len(z)), column) for column in (z, *axes.T))
    has_corners = np.convolve(a + b > (alpha + beta) * (1 + 1e-9), [1, 1, 1], "same") > 0
    made = np.log(has_corners * (np.abs(a - b) + np.minimum(a - alpha, b - beta) / 2) + 1e-30)
    rate = np.sqrt(np.maximum((4.2 / np.maximum(a, b)) ** 2 - 1, 0))
    decay = np.append(0, np.cumsum(np.minimum(rate[1:], rate[:-1]) * np.diff(z)))
    onward, back = (
        np.maximum.accumulate(made + decay) - decay,
        np.maximum.accumulate((made - decay)[::-1])[::-1] + decay,
    )
    flatness = np.exp(np.maximum(onward, back))
    return lambda first, last: flatness[
        max(np.searchsorted(z, first) - 1, 0) : np.searchsorted(z, last, "right") + 1
    ].max()


def thinned(basis: CrossSection, radius: float, slope: float, resolution: Resolution) -> tuple[float, ...]:
    """An element's `fractions`, where `slope` is the wall's steepest so far.

    A small basis has no time to save. A wide, steep flare sends strong waves obliquely, which vary quickly both ways.
    """
    oblique = radius * np.sin(np.arctan(slope))
    power = float(np.interp(oblique, [5, 14, 24], [1.3, 1, 0.3])) if basis.count >= 12 else 0
    return tuple(fraction ** round(power, 1) for fraction in resolution.thinning)


def outer_order(flatness: float, resolution: Resolution) -> int:
    """The azimuthal order of the currents on an outside, whose largest |a − b| is `flatness`."""
    return odd(1 + 0.55 * (_order(0, flatness, resolution) - 1) + 0.5 * (flatness > 1e-9))


def side_orders(sizes: Array, resolution: Resolution) -> Array:
    """The same for rings with corners and these a and b: the number of functions on the right side and on the top."""
    return (0.4 * sizes[:, ::-1] + 0.75 * resolution.panel_degree).astype(int)


# Division of a wall without steps into elements, and the choice of their degrees.

MAX_ELEMENTS = 3000
_STEEPEST_THINNED = 1.5  # slope of the wall
_AT_JUNCTION = 0.4  # of a right angle's degrees, where the functions of the disc meet those of the square


class Border(NamedTuple):
    """What lies beyond one end of the stretch: a step, the flange, or else a guide or a cylinder."""

    step: CrossSection | None = None  # what the step needs on this side
    is_flange: bool = True
    is_port: bool = False  # the second port of a two-port part
    flatness: float = 0.0  # the largest |a − b| before it


_AN_END = Border()


# The wall's shape functions as power series in t, which are quicker to evaluate at many rows.
_NODES = np.linspace(-1, 1, WALL_DEGREE + 1)
_IN_POWERS = np.linalg.solve(np.vander(_NODES, increasing=True), shapes(WALL_DEGREE, _NODES)[0])
_END_SLOPES = shapes(WALL_DEGREE, np.array([-1.0, 1.0]))[1].T


_LINES = np.column_stack([np.eye(4, 2), [0.5**0.5] * 2 + [0.5 - 0.5**0.5] * 2])


def lines(axes: Array) -> Array:
    """The lines of the wall whose slopes matter: a, b, and for a wall with corners, one that follows them."""
    return axes if axes.shape[-1] == 2 else axes @ _LINES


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
    arc = np.hypot(np.diff(z), np.abs(np.diff(lines(axes), axis=0)).max(axis=1))
    growth = np.abs(np.diff(np.log(lines(axes)), axis=0)).max(axis=1)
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
                if error.max() > self.resolution.wall_error * min(1, axes[:, :2].min()):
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
    slopes = lines(np.array(walls)).transpose(0, 2, 1) @ _END_SLOPES
    angles = np.arctan(2 * slopes / lengths[:, None, None])
    before = np.vstack([0 * angles[0, :, 1], angles[:, :, 1]])
    after = np.vstack([angles[:, :, 0], before[0] + (np.pi / 2 if end.is_flange else 0)])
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
    mixed: Callable[[float, float], float] = lambda first, last: 0.0,
) -> list[Element]:
    """Elements for the wall that is straight between the rows z, axes. They end at all `corners`. See `mixing`."""
    if corners is None:  # rows far apart are corners; among close ones `edges` finds those that matter
        apart = np.diff(z) > 1.0
        corners = [z[0], *z[1:-1][apart[1:] & apart[:-1]], z[-1]]
    kinds = geometry.is_elliptic(axes) + 2 * geometry.is_sharp(axes)
    junctions = z[1:-1][np.diff(np.where(np.diff(kinds), 0, kinds[1:])) != 0]  # where the kind of element changes
    corners = sorted({*corners, *junctions.tolist()})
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
    flatness, steepest = start.flatness, 0.0
    for first, last in pairwise(sorted(cuts)):
        _, sizes, wall, _ = table.fit(first, last)
        low, high = table.effort_at(np.array([first, last]))
        distance = np.maximum(np.maximum(effort - high, low - effort), 0)
        nearness = (sharpness / (1 + (distance / 0.1) ** 2)).max()
        # A port's modes are found in this basis, and their cutoffs must be sharp.
        if not elements or (end.is_port and last == edges[-1]):
            nearness = max(nearness, 0.7)
        is_elliptic = geometry.is_elliptic(sizes)
        if is_elliptic.all():
            flatness = max(flatness, np.abs(sizes[:, 0] - sizes[:, 1]).max())  # orders made earlier travel on
        if is_elliptic[[0, -1]].any() and (not is_elliptic.all() or first in junctions or last in junctions):
            nearness = max(nearness, _AT_JUNCTION)
        radii = sizes[:, :2].max(axis=0)
        needs, order = plain_degrees(sizes, max(flatness, mixed(first, last)), nearness, resolution)
        for step, away in ((start.step, first - z[0]), (end.step, z[-1] - last)):
            if step:  # a function of degree n dies away from the step within about radius/n
                reach = (radii.max() if is_elliptic.all() else radii) * max(resolution.step_margin / 3, 3)
                shares = 1 / (1 + away * np.array(step.degrees) / reach)
                needs, order = np.maximum(needs, shares * step.degrees), max(order, shares.max() * step.order)
        p = max(2, int(np.ceil(resolution.p * min(high - low, 1) ** 0.45)))
        basis = basis_for(sizes, needs, order)
        # The fields that die away from a step or a steep wall vary quickly both along and across.
        is_by_a_step = any(step and away < 1 for step, away in ((start.step, first - z[0]), (end.step, z[-1] - last)))
        slope = np.ptp(lines(sizes), axis=0).max() / (last - first)
        steepest = max(steepest, slope)
        is_steep = slope > _STEEPEST_THINNED
        fractions = (1.0,) * p if is_by_a_step or is_steep else thinned(basis, radii.max(), steepest, resolution)[:p]
        kind: Any = Loft if np.ptp(geometry.roundness(sizes), axis=0).max() > 1e-8 else Element
        elements.append(kind(float(first), float(last), wall, fractions, basis))
    return elements
