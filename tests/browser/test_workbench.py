"""Whole jobs in the workbench, by mouse and keyboard. Their steps are left as pictures in build/screenshots."""

import re

import ezdxf
import numpy as np
import pytest
import skrf
import trimesh
from playwright.sync_api import expect

import hornlib as hl
from tests.browser.test_course import SCREENSHOTS

pytestmark = pytest.mark.browser
STARTS = "import hornlib as hl\nhl.widgets.workbench()"
CLIPPED = """panel => [...panel.querySelectorAll('.widget-label, button, input, select, .hornlib-readout, img')]
    .filter(e => e.offsetWidth && (e.getBoundingClientRect().right > panel.getBoundingClientRect().right + 1
        || (!e.matches('input, select') && e.scrollWidth > e.clientWidth + 1))).map(e => e.outerHTML.slice(0, 200))"""


class Engineer:
    def __init__(self, lab, panel, folder):
        self.lab, self.page, self.panel, self.folder = lab, lab.page, panel, folder
        self.width = 1024

    def press(self, *names):
        for name in names:
            self.panel.get_by_role("button", name=name, exact=True).locator("visible=true").first.click()

    def choose(self, label, option):
        self.panel.get_by_label(label, exact=True).locator("visible=true").select_option(label=option)

    def type(self, label, value):
        field = self.panel.get_by_label(label, exact=True).locator("visible=true").first
        field.fill(str(value))
        field.press("Enter")

    def upload(self, button, path):
        with self.page.expect_file_chooser() as chooser:
            self.press(button)
        chooser.value.set_files(path)

    def download(self, button="Export"):
        with self.page.expect_download() as download:
            self.press(button)
        download.value.save_as(path := self.folder / download.value.suggested_filename)
        return path

    def sees(self, text):
        expect(self.panel.get_by_text(text).locator("visible=true").first).to_be_visible()

    def figures(self, label):
        return self.panel.locator(".hornlib-tables tr", has_text=re.compile(f"^{re.escape(label)}")).locator("td")

    def reads(self, label, *values):
        """To within one of the last digit that is shown."""

        def agrees(cell, value):
            number = re.match(r"-?[0-9]+\.?([0-9]*)", cell)
            return number and abs(float(number[0]) - value) <= 10.0 ** -len(number[1])

        for _ in range(600):
            cells = self.figures(label).all_inner_texts()[1:]
            if len(cells) >= len(values) and all(map(agrees, cells, values)):
                return
            self.page.wait_for_timeout(50)
        raise AssertionError(f"{label} reads {cells}, not {values}")

    def look(self, name):
        """At a small laptop's width and a large screen's, ending at the other."""
        for width in (self.width, 1024 + 1920 - self.width):
            if width != self.width:
                self.width = width
                self.lab.resize(width)
                self.page.wait_for_timeout(800)
            expect(self.panel.locator(".hornlib-work:visible")).to_have_count(0)
            self.panel.evaluate("panel => panel.scrollIntoView({block: 'start'})")
            self.page.screenshot(path=SCREENSHOTS / f"workbench_{name}_{width}.png")
            assert self.panel.evaluate(CLIPPED) == []


@pytest.fixture(scope="module")
def open_panel(running_lab):
    running_lab.resize(1024)
    yield running_lab.run_code("bench.ipynb", STARTS).locator(".hornlib-bench")
    running_lab.close()


@pytest.fixture
def she(running_lab, open_panel, tmp_path):
    engineer = Engineer(running_lab, open_panel, tmp_path)
    engineer.width = running_lab.page.viewport_size["width"]
    engineer.press("Horn", "Reset")
    engineer.reads("realised gain (dBi)", 17.76)
    yield engineer
    assert not re.search(r"Traceback|unit=|columns=|\d GB", open_panel.inner_text())


