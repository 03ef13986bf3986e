import io
import re
import warnings

import numpy as np
import pytest

import hornlib as hl
from tests.support import DATA

CLEAN = "z (mm),a (mm),b (mm)\n0,10.5,9.5\n20.25,14.125,12\n150,45,34\n"
WALL = hl.Profile([0, 0.02025, 0.15], [0.0105, 0.014125, 0.045], [0.0095, 0.012, 0.034])
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
CIRCULAR = hl.Profile([0, 0.02, 0.06], [0.01, 0.012, 0.025])
ELLIPTIC = hl.Profile([0, 0.05], [0.01, 0.02], [0.009, 0.01])
# CIRCULAR and ELLIPTIC in mm, with columns that are not the wall: "x" and "out".
CELLS = {"z": (0, 20, 60), "r": (10, 12, 25), "d": (20, 24, 50), "x": (1, 2, 3), "out": (13, 15, 28)}
ELLIPTIC_CELLS = {"z": (0, 50), "a": (10, 20), "b": (9, 10), "2a": (20, 40), "2b": (18, 20), "x": (0.4, 0.8)}


def table(header, holds, separator=",", cells=CELLS):
    """The text of a table. `header` has bars between its headings, and `holds` names each column's numbers."""
    rows = [map(str, row) for row in zip(*(cells[name] for name in holds.split()))]
    return "".join(separator.join(row) + "\n" for row in [header.split("|"), *rows])


def outline(points):
    return "z (mm),r (mm)\n" + points.replace(" ", "\n") + "\n"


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
        (CLEAN.replace("20.25", "-1"), "line 3: .*turns back"),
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


@pytest.mark.parametrize(
    "name, options, wanted",
    [
        ("extra_column.txt", {}, ELLIPTIC),
        ("ratio_column.csv", {}, ELLIPTIC),
        ("units_twice.csv", {}, hl.Profile([0, 0.05], [0.01, 0.02])),
        ("diameter.csv", {}, CIRCULAR),
        ("no_header.csv", {"unit": "mm", "columns": ("z", "r")}, CIRCULAR),
        ("cad_xyz.csv", {"unit": "m", "columns": ("z", "r", None)}, CIRCULAR),
    ],
)
def test_sample_files_by_path_and_as_open_files(name, options, wanted):
    path = DATA / "walls" / name
    assert hl.read_profile(path, **options) == wanted
    with open(path, encoding="utf-8") as text, open(path, "rb") as binary:
        for source in (text, binary, io.StringIO(path.read_text()), io.BytesIO(path.read_text().encode("utf-16"))):
            assert hl.read_profile(source, **options) == wanted
            assert not source.closed


@pytest.mark.parametrize(
    "name, cause",
    [
        ("no_header.csv", 'read_profile(path, unit="mm", columns=("z", "r"))'),
        ("cad_xyz.csv", 'columns=("z", "r", None)'),
    ],
)
def test_sample_files_that_are_refused(name, cause):
    with pytest.raises(ValueError, match=re.escape(cause)):
        hl.read_profile(DATA / "walls" / name)


SEPARATORS = pytest.mark.parametrize("separator", [",", ";", "\t", "|", " ", "   "])
DIAMETERS = ["d", "Dia.", "diameter", "Ø", "⌀", "2r", "ID", "I.D.", "d_in", "inner diameter", "diameter (inner)"]
OTHERS = ["e", "r/a", "z/lambda", "z (lambda)", "r/λ", "r_out", "r_out (mm)", "outer diameter (mm)", "OD", "r_mean"]


@SEPARATORS
@pytest.mark.parametrize("name", DIAMETERS)
def test_a_diameter_is_halved(read, name, separator):
    assert read(table(f"z (mm)|{name} (mm)", "z d", separator)) == CIRCULAR


