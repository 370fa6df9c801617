"""Ordinary calls, whose answers must be right with no keyword."""

from fractions import Fraction

import hypercircle as hc
import networkx as nx
import numpy as np
import pytest
from problems import grid_adjacency, laplacian
from scipy import sparse
from scipy.sparse.linalg import spsolve


def test_flows_on_weights_of_fifteen_decades_are_within_their_bounds():
    path = nx.Graph([(k, k + 1, {"weight": w}) for k, w in enumerate([1e15, 1, 1e11])])
    load = np.array([-17.0, 3, 5, 9])
    with pytest.warns(hc.NoteWarning, match="one load"):
        model = hc.reduce(path, load, max_aggregates=3, match="flows", offsets=True)
    zone = np.array([model.aggregates[k] for k in range(4)])
    exact = {(zone[k], zone[k + 1]): load[:k + 1].sum() for k in range(3)}
    for (a, b), flow, bound in zip(model.flows.edges, model.solve(load).flows,
                                   model.flows.errors_upper):
        true = exact[a, b] if (a, b) in exact else -exact[b, a]
        assert abs(Fraction(flow) - Fraction(true)) <= bound < 1e-3


def heat_step(side):
    load = np.zeros(side * side)
    load[0] = 1
    return laplacian(grid_adjacency(side, side, decades=0), 1.0), load


def test_the_heat_method_gets_every_value_to_its_own_digits():
    matrix, load = heat_step(100)
    assert hc.solve(matrix, load).potential == pytest.approx(spsolve(matrix, load), rel=1e-8, abs=0)


def test_values_that_iterations_lose_get_a_warning():
    with pytest.warns(hc.NoteWarning, match="sign") as caught:
        hc.solve(*heat_step(100), method="multilevel")
    assert caught[0].message.code == "small_values_lost"


def test_an_update_keeps_the_conditions_that_it_does_not_name():
    matrix = laplacian(grid_adjacency(1, 3, decades=0))
    solver = hc.Solver(matrix, fixed={0: 1})
    solver.update(2 * matrix, leaks={2: 1})
    assert solver.solve(np.zeros(3)).potential == pytest.approx([1, 0.75, 0.5])
    solver.update(2 * matrix, fixed={0: 2})
    assert solver.solve().potential == pytest.approx([2, 1.5, 1])
    solver.update(2 * matrix, fixed={})
    assert solver.solve({0: 1}).potential == pytest.approx([2, 1.5, 1])


def test_the_loads_that_check_a_large_reduction_depend_on_the_graph():
    """Times 4, every digit of the fit is the same. Only other random loads change the check."""
    matrix = laplacian(grid_adjacency(92, 92, decades=0))
    zones = np.add.outer(np.arange(92) // 2 * 46, np.arange(92) // 2).ravel()
    first, again, scaled = (hc.reduce(factor * matrix, aggregates=zones) for factor in [1, 1, 4])
    assert first.response_risk > 0 and first.response == again.response
    assert abs(scaled.response.upper - first.response.upper) > 1e-6
    assert 1 in first.response and 1 in scaled.response


def test_a_dense_array_as_the_graph_gets_a_way_to_convert_it():
    with pytest.raises((TypeError, ValueError), match=r"csr_"):
        hc.resistance(nx.to_numpy_array(nx.path_graph(3)), 0, 2)


def test_a_sparse_diagonal_matrix_serves_as_capacities():
    matrix, masses = laplacian(grid_adjacency(3, 4)), np.arange(1.0, 13)
    assert hc.eigenpairs(matrix, 2, capacities=sparse.diags(masses)).values == pytest.approx(
        hc.eigenpairs(matrix, 2, capacities=masses).values)


def test_a_graph_of_igraph_gets_a_way_to_convert_it():
    graph = type("Graph", (), {"__module__": "igraph"})()
    with pytest.raises(ValueError, match="to_networkx"):
        hc.solve(graph, [1, -1])


def test_eigenvalues_that_are_not_proved_complete_get_a_warning():
    with pytest.warns(hc.NoteWarning, match="missing"):
        assert not hc.eigenpairs(laplacian(grid_adjacency(9, 9)), 2, method="multilevel").complete


def test_a_call_warns_once_for_all_its_loads():
    with pytest.warns(hc.NoteWarning) as caught:
        found = hc.solve(nx.path_graph(5), np.arange(45.0).reshape(5, 9), balance=True)
    assert [warning.message.code for warning in caught] == ["load_balanced"]
    assert len(found.notes) == 9
