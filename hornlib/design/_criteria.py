"""Which criterion stands behind each goal."""

from . import _beam_criteria as beam
from . import _feed_criteria as feed
from . import _goals as goals
from ._criterion import Criterion

_CRITERIA: dict[type[goals.Goal], type[Criterion]] = {
    goals.S11: beam.ForS11,
    goals.Gain: beam.ForGain,
    goals.CrossPolar: beam.ForCrossPolar,
    goals.SideLobes: beam.ForSideLobes,
    goals.Symmetry: beam.ForSymmetry,
    goals.Level: beam.ForLevel,
    goals.Beamwidth: beam.ForBeamwidth,
    goals.Efficiency: feed.ForEfficiency,
    goals.Spillover: feed.ForSpillover,
    goals.GaussianCoupling: feed.ForGaussianCoupling,
    goals.AxialRatio: feed.ForAxialRatio,
    goals.PhaseMatch: feed.ForPhaseMatch,
}


def criterion_of(goal: goals.Goal) -> Criterion:
    return next(criterion(goal) for kind, criterion in _CRITERIA.items() if isinstance(goal, kind))
