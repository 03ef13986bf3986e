"""Wall tables as CSV."""

import csv
import re
import unicodedata
from decimal import Decimal
from typing import NamedTuple

from ..horn import _MAX_ROWS, Horn, Profile, _outline
from ._files import FilePath, naming, read_lines, replacing

_MAX_BYTES = 10_000_000
_MAX_TITLE_LINES = 100
_METRES = {"mm": "0.001", "cm": "0.01", "m": "1", "in": "0.0254", "mil": "0.0000254", "um": "0.000001"}
_ALIASES = {"inch": "in", "inches": "in", '"': "in", "′′": "in", "mils": "mil", "μm": "um"}
_ALIASES |= {
    prefix + stem: short
    for prefix, short in (("milli", "mm"), ("centi", "cm"), ("micro", "um"), ("", "m"))
    for stem in ("metre", "metres", "meter", "meters")
}
_HEADING = re.compile(r"(z|a|b|r|radius)(?:\s*[(\[]\s*(.*?)\s*[)\]]|\s+in\s+(\S+)|[\s_/,.-]+(\S*))?")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")  # 1,234: a decimal, or over a thousand?
_SMOOTH = "# smooth between rows"

Row = tuple[int, list[str]]  # a line's number and its cells


class _Header(NamedTuple):
    line: int
    delimiter: str
    width: int
    columns: dict[str, tuple[int, str]]  # name → position and unit


def _unit(text: str) -> str:
    name = unicodedata.normalize("NFKC", str(text)).strip().lower().rstrip(".")
    name = _ALIASES.get(name, name)
    if name not in _METRES:
        raise ValueError(f"unknown unit {text!r:.30}; use one of {', '.join(_METRES)}")
    return name


def _cells(line: str, delimiter: str) -> list[str]:
    line = unicodedata.normalize("NFKC", line).replace("−", "-").replace("\u200b", "").lower()
    if delimiter == " ":
        return re.sub(r"\s+(?=[(\[])", "", line).split()
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]


def _find_header(lines: list[str]) -> _Header:
    for number, line in enumerate(lines[:_MAX_TITLE_LINES], 1):
        for delimiter in "\t;,| " if len(line) < 10_000 else "":
            cells = _cells(line.lstrip("#%") if delimiter != " " else line.lstrip("#% "), delimiter)
            found = [(i, match) for i, cell in enumerate(cells) if (match := _HEADING.fullmatch(cell[:60]))]
            names = [match[1][0] for _, match in found]
            is_prose = delimiter == " " and len(found) < len(cells)
            if "z" not in names or len(names) < 2 or is_prose or not _numbers_follow(lines, number):
                continue
            if sorted(names) not in (["a", "b", "z"], ["r", "z"]):
                raise ValueError(f"line {number}: the columns must be z, a and b, or z and r, not {', '.join(names)}")
            columns = {match[1][0]: (i, match[2] or match[3] or match[4] or "") for i, match in found}
            return _Header(number, delimiter, len(cells), columns)
    raise ValueError(f"no header such as 'z (mm),a (mm),b (mm)' with numbers below it in lines 1 to {_MAX_TITLE_LINES}")


def _numbers_follow(lines: list[str], number: int) -> bool:
    """Tells a header from a title that names the same columns."""
    below = next((line for line in lines[number:] if re.search(r"\w", line) and not line.startswith("#")), "")
    return not re.search(r"(?<![a-z])z(?![a-z])", below[:10_000].lower()) or bool(re.match(r"\W*[0-9]", below))


def _data_rows(lines: list[str], header: _Header) -> list[Row]:
    rows = []
    for number, line in enumerate(lines[header.line :], header.line + 1):
        # A comment is "# text". "#N/A" is a spreadsheet's error, and must not pass as one.
        if re.match(r"\s*#(\s|$)", line) or not line.strip(" \t;,|"):
            continue
        try:
            cells = _cells(line, header.delimiter)
        except csv.Error as error:
            raise ValueError(f"line {number}: {error}") from None
        if any(cells[header.width :]):
            raise ValueError(
                f"line {number}: more cells than the header has; with decimal commas, separate cells by semicolons"
            )
        if any(cells):
            cells += [""] * (header.width - len(cells))
            rows.append((number, [cells[position] for position, _ in header.columns.values()]))
        if len(rows) > _MAX_ROWS:
            raise ValueError(f"line {number}: too many rows; the limit is {_MAX_ROWS}")
    return rows


def _decimal_mark(rows: list[Row], delimiter: str) -> str:
    """The file's decimal mark, from a number that can be read in only one way."""
    marked = [(number, cell) for number, cells in rows for cell in cells if "." in cell or "," in cell]
    for _, cell in marked:
        if not _GROUPED.fullmatch(cell):
            return cell[max(cell.rfind("."), cell.rfind(","))]
    # With commas between cells, the point is the decimal mark. So it is if every number has three places.
    all_marked = sum(bool(re.search("[1-9]", cell)) for _, cells in rows for cell in cells) == len(marked)
    has_comma = any("," in cell for _, cell in marked)
    if not marked or (not has_comma and (delimiter == "," or (all_marked and delimiter != ";"))):
        return "."
    number, cell = marked[0]
    raise ValueError(
        f"line {number}: the decimal mark is doubtful, as {cell} could also mean {re.sub('[.,]', '', cell)}; "
        "pass decimal=',' or decimal='.'"
    )


