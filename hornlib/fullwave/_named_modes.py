"""The modes of any section by name: their order, their cutoffs and their fields.

An ellipse and a sharp rectangle have closed forms. In any other section, and for a name of the other kind, a name
stands for the computed mode that is most like the named one.
"""

from collections.abc import Iterator
from itertools import islice, takewhile

import numpy as np

from .. import geometry, waveguide
from .._support.checks import Array
from .._support.mode_names import IN_A_RECTANGLE, TES11, Label, parse_rectangular
from ..geometry import Profile, RectangularGuide
from ..horn import Horn
from ..waveguide import EllipticGuide, Mode
from ._disc import disc_rule
from ._modes import modes_of
from ._square import square_of


def fed_mode(wall: Horn | Profile, mode: str) -> Mode:
    """The mode of the wall's feed that this name stands for. Only its name and its cutoff may be used."""
    label = geometry.feed_label(wall, mode)
    if geometry.has_cornered_feed(wall):
        return lowest_mode(label, geometry.table_of(wall, 2)[0, 1:])
    assert isinstance(feed := wall.feed, EllipticGuide)
    return waveguide.feed_mode(feed.a, feed.e, label)


def lowest_mode(feed: Label, section: Array) -> Mode:
    """A mode with the name and the cutoff of the section's lowest one that is polarised as `feed` is."""
    label = feed if geometry.is_elliptic(section) else IN_A_RECTANGLE[feed]
    cutoff = next(_in_order(feed, section))[1] if _is_exact(label, section) else _computed([label], section)[0][0]
    if label.family:
        return Mode(1 / cutoff, 0.0, label, 1.0)
    return RectangularGuide(np.pi / cutoff, np.pi / cutoff).mode(str(label))


def lowest_labels(feed: Label, section: Array, count: int) -> list[Label]:
    """Of the modes that the feed's mode can excite."""
    return [label for label, _ in islice(_in_order(feed, section), count)]


def travelling(feed: Label, section: Array, k: float) -> list[tuple[Label, float]]:
    """Those of them that are above cutoff, each with its cutoff wavenumber."""
    modes = list(takewhile(lambda mode: mode[1] < 1.1 * k, _in_order(feed, section)))
    if not _is_exact(modes[0][0], section):
        labels = [label for label, _ in modes]
        modes = list(zip(labels, _computed(labels, section)[0]))
    return [mode for mode in modes if mode[1] < k]


def _in_order(feed: Label, section: Array) -> Iterator[tuple[Label, float]]:
    """For a section with rounded corners, the cutoffs are those of the sharp one."""
    a, b = section[:2].tolist()
    if not geometry.is_elliptic(section):
        for mode in geometry.modes_in_order(RectangularGuide(2 * a, 2 * b)):
            if (label := parse_rectangular(mode.name)).couples_to(feed):
                yield label, mode.cutoff_wavenumber
    elif b > a * (1 + 1e-12):
        yield from ((label.mirrored(), cutoff) for label, cutoff in _in_order(feed.mirrored(), np.array([b, a])))
    else:
        e = EllipticGuide.from_axes(a, b).e
        yield from ((label, waveguide.cutoff(label, e) / a) for label in waveguide.in_rising_order(e, feed))


def _is_exact(label: Label, section: Array) -> bool:
    return bool(geometry.is_elliptic(section) if label.family else geometry.is_sharp(section))


def _closed_form(label: Label, a: float, b: float, x: Array, y: Array) -> tuple[Array, Array]:
    """Where b > a, an ellipse's mode keeps the name that it had while the section passed through a circle."""
    if not label.family:
        return RectangularGuide(2 * a, 2 * b).mode(str(label)).electric_field(x, y)
    if b > a * (1 + 1e-12):
        return _closed_form(label.mirrored(), b, a, y, x)[::-1]
    return EllipticGuide.from_axes(a, b).mode(str(label)).electric_field(x, y)


def _degree(labels: list[Label]) -> int:
    return 8 + max(2 * label.m + 3 * label.n if label.family else 2 * max(label[2:]) for label in labels)


def _computed(
    labels: list[Label], section: Array, u: Array | None = None, v: Array | None = None
) -> tuple[Array, Array]:
    """The cutoffs of the modes most like these, which share a symmetry, and their E_x and E_y at the points, if any."""
    from scipy.optimize import linear_sum_assignment

    section = geometry.with_corners(section)
    if labels[0].couples_to(TES11):
        cutoffs, fields = _computed([label.mirrored() for label in labels], section[[1, 0, 3, 2]], v, u)
        return cutoffs, fields[:, ::-1]
    (a, b), basis = section[:2].tolist(), square_of([min(_degree(labels), 60)] * 2, geometry.roundness(section))
    modes, (s, t, areas) = modes_of(basis, a, b), basis.rule()
    own, likeness = basis.mapped(s, t).scaled(areas), []
    ratio = 2 ** (round(3 * np.log2(b / a)) / 3)  # near enough, and few Mathieu functions need finding
    for label in labels:  # each is taken at the same point of the square, in the section that it belongs to
        whole = 1.0 if label.family else 0.0
        own_u, own_v, _ = square_of(basis.degrees, (whole, whole)).places(s, t)
        e_x, e_y = _closed_form(label, 1, ratio, own_u.ravel(), ratio * own_v.ravel())
        is_same_kind = (np.arange(basis.size) < modes.te) == (label.kind == "TE")
        likeness.append((e_x @ own.e_u / a + e_y @ own.e_v / b) @ modes.vectors * is_same_kind)
    rows, chosen = linear_sum_assignment(np.abs(likeness), maximize=True)
    vectors = modes.vectors[:, chosen] * np.sign(np.array(likeness)[rows, chosen])
    samples = basis.at(*((np.empty(0),) * 2 if u is None or v is None else (u, v)))
    return modes.cutoffs[chosen], np.array([samples.e_u / a @ vectors, samples.e_v / b @ vectors]).transpose(2, 0, 1)


def weighted_modes(labels: list[Label], section: Array) -> tuple[Array, Array, Array]:
    """u and v of a quadrature rule, and each mode's E_x and E_y there, times the area. Lengths are in radians."""
    a, b = section[:2].tolist()
    if geometry.is_elliptic(section):
        r, angle, areas = disc_rule(
            *[int(max(a, b) / 2) + 10 + max(label.m // 2 + 2 * label.n for label in labels)] * 2
        )
        u, v, areas = (r * np.cos(angle)).ravel(), (r * np.sin(angle)).ravel(), areas.ravel()
    else:
        basis = square_of(section[:2] + 12 + _degree(labels) / 2, geometry.roundness(section))
        s, t, areas = basis.rule()
        u, v = (part.ravel() for part in basis.places(s, t)[:2])
    fields = np.zeros((len(labels), 2, len(u)))
    for has_family in {bool(label.family) for label in labels}:
        rows = [row for row, label in enumerate(labels) if bool(label.family) == has_family]
        if _is_exact(labels[rows[0]], section):
            fields[rows] = [_closed_form(labels[row], a, b, a * u, b * v) for row in rows]
        else:
            fields[rows] = _computed([labels[row] for row in rows], section, u, v)[1]
    return u, v, fields * areas * a * b
