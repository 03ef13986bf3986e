"""Monte Carlo analysis of manufacturing tolerances."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import geometry, sweep
from .._support import checks
from .._support.checks import Array
from .._support.numerics import decibels, wavenumber
from .._support.reporting import Tabular, progress_bar
from ..fullwave import ConvergenceWarning, phase_lead
from ..geometry import Profile, outline
from ..horn import Horn
from ..outside import Outside, closed_surface
from ._criteria import Criterion, criterion_of
from ._goals import Beamwidth, Goal, PhaseMatch, goal_list
from ._report import Setting, Solved, _modes_for, band_edges, dips_of, modes_to_solve

# The names under which a study gives the figures of merit in `sweep.METRICS`.
_NAMES = {
    "gain": "gain (dBi)",
    "s11": "S11 (dB)",
    "cross": "cross-polar (dB)",
    "e_width": "E-plane beamwidth (rad)",
    "h_width": "H-plane beamwidth (rad)",
    "deh": "DEH",
    "loss": "loss",
    "front_to_back": "front-to-back (dB)",
    "lead": "differential phase (rad)",
}
_WORST = {"gain": min, "cross": max, "deh": max, "front_to_back": min}  # over the band and the modes
_DIGITS = 4, 4, 2, 4, 4  # shown of the nominal, mean, std, least and greatest


class _Figures(dict[str, Any]):
    """A goal's name is found with "≤" for "<=" too, which programs also use."""

    @staticmethod
    def _plain(name: Any) -> Any:
        return name.replace("≤", "<=").replace("≥", ">=") if isinstance(name, str) else name

    def __getitem__(self, name: str) -> Any:
        return super().__getitem__(self._plain(name))

    def __contains__(self, name: object) -> bool:
        return super().__contains__(self._plain(name))

    def get(self, name: str, default: Any = None) -> Any:
        return super().get(self._plain(name), default)


class Spread(NamedTuple):
    """A figure of merit's `nominal` value (None if it does not exist), and its `values` for the perturbed walls."""

    nominal: float | None
    values: np.ma.MaskedArray


@dataclass(frozen=True, eq=False, repr=False)
class ToleranceStudy(Tabular):
    """The result of `tolerance`. It prints as a table, with the yield, and with angles in degrees.

    Attributes
    ----------
    figures : dict of str to Spread
        The figures of merit by name, with angles in radians. They are gain, S11, cross-polar peak (to 90°), beamwidths
        and DEH, then "loss", "front-to-back (dB)" and "differential phase (rad)" where they apply, then that of each
        goal. Each is the worst over the band and the modes, except that the beamwidths are those of the first mode in
        the middle of the band.
    walls : tuple of Profile
        The perturbed walls.
    share_met : float
        The yield, which is the fraction of those walls that meet every goal.
    """

    figures: dict[str, Spread]
    walls: tuple[Profile, ...]
    share_met: float
    _yields: dict[Goal, float]

    def _rows(self) -> list[list[str]]:
        goals = {str(goal): goal for goal in self._yields}
        rows = [["figure", "nominal", "mean", "std", "least", "greatest", "yield"]]
        for name, (nominal, values) in self.figures.items():
            is_angle = name.endswith("(rad)") or isinstance(goals.get(name), Beamwidth | PhaseMatch)
            numbers = nominal, values.mean(), values.std(ddof=1), values.min(), values.max()
            shown = (_printed(number, digits, is_angle) for number, digits in zip(numbers, _DIGITS))
            rows.append(
                [name.removesuffix(" (rad)"), *shown, f"{self._yields[goals[name]]:.0%}" if name in goals else ""]
            )
        if not goals:
            return [row[:-1] for row in rows]
        count = len(self.walls)
        return [
            *rows,
            [f"all goals, in {round(self.share_met * count)} of {count} walls", *[""] * 5, f"{self.share_met:.0%}"],
        ]


def _printed(number: Any, digits: int, is_angle: bool) -> str:
    if number is None or number is np.ma.masked:
        return "none"
    # Rounding leaves a round horn's differential phase at about 1e-15, which is shown as 0.
    return f"{round(np.degrees(number), 8) + 0:.{digits}g}°" if is_angle else f"{number:.{digits}g}"


