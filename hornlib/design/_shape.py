"""The variables of a wall. Lengths are in radians at the top of the band.

Each row has a handle, and the rows of a cylinder at a step share one. A slot's variable is its depth below the mean of
its two teeth. Every other handle's is its growth from the one before, slots aside. A circular wall has one variable
for each, and an elliptic wall two. So the wall is linear in its variables, and simple bounds keep it makeable.
"""

from typing import NamedTuple

import numpy as np

from .. import _steps
from .._checks import Array
from ..corrugation import quarter_wave

_STEEPEST = 1.0  # slope of the wall: 45°
_NARROWEST = 0.8  # of the throat, for a wall that may narrow
_LEAST_STEP = 0.01  # so that a step stays one
_STEEPEST_TEETH = 0.8  # slope of their envelope
_SHALLOWEST = 0.6  # slot, in pitches, which keeps its floor beyond both of its teeth


class Limits(NamedTuple):
    ceiling: Array  # the most that a and b may reach
    may_narrow: bool
    is_circular: bool
    deepest: float  # slot
    lowest: float  # wavenumber of the band


def handles_of(z: Array, axes: Array) -> Array:
    is_new = np.ones(len(z), bool)
    for cylinder in _steps.cylinders(z, axes):
        is_new[cylinder.start + 1 : cylinder.stop] = False
    return np.cumsum(is_new) - 1


class Shape:
    """The walls that have the rows z, and the steps of the wall `axes`. That one is always within the bounds."""

    def __init__(self, z: Array, axes: Array, limits: Limits) -> None:
        self.z, self.handles = z, handles_of(z, axes)
        first = np.flatnonzero(np.diff(self.handles, prepend=-1))
        last = np.append(first[1:] - 1, len(z) - 1)
        width = 1 if limits.is_circular else 2
        own, self.ceiling = axes[first, :width], limits.ceiling.reshape(width, -1).min(axis=1)
        self.throat, self.floor = own[0], np.minimum(_NARROWEST * own[0], own.min(axis=0))

        rise, is_step = np.diff(own, axis=0).sum(axis=1), z[first[1:]] == z[last[:-1]]
        is_slot = np.pad(is_step[:-1] & is_step[1:] & (rise[:-1] > 0) & (rise[1:] < 0), 1)
        self.moves = np.zeros((len(own), len(own)))  # of each handle (rows) by each variable
        lower, upper, room = np.zeros_like(own), np.zeros_like(own), self.ceiling - self.floor
        envelope = np.flatnonzero(~is_slot)
        for before, handle in zip(envelope, envelope[1:]):
            self.moves[handle] = self.moves[before]
            self.moves[handle, handle] = 1
            run = z[first[handle]] - z[last[before]]
            if handle - before == 2:
                pitch = run + min(z[last[handle]] - z[first[handle]], run)
                self.moves[handle - 1] = (self.moves[before] + self.moves[handle]) / 2
                self.moves[handle - 1, handle - 1] = 1
                # A slot under a quarter wave deep carries a slow wave, which uneven depths trap in sharp resonances.
                quarter = quarter_wave(limits.lowest, float(np.sqrt(np.mean(own[handle] ** 2))))
                lower[handle - 1] = max(min(quarter, 0.9 * limits.deepest), _SHALLOWEST * pitch)
                upper[handle - 1] = limits.deepest
                lower[handle], upper[handle] = -_STEEPEST_TEETH * pitch * limits.may_narrow, _STEEPEST_TEETH * pitch
            elif run > 0:
                upper[handle] = _STEEPEST * run
                lower[handle] = -upper[handle] if limits.may_narrow else 0
            elif rise[before] >= 0:
                lower[handle], upper[handle] = _LEAST_STEP, room
            else:
                lower[handle], upper[handle] = -room, -_LEAST_STEP
        if not limits.may_narrow:
            upper[~is_slot] = np.minimum(upper[~is_slot], self.ceiling - self.throat)

        self.moves = self.moves[:, 1:]
        self.start = np.linalg.solve(self.moves[1:], own[1:] - self.throat).ravel()
        self.lower, self.upper = np.minimum(lower[1:].ravel(), self.start), np.maximum(upper[1:].ravel(), self.start)
        # An opening in the throat's own plane is laid out with the feed, so it stays.
        is_held = np.repeat((z[first[1:]] == z[0]) & (own[1:] < self.throat).any(axis=1), width)
        self.lower[is_held] = self.upper[is_held] = self.start[is_held]

    def axes(self, variables: Array) -> Array:
        """Of each handle, as [handle, semi-axis]."""
        return self.throat + self.moves @ variables.reshape(-1, len(self.throat))

    @property
    def slopes(self) -> Array:
        """Of `axes`, flattened, by the variables."""
        return np.kron(self.moves, np.eye(len(self.throat)))

    def rows(self, variables: Array) -> Array:
        """a and b at each row. The optimiser keeps within the envelope only nearly, so it is enforced here."""
        return self.axes(variables).clip(self.floor, self.ceiling)[self.handles] * np.ones(2)
