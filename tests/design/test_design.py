import pickle

import numpy as np
import pytest

import hornlib as hl
from hornlib import design
from tests.support import C

FEED, BAND = hl.EllipticGuide.from_axes(0.42, 0.38), (0.98 * C, 1.02 * C)
GOALS = [design.Gain(13.5), design.CrossPolar(-28), design.S11(-24)]
REQUEST = {"length": 2.0, "max_a": 1.1, "max_b": 1.0, "progress": False}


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
        (lambda: design.Level("z", 0.2, -10), "plane"),
        (lambda: design.Efficiency(hl.Dish(0.5), 80), "share"),
        (lambda: design.Efficiency(0.5, 0.8), "Dish"),
        (lambda: design.Beamwidth("E", 30, 1), "radians"),
        (lambda: design.SideLobes(-20, 40), "radians"),
        (lambda: design.PhaseMatch(5), "radians"),
        (lambda: design.Corrugations(0.1, 0), "min_tooth"),
        (lambda: design.optimise(FEED, BAND, GOALS), "length"),
        (lambda: design.optimise(FEED, BAND, GOALS, length=2, best="gain"), "best"),
        (lambda: design.optimise(FEED, BAND, GOALS, length=2, circular=True), "circular feed"),
        (lambda: design.optimise(FEED, BAND, GOALS, length=2, corrugations=design.Corrugations(2, 1)), "metres"),
        (lambda: design.optimise(FEED, BAND, GOALS, length=2, conductivity=-1), "conductivity"),
        (lambda: design.optimise(FEED, BAND, GOALS, length=2, outside=hl.Outside([2, -1], [2, 2])), "room"),
        (lambda: design.optimise(FEED, BAND, GOALS, length=2, outside=lambda wall: 0.05), "Outside"),
        (lambda: design.optimise(FEED, BAND, GOALS, length=2, watch=True), "watch"),
        (lambda: design.optimise(FEED, BAND, GOALS, start=hl.Profile([0, 2], [0.5, 1])), "throat"),
        (lambda: design.optimise(FEED, BAND, GOALS, start="horn.csv"), "Profile"),
        (lambda: design.S11(25), "negative"),
        (lambda: design.tolerance(hl.PAPER_HORN, 1.21e9, sigma=0.5), "sigma"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
