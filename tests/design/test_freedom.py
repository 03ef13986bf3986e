"""Each goal and each kind of wall, judged by a fresh solve and not by the designer's own report."""

import pickle

import numpy as np
import pytest

import hornlib as hl
from hornlib import design
from hornlib.design import S11, CrossPolar, Gain
from tests.support import C

OVAL, ROUND = hl.EllipticGuide.from_axes(0.42, 0.38), hl.EllipticGuide(0.4, 0)
BAND, WITHIN = (0.98 * C, 1.02 * C), 1.007 * C
DISH, GOALS = hl.Dish(np.radians(35)), [Gain(13.5), CrossPolar(-28), S11(-24)]


def made(feed, goals, band=BAND, **options):
    result = design.optimise(feed, band, goals, progress=False, **options)
    assert result.met
    return result


def pattern_of(result, mode="TEc11"):
    return hl.fullwave.solve(result.wall, WITHIN, mode).pattern


@pytest.mark.parametrize(
    "goal, holds",
    [
        (design.Efficiency(DISH, 0.77), lambda p: p.dish_efficiency(DISH).total >= 0.77),
        (design.Spillover(DISH, 0.05), lambda p: p.power_within(DISH.theta_x) >= 0.95),
        (design.SideLobes(-30), lambda p: p.peak_side_lobe_db() <= -30),
        (design.Beamwidth("H", 0.5, 0.02), lambda p: abs(p.beamwidth(0) - 0.5) <= 0.02),
        (design.GaussianCoupling(0.95, 0.7, -0.3), lambda p: p.gaussian_coupling(0.7, -0.3).coupling >= 0.95),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_circular_wall_for_each_goal(goal, holds):
    result = made(ROUND, [goal, Gain(14)], length=2.5, circular=True)
    assert np.array_equal(result.wall.a, result.wall.b) and not result.note
    assert holds(pattern_of(result))


def test_both_polarisations():
    goals = [design.AxialRatio(1, 0.25), design.PhaseMatch(0.05), Gain(13), S11(-25)]
    result = made(OVAL, goals, length=2.5, mode="both")
    pair = hl.fullwave.solve_both(result.wall, WITHIN)
    assert pair.pattern().axial_ratio_db(np.linspace(0, 0.25, 6)[:, None], np.linspace(0, np.pi, 13)).max() <= 1
    along_y, along_x = pattern_of(result), pattern_of(result, "TEs11")
    assert min(along_y.gain_dbi, along_x.gain_dbi) >= 13
    assert abs(np.angle(along_y.field(0, np.pi / 2)[0] / along_x.field(0, 0)[0])) <= 0.05


def test_an_elliptic_wall_on_a_circular_feed_says_what_it_does_to_the_other_polarisation():
    result = made(ROUND, [design.Beamwidth("x", 0.5, 0.02), design.Beamwidth("y", 0.8, 0.02)], WITHIN, length=2)
    other = hl.fullwave.solve(result.wall, WITHIN, "TEs11")
    assert f"{other.pattern.peak_cross_polar_db():.1f} dB, and its S11 {other.s11_db:.1f} dB" in result.note
    assert result.note in repr(result)


@pytest.mark.parametrize("feed", [ROUND, OVAL], ids=["circular", "elliptic"])
def test_corrugations_can_be_made(feed):
    slots = design.Corrugations(min_slot=0.15, min_tooth=0.05, max_depth=0.4)
    result = made(feed, [CrossPolar(-33), S11(-22)], WITHIN, length=0.8, circular=feed is ROUND, corrugations=slots)
    widths, a = np.diff(result.wall.z)[::2], result.wall.a[::2]
    depths = a[1::2] - (a[:-1:2] + a[2::2]) / 2
    assert len(depths) >= 3 and depths.min() > 0.2 and depths.max() <= 0.4 + 1e-6
    assert widths[1::2].min() >= 0.15 - 1e-12 and widths[::2].min() >= 0.05 - 1e-12
    assert pattern_of(result).peak_cross_polar_db() <= -33


@pytest.mark.parametrize(
    "start",
    [
        hl.Horn.from_axes(0.42, 0.38, 1.0, 0.9, 2.0),
        hl.Profile([-1, 0, 1], [0.42, 0.6, 1.0], [0.38, 0.6, 0.9], smooth=True),
        hl.Profile([0, 0.6, 0.6, 2], [0.42, 0.6, 0.65, 1.0], [0.38, 0.55, 0.6, 0.9]),
    ],
    ids=["horn", "curved", "stepped"],
)
def test_the_users_own_wall_is_improved(start):
    assert not design.check(start, WITHIN, GOALS).met
    wall = made(OVAL, GOALS, WITHIN, start=start).wall
    steps = [z[1:][np.diff(z) == 0].tolist() for z in (wall.z, getattr(start, "z", np.arange(2)))]
    assert wall.length == pytest.approx(2) and steps[0] == steps[1]


def test_a_start_that_meets_the_goals_is_left_alone():
    start = hl.Profile([0, 0.4, 0.8], [0.4, 0.5, 0.7])
    wall = made(ROUND, [Gain(8)], start=start).wall
    np.testing.assert_allclose([wall.a, wall.b], start.semi_axes(wall.z))


def test_the_metal_and_the_outside_are_corrected_for():
    """The horn is so small that a wall made for a flange misses without it."""
    setting = {"conductivity": 1e3, "outside": lambda wall: hl.Outside.shell(wall, 0.05)}
    goals, request = [Gain(12.5), CrossPolar(-30)], {"length": 1.5, "circular": True, "max_a": 0.8}
    ideal, real = made(ROUND, goals, WITHIN, **request), made(ROUND, goals, WITHIN, **request, **setting)
    for result, is_met in ((ideal, False), (real, True)):
        pattern = hl.fullwave.solve(
            result.wall, WITHIN, conductivity=1e3, outside=setting["outside"](result.wall)
        ).pattern
        assert (pattern.gain_dbi >= 12.5 and pattern.peak_cross_polar_db(theta_max=np.pi / 2) <= -30) == is_met
    assert ideal.outside is None and pickle.loads(pickle.dumps(real)).outside == setting["outside"](real.wall)


def test_the_best_goes_past_met_and_keeps_the_limits():
    request = {"length": 2, "circular": True, "max_a": 1.2}
    enough, best = (
        made(ROUND, [S11(-25), Gain(12)], WITHIN, **request),
        made(ROUND, [S11(-25)], WITHIN, best=Gain(12), **request),
    )
    solution = hl.fullwave.solve(best.wall, WITHIN)
    uniform = 20 * np.log10(2 * np.pi * 1.007 * 1.2)
    assert solution.s11_db <= -25 and solution.pattern.gain_dbi > max(uniform - 0.8, pattern_of(enough).gain_dbi + 0.3)


def test_the_walls_can_be_watched():
    walls = []
    result = made(OVAL, GOALS, WITHIN, length=2, watch=walls.append)
    assert len(walls) > 2 and walls[-1] == result.wall != walls[0]


def test_the_check_finds_a_resonance_that_a_grid_steps_over():
    """TM11 is trapped in the bulge."""
    wall, band = hl.Profile([0, 2, 4], [0.5, 0.68, 0.5]), (0.93 * C, 1.03 * C)
    on_grid = max(solution.s11_db for solution in hl.sweep.frequencies(wall, np.linspace(*band, 11)))
    (verdict,) = design.check(wall, band, [S11(-10)]).verdicts
    assert on_grid < -20 and not verdict.met
    assert hl.fullwave.solve(wall, verdict.frequency).s11_db == pytest.approx(verdict.worst, abs=0.1)
