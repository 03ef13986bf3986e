"""The hollow rectangular waveguide, whose modes are sines and cosines."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, takewhile

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks, mode_names, standards
from .._support.checks import Array
from .._support.mode_names import Label, rectangular
from .._support.numerics import wavenumber
from ..waveguide import MAX_MODES, Mode, warn_if_in_gigahertz


@dataclass(frozen=True, repr=False)
class RectangularMode(Mode):
    """ψ ∝ cos(mπx′/width)·cos(nπy′/height) for TE, and sin·sin for TM, with x′ and y′ measured from a corner."""

    _b: float

    @property
    def semi_axes(self) -> tuple[float, float]:
        """Half the guide's width and half its height, in metres."""
        return self._a, self._b

    def _shape(self, x: ArrayLike, y: ArrayLike) -> tuple[Array, Array, Array]:
        x, y, (kind, _, m, n) = checks.finite_array("x", x), checks.finite_array("y", y), self._label
        k_x, k_y = m * np.pi / (2 * self._a), n * np.pi / (2 * self._b)
        phase_x, phase_y = k_x * (x + self._a), k_y * (y + self._b)
        cos_x, sin_x, cos_y, sin_y = np.cos(phase_x), np.sin(phase_x), np.cos(phase_y), np.sin(phase_y)
        inside = (np.abs(x) <= self._a * (1 + 1e-9)) & (np.abs(y) <= self._b * (1 + 1e-9))
        scale = inside / np.sqrt(self._a * self._b * (1 if m and n else 2))
        k_x, k_y = k_x / self.cutoff_wavenumber, k_y / self.cutoff_wavenumber
        if kind == "TM":
            return scale * sin_x * sin_y, scale * k_x * cos_x * sin_y, scale * k_y * sin_x * cos_y
        scale = -scale if m else scale  # so that TE10 points along +y, and TE01 along +x
        return scale * cos_x * cos_y, scale * k_y * cos_x * sin_y, -scale * k_x * sin_x * cos_y

    def _wall_points(self) -> tuple[Array, Array, Array]:
        count = max(self._label[2:]) + 1
        along, ones = (np.arange(count) + 0.5) / count, np.ones(count)
        arc = np.repeat([self._a, self._b], count) * 4 / count
        return self._a * np.append(along, ones), self._b * np.append(ones, along), arc


@dataclass(frozen=True)
class RectangularGuide:
    """A hollow metal guide of rectangular section. Its modes have the cutoffs k_c = π·√((m/width)² + (n/height)²).

    Parameters
    ----------
    width, height : float
        The full inner sizes in metres, along x and along y. TE10 is polarised along y.

    Examples
    --------
    >>> import hornlib as hl
    >>> guide = hl.RectangularGuide.standard("WR-90")
    >>> guide
    RectangularGuide(width=0.02286, height=0.01016)
    >>> guide.modes(3)
    [<Mode TE10, cutoff 6.55714 GHz>, <Mode TE20, cutoff 13.1143 GHz>, <Mode TE01, cutoff 14.7536 GHz>]
    """

    width: float
    height: float

    def __post_init__(self) -> None:
        for name in ("width", "height"):
            object.__setattr__(self, name, checks.positive(name, getattr(self, name)))

    @classmethod
    def standard(cls, name: str) -> "RectangularGuide":
        """Make one of the EIA's standard guides from its name, such as "WR-90" or "WR90"."""
        return cls(*standards.guide_named(name, standards.RECTANGULAR_GUIDES))

    @property
    def a(self) -> float:
        """Half the width, in metres, as in a `Profile`. Note that textbooks call the full width a."""
        return self.width / 2

    @property
    def b(self) -> float:
        """Half the height, in metres, as in a `Profile`."""
        return self.height / 2

    @property
    def single_mode_band(self) -> tuple[float, float]:
        """The cutoffs in Hz of the lowest two modes, between which only one propagates.

        In a square guide, TE10 and TE01 count as the two polarisations of one mode.
        """
        first, second, third = (mode.cutoff_frequency for mode in self.modes(3))
        return first, third if second < first * (1 + 1e-6) else second

    def mode(self, name: str) -> Mode:
        """Return the mode with the given name.

        Parameters
        ----------
        name : str
            TE or TM, and then the numbers of half waves along the width and the height: "TE10", or "TE12,1" if an index
            has more than one digit.

        Returns
        -------
        Mode
            Its position x, y is measured from the guide's centre.
        """
        return self._mode(mode_names.parse_rectangular(name))

    def modes(self, n: int) -> list[Mode]:
        """Return the lowest n modes in order of cutoff. The limit is 2000 modes."""
        return list(islice(modes_in_order(self), checks.whole("the number of modes n", n, 0, MAX_MODES)))

    def propagating_modes(self, frequency: float) -> list[Mode]:
        """Return the modes that propagate at `frequency` (Hz), in order of cutoff. The limit is 2000 modes."""
        k = wavenumber(checks.positive("frequency", frequency))
        warn_if_in_gigahertz(self.mode("TE10"), frequency)
        modes = list(islice(takewhile(lambda mode: mode.cutoff_wavenumber < k, modes_in_order(self)), MAX_MODES + 1))
        if len(modes) > MAX_MODES:
            raise ValueError(
                f"more than {MAX_MODES} modes travel at frequency = {checks.hertz(frequency)}, which is the limit; "
                "sizes are in metres and frequencies in Hz"
            )
        return modes

    def _mode(self, label: Label) -> Mode:
        return RectangularMode(
            self.a, 0.0, label, np.pi / 2 * float(np.hypot(label.m, label.n * self.a / self.b)), self.b
        )


def modes_in_order(guide: RectangularGuide) -> Iterator[Mode]:
    """Every mode, by rising cutoff."""
    waiting = [(0.0, 0, 0)]
    while True:
        _, n, m = heapq.heappop(waiting)
        yield from (
            guide._mode(rectangular(kind, m, n)) for kind, exists in (("TE", m or n), ("TM", m and n)) if exists
        )
        for m_next, n_next in [(m + 1, n), (0, n + 1)][: 1 if m else 2]:
            heapq.heappush(waiting, (round(float(np.hypot(m_next, n_next * guide.a / guide.b)), 12), n_next, m_next))
