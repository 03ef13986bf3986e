"""Tables and solids of walls with corners."""

import io

import numpy as np
import pytest
import trimesh

import hornlib as hl
from tests.cornered_walls import random_wall
from tests.support import DATA

PYRAMID = hl.pyramidal("WR-90", 0.08, 0.06, 0.1)
ROWS = PYRAMID.z, PYRAMID.a, PYRAMID.b
LOFT = hl.Profile(*ROWS, corner=[0, None])
HEAD = "z (mm),width (mm),height (mm)"


def read(text, reader=hl.read_profile, **options):
    return reader(io.StringIO(text.replace("/", "\n") + "\n"), **options)


@pytest.mark.parametrize(
    "text, wall",
    [
        ((DATA / "inputs" / "pyramidal.csv").read_text(), PYRAMID),
        ("Horn for circular polarisation/H [cm];W [cm];Z [cm]/1,016;2,286;0/6,0;8;10", PYRAMID),
        (
            "z inner width inner height outer width outer height/mm mm mm mm mm/0 22.86 10.16 25 13/100 80 60 83 63",
            PYRAMID,
        ),
        (f"{HEAD}/100,0,0/100,80,60/0,22.86,10.16/0,0,0", PYRAMID),
        ("z_mm width_mm height_mm corner radius_mm/0 22.86 10.16 1/100 80 60 1", hl.Profile(*ROWS, corner=0.001)),
        (f"{HEAD},corner radius (mm)/0,22.86,10.16,0/100,80,60,Ellipse", LOFT),
        (f"{HEAD},shape/0,22.86,10.16,rect./100,80,60,elliptical", LOFT),
        (f"{HEAD},corner (mm),shape/0,22.86,10.16,,rectangle/100,80,60,,oval", LOFT),
        (f"{HEAD},shape/0,22.86,10.16,ellipse/100,80,60,ellipse", hl.Profile(*ROWS)),
        ("z (mm),a (mm),b (mm),corner radius (mm)/0,11.43,5.08,0/100,40,30,0", PYRAMID),
        ("z (mm),2a (mm),2b (mm),shape/0,22.86,10.16,rectangle/100,80,60,ellipse", LOFT),
        ("z (mm),a (mm),b (mm),shape/0,11.43,5.08,linear/100,40,30,", hl.Profile(*ROWS)),
        ("z (mm),r (mm),width (mm),corner radius (mm)/0,10,1,1/100,40,1,1", hl.Profile([0, 0.1], [0.01, 0.04])),
        (
            "section length (m),width (m),height (m),corner (m)/2,2,2,ellipse/1,2,2,0",
            hl.Profile([0, 2, 2, 3], [1] * 4, corner=[None, None, 0, 0]),
        ),
    ],
)
def test_tables_are_read(text, wall):
    assert read(text) == wall


def test_columns_can_be_named():
    text = "0,22.86,10.16,0/100,80,60,ellipse"
    assert read(text, unit="mm", columns=("z", "width", "height", None)) == PYRAMID
    assert read(text, unit="mm", columns=("z", "width", "height", "corner")) == LOFT
    assert read(f"{HEAD}/0,22.86,10.16/100,80,60", columns=("z", "2a", "2b")) == hl.Profile(*ROWS)
    for columns in (("z", "width", "b"), ("z", "r", "corner"), ("z", "width")):
        with pytest.raises(ValueError, match="columns must name"):
            read(text, unit="mm", columns=columns)


def test_one_table_gives_both_surfaces():
    text = f"{HEAD},outer width (mm),outer height (mm)/0,22.86,10.16,26.86,14.16/100,80,60,84,64"
    assert read(text) == PYRAMID
    assert read(text, hl.read_outside) == hl.Outside.shell(PYRAMID, 0.002)


