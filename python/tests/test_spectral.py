"""All resistances and eigenpairs, against NetworkX, scikit-learn and dense algebra."""

import networkx as nx
import numpy as np
import pytest
import scipy.linalg
from scipy import sparse
from sklearn.manifold import spectral_embedding

import hypercircle as hc


def test_closeness_agrees_with_networkx():
    graph = nx.les_miserables_graph()
    for ours, theirs in [({}, {"weight": "weight"}), ({"weight": None}, {})]:
        found = hc.current_flow_closeness(graph, **ours)
        expected = nx.current_flow_closeness_centrality(graph, **theirs)
        assert found.value == pytest.approx(expected, rel=1e-9)
        assert all(found.lower[v] <= found.value[v] <= found.upper[v] for v in graph)
        assert found.kirchhoff.lower == pytest.approx(sum(0.5 / c for c in expected.values()))


def test_edges_keep_their_labels_and_weights():
    graph = nx.les_miserables_graph()
    found = hc.edge_resistances(graph)
    assert found.weights.tolist() == [graph.edges[edge]["weight"] for edge in found.edges]
    assert found.weights @ found.lower <= len(graph) - 1 <= found.weights @ found.upper
    bridges = {frozenset(edge) for edge, share in zip(found.edges, found.weights * found.upper)
               if share >= 1}
    assert bridges == set(map(frozenset, nx.bridges(graph)))


def test_a_lattice_gives_a_map_of_resistances_to_the_ground():
    cells = np.random.default_rng(1).uniform(0.1, 9, (6, 7))
    graph = hc.lattice(cells, fixed={(0, 0): 5.0})
    found = hc.vertex_resistances(graph)
    exact = np.diag(np.linalg.inv(graph.laplacian.toarray()[1:, 1:]))
    assert found.value.shape == cells.shape and found.upper[0, 0] == 0
    assert found.value.ravel()[1:] == pytest.approx(exact, rel=1e-10)


@pytest.mark.parametrize("normalized", [False, True])
def test_eigenvectors_agree_with_the_spectral_embedding(normalized):
    graph = nx.random_geometric_graph(400, 0.11, seed=3)
    for k, edge in enumerate(graph.edges):
        graph.edges[edge]["weight"] = 1 + k % 5
    adjacency = sparse.csr_matrix(nx.to_numpy_array(graph))
    theirs = spectral_embedding(adjacency, n_components=4, norm_laplacian=normalized,
                                eigen_solver="lobpcg" if normalized else "arpack", eigen_tol=1e-12,
                                random_state=0)
    found = hc.eigenpairs(sparse.csgraph.laplacian(adjacency), 4, normalized=normalized, tol=1e-9)
    assert found.complete and found.converged
    assert found.vectors == pytest.approx(theirs, abs=1e-6)


def test_capacities_give_the_rates_of_decay():
    rng = np.random.default_rng(2)
    graph = hc.lattice(10 ** rng.uniform(-2, 2, (9, 11)), leaks={(4, 4): 0.3})
    capacities = 10 ** rng.uniform(-1, 1, (9, 11))
    found = hc.eigenpairs(graph, 5, capacities=capacities)
    exact = scipy.linalg.eigvalsh(graph.laplacian.toarray(), np.diag(capacities.ravel()))[:5]
    assert np.all((found.lower <= exact * (1 + 1e-9)) & (exact * (1 - 1e-9) <= found.upper))
    assert found.vectors.shape == (5, 9, 11)
    assert (found.vectors**2 * capacities).sum(axis=(1, 2)) == pytest.approx(np.ones(5))


def test_the_fiedler_value_is_the_algebraic_connectivity():
    graph = nx.karate_club_graph()
    found = hc.fiedler_vector(graph)
    assert found.value == pytest.approx(nx.algebraic_connectivity(graph, tol=1e-12))
    assert found.value in found and set(found.vector) == set(graph)


def test_a_graph_in_pieces_is_noted():
    graph = nx.disjoint_union(nx.path_graph(3), nx.path_graph(2))
    with pytest.warns(hc.NoteWarning, match="2 floating components"):
        assert 1 in hc.fiedler_vector(graph)
    with pytest.warns(hc.NoteWarning, match="within each"):
        assert 5 in hc.vertex_resistances(graph).kirchhoff


@pytest.mark.filterwarnings("ignore::hypercircle.NoteWarning")
def test_a_missed_tolerance_warns_and_bad_arguments_are_named():
    graph = nx.grid_2d_graph(20, 30)
    with pytest.warns(hc.ToleranceWarning):
        assert not hc.eigenpairs(graph, 5, max_solves=8).converged
    with pytest.raises(ValueError, match="count must be"):
        hc.eigenpairs(graph, 0)
    with pytest.raises(hc.InputError, match="not zero is 599"):
        hc.eigenpairs(graph, 600)
