"""Finding the wall: several starts on a coarse mesh, the best polished on a finer one, then checked."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from .. import _checks
from .._checks import Array
from .._numerics import wavenumber
from .._progress import progress_bar
from ..fullwave._resolution import LEVELS, Resolution
from ..fullwave._solution import warn_of
from ..fullwave._threads import one_blas_thread
from ..horn import Profile
from ..sweep._solves import over_frequency
from ..waveguide import EllipticGuide, _names
from ..waveguide._mode import above_cutoff
from ._goals import Gain, Goal, Level
from ._objective import Objective, Walls
from ._report import Report, across_band, band_edges, check_frequencies, goal_list, judge

_COARSE = Resolution(p=3, length=3.6, margin=0, order_margin=3.5, corner_margin=2, corner_layers=0, wall_error=1e-2)
_MAX_RADIUS, _MAX_LENGTH = 5.0, 16.0  # wavelengths
_AIM, _ENOUGH = 0.1, 0.02  # the margin sought, and the margin that ends the search
_GOOD_COST = 1e-3
_SCOUTING, _FOLLOWING, _FINALISTS, _POLISHES = 8, 12, 3, 5


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """The result of `optimise`. It prints as its report.

    Attributes
    ----------
    wall : Profile
        The best wall found, straight between its rows.
    interrupted : bool
        Whether the search was stopped early.
    """

    wall: Profile
    interrupted: bool
    _check: Callable[[], Report]

    @cached_property
    def report(self) -> Report:
        """The wall solved again at normal accuracy, finer than in the search, at many more frequencies."""
        return self._check()

    @property
    def met(self) -> bool:
        """Whether every goal is met over the whole band."""
        return self.report.met

    def __repr__(self) -> str:
        return f"{self.wall!r}{' (interrupted)' if self.interrupted else ''}\n{self.report!r}"

    def __reduce__(self) -> tuple[Any, ...]:
        return Design, (self.wall, self.interrupted, None), {"report": self.report}


def optimise(
    feed: EllipticGuide,
    band: ArrayLike,
    goals: Iterable[Goal],
    *,
    length: float,
    max_a: float | None = None,
    max_b: float | None = None,
    mode: str = "TEc11",
    may_narrow: bool = False,
    sections: int | None = None,
    starts: int = 12,
    seed: int = 0,
    progress: bool | Callable[[float], Any] = True,
) -> Design:
    """Find a wall a(z), b(z) that meets the goals over a band.

    The sum of the goals' squared shortfalls is minimised by `scipy.optimize.least_squares`, with adjoint
    gradients of the full-wave solution. The same call gives the same wall. An interrupt returns the best
    wall so far, and a request that cannot be met gives the nearest wall found, reported as not met.

    Parameters
    ----------
    feed : EllipticGuide
        The throat.
    band : (float, float) or float
        The lowest and the highest frequency in Hz, or a single one.
    goals : iterable of Goal
        Any mixture of `Symmetry`, `CrossPolar`, `S11`, `Gain` and `Level`.
    length : float
        The greatest length, in metres. All of it is used, up to 16 wavelengths; more gives a warning.
    max_a, max_b : float, optional
        The greatest semi-axes along x and y, in metres. The search stays within 5 wavelengths in any case.
    mode : {"TEc11", "TEs11"}
    may_narrow : bool
        Allow the wall to narrow, down to 0.8 of the throat. Such a horn cannot be machined from its mouth.
    sections : int, optional
        How many straight sections, from 1 to 60; by default about three to a wavelength. None exceeds 45°.
    starts : int
        The most starting walls to try, from 1 to 1000. More may help with a hard request.
    seed : int
        Chooses the starting walls.
    progress : bool or callable
        Show a progress bar, or call this with the share done, from 0 to 1.

    Returns
    -------
    Design

    Examples
    --------
    >>> import hornlib as hl
    >>> from hornlib.design import S11, Gain, optimise
    >>> feed = hl.EllipticGuide.from_axes(0.0105, 0.0095)
    >>> optimise(feed, (11.7e9, 12.7e9), [Gain(13), S11(-25)], length=0.05).met
    True
    """
    if not isinstance(feed, EllipticGuide):
        raise ValueError(f"feed must be an EllipticGuide, such as horn.feed, but is {feed!r:.60}")
    (low, high), label = band_edges(band), _names.parse_feed(mode)
    above_cutoff(feed.mode(mode), low)
    wavelength = 2 * np.pi / wavenumber(high)
    if feed.a > _MAX_RADIUS * wavelength:
        raise ValueError(
            f"the feed's a = {feed.a:g} m is {feed.a / wavelength:.3g} wavelengths, and the limit for a design "
            f"is {_MAX_RADIUS:g}; sizes are in metres"
        )
    length = _checks.positive("length", length)
    if length > _MAX_LENGTH * wavelength * (1 + 1e-9):
        _checks.warn(
            f"length = {length:g} m is {length / wavelength:.4g} wavelengths, and the design takes only "
            f"{_MAX_LENGTH:g} of them, {_MAX_LENGTH * wavelength:.4g} m; sizes are in metres, not mm"
        )
    length = min(length, _MAX_LENGTH * wavelength)
    _checks.require("length", length, length >= 0.01 * wavelength, "at least a hundredth of a wavelength")
    ceiling = np.full(2, _MAX_RADIUS * wavelength)
    for axis, (name, limit, least) in enumerate((("max_a", max_a, feed.a), ("max_b", max_b, feed.b))):
        if limit is not None:
            limit = _checks.positive(name, limit)
            _checks.require(name, limit, limit >= least * (1 - 1e-12), f"at least the feed's, {least:g}")
            if limit > 20 * _MAX_RADIUS * wavelength:
                _checks.warn(f"{name} = {limit:g} m is far too large to limit this horn; sizes are in metres, not mm")
            ceiling[axis] = np.clip(limit, least, ceiling[axis])
    if sections is None:
        # Not half a wavelength: such kinks all reflect in step, and leave the optimiser little to choose from.
        sections = max(round(length / wavelength / 0.36), 5)
    z = np.linspace(0, length, _checks.whole("sections", sections, 1, 60) + 1)
    starts, seed = _checks.whole("starts", starts, 1, 1000), _checks.whole("seed", seed, 0, 2**32)

    search = _Search(z, np.array([feed.a, feed.b]), ceiling, bool(may_narrow), label, low, high, goal_list(goals))
    expected = starts * _SCOUTING + _FINALISTS * _FOLLOWING + _POLISHES * 2 * _FOLLOWING
    with progress_bar(expected, "designing", progress is True) as bar:
        done = count(1)
        search.tick = (lambda: progress(min(next(done) / expected, 1))) if callable(progress) else bar.update
        try:
            with one_blas_thread():
                wall, report = search.run(starts, seed)
        except KeyboardInterrupt:
            search.tick = lambda: None
            wall = search.best_checked[1] if search.best_checked else search.profile(search.leader)
            return Design(wall, True, lambda: search.check(wall))
    for solution in report.solutions:
        warn_of(solution)
    return Design(wall, False, lambda: report)


class _Search:
    def __init__(
        self,
        z: Array,
        throat: Array,
        ceiling: Array,
        may_narrow: bool,
        label: _names.Label,
        low: float,
        high: float,
        goals: list[Goal],
    ) -> None:
        self.z, self.throat, self.ceiling, self.goals = z, throat, ceiling, goals
        self.mode, self.low, self.high, self.k = str(label), low, high, wavenumber(high)
        self.frame = slice(None, None, 1 if label == _names.TEC11 else -1)
        self.walls = Walls(self.k * z, self.k * throat[self.frame], self.k * ceiling[self.frame], may_narrow)
        self.ks = list(across_band(low, high, z[-1], 1.6, 7) / high)
        self.aims = np.full(len(goals), _AIM)
        self.tick: Callable[[], Any] = lambda: None
        self.leader, self.leader_cost = next(self.starts(0)), np.inf
        self.best_checked: tuple[float, Profile, Report] | None = None

    def profile(self, growth: Array) -> Profile:
        """In metres, with rounding kept from breaking the envelope or narrowing the wall."""
        axes = np.minimum(self.walls.axes(growth)[:, self.frame] / self.k, self.ceiling)
        axes[0] = self.throat
        return Profile(self.z, *(axes if self.walls.may_narrow else np.maximum.accumulate(axes)).T)

    def starts(self, seed: int) -> Iterator[Array]:
        """A cone whose mouth suits the goals by rule of thumb, then uneven flares to mouths like it."""
        walls, rng = self.walls, np.random.default_rng(seed)
        centre = np.mean(self.ks)
        gains = [goal.min_dbi for goal in self.goals if isinstance(goal, Gain)]
        # G = efficiency·k²ab, and a tapered aperture is 10 dB down where k·a·sin θ is near 3.7.
        area = 10 ** (max(gains) / 10) / 0.5 / centre**2 if gains else 0.0
        mouth = np.full(2, np.sqrt(area) if gains else min(8.0, 1.5 * np.sqrt(walls.z[-1])))
        fixed = set()
        for goal in self.goals:
            if isinstance(goal, Level):
                fixed.add(axis := "HE".index(goal.plane))
                mouth[axis] = 3.7 * (-goal.level_db / 10) ** 0.4 / np.sin(goal.theta) / centre
        if len(fixed) == 1:
            mouth[1 - axis] = area / mouth[axis] if gains else mouth[axis]
        least, most = walls.bounds
        for attempt in count():
            spread = min(attempt, 1)
            shares = np.exp(0.6 * spread * rng.normal(size=len(walls.z) - 1))
            target = np.minimum(mouth * np.exp(0.1 * spread * rng.normal()), 0.97 * walls.ceiling)
            growth = np.outer(shares / shares.sum(), target - walls.throat).ravel()
            yield np.clip(growth, 0.9 * least + 0.002 * most, 0.9 * most)

    def descend(self, growth: Array, resolution: Resolution, evaluations: int) -> tuple[float, Array]:
        objective = Objective(self.walls, growth, self.goals, self.ks, resolution, self.aims.tolist())

        def residuals(growth: Array) -> Array:
            values = objective.residuals(growth)
            if (cost := values @ values / 2) < self.leader_cost:
                self.leader, self.leader_cost = growth.copy(), cost
            self.tick()
            return values

        found = optimize.least_squares(
            residuals, growth, objective.jacobian, self.walls.bounds, max_nfev=evaluations, ftol=1e-3, gtol=1e-4
        )
        return found.cost, found.x

    def check(self, wall: Profile) -> Report:
        solutions = []
        frequencies = check_frequencies(self.low, self.high, self.z[-1])
        for first in range(0, len(frequencies), 6):
            solutions += over_frequency(wall, frequencies[first : first + 6], self.mode, "normal")
            self.tick()
        return judge(solutions, self.goals)

    def run(self, starts: int, seed: int) -> tuple[Profile, Report]:
        candidates = []
        for growth in islice(self.starts(seed), starts):
            candidates.append(self.descend(growth, _COARSE, _SCOUTING))
            if _GOOD_COST < candidates[-1][0] < 50 * _GOOD_COST:  # promising: see at once if it will do
                candidates[-1] = self.descend(candidates[-1][1], _COARSE, _SCOUTING)
            if candidates[-1][0] <= _GOOD_COST:
                break
        candidates = sorted(candidates, key=lambda candidate: candidate[0])[:_FINALISTS]
        if candidates[0][0] > _GOOD_COST:
            candidates = [self.descend(growth, _COARSE, 2 * _FOLLOWING) for _, growth in candidates]
        return self.polish(min(candidates, key=lambda candidate: candidate[0])[1])

    def polish(self, growth: Array) -> tuple[Profile, Report]:
        """Optimise, check across the band, and add the frequencies or the goals that fell short."""
        for attempt in range(_POLISHES):
            cost, growth = self.descend(growth, LEVELS[0], _FOLLOWING)
            wall = self.profile(growth)
            report = self.check(wall)
            margins = np.array([verdict.goal._margin(verdict.worst) for verdict in report.verdicts])
            score = 1e3 * np.sum(np.minimum(margins, 0) ** 2) - min(margins.min(), _ENOUGH)
            if self.best_checked is None or score < self.best_checked[0]:
                self.best_checked = score, wall, report
            if margins.min() >= _ENOUGH or (cost > 0.3 and attempt):
                break
            for index in np.flatnonzero(margins < _ENOUGH):
                k = report.verdicts[index].frequency / self.high
                if not np.isclose(k, self.ks, rtol=1e-9).any():
                    self.ks.append(k)
                else:
                    self.aims[index] += min(_ENOUGH - margins[index], _AIM)
            if cost > _GOOD_COST:  # the goals compete, so those with room give some up
                self.aims[margins > 2 * _ENOUGH] *= 0.6
        assert self.best_checked
        return self.best_checked[1:]
