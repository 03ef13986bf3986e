"""File import and export. Every write is atomic, so a file is never left partly written."""

from ._cut import read_cut, write_cut
from ._drawing import PAGE_WIDTH, Drawing, View, arranged
from ._dxf import write_dxf
from ._files import FilePath, Limit, Source, name_of, naming, read_lines, replacing
from ._level_table import Columns, Table, tables_in
from ._levels import MAX_CUTS, Curve, Field, curves_in, fields_in, holds_reflection, reflection_in, samples_in
from ._read_pattern import kind_of, limit_of, patterns_in, read_pattern
from ._sampled import check_count
from ._sphere import table_pattern, write_ffd, write_ffs
from ._stl import metal_rings, rings_within, usual_metal, write_stl
from ._table import is_number, split
from ._touchstone import is_touchstone, reflection_in_touchstone, write_touchstone
from ._walls import (
    LIMIT,
    Notation,
    outside_and_notation,
    profile_and_notation,
    read_outside,
    read_profile,
    write_outside,
    write_profile,
)

__all__ = [
    "read_cut",
    "read_outside",
    "read_pattern",
    "read_profile",
    "write_cut",
    "write_dxf",
    "write_ffd",
    "write_ffs",
    "write_outside",
    "write_profile",
    "write_stl",
    "write_touchstone",
]
