"""What colours mean wherever a dish is drawn."""

from ._sketch import APERTURE
from ._style import COLOURS

ON_DISH, SPILLED = APERTURE, COLOURS[3]
