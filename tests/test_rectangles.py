"""The rectangular guide, walls with corners, and the metal round them."""

import copy
import pickle

import numpy as np
import pytest

import hornlib as hl
from hornlib import geometry
from hornlib.outside import closed_surface, table_of_outside
from tests.cornered_walls import least_metal, random_wall
from tests.support import C

WR90 = hl.RectangularGuide.standard("WR-90")
W, H = 0.02286, 0.01016
MU = 1.25663706212e-6
ETA = MU * C
PYRAMID = hl.pyramidal(WR90, 0.08, 0.06, 0.1)
NAMES = ["TE10", "TE01", "TE20", "TE11", "TM11", "TE32", "TM21"]


def grid(count=24):
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return nodes[:, None] * W / 2, nodes * H / 2, np.outer(weights, weights) * W * H / 4


# The guide.


@pytest.mark.parametrize("width, height", [(W, H), (0.02, 0.02), (0.02, 0.01), (0.005, 0.03)])
def test_modes_come_in_order_and_none_is_missing(width, height):
    every = {
        f"{kind}{m}{',' * (max(m, n) > 9)}{n}": C / 2 * np.hypot(m / width, n / height)
        for m in range(60)
        for n in range(60)
        for kind in ["TE"] * bool(m or n) + ["TM"] * bool(m and n)
    }
    guide = hl.RectangularGuide(width, height)
    modes = guide.modes(200)
    cutoffs = [mode.cutoff_frequency for mode in modes]
    assert cutoffs == pytest.approx(sorted(every.values())[:200], rel=1e-12)
    assert cutoffs == pytest.approx([every[mode.name] for mode in modes], rel=1e-12)
    assert len({mode.name for mode in modes}) == 200
    assert all(guide.mode(mode.name) == mode for mode in modes)
    assert {mode.name for mode in guide.propagating_modes(41e9)} == {name for name in every if every[name] < 41e9}


def test_single_mode_band():
    assert WR90.single_mode_band == pytest.approx((C / (2 * W), C / W))
    assert hl.RectangularGuide(0.02, 0.02).single_mode_band == pytest.approx((C / 0.04, C / 0.04 * np.sqrt(2)))


def test_fields_are_orthonormal_and_point_the_stated_way():
    x, y, weights = grid()
    fields = np.array([mode.electric_field(x, y) for mode in WR90.modes(25)])
    assert np.einsum("icxy,jcxy,xy->ij", fields, fields, weights) == pytest.approx(np.eye(25), abs=1e-10)
    assert WR90.mode("TE10").electric_field(0, 0) == pytest.approx((0, np.sqrt(2 / (W * H))))
    assert WR90.mode("TE01").electric_field(0, 0) == pytest.approx((np.sqrt(2 / (W * H)), 0))
    assert WR90.mode("TE10").electric_field(0, H) == (0, 0)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("ratio", [0.7, 1.3])
def test_fields_obey_maxwell_and_carry_one_watt(name, ratio):
    mode = WR90.mode(name)
    frequency, (x, y, weights), step = ratio * mode.cutoff_frequency, grid(), 1e-8
    here = np.array(mode.fields(x, y, frequency))
    d_x, d_y = (
        (np.array(mode.fields(x + u, y + v, frequency)) - mode.fields(x - u, y - v, frequency)) / (2 * step)
        for u, v in step * np.eye(2)
    )
    d_z = -1j * mode.beta(frequency) * here
    curl = np.stack([d_y[:, 2] - d_z[:, 1], d_z[:, 0] - d_x[:, 2], d_x[:, 1] - d_y[:, 0]], axis=1)
    (e, h), k = here, 2 * np.pi * frequency / C
    assert np.abs(curl[0] + 1j * k * ETA * h).max() < 1e-6 * k * np.abs(e).max()
    assert np.abs(curl[1] - 1j * k / ETA * e).max() < 1e-6 * k * np.abs(h).max()
    power = (weights * (e[0] * h[1].conj() - e[1] * h[0].conj())).sum() / 2
    assert (power if ratio > 1 else abs(power.imag)) == pytest.approx(1)
    assert np.abs(mode.fields(W / 2, y, frequency)[0][1:]).max() < 1e-9 * np.abs(e).max()
    assert np.abs(mode.fields(x, H / 2, frequency)[0][::2]).max() < 1e-9 * np.abs(e).max()


