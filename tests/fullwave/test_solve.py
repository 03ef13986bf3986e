import json

import numpy as np
import pytest
from scipy import constants

import hornlib as hl
from hornlib.fullwave import ConvergenceWarning, solve, solve_both
from tests.support import DATA, LIMITS, C, distance_from, ellipse_rule, finite_element_runs, wall_of

RUNS = finite_element_runs()
CIRCULAR_RUNS = json.loads((DATA / "circular_horns.json").read_text())
WAIST = hl.Profile([0, 0.5, 1.1, 2.0], [0.42, 0.7, 0.6, 0.8], [0.36, 0.6, 0.65, 1.1])  # narrows, and ends with b > a
OVERMODED = hl.Horn(0.95, 0.5, 1.3, 0.7, 1.0)


@pytest.mark.parametrize("name", RUNS)
def test_finite_elements(name):
    run = RUNS[name]
    solution = solve(wall_of(run), run["frequency"], run["mode"])
    assert np.less(distance_from(run, solution), LIMITS["normal"]).all()
    assert solution.power_balance == pytest.approx(1, abs=1e-7)


@pytest.mark.parametrize("accuracy, held_to", [("draft", "draft"), ("fine", "normal")])
def test_other_accuracies_on_an_elliptic_horn(accuracy, held_to):
    """The 3-D runs are good to only 0.01 dB and 0.001, so the limits of "fine" are left to circular horns."""
    run = RUNS["three_flares"]
    solution = solve(wall_of(run), run["frequency"], accuracy=accuracy)
    assert np.less(distance_from(run, solution), LIMITS[held_to]).all()
    assert solution.convergence().converged


@pytest.fixture(scope="module")
def circular_errors():
    """For each accuracy, a row for each horn: its errors in gain, S11 and cuts."""
    return {
        accuracy: np.array(
            [distance_from(run, solve(wall_of(run), C, accuracy=accuracy)) for run in CIRCULAR_RUNS.values()]
        )
        for accuracy in LIMITS
    }


@pytest.mark.parametrize("name", CIRCULAR_RUNS)
def test_circular_references_are_far_better_than_fine(name):
    run, (gain, s11, cuts) = CIRCULAR_RUNS[name], LIMITS["fine"]
    assert np.less(run["uncertainty"], (gain / 100, s11 / 100, cuts - 40)).all()
    assert run["power_balance"] == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize("accuracy", LIMITS)
def test_each_accuracy_keeps_its_own_limits_on_circular_horns(circular_errors, accuracy):
    np.testing.assert_array_less(circular_errors[accuracy].max(axis=0), LIMITS[accuracy])


@pytest.mark.parametrize("coarser, finer", [("draft", "normal"), ("normal", "fine")])
def test_the_error_falls_with_each_accuracy(circular_errors, coarser, finer):
    before, after = circular_errors[coarser], circular_errors[finer]
    np.testing.assert_array_less(after[:, 1:], before[:, 1:])
    # The gain is one real number, whose error can be near zero by chance, so only its worst case must fall.
    assert after[:, 0].max() < before[:, 0].max()


