"""Graphs with few distinct eigenvalues, and copies of them, against dense algebra."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from conftest import laplacian

FAMILIES = {
    "pair": nx.complete_graph(2),
    "triangle": nx.complete_graph(3),
    "complete": nx.complete_graph(60),
    "bipartite": nx.complete_bipartite_graph(3, 70),
    "balanced_bipartite": nx.complete_bipartite_graph(25, 25),
    "star": nx.star_graph(90),
    "barbell": nx.barbell_graph(30, 2),
    "cube": nx.hypercube_graph(6),
}


def spectrum(run, graph, *words):
    nx.write_weighted_edgelist(graph, "g.edges")
    found = run("spectrum", "g.edges", "-o", "x.csv", *words)
    assert found["converged"]
    return found, pd.read_csv("x.csv", index_col=0).loc[list(graph)].to_numpy()


@pytest.mark.parametrize("method", ["direct", "multilevel"])
@pytest.mark.parametrize("normalized", [False, True])
@pytest.mark.parametrize("has_copies", [False, True])
@pytest.mark.parametrize("family", FAMILIES)
def test_the_lowest_eigenpairs(run, family, has_copies, normalized, method):
    copies = 1 if not has_copies else 40 if len(FAMILIES[family]) < 4 else 3
    graph = nx.disjoint_union_all([nx.convert_node_labels_to_integers(FAMILIES[family])] * copies)
    matrix = laplacian(graph)
    masses = matrix.diagonal() if normalized else np.ones(len(graph))
    exact = np.linalg.eigvalsh(matrix / np.sqrt(np.outer(masses, masses)))[copies:]
    for count in {min(wanted, len(exact)) for wanted in [1, 5, 12]}:
        found, vectors = spectrum(run, graph, "--count", str(count), "--method", method,
                                  *["--normalized"] * normalized)
        for value, own in zip(exact, found["eigenvalues"]):
            assert own["lower"] * (1 - 1e-11) <= value <= own["upper"] * (1 + 1e-11)
            assert own["upper"] - own["lower"] <= 1e-6 * value
        weighted = masses[:, None] * vectors
        assert vectors.T @ weighted == pytest.approx(np.eye(count), abs=1e-6)
        assert matrix @ vectors == pytest.approx(weighted * exact[:count], abs=1e-5 * exact[-1])


def test_copies_of_an_eigenvalue_beside_a_graph_that_is_too_large_to_factor(run):
    graph = nx.random_regular_graph(8, 12000, seed=1)
    nx.set_edge_attributes(graph, 1, "weight")
    for k, value in enumerate([1e-3] * 3 + [1e-3 * (1 + k / 10000) for k in range(1, 41)]):
        graph.add_edge(20000 + 2 * k, 20001 + 2 * k, weight=value / 2)
    found, _ = spectrum(run, graph, "--count", "3")
    assert [x["estimate"] for x in found["eigenvalues"]] == pytest.approx([1e-3] * 3, rel=1e-7)
