"""Horns that stand free, against finite elements, limits and conservation. Lengths are in wavelengths."""

import json
import pickle
from functools import cache

import numpy as np
import pytest

import hornlib as hl
from hornlib.fullwave import solve
from tests.random_walls import OUTSIDES, random_outside, random_wall
from tests.support import DATA, LIMITS, C, distance_from, finite_element_runs, solve_like

SHIPPED = finite_element_runs("free_standing", "free")
CIRCULAR = json.loads((DATA / "free_horns.json").read_text())
RUNS = SHIPPED | CIRCULAR
CONE, OVAL = hl.Profile([0, 1.5], [0.4, 0.8]), hl.Profile([0, 1], [0.42, 0.7], [0.38, 0.5])


@cache
def solved(name, accuracy="normal"):
    return solve_like(RUNS[name], accuracy)


@pytest.mark.parametrize("name", RUNS)
def test_references_hold_over_the_whole_sphere(name):
    assert np.less(distance_from(RUNS[name], solved(name)), LIMITS["normal"]).all()
    assert solved(name).power_balance == pytest.approx(1, abs=2e-5)


def test_each_accuracy_keeps_its_limits_and_the_error_falls():
    worst = np.array(
        [np.max([distance_from(run, solved(n, level)) for n, run in CIRCULAR.items()], 0) for level in LIMITS]
    )
    assert np.less(worst, list(LIMITS.values())).all() and (worst[2] < worst[0]).all() and (worst[2] < worst[1]).all()


def test_convergence_sees_the_error_of_the_outside():
    run, draft = RUNS["three_chokes"], solved("three_chokes", "draft")
    change, true = draft.convergence(), distance_from(run, draft)
    assert change.converged and change.pattern_db == pytest.approx(true[2], abs=6)


def test_loss_and_the_back_lobe_agree_too():
    assert solved("potter_lossy").loss == pytest.approx(RUNS["potter_lossy"]["loss"], rel=0.02)
    for name in ("pipe", "choke", "cone_free", "elliptic_free"):
        cut = RUNS[name]["co_dbi_0"]
        assert solved(name).pattern.front_to_back_db == pytest.approx(cut[0] - cut[-1], abs=0.2)
    assert solved("flanged_cone").pattern.front_to_back_db is None


@pytest.mark.parametrize("name", [name for name, run in CIRCULAR.items() if "points" in run])
def test_the_field_around_the_horn(name):
    run = RUNS[name]
    (x, y, z), wanted = np.transpose(run["points"]), np.array(run["e_real"]) + 1j * np.array(run["e_imag"])
    errors = np.linalg.norm(np.transpose(solved(name).electric_field(x, y, z)) - wanted, axis=1)
    is_at_rim = np.hypot(np.hypot(x, y) - run["a"][-1], z - run["z"][-1]) < 0.02  # where the field is singular
    assert (errors < np.where(is_at_rim, 0.1, 0.01) * np.linalg.norm(wanted, axis=1)).all()


@pytest.mark.parametrize("outside", [None, hl.Outside.choke(OVAL, 0.2, 0.3, 0.03)])
def test_far_away_the_field_is_the_pattern(outside):
    solution, distance, theta, phi = solve(OVAL, C, "TEs11", outside=outside), 1e4, np.array([0, 0.5, 1.2, 2.4]), 0.7
    x, y, z = distance * np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    e_x, e_y, _ = solution.electric_field(x, y, np.maximum(z + 1, 0 if outside is None else -np.inf))
    wanted = solution.pattern.field(theta, phi)[1] * np.sqrt(376.7303 / (2 * np.pi)) / distance
    np.testing.assert_allclose(e_y * np.cos(phi) - e_x * np.sin(phi), wanted, atol=1e-3 * abs(wanted).max())


def test_there_is_no_field_in_the_metal_and_the_feed_carries_its_wave():
    solution = solve(CONE, C, outside=hl.Outside.shell(CONE, 0.1, 1))
    assert solution.electric_field(0, 0.45, -0.5) == (0, 0, 0)
    mode = CONE.feed.mode("TEc11")
    standing = np.exp(0.8j * mode.beta(C)) + solution.s11 * np.exp(-0.8j * mode.beta(C))
    wanted = standing * np.sqrt(2 * mode.wave_impedance(C)) * mode.electric_field(0, 0)[1]
    assert solution.electric_field(0, 0, -0.8)[1] == pytest.approx(wanted, rel=2e-3)


def test_a_wide_flange_approaches_the_infinite_one():
    """Its edge diffracts the wave that grazes it. Off the axis that adds a ripple, which falls as 1/√diameter."""
    infinite, theta, errors = solve(CONE, C), np.radians(np.arange(5, 61, 5))[:, None], []
    for across in (3, 10, 30):
        finite = solve(CONE, C, outside=hl.Outside.flange(CONE, across / 2 - 0.8, 0.1, 0.3))
        gap = np.subtract(*(one.pattern.field(theta, [0, np.pi / 2]) for one in (finite, infinite)))
        errors.append([abs(finite.s11 - infinite.s11), np.abs(gap).max() / infinite.pattern.amplitude(0, 0)])
    assert (np.diff(errors, axis=0) < 0).all() and errors[1][0] < 0.001
    assert errors[2][1] / errors[1][1] == pytest.approx(3**-0.5, rel=0.15)
    assert errors[1][1] < infinite.pattern.amplitude(np.pi / 2, np.pi / 2) / infinite.pattern.amplitude(0, 0) / 2


