"""Large reduced graphs, each judged by its user's own measure.

Usage: any_size.py PROGRAM DATA_FOLDER (rock | eigenvalues | learning | ports)
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
from scipy import sparse
from scipy.sparse.linalg import splu

import large_problems as problems
from floods import spe10


class Program:
    def __init__(self, path: str) -> None:
        self.path = os.path.abspath(path)

    def __call__(self, *words: object, threads: int = 1) -> Any:
        """The report, with the seconds of the whole run and its peak of memory."""
        start = time.perf_counter()
        child = subprocess.Popen([self.path, *map(str, (*words, "--json", "--threads", threads))],
                                 stdout=subprocess.PIPE)
        assert child.stdout is not None
        report = json.loads(child.stdout.read())
        usage = os.wait4(child.pid, 0)[2]
        return report | {"wall": time.perf_counter() - start, "gb": usage.ru_maxrss * 1024e-9}


def response_of(report: Any) -> str:
    return f"{report['response_lower']:.3g} to {report['response_upper']:.4g}"


def heading(*names: str) -> None:
    print("| " + " | ".join(names) + " |\n" + "|---" * len(names) + "|", flush=True)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def upscaling_errors(run: Program, weights: Any, small: Any, zones: Any, loads: Any,
                     true: Any) -> list[str]:
    """In the aggregates' mean pressures, and in the flows on the edges of those that touch."""
    gather = problems.membership(zones)
    sizes = np.bincount(zones)
    scipy.io.mmwrite("judged.mtx", sparse.csgraph.laplacian(small), precision=17)
    np.savetxt("totals.txt", gather @ loads, fmt="%.17g")
    run("solve", "judged.mtx", "--signed", "--rhs", "totals.txt", "--balance", "-o", "means.txt")
    means, exact = np.loadtxt("means.txt"), gather @ true / sizes[:, None]
    means, exact = (x - sizes @ x / sizes.sum() for x in (means, exact))
    pressures = np.sqrt((sizes @ (means - exact) ** 2).sum() / (sizes @ exact ** 2).sum())

    flows, carried = np.concatenate([problems.interface_flows(weights, zones, small, u, y)
                                     for u, y in zip(true.T, means.T)], axis=1)
    return [f"{100 * miss:.2g}"
            for miss in (pressures, np.linalg.norm(carried - flows) / np.linalg.norm(flows))]


