"""A deck as a graph. OPM's module parses it, and a dry run of Flow computes its cells.

All numbers are in the deck's own units. In a metric one, a transmissibility is in cP m3/day/bar,
and a pore volume in m3.
"""

import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import opm.io
from opm.io.ecl import EclFile
from opm.io.ecl_state import EclipseState
from opm.io.parser import ParseContext, Parser
from opm.io.schedule import Schedule
from scipy import sparse

# The module gives a connection's factor in m3. These are the decks' units for it.
FACTOR_UNITS = {"Metric": 1e-3 / 86400 / 1e5,
                "Field": 1e-3 * 0.158987294928 / 86400 / 6894.757293168,
                "Lab": 1e-3 * 1e-6 / 3600 / 101325}
REGIONS = ("SATNUM", "PVTNUM", "EQLNUM", "FIPNUM")


@dataclass(frozen=True)
class Well:
    name: str
    cells: tuple[int, ...]  # of the open connections
    factors: tuple[float, ...]
    is_open: bool
    rate: float  # into the rock; 0 if only its pressure is set
    pressure: float


def run_flow(deck: Path, folder: Path, *flags: str) -> Path:
    """Returns the name of its outputs, without an extension."""
    done = subprocess.run(["flow", str(deck), f"--output-dir={folder}", *flags],
                          capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(f"Flow failed on {deck}:\n{(done.stdout + done.stderr)[-2000:]}")
    return folder / deck.stem.upper()


class Reservoir:
    """Its vertices are the active cells, in Flow's order."""

    def __init__(self, path: Path) -> None:
        # Flow passes over these too.
        leniency = ParseContext([(fault, opm.io.action.ignore) for fault in (
            "PARSE_MISSING_DIMS_KEYWORD", "PARSE_RANDOM_SLASH", "SUMMARY_UNKNOWN_WELL")])
        self.deck = Parser().parse(str(path), leniency)
        state = EclipseState(self.deck)
        self.shape = state.grid().nz, state.grid().ny, state.grid().nx
        self._schedule = Schedule(self.deck, state)
        with tempfile.TemporaryDirectory() as folder:
            dry = Path(folder, "DRY.DATA")
            dry.write_text("".join(str(keyword) + "INIT\n" * (keyword.name == "GRID")
                                   for keyword in self.deck
                                   if keyword.name not in ("FMTOUT", "GRIDFILE", "NOGGF")))
            outputs = run_flow(dry, Path(folder), "--enable-dry-run=true")
            self._read_cells(EclFile(f"{outputs}.INIT"), EclFile(f"{outputs}.EGRID"))

    def _read_cells(self, init: Any, grid: Any) -> None:
        self.is_active = init["PORV"] > 0
        self.vertex = np.where(self.is_active, np.cumsum(self.is_active) - 1, -1)
        self.pore_volumes = init["PORV"][self.is_active].astype(float)
        self.depths = init["DEPTH"].astype(float)
        self.regions = {name: init[name] for name in REGIONS if name in init}

        cell = np.flatnonzero(self.is_active)
        strides = {"TRANX": 1, "TRANY": self.shape[2], "TRANZ": self.shape[1] * self.shape[2]}
        faces = [(cell, cell + stride, init[name]) for name, stride in strides.items()]
        if "NNC1" in grid:  # across faults and pinched cells
            faces.append((grid["NNC1"] - 1, grid["NNC2"] - 1, init["TRANNNC"]))
        joined: list[Any] = [np.concatenate(column) for column in zip(*faces)]
        first, second, weight = joined
        ends = self.vertex[first[weight > 0]], self.vertex[second[weight > 0]]
        upper = sparse.csr_matrix((weight[weight > 0].astype(float), ends), (len(cell), len(cell)))
        self.transmissibilities = upper + upper.T

    @property
    def step_count(self) -> int:
        return len(self._schedule.timesteps) - 1

    def wells(self, step: int) -> tuple[Well, ...]:
        return tuple(self._well(well, step) for well in self._schedule.get_wells(step))

    def _well(self, well: Any, step: int) -> Well:
        if well.isinjector():
            limits = self._schedule.get_injection_properties(well.name, step)
            rate = limits["surf_inj_rate"] or limits["resv_inj_rate"]
        else:
            limits = self._schedule.get_production_properties(well.name, step)
            rate = -(limits["liquid_rate"] or limits["resv_rate"]
                     or limits["oil_rate"] + limits["water_rate"])
        unit = FACTOR_UNITS[self.deck.active_unit_system().name]
        connections = {int(self.vertex[np.ravel_multi_index(c.pos[::-1], self.shape)]): c.cf / unit
                       for c in well.connections() if c.state == "OPEN" and c.cf > 0}
        connections.pop(-1, None)
        return Well(well.name, tuple(connections), tuple(connections.values()),
                    well.status() == "OPEN" and bool(connections), rate, limits["bhp_target"])