def test_a_very_wide_body_converges():
    solution = solve(CONE, C, outside=hl.Outside.flange(CONE, 24, 0.1))
    assert solution.convergence().converged and solution.power_balance == pytest.approx(1, abs=2e-5)


def test_an_ever_thinner_rim_has_a_limit():
    wall = hl.Profile(*(RUNS["knife_cone"][key] for key in "za"))
    outside = RUNS["knife_cone"]["outside"]
    for thickness in (1e-4, 1e-6):
        solution = solve(wall, C, outside=hl.Outside(outside["z"], np.add(outside["a"], thickness)))
        assert np.less(distance_from(RUNS["knife_cone"], solution), LIMITS["normal"]).all()


def test_the_resonances_of_the_closed_body_leave_no_spikes():
    """Closed by its aperture this body is a cylinder, which resonates as TM11p and TE11p at known frequencies."""
    wall, (radius, length) = hl.Profile([0, 1], [0.4, 0.4]), (1.5, 2.0)
    outside = hl.Outside([1, 1 - length], [radius, radius])
    for root, p in ((7.0155867, 3), (8.5363164, 2)):
        resonance = C * np.hypot(root / radius, p * np.pi / length) / (2 * np.pi)
        offsets = np.concatenate([-np.geomspace(3e-3, 1e-6, 8), [0], np.geomspace(1e-6, 3e-3, 8)])
        s11 = [one.s11 for one in hl.sweep.frequencies(wall, resonance * (1 + offsets), outside=outside)]
        assert np.abs(np.polyval(np.polyfit(offsets, s11, 3), offsets) - s11).max() < 3e-5


def test_turning_the_horn_exchanges_the_modes():
    wall = hl.Profile([0, 1], [0.4, 0.7], [0.4, 0.5])
    turned = hl.Profile(wall.z, wall.b, wall.a)
    even = solve(wall, C, "TEc11", outside=hl.Outside.flange(wall, 0.3, 0.05))
    pair = hl.fullwave.solve_both(turned, C, outside=hl.Outside.flange(turned, 0.3, 0.05))
    theta = np.linspace(0, np.pi, 9)
    assert pair.odd.s11 == pytest.approx(even.s11, abs=1e-6)
    np.testing.assert_allclose(
        pair.odd.pattern.amplitude(theta, 0.3), even.pattern.amplitude(theta, np.pi / 2 - 0.3), 1e-4
    )
    assert pair.pattern().front_to_back_db > 10 and pair.pattern().power_within(np.pi / 2) < 0.9999


@pytest.mark.parametrize("seed, kind", list(enumerate(OUTSIDES)))
def test_random_horns_conserve_power_and_converge(seed, kind):
    wall = random_wall(("slopes", "corrugated", "smooth")[seed], False, seed)
    solution = solve(wall, C, conductivity=1e5, outside=random_outside(kind, wall, seed))
    assert solution.power_balance == pytest.approx(1, abs=2e-5) and solution.convergence().converged


def test_every_way_to_solve_takes_the_outside():
    outside = hl.Outside.choke(CONE, 0.2, 0.28, 0.03)
    one = solve(CONE, 1.013 * C, outside=outside)
    band = hl.sweep.band(CONE, 0.95 * C, 1.05 * C, outside=outside)
    report = hl.design.check(CONE, 1.013 * C, [hl.design.Gain(0)], outside=outside)
    others = [
        hl.sweep.horns([CONE], 1.013 * C, outside=outside)[0],
        report.solutions[0],
        pickle.loads(pickle.dumps(one)),
    ]
    theta = np.linspace(0, np.pi, 19)
    for pattern in (band.pattern(1.013 * C), *(other.pattern for other in others)):
        np.testing.assert_allclose(pattern.field(theta, 0.5), one.pattern.field(theta, 0.5), atol=2e-3)
    assert band.s11(1.013 * C) == pytest.approx(one.s11, abs=5e-4) and band.outside == one.outside == outside
    study = hl.design.tolerance(CONE, 1.013 * C, 0.001, samples=2, outside=outside)
    assert study.figures["front-to-back (dB)"].nominal == pytest.approx(one.pattern.front_to_back_db, abs=0.2)


def test_a_step_in_one_axis_alone_is_the_limit_of_one_in_both():
    def solved(sliver):
        wall = hl.Profile([0, 0.5, 0.5], [0.42, 0.5, 0.5 + sliver], [0.38, 0.4, 0.46])
        outside = hl.Outside([0.5, 0.3, 0.3, -0.2], [0.6, 0.6, 0.6 - sliver, 0.6 - sliver], [0.6, 0.6, 0.5, 0.5])
        return hl.fullwave.solve(wall, C, accuracy="draft", outside=outside)

    one, both = solved(0), solved(1e-3)
    assert abs(one.s11 - both.s11) < 1e-3 and one.pattern.gain_dbi == pytest.approx(both.pattern.gain_dbi, abs=0.01)
    assert one.power_balance == pytest.approx(1, abs=2e-3)
