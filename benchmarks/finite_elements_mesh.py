"""The geometry and mesh of `finite_elements`, in wavelengths."""

from collections import Counter
from itertools import pairwise

import ngsolve as ng
import numpy as np
from netgen import occ

import hornlib as hl

FEED, AIR, PML = 0.9, 0.4, 0.6  # length of the feed, air round the horn, absorbing layer
SHORTEST_FEED = 0.5  # the port matches one mode, so the others need room to die away


class Model:
    """The meshed quarter x > 0, y > 0, with the throat at z = 0."""

    def __init__(self, wall, frequency, even, flanged, order, cells, layers, outside=None):
        self.even, self.flanged = even, flanged
        straight = isinstance(wall, hl.Profile)
        z = wall.z if straight else np.linspace(0, wall.length, 13)
        axes = (wall.a, wall.b) if straight else wall.semi_axes(z)
        self.rows = np.column_stack([z - z[0], *axes]) * frequency / 299792458
        self.length, (self.a0, self.b0) = self.rows[-1, 0], self.rows[0, 1:]
        self.outer = self.rows[-1:]  # the rim, and then the outside
        self.feed, self.floor = FEED, self.length if flanged else PML - FEED
        if outside is not None:
            outer = np.column_stack([outside.z - z[0], outside.a, outside.b]) * frequency / 299792458
            outer = pairwise([self.rows[-1], *outer])
            self.outer = np.array([self.rows[-1], *(row for last, row in outer if not np.allclose(row, last, 0, 1e-9))])
            self.feed, self.floor = min(FEED, -self.outer[-1, 0] - 0.05), self.outer[:, 0].min() - AIR
            if self.feed < SHORTEST_FEED:
                raise ValueError(f"the cap must be {SHORTEST_FEED + 0.05} wavelengths or more behind the throat")
        self.has_body, self.all_rows = outside is not None, np.vstack([self.rows, self.outer])
        self.corner = self.all_rows.max(axis=0)[[1, 2, 0]] + AIR

        shape = self.solids(straight)
        self.name_faces(shape)
        sharp = self.sharp_rows()
        for edge in shape.edges:  # the field is singular along these rows
            ends = [(vertex.p.z, vertex.p.x, vertex.p.y) for vertex in edge.vertices]
            is_arc = len(ends) == 2 and abs(ends[0][0] - ends[1][0]) < 1e-6 and min(edge.center.x, edge.center.y) > 1e-6
            if is_arc and (abs(sharp - np.max(ends, axis=0)) < 1e-5).all(axis=1).any():
                edge.maxh, edge.hpref = (0.6 if layers else 0.25) / cells, layers > 0
        self.mesh = ng.Mesh(occ.OCCGeometry(shape).GenerateMesh(maxh=1 / cells, grading=0.7))
        if layers:
            self.mesh.RefineHP(layers, 0.2)
        self.mesh.Curve(order)
        self.mesh.SetPML(ng.pml.Cartesian((-99, -99, self.floor - flanged), tuple(self.corner), 1.2j), "pml")

    def sharp_rows(self):
        """The throat, the rim, and the inner edge of each step; and where the outside juts out by 15° or more."""
        steps = [pair for pair in pairwise(self.rows) if pair[0][0] == pair[1][0]]
        sides = np.diff([*self.outer, self.outer[-1] * [1, 0, 0]], axis=0)
        sides = sides[:, :1] + 1j * sides[:, 1:]
        juts = self.outer[1:][np.angle(sides[1:] * sides[:-1].conj()).max(axis=1) > np.radians(15)]
        return np.array([self.rows[0], self.rows[-1], *(np.minimum(*pair) for pair in steps), *juts])

    def ring(self, z, a, b):
        plane = occ.gp_Ax2d(occ.gp_Pnt2d(0, 0), occ.gp_Dir2d(1, 0))
        if (self.all_rows[:, 2] <= self.all_rows[:, 1]).all():
            return occ.Wire([occ.Ellipse(plane, a, b).Edge()]).Move((0, 0, z))
        # OCC's ellipses need b ≤ a. A stretched circle does not, and keeps its seam on the x axis.
        return occ.gp_GTrsf([a, 0, 0, 0, b, 0, 0, 0, 1], [0, 0, z])(occ.Wire([occ.Ellipse(plane, 1, 1).Edge()])).wires[
            0
        ]

    def outside_of(self, air, quarter):
        """The part of the air that the aperture, the outside and its cap do not enclose."""
        faces = [occ.Face(self.ring(*self.outer[end])) for end in (0, -1)]
        for pair in pairwise(self.outer):
            if abs(pair[0][0] - pair[1][0]) > 1e-9:
                faces.append(occ.ThruSections([self.ring(*row) for row in pair], False))
            else:
                small, large = sorted(pair, key=lambda row: row[1] * row[2])
                faces.append(occ.Face(self.ring(*large)) - occ.Face(self.ring(*small)))
        parts = occ.Glue([air, *(face * quarter for face in faces)]).solids
        return max(parts, key=lambda part: max(vertex.p.x for vertex in part.vertices))

    def solids(self, straight):
        quarter = occ.Box((0, 0, -99), (99, 99, 99))
        groups = [pair for pair in pairwise(self.rows) if pair[0][0] < pair[1][0]] if straight else [self.rows]
        flare = occ.Glue([occ.ThruSections([self.ring(*row) for row in group], True) * quarter for group in groups])
        # An iris of no thickness is the end of no solid, so its opening is a face of its own.
        irises = [row for row in self.rows[1:] if not any((row == end).all() for group in groups for end in group)]
        openings = [occ.Face(self.ring(*row)) * quarter for row in irises]
        guide = occ.Face(self.ring(-self.feed, self.a0, self.b0)).Extrude(self.feed * occ.Z) * quarter
        air = occ.Box((0, 0, self.floor), tuple(self.corner))
        layer = occ.Box((0, 0, self.floor - PML * (not self.flanged)), tuple(self.corner + PML)) - air
        if self.has_body:
            air = self.outside_of(air, quarter)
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
