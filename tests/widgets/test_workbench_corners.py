"""Rectangular feeds and apertures in the workbench."""

import io

import pytest
import trimesh

import hornlib as hl
from hornlib.job import PRESETS, scaled
from hornlib.workbench import Bench
from hornlib.workbench._form import Form
from hornlib.workbench._inputs import Inputs
from tests.widgets.bench import CONE, download, figures, gain, press, text

PYRAMID = hl.pyramidal("WR-75", 0.04, 0.03, 0.05)
JOB = hl.Job(PYRAMID, 12.2e9, 12.2e9)


@pytest.fixture(scope="module")
def empty_form():
    return Form(Inputs(lambda _: None))


@pytest.fixture
def form(empty_form):
    """A form alone solves nothing."""
    return take(empty_form, JOB)


def take(form, job):
    with form.inputs.quietly():
        form.take(job)
    return enter(form)


def enter(form, **values):
    for name, value in values.items():
        (form.controls | {"guide": form.wall.guide})[name].value = value
    return form


def built(form):
    with form.inputs.quietly():
        return form.job()


def sizes_on_show(form):
    built(form)
    return {name: size.field.value for name, size in form.wall.sizes.items() if size.field.layout.display != "none"}


def test_full_sizes_are_typed_and_only_the_fields_that_apply_are_shown(form):
    enter(take(form, CONE), guide="WR-75")
    feed = {"width0": 19.05, "height0": 9.525, "corner0": 0}
    assert sizes_on_show(form) == feed | {"transition": 67, "a0": 10.5, "b0": 10.5, "a1": 20, "b1": 20, "length": 40}
    assert built(form).wall == hl.transition("WR-75", CONE.wall, 0.067)
    enter(form, aperture_shape="rectangular", height1=30, length=50)
    assert sizes_on_show(form) == feed | {"width1": 40, "height1": 30, "corner1": 0, "length": 50}
    assert built(form).wall == PYRAMID and "Feed WR-75: cutoff 7.869 GHz, for TE10" in form.feed.value
    assert built(enter(form, mode="TEs11")).mode == "TE01" and form.band.mode.label == "TE01, E ∥ x"


def test_no_change_of_shape_or_unit_takes_a_full_size_for_a_half(form):
    assert built(enter(form, unit="in")).wall == PYRAMID and form.controls["width0"].value == 0.75
    enter(form, feed_shape="elliptic", aperture_shape="elliptic", unit="mm")
    assert built(form).wall == hl.Profile(PYRAMID.z, PYRAMID.a, PYRAMID.b)
    assert built(enter(form, feed_shape="rectangular", aperture_shape="rectangular")).wall == PYRAMID
    assert built(enter(form, a1=25)).wall == hl.pyramidal("WR-75", 0.05, 0.03, 0.05)
    assert built(enter(form, aperture_shape="circular", transition=30)).wall == hl.transition(
        "WR-75", hl.Profile([0, 0.05], [0.009525, 0.025]), 0.03
    )


def test_a_standard_guide_shows_up_confused_sizes(form):
    built(enter(form, width0=11.43, height0=5.08))
    assert "half the sides of WR-90" in form.wall.summary.value
    built(enter(take(form, CONE), a0=22.86, b0=10.16))
    assert "full sides of WR-90" in form.wall.summary.value


@pytest.mark.parametrize(
    "values, cause",
    [
        ({"unit": "in", "corner0": 0.2}, r"“feed corner radius \(in\)” must be from 0 to 0.1875,"),
        ({"height1": 0}, "“aperture height"),
        ({"model": "paper"}, "Choose the full-wave model"),
        ({"source": "paper"}, "Choose a straight flare"),
        ({"aperture_shape": "circular", "transition": -1}, "0 or more"),
        ({"aperture_shape": "circular", "transition": 0}, "Raise “transition length"),
    ],
)
def test_what_cannot_be_built_names_its_control(form, values, cause):
    with pytest.raises(ValueError, match=cause):
        built(enter(form, **values))


@pytest.mark.parametrize(
    "wall, source",
    [
        (hl.Profile([0, 0.05], [0.005, 0.02], [0.01, 0.03], corner=[0.001, 0.02]), "typed"),
        (hl.Profile([0, 0.05], [0.01, 0.02], corner=[None, 0]), "typed"),
        (hl.transition("WR-90", hl.Profile([0, 0.1], [0.012, 0.03], [0.013, 0.02]), 0.07), "typed"),
        (hl.Profile([0, 0, 0.05], [0.01, 0.012, 0.02], [0.005, 0.012, 0.02], corner=[0, None, None]), "typed"),
        (hl.Profile([0, 0.05], [0.01, 0.02], corner=[0, None]), "table"),
        (hl.Profile([0.1, 0.12, 0.15], [0.01, 0.012, 0.02], smooth=True, corner=[0, 0.003, None]), "table"),
        (hl.corrugate(PYRAMID, 0.005, 0.003, frequency=12e9), "table"),
    ],
)
def test_the_form_and_its_rows_give_back_any_wall(form, wall, source):
    take(form, hl.Job(wall, 1e10, 1e10, settings={"unit": "cm", "diameters": True}))
    assert (built(form).wall, form.wall.source.value) == (wall, source)
    assert form.wall.rows.value.split()[:6] == ["z", "(cm)", "width", "(cm)", "height", "(cm)"]
    form.wall.rows.value += "\n"
    again = built(form).wall
    assert form.wall.is_table and (again.corner, again.smooth) == (pytest.approx(wall.corner), wall.smooth)
    assert (again.a, again.b) == (pytest.approx(wall.a), pytest.approx(wall.b))


def test_a_round_table_keeps_its_rectangular_feed_until_another_is_loaded(form):
    potter = PRESETS["Potter horn"]()
    take(form, potter).wall.table_feed.value = True
    job = built(enter(form, guide="WR-75", transition=40))
    assert job.wall == hl.transition("WR-75", potter.wall, 0.04)
    assert built(take(take(form, CONE), job)) == job and sizes_on_show(form)["transition"] == 40
    with form.inputs.quietly():
        form.wall.reader.read("a.csv", io.BytesIO(b"z (mm),r (mm)\n0,10.5\n40,20\n"))
    assert built(form).wall == CONE.wall


def test_scaling_keeps_the_corners():
    wall = hl.Profile([0, 1], [1, 2], corner=[0.5, None])
    job = scaled(hl.Job(wall, 1e8, 1e8, outside=hl.Outside([1, 0], [3, 3], corner=0.25)), 2)
    assert (job.wall.corner, job.outside.corner) == ((1, None), (0.5, 0.5))


def test_a_pyramid_is_solved_exported_and_kept_from_the_designer(tmp_path):
    bench = Bench(JOB)
    assert figures(bench, "realised gain (dBi)") == [gain(PYRAMID)]
    assert "S11 of TE10" in download(bench, ".s1p", tmp_path).read_text()
    assert "width (mm),height (mm)\n0,19.05,9.525\n50,40,30" in download(bench, ".csv", tmp_path).read_text()
    assert trimesh.load(download(bench, ".stl", tmp_path)).is_watertight
    assert hl.read_job(download(bench, ".job.json", tmp_path)).wall == PYRAMID
    bench.tabs.value = "Designer"
    press(bench, "Hand over")
    assert "has a rectangular section" in text(bench) and bench.handover.panel is None
