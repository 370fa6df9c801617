"""The cases that reduce writes, judged by a DC optimal power flow on SciPy's HiGHS."""

import pathlib
import re

import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse

from conftest import refusal, write
from dc_opf import Market, judge, limits_of, other_hour, prices_of
from dc_power_flow import Case
from test_equivalents import two_rings, write_case, write_hours


def reduced(run, path, *flags):
    found = run("reduce", str(path), *flags, "-o", "small.m", "--zones", "zones.csv")
    large = Case(str(path))
    return found, Market(large), Market(Case("small.m")), large.by_bus("zones.csv")[:, 0]


@pytest.mark.parametrize("name", [
    "grids/pglib_opf_case118_ieee.m", "grids/pglib_opf_case240_pserc.m",
    "grids/pglib_opf_case300_ieee.m", "grids/pglib_opf_case1803_snem.m",
    "grids/pglib_opf_case1888_rte.m", "grids/pglib_opf_case2869_pegase.m",
    "grids/pglib_opf_case10000_goc.m.gz", "congested/pglib_opf_case1354_pegase__api.m.gz",
    "congested/pglib_opf_case2869_pegase__api.m.gz"])
def test_the_default_case_has_the_large_one_s_dispatch(run, data, name):
    found, large, small, zones = reduced(run, data / name, "--max-aggregates", "100")
    assert found["monitored_by"] == "can_overload" and "flow_error_upper" in found
    assert found["monitored_edges"] == small.rows.shape[0] / 2 < 0.6 * len(large.case.branch)
    assert not small.case.branch[:, 5:8].any()
    assert not any("this format rounds" in note for note in found["notes"])
    prices = prices_of(large.case)
    for scale, cost, loading in (1, 1e-5, 1 + 1e-6), (0.95, 1e-3, 1.03):
        demands = scale * large.case.bus[:, 2]
        outcome = judge(large, small, zones, prices, demands, large.clear(prices, demands))
        assert outcome.cost_error < cost and outcome.worst_loading < loading


@pytest.mark.parametrize("size", [1354, 2869])
def test_other_hours_than_the_given_ones(run, data, size):
    found, large, small, zones = reduced(
        run, data / "congested" / f"pglib_opf_case{size}_pegase__api.m.gz", "--max-aggregates",
        "100", "--dispatch", str(data / "congested" / f"case{size}_api_dispatch.csv.gz"))
    assert found["monitored_by"] == "near_rating" and found["monitored_edges"] < 100
    hours = [other_hour(large.case, np.random.default_rng(seed)) for seed in range(8)]
    outcomes = np.array([judge(large, small, zones, *hour, best)
                         for hour in hours if (best := large.clear(*hour))])
    assert len(outcomes) > 5 and (outcomes < [1e-3, 1.05]).all()


def seeded_grid(seed):
    """With shifts, shorts, negative reactances, limits on angles, and generators that are off."""
    draw = np.random.default_rng(seed)
    pairs = [(draw.integers(k) + 1, k + 1) for k in range(1, 14)]
    pairs += [draw.choice(14, 2, False) + 1 for _ in range(9)]
    branches = []
    for k, (a, b) in enumerate(pairs):
        x = draw.choice([0 if k < 13 else 0.9, -0.01, draw.uniform(0.05, 0.3)], p=[0.1, 0.1, 0.8])
        branches.append((a, b, x, draw.choice([0, 70, 110, 160]), draw.choice([0, 0, 3]) * (x > 0)))
    write_case(draw.integers(-5, 50, 14), [1] * 14, branches,
               [(1, 30), *((bus, 20) for bus in draw.integers(1, 15, 6))])
    text = pathlib.Path("large.m").read_text().replace("100 1 303", "100 0 303")
    return write("large.m", text.replace("-30 30;", "-8 12;", 9))


@pytest.mark.parametrize("flags", [[], ["--no-offsets"], ["--match", "response"]])
def test_seeded_grids_allow_just_what_the_large_ones_do(run, flags):
    binding = 0
    for seed in range(25):
        _, large, small, zones = reduced(run, seeded_grid(seed), "--max-aggregates", "5", *flags)
        assert not small.case.branch[:, 5].any()
        demands = large.case.bus[:, 2]
        for prices in np.random.default_rng(seed).uniform(10, 90, (3, 7)):
            best = large.clear(prices, demands)
            if best is None:
                assert small.clear(prices, small.case.bus[:, 2]) is None
                continue
            outcome = judge(large, small, zones, prices, demands, best)
            assert outcome.cost_error < 1e-7 and outcome.worst_loading < 1 + 1e-6
            binding += outcome.worst_loading > 1 - 1e-6
    assert binding > 20


def test_a_comment_names_the_line_of_each_listed_row(run):
    large = two_rings()
    found = run("reduce", "large.m", "--aggregates", "area", "-o", "small.m", "--save", "m",
                "--monitor", write("lines.csv", "from,to\n2,1\n4,6\n3,6\n"))
    assert (found["monitored_edges"], found["monitored_by"]) == (4, "listed")
    small = Case("small.m")
    rows = [int(row) - 1 for row in re.findall(r"% branch (\d+), from bus", small.text)]
    assert rows == [0, 8, 7, 6] and "branch 8, from bus 4 to bus 6" in small.text
    values = small.table("A") @ np.concatenate([small.solve()[0], small.gen[:, 1] / 100])
    for name, limits in zip("lu", limits_of(large).T):
        assert 100 * (small.table(name)[:, 0] - values) == pytest.approx(
            (limits - large.solve()[1])[rows])

    hours = np.random.default_rng(2).normal(0, 50, (6, 2))
    write_hours(large, hours)
    run("apply", "m", "--dispatch", "hours.csv", "--monitored-flows", "flows.csv")
    flows = pd.read_csv("flows.csv").values
    assert 100 * flows[:, 2::2] == pytest.approx(large.solve(hours)[1][rows])
    assert (0 < flows[:, 3::2]).all() and (flows[:, 3::2] < 1e-7).all()


