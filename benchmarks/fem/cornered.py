"""The shapes of a horn with corners, in the quarter x > 0, y > 0.

A row is z, the half sizes a and b, and the semi-axes α and β of the arc that rounds the corner. These two are zero for
a sharp rectangle, and equal a and b for an ellipse. All five vary linearly from row to row. From a sharp rectangle to
an ellipse, that gives their convex hull: two flat triangles and an oblique cone.
"""

import numpy as np
from netgen import occ

TINY = 1e-6  # in wavelengths


def outline(row):
    """Five points: on the x axis, the start of the arc, the sharp corner, the end of the arc, and on the y axis."""
    z, a, b, alpha, beta = row
    return np.array([[a, 0, z], [a, b - beta, z], [a, b, z], [a - alpha, b, z], [0, b, z]])


def lines(*points):
    """The straight edges through these points, without those of no length."""
    pairs = [(start, end) for start, end in zip(points, points[1:]) if np.abs(start - end).max() > TINY]
    return [occ.Segment(tuple(start), tuple(end)) for start, end in pairs]


def flat(*points):
    """A list of the one face that has these corners, which is empty if they coincide in pairs."""
    edges = lines(*points, points[0])
    return [occ.Face(occ.Wire(edges))] if len(edges) > 2 else []


def cone(one, other):
    """The ruled surface between the arcs of two rows. With these weights, a Bézier curve is exactly an ellipse."""
    return occ.BezierSurface(np.array([outline(one)[1:4], outline(other)[1:4]]), np.array([[1, 0.5**0.5, 1]] * 2))


def section(row):
    on_x, start, _, end, on_y = outline(row)
    centre, arc = np.array([0, 0, row[0]]), []
    if row[3]:
        arc = [min(cone(row, row + np.eye(5)[0]).edges, key=lambda edge: edge.center.z)]
    return occ.Face(occ.Wire([*lines(centre, on_x, start), *arc, *lines(end, on_y, centre)]))


def band(one, other):
    """The faces of the metal between two rows."""
    if abs(one[0] - other[0]) < TINY:
        small, large = sorted((one, other), key=area)
        return list((section(large) - section(small)).faces)
    p, q = outline(one), outline(other)
    return flat(p[0], p[1], q[1], q[0]) + [cone(one, other)] * bool(one[3] or other[3]) + flat(p[3], p[4], q[4], q[3])


def piece(one, other):
    """The solid between two rows with different z."""
    p, q = outline(one), outline(other)
    planes = [face for end in (0, -1) for face in flat(p[end], q[end], q[end] * [0, 0, 1], p[end] * [0, 0, 1])]
    solid = occ.Solid(occ.Sew([section(one), section(other), *planes, *band(one, other)]))
    return solid if solid.mass > 0 else solid.Reversed()


def area(row):
    return row[1] * row[2] - (1 - np.pi / 4) * row[3] * row[4]


def excess(row, x, y):
    """Negative inside the row's section, zero on its outline, and positive outside."""
    _, a, b, alpha, beta = row
    if not alpha:
        return np.maximum(x / a, y / b) - 1
    return np.hypot(np.maximum(x - a + alpha, 0) / alpha, np.maximum(y - b + beta, 0) / beta) - 1


def is_on_outline(edge, row):
    ends = np.array([(vertex.p.x, vertex.p.y, vertex.p.z) for vertex in edge.vertices]).T
    return np.abs([ends[2] - row[0], excess(row, *ends[:2])]).max() < 10 * TINY


def is_on_ridge(edge, one, other):
    """Whether the edge joins the sharp corners of two rows."""
    middle = (outline(one)[2] + outline(other)[2]) / 2
    is_ridge = not (one[3] or other[3]) and abs(one[0] - other[0]) > TINY
    return is_ridge and np.abs(middle - [edge.center.x, edge.center.y, edge.center.z]).max() < 10 * TINY
