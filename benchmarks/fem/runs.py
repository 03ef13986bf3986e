"""What the two solvers share: the units, the impedance of a lossy wall, and the entries of a run.

A run is a dictionary with the keys that notebooks/data/README.md lists. Each solver gives its far field as a function
`far(theta, phi)`, which returns E_θ and E_φ along one cut, scaled so that |E|² is the realised gain.
"""

import numpy as np
from scipy import constants

K = 2 * np.pi  # the wavenumber, because the solvers measure lengths in wavelengths
CUTS = ("co_dbi_0", "co_dbi_45", "co_dbi_90", "cross_dbi_45")


def surface_impedance(z, frequency, conductivity):
    """(1 + j)·Rs over the impedance of free space, for exp(+jωt); 0 for a perfect wall. `z` is that of its rows."""
    if conductivity is None:
        return 0
    if z[-2] == z[-1] or any(one == other for one, other in zip(z, z[2:])):
        raise ValueError("a lossy wall needs metal behind it: no iris of no thickness, and no step in the mouth plane")
    return (1 + 1j) * float(np.sqrt(np.pi * frequency * constants.epsilon_0 / conductivity))


def is_even(mode):
    if mode not in ("TEc11", "TEs11"):
        raise ValueError(f"the mode must be TEc11 or TEs11, not {mode!r}")
    return mode == "TEc11"


def table(rows):
    """The columns of a `Profile` or an `Outside`, as lists. There is no `corner` if all rows are ellipses."""
    columns = {name: getattr(rows, name).tolist() for name in "zab"}
    return columns | ({"corner": list(rows.corner)} if set(rows.corner) != {None} else {})


def optional_entries(outside, conductivity, loss):
    """The entries that a run has only if the horn has an outside or a lossy wall."""
    entries = {} if outside is None else {"outside": table(outside)}
    return entries | ({"conductivity": conductivity, "loss": loss} if conductivity else {})


def cut_angles(outside, step=1.0):
    """θ in degrees. The cuts reach 180° only for a horn with an outside."""
    return np.arange(0, 91 if outside is None else 181, step)


def cuts_dbi(far, even, theta_deg, decimals):
    """The co-polar cuts at φ = 0°, 45° and 90° and the cross-polar one at 45°, by Ludwig's third definition."""
    co, cross = {}, {}
    for degrees in (0, 45, 90):
        phi = np.radians(degrees)
        rotation = np.array([[np.cos(phi), -np.sin(phi)], [np.sin(phi), np.cos(phi)]])
        levels = (20 * np.log10(np.abs(rotation @ far(np.radians(theta_deg), phi)) + 1e-9)).round(decimals).tolist()
        co[degrees], cross[degrees] = levels[even], levels[not even]
    return {"theta_deg": theta_deg.tolist()} | dict(zip(CUTS, [*co.values(), cross[45]]))


def on_grid(far, theta, phi, flanged):
    """Complex E_θ and E_φ, each with a row for every θ and a column for every φ. Behind a flange they are zero."""
    theta = np.atleast_1d(theta)
    is_lit = (not flanged) | (np.cos(theta) > -1e-12)
    e_theta, e_phi = np.stack([far(theta, one) * is_lit for one in np.atleast_1d(phi)], axis=-1)
    return {"e_theta": e_theta, "e_phi": e_phi}
