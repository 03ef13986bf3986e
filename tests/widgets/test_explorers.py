import base64
import gc
import io
import pickle
import re
import threading
import warnings

import ipywidgets as ui
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from PIL import Image

import hornlib as hl
from hornlib import widgets
from hornlib.widgets._export import FORMATS
from hornlib.widgets._parts import collected_doubts, worded
from hornlib.widgets._view import View

NAMES = [name for name in widgets.__all__ if name != "Explorer"]


def ends(control):
    if isinstance(control, ui.Dropdown):
        return list(control._options_values)
    return [control.min, control.max] if isinstance(control, ui.FloatSlider) else [-1.0, 0.0, 1e-9, 1e9]


def assert_picture_or_sentence(explorer):
    assert Image.open(io.BytesIO(explorer.picture.value)).convert("RGB").width == 1240
    if explorer._problem:
        shows_only_a_wall = [ax.get_xlabel() for ax in explorer._view.axes] == ["z (mm)"]  # as the workbench does
        assert not explorer._view._data() or shows_only_a_wall  # nothing stale
        assert re.search("must be|Raise|Lower|Choose|Check|Change|Press", explorer._problem)
        assert not re.search(r"metres|\d Hz", explorer._problem)
        labels = [control.description for control in explorer.controls.values()] + ["Load a wall table", "unit"]
        assert set(re.findall("“(.*?)”", explorer._problem)) <= set(labels)
    else:
        assert explorer._view._data() and "<table" in explorer.readout.value
        assert not re.search(r"\b(nan|None)\b", explorer.readout.value)


