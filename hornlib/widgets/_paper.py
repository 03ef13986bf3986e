"""The paper's horn as a set of controls."""

from typing import Any

from ..horn import PAPER_HORN, Horn
from ._parts import slider

FREQUENCY = 1.21e9


def e1_slider(highest: float = 0.98) -> Any:
    return slider("eccentricity e₁", PAPER_HORN.e1, 0, highest, 0.005)


def time_slider() -> Any:
    return slider("time ωt (°)", 0, 0, 720, 10)


def horn_controls(widest: float, shortest: float, top_frequency: float, flattest: float = 0.98) -> dict[str, Any]:
    return {
        "e1": e1_slider(flattest),
        "a1": slider("aperture a₁ (mm)", 655.6, 150, widest, 0.2),
        "length": slider("length L (mm)", 1261, shortest, 2000, 1),
        "frequency": slider("frequency (GHz)", 1.21, 0.8, top_frequency, 0.01),
    }


def horn_of(e1: float, a1: float, length: float) -> Horn:
    """For sizes in mm."""
    return PAPER_HORN.replace(e1=e1, a1=a1 / 1e3, length=length / 1e3)
