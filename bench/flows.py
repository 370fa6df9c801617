"""The interface flows and the angles of reduced cases in hours that no fit saw, judged by SciPy.

Usage: flows.py PROGRAM DATA_FOLDER
"""

import copy
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from dc_power_flow import Case, angle_error, interface_misses


def with_summed_weights(large: Case, zones: Any) -> Case:
    """Each zone is one bus, and the lines between zones stay as they are."""
    small = copy.copy(large)
    crosses = zones[large.ends[0]] != zones[large.ends[1]]
    small.branch = large.branch[crosses]
    small.ends = [zones[end][crosses] for end in large.ends]
    small.bus = np.zeros((zones.max() + 1, large.bus.shape[1]))
    reference = zones[large.references()]
    small.bus[:, 0] = np.arange(len(small.bus))
    small.bus[reference, 1] = 3
    small.bus[reference, 8] = large.bus[large.references(), 8]
    small.gen = large.gen[:len(reference)].copy()
    small.gen[:, 0], small.gen[:, 7] = reference, 1
    return small


def row(program: str, data: Path, name: str, count: int, folder: Path) -> str:
    path = data / "grids" / f"pglib_opf_{name}.m"
    given, other = (data / "hours" / f"{name.split('_')[0]}_{kind}.csv.gz"
                    for kind in ("given", "other"))
    large = Case(str(path))

    def reduced(*words: str) -> tuple[Case, Any]:
        subprocess.run([program, "reduce", str(path), "--max-aggregates", str(count), *words,
                        "-o", str(folder / "small.m"), "--zones", str(folder / "zones.csv")],
                       check=True, capture_output=True)
        return Case(str(folder / "small.m")), large.by_bus(str(folder / "zones.csv"))[:, 0]

    def cell(small: Case, zones: Any) -> str:
        hours = large.by_bus(str(other))
        true, miss = interface_misses(large, small, zones, hours)
        return (f"{100 * np.linalg.norm(miss) / np.linalg.norm(true):.1f}%; "
                f"{np.abs(miss.values).max():,.0f} MW; "
                f"{100 * angle_error(large, small, zones, hours):.1f}%")

    fitted, zones = reduced("--match", "flows", "--dispatch", str(given))
    cells = [cell(fitted, zones), cell(*reduced("--match", "flows")),
             cell(with_summed_weights(large, zones), zones), cell(*reduced("--match", "response"))]
    return f"| {name} | {count} | " + " | ".join(cells) + " |"


def main(program: str, data: str) -> None:
    print("| Case | Zones | `--match flows` | The same with no hours | Summed weights "
          "| `--match response` |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name in ("case2869_pegase", "case1888_rte"):
            for count in (30, 100, 300):
                print(row(program, Path(data), name, count, Path(folder)), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
