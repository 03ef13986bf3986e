"""The cells that the student builds are the whole paper, with no help from hornlib."""

import json
from types import SimpleNamespace

import numpy as np
import pytest

import hornlib as hl
from scripts.execute_notebooks import COURSE, from_scratch
from tests.course.pages import PAGES, tagged
from tests.support import DATA, C


@pytest.fixture(scope="module")
def built():
    """With nothing but NumPy: not even the power to import."""
    names = {"np": np, "__builtins__": {"range": range, "len": len, "abs": abs, "__import__": only_numpy}}
    for page in PAGES:
        for source in tagged(page, "build"):
            assert "import" not in source and len(source.splitlines()) <= 25
            exec(source, names)
    return SimpleNamespace(**names)


def only_numpy(name, *args, **more):
    assert name.startswith("numpy")
    return __import__(name, *args, **more)


@pytest.mark.parametrize(
    "numbers, frequency",
    [((0.105, 0.422, 0.6556, 0.67, 1.261), 1.21e9), ((0.011, 0.6, 0.05, 0.2, 0.12), 12e9)],
)
def test_the_cells_chain_to_the_pattern(built, numbers, frequency):
    horn, k = SimpleNamespace(**vars(hl.Horn(*numbers))), 2 * np.pi * frequency / C
    patches, beta = built.aperture(horn, k), built.beta(horn, k, horn.length)
    pattern, theta = hl.far_field(hl.Horn(*numbers), frequency), np.linspace(0, np.pi / 2, 46)
    for phi in (0, 0.6, np.pi / 2, 4.0):
        np.testing.assert_allclose(built.far_field(patches, k, beta, theta, phi), pattern.field(theta, phi), atol=1e-6)
    cuts = built.principal_cuts(horn, k)
    assert built.DEH(cuts, built.main_lobe_edge(cuts)) == pytest.approx(pattern.asymmetry(), rel=1e-6)


def test_and_to_the_reference_that_knows_no_mathieu_function(built):
    run = json.loads((DATA / "aperture.json").read_text())[0]
    horn, k = SimpleNamespace(**run), 2 * np.pi * run["frequency"] / C
    patches, beta = built.aperture(horn, k), built.beta(horn, k, horn.length)
    for phi in (0, 45, 90):
        field = built.far_field(patches, k, beta, np.radians(run["theta_deg"]), np.radians(phi))
        np.testing.assert_allclose(np.hypot(*np.abs(field)), run[f"magnitude_{phi}"], atol=1e-6)


def test_the_copy_that_pages_import_is_in_step():
    assert (COURSE / "from_scratch.py").read_text(encoding="utf-8") == from_scratch()
