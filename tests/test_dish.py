"""Dishes with sizes: the offset geometry, the gain and the blockage, against closed forms and sums in space."""

import dataclasses
import io
import json
import pickle

import numpy as np
import pytest
from scipy import integrate

import hornlib as hl
from hornlib._support.source import Source
from hornlib.job import Results, script
from tests.support import DATA, C

F, K = 12e9, 2 * np.pi * 12e9 / C
CONE = hl.Profile([0, 0.04], [0.0095, 0.022], [0.0095, 0.018])
SAVED = DATA / "saved" / "0.3_offset_dish.job.json"


def ideal(level, metal=None):
    """A balanced feed, polarised along y, with the field level(θ)."""

    def field(theta, phi):
        return level(theta) * np.sin(phi) + 0j, level(theta) * np.cos(phi) + 0j

    return hl.Pattern(F, (0.0, 1.0), Source(field, 12.0, metal=metal))


def cosine(n):
    return ideal(lambda theta: np.sqrt(2 * (n + 1) * np.cos(theta).clip(0) ** n))


def uniform(metal=None):
    """It lights a centred dish evenly, and one with f/D = 0.25 with no spillover."""
    return ideal(lambda theta: 1 / np.cos(theta / 2) ** 2, metal)


@pytest.fixture(scope="module")
def pair():
    return hl.fullwave.solve_both(CONE, F)


def physical_optics(pattern, dish, focus, is_dark=None, count=50_000):
    """The efficiency from the currents 2n × H on the paraboloid, and the power that meets it. The beam is along −z."""
    width, height, f, clearance = dish.sizes.values()
    rho, chi = np.sqrt((np.arange(count) + 0.5) / count), np.arange(count) * np.pi * (3 - 5**0.5)  # a sunflower's seeds
    x, y = width / 2 * rho * np.cos(chi), clearance + height / 2 * (1 + rho * np.sin(chi))
    area = np.full(count, dish.area / count)
    point, normal = np.array([x, y, f - (x**2 + y**2) / (4 * f)]), -np.array([x / (2 * f), y / (2 * f), 1 + 0 * x])
    r, cos, sin = np.linalg.norm(point, axis=0), np.cos(dish.tilt), np.sin(dish.tilt)
    frame = np.array([[1, 0, 0], [0, cos, -sin], [0, sin, cos]])
    u, v, w = frame @ point / r
    theta, phi = np.arccos(w), np.arctan2(v, u)
    e_theta, e_phi = pattern.field(theta, phi)
    e = e_theta * np.array([w * np.cos(phi), w * np.sin(phi), -np.sin(theta)])
    e = frame.T @ (e + e_phi * np.array([-np.sin(phi), np.cos(phi), 0 * phi])) * np.exp(-1j * K * (r + focus * w)) / r
    current = np.cross(normal, np.cross(point / r, e, axis=0), axis=0) * np.exp(-1j * K * point[2])
    lit = area if is_dark is None else area * ~is_dark(x, y)
    power = area @ (np.sum(np.abs(e) ** 2, axis=0) * -np.sum(normal * point / r, axis=0)) / (4 * np.pi)
    return abs(np.conj(pattern.polarisation) @ current[:2] @ lit) ** 2 / (4 * np.pi * dish.area), power


@pytest.mark.parametrize("sizes", [(0.6, 0.6, 0.36, 0.06), (0.9, 0.6, 0.5, 0.08), (0.5, 0.9, 0.4, 0.1)])
@pytest.mark.parametrize("fed", ["y", "x", "circular"])
def test_an_offset_dish_agrees_with_physical_optics(pair, sizes, fed):
    pattern = {"y": pair.even.pattern, "x": pair.odd.pattern, "circular": pair.pattern(1, -1.2)}[fed]
    dish = hl.Dish.offset(*sizes)
    found, (total, power) = pattern.dish_efficiency(dish, -0.015), physical_optics(pattern, dish, -0.015, count=15_000)
    assert found.blockage == 1
    assert found.total == pytest.approx(total, abs=5e-5)
    assert found.spillover * found.radiation == pytest.approx(power, abs=5e-5)
    assert pattern.spilled_power(dish) == pytest.approx(1 - found.spillover)


@pytest.mark.parametrize("clearance", [-0.5, -0.1, 0, 0.05, 0.4])
def test_a_circular_aperture_is_a_circular_cone_about_the_tilted_feed(clearance):
    dish = hl.Dish.offset(0.6, 0.6, 0.4, clearance, feed_diameter=0)
    low, high = 2 * np.arctan(np.array([clearance, clearance + 0.6]) / 0.8)
    half = (high - low) / 2
    assert (dish.tilt, dish.theta_x, dish.theta_y) == pytest.approx(((low + high) / 2, half, half))
    found = cosine(6).dish_efficiency(dish, 0.0)
    assert found.spillover == pytest.approx(1 - np.cos(half) ** 7, abs=1e-8)
    # The mean of the turned field round each ring about the feed's axis is its value at the ring's centre.
    ring = integrate.quad(lambda theta: np.sqrt(14 * np.cos(theta) ** 6) * np.tan(theta / 2), 0, half)[0]
    assert found.total == pytest.approx((2 * 0.4 / 0.3 * ring / np.cos(dish.tilt / 2) ** 2) ** 2, rel=1e-8)


