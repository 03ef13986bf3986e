"""Standard waveguides and metals, by name."""

import re
from typing import Any

_INCH = 0.0254

# The EIA's circular guides are named for their inner diameter, in hundredths of an inch.
_LARGE = 9.915, 8.470, 7.235, 6.181, 5.280, 4.511, 3.853, 3.292, 2.812, 2.403, 2.047, 1.750, 1.500, 1.281, 1.094, 0.938
_SMALL = 0.797, 0.688, 0.594, 0.500, 0.438, 0.375, 0.328, 0.281, 0.250, 0.219, 0.188, 0.172, 0.141, 0.125, 0.109, 0.094
CIRCULAR_GUIDES = {
    f"WC{int(100 * inches + 0.501)}": round(_INCH / 2 * inches, 9) for inches in _LARGE + _SMALL
}  # radii

# Its rectangular guides are named in the same way for their inner width. These are the width and the height in inches.
_RECTANGULAR_INCHES: dict[float, tuple[float, float]] = {
    2300: (23.0, 11.5),
    2100: (21.0, 10.5),
    1800: (18.0, 9.0),
    1500: (15.0, 7.5),
    1150: (11.5, 5.75),
    975: (9.75, 4.875),
    770: (7.7, 3.85),
    650: (6.5, 3.25),
    510: (5.1, 2.55),
    430: (4.3, 2.15),
    340: (3.4, 1.7),
    284: (2.84, 1.34),
    229: (2.29, 1.145),
    187: (1.872, 0.872),
    159: (1.59, 0.795),
    137: (1.372, 0.622),
    112: (1.122, 0.497),
    102: (1.02, 0.51),
    90: (0.9, 0.4),
    75: (0.75, 0.375),
    62: (0.622, 0.311),
    51: (0.51, 0.255),
    42: (0.42, 0.17),
    34: (0.34, 0.17),
    28: (0.28, 0.14),
    22: (0.224, 0.112),
    19: (0.188, 0.094),
    15: (0.148, 0.074),
    12: (0.122, 0.061),
    10: (0.1, 0.05),
    8: (0.08, 0.04),
    6: (0.065, 0.0325),
    7: (0.065, 0.0325),
    5: (0.051, 0.0255),
    4: (0.043, 0.0215),
    3: (0.034, 0.017),
}
# Virginia Diodes' names give the width exactly.
_DECIMAL = 22.4, 18.8, 14.8, 12.2, 6.5, 5.1, 4.3, 3.4, 2.8, 2.2, 1.9, 1.5, 1.2, 1
_RECTANGULAR_INCHES |= {number: (number / 100, number / 200) for number in _DECIMAL}
RECTANGULAR_GUIDES = {
    f"WR-{number}": (round(_INCH * width, 9), round(_INCH * height, 9))
    for number, (width, height) in _RECTANGULAR_INCHES.items()
}

# S/m of the smooth, bulk metal at room temperature. Roughness and plating lower it.
METALS = {
    "silver": 6.2e7,
    "copper": 5.8e7,
    "gold": 4.1e7,
    "pure aluminium": 3.7e7,
    "aluminium 6061": 2.5e7,
    "brass": 1.5e7,
    "stainless steel": 1.4e6,
}


def conductivity_of(metal: Any) -> Any:
    """In S/m, for a metal's name in either spelling. Anything but text is passed on as it is."""
    if not isinstance(metal, str):
        return metal
    name = " ".join(metal.lower().replace("aluminum", "aluminium").split())
    if (name := "pure aluminium" if name == "aluminium" else name) not in METALS:
        raise ValueError(
            f"conductivity must be a number in S/m, or one of {', '.join(map(repr, METALS))}, but is {metal!r:.40}"
        )
    return METALS[name]


def rectangular_guide_of_size(width: float, height: float) -> str:
    """The name of the standard guide with these inner sizes in metres, to the digits that people give; else ""."""
    for name, sizes in RECTANGULAR_GUIDES.items():
        if all(abs(size - standard) < min(1e-5, 3e-3 * size) for size, standard in zip((width, height), sizes)):
            return name
    return ""


def guide_named(name: str, guides: dict[str, Any]) -> Any:
    """The entry of one of the two tables. Case, a hyphen, a space, a leading zero and ".0" make no difference."""

    def plain(text: str) -> str:
        return re.sub(r"(?<=[A-Z])[-\s_0]+|\.0$", "", str(text).strip().upper())

    for known, size in guides.items():
        if plain(known) == plain(name):
            return size
    raise ValueError(f"there is no standard guide {name!r:.40}; the names are {', '.join(guides)}")
