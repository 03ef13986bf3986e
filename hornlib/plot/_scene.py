"""The interactive 3D view, drawn with Plotly, and its static fallback, drawn with Matplotlib."""

import json
from functools import cached_property
from importlib.resources import files
from io import BytesIO
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from .._support import checks
from .._support.checks import Array
from .._support.numerics import SPEED_OF_LIGHT
from .._support.reporting import described
from ..fullwave import Solution
from ..geometry import rows_of
from ._solid import Solid, solid
from ._style import METAL, WAVE_COLOURS

_BEAM = "#f0c85a"
_EYE = np.array([-1.0, 0.42, 0.62])  # toward the viewer, in the horn's x, y and z
_LEAST_ASPECT = 1.85  # of the view on a page
_FRAMES, _CYCLES = 12, 8
_MAX_WAVELENGTHS = 12
_DESCRIPTION = (
    "A horn in three dimensions, cut open along its E-plane and H-plane. Curved wave crests run from the narrow feed to"
    " the wide aperture. Ahead of it stands the far-field pattern, whose distance from the aperture shows the strength"
    " of the beam in each direction."
)


class Scene:
    """Shows itself in JupyterLab. Elsewhere, and where the browser has no WebGL, it is a still picture."""

    def __init__(self, parts: Solid) -> None:
        self._parts = parts

    def __repr__(self) -> str:
        return "<A horn in three dimensions: run this cell in JupyterLab to turn it>"

    @cached_property
    def _png(self) -> bytes:
        return _still(self._parts)

    def _repr_png_(self) -> bytes:
        return self._png

    def _ipython_display_(self) -> None:
        from IPython.display import display

        for bundle in bundles_of(self):
            display(bundle, raw=True)


def bundles_of(scene: Scene) -> list[dict[str, Any]]:
    """The view, and the script that starts it."""
    bundle: dict[str, Any] = {"text/plain": repr(scene), **described(scene._png, _DESCRIPTION)}
    try:
        bundle["application/vnd.plotly.v1+json"] = _plotly(scene._parts)
    except ImportError:
        checks.warn('turning this picture needs Plotly: run pip install ".[notebooks]" in hornlib\'s folder')
    script = (files(__package__) / "start_scene.js").read_text(encoding="utf-8")
    # Plotly draws the picture itself, and gives it no alternative text.
    view = 'document.currentScript?.closest(".jp-OutputArea-child")?.previousElementSibling'
    script += f'{view}?.querySelector(".plot-img")?.setAttribute("alt", "{_DESCRIPTION}");'
    script += f'Object.assign({view} ?? {{}}, {{ role: "figure", ariaLabel: "{_DESCRIPTION}" }});'
    return [bundle, {"text/html": f"<script>{script}</script>"}]


def horn_3d(solution: Solution) -> Scene:
    """Show a solved horn in 3D, cut open along its principal planes, with its field and radiation pattern.

    The field shown is the co-polar electric field, scaled to compensate for its spreading inside the horn. The radius
    of the pattern in each direction shows the strength of the far field. A horn with an `outside` is drawn with its
    metal, the surrounding field (with weak values enhanced) and its back lobe. An infinite flange is not drawn.

    Parameters
    ----------
    solution : fullwave.Solution
        The horn may be up to 12 wavelengths across, and its exterior surface 24 across, and 36 long.

    Returns
    -------
    object
        As a cell's last line it shows the view, which the reader can turn and play. It needs no network.
    """
    checks.instance("solution", solution, Solution, "fullwave.solve(wall, frequency)")
    wavelength = SPEED_OF_LIGHT / solution.frequency
    across = 2 * max(solution.wall.semi_axes(rows_of(solution.wall)[-1])) / wavelength
    checks.require("the aperture", across, across <= _MAX_WAVELENGTHS, f"at most {_MAX_WAVELENGTHS} wavelengths across")
    if (outside := solution.outside) is not None:
        sizes = ("across", 2 * np.max([outside.a, outside.b]), 2), ("long", np.ptp(outside.z), 3)
        for word, size, factor in sizes:
            size, most = size / wavelength, factor * _MAX_WAVELENGTHS
            checks.require("the outside", size, size <= most, f"at most {most} wavelengths {word}")
    return Scene(solid(solution))


