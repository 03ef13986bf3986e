"""Mathieu functions and guide modes, beside SciPy's."""

from functools import partial

import numpy as np
from scipy import special

import hornlib as hl
from benchmarks.timing import RNG, median_seconds, near
from hornlib import mathieu


def at_new_q(function, m, q, x):
    return lambda: function(m, near(q), x)


def main():
    eta, xi = RNG.uniform(0, 2 * np.pi, 10_000), RNG.uniform(0, 3, 10_000)
    print("function    m      q   10000 points (ms)   times SciPy   one point (µs)   SciPy's (µs)")
    for name, ours, theirs, x, their_x in (
        ("ce", mathieu.ce, special.mathieu_cem, eta, np.degrees(eta)),
        ("Mc", mathieu.Mc, special.mathieu_modcem1, xi, xi),
    ):
        for m, q in ((1, 1.0), (5, 25.0), (30, 300.0), (80, 3000.0)):
            many, one = (median_seconds(at_new_q(ours, m, q, points), 41) for points in (x, 0.7))
            peer, peer_one = (median_seconds(at_new_q(theirs, m, q, points), 5) for points in (their_x, 0.7))
            print(
                f"{name:8} {m:4} {q:6g} {1e3 * many:19.2f} {peer / many:13.0f} {1e6 * one:16.0f} {1e6 * peer_one:14.0f}"
            )

    def modes(count):
        return hl.EllipticGuide(1, near(0.7)).modes(count)

    for count in (100, 1000):
        print(f"the lowest {count} modes of a new guide: {median_seconds(partial(modes, count), 3):.2f} s")


if __name__ == "__main__":
    main()