@SEPARATORS
@pytest.mark.parametrize("name", OTHERS)
def test_other_columns_are_ignored_wherever_they_stand(read, name, separator):
    assert read(table(f"{name}|z (mm)|r (mm)", "x z r", separator)) == CIRCULAR
    assert read(table(f"z (mm)|{name}|d (mm)", "z x d", separator)) == CIRCULAR
    assert read(table(f"z_mm|a_mm|b_mm|{name}", "z a b x", separator, ELLIPTIC_CELLS)) == ELLIPTIC


@SEPARATORS
@pytest.mark.parametrize("name", [*OTHERS, "width", "r (outer)", "radius outer", "r (lambda)"])
def test_other_columns_never_stand_in_for_the_wall(read, name, separator):
    for header in (f"z|{name}", f"{name}|r"):
        with pytest.raises(ValueError, match="line [12]: (no header|the columns must|unknown unit)"):
            read(table(header, "z r", separator), unit="mm")


@SEPARATORS
@pytest.mark.parametrize(
    "header, holds",
    [
        ("z|r_out|r_in", "z out r"),
        ("z_in|z_out|r_in|r_out", "z x r out"),
        ("z (mm)|r_out (mm)|r_in (mm)", "z out r"),
        ("z_mm|r_out_mm|r_in_mm", "z out r"),
        ("z|outer radius|inner radius", "z out r"),
        ("z|radius outer|radius inner", "z out r"),
        ("z|Rout|Rin", "z out r"),
        ("z|OD|ID", "z out d"),
        ("z|diameter|inner diameter", "z out d"),
        ("ID|z|diameter", "x z d"),
        ("ID|z|r", "x z r"),
        ("z|d|r", "z x r"),
        ("z in mm|diameter in mm|e", "z d x"),
    ],
)
def test_the_inner_surface_is_the_wall(read, header, holds, separator):
    assert read(table(header, holds, separator), unit="mm") == CIRCULAR


def test_full_axes_are_halved(read):
    assert read(table("2b (mm)|z (mm)|2a (mm)", "2b z 2a", cells=ELLIPTIC_CELLS)) == ELLIPTIC


def test_in_is_inches_where_z_is_in_inches(read):
    wanted = hl.Profile([0, 0.0508], [0.0127, 0.0254])
    assert read("z_in,r_in,r_out\n0,0.5,0.6\n2,1,1.1\n") == read('z r\n" in\n0 0.5\n2 1\n') == wanted


@pytest.mark.parametrize(
    "content",
    [
        "z (mm),r (mm)\n[mm],(mm)\n0,10\n20,12\n60,25\n",
        "z (cm) r e\n(cm) (mm) (-)\n0 10 1\n2 12 1\n6 25 1\n",
        "z,z,r_in\nlambda,mm,mm\n0,0,10\n1,20,12\n3,60,25\n",
        "z (mm)  wall thickness (mm)  r (mm)\n------  ---  ---\n0 2 10\n20 2 12\n60 2 25\n",
        "z(mm) r(mm) note\n0 10 the throat, 2 mm thick\n20 12\n60 25 mouth\n",
        'z(mm) note r(mm)\n0 "the\nthroat" 10\n20 "" 12\n60 mouth 25\n',
        'note,z (mm),r (mm)\n"the ""throat"",\n\n# 4 bolts",0,10\n,20,12\n"z is\nlargest",60,25\n',
        '"z\n(mm)","diameter\n(mm)"\n0,20\n20,24\n60,50\n',
        "z,d\n1,2\n\nz (mm),r (mm)\n0,10\n20,12\n60,25\n",
        "# z and d of a horn\n# z(mm) d(mm)\n0 20\n20 24\n60 50\n",
        "z (mm),r (mm),e\n0,10.00,1\n20,12.00,1\n60,25,1",
        outline("0,0 0,10 20,12 60,25 60,0"),
        outline("0,0 0,10 20,12 60,25 60,0").rstrip(),
        outline("0,10 20,12 60,25 60,0"),
        outline("0,0 0,10 20,12 60,25 60,0 0,0"),
        outline("20,12 60,25 60,0 0,0 0,10 20,12"),
        outline("60,0 60,25 20,12 0,10 0,0"),
        outline("60,25 20,12 0,10"),
        outline("0,1e-15 0,-10 20,-12 60,-25 60,0"),
        outline("0,10 20,12 20,12 60,25"),
    ],
)
def test_units_rows_notes_and_outlines(read, content):
    assert read(content) == CIRCULAR


