"""Estimates of the time and memory of a solve, made before meshing, and the limits on them."""

from typing import NamedTuple

import numpy as np

from .. import geometry
from .._support.checks import Array
from . import _mesh
from ._cross_section import FEWEST_IN_A_GROUP
from ._disc import pair_count
from ._element import operations
from ._mesh import Resolution, efforts
from ._moment_mesh import lengths_of, surface_of
from ._square import square_count

OPERATIONS_PER_SECOND = 3e10
MAX_BYTES, MAX_SECONDS = 4e9, 667
_MAX_ACROSS, _MAX_LONG, _MAX_STEPS = 100, 500, 10_000
_ALMOST = np.array([1, 1, 0.99, 0.99])


class Cost(NamedTuple):
    memory: float  # bytes
    seconds: float


def _operations(inner: Array, count: Array, order: Array) -> Array:
    return operations(inner, 2 * count, np.maximum(np.minimum((order + 1) / 4, count / FEWEST_IN_A_GROUP), 1))


def _counts(sections: Array, degree: Array, order: Array, needs: Array) -> tuple[Array, Array]:
    """The number of axial functions, and the order that gives the number of groups. `needs` are as in `basis_for`."""
    is_elliptic, is_sharp = geometry.is_elliptic(sections), geometry.is_sharp(sections)
    count = np.where(is_elliptic, pair_count(degree, order), square_count(*needs.T))
    return count, np.where(is_elliptic, order, np.where(is_sharp, 2 * needs[:, 0], 1))


def estimate(z: Array, axes: Array, resolution: Resolution, is_lossy: bool) -> Cost:
    """Good to a factor of about two."""
    sizes, is_elliptic = axes[:, :2], geometry.is_elliptic(axes)
    flatness = np.maximum.accumulate(np.abs(axes[:, 0] - axes[:, 1]) * is_elliptic)
    if not is_elliptic.all():
        flatness = np.maximum(flatness, list(map(_mesh.mixing(z, axes), z, z)))
    is_step, is_flat = np.diff(z) == 0, (np.diff(axes, axis=0) == 0).all(axis=1)
    by_step = np.append(is_step, False) | np.append(False, is_step)  # for each row
    is_sloping = ~is_step & ~(is_flat & (by_step[1:] | by_step[:-1]))

    needs = _mesh.degrees(0, 0, 0.3, resolution)[0] + np.maximum(sizes - 3, 0)
    # The elements of a transition have corners right up to its ellipse.
    shapes = np.where(
        (is_elliptic & (np.convolve(~is_elliptic * 1, [1, 1, 1])[1:-1] > 0))[:, None],
        axes * _ALMOST[: axes.shape[1]],
        axes,
    )
    count, order = _counts(shapes, *_mesh.degrees(sizes.max(axis=1), flatness, 0.3, resolution), needs)
    elements = np.where(is_sloping, efforts(z, axes, resolution), 0)
    elements = (np.append(elements, 0) + np.append(0, elements)) / 2  # for each row
    inner = (3 * np.sum(np.power(resolution.thinning, 1.6)) - 2) * count
    size = inner + 4 * count
    each = np.minimum(_operations(inner, count, order) + 80 * count**3 + 2e7, size**3 / 3)
    is_rounded = ~geometry.is_elliptic(shapes) & ~geometry.is_sharp(shapes)
    each += is_rounded * (3000 * count**3 + 4e8)
    work = elements @ each + each[-1] / 2
    largest = (size * np.minimum(0.54, 0.3 + 8 / order))[elements > 0].max(initial=0)  # the side of its widest front
    kept = 128 * elements @ count**2 + 4000 * (is_rounded * count).max() ** 2

    openings = geometry.openings(z, axes)[by_step]
    is_knife, shares = geometry.knife_edges(z, axes)[by_step], openings[:, :2] / sizes[by_step]
    degree, order = _mesh.opening_degrees(openings[:, :2].max(axis=1), flatness[by_step], is_knife, resolution)
    needs = _mesh.opening_degrees(openings[:, :2], 0, is_knife[:, None], resolution)[0]
    face = _counts(openings, degree, order, needs)[0]
    wide = _mesh.wide_degrees(degree, np.where(geometry.is_elliptic(openings), order, np.inf), *shares.T)
    side, order = _counts(
        axes[by_step], *wide, np.where(shares < 1, _mesh.wide_degrees(needs, 0, shares, shares)[0], needs)
    )
    side = np.where(geometry.area(axes[by_step]) > geometry.area(openings), side, face)
    on_slope = (np.append(is_sloping, False) | np.append(False, is_sloping))[by_step]

    # A slot between sharp rectangles needs no eigenvalue problem, but its loss needs every mode all over its sides.
    is_deep = geometry.is_sharp(axes) & by_step
    is_deep[by_step] &= geometry.is_sharp(openings) & (shares.max(axis=1) <= _mesh.DEEP_SLOT)
    is_floor = is_deep[:-1] & is_deep[1:] & is_flat & ~is_step
    in_slot = (np.append(is_floor, False) | np.append(False, is_floor))[by_step]
    sines = square_count(*_mesh.sine_degrees(needs, shares).T * 2 / np.pi) * in_slot
    work += np.sum(sines * (40 * face**2 + 2000 * face + is_lossy * 6e4 * sines))
    kept += np.sum(sines * (30 * face + is_lossy * 900 * sines * np.abs(1 - shares.min(axis=1)) ** 0.7))
    side = np.where(in_slot, face, side)

    work += np.sum(
        60 * side**3 + 150 * face**3 + 1e7 + 2 * on_slope * (_operations(7 * side, side, order) + 80 * side**3)
    )
    kept += np.sum(30 * side**2 + 100 * side * face + 150 * face**2 + 250 * on_slope * side**2)
    largest = max(largest, (np.where(on_slope, 9, 5) * side).max(initial=0))
    return Cost(1e8 + 40 * largest**2 + kept, work / OPERATIONS_PER_SECOND)


