"""The interface between two segments, and the singular field at the edge of a step."""

import math
from typing import Any, NamedTuple

import numpy as np

from .. import geometry
from .._support.checks import Array
from .._support.numerics import gauss, gauss_panels, quarter_circle
from ._cross_section import CrossSection
from ._square import SHARP, Sines, side

# A face is the opening between two segments. Where it is smaller than a link's section, the wall has a step.


class Face(NamedTuple):
    """The unknowns of the chain are the coefficients of the transverse field on its faces."""

    z: float
    a: float
    b: float
    basis: CrossSection  # on the disc if the opening is an ellipse, and else on the square
    rough: CrossSection  # fewer functions, for the estimate of the error

    @property
    def size(self) -> int:
        return self.basis.size

    @property
    def section(self) -> Array:
        """a, b, α and β."""
        return np.array([self.a, self.b, self.a * self.basis.roundness[0], self.b * self.basis.roundness[1]])

    def fills(self, a: float, b: float, roundness: Any) -> bool:
        """Whether there is no step between this face and such a section."""
        own = self.basis.roundness
        return max(a / self.a, b / self.b) < 1 + 1e-9 and abs(own[0] - roundness[0]) + abs(own[1] - roundness[1]) < 1e-7

    def shares(self, a: float, b: float, basis: CrossSection) -> bool:
        """Whether its functions are among those of such a section, which they are not where a transition ends."""
        return type(basis) is type(self.basis) and self.fills(a, b, basis.roundness)


def round_section(sections: Array, eta: Array) -> tuple[Array, Array, Array, Array]:
    """x, y, dx/dη and dy/dη on the wall of each section, at η (last axis) from 0 to π/2.

    Sections of two entries are (a·cos η, b·sin η). For those of four, η runs evenly along the sides of the square.
    """
    a, b = np.moveaxis(sections[..., :2], -1, 0)[..., None]
    if sections.shape[-1] == 2:
        return a * np.cos(eta), b * np.sin(eta), -a * np.sin(eta), b * np.cos(eta)
    (along_u, along_v), is_right = np.moveaxis(geometry.roundness(sections), -1, 0)[..., None], eta < np.pi / 4
    s, t = np.minimum(2 - eta * 4 / np.pi, 1), np.minimum(eta * 4 / np.pi, 1)
    (x, dx, *_), (y, dy, *_) = side(t, along_u, along_v), side(s, along_v, along_u)
    return a * s * x, b * t * y, a * 4 / np.pi * np.where(is_right, dx, -x), b * 4 / np.pi * np.where(is_right, y, -dy)


def ring_points(face: Face, basis: CrossSection, a: float, b: float) -> tuple[Array, Array, Array]:
    """u, v and the area of points on the ring of metal between a section's wall and a smaller face."""
    sections = np.array([face.section, [a, b, a * basis.roundness[0], b * basis.roundness[1]]])
    if face.basis.roundness == basis.roundness == (1, 1):
        sections, eta = sections[:, :2], quarter_circle(basis.order // 2 + 3)
        steps = np.full(len(eta), np.pi / 2 / len(eta))
    else:
        eta, steps = gauss_panels(basis.degree // 2 + 4, np.array([0, np.pi / 4, np.pi / 2]))
    inner, outer = np.stack(round_section(sections, eta), axis=1)
    width = 1 - np.divide(*geometry.reach(sections, 3)).min()
    share, weights = gauss(int(0.7 * basis.degree * max(width, 0) ** 0.7) + 4)
    x, y, dx, dy = inner[:, None] + (outer - inner)[:, None] * share[:, None]
    stretch = np.abs((outer - inner)[0] * dy - (outer - inner)[1] * dx)
    return x.ravel() / a, y.ravel() / b, 4 * (stretch * np.outer(weights, steps)).ravel()


# The edge of a step, whose singular field reaches into modes too high for the wide side's basis.
#
# Those modes die away at once, so their admittance is (∫ curl² − k²·∫ E²)/γ of whatever the basis missed, with one
# mean γ for them all. The term vanishes as the basis grows, and makes the error about five times smaller meanwhile.

# The mean γ over the highest that is resolved. A jump in the field would give 2, and the r^(−1/3) of a square
# edge 4. These values are fitted: near them the result changes least as the basis grows.
_MEAN_GAMMA, _MEAN_GAMMA_OF_SINES = 3.3, 2.6
# The missed ∫|H|² on the metal beside the edge, over that on the opening; fitted in the same way.
_ON_METAL = 1.5


class Edge(NamedTuple):
    """Matrices among a face's functions."""

    stiffness: Array
    mass: Array
    gamma: float

    def admittances(self, ks: Array, metals: Array) -> Array:
        """`metals` are as in `Link.admittances`."""
        factors = 1 / (1 - metals[:, None, None] * _ON_METAL * self.gamma) if metals.any() else 1
        return factors * self.stiffness - (ks * ks)[:, None, None] * self.mass


def edge_of(face: Face, basis: CrossSection, a: float, b: float, missed_curl: Array, missed_mass: Array) -> Edge:
    """For a wide side with this basis and these semi-axes."""
    # Polynomials of degree n resolve the wavenumber n/√(a² − ρ²) at the radius ρ, and about n²/2a at the wall.
    root = math.sqrt(max(a * a - face.a**2 + b * b - face.b**2, 0) / 2)
    gamma = _MEAN_GAMMA * basis.degree / (root + (a + b) / basis.degree)
    if basis.roundness == SHARP and max(a / face.a, b / face.b) > 1 + 1e-9:
        sizes, inner, degrees = np.array([a, b]), np.array([face.a, face.b]), np.array(basis.degrees)
        gammas = _MEAN_GAMMA * degrees / (np.sqrt(np.abs(sizes**2 - inner**2)) + 2 * sizes / degrees)
        if isinstance(basis, Sines):
            gammas = _MEAN_GAMMA_OF_SINES * degrees / sizes
        gamma = float(1 / np.average(1 / gammas, weights=np.abs(1 - inner / sizes) ** 0.5 * [1, 3]))
    return Edge(missed_curl / gamma, missed_mass / gamma, gamma)