def test_a_corrugated_table_in_section_lengths_to_a_cut_and_an_stl(she, tmp_path):
    sections = [(10.0, 23.0)]
    for bore, depth in zip(np.linspace(23, 60, 20).round(1), np.linspace(11, 6.5, 20).round(1)):
        sections += [(3.0, round(bore + 2 * depth, 1)), (1.0, bore)]
    (table := tmp_path / "Ku feed.txt").write_text(
        "".join(f"{row[0]};{row[1]}\n" for row in sections).replace(".", ",")
    )
    lengths, diameters = np.array(sections).T / 1e3
    wall = hl.Profile(np.repeat(np.append(0, lengths.cumsum()), 2)[1:-1], np.repeat(diameters / 2, 2))

    she.upload("Load a wall table", table)
    she.sees("Ku feed.txt was not read")
    she.sees("10,0;23,0")
    she.choose("its unit", "mm")
    she.choose("column 1", "section length")
    she.choose("column 2", "diameter")
    she.look("1_asked")
    she.press("Read it so")
    she.sees("Ku feed.txt: 82 rows with 40 steps, from Ø 23 to Ø 60 over 90 mm")
    she.press("Band")
    she.type("from (GHz)", 10.7)
    she.type("to (GHz)", 12.75)
    she.press("Outside")
    she.choose("metal", "aluminium 6061")
    she.choose("outside", "plain shell")
    she.type("thickness (mm)", 2)
    she.type("feed pipe (mm)", 5)
    outside = hl.Outside.shell(wall, 0.002, 0.005)
    wanted = hl.fullwave.solve(wall, 12.5e9, conductivity=2.5e7, outside=outside).pattern
    she.type("at (GHz)", 12.5)
    she.reads("realised gain (dBi)", wanted.gain_dbi)
    she.reads("front-to-back (dB)", wanted.front_to_back_db)

    she.press("Files")
    cut = she.download()
    she.choose("format", "solid .stl")
    stl = she.download()
    she.look("1_solved")
    assert (cut.name, stl.name) == ("Ku_feed.cut", "Ku_feed.stl")
    (pattern,) = hl.read_cut(cut)
    assert pattern.frequency == 12.5e9
    theta = np.radians([0, 20, 100, 170])
    np.testing.assert_allclose(pattern.field(theta, np.pi / 4), wanted.field(theta, np.pi / 4), atol=0.01)
    solid = trimesh.load(stl)
    assert solid.is_watertight
    np.testing.assert_allclose(solid.extents, [2e3 * outside.a.max()] * 2 + [95], rtol=1e-4)

    she.press("3-D")
    expect(she.panel.locator(".hornlib-solid canvas").first).to_be_visible()
    she.look("1_solid")


def test_a_choke_feed_on_a_dish_is_saved_and_reopened(she):
    she.choose("start from", "choke feed")
    she.sees("On the dish")
    she.press("Outside")
    depth = she.panel.get_by_label("groove depth (mm)", exact=True)
    depth.clear()
    depth.press_sequentially("7,5\n")  # with a decimal comma
    she.press("Dish")
    she.type("f/D", 0.38)
    she.press("On the dish", "Axes")
    she.type("cuts (dBi)", -25)
    pipe, dish = hl.Profile([0, 0.03], [0.0095] * 2), hl.Dish.from_f_over_d(0.38)
    choke = hl.Outside.choke(pipe, 0.01, 0.0075, 0.001, setback=0.004)
    solutions = [hl.fullwave.solve(pipe, frequency, outside=choke) for frequency in (11.7e9, 12.2e9, 12.7e9)]
    wanted = solutions[1].pattern.dish_efficiency(dish, hl.best_focus(solutions, dish))
    she.reads("dish efficiency", 100 * wanted.total)
    she.reads("· spillover", 100 * wanted.spillover)
    she.look("2_dish")

    she.press("Files")
    she.type("job's name", "prime focus 0.38")
    saved = she.download("Save the job")
    she.choose("format", "data sheet .pdf")
    assert she.download().read_bytes().startswith(b"%PDF")
    she.choose("format", "Touchstone .s1p")
    network = skrf.Network(she.download())
    assert len(network) >= 201 and network.s[[0, -1], 0, 0] == pytest.approx([s.s11 for s in solutions[::2]], abs=1e-3)
    job = hl.read_job(saved)
    assert (saved.name, job.wall, job.outside, job.dish) == ("prime_focus_0.38.job.json", pipe, choke, dish)

    shown = she.panel.locator(".hornlib-readout").inner_text()
    she.press("Reset")
    she.reads("realised gain (dBi)", 17.76)
    she.upload("Open a job", saved)
    expect(she.panel.locator(".hornlib-readout")).to_have_text(shown, use_inner_text=True)
    she.press("Axes")
    expect(she.panel.get_by_label("cuts (dBi)")).to_have_value("-25")
    she.press("Outside", "Curves")
    expect(she.panel.get_by_label("groove depth (mm)")).to_have_value("7.5")
    she.page.wait_for_timeout(500)
    she.look("2_reopened")


