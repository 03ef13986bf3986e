import numpy as np
import pytest
from scipy import special

from hornlib import mathieu
from tests.mpmath_reference import random_points

FAMILIES = {
    "ce": (mathieu.a, mathieu.ce, mathieu.Ce, mathieu.Mc),
    "se": (mathieu.b, mathieu.se, mathieu.Se, mathieu.Ms),
}
POINTS = [point for point in random_points(7, 60) if abs(point[2]) > 0.5]


def slope_of(function, x, step):
    return (8 * (function(x + step) - function(x - step)) - function(x + 2 * step) + function(x - 2 * step)) / (
        12 * step
    )


@pytest.mark.parametrize("family, m, q, eta, xi", POINTS[:25])
def test_differential_equations(family, m, q, eta, xi):
    value, angular, modified, _ = FAMILIES[family]
    a, xi = value(m, q), xi / 3
    rate = np.sqrt(1 + abs(a) + 2 * abs(q) * np.cosh(2 * xi))
    for function, x, potential in (
        (angular, eta, 2 * q * np.cos(2 * eta) - a),
        (modified, xi, a - 2 * q * np.cosh(2 * xi)),
    ):
        y, slope = function(m, q, x), function(m, q, x, 1)
        size = np.hypot(y, slope / rate) + (function is angular)
        assert abs(slope_of(lambda t, f=function: f(m, q, t), x, 0.01 / rate) - slope) < 1e-8 * size * rate
        curvature = slope_of(lambda t, f=function: f(m, q, t, 1), x, 0.01 / rate)
        assert abs(curvature - potential * y) < 1e-8 * size * rate**2


@pytest.mark.parametrize("family, m, q, eta, xi", POINTS)
def test_wronskian(family, m, q, eta, xi):
    radial, x = FAMILIES[family][3], np.linspace(0, 4, 9)
    (j, dj), (y, dy) = ([radial(m, abs(q), x, kind, d) for d in (0, 1)] for kind in (1, 2))
    np.testing.assert_allclose(j * dy - dj * y, 2 / np.pi, rtol=1e-11)


@pytest.mark.parametrize("q", [-5000, -3.3, 0, 0.01, 21, 865, 5000])
def test_orthonormality(q):
    eta, m = np.linspace(0, 2 * np.pi, 1024, endpoint=False), np.arange(101)[:, None]
    functions = np.vstack([mathieu.ce(m, q, eta), mathieu.se(m[1:], q, eta)])
    np.testing.assert_allclose(functions @ functions.T * 2 / len(eta), np.eye(201), atol=1e-12)


def test_characteristic_values_interlace_and_move_smoothly():
    q, m = np.concatenate([np.linspace(0, 60, 241), np.linspace(65, 5000, 100)]), np.arange(25)[:, None]
    ladder = np.stack([mathieu.a(m, q), mathieu.b(m + 1, q)], axis=1).reshape(-1, len(q))
    assert (np.diff(ladder, axis=0) > -1e-13 * (600 + q)).all()
    assert (np.abs(np.diff(ladder, axis=1)) < 2 * np.diff(q)).all()  # |da/dq| < 2


@pytest.mark.parametrize("family, m", [("ce", 0), ("ce", 1), ("ce", 6), ("se", 1), ("se", 2), ("se", 7)])
def test_sign_is_continuous_in_q(family, m):
    _, angular, modified, _ = FAMILIES[family]
    q, eta = np.sinh(np.linspace(-9.2, 9.2, 121))[:, None], np.linspace(0, np.pi, 400)
    functions = angular(m, q, eta)
    assert (np.mean(functions[1:] * functions[:-1], axis=1) > 0.3).all()
    assert (modified(m, q[::6], 0.0, int(family == "se")) > 0).all()  # even where it is 1e-60


