"""reduce and adapt, against dense inverses."""

import pickle
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
import scipy.linalg
from scipy import sparse
from scipy.sparse.linalg import spsolve

import hypercircle as hc
from problems import energy_norm, grounded_grid


def test_the_response_and_answers_are_within_their_bounds():
    A, b = grounded_grid(24, 20)
    model = hc.reduce(A, max_aggregates=30, transfers=True)
    assert sparse.issparse(model.laplacian) and model.count == 30 and model.transfers
    spread = np.zeros((480, 30))
    spread[np.arange(480), model.aggregates] = model.shares
    true = spread.T @ np.linalg.solve(A.toarray(), spread)
    ratios = scipy.linalg.eigvalsh(np.linalg.inv(model.laplacian.toarray()), true)
    assert 0.95 <= model.response.lower <= ratios[0] <= ratios[-1] <= model.response.upper <= 1.05

    with pytest.warns(hc.NoteWarning, match="of no use"):  # The load is noise.
        answer = model.solve(b)
    miss = answer.potential - spread.T @ spsolve(A.tocsc(), b)
    assert np.sqrt(miss @ np.linalg.solve(true, miss)) in answer.error
    again = hc.solve(model.laplacian, answer.load, signed=True)
    assert np.allclose(again.potential, answer.potential, atol=1e-6)


def test_terminals_give_the_kron_equivalent():
    model = hc.reduce(nx.path_graph("abcde"), terminals=["e", ["a", "b"]], response_tol=1e-6)
    assert (model.aggregates["e"], model.aggregates["a"]) == (0, 1)
    assert np.allclose(model.laplacian.toarray(), np.array([[1, -1], [-1, 1]]) / 3, rtol=1e-5)


def test_given_aggregates():
    path = nx.path_graph(6)
    assert list(hc.reduce(path, aggregates=[7, 7, -1, -1, 9, 9]).aggregates.values()) == [
        1, 1, 0, 0, 2, 2]
    with pytest.raises(ValueError, match="not connected.*split_disconnected=True"):
        hc.reduce(path, aggregates=[0, 0, 1, 1, 0, 0])
    with pytest.warns(hc.NoteWarning, match="split 2 aggregates into 3"):
        assert hc.reduce(path, aggregates=[0, 0, 1, 1, 0, 0], split_disconnected=True).count == 3
    with pytest.raises(ValueError, match="whole number"):
        hc.reduce(path, aggregates=[0.5] * 6)
    with pytest.raises(ValueError, match="200,000"):
        hc.reduce(path, max_aggregates=200001)


@pytest.mark.parametrize("options", [{}, {"mark": "max", "split": "unmatch"}, {"start_level": 5}])
def test_adapt_bounds_its_galerkin_solution(options):
    A, b = grounded_grid(24, 20)
    found = hc.adapt(A, b, max_aggregates=40, keep=[17], **options)
    assert found.count == found.aggregates.max() + 1 <= 40
    assert np.count_nonzero(found.aggregates == found.aggregates[17]) == 1
    assert energy_norm(A, found.potential - spsolve(A.tocsc(), b)) in found.error
    assert np.allclose(np.bincount(found.aggregates, b - A @ found.potential), 0, atol=1e-8)


@pytest.mark.filterwarnings("ignore::hypercircle.NoteWarning")
def test_missed_tolerances_warn():
    A, b = grounded_grid(24, 20)
    with pytest.warns(hc.ToleranceWarning, match="with 5 aggregates"):
        assert not hc.adapt(A, b, max_aggregates=5, tol=0.01).converged
    with pytest.warns(hc.ToleranceWarning, match="response is between"):
        assert not hc.reduce(A, max_aggregates=30, max_edges=30).converged
    with pytest.raises(ValueError, match="mark must be one of 'bulk'"):
        hc.adapt(A, b, mark="most")


def test_aggregates_draw_themselves():
    graph = nx.relabel_nodes(nx.karate_club_graph(), {0: "<Mr. Hi>"})
    model = hc.reduce(graph, max_aggregates=4)
    adapted = hc.adapt(hc.lattice(np.ones((9, 12)), across=1), max_aggregates=4)
    placed = model.svg(nx.circular_layout(graph))
    for picture in (model._repr_svg_(), adapted._repr_svg_(), placed):
        assert "4 aggregates" in "".join(ElementTree.fromstring(picture).itertext())
    assert placed != model.svg() and "&lt;Mr. Hi" in placed
    assert repr(model).startswith("Reduction(4 aggregates")


def test_a_pickle_keeps_the_small_graph():
    model = hc.reduce(grounded_grid(9, 9)[0], max_aggregates=6)
    copy = pickle.loads(pickle.dumps(model))
    assert (copy.laplacian != model.laplacian).nnz == 0 and copy.response == model.response
    assert (copy.solve(np.ones(81)).potential == model.solve(np.ones(81)).potential).all()
