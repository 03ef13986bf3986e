import numpy as np
import pytest
from scipy import constants

import hornlib as hl
from hornlib import mathieu
from tests.support import ellipse_rule

NAMES = ["TEc11", "TEs11", "TEc01", "TEs21", "TEc42", "TMc01", "TMs11", "TMc21", "TMs42"]
ETA0 = constants.mu_0 * constants.c


@pytest.mark.parametrize("e", [0, 0.6, 0.99])
def test_modes_are_orthonormal(e):
    guide = hl.EllipticGuide(0.3, e)
    x, y, area = ellipse_rule(guide.a, guide.b)
    fields = np.array([np.ravel(mode.electric_field(x, y) * np.sqrt(area)) for mode in guide.modes(30)])
    np.testing.assert_allclose(fields @ fields.T, np.eye(30), atol=1e-10)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("above", [1.4, 0.7])
def test_fields_obey_maxwell_and_carry_one_watt(name, above):
    guide = hl.EllipticGuide(0.3, 0.8)
    mode = guide.mode(name)
    f = above * mode.cutoff_frequency
    omega, beta, h = 2 * np.pi * f, mode.beta(f), 1e-6
    x, y = np.array([0.24, 0.1, -0.05, 0.0]), np.array([0.0, 0.0, 0.11, 0.0])  # a focus, and between the foci
    both = np.array(mode.fields(x, y, f))
    d_x = (np.array(mode.fields(x + h, y, f)) - mode.fields(x - h, y, f)) / (2 * h)
    d_y = (np.array(mode.fields(x, y + h, f)) - mode.fields(x, y - h, f)) / (2 * h)
    d_z = -1j * beta * both
    curl = np.stack([d_y[:, 2] - d_z[:, 1], d_z[:, 0] - d_x[:, 2], d_x[:, 1] - d_y[:, 0]], axis=1)
    for ours, wanted in zip(curl, (-1j * omega * constants.mu_0 * both[1], 1j * omega * constants.epsilon_0 * both[0])):
        np.testing.assert_allclose(ours, wanted, atol=1e-6 * np.abs(wanted).max())

    x, y, area = ellipse_rule(guide.a, guide.b)
    E, H = mode.fields(x, y, f)
    power = np.sum((E[0] * H[1].conj() - E[1] * H[0].conj()) * area) / 2
    assert (power if above > 1 else abs(power.imag)) == pytest.approx(1)

    eta = np.linspace(0, 6, 25)
    wall = mode.fields(guide.a * np.cos(eta), guide.b * np.sin(eta), f)[0]
    along = -guide.a * np.sin(eta) * wall[0] + guide.b * np.cos(eta) * wall[1]
    assert np.abs([along, wall[2]]).max() < 1e-10 * np.abs(E).max()


def test_axial_field_is_a_product_of_mathieu_functions():
    mode, xi, eta = (hl.EllipticGuide(1.0, 0.7).mode("TMs32"), np.array([0.1, 0.4, 0.8]), np.array([0.3, 1.2, 4.0]))
    e_z = mode.fields(0.7 * np.cosh(xi) * np.cos(eta), 0.7 * np.sinh(xi) * np.sin(eta), 1e9)[0][2]
    ratio = e_z / (mathieu.Se(3, mode.q, xi) * mathieu.se(3, mode.q, eta))
    np.testing.assert_allclose(ratio, ratio[0], rtol=1e-10)


def test_polarisation_and_outside():
    guide = hl.EllipticGuide(1.0, 0.5)
    assert guide.mode("TEc11").electric_field(0, 0)[1] > 0
    assert guide.mode("TEs11").electric_field(0, 0)[0] > 0
    assert guide.mode("TEc11").electric_field(0, 0.9) == (0, 0)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("e", [0, 1e-5])
def test_circular_closed_forms(name, e):
    mode, m = hl.EllipticGuide(0.02, e).mode(name), int(name[3])
    f = mode.cutoff_frequency * np.array([1.1, 3.0])
    low = (mode.cutoff_frequency / f) ** 2
    resistance = np.sqrt(np.pi * f * constants.mu_0 / 5.8e7)
    shape = low + m * m / ((mode.cutoff_wavenumber * 0.02) ** 2 - m * m) if name[1] == "E" else 1
    np.testing.assert_allclose(
        mode.attenuation(f, 5.8e7), resistance * shape / (0.02 * ETA0 * np.sqrt(1 - low)), rtol=1e-8
    )
    np.testing.assert_allclose(mode.guide_wavelength(f), constants.c / f / np.sqrt(1 - low))
    np.testing.assert_allclose(mode.wave_impedance(f), ETA0 * (1 - low) ** (-0.5 if name[1] == "E" else 0.5))


def test_wall_loss_of_a_flat_guide_is_its_wall_integral():
    guide = hl.EllipticGuide(0.02, 0.99)
    eta = np.linspace(0, 2 * np.pi, 4000, endpoint=False)
    arc = np.hypot(guide.a * np.sin(eta), guide.b * np.cos(eta)) * 2 * np.pi / len(eta)
    for mode in map(guide.mode, ("TEc11", "TMs21")):
        f = 1.5 * mode.cutoff_frequency
        H = mode.fields(guide.a * np.cos(eta), guide.b * np.sin(eta), f)[1]
        wanted = np.sqrt(np.pi * f * constants.mu_0 / 1e7) * np.sum(np.abs(H) ** 2 * arc) / 4
        assert mode.attenuation(f, 1e7) == pytest.approx(wanted, rel=1e-9)


def test_at_and_below_cutoff():
    mode = hl.EllipticGuide(0.1, 0.5).mode("TEc11")
    fc = mode.cutoff_frequency
    assert mode.beta(0.6 * fc) == pytest.approx(-0.8j * mode.cutoff_wavenumber)
    assert mode.beta(fc) == 0 and mode.wave_impedance(fc) == np.inf
    assert mode.wave_impedance(0.5 * fc).imag > 0  # inductive
    for call in (
        lambda: mode.attenuation(0.9 * fc, 1e7),
        lambda: mode.guide_wavelength(fc),
        lambda: mode.fields(0, 0, fc),
    ):
        with pytest.raises(ValueError, match="cutoff"):
            call()