def _plotly(parts: Solid) -> dict[str, Any]:
    import plotly.graph_objects as go

    def placed(points: Array) -> dict[str, Array]:
        """Plotly keeps its z upright, and ours is the axis."""
        x, y, z = points.astype(np.float32)
        return {"x": z, "y": x, "z": y}

    def surface(points: Array, colours: list[Any], **more: Any) -> Any:
        quiet = {"showscale": False, "hoverinfo": "skip", "contours": {name: {"highlight": False} for name in "xyz"}}
        return go.Surface(**placed(points), colorscale=colours, **quiet, **more)

    def metal(points: Array) -> Any:
        """As triangles, since Plotly leaves out the parts of a surface that do not widen."""
        index = np.arange(points[0].size, dtype=np.int16 if points[0].size < 2**15 else np.int32)
        corners = _facets(index.reshape(1, *points[0].shape))[0, _are_drawn(_facets(points), parts)]
        i, j, k = np.hstack([corners.T[[0, 1, 2]], corners.T[[0, 2, 3]]])
        light = {"ambient": 0.65, "diffuse": 0.45, "specular": 0.2, "roughness": 0.5}
        look: dict[str, Any] = {"color": METAL, "lighting": light, "hoverinfo": "skip"}
        if parts.has_corners:  # smooth shading would round the edges off
            look |= {"flatshading": True, "lighting": light | {"facenormalsepsilon": 0}}
        return go.Mesh3d(**placed(points.reshape(3, -1)), i=i, j=j, k=k, **look)

    def instant(field: Array, step: int) -> Array:
        return (100 * (field * np.exp(2j * np.pi * step / _FRAMES)).real.clip(-1.2, 1.2)).astype(np.int8)

    wave = [matplotlib.colors.to_hex(colour) for colour in matplotlib.colormaps[WAVE_COLOURS](np.linspace(0, 1, 11))]
    unlit = {"lighting": {"ambient": 1, "diffuse": 0, "specular": 0}, "cmin": -120, "cmax": 120}
    traces = [
        surface(points, wave, surfacecolor=instant(field, 0), opacity=alpha, **unlit)
        for points, field, alpha in parts.planes
    ]
    traces += [metal(points) for points in parts.metal]
    traces.append(surface(parts.beam, [_BEAM] * 2, opacity=0.3))
    for points, colour, width in parts.lines:
        look = {"color": colour, "width": 2 * width}
        traces.append(go.Scatter3d(**placed(points), mode="lines", line=look, hoverinfo="skip"))
    frames = [
        go.Frame(
            name=str(step),
            traces=list(range(len(parts.planes))),
            data=[go.Surface(surfacecolor=instant(f, step)) for _, f, _ in parts.planes],
        )
        for step in range(_FRAMES)
    ]

    timing = {"frame": {"duration": 70, "redraw": True}, "transition": {"duration": 0}, "mode": "immediate"}
    buttons = [
        {"label": "▶ Play", "method": "animate", "args": [[frame.name for frame in frames] * _CYCLES, timing]},
        {"label": "Pause", "method": "animate", "args": [[None], {"mode": "immediate"}]},
    ]
    scene = {
        "annotations": [
            {
                "text": text,
                "x": at[2],
                "y": at[0],
                "z": at[1],
                "showarrow": False,
                "font": {"color": colour, "size": 16},
            }
            for text, at, colour in parts.labels
        ],
        **_framing(parts),
    }
    menu = {"type": "buttons", "direction": "right", "showactive": False, "x": 0, "xanchor": "left", "y": 1}
    layout = {"scene": scene, "updatemenus": [menu | {"buttons": buttons}], "showlegend": False}
    layout |= {"margin": dict.fromkeys("lrtb", 4), "template": "none", "uirevision": "keep", "paper_bgcolor": "white"}
    figure = json.loads(go.Figure(traces, layout, frames).to_json())
    return figure | {"config": {"displayModeBar": False, "responsive": True, "scrollZoom": False}}


def _screen() -> Array:
    """The unit vectors to the right, upward, and toward the viewer."""
    toward = _EYE / np.linalg.norm(_EYE)
    right = np.cross([0, 1, 0], toward) / np.hypot(toward[0], toward[2])
    return np.array([right, np.cross(toward, right), toward])


