"""The optimiser's model: its slopes against finite differences, and its margins against the goals' own figures."""

import numpy as np
import pytest

import hornlib as hl
from hornlib import design
from hornlib.design._model import Limits, Model, Shape
from hornlib.design._report import MODES, Setting, report_on
from hornlib.design._search import COARSE
from tests.support import C

K, DISH = 2 * np.pi, hl.Dish(0.6, 0.8)
GOALS = [
    design.S11(-25),
    design.Gain(14),
    design.CrossPolar(-25),
    design.Symmetry(1e-3, 0.6),
    design.Level("E", 0.5, -8),
    design.Level("x", 0.4, -5),
    design.Beamwidth("H", 0.7, 0.1),
    design.SideLobes(-20),
    design.SideLobes(-20, 0.9),
    design.Efficiency(DISH, 0.7),
    design.Spillover(DISH, 0.15),
    design.Efficiency(hl.Dish.centred((12, 14), 8), 0.6),
    design.Efficiency(hl.Dish.offset(14, 12, 8, -0.3), 0.6),
    design.Spillover(hl.Dish.offset(14, 12, 8, 1), 0.15),
    design.GaussianCoupling(0.9),
    design.GaussianCoupling(0.9, waist=0.6, position=-0.2),
    design.AxialRatio(3, 0.3),
    design.PhaseMatch(0.2),
]
CONE = hl.Profile([0, 0.5], [0.42, 0.6])
WALLS = {
    "elliptic": hl.Profile([0, 0.4, 1.3, 1.6], [0.42, 0.6, 0.75, 1.0], [0.38, 0.5, 0.8, 0.9]),
    "circular, on a feed of several modes": hl.Profile([0, 0.4, 1.0], [0.7, 0.8, 1.1]),
    "circular, corrugated": hl.corrugate(CONE, 0.2, 0.15, frequency=C),
    "circular, with steps by slopes": hl.Profile([0, 0, 0.3, 0.3, 0.3, 0.6, 0.9], [0.42, 0.5, 0.7, 0.6, 0.8, 0.8, 1.0]),
    "elliptic, a slot": hl.Profile(
        [0, 0.1, 0.1, 0.3, 0.3, 0.4], [0.42, 0.42, 0.7, 0.7, 0.5, 0.5], [0.4, 0.4, 0.65, 0.65, 0.45, 0.45]
    ),
}


def model_of(wall, frequencies):
    limits = Limits(np.full(2, 30.0), True, np.array_equal(wall.a, wall.b), 4.0, 0.9)
    shape = Shape(K * wall.z, K * np.column_stack([wall.a, wall.b]), limits)
    np.testing.assert_allclose(shape.rows(shape.start), K * np.column_stack([wall.a, wall.b]))
    return Model(shape, shape.start, GOALS, MODES, frequencies, C, COARSE), shape.start


def parts(cones, attribute):
    """A goal's bounds and vectors, or their slopes, in one column."""
    duals = [part for one in cones for part in one[:2] if hasattr(part, "slope")]
    return np.concatenate([getattr(dual, attribute).reshape(np.size(dual.value), -1) for dual in duals])


@pytest.mark.parametrize("name", WALLS)
def test_slopes_match_finite_differences(name):
    model, wall = model_of(WALLS[name], [0.93 * C, 0.97 * C, C] if "circular" in name else [0.95 * C])
    x = np.append(model.start(wall), 0.0)
    way = np.random.default_rng(1).normal(size=len(x))
    ours, ahead, behind = model.cones(x, True), model.cones(x + 1e-5 * way, False), model.cones(x - 1e-5 * way, False)
    for goal, here, one, other in zip(GOALS, ours, ahead, behind):
        wanted = (parts(one, "value") - parts(other, "value"))[:, 0] / 2e-5
        size = np.abs(wanted).max()
        assert size > 1e-3 or (isinstance(goal, design.PhaseMatch) and "circular" in name), goal
        np.testing.assert_allclose(
            parts(here, "slope") @ way, wanted, rtol=0, atol=3e-5 * size + 1e-9, err_msg=str(goal)
        )


@pytest.mark.parametrize("outside", [False, True], ids=["flanged", "free and lossy"])
def test_corrected_margins_are_those_of_the_figures(outside):
    wall = hl.Profile([0, 1.6], [0.42, 1.0], [0.41, 0.95])
    setting = Setting(C, C, "normal", *((1e5, hl.Outside.shell(wall, 0.05)) if outside else (None, None)))
    report = report_on(wall, setting, GOALS, MODES)
    model, variables = model_of(wall, [C])
    for goal, cones, dips in zip(
        GOALS, model.cones(np.append(model.start(variables, report._solved), 0), False), report._dips
    ):
        least = np.inf
        for bound, vector, weight in cones:
            margins = getattr(bound, "value", bound) - (0 if vector is None else np.linalg.norm(vector.value, axis=1))
            least = min(least, np.where(weight, margins, 1).min())
        # Peaks lie between the probes, and a beamwidth is only estimated where it is far from its limit.
        is_sampled = isinstance(goal, design.CrossPolar | design.SideLobes | design.AxialRatio | design.Beamwidth)
        assert least == pytest.approx(dips[0].margin, abs=0.04 * (1 + abs(least)) if is_sampled else 2e-3), goal
