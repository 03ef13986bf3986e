import io

import numpy as np
import pytest

import hornlib as hl
from tests.support import DATA

SAVED = DATA / "saved" / "0.2_outside.csv"
CHOKE = hl.Outside(
    [0.03, 0.022, 0.022, 0.03, 0.03, 0.021, 0.021, -0.0105],
    [0.0155, 0.0145, 0.0205, 0.0205, 0.0215, 0.0215, 0.01425, 0.012],
    [0.013, 0.0126, 0.018, 0.018, 0.019, 0.019, 0.0125, 0.0115],
)
CONE = hl.Outside([0.05, 0, -0.02], [0.022, 0.012, 0.012])
MARK = "# hornlib outside version 1/"


def read(text, reader=hl.read_outside, **options):
    """Slashes stand for line breaks."""
    return reader(io.StringIO(text.replace("/", "\n") + "\n"), **options)


def test_a_saved_file_opens_and_is_written_as_it_was(tmp_path):
    assert hl.read_outside(SAVED) == CHOKE
    hl.write_outside(tmp_path / "outside.csv", CHOKE)
    assert (tmp_path / "outside.csv").read_text() == SAVED.read_text()


@pytest.mark.parametrize("unit", ["mm", "cm", "m", "in", "mil", "um"])
def test_every_digit_comes_back(tmp_path, unit):
    for outside in (
        hl.Outside.choke(hl.PAPER_HORN, 0.1 / 3, 0.07, np.pi / 1000, 0.1, rings=2),
        hl.Outside([0], [1 / 3]),
        hl.Outside([0.05, 0.05, 0], [0.02, 0.02, 0.01]),
    ):
        hl.write_outside(tmp_path / "outside.csv", outside, unit)
        assert hl.read_outside(tmp_path / "outside.csv") == outside


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_file_as_a_german_spreadsheet_saves_it_again(encoding):
    mark, *rows = SAVED.read_text().replace(",", ";").replace(".", ",").splitlines()
    saved = "\r\n".join(["Außenkontur;;", f'"{mark}";;', *rows, ";;", ""]).encode(encoding)
    assert hl.read_outside(io.BytesIO(saved)) == CHOKE
    with pytest.raises(ValueError, match="line 2: .* use read_outside"):
        hl.read_profile(io.BytesIO(saved), columns=("z", "a", "b"))


@pytest.mark.parametrize(
    "text, options",
    [
        ("z (mm),r (mm)/50,22/0,12/-20,12", {}),
        ("Horn 3//z\tØ\tnote/cm\tcm/5\t4.4\trim/0\t2.4/-2\t2.4\tcap", {}),
        ("z,ID,OD/-20,20,24/0,20,24/50,40,44", {"unit": "mm"}),
        ("z (mm),r (mm),r_out (mm)/-20,10,12/0,10,12/50,20,22", {}),
        ("z (mm),r (mm)/50,0/50,22/0,12/0,12/-20,12/-20,0/50,0", {}),
        ("z (mm),r (mm)/50,-22/0,-12/-20,-12", {}),
        ("1 22 50/2 12 0/3 12 -20", {"unit": "mm", "columns": (None, "r", "z")}),
    ],
)
def test_tables_as_people_make_them(text, options):
    assert read(text, **options) == CONE


def test_one_table_gives_both_surfaces():
    text = "z (mm),inner radius (mm),outer radius (mm)/0,10,12/50,20,22"
    assert read(text) == hl.Outside.shell(read(text, hl.read_profile), 0.002)


def test_a_table_that_may_run_either_way_warns():
    with pytest.warns(UserWarning, match="line 1: .* from the cap to the rim"):
        assert read("-20,12/0,12/50,22", unit="mm", columns=("z", "r")) == CONE


@pytest.mark.parametrize(
    "text, cause",
    [
        ("# hornlib outside version 3/anything", "line 1: this is version 3 .* update hornlib"),
        (MARK + "z (mm),r (mm)", "line 3: an outside needs at least one row"),
        (MARK + "z (mm),r (mm)/50,22/0,0", "line 4: r must be positive"),
        ("z (mm),r (mm)/50,22/0,twelve/-20,12", "line 3: r is 'twelve'"),
        ("z (mm),r (mm)/0,0", "line 2: .* off the axis"),
        ("z,r/50,22/0,12", "line 1: no unit"),
        ("50,22/0,12", r"line 1: no header .* read_outside\(path"),
        ("z (mm),r (mm)/50,22/20,22/20,30/30,30/30,10/0,10", "line 6: .* line 5 to line 6 meets .* line 2 to line 3"),
        (MARK + "z (mm),a (mm),b (mm)/50,22,10/50,20,15/0,20,15", "line 4: .* its two ellipses cross"),
        ("z (mm),r (mm)/0,12/0,15", "line 3: .* the flat cap meets"),
        pytest.param("z (mm),r (mm)" + "".join(f"/{-z},9" for z in range(2001)), "line 2002: too many", id="long"),
        ("z (mm),inner radius (mm)/50,20/0,10", "line 1: .* read by read_profile"),
    ],
)
def test_errors_name_the_line(text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


def test_a_wall_is_no_outside(tmp_path):
    hl.write_profile(tmp_path / "wall.csv", hl.PAPER_HORN)
    for path in (tmp_path / "wall.csv", DATA / "saved" / "0.1.csv", DATA / "saved" / "0.2_steps.csv"):
        with pytest.raises(ValueError, match=r"line \d: .* a wall, not of an outside.*use read_profile"):
            hl.read_outside(path)
    with pytest.raises(ValueError, match="outside must be"):
        hl.write_outside(tmp_path / "outside.csv", hl.PAPER_HORN)
    assert not (tmp_path / "outside.csv").exists()


def test_an_outside_is_no_wall_even_without_its_marks():
    text = SAVED.read_text()
    unmarked = text.partition("\n")[2]
    for form in (text, unmarked, unmarked.replace("outer ", "")):
        with pytest.raises(ValueError, match=r"line \d: .* read_outside"):
            read(form, hl.read_profile)
        assert read(form) == CHOKE
