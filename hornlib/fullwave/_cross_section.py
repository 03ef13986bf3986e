"""What the solver needs to know of a cross-section. `_disc` provides it for ellipses, and `_square` for the rest."""

from typing import NamedTuple, Protocol

from .._support.checks import Array

FEWEST_IN_A_GROUP = 36  # axial functions that are worth eliminating by themselves


class Samples(NamedTuple):
    """Basis functions (columns) at points (rows) of the reference section, on which u = x/a and v = y/b."""

    u: Array  # the points, as a column
    v: Array
    e_u: Array  # the transverse functions, of which the last are the gradients of the axial ones
    e_v: Array
    curl: Array  # their ∂e_v/∂u − ∂e_u/∂v
    axial: Array  # the φ, in which Ê_z is expanded

    def scaled(self, factors: Array) -> "Samples":
        """With the functions at each point multiplied by its factor."""
        return Samples(self.u, self.v, *(part * factors[..., None] for part in self[2:]))


class Rim(NamedTuple):
    """A quadrature rule round the whole wall, from a quarter of it."""

    samples: Samples
    du: Array  # the piece of the wall that each point stands for, anticlockwise
    dv: Array


class Group(NamedTuple):
    """Functions that the wall couples only to those of the groups before and after.

    Each list starts with the smoothest.
    """

    axial: Array
    transverse: Array


class CrossSection(Protocol):
    """A basis on a reference section. It must be hashable, as its matrices are kept."""

    def __hash__(self) -> int: ...

    @property
    def count(self) -> int:
        """The number of axial functions."""

    @property
    def size(self) -> int:
        """The number of transverse functions."""

    @property
    def roundness(self) -> tuple[float, float]:
        """The shape of the reference section, as in `geometry.roundness`."""

    @property
    def degrees(self) -> tuple[int, int]:
        """Along u and along v."""

    @property
    def degree(self) -> int:
        """The larger of those."""

    @property
    def order(self) -> int:
        """The highest azimuthal order."""

    @property
    def groups(self) -> tuple[Group, ...]: ...

    def smoothest(self, fraction: float) -> Group:
        """Masks of the functions up to about this fraction of the top degree. A φ and its gradient go together."""

    def integration_samples(self) -> Samples:
        """Scaled so that A.T @ B is ∫∫ A·B du dv."""

    def at(self, u: Array, v: Array) -> Samples:
        """At flat arrays of points."""

    def rim(self) -> Rim: ...

    def to_project_on(self, wide: "CrossSection", shares: tuple[float, float]) -> Samples:
        """Times the weights of a rule for the products with a wider section, of whose a and b this has these shares."""

    def shared_with(self, other: "CrossSection") -> Array:
        """Which transverse functions a basis of the same kind has too."""

    def coarser(self, by: int) -> "CrossSection":
        """With so many degrees fewer."""
