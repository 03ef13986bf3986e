"""S11 as a Touchstone file, through scikit-rf."""

from collections.abc import Iterable

from ..fullwave import Solution
from ._files import FilePath, optional, replacing


def write_touchstone(path: FilePath, solutions: Solution | Iterable[Solution]) -> None:
    """Write S11 against frequency as a one-port Touchstone file. Needs scikit-rf.

    S11 is the waveguide mode's own reflection at the throat. The file's 50 Ω is nominal: do not renormalise.

    Parameters
    ----------
    path : str or path
        Readers expect it to end in ".s1p".
    solutions : fullwave.Solution or iterable of them
        One horn and mode at different frequencies, as from `sweep.frequencies`.
    """
    skrf = optional("skrf", "scikit-rf")
    listed = list(solutions) if isinstance(solutions, Iterable) else [solutions]
    if not listed or not all(isinstance(solution, Solution) for solution in listed):
        raise ValueError(f"solutions must be full-wave solutions, which have an S11, but is {solutions!r:.60}")
    s11 = {solution.frequency: solution.s11 for solution in sorted(listed, key=lambda s: s.frequency)}
    if len(s11) < len(listed) or len({(solution.wall, solution.mode) for solution in listed}) > 1:
        raise ValueError("solutions must be of one horn and one mode, each at its own frequency")
    network = skrf.Network(frequency=skrf.Frequency.from_f(list(s11), unit="Hz"), s=list(s11.values()), name="horn")
    network.comments = f"hornlib: S11 of {listed[0].mode} at the throat, referred to the mode's own impedance"
    with replacing(path) as file:
        file.write(network.write_touchstone(return_string=True, skrf_comment=False))
