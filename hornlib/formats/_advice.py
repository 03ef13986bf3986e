"""A table's reader advises a programmer to pass an argument, and someone at the workbench to use a field."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_IS_FOR_THE_PANEL = ContextVar("is_for_the_panel", default=False)


@contextmanager
def for_the_panel() -> Iterator[None]:
    token = _IS_FOR_THE_PANEL.set(True)
    try:
        yield
    finally:
        _IS_FOR_THE_PANEL.reset(token)


def worded(in_code: str, in_the_panel: str) -> str:
    """The panel's fields for the unit, the decimal mark and the columns stand below its message."""
    return in_the_panel if _IS_FOR_THE_PANEL.get() else in_code


def say_so(columns: str) -> str:
    return worded(f"say so, as in columns={columns}", "say so below")
