"""Graphs that are fitted to flows, and the files of reductions."""

import os
import pickle
import subprocess

import networkx as nx
import numpy as np
import pytest

import hypercircle as hc
from problems import grounded_grid


def test_flows_are_within_their_bounds():
    A, _ = grounded_grid(18, 15)
    loads = np.random.default_rng(1).normal(1, 0.3, (270, 12))
    model = hc.reduce(A, loads, match="flows", offsets=True, max_aggregates=20)
    spread = np.eye(20)[model.aggregates]
    small = model.laplacian.toarray()
    y = np.linalg.solve(small, spread.T @ loads + model.flows.offset_loads[:, None])
    u = np.linalg.solve(A.toarray(), loads)
    sizes = spread.sum(axis=0)
    means = spread.T @ u / sizes[:, None]
    error = np.sqrt((sizes @ (y - means) ** 2).sum() / (sizes @ means ** 2).sum())
    assert error <= model.flows.relative_mean_error_upper <= min(1.001 * error, 0.02)
    answer = model.solve(loads[:, 0])
    assert small @ answer.potential == pytest.approx(answer.load)
    assert answer.potential == pytest.approx(y[:, 0])
    for k, (a, b) in enumerate(model.flows.edges):
        weights = -A.toarray() * np.outer(spread[:, a], spread[:, b])
        true = (weights.sum(axis=1) - weights.sum(axis=0)) @ u
        reduced = small[a, b] * (y[b] - y[a]) + model.flows.offsets[k]
        assert np.abs(reduced - true).max() <= model.flows.errors_upper[k] + 1e-12
        assert model.flows.errors_upper[k] < np.abs(reduced - true).max() + 1e-5
        assert model.solve(loads[:, 0]).flows[k] == pytest.approx(reduced[0])
    assert model.flows.relative_error_upper < 0.1 and model.flows.relative_error_estimate < 0.2
    assert pickle.loads(pickle.dumps(model)).flows.edges == model.flows.edges


@pytest.mark.filterwarnings("ignore::hypercircle.NoteWarning")
def test_transport_keeps_the_wells_and_is_saved_whole(tmp_path):
    graph = nx.grid_2d_graph(30, 30)
    load = {(0, 0): 1, (29, 29): -1}
    model = hc.reduce(graph, load, match="transport", max_aggregates=90)
    zones = list(model.aggregates.values())
    assert [zones.count(model.aggregates[well]) for well in load] == [1, 1]
    assert model.transport.time_of_flight[29, 29] == pytest.approx(1)
    assert model.transport.tracer_error < 0.03 and model.flows.relative_mean_error_upper < 0.02
    assert "Breakthrough" in model.svg()
    model.save(tmp_path / "flood.model")
    for again in pickle.loads(pickle.dumps(model)), hc.load(tmp_path / "flood.model"):
        assert again.flows.relative_mean_error_upper == model.flows.relative_mean_error_upper
        assert list(again.transport.reduced_curve) == list(model.transport.reduced_curve)
        assert "Breakthrough" in again.svg()


def test_a_saved_model_keeps_what_its_offsets_bring(tmp_path):
    A, _ = grounded_grid(12, 10)
    loads = np.random.default_rng(2).normal(1, 0.3, (120, 4))
    model = hc.reduce(A, loads, match="flows", offsets=True, max_aggregates=12)
    model.save(tmp_path / "m.model")
    again = hc.load(tmp_path / "m.model")
    assert np.abs(again.flows.offset_loads).max() > 0
    assert list(again.solve(loads[:, 0]).potential) == list(model.solve(loads[:, 0]).potential)


def test_without_loads_the_fit_is_called_rough():
    with pytest.warns(hc.NoteWarning, match="rough"):
        hc.reduce(nx.grid_2d_graph(6, 6), match="flows", max_aggregates=5)
    with pytest.raises(ValueError, match="flows"):
        hc.reduce(nx.grid_2d_graph(6, 6), match="flow")


@pytest.mark.filterwarnings("ignore::hypercircle.NoteWarning")
@pytest.mark.parametrize("name", ["small.m", "small.sp"])
@pytest.mark.parametrize("way", ["flows", "ward"])
def test_python_writes_what_the_program_writes(data, tmp_path, name, way):
    case = data / "grids" / "pglib_opf_case300_ieee.m"
    (tmp_path / "program").mkdir()
    if way == "flows":
        buses = list(hc.solve(hc.read(case)).potential)
        hours = np.random.default_rng(2).normal(0, 30, (300, 4))
        np.savetxt(tmp_path / "in.txt", np.c_[buses, hours], fmt="%.17g")
        words = ["--match", "flows", "--max-aggregates", "20", "--dispatch", "../in.txt",
                 "--offsets", "offsets.csv"]
        model = hc.reduce(hc.read(case), dispatch=hours, match="flows", max_aggregates=20)
    else:
        np.savetxt(tmp_path / "in.txt", [7049, 1, 5, 196], fmt="%d")
        words = ["--terminals", "../in.txt", "--keep-names"]
        model = hc.reduce(hc.read(case), terminals=[7049, 1, 5, 196])
    subprocess.run([os.environ["HYPERCIRCLE_PROGRAM"], "reduce", case, *words, "-o", name],
                   cwd=tmp_path / "program", check=True, capture_output=True)
    model.write(tmp_path / name, keep_names=way == "ward")
    ours, theirs = (hc.solve(hc.read(folder / name, signed=True)).potential
                    for folder in (tmp_path, tmp_path / "program"))
    assert ours == pytest.approx(theirs, abs=1e-6)


def test_a_netlist_of_any_graph(tmp_path):
    graph = nx.path_graph("abcde")
    model = hc.reduce(graph, terminals=["e", "b"], fixed={"a": 1})
    model.write(tmp_path / "small.sp", {"c": 2}, keep_names=True)
    found = hc.solve(hc.read(tmp_path / "small.sp")).potential
    assert [found[v] for v in "abe"] == pytest.approx([1, 3, 5])


def test_a_voltage_source_between_free_nodes(tmp_path):
    (tmp_path / "c.sp").write_text(
        "title\nV1 a 0 1.5\nR1 a b 4\nV2 c b 0.5\nR2 c d 1\nR3 d 0 3\n.end\n")
    circuit = hc.read(tmp_path / "c.sp")
    volts = {"0": 0, "a": 1.5, "b": 0.5, "c": 1, "d": 0.75}
    assert hc.solve(circuit).potential == pytest.approx(volts)
    assert hc.certify(circuit, None, volts).upper < 1e-12
    model = hc.reduce(circuit, terminals=["c", "d"])
    assert model.ward_loads().potential[:2] == pytest.approx([1, 0.75])
    for refused in [model.solve, lambda: model.save(tmp_path / "m"), lambda: hc.reduce(circuit),
                    lambda: hc.adapt(circuit, max_aggregates=4)]:
        with pytest.raises(hc.InputError, match="voltage source"):
            refused()
