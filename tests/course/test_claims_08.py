"""What pages 08 to 10 say of their explorers and of real horns is what the explorers and the solver show."""

import numpy as np
import pytest

import hornlib as hl
from hornlib.job._job import PRESETS
from hornlib.workbench import Bench
from tests.course.pages import PAGES, assert_quotes, at, numbers, readout, text_below
from tests.widgets.bench import press, text

FREQUENCY = 1.21e9
CONE = hl.Profile([0, 1.261], [0.105, 0.551])
CORRUGATED = hl.corrugate(CONE, 0.04, 0.03, frequency=FREQUENCY)


def cross_polar(wall, frequency=FREQUENCY):
    return hl.fullwave.solve(wall, frequency).pattern.peak_cross_polar_db(np.pi / 4)


def gain_error(a1, flare):
    horn = hl.Horn(0.105, 0, a1, 0, (a1 - 0.105) / np.tan(np.radians(flare)))
    return abs(hl.far_field(horn, FREQUENCY).gain_dbi - hl.fullwave.solve(horn, FREQUENCY).pattern.gain_dbi)


@pytest.mark.parametrize(
    "page, explorer, label, settings",
    [
        ("10", "slot", "H at the opening", [{"depth": 0.25}]),
        ("10", "hybrid_mode", "χ = kc·a", [{"depth": 0.25}]),
        ("10", "hybrid_mode", "cross-polar peak", [{"depth": 0.2}, {"depth": 0.3}]),
        ("10", "potter_horn", "cross-polar peak", [{}, {"pipe": 100}, {"pipe": 160}]),
        ("10", "potter_horn", "VSWR", [{"pipe": 100}]),
    ],
)
def test_what_to_notice_quotes_the_readout(page, explorer, label, settings):
    assert_quotes(text_below(page, explorer), *(at(explorer, **setting)[label] for setting in settings))


def test_try_08_1(answer):
    assert_quotes(answer, at("workbench")["realised gain (dBi)"], at("workbench", length=180)["realised gain (dBi)"])


def test_try_08_2(answer):
    for shown in (at("workbench", a1=60, b1=20, source=source) for source in ("typed", "paper")):
        assert_quotes(answer, shown["E-plane side lobe (dB)"], shown["S11 (dB)"])


def test_try_08_3(answer):
    bench = Bench(PRESETS["corrugated horn"]())
    bench.display.pin.click()
    with bench.explorer._one_update():
        bench.form.preset.value = "Potter horn"
        bench.form.band.low.field.value, bench.form.band.high.field.value = 10.7, 12.75
    for ghz in (12.1, 10.7):
        bench.toolbar.field.value = ghz
        assert len(levels := readout(bench.explorer)["cross-polar peak (dB)"]) == 2
        assert_quotes(answer, levels)


def test_try_08_4(answer):
    bench = Bench(PRESETS["choke feed"]())
    bench.display.pin.click()
    bench.form.outside.kind.value = "shell"
    for label in ("dish efficiency", "· spillover", "front-to-back (dB)"):
        shell, choke = numbers(cells := readout(bench.explorer)[label])
        assert shell < choke
        assert_quotes(answer, cells)


def test_try_08_5(answer):
    bench = Bench(PRESETS["choke feed"]())
    bench.explorer.controls["band"].value, bench.tabs.value = 0, "Sweep"
    before = readout(bench.explorer)
    bench.sweeper.dimension.value, bench.sweeper.metric.value = "groove depth", "dish"
    press(bench, "Plot")
    depths, efficiencies = bench.display.picture.axes["sweep"].lines[0].get_xydata().T
    assert f"{efficiencies.max():.1f} %, at a depth of about {depths[efficiencies.argmax()]:.0f} mm" in answer

    bench.tabs.value = "Tune"
    bench.tuner.ticks["groove width"].value = bench.tuner.ticks["groove depth"].value = True
    press(bench, "Start tuning")
    after, groove = readout(bench.explorer), bench.job().settings["body"]
    assert_quotes(answer, before["dish efficiency"], after["dish efficiency"])
    assert f"{1e3 * groove['width']:.0f} mm wide and {1e3 * groove['depth']:.0f} mm deep" in answer
    assert "off the axis" in text(bench)
    for label, sign in (("realised gain (dBi)", -1), ("· taper", 1)):
        assert sign * (numbers(after[label])[0] - numbers(before[label])[0]) > 0


def test_try_09_1(answer):
    assert_quotes(answer, at("model_error", flare=10)["gain (dBi)"])


def test_try_09_2(answer):
    shown = at("model_error", flare=45)
    assert_quotes(answer, shown["gain (dBi)"], shown["cross (dB)"])


def test_try_09_3(answer):
    shown = at("model_error", a1=250)
    assert_quotes(answer, shown["gain (dBi)"], shown["DEH to 30°"])


def test_try_10_1(answer):
    before, after = at("corrugated_horn"), at("corrugated_horn", converter=0)
    assert_quotes(answer, before["S11"], after["S11"], before["VSWR"], after["VSWR"])
    assert np.ptp(numbers(before["cross-polar peak"] + after["cross-polar peak"])) < 1


