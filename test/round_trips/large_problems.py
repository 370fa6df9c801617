"""Large problems for reduce, and judges of its results that share no code with it."""

import re
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
from scipy import sparse
from scipy.sparse.linalg import eigsh
from scipy.spatial.distance import cdist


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


def planted_partition(size: int, classes: int, degree: int, mixing: float, seed: int) -> Any:
    """The weights and the classes. Degrees follow a power law, and the fraction `mixing` of the
    edges ignores the classes."""
    random = np.random.default_rng(seed)
    labels = random.integers(0, classes, size)
    pull = np.minimum(random.pareto(1.8, size) + 1, 60)
    first, second = random.choice(size, (2, size * degree // 2), p=pull / pull.sum())
    stays = random.random(len(first)) > mixing
    for label in range(classes):
        members, own = np.flatnonzero(labels == label), stays & (labels[first] == label)
        second[own] = random.choice(members, own.sum(), p=pull[members] / pull[members].sum())
    arcs = sparse.csr_matrix((np.ones(len(first)), (first, second)), (size, size))
    weights = off_diagonal((arcs + arcs.T).sign())
    component = sparse.csgraph.connected_components(weights)[1]
    largest = component == np.bincount(component).argmax()
    return weights[largest][:, largest], labels[largest]


def digits() -> Any:
    """The graph of the ten nearest neighbours among scikit-learn's digits, and their classes."""
    from sklearn.datasets import load_digits
    pixels, labels = load_digits(return_X_y=True)
    nearest = np.argsort(cdist(pixels, pixels), kind="stable")[:, 1:11]
    arcs = sparse.csr_matrix((np.ones(nearest.size), nearest.ravel(),
                              range(0, nearest.size + 1, 10)), (len(labels), len(labels)))
    return arcs.maximum(arcs.T), labels


def propagation_accuracy(weights: Any, labels: Any, zones: Any) -> float:
    """The percentage of the other vertices that get their class, if 3% are known. Labels spread on
    the graph of summed weights by a walk that restarts. It is the mean of five draws."""
    gather, summed = membership(zones), summed_weights(weights, zones)
    diagonal = np.asarray(summed.sum(axis=1) + 0.05 * gather @ weights.sum(axis=1))
    scores = []
    for seed in range(5):
        is_known = np.random.default_rng(seed).random(len(labels)) < 0.03
        seeds = np.eye(labels.max() + 1)[labels] * is_known[:, None]
        loads = gather @ (seeds / np.maximum(seeds.sum(axis=0), 1))
        spread = np.zeros_like(loads)
        for _ in range(200):
            spread = (loads + summed @ spread) / diagonal
        scores.append(np.mean((spread[zones].argmax(axis=1) == labels)[~is_known]))
    return 100 * float(np.mean(scores))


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
