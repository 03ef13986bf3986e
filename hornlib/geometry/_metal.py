"""Construction of a horn's outer metal as rows of z and the section, for exterior surfaces, solids and plots."""

import numpy as np

from .._support import checks
from .._support.checks import Array
from ..horn import Horn
from . import _polyline, _section, _steps
from ._profile import Profile, has_corners, outline, rows_of, table_of

GRAIN = 1e-6  # of the greatest coordinate: the least gap that STL's seven digits are sure to keep

# The standard exterior surfaces, from the rim backward.


def shell(wall: Horn | Profile, thickness: float, feed_length: float, radial: bool) -> Array:
    """The wall and its feed in metal of this thickness, which is square to the wall or else added to a and b."""
    rows = table_of(wall, 401 if radial or has_corners(wall) else 101)
    if feed_length > 1e-9 * wall.length:
        rows = np.vstack([[rows[0, 0] - feed_length, *rows[0, 1:]], rows])
    if has_corners(wall):
        if not radial:
            rows = _with_backing(rows, thickness, 1e-9 * wall.length, lip=False)
        return _as_given(_over_corners(rows, thickness, radial, thickness / (10 if radial else 20))[::-1])
    if not radial:
        loop = solid_rings(Profile(rows[:, 0], rows[:, 1], rows[:, 2]), thickness, 0.0, 0.0)
        return _polyline.simplified(loop[loop[:, 0].argmax() + 1 :], thickness / 200)
    if _steps.step_planes(rows[:, 0]):
        rows = _over_steps(rows, thickness)
    return _polyline.simplified(rows, thickness / 10)[::-1] + np.array([0, thickness, thickness])


def _over_steps(rows: Array, thickness: float) -> Array:
    """A line that never narrows, passes each step a thickness before it, and bridges slots."""
    z, widest = rows[:, 0], np.maximum.accumulate(rows[:, 1:])
    steps = np.flatnonzero(np.diff(z) == 0) + 1
    grid = np.unique(np.concatenate([z, z[steps] - thickness, z[steps] - 2 * thickness]).clip(z[0]))
    last_near = np.searchsorted(z[steps] - thickness, grid, "right")
    columns = []
    for column in widest.T:
        values = np.maximum(np.interp(grid, z, column), np.append(0, column[steps])[last_near])
        columns.append(_bridged(grid, values, max(rows[0, 1], 4 * thickness)))
    return np.column_stack([grid, *columns])


def _bridged(z: Array, values: Array, reach: float) -> Array:
    """With every hollow that is shorter than `reach` filled in."""
    kept: list[int] = []
    for row in range(len(z)):
        while len(kept) > 1 and z[row] - z[kept[-2]] <= reach:
            ends = [kept[-2], row]
            if values[kept[-1]] > np.interp(z[kept[-1]], z[ends], values[ends]):
                break
            kept.pop()
        kept.append(row)
    return np.interp(z, z[kept], values[kept])


