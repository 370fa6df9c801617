"""Large problems for reduce, and judges of its results that share no code with it."""

import re
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
from scipy import sparse
from scipy.sparse.linalg import eigsh


def off_diagonal(matrix: Any) -> Any:
    upper = sparse.triu(matrix, 1)
    return sparse.csr_matrix(upper + upper.T)


def weights_in(path: str) -> Any:
    """Of a written graph, which is a Laplacian if it has a diagonal."""
    matrix = sparse.csr_matrix(scipy.io.mmread(path))
    return off_diagonal(-matrix if matrix.diagonal().any() else matrix)


def unit_weights_in(path: Path) -> Any:
    """Of a Matrix Market or a METIS file."""
    if path.suffix == ".mtx":
        return off_diagonal(scipy.io.mmread(path) != 0).astype(float)
    head, *rows = path.read_text().splitlines()
    size = int(head.split()[0])
    arcs = np.array([(i, int(j) - 1) for i in range(size) for j in rows[i].split()])
    return sparse.csr_matrix((np.ones(len(arcs)), arcs.T), (size, size))


def membership(zones: Any) -> Any:
    return sparse.csr_matrix((np.ones(len(zones)), (zones, np.arange(len(zones)))))


def summed_weights(weights: Any, zones: Any) -> Any:
    return off_diagonal(membership(zones) @ weights @ membership(zones).T)


def interface_flows(weights: Any, zones: Any, small: Any, potential: Any, means: Any) -> Any:
    """The true flow between each two aggregates that touch, and that on their edge."""
    lines = weights.tocoo()
    crosses = zones[lines.row] < zones[lines.col]
    i, j, weight = lines.row[crosses], lines.col[crosses], lines.data[crosses]
    (a, b), interface = np.unique([zones[i], zones[j]], axis=1, return_inverse=True)
    return (np.bincount(interface.ravel(), weight * (potential[i] - potential[j])),
            np.asarray(small[a, b]).ravel() * (means[a] - means[b]))


def matched(weights: Any, count: int) -> Any:
    """Rounds of greedy matching, with the heaviest edges for their ends' sizes first."""
    zones = np.arange(weights.shape[0])
    while (left := zones.max() + 1) > count:
        edges = sparse.triu(summed_weights(weights, zones)).tocoo()
        sizes, partner, is_taken = np.bincount(zones), np.arange(left), np.zeros(left, bool)
        for e in np.argsort(-edges.data / sizes[edges.row] / sizes[edges.col], kind="stable"):
            ends = [edges.row[e], edges.col[e]]
            if left > count and not is_taken[ends].any():
                is_taken[ends], partner[ends[1]], left = True, ends[0], left - 1
        zones = np.unique(partner, return_inverse=True)[1][zones]
    return zones


def first_eigenvalues(weights: Any, masses: Any) -> Any:
    """The first 20 that are not zero."""
    found = eigsh(sparse.csgraph.laplacian(weights).tocsc(), 21, sparse.diags(masses * 1.0).tocsc(),
                  sigma=-1e-6, return_eigenvectors=False)
    return np.sort(found)[1:]


def two_point_weights(cells: Any, sides: Any, along: Any = None) -> Any:
    """Harmonic means. `along` may hold other permeabilities for some axes."""
    number = np.arange(cells.size).reshape(cells.shape)
    upper = sparse.csr_matrix((cells.size, cells.size))
    for axis, side in enumerate(sides):
        k, n = (np.moveaxis(x, axis, 0) for x in ((along or {}).get(axis, cells), number))
        with np.errstate(divide="ignore"):
            weight = 2 / (1 / k[:-1] + 1 / k[1:]) * np.prod(sides) / side ** 2
        upper += sparse.csr_matrix((weight.ravel(), (n[:-1].ravel(), n[1:].ravel())), upper.shape)
    return off_diagonal(upper)


def five_spot(cells: Any, count: int, random: Any) -> Any:
    """Sets of rates: a well through all layers injects in the middle, and one in each corner
    produces. Each layer takes its part by its permeability."""
    rates = np.zeros((count, *cells.shape))
    produced = random.uniform(0, 2, (count, 4))
    wells = [(0, 0), (0, -1), (-1, 0), (-1, -1), (cells.shape[1] // 2, cells.shape[2] // 2)]
    for (y, x), rate in zip(wells, [*-produced.T, produced.sum(axis=1)]):
        rates[:, :, y, x] = np.outer(rate, cells[:, y, x] / cells[:, y, x].sum())
    return rates


class SupplyGrid:
    """A mesh of wires, with heavier straps on every eighth line. The first 25 ports are pads at
    1 V, and the others draw current."""

    def __init__(self, side: int, port_count: int, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        straps = np.where(np.arange(side) % 8 == 0, 10, 1)
        wires = self.random.uniform(0.5, 2, (2, side, side))
        self.weights = two_point_weights(wires[0], (1, 1), {0: wires[0] * straps,
                                                            1: wires[1] * straps[:, None]})
        self.ports = self.random.choice(side * side, port_count, replace=False)
        self.pads, self.sinks = self.ports[:25], self.ports[25:]

    def write(self, netlist: str, port_list: str) -> None:
        wires = sparse.triu(self.weights).tocoo()
        cards = [f"R{e} n{i} n{j} {1 / float(w)!r}"
                 for e, (i, j, w) in enumerate(zip(wires.row, wires.col, wires.data))]
        cards += [f"V{i} n{i} 0 1" for i in self.pads]
        cards += [f"I{i} n{i} 0 {self.random.uniform(0, 2e-3):.6g}" for i in self.sinks]
        Path(netlist).write_text("\n".join(["* supply", *cards, ".op", ".end", ""]))
        Path(port_list).write_text("".join(f"n{i}\n" for i in self.ports))

    def _drops(self, netlist: str, more: list[str]) -> Any:
        cards = [card for card in Path(netlist).read_text().splitlines() if card[:1] != "."]
        if more:
            cards = [card for card in cards if card[:1] != "I"] + more
        Path("judged.sp").write_text("\n".join(
            [*cards, ".control", "set numdgt=15", "op", "print all", ".endc", ".end", ""]))
        printed = subprocess.run(["ngspice", "-b", "judged.sp"], capture_output=True, text=True)
        volts = dict(re.findall(r"^n(\d+) = (\S+)$", printed.stdout, re.MULTILINE))
        return np.array([1 - float(volts[str(i)]) for i in self.sinks])

    def misses_by_ngspice(self, large: str, small: str) -> list[float]:
        """The largest miss of a port's drop over the largest drop: under the netlists' own load,
        and when 100 ports draw current instead."""
        few = [f"I{i} n{i} 0 0.01" for i in self.random.choice(self.sinks, 100, replace=False)]
        loads: list[list[str]] = [[], few]
        pairs = [(self._drops(large, more), self._drops(small, more)) for more in loads]
        return [np.abs(found - true).max() / true.max() for true, found in pairs]
