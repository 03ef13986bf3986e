"""TICRA .cut files."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Array
from ..pattern import _ALONG_X, _ALONG_Y, Pattern
from ._files import FilePath, naming, read_lines, replacing
from ._sampled import Ray, SampledField

_MAX_BYTES = 200_000_000
_MAX_POINTS = 2_500_000  # these fit in a file that can be read back
_BASES = {"theta-phi": 1, "circular": 2, "ludwig3": 3}
_CIRCULAR = np.array([[1, 1j], [1, -1j]]) / np.sqrt(2)  # (F_x, F_y) → right hand, left hand
_LOST_EXPONENT = re.compile(r"(?<=[0-9.])(?=[+-][0-9]{3}\b(?!\.))")
_FREQUENCY = re.compile(r"hornlib, frequency = ([1-9]\.[0-9]+e\+[0-9]{2}) Hz")


class _Cut(NamedTuple):
    title: str
    swept: Array  # degrees
    constant: float
    is_polar: bool
    values: Array  # F_x and F_y


def _rotation(phi: Array) -> Array:
    """(E_θ, E_φ) → (F_x, F_y), as [point, row, column]."""
    return np.moveaxis(np.array([[np.cos(phi), -np.sin(phi)], [np.sin(phi), np.cos(phi)]]), -1, 0)


def _numbers(line: str) -> list[float]:
    try:
        return [float(word) for word in line.split()]
    except ValueError:  # Fortran writes 1D+03, and drops the E of a long exponent
        words = _LOST_EXPONENT.sub("e", line.lower().replace("d", "e").replace(",", " ")).split()
        return [float(word) for word in words]


def _row(lines: list[str], index: int, count: int, what: str) -> list[float]:
    try:
        numbers = _numbers(lines[index])
    except ValueError:
        numbers = []
    if len(numbers) != count or not all(abs(number) < 1e100 for number in numbers):
        hint = "; the file may be truncated" * (index >= len(lines) - 2)
        raise ValueError(f"line {index + 1}: expected {what}, but found {lines[index].strip()!r:.50}{hint}")
    return numbers


def _cuts(lines: list[str]) -> Iterator[_Cut]:
    last = max((index for index, line in enumerate(lines) if line.strip()), default=-1)
    if last < 0:
        raise ValueError("line 1: the file is empty")
    lines, start = [*lines, ""], 0
    while start <= last:
        # A title may be empty, but empty lines before a title are not titles.
        while not lines[start].strip() and not re.fullmatch(r"[-+.,0-9eEdD\s]*[0-9]\s*", lines[start + 1]):
            start += 1
        first, step, count, constant, icomp, icut, ncomp = _row(
            lines, start + 1, 7, "V_INI V_INC V_NUM C ICOMP ICUT NCOMP"
        )
        reach = max(abs(first), abs(first + step * (count - 1)))
        for good, complaint in (
            (count >= 1 and count % 1 == 0, f"V_NUM is {count:g}, not a number of rows"),
            (icomp in (1, 2, 3), f"ICOMP is {icomp:g}; only 1, 2 and 3 hold the whole field"),
            (icut in (1, 2), f"ICUT is {icut:g}, not 1 or 2"),
            (ncomp == 2, f"NCOMP is {ncomp:g}, not 2; near fields are not supported"),
            (count <= last - start - 1, f"the cut has {count:g} rows, but the file is truncated at line {last + 1}"),
            (count == 1 or abs(step) >= 1e-6, f"V_INC is {step:g}, so the cut goes nowhere"),
            (max(reach, abs(constant)) <= 720 and (icut == 1 or abs(constant) <= 180), "an angle is out of range"),
        ):
            if not good:
                raise ValueError(f"line {start + 2}: {complaint}")
        end = start + 2 + int(count)
        values = np.array([_row(lines, index, 4, "four numbers") for index in range(start + 2, end)]).view(complex)
        if end == len(lines) - 1 and count > 1 and _is_cut_short(lines[end - 2], lines[end - 1]):
            raise ValueError(f"line {end}: the last number is incomplete; the file is truncated")
        swept = first + step * np.arange(count)
        if icomp == 1:
            phi = np.radians(np.full_like(swept, constant) if icut == 1 else swept)
            values = np.einsum("pij,pj->pi", _rotation(phi), values)
        elif icomp == 2:
            values = values @ _CIRCULAR.conj()
        order = np.argsort(swept)
        yield _Cut(lines[start], swept[order], constant, icut == 1, values[order])
        start = end


def _is_cut_short(before: str, line: str) -> bool:
    """Whether a last line with no line break has lost some of the exponent that the one before it has."""
    old, new = (re.search(r"[0-9.][eEdD]?[+-]([0-9]+)$", text.rstrip()) for text in (before, line))
    return old is not None and (new is None or len(new[1]) < min(len(old[1]), 2))


def _rays(cuts: list[_Cut]) -> list[Ray]:
    if not cuts[0].is_polar:  # circles of constant θ, which are turned into cuts of constant φ
        if any(not np.array_equal(cut.swept, cuts[0].swept) for cut in cuts):
            raise ValueError("conical cuts (ICUT 2) of one set must share their values of φ")
        cuts = sorted(cuts, key=lambda cut: cut.constant)
        theta, values = np.array([cut.constant for cut in cuts]), np.array([cut.values for cut in cuts])
        if np.diff(theta).max(initial=0) > 15 + 1e-6:
            raise ValueError("conical cuts (ICUT 2) must lie within 15° of each other")
        cuts = [_Cut("", theta, phi, True, values[:, i]) for i, phi in enumerate(cuts[0].swept)]
    rays = []
    for cut in cuts:
        theta, phi = np.radians(cut.swept), np.radians(cut.constant)
        if theta[-1] > 1e-9 or theta[0] > -1e-9:
            rays.append(Ray(phi, theta, cut.values))
        if theta[0] < -1e-9:
            rays.append(Ray(phi + np.pi, -theta[::-1], cut.values[::-1]))
        if theta[-1] > np.pi + 1e-6:  # a cut from 0° to 360° comes back along the far side
            rays.append(Ray(phi + np.pi, 2 * np.pi - theta[::-1], cut.values[::-1]))
    return rays


def _pattern(cuts: list[_Cut]) -> Pattern:
    source = SampledField(_rays(cuts))
    stated = _FREQUENCY.search(cuts[0].title)
    frequency = float(stated[1]) if stated else None
    values = np.vstack([cut.values for cut in cuts])
    strongest = values[np.argmax(np.abs(values).sum(axis=1))]
    candidates = [_ALONG_X, _ALONG_Y, *map(tuple, _CIRCULAR.conj().tolist())]
    polarisation = max(candidates, key=lambda vector: abs(np.vdot(vector, strongest)))
    # Nothing finer than the samples can be in the file.
    return Pattern(frequency, polarisation, source, min(0.5 / source.step, 2e4), None, min(source.extent, np.pi))


def read_cut(path: FilePath, frequencies: ArrayLike | None = None) -> list[Pattern]:
    """Read a TICRA .cut file of spherical cuts, with ICOMP 1, 2 or 3.

    The field is interpolated along each cut, and between cuts that lie within 15° of each other. Asking a
    pattern for any other angle raises ValueError. Co-polar is whichever of x, y, right hand and left hand is
    strongest at the peak.

    Parameters
    ----------
    path : str or path
        At most 200 MB.
    frequencies : array_like, optional
        In Hz, one for each set of cuts. The format has no place for them, though `write_cut` notes them in
        the titles. Only `Pattern.phase_centre` and the exports need them.

    Returns
    -------
    list of Pattern
        One for each set of cuts; a repeated cut angle starts a new set.

    Raises
    ------
    ValueError
        Naming the line and the cause.
    """
    with naming(path):
        sets: list[dict[float, _Cut]] = []
        kind = None
        for cut in _cuts(read_lines(path, _MAX_BYTES)):
            if cut.is_polar != kind or cut.constant in sets[-1]:
                sets.append({})
            sets[-1][cut.constant], kind = cut, cut.is_polar
        patterns = [_pattern(list(cuts.values())) for cuts in sets]
        if frequencies is None:
            return patterns
        given = _checks.positive_array("frequencies", frequencies).ravel().tolist()
        if len(given) != len(sets):
            raise ValueError(f"it holds {len(sets)} sets of cuts, but {len(given)} frequencies were given")
        return [replace(pattern, frequency=frequency) for pattern, frequency in zip(patterns, given)]


def pattern_list(patterns: Pattern | Iterable[Pattern]) -> list[Pattern]:
    listed = list(patterns) if isinstance(patterns, Iterable) else [patterns]
    if not listed or not all(isinstance(pattern, Pattern) for pattern in listed):
        raise ValueError(f"expected a Pattern or a list of them, such as solution.pattern, not {patterns!r:.60}")
    return listed


def _default_angles(pattern: Pattern) -> tuple[Array, Array]:
    source = pattern._source
    if isinstance(source, SampledField):  # no more than the file had
        far_sides = np.isclose(np.cos(source.cuts[:, None] - source.cuts), -1, rtol=0, atol=1e-10).any(axis=1)
        first = max(max(ray.theta[0] for ray in source.rays), 0)
        theta = np.linspace(first, pattern._extent, round((pattern._extent - first) / source.step) + 1)
        if far_sides.all() and first == 0:
            return np.append(-theta[:0:-1], theta), source.cuts[source.cuts < np.pi - 1e-6]
        return theta, source.cuts
    steps = 180 * int(np.ceil(max(pattern._size / 30, 2)))
    return np.linspace(-np.pi, np.pi, 2 * steps + 1), np.radians(np.arange(0, 180, 5))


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
        Several, such as one for each frequency, follow each other as sets of cuts.
    theta : array_like, optional
        Equally spaced, in radians. By default −180° to 180° in steps of 0.5°, or finer for a large aperture.
    phi : array_like, optional
        The cuts, in radians. By default every 5° from 0° to 175°.
    basis : {"ludwig3", "theta-phi", "circular"}
        ICOMP 3, 1 or 2. Ludwig's F1 lies along x, so a TEc11 horn peaks in F2.
    """
    patterns = pattern_list(pattern)
    _checks.one_of("basis", basis, _BASES)
    default = _default_angles(max(patterns, key=lambda pattern: pattern._size))
    theta = default[0] if theta is None else _checks.finite_array("theta", theta).ravel()
    phi = default[1] if phi is None else _checks.finite_array("phi", phi).ravel()
    step = (theta[-1] - theta[0]) / (len(theta) - 1) if len(theta) > 1 else 0.0
    if not step or not np.allclose(np.diff(theta), step, rtol=1e-6, atol=0):
        raise ValueError("theta must be two or more equally spaced angles, as the format stores only a step")
    if not len(phi) or len(np.unique(phi.round(9))) < len(phi) or np.abs(phi).max() > 2 * np.pi + 1e-9:
        raise ValueError("phi must be different angles in radians; a repeated one would start a new set")
    points = len(patterns) * len(theta) * len(phi)
    _checks.require("the number of points", points, points <= _MAX_POINTS, f"at most {_MAX_POINTS}; pass fewer phi")

    with replacing(path) as file:
        for one in patterns:
            # python-graspfile needs the word Field, and takes any line of seven words for numbers.
            title = "Field data in cuts"
            if one.frequency:
                title += f" from hornlib, frequency = {one.frequency:.15e} Hz"
            for cut in phi:
                values = np.column_stack(one.field(theta, cut) if basis == "theta-phi" else one._ludwig(theta, cut))
                if basis == "circular":
                    values = values @ _CIRCULAR.T
                first, increment, constant = np.degrees([theta[0], step, cut])
                print(title, file=file)
                print(f"{first:.10E} {increment:.10E} {len(theta)} {constant:.10E} {_BASES[basis]} 1 2", file=file)
                np.savetxt(file, values.view(float) + 0.0, fmt="%17.10E")
