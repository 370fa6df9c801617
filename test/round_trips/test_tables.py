"""Loads and pairs as the real tools write them, and our outputs as they read them."""

import subprocess
import xml.etree.ElementTree

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from conftest import Refused, laplacian, make_graph, resistances

LOAD = np.array([2.5, 0, -1, 0.25, 0, 0, -3, 1, 0.25])


def series(graph):
    return pd.Series(LOAD, index=list(graph))


def table(graph, heading="node"):
    return pd.DataFrame({heading: list(graph), "load": LOAD})


LOAD_WRITERS = {
    "numpy.txt": lambda g, p: np.savetxt(p, LOAD),
    "numpy_header.txt": lambda g, p: np.savetxt(p, LOAD, header="load"),
    "numpy_row.csv": lambda g, p: np.savetxt(p, [LOAD], delimiter=","),
    "scipy.mtx": lambda g, p: scipy.io.mmwrite(p, LOAD[:, None]),
    "scipy_sparse.mtx": lambda g, p: scipy.io.mmwrite(p, scipy.sparse.coo_matrix(LOAD)),
    "series.csv": lambda g, p: series(g).to_csv(p),
    "series_sorted.csv": lambda g, p: series(g).sort_values().to_csv(p),
    "series_bare.csv": lambda g, p: series(g).to_csv(p, header=False),
    "series_named.csv": lambda g, p: series(g).rename("MW").rename_axis("bus").to_csv(p),
    "series_positions.csv": lambda g, p: pd.Series(LOAD).to_csv(p),
    "series_no_index.csv": lambda g, p: pd.Series(LOAD).to_csv(p, index=False),
    "frame.csv": lambda g, p: table(g).to_csv(p),
    "frame_id.csv": lambda g, p: table(g, "id").to_csv(p),
    "frame_no_index.csv": lambda g, p: table(g).to_csv(p, index=False),
    "frame_reversed.csv": lambda g, p: table(g).iloc[::-1, ::-1].to_csv(p),
    "frame_filtered.csv": lambda g, p: table(g).query("load != 0").to_csv(p),
    "frame_text.csv": lambda g, p: table(g).assign(kind="plant").to_csv(p),
    "frame_european.csv": lambda g, p: table(g).to_csv(p, sep=";", decimal=","),
    "frame.tsv.xz": lambda g, p: table(g).to_csv(p, sep="\t"),
}


def written_graph(labels):
    graph = make_graph(labels, "whole")
    if labels == "scattered":  # Integer labels are read in ascending order.
        graph = nx.relabel_nodes(graph, dict(zip(graph, sorted(graph))))
    nx.write_graphml(graph, "g.graphml")
    return graph, np.linalg.pinv(laplacian(graph)) @ LOAD


def assert_close(found, expected):
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-6, equal_nan=False)


@pytest.mark.parametrize("labels", ["from_0", "from_1", "scattered", "words", "commas", "tuples"])
@pytest.mark.parametrize("file", LOAD_WRITERS)
def test_loads(run, labels, file):
    graph, exact = written_graph(labels)
    LOAD_WRITERS[file](graph, file)
    run("solve", "g.graphml", "--rhs", file, "-o", "u.csv")
    found = pd.read_csv("u.csv", dtype={"vertex": str})
    assert list(found["vertex"]) == [str(v) for v in graph]
    assert_close(found.iloc[:, 1:], exact[:, None])


@pytest.mark.parametrize("labels", ["from_0", "from_1", "words", "commas"])
@pytest.mark.parametrize("headings", [["source", "target"], ["u", "v"], None])
@pytest.mark.parametrize("options", [{}, {"index": False}, {"index": False, "header": False}])
def test_pairs(run, labels, headings, options):
    graph, _ = written_graph(labels)
    pairs = [(2, 7), (8, 3), (4, 1)]
    pd.DataFrame([[list(graph)[k] for k in pair] for pair in pairs], columns=headings).to_csv(
        "pairs.csv", **options)
    if headings is None and options == {"index": False}:
        # The headings are 0,1: a pair like any other if the graph has those vertices.
        if labels != "from_0":
            with pytest.raises(Refused, match="headings"):
                run("resistance", "g.graphml", "--pairs", "pairs.csv")
            return
        pairs.insert(0, (0, 1))
    report = run("resistance", "g.graphml", "--pairs", "pairs.csv")
    assert_close([p["upper"] for p in report["pairs"]], [resistances(graph)[p] for p in pairs])


def unzstd(path):
    return subprocess.run(["zstd", "-dc", path], capture_output=True, check=True).stdout.split()


@pytest.mark.parametrize("file, read", [
    *[("u.csv" + e, lambda p: pd.read_csv(p).iloc[:, 1]) for e in ["", ".gz", ".bz2", ".xz"]],
    ("u.tsv", lambda p: pd.read_table(p).iloc[:, 1]),
    ("u.txt", np.loadtxt), ("u.txt.gz", np.loadtxt),
    ("u.txt.zst", lambda p: [float(x) for x in unzstd(p)]),
    ("u.mtx", scipy.io.mmread), ("u.mtx.gz", scipy.io.mmread),
])
def test_potentials_are_read_by_others(run, file, read):
    _, exact = written_graph("commas")
    np.savetxt("f.txt", LOAD)
    run("solve", "g.graphml", "--rhs", "f.txt", "-o", file, "--svg", "u.svg")
    assert_close(np.ravel(read(file)), exact)
    assert xml.etree.ElementTree.parse("u.svg").getroot().tag.endswith("svg")


def from_igraph(path):
    made = igraph.Graph.Read_GraphML(path)
    return nx.from_numpy_array(np.array(made.get_adjacency(attribute="weight").data))


@pytest.mark.parametrize("file, read", [
    ("r.graphml", nx.read_graphml), ("r.graphml.gz", nx.read_graphml), ("r.xml", from_igraph),
    ("r.csv", lambda p: nx.from_pandas_edgelist(pd.read_csv(p), edge_attr="weight")),
    ("r.edgelist", nx.read_weighted_edgelist),
    ("r.mtx", lambda p: nx.from_numpy_array(scipy.io.mmread(p).toarray())),
])
def test_reduced_graphs_are_read_by_others(run, file, read):
    graph, _ = written_graph("from_1")
    np.savetxt("kept.txt", [1, 3, 5, 9], fmt="%d")
    run("reduce", "g.graphml", "--terminals", "kept.txt", "--response-tol", "1e-8", "--positive",
        "-o", file)
    reduced = read(file)
    order = np.argsort([int(v) for v in reduced])
    assert_close(resistances(reduced)[np.ix_(order, order)],
                 resistances(graph)[np.ix_([0, 2, 4, 8], [0, 2, 4, 8])])
