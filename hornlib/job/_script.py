"""The few lines of Python that give what the workbench shows of a job."""

from dataclasses import asdict

from ..horn import Horn, Profile
from ..outside import Outside
from ._file import SUFFIX
from ._job import Job, file_stem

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
        f"dish = hl.Dish({job.dish.theta_x:.12g}, {job.dish.theta_y:.12g})",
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
    names = "za" if (shape.a == shape.b).all() else "zab"
    columns = [f"{name}=[{', '.join(f'{value:.12g}' for value in getattr(shape, name))}]" for name in names]
    return f"hl.{type(shape).__name__}({', '.join(columns + ['smooth=True'] * getattr(shape, 'smooth', False))})"
