"""Far fields on a grid of θ and φ: HFSS .ffd and CST .ffs, which hold r·E in peak volts, and tables of fields."""

import re
from collections.abc import Iterable

import numpy as np

from .._support import checks
from .._support.checks import Array
from .._support.numerics import FREE_SPACE_IMPEDANCE, gauss
from .._support.reporting import progress_bar
from ..pattern import Pattern, pattern_list, source_of
from . import _files
from ._files import FilePath, replacing
from ._level_columns import HERTZ
from ._levels import Field
from ._sampled import Cut, check_count, pattern_of

# Writing.

_MAX_POINTS = 20_000_000  # these fit in a file that can be read back
VOLTS = np.sqrt(FREE_SPACE_IMPEDANCE / (2 * np.pi))  # r·E of a gain of 1, for one watt


def _grid(patterns: list[Pattern], step: float | None) -> tuple[Array, Array]:
    """θ and φ in degrees, once the patterns are known to suit these formats."""
    frequencies = [pattern.frequency for pattern in patterns]
    if None in frequencies or len(set(frequencies)) < len(frequencies):
        raise ValueError("each pattern needs a frequency of its own; for a file without, pass it to read_pattern")
    if step is None:
        count = 180.0 * np.ceil(
            max(source_of(pattern).size if source_of(pattern).area else 1 for pattern in patterns) / 60
        )
    else:
        count = np.pi / checks.positive("step", step)
        divides = count > 1.5 and abs(count - np.round(count)) < 1e-6
        checks.require("step", step, divides, "in radians, and divide pi into two or more equal parts")
    points = 2 * count * count * len(patterns)
    checks.require("the number of points", points, points <= _MAX_POINTS, f"at most {_MAX_POINTS}; take a larger step")
    return np.linspace(0, 180, round(count) + 1), np.linspace(0, 360, 2 * round(count) + 1)


def _volts(pattern: Pattern, theta: Array, phi: Array) -> Array:
    """Rows of Re E_θ, Im E_θ, Re E_φ, Im E_φ."""
    field = np.stack(pattern.field(np.radians(theta), np.radians(phi)), axis=-1)
    return field.reshape(-1, 2).view(float) * VOLTS + 0.0


def _radiated_power(pattern: Pattern) -> float:
    count = int(min(source_of(pattern).size, 700)) + 20
    theta, weights = gauss(count, 0, np.pi / 2)
    theta, phi = np.append(theta, np.pi - theta), np.linspace(0, 2 * np.pi, 2 * count, endpoint=False)
    return np.tile(weights, 2) * np.sin(theta) @ (pattern.amplitude(theta[:, None], phi) ** 2).mean(axis=1) / 2


def write_ffd(path: FilePath, pattern: Pattern | Iterable[Pattern], *, step: float | None = None) -> None:
    """Write an HFSS far-field data file, with r·E = F·√(η₀/2π) volts for the gain |F|² and one watt.

    Parameters
    ----------
    path : str or path
    pattern : Pattern or iterable of Pattern
        One for each frequency.
    step : float, optional
        The step in θ and φ, in radians, which must divide π. By default 1°, or finer if the aperture, or any part of
        the exterior surface, reaches over 9.5 wavelengths from the aperture's centre.
    """
    patterns = pattern_list(pattern)
    theta, phi = _grid(patterns, step)
    with replacing(path, "ffd") as file, progress_bar(len(patterns), "writing") as bar:
        file.write(f"0 180 {len(theta)}\n0 360 {len(phi)}\nFrequencies {len(patterns)}\n")
        for one in patterns:
            file.write(f"Frequency {one.frequency:.12e}\n")
            np.savetxt(file, _volts(one, theta[:, None], phi), fmt="%.8e")
            bar.update()


