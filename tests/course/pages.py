"""Reading the course's pages, and working its explorers as a reader does."""

import html
import re
from functools import cache

import nbformat

import hornlib as hl
from tests.support import NOTEBOOKS

PAGES = {path.stem[:2]: nbformat.read(path, 4).cells for path in NOTEBOOKS}


def tagged(page, *tags):
    return [cell.source for cell in PAGES[page] if set(tags) & set(cell.metadata.get("tags", []))]


def answers_to_tries(page):
    (cell,) = (cell.source for cell in PAGES[page] if cell.source.startswith("**Things to try**"))
    answers = re.findall(r"<summary>Answer</summary>(.*?)</details>", cell, re.DOTALL)
    assert len(answers) == len(re.findall(r"^\*\*\d\.\*\*", cell, re.MULTILINE))
    return answers


def text_below(page, explorer):
    (index,) = (i for i, cell in enumerate(PAGES[page]) if cell.source == f"hl.widgets.{explorer}()")
    return PAGES[page][index + 1].source


@cache
def _opened(name):
    return getattr(hl.widgets, name)()


def readout(explorer):
    rows = (re.findall(r"<t[dh][^>]*>(.*?)</t[dh]>", row) for row in explorer.readout.value.split("</tr>"))
    return {html.unescape(row[0]): row[1:] for row in rows if row}


def at(name, **settings):
    """The readout of an explorer after Reset and these settings."""
    explorer = _opened(name)
    with explorer._one_update():
        for key, value in (explorer._defaults | settings).items():
            explorer.controls[key].value = value
            assert explorer.controls[key].value == value
    return readout(explorer) | {"all": explorer.readout.value}


def numbers(cells):
    return [float(re.search(r"[-+]?[0-9.]+(e[-+][0-9]+)?", cell)[0]) for cell in cells]


def assert_quotes(text, *readings):
    """The text holds each number just as the readout shows it."""
    for cell in (cell for cells in readings for cell in cells):
        number = re.search(r"-?[0-9.]+(e[-+][0-9]+)?", cell)[0]
        assert re.search(rf"(?<![0-9.]){re.escape(number)}(?![0-9])", text.replace("−", "-")), cell
