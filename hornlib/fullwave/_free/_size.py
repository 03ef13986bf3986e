"""What an outside would take to solve, and the limits beyond which it is refused. Lengths are in radians."""

import numpy as np

from ..._checks import Array
from .._cost import MAX_BYTES, MAX_SECONDS, OPERATIONS_PER_SECOND, Cost
from .._resolution import Resolution
from ._panels import lengths_of, surface_of

_MAX_ACROSS, _MAX_OUTLINE, _FLATTEST = 60, 200, 20


def estimate(path: Array, resolution: Resolution) -> Cost:
    """Good to a factor of about two."""
    surface = surface_of(path, resolution)
    unknowns, order, rings = (
        surface.unknowns,
        surface.orders.max(),
        len(surface.degrees) * (resolution.panel_degree + 2),
    )
    angles = (0.4 * path[:, 1:].max() + 2 * order + 10) * (2 * order - 1)
    operations = 2 * float(unknowns) ** 3 + rings**2 * (60 * angles + 30 * order**3 + 2000) + 3e7 * len(surface.degrees)
    return Cost(26.0 * unknowns**2 + 3000.0 * rings * order**2, operations / OPERATIONS_PER_SECOND)


def excess(path: Array, resolution: Resolution) -> str:
    """Why the outside is too large to solve, or an empty string."""
    across, outline = path[:, 1:].max() / np.pi, lengths_of(np.diff(path, axis=0)).sum() / (2 * np.pi)
    flattest = (path[1:-1, 1:].max(axis=1) / path[1:-1, 1:].min(axis=1)).max()
    if flattest > _FLATTEST:
        return f"with an outside, the ratio of a section's axes must be at most {_FLATTEST}, but is {flattest:.4g}"
    need = ""
    if across <= _MAX_ACROSS and outline <= _MAX_OUTLINE:
        memory, seconds = estimate(path, resolution)
        if memory <= MAX_BYTES and seconds <= MAX_SECONDS:
            return ""
        need = f", in {len(path) - 3} rows, would take about {memory / 1e9:.2g} GB and {seconds:.2g} s"
    return (
        f"the outside is too large: {across:.4g} wavelengths across and {outline:.4g} along its outline{need}. The "
        f"limits are {_MAX_ACROSS} wavelengths across, {_MAX_OUTLINE} along, {MAX_BYTES / 1e9:g} GB and {MAX_SECONDS} s"
    )
