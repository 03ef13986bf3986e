"""Two-port parts, such as tapers, irises and polarisers, which have a second guide in place of the aperture."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks
from .._support.checks import Array, Frequency, refusal
from .._support.numerics import decibels
from .._support.reporting import progress_bar
from ..geometry import Profile, table_of
from ..horn import Horn
from ..waveguide import Mode
from ._algebra import one_blas_thread
from ._chain import Wave, dissipated
from ._named_modes import lowest_mode
from ._problem import AT_CUTOFF, Convergence, ConvergenceWarning, Problem, change_between
from ._solution import SolvedWall

_MAX_POINTS = 100_000


class TwoPortProblem(Problem):
    is_two_port = True

    @cached_property
    def port_modes(self) -> list[Mode]:
        return [lowest_mode(self.label, section) for section in table_of(self.wall, 2)[[0, -1], 1:]]

    def check_frequency(self, frequency: float) -> None:
        if frequency < 1e4:  # for the hint about units
            super().check_frequency(frequency)
        for port, mode in enumerate(self.port_modes, 1):
            if frequency < mode.cutoff_frequency * (1 + AT_CUTOFF):
                raise refusal(
                    f"below the cutoff of port {port}",
                    "the frequency, {lowest}, is at or below the {mode} cutoff of port {port}, {cutoff}",
                    f"raise the frequency or widen the wall's {'first' if port == 1 else 'last'} row",
                    lowest=Frequency(frequency),
                    mode=mode.name,
                    port=str(port),
                    cutoff=Frequency(mode.cutoff_frequency),
                )

    def in_words(self, change: Convergence) -> str:
        return f"an S-parameter by {change.s11:.2g}"


@dataclass(frozen=True, eq=False, repr=False)
class TwoPort(SolvedWall):
    """The S-parameters of a length of waveguide, as returned by `two_port`.

    Port 1 lies in the plane of the wall's first row, and port 2 in that of its last. The leading axes of every array
    are those of `frequency`.

    Attributes
    ----------
    frequency : float or ndarray
        In Hz.
    s : ndarray
        The complex S-matrix between the fed modes of the two ports, with the shape [..., 2, 2]. The waves are
        normalised to power, so `abs(s[..., 1, 0])**2` is the fraction of the power that passes from port 1 to port 2.
    converted : ndarray
        The fraction of each port's incident power that leaves by either port in other modes, with the shape [..., 2].
    warning : str
        The text of the `ConvergenceWarning` that came with it; empty if there was none.
    """

    _problem: TwoPortProblem
    frequency: Any
    s: Array
    converted: Array
    warning: str
    _checked: list[Wave]  # by `convergence`

    def __repr__(self) -> str:
        low, high = np.min(self.frequency), np.max(self.frequency)
        s11, s21 = decibels(self.s[..., 0, 0]).max(), decibels(self.s[..., 1, 0]).min()
        if low == high:
            return f"<TwoPort, {self.mode} at {checks.hertz(low)}: S11 {s11:.1f} dB, S21 {round(s21, 2) + 0:.2f} dB>"
        return (
            f"<TwoPort, {self.mode} from {checks.hertz(low)} to {checks.hertz(high)}: "
            f"S11 at most {s11:.1f} dB, S21 at least {round(s21, 2) + 0:.2f} dB>"
        )

    @property
    def loss(self) -> Array:
        """The fraction of each port's incident power that is dissipated in the wall, with the shape [..., 2]."""
        return dissipated(self.s, self.converted) * self._problem.metal.is_lossy

    @property
    def network(self) -> Any:
        """The S-parameters as a scikit-rf `Network`, in the order of increasing frequency. It requires scikit-rf.

        Each port is referred to its own mode, and the 50 Ω is nominal. So do not renormalise the data, and cascade
        only ports that have the same section.
        """
        skrf = checks.optional("skrf", "scikit-rf")
        frequencies, first = np.unique(self.frequency, return_index=True)
        s = self.s.reshape(-1, 2, 2)[first]
        network = skrf.Network(frequency=skrf.Frequency.from_f(frequencies, unit="Hz"), s=s, name="part")
        one, other = (mode.name for mode in self._problem.port_modes)
        network.comments = (
            f"hornlib: {one} at the first row and {other} at the last, each referred to its own impedance"
        )
        return network

    def convergence(self) -> Convergence:
        """Solve again at the next finer resolution, and report the changes, as `Solution.convergence` does.

        Here `s11` is the largest change in any S-parameter, `pattern_db` is the change in the amplitude of the
        converted waves, and `gain_db` is 0. Of many frequencies, it checks the lowest, the middle and the highest one.
        """
        problem = self._problem
        with one_blas_thread():
            changes = [change_between(wave, problem.refined(wave), problem.level) for wave in self._checked]
        gain, s, converted, is_converged = np.array(changes).T
        return Convergence(float(gain.max()), float(s.max()), float(converted.max()), bool(is_converged.all()))


