"""What the designer returns."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..horn import Profile
from ..outside import Outside
from ._goals import S11, CrossPolar
from ._report import Report, report_on
from ._solved import other_than


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """The result of `optimise`. It prints as its report and its note.

    Attributes
    ----------
    wall : Profile
        The best wall found, straight between its rows.
    interrupted : bool
        Whether the search was stopped early.
    """

    wall: Profile
    interrupted: bool
    _check: Callable[[], Report]

    @cached_property
    def report(self) -> Report:
        """The wall checked over the whole band at normal accuracy, with its metal and its outside."""
        return self._check()

    @property
    def met(self) -> bool:
        """Whether every goal is met over the whole band."""
        return self.report.met

    @property
    def outside(self) -> Outside | None:
        """The outer surface with which the wall was checked; None for an infinite flange."""
        return self.report._solved.setting.outside

    @cached_property
    def note(self) -> str:
        """What an elliptic wall on a circular feed does to the polarisation that it was not made for; else empty."""
        wall, report = self.wall, self.report
        if (
            len(report._modes) > 1
            or not np.isclose(wall.a[0], wall.b[0], 1e-6, 0)
            or np.allclose(wall.a, wall.b, 1e-6, 0)
        ):
            return ""
        mode, asked = other_than(report._modes[0]), [verdict.goal for verdict in report.verdicts]
        cross, s11, *own = report_on(wall, report._solved.setting, [CrossPolar(-1), S11(-1), *asked], (mode,)).verdicts
        missed = sum(not verdict.met for verdict in own)
        return (
            f"The feed is circular, but this wall is elliptic and was made for {report._modes[0]} alone.\n"
            f"Fed with {mode} it misses {missed or 'none'} of the goals: its cross-polar level reaches "
            f"{cross.worst:.1f} dB, and its S11 {s11.worst:.1f} dB.\n"
            'If both polarisations are used, ask for circular=True or mode="both".'
        )

    def __repr__(self) -> str:
        return f"{self.wall!r}{' (interrupted)' if self.interrupted else ''}\n{self.report!r}\n{self.note}".rstrip()

    def __reduce__(self) -> tuple[Any, ...]:
        return Design, (self.wall, self.interrupted, None), {"report": self.report}
