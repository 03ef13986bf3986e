"""The outer surface as a shape: what the short calls build, and what is refused."""

import pickle

import numpy as np
import pytest

import hornlib as hl
from hornlib.outside import closed_surface
from tests.random_walls import KINDS, OUTSIDES, random_outside, random_wall
from tests.support import C

CONE, PIPE = hl.Profile([0, 2], [0.4, 1], [0.35, 0.7]), hl.Profile([0, 1], [0.4, 0.4])


def rows(outside):
    return np.column_stack([outside.z, outside.a, outside.b])


def test_a_shell_follows_the_wall_and_then_the_pipe():
    wanted = [[2, 1.1, 0.8], [0, 0.5, 0.45], [-0.5, 0.5, 0.45]]
    np.testing.assert_allclose(rows(hl.Outside.shell(CONE, 0.1, 0.5)), wanted)


def test_a_flange_reaches_out_by_its_width_and_is_as_thick_as_the_rest():
    wanted = [[1, 0.9], [0.95, 0.9], [0.95, 0.45], [0, 0.45]]
    np.testing.assert_allclose(rows(hl.Outside.flange(PIPE, 0.5, 0.05))[:, :2], wanted)


def test_a_choke_has_the_groove_that_was_asked_for():
    wanted = [[1, 0.42], [0.6, 0.42], [0.6, 0.62], [0.9, 0.62], [0.9, 0.64], [0.58, 0.64], [0.58, 0.42], [0, 0.42]]
    np.testing.assert_allclose(rows(hl.Outside.choke(PIPE, 0.2, 0.3, 0.02, setback=0.1))[:, :2], wanted)


@pytest.mark.parametrize("kind", KINDS)
def test_every_short_call_fits_every_kind_of_wall(kind):
    for seed, outside in enumerate(OUTSIDES * 2):
        wall = random_wall(kind, seed > 2, seed)
        path = closed_surface(wall, random_outside(outside, wall, seed))
        assert path[:, 1].max() > wall.a.max() and path[-1, 0] <= 0


def test_a_shell_round_the_papers_curved_wall_keeps_its_thickness():
    shell, z = hl.Outside.shell(hl.PAPER_HORN, 0.01), np.linspace(0, 1.261, 500)
    np.testing.assert_allclose(np.interp(z, shell.z[::-1], shell.b[::-1]) - hl.PAPER_HORN.semi_axes(z)[1], 0.01, 0.11)


def test_an_outside_is_a_value():
    one, other = hl.Outside([1, 0], [0.5, 0.5]), hl.Outside([1, -0.0], [0.5, 0.5], [0.5, 0.5])
    copy = pickle.loads(pickle.dumps(one))
    assert one == other == copy and len({one, other, copy}) == 1 and one != hl.Outside([1, 0], [0.5, 0.6])
    with pytest.raises(ValueError, match="read-only"):
        copy.a[0] = 1


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: hl.Outside([], []), "1 to 2000"),
        (lambda: hl.Outside([1, 0], [0.5]), "length of z"),
        (lambda: hl.Outside([1, np.nan], [0.5, 0.5]), "z must"),
        (lambda: hl.Outside([1, 0], [0.5, -0.5]), "a must"),
        (lambda: hl.Outside([1, 0.2, 0.6, 0.6, 0], [0.6, 0.6, 0.8, 0.5, 0.5]), "cuts itself.*row 3.*meets.*row 1"),
        (lambda: hl.Outside([1, 0.5, 0.5, 0], [0.5, 0.5, 0.7, 0.7], [0.6, 0.6, 0.5, 0.5]), "row 2.*ellipses cross"),
        (lambda: hl.Outside([1, 0.5, 0], [0.5, 0.3, 0.5]), "cuts the wall.*row 1"),
        (lambda: hl.Outside([1, 0.5, 0], [0.5, 0.5, 0.5], [0.5, 0.3, 0.5]), "cuts the wall.*row 1"),
        (lambda: hl.Outside([1, 0.5], [0.5, 0.5]), "cap after row 1.*ahead of the throat"),
        (lambda: hl.Outside([0, 1], [0.5, 0.5]), "from the rim.*backward"),
        (lambda: hl.Outside.shell(PIPE, 0), "thickness"),
        (lambda: hl.Outside.shell(PIPE, 0.1, -1), "feed_length"),
        (lambda: hl.Outside.shell("horn", 0.1), "Horn"),
        (lambda: hl.Outside.flange(PIPE, 0.01, 0.1), "at least the thickness"),
        (lambda: hl.Outside.choke(PIPE, 0.1, 0.2, 0.01, rings=0), "rings"),
        (lambda: hl.Outside.choke(PIPE, 0.1, 0.2, 0.01, setback=-0.3), "setback"),
        (lambda: PIPE, "outside must be"),
        (lambda: hl.Outside([1, 0], [31, 31]), "62 wavelengths across.*limits are 60"),
        (lambda: hl.Outside([1, -300], [0.5, 0.5]), "along its outline"),
        (lambda: hl.Outside([1, 0], [28, 28], [6, 6]), r"would take about .* GB"),
        (lambda: hl.Outside([1, 0], [10, 10], [0.45, 0.45]), "ratio"),
    ],
)
def test_a_bad_outside_is_refused_with_its_cause(make, cause):
    with pytest.raises(ValueError, match=cause):
        hl.fullwave.solve(PIPE, C, outside=make())


def test_a_thickness_in_millimetres_is_doubted():
    with pytest.warns(hl.DoubtWarning, match="metres, not mm"):
        hl.Outside.shell(hl.Profile([0, 0.05], [0.01, 0.02]), 2)