def test_no_monitoring_and_no_offsets(run):
    write_case([0, 40, 70, 20], [1, 2, 3, 3], [(1, 2, 0.1, 10, 0), (2, 3, 0.2, 10, 0),
                                               (3, 4, 0.1, 10, 0), (4, 1, 0.3, 10, 0)])
    found = run("reduce", "large.m", "--monitor", "none", "--no-offsets", "-o", "small.m")
    small = Case("small.m")
    assert found["monitored_edges"] == 0 and "mpc.A" not in small.text
    assert not small.branch[:, 9].any()
    assert "no edge joins" in refusal(run, "reduce", "large.m", "--monitor", write("e", "1 3\n"))
    assert "either" in refusal(run, "reduce", "large.m", "--no-offsets", "--offsets", "o.csv")


NAMES = ("mpc.gen_name = {\n'Drax' 'ST'; % big\n'It''s', \"CT\"\n'Zürich' ''\n};\n"
         "mpc.genfuel = {'coal', 'ng', 'hydro'}';\n")


def test_generators_keep_their_order_names_and_fuels(run):
    text = two_rings().text.replace("\n4 1 20", "\n4 4 20") + NAMES
    run("reduce", write("large.m", text), "--max-aggregates", "3", "-o", "small.m")
    small = Case("small.m")
    assert small.gen[:, 7:9].tolist() == [[1, 300], [0, 301], [1, 302]]
    assert "{\n\t'Drax'\t'ST';\n\t'It''s'\t'CT';\n\t'Zürich'\t'';\n}" in small.text
    assert "mpc.genfuel = {\n\t'coal';\n\t'ng';\n\t'hydro';\n}" in small.text

    found = run("reduce", write("large.m", text + "mpc.genfuel{2} = 'oil';\n"), "-o", "small.m")
    assert "genfuel" not in Case("small.m").text
    assert any("left out genfuel" in note for note in found["notes"])


def test_fuels_in_a_mat_file(run):
    large = two_rings()
    scipy.io.savemat("large.mat", {"mpc": {
        "baseMVA": 100, "bus": large.bus, "gen": large.gen, "branch": large.branch,
        "genfuel": np.array([["coal"], ["Öl"], ["wind"]], dtype=object)}}, do_compression=True)
    run("reduce", "large.mat", "-o", "small.m")
    assert "\t'coal';\n\t'Öl';\n\t'wind';\n" in Case("small.m").text


@pytest.mark.parametrize("size,zones", [(3, 2), (60, 20)])
def test_dc_lines_go_to_their_zones(run, size, zones):
    ring = write_case([5] * size, [1] * size,
                      [(k + 1, (k + 1) % size + 1, 0.1, 200, 0) for k in range(size)])
    line = [2, size // 2 + 2, 1, 90, 88, 0, 0, 1, 1, 0, 100, -10, 10, -10, 10, 1, 0.01]
    write("large.m", ring.text + f"mpc.dcline = {line};\nmpc.dclinecost = [2 0 0 2 3 0];\n")
    run("reduce", "large.m", "--max-aggregates", str(zones), "-o", "small.m", "--zones", "z.csv")
    small, buses = Case("small.m"), ring.by_bus("z.csv")[:, 0] + 1
    ends = [buses[line[0] - 1], buses[line[1] - 1]]
    assert small.table("dcline").tolist() == [ends + line[2:]]
    assert small.table("dclinecost").tolist() == [[2, 0, 0, 2, 3, 0]]
    assert size == 3 or np.isin(buses, ends).sum() == 2


@pytest.mark.parametrize("name,first,count", [("case2869_pegase.m", 900, 600),
                                              ("case1888_rte.m", 0, 300),
                                              ("case300_ieee.m", 150, 60)])
def test_outages_and_redispatch_inside_a_ward_equivalent(run, data, name, first, count):
    path = str(data / "grids" / f"pglib_opf_{name}")
    large = Case(path)
    graph = sparse.coo_matrix((np.ones(len(large.branch)), large.ends), (len(large.bus),) * 2)
    area = large.place.index[sparse.csgraph.breadth_first_order(graph, first, False, False)[:count]]
    np.savetxt("t.txt", area, fmt="%d")
    found = run("reduce", path, "--terminals", "t.txt", "--keep-names", "-o", "small.m")
    small = Case("small.m")
    assert abs(found["response_upper"] - 1) < 1e-3 and found["monitored_edges"] == 0
    assert (small.gen[:, :10] == large.gen[np.isin(large.gen[:, 0], small.bus[:, 0]), :10]).all()
    kept = np.flatnonzero(np.isin(large.branch[:, :2], small.bus[:, 0]).all(axis=1))

    def flows_without(case, row):
        changed = Case.__new__(Case)
        vars(changed).update(vars(case), branch=np.delete(case.branch, row, 0),
                             ends=[np.delete(end, row) for end in case.ends])
        hours = case.injections + 50 * (case.bus[:, 0] == small.gen[-1, 0])
        return np.insert(changed.solve(hours[:, None])[1][:, 0], row, 0)

    outages = 0
    for k in range(0, len(kept), len(kept) // 12):
        others = [np.delete(end, kept[k]) for end in large.ends]
        rest = sparse.coo_matrix((np.ones(len(others[0])), others), graph.shape)
        if sparse.csgraph.connected_components(rest)[0] == 1:
            outages += 1
            assert flows_without(small, k)[:len(kept)] == pytest.approx(
                flows_without(large, kept[k])[kept], abs=1e-3, rel=0)
    assert outages > 4