def _framing(parts: Solid) -> dict[str, Any]:
    """Axes to scale, and a camera from which all of the scene fits Plotly's field of view, which is 45° high."""
    grids = [*parts.metal, parts.beam, *(plane[0] for plane in parts.planes), *(label[1] for label in parts.labels)]
    points = np.hstack([grid.reshape(3, -1) for grid in (*grids, *(line.points for line in parts.lines))])
    low, high = np.nanmin(points, axis=1), np.nanmax(points, axis=1)
    sizes = (high - low) / np.max(high - low)
    right, up, toward = _screen() @ ((points.T - (low + high) / 2) / np.max(high - low)).T
    distance = 1.03 * np.nanmax(toward + np.maximum(np.abs(up), np.abs(right) / _LEAST_ASPECT) / np.tan(np.pi / 8))
    names = "yzx"  # Plotly's, for our x, y and z
    return {
        "aspectmode": "manual",
        "aspectratio": dict(zip(names, sizes.tolist())),
        "camera": {"eye": dict(zip(names, (distance * _screen()[2]).tolist()))},
        **{f"{name}axis": {"visible": False, "range": ends} for name, ends in zip(names, np.c_[low, high].tolist())},
    }


def _still(parts: Solid) -> bytes:
    """All the facets of all the surfaces, painted from the farthest to the nearest."""
    screen = _screen()

    def lit(corners: Array, colour: str, opacity: float) -> Array:
        normal = _normals(corners)
        light = np.abs(np.array([-0.5, 0.8, 0.33]) @ normal) / (np.linalg.norm(normal, axis=0) + 1e-30)
        return np.column_stack(
            [np.outer(0.5 + 0.55 * light, matplotlib.colors.to_rgb(colour)).clip(0, 1), opacity + 0 * light]
        )

    metal = [facets[:, _are_drawn(facets, parts)] for facets in map(_facets, parts.metal)]
    pieces = [(facets, lit(facets, METAL, 1.0)) for facets in metal]
    pieces.append((_facets(parts.beam), lit(_facets(parts.beam), _BEAM, 0.17)))
    for points, field, alpha in parts.planes:
        fine = _facets(np.array([_finer(part) for part in (*points, field.real)]))
        pieces.append((fine[:3], matplotlib.colormaps[WAVE_COLOURS](0.5 + fine[3].mean(axis=1) / 2.4, alpha)))
    corners = np.tensordot(screen, np.concatenate([corners for corners, _ in pieces], axis=1), 1)
    order = np.argsort(corners[2].mean(axis=1))
    colours = np.vstack([colours for _, colours in pieces])[order]

    figure = Figure((8, 3.8), dpi=150, facecolor="white")
    figure.set_layout_engine("none")
    ax = figure.add_axes((0, 0, 1, 1), aspect="equal")
    seams = colours * np.where(colours[:, 3:] < 1, 0, 1)  # an edge in its own colour closes the gaps
    ax.add_collection(
        PolyCollection(
            list(np.moveaxis(corners[:2, order], 0, -1)), facecolors=colours, edgecolors=seams, linewidths=0.4
        )
    )
    for points, colour, width in parts.lines:
        ax.plot(*(screen @ points)[:2], color=colour, linewidth=0.7 * width)
    for text, at, colour in parts.labels:
        ax.text(screen[0] @ at, screen[1] @ at, text, color=colour, size=12, ha="center", va="center")
        ax.update_datalim([screen[:2] @ at])
    ax.margins(0.06)
    ax.set_axis_off()
    buffer = BytesIO()
    FigureCanvasAgg(figure).print_png(buffer)
    return buffer.getvalue()


def _facets(grid: Array) -> Array:
    corners = grid[..., :-1, :-1], grid[..., 1:, :-1], grid[..., 1:, 1:], grid[..., :-1, 1:]
    return np.stack(corners, axis=-1).reshape(len(grid), -1, 4)


def _normals(facets: Array) -> Array:
    return np.cross(facets[..., 2] - facets[..., 0], facets[..., 3] - facets[..., 1], axis=0)


def _are_drawn(facets: Array, parts: Solid) -> Array:
    """The arc of a sharp corner and the flat side of an ellipse have no area, and so no shade."""
    return (np.linalg.norm(_normals(facets), axis=0) > 1e-12) | (not parts.has_corners)


def _finer(grid: Array) -> Array:
    from scipy.ndimage import zoom

    return zoom(grid, (4, 3), order=1)
