"""The public call that designs a wall, and its checks."""

from collections.abc import Callable, Iterable
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Array
from .._numerics import wavenumber
from .._progress import progress_bar
from ..fullwave._solution import warn_of
from ..waveguide import EllipticGuide, _names
from ..waveguide._mode import above_cutoff
from ._goals import Goal, goal_list
from ._report import band_edges
from ._search import Design, Request, Search, expected_ticks

_MAX_RADIUS, _MAX_LENGTH = 5.0, 16.0  # wavelengths
# In wavelengths. Not half of one: such kinks all reflect in step, and leave the optimiser little to choose from.
_SECTION_LENGTH = 0.36
_FEWEST_SECTIONS = 5  # by default, so that a short horn too has enough to vary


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
    length = _usable_length(length, wavelength)
    ceiling = np.array([_ceiling("max_a", max_a, feed.a, wavelength), _ceiling("max_b", max_b, feed.b, wavelength)])
    z = _rows(length, sections, wavelength)
    starts, seed = _checks.whole("starts", starts, 1, 1000), _checks.whole("seed", seed, 0, 2**32)
    request = Request(
        z=z,
        throat=np.array([feed.a, feed.b]),
        ceiling=ceiling,
        may_narrow=bool(may_narrow),
        label=label,
        low=low,
        high=high,
        goals=goal_list(goals),
    )

    expected, done = expected_ticks(starts), count(1)
    with progress_bar(expected, "designing", progress is True) as bar:

        def tick() -> None:
            if callable(progress):
                progress(min(next(done) / expected, 1))
            else:
                bar.update()

        design = Search(request, tick).run(starts, seed)
    if not design.interrupted:
        for solution in design.report.solutions:
            warn_of(solution)
    return design


def _usable_length(length: float, wavelength: float) -> float:
    length = _checks.positive("length", length)
    if length > _MAX_LENGTH * wavelength * (1 + 1e-9):
        _checks.warn(
            f"length = {length:g} m is {length / wavelength:.4g} wavelengths, and the design takes only "
            f"{_MAX_LENGTH:g} of them, {_MAX_LENGTH * wavelength:.4g} m; sizes are in metres, not mm"
        )
    length = min(length, _MAX_LENGTH * wavelength)
    _checks.require("length", length, length >= 0.01 * wavelength, "at least a hundredth of a wavelength")
    return length


def _ceiling(name: str, limit: float | None, throat: float, wavelength: float) -> float:
    """The most that one semi-axis may reach."""
    largest = _MAX_RADIUS * wavelength
    if limit is None:
        return largest
    limit = _checks.positive(name, limit)
    _checks.require(name, limit, limit >= throat * (1 - 1e-12), f"at least the feed's, {throat:g}")
    if limit > 20 * largest:
        _checks.warn(f"{name} = {limit:g} m is far too large to limit this horn; sizes are in metres, not mm")
    return min(max(limit, throat), largest)


def _rows(length: float, sections: int | None, wavelength: float) -> Array:
    if sections is None:
        sections = max(round(length / wavelength / _SECTION_LENGTH), _FEWEST_SECTIONS)
    return np.linspace(0, length, _checks.whole("sections", sections, 1, 60) + 1)
