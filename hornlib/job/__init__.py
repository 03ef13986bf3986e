"""Jobs, in which the workbench stores a horn with its band, its reflector and its measurements."""

from ._file import MAX_BYTES, SUFFIX, read_job, script, write_job
from ._job import (
    PRESETS,
    Body,
    Dimension,
    Job,
    body_of,
    designed_wall,
    dimensions_of,
    file_stem,
    notation_of,
    scaled,
    usual_body,
    with_dimensions,
)
from ._overlay import Cut, Overlay, figures_of, nearest_frequency, read_overlay, remarks_on
from ._results import (
    WHAT_S11_IS,
    Results,
    estimated_seconds,
    feed_in_words,
    misfit,
    peak_elsewhere,
    usual_frequency,
    what_is_solved,
)

__all__ = ["Cut", "Job", "Overlay", "read_job", "read_overlay", "write_job"]