def rock(run: Program, data: Path) -> None:
    cells = spe10(data)
    np.save("rock.npy", cells)
    reading = ["rock.npy", "--cell-size", "2,10,20", "--average", "resistance"]
    weights = problems.two_point_weights(cells, (2, 10, 20))
    rates = problems.five_spot(cells, 10, np.random.default_rng(1))
    np.save("given.npy", rates[:5])
    np.save("new.npy", rates[5:])
    run("solve", *reading, "--rhs", "new.npy", "-o", "true.npy")
    loads, true = (x.reshape(5, -1).T for x in (rates[5:], np.load("true.npy")))

    solving = min(run("solve", *reading, "--rhs", "random")["seconds"]["compute"] for _ in range(3))
    words = ["reduce", *reading, "--rhs", "given.npy", "--max-aggregates", cells.size // 20]
    heading("Weights", "Seconds", "Solves", "GB", "Edges an aggregate", "Response",
            "Mean pressures, %", "Interface flows, %")
    seconds = {}
    for match in ("response", "flows", "transport"):
        found = run(*words, "--match", match, "-o", "small.mtx", "--zones", "zones.npy")
        seconds[match] = found["seconds"]["compute"]
        small, zones = problems.weights_in("small.mtx"), np.load("zones.npy").ravel().astype(int)
        row(f"`--match {match}`", f"{seconds[match]:.0f}", f"{seconds[match] / solving:.0f}",
            f"{found['gb']:.1f}", f"{found['reduced_edges'] / found['aggregates']:.1f}",
            response_of(found), *upscaling_errors(run, weights, small, zones, loads, true))
    z, y, x = np.indices(cells.shape).reshape(3, -1)
    blocks = np.ravel_multi_index((z // 5, y // 2, x // 2), (17, 110, 30))
    summed = problems.summed_weights(weights, blocks)
    row("Summed, on blocks", "", "", "", f"{summed.nnz / 2 / summed.shape[0]:.1f}", "",
        *upscaling_errors(run, weights, summed, blocks, loads, true))
    ratio = seconds["response"] / run(*words, threads=2)["seconds"]["compute"]
    print(f"\nTwo threads fit the response {ratio:.2f} times as fast.")


def eigenvalues(run: Program, data: Path) -> None:
    heading("Graph", "Share", "Edges over the large graph's", "Signed", "`--positive`", "Matching")
    for name in ("barth5.mtx", "PGPgiantcompo.graph"):
        path = data / "graphs" / name
        weights = problems.unit_weights_in(path)
        size = weights.shape[0]
        true = problems.first_eigenvalues(weights, np.ones(size))

        def miss(small: Any, zones: Any) -> str:
            found = problems.first_eigenvalues(small, np.bincount(zones))
            return f"{100 * np.abs(found / true - 1).max():.3g}"

        for parts in (2, 10):
            cells = []
            for flags in (list[str](), ["--positive"]):
                found = run("reduce", path, "--max-aggregates", size // parts, *flags,
                            "-o", "small.mtx", "--zones", "zones.txt")
                cells += [] if flags else [f"{found['reduced_edges'] / found['edges']:.2f}"]
                cells.append(miss(problems.weights_in("small.mtx"), np.loadtxt("zones.txt", int)))
            matched = problems.matched(weights, size // parts)
            row(path.stem, f"1/{parts}", *cells,
                miss(problems.summed_weights(weights, matched), matched))


def learning(run: Program, data: Path) -> None:
    def coarsened(weights: Any, count: int) -> Any:
        scipy.io.mmwrite("large.mtx", sparse.tril(weights), symmetry="symmetric")
        run("coarsen", "large.mtx", "--max-aggregates", count, "-o", "zones.txt")
        return np.loadtxt("zones.txt", int), problems.matched(weights, count)

    heading("Labels that are right at a tenth, %", "Large graph", "`coarsen`", "Heavy edges")
    for name, (weights, labels) in {
            "Digits": problems.digits(),
            "8 classes, degree 10": problems.planted_partition(8000, 8, 10, 0.25, 11),
            "20 classes, degree 16": problems.planted_partition(10000, 20, 16, 0.4, 12)}.items():
        row(name, *(f"{problems.propagation_accuracy(weights, labels, zones):.1f}"
                    for zones in (np.arange(len(labels)), *coarsened(weights, len(labels) // 10))))
    print()
    heading("Error of ten eigenvalues, %", "Fraction", "`coarsen`", "Heavy edges")
    for name in ("PGPgiantcompo.graph", "barth5.mtx"):
        weights = problems.unit_weights_in(data / "graphs" / name)
        true = problems.first_eigenvalues(weights, np.ones(weights.shape[0]))
        for parts in (2, 10):
            ratios = [problems.first_eigenvalues(problems.summed_weights(weights, zones),
                                                 np.bincount(zones)) / true
                      for zones in coarsened(weights, weights.shape[0] // parts)]
            row(Path(name).stem, f"1/{parts}", *(f"{100 * x[:10].max() - 100:.1f}" for x in ratios))


def ports(run: Program) -> None:
    grid = problems.SupplyGrid(side=224, port_count=5000, seed=1)
    grid.write("grid.sp", "ports.txt")
    found = run("reduce", "grid.sp", "--terminals", "ports.txt", "--response-tol", 0.05,
                "--keep-names", "-o", "ports.sp")

    start = time.perf_counter()
    matrix = sparse.csgraph.laplacian(grid.weights).tocsr()
    inner = np.setdiff1d(np.arange(matrix.shape[0]), grid.ports)
    factor = splu(matrix[inner][:, inner].tocsc(), permc_spec="MMD_AT_PLUS_A",
                  options={"SymmetricMode": True})
    border = matrix[inner][:, grid.ports].tocsc()
    schur = matrix[grid.ports][:, grid.ports].toarray()
    for first in range(0, len(grid.ports), 100):
        block = slice(first, first + 100)
        schur[:, block] -= border.T @ factor.solve(border[:, block].toarray())
    exact_seconds = time.perf_counter() - start

    print("ngspice takes many minutes for netlists of this size.", file=sys.stderr)
    same, other = grid.misses_by_ngspice("grid.sp", "ports.sp")
    heading("Seconds", "SciPy's", "Nodes", "Resistors", "Response", "Own load, %", "New load, %")
    row(f"{found['wall']:.1f}", f"{exact_seconds:.1f}", found["aggregates"],
        f"{found['reduced_edges']} of {found['edges']}", response_of(found),
        f"{100 * same:.2g}", f"{100 * other:.2g}")


def main(program: str, data: str, part: str) -> None:
    run, folder = Program(program), Path(data).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        if part == "ports":
            ports(run)
        else:
            {"rock": rock, "eigenvalues": eigenvalues, "learning": learning}[part](run, folder)


if __name__ == "__main__":
    main(*sys.argv[1:])
