import json
import tracemalloc

import numpy as np
import pytest
from scipy import special

import hornlib as hl
from tests.support import DATA, C, wall_of

THETA, PHI = np.linspace(0, np.pi / 2, 13)[:, None], np.array([0, 0.6, np.pi / 2, 4.0])
NEAR_CUTOFF = pytest.mark.filterwarnings("ignore:this close to cutoff")  # its equations still hold there


@pytest.mark.parametrize("run", json.loads((DATA / "aperture.json").read_text()))
def test_reference_patterns(run):
    horn = wall_of(run)
    pattern = hl.far_field(horn, run["frequency"], run["mode"])
    for phi in (0, 45, 90):
        ours = pattern.amplitude(np.radians(run["theta_deg"]), np.radians(phi))
        np.testing.assert_allclose(ours, run[f"magnitude_{phi}"], rtol=0, atol=1e-8 * ours.max())
    rim = hl.aperture_phase(horn, run["frequency"], [horn.a1, 0], [0, horn.b1], run["mode"])
    np.testing.assert_allclose(rim, run["rim_phase"], rtol=1e-10)


def plain_quadrature(horn, mode, count):
    """(5) to (8) as printed: the whole aperture, in ξ and η, one direction at a time."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    xi0, focus, k = np.arccosh(1 / horn.e1), horn.a1 * horn.e1, 2 * np.pi
    eta = np.concatenate([(nodes + 1 + 2 * quarter) * np.pi / 4 for quarter in range(4)])
    coordinate = ((nodes + 1) * xi0 / 2)[:, None] + 1j * eta
    point = (focus * np.cosh(coordinate)).ravel()
    area = (np.abs(focus * np.sinh(coordinate)) ** 2 * np.outer(weights, np.tile(weights, 4))).ravel() * xi0 * np.pi / 8
    guide_mode = hl.EllipticGuide(horn.a1, horn.e1).mode(mode)
    lag = hl.aperture_phase(horn, C, point.real, point.imag, mode)
    source = np.array(guide_mode.electric_field(point.real, point.imag)) * area * np.exp(-1j * lag)
    r, fields = guide_mode.beta(C) / k, []
    for theta, phi in np.broadcast(THETA, PHI):
        i1, i2 = source @ np.exp(1j * k * np.sin(theta) * (point.real * np.cos(phi) + point.imag * np.sin(phi)))
        e_theta = (1 + r * np.cos(theta)) * (i1 * np.cos(phi) + i2 * np.sin(phi))
        fields.append([e_theta, (np.cos(theta) + r) * (i2 * np.cos(phi) - i1 * np.sin(phi))])
    return 1j * k / np.sqrt(4 * np.pi * r) * np.array(fields).T.reshape(2, len(THETA), -1)


def random_horns(count):
    rng = np.random.default_rng(3)
    for _ in range(count):
        mode, e0, a1 = str(rng.choice(["TEc11", "TEs11"])), rng.uniform(0, 0.7), 10 ** rng.uniform(0.2, 0.9)
        a0 = hl.EllipticGuide(1, e0).mode(mode).cutoff_wavenumber / (2 * np.pi) * rng.choice([1.005, 1.4])
        yield hl.Horn(a0, e0, a1, rng.uniform(0.01, 0.93), a1 * 10 ** rng.uniform(-1, 1)), mode


@NEAR_CUTOFF
@pytest.mark.parametrize(
    "horn, mode",
    [*random_horns(8), (hl.Horn(0.3, 0.5, 25, 0.6, 40), "TEc11"), (hl.Horn(0.4, 0.2, 25, 0.999, 15), "TEs11")],
    ids=str,
)
def test_any_horn_against_plain_quadrature(horn, mode):
    wanted = plain_quadrature(horn, mode, int(60 + 7 * horn.a1))
    np.testing.assert_allclose(
        hl.far_field(horn, C, mode).field(THETA, PHI), wanted, rtol=0, atol=1e-6 * np.abs(wanted).max()
    )


@NEAR_CUTOFF
@pytest.mark.parametrize("radius", [0.3, 2.0, 25.0])
def test_open_circular_guide(radius):
    theta, chi, ka = np.linspace(0.001, np.pi / 2, 400), special.jnp_zeros(1, 1)[0], 2 * np.pi * radius
    w, r = ka * np.sin(theta), np.sqrt(1 - (chi / ka) ** 2)
    scale = ka * np.sqrt(2 / (r * (chi**2 - 1)))
    e_theta, e_phi = hl.far_field(hl.Horn(radius, 0, radius, 0, 1), C).field(theta, 0.4)
    wanted = scale * (1 + r * np.cos(theta)) * special.j1(w) / w * np.sin(0.4)
    np.testing.assert_allclose(e_theta, 1j * wanted, atol=1e-7 * scale)
    wanted = scale * (r + np.cos(theta)) * special.jvp(1, w) / (1 - (w / chi) ** 2) * np.cos(0.4)
    np.testing.assert_allclose(e_phi, 1j * wanted, atol=1e-7 * scale)


@pytest.mark.parametrize("e0, e1", [(1e-9, 0), (0, 1e-9), (1e-9, 1e-9), (1e-5, 1e-4)])
def test_circular_limit_is_smooth(e0, e1):
    circle, near = (hl.far_field(hl.Horn(0.4, a, 2.2, b, 5), C).field(THETA, PHI) for a, b in ((0, 0), (e0, e1)))
    np.testing.assert_allclose(near, circle, rtol=0, atol=1e-6)


def test_a_large_map_stays_small_in_memory():
    tracemalloc.start()
    pattern = hl.far_field(hl.Horn(0.4, 0.3, 25, 0.4, 100), C)
    e_theta, _ = pattern.field(np.linspace(0, np.pi / 2, 181)[:, None], np.linspace(0, 2 * np.pi, 361))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert e_theta.shape == (181, 361) and peak < 100e6


@pytest.mark.parametrize(
    "changes, args, cause",
    [
        ({}, (1.21,), r"cutoff, 839\.\d+ MHz; frequencies are in Hz"),
        ({}, (0.9e9, "TEs11"), "TEs11 cutoff"),
        ({}, (-1,), "positive"),
        ({}, (np.nan,), "finite"),
        ({}, (1.21e9, "TMc01"), "TEc11"),
        ({}, (1.21e9, "horn"), "unknown mode"),
        ({}, (1.21e9, "TEc11", np.inf), "phase_scale"),
        ({}, (1.21e9, "TEc11", 1e6), "phase_scale"),
        ({"a1": 0.1}, (1.21e9,), "narrows from a0"),
        ({"e1": 0.995}, (1.21e9,), "narrows from b0"),
        ({"a0": 105, "a1": 655.6}, (1.21e9,), "not mm"),
    ],
)
def test_bad_input(changes, args, cause):
    with pytest.raises(ValueError, match=cause):
        hl.far_field(hl.PAPER_HORN.replace(**changes), *args)
