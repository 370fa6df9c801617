"""NetworkX's graphs, against its own resistance_distance and closed forms."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import hypercircle as hc


def test_agrees_with_resistance_distance():
    graph = nx.les_miserables_graph()
    names = ["Valjean", "Javert", "Napoleon", "Gavroche"]
    found = hc.resistances(graph, names)
    for (a, b), lower, upper in zip(found.pairs, found.lower, found.upper):
        theirs = nx.resistance_distance(graph, names[a], names[b], "weight", invert_weight=False)
        assert lower - 1e-11 <= theirs <= upper + 1e-11 and upper - lower <= 1e-8 * upper
    for ours, theirs in [({"weights": "resistance"}, {"weight": "weight"}), ({"weight": None}, {})]:
        one = hc.resistance(graph, "Napoleon", "Javert", **ours)
        expected = nx.resistance_distance(graph, "Napoleon", "Javert", **theirs)
        assert one.lower - 1e-11 <= expected <= one.upper + 1e-11


def test_labels_of_any_kind_are_kept():
    labels = [2, "0", (1, 2), frozenset("a"), 0]
    graph = nx.path_graph(labels)
    before = nx.to_dict_of_dicts(graph)
    found = hc.solve(graph, {0: 1}, fixed={2: 0})
    assert list(found.potential) == labels
    assert list(found.potential.values()) == pytest.approx([0, 1, 2, 3, 4])
    assert hc.certify(graph, {0: 1}, found.potential, fixed={2: 0}).upper < 1e-7
    assert 1 in hc.resistance(graph, (1, 2), frozenset("a"))
    assert nx.to_dict_of_dicts(graph) == before


def test_pandas_goes_by_its_index():
    graph, load = nx.path_graph("abc"), pd.Series({"c": 1.0, "b": 0.0, "a": -1.0})
    assert hc.solve(graph, load).potential["c"] == pytest.approx(1)
    both = hc.solve(graph, pd.DataFrame({"one": load, "two": 2 * load}))
    assert both.potential["c"] == pytest.approx([1, 2])


def test_parallel_edges_add():
    with pytest.warns(hc.NoteWarning, match="repeated edges"):
        assert 0.25 in hc.resistance(nx.MultiGraph([(0, 1), (1, 0)] * 2), 0, 1)


def test_directions_that_disagree():
    graph = nx.DiGraph([("a", "b", {"weight": 1}), ("b", "a", {"weight": 3})])
    with pytest.raises(ValueError, match="from 'a' to 'b'.*symmetrize="):
        hc.Graph(graph)
    with pytest.warns(hc.NoteWarning, match="taking the mean"):
        assert 0.5 in hc.resistance(graph, "a", "b", symmetrize="mean")


def test_attributes():
    graph = nx.Graph([(0, 1, {"resistance": 4.0}), (1, 2, {"resistance": 0.0})])
    with pytest.warns(hc.NoteWarning, match="choose among 'resistance'"):
        assert 2 in hc.resistance(graph, 0, 2)
    with pytest.warns(hc.NoteWarning, match="1 short"):
        assert 4 in hc.resistance(graph, 0, 2, weight="resistance")
    with pytest.raises(ValueError, match="no edge has the attribute 'ohms'"):
        hc.Graph(graph, weight="ohms")
    graph.edges[0, 1]["weight"] = 2
    with pytest.warns(hc.NoteWarning, match="weight 1 to 1 of the edges"):
        assert 1.5 in hc.resistance(graph, 0, 2)
    graph.edges[1, 2]["weight"] = "3"
    with pytest.raises(ValueError, match="between 1 and 2.*not a number"):
        hc.Graph(graph)
    graph.edges[1, 2]["weight"] = -4
    with pytest.raises(ValueError, match="signed=True"):
        hc.Graph(graph)
    assert 0.25 in hc.resistance(graph, 0, 2, signed=True)


def test_regions_currents_and_no_path():
    ring = nx.cycle_graph(6)
    found = hc.resistance(ring, [0, 1], {3, 4}, current=True)
    assert 1 in found
    assert abs(found.current.value[2] - 0.5) <= found.current.max_error_upper < 1e-4
    assert hc.resistances(ring, [0, 2, 4], one_to_all=True).upper == pytest.approx([1, 1, 1])
    assert hc.resistances(ring, [0, 2, 3], pairs=[(2, 0)]).lower == pytest.approx([1.5])
    ring.add_node("apart")
    assert hc.resistance(ring, 0, "apart").lower == np.inf
    with pytest.raises(ValueError, match="no vertex 'nowhere'"):
        hc.resistance(ring, 0, "nowhere")


def test_update_keeps_the_conditions_and_the_attribute():
    graph = nx.Graph([("a", "b", {"g": 1}), ("b", "c", {"g": 1})])
    solver = hc.Solver(graph, weight="g", fixed={"a": 1, "c": 0})
    graph.edges["a", "b"]["g"] = 3
    assert solver.solve().potential["b"] == pytest.approx(0.5)
    solver.update(graph)
    assert solver.solve().potential["b"] == pytest.approx(0.75)
    assert solver.current(None, [0, 0, 0]).value["b"] == pytest.approx(0.75, abs=1e-4)
    solver.update(graph, fixed={"a": 0, "c": 1})
    assert solver.solve().potential["b"] == pytest.approx(0.25)
    with pytest.raises(ValueError, match="same order"):
        solver.update(nx.path_graph("cba"), weight=None)
