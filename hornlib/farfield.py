"""The far field of the paper's aperture: equations (5) to (8)."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ._support import checks, paper_limits, quadrature
from ._support.checks import Array
from ._support.mode_names import TEC11
from ._support.polarisation import ALONG_X, ALONG_Y
from ._support.source import Source
from .horn import Horn
from .pattern import Pattern
from .phase import h0_of, lag_of, phi_c_by, phi_horn_of
from .waveguide import feed_mode, unscaled_field

if TYPE_CHECKING:
    from .geometry import Profile

__all__ = ["far_field"]


def far_field(
    horn: "Horn | Profile", frequency: float, mode: str = "TEc11", phase_scale: float = 1.0, *, phase: str = "paper"
) -> Pattern:
    """Compute a horn's radiation pattern by the paper's model, with one mode, no reflection and the phase error (4).

    With E_x and E_y the mode's field in the aperture, and β its propagation constant there::

        (I1, I2) = ∫∫ (E_x, E_y)·exp(j[k·sin θ·(x cos φ + y sin φ) − Φ]) dx dy
        E_θ = C·(1 + (β/k)·cos θ)·(I1 cos φ + I2 sin φ)
        E_φ = C·(cos θ + β/k)·(I2 cos φ − I1 sin φ)

    where C = jk/√(4π·(β/k)·∫∫(E_x² + E_y²) dx dy) makes |E|² the gain.

    A pyramidal horn gets the textbook's form of this model. Its aperture carries TE10 or TE01, β/k is taken as 1, and
    Φ = k·x²/(2·R_x) + k·y²/(2·R_y), where R_x and R_y are the distances along the axis from the two apexes.

    Parameters
    ----------
    horn : Horn or Profile
        A Profile must be one straight flare of sharp rectangles, as from `pyramidal`, and may start with a length of
        feed. The wall must not narrow from throat to aperture. The aperture may be up to 200 wavelengths across.
    frequency : float
        In Hz, above the feed's cutoff.
    mode : {"TEc11", "TEs11", "TE10", "TE01"}
        TEc11 is polarised along y, TEs11 along x. In a rectangular feed they are also called TE10 and TE01.
    phase_scale : float
        A factor on Φ, where 1 gives the actual horn and 0 removes the phase error. The product may reach 1500 rad.
    phase : {"paper", "path"}
        Φ is the paper's (4), or the textbook's k·(√((L + h0)² + ρ²) − (L + h0)), the wavenumber times the path
        difference. The second is usually closer to the full-wave result. For a pyramidal horn the default is the
        quadratic Φ above, and "path" takes the exact path difference in each plane.

    Returns
    -------
    Pattern

    Warns
    -----
    DoubtWarning
        If the frequency is within 5 % of the feed's cutoff or 12 % of the aperture's, where reflection matters.

    Examples
    --------
    >>> import hornlib as hl
    >>> hl.far_field(hl.PAPER_HORN, 1.21e9)
    <Pattern at 1.21 GHz, 20.59 dBi>
    >>> hl.far_field(hl.pyramidal("WR-90", width=0.12, height=0.09, length=0.15), 10e9)
    <Pattern at 10 GHz, 19.51 dBi>
    """
    if not isinstance(horn, Horn):
        from .pyramid import pyramid_pattern

        return pyramid_pattern(horn, frequency, mode, phase_scale, phase)
    label, k = paper_limits.checked(horn, frequency, mode)
    phase_scale = checks.finite("phase_scale", phase_scale)
    phi_horn, beta_throat, beta = phi_horn_of(horn, k, label)
    paper_limits.warn_near_cutoff(beta_throat / k, beta / k)

    def lag(x: Array, y: Array, eta: Array) -> Array:
        h0 = h0_of(horn, eta)
        return phase_scale * lag_of(x**2 + y**2, h0, phi_c_by(phase, horn, k, h0, beta_throat, phi_horn), horn.length)

    # The lag at the rim says how many nodes are needed. By symmetry a quarter of the aperture stands for all.
    a, b, eta = horn.a1, horn.b1, np.linspace(0, np.pi / 2, 9)
    rim_lag = np.abs(lag(a * np.cos(eta), b * np.sin(eta), eta)).max()
    paper_limits.check_lag(rim_lag, phase_scale)
    x, y, eta, area = quadrature.quarter_aperture(horn, *quadrature.gauss_orders(horn, k, rim_lag))

    # (7) and (8), for every direction at once.
    e_x, e_y = unscaled_field(feed_mode(a, horn.e1, label), x, y)
    weight = np.exp(-1j * lag(x, y, eta)) * area
    integrals = quadrature.spectrum(k * x, k * y, e_x * weight, e_y * weight, along_y=label == TEC11)

    power = beta / k * 4 * np.sum((e_x**2 + e_y**2) * area)
    field = _ApertureField(integrals, beta / k, scale=1j * k / np.sqrt(4 * np.pi * power))
    source = Source(field, size=k * a, is_symmetric=True, area=np.pi * a * b)
    return Pattern(float(frequency), ALONG_Y if label == TEC11 else ALONG_X, source)


@dataclass(frozen=True)
class _ApertureField:
    """(5) and (6). Behind the aperture the model has no field."""

    integrals: quadrature.Spectrum
    beta_over_k: float
    scale: complex

    def __call__(self, theta: Array, phi: Array) -> tuple[Array, Array]:
        cos_theta, sin_theta, cos_phi, sin_phi = np.cos(theta), np.sin(theta), np.cos(phi), np.sin(phi)
        i1, i2 = self.integrals(sin_theta * cos_phi, sin_theta * sin_phi)
        e_theta = (1 + self.beta_over_k * cos_theta) * (i1 * cos_phi + i2 * sin_phi)
        e_phi = (cos_theta + self.beta_over_k) * (i2 * cos_phi - i1 * sin_phi)
        scale = np.where(theta <= np.pi / 2 + 1e-12, self.scale, 0)
        return scale * e_theta, scale * e_phi