@pytest.mark.parametrize("seed", range(8))
def test_random_walls_converge_and_conserve_power(seed):
    rng = np.random.default_rng(seed)
    z = np.cumsum(rng.uniform(0.35, 0.8, 4))
    a, b = np.array([[0.45], [0.38]]) + np.pad(np.cumsum(rng.uniform(-0.04, 0.35, (2, 3)), axis=1), [(0, 0), (1, 0)])
    solution = solve(hl.Profile(z, a, b, smooth=seed % 2), C, ["TEc11", "TEs11"][seed // 4])
    assert solution.convergence().converged
    assert solution.power_balance == pytest.approx(1, abs=1e-7)


def test_scale_and_shift_change_nothing():
    one = solve(WAIST, C)
    other = solve(hl.Profile(1e-3 * WAIST.z - 7e-3, 1e-3 * WAIST.a, 1e-3 * WAIST.b), 1e3 * C)
    assert other.s11 == pytest.approx(one.s11, abs=1e-9)
    np.testing.assert_allclose(other.pattern.field(0.5, 0.7), one.pattern.field(0.5, 0.7), rtol=1e-8)


def test_a_longer_feed_only_turns_the_phase():
    longer = hl.Profile(np.append(-3.3, WAIST.z), np.append(0.42, WAIST.a), np.append(0.36, WAIST.b))
    turn = np.exp(-3.3j * WAIST.feed.mode("TEc11").beta(C))
    one, other = solve(WAIST, C), solve(longer, C)
    assert abs(other.s11 - one.s11 * turn**2) < 1e-3
    assert other.pattern.field(0, 0)[1] == pytest.approx(one.pattern.field(0, 0)[1] * turn, rel=2e-3)


def test_a_quarter_turn_exchanges_the_polarisations():
    a, b = [0.4, 0.6, 1.0], [0.4, 0.7, 0.75]
    even, odd = solve(hl.Profile([0, 1, 2], a, b), C, "TEc11"), solve(hl.Profile([0, 1, 2], b, a), C, "TEs11")
    assert odd.s11 == pytest.approx(even.s11)
    np.testing.assert_allclose(odd.pattern.co_cross(0.5, np.pi / 2 - 0.3), even.pattern.co_cross(0.5, 0.3))
    assert odd.mode_power(1.0)["TMc11"] == pytest.approx(even.mode_power(1.0)["TMs11"])


def test_a_long_gentle_horn_matches_the_papers_model_in_phase_too():
    horn = hl.Horn(1.5, 0.5, 2.0, 0.6, 12)
    for mode in ("TEc11", "TEs11"):
        travelled = hl.axial_phase(horn, C, 0, mode) - hl.local_beta(horn, C, 0, mode) * hl.apex_distance(horn, 0)
        lag = hl.aperture_phase(horn, C, 1.0, 0.8, mode)  # the mode's phase is its mean over the section
        ratio = solve(horn, C, mode).pattern.co_cross(0, 0)[0] / hl.far_field(horn, C, mode).co_cross(0, 0)[0]
        assert abs(ratio * np.exp(1j * (travelled - lag)) - 1) < 0.08


@pytest.mark.parametrize("mode", ["TEc11", "TEs11"])
def test_feed_cutoffs_match_mathieu(mode):
    solution = solve(OVERMODED, C, mode)
    ours = np.sort(solution._wave.chain.feed.modes.cutoffs)[:3] * 2 * np.pi
    assert len(solution.reflections) >= 3
    np.testing.assert_allclose(
        ours, [OVERMODED.feed.mode(n).cutoff_wavenumber for n in solution.reflections][:3], rtol=1e-6
    )


def test_reflections_and_radiation_add_up():
    solution = solve(OVERMODED, C)
    theta, weights = np.polynomial.legendre.leggauss(40)
    theta, phi = (theta + 1) * np.pi / 4, np.linspace(0, 2 * np.pi, 64, endpoint=False)
    radiated = (
        weights * np.sin(theta) @ np.mean(solution.pattern.amplitude(theta[:, None], phi) ** 2, axis=1) * np.pi / 8
    )
    reflected = np.abs(list(solution.reflections.values())) ** 2
    assert reflected[1:].sum() > 1e-3
    assert radiated + reflected.sum() == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize("mode", ["TEc11", "TEs11"])
def test_field_inside(mode):
    solution, feed_mode = solve(WAIST, C, mode, "fine"), WAIST.feed.mode(mode)
    x, y, area = ellipse_rule(0.42, 0.36, 20)
    voltage = np.sum(np.array(solution.electric_field(x, y, 0))[:2] * feed_mode.electric_field(x, y) * area)
    assert voltage == pytest.approx((1 + solution.s11) * np.sqrt(2 * feed_mode.wave_impedance(C)), rel=1e-6)

    # Gauss's law: nothing flows out of a box.
    nodes, weights = np.polynomial.legendre.leggauss(30)
    flux = []
    for axis in range(3):
        for side in (-1, 1):
            offsets = np.roll(np.broadcast_arrays(side, nodes[:, None], nodes), axis, axis=0)
            points = np.array([0.15, 0.1, 1.5])[:, None, None] + 0.25 * offsets
            flux.append(side * weights @ solution.electric_field(*points)[axis] @ weights)
    assert abs(sum(flux)) < 1e-3 * np.abs(flux).max()
    a, b = WAIST.semi_axes(1.5)
    e_x, e_y, e_z = solution.electric_field([a, 0], [0, b], 1.5)
    assert np.abs([e_z[0] + e_x[0] * 0.2 / 0.9, e_z[1] + e_y[1] * 0.5]).max() < 1e-9 * np.sqrt(constants.mu_0 * C)
    assert solution.electric_field(a, b, 1.5) == (0, 0, 0)


def test_mode_powers_add_up_to_the_power_carried():
    solution = solve(WAIST, C)
    names = [f"{kind}{m}{n}" for kind in ("TEc", "TMs") for m in (1, 3, 5) for n in (1, 2, 3, 4)]
    power = solution.mode_power([0.25, 0.8, 1.6], [*names, "TEs11"])
    np.testing.assert_allclose(sum(power.values()), 1 - abs(solution.s11) ** 2, atol=5e-4)
    assert not power["TEs11"].any()


def test_many_rows_take_no_more_elements():
    horn = hl.Horn(0.42, 0.4, 1.5, 0.7, 4)
    true, table = solve(horn, C), solve(horn.profile(500), C)
    assert len(table._wave.chain.links) == len(true._wave.chain.links)
    assert abs(table.s11 - true.s11) < 1e-4


def test_a_kink_among_many_rows_is_found():
    z = np.linspace(0, 2, 401)
    assert abs(solve(hl.Profile(z, *WAIST.semi_axes(z)), C).s11 - solve(WAIST, C).s11) < 5e-4


@pytest.mark.parametrize("name", ["TMs11", "TEc31", "TEc12"])
def test_exactly_at_a_higher_cutoff(name):
    """At its TM cutoff the straight section's elements resonate too."""
    guide = hl.EllipticGuide(0.4, 0.5)
    wall, f = (hl.Profile([0, 0.5, 1.2], [0.4, 0.4, 0.7], [guide.b, guide.b, 0.6]), guide.mode(name).cutoff_frequency)
    at, beside = solve(wall, f), solve(wall, f * (1 + 1e-6))
    assert abs(at.s11 - beside.s11) < 1e-3 and at.power_balance == pytest.approx(1, abs=1e-6)


def test_circular_polarisation():
    cone = solve_both(hl.Horn(0.4, 0, 1, 0, 2), C)
    assert cone.even.s11 == pytest.approx(cone.odd.s11)
    right = cone.pattern()
    e_x, e_y = right.field(0, 0)
    assert e_y / e_x == pytest.approx(-1j)
    assert right.gain_dbi == pytest.approx(cone.even.pattern.gain_dbi)
    assert cone.pattern(amplitude=2).axial_ratio_db() == pytest.approx(20 * np.log10(2))
    for pattern in (right, cone.pattern(phase=np.pi / 2)):
        assert abs(pattern.co_cross(0, 0)[1]) < 1e-9

    oval = solve_both(hl.Horn(0.4, 0.4, 1, 0.7, 2), C)
    assert oval.differential_phase < -0.5  # TEc11 has the larger β
    corrected = oval.pattern(phase=-np.pi / 2 - oval.differential_phase).axial_ratio_db()
    assert corrected == pytest.approx(abs(oval.even.pattern.gain_dbi - oval.odd.pattern.gain_dbi))
    assert oval.pattern().axial_ratio_db() > corrected + 3


@pytest.mark.parametrize("run", [0.02, 1e-6])
def test_a_near_step_warns(run):
    with pytest.warns(ConvergenceWarning, match="steep"):
        assert solve(hl.Profile([0, 0.5, 0.5 + run, 1], [0.35, 0.35, 0.65, 0.7]), C).warning


def test_a_steep_wall_is_refined_by_itself():
    solution = solve(hl.Profile([0, 0.5, 0.6, 1], [0.35, 0.35, 0.65, 0.7]), C)
    assert solution._level > 1 and solution.convergence().converged


@pytest.mark.parametrize(
    "args, cause",
    [
        ((hl.PAPER_HORN, 1.21), "cutoff"),
        ((hl.PAPER_HORN, 1.21e9, "TMc01"), "mode"),
        ((hl.PAPER_HORN, 1.21e9, "TEc11", "best"), "accuracy"),
        ((hl.PAPER_HORN, [1e9, 2e9]), "single number"),
        ((hl.PAPER_HORN, 1.21e12), r"too large.*GB"),
        ((hl.Horn(0.4, 0.4, 20, 0.7, 50), C), r"too large.*GB"),
        ((hl.Profile([0, 1], [0.4, 1], [0.5, 1]), C), "throat"),
    ],
)
def test_bad_input(args, cause):
    with pytest.raises(ValueError, match=cause):
        solve(*args)
