"""A plain table of angle and dB, as an antenna range or a spreadsheet saves it."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from .._checks import Array
from ..formats._wall_cells import Row, filled, is_filler, split, tidy
from ._overlay import Cut

MAX_ROWS, MAX_CUTS = 200_000, 600
_HIGHEST_LEVEL = 70.0  # dB; a nameless column that goes higher is a phase
_HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12}
_NUMBER = re.compile(r"([+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:e[+-]?[0-9]{1,3})?) ?(?:°|deg|dbi?)?")
_GAP = re.compile(r"|-|[+-]?inf(inity)?|nan|n/?a|#.*")  # a reading that is missing, or a spreadsheet's error
_ANGLE = re.compile(r"angle|theta|θ|phi|φ|azim|elev|winkel|°|\b(deg|degrees?|rad|radians?|az|el|grad)\b")
_PHASE = re.compile(r"phase|\b(arg|ang|pha|phs)\b")
_LEVEL = re.compile(r"db|gain|level|ampl|\bmag|power|plane|pol|cross|pegel|\b(co|cx|amp|e|h|s21)\b|[kmgt]hz")
_LINEAR = re.compile(r"\b(lin|linear|re|im|real|imag|mw)\b")
_PLANES = {"cross": r"cross|\bx ?pol|\b(cx|xp|xpd)\b", "E": r"\be\b|\beplane", "H": r"\bh\b|\bhplane"}


class _Column(NamedTuple):
    name: str
    words: str  # the name, tidied for searching
    values: Array  # NaN where a reading is missing


class LevelTable(NamedTuple):
    cuts: list[Cut]
    says_dbi: bool
    says_relative: bool


def read_levels(lines: list[str]) -> LevelTable:
    """One cut for each column of levels, and for each value of a column of frequencies or of a second angle."""
    delimiter, rows = _rows(lines)
    above = [line for line in lines[: rows[0].line - 1] if line.strip(" \t;,|-=#")]
    columns, title = _columns(rows, above, delimiter)
    angle, keys, levels = _roles(columns)
    theta, cuts = _radians(angle), list[Cut]()
    groups = np.column_stack([np.zeros(len(rows)), *(key.values for key in keys)])
    if np.isnan(groups).any() or np.isnan(theta).any():
        line = rows[int(np.argmax(np.isnan(groups).any(axis=1) | np.isnan(theta)))].line
        raise ValueError(f"line {line}: an angle or a frequency is missing")
    if len(distinct := np.unique(groups, axis=0)) * len(levels) > MAX_CUTS:
        raise ValueError(f"the table holds {len(distinct) * len(levels)} cuts, and the limit is {MAX_CUTS}")
    for group in distinct:
        for level in levels:
            name, frequency = level.name, _frequency_in(level.name) or _frequency_in(title)
            for key, value in zip(keys, group[1:]):
                if _is_frequency(key):
                    frequency = _hertz(key, value)
                elif np.ptp(key.values):
                    name += f", {key.name} = {value:g}"
            chosen = (groups == group).all(axis=1) & ~np.isnan(level.values)
            if chosen.any():
                plane = next((plane for plane, rule in _PLANES.items() if re.search(rule, level.words)), "")
                cuts.append(Cut(name, plane, frequency, *_in_order(theta[chosen], level.values[chosen], name)))
    words = " ".join(level.words for level in levels)
    return LevelTable(cuts, "dbi" in words, bool(re.search(r"dbm|dbu|dbμ|dbv|s21|s12|norm|\brel", words)))


def _number(cell: str) -> float | None:
    match = _NUMBER.fullmatch(tidy(cell))
    return float(match[1].replace(",", ".")) if match else None


def _rows(lines: list[str]) -> tuple[str, list[Row]]:
    """The delimiter, and the rows from the first of numbers to the last."""
    numbered = [(index, line) for index, line in enumerate(lines, 1) if not is_filler(line)]
    if len(numbered) > MAX_ROWS:
        raise ValueError(f"the table has {len(numbered)} rows, and the limit is {MAX_ROWS}")

    def numeric(cells: list[str]) -> tuple[int, ...]:
        return tuple(index for index, cell in enumerate(cells) if _number(cell) is not None)

    def usual(delimiter: str) -> tuple[int, tuple[int, ...]]:
        """How many rows of a sample have numbers in the same two or more places, and those places."""
        places = Counter(numeric(split(line, delimiter)) for _, line in numbered[:: len(numbered) // 300 + 1])
        return max(((count, at) for at, count in places.items() if len(at) > 1), default=(0, ()))

    delimiter = max(";\t ,", key=lambda delimiter: usual(delimiter)[0])
    count, places = usual(delimiter)
    if count < 3:
        raise ValueError(
            "this is no .cut, .ffd, .ffs or Touchstone file, nor a table of three or more rows of an angle and a level"
        )

    def is_data(cells: list[str]) -> bool:
        own = [cells[place] if place < len(cells) else "" for place in places]
        return bool(numeric(own)) and all(_number(cell) is not None or _GAP.fullmatch(tidy(cell)) for cell in own)

    rows = [Row(index, split(line, delimiter)) for index, line in numbered]
    good = [index for index, row in enumerate(rows) if is_data(row.cells)]
    first = next(index for index in good if len(numeric(rows[index].cells)) > 1)
    before = rows[first - 1].cells if first else []
    if len(before) == len(rows[first].cells) and re.search(r"[0-9]", before[0]) and numeric(before):
        first -= 1  # a spoilt row, and no header
    for row in rows[first : good[-1]]:
        if not is_data(row.cells):
            raise ValueError(f"line {row.line}: expected an angle and a level, but found {lines[row.line - 1]!r:.50}")
    return delimiter, rows[first : good[-1] + 1]


def _columns(rows: list[Row], above: list[str], delimiter: str) -> tuple[list[_Column], str]:
    """Those that hold numbers, and the text above their header."""
    widths = max(len(row.cells) for row in rows), max(len(filled(row.cells)) for row in rows)
    names = [""] * widths[0]
    for _ in range(2):  # the units may have a line of their own
        cells = _header_cells(above[-1], delimiter, widths) if above else None
        if cells is None or (any(names) and not all(re.fullmatch(r"[(\[]?[\w°]{0,7}[)\]]?", name) for name in names)):
            break
        names, above = [f"{cell} {name}".strip() for cell, name in zip(cells, names)], above[:-1]
    columns = []
    for index, name in enumerate(names):
        values = np.array([_number(row.cells[index]) if index < len(row.cells) else None for row in rows], float)
        if np.isfinite(values).sum() >= 3:
            words = re.sub(r"[_()\[\]/.-]+", " ", tidy(name))
            columns.append(_Column(name or f"column {index + 1}", words, values))
    return columns, " ".join(above)


def _header_cells(line: str, delimiter: str, widths: tuple[int, int]) -> list[str] | None:
    """`widths` are the rows', with and without their empty cells at the end."""
    width = widths[0]
    text = line.lstrip("#!%/ ")
    ways = [split(text, delimiter)]
    if delimiter in " \t":  # names may hold single spaces, or have their units after one
        ways = [
            re.split(rule, text.strip()) for rule in (r"\s*\t\s*|\s{2,}", r"\s+(?![\s(\[])", r"(?<=[)\]])\s+")
        ] + ways
    return next(([*cells, *[""] * width][:width] for cells in ways if len(filled(cells)) in widths), None)


