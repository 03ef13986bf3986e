"""A paraboloidal reflector, and how a feed illuminates it.

The ray at θ from the paraboloid's axis crosses the dish's aperture at t = tan(θ/2) from that axis, in units of twice
the focal length. There the feed's field F has become A = 2F/(1 + t²), and ∫∫ A dS is ∫∫ F·tan(θ/2) dθ dφ.

This map from directions to the aperture is the stereographic projection, which takes Ludwig's unit vectors to x and y.
With w = t_y + j·t_x and τ = tan(tilt/2), a tilted feed sees the point w at (w − τ)/(1 + τw). That map keeps angles, so
it only turns the polarisation, by 2·arg(1 + τw).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize

from .. import geometry
from .._support import checks
from .._support.checks import Array
from .._support.numerics import decibels, gauss, wavenumber
from .._support.polarisation import co_and_cross, to_ludwig
from ..pattern import Pattern, pattern_list, source_of

_LARGEST = 500.0  # metres; a larger size was typed in mm
_STEEPEST = np.radians(120)  # tilt; even a horn reflector has only 90°


@dataclass(frozen=True, init=False)
class Dish:
    """A paraboloidal reflector with a circular or oval rim, fed from its focus.

    The half angles of the rim describe a centred dish of any size. `centred` and `offset` take a real dish's sizes,
    which also give its gain and the blockage by its feed.

    Parameters
    ----------
    theta_x : float
        The half angle that the rim subtends at the focus along x, in radians, up to π/2.
    theta_y : float, optional
        The half angle along y. By default the rim is circular.

    Examples
    --------
    >>> import hornlib as hl
    >>> print(hl.Dish.from_f_over_d(0.6))
    a rim of 45.24°
    """

    theta_x: float
    theta_y: float

    def __init__(self, theta_x: float, theta_y: float | None = None) -> None:
        for name, given in (("theta_x", theta_x), ("theta_y", theta_x if theta_y is None else theta_y)):
            angle = checks.positive(name, given)
            checks.require(name, angle, 1e-4 <= angle <= np.pi / 2 + 1e-9, "in radians, from 0.0001 to pi/2")
            object.__setattr__(self, name, min(angle, np.pi / 2))

    @classmethod
    def from_f_over_d(cls, along_x: float, along_y: float | None = None) -> "Dish":
        """Make a reflector from its f/D ratios along x and y, using tan(θ/2) = D/4f. Each must be at least 0.25."""
        angles = []
        for name, given in (("along_x", along_x), ("along_y", along_x if along_y is None else along_y)):
            ratio = checks.positive(f"f/D {name}", given)
            checks.require(f"f/D {name}", ratio, 0.25 <= ratio <= 1000, "from 0.25 to 1000")
            angles.append(float(2 * np.arctan(1 / (4 * ratio))))
        return cls(*angles)

    @staticmethod
    def centred(
        diameter: float | tuple[float, float], focal_length: float, *, feed_diameter: float | None = None
    ) -> "Dish":
        """Make a reflector that is centred on its axis, from its sizes.

        Parameters
        ----------
        diameter : float or (float, float)
            The diameter D of the rim in metres, or the width along x and the height along y of an oval rim.
        focal_length : float
            In metres. A round dish with the depth d at its centre has f = D²/16d.
        feed_diameter : float, optional
            As in `offset`.
        """
        sizes = checks.positive_array("diameter", diameter).ravel()
        if len(sizes) not in (1, 2):
            raise ValueError(f"diameter must be one size in metres or (width, height), but is {diameter!r:.60}")
        return Dish.offset(sizes[0], sizes[-1], focal_length, -sizes[-1] / 2, feed_diameter=feed_diameter)

    @staticmethod
    def offset(
        width: float, height: float, focal_length: float, clearance: float, *, feed_diameter: float | None = None
    ) -> "Dish":
        """Make an offset reflector from the sizes of its projected aperture, the ellipse that is seen along the beam.

        The feed is tilted toward +y, and aims midway in angle between the lower and the upper edge. `theta_x` and
        `theta_y` are the half angles of the rim in the feed's own two planes.

        Parameters
        ----------
        width, height : float
            The full sizes of the projected aperture along x and y, in metres. The dish is offset along y.
        focal_length : float
            That of the paraboloid from which the dish is cut, in metres.
        clearance : float
            The distance from the paraboloid's axis to the aperture's lower edge, in metres. It is negative if the axis
            passes through the dish, and −height/2 for a centred dish.
        feed_diameter : float, optional
            The diameter in metres of a round shadow about the paraboloid's axis, which then replaces that of the horn's
            own metal. Give it for a pattern from a file, or for a housing that is larger than the horn. Zero leaves
            the blockage out.

        Notes
        -----
        The rim leans by α, with tan α = (clearance + height/2)/2f, so a tape from its lower to its upper edge reads
        L = height/cos α, which is more than `height`. Most satellite dishes have a flat rim. Their projected aperture
        is then a circle, and the rim's width W, its length L and the greatest depth d below it give::

            width = height = W,    f = W³/(16·d·L),    clearance = 2f·√(L²/W² − 1) − W/2

        Examples
        --------
        >>> import hornlib as hl
        >>> print(hl.Dish.offset(0.6, 0.6, 0.36, 0.03))
        an offset dish of 0.6 m, f = 0.36 m, clearance 0.03 m, feed tilted by 43.57°
        """
        return _SizedDish(width, height, focal_length, clearance, feed_diameter)

    @property
    def sizes(self) -> dict[str, float]:
        """The arguments of `offset` that make this dish, in metres. It is empty for a dish without a size."""
        return {}

    @property
    def area(self) -> float | None:
        """The area of the projected aperture in m², or None for a dish without a size."""
        return np.pi / 4 * self.sizes["width"] * self.sizes["height"] if self.sizes else None

    @property
    def tilt(self) -> float:
        """The angle in radians from the paraboloid's axis to the feed's, which bisects the rim's angles along y."""
        _, t_y, centre = _aperture(self)
        return float(np.arctan(centre - t_y) + np.arctan(centre + t_y))

    def __str__(self) -> str:
        x, y = (f"{np.degrees(angle):.4g}°" for angle in (self.theta_x, self.theta_y))
        return f"a rim of {x}" if x == y else f"a rim of {x} by {y}"


