"""Solids of walls with steps, judged from the file alone. Sizes here are in millimetres."""

import numpy as np
import pytest
import trimesh

import hornlib as hl


def wall_of(*rows, smooth=False):
    return hl.Profile(*1e-3 * np.array(rows).T, smooth=smooth)


@pytest.fixture
def solid_of(tmp_path):
    def solid_of(wall, thickness=2, flange=0, segments=360):
        hl.write_stl(tmp_path / "horn.stl", wall, 1e-3 * thickness, 1e-3 * flange, segments=segments)
        solid = trimesh.load(tmp_path / "horn.stl")
        assert solid.is_watertight and solid.is_winding_consistent and solid.volume > 0 and solid.euler_number == 0
        assert solid.area_faces.min() > 0
        return solid

    return solid_of


def cuts_itself(solid):
    """Whether any edge passes through a triangle, or the two ends' faces fold over."""
    origin, *others = solid.triangles.transpose(1, 0, 2)
    u, v = others - origin
    normal = np.cross(u, v)
    for edge in solid.edges_unique:
        p, q = solid.vertices[edge]
        above, below = ((p - origin) * normal).sum(axis=1), ((q - origin) * normal).sum(axis=1)
        i = np.flatnonzero((above * below < 0) & ~np.isin(solid.faces, edge).any(axis=1))
        hit = p + (above[i] / (above[i] - below[i]))[:, None] * (q - p) - origin[i]
        s, t = (np.cross(hit, v[i]) * normal[i]).sum(axis=1), (np.cross(u[i], hit) * normal[i]).sum(axis=1)
        if ((s >= 0) & (t >= 0) & (s + t <= (normal[i] ** 2).sum(axis=1))).any():
            return True
    z = solid.triangles[:, :, 2]
    return (normal[(z == z.min()).all(axis=1), 2] > 0).any() or (normal[(z == z.max()).all(axis=1), 2] < 0).any()


def sides_of(solid):
    """The inside and the outside, into which the solid falls without its end faces."""
    z = solid.triangles[:, :, 2]
    sides = np.flatnonzero((z > z.min()).any(axis=1) & (z < z.max()).any(axis=1))
    parts = trimesh.graph.connected_components(solid.face_adjacency, nodes=sides)
    inside, outside = sorted(parts, key=lambda part: solid.triangles[part, :, 0].max())
    return solid.submesh([inside], append=True), solid.submesh([outside], append=True)


@pytest.mark.parametrize(
    "rows, flange, outside, bore",
    [  # the last two are the sums of length × radius²
        ([(0, 10), (20, 10), (20, 14), (60, 14)], 0, 18 * 144 + 42 * 256, 20 * 100 + 40 * 196),
        ([(0, 10), (20, 10), (20, 14), (60, 14)], 5, 18 * 144 + 40 * 256 + 2 * 441, 20 * 100 + 40 * 196),
        ([(0, 14), (20, 14), (20, 10), (60, 10)], 0, 22 * 256 + 38 * 144, 20 * 196 + 40 * 100),
        ([(0, 10), (0, 14), (60, 14)], 0, 62 * 256, 2 * 100 + 60 * 196),
        ([(0, 10), (0.5, 10), (0.5, 14), (60, 14)], 0, 61.5 * 256, 2 * 100 + 59.5 * 196),
        ([(0, 14), (0, 10), (60, 10)], 0, 2 * 256 + 58 * 144, 60 * 100),
        ([(0, 10), (60, 10), (60, 14)], 0, 58 * 144 + 2 * 256, 60 * 100),
        ([(0, 10), (60, 10), (60, 14)], 5, 58 * 144 + 2 * 441, 60 * 100),
        ([(0, 14), (60, 14), (60, 10)], 5, 60 * 256 + 2 * 441, 60 * 196 + 2 * 100),
        ([(0, 10), (20, 10), (20, 10), (60, 10), (60, 10)], 0, 60 * 144, 60 * 100),
        ([(0, 10), (20, 10), (20, 30), (20, 10), (60, 10)], 0, 60 * 144, 60 * 100),
        ([(0, 10), (20, 10), (20, 4), (28, 4), (28, 10), (60, 10)], 0, 60 * 144, 52 * 100 + 8 * 16),
        ([(0, 10), (20, 10), (20, 4), (20 + 1e-9, 4), (20 + 1e-9, 10), (60, 10)], 0, 60 * 144, 60 * 100),
    ],
)
def test_volumes_of_cylinders(solid_of, rows, flange, outside, bore):
    polygon = 180 * np.sin(np.pi / 180)
    assert solid_of(wall_of(*rows), flange=flange).volume == pytest.approx(polygon * (outside - bore), rel=1e-5)


