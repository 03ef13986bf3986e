"""What page 07 says is what its cells, its explorers and the saved walls show. nbval holds the printed figures."""

import re

import numpy as np
import pytest
from matplotlib import pyplot

import hornlib as hl
from hornlib.widgets import _rigorous
from tests.course.pages import PAGES, assert_quotes, at, numbers, readout, tagged, text_below
from tests.support import ROOT
from tests.widgets.test_designer import designed, panel_with, verdicts

PROSE = "\n".join(cell.source for cell in PAGES["07"] if cell.cell_type == "markdown")
PRINTED = "".join(output.get("text", "") for cell in PAGES["07"] for output in cell.get("outputs", []))


@pytest.fixture(scope="module")
def page():
    """The names that the page builds."""
    names = {}
    with pytest.MonkeyPatch.context() as patch, pyplot.rc_context():
        patch.syspath_prepend(ROOT / "notebooks")
        for source in tagged("07", "setup", "model"):
            exec(source, names)
    return names


def saved(name):
    return hl.course.designed_wall(name)


def printed(label):
    return [float(number) for number in re.findall(r"-?[\d.]+", re.search(f"^{label}(.*)", PRINTED, re.MULTILINE)[1])]


def test_the_readers_designer_finds_the_wall_of_the_explorer(page):
    path, costs = page["descend"](page["cross_polar_cost"], page["cone"])
    assert (np.diff(costs) < 0).all() and np.abs(path[-1] - page["cone"]).max() < 5
    assert path[-1] == pytest.approx(page["shaped"], abs=0.051) and (page["shaped"] == _rigorous._SHAPED[1:-1]).all()


def test_shaping_turns_tm11_into_phase(page):
    text = text_below("07", "shaped_wall")
    cone, shaped = at("shaped_wall"), at("shaped_wall", shaping=1)
    low = at("shaped_wall", shaping=1, frequency=11)
    assert_quotes(text, cone["amount of TM11"], shaped["amount of TM11"])
    assert_quotes(text, *(shown[row] for shown in (cone, shaped, low) for row in ("its phase", "cross-polar peak")))

    before, after = (hl.fullwave.solve(page["wall_of"](page[name]), 12.2e9) for name in ("cone", "shaped"))
    for solution, shown in ((before, cone), (after, shaped)):
        mu, fractions = page["mixture"](solution)
        assert abs(mu) == pytest.approx(numbers(shown["amount of TM11"])[0], abs=0.005)
        assert fractions == pytest.approx(list(solution.mode_power(0.15, ["TEc11", "TMs11"]).values()), abs=0.03)
    top = [abs(one.electric_field(0, 0.03, 0.15)[1] / one.electric_field(0, 0, 0.15)[1]) for one in (before, after)]
    assert top[0] > 0.7 and top[1] < 0.4
    (narrow, _), (e_plane, h_plane) = (one.pattern.beamwidth([np.pi / 2, 0], -10) for one in (before, after))
    assert narrow < 0.9 * e_plane and e_plane == pytest.approx(h_plane, rel=0.03)
    assert after.pattern.first_side_lobe(np.pi / 2)[1] < before.pattern.first_side_lobe(np.pi / 2)[1] - 10


def test_the_bulge_traps_te12(page):
    (resonance,) = hl.sweep.band(page["wall_of"](page["shaped"]), 11.7e9, 12.7e9, progress=False).resonances
    before, bulge, after = (hl.EllipticGuide(r / 1e3, 0).mode("TEc12").cutoff_frequency for r in page["shaped"][:3])
    assert bulge < resonance.frequency < min(before, after) and round(resonance.frequency / 1e9, 1) == 12.1
    ringing, beside = (at("shaped_wall", shaping=1, frequency=ghz)["cross-polar peak"] for ghz in (12.1, 12.2))
    assert numbers(ringing)[0] > numbers(beside)[0] + 5