def test_the_sizes_follow_from_a_tape_measure_as_documented():
    y, f = np.linspace(0.03, 0.63, 2001), 0.36
    z = y**2 / (4 * f)
    length = np.hypot(y[-1] - y[0], z[-1] - z[0])
    depth = np.abs((y - y[0]) * (z[-1] - z[0]) - (z - z[0]) * (y[-1] - y[0])).max() / length
    assert 0.6**3 / (16 * depth * length) == pytest.approx(f)
    assert 2 * f * np.sqrt(length**2 / 0.6**2 - 1) - 0.3 == pytest.approx(0.03)


def test_an_offset_dish_becomes_a_centred_one_and_that_one_a_rim(pair):
    pattern, centred = pair.even.pattern, hl.Dish.centred((0.6, 0.5), 0.36)
    assert centred == hl.Dish.offset(0.6, 0.5, 0.36, -0.25) and centred.tilt == 0
    nearly, exactly = (pattern.dish_efficiency(one) for one in (hl.Dish.offset(0.6, 0.5, 0.36, -0.249999), centred))
    assert (*nearly, nearly.blockage) == pytest.approx((*exactly, exactly.blockage), abs=2e-6)
    rim = pattern.dish_efficiency(hl.Dish.from_f_over_d(0.6, 0.72), exactly.focus)
    assert (rim.total * exactly.blockage, *rim[1:]) == pytest.approx(exactly)
    assert (rim.blockage, rim.gain_dbi) == (None, None)


@pytest.mark.parametrize(
    "metal, area",
    [
        ([[-0.1, 0.01, 0.01], [0, 0.08, 0.05]], np.pi * 0.08 * 0.05),
        ([[0, 0.08, 0.05, 0, 0]], 4 * 0.08 * 0.05),
        ([[-0.02, 0.08, 0.05, 0.02, 0.02], [0, 0.03, 0.03, 0.03, 0.03]], 4 * 0.08 * 0.05 - (4 - np.pi) * 0.02**2),
    ],
)
def test_under_uniform_light_the_blockage_is_that_of_the_areas(metal, area):
    dish = hl.Dish.centred(0.6, 0.15)
    found = uniform(np.array(metal)).dish_efficiency(dish, 0.0)
    assert found.total == pytest.approx(found.blockage) == pytest.approx((1 - area / dish.area) ** 2, abs=1e-4)
    assert found.gain_dbi == pytest.approx(10 * np.log10(found.total * (np.pi * 0.6 * F / C) ** 2))


def test_a_given_diameter_blocks_a_cosine_feed_as_silvers_integral_says():
    def integral(diameter):
        half = np.arctan(diameter / (4 * 0.25))
        return np.sin(half) ** 2 + np.log(np.cos(half))

    found = cosine(2).dish_efficiency(hl.Dish.centred(0.6, 0.25, feed_diameter=0.1))
    assert found.blockage == pytest.approx((1 - integral(0.1) / integral(0.6)) ** 2)
    assert found.total == pytest.approx(24 * (integral(0.6) - integral(0.1)) ** 2 / 0.6**2)


@pytest.mark.parametrize("mode", ["TE10", "TE01"])
def test_the_shadow_of_a_pyramid_is_that_of_its_outside(mode):
    wall, dish = hl.pyramidal(hl.RectangularGuide(0.019, 0.016), 0.04, 0.02, 0.02), hl.Dish.centred((0.2, 0.3), 0.12)
    outside = hl.Outside.shell(wall, 0.002)
    pattern = hl.fullwave.solve(wall, F, mode, "draft", outside=outside).pattern
    total, _ = physical_optics(pattern, dish, 0, lambda x, y: (abs(x) < outside.a.max()) & (abs(y) < outside.b.max()))
    assert pattern.dish_efficiency(dish, 0.0).total == pytest.approx(total, abs=3e-4)


@pytest.mark.parametrize("clearance, focus", [(0.0, -0.02), (0.0, 0.01), (-0.05, -0.01)])
def test_a_tilted_feed_shadows_an_offset_dish_that_does_not_clear_it(pair, clearance, focus):
    dish, pattern = hl.Dish.offset(0.2, 0.2, 0.12, clearance), pair.even.pattern

    def is_dark(x, y):
        z = np.linspace(-0.04, 0, 60)[:, None]
        own_y = (y - (z - focus) * np.sin(dish.tilt)) / np.cos(dish.tilt)
        a, b = (np.interp(z, [-0.04, 0], sizes) for sizes in (CONE.a, CONE.b))
        return (np.hypot(x / a, own_y / b) < 1).any(axis=0)

    found = pattern.dish_efficiency(dish, focus)
    assert found.blockage < 0.9995
    assert found.total == pytest.approx(physical_optics(pattern, dish, focus, is_dark)[0], abs=2e-4)
    best = pattern.dish_efficiency(dish)
    assert all(pattern.dish_efficiency(dish, best.focus + step).total < best.total for step in (-2e-4, 2e-4))