def write_ffs(path: FilePath, pattern: Pattern | Iterable[Pattern], *, step: float | None = None) -> None:
    """Write a CST far-field source file, version 3.0. The arguments and the scaling are as in `write_ffd`.

    The stimulated power is one watt. The radiated power is the pattern's integral, and the accepted power is
    that plus any loss in the wall.
    """
    patterns = pattern_list(pattern)
    theta, phi = _grid(patterns, step)
    items = {"Version:": "3.0", "Data Type": "Farfield", "#Frequencies": len(patterns), "Position": "0 0 0"}
    items |= {"zAxis": "0 0 1", "xAxis": "1 0 0"}
    angles = np.column_stack([np.repeat(phi, len(theta)), np.tile(theta, len(phi))])
    angle_format = "%.3f" if np.allclose(theta, theta.round(3), rtol=0, atol=1e-9) else "%.7f"
    with replacing(path, "ffs") as file, progress_bar(len(patterns), "writing") as bar:
        file.write("// CST Farfield Source File\n\n")
        file.writelines(f"// {name}\n{value}\n\n" for name, value in items.items())
        file.write("// Radiated/Accepted/Stimulated Power , Frequency\n")
        for one in patterns:
            power = _radiated_power(one)
            file.write(
                f"{power:.6e}\n{max(power, source_of(one).accepted or 0):.6e}\n{1:.6e}\n{one.frequency:.12e}\n\n"
            )
        for one in patterns:
            file.write(f"\n// >> Total #phi samples, total #theta samples\n{len(phi)} {len(theta)}\n\n")
            file.write("// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi):\n")
            rows = np.hstack([angles, _volts(one, theta, phi[:, None])])
            np.savetxt(file, rows, fmt=[angle_format] * 2 + ["%.8e"] * 4)
            bar.update()


# Reading.

_KEYWORD = re.compile(r"\s*(frequencies|frequency)[\s,;:=]+([-+.0-9e]{1,40})\s*([kmgt]?hz)?[\s,;]*", re.IGNORECASE)


