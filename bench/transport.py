"""Graphs for transport on SPE10, judged by a tracer in SciPy and by a flood in OPM Flow.

Usage: transport.py PROGRAM DATA_FOLDER (tracers | floods)
"""

import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import floods
import large_problems as problems
from any_size import Program, heading, row

SHOWN_LAYERS = (5, 20, 35, 45, 55, 65, 75, 85)

# With its default solver Flow takes several times as long on the block.
FLOW_FLAGS = ("--linear-solver=cpr", "--linear-solver-max-iter=300")


def errors_of(flood: floods.FiveSpot, small: Any, zones: Any) -> list[float]:
    return [flood.tracer_error(small, zones, flood.given[:, :1]),
            flood.tracer_error(small, zones, flood.new), flood.rate_error(small, zones)]


def tracers(run: Program, rock: Any) -> None:
    heading("Layer", "Tracer, given rates", "New rates", "Wells' rates, %",
            "Blocks: tracer", "New rates", "Wells' rates, %")
    table = []
    for layer, cells in enumerate(rock, 1):
        flood = floods.FiveSpot(cells)
        run("reduce", *flood.write(), "--match", "transport", "-o", "small.mtx",
            "--zones", "zones.npy")
        table.append(errors_of(flood, problems.weights_in("small.mtx"),
                               np.load("zones.npy").ravel().astype(int))
                     + errors_of(flood, *flood.cartesian_blocks()))
        if layer in SHOWN_LAYERS:
            row(layer, *(f"{x:.1f}" for x in table[-1]))
    row("Mean of all 85", *(f"{x:.1f}" for x in np.mean(table, axis=0)))
    row("Worst of all 85", *(f"{x:.1f}" for x in np.max(table, axis=0)))


def in_flow(rock: Any) -> None:
    from compare import flood
    from five_spot import write_deck
    from upscale import upscale

    base, infill, coarse = map(Path, ("BASE.DATA", "INFILL.DATA", "COARSE.DATA"))
    heading("Layers", "Wells", "Recovery, %", "Coarse", "Relative error, %", "Times as fast")
    for name, cells in {"12": rock[11:12], "85": rock[84:], "82 to 85": rock[81:]}.items():
        write_deck(base, cells)
        write_deck(infill, cells, (45, 55))
        for wells, deck in ("As fitted", base), ("One more", infill):
            upscale(deck, coarse, fit_to=base)
            true, found = flood(deck, *FLOW_FLAGS), flood(coarse, *FLOW_FLAGS)
            row(name, wells, f"{100 * true.recovery:.1f}", f"{100 * found.recovery:.1f}",
                f"{100 * (found.recovery / true.recovery - 1):+.1f}",
                f"{true.seconds / found.seconds:.0f}")


def main(program: str, data: str, part: str) -> None:
    run, rock = Program(program), floods.spe10(Path(data))
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        if part == "tracers":
            tracers(run, rock)
        else:
            in_flow(rock)


if __name__ == "__main__":
    main(*sys.argv[1:])