@dataclass(frozen=True, init=False, repr=False)
class _SizedDish(Dish):
    _sizes: tuple[tuple[str, float], ...]

    def __init__(self, width: float, height: float, focal_length: float, clearance: float, feed: float | None) -> None:
        lengths = {"width": width, "height": height, "focal_length": focal_length}
        sizes = {name: checks.positive(name, given) for name, given in lengths.items()}
        sizes["clearance"] = checks.finite("clearance", clearance)
        if feed is not None:
            sizes["feed_diameter"] = feed = checks.finite("feed_diameter", feed)
            checks.require("feed_diameter", feed, 0 <= feed < min(width, height), "from 0 to less than the dish's size")
        for name, size in sizes.items():
            checks.require(name, size, abs(size) <= _LARGEST, f"in metres, and at most {_LARGEST:g}")
        object.__setattr__(self, "_sizes", tuple(sizes.items()))

        t_x, t_y, centre = _aperture(self)
        theta_y, widest = np.arctan(centre + t_y) - np.arctan(centre - t_y), _widest(self)
        if not 1e-4 <= min(theta_y, t_x) <= widest <= np.pi / 2 + 1e-9:
            raise ValueError(
                f"the feed would see this dish's rim up to {np.degrees(widest):.4g}° from its axis, but the rim must "
                "lie between 0.01° and 90° all round; check the focal length, and that all sizes are in metres"
            )
        if abs(self.tilt) > _STEEPEST:
            raise ValueError(
                f"the feed would be tilted by {np.degrees(self.tilt):.4g}°, but the limit is 120°; check the focal "
                "length, and that all sizes are in metres"
            )

        def past_rim(theta: float) -> float:
            """In the feed's plane of x."""
            aim, seen = np.tan(self.tilt / 2), 1j * np.tan(theta / 2)
            point = (seen + aim) / (1 - aim * seen)
            return np.hypot(point.imag / t_x, (point.real - centre) / t_y) - 1

        super().__init__(optimize.brentq(past_rim, 0, 1.001 * widest) if centre else 2 * np.arctan(t_x), theta_y)

    @property
    def sizes(self) -> dict[str, float]:
        return dict(self._sizes)

    def __repr__(self) -> str:
        sizes = self.sizes
        if not self.tilt:
            width, height, _ = map(sizes.pop, ("width", "height", "clearance"))
            sizes = {"diameter": width if width == height else (width, height), **sizes}  # type: ignore[dict-item]
        arguments = ", ".join(f"{name}={size!r}" for name, size in sizes.items())
        return f"Dish.{'offset' if self.tilt else 'centred'}({arguments})"

    def __str__(self) -> str:
        width, height, focal_length, clearance, *feed = (f"{size:.4g}" for size in self.sizes.values())
        dish = f"dish of {width if width == height else f'{width} × {height}'} m, f = {focal_length} m"
        dish += "".join(f", shadow {diameter} m" for diameter in feed)
        if not self.tilt:
            return f"a {dish}"
        return f"an offset {dish}, clearance {clearance} m, feed tilted by {np.degrees(self.tilt):.4g}°"


