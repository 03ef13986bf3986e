"""Mathieu functions against mpmath at seeded random points, beside SciPy's. Quicker with gmpy2 installed."""

from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from types import SimpleNamespace

import numpy as np
from scipy import special
from tqdm import tqdm

from hornlib import mathieu
from tests.mpmath_reference import errors, random_points

SCIPY = SimpleNamespace(
    a=special.mathieu_a,
    b=special.mathieu_b,
    ce=lambda m, q, eta, d: special.mathieu_cem(m, q, np.degrees(eta))[d],
    se=lambda m, q, eta, d: special.mathieu_sem(m, q, np.degrees(eta))[d],
    Mc=lambda m, q, xi, kind, d: (special.mathieu_modcem1, special.mathieu_modcem2)[kind - 1](m, q, xi)[d],
    Ms=lambda m, q, xi, kind, d: (special.mathieu_modsem1, special.mathieu_modsem2)[kind - 1](m, q, xi)[d],
)


def both(point):
    return errors(mathieu, *point), errors(SCIPY, *point)


def report(title, points):
    ours, theirs = defaultdict(list), defaultdict(list)
    with ProcessPoolExecutor() as pool:
        for pair in tqdm(pool.map(both, points), total=len(points), leave=False):
            for table, found in zip((ours, theirs), pair):
                for name, error in found.items():
                    table[name].append(error)
    print(f"{title}\nfunction         points   worst error   SciPy over 1e-10   SciPy over 1e-2", flush=True)
    for name, values in ours.items():
        shares = [
            f"{np.mean(~(np.array(theirs[name]) <= limit)):.1%}" if theirs[name] else "" for limit in (1e-10, 1e-2)
        ]
        print(f"{name:15} {len(values):7} {np.max(values):13.1e} {shares[0]:>18} {shares[1]:>17}", flush=True)


if __name__ == "__main__":
    report("m ≤ 100, |q| ≤ 5000, ξ ≤ 3", list(random_points(1, 3000)))
    report("m ≤ 500, |q| ≤ 100000, ξ ≤ 1", list(random_points(2, 24, 500, 1e5, 1.0)))
