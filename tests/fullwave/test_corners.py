"""Walls with corners: against finite elements, closed forms, the solver on the disc, and conservation laws."""

import pickle

import numpy as np
import pytest
from scipy import integrate

import hornlib as hl
from hornlib.fullwave import Problem, _mesh, _modes, change_between, share_of_limits, solve, two_port
from hornlib.fullwave._square import Sines, on_square, square_of
from tests.random_walls import CORNERED, random_cornered_wall
from tests.support import LIMITS, C, distance_from, finite_element_runs, solve_like

RUNS = finite_element_runs("rectangles") | finite_element_runs("rectangles", "free")
WR90 = hl.RectangularGuide.standard("WR-90")
PYRAMID = hl.pyramidal(WR90, 0.068, 0.05, 0.07)
WR_FED_CONE = hl.transition(WR90, hl.Profile([0, 0.04], [0.012, 0.025]), 0.03)


@pytest.mark.parametrize("name", RUNS)
def test_the_references_hold(name):
    run, solution = RUNS[name], solve_like(RUNS[name])
    assert np.all(np.less(distance_from(run, solution), LIMITS["normal"]))
    assert solution.power_balance == pytest.approx(1, abs=1e-4)
    if run.get("conductivity"):
        assert solution.loss == pytest.approx(1 - run["efficiency"] - np.hypot(*run["s11"]) ** 2, rel=0.02)


def test_there_are_references_of_both_mounts():
    assert {"pyramid_20", "loft", "milled", "pyramid_15_free", "open_wr90_free"} <= set(RUNS)


@pytest.mark.parametrize("mode", ["TE10", "TE01"])
def test_a_pipe_has_the_phase_and_the_loss_of_its_mode(mode):
    guide = hl.RectangularGuide(0.022, 0.018)
    pipe, own = hl.pyramidal(guide, 0.022, 0.018, 0.1), guide.mode(mode)
    assert two_port(pipe, 11e9, mode).s[1, 0] == pytest.approx(np.exp(-0.1j * own.beta(11e9)), abs=1e-4)
    assert two_port(pipe, 11e9, mode, 1e6).loss[0] == pytest.approx(
        -np.expm1(-0.2 * own.attenuation(11e9, 1e6)), rel=5e-3
    )


def test_a_thin_inductive_iris_has_the_susceptance_of_the_quasi_static_formula():
    """B/Y₀ = −(λ_g/w)·cot²(πd/2w), with Marcuvitz's first correction (Waveguide Handbook, section 5.2)."""
    opening, frequency = 0.6, 8e9
    iris = hl.Profile([0, 0, 0, 0.01], np.array([1, opening, 1, 1]) * WR90.a, [WR90.b] * 4, corner=0)
    s11 = two_port(iris, frequency).s[0, 0]
    ratio = WR90.mode("TE10").guide_wavelength(frequency) / WR90.width
    correction = (
        0.75 * (1 / np.sqrt(1 - (2 * WR90.width * frequency / (3 * C)) ** 2) - 1) * np.sin(np.pi * opening) ** 2
    )
    reactance = np.tan(np.pi * opening / 2) ** 2 / ratio * (1 + correction)
    assert (1 + s11) / (-2 * s11) == pytest.approx(1j * reactance, rel=0.01)


def test_an_open_guides_conductance_is_the_power_that_its_mode_radiates():
    """The aperture's matrix, between TE10 and itself, against the far field of a cosine in closed form."""
    a, b = 2.4, 1.1
    basis = square_of((10, 6), (0, 0))
    mode = hl.fullwave._modes.modes_of(basis, a, b).vectors[:, 0]
    admittance = mode @ hl.fullwave._aperture.aperture_admittance(basis, a, b, np.ones(1))[0, 0] @ mode

    def density(theta, phi):
        x, y = a * np.sin(theta) * np.cos(phi), b * np.sin(theta) * np.sin(phi)
        transform = 2 * np.pi * a * b * np.cos(x) / (np.pi**2 / 4 - x * x) * np.sinc(y / np.pi) / np.sqrt(2 * a * b)
        return transform**2 * (1 - (np.sin(theta) * np.cos(phi)) ** 2) * np.sin(theta) / np.pi**2

    assert admittance.imag == pytest.approx(integrate.dblquad(density, 0, np.pi / 2, 0, np.pi / 2)[0], rel=1e-6)


