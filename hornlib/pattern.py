"""A radiation pattern and its figures of merit, whichever model or file it came from."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._support import checks, lobes
from ._support.numerics import decibels, wavenumber
from ._support.polarisation import co_and_cross, to_ludwig
from ._support.source import Source

if TYPE_CHECKING:
    from .dish import Dish, DishEfficiency, GaussianFit, best_focus

__all__ = ["GaussianFit", "Pattern", "Peak", "SideLobe", "best_focus"]

OFF_AXIS_DB = 0.5  # a peak this far above the axis is pointed out


class SideLobe(NamedTuple):
    """The angle `theta` of a side lobe's peak in radians, and its `level_db` relative to the axis."""

    theta: float
    level_db: float


class Peak(NamedTuple):
    """The direction of maximum gain, `theta` and `phi` in radians, and that gain, `gain_dbi`."""

    theta: float
    phi: float
    gain_dbi: float


@dataclass(frozen=True, eq=False, repr=False)
class Pattern:
    """The radiation pattern of an antenna that points along z, as returned by the models and `read_pattern`.

    θ is measured from the axis and φ from x, in radians. A negative θ lies on the opposite side of the cut. The time
    dependence is exp(+jωt), and phases refer to the centre of the aperture. Levels in dB are relative to the axis. A
    figure of merit that does not exist, such as the level of an absent side lobe, is None. A pattern from a file warns
    if its samples are too coarse for a figure of merit, or if the beam does not point along z.

    Attributes
    ----------
    frequency : float or None
        In Hz; None for a file that does not say.
    polarisation : tuple of complex
        The x and y components of the co-polar unit vector.
    """

    frequency: float | None
    polarisation: tuple[complex, complex]
    _source: Source

    def __repr__(self) -> str:
        where = f" at {checks.hertz(self.frequency)}" if self.frequency else ""
        try:
            return f"<Pattern{where}, {gain_in_words(self)}>"
        except ValueError:  # a file that does not cover the axis
            return f"<Pattern{where}>"

    def field(self, theta: ArrayLike, phi: ArrayLike) -> tuple[Any, Any]:
        """Return the complex far field, scaled so that |E_θ|² + |E_φ|² is the gain.

        Parameters
        ----------
        theta, phi : array_like
            Direction in radians, with |θ| ≤ π.

        Returns
        -------
        E_theta, E_phi : complex or ndarray
            Behind the aperture it is zero, unless the horn was solved with an `outside`.
        """
        theta, phi = checks.finite_array("theta", theta), checks.turning_angle("phi", phi)
        checks.require("theta", theta, np.abs(theta) <= np.pi + 1e-9, "in radians, from -pi to pi")
        return self._source.field(theta, phi)

    def amplitude(self, theta: ArrayLike, phi: ArrayLike) -> Any:
        """Return |E|, the square root of the gain, in the direction θ, φ (radians)."""
        e_theta, e_phi = self.field(theta, phi)
        return np.hypot(np.abs(e_theta), np.abs(e_phi))

    def level_db(self, theta: ArrayLike, phi: ArrayLike) -> Any:
        """Return the gain in the direction θ, φ (radians), in dB relative to the axis."""
        return decibels(self.amplitude(theta, phi) / self._source.reference())

    def co_cross(self, theta: ArrayLike, phi: ArrayLike) -> tuple[Any, Any]:
        """Return the complex co- and cross-polar components of `field`, by Ludwig's third definition.

        They are F_x = E_θ·cos φ − E_φ·sin φ and F_y = E_θ·sin φ + E_φ·cos φ, projected on `polarisation`
        and on the unit vector orthogonal to it. So for TEc11 or TE10 they are F_y and F_x.
        """
        phi = checks.turning_angle("phi", phi)
        return co_and_cross(*to_ludwig(*self.field(theta, phi), phi), self.polarisation)

    @property
    def gain_dbi(self) -> float:
        """The realised gain on the axis, in dBi. If the beam has a dip there, `peak` is higher."""
        return float(decibels(self._source.on_axis))

    @property
    def directivity_dbi(self) -> float | None:
        """The directivity on the axis, D = 4π·|E|²/∫|E|² dΩ, in dBi.

        It exceeds the realised gain by the mismatch loss and the ohmic loss. It is None for a file that does not cover
        the front half space. A file that covers no more than that is taken to hold all the power.
        """
        if self._source.sampling and not self._source.sampling.covers(np.pi / 2):
            return None
        return float(self.gain_dbi - 10 * np.log10(self._source.known_radiated()))

    @cached_property
    def peak(self) -> Peak:
        """The maximum gain and its direction, which for most horns is the axis."""
        theta, phi = lobes.peak(self._source)
        return Peak(theta, phi, float(decibels(self._source.amplitude(theta, phi))) if theta else self.gain_dbi)

    @property
    def aperture_efficiency(self) -> float | None:
        """The aperture efficiency G·λ²/(4π·area) on the axis, or None for a pattern from a file.

        The area is that of the aperture, in its true shape. If the exterior has axial slots or a choke, it is the area
        within the outermost ring.

        The result may exceed 1 for an aperture under a wavelength across, because the surrounding metal also radiates.
        """
        if self._source.area is None:
            return None
        return float(np.pi * self._source.on_axis**2 / (wavenumber(self.frequency) ** 2 * self._source.area))

    @property
    def front_to_back_db(self) -> float | None:
        """The ratio of the gain on the axis to that at θ = π, in dB, or None if the pattern does not extend so far."""
        if self._source.extent < np.pi - 1e-6:
            return None
        return float(-self.level_db(np.pi, 0.0))

    def power_within(self, theta: ArrayLike) -> Any:
        """Return the fraction of the radiated power, ∫∫ |E|²·sin θ dθ dφ, that lies within a cone about the axis.

        Both polarisations count. A file must cover at least the front half space, and is taken to hold all the power.

        Parameters
        ----------
        theta : array_like
            The cone's half angle in radians, from 0 to π.
        """
        theta = checks.finite_array("theta", theta)
        checks.require("theta", theta, (theta >= 0) & (theta <= np.pi + 1e-9), "in radians, from 0 to pi")
        source = self._source
        radiated = source.known_radiated()
        return np.clip(source.power_up_to(np.minimum(theta, source.extent)) / radiated, 0, 1)[()]

    def dish_efficiency(self, dish: "Dish", focus: float | None = None) -> "DishEfficiency":
        """Return the aperture efficiency of a reflector with this feed.

        The efficiency is |∫∫ A dS|²/(4π·area) over the projected aperture. A = F/r is the co-polar field after the
        reflection, with F referred to the focus, and r the distance from there to the reflector. For a centred dish
        that is |∫∫ F·tan(θ/2) dθ dφ|² / (4π²·tan(θx/2)·tan(θy/2)).

        If the dish has a size, the integral leaves out the shadow of the horn's `outside`, or of its wall if it has
        none, and the result has a `blockage` and a `gain_dbi`. Struts and diffraction are left out.

        Parameters
        ----------
        dish : Dish
        focus : float, optional
            The position z of the focus on the horn's own axis, in metres from the aperture, negative inside the horn.
            By default it is optimised for this pattern; `best_focus` gives one for a whole band.

        Returns
        -------
        DishEfficiency
        """
        from .dish import efficiency

        return efficiency(self, dish, focus)

    def spilled_power(self, dish: "Dish") -> float:
        """Return the fraction of the radiated power, in both polarisations, that misses a reflector."""
        from .dish import lighting_by

        return max(1 - lighting_by(self, dish).power / self._source.known_radiated(), 0.0)

    def gaussian_coupling(self, waist: float | None = None, position: float | None = None) -> "GaussianFit":
        """Return the power coupling to a Gaussian beam G, which is |∫ F·G* dΩ|² / (∫|E|² dΩ·∫|G|² dΩ).

        F is the co-polar field, and G = (1 + cos θ)·exp((k²w₀²/2 + jkz₀)·(cos θ − 1)), which holds for wide beams too.

        Parameters
        ----------
        waist : float, optional
            w₀, the radius at which the field in the waist falls to 1/e, in metres. By default it is optimised.
        position : float, optional
            The position z₀ of the waist in metres from the aperture, negative inside the horn. By default it is
            optimised.

        Returns
        -------
        GaussianFit
        """
        from .dish import gaussian_fit

        return gaussian_fit(self, waist, position)

    @property
    def e_plane(self) -> float:
        """The azimuth φ of the E-plane, which is π/2 for TEc11 or TE10, and 0 for TEs11 or TE01."""
        x, y = self.polarisation
        return np.pi / 2 if abs(y) >= abs(x) else 0.0

    @property
    def h_plane(self) -> float:
        """The azimuth φ of the H-plane, which is 0 for TEc11 or TE10, and π/2 for TEs11 or TE01."""
        return np.pi / 2 - self.e_plane

    def beamwidth(self, phi: ArrayLike, level_db: ArrayLike = -3.0) -> Any:
        """Return the full beamwidth between the first points on either side at which the pattern falls to a level.

        Parameters
        ----------
        phi : array_like
            The azimuth of the cut, in radians.
        level_db : array_like
            The level relative to the axis, which must be negative.

        Returns
        -------
        float, None or masked array
            The beamwidth in radians. It is None, or masked in an array, where the pattern never falls that far. It
            warns if the cut peaks off the axis, since the level is relative to the axis.
        """
        source, phi = self._source, checks.turning_angle("phi", phi)
        widths: Any = np.frompyfunc(partial(lobes.width, source), 2, 1)(phi, level_db)
        rise = max((decibels(source.cut(float(one)).max() / source.on_axis) for one in phi.ravel()[:8]), default=0)
        if rise >= OFF_AXIS_DB and not (source.sampling and rise > 10):  # of which a file has warned already
            checks.warn(
                f"this cut peaks {rise:.1f} dB above the axis, but its width is measured at a level below the axis"
            )
        return np.ma.masked_invalid(widths.astype(float)) if np.ndim(widths) else widths

    def first_side_lobe(self, phi: float) -> SideLobe | None:
        """Return the first side lobe in the cut φ (radians), or None if there is only a shoulder.

        Ripple on the main lobe does not count. Measured from the cut's peak, a side lobe either follows a dip
        at least 10 dB down, or is itself at least 6 dB down and rises 1 dB or more out of its dip.
        """
        phi = float(checks.turning_angle("phi", checks.finite("phi", phi)))
        reference, theta = self._source.reference(), lobes.first_side_lobe(self._source, phi)
        return None if theta is None else SideLobe(theta, float(decibels(self.amplitude(theta, phi) / reference)))

    def peak_side_lobe_db(self, theta_min: float | None = None, theta_max: float | None = None) -> float | None:
        """Return the highest level beyond the main lobe in any cut, in dB relative to the axis, of both polarisations.

        Parameters
        ----------
        theta_min : float, optional
            Where the main lobe ends, in radians; then a shoulder counts too. By default it ends, in each
            cut, at the first minimum that is 6 dB or more below the axis.
        theta_max : float, optional
            Search only up to this angle, in radians. By default the back lobe counts, if there is one.

        Returns
        -------
        float or None
            None if no cut has such a minimum.
        """
        return lobes.peak_side_lobe_db(self._source, theta_min, theta_max)

    def peak_cross_polar_db(self, phi: ArrayLike | None = None, theta_max: float | None = None) -> float:
        """Return the peak cross-polar level, in dB relative to the co-polar field on the axis.

        Parameters
        ----------
        phi : array_like, optional
            The cuts to search, in radians. By default every direction that is known.
        theta_max : float, optional
            Search only up to this angle from the axis, in radians. Toward θ = π Ludwig's unit vectors turn twice
            as fast as φ, so that the whole back lobe counts as cross-polar at φ = 45°. Give π/2 to leave it out.
        """
        return lobes.peak_cross_polar_db(self._source, self.polarisation, phi, theta_max)

    def axial_ratio_db(self, theta: ArrayLike = 0.0, phi: ArrayLike = 0.0) -> Any:
        """Return the axial ratio at θ, φ (radians). It is 0 dB for circular polarisation and infinite for linear."""
        e_theta, e_phi = self.field(theta, phi)
        right, left = np.abs(e_theta + 1j * e_phi), np.abs(e_theta - 1j * e_phi)
        checks.require("theta", theta, right + left > 0, "a direction with some field to have an axial ratio")
        is_linear = np.abs(right - left) < 1e-7 * (right + left)  # to the digits that a file keeps
        return decibels(right + left) - decibels(np.where(is_linear, 0, right - left))

    def peak_axial_ratio_db(self, theta_max: float) -> float:
        """Return the highest `axial_ratio_db` within a cone of the given half angle (radians) about the axis."""
        if checks.finite("theta_max", theta_max) == 0:
            return float(self.axial_ratio_db())
        direction = lobes.least_circular(self._source, theta_max)
        return np.inf if direction is None else float(self.axial_ratio_db(*direction))

    def phase_centre(self, phi: float, level_db: float = -10.0) -> float | None:
        """Return the phase centre, the point on the axis about which a cut's co-polar phase is most nearly constant.

        It is the least-squares fit of phase = constant + k·z·cos θ over the main lobe, weighted by amplitude.

        Parameters
        ----------
        phi : float
            The azimuth of the cut, in radians.
        level_db : float
            The level at which the main lobe ends, which must be negative.

        Returns
        -------
        float or None
            The position z in metres from the aperture, negative inside the horn. It is None if the pattern never falls
            to the level or has no frequency.
        """
        phi = float(checks.turning_angle("phi", checks.finite("phi", phi)))
        edges = lobes.edges(self._source, phi, level_db)
        if edges is None or self.frequency is None:
            return None
        theta, weights = self._source.quadrature(*edges)
        co = self.co_cross(theta, phi)[0]
        slope, _ = np.polyfit(np.cos(theta) - 1, np.unwrap(np.angle(co)), 1, w=np.sqrt(weights * np.abs(co)))
        return float(slope / wavenumber(self.frequency))

    def main_lobe_edge(self, edge_db: float = -10.0) -> float | None:
        """Return the first θ (radians) at which the mean amplitude of the two principal cuts falls to `edge_db`."""
        from .symmetry import main_lobe_edge

        return main_lobe_edge(self, edge_db)

    def asymmetry(self, edge_db: float = -10.0, theta_max: float | None = None) -> float | None:
        """Return the asymmetry (9), DEH = ∫ (|E(θ, 0)| − |E(θ, π/2)|)² dθ over the main lobe, with |E| = 1 on the axis.

        Parameters
        ----------
        edge_db : float
            The main lobe ends where the mean of the two amplitudes first falls to this level.
        theta_max : float, optional
            If given, the main lobe ends at this angle instead, in radians.

        Returns
        -------
        float or None
            DEH, with θ in radians. None if the pattern never falls to `edge_db`.
        """
        from .symmetry import deh

        return deh(self, edge_db, theta_max)


def source_of(pattern: Pattern) -> Source:
    """The description of what radiates, for hornlib's own use."""
    return pattern._source


def gain_in_words(pattern: Pattern) -> str:
    """With the peak, if that lies off the axis."""
    theta, _, highest = pattern.peak
    if highest - pattern.gain_dbi < OFF_AXIS_DB:
        return f"{pattern.gain_dbi:.2f} dBi"
    return f"{pattern.gain_dbi:.2f} dBi on the axis, but {highest:.2f} dBi at {np.degrees(theta):.0f}°"


def pattern_list(given: Any) -> list[Pattern]:
    """A Pattern, a full-wave solution, or several of either, as a list of Patterns."""
    listed = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    patterns = [getattr(item, "pattern", item) for item in listed]
    if not patterns or not all(isinstance(pattern, Pattern) for pattern in patterns):
        raise ValueError(
            "expected a Pattern or a list of them, as from far_field(...), read_pattern(path), solution.pattern "
            f"or pair.pattern(), not {given!r:.60}"
        )
    return patterns


def __getattr__(name: str) -> object:
    """These two names belong to `hornlib.dish`, but programs also import them from here."""
    if name in ("GaussianFit", "best_focus"):
        return getattr(import_module(".dish", __package__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
