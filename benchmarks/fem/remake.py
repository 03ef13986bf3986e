"""Solve a reference run of notebooks/data again, and print how far the new run lies from the stored one.

    python -m benchmarks.fem.remake elliptic_step
    python -m benchmarks.fem.remake notebooks/data/free_standing/pipe.json choke --order 4 --out build/remade

A circular wall table is solved as a body of revolution, and any other horn as a quarter in three dimensions. The order,
the elements per wavelength and the layers are those of the stored run, unless an option changes them.
"""

import argparse
import json
import time
from pathlib import Path

import numpy as np

import hornlib as hl
from benchmarks.fem.runs import CUTS

DATA = Path(__file__).resolve().parents[2] / "notebooks" / "data"
FOLDERS = ("finite_elements", "real_horns", "free_standing", "rectangles")
REFERENCES = {path.stem: path for folder in FOLDERS for path in sorted((DATA / folder).glob("*.json"))}
HEADING = (
    "| reference | solver | order | unknowns | gain (dB) | S11 | pattern (dB) | loss | power balance | time (s) |\n"
    "| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |"
)


def find(name):
    """The file of a reference that is given by its name or its path."""
    path = REFERENCES.get(name, Path(name))
    if not path.is_file():
        raise argparse.ArgumentTypeError(f"{name!r} is neither a file nor one of {', '.join(REFERENCES)}")
    return path


def wall_of(run):
    if "z" in run:
        return hl.Profile(run["z"], run["a"], run["b"], corner=run.get("corner"))
    return hl.Horn(*(run[key] for key in ("a0", "e0", "a1", "e1", "length")))


def outside_of(run):
    return hl.Outside(**run["outside"]) if "outside" in run else None


def is_body_of_revolution(run):
    """Whether the 2-D solver can take this horn. It needs circular tables, and either a flange or an outside."""
    if "z" not in run or (run["mount"] == "free" and "outside" not in run):
        return False
    return all(rows["a"] == rows["b"] and "corner" not in rows for rows in (run, run.get("outside", run)))


def solve_again(stored, order=None, cells=None, layers=None):
    """A new run of the same horn. It reads the stored run's inputs and none of its results."""
    from benchmarks.fem import quarter, revolution  # here, so that the tests can import this module without NGSolve

    horn = wall_of(stored), stored["frequency"], stored["mode"]
    settings = {
        "order": order or stored["order"],
        "cells": cells or stored["cells_per_wavelength"],
        "layers": stored.get("layers", 0) if layers is None else layers,
        "conductivity": stored.get("conductivity"),
        "outside": outside_of(stored),
    }
    if is_body_of_revolution(stored):
        return revolution.run(*horn, **settings)
    return quarter.run(*horn, stored["mount"], **settings)


def differences(stored, remade):
    """The differences in gain on the axis (dB), in complex S11, and in the pattern (dB relative to the peak).

    The last is the largest difference in |E| on the four cuts, at the angles that both runs hold.
    """
    _, in_stored, in_remade = np.intersect1d(stored["theta_deg"], remade["theta_deg"], return_indices=True)
    old, new = (10 ** (np.array([run[cut] for cut in CUTS]) / 20) for run in (stored, remade))
    largest = np.abs(new[:, in_remade] - old[:, in_stored]).max() / old.max()
    return (
        abs(remade["co_dbi_0"][0] - stored["co_dbi_0"][0]),
        abs(complex(*remade["s11"]) - complex(*stored["s11"])),
        20 * np.log10(largest) if largest else -np.inf,
    )


def table_row(name, stored, remade, seconds):
    gain, s11, pattern = differences(stored, remade)
    solver = "2-D" if is_body_of_revolution(stored) else "3-D"
    loss = f"{abs(remade['loss'] - stored['loss']):.1e}" if "loss" in stored else ""
    return (
        f"| `{name}` | {solver} | {remade['order']} | {remade['unknowns']} | {gain:.3f} | {s11:.1e} | {pattern:.0f} "
        f"| {loss} | {remade['power_balance']:.4f} | {seconds:.0f} |"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("references", nargs="+", type=find, metavar="reference", help="its name or its JSON file")
    parser.add_argument("--order", type=int, help="of the elements")
    parser.add_argument("--cells", type=float, help="elements per wavelength")
    parser.add_argument("--layers", type=int, help="of thin elements along sharp edges")
    parser.add_argument("--out", type=Path, help="a folder in which to save the new runs")
    args = parser.parse_args()
    if args.out:
        if any(args.out.resolve() == path.resolve().parent for path in args.references):
            parser.error("--out would overwrite a stored run; choose another folder")
        args.out.mkdir(parents=True, exist_ok=True)

    print(HEADING, flush=True)
    for path in args.references:
        stored, start = json.loads(path.read_text()), time.perf_counter()
        remade = solve_again(stored, args.order, args.cells, args.layers)
        print(table_row(path.stem, stored, remade, time.perf_counter() - start), flush=True)
        if args.out:
            (args.out / path.name).write_text(json.dumps(remade))


if __name__ == "__main__":
    main()
