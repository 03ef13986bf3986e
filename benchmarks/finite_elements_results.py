"""What both finite-element solvers report. `far(theta, phi)` gives E_θ and E_φ along one cut, with |E|² the gain."""

import numpy as np


def cuts_dbi(far, even, theta_deg, decimals):
    """The co-polar cuts at φ = 0°, 45° and 90° and the cross-polar one at 45°, by Ludwig's third definition."""
    result = {"theta_deg": theta_deg.tolist()}
    for degrees in (0, 45, 90):
        phi = np.radians(degrees)
        rotation = np.array([[np.cos(phi), -np.sin(phi)], [np.sin(phi), np.cos(phi)]])
        levels = (20 * np.log10(np.abs(rotation @ far(np.radians(theta_deg), phi)) + 1e-9)).round(decimals).tolist()
        result[f"co_dbi_{degrees}"] = levels[even]
        if degrees == 45:
            result["cross_dbi_45"] = levels[not even]
    return result


def on_grid(far, theta, phi, flanged):
    """Complex E_θ and E_φ, each with a row for every θ and a column for every φ. Behind a flange they are zero."""
    theta = np.atleast_1d(theta)
    is_lit = (not flanged) | (np.cos(theta) > -1e-12)
    e_theta, e_phi = np.stack([far(theta, one) * is_lit for one in np.atleast_1d(phi)], axis=-1)
    return {"e_theta": e_theta, "e_phi": e_phi}


def is_even(mode):
    if mode not in ("TEc11", "TEs11"):
        raise ValueError(f"the mode must be TEc11 or TEs11, not {mode!r}")
    return mode == "TEc11"


def table(rows):
    return {name: getattr(rows, name).tolist() for name in "zab"}
