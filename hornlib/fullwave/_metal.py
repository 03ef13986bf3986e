"""The wall's metal: its skin depth, and when that is too large for a first-order method."""

import numpy as np
from scipy.constants import mu_0

from .. import _checks
from .._checks import Array
from .._numerics import wavenumber

# Of k times the skin depth, which is twice the surface resistance over that of free space.
# At the first, finite elements show the loss of a corrugated horn to be 2 % high.
_DOUBTFUL, _NO_METAL = 0.01, 0.3
_MOST_LOSS = 0.5


class Metal:
    """For frequencies up to `top`. A conductivity of None or infinity is a perfect one."""

    def __init__(self, conductivity: float | None, top: float) -> None:
        self.top, self.conductivity = top, None
        if conductivity is not None and not np.array_equal(conductivity, np.inf):
            self.conductivity = _checks.positive("conductivity", conductivity)
            rule = "that of a metal, in S/m, such as 5.8e7 for copper"
            _checks.require("conductivity", conductivity, wavenumber(top) * self.skin_depth(top) < _NO_METAL, rule)

    @property
    def is_lossy(self) -> bool:
        return self.conductivity is not None

    def skin_depth(self, frequency: float) -> float:
        """In metres."""
        return 0.0 if self.conductivity is None else float(np.pi * frequency * mu_0 * self.conductivity) ** -0.5

    def factor(self, frequency: float) -> complex:
        """The `metal` of `Link.admittance`, in the solver's unit of length."""
        return (1j - 1) * wavenumber(self.top) * self.skin_depth(frequency) / 2

    def doubt(self, frequency: float, z: Array, loss: float) -> str:
        """Why the loss of a wall with rows at z (metres) may be well off, or an empty string."""
        depth, between_steps = self.skin_depth(frequency), np.diff(np.unique(z[1:][np.diff(z) == 0]))
        if wavenumber(frequency) * depth > _DOUBTFUL:
            cause = f"{self.conductivity:g} S/m is a poor conductor at {_checks.hertz(frequency)}; copper has 5.8e7"
        elif 10 * depth > between_steps.min(initial=np.inf):
            cause = f"the skin depth, {depth:.2g} m, is over a tenth of the thinnest slot or tooth"
        elif loss > _MOST_LOSS:
            cause = f"{loss:.0%} of the power heats the wall at {_checks.hertz(frequency)}"
        else:
            return ""
        return f"the loss is too large for the method, which is of first order in the skin depth: {cause}"
