"""The textbook's model of a pyramidal horn, against its closed forms."""

import pickle

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import fresnel

import hornlib as hl

FREQUENCY = 10e9
WAVELENGTH = 299792458 / FREQUENCY
K = 2 * np.pi / WAVELENGTH
FEED = hl.RectangularGuide.standard("WR-90")
HORN = hl.pyramidal(FEED, 0.12, 0.09, 0.15)
SIZES = [(0.12, 0.09, 0.15), (0.05, 0.2, 0.06), (0.3, 0.02, 0.5), (5.0, 4.0, 9.0)]


def apexes(width, height, length):
    return length * width / (width - FEED.width), length * height / (height - FEED.height)


def spiral(low, high):
    """∫ exp(−jπt²/2) dt."""
    (s_low, c_low), (s_high, c_high) = fresnel(low), fresnel(high)
    return c_high - c_low - 1j * (s_high - s_low)


def across(size, apex, k_x):
    """∫ exp(j·k_x·x − jkx²/(2·apex)) dx over the size, by completing the square."""
    unit, centre = np.sqrt(np.pi * apex / K), k_x * apex / K
    return unit * np.exp(0.5j * k_x * centre) * spiral((-size / 2 - centre) / unit, (size / 2 - centre) / unit)


@pytest.mark.parametrize(("width", "height", "length"), SIZES)
def test_the_gain_is_schelkunoffs(width, height, length):
    r_h, r_e = apexes(width, height, length)
    root = np.sqrt(WAVELENGTH * r_h)
    h_plane = spiral((root / width - width / root) / 2**0.5, (root / width + width / root) / 2**0.5)
    e_plane = spiral(0, height / np.sqrt(2 * WAVELENGTH * r_e))
    directivity = 8 * np.pi * r_e * r_h / (width * height) * abs(h_plane * e_plane) ** 2
    pattern = hl.far_field(hl.pyramidal(FEED, width, height, length), FREQUENCY)
    assert pattern.gain_dbi == pytest.approx(10 * np.log10(directivity), abs=1e-8)


@pytest.mark.parametrize(("width", "height", "length"), SIZES)
def test_the_field_is_the_closed_form_in_every_direction(width, height, length):
    theta, phi = np.linspace(0, np.pi / 2, 91)[:, None], np.radians([0, 30, 90, 200])
    k_x, k_y = K * np.sin(theta) * np.cos(phi), K * np.sin(theta) * np.sin(phi)
    r_h, r_e = apexes(width, height, length)
    integral = sum(across(width, r_h, k_x + sign * np.pi / width) / 2 for sign in (1, -1)) * across(height, r_e, k_y)
    co = 1j * np.sqrt(8 * np.pi / (width * height)) / WAVELENGTH * (1 + np.cos(theta)) / 2 * integral
    field = hl.far_field(hl.pyramidal(FEED, width, height, length), FREQUENCY).field(theta, phi)
    np.testing.assert_allclose(field, [co * np.sin(phi), co * np.cos(phi)], atol=1e-9 * abs(co).max(), rtol=0)


def test_without_phase_error_the_efficiency_and_the_side_lobes_are_those_of_te10():
    large = hl.far_field(hl.pyramidal(FEED, 2, 2, 1), FREQUENCY, phase_scale=0)
    open_guide = hl.far_field(hl.pyramidal(FEED, FEED.width, FEED.height, 0.1), FREQUENCY)
    assert [large.aperture_efficiency, open_guide.aperture_efficiency] == pytest.approx([8 / np.pi**2] * 2)
    levels = [large.first_side_lobe(phi).level_db for phi in (large.e_plane, large.h_plane)]
    assert levels == pytest.approx([-13.26, -23.0], abs=0.02)
    assert large.directivity_dbi == pytest.approx(large.gain_dbi, abs=0.02)
    assert large.phase_centre(0) == pytest.approx(0, abs=1e-9)


def test_the_exact_path_difference():
    def mean(size, apex, taper):
        def field(x):
            return np.cos(taper * x / size) * np.exp(-1j * K * (np.hypot(apex, x) - apex))

        return quad(field, 0, size / 2, complex_func=True)[0] / (size / 2)

    r_h, r_e = apexes(0.15, 0.1, 0.06)
    pattern = hl.far_field(hl.pyramidal(FEED, 0.15, 0.1, 0.06), FREQUENCY, phase="path")
    assert pattern.aperture_efficiency == pytest.approx(2 * abs(mean(0.15, r_h, np.pi) * mean(0.1, r_e, 0)) ** 2)


