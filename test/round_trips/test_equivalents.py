"""The cases that reduce writes, judged by their flows in a DC power flow of SciPy's."""

import pathlib

import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse
from scipy.sparse.linalg import splu

from conftest import refusal
from dc_power_flow import Case, angle_error, by_interface, interface_misses, totals
from test_power_grids import path_of


def write_case(demands, areas, branches, generators=((1, None),)):
    """Bus 1 is the reference. A branch is its two buses, reactance, rating and shift."""
    tables = {
        "bus": [[k + 1, 3 if k == 0 else 1, demand, 0, 0, 0, area, 1, 0, 220, 1, 1.1, 0.9]
                for k, (demand, area) in enumerate(zip(demands, areas))],
        "gen": [[bus, output or sum(demands), 0, 0, 0, 1, 100, 1, 300 + k, 10 + k]
                for k, (bus, output) in enumerate(generators)],
        "branch": [[a, b, 0.01, x, 0, rating, 0, 0, 0, shift, 1, -30, 30]
                   for a, b, x, rating, shift in branches],
        "gencost": [[2, 0, 0, 3, 0.5, 20 + k, 7] for k in range(len(generators))]}
    pathlib.Path("large.m").write_text("function mpc = large\nmpc.baseMVA = 100;\n" + "".join(
        f"mpc.{name} = [\n" + "".join(" ".join(map(str, row)) + ";\n" for row in rows) + "];\n"
        for name, rows in tables.items()))
    return Case("large.m")


def two_rings():
    """Area 2 is in two pieces, and the line from 3 to 6 has no limit."""
    return write_case([0, 40, 70, 20, 55, 90], [1, 2, 3, 3, 2, 4], [
        (1, 2, 0.1, 100, 0), (2, 3, 0.2, 110, 4), (3, 4, 0.1, 120, 0), (4, 5, 0.3, 130, 0),
        (5, 1, 0.1, 140, 0), (5, 6, 0.2, 150, 0), (3, 6, 0.1, 0, 0), (4, 6, 0.4, 160, -2),
        (1, 2, 0.3, 170, 0)], [(1, 150), (4, 100), (3, 25)])


def write_hours(case, hours):
    pd.DataFrame(hours, case.place.index).add_prefix("hour").to_csv("hours.csv", index_label="bus")


def flow_between(case, a, b):
    return case.solve()[1][(case.branch[:, :2] == [a, b]).all(axis=1)].sum()


@pytest.mark.parametrize("name", ["case2869_pegase", "case1888_rte"])
def test_flows_and_angles_in_hours_that_the_fit_never_saw(run, data, name):
    stem = str(data / "hours" / name.split("_")[0])
    found = run("reduce", path_of(data, name), "--match", "flows", "--max-aggregates", "100",
                "--dispatch", stem + "_given.csv.gz", "-o", "small.m", "--zones", "zones.csv",
                "--flow-errors", "errors.csv")
    large, small = Case(path_of(data, name)), Case("small.m")
    zones = large.by_bus("zones.csv")[:, 0]
    true, miss = interface_misses(large, small, zones, large.by_bus(stem + "_other.csv.gz"))
    unseen = np.linalg.norm(miss) / np.linalg.norm(true)
    assert unseen < 0.04 and len(small.bus) == 100
    assert angle_error(large, small, zones, large.by_bus(stem + "_other.csv.gz")) < 0.07
    angles = angle_error(large, small, zones, large.by_bus(stem + "_given.csv.gz"))
    assert 1 <= found["relative_mean_error_upper"] / angles < 1.001
    assert np.abs(small.branch[:, 9]).max() < 60
    assert 0.7 < found["relative_flow_error_estimate"] / unseen < 1.4
    assert len(small.branch) == len(true) and (small.reactances() > 0).all()

    true, miss = interface_misses(large, small, zones, large.by_bus(stem + "_given.csv.gz"))
    assert 1 <= found["relative_flow_error_upper"] * np.linalg.norm(true) / np.linalg.norm(
        miss) < 1.001
    largest = miss.abs().max(axis=1).values
    assert 1 <= 100 * found["flow_error_upper"] / largest.max() < 1.001
    each = 100 * pd.read_csv("errors.csv")["error_upper"].values
    assert (each >= largest - 1e-8).all() and (each < largest + 0.01).all()


