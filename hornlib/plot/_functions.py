"""Figures of elliptic coordinates and Mathieu functions."""

from typing import Any

import numpy as np

from .. import _checks, mathieu
from ._sketch import ETA, XI
from ._style import COLOURS, axes, legend


def coordinates(e: float, ax: Any = None) -> Any:
    """The lines of constant ξ and η inside an ellipse of eccentricity e > 0. Returns the axes."""
    e = _checks.eccentricity("e", _checks.positive("e", e))
    ax = axes(ax, "x / a", "y / a", grid=False)
    xi, eta = np.linspace(0, np.arccosh(1 / e), 61), np.linspace(0, 2 * np.pi, 241)
    points = e * np.cosh(xi[:, None] + 1j * eta)
    ax.plot(points[::10].real.T, points[::10].imag.T, color=XI, linewidth=1, label="constant ξ")
    ax.plot(points[:, ::10].real, points[:, ::10].imag, color=ETA, linewidth=1, label="constant η")
    ax.plot(points[-1].real, points[-1].imag, color="black", linewidth=2, label="wall, ξ = ξ₀")
    ax.plot([-e, e], [0, 0], "ko", label="foci")
    ax.set_aspect("equal")
    legend(ax, 4)
    return ax


def stability_chart(q_max: float = 30.0, orders: int = 6, ax: Any = None) -> Any:
    """a_m(q) and b_m(q) for 0 ≤ q ≤ q_max, with the bands of bounded solutions shaded. Returns the axes."""
    q = np.linspace(0, _checks.positive("q_max", q_max), 150)
    m = np.arange(_checks.whole("orders", orders, 1, 30))[:, None]
    even, odd = mathieu.a(m, q), mathieu.b(m + 1, q)
    ax = axes(ax, "q", "characteristic value")
    for order, (low, high) in enumerate(zip(even, odd)):
        ax.fill_between(q, low, high, color=COLOURS[2], alpha=0.3, linewidth=0)
        ax.plot(q, low, color="black", label="a (even, ce)")
        ax.plot(q, high, "--", color=COLOURS[1], label="b (odd, se)")
        ax.annotate(f" $a_{{{order}}}$, $b_{{{order + 1}}}$", (q[-1], (low[-1] + high[-1]) / 2), va="center")
    ax.set_xlim(0, 1.12 * q[-1])
    legend(ax)
    return ax
