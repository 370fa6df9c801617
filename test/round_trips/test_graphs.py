"""Graphs as NetworkX, igraph, pandas, SciPy and NumPy write them.

A file must give the graph's resistances. It may be refused only where its case names the flags that
settle it, and with those it must be right.
"""

import csv
import itertools

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from conftest import LABELS, WEIGHTS, Refused, laplacian, make_graph, resistances

NUMBERS = ["from_0", "from_1", "scattered"]
PLAIN = NUMBERS + ["words", "accents"]
TEXT = PLAIN + ["blanks", "commas"]
WEIGHTED = ["whole", "real"]
CASES = []


def by_position(first):
    return lambda graph: [str(k + first) for k in range(len(graph))]


def by_label(graph):
    return [str(v) for v in graph]


def case(file, write, labels=tuple(LABELS), weights=tuple(WEIGHTS), names=by_label, remedy="",
         digits=7):
    for kinds in itertools.product(labels, weights):
        CASES.append(pytest.param(file, write, kinds, names, remedy.split(), digits,
                                  id="-".join([file, *kinds])))


def with_text_labels(graph):
    return nx.relabel_nodes(graph, str)


def in_igraph(graph, named=True):
    position = {v: k for k, v in enumerate(graph)}
    made = igraph.Graph(len(graph), [(position[a], position[b]) for a, b in graph.edges])
    if named:
        made.vs["name"] = by_label(graph)
    if nx.is_weighted(graph):
        made.es["weight"] = [w for _, _, w in graph.edges(data="weight")]
    return made


def frame(graph):
    return nx.to_pandas_edgelist(graph)


def edge_array(graph):
    return frame(graph).to_numpy(dtype=float)


def adjacency(graph):
    return nx.to_numpy_array(graph)


def write_market(matrix, **options):
    return lambda g, p: scipy.io.mmwrite(p, matrix(g), **options)


def sparse(matrix, dtype=float):
    return lambda g: scipy.sparse.coo_matrix(matrix(g).astype(dtype))


UNSPLIT = PLAIN + ["tuples"]
case("nx.edgelist", nx.write_edgelist, UNSPLIT)
case("nx.edgelist.gz", nx.write_edgelist, ["words"])
case("nx.edgelist.bz2", nx.write_edgelist, ["words"])
case("nx_bare.txt", lambda g, p: nx.write_edgelist(g, p, data=False), UNSPLIT, ["none"],
     remedy="--format edge-list")
case("nx_weighted.txt", nx.write_weighted_edgelist, UNSPLIT, remedy="--format edge-list")
for mark, name in [(",", "comma"), ("\t", "tab"), (";", "semicolon"), ("|", "bar")]:
    fitting = [k for k in LABELS if k != "commas" or mark != ","]
    case(f"nx_{name}.csv", lambda g, p, m=mark: nx.write_edgelist(g, p, delimiter=m), fitting)
    case(f"nx_weighted_{name}.csv",
         lambda g, p, m=mark: nx.write_weighted_edgelist(g, p, delimiter=m), fitting)
case("nx_latin.edgelist", lambda g, p: nx.write_edgelist(g, p, encoding="latin-1"), ["accents"],
     remedy="--encoding latin1")
case("nx.adjlist", nx.write_adjlist, UNSPLIT, ["none"])
case("nx_adjlist.txt", nx.write_adjlist, UNSPLIT, ["none"])
case("nx.graphml", nx.write_graphml)
case("nx_named_keys.graphml", lambda g, p: nx.write_graphml(g, p, named_key_ids=True), ["words"])
case("nx_latin.graphml", lambda g, p: nx.write_graphml(g, p, encoding="iso-8859-15"), ["accents"],
     remedy="--encoding iso-8859-15")
case("nx_directed.graphml", lambda g, p: nx.write_graphml(g.to_directed(), p), ["words"])
case("nx.gml", lambda g, p: nx.write_gml(g, p, stringizer=str), TEXT)
case("nx_tuples.gml", lambda g, p: nx.write_gml(with_text_labels(g), p), ["tuples"])

case("igraph.graphml", lambda g, p: in_igraph(g).write_graphml(p), digits=5)
case("igraph.graphmlz", lambda g, p: in_igraph(g).write_graphmlz(p), ["words"], digits=5)
case("igraph.gml", lambda g, p: in_igraph(g).write_gml(p), TEXT)
case("igraph.ncol", lambda g, p: in_igraph(g).write_ncol(
    p, weights="weight" if nx.is_weighted(g) else None), PLAIN, remedy="--format edge-list")
