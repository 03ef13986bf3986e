import io
import re

import numpy as np
import pytest

import hornlib as hl
from tests.support import DATA, outside_file

STEP = hl.Profile([0, 0.02, 0.02, 0.06], [0.01, 0.01, 0.014, 0.014])
STACK = hl.Profile([0, 0.02, 0.02, 0.03, 0.03, 0.07], [0.01, 0.01, 0.014, 0.014, 0.025, 0.025])


def read(text, **options):
    """Slashes stand for line breaks."""
    return hl.read_profile(io.StringIO(text.replace("/", "\n") + "\n"), **{"unit": "mm"} | options)


def test_sample_files():
    assert hl.read_profile(DATA / "walls" / "step.csv") == STEP
    path = DATA / "walls" / "section_lengths.txt"
    assert hl.read_profile(path, "cm", columns=("length", "r")) == hl.Profile(
        [0, 0.01, 0.01, 0.03, 0.03, 0.07], STACK.a
    )
    assert hl.read_profile(path, "cm") == hl.Profile([0.01, 0.02, 0.04], [0.01, 0.014, 0.025])  # its header says z


@pytest.mark.parametrize(
    "points",
    [
        "0,0/0,10/20,10/20,14/60,14/60,0",
        "60,0/60,14/20,14/20,10/0,10/0,0",
        "20,14/60,14/60,0/0,0/0,10/20,10/20,14",
        "0,-10/20,-10/20,-14/60,-14",
        "0,10/20,10/20,10/20,14/60,14",
        "1e-15,0/0,10/20,10/20.00000000001,14/60,14/60,0",
        "0,10/20,10/19.99999999999,14/60,14",
        "60,14/20,14/20.00000000001,10/0,10",
    ],
)
def test_outlines_with_a_step(points):
    assert read("z,r/" + points) == STEP


@pytest.mark.parametrize("separator", [",", ";", "\t", "|", " "])
@pytest.mark.parametrize(
    "name", ["length", "L (mm)", "Section length (mm)", "plate_thickness_mm", "Thickness [mm]", "dz", "Δz"]
)
def test_headers_that_name_lengths(name, separator):
    text = f"Length and radius of a horn/no,{name},diameter (mm)/1,20,20/2,10,28/3,40,50"
    assert read(text.replace(",", separator)) == STACK


def test_sections_of_every_kind():
    assert read("20,20/10,28/40,50", columns=("length", "d")) == STACK
    assert read("length,r/cm,mm/2,10/1,14/4,25", unit=None) == STACK
    assert read("20,9,10", columns=("thickness", "b", "a")) == hl.Profile([0, 0.02], [0.01] * 2, [0.009] * 2)
    assert read("length,r/20,10/10,10") == hl.Profile([0, 0.02, 0.03], [0.01] * 3)
    assert read("length,r/20,10/0,5/10,10") == hl.Profile([0, 0.02, 0.02, 0.02, 0.03], [0.01, 0.01, 0.005, 0.01, 0.01])
    assert read("length,r/0.1,1/0.2,2", unit="m", columns=("length", "r")).length == 0.3


@pytest.mark.parametrize(
    "text", ["z,length,r/0,5,10/20,3,14", "length,r/z,r/0,10/20,14", "z,thickness,r/0,20,10/20,20,14"]
)
def test_z_comes_before_a_length(text):
    assert read(text) == hl.Profile([0, 0.02], [0.01, 0.014])


