"""`design.tune`, against a scan, root finding, `check` and finite elements."""

import json
import pickle
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from scipy.optimize import brentq

import hornlib as hl
from benchmarks.tune import CONFIRMED, REQUESTS, cone, made
from hornlib._support.reporting import Stopped
from hornlib.design import S11, CrossPolar, Efficiency, Gain, PhaseMatch, check, tune

SIZES = {"radius": (0.012, 0.03), "length": (0.02, 0.04)}
ONE = {"radius": (0.022, 0.022), "length": (0.012, 0.06)}


def quick(make=cone, bounds=SIZES, band=12e9, goals=None, **options):
    return tune(make, bounds, band, goals or [Gain(14)], **{"trials": 12, "progress": False} | options)


def test_the_shortest_cone_is_where_the_gain_crosses_its_goal():
    seen, fractions = [], []
    result = quick(bounds=ONE, best="length", trials=30, watch=seen.append, progress=fractions.append)
    exact = brentq(lambda z: hl.fullwave.solve(cone(0.022, z), 12e9).pattern.gain_dbi - 14, 0.012, 0.05, xtol=1e-6)
    assert result.met and not result.interrupted and result.note == "" and result.limits == {}
    assert list(result.dimensions) == ["radius", "length"] and type(result.dimensions["length"]) is float
    assert result.dimensions["radius"] == 0.022 and 0 <= result.dimensions["length"] - exact < 2e-4
    assert result.dimensions in seen and fractions == sorted(fractions) and fractions[-1] == 1
    copy = pickle.loads(pickle.dumps(result))
    assert copy.dimensions == result.dimensions and repr(copy) == repr(result) and "radius = 0.022" in repr(copy)


def test_it_finds_the_deepest_of_several_dips_of_a_scan():
    result = quick(bounds=ONE, goals=[Gain(10)], best=S11(-20), trials=40)
    scan = [hl.fullwave.solve(cone(0.022, length), 12e9).s11_db for length in np.linspace(0.012, 0.06, 33)]
    assert np.count_nonzero(np.diff(np.sign(np.diff(scan))) > 0) > 1
    assert result.report.verdicts[1].worst <= min(scan)


def test_a_goal_holds_between_the_frequencies_of_the_trials():
    make, bounds, band, goals, best = REQUESTS["transition"]
    result = tune(make, {"length": (0.014, 0.024)}, band, goals, best=best, trials=24, progress=False)
    (verdict,) = result.report.verdicts
    assert result.met and verdict.worst > -25.2 and band[0] < verdict.frequency < 12.1e9
    assert check(result.wall, band, goals, progress=False).verdicts == (verdict,)


@pytest.mark.filterwarnings("ignore::hornlib.fullwave.ConvergenceWarning")
def test_it_keeps_clear_of_a_resonance_that_its_frequencies_miss():
    # Slots shallower than 6.45 mm trap a mode in the band, though they look better at a few frequencies.
    make, _, band, goals, best = REQUESTS["corrugated"]
    result = tune(make, {"depth": (0.0055, 0.008)}, band, goals, best=best, trials=60, seed=1, progress=False)
    assert result.report.verdicts[0].met and 0.0064 < result.dimensions["depth"] < 0.0067


def test_a_pool_takes_a_closure_and_changes_nothing():
    with ProcessPoolExecutor(2) as pool:
        pooled = quick(lambda radius, length: cone(radius, length), best=S11(-20), seed=3, executor=pool)
    assert pooled.dimensions == quick(best=S11(-20), seed=3).dimensions != quick(best=S11(-20)).dimensions


def test_an_impossible_goal_gives_the_nearest_miss_and_names_the_bounds():
    result = quick(goals=[Gain(30), S11(-15)], trials=24)
    assert [verdict.met for verdict in result.report.verdicts] == [False, True]
    assert result.dimensions == pytest.approx({"radius": 0.03, "length": 0.04}) and list(result.limits) == list(SIZES)
    assert result.note.startswith("Not met") and "length ends on its upper bound, 0.04" in result.note


def test_it_goes_up_to_the_edge_of_the_refused_geometries_and_repeats_no_warning():
    def make(radius, length):
        warnings.warn("a doubt", stacklevel=1)
        if length > 0.03:
            raise ValueError("too long for the lathe")
        return cone(radius, length)

    with pytest.warns(UserWarning, match="a doubt") as caught:
        result = quick(make, ONE, best=Gain(14), trials=30)
    assert len(caught) == 1 and 0.0297 < result.dimensions["length"] <= 0.03
    assert "Skipped" in result.note and "too long for the lathe" in result.note


