"""A whole job, as the workbench keeps it: a horn, its band and its dish, and the measurements beside it."""

from ._file import read_job, write_job
from ._job import Job
from ._overlay import Cut, Overlay
from ._read_overlay import read_overlay

__all__ = ["Cut", "Job", "Overlay", "read_job", "read_overlay", "write_job"]
