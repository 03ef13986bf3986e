"""The site that `make html` wrote, read from file:// with every other request refused."""

import re
import shutil
from functools import cache
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.lab import QUIET
from tests.public_names import MODULES, public_things
from tests.support import NOTEBOOKS, ROOT

pytestmark = pytest.mark.browser
SITE = ROOT / "build" / "html"


@pytest.fixture(scope="module")
def tab():
    assert (SITE / "index.html").exists(), "run `make html` first"
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    assert path, "this needs Chromium on PATH"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser.new_page(viewport={"width": 1024, "height": 768})


@pytest.fixture
def page(tab):
    refused, faults = [], []

    def refuse(route):
        refused.append(route.request.url)
        route.abort()

    tab.route(lambda url: not url.startswith("file:"), refuse)
    tab.on("requestfailed", lambda request: faults.append(request.url))
    tab.on("pageerror", lambda error: faults.append(error))
    yield tab
    tab.unroute_all()
    assert refused == [] and faults == []


@cache
def text_of(path):
    return path.read_text(encoding="utf-8")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_course_page_is_typeset_and_says_what_is_still(page, path):
    page.goto((SITE / "notebooks" / f"{path.stem}.html").as_uri())
    page.evaluate("async () => { await window.MathJax?.startup.promise }")
    equations = page.locator("article .math").count()
    assert page.locator("article .math > mjx-container > svg").count() == equations
    assert equations or "$" not in text_of(path)
    assert page.locator("[data-mml-node=merror], mjx-container [fill=red]").count() == 0
    prose = page.locator("article p, article summary").all_text_contents()
    assert [line for line in prose if re.search(r"\$|\\[a-z(]|\*\*", line)] == []

    outputs = [output for cell in nbformat.read(path, 4).cells for output in cell.get("outputs", [])]
    live = sum("run this cell" in output.get("data", {}).get("text/plain", "") for output in outputs)
    assert page.locator(".still").count() == live > 0
    expect(page.get_by_role("link", name="download this notebook")).to_be_visible()
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_an_answer_unfolds(page):
    page.goto((SITE / "notebooks" / "00_start_here.html").as_uri())
    answer = page.locator("article details").first
    expect(answer.locator("p").first).to_be_hidden()
    answer.locator("summary").click()
    expect(answer.locator("p").first).to_be_visible()


def test_search_finds_the_course_the_manual_and_the_reference(page):
    page.goto((SITE / "index.html").as_uri())
    page.wait_for_url("**/README.html")
    page.get_by_placeholder("Search").fill("corrugate")
    page.keyboard.press("Enter")
    for target in ("10_corrugated_horns.html", "docs/recipes.html", "#hornlib.corrugate"):
        expect(page.locator(f'#search-results a[href*="{target}"]').first).to_be_visible()


def test_no_page_loads_from_a_host_or_links_to_nothing():
    """Sphinx does not check what is written as raw HTML."""
    for path in SITE.rglob("*.html"):
        for tag, link in re.findall(r'<(\w+)\s[^<>]*?(?:href|src)="([^"]+)"', text_of(path)):
            url = urlsplit(link)
            if url.scheme or url.netloc:
                assert tag == "a" or url.scheme == "data", (path, link)
                continue
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            assert target.is_file(), (path, link)
            assert not url.fragment or f'id="{unquote(url.fragment)}"' in text_of(target), (path, link)


def test_the_reference_has_every_public_name():
    reference = "".join(map(text_of, SITE.glob("docs/reference/*.html")))
    names = {f"{module.__name__}.{name}" for module in MODULES for name in module.__all__}
    names |= {f"hornlib.{name}" for name, thing in public_things() if callable(thing) and not isinstance(thing, type)}
    assert [name for name in names if not re.search(f'id="(module-)?{name}"', reference)] == []
    # Napoleon takes all before a colon in the first line of a property for its type.
    properties = re.findall(r'<dl class="py property">.*?</dd>', reference, re.DOTALL)
    assert properties and [text for text in properties if '>Type<span class="colon">' in text] == []
