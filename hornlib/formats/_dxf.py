"""Export of the workshop drawing as a DXF file, using ezdxf."""

from typing import Any

import numpy as np

from .._support import checks
from .._support.checks import Array
from ..geometry import Profile, is_elliptic, is_sharp
from ..horn import Horn
from ..outside import Outside
from ._drawing import PAGE_WIDTH, Drawing, View, arranged
from ._files import FilePath, check_ending, replacing
from ._stl import FLANGE_WIDTH, THICKNESS, metal_rings

_CAPITAL = 0.72  # DXF sizes a text by the height of its capitals, which is this part of an em
_BLUE = 150  # of the dimensions, so that a thin sheet is not taken for an extension line
_THIN = {"lineweight": 18}  # hundredths of a millimetre
_LAYERS: dict[str, dict[str, Any]] = {  # the others are outlines
    "CENTRE": {"color": 1, "linetype": "CENTER", **_THIN},
    "BENDS": {"color": 1, "linetype": "DASHED", **_THIN},
    "HATCH": {"color": 8, **_THIN},
    "DIMENSIONS": {"color": _BLUE, **_THIN},
    **dict.fromkeys(["EDGES", "RULES", "TEXT"], _THIN),
}


def write_dxf(
    path: FilePath,
    wall: Horn | Profile,
    outside: Outside | None = None,
    *,
    thickness: float = THICKNESS,
    flange_width: float = FLANGE_WIDTH,
    flange_thickness: float | None = None,
) -> None:
    """Write a dimensioned drawing of the horn as a DXF file, at full size in millimetres. It requires ezdxf.

    The metal is the same as that of `write_stl`. For a round horn, the layer METAL holds one closed polyline, which
    gives the solid when it is revolved about the x axis of the drawing. The centre of the throat is at the origin.

    Any other horn has a section in each plane, on the layers METAL_XZ and METAL_YZ, and two end views. A pyramidal horn
    also has the flat patterns of the inner surface of its sides, on the layer FLAT. Tables give every row and slot.

    Parameters
    ----------
    path : str or path
    wall : Horn or Profile
    outside : Outside, optional
        The exterior surface, in place of `thickness` and the flange, which must then be left out.
    thickness, flange_width, flange_thickness : float
        In metres, as in `write_stl`. Give `flange_width=0` for a horn without a flange.
    """
    check_ending(path, "dxf")
    drawing = Drawing(wall, metal_rings(wall, thickness, flange_width, flange_thickness, outside), outside, thickness)
    ezdxf = checks.optional("ezdxf", "ezdxf")
    size = max(np.ptp(drawing.rings[:, 0]), 2 * drawing.rings[:, 1:3].max())
    em = float(f"{size / 45:.2g}")
    document = ezdxf.new("R2010", setup=["linetypes"], units=ezdxf.units.MM)
    document.header["$LTSCALE"] = em
    document.styles.get("Standard").dxf.font = "arial.ttf"
    style = {"dimtxt": _CAPITAL * em, "dimasz": 0.7 * em, "dimexo": 0.25 * em, "dimexe": 0.3 * em, "dimgap": 0.3 * em}
    style |= {"dimtad": 1, "dimdec": drawing.decimals, "dimzin": 8, "dimdsep": ord("."), "dimtih": 0, "dimtoh": 0}
    style |= dict.fromkeys(["dimclrd", "dimclre"], _BLUE)
    document.dimstyles.new(
        "HORN", dxfattribs=style | {"dimlfac": 1, "dimlwd": 18, "dimlwe": 18, "dimtofl": 1, "dimtxsty": "Standard"}
    )

    views = drawing.pictures(em) + drawing.lettering(em)
    corner = np.diag(views[0].box)  # the upper left one
    reach = np.zeros(2)
    for view, _, right, down in arranged(views, 2.7 * PAGE_WIDTH):
        _draw(document, view, corner + em * np.array([right, -down]) - np.diag(view.box))
        reach = np.maximum(reach, view.size + (right, down))
    far = corner + em * reach * (1, -1)
    checks.optional("ezdxf.zoom", "ezdxf").window(document.modelspace(), corner.tolist(), far.tolist())  # on opening
    with replacing(path, "dxf") as file:
        document.write(file)