def _over_corners(rows: Array, thickness: float, radial: bool, tolerance: float) -> Array:
    """The metal round a wall with corners, from the throat on. It has no flat shoulders, whose sections might cross."""
    z, grain = rows[:, 0], GRAIN * max(np.abs(rows).max(), np.ptp(rows[:, 0]))
    steps = rows[np.isin(z, z[1:][np.diff(z) == 0])]
    bends = np.setdiff1d([] if radial else _polyline.simplified(rows, thickness / 200)[:, 0], steps[:, 0])
    beside = [steps[:, 0] + thickness * part for part in (-2, -1, 1, 2)]
    beside += [bends + thickness * part for part in (-1, -0.5, 0.5, 1)]
    knots = np.unique(np.concatenate([z, *beside]).clip(z[0], z[-1]))
    knots = np.append(z[0], knots[1:][np.append(np.diff(knots[1:]) > grain, True) & (knots[1:] > z[0] + grain)])
    round_bends = bends[:, None] + thickness * np.cos(np.linspace(0, np.pi, 17))
    samples = np.union1d(_polyline.subdivided(knots[:, None]), round_bends.clip(z[0], z[-1]))

    def extent(sections: Array) -> Array:
        return np.hstack([sections[:, :2], _section.reach(sections, 47)[:, 1:-1]])

    # How far the metal must reach at each sample, and the corners that it takes from the wall at each knot.
    if radial:
        needed = extent(_polyline.rows_at(rows, samples)[:, 1:] + thickness)
    else:
        needed = np.zeros(1)
        for angle in np.linspace(-np.pi / 2, np.pi / 2, 49):
            nearby = _polyline.rows_at(rows, samples + thickness * np.sin(angle))[:, 1:]
            needed = np.maximum(needed, extent(nearby) + thickness * np.cos(angle))
        for place, reach in zip(bends, extent(_polyline.rows_at(rows, bends)[:, 1:])):  # those slices may miss a ridge
            span = slice(*samples.searchsorted([place - thickness, place + thickness]))
            needed[span] = np.maximum(
                needed[span], reach + np.abs(thickness**2 - (samples[span, None] - place) ** 2) ** 0.5
            )
    outer = _polyline.rows_at(np.column_stack([z, _section.grown(rows[:, 1:], thickness)]), knots)
    at_steps = extent(steps[:, 1:] + thickness) if radial else extent(steps[:, 1:]) + thickness
    for place, own, reach in zip(steps[:, 0], _section.grown(steps[:, 1:], thickness), at_steps):
        window = place + (thickness + 2 * grain) * np.array([-1, 1])
        near, sections = needed[slice(*samples.searchsorted(window))], outer[slice(*knots.searchsorted(window)), 1:]
        np.maximum(near, reach, out=near)
        sections[_section.area(sections) < _section.area(own)] = own
    # A row of an `Outside` cannot have oval corners, so one that is added just beside an ellipse is an ellipse too.
    is_beside = ((outer[:, 1:3] - outer[:, 3:]).max(axis=1) < 2 * thickness) & ~np.isin(knots, z)
    is_ellipse = _section.is_elliptic(outer[:, 1:]) | (is_beside & _section.has_oval_corners(outer[:, 1:]))

    sizes = least = needed[samples.searchsorted(knots)][:, [0, 1, 24]]  # along x, y and the diagonal
    if len(steps):  # it never narrows, and bridges slots
        longest = max(rows[0, 1], 4 * thickness)
        sizes = np.column_stack([_bridged(knots, size, longest) for size in np.maximum.accumulate(least).T])
    outer[:, 1:3] = sizes[:, :2]
    outer[:, 3:] = np.where(is_ellipse[:, None], outer[:, 1:3], np.minimum(outer[:, 3:], outer[:, 1:3]))
    outer = _polyline.simplified(outer[(sizes < least + grain).any(axis=1) | (knots == z[-1])], tolerance)

    # Both ends of a side move out by as much as it lacks anywhere. Off its axes an ellipse gains less, hence the loop.
    firsts, lasts = samples.searchsorted(outer[:-1, 0]), samples.searchsorted(outer[1:, 0])
    while (lack := (needed - extent(_polyline.rows_at(outer, samples)[:, 1:])).max(axis=1)).max() > 1e-4 * thickness:
        of_sides = np.maximum(np.maximum.reduceat(lack, firsts), lack[lasts])
        of_sides[of_sides <= 1e-4 * thickness] = 0
        outer[:, 1:] = _section.grown(outer[:, 1:], np.maximum(np.append(of_sides, 0), np.append(0, of_sides))[:, None])
    return outer


def _as_given(rows: Array) -> Array:
    """With oval corners made round, as an `Outside` holds them. That only adds metal."""
    if rows.shape[1] == 3:
        return rows
    sections = _section.sections_of(rows[:, 1], rows[:, 2], _section.corners_of(rows[:, 1:]))
    return np.column_stack([rows[:, 0], _section.with_corners(sections)])


def _cut(rows: Array, z: float, near: float = 1e-9) -> tuple[Array, Array]:
    """A shell's rows ahead of z and behind it, each with a row at z."""
    at, near = _as_given(_polyline.rows_at(rows[::-1], np.array([z]))), near * np.ptp(rows[:, 0])
    return np.vstack([rows[rows[:, 0] > z + near], at]), np.vstack([at, rows[rows[:, 0] < z - near]])


def _around(rows: Array, gap: float) -> Array:
    """A section that clears all these rows, with the corners of the largest."""
    sections = rows[:, 1:]
    return _section.grown(_section.enclosing(sections, sections[_section.area(sections).argmax()]), gap)


def flanged(wall: Horn | Profile, width: float, thickness: float, feed_length: float, radial: bool) -> Array:
    mouth, rim = rows_of(wall)[-1], table_of(wall)[-1, 1:]
    ahead, behind = _cut(shell(wall, thickness, max(feed_length, thickness - wall.length), radial), mouth - thickness)
    edge = _section.enclosing(ahead[:, 1:], _section.grown(rim, width))
    rows = np.vstack([[mouth, *edge], [mouth - thickness, *edge], behind])
    return rows[np.append(True, np.diff(rows, axis=0).any(axis=1))]


