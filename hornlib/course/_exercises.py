"""Checking a student's answer without revealing the correct one."""

import warnings
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from .._support import checks
from .._support.checks import Array
from . import _answers, _feed_answers, _polariser, _pyramid
from ._answers import Exercise

EXERCISES = dict(
    sorted(
        (
            _answers.EXERCISES
            | _feed_answers.DESIGN_EXERCISES
            | _feed_answers.DISH_EXERCISES
            | _feed_answers.LATER_EXERCISES
            | _polariser.POLARISER_EXERCISES
            | _pyramid.PYRAMID_EXERCISES
        ).items()
    )
)

RIGHT = "right."

# The slips that leave an answer a plain multiple of the right one, for each kind of quantity.
_SIGN = {-1.0: "It has the wrong sign."}
_TWICE = {2.0: "It is twice as large as it should be", 0.5: "It is half as large as it should be"}
_WIDTHS = _SIGN | {factor: f"{text}; a half-width or a full one?" for factor, text in _TWICE.items()}
_PLAIN = _SIGN | {factor: f"{text}." for factor, text in _TWICE.items()}
_FACTORS = {
    "number": _PLAIN,
    "metres": _WIDTHS
    | {
        100.0: "It looks like centimetres; give metres.",
        1000.0: "It looks like millimetres; give metres.",
        0.001: "It is a thousand times too small; give metres.",
    },
    "fraction": _PLAIN | {100.0: "It looks like a percentage; give a share between 0 and 1."},
    "degrees": _WIDTHS | {np.pi / 180: "It looks like radians; give degrees."},
    "radians": _PLAIN | {180 / np.pi: "It looks as if an angle is in degrees; use radians."},
    "dB": _SIGN
    | {factor: f"{text}; a power takes 10·log10, and an amplitude 20·log10." for factor, text in _TWICE.items()}
    | {np.log(10): "It looks like the natural logarithm; use np.log10."},
}

# The other slips, each with the function that undoes it.
_CONVERSIONS: dict[str, list[tuple[Callable[[Array], Array], str]]] = {
    "fraction": [
        (lambda given: 10 ** (given / 10), "It looks like dB; give a share between 0 and 1."),
        (np.square, "It looks like a ratio of amplitudes; power goes as its square."),
        (lambda given: 1 - given, "It looks like the rest: 1 minus the share that is asked for."),
    ],
    "dB": [
        (lambda given: 10 * np.log10(given), "It looks like a plain ratio; give dB."),
        (lambda given: 20 * np.log10(given), "It looks like a plain ratio; give dB."),
    ],
}


def check(exercise: str, answer: Any) -> None:
    """Print whether the answer to one of the course's exercises is right, and a hint if it is not.

    Parameters
    ----------
    exercise : str
        The numbers of the notebook and the exercise, such as "03.2".
    answer : float or callable
        The value or function that the exercise asks for. `...`, or a function that returns it or nothing, counts as not
        answered.
    """
    checks.one_of("exercise", exercise, EXERCISES)
    print(f"Exercise {exercise}: {verdict(EXERCISES[exercise], answer)}")


def verdict(exercise: Exercise, answer: Any) -> str:
    if answer is ... or answer is None:
        return "not answered yet."
    if callable(answer) != bool(exercise.tried_at):
        return (
            "pass the function itself, without calling it." if exercise.tried_at else "pass a number, not a function."
        )

    numbers = []
    for at in exercise.tried_at or [None]:
        try:
            with warnings.catch_warnings(action="ignore"):  # a marking program takes any warning for a failure
                value = answer if at is None else answer(at)
        except NotImplementedError:
            value = None
        except Exception as error:  # whatever the student's function may raise
            return f"your function fails for the input {at:g}, with {type(error).__name__}: {error}"
        if value is ... or value is None:
            return "not answered yet."
        try:
            numbers.append(_number("the answer" if at is None else f"the result for the input {at:g}", value))
        except ValueError as error:
            return f"{error}."
    return _compare(exercise, np.array(numbers))


def _number(name: str, value: Any) -> float:
    if isinstance(value, tuple | list) and len(value) != 1:  # before NumPy sees it, as its parts may differ in shape
        raise ValueError(
            f"{name} must be a single number, but has {len(value)} parts; give only the one that is asked for"
        )
    if np.iscomplexobj(value):
        # A product with the conjugate, or an eigenvalue, is real in all but its type.
        if np.any(np.abs(np.imag(value)) > 1e-9 * np.abs(value)):
            raise ValueError(f"{name} must be a real number, but is complex; abs() gives the size of a complex number")
        value = np.real(value)
    return checks.finite(name, checks.finite_array(name, value).squeeze())


@cache
def _right(exercise: Exercise) -> Array:
    return np.array([exercise.right(at) for at in exercise.tried_at] or [exercise.right()])


def _compare(exercise: Exercise, given: Array) -> str:
    right = _right(exercise)
    fold: Callable[[Array], Array] = np.abs if exercise.either_sign else np.asarray

    def is_near(value: Array) -> bool:
        return bool((np.abs(fold(value) - fold(right)) <= exercise.within).all())

    if is_near(given):
        return RIGHT
    if any((fold(given) == [float(f"{one:.{digits}g}") for one in fold(right)]).all() for digits in (2, 3)):
        return "close; give one more digit."

    # If the right answer is about zero, any small number would pass for a multiple of it.
    factors = _FACTORS[exercise.kind] if np.abs(right).max() > 3 * exercise.within else {}
    slips = [text for factor, text in factors.items() if is_near(given / factor)]
    with np.errstate(all="ignore"):
        slips += [text for undo, text in _CONVERSIONS.get(exercise.kind, []) if is_near(undo(given))]
    return " ".join(["not yet.", *slips[:1], f"Hint: {exercise.hint}"])