@pytest.mark.parametrize("extra", [{"conductivity": 1e4}, {"outside": True}], ids=["lossy", "free"])
def test_a_square_that_is_rounded_to_a_circle_gives_the_circular_horn(extra):
    """The two share no basis, aperture integral or function round a ring."""
    z, radii, outer = [0, 0.2, 0.2, 0.5, 1.3], np.array([0.38, 0.38, 0.5, 0.5, 0.75]), np.array([0.8, 0.55])
    solutions = []
    for share in (None, 1 - 1e-6):
        outside = extra.get("outside") and hl.Outside([1.3, -0.2], outer, corner=share and share * outer)
        wall = hl.Profile(z, radii, corner=share and share * radii)
        solutions.append(solve(wall, C, conductivity=extra.get("conductivity"), outside=outside))
    disc, square = solutions
    assert share_of_limits(change_between(disc._wave, square._wave, 1), 1) < 0.1
    assert square.loss == pytest.approx(disc.loss, rel=0.02)
    points = np.transpose([[0.1, 0.2, 0.35], [0.3, 0.4, 1.1], [0.2, 0.5, 1.35], [-1, 0.5, 2], [1.1, 0.4, 0.5]])
    fields = np.array(disc.electric_field(*points))
    assert np.abs(square.electric_field(*points) - fields).max() < 3e-3 * np.abs(fields).max()
    powers = disc.mode_power([0.4, 1.1])
    for name, power in square.mode_power([0.4, 1.1], list(powers)).items():
        assert power == pytest.approx(powers[name], abs=3e-4)


def test_a_small_radius_moves_the_cutoff_as_the_lost_area_predicts():
    """To first order, k_c² rises by the share of ∫H_z² that lay in the corners."""
    radius = 0.001
    wall = hl.Profile([0, 0.01], [WR90.a] * 2, [WR90.b] * 2, corner=radius)
    rise = (hl.fullwave.fed_mode(wall, "TE10").cutoff_frequency / WR90.mode("TE10").cutoff_frequency) ** 2 - 1
    assert rise == pytest.approx(2 * (4 - np.pi) * radius**2 / (WR90.width * WR90.height), rel=0.03)
    with pytest.raises(ValueError, match="TE10 cutoff"):
        solve(wall, WR90.mode("TE10").cutoff_frequency * 1.001)


def test_the_mapping_has_the_sections_area_and_an_inverse():
    rng = np.random.default_rng(0)
    for roundness in [(1, 1), *rng.uniform(0.01, 1, (5, 2))]:
        basis, (s, t) = square_of((8, 8), roundness), rng.uniform(-0.99, 0.99, (2, 50))
        assert basis.rule()[2].sum() == pytest.approx(4 - (4 - np.pi) * np.prod(roundness), rel=1e-6)
        assert np.allclose(on_square(basis.roundness, *basis.places(s, t)[:2]), [s, t], atol=1e-8)


@pytest.mark.parametrize("kind", CORNERED)
def test_random_parts_are_lossless_and_reciprocal(kind):
    part = two_port(random_cornered_wall(kind, 3), C, "TEs11", accuracy="draft")
    assert np.sum(np.abs(part.s) ** 2, axis=0) + part.converted == pytest.approx([1, 1], abs=1e-9)
    assert part.s[0, 1] == pytest.approx(part.s[1, 0], abs=1e-9)


def test_a_transition_is_the_same_from_either_end():
    there = hl.Profile([0, 0.02], [WR90.a, 0.012], [WR90.b, 0.012], corner=[0, None])
    back = hl.Profile(there.z, there.a[::-1], there.b[::-1], corner=[None, 0])
    assert two_port(there, 10e9).s == pytest.approx(two_port(back, 10e9).s[::-1, ::-1], abs=3e-4)
    assert "TE10 at the first row and TEc11 at the last" in two_port(there, 10e9).network.comments


