"""Following the cost downhill on one model, by Levenberg and Marquardt's method."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._checks import Array
from ._criterion import Cones
from ._dual import Dual
from ._model import Model
from ._step import Block, best_step

_ENVELOPE_WEIGHT, _CLEARANCE = 30.0, 0.003  # per radian, and radians
_OF_SIZES = 0.1  # how much the damping minds the semi-axes, beside their growth; 0 and 1 are both slower
_OF_STIRRING = 7.0  # and the change in the aperture's mixture of modes, by which the margins curve most
_FIRST_DAMPING = 0.05  # of the cost


class Aims(NamedTuple):
    """The margins that are sought. That of the goal `best` is a variable, and each unit of it earns `reward`."""

    margins: Array
    best: int | None = None
    reward: float = 0.0


class Point(NamedTuple):
    cost: float
    wall: Array  # the shape's variables
    damping: float = 0.0  # that suits it; 0 if not yet known


def descend(
    model: Model, variables: Array, aims: Aims, steps: int, damping: float, enough: float, seen: Callable[[Point], None]
) -> Point:
    """At most so many steps, or until the cost is `enough`. Each wall that is tried is passed to `seen`."""
    shape, count = model.shape, len(model.shape.start)
    free = np.full(len(variables) - count + 1, np.inf)
    lower, upper = np.append(shape.lower, -free), np.append(shape.upper, free)
    pull = np.append(np.zeros(len(variables)), aims.reward)
    metric = np.diag(np.concatenate([np.ones(count), np.ones(len(free) - 1), [1e-3]]))
    metric[:count, :count] += _OF_SIZES * shape.slopes.T @ shape.slopes

    def blocks_at(x: Array, with_slopes: bool) -> list[Block]:
        unit = np.eye(len(x), len(x) * with_slopes)
        wanted = [
            Dual(x[-1], unit[-1]) if i == aims.best else Dual(aim, 0 * unit[-1]) for i, aim in enumerate(aims.margins)
        ]
        axes = Dual(shape.axes(x[:count]).ravel(), shape.slopes @ unit[:count])
        repeat, zero = len(shape.moves), Dual(np.zeros(()), 0 * unit[-1])
        floor, ceiling = (
            np.tile(shape.floor, repeat),
            np.tile(np.maximum(shape.ceiling - _CLEARANCE, shape.throat), repeat),
        )
        envelope = [Cones(room, None, _ENVELOPE_WEIGHT) for room in (axes - floor, ceiling - axes)]
        return [*map(Block.of, model.cones(x, with_slopes), wanted), Block.of(envelope, zero)]

    def cost_of(blocks: list[Block], x: Array) -> float:
        return sum(block.cost() for block in blocks) - pull @ x

    x = np.append(variables, 0.0)
    if aims.best is not None:
        block = blocks_at(x, False)[aims.best]
        x[-1] = _best_aim(block, aims.reward)
    cost = cost_of(blocks_at(x, False), x)
    seen(Point(cost, x[:count]))
    damping, blocks, slow = damping or _FIRST_DAMPING * max(cost + pull @ x, aims.reward, 0.01), None, 0
    for _ in range(steps):
        if cost <= enough or slow >= 3:
            break
        blocks = blocks or blocks_at(x, True)
        bounds, restraint = (lower - x, upper - x), damping * (metric + _OF_STIRRING * model.stirring)
        step = best_step(blocks, pull, restraint, *bounds, np.zeros_like(x))
        hope = cost - (sum(block.cost(step) for block in blocks) - pull @ (x + step))
        if hope <= 1e-12:
            break
        found = blocks_at(x + step, False)
        new = cost_of(found, x + step)
        if cost - new < hope / 2:
            # The margins curve away from their tangents, so take the step again with that allowed for.
            bent = [block.through(step, there) for block, there in zip(blocks, found)]
            second = best_step(bent, pull, restraint, *bounds, step)
            if (other := cost_of(blocks_at(x + second, False), x + second)) < new:
                step, new = second, other
        seen(Point(new, (x + step)[:count]))
        ratio = (cost - new) / hope
        damping *= max(1 - (2 * ratio - 1) ** 3, 0.15) if ratio > 0 else 4
        if ratio > 0:
            slow = slow + 1 if cost - new < 2e-3 * (cost + pull @ x + aims.reward) else 0
            x, cost, blocks = x + step, new, None
    return Point(cost, x[:count], damping)


def _best_aim(block: Block, reward: float) -> float:
    """The aim at which the weighted shortfalls add up to the reward, so that the cost is least."""
    margins = block.room.value - np.linalg.norm(block.vector.value, axis=1)
    order = np.argsort(margins)[block.weight[np.argsort(margins)] > 0]
    weights = block.weight[order] ** 2
    return float(((reward + np.cumsum(weights * margins[order])) / np.cumsum(weights)).min(initial=1e3))
