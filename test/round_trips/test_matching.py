"""Coarsening, and reductions that are smaller than what they reduce."""

import json
import subprocess

import numpy as np
import pytest
import scipy.io
from scipy import sparse

import large_problems as problems
from conftest import refusal, write
from test_any_size import holds, true_response


def coarsened(run, weights, count):
    scipy.io.mmwrite("large.mtx", sparse.tril(weights), symmetry="symmetric")
    found = run("coarsen", "large.mtx", "--max-aggregates", str(count), "-o", "zones.txt",
                "--reduced", "small.mtx")
    zones, small = np.loadtxt("zones.txt", int), problems.weights_in("small.mtx")
    assert found["aggregates"] == zones.max() + 1 == count
    assert abs(small - problems.summed_weights(weights, zones)).max() < 1e-9
    assert "upper bound on conductance" in " ".join(found["notes"])
    return zones, small


@pytest.mark.parametrize("parts, error", [(10, 0.15), (2, 0.02)])
def test_summed_weights_keep_ten_eigenvalues(run, data, parts, error):
    weights = problems.unit_weights_in(data / "graphs" / "PGPgiantcompo.graph")
    zones, small = coarsened(run, weights, weights.shape[0] // parts)
    ratios = (problems.first_eigenvalues(small, np.bincount(zones))
              / problems.first_eigenvalues(weights, np.ones(len(zones))))[:10]
    assert 1 - 1e-8 <= ratios.min() and ratios.max() <= 1 + error


@pytest.mark.parametrize("make", [problems.digits,
                                  lambda: problems.planted_partition(4000, 6, 10, 0.25, 7)])
def test_labels_spread_as_on_the_large_graph(run, make):
    weights, labels = make()
    zones = coarsened(run, weights, len(labels) // 10)[0]
    whole = problems.propagation_accuracy(weights, labels, np.arange(len(labels)))
    assert problems.propagation_accuracy(weights, labels, zones) >= whole - 2 >= 70


def test_each_component_gets_an_aggregate(run):
    path = write("g.csv", "source,target\na,b\nb,c\nd,e\nf,g\n")
    found = run("coarsen", path, "--max-aggregates", "2")
    assert found["aggregates"] == 3 and "more_aggregates" in found["note_codes"]
    assert run("coarsen", path, "--max-aggregates", "50")["aggregates"] == 7


def test_a_coarse_problem_keeps_its_fixed_values_and_conducts_too_well(run):
    ends = write("ends.csv", "vertex,value\n1,0\n100,1\n")
    run("coarsen", "path:100", "--fixed", ends, "--max-aggregates", "12", "--reduced", "small.mtx",
        "--reduced-fixed", "fixed.csv")
    found = run("solve", "small.mtx", "--fixed", "fixed.csv")
    assert found["energy_upper"] == pytest.approx(1 / 11, rel=1e-6)


def test_what_coarsen_refuses(run):
    for words, cause in [([], "either"), (["--levels", "1", "--max-aggregates", "5"], "either"),
                         (["--max-aggregates", "0"], "max-aggregates"),
                         (["--levels", "1", "--reduced", "small.sp"], "hypercircle reduce")]:
        assert cause in refusal(run, "coarsen", "grid:5x5", *words)


def reduced(program, *words):
    done = subprocess.run([program, "reduce", *map(str, words), "--json"], check=False,
                          capture_output=True, text=True)
    found = json.loads(done.stdout)
    found["distance"] = max(1 - found["response_lower"], found["response_upper"] - 1)
    return done.returncode, found


@pytest.mark.parametrize("graph, size, count, leak", [
    ("power.mtx", 4941, 2001, False), ("tree:10000", 10000, 2500, False),
    ("cycle:3000", 3000, 2001, True)])
def test_many_terminals_meet_the_tolerance(request, program, graph, size, count, leak):
    if ":" not in graph:
        graph = request.getfixturevalue("data") / "graphs" / graph
    np.savetxt("t.txt", np.random.default_rng(1).permutation(size)[:count] + 1, fmt="%d")
    leaks = ["--leaks", write("leaks.csv", "vertex,value\n7,0.1\n")] if leak else []
    status, found = reduced(program, graph, "--terminals", "t.txt", *leaks)
    assert status == 0 and found["distance"] <= 0.07


@pytest.mark.parametrize("graph, count", [
    ("rome99.gr", 3000), ("rome99.gr", 5000), ("powerlaw:10000", 2001), ("star:10000", 1000),
    ("star:10000", 5000), ("PGPgiantcompo.graph", 2000), ("powerlaw:10000", 1000), ("path:12", 8)])
def test_no_more_edges_than_before_and_a_cause_for_each_miss(request, program, graph, count):
    words = ["--symmetrize", "mean"] if "rome" in graph else []
    if ":" not in graph:
        graph = request.getfixturevalue("data") / "graphs" / graph
    status, found = reduced(program, graph, *words, "--max-aggregates", count)
    assert found["reduced_edges"] <= found["edges"]
    assert status == (0 if found["distance"] <= 0.25 else 3)
    assert status == 0 or "--max-edges allows more" in " ".join(found["notes"])


def test_a_tolerance_wins_over_the_limit_on_edges(program):
    words = ["path:40", "--max-aggregates", 25]
    assert reduced(program, *words)[1]["reduced_edges"] <= 39
    status, found = reduced(program, *words, "--response-tol", 0.02)
    assert status == 0 and found["distance"] <= 0.02 and "many_edges" in found["note_codes"]


@pytest.mark.parametrize("words, flag", [
    (["--positive"], "--positive"), (["--max-edges", 50], "--max-edges"),
    (["--tol", 0.001], "--max-aggregates"), (["--response-tol", 1e-17], "--response-tol")])
def test_a_miss_names_its_flag(program, words, flag):
    status, found = reduced(program, "grid:30x30", "--max-aggregates", 40, *words)
    assert status == 3 and flag in " ".join(found["notes"])


@pytest.mark.parametrize("decades, words", [(1, []), (6, []), (14, []), (1, ["--positive"]),
                                            (1, ["--max-edges", 2500])])
def test_the_response_is_certain_for_weights_from_least_squares(program, decades, words):
    cells = 10 ** np.random.default_rng(decades).uniform(0, decades, (90, 90))
    np.save("sheet", cells)
    status, found = reduced(program, "sheet.npy", "--neighbours", 4, "--average", "resistance",
                            "--max-aggregates", 450, *words, "-o", "small.mtx", "--zones", "z.npy")
    assert found["response_risk"] == 0 and found["distance"] <= (0.9 if words else 0.05)
    if decades <= 6:  # Beyond that the judge loses its digits.
        zones = np.load("z.npy").ravel().astype(int)
        spread = problems.membership(zones).T.multiply(1 / np.bincount(zones)).tocsr()
        assert holds(found, true_response(problems.two_point_weights(cells, (1, 1)), spread,
                                          problems.weights_in("small.mtx")))


def test_wells_vary_little_inside_aggregates(run, data):
    places = np.random.default_rng(1).choice(13200, (4, 2), replace=False) + 1
    loads = [word for a, b in places for word in ("--rhs", f"dipole:{a},{b}")]
    found = run("reduce", str(data / "graphs" / "spe10_layer85.mtx"), *loads,
                "--max-aggregates", "250")
    assert max(load["variation_upper"] for load in found["loads"]) <= 0.1
