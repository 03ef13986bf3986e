"""A far field and its figures, whichever model or file it came from."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from . import _checks
from ._checks import Array
from ._numerics import decibels, gauss_panels, in_blocks, wavenumber

__all__ = ["Pattern", "SideLobe"]

_ALONG_X, _ALONG_Y = (1.0, 0.0), (0.0, 1.0)


class SideLobe(NamedTuple):
    """Where a side lobe peaks, θ in radians, and its level in dB relative to the axis."""

    theta: float
    level_db: float


@dataclass(frozen=True, eq=False, repr=False)
class Pattern:
    """The far field of an antenna that points along z. The models and `read_cut` make these.

    θ is measured from the axis and φ from x, in radians; a negative θ means the far side of the cut.
    Time goes as exp(+jωt), and phases refer to the centre of the aperture. Levels in dB are relative to the
    axis. A figure that a pattern does not have, such as a side lobe, is None.

    Attributes
    ----------
    frequency : float or None
        In Hz; None for a file that does not say.
    polarisation : tuple of complex
        The x and y parts of the unit vector that counts as co-polar.
    """

    frequency: float | None
    polarisation: tuple[complex, complex]
    _source: Callable[[Array, Array], tuple[Array, Array]]  # flat θ ≥ 0 and φ → E_θ, E_φ
    _size: float  # k times the aperture's largest radius, which bounds how fast the field can vary
    _area: float | None = None
    _extent: float = np.pi / 2  # the θ up to which figures are looked for

    def __repr__(self) -> str:
        where = f" at {_checks.hertz(self.frequency)}" if self.frequency else ""
        try:
            return f"<Pattern{where}, {self.gain_dbi:.2f} dBi>"
        except ValueError:  # a file that does not cover the axis
            return f"<Pattern{where}>"

    def field(self, theta: ArrayLike, phi: ArrayLike) -> tuple[Any, Any]:
        """The complex field, scaled so that |E_θ|² + |E_φ|² is the gain.

        Parameters
        ----------
        theta, phi : array_like
            Direction in radians, with |θ| ≤ π.

        Returns
        -------
        E_theta, E_phi : complex or ndarray
            Both models give zero behind the aperture.
        """
        theta, phi = _checks.finite_array("theta", theta), _checks.finite_array("phi", phi)
        _checks.require("theta", theta, np.abs(theta) <= np.pi + 1e-9, "in radians, from −π to π")
        far_side = theta < 0
        both = in_blocks(self._source, 2048, np.abs(theta), phi + np.pi * far_side)
        e_theta, e_phi = both * np.where(far_side, -1, 1)
        return e_theta, e_phi

    def amplitude(self, theta: ArrayLike, phi: ArrayLike) -> Any:
        """|E|, the square root of the gain, in the direction θ, φ (radians)."""
        e_theta, e_phi = self.field(theta, phi)
        return np.hypot(np.abs(e_theta), np.abs(e_phi))

    def level_db(self, theta: ArrayLike, phi: ArrayLike) -> Any:
        """The gain in the direction θ, φ (radians), in dB relative to the axis."""
        return decibels(self.amplitude(theta, phi) / self._reference)

    def co_cross(self, theta: ArrayLike, phi: ArrayLike) -> tuple[Any, Any]:
        """Complex co- and cross-polar parts of `field`, by Ludwig's third definition.

        They are F_x = E_θ·cos φ − E_φ·sin φ and F_y = E_θ·sin φ + E_φ·cos φ, projected on `polarisation`
        and on the unit vector orthogonal to it. So for TEc11 they are F_y and F_x.
        """
        along_x, along_y = self._ludwig(theta, phi)
        x, y = self.polarisation
        cross = along_x * y - along_y * x if abs(y) > abs(x) else along_y * x - along_x * y
        return along_x * np.conj(x) + along_y * np.conj(y), cross

    @property
    def gain_dbi(self) -> float:
        """The gain on the axis, in dBi."""
        return float(decibels(self._on_axis))

    @property
    def aperture_efficiency(self) -> float | None:
        """G·λ²/(4π·area) on the axis; None for a pattern from a file, which has no aperture."""
        if self._area is None:
            return None
        return float(np.pi * self._on_axis**2 / (wavenumber(self.frequency) ** 2 * self._area))

    @property
    def e_plane(self) -> float:
        """φ of the plane that holds the co-polar field: π/2 for TEc11, 0 for TEs11."""
        x, y = self.polarisation
        return np.pi / 2 if abs(y) >= abs(x) else 0.0

    @property
    def h_plane(self) -> float:
        """φ of the plane across the co-polar field: 0 for TEc11, π/2 for TEs11."""
        return np.pi / 2 - self.e_plane

    def beamwidth(self, phi: ArrayLike, level_db: ArrayLike = -3.0) -> Any:
        """The full angle between the two sides' first fall to a level.

        Parameters
        ----------
        phi : array_like
            The cut, in radians.
        level_db : array_like
            Relative to the axis; negative.

        Returns
        -------
        float, None or masked array
            In radians. None, or masked in an array, where the pattern never falls that far.
        """

        def width(phi: float, level_db: float) -> float | None:
            level = self._reference * 10 ** (_checks.negative_db("level_db", level_db) / 20)
            one = self._first_fall(lambda theta: self.amplitude(theta, phi), level)
            other = self._first_fall(lambda theta: self.amplitude(-theta, phi), level)
            return None if one is None or other is None else one + other

        widths: Any = np.frompyfunc(width, 2, 1)(phi, level_db)
        return np.ma.masked_invalid(widths.astype(float)) if np.ndim(widths) else widths

    def first_side_lobe(self, phi: float) -> SideLobe | None:
        """The first maximum past the main lobe in the cut φ (radians); None if there is only a shoulder."""
        phi, theta = _checks.finite("phi", phi), self._grid
        level = self.amplitude(theta, phi)
        # A beam with a dip on its axis peaks off it; that is still the main lobe.
        has_fallen = np.maximum.accumulate(np.diff(level) < -1e-12 * level.max())[:-1]
        peaks = np.flatnonzero(has_fallen & (level[1:-1] > level[:-2]) & (level[1:-1] >= level[2:])) + 1
        if not len(peaks):
            return None
        angle = _least(lambda t: -self.amplitude(t, phi), theta[peaks[0] - 1], theta[peaks[0] + 1])
        return SideLobe(angle, float(self.level_db(angle, phi)))

    def peak_cross_polar_db(self, phi: ArrayLike | None = None, theta_max: float | None = None) -> float:
        """The highest cross-polar level, in dB relative to the co-polar field on the axis.

        Parameters
        ----------
        phi : array_like, optional
            The cuts to search, in radians. By default every direction, or all the cuts of a file.
        theta_max : float, optional
            Search only up to this angle from the axis, in radians.
        """
        last = self._extent if theta_max is None else self._angle_limit(theta_max)
        everywhere = phi is None and not hasattr(self._source, "cuts")
        if phi is None:  # an elliptic horn looks the same after half a turn
            phi = getattr(self._source, "cuts", np.linspace(0, np.pi, 24, endpoint=False))
        cuts = _checks.finite_array("phi", phi).ravel()
        theta = np.append(self._grid[self._grid < last][::2], last)
        level = np.abs(self.co_cross(theta[:, None], cuts)[1])
        # Close in on the highest sample.
        for steps in np.outer(0.25 ** np.arange(4), [theta[1], np.pi / 24]):
            row, column = np.unravel_index(level.argmax(), level.shape)
            theta = np.clip(theta[row] + steps[0] * np.linspace(-1, 1, 9), 0, last)
            cuts = cuts[column] + steps[1] * (np.linspace(-1, 1, 9) if everywhere else np.zeros(1))
            level = np.abs(self.co_cross(theta[:, None], cuts)[1])
        return float(decibels(level.max() / self._reference))

    def axial_ratio_db(self, theta: ArrayLike = 0.0, phi: ArrayLike = 0.0) -> Any:
        """Major over minor axis of the polarisation ellipse at θ, φ (radians): 0 dB is circular, inf linear."""
        e_theta, e_phi = self.field(theta, phi)
        right, left = np.abs(e_theta + 1j * e_phi), np.abs(e_theta - 1j * e_phi)
        _checks.require("theta", theta, right + left > 0, "a direction with some field to have an axial ratio")
        return decibels(right + left) - decibels(right - left)

    def phase_centre(self, phi: float, level_db: float = -10.0) -> float | None:
        """The point of the axis about which the co-polar phase in a cut is most nearly constant.

        It is the least-squares fit of phase = constant + k·z·cos θ over the main lobe, weighted by amplitude.

        Parameters
        ----------
        phi : float
            The cut, in radians.
        level_db : float
            The main lobe ends at this level; negative.

        Returns
        -------
        float or None
            z in metres from the aperture, negative inside the horn. None if the pattern never falls to the
            level or has no frequency.
        """
        width = self.beamwidth(_checks.finite("phi", phi), _checks.finite("level_db", level_db))
        if width is None or self.frequency is None:
            return None
        theta = np.linspace(-1, 1, 2 * int(20 + width * self._size) + 1) * min(width / 2, self._extent)
        co = self.co_cross(theta, phi)[0]
        slope, _ = np.polyfit(np.cos(theta) - 1, np.unwrap(np.angle(co)), 1, w=np.sqrt(np.abs(co)))
        return float(slope / wavenumber(self.frequency))

    def main_lobe_edge(self, edge_db: float = -10.0) -> float | None:
        """The first θ (radians) at which the mean of the two principal cuts' amplitudes falls to `edge_db`."""
        level = 10 ** (_checks.negative_db("edge_db", edge_db) / 20)
        return self._first_fall(lambda theta: self._principal_cuts(theta).mean(axis=-1), level)

    def asymmetry(self, edge_db: float = -10.0, theta_max: float | None = None) -> float | None:
        """The paper's (9): DEH = ∫ (|E(θ, 0)| − |E(θ, π/2)|)² dθ over the main lobe, normalised on the axis.

        Parameters
        ----------
        edge_db : float
            The main lobe ends where the mean of the two amplitudes first falls to this level.
        theta_max : float, optional
            Or it ends at this angle, in radians.

        Returns
        -------
        float or None
            DEH, with θ in radians. None if the pattern never falls to `edge_db`.
        """
        edge = self.main_lobe_edge(edge_db) if theta_max is None else self._angle_limit(theta_max)
        if edge is None:
            return None
        theta, weights = gauss_panels(6, np.linspace(0, edge, int(2 * edge * self._size) + 5))
        return float(weights @ np.diff(self._principal_cuts(theta))[:, 0] ** 2)

    @cached_property
    def _on_axis(self) -> float:
        return float(self.amplitude(0.0, 0.0))

    @property
    def _reference(self) -> float:
        if self._on_axis == 0:
            raise ValueError("this pattern has a null on its axis, to which levels would be referred")
        return self._on_axis

    @property
    def _grid(self) -> Array:
        """Angles close enough to show every lobe: about 25 to each."""
        return np.linspace(0, self._extent, int(8 * self._size * self._extent) + 60)

    def _angle_limit(self, theta_max: float) -> float:
        angle, top = _checks.positive("theta_max", theta_max), max(self._extent, np.pi / 2)
        _checks.require("theta_max", angle, angle <= top + 1e-9, f"in radians, and at most {top:.4f}")
        return min(angle, top)

    def _ludwig(self, theta: ArrayLike, phi: ArrayLike) -> tuple[Any, Any]:
        e_theta, e_phi = self.field(theta, phi)
        cos, sin = np.cos(phi), np.sin(phi)
        return e_theta * cos - e_phi * sin, e_theta * sin + e_phi * cos

    def _principal_cuts(self, theta: ArrayLike) -> Array:
        return self.amplitude(np.asarray(theta)[..., None], [0, np.pi / 2]) / self._reference

    def _first_fall(self, curve: Callable[[Any], Any], level: float) -> float | None:
        """The first θ at which `curve` falls to `level`, even inside a null narrower than the grid."""
        theta = self._grid
        values = curve(theta)
        first = next(iter(np.flatnonzero(values <= level)), len(theta))
        before, here, after = values[:-2], values[1:-1], values[2:]
        deep = (here < before) & (here <= after) & (2 * here - np.maximum(before, after) < level)
        bracket = theta[max(first - 1, 0) : first + 1]
        for dip in np.flatnonzero(deep[: max(first - 1, 0)]):
            bottom = _least(curve, theta[dip], theta[dip + 2])
            if curve(bottom) <= level:
                bracket = np.array([theta[dip], bottom])
                break
        if len(bracket) < 2:
            return None
        # A level that lies on a grid point may round to either side of it.
        if curve(bracket[0]) <= level or curve(bracket[1]) >= level:
            return float(min(bracket, key=lambda t: abs(curve(t) - level)))
        return optimize.brentq(lambda t: curve(t) - level, *bracket, xtol=1e-11)


def _least(function: Callable[[float], Any], low: float, high: float) -> float:
    return float(optimize.minimize_scalar(function, bounds=(low, high), options={"xatol": 1e-10}).x)
