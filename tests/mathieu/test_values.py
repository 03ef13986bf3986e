"""Against values found by other means."""

import mpmath as mp
import numpy as np
import pytest

from hornlib import mathieu
from tests import mpmath_reference
from tests.support import DATA, outside_file, rows


@pytest.mark.parametrize("row", rows(DATA / "mathieu.csv"), ids=lambda row: f"{row['family']}{row['m']}-{row['q']}")
def test_reference_table(row):
    even = row["family"] == "c"
    r = {key: float(value) for key, value in row.items() if key != "family"}
    m, q, a = r["m"], r["q"], r["characteristic"]
    value, angular, radial = (mathieu.a, mathieu.ce, mathieu.Mc) if even else (mathieu.b, mathieu.se, mathieu.Ms)
    assert abs(value(m, q) - a) < 1e-13 * (1 + m * m + q)
    assert abs(angular(m, q, r["eta"]) - r["angular"]) < 1e-11
    assert abs(angular(m, q, r["eta"], 1) - r["angular_prime"]) < 1e-10
    for kind, name in ((1, "first"), (2, "second")):
        got = [radial(m, q, r["xi"], kind, derivative) for derivative in (0, 1)]
        assert mpmath_reference.local_error(got, (r[name], r[name + "_prime"]), a, q, r["xi"]) < 1e-11


EDGES = [
    ("ce", 0, 5000.0, 0.0, 0.0),
    ("se", 100, 0.3, 1.0, 0.0),
    ("se", 200, 1e5, 1.5, 0.3),
    ("ce", 3, 1e-12, 1.0, 3.0),
]


@pytest.mark.parametrize("point", [*mpmath_reference.random_points(2024, 14, max_xi=2.0), *EDGES], ids=str)
def test_mpmath(point):
    errors = mpmath_reference.errors(mathieu, *point)
    assert len(errors) >= 3
    assert max(errors.values()) < 1e-10, errors


def test_tiny_coefficients_keep_their_relative_accuracy():
    exact = mpmath_reference.reference("ce", 60, 3.0, 0.0, 0.0)["coefficients"]
    _, ours = mathieu.coefficients("ce", 60, 3.0)
    assert abs(ours[0]) < 1e-60 and abs(ours[-1]) < 1e-20
    assert max(abs(mp.mpf(x) / y - 1) for x, y in zip(ours, exact)) < 1e-12


@pytest.mark.parametrize("name", ["burkardt_char.csv", "mathematica_char.csv"])
def test_published_characteristic_values(name):
    for row in rows(outside_file(f"published/{name}")):
        ours = getattr(mathieu, row["kind"])(int(row["m"]), float(row["q"]))
        assert ours == pytest.approx(float(row["value"]), rel=1e-11, abs=1e-11), row


def test_published_gsl_values():
    for row in rows(outside_file("published/gsl_ce_se.csv")):
        ours = getattr(mathieu, row["function"])(int(row["m"]), float(row["q"]), np.radians(float(row["x_deg"])))
        assert ours == pytest.approx(float(row["value"]), abs=1e-10), row


def test_published_van_buren_values():
    for row in rows(outside_file("published/vanburen_angular_qpos.csv")):
        m, eta = int(row["m"]), np.radians(float(row["x_deg"]))
        for name in ("ce", "se")[: 1 + bool(m)]:
            for derivative, key in enumerate((name, "d" + name)):
                ours = getattr(mathieu, name)(m, float(row["q"]), eta, derivative)
                digits = min(int(row["digits"]), 11) - 1  # the table states its own accuracy, but not our signs
                assert abs(ours) == pytest.approx(abs(float(row[key])), rel=10.0**-digits, abs=1e-10), row