def test_volume_where_ellipses_touch(solid_of):
    t = 2 * 15 / (2 * np.sqrt(50))  # what an ellipse of 10 × 5 needs, to be cleared by 2 everywhere
    outside, bore = (10 + t) * (18 * (5 + t) + 42 * (8 + t)), 20 * 50 + 40 * 80
    solid = solid_of(wall_of((0, 10, 5), (20, 10, 5), (20, 10, 8), (60, 10, 8)))
    assert solid.volume == pytest.approx(np.pi * (outside - bore), rel=1e-4)


@pytest.mark.parametrize("b", [45, 20])
def test_a_corrugated_horn_is_smooth_outside_and_thick_enough(solid_of, b):
    wall = hl.corrugate(wall_of((0, 11, 11), (100, 45, b)), 0.01, 0.004, 0.006, converter=0)
    inside, outside = sides_of(solid_of(wall, segments=72))
    ridge = outside.vertices[(outside.vertices[:, 1] == 0) & (outside.vertices[:, 0] > 0)]
    x, _, z = ridge[np.lexsort((ridge[:, 0], ridge[:, 2]))].T
    along_slots = (z > 10) & (z < 88.1)
    np.testing.assert_allclose(np.diff(x[along_slots]), 0.34 * np.diff(z[along_slots]), atol=1e-4)
    quadrant = inside.vertices[(inside.vertices[:, :2] >= 0).all(axis=1)]
    assert 1.99 < trimesh.proximity.closest_point_naive(outside, quadrant)[1].min() < 2.4


def random_wall(rng):
    """Steps of every kind, with gaps and jumps that equal the thickness, or are lost in rounding."""
    rows = [(rng.choice([0, -30, 7.3]), 12.0, rng.choice([12.0, 7.0]))]
    for index in range(rng.integers(3, 12)):
        z, a, b = rows[-1]
        if index == 1 or (index and rows[-2][0] == z) or rng.random() < 0.25:
            gap = 20 * rng.random() + 5 if index == 1 else rng.choice([1e-9, 1e-3, 1, 2, 4, 30 * rng.random()])
            jump = rng.choice([0, 1]) * rng.uniform(-5, 8, 2)
        else:
            gap, jump = 0, rng.choice([-1, 1]) * rng.choice([0, 1e-9, 1e-3, 2, 8 * rng.random()], 2)
        rows.append((z + gap, max(a + jump[0], min(a, 3)), max(b + jump[1], min(b, 3))))
    return wall_of(*rows, *rows[-1:] * int(rows[-1][0] > rows[-2][0]), smooth=rng.random() < 0.1)


@pytest.mark.parametrize("seed", range(30))
def test_random_walls_give_sound_solids(solid_of, seed):
    rng = np.random.default_rng(seed)
    wall, thickness, flange = random_wall(rng), rng.choice([0.01, 1, 2]), rng.choice([0, 5])
    assert not cuts_itself(solid_of(wall, thickness, flange, segments=8))
    inside, outside = sides_of(solid_of(wall, 2, flange, segments=48))
    points = rng.choice(np.vstack([inside.vertices, inside.triangles_center]), 40)
    assert trimesh.proximity.closest_point_naive(outside, points)[1].min() > 1.95


@pytest.mark.parametrize(
    "rows, cause",
    [
        ([(0, 10), (20, 10), (20, 4), (20, 12), (60, 12)], r"index 2 \(z = 0.02\) is an iris of no thickness"),
        ([(0, 10), (0, 4), (0, 10), (60, 10)], "index 1 .* iris"),
        ([(0, 10, 8), (20, 10, 8), (20, 8, 8), (20, 8, 10), (60, 8, 10)], "index 2 .* iris"),
        ([(1e6, 10), (1e6, 14), (1e6 + 60, 14)], "z must be nearer to 0"),
    ],
)
def test_what_cannot_be_a_solid_is_refused(solid_of, rows, cause):
    with pytest.raises(ValueError, match=cause):
        solid_of(wall_of(*rows))