def excess(z: Array, axes: Array, resolution: Resolution, is_lossy: bool) -> str:
    """Why the horn is too large to solve, or an empty string."""
    with np.errstate(over="ignore", invalid="ignore"):
        memory, seconds = estimate(z, axes, resolution, is_lossy)
    across, long, steps = axes.max() / np.pi, z[-1] / (2 * np.pi), len(z) - len(np.unique(z))
    if np.less_equal(
        [memory, seconds, across, long, steps], [MAX_BYTES, MAX_SECONDS, _MAX_ACROSS, _MAX_LONG, _MAX_STEPS]
    ).all():
        return ""
    with_steps, limit = "", ""
    if steps:
        ratio = (axes[:, :2] / geometry.openings(z, axes)[:, :2]).max()
        with_steps, limit = f", with {steps} steps of up to {ratio:.3g} to 1,", f", and {_MAX_STEPS} steps"
    return (
        f"the horn is too large: {across:.4g} wavelengths across and {long:.4g} long{with_steps} would take about "
        f"{memory / 1e9:.2g} GB and {seconds:.2g} s. The limits are {MAX_BYTES / 1e9:g} GB, {MAX_SECONDS} s, "
        f"{_MAX_ACROSS} wavelengths across and {_MAX_LONG} long{limit}"
    )


# The cost and limits of an exterior surface. Lengths are in radians.

_MAX_OUTSIDE_ACROSS, _MAX_OUTLINE, _FLATTEST = 60, 200, 20


def outside_estimate(path: Array, resolution: Resolution) -> Cost:
    """Good to a factor of about two."""
    surface = surface_of(path, resolution)
    unknowns, order, rings = (
        surface.unknowns,
        surface.orders.max(),
        len(surface.degrees) * (resolution.panel_degree + 2),
    )
    if path.shape[1] > 3:
        harmonics, nodes = surface.ring.count, np.sum(surface.panels.widest + 3) * (resolution.panel_degree + 2)
        close = (
            len(surface.degrees)
            * 1.5e7
            * (np.mean(surface.orders.sum(axis=1) ** 2) + 50)
            * (resolution.panel_degree / 4) ** 3
        )
        operations = (
            2 * float(unknowns) ** 3 + 1500 * nodes**2 + rings**3 * harmonics**3 / len(surface.degrees) * 20 + close
        )
        return Cost(26.0 * unknowns**2 + 1500.0 * rings * harmonics**2, operations / OPERATIONS_PER_SECOND)
    angles = (0.4 * path[:, 1:].max() + 2 * order + 10) * (2 * order - 1)
    operations = 2 * float(unknowns) ** 3 + rings**2 * (60 * angles + 30 * order**3 + 2000) + 3e7 * len(surface.degrees)
    return Cost(26.0 * unknowns**2 + 3000.0 * rings * order**2, operations / OPERATIONS_PER_SECOND)


def outside_excess(path: Array, resolution: Resolution) -> str:
    """Why the outside is too large to solve, or an empty string."""
    across, outline = path[:, 1:3].max() / np.pi, lengths_of(np.diff(path, axis=0)).sum() / (2 * np.pi)
    flattest = (path[1:-1, 1:3].max(axis=1) / path[1:-1, 1:3].min(axis=1)).max()
    if flattest > _FLATTEST:
        return f"with an outside, the ratio of a section's axes must be at most {_FLATTEST}, but is {flattest:.4g}"
    need = ""
    if across <= _MAX_OUTSIDE_ACROSS and outline <= _MAX_OUTLINE:
        memory, seconds = outside_estimate(path, resolution)
        if memory <= MAX_BYTES and seconds <= MAX_SECONDS:
            return ""
        need = f", in {len(path) - 3} rows, would take about {memory / 1e9:.2g} GB and {seconds:.2g} s"
    return (
        f"the outside is too large: {across:.4g} wavelengths across and {outline:.4g} along its outline{need}. The "
        f"limits are {_MAX_OUTSIDE_ACROSS} wavelengths across, {_MAX_OUTLINE} along, {MAX_BYTES / 1e9:g} GB and "
        f"{MAX_SECONDS} s"
    )
