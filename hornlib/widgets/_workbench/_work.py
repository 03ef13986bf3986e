"""Long work, with a bar that shows its progress and a button that stops it."""

import threading
from collections.abc import Callable, Hashable, Sequence
from html import escape
from typing import Any, NamedTuple

import ipywidgets as ui

from ...job._results import Tick
from .._parts import button
from ._inputs import row, show


class Step(NamedTuple):
    """Steps with the same key do the same, so one that a newer order also needs is not broken off."""

    key: Hashable
    label: str
    run: Callable[[Tick], Any]


class Stopped(Exception):
    pass


class _Order(NamedTuple):
    steps: Sequence[Step]
    then: Callable[[Exception | None], Any]


class Work:
    """One order at a time. A newer one supersedes it, and the old thread ends at its next tick."""

    def __init__(self, lock: Any) -> None:
        self._lock, self._threads = lock, list[threading.Thread]()
        self._order: _Order | None = None
        self._label, self._progress = ui.HTML(), ui.FloatProgress(max=1)
        self.bar = row(self._label, self._progress, button("Stop", self.stop)).add_class("hornlib-work")
        show(self.bar, False)

    @property
    def is_busy(self) -> bool:
        return self._order is not None

    def start(self, steps: Sequence[Step], then: Callable[[Exception | None], Any], in_thread: bool = True) -> None:
        """`then` is called under the lock with any error, which is a `Stopped` after Stop; but not if superseded."""
        with self._lock:
            keys = [step.key for step in steps]
            if in_thread and self._order and [step.key for step in self._order.steps] == keys:
                return
            self._order = order = _Order(steps, then)
            self._tell(steps[0].label, 0)
            show(self.bar, True)
            if not in_thread:
                self._run(order)
                return
            self._threads = [thread for thread in self._threads if thread.is_alive()]
            self._threads.append(threading.Thread(target=self._run, args=(order,), daemon=True))
            self._threads[-1].start()

    def cancel(self) -> None:
        self._order = None
        show(self.bar, False)

    def stop(self) -> None:
        if order := self._order:
            self._finish(order, Stopped())

    def wait(self) -> None:
        while alive := [thread for thread in self._threads if thread.is_alive()]:
            alive[0].join()

    def _run(self, order: _Order) -> None:
        try:
            for step in order.steps:
                if self._order is order:
                    step.run(self._ticker(step))
        except Exception as error:  # nobody would see it in this thread
            self._finish(order, error)
        except KeyboardInterrupt:
            self._finish(order, Stopped())
            raise
        else:
            self._finish(order, None)

    def _ticker(self, step: Step) -> Tick:
        def tick(share: float) -> None:
            order = self._order
            if order is None or not any(step.key == other.key for other in order.steps):
                raise Stopped
            self._tell(step.label, share)

        return tick

    def _tell(self, label: str, share: float) -> None:
        self._label.value, self._progress.value = escape(label), round(share * 50) / 50

    def _finish(self, order: _Order, error: Exception | None) -> None:
        with self._lock:
            if self._order is order:
                self.cancel()
                order.then(error)
