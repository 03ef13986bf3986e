"""A solved horn in three dimensions, as grids of points that any library can draw. Lengths are in wavelengths."""

from typing import NamedTuple

import numpy as np

from .. import geometry
from .._support.checks import Array
from .._support.numerics import SPEED_OF_LIGHT
from ..fullwave import Solution
from ..geometry import Profile, bore, outline
from ..horn import Horn
from ..outside import Outside
from ._horns import is_along_y, metal_rows, slabs
from ._style import E_PLANE, H_PLANE, stretched
from ._waves import co_polar, open_patches


class Line(NamedTuple):
    points: Array  # [x, y or z, point]; NaN lifts the pen
    colour: str
    width: float


class Solid(NamedTuple):
    """Each surface is [x, y or z, row, column]. Metal may have one more index, before the row, for many pieces."""

    metal: list[Array]
    planes: list[tuple[Array, Array, float]]  # with the complex field on each, scaled to about 1, and its opacity
    beam: Array
    lines: list[Line]
    labels: list[tuple[str, Array, str]]
    has_corners: bool


def solid(solution: Solution) -> Solid:
    wavelength, outside = SPEED_OF_LIGHT / solution.frequency, solution.outside
    rows = np.array(outline(solution.wall, 13))
    z, a, b = np.array([rows[0], *bore(solution.wall, rows[0])]) / wavelength
    size, along_y = max(a[-1], b[-1]), is_along_y(solution.wall, solution.mode)
    reach = max(size, 2.0)
    names = ["H-plane", "E-plane"] if along_y else ["E-plane", "H-plane"]
    colours = [H_PLANE, E_PLANE] if along_y else [E_PLANE, H_PLANE]
    drawn = outside or _plain_outside(solution.wall)
    inner, outer = (part / wavelength for part in metal_rows(solution.wall, drawn, 13))
    metal, front = _metal(inner, outer), outer[:, 0].max() + reach

    planes, lines, labels = [], [], []
    beam = _beam(solution, front if outside is None else front + 0.4 * reach, 2.1 * reach)
    for axis, name, colour in zip((0, 1), names, colours):
        if outside is None:
            pieces, edge = _flanged_plane(solution, axis, z, (a, b), reach)
        else:
            pieces, edge = _free_plane(solution, axis, z, (a, b), outer, front)
        planes += [(points, field, 0.6 if index else 1.0) for index, (points, field) in enumerate(pieces)]
        lines.append(Line(edge, colour, 2.5))
        lines.append(Line(np.hstack([beam[:, ::-1, axis * 12], beam[:, :, axis * 12 + 24]]), colour, 2))
        labels.append((name, edge[:, -2] * np.array([1.25, 1.1, 1]), colour))
    x, y = _quarter(geometry.sections_at(solution.wall, rows[0, -1:]) / wavelength, 31)[:, 0, ::-1]
    lines.append(Line(np.array([-x, y, z[-1] + 0 * x]), "#555555", 2))  # the rim of the missing quarter
    lines.append(Line(_arrow(min(a[-1], b[-1]) if outside is None else reach / 2, front, along_y), "#000000", 2.5))
    labels.append(("E", lines[-1].points[:, 1] + [0, 0, 0.1 * reach], "#000000"))
    below = -beam[1].max() - 0.25 * reach
    labels.append(("the beam, far away", np.array([0, below, beam[2].max() - 0.7 * reach]), "#333333"))
    return Solid(metal, planes, beam, lines, labels, inner.shape[1] > 3)


def _sampled(solution: Solution, points: Array) -> Array:
    return co_polar(solution, *points * SPEED_OF_LIGHT / solution.frequency)


def _within(solution: Solution, axis: int, z: Array, radii: tuple[Array, Array]) -> tuple[Array, Array, float]:
    """Points from the axis to the wall, the field there with its spreading undone, and the scale at the aperture."""
    along = np.linspace(z[0], z[-1], int(np.clip(9 * np.ptp(z), 12, 120)))[:, None]
    share = np.linspace(0, 0.999, int(np.clip(5 * radii[axis][-1], 10, 30)))
    points = on_plane(axis, along, share * np.interp(along, z, radii[axis]))
    field, scale = _sampled(solution, points), np.interp(along, z, np.sqrt(radii[0] * radii[1]))
    scale /= np.median(np.abs(field * scale)[:, 0])
    return points, field * scale, scale[-1, 0]


def _flanged_plane(
    solution: Solution, axis: int, z: Array, radii: tuple[Array, Array], reach: float
) -> tuple[list[tuple[Array, Array]], Array]:
    """The points and the field within the horn and ahead of it, and the line round them."""
    within, field, scale = _within(solution, axis, z, radii)
    ahead = np.linspace(0, reach, int(np.clip(8 * reach, 12, 80)) + 1)[:, None]
    share = np.linspace(0, 0.999, field.shape[1])
    beyond = on_plane(axis, z[-1] + ahead, share * (radii[axis][-1] + 0.25 * ahead))
    pieces = [(within, field), (beyond, np.vstack([field[-1], scale * _sampled(solution, beyond[:, 1:])]))]
    return pieces, np.hstack([within[:, :, -1], beyond[:, -1, [-1, 0]]])


