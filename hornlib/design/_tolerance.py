"""Monte Carlo analysis of manufacturing tolerances."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from .. import geometry, sweep
from .._support import checks
from .._support.checks import Array
from .._support.numerics import wavenumber
from .._support.reporting import Tabular
from ..fullwave import Solution
from ..geometry import Profile, outline
from ..horn import Horn
from ..outside import Outside
from ..pattern import Pattern
from ._criteria import Sample, criterion_of
from ._goals import Goal, goal_list
from ._report import modes_seen, other_than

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
}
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
    """The result of `tolerance`. It prints as a table.

    Attributes
    ----------
    figures : dict of str to Spread
        The figures of merit by name. They are gain, S11, cross-polar peak (to 90°), beamwidths and DEH, then "loss" and
        "front-to-back (dB)" where they apply, then that of each goal.
    walls : tuple of Profile
        The perturbed walls.
    share_met : float
        The yield, which is the fraction of those walls that meet every goal.
    """

    figures: dict[str, Spread]
    walls: tuple[Profile, ...]
    share_met: float

    def _rows(self) -> list[list[str]]:
        rows = [["figure", "nominal", "mean", "std", "least", "greatest"]]
        for name, (nominal, values) in self.figures.items():
            numbers = nominal, values.mean(), values.std(ddof=1), values.min(), values.max()
            shown = ("none" if x is None or x is np.ma.masked else f"{x:.{n}g}" for x, n in zip(numbers, _DIGITS))
            rows.append([name, *shown])
        return rows


def tolerance(
    wall: Horn | Profile,
    frequency: float,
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
) -> ToleranceStudy:
    """Study manufacturing tolerances by solving many copies of a wall with random errors.

    The half sizes a and b receive independent, normally distributed errors at evenly spaced stations, with linear
    interpolation between them. Opposite sides move together, so a full width, height or diameter has twice the error.
    The throat, which belongs to the feed, and all axial lengths are exact.

    Each section keeps its shape. A corner keeps its radius, unless that must shrink to fit the section. A transition
    from a rectangle to an ellipse that is not a circle has errors only at its rows.

    Steps stay where they are. A cylinder that touches one (a slot, a tooth or a plate) stays a cylinder, with
    an error of its own, as has an iris; one that continues the feed has none. A circular wall with steps is
    assumed to be turned on a lathe, and keeps a = b, as does the circular part of a stepped wall with corners. Where
    errors would make the sections of a step cross, the one further from the throat is changed just enough to touch.

    Parameters
    ----------
    wall : Horn or Profile
    frequency : float
        In Hz.
    sigma : float
        The standard deviation of the errors of the **half** sizes in metres, up to a tenth of the smallest half size.
    goals : iterable of Goal
        Goals whose figures of merit are also studied.
    samples : int
        The number of walls, from 2 to 10000.
    spacing : float, optional
        The distance between stations, in metres; by default about half a wavelength.
    seed : int
        The same seed gives the same walls.
    mode, executor, progress
        As in `sweep.horns`.
    conductivity : float or str, optional
        The wall's conductivity in S/m, or the name of a metal. It adds "loss", the fraction of the incident power that
        is dissipated in the wall.
    outside : Outside, optional
        The exterior surface. It is not perturbed, so the metal must be thicker than the errors. It adds
        "front-to-back (dB)".

    Returns
    -------
    ToleranceStudy
    """
    z, a, b = outline(wall)
    listed, sigma = goal_list(goals, may_be_empty=True), checks.finite("sigma", sigma)
    most = min(a.min(), b.min()) / 10
    checks.require("sigma", sigma, 0 <= sigma <= most, f"in metres, from 0 to {most:.3g} for this wall")
    samples, seed = checks.whole("samples", samples, 2, 10_000), checks.whole("seed", seed, 0, 2**32)
    is_given = spacing is not None
    if spacing is None:
        spacing = np.pi / wavenumber(checks.positive("frequency", frequency))
    pieces = wall.length / checks.positive("spacing", spacing)
    checks.require("spacing", spacing, pieces <= 1000, "at least a thousandth of the wall's length")
    if pieces < 0.1 and is_given:
        checks.warn(f"spacing = {spacing:g} m is over ten times the wall's length; sizes are in metres, not mm")
    stations = np.linspace(z[0], z[-1], max(round(pieces), 1) + 1)
    walls = imperfect_walls(wall, stations, sigma, samples, seed)

    @cache
    def solved(mode: str) -> list[Solution]:
        options: dict[str, Any] = {"executor": executor, "progress": progress, "conductivity": conductivity}
        return sweep.horns([wall, *walls], frequency, mode, outside=outside, **options)

    def samples_of(mode: str) -> list[Sample]:
        def pattern(mode: str, index: int) -> Pattern:
            return solved(mode)[index].pattern

        return [
            Sample(frequency, one.s11, partial(pattern, mode, index), partial(pattern, other_than(mode), index))
            for index, one in enumerate(solved(mode))
        ]

    mode = str(geometry.feed_label(wall, mode))
    applies = {"loss": conductivity is not None, "front_to_back": outside is not None}
    found = [
        sweep.figures_in(one.pattern, _NAMES.keys() & sweep.METRICS.keys()) | {"s11": one.s11_db, "loss": one.loss}
        for one in solved(mode)
    ]
    figures = _Figures(
        {name: _spread(one[key] for one in found) for key, name in _NAMES.items() if applies.get(key, True)}
    )
    is_met = np.ones(samples, bool)
    for criterion in map(criterion_of, listed):
        nominal, *made = samples_of(modes_seen(criterion, (mode,))[0])
        criterion.settle([nominal])  # a dish's focus is set for the horn as drawn
        values = [criterion.measure(sample) for sample in (nominal, *made)]
        figures[str(criterion.goal)] = _spread(values)
        is_met &= [criterion.margin(value) >= 0 for value in values[1:]]
    return ToleranceStudy(figures, tuple(walls), float(is_met.mean()))


def _spread(values: Iterable[float | None]) -> Spread:
    nominal, *made = values
    return Spread(nominal, np.ma.masked_invalid(np.array(made, float)))


# The perturbed walls. Arrays of half sizes and of their errors are indexed [row, a or b].

_CURVE_ROWS = 201  # follow the curves of a smooth wall, however many rows its steps take


def imperfect_walls(wall: Horn | Profile, stations: Array, sigma: float, samples: int, seed: int) -> list[Profile]:
    """Errors are drawn at the evenly spaced stations, the first being the throat, and for each cylinder at a step."""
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