@pytest.mark.parametrize("signs", ["producers", "any"])
def test_flows_in_rock_for_new_well_rates(run, data, signs):
    path = str(data / "graphs" / "spe10_layer85.mtx")
    wells = pd.read_csv(data / "loads" / "spe10_layer85_wells.csv").iloc[:, 0].values - 1
    rates = np.random.default_rng(5).uniform(-2, 0 if signs == "producers" else 2, (5, 40))
    rates[0] -= rates.sum(axis=0)
    loads = np.zeros((13200, 40))
    loads[wells] = rates
    np.savetxt("given.txt", loads[:, :10], fmt="%.17g")
    run("reduce", path, "--match", "flows", "--max-aggregates", "250", "--rhs", "given.txt",
        "-o", "small.mtx", "--zones", "zones.csv")
    zones = pd.read_csv("zones.csv")["aggregate"].values

    def flows(file, of, load):
        weights = sparse.csr_matrix(scipy.io.mmread(file))
        assert weights.min() >= 0
        u = np.zeros_like(load)
        u[1:] = splu(sparse.csgraph.laplacian(weights).tocsc()[1:, 1:]).solve(load[1:])
        e = sparse.triu(weights, 1).tocoo()
        return by_interface(of[e.row], of[e.col], e.data[:, None] * (u[e.row] - u[e.col]))

    true = flows(path, zones, loads[:, 10:])
    reduced = flows("small.mtx", np.arange(250), totals(zones, loads[:, 10:]))
    assert list(reduced.index) == list(true.index)
    assert np.linalg.norm(reduced - true) < 0.06 * np.linalg.norm(true)


def test_a_case_keeps_its_generators_and_rates_no_branch(run):
    large = two_rings()
    found = run("reduce", "large.m", "--match", "flows", "--aggregates", "area", "-o", "small.m")
    assert any("rough" in note for note in found["notes"])
    small = Case("small.m")
    assert small.gen[:, 0].tolist() == [1, 3, 3]
    assert (small.gen[:, 1:] == large.gen[:, 1:]).all()
    assert (small.table("gencost") == large.table("gencost")).all()
    assert small.bus[:, 2] == pytest.approx([0, 95, 90, 90])
    assert small.branch[:, [0, 1, 5]].tolist() == [[1, 2, 0], [2, 3, 0], [2, 4, 0], [3, 4, 0]]
    zones = np.array([0, 1, 2, 2, 1, 3])
    _, miss = interface_misses(large, small, zones, large.injections[:, None])
    assert np.abs(miss.values).max() <= 100 * found["flow_error_upper"] + 1e-10 < 1e-4
    assert small.solve()[0] == pytest.approx(totals(zones, large.solve()[0])[:, 0] / [1, 2, 2, 1])


def test_offsets_in_a_file_of_their_own(run):
    large = two_rings()
    hours = np.random.default_rng(1).normal(large.injections[:, None], 20, (6, 12))
    write_hours(large, hours)
    found = run("reduce", "large.m", "--match", "flows", "--aggregates", "area", "--dispatch",
                "hours.csv", "-o", "small.csv", "--offsets", "offsets.csv",
                "--reduced-rhs", "c.txt")
    edges, offsets = pd.read_csv("small.csv"), pd.read_csv("offsets.csv")
    assert (edges[["source", "target"]] == offsets[["source", "target"]]).all(axis=None)
    drop = np.eye(4)[edges["source"] - 1] - np.eye(4)[edges["target"] - 1]
    carry = (edges["weight"].values[:, None] * drop)[:, 1:]
    flows = carry @ np.linalg.solve(drop[:, 1:].T @ carry, np.loadtxt("c.txt")[1:])
    miss = flows + offsets[["offset"]].values - large.interface_flows(
        np.array([0, 1, 2, 2, 1, 3]), hours).values / 100
    assert 1 <= found["flow_error_upper"] / np.abs(miss).max() < 1.001