@pytest.mark.parametrize(
    "text, columns, doubt",
    [
        ((DATA / "inputs" / "pyramidal_a_b.csv").read_text(), None, "WR-90.*headings width and height"),
        ("pyramidal horn/z (mm),a (mm),b (mm)/0,20,10/100,80,60", None, "line 1 .*read as ellipses"),
        ("z (mm),a (mm),b (mm),corner (mm)/0,20,10,0/100,80,60,0", None, "half the width"),
        (f"{HEAD}/0,11.43,5.08/100,40,30", None, "half the sides of WR-90"),
        (f"{HEAD},radius (mm)/0,20,10,1/100,80,60,2", None, "ignored.*'corner radius'"),
        (f"{HEAD},fillet (mm)/0,20,10,1/100,80,60,2", None, "'fillet .mm.' is ignored"),
        (f"{HEAD}/0,20,10/100,80,60", ("z", "a", "b"), "seems to be a full size"),
        (f"{HEAD},corner (mm)/0,20,10,1/100,80,60,1", ("z", "2a", "2b", None), "corner radii is ignored"),
    ],
)
def test_doubtful_tables_get_a_warning(text, columns, doubt):
    with pytest.warns(hl.DoubtWarning, match=doubt):
        read(text, columns=columns)


@pytest.mark.parametrize(
    "text, cause",
    [
        (f"Elliptical horn/{HEAD}/0,20,10/100,80,60", "line 1: .*2a and 2b"),
        (f"{HEAD},note/0,20,10,/100,80,80,circular mouth", "line 3: .*'shape'"),
        (f"half sizes/{HEAD}/0,20,10/100,80,60", "line 1: .*are full sizes"),
        ("z (mm),half width (mm),half height (mm)/0,20,10/100,80,60", "line 2: .*full sizes"),
        (f"{HEAD},corner (mm)/0,20,10,/100,80,60,0", "line 2: the corner radius must be a number"),
        (f"{HEAD},corner (mm)/0,20,10,6/100,80,60,0", "line 2: .*half the shorter side"),
        (f"{HEAD},corner (mm)/0,20,10,0/100,80,60,-1", "line 3: .*from zero"),
        (f"{HEAD},shape/0,20,10,hexagon/100,80,60,rectangle", "line 2: the shape must be"),
        (f"{HEAD},shape/0,20,10,rounded rectangle/100,80,60,rectangle", "line 2: the corner radius"),
        (f"{HEAD},corner (mm)/0,20,10,0/5,20,10,0/5,21,21,circle/9,21,21,circle", "line 4: the sections .* cross"),
        ("z (mm),outer width (mm),outer height (mm)/0,20,10/100,80,60", "table of an outside"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


@pytest.mark.parametrize("seed", range(24))
def test_tables_come_back_exactly(seed, tmp_path):
    wall, path, unit = random_wall(seed), tmp_path / "table.csv", ("mm", "in", "m", "mil", "um")[seed % 5]
    hl.write_profile(path, wall, unit, diameters=seed % 4 == 0)
    assert hl.read_profile(path) == wall
    outside = hl.Outside.choke(wall, 0.001, 0.001, 0.001)
    hl.write_outside(path, outside, unit)
    assert hl.read_outside(path) == outside


def test_saved_tables_open_and_are_still_what_is_written(tmp_path):
    wall = hl.Profile(
        [0, 0.01, 0.01, 0.05],
        [0.01143, 0.01143, 0.013, 0.02],
        [0.00508, 0.00508, 0.008, 0.015],
        corner=[0, 0, 0.002, None],
    )
    outside = hl.Outside([0.05, 0.01, -0.02], [0.022, 0.015, 0.015], [0.017, 0.01, 0.01], [None, 0.004, 0])
    for name, surface, write, reader in (
        ("0.3_pyramid.csv", PYRAMID, hl.write_profile, hl.read_profile),
        ("0.3_corners.csv", wall, hl.write_profile, hl.read_profile),
        ("0.3_outside_corners.csv", outside, hl.write_outside, hl.read_outside),
    ):
        assert reader(DATA / "saved" / name) == surface
        write(tmp_path / name, surface)
        assert (tmp_path / name).read_text() == (DATA / "saved" / name).read_text()


@pytest.mark.parametrize("mode", ["TE10", "TE01"])
def test_touchstone_names_the_rectangular_mode(mode, tmp_path):
    guide = hl.Profile([0, 0.005], [0.01] * 2, [0.009] * 2, corner=0)
    for result in (hl.fullwave.solve(guide, 10e9, mode), hl.fullwave.two_port(guide, [10e9], mode)):
        path = tmp_path / ("horn.s1p" if isinstance(result, hl.fullwave.Solution) else "part.s2p")
        hl.write_touchstone(path, result)
        assert mode in path.read_text()
        assert "TEc" not in path.read_text() and "TEs" not in path.read_text()


# Solids.


def solid(folder, wall, **options):
    hl.write_stl(folder / "horn.stl", wall, **options)
    mesh = trimesh.load(folder / "horn.stl")
    assert mesh.is_volume
    assert mesh.euler_number == 0  # one piece with one hole
    assert mesh.area_faces.min() > 0
    return mesh


def test_a_pyramid_has_two_triangles_to_each_flat_side(tmp_path):
    mesh = solid(tmp_path, PYRAMID, outside=hl.Outside.shell(PYRAMID, 0.002, 0.02))
    assert len(mesh.faces) == 6 * 4 * 2
    assert mesh.volume == pytest.approx(
        4 * (20 * (22.86 + 10.16 + 4) + 100 * (22.86 + 10.16 + 80 + 60 + 8) / 2), rel=1e-5
    )


def test_the_volume_of_a_rounded_guide_with_its_flange(tmp_path):
    def area(gap):
        return (20 + 2 * gap) * (10 + 2 * gap) - (4 - np.pi) * (3 + gap) ** 2

    mesh = solid(tmp_path, hl.Profile([0, 0.05], [0.01] * 2, [0.005] * 2, corner=0.003), segments=720)
    assert mesh.volume == pytest.approx(48 * area(2) + 2 * area(12) - 50 * area(0), rel=1e-4)


def test_the_volume_of_a_transition_is_that_of_its_convex_hull(tmp_path):
    turn = np.linspace(0, 2 * np.pi, 720)
    rim = np.column_stack([40 * np.cos(turn), 30 * np.sin(turn), 100 + 0 * turn])
    throat = [(x, y, 0) for x in (-11.43, 11.43) for y in (-5.08, 5.08)]
    hollow = trimesh.convex.convex_hull(np.vstack([rim, throat])).volume
    mesh = solid(tmp_path, LOFT, outside=hl.Outside([0.1, 0], [0.05] * 2, corner=0), segments=720)
    assert 100**3 - mesh.volume == pytest.approx(hollow, rel=1e-5)


def test_metal_of_no_thickness_is_refused(tmp_path):
    with pytest.raises(ValueError, match="lies on the wall"):
        solid(tmp_path, PYRAMID, outside=hl.Outside([0.1, 0], [0.04, 0.01143], [0.032, 0.007], corner=0))
    iris = hl.Profile([0, 0.01, 0.01, 0.01, 0.02], [0.01] * 5, corner=[0, 0, None, 0, 0])
    with pytest.raises(ValueError, match="index 2 .* iris of no thickness"):
        solid(tmp_path, iris)


def test_steps_that_share_a_side_leave_no_slivers(tmp_path):
    a, b, corner = np.repeat([[10, 10, 10, 12, 12], [4, 8, 5, 5, 12], [0, 0, 2, 2, 12]], 2, axis=1) / 1e3
    wall = hl.Profile(
        np.repeat(np.arange(6), 2)[1:-1] / 100,
        [*a[:8], 0.013, 0.013],
        [*b[:8], 0.013, 0.013],
        corner=[*corner[:8], None, None],
    )
    mesh = solid(tmp_path, wall, outside=hl.Outside([0.05, 0], [0.02] * 2, corner=0), segments=720)
    hollow = 10 * (160 + 320 + 200 + 240 - 2 * (4 - np.pi) * 4 + np.pi * 169)
    assert 50 * 40**2 - mesh.volume == pytest.approx(hollow, rel=1e-4)


@pytest.mark.parametrize("seed", range(2, 18))
def test_any_wall_is_a_solid(seed, tmp_path):
    wall = random_wall(seed)
    mesh = solid(tmp_path, wall, thickness=0.0013, flange_width=0.005 * (seed % 4 > 1), segments=48)
    for z in np.unique(mesh.triangles[np.ptp(mesh.triangles[..., 2], axis=1) == 0, 0, 2]):
        facing = mesh.face_normals[(mesh.triangles[..., 2] == z).all(axis=1), 2]
        assert not (facing.min() < 0 < facing.max()), "a flat face is folded over itself"
    solid(tmp_path, wall, outside=hl.Outside.choke(wall, 0.001, 0.001, 0.001, 0.005), segments=24)
