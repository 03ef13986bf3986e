"""Solids between a wall and a given outside, judged from the file alone. Sizes here are in millimetres."""

import numpy as np
import pytest
import trimesh

import hornlib as hl
from tests.formats.test_stepped_stl import cuts_itself, random_wall, wall_of

PIPE = [(0, 10), (30, 10)]
CONE = [(0, 10), (60, 25)]


def outside_of(*rows):
    return hl.Outside(*1e-3 * np.array(rows).T)


@pytest.fixture
def solid_of(tmp_path):
    def solid_of(wall, outside, segments=360):
        hl.write_stl(tmp_path / "horn.stl", wall, outside=outside, segments=segments)
        solid = trimesh.load(tmp_path / "horn.stl")
        assert solid.is_watertight and solid.is_winding_consistent and solid.volume > 0
        assert solid.euler_number == 0 and solid.body_count == 1  # one piece, with one hole right through
        assert solid.area_faces.min() > 0
        return solid

    return solid_of


def frustum(length, one, other):
    return length * (one**2 + one * other + other**2) / 3


@pytest.mark.parametrize(
    "wall, outside, volume",
    [  # the volume over π
        (PIPE, [(30, 12), (0, 12)], 30 * (144 - 100)),
        (PIPE, [(30, 12), (-20, 12)], 50 * (144 - 100)),
        (PIPE, [(30, 10), (30, 12), (30, 12), (0, 12)], 30 * (144 - 100)),
        (PIPE, [(0, 14)], frustum(30, 10, 14) - 30 * 100),  # a knife edge at the rim
        (PIPE, [(30, 12), (0, 12), (-6, 10)], 30 * 144 + frustum(6, 12, 10) - 36 * 100),  # and at the cap
        ([(0, 10), (20, 10), (30, 16)], [(0, 10)], frustum(30, 10, 16) - 2000 - frustum(10, 10, 16)),  # at both
        (PIPE, [(36, 12), (0, 12)], 36 * 144 - 30 * 100 - frustum(6, 10, 12)),  # a lip ahead of the aperture
        (PIPE, [(30, 15), (-8, 15), (-8, 13), (-3, 13)], 33 * (225 - 100) + 5 * (225 - 169)),  # a sunken cap
        (CONE, [(60, 27), (0, 12), (-5, 12)], frustum(60, 27, 12) - frustum(60, 25, 10) + 5 * 44),
        ([(0, 10), (20, 10), (20, 14), (60, 14)], [(60, 16), (0, 16)], 60 * 256 - 20 * 100 - 40 * 196),
        ([(0, 10), (0, 14), (60, 14)], [(60, 16), (-2, 16)], 62 * 256 - 2 * 100 - 60 * 196),
        ([(0, 14), (0, 10), (60, 10)], [(60, 16), (-2, 16)], 62 * 256 - 2 * 196 - 60 * 100),
        ([(0, 10), (60, 10), (60, 14)], [(60, 16), (0, 16)], 60 * (256 - 100)),
        ([(0, 10, 5), (20, 10, 5), (20, 10, 8), (60, 10, 8)], [(60, 13, 9), (0, 13, 9)], 60 * 117 - 1000 - 3200),
    ],
)
def test_volumes(solid_of, wall, outside, volume):
    wall, outside = wall_of(*wall), outside_of(*outside)
    assert solid_of(wall, outside).volume == pytest.approx(180 * np.sin(np.pi / 180) * volume, rel=1e-5)
    assert not cuts_itself(solid_of(wall, outside, segments=8))