def _draw(document: Any, view: View, origin: Array) -> None:
    space, align = document.modelspace(), checks.optional("ezdxf.enums", "ezdxf").TextEntityAlignment

    def on(layer: str) -> dict[str, str]:
        if layer not in document.layers:
            document.layers.add(layer, **_LAYERS.get(layer, {"lineweight": 35}))
        return {"layer": layer}

    for layer, own in view.lines:
        points = (own + origin).tolist()
        if len(points) == 2:
            space.add_line(*points, dxfattribs=on(layer))
            continue
        space.add_lwpolyline(points, close=True, dxfattribs=on(layer))
        if layer != "FLAT":
            hatch = space.add_hatch(color=256, dxfattribs=on("HATCH"))
            hatch.set_pattern_fill("ANSI31", color=256, scale=view.em / 8)
            hatch.paths.add_polyline_path(points)
    for section in view.sections:
        _draw_section(space, section, origin, on("END_VIEWS"))
    for x, y, text, kind in view.texts:
        entity = space.add_text(
            text, height=_CAPITAL * view.em * (1.1 if kind == "title" else 1), dxfattribs=on("TEXT")
        )
        entity.set_placement((origin + (x, y)).tolist(), align=align.RIGHT if kind == "right" else align.LEFT)
    for one in view.dimensions:
        ends = one.start + origin, one.end + origin
        place = origin + np.roll([one.middle, one.level], one.axis)
        text = place + 0.7 * view.em * np.array([-one.axis, 1 - one.axis])
        look = {"text": one.wording.replace("Ø", "%%c"), "angle": 90 * one.axis, "dimstyle": "HORN"}
        points = (point.tolist() for point in (place, *ends))
        drawn = space.add_linear_dim(*points, location=text.tolist(), dxfattribs=on("DIMENSIONS"), **look)
        drawn.render()
        nearest = np.clip(place, *np.sort([np.where(np.eye(2)[one.axis], end, place) for end in ends], axis=0))
        if (nearest != place).any():  # ezdxf does not lead the line on to a text that stands beside it
            document.blocks[drawn.dimension.dxf.geometry].add_line(nearest.tolist(), place.tolist(), {"color": _BLUE})


def _draw_section(space: Any, section: Array, centre: Array, layer: dict[str, str]) -> None:
    def arc(middle: Array, start: float, end: float) -> None:
        """Of the corner's ellipse, between two angles in degrees."""
        if not np.isclose(alpha, beta, 1e-9, 0):
            axis, turn = ((alpha, 0), 0) if alpha > beta else ((0, beta), 90 * (end - start < 360))
            angles = np.radians([start - turn, end - turn]).tolist()
            space.add_ellipse(middle.tolist(), axis, min(alpha / beta, beta / alpha), *angles, dxfattribs=layer)
        elif end - start < 360:
            space.add_arc(middle.tolist(), alpha, start, end, dxfattribs=layer)
        else:
            space.add_circle(middle.tolist(), alpha, dxfattribs=layer)

    a, b, alpha, beta = section.tolist()
    signs = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]])
    if is_elliptic(section):
        arc(centre, 0, 360)
    elif is_sharp(section):
        space.add_lwpolyline((centre + signs * (a, b)).tolist(), close=True, dxfattribs=layer)
    else:
        for quarter, sign in enumerate(signs):
            arc(centre + sign * (a - alpha, b - beta), 90 * quarter, 90 * quarter + 90)
            reach = (a, b - beta) if quarter % 2 else (a - alpha, b)  # the flat side that follows this corner
            if min(reach) > 1e-9 * a:
                space.add_line(*(centre + signs[[quarter, quarter - 3]] * reach).tolist(), dxfattribs=layer)
