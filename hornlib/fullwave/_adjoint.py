"""Exact derivatives of a solution with respect to a wall of straight elements.

For K·x = f and an output c·x, the derivative is −λ·(∂K)·x, where K·λ = c. K is symmetric and already
factorised, so each output costs one back-substitution however many points the wall has.
"""

import numpy as np

from .._checks import Array
from .._numerics import real_times_complex
from ._chain import Wave
from ._element import Element

# For an analytic f, Im f(x + jh)/h is f′(x) to rounding, as nothing is subtracted.
COMPLEX_STEP = 1e-30


def _forces(element: Element, unknowns: Array, k: float) -> Array:
    """(∂K)·x, with columns for a and b on the throat's side, then for a and b on the mouth's."""
    axial, transverse = element.split(unknowns)
    walls = np.zeros((4, element.wall.size), complex) + element.wall.ravel()
    walls[:, -4:] += 1j * COMPLEX_STEP * np.eye(4)
    along = element.integrals_along(walls.reshape(4, -1, 2))
    aa, at, tt = ((curl - k * k * mass).imag / COMPLEX_STEP for curl, mass in along)
    disc_aa, disc_at, disc_tt = element.discs

    def apply(along: Array, across: Array) -> Array:
        """Σ along[change, pair, row, column]·across[function, pair, column], as [row and function, change]."""
        return np.tensordot(along, across, ([1, 3], [1, 2])).reshape(4, -1).T

    def times(disc: Array, part: Array) -> Array:
        return real_times_complex(disc.reshape(-1, disc.shape[2]), part.T).reshape(*disc.shape[:2], -1)

    on_axial = apply(aa, times(disc_aa, axial)) + apply(at, times(disc_at, transverse))
    on_transverse = apply(tt, times(disc_tt, transverse)) + apply(at.swapaxes(2, 3), times(disc_at.T, axial))
    return np.vstack([on_axial, on_transverse])


def wall_gradient(wave: Wave, of_s11: Array, of_mouth: Array) -> Array:
    """Derivatives of the outputs of_s11·S11 + of_mouth·(aperture coefficients), as [output, face, a or b].

    The throat belongs to the feed, so its entries mean nothing.
    """
    chain = wave.chain
    adjoint = wave.respond(np.outer(chain.feed.overlaps[:, 0], of_s11), of_mouth.T)
    gradient = np.zeros((len(of_s11), len(adjoint), 2), complex)
    for index, element in enumerate(chain.elements):
        inner, faces = np.split(_forces(element, wave.unknowns(index), wave.k), [element.inner_size])
        condensed = faces[wave.ends[index]] - real_times_complex(wave.response(index).T, inner)
        gradient[:, index : index + 2] -= (np.vstack(adjoint[index : index + 2]).T @ condensed).reshape(-1, 2, 2)
    gradient[:, -1] -= adjoint[-1].T @ (wave.aperture_slopes @ wave.faces[-1]).T
    return gradient
