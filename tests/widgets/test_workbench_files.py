"""What goes into the workbench, and what comes out."""

import base64
import io
import re
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
import trimesh

import hornlib as hl
from hornlib.workbench import Bench, _transfer
from tests.course.pages import readout
from tests.support import DATA
from tests.widgets.bench import CONE, download, field, figures, gain, press, text, upload

PYTHON_ADVICE = r"unit=|columns=|decimal=|read_profile|read_outside|\bpass\b|None"


@pytest.mark.parametrize(
    "content, answers",
    [
        ("z,r\n0,10.5\n40,20\n", {"its unit": "mm"}),
        ("0 2.1\n4 4\n", {"its unit": "cm", "column 1": "z", "column 2": "d"}),
        ("1,0,10.5\n2,40,20\n", {"its unit": "mm", "column 2": "z", "column 3": "r"}),
        ("z (mm);r (mm)\n0;10,500\n40;20\n", {"decimal mark": ","}),
    ],
)
def test_it_asks_for_what_a_table_does_not_say(bench, content, answers):
    upload(bench, bench.form.wall.reader.input, "my horn.csv", content.encode())
    assert "my horn.csv was not read" in text(bench) and content.strip() in text(bench)
    for label, answer in answers.items():
        press(bench, "Read it so")
        assert not re.search(PYTHON_ADVICE, text(bench)) and bench.job().name == "cone"
        field(bench, label).value = answer
    press(bench, "Read it so")
    assert (bench.job().wall, bench.job().name) == (CONE.wall, "my horn")
    assert "my horn.csv: 2 rows" in text(bench) and "not read" not in text(bench)


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"PK\x03\x04",
        bytes(range(256)),
        b"z (mm),r (mm)\n0,<i>\n1,2\n",
        b"z (mm),r (mm)\n0,10\n5,12\n2,14\n",
        b"z (mm),r (mm)\n9,10\n5,12\n2,14\n1,3,4,5\n",
        b"3,10\n1,12\n3,14\n",
        b"length (mm),r (mm)\n0,10\n5,12\n9,14\n-2,1\n",
        b"# hornlib outside version 1\nz (mm),outer a (mm),outer b (mm)\n40,22,22\n0,22,22\n",
    ],
)
def test_a_bad_table_gets_plain_words_as_text(bench, content):
    upload(bench, bench.form.wall.reader.input, "<b>x</b>.csv", content)
    assert "<b>x</b>.csv was not read" in text(bench) and not re.search(PYTHON_ADVICE, text(bench))
    assert bench.job().wall == CONE.wall


def test_a_table_that_does_not_suit_the_band(bench, tmp_path):
    (path := tmp_path / "L band.csv").write_text("z (m),r (m)\n0,0.105\n3,1.3\n")
    bench.form.wall.reader.input.path.value = str(tmp_path / "missing.csv")
    assert "There is no file" in text(bench)
    bench.form.wall.reader.input.path.value = f'"{path}"'
    bench.wait()
    assert "does not suit 11.7 GHz to 12.7 GHz" in text(bench) and "GB" not in text(bench)
    press(bench, "Move the band to 1.09 GHz")
    assert figures(bench, "realised gain (dBi)") == [gain(hl.read_profile(path), 1.09e9)] and "suit" not in text(bench)


def test_a_preset_is_scaled_to_another_band(bench):
    bench.form.preset.value = "choke feed"
    before = [figures(bench, label) for label in ("realised gain (dBi)", "S11 (dB)", "dish efficiency")]
    bench.explorer.controls["frequency"].value = 1.22
    press(bench, "Scale the horn by 10")
    assert [figures(bench, label) for label in ("realised gain (dBi)", "S11 (dB)", "dish efficiency")] == before
    assert bench.form.outside.lengths["depth"].field.value == 70 and bench.job().wall.length == pytest.approx(0.3)


@pytest.mark.parametrize("name, place", [("a.job.json", "sheet Files"), ("a.S2P", "sheet Compare"), ("a.pdf", "CSV")])
def test_a_file_of_another_kind_is_sent_to_its_place(bench, name, place):
    upload(bench, bench.form.wall.reader.input, name, b"1 2 3\n4 5 6\n")
    assert place in text(bench) and "each column" not in text(bench)


def test_rows_are_edited_in_place(bench):
    wall, bench.tabs.value = bench.form.wall, "Rows"
    assert wall.rows.value.split() == ["z", "(mm)", "r", "(mm)", "0", "10.5", "40", "20"]
    wall.rows.value = wall.rows.value.replace("40 ", "20 x\n40 ")
    assert "line 3" in text(bench) and bench.job().wall == CONE.wall
    wall.rows.value = "z (mm)\tr (mm)\n0\t10.5\n20   12\n40\t20\n"
    wall.smooth.value = True
    assert figures(bench, "realised gain (dBi)") == [
        gain(hl.Profile([0, 0.02, 0.04], [0.0105, 0.012, 0.02], smooth=True))
    ]


