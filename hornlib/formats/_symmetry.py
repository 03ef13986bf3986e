"""Completing half cuts, which start on the axis, by the symmetries of a horn."""

import numpy as np

from .. import _checks
from .._checks import Array
from .._polarisation import from_ludwig, to_ludwig
from ._sampled import SLACK, Ray, azimuth, by_azimuth

_AGREEMENT = 1e-4  # of the peak: what five printed digits can show


def completed(rays: list[Ray]) -> list[Ray]:
    """The rays, with those that symmetry adds, each joined across the axis to the one opposite."""
    halves = by_azimuth(rays)
    if any(abs(ray.theta[0]) > SLACK or len(ray.theta) < 2 for ray in rays):
        return rays
    peak = max(np.abs(ray.values).max() for ray in rays)
    pairs = [(ray, halves.get(azimuth(ray.phi + np.pi))) for ray in halves.values()]
    widest_gap = np.diff([*halves, min(halves) + 360]).max()
    if widest_gap >= 180 and all(other is None or _alike(ray, other, peak) for ray, other in pairs):
        _warn_if_tilted(rays)
        turned = [*rays, *_round_horn(rays, peak), *_mirrored(halves, peak)]
        halves = by_azimuth([Ray(ray.phi + np.pi, ray.theta, ray.values) for ray in turned] + turned) | halves
    return [_joined(ray, halves.get(azimuth(ray.phi + np.pi))) for ray in halves.values()]


def _alike(one: Ray, other: Ray, peak: float) -> bool:
    return np.array_equal(one.theta, other.theta) and np.abs(one.values - other.values).max() <= 100 * _AGREEMENT * peak


def _joined(ray: Ray, opposite: Ray | None) -> Ray:
    if opposite is None:
        return ray
    return Ray(ray.phi, np.append(-opposite.theta[:0:-1], ray.theta), np.vstack([opposite.values[:0:-1], ray.values]))


def _warn_if_tilted(rays: list[Ray]) -> None:
    """A symmetric beam leaves the axis level, so it changes four times as much in two steps as in one."""
    for ray in rays:
        if len(ray.theta) > 2:
            axis, first, second = np.linalg.norm(ray.values[:3], axis=1)
            slope = abs(4 * (first - axis) - (second - axis)) / 2
            if abs(first - axis) < 0.1 * axis and slope > max(abs(first - axis) / 2, 0.003 * axis):
                _checks.warn("these half cuts are not level at the axis, yet their far sides are taken by symmetry")
                return


def _mirrored(halves: dict[float, Ray], peak: float) -> list[Ray]:
    """A horn whose principal planes hold no cross-polar field is its own mirror image in them."""
    if 0 in halves and 90 in halves and max(halves) == 90:
        principal = np.vstack([halves[0].values, halves[90].values])
        is_absent = np.abs(principal).max(axis=0) <= _AGREEMENT * peak
        if is_absent.any():
            return [Ray(-ray.phi, ray.theta, ray.values * np.where(is_absent, -1, 1)) for ray in halves.values()]
    return []


def _round_horn(rays: list[Ray], peak: float) -> list[Ray]:
    """Cuts at every 5°, if the given ones show a circular horn's field.

    That field is E_θ = e(θ)·p_θ and E_φ = h(θ)·p_φ, where p is the field on the axis. Two cuts fix e and h, so
    it takes a third to test them.
    """
    theta, phi = rays[0].theta, np.array([[ray.phi] for ray in rays])
    if len({azimuth(2 * ray.phi) for ray in rays}) < 3 or any(not np.array_equal(ray.theta, theta) for ray in rays):
        return []
    axis = rays[0].values[0]
    if np.abs(axis).max() <= 100 * _AGREEMENT * peak:
        return []

    def shape(phi: Array | float) -> Array:
        return np.array(from_ludwig(axis[0], axis[1], phi))

    values = np.array([ray.values for ray in rays])
    given = np.array(from_ludwig(values[..., 0], values[..., 1], phi))  # [θ or φ part, cut, angle]
    e_and_h = np.sum(shape(phi).conj() * given, axis=1) / np.sum(np.abs(shape(phi)) ** 2, axis=1)
    if np.abs(given - shape(phi) * e_and_h[:, None]).max() > _AGREEMENT * peak:
        return []
    new = [angle for angle in np.radians(np.arange(0, 180, 5)) if np.abs(np.sin(angle - phi)).min() > 0.02]
    fields = (shape(angle)[:, None] * e_and_h for angle in new)
    return [Ray(angle, theta, np.column_stack(to_ludwig(e, h, angle))) for angle, (e, h) in zip(new, fields)]
