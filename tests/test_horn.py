import pickle

import numpy as np
import pytest

import hornlib as hl


@pytest.mark.parametrize("name", ["a0", "a1", "length", "e0", "e1"])
@pytest.mark.parametrize("value", [-0.1, np.nan, np.inf, "1", None, [0.1, 0.2], True])
def test_bad_numbers_are_named(name, value):
    with pytest.raises(ValueError, match=name):
        hl.PAPER_HORN.replace(**{name: value})


@pytest.mark.parametrize(
    "columns, cause",
    [
        (([0, 1, 1, 2], [2, 2, 3, 3], [2, 2, 1, 1]), "step at index 2 .*cross"),
        (([0, 0], [1, 2]), "some length"),
        (([0, 2, 1], [1, 1, 2]), "z must increase"),
        (([0, 1], [1, 0]), "a must be positive"),
        (([0, 1], [1, 1], [1, np.nan]), "b must be finite"),
        (([0, 1], [1, 1, 1]), "length of z"),
        (([0], [1]), "2 to"),
    ],
)
def test_bad_tables(columns, cause):
    with pytest.raises(ValueError, match=cause):
        hl.Profile(*columns)


def test_the_minor_axis_follows_a_linear_eccentricity():
    a, b = hl.Horn(1, 0.2, 3, 0.8, 4).semi_axes(2.0)
    assert (a, b) == pytest.approx((2, 2 * np.sqrt(0.75)))
    with pytest.raises(ValueError, match="within the horn"):
        hl.PAPER_HORN.semi_axes(2.0)


def test_profiles_are_immutable_values():
    z = np.array([0.0, 1.0])
    wall = hl.Profile(z, [1, 2])
    z[1] = 5
    copy = pickle.loads(pickle.dumps(wall))
    assert copy == wall == hl.Profile([0, 1], [1, 2], [1, 2]) and hash(copy) == hash(wall)
    with pytest.raises(ValueError, match="read-only"):
        copy.a[0] = 3


def test_a_smooth_wall_does_not_overshoot():
    a, _ = hl.Profile([0, 1, 1.2, 3], [1, 1, 2, 2], smooth=True).semi_axes(np.linspace(0, 3, 300))
    assert (np.diff(a) >= -1e-15).all() and a.max() <= 2 + 1e-15


def test_replace_takes_b_in_place_of_e():
    horn = hl.PAPER_HORN.replace(a1=0.5, b1=0.3)
    assert (horn.a1, horn.e1, horn.e0) == pytest.approx((0.5, 0.8, 0.422))
    for changes, cause in (
        ({"b1": 0.3, "e1": 0.5}, "not both"),
        ({"H": 1}, "no H"),
        ({"b1": 0.9}, "Profile.from_axes"),
    ):
        with pytest.raises(ValueError, match=cause):
            hl.PAPER_HORN.replace(**changes)


def test_only_a_profile_from_axes_is_straight():
    sizes, z = (0.0105, 0.0105, 0.06, 0.02, 0.1), np.linspace(0, 0.1, 101)
    np.testing.assert_allclose(hl.Profile.from_axes(*sizes).semi_axes(z), np.linspace(sizes[:2], sizes[2:4], 101).T)
    assert hl.Horn.from_axes(*sizes).semi_axes(z)[1].max() == pytest.approx(0.034, abs=5e-4)
    assert hl.Profile.from_axes(0.01, 0.01, 0.02, 0.06, 0.1).b[-1] == 0.06
