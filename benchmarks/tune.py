"""Tune named dimensions on real jobs, and print the dimensions, the report, the number of solves and the time.

python -m benchmarks.tune                     the three jobs of the manual
python -m benchmarks.tune pyramid potter      any of the requests below
python -m benchmarks.tune --compare choke     and SciPy's differential evolution, with about 600 trials
python -m benchmarks.tune --confirm choke     and finite elements, stored in notebooks/data/confirmed; needs ngsolve
"""

import argparse
import json
import sys
import time
from pathlib import Path
from unittest import mock

import numpy as np
from scipy.optimize import differential_evolution

import hornlib as hl
from hornlib.design import S11, CrossPolar, Efficiency, Gain, SideLobes, _tune, check, criterion_of, tune

CONFIRMED = Path(__file__).parents[1] / "notebooks" / "data" / "confirmed"
KU = 11.7e9, 12.7e9


def dual_mode(flare, tube):
    """Two stock pipes with bores of 20.2 and 39.6 mm and walls of 1 mm, joined by a cone."""
    wall = hl.Profile(np.cumsum([0, 0.02, flare, tube]), [0.0101, 0.0101, 0.0198, 0.0198])
    return wall, hl.Outside.shell(wall, 0.001)


def choke(width, depth, setback):
    """A can 6 inches wide and 280 mm long, with one ring, all of 0.5 mm sheet."""
    wall = hl.Profile([0, 0.28], [0.0762, 0.0762])
    return wall, hl.Outside.choke(wall, width, depth, 0.0005, setback=setback)


def transition(length):
    """From WR-75 to a flanged cone that widens from a diameter of 20 mm to one of 60 mm over 80 mm."""
    return hl.transition("WR-75", hl.Profile([0, 0.08], [0.01, 0.03]), length)


def pyramid(width, height, length):
    return hl.pyramidal("WR-90", width, height, length)


def corrugated(depth):
    return hl.corrugate(hl.Profile([0, 0.06], [0.0115, 0.025]), 0.004, 0.003, depth)


def potter(step, tube, flare=0.08, mouth=0.035, throat=0.0125):
    z = np.cumsum([0, 0.02, 0, tube, flare])
    return hl.Profile(z, [0.0105, throat, step, step, mouth])


def cone(radius, length):
    return hl.Profile([0, length], [0.0105, radius])


def efficiency(f_over_d):
    return Efficiency(hl.Dish.from_f_over_d(f_over_d), 0.7)


# The function, its bounds, the band, the goals, and what is to be the best.
REQUESTS = {
    "dual_mode": (
        dual_mode, {"flare": (0.005, 0.06), "tube": (0.01, 0.1)},
        10.368e9, [CrossPolar(-30), S11(-25)], efficiency(0.7),
    ),
    "choke": (
        choke, {"width": (0.03, 0.13), "depth": (0.03, 0.13), "setback": (0, 0.06)},
        1420e6, [], efficiency(0.4),
    ),
    "transition": (transition, {"length": (0.005, 0.1)}, KU, [S11(-25)], "length"),
    "pyramid": (
        pyramid, {"width": (0.04, 0.1), "height": (0.03, 0.08), "length": (0.02, 0.1)},
        10e9, [Gain(15)], "length",
    ),
    "corrugated": (corrugated, {"depth": (0.004, 0.011)}, (11e9, 14e9), [S11(-20)], CrossPolar(-30)),
    "potter": (potter, {"step": (0.015, 0.02), "tube": (0.002, 0.06)}, (12e9, 12.4e9), [S11(-20)], CrossPolar(-30)),
    "five": (
        potter,
        {"step": (0.015, 0.02), "tube": (0.002, 0.06), "flare": (0.04, 0.12), "mouth": (0.025, 0.04),
         "throat": (0.0105, 0.0145)},
        12.2e9, [CrossPolar(-35), S11(-30), SideLobes(-25)], Gain(17),
    ),
    "cone": (cone, {"radius": (0.015, 0.06), "length": (0.02, 0.1)}, 12e9, [Gain(17), S11(-30)], "length"),
    "impossible": (cone, {"radius": (0.015, 0.06), "length": (0.02, 0.06)}, 12e9, [Gain(25), S11(-20)], None),
}  # fmt: skip


