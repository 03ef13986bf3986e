"""Division of a wall into a cascade, which places the interfaces and chooses the kind of each segment."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .. import geometry
from .._support.checks import Array
from .._support.reporting import progress_bar
from . import _mesh
from ._chain import Chain
from ._cross_section import CrossSection
from ._element import Element
from ._face import Face
from ._link import Link
from ._mesh import Border, Resolution, basis_for, mesh
from ._modes import modes_of
from ._moment_mesh import surface_of
from ._moments import Body
from ._ports import Flange, Guide
from ._segments import Section, Slope
from ._square import SHARP, Sines, square_of

_LONGEST_LOSSY = 8.0  # radians of a section, along which the loss is then still of first order


class _Cylinder(NamedTuple):
    start: float
    end: float
    wall: Array  # one row, which is its section
    basis: CrossSection


def _fitting(section: Array, choose: Callable[..., Array], bases: list[CrossSection]) -> CrossSection:
    """A basis of the section's own kind, with the least or the greatest degrees of these."""
    if not geometry.is_elliptic(section):
        return square_of(choose([basis.degrees for basis in bases], axis=0), geometry.roundness(section))
    degree = choose([basis.degree - 1 + basis.degree % 2 for basis in bases])
    return basis_for(section, degree, float(choose([basis.order for basis in bases])))


def _plain_face(z: float, section: Array, *sides: CrossSection) -> Face:
    """Where there is no step, neighbours share the smaller set of functions."""
    basis = _fitting(section, np.min, list(sides))
    return Face(z, float(section[0]), float(section[1]), basis, basis.coarser(2))


def _step_face(z: float, sections: Array, flatness: float, is_knife: bool, resolution: Resolution) -> Face:
    """`sections` are the opening, and then all those in its plane."""
    sizes = sections[0, :2]
    needs = _mesh.opening_degrees(sizes, flatness, is_knife, resolution)[0]
    if geometry.is_sharp(sections).all():  # a side that does not step has no edge
        is_level = (sections[:, :2] < sizes * (1 + 1e-9)).all(axis=0)
        needs = np.where(is_level, np.minimum(_mesh.degrees(sizes, 0, 1, resolution)[0], needs), needs)
    basis = basis_for(sections[0], needs, _mesh.opening_degrees(sizes.max(), flatness, is_knife, resolution)[1])
    # The error falls only as a power of the degree here, so it takes more than one function to show it.
    return Face(
        z, float(sizes[0]), float(sizes[1]), basis, basis.coarser(2 * max(round(0.15 * resolution.step_margin), 1))
    )


def _beside(face: Face, section: Array) -> CrossSection:
    """The basis that a section needs next to a step."""
    (a, b), roundness = section[:2].tolist(), geometry.roundness(section)
    if face.fills(a, b, roundness):
        return face.basis
    shares, own = np.array([face.a / a, face.b / b]), face.basis
    if len(section) == 2 or (geometry.is_elliptic(section) and own.roundness == (1, 1)):
        return basis_for(section, *_mesh.wide_degrees(own.degree, own.order, *shares))
    needs = _mesh.wide_degrees(np.array(own.degrees), 0, shares, shares)[0]
    if geometry.is_sharp(section) and own.roundness == SHARP:
        needs = np.where(shares > 1 - 1e-9, own.degrees, needs)
    return basis_for(section, needs, needs.max())


def _in_a_slot(section: Array, *faces: Face) -> Sines | None:
    """The basis of a sharp rectangle that lies between two smaller ones."""
    shares = np.array([[face.a, face.b] for face in faces]) / section[:2]
    is_sharp = geometry.is_sharp(section) and all(face.basis.roundness == SHARP for face in faces)
    if not is_sharp or shares.max() > _mesh.DEEP_SLOT:
        return None
    along_u, along_v = _mesh.sine_degrees(np.array([face.basis.degrees for face in faces]), shares).max(axis=0)
    return Sines((int(along_u), int(along_v)))


def _faces(pieces: list[Element | _Cylinder], steps: dict[float, Face]) -> list[Face]:
    """At the start of each piece, and at the end of the last."""
    places = [*((piece.start, piece.wall[-2:][0]) for piece in pieces), (pieces[-1].end, pieces[-1].wall[-1])]
    bases = [piece.basis for piece in pieces]
    sides = zip([bases[0], *bases], [*bases, bases[-1]])
    return [steps.get(z) or _plain_face(z, section, *both) for (z, section), both in zip(places, sides)]


