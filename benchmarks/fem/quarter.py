"""Any horn in three dimensions: a quarter of it, with curved Nédélec elements and a perfectly matched layer.

Lengths are in wavelengths. Inside, time goes as exp(−iωt), so the results are conjugated at the end. Trust a run only
if its power balance is within 0.006 of 1.

A horn with corners has its absorbing layer meshed in blocks, and its far field averaged over several boxes. Both lower
the error. An elliptic horn has neither, so that its stored runs are reproduced.
"""

import time
from collections import Counter
from itertools import pairwise, product

import ngsolve as ng
import numpy as np
from netgen import occ
from scipy import constants, optimize, special

import hornlib as hl
from benchmarks.fem import cornered
from benchmarks.fem.runs import K, cut_angles, cuts_dbi, is_even, on_grid, optional_entries, surface_impedance, table

FEED, AIR, PML = 0.9, 0.4, 0.6  # length of the feed, air round the horn, absorbing layer
SHORTEST_FEED = 0.5  # the port matches one mode, so the others need room to die away
BOXES = 7  # over which the far field of a horn with corners is averaged


def rows_of(shape, origin, frequency):
    """The rows of a wall or an outside in wavelengths, as `cornered` describes them, with z measured from `origin`."""
    if isinstance(shape, hl.Horn):
        z = np.linspace(0, shape.length, 13)
        axes, radii = np.column_stack(shape.semi_axes(z)), [None]
    else:
        z, axes, radii = shape.z, np.column_stack([shape.a, shape.b]), shape.corner
    arcs = np.fmin(axes, np.array(radii, float)[:, None])  # None becomes NaN, which fmin passes over
    return np.column_stack([z - origin, axes, arcs]) * frequency / constants.c


