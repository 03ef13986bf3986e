"""Exact derivatives of a solution with respect to a wall of straight elements.

For K·x = f and an output c·x, the derivative is −λ·(∂K)·x, where K·λ = c. K is symmetric and already
factorised, so each output costs one back-substitution however many points the wall has.
"""

import numpy as np

from .._checks import Array
from .._numerics import real_times_complex
from ._chain import Sweep, Wave
from ._element import Element, disc_matrices
from ._flange import aperture_admittance
from ._layout import chain_of, slopes_of

# For an analytic f, Im f(x + jh)/h is f′(x) to rounding, as nothing is subtracted.
COMPLEX_STEP = 1e-30


def _forces(element: Element, unknowns: Array, k: float) -> Array:
    """(∂K)·x, with columns for a and b on the throat's side, then for a and b on the mouth's."""
    walls = np.zeros((4, element.wall.size), complex) + element.wall.ravel()
    walls[:, -4:] += 1j * COMPLEX_STEP * np.eye(4)
    changes = [
        (curl - k * k * mass).imag / COMPLEX_STEP for curl, mass in element.integrals_along(walls.reshape(4, -1, 2))
    ]
    discs = disc_matrices(element.basis, (range(element.basis.count),))[0, 0]

    def times(along: Array, disc: Array, part: Array) -> Array:
        """Σ along[change, pair, row, column]·disc[function, pair, other]·part[column, other]."""
        across = real_times_complex(disc.reshape(-1, disc.shape[2]), part.T).reshape(*disc.shape[:2], -1)
        return np.tensordot(along, across, ([1, 3], [1, 2])).reshape(4, -1).T

    blocks = list(map(times, changes, discs, element.split(unknowns) * 2))
    return np.vstack([blocks[0] + blocks[1], blocks[2] + blocks[3]])


class Smooth:
    """A lossless wall of elements in a flange, ready to be solved at any wavenumber."""

    def __init__(self, elements: list[Element]) -> None:
        self.links = slopes_of(elements)
        self.chain = chain_of(self.links)


class Differentiable:
    """A solved wall, which keeps what its gradients need."""

    def __init__(self, wall: Smooth, k: float) -> None:
        self._links, chain, mouth = wall.links, wall.chain, wall.chain.mouth.face
        aperture = aperture_admittance(mouth.basis, mouth.a, mouth.b, k, slopes=True)
        self._sweep, self._aperture_slopes = Sweep(aperture[0], keep_factors=True), aperture[1:]
        self._responses: list[Array] = []
        for link in self._links[::-1]:
            matrix, response = link.with_response(k)
            self._sweep.add(matrix)
            self._responses.insert(0, response)
        port = chain.feed.port(k, 0)
        faces = self._sweep.finish(port.admittance, port.source)
        self.wave = Wave(chain, k, port.outgoing(faces[0]), faces)

    def gradient(self, of_s11: Array, of_mouth: Array) -> Array:
        """Derivatives of the outputs of_s11·S11 + of_mouth·(aperture coefficients), as [output, face, a or b].

        The throat belongs to the feed, so its entries mean nothing.
        """
        wave = self.wave
        adjoint = self._sweep.respond(np.outer(wave.chain.feed.overlaps[:, 0], of_s11), of_mouth.T)
        gradient = np.zeros((len(of_s11), len(adjoint), 2), complex)
        for index, (link, response) in enumerate(zip(self._links, self._responses)):
            unknowns = link.unknowns(response, np.concatenate(wave.faces[index : index + 2]))
            inner, own = np.split(_forces(link.element, unknowns, wave.k), [link.element.inner_size])
            condensed = link.on_faces(own.T).T - real_times_complex(response.T, inner)
            gradient[:, index : index + 2] -= (np.vstack(adjoint[index : index + 2]).T @ condensed).reshape(-1, 2, 2)
        gradient[:, -1] -= adjoint[-1].T @ (self._aperture_slopes @ wave.faces[-1]).T
        return gradient
