"""What the course knows of one exercise."""

from collections.abc import Callable
from typing import Any, NamedTuple

from .. import fullwave
from ..formats import read_profile
from ..pattern import Pattern


class Exercise(NamedTuple):
    right: Callable[..., Any]
    within: float  # in the answer's own unit
    hint: str
    tried_at: tuple[float, ...] = ()  # where the answer is a function


def shipped_pattern(table: str, frequency: float) -> Pattern:
    """Of a wall in the notebooks' data folder."""
    return fullwave.solve(read_profile(f"data/{table}.csv"), frequency).pattern
