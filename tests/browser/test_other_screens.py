import pytest
from playwright.sync_api import expect

from tests.browser.lab import jupyter_lab
from tests.browser.test_course import SOLID, assert_fits

pytestmark = pytest.mark.browser


def test_a_dense_screen_with_no_webgl():
    with jupyter_lab(density=2, flags=["--disable-3d-apis"]) as lab:
        lab.resize(1920)
        notebook = lab.run_code("dense.ipynb", "import hornlib as hl\nhl.widgets.first_horn()", SOLID)
        explorer, still = notebook.locator(".hornlib-explorer"), notebook.locator(".plot-img")
        assert_fits(lab, explorer)
        with lab.new_picture(explorer):
            explorer.locator(".noUi-handle").press("ArrowRight")
        assert_fits(lab, explorer)

        still.hover()
        lab.page.wait_for_timeout(1500)
        expect(still).to_be_visible()
        assert notebook.locator(".plot-container").count() == 0