@pytest.mark.parametrize("command", [["reduce", "--aggregates", "area", "-o"],
                                     ["reduce", "--match", "response", "-o"],
                                     ["adapt", "--max-aggregates", "3", "--reduced"]])
def test_a_phase_shift_stays_one(run, command):
    write_case([0, 0, 100], [1, 2, 3], [(1, 2, 0.1, 500, 0), (2, 3, 0.001, 500, 10),
                                        (1, 3, 0.1, 500, 0)])
    found = run(command[0], "large.m", *command[1:], "small.m")
    small = Case("small.m")
    areas = small.bus[:, 6].astype(int)
    second, third = np.argsort(areas)[1:] + 1
    flow = flow_between(small, second, third) - flow_between(small, third, second)
    assert flow == pytest.approx(-37.08, abs=0.01)
    assert small.gen[:, :2].tolist() == [[1, 100]]
    assert small.bus[:, 2] == pytest.approx(100 * (areas == 3))
    is_noted = any("not those of the interfaces" in note for note in found["notes"])
    assert is_noted == (command[:2] == ["reduce", "--match"])


def test_a_dispatch_keeps_the_phase_shifts(run):
    large = two_rings()
    hours = np.random.default_rng(2).normal(0, 50, (6, 3))
    write_hours(large, hours)
    run("solve", "large.m", "--dispatch", "hours.csv", "--flux", "flows.csv")
    assert 100 * pd.read_csv("flows.csv").values[:, 2:] == pytest.approx(large.solve(hours)[1])
    assert len(run("adapt", "large.m", "--dispatch", "hours.csv")["loads"]) == 3


@pytest.mark.parametrize("text,cause", [
    ("bus,a\n1,5\n9,-5\n", "9"), ("bus,a\n1,5\n2,nan\n", "hours.csv:3"),
    ("bus,a,b\n1,5,1\n2,3\n", "hours.csv:3"), ("bus,a\n2,5\n2,-5\n", "hours.csv:3"),
    ("", "hours.csv")])
def test_bad_hours(run, text, cause):
    two_rings()
    pathlib.Path("hours.csv").write_text(text)
    assert cause in refusal(run, "reduce", "large.m", "--match", "flows", "--dispatch", "hours.csv")


def test_bad_requests_for_flows(run):
    write_hours(two_rings(), np.zeros((6, 1)))
    pathlib.Path("zones.csv").write_text("bus,zone\n1,1\n2,1\n3,2\n")
    pathlib.Path("t.txt").write_text("1\n2\n")
    flows = ["reduce", "large.m", "--match", "flows"]
    assert "zones.csv" in refusal(run, *flows, "--aggregates", "zones.csv")
    assert "terminals" in refusal(run, *flows, "--terminals", "t.txt")
    assert "--rhs" in refusal(run, *flows, "--dispatch", "hours.csv", "--rhs", "smooth")
    assert "MATPOWER" in refusal(run, "solve", "path:6", "--dispatch", "hours.csv")
    assert "--match flows" in refusal(run, "reduce", "path:6", "--offsets", "o.csv")


def test_ward_keeps_every_line_of_half_a_grid(run, data):
    path = path_of(data, "case10000_goc")
    large = Case(path)
    graph = sparse.coo_matrix((np.ones(len(large.branch)), large.ends), (10000, 10000))
    near = sparse.csgraph.breadth_first_order(graph, 0, False, False)[:5000]
    np.savetxt("t.txt", large.place.index[near], fmt="%d")
    run("reduce", path, "--terminals", "t.txt", "--keep-names", "-o", "small.m")
    small = Case("small.m")
    is_kept = np.isin(large.branch[:, :2], small.bus[:, 0]).all(axis=1)
    count = is_kept.sum()
    assert count > 5000 and (small.branch[:count] == large.branch[is_kept]).all()
    assert np.abs(small.solve()[1][:count] - large.solve()[1][is_kept]).max() < 1e-3