def _aperture(dish: Dish) -> tuple[float, float, float]:
    """Its semi-axes along x and y, and the y of its centre, in units of twice the focal length."""
    if not dish.sizes:
        return np.tan(dish.theta_x / 2), np.tan(dish.theta_y / 2), 0.0
    width, height, f, clearance, *_ = dish.sizes.values()
    return width / (4 * f), height / (4 * f), (clearance + height / 2) / (2 * f)


def _widest(dish: Dish) -> float:
    """The greatest angle from the feed's axis to the rim."""
    if not dish.sizes:
        return max(dish.theta_x, dish.theta_y)
    (t_x, t_y, centre), chi = _aperture(dish), np.linspace(-np.pi / 2, np.pi / 2, 181)
    return float(_rays_to(dish, t_x * np.cos(chi) + 1j * (centre + t_y * np.sin(chi)), chi).theta.max())


class DishEfficiency(NamedTuple):
    """The aperture efficiency of a reflector, and the factors whose product it is. All are from 0 to 1.

    A dish with a size also has a `gain_dbi`, and a sixth factor, `blockage`. These two are not items of the tuple.

    Attributes
    ----------
    total : float
        The aperture efficiency, which is the reflector's realised gain divided by 4π·area/λ². It includes the
        `blockage`, unless that is None.
    spillover : float
        The spillover efficiency, which is the fraction of the radiated power that the reflector intercepts.
    taper : float
        The taper efficiency (∫|A| dS)²/(S·∫|A|² dS), for the co-polar field A across the dish's aperture.
    phase : float
        The phase efficiency |∫A dS|²/(∫|A| dS)². A side lobe on the reflector lowers it, because its sign is reversed.
    polarisation : float
        The polarisation efficiency, which is the co-polar fraction of the intercepted power.
    radiation : float
        The fraction of the incident power that the horn radiates, after mismatch and ohmic loss.
    focus : float or None
        The position z of the focus in metres from the aperture, negative inside the horn. It is None for a pattern
        that has no frequency.
    """

    total: float
    spillover: float
    taper: float
    phase: float
    polarisation: float
    radiation: float
    focus: float | None

    @property
    def blockage(self) -> float | None:
        """The blockage efficiency |1 − ∫A dS over the feed's shadow / ∫A dS|², or None if either size is unknown."""
        return getattr(self, "_blockage", None)

    @property
    def gain_dbi(self) -> float | None:
        """The reflector's realised gain along its axis, total·4π·area/λ², in dBi. It needs a size and a frequency."""
        uniform = getattr(self, "_uniform_gain", None)
        return uniform and float(decibels(np.sqrt(self.total * uniform)))

    @property
    def factors(self) -> dict[str, float]:
        """The five or six factors of `total`, by name."""
        five = dict(zip(self._fields[1:-1], self[1:-1]))
        return five if self.blockage is None else five | {"blockage": self.blockage}

    def __str__(self) -> str:
        parts = ", ".join(f"{name} {share:.1%}" for name, share in self.factors.items())
        if isinstance(self, _SizedEfficiency) and self.blockage is None:
            parts += "; blockage is left out, as the feed's size is unknown"
        text = f"{self.total:.1%} ({parts})"
        if self.focus is not None:
            side = "behind" if self.focus < 0 else "ahead of"
            text += f", with the focus {abs(self.focus) * 1e3:.4g} mm {side} the aperture"
        return text if self.gain_dbi is None else f"{self.gain_dbi:.2f} dBi, {text}"


