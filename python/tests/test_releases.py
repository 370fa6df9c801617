"""The pickles of every release open, whole."""

import pathlib
import pickle

import numpy as np
import pytest

import hypercircle as hc

RELEASES = pathlib.Path(__file__).resolve().parents[2] / "test" / "release"


def unpickled(name, release="1.2"):
    return pickle.loads((RELEASES / release / "files" / name).read_bytes())


@pytest.mark.parametrize("kind", ["basis", "flows", "terminals", "map"])
def test_a_pickled_reduction_answers_as_it_did(kind):
    model, load, then = unpickled("reductions.pickle")[kind]
    now = model.solve(load)
    assert np.allclose(now.potential, then.potential, rtol=1e-9, atol=1e-12)
    assert np.allclose(now.load, then.load) and now.error.upper <= 2 * then.error.upper
    assert then.flows is None or np.allclose(now.flows, then.flows)
    assert model.field(load).error.relative_upper <= 0.05 and "<svg" in model.svg()


def test_pickled_results_are_whole():
    found = unpickled("results.pickle")
    assert found["solution"].potential[0] == pytest.approx(0.75)
    assert found["field"].potential[0, 0] == 1 and len(found["field"].flux) == 49
    assert np.allclose(found["eigenpairs"].values, [1, 1, 3]) and 1 in found["fiedler"]
    assert np.allclose(found["edges"].upper, 5 / 6) and 17.5 in found["vertices"].kirchhoff
    assert found["closeness"].value[0] == pytest.approx(6 / 35)


def test_the_results_of_version_1_1_are_whole():
    found, u = unpickled("results.pickle", "33b6da2"), np.array([4.0, 3, 2, 1])
    assert np.allclose(found["solution"].potential, u) and 20 in found["solution"].energy
    assert np.allclose(found["solutions"].potential, np.stack([u, 2 * u], 1))
    assert 0.5 ** 0.5 in found["certificate"] and found["certificate"].indicators.argmax() == 1
    assert np.all(found["enclosure"].lower <= u) and np.all(u <= found["enclosure"].upper)
    assert np.allclose(found["flux"].value, 1) and np.allclose(found["current"].value, [5, 1, 1, 1])
    assert 1 in found["resistance"] and found["resistances"].pairs == [(0, 1)]
    reduction, answer = found["reduction"], found["answer"]
    assert isinstance(reduction, hc.Reduction) and isinstance(answer, hc.ReducedAnswer)
    assert np.allclose(np.linalg.inv(reduction.laplacian.toarray()), [[0.8, 0.45], [0.45, 0.8]])
    assert 1 in reduction.response and np.allclose(reduction.transfers[0, 1], [0.3, -0.3])
    assert reduction.indicators is None and np.allclose(answer.potential, [4, 1], rtol=1e-5)
    assert isinstance(found["adaptation"], hc.Adaptation) and found["adaptation"].count == 6
