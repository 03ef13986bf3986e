"""The ends of the cascade: a semi-infinite guide, and the half space beyond an infinite flange."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .. import geometry
from .._support.checks import Array
from ._algebra import one_blas_thread
from ._aperture import Spectrum, aperture_admittance, radiated, spectrum_of
from ._cross_section import CrossSection
from ._face import Face
from ._modes import Modes

# The feed port.


class Port(NamedTuple):
    """A guide at several wavenumbers, which are the first axis. It drives and loads the face through a few `columns`.

    On that face, (K + admittance)·x = columns·c with c = drive − loads·columnsᵀ·x. So the admittance holds only
    what stores energy, and without loss it is real.
    """

    admittance: Array
    columns: Array
    loads: Array
    drive: Array  # for a unit wave coming in
    to_outgoing: Array
    echo: Array

    def outgoing(self, field: Array, is_driven: bool = True) -> Array:
        """The amplitude in each of the guide's modes, for this field on the face."""
        return (self.to_outgoing @ field[..., None])[..., 0] + is_driven * self.echo

    def whole(self) -> tuple[Array, Array]:
        """The admittance with the loads in it, and the source on the face as a column."""
        loaded = self.columns * self.loads[:, None] @ self.columns.swapaxes(1, 2)
        return self.admittance + loaded, self.columns @ self.drive[..., None]

    def among(self, kept: Array) -> "Port":
        """With only these of the face's functions."""
        admittance, columns = self.admittance.take(kept, 1).take(kept, 2), self.columns.take(kept, 1)
        return self._replace(admittance=admittance, columns=columns, to_outgoing=self.to_outgoing.take(kept, -1))


class Guide:
    """The feed, or the second port of a two-port part."""

    def __init__(self, modes: Modes, face: Face) -> None:
        self.modes, self.face = modes, face
        self.overlaps, self.edge = modes.coupling(face)
        self.travelling = np.append(0, 1 + np.flatnonzero(modes.cutoffs[1:] < 1))  # at k = 1, the fed mode first

    def gamma(self, k: Any) -> Array:
        """√(k_c² − k²), which is jβ for a mode that travels. It is kept off zero, where TM has a pole."""
        squared = (self.modes.cutoffs - k) * (self.modes.cutoffs + k)
        squared = np.where(np.abs(squared) < 1e-14, 1e-14, squared)
        # The fed mode travels, even if this basis puts its cutoff a hair higher.
        squared[..., 0] = np.minimum(squared[..., 0], -1e-14)
        return np.sqrt(squared + 0j)

    def admittances(self, k: Any) -> Array:
        """Each mode's y: γ for TE and −k²/γ for TM."""
        y, te = self.gamma(k), self.modes.te
        y[..., te:] = -k * k / y[..., te:]
        return y

    def power_waves(self, k: float, amplitudes: Array) -> Array:
        """Scaled so that each squared magnitude is a power. It is zero for a mode below cutoff."""
        return amplitudes * np.sqrt(np.abs(self.admittances(k).imag))

    def reflected_power(self, k: float, outgoing: Array) -> float:
        """As a share of the incident power."""
        carried = self.admittances(k).imag
        return float(np.abs(outgoing) ** 2 @ carried / carried[0])

    @cached_property
    def _ring(self) -> Array:
        """∫ e_n·e_m dS over the metal of a step down at the throat."""
        samples = self.modes.on_ring(self.face)
        return samples.T @ samples

    def port(self, ks: Array, metals: Array) -> Port:
        """`metals` are as in `Link.admittances`."""
        y, overlaps = self.admittances(ks[:, None]), self.overlaps
        incident = np.eye(y.shape[1], 1)
        drives = np.broadcast_to(np.hstack([overlaps.T, -2 * incident]), (len(ks), y.shape[1], len(overlaps) + 1))
        if metals.any():
            if not self.face.fills(self.modes.a, self.modes.b, self.modes.basis.roundness):
                # The ring's impedance lies in series with the guide's.
                drives = np.linalg.solve(np.eye(y.shape[1]) - metals[:, None, None] * self._ring * y[:, None], drives)
            currents = overlaps * y[:, None] @ drives
            admittance, columns, loads, drive = currents[..., :-1], -currents[..., -1:], 0 * y[:, :1], 1 + 0 * y[:, :1]
        else:
            admittance, loads = overlaps * y.real[:, None] @ overlaps.T, 1j * y.imag[:, self.travelling]
            columns = np.broadcast_to(overlaps[:, self.travelling], (len(ks), len(overlaps), len(self.travelling)))
            drive = 2 * loads * (self.travelling == 0)
        return Port(admittance, columns, loads, drive, drives[..., :-1], drives[..., -1] + incident[:, 0])


# The flanged aperture: its admittance and its far field.


class Load(NamedTuple):
    """An end at the mouth, at one wavenumber."""

    admittance: Array
    rough: Array  # the same for the rough solution, among its functions
    # From the aperture's field in the full and the rough solution (rows), to the currents and the far field's series.
    beyond: Callable[[Array], tuple[Array, Array]]


@dataclass(frozen=True)
class Flange:
    """It needs neither currents nor a series, as the aperture's field says all."""

    face: Face

    def loads(self, ks: Array) -> list[Load]:
        kept = self.face.basis.shared_with(self.face.rough)
        return [
            Load(admittance, admittance[np.ix_(kept, kept)], lambda fields: (fields[:, :0], fields[:, :0]))
            for admittance in aperture_admittance(self.face.basis, self.face.a, self.face.b, ks)[:, 0]
        ]

    def far_field(self, k: float, field: Array, series: Array, mirrored: bool) -> "FlangedField":
        return FlangedField(self.face.basis, k * self.face.a, k * self.face.b, field, mirrored)


@dataclass(frozen=True)
class FlangedField:
    """A solved aperture as the source of a Pattern."""

    basis: CrossSection
    ka: float
    kb: float
    field: Array
    mirrored: bool  # solved with x and y exchanged
    extent = np.pi / 2

    @cached_property
    def size(self) -> float:
        """k times the largest radius, which bounds how fast the field can vary with direction."""
        return float(geometry.reach(np.multiply([self.ka, self.kb] * 2, [1, 1, *self.basis.roundness])).max())

    @cached_property
    def _spectrum(self) -> Spectrum:
        return spectrum_of(self.basis, self.ka, self.kb, self.field[:, None])

    def __call__(self, theta: Array, phi: Array) -> tuple[Array, Array]:
        phi = np.pi / 2 - phi if self.mirrored else phi
        with one_blas_thread():  # a thread that is woken here would spin through the next solve
            e_theta, e_phi = radiated(self._spectrum, theta, phi)[..., 0]
        ahead = theta <= np.pi / 2 + 1e-12
        return e_theta * ahead, e_phi * ahead * (-1 if self.mirrored else 1)
