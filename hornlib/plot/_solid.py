"""A solved horn in three dimensions, as grids of points that any library can draw. Lengths are in wavelengths."""

from typing import NamedTuple

import numpy as np

from .._checks import Array
from .._numerics import SPEED_OF_LIGHT
from .._walls import bore, outline
from ..fullwave import Solution
from ..fullwave._ahead import co_polar_ahead, co_polar_inside
from ._style import E_PLANE, H_PLANE

# A quarter of the metal is cut away, between the half planes x < 0 and y > 0, which the viewer faces.
_METAL = np.linspace(-np.pi, np.pi / 2, 37)


class Line(NamedTuple):
    points: Array  # [x, y or z, point]; NaN lifts the pen
    colour: str
    width: float


class Solid(NamedTuple):
    """Each surface is [x, y or z, row, column]."""

    metal: list[Array]
    planes: list[tuple[Array, Array, float]]  # with the complex field on each, scaled to about 1, and its opacity
    beam: Array
    lines: list[Line]
    labels: list[tuple[str, Array, str]]


def solid(solution: Solution) -> Solid:
    wavelength = SPEED_OF_LIGHT / solution.frequency
    rows = np.array(outline(solution.wall, 13))
    z, a, b = np.array([rows[0], *bore(solution.wall, rows[0])]) / wavelength
    start, z, size = z[0], z - z[0], max(a[-1], b[-1])
    reach, along_y = max(1.0 * size, 2.0), solution.mode == "TEc11"
    names = ["H-plane", "E-plane"] if along_y else ["E-plane", "H-plane"]
    colours = [H_PLANE, E_PLANE] if along_y else [E_PLANE, H_PLANE]

    planes, lines, labels = [], [], []
    beam = _beam(solution, z[-1] + reach, 2.1 * reach)
    for axis, name, colour in zip((0, 1), names, colours):
        points, field = _plane(solution, axis, start, z, (a, b)[axis], np.sqrt(a * b), reach)
        mouth = np.searchsorted(points[2, :, 0], z[-1] - 1e-9)
        planes += [(points[:, : mouth + 1], field[: mouth + 1], 1.0), (points[:, mouth:], field[mouth:], 0.6)]
        lines.append(Line(np.hstack([points[:, :, -1], points[:, -1, ::-1]]), colour, 2.5))
        lines.append(Line(np.hstack([beam[:, ::-1, axis * 12], beam[:, :, axis * 12 + 24]]), colour, 2))
        labels.append((name, points[:, -1, -1] * np.array([1.25, 1.1, 1]), colour))
    turn = np.linspace(np.pi / 2, np.pi, 31)  # the rim of the missing quarter
    lines.append(Line(np.array([a[-1] * np.cos(turn), b[-1] * np.sin(turn), z[-1] + 0 * turn]), "#555555", 2))
    lines.append(Line(_arrow(min(a[-1], b[-1]), z[-1] + reach, along_y), "#000000", 2.5))
    labels.append(("E", lines[-1].points[:, 1] + [0, 0, 0.1 * size], "#000000"))
    labels.append(("the beam, far away", np.array([0, -1.7 * beam[1].max(), z[-1] + 2.4 * reach]), "#333333"))
    return Solid(_metal(z, *rows[1:] / wavelength), planes, beam, lines, labels)


def _metal(z: Array, a: Array, b: Array) -> list[Array]:
    """The wall with a length of its feed, and a bolting flange at the end of that."""
    pipe, thickness, size = 2.5 * a[0], 0.025 * max(a[-1], b[-1]), np.array([a[0], b[0]])
    inner = np.column_stack([np.append(-pipe, z), np.append(a[0], a), np.append(b[0], b)])
    outer = inner + [0, thickness, thickness]
    plate = np.array([[-pipe, *size], [-pipe, *(size + a[0])], [-0.85 * pipe, *(size + a[0])], [-0.85 * pipe, *size]])

    def turned(rings: Array) -> Array:
        along, x, y = rings.T[:, :, None]
        return np.array(np.broadcast_arrays(x * np.cos(_METAL), y * np.sin(_METAL), along))

    faces = [outer, np.array([inner[-1], outer[-1]]), *(plate[index : index + 2] for index in range(3))]
    cut_edges = [np.stack([turned(inner)[..., end], turned(outer)[..., end]], axis=-1) for end in (0, -1)]
    cut_edges += [turned(plate[[0, 1, 3, 2]])[..., end].reshape(3, 2, 2) for end in (0, -1)]
    return [*map(turned, faces), *cut_edges]


def _plane(
    solution: Solution, axis: int, start: float, z: Array, radius: Array, mean_radius: Array, reach: float
) -> tuple[Array, Array]:
    """From the axis to the wall, and on beyond the aperture. The field's spreading inside is undone."""
    wavelength = SPEED_OF_LIGHT / solution.frequency
    inside = np.linspace(0, z[-1], int(np.clip(9 * z[-1], 12, 120)))[:, None]
    ahead = np.linspace(0, reach, int(np.clip(8 * reach, 12, 80)) + 1)[1:, None]
    share = np.linspace(0, 1, int(np.clip(5 * radius[-1], 10, 30)))
    across = share * np.vstack([0.999 * np.interp(inside, z, radius), radius[-1] + 0.25 * ahead])
    x, y = (-across, 0 * across) if axis == 0 else (0 * across, across)
    near, far = slice(len(inside)), slice(len(inside), None)
    within = co_polar_inside(solution, wavelength * x[near], wavelength * y[near], wavelength * (start + inside))
    beyond = co_polar_ahead(solution, wavelength * x[far], wavelength * y[far], wavelength * ahead)
    field = np.vstack([within * np.interp(inside, z, mean_radius), beyond * mean_radius[-1]])
    points = np.array([x, y, np.broadcast_to(np.vstack([inside, z[-1] + ahead]), x.shape)])
    return points, field / np.median(np.abs(field[:, 0]))


def _beam(solution: Solution, start: float, length: float) -> Array:
    """In each direction, as far from its start as the far field is strong."""
    theta, phi = np.pi / 2 * np.linspace(0, 1, 40)[:, None] ** 1.6, np.linspace(0, 2 * np.pi, 49)
    radius = solution.pattern.amplitude(theta, phi)
    radius = length * radius / radius.max()
    sideways = radius * np.sin(theta)
    return np.array([sideways * np.cos(phi), sideways * np.sin(phi), start + radius * np.cos(theta)])


def _arrow(size: float, z: float, along_y: bool) -> Array:
    """The direction of the electric field, at the far end of the E-plane."""
    across = size * np.array([0, 0, -0.06, np.nan, 0, 0.06])
    along = size * np.array([0.45, 1, 0.85, np.nan, 1, 0.85])
    x, y = (0 * along, along) if along_y else (-along, 0 * along)
    return np.array([x, y, z + 0.2 * size + across])
