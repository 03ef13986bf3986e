"""General horn geometry: tabulated walls, their steps, and the metal around them."""

from ._guide import RectangularGuide, modes_in_order
from ._metal import GRAIN, choked, flanged, refuse_irises, resolved, shell, solid_rings
from ._polyline import distance, first_self_cut, first_wall_cut, nearest_share, rows_at, simplified, subdivided
from ._profile import (
    Profile,
    bore,
    checked_columns,
    feed_label,
    feed_mode_name,
    has_cornered_feed,
    has_corners,
    has_round_feed,
    is_round,
    outline,
    pyramidal,
    rows_of,
    sections_at,
    steps_of,
    table_of,
    transition,
)
from ._section import (
    Corners,
    alike,
    area,
    as_reach,
    boundary,
    contains,
    corners_of,
    grown,
    has_oval_corners,
    is_elliptic,
    is_sharp,
    reach,
    roundness,
    sections_of,
    with_corners,
)
from ._steps import LEVEL, cylinders, first_crossing, knife_edges, openings, runs_between_steps, slots, step_planes

__all__ = ["Profile", "RectangularGuide", "pyramidal", "transition"]
