"""Every Python name and keyword of version 1.1, as a user's program calls them."""

import pathlib
import pickle
import warnings

import networkx as nx
import numpy as np
from scipy import sparse

import hypercircle as hc

FILES = pathlib.Path(__file__).resolve().parent.parent / "files"
warnings.simplefilter("ignore", hc.NoteWarning)
warnings.simplefilter("error", hc.ToleranceWarning)

A = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(4, 4), format="csr")
b = np.array([5.0, 0, 0, 0])
u = np.array([4.0, 3, 2, 1])
ring = nx.cycle_graph(["north", "east", "south", "west"])


def results():
    """One of each kind, by its name."""
    solver = hc.Solver(A, threads=1)
    rock = hc.lattice(np.ones((6, 5)), neighbours=4, across=0)
    return {
        "solution": hc.solve(A, b, tol=1e-10, value_tol=1e-8, max_iterations=50, guess=np.zeros(4),
                             balance=False, threads=1),
        "solutions": solver.solve([b, 2 * b]),
        "certificate": hc.certify(A, b, u + [0, 0.5, 0, 0], efficiency=1.01, one_sweep=False,
                                  indicators=True, balance=False, threads=1),
        "enclosure": solver.enclose(b, np.zeros(4), tol=1e-9, balance=False),
        "flux": solver.flux(b, u, tol=1e-9, balance=False),
        "current": solver.current(b, u, tol=1e-6, balance=False),
        "resistance": hc.resistance(ring, "north", "south", current=True, tol=1e-9, threads=1),
        "resistances": hc.resistances(ring, ["north", "east", ["south", "west"]], pairs=[(0, 1)],
                                      one_to_all=False, current=True),
        "reduction": hc.reduce(A, b, aggregates=[0, 0, 1, 1], split_disconnected=False,
                               shares=[1, 1, 1, 1], response_tol=1e-6, max_edges=9, positive=False,
                               transfers=True, balance=False, threads=1),
        "answer": hc.reduce(A, terminals=[0, 3], response_tol=1e-6).solve(b),
        "adaptation": hc.adapt(rock, max_aggregates=6, estimator="equilibrated", mark="bulk",
                               split="level-set", efficiency=1.1, threads=1),
    }


def check(found):
    solution = found["solution"]
    assert isinstance(solution, hc.Solution) and isinstance(solution.error, hc.ErrorBounds)
    assert np.allclose(solution.potential, u) and solution.converged and 20 in solution.energy
    assert solution.error.lower <= solution.error.upper < 1e-8
    assert solution.error.relative_upper < 1e-10 and solution.max_error_upper < 1e-7
    assert solution.iterations >= 0 and solution.worst_vertices == () and solution.notes
    assert np.allclose(found["solutions"].potential, np.stack([u, 2 * u], 1))
    assert 80 in found["solutions"].loads[1].energy

    certificate = found["certificate"]
    assert isinstance(certificate, hc.Certificate) and 0.5 ** 0.5 in certificate
    assert certificate.converged and certificate.indicators.argmax() == 1
    around, flux = found["enclosure"], found["flux"]
    assert isinstance(around, hc.Enclosure) and around.converged
    assert np.all(around.lower <= u) and np.all(u <= around.upper)
    assert isinstance(flux, hc.Flux) and flux.edges == [(0, 1), (1, 2), (2, 3)] and flux.converged
    assert np.allclose([flux.lower, flux.value, flux.upper], 1)
    assert isinstance(found["current"], hc.Current) and found["current"].max_error_upper < 1e-5
    assert np.allclose(found["current"].value, [5, 1, 1, 1])

    one, many = found["resistance"], found["resistances"]
    assert isinstance(one, hc.Resistance) and 1 in one and one.converged
    assert abs(one.current.value["east"] - 0.5) < 1e-4
    assert isinstance(many, hc.Resistances) and many.pairs == [(0, 1)] and many.converged
    assert many.lower[0] <= 0.75 <= many.upper[0]
    assert many.current.value == many.max_current.value

    model = found["reduction"]
    assert isinstance(model, hc.Reduction) and isinstance(model.response, hc.Interval)
    assert list(model.aggregates) == [0, 0, 1, 1] and model.count == 2 and model.fixed == {}
    assert np.allclose(np.linalg.inv(model.laplacian.toarray()), [[0.8, 0.45], [0.45, 0.8]])
    assert 1 in model.response and model.converged and isinstance(model.stopped_by, str)
    assert np.allclose(model.shares, 0.5) and np.allclose(model.transfers[0, 1], [0.3, -0.3])
    assert len(model.errors) == 1 and isinstance(model.notes, tuple)
    answer = found["answer"]
    assert isinstance(answer, hc.ReducedAnswer) and answer.error.relative_upper < 1e-5
    assert np.allclose(answer.potential, [4, 1]) and np.allclose(answer.load, [5, 0])

    adapted = found["adaptation"]
    assert isinstance(adapted, hc.Adaptation) and adapted.count == 6 and adapted.steps > 0
    assert adapted.aggregates.shape == adapted.potential.shape == adapted.indicators.shape
    assert adapted.error == adapted.errors[0] and isinstance(adapted.stopped_by, str)


def check_graphs():
    graph = hc.Graph(ring, weight="weight", weights="resistance", symmetrize=None, signed=False,
                     fixed={"north": 1}, leaks={"south": 1})
    assert graph.shape == (4,) and graph.vertices == list(ring) and graph.load is None
    assert graph.laplacian[2, 2] == 3 and isinstance(graph.notes, tuple)
    assert abs(hc.solve(graph).potential["south"] - 0.5) < 1e-7
    assert 0.5 in hc.resistance(ring, "north", "south", weight=None,
                                merge=[["east", "south", "west"]])
    solver = hc.Solver(A)
    solver.update(2 * A)
    assert np.allclose(solver.solve(b).potential, u / 2) and solver.graph.shape == (4,)
    assert solver.certify(b, u / 2, one_sweep=True).upper < 1e-12
    cells = hc.lattice([[1, 2], [2, 9]], weights="conductance", neighbours=4, average="resistance",
                       cell_size=1, nodata=9, classes={1: 1, 2: 1})
    assert 2 in hc.resistance(cells, (0, 1), (1, 0))
    table = hc.read(FILES / "ring.csv", format="edge-list", weight="weight", source_column=0,
                    target_column="target", header=True, comments=False, decimal="point")
    assert 1 in hc.resistance(table, "a", "c")
    case = hc.read(FILES / "grid.m")
    assert hc.reduce(case, aggregates="area").count >= 2 and case.load[2] < 0
    model = hc.reduce(nx.grid_2d_graph(8, 8), tol=0.9, keep=[(0, 0)])
    assert model.converged and "<svg" in model.svg(coordinates={v: v for v in model.aggregates})
    assert hc.adapt(A, b, tol=0.9, start_level=1, keep=[0], estimator="tree", mark="mean",
                    split="unmatch", poincare_constant=0.5, balance=False).converged
    assert hc.adapt(A, b, max_aggregates=3, start=[0, 0, 1, 1], split_disconnected=True).count == 3
    assert hc.reduce(A, b, max_aggregates=2).count == 2 and hc.__version__.count(".") == 2


if __name__ == "__main__":
    check(results())
    check(pickle.loads((FILES / "results.pickle").read_bytes()))
    check_graphs()
