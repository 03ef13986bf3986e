"""The far field of the paper's aperture: equations (5) to (8)."""

from dataclasses import dataclass

import numpy as np

from . import _checks, phase
from ._checks import Array
from ._numerics import cos_sin, gauss, real_times_complex, unit_phasor
from ._polarisation import ALONG_X, ALONG_Y
from .horn import Horn
from .pattern import Pattern
from .waveguide._mode import feed_mode
from .waveguide._names import TEC11

__all__ = ["far_field"]

_MAX_PHASE = 1500.0


def far_field(horn: Horn, frequency: float, mode: str = "TEc11", phase_scale: float = 1.0) -> Pattern:
    """The pattern of a horn by the paper's model: one mode, no reflection, and the phase Φ of (4).

    With r = β(H)/k, and e the mode's field in the aperture,

        (I1, I2) = ∫∫ (e_x, e_y)·exp(j[k·sin θ·(x cos φ + y sin φ) − Φ]) dS
        E_θ = C·(1 + r cos θ)·(I1 cos φ + I2 sin φ)
        E_φ = C·(cos θ + r)·(I2 cos φ − I1 sin φ)

    where C = jk/√(4π·r·∫∫|e|² dS) makes |E|² the gain.

    Parameters
    ----------
    horn : Horn
        Its wall must not narrow from throat to aperture, which may be up to 200 wavelengths across.
    frequency : float
        In Hz, above the feed's cutoff.
    mode : {"TEc11", "TEs11"}
        TEc11 is polarised along y, TEs11 along x.
    phase_scale : float
        Multiplies Φ: 1 is the horn, and 0 an aperture with no phase error. The product may reach 1500 rad.

    Returns
    -------
    Pattern

    Warns
    -----
    DoubtWarning
        Within 5 % of the feed's cutoff or 12 % of the aperture's, where reflection matters.

    Examples
    --------
    >>> import hornlib as hl
    >>> hl.far_field(hl.PAPER_HORN, 1.21e9)
    <Pattern at 1.21 GHz, 20.59 dBi>
    """
    label, k = phase._checked(horn, frequency, mode)
    phase_scale = _checks.finite("phase_scale", phase_scale)
    propagation = phase._propagation(horn, k, label)
    a, b = horn.a1, horn.b1

    eta = np.linspace(0, np.pi / 2, 9)
    rim_phase = abs(phase_scale) * phase._lag(horn, propagation, a * a - (a * horn.e1 * np.sin(eta)) ** 2, eta)
    if rim_phase.max() > _MAX_PHASE:
        raise ValueError(
            f"phase_scale = {phase_scale:g} makes the lag {rim_phase.max():.4g} rad, and the limit is {_MAX_PHASE:g}"
        )
    x, y, eta, area = _quarter_aperture(horn, *_orders(horn, k, rim_phase.max()))
    aperture_mode = feed_mode(a, horn.e1, label)
    lag = phase_scale * phase._lag(horn, propagation, x * x + y * y, eta)
    _, e_x, e_y = aperture_mode._unscaled_shape(x, y)
    weight = 4 * area * unit_phasor(-lag) / np.sqrt(4 * np.sum(area * (e_x**2 + e_y**2)))
    e_x, e_y = weight * e_x, weight * e_y

    along_y = label == TEC11
    series = _spectra(k * x.ravel(), k * y.ravel(), *((e_y, e_x) if along_y else (e_x, e_y)))
    ratio = float(phase._beta(horn, k, label, horn.length)) / k
    _warn_near_cutoff(float(phase._beta(horn, k, label, 0.0)) / k, ratio)
    source = _ApertureField(series, along_y, ratio, 1j * k / np.sqrt(4 * np.pi * ratio))
    return Pattern(float(frequency), ALONG_Y if along_y else ALONG_X, source, k * a, np.pi * a * b)


def _warn_near_cutoff(at_throat: float, at_aperture: float) -> None:
    """Given β/k at each end.

    At 0.3 the feed is 5 % above its cutoff, and the paper's horn has 0.9 dB less gain than the model gives.
    At 0.45 the factor (1 + r)²/4r of (5) and (6) lifts the efficiency of an open guide to 100 %.
    """
    if at_throat < 0.3 or at_aperture < 0.45:
        _checks.warn(
            "this close to cutoff much of the wave is reflected, which the paper's model leaves out, so its gain "
            "and efficiency are too high; raise the frequency, or solve the horn with the full-wave model"
        )


