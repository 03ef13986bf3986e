"""The reference values in tests/data can be remade, without hornlib."""

import json
import subprocess
import sys

import numpy as np
import pytest

from scripts import make_references
from tests.support import DATA, ROOT, rows


def test_the_generator_loads_nothing_from_hornlib():
    code = "import sys, scripts.make_references; print('hornlib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True, cwd=ROOT).strip() == "False"


def test_cutoffs():
    def by_family(table):  # the two modes of a degenerate pair may come in either order
        return zip(*sorted(((float(row["e"]), row["family"]), float(row["kc_times_a"])) for row in table))

    families, cutoffs = by_family(make_references.cutoff_rows())
    stored_families, stored_cutoffs = by_family(rows(DATA / "cutoffs.csv"))
    assert families == stored_families
    np.testing.assert_allclose(cutoffs, stored_cutoffs, rtol=0, atol=2e-10)


@pytest.mark.parametrize("stored", json.loads((DATA / "aperture.json").read_text()))
def test_aperture(stored):
    remade = make_references.aperture_run(*(stored[name] for name in make_references.HORN_INPUTS))
    assert remade.keys() == stored.keys()
    np.testing.assert_allclose(remade["rim_phase"], stored["rim_phase"], rtol=1e-12)
    for name in ("magnitude_0", "magnitude_45", "magnitude_90"):
        np.testing.assert_allclose(remade[name], stored[name], rtol=0, atol=2e-9)  # stored to nine decimals


@pytest.mark.parametrize("stored", rows(DATA / "mathieu.csv")[::20])  # all 80 take a minute
def test_mathieu(stored):
    remade = make_references.mathieu_row(stored)
    assert {name: str(value) for name, value in remade.items()} == stored