class _SizedEfficiency(DishEfficiency):
    """Unlike a named tuple itself, its subclass can hold more than the items that programs unpack."""

    _blockage: float | None = None
    _uniform_gain: float | None = None

    def _replace(self, **changes: Any) -> "_SizedEfficiency":
        changed = super()._replace(**changes)
        vars(changed).update(vars(self))
        return changed

    def __repr__(self) -> str:
        return f"{DishEfficiency(*self)!r}"[:-1] + f", blockage={self.blockage!r}, gain_dbi={self.gain_dbi!r})"


class Rays(NamedTuple):
    """A quadrature rule over the dish's aperture, or a part of it. The directions are in the feed's own frame."""

    theta: Array
    phi: Array
    areas: Array
    spreading: Array  # A over F
    twist: Array  # the angle from y toward x by which the reflection turns the field

    def reflected(self, pattern: Pattern) -> tuple[Array, Array]:
        """The feed's field, split into what is co-polar and cross-polar after the reflection."""
        turned = to_ludwig(*pattern.field(self.theta, self.phi), self.phi - self.twist)
        return co_and_cross(*turned, pattern.polarisation)

    @property
    def lag(self) -> Array:
        """1 − cos θ. With the focus at z, each ray's phase gains k·z times this."""
        return 1 - np.cos(self.theta)

    @property
    def field_weights(self) -> Array:
        """The efficiency is |field_weights @ F|²."""
        return self.areas * self.spreading / np.sqrt(4 * np.pi * self.areas.sum())

    @property
    def power_weights(self) -> Array:
        """The share of the incident power that meets the dish is power_weights @ |F|²."""
        return self.areas * self.spreading**2 / (4 * np.pi)


def _rays_to(dish: Dish, points: Array, areas: Array) -> Rays:
    """To the points t_x + j·t_y of the aperture."""
    aim = np.tan(dish.tilt / 2)
    turn = 1 + 1j * aim * points.conj()  # 1 + τw
    seen = (points - 1j * aim) / turn.conj()
    spreading = 1 + np.cos(2 * np.arctan(np.abs(points)))
    return Rays(2 * np.arctan(np.abs(seen)), np.angle(seen), areas, spreading, 2 * np.angle(turn))


def rays(dish: Dish, size: float, quadrants: int, fineness: float = 1.0) -> Rays:
    """For a feed of this size, k·radius.

    Two quadrants stand for all if the field is the same after half a turn, and one if it is also its own mirror image,
    as that of a linearly polarised horn is. An offset dish keeps only its mirror plane, and so gets twice as many.
    """
    t_x, t_y, centre = _aperture(dish)
    lobes = fineness * min(size, 300) * _widest(dish) * (1.3 if centre else 1)
    spokes = int(0.25 * lobes + 3 * fineness)
    first, last = (-spokes, spokes * (1 if quadrants == 1 else 3)) if centre else (0, quadrants * spokes)
    (rho, weights), chi = gauss(int(0.6 * lobes + 6 * fineness)), (np.arange(first, last) + 0.5) / spokes * np.pi / 2
    # The spokes start on the feed's axis, so that the rings follow its lobes.
    aim = np.tan(dish.tilt / 2)
    points = 1j * aim + np.outer(rho, t_x * np.cos(chi) + 1j * (t_y * np.sin(chi) + (centre - aim)))
    areas = np.outer(t_x * t_y * rho * weights * 2 * np.pi / len(chi), 1 + (centre - aim) / t_y * np.sin(chi))
    return _rays_to(dish, points.ravel(), areas.ravel())


