"""One figure of fixed size, redrawn quickly.

Nearly all of Matplotlib's time goes on ticks, labels and legends. They are drawn once and kept as pixels;
an update lays only the new data over them. The figure is not pyplot's, so nothing else holds on to it.
"""

from collections.abc import Sequence
from io import BytesIO
from typing import Any

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ..plot._style import draw_legend

WIDTH, HEIGHT = 620, 340

Box = tuple[int, int, int, int]  # left, bottom, width and height in pixels


class _Figure(Figure):
    wanted_legends: dict[Any, int]  # `plot` leaves its legends here, for the view to draw when they change


class View:
    def __init__(self, boxes: Sequence[Box]) -> None:
        self.figure = _Figure((WIDTH / 80, HEIGHT / 80), dpi=80, facecolor="white")
        self.figure.set_layout_engine("none")
        self.figure.wanted_legends = {}
        self.canvas: Any = FigureCanvasAgg(self.figure)
        self.axes = [self.figure.add_axes((x / WIDTH, y / HEIGHT, w / WIDTH, h / HEIGHT)) for x, y, w, h in boxes]
        for ax in self.axes:
            ax.set_autoscale_on(False)
        self._kept: set[Any] = set()
        self._frame: list[Any] = []

    def _data(self) -> list[Any]:
        artists = (art for ax in self.axes for art in (*ax.images, *ax.collections, *ax.patches, *ax.lines, *ax.texts))
        return [artist for artist in artists if artist not in self._kept]

    def keep(self) -> None:
        """Make what has been drawn so far part of the background."""
        self._kept.update(self._data())

    def clear(self) -> None:
        for artist in self._data():
            artist.remove()

    def png(self) -> bytes:
        for ax, columns in self.figure.wanted_legends.items():
            draw_legend(ax, columns)
        data = sorted(self._data(), key=matplotlib.artist.Artist.get_zorder)
        frame = [(ax.get_xlim(), ax.get_ylim(), ax.get_ylabel(), ax.get_legend(), ax.child_axes[:]) for ax in self.axes]
        if frame != self._frame:
            for artist in data:
                artist.set_visible(False)
            self.canvas.draw()
            self._background, self._frame = self.canvas.copy_from_bbox(self.figure.bbox), frame
        self.canvas.restore_region(self._background)
        for artist in data:
            artist.set_visible(True)
            self.figure.draw_artist(artist)
        buffer = BytesIO()
        pixels = Image.frombuffer("RGBA", self.canvas.get_width_height(), self.canvas.buffer_rgba())
        pixels.convert("RGB").save(buffer, "png", compress_level=1)
        return buffer.getvalue()
