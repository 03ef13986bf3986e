"""Each accuracy on random walls, against the finest level: how much of its limits is used, and is a miss noticed?

python -m benchmarks.resolution [walls of each kind] [kinds, and circular, elliptic or cornered]
"""

import sys

import numpy as np

from hornlib.fullwave import _problem, _two_port
from hornlib.fullwave._algebra import one_blas_thread
from hornlib.fullwave._problem import Problem
from tests.random_walls import CORNERED, KINDS, OUTSIDES, random_cornered_wall, random_outside, random_wall
from tests.support import C

FAMILIES = "circular", "elliptic", "cornered"


def random_problem(kind, family, seed, accuracy):
    mode = ("TEc11", "TEs11")[seed % 2]
    if kind in CORNERED:
        return Problem(random_cornered_wall(kind, seed), C, mode, accuracy)
    if kind in KINDS:
        return Problem(random_wall(kind, family == "elliptic", seed), C, mode, accuracy)
    if family == "cornered":
        wall = random_cornered_wall(("rounded", "to round", "stepped", "from round", "milled")[seed % 5], seed)
    else:
        wall = random_wall(("smooth", "slopes", "platelets")[seed % 3], family == "elliptic", seed)
    if kind == "two-port":
        return _two_port.TwoPortProblem(wall, C, mode, accuracy)
    return Problem(wall, C, mode, accuracy, None, random_outside(kind, wall, seed))


def main(count, names):
    print("for each accuracy: median and worst share of its limits, walls refined, and walls warned of")
    for family in [name for name in FAMILIES if name in names] or FAMILIES:
        kinds = [*(CORNERED if family == "cornered" else KINDS), *OUTSIDES, "two-port"]
        for kind in [kind for kind in kinds if kind in names or set(names) <= set(FAMILIES)]:
            rows = []
            for seed in range(count):
                try:
                    finest = random_problem(kind, family, seed, "fine")
                except ValueError:  # it is too large to have a finest level
                    continue
                truth = finest.answer(C, 2 if finest.too_large(3) else 3, False).wave
                for level, accuracy in enumerate(_problem.ACCURACIES):
                    answer, reached, _, doubt = random_problem(kind, family, seed, accuracy).solve(C, False)
                    share = _problem.share_of_limits(_problem.change_between(answer.wave, truth, level), level)
                    rows.append([0 if doubt else share, reached > level, bool(doubt)])
            if not rows:
                continue
            columns = [
                f"{np.median(shares):.2f} {shares.max():.2f} {refined.sum():2.0f} {warned.sum():2.0f}"
                for shares, refined, warned in np.reshape(rows, (-1, 3, 3)).transpose(1, 2, 0)
            ]
            print(f"{len(rows) // 3} {family} {kind:11}", *columns, sep=" | ", flush=True)


if __name__ == "__main__":
    with one_blas_thread():
        main(int(sys.argv[1]) if sys.argv[1:] else 8, sys.argv[2:])