def test_a_fixed_horn_is_judged_with_its_outside_its_metal_and_both_modes():
    horn = hl.Horn(0.0105, 0, 0.015, 0.4, 0.02)
    outside, goals = hl.Outside.shell(horn, 0.002), [CrossPolar(-10), PhaseMatch(1.5)]
    options = {"mode": "both", "conductivity": "brass"}
    result = quick(lambda size: (horn, outside), {"size": (1, 1)}, goals=goals, **options)
    assert result.wall is horn and result.outside is outside and result.dimensions == {"size": 1.0}
    assert result.report.verdicts == check(horn, 12e9, goals, outside=outside, progress=False, **options).verdicts


def test_the_start_is_tried_first_and_an_interrupt_keeps_the_best_so_far():
    seen = []

    def stop(fraction):
        if fraction >= 0.1:
            raise Stopped

    result = quick(best=Gain(14), trials=40, start={"radius": 0.012}, progress=stop, watch=seen.append)
    assert seen[0] == pytest.approx({"radius": 0.012, "length": 0.03}) and len(seen) > 1
    assert result.interrupted and result.dimensions == seen[-1] and "(interrupted)" in repr(result)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"make": 3}, "make must be a function"),
        ({"make": lambda radius: None}, "must take the dimensions radius, length"),
        ({"make": lambda radius, length: None}, "make must return"),
        ({"bounds": {}}, "bounds must be a dict"),
        ({"bounds": SIZES | {"length": (2, 1)}}, "bounds of length"),
        ({"bounds": SIZES | {"length": (0, np.inf)}}, "bounds of length"),
        ({"best": "width"}, "one of the dimensions radius, length"),
        ({"start": {"length": 1}}, "within its bounds"),
        ({"start": {"width": 1}}, "start must be"),
        ({"mode": "TM01"}, "^mode must be"),
        ({"conductivity": -1}, "^conductivity"),
        ({"trials": 0}, "trials"),
        ({"executor": 2}, "executor"),
        ({"band": 5e9}, "every geometry .* refused. With radius = .*cutoff"),
    ],
)
def test_bad_input_is_refused(given, message):
    with pytest.raises(ValueError, match=message):
        quick(**given)


def test_an_interrupt_before_any_horn_is_solved_is_passed_on():
    def stop(fraction):
        raise Stopped

    with pytest.raises(Stopped):
        quick(band=5e9, progress=stop)


def test_sizes_in_mm_are_doubted_at_once():
    with warnings.catch_warnings(), pytest.raises(hl.DoubtWarning, match="not mm"):
        warnings.simplefilter("error")
        quick(bounds={"radius": (0.02, 0.03), "length": (30, 500)})


def test_it_finds_an_optimum_that_lies_on_a_bound():
    def potter(step, tube):
        return hl.Profile(np.cumsum([0, 0.002, 0, tube, 0.012]), [0.0016, 0.0016, step, step, 0.005])

    bounds = {"step": (0.0018, 0.004), "tube": (0.0005, 0.02)}
    assert tune(potter, bounds, (75e9, 79e9), [S11(-15), CrossPolar(-22)], progress=False).met


def test_another_error_of_the_users_function_is_not_hidden():
    with pytest.raises(ZeroDivisionError):
        quick(lambda radius, length: 1 / 0)


@pytest.mark.parametrize("name", ["dual_mode", "choke", "transition"])
def test_finite_elements_confirm_the_tuned_horns(name):
    run, (*_, limits, best) = json.loads((CONFIRMED / f"tuned_{name}.json").read_text()), REQUESTS[name]
    wall, outside = made(name, run["dimensions"])
    ours = hl.fullwave.solve(wall, run["frequency"], outside=outside)
    assert abs(run["power_balance"] - 1) < 0.006
    assert abs(ours.s11 - complex(*run["s11"])) < 0.002 and abs(ours.pattern.gain_dbi - run["gain_dbi"]) < 0.02
    cross = np.array([ours.pattern.peak_cross_polar_db(theta_max=np.pi / 2), run["cross_polar_db"]])
    assert np.ptp(10 ** (cross / 20)) < 1e-3
    assert check(wall, run["frequency"], [*limits, Gain(0)], outside=outside, progress=False).met
    if isinstance(best, Efficiency):
        assert abs(ours.pattern.dish_efficiency(best.dish, run["focus"]).total - run["efficiency"]) < 0.002
