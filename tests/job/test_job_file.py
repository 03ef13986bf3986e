"""A job, and its file."""

import io
import json
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

import hornlib as hl
from hornlib.job._job import file_stem
from tests.support import DATA

PIPE = hl.Profile([0, 0.01, 0.01, 0.03], [0.0095, 0.0095, 0.011, 0.011], [0.009, 0.009, 0.01, 0.01])
OVERLAYS = (
    hl.read_overlay(io.StringIO("12.2 GHz\nangle,E (dBi),H (dBi)\n-30,5,6\n0,9,9\n30,5.5,6\n45,1,\n"), "range.csv"),
    hl.read_overlay(io.StringIO("# GHz S DB R 50\n11 -20 0\n13 -30 0\n"), "bench.s1p"),
)
JOB = hl.Job(
    PIPE,
    11.7e9,
    12.7e9,
    name='Größe "2" <b>',
    frequency=12e9,
    mode="TEs11",
    conductivity=2.5e7,
    outside=hl.Outside([0.03, -0.01], [0.013, 0.013]),
    dish=hl.Dish(1.0, 1.1),
    overlays=OVERLAYS,
    settings={"unit": "in", "ranges": [1, 2.5]},
)
SAVED = DATA / "saved" / "0.2.job.json"
LOFT = hl.Profile([0, 0.01, 0.05], [0.01143, 0.012, 0.02], [0.00508, 0.008, 0.02], corner=[0, 0.002, None])
BOX = hl.Outside([0.05, -0.01], [0.025, 0.025], [0.022, 0.022], corner=[0.001, 0])
CORNERED = hl.Job(LOFT, 15e9, 16e9, name="loft", mode="TEs11", outside=BOX)
SAVED_CORNERS = DATA / "saved" / "0.3_corners.job.json"


def changed(saved=SAVED, **entries):
    return io.StringIO(json.dumps(json.loads(saved.read_text(encoding="utf-8")) | entries))


def test_a_saved_file_with_corners_holds_full_sizes_and_the_true_mode(tmp_path):
    assert hl.read_job(SAVED_CORNERS) == CORNERED and "TE01" in repr(CORNERED)
    hl.write_job(tmp_path / "again", CORNERED)
    assert (text := (tmp_path / "again").read_text()) == SAVED_CORNERS.read_text()
    assert json.loads(text)["wall"]["z_width_height_corner_m"][0] == [0, 0.02286, 0.01016, 0]


@pytest.mark.parametrize(
    "wall, outside, version",
    [(LOFT, None, 2), (PIPE, BOX, 2), (hl.Profile([0, 0.03], [0.01, 0.02], corner=[0.01, 0.02]), None, 1)],
)
def test_only_corners_raise_the_version_which_earlier_releases_refuse(wall, outside, version, tmp_path):
    hl.write_job(tmp_path / "a", job := hl.Job(wall, 1e10, 1e10, outside=outside))
    assert json.loads((tmp_path / "a").read_text())["version"] == version and hl.read_job(tmp_path / "a") == job


def test_a_saved_file_opens_and_is_written_as_it_was(tmp_path):
    read = hl.read_job(SAVED)
    assert read == JOB and read.overlays[0]._figures[12.2e9] == pytest.approx(OVERLAYS[0]._figures[12.2e9])
    hl.write_job(tmp_path / "again", read)
    assert (tmp_path / "again").read_text(encoding="utf-8") == SAVED.read_text(encoding="utf-8")


