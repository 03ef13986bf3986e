"""One mode of an elliptic guide: its propagation, fields and loss."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, finite_array, hertz, in_hertz, positive_array, warn
from .._numerics import (
    FREE_SPACE_IMPEDANCE,
    SPEED_OF_LIGHT,
    bessel_reach,
    cos_sin,
    in_blocks,
    quarter_circle,
    wavenumber,
)
from .._refusal import Frequency, refusal
from ..mathieu._fourier import series
from ._cutoffs import axis_ratio, dominant_cutoff
from ._names import Label


@dataclass(frozen=True, repr=False)
class Mode:
    """A mode of an `EllipticGuide`, which makes it with `mode` or `modes`.

    It derives from ψ ∝ Ce_m(ξ, q)·ce_m(η, q), or Se_m·se_m, with ∇²ψ + k_c²·ψ = 0. A TE mode has H_z ∝ ψ
    and ∂ψ/∂n = 0 on the wall; a TM mode has E_z ∝ ψ and ψ = 0 there. It travels as exp(j(ωt − βz)).
    """

    _a: float
    _e: float
    _label: Label
    _ka: float  # k_c·a

    def __repr__(self) -> str:
        return f"<Mode {self.name}, cutoff {hertz(self.cutoff_frequency)}>"

    @property
    def name(self) -> str:
        """Such as "TEc11", or "TEc12,1" past one digit."""
        return str(self._label)

    @property
    def semi_axes(self) -> tuple[float, float]:
        """The guide's a and b, in metres."""
        return self._a, self._a * float(axis_ratio(self._e))

    @property
    def cutoff_wavenumber(self) -> float:
        """k_c = 2√q/(a·e), in rad/m."""
        return self._ka / self._a

    @property
    def cutoff_wavelength(self) -> float:
        """λ_c = 2π/k_c, in metres."""
        return 2 * np.pi / self.cutoff_wavenumber

    @property
    def cutoff_frequency(self) -> float:
        """f_c = c/λ_c, in Hz."""
        return SPEED_OF_LIGHT / self.cutoff_wavelength

    @property
    def q(self) -> float:
        """The Mathieu parameter, q = (k_c·a·e/2)²."""
        return (self._ka * self._e / 2) ** 2

    def beta(self, frequency: ArrayLike) -> Any:
        """Propagation constant β = √(k² − k_c²).

        Parameters
        ----------
        frequency : array_like
            In Hz.

        Returns
        -------
        float, complex or ndarray
            In rad/m. Below cutoff it is −jα, so that exp(−jβz) decays, and the whole result is complex.
        """
        f, fc = positive_array("frequency", frequency), self.cutoff_frequency
        warn_if_in_gigahertz(self, f)
        return np.conj(wavenumber(np.emath.sqrt((f - fc) * (f + fc))))

    def guide_wavelength(self, frequency: ArrayLike) -> Any:
        """λ_g = 2π/β in metres, for frequencies in Hz above cutoff."""
        return 2 * np.pi / self.beta(above_cutoff(self, frequency))

    def wave_impedance(self, frequency: ArrayLike) -> Any:
        """E_t/H_t in ohms at frequencies in Hz: η₀·k/β for TE, η₀·β/k for TM; imaginary below cutoff."""
        ratio = np.asarray(self.beta(frequency) / wavenumber(np.asarray(frequency, float)))
        if self._label.kind == "TM":
            return FREE_SPACE_IMPEDANCE * ratio[()]
        return np.divide(FREE_SPACE_IMPEDANCE, ratio, out=np.full_like(ratio, np.inf), where=ratio != 0)[()]

    def electric_field(self, x: ArrayLike, y: ArrayLike) -> tuple[Any, Any]:
        """The shape of the transverse electric field: e ∝ ẑ×∇ψ for TE and ∇ψ for TM.

        It is the same at every frequency, real, and normalised to ∫|e|² dS = 1. TEc11 points along +y at
        the centre and TEs11 along +x. `fields` gives all six components in volts and amperes.

        Parameters
        ----------
        x, y : array_like
            Position in metres. Outside the wall the field is zero.

        Returns
        -------
        e_x, e_y : float or ndarray
            In 1/m.
        """
        _, e_x, e_y = self._shape(x, y)
        return e_x, e_y

    def fields(self, x: ArrayLike, y: ArrayLike, frequency: ArrayLike) -> tuple[Array, Array]:
        """E and H at z = 0 of the wave that carries one watt, ½∫(E×H*)·ẑ dS = 1.

        Below cutoff the mode carries no power, and that integral is ±j.

        Parameters
        ----------
        x, y : array_like
            Position in metres. Outside the wall the fields are zero.
        frequency : array_like
            In Hz; not the cutoff itself, where one watt would take an infinite field.

        Returns
        -------
        E, H : ndarray
            Complex peak values in V/m and A/m. The first axis holds the x, y and z components.
        """
        beta, impedance = self.beta(frequency), self.wave_impedance(frequency)
        if np.any(beta == 0):
            raise ValueError(f"frequency is the cutoff of {self.name}, where no finite field carries power")
        psi, e_x, e_y = self._shape(x, y)
        voltage = np.sqrt(2 * np.abs(impedance))
        current = voltage / impedance
        axial = 1j * self.cutoff_wavenumber / beta * psi  # from div E = div H = 0
        is_te = self._label.kind == "TE"
        electric = [voltage * e_x, voltage * e_y, voltage * axial * (not is_te)]
        magnetic = [-current * e_y, current * e_x, -current * axial * is_te]
        return np.array(electric), np.array(magnetic)

    def attenuation(self, frequency: ArrayLike, conductivity: ArrayLike) -> Any:
        """Wall loss α = R_s·∮|H|² dl/(4P), with R_s = √(ωμ₀/2σ).

        This is the usual small-loss result, which overstates the loss very close to cutoff.

        Parameters
        ----------
        frequency : array_like
            In Hz, above cutoff.
        conductivity : array_like
            σ in S/m; copper has 5.8e7.

        Returns
        -------
        float or ndarray
            In Np/m. Multiply by 8.686 for dB/m.
        """
        frequency = above_cutoff(self, frequency)
        sigma = positive_array("conductivity", conductivity)
        if sigma.min(initial=np.inf) < 1e3:
            warn(f"conductivity = {sigma.min():g} S/m is no metal's, and the result holds for metals; copper has 5.8e7")
        resistance = np.sqrt(wavenumber(frequency) * FREE_SPACE_IMPEDANCE / (2 * sigma))
        x, y, arc = self._wall_points()
        psi, e_x, e_y = self._shape(x, y)
        around = arc @ (e_x**2 + e_y**2)
        if self._label.kind == "TE":
            around = around + (arc @ psi**2) * (self.cutoff_wavenumber / self.beta(frequency)) ** 2
        return resistance * around / (2 * self.wave_impedance(frequency))

    @cached_property
    def _plane_waves(self) -> tuple[Array, Array]:
        """Directions α and amplitudes in Whittaker's integral, ψ ∝ ∫ ce_m(α)·exp(j·k_c·(x cos α + y sin α)) dα.

        It equals Ce_m(ξ)·ce_m(η) but needs no elliptic coordinates, so the foci and e = 0 are not special.
        """
        angular = series(self._label.family, self._label.m, self.q)
        top = angular.harmonics[np.abs(angular.coefficients) > 1e-17][-1]
        alpha = quarter_circle((top + bessel_reach(self._ka)) // 4 + 1)
        return alpha, angular(alpha)

    def _potential(self, x: Array, y: Array) -> tuple[Array, Array, Array]:
        """ψ and ∇ψ/k_c, not normalised. By symmetry a quarter of the plane waves stand for all."""
        alpha, amplitude = self._plane_waves
        odd_in_y = self._label.family == "se"
        odd_in_x = (self._label.m % 2 == 1) != odd_in_y

        def standing_wave(position: Array, direction: Array, odd: bool) -> tuple[Array, Array]:
            cos, sin = cos_sin(np.outer(self.cutoff_wavenumber * position, direction))
            return (sin, direction * cos) if odd else (cos, -direction * sin)

        along_x, slope_x = standing_wave(x, np.cos(alpha), odd_in_x)
        along_y, slope_y = standing_wave(y, np.sin(alpha), odd_in_y)
        return ((along_x * along_y) @ amplitude, (slope_x * along_y) @ amplitude, (along_x * slope_y) @ amplitude)

    def _wall_points(self) -> tuple[Array, Array, Array]:
        """x and y at equal steps of η on a quarter of the wall, and weights for ∮ dl round all of it."""
        a, b = self.semi_axes
        eta = quarter_circle(2 * len(self._plane_waves[0]) + int(min(8 * a / b, 1e4)))
        arc = np.hypot(a * np.sin(eta), b * np.cos(eta)) * 2 * np.pi / len(eta)
        return a * np.cos(eta), b * np.sin(eta), arc

    @cached_property
    def _norm(self) -> float:
        """√∫ψ² dS, which Rellich's identity turns into an integral round the wall."""
        a, b = self.semi_axes
        x, y, _ = self._wall_points()
        psi, e_x, e_y = self._unscaled_shape(x, y)
        slope = e_x**2 + e_y**2
        return np.sqrt(np.pi * a * b * np.mean(psi**2 - slope if self._label.kind == "TE" else slope))

    def _shape(self, x: ArrayLike, y: ArrayLike) -> tuple[Array, Array, Array]:
        """ψ, e_x and e_y, with ∫ψ² dS = ∫|e|² dS = 1."""
        x, y = finite_array("x", x), finite_array("y", y)
        a, b = self.semi_axes
        inside = np.hypot(x / a, y / b) <= 1 + 1e-9
        psi, e_x, e_y = np.array(self._unscaled_shape(x, y)) * (inside / self._norm)
        return psi, e_x, e_y

    def _unscaled_shape(self, x: Array, y: Array) -> tuple[Array, Array, Array]:
        sign = -1 if self._label[:2] == ("TE", "se") else 1
        psi, psi_x, psi_y = sign * in_blocks(self._potential, 2**17 // len(self._plane_waves[0]), x, y)
        return (psi, -psi_y, psi_x) if self._label.kind == "TE" else (psi, psi_x, psi_y)


def feed_mode(a: float, e: float, label: Label) -> Mode:
    """TEc11 or TEs11 with its cutoff interpolated between computed roots, which is quick for a new e."""
    return Mode(a, e, label, float(dominant_cutoff(label, axis_ratio(e))))


def unscaled_field(mode: Mode, x: Array, y: Array) -> tuple[Array, Array]:
    """`mode.electric_field` inside the wall, but for a factor. It saves a caller who normalises it anyway."""
    return mode._unscaled_shape(x, y)[1:]


def above_cutoff(mode: Mode, frequency: ArrayLike) -> Array:
    """The frequency, once it is known that the mode travels at it."""
    frequency = positive_array("frequency", frequency)
    if np.any(frequency <= mode.cutoff_frequency):
        lowest = frequency.min()
        raise refusal(
            "the frequency, {lowest}, is at or below the {mode} cutoff, {cutoff}",
            in_hertz(lowest) if lowest < 1e4 else "raise the frequency or widen the guide",
            {"frequency": "raise", "a0" if mode.name == "TEc11" else "b0": "raise", "band": "lower"},
            lowest=Frequency(lowest),
            mode=mode.name,
            cutoff=Frequency(mode.cutoff_frequency),
        )
    return frequency


def warn_if_in_gigahertz(mode: Mode, frequency: ArrayLike) -> None:
    highest = np.max(frequency, initial=0)
    if 0 < highest < min(1e-5 * mode.cutoff_frequency, 1e4):
        warn(in_hertz(highest))
