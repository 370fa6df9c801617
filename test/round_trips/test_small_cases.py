"""Reference buses, isolated buses, shorts and zones, on cases that can be solved by hand."""

import numpy as np
import pandas as pd
import pytest
from conftest import eigenvalues, refusal, resistance, write

from dc_power_flow import Case


def case(buses, generators, branches):
    """Rows of (number, type, demand, area), (bus, output, status) and (from, to, reactance)."""
    tables = {
        "bus": [f"{n} {kind} {mw} 0 0 0 {area} 1 0 110 1 1.05 0.95" for n, kind, mw, area in buses],
        "gen": [f"{n} {mw} 0 50 -50 1 100 {status} 400 0" for n, mw, status in generators],
        "branch": [f"{a} {b} 0 {x} 0 300 0 0 0 0 1 -360 360" for a, b, x in branches]}
    head = "function mpc = grid\nmpc.version = '2';\nmpc.baseMVA = 100;\n"
    return write("grid.m", head + "".join(
        f"mpc.{name} = [\n" + ";\n".join(rows) + ";\n];\n" for name, rows in tables.items()))


def flows(run, path):
    run("solve", path, "--flux", "f.csv")
    return list(pd.read_csv("f.csv")["flux"])


def chain():
    return case([(1, 3, 0, 1), (2, 1, 30, 1), (3, 1, 50, 2)], [(1, 80, 1)],
                [(1, 2, 0.2), (2, 3, 0.1)])


@pytest.mark.parametrize("first_generator", [[], [(1, 90, 0)]])
def test_the_slack_is_the_first_generator_bus_if_the_reference_has_none(run, first_generator):
    path = case([(1, 3, 0, 1), (2, 1, 0, 1), (3, 2, 0, 1), (4, 2, 0, 1), (5, 1, 90, 1)],
                first_generator + [(4, 20, 1), (2, 10, 1), (3, 0, 1)],
                [(1, 5, 0.1), (2, 5, 0.1), (3, 5, 0.1), (4, 5, 0.1)])
    assert flows(run, path) == pytest.approx([0, 0.1, 0.6, 0.2], abs=1e-9)


def test_a_branch_to_an_isolated_bus_has_a_row_with_no_flow(run):
    path = case([(1, 3, 0, 1), (2, 1, 40, 1), (3, 4, 10, 1), (4, 1, 30, 1)], [(1, 70, 1)],
                [(1, 2, 0.1), (3, 2, 0.1), (2, 4, 0.1), (4, 3, 0.1)])
    run("solve", path, "--flux", "f.csv", "--flux-bounds", "b.csv")
    for name, column in [("f.csv", "flux"), ("b.csv", "lower"), ("b.csv", "upper")]:
        assert pd.read_csv(name)[["source", "target", column]].values == pytest.approx(
            np.array([[1, 2, 0.7], [3, 2, 0], [2, 4, 0.3], [4, 3, 0]]), abs=1e-6)


def test_a_short_between_zones_is_refused_by_its_buses(run):
    path = case([(1, 3, 0, 1), (20, 1, 10, 1), (30, 1, 60, 2), (40, 1, 5, 2)], [(1, 75, 1)],
                [(1, 20, 0.2), (20, 30, 0), (30, 40, 0.1), (1, 40, 0.4)])
    write("zones.csv", "bus,zone\n1,a\n20,a\n30,b\n40,b\n")
    for zones in ["area", "zones.csv"]:
        message = refusal(run, "reduce", path, "--match", "flows", "--aggregates", zones)
        assert "short" in message and "20" in message and "30" in message


@pytest.mark.parametrize("words", [["--max-aggregates", "4"], ["--terminals", "t.txt"]])
def test_each_island_keeps_its_reference_bus(run, words):
    path = case([(1, 3, 0, 1), (2, 1, 20, 1), (3, 1, 40, 1), (5, 3, 0, 2), (6, 1, 15, 2)],
                [(1, 60, 1), (5, 15, 1)], [(1, 2, 0.3), (2, 3, 0.1), (1, 3, 0.2), (5, 6, 0.4)])
    write("t.txt", "3\n6\n")
    run("reduce", path, *words, "-o", "small.m")
    assert run("info", "small.m")["components"] == 2
    small = Case("small.m")
    assert (small.bus[:, 1] == 3).sum() == 2
    outflow = np.bincount(small.ends[0], small.solve()[1], len(small.bus)) - np.bincount(
        small.ends[1], small.solve()[1], len(small.bus))
    assert sorted(outflow[small.bus[:, 1] == 3]) == pytest.approx([15, 60], rel=0.3)
    assert outflow == pytest.approx(small.injections, abs=1e-6)


def test_modes_and_resistances_do_not_hold_the_reference_bus(run):
    path = case([(1, 3, 5, 1), (2, 1, 5, 1), (3, 1, 5, 1), (4, 1, 5, 1)], [(1, 20, 1)],
                [(1, 2, 0.05), (2, 3, 2), (3, 4, 0.05)])
    assert eigenvalues(run, path, "--count", "1", "-o", "x.csv") == pytest.approx(
        [20.5 - np.hypot(20, 0.5)])
    signs = np.sign(pd.read_csv("x.csv", index_col=0).values[:, 0])
    assert list(signs * signs[0]) == [1, 1, -1, -1]
    assert resistance(run, path, "1", "4") == pytest.approx(2.1)
    assert run("resistance", path, "--vertices")["kirchhoff_upper"] == pytest.approx(8.3)


def test_hours_may_be_rows(run):
    write("hours.csv", "snapshot,1,2,3\n2030-06-01 00:00:00,50,-20,-30\n"
          "2030-06-01 01:00:00,25,-15,-10\n")
    run("solve", chain(), "--dispatch", "hours.csv", "-o", "u.csv")
    assert pd.read_csv("u.csv", index_col=0).values.T == pytest.approx(
        np.array([[0, -0.1, -0.13], [0, -0.05, -0.06]]))


@pytest.mark.parametrize("text, cause", [
    ("time,1,2,3\nnoon,5,-2,-3\ndusk,4,-1,-3\nTotal,9,-3,-6\n", "sums the others"),
    ("time,l,2,3\nnoon,5,-2,-3\ndusk,4,-1,-3\n", "no such vertex")])
def test_no_total_and_no_misspelt_bus_slips_into_hours(run, text, cause):
    assert cause in refusal(run, "solve", chain(), "--rhs", write("hours.csv", text))


@pytest.mark.parametrize("text", ["name,0\n1,DE0 0\n2,DE0 0\n3,FR1 0\n",
                                  "bus,zone\n-,\n1,North\n2,North\n3,South\n"])
def test_zones_as_planning_tools_save_them(run, text):
    run("reduce", chain(), "--match", "flows", "--aggregates", write("map.csv", text),
        "--zones", "z.csv")
    assert list(pd.read_csv("z.csv")["aggregate"]) == [0, 0, 1]


@pytest.mark.parametrize("name,cause", [
    ("case.m", "MATPOWER"), ("small-grid.m", "MATPOWER"), ("2zones.m", "MATPOWER"),
    ("small.grdecl", "grdecl"), ("small.raw", "raw")])
def test_an_output_that_its_own_tool_cannot_load_is_refused(run, tmp_path, name, cause):
    message = refusal(run, "reduce", chain(), "--max-aggregates", "2", "-o", name)
    assert cause.lower() in message.lower() and not (tmp_path / name).exists()
