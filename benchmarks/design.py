"""The designer: time for several requests, and the adjoint beside finite differences."""

import time

import numpy as np

import hornlib as hl
from benchmarks.timing import median_seconds, near
from hornlib.design import S11, CrossPolar, Gain, Level, Symmetry, optimise
from hornlib.design._objective import Objective, Walls
from hornlib.fullwave._resolution import LEVELS
from hornlib.fullwave._threads import one_blas_thread

KU_FEED, KU_BAND = hl.EllipticGuide.from_axes(0.0105, 0.0095), (11.7e9, 12.7e9)
X_FEED, X_BAND = hl.EllipticGuide(0.012, 0), (9.5e9, 10.5e9)
ROUND = [Symmetry(1.5e-5, np.radians(30)), CrossPolar(-35), S11(-25), Gain(20)]


def oval(h_angle, e_angle, level, cross, s11):
    return [Level("H", np.radians(h_angle), level), Level("E", np.radians(e_angle), level), CrossPolar(cross), S11(s11)]


REQUESTS = {
    "round_beam": (hl.PAPER_HORN.feed, (1.16e9, 1.26e9), ROUND, {"length": 1.261, "max_a": 0.6556, "max_b": 0.6556}),
    "oval_beam": (KU_FEED, KU_BAND, oval(20, 30, -10, -35, -28), {"length": 0.15}),
    "oval, turned": (KU_FEED, KU_BAND, oval(32, 21, -12, -33, -26), {"length": 0.15}),
    "oval, TEs11": (KU_FEED, KU_BAND, oval(25, 33, -10, -32, -26), {"length": 0.12, "mode": "TEs11"}),
    "dual mode": (X_FEED, X_BAND, [CrossPolar(-35), S11(-28), Gain(17)], {"length": 0.14}),
    "high gain": (X_FEED, X_BAND, [Gain(20.5), S11(-22)], {"length": 0.12, "max_a": 0.06, "max_b": 0.06}),
    "impossible": (X_FEED, X_BAND, [Gain(30), S11(-22)], {"length": 0.08, "max_a": 0.04, "max_b": 0.04}),
}


def main():
    for name, (feed, band, goals, envelope) in REQUESTS.items():
        start = time.perf_counter()
        result = optimise(feed, band, goals, progress=False, **envelope)
        print(f"{name}: {time.perf_counter() - start:.1f} s\n{result.report}\n", flush=True)

    walls, growth = Walls(np.linspace(0, 33, 16), np.array([2.8, 2.5]), np.full(2, 18.0), False), np.full(30, 0.85)
    objective = Objective(walls, growth, ROUND, [1.0], LEVELS[0], [0.1] * 4)
    with one_blas_thread():
        adjoint = median_seconds(lambda: objective.jacobian(near(1) * growth), 11)
        differences = median_seconds(lambda: [objective.residuals(near(1) * growth) for _ in range(31)], 3)
    print(f"a solve and its Jacobian for 30 variables: {1e3 * adjoint:.0f} ms")
    print(f"by finite differences: {1e3 * differences:.0f} ms, {differences / adjoint:.0f} times as long")


if __name__ == "__main__":
    main()