@pytest.mark.parametrize("seed", range(6))
def test_any_job_comes_back_exactly(seed, tmp_path):
    rng = np.random.default_rng(seed)
    rows = np.cumsum(rng.uniform(0.001, 0.02, (3, 5)), axis=1)
    wall = (hl.Profile(*rows), hl.Profile(*rows, smooth=True), hl.PAPER_HORN.replace(e1=rng.uniform()))[seed % 3]
    angles = np.sort(rng.uniform(-90, 90, 40)) if seed % 2 else np.arange(-900, 901) / 10
    text = "".join(f"{angle},{-abs(angle) / 3}\n" for angle in angles)
    job = hl.Job(wall, *np.sort(rng.uniform(1e9, 9e9, 2)), overlays=[hl.read_overlay(io.StringIO(text))])
    hl.write_job(tmp_path / "a", job)
    assert hl.read_job(tmp_path / "a") == job and hash(job) == hash(replace(job))


def test_a_file_typed_by_hand_needs_only_a_band_and_a_wall():
    text = '{"format": "hornlib job", "version": 1, "band_hz": [1e9, 2e9], "wall": {"z_a_b_m": [[0, 1, 1], [1, 2, 2]]}}'
    assert hl.read_job(io.BytesIO(text.encode("utf-16"))) == hl.Job(hl.Profile([0, 1], [1, 2]), 1e9, 2e9)


@pytest.mark.parametrize(
    "file, cause",
    [
        (io.StringIO("z,a\n0,1\n"), "line 1"),
        (io.StringIO("[1]"), "not a job"),
        (io.StringIO("[" * 100_000), "not a"),
        (io.StringIO('{"format": "hornlib job", "version": 1}'), "'wall' is missing"),
        (changed(version=4), "later hornlib"),
        (changed(conductivity=1e7), "misspelt"),
        (changed(band_hz=[2e9]), "band_hz"),
        (changed(frequency_hz=12.0), "frequency"),
        (changed(wall={"z_a_b_m": [[0, 1, 1], [1, "x", 2]]}), "z_a_b_m"),
        (changed(wall={"z_width_height_corner_m": [[0, 1, 1], [1, 2, 2]]}), "4 numbers"),
        (changed(wall={"z_width_height_corner_m": [[0, 1, 1, 0]], "z_a_b_m": []}), "has both"),
        (changed(SAVED_CORNERS, mode="TE20"), "'TE10' or 'TE01'"),
        (changed(wall=3), "wrong kind"),
        (changed(outside={"z_a_b_m": [[0.03, 0.001, 0.001], [0, 0.001, 0.001]]}), "outside"),
    ],
)
def test_a_bad_file_says_why(file, cause):
    with pytest.raises(ValueError, match=cause):
        hl.read_job(file)


@pytest.mark.parametrize("saved", [SAVED, SAVED_CORNERS])
def test_any_damaged_entry_gives_a_job_or_a_value_error(saved):
    content = json.loads(saved.read_text(encoding="utf-8"))

    def places(holder):
        for key in holder if isinstance(holder, dict) else range(len(holder)):
            yield holder, key
            if isinstance(holder[key], dict | list):
                yield from places(holder[key])

    for holder, key in list(places(content)):
        kept = holder[key]
        for holder[key] in (None, "x", [], {}, -1, float("nan"), [[1]]):
            with suppress(ValueError):
                assert isinstance(hl.read_job(io.StringIO(json.dumps(content))), hl.Job)
        holder[key] = kept


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"high": 1e9}, "high"),
        ({"name": "a\nb"}, "one line"),
        ({"model": "paper"}, "Horn"),
        ({"mode": "TE10"}, "not rectangular"),
        ({"dish": 0.6}, "Dish"),
        ({"overlays": "range.csv"}, "Overlay"),
        ({"settings": {"a": np.nan}}, "settings"),
    ],
)
def test_bad_input(change, cause):
    with pytest.raises(ValueError, match=cause):
        replace(JOB, **change)


@pytest.mark.parametrize(
    "name, stem", [("Ku feed v2.1", "Ku_feed_v2.1"), ("../a/b", "a_b"), ("???", "horn"), ("NUL", "horn_NUL")]
)
def test_any_name_makes_a_files_name(name, stem):
    assert file_stem(replace(JOB, name=name)) == stem
