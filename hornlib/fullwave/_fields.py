"""E and curl E in a horn, in terms of the unknowns. All that the solver knows of Maxwell's equations is here.

The unknown is the covariant field Ê on the unit disc. Its transverse part is Σ T(z)·(e_u, e_v), and
Ê_z = Σ W(z)·φ. So every component is a short sum of terms, each a function of z times a function of the disc.
"""

from collections.abc import Callable
from typing import NamedTuple

from .._checks import Array
from ._disc import Samples


class Across(NamedTuple):
    """A term's function of the disc."""

    of: Callable[[Samples], Array]
    is_axial: bool = False  # whether it goes with W, and not with T


E_U, E_V, CURL = Across(lambda s: s.e_u), Across(lambda s: s.e_v), Across(lambda s: s.curl)
U_E_U, V_E_V = Across(lambda s: s.u * s.e_u), Across(lambda s: s.v * s.e_v)
U_CURL, V_CURL = Across(lambda s: s.u * s.curl), Across(lambda s: s.v * s.curl)
PHI = Across(lambda s: s.axial, is_axial=True)
# The second half of the transverse functions are the gradients of the φ.
DPHI_DU = Across(lambda s: s.e_u[..., s.axial.shape[-1] :], is_axial=True)
DPHI_DV = Across(lambda s: s.e_v[..., s.axial.shape[-1] :], is_axial=True)

Component = list[tuple[Array, Across]]


class Along(NamedTuple):
    """The wall, the functions of z (columns) and their slopes, at positions along the axis (rows)."""

    a: Array
    b: Array
    da: Array
    db: Array
    T: Array
    dT: Array
    W: Array


def electric(along: Along) -> list[Component]:
    a, b, da, db, T, _, W = along
    return [
        [(T / a, E_U)],
        [(T / b, E_V)],
        [(W * a**0, PHI), (-da / a * T, U_E_U), (-db / b * T, V_E_V)],
    ]


def curl(along: Along) -> list[Component]:
    a, b, da, db, T, dT, W = along
    return [
        [(W / b, DPHI_DV), (-dT / b, E_V), (da / (a * b) * T, U_CURL)],
        [(dT / a, E_U), (-W / a, DPHI_DU), (db / (a * b) * T, V_CURL)],
        [(T / (a * b), CURL)],
    ]
