"""One figure, redrawn quickly at any number of pixels.

Nearly all of Matplotlib's time goes on ticks, labels and legends. They are drawn once and kept as pixels;
an update lays only the new data over them. The figure is not pyplot's, so nothing else holds on to it.
"""

import struct
import zlib
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle

from .._support.checks import Array
from .._support.reporting import mark_planes
from ..plot import draw_legend

WIDTH, HEIGHT = 620, 340  # of the layout; the picture is scaled as a whole
QUICK_PIXELS, MOST_PIXELS = 2 * WIDTH, 5 * WIDTH  # the widest picture while a control moves, and at rest

Box = tuple[int, int, int, int]  # left, bottom, width and height in the layout's units


class _Figure(Figure):
    wanted_legends: dict[Any, int]  # `plot` leaves its legends here, for the view to draw when they change


class View:
    def __init__(self, boxes: Sequence[Box], height: int = HEIGHT, width: int = WIDTH) -> None:
        self.aspect, self._width = width / height, width
        self.figure = _Figure((width / 80, height / 80), dpi=80, facecolor="white")
        self.figure.set_layout_engine("none")
        self.figure.wanted_legends = {}
        self.canvas: Any = FigureCanvasAgg(self.figure)
        self.axes = [self.figure.add_axes((x / width, y / height, w / width, h / height)) for x, y, w, h in boxes]
        for ax in self.axes:
            ax.set_autoscale_on(False)
        self._kept: set[Any] = set()
        self._frame: list[Any] = []
        # Agg knows its last clip path only by its address, which a new path may get. Drawing this makes it forget.
        self._forget = Line2D([0, 1], [0, 0], alpha=0, clip_path=Circle((0, 0), 1))

    def _data(self) -> list[Any]:
        artists = (art for ax in self.axes for art in (*ax.images, *ax.collections, *ax.patches, *ax.lines, *ax.texts))
        return [artist for artist in artists if artist not in self._kept]

    def keep(self) -> None:
        """Make what has been drawn so far part of the background."""
        self._kept.update(self._data())

    def clear(self) -> None:
        for artist in self._data():
            artist.remove()

    def png(self, pixels: int = QUICK_PIXELS) -> bytes:
        """At least this many pixels wide."""
        self.figure.set_dpi(4 * np.ceil(20 * np.clip(pixels, WIDTH, MOST_PIXELS) / self._width))
        mark_planes(self.figure)
        for ax, columns in self.figure.wanted_legends.items():
            draw_legend(ax, columns)
        if pixels > QUICK_PIXELS:  # drawn whole, on a canvas that is then let go, as it is large
            canvas: Any = FigureCanvasAgg(self.figure)
            canvas.draw()
            self.figure.set_canvas(self.canvas)
            return _png(np.asarray(canvas.buffer_rgba()))

        data = sorted(self._data(), key=matplotlib.artist.Artist.get_zorder)
        frame = [(ax.get_xlim(), ax.get_ylim(), ax.get_ylabel(), ax.get_legend(), ax.child_axes[:]) for ax in self.axes]
        if [self.figure.dpi, *frame] != self._frame:
            for artist in data:
                artist.set_visible(False)
            self.canvas.draw()
            self._background, self._frame = self.canvas.copy_from_bbox(self.figure.bbox), [self.figure.dpi, *frame]
        self.canvas.restore_region(self._background)
        self.figure.draw_artist(self._forget)
        for artist in data:
            artist.set_visible(True)
            self.figure.draw_artist(artist)
        return _png(np.asarray(self.canvas.buffer_rgba()))


def _png(rgba: Array) -> bytes:
    """With no filtering of rows, which Pillow cannot be told to skip, and which takes two thirds of its time."""

    def chunk(kind: bytes, content: bytes) -> bytes:
        return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))

    height, width, _ = rgba.shape
    rows = np.pad(rgba.reshape(height, -1), [(0, 0), (1, 0)])  # each starts with 0 for "no filter"
    header = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)
    return (
        b"\x89PNG\r\n\x1a\n"
        + chunk(b"IHDR", header)
        + chunk(b"IDAT", zlib.compress(rows.data, 1))
        + chunk(b"IEND", b"")
    )