def test_a_design_is_compared_with_uploaded_patterns(she, tmp_path):
    wall = hl.course.designed_wall("oval_beam")
    band = hl.sweep.band(hl.Profile(wall.z, 1.02 * wall.a, 1.02 * wall.b, wall.smooth), 11.7e9, 12.7e9, progress=False)
    hl.write_cut(large := tmp_path / "as built.cut", [band.pattern(at) for at in np.linspace(11.7e9, 12.7e9, 6)])
    assert large.stat().st_size > 10 * 2**20
    ours, degrees = hl.fullwave.solve(wall, 12.1e9).pattern, np.arange(-60, 61, 2)
    levels = ours.level_db(np.radians(degrees), np.pi / 2)
    rows = "".join(f"{angle}\t{level:.2f}\n" for angle, level in zip(degrees, levels))
    (table := tmp_path / "range.txt").write_text(f"Range 2, 12.1 GHz\nAzimuth (deg)\tE-plane (dB)\n{rows}")

    she.choose("start from", "design: oval_beam")
    she.press("Compare")
    she.upload("Overlay a file", large)
    she.sees("as built.cut (6 patterns, 11.7 GHz to 12.7 GHz)")
    she.sees("but the horn is shown at 12.2 GHz")
    path = she.panel.get_by_placeholder("or its path on the server").locator("visible=true")
    path.fill(str(table))
    path.press("Enter")
    she.sees("range.txt holds relative levels")
    she.panel.get_by_role("button", name="Go to its frequency").last.click()
    she.reads("realised gain (dBi)", ours.gain_dbi, band.pattern(12.1e9).gain_dbi)
    widths = [np.degrees(pattern.beamwidth(np.pi / 2)) for pattern in (ours, band.pattern(12.1e9), ours)]
    she.reads("E-plane HPBW", *widths)
    with she.lab.new_picture(she.panel):
        she.press("Cuts")
    she.look("3_compared")

    picture = she.panel.locator(".hornlib-probe")
    box = picture.bounding_box()
    for height in np.arange(0.1, 0.5, 0.04):  # down the axis, to the first curve
        picture.hover(position={"x": 0.53 * box["width"], "y": height * box["height"]})
        she.page.wait_for_timeout(100)
        if she.panel.locator(".hornlib-mark").is_visible():
            break
    angle, level = map(
        float, re.findall(r"(?:θ|gain) (\S+?)(?:°| dBi)", she.panel.locator(".hornlib-mark").inner_text())
    )
    assert abs(angle) < 3 and level == pytest.approx(ours.gain_dbi, abs=0.4)

    she.press("Files")
    she.choose("format", "TICRA .cut")
    she.choose("frequencies", "6 in the band")
    across = she.download()
    assert across.stat().st_size > 10 * 2**20
    assert hl.read_cut(across)[2].gain_dbi == pytest.approx(ours.gain_dbi, abs=0.01)


