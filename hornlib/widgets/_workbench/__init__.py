"""The working tool. `_bench` wires it: a form gives a job, threads solve it, and a picture and a readout show it."""

from ...formats._files import Source
from ...job import Job, read_job
from .._explorer import Explorer
from ._bench import Bench


def workbench(job: Job | Source | None = None) -> Explorer:
    """Your own horn, from a preset, its sizes or a table: solve it over a band, compare it, and take its files away.

    Parameters
    ----------
    job : Job, str, path or open file, optional
        A job to start from, or its file. Reset comes back to it.
    """
    return Bench(job if job is None or isinstance(job, Job) else read_job(job)).explorer