def choked(
    wall: Horn | Profile,
    width: float,
    depth: float,
    thickness: float,
    rings: int,
    setback: float,
    feed_length: float,
    radial: bool,
) -> Array:
    top = rows_of(wall)[-1] - setback
    floor, back = top - depth, top - depth - thickness
    body = shell(wall, thickness, max(feed_length, setback + depth + thickness - wall.length), radial)
    rows = list(_cut(body, floor)[0])
    inner = _around(np.vstack([rows, _cut(body, back)[0]]), width)
    for ring in range(rings):
        near = _section.grown(inner, ring * (width + thickness))
        far = _section.grown(near, thickness)
        rows += [[floor, *near], [top, *near], [top, *far], [floor if ring < rings - 1 else back, *far]]
    return np.vstack([rows, _cut(body, back)[1]])


# Solids whose thickness is normal to the wall, as closed loops of rings.


def solid_rings(wall: Horn | Profile, thickness: float, flange_width: float, flange_thickness: float) -> Array:
    """One closed loop of rows, z and the section: up the inside, over the mouth, and back down the outside."""
    if isinstance(wall, Profile) and (has_corners(wall) or _steps.step_planes(wall.z)):
        return _stepped_rings(wall, thickness, flange_width, flange_thickness)
    return _smooth_rings(*outline(wall, 101), thickness, flange_width, flange_thickness)


def _square_to(z: Array, axis: Array, thickness: float, at: Array) -> Array:
    """The semi-axis at `at` of the surface that clears the wall by `thickness`, however the wall slopes."""
    best = np.interp(at, z, axis) + thickness
    for offset in thickness * np.sin(np.linspace(-np.pi / 2, np.pi / 2, 65)):
        best = np.maximum(best, np.interp(at + offset, z, axis) + np.sqrt(max(thickness**2 - offset**2, 0)))
    return best


def _smooth_rings(z: Array, a: Array, b: Array, thickness: float, width: float, depth: float) -> Array:
    back = z[-1] - depth if width else z[-1]
    near_rows = np.concatenate([z, *(z + thickness * part for part in (-1, -0.5, 0.5, 1) if len(z) < 100)])
    outer_z = np.unique(np.append(near_rows[(near_rows >= z[0]) & (near_rows < back)], back))[::-1]
    outer = np.column_stack([outer_z, *(_square_to(z, axis, thickness, outer_z) for axis in (a, b))])
    rim = [_square_to(z, axis, thickness, np.linspace(back, z[-1], 9)).max() + width for axis in (a, b)]
    flange = [[z[-1], *rim], [back, *rim]] if width else np.empty((0, 3))
    rings = np.vstack([np.column_stack([z, a, b]), flange, outer])
    return rings[np.append(True, np.abs(np.diff(rings, axis=0)).max(axis=1) > GRAIN * max(a.max(), b.max(), np.ptp(z)))]


def _stepped_rings(wall: Profile, thickness: float, flange_width: float, flange_thickness: float) -> Array:
    grain = GRAIN * max(wall.a.max(), wall.b.max(), wall.length, np.abs(wall.z).max())
    rule = "nearer to 0, as the seven digits of STL cannot hold this thickness there"
    checks.require("the wall's z", wall.z[0], thickness > 9 * grain, rule)
    refuse_irises(wall, grain)
    rows = _with_backing(resolved(table_of(wall, 101), grain), thickness, grain)

    start, end = rows[0, 0], rows[-1, 0]
    back = max(end - flange_thickness, start + grain) if flange_width else end
    if has_corners(wall):
        outside = _over_corners(rows, thickness, False, thickness / 200)
        under_flange, behind = _cut(outside[::-1], back, GRAIN / 4)
        outside = behind[::-1] if flange_width else outside
    else:
        envelopes = [_envelope(rows[:, 0], size) for size in rows[:, 1:].T]
        under_flange = outside = _outside(envelopes, start, back, thickness, grain)
        if flange_width:
            under_flange = np.vstack([outside[-1], _outside(envelopes, back, end, thickness, grain)])
    if flange_width:
        rim = _around(under_flange, max(flange_width, grain))
        outside = np.vstack([outside, [back, *rim], [end, *rim]])
    if not has_corners(wall):
        # Off its axes, an ellipse that is larger by t clears a smaller one by less than t. This factor makes up for it.
        a, b = outside[:, 1:].T
        outside[:, 1:] += thickness * ((a + b) / (2 * np.sqrt(a * b))).max()

    # A step that is left at either end faces outward, and is part of the solid's end face.
    inside = rows[int(rows[1, 0] == start) : len(rows) - int(rows[-2, 0] == end)]
    rings = np.vstack([inside, outside[::-1]])
    return rings[np.append(True, np.diff(rings, axis=0).any(axis=1))]