case("igraph.edges", lambda g, p: in_igraph(g).write_edgelist(p), ["from_0"], ["none"])
case("igraph_matrix.txt", lambda g, p: in_igraph(g).write_adjacency(
    p, attribute="weight" if nx.is_weighted(g) else None), ["from_0"], names=by_position(1))

for name, options in {
    "default": {}, "no_index": {"index": False}, "tabs": {"sep": "\t"},
    "blanks": {"sep": " ", "index": False}, "european": {"sep": ";", "decimal": ","},
    "quoted": {"quoting": csv.QUOTE_ALL}, "excel": {"encoding": "utf-8-sig"},
    "index_label": {"index_label": "id"},
    "like_r": {"index_label": False, "quoting": csv.QUOTE_NONNUMERIC},
    "quoted_commas": {"decimal": ",", "index": False},
}.items():
    case(f"pandas_{name}.csv", lambda g, p, o=options: frame(g).to_csv(p, **o))
case("pandas_utf16.csv", lambda g, p: frame(g).to_csv(p, encoding="utf-16", sep="\t"),
     remedy="--encoding utf-16")
case("pandas_bare.csv", lambda g, p: frame(g).to_csv(p, index=False, header=False))
case("pandas_index_only.csv", lambda g, p: frame(g).to_csv(p, header=False), weights=["none"],
     remedy="--source-column 2 --target-column 3")
case("pandas_index_and_weight.csv", lambda g, p: frame(g).to_csv(p, header=False), weights=WEIGHTED,
     remedy="--source-column 2 --target-column 3")
case("pandas_reversed.csv", lambda g, p: frame(g).iloc[:, ::-1].to_csv(p))
case("pandas_shuffled.csv", lambda g, p: frame(g).sample(frac=1, random_state=1).to_csv(p))
case("pandas_twice.csv", lambda g, p: frame(g).reset_index().to_csv(p))
case("pandas_text.csv", lambda g, p: frame(g).assign(kind="cable", owner="x y").to_csv(p))
case("pandas_unnamed.csv", lambda g, p: pd.DataFrame(frame(g).to_numpy()).to_csv(p), TEXT)
case("pandas_unnamed_no_index.csv",
     lambda g, p: pd.DataFrame(frame(g).to_numpy()).to_csv(p, index=False),
     [k for k in TEXT if k != "from_1"], remedy="--header yes")
case("pandas_resistance.csv", lambda g, p: frame(g).assign(
    resistance=lambda f: 1 / f.pop("weight")).to_csv(p), ["words"], WEIGHTED)
for ending in ["gz", "bz2", "xz"]:
    case(f"pandas.csv.{ending}", lambda g, p: frame(g).to_csv(p), ["words"])
case("pandas_matrix.csv", lambda g, p: nx.to_pandas_adjacency(g).to_csv(p), TEXT)

for name, options in {
    "default": {}, "commas": {"delimiter": ","}, "short": {"fmt": "%.12g"},
    "padded": {"fmt": "%22.14g"}, "footer": {"footer": "end of data"},
    "prose": {"header": "written by a script"},
}.items():
    case(f"numpy_{name}.txt", lambda g, p, o=options: np.savetxt(p, edge_array(g), **o), NUMBERS,
         remedy="--format edge-list")
case("numpy_header.txt", lambda g, p: np.savetxt(
    p, edge_array(g)[:, ::-1], header="weight target source"), NUMBERS, WEIGHTED)
case("numpy_header.csv", lambda g, p: np.savetxt(
    p, edge_array(g), header="u,v,w", delimiter=",", comments=""), NUMBERS, WEIGHTED)
for name, matrix in {"adjacency": adjacency, "laplacian": laplacian,
                     "negated": lambda g: -laplacian(g)}.items():
    common = {"labels": ["from_0"], "names": by_position(1)}
    case(f"numpy_{name}.txt", lambda g, p, m=matrix: np.savetxt(p, m(g)), **common)
    case(f"scipy_{name}.mtx", write_market(sparse(matrix)), **common)
    case(f"scipy_{name}_general.mtx", write_market(sparse(matrix), symmetry="general"), **common)
    case(f"scipy_{name}_dense.mtx", write_market(matrix), **common)
    case(f"scipy_{name}_single.mtx", write_market(sparse(matrix, np.float32)), digits=5, **common)
    case(f"scipy_{name}_rounded.mtx", write_market(sparse(matrix), precision=6), digits=4, **common)
    case(f"scipy_{name}_int.mtx", write_market(sparse(matrix, int)), weights=["whole"], **common)
