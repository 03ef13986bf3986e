"""A full-wave solve for each of many frequencies, or for each of many horns."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from numpy.typing import ArrayLike

from .. import fullwave
from .._support import checks
from .._support.reporting import progress_bar
from ..fullwave import Problem, as_pool_worker, solutions, warn_of
from ..geometry import Profile, steps_of
from ..horn import Horn
from ..outside import Outside

_MAX_POINTS = 10_000
_ON_ONE_MESH, _IN_A_JOB = 6, 24  # frequencies, for a smooth wall and for one that keeps its mesh


def frequencies(
    wall: Horn | Profile,
    frequencies: ArrayLike,
    mode: str = "TEc11",
    accuracy: str = "normal",
    *,
    executor: Executor | None = None,
    progress: bool = True,
    conductivity: float | str | None = None,
    outside: Outside | None = None,
) -> list[fullwave.Solution]:
    """Solve one horn at many frequencies with the full-wave solver.

    Neighbouring frequencies share a mesh, its stiffness and mass integrals, and the modes of its
    sections. For a smooth curve over a band, `band` is quicker.

    Parameters
    ----------
    wall : Horn or Profile
    frequencies : array_like
        In Hz, in any order; at most 10000.
    mode, accuracy, conductivity, outside
        As in `fullwave.solve`.
    executor : concurrent.futures.Executor, optional
        The executor that runs the solves, such as a `ProcessPoolExecutor` or a Dask client.
        The results do not depend on it.
    progress : bool
        Show a progress bar once the sweep has taken two seconds.

    Returns
    -------
    list of fullwave.Solution
        In the order of `frequencies`.
    """
    executor = executor_of(executor)
    results = over_frequency(wall, frequencies, mode, accuracy, executor, progress, conductivity, outside)
    return [warn_of(solution) for solution in results]  # here, as the warnings of another process would be lost


def over_frequency(
    wall: Horn | Profile,
    frequencies: ArrayLike,
    mode: str,
    accuracy: str,
    executor: Executor | None = None,
    progress: bool = False,
    conductivity: float | str | None = None,
    outside: Outside | None = None,
) -> list[fullwave.Solution]:
    """`frequencies` without its warnings."""
    wanted = checks.positive_array("frequencies", frequencies).ravel().tolist()
    checks.require("the number of frequencies", len(wanted), len(wanted) <= _MAX_POINTS, f"at most {_MAX_POINTS}")
    # A lower frequency does with a coarser mesh. But with steps or an outside, a new mesh costs more than it saves.
    keeps_mesh = len(steps_of(wall)) > 0 or outside is not None
    jobs: list[_Job] = []
    for frequency in sorted(set(wanted), reverse=True):
        is_full = bool(jobs) and len(jobs[-1].frequencies) == (_IN_A_JOB if keeps_mesh else _ON_ONE_MESH)
        if not jobs or frequency < (0.6 if keeps_mesh else 0.93) * jobs[-1].problem.top or (is_full and not keeps_mesh):
            jobs.append(_Job(Problem(wall, frequency, mode, accuracy, conductivity, outside), []))
        elif is_full:
            jobs.append(_Job(jobs[-1].problem, []))
        jobs[-1].frequencies.append(frequency)
    if jobs:
        jobs[-1].problem.check_frequency(min(wanted))
    solved = {solution.frequency: solution for solution in _run(jobs, executor, progress)}
    return [solved[frequency] for frequency in wanted]


def horns(
    walls: Iterable[Horn | Profile],
    frequency: float,
    mode: str = "TEc11",
    accuracy: str = "normal",
    *,
    executor: Executor | None = None,
    progress: bool = True,
    conductivity: float | str | None = None,
    outside: Outside | None = None,
) -> list[fullwave.Solution]:
    """Solve many horns at one frequency in Hz, and return the solutions in order. See `frequencies` for the options.

    An `outside` is common to all the walls, and must fit each. All walls are checked before any is solved. They may
    differ in shape: the default mode is the one polarised along y in each feed, which is TE10 in a rectangular one.
    An error or a warning names its wall by position, as in "walls[3]".
    """
    executor = executor_of(executor)
    problems = []
    for index, wall in enumerate(walls if isinstance(walls, Iterable) else [walls]):
        with _naming(f"walls[{index}]: "):
            problems.append(Problem(wall, frequency, mode, accuracy, conductivity, outside))
    names = [f"walls[{index}]: " for index in range(len(problems))]
    results = _run([_Job(problem, [problem.top], name) for problem, name in zip(problems, names)], executor, progress)
    return list(map(warn_of, results, names))


@dataclass(frozen=True)
class _Job:
    problem: Problem
    frequencies: list[float]
    name: str = ""  # put before its errors


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        error.args = (f"{name}{error}",)
        raise


def _solve(job: _Job, progress: bool = False, tick: Callable[[], object] | None = None) -> list[fullwave.Solution]:
    with _naming(job.name):
        return solutions(job.problem, job.frequencies, progress, tick)


def _run(jobs: list[_Job], executor: Executor | None, progress: bool) -> list[fullwave.Solution]:
    with progress_bar(sum(len(job.frequencies) for job in jobs), "solving", progress) as bar:
        if executor is None:
            results = [_solve(job, progress, bar.update) for job in jobs]
        else:
            results = run_all(_solve, jobs, executor, lambda solved: bar.update(len(solved)))
    return [solution for solved in results for solution in solved]


# Execution, by the user's executor or in this process.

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


def run_all(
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
