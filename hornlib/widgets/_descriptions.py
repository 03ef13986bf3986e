"""What each explorer's picture shows, for readers who cannot see it. Each must be true at every setting.

The key is the name of the function, or the class, in which the explorer's drawing is defined.
"""

DESCRIPTIONS = {
    "round_horn": (
        "Three plots of a circular horn. The aperture field is vertical, and fades toward the left and right. The beam,"
        " seen from the front, is an oval beside a dashed circle. The E-plane and H-plane cuts show its two widths."
    ),
    "squashed_horn": (
        "Three plots of a horn with an elliptic aperture: the aperture field, the beam seen from the front beside a"
        " dashed circle, and the E-plane and H-plane cuts. A flatter aperture makes the beam taller."
    ),
    "turning_field": (
        "On the left, the slip grows from 0 to 90° along the polariser, most quickly between the ramps, and a dot marks"
        " the chosen position. On the right, the field there is an arrow with an x and a y part. Its tip runs along a"
        " line at 45°, an ellipse or a circle."
    ),
    "polariser": (
        "Two plots against frequency, from 10.7 to 12.75 GHz. The slip falls as the frequency rises. The axial ratio"
        " dips toward 0 dB where the slip passes 90° or 270°, and rises on both sides."
    ),
    "first_horn": (
        "The wall of the paper's horn in its two principal planes, beside its E-plane and H-plane cuts in dB. A"
        " flatter aperture lowers the E-plane wall and widens the E-plane cut."
    ),
    "elliptic_coordinates": (
        "An ellipse with its two foci, filled with ellipses of constant ξ and hyperbolas of constant η, which cross at"
        " right angles. One line of constant η is bold, and ends in a dot on the wall."
    ),
    "periodic_solutions": (
        "On the left, a solution of Mathieu's equation runs both ways round from η = 0, and the halves meet at 180°,"
        " usually in a kink. On the right, its slope there is plotted against α. The zeros are ce₀ to ce₃."
    ),
    "separated_field": (
        "The radial function out to the wall, the angular function round the guide, and a map of their product on the"
        " ellipse. The product has opposite signs on the left and right, and gains more bands as q grows."
    ),
    "mathieu_functions": (
        "On the left, an angular Mathieu function over one turn, with the dashed cosine or sine that it becomes at"
        " q = 0. On the right, the radial function, which oscillates faster and more weakly as ξ grows."
    ),
    "cutoff_root": (
        "On the left, the TEc11 field in an elliptic guide points upward, and is strongest in the middle. On the right,"
        " the slope of Ce₁ at the wall is plotted against q, with a dot at its first zero, which sets the cutoff."
    ),
    "rounded_guide": (
        "The electric field in a guide whose shape goes from a rectangle to an ellipse. The arrows point upward, are"
        " longest in the middle, and bend to meet the rounded wall at right angles."
    ),
    "waveguide_modes": (
        "On the left, the electric field of the chosen mode in an elliptic guide. On the right, the cutoffs of the"
        " lowest modes against eccentricity, with a dot for this mode and a dotted line for the frequency."
    ),
    "apexes": (
        "The throat and the aperture from the front, with a line from the centre to the rim, and the horn cut open"
        " along that line. The wall, continued backward, meets the axis at the apex, h₀ behind the throat."
    ),
    "wavefronts": (
        "Curved wave crests spread from a horn's apex, and reach the centre of the flat aperture before its rim. Beside"
        " them, the phase error across the aperture is zero at the centre, and grows toward the rim like a parabola."
    ),
    "two_phases": (
        "The phase error from the centre of the aperture to its rim, in the H-plane and in the E-plane. Each plot"
        " compares three rising curves: the full-wave solution, the paper's equation, and the textbook's."
    ),
    "aperture_phase": (
        "A horn from the side with the apexes of its two planes, a close view of those apexes, and a map of the phase"
        " error over the aperture. The error is zero at the centre and greatest at the rim."
    ),
    "phasors": (
        "Sixteen sources on a line send parallel rays at an angle θ. Their phasors, head to tail, form a chain that"
        " curls as θ grows. A plot of the length of their sum against θ is the pattern, with a dot at this angle."
    ),
    "taper": (
        "The field along a line source, beside its pattern in dB and the dashed pattern of a uniform source. A weaker"
        " field at the ends gives a wider main lobe and lower side lobes."
    ),
    "directions": (
        "A ray leaves an aperture that lies flat under a hemisphere. θ is its angle from the z axis, φ is its angle"
        " round that axis from x, and the two parts of the field lie across it. Seen from above, it is a dot at u, v."
    ),
    "radiation": (
        "The E-plane and H-plane cuts of a horn in dB, beside a map of the co-polar level in all forward directions."
        " The map shows the main lobe at its centre, and the side lobes as arcs round it."
    ),
    "pattern_gap": (
        "On the left, the E-plane and H-plane amplitudes against θ, with the gap between them shaded out to the edge"
        " angle. On the right, the square of that gap. The shaded area under it is the asymmetry DEH."
    ),
    "lag_and_symmetry": (
        "A map of the phase error over the aperture, beside the E-plane and H-plane amplitudes. With no phase error the"
        " two main lobes almost coincide, and a shaded gap opens between them as the error grows."
    ),
    "symmetry": (
        "On the left, the asymmetry DEH against the aperture's eccentricity, with marks for this horn, the least value"
        " and the paper's 0.67. On the right, this horn's two cuts, with dashed lines at the edge of the main lobe."
    ),
    "two_modes": (
        "The field of TE11 and TM11 together in a circular aperture, beside its E-plane, H-plane and cross-polar cuts."
        " The right amount of TM11, in phase, makes the two main lobes agree and lowers the cross-polar cut."
    ),
    "travelling_wave": (
        "The wave in the paper's horn, with the H-plane above the axis and the E-plane below it. Curved crests travel"
        " from the throat to the aperture, and spread into the space ahead of the flange."
    ),
    "finite_flange": (
        "A small conical horn and its flange from the side, beside its two cuts over the whole circle. The main lobe"
        " follows the dotted cuts for an infinite flange, but there are ripples at the sides, and a back lobe."
    ),
    "full_wave": (
        "The E-plane, H-plane and cross-polar cuts of a horn in dBi. Solid curves are the full-wave solution, and"
        " dashed curves are the paper's model. They agree best in the main lobe, and part at wide angles."
    ),
    "shaped_wall": (
        "A wall with four movable radii, the field in its aperture, an arrow for the amount and phase of TM11, and the"
        " E-plane, H-plane and cross-polar cuts. Shaping the wall turns the arrow and changes the cross-polar level."
    ),
    "DesignerPanel": (
        "The wall of the horn being designed, in its two principal planes, beside its E-plane, H-plane and cross-polar"
        " cuts. Dots mark the wanted levels of the beam, and a dotted line marks the cross-polar limit."
    ),
    "Page": (
        "The chosen view of your horn. The overview shows its wall in both principal planes, its S11 across the band,"
        " and its E-plane, H-plane and cross-polar cuts. The table with it gives the figures of merit."
    ),
    "model_error": (
        "The E-plane, H-plane and cross-polar cuts of a horn in dBi, solid for the full-wave solution and dashed for"
        " the paper's model. The two sets of curves move apart as the flare opens."
    ),
    "slot": (
        "The standing wave along one slot, from its mouth to the metal at its end. The electric field is zero at the"
        " metal, where the magnetic field is greatest. Dots mark the two fields at the mouth."
    ),
    "hybrid_mode": (
        "The field of a corrugated guide, beside its E-plane, H-plane and cross-polar cuts. Near a slot depth of a"
        " quarter wavelength the field lines are straight, the two cuts agree, and the cross-polar cut vanishes."
    ),
    "potter_horn": (
        "A Potter horn cut open, with a step and a short pipe before its flare, beside its E-plane, H-plane and"
        " cross-polar cuts. The right length of pipe brings the two cuts together and lowers the cross-polar one."
    ),
    "corrugated_horn": (
        "A conical horn cut open, with slots all along its wall, beside its E-plane, H-plane and cross-polar cuts. With"
        " slots about a quarter wavelength deep, the two cuts coincide and the cross-polar one is very low."
    ),
    "dish_taper": (
        "A feed's beam falls partly on a dish and partly past its rim. Beside it, efficiencies are plotted against the"
        " exponent n. A narrower beam raises the spillover efficiency and lowers the taper one, so the total peaks."
    ),
    "dish_focus": (
        "A conical feed with its two phase centres and the focus of the dish, the phase of each plane across the dish,"
        " and the total efficiency against the place of the focus. It peaks with the focus inside the horn."
    ),
    "choke_feed": (
        "An open pipe with a choke ring, cut open, beside its two cuts and the dotted cuts of the bare pipe. Shaded"
        " bands mark the angles that meet the dish, and those that spill past it."
    ),
    "pyramid_phase": (
        "The phase error across a pyramidal horn's aperture is a parabola in each plane. Beside it are the E-plane and"
        " H-plane cuts. As the horn gets shorter, the parabolas rise, the nulls fill in and the beam widens."
    ),
    "optimum_horn": (
        "Contours of gain against the width and the height of an aperture form a hill, with a cross near its top and a"
        " dot for the chosen horn. Beside them are that horn's E-plane and H-plane cuts."
    ),
    "pyramid_full_wave": (
        "The full-wave field across the aperture lies a little below the flat line and the cosine of TE10. Beside it, "
        "the full-wave cuts follow those of the formula over the main lobe, and depart from them at wide angles."
    ),
}
