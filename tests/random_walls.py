"""Seeded walls of several kinds, in wavelengths."""

import numpy as np

import hornlib as hl

KINDS = ("smooth", "steps", "slopes", "irises", "platelets", "corrugated")


def random_wall(kind, is_elliptic, seed):
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    throat = rng.uniform(0.36, 0.5) * np.array([1, rng.uniform(0.9, 1) if is_elliptic else 1])
    mouth = rng.uniform(0.9, 1.3 if is_elliptic else 3) * np.array([1, rng.uniform(0.6, 0.9) if is_elliptic else 1])
    flare = hl.Profile.from_axes(*throat, *mouth, rng.uniform(1.5, 2.5) * mouth[0])
    if kind == "corrugated":
        pitch = rng.uniform(0.12, 0.3)
        return hl.corrugate(flare, pitch, pitch * rng.uniform(0.5, 0.9), rng.uniform(0.21, 0.3), converter=3)

    count = 15 if kind == "platelets" else 3
    z = np.cumsum([0, *rng.uniform(0.5, 1.5, count + 1)])
    z *= flare.length / z[-1]
    axes = np.column_stack(flare.semi_axes(z))
    rows = [[0, *throat]]
    for here, size in zip(z[1:-1], axes[1:-1]):
        scale = rng.uniform(0.8, 1.25)
        if kind == "smooth":
            rows += [[here, *size * scale**0.5]]
        elif kind == "slopes":
            rows += [[here, *size], [here, *size * scale ** np.array([1, 1 + 0.5 * is_elliptic])]]
        elif kind == "irises":
            after, opening = here + rng.choice([0, 0.003, 0.03]), size * rng.uniform(0.75, 0.95)
            rows += [[here, *size], [here, *opening], [after, *opening], [after, *size]]
        else:
            rows += [[here, *rows[-1][1:]], [here, *size]]
    rows.append([z[-1], *(rows[-1][1:] if kind in ("steps", "platelets") else mouth)])
    return hl.Profile(*np.transpose(rows))


OUTSIDES = ("shell", "flange", "choke")


def random_outside(kind, wall, seed):
    rng = np.random.default_rng([seed, OUTSIDES.index(kind)])
    thickness, pipe = 10 ** rng.uniform(-3, -0.8), rng.uniform(0, 1.5)
    if kind == "shell":
        return hl.Outside.shell(wall, thickness, pipe)
    if kind == "flange":
        return hl.Outside.flange(wall, rng.uniform(0.2, 2), thickness, pipe)
    grooves = {"rings": rng.integers(1, 4), "setback": rng.uniform(-0.1, 0.3)}
    return hl.Outside.choke(wall, rng.uniform(0.08, 0.4), rng.uniform(0.2, 0.5), thickness, pipe, **grooves)
