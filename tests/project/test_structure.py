"""The package's layers and its public names."""

import ast
import inspect
import subprocess
import sys

import pytest

import hornlib as hl
from tests.support import DATA, ROOT

LAYERS = [
    ["_checks", "_numerics", "_progress", "_table"],
    ["mathieu"],
    ["waveguide", "horn"],
    ["pattern"],
    ["phase", "farfield", "fullwave"],
    ["sweep", "design", "formats"],
    ["plot", "widgets"],
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names}
SOURCES = sorted(path.relative_to(ROOT / "hornlib") for path in (ROOT / "hornlib").rglob("*.py"))


@pytest.mark.parametrize("path", [path for path in SOURCES if path.parts[0] != "__init__.py"], ids=str)
def test_no_module_imports_from_a_later_layer(path):
    source = (ROOT / "hornlib" / path).read_text(encoding="utf-8")
    own = DEPTH[path.parts[0].removesuffix(".py")]
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom) and node.level == len(path.parts):
            for name in [node.module.split(".")[0]] if node.module else [alias.name for alias in node.names]:
                assert DEPTH[name] <= own, name
        elif isinstance(node, ast.Import | ast.ImportFrom):
            assert "hornlib" not in ast.unparse(node)  # an absolute import would slip past this test
    assert "special.mathieu" not in source


def test_importing_loads_only_numpy_and_scipy():
    others = {"matplotlib", "ipywidgets", "tqdm", "skrf", "trimesh", "PIL"}
    code = f"import sys, hornlib; print(sorted({others} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True, cwd=ROOT).strip() == "[]"


def public_things():
    for module in (hl, hl.mathieu, hl.fullwave, hl.sweep, hl.design, hl.plot, hl.widgets):
        for name in module.__all__:
            thing, name = getattr(module, name), f"{module.__name__}.{name}".removeprefix("hornlib.")
            if not inspect.ismodule(thing):
                yield name, thing
            if inspect.isclass(thing):
                members = (key for key in vars(thing) if not key.startswith("_"))
                yield from ((f"{name}.{key}", getattr(thing, key)) for key in members)


def arguments(thing):
    """Those that a caller may rely on. Results are made by the library, so their constructors do not count."""
    made_by_users = inspect.isclass(thing) and (
        thing in (hl.Horn, hl.Profile, hl.EllipticGuide) or hl.design.Goal in thing.__bases__
    )
    if not (inspect.isfunction(thing) or inspect.ismethod(thing) or made_by_users):
        return []
    return [name for name in inspect.signature(thing).parameters if name != "self"]


def test_what_was_public_stays_public():
    """tests/data/public_api.txt only ever grows."""
    promised = {name: rest for name, *rest in map(str.split, (DATA / "public_api.txt").read_text().splitlines())}
    current = {name: arguments(thing) for name, thing in public_things()}
    assert current.keys() == promised.keys()
    for name, names in promised.items():
        assert current[name][: len(names)] == names, name


def test_every_public_name_is_documented():
    reference = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    for name, thing in public_things():
        assert inspect.getdoc(thing), name
        assert name.rpartition(".")[2] in reference, name
