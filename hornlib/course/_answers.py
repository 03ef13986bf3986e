"""Answers to the exercises on the paper. Each is computed by a different method from the student's."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, special

from .. import fullwave, mathieu, phase
from .._support.numerics import SPEED_OF_LIGHT, gauss, quarter_circle, wavenumber
from ..farfield import far_field
from ..horn import PAPER_HORN, Horn
from ..waveguide import EllipticGuide
from ._models import TE11_ROOT, TM11_ROOT, two_mode_field

# The record of one exercise.


class Exercise(NamedTuple):
    right: Callable[..., Any]
    within: float  # in the answer's own unit
    hint: str
    tried_at: tuple[float, ...] = ()  # where the answer is a function
    kind: str = "number"  # or "metres", "fraction", "degrees", "radians" or "dB"; it decides which slips are looked for
    either_sign: bool = False


# The answers.

_FREQUENCY = 1.21e9
_WAVELENGTH, _K = SPEED_OF_LIGHT / _FREQUENCY, wavenumber(_FREQUENCY)


def _equal_widths(horn: Horn, level_db: float, low: float, high: float) -> float:
    def difference(e1: float) -> float:
        return np.diff(far_field(horn.replace(e1=e1), _FREQUENCY).beamwidth([0, np.pi / 2], level_db))[0]

    return optimize.brentq(difference, low, high, xtol=1e-4)


def _band_ratio(e: float) -> float:
    low, high = EllipticGuide(1.0, e).single_mode_band
    return high / low


def _rim_lag(length: float) -> float:
    return phase.aperture_phase(PAPER_HORN.replace(length=length), _FREQUENCY, PAPER_HORN.a1, 0)


def _share_within(angle: float) -> float:
    theta, weights = gauss(30, 0, angle)
    gain = far_field(PAPER_HORN, _FREQUENCY).amplitude(theta[:, None], quarter_circle(12)) ** 2
    return weights * np.sin(theta) @ gain.mean(axis=1) / 2


def _least_worst_gap() -> float:
    def worst_gap(e1: float) -> float:
        cuts = far_field(PAPER_HORN.replace(e1=e1), _FREQUENCY).amplitude(theta, [0, np.pi / 2])
        return np.abs(np.diff(cuts)).max() / cuts[0, 0]

    theta = np.radians(np.linspace(0, 30, 121))[:, None]
    return min(np.arange(0.3, 0.9, 0.005), key=worst_gap)


def _field_at_top(mixture: float) -> float:
    return float(two_mode_field(np.array(1.0), np.array(np.pi / 2), mixture)[1])


def _slip_length() -> float:
    te, tm = (EllipticGuide(0.25, 0).mode(name).beta(_FREQUENCY) for name in ("TEc11", "TMs11"))
    return 2 * np.pi / (te - tm)


def _dual_mode_efficiency(mixture: float) -> float:
    """In closed form: TM11 adds power but no field on the axis, and TE11 alone has the efficiency 2/(χ² − 1)."""
    te, tm = TE11_ROOT, TM11_ROOT
    power_ratio = special.j0(tm) ** 2 / ((1 - te**-2) * special.j1(te) ** 2)
    return 2 / (te**2 - 1) / (1 + mixture**2 * power_ratio)


EXERCISES = {
    "00.1": Exercise(
        lambda: 2 * PAPER_HORN.b1 / _WAVELENGTH,
        0.04,
        "b₁ = a₁·√(1 − e₁²) is half the height, and λ is the speed of light over the frequency.",
    ),
    "00.2": Exercise(
        lambda: 10 ** (far_field(PAPER_HORN, _FREQUENCY).gain_dbi / 10),
        1.5,
        "a ratio of powers is 10·log₁₀ of itself in dB, so undo that.",
    ),
    "00.3": Exercise(
        lambda: _equal_widths(Horn(0.105, 0, 0.3, 0, 1.261), -10, 0.3, 0.85),
        0.011,
        "loop over e₁ in steps of 0.01, and keep the one whose two widths differ least.",
    ),
    "01.1": Exercise(lambda: np.arccosh(1 / 0.422), 0.005, "at η = 0 the wall is at x = a, and x = a·e·cosh ξ."),
    "01.2": Exercise(
        lambda q: mathieu.b(1, q),
        1e-6,
        "the recurrence is the same but for its first row, as sin(−η) is −sin η.",
        (0.5, 2.0, 7.0),
    ),
    "01.3": Exercise(
        lambda q: mathieu.a(2, q),
        1e-6,
        "for n = 0, cos(n + 2)η and cos(n − 2)η are the same term, so A₀ enters the row of n = 2 "
        "twice. The matrix is then not symmetric: use np.linalg.eigvals and sort. The lowest eigenvalue belongs to "
        "ce₀, so take the second.",
        (0.5, 2.0, 7.0),
    ),
    "02.1": Exercise(
        lambda: PAPER_HORN.feed.mode("TEc11").guide_wavelength(_FREQUENCY),
        0.002,
        "k_c = 2π/(a·F), β = √(k² − k_c²), and the guide wavelength is 2π/β.",
        kind="metres",
    ),
    "02.2": Exercise(
        lambda e: EllipticGuide(1.0, e).mode("TMc11").cutoff_wavenumber,
        1e-4,
        "a TM mode needs Ce₁ itself to vanish at the wall. Search between k_c·a = 3.5 and 6.5, with q = (k_c·a·e/2)².",
        (0.3, 0.6, 0.8),
    ),
    "02.3": Exercise(
        lambda: optimize.brentq(lambda e: _band_ratio(e) - 1.5, 0.5, 0.85),
        0.004,
        "write the ratio of the band's edges, less 1.5, as a function of e, and bisect it between 0.5 and 0.85.",
    ),
    "03.1": Exercise(
        lambda: phase.apex_distance(Horn(0.1, 0, 0.551, 0, 1.261), 0),
        0.002,
        "in a cone r₀ and r₁ are simply the two radii.",
        kind="metres",
    ),
    "03.2": Exercise(
        lambda: np.degrees(_K * PAPER_HORN.a1**2 / 2 / (PAPER_HORN.length + phase.apex_distance(PAPER_HORN, 0))),
        1.5,
        "at the end of the major axis ρ is a₁, and h₀ is that of η = 0. Divide k·ρ² by the whole of 2·(L + h₀).",
        kind="degrees",
    ),
    "03.3": Exercise(
        lambda: optimize.brentq(lambda length: _rim_lag(length) - np.pi / 2, 1, 10),
        0.02,
        "the phase error of (4) is largest on the rim at η = 0. Bisect it, less π/2, over the length.",
        kind="metres",
    ),
    "04.1": Exercise(
        lambda: np.degrees(np.arcsin(1 / 6)),
        0.06,
        "the phasors close a circle when the two ends are one whole wavelength apart.",
        kind="degrees",
    ),
    "04.2": Exercise(
        lambda: far_field(PAPER_HORN, _FREQUENCY, phase_scale=0).aperture_efficiency,
        0.004,
        "set Φ to zero, square the field on the axis, and divide by 4π·(π·a₁·b₁)/λ².",
        kind="fraction",
    ),
    "04.3": Exercise(
        lambda: _share_within(np.radians(20)),
        0.01,
        "integrate gain·sin θ over θ and φ, and divide by 4π. Over φ, take the mean and multiply it by 2π.",
        kind="fraction",
    ),
    "05.1": Exercise(
        lambda: 0.1**2 * np.radians(15), 5e-5, "the integrand is constant, and θ is in radians.", kind="radians"
    ),
    "05.2": Exercise(
        lambda: _equal_widths(PAPER_HORN, -3, 0.6, 0.9),
        0.011,
        "bisect the difference of the two widths, between e₁ = 0.6 and 0.9.",
    ),
    "05.3": Exercise(
        _least_worst_gap,
        0.016,
        "scale both cuts to 1 on the axis, and take the largest |difference|. "
        "There are two dips, so scan e₁ and do not bisect.",
    ),
    "06.1": Exercise(
        lambda: abs(fullwave.solve(PAPER_HORN, 0.86e9).s11) ** 2,
        0.006,
        "S11 is a complex amplitude, and power goes as its size squared.",
        kind="fraction",
    ),
    "06.2": Exercise(
        lambda: optimize.brentq(_field_at_top, 0, 2),
        0.01,
        "at the top ρ = a and φ = 90°. The field is linear in the amount, so two values fix it.",
    ),
    "06.3": Exercise(
        _slip_length,
        0.01,
        "each mode turns through β per metre, with k_c = 1.841/a or 3.832/a. The difference must reach 2π.",
        kind="metres",
    ),
    "06.4": Exercise(
        lambda: _dual_mode_efficiency(0.42),
        0.004,
        "on the axis I₂ is the sum of E_y·area. Square it, and divide by the whole area and by the sum of |E|²·area.",
        kind="fraction",
    ),
}
