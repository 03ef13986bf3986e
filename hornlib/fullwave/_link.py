"""What the cascade needs of a segment of the horn between two interfaces, and what a lossy wall adds to it."""

from abc import ABC, abstractmethod

import numpy as np
from scipy import linalg

from .._support.checks import Array
from ._cross_section import CrossSection, Samples
from ._element import Along
from ._face import Edge, Face
from ._modes import mass_matrix


class Link(ABC):
    left: Face
    right: Face
    basis: CrossSection  # of the field inside
    edges: tuple[Edge | None, ...]  # on the left and on the right, where the link is the wide side of a step
    changes_shape = False  # whether its sections differ by more than a stretch along x and y

    @property
    @abstractmethod
    def work(self) -> int:
        """About how many floating-point operations `lossless` takes."""

    @abstractmethod
    def lossless(self, ks: Array) -> Array:
        """For each k, the matrix K of ∫ (curl E·curl E′ − k²·E·E′) dV among the functions of both faces.

        The left face comes first. Each function is continued into the link as a solution of Maxwell's equations.
        """

    @abstractmethod
    def with_wall_curl(self, k: float) -> tuple[Array, Array]:
        """K, and samples B of the curl of those solutions, such that B.T @ B is ∫ curl E·curl E′ over the metal."""

    @abstractmethod
    def lossless_inside(self, k: float, faces: Array) -> "Interior":
        """The sum of those solutions with these coefficients."""

    def admittances(self, ks: Array, metals: Array) -> Array:
        """K + metal·BᵀB, to first order in metal = (j − 1)·(skin depth)/2, which is 0 for a perfect wall.

        Closed at its faces the link resonates, and there no change is small. So the first order is taken of
        (K + jY)⁻¹, the link between two loads with the impedance of free space, which never resonates.
        """
        if not metals.any():
            return self.lossless(ks)
        parts = (self._between_loads(k, metal) for k, metal in zip(ks.tolist(), metals.tolist()))
        return np.array([(matrix + loads) @ to_lossless - loads for matrix, loads, to_lossless in parts])

    def inside(self, k: float, metal: complex, faces: Array) -> "Interior":
        """The field inside, given the coefficients on the left face and then on the right.

        With loss it is that of the lossless link under the same incoming waves, so it is off by this link's loss.
        """
        return self.lossless_inside(k, self._between_loads(k, metal)[2] @ faces if metal else faces)

    def _between_loads(self, k: float, metal: complex) -> tuple[Array, Array, Array]:
        """K, jY, and the map from the field on the lossy link's faces to that on the lossless one's."""
        matrix, wall_curl = self.with_wall_curl(k)
        loads = 1j * k * linalg.block_diag(*(mass_matrix(f.basis, f.a / f.b) for f in (self.left, self.right)))
        return matrix, loads, np.linalg.solve(matrix + loads - metal * (wall_curl.T @ wall_curl), matrix + loads)


class Interior(ABC):
    @abstractmethod
    def along(self, z: Array) -> Along:
        """With the coefficients of the link's basis (columns) at each z in place of the functions of z."""

    @abstractmethod
    def across(self, z: Array, u: Array, v: Array) -> Samples:
        """The link's basis at points of the sections at z. If the link `changes_shape`, there must be only one z."""