@pytest.mark.parametrize("q", [0.0, 1e-14, -1e-14, 1e-300])
def test_circular_limit(q):
    x = np.linspace(-2, 2, 7)
    assert mathieu.a(3, q) == pytest.approx(9)
    np.testing.assert_allclose(mathieu.ce(0, q, x), 0.5**0.5)
    np.testing.assert_allclose(mathieu.se(3, q, x), np.sin(3 * x), atol=1e-13)
    np.testing.assert_allclose(mathieu.Ce(3, q, x), np.cosh(3 * x), rtol=1e-11)
    np.testing.assert_allclose(mathieu.Ce(0, q, x), 0.5**0.5, rtol=1e-11)
    np.testing.assert_allclose(mathieu.Se(2, q, x, 1), 2 * np.cosh(2 * x), rtol=1e-11)


@pytest.mark.parametrize("kind, bessel", [(1, special.jv), (2, special.yv), (3, special.hankel1), (4, special.hankel2)])
def test_radial_functions_become_bessel_functions(kind, bessel):
    x = np.array([0.7, 5.0, 40.0, 900.0])
    for radial in (mathieu.Mc, mathieu.Ms):
        np.testing.assert_allclose(radial(4, 1e-16, np.log(x * 1e8), kind), bessel(4, x), rtol=1e-9)


def test_many_points_agree_with_single_ones():
    x = np.linspace(0, 4.5, 5000)
    for function in (mathieu.ce, mathieu.Se, mathieu.Mc, lambda *args: mathieu.Ms(*args, kind=2, derivative=1)):
        single = [function(7, 40.0, value) for value in x[::499]]
        np.testing.assert_allclose(function(7, 40.0, x)[::499], single, atol=1e-12 * np.abs(single).max())


def test_broadcasting():
    m, q, x = np.array([1, 4])[:, None, None], np.array([0.5, 9, 0.5])[:, None], np.array([0.1, 0.2, 1, 2])
    for function in (mathieu.ce, mathieu.Se, mathieu.Mc):
        table = function(m, q, x)
        assert table.shape == (2, 3, 4)
        assert table[1, 1, 2] == pytest.approx(function(4, 9, 1), rel=1e-13)
        assert isinstance(function(1, 1, 1), float)
        assert function(1, 1, []).shape == (0,)
    assert isinstance(mathieu.Mc(1, 1, 1, kind=4), complex)


def test_overflow_follows_numpy():
    with pytest.warns(RuntimeWarning, match="overflow"):
        assert mathieu.Ce(0, -5000, 3.0) == np.inf
    with pytest.warns(RuntimeWarning, match="overflow"):
        assert mathieu.Mc(100, 1e-6, 0.0, kind=3) == complex(0, -np.inf)
    with np.errstate(over="raise"), pytest.raises(FloatingPointError):
        mathieu.Se(200, 0, -4.0)


def test_coefficients_are_the_users_own_copy():
    mathieu.coefficients("se", 2, 3.0)[1][:] = 0
    assert mathieu.coefficients("se", 2, 3.0)[1].any()


@pytest.mark.parametrize(
    "function, args, cause",
    [
        (mathieu.a, (-1, 1), "whole order"),
        (mathieu.a, (1.5, 1), "whole order"),
        (mathieu.ce, (1e8, 1, 0), "whole order"),
        (mathieu.se, ([1, 0], 1, 0), "no order 0"),
        (mathieu.b, (1, 1e9), "q must"),
        (mathieu.ce, (1, np.nan, 0), "finite"),
        (mathieu.ce, (1, 1j, 0), "real"),
        (mathieu.ce, (1, 1, "0"), "real"),
        (mathieu.ce, (1, 1, 0, 2), "derivative"),
        (mathieu.Mc, (1, 0, 1), "positive"),
        (mathieu.Mc, (1, 1, 1, 5), "kind"),
        (mathieu.Mc, (1, 1, -1, 2), "xi"),
        (mathieu.Ce, (1, 1, 50), "xi"),
        (mathieu.coefficients, ("Ce", 1, 1), "family"),
    ],
)
def test_bad_input(function, args, cause):
    with pytest.raises(ValueError, match=cause):
        function(*args)
