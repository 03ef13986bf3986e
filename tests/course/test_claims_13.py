"""What page 13 says of a pyramidal horn."""

import numpy as np
import pytest
from matplotlib import pyplot
from scipy.signal import find_peaks

import hornlib as hl
from hornlib.course import WR90, X_BAND, optimum_pyramid
from hornlib.course._pyramid import _schelkunoff_db, apex_to_aperture
from tests.course.pages import PAGES, assert_quotes, at, numbers, text_below

TEXT = "\n".join(cell.source for cell in PAGES["13"] if cell.cell_type == "markdown")


@pytest.fixture(scope="module")
def page():
    """The page's own names, from the cells that compute its horns."""
    names = {}
    with pyplot.rc_context():
        for cell in PAGES["13"]:
            if cell.cell_type == "code" and not any(
                word in cell.source for word in ("widgets", "diagram", "legend(handles")
            ):
                exec(cell.source.partition("course.show(")[0], names)
    pyplot.close("all")
    return names


def of_length(length):
    return hl.far_field(hl.pyramidal(WR90, 0.13, 0.1, length), X_BAND)


def test_it_needs_no_other_page():
    assert not any("from_scratch" in cell.source for cell in PAGES["13"])


def test_the_first_horn_keeps_its_names_for_the_exercises(page):
    assert (page["A"], page["B"], page["L"]) == (0.13, 0.1, 0.16)


def test_a_shorter_horn_loses_its_nulls_and_its_efficiency():
    long, usual, short = (at("pyramid_phase", length=length) for length in (600, 160, 60))
    assert_quotes(text_below("13", "pyramid_phase"), *(one["aperture efficiency"] for one in (long, usual, short)))
    assert_quotes(TEXT, usual["s, E-plane"], usual["t, H-plane"])
    assert round(of_length(0.6).first_side_lobe(np.pi / 2).level_db) == -13
    assert of_length(0.6).first_side_lobe(0).level_db < -20
    assert np.ptp(of_length(0.16).level_db(np.radians(np.arange(16, 26)), np.pi / 2)) < 1  # the shoulder
    assert numbers(short["s, E-plane"])[0] > 0.5 and of_length(0.06).peak.theta > 0.1


def test_the_gain_has_a_flat_top():
    start, top, beyond = (at("optimum_horn", width=A, height=B)["gain"] for A, B in ((90, 60), (130, 100), (200, 160)))
    assert_quotes(text_below("13", "optimum_horn"), start, top, beyond)
    gains = {
        (A, B): hl.far_field(hl.pyramidal(WR90, A / 1e3, B / 1e3, 0.16), X_BAND).gain_dbi
        for A in range(80, 201, 10)
        for B in range(50, 161, 10)
    }
    assert max(gains, key=gains.get) == (130, 100)
    assert min(gains[A, B] for A, B in ((120, 100), (140, 100), (130, 90), (130, 110))) > gains[130, 100] - 0.2


def test_optimum_horns_share_one_efficiency_and_grow_long(page):
    designs = page["designs"]
    assert {round(100 * hl.far_field(one, X_BAND).aperture_efficiency) for one in designs.values()} == {51}
    assert designs[25].length > 10 * designs[15].length and round(designs[25].a[-1] / designs[15].a[-1]) == 3
    assert designs[20].length == pytest.approx(optimum_pyramid(20).length, rel=1e-4)


def test_the_formula_is_better_for_a_large_horn():
    large, small = (at("pyramid_full_wave", gain=gain)["gain (dBi)"] for gain in (20, 12))
    assert (large[0], small[0]) == ("20.00", "12.00")
    assert_quotes(text_below("13", "pyramid_full_wave"), large[1:], small[1:])
    horn = optimum_pyramid(12)
    field = abs(hl.fullwave.solve(horn, X_BAND).electric_field(0, [0, 0.8 * horn.b[-1]], horn.length)[1])
    assert field[1] < 0.8 * field[0]


def test_the_gain_ripples_as_an_echo_would_and_by_more_than_the_mismatch(page):
    ripple, frequencies = page["solved"] - page["formula"], page["frequencies"]
    assert_quotes(TEXT, [f"{abs(ripple).max():.2f}"])
    assert round(np.diff(frequencies[find_peaks(ripple)[0]]).mean() / 1e9, 1) == 0.8
    assert round(299792458 / (2 * page["designs"][20].length) / 1e9, 1) == 0.9
    assert page["band"].return_loss_db(frequencies).min() > 23


