"""The co-polar field on the two principal planes, inside the horn and ahead of its flange, for pictures."""

import numpy as np

from .._checks import Array
from .._numerics import gauss, in_blocks, quarter_circle, unit_phasor, wavenumber
from .._walls import rows_of
from ._solution import Solution


def co_polar_inside(solution: Solution, x: Array, y: Array, z: Array | float) -> Array:
    return solution.electric_field(x, y, z)[1 if solution.mode == "TEc11" else 0]


def co_polar_ahead(solution: Solution, x: Array, y: Array, distance: Array) -> Array:
    """In V/m, at a distance from the aperture of an eighth of a wavelength or more.

    With no tangential field on the flange, Rayleigh's integral is exact: E = −2·∂/∂z ∫∫ E·exp(−jkR)/(4πR) dS.
    """
    mouth, k = rows_of(solution.wall)[-1], wavenumber(solution.frequency)
    a, b = solution.wall.semi_axes(mouth)
    count = int(1.5 * k * max(a, b)) + 6  # about six nodes to a wavelength
    (r, dr), angle = gauss(count), quarter_circle(count)
    points = np.outer(r, np.exp(1j * angle)).ravel()
    source = co_polar_inside(solution, a * points.real, b * points.imag, mouth)
    source = np.tile(source * np.repeat(r * dr, count) * a * b * np.pi / (2 * count), 4)
    points = np.concatenate([points, -points, points.conj(), -points.conj()])

    def total(x: Array, y: Array, distance: Array) -> list[Array]:
        apart = np.sqrt(
            (x[:, None] - a * points.real) ** 2 + (y[:, None] - b * points.imag) ** 2 + distance[:, None] ** 2
        )
        return [distance * ((unit_phasor(-k * apart) * (1 + 1j * k * apart) / apart**3) @ source) / (2 * np.pi)]

    return in_blocks(total, 2**16 // len(points), x, y, distance)[0]
