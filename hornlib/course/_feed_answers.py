"""Answers to the exercises of pages 07 to 11, on design, validation, corrugations and reflector feeds."""

from functools import cache

import numpy as np
from scipy import optimize, special

from .._support.checks import Array
from .._support.numerics import SPEED_OF_LIGHT, decibels, gauss, wavenumber
from ..dish import Dish
from ..farfield import far_field
from ..fullwave import solve, solve_both
from ..geometry import Profile
from ..horn import PAPER_HORN, Horn
from ..job import designed_wall
from ..outside import Outside
from ..pattern import Pattern
from ._answers import Exercise
from ._models import cosine_lighting
from ._stand_ins import small_horn

_FREQUENCY = 1.21e9

# Page 07.


@cache
def _largest_rise() -> float:
    """In a circular horn, the cross-polar field at 45° is half the difference of the principal cuts."""

    def cost(radii: Array) -> float:
        h_cut, e_cut = small_horn(radii).pattern.co_cross(np.radians(np.arange(0, 61, 3)), [[0.0], [np.pi / 2]])[0]
        return 10 * np.log10(np.mean(np.abs((e_cut - h_cut) / (2 * h_cut[0])) ** 2))

    shaped = np.array([12.5, 22.6, 20.5, 30.6])
    return max(cost(shaped + error) for error in 0.2 * np.vstack([np.eye(4), -np.eye(4)])) - cost(shaped)


@cache
def _best_efficiency() -> float:
    """Of the page's small horn, by another method than the reader's."""

    def cost(radii: Array) -> float:
        return -100 * small_horn(radii).pattern.dish_efficiency(Dish(np.radians(22))).total

    cone = np.linspace(10.5, 35, 6)[1:-1]
    bounds = [(radius - 4.5, radius + 4.5) for radius in cone]
    options = {"eps": 0.01, "ftol": 0.01}
    return -optimize.minimize(cost, cone, method="SLSQP", bounds=bounds, options=options).fun / 100


def _other_polarisation() -> float:
    wall = designed_wall("dish_feed")
    return solve(wall, 12.2e9, "TEs11").pattern.dish_efficiency(Dish(*np.radians([20, 30]))).total


DESIGN_EXERCISES: dict[str, Exercise] = {
    "07.1": Exercise(
        _largest_rise,
        0.06,
        "there are eight walls to try. Subtract the cost of `shaped` from the largest of their costs.",
        kind="dB",
    ),
    "07.2": Exercise(
        lambda: decibels(wavenumber(_FREQUENCY) * PAPER_HORN.a1),
        0.06,
        "a field that is uniform and in phase gives the directivity 4π·area/λ².",
        kind="dB",
    ),
    "07.3": Exercise(
        _other_polarisation,
        0.006,
        'solve it with mode="TEs11", and take the total of its pattern\'s dish_efficiency.',
        kind="fraction",
    ),
    "07.4": Exercise(
        _best_efficiency,
        0.008,
        "descend makes its cost small, so let the cost be minus the efficiency.",
        kind="fraction",
    ),
}


# Pages 08 to 10.


@cache
def _shortest_cone() -> float:
    """The gain of this cone is lowest at the bottom of the band."""
    lengths = np.arange(3, 21) / 100
    return next(one for one in lengths if solve(Profile([0, one], [0.0105, 0.04]), 11.7e9).pattern.gain_dbi >= 18.5)


@cache
def _first_poor_flare() -> float:
    def gain_error(flare: float) -> float:
        horn = Horn(0.105, 0, 0.75, 0, (0.75 - 0.105) / np.tan(np.radians(flare)))
        return abs(far_field(horn, _FREQUENCY).gain_dbi - solve(horn, _FREQUENCY).pattern.gain_dbi)

    return next(flare for flare in range(10, 45) if gain_error(flare) > 0.5)


def _potter_bandwidth() -> float:
    wall = Profile([0, 0.2, 0.2, 0.3, 1.261], [0.105, 0.13, 0.162, 0.162, 0.551])

    def excess(frequency: float) -> float:
        return solve(wall, frequency).pattern.peak_cross_polar_db(np.pi / 4) + 25

    low, high = (optimize.brentq(excess, _FREQUENCY, edge, xtol=1e5) for edge in (1.1e9, 1.35e9))
    return (high - low) / _FREQUENCY


