import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import hornlib as hl
from hornlib import plot
from hornlib.plot import _scene
from tests.support import C

HORN = hl.Horn(0.4, 0.4, 0.9, 0.6, 1.5)
PATTERN, SOLUTION = hl.far_field(HORN, C), hl.fullwave.solve(HORN, C)
FIGURES = {
    plot.coordinates: (0.5,),
    plot.stability_chart: (5, 3),
    plot.mode_field: (HORN.feed.mode("TMs21"),),
    plot.mode_chart: (["TEc11", "TEs11"],),
    plot.horn: (HORN,),
    plot.aperture_phase: (HORN, C),
    plot.field_inside: (SOLUTION,),
    plot.mode_power: (SOLUTION,),
    plot.s11: ([SOLUTION],),
    plot.cuts: (PATTERN,),
    plot.polar: (PATTERN,),
    plot.uv_map: (PATTERN,),
    plot.asymmetry: (hl.sweep.eccentricity(HORN, C, [0.1, 0.5, 0.7]),),
}


@pytest.mark.parametrize("draw", FIGURES)
def test_draws_on_the_given_axes_or_a_new_figure(draw):
    ax = Figure().add_subplot(polar=draw is plot.polar)
    assert draw(*FIGURES[draw], ax=ax) is ax and ax.has_data() and not pyplot.get_fignums()
    assert draw is plot.polar or (ax.get_xlabel() and ax.get_ylabel())
    draw(*FIGURES[draw]).figure.canvas.draw()
    assert len(pyplot.get_fignums()) == 1
    pyplot.close("all")


@pytest.mark.parametrize("mode", ["TEc11", "TEs11"])
def test_the_planes_keep_their_colours(mode):
    pattern = hl.far_field(HORN, C, mode)
    lines = {line.get_color(): line for line in plot.cuts(pattern, Figure().add_subplot()).lines}
    theta, level = lines[plot.E_PLANE].get_data()
    np.testing.assert_allclose(level, pattern.level_db(np.radians(theta), np.pi / 2 * (mode == "TEc11")), atol=1e-9)
    lines = {line.get_color(): line for line in plot.horn(HORN, Figure().add_subplot(), mode=mode).lines}
    assert np.nanmax(lines[plot.E_PLANE].get_ydata()) == pytest.approx(1e3 * (HORN.b1 if mode == "TEc11" else HORN.a1))


@pytest.mark.parametrize("label", [r"$\nonsense$", "_draft"])
def test_a_users_label_stays_text(label):
    ax = plot.cuts(PATTERN, Figure().add_subplot(), label=label)
    ax.figure.draw_without_rendering()
    assert ax.get_legend().get_texts()[-1].get_text().replace(r"\$", "$").strip() == label


@pytest.mark.parametrize("mode", ["TEc11", "TEs11"])
def test_the_view_in_three_dimensions(mode):
    scene = plot.horn_3d(hl.fullwave.solve(hl.Profile([3, 4, 5], [0.4, 0.6, 0.7], [0.4, 0.7, 1.1]), C, mode))
    figure = _scene._plotly(scene._parts)
    assert scene._repr_png_().startswith(b"\x89PNG") and not pyplot.get_fignums()
    assert len({str(frame["data"]) for frame in figure["frames"]}) == 12 and "http" not in str(figure)
    assert all(np.isfinite(field).all() for _, field, _ in scene._parts.planes)
