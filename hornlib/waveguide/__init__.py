"""Modes of the hollow elliptic waveguide."""

from ._guide import EllipticGuide
from ._mode import Mode

__all__ = ["EllipticGuide", "Mode"]
