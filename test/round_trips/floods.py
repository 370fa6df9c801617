"""Five-spots on layers of SPE10, judged by a tracer and by wells at fixed pressures in SciPy."""

import gzip
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

import large_problems as problems

CELL = (10, 20)  # in feet
STEPS = 100  # for two pore volumes


def spe10(data: Path) -> Any:
    with gzip.open(data / "rock" / "spe10_kx.npy.gz") as file:
        return np.load(file).astype(float)


def pressures(weights: Any, loads: Any) -> Any:
    found = np.zeros_like(loads)
    found[1:] = splu(sparse.csgraph.laplacian(weights).tocsc()[1:, 1:]).solve(loads[1:])
    return found


def breakthrough(weights: Any, volumes: Any, load: Any) -> Any:
    """The fraction of tracer in each cell after each step, by upwinding and backward Euler."""
    pressure, edges = pressures(weights, load), weights.tocoo()
    inflow = sparse.csr_matrix(
        (np.maximum(edges.data * (pressure[edges.col] - pressure[edges.row]), 0),
         (edges.row, edges.col)), weights.shape)
    injected = np.maximum(load, 0)
    stored = volumes / volumes.sum() * injected.sum() * STEPS / 2
    step = splu((sparse.diags(stored + injected + inflow.sum(axis=1).A1) - inflow).tocsc())
    tracer = [np.zeros(len(load))]
    for _ in range(STEPS):
        tracer.append(step.solve(stored * tracer[-1] + injected))
    return np.array(tracer[1:])


def rates_at(weights: Any, wells: Any, well_pressures: Any) -> Any:
    matrix = sparse.csgraph.laplacian(weights).tocsr()
    free = np.setdiff1d(np.arange(matrix.shape[0]), wells)
    pressure = np.zeros(matrix.shape[0])
    pressure[wells] = well_pressures
    pressure[free] = splu(matrix[free][:, free].tocsc()).solve(-(matrix @ pressure)[free])
    return (matrix @ pressure)[wells]


class FiveSpot:
    """The middle injects, and the corners produce: alike in the first set of rates, and from half
    to one and a half of that in the others."""

    def __init__(self, cells: Any, given_count: int = 5) -> None:
        self.cells, self.weights = cells, problems.two_point_weights(cells, CELL)
        rows, columns = np.array(cells.shape) - 1
        self.wells = np.ravel_multi_index(
            ([0, 0, rows, rows, rows // 2], [0, columns, 0, columns, columns // 2]), cells.shape)
        produced = np.random.default_rng(1).uniform(0.5, 1.5, (4, 8))
        produced[:, 0] = 1
        loads = np.zeros((cells.size, 8))
        loads[self.wells] = np.vstack([-produced, produced.sum(axis=0)])
        self.given, self.new = loads[:, :given_count], loads[:, 5:]

    def write(self) -> list[str]:
        """The files and the flags for `reduce`."""
        np.save("layer.npy", self.cells)
        np.save("rates.npy", self.given.T.reshape(-1, *self.cells.shape))
        np.savetxt("wells.txt", self.wells + 1, fmt="%d")
        return ["layer.npy", "--cell-size", ",".join(map(str, CELL)), "--average", "resistance",
                "--neighbours", "4", "--rhs", "rates.npy", "--keep", "wells.txt",
                "--max-aggregates", str(self.cells.size // 50)]

    def tracer_error(self, small: Any, zones: Any, loads: Any) -> float:
        """In points: the mean distance between the producers' curves, for the worst load."""
        errors = []
        for load in loads.T:
            true = breakthrough(self.weights, np.ones(len(load)), load)[:, self.wells[:4]]
            found = breakthrough(small, np.bincount(zones), np.bincount(zones, load))
            errors.append(np.abs(found[:, zones[self.wells[:4]]] - true).mean())
        return 100 * float(max(errors))

    def rate_error(self, small: Any, zones: Any) -> float:
        """In percent, of the worst well, with the injector at 1 and the producers at 0."""
        held = [0, 0, 0, 0, 1]
        true = rates_at(self.weights, self.wells, held)
        return 100 * float(np.abs(rates_at(small, zones[self.wells], held) / true - 1).max())

    def cartesian_blocks(self) -> tuple[Any, Any]:
        """Blocks of 10 by 5 cells beside the wells' own. Each weight is the flow over the drop of
        the means under the first rates, or where that is not positive, a local estimate."""
        rows, columns = np.indices(self.cells.shape).reshape(2, -1)
        labels = rows // 10 * self.cells.shape[1] + columns // 5
        labels[self.wells] = labels.max() + 1 + np.arange(5)
        zones = np.unique(labels, return_inverse=True)[1]
        pressure = pressures(self.weights, self.given[:, 0])
        means = np.bincount(zones, pressure) / np.bincount(zones)
        summed = problems.summed_weights(self.weights, zones)
        flows, carried = problems.interface_flows(self.weights, zones, summed, pressure, means)
        upper = sparse.triu(summed, format="csr").sorted_indices()
        upper.data *= np.where(flows * carried > 0, flows / carried, 1 / 7)
        return problems.off_diagonal(upper), zones