class Model:
    """The meshed quarter x > 0, y > 0, with the throat at z = 0."""

    def __init__(self, wall, frequency, even, flanged, order, cells, layers, outside=None):
        self.even, self.flanged, self.quarter = even, flanged, occ.Box((0, 0, -99), (99, 99, 99))
        straight = isinstance(wall, hl.Profile)
        origin = wall.z[0] if straight else 0
        self.rows = rows_of(wall, origin, frequency)
        self.length = self.rows[-1, 0]
        self.outer = self.rows[-1:]  # the rim, and then the outside
        self.feed, self.floor = FEED, self.length if flanged else PML - FEED
        if outside is not None:
            outer = pairwise([self.rows[-1], *rows_of(outside, origin, frequency)])
            self.outer = np.array([self.rows[-1], *(row for last, row in outer if not np.allclose(row, last, 0, 1e-9))])
            self.feed, self.floor = min(FEED, -self.outer[-1, 0] - 0.05), self.outer[:, 0].min() - AIR
            if self.feed < SHORTEST_FEED:
                raise ValueError(f"the cap must be {SHORTEST_FEED + 0.05} wavelengths or more behind the throat")
        self.has_body, self.all_rows = outside is not None, np.vstack([self.rows, self.outer])
        self.corner = self.all_rows.max(axis=0)[[1, 2, 0]] + AIR
        self.has_corners = (self.all_rows[:, 3:] < self.all_rows[:, 1:3]).any()

        shape = self.solids(straight)
        self.name_faces(shape)
        for edge in self.sharp_edges(shape):
            edge.maxh, edge.hpref = (0.6 if layers else 0.25) / cells, layers > 0
        self.mesh = ng.Mesh(occ.OCCGeometry(shape).GenerateMesh(maxh=1 / cells, grading=0.7))
        if layers:
            self.mesh.RefineHP(layers, 0.2)
        self.mesh.Curve(order)
        self.mesh.SetPML(ng.pml.Cartesian((-99, -99, self.floor - flanged), tuple(self.corner), 1.2j), "pml")

    def sharp_rows(self):
        """The throat, the rim, and the inner edge of each step; and where the outside juts out by 15° or more."""
        steps = [pair for pair in pairwise(self.rows) if pair[0][0] == pair[1][0]]
        sides = np.diff([*self.outer[:, :3], self.outer[-1, :3] * [1, 0, 0]], axis=0)
        sides = sides[:, :1] + 1j * sides[:, 1:]
        juts = self.outer[1:][np.angle(sides[1:] * sides[:-1].conj()).max(axis=1) > np.radians(15)]
        return [self.rows[0], self.rows[-1], *(min(pair, key=cornered.area) for pair in steps), *juts]

    def sharp_edges(self, shape):
        """The edges at which the field is singular: round the sharp rows, and along the corners of the outside."""
        rows = self.sharp_rows()
        for edge in shape.edges:
            if len(edge.vertices) == 2 and min(edge.center.x, edge.center.y) > 1e-6:
                is_on_ridge = any(cornered.is_on_ridge(edge, *pair) for pair in pairwise(self.outer))
                if is_on_ridge or any(cornered.is_on_outline(edge, row) for row in rows):
                    yield edge

    def ring(self, row):
        z, a, b = row[:3]
        plane = occ.gp_Ax2d(occ.gp_Pnt2d(0, 0), occ.gp_Dir2d(1, 0))
        if (self.all_rows[:, 2] <= self.all_rows[:, 1]).all():
            return occ.Wire([occ.Ellipse(plane, a, b).Edge()]).Move((0, 0, z))
        # OCC's ellipses need b ≤ a. A stretched circle does not, and keeps its seam on the x axis.
        stretch = occ.gp_GTrsf([a, 0, 0, 0, b, 0, 0, 0, 1], [0, 0, z])
        return stretch(occ.Wire([occ.Ellipse(plane, 1, 1).Edge()])).wires[0]

    def section(self, row):
        return cornered.section(row) if self.has_corners else occ.Face(self.ring(row)) * self.quarter

    def band(self, one, other):
        if self.has_corners:
            return cornered.band(one, other)
        if abs(one[0] - other[0]) > 1e-9:
            return [occ.ThruSections([self.ring(one), self.ring(other)], False) * self.quarter]
        small, large = sorted((one, other), key=cornered.area)
        return [(occ.Face(self.ring(large)) - occ.Face(self.ring(small))) * self.quarter]

    def piece(self, rows):
        if self.has_corners:
            return cornered.piece(*rows)
        return occ.ThruSections([self.ring(row) for row in rows], True) * self.quarter

    def guide(self):
        port = np.array([-self.feed, *self.rows[0, 1:]])
        if self.has_corners:
            return cornered.piece(port, self.rows[0])
        return occ.Face(self.ring(port)).Extrude(self.feed * occ.Z) * self.quarter

    def outside_of(self, air):
        """The part of the air that the aperture, the outside and its cap do not enclose."""
        bands = [face for pair in pairwise(self.outer) for face in self.band(*pair)]
        parts = occ.Glue([air, self.section(self.outer[0]), self.section(self.outer[-1]), *bands]).solids
        return max(parts, key=lambda part: max(vertex.p.x for vertex in part.vertices))

    def layer_in_blocks(self):
        """The absorbing layer, cut along the planes at which its stretching jumps, so that no element crosses them."""
        spans = [[(low, high), (high, high + PML)] for low, high in zip((0, 0, self.floor), self.corner)]
        spans[2] += [(self.floor - PML, self.floor)] * (not self.flanged)
        _air, *blocks = (occ.Box(*zip(*block)) for block in product(*spans))
        return occ.Glue(blocks)

    def solids(self, straight):
        groups = [pair for pair in pairwise(self.rows) if pair[0][0] < pair[1][0]] if straight else [self.rows]
        flare = occ.Glue([self.piece(group) for group in groups])
        # An iris of no thickness is the end of no solid, so its opening is a face of its own.
        irises = [row for row in self.rows[1:] if not any((row == end).all() for group in groups for end in group)]
        openings, guide = [self.section(row) for row in irises], self.guide()
        air = occ.Box((0, 0, self.floor), tuple(self.corner))
        layer = occ.Box((0, 0, self.floor - PML * (not self.flanged)), tuple(self.corner + PML)) - air
        if self.has_corners:
            layer = self.layer_in_blocks()
        if self.has_body:
            air = self.outside_of(air)
        elif not self.flanged:
            air, layer = air - flare - guide, layer - guide
        for solid, name in ((flare, "horn"), (guide, "horn"), (air, "air"), (layer, "pml")):
            solid.mat(name)
        return occ.Glue([flare, guide, air, layer, *openings])

    def name_faces(self, shape):
        sides = Counter(face for solid in shape.solids for face in solid.faces)
        of_horn = {face for solid in shape.solids if solid.name == "horn" for face in solid.faces}
        self.has_thin_wall = False
        for face in shape.faces:
            on_axis = any(np.hypot(vertex.p.x, vertex.p.y) < 1e-6 for vertex in face.vertices)
            if abs(face.center.x) < 1e-6:
                face.name = "pmc" if self.even else "pec"
            elif abs(face.center.y) < 1e-6:
                face.name = "pec" if self.even else "pmc"
            elif face not in of_horn:
                face.name = "open" if sides[face] == 2 else "pec"
            elif on_axis:
                face.name = "open" if sides[face] == 2 else "port"
            else:
                face.name = "wall" if face.center.z > -1e-6 else "pec"
                self.has_thin_wall |= face.name == "wall" and sides[face] == 2