@pytest.mark.parametrize("setback", [0, 3, -4])
def test_volume_of_a_choke(solid_of, setback):
    wall = wall_of(*PIPE)
    solid = solid_of(wall, hl.Outside.choke(wall, 0.005, 0.008, 0.001, 0.01, rings=2, setback=1e-3 * setback))
    pipe, floor, rings = 40 * (11**2 - 10**2), 23**2 - 11**2, 8 * (17**2 - 16**2 + 23**2 - 22**2)
    assert solid.volume == pytest.approx(180 * np.sin(np.pi / 180) * (pipe + floor + rings), rel=1e-5)
    np.testing.assert_allclose(solid.bounds, [[-23, -23, -10], [23, 23, 30 - min(setback, 0)]], atol=1e-5)
    assert np.hypot(*solid.vertices[:, :2].T).min() == pytest.approx(10)


@pytest.mark.parametrize("segments", [180, 1800])
def test_volume_of_an_elliptic_horn(solid_of, segments):
    wall = wall_of((0, 12, 8), (60, 40, 20))
    solid = solid_of(wall, hl.Outside.shell(wall, 0.002, 0.01), segments)
    # A section is π·(a + 2)·(b + 2) − π·a·b, which is linear in z.
    smooth, step = np.pi * (60 * (2 * (26 + 14) + 4) + 10 * (2 * (12 + 8) + 4)), 2 * np.pi / segments
    # Folding a twisted facet adds half the tetrahedron of its corners: length·|a₁b₂ − a₂b₁|·step/6 round a surface.
    folds = 60 * (abs(12 * 20 - 40 * 8) + abs(14 * 22 - 42 * 10)) * step / 6
    assert solid.volume == pytest.approx(smooth * np.sin(step) / step + folds, rel=1e-5)


@pytest.mark.parametrize("seed", range(12))
def test_the_usual_outsides_of_random_walls_give_sound_solids(solid_of, seed):
    wall = random_wall(np.random.default_rng(seed))
    wall = hl.Profile([*wall.z, wall.z[-1] + 0.002], [*wall.a, wall.a[-1]], [*wall.b, wall.b[-1]], wall.smooth)
    build, sizes = [(hl.Outside.shell, []), (hl.Outside.flange, [0.01]), (hl.Outside.choke, [0.004, 0.008])][seed % 3]
    assert not cuts_itself(solid_of(wall, build(wall, *sizes, 0.001, 0.005), segments=8))


@pytest.mark.parametrize(
    "wall, outside, cause",
    [
        (PIPE, [(0, 10)], "lies on the wall .* row 0, and metal of no thickness"),
        (CONE, [(60, 27), (20, 15), (0, 12)], "lies on the wall at z = 0.02, .* row 1"),
        ([(0, 10, 8), (30, 10, 8)], [(30, 12, 9), (9, 12, 8), (0, 12, 9)], "lies on the wall at z = 0.009"),
        ([(0, 14), (60, 14), (60, 10)], [(60, 16), (0, 16)], "lies on the wall at z = 0.06"),
        ([(0, 10), (20, 10), (20, 14), (60, 14)], [(60, 16), (20, 16), (20, 12), (0, 12)], "z = 0.02, .* row 2"),
        ([(0, 10), (0, 14), (60, 14)], [(60, 16), (0, 16)], "cap lies on the wall .* feed_length"),
        (PIPE, [(30, 12), (0, 12), (-10, 4)], "wider than the feed's bore, .* row 2"),
        ([(0, 10), (20, 10), (20, 4), (20, 10), (60, 10)], [(60, 16), (0, 16)], "iris of no thickness"),
        (CONE, [(60, 27), (30, 12), (0, 12)], "cuts the wall"),
    ],
)
def test_what_cannot_be_a_solid_is_refused(tmp_path, wall, outside, cause):
    with pytest.raises(ValueError, match=cause):
        hl.write_stl(tmp_path / "horn.stl", wall_of(*wall), outside=outside_of(*outside))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("size", ["thickness", "flange_width", "flange_thickness"])
def test_an_outside_leaves_no_sizes_to_give(tmp_path, size):
    with pytest.raises(ValueError, match="leave out thickness"):
        hl.write_stl(tmp_path / "horn.stl", wall_of(*PIPE), outside=outside_of((0, 14)), **{size: 0.003})