def made(name, dimensions):
    horn = REQUESTS[name][0](**dimensions)
    return horn if isinstance(horn, tuple) else (horn, None)


def evolved(name):
    """The same request by differential evolution on `check`, with a penalty on each miss."""
    _, bounds, band, limits, best = REQUESTS[name]
    goals = limits + ([] if best is None or isinstance(best, str) else [best])

    def report(x):
        wall, outside = made(name, dict(zip(bounds, x)))
        return check(wall, band, goals, outside=outside, progress=False)

    def cost(x):
        margins = np.array([criterion_of(one.goal).margin(one.worst) for one in report(x).verdicts])
        merit = -100 * x[list(bounds).index(best)] if isinstance(best, str) else margins[-1] if best else margins.min()
        return 100 * np.maximum(-margins[: len(limits)], 0).sum() - merit

    generations = 60 // len(bounds) - 1
    found = differential_evolution(
        cost, list(bounds.values()), popsize=10, maxiter=generations, tol=1e-4, seed=0, polish=False
    )
    print(f"differential evolution, {found.nfev} trials: {found.x.round(5)}\n{report(found.x)!r}")


def confirm(name, design):
    """At the frequency of the first verdict, which is the worst of the band."""
    from benchmarks.confirm_designs import PHI, THETA, efficiency
    from benchmarks.fem import quarter, revolution

    frequency, grid = design.report.verdicts[0].frequency, (THETA, PHI)
    if design.outside is None:
        run = quarter.run(design.wall, frequency, order=4, grid=grid)
    else:
        run = revolution.run(design.wall, frequency, order=6, layers=4, outside=design.outside, grid=grid)
    cross = run["e_theta"] * np.cos(PHI) - run["e_phi"] * np.sin(PHI)
    co = run["e_theta"] * np.sin(PHI) + run["e_phi"] * np.cos(PHI)
    result = {"dimensions": design.dimensions}
    result |= {key: run[key] for key in ("frequency", "mode", "order", "seconds", "power_balance", "s11")}
    result["gain_dbi"] = 20 * np.log10(abs(co[0, 0]))
    result["cross_polar_db"] = 20 * np.log10(np.abs(cross).max() / abs(co[0, 0]))
    for goal, parts in design.report.efficiencies.items():
        delay = 2 * np.pi * frequency / 299792458 * parts.focus
        result |= {"focus": parts.focus, "efficiency": efficiency(co, goal.dish, delay)}
    print(result)
    (CONFIRMED / f"tuned_{name}.json").write_text(json.dumps(result) + "\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", default=list(REQUESTS)[:3], help=", ".join(REQUESTS))
    parser.add_argument("--compare", action="store_true")
    parser.add_argument("--confirm", action="store_true")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    for name in args.names:
        *request, best = REQUESTS[name]
        clock, processor = time.perf_counter(), time.process_time()
        with mock.patch.object(_tune, "over_frequency", wraps=_tune.over_frequency) as solver:
            design = tune(*request, best=best, seed=args.seed, progress=sys.stderr.isatty())
        solves = sum(len(call.args[1]) for call in solver.call_args_list)
        print(f"\n{name}: {solver.call_count} trials, {solves} solves besides the checks, ", end="")
        print(f"{time.perf_counter() - clock:.1f} s ({time.process_time() - processor:.1f} s of processor time)")
        print(design, flush=True)
        if args.compare:
            evolved(name)
        if args.confirm:
            confirm(name, design)


if __name__ == "__main__":
    main()
