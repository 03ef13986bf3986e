"""One press of the designer's button."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .. import design
from .._refusal import Refusal
from ..horn import Profile
from ._designer_request import Form

_LEAST_PAUSE, _PAUSES_PER_PICTURE = 0.2, 4  # between live pictures: in seconds, and in the time that one takes


@dataclass
class Run:
    form: Form
    options: dict[str, Any]
    leader: Profile | None = None  # the last wall that was shown
    result: design.Design | None = None
    failure: str = ""
    is_stopping: bool = False
    is_wanted: bool = True
    _next_picture: float = 0.0

    def search(self, tell_share: Callable[[float], Any], show_leader: Callable[[], Any]) -> None:
        """It leaves a `result` or a `failure`, unless it is no longer wanted."""

        def progress(share: float) -> None:
            if self.is_stopping:
                raise KeyboardInterrupt
            tell_share(share)

        def watch(wall: Profile) -> None:
            if (began := time.monotonic()) >= self._next_picture and not self.is_stopping:
                self.leader = wall
                show_leader()
                now = time.monotonic()
                self._next_picture = now + max(_LEAST_PAUSE, _PAUSES_PER_PICTURE * (now - began))

        form = self.form
        try:
            result = design.optimise(form.feed, form.band, form.goals, progress=progress, watch=watch, **self.options)
            if self.is_wanted:
                result.note  # noqa: B018 (it and the report take time, which is best spent in this thread)
                self.result = result
        except Exception as error:  # nobody would see it in this thread
            self.failure = f"The search failed: {error.cause_in('mm') if isinstance(error, Refusal) else error}."