def feed_mode(throat, even):
    """The feed mode's field and its β."""
    _, a, b, *arc = throat
    if arc == [a, b]:
        return elliptic_mode(a, b, even)
    if any(arc):
        raise ValueError("the throat must be an ellipse or a sharp rectangle, but it has rounded corners")
    cutoff = float(np.pi / 2 / (a if even else b))
    if cutoff >= K:
        raise ValueError(f"the feed's {'TE10' if even else 'TE01'} mode is below its cutoff")
    field = (0, ng.cos(cutoff * ng.x), 0) if even else (ng.cos(cutoff * ng.y), 0, 0)
    return ng.CF(field), float(np.sqrt(K**2 - cutoff**2))


def elliptic_mode(a, b, even):
    """The field, as a polynomial fitted to SciPy's Mathieu or Bessel functions, and its β."""
    r, eta = (grid.ravel() for grid in np.meshgrid(np.linspace(0.02, 1, 20), np.linspace(0, np.pi / 2, 20)))
    e = np.sqrt(1 - (b / a) ** 2)
    if e < 1e-6:
        ka = special.jnp_zeros(1, 1)[0]
        point, psi = r * np.exp(1j * eta), special.j1(ka * r) * (np.cos(eta) if even else np.sin(eta))
    else:
        radial = special.mathieu_modcem1 if even else special.mathieu_modsem1
        angular = special.mathieu_cem if even else special.mathieu_sem
        xi0, scale = np.arccosh(1 / e), e if even else e * a / b
        q = optimize.brentq(lambda q: radial(1, q, xi0)[1], (0.8 * scale) ** 2, (0.95 * scale) ** 2, xtol=1e-15)
        ka, point = 2 * np.sqrt(q) / e, e * np.cosh(r * xi0 + 1j * eta)
        psi = radial(1, q, r * xi0)[0] * angular(1, q, np.degrees(eta))[0]
    powers = [(2 * i + even, 2 * j + (not even)) for i in range(6) for j in range(6 - i)]
    terms = np.linalg.lstsq(np.transpose([point.real**i * point.imag**j for i, j in powers]), psi, rcond=None)[0]
    terms *= np.sign(terms[0]) * (1 if even else -1)  # so that E is positive at the centre
    potential = sum(float(term) * (ng.x / a) ** i * (ng.y / a) ** j for term, (i, j) in zip(terms, powers))
    return ng.CF((-potential.Diff(ng.y), potential.Diff(ng.x), 0)).Compile(), float(np.sqrt(K**2 - (ka / a) ** 2))


def solve_field(mesh, mode, beta, order, impedance):
    """The field when the mode enters by the port with amplitude 1. `impedance` is the wall's, for exp(+jωt)."""
    only_tetrahedra = all(element.type == ng.ET.TET for element in mesh.Elements())
    metal = "pec" if impedance else "pec|wall"
    space = ng.HCurl(mesh, order=order, complex=True, dirichlet=metal, type1=only_tetrahedra)
    trial, test = space.TnT()
    form = ng.BilinearForm(space, symmetric=True, condense=True)
    form += (ng.curl(trial) * ng.curl(test) - K**2 * trial * test) * ng.dx
    form += -1j * beta * trial.Trace() * test.Trace() * ng.ds("port")
    if impedance:
        form += (1j * K / impedance).conjugate() * trial.Trace() * test.Trace() * ng.ds("wall")
    source = ng.LinearForm(-2j * beta * mode * test.Trace() * ng.ds("port"))
    field = ng.GridFunction(space)
    with ng.TaskManager():
        form.Assemble()
        source.Assemble()
        field.vec.data = form.mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky") * source.vec
        field.vec.data += form.harmonic_extension * field.vec
    return field


def gauss(low, high):
    nodes, weights = special.roots_legendre(int(14 * (high - low)) + 6)
    return low + (nodes + 1) * (high - low) / 2, weights * (high - low) / 2


def box_currents(model, field, inset, share):
    """Points, and a share of J·dS and M·dS, for each side of a box that stops `inset` short of the absorbing layer."""
    low, high = np.array([0, 0, model.floor + inset * (not model.flanged)]), model.corner - inset
    for axis, outward in [(0, 1), (1, 1), (2, 1)] + [(2, -1)] * (not model.flanged):
        rules = [gauss(low[i], high[i]) for i in range(3)]
        rules[axis] = [(high if outward > 0 else low)[axis]], [1.0]
        points, weights = (np.reshape(np.meshgrid(*column), (3, -1)) for column in zip(*rules))
        is_in_feed = (outward < 0 and not model.has_body) & (cornered.excess(model.rows[0], *points[:2]) <= 0)
        area = share * weights.prod(axis=0) * ~is_in_feed
        normal, at = outward * np.eye(3)[axis] * area[:, None], model.mesh(*points)
        yield points.T, np.cross(normal, ng.curl(field)(at) / (1j * K)), -np.cross(normal, field(at))


