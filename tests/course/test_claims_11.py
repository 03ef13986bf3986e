"""What page 11 says of a horn and its dish."""

from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib import pyplot

import hornlib as hl
from hornlib.course._models import paraboloid, phase_on_dish
from tests.course.pages import PAGES, assert_quotes, at, numbers, tagged, text_below
from tests.support import ROOT


@pytest.fixture(scope="module")
def page():
    """What the reader has built."""
    names = {}
    with pytest.MonkeyPatch.context() as patch, pyplot.rc_context():
        patch.syspath_prepend(ROOT / "notebooks")
        for source in tagged("11", "setup", "model"):
            exec(source, names)
    return SimpleNamespace(**names)


def value(shown, label):
    return numbers(shown[label])[0]


def assert_peaks(explorer, label, control, values, **settings):
    """At the middle one of three values."""
    low, middle, high = (value(at(explorer, **settings, **{control: one}), label) for one in values)
    assert middle > max(low, high)


@pytest.mark.parametrize("n, f_over_d", [(0, 0.3), (0.5, 0.3), (2, 0.6), (24, 0.3), (24, 0.9)])
def test_the_readers_sums_are_the_explorers_and_the_closed_form(page, n, f_over_d):
    rim, shown = page.rim_angle(f_over_d), at("dish_taper", n=n, f_over_d=f_over_d)
    spillover, taper = page.efficiencies(page.cosine_feed(n), rim)
    assert spillover == pytest.approx(1 - np.cos(rim) ** (n + 1), abs=1e-9)
    for label, fraction in (
        ("spillover efficiency", spillover),
        ("taper efficiency", taper),
        ("aperture efficiency", spillover * taper),
    ):
        assert value(shown, label) == pytest.approx(100 * fraction, abs=0.051)


def test_the_drawn_dish_is_a_parabola():
    points = paraboloid(0.7, np.linspace(-1.5, 1.5, 9))[1]
    np.testing.assert_allclose(0.7 - points.real, points.imag**2 / (4 * 0.7), atol=1e-12)


def test_the_phase_of_a_point_is_flat_about_that_point():
    theta, k = np.linspace(0, 1, 20), 2 * np.pi * 12e9 / 299792458
    point = SimpleNamespace(frequency=12e9, co_cross=lambda theta, phi: [1j * np.exp(-0.08j * k * np.cos(theta))])
    np.testing.assert_allclose(phase_on_dish(point, -0.08, theta, 0), 0, atol=1e-12)
    np.testing.assert_allclose(phase_on_dish(point, 0, theta, 0), 0.08 * k * (1 - np.cos(theta)), atol=1e-12)


def test_what_to_notice_of_the_taper():
    wide, narrow, best = (at("dish_taper", n=n) for n in (2, 20, 6))
    shallow = at("dish_taper", n=15, f_over_d=0.9)
    quoted = (
        wide["spillover efficiency"],
        narrow["spillover efficiency"],
        narrow["aperture efficiency"],
        best["aperture efficiency"],
        best["edge taper"],
    )
    assert_quotes(text_below("11", "dish_taper"), *quoted, shallow["aperture efficiency"], shallow["edge taper"])
    assert_peaks("dish_taper", "aperture efficiency", "n", (5.5, 6, 6.5))
    assert_peaks("dish_taper", "aperture efficiency", "n", (14, 15, 16), f_over_d=0.9)


def test_what_to_notice_of_the_focus():
    text = text_below("11", "dish_focus")
    first, best, shared = (at("dish_focus", focus=z) for z in (0, -30, -33))
    assert_quotes(
        text,
        first["phase efficiency"],
        first["aperture efficiency"],
        best["phase efficiency"],
        best["aperture efficiency"],
        shared["worst of the band"],
    )
    assert_quotes(text, first["phase centre, E"], first["phase centre, H"])
    assert_peaks("dish_focus", "phase efficiency", "focus", (-32, -30, -28))
    assert_peaks("dish_focus", "worst of the band", "focus", (-34, -33, -32))
    for frequency, z in ((11, -25), (13, -35)):
        assert_peaks("dish_focus", "phase efficiency", "focus", (z - 4, z, z + 4), frequency=frequency)
        assert_quotes(text, [str(z)])


def test_what_to_notice_of_the_choke(page):
    shown = at("choke_feed")
    assert_quotes(
        text_below("11", "choke_feed"),
        shown["front-to-back (dB)"],
        shown["ground noise (K)"],
        shown["aperture efficiency (%)"],
    )
    (spillover, bare_spillover), (taper, bare_taper) = (
        numbers(shown["spillover efficiency (%)"]),
        numbers(shown["taper efficiency (%)"]),
    )
    assert spillover > bare_spillover and taper < bare_taper
    ours = page.ground_noise(page.bare.pattern, page.deep.theta_x, np.pi / 2)
    assert numbers(shown["ground noise (K)"])[1] == pytest.approx(ours, abs=0.051)


