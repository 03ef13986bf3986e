"""A job as one JSON file, which docs/formats.md describes, and as a few lines of Python."""

import json
import re
from dataclasses import asdict, fields
from typing import Any

import numpy as np

from .._support import checks
from .._support.checks import Array
from .._support.standards import RECTANGULAR_GUIDES
from ..dish import Dish
from ..formats import FilePath, Limit, Source, naming, read_lines, replacing
from ..geometry import Profile, sections_of
from ..horn import Horn
from ..outside import Outside
from ..sweep import METRICS
from ._job import Job, file_stem
from ._overlay import Cut, Overlay

# The JSON file.

FORMAT = "hornlib job"
# A file gets the lowest version that holds it, and an earlier hornlib refuses what it would misread.
_VERSIONS = 1, 2, 3  # 2 has corners, and 3 a dish with sizes
_ANGLES, _SIZES = "dish_half_angles_rad", "dish_sizes_m"
_ELLIPSES, _CORNERS = "z_a_b_m", "z_width_height_corner_m"
SUFFIX = ".job.json"
MAX_BYTES = 100_000_000


def write_job(path: FilePath, job: Job) -> None:
    """Save a job as a readable JSON file, usually named `*.job.json`. `read_job` restores it exactly.

    Parameters
    ----------
    path : str or path
    job : Job

    Examples
    --------
    >>> import hornlib as hl
    >>> job = hl.Job(hl.PAPER_HORN, 1.16e9, 1.26e9, dish=hl.Dish.from_f_over_d(1.2))
    >>> hl.write_job("paper.job.json", job)
    >>> hl.read_job("paper.job.json") == job
    True
    """
    checks.instance("job", job, Job, "hl.Job(wall, low, high)")
    sizes = job.dish and job.dish.sizes
    content = {
        "format": FORMAT,
        "version": _VERSIONS[2 if sizes else _has_corners(job.wall) or _has_corners(job.outside)],
        "name": job.name,
        "band_hz": [job.low, job.high],
        "frequency_hz": job.frequency,
        "mode": job.mode,
        "model": job.model,
        "conductivity_s_per_m": job.conductivity,
        _SIZES if sizes else _ANGLES: sizes or (job.dish and [job.dish.theta_x, job.dish.theta_y]),
        "wall": {"horn_m": asdict(job.wall)}
        if isinstance(job.wall, Horn)
        else {"smooth": job.wall.smooth} | _rows(job.wall),
        "outside": job.outside and _rows(job.outside),
        "settings": job.settings,
        "overlays": [_overlay_content(overlay) for overlay in job.overlays],
    }
    text = _as_text(content) + "\n"
    if len(text.encode("utf-8", "replace")) > MAX_BYTES:
        raise ValueError(f"the job would take over {MAX_BYTES / 1e6:g} MB; leave out some of its overlays")
    with replacing(path, "json") as file:
        file.write(text)


def _has_corners(shape: Horn | Profile | Outside | None) -> bool:
    return isinstance(shape, Profile | Outside) and sections_of(shape.a, shape.b, shape.corner).shape[1] > 2


def _rows(table: Profile | Outside) -> dict[str, Any]:
    if _has_corners(table):
        return {_CORNERS: np.column_stack([table.z, 2 * table.a, 2 * table.b, np.array(table.corner, object)]).tolist()}
    return {_ELLIPSES: np.column_stack([table.z, table.a, table.b]).tolist()}


def _overlay_content(overlay: Overlay) -> dict[str, Any]:
    cuts = [
        {"name": name, "plane": plane, "frequency_hz": at, "theta_deg": _degrees(theta), "level_db": level.tolist()}
        for name, plane, at, theta, level in overlay.cuts
    ]
    return {
        "name": overlay.name,
        "is_gain": overlay.is_gain,
        "cuts": cuts,
        "figures": [
            {"frequency_hz": at} | {key: own[key] for key in METRICS if key in own}
            for at, own in overlay._figures.items()
        ],
        "frequencies_hz": overlay.frequencies.tolist(),
        "s11_db": overlay.s11_db.tolist(),
    }


