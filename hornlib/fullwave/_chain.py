"""The cascade of segments, solved by eliminating the interfaces from the throat to the aperture."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import pairwise
from operator import call
from typing import Any

import numpy as np

from .._support.checks import Array
from .._support.numerics import real_times_complex
from . import _algebra
from ._face import Edge
from ._link import Link
from ._moments import Body, FreeField
from ._ports import Flange, FlangedField, Guide, Load, Port

_WORTH_A_THREAD = 1e8  # operations in the mean link; below that the threads mostly wait for the interpreter
_MOST_AT_ONCE = 1e11  # operations in the links under way, which keeps their matrices to about a gigabyte
_MOST_IN_A_BATCH = 5e9  # operations, so that a batch takes a fraction of a second and little memory
_ROUGH_EDGE = 1.2  # the term of an edge is uncertain too, by less than this factor


@dataclass(frozen=True, eq=False)
class Chain:
    """All that does not depend on frequency. Lengths are in radians at the frequency where k = 1."""

    feed: Guide
    links: list[Link]
    mouth: Flange | Body | Guide

    @cached_property
    def radius(self) -> float:
        """The largest semi-axis of any face."""
        return max(max(link.right.a, link.right.b) for link in self.links)

    @cached_property
    def cutoffs(self) -> Array:
        """Of the modes of its one or two guides, increasing."""
        return np.sort(np.concatenate([end.modes.cutoffs for end in (self.feed, self.mouth) if isinstance(end, Guide)]))

    @cached_property
    def work(self) -> int:
        return sum(link.work for link in self.links)

    @cached_property
    def rough_functions(self) -> list[Array]:
        """For each face, which of its functions the rough solution keeps."""
        return [face.basis.shared_with(face.rough) for face in (self.feed.face, *(link.right for link in self.links))]

    @cached_property
    def rough_link_functions(self) -> list[Array]:
        """The same for each link's two faces together."""
        sides = zip(self.links, pairwise(self.rough_functions))
        return [np.append(left, link.left.size + right) for link, (left, right) in sides]

    @cached_property
    def edges(self) -> list[list[Edge]]:
        """For each face."""
        before = [self.feed.edge, *(link.edges[1] for link in self.links)]
        after = [*(link.edges[0] for link in self.links), self.mouth.edge if isinstance(self.mouth, Guide) else None]
        return [[edge for edge in pair if edge] for pair in zip(before, after)]


def _part(matrix: Array, kept: Array) -> Array:
    return matrix.take(kept, -2).take(kept, -1)


@dataclass(frozen=True, eq=False)
class Wave:
    """The field in a chain at the wavenumber k, for a unit wave coming in from the feed."""

    chain: Chain
    k: float
    outgoing: Array  # in each of the feed's modes
    faces: list[Array]
    metal: complex = 0  # as in `Link.admittances`
    # If the horn stands free, the series of its far field. For a two-port part, the waves that leave by the second
    # port, and then those that leave by the first and by the second when the second is fed.
    series: Array = field(default_factory=lambda: np.empty(0))
    currents: Array = field(default_factory=lambda: np.empty(0))  # on its outside

    @property
    def s11(self) -> complex:
        return complex(self.outgoing[0])

    @cached_property
    def beta(self) -> float:
        """Of the fed mode."""
        return float(self.chain.feed.gamma(self.k)[0].imag)

    @property
    def gain_scale(self) -> complex:
        """The constant that makes the square of the mouth's far field the realised gain."""
        return 2j * np.sqrt(np.pi * self.k / self.beta)

    def far_field(self, mirrored: bool = False) -> FlangedField | FreeField:
        assert not isinstance(self.chain.mouth, Guide)
        scale = self.gain_scale
        return self.chain.mouth.far_field(self.k, scale * self.faces[-1], scale * self.series, mirrored)

    def scattering(self) -> tuple[Array, Array]:
        """A two-port part's S-matrix between the fed modes, and each port's share of power in other modes."""
        ports = self.chain.feed, self.chain.mouth
        assert isinstance(ports[1], Guide)
        first, second = (len(guide.modes.cutoffs) for guide in (ports[0], ports[1]))
        leaving = np.append(self.outgoing, self.series).reshape(2, first + second)
        waves = np.hstack(
            [ports[0].power_waves(self.k, leaving[:, :first]), ports[1].power_waves(self.k, leaving[:, first:])]
        )
        waves /= np.sqrt([[self.beta], [ports[1].gamma(self.k)[0].imag]])
        return waves[:, [0, first]].T, np.sum(np.abs(np.delete(waves, [0, first], axis=1)) ** 2, axis=1)


