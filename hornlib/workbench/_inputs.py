"""The input controls of the sheets, and the tasks that a change in them starts."""

import threading
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any, NamedTuple

import ipywidgets as ui

from .._support import checks
from .._support.checks import METRES
from .._support.reporting import Stopped, Tick
from ..widgets import button, choice

# Input controls.


class Inputs:
    """Many widgets may change together, and `on_change` is called once, with whether the work may go to a thread."""

    def __init__(self, on_change: Callable[[bool], Any]) -> None:
        self.on_change, self.lock, self._depth = on_change, threading.RLock(), 0
        self.unit, self._browser = "mm", threading.local()
        self._lengths: list[Quantity] = []

    @contextmanager
    def together(self, in_thread: bool = True) -> Iterator[None]:
        with self.lock:
            with self.quietly():
                yield
            if not self._depth:
                self.on_change(in_thread)

    @contextmanager
    def quietly(self) -> Iterator[None]:
        with self.lock:
            self._depth += 1
            try:
                yield
            finally:
                self._depth -= 1

    def on_edit(self, widget: Any, action: Callable[[], Any]) -> None:
        """For the reader's or a program's change of its value, but not the panel's own."""

        def changed(_: Any) -> None:
            with self.lock:
                if not self._depth:
                    action()

        def from_browser(state: dict[str, Any]) -> None:
            self._browser.is_calling = True
            try:
                type(widget).set_state(widget, state)
            finally:
                self._browser.is_calling = False

        widget.observe(changed, "value")
        widget.set_state = from_browser  # ipywidgets calls this with whatever the browser sends

    @property
    def is_from_browser(self) -> bool:
        """Whether the change that is being handled is the user's, and not a program's."""
        return getattr(self._browser, "is_calling", False)

    def watch(self, widget: Any, react: Callable[[], Any] = lambda: None) -> Any:
        """A program that sets the value waits for the results; the browser does not."""

        def changed() -> None:
            with self.together(in_thread=self.is_from_browser):
                react()

        self.on_edit(widget, changed)
        return widget

    def choice(self, label: str, options: Any, react: Callable[[], Any] = lambda: None) -> Any:
        return self.watch(choice(label, options), react)

    def button(self, label: str, action: Callable[[], Any], tooltip: str = "") -> Any:
        def pressed() -> None:
            with self.together():
                action()

        widget = button(label, pressed)
        widget.tooltip = tooltip
        return widget

    def quantity(self, label: str, unit: str, scale: float, react: Callable[[], Any] = lambda: None) -> "Quantity":
        quantity = Quantity(label, unit, scale)
        self.watch(quantity.field, react)
        return quantity

    def length(self, label: str, react: Callable[[], Any] = lambda: None) -> "Quantity":
        self._lengths.append(self.quantity(label, self.unit, METRES[self.unit], react))
        return self._lengths[-1]

    def set_unit(self, unit: str) -> None:
        """A new unit keeps the horn and changes the numbers."""
        self.unit = unit
        for length in self._lengths:
            length.convert(unit, METRES[unit])


class Quantity:
    """A number in the reader's unit. It shows a few digits, but gives back the SI value that it was set to exactly."""

    def __init__(self, label: str, unit: str, scale: float) -> None:
        self._digits = 5 if unit in ("%", "°") else 8
        self.label, self.scale, self._exact = label, scale, (0.0, 0.0)
        self.field = ui.FloatText(description=f"{label} ({unit})")

    @property
    def si(self) -> float:
        shown, exact = self._exact
        return exact if self.field.value == shown else float(f"{self.field.value * self.scale:.15g}")

    @si.setter
    def si(self, value: float) -> None:
        self._exact = float(f"{value / self.scale:.{self._digits}g}"), float(value)
        self.field.value = self._exact[0]

    def convert(self, unit: str, scale: float) -> None:
        value, self.scale = self.si, scale
        self.si, self.field.description = value, f"{self.label} ({unit})"

    def positive(self) -> float:
        checks.positive(quoted(self.field), self.field.value)
        return self.si


def quoted(widget: Any) -> str:
    return f"“{widget.description}”"


def require(widget: Any, is_good: bool, rule: str) -> None:
    if not is_good:
        raise ValueError(f"{quoted(widget)} must be {rule}.")


def show(widget: Any, is_shown: Any) -> None:
    widget.layout.display = None if is_shown else "none"


def offer(widget: Any, options: list[tuple[str, str]]) -> None:
    """The choice stays if it is still on offer."""
    if list(widget.options) != options:
        chosen = widget.value
        with widget.hold_sync():
            widget.options = options
            widget.value = chosen if chosen in dict(options).values() else options[0][1]


def grid(*fields: Any) -> Any:
    return ui.GridBox(fields).add_class("hornlib-fields")


def row(*widgets: Any) -> Any:
    return ui.HBox(widgets).add_class("hornlib-row")


def note(text: str) -> str:
    return f'<div class="hornlib-note">{escape(text)}</div>' if text else ""


# Long tasks, with a progress bar and a stop button.


class Step(NamedTuple):
    """Steps with the same key do the same, so one that a newer order also needs is not broken off."""

    key: Hashable
    label: str
    run: Callable[[Tick], Any]


class _Order(NamedTuple):
    steps: Sequence[Step]
    then: Callable[[BaseException | None], Any]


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

    def start(self, steps: Sequence[Step], then: Callable[[BaseException | None], Any], in_thread: bool = True) -> None:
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
        except (Exception, Stopped) as error:  # nobody would see it in this thread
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

    def _finish(self, order: _Order, error: BaseException | None) -> None:
        with self._lock:
            if self._order is order:
                self.cancel()
                order.then(error)