def test_the_rule_of_thumb_loses_to_a_straight_flare():
    oval, straight, best = (printed(name) for name in ("oval_beam", "straight flare", "dish_feed"))
    assert oval[0] < straight[0] < best[0] and all(f"{row[0]:.0f} %" in PROSE for row in (oval, straight, best))
    assert oval[1] == 80  # "a fifth of the power misses"
    shoulder, steep = (hl.fullwave.solve(saved(name), 12.2e9).pattern for name in ("oval_beam", "dish_feed"))
    near, rim, beyond = np.transpose([p.level_db(np.radians([20, 30, 36]), np.pi / 2) for p in (shoulder, steep)])
    assert beyond[0] > rim[0] - 2 and beyond[1] < rim[1] - 4 and near[1] > near[0] + 3 and rim[1] < -10.5


def test_errors_in_the_wall_move_the_cross_polar_level_most():
    efficiency, cross = (printed(f"{name}.*nominal") for name in ("efficiency", "cross-polar"))
    assert np.ptp(efficiency) < 1 and -33 < cross[0] < -32 and cross[2] > -30


def test_try_07_1(answer):
    panel = panel_with()
    h_edge, e_edge, cross, s11 = (numbers(cells[1:])[0] for cells in list(readout(panel.explorer).values())[1:])
    assert max(h_edge, e_edge) < -10.5 and cross > -30 and s11 < -25
    assert designed(panel).met and verdicts(panel) == ["met"] * 4


def test_try_07_2(answer):
    wall = designed(panel_with(e_angle=26, h_angle=36)).wall
    assert wall.b[-1] > wall.a[-1]


def test_try_07_3(answer):
    designed(panel := panel_with(e_angle=16, h_angle=16, length=40))
    assert verdicts(panel)[:2] == ["NOT MET"] * 2


def test_try_07_4(answer):
    assert designed(panel := panel_with(b0=10.5)).met
    assert re.search(r"Fed with TEs11 it misses [1-4] of the goals.*“feed mode”", panel.explorer.readout.value)


def test_tm11_propagates_only_beyond_15_mm():
    assert hl.EllipticGuide(0.015, 0).mode("TMs11").cutoff_frequency == pytest.approx(12.2e9, rel=0.002)


def test_the_tm11_of_the_cone_is_mostly_its_phase_error(page):
    def spherical_te11(x, y, z):
        rho, apex, k = np.hypot(x, y), 0.15 * 35 / (35 - 10.5), 2 * np.pi * 12.2e9 / 299792458
        field = hl.course.two_mode_field(rho / 0.035, np.arctan2(y, x), 0)
        return np.array(field) * np.exp(-1j * k * (np.hypot(apex, rho) - apex))

    mu, _ = page["mixture"](hl.fullwave.solve(page["wall_of"](page["cone"]), 12.2e9))
    assert hl.course.mixture_of(spherical_te11, 0.035, 0.15) == pytest.approx(mu, abs=0.03)


def test_a_narrower_bulge_costs_most_and_moves_the_resonance_up(page):
    errors = 0.2 * np.vstack([np.eye(4), -np.eye(4)])
    worst = max(errors, key=lambda error: page["cross_polar_cost"](page["shaped"] + error))
    assert list(worst) == [0, -0.2, 0, 0]
    walls = (page["wall_of"](page["shaped"] + error) for error in (0, worst))
    before, after = (hl.sweep.band(wall, 11.7e9, 12.7e9, progress=False).resonances[0].frequency for wall in walls)
    assert before < after < 12.2e9


def test_the_tuned_cone_is_the_optimum_horn_at_the_tip_of_the_contour():
    def gain(length, radius):
        return hl.fullwave.solve(hl.Profile([0, length / 1000], [0.0105, radius / 1000]), 12.2e9).pattern.gain_dbi

    length, radius = printed("length")
    assert f"a length of {length:.0f} mm and a radius of {radius:.0f} mm" in PROSE and "goal met: True" in PRINTED
    assert gain(length + 1, radius) > 17 > max(gain(length - 1, other) for other in range(28, 50, 2))
    assert gain(length, radius - 4) < gain(length, radius) > gain(length, radius + 4)
    # The textbooks' optimum cone has a diameter of √(3λ·slant), with the slant measured from the apex.
    slant = radius * np.hypot(length, radius - 10.5) / (radius - 10.5)
    assert 2 * radius == pytest.approx(np.sqrt(3 * 299.792458 / 12.2 * slant), rel=0.06)