class Cascade:
    """Block-tridiagonal elimination at several wavenumbers at once, which are the first axis of every array.

    What lies before a face acts on it as an admittance. The few waves that travel in the feed are carried along as
    extra unknowns, so without loss all of this is real, and takes a quarter of the work. Only the last face, which
    radiates, needs complex numbers.
    """

    def __init__(self, feed: Port) -> None:
        self.feed, self.admittance, self.columns = feed, feed.admittance, feed.columns
        self.voltages: Any = 0.0  # the feed's columnsᵀ·x is voltages @ c, plus the present columnsᵀ·x
        self.transfers: list[Array] = []

    def add(self, link: Array) -> None:
        """Take in the matrix of the next link toward the mouth."""
        n, m = self.admittance.shape[1], link.shape[1] - self.admittance.shape[1]
        sides = np.concatenate([link[:, :n, n:], -self.columns], axis=2)
        self.transfers.append(np.linalg.solve(link[:, :n, :n] + self.admittance, sides))
        change = sides.swapaxes(1, 2) @ self.transfers[-1]
        self.admittance, self.columns = link[:, n:, n:] - change[:, :m, :m], change[:, :m, m:]
        self.voltages = self.voltages + change[:, m:, m:]

    def _last_system(self, mouth: Array) -> Array:
        """For the field on the last face, and then the feed's c."""
        loads = self.feed.loads[..., None]
        top = np.concatenate([self.admittance + mouth, -self.columns], axis=2)
        bottom = [loads * self.columns.swapaxes(1, 2), np.eye(loads.shape[1]) + loads * self.voltages]
        return np.concatenate([top, np.concatenate(bottom, axis=2)], axis=1)

    def at_ends(self, mouth: Array, forces: Iterable[Array]) -> tuple[Array, Array]:
        """The amplitudes of the feed's travelling modes and the last face's field, for sources on every face in turn.

        Each source is [k, function, case], and may have more cases than the one before. By the symmetry of the matrix
        this is `fields` run backward.
        """
        forces, count = iter(forces), self.columns.shape[2]
        carried = np.pad(next(forces), [(0, 0), (0, count), (0, 0)])
        for transfer, force in zip(self.transfers, forces):
            passed = -real_times_complex(transfer.swapaxes(1, 2), carried[:, :-count])
            passed[:, -count:] += carried[:, -count:]
            carried = np.zeros((*passed.shape[:2], force.shape[2]), complex)
            carried[:, :-count] = force
            carried[..., : passed.shape[2]] += passed
        both = np.linalg.solve(self._last_system(mouth).swapaxes(1, 2), carried)
        return both[:, -count:], both[:, :-count]

    def fields(self, mouth: Array, at_mouth: Array, drive: Array) -> list[Array]:
        """[k, function, case] on every face, for this admittance and these sources on the last and in the feed."""
        n = self.admittance.shape[1]
        both = np.linalg.solve(self._last_system(mouth), np.concatenate([at_mouth, drive], axis=1))
        faces, feed = [both[:, :n]], both[:, n:]
        for transfer in self.transfers[::-1]:
            known = np.concatenate([faces[-1], feed], axis=1)
            faces.append(-(real_times_complex(transfer, known) if transfer.dtype == float else transfer @ known))
        return faces[::-1]


@dataclass(frozen=True)
class Answer:
    """A wave, and a rough one without the highest functions on each face, which costs little more.

    Where the two differ, the horn is sensitive to resolution, as it is near a trapped resonance.
    """

    wave: Wave
    rough: Wave  # at the two ends only
    loss: float


def _thread_count(chain: Chain, batch: int) -> int:
    if batch * chain.work <= _WORTH_A_THREAD * len(chain.links):
        return 1
    return min(_algebra.cores(), max(int(_MOST_AT_ONCE / max(link.work for link in chain.links)), 1))


def batch_size(chain: Chain) -> int:
    """How many wavenumbers to solve at once. That pays only while the matrices are small, as an outside's never are."""
    return 1 if isinstance(chain.mouth, Body) else int(np.clip(_MOST_IN_A_BATCH / max(chain.work, 1), 1, 32))


