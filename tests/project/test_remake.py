"""The command that solves a finite-element reference again, as far as it can be tested without NGSolve."""

import json
import subprocess
import sys

import numpy as np
import pytest

from benchmarks.fem import remake
from benchmarks.fem.runs import CUTS, table
from tests.support import ROOT


def stored(name):
    return json.loads(remake.find(name).read_text())


def test_every_reference_is_found_by_its_name_and_by_its_file():
    paths = [path for folder in remake.FOLDERS for path in (remake.DATA / folder).glob("*.json")]
    assert paths
    for path in paths:
        assert remake.find(path.stem) == remake.find(str(path)) == path


@pytest.mark.parametrize("name", remake.REFERENCES)
def test_every_reference_holds_the_inputs_of_its_run(name):
    run = stored(name)
    assert {"frequency", "mode", "mount", "order", "cells_per_wavelength"} <= run.keys()
    assert remake.wall_of(run).length > 0
    assert remake.outside_of(run) is None or run["mount"] == "free"


def test_only_a_horn_that_is_circular_inside_and_outside_is_a_body_of_revolution():
    pipe = stored("pipe")
    assert remake.is_body_of_revolution(pipe) and remake.is_body_of_revolution(stored("potter"))
    assert not remake.is_body_of_revolution(stored("elliptic_step"))
    assert not remake.is_body_of_revolution(pipe | {"outside": stored("elliptic_free")["outside"]})
    assert not remake.is_body_of_revolution(stored("potter") | {"mount": "free"})
    assert not remake.is_body_of_revolution(pipe | {"corner": [0, 0]})  # a square guide
    assert not remake.is_body_of_revolution(pipe | {"outside": pipe["outside"] | {"corner": [0, 0]}})


@pytest.mark.parametrize("name", ["milled", "pyramid_15_free", "elliptic_free"])
def test_the_shapes_of_a_run_are_written_as_they_were_read(name):
    run = stored(name)
    assert table(remake.wall_of(run)) == {key: run[key] for key in ("z", "a", "b", "corner") if key in run}
    assert "outside" not in run or table(remake.outside_of(run)) == run["outside"]


@pytest.mark.parametrize("name", [path.stem for path in sorted((remake.DATA / "rectangles").glob("*.json"))])
def test_every_run_with_corners_conserves_power(name):
    run = stored(name)
    assert run["power_balance"] == pytest.approx(1, abs=0.002)
    if "conductivity" in run:
        assert run["efficiency"] + abs(complex(*run["s11"])) ** 2 + run["loss"] == pytest.approx(1, abs=0.002)


def test_differences_are_taken_at_the_angles_that_both_runs_hold():
    coarse = {"s11": [0.1, 0.2], "theta_deg": [0, 2]} | dict.fromkeys(CUTS, [20, 0])
    fine = {"s11": [0.13, 0.16], "theta_deg": [0, 1, 2]} | dict.fromkeys(CUTS, [20.01, 15, 0])
    fine["cross_dbi_45"] = [20, 15, 20 * np.log10(1.1)]  # |E| differs by 0.1, and the peak is 10
    assert remake.differences(coarse, fine) == pytest.approx((0.01, 0.05, -40))
    assert remake.differences(coarse, coarse) == (0, 0, -np.inf)


@pytest.mark.parametrize(
    "words, message",
    [(["no_such_horn"], "elliptic_step"), (["pipe", "--out", "notebooks/data/free_standing"], "overwrite")],
)
def test_the_command_refuses_before_it_solves(words, message):
    command = [sys.executable, "-m", "benchmarks.fem.remake", *words]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 2 and message in result.stderr
