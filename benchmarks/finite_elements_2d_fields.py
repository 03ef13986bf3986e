"""Far and near fields of a solution of `finite_elements_2d`, whose unknowns are (E_r, E_z) and r·E_φ."""

import ngsolve as ng
import numpy as np
from scipy import special

K = 2 * np.pi


def line_rule(mesh, name, degree):
    """Gauss points along a boundary, and their weights r·dl."""
    rule = ng.IntegrationRule(ng.SEGM, degree)
    points = mesh.MapToAllElements(rule, mesh.Boundaries(name))
    lengths = ng.Norm(ng.specialcf.JacobianMatrix(2, 1))(points).reshape(-1, len(rule))
    return points, ng.x(points).ravel() * (lengths * list(rule.weights)).ravel()


def flanged_cuts(mesh, field, theta):
    """The E-plane and H-plane far fields of the aperture in its flange, but for a constant."""
    points, area = line_rule(mesh, "aperture", 24)
    r = ng.x(points).ravel()
    e_r, e_phi = field.components[0](points)[:, 0], field.components[1](points).ravel() / r
    argument = K * np.outer(np.sin(theta), r)
    mean = special.j0(argument) @ ((e_r + e_phi) * area)
    difference = special.jv(2, argument) @ ((e_r - e_phi) * area)
    return np.array([mean - difference, (mean + difference) * np.cos(theta)])


def free_cuts(mesh, field, theta, box, order):
    """The same, with the same constant, from the equivalent currents on the boundary of the air."""
    points, area = line_rule(mesh, "contour", 2 * order + 2)
    r, z = ng.CF((ng.x, ng.y))(points).T
    n_r, n_z = 1.0 * (r > box.radius - 1e-9), 1.0 * (z > box.front - 1e-9) - (z < box.back + 1e-9)
    e, u = field.components
    electric = ng.CF((e[0], u / ng.x, e[1]))
    curl = ng.CF(((e[1] - ng.grad(u)[1]) / ng.x, -ng.curl(e), (ng.grad(u)[0] - e[0]) / ng.x))
    at, normal = mesh.Materials("air")(r - 1e-9 * n_r, z - 1e-9 * n_z), np.transpose([n_r, 0 * r, n_z] * area)
    j_r, j_phi, j_z = np.cross(normal, curl(at) * 1j / K).T  # these go as sin φ, cos φ and sin φ,
    m_r, m_phi, m_z = np.cross(electric(at), normal).T  # and these as cos φ, sin φ and cos φ

    sine, cosine = np.sin(theta), np.cos(theta)
    argument, phase = K * np.outer(sine, r), np.exp(1j * K * np.outer(cosine, z))
    zero, one = special.j0(argument), special.j1(argument)
    two = np.divide(2 * one, argument, out=np.ones_like(one), where=argument > 0) - zero
    zero, one, two = zero * phase, 2j * one * phase, two * phase
    j_mean, j_difference = zero @ (j_r + j_phi), two @ (j_r - j_phi)
    m_mean, m_difference = zero @ (m_r - m_phi), two @ (m_r + m_phi)
    e_plane = m_mean + m_difference - (j_mean - j_difference) * cosine + one @ j_z * sine
    h_plane = (m_mean - m_difference) * cosine - one @ m_z * sine - j_mean - j_difference
    return np.array([e_plane, h_plane]) / 2


def near_field(region, field, points):
    """E_x, E_y and E_z at rows of x, y, z within a region of the mesh."""
    x, y, z = np.transpose(points)
    r, phi = np.hypot(x, y), np.arctan2(y, x)
    at = region(r, z)
    e_r, e_z = field.components[0](at).T
    e_phi = np.divide(field.components[1](at).ravel(), r, out=e_r.copy(), where=r > 0)  # on the axis the two are equal
    sine, cosine = np.sin(phi), np.cos(phi)
    return np.transpose([(e_r - e_phi) * sine * cosine, e_r * sine**2 + e_phi * cosine**2, e_z * sine])
