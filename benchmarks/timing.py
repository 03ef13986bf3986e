"""Timing that gives every call new input, so that no cache can answer."""

import statistics
import time

import numpy as np

RNG = np.random.default_rng(0)


def near(value):
    """A value within 1 % of this one that has not been used before."""
    return value * RNG.uniform(0.99, 1.01)


def median_seconds(call, repeats):
    """The median time of `call`, after one call to warm up."""
    call()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return statistics.median(times)
