"""Static condensation of a symmetric matrix, and how a solve uses the processor's cores."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from typing import Any, TypeVar

import numpy as np
from scipy.linalg import lapack

from .._support.checks import Array

# Static condensation.

_BLOCK = 48  # pivots at a time; from 24 to 64, the paper's horn takes about as long


class Singular(Exception):
    """The inner unknowns are not fixed by the others."""


def condense(
    block: Callable[[int, int], Array], inner: list[int], with_response: bool, largest: float = 1e6
) -> tuple[Array, Array | None]:
    """The matrix among the outer unknowns, and if asked for, the map from these to minus the inner ones.

    The unknowns come in groups, each coupled only to the next, so only two groups are held at a time.
    `block(g, h)` is the matrix between the groups g and h = g or g + 1; for h = g its upper triangle is enough.
    Group g starts with `inner[g]` inner unknowns. The results list the last group first. A response
    beyond `largest` counts as singular.
    """
    front, responses = block(0, 0), []
    for group, count in enumerate(inner):
        if group + 1 < len(inner):
            front = _widened(front, count, block(group, group + 1), block(group + 1, group + 1))
        with np.errstate(invalid="ignore", over="ignore"):  # a singular pivot is dealt with there
            front, response = _eliminate(front, count, with_response, largest)
        responses.append(response)
    front = symmetric(front)
    if not with_response:
        return front, None
    whole = [responses.pop()]
    while responses:
        on_next, on_outer = np.split(responses.pop(), [len(whole[-1])], axis=1)
        whole.append(-on_next @ whole[-1])
        whole[-1][:, -on_outer.shape[1] :] += on_outer
    return front, np.vstack(whole)


def symmetric(upper: Array) -> Array:
    """The whole of each matrix whose upper triangle this is."""
    return np.where(_upper(upper.shape[-1]), upper, upper.swapaxes(-1, -2))


@lru_cache(maxsize=64)
def _upper(size: int) -> Array:
    return ~np.tri(size, k=-1, dtype=bool)


def _widened(front: Array, inner: int, coupling: Array, added: Array) -> Array:
    """The upper triangle of the front, with a new group after its inner unknowns."""
    wider = np.zeros((len(front) + len(added),) * 2)
    first, new, old = slice(inner), slice(inner, inner + len(added)), slice(inner + len(added), None)
    wider[first, first], wider[first, new], wider[first, old] = (
        front[first, first],
        coupling[first],
        front[first, inner:],
    )
    wider[new, new], wider[old, old] = added, front[inner:, inner:]
    wider[new, old.start : old.start + len(coupling) - inner] = coupling[inner:].T
    return wider


def _eliminate(matrix: Array, inner: int, with_response: bool, largest: float) -> tuple[Array, Array]:
    """Block L·D·Lᵀ, with D·Lᵀ taking the upper triangle's place, and L below it.

    With the symmetry it is half the work of LAPACK's LU, and nearly all matrix products. It does not pivot
    between blocks, so where one is close to singular, LAPACK finishes the rest.
    """
    start = 0
    while start < inner:
        end = min(start + _BLOCK, inner)
        row = matrix[start:end, start:] - matrix[start:end, :start] @ matrix[:start, start:]
        lu, order, singular = lapack.dgetrf(symmetric(row[:, : end - start]).T, overwrite_a=True)
        multipliers = row[:, end - start :].T @ lapack.dgetri(lu, order, overwrite_lu=True)[0]
        if singular or not max(multipliers.max(), -multipliers.min()) < 1e5:
            break
        matrix[start:end, end:], matrix[end:, start:end] = row[:, end - start :], multipliers
        start = end

    rest, half = matrix[start:, start:], (len(matrix) + start) // 2
    matrix[start:half, start:] -= matrix[start:half, :start] @ matrix[:start, start:]
    matrix[half:, half:] -= matrix[half:, :start] @ matrix[:start, half:]
    response = np.empty((inner if with_response else 0, len(matrix) - inner))
    if start < inner:
        count, rest = inner - start, symmetric(rest)
        *_, last, singular = lapack.dgesv(rest[:count, :count], rest[:count, count:])
        if singular or not np.abs(last).max() < largest:
            raise Singular
        rest = rest[count:, count:] - rest[count:, :count] @ last
        if with_response:
            response[start:] = last
    for first in range(0, start if with_response else 0, _BLOCK)[::-1]:
        end = min(first + _BLOCK, start)
        response[first:end] = matrix[inner:, first:end].T - matrix[end:inner, first:end].T @ response[end:]
    return rest, response


# Use of the processor's cores.

Item = TypeVar("Item")
Result = TypeVar("Result")

MOST_THREADS = 4  # each holds an element's matrix, and the faces are eliminated by one thread in any case
_lock = threading.Lock()
_limits: list[Any] = []
_in_pool = ContextVar("in_pool", default=False)


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _let_go() -> None:
    """From version 3.8, threadpoolctl ignores other threads until the one that set a limit leaves such a block."""
    with _blas().limit():
        pass


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """BLAS threads slow blocks of this size, and fight with a pool's workers. The last one out restores them."""
    with _lock:
        _limits.append(None if _limits else _blas().limit(limits=1, user_api="blas"))
        if _limits[-1] is not None:
            _let_go()
    try:
        yield
    finally:
        with _lock:
            if (limit := _limits.pop()) is not None:
                limit.restore_original_limits()
                _let_go()


def as_pool_worker(function: Callable[[Item], Result], item: Item) -> Result:
    """Call the function on one core, as the user's pool is using the others."""
    token = _in_pool.set(True)
    try:
        return function(item)
    finally:
        _in_pool.reset(token)


def cores() -> int:
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return 1 if _in_pool.get() else min(available, MOST_THREADS)


def in_order(function: Callable[[Item], Result], items: Iterable[Item], threads: int) -> Iterator[Result]:
    """Like `map`, with the next few results being found meanwhile. NumPy lets go of the interpreter's lock."""
    if threads == 1:
        yield from map(function, items)
        return
    pool = ThreadPoolExecutor(threads)
    pending: deque[Future[Result]] = deque()
    try:
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) > threads + 1:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
