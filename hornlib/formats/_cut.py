"""TICRA .cut files."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks, polarisation
from .._support.checks import Array
from .._support.polarisation import LEFT_HAND, RIGHT_HAND, columns_to_ludwig
from ..pattern import Pattern, pattern_list, source_of
from . import _files
from ._files import FilePath, Limit, Source, naming, read_lines, replacing
from ._sampled import Cut, SampledField, at_frequencies, check_count, pattern_of

LIMIT = Limit(200_000_000, 5_000_000)
_MAX_POINTS = 2_500_000  # these fit in a file that can be read back
_NEGLIGIBLE = 1e-3  # the largest radial field, over the peak, that passes for a far field
_BASES = {"theta-phi": 1, "circular": 2, "ludwig3": 3}
_CIRCULAR = np.array([RIGHT_HAND, LEFT_HAND])
_CO_POLAR = {"right-hand": RIGHT_HAND, "left-hand": LEFT_HAND}
_FREQUENCY = re.compile(r"hornlib, frequency = ([1-9]\.[0-9]+e\+[0-9]{2}) Hz")


class _Block(NamedTuple):
    """One cut as the file has it: of constant φ if it is polar, else of constant θ."""

    title: str
    line: int
    swept: Array  # degrees
    constant: float
    is_polar: bool
    is_ludwig: bool
    values: Array
    radial: float  # the largest third component


def _blocks(lines: list[str]) -> Iterator[_Block]:
    last = next((index for index in reversed(range(len(lines))) if lines[index].strip()), -1)
    if last < 0:
        raise ValueError("line 1: the file is empty")
    start = 0
    while start <= last:
        # A title may be empty, but empty lines before a title are not titles.
        while start < last and not lines[start].strip() and not _files.numbers(lines[start + 1]):
            start += 1
        if start == last:
            raise ValueError(f"line {start + 1}: no cut follows this title; the file may be truncated")
        what = (
            "V_INI V_INC V_NUM C ICOMP ICUT NCOMP"
            if start
            else "a cut's seven numbers (read_pattern knows more formats)"
        )
        header = _files.row(lines, start + 1, 7, what)
        first, step, count, constant, icomp, icut, ncomp = header
        reach = max(abs(first), abs(first + step * (count - 1)))
        for good, complaint in (
            (count >= 1 and count % 1 == 0, f"V_NUM is {count:g}, not a number of rows"),
            (icomp in (1, 2, 3), f"ICOMP is {icomp:g}; only 1, 2 and 3 hold the whole field"),
            (icut in (1, 2), f"ICUT is {icut:g}, not 1 or 2"),
            (ncomp in (2, 3), f"NCOMP is {ncomp:g}, not 2 or 3"),
            (count <= last - start - 1, f"the cut has {count:g} rows, but the file is truncated at line {last + 1}"),
            (count == 1 or abs(step) >= 1e-6, f"V_INC is {step:g}, so the cut goes nowhere"),
            (max(reach, abs(constant)) <= 720 and (icut == 1 or abs(constant) <= 180), "an angle is out of range"),
        ):
            if not good:
                raise ValueError(f"line {start + 2}: {complaint}")
        end = start + 2 + int(count)
        swept = first + step * np.arange(count)
        order = np.argsort(swept)
        columns = _files.table(lines, range(start + 2, end), 2 * int(ncomp)).view(complex)[order]
        values = columns[:, :2] @ _CIRCULAR if icomp == 2 else columns[:, :2]
        radial = np.abs(columns[:, 2:]).max(initial=0)
        yield _Block(lines[start], start + 2, swept[order], constant, icut == 1, icomp != 1, values, radial)
        start = end


def _polar_cuts(rings: list[_Block]) -> list[Cut]:
    """Circles of constant θ, as cuts of constant φ."""
    first, rings = rings[0], sorted(rings, key=lambda ring: ring.constant)
    if any(not np.array_equal(ring.swept, first.swept) for ring in rings):
        raise ValueError("conical cuts (ICUT 2) of one set must share their values of phi")
    theta, values = np.array([ring.constant for ring in rings]), np.array([ring.values for ring in rings])
    if np.diff(theta).max(initial=0) > 15 + 1e-6:
        raise ValueError("conical cuts (ICUT 2) must lie within 15° of each other")
    for ring, row in zip(rings, values):
        if ring.is_ludwig != first.is_ludwig:
            turn = np.radians(ring.swept) * (1 if first.is_ludwig else -1)
            row[:] = columns_to_ludwig(ring.values, turn)
    return [Cut(phi, theta, values[:, index], first.is_ludwig) for index, phi in enumerate(first.swept)]


def _pattern(blocks: list[_Block]) -> Pattern:
    worst = max(blocks, key=lambda block: block.radial)
    if worst.radial > _NEGLIGIBLE * max(np.abs(block.values).max() for block in blocks):
        raise ValueError(
            f"line {worst.line}: NCOMP is 3 and the third component is within 60 dB of the peak, so this is a near "
            "field; export the far field"
        )
    if blocks[0].is_polar:
        cuts = [Cut(block.constant, block.swept, block.values, block.is_ludwig) for block in blocks]
    else:
        cuts = _polar_cuts(blocks)
    frequency, co_polar = (
        _FREQUENCY.search(" ".join(blocks[0].title.split())),
        re.search(r"co-polar=([a-z-]+)", blocks[0].title),
    )
    return pattern_of(
        cuts, float(frequency[1]) if frequency else None, _CO_POLAR.get(co_polar[1]) if co_polar else None
    )


def cut_patterns(lines: list[str], most: float = np.inf) -> list[Pattern]:
    sets: list[dict[float, _Block]] = []
    is_polar = None
    for block in _blocks(lines):
        if block.is_polar != is_polar or block.constant in sets[-1]:
            sets.append({})
            check_count(len(sets), most)
        sets[-1][block.constant], is_polar = block, block.is_polar
    return [_pattern(list(blocks.values())) for blocks in sets]


def read_cut(path: Source, frequencies: ArrayLike | None = None) -> list[Pattern]:
    """Read a TICRA .cut file of spherical cuts, with ICOMP 1, 2 or 3. `read_pattern` reads other formats too.

    Parameters
    ----------
    path : str, path or open file
        At most 200 MB.
    frequencies : array_like, optional
        In Hz, one for each set of cuts. The format has no place for them, though `write_cut` notes them in
        the titles. Only `Pattern.phase_centre` and the exports need them.

    Returns
    -------
    list of Pattern
        One for each set of cuts; a repeated cut angle starts a new set. `read_pattern` says how they are
        interpolated, and how half cuts are completed.

    Raises
    ------
    ValueError
        If the file is invalid. The message gives the line and the cause.
    """
    with naming(path):
        return at_frequencies(cut_patterns(read_lines(path, LIMIT)), frequencies)


def _title(pattern: Pattern) -> str:
    # python-graspfile needs the word Field, and takes any line of seven words for numbers.
    title = "Field data in cuts"
    if pattern.frequency:
        title += f" from hornlib, frequency = {pattern.frequency:.15e} Hz"
    # A reader would take a very elliptic field for a linear one, unless it is told.
    if pattern.polarisation in (RIGHT_HAND, LEFT_HAND):
        with suppress(ValueError):  # a file may not cover the axis
            if polarisation.nearest(*pattern.field(0.0, 0.0)) != pattern.polarisation:
                title += f", co-polar={'right' if pattern.polarisation == RIGHT_HAND else 'left'}-hand"
    return title


def write_cut(
    path: FilePath,
    pattern: Pattern | Iterable[Pattern],
    *,
    theta: ArrayLike | None = None,
    phi: ArrayLike | None = None,
    basis: str = "ludwig3",
) -> None:
    """Write polar cuts as a TICRA .cut file, scaled so that |F1|² + |F2|² is the gain.

    Parameters
    ----------
    path : str or path
    pattern : Pattern or iterable of Pattern
        Several patterns, such as one for each frequency, are written as successive sets of cuts.
    theta : array_like, optional
        Equally spaced angles in radians. By default −180° to 180° in steps of 0.5°, or finer for a large horn.
    phi : array_like, optional
        The cuts, in radians. By default every 5° from 0° to 175°, or closer if a free-standing horn needs it.
    basis : {"ludwig3", "theta-phi", "circular"}
        ICOMP 3, 1 or 2. Ludwig's F1 lies along x, so a horn fed with TEc11 or TE10 peaks in F2.
    """
    patterns = pattern_list(pattern)
    checks.one_of("basis", basis, _BASES)
    theta, phi = cut_angles(patterns, theta, phi)
    step = (theta[-1] - theta[0]) / (len(theta) - 1) if len(theta) > 1 else 0.0
    if not step or not np.allclose(np.diff(theta), step, rtol=1e-6, atol=0):
        raise ValueError("theta must be two or more equally spaced angles, as the format stores only a step")
    if not len(phi) or len(np.unique(phi.round(9))) < len(phi) or np.abs(phi).max() > 2 * np.pi + 1e-9:
        raise ValueError("phi must be different angles in radians; a repeated one would start a new set")
    points = len(patterns) * len(theta) * len(phi)
    checks.require("the number of points", points, points <= _MAX_POINTS, f"at most {_MAX_POINTS}; pass fewer phi")

    with replacing(path, "cut") as file:
        for one in patterns:
            title = _title(one)
            for cut in phi:
                values = np.column_stack(one.field(theta, cut))
                if basis != "theta-phi":
                    values = columns_to_ludwig(values, cut)
                if basis == "circular":
                    values = values @ _CIRCULAR.conj().T
                first, increment, constant = np.degrees([theta[0], step, cut])
                print(title, file=file)
                print(f"{first:.10E} {increment:.10E} {len(theta)} {constant:.10E} {_BASES[basis]} 1 2", file=file)
                np.savetxt(file, values.view(float) + 0.0, fmt="%17.10E")


# The angles of the written cuts.


def _default_angles(pattern: Pattern) -> tuple[Array, Array]:
    source = source_of(pattern).function
    if isinstance(source, SampledField):  # no more than the file had
        far_sides = np.isclose(np.cos(source.cuts[:, None] - source.cuts), -1, rtol=0, atol=1e-10).any(axis=1)
        first, last = max(max(ray.theta[0] for ray in source.rays), 0), min(source.reach, np.pi)
        theta = np.linspace(first, last, round((last - first) / source.finest_step) + 1)
        if far_sides.all() and first == 0:
            return np.append(-theta[:0:-1], theta), source.cuts[source.cuts < np.pi - 1e-6]
        return theta, source.cuts
    steps = 180 * int(np.ceil(max(source_of(pattern).size / 30, 2)))
    return np.linspace(-np.pi, np.pi, 2 * steps + 1), np.radians(np.arange(0, 180, 5))


def _cuts_to_five_degrees(pattern: Pattern) -> int:
    """More than one if a free-standing horn is so wide, and so far from round, that 5° would blur its lobes."""
    if source_of(pattern).sampling or source_of(pattern).extent <= np.pi / 2:
        return 1
    theta, phi = (
        np.linspace(0, np.pi, 37)[:, None],
        np.linspace(0, 2 * np.pi, 2 * int(source_of(pattern).size) + 48, False),
    )
    harmonics = np.abs(np.fft.fft(pattern.co_cross(theta, phi))).max(axis=(0, 1))
    orders = np.abs(np.fft.fftfreq(len(phi), 1 / len(phi)))
    highest = orders[harmonics >= 1e-4 * harmonics.max()].max()
    return int(highest * np.radians(5)) + 1  # a radian of the fastest harmonic to a step


def cut_angles(patterns: list[Pattern], theta: ArrayLike | None, phi: ArrayLike | None) -> tuple[Array, Array]:
    """θ and φ as given, or else those that suit the pattern with the finest detail."""
    finest = max(patterns, key=lambda pattern: source_of(pattern).size)
    thetas, phis = _default_angles(finest)
    if theta is not None:
        thetas = checks.finite_array("theta", theta).ravel()
    elif max(source_of(pattern).extent for pattern in patterns) > max(thetas[-1], np.pi / 2) + 1e-6:
        checks.warn(
            f"one of these patterns is from a file that ends at theta = {np.degrees(thetas[-1]):.4g}°, so the others "
            "lose what lies behind that; write it to a file of its own"
        )
    if phi is not None:
        phis = checks.finite_array("phi", phi).ravel()
    elif not source_of(finest).sampling:
        parts = max(map(_cuts_to_five_degrees, patterns))
        phis = np.radians(np.arange(36 * parts) * 5 / parts)
    return thetas, phis
