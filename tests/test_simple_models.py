"""The small models behind the explorers and the view in three dimensions, each against something independent."""

from functools import partial

import numpy as np
import pytest
from scipy import special

import hornlib as hl
from hornlib.course import _models
from tests.support import C, ellipse_rule


def test_marching_gives_the_mathieu_functions():
    eta, q = np.linspace(0, np.pi, 91), np.array([0.1, 0.8, 1.4])
    value, _ = _models.even_solution(hl.mathieu.a(2, q), q, eta)
    np.testing.assert_allclose(value, hl.mathieu.ce(2, q, eta[:, None]) / hl.mathieu.ce(2, q, 0), atol=1e-4)
    xi0 = np.arccosh(1 / 0.3)
    wanted = hl.mathieu.Ce(1, q, xi0, derivative=1) / hl.mathieu.Ce(1, q, 0) / np.sinh(xi0)
    np.testing.assert_allclose(_models.wall_slope(0.3, q), wanted, atol=2e-3)


def test_a_rounded_guide_runs_from_te10_to_tec11():
    x, y = np.array([0.2, 0.7, 0.5]), np.array([0.1, 0.2, -0.3])
    box, oval, mode = (
        _models.RoundedGuide(0, 0.5),
        _models.RoundedGuide(1, 0.5),
        hl.EllipticGuide.from_axes(1, 0.5).mode("TEc11"),
    )
    assert (box.cutoff_wavelength, oval.cutoff_wavelength) == pytest.approx((4, mode.cutoff_wavelength), rel=1e-7)
    np.testing.assert_allclose(box.electric_field(x, y), [0 * x, np.cos(np.pi * x / 2)], atol=1e-5)
    np.testing.assert_allclose(
        oval.electric_field(x, y), mode.electric_field(x, y) / mode.electric_field(0, 0)[1], atol=1e-5
    )


def test_two_mode_cuts_against_a_plain_sum_of_the_librarys_modes():
    (x, y, area), theta, mixture = ellipse_rule(1, 1, 30), np.linspace(0, 1, 9), 0.4 + 0.2j
    te, tm = (hl.EllipticGuide(1, 0).mode(name) for name in ("TEc11", "TMs11"))
    field = sum(
        share * np.array(m.electric_field(x, y)) / m.electric_field(0, 0)[1] for share, m in ((1, te), (mixture, tm))
    )
    cuts = _models.round_cuts(9.0, theta, lambda rho, phi: _models.two_mode_field(rho, phi, mixture))
    for cut, (phi, part) in zip(cuts, ((np.pi / 2, 1), (0, 1), (np.pi / 4, 0))):
        waves = np.exp(9j * np.multiply.outer(np.sin(theta), x * np.cos(phi) + y * np.sin(phi)))
        wanted = (1 + np.cos(theta)) / 2 * np.sum(waves * field[part] * area, axis=(1, 2)) / np.sum(field[1] * area)
        np.testing.assert_allclose(cut, wanted, atol=1e-9)


@pytest.mark.parametrize("mode", ["TEc11", "TEs11"])
def test_the_field_ahead_joins_the_inside_to_the_far_field(mode):
    solution, co = hl.fullwave.solve(hl.Horn(0.4, 0.4, 1.2, 0.6, 2.0), C, mode), int(mode == "TEc11")
    far = solution.electric_field(0, 0, 2 + 1e4)[co] * 1e4 / np.sqrt(376.730313 / (2 * np.pi))
    assert far == pytest.approx(solution.pattern.co_cross(0, 0)[0], rel=3e-3)
    # A wave that travels along z turns by the same angle on either side of the aperture.
    before, at, after = solution.electric_field(0.3, 0, [1.875, 2.0, 2.125])[co]
    assert (before + after) / (2 * at) == pytest.approx(np.cos(np.pi / 4), abs=0.1)


@pytest.mark.parametrize(
    "depth, root",
    [(1e-9, special.jn_zeros(1, 1)), (0.25, special.jn_zeros(0, 1)), (0.5 - 1e-9, special.jnp_zeros(1, 1))],
)
def test_the_hybrid_mode_joins_tm11_to_te11(depth, root):
    assert _models.hybrid_root(12.0, depth, 0.75) == pytest.approx(root[0])


@pytest.mark.parametrize("depth", [0.25, 0.38])
def test_the_hybrid_mode_radiates_as_a_long_corrugated_horn_does(depth):
    wall = hl.corrugate(hl.Profile([0, 30], [0.5, 2]), 1 / 6, 0.125, depth)
    pattern, theta = hl.fullwave.solve(wall, C).pattern, np.radians(np.arange(20))
    cuts = _models.round_cuts(
        4 * np.pi, theta, partial(_models.hybrid_field, _models.hybrid_root(4 * np.pi, depth, 0.75))
    )[:2]
    np.testing.assert_allclose(cuts, pattern.amplitude(theta, [[np.pi / 2], [0]]) / pattern.amplitude(0, 0), atol=0.02)