def tolerance(
    wall: Horn | Profile,
    frequency: ArrayLike,
    sigma: float,
    goals: Iterable[Goal] = (),
    *,
    samples: int = 30,
    spacing: float | None = None,
    seed: int = 0,
    mode: str = "TEc11",
    executor: Executor | None = None,
    progress: bool = True,
    conductivity: float | str | None = None,
    outside: Outside | None = None,
    sigma_length: float = 0.0,
) -> ToleranceStudy:
    """Study manufacturing tolerances by solving many copies of a wall with random errors.

    The half sizes a and b receive independent, normally distributed errors at evenly spaced stations, with linear
    interpolation between them. Opposite sides move together, so a full width, height or diameter has twice the error.
    With `sigma_length`, the aperture, each step and each kink also move along the axis. The throat belongs to the feed,
    and is exact.

    Each section keeps its shape, and a cylinder that touches a step (a slot, a tooth or a plate) stays a cylinder, with
    an error of its own. A circular wall with steps is assumed to be turned on a lathe, and keeps a = b. The manual's
    page on design gives the details.

    Parameters
    ----------
    wall : Horn or Profile
    frequency : float or (float, float)
        One frequency in Hz, or the lowest and the highest of a band. Each copy is judged as `check` judges it.
    sigma : float
        The standard deviation of the errors of the **half** sizes in metres, up to a tenth of the smallest half size.
    goals : iterable of Goal
        Goals whose figures of merit and yields are also studied. A reflector's focus stays where it is for `wall`.
    samples : int
        The number of walls, from 2 to 10000.
    spacing : float, optional
        The distance between stations, in metres; by default about half of the shortest wavelength.
    seed : int
        The same seed gives the same walls.
    mode : {"TEc11", "TEs11", "TE10", "TE01", "both"}
        As in `check`. "both" adds "differential phase (rad)".
    executor, progress
        As in `sweep.horns`.
    conductivity : float or str, optional
        The wall's conductivity in S/m, or the name of a metal. It adds "loss", the fraction of the incident power that
        is dissipated in the wall.
    outside : Outside, optional
        The exterior surface. It moves with the wall along the axis, but keeps its sections, so the metal must be
        thicker than the errors. It adds "front-to-back (dB)".
    sigma_length : float
        The standard deviation of the positions along the axis, each measured from the throat, in metres. It is usually
        about `sigma`. No position moves by more than a third of the way to its neighbour, and a warning says when
        that matters.

    Returns
    -------
    ToleranceStudy
    """
    z, a, b = outline(wall)
    listed, setting = (
        goal_list(goals, may_be_empty=True),
        Setting(*band_edges(frequency), "normal", conductivity, outside),
    )
    sigma, most = checks.finite("sigma", sigma), min(a.min(), b.min()) / 10
    checks.require("sigma", sigma, 0 <= sigma <= most, f"in metres, from 0 to {most:.3g} for this wall")
    along, most = checks.finite("sigma_length", sigma_length), wall.length / 10
    checks.require("sigma_length", along, 0 <= along <= most, f"in metres, from 0 to {most:.3g} for this wall")
    samples, seed = checks.whole("samples", samples, 2, 10_000), checks.whole("seed", seed, 0, 2**32)
    is_given, executor = spacing is not None, sweep.executor_of(executor)
    spacing = np.pi / wavenumber(setting.high) if spacing is None else spacing
    pieces = wall.length / checks.positive("spacing", spacing)
    checks.require("spacing", spacing, pieces <= 1000, "at least a thousandth of the wall's length")
    if pieces < 0.1 and is_given:
        checks.warn(f"spacing = {spacing:g} m is over ten times the wall's length; sizes are in metres, not mm")
    stations = np.linspace(z[0], z[-1], max(round(pieces), 1) + 1)
    if outside is not None:
        closed_surface(wall, outside)
    places, shifts = _axial_errors(wall, along, samples, seed)
    copies: list[Any] = [
        (_stretched(one, places, shift), outside and _stretched(outside, places, shift))
        for one, shift in zip(imperfect_walls(wall, stations, sigma, samples, seed), shifts)
    ]
    for copy in copies if outside else []:
        try:
            closed_surface(*copy)
        except ValueError as error:
            raise ValueError(f"the errors are too large for this metal; in a copy, {error}") from None

    modes, criteria = _modes_for(wall, mode), [criterion_of(goal) for goal in listed]
    with progress_bar(samples + 1, "walls", progress) as bar:
        found = [_measure(setting, modes, criteria, (wall, outside), is_nominal=True)]
        bar.update()
        found += sweep.run_all(partial(_measure, setting, modes, criteria), copies, executor, lambda _: bar.update())
    if doubts := [doubt for _, doubt in found if doubt]:
        checks.warn(f"for {len(doubts)} of the {len(found)} walls, {doubts[0]}", ConvergenceWarning)

    figures = _Figures({name: _spread(values[name] for values, _ in found) for name in found[0][0]})
    is_met = {
        one.goal: np.array([one.margin(values[str(one.goal)]) >= 0 for values, _ in found[1:]]) for one in criteria
    }
    yields = {goal: float(met.mean()) for goal, met in is_met.items()}
    return ToleranceStudy(
        figures, tuple(one for one, _ in copies), float(np.all([*is_met.values()], axis=0).mean()), yields
    )