def test_te01_is_te10_of_the_horn_turned_round():
    theta, turned = np.linspace(0, 1.5, 9), hl.Profile(HORN.z, HORN.b, HORN.a, corner=0)
    along_y, along_x = hl.far_field(HORN, FREQUENCY, "TE10"), hl.far_field(turned, FREQUENCY, "TE01")
    assert (along_y.e_plane, along_x.e_plane) == (np.pi / 2, 0)
    np.testing.assert_allclose(along_x.co_cross(theta, 0.3), along_y.co_cross(theta, np.pi / 2 - 0.3), atol=1e-12)


def test_a_length_of_feed_and_rows_on_the_flare_change_nothing():
    z = np.array([-0.05, -0.01, 0, 0.031, 0.1, 0.15])
    a, b = (np.interp(z, HORN.z, sizes) for sizes in (HORN.a, HORN.b))
    a[3] = round(a[3], 5)
    assert hl.far_field(hl.Profile(z + 1, a, b, corner=0), FREQUENCY).gain_dbi == pytest.approx(
        hl.far_field(HORN, FREQUENCY).gain_dbi
    )


def test_the_figures_of_merit_are_near_the_full_wave_ones():
    simple, rigorous = hl.far_field(HORN, FREQUENCY), hl.fullwave.solve(HORN, FREQUENCY).pattern
    dish = hl.Dish.from_f_over_d(1.5)
    for figure, within in [
        (lambda one: one.gain_dbi, 0.3),
        (lambda one: np.angle(one.co_cross(0.2, 0)[0] / one.co_cross(0, 0)[0]), 0.05),
        (lambda one: one.beamwidth([0, np.pi / 2]).data, 0.02),
        (lambda one: one.phase_centre(0), 0.01),
        (lambda one: one.power_within(0.5), 0.03),
        (lambda one: one.peak_side_lobe_db(), 2),
        (lambda one: one.dish_efficiency(dish).total, 0.03),
        (lambda one: one.gaussian_coupling().coupling, 0.03),
        (lambda one: one.asymmetry(), 0.002),
    ]:
        assert figure(simple) == pytest.approx(figure(rigorous), abs=within)
    assert (simple.peak.theta, simple.front_to_back_db, simple.amplitude(2.0, 0)) == (0, None, 0)
    assert simple.peak_cross_polar_db() < -200
    assert simple.axial_ratio_db() == np.inf
    assert pickle.loads(pickle.dumps(simple)).gain_dbi == simple.gain_dbi


@pytest.mark.parametrize(
    "wall",
    [
        hl.Profile([0, 0.1], [0.012, 0.05]),
        hl.Profile([0, 0.1], [0.012, 0.05], corner=[0, None]),
        hl.Profile([0, 0.1], [0.012, 0.05], corner=0.002),
        hl.Profile([0, 0.05, 0.1], [0.012, 0.04, 0.05], corner=0),
        hl.Profile([0, 0.05, 0.1], [0.012, 0.05, 0.05], corner=0),
        hl.Profile([0, 0.05, 0.1], [0.012, 0.012, 0.05], corner=0, smooth=True),
        hl.Profile([0, 0.1, 0.1], [0.012, 0.012, 0.05], corner=0),
        hl.Profile([0, 0, 0.1], [0.012, 0.02, 0.05], corner=0),
        "a horn",
    ],
)
def test_any_other_wall_is_sent_to_the_full_wave_solver(wall):
    with pytest.raises(ValueError, match=r"one straight flare.*fullwave\.solve"):
        hl.far_field(wall, FREQUENCY)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"frequency": 6e9}, "TE10 cutoff"),
        ({"mode": "TE01"}, "TE01 cutoff"),
        ({"mode": "TE20"}, "'TE10' or 'TE01'"),
        ({"phase": "exact"}, "phase"),
        ({"phase_scale": np.nan}, "phase_scale"),
        ({"phase_scale": 1e4}, "the limit is 1500"),
        ({"horn": hl.pyramidal(FEED, 0.1, 7, 10)}, "b1 = .* the limit is 200"),
        ({"horn": hl.Profile([0, 0.1], [0.012, 0.05], [0.01, 0.005], corner=0)}, "narrows from b0"),
    ],
)
def test_bad_input_is_refused(change, cause):
    with pytest.raises(ValueError, match=cause):
        hl.far_field(**{"horn": HORN, "frequency": FREQUENCY, **change})


def test_it_warns_near_cutoff():
    with pytest.warns(hl.DoubtWarning, match="close to cutoff"):
        hl.far_field(HORN, 6.7e9)