def _is_frequency(column: _Column) -> bool:
    return bool(re.search(r"freq|^f\b|^[kmgt]?hz", column.words.strip())) and not _frequency_in(column.name)


def _roles(columns: list[_Column]) -> tuple[_Column, list[_Column], list[_Column]]:
    """The angle that runs, the columns that tell cuts apart, and the levels."""
    columns = [column for column in columns if not _PHASE.search(column.words) or column is columns[0]]
    if all(re.search(r"\b(mm|cm|m|in|inch|mil)\b", column.words) for column in columns[:2]):
        raise ValueError("this table holds lengths, as a wall's does, and not an angle and levels")
    keys = [column for column in columns if _is_frequency(column)]
    others = [column for column in columns if not _is_frequency(column)]
    angles = [one for one in others if _ANGLE.search(one.words) and not re.search(r"db|gain|[0-9]", one.words)]
    if not angles and (keys or not others):
        raise ValueError("the table has no column of angles; save a reflection as a Touchstone file")
    angles = sorted(angles, key=lambda column: -len(np.unique(column.values))) or others[:1]
    rest = [column for column in others if not any(column is angle for angle in angles)]
    named = [column for column in rest if _LEVEL.search(column.words)]
    levels = named or [column for column in rest if np.nanmax(column.values) < _HIGHEST_LEVEL]
    levels = [column for column in levels if "db" in column.words] or levels
    if not levels:
        raise ValueError("the table has no column of levels in dB")
    for level in levels:
        falls_toward_zero = 0 <= np.nanmin(level.values) < np.nanmax(level.values) / 4
        if "db" not in level.words and (falls_toward_zero or _LINEAR.search(level.words)):
            raise ValueError(f"{level.name!r:.40} may be linear; give levels in dB, and write dB in its header")
    return angles[0], keys + angles[1:], levels


