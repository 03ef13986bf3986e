"""The edge of a step, whose singular field reaches into modes too high for the wide side's basis.

Those modes die away at once, so their admittance is (∫ curl² − k²·∫ E²)/γ of whatever the basis missed, with one
mean γ for them all. The term vanishes as the basis grows, and makes the error about five times smaller meanwhile.
"""

import math
from typing import NamedTuple

from .._checks import Array
from ._disc import Basis
from ._face import Face

# The mean γ over the highest that is resolved. A jump in the field would give 2, and the r^(−1/3) of a square
# edge 4. This value is fitted: near it the result changes least as the basis grows.
_MEAN_GAMMA = 3.3
# The missed ∫|H|² on the metal beside the edge, over that on the opening; fitted in the same way.
_ON_METAL = 1.5


class Edge(NamedTuple):
    """Matrices among a face's functions."""

    stiffness: Array
    mass: Array
    gamma: float

    def admittance(self, k: float, metal: complex) -> Array:
        """`metal` is as in `Link.admittance`."""
        stiffness = self.stiffness / (1 - metal * _ON_METAL * self.gamma) if metal else self.stiffness
        return stiffness - k * k * self.mass


def edge_of(face: Face, basis: Basis, a: float, b: float, missed_curl: Array, missed_mass: Array) -> Edge:
    """For a wide side with this basis and these semi-axes."""
    # Polynomials of degree n resolve the wavenumber n/√(a² − ρ²) at the radius ρ, and about n²/2a at the wall.
    root = math.sqrt(max(a * a - face.a**2 + b * b - face.b**2, 0) / 2)
    gamma = _MEAN_GAMMA * basis.degree / (root + (a + b) / basis.degree)
    return Edge(missed_curl / gamma, missed_mass / gamma, gamma)