def refuse_irises(wall: Profile, grain: float) -> None:
    sizes = _section.reach(_section.sections_of(wall.a, wall.b, wall.corner), 31)
    for plane in _steps.step_planes(wall.z):
        excess = (sizes[plane] - sizes[plane].min(axis=0)).max(axis=1)
        if min(excess[0], excess[-1]) >= grain:
            row = plane.start + int(excess.argmin())
            raise ValueError(
                f"the row at index {row} (z = {wall.z[row]:g}) is an iris of no thickness, which cannot be a solid; "
                "give each of its two faces a z of its own"
            )


def resolved(rows: Array, grain: float) -> Array:
    """Two rows to a step, and no two z or sizes of a step so close that rounding could confuse them."""
    is_step = np.diff(rows[:, 0]) == 0
    rows = rows[~(np.append(False, is_step) & np.append(is_step, False))]
    z, place = np.unique(rows[:, 0], return_inverse=True)
    least = grain * np.arange(len(z))
    rows[:, 0] = (z + (np.maximum.accumulate(z - least) - (z - least)))[place]
    before = np.flatnonzero(np.diff(place) == 0)
    is_same = np.abs(rows[before + 1] - rows[before]) < grain
    rows[before + 1] = np.where(is_same, rows[before], rows[before + 1])
    return np.delete(rows, before[is_same.all(axis=1)], axis=0)


def _with_backing(rows: Array, thickness: float, grain: float, lip: bool = True) -> Array:
    """Lengthen the feed for a step up too near the throat, and the mouth for a step down in the aperture's plane."""
    z, sizes = rows[:, 0], _section.reach(rows[:, 1:], 31)
    is_step, widens = np.diff(z) == 0, np.diff(sizes.sum(axis=1)) > 0
    beyond_feed = (sizes[1:] > sizes[0]).any(axis=1)
    start = z[1:][is_step & widens & beyond_feed].min(initial=np.inf) - thickness
    if start < z[0] - grain:
        rows = np.vstack([[start, *rows[0, 1:]], rows])
    if lip and is_step[-1] and not widens[-1]:
        rows = np.vstack([rows, [z[-1] + thickness, *rows[-1, 1:]]])
    return rows


def _envelope(z: Array, size: Array) -> Array:
    """z and one semi-axis, with a straight bridge over each hollow that is no longer than that semi-axis."""
    kept: list[tuple[float, float]] = []
    for z2, r2 in zip(z.tolist(), size.tolist()):
        while len(kept) > 1:
            (z0, r0), (z1, r1) = kept[-2:]
            stands_out = (r1 - r0) * (z2 - z0) > (r2 - r0) * (z1 - z0)
            if stands_out or z2 - z0 > max(r0, r2):
                break
            kept.pop()
        kept.append((z2, r2))
    return np.array(kept).T


def _outside(envelopes: list[Array], start: float, end: float, reach: float, grain: float) -> Array:
    """Rings from `start` to `end` that hold all of the envelopes within `reach` along the axis."""
    corners = np.concatenate([z + shift for z, _ in envelopes for shift in (-reach, reach)])
    knots = np.unique(np.clip([start, *corners, end], start, end))
    is_apart = np.diff(knots) > grain / 4
    first, last = knots[np.append(True, is_apart)], knots[np.append(is_apart, True)]
    before, after = (
        np.column_stack([_greatest(z, size, at, reach) for z, size in envelopes])
        for at in (first - 1e-6 * grain, last + 1e-6 * grain)
    )
    # A shoulder is left only where it is big enough to keep, and its two ellipses do not cross.
    jump, both = after - before, np.maximum(before, after)
    is_level = (np.abs(jump) < grain) | ((jump.max(axis=1) >= grain) & (jump.min(axis=1) <= -grain))[:, None]
    sizes = np.hstack([np.where(is_level, both, before), np.where(is_level, both, after)]).reshape(-1, 2)
    return np.column_stack([np.repeat([*first[:-1], end], 2), sizes])[1:-1]


def _greatest(z: Array, size: Array, at: Array, reach: float) -> Array:
    """The greatest size within `reach` of each of `at`."""
    windows = np.searchsorted(z, np.column_stack([at - reach, at + reach]))
    of_rows = np.maximum.reduceat(np.append(size, 0), windows.ravel())[::2] * (windows[:, 0] < windows[:, 1])
    return np.max([of_rows, np.interp(at - reach, z, size), np.interp(at + reach, z, size)], axis=0)