def test_long_work_greys_out_can_be_stopped_and_is_superseded(she):
    readout = she.panel.locator(".hornlib-readout")
    she.type("aperture a₁ (mm)", 110)
    expect(readout).to_have_css("opacity", "0.35")
    she.sees("Solving")
    she.page.screenshot(path=SCREENSHOTS / "workbench_4_solving.png")
    she.press("Stop")
    she.sees("Stopped.")
    she.reads("realised gain (dBi)", 17.76)
    expect(readout).to_have_css("opacity", "0.35")
    she.look("4_stopped")
    she.press("Solve")
    she.sees("Solving")
    she.type("aperture a₁ (mm)", 30)
    she.reads(
        "realised gain (dBi)",
        hl.fullwave.solve(hl.Profile.from_axes(0.0105, 0.0095, 0.03, 0.03, 0.09), 12.2e9).pattern.gain_dbi,
    )
    expect(readout).to_have_css("opacity", "1")


def test_rows_are_edited_and_the_designer_takes_them(she):
    she.press("Rows")
    she.panel.locator("textarea").fill("z (mm)\tr (mm)\n0\t10.5\n30\t14\n70\t26\n")
    she.press("Apply")
    she.reads(
        "realised gain (dBi)",
        hl.fullwave.solve(hl.Profile([0, 0.03, 0.07], [0.0105, 0.014, 0.026]), 12.2e9).pattern.gain_dbi,
    )
    she.press("Pin", "Designer", "Hand over this horn")
    she.sees("Your horn as it is")
    she.press("Design")
    she.sees("Searching")
    with she.lab.new_picture(she.panel.locator(".hornlib-explorer")):
        pass
    she.panel.locator(".hornlib-explorer").get_by_role("button", name="Stop").click(force=True)  # if it has not ended
    expect(she.panel.get_by_role("button", name="Take its result back")).to_be_enabled()
    she.look("5_designer")
    she.press("Take its result back")
    she.sees(re.compile("The design: .* from Ø 21 to .* over 70 mm"))
    expect(she.panel).not_to_have_class(re.compile("hornlib-stale"))
    she.look("5_back")


def test_a_pyramid_is_typed_from_its_data_sheet(she):
    she.choose("feed guide", "WR-62, 15.799 × 7.8994 mm")
    expect(she.panel.get_by_label("transition length (mm)")).to_be_visible()
    she.choose("aperture shape", "rectangular")
    for label, size in (("aperture width", 44), ("aperture height", 32), ("length", 50)):
        she.type(f"{label} (mm)", size)
    she.reads(
        "realised gain (dBi)", hl.fullwave.solve(hl.pyramidal("WR-62", 0.044, 0.032, 0.05), 12.2e9).pattern.gain_dbi
    )
    expect(she.panel.get_by_label("throat a₀ (mm)")).to_be_hidden()
    assert she.panel.evaluate(CLIPPED) == []
    she.press("Band")
    expect(she.panel.get_by_label("feed mode")).to_have_value("TE10, E ∥ y")


def test_a_length_is_tuned_and_its_drawing_is_downloaded(she):
    she.choose("start from", "cone")
    she.press("Band")
    she.type("width (%)", 0)
    she.press("Tune")
    she.panel.get_by_role("checkbox", name="length: 100 mm").check()
    she.type("to (mm)", 60)
    she.choose("least gain (dBi)", "15")
    she.choose("S11 limit (dB)", "any")
    she.choose("search until", "gain is highest")
    she.press("Start tuning")
    she.sees("“length” ended on its upper bound, 60 mm")
    she.reads("realised gain (dBi)", hl.fullwave.solve(hl.Profile([0, 0.06], [0.0095, 0.04]), 12.2e9).pattern.gain_dbi)
    assert she.panel.evaluate(CLIPPED) == []
    she.press("Files")
    she.choose("format", "drawing .dxf")
    (metal,) = ezdxf.readfile(she.download()).modelspace().query("LWPOLYLINE[layer=='METAL']")
    assert np.ptp(np.array(metal.get_points("xy"))[:, 0]) == pytest.approx(60)
