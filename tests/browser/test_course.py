"""Screenshots of every explorer, in both themes, are left in build/screenshots."""

import re

import pytest
from playwright.sync_api import expect

import hornlib as hl
from tests.browser.lab import jupyter_lab
from tests.support import NOTEBOOKS, ROOT

pytestmark = pytest.mark.browser
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def running_lab():
    with jupyter_lab() as lab:
        yield lab


@pytest.fixture
def lab(running_lab):
    yield running_lab
    running_lab.close()


def assert_fits(lab, explorer):
    """Controls and picture are on screen together, with whole labels."""
    explorer.evaluate("panel => panel.scrollIntoView({block: 'center'})")
    box, picture = explorer.bounding_box(), explorer.locator("img").bounding_box()
    assert box["height"] < 570 and picture["x"] + picture["width"] < 1280
    clipped = """panel => [...panel.querySelectorAll('.widget-label, .widget-readout, button, .widget-html')]
        .filter(e => e.scrollWidth > e.clientWidth
            || (e.querySelector('table') && e.scrollHeight > e.clientHeight + 1))
        .map(e => e.textContent)"""
    assert explorer.evaluate(clipped) == []


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_every_explorer_follows_its_controls(lab, path):
    notebook = lab.run(path.name)
    explorers = notebook.locator(".hornlib-explorer")
    expect(explorers).to_have_count(len(re.findall(r"hl\.widgets\.\w+\(\)", path.read_text(encoding="utf-8"))))
    assert explorers.count()
    images = notebook.locator(".jp-OutputArea img").count()

    for explorer in explorers.all():
        first = explorer.locator("img").screenshot()
        with lab.new_picture(explorer):
            if explorer.locator(".noUi-handle").count():
                explorer.locator(".noUi-handle").first.press("ArrowRight")
            else:
                explorer.get_by_label("aperture a₁").fill("50")
                lab.page.keyboard.press("Enter")
        assert explorer.locator("img").screenshot() != first
        with lab.new_picture(explorer):
            explorer.get_by_role("button", name="Reset").click()
        assert_fits(lab, explorer)

    for theme in ("Dark", "Light"):
        lab.theme(theme)
        for number, explorer in enumerate(explorers.all()):
            explorer.evaluate("panel => panel.scrollIntoView({block: 'center'})")
            lab.page.screenshot(path=ROOT / "build" / "screenshots" / f"{path.stem}_{number}_{theme.lower()}.png")
    assert notebook.locator(".jp-OutputArea img").count() == images
    assert "Traceback" not in notebook.inner_text()


def test_typing_and_dragging(lab):
    explorer = lab.run_code("drag.ipynb", "import hornlib as hl\nhl.widgets.first_horn()").locator(".hornlib-explorer")
    number = explorer.locator(".widget-readout")
    number.fill("0.8")
    number.press("Enter")
    expect(explorer).to_contain_text(f"{hl.far_field(hl.PAPER_HORN.replace(e1=0.8), 1.21e9).gain_dbi:.2f} dBi")
    explorer.locator(".noUi-handle").hover()
    lab.page.mouse.down()
    lab.page.mouse.move(0, 300, steps=50)
    lab.page.mouse.up()
    expect(explorer).to_contain_text("656 × 656 mm")


def test_the_designer_can_be_stopped(lab):
    explorer = lab.run_code("stop.ipynb", "import hornlib as hl\nhl.widgets.designer()").locator(".hornlib-explorer")
    explorer.get_by_role("button", name="Design").click()
    explorer.get_by_role("button", name="Stop").click()
    expect(explorer).to_contain_text("stopped early")
    assert_fits(lab, explorer)


def test_upload_a_wall_and_download_its_pattern(lab, tmp_path):
    explorer = lab.run("08_your_own_horn.ipynb").locator(".hornlib-explorer")
    table = ROOT / "notebooks" / "data" / "oval_beam.csv"

    def upload(button, path):
        with lab.new_picture(explorer), lab.page.expect_file_chooser() as chooser:
            explorer.get_by_role("button", name=button).click()
            chooser.value.set_files(path)

    with lab.new_picture(explorer):
        explorer.get_by_role("button", name="Pin").click()
    upload("Wall table", table)
    explorer.get_by_role("button", name="Export").click()
    with lab.page.expect_download() as download:
        explorer.get_by_text("Save horn.cut").click()
    download.value.save_as(tmp_path / "horn.cut")

    (pattern,) = hl.read_cut(tmp_path / "horn.cut")
    wanted = hl.fullwave.solve(hl.read_profile(table), 12.2e9).pattern
    assert pattern.field(0.3, 0.5) == pytest.approx(wanted.field(0.3, 0.5), abs=0.01)
    upload("Overlay .cut", tmp_path / "horn.cut")
    assert_fits(lab, explorer)
    lab.page.screenshot(path=ROOT / "build" / "screenshots" / "08_compared.png")
