"""Joining the elements and the two ends, and solving from the mouth back to the throat."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np
from scipy.linalg import lapack

from .._checks import Array
from .._numerics import real_times_complex
from ._disc import Basis, basis_of
from ._element import Element
from ._ends import Feed, aperture_admittance


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


_lock = threading.Lock()
_limits: list[Any] = []


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """BLAS threads slow blocks of this size, and fight with a pool's workers. The last one out restores them."""
    with _lock:
        _limits.append(None if _limits else _blas().limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        with _lock:
            if (limit := _limits.pop()) is not None:
                limit.restore_original_limits()


class Chain:
    """All that does not depend on frequency. Lengths are in radians at the frequency where k = 1."""

    def __init__(self, elements: list[Element]) -> None:
        self.elements = elements
        self.mouth = elements[-1].wall[-1]
        self.feed = Feed(elements[0].basis, *elements[0].wall[-2])
        # Neighbours share the smaller set of functions on the face between them.
        bases = [element.basis for element in elements]
        self.face_bases = [
            basis_of(min(one.degree, other.degree), min(one.order, other.order))
            for one, other in zip([bases[0], *bases], [*bases, bases[-1]])
        ]


class _Sweep:
    """Block-tridiagonal elimination over the faces, from the mouth to the throat.

    What lies beyond each face acts on it as an admittance. That always includes radiation, so no stage of
    the elimination can resonate.
    """

    def __init__(self, chain: Chain, bases: list[Basis], aperture: Array, keep_factors: bool) -> None:
        self.chain, self.keep_factors = chain, keep_factors
        self.left = [element.basis.shared_with(face) for element, face in zip(chain.elements, bases)]
        self.right = [element.basis.shared_with(face) for element, face in zip(chain.elements, bases[1:])]
        self.admittance = aperture[self.right[-1]][:, self.right[-1]]
        self.factors: list[Array] = []
        self.transfers: list[Array] = []

    def ends(self, index: int) -> Array:
        """Which of an element's face unknowns are in use."""
        return np.concatenate([self.left[index], self.right[index] + 2 * self.chain.elements[index].basis.count])

    def _solve(self, matrix: Array, source: Array) -> Array:
        *factors, solution, _ = lapack.zgesv(matrix + self.admittance, source)
        if self.keep_factors:
            self.factors.insert(0, factors)
        return np.ascontiguousarray(solution)

    def add(self, index: int, condensed: Array) -> None:
        ends, n = self.ends(index), len(self.left[index])
        matrix = condensed.take(ends, axis=0).take(ends, axis=1)
        transfer = self._solve(matrix[n:, n:], matrix[n:, :n])
        self.admittance = matrix[:n, :n] - real_times_complex(matrix[:n, n:], transfer)
        self.transfers.insert(0, transfer)

    def finish(self, feed: Array, gamma: complex) -> tuple[complex, list[Array]]:
        """S11, and the field on every face."""
        used = self.left[0]
        incident = self.chain.feed.overlaps[used, 0]
        faces = [self._solve(feed[used][:, used], 2 * gamma * incident)]
        for transfer in self.transfers:
            faces.append(-transfer @ faces[-1])
        return complex(incident @ faces[0] - 1), faces

    def respond(self, at_throat: Array, at_mouth: Array) -> list[Array]:
        """The field on every face for other sources (columns) on the first and the last."""
        sources = [at_mouth]
        for transfer in self.transfers[::-1]:
            sources.insert(0, -transfer.T @ sources[0])
        sources[0] += at_throat
        faces = [lapack.zgetrs(*factors, source)[0] for factors, source in zip(self.factors, sources)]
        for index, transfer in enumerate(self.transfers):
            faces[index + 1] -= transfer @ faces[index]
        return faces


class Wave:
    """The field in a chain at the wavenumber k, for a unit wave coming in from the feed.

    It is solved a second time without the highest functions on each face, which costs little. Where that
    rough answer differs, the horn is sensitive to resolution, as it is near a trapped resonance.
    With `for_adjoint`, what gradients need is kept instead.
    """

    def __init__(self, chain: Chain, k: float, for_adjoint: bool = False, step: Callable[[int], Any] = int) -> None:
        self.chain, self.k = chain, k
        self.gamma = chain.feed.gamma(k)[0]
        a, b = chain.mouth
        aperture = aperture_admittance(chain.face_bases[-1], a, b, k, slopes=for_adjoint)
        sweeps = [_Sweep(chain, chain.face_bases, aperture[0], for_adjoint)]
        if not for_adjoint:
            fewer = [basis_of(b.degree - 2, b.order - 2 * (b.order > 3)) for b in chain.face_bases]
            sweeps.append(_Sweep(chain, fewer, aperture[0], False))

        self._responses: list[Array] = []
        for index, element in reversed(list(enumerate(chain.elements))):
            condensed, response = element.condense(k, for_adjoint)
            self._responses.insert(0, response)
            for sweep in sweeps:
                sweep.add(index, condensed)
            step(element.work)

        feed = chain.feed.admittance(k)
        self.s11, self.faces = sweeps[0].finish(feed, self.gamma)
        self.ends = [sweeps[0].ends(index) for index in range(len(chain.elements))]
        if for_adjoint:
            self.respond, self.aperture_slopes = sweeps[0].respond, aperture[1:]
        else:
            self.rough_s11, faces = sweeps[1].finish(feed, self.gamma)
            self.rough_mouth = np.zeros_like(self.faces[-1])
            self.rough_mouth[sweeps[1].right[-1]] = faces[-1]

    @property
    def gain_scale(self) -> complex:
        """The constant that makes the square of `radiation` the realised gain."""
        return 2j * np.sqrt(np.pi * self.k / self.gamma.imag)

    def response(self, index: int) -> Array:
        """The map from the field on an element's faces to minus its inner unknowns."""
        response = self._responses[index]
        if not response.size:  # not kept, as it would fill the memory for a large horn
            response = self.chain.elements[index].condense(self.k, with_response=True)[1]
        return response[:, self.ends[index]]

    def unknowns(self, index: int) -> Array:
        """All the unknowns of one element."""
        element, faces = self.chain.elements[index], np.concatenate(self.faces[index : index + 2])
        result = np.zeros(element.inner_size + 4 * element.basis.count, complex)
        result[: element.inner_size] = -real_times_complex(self.response(index), faces[:, None])[:, 0]
        result[element.inner_size + self.ends[index]] = faces
        return result