@pytest.mark.parametrize("terminals", [[1, 2, 3], [1, 4, 3], [3, 1], [4, 2, 3], [1, 2, 3, 4]])
def test_ward_with_a_series_capacitor_on_either_side(run, terminals):
    large = write_case([0, 0, 100, 50], [1, 1, 1, 2], [
        (1, 2, 0.1, 500, 0), (2, 3, -0.04, 500, 0), (1, 4, 0.1, 500, 0), (4, 3, 0.1, 500, 0)])
    np.savetxt("t.txt", terminals, fmt="%d")
    run("reduce", "large.m", "--terminals", "t.txt", "--keep-names", "-o", "small.m")
    small = Case("small.m")
    assert small.solve()[0] == pytest.approx(large.solve()[0][small.place.index - 1], abs=1e-9)
    if 2 in terminals:
        assert flow_between(small, 2, 3) == pytest.approx(96.15, abs=0.01)


@pytest.mark.parametrize("terminals", [[1, 2, 3], [2, 4, 6], [1, 2, 5]])
def test_ward_with_shifts_and_parallel_lines(run, terminals):
    large = two_rings()
    np.savetxt("t.txt", terminals, fmt="%d")
    loads = []
    for name in ["small.m", "small.graphml", "small.sp"]:
        run("reduce", "large.m", "--terminals", "t.txt", "--keep-names", "-o", name,
            "--reduced-rhs", "c.csv")
        loads.append(pathlib.Path("c.csv").read_text())
    assert len(set(loads)) == 1
    small = Case("small.m")
    is_kept = np.isin(large.branch[:, :2], small.bus[:, 0]).all(axis=1)
    assert (small.branch[:is_kept.sum()] == large.branch[is_kept]).all()
    assert small.solve()[1][:is_kept.sum()] == pytest.approx(large.solve()[1][is_kept], abs=1e-6)
    assert (small.gen == large.gen[np.isin(large.gen[:, 0], small.bus[:, 0])]).all()


@pytest.mark.parametrize("name,count", [("case300_ieee", 50), ("case240_pserc", 70)])
@pytest.mark.parametrize("match", ["response", "flows"])
def test_our_own_aggregates_are_never_refused(run, data, name, count, match):
    found = run("reduce", path_of(data, name), "--max-aggregates", str(count), "--match", match,
                "-o", "small.m")
    small = Case("small.m")
    assert 0.9 * count <= len(small.bus) == found["aggregates"] <= count
    assert np.isfinite(small.solve()[1]).all()


def test_a_tolerance_is_met_with_series_capacitors(run, data):
    found = run("reduce", path_of(data, "case240_pserc"), "--tol", "0.5", "--match", "response")
    assert found["relative_error_upper"] <= 0.5


def test_a_case_from_any_graph_has_a_generator_at_its_reference(run):
    run("reduce", "grid:6x6", "--max-aggregates", "4", "-o", "small.m")
    small = Case("small.m")
    (reference,) = small.bus[small.bus[:, 1] == 3, 0]
    assert reference in small.gen[small.gen[:, 7] > 0, 0]
    assert np.isfinite(small.solve()[1]).all()


@pytest.mark.parametrize("match", ["response", "flows"])
def test_closed_pores_take_no_aggregate(run, match):
    pores = np.random.default_rng(3).random((40, 40, 40)) < 0.2
    pores[:, 20, 20] = True
    np.save("scan.npy", pores.astype(np.uint8))
    words = ["scan.npy", "--class", "1=1", "--across", "z", "--neighbours", "6"]
    found = run("reduce", *words, "--max-aggregates", "20", "--match", match)
    assert found["components"] > 2000 and found["aggregates"] == 20
    assert any("no aggregate" in note for note in found["notes"])
