"""Checks of arguments, and the errors and warnings that name the cause."""

import importlib
import inspect
import math
import warnings
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Argument checks. Each raises ValueError with the argument's name, its value and the allowed range.

Array = NDArray[Any]


class DoubtWarning(UserWarning):
    """A warning that a result may be unreliable, or may not be the one that you intended."""


def warn(message: str, category: type[Warning] = DoubtWarning) -> None:
    """Warn at the user's own line, however deep in hornlib the doubt arose."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ("hornlib", "functools"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, level)


def require(name: str, values: ArrayLike, good: ArrayLike, rule: str) -> None:
    """Raise, quoting the first of `values` that is not `good`."""
    if good is not True and not np.asarray(good).all():
        values, good = np.broadcast_arrays(values, good)
        raise ValueError(f"{name} must be {rule}, but is {values[~good].flat[0]:.10g}")


def finite_array(name: str, value: ArrayLike) -> Array:
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "iufO" or value is None:
            raise TypeError
        array = array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must be a real number or an array of them, but is {value!r:.60}") from None
    require(name, array, np.isfinite(array), "finite")
    return array


def positive_array(name: str, value: ArrayLike) -> Array:
    array = finite_array(name, value)
    require(name, array, array > 0, "positive")
    return array


def finite(name: str, value: ArrayLike) -> float:
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    array = finite_array(name, value)
    if array.ndim:
        raise ValueError(f"{name} must be a single number, but has the shape {array.shape}")
    return float(array)


def positive(name: str, value: ArrayLike) -> float:
    number = finite(name, value)
    require(name, number, number > 0, "positive")
    return number


def turning_angle(name: str, value: ArrayLike) -> Array:
    """An angle in radians. One of more than a whole turn was probably typed in degrees."""
    angle = finite_array(name, value)
    largest = np.abs(angle).max(initial=0)
    if largest <= 2 * np.pi + 0.5:  # the slack lets a search or a cut's far side pass the seam
        return angle
    warn(f"{name} reaches {largest:.6g}, which is more than a whole turn: angles are in radians, so use np.radians")
    return angle % (2 * np.pi)


def instance(name: str, value: object, kind: type, example: str) -> None:
    if not isinstance(value, kind):
        raise ValueError(f"{name} must be a {kind.__name__}, such as {example}, but is {value!r:.60}")


def negative_db(name: str, value: float) -> float:
    number = finite(name, value)
    require(name, number, number < 0, "a negative number of dB")
    return number


def eccentricity(name: str, value: float) -> float:
    number = finite(name, value)
    require(name, number, 0 <= number < 1, "an eccentricity in [0, 1)")
    return number


def whole(name: str, value: float, low: int, high: int) -> int:
    number = finite(name, value)
    require(name, number, number % 1 == 0 and low <= number <= high, f"a whole number from {low} to {high}")
    return int(number)


def one_of(name: str, value: object, choices: Collection[Any]) -> None:
    if not np.isscalar(value) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, but is {value!r:.60}")


def in_hertz(number: float) -> str:
    return f"frequencies are in Hz, so write {number:g}e9 for {number:g} GHz"


def hertz(frequency: float) -> str:
    """A frequency as an engineer writes it."""
    for scale, unit in ((1e12, "THz"), (1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz")):
        if frequency >= scale:
            return f"{frequency / scale:.6g} {unit}"
    return f"{frequency:.6g} Hz"


def within_band(frequency: float | Array, low: float, high: float) -> None:
    is_within = (frequency >= low * (1 - 1e-9)) & (frequency <= high * (1 + 1e-9))
    require("frequency", frequency, is_within, f"in Hz and within the band, {hertz(low)} to {hertz(high)}")


class Default(float):
    """A default value, which a function can tell from the same number when that is passed."""


# Errors that keep their quantities, so that a caller can restate them in other units.

METRES = {"mm": 1e-3, "in": 0.0254, "m": 1.0, "cm": 1e-2, "mil": 2.54e-5, "um": 1e-6}


@dataclass(frozen=True)
class Length:
    metres: float

    def text(self, unit: str | None) -> str:
        return f"{self.metres:.6g} m" if unit is None else f"{self.metres / METRES[unit]:.4g} {unit}"


@dataclass(frozen=True)
class Frequency:
    hz: float

    def text(self, unit: str | None) -> str:
        return hertz(self.hz) if unit is None else f"{self.hz / 1e9:.4g} GHz"


class Refusal(ValueError):
    """Made by `refusal`. Its text is in SI units. `kind` tells one cause from another."""

    kind: str
    cause: str
    values: dict[str, Length | Frequency | str]

    def cause_in(self, unit: str | None) -> str:
        """With lengths in this unit and frequencies in GHz; or with None, in SI units."""
        return self.cause.format_map(
            {name: value if isinstance(value, str) else value.text(unit) for name, value in self.values.items()}
        )


def refusal(kind: str, cause: str, advice: str, **values: Length | Frequency | str) -> Refusal:
    """`cause` has a {field} for each of `values`, and `advice` follows it."""
    error = Refusal()
    error.kind, error.cause, error.values = kind, cause, values
    error.args = (f"{error.cause_in(None)}; {advice}",)
    return error


def optional(module: str, package: str) -> Any:
    """Import a package of the `export` extra."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f'this export needs {package}: run pip install {package}, or pip install ".[export]" in hornlib\'s '
            "folder for all of hornlib[export]"
        ) from error
