"""The results of a job: its figures of merit at any frequency, and its curves across the band."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._support.checks import Array, Refusal
from .._support.numerics import SPEED_OF_LIGHT, vswr
from .._support.reporting import Tick
from ..dish import best_focus
from ..farfield import far_field
from ..fullwave import Problem, Solution, fed_mode, solutions
from ..geometry import RectangularGuide, has_cornered_feed, is_sharp, outline, table_of
from ..horn import Horn
from ..pattern import OFF_AXIS_DB, Pattern, source_of
from ..sweep import Band, Figures, check_size, curve_frequencies, expected_solves, figures_in, solve_band, traced
from ..waveguide import EllipticGuide
from ._job import Job

_POINTS = 41, 121  # on a curve, at least and at most, beside those across each resonance
_FAR_ABOVE = 2.5  # times the cutoff of the feed's third mode

WHAT_S11_IS = (
    "S11 is the reflection of the fed mode at the throat, in a semi-infinite guide. It is not the match at a "
    "connector: coaxial probes, septa and ridges are not modelled."
)


def what_is_solved(job: Job) -> tuple[Any, ...]:
    """Jobs that agree in this can share their `Results`."""
    return job.wall, job.low, job.high, job.mode, job.model, job.conductivity, job.outside


def _guide(job: Job) -> EllipticGuide | RectangularGuide:
    """The feed, with sharp corners in place of rounded ones."""
    return RectangularGuide(*2 * table_of(job.wall, 2)[0, 1:3]) if has_cornered_feed(job.wall) else job.wall.feed


def _cutoff(job: Job) -> float:
    """Of the fed mode, in Hz."""
    return fed_mode(job.wall, job.mode).cutoff_frequency


def feed_in_words(job: Job) -> list[list[str]]:
    """Rows that give the feed's cutoff and its single-mode band."""
    (first, second, third), (low, high) = _guide(job).modes(3), _guide(job).single_mode_band
    is_pair = high > second.cutoff_frequency  # of polarisations that share a cutoff, as in a circle or a square
    band = f"{low / 1e9:.4g} to {high / 1e9:.4g} GHz, then {(third if is_pair else second).name}"
    if has_cornered_feed(job.wall) and not is_sharp(table_of(job.wall, 2)[0, 1:]):
        low = fed_mode(job.wall, first.name).cutoff_frequency
        if not is_pair and second.name in ("TE10", "TE01"):
            high = min(fed_mode(job.wall, second.name).cutoff_frequency, third.cutoff_frequency)
        band = f"{low / 1e9:.4g} to at least {high / 1e9:.4g} GHz"  # rounding the corners raises the next cutoff
    elif not is_pair:
        band += f"; {third.name} from {third.cutoff_frequency / 1e9:.4g}"
    return [["feed's cutoff", f"{_cutoff(job) / 1e9:.4g} GHz, for {job.mode}"], ["single mode", band]]


def misfit(job: Job) -> str:
    """A sentence if the band is below the feed's cutoff, or far above its single-mode band; else empty."""

    def hertz(frequency: float) -> str:
        return f"{frequency / 1e9:.4g} GHz"

    cutoff, top = _cutoff(job), _guide(job).modes(3)[-1].cutoff_frequency
    if job.low >= cutoff and job.high <= _FAR_ABOVE * top:
        return ""
    asked = hertz(job.low) if job.low == job.high else f"{hertz(job.low)} to {hertz(job.high)}"
    across = 2 * max(column.max() for column in outline(job.wall)[1:]) * job.high / SPEED_OF_LIGHT
    why = f"At {hertz(job.high)} it is {across:.3g} wavelengths across"
    if job.low < cutoff:
        why = "Below its cutoff no wave enters"
    return (
        f"This horn does not suit {asked}. Its feed carries {job.mode} from {hertz(cutoff)} up, and would be used near "
        f"{hertz(usual_frequency(job))}. {why}. Change the frequency or scale the horn; "
        "if a table was read in the wrong unit, load it again."
    )


def peak_elsewhere(pattern: Pattern) -> str:
    """A sentence if the beam does not peak on the axis; else empty."""
    theta, _, gain_dbi = pattern.peak
    if gain_dbi - pattern.gain_dbi < OFF_AXIS_DB:
        return ""
    return (
        f"The beam peaks at {gain_dbi:.2f} dBi, {np.degrees(theta):.0f}° off the axis and "
        f"{gain_dbi - pattern.gain_dbi:.1f} dB "
        "above it. The gain, the beamwidths and the levels all refer to the axis"
    )


def usual_frequency(job: Job) -> float:
    """Where such a feed is commonly used, to three digits."""
    cutoff = _cutoff(job)
    has_octave = has_cornered_feed(job.wall) and _guide(job).single_mode_band[1] > 1.8 * cutoff
    return float(f"{(1.5 if has_octave else 1.3) * cutoff:.3g}")


def problem_of(job: Job) -> Problem:
    """It refuses at once what cannot be solved."""
    try:
        problem = Problem(job.wall, job.high, job.mode, "normal", job.conductivity, job.outside)
        problem.check_frequency(job.low)
        check_size(problem, job.low / job.high)
    except ValueError:
        if cause := misfit(job):
            raise ValueError(cause) from None
        raise
    return problem


def estimated_seconds(job: Job) -> float:
    """Of the solves alone, to within a factor of about three."""
    if job.model == "paper":
        return 0.0
    problem = problem_of(job)
    return problem.cost(problem.level).seconds * (
        expected_solves(problem, job.low / job.high) if job.high > job.low else 1
    )