def _run(
    z: Array,
    axes: Array,
    flatness: Array,
    mixed: Callable[[float, float], float],
    steps: dict[float, Face],
    resolution: Resolution,
    keep_rows: bool,
    is_two_port: bool,
) -> list[Element | _Cylinder]:
    """The pieces from one step or end to the next: elements, and a cylinder wherever one touches a step."""
    needs = [_beside(steps[z[row]], axes[row]) if z[row] in steps else None for row in (0, -1)]

    def cylinder(first: int, last: int, least: list[CrossSection | None]) -> _Cylinder:
        bases = [basis for basis in least if basis]
        if len(bases) == 1:  # its other end is a corner, or meets the feed or the flange
            own = max(flatness[last], mixed(z[first], z[last]))
            bases.append(basis_for(axes[first], *_mesh.plain_degrees(axes[first], own, 1, resolution)))
        return _Cylinder(z[first], z[last], axes[first, None], _fitting(axes[first], np.max, bases))

    sloping = (abs(axes[1:] - axes[:-1]) > geometry.LEVEL * axes[1:]).nonzero()[0]
    if not len(sloping) and all(needs) and (sines := _in_a_slot(axes[0], steps[z[0]], steps[z[-1]])):
        return [_Cylinder(z[0], z[-1], axes[:1], sines)]
    if not len(sloping) and any(needs):
        return [cylinder(0, -1, needs)]
    first, last = sloping[0] if needs[0] else 0, sloping[-1] + 1 if needs[1] else len(z) - 1
    before = [cylinder(0, first, needs[:1])] if first else []
    after = [cylinder(last, -1, needs[1:])] if last < len(z) - 1 else []
    start = Border(flatness=flatness[first], step=None if before else needs[0])
    end = Border(
        step=None if after else needs[1], is_flange=not (after or is_two_port), is_port=is_two_port and not needs[1]
    )
    rows = slice(first, last + 1)
    return [
        *before,
        *mesh(z[rows], axes[rows], resolution, start, end, z[rows].tolist() if keep_rows else None, mixed),
        *after,
    ]


def _sections(cylinder: _Cylinder, left: Face, right: Face, is_lossy: bool) -> list[Link]:
    modes, length = modes_of(cylinder.basis, *cylinder.wall[0, :2].tolist()), cylinder.end - cylinder.start
    count = int(length / _LONGEST_LOSSY) + 1 if is_lossy else 1
    between = [_plain_face(cylinder.start + i * length / count, cylinder.wall[0], modes.basis) for i in range(1, count)]
    return [Section(modes, *ends, length / count) for ends in pairwise([left, *between, right])]


def lay_out(
    z: Array,
    axes: Array,
    resolution: Resolution,
    is_lossy: bool,
    progress: bool,
    outside: Array | None = None,
    *,
    flatness: Array | float = 0.0,
    keep_rows: bool = False,
    is_two_port: bool = False,
) -> Chain:
    """The chain for the wall that is straight between the rows z, axes. `outside` is as in `surface_of`.

    A wall that is going to move gets the orders for at least this `flatness`, and a face at each of its rows.
    """
    openings, is_knife = geometry.openings(z, axes), geometry.knife_edges(z, axes)
    # Orders made earlier travel on.
    own = np.abs(axes[:, 0] - axes[:, 1]) * geometry.is_elliptic(axes)
    flatness, mixed = np.maximum(np.maximum.accumulate(own), flatness), _mesh.mixing(z, axes)
    if is_two_port:  # and there they travel both ways
        flatness = np.full_like(flatness, flatness[-1])
    if outside is not None:  # an outside that is not round sends a little of the next orders into a round horn
        flatness = np.maximum(flatness, min(np.ptp(outside[:, 1:], axis=1).max(), 0.2))
    steps = {}
    for rows in geometry.step_planes(z):
        here, sections = float(z[rows.start]), np.vstack([openings[rows.start], axes[rows]])
        own = max(flatness[rows][-1], mixed(here, here))
        steps[here] = _step_face(here, sections, own, is_knife[rows.start], resolution)
    pieces = [
        piece
        for rows in geometry.runs_between_steps(z)
        for piece in _run(z[rows], axes[rows], flatness[rows], mixed, steps, resolution, keep_rows, is_two_port)
    ]

    links: list[Link] = []
    with progress_bar(len(pieces), "finding modes", progress and bool(steps)) as bar:
        for piece, (left, right) in zip(pieces, pairwise(_faces(pieces, steps))):
            links += (
                [Slope(piece, left, right)] if isinstance(piece, Element) else _sections(piece, left, right, is_lossy)
            )
            bar.update()
    first, last = links[0].left, links[-1].right
    feed = _guide(first, axes[0])
    if is_two_port:
        return Chain(feed, links, _guide(last, axes[-1]))
    return Chain(
        feed, links, Flange(last) if outside is None else Body(last, surface_of(outside, resolution), progress)
    )


def _guide(face: Face, axes: Array) -> Guide:
    return Guide(modes_of(_beside(face, axes), *axes[:2].tolist()), face)