def test_an_unknown_shadow_is_not_passed_over():
    for dish in (hl.Dish.centred(0.6, 0.3), hl.Dish.offset(0.6, 0.6, 0.4, 0.01)):
        with pytest.warns(hl.DoubtWarning, match="feed_diameter"):
            assert cosine(4).dish_efficiency(dish).blockage is None
    assert "blockage is left out" in str(cosine(4).dish_efficiency(hl.Dish.offset(0.6, 0.6, 0.4, 0.1)))
    of_model = hl.far_field(hl.PAPER_HORN, 1.21e9).dish_efficiency(hl.Dish.centred(10, 12))
    assert 0.9 < of_model.blockage < 0.99


def test_released_dishes_and_efficiencies_keep_their_form(pair):
    assert dataclasses.asdict(hl.Dish(0.5, 0.6)) == {"theta_x": 0.5, "theta_y": 0.6}
    dish = hl.Dish.centred(0.6, 0.36)
    assert dish != hl.Dish(dish.theta_x) and dish != hl.Dish.centred(1.2, 0.72)
    found = pickle.loads(pickle.dumps(pair.even.pattern.dish_efficiency(pickle.loads(pickle.dumps(dish)))))
    assert isinstance(found, hl.DishEfficiency) and len(found) == len(found._asdict()) == 7
    assert found._replace(focus=0).gain_dbi == found.gain_dbi
    assert np.prod(found[1:-1]) * found.blockage == pytest.approx(found.total)
    assert f"{found.gain_dbi:.2f} dBi" in str(found) and "blockage" in str(found)


@pytest.mark.parametrize(
    "make, words",
    [
        (lambda: hl.Dish.offset(600, 900, 400, 20), "in metres"),
        (lambda: hl.Dish.offset(0.6, -0.9, 0.4, 0), "height"),
        (lambda: hl.Dish.offset(0.6, 0.9, 0.4, np.nan), "clearance"),
        (lambda: hl.Dish.offset(0.6, 0.9, 0.01, 0.05), "tilted by 15"),
        (lambda: hl.Dish.centred(1, 0.2), "90°"),
        (lambda: hl.Dish.centred((1, 2, 3), 1), "diameter"),
        (lambda: hl.Dish.centred(1, 0.4, feed_diameter=60), "feed_diameter"),
        (lambda: uniform(np.array([[0, 0.4, 0.4]])).dish_efficiency(hl.Dish.centred(0.6, 0.3)), "hides the whole"),
    ],
)
def test_impossible_sizes_are_refused(make, words):
    with pytest.raises(ValueError, match=words):
        make()


def test_a_report_judges_both_polarisations_with_the_blockage(pair):
    dish = hl.Dish.offset(0.3, 0.3, 0.2, -0.02)
    report = hl.design.check(CONE, F, [goal := hl.design.Efficiency(dish, 0.5)], "both", progress=False)
    focus = hl.best_focus([pair.even, pair.odd], dish)
    worst = min(one.pattern.dish_efficiency(dish, focus).total for one in (pair.even, pair.odd))
    assert report.verdicts[0].worst == pytest.approx(worst) == pytest.approx(report.efficiencies[goal].total)
    assert "blockage" in str(report) and f"{report.efficiencies[goal].gain_dbi:.2f} dBi" in str(report)


def test_a_saved_job_keeps_the_sizes_and_gives_the_gain(tmp_path):
    job = hl.read_job(SAVED)
    assert job.dish == hl.Dish.offset(0.6, 0.6, 0.36, 0.01, feed_diameter=0.06)
    hl.write_job(tmp_path / "again.job.json", job)
    text = (tmp_path / "again.job.json").read_text(encoding="utf-8")
    assert text == SAVED.read_text(encoding="utf-8") and json.loads(text)["version"] == 3
    with pytest.raises(ValueError, match="has both"):
        hl.read_job(io.StringIO(json.dumps(json.loads(text) | {"dish_half_angles_rad": [0.5, 0.5]})))

    results = Results(job)
    figures, direct = results.figures(job, results.pattern(F)), results.pattern(F).dish_efficiency(job.dish)
    assert (figures["dish_gain"], figures["blockage"]) == pytest.approx((direct.gain_dbi, direct.blockage))
    for dish in (job.dish, hl.Dish.centred((0.6, 0.5), 0.3)):
        (line,) = (line for line in script(dataclasses.replace(job, dish=dish)).splitlines() if line[:6] == "dish =")
        assert eval(line[6:]) == dish