def descendants(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from descendants(child)


def find(explorer, description):
    return next(w for w in descendants(explorer) if getattr(w, "description", None) == description)


def page_text(explorer):
    return " ".join(w.value for w in descendants(explorer) if isinstance(w, ui.HTML))


def export(explorer, name):
    next(w for w in descendants(explorer) if isinstance(w, ui.Dropdown) and w.value in FORMATS.values()).value = name[
        name.index(".") :
    ]
    find(explorer, "Export").click()
    return base64.b64decode(re.search(f'download="{name}".*base64,([^"]*)', page_text(explorer))[1])


@pytest.mark.parametrize("name", NAMES)
def test_every_control_to_both_ends_and_in_random_mixtures(name):
    explorer, rng = getattr(widgets, name)(), np.random.default_rng(5)
    first, controls = explorer.picture.value, explorer.controls.values()
    for control in controls:
        start = control.value
        for value in ends(control):
            control.value = value
            assert_picture_or_sentence(explorer)
        with explorer._one_update():
            control.value = start
    for _ in range(len(controls) + 1):
        with explorer._one_update():
            for control in controls:
                if isinstance(control, ui.Dropdown):
                    control.index = int(rng.integers(len(control.options)))
                elif isinstance(control, ui.FloatSlider):
                    control.value = control.min + control.step * round(
                        rng.uniform(0, (control.max - control.min) / control.step)
                    )
                else:
                    control.value *= rng.uniform(0.85, 1.15)
        assert_picture_or_sentence(explorer)
    find(explorer, "Reset").click()
    assert explorer.picture.value == first and not pyplot.get_fignums()


@pytest.mark.parametrize("name", [name for name in NAMES if name != "workbench"])
def test_axes_hold_still_while_the_picture_changes(name):
    explorer = getattr(widgets, name)()
    background = explorer._view._background
    for control in explorer.controls.values():
        if isinstance(control, ui.FloatSlider) and not control.disabled:
            before = explorer.picture.value, explorer.readout.value
            move = max(3, round((control.max - control.min) / control.step / 20)) * control.step
            control.value += move if control.value < control.max else -move
            assert (explorer.picture.value, explorer.readout.value) != before
            assert explorer._view._background is background


def test_messages_use_the_panels_units_and_name_its_controls():
    explorer, bench = widgets.radiation(), widgets.workbench()
    explorer.controls["a1"].value, explorer.controls["e1"].value = 200, 0.98
    assert re.search("95.19 mm to b1 = 39.8 mm.*Lower “eccentricity e₁”", explorer.readout.value)
    bench.controls["model"].value, bench.controls["unit"].value = "paper", "in"
    bench.controls["b1"].value = 0.2
    assert re.search(r"0.374 in to b1 = 0.2 in.*Raise “aperture b₁ \(in\)”", bench.readout.value)


def test_an_error_keeps_its_quantities_across_processes():
    with pytest.raises(ValueError, match="839.796 MHz; raise the frequency") as caught:
        hl.far_field(hl.PAPER_HORN, 0.8e9)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert str(copy) == str(caught.value) and worded(copy, {"frequency": "f"}, "mm").endswith("0.8398 GHz. Raise “f”.")


def test_the_picture_takes_the_pixels_that_the_page_has():
    def width():
        return Image.open(io.BytesIO(explorer.picture.value)).width

    explorer = widgets.first_horn()
    explorer._fit(2400)
    assert 2400 <= width() < 2440
    explorer.controls["e1"].value = 0.5  # quick while it moves
    assert width() == 1240
    explorer._fit(700)
    explorer.controls["e1"].value = 0.6
    assert 700 <= width() < 740


def test_a_wave_plays_without_solving(monkeypatch):
    explorer = widgets.travelling_wave()
    monkeypatch.setattr(hl.fullwave.Solution, "electric_field", None)
    monkeypatch.setattr("hornlib.widgets._rigorous.solutions", None)
    pictures = []
    for time in (90, 180, 450):
        explorer.controls["time"].value = time
        pictures.append(explorer.picture.value)
    assert pictures[0] == pictures[2] != pictures[1]
    assert any(isinstance(widget, ui.Play) for widget in descendants(explorer))


def test_updates_leave_nothing_behind():
    explorer, counts = widgets.first_horn(), []
    for steps in (20, 100):
        for value in np.linspace(0.1, 0.9, steps):
            explorer.controls["e1"].value = value
        gc.collect()
        counts.append(sum(type(thing).__module__ == "matplotlib.lines" for thing in gc.get_objects()))
    assert counts[1] <= counts[0]


def test_warnings_are_shown_in_the_panel():
    explorer = widgets.radiation()
    explorer.controls["frequency"].value = 0.85
    assert "close to cutoff" in explorer.readout.value and "dBi" in explorer.readout.value


def test_each_thread_collects_its_own_doubts():
    """The blocks overlap without nesting, which would leave `catch_warnings` switched on for good."""
    entered, may_end, theirs, before = threading.Event(), threading.Event(), [], warnings.filters[:]

    def other():
        with collected_doubts() as doubts:
            entered.set()
            may_end.wait()
            warnings.warn("theirs", hl.DoubtWarning, 1)
        theirs.extend(doubts)

    with collected_doubts() as ours:
        (thread := threading.Thread(target=other)).start()
        entered.wait()
        warnings.warn("ours", hl.DoubtWarning, 1)
    may_end.set()
    thread.join()
    assert (ours, theirs, warnings.filters) == (["ours"], ["theirs"], before)


def test_a_picture_is_not_clipped_by_the_outline_of_the_one_before():
    view, pictures = View([(10, 10, 200, 200)]), set()
    (ax,) = view.axes
    ax.set(xlim=(-1, 1), ylim=(-1, 1))
    corners = np.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]])
    outline = Path(corners)  # changed in place, it has the address that a new path gets by chance
    for size in (0.3, 0.9, 0.3):
        view.clear()
        outline.vertices[:] = size * np.sign(corners)
        ax.imshow(np.ones((2, 2)), extent=(-1, 1, -1, 1)).set_clip_path(
            outline, Affine2D().scale(100).translate(110, 110)
        )
        pictures.add(view.png(620))
    assert len(pictures) == 2
