"""The hollow elliptic waveguide: the cutoffs of its modes, their fields, and the guide itself."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import islice
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike
from scipy import optimize, special

from ._support import checks, mode_names
from ._support.checks import Array, Frequency, finite_array, hertz, in_hertz, positive_array, refusal, warn
from ._support.mode_names import TEC11, Label
from ._support.numerics import (
    FREE_SPACE_IMPEDANCE,
    SPEED_OF_LIGHT,
    bessel_reach,
    cos_sin,
    in_blocks,
    quarter_circle,
    wavenumber,
)
from ._support.reporting import progress_bar
from ._support.standards import CIRCULAR_GUIDES, conductivity_of, guide_named
from ._support.taylor import origin, radial_path
from .mathieu import characteristic, series

__all__ = ["EllipticGuide", "Mode"]

# Cutoffs k_c·a of an elliptic guide, found by counting the zeros of the radial Mathieu function.

_CIRCULAR = 1e-8  # cutoffs move by about e²/4, which is below rounding here


def axis_ratio(e: float | Array) -> Array:
    """b/a = √(1 − e²), without cancellation near e = 1."""
    return np.sqrt((1 - e) * (1 + e))


def _wall_angle(label: Label, e: float, ratio: float, ka: float) -> float:
    """Prüfer's angle of the radial function y at the wall: π for each zero inside, plus the part left over.

    It is a multiple of π where y = 0 and an odd multiple of π/2 where y′ = 0. By Sturm's theorem it passes
    each of these once as k_c rises, so every mode has its own equation, with exactly one root.
    """
    q = (ka * e / 2) ** 2
    a = characteristic(label.family, label.m, q)
    path = radial_path(a, q, 0.0, np.arcsinh(ratio / e), origin(label.family))
    zeros = np.count_nonzero(np.diff(path.value < 0))
    # Any positive scale gives the same roots. The local wavenumber makes the angle nearly linear in k_c.
    scale = np.sqrt(max((ka * ratio) ** 2 + 2 * q - a, 0) + (ka * ka * ratio) ** (2 / 3))
    return zeros * np.pi + np.arctan2(scale * abs(path.value[-1]), (-1) ** zeros * path.slope[-1])


def _root(label: Label, e: float, ratio: float, guess: float) -> float:
    turns = label.n + (0 if label.kind == "TM" else 0.5 if label.m == 0 else -0.5)

    @cache
    def excess(ka: float) -> float:
        return _wall_angle(label, e, ratio, ka) - turns * np.pi

    # The angle rises by about b/a for each unit of k_c·a. Overshooting by 30 % usually brackets the root at once.
    step = np.clip(-1.3 * excess(guess) / ratio, -guess / 2, guess / 2)
    step += np.copysign(1e-9 * guess, step)
    while excess(guess) * excess(guess + step) > 0:
        guess, step = guess + step, max(2 * step, -(guess + step) / 2)
    return optimize.brentq(excess, guess, guess + step, xtol=1e-15, rtol=1e-14)


def estimate(label: Label, ratio: float) -> float:
    """A rough k_c·a, from the half waves that fit along each axis. 0.8 makes it right for a circle's TE11."""
    across = label.n - 1 + (label.kind == "TM") / 2 + (label.family == "se") / 2
    across += label.kind == "TE" and label.m == 0
    return np.pi * across / ratio + label.m + 0.8


@lru_cache(maxsize=2)
def _dominant_interpolant(label: Label) -> Array:
    """Chebyshev series in b/a, through computed roots, of k_c·a for TEc11 or k_c·b for TEs11.

    The degrees are those at which it matches the roots to 1e-12 or better, which a test holds.
    """

    def root(ratio: float) -> float:
        scale = 1.0 if label == TEC11 else ratio
        return scale * _root(label, float(axis_ratio(ratio)), ratio, 1.8 / scale)

    return chebyshev.chebinterpolate(lambda x: [root(t) for t in (x + 1) / 2], 20 if label == TEC11 else 48)


def dominant_cutoff(label: Label, ratio: Array) -> Array:
    """k_c·a of TEc11 or TEs11 for an array of b/a: the paper's 2π/F(e)."""
    terms = _dominant_interpolant(label)
    value = np.cos(np.arccos(2 * ratio - 1)[..., None] * np.arange(len(terms))) @ terms
    return value if label == TEC11 else value / ratio


@lru_cache(maxsize=16384)
def cutoff(label: Label, e: float) -> float:
    """k_c·a of one mode."""
    if e < _CIRCULAR:
        if label.kind == "TE" and label.m == 0:  # J0′ = −J1
            return float(special.jn_zeros(1, label.n)[-1])
        return float((special.jnp_zeros if label.kind == "TE" else special.jn_zeros)(label.m, label.n)[-1])
    ratio = float(axis_ratio(e))
    return _root(label, e, ratio, estimate(label, ratio))


