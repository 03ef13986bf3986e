"""Handing work to the user's executor, or doing it here if there is none."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, as_completed
from typing import Any, TypeVar

from ..fullwave._threads import as_pool_worker

Job = TypeVar("Job")
Result = TypeVar("Result")


def executor_of(given: Any) -> Executor | None:
    if hasattr(given, "get_executor"):  # a Dask client, whose own futures are of another kind
        return given.get_executor()
    if given is not None and (isinstance(given, type) or not hasattr(given, "submit")):
        raise ValueError(
            f"executor must be a Dask client or an Executor, such as concurrent.futures.ProcessPoolExecutor(4), "
            f"but is {given!r:.60}"
        )
    return given


def run(
    work: Callable[[Job], Result], jobs: Sequence[Job], executor: Executor | None, on_result: Callable[[Result], object]
) -> list[Result]:
    """The results, in the order of the jobs."""
    if executor is None:
        results = []
        for job in jobs:
            results.append(work(job))
            on_result(results[-1])
        return results
    futures = [executor.submit(as_pool_worker, work, job) for job in jobs]
    try:
        for future in as_completed(futures):
            on_result(future.result())
    except BaseException:  # an interrupt too: do not leave the rest queued
        for future in futures:
            future.cancel()
        raise
    return [future.result() for future in futures]
