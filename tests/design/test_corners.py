"""Checks, tolerance studies, sweeps and figures of merit for walls with corners. A wavelength is one metre."""

import numpy as np
import pytest

import hornlib as hl
from hornlib import geometry
from hornlib.design import S11, Gain, Level, PhaseMatch, check, optimise, tolerance
from hornlib.design._tolerance import imperfect_walls
from hornlib.sweep import METRICS, figures_in
from tests.support import C

PYRAMID = hl.pyramidal(hl.RectangularGuide(0.75, 0.62), 1.7, 1.5, 1.5)
TURNED = hl.Profile(PYRAMID.z, PYRAMID.b, PYRAMID.a, corner=0)
WALLS = {
    "pyramid": PYRAMID,
    "racetrack": hl.Profile([0, 1], [0.4, 0.7], [0.2, 0.3], corner=[0.2, 0.3]),
    "to a circle": hl.Profile([0, 1, 2], [0.4, 0.4, 0.8], [0.2, 0.4, 0.8], corner=[0, None, None]),
    "to an ellipse": hl.Profile([0, 1, 2], [0.4, 0.5, 0.8], [0.2, 0.3, 0.6], corner=[0, None, None]),
    "smooth": hl.Profile([0, 1, 2], [0.4, 0.5, 0.8], [0.2, 0.3, 0.6], smooth=True, corner=[0, None, None]),
    "one width": hl.Profile([0, 1, 1, 2, 2, 3], [0.4] * 6, [0.2, 0.2, 0.3, 0.3, 0.25, 0.25], corner=0.05),
    "touching": hl.Profile(  # a rectangle in a circle in a square
        [0, 1, 1, 2, 2, 3], [0.4, 0.4] + [0.5] * 4, [0.3, 0.3] + [0.5] * 4, corner=[0, 0, None, None, 0, 0]
    ),
}


def made(wall, sigma, samples=40):
    return imperfect_walls(wall, np.linspace(wall.z[0], wall.z[-1], 8), sigma, samples, seed=0)


@pytest.mark.parametrize("wall", WALLS.values(), ids=WALLS)
def test_copies_keep_the_shape_of_each_section(wall):
    z = np.linspace(0, wall.length, 23)
    drawn = geometry.sections_at(wall, z)
    np.testing.assert_allclose(geometry.sections_at(made(wall, 0, 1)[0], z), drawn, atol=1e-12)
    for copy in made(wall, 0.002):
        sections = geometry.sections_at(copy, z)
        assert 0 < np.abs(sections - drawn).max() < 0.012 and np.array_equal(sections[0], drawn[0])
        for kind in (geometry.is_sharp, geometry.is_elliptic):
            assert np.array_equal(kind(sections), kind(drawn))


def test_errors_are_those_of_half_sizes_and_a_cutter_keeps_its_radius():
    copies = made(hl.Profile([0, 1], [0.4, 0.7], [0.2, 0.5], corner=0.1), 0.002, 400)
    assert np.std([[copy.a[-1], copy.b[-1]] for copy in copies], axis=0) == pytest.approx([0.002] * 2, rel=0.1)
    assert {radius for copy in copies for radius in copy.corner} == {0.1}


def test_the_turned_part_of_a_stepped_wall_stays_round():
    wall = hl.Profile([0, 1, 1, 2], [0.4, 0.4, 0.6, 0.9], [0.2, 0.3, 0.6, 0.9], corner=[0, 0, None, None])
    assert all(copy.a[-1] == copy.b[-1] != 0.9 for copy in made(wall, 0.002))


def test_a_study_of_the_other_polarisation_with_loss():
    study = tolerance(PYRAMID, C, 1e-3, [Gain(5)], samples=2, mode="TE01", conductivity="copper")
    turned = hl.fullwave.solve(TURNED, C, conductivity="copper")
    for name, value in (("gain (dBi)", turned.pattern.gain_dbi), ("loss", turned.loss)):
        assert study.figures[name].nominal == pytest.approx(value, rel=1e-6)
        assert study.figures[name].values.tolist() == pytest.approx([value] * 2, rel=0.03)
    assert study.share_met == 1


def test_a_check_names_the_rectangles_modes():
    goals = [S11(-3), Level("E", 0.5, -3), PhaseMatch(1.5)]
    report = check(PYRAMID, (0.98 * C, C), goals, "both", "draft")
    assert report.modes == ("TE10", "TE01") and "TE01" in str(report) and "TEs11" not in str(report)
    pair = hl.fullwave.solve_both(PYRAMID, report.verdicts[2].frequency, "draft")
    assert report.verdicts[2].worst == pytest.approx(pair.differential_phase, abs=0.01) == report.differential_phase
    one = check(PYRAMID, C, goals[1:2], "TE01", "draft")
    assert one.modes == ("TE01",) and one.solutions[0].mode == "TE01" and one.pattern(C, "TE10").e_plane > 0
    assert one.verdicts[0].worst == pytest.approx(one.pattern(C).level_db(0.5, 0))
    assert one.pattern(C).gain_dbi == pytest.approx(report.pattern(C, "TE01").gain_dbi, abs=0.01)


