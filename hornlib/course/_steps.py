"""The steps that a student writes on the worksheets: the hint for each, and the inputs at which it is tried."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .. import fullwave, phase
from ..geometry import Profile
from ..horn import PAPER_HORN, Horn
from ..outside import Outside
from ..pattern import Pattern
from . import _models, _pyramid
from . import _stand_ins as stand_ins
from ._stand_ins import Function, K, Patches


class Step(NamedTuple):
    stand_in: Function
    results: str  # their names, with commas between
    trials: Callable[[], list[tuple[Any, ...]]]  # the arguments; single numbers come before arrays
    hint: str
    view: Callable[..., dict[str, Any]] | None = None  # what to compare, if the results can be right in many ways
    within: float = 1e-5  # as a share of the largest value
    may_use_hornlib: bool = False


# Views. Each raises ValueError, with the reason, if the results do not have the form that it needs.


def _series(alpha: Any, A: Any) -> dict[str, Any]:
    return {"alpha": alpha, "A": A, "log10|A|, in which the tiniest coefficients count too,": np.log10(np.abs(A))}


def _field_shape(Ex: Any, Ey: Any) -> dict[str, Any]:
    peak = np.hypot(np.abs(Ex), np.abs(Ey)).max()
    return {"Ex over the largest |E|": Ex / peak, "Ey over the largest |E|": Ey / peak}


def _patches(x: Any, y: Any, area: Any, Ex: Any, Ey: Any, Phi: Any) -> dict[str, Any]:
    """Sums that do not depend on the number or the order of the patches."""
    shapes = [np.shape(part) for part in (x, y, area, Ex, Ey, Phi)]
    if np.ndim(x) != 1 or set(shapes[:5]) != {shapes[0]} or shapes[5] not in (shapes[0], ()):
        raise ValueError(f"they must be flat arrays of one length, but have the shapes {shapes}")
    if min(x) >= 0 or min(y) >= 0:
        raise ValueError("the patches must cover the whole aperture, but x or y is never negative")
    return {
        "the sum of area": np.sum(area),
        "the sum of x**2 * area": x**2 @ area,
        "the sum of y**2 * area": y**2 @ area,
        "the sum of Ey * area": Ey @ area,
        "the sum of Ey * x**2 * area": Ey * x**2 @ area,
        "the sum of Ex * x * y * area": Ex * x * y @ area,
        "the sum of Phi * area": np.sum(Phi * area),
    }


def _scaled_patches(x: Any, y: Any, area: Any, Ex: Any, Ey: Any, Phi: Any) -> dict[str, Any]:
    _patches(x, y, area, Ex, Ey, Phi)  # for its checks of the form
    size = np.sqrt(np.average(Ex**2 + Ey**2, weights=area))
    return _patches(x, y, area, Ex / size, Ey / size, Phi)


def _function(result: Any) -> Function:
    if not callable(result):
        raise ValueError("it must return a function of theta, without calling it")
    return result


def _cuts(cuts: Any) -> dict[str, Any]:
    E_plane, H_plane = _function(cuts)(_ANGLES)
    return {"the E-plane cut": E_plane, "the H-plane cut": H_plane, "cuts(0.2)": cuts(0.2)}


def _feed(feed: Any) -> dict[str, Any]:
    return {"F(0.5)": _function(feed)(0.5), "F of an array": feed(_ANGLES)}


def _rings(theta: Any, d_theta: Any, dS: Any) -> dict[str, Any]:
    return {"the sum of d_theta": sum(d_theta), "the sum of dS": sum(dS), "the sum of theta * dS": theta @ dS}


# Inputs. None is symmetric or equal to 1, which would hide a slip.

_A = np.array([0.9, -0.4, 0.1, -0.02])
_ANGLES = np.array([0.1, 0.3, 0.5, 0.8, 1.2])
_AROUND = np.array([0.3, 1.2, 2.0, 3.9, 5.5])
_XI = np.array([[0.2], [0.5], [0.9]])
_HORN = Horn(0.12, 0.3, 0.4, 0.6, 0.9)
_PYRAMID = 0.12, 0.09, 0.15, 220.0  # A, B, L and k
_RADII = np.array([14.0, 21.0, 23.0, 30.0])


def _three_patches() -> Patches:
    rows = [0.1, -0.2, 0.3], [0.2, 0.05, -0.1], [0.02, 0.03, 0.01], [0.3, -0.1, 0.2], [1.1, 0.8, 0.5], [0.2, 0.9, 1.7]
    return tuple(np.array(rows))


def two_sincs(theta: Any) -> tuple[Any, Any]:
    return abs(np.sinc(4 * np.sin(theta))), abs(np.sinc(3 * np.sin(theta)))


def complex_feed(theta: Any) -> Any:
    return _models.cosine_feed(4, theta) * np.exp(0.8j * theta**2)


def bowl(radii: Any) -> float:
    return float((radii - [14.6, 20.1, 23.3, 31.0]) ** 2 @ [1, 2, 3, 5])


@cache
def _small_horn() -> Any:
    return stand_ins.small_horn(_RADII)


@cache
def _bare_pipe() -> Pattern:
    pipe = Profile([0, 0.03], [0.0095, 0.0095])
    return fullwave.solve(pipe, 12e9, outside=Outside.shell(pipe, 0.001)).pattern


_PATCHES = "x, y, area, Ex, Ey, Phi"
_DISC = (
    "Return x, y, area, Ex, Ey, Phi for a whole circle of radius a, in metres. The first five are flat arrays of one "
    "length, with an entry for each patch, and Phi is the number 0. Use 24 Gauss points in ρ and 64 in φ. The areas "
    "add up to that of the circle. "
)

# Functions in `model` cells that the worksheets supply, as there is nothing to learn from writing them.
SUPPLIED = {"07.wall_of"}

# By page and function, in the order of the course.
STEPS = {
    "01.coefficients": Step(
        stand_ins.coefficients,
        "alpha, A",
        lambda: [(2.0,), (0.3,), (7.0, 16)],
        "Return alpha, A. alpha is the lowest eigenvalue of the matrix above, cut off at `terms` rows. A is a flat "
        "array of the `terms` coefficients A₁, A₃, …, scaled so that their squares add up to 1 and A₁ is positive. "
        "np.linalg.eigvalsh gives the eigenvalues in rising order. Even the tiniest coefficient must be right, so run "
        "the recurrence downward, starting with 1 for the last and 0 for the one beyond it.",
        _series,
    ),
    "01.ce1": Step(
        stand_ins.ce1,
        "W, dW",
        lambda: [(_A, 0.7), (_A, _AROUND), (_A[:3], _XI + _AROUND)],
        "Return W, dW: the value of ce₁ and its derivative with respect to η. A holds A₁, A₃, … and may have any "
        "length; do not scale it. eta is in radians, and is a number or an array of any shape. Each result has the "
        "shape of eta. np.multiply.outer pairs every entry of one array with every entry of another.",
    ),
    "01.Ce1": Step(
        stand_ins.Ce1,
        "R, dR",
        lambda: [(_A, 0.7), (_A, _ANGLES), (_A[:3], _XI)],
        "Return R, dR: the value of Ce₁ and its derivative with respect to ξ. A is as in ce1. xi is a number or an "
        "array of any shape, and each result has its shape.",
    ),
    "02.bisect": Step(
        stand_ins.bisect,
        "root",
        lambda: [(np.cos, 1.0, 2.5), (np.log, 0.2, 3.0), (np.sin, -4.0, -3.0)],
        "Return one number, the root, to ten digits or more; 45 halvings are enough. The function takes one number, "
        "and may rise or fall between low and high.",
        within=1e-9,
    ),
    "02.cutoff_q": Step(
        stand_ins.cutoff_q,
        "q",
        lambda: [(0.422,), (0.1,), (0.9,)],
        "Return one number: the q at which Ce₁ has no slope at the wall. e is one number. The coefficients change "
        "with q. The limits in the text, 1.5 and 2.5, are those of k_c·a, so turn them into limits of q.",
        within=1e-7,
    ),
    "02.F": Step(
        stand_ins.F,
        "F",
        lambda: [(0.422,), (0.9,)],
        "Return one number, λ_c/a, which has no unit. e is one number. Use cutoff_q.",
        within=1e-7,
    ),
    "02.mode_field": Step(
        stand_ins.mode_field,
        "Ex, Ey",
        lambda: [(0.6, 0.5, 0.7), (0.6, _XI, _AROUND), (0.3, _ANGLES, _AROUND)],
        "Return Ex, Ey, both real. Any positive constant factor will do, so Ey is positive at the centre. e is one "
        "number. xi and eta (in radians) are numbers or arrays, and each result has the shape of xi + eta. Use "
        "cutoff_q, coefficients, Ce1 and ce1.",
        _field_shape,
    ),
    "03.apex_distance": Step(
        phase.apex_distance,
        "h0",
        lambda: [(PAPER_HORN, 0.7), (_HORN, _AROUND)],
        "Return h0 in metres, positive, with the shape of eta. eta is in radians, and is a number or an array. The "
        "horn has a0, e0, a1, e1 and length. Remember that the azimuth φ of the rim's point is not η.",
    ),
    "03.gauss": Step(
        stand_ins.gauss,
        "points, weights",
        lambda: [(0.5, 3.5, 4), (-2.0, -1.0, 7)],
        "Return points, weights: two flat arrays of `count` entries. The points rise from near low to near high, and "
        "the weights add up to high − low. np.polynomial.legendre.leggauss gives both for the interval from −1 to 1.",
        within=1e-9,
    ),
    "03.beta": Step(
        stand_ins.beta,
        "beta",
        lambda: [(PAPER_HORN, K, 0.2), (_HORN, 30.0, 0.0), (_HORN, 30.0, 0.9)],
        "Return one number, β in radians per metre. k is in radians per metre too, and z is one number, in metres "
        "from the throat. Use F, with the slice's own a and e, which change linearly from throat to aperture.",
        within=1e-6,
    ),
    "03.axial_phase": Step(
        stand_ins.axial_phase,
        "phi_c",
        lambda: [(PAPER_HORN, K, 0.7), (_HORN, 30.0, _AROUND)],
        "Return Φc in radians, with the shape of eta, which is a number or an array. Do not take whole turns off. "
        "24 Gauss points are enough, and beta takes one z at a time.",
    ),
    "03.lag": Step(
        stand_ins.lag,
        "Phi",
        lambda: [(PAPER_HORN, K, 0.5, 0.7), (_HORN, 30.0, _XI, _AROUND)],
        "Return Φ in radians, which is 0 at the centre and positive elsewhere. xi and eta are numbers or arrays, and "
        "the result has the shape of xi + eta. Use apex_distance and axial_phase.",
    ),
    "04.line_sum": Step(
        stand_ins.line_sum,
        "I",
        lambda: [(_ANGLES[:4] - 0.2, _A**2, field, _ANGLES) for field in (1, _A + 0.5j)],
        "Return I: a flat, complex array with an entry for each theta, not scaled in any way. x and dx (in metres) "
        "and theta (in radians) are flat arrays. E is a number, or an array like x. Use the k of this page.",
    ),
    "04.aperture": Step(
        stand_ins.aperture,
        _PATCHES,
        lambda: [(PAPER_HORN, K), (_HORN, 30.0)],
        "Return x, y, area, Ex, Ey, Phi: six flat arrays of one length, with an entry for each patch of the whole "
        "aperture, in any order. Use 24 Gauss points in ξ and 96 in η. x and y are in metres, and the areas add up to "
        "that of the ellipse. Ex and Ey are as mode_field gives them for the aperture's e1, and Phi is as lag gives "
        "it. np.meshgrid pairs every ξ with every η, and ravel makes an array flat.",
        _scaled_patches,
        1e-4,
    ),
    "04.integrals": Step(
        stand_ins.integrals,
        "I1, I2",
        lambda: [(_three_patches(), K, 0.4, 0.6), (_three_patches(), 30.0, _ANGLES, 2.0)],
        "Return I1, I2: complex, not scaled in any way, and each with the shape of theta. patches is what aperture "
        "returns. theta is a number or an array, and phi is one number; both are in radians. Phi is a delay, so it "
        "enters with a minus sign. np.multiply.outer keeps the shape of theta, and np.outer does not.",
    ),
    "04.far_field": Step(
        stand_ins.far_field,
        "E_theta, E_phi",
        lambda: [(_three_patches(), K, 18.0, 0.4, 0.6), (_three_patches(), 30.0, 21.0, _ANGLES, 2.0)],
        "Return E_theta, E_phi: complex, and each with the shape of theta. Include the constant C with its factor j, "
        "so that the squares of their sizes add up to the gain, as a plain ratio. Use integrals.",
    ),
    "05.principal_cuts": Step(
        stand_ins.principal_cuts,
        "cuts",
        lambda: [(_HORN, 30.0)],
        "Return a function, cuts(theta). That returns the E-plane amplitude first and the H-plane one second: real, "
        "not in dB, 1 on the axis, and each with the shape of theta, which is a number or an array in radians. Call "
        "aperture only once, outside cuts, as it is slow. far_field needs the β of the aperture, which is at z = "
        "horn.length.",
        _cuts,
        1e-4,
    ),
    "05.main_lobe_edge": Step(
        stand_ins.main_lobe_edge,
        "edge",
        lambda: [(two_sincs,), (two_sincs, -3), (two_sincs, -17)],
        "Return one angle in radians, to six digits or more. cuts is what principal_cuts returns. A side lobe may "
        "rise above the level again, so first find the whole degree at which the mean drops below it, and then bisect. "
        "The check uses two_sincs, a made-up pair of cuts: abs(np.sinc(n * np.sin(theta))) with n = 4 and n = 3.",
    ),
    "05.DEH": Step(
        stand_ins.DEH,
        "DEH",
        lambda: [(two_sincs, 0.2), (two_sincs, 0.12)],
        "Return one number: the integral itself, not divided by anything. edge is in radians, and cuts is what "
        "principal_cuts returns. 40 Gauss points are enough. The check uses two_sincs again.",
    ),
    "06.two_modes": Step(
        _models.two_mode_field,
        "Ex, Ey",
        lambda: [(0.6, 0.5, 0.4), (_XI, _AROUND, 0.7)],
        "Return Ex, Ey, each with the shape of rho_over_a + phi, which are numbers or arrays. Each mode is 1 at the "
        "centre, so Ey is 1 + mu there. jv(n, s) is the Bessel function; jnp_zeros and jn_zeros give the two k_c·a.",
        within=2e-3,  # the table on the page has four digits
    ),
    "06.round_aperture": Step(
        stand_ins.round_aperture,
        _PATCHES,
        lambda: [(0.4, 0.3), (1.5, 0.7)],
        _DISC + "Ex and Ey are as two_modes gives them.",
        _patches,
        1e-4,
    ),
    "07.mixture": Step(
        stand_ins.mixture,
        "mu, shares",
        lambda: [(_small_horn(),)],
        "Return mu, shares. mu is one complex number, for modes that are each 1 along y at the centre, as on page 06. "
        "shares is a list of two real numbers, for TE11 and then TM11: ∫|A·e|² dS over ∫|E|² dS, where E has only its "
        "x and y parts. solution.electric_field(x, y, z) gives Ex, Ey, Ez. a is the aperture's radius and z its "
        "place, in metres. Use 24 Gauss points in ρ and 32 in φ.",
        within=2e-3,
        may_use_hornlib=True,
    ),
    "07.cross_polar_cost": Step(
        stand_ins.cross_polar_cost,
        "cost",
        lambda: [(_RADII,)],
        "Return one number in dB: the mean cross-polar power in the cut at 45°, over the co-polar power on the axis. "
        "Take the mean over θ = 0°, 3°, …, 60° before the logarithm. Solve wall_of(radii) at this page's frequency "
        "with hl.fullwave.solve; its pattern's co_cross(theta, phi) gives the two complex fields.",
        may_use_hornlib=True,
    ),
    "07.descend": Step(
        stand_ins.descend,
        "path, costs",
        lambda: [(bowl, _RADII, 1), (bowl, _RADII, 6, 2.0, 0.02)],
        "Return path, costs: two lists of steps + 1 entries, which begin with the given radii and their cost. Each "
        "move has the length `step`, straight against the gradient, which you find by adding h to each radius in "
        "turn. While the move does not lower the cost, halve `step`; once `step` is below h, move all the same. A "
        "halved step stays halved for the later moves.",
    ),
    "10.hybrid_root": Step(
        stand_ins.hybrid_root,
        "chi",
        lambda: [(12.0, 1.1, 0.75), (8.0, 2.4, 0.5)],
        "Return one number: the root χ of the last equation above, between 1.8412 and 3.8317. kh is in radians. "
        "jv(n, s) is the Bessel function. Use bisect.",
    ),
    "10.hybrid_aperture": Step(
        stand_ins.hybrid_aperture,
        _PATCHES,
        lambda: [(0.4, 2.1), (1.5, 2.9)],
        _DISC + "Ey is 1 at the centre, and ν is the value that the teeth demand.",
        _patches,
        1e-4,
    ),
    "11.rim_angle": Step(
        stand_ins.rim_angle,
        "theta_0",
        lambda: [(0.35,), (0.8,)],
        "Return θ₀ in radians: the angle from the axis to the rim, as seen from the focus. f_over_D is one number.",
    ),
    "11.distance": Step(
        stand_ins.distance,
        "r",
        lambda: [(0.7,), (_ANGLES,)],
        "Return r/f, which is 1 on the axis. theta is in radians, and is a number or an array. The result has its "
        "shape.",
    ),
    "11.cosine_feed": Step(
        stand_ins.cosine_feed,
        "F",
        lambda: [(3,), (6.5,)],
        "Return a function, F(theta), for the made-up feed. It gives the field, whose square is the gain, for a "
        "number or an array of angles from 0 to π/2.",
        _feed,
    ),
    "11.rings": Step(
        stand_ins.rings,
        "theta, d_theta, dS",
        lambda: [(0.7,), (1.3,)],
        "Return theta, d_theta, dS: three flat arrays of one length. The first two are 60 Gauss points from 0 to rim, "
        "in radians, and their weights. The dS add up to the area of the dish's aperture when f is 1.",
        _rings,
    ),
    "11.efficiencies": Step(
        stand_ins.efficiencies,
        "spillover, taper",
        lambda: [(complex_feed, 0.7), (complex_feed, 1.3)],
        "Return spillover, taper: two real numbers between 0 and 1, where 1 means no loss. F takes an array of "
        "angles, and may give complex values. rim is in radians. Use rings and distance.",
    ),
    "11.phase_efficiency": Step(
        stand_ins.phase_efficiency,
        "efficiency",
        lambda: [(complex_feed, 1.1, 2.5), (complex_feed, 0.7, -6.0)],
        "Return one real number between 0 and 1. F and rim are as in efficiencies, and kz is k times the place z of "
        "the focus, in radians.",
    ),
    "11.ground_noise": Step(
        stand_ins.ground_noise,
        "noise",
        lambda: [(_bare_pipe(), 1.2, 0.5), (_bare_pipe(), 0.9, 1.3)],
        "Return one number in kelvin, to 1 %: 290 K times the share of the feed's power, over the whole sphere, that "
        "meets the ground. rim and elevation are in radians, and pattern.amplitude(theta, phi) squared is the gain. "
        "The integrand jumps at the rim and at 90°, so give each of the three ranges of θ its own 40 Gauss points. "
        "Take 120 equal steps in φ.",
        within=0.01,
    ),
    "12.odd_coefficients": Step(
        stand_ins.odd_coefficients,
        "B",
        lambda: [(0.3,), (2.5,), (0.8, 9)],
        "Return B, an array of `terms` numbers: B₁, B₃, … Its squares add up to 1, and B₁ is positive. Start from your "
        "`coefficients` of page 01, with its backward recurrence, but do not return α.",
        lambda B: {"B": B, "log10|B|, in which the tiniest coefficients count too,": np.log10(np.abs(B))},
    ),
    "12.F_odd": Step(
        stand_ins.F_odd,
        "F_odd",
        lambda: [(0.422,), (0.15,), (0.65,)],
        "Return one number for one e. Use bisect to find the q at which the slope at the wall is zero.",
    ),
    "12.slip_rate": Step(
        stand_ins.slip_rate,
        "rate",
        lambda: [(0.0095, 0.0005, 245.0), (0.012, 0.0013, 210.0)],
        "Return one positive number. radius and squeeze are single numbers, in metres. Find a, b and e, and then each "
        "mode's β from its cutoff wavelength. F and F_odd give these in units of a.",
    ),
    "12.slip": Step(
        stand_ins.slip,
        "delta",
        lambda: [(0.0095, 0.0005, 0.025, 0.04, 245.0), (0.012, 0.0008, 0.03, 0.0, 230.0)],
        "Return one number. In each ramp the squeeze changes linearly between 0 and its full value. Integrate over one "
        "ramp with five points from gauss, and give slip_rate one squeeze at a time.",
    ),
    "12.axial_ratio_db": Step(
        stand_ins.axial_ratio_db,
        "ratio",
        lambda: [(1.2,), (2.1,), (np.array([0.4, 1.9, 4.0]),)],
        "Return the axial ratio in dB, which is never negative. delta is a number or an array, and may exceed π.",
    ),
    "13.apex_to_aperture": Step(
        _pyramid.apex_to_aperture,
        "R",
        lambda: [(0.13, 0.023, 0.16), (0.07, 0.01, 0.09)],
        "Return one number in metres, which is larger than L. size and feed_size are A and A0, or else B and B0.",
    ),
    "13.aperture_field": Step(
        stand_ins.aperture_field,
        "Ey",
        lambda: [(0.03, 0.02, *_PYRAMID), (_A / 20, 0, *_PYRAMID), (_A / 20, _XI / 30, 0.1, 0.07, 0.09, 180.0)],
        "Return Ey, which is complex and is 1 at the centre. x and y are numbers or arrays, and the result has the "
        "shape of x + y. Use apex_to_aperture, with the A0 and B0 of this page. The phase error is a delay, so it "
        "enters with a minus sign.",
    ),
    "13.radiation_integral": Step(
        stand_ins.radiation_integral,
        "I",
        lambda: [(*_PYRAMID, 0.2, 0.6), (*_PYRAMID, _ANGLES, 0.0), (0.1, 0.07, 0.09, 180.0, _ANGLES, 2.0)],
        "Return I: complex, in square metres, and with the shape of theta. theta is a number or an array, and phi is "
        "one number; both are in radians. Cut each side into 400 equal strips, and use aperture_field at their "
        "middles. np.multiply.outer(u, x) pairs every direction with every strip; sum with axis=-1, which also works "
        "for one direction. Multiply each sum by the width of its strips.",
        within=1e-3,
    ),
    "13.gain": Step(
        stand_ins.gain,
        "G",
        lambda: [_PYRAMID, (*_PYRAMID, 0.2, 0.6), (0.1, 0.07, 0.09, 180.0, _ANGLES, 2.0)],
        "Return G as a plain ratio, not in dB, with the shape of theta. Use radiation_integral and the Huygens factor.",
        within=1e-3,
    ),
    "13.optimum_aperture": Step(
        _pyramid.optimum_aperture,
        "A, B",
        lambda: [(0.16, 210.0), (0.05, 180.0)],
        "Return A, B: the full width and height in metres, for the A0 and B0 of this page. Each is the positive root "
        "of its quadratic equation.",
    ),
    "13.optimum_length": Step(
        stand_ins.optimum_length,
        "L",
        lambda: [(17.0, 210.0), (22.5, 180.0)],
        "Return L in metres. Use optimum_aperture and gain, and remember that gain is not in dB. brentq(function, low, "
        "high) finds where a function crosses zero; the length lies between 0.005 m and 5 m.",
        within=1e-3,
    ),
}
