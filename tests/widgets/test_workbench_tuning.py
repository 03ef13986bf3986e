"""Named dimensions, their sweep and their tuning, and a dish that has a size."""

import threading
from dataclasses import replace

import numpy as np
import pytest

import hornlib as hl
from hornlib.job import PRESETS, dimensions_of, with_dimensions
from hornlib.workbench import Bench
from tests.widgets.bench import CONE, download, field, figures, gain, press, text

ONE = replace(CONE, low=12.2e9, high=12.2e9)


@pytest.fixture(scope="module")
def opened():
    return Bench(ONE)


def job_of(wall, **more):
    return hl.Job(wall, 12e9, 12e9, **more)


def test_a_cylinder_keeps_one_size_and_later_rows_move_along():
    job = job_of(hl.Profile([0, 0.02, 0.04, 0.09], [0.01, 0.01, 0.02, 0.02]), settings={"diameters": True})
    changed = with_dimensions(job, {"flare length, rows 2–3": 0.03, "aperture diameter": 0.05})
    assert changed.wall == hl.Profile([0, 0.02, 0.05, 0.1], [0.01, 0.01, 0.025, 0.025])


def test_a_choke_follows_its_pipe_and_a_transition_its_cone():
    changed = with_dimensions(PRESETS["choke feed"](), {"bore radius": 0.011, "groove depth": 0.009, "set back": 0})
    assert changed.outside == hl.Outside.choke(hl.Profile([0, 0.03], [0.011, 0.011]), 0.01, 0.009, 0.001)
    changed = with_dimensions(PRESETS["cone on WR-75"](), {"transition length": 0.02, "throat radius": 0.01})
    assert changed.wall == hl.transition("WR-75", hl.Profile([0, 0.1], [0.01, 0.04]), 0.02)


@pytest.mark.parametrize("corner", [None, 0, 0.002])
def test_slots_change_as_if_they_were_cut_anew(corner):
    def cut(length, pitch, width, depth):
        return hl.corrugate(hl.Profile([0, length], [0.012] * 2, corner=corner), pitch, width, depth, converter=0)

    job = job_of(cut(0.022, 0.004, 0.003, 0.006))
    assert with_dimensions(job, {"slot depth": 0.007}).wall == cut(0.022, 0.004, 0.003, 0.007)
    changed = with_dimensions(job, {"slot width": 0.002, "slot pitch": 0.005}).wall
    assert np.diff(np.unique(changed.z))[1:-1] == pytest.approx([0.002, 0.003] * 4 + [0.002])


@pytest.mark.parametrize("preset", PRESETS)
def test_each_dimension_reads_back_and_leaves_the_others(preset):
    job = PRESETS[preset]()
    before = {name: one.value for name, one in dimensions_of(job).items()}
    for name, value in before.items():
        after = dimensions_of(with_dimensions(job, {name: value + 1e-4}))
        assert {name: one.value for name, one in after.items()} == pytest.approx(before | {name: value + 1e-4})


def test_a_sweep_has_explained_gaps_and_follows_only_its_own_dimension(bench):
    sheet, bench.tabs.value = bench.sweeper, "Sweep"
    sheet.dimension.value, sheet.bounds.low.field.value, sheet.bounds.high.field.value = "throat radius", 4, 9
    press(bench, "Plot")
    radii, gains = bench.display.picture.axes["sweep"].lines[0].get_xydata().T
    assert (np.isnan(gains) == (radii < 1.8412e3 * 299792458 / (2 * np.pi * 12.2e9))).all()
    assert f"{gains[-1]:.2f}" == gain(hl.Profile([0, 0.04], [0.009, 0.02]))
    assert "With 4 mm: This horn does not suit 12.2 GHz" in text(bench)

    ax = bench.display.picture.axes["sweep"]
    x, y = (ax.transData + ax.figure.transFigure.inverted()).transform([8.05, np.mean(ax.get_ylim())])
    bench._point({"click": True, "x": x, "y": y}, None)
    bench.wait()
    assert bench.explorer.controls["a0"].value == 8 and ax.lines[-1].get_xdata()[0] == pytest.approx(8)
    sheet.metric.value = "s11"
    assert f"{ax.lines[0].get_ydata()[16]:.1f}" == figures(bench, "S11 (dB)")[0]
    bench.explorer.controls["length"].value = 50
    assert bench.toolbar.view == "overview" and "made for another horn" in text(bench)


