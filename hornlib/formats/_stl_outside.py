"""The rings (rows of z, a, b) that bound the solid between a wall and a given outside."""

from itertools import pairwise

import numpy as np

from .._checks import Array
from .._walls import outline
from ..horn import Horn, Profile
from ..outside import Outside, closed_surface
from ._stl_steps import GRAIN, refuse_irises, resolved


def rings_within(wall: Horn | Profile, outside: Outside) -> Array:
    """One closed loop: up the feed's bore and the wall, then down the outside to the cap."""
    closed_surface(wall, outside)  # for its checks
    inside = np.column_stack(outline(wall, 101))
    outer = np.column_stack([outside.z, outside.a, outside.b])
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
    # Both surfaces are straight between their rows, so they come nearest at a row of one or the other.
    # The middle stands in for the ends of a side that joins the inside at both.
    z = np.append(path[:, 0], inside[[0, -1], 0].mean())
    z = z[(z > inside[0, 0]) & (z < inside[-1, 0])]
    between = np.column_stack([z, *(np.interp(z, inside[:, 0], size) for size in inside[:, 1:].T)])
    rings = np.vstack([inside, between])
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