def in_rising_order(e: float, coupled_to: Label | None = None) -> Iterator[Label]:
    """Every mode by rising cutoff, or just those with the symmetry of the feed mode `coupled_to`.

    Within a kind and family the cutoff rises with m and with n. So a mode need be computed only once the
    one before it has been given out, and none can be missed.
    """

    def entry(label: Label) -> tuple[float, Label]:
        return cutoff(label, e), label

    first = [Label(kind, family, 1, 1) for kind in ("TE", "TM") for family in ("ce", "se")]
    # m = 0 starts by itself: its TE numbering skips the root k_c = 0, so TEc01 lies above TEc11.
    first += [Label("TE", "ce", 0, 1), Label("TM", "ce", 0, 1)]
    waiting = sorted(entry(label) for label in first if coupled_to is None or label.couples_to(coupled_to))
    while True:
        _, label = heapq.heappop(waiting)
        yield label
        heapq.heappush(waiting, entry(label._replace(n=label.n + 1)))
        if label.n == 1 and label.m > 0:
            heapq.heappush(waiting, entry(label._replace(m=label.m + (2 if coupled_to else 1))))


# Modes: propagation, fields and loss.


@dataclass(frozen=True, repr=False)
class Mode:
    """A mode of a waveguide, as returned by the `mode` and `modes` of an `EllipticGuide` or a `RectangularGuide`.

    It derives from ψ ∝ Ce_m(ξ, q)·ce_m(η, q), or Se_m·se_m, with ∇²ψ + k_c²·ψ = 0. A TE mode has H_z ∝ ψ
    and ∂ψ/∂n = 0 on the wall; a TM mode has E_z ∝ ψ and ψ = 0 there. It propagates as exp(j(ωt − βz)).
    """

    _a: float
    _e: float
    _label: Label
    _ka: float  # k_c·a

    def __repr__(self) -> str:
        return f"<Mode {self.name}, cutoff {hertz(self.cutoff_frequency)}>"

    @property
    def name(self) -> str:
        """The name of the mode, such as "TEc11", or "TEc12,1" if an index has more than one digit."""
        return str(self._label)

    @property
    def semi_axes(self) -> tuple[float, float]:
        """The guide's a and b, in metres."""
        return self._a, self._a * float(axis_ratio(self._e))

    @property
    def cutoff_wavenumber(self) -> float:
        """The cutoff wavenumber k_c = 2√q/(a·e), in rad/m."""
        return self._ka / self._a

    @property
    def cutoff_wavelength(self) -> float:
        """The cutoff wavelength λ_c = 2π/k_c, in metres."""
        return 2 * np.pi / self.cutoff_wavenumber

    @property
    def cutoff_frequency(self) -> float:
        """The cutoff frequency f_c = c/λ_c, in Hz."""
        return SPEED_OF_LIGHT / self.cutoff_wavelength

    @property
    def q(self) -> float:
        """The Mathieu parameter, q = (k_c·a·e/2)²."""
        return (self._ka * self._e / 2) ** 2

    def beta(self, frequency: ArrayLike) -> Any:
        """Return the propagation constant β = √(k² − k_c²).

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
        """Return the guide wavelength λ_g = 2π/β in metres, for frequencies in Hz above cutoff."""
        return 2 * np.pi / self.beta(above_cutoff(self, frequency))

    def wave_impedance(self, frequency: ArrayLike) -> Any:
        """Return the wave impedance E_t/H_t in ohms, at frequencies in Hz.

        It is η₀·k/β for a TE mode and η₀·β/k for a TM mode, and is imaginary below cutoff.
        """
        ratio = np.asarray(self.beta(frequency) / wavenumber(np.asarray(frequency, float)))
        if self._label.kind == "TM":
            return FREE_SPACE_IMPEDANCE * ratio[()]
        return np.divide(FREE_SPACE_IMPEDANCE, ratio, out=np.full_like(ratio, np.inf), where=ratio != 0)[()]

    def electric_field(self, x: ArrayLike, y: ArrayLike) -> tuple[Any, Any]:
        """Return the normalised transverse electric field, e ∝ ẑ×∇ψ for a TE mode and e ∝ ∇ψ for a TM mode.

        It is the same at every frequency, real, and normalised to ∫|e|² dS = 1. TEc11 points along +y at
        the centre and TEs11 along +x. `fields` gives all six components in V/m and A/m.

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
        """Return E and H at z = 0 for a wave that carries one watt, so that ½∫(E×H*)·ẑ dS = 1.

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
        """Return the attenuation constant due to wall loss, α = R_s·∮|H|² dl/(4P), where R_s = √(ωμ₀/2σ).

        This is the usual small-loss result, which overstates the loss very close to cutoff.

        Parameters
        ----------
        frequency : array_like
            In Hz, above cutoff.
        conductivity : array_like or str
            σ in S/m, or the name of a metal, such as "copper".

        Returns
        -------
        float or ndarray
            In Np/m. Multiply by 8.686 for dB/m.
        """
        frequency = above_cutoff(self, frequency)
        sigma = positive_array("conductivity", conductivity_of(conductivity))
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
            f"below the cutoff of {mode.name}",
            "the frequency, {lowest}, is at or below the {mode} cutoff, {cutoff}",
            in_hertz(lowest) if lowest < 1e4 else "raise the frequency or widen the guide",
            lowest=Frequency(lowest),
            mode=mode.name,
            cutoff=Frequency(mode.cutoff_frequency),
        )
    return frequency


def warn_if_in_gigahertz(mode: Mode, frequency: ArrayLike) -> None:
    highest = np.max(frequency, initial=0)
    if 0 < highest < min(1e-5 * mode.cutoff_frequency, 1e4):
        warn(in_hertz(highest))


# The guide.


ROUND = 1e-3  # below this eccentricity the axes agree to six digits, and a guide counts as circular
MAX_MODES = 2000
_MAX_KA = 2e4  # the fields need about this many plane waves


@dataclass(frozen=True)
class EllipticGuide:
    """A hollow metal guide of section (x/a)² + (y/b)² ≤ 1, with b = a·√(1 − e²).

    Parameters
    ----------
    a : float
        Semi-major axis in metres, along x.
    e : float
        Eccentricity, in [0, 1). 0 is a circular guide.

    Examples
    --------
    >>> import hornlib as hl
    >>> guide = hl.EllipticGuide(a=0.105, e=0.422)
    >>> [mode.name for mode in guide.modes(4)]
    ['TEc11', 'TEs11', 'TMc01', 'TEc21']
    >>> print(f"{guide.mode('TEc11').cutoff_wavelength / guide.a:.8f}")
    3.39983233
    """

    a: float
    e: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "a", checks.positive("a", self.a))
        object.__setattr__(self, "e", checks.eccentricity("e", self.e))

    @classmethod
    def from_axes(cls, a: float, b: float) -> "EllipticGuide":
        """Make a guide from its semi-axes a ≥ b, in metres."""
        a, b = checks.positive("a", a), checks.positive("b", b)
        checks.require("b", b, b <= a * (1 + 1e-12), f"at most a = {a:g}, as the major axis lies along x")
        return cls(a, float(axis_ratio(min(b / a, 1.0))))

    @classmethod
    def standard(cls, name: str) -> "EllipticGuide":
        """Make one of the EIA's standard circular guides from its name, such as "WC-69" or "WC69"."""
        return cls(guide_named(name, CIRCULAR_GUIDES), 0.0)

    @property
    def b(self) -> float:
        """Semi-minor axis in metres, along y."""
        return self.a * float(axis_ratio(self.e))

    @property
    def single_mode_band(self) -> tuple[float, float]:
        """The cutoffs in Hz of the lowest two modes, between which TEc11 alone propagates.

        In a circular guide the two polarisations of TE11 count as one mode, so the band ends at the cutoff of TM01.
        """
        first, second, third = self.modes(3)
        return first.cutoff_frequency, (third if self.e < ROUND else second).cutoff_frequency

    def mode(self, name: str) -> Mode:
        """Return the mode with the given name.

        Parameters
        ----------
        name : str
            TE or TM, then c (even) or s (odd), the angular order m and the root number n: "TEc11", or
            "TEc12,1" if an index has more than one digit. Spellings such as "tec11", "eTE11", "oTM21" and "TE11c" also
            work. A circular guide also takes "TE11" and "TM01".

        Returns
        -------
        Mode
        """
        label = mode_names.parse(name, mode_names.TEC11 if self.e < ROUND else None)
        if estimate(label, self.b / self.a) > _MAX_KA:
            raise ValueError(f"mode {label} at e = {self.e} is out of range: k_c·a is above {_MAX_KA:g}")
        return Mode(self.a, self.e, label, cutoff(label, self.e))

    def modes(self, n: int) -> list[Mode]:
        """Return the lowest n modes in order of cutoff. The limit is 2000 modes."""
        n = checks.whole("the number of modes n", n, 0, MAX_MODES)
        return self._lowest(n, np.inf)

    def propagating_modes(self, frequency: float) -> list[Mode]:
        """Return the modes that propagate at `frequency` (Hz), in order of cutoff. The limit is about 2000 modes."""
        ka = wavenumber(checks.positive("frequency", frequency)) * self.a
        warn_if_in_gigahertz(self.mode("TEc11"), frequency)
        # Weyl's law, or for a very flat guide the half waves along it.
        expected = max(ka * ka * self.b / self.a / 2, 2 * ka / np.pi)
        if expected > MAX_MODES:
            raise ValueError(
                f"about {expected:.3g} modes travel at frequency = {checks.hertz(frequency)}, and the "
                f"limit is {MAX_MODES}; sizes are in metres and frequencies in Hz"
            )
        return self._lowest(None, ka)

    def _lowest(self, count: int | None, below_ka: float) -> list[Mode]:
        modes = []
        with progress_bar(count, "modes") as bar:
            for label in islice(in_rising_order(self.e), count):
                ka = cutoff(label, self.e)
                if ka >= below_ka:
                    break
                modes.append(Mode(self.a, self.e, label, ka))
                bar.update()
        return modes