class Results:
    """Making it does the solves, with a tick after each. `trace` then gives the curves, which take about as long."""

    def __init__(self, job: Job, tick: Tick = lambda share: None, band: Band | None = None) -> None:
        """`band` is the job's own, if that has been solved already."""
        self.job, self.doubts = job, list(filter(None, [misfit(job)]))
        self.band: Band | None = None
        self.single: Solution | None = None
        self.curves: dict[str, Array] = {}  # against `frequencies`
        self._lit: dict[Any, tuple[float, dict[str, Array]]] = {}
        if job.model == "paper":
            try:
                self.pattern(job.low), self.pattern(job.high)
            except Refusal:
                if self.doubts:
                    raise ValueError(self.doubts[0]) from None
                raise
        elif job.high <= job.low * (1 + 1e-9):
            (self.single,) = solutions(problem_of(job), [job.high])
            self.doubts += filter(None, [self.single.warning])
        else:
            problem, done = problem_of(job), [0]

            def solved_one() -> None:
                done[0] += 1
                tick(1 - np.exp(-1.5 * done[0] / expected_solves(problem, job.low / job.high)))

            self.band = band or solve_band(problem, job.low, None, solved_one)
            self.doubts += filter(None, [self.band.warning])
        self.frequencies = self._grid()

    def _grid(self) -> Array:
        """Eight points to a turn of the echo from the mouth, and more across each resonance."""
        low, high = self.job.low, self.job.high
        turns = 2 * (high - low) * self.job.wall.length / SPEED_OF_LIGHT
        resonances = self.band.resonances if self.band else ()
        return curve_frequencies(low, high, 1 if self.single else int(np.clip(8 * turns, *_POINTS)), resonances)

    def pattern(self, frequency: float) -> Pattern:
        if self.band:
            return self.band.pattern(frequency)
        if self.single:
            return self.single.pattern
        assert isinstance(self.job.wall, Horn)
        return far_field(self.job.wall, frequency, self.job.mode)

    def patterns_to_write(self, frequency: float, count: int, tick: Tick) -> list[Pattern]:
        """The one at this frequency, or `count` across the band. Each ticks whenever a writer asks it for a field."""
        frequencies = np.unique(np.linspace(self.job.low, self.job.high, count)) if count > 1 else np.array([frequency])

        def ticking(index: int, pattern: Pattern) -> Pattern:
            def source(theta: Array, phi: Array) -> tuple[Array, Array]:
                tick((index + 0.5) / len(frequencies))
                return source_of(pattern).function(theta, phi)

            return Pattern(pattern.frequency, pattern.polarisation, replace(source_of(pattern), function=source))

        return [ticking(index, self.pattern(at)) for index, at in enumerate(frequencies.tolist())]

    def reflection(self) -> tuple[Array, Array]:
        """Frequencies, and S11 in dB at each; none in the paper's model."""
        if self.band:
            return self.band.grid(401), self.band.s11_db(self.band.grid(401))
        return (self.frequencies, np.array([self.single.s11_db])) if self.single else (np.empty(0), np.empty(0))

    def trace(self, tick: Tick = lambda share: None) -> None:
        self.curves = self.curves or traced(self.pattern, self.frequencies, tick)

    def on_dish(self, job: Job) -> tuple[float, Array]:
        """The one focus that serves the band on this job's dish, and the efficiency at each of `frequencies`."""
        self.trace()
        focus, parts = self.light(job)
        return focus, parts["total"]

    def curve(self, name: str, job: Job) -> tuple[Array, Array]:
        """Frequencies, and one figure of merit at each, once these results have been traced."""
        if name == "s11":
            return self.reflection()
        return self.frequencies, self.on_dish(job)[1] if name == "dish" else self.curves[name]

    def has_lit(self, job: Job) -> bool:
        return job.dish in self._lit

    def light(self, job: Job, tick: Tick = lambda share: None) -> tuple[float, dict[str, Array]]:
        """That focus, and the efficiency's "total" and its factors at each of `frequencies`. It needs no `trace`."""
        assert job.dish
        if job.dish not in self._lit:
            patterns, rows = [self.pattern(frequency) for frequency in self.frequencies.tolist()], []
            tick(0.2)
            focus = best_focus(patterns, job.dish)
            for index, pattern in enumerate(patterns):
                parts = pattern.dish_efficiency(job.dish, focus)
                rows.append({"total": parts.total, **parts.factors})
                tick(0.5 + 0.5 * (index + 1) / len(patterns))
            self._lit[job.dish] = focus, {name: np.array([row[name] for row in rows]) for name in rows[0]}
        return self._lit[job.dish]

    def solution(self, frequency: float) -> Solution:
        """A solve of its own, as a band keeps no field inside the horn."""
        return self.single or solutions(problem_of(self.job), [frequency])[0]

    def figures(self, job: Job, pattern: Pattern) -> Figures:
        """All that apply, for a pattern of this band and this job's dish."""
        found = figures_in(pattern)
        if job.outside is None or job.model == "paper":
            found.pop("front_to_back", None)
        if self.band:
            found["s11"] = float(self.band.s11_db(pattern.frequency or 0))
        else:
            found["s11"] = self.single.s11_db if self.single else None
        found["vswr"] = None if found["s11"] is None else float(vswr(10 ** (found["s11"] / 20)))
        if job.dish:
            parts = pattern.dish_efficiency(job.dish, self.light(job)[0])
            found |= {"dish": parts.total, **parts.factors, "focus": parts.focus}
            if job.dish.sizes:
                found["dish_gain"] = parts.gain_dbi
            for name, phi in (("e_edge", pattern.e_plane), ("h_edge", pattern.h_plane)):
                found[name] = float(pattern.level_db(job.dish.theta_y if phi else job.dish.theta_x, phi))
        return found