def _degrees(theta: Array) -> list[float] | dict[str, float]:
    """Even steps are given by their ends."""
    degrees = np.degrees(theta).round(6)
    is_even = np.array_equal(degrees, np.linspace(degrees[0], degrees[-1], len(degrees)).round(6))
    return {"first": degrees[0], "last": degrees[-1]} if is_even else degrees.tolist()


def _as_text(value: Any, indent: str = "") -> str:
    """JSON with an entry to a line, but a list of numbers on one."""
    inner = indent + "  "
    if isinstance(value, dict) and value:
        entries = [f"{inner}{_as_text(key)}: {_as_text(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(entries) + f"\n{indent}}}"
    if isinstance(value, list) and any(isinstance(item, list | dict) for item in value):
        return "[\n" + ",\n".join(inner + _as_text(item, inner) for item in value) + f"\n{indent}]"
    is_utf8 = not (isinstance(value, str) and re.search("[\ud800-\udfff]", value))
    return json.dumps(value, ensure_ascii=not is_utf8, allow_nan=False)


def read_job(path: Source) -> Job:
    """Open a job that `write_job` or the workbench saved.

    Parameters
    ----------
    path : str, path or open file
        At most 100 MB.

    Returns
    -------
    Job

    Raises
    ------
    ValueError
        If the file is invalid, or is in the format of a later version of hornlib. The message gives the cause.
    """
    with naming(path):
        try:
            content = json.loads("\n".join(read_lines(path, Limit(MAX_BYTES))))
        except json.JSONDecodeError as error:
            raise ValueError(f"line {error.lineno}: this is not a whole job file ({error.msg})") from None
        except RecursionError:
            content = None
        if not isinstance(content, dict) or content.get("format") != FORMAT:
            raise ValueError(f'this is not a job file, which starts with "format": "{FORMAT}"')
        if content.get("version") not in _VERSIONS:
            raise ValueError(
                f"the file has the format version {content.get('version')!r:.20}, and this hornlib reads up to "
                f"{_VERSIONS[-1]}; a later version needs a later hornlib"
            )
        try:
            return _job_from(content)
        except KeyError as error:
            raise ValueError(f"the entry {error} is missing") from None
        except (TypeError, AttributeError, OverflowError) as error:
            raise ValueError(f"an entry is of the wrong kind: {error}") from None


def _job_from(content: dict[str, Any]) -> Job:
    """Only the band and the wall must be there."""
    names = {"name": "name", "frequency_hz": "frequency", "mode": "mode", "model": "model"}
    names |= {"conductivity_s_per_m": "conductivity", "settings": "settings"}
    _check_keys(content, "", "format", "version", "band_hz", "wall", "outside", _ANGLES, _SIZES, "overlays", *names)
    wall, outside = content["wall"], content.get("outside")
    _check_keys(wall, "wall", *(["horn_m"] if "horn_m" in wall else ["smooth", _ELLIPSES, _CORNERS]))
    _check_keys(wall.get("horn_m", {}), "horn_m", *(field.name for field in fields(Horn)))
    _check_keys(outside or {}, "outside", _ELLIPSES, _CORNERS)
    low, high = _table("band_hz", [content["band_hz"]], 2)[0]
    return Job(
        Horn(**wall["horn_m"]) if "horn_m" in wall else _profile(wall),
        low,
        high,
        outside=None if outside is None else Outside(**_columns(outside)),
        dish=_dish_from(content.get(_ANGLES), content.get(_SIZES)),
        overlays=tuple(map(_overlay_from, content.get("overlays", ()))),
        **{name: content[key] for key, name in names.items() if key in content},
    )


def _check_keys(entries: dict[str, Any], owner: str, *known: str) -> None:
    if unknown := [key for key in entries.keys() if key not in known]:  # noqa: SIM118 (a list must fail here)
        raise ValueError(f"the entry {unknown[0]!r:.40}{owner and f' in {owner!r}'} is not known; is it misspelt?")


def _dish_from(angles: Any, sizes: Any) -> Dish | None:
    if sizes is None:
        return None if angles is None else Dish(*_table(_ANGLES, [angles], 2)[0])
    if angles is not None:
        raise ValueError(f"a job must have either {_ANGLES} or {_SIZES}, but has both")
    names = "width", "height", "focal_length", "clearance"
    _check_keys(sizes, _SIZES, *names, "feed_diameter")
    return Dish.offset(*(sizes[name] for name in names), feed_diameter=sizes.get("feed_diameter"))


