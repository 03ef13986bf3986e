"""What the sheets are made of, and how a change in one reaches the results."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from html import escape
from typing import Any

import ipywidgets as ui

from ... import _checks
from ..._refusal import METRES
from .._parts import button, choice


class Inputs:
    """Many widgets may change together, and `on_change` is called once, with whether the work may go to a thread."""

    def __init__(self, on_change: Callable[[bool], Any]) -> None:
        self.on_change, self.lock, self._depth = on_change, threading.RLock(), 0
        self.unit = "mm"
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

        widget.observe(changed, "value")

    def watch(self, widget: Any, react: Callable[[], Any] = lambda: None) -> Any:
        """A program that sets the value waits for the results; the browser does not."""

        def changed() -> None:
            with self.together(in_thread=is_from_browser(widget)):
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


def is_from_browser(widget: Any) -> bool:
    return bool(widget._property_lock)  # ipywidgets holds there the values that it is taking from the browser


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
        _checks.positive(quoted(self.field), self.field.value)
        return self.si


def quoted(widget: Any) -> str:
    return f"“{widget.description}”"


def require(widget: Any, is_good: bool, rule: str) -> None:
    if not is_good:
        raise ValueError(f"{quoted(widget)} must be {rule}.")


def show(widget: Any, is_shown: Any) -> None:
    widget.layout.display = None if is_shown else "none"


def grid(*fields: Any) -> Any:
    return ui.GridBox(fields).add_class("hornlib-fields")


def row(*widgets: Any) -> Any:
    return ui.HBox(widgets).add_class("hornlib-row")


def note(text: str) -> str:
    return f'<div class="hornlib-note">{escape(text)}</div>' if text else ""