def _free_plane(
    solution: Solution, axis: int, z: Array, radii: tuple[Array, Array], outer: Array, front: float
) -> tuple[list[tuple[Array, Array]], Array]:
    """The same for a horn that stands free, with the field all round it."""
    wavelength = SPEED_OF_LIGHT / solution.frequency
    within, field, scale = _within(solution, axis, z, radii)
    back, top = outer[:, 0].min(), outer[:, 1 + axis].max() + 0.75
    pieces = [(within, field)]
    for patch in open_patches(solution, axis, wavelength * back, wavelength * front, wavelength * top, 8):
        pieces.append((on_plane(axis, patch.z / wavelength, patch.radius / wavelength), scale * patch.field))
    # Only the strength is stretched, so that the wave keeps its phase.
    pieces = [(points, stretched(np.abs(field)) * np.exp(1j * np.angle(field))) for points, field in pieces]
    return pieces, on_plane(axis, np.array([back, front, front]), np.array([top, top, 0]))


def _beam(solution: Solution, start: float, length: float) -> Array:
    """In each direction, as far from its centre as the far field is strong. Its back lobe ends at `start`."""
    pattern, phi = solution.pattern, np.linspace(0, 2 * np.pi, 49)
    theta = np.pi / 2 * np.linspace(0, 1, 40)[:, None] ** 1.6
    if solution.outside is not None:
        theta = np.vstack([theta, np.pi - theta[-2::-1]])
    radius = pattern.amplitude(theta, phi)
    radius = length * radius / radius.max()
    sideways, along = radius * np.sin(theta), radius * np.cos(theta)
    return np.array([sideways * np.cos(phi), sideways * np.sin(phi), start + along - along.min()])


def _arrow(size: float, z: float, along_y: bool) -> Array:
    """The direction of the electric field, at the far end of the E-plane."""
    across = size * np.array([0, 0, -0.06, np.nan, 0, 0.06])
    along = size * np.array([0.45, 1, 0.85, np.nan, 1, 0.85])
    x, y = (0 * along, along) if along_y else (-along, 0 * along)
    return np.array([x, y, z + 0.2 * size + across])


# The cut-away metal.


def _quarter(sections: Array, on_arc: int) -> Array:
    """[x or y, section, point] from (a, 0) to (0, b). Flat sides are divided too, to keep their facets short."""
    count = 2 if geometry.is_sharp(sections).all() else on_arc
    arc = np.array(geometry.boundary(sections, count))[..., :count]
    if sections.shape[1] == 2:
        return arc
    part, ones = np.arange(8) / 8, np.ones(8)
    side, top = arc[..., :1] * np.array([ones, part])[:, None], arc[..., -1:] * np.array([part[::-1], ones])[:, None]
    return np.concatenate([side, arc, top], axis=-1)


def _turned(rings: Array) -> Array:
    """A quarter is cut away, between the half planes x < 0 and y > 0, which the viewer faces."""
    x, y = _quarter(rings[:, 1:], 13)
    x, y = np.hstack([-x, x[:, -2::-1], x[:, 1:]]), np.hstack([-y, -y[:, -2::-1], y[:, 1:]])
    return np.array(np.broadcast_arrays(x, y, rings[:, :1]))


def on_plane(axis: int, z: Array, radius: Array) -> Array:
    """Points of the half plane x < 0 or y > 0."""
    z, radius = np.broadcast_arrays(z, radius)
    return np.array([-radius, 0 * radius, z] if axis == 0 else [0 * radius, radius, z])


def _plain_outside(wall: Horn | Profile) -> Outside:
    """To draw a horn that has none: a thin shell, a length of its feed, and a bolting flange at the end."""
    _, a, b = outline(wall)
    rows = geometry.shell(wall, 0.025 * max(a[-1], b[-1]), 2.1 * a[0], radial=True)
    end, flange = rows[-1, 0], geometry.grown(rows[-1, 1:], a[0])
    rows = np.vstack([rows, [end, *flange], [end - 0.4 * a[0], *flange]])
    return Outside(rows[:, 0], rows[:, 1], rows[:, 2], geometry.corners_of(rows[:, 1:]))


def _metal(inner: Array, outer: Array) -> list[Array]:
    """The whole surface, and its two cut faces. Facets are kept short, as the still picture sorts them by depth."""
    rings = np.vstack([inner, outer, inner[:1]])
    longest = np.ptp(rings, axis=0).max() / 12
    counts = np.ceil(np.abs(np.diff(rings, axis=0)).max(axis=1) / longest).astype(int)
    sides = [np.linspace(start, end, count, endpoint=False) for start, end, count in zip(rings, rings[1:], counts)]
    rings = np.vstack([*sides, rings[-1]])
    surfaces = [_turned(rings)]
    for axis in (0, 1):
        pieces = []
        for first, last, crossing in slabs(rings[:, 0], rings[:, 1 + axis]):
            for pair in zip(crossing[::2], crossing[1::2]):
                z = np.unique(np.hstack(pair)[0].clip(first, last))
                strip = on_plane(axis, z[:, None], np.column_stack([np.interp(z, *side) for side in pair]))
                pieces.append(np.stack([strip[:, :-1], strip[:, 1:]], axis=2))
        surfaces.append(np.concatenate(pieces, axis=1))
    return surfaces
