"""What the notebooks need beside the library: their diagrams, and the checking of their exercises."""

from ._diagrams import diagram
from ._exercises import check

__all__ = ["check", "diagram"]
