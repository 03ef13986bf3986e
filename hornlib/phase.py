"""The phase across the aperture: equations (1) to (4) of the paper."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._checks import Array
from ._numerics import gauss, wavenumber
from .horn import Horn
from .waveguide import _names
from .waveguide._cutoffs import dominant_cutoff
from .waveguide._mode import feed_mode

__all__ = ["aperture_phase", "apex_distance", "axial_phase", "local_beta"]

_MAX_WAVELENGTHS = 200


def apex_distance(horn: Horn, eta: ArrayLike) -> Any:
    """(2): how far behind the throat the wall would meet the axis, h0 = H·r0/(r1 − r0).

    r1 is the rim's distance from the axis, and r0 the throat's at the same azimuth.

    Parameters
    ----------
    horn : Horn
    eta : array_like
        Elliptic angle of the rim point, in radians.

    Returns
    -------
    float or ndarray
        h0 in metres; infinite where the wall does not flare.
    """
    _check_flare(horn)
    with np.errstate(divide="ignore"):
        return horn.length / (_growth(horn, _checks.turning_angle("eta", eta)) - 1)


def local_beta(horn: Horn, frequency: float, z: ArrayLike, mode: str = "TEc11") -> Any:
    """β(z) = √(k² − k_c(z)²) of a uniform guide with the horn's section at z.

    Parameters
    ----------
    horn : Horn
    frequency : float
        In Hz.
    z : array_like
        Distance from the throat, in metres.
    mode : {"TEc11", "TEs11"}

    Returns
    -------
    float or ndarray
        In rad/m.
    """
    label, k = _checked(horn, frequency, mode)
    return _beta(horn, k, label, z)


def axial_phase(horn: Horn, frequency: float, eta: ArrayLike, mode: str = "TEc11") -> Any:
    """(1) and (3): the phase from the apex to the aperture's centre, Φc(η) = β(0)·h0(η) + ∫₀ᴴ β(z) dz.

    Parameters
    ----------
    horn : Horn
    frequency : float
        In Hz.
    eta : array_like
        Elliptic angle in radians.
    mode : {"TEc11", "TEs11"}

    Returns
    -------
    float or ndarray
        In radians; infinite where the wall does not flare.
    """
    label, k = _checked(horn, frequency, mode)
    at_throat, inside = _propagation(horn, k, label)
    return at_throat * apex_distance(horn, eta) + inside


def aperture_phase(horn: Horn, frequency: float, x: ArrayLike, y: ArrayLike, mode: str = "TEc11") -> Any:
    """(4): the lag behind the aperture's centre, Φ = Φc·(√(1 + ρ²/(H + h0)²) − 1), with ρ² = x² + y².

    Φc and h0 are taken at the point's own elliptic angle.

    Parameters
    ----------
    horn : Horn
    frequency : float
        In Hz.
    x, y : array_like
        Position in the aperture's plane, in metres. Past the rim the formula simply continues.
    mode : {"TEc11", "TEs11"}

    Returns
    -------
    float or ndarray
        Φ in radians.

    Examples
    --------
    >>> import hornlib as hl
    >>> print(f"{hl.aperture_phase(hl.PAPER_HORN, 1.21e9, x=0.6556, y=0):.4f}")
    3.1967
    """
    label, k = _checked(horn, frequency, mode)
    x, y = np.abs(_checks.finite_array("x", x)), np.abs(_checks.finite_array("y", y))
    # x + jy = f·cosh(ξ + jη), so this is f·exp(ξ + jη); it holds for a circle too, where f = 0.
    point, focus = x + 1j * y, horn.a1 * horn.e1
    eta = np.angle(point + np.sqrt(point - focus) * np.sqrt(point + focus))
    return _lag(horn, _propagation(horn, k, label), x * x + y * y, eta)


def _check_flare(horn: Horn) -> None:
    if not isinstance(horn, Horn):
        raise ValueError(
            f"the paper's model takes a Horn, not {horn!r:.40}; fullwave.solve and sweep.horns take any wall"
        )
    for axis, throat, mouth in (("a", horn.a0, horn.a1), ("b", horn.b0, horn.b1)):
        if mouth < throat * (1 - 1e-12):
            raise ValueError(
                f"the wall narrows from {axis}0 = {throat:.6g} m to {axis}1 = {mouth:.6g} m, and the paper's "
                "model needs a flare; widen the aperture or make it less eccentric"
            )


def _checked(horn: Horn, frequency: float, mode: str) -> tuple[_names.Label, float]:
    """The mode's label and k, for input that the model can take."""
    label, frequency = _names.parse_feed(mode), _checks.positive("frequency", frequency)
    _check_flare(horn)
    feed_mode(horn.a0, horn.e0, label)._travelling(frequency)
    k = wavenumber(frequency)
    if k * horn.a1 / np.pi > _MAX_WAVELENGTHS * (1 + 1e-12):
        raise ValueError(
            f"the aperture, a1 = {horn.a1:g} m, is {k * horn.a1 / np.pi:.4g} wavelengths across, and the limit "
            f"is {_MAX_WAVELENGTHS}; sizes are in metres, not mm"
        )
    if horn.length > 300 * horn.a1:
        _checks.warn(
            f"the horn is {horn.length:g} m long, over 300 times its aperture's a1; sizes are in metres, not mm"
        )
    return label, k


def _growth(horn: Horn, eta: Array) -> Array:
    """r1/r0 for the rim point at η."""
    along_x, along_y = (max(ratio**2 - 1, 0) for ratio in (horn.a1 / horn.a0, horn.b1 / horn.b0))
    return np.sqrt(1 + along_x * np.cos(eta) ** 2 + along_y * np.sin(eta) ** 2)


def _beta(horn: Horn, k: float, label: _names.Label, z: ArrayLike) -> Array:
    a, b = horn.semi_axes(z)
    cutoff = dominant_cutoff(label, b / a) / a
    # Only rounding can put a section of a flared horn below cutoff when its feed is above.
    return np.sqrt(np.maximum(k * k - cutoff * cutoff, 1e-16 * k * k))


def _propagation(horn: Horn, k: float, label: _names.Label) -> tuple[float, float]:
    """β(0) and ∫β dz. The nodes crowd toward the ends, where β may have a branch point close by."""
    angle, weights = gauss(96, 0, np.pi)
    beta = _beta(horn, k, label, horn.length * np.append(0, np.sin(angle / 2) ** 2))
    return beta[0], horn.length / 2 * (weights * np.sin(angle)) @ beta[1:]


def _lag(horn: Horn, propagation: tuple[float, float], rho_squared: Array, eta: Array) -> Array:
    """(4), written with the curvature 1/(H + h0), so that it stays finite where h0 does not."""
    at_throat, inside = propagation
    growth = _growth(horn, eta)
    curvature = (1 - 1 / growth) / horn.length
    sag = curvature * rho_squared / (1 + np.sqrt(1 + curvature**2 * rho_squared))
    return (at_throat / growth + inside * curvature) * sag