def _radians(angle: _Column) -> Array:
    reach = np.nanmax(np.abs(angle.values))
    if re.search(r"\brad", angle.words) and reach <= 6.3:
        return angle.values
    if reach <= 6.3 and not re.search(r"deg|°|grad", angle.words):
        raise ValueError(f"the angles reach only {reach:g}, so they may be radians; write deg or rad in their header")
    if reach > 360.001 or re.search(r"\brad", angle.words):
        raise ValueError(f"the angles in {angle.name!r:.40} reach {reach:g}, which is over a whole turn")
    return np.radians(angle.values)


def _in_order(theta: Array, level: Array, name: str) -> tuple[Array, Array]:
    """From −π to π. The two ends of a whole turn count as one angle."""
    theta = np.where(np.abs(theta) > np.pi + 1e-4, theta - 2 * np.pi * np.sign(theta), theta)
    _, first = np.unique(theta.round(7), return_index=True)
    if len(first) < max(len(theta) - 2, 3):
        raise ValueError(
            f"the angles of {name!r:.40} repeat, or are fewer than three; give each cut a column of its own, "
            "or add a column headed phi or frequency"
        )
    return theta[first], level[first]


def _frequency_in(text: str) -> float | None:
    """The one frequency that a text states, as in "12.2 GHz" or "Frequency (GHz): 12,2"."""
    number, text = r"([0-9]+(?:[.,][0-9]+)?(?:e\+?[0-9]{1,2})?)", tidy(text)
    found = re.findall(rf"{number}[\s,;_\"]*([kmgt]?hz)", text)
    found += [(value, unit) for unit, value in re.findall(rf"freq\w*\W*([kmgt]?hz)\W+{number}", text)]
    stated = {float(value.replace(",", ".")) * _HERTZ[unit] for value, unit in found}
    stated = {value for value in stated if value >= 1e7}  # a receiver's bandwidth is not the frequency
    return stated.pop() if len(stated) == 1 else None


def _hertz(column: _Column, value: float) -> float:
    unit = re.search(r"[kmgt]?hz", column.words)
    if value <= 0 or (unit is None and value < 1e7):
        raise ValueError(
            f"{column.name!r:.40} holds {value:g}; give frequencies with their unit, as in 'frequency (GHz)'"
        )
    return float(value * _HERTZ[unit[0] if unit else "hz"])
