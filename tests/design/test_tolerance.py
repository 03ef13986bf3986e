"""Tolerance studies over a band, in both polarisations, and with errors of length."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import hornlib as hl
from hornlib.design import S11, Beamwidth, Gain, check, tolerance
from hornlib.design._tolerance import _axial_errors
from tests.support import C

BAND = 0.97 * C, 1.03 * C
STEPPED = hl.Profile([0, 0.3, 0.3, 0.8, 1.5], [0.38, 0.38, 0.5, 0.5, 0.7])


def test_each_copy_is_judged_as_check_judges_it_and_the_yield_counts_them():
    nominal = check(STEPPED, BAND, [S11(-5)]).verdicts[0].worst
    goals = [S11(round(nominal, 2)), Gain(5)]
    study = tolerance(STEPPED, BAND, 0.004, goals, samples=5, sigma_length=0.004)
    reports = [check(wall, BAND, goals) for wall in study.walls]
    for index, goal in enumerate(goals):
        assert study.figures[str(goal)].values.tolist() == pytest.approx([one.verdicts[index].worst for one in reports])
    assert study.figures["S11 (dB)"].nominal == pytest.approx(nominal, abs=0.01)
    count = sum(one.met for one in reports)
    assert 0 < count < 5 and study.share_met == count / 5
    assert repr(study).splitlines()[-1].split() == f"all goals, in {count} of 5 walls {20 * count}%".split()


def test_both_polarisations_give_the_worse_figure_and_the_differential_phase():
    wall = hl.Profile([0, 1], [0.4, 0.7], [0.4, 0.55])
    study, pair = tolerance(wall, C, 0, samples=2, mode="both"), hl.fullwave.solve_both(wall, C)
    assert study.figures["S11 (dB)"].nominal == pytest.approx(max(pair.even.s11_db, pair.odd.s11_db))
    assert study.figures["differential phase (rad)"].nominal == pytest.approx(pair.differential_phase)
    assert f"{np.degrees(pair.differential_phase):.4g}°" in repr(study) and "rad" not in repr(study)


def test_a_goals_angle_is_printed_in_degrees():
    study = tolerance(STEPPED, C, 0, [goal := Beamwidth("E", 0.8, 0.5)], samples=2)
    row = next(line for line in repr(study).splitlines() if line.startswith(str(goal)))
    assert f"{np.degrees(study.figures[str(goal)].nominal):.4g}°" in row and row.endswith("100%")


def test_a_longer_pipe_only_turns_its_reflection_and_the_outside_follows_the_rim():
    pipe = hl.Profile([0, 1], [0.38, 0.38])
    with ThreadPoolExecutor(2) as pool:
        study = tolerance(pipe, C, 0, samples=3, sigma_length=0.01, outside=hl.Outside.shell(pipe, 0.05), executor=pool)
    assert 0.002 < np.ptp([wall.length for wall in study.walls]) < 0.1
    assert study.figures["S11 (dB)"].values.tolist() == pytest.approx([study.figures["S11 (dB)"].nominal] * 3, abs=0.1)


def test_the_steps_the_kinks_and_the_aperture_have_independent_errors_of_the_size_asked():
    places, shifts = _axial_errors(STEPPED, 1e-3, 4000, seed=0)
    assert places.tolist() == [0, 0.3, 0.8, 1.5]
    assert np.cov(shifts.T) == pytest.approx(np.diag([0, 1e-6, 1e-6, 1e-6]), abs=7e-8)
    assert _axial_errors(hl.PAPER_HORN.profile(), 1e-3, 2, seed=0)[0].tolist() == [0, hl.PAPER_HORN.length]


def test_a_thin_tooth_survives_large_errors():
    with pytest.warns(hl.DoubtWarning, match="smaller than you asked"):
        places, shifts = _axial_errors(hl.corrugate(hl.Profile([0, 2], [0.4, 0.7]), 0.2, 0.19, 0.25), 0.03, 200, seed=0)
    assert np.diff(places + shifts).min() >= 0.01 / 3 - 1e-12


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sigma_length": 5}, "sigma_length must be in metres"),
        ({"outside": hl.Outside.shell(STEPPED, 1e-4)}, "too large"),
    ],
)
def test_errors_that_are_too_large_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        tolerance(STEPPED, C, 0.004, **options)


@pytest.mark.filterwarnings("ignore::hornlib.DoubtWarning")
def test_every_row_sees_a_trapped_resonance():
    wall = hl.Profile([0, 0.01, 0.03, 0.06, 0.08, 0.11], [0.005, 0.005, 0.0085, 0.0085, 0.0065, 0.015])
    figures = tolerance(wall, (21e9, 23e9), 1e-5, [goal := Gain(10)], samples=2, conductivity="brass").figures
    assert figures[str(goal)].nominal < 12 and figures["loss"].nominal > 0.1  # beside it, 15 dBi and 0.006
    assert figures["gain (dBi)"].nominal == pytest.approx(figures[str(goal)].nominal, abs=0.5)


def test_errors_of_length_that_must_be_limited_and_a_wrong_outside_are_named():
    iris = hl.Profile([0, 0.3, 0.3, 0.31, 0.31, 1], [0.4, 0.4, 0.35, 0.35, 0.4, 0.6])
    with pytest.warns(hl.DoubtWarning, match="smaller than you asked"):
        tolerance(iris, C, 0, samples=2, sigma_length=0.01)
    with pytest.raises(ValueError, match="outside must be"):
        tolerance(STEPPED, C, 0.001, outside=0.002)
