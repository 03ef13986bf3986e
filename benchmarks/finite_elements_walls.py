"""The walls of the circular references, as rows of z, r in wavelengths, and the impedance of a lossy wall."""

import numpy as np
from scipy import constants


def surface_impedance(z, frequency, conductivity):
    """(1 + j)·Rs over the impedance of free space, for exp(+jωt); 0 for a perfect wall. `z` is that of its rows."""
    if conductivity is None:
        return 0
    if z[-2] == z[-1] or any(one == other for one, other in zip(z, z[2:])):
        raise ValueError("a lossy wall needs metal behind it: no iris of no thickness, and no step in the mouth plane")
    return (1 + 1j) * float(np.sqrt(np.pi * frequency * constants.epsilon_0 / conductivity))


def staircase(steps=25):
    """A cone from 0.4 to 1.15, as cylinders 0.1 long."""
    return [(round(0.1 * (n + end), 6), round(0.4 + 0.03 * n, 6)) for n in range(steps + 1) for end in (0, 1)]


def corrugated(slots, pitch, width, flare, sloping):
    """A cone from 0.48 whose radius grows by `flare` per unit length, with slots from 0.42 down to 0.26 deep.

    Each tooth and slot bottom follows the cone if `sloping`, and is otherwise a cylinder.
    """
    ends = [0] + [0.15 + n * pitch + side for n in range(slots) for side in (0, width)] + [0.15 + slots * pitch]
    rows = []
    for i, (start, stop) in enumerate(zip(ends, ends[1:])):
        depth = max(0.42 - 0.04 * (i // 2), 0.26) * (i % 2)
        rows += [(round(z, 6), round(0.48 + flare * (z if sloping else start) + depth, 6)) for z in (start, stop)]
    return rows


WALLS = {
    "cone": [(0, 0.4), (5.1, 2.2)],
    "near_cutoff": [(0, 0.3), (2, 0.9)],
    "open_guide": [(0, 0.35), (0.5, 0.35)],
    "short_wide": [(0, 0.4), (1, 1.2)],
    "three_flares": [(0, 0.42), (0.67, 0.78), (2.5, 0.88), (4, 1.5)],
    "waist": [(0, 0.42), (0.5, 0.7), (1.1, 0.6), (2, 1)],
}
STEPPED = {
    "step_up": [(0, 0.4), (0.8, 0.55), (0.8, 0.75), (2.2, 1.2)],
    "step_down": [(0, 0.4), (0.9, 0.8), (0.9, 0.58), (2.2, 1.1)],
    "throat_step_up": [(0, 0.38), (0, 0.56), (1.5, 1)],
    "throat_step_down": [(0, 0.46), (0, 0.34), (1.8, 0.95)],
    "mouth_iris": [(0, 0.4), (1.5, 1), (1.5, 0.75)],
    "mouth_step_up": [(0, 0.4), (1.5, 0.9), (1.5, 1.2)],
    "thin_iris": [(0, 0.4), (0.6, 0.52), (0.6, 0.36), (0.602, 0.36), (0.602, 0.52), (2, 1)],
    "knife_iris": [(0, 0.4), (0.6, 0.52), (0.6, 0.36), (0.6, 0.52), (2, 1)],
    "knife_iris_at_step": [(0, 0.4), (0.5, 0.45), (0.5, 0.33), (0.5, 0.65), (1.8, 1)],
    "staircase": staircase(),
    "sloping_corrugations": corrugated(10, pitch=0.2, width=0.13, flare=0.3, sloping=True),
    "corrugated": corrugated(12, pitch=0.16, width=0.12, flare=0.22, sloping=False),
}
LOSSY = {"corrugated": 2000.0, "step_up": 1000.0, "throat_step_down": 1000.0}  # S/m, at a wavelength of 1 m