LATER_EXERCISES: dict[str, Exercise] = {
    "08.1": Exercise(
        _shortest_cone,
        0.004,
        "for each length, take the lowest gain over the band, not the gain in the middle of it.",
        kind="metres",
    ),
    "08.2": Exercise(
        lambda: np.mean(
            [solve(designed_wall("oval_beam"), 12.2e9).pattern.phase_centre(phi) for phi in (0, np.pi / 2)]
        ),
        0.0015,
        "take the mean of phase_centre in the two planes. It is in metres, and negative inside the horn.",
        kind="metres",
    ),
    "09.1": Exercise(
        lambda: solve_both(PAPER_HORN.replace(e0=0, e1=0), _FREQUENCY).pattern().axial_ratio_db(),
        0.001,
        "both eccentricities must be 0, and solve_both(...).pattern() feeds the two modes 90° apart.",
        kind="dB",
    ),
    "09.2": Exercise(
        _first_poor_flare,
        0.4,
        "the length is (a₁ − a₀)/tan(flare). Compare the gains of hl.far_field and hl.fullwave.solve at each angle.",
        kind="degrees",
    ),
    "10.1": Exercise(
        lambda: SPEED_OF_LIGHT / 12e9 / 4, 6e-5, "a quarter of the wavelength in free space, in metres.", kind="metres"
    ),
    "10.2": Exercise(
        lambda: 4 / special.jn_zeros(0, 1)[0] ** 2,
        0.006,
        "the efficiency is (Σ E·area)² over (Σ E²·area) times the whole area, with E = J₀(2.405 ρ/a).",
        kind="fraction",
    ),
    "10.3": Exercise(
        _potter_bandwidth,
        0.004,
        "take band.pattern(f) on a fine grid, keep the frequencies whose peak_cross_polar_db(np.pi / 4) is below −25, "
        "and divide their range by 1.21 GHz.",
        kind="fraction",
    ),
}


# Page 11.


def _best_power() -> float:
    dish = Dish.from_f_over_d(0.45)
    return optimize.minimize_scalar(lambda n: -cosine_lighting(n, dish).total(0.0), bounds=(0, 20)).x


def _depth_of_focus() -> float:
    lighting = cosine_lighting(2, Dish.from_f_over_d(0.35))
    return optimize.brentq(lambda z: lighting.total(z) / lighting.total(0.0) - 0.9, 0, 1)


def _tilted_noise(pattern: Pattern, dish: Dish, elevation: float) -> float:
    """Of a circular feed, whose gain is E²·sin²φ + H²·cos²φ, so that each ring's part on the ground has a formula."""
    theta, weights = gauss(200, dish.theta_x, np.pi)
    horizon = np.arcsin(np.clip(np.tan(elevation) / np.tan(theta), -1, 1))  # φ where the ring crosses it
    h_plane, e_plane = pattern.amplitude(theta, [[0.0], [np.pi / 2]]) ** 2
    below = (e_plane + h_plane) * (np.pi / 2 + horizon) + (h_plane - e_plane) * np.sin(2 * horizon) / 2
    return 290 * (weights * np.sin(theta)) @ below / (4 * np.pi * pattern.dish_efficiency(dish, 0.0).radiation)


def _worth_of_a_ring() -> float:
    pipe = Profile([0, 0.03], [0.0095, 0.0095])
    dishes = [Dish.from_f_over_d(ratio) for ratio in np.linspace(0.25, 0.45, 11)]

    def merit(outside: Outside) -> float:
        pattern = solve(pipe, 12e9, outside=outside).pattern
        noises = [50 + _tilted_noise(pattern, dish, np.radians(30)) for dish in dishes]
        return max(pattern.dish_efficiency(dish).total / noise for dish, noise in zip(dishes, noises))

    ringed = max(merit(Outside.choke(pipe, 0.01, 0.007, 0.001, setback=mm / 1e3)) for mm in (0, 2, 4, 6, 8))
    return 10 * np.log10(ringed / merit(Outside.shell(pipe, 0.001)))


DISH_EXERCISES: dict[str, Exercise] = {
    "11.1": Exercise(
        lambda: np.degrees(Dish.from_f_over_d(0.6 / (16 * 0.08)).theta_x),
        0.11,
        "at the rim ρ = D/2, so the depth is D²/16f. That gives f, and then tan(θ₀/2) = D/4f.",
        kind="degrees",
    ),
    "11.2": Exercise(
        _best_power,
        0.11,
        "the aperture efficiency is the product of the two numbers that `efficiencies` returns. Try many n.",
        kind="number",
    ),
    "11.3": Exercise(
        _depth_of_focus,
        0.011,
        "in wavelengths k is 2π. Bisect phase_efficiency − 0.9 between z = 0 and 1.",
        kind="number",
        either_sign=True,
    ),
    "11.4": Exercise(
        _worth_of_a_ring,
        0.03,
        "each feed gets the f/D that is best for it, the bare pipe too. Divide the two best G/T, and take 10·log₁₀.",
        kind="dB",
    ),
}
