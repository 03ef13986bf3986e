"""S11 as a Touchstone file, through scikit-rf."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Array
from ..fullwave import Solution
from ..sweep import Band
from ._files import FilePath, optional, replacing


def write_touchstone(
    path: FilePath, solutions: Solution | Iterable[Solution] | Band, frequencies: ArrayLike | None = None
) -> None:
    """Write S11 against frequency as a one-port Touchstone file. Needs scikit-rf.

    S11 is the waveguide mode's own reflection at the throat. The file's 50 Ω is nominal: do not renormalise.

    Parameters
    ----------
    path : str or path
        Readers expect it to end in ".s1p".
    solutions : sweep.Band, fullwave.Solution or iterable of solutions
        One horn and mode at different frequencies, as from `sweep.band` or `sweep.frequencies`.
    frequencies : array_like, optional
        For a band, in Hz. By default its `grid()`: 201 even points, and more across each resonance.
    """
    skrf = optional("skrf", "scikit-rf")
    mode, frequencies, s11 = _curve(solutions, frequencies)
    network = skrf.Network(frequency=skrf.Frequency.from_f(frequencies, unit="Hz"), s=s11, name="horn")
    network.comments = f"hornlib: S11 of {mode} at the throat, referred to the mode's own impedance"
    with replacing(path) as file:
        file.write(network.write_touchstone(return_string=True, skrf_comment=False))


def _curve(given: Solution | Iterable[Solution] | Band, frequencies: ArrayLike | None) -> tuple[str, Array, Array]:
    """The mode, the increasing frequencies, and S11 at each."""
    if isinstance(given, Band):
        wanted = given.grid() if frequencies is None else np.unique(_checks.positive_array("frequencies", frequencies))
        _checks.require("the number of frequencies", len(wanted), len(wanted) > 0, "at least 1")
        return given.mode, wanted, given.s11(wanted)
    if frequencies is not None:
        raise ValueError("frequencies can be chosen only for a band, from sweep.band; solutions have their own")
    listed = list(given) if isinstance(given, Iterable) else [given]
    if not listed or not all(isinstance(solution, Solution) for solution in listed):
        raise ValueError(f"solutions must be a band or full-wave solutions, which have an S11, but is {given!r:.60}")
    s11 = {solution.frequency: solution.s11 for solution in sorted(listed, key=lambda s: s.frequency)}
    if len(s11) < len(listed) or len({(solution.wall, solution.mode) for solution in listed}) > 1:
        raise ValueError("solutions must be of one horn and one mode, each at its own frequency")
    return listed[0].mode, np.array(list(s11)), np.array(list(s11.values()))
