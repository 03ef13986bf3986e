"""A far field that is known only along cuts, as the source of a Pattern."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._checks import Array

_SLACK = 1e-6  # radians; files round their angles
_WIDEST_GAP = np.radians(15) + _SLACK


def _turn(phi: Array | float) -> Array:
    """φ in [0, 2π), where a hair below 2π counts as 0."""
    return (np.asarray(phi) + _SLACK) % (2 * np.pi) - _SLACK


@dataclass(frozen=True)
class Ray:
    """F_x and F_y (columns) on the half plane φ, at increasing θ. A cut through the axis gives two of these.

    They share all its samples, the other half's at negative θ, so that the axis is no end point.
    """

    phi: float
    theta: Array
    values: Array

    @cached_property
    def _spline(self) -> tuple[Any, float, float]:
        """Through the samples that are not in a run of zeros at an end, as behind a flange, and their range."""
        from scipy.interpolate import make_interp_spline

        nonzero = np.flatnonzero(self.values.any(axis=1))
        first, last = (nonzero[0], nonzero[-1]) if len(nonzero) else (0, 0)
        kept = slice(first if first > 1 else 0, last + 1 if last < len(self.theta) - 2 else None)
        theta = self.theta[kept]
        spline = make_interp_spline(theta, self.values[kept], k=min(5, len(theta) - 1))
        return spline, theta[0], theta[-1]

    def covers(self, theta: Array) -> Array:
        return (theta >= self.theta[0] - _SLACK) & (theta <= self.theta[-1] + _SLACK)

    def __call__(self, theta: Array) -> Array:
        spline, first, last = self._spline
        return spline(np.clip(theta, first, last)) * ((theta >= first - _SLACK) & (theta <= last + _SLACK))[:, None]


class SampledField:
    """Interpolates Ludwig's components, which are smooth through the axis: along rays, then between them."""

    def __init__(self, rays: list[Ray]) -> None:
        by_angle: dict[float, Ray] = {}
        for ray in sorted(rays, key=lambda ray: ray.theta[-1] - max(ray.theta[0], 0)):
            by_angle[round(float(_turn(ray.phi)), 6)] = ray  # of two on one half plane, the longer
        self.rays = [by_angle[angle] for angle in sorted(by_angle)]
        self.cuts = _turn(np.array([ray.phi for ray in self.rays]))
        self.extent = min(ray.theta[-1] for ray in self.rays)
        self.step = min(np.diff(ray.theta).min(initial=1.0) for ray in self.rays)

    def __call__(self, theta: Array, phi: Array) -> tuple[Array, Array]:
        count = len(self.rays)
        around = np.concatenate([self.cuts + 2 * np.pi * turn for turn in range(-3, 4)])
        wanted = _turn(phi)
        for index, ray in enumerate(self.rays):  # on the axis every φ is the same direction
            if ray.covers(np.zeros(1)).all():
                wanted = np.where(theta < 1e-12, self.cuts[index], wanted)
                break
        below = np.searchsorted(around, wanted + _SLACK) - 1
        on_cut = np.abs(wanted - around[below]) <= 2 * _SLACK

        # A polynomial through up to six rays, none of them across a wide gap.
        stencil = below[:, None] + np.arange(-2, 4)
        narrow = np.diff(around[stencil]) <= _WIDEST_GAP
        self._require(on_cut | narrow[:, 2], theta, phi)
        used = np.ones(stencil.shape, bool)
        used[:, 1::-1] = np.minimum.accumulate(narrow[:, 1::-1], axis=1)
        used[:, 3:] = np.minimum.accumulate(narrow[:, 2:], axis=1)
        used[on_cut] = np.arange(6) == 2
        nodes, pairs = around[stencil], used[:, None, :] & ~np.eye(6, dtype=bool)
        gaps = np.where(pairs, nodes[:, :, None] - nodes[:, None, :], 1)
        weights = np.where(pairs, (wanted[:, None] - nodes)[:, None, :] / gaps, 1).prod(axis=2)

        total = np.zeros((len(theta), 2), complex)
        for index in np.unique(stencil[used] % count):
            points, slots = np.nonzero(used & (stencil % count == index))
            self._require(self.rays[index].covers(theta[points]), theta[points], phi[points])
            total[points] += weights[points, slots, None] * self.rays[index](theta[points])
        (along_x, along_y), cos, sin = total.T, np.cos(phi), np.sin(phi)
        return along_x * cos + along_y * sin, along_y * cos - along_x * sin

    def _require(self, covered: Array, theta: Array, phi: Array) -> None:
        for index in np.flatnonzero(~covered)[:1]:
            listed = ", ".join(f"{angle:.4g}°" for angle in np.degrees(self.cuts[:8]).round(3) + 0.0)
            raise ValueError(
                f"the file does not cover θ = {np.degrees(theta[index]):.4g}°, φ = {np.degrees(phi[index]):.4g}°: "
                f"it reaches θ = {np.degrees(self.extent):.4g}° at φ = {listed}{', …' * (len(self.cuts) > 8)}, "
                "and only cuts within 15° of each other are interpolated"
            )
