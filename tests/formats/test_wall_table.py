import numpy as np
import pytest

import hornlib as hl
from tests.support import DATA

CLEAN = "z (mm),a (mm),b (mm)\n0,10.5,9.5\n20.25,14.125,12\n150,45,34\n"
WALL = hl.Profile([0, 0.02025, 0.15], [0.0105, 0.014125, 0.045], [0.0095, 0.012, 0.034])
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "wall.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return hl.read_profile(path, **options)

    return read


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.rstrip(),
        CLEAN.upper().replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(" (mm)", "_mm").replace(",", "\t"),
        CLEAN.replace("(mm)", "[mm]").replace(",", "   "),
        "B [mm],note,Z/mm,A (Millimetres)\n9.5,throat,0,10.5\n12,,20.25,14.125\n34,mouth,150,45\n",
        "z (cm),a (m),b (mm)\n0,0.0105,9.5\n2.025,1.4125E-2,12\n15,.045,34\n",
        CLEAN.replace("z (mm),a (mm),b (mm)", "z,a,b\nmm,mm,mm"),
        '"z (mm)","a (mm)","b (mm)"\n"0","10,5","9,5"\n"20,25","14,125","12"\n"150","45","34"\n',
        GERMAN,
        GERMAN.replace(";", "\t").encode("utf-16"),
        GERMAN.encode("utf-16-be"),
        CLEAN.encode("utf-8-sig"),
        ("Hörner für 12 GHz – z, a, b;;\n;;\n" + GERMAN + ";;\n;;\n\n").encode("cp1252"),
        "Table of z, a, b\nsep=,\n" + CLEAN + "# a remark\n,,\n",
    ],
)
def test_every_form_gives_the_same_wall(read, content):
    assert read(content) == WALL


def test_radius_inches_and_units_in_the_call(read):
    wanted = hl.Profile([0, 0.0508], [0.0127, 0.0254])
    assert read("z [in],r [in]\n0,0.5\n2,1\n") == read("Z,R\n0,0.5\n2,1\n", unit="inch") == wanted
    assert read("z;r\n0;1,250\n1,000;2,500\n", unit="m", decimal=",") == hl.Profile([0, 1], [1.25, 2.5])
    assert read("z (mm);r (mm)\n0;10,5\n1.261,5;20\n").length == 1.2615


@pytest.mark.parametrize(
    "content, cause",
    [
        (CLEAN.replace(" (mm)", ""), "line 1: no unit"),
        (CLEAN.replace("(mm)", "(furlong)"), "line 1: unknown unit"),
        (CLEAN.replace("b (mm)", "a (mm)"), "line 1: the columns"),
        (CLEAN.replace("14.125", ""), "line 3: the cell for a is missing"),
        (CLEAN.replace("14.125", "nan"), "line 3: .* not a number"),
        (CLEAN.replace("14.125", "-1"), "line 3: a must be positive"),
        (CLEAN.replace("20.25", "#N/A"), "line 3: .* not a number"),
        (CLEAN.replace("20.25", "0"), "line 3: .*steps"),
        (CLEAN.replace("14.125", "14,125"), "line 3: more cells"),
        (GERMAN.replace("14,125", "14.125"), "line 3: the decimal mark is doubtful"),
        ("z (mm);r (mm)\n0;105\n1,261;655\n", "line 3: the decimal mark is doubtful"),
        ("z (mm)\tr (mm)\n0\t105\n1.261\t655\n", "line 3: the decimal mark is doubtful"),
        (CLEAN[:-4], "line 4: .*truncated"),
        (CLEAN[:-2], "line 4: .*truncated"),
        ("z (m),r (m)\n0,0.105\n1,0.305\n2,0.6", "line 4: .*truncated"),
        (CLEAN.encode("utf-16")[:-3], "line 4: .*truncated"),
        ("z (mm),r (mm)\n0,1\n", "two rows"),
        ("0,1,1\n1,2,2\n", "no header"),
        ("", "no header"),
        (b"PK\x03\x04", "workbook"),
    ],
)
def test_faults_name_the_line_and_the_cause(read, content, cause):
    with pytest.raises(ValueError, match=f"wall.csv: .*{cause}"):
        read(content)


def test_a_unit_that_contradicts_the_header(read):
    with pytest.raises(ValueError, match="header gives z in mm"):
        read(CLEAN, unit="in")


@pytest.mark.parametrize("unit", ["mm", "m", "in"])
@pytest.mark.parametrize("smooth", [False, True])
def test_round_trip_is_exact(tmp_path, unit, smooth):
    rng = np.random.default_rng(1)
    for wall in (hl.Profile(*np.cumsum(rng.random((3, 50)), axis=1), smooth), hl.Profile([0, 1.261], [1.105, 1.655])):
        hl.write_profile(tmp_path / "wall.csv", wall, unit)
        assert hl.read_profile(tmp_path / "wall.csv") == wall


def test_a_file_saved_by_version_0_1_still_opens():
    assert hl.read_profile(DATA / "saved" / "0.1.csv") == hl.Profile(WALL.z, WALL.a, WALL.b, smooth=True)
