"""Export of the horn as an STL solid, using trimesh."""

from itertools import pairwise

import numpy as np

from .. import geometry
from .._support import checks
from .._support.checks import Array
from ..geometry import GRAIN, Profile, outline, refuse_irises, resolved, solid_rings, steps_of
from ..horn import Horn
from ..outside import Outside, closed_surface, table_of_outside
from ._files import FilePath, check_ending, replacing

_LARGEST_HORN = 10.0  # metres; no frequency shows here that sizes were typed in mm
_MAX_FACETS = 5_000_000
THICKNESS, FLANGE_WIDTH = checks.Default(0.002), checks.Default(0.01)


def write_stl(
    path: FilePath,
    wall: Horn | Profile,
    thickness: float = THICKNESS,
    flange_width: float = FLANGE_WIDTH,
    flange_thickness: float | None = None,
    *,
    segments: int = 180,
    outside: Outside | None = None,
) -> None:
    """Write the horn as a watertight binary STL file in millimetres, open at both ends. It requires trimesh.

    The inner surface is the wall. The flange lies round the aperture, its face in the aperture's plane.

    With steps, the exterior surface follows the envelope of the slots. The feed is lengthened if a step up lies within
    `thickness` of the throat, and a step down in the aperture's plane becomes a lip of that thickness in front
    of it. An iris of no thickness is refused.

    Flat sides and sharp corners are exact. Outside a wall with corners, the metal passes each step on a slope.

    With `outside`, the solid is instead what lies between the wall and that surface, and nothing is added to it.

    Parameters
    ----------
    path : str or path
    wall : Horn or Profile
    thickness : float
        The metal's thickness in metres, measured normal to the wall in the two principal planes. With steps or
        corners it is the least distance between the inner and exterior surfaces, in any direction.
    flange_width : float
        How far the flange reaches beyond the metal, in metres; 0 for none.
    flange_thickness : float, optional
        In metres, less than the horn's length. By default `thickness`, or half the length if that is less.
    segments : int
        The number of facets around the horn, a multiple of 4, from 8 to 3600. A rounded corner has a quarter
        of them.
    outside : Outside, optional
        The exterior surface, in place of `thickness` and the flange, which must then be left out. The feed's bore
        runs on to the cap, and is open there. The surface must clear the wall and that bore everywhere but at the rim.
    """
    check_ending(path, "stl")
    trimesh = checks.optional("trimesh", "trimesh")
    segments = checks.whole("segments", segments, 8, 3600)
    checks.require("segments", segments, segments % 4 == 0, "a multiple of 4")
    rings = metal_rings(wall, thickness, flange_width, flange_thickness, outside)
    count = 2 * len(rings) * segments
    checks.require("the number of facets", count, count <= _MAX_FACETS, f"at most {_MAX_FACETS}")
    triangulate = facets if outside is None and not len(steps_of(wall)) else stepped_facets
    vertices, faces = (triangulate if rings.shape[1] == 3 else cornered_facets)(rings, segments)
    solid = trimesh.Trimesh(1e3 * vertices, faces, process=False)
    with replacing(path, "stl", binary=True) as file:
        file.write(solid.export(file_type="stl"))


def metal_rings(
    wall: Horn | Profile, thickness: float, flange_width: float, flange_thickness: float | None, outside: Outside | None
) -> Array:
    """The closed loop of rows that bounds the metal, for the arguments of `write_stl`."""
    if (size := max(np.max(outline(wall)[1:]), wall.length)) > _LARGEST_HORN:
        checks.warn(f"the wall measures {size:.4g} m, which is far more than any horn; sizes are in metres, not mm")
    if outside is None:
        return _plain_rings(wall, thickness, flange_width, flange_thickness)
    if thickness == THICKNESS and flange_width in (0, FLANGE_WIDTH) and flange_thickness is None:
        if not isinstance(thickness, checks.Default) or (flange_width and not isinstance(flange_width, checks.Default)):
            checks.warn("outside gives the whole shape of the metal, so thickness and flange_width are not used")
        return rings_within(wall, outside)
    raise ValueError(
        "outside gives the whole shape of the metal, so leave out thickness, flange_width and flange_thickness; "
        "Outside.shell and Outside.flange take such sizes"
    )


def usual_metal(wall: Horn | Profile) -> tuple[float, float]:
    """A thickness and a flange's width that suit a wall of any size, for a job that has no outside."""
    thickness = min(outline(wall)[1][0], wall.length) / 5
    return thickness, 5 * thickness


def _plain_rings(wall: Horn | Profile, thickness: float, flange_width: float, flange_thickness: float | None) -> Array:
    """The loop of a horn whose outside follows from a thickness and a flange."""
    _, a, b = outline(wall, 101)
    thickness, width = checks.positive("thickness", thickness), checks.finite("flange_width", flange_width)
    size = max(a.max(), b.max(), wall.length)
    # STL has seven digits, and the upper limit catches millimetres given as metres.
    rule = f"in metres, from {1e-5 * size:.2g} to {size:.3g} for this horn"
    checks.require("thickness", thickness, 1e-5 * size <= thickness <= size, rule)
    checks.require("flange_width", width, 0 <= width <= 20 * size, f"in metres, from 0 to {20 * size:.3g}")
    if width > 5 * size:
        checks.warn(f"flange_width = {width:g} m is over five times the horn's size; sizes are in metres, not mm")
    depth = min(thickness, wall.length / 2) if flange_thickness is None else flange_thickness
    depth = checks.positive("flange_thickness", depth)
    checks.require("flange_thickness", depth, 1e-5 * size <= depth < wall.length, "less than the horn's length")
    return solid_rings(wall, thickness, width, depth)