def test_tuning_fills_the_form_and_can_be_taken_back(bench):
    sheet, bench.tabs.value = bench.tuner, "Tune"
    press(bench, "Start tuning")
    assert "Tick at least one" in text(bench)
    sheet.ticks["length"].value, sheet.bounds["length"].low.field.value = True, 70
    press(bench, "Start tuning")
    assert "must run from a number to a higher one" in text(bench)
    sheet.bounds["length"].low.field.value = 5
    for name, value in {"s11": "any", "gain": 13.0, "best": "least length"}.items():
        sheet.goals[name].value = value
    press(bench, "Start tuning")
    length = bench.explorer.controls["length"].value / 1e3
    shorter, tuned = (float(gain(hl.Profile([0, size], [0.0105, 0.02]))) for size in (0.9 * length, length))
    assert shorter < 13 <= tuned and figures(bench, "realised gain (dBi)") == [f"{tuned:.2f}"]
    assert "NOT MET" not in text(bench) and "ended on" not in text(bench)
    press(bench, "Go back")
    assert bench.job().wall == CONE.wall and "verdict" not in text(bench)


def test_stop_keeps_the_best_horn_but_not_over_a_later_change(bench, monkeypatch):
    reached, go_on, tune = threading.Event(), threading.Event(), hl.design.tune

    def held(*given, watch, **options):
        return tune(*given, watch=lambda values: (watch(values), reached.set(), go_on.wait()), **options)

    monkeypatch.setattr(hl.design, "tune", held)
    sheet, bench.tabs.value = bench.tuner, "Tune"
    sheet.ticks["length"].value, sheet.bounds["length"].high.field.value = True, 30
    sheet.start()
    assert reached.wait(60) and "Best so far: length 30 mm" in text(bench)
    bench.explorer.controls["a1"].value = 21
    bench.works[4].stop()
    go_on.set()
    bench.wait()
    assert bench.job().wall.a[-1] == 0.021 and "Your later changes are still on show" in text(bench)
    press(bench, "Show the tuned")
    assert bench.job().wall == hl.Profile([0, 0.03], [0.0105, 0.02])
    assert "stopped early" in text(bench) and "ended on its upper bound, 30 mm" in text(bench)


def test_a_dish_by_its_sizes_is_shown_saved_and_handed_over(bench, tmp_path):
    form, controls = bench.form.dish, bench.explorer.controls
    form.kind.value, bench.tabs.value = "centred", "Dish"
    form.ratio.value, form.sizes["diameter"].field.value = 0.5, 900
    assert bench.job().dish == hl.Dish.centred(0.9, 0.45)
    form.sizes["focal_length"].field.value, form.sizes["diameter"].field.value = 600, 1000
    assert bench.job().dish == hl.Dish.centred(1, 0.6) and form.ratio.value == 0.6
    efficiency = float(figures(bench, "dish efficiency")[0].rstrip("% ")) / 100
    wanted = 10 * np.log10(efficiency * (np.pi * 12.2e9 / 299792458) ** 2)
    assert float(figures(bench, "dish gain (dBi)")[0]) == pytest.approx(wanted, abs=0.01)
    assert 90 < float(figures(bench, "· blockage")[0].rstrip("% ")) < 100

    with bench.explorer._one_update():
        form.kind.value, controls["unit"].value = "offset", "cm"
        for name, size in {"width": 60, "height": 90, "focal_length": 50, "clearance": 5}.items():
            form.sizes[name].field.value = size
    dish = hl.Dish.offset(0.6, 0.9, 0.5, 0.05)
    assert figures(bench, "feed tilt") == [f"{np.degrees(np.arctan(0.05) + np.arctan(0.95)):.1f}°"]
    assert hl.read_job(download(bench, ".job.json", tmp_path)).dish == dish
    bench.tabs.value = "Designer"
    press(bench, "Hand over")
    assert bench.handover.panel._on_show[0].goals[0].dish == dish
    bench.tabs.value = "Dish"
    field(bench, "focal length (cm)").value = 1
    assert "Check the dish's sizes" in text(bench)