def test_a_mode_that_the_feed_lacks_is_refused():
    with pytest.raises(ValueError, match="TE01"):
        check(hl.pyramidal("WR-90", 0.04, 0.03, 0.03), 10e9, [S11(-10)], "both")
    with pytest.raises(ValueError, match="'TE10' or 'TE01'"):
        check(PYRAMID, C, [S11(-10)], "TE11")


BOX = hl.Outside([1, 0], [2, 2], corner=0)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"feed": PYRAMID.feed, "mode": "TE10"}, "the feed has corners.*hl.transition"),
        ({"start": hl.Profile([0, 1], [0.4, 0.6], corner=[None, 0])}, "the start has corners.*hl.transition"),
        ({"outside": BOX}, "the outside has corners.*design.check"),
        ({"outside": lambda wall: BOX}, "the outside has corners"),
    ],
)
def test_the_optimiser_says_that_it_shapes_only_ellipses(given, words):
    with pytest.raises(ValueError, match=words):
        optimise(**{"feed": hl.EllipticGuide(0.4, 0), "band": C, "goals": [Gain(10)], "length": 1.0} | given)


def test_sweeps_agree_with_each_other_and_take_any_mixture_of_walls():
    band = hl.sweep.band(PYRAMID, 0.95 * C, C, "TE01", "draft")
    listed = hl.sweep.frequencies(PYRAMID, [0.97 * C, C], "TE01", "draft")
    assert band.s11([0.97 * C, C]) == pytest.approx([one.s11 for one in listed], abs=0.002)
    turned, cone = hl.sweep.horns([TURNED, hl.Profile([0, 1], [0.4, 0.5])], C, accuracy="draft")
    assert (band.mode, turned.mode, cone.mode) == ("TE01", "TE10", "TEc11")

    # The same horn turned by 90° has the same figures of merit, as they follow the polarisation.
    one, other, dish = listed[1].pattern, turned.pattern, hl.Dish.from_f_over_d(0.5)
    assert set(figures_in(one)) == {name for name, metric in METRICS.items() if metric.of_pattern}
    figures, others = (np.array(list(figures_in(each).values()), float) for each in (one, other))
    assert figures == pytest.approx(others, rel=1e-4, nan_ok=True) and np.isnan(figures).sum() <= 2  # the lobes
    assert one.dish_efficiency(dish) == pytest.approx(other.dish_efficiency(dish), rel=1e-4)
    assert one.gaussian_coupling() == pytest.approx(other.gaussian_coupling(), rel=1e-4)


@pytest.mark.parametrize("radius", [0, 0.2])
def test_aperture_efficiency_refers_to_the_true_area(radius):
    wall = hl.Profile([0, 0.5], [0.4, 0.6], [0.3, 0.4], corner=[0, radius])
    pattern, area = hl.fullwave.solve(wall, C, accuracy="draft").pattern, 1.2 * 0.8 - (4 - np.pi) * radius**2
    assert pattern.aperture_efficiency == pytest.approx(10 ** (pattern.gain_dbi / 10) / (4 * np.pi * area))


def test_a_long_pyramid_has_the_efficiency_of_its_cosine_taper():
    pattern = hl.fullwave.solve(hl.pyramidal(hl.RectangularGuide(0.9, 0.5), 2.4, 2.0, 12), C, accuracy="draft").pattern
    assert pattern.aperture_efficiency == pytest.approx(8 / np.pi**2, abs=0.03)


def test_a_check_and_a_study_of_a_guide_that_stands_free():
    wall = hl.Profile([0, 0.2], [0.35, 0.35], [0.16, 0.16], corner=0)
    options = {"outside": hl.Outside.shell(wall, 0.05), "conductivity": "brass"}
    study, report = tolerance(wall, C, 1e-3, samples=2, **options), check(wall, C, [Gain(5)], "TE10", **options)
    assert report.met and report.verdicts[0].worst == pytest.approx(study.figures["gain (dBi)"].nominal)
    nominal, values = study.figures["front-to-back (dB)"]
    assert nominal == pytest.approx(report.pattern(C).front_to_back_db) and 0 < np.abs(values - nominal).max() < 0.3
