"""The end at the throat: an endless guide, in which the first mode comes in and all may go out."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._checks import Array
from ._face import Face, on_ring
from ._modes import Modes


class Port(NamedTuple):
    """The feed at one wavenumber."""

    admittance: Array  # Σ y_n·X_n·X_nᵀ on the first face
    source: Array
    to_outgoing: Array  # the outgoing amplitudes are to_outgoing @ (field on the face) + echo
    echo: Array

    def outgoing(self, field: Array) -> Array:
        return self.to_outgoing @ field + self.echo


class Feed:
    def __init__(self, modes: Modes, face: Face) -> None:
        self.modes, self.face = modes, face
        self.overlaps, self.edge = modes.coupling(face)

    def gamma(self, k: float) -> Array:
        """√(k_c² − k²), which is jβ for a mode that travels. It is kept off zero, where TM has a pole."""
        squared = (self.modes.cutoffs - k) * (self.modes.cutoffs + k)
        squared = np.where(np.abs(squared) < 1e-14, 1e-14, squared)
        squared[0] = min(squared[0], -1e-14)  # the fed mode travels, even if this basis puts its cutoff a hair higher
        return np.sqrt(squared + 0j)

    def admittances(self, k: float) -> Array:
        """Each mode's y: γ for TE and −k²/γ for TM."""
        te, tm = np.split(self.gamma(k), 2)
        return np.concatenate([te, -k * k / tm])

    def reflected_power(self, k: float, outgoing: Array) -> float:
        """As a share of the incident power."""
        carried = self.admittances(k).imag
        return float(np.abs(outgoing) ** 2 @ carried / carried[0])

    @cached_property
    def _ring(self) -> Array:
        """∫ e_n·e_m dS over the metal of a step down at the throat."""
        samples = self.modes.transverse(*on_ring(self.face, self.modes.basis, self.modes.a, self.modes.b))
        return samples.T @ samples

    def port(self, k: float, metal: complex) -> Port:
        """For a unit wave coming in. `metal` is as in `Link.admittance`."""
        y = self.admittances(k)
        incident = np.eye(len(y), 1)
        drives = np.hstack([self.overlaps.T, -2 * incident])
        if metal and not self.face.fills(self.modes.a, self.modes.b):
            # The ring's impedance lies in series with the guide's.
            drives = np.linalg.solve(np.eye(len(y)) - metal * self._ring * y, drives)
        currents = self.overlaps * y @ drives
        return Port(currents[:, :-1], -currents[:, -1], drives[:, :-1], drives[:, -1] + incident[:, 0])
