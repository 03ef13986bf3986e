"""The function `optimise`, and the checks of its arguments."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks
from .._support.checks import Array
from .._support.numerics import wavenumber
from .._support.reporting import progress_bar
from ..fullwave import Problem
from ..geometry import Profile, RectangularGuide, has_corners, is_elliptic, is_round, outline, steps_of
from ..horn import Horn
from ..outside import Outside, table_of_outside
from ..waveguide import ROUND, EllipticGuide, above_cutoff
from ._criteria import criterion_of
from ._goals import Goal, goal_list
from ._report import band_edges, modes_named, modes_to_solve, warn_of
from ._request import MAX_LENGTH, MAX_RADIUS, Corrugations, Request, deepest_slot, in_sections, slot_widths
from ._search import Design, Search

_MOST_ROWS = 600  # of a wall to start from
# In wavelengths. Not half of one: such kinks all reflect in step, and leave the optimiser little to choose from.
_SECTION_LENGTH = 0.36
_FEWEST_SECTIONS = 5  # by default, so that a short horn too has enough to vary


def optimise(
    feed: EllipticGuide,
    band: ArrayLike,
    goals: Iterable[Goal],
    *,
    length: float | None = None,
    max_a: float | None = None,
    max_b: float | None = None,
    mode: str = "TEc11",
    may_narrow: bool = False,
    sections: int | None = None,
    starts: int = 12,
    seed: int = 0,
    progress: bool | Callable[[float], Any] = True,
    best: Goal | None = None,
    rounds: int | None = None,
    circular: bool = False,
    corrugations: Corrugations | None = None,
    start: Horn | Profile | None = None,
    conductivity: float | str | None = None,
    outside: Outside | Callable[[Profile], Outside] | None = None,
    watch: Callable[[Profile], Any] | None = None,
) -> Design:
    """Find an elliptic wall a(z), b(z) that meets the goals over a band.

    The optimiser minimises the sum of the squared shortfalls from the goals, using adjoint gradients of the full-wave
    solution. The same call always gives the same wall. If you interrupt it, it returns the best wall so far. If the
    goals cannot be met, it returns the closest wall found, reported as not met, with a note that names the limiting
    constraint.

    Only circular and elliptic sections are shaped. A rectangular feed is refused, as is a `start` or an `outside` with
    corners. To feed a design from a rectangular guide, design it from a round feed, put `hornlib.transition` in front
    of it, and judge the whole with `check`.

    Parameters
    ----------
    feed : EllipticGuide
        The waveguide at the throat.
    band : (float, float) or float
        The lowest and the highest frequency in Hz, or a single one.
    goals : iterable of Goal
    length : float
        The greatest length, in metres. All of it is used, up to 16 wavelengths; more gives a warning. It is not
        needed with a `start`, whose length stays.
    max_a, max_b : float, optional
        The greatest semi-axes along x and y, slots included, in metres. The search stays within 5 wavelengths.
    mode : {"TEc11", "TEs11", "both"}
        With "both" the goals hold for each polarisation.
    may_narrow : bool
        Allow the wall to narrow, down to 0.8 of the throat. Such a horn cannot be machined from the aperture end.
    sections : int, optional
        The number of straight sections, from 1 to 60; by default about three per wavelength. No flare angle exceeds
        45°.
    starts : int
        The maximum number of starting walls, from 1 to 1000. More may help with difficult goals. With `best`, a quarter
        as many are tried, and each is optimised for longer.
    seed : int
        The random seed for the starting walls.
    progress : bool or callable
        Show a progress bar, or call this function with the fraction completed, from 0 to 1.
    best : Goal, optional
        A goal whose figure of merit is improved as far as the other goals allow. It is added to `goals`.
    rounds : int, optional
        The maximum number of rounds of checking and refinement, from 0 to 100. The default is 7, or 2 with `best` if
        the other goals are then met. More rounds improve the `best` figure of merit further.
    circular : bool
        Keep a = b, which serves both polarisations and is much quicker. The feed must be circular.
    corrugations : Corrugations, optional
        Cut slots into the wall, and optimise both the envelope of the teeth and the depth of each slot.
    start : Horn or Profile, optional
        Improve this wall instead of trying new starting walls. Its steps stay where they are, and vary in height.
    conductivity : float or str, optional
        The wall's conductivity in S/m, or the name of a metal.
    outside : callable or Outside, optional
        A function that returns a wall's exterior surface, such as `lambda wall: hl.Outside.shell(wall, 0.002)`. A fixed
        `Outside` must have room for any wall within `max_a` and `max_b`.
    watch : callable, optional
        A function that is called with each wall that is better than those before it.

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
    _refuse_corners(feed=feed, start=start, outside=outside)
    checks.instance("feed", feed, EllipticGuide, "horn.feed")
    (low, high), modes, goals = (
        band_edges(band),
        modes_named(mode, feed.e < ROUND),
        goal_list(goals, may_be_empty=best is not None),
    )
    if best is not None:
        checks.instance("best", best, Goal, "Gain(20)")
        goals += [] if best in goals else [best]
    for each in modes_to_solve(map(criterion_of, goals), modes):
        above_cutoff(feed.mode(each), low)
    wavelength = 2 * np.pi / wavenumber(high)
    if feed.a > MAX_RADIUS * wavelength:
        raise ValueError(
            f"the feed's a = {feed.a:g} m is {feed.a / wavelength:.3g} wavelengths, and the limit for a design "
            f"is {MAX_RADIUS:g}; sizes are in metres"
        )
    if circular and feed.b < feed.a * (1 - 1e-9):
        raise ValueError(f"a circular wall needs a circular feed, but this one is {feed.a:g} by {feed.b:g} m")
    if watch is not None and not callable(watch):
        raise ValueError(f"watch must be a function that takes a wall, but is {watch!r:.60}")
    throat = np.array([feed.a, feed.a if circular else feed.b])
    ceiling = np.array([_ceiling("max_a", max_a, feed.a, wavelength), _ceiling("max_b", max_b, feed.b, wavelength)])
    ceiling = np.full(2, ceiling.min()) if circular else ceiling
    if start is not None:
        start = _usable_start(start, throat, ceiling, bool(circular), length, sections, wavelength)
    elif length is None:
        raise ValueError("give the horn's length in metres, or a wall to start from")
    request = Request(
        z=start.z if start else _rows(_usable_length(length or 0.0, wavelength), sections, wavelength),
        throat=throat,
        ceiling=ceiling,
        may_narrow=bool(may_narrow),
        is_circular=bool(circular),
        corrugations=corrugations,
        start=start,
        modes=modes,
        low=low,
        high=high,
        goals=goals,
        best=None if best is None else goals.index(best),
        conductivity=conductivity,
        outside=outside,
    )
    _check_corrugations(request, wavelength)
    starts, seed = checks.whole("starts", starts, 1, 1000), checks.whole("seed", seed, 0, 2**32)
    rounds = None if rounds is None else checks.whole("rounds", rounds, 0, 100)

    with progress_bar(100, "designing", progress is True) as bar:
        tick = progress if callable(progress) else lambda share: bar.update(int(100 * share) - bar.n)
        search = Search(request, tick, watch or (lambda wall: None))
        _check_setting(request, search.first)
        design = search.run(starts, seed, rounds)
    if not design.interrupted:
        warn_of(design.report)
    return design