def _profile(wall: dict[str, Any]) -> Profile:
    return Profile(**_columns(wall), smooth=_truth("smooth", wall.get("smooth", False)))


def _columns(entries: dict[str, Any]) -> dict[str, Any]:
    """The reverse of `_rows`, as arguments of a `Profile` or an `Outside`."""
    if _CORNERS not in entries:
        return dict(zip("zab", _table(_ELLIPSES, entries[_ELLIPSES], 3).T))
    if _ELLIPSES in entries:
        raise ValueError(f"a table must have either {_ELLIPSES} or {_CORNERS}, but has both")
    rows = entries[_CORNERS]
    z, width, height, _ = _table(_CORNERS, [[*row[:3], *(radius or 0 for radius in row[3:])] for row in rows], 4).T
    return {"z": z, "a": width / 2, "b": height / 2, "corner": [row[3] for row in rows]}


def _truth(name: str, value: Any) -> bool:
    checks.instance(name, value, bool, "true")
    return value


def _table(name: str, rows: Any, width: int) -> Array:
    if not isinstance(rows, list) or not rows or any(not isinstance(row, list) or len(row) != width for row in rows):
        raise ValueError(f"{name} must have {width} numbers to a row")
    return checks.finite_array(name, rows).reshape(len(rows), width)


def _overlay_from(content: dict[str, Any]) -> Overlay:
    def hertz(entry: dict[str, Any]) -> float | None:
        return None if entry["frequency_hz"] is None else checks.positive("frequency_hz", entry["frequency_hz"])

    _check_keys(content, "overlays", "name", "is_gain", "cuts", "figures", "frequencies_hz", "s11_db")
    for entry in content["figures"]:
        _check_keys(entry, "figures", "frequency_hz", *METRICS)
    cuts = []
    for cut in content["cuts"]:
        _check_keys(cut, "cuts", "name", "plane", "frequency_hz", "theta_deg", "level_db")
        degrees, levels = cut["theta_deg"], cut["level_db"]
        if isinstance(degrees, dict):
            ends = _table("theta_deg", [[degrees["first"], degrees["last"]]], 2)[0]
            degrees = np.linspace(ends[0], ends[1], len(levels)).round(6).tolist()
        theta, level = _table("theta_deg and level_db", [degrees, levels], max(len(levels), 1))
        checks.one_of("plane", cut["plane"], ("E", "H", "cross", ""))
        cuts.append(Cut(str(cut["name"]), cut["plane"], hertz(cut), np.radians(theta) + 0.0, level))
    reflection = [content["frequencies_hz"], content["s11_db"]]
    frequencies, s11 = _table("frequencies_hz and s11_db", reflection, len(content["s11_db"]) or int(not cuts))
    figures = {
        hertz(entry): {
            key: None if entry[key] is None else checks.finite(key, entry[key]) for key in METRICS if key in entry
        }
        for entry in content["figures"]
    }
    return Overlay(str(content["name"]), tuple(cuts), _truth("is_gain", content["is_gain"]), frequencies, s11, figures)


# The Python script that reproduces the workbench's results.

_MOST_ROWS = 8  # that are written out; a longer table is read from the job's file


def script(job: Job) -> str:
    """Only the name's safe stem enters it, so no text of the user's can become code."""
    outside = job.outside if job.model == "full" else None
    tables = [table for table in (job.wall, outside) if isinstance(table, Profile | Outside)]
    lines = [
        "import matplotlib.pyplot as plt",
        *(["import numpy as np"] if job.overlays else []),
        "",
        "import hornlib as hl",
        "",
    ]
    if job.overlays or any(len(table.z) > _MOST_ROWS for table in tables):
        lines.append(f'job = hl.read_job("{file_stem(job)}{SUFFIX}")  # save it, and put it beside this notebook')
    lines.append(f"wall = {_made(job.wall, 'job.wall')}")
    options = f'mode="{job.mode}"'
    if job.model == "paper":
        lines += [f"pattern = hl.far_field(wall, {_ghz(job.frequency)}, {options})", "hl.plot.horn(wall)"]
    else:
        if job.conductivity:
            options += f", conductivity={job.conductivity!r}"
        if outside:
            lines.append(f"outside = {_made(outside, 'job.outside')}")
            options += ", outside=outside"
        lines += _full_wave(job, options)
    lines += ["print(pattern)", "cuts = hl.plot.cuts(pattern, cross=True, absolute=True, floor_db=-50)"]
    if job.dish:
        lines += _dish(job, options)
    if any(overlay.cuts for overlay in job.overlays):
        lines += [
            "for cut in (cut for overlay in job.overlays for cut in overlay.cuts_beside(pattern)):",
            '    cuts.plot(np.degrees(cut.theta), cut.level_db, ":")',
        ]
    if any(len(overlay.s11_db) for overlay in job.overlays) and job.model == "full":
        lines += ["for overlay in job.overlays:", '    s11.plot(overlay.frequencies / 1e9, overlay.s11_db, ":")']
    return "\n".join([*lines, "plt.show()", ""])