@pytest.mark.parametrize("name", NAMES)
def test_loss_is_the_textbooks(name):
    """Ramo, Whinnery and Van Duzer, Fields and Waves in Communication Electronics."""
    mode, m, n = WR90.mode(name), int(name[2]), int(name[3])
    frequency, (width, height) = 1.4 * mode.cutoff_frequency, (W, H) if m else (H, W)
    s, r = 1 / 1.4**2, height / width
    scale = np.sqrt(np.pi * frequency * MU / 5.8e7) / (height * ETA * np.sqrt(1 - s))
    if not (m and n):
        factor = 1 + 2 * r * s
    elif name[1] == "E":
        factor = 2 * ((1 + r) * s + (1 - s) * r * (r * m**2 + n**2) / (r**2 * m**2 + n**2))
    else:
        factor = 2 * (m**2 * r**3 + n**2) / (m**2 * r**2 + n**2)
    assert mode.attenuation(frequency, "copper") == pytest.approx(scale * factor, rel=1e-8)


@pytest.mark.parametrize(
    "name, width, height",
    [("wr 90", 22.86, 10.16), ("WR284", 72.136, 34.036), ("WR-03", 0.8636, 0.4318), ("WR3.4", 0.8636, 0.4318)]
    + [("WR-7", 1.651, 0.8255), ("WR-10", 2.54, 1.27), ("WR-1.0", 0.254, 0.127), ("WR-2300", 584.2, 292.1)],
)
def test_standard_guides(name, width, height):
    guide = hl.RectangularGuide.standard(name)
    assert (1e3 * guide.width, 1e3 * guide.height) == pytest.approx((width, height), rel=1e-9)
    assert pickle.loads(pickle.dumps(guide)) == guide


# Walls.


def test_pyramidal_takes_full_sizes():
    assert (
        PYRAMID == hl.Profile([0, 0.1], [W / 2, 0.04], [H / 2, 0.03], corner=0) == hl.pyramidal("WR90", 0.08, 0.06, 0.1)
    )
    assert PYRAMID.feed == WR90
    assert hl.pyramidal(WR90, W, 0.06, 0.1).semi_axes(0.05) == pytest.approx((W / 2, (H + 0.06) / 4))
    with pytest.warns(hl.DoubtWarning, match="not mm"):
        hl.pyramidal(WR90, 80, 60, 100)
    with pytest.warns(hl.DoubtWarning, match="rounded corners"):
        assert hl.Profile(PYRAMID.z, PYRAMID.a, PYRAMID.b, corner=0.001).feed == WR90


def test_transition_keeps_the_wall():
    wall = hl.transition("WR-650", hl.PAPER_HORN, 0.3)
    z = np.linspace(0, hl.PAPER_HORN.length, 37)
    assert np.array(wall.semi_axes(z + 0.3)) == pytest.approx(np.array(hl.PAPER_HORN.semi_axes(z)), rel=1e-5)
    assert wall.corner == (0, *[None] * (len(wall.z) - 1))
    reverse = hl.transition("WC-94", PYRAMID, 0.05)
    assert reverse.corner == (None, 0, 0)
    assert reverse.feed == hl.EllipticGuide.standard("WC94")
    assert reverse.a[0] == pytest.approx(0.938 * 0.0254 / 2)
    halfway = geometry.sections_at(reverse, 0.025)  # the mean of a circle and a rectangle, by Steiner's formula
    assert geometry.area(halfway) == pytest.approx((W * H + 2 * (W + H) * reverse.a[0] + np.pi * reverse.a[0] ** 2) / 4)


