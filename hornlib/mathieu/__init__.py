"""Mathieu functions of whole order and real q, in the conventions of DLMF chapter 28.

The angular functions solve y″ + (a − 2q·cos 2η)·y = 0, and the radial ones y″ − (a − 2q·cosh 2ξ)·y = 0.
Angles are in radians. The order, q and the argument broadcast, and scalars give scalars.

The range is m ≤ 500, |q| ≤ 100000, |ξ| ≤ 700 and √|q|·exp|ξ| ≤ 100000; outside it ValueError is raised.
A value beyond the range of floats becomes ±inf with NumPy's overflow warning, or 0.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, finite, finite_array, one_of, require
from . import _fourier, _radial

__all__ = ["Ce", "Mc", "Ms", "Se", "a", "b", "ce", "coefficients", "se"]

_MAX_ORDER = 500
_MAX_Q = 1e5
_MAX_PHASE = 1e5  # beyond this, rounding ξ to a float already moves the result by 1e-10


def a(m: ArrayLike, q: ArrayLike) -> Any:
    """Characteristic value a_m(q): the a for which y″ + (a − 2q·cos 2η)·y = 0 has the solution ce_m.

    Parameters
    ----------
    m : array_like of int
        Order, from 0.
    q : array_like
        Parameter, of either sign.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> from hornlib import mathieu
    >>> print(f"{mathieu.a(5, 21):.10f}")
    37.4626132260
    """
    return _characteristic("ce", m, q)


def b(m: ArrayLike, q: ArrayLike) -> Any:
    """Characteristic value b_m(q), which belongs to se_m. As `a`, with orders from 1."""
    return _characteristic("se", m, q)


def coefficients(family: str, m: int, q: float) -> tuple[Array, Array]:
    """Fourier series ce_m = Σ A_n·cos nη or se_m = Σ B_n·sin nη.

    Parameters
    ----------
    family : {"ce", "se"}
    m : int
        Order.
    q : float
        Parameter, of either sign.

    Returns
    -------
    harmonics : ndarray of int
        The n, which have the parity of m.
    coefficients : ndarray
        A_n or B_n, until they have fallen below 1e-20. The small ones keep their relative accuracy.
    """
    one_of("family", family, ("ce", "se"))
    orders, qs = _parameters(family, finite("m", m), finite("q", q))
    # The last few terms of a series feel its end, so they are taken from a longer one.
    short, longer = (_fourier.series(family, int(orders), float(qs), tail) for tail in (1, 2))
    return short.harmonics.copy(), longer.coefficients[: len(short.harmonics)].copy()


def ce(m: ArrayLike, q: ArrayLike, eta: ArrayLike, derivative: int = 0) -> Any:
    """Even angular function ce_m(η, q) = Σ A_n·cos nη, with ∫ ce² dη = π over a turn and ce(0) > 0.

    Parameters
    ----------
    m : array_like of int
        Order, from 0.
    q : array_like
        Parameter, of either sign.
    eta : array_like
        Angle in radians.
    derivative : {0, 1}
        1 gives d/dη.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> from hornlib import mathieu
    >>> mathieu.ce([0, 1, 2], 5.0, 0.0).round(6)
    array([0.0448  , 0.256543, 0.735294])
    """
    return _angular("ce", m, q, eta, derivative)


def se(m: ArrayLike, q: ArrayLike, eta: ArrayLike, derivative: int = 0) -> Any:
    """Odd angular function se_m(η, q) = Σ B_n·sin nη, with se′(0) > 0. As `ce`, with orders from 1."""
    return _angular("se", m, q, eta, derivative)


def Ce(m: ArrayLike, q: ArrayLike, xi: ArrayLike, derivative: int = 0) -> Any:
    """Even modified function Ce_m(ξ, q) = ce_m(jξ, q) = Σ A_n·cosh nξ.

    Parameters
    ----------
    m : array_like of int
        Order, from 0.
    q : array_like
        Parameter, of either sign.
    xi : array_like
        Radial coordinate.
    derivative : {0, 1}
        1 gives d/dξ.

    Returns
    -------
    float or ndarray
    """
    return _modified("ce", m, q, xi, derivative)


def Se(m: ArrayLike, q: ArrayLike, xi: ArrayLike, derivative: int = 0) -> Any:
    """Odd modified function Se_m(ξ, q) = −j·se_m(jξ, q) = Σ B_n·sinh nξ. As `Ce`, with orders from 1."""
    return _modified("se", m, q, xi, derivative)


def Mc(m: ArrayLike, q: ArrayLike, xi: ArrayLike, kind: int = 1, derivative: int = 0) -> Any:
    """Even radial function Mc_m(ξ, q), which tends to a Bessel function of 2√q·cosh ξ (DLMF 28.20).

    Parameters
    ----------
    m : array_like of int
        Order, from 0.
    q : array_like
        Parameter, positive.
    xi : array_like
        Radial coordinate; not negative, except for the first kind.
    kind : {1, 2, 3, 4}
        Like J, Y, H⁽¹⁾ = J + jY or H⁽²⁾ = J − jY. Under exp(+jωt), kind 4 travels outward.
    derivative : {0, 1}
        1 gives d/dξ.

    Returns
    -------
    float, complex or ndarray
        Complex for kinds 3 and 4.

    Examples
    --------
    >>> from hornlib import mathieu
    >>> print(f"{mathieu.Mc(20, 1, 0.1):.9e}")
    2.938885391e-24
    """
    return _normalised("ce", m, q, xi, kind, derivative)


def Ms(m: ArrayLike, q: ArrayLike, xi: ArrayLike, kind: int = 1, derivative: int = 0) -> Any:
    """Odd radial function Ms_m(ξ, q) (DLMF 28.20). As `Mc`, with orders from 1."""
    return _normalised("se", m, q, xi, kind, derivative)


def _parameters(family: str, m: ArrayLike, q: ArrayLike) -> tuple[Array, Array]:
    m, q = finite_array("m", m), finite_array("q", q)
    lowest, why = (0, "") if family == "ce" else (1, " (the odd functions have no order 0)")
    rule = f"a whole order from {lowest} to {_MAX_ORDER}{why}"
    require("m", m, (m % 1 == 0) & (m >= lowest) & (m <= _MAX_ORDER), rule)
    require("q", q, np.abs(q) <= _MAX_Q, f"within ±{_MAX_Q:g}")
    return m, q


def _radial_argument(q: Array, xi: ArrayLike) -> Array:
    xi = finite_array("xi", xi)
    require("xi", xi, np.abs(xi) <= 700, "within ±700")
    inside = np.sqrt(np.abs(q)) <= _MAX_PHASE * np.exp(-np.abs(xi))
    require("xi", xi, inside, f"small enough that sqrt|q|·exp|xi| <= {_MAX_PHASE:g}")
    return xi


def _for_each_pair(function: Callable[[int, float, Array], Any], m: Array, q: Array, x: Array) -> Any:
    """Broadcast, calling function(m, q, points) once for each distinct (m, q)."""
    shape = np.broadcast_shapes(m.shape, q.shape, x.shape)
    points = np.broadcast_to(x, shape).ravel()
    result = np.empty(points.size)
    if m.size == q.size == 1 and points.size:
        result[:] = function(int(m.item()), q.item(), points)
    elif points.size:
        pairs, which = np.unique(m + 1j * q, return_inverse=True)
        which = np.broadcast_to(which.reshape(np.broadcast_shapes(m.shape, q.shape)), shape).ravel()
        groups = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])
        for pair, group in zip(pairs.tolist(), groups):
            result[group] = function(int(pair.real), pair.imag, points[group])
    return result.reshape(shape)[()]


def _characteristic(family: str, m: ArrayLike, q: ArrayLike) -> Any:
    m, q = _parameters(family, m, q)
    return _for_each_pair(lambda m, q, _: _fourier.characteristic(family, m, q), m, q, np.array(0.0))


def _angular(family: str, m: ArrayLike, q: ArrayLike, eta: ArrayLike, derivative: int) -> Any:
    one_of("derivative", derivative, (0, 1))
    m, q = _parameters(family, m, q)
    eta = finite_array("eta", eta)
    return _for_each_pair(lambda m, q, x: _fourier.series(family, m, q)(x, int(derivative)), m, q, eta)


def _parity(family: str, xi: Array, derivative: int) -> Array:
    """The sign that carries a function of the first kind from |ξ| to ξ."""
    return np.where((xi < 0) & ((family == "se") != bool(derivative)), -1.0, 1.0)


def _modified(family: str, m: ArrayLike, q: ArrayLike, xi: ArrayLike, derivative: int) -> Any:
    one_of("derivative", derivative, (0, 1))
    m, q = _parameters(family, m, q)
    xi = _radial_argument(q, xi)

    def evaluate(m: int, q: float, x: Array) -> Array:
        return np.ldexp(*_radial.modified(family, m, q, x, int(derivative)))

    return _for_each_pair(evaluate, m, q, np.abs(xi)) * _parity(family, xi, derivative)


def _normalised(family: str, m: ArrayLike, q: ArrayLike, xi: ArrayLike, kind: int, derivative: int) -> Any:
    one_of("kind", kind, (1, 2, 3, 4))
    one_of("derivative", derivative, (0, 1))
    m, q = _parameters(family, m, q)
    require("q", q, q > 0, "positive for Mc and Ms (Ce and Se take either sign)")
    xi = _radial_argument(q, xi)
    require("xi", xi, (xi >= 0) | (kind == 1), "zero or positive for kinds 2 to 4")

    def part(real_kind: int) -> Any:
        def evaluate(m: int, q: float, x: Array) -> Array:
            return np.ldexp(*_radial.normalised(family, m, q, x, real_kind, int(derivative)))

        return _for_each_pair(evaluate, m, q, np.abs(xi)) * _parity(family, xi, derivative)

    if kind <= 2:
        return part(kind)
    result = np.array(part(1), complex)
    result.imag = part(2) if kind == 3 else -part(2)  # not a product with j, which turns inf into NaN
    return result[()]
