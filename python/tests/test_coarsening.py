"""Coarse graphs of summed weights."""

import pickle

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import hypercircle as hc


def test_the_matrices_agree_with_each_other():
    line = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(30, 30))
    matrix = sparse.kronsum(line, line)
    small = pickle.loads(pickle.dumps(hc.coarsen(matrix, max_aggregates=90)))
    members = small.pooling.sign()
    assert small.count == 90 and np.array_equal(members.T @ np.arange(90), small.aggregates)
    assert np.allclose(small.pooling @ np.ones(900), 1)
    assert abs(members @ matrix @ members.T - small.laplacian).max() < 1e-12
    assert not small.adjacency.diagonal().any()
    assert (sparse.triu(small.adjacency + small.laplacian, 1) != 0).nnz == 0


def test_labels_and_cells_keep_their_layout():
    graph = nx.relabel_nodes(nx.ring_of_cliques(6, 8), lambda v: f"v{v}")
    of = hc.coarsen(graph, max_aggregates=6).aggregates
    assert [len({of[f"v{8 * c + k}"] for k in range(8)}) for c in range(6)] == [1] * 6
    cells = np.ones((9, 12))
    cells[4, 4] = 0
    small = hc.coarsen(hc.lattice(cells, across=0), max_aggregates=10)
    assert small.aggregates.shape == (9, 12) and small.aggregates[4, 4] == -1
    assert sorted(small.fixed.values()) == [0, 1]


def test_a_load_draws_the_aggregates_to_its_potential():
    graph = nx.laplacian_matrix(nx.grid_2d_graph(40, 40))
    load = np.bincount([205, 1333], [1, -1], 1600)
    potential = hc.solve(graph, load).potential

    def variation(small):
        return np.linalg.norm(potential - (small.pooling @ potential)[small.aggregates])

    assert (variation(hc.coarsen(graph, load, max_aggregates=80))
            < 0.8 * variation(hc.coarsen(graph, max_aggregates=80)))


def test_more_components_than_aggregates():
    with pytest.warns(hc.NoteWarning, match="each component needs one"):
        small = hc.coarsen(nx.disjoint_union_all([nx.path_graph(3)] * 4), max_aggregates=2)
    assert small.count == 4 and small.adjacency.nnz == 0


@pytest.mark.filterwarnings("ignore::hypercircle.NoteWarning")
def test_a_missed_tolerance_names_its_keyword():
    with pytest.warns(hc.ToleranceWarning, match="max_edges= allows more"):
        hc.reduce(nx.grid_2d_graph(20, 20), max_aggregates=30, max_edges=30)