def _measure(
    setting: Setting, modes: tuple[str, ...], criteria: Sequence[Criterion], horn: Any, is_nominal: bool = False
) -> tuple[dict[str, Any], str]:
    """The figures of merit of one wall with its outside, by name, and any reason to doubt them."""
    solved = Solved(horn[0], setting._replace(outside=horn[1]), modes_to_solve(criteria, modes))
    grid = solved.frequencies(is_cheap=False).tolist()
    names = [key for key in _WORST if key != "front_to_back" or setting.outside]
    everywhere = [sweep.figures_in(solved.pattern(at, mode), names) for at in grid for mode in modes]
    found = {
        key: _WORST[key]((x for one in everywhere if (x := one.get(key)) is not None), default=None) for key in names
    }
    found |= sweep.figures_in(solved.pattern((setting.low + setting.high) / 2, modes[0]), ["e_width", "h_width"])
    found["s11"] = max(decibels(one.s11) for mode in modes for one in solved.samples(solved.frequencies(True), mode))
    if setting.conductivity is not None:
        found["loss"] = max(solved.loss(at, mode) for at in grid for mode in modes)
    if len(modes) == 2:
        found["lead"] = max((phase_lead(*(solved.pattern(at, mode) for mode in modes)) for at in grid), key=abs)
    values = {name: found[key] for key, name in _NAMES.items() if key in found}

    for criterion in criteria:
        # A dish's focus is set for the horn as drawn.
        values[str(criterion.goal)] = dips_of(criterion, solved, modes, lambda: None, settle=is_nominal)[0].value
    return values, next(iter(solved.warnings), "")


def _spread(values: Iterable[float | None]) -> Spread:
    nominal, *made = values
    return Spread(nominal, np.ma.masked_invalid(np.array(made, float)))


# The errors of length.

_KINK = 0.02  # change of slope; a curve that is tabulated finely has less


def _axial_errors(wall: Horn | Profile, sigma: float, samples: int, seed: int) -> tuple[Array, Array]:
    """The positions that a drawing would give (the ends, the steps and the kinks), and each sample's errors."""
    z, a, b = outline(wall)
    headings = np.arctan2(np.diff([a, b]), np.diff(z))
    is_kink = (np.abs(np.diff(headings)).max(axis=0) > _KINK) & (isinstance(wall, Profile) and not wall.smooth)
    places = np.unique(np.concatenate([z[[0, -1]], geometry.steps_of(wall), z[1:-1][is_kink]]))
    room = np.minimum(np.diff(places, prepend=places[0]), np.diff(places, append=np.inf)) / 3
    if (least := room[1:].min()) < 1.5 * sigma:
        checks.warn(
            f"sigma_length = {sigma:g} m is large beside this wall's shortest part, {3 * least:.3g} m. The errors of "
            "its ends are limited to a third of that, so they are smaller than you asked for"
        )
    return places, (sigma * np.random.default_rng([seed, 1]).normal(size=(samples, len(places)))).clip(-room, room)


def _stretched(table: Any, places: Array, shifts: Array) -> Any:
    """A `Profile` or an `Outside`, with its rows moved along the axis as these places are."""
    return replace(table, z=table.z + np.interp(table.z, places, shifts))


# The perturbed walls. Arrays of half sizes and of their errors are indexed [row, a or b].

_CURVE_ROWS = 201  # follow the curves of a smooth wall, however many rows its steps take


def imperfect_walls(wall: Horn | Profile, stations: Array, sigma: float, samples: int, seed: int) -> list[Profile]:
    """With exact lengths. Errors are drawn at the stations, from the throat on, and for each cylinder at a step."""
    z, sections, is_smooth = _rows(wall, stations)
    axes, radii = sections[:, :2], np.array(geometry.corners_of(sections), float)  # NaN for an ellipse
    planes, cylinders = geometry.step_planes(z), geometry.cylinders(z, sections)
    rng = np.random.default_rng(seed)
    at_stations = sigma * rng.normal(size=(samples, 2, len(stations))).transpose(0, 2, 1)
    of_cylinders = sigma * rng.normal(size=(samples, len(cylinders), 2))
    at_stations[:, 0] = 0
    if cylinders and cylinders[0].start == 0:  # it continues the feed
        of_cylinders[:, 0] = 0
    is_turned = np.isnan(radii)  # such a part stays round
    is_turned &= bool(planes) and np.allclose(axes[is_turned, 0], axes[is_turned, 1], rtol=geometry.LEVEL, atol=0)

    knots, at_knots = _knots(z, stations, at_stations, cylinders, of_cylinders)
    cylinder_from = {cylinder.start: cylinder for cylinder in cylinders}
    walls = []
    for knot_errors, cylinder_errors in zip(at_knots, of_cylinders):
        made = axes + np.column_stack([np.interp(z, knots, column) for column in knot_errors.T])
        for cylinder, error in zip(cylinders, cylinder_errors):
            made[cylinder] = axes[cylinder.start] + error
        made[is_turned, 1] = made[is_turned, 0]
        for plane in planes:
            _nest(made, radii, plane, cylinder_from)
        walls.append(Profile(z, made[:, 0], made[:, 1], is_smooth, geometry.corners_of(_sections(made, radii))))
    return walls


