"""Showing a picture together with its description."""

from io import BytesIO
from typing import Any

import matplotlib

from .._support.reporting import described, mark_planes

DIAGRAM_DESCRIPTIONS = {
    "polariser": (
        "A round pipe, cut open, that is squeezed over a length between two ramps. Three cross-sections lie below it."
        " In the first, a field at 45° is split into an x and a y part. The second is an ellipse, in which the y part "
        "is TEc11 and the x part is TEs11. The third is round again, and its field turns."
    ),
    "horn": (
        "An elliptic horn along the z axis. A feed guide ends at the throat, with semi-axes a₀ and b₀, and the wall"
        " flares over a length L to the aperture, with semi-axes a₁ and b₁. The E-plane is upright, along y, and the"
        " H-plane is level, along x."
    ),
    "pattern": (
        "A radiation pattern in dB against the angle from the axis. The main lobe is in the middle, with its width"
        " marked 3 dB below the peak. On each side come a null and then the first side lobe, about 18 dB down."
    ),
    "coordinates": (
        "A rectangular guide with a grid of constant x and y, beside an elliptic guide with a net of ellipses of"
        " constant ξ and hyperbolas of constant η. The wall is the ellipse ξ = ξ₀, and each focus is d from the centre."
    ),
    "mode": (
        "Two maps of an elliptic guide. In the first, the axial magnetic field ψ changes sign from left to right, and"
        " its contours are nearly vertical. In the second, the electric field runs along those contours, and is"
        " strongest in the middle."
    ),
    "apex": (
        "A horn of length L cut open. Its walls, continued backward, meet at the apex, h₀ behind the throat. A circular"
        " wavefront from the apex touches the centre of the aperture, and has further to go to reach a point at a"
        " distance ρ from the axis."
    ),
    "slices": (
        "A horn drawn as a staircase of short uniform guides, each of which adds the phase β(z) dz. A piece as wide as"
        " the throat reaches back to the apex, and adds β(0) h₀."
    ),
    "head start": (
        "Two sources, a distance x apart, send parallel rays at an angle θ to a distant observer. The path from the"
        " lower source is longer by x sin θ."
    ),
    "sheet": (
        "The patterns of a small current. When it lies in the page, it looks shorter by cos θ, and the pattern is a"
        " circle that touches it. When it stands out of the page, the pattern is the same at every angle."
    ),
    "asymmetry": (
        "The E-plane and H-plane amplitudes fall from 1 on the axis at different rates. The gap between them is shaded"
        " from the axis to a dashed line at the edge of the main lobe."
    ),
    "mixture": (
        "Three fields in a circular aperture. TE11 is strong from top to bottom. TM11 points up in the middle, and down"
        " at the top and bottom. TE11 with some TM11 has nearly straight field lines, and fades toward the whole rim."
    ),
    "slots": (
        "A corrugated horn cut open, and three of its slots close up, with pitch p, width w and depth dₛ, at a radius a"
        " from the axis. The axial electric field lies across each slot, and the magnetic field runs round the axis."
    ),
    "wall variables": (
        "A horn cut open, whose wall departs from a dotted cone at four radii that we may choose. TE11 enters from the"
        " feed, a change of flare angle excites TM11, and the mixture that reaches the aperture sets the beam."
    ),
    "dish": (
        "A dish looks up at the cold sky. Its feed's rays are reflected into the beam, but the spillover passes the rim"
        " toward the ground at 290 K. A second drawing marks the diameter D, the focal length f, the rim angle θ₀, and"
        " a ray of length r at an angle θ."
    ),
    "pyramid": (
        "A pyramidal horn. A rectangular feed, A₀ wide and B₀ high, flares over a length L to an aperture that is A"
        " wide and B high. Arrows in the aperture show the electric field, which points up along y and fades toward the"
        " two side walls."
    ),
    "pyramid apexes": (
        "A pyramidal horn cut open in its H-plane and in its E-plane. In each, the walls are continued back to an apex,"
        " and the H-plane's apex is further back. A circular wavefront from the apex touches the centre of the"
        " aperture, and has an extra path to go to the rim."
    ),
}


def show(description: str) -> None:
    """Show the current Matplotlib figure, as `plt.show()` does, with a description for readers who cannot see it.

    In a notebook the description becomes the picture's alternative text. Curves in the colours `plot.E_PLANE`,
    `plot.H_PLANE` and `plot.CROSS_POLAR` get the markers that they have in hornlib's own plots.

    Parameters
    ----------
    description : str
        One to three sentences that say what is plotted and what it shows.
    """
    from matplotlib import pyplot

    if not isinstance(description, str) or not description.strip():
        raise ValueError(f"description must be a sentence that says what the figure shows, but is {description!r:.60}")
    if not pyplot.get_fignums():
        raise ValueError("there is no figure to show; draw one first, in the same cell")
    mark_planes(pyplot.gcf())
    if not show_in_notebook(description):
        pyplot.show()


def show_in_notebook(description: str) -> bool:
    """Show the current figure and close it. Outside a notebook, leave it open and return False."""
    if "inline" not in matplotlib.get_backend():
        return False
    from IPython.display import display
    from matplotlib import pyplot

    figure: Any = pyplot.gcf()
    figure.savefig(png := BytesIO(), format="png", dpi=2 * figure.dpi, bbox_inches="tight")  # sharp on a dense screen
    pyplot.close(figure)
    bundle = described(png.getvalue(), description, density=2)
    display({**bundle, "text/plain": repr(figure)}, raw=True)
    return True
