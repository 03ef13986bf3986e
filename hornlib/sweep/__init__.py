"""Full-wave sweeps over frequencies or horns. The paper's eccentricity sweep comes from `hornlib.symmetry`."""

from ..symmetry import AsymmetryCurve, asymmetry, eccentricity
from ._band import Band, Resonance, band, check_size, expected_solves, interpolated_waves, solve_band
from ._metrics import METRICS, Figures, curve_frequencies, figures_in, printed, traced
from ._solves import executor_of, frequencies, horns, over_frequency, run_all

__all__ = ["AsymmetryCurve", "Band", "Resonance", "asymmetry", "band", "eccentricity", "frequencies", "horns"]
