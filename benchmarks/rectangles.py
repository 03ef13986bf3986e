"""Horns with rectangular sections: accuracy, and speed beside the paper's horn and finite elements (with NGSolve).

python -m benchmarks.rectangles [--3d], where the finite elements add about five minutes
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

import hornlib as hl
from benchmarks.fem.remake import outside_of, wall_of
from benchmarks.timing import median_seconds, near
from tests.support import distance_from, finite_element_runs, solve_like

RUNS = finite_element_runs("rectangles") | finite_element_runs("rectangles", "free")


def new_horn(name):
    """A reference's wall and outside, stretched by up to 1 % along each axis so that no cache has seen them."""
    scales = near(1), near(1), near(1)
    if RUNS[name]["a"][-1] == RUNS[name]["b"][-1]:  # a circle stays one
        scales = scales[0], scales[1], scales[1]
    return [
        shape and type(shape)(*np.transpose([scales]) * [shape.z, shape.a, shape.b], corner=shape.corner)
        for shape in (wall_of(RUNS[name]), outside_of(RUNS[name]))
    ]


def solve(wall, outside, frequency):
    return hl.fullwave.solve(wall, frequency, progress=False, outside=outside).pattern.gain_dbi


def cost_of(width, height, length, is_free):
    """Sizes are in wavelengths at 10 GHz."""
    wall, start = hl.pyramidal("WR-90", *0.03 * np.array([width, height, length])), time.perf_counter()
    gain = solve(wall, hl.Outside.shell(wall, 0.0015, 0.03) if is_free else None, 10e9)
    return gain, time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # kB on Linux


def main():
    print("reference horn         gain (dB)      S11   cuts (dB)")
    for name, run in RUNS.items():
        print("{:22} {:9.3f} {:8.4f} {:11.0f}".format(name, *distance_from(run, solve_like(run))))
    for horn in ((7, 5.5, 13, False), (14, 11, 25, False), (4.1, 3.1, 6.7, True), (7, 5.5, 13, True)):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            size = "{} × {} × {} wavelengths, ".format(*horn) + ("free" if horn[-1] else "flanged")
            print(size + ": {:.1f} dBi, {:.2f} s, {:.0f} MB".format(*pool.submit(cost_of, *horn).result()))

    paper = median_seconds(lambda: solve(hl.PAPER_HORN.replace(length=near(1.261), e1=near(0.67)), None, 1.21e9), 21)
    print(f"the paper's horn: {1e3 * paper:.0f} ms")
    times = {}
    for name in ("pyramid_20", "loft", "pyramid_15_free"):
        times[name] = median_seconds(lambda: solve(*new_horn(name), RUNS[name]["frequency"]), 11)  # noqa: B023
        print(f"{name}: {1e3 * times[name]:.0f} ms, {times[name] / paper:.1f} times the paper's horn", flush=True)
    for name, seconds in times.items() if "--3d" in sys.argv else ():
        from benchmarks.fem import quarter

        wall, outside = new_horn(name)
        peer = quarter.run(wall, RUNS[name]["frequency"], order=5, cells=2.2, layers=2, outside=outside)["seconds"]
        print(f"{name} by finite elements: {peer:.0f} s, {peer / seconds:.0f} times as long", flush=True)


if __name__ == "__main__":
    main()