def _orders(horn: Horn, k: float, rim_phase: float) -> tuple[int, int]:
    """Gauss-Legendre orders across and around the aperture, from the radians of phase that each must follow."""
    swing = k * horn.a1 + 2 * rim_phase
    # h0(η) turns sharply when one axis grows much more than the other.
    growth = horn.a1 / horn.a0 / (horn.b1 / horn.b0)
    sharpness = max(growth, 1 / growth) ** 0.5
    across = 0.4 * swing + 2 * swing ** (1 / 3) + 7 + min(2 * (horn.a1 / horn.length) ** 0.25, 20)
    around = 0.42 * swing + 2 * swing ** (1 / 3) + 2 + min(3.5 * sharpness * (1 + rim_phase) ** 0.25, 300)
    return int(across), int(around)


def _quarter_aperture(horn: Horn, across: int, around: int) -> tuple[Array, Array, Array, Array]:
    """x, y, η and the area of each quadrature node, in elliptic coordinates, where Φ is smooth."""
    focus = horn.a1 * horn.e1
    # The variable s = √(f·exp ξ) spreads the nodes well for every e, even the circle, where ξ is infinite.
    s, ds = (column[:, None] for column in gauss(across, np.sqrt(focus), np.sqrt(horn.a1 + horn.b1)))
    eta, d_eta = gauss(around, 0, np.pi / 2)
    major, minor = (s**2 + (focus / s) ** 2) / 2, (s**2 - (focus / s) ** 2) / 2  # f·cosh ξ and f·sinh ξ
    area = (minor**2 + (focus * np.sin(eta)) ** 2) * (2 * ds / s) * d_eta
    return major * np.cos(eta), minor * np.sin(eta), eta, area


def _spectra(kx: Array, ky: Array, co: Array, cross: Array) -> Array:
    """Integrals (7) and (8) for all directions at once, as series of even Chebyshev polynomials in u and v.

    u = sin θ·cos φ and v = sin θ·sin φ. The co-polar field is even in x and y, so a quarter of the aperture
    with cosines gives its integral; the cross-polar field is odd in both, and takes sines. An aperture of
    finite size has a spectrum of finite detail, so a small grid of (u, v) holds all of it.
    """
    angles = []
    for reach in (kx.max(), ky.max()):
        count = int(0.5 * reach + 3.5 * reach ** (1 / 3)) + 3
        angles.append((np.arange(count) + 0.5) * np.pi / (2 * count))
    u, v = np.cos(angles[0]), np.cos(angles[1])
    samples = np.zeros((2, len(u), len(v)), complex)
    for block in (slice(start, start + 4096) for start in range(0, len(kx), 4096)):
        waves_x, waves_y = cos_sin(np.outer(u, kx[block])), cos_sin(np.outer(ky[block], v))
        for odd, field in enumerate((co.ravel(), -cross.ravel())):
            samples[odd] += real_times_complex(waves_x[odd], field[block, None] * waves_y[odd])

    samples[1] /= np.outer(u, v)  # which leaves the cross-polar integral even too
    to_u, to_v = (np.cos(np.outer(2 * np.arange(len(angle)), angle)) * 2 / len(angle) for angle in angles)
    to_u[0], to_v[0] = to_u[0] / 2, to_v[0] / 2
    return to_u @ samples @ to_v.T


@dataclass(frozen=True)
class _ApertureField:
    """(5) and (6), from the Chebyshev series of the two integrals."""

    series: Array
    along_y: bool
    ratio: float
    scale: complex

    def __call__(self, theta: Array, phi: Array) -> tuple[Array, Array]:
        cos, sin = np.cos(phi), np.sin(phi)
        u, v = np.sin(theta) * cos, np.sin(theta) * sin
        # T_2n(u) = cos(2n·arccos u)
        t_u = cos_sin(np.outer(np.arccos(u), 2 * np.arange(self.series.shape[1])))[0]
        t_v = cos_sin(np.outer(np.arccos(v), 2 * np.arange(self.series.shape[2])))[0]
        co, cross = np.einsum("spn,pn->sp", real_times_complex(t_u, self.series), t_v)
        cross = cross * u * v
        i1, i2 = (cross, co) if self.along_y else (co, cross)
        scale, tilt = self.scale * (theta <= np.pi / 2 + 1e-12), np.cos(theta)
        e_theta = scale * (1 + self.ratio * tilt) * (i1 * cos + i2 * sin)
        return e_theta, scale * (tilt + self.ratio) * (i2 * cos - i1 * sin)