def surface_currents(model, field):
    """Points, J·dS and M·dS round the horn, with their images in the planes of symmetry and the flange.

    Every box gives the same far field but for the error of the elements, most of which cancels in a smooth average.
    """
    nodes, weights = special.roots_jacobi(BOXES, 1, 1)
    boxes = zip(0.16 + 0.16 * nodes, weights / weights.sum()) if model.has_corners else [(0.08, 1)]
    parts = [side for box in boxes for side in box_currents(model, field, *box)]
    points, electric, magnetic = (np.vstack(column) for column in zip(*parts))
    points[:, 2] -= model.length
    even = 1 if model.even else -1
    for axis, sign in [(0, even), (1, -even)] + [(2, -1)] * model.flanged:
        mirror = 1 - 2 * np.eye(3)[axis]
        points = np.vstack([points, points * mirror])
        electric, magnetic = (
            np.vstack([electric, sign * electric * mirror]),
            np.vstack([magnetic, -sign * magnetic * mirror]),
        )
    return points, electric, magnetic


def far_field(currents, theta, phi):
    """E_θ and E_φ, but for a constant."""
    points, electric, magnetic = currents
    flat = np.array([np.cos(phi), np.sin(phi), 0])
    radial = np.outer(np.sin(theta), flat) + np.outer(np.cos(theta), [0, 0, 1])
    along_phi = np.cross([0, 0, 1], flat)
    along_theta = np.cross(along_phi, radial)
    phases = np.exp(-1j * K * radial @ points.T)
    j, m = phases @ electric, phases @ magnetic
    return np.array([m @ along_phi + (j * along_theta).sum(axis=1), j @ along_phi - (m * along_theta).sum(axis=1)])


def run(
    wall,
    frequency,
    mode="TEc11",
    mount="flanged",
    order=5,
    cells=2.5,
    layers=0,
    conductivity=None,
    outside=None,
    grid=None,
):
    """One reference run, as the JSON files hold it. `seconds` covers meshing and solving, not the far field.

    In a rectangular feed, TEc11 stands for TE10 and TEs11 for TE01.
    `layers` of thin elements line each sharp edge, which a wall with steps needs. `conductivity` is the wall's in S/m;
    all other metal is perfect. An `Outside` takes the place of the mount, and the cuts then run on to 180°.
    `grid`, a list of θ and one of φ in radians, adds the arrays `e_theta` and `e_phi`, as `Pattern.field` gives them.
    """
    mount = mount if outside is None else "free"
    start = time.perf_counter()
    model = Model(wall, frequency, is_even(mode), mount == "flanged", order, cells, layers, outside)
    if conductivity and model.has_thin_wall:
        raise ValueError("a lossy wall needs metal behind it: a flange, or an outside that does not lie on it")
    impedance = surface_impedance(model.rows[:, 0], frequency, conductivity)
    shape, beta = feed_mode(model.rows[0], model.even)
    field = solve_field(model.mesh, shape, beta, order, impedance)
    port = {"mesh": model.mesh, "definedon": model.mesh.Boundaries("port"), "order": 10}
    norm = ng.Integrate(shape * shape, **port)
    s11 = np.conj((ng.Integrate(field * shape, **port) / norm - 1) * np.exp(-2j * beta * model.feed))
    seconds = time.perf_counter() - start

    result = {"frequency": frequency, "mode": mode, "mount": mount, "order": order, "cells_per_wavelength": cells}
    if layers:
        result["layers"] = layers
    loss = 0
    if conductivity:
        along = ng.Norm(ng.Cross(field, ng.specialcf.normal(3)))
        heat = ng.Integrate(along**2, model.mesh, definedon=model.mesh.Boundaries("wall"), order=2 * order)
        loss = (1 / impedance).real * heat * K / (beta * norm)
    result |= vars(wall) if isinstance(wall, hl.Horn) else table(wall)
    result |= optional_entries(outside, conductivity, loss)
    result |= {"unknowns": field.space.ndof, "seconds": round(seconds, 1), "s11": [s11.real, s11.imag]}
    currents, scale = surface_currents(model, field), K / np.sqrt(16 * np.pi * norm * beta / K)

    def far(theta, phi):
        return -1j * scale * np.exp(1j * beta * model.feed) * far_field(currents, theta, phi).conj()

    result |= cuts_dbi(far, model.even, cut_angles(outside), 3)
    if grid is not None:
        result |= on_grid(far, *grid, model.flanged)
    theta, weights = gauss(0, np.pi / 2 if model.flanged else np.pi)
    gains = [np.abs(far(theta, phi)) ** 2 for phi in (np.arange(10) + 0.5) * np.pi / 20]
    radiated = np.mean(gains, axis=0).sum(axis=0) @ (weights * np.sin(theta)) / 2
    if conductivity:
        result["efficiency"] = radiated
    result["power_balance"] = radiated + abs(s11) ** 2 + loss
    return result
