"""The basis, fields, saved models and whole pickles."""

import json
import os
import pickle
import subprocess

import networkx as nx
import numpy as np
import pytest

import hypercircle as hc
from problems import grounded_grid


def test_the_basis_carries_the_load():
    A, _ = grounded_grid(20, 17)
    model = hc.reduce(A, max_aggregates=30, basis=True)
    load = np.eye(340)[123]
    answer, u = model.solve(load), np.linalg.solve(A.toarray(), load)
    assert answer.load == pytest.approx(model.basis.T @ load)
    spread = np.eye(30)[model.aggregates] * model.shares[:, None]
    miss = answer.potential - spread.T @ u
    error = np.sqrt(miss @ np.linalg.solve(spread.T @ np.linalg.solve(A.toarray(), spread), miss))
    assert error / np.sqrt(u @ load) <= answer.error.relative_upper <= model.all_loads_error_upper
    assert model.all_loads_error_upper < 0.08
    field = model.field(means=answer.potential)
    assert field.potential == pytest.approx(model.basis @ answer.potential)
    with pytest.raises(ValueError, match="without a basis"):
        hc.reduce(A, max_aggregates=3).basis
    with pytest.raises(ValueError, match="shape"):
        model.field(means=np.ones(29))
    with pytest.raises(ValueError, match="nan"):
        model.solve(np.where(load > 0, np.nan, 0))


def test_a_pickle_is_whole():
    graph = nx.grid_2d_graph(9, 8)
    model = hc.reduce(graph, fixed={(0, 0): 1, (8, 7): 0}, max_aggregates=12, basis=True,
                      capacities=dict.fromkeys(graph, 2))
    copy = pickle.loads(pickle.dumps(model)).with_fixed({(0, 0): 4})
    true = hc.solve(graph, {(3, 3): 1}, fixed={(0, 0): 4, (8, 7): 0}).potential
    field = copy.field({(3, 3): 1}, flux=True, tol=1e-6)
    assert field.potential == pytest.approx(true, abs=1e-4) and field.error.relative_upper <= 1e-6
    assert field.flux == pytest.approx([true[a] - true[b] for a, b in field.edges], abs=1e-4)
    assert copy.capacities.sum() == 144 and copy.svg() == model.svg()
    with pytest.raises(ValueError, match="was not"):
        copy.with_fixed({(4, 4): 1})


def test_a_lattice_is_saved_with_its_cells(tmp_path):
    cells = np.random.default_rng(1).uniform(1, 5, (14, 11))
    cells[3:6, 4] = 0
    model = hc.reduce(hc.lattice(cells, across=0), max_aggregates=15)
    model.save(tmp_path / "map.model")
    loaded = hc.load(tmp_path / "map.model")
    assert (loaded.aggregates == model.aggregates).all() and loaded.response == model.response
    np.testing.assert_array_equal(loaded.field().potential, model.field().potential)


def test_python_and_the_program_share_their_models(tmp_path):
    def program(*words):
        return json.loads(subprocess.run([os.environ["HYPERCIRCLE_PROGRAM"], *words, "--json"],
                                         cwd=tmp_path, check=True, capture_output=True).stdout)

    model = hc.reduce(nx.path_graph("zyxwvutsrq"), max_aggregates=3, basis=True)
    model.save(tmp_path / "a.model")
    program("apply", "a.model", "--rhs", "dipole:y,r", "-o", "means.txt")
    assert (np.loadtxt(tmp_path / "means.txt") == model.solve({"y": 1, "r": -1}).potential).all()
    found = program("reduce", "path:40", "--max-aggregates", "4", "--save", "b.model")
    assert hc.load(tmp_path / "b.model").all_loads_error_upper == found["all_loads_error_upper"]
    (tmp_path / "c.model").write_bytes((tmp_path / "b.model").read_bytes()[:-9])
    with pytest.raises(hc.InputError, match="truncated"):
        hc.load(tmp_path / "c.model")


@pytest.mark.filterwarnings("ignore::hypercircle.NoteWarning")
def test_a_loaded_case_is_written_as_before(data, tmp_path):
    case = hc.read(data / "grids" / "pglib_opf_case118_ieee.m")
    model = hc.reduce(case, terminals=[69, 1, 5, 100])
    model.save(tmp_path / "case.model")
    (tmp_path / "again").mkdir()
    model.write(tmp_path / "small.m", keep_names=True)
    hc.load(tmp_path / "case.model").write(tmp_path / "again" / "small.m", keep_names=True)
    assert (tmp_path / "small.m").read_text() == (tmp_path / "again" / "small.m").read_text()


def test_a_model_with_over_2000_aggregates(tmp_path):
    graph = hc.lattice(np.ones((80, 80)), neighbours=4, across=0)
    with pytest.warns(hc.NoteWarning, match="no basis"):
        model = hc.reduce(graph, max_aggregates=2100, basis=True)
    assert model.response_risk == 1e-9 and 1.05 < model.response.upper <= 1.25
    assert hc.reduce(graph, max_aggregates=20).response_risk == 0
    model.save(tmp_path / "large.model")
    saved = hc.load(tmp_path / "large.model")
    assert saved.response_risk == 1e-9 and (saved.laplacian != model.laplacian).nnz == 0
    line = np.repeat(np.linspace(1, 0, 80), 80)
    parts = model.aggregates.ravel()
    means = np.bincount(parts, line) / np.bincount(parts)
    assert np.allclose(saved.ward_loads().potential, means, atol=1e-6)
    answer = saved.solve()
    assert np.abs(answer.potential - means).max() < 0.02 and answer.error.relative_upper < 0.1
