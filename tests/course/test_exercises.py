import re
from decimal import Decimal

import numpy as np
import pytest
from matplotlib import pyplot

from hornlib import course
from hornlib.course._answers import Exercise
from hornlib.course._diagrams import _DIAGRAMS
from hornlib.course._exercises import EXERCISES, verdict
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
        ("03.1", 28, "centimetres"),
        ("06.1", lambda: 0.1, "a number, not a function"),
        ("06.1", 0.1 + 0.2j, "is complex; abs"),
        ("06.1", (0.1, np.ones(3)), "single number, but has 2 parts"),
        ("01.2", lambda q: (1 - q, np.ones(12)), "input 0.5 must be a single number, but has 2 parts"),
        ("01.2", lambda q: np.ones(12), r"input 0.5 must be a single number, but has the shape \(12,\)"),
        ("01.2", lambda q: 1 / (q - 2), "fails for the input 2, with ZeroDivisionError"),
    ],
)
def test_a_wrong_answer_gets_a_hint(capsys, name, answer, wanted):
    course.check(name, answer)
    assert re.search(wanted, capsys.readouterr().out)


@pytest.mark.parametrize(
    "kind, right, answer, wanted",
    [
        ("metres", 0.28, 28, "centimetres"),
        ("metres", 0.28, 280, "millimetres"),
        ("metres", 0.28, 0.56, "half-width"),
        ("metres", 0.28, np.degrees(0.28), "yet. Hint"),
        ("fraction", 0.28, 28, "percentage"),
        ("fraction", 0.28, 280, "yet. Hint"),
        ("fraction", 0.28, 10 * np.log10(0.28), "like dB"),
        ("fraction", 0.28, np.sqrt(0.28), "amplitudes"),
        ("fraction", 0.28, 0.72, "the rest"),
        ("degrees", 28, np.radians(28), "give degrees"),
        ("degrees", 28, 2800, "yet. Hint"),
        ("radians", 0.28, np.degrees(0.28), "use radians"),
        ("dB", 20, 100, "plain ratio"),
        ("dB", 6, 10**0.3, "plain ratio"),
        ("dB", 20, 40, "a power takes 10"),
        ("dB", 20, 10 * np.log(100), "natural logarithm"),
        ("dB", -23, 23, "wrong sign"),
        ("dB", 20, 20_000, "yet. Hint"),
        ("dB", 0, 1, "plain ratio"),
        ("number", 0.28, 28, "yet. Hint"),
        # Every small number is some multiple of an answer that is about zero.
        ("dB", 0, 0.0015, "yet. Hint"),
        ("metres", 0, 0.7, "yet. Hint"),
    ],
)
def test_the_hint_fits_the_kind_of_quantity(kind, right, answer, wanted):
    assert wanted in verdict(Exercise(lambda: right, 0.001, "think.", kind=kind), answer)


def test_every_exercise_has_a_kind_that_is_known():
    for exercise in EXERCISES.values():
        assert verdict(exercise._replace(right=lambda *at: 1.0, within=0.01, tried_at=()), 7.7).startswith("not yet")


def test_a_real_number_may_have_a_complex_type():
    s11 = 0.3 - 0.4j
    assert verdict(Exercise(lambda: 0.25, 0.001, ""), s11 * np.conj(s11)) == "right."
    assert verdict(Exercise(lambda q: q, 0.001, "", (2.0,)), lambda q: np.array([q + 1e-16j])) == "right."


def test_either_sign_is_right_only_where_the_exercise_says_so():
    exercise = Exercise(lambda: 0.2712, 0.001, "")
    assert "wrong sign" in verdict(exercise, -0.271)
    assert verdict(exercise._replace(either_sign=True), -0.271) == "right."
    assert "one more digit" in verdict(exercise._replace(either_sign=True), -0.27)


def test_every_diagram_is_used():
    used = re.findall(r'diagram\("(.*?)"', "".join(cell.source for cells in PAGES.values() for cell in cells))
    assert set(used) == set(_DIAGRAMS)