@pytest.mark.parametrize(
    "text, columns, doubt, length",
    [
        ("z,length,r/0,20,10/20,10,14/30,40,25", None, "line 2: .*holds the gaps in z", 0.03),
        ("L,r/10,10/20,14/40,25", None, "line 2: .*never fall", 0.07),
        ("0,10/20,14/40,25", ("length", "r"), "line 1: .*never fall", 0.06),
        ("s,thickness,r/0,2,10/20,2,14", None, "line 1: .*'s' is ignored", 0.004),
        ("z,r/1,10/1,14/1,11/1,15/5,12", None, "line 2: four or more rows", 0.004),
    ],
)
def test_numbers_that_suggest_another_reading_warn(text, columns, doubt, length):
    with pytest.warns(hl.DoubtWarning, match=doubt):
        assert read(text, columns=columns).length == pytest.approx(length)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("z,a,b/0,10,9/20,10,9/# x/20,14,8/60,14,8", "line 5: the ellipses of this step cross"),
        ("# a repeated z is a step/z,a,b/0,10,9/0,14,8/60,14,8", "line 4: the ellipses"),
        ("length,a,b/20,10,9/10,14,8", "line 3: the ellipses"),
        ("z,r/0,10/0,14", "line 3: every row has the same z"),
        ("z,r/2,10/1,14/4,25", 'line 3: .*turns back.*columns=\\("length", "r"\\)'),
        ("2,10/1,14/4,25", 'line 1: no header.*columns=\\("length", "r"\\)'),
        ("length,r/0,10/20,14", 'line 2: .*columns=\\("z", "r"\\)'),
        ("length,r/20,10/-1,14", "line 3: .*negative"),
        ("length,r/20,10/10,0", "line 3: r must be positive"),
        ("dz,r/0,10/0,14", "line 2: every length is zero"),
        ("length,thickness,r/20,2,10/10,2,14", "line 1: the columns must give the length"),
        ("x,thickness,r/0,2,10/20,2,14", "line 2: no header"),
        ("wall thickness,r/2,10/2,14", "line 2: no header"),
        pytest.param("dz,r" + "/1,1/1,2" * 25001, "line 50002: too many sections", id="too many"),
    ],
)
def test_faults_name_the_line(text, cause):
    with pytest.raises(ValueError, match=cause) as error:
        read(text)
    str(error.value).encode("cp1252")


@pytest.mark.parametrize("name", ["corrugated", "spline"])
def test_other_peoples_sections(name):
    path = outside_file(f"walls/bessie_{name}_geometry.csv")
    lengths, radii = 1e-3 * np.loadtxt(path, delimiter=",").T
    wall = hl.read_profile(path, unit="mm", columns=("length", "r"))
    assert wall.length == pytest.approx(lengths.sum())
    np.testing.assert_allclose(wall.semi_axes(np.cumsum(lengths) - lengths / 2)[0], radii)
    for columns in (None, ("z", "r")):
        with pytest.raises(ValueError, match=re.escape('columns=("length", "r")')):
            hl.read_profile(path, unit="mm", columns=columns)


@pytest.mark.parametrize("unit", ["mm", "cm", "m", "in", "mil", "um"])
@pytest.mark.parametrize("smooth", [False, True])
def test_round_trip_is_exact(tmp_path, unit, smooth):
    rng = np.random.default_rng(2)
    for _ in range(10):
        z = np.cumsum(rng.random(8)) - rng.random()
        z = np.repeat(np.sort([*z, np.nextafter(z[3], 9)]), rng.integers(1, 5, 9))
        a = rng.choice(rng.random(3), len(z))  # so that some rows are repeated
        wall = hl.Profile(z, a, 0.7 * a, smooth)
        hl.write_profile(tmp_path / "wall.csv", wall, unit)
        assert hl.read_profile(tmp_path / "wall.csv") == wall


def test_saved_files_open_and_are_written_as_they_were(tmp_path):
    z = [0, 0.02, 0.02, 0.04, 0.04, 0.04, 0.05, 0.05, 0.06]
    a = [0.01, 0.01, 0.014, 0.016, 0.012, 0.016, 0.018, 0.018, 0.025]
    b = [0.009, 0.009, 0.012, 0.013, 0.01, 0.013, 0.015, 0.015, 0.02]
    assert hl.read_profile(DATA / "saved" / "0.2_steps.csv") == hl.Profile(z, a, b, smooth=True)
    for name in ("0.1.csv", "0.2_steps.csv"):
        hl.write_profile(tmp_path / name, hl.read_profile(DATA / "saved" / name))
        assert (tmp_path / name).read_text() == (DATA / "saved" / name).read_text()
