"""The circular references that stand free: each a wall and an outside, as rows of z, r in wavelengths."""

import numpy as np


def choked(radius, mouth, rings=3, width=0.15, depth=0.28, thickness=0.03, ahead=0.04):
    """Round a pipe, rings on a common floor. They end `ahead` of the aperture, and the grooves are `depth` deep."""
    top, floor, pipe = mouth + ahead, mouth + ahead - depth, radius + thickness
    rows, r = [(mouth, pipe)], pipe
    for _ in range(rings):
        rows += [(floor, r), (floor, r + width), (top, r + width), (top, r + width + thickness)]
        r += width + thickness
    return np.round([*rows, (floor - thickness, r), (floor - thickness, pipe), (-0.3, pipe)], 6).tolist()


def rolled(mouth, radius, roll=0.2):
    """Rows 15° apart on a circle that touches the aperture's plane at the rim, and curls outward and back."""
    angles = np.radians(np.arange(15, 181, 15))
    return np.round(np.transpose([mouth - roll * (1 - np.cos(angles)), radius + roll * np.sin(angles)]), 6).tolist()


FREE = {
    "thin_pipe": ([(0, 0.36), (0.5, 0.36)], [(0.5, 0.362), (-0.7, 0.362)]),
    "knife_cone": ([(0, 0.4), (1.5, 0.9)], [(1.5, 0.9), (0, 0.55), (-0.4, 0.55)]),
    "three_chokes": ([(0, 0.38), (0.6, 0.38)], choked(0.38, 0.6)),
    "finite_flange": ([(0, 0.35), (0.5, 0.35)], [(0.5, 2), (0.4, 2), (0.4, 0.45), (-0.3, 0.45)]),
    "potter_lossy": (
        [(0, 0.51), (0.3, 0.51), (0.3, 0.65), (0.9, 0.65), (4, 1.2)],
        [(4, 1.25), (0.9, 0.7), (0.25, 0.7), (0.25, 0.56), (-0.3, 0.56)],
    ),
    "mouth_iris": ([(0, 0.4), (1.5, 1), (1.5, 0.75)], [(1.5, 1.05), (0, 0.45), (-0.3, 0.45)]),
    "wide_cone": ([(0, 0.4), (0.6, 1.43923)], [(0.6, 1.45923), (0, 0.42)]),
    "rolled_rim": ([(0, 0.4), (2, 1)], [*rolled(2, 1), (1.6, 0.93), (0, 0.45), (-0.3, 0.45)]),
    "flanged_cone": ([(0, 0.4), (1.5, 0.9)], None),
}
CONDUCTIVITY = {"potter_lossy": 1e6}  # S/m, at a wavelength of 1 m

# Where E is stored, as x, y, z.
POINTS = {
    "three_chokes": [
        *[(0, 0, 0.7), (0.2, 0.3, 0.9), (0.6, -0.8, 2.5)],  # ahead
        *[(1.5, 0, 0.5), (0.9, 1.2, 0.2)],  # beside
        *[(0, 0, -0.8), (-0.4, 0.5, -1.2)],  # behind
        *[(0, 0.485, 0.5), (0.399, 0.532, 0.45)],  # in the first groove and the second
        *[(0, 0.395, 0.61), (0.576, 0.768, 0.5), (0.12, 0.16, -0.31)],  # 0.01 from the rim, the last ring and the cap
    ],
    "knife_cone": [
        *[(0, 0, 1.6), (0.3, 0.4, 1.52), (0.5, 0.5, 2.2), (-0.6, 0.8, 3.5)],  # ahead
        *[(1.4, 0, 1.5), (0.9, -1.2, 0.6)],  # beside
        *[(0, 0, -0.9), (0.5, 0.7, -1.2)],  # behind
        *[(0, 0.9, 1.51), (0.336, 0.448, -0.2), (0.18, 0.24, -0.41)],  # 0.01 from the edge, the pipe and the cap
    ],
    "flanged_cone": [
        *[(0, 0, 1.6), (0, 0, 3), (0.3, 0.4, 1.52), (0.5, 0.5, 2.2), (-0.6, 0.8, 3.5)],  # ahead of the aperture
        *[(1.4, 0, 1.8), (1.2, -1.6, 2)],  # ahead of the flange
        *[(0, 0.9, 1.51), (0.9, 0, 1.51), (0.9, 1.2, 1.51)],  # 0.01 from the rim, twice, and from the flange
    ],
}
