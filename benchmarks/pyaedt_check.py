"""Read our .ffd and .ffs back with PyAEDT, which needs no licence for this: `pip install pyaedt pandas pyvista`."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from ansys.aedt.core.visualization.advanced.farfield_visualization import FfdSolutionData
from ansys.aedt.core.visualization.advanced.misc import convert_farfield_data

import hornlib as hl


def read(path, frequency):
    powers = {name: {str(frequency): 1.0} for name in ("incident_power", "accepted_power", "radiated_power")}
    port = {"file_name": path.name, "location": [0, 0, 0], **powers}
    metadata = path.with_suffix(".json")
    metadata.write_text(json.dumps({"variation": "", "element_pattern": {"port": port}, "touchstone_file": ""}))
    return FfdSolutionData(str(metadata), frequency=frequency).farfield_data


def main():
    # Both polarisations at once, so that no symmetry can hide a swap of angles or components.
    patterns = [hl.fullwave.solve_both(hl.PAPER_HORN, f).pattern(0.5, 1.0) for f in (1.16e9, 1.26e9)]
    with TemporaryDirectory() as name:
        folder = Path(name)
        hl.write_ffd(folder / "horn.ffd", patterns)
        hl.write_ffs(folder / "horn.ffs", patterns)
        convert_farfield_data(str(folder / "horn.ffs"), str(folder / "from_ffs.ffd"))
        # PyAEDT's converter writes the limits as 0.0 and 180.0, which its own reader refuses.
        converted = folder / "from_ffs.ffd"
        converted.write_text(converted.read_text().replace(".0 ", " ", 4))
        for path in (folder / "horn.ffd", converted):
            for pattern in patterns:
                data = read(path, pattern.frequency)
                ours = np.array(pattern.field(np.radians(data["Theta"])[:, None], np.radians(data["Phi"])))
                theirs = np.reshape([data["rETheta"], data["rEPhi"]], ours.shape) * np.sqrt(2 * np.pi / 376.7303)
                gain = 10 * np.log10(np.ravel(data["RealizedGain"])[0])
                print(f"{path.name}: gain {gain:.3f} dBi for our {pattern.gain_dbi:.3f},", end=" ")
                print(f"field within {np.abs(theirs - ours).max():.0e}")


if __name__ == "__main__":
    with np.errstate(divide="ignore"):  # PyAEDT takes the logarithm of the zeros behind the flange
        main()
