"""The package's layout: the paper at the top, layers below it, and each folder used through its interface."""

import ast
import pickle
import subprocess
import sys
from collections import defaultdict

import pytest

import hornlib as hl
from tests.support import ROOT

PAPER = ["mathieu", "waveguide", "horn", "phase", "pattern", "farfield", "symmetry"]
FOLDERS = ["geometry", "pyramid", "corrugation", "outside", "dish", "fullwave", "sweep", "design", "formats", "job"]
FOLDERS += ["plot", "course", "widgets", "workbench"]
DEPTH = {name: depth for depth, name in enumerate(["__version__", "_support", *PAPER, *FOLDERS])}
PACKAGE = ROOT / "hornlib"
TREES = {path.relative_to(PACKAGE): ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py")}
MODULES = sorted(path for path in TREES if path.parts[0] != "__init__.py")


def part_of(path):
    return path.parts[0].removesuffix(".py")


def imports_of_other_parts(path, nodes):
    """Each as the dotted path below `hornlib`, with the imported name last."""
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.level == len(path.parts):
            yield from ([*filter(None, (node.module or "").split(".")), alias.name] for alias in node.names)


def test_the_files_at_the_top_are_the_paper_and_the_docstring_is_the_map():
    assert {part_of(path) for path in MODULES if len(path.parts) == 1} == set(PAPER)
    assert {part_of(path) for path in MODULES if len(path.parts) > 1} == {"_support", *FOLDERS}
    assert all(f"\n    {name} " in hl.__doc__ for name in PAPER + FOLDERS)


@pytest.mark.parametrize("path", MODULES, ids=str)
def test_a_module_loads_only_earlier_layers(path):
    own = (
        "phase" if path.name == "paper_limits.py" or path.name == "quadrature.py" else part_of(path)
    )  # they take a Horn
    for dotted in imports_of_other_parts(path, TREES[path].body):
        assert DEPTH[dotted[0]] <= DEPTH[own], dotted
    for node in ast.walk(TREES[path]):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert "hornlib" not in ast.unparse(node)  # an absolute import would slip past these tests
        assert not (isinstance(node, ast.Attribute) and node.attr.startswith("mathieu_")), "SciPy's are wrong"


@pytest.mark.parametrize("path", MODULES, ids=str)
def test_a_folder_is_used_through_its_interface(path):
    for first, *rest in imports_of_other_parts(path, ast.walk(TREES[path])):
        assert not any(name.startswith("_") for name in rest), (first, *rest)
        assert first == "_support" or len(rest) <= 1


def test_no_part_reaches_into_the_private_members_of_another():
    members = defaultdict(lambda: {"_replace", "_asdict", "_fields"})  # those of a NamedTuple are public
    for path, tree in TREES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ClassDef):
                members[part_of(path)] |= {getattr(one, "name", None) for one in node.body}
                members[part_of(path)] |= {one.target.id for one in node.body if isinstance(one, ast.AnnAssign)}
            elif (
                isinstance(node, ast.Attribute)
                and isinstance(node.ctx, ast.Store)
                and ast.unparse(node.value) == "self"
            ):
                members[part_of(path)].add(node.attr)
    reached = [
        f"{path}: {ast.unparse(node)}"
        for path, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute) and node.attr.startswith("_") and not node.attr.startswith("__")
        if ast.unparse(node.value) != "self" and node.attr not in members[part_of(path)]
    ]
    assert reached == []


def output_of(code, given=b""):
    return subprocess.check_output([sys.executable, "-c", code], input=given, cwd=ROOT).decode().split()


def test_the_papers_model_loads_only_the_paper_and_its_support():
    run = "p = hl.far_field(hl.PAPER_HORN, 1.21e9); repr(p), p.beamwidth(0), p.first_side_lobe(0), p.asymmetry()"
    loaded = output_of(f"import sys, hornlib as hl; {run}; print(*sys.modules)")
    assert {name.split(".")[1] for name in loaded if name.startswith("hornlib.")} == {"_support", *PAPER}
    assert not {"matplotlib", "ipywidgets", "tqdm", "skrf", "trimesh", "PIL", "openpyxl"} & set(loaded)


def test_what_loads_later_can_be_completed_and_unpickled():
    assert set(output_of("import hornlib; print(*dir(hornlib))")) >= {*hl.__all__, *FOLDERS}
    solution = hl.fullwave.solve(hl.Profile([0, 0.03], [0.01, 0.02]), 12e9)
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).pattern.gain_dbi)"
    assert float(output_of(code, pickle.dumps(solution))[0]) == pytest.approx(solution.pattern.gain_dbi)


def test_a_type_checker_is_told_of_every_name():
    imports = (node for node in ast.walk(TREES[type(MODULES[0])("__init__.py")]) if isinstance(node, ast.ImportFrom))
    assert {alias.name for node in imports for alias in node.names} >= set(hl.__all__)
