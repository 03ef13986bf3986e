"""The method of moments: the integrals of the Green's function between rings and between panels."""

from collections.abc import Callable, Iterator
from dataclasses import astuple
from functools import cache, lru_cache, partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from .. import geometry
from .._support.checks import Array
from .._support.numerics import gauss, gauss_panels
from ._aperture import shifted_pairs
from ._moment_mesh import Panels
from ._rings import Sides, side_rule
from ._square import polynomials, side

# Integrals round two elliptic rings of a function of the distance R between their points, times their harmonics.
#
# The angles η and η′ are taken as σ ± δ/2. The integrand is smooth and periodic in σ, so even steps suit it. It is
# nearly singular at δ = 0 if the rings are close. Between circles it does not depend on σ at all.

Kernel = Callable[[Array], Array]  # from R to two real functions of it, stacked

_SINGLE_UP_TO = 40.0  # radians
_AT_ONCE = 40_000  # values of R, which then stay in the processor's cache


def precision(radius: float) -> type:
    """Single is several times quicker. Its error grows as the radius cubed, but is far below the rules' until then."""
    return np.float32 if radius <= _SINGLE_UP_TO else np.float64


@cache
def _combinations(counts: tuple[int, int], most: int) -> tuple[Array, ...]:
    """Products of two harmonics are ½·(cos(mη − m′η′) ± cos(mη + m′η′)), and each of those is cos(2qσ + lδ).

    For both: |q|, |l|, and the weights of cos·cos and sin·sin, as [either, symmetry, h, h′].
    """
    m, other = (2 * np.arange(count) + np.array([[0], [0], [1]]) for count in counts)
    difference, total = (m[:, :, None] - other[:, None]) // 2, (m[:, :, None] + other[:, None]) // 2
    q, l = np.array([difference, total]), np.array([total, difference])  # noqa: E741
    weights = np.array([[1, 1, 1], [-1, 1, -1]])[..., None, None] * (abs(q) <= most) / 2
    return np.minimum(abs(q), most), abs(l), *np.array([weights, -weights * np.sign(q * l)], np.float32)


