"""Full-wave analysis of elliptic and rectangular horns, free-standing or in an infinite flange, and of two-port parts.

Uniform segments are solved by mode matching, flared ones by spectral elements, and the exterior surface by the method
of moments.
"""

from ..geometry import Profile
from ..horn import Horn
from ..outside import Outside
from ._adjoint import Differentiable, Movable
from ._algebra import as_pool_worker, one_blas_thread
from ._aperture import radiation
from ._chain import Answer, Chain, Wave, batch_size
from ._mesh import Resolution
from ._modes import mass_matrix
from ._named_modes import fed_mode
from ._problem import Convergence, ConvergenceWarning, Problem, change_between, estimated_error, share_of_limits
from ._solution import Solution, SolutionPair, SolvedHorn, mixed, pattern_of, phase_lead, solutions, warn_of
from ._two_port import TwoPort, two_port

__all__ = [
    "Convergence",
    "ConvergenceWarning",
    "Solution",
    "SolutionPair",
    "TwoPort",
    "solve",
    "solve_both",
    "two_port",
]


def solve(
    horn_or_wall: Horn | Profile,
    frequency: float,
    mode: str = "TEc11",
    accuracy: str = "normal",
    progress: bool = True,
    conductivity: float | str | None = None,
    outside: Outside | None = None,
) -> Solution:
    """Solve curl curl E = k²·E in a horn, including higher-order modes, reflection and radiation from the aperture.

    Parameters
    ----------
    horn_or_wall : Horn or Profile
        The wall may narrow, widen and have steps. The feed is a semi-infinite guide with the throat's section.
    frequency : float
        In Hz, above the feed's cutoff.
    mode : {"TEc11", "TEs11", "TE10", "TE01"}
        TEc11 is polarised along y, and TEs11 along x. In a rectangular feed these two are called TE10 and TE01, and
        either name may be used.
    accuracy : {"draft", "normal", "fine"}
        The three settings aim for the gain within 0.1, 0.02 and 0.005 dB, S11 within 0.015, 0.003 and 0.0007, and the
        pattern within −38, −52 and −64 dB of its peak. The mesh is refined automatically for a sensitive horn.
    progress : bool
        Show a progress bar if the solve takes long.
    conductivity : float or str, optional
        The conductivity of the wall beyond the throat in S/m, or the name of a metal, such as "copper". By default the
        wall is a perfect conductor.
    outside : Outside, optional
        The exterior surface, which is a perfect conductor. The horn is then free-standing, and its pattern covers
        the whole sphere. By default the aperture lies in an infinite flange.

    Returns
    -------
    Solution

    Raises
    ------
    ValueError
        If the feed is below cutoff, the exterior surface intersects the wall, or the solve would take over 4 GB or
        about ten minutes.

    Warns
    -----
    ConvergenceWarning
        If the wall is too steep or sharp for the accuracy to be reached, the loss is too large for the method,
        or the frequency is exactly at cutoff.

    Examples
    --------
    >>> import hornlib as hl
    >>> hl.fullwave.solve(hl.PAPER_HORN, 1.21e9)
    <Solution, TEc11 at 1.21 GHz: 20.23 dBi, S11 -32.6 dB>
    """
    problem = Problem(horn_or_wall, frequency, mode, accuracy, conductivity, outside)
    return warn_of(solutions(problem, [problem.top], progress)[0])


def solve_both(
    horn_or_wall: Horn | Profile,
    frequency: float,
    accuracy: str = "normal",
    progress: bool = True,
    conductivity: float | str | None = None,
    outside: Outside | None = None,
) -> SolutionPair:
    """Solve for both polarisations, which can be combined into circular polarisation. The arguments are as in `solve`.

    Examples
    --------
    >>> import hornlib as hl
    >>> pair = hl.fullwave.solve_both(hl.Horn(0.1, 0, 0.3, 0, 0.6), 1.21e9)
    >>> print(f"{pair.pattern().axial_ratio_db():.3f} dB")
    0.000 dB
    """
    problems = [Problem(horn_or_wall, frequency, mode, accuracy, conductivity, outside) for mode in ("TEc11", "TEs11")]
    even, odd = (warn_of(solutions(problem, [problem.top], progress)[0]) for problem in problems)
    return SolutionPair(even, odd)
