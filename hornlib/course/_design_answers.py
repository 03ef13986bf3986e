"""The right answers of page 07."""

from functools import cache

import numpy as np
from scipy.optimize import minimize

from .. import fullwave
from .._checks import Array
from .._numerics import decibels, wavenumber
from ..dish import Dish
from ..formats import read_profile
from ..horn import PAPER_HORN, Profile
from ._exercise import Exercise, shipped_pattern


@cache
def _best_efficiency() -> float:
    """Of the page's small horn, by another method than the reader's."""

    def cost(radii: Array) -> float:
        wall = Profile(np.linspace(0, 0.15, 6), np.array([10.5, *radii, 35]) / 1e3)
        return -100 * fullwave.solve(wall, 12.2e9).pattern.dish_efficiency(Dish(np.radians(22))).total

    cone = np.linspace(10.5, 35, 6)[1:-1]
    bounds = [(radius - 4.5, radius + 4.5) for radius in cone]
    return -minimize(cost, cone, method="SLSQP", bounds=bounds, options={"eps": 0.01, "ftol": 0.01}).fun / 100


def _other_polarisation() -> float:
    wall = read_profile("data/dish_feed.csv")
    return fullwave.solve(wall, 12.2e9, "TEs11").pattern.dish_efficiency(Dish(*np.radians([20, 30]))).total


EXERCISES = {
    "07.1": Exercise(
        lambda: shipped_pattern("round_beam", 1.35e9).peak_cross_polar_db(),
        0.55,
        "read the table, solve it, and ask its pattern for peak_cross_polar_db().",
    ),
    "07.2": Exercise(
        lambda: decibels(wavenumber(1.21e9) * PAPER_HORN.a1),
        0.06,
        "a field that is uniform and in phase gives 4π·area/λ².",
    ),
    "07.3": Exercise(
        _other_polarisation,
        0.006,
        'solve it with mode="TEs11", and take the total of its pattern\'s dish_efficiency.',
    ),
    "07.4": Exercise(
        _best_efficiency,
        0.008,
        "descend makes its cost small, so let the cost be minus the efficiency.",
    ),
}
