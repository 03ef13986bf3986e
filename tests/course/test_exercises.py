import re
from decimal import Decimal

import pytest
from matplotlib import pyplot

from hornlib import course
from hornlib.course._diagrams import _DIAGRAMS
from hornlib.course._exercises import EXERCISES
from tests.course.pages import PAGES, tagged
from tests.support import ROOT

FOUND = {
    re.search(r'check\("(.*?)"', cell.source)[1]: (cell.source, cells[index + 1].source)
    for cells in PAGES.values()
    for index, cell in enumerate(cells)
    if "exercise" in cell.metadata.get("tags", [])
}


def test_every_exercise_is_on_a_page():
    assert FOUND.keys() == EXERCISES.keys()


@pytest.mark.parametrize("name", FOUND)
def test_the_solution_is_right_and_the_blank_cell_is_not(name, capsys, monkeypatch):
    monkeypatch.chdir(ROOT / "notebooks")
    monkeypatch.syspath_prepend(ROOT / "notebooks")
    blank, folded = FOUND[name]
    names = {}
    with pyplot.rc_context():
        for source in tagged(name[:2], "setup", "build", "model"):
            exec(source, names)
    exec(blank, names)
    exec(re.search(r"<summary>Solution</summary>\s*```python\n(.*?)```", folded, re.DOTALL)[1], names)
    exec(blank.splitlines()[-1], names)
    assert capsys.readouterr().out == f"Exercise {name}: not answered yet.\nExercise {name}: right.\n"


@pytest.mark.parametrize("name", [name for name, exercise in EXERCISES.items() if not exercise.tried_at])
def test_the_remark_under_a_solution_quotes_the_answer(name, monkeypatch):
    monkeypatch.chdir(ROOT / "notebooks")
    remark = FOUND[name][1].split("```")[-1].replace("−", "-")
    right = EXERCISES[name].right()
    quoted = [Decimal(number) for number in re.findall(r"-?\d+(?:\.\d+)?(?:e-\d+)?", remark)]
    if remark.strip().startswith("Under"):
        assert right < quoted[0]
    else:
        assert any(abs(right - float(number)) <= 0.51 * 10 ** number.as_tuple().exponent for number in quoted)


@pytest.mark.parametrize(
    "name, answer, wanted",
    [
        ("00.1", 1.96, "half as large.*Hint"),
        ("03.1", 279.6, "millimetres"),
        ("04.1", 0.1674, "radians"),
        ("02.1", 0.34, "one more digit"),
        ("04.1", 12, "not yet. Hint"),
        ("04.1", "9.6", "must be a real number"),
        ("04.1", float("nan"), "must be finite"),
        ("04.1", [1, 2], "single number"),
        ("01.2", 0.47, "pass the function itself"),
        ("01.2", lambda q: 1 - q, "not yet. Hint"),
    ],
)
def test_a_wrong_answer_gets_a_hint(capsys, name, answer, wanted):
    course.check(name, answer)
    assert re.search(wanted, capsys.readouterr().out)


def test_every_diagram_is_used():
    used = re.findall(r'diagram\("(.*?)"', "".join(cell.source for cells in PAGES.values() for cell in cells))
    assert sorted(used) == sorted(_DIAGRAMS)
