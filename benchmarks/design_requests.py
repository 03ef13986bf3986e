"""Requests for the designer: a feed, a band, the goals, and the other arguments of `optimise`."""

import numpy as np

import hornlib as hl
from hornlib.design import S11, Corrugations, CrossPolar, Efficiency, Gain, Level, PhaseMatch, Symmetry

KU_FEED, KU_BAND = hl.EllipticGuide.from_axes(0.0105, 0.0095), (11.7e9, 12.7e9)
X_FEED, X_BAND = hl.EllipticGuide(0.012, 0), (9.5e9, 10.5e9)


def dish(theta_x, theta_y):
    return hl.Dish(np.radians(theta_x), np.radians(theta_y))


def oval(h_angle, e_angle, level, cross, s11):
    return [Level("H", np.radians(h_angle), level), Level("E", np.radians(e_angle), level), CrossPolar(cross), S11(s11)]


# Their walls are in notebooks/data.
SHIPPED = {
    "dish_feed": (
        KU_FEED,
        KU_BAND,
        [CrossPolar(-32), S11(-28)],
        {"length": 0.15, "best": Efficiency(dish(20, 30), 0.815)},
    ),
    "wide_band": (
        hl.EllipticGuide(0.00334, 0),
        (33e9, 45e9),
        [CrossPolar(-33), S11(-30), Gain(20.5)],
        {"length": 0.106, "circular": True},
    ),
    "corrugated": (
        hl.EllipticGuide(0.0115, 0),
        (10.7e9, 14.5e9),
        [CrossPolar(-40), S11(-32), Gain(18.5)],
        {"length": 0.15, "circular": True, "corrugations": Corrugations(min_slot=0.002, min_tooth=0.0008)},
    ),
    "oval_dual": (
        hl.EllipticGuide(0.0095, 0),
        KU_BAND,
        [Efficiency(dish(25, 35), 0.75), CrossPolar(-30), S11(-25), PhaseMatch(np.radians(5))],
        {"length": 0.2, "mode": "both"},
    ),
}

OTHERS = {
    "round beam": (
        hl.PAPER_HORN.feed,
        (1.16e9, 1.26e9),
        [Symmetry(1.5e-5, np.radians(30)), CrossPolar(-35), S11(-25), Gain(20)],
        {"length": 1.261, "max_a": 0.6556, "max_b": 0.6556},
    ),
    "oval beam": (KU_FEED, KU_BAND, oval(20, 30, -10, -35, -28), {"length": 0.15}),
    "oval, TEs11": (KU_FEED, KU_BAND, oval(25, 33, -10, -32, -26), {"length": 0.12, "mode": "TEs11"}),
    "dual mode": (X_FEED, X_BAND, [CrossPolar(-35), S11(-28), Gain(17)], {"length": 0.14}),
    "high gain": (X_FEED, X_BAND, [Gain(20.5), S11(-22)], {"length": 0.12, "max_a": 0.06, "max_b": 0.06}),
    "impossible": (X_FEED, X_BAND, [Gain(30), S11(-22)], {"length": 0.08, "max_a": 0.04, "max_b": 0.04}),
}
