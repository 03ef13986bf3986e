"""Figures of guides and horns whose sections have corners. A wavelength is one metre."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import hornlib as hl
from hornlib import geometry, plot
from hornlib.plot import _data_sheet, _scene, _solid
from tests.support import C

GUIDE = hl.RectangularGuide(0.75, 0.6)
PYRAMID = hl.pyramidal(GUIDE, 1.0, 1.2, 0.6)
ROUNDED = hl.Profile([0, 0.5], [0.4, 0.6], [0.2, 0.4], corner=[0.05, 0.2])
CONE = hl.transition(GUIDE, hl.Profile([0, 0.3], [0.45, 0.6]), 0.5)


def new_axes():
    return Figure().add_subplot()


def area(x, y):
    return abs(np.sum(x * np.roll(y, 1, -1) - y * np.roll(x, 1, -1), axis=-1)).sum() / 2


def shown_area(ax):
    """Of the rim, in m², once it is sure that all of it is in view."""
    x, y = ax.patches[0].get_xy().T
    assert x.max() < ax.get_xlim()[1] and y.max() < ax.get_ylim()[1]
    return area(x / 1e3, y / 1e3)


def test_a_mode_fills_its_rectangle():
    ax = plot.mode_field(hl.RectangularGuide(0.5, 0.8).mode("TE10"), new_axes())
    pixels = ax.images[0].get_array()
    assert shown_area(ax) == pytest.approx(0.4)
    np.testing.assert_allclose(pixels, np.ones_like(pixels) * np.sin(np.linspace(0, np.pi, len(pixels))), atol=1e-9)


def test_the_chart_of_a_rectangular_guide():
    lines = {line.get_label(): line.get_xydata().T for line in plot.mode_chart(guide=GUIDE, ax=new_axes()).lines}
    height, cutoff = lines["TM11"]
    np.testing.assert_allclose(1e9 * cutoff, C / 2 * np.hypot(1 / 0.75, 1e3 / height))
    assert len(lines) == 10 and lines["this guide"][0, 0] == 600
    assert plot.mode_chart("TE20", ax=new_axes(), guide=GUIDE).lines[0].get_ydata() == pytest.approx(C / 0.75e9)
    with pytest.raises(ValueError, match="guide must be"):
        plot.mode_chart(guide=PYRAMID)


def test_the_side_view_of_a_pyramid_with_its_metal_and_apexes():
    ax = plot.horn(PYRAMID, new_axes(), mode="TE01", apex=True, outside=hl.Outside.shell(PYRAMID, 0.05, 0.3))
    assert [line.get_label() for line in ax.lines[::2]] == ["width, E-plane", "height, H-plane"]
    assert [line.get_xdata()[1] for line in ax.lines[1::2]] == pytest.approx([-1800, -600])
    assert [area(*patch.get_xy().T / 1e3) for patch in ax.patches] == pytest.approx([0.9 * 0.05] * 4)
    assert len(plot.horn(hl.pyramidal(GUIDE, 0.75, 1.2, 0.6), new_axes(), apex=True).lines) == 3  # sectoral


def test_the_phase_error_of_a_pyramid_is_that_of_its_far_field():
    wall = hl.Profile([2, 3, 5], [0.4, 0.4, 1.6], [0.2, 0.2, 1.1], corner=0)
    ax = plot.aperture_phase(wall, C, new_axes())
    lag = np.radians(ax.images[0].get_array())
    weights = np.sin(np.linspace(0, np.pi, len(lag))) * np.r_[0.5, np.ones(len(lag) - 2), 0.5][:, None]
    loss = 20 * np.log10(abs(np.average(np.exp(1j * lag), weights=weights)))
    assert shown_area(ax) == pytest.approx(3.2 * 2.2) and loss < -1
    assert loss == pytest.approx(hl.far_field(wall, C).gain_dbi - hl.far_field(wall, C, phase_scale=0).gain_dbi, 1e-3)
    with pytest.raises(ValueError, match="takes a Horn"):
        plot.aperture_phase(CONE, C)


def test_the_aperture_field_has_the_apertures_shape():
    plot.aperture_field(hl.fullwave.solve(ROUNDED, C, accuracy="draft"), ax := new_axes())
    assert shown_area(ax) == pytest.approx(1.2 * 0.8 - (4 - np.pi) * 0.2**2, rel=1e-3)
    assert ax.images[0].get_array().min() > 0  # no sample lies in the metal


@pytest.mark.parametrize("wall", [PYRAMID, ROUNDED, CONE], ids=["pyramid", "rounded", "cone"])
def test_the_drawn_metal_follows_the_wall(wall):
    inner, outer = plot.metal_rows(wall, _solid._plain_outside(wall))
    x, y, z = _solid._metal(inner, outer)[0]
    on_wall = (z[:, 0] >= 0) & (np.arange(len(z)) <= z[:, 0].argmax())
    x, y, sections = x[on_wall], y[on_wall], geometry.sections_at(wall, z[on_wall, :1])
    assert geometry.contains(sections, 0.999 * x, 0.999 * y).all()
    assert not geometry.contains(sections, 1.001 * x, 1.001 * y).any()
    areas = [area(np.append(one, 0), np.append(other, 0)) for one, other in zip(x, y)]
    assert areas == pytest.approx(0.75 * geometry.area(sections[:, 0]), rel=0.003)


def test_the_data_sheet_gives_full_sizes_and_shapes():
    facts = [dict(_data_sheet._facts(hl.Job(wall, C, C))[1:]) for wall in (ROUNDED, CONE)]
    assert facts[0]["aperture"] == "1200 × 800 mm, corner radius 200 mm"
    assert (facts[1]["throat"], facts[1]["aperture"]) == ("750 × 600 mm, rectangular", "1200 mm across")
    job = hl.Job(PYRAMID, C, C, outside=hl.Outside.shell(PYRAMID, 0.05))
    assert ["outside", "1100 × 1300 mm, rectangular"] in _data_sheet._facts(job)


OPEN = hl.Profile([0, 0.2], [0.35, 0.35], [0.3, 0.3], corner=0)


@pytest.mark.parametrize(("mode", "part"), [("TE10", 1), ("TE01", 0)])
def test_the_wave_is_the_co_polar_field(mode, part):
    solution = hl.fullwave.solve(OPEN, C, mode, "draft")
    ax = plot.field_inside(solution, new_axes(), beyond=False)
    (z, across), shown = ax.collections[0].get_coordinates()[9].T / 1e3, ax.collections[0].get_array()[9]
    wanted = solution.electric_field(across.clip(0), across.clip(None, 0), z)[part].real
    np.testing.assert_allclose(shown / np.abs(shown).max(), wanted / np.abs(wanted).max(), atol=1e-3)
    e_plane = next(line for line in ax.lines if line.get_label() == "E-plane")
    assert e_plane.get_ydata()[0] == pytest.approx(-300 if part else 350)


def test_a_free_rectangle_in_three_dimensions_keeps_its_edges(monkeypatch):
    monkeypatch.setattr(_solid, "open_patches", lambda *args: [])  # the slow part, which only samples the solver
    scene = plot.horn_3d(hl.fullwave.solve(OPEN, C, accuracy="draft", outside=hl.Outside.shell(OPEN, 0.05)))
    parts, facets = scene._parts, _scene._facets(scene._parts.metal[0])
    normals = _scene._normals(facets)[:, _scene._are_drawn(facets, parts)]
    assert ((np.abs(normals) > 1e-12).sum(axis=0) == 1).all()  # every face of a box is square to an axis
    assert np.abs(normals).sum() / 2 == pytest.approx(0.75 * (0.2 * (2.6 + 3.0) + 2 * (0.8 * 0.7 - 0.7 * 0.6)))
    assert all(trace["flatshading"] for trace in _scene._plotly(parts)["data"] if trace["type"] == "mesh3d")
    assert [text for text, at, _ in parts.labels if at[0] == 0 and "plane" in text] == ["E-plane"]
