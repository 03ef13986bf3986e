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


CORNERED = ("pyramid", "rounded", "to round", "from round", "stepped", "milled", "slotted")


def random_cornered_wall(kind, seed):
    rng = np.random.default_rng([seed, 100 + CORNERED.index(kind)])
    throat = np.array([rng.uniform(0.3, 0.46), rng.uniform(0.3, 0.4) if seed % 2 else rng.uniform(0.14, 0.25)])
    largest = {"pyramid": 3.5, "stepped": 0.9, "milled": 0.9, "slotted": 0.9}.get(kind, 1.5)
    mouth = rng.uniform(0.6, largest) * np.array([1, rng.uniform(0.65, 1.1)])
    length, pipe = rng.uniform(1.5, 3.5) * mouth[0], np.full(2, throat.max() * rng.uniform(1.1, 1.4))
    middle = np.sqrt(throat * mouth) * rng.uniform(0.85, 1.2, 2)
    flares = [0, length * rng.uniform(0.3, 0.6), length], *np.transpose([throat, middle, mouth])
    if kind == "pyramid":
        return hl.Profile(*flares, corner=0)
    if kind == "rounded":
        radius = rng.uniform(0.05, 0.9) * throat.min()
        return hl.Profile(*flares, corner=[radius, radius, rng.choice([radius, mouth.min() * rng.uniform(0.1, 1)])])
    if kind == "slotted":
        flare, pitch = (
            hl.Profile([0, length / 2], *np.transpose([throat, mouth * 0.8]), corner=0),
            rng.uniform(0.15, 0.25),
        )
        return hl.corrugate(flare, pitch, 0.7 * pitch, rng.uniform(0.23, 0.3), converter=2)
    z = np.cumsum([0, rng.uniform(0.3, 2.5), rng.uniform(0.1, 1), length])
    if kind == "to round":
        oval = [1, rng.uniform(0.85, 1) if seed % 3 else 1]
        return hl.Profile(z, *np.transpose([throat, pipe * oval, pipe * oval, mouth]), corner=[0, None, None, None])
    if kind == "from round":
        return hl.Profile(z[[0, 2, 3]], *np.transpose([pipe, pipe * 1.1, mouth]), corner=[None, None, 0])
    z = np.cumsum([0, *rng.uniform(0.1, 0.4, 3)]).repeat(2)[1:]
    if kind == "stepped":  # in the E-plane, in the H-plane or in both, and then an iris
        wide = throat * [[1, 1.4], [1.3, 1], [1.25, 1.35]][seed % 3]
        rows = [throat, throat, wide, wide, wide * 0.85, wide * 0.85, wide, mouth]
        return hl.Profile([*z, z[-1] + length], *np.transpose(rows), corner=0)
    pipe, wide = np.full(2, np.hypot(*throat) * 1.25), throat * 1.15
    rows, radius = [throat, throat, wide, wide, pipe, pipe, pipe + 0.3], 0.3 * throat.min()
    return hl.Profile([*z[:-1], z[-1] + length], *np.transpose(rows), corner=[0, 0, radius, radius, None, None, None])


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
