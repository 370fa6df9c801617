"""read, against the tools that write files and against the program."""

import json
import os
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

import hypercircle as hc


def test_labels_from_files(tmp_path):
    nx.write_graphml(nx.path_graph(["north", "middle", "süd"]), tmp_path / "g.graphml")
    assert 2 in hc.resistance(hc.read(tmp_path / "g.graphml"), "north", "süd")
    table = pd.DataFrame({"source": [30, 10], "target": [10, 20], "a": [1, 1], "b": [2, 4]})
    table.to_csv(tmp_path / "g.csv", index=False)
    for column in ("b", 3):
        with pytest.warns(hc.NoteWarning, match="header"):
            graph = hc.read(str(tmp_path / "g.csv"), weight=column, fixed={30: 0})
        assert hc.solve(graph, {"20": 1}).potential == pytest.approx({10: 0.5, 20: 0.75, 30: 0})


def test_a_raster_file_is_its_lattice(tmp_path):
    cells = np.random.default_rng(1).uniform(1, 9, (5, 7))
    np.save(tmp_path / "map.npy", cells)
    assert np.array_equal(hc.solve(hc.read(tmp_path / "map.npy", across=1)).potential,
                          hc.solve(hc.lattice(cells, across=1)).potential)


@pytest.mark.filterwarnings("ignore::hypercircle.NoteWarning")
def test_a_power_grid_gives_what_the_program_gives(data, tmp_path):
    case = next((data / "grids").glob("*case300*"))
    program = os.environ.get("HYPERCIRCLE_PROGRAM") or pytest.skip("the program is not named")

    def run(*arguments):
        done = subprocess.run([program, *arguments, case, "--json"], capture_output=True)
        return json.loads(done.stdout)

    run("solve", "-o", tmp_path / "u.csv", "--flux", tmp_path / "f.csv")
    angles, flows = pd.read_csv(tmp_path / "u.csv"), pd.read_csv(tmp_path / "f.csv")
    solver = hc.Solver(hc.read(case))
    found = solver.solve()
    assert found.potential == pytest.approx(dict(zip(angles.vertex, angles.potential)), rel=1e-12)
    flux = solver.flux(None, found.potential)
    assert flux.edges == list(zip(flows.source, flows.target))
    assert np.allclose(flux.value, flows.flux, atol=1e-9)
    assert np.array_equal(solver.flux(solver.graph.load, found.potential).value, flux.value)
    with pytest.warns(hc.NoteWarning, match="takes the place of the file's own load"):
        solver.solve({1: 1})
    theirs = run("reduce", "--aggregates", "zone")
    ours = hc.reduce(solver.graph, aggregates="zone")
    assert (ours.count, ours.response.upper) == (theirs["aggregates"], theirs["response_upper"])


@pytest.mark.parametrize("content, options, cause", [
    (None, {}, "cannot open"),
    (b"", {}, "empty"),
    (b"1 2 1\n2 3 -1\n", {"format": "edge-list"}, ":2: .*signed=True"),
    (b"1 2\n", {"format": "xls"}, "format must be one of"),
    (b"1 2\n", {"format": "edge-list", "nodata": 3}, "no raster, so it takes no value.*nodata="),
])
def test_bad_files_name_their_cause(tmp_path, content, options, cause):
    path = tmp_path / os.fsdecode(b"graph\xff.txt")
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(ValueError, match=cause):
        hc.read(path, **options)


@pytest.mark.filterwarnings("ignore::hypercircle.NoteWarning")
@pytest.mark.parametrize("pattern", ["graphs/barth5.mtx", "grids/*case2869_pegase*"])
def test_a_reduction_is_the_one_that_the_program_writes(data, tmp_path, pattern):
    path = next(data.glob(pattern))
    program = os.environ.get("HYPERCIRCLE_PROGRAM") or pytest.skip("the program is not named")
    done = subprocess.run([program, "reduce", path, "--max-aggregates", "100", "--json", "-o",
                           tmp_path / "small.mtx", "--zones", tmp_path / "zones.txt",
                           "--match", "response"], capture_output=True, check=True)
    theirs = json.loads(done.stdout)
    ours = hc.reduce(hc.read(path), max_aggregates=100, match="response")
    zones = ours.aggregates.values() if isinstance(ours.aggregates, dict) else ours.aggregates
    assert list(zones) == np.loadtxt(tmp_path / "zones.txt").tolist()
    # Another Python may bring its own BLAS, whose last digits differ from the program's.
    slack = 0 if sys.base_prefix == "/usr" else 1e-9
    written = scipy.io.mmread(tmp_path / "small.mtx")
    assert abs(written - ours.laplacian).max() <= slack * written.max()
    assert abs(ours.response.lower - theirs["response_lower"]) <= slack
    assert abs(ours.response.upper - theirs["response_upper"]) <= slack
    assert [e.upper for e in ours.errors] == pytest.approx(
        [load["error_upper"] for load in theirs["loads"]], rel=slack, abs=0)
