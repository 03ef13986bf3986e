"""The electric field at any point: within the wall, in the feed pipe, or out in the open."""

from functools import cached_property

import numpy as np

from .. import _checks
from .._checks import Array
from .._numerics import FREE_SPACE_IMPEDANCE, in_blocks
from .._progress import progress_bar
from ._beyond import Beyond
from ._chain import Wave
from ._inside import Inside
from ._problem import Problem


class Space:
    def __init__(self, problem: Problem, wave: Wave) -> None:
        self.problem, self.wave, self.inside = problem, wave, Inside(wave, problem.mirrored)

    @cached_property
    def beyond(self) -> Beyond:
        return Beyond(self.wave)

    def electric(self, x: Array, y: Array, z: Array) -> Array:
        """In V/m for one watt, at points in metres."""
        problem, wave = self.problem, self.wave
        if problem.outside is None:
            is_ahead = z >= problem.start - 1e-9 * problem.wall.length
            _checks.require("z", z, is_ahead, f"within the horn or ahead of it, from {problem.start:g} on")
        for name, value in zip("xyz", (x, y, z)):
            _checks.require(name, value, abs(value) * problem.k < 1e9, "in metres, and within 1e8 wavelengths")
        with progress_bar(np.broadcast(x, y, z).size, "field") as bar:

            def block(x: Array, y: Array, z: Array) -> Array:
                bar.update(len(z))
                return self._anywhere(x, y, z)

            field = in_blocks(block, 8192, x, y, z)
        return field * problem.k * np.sqrt(2 * FREE_SPACE_IMPEDANCE * wave.k / wave.beta)

    def _anywhere(self, x: Array, y: Array, z: Array) -> Array:
        problem, field = self.problem, np.zeros((3, len(z)), complex)
        along, length = z - problem.start, problem.wall.length
        a, b = problem.wall.semi_axes(problem.start + along.clip(0, length))
        u, v, is_behind = x / a, y / b, along < -1e-9 * length
        is_in_bore = (np.hypot(u, v) <= 1 + 1e-9) & (along <= length * (1 + 1e-9))
        if (within := is_in_bore & ~is_behind).any():
            field[:, within] = self.inside.electric(u[within], v[within], problem.k * along[within])

        rest = np.flatnonzero(~within & ((along > length * (1 + 1e-9)) | (problem.outside is not None)))
        if len(rest):
            frame = [1, 0, 2] if problem.mirrored else [0, 1, 2]
            points = problem.k * np.array([x, y, along - length])[frame][:, rest]
            is_enclosed = self.beyond.is_enclosed(*points)
            if not is_enclosed.all():
                field[:, rest[~is_enclosed]] = self.beyond.electric(*points[:, ~is_enclosed])[frame]
            if len(fed := rest[is_enclosed & is_in_bore[rest]]):
                field[:, fed] = self.inside.in_feed(u[fed], v[fed], problem.k * along[fed])
        return field