def _refuse_corners(**given: Any) -> None:
    for name, part in given.items():
        if isinstance(part, Outside) and not is_elliptic(table_of_outside(part)[:, 1:]).all():
            remedy = "Design with an elliptic outside, and then give this one to design.check"
        elif isinstance(part, RectangularGuide) or has_corners(part):
            remedy = (
                "Design from a round feed, an EllipticGuide; then join a rectangular guide to it with "
                "hl.transition(guide, result.wall, length), and judge the whole with design.check, which takes any wall"
            )
        else:
            continue
        raise ValueError(f"optimise shapes only circular and elliptic horns, but the {name} has corners. {remedy}")


def _usable_start(
    wall: Horn | Profile,
    throat: Array,
    ceiling: Array,
    circular: bool,
    length: float | None,
    sections: int | None,
    wavelength: float,
) -> Profile:
    _, a, b = outline(wall)
    if not np.allclose([a[0], b[0]], throat, rtol=1e-6, atol=0):
        raise ValueError(
            f"the start's throat is {a[0]:g} by {b[0]:g} m, and the feed {throat[0]:g} by {throat[1]:g} m; "
            "give start.feed as the feed"
        )
    if circular and not is_round(wall):
        raise ValueError("with circular=True the start must be circular too, but its a and b differ")
    longest = min(MAX_LENGTH * wavelength, np.inf if length is None else checks.positive("length", length))
    for name, size, most in (("length", wall.length, longest), ("a", a.max(), ceiling[0]), ("b", b.max(), ceiling[1])):
        checks.require(f"the start's {name}", size, size <= most * (1 + 1e-9), f"within the design's limit, {most:g} m")
    spacing = np.diff(_rows(wall.length, sections, wavelength))[0]
    result = in_sections(wall, spacing, evenly=sections is not None)
    checks.require("the start's number of rows", len(result.z), len(result.z) <= _MOST_ROWS, f"at most {_MOST_ROWS}")
    axes = np.column_stack([result.a, result.a if circular else result.b])
    return Profile(result.z, *np.minimum(np.where(axes == axes[0], throat, axes), ceiling).T)


