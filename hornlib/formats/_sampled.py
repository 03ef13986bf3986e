"""A far field that is known only along cuts, as the source of a Pattern."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._checks import Array
from .._polarisation import from_ludwig

SLACK = 1e-6  # radians; files round their angles
WIDEST_GAP = np.radians(15) + SLACK


def in_one_turn(phi: Array | float) -> Array:
    """φ in [0, 2π), where a hair below 2π counts as 0."""
    return (np.asarray(phi) + SLACK) % (2 * np.pi) - SLACK


@dataclass(frozen=True)
class Ray:
    """F_x and F_y (columns) on the half plane φ, at increasing θ. A cut through the axis gives two of these.

    They share all its samples, the other half's at negative θ, so that the axis is no end point.
    """

    phi: float
    theta: Array
    values: Array

    def covers(self, theta: Array | float) -> Array:
        return (theta >= self.theta[0] - SLACK) & (theta <= self.theta[-1] + SLACK)


def by_azimuth(rays: list[Ray]) -> dict[float, Ray]:
    """In order of φ. Of two on one half plane, the longer is kept."""
    found = {azimuth(ray.phi): ray for ray in sorted(rays, key=lambda ray: ray.theta[-1] - max(ray.theta[0], 0))}
    return dict(sorted(found.items()))


def azimuth(phi: float) -> float:
    """φ as a key that rounding does not change: degrees in [0, 360)."""
    return round(float(np.degrees(phi)) % 360, 4) % 360


class SampledField:
    """Interpolates Ludwig's components, which are smooth through the axis: along rays, then between them.

    `degree` is that of the polynomials in θ and in φ, and is odd.
    """

    def __init__(self, rays: list[Ray], degree: int = 5) -> None:
        self.rays, self.degree = list(by_azimuth(rays).values()), degree
        self.cuts = in_one_turn(np.array([ray.phi for ray in self.rays]))
        self.reach = min(ray.theta[-1] for ray in self.rays)
        steps = np.concatenate([np.diff(ray.theta) for ray in self.rays])
        self.finest_step, self.widest_step = steps.min(initial=1.0), steps.max(initial=0.0) or 1.0
        self.peak = max(np.linalg.norm(ray.values, axis=1).max() for ray in self.rays)
        self.is_all_round = np.diff(self.cuts, append=self.cuts[0] + 2 * np.pi).max() <= WIDEST_GAP
        # Behind a flange or a ground plane there is nothing, and no curve should be drawn across that jump.
        behind = np.concatenate([ray.values[np.cos(ray.theta) < -SLACK].ravel() for ray in self.rays])
        self.ends_at_horizon = behind.size > 0 and np.abs(behind).max() < 1e-12 * self.peak
        self._splines: dict[int, Any] = {}

    def __call__(self, theta: Array, phi: Array) -> tuple[Array, Array]:
        count, half = len(self.rays), self.degree // 2
        around = np.concatenate([self.cuts + 2 * np.pi * turn for turn in range(-3, 4)])
        wanted = in_one_turn(phi)
        for index, ray in enumerate(self.rays):  # on the axis every φ is the same direction
            if ray.covers(0.0):
                wanted = np.where(theta < 1e-12, self.cuts[index], wanted)
                break
        if self.reach > np.pi - SLACK and not self.is_all_round:
            # So it is straight behind, where the unit vectors turn the other way.
            is_known = (np.abs(wanted[:, None] - self.cuts) <= SLACK).any(axis=1)
            is_behind = (theta > np.pi - 1e-12) & ~is_known
            wanted, phi = np.where(is_behind, self.cuts[0], wanted), np.where(is_behind, 2 * self.cuts[0] - phi, phi)
        below = np.searchsorted(around, wanted + SLACK) - 1
        on_cut = np.abs(wanted - around[below]) <= 2 * SLACK

        # Lagrange's polynomial through the nearest rays, none of them across a wide gap.
        slots = np.arange(self.degree + 1)
        stencil = below[:, None] + slots - half
        narrow = np.diff(around[stencil]) <= WIDEST_GAP
        self._require(on_cut | narrow[:, half], theta, phi)
        used = np.ones(stencil.shape, bool)
        used[:, half - 1 :: -1] = np.minimum.accumulate(narrow[:, half - 1 :: -1], axis=1)
        used[:, half + 1 :] = np.minimum.accumulate(narrow[:, half:], axis=1)
        used[on_cut] = slots == half
        nodes, pairs = around[stencil], used[:, None, :] & (slots[:, None] != slots)
        gaps = np.where(pairs, nodes[:, :, None] - nodes[:, None, :], 1)
        weights = np.where(pairs, (wanted[:, None] - nodes)[:, None, :] / gaps, 1).prod(axis=2)

        total = np.zeros((len(theta), 2), complex)
        points, owners, weights = np.nonzero(used)[0], stencil[used] % count, weights[used]
        for index in np.unique(owners):
            mine = points[owners == index]
            self._require(self.rays[index].covers(theta[mine]), theta[mine], phi[mine])
            total[mine] += weights[owners == index, None] * self._along(index, theta[mine])
        return from_ludwig(total[:, 0], total[:, 1], phi)

    def _along(self, index: int, theta: Array) -> Array:
        from scipy.interpolate import make_interp_spline

        last = np.pi / 2 + SLACK if self.ends_at_horizon else np.inf
        if index not in self._splines:
            ray = self.rays[index]
            kept = np.abs(ray.theta) <= max(last, np.abs(ray.theta).min())
            self._splines[index] = make_interp_spline(
                ray.theta[kept], ray.values[kept], min(self.degree, kept.sum() - 1)
            )
        return np.where(theta[:, None] <= last, self._splines[index](theta), 0)

    def _require(self, covered: Array, theta: Array, phi: Array) -> None:
        if not covered.all():
            index = covered.argmin()
            listed = [f"{angle:.4g}°" for angle in np.degrees(self.cuts).round(3) + 0.0]
            raise ValueError(
                f"the file does not cover theta = {np.degrees(theta[index]):.4g}°, "
                f"phi = {np.degrees(phi[index]):.4g}°: it reaches theta = {np.degrees(self.reach):.4g}° at phi = "
                f"{', '.join(listed if len(listed) <= 8 else [*listed[:7], '...', listed[-1]])}, "
                "and only cuts within 15° of each other are interpolated"
            )
