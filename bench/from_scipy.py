"""From a SciPy matrix to the answer: hypercircle, spsolve and cg, beside the C++ solve.

Usage: from_scipy.py PROGRAM
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np
import scipy.io
from scipy import sparse
from scipy.sparse.linalg import cg, spsolve

import hypercircle as hc

# Each graph, and whether spsolve is tried: in space, a million unknowns are beyond it.
GRAPHS = {"grid:1000x1000": True, "grid:1000x1000,decades=4": True, "grid:40x40x40": True,
          "grid:100x100x100": False, "grid:100x100x100,decades=4": False}
RUNS = 7
WARMED_BYTES = 2 * 10**9


def warm_memory() -> None:
    """A virtual machine can be very slow to map pages that have been idle."""
    np.ones(WARMED_BYTES // 8)


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    warm_memory()
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def compiled_seconds(program: str, folder: Path) -> float:
    """The program's time from the graph in memory to the answer, without its reading."""
    warm_memory()
    done = subprocess.run([program, "solve", folder / "a.mtx", "--rhs", folder / "b.txt",
                           "--threads", "1", "--json"], capture_output=True, check=True)
    return float(json.loads(done.stdout)["seconds"]["compute"])


def compare(program: str, name: str, tries_direct: bool, folder: Path) -> None:
    laplacian = hc.read(name).laplacian
    size = laplacian.shape[0]
    matrix = (laplacian + sparse.diags((np.arange(size) < 100).astype(float))).tocsr()
    load = np.random.default_rng(1).normal(size=size)
    scipy.io.mmwrite(folder / "a.mtx", matrix, precision=17, symmetry="symmetric")
    np.savetxt(folder / "b.txt", load)

    runs = [(timed(lambda: hc.solve(matrix, load))[0], compiled_seconds(program, folder))
            for _ in range(RUNS)]
    ours, compiled = np.min(runs, axis=0)

    def beside(call: Callable[[], Any]) -> str:
        seconds, answer = timed(call)
        return f"{seconds / ours:.1f} | {hc.certify(matrix, load, answer).relative_upper:.0e}"

    direct = beside(lambda: spsolve(matrix.tocsc(), load)) if tries_direct else "- | -"
    jacobi = sparse.diags(1 / matrix.diagonal())
    iterative = beside(lambda: cg(matrix, load, M=jacobi, atol=0)[0])
    print(f"| `{name}` | {ours:.2f} | {ours / compiled:.2f} | {direct} | {iterative} |", flush=True)


def main() -> None:
    print("| Graph | `hc.solve`, s | Over C++ | `spsolve` over it | Its error | `cg` over it "
          "| Its error |\n|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for name, tries_direct in GRAPHS.items():
            compare(sys.argv[1], name, tries_direct, Path(folder))


if __name__ == "__main__":
    main()
