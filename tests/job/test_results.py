"""What the workbench computes of a job, and what it starts from."""

import io
import re
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pytest

import hornlib as hl
from hornlib._support.standards import CIRCULAR_GUIDES as GUIDES
from hornlib.job._file import script
from hornlib.job._job import PRESETS, file_stem
from hornlib.job._results import Results, feed_in_words, misfit, problem_of
from hornlib.plot._data_sheet import data_sheet, write_solved_sheet
from tests.support import ROOT

CHOKE = PRESETS["choke feed"]()
MEASURED = (
    hl.read_overlay(io.StringIO("angle,dB\n-30,-4\n0,0\n30,-4\n"), "$\\range_{"),
    hl.read_overlay(io.StringIO("# GHz S DB R 50\n11 -20 0\n13 -30 0\n")),
)
JOBS = {
    "a band": replace(CHOKE, name='"); $\\x', frequency=12.03e9, conductivity=1e7, overlays=MEASURED),
    "one frequency": replace(PRESETS["corrugated horn"](), low=12e9, high=12e9, frequency=None, dish=hl.Dish(0.4)),
    "the paper's model": hl.Job(hl.Horn(0.01, 0.4, 0.02, 0.6, 0.05), 12e9, 13e9, model="paper", dish=hl.Dish(0.7)),
}


def test_curves_and_figures_are_those_of_direct_solves():
    results = Results(CHOKE)
    focus, efficiencies = results.on_dish(CHOKE)
    for index in (0, 13, -1):
        solution = hl.fullwave.solve(CHOKE.wall, results.frequencies[index], outside=CHOKE.outside)
        pattern, figures = solution.pattern, results.figures(CHOKE, results.pattern(solution.frequency))
        wanted = {
            "gain": pattern.gain_dbi,
            "e_width": pattern.beamwidth(np.pi / 2),
            "h_centre": pattern.phase_centre(0),
        }
        for name, value in wanted.items():
            assert results.curves[name][index] == figures[name] == pytest.approx(value, rel=3e-3)
        assert (
            efficiencies[index]
            == figures["dish"]
            == pytest.approx(pattern.dish_efficiency(CHOKE.dish, focus).total, abs=1e-3)
        )
        assert figures["s11"] == pytest.approx(solution.s11_db, abs=0.1)


@pytest.mark.parametrize("name", JOBS)
def test_the_script_and_the_data_sheet(name, tmp_path, monkeypatch):
    job, made = JOBS[name], {}
    results = Results(job)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plt, "show", lambda: plt.close("all"))
    hl.write_job(f"{file_stem(job)}.job.json", job)
    exec(script(job), made)
    figures = results.figures(job, results.pattern(job.frequency))
    assert made["pattern"].gain_dbi == pytest.approx(figures["gain"], abs=1e-6)
    assert made["pattern"].dish_efficiency(made["dish"], made["focus"]).total == pytest.approx(
        figures["dish"], abs=1e-5
    )
    write_solved_sheet("sheet.pdf", job, results)
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "sheet.pdf").read_bytes())) in (2, 3)


@pytest.mark.parametrize(
    "wall, words",
    [
        (hl.pyramidal("WR-90", 0.068, 0.05, 0.07), '"WR-90", width=0.068, height=0.05'),
        (hl.pyramidal(hl.RectangularGuide(0.02, 0.02), 0.02, 0.05, 0.07), "width=0.02, height=0.02"),
        (hl.Profile([0, 0.07], [0.01, 0.008], [0.005, 0.02], corner=0), "0.016 / 2"),
        (hl.Profile([0, 0.02, 0.07], [0.01, 0.02, 0.03], smooth=True, corner=[0.002, 0, None]), "0.04 / 2, 0.03]"),
    ],
)
def test_the_script_gives_a_rectangle_by_its_full_sizes(wall, words):
    job, made = hl.Job(wall, 1e10, 1e10, outside=hl.Outside([0.07, 0], [0.04, 0.035], corner=0)), {}
    exec(script(job).partition("solution =")[0], made)
    assert (made["wall"], made["outside"]) == (wall, job.outside)
    assert words in script(job) and 'mode="TE10"' in script(job)


def test_a_feed_with_rounded_corners_has_its_own_cutoff():
    """By perturbation: metal of the area (4 − π)r², where TE10 has only H_z, raises its cutoff by that share."""
    job = hl.Job(hl.Profile([0, 0.02], [0.01143] * 2, [0.00508] * 2, corner=0.001), 1e10, 1e10)
    wanted = 0.299792458 / (2 * 0.02286) * (1 + (4 - np.pi) / (22.86 * 10.16))
    (_, cutoff), (_, band) = feed_in_words(job)
    assert cutoff == f"{wanted:.4g} GHz, for TE10" and f"{wanted:.4g}" in band


def test_the_data_sheet_keeps_its_layout_under_the_courses_style():
    job = replace(CHOKE, high=CHOKE.low, frequency=None, conductivity=1.5e7)
    with plt.rc_context():
        hl.plot.use_style()
        sheet = data_sheet(job, Results(job))
        sheet.draw_without_rendering()
    assert all(0.1 < ax.get_position().y0 < ax.get_position().y1 < 0.66 for ax in sheet.axes)
    words = " ".join(text.get_text() for text in sheet.texts)
    assert all(part in words for part in ("brass", "f/D = 0.4", "10 mm wide and 7 mm deep"))


@pytest.mark.parametrize("low, why", [(12e9, "wavelengths across"), (0.12e9, "Below its cutoff")])
def test_a_horn_that_does_not_suit_the_frequency(low, why):
    with pytest.raises(ValueError, match=f"does not suit.*near 1.09 GHz.*{why}") as error:
        Results(hl.Job(hl.PAPER_HORN, low, 1.1 * low))
    assert "GB" not in str(error.value)


def test_presets_can_be_solved_and_the_designs_are_the_shipped_ones():
    jobs = {name: make() for name, make in PRESETS.items()}
    assert all(problem_of(job) and not misfit(job) for job in jobs.values())
    shipped = {
        f"design: {path.stem}": hl.read_profile(path) for path in (ROOT / "hornlib" / "job" / "walls").glob("*.csv")
    }
    assert shipped == {name: job.wall for name, job in jobs.items() if name.startswith("design")}


def test_standard_guides_follow_their_series():
    """The large ones fall by a constant ratio, and the others are whole 64ths of an inch."""
    inches = np.array(list(GUIDES.values())) / 0.0127
    np.testing.assert_allclose(inches[:11] / inches[1:12], 1.172, atol=0.003)
    np.testing.assert_allclose(inches[10:], (64 * inches[10:]).round() / 64, atol=0.00051)
    assert GUIDES["WC69"] == pytest.approx(0.017475 / 2, rel=1e-4)
