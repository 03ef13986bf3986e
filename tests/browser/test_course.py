"""Screenshots of every explorer, on a small laptop and on a projector, are left in build/screenshots."""

import re

import nbformat
import pytest
from playwright.sync_api import expect

import hornlib as hl
from tests.support import NOTEBOOKS, ROOT

pytestmark = pytest.mark.browser
expect.set_options(timeout=30_000)
SCREENSHOTS = ROOT / "build" / "screenshots"
SOLID = "import hornlib as hl\nhl.plot.horn_3d(hl.fullwave.solve(hl.PAPER_HORN, 1.21e9))"


def assert_fits(lab, explorer):
    """Controls and picture are on screen together, with whole labels, long sliders and a sharp picture."""
    explorer.evaluate("panel => panel.scrollIntoView({block: 'center'})")
    screen, panel, picture = lab.page.viewport_size, explorer.bounding_box(), explorer.locator("img").bounding_box()
    assert picture["y"] + picture["height"] - panel["y"] < screen["height"] - 150
    assert 0.68 * panel["width"] < picture["width"] <= panel["x"] + panel["width"] - picture["x"] + 1
    assert all(track.bounding_box()["width"] >= 120 for track in explorer.locator(".noUi-base").all())
    is_sharp = "image => image.naturalWidth >= image.clientWidth * devicePixelRatio"
    lab.page.wait_for_function(is_sharp, arg=explorer.locator("img").element_handle())
    clipped = """panel => [...panel.querySelectorAll('.widget-label, .widget-readout, button, .hornlib-readout')]
        .filter(e => e.scrollWidth > e.clientWidth
            || (e.querySelector('table') && e.scrollHeight > e.clientHeight + 1))
        .map(e => e.textContent)"""
    assert explorer.evaluate(clipped) == []


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_every_explorer_follows_its_controls_and_fits(lab, path):
    page = nbformat.read(path, 4)  # nbval runs its other cells, and some take long
    kept = {"code": r"hl\.widgets|import hornlib", "markdown": r"hl\.widgets|^#|^\*\*"}
    page.cells = [cell for cell in page.cells if re.search(kept[cell.cell_type], cell.source)]
    nbformat.write(page, lab.folder / f"only_{path.name}")
    notebook = lab.run(f"only_{path.name}")
    explorers = notebook.locator(".hornlib-explorer")
    expect(explorers).to_have_count(len(re.findall(r"hl\.widgets\.\w+\(\)", path.read_text(encoding="utf-8"))))
    assert explorers.count()
    expect(notebook.locator(".hornlib-still")).to_have_count(0)
    images = notebook.locator(".jp-OutputArea img").count()

    for explorer in explorers.all():
        first = explorer.locator("img").screenshot()
        with lab.new_picture(explorer):
            explorer.locator(".noUi-handle").first.press("ArrowRight")
        assert explorer.locator("img").screenshot() != first
        with lab.new_picture(explorer):
            explorer.get_by_role("button", name="Reset").click()

    for width in (1024, 1920):
        lab.resize(width)
        for number, explorer in enumerate(explorers.all()):
            assert_fits(lab, explorer)
            lab.page.screenshot(path=SCREENSHOTS / f"{path.stem}_{number}_{width}.png")
    assert notebook.locator(".jp-OutputArea img").count() == images
    assert "Traceback" not in notebook.inner_text()


def test_a_saved_page_reopens_with_its_still_picture(lab):
    notebook = lab.run_code("saved.ipynb", "import hornlib as hl\nhl.widgets.first_horn()")
    expect(notebook.locator(".hornlib-explorer")).to_be_visible()
    lab.command("docmanager:save")
    lab.close()
    notebook = lab.open("saved.ipynb")
    expect(notebook.locator(".hornlib-still img")).to_be_visible()
    lab.page.wait_for_timeout(2000)  # for the widget manager to give up
    assert "Error displaying" not in notebook.text_content().replace('startsWith("Error displaying', "")
    assert notebook.locator(".jp-OutputArea img:visible").count() == 1
    lab.page.screenshot(path=SCREENSHOTS / "reopened.png")
    lab.command("notebook:run-all-cells")
    expect(notebook.locator(".hornlib-explorer")).to_be_visible()
    expect(notebook.locator(".hornlib-still")).to_have_count(0)


def test_a_wave_plays_in_the_dark_theme(lab):
    notebook = lab.run_code("play.ipynb", "import hornlib as hl\nhl.widgets.travelling_wave()")
    explorer = notebook.locator(".hornlib-explorer")
    lab.theme("Dark")
    explorer.locator(".widget-play button").first.click()
    for _ in range(10):
        with lab.new_picture(explorer):
            pass
    explorer.get_by_role("button", name="Reset").click()
    expect(explorer.locator(".widget-readout").first).to_have_text("0")
    lab.page.screenshot(path=SCREENSHOTS / "dark.png")
    lab.theme("Light")


def test_the_horn_can_be_played_and_turned_offline(lab):
    elsewhere = []
    lab.page.on("request", lambda request: elsewhere.extend(re.findall(r"^https?://(?!127\.0\.0\.1).*", request.url)))
    view = lab.run_code("solid.ipynb", SOLID).locator(".jp-RenderedPlotly")
    camera = "view => JSON.stringify(view._fullLayout.scene._scene.getCamera().eye)"
    expect(view.locator("canvas").first).to_be_visible()
    lab.page.wait_for_timeout(1000)
    lab.page.screenshot(path=SCREENSHOTS / "solid.png")
    before = view.evaluate(camera)
    view.locator(".updatemenu-button").first.click()
    lab.page.wait_for_function("view => view._fullLayout._currentFrame > 0", arg=view.element_handle())
    view.hover()
    lab.page.mouse.down()
    lab.page.mouse.move(500, 300, steps=2)
    lab.page.mouse.up()
    assert view.evaluate(camera) != before and elsewhere == []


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
    limit = explorer.locator(".widget-slider", has_text="cross-polar limit").locator(".widget-readout")
    limit.fill("-50")  # out of reach, so that the search goes on
    limit.press("Enter")
    expect(explorer).to_contain_text("≤ -50")
    explorer.get_by_role("button", name="Design").click()
    expect(explorer).to_contain_text("Searching")
    with lab.new_picture(explorer):
        pass
    explorer.get_by_role("button", name="Stop").click()
    expect(explorer).to_contain_text("stopped early")
    expect(explorer).to_contain_text("NOT MET")
    assert_fits(lab, explorer)
    explorer.get_by_role("button", name="Feed, band and wall").click()
    explorer.get_by_label("band to").fill("12.5")
    lab.page.keyboard.press("Enter")
    expect(explorer).not_to_contain_text("NOT MET")
    assert_fits(lab, explorer)