def _check_corrugations(request: Request, wavelength: float) -> None:
    if (corrugations := request.corrugations) is None:
        return
    checks.instance("corrugations", corrugations, Corrugations, "Corrugations(min_slot=0.002, min_tooth=0.0005)")
    if request.start and len(steps_of(request.start)):
        raise ValueError("this start has steps already; leave out corrugations, and its own slots will be shaped")
    pitch = slot_widths(corrugations, wavelength)[0]
    rule = f"in metres, and at most 0.4 of the shortest wavelength, {0.4 * wavelength:.3g}"
    checks.require("min_slot + min_tooth", pitch, pitch <= 0.4 * wavelength, rule)
    checks.require("length", np.ptp(request.z), np.ptp(request.z) >= 2 * pitch, f"two pitches or more, {2 * pitch:.3g}")
    checks.require(
        "max_depth", deepest_slot(request), deepest_slot(request) >= pitch, f"at least the pitch, {pitch:.3g}"
    )
    teeth = np.array([request.start.a.max(), request.start.b.max()]) if request.start else request.throat
    rule = f"at least a pitch, {pitch:.3g} m, beyond the teeth, to leave room for slots"
    checks.require("max_a and max_b", request.ceiling, request.ceiling >= teeth + pitch, rule)
    quarter, room = np.pi / 2 / wavenumber(request.low), np.min(request.ceiling - request.throat)
    if (depth := min(deepest_slot(request), room)) < quarter:
        checks.warn(
            f"{'max_depth' if depth < room else 'max_a or max_b'} leaves the slots only {depth:.3g} m deep, which is "
            f"under a quarter of the longest wavelength, {quarter:.3g} m. Such slots carry a surface wave and cannot "
            "balance the hybrid mode, so the search will be slow and will probably fail"
        )


def _check_setting(request: Request, wall: Profile) -> None:
    """So that a wrong metal or outside is refused before the search, and not after it."""
    setting = request.setting(wall)
    _refuse_corners(outside=setting.outside)
    Problem(wall, request.high, request.modes[0], "normal", setting.conductivity, setting.outside)
    if isinstance(request.outside, Outside):
        z = request.z[[0, -1]]
        ramp = z[0] + min(np.max(request.ceiling - request.throat), z[1] - z[0]) * (1 - 1e-9)
        widest = np.minimum(request.throat + np.array([[0], [ramp - z[0]], [z[1] - z[0]]]), request.ceiling)
        try:
            Problem(
                Profile([z[0], ramp, z[1]], *widest.T), request.high, request.modes[0], "draft", None, request.outside
            )
        except ValueError as error:
            raise ValueError(
                "a fixed outside must have room for any wall within max_a and max_b, which may flare at 45°; lower "
                f"them, or give a function, as in outside=lambda wall: hl.Outside.shell(wall, 0.002). Here {error}"
            ) from None


def _usable_length(length: float, wavelength: float) -> float:
    length = checks.positive("length", length)
    if length > MAX_LENGTH * wavelength * (1 + 1e-9):
        checks.warn(
            f"length = {length:g} m is {length / wavelength:.4g} wavelengths, and the design takes only "
            f"{MAX_LENGTH:g} of them, {MAX_LENGTH * wavelength:.4g} m; sizes are in metres, not mm"
        )
    length = min(length, MAX_LENGTH * wavelength)
    checks.require("length", length, length >= 0.01 * wavelength, "at least a hundredth of a wavelength")
    return length


def _ceiling(name: str, limit: float | None, throat: float, wavelength: float) -> float:
    """The most that one semi-axis may reach."""
    largest = MAX_RADIUS * wavelength
    if limit is None:
        return largest
    limit = checks.positive(name, limit)
    checks.require(name, limit, limit >= throat * (1 - 1e-12), f"at least the feed's, {throat:g}")
    if limit > 20 * largest:
        checks.warn(f"{name} = {limit:g} m is far too large to limit this horn; sizes are in metres, not mm")
    return min(max(limit, throat), largest)


def _rows(length: float, sections: int | None, wavelength: float) -> Array:
    if sections is None:
        sections = max(round(length / wavelength / _SECTION_LENGTH), _FEWEST_SECTIONS)
    return np.linspace(0, length, checks.whole("sections", sections, 1, 60) + 1)