for name, write in {
    "unsigned": write_market(sparse(adjacency, np.uint8)),
    "upper": write_market(sparse(lambda g: np.triu(adjacency(g)))),
    "comment": write_market(sparse(adjacency), comment="two\nlines"),
}.items():
    case(f"scipy_{name}.mtx", write, ["from_0"], ["whole"], by_position(1))
case("scipy_pattern.mtx", write_market(sparse(adjacency), field="pattern"), ["from_0"], ["none"],
     by_position(1))


def check(run, file, graph, names, flags=(), digits=7):
    encoding = flags[1] if "--encoding" in flags else "utf-8"
    pd.DataFrame({"vertex": names}).to_csv("terminals.csv", index=False, encoding=encoding)
    report = run("resistance", file, "--terminals", "terminals.csv", "--tol", "1e-9", *flags)
    assert (report["vertices"], report["edges"]) == (len(graph), nx.Graph(graph).size())
    expected = resistances(graph)[np.triu_indices(len(graph), 1)]
    np.testing.assert_allclose([pair["upper"] for pair in report["pairs"]], expected,
                               rtol=10.0 ** -digits, equal_nan=False)


@pytest.mark.parametrize("file, write, kinds, names, remedy, digits", CASES)
def test_right_or_settled_by_a_flag(run, file, write, kinds, names, remedy, digits):
    graph = make_graph(*kinds)
    write(graph, file)
    try:
        check(run, file, graph, names(graph), digits=digits)
    except Refused as refusal:
        assert remedy and remedy[0] in str(refusal), refusal
        check(run, file, graph, names(graph), remedy, digits)


def test_headings_that_are_a_plausible_edge_are_refused(run):
    """Above labels from 1, the headings 0,1 are byte for byte the start of a graph from 0."""
    graph = make_graph("from_1", "none")
    pd.DataFrame(frame(graph).to_numpy()).to_csv("g.csv", index=False)
    with pytest.raises(Refused, match="--header yes"):
        run("info", "g.csv")
    check(run, "g.csv", graph, by_label(graph), ["--header", "yes"])


@pytest.mark.parametrize("file, write", [
    ("g.graphml", nx.write_graphml), ("g.gml", nx.write_gml), ("g.edgelist", nx.write_edgelist),
    ("g.csv", lambda g, p: nx.to_pandas_edgelist(g, edge_key="key").to_csv(p)),
    ])
def test_parallel_edges_add(run, file, write):
    graph = nx.MultiGraph(make_graph("words", "whole"))
    graph.add_weighted_edges_from([("busb", "busa", 3), ("busa", "busb", 3)])
    write(graph, file)
    check(run, file, graph, by_label(graph))


@pytest.mark.parametrize("file, write, cause", [
    ("g.npz", lambda g, p: scipy.sparse.save_npz(p, sparse(adjacency)(g)), "npz"),
    ("g.mat", lambda g, p: scipy.io.savemat(p, {"A": adjacency(g)}), "MATLAB"),
    ("g.csv.zip", lambda g, p: frame(g).to_csv(p), "zip"),
    ("g.lgl", lambda g, p: in_igraph(g).write_lgl(p), "LGL"),
    ("g.net", nx.write_pajek, "Pajek"),
    ("g.gexf", nx.write_gexf, "GEXF"),
    ("g.dot", lambda g, p: in_igraph(g).write_dot(p), "DOT"),
    ("g.json", lambda g, p: frame(g).to_json(p), "JSON"),
    ("g.pickle", lambda g, p: frame(g).to_pickle(p), "pickle"),
    ("g.adjlist", nx.write_multiline_adjlist, "multiline"),
    ("blanks.edgelist", lambda g, p: nx.write_edgelist(make_graph("blanks", "real"), p), "blanks"),
])
def test_refused_with_its_cause(run, file, write, cause):
    write(make_graph("words", "real"), file)
    with pytest.raises(Refused, match=cause):
        run("info", file)