def _sections(axes: Array, radii: Array) -> Array:
    """With each corner's radius reduced, if need be, to fit these half sizes."""
    return np.concatenate([axes, np.fmin(np.minimum(radii, axes.min(axis=-1))[..., None], axes)], axis=-1)


def _rows(wall: Horn | Profile, stations: Array) -> tuple[Array, Array, bool]:
    """z and the sections, with further rows at the stations that are not in a cylinder or close to a step.

    Also whether the wall is still curved between them, which is so if straight pieces cannot follow it.
    """
    table = geometry.table_of(wall)
    z, sections, steps = table[:, 0], table[:, 1:], geometry.steps_of(wall)
    if isinstance(wall, Profile) and geometry.has_oval_corners(sections).any():
        return wall.z, geometry.sections_of(wall.a, wall.b, wall.corner), True
    wanted = [stations[_distances(stations, steps) > (stations[1] - stations[0]) / 10]]
    if len(steps) and isinstance(wall, Profile) and wall.smooth:
        wanted.append(np.linspace(z[0], z[-1], _CURVE_ROWS))
    for new in wanted:
        new = new[_distances(new, z) > 1e-6 * wall.length]
        new = new[~geometry.has_oval_corners(geometry.sections_at(wall, new))]  # no row can hold them
        for cylinder in geometry.cylinders(z, sections):
            new = new[(new < z[cylinder.start]) | (new > z[cylinder.stop - 1])]
        before = np.searchsorted(z, new)
        z, sections = np.insert(z, before, new), np.insert(sections, before, geometry.sections_at(wall, new), axis=0)
    return z, sections, False


def _distances(points: Array, others: Array) -> Array:
    """From each point to the nearest of the others, if there are any."""
    return np.array([np.abs(others - point).min(initial=np.inf) for point in points])


def _knots(
    z: Array, stations: Array, at_stations: Array, cylinders: list[slice], of_cylinders: Array
) -> tuple[Array, Array]:
    """The z between which the errors of the slopes are straight, and each sample's errors there.

    Where a slope runs into a cylinder it takes the cylinder's error. That joint replaces the nearest
    station, the throat excepted, as two different errors close together would make a steep kink.
    """
    joints, owners = [], []
    for index, cylinder in enumerate(cylinders):
        for row, neighbour in ((cylinder.start, cylinder.start - 1), (cylinder.stop - 1, cylinder.stop)):
            if 0 <= neighbour < len(z) and z[neighbour] != z[row]:
                joints.append(z[row])
                owners.append(index)
    is_kept = _distances(stations, np.array(joints)) > (stations[1] - stations[0]) / 2
    is_kept[0] = True
    knots = np.append(stations[is_kept], joints)
    errors = np.concatenate([at_stations[:, is_kept], of_cylinders[:, owners]], axis=1)
    order = np.argsort(knots)
    return knots[order], errors[:, order]


def _nest(axes: Array, radii: Array, plane: slice, cylinder_from: dict[int, slice]) -> None:
    """Where the sections of a step cross, make them touch, in place.

    The side toward the throat stays. The other moves, with its whole cylinder, along the axis that takes less.
    If they still cross near a corner, it then grows or shrinks all round.
    """

    def reach(row: int) -> Array:
        return geometry.reach(_sections(axes[row], radii[row]))

    opening = plane.start
    for row in sorted(range(plane.start + 1, plane.stop), key=lambda row: reach(row).sum()):
        rise, moved = axes[row] - axes[opening], cylinder_from.get(row, row)
        if rise.min() < 0 < rise.max():
            axis = np.abs(rise).argmin()
            axes[moved, axis] = axes[opening, axis]
        rise = reach(row) - reach(opening)
        sign = 1 if rise.max() > -rise.min() else -1
        while (overlap := (sign * (reach(opening) - reach(row))).max()) > 1e-13 * axes[row].max():
            axes[moved] += sign * overlap
        opening = row if sign < 0 else opening
