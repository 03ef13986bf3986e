"""The right answers of page 07."""

from .._numerics import decibels, wavenumber
from ..horn import PAPER_HORN
from ._exercise import Exercise, shipped_pattern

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
}
