"""Many horns or many frequencies: the paper's search for a round beam, and full-wave sweeps."""

from ._band import Band, Resonance, band
from ._eccentricity import AsymmetryCurve, asymmetry, eccentricity
from ._solves import frequencies, horns

__all__ = ["AsymmetryCurve", "Band", "Resonance", "asymmetry", "band", "eccentricity", "frequencies", "horns"]
