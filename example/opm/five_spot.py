"""Writes a deck for OPM Flow: water floods oil from a well in the middle to one in each corner.

Usage: five_spot.py DECK [PERMEABILITIES.npy]

The array is in mD, by layers, rows and columns, and a cell of 0 is inactive. Without one, the rock
is invented. The cells and the fluids are about those of SPE10 model 2. Units are metric.
"""

import sys
from pathlib import Path
from typing import Any, Optional

import numpy as np

CELL = (0.6096, 3.048, 6.096)  # in m, along the array's axes
POROSITY = 0.2
DAYS_FOR_A_ROW = 2000 / 220  # One pore volume of water takes 2000 days on the 220 rows of SPE10.


def invented_rock(rows: int = 72, columns: int = 36) -> Any:
    """Two layers with a winding channel each, and a hole."""
    z, y, x = np.indices((2, rows, columns))
    in_channel = np.abs(x - columns * (0.5 + 0.3 * np.sin(y / 9 + 2 * z))) < 3
    patches = np.sin(x / 3 + 2 * np.sin(y / 5)) * np.cos(y / 4 + x / 11 + z)
    in_hole = np.hypot(y - 0.3 * rows, x - 0.2 * columns) < 3
    return np.where(in_hole, 0, 10 ** (1.5 + 1.5 * in_channel + 0.7 * patches))


def relative_permeabilities() -> str:
    return "\n".join(f"{0.2 + 0.6 * s:.3f} {s ** 2:.4f} {(1 - s) ** 2:.4f} 0"
                     for s in np.linspace(0, 1, 21))


def schedule(shape: tuple[int, ...], volume: float, infill: Optional[tuple[int, int]]) -> str:
    layers, rows, columns = shape
    wells = {"INJ": (columns // 2, rows // 2), "P1": (1, 1), "P2": (columns, 1), "P3": (1, rows),
             "P4": (columns, rows), **({"P5": infill} if infill else {})}
    heads = "".join(f"{name} G {i} {j} 3000 {'WATER' if name == 'INJ' else 'OIL'} /\n"
                    for name, (i, j) in wells.items())
    connections = "".join(f"{name} 2* 1 {layers} OPEN 2* 0.2 /\n" for name in wells)
    days = DAYS_FOR_A_ROW * rows
    return (f"WELSPECS\n{heads}/\nCOMPDAT\n{connections}/\n"
            f"WCONINJE\nINJ WATER OPEN RATE {volume / days:.6g} 1* 1e5 /\n/\n"
            f"WCONPROD\n'P*' OPEN BHP 5* 275 /\n/\nTSTEP\n40*{days / 40:.6g} /\n")


def write_deck(path: Path, rock: Any, infill: Optional[tuple[int, int]] = None) -> None:
    """`infill` is the column and the row of one more producer, from 1."""
    layers, rows, columns = rock.shape
    size = rock.size
    volume = np.count_nonzero(rock) * float(np.prod(CELL)) * POROSITY

    def cells(values: Any) -> str:
        return "\n".join(f"{x:.6g}" for x in values.ravel())

    path.write_text(f"""RUNSPEC
DIMENS
{columns} {rows} {layers} /
OIL
WATER
METRIC
WELLDIMS
6 {layers} 1 6 /
TABDIMS
1 1 21 /
EQLDIMS
/
START
1 JAN 2020 /
UNIFOUT
GRID
DX
{size}*{CELL[2]} /
DY
{size}*{CELL[1]} /
DZ
{size}*{CELL[0]} /
TOPS
{rows * columns}*3000 /
ACTNUM
{cells(1 * (rock > 0))} /
PORO
{size}*{POROSITY} /
PERMX
{cells(rock)} /
COPY
PERMX PERMY /
PERMX PERMZ /
/
MULTIPLY
PERMZ 0.1 /
/
PROPS
SWOF
{relative_permeabilities()} /
PVTW
400 1.01 4.4e-5 0.3 0 /
PVCDO
400 1.01 1e-5 3 0 /
ROCK
400 1.5e-5 /
DENSITY
850 1025 1 /
SOLUTION
EQUIL
3000 280 4000 0 /
SUMMARY
FOPT
FOIP
FWCT
SCHEDULE
{schedule(rock.shape, volume, infill)}END
""")


if __name__ == "__main__":
    if not 2 <= len(sys.argv) <= 3:
        sys.exit(__doc__)
    given = np.load(sys.argv[2]) if len(sys.argv) == 3 else invented_rock()
    write_deck(Path(sys.argv[1]), given.reshape(-1, *given.shape[-2:]))