def two_port(
    wall: Horn | Profile,
    frequency: ArrayLike,
    mode: str = "TEc11",
    conductivity: float | str | None = None,
    *,
    accuracy: str = "normal",
    progress: bool = True,
) -> TwoPort:
    """Find the S-parameters of a wall between two semi-infinite guides, which have its first and its last section.

    The method is that of `solve`. Many frequencies are interpolated from a few solves, as in `sweep.band`.

    Parameters
    ----------
    wall : Horn or Profile
        It may narrow, widen and have steps, in the planes of the ports too.
    frequency : array_like
        In Hz, above the cutoff of the mode at both ports; at most 100000 values.
    mode : {"TEc11", "TEs11", "TE10", "TE01"}
        The mode at the first port, as in `solve`. The second port has its own lowest mode of the same polarisation.
        The two polarisations do not couple.
    conductivity : float or str, optional
        The conductivity of the wall between the ports in S/m, or the name of a metal. By default it is perfect.
    accuracy : {"draft", "normal", "fine"}
        The three settings aim for every S-parameter within 0.015, 0.003 and 0.0007.
    progress : bool
        Show a progress bar if the work takes long.

    Returns
    -------
    TwoPort

    Raises
    ------
    ValueError
        If a port is below cutoff, or the part is too large for `solve` or its band for `sweep.band`.

    Warns
    -----
    ConvergenceWarning
        As `solve` does.

    Examples
    --------
    >>> import hornlib as hl
    >>> iris = hl.Profile([0, 0, 0.001, 0.001], [0.01, 0.007, 0.007, 0.01])
    >>> hl.fullwave.two_port(iris, 11e9)
    <TwoPort, TEc11 at 11 GHz: S11 -6.6 dB, S21 -1.08 dB>
    """
    from .. import sweep  # which is built on this folder

    given = checks.positive_array("frequency", frequency)
    checks.require("the number of frequencies", given.size, 0 < given.size <= _MAX_POINTS, f"from 1 to {_MAX_POINTS}")
    wanted, places = np.unique(given, return_inverse=True)
    problem = TwoPortProblem(wall, wanted[-1], mode, accuracy, conductivity)
    problem.check_frequency(wanted[0])
    low = wanted[0] / wanted[-1]
    if len(wanted) > 1.5 * sweep.expected_solves(problem, low) and low < 1 - 1e-6:
        waves, warning = sweep.interpolated_waves(problem, wanted, progress)
    else:
        waves, warning = _one_by_one(problem, wanted.tolist(), progress)
    if warning:
        checks.warn(warning, ConvergenceWarning)
    s, converted = (np.array(part)[places.reshape(given.shape)] for part in zip(*(wave.scattering() for wave in waves)))
    checked = [waves[index] for index in sorted({0, len(waves) // 2, len(waves) - 1})]
    return TwoPort(problem, given.copy()[()], s, converted, warning, checked)


def _one_by_one(problem: Problem, frequencies: list[float], progress: bool) -> tuple[list[Wave], str]:
    waves, doubt = [], ""
    with one_blas_thread(), progress_bar(len(frequencies), "frequencies solved", progress) as bar:
        for outcome in problem.outcomes(frequencies, progress):
            waves.append(outcome.answer.wave)
            doubt = doubt or outcome.doubt
            bar.update()
    return waves, doubt