def _length(cell: str, name: str, unit: str, decimal: str) -> float:
    if not cell:
        raise ValueError(f"the cell for {name} is missing")
    other = "," if decimal == "." else "."
    text = cell.removesuffix(unit).strip()
    if decimal in text and re.fullmatch(rf"[+-]?[1-9][0-9]{{0,2}}([{other} '’][0-9]{{3}})+[{decimal}][0-9]*", text):
        text = re.sub(f"[{other} '’]", "", text)
    if other in text and _NUMBER.fullmatch(text.replace(",", ".")):
        raise ValueError(f"the decimal mark is doubtful: {name} is {cell!r:.30}, but elsewhere it is {decimal!r}")
    text = text.replace(decimal, ".")
    if len(text) > 60 or not _NUMBER.fullmatch(text):
        raise ValueError(f"{name} is {cell!r:.30}, which is not a number")
    # Exact until the last step, so that a file gives back the very floats that were written.
    value = float(Decimal(text) * Decimal(_METRES[unit]))
    if abs(value) > 1e100 or (name != "z" and value <= 0):
        raise ValueError(f"{name} must be {'finite' if value > 0 or name == 'z' else 'positive'}, but is {cell}")
    return value


def _units(header: _Header, rows: list[Row], unit: str | None) -> list[str]:
    """Each column's unit, from its heading, from a row of units below it (which is taken away), or the call."""
    texts = [text for _, text in header.columns.values()]
    below = [cell.strip("()[]") for cell in rows[0][1]] if rows else [""]
    if not any(texts) and all(cell in _METRES or cell in _ALIASES for cell in below):
        texts, rows[:1] = below, []
    stated = [_unit(text) if text else None for text in texts]
    for name, own in zip(header.columns, stated):
        if not own and not unit:
            raise ValueError(f"no unit for {name}; write '{name} (mm)' in the header, or pass unit='mm'")
        if own and unit and own != unit:
            raise ValueError(f"the header gives {name} in {own}, but unit={unit!r} was passed")
    return [own or unit or "" for own in stated]


def _check_end(lines: list[str], rows: list[Row]) -> None:
    """A file cut inside its last number still parses. The signs are no line break, and a short last number."""
    if len(rows) < 2:
        raise ValueError(f"line {len(lines)}: a wall needs at least two rows; the file may be truncated")
    number, cells = rows[-1]
    if number < len(lines) or not re.search(r"[0-9.,]$", lines[-1]):
        return
    column = [re.split("[.,]", row[-1]) for _, row in rows]
    places = [len(parts[1]) if len(parts) > 1 else 0 for parts in column]
    short_of_places = len(rows) > 2 and len(set(places[:-1])) == 1 and places[-1] < places[0]
    short_of_digits = not places[-1] and len(column[-1][0]) < len(column[-2][0])
    if short_of_places or short_of_digits or cells[-1].endswith((".", ",")):
        raise ValueError(
            f"line {number}: the file seems truncated, as it stops at {cells[-1]!r:.30} with no line break; "
            "if that number is whole, add a line break after it"
        )


def read_profile(path: FilePath, unit: str | None = None, decimal: str | None = None) -> Profile:
    """Read a wall table, as a spreadsheet or a person saves it.

    It needs a header with the columns z, a and b, or z and r for a circular horn, in any order and with
    units as in "z (mm)", "z_mm" or "z [in]". Commas, semicolons, tabs or spaces may separate the cells.

    Parameters
    ----------
    path : str or path
        At most 10 MB and 100000 rows.
    unit : {"mm", "cm", "m", "in", "mil", "um"}, optional
        For a header that gives none. It must not contradict one that does.
    decimal : {".", ","}, optional
        The decimal mark, for the rare file that does not settle it.

    Returns
    -------
    Profile
        In metres.

    Raises
    ------
    ValueError
        Naming the line and the cause. Nothing doubtful is guessed.
    """
    unit = None if unit is None else _unit(unit)
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', but is {decimal!r}")
    with naming(path):
        lines = read_lines(path, _MAX_BYTES)
        header = _find_header(lines)
        rows = _data_rows(lines, header)
        decimal = decimal or _decimal_mark(rows, header.delimiter)
        table: dict[str, list[float]] = {name: [] for name in header.columns}
        number = header.line
        try:
            units = _units(header, rows, unit)
            for number, cells in rows:  # noqa: B007 (the handler names the line)
                for name, cell, own_unit in zip(table, cells, units):
                    table[name].append(_length(cell, name, own_unit, decimal))
                if len(table["z"]) > 1 and table["z"][-1] <= table["z"][-2]:
                    raise ValueError("z must increase from row to row; vertical steps are not supported")
        except ValueError as error:
            hint = "; the file may be truncated" * (number == len(lines))
            raise ValueError(f"line {number}: {error}{hint}") from None
        _check_end(lines, rows)
        smooth = any(line.strip(' ",;\t').lower() == _SMOOTH for line in lines[: header.line])
        return Profile(table["z"], table.get("a") or table["r"], table.get("b"), smooth)


def write_profile(path: FilePath, wall: Horn | Profile, unit: str = "mm") -> None:
    """Write a wall as CSV with the header "z (mm),a (mm),b (mm)". `read_profile` gives it back exactly.

    Parameters
    ----------
    path : str or path
    wall : Horn or Profile
        A Horn's curved wall becomes 201 rows. A smooth Profile gets a comment line that says so.
    unit : {"mm", "cm", "m", "in", "mil", "um"}
    """
    unit = _unit(unit)
    columns = (wall.z, wall.a, wall.b) if isinstance(wall, Profile) else _outline(wall)

    def number(metres: float) -> str:
        return f"{(Decimal(repr(float(metres))) / Decimal(_METRES[unit])).normalize():f}"

    with replacing(path) as file:
        if isinstance(wall, Profile) and wall.smooth:
            print(_SMOOTH, file=file)
        print(f"z ({unit}),a ({unit}),b ({unit})", file=file)
        file.writelines(",".join(map(number, row)) + "\n" for row in zip(*columns))