def solve_chain(
    chain: Chain, ks: Array, metals: Array, progress: bool = False, advance: Callable[[int], object] | None = None
) -> list[Answer]:
    """`metals` are as in `Link.admittances`, and `advance` is told the work of each link that is done."""
    # An outside comes first, so that its matrices are gone before the cascade's pile up. A flange can take a thread.
    mouth = chain.mouth
    loads = mouth.loads(ks, progress) if isinstance(mouth, Body) else []
    tasks: list[Callable[[], Any]] = [partial(link.admittances, ks, metals) for link in chain.links]
    if isinstance(mouth, Flange):
        tasks.insert(0, partial(mouth.loads, ks))
    matrices = _algebra.in_order(call, tasks, _thread_count(chain, len(ks)))
    if isinstance(mouth, Flange):
        loads = next(matrices)
    port, kept = chain.feed.port(ks, metals), chain.rough_functions
    full, rough = Cascade(port), Cascade(port.among(kept[0]))
    for index, edges in enumerate(chain.edges):
        for admittance in (edge.admittances(ks, metals) for edge in edges):
            full.admittance = full.admittance + admittance
            rough.admittance = rough.admittance + _ROUGH_EDGE * _part(admittance, kept[index])
        if index < len(chain.links):
            full.add(matrix := next(matrices))
            rough.add(_part(matrix, chain.rough_link_functions[index]))
            if advance:
                advance(chain.links[index].work)
    if isinstance(mouth, Guide):
        return _between_ports(chain, ks, metals, (full, rough), mouth.port(ks, metals))
    return _radiating(chain, ks, metals, (full, rough), loads)


def _radiating(
    chain: Chain, ks: Array, metals: Array, cascades: tuple[Cascade, Cascade], loads: list[Load]
) -> list[Answer]:
    admittances = np.array([one.admittance for one in loads]), np.array([one.rough for one in loads])
    faces, few = (
        [face[..., 0] for face in cascade.fields(mouth, 0 * mouth[..., :1], cascade.feed.drive[..., None])]
        for cascade, mouth in zip(cascades, admittances)
    )
    outgoing, roughly = (cascade.feed.outgoing(own[0]) for cascade, own in zip(cascades, (faces, few)))
    apertures = np.zeros_like(faces[-1])
    apertures[:, chain.rough_functions[-1]] = few[-1]

    answers = []
    for index, (k, metal, mouth) in enumerate(zip(ks.tolist(), metals.tolist(), loads)):
        own, aperture = [face[index] for face in faces], apertures[index]
        currents, series = mouth.beyond(np.array([own[-1], aperture]))
        wave = Wave(chain, k, outgoing[index], own, metal, series[0], currents[0])
        loss = 0.0
        if metal:
            radiated = (own[-1].conj() @ mouth.admittance.imag @ own[-1]).real / wave.beta
            loss = max(1 - radiated - chain.feed.reflected_power(k, wave.outgoing), 0.0)
        answers.append(Answer(wave, Wave(chain, k, roughly[index], [aperture], series=series[1]), float(loss)))
    return answers


def _between_ports(
    chain: Chain, ks: Array, metals: Array, cascades: tuple[Cascade, Cascade], last: Port
) -> list[Answer]:
    """Each port is fed in turn, as two cases of one system."""
    waves = []
    for cascade, outlet in zip(cascades, (last, last.among(chain.rough_functions[-1]))):
        feed, (admittance, source) = cascade.feed, outlet.whole()
        faces = cascade.fields(admittance, source * [0, 1], feed.drive[..., None] * [1, 0])
        outgoing = feed.outgoing(faces[0][..., 0])
        series = np.hstack(
            [
                outlet.outgoing(faces[-1][..., 0], False),
                feed.outgoing(faces[0][..., 1], False),
                outlet.outgoing(faces[-1][..., 1]),
            ]
        )
        waves.append(
            [
                Wave(chain, k, outgoing[i], [face[i, :, 0] for face in faces], metals[i], series[i])
                for i, k in enumerate(ks)
            ]
        )
    return [
        Answer(wave, rough, float(dissipated(*wave.scattering()).max()) if wave.metal else 0.0)
        for wave, rough in zip(*waves)
    ]


def dissipated(s: Array, converted: Array) -> Array:
    """The share of each port's power that leaves a two-port part in no mode."""
    return np.maximum(1 - np.sum(np.abs(s) ** 2, axis=-2) - converted, 0)