def test_the_oval_dish_is_lit_alike_at_the_rim_only():
    dish = hl.Dish(*np.radians([20, 30]))
    walls = (hl.course.designed_wall(name) for name in ("oval_beam", "dish_feed"))
    by_rule, by_efficiency = (hl.fullwave.solve(wall, 12.2e9, accuracy="draft").pattern for wall in walls)
    rim = np.array([dish.theta_x, dish.theta_y]), [0, np.pi / 2]
    np.testing.assert_allclose(*(10 ** (one.level_db(*rim) / 20) for one in (by_rule, by_efficiency)), atol=0.1)
    assert by_rule.level_db(dish.theta_y / 2, np.pi / 2) < by_efficiency.level_db(dish.theta_y / 2, np.pi / 2) - 2
    assert by_rule.spilled_power(dish) > 2 * by_efficiency.spilled_power(dish)


def test_try_11_1(answer):
    for shown in (at("choke_feed", depth=depth) for depth in (2, 14)):
        assert_quotes(answer, shown["front-to-back (dB)"][:1], shown["ground noise (K)"][:1])
        assert np.diff(numbers(shown["front-to-back (dB)"]))[0] >= 0


def test_try_11_2(answer):
    before, after = at("choke_feed"), at("choke_feed", setback=8)
    assert_quotes(
        answer,
        before["taper efficiency (%)"][:1],
        *(after[row][:1] for row in ("taper efficiency (%)", "aperture efficiency (%)", "ground noise (K)")),
    )


def test_try_11_3(answer):
    shown = at("choke_feed", f_over_d=0.46)
    assert_quotes(answer, shown["aperture efficiency (%)"][:1], shown["ground noise (K)"][:1])
    assert_peaks("choke_feed", "aperture efficiency (%)", "f_over_d", (0.44, 0.46, 0.48))


def test_the_top_of_the_project_is_flat(page):
    (solution,) = (cell.source for cell in PAGES["11"] if "merits = []" in cell.source)
    names = dict(vars(page))
    exec(solution.split("```")[1].removeprefix("python"), names)
    merits, ratios = names["merits"], np.linspace(0.25, 0.45, 11)
    assert 10 * np.log10(max(merits) / min(merits)) < 0.1 and np.argmax(merits) == 2
    ring = hl.Outside.choke(page.pipe, 0.01, 0.007, 0.001, setback=0.004)
    pattern = hl.fullwave.solve(page.pipe, page.frequency, outside=ring).pattern
    best = max(ratios, key=lambda ratio: names["merit"](pattern, ratio))
    assert_quotes(solution.split("```")[2], [f"{best:.2f}", f"{100 * (10 ** (names['advantage_db'] / 10) - 1):.0f}"])


def test_a_very_deep_reflector_wants_less_edge_taper():
    assert_peaks("dish_taper", "aperture efficiency", "n", (0, 0.5, 1), f_over_d=0.3)
    assert_quotes(text_below("11", "dish_taper"), at("dish_taper", n=0.5, f_over_d=0.3)["edge taper"])


def test_the_rule_of_10_db_holds_for_a_real_horn(page):
    pattern = hl.fullwave.solve(hl.Profile([0, 0.04], [0.0095, 0.03]), page.frequency).pattern
    dishes = (hl.Dish.from_f_over_d(ratio) for ratio in np.linspace(0.6, 1.4, 9))
    rim = max(dishes, key=lambda dish: pattern.dish_efficiency(dish).total).theta_x
    edge_tapers = pattern.level_db(rim, [0, np.pi / 2]) - 20 * np.log10(page.distance(rim))
    assert edge_tapers == pytest.approx([-10, -10], abs=1)


def test_the_choke_works_again_at_three_quarters_of_a_wavelength(page):
    ring = hl.Outside.choke(page.pipe, 0.01, 0.0195, 0.001)
    pattern = hl.fullwave.solve(page.pipe, page.frequency, outside=ring).pattern
    assert pattern.front_to_back_db > page.bare.pattern.front_to_back_db + 9


def test_a_real_dish(page):
    names = dict(vars(page))
    for start in ("horn = ", "D, f, h = ", "centred = "):
        exec(next(cell.source for cell in PAGES["11"] if cell.source.startswith(start)), names)
    feed, offset, f = names["feed"], names["offset"], names["f"]

    small = feed.dish_efficiency(hl.Dish.centred(0.3, 0.21), 0).blockage
    ours = abs(1 - names["field_sum"](0.044, 0.21) / names["field_sum"](0.3, 0.21)) ** 2
    assert small == pytest.approx(ours, abs=1e-6)
    assert round(1 - small, 2) == 0.08 and 1.8 < (1 - small) / (2 * (0.044 / 0.3) ** 2) < 2

    assert (offset.tilt, offset.theta_x, offset.theta_y) == pytest.approx((names["tilt"], *[names["theta_0"]] * 2))
    edges = paraboloid(f, np.array([names["lower"], names["upper"]]))[1]
    assert round(1e3 * abs(edges[1] - edges[0])) == 671

    shortcut, centred, real = map(feed.dish_efficiency, names["dishes"].values())
    assert shortcut.spillover == pytest.approx(centred.spillover) == pytest.approx(real.spillover)
    assert round(shortcut.total - real.total, 2) == 0.03 and real.blockage == 1
    assert real.taper < shortcut.taper - 0.01 and real.polarisation < shortcut.polarisation - 0.01
    assert round(centred.gain_dbi - real.gain_dbi, 1) == 0.1
