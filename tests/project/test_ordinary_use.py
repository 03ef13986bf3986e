"""Slips that any user makes get what was meant, or a ValueError or warning that says what to pass."""

import ast
import contextlib
import inspect
import io
import warnings

import numpy as np
import pytest
from matplotlib import pyplot

import hornlib as hl
from hornlib.design import S11, CrossPolar, Gain, Level, Symmetry
from tests.public_names import public_things
from tests.support import ROOT, C

HORN = hl.Horn(0.4, 0.4, 0.7, 0.6, 0.8)
SOLUTION = hl.fullwave.solve(HORN, C)
GOALS = [Gain(5), S11(-10), CrossPolar(-10), Symmetry(1, 0.3), Level("E", 0.3, -3)]
REPORT = hl.design.check(HORN, C, GOALS)
THINGS = [
    HORN,
    HORN.profile(3),
    HORN.feed,
    SOLUTION,
    [SOLUTION],
    SOLUTION.pattern,
    [SOLUTION.pattern],
    REPORT,
    None,
    "x",
]
THINGS += [hl.fullwave.solve_both(HORN, C), HORN.feed.mode("TEc11")]
SUBJECTS = {"horn", "wall", "walls", "horn_or_wall", "pattern", "solution", "solutions", "curve", "mode", "feed"}
OTHERS = {"frequency": C, "frequencies": [C], "band": C, "goals": [Gain(0)], "sigma": 0, "e1": [0.5], "path": "file"}
OTHERS |= {"eta": 0, "x": 0, "y": 0, "z": 0, "length": 0.1, "samples": 2, "starts": 1, "step": np.pi / 4, "segments": 8}
OTHERS |= {"pitch": 0.2, "slot_width": 0.1, "depth": None, "low": 0.999 * C, "high": C}
OTHERS |= {"width": 1.0, "height": 0.8}


def functions_of_a_subject():
    for name, thing in public_things():
        if inspect.isfunction(thing) and not name.rpartition(".")[0][-1:].isupper() and name != "plot.use_style":
            needed = [key for key, p in inspect.signature(thing).parameters.items() if p.default is p.empty]
            if "self" not in needed and SUBJECTS & set(needed):
                yield pytest.param(thing, min(SUBJECTS & set(needed), key=needed.index), id=name)


@pytest.mark.parametrize("function, subject", list(functions_of_a_subject()))
def test_the_wrong_kind_of_thing_is_never_an_attribute_or_type_error(function, subject, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    others = {key: value for key, value in OTHERS.items() if key in inspect.signature(function).parameters}
    if function is hl.write_cut:
        others["phi"] = [0]
    if function is hl.transition:
        others["wall"] = HORN
    refusals = []
    for thing in THINGS:
        try:
            function(**{subject: thing}, **others)
        except ValueError as error:
            refusals.append(str(error))
        pyplot.close("all")
    assert len(refusals) >= 2 and all(len(refusal) > 30 for refusal in refusals)


def test_plots_take_what_was_plainly_meant():
    wanted = hl.plot.cuts(SOLUTION.pattern).lines[0].get_ydata()
    for given in (SOLUTION, [SOLUTION], [SOLUTION.pattern]):
        np.testing.assert_array_equal(hl.plot.cuts(given).lines[0].get_ydata(), wanted)
    legend = hl.plot.cuts([hl.far_field(hl.PAPER_HORN, f) for f in (1.2e9, 1.3e9)]).get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["E-plane", "H-plane", "1.2 GHz", "1.3 GHz"]
    for given in (SOLUTION, REPORT):
        assert hl.plot.s11(given).lines[0].get_ydata().tolist() == [SOLUTION.s11_db]
    with pytest.raises(ValueError, match=r"patterns\[0\]"):
        hl.plot.uv_map([SOLUTION, SOLUTION])
    with pytest.raises(ValueError, match="ax must be"):
        hl.plot.cuts(SOLUTION, SOLUTION)
    pyplot.close("all")


FEED = hl.EllipticGuide(0.0105, 0.4)


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: SOLUTION.pattern.beamwidth(90), "radians"),
        (lambda: SOLUTION.pattern.beamwidth([0, 45]), "radians"),
        (lambda: SOLUTION.pattern.level_db(0.1, 90), "radians"),
        (lambda: SOLUTION.pattern.co_cross(0.1, -45), "radians"),
        (lambda: SOLUTION.pattern.first_side_lobe(90), "radians"),
        (lambda: SOLUTION.pattern.phase_centre(90), "radians"),
        (lambda: SOLUTION.pattern.peak_cross_polar_db(45), "radians"),
        (lambda: hl.apex_distance(HORN, 90), "radians"),
        (lambda: hl.fullwave.solve_both(HORN, C).pattern(phase=-90), "radians"),
        (lambda: hl.design.optimise(FEED, 12e9, [Gain(0)], length=60, sections=1, starts=1), "metres, not mm"),
        (lambda: hl.design.optimise(FEED, 12e9, [Gain(0)], length=0.02, max_a=40, starts=1), "metres, not mm"),
        (lambda: hl.design.tolerance(HORN, C, 0, samples=2, spacing=100), "metres, not mm"),
        (lambda: hl.far_field(hl.PAPER_HORN.replace(length=1261), 1.21e9), "in metres"),
        (lambda: FEED.mode("TEc11").beta(12), "12e9"),
        (lambda: FEED.propagating_modes(12), "12e9"),
        (lambda: FEED.mode("TEc11").attenuation(12e9, 58), "5.8e7"),
        (lambda: hl.far_field(hl.PAPER_HORN, 0.85e9), "cutoff"),
        (lambda: hl.far_field(hl.Horn(0.32, 0, 0.32, 0, 1), C), "cutoff"),
    ],
)
def test_a_doubtful_input_gives_its_result_and_one_warning_at_the_users_line(call, cause):
    with pytest.warns(hl.DoubtWarning, match=cause) as caught:
        call()
    assert [warning.filename for warning in caught] == [__file__]


def test_the_papers_model_never_exceeds_full_efficiency_without_a_word():
    for radius in np.linspace(0.2935, 0.4, 40):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            efficiency = hl.far_field(hl.Horn(radius, 0, radius, 0, 1), C).aperture_efficiency
        assert efficiency < 1 or caught


def test_results_print_where_output_is_cp1252():
    study = hl.design.tolerance(HORN, C, 0.001, GOALS, samples=2)
    design = hl.design.optimise(FEED, 12e9, [Gain(0)], length=0.02, starts=1)
    stream = io.TextIOWrapper(io.BytesIO(), "cp1252")
    with contextlib.redirect_stdout(stream):
        print(REPORT, study, design, *GOALS, *study.figures, REPORT.verdicts, *THINGS, flush=True)
    assert b"gain >= 5 dBi" in stream.buffer.getvalue()
    assert study.figures["gain ≥ 5 dBi"] is study.figures[str(GOALS[0])] and "S11 ≤ -10 dB" in study.figures


def test_every_error_and_warning_prints_there_too():
    for path in (ROOT / "hornlib").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            is_check = isinstance(node, ast.Call) and ast.unparse(node.func).endswith(("require", "warn", "refusal"))
            if (is_check or isinstance(node, ast.Raise)) and not {"widgets", "workbench"} & set(path.parts):
                text = ast.unparse(node)
                assert text.encode("cp1252", "replace").decode("cp1252") == text, path.name
