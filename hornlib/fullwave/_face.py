"""A face is the opening between two links. Where it is smaller than a link's section, the wall has a step."""

from typing import NamedTuple

import numpy as np

from .._checks import Array
from .._numerics import gauss, quarter_circle
from ._disc import Basis, Samples


class Face(NamedTuple):
    """The unknowns of the chain are the coefficients of the transverse field on its faces."""

    z: float
    a: float
    b: float
    basis: Basis
    rough: Basis  # fewer functions, for the estimate of the error

    @property
    def size(self) -> int:
        return 2 * self.basis.count

    def fills(self, a: float, b: float) -> bool:
        """Whether there is no step between this face and a section with these semi-axes."""
        return max(a / self.a, b / self.b) < 1 + 1e-9


def on_ring(face: Face, basis: Basis, a: float, b: float) -> tuple[Samples, Array]:
    """A section's functions on the ring of metal between its wall and a smaller face, and each point's area."""
    width = 1 - min(face.a / a, face.b / b)
    (share, weights), angle = gauss(int(0.7 * basis.degree * width**0.7) + 4), quarter_circle(basis.order // 2 + 3)
    ring_a, ring_b = face.a + (a - face.a) * share[:, None], face.b + (b - face.b) * share[:, None]
    cos, sin = np.cos(angle), np.sin(angle)
    stretch = np.abs((a - face.a) * ring_b * cos**2 + (b - face.b) * ring_a * sin**2)
    points = (ring_a / a * cos + 1j * ring_b / b * sin).ravel()
    return basis.at(np.abs(points), np.angle(points)), (stretch * weights[:, None]).ravel() * 2 * np.pi / len(angle)
