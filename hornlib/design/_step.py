"""One step of the optimiser: the least cost when the bounds and vectors of all margins are taken to be linear.

The cost is ½·Σ (weight·shortfall)², where a margin falls short by max(aim − bound + |vector|, 0). That is convex in
the step, so Newton's method finds its least, and it foresees margins that the step is about to use up.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import linalg

from .._checks import Array
from ._criterion import Cones
from ._dual import Dual

_NEWTON_STEPS = 30


class Block(NamedTuple):
    """Margins whose vectors have one length, less their aims. All is real."""

    room: Dual  # bound − aim
    vector: Dual
    weight: Array

    @classmethod
    def of(cls, listed: Sequence[Cones], aim: Dual) -> "Block":
        parts = []
        for bound, vector, weight in listed:
            if vector is None:
                assert isinstance(bound, Dual)
                vector = Dual(np.empty((len(bound.value), 0)), np.empty((len(bound.value), 0, aim.slope.shape[-1])))
            room, (value, slope) = bound - aim + np.zeros(len(vector.value)), (vector.value, vector.slope)
            if np.iscomplexobj(value):
                value, slope = np.hstack([value.real, value.imag]), np.hstack([slope.real, slope.imag])
            parts.append((room.value, room.slope, value, slope, np.broadcast_to(weight, len(value))))
        arrays = [np.concatenate(column) for column in zip(*parts)]
        return cls(Dual(*arrays[:2]), Dual(*arrays[2:4]), arrays[4])

    def at(self, step: Array) -> tuple[Array, Array]:
        """The rooms and the vectors."""
        change = self.vector.slope.reshape(-1, len(step)) @ step
        return self.room.value + self.room.slope @ step, self.vector.value + change.reshape(self.vector.value.shape)

    def cost(self, step: Array | None = None) -> float:
        room, vector = (self.room.value, self.vector.value) if step is None else self.at(step)
        return float(np.sum((self.weight * np.maximum(np.linalg.norm(vector, axis=1) - room, 0)) ** 2) / 2)

    def derivatives(self, step: Array) -> tuple[Array, Array]:
        """The cost's gradient, and a matrix R whose RᵀR is its Hessian."""
        room, vector = self.at(step)
        length = np.linalg.norm(vector, axis=1) + 1e-12
        short = np.flatnonzero((length > room) & (self.weight > 0))
        unit, slope, weight = vector[short] / length[short, None], self.vector.slope[short], self.weight[short]
        shortfall, along = (length - room)[short], np.einsum("mq,mqn->mn", unit, slope)
        rows = weight[:, None] * (along - self.room.slope[short])
        across = (slope - unit[..., None] * along[:, None]) * (weight * np.sqrt(shortfall / length[short]))[
            :, None, None
        ]
        return (weight * shortfall) @ rows, np.vstack([rows, across.reshape(-1, len(step))])

    def through(self, step: Array, found: "Block") -> "Block":
        """With the same slopes, but moved so that after this step it agrees with what was found there."""
        room, vector = self.at(step)
        return Block(self.room + (found.room.value - room), self.vector + (found.vector.value - vector), found.weight)


def best_step(blocks: Sequence[Block], pull: Array, damping: Array, lower: Array, upper: Array, step: Array) -> Array:
    """From a guess, the step within bounds that minimises the blocks' cost − pull·step + ½·step·damping·step."""

    def cost(step: Array) -> float:
        return sum(block.cost(step) for block in blocks) + step @ (damping @ step / 2 - pull)

    now = cost(step)
    for _ in range(_NEWTON_STEPS):
        gradients, roots = zip(*(block.derivatives(step) for block in blocks))
        gradient, root = sum(gradients) + damping @ step - pull, np.vstack(roots)
        newton = _bounded_newton(root.T @ root + damping, gradient, lower - step, upper - step)
        for share in 0.4 ** np.arange(12):
            if (new := cost(step + share * newton)) <= now + 0.1 * share * (gradient @ newton):
                break
        if not new < now:
            break
        step, now, gain = step + share * newton, new, now - new
        if share == 1 and gain < 1e-3 * (cost(0 * step) - now):
            break
    return step


def _bounded_newton(hessian: Array, gradient: Array, lower: Array, upper: Array) -> Array:
    """Toward the least of the quadratic. Each variable that meets a bound on the way stays there."""
    step = np.zeros_like(gradient)
    is_free = ~(((lower > -1e-12) & (gradient > 0)) | ((upper < 1e-12) & (gradient < 0)))
    while is_free.any():
        free = np.flatnonzero(is_free)
        factors = linalg.cho_factor(hessian[np.ix_(free, free)], check_finite=False)
        way = -linalg.cho_solve(factors, (gradient + hessian @ step)[free], check_finite=False)
        room = np.where(way > 0, upper[free], lower[free]) - step[free]
        shares = np.abs(room) / (np.abs(way) + 1e-300)
        step[free] += min(shares.min(), 1) * way
        if shares.min() >= 1:
            break
        is_free[free[shares <= shares.min() + 1e-9]] = False
    return step.clip(lower, upper)