def _full_wave(job: Job, options: str) -> list[str]:
    if job.high <= job.low * (1 + 1e-9):
        solve = f"solution = hl.fullwave.solve(wall, {_ghz(job.frequency)}, {options})"
        return [solve, "pattern = solution.pattern", "hl.plot.horn(solution)", "s11 = hl.plot.s11(solution)"]
    return [
        f"band = hl.sweep.band(wall, {_ghz(job.low)}, {_ghz(job.high)}, {options})",
        f"pattern = band.pattern({_ghz(job.frequency)})",
        "hl.plot.horn(band)",
        "gain, s11, *others = hl.plot.band(band)",
    ]


def _dish(job: Job, options: str) -> list[str]:
    assert job.dish
    if job.high <= job.low * (1 + 1e-9):
        patterns = "[pattern]"
    elif job.model == "paper":
        at = f"{_ghz(job.low)} + step * {_ghz((job.high - job.low) / 40)}"
        patterns = f"[hl.far_field(wall, {at}, {options}) for step in range(41)]"
    else:
        patterns = "[band.pattern(frequency) for frequency in band.grid(41)]"
    return [
        f"dish = hl.{job.dish!r}"
        if job.dish.sizes
        else f"dish = hl.Dish({job.dish.theta_x:.12g}, {job.dish.theta_y:.12g})",
        f"focus = hl.best_focus({patterns}, dish)",
        "print(pattern.dish_efficiency(dish, focus))",
    ]


def _ghz(hertz: float) -> str:
    return f"{hertz / 1e9:.12g}e9" if hertz >= 1e6 else repr(hertz)


def _made(shape: Horn | Profile | Outside, from_the_file: str) -> str:
    if isinstance(shape, Horn):
        return f"hl.Horn({', '.join(f'{name}={value:.12g}' for name, value in asdict(shape).items())})"
    if len(shape.z) > _MOST_ROWS:
        return from_the_file
    z, a, b = shape.z, shape.a, shape.b
    if isinstance(shape, Profile) and shape.corner == (0, 0) and z[0] == 0 and a[1] >= a[0] and b[1] >= b[0]:
        feed = f"hl.RectangularGuide(width={2 * a[0]:.12g}, height={2 * b[0]:.12g})"
        feed = next((f'"{name}"' for name, sizes in RECTANGULAR_GUIDES.items() if sizes == (2 * a[0], 2 * b[0])), feed)
        return f"hl.pyramidal({feed}, width={2 * a[1]:.12g}, height={2 * b[1]:.12g}, length={z[1]:.12g})"
    columns = {"z": [f"{value:.12g}" for value in z]}
    for name, sizes in {"a": a}.items() if (a == b).all() else {"a": a, "b": b}.items():
        pairs = zip(sizes, shape.corner)  # a rectangle shows its full sizes
        columns[name] = [f"{size:.12g}" if radius is None else f"{2 * size:.12g} / 2" for size, radius in pairs]
    if _has_corners(shape):
        columns["corner"] = ["None" if radius is None else f"{radius:.12g}" for radius in shape.corner]
    arguments = [f"{name}=[{', '.join(cells)}]" for name, cells in columns.items()]
    return f"hl.{type(shape).__name__}({', '.join(arguments + ['smooth=True'] * getattr(shape, 'smooth', False))})"