def test_overlays(bench, tmp_path):
    ours, bench.tabs.value = hl.fullwave.solve(CONE.wall, 12.2e9).pattern, "Compare"
    rows = "".join(f"{angle},{ours.level_db(np.radians(angle), 0):.3f}\n" for angle in range(-60, 61, 2))
    upload(bench, bench.compare.input, "range.csv", f"1.2 GHz\nangle (deg),H-plane (dB)\n{rows}".encode())

    def peak():
        return max(line.get_ydata().max() for line in bench.display.picture.axes["cuts"].lines if line.get_gid())

    assert peak() == pytest.approx(ours.gain_dbi, abs=0.01) and len(set(figures(bench, "H-plane HPBW"))) == 1
    assert "range.csv is at 1.2 GHz, outside the band" in text(bench)
    bench.compare.sheet[1].children[0].children[1].value = True  # "gain in dBi"
    assert peak() == 0
    press(bench, "Remove")
    upload(bench, bench.compare.input, "own.s1p", download(bench, ".s1p", tmp_path).read_bytes())
    assert figures(bench, "S11 (dB)") == [f"{hl.fullwave.solve(CONE.wall, 12.2e9).s11_db:.1f}"] * 2
    upload(bench, bench.compare.input, "coarse.cut", (DATA / "cuts" / "coarse_rings.cut").read_bytes())
    assert "too coarse" in text(bench)
    upload(bench, bench.compare.input, "notes.txt", b"nothing")
    bench.compare.input.picker._handle_custom_msg({"name": "huge.ffd", "size": 3 * 10**8, "offset": 0}, [b""])
    assert "notes.txt was not read" in text(bench) and "huge.ffd has 300.0 MB, and the limit is 200 MB" in text(bench)
    assert [overlay.name for overlay in bench.job().overlays] == ["own.s1p", "coarse.cut"]


def test_downloads_are_of_the_job_on_show_and_a_saved_job_opens_again(bench, tmp_path, monkeypatch):
    bench.tabs.value, outside = "Files", bench.form.outside
    assert download(bench, "_outside.csv", tmp_path) is None and "infinite flange has no table" in text(bench)
    with bench.explorer._one_update():
        bench.form.name.value, outside.kind.value, bench.explorer.controls["unit"].value = "a/b: 2", "flange", "in"
        outside.lengths["flange"].field.value, outside.lengths["thickness"].field.value = 0.25, 0.1
    bench.toolbar.field.value = 12.0
    flange = hl.Outside.flange(CONE.wall, 0.00635, 0.00254)
    wanted = hl.fullwave.solve(CONE.wall, 12e9, outside=flange).pattern
    for ending in (".ffd", ".ffs"):
        (pattern,) = hl.read_pattern(path := download(bench, ending, tmp_path))
        assert path.name == f"a_b_2{ending}" and pattern.frequency == 12e9
        assert pattern.field(2.5, 0.7) == pytest.approx(wanted.field(2.5, 0.7), abs=5e-3)
    assert hl.read_profile(download(bench, ".csv", tmp_path)) == CONE.wall
    assert hl.read_outside(download(bench, "_outside.csv", tmp_path)) == flange
    assert trimesh.load(download(bench, ".stl", tmp_path)).extents == pytest.approx([52.7, 52.7, 40])

    again = hl.widgets.workbench(download(bench, ".job.json", tmp_path))
    assert again.picture.value == bench.explorer.picture.value and readout(again) == readout(bench.explorer)
    upload(bench, bench.files.input, "cut.json", b'{"format": "hornlib job"')
    assert "cut.json was not opened: line 1" in text(bench)

    bench.tabs.value, made = "Python", {}
    monkeypatch.setattr("matplotlib.pyplot.show", lambda: made["plt"].close("all"))
    exec(re.search(r"import matplotlib.*show\(\)", text(bench), re.DOTALL)[0], made)
    assert figures(bench, "realised gain (dBi)") == [f"{made['pattern'].gain_dbi:.2f}"]


def test_without_anywidget(monkeypatch):
    monkeypatch.setattr(_transfer, "find_spec", lambda name: None)
    plain = Bench(replace(CONE, low=12.2e9, high=12.2e9))
    content = {"name": "w.csv", "type": "", "size": 0, "content": memoryview(b"z (mm),r (mm)\n0,10\n30,15\n")}
    plain.form.wall.reader.input.picker.value = [content | {"last_modified": datetime.now()}]
    plain.files.export(".csv")
    plain.wait()
    data = re.search('download="w.csv".*base64,([^"]*)', plain.files.output.status.value)[1]
    assert hl.read_profile(io.BytesIO(base64.b64decode(data))) == hl.Profile([0, 0.03], [0.01, 0.015])


def test_diameters_and_inches_come_back_as_they_were_typed(bench, tmp_path):
    upload(bench, bench.form.wall.reader.input, "can.csv", b"z (in),diameter (in)\n0,0.8\n1,0.9\n2,1.5\n")
    assert bench.form.wall.rows.value.split() == ["z", "(in)", "diameter", "(in)", "0", "0.8", "1", "0.9", "2", "1.5"]
    bench.take(hl.read_job(download(bench, ".job.json", tmp_path)))
    assert download(bench, ".csv", tmp_path).read_text() == "z (in),diameter (in)\n0,0.8\n1,0.9\n2,1.5\n"


def test_the_panel_asks_what_the_columns_of_an_overlay_hold(bench):
    rows = "".join(f"{angle},{40 - angle / 9},{12 - angle**2 / 75}\n" for angle in range(-60, 61, 5))
    upload(bench, bench.compare.input, "range.csv", f"angle,XPD (dB),AR (dB)\n{rows}".encode())
    bench.tabs.value = "Compare"
    assert "none of the columns" in text(bench) and "Python" not in text(bench) and not bench.form.overlays
    _, second, third = bench.compare.question.fields
    second.value, third.value = None, "E-plane (dBi)"
    press(bench, "Read it so")
    assert figures(bench, "realised gain (dBi)")[1] == "12.00" and "none of" not in text(bench)
    assert "coaxial probes" in bench.explorer.readout.value
