"""The workbench's horn, its results and its threads. Its files are in test_workbench_files.py."""

import threading
from dataclasses import replace

import numpy as np
import pytest

import hornlib as hl
from hornlib.job._job import PRESETS
from hornlib.job._results import Results, what_is_solved
from hornlib.workbench import _store
from hornlib.workbench._form import Form
from hornlib.workbench._inputs import Inputs
from hornlib.workbench._picture import reading
from tests.widgets.bench import CONE, field, figures, from_browser, gain, press, text


def test_the_released_controls_start_as_they_did():
    values = {"a0": 10.5, "a1": 40, "length": 90, "b0": 9.5, "b1": 30, "unit": "mm", "frequency": 12.2, "band": 8}
    values |= {"mode": "TEc11", "model": "full", "source": "typed"}
    controls = hl.widgets.workbench().controls
    assert list(values.items()) == [(name, control.value) for name, control in controls.items()][: len(values)]


def test_a_program_gets_typed_sizes_at_once(bench):
    controls, sizes = bench.explorer.controls, {"a0": 10.5, "b0": 10.5, "a1": 30, "b1": 15, "length": 50}
    with bench.explorer._one_update():
        for name, value in (sizes | {"band": 0, "frequency": 13}).items():
            controls[name].value = value
    for source, kind in (("paper", hl.Horn), ("typed", hl.Profile)):
        controls["source"].value = source
        wall = kind.from_axes(**{name: size / 1e3 for name, size in sizes.items()})
        assert figures(bench, "realised gain (dBi)") == [gain(wall, 13e9)]
    controls["a1"].value, controls["model"].value = 12, "paper"
    assert "Choose a straight flare" in bench.explorer.readout.value


def test_the_papers_model_needs_only_its_centre_above_cutoff(bench):
    bench.explorer.controls["model"].value, bench.explorer.controls["frequency"].value = "paper", 8.5
    wanted = hl.Horn.from_axes(0.0105, 0.0105, 0.02, 0.02, 0.04)
    with pytest.warns(hl.DoubtWarning, match="close to cutoff"):
        assert figures(bench, "realised gain (dBi)") == [f"{hl.far_field(wanted, 8.5e9).gain_dbi:.2f}"]
    assert "close to cutoff" in text(bench) and "only its centre" in text(bench)


def test_a_unit_keeps_the_horn_exactly_and_the_band_has_two_faces(bench):
    controls, band = bench.explorer.controls, bench.form.band
    controls["unit"].value = "in"
    assert controls["a1"].value == pytest.approx(20 / 25.4) and controls["a1"].description.endswith("(in)")
    assert bench.job().wall == CONE.wall
    controls["model"].value, controls["frequency"].value, controls["band"].value = "paper", 12, 10
    assert (band.low.field.value, band.high.field.value) == (11.4, 12.6)
    band.high.field.value = 13.6
    assert (controls["frequency"].value, controls["band"].value, bench.job().frequency) == (12.5, 17.6, 12.5e9)
    band.low.field.value, controls["model"].value = 14, "full"
    assert "“from (GHz)” must be at most “to (GHz)”" in text(bench)


def test_a_standard_guide_and_its_single_mode_band(bench):
    bench.form.wall.guide.value = "WC69"
    low, high = (root * 299_792_458 / (np.pi * 0.688 * 0.0254) / 1e9 for root in (1.84118, 2.40483))
    assert f"Feed WC69: cutoff {low:.4g} GHz" in text(bench) and f"{low:.4g} to {high:.4g} GHz" in text(bench)
    bench.explorer.controls["a0"].value = 9
    assert bench.form.wall.guide.value == "" and bench.explorer.controls["b0"].value == 9  # it is circular


SHELL = hl.Outside.shell(CONE.wall, 0.002)
ODD_SETTINGS = [
    {"body": {"kind": "shell", "thickness": 0.003}, "f_over_d": 0.5, "unit": "furlong"},
    {"body": [1], "f_over_d": "x", "unit": [], "table_name": 3},
    {"body": {"kind": "cube", "thickness": "thin"}, "f_over_d": [0.4]},
    {"body": {"kind": "choke", "thickness": 0.002, "rings": 1.5, "width": 0.01, "depth": 0.01}},
]


@pytest.mark.parametrize("unit", ["mm", "in"])
def test_the_form_gives_back_any_job_whatever_its_settings(unit):
    form, jobs = Form(Inputs(lambda _: None)), [make() for make in PRESETS.values()]
    jobs += [
        replace(CONE, outside=SHELL, dish=hl.Dish(0.7), conductivity=1 / 3e-8, settings=odd) for odd in ODD_SETTINGS
    ]
    dishes = hl.Dish.centred(1 / 3, 0.14), hl.Dish.centred((0.6, 0.5), 0.3, feed_diameter=0.0)
    jobs += [replace(CONE, dish=dish) for dish in (*dishes, hl.Dish.offset(0.6, 0.9, 0.5, -0.01, feed_diameter=0.05))]
    jobs.append(hl.Job(hl.PAPER_HORN, 1e9 / 0.7, 1e9 / 0.6, mode="TEs11", model="paper"))
    for job in jobs:
        with form.inputs.quietly():
            form.take(replace(job, settings={"unit": unit, **job.settings}))
            again = form.job()
        assert (*what_is_solved(again), again.dish, again.name) == (*what_is_solved(job), job.dish, job.name)