def test_a_free_horn_has_more_gain_and_a_back_lobe(page):
    formula, flanged, free = page["patterns"].values()
    assert [round(free.gain_dbi - other.gain_dbi, 1) for other in (flanged, formula)] == [0.4, 0.7]
    assert round(free.front_to_back_db) == 23
    sides = np.radians(np.arange(70, 111, 5))
    assert (free.level_db(sides, free.e_plane) > free.level_db(sides, free.h_plane) + 5).all()


def test_four_horns_of_one_gain(page):
    def row(name):
        return np.array([one[name] for one in page["table"].values()])

    assert row("gain (dBi)") == pytest.approx([20] * 4, abs=0.05)
    assert all(np.ptp(row(size)) < 0.1 * row(size).max() for size in ("length (mm)", "greatest width (mm)"))
    assert row("return loss (dB)").min() > 20
    pyramidal, conical, elliptic, corrugated = row("cross-polar (dB)")
    assert max(pyramidal, corrugated) < -35 and conical - 5 < elliptic < conical
    assert (row("side lobe (dB)").argmax(), row("side lobe (dB)").argmin()) == (0, 3)
    assert list(np.round(row("beamwidth, H (°)") / row("beamwidth, E (°)"), 1)) == [1.1, 1.1, 1, 1]

    cones = (hl.Profile([0, 0.149], [0.013, radius]) for radius in (0.058, 0.074))
    assert all(hl.fullwave.solve(cone, X_BAND).pattern.gain_dbi < row("gain (dBi)")[1] for cone in cones)
    other = hl.fullwave.solve(page["horns"]["elliptic"], X_BAND, "TEs11").pattern
    assert abs(np.divide(*other.beamwidth([0, np.pi / 2])) - 1) > 0.1
    assert WR90.single_mode_band[1] > 12.4e9


def test_the_cone_has_a_shoulder_as_high_as_the_pyramids_side_lobe(page):
    cone = page["bands"]["conical"].pattern(X_BAND)
    shoulder = cone.level_db(np.radians(np.arange(16, 21)), cone.e_plane)
    assert (np.diff(shoulder) < 0).all() and np.ptp(shoulder) < 2
    assert shoulder.mean() == pytest.approx(page["table"]["pyramidal"]["side lobe (dB)"], abs=1.5)


def test_their_bandwidths(page):
    corrugated, elliptic = page["bands"]["corrugated"], page["bands"]["elliptic"]
    levels = [corrugated.pattern(one * 1e9).peak_cross_polar_db() for one in (9, 9.5, 10, 10.5, 10.9, 11.1)]
    assert max(levels[:-1]) < -30 < levels[-1]
    for frequency in np.linspace(9e9, 12e9, 7):
        assert np.divide(*elliptic.pattern(frequency).beamwidth([0, np.pi / 2])) == pytest.approx(1, abs=0.05)
    assert hl.sweep.band(page["horns"]["corrugated"], 8.3e9, 8.5e9, accuracy="draft").resonances


def test_try_13_1(answer):
    usual, long = (at("pyramid_phase", length=length) for length in (160, 320))
    assert_quotes(answer, *(one[name] for one in (usual, long) for name in ("gain", "aperture efficiency")))
    assert 0 < of_length(10).gain_dbi - of_length(0.32).gain_dbi < 0.5


def test_try_13_2(answer):
    shown = {height: at("optimum_horn", width=130, height=height) for height in (80, 90, 100)}
    widths = {height: one["−3 dB width, E"] + one["−3 dB width, H"] for height, one in shown.items()}
    assert min(widths, key=lambda height: np.ptp(numbers(widths[height]))) == 90
    assert len({h_plane for _, h_plane in widths.values()}) == 1
    assert_quotes(answer, widths[90], shown[90]["gain"])


def test_try_13_3(answer):
    assert_quotes(answer, *(at("optimum_horn", width=130, height=B)["−3 dB width, E"] for B in (100, 110, 160)))


def test_the_usual_far_field_distance_is_too_short():
    apexes = np.array([apex_to_aperture(0.13, WR90.width, 0.16), apex_to_aperture(0.1, WR90.height, 0.16)])
    for size, quoted in ((0.13, (1.1, 0.6)), (np.hypot(0.13, 0.1), (1.8, 0.4))):
        distance = 2 * size**2 * X_BAND / 299792458
        seeming = _schelkunoff_db(0.13, 0.1, *(1 / (1 / apexes + 1 / distance)))
        assert (round(distance, 1), round(of_length(0.16).gain_dbi - seeming, 1)) == quoted