def shadow_rays(dish: Dish, metal: Array, focus: float, k: float) -> Rays:
    """Over the part of the aperture that the metal hides from the beam. `metal` is as in a `Source`.

    Each strip along y is dark from the lowest metal in it to the highest.
    """
    (t_x, t_y, centre), unit, tilt = _aperture(dish), 2 * dish.sizes["focal_length"], dish.tilt
    if (diameter := dish.sizes.get("feed_diameter")) is not None:
        metal, tilt = np.array([[0, diameter / 2, diameter / 2]]), 0.0
    if tilt:  # then the outline of a flare lies between its rows
        places = np.linspace(0, len(metal) - 1, (len(metal) - 1) * (1 + 100 // len(metal)) + 1)
        metal = np.column_stack([np.interp(places, np.arange(len(metal)), column) for column in metal.T])
    a, b, alpha, beta = geometry.with_corners(metal[:, 1:]).T[..., None] / unit
    lobes, reach = int(min(2 * k * unit * max(a.max(), b.max()) ** 2, 60)), min(a.max(), t_x)
    angle, d_angle = gauss(40 + 2 * lobes, -np.pi / 2, np.pi / 2)
    x, dx = reach * np.sin(angle), reach * np.cos(angle) * d_angle
    into_corner = np.clip((np.abs(x) - a + alpha) / (alpha + 1e-100), 0, 1)
    half = np.where(np.abs(x) < a, (b - beta + beta * np.sqrt(1 - into_corner**2)) * np.cos(tilt), -np.inf)
    middle, chord = (metal[:, :1] - focus) / unit * np.sin(tilt), t_y * np.sqrt(1 - (x / t_x) ** 2)
    low, high = (
        np.maximum((middle - half).min(axis=0), centre - chord),
        np.minimum((middle + half).max(axis=0), centre + chord),
    )
    x, dx, low, high = (column[high > low, None] for column in (x, dx, low, high))
    up, d_up = gauss(6 + lobes)
    return _rays_to(dish, (x + 1j * (low + (high - low) * up)).ravel(), (dx * (high - low) * d_up).ravel())


class Lighting(NamedTuple):
    """A feed's field on the rays after the reflection, at the wavenumber k."""

    rays: Rays
    co: Array
    cross: Array
    k: float
    size: float
    shadow: Callable[[float], "Lighting"] | None = None  # that of the feed's shadow, for a focus

    @property
    def power(self) -> float:
        """That meets the dish, as a share of the incident power."""
        return float(self.rays.power_weights @ (np.abs(self.co) ** 2 + np.abs(self.cross) ** 2))

    def integral(self, focus: float) -> complex:
        """∫∫ A dS."""
        return (self.rays.areas * self.rays.spreading) @ (self.co * np.exp(1j * self.k * focus * self.rays.lag))

    def blockage(self, focus: float) -> float:
        return float(abs(1 - self.shadow(focus).integral(focus) / self.integral(focus)) ** 2) if self.shadow else 1.0

    def unblocked(self, focus: float) -> float:
        return float(abs(self.rays.field_weights @ (self.co * np.exp(1j * self.k * focus * self.rays.lag))) ** 2)

    def total(self, focus: float) -> float:
        unblocked = self.unblocked(focus)
        return unblocked and unblocked * self.blockage(focus)

    def roughly(self, foci: Array) -> Array:
        """`unblocked` for many foci, with the rays gathered into rings."""
        lag = self.rays.lag
        step = min(0.1 / (self.k * np.abs(foci).max()), lag.max())
        ring, terms = np.rint(lag / step).astype(int), self.rays.field_weights * self.co
        sums = np.bincount(ring, terms.real) + 1j * np.bincount(ring, terms.imag)
        return np.abs(np.polyval(sums[::-1], np.exp(1j * self.k * foci * step))) ** 2

    def parts(self, focus: float, radiated: float) -> DishEfficiency:
        co_power = float(self.rays.power_weights @ np.abs(self.co) ** 2)
        if co_power == 0:
            raise ValueError("this pattern puts no co-polar field on the dish")
        in_phase = float(self.rays.field_weights @ np.abs(self.co)) ** 2
        spillover, phase = min(self.power / radiated, 1.0), self.unblocked(focus) / in_phase
        return DishEfficiency(
            self.total(focus), spillover, in_phase / co_power, phase, co_power / self.power, radiated, focus
        )


def shared_focus(lightings: Sequence[Lighting]) -> float:
    """The focus at which the least of these efficiencies is greatest."""
    k, rim = max(one.k for one in lightings), max(one.rays.theta.max() for one in lightings)
    size, step = max(min(one.size, 300) for one in lightings), 0.25 / (k * (1 - np.cos(rim)))
    # A source of this size cannot turn its phase by more than size·θ from the axis to the rim.
    count = int(4 * (size * rim + 4))
    foci = step * np.arange(-count, count + 1)
    near = foci[np.min([one.roughly(foci) for one in lightings], axis=0).argmax()]
    reach = step * (8 if any(one.shadow for one in lightings) else 2)  # as the rough search knows of no shadow
    found = optimize.minimize_scalar(
        lambda focus: -min(one.total(focus) for one in lightings),
        bounds=(near - reach, near + reach),
        options={"xatol": 1e-5 * step},
    )
    return float(found.x)


def lighting_by(pattern: Pattern, dish: Dish) -> Lighting:
    checks.instance("dish", dish, Dish, "hl.Dish.from_f_over_d(0.6)")
    source = source_of(pattern)
    if source.sampling:
        source.sampling.check_coverage("the light on a dish", _widest(dish))
    # Twice the rays that the total needs, as the taper takes |F|, which has a kink at each null.
    rule = rays(dish, source.size, quadrants=2 if source.is_symmetric else 4, fineness=2)
    k = wavenumber(pattern.frequency) if pattern.frequency else 1.0
    metal = source.metal
    if metal is None and (source.area or "feed_diameter" in dish.sizes):  # an aperture model has only an aperture
        metal = np.sqrt((source.area or 0) / np.pi) * np.array([[0, 1, 1]])

    @lru_cache(maxsize=1)
    def shadow(focus: float) -> Lighting:
        assert metal is not None
        dark = shadow_rays(dish, metal, focus, k)
        if dark.areas.sum() > 0.99 * rule.areas.sum():
            raise ValueError(f"the feed hides the whole of {dish}; sizes are in metres")
        return Lighting(dark, *(dark.reflected(pattern) if len(dark.theta) else (dark.theta,) * 2), k, source.size)

    lighting = Lighting(rule, *rule.reflected(pattern), k, source.size)
    if metal is None or not dish.sizes:
        return lighting
    return lighting._replace(shadow=shadow if dish.tilt else lambda focus: shadow(0.0))


def efficiency(pattern: Pattern, dish: Dish, focus: float | None) -> DishEfficiency:
    """As `Pattern.dish_efficiency`."""
    lighting, radiated = lighting_by(pattern, dish), source_of(pattern).known_radiated()
    if source_of(pattern).sampling and not 0.2 < radiated < 1.05:
        checks.warn(
            f"this file radiates {radiated:.3g} times the incident power, so it may not be scaled to gain; "
            "if so, divide the efficiency's total by its radiation"
        )
    place = shared_focus([lighting]) if focus is None else in_radians(pattern, "focus", focus) / lighting.k
    result = lighting.parts(place, radiated)._replace(focus=place if pattern.frequency else None)
    if dish.area is None:
        return result
    sized = _SizedEfficiency(*result)
    if pattern.frequency:
        sized._uniform_gain = lighting.k**2 * dish.area / np.pi
    if lighting.shadow:
        sized._blockage = lighting.blockage(place)
    elif dish.sizes["clearance"] < (4 * np.pi / lighting.k if pattern.frequency else dish.sizes["height"] / 10):
        checks.warn(
            "this pattern does not say how large its feed is, so the efficiency and the gain leave out the feed's "
            "shadow; give the dish a feed_diameter"
        )
    return sized


def best_focus(patterns: Any, dish: Dish) -> float:
    """Find the position of a reflector's focus that maximises the lowest aperture efficiency of several patterns.

    Parameters
    ----------
    patterns : Pattern, Solution, or an iterable of either
        The patterns of one horn across its band.
    dish : Dish

    Returns
    -------
    float
        The position z in metres from the aperture, negative inside the horn, for `Pattern.dish_efficiency`.
    """
    listed = pattern_list(patterns)
    for pattern in listed:
        wavenumber_for(pattern, "a focus in metres")
    return shared_focus([lighting_by(pattern, dish) for pattern in listed])


def wavenumber_for(pattern: Pattern, purpose: str) -> float:
    if not pattern.frequency:
        raise ValueError(f"{purpose} needs the wavelength, but this pattern's file gives no frequency")
    return wavenumber(pattern.frequency)


def in_radians(pattern: Pattern, name: str, length: float) -> float:
    """k times an argument. A length of many times the horn's Rayleigh distance was probably typed in mm."""
    k = wavenumber_for(pattern, f"a {name} in metres")
    length, most = checks.finite(name, length), (source_of(pattern).size ** 2 + 300) / k
    checks.require(name, length, abs(length) <= most, f"in metres, and within {most:.3g} for this pattern")
    return k * length