# The rings (rows of z and the section) that bound the solid between a wall and an exterior surface.


def rings_within(wall: Horn | Profile, outside: Outside) -> Array:
    """One closed loop: up the feed's bore and the wall, then down the outside to the cap."""
    closed_surface(wall, outside)  # for its checks
    inside, outer = geometry.alike(geometry.table_of(wall, 101), table_of_outside(outside))
    grain = GRAIN * max(np.abs(inside).max(), np.abs(outer).max(), wall.length)
    if isinstance(wall, Profile):
        refuse_irises(wall, grain)
    throat, mouth = inside[[0, -1], 0]
    inside = resolved(inside, grain)
    # Faces that are flat to the digits of STL are made exactly so.
    for given, kept in ((throat, throat), (mouth, inside[-1, 0]), (outer[-1, 0], min(outer[-1, 0], throat))):
        outer[np.abs(outer[:, 0] - given) < grain, 0] = kept
    if outer[-1, 0] < throat:
        inside = np.vstack([[outer[-1, 0], *inside[0, 1:]], inside])

    path = np.vstack([inside[-1], outer])
    kept_rows = [0]
    for row in range(1, len(path)):
        if np.abs(path[row] - path[kept_rows[-1]]).max() >= grain:
            kept_rows.append(row)
    path = path[kept_rows]
    if len(path) > 1 and np.abs(path[-1] - inside[0]).max() < grain:  # a knife edge, which leaves no cap
        path = path[:-1]
    if contact := _first_contact(np.vstack([path, inside[0]]), inside, grain):
        side, z = contact
        last_row = kept_rows[side + 1] - 1 if side + 1 < len(kept_rows) else None
        raise ValueError(_complaint(last_row, z, throat, bore=inside[0]))
    return np.vstack([inside, path[1:]])


def _first_contact(path: Array, inside: Array, grain: float) -> tuple[int, float] | None:
    """The first side that does not clear the inside, and the z at which it fails. The path runs from rim to bore."""
    if path.shape[1] == 5:
        path, inside = geometry.as_reach(path), geometry.as_reach(geometry.subdivided(inside))
    # Both surfaces are straight between their rows, so they come nearest at a row of one or the other.
    # The middle stands in for the ends of a side that joins the inside at both.
    z = np.append(path[:, 0], inside[[0, -1], 0].mean())
    z = z[(z > inside[0, 0]) & (z < inside[-1, 0])]
    rings = np.vstack([inside, geometry.rows_at(inside, z)])
    for side, (start, end) in enumerate(pairwise(path)):
        low, high = sorted([start[0], end[0]])
        near = rings[(rings[:, 0] > low - grain / 2) & (rings[:, 0] < high + grain / 2)]
        if high - low < grain / 2:
            share = np.full(len(near), float(end[1:].sum() < start[1:].sum()))  # a flat side's narrow end
        elif side == 0 and end[0] > start[0]:
            continue  # it leaves the rim forward, where there is no wall
        else:
            share = np.clip((near[:, 0] - start[0]) / (end[0] - start[0]), 0, 1)
        gap = (start + share[:, None] * (end - start) - near)[:, 1:].min(axis=1)
        # The two surfaces join at the rim and at the end of the bore, so no gap is asked for there.
        apart = np.minimum(share if side == 0 else 1.0, 1 - share if side == len(path) - 2 else 1.0)
        is_thin = gap < grain * (apart - 1e-3)
        if is_thin.any():
            return side, float(near[is_thin, 0].max())
    return None


def _complaint(row: int | None, z: float, throat: float, bore: Array) -> str:
    if row is None:
        return (
            f"the outside's cap lies on the wall at z = {z:g}, and metal of no thickness cannot be a solid; end the "
            "outside further back, as feed_length does"
        )
    side = f"the side that ends at row {row}"
    if z < throat:
        return (
            f"the outside must be wider than the feed's bore, {bore[1]:g} × {bore[2]:g}, all the way to the cap, but "
            f"{side} is not at z = {z:g}; rows count from 0"
        )
    return (
        f"the outside lies on the wall at z = {z:g}, along {side}, and metal of no thickness cannot be a solid; "
        "move that side off the wall by over a millionth of the horn's size; rows count from 0"
    )


# Triangulation.


