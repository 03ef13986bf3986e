"""The right answers of page 11."""

from ._exercise import Exercise

EXERCISES: dict[str, Exercise] = {}
