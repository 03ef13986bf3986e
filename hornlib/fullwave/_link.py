"""What the chain needs of a length of horn between two faces, and what a lossy wall adds to it."""

from abc import ABC, abstractmethod

import numpy as np

from .._checks import Array
from .._numerics import real_times_complex
from ._disc import Basis
from ._edge import Edge
from ._face import Face
from ._fields import Along

# About ∫|E|² dS of a function of the disc. Any positive number would do, to first order in the loss.
_MATCHED = 10.0


class Link(ABC):
    left: Face
    right: Face
    basis: Basis  # of the field inside
    edges: tuple[Edge | None, ...]  # on the left and on the right, where the link is the wide side of a step

    @property
    @abstractmethod
    def work(self) -> int:
        """About how many floating-point operations `lossless` takes."""

    @abstractmethod
    def lossless(self, k: float) -> Array:
        """The matrix K of ∫ (curl E·curl E′ − k²·E·E′) dV among the functions of the left and the right face.

        Each is continued into the link as a solution of Maxwell's equations.
        """

    @abstractmethod
    def with_wall_curl(self, k: float) -> tuple[Array, Array]:
        """K, and samples B of the curl of those solutions, such that B.T @ B is ∫ curl E·curl E′ over the metal."""

    @abstractmethod
    def inside(self, k: float, faces: Array) -> "Interior":
        """The field inside, given the coefficients on the left face and then on the right."""

    def admittance(self, k: float, metal: complex) -> Array:
        """K + metal·BᵀB, to first order in metal = (j − 1)·(skin depth)/2, which is 0 for a perfect wall.

        Closed at its faces the link resonates, and there no change is small. So the first order is taken of
        (K + jY)⁻¹, the link between two resistive loads, which never resonates.
        """
        if not metal:
            return self.lossless(k)
        matrix, wall_curl = self.with_wall_curl(k)
        loads = 1j * k * _MATCHED * np.eye(len(matrix))
        changed = np.linalg.solve(matrix + loads - metal * (wall_curl.T @ wall_curl), matrix + loads)
        return real_times_complex(matrix, changed) + 1j * k * _MATCHED * changed - loads


class Interior(ABC):
    @abstractmethod
    def along(self, z: Array) -> Along:
        """With the coefficients of the link's basis (columns) at each z in place of the functions of z."""
