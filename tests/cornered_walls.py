"""Seeded random walls with corners, and a measure of their metal that does not use hornlib's sections."""

import numpy as np

import hornlib as hl


def random_wall(seed):
    """Two to seven rows of any kind of section. Every third wall is smooth, and every second one has steps."""
    random = np.random.default_rng(seed)
    z, a, b, corner = [0.0], [0.011], [0.006], [random.choice([0.0, 0.002, None])]
    while len(z) < 2 + seed % 6 or z[-1] == 0 or all(radius is None for radius in corner):
        is_step = seed % 2 and random.random() < 0.5 and z[-2:] != [z[-1]] * 2
        sizes = [max(column[-1] * random.choice([1, random.uniform(0.7, 1.8)]), 0.004) for column in (a, b)]
        radius = random.choice([0.0, random.uniform(0.1, 1) * min(sizes), None])
        row = z[-1] + (0 if is_step else random.choice([0.001, 0.01, 0.04])), *sizes, radius
        longer = [[*column, value] for column, value in zip((z, a, b, corner), row)]
        try:
            hl.Profile([*longer[0], 9], [*longer[1], 1], [*longer[2], 1], corner=[*longer[3], 0])
        except ValueError:  # the sections of a step cross
            continue
        z, a, b, corner = longer
    return hl.Profile(z, a, b, smooth=seed % 3 == 2, corner=corner)


def support(rows, z, angles):
    """How far the surface through rows of z, a, b, α and β reaches in these directions, at each z."""
    a, b, alpha, beta = (np.interp(z, rows[:, 0], column)[..., None] for column in rows[:, [1, 2, -2, -1]].T)
    return (
        (a - alpha) * np.cos(angles)
        + (b - beta) * np.sin(angles)
        + np.hypot(alpha * np.cos(angles), beta * np.sin(angles))
    )


def least_metal(inner, outer, thickness, radial):
    """The least distance from the wall to the outside, in units of the thickness. If radial, it is that in one plane.

    A ball fits round each point of the wall if each of its slices fits within the outside's section there.
    """
    z = np.concatenate([np.linspace(inner[0, 0], inner[-1, 0], 150), inner[:, 0] - 1e-9, inner[:, 0] + 1e-9])
    z, angles = z.clip(inner[0, 0], inner[-1, 0]), np.linspace(0, np.pi / 2, 24)
    shifts = np.zeros((1, 1)) if radial else thickness * np.linspace(-1, 1, 21)[:, None]
    gaps = (support(outer, z + shifts, angles) - support(inner, z, angles)).min(axis=-1)
    return np.hypot(np.maximum(gaps, 0), shifts).min() / thickness
