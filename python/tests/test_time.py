"""Capacities, couplings, frequencies and whole netlists."""

import pickle

import networkx as nx
import numpy as np
import pytest
from scipy import linalg, sparse

import hypercircle as hc

pytestmark = pytest.mark.filterwarnings("ignore::hypercircle.NoteWarning")


def test_terminals_answer_within_the_tolerance_at_the_frequency():
    draw = np.random.default_rng(1)
    laplacian = nx.laplacian_matrix(nx.grid_2d_graph(30, 30)) * 1.0
    capacities = draw.uniform(0, 2, 900)
    couplings = sparse.random(900, 900, 1e-4, random_state=2).tocsr()
    couplings += couplings.T
    model = hc.reduce(laplacian, terminals=[0, 899], capacities=capacities, couplings=couplings,
                      frequency=1e-4, response_tol=1e-3)
    assert 1e-4 <= model.valid_frequency and 0 < model.inner_vertices == model.count - 2 < 40
    assert model.time_constants.max() <= model.time_constant_upper
    s = 2j * np.pi * model.valid_frequency
    true = linalg.inv((laplacian + s * (sparse.diags(capacities)
                                        + sparse.csgraph.laplacian(couplings))).toarray())
    found = linalg.inv((model.laplacian + s * (
        sparse.diags(model.capacities) + sparse.csgraph.laplacian(model.couplings))).toarray())
    assert found[0, :2] == pytest.approx(true[0, [0, 899]], abs=0.05 * abs(true[0, 0]))
    again = pickle.loads(pickle.dumps(model)).with_fixed({})
    assert (again.couplings != model.couplings).nnz == 0
    assert (again.valid_frequency, again.inner_vertices) == (model.valid_frequency,
                                                             model.inner_vertices)


def test_aggregates_enclose_the_lowest_eigenvalues():
    graph = nx.grid_2d_graph(30, 20)
    model = hc.reduce(graph, capacities=np.ones(600), frequency=2e-3)
    exact = np.linalg.eigvalsh(nx.laplacian_matrix(graph).toarray() * 1.0)[1:4]
    for value, bounds in zip(exact, model.eigenvalues(3), strict=True):
        assert bounds.lower <= value <= bounds.upper < 1.2 * bounds.lower
    assert model.count < 200 and model.laplacian.min() < 0


def test_a_netlist_is_written_whole_by_any_way(tmp_path):
    passed = ["V1 a 0 PWL(0 0 1n 1)", "L1 a b 1n", ".tran 1p 2n", ".end"]
    cards = ["R1 b c 1", "R2 c d 1", "R3 d e 1", "C1 c 0 1p", "C2 d 0 1p"]
    (tmp_path / "c.sp").write_text("\n".join(["title", *cards, *passed, ""]))
    at_dc = hc.reduce(hc.read(tmp_path / "c.sp"), terminals=["e"])
    in_time = hc.reduce(hc.read(tmp_path / "c.sp", passive=True), terminals=["e"])
    assert at_dc.time_constant_upper == np.inf and at_dc.valid_frequency == 0
    assert in_time.time_constant_upper == pytest.approx(1e-12, rel=1e-3, abs=0)
    in_time.save(tmp_path / "c.model")
    for model in at_dc, in_time, hc.load(tmp_path / "c.model"), pickle.loads(pickle.dumps(at_dc)):
        model.write(tmp_path / "small.sp")
        lines = (tmp_path / "small.sp").read_text().splitlines()
        assert lines[-4:] == passed and sorted(line[0] for line in lines[4:-4]) == ["C", "C", "R"]


@pytest.mark.parametrize("options,cause", [
    ({"frequency": 1}, "capacities="), ({"frequency": -1, "capacities": np.ones(4)}, "above 0"),
    ({"couplings": {(0, 2): -1}}, "0 or more"), ({"couplings": [1, 2]}, "mapping"),
    ({"frequency": 1, "capacities": np.ones(4), "match": "flows"}, "fit to the response")])
def test_bad_requests(options, cause):
    with pytest.raises(ValueError, match=cause):
        hc.reduce(nx.path_graph(4), **options)
