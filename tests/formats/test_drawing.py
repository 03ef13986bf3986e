"""The workshop drawing, as a DXF file and on the data sheet: read back, measured, and rebuilt from its numbers."""

import io
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import trimesh
from ezdxf.addons.drawing import Frontend, RenderContext, recorder
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.transforms import Bbox

import hornlib as hl
from hornlib._support.checks import METRES
from hornlib.geometry import sections_at, with_corners
from hornlib.job import PRESETS, Results
from hornlib.plot import _data_sheet

PIPE = hl.Profile([0, 0.28], [0.0762, 0.0762])
CHOKE = hl.Outside.choke(PIPE, 0.105, 0.105, 0.0005, setback=0.03)
POTTER = PRESETS["Potter horn"]().wall
SLOTS = hl.corrugate(hl.Profile([0, 0.361], [0.0115, 0.07]), 0.004, 0.003, frequency=11.5e9)
BENT = hl.Profile([0, 0.02, 0.09], [0.01143, 0.01143, 0.04], [0.00508, 0.008, 0.03], corner=0)


def job_of(wall, outside=None, unit="mm"):
    return hl.Job(wall, 12e9, 12e9, outside=outside, settings={"unit": unit})


def random_job(seed):
    """Flares and steps of any section, or uneven slots with sloping floors and teeth."""
    rng = np.random.default_rng(seed)
    count, scale = rng.integers(2, 12), 10 ** rng.uniform(-1, 1)
    if seed % 4 == 3:
        z = np.cumsum(rng.uniform(0.001, 0.004, 2 * count + 6)).repeat(2)[1:-1]
        a = 0.01 + 0.1 * z + np.resize([0, 0, 0.006, 0.006], len(z)) + rng.uniform(0, 0.001, len(z))
    else:
        lengths = rng.uniform(0.001, 0.03, count) * ((np.arange(count) % 2 == 0) | (rng.random(count) < 0.5))
        z, a = np.append(0, lengths.cumsum()), 0.01 + np.append(0, rng.uniform(0, 0.006, count).cumsum())
    b, corner = [(a, None), (0.7 * a, None), (0.5 * a, 0.001 * scale)][seed % 3]
    wall = hl.Profile(scale * z, scale * a, scale * b, corner=corner, smooth=seed % 5 == 4)
    outside = hl.Outside.choke(wall, *scale * np.array([0.005, 0.007, 0.001, 0.01]), rings=2) if seed % 2 else None
    return job_of(wall, outside, ["mm", "in", "cm"][seed // 2 % 3])


JOBS = {
    "can": job_of(PIPE, CHOKE),
    "Potter, in inches": job_of(POTTER, unit="in"),
    "90 slots": job_of(SLOTS),
    "pyramid": job_of(BENT),
    "paper": job_of(hl.PAPER_HORN),
    "design": PRESETS["design: round_beam"](),
    "transition": PRESETS["cone on WR-75"](),
    **{f"random {seed}": random_job(seed) for seed in (1, 2, 3, 4, 7)},
}


def read_back(folder, wall, outside=None, **sizes):
    hl.write_dxf(folder / "horn.dxf", wall, outside, **sizes)
    document = ezdxf.readfile(folder / "horn.dxf")
    audit = document.audit()
    assert not audit.errors and not audit.fixes and document.header["$INSUNITS"] == 4
    return document.modelspace()


def outlines(space, layer):
    found = space.query(f'LWPOLYLINE[layer=="{layer}"]')
    assert all(outline.closed for outline in found)
    return [np.array(outline.get_points("xy")) for outline in found]


def overlaps(boxes):
    return [(one[0], other[0]) for one, other in combinations(boxes, 2) if one[1].overlaps(other[1])]


@pytest.mark.parametrize(
    "wall, outside, wanted",
    [
        (PIPE, CHOKE, {280, 152.4, 153.4, 364.4, 105, 30}),
        (POTTER, None, {20, 30, 126.1, 21, 26, 32.4, 110.2}),
        (SLOTS, None, {361, 23, 140, 4, 3}),
    ],
)
def test_the_outline_revolves_to_the_solid_and_the_dimensions_measure_it(wall, outside, wanted, tmp_path):
    space = read_back(tmp_path, wall, outside)
    ((z, r),) = (points.T for points in outlines(space, "METAL"))
    volume = np.pi / 3 * np.sum((np.roll(z, -1) - z) * (r**2 + r * np.roll(r, -1) + np.roll(r, -1) ** 2))
    hl.write_stl(tmp_path / "horn.stl", wall, outside=outside, segments=16)
    polygon = 8 * np.sin(np.pi / 8) / np.pi  # of the circle's area
    assert r.min() > 0 and abs(volume) * polygon == pytest.approx(trimesh.load(tmp_path / "horn.stl").volume, rel=1e-4)
    assert {round(one.get_measurement(), 6) for one in space.query("DIMENSION")} >= wanted


@pytest.mark.parametrize("name", ["can", "random 2", "random 7"])
def test_dxf_dimensions_print_what_they_measure_and_stand_clear(name, tmp_path):
    space, boxes = read_back(tmp_path, JOBS[name].wall, JOBS[name].outside), []
    context = RenderContext(space.doc)
    context.set_current_layout(space)
    for one in space.query("DIMENSION"):
        (text,) = one.get_geometry_block().query("MTEXT")
        assert float(text.plain_text().split()[0].lstrip("Ø%c")) == pytest.approx(one.get_measurement(), rel=5e-3)
        Frontend(context, picture := recorder.Recorder()).draw_entities([text])
        box = picture.player().bbox()
        boxes.append((text.text, Bbox([list(box.extmin), list(box.extmax)])))
    assert len(boxes) > 3 and overlaps(boxes) == []


def test_end_views_have_true_ellipses_and_arcs(tmp_path):
    wall = hl.Profile([0, 0.05], [0.01, 0.02], [0.005, 0.03], corner=[0.002, None])
    space = read_back(tmp_path, wall, flange_width=0)
    assert len(outlines(space, "METAL_XZ")) == len(outlines(space, "METAL_YZ")) == 1
    axes = [(*one.dxf.major_axis.xyz[:2], one.minor_axis.magnitude) for one in space.query("ELLIPSE")]
    assert pytest.approx((0, 30, 20)) in axes
    # The throat's four arcs and four lines join up in each view.
    arcs = [arc for arc in space.query("ARC") if arc.dxf.radius == pytest.approx(2)]
    ends = {end.round(6) for line in space.query('LINE[layer=="END_VIEWS"]') for end in (line.dxf.start, line.dxf.end)}
    assert len(arcs) == 8 and {end.round(6) for arc in arcs for end in (arc.start_point, arc.end_point)} <= ends


def test_the_flat_patterns_fold_to_the_pyramid(tmp_path):
    top, side = (points[:3] - (points[0] + points[-1]) / 2 for points in outlines(read_back(tmp_path, BENT), "FLAT"))
    edges = [np.linalg.norm(np.diff(points, axis=0), axis=1) for points in (top, side)]
    assert edges[0] == pytest.approx(edges[1])
    assert (top[:, 1], side[:, 1]) == (pytest.approx(1e3 * BENT.a), pytest.approx(1e3 * BENT.b))
    for own, other in ((top, side), (side, top)):  # each sheet leans until it meets the edge of the other
        assert np.sqrt(np.diff(own[:, 0]) ** 2 - np.diff(other[:, 1]) ** 2) == pytest.approx([20, 70])
    assert not outlines(read_back(tmp_path, PRESETS["cone on WR-75"]().wall), "FLAT")


def printed_tables(pages):
    """By title, a dictionary for each row, read from the places of the texts as a person would read them."""
    tables = {}
    for view in (view for page in pages for view, *_ in page if any(layer == "RULES" for layer, _ in view.lines)):
        *cells, (_, _, title, _) = view.texts
        rule, headings, rows = view.lines[1][1][0, 1], {}, {}
        for x, y, text, _ in cells:
            if y > rule:
                headings[x] = f"{headings.get(x, '')} {text}".strip()
            else:
                rows.setdefault(-y, {})[headings[x]] = text
        tables.setdefault(title.split(",")[0], []).extend(row for _, row in sorted(rows.items()))
    return tables


def section_in(row, name=""):
    sizes = [row.get(f"{name} {size}".strip(), row.get(f"{name} diameter".strip())) for size in ("width", "height")]
    if sizes[0] is None:
        return []
    halves, corner = [float(size) / 2 for size in sizes], row.get(f"{name} corner".strip(), "ellipse")
    return halves + (halves if corner == "ellipse" else [float(corner[1:])] * 2)


@pytest.mark.parametrize("name", JOBS)
def test_the_horn_can_be_rebuilt_from_the_printed_numbers(name):
    job = JOBS[name]
    tables, unit = printed_tables(_data_sheet.drawing_pages(job)), METRES[job.settings.get("unit", "mm")]
    rows, slots = [], tables.get("Slots", [])
    for row in tables["Inside"]:
        first, last = (row.get("from row above", "").split() + ["", ""] * 2)[1:4:2]
        for slot in slots[int(first) - 1 : int(last)] if last.isdigit() else ():
            start, end = float(slot["z"]), float(slot["z"]) + float(slot["slot width"])
            root = section_in(slot, "root")
            rows += [[start, *(section_in(slot, "entry") or rows[-1][1:])], [start, *root]]
            rows += [[end, *(section_in(slot, "root end") or root)], [end, *section_in(slot, "tooth")]]
        rows.append([float(row["z"]), *section_in(row)])
    rows, start = unit * np.array(rows), getattr(job.wall, "z", [0])[0]
    least = rows[:, 1:3].min()
    z = np.random.default_rng(0).uniform(0, job.wall.length, 2000)
    z = z[np.abs(z[:, None] - rows[:, 0]).min(axis=1) > least / 500]  # on a step, rounding may choose the other side
    rebuilt = np.column_stack([np.interp(z, rows[:, 0], column) for column in rows.T[1:]])
    assert rebuilt == pytest.approx(with_corners(sections_at(job.wall, z + start)), abs=least / 400)
    assert rows[-1, 0] == pytest.approx(job.wall.length, abs=least / 1000)
    if job.outside:
        outer = unit * np.array([[float(row["z"]), *section_in(row)[:2]] for row in tables["Outside"]])
        given = np.column_stack([job.outside.z - start, job.outside.a, job.outside.b])
        assert np.abs(outer[:, None] - given).max(axis=2).min(axis=1).max() < least / 1000
        assert np.ptp(outer, axis=0) == pytest.approx(np.ptp(given, axis=0), abs=least / 500)


@pytest.mark.parametrize("name", JOBS)
def test_no_text_on_the_sheet_meets_another_or_a_line_or_leaves_the_page(name):
    pages = _data_sheet.drawing_pages(JOBS[name])
    sheet = _data_sheet.draw_page(JOBS[name], pages, 0, _data_sheet._paper())
    renderer, (ax,) = FigureCanvasAgg(sheet).get_renderer(), sheet.axes
    boxes = [(text, text.get_window_extent(renderer)) for text in ax.texts[:150]]
    dimensions = [box for text, box in boxes if text.get_gid() == "dimension"]
    assert len(dimensions) > 3 and overlaps(boxes) == []
    assert all(sheet.bbox.padded(-20).count_contains(box.corners()) == 4 for _, box in boxes)
    for line in ax.lines:
        path = line.get_path().transformed(line.get_transform())
        assert not any(path.intersects_bbox(box.padded(-1), filled=False) for box in dimensions)


def test_slots_are_recognised_in_a_table_from_a_file(tmp_path):
    hl.write_profile(tmp_path / "wall.csv", SLOTS, "in")
    job = job_of(hl.read_profile(tmp_path / "wall.csv"))
    assert ["wall", "90 slots, pitch 4 mm"] in _data_sheet._facts(job)
    assert ["wall", "2 flares, 1 straight section, 1 step"] in _data_sheet._facts(job_of(POTTER))
    wall = hl.corrugate(hl.Profile([0, 0.02], [0.01, 0.01]), 0.004, 0.003, [0.009, 0.008, 0.007, 0.006], converter=0)
    slots = printed_tables(_data_sheet.drawing_pages(job_of(wall)))["Slots"]
    assert [slot["depth"] for slot in slots] == ["9.00", "8.00", "7.00", "6.00"]


def test_the_sheet_is_one_file_that_keeps_text_as_text(tmp_path):
    job = replace(job_of(POTTER), name="$x^2$ <b> & co", dish=hl.Dish.centred(1.2, 0.9, feed_diameter=0.12))
    hl.write_data_sheet(tmp_path / "sheet.SVG", job)
    words = list(ElementTree.parse(tmp_path / "sheet.SVG").getroot().itertext())
    assert {job.name, "Ø32.4 inside", "dish gain (dBi)"} <= set(words) and "Only the feed blocks" in " ".join(
        " ".join(words).split()
    )


@pytest.mark.parametrize(
    "name", ["WR-430 STANDARD GAIN HORN, MMWAVE WORKSHOP MOD 2", "W" * 60 + " of the mast, " * 3 + "rev. B"]
)
def test_a_long_name_stays_whole_and_on_the_paper(name):
    _data_sheet._title(replace(job_of(POTTER), name=name), sheet := _data_sheet._paper())
    (title,) = sheet.texts
    assert title.get_text().split() == name.split() and title.get_window_extent().x1 < 0.95 * sheet.bbox.x1


def test_an_end_view_leaves_out_a_throat_that_an_iris_hides():
    z, corner = [0, 0.02, 0.02, 0.021, 0.021, 0.04], [0, None, None, None, None, None]
    wall = hl.Profile(
        z, [0.0053, 0.006, 0.004, 0.004, 0.006, 0.012], [0.0021, 0.006, 0.004, 0.004, 0.006, 0.012], corner=corner
    )
    front = _data_sheet.drawing_of(hl.Job(wall, 24e9, 24e9))[0].pictures(1)[2]
    assert {4, 6, 12} <= set(radii := np.round(front.sections, 6)[:, 0]) and 5.3 not in radii


def test_metal_that_cannot_be_made_is_refused_as_dxf_and_marked_on_the_sheet(tmp_path):
    sheet_metal = hl.Outside([0], [0.0762])
    with pytest.raises(ValueError, match="no thickness"):
        hl.write_dxf(tmp_path / "horn.dxf", PIPE, sheet_metal)
    (page,) = _data_sheet.drawing_pages(job_of(PIPE, sheet_metal))
    assert any("no thickness" in text for view, *_ in page for _, _, text, _ in view.texts)


def test_bad_input_or_an_interrupt_leaves_no_file(tmp_path, monkeypatch):
    job = job_of(POTTER)
    for call, words in [
        (lambda: hl.write_dxf(tmp_path / "horn.step", POTTER), "end it in .dxf"),
        (lambda: hl.write_dxf(tmp_path / "horn.dxf", POTTER, thickness=2), "in metres"),
        (lambda: hl.write_dxf(tmp_path / "horn.dxf", POTTER, 0.002), "outside must be"),
        (lambda: hl.write_data_sheet(tmp_path / "sheet.docx", job), ".pdf, .png or .svg"),
        (lambda: hl.write_data_sheet(tmp_path / "sheet.pdf", replace(job, settings={"unit": "inch"})), "unit must be"),
        (lambda: hl.write_data_sheet(io.BytesIO(), job), "must be a path"),
        (lambda: hl.write_data_sheet(tmp_path / "sheet.pdf", POTTER), "job must be"),
    ]:
        with pytest.raises(ValueError, match=words):
            call()

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Results, "trace", interrupt)
    with pytest.raises(KeyboardInterrupt):
        hl.write_data_sheet(tmp_path / "sheet.png", job)
    assert not list(tmp_path.iterdir())
