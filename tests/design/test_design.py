import pickle

import numpy as np
import pytest

import hornlib as hl
from hornlib import design
from hornlib.design._objective import Objective, Walls
from hornlib.fullwave._resolution import LEVELS
from tests.support import ROOT, C

FEED, BAND = hl.EllipticGuide.from_axes(0.42, 0.38), (0.98 * C, 1.02 * C)
GOALS = [design.Gain(13.5), design.CrossPolar(-28), design.S11(-24)]
REQUEST = {"length": 2.0, "max_a": 1.1, "max_b": 1.0, "progress": False}


@pytest.mark.parametrize("ceiling", [20.0, 5.0], ids=["free", "against the envelope"])
@pytest.mark.parametrize(
    "goal",
    [design.Symmetry(1e-7, 0.6), design.CrossPolar(-50), design.S11(-60), design.Gain(25), design.Level("E", 0.5, -20)],
    ids=str,
)
def test_adjoint_gradient_matches_finite_differences(goal, ceiling):
    walls = Walls(np.array([0, 2.5, 8, 10]), np.array([2.6, 2.3]), np.full(2, ceiling), may_narrow=True)
    growth = np.array([1.5, 0.9, -0.3, 1.2, 1.8, 1.4])
    objective = Objective(walls, growth, [goal], [0.93, 1.0], LEVELS[0], [0.1])
    steps = 1e-5 * np.eye(len(growth))
    wanted = np.transpose([(objective.residuals(growth + h) - objective.residuals(growth - h)) / 2e-5 for h in steps])
    assert np.abs(wanted).max() > 0.1
    np.testing.assert_allclose(objective.jacobian(growth), wanted, rtol=0, atol=1e-6 * np.abs(wanted).max())


@pytest.mark.parametrize("mode", ["TEc11", "TEs11"])
def test_a_design_meets_its_goals_inside_its_envelope(mode):
    goals = [*GOALS, design.Level("H", np.radians(36), -10, 1)]
    result = design.optimise(FEED, BAND, goals, mode=mode, **REQUEST)
    wall = result.wall
    assert result.met and not result.interrupted
    assert (wall.a[0], wall.b[0], wall.length) == (FEED.a, FEED.b, 2.0)
    assert wall.a.max() <= 1.1 and wall.b.max() <= 1.0 and (np.diff([wall.a, wall.b]) >= 0).all()
    solution = hl.fullwave.solve(wall, 1.007 * C, mode, "fine")
    assert solution.pattern.gain_dbi >= 13.5 and solution.s11_db <= -24
    assert abs(solution.pattern.level_db(np.radians(36), 0 if mode == "TEc11" else np.pi / 2) + 10) <= 1


def test_runs_repeat_exactly():
    one, other = (design.optimise(FEED, C, GOALS, **REQUEST) for _ in range(2))
    assert one.wall == other.wall
    assert repr(pickle.loads(pickle.dumps(one))) == repr(one)


def test_an_impossible_request_is_not_met():
    result = design.optimise(FEED, C, [design.Gain(25), design.S11(-10)], starts=2, **REQUEST)
    assert [verdict.met for verdict in result.report.verdicts] == [False, True]
    assert not result.met and "NOT MET" in repr(result)


def interrupted(after):
    shares = []

    def progress(share):
        shares.append(share)
        if len(shares) == after:
            raise KeyboardInterrupt

    result = design.optimise(FEED, C, [design.CrossPolar(-70)], **REQUEST | {"progress": progress})
    assert result.interrupted and len(shares) == after and shares == sorted(shares)
    return result.report.verdicts[0].worst


def test_an_interrupt_keeps_the_best_wall_so_far():
    assert interrupted(after=7) < interrupted(after=1) - 6


def test_a_wall_narrows_only_if_asked():
    result = design.optimise(FEED, C, [design.S11(-45)], length=1.0, max_a=0.42, max_b=0.38, may_narrow=True)
    assert result.met and np.diff([result.wall.a, result.wall.b]).min() < 0


def worst_over(name, band):
    wall = hl.read_profile(ROOT / "notebooks" / "data" / name)
    assert (np.diff([wall.a, wall.b]) >= 0).all()
    solutions = hl.sweep.frequencies(wall, np.linspace(*band, 12))
    assert max(solution.pattern.peak_cross_polar_db() for solution in solutions) <= -35
    return wall, [solution.pattern for solution in solutions], max(solution.s11_db for solution in solutions)


def test_the_shipped_round_beam():
    wall, patterns, s11 = worst_over("round_beam.csv", (1.16e9, 1.26e9))
    assert (wall.a[0], wall.b[0]) == (0.105, hl.PAPER_HORN.b0)
    assert wall.length <= 1.261 and max(wall.a.max(), wall.b.max()) <= 0.6556 and s11 <= -25
    assert all(p.asymmetry(theta_max=np.radians(30)) <= 1.5e-5 and p.gain_dbi >= 20 for p in patterns)


def test_the_shipped_oval_beam():
    wall, patterns, s11 = worst_over("oval_beam.csv", (11.7e9, 12.7e9))
    assert (wall.a[0], wall.b[0]) == pytest.approx((0.0105, 0.0095)) and wall.length <= 0.15 and s11 <= -28
    np.testing.assert_allclose([p.level_db(np.radians([20, 30]), [0, np.pi / 2]) for p in patterns], -10, atol=0.5)


def test_tolerance_study():
    horn = hl.Horn(0.4, 0.3, 0.8, 0.5, 1.5)
    nothing, small, again, double = (
        design.tolerance(horn, C, sigma, [design.Gain(5), design.S11(-5)], samples=8) for sigma in (0, 1e-3, 1e-3, 2e-3)
    )
    nominal, values = nothing.figures["gain (dBi)"]
    np.testing.assert_allclose(values, nominal, atol=1e-3)
    assert small.walls == again.walls and small.share_met == 1 and "S11 <= -5 dB" in repr(small)
    errors = np.array([wall.a - horn.semi_axes(wall.z)[0] for wall in small.walls])
    assert not errors[:, 0].any() and 0.5e-3 < errors.std() < 1.2e-3
    spreads = [study.figures["gain (dBi)"].values.std() for study in (small, double)]
    assert spreads[1] == pytest.approx(2 * spreads[0], rel=0.1)


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: design.optimise(FEED, (11.7, 12.7), GOALS, length=2), "cutoff"),
        (lambda: design.optimise(FEED, BAND[::-1], GOALS, length=2), "band"),
        (lambda: design.optimise(FEED, BAND, [], length=2), "goals"),
        (lambda: design.optimise(FEED, BAND, GOALS, length=2, max_a=0.1), "max_a"),
        (lambda: design.optimise(FEED, BAND, GOALS, length=-2), "length"),
        (lambda: design.optimise(hl.EllipticGuide(420, 0), BAND, GOALS, length=2), "metres"),
        (lambda: design.optimise(hl.PAPER_HORN, BAND, GOALS, length=2), "EllipticGuide"),
        (lambda: design.Level("H", 20, -10), "radians"),
        (lambda: design.Level("x", 0.2, -10), "plane"),
        (lambda: design.S11(25), "negative"),
        (lambda: design.tolerance(hl.PAPER_HORN, 1.21e9, sigma=0.5), "sigma"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