def test_try_10_2(answer):
    shown, smooth = at("corrugated_horn", depth=124, converter=0), hl.fullwave.solve(CONE, FREQUENCY)
    assert_quotes(answer, shown["S11"], shown["cross-polar peak"], [f"{smooth.s11_db:.1f}", f"{cross_polar(CONE):.1f}"])
    converted = at("corrugated_horn", depth=124)
    assert all(numbers(converted[row])[0] > numbers(shown[row])[0] + 5 for row in ("S11", "cross-polar peak"))


def test_try_10_3(answer):
    fine, coarse, too_coarse = (at("corrugated_horn", pitch=pitch) for pitch in (40, 80, 120))
    assert_quotes(answer, fine["cross-polar peak"], coarse["cross-polar peak"], coarse["S11"], too_coarse["S11"])


def test_try_10_4(answer):
    *lower, top = (at("corrugated_horn", frequency=ghz) for ghz in (1.35, 1.45, 1.6))
    assert_quotes(answer, *(shown["cross-polar peak"] for shown in (*lower, top)))
    assert numbers(top["cross-polar peak"])[0] > cross_polar(CONE, 1.6e9)
    assert numbers(top["slot depth / λ"])[0] == pytest.approx(1 / 3, abs=0.01)


def test_page_08_names_rows_that_the_readout_has():
    (table,) = (cell.source for cell in PAGES["08"] if "| readout |" in cell.source)
    rows = table.partition("| readout |")[2].splitlines()[2:]
    names = [name for row in rows if row.startswith("|") for name in row.split("|")[1].strip().split(", ")]
    labels = " ".join(readout(Bench(PRESETS["choke feed"]()).explorer)) + " ".join(at("workbench"))
    assert len(names) == 7 and all(name in labels for name in names)


def test_length_adds_little_gain_to_the_customers_cone():
    def gain(length, frequency):
        return hl.fullwave.solve(hl.Profile([0, length], [0.0105, 0.04]), frequency).pattern.gain_dbi

    assert gain(0.08, 12.2e9) < 18.5 < gain(0.09, 12.2e9) and gain(0.2, 11.7e9) < 19


def test_the_map_of_errors_holds_for_one_size_only():
    assert gain_error(0.15, 10) > 0.5 and gain_error(0.5, 17) < 0.5 < gain_error(0.75, 17)
    assert gain_error(0.75, 19) < 0.5


def test_a_real_horn_is_less_tolerant_of_depth_than_the_model():
    for millimetres, wavelengths in ((50, 0.2), (74, 0.3)):
        real, model = at("corrugated_horn", depth=millimetres), at("hybrid_mode", depth=wavelengths)
        assert numbers(real["slot depth / λ"])[0] == pytest.approx(wavelengths, abs=0.005)
        assert numbers(real["cross-polar peak"])[0] > numbers(model["cross-polar peak"])[0] + 5
        assert_quotes(text_below("10", "hybrid_mode"), real["cross-polar peak"])


@pytest.mark.filterwarnings("ignore:the solution did not converge")
def test_a_converter_that_starts_shallow_reflects():
    """This wall traps a wave, so S11 is uncertain by about 0.006. That is small beside a reflection of 0.97."""
    depths = np.append(np.linspace(0.025, 0.062, 6), np.full(25, 0.062))
    assert hl.fullwave.solve(hl.corrugate(CONE, 0.04, 0.03, depths), FREQUENCY).return_loss_db < 3


def test_the_potter_horns_return_loss_is_quoted():
    assert_quotes(
        text_below("10", "potter_horn").partition("return loss")[2], [at("potter_horn", pipe=100)["S11"][0].lstrip("-")]
    )


def test_the_corrugated_horn_has_the_gain_of_the_cone_and_a_wide_band():
    assert np.ptp([hl.fullwave.solve(wall, FREQUENCY).pattern.gain_dbi for wall in (CONE, CORRUGATED)]) < 0.1
    assert max(cross_polar(CORRUGATED, ghz * 1e9) for ghz in np.linspace(1.1, 1.35, 6)) < -30
    assert max(cross_polar(CORRUGATED, f) for f in (1.08e9, 1.425e9)) < -25 < cross_polar(CORRUGATED, 1.435e9)


@pytest.mark.parametrize("depth", [0.1, 0.25, 0.4])
def test_the_derived_mode_meets_both_boundary_conditions(depth):
    """E_z comes from a numerical divergence, without the page's Bessel identities."""
    ka, phi, step = 4 * np.pi, np.linspace(0.2, 6, 7), 1e-5
    root, wall = hl.course.hybrid_root(ka, depth, 0.75), np.exp(1j * phi)

    def field(points):
        return np.array(hl.course.hybrid_field(root, np.abs(points), np.angle(points)))

    e_x, e_y = field(wall)
    changes = (field(wall + step) - field(wall - step))[0] + (field(wall + 1j * step) - field(wall - 1j * step))[1]
    e_z, e_rho, kd = changes / (2 * step) / (1j * ka), e_x * np.cos(phi) + e_y * np.sin(phi), 2 * np.pi * depth
    np.testing.assert_allclose(e_y * np.cos(phi), e_x * np.sin(phi), atol=1e-12)
    np.testing.assert_allclose(e_z * np.cos(kd), -0.75j * np.sin(kd) * e_rho, atol=1e-8)
