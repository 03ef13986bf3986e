"""The explorer of a horn that stands free."""

import numpy as np

from .. import plot
from ..fullwave import solve
from ..horn import Profile
from ..outside import Outside
from ._explorer import Explorer
from ._paper import FREQUENCY
from ._parts import Rows, shown, slider
from ._view import View

_CONE = Profile([0, 0.5], [0.105, 0.25])
_THICKNESS, _FEED_LENGTH = 0.01, 0.2


def finite_flange() -> Explorer:
    """A small cone that stands free, as a flange grows from its rim, against the same cone in an infinite flange."""
    view = View([(66, 46, 125, 240), (258, 46, 345, 240)])
    side, cuts = view.axes
    side.set(xlim=(-260, 620), ylim=(-850, 850))
    endless = solve(_CONE, FREQUENCY).pattern

    def draw(width: float) -> Rows:
        metal = _THICKNESS, _FEED_LENGTH
        outside = (
            Outside.flange(_CONE, width / 1e3, *metal) if width / 1e3 > _THICKNESS else Outside.shell(_CONE, *metal)
        )
        free = solve(_CONE, FREQUENCY, outside=outside).pattern
        plot.horn(_CONE, side, outside=outside)
        plot.cuts(free, cuts, absolute=True)
        plot.cuts(endless, cuts, absolute=True, label="endless flange", linestyle=":").set_ylim(-30, 20)
        return [
            ["gain", f"{free.gain_dbi:.2f} dBi"],
            ["if endless", f"{endless.gain_dbi:.2f} dBi"],
            ["front to back", shown(free.front_to_back_db, "{:.1f} dB")],
            ["power behind", f"{100 * (1 - free.power_within(np.pi / 2)):.2f} %"],
        ]

    return Explorer({"width": slider("flange width (mm)", 10, 10, 560, 10)}, view, draw)