@pytest.mark.parametrize(
    "content, cause",
    [
        ("z (mm),r (mm)\nmm,cm\n0,1\n1,2\n", "line 1: the header gives r in mm, but the row of units .* cm"),
        ("z (mm),r (mm)\nmm,lambda\n0,1\n1,2\n", "line 1: unknown unit"),
        (table("z (mm)|major width (mm)|height (mm)", "z d d"), "line 2: .*2a and 2b"),
        (table("z (mm)|d (mm)|D (mm)", "z d out"), "line 1: the columns .*columns="),
        (table("z (mm)|a (mm)|b/a", "z r x"), "line 1: the columns"),
        (table("ID|z (mm)|y (mm)", "x z r"), "line 1: the columns"),
        (table("z and r", "z r x", " "), "line 2: no header"),
        (table("z(mm)|wall thickness|r(mm)|e", "z x r x", " "), "line 2: 4 cells for 5 columns"),
        ("z(mm) a(mm) b(mm) e\n0 10 9 0.4\n50 10 0.8\n", "line 3: 3 cells for 4 columns"),
        ('z (mm),r (mm),note\n0,10,"a\nb\nc"\n20,x,\n', "line 5: r is 'x'"),
        (outline("0,0 20,12 60,25"), "line 2: .*slopes to the axis"),
        (outline("0,10 20,12 60,0"), "line 4: .*slopes to the axis"),
        (outline("0,10 20,0 60,25"), "line 3: r must be positive"),
        (outline("0,10 60,25 60,-25 0,-10"), "line 4: .*one side of the axis"),
        (outline("0,10 60,25 60,28 0,13"), "line 5: .*turns back"),
        (outline("0,10 20,12 60,25 0,10"), "line 5: .*returns to its first point"),
        (outline("0,10 -20,12 -60,25"), "line 3: .*change the sign of z"),
        (outline("0,0 60,0"), "line 3: .*off the axis"),
    ],
)
def test_what_is_ambiguous_is_refused(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


@pytest.mark.parametrize(
    "content, doubt, wanted",
    [
        ('z (mm),r (mm),note\n0,10,"open\n20,12,\n60,25,\n', "line 2: a quote", CIRCULAR),
        ('z (mm),r (mm),note\n0,10,"open\n20,12,\n60,25,2"\n', "line 2: a quote", CIRCULAR),
        ('z (mm),r (mm),note\n0,10,brass\n20,12,"\n60,25,"\n', "line 3: a quote", CIRCULAR),
        (table("z (mm)|r (mm)|inner radius (mm)", "z r x"), "not 'inner radius", CIRCULAR),
        (table("z (mm)|r_in|r_out (mm)", "z r out"), "inner wall, in mm", CIRCULAR),
        ("z_mm,r_in\n0,0.5\n50,1\n", "read as inches", hl.Profile([0, 0.05], [0.0127, 0.0254])),
        (outline("0,0 0,20 50,10 50,0"), "line 3: the wide end", hl.Profile([0, 0.05], [0.02, 0.01])),
    ],
)
def test_what_is_doubtful_is_read_with_a_warning(read, content, doubt, wanted):
    with pytest.warns(UserWarning, match=doubt):
        assert read(content) == wanted


@SEPARATORS
@pytest.mark.parametrize(
    "header, holds, options",
    [
        ("", "z r", {"columns": ("z", "r"), "unit": "mm"}),
        ("Horn|brass\nDrawn today", "z r", {"columns": ("z", "r"), "unit": "mm"}),
        ("A horn from the workshop", "d x z", {"columns": ["Diameter", None, "Z"], "unit": "mm"}),
        ("z (mm)|r (mm)", "z d", {"columns": ("z", "d")}),
        ("axial position (mm)|bore size [mm]", "z d", {"columns": ("z", "d")}),
        ("x|y (wall)", "z r", {"columns": ("z", "r"), "unit": "mm"}),
        ("x|y\nmm|mm", "z r", {"columns": ("z", "r")}),
        ("mm|mm", "z r", {"columns": ("z", "r")}),
        ("# x_mm|y_mm\n# a remark", "z r", {"columns": ("z", "r")}),
    ],
)
def test_columns_say_what_the_file_does_not(read, header, holds, options, separator):
    assert read(table(header, holds, separator), **options) == CIRCULAR


@pytest.mark.parametrize(
    "content", ["0,0 10,0\n20,0 12,0\n60,0 25,0\n", "0, 10\n20, 12\n60, 25\n", "0;10,0\n20;12\n60;25\n"]
)
def test_commas_without_a_header(read, content):
    assert read(content, unit="mm", columns=("z", "r")) == CIRCULAR


def test_columns_of_an_ellipse(read):
    content = table("z (mm)|width (mm)|height (mm)", "z 2a 2b", cells=ELLIPTIC_CELLS)
    assert read(content, columns=("z", "2a", "2b")) == ELLIPTIC
    assert read("0,9,10\n50,10,20\n", unit="mm", columns=("z", "b", "a")) == ELLIPTIC


@pytest.mark.parametrize(
    "content, cause",
    [
        (table("x (cm)|y (cm)", "z r"), "line 1: the header gives z in cm"),
        (table("x/lambda|y/lambda", "z r"), "line 1: unknown unit"),
        (table("x (mm)|y (mm)\nmm|cm", "z r"), "line 1: .*row of units"),
        ("0,1O\n20,12\n60,25\n", "line 1: r is '1o'"),
        ("x,y\n0,\n20,12\n60,25\n", "line 2: the cell for r is missing"),
        ("0,5,10,5\n20,5,12,5\n", "line 1: more cells"),
        ("0\n20\n", "no row"),
    ],
)
def test_faults_with_columns(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content, unit="mm", columns=("z", "r"))


def test_a_skipped_line_with_a_number_is_reported(read):
    with pytest.warns(UserWarning, match="line 1 holds a number"):
        assert read(table("3", "z r"), unit="mm", columns=("z", "r")) == CIRCULAR


@pytest.mark.parametrize("columns", ["zr", 2, (), ("z",), ("z", "a"), ("z", "r", "d"), ("z", "r", "e"), ("z", 1)])
def test_columns_that_are_no_wall(read, columns):
    with pytest.raises(ValueError, match="columns must name"):
        read(CLEAN, columns=columns)


def test_fuzzed_tables_give_a_wall_or_a_value_error():
    rng = np.random.default_rng(5)
    samples = [path.read_text() for path in sorted((DATA / "walls").iterdir())]
    samples += [table("z|inner radius|r_out|ID", "z r out x", " "), outline("0,0 0,-10 60,-25 60,0 0,0")]
    pieces = [*'\n\t ,;|."#-_/()[]0\0', "", "mm", "_in", " outer ", "z", "d", "lambda", "1e999", "\n0,0\n"]
    choices = [None, None, ("z", "r"), ("z", "d", None), (None, "z", "r"), ("z", "a", "b", None), ("length", "r")]
    accepted = 0
    for _ in range(3000):
        text = samples[rng.integers(len(samples))]
        for _ in range(rng.integers(1, 4)):
            at = rng.integers(len(text) + 1)
            text = text[:at] + pieces[rng.integers(len(pieces))] + text[at + rng.choice([0, 1, 4]) :]
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)
                wall = hl.read_profile(io.StringIO(text), "mm", columns=choices[rng.integers(len(choices))])
        except ValueError as error:
            assert re.match(r"line \d+: |no header|no row", str(error))
        else:
            assert (np.diff(wall.z) >= 0).all() and (wall.a > 0).all() and (wall.b > 0).all()
            accepted += 1
    assert 100 < accepted < 2000
