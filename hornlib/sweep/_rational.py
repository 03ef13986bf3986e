"""Interpolating a vector function of one real variable by a rational one. Algebra only.

This is the minimal rational interpolation of D. Pradovera, SIAM J. Numer. Anal. 58(4), 2020:

    v(x) = Σ q_j·v_j/(x − x_j) / Q(x),    Q(x) = Σ q_j/(x − x_j),

with the unit vector q that makes Σ q_j·v_j least. Its error goes as 1/|Q|, which says where to sample next.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

from .._checks import Array


@dataclass(frozen=True, eq=False)
class Rational:
    nodes: Array  # within −1 to 1
    q: Array

    @classmethod
    def through(cls, nodes: Array, samples: Array) -> "Rational":
        """`samples` has a row for each node."""
        # A sample on a resonance is far larger than the others, and would spoil their digits.
        sizes = np.linalg.norm(samples, axis=1)
        sizes = np.maximum(sizes, np.median(sizes))
        rows = np.asarray(np.linalg.qr(samples.T / sizes, mode="r"))
        # Where the samples leave a choice, lowering the numerator's degree further settles it.
        stacked = np.vstack([0.5**power * rows * np.cos(power * np.arccos(nodes)) for power in range(4)])
        return cls(nodes, np.linalg.svd(stacked)[2][-1].conj() / sizes)

    def _terms(self, x: Array) -> Array:
        apart = x[..., None] - self.nodes
        return self.q / np.where(apart == 0, 1e-200, apart)

    def weights(self, x: Array) -> Array:
        """The value at x is weights @ samples."""
        terms = self._terms(x)
        return terms / terms.sum(axis=-1, keepdims=True)

    @cached_property
    def poles(self) -> Array:
        pencil = np.diag(np.append(0j, self.nodes))
        pencil[0, 1:], pencil[1:, 0] = self.q, 1
        roots = linalg.eigvals(pencil, np.diag(np.arange(len(pencil)) > 0))
        return roots[np.isfinite(roots)]

    def least_known(self, count: int) -> Array:
        """The places where the error is likely to be largest, each in a gap of its own between the nodes."""
        edges = np.sort(self.nodes)
        inside = self.poles.real[np.abs(self.poles.real) < 1]  # no grid would hit a narrow one
        candidates = np.append(edges[:-1, None] + np.diff(edges)[:, None] * np.linspace(0.05, 0.95, 19), inside)
        candidates = candidates[np.argsort(np.abs(self._terms(candidates).sum(axis=1)))]
        first_of_gap = np.unique(np.searchsorted(edges, candidates), return_index=True)[1]
        return candidates[np.sort(first_of_gap)[:count]]