def test_the_error_falls_with_each_level_on_random_walls():
    errors = []
    for seed, kind in enumerate(["pyramid", "to round", "from round", "pyramid"]):
        problem = Problem(random_cornered_wall(kind, seed + 1), C, "TEc11", "normal")
        *waves, finest = (problem.answer(C, level, False).wave for level in range(4))
        errors.append([share_of_limits(change_between(wave, finest, 1), 1) for wave in waves])
    assert np.all(np.diff(errors) < 0)
    assert np.all(np.max(errors, axis=0) < [5, 1, 0.25])


def test_a_wide_pyramid_keeps_the_limits():
    """Its straight edges send strong waves obliquely, and the estimate of the error cannot see thinning."""
    assert solve(hl.pyramidal(hl.RectangularGuide(0.7, 0.7), 6, 6, 6), C).convergence().converged


def test_turning_the_horn_exchanges_the_two_modes():
    wall = hl.Profile([0, 0.02, 0.05], [0.011, 0.014, 0.025], [0.009, 0.012, 0.018], corner=[0, 0.004, 0.002])
    turned = hl.Profile(wall.z, wall.b, wall.a, corner=wall.corner)
    one, other = solve(wall, 10e9, "TE01"), solve(turned, 10e9, "TE10")
    assert (one.mode, other.mode) == ("TE01", "TE10")
    assert one.s11 == pytest.approx(other.s11, abs=1e-9)
    assert one.pattern.beamwidth(0) == pytest.approx(other.pattern.beamwidth(np.pi / 2))
    assert one.mode_power(0.04)["TM21"] == pytest.approx(other.mode_power(0.04)["TM12"])


@pytest.mark.parametrize("wall", [PYRAMID, WR_FED_CONE], ids=["pyramid", "cone"])
def test_the_field_is_the_feeds_mode_at_the_throat_and_continuous_at_the_aperture(wall):
    solution, end = solve(wall, 10e9), wall.length
    wanted = WR90.mode("TE10").fields(0.003, 0.001, 10e9)[0][1] * (1 + solution.s11)
    assert solution.electric_field(0.003, 0.001, 0)[1] == pytest.approx(wanted, rel=0.08)
    inside, ahead = np.transpose(solution.electric_field(0.008, 0.01, [end, end + 1e-6]))
    assert np.abs(inside - ahead).max() < 0.02 * np.abs(inside).max()
    assert not np.any(solution.electric_field(0.02, 0.02, 0.005))


def test_the_field_in_a_transition_has_no_divergence_and_meets_the_wall_at_right_angles():
    solution, point, step = solve(WR_FED_CONE, 10e9, accuracy="fine"), np.array([0.006, 0.004, 0.013]), 1e-6
    slopes = [
        np.subtract(*(solution.electric_field(*point + sign * shift) for sign in (1, -1))) for shift in step * np.eye(3)
    ]
    assert abs(np.trace(slopes)) < 0.02 * np.abs(slopes).max()
    a, b, alpha, beta = hl.geometry.sections_at(WR_FED_CONE, 0.013)
    e_x, e_y, _ = solution.electric_field(a - alpha + alpha * np.cos(1.2), b - beta + beta * np.sin(1.2), 0.013)
    assert abs(e_x * alpha * np.sin(1.2) - e_y * beta * np.cos(1.2)) < 1e-6 * abs(e_y) * beta


def test_the_power_in_the_local_modes_adds_up_along_a_transition():
    solution = solve(WR_FED_CONE, 10e9)
    powers = solution.mode_power([0, 0.015, 0.05])
    assert sum(powers.values()) == pytest.approx([1 - abs(solution.s11) ** 2] * 3, abs=2e-3)
    assert solution.mode_power(0.015, "TE10")["TE10"] == pytest.approx(powers["TEc11"][1], abs=1e-4)