def facets(rings: Array, segments: int) -> tuple[Array, Array]:
    """Two triangles to each quadrilateral between neighbouring rings."""
    angle = np.linspace(0, 2 * np.pi, segments, endpoint=False)
    vertices, corners = _quadrilaterals(rings[:, :1], rings[:, 1:2] * np.cos(angle), rings[:, 2:] * np.sin(angle))
    return vertices, corners[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def stepped_facets(rings: Array, segments: int) -> tuple[Array, Array]:
    """The same for rings that may touch on an axis, where a quadrilateral is only one triangle."""
    angle = np.linspace(0, 2 * np.pi, segments, endpoint=False)
    cos, sin = np.cos(angle).round(14), np.sin(angle).round(14)
    vertices, corners = _quadrilaterals(rings[:, :1], rings[:, 1:2] * cos, rings[:, 2:] * sin)
    faces = _folded(vertices, corners)
    has_sides = [(vertices[faces[:, i]] != vertices[faces[:, i - 1]]).any(axis=1) for i in range(3)]
    return vertices, faces[np.all(has_sides, axis=0)]


def cornered_facets(rings: Array, segments: int) -> tuple[Array, Array]:
    """The same for rings with corners. The points of a sharp corner become one, so a flat side is two triangles."""
    z, sizes, radii = rings[:, :1], rings[:, 1:3], rings[:, 3:]
    grain = GRAIN * np.abs(rings).max()
    radii = np.where(sizes - radii < grain, sizes, radii) * (radii.min(axis=1, keepdims=True) > 30 * grain)
    x, y = geometry.boundary(np.hstack([sizes, radii]), segments // 4 + 1)
    vertices, corners = _quadrilaterals(z, x, y)
    is_flat, count = z[:, 0] == np.roll(z[:, 0], -1), x.shape[1]
    faces = [_folded(vertices, corners[~is_flat.repeat(count)])]

    # A flat face takes the edges of its two rings in the order of their directions, so that no triangles overlap.
    middles = np.append((np.arange(segments // 4) + 0.5) * 2 * np.pi / segments, np.pi / 2)
    alpha, beta = np.maximum(radii, grain).T[..., None]
    quarters = np.arctan2(alpha * np.sin(middles), beta * np.cos(middles))[:, :-1]
    halves = np.hstack([quarters, np.pi / 2 + 0 * z, np.pi - quarters[:, ::-1], np.pi + 0 * z])
    for ring in np.flatnonzero(is_flat):
        other = (ring + 1) % len(rings)
        is_own = np.argsort(np.concatenate([halves[other], halves[ring]]), kind="stable") >= count // 2
        is_own = np.tile(is_own, 2)
        own, their = np.cumsum(is_own) - is_own, np.cumsum(~is_own) - ~is_own
        third = np.where(is_own, ring * count + (own + 1) % count, other * count + (their + 1) % count)
        faces.append(np.column_stack([ring * count + own % count, other * count + their % count, third]))

    # Points that STL's digits, in millimetres, cannot tell apart are one point.
    points, merged = np.unique((1e3 * vertices).astype(np.float32) + np.float32(0), axis=0, return_inverse=True)
    triangles = merged.ravel()[np.vstack(faces)]
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
    return points.astype(float) / 1e3, _without_slivers(points.astype(float), triangles)


def _without_slivers(points: Array, faces: Array) -> Array:
    """Where two rings share part of a side, triangles have no area. Their middle points split their neighbours."""

    def is_sliver(some: Array) -> Array:
        first, second, third = np.moveaxis(points[some], -2, 0)
        return np.abs(np.cross(second - first, third - first)).max(axis=-1) == 0

    waiting = np.flatnonzero(is_sliver(faces))
    near = np.flatnonzero(np.isin(faces, faces[waiting]).any(axis=1))
    owner = {(face[i - 1], face[i]): index for index, face in zip(near, faces[near].tolist()) for i in range(3)}
    while len(waiting):
        for index in waiting:
            lengths = np.linalg.norm(points[faces[index]] - points[np.roll(faces[index], -1)], axis=1)
            start, end, middle = np.roll(faces[index], -lengths.argmax())
            if not is_sliver(faces[other := owner[end, start]]):
                apex = faces[other].sum() - start - end
                faces[index], faces[other] = (start, apex, middle), (apex, end, middle)
                owner |= {(faces[one, i - 1], faces[one, i]): one for one in (index, other) for i in range(3)}
        if (left := is_sliver(faces[waiting])).all():
            break
        waiting = waiting[left]
    return faces


def _folded(vertices: Array, corners: Array) -> Array:
    """A twisted quadrilateral is folded the way that adds metal, so that inside and outside cannot cut each other."""
    ahead, across, beside = (vertices[corners[:, i]] - vertices[corners[:, 0]] for i in (1, 2, 3))
    is_hollow = (np.cross(ahead, across) * beside).sum(axis=1) > 0
    corners[is_hollow] = np.roll(corners[is_hollow], 1, axis=1)
    return corners[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def _quadrilaterals(z: Array, x: Array, y: Array) -> tuple[Array, Array]:
    vertices = np.stack(np.broadcast_arrays(x, y, z), axis=-1)
    here = np.arange(x.size).reshape(x.shape)
    ahead, beside, across = np.roll(here, -1, 0), np.roll(here, -1, 1), np.roll(here, (-1, -1), (0, 1))
    return vertices.reshape(-1, 3), np.stack([here, ahead, across, beside], axis=-1).reshape(-1, 4)