@pytest.mark.parametrize("kind", [hl.Profile, hl.Outside])
def test_corners_count_in_equality_and_survive_copies(kind):
    z = [0, 0.1] if kind is hl.Profile else [0.1, 0]
    made = [kind(z, [0.02, 0.03], corner=corner) for corner in (None, 0, 0.001, [0, None], [None, 0])]
    assert len(set(made)) == 5
    assert kind(z, [0.02, 0.03], corner=[0.02, 0.03]) == made[0]  # a square that is all corner is a circle
    for one in made:
        for other in (pickle.loads(pickle.dumps(one)), copy.deepcopy(one)):
            assert (other, hash(other), other.corner) == (one, hash(one), one.corner)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    "inner, outer",
    [
        ((4, 3, 0), (5, 5, None)),
        ((4, 3, None), (4, 3, 0)),
        ((4, 3, 1), (4, 3, 0.9)),
        ((4, 3, 1), (1 + np.hypot(3, 2), 1 + np.hypot(3, 2), None)),
        ((3, 1, 0), (3 * np.sqrt(2), np.sqrt(2), None)),
    ],
)
def test_steps_may_touch_but_not_cross(inner, outer, order):
    def wall(scale):
        first, last = [(scale * inner[0], scale * inner[1], inner[2] and scale * inner[2]), outer][::order]
        a, b, corner = zip(first, first, last, last)
        return hl.Profile([0, 1, 1, 2], a, b, corner=corner)

    assert wall(1).semi_axes(1) == inner[:2]
    with pytest.raises(ValueError, match=r"sections of the step at index 2 \(z = 1\) cross"):
        wall(1.002)


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: hl.RectangularGuide(0, 0.01), "width"),
        (lambda: hl.RectangularGuide(0.02, np.nan), "height"),
        (lambda: hl.RectangularGuide.standard("WR-91"), "WR-90"),
        (lambda: hl.RectangularGuide.standard("WR-900"), "no standard guide"),
        (lambda: WR90.mode("TM10"), "TM"),
        (lambda: WR90.mode("TE00"), "TE"),
        (lambda: WR90.mode("TEc11"), "TEc11"),
        (lambda: WR90.modes(2001), "2000"),
        (lambda: WR90.propagating_modes(1e15), "2000"),
        (lambda: hl.pyramidal(WR90, 0.02, 0.06, 0.1), "width.*full inner size"),
        (lambda: hl.pyramidal(WR90, 0.08, 0.06, 0), "length"),
        (lambda: hl.pyramidal("WC-94", 0.08, 0.06, 0.1), "transition"),
        (lambda: hl.pyramidal(0.02, 0.08, 0.06, 0.1), "feed must be a guide"),
        (lambda: hl.transition(WR90, WR90, 0.1), "Horn or a Profile"),
        (lambda: hl.transition(WR90, hl.Profile([0, 1], [2, 3], [1, 2], True, [0, None]), 1), "oval corners"),
        (lambda: hl.Profile([0, 1], [1, 2], corner=[0, 0, 0]), "each of the 2 rows"),
        (lambda: hl.Profile([0, 1], [1, 2], corner=-1), "zero or more"),
        (lambda: hl.Profile([0, 1], [1, 2], corner=[0, np.nan]), "corner"),
        (lambda: hl.Profile([0, 1], [1, 2], corner="sharp"), "corner"),
        (lambda: hl.Profile([0, 1], [1, 2], corner=True), "corner"),
        (lambda: hl.Profile([0, 1], [1, 2], corner=[0, 3]), "index 1"),
        (lambda: closed_surface(PYRAMID, hl.Outside([0.1, 0], [0.042, 0.02], [0.032, 0.02])), "cuts the wall"),
    ],
)
def test_bad_input_is_refused(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


# Slots.


def test_slots_keep_the_corners():
    sharp = hl.corrugate(PYRAMID, 0.005, 0.004, frequency=10e9, converter=0)
    assert set(sharp.corner) == {0}
    middles = (sharp.z[2::4] + sharp.z[3::4]) / 2
    depths = np.array([sharp.a[2::4], sharp.b[2::4]]) - PYRAMID.semi_axes(middles)
    assert depths == pytest.approx(np.full(depths.shape, C / 10e9 / 4))
    rounded = hl.corrugate(hl.Profile(PYRAMID.z, PYRAMID.a, PYRAMID.b, corner=0.002), 0.005, 0.004, 0.007, converter=0)
    assert rounded.corner[:6] == pytest.approx((0.002, 0.002, 0.009, 0.009, 0.002, 0.002))
    assert len(hl.Outside.shell(sharp, 0.002, 0.02).z) < 8


def test_slots_in_a_transition():
    cone = hl.Profile([0.04, 0.1], [0.012, 0.03])
    whole, part = (
        hl.corrugate(wall, 0.004, 0.003, frequency=12e9, converter=0)
        for wall in (hl.transition("WR75", cone, 0.04), cone)
    )
    assert whole.corner[0] == 0
    assert whole.corner[-40:] == (None,) * 40
    assert whole.a[-40:] == pytest.approx(part.a[-40:])
    with pytest.raises(ValueError, match="oval corners at z = .*transition"):
        hl.corrugate(hl.transition("WR75", hl.PAPER_HORN, 0.04), 0.004, 0.003, 0.06)


# The metal.


@pytest.mark.parametrize("corner, outer", [(0, (0, 0, 0)), (0.003, (0.005,) * 3), ([0, None], (None, 0, 0))])
def test_a_shell_has_the_walls_corners_and_three_rows(corner, outer):
    shell = hl.Outside.shell(hl.Profile(PYRAMID.z, PYRAMID.a, PYRAMID.b, corner=corner), 0.002, 0.02)
    a, b = np.array([[0.04, W / 2, W / 2], [0.03, H / 2, H / 2]]) + 0.002
    assert shell == hl.Outside([0.1, 0, -0.02], a, b, outer)


def test_a_flange_and_a_choke_have_the_walls_corners():
    flange = hl.Outside.flange(PYRAMID, 0.01, 0.002)
    assert table_of_outside(flange)[:2] == pytest.approx(np.array([[0.1, 0.05, 0.04, 0, 0], [0.098, 0.05, 0.04, 0, 0]]))
    choke = hl.Outside.choke(hl.Profile([0, 0.05], [0.01] * 2, [0.005] * 2, corner=0.002), 0.004, 0.008, 0.001)
    assert choke.corner == pytest.approx([0.003, 0.003, 0.007, 0.007, 0.008, 0.008, 0.003, 0.003])
    assert choke.a - choke.corner == pytest.approx(0.008)


@pytest.mark.parametrize("radial", [True, False])
@pytest.mark.parametrize("seed", range(18))
def test_the_metal_fits_any_wall_and_is_thick_enough(seed, radial):
    wall, thickness, feed = random_wall(seed), (0.001, 0.003, 0.0005, 0.002, 0.0015)[seed % 5], 0.02 * (seed % 4 > 1)
    shell = hl.Outside.shell(wall, thickness, feed, radial=radial)
    flange = hl.Outside.flange(wall, thickness * (1 + seed % 3), thickness, feed, radial=radial)
    choke = hl.Outside.choke(wall, 0.001, 0.001, 0.001, feed, rings=2, setback=0.0005 * (seed % 3 - 1), radial=radial)
    for outside in (shell, flange, choke):
        closed_surface(wall, outside)
    inner = geometry.table_of(wall, 401)
    # Off its axes, an ellipse with t added to a and b clears the wall by only t·2√(ab)/(a + b).
    a, b = inner[:, 3:].T + thickness / 100
    least = (2 * np.sqrt(a * b) / (a + b)).min() if radial else 1
    assert least_metal(inner, table_of_outside(shell)[::-1], thickness, radial) > 0.995 * least