class _Lines:
    """The lines that are neither empty nor comments, taken in turn."""

    def __init__(self, lines: list[str]) -> None:
        self.lines, self.taken = lines, 0
        self.indices = np.flatnonzero([line.lstrip(" \t,;")[:2] not in ("", "//") for line in lines])

    @property
    def left(self) -> int:
        return len(self.indices) - self.taken

    def peek(self) -> str:
        return self.lines[self.indices[self.taken]] if self.left else ""

    def take(self, count: int = 1) -> Array:
        if count > self.left:
            raise ValueError(
                f"line {len(self.lines)}: the file is truncated; {count - self.left:.10g} rows are missing"
            )
        self.taken += count
        return self.indices[self.taken - count : self.taken]

    def row(self, width: int, what: str) -> list[float]:
        return _files.row(self.lines, self.take()[0], width, what)

    def table(self, count: int, width: int) -> Array:
        indices, parts = self.take(count), []
        with progress_bar(count, "reading") as bar:
            for part in np.array_split(indices, count // 50_000 + 1):
                parts.append(_files.table(self.lines, part.tolist(), width))
                bar.update(len(part))
        return np.vstack(parts)

    def require(self, good: object, complaint: str) -> None:
        """About the line last taken."""
        if not good:
            raise ValueError(f"line {self.indices[self.taken - 1] + 1}: {complaint}")

    def require_end(self) -> None:
        if self.left:
            raise ValueError(f"line {self.take()[0] + 1}: there are more rows than the header announces")


def ffd_patterns(text: list[str], watts: float | None, most: float) -> list[Pattern]:
    lines = _Lines(text)
    theta, phi = _ffd_angles(lines, "theta"), _ffd_angles(lines, "phi")
    has_frequencies = bool(_KEYWORD.fullmatch(lines.peek()[:200]))
    count = _ffd_keyword(lines, "frequencies") if lines.peek().strip().lower().startswith("frequencies") else 1
    lines.require(count % 1 == 0, f"{count:g} is not a number of frequencies")
    check_count(count, most)
    patterns: list[Pattern] = []
    radiated = []
    with progress_bar(min(int(count), lines.left), "frequencies") as bar:
        while len(patterns) < count:
            frequency = _ffd_keyword(lines, "frequency") if has_frequencies else None
            volts = lines.table(len(theta) * len(phi), 4).view(complex).reshape(len(theta), len(phi), 2)
            field = volts.transpose(1, 0, 2) / VOLTS / np.sqrt(watts or 1.0)
            radiated.append(_mean_gain(theta, phi, field))
            patterns.append(_pattern(theta, phi, field, frequency))
            bar.update()
    lines.require_end()
    strongest = max(power or 0 for power in radiated)
    if watts is None and strongest and not 0.1 < strongest < 2:
        checks.warn(
            f"this field radiates {strongest:.3g} W, so it was hardly made with the 1 W that its gain assumes; pass "
            "the incident power as watts=, which is 0.01 for a source of 1 V at 50 ohms"
        )
    return patterns


def _ffd_angles(lines: _Lines, name: str) -> Array:
    first, last, count = lines.row(3, f"the first {name}, the last and their number")
    lines.require(count >= 1 and count % 1 == 0, f"{count:g} is not a number of angles")
    lines.require(count <= lines.left, f"there are to be {count:g} angles, but the file is truncated")
    lines.require(max(abs(first), abs(last)) <= 720, "an angle is out of range")
    lines.require(abs(last - first) >= 1e-6 * (count - 1), f"{name} goes nowhere")
    return np.linspace(first, last, int(count))


def _ffd_keyword(lines: _Lines, keyword: str) -> float:
    line = lines.lines[lines.take()[0]]
    match = _KEYWORD.fullmatch(line[:200])
    found = _files.numbers(match[2]) if match and match[1].lower() == keyword else []
    lines.require(found and found[0] > 0, f"expected {keyword!r} and a positive number, but found {line.strip()!r:.50}")
    assert match
    return found[0] * HERTZ[(match[3] or "hz").lower()]


def ffs_patterns(text: list[str], watts: float | None, most: float) -> list[Pattern]:
    lines = _Lines(text)
    (version,) = lines.row(1, "the version")
    lines.require(2 <= version < 4, f"this is version {version:g}, and only versions 2 and 3 are read")
    kind = lines.lines[lines.take()[0]].partition("//")[0].strip(" \t,;")
    lines.require(kind.lower() == "farfield", f"the data type is {kind!r:.30}, and only 'Farfield' is read")
    (count,) = lines.row(1, "the number of frequencies") if version >= 3 else [1.0]
    lines.require(1 <= count <= lines.left and count % 1 == 0, f"the file cannot hold {count:g} frequencies")
    check_count(count, most)
    for what in ("the position", "the z axis", "the x axis"):  # the samples are in the source's own frame
        lines.row(3, what)
    headers = [_ffs_watts_and_hertz(lines) for _ in range(int(count))]
    patterns = []
    with progress_bar(len(headers), "frequencies") as bar:
        for stated, frequency in headers:
            theta, phi, volts = _ffs_grid(lines)
            field = volts / VOLTS
            power = watts or stated or _mean_gain(theta, phi, field) or 0.0
            lines.require(power, "the file states no power, and has no whole sphere to find it from; pass watts=")
            patterns.append(_pattern(theta, phi, field / np.sqrt(power), frequency))
            bar.update()
    lines.require_end()
    return patterns


def _ffs_watts_and_hertz(lines: _Lines) -> tuple[float | None, float | None]:
    """The power that the gain refers to, and the frequency. −1 stands for one that is not known."""
    radiated, accepted, stimulated, frequency = (
        lines.row(1, f"the {what}")[0] for what in ("radiated power", "accepted power", "stimulated power", "frequency")
    )
    watts = next((power for power in (stimulated, accepted, radiated) if power > 1e-100), None)
    return watts, frequency if frequency > 0 else None


def _ffs_grid(lines: _Lines) -> tuple[Array, Array, Array]:
    counts = lines.row(2, "the numbers of phi and theta samples")
    lines.require(all(count >= 1 and count % 1 == 0 for count in counts), "these are not numbers of samples")
    shape = int(counts[0]), int(counts[1])
    rows = lines.table(shape[0] * shape[1], 6)
    rows = rows[np.lexsort((rows[:, 1], rows[:, 0]))].reshape(*shape, 6)
    phi, theta = rows[:, 0, 0], rows[0, :, 1]
    is_grid = (rows[..., 0] == phi[:, None]).all() and (rows[..., 1] == theta).all()
    is_grid = is_grid and all((np.diff(angles) >= 1e-6).all() for angles in (phi, theta))
    lines.require(is_grid, f"the rows up to here do not form a grid of {shape[0]} phi by {shape[1]} theta")
    lines.require(np.abs(rows[..., :2]).max() <= 720, "an angle in the rows up to here is out of range")
    return _unrounded(theta), _unrounded(phi), rows[..., 2:].copy().view(complex)


def table_pattern(field: Field, watts: float | None) -> Pattern:
    """Of the complex field in a simulator's table. Without a column of gain, its scale follows from the power."""
    if field.doubt:
        checks.warn(field.doubt)
    if field.is_gain and watts is not None:
        raise ValueError("this table holds the gain, and not only volts; leave watts out")
    directions, rows = np.unique(np.column_stack([field.phi, field.theta]), axis=0, return_index=True)
    if len(rows) < len(field.theta) - 2 * len(np.unique(field.phi)):
        raise ValueError("the directions repeat; keep one far field for each frequency in the file")
    starts = np.flatnonzero(np.diff(directions[:, 0])) + 1
    cuts = [
        Cut(own[0, 0], own[:, 1], values, field.is_ludwig)
        for own, values in zip(np.split(directions, starts), np.split(field.values[rows], starts))
    ]
    if min(len(cut.theta) for cut in cuts) < 2:
        raise ValueError("a far field needs cuts in which theta runs, but this table has one with a single angle")
    if not field.is_gain:
        scale = 1 / VOLTS / np.sqrt(watts or _likely_watts(cuts))
        cuts = [cut._replace(values=scale * cut.values) for cut in cuts]
    return pattern_of(cuts, field.frequency)


def _likely_watts(cuts: list[Cut]) -> float:
    """Simulators feed one watt by default. If that cannot be so, the radiated power is taken."""
    radiated = None
    if all(np.array_equal(cut.theta, cuts[0].theta) for cut in cuts):
        volts = np.array([cut.values for cut in cuts])
        radiated = _mean_gain(cuts[0].theta, np.array([cut.phi for cut in cuts]), volts / VOLTS)
    if radiated and not 0.7 < radiated < 1.05:
        checks.warn(
            f"this field radiates {radiated:.3g} W, so it may not be of a 1 W source, and is scaled to its "
            "directivity; for the gain, pass the incident power as watts="
        )
        return radiated
    if not radiated:
        checks.warn(
            "this table gives no gain, so it is taken to hold peak volts from a 1 W source; if not, pass watts="
        )
    return 1.0


def _unrounded(angles: Array) -> Array:
    """CST prints three decimals, which blurs a step such as a third of a degree."""
    even = np.linspace(angles[0], angles[-1], len(angles))
    return even if np.abs(angles - even).max() < 1e-3 else angles


def _mean_gain(theta: Array, phi: Array, field: Array) -> float | None:
    """The mean of |F|² over the sphere, by the trapezoid rule; None if the grid does not cover it."""
    from scipy.integrate import trapezoid

    if len(phi) < 4 or abs(np.ptp(phi) - 360) > 1.01 * np.diff(phi).max() or (theta[0], theta[-1]) != (0, 180):
        return None
    power = np.sum(np.abs(field[phi < phi[0] + 360 - 1e-3]) ** 2, axis=2).mean(axis=0)
    return float(trapezoid(power * np.sin(np.radians(theta)), np.radians(theta)) / 2)


def _pattern(theta: Array, phi: Array, field: Array, frequency: float | None) -> Pattern:
    """`field` is [φ, θ, E_θ or E_φ]."""
    order = np.argsort(theta)
    return pattern_of([Cut(angle, theta[order], values[order], False) for angle, values in zip(phi, field)], frequency)
