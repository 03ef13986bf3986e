"""The cells of a wall table: how a line splits into them, and the units and numbers they hold."""

import csv
import re
import unicodedata
from decimal import Decimal
from typing import NamedTuple

from ._advice import worded

METRES = {"mm": "0.001", "cm": "0.01", "m": "1", "in": "0.0254", "mil": "0.0000254", "um": "0.000001"}
_ALIASES = {"inch": "in", "inches": "in", '"': "in", "′′": "in", "mils": "mil", "μm": "um"}
_ALIASES |= {
    prefix + stem: short
    for prefix, short in (("milli", "mm"), ("centi", "cm"), ("micro", "um"), ("", "m"))
    for stem in ("metre", "metres", "meter", "meters")
}
_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]{1,3})?")
_NUMBER_IN_ANY_STYLE = re.compile(
    rf"[+-]?[.,]?[0-9](?:[0-9.,'’]| [0-9]{{3}})*(?:e[+-]?[0-9]+)?\s*({'|'.join(METRES)})?"
)
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")  # 1,234: a decimal, or over a thousand?
_MAX_NOTE_LINES = 100


class Row(NamedTuple):
    """Cells, and the number of the line on which they start."""

    line: int
    cells: list[str]


def tidy(text: str) -> str:
    """Lower case, with typographic signs and spaces made plain."""
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("\u200b", "").lower()


def known_unit(text: str) -> str | None:
    """The short name of a unit of length, or None."""
    name = tidy(text).strip().rstrip(".")
    name = _ALIASES.get(name, name)
    return name if name in METRES else None


def unit_name(text: str) -> str:
    """The short name of what must be a unit of length."""
    name = known_unit(str(text))
    if name is None:
        raise ValueError(f"unknown unit {text!r:.30}; use one of {', '.join(METRES)}")
    return name


def is_comment(line: str) -> bool:
    """A comment is "# text". "#N/A" is a spreadsheet's error, and must not pass as one."""
    return bool(re.match(r"\s*#(\s|$)", line))


def is_filler(line: str) -> bool:
    """A comment, an empty row, or a rule such as "-----"."""
    is_rule = ("---" in line or "===" in line) and not line.strip(" \t;,|:+-=")
    return is_comment(line) or is_rule or not line.strip(" \t;,|")


def split(text: str, delimiter: str) -> list[str]:
    """The cells of a row. The delimiter " " stands for any run of blanks."""
    if delimiter == " ":
        if not re.search(r'(?<!\S)"\S', text):  # a quote that starts no word is an inch mark
            return text.split()
        text = " ".join(text.split())
    try:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        raise ValueError("a cell is too long, or is not text") from None
    return [cell.replace("\n", " ").strip() for cell in cells]


def filled(cells: list[str]) -> list[str]:
    """Cells without the empty ones at the end."""
    count = len(cells)
    while count and not cells[count - 1]:
        count -= 1
    return cells[:count]


def quoted_lines(lines: list[str], index: int, delimiter: str) -> list[str] | None:
    """The line at `index`, and those over which its quotes run on. None if a quote is never closed."""
    if '"' not in lines[index]:
        return [lines[index]]
    indices = range(index, min(index + _MAX_NOTE_LINES, len(lines)))
    # Only an open quote makes the reader go on to the extra line at the end.
    texts = (lines[i] if i in indices else "" for i in range(index, indices.stop + 1))
    if delimiter == " ":
        texts = (text.replace("\t", " ") for text in texts)
    reader = csv.reader(texts, delimiter=delimiter, skipinitialspace=True)
    try:
        next(reader)
    except csv.Error:
        return None
    return lines[index : index + reader.line_num] if reader.line_num <= len(indices) else None


def is_number(cell: str) -> bool:
    """Whether a cell looks like a number, whatever its decimal mark."""
    return len(cell) < 100 and bool(_NUMBER_IN_ANY_STYLE.fullmatch(cell))


def numbers_at(cells: list[str], positions: list[int]) -> bool:
    """Whether there is a number at each of the positions."""
    return all(position < len(cells) and is_number(cells[position]) for position in positions)


def decimal_mark(rows: list[Row], delimiter: str) -> str:
    """The file's decimal mark, from a number that can be read in only one way."""
    marked = [(line, cell) for line, cells in rows for cell in cells if "." in cell or "," in cell]
    for _, cell in marked:
        if not _GROUPED.fullmatch(cell):
            return cell[max(cell.rfind("."), cell.rfind(","))]
    # With commas between cells, the point is the decimal mark. So it is if every number has three places.
    all_marked = sum(bool(re.search("[1-9]", cell)) for _, cells in rows for cell in cells) == len(marked)
    has_comma = any("," in cell for _, cell in marked)
    if not marked or (not has_comma and (delimiter == "," or (all_marked and delimiter != ";"))):
        return "."
    line, cell = marked[0]
    raise ValueError(
        f"line {line}: the decimal mark is doubtful, as {cell} could also mean {re.sub('[.,]', '', cell)}; "
        + worded("pass decimal=',' or decimal='.'", "choose it below")
    )


def metres(cell: str, name: str, unit: str, decimal: str) -> float:
    """The length that a cell of the column `name` holds."""
    if not cell:
        raise ValueError(f"the cell for {name} is missing")
    other = "," if decimal == "." else "."
    text = cell.removesuffix(unit).strip()
    if decimal in text and re.fullmatch(rf"[+-]?[1-9][0-9]{{0,2}}([{other} '’][0-9]{{3}})+[{decimal}][0-9]*", text):
        text = re.sub(f"[{other} '’]", "", text)
    if len(text) <= 60 and other in text and _NUMBER.fullmatch(text.replace(",", ".")):
        raise ValueError(f"the decimal mark is doubtful: {name} is {cell!r:.30}, but elsewhere it is {decimal!r}")
    text = text.replace(decimal, ".")
    if len(text) > 60 or not _NUMBER.fullmatch(text):
        raise ValueError(f"{name} is {cell!r:.30}, which is not a number")
    # Exact until the last step, so that a file gives back the very floats that were written.
    value = float(Decimal(text) * Decimal(METRES[unit]))
    if abs(value) > 1e100:
        raise ValueError(f"{name} must be finite, but is {cell}")
    return value