class Rings:
    """A quadrature rule, for harmonics up to `counts` on the two rings.

    The integrand has harmonics of 2σ up to `bandwidth`, and δ runs from 0 to π.
    """

    def __init__(self, counts: tuple[int, int], bandwidth: int, delta: Array, weights: Array, real: type) -> None:
        self.real = real
        orders = np.arange(sum(counts))
        most = min(bandwidth, orders[-1])
        sigma = (np.arange(most + bandwidth + 1) + 0.5) * np.pi / (most + bandwidth + 1)
        turns, halves = np.outer(2 * orders[: most + 1], sigma), np.outer(orders, delta)
        self._of_sigma: Array = (np.array([np.cos(turns), np.sin(turns)]) / len(sigma)).astype(real)
        self._of_delta: Array = (np.array([np.cos(halves), np.sin(halves)]) * weights).astype(real)
        self._combinations = _combinations(counts, most)
        # x − x′ = mean a·(cos η − cos η′) + (a − a′)·mean cos, in which nothing cancels when the rings are close.
        cos, sin = np.cos(sigma)[:, None], np.sin(sigma)[:, None]
        chord, mean = 2 * np.sin(delta / 2), np.cos(delta / 2)
        factors = [np.ones((len(sigma), len(delta)))]
        for one, other in ((-sin * chord, cos * mean), (cos * chord, sin * mean)):
            factors += [one * one, 2 * one * other, other * other]
        self._factors: Array = np.array(factors, real).reshape(7, -1).T.copy()

    def spectrum(self, kernel: Kernel, rings: Array, others: Array) -> Array:
        """[the kernel's two parts, cos·cos or sin·sin, q, l, pair] for rings (z, a, b) that broadcast."""
        (dz, da, db), (_, a, b) = (rings - others).reshape(-1, 3).T, (rings + others).reshape(-1, 3).T / 2
        sizes: Array = np.array([dz * dz, a * a, a * da, da * da, b * b, b * db, db * db], self.real)
        (_, most, sigmas), (_, orders, deltas) = self._of_sigma.shape, self._of_delta.shape
        result: Array = np.empty((2, 2, most, orders, len(dz)), self.real)
        step = max(_AT_ONCE // len(self._factors), 32)
        for first in range(0, len(dz), step):
            values = kernel(np.sqrt(self._factors @ sizes[:, first : first + step]))
            over_sigma = self._of_sigma.reshape(-1, sigmas) @ values.reshape(2, sigmas, -1)
            result[..., first : first + step] = self._of_delta[:, None] @ over_sigma.reshape(2, 2, most, deltas, -1)
        return result

    def moments(self, spectrum: Array) -> Array:
        """From a spectrum to (1/4π)·∫∫ kernel·harmonic·harmonic′ dη dη′, as [part, symmetry, h, h′, pair]."""
        q, l, of_cos, of_sin = self._combinations  # noqa: E741
        result = spectrum[:, 0, q[0], l[0]] * of_cos[0, ..., None]
        for trig, which, weights in ((0, 1, of_cos), (1, 0, of_sin), (1, 1, of_sin)):
            term = spectrum[:, trig, q[which], l[which]]
            term *= weights[which, ..., None]
            result += term
        return result


# The integrals of a Green's function between one panel and many others.
#
# Plain Gauss rules give them, except for the singularity between panels that are close. That lies in the first
# two terms of the function's series in k·R. What the plain rules miss of those is found once, with careful rules,
# and serves at every frequency.

_NEAR_SHARE, _NEAR = 0.6, 0.7  # panels are close within this share of the longer one, or this many radians
_SPACING = 1.4  # radians between the plain nodes in the middle of a long side


class Green(NamedTuple):
    """4π times a function of k and R; the rules round the rings divide by that."""

    parts: Callable[[float, Array], Array]  # real and imaginary
    singular: Kernel  # its terms in k⁰ and in k² that are odd in R


def _wave(k: float, distance: Array) -> Array:
    phase, parts = -k * distance, np.empty((2, *distance.shape), distance.dtype)
    np.cos(phase, out=parts[0])
    np.sin(phase, out=parts[1])
    parts /= distance
    return parts


def _wave_slope(k: float, distance: Array) -> Array:
    parts, phase = _wave(k, distance), k * distance
    real, imaginary = parts * phase
    parts[0] -= imaginary
    parts[1] += real
    parts /= -distance * distance
    return parts


def _singular_wave(distance: Array) -> Array:
    parts = np.empty((2, *distance.shape), distance.dtype)
    np.divide(1, distance, out=parts[0])
    np.multiply(-0.5, distance, out=parts[1])
    return parts


def _singular_slope(distance: Array) -> Array:
    parts = np.empty((2, *distance.shape), distance.dtype)
    np.divide(-0.5, distance, out=parts[1])
    np.multiply(8 * parts[1], parts[1] * parts[1], out=parts[0])
    return parts


POTENTIAL = Green(_wave, _singular_wave)  # G = exp(−jkR)/4πR
GRADIENT = Green(_wave_slope, _singular_slope)  # (dG/dR)/R


@lru_cache(maxsize=128)
def _plain_rings(counts: tuple[int, int], bandwidth: int, nodes: int, real: type) -> Rings:
    return Rings(counts, bandwidth, *gauss(nodes, 0, np.pi), real)


@lru_cache(maxsize=128)
def _careful_rings(
    counts: tuple[int, int], bandwidth: int, nodes: int, layers: int, in_layer: int, real: type
) -> Rings:
    first = 1.5 / sum(counts)
    graded = gauss_panels(in_layer, np.append(0, first * 0.15 ** np.arange(layers + 1)[::-1]))
    delta, weights = np.hstack([graded, gauss(nodes, first, np.pi)])
    return Rings(counts, bandwidth, delta, weights, real)


@cache
def _to_lagrange(nodes: int) -> Array:
    return np.linalg.inv(np.vander(2 * gauss(nodes)[0] - 1))


def lagrange(nodes: int, t: Array) -> Array:
    """The polynomials that are 1 at one of the plain nodes and 0 at the others, as the last axis."""
    return (np.vander(2 * t.ravel() - 1, nodes) @ _to_lagrange(nodes)).reshape(*t.shape, nodes)


def are_close(ones: Panels, others: Panels) -> Array:
    """[one, other]"""
    # Round a ring with corners, the plain rule is no finer than it is along a panel.
    least = _NEAR if ones.starts.shape[1] == 3 else np.minimum(_NEAR + 0.25 * others.widest.max(axis=1), 1.3 * _SPACING)
    longer = np.maximum.outer(ones.lengths, others.lengths)
    ones, others = ones.in_lines, others.in_lines

    def gaps(points: Panels, sides: Panels) -> Array:
        planes = [[0, line] for line in range(1, ones.starts.shape[1])]
        ends = np.array(points)[:, :, None, planes]
        return geometry.distance(ends, sides.starts[:, planes], sides.ends[:, planes]).min(axis=(0, -1))

    reach = np.maximum(_NEAR_SHARE * longer, least)
    return np.minimum(gaps(ones, others), gaps(others, ones).T) < reach


def _careful_nodes(one: Panels, others: Panels, nodes: int) -> tuple[Array, Array, Array, Array]:
    """Which other panel, t on the one and on the other, and the weights, in groups that share the first t.

    Along the one, the rule crowds toward the places opposite the other's ends. Along the other, it crowds from
    both sides toward the nearest point.
    """
    opposite = [geometry.nearest_share(point, *one).round(6) for point in others]
    edges = np.sort([0 * opposite[0], *opposite, 0 * opposite[0] + 1], axis=0).T
    which, piece = np.nonzero(np.diff(edges))
    (x, weights), low, high = gauss(nodes + 4), edges[which, piece, None], edges[which, piece + 1, None]
    t = (low + (high - low) * np.sin(np.pi / 2 * x) ** 2).ravel()
    outer, which = ((high - low) * weights * np.pi / 2 * np.sin(np.pi * x)).ravel(), np.repeat(which, len(x))

    nearest = geometry.nearest_share(one.at(t)[0], *others.take(which))
    widths = np.column_stack([-nearest, 1 - nearest])
    group, side = np.nonzero(np.abs(widths) > 1e-7)
    (x, weights), width = gauss(nodes + 4), widths[group, side, None]
    return (
        which[group],
        t[group],
        nearest[group, None] + width * x**3,
        outer[group, None] * abs(width) * 3 * x**2 * weights,
    )


def _bandwidth(widest: Array, nodes: int, k: float) -> int:
    """The highest harmonic of 2σ that counts. Those of 1/R fall by (a − b)/(a + b) each, and a wave adds k·|a − b|."""
    gap = np.abs(widest[:, 0] - widest[:, 1])
    if gap.max() < 1e-9:
        return 0
    static = (nodes + 1) / -np.log((gap / widest.sum(axis=1)).max())
    return int(max(static, k * gap.max() + (nodes / 3) * (k * gap.max()) ** (1 / 3)) + 1)


class Row:
    """One panel and the others, with `nodes` rings on each, and harmonics up to `counts` on the one and the others."""

    def __init__(
        self, green: Green, one: Panels, others: Panels, is_close: Array, nodes: int, counts: tuple[int, int]
    ) -> None:
        self.green, self.one, self.others, self.nodes = green, one, others, nodes
        # R changes no faster with δ than the smaller ring's radius, and Gauss's rule needs 0.64 nodes for each radian
        # of that. The margin must grow with it too.
        radius = min(one.widest.max(), others.widest.max())
        self._around = int(0.64 * radius + 2 * radius ** (1 / 3) + 0.8 * sum(counts)) + nodes + 1
        self.real, bandwidth = precision(radius), _bandwidth(np.vstack([one.widest, others.widest]), nodes, 1)
        self._rings = _plain_rings(counts, bandwidth, self._around, self.real)
        self._close = np.flatnonzero(is_close)
        self._missed = self._what_is_missed(others.take(self._close), counts) if len(self._close) else None

    def _plain(self, rings: Rings, kernel: Kernel, others: Panels) -> Array:
        """A spectrum, with the pairs ordered as [other panel, node on the one, node on the other]."""
        t, weights = gauss(self.nodes)
        spectrum = rings.spectrum(kernel, self.one.at(t)[:, :, None], others.at(t)[:, None])
        spectrum.reshape(-1, self.nodes**2)[:] *= np.outer(weights, weights).ravel().astype(self.real)
        return spectrum

    def _what_is_missed(self, close: Panels, counts: tuple[int, int]) -> Array:
        widest = np.vstack([self.one.widest, close.widest])
        bandwidth, shortest = _bandwidth(widest, self.nodes, 0), min(self.one.lengths[0], close.lengths.min())
        layers = max(int(np.log(1e3 * widest.max() / shortest / sum(counts)) / np.log(1 / 0.15)), 1)
        in_layer = self.nodes - 1 + int((widest.max(axis=1) / widest.min(axis=1)).max() / 1.5)
        careful = _careful_rings(counts, bandwidth, sum(counts) + self.nodes + 2, layers, in_layer, self.real)

        which, t, other_t, weights = _careful_nodes(self.one, close, self.nodes)
        starts, ends = close.take(which)
        theirs = starts[:, None] + other_t[..., None] * (ends - starts)[:, None]
        spectrum = careful.spectrum(self.green.singular, self.one.at(t)[0, :, None], theirs)
        to_mine: Array = lagrange(self.nodes, t).astype(self.real)
        to_theirs: Array = (lagrange(self.nodes, other_t) * weights[..., None]).astype(self.real)
        to_nodes = (to_mine[:, None, :, None] * to_theirs[:, :, None]).reshape(other_t.size, -1)
        edges = np.searchsorted(which, np.arange(len(close.starts) + 1)) * other_t.shape[1]
        flat = spectrum.reshape(-1, other_t.size)
        exact = np.hstack([flat[:, first:last] @ to_nodes[first:last] for first, last in zip(edges, edges[1:])])

        plain = self._plain(_plain_rings(counts, bandwidth, self._around, self.real), self.green.singular, close)
        return careful.moments(exact.reshape(plain.shape) - plain)

    def at(self, k: float) -> Array:
        """[real or imaginary, symmetry, other panel, the one's (h, node), the other's], with the weights."""
        table = self._rings.moments(self._plain(self._rings, partial(self.green.parts, float(k)), self.others))
        table = table.reshape(*table.shape[:-1], -1, self.nodes, self.nodes)
        if self._missed is not None:
            missed = self._missed[0] + k * k * self._missed[1]
            table[0][..., self._close, :, :] += missed.reshape(*missed.shape[:-1], -1, self.nodes, self.nodes)
        _, _, mine, theirs, others, *_ = table.shape
        return table.transpose(0, 1, 4, 2, 5, 3, 6).reshape(2, 3, others, mine * self.nodes, -1)


# The same for rings with corners, where the plain rule is a grid of nodes on each panel and on its mirror images.

_SIGNS = np.array([[1, -1, -1, 1], [1, 1, 1, 1], [1, -1, 1, -1]], np.float32)  # [symmetry, image]
_TOUCHING = 3e-3  # radians; nodes that are nearer count as so far apart, in the plain rule and in its correction alike


class Grid:
    """A panel's plain nodes in the first quarter, with harmonics of its own, which are some of those of `whole`."""

    def __init__(self, panel: Panels, ring: Sides, whole: Sides, nodes: int) -> None:
        self.panel, self.ring, self.places = panel, ring, ring.within(whole)
        counts = np.maximum([ring.right + 2, ring.top + 2], np.pi / 2 * panel.widest[0, ::-1] / _SPACING + 2)
        (eta, weights), (t, self.weights) = side_rule(*counts.astype(int).tolist()), gauss(nodes)
        self.points: Array = panel.points(t, eta).reshape(3, -1).astype(np.float32)
        self.to_harmonics: Array = (ring.harmonics(eta) * weights[:, None]).astype(np.float32)

    def plain(self, kernel: Kernel, other: "Grid") -> Array:
        """[the kernel's two parts, symmetry, h, node, h′, node′]"""
        (x, y, z), (other_x, other_y, other_z), nodes = self.points[..., None], other.points, len(self.weights)
        along_x = np.array([(x - other_x) ** 2, (x + other_x) ** 2]) + (z - other_z) ** 2
        squares = along_x[:, None] + np.array([(y - other_y) ** 2, (y + other_y) ** 2])
        values = _SIGNS @ kernel(np.sqrt(np.maximum(squares, _TOUCHING**2, out=squares), out=squares).reshape(4, -1))
        values = values.reshape(2, 3, -1, other.to_harmonics.shape[1]) @ other.to_harmonics
        values = self.to_harmonics.swapaxes(1, 2)[:, None] @ values.reshape(2, 3, nodes, self.to_harmonics.shape[1], -1)
        weights = np.outer(self.weights, other.weights)[:, None] / (16 * np.pi)
        return values.reshape(2, 3, nodes, -1, nodes, other.ring.count).transpose(0, 1, 3, 2, 5, 4) * weights

    def careful(self, kernel: Kernel, other: "Grid") -> Array:
        """The same for a kernel that is singular where the two panels meet."""
        nodes, widest = len(self.weights), np.vstack([self.panel.widest, other.panel.widest])
        _, t, other_t, weights = _careful_nodes(self.panel.in_lines, other.panel.in_lines, nodes)
        to_nodes = lagrange(nodes, t)[:, None, :, None] * (lagrange(nodes, other_t) * weights[..., None])[:, :, None]
        to_nodes = to_nodes.reshape(other_t.size, -1).T.astype(np.float32)
        # The vector between two points is linear in t and t′, so R² is a quadratic form.
        factors = np.array(np.broadcast_arrays(1, t[:, None], -other_t)).reshape(3, -1)
        first, second = np.triu_indices(3)
        of_t = (factors[first] * factors[second]).T * np.where(first == second, 1, 2)

        finest = 5.0 ** np.floor(
            np.log(_TOUCHING * min(self.panel.lengths[0], other.panel.lengths[0]) / widest.max()) / np.log(5)
        )
        aspect = int((widest.max(axis=1) / widest.min(axis=1)).max() / 2)
        result = np.zeros((2, 3, nodes * nodes, self.ring.count, other.ring.count))
        for rows, columns, on_one, on_other, products in _careful_sides(
            self.ring, other.ring, nodes - 2 + aspect, finest
        ):
            (start, end), (other_start, other_end) = _rings_of(self.panel, *on_one), _rings_of(other.panel, *on_other)
            vectors = np.array([start - other_start, end - start, other_end - other_start])
            of_eta, step = (vectors[first] * vectors[second]).sum(axis=1), _AT_ONCE // len(of_t)
            spectrum = np.dstack(
                [
                    to_nodes @ kernel(np.sqrt(np.maximum(of_t @ of_eta[:, i : i + step], 1e-12).astype(np.float32)))
                    for i in range(0, of_eta.shape[1], step)
                ]
            )
            block = result[..., rows, columns]
            block[:] = (spectrum[:, None] @ products).reshape(block.shape)
        return result.reshape(2, 3, nodes, nodes, self.ring.count, -1).transpose(0, 1, 4, 2, 5, 3)


def _rings_of(panel: Panels, s: Array, t: Array) -> Iterator[Array]:
    """x, y and z on a panel's two rings, for these points on the sides of the square."""
    s, t = s.astype(float), t.astype(float)
    for z, a, b, alpha, beta in np.vstack(panel).tolist():
        x, y = (side(t, alpha / a, beta / b)[0], side(s, beta / b, alpha / a)[0]) if alpha else (1, 1)
        yield np.array([a * s * x, b * t * y, np.full(len(s), z)])


def _on_side(ring: Sides, is_top: int, along: Array, sign: Any = 1) -> tuple[slice, tuple[Array, Array], Array]:
    """The harmonics that one side has, and s, t and their values at points of it, or if `sign` is −1, opposite it."""
    values: Array = polynomials(along, 2 * astuple(ring)[is_top] + 1)[0].astype(np.float32)
    odd, even, sign = values[:, 1::2], values[:, ::2], np.full_like(values[:, 0], sign)
    if is_top:
        return slice(ring.right + 1, None), (along, sign), np.array([sign[:, None] * odd, even, sign[:, None] * even])
    return slice(ring.right + 1), (sign, along), np.array([sign[:, None] * odd, even, odd])


@lru_cache(maxsize=6)
def _careful_sides(one: Sides, other: Sides, in_layer: int, finest: float) -> list[tuple[Any, ...]]:
    """For each side of the one ring and each of the other: their harmonics, their points, and the weighted products."""
    blocks = []
    for (is_top, count), (other_is_top, other_count) in product(enumerate(astuple(one)), enumerate(astuple(other))):
        mine, theirs, weights = shifted_pairs(count + other_count + 1, 0, in_layer, finest)
        signs: Any = 1
        if is_top == other_is_top:  # the same side of both, and the opposite one
            mine, theirs, signs = np.tile(mine.ravel(), 2), np.tile(theirs.ravel(), 2), np.repeat([1, -1], mine.size)
        else:  # they meet at a corner, from which two triangles spread (Duffy)
            far, (share, of_share) = (mine - theirs)[:, :1], gauss(max(count, other_count) + in_layer)
            weights = weights.sum(axis=1)[:, None] / (2 - far) * far * of_share
            mine, theirs = (1 - np.ravel([far * share**power for power in powers]) for powers in ((0, 1), (1, 0)))
        (rows, on_one, own), (columns, on_other, others) = (
            _on_side(one, is_top, mine),
            _on_side(other, other_is_top, theirs, signs),
        )
        own *= np.tile(weights.ravel(), 2)[:, None] * np.pi / 16
        blocks.append(
            (rows, columns, on_one, on_other, (own[..., None] * others[:, :, None]).reshape(3, len(mine), -1))
        )
    return blocks


class GridRow:
    """As `Row`, with the harmonics of `whole`."""

    def __init__(self, green: Green, one: Grid, others: list[Grid], is_close: Array, whole: Sides) -> None:
        self.green, self.one, self.others, self.count = green, one, others, whole.count
        self._missed = {
            index: (one.careful(green.singular, others[index]) - one.plain(green.singular, others[index])).astype(
                np.float32
            )
            for index in np.flatnonzero(is_close).tolist()
        }

    def at(self, k: float) -> Array:
        one, nodes = self.one, len(self.one.weights)
        table = np.zeros((2, 3, len(self.others), self.count, nodes, self.count, nodes), np.float32)
        for index, other in enumerate(self.others):
            own = one.plain(partial(self.green.parts, float(k)), other)
            if index in self._missed:
                own[0] += self._missed[index][0] + k * k * self._missed[index][1]
            table[:, :, index, one.places[:, None], :, other.places] = own.transpose(2, 4, 0, 1, 3, 5)
        return table.reshape(2, 3, len(self.others), self.count * nodes, -1)