def test_moving_through_the_band_solves_nothing_and_keeps_the_background(bench, monkeypatch):
    monkeypatch.setattr(_store, "Results", None)
    background, first = bench.explorer._view._background, bench.explorer.picture.value
    from_browser(bench.toolbar.slider, bench.toolbar.slider.value + 1)
    assert figures(bench, "at (GHz)") == ["12.21"] and bench.explorer.picture.value != first
    from_browser(bench.toolbar.field, 11.777)
    assert figures(bench, "realised gain (dBi)") == [gain(CONE.wall, 11.777e9)]
    from_browser(bench.toolbar.field, 99)
    assert bench.toolbar.field.value == 12.7 and bench.explorer._view._background is background


def test_curves_can_be_ranged_and_read(bench):
    bench.toolbar.views.value, bench.toolbar.curve.value, bench.tabs.value = "band", "gain", "Axes"
    field(bench, "frequency (GHz)").value, field(bench, "gain (dBi)").value = "12,0", "5"
    (ax,) = bench.explorer._view.axes
    assert ax.get_xlim() == (12, 12.7) and ax.get_ylim()[0] == 5
    wanted = gain(CONE.wall, 12.5e9)
    x, y = (ax.transData + ax.figure.transFigure.inverted()).transform([12.5, float(wanted) - 0.2])
    assert reading(bench.display.picture, x, y)["text"] == f"frequency 12.5000 GHz\ngain {wanted} dBi"
    assert reading(bench.display.picture, x, 0.2) == reading(bench.display.picture, 0, 0) == {}
    bench.probe._handle_custom_msg({"x": x, "y": y, "click": True}, [])
    assert figures(bench, "realised gain (dBi)") == [wanted]
    field(bench, "frequency (GHz)").value = "20"
    assert "misses the curves" in text(bench)
    for bad in ("nan", "x", "1e300"):
        field(bench, "gain (dBi)").value = bad
        assert "must run from a number to a higher one" in text(bench) and ax.get_ylim()[0] == 5


def test_a_pinned_horn_in_every_view_and_undo(bench):
    press(bench, "Pin")
    bench.form.preset.value = "choke feed"
    choke = PRESETS["choke feed"]()
    for view in ("section", "cuts", "band", "parts", "overview"):
        bench.toolbar.views.value = view
        assert figures(bench, "realised gain (dBi)") == [gain(choke.wall, outside=choke.outside), gain(CONE.wall)]
    assert bench.display.picture.axes["cuts"].get_xlim() == (-180, 180)
    bench.explorer.controls["a1"].value = -1
    press(bench, "Undo")
    assert bench.job().outside == choke.outside
    press(bench, "Undo")
    press(bench, "Unpin")
    assert figures(bench, "realised gain (dBi)") == [gain(CONE.wall)] and bench.job().name == "cone"


@pytest.fixture
def held(monkeypatch):
    """Solves wait for this event, and then tick. `walls` are those that were solved to the end."""
    event = threading.Event()
    event.walls, event.is_waiting = [], threading.Event()

    def slowly(job, tick):
        event.is_waiting.set()
        event.wait()
        tick(0.5)
        event.walls.append(job.wall)
        return Results(job, tick)

    monkeypatch.setattr(_store, "Results", slowly)
    yield event
    event.set()


def test_the_browser_does_not_wait_and_a_newer_change_supersedes(bench, held):
    before = bench.explorer.readout.value
    from_browser(bench.explorer.controls["length"], 41)
    held.is_waiting.wait()
    for length in (42, 43):
        from_browser(bench.explorer.controls["length"], length)
    from_browser(bench.toolbar.field, 12.0)
    assert bench.explorer.readout.value == before and "hornlib-stale" in bench.explorer._dom_classes
    held.set()
    bench.wait()
    assert [wall.length for wall in held.walls] == [0.043] and "hornlib-stale" not in bench.explorer._dom_classes
    assert figures(bench, "realised gain (dBi)") == [gain(held.walls[0], 12e9)]


def test_stop_holds_until_solve_is_pressed(bench, held):
    from_browser(bench.explorer.controls["length"], 44)
    held.is_waiting.wait()
    bench.display.work.stop()
    held.set()
    from_browser(bench.toolbar.views, "cuts")
    bench.wait()
    assert not held.walls and "Stopped" in text(bench) and "hornlib-stale" in bench.explorer._dom_classes
    press(bench, "Solve")
    assert figures(bench, "realised gain (dBi)") == [gain(*held.walls)] and "Stopped" not in text(bench)


def test_a_long_solve_is_asked_for_first(bench, monkeypatch):
    monkeypatch.setattr("hornlib.workbench._display.estimated_seconds", lambda job: 300)
    from_browser(bench.explorer.controls["length"], 45)
    assert "about 5 minutes" in text(bench) and not bench.display.work.is_busy
    press(bench, "Solve")
    assert figures(bench, "realised gain (dBi)") == [gain(bench.job().wall)]


def test_the_designer_is_made_when_asked_and_gives_its_wall_back(bench):
    assert bench.handover.panel is None
    bench.form.outside.metal.value, bench.form.dish.kind.value, bench.tabs.value = "brass", "ratio", "Designer"
    press(bench, "Hand over")
    panel = bench.handover.panel
    assert (panel.given.wall, panel.given.conductivity, panel.controls["aim"].value) == (CONE.wall, 1.5e7, "dish")
    with panel.explorer._one_update():  # goals that are soon met, at one frequency
        for name, value in {"efficiency": 40, "cross": -15, "s11": -10, "low": 12.7}.items():
            panel.controls[name].value = value
    panel.start()
    panel.worker.join()
    bench.form.preset.value = "choke feed"  # the design must not land in this job
    press(bench, "Take its result")
    assert (bench.job().name, bench.job().outside) == ("cone", None)
    job = bench.job()
    assert (job.wall, job.low, job.conductivity, bench.tabs.value) == (
        panel.finished.result.wall,
        12.7e9,
        1.5e7,
        "Horn",
    )