def test_an_overmoded_feed_reflects_into_named_modes():
    solution = solve(hl.Profile([0, 0.3], [0.9, 1.0], [0.62, 0.7], corner=0), C)
    assert list(solution.reflections) == ["TE10", "TE30", "TE12", "TM12"]
    reflected = sum(abs(wave) ** 2 for wave in solution.reflections.values())
    assert reflected == pytest.approx(1 - hl.pattern.source_of(solution.pattern).radiated, abs=1e-6)


def test_a_band_agrees_with_single_solves_and_survives_pickling():
    band = pickle.loads(pickle.dumps(hl.sweep.band(PYRAMID, 8.5e9, 12e9)))
    solution = solve(PYRAMID, 9.37e9)
    assert band.s11(9.37e9) == pytest.approx(solution.s11, abs=1e-3)
    assert band.pattern(9.37e9).gain_dbi == pytest.approx(solution.pattern.gain_dbi, abs=0.01)


@pytest.mark.parametrize(
    ("wall", "arguments", "message"),
    [
        (PYRAMID, {"mode": "TE20"}, "'TE10' or 'TE01'"),
        (PYRAMID, {"mode": "TE01"}, "TE01 cutoff"),
        (hl.pyramidal(WR90, 1.2, 1, 2), {}, r"too large: 40.* would take about \d+ GB"),
        (hl.pyramidal(WR90, 0.62, 0.48, 1.2), {"outside": hl.Outside([1.2, 0], [0.32, 0.02], corner=0)}, "too large"),
    ],
)
def test_what_cannot_be_solved_is_refused(wall, arguments, message):
    with pytest.raises(ValueError, match=message):
        solve(wall, 10e9, **arguments)


def test_the_closed_form_of_a_slots_modes_is_that_of_the_eigenvalue_problem():
    cutoffs, vectors = _modes._sine_modes(basis := Sines((20, 14)), 1.7)
    expected, te = _modes._unit_modes(basis, 1.7)[0], basis.size - basis.count
    # The quadrature is made for polynomials, so it is not exact for the highest sines.
    assert np.concatenate([np.sort(cutoffs[:te]), np.sort(cutoffs[te:])]) == pytest.approx(expected, rel=1e-3)
    assert vectors.T @ _modes.mass_matrix(basis, 1.7) @ vectors == pytest.approx(np.eye(basis.size), abs=1e-3)


def test_sines_and_polynomials_give_the_same_slot(monkeypatch):
    wall = hl.corrugate(hl.Profile([0, 0.015], [0.012, 0.016], corner=0), 0.005, 0.003, 0.008, converter=0)
    slot = wall.z[2:4].mean()
    points = np.array([0.003, 0.018]), np.array([0.004, 0.002]), slot
    sines = solve(wall, 10e9, conductivity=1e6)
    monkeypatch.setattr(_mesh, "DEEP_SLOT", 0)
    polynomials = solve(wall, 10e9, conductivity=1e6)
    assert 0 < abs(sines.s11 - polynomials.s11) < 0.003 and sines.loss == pytest.approx(polynomials.loss, rel=0.03)
    field = np.array(polynomials.electric_field(*points))
    assert np.abs(sines.electric_field(*points) - field).max() < 0.03 * np.abs(field).max()
    assert sines.mode_power(slot)["TE10"] == pytest.approx(polynomials.mode_power(slot)["TE10"], abs=0.01)


def test_a_corrugated_pyramid_converges():
    solution = solve(
        hl.corrugate(hl.pyramidal(WR90, 0.06, 0.05, 0.04), 0.006, 0.003, 0.008, converter=0), 11e9, accuracy="fine"
    )
    assert solution.warning == "" and solution.power_balance == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("corner, thickness, is_doubted", [(0.1, 0.002, True), (0.1, 0.01, False), (0, 0.002, False)])
def test_a_thin_ring_with_rounded_corners_is_always_refined(corner, thickness, is_doubted):
    wall = hl.Profile([0, 1], [0.375, 0.6], [0.175, 0.45], corner=[0, corner])
    choke, shell = hl.Outside.choke(wall, 0.15, 0.25, thickness), hl.Outside.shell(wall, thickness)
    assert [Problem(wall, C, "TE10", "normal", None, one).must_be_refined for one in (choke, shell)] == [
        is_doubted,
        False,
    ]
