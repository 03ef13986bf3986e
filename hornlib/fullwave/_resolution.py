"""How many functions each part of a horn gets. Lengths are in radians, k·z.

The forms follow the physics that their comments give. The numbers are fitted: with them
random walls keep each accuracy's limits against the finest level, as `python -m benchmarks.resolution` shows.
"""

from typing import Any, NamedTuple

import numpy as np


class Resolution(NamedTuple):
    p: int  # degree along z of a full-length element
    length: float  # of wall in such an element
    margin: float  # degree across, beyond k·max(a, b)
    order_margin: float  # scales the azimuthal orders beyond k·|a − b|
    corner_margin: float  # further degree beside a right-angled corner, where the field is singular
    corner_layers: int  # ever shorter elements toward such a corner
    wall_error: float  # how far the polynomial wall may stray from the true one
    step_margin: float = 0.0  # degree on the opening of a step, beyond k·max(a, b)
    panel: float = 4.0  # the longest on an outside
    panel_degree: int = 3
    edge_layers: int = 0  # ever shorter panels toward its edges


# Draft, normal, fine, and one more against which fine is checked.
LEVELS = (
    Resolution(
        p=4, length=3.8, margin=1, order_margin=4.5, corner_margin=4, corner_layers=1, wall_error=8e-3, step_margin=5,
        panel=4.2, panel_degree=3, edge_layers=1,
    ),
    Resolution(
        p=5, length=4.4, margin=2, order_margin=6.5, corner_margin=6, corner_layers=2, wall_error=2e-3, step_margin=9,
        panel=5.2, panel_degree=4, edge_layers=1,
    ),
    Resolution(
        p=6, length=4.4, margin=5, order_margin=9, corner_margin=12, corner_layers=3, wall_error=4e-4, step_margin=18,
        panel=5.2, panel_degree=5, edge_layers=3,
    ),
    Resolution(
        p=7, length=4.4, margin=8, order_margin=12, corner_margin=22, corner_layers=4, wall_error=1e-4, step_margin=32,
        panel=5.0, panel_degree=6, edge_layers=4,
    ),
)  # fmt: skip


def odd(degree: Any) -> int:
    return int(degree / 2) * 2 + 1


def _waves_across(radius: Any) -> Any:
    """A wide section has almost no waves that run straight across it, and so needs a little less than k·a."""
    return np.minimum(radius, 3 + 0.85 * radius)


def _order(radius: Any, flatness: Any, resolution: Resolution) -> Any:
    """Only an ellipse couples one azimuthal order to the next. `flatness` is the largest |a − b| so far."""
    return 1 + flatness + resolution.order_margin * flatness**0.25 * np.maximum(radius / 13, 1) ** 0.4


def degrees(radius: Any, flatness: Any, corner: Any, resolution: Resolution) -> tuple[Any, Any]:
    """The degree and the azimuthal order of a section. `corner` is 1 beside a right angle, and 0 far from any."""
    degree = np.maximum(_waves_across(radius) + resolution.corner_margin * corner, 3) + resolution.margin
    return degree, np.minimum(_order(radius, flatness, resolution), degree)


def opening_degrees(radius: Any, flatness: Any, is_knife: Any, resolution: Resolution) -> tuple[Any, Any]:
    """The same on the opening of a step. Polynomials crowd toward its edge, where the field is singular.

    It is more so at a knife edge. The orders can be fewer, as a step's rough solution checks them too.
    """
    degree = _waves_across(radius) + resolution.step_margin * np.where(is_knife, 2.5, 1)
    return degree, np.minimum(0.2 + 0.8 * _order(radius, flatness, resolution), degree)


def wide_degrees(degree: Any, order: Any, of_a: Any, of_b: Any) -> tuple[Any, Any]:
    """The same on the wide side of a step, whose opening has this degree and order and these shares of a and b.

    There the edge lies in the midst of the section, where polynomials do not crowd. If the two
    ellipses differ in shape, it also runs across the circles of the disc, which takes more orders.
    """
    wide = 1.8 * degree / np.minimum(of_a, of_b)
    return wide, np.minimum(order + 0.5 * wide * abs(of_a - of_b), wide)


def outer_order(flatness: float, resolution: Resolution) -> int:
    """The azimuthal order of the currents on an outside, whose largest |a − b| is `flatness`."""
    return odd(1 + 0.55 * (_order(0, flatness, resolution) - 1) + 0.5 * (flatness > 1e-9))
