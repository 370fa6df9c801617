"""Runs decks in OPM Flow, and prints each one's oil recovery. They must ask for FOPT and FOIP.

Usage: compare.py DECK...
"""

import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from opm.io.ecl import ESmry

from reservoir import run_flow


class Flood(NamedTuple):
    oil_in_place: float  # at the start
    recovery: float  # the fraction of that which is produced
    seconds: float


def flood(deck: Path, *flags: str) -> Flood:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        outputs = run_flow(deck, Path(folder), "--threads-per-process=1", *flags)
        seconds = time.perf_counter() - start
        summary = ESmry(f"{outputs}.SMSPEC")
        produced, left = float(summary["FOPT"][-1]), float(summary["FOIP"][-1])
    return Flood(produced + left, produced / (produced + left), seconds)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        found = flood(Path(name))
        print(f"{name}: {found.recovery:.2%} of the oil, in {found.seconds:.1f} s")
