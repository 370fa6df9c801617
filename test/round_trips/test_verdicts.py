"""The exit status and the report say whether an answer is of use."""

import re
import subprocess

import numpy as np
import pandas as pd
import pytest
from conftest import refusal, write


def test_a_model_of_a_short_path_answers_a_dipole(run):
    run("reduce", "path:4", "--max-aggregates", "2", "--save", "m.model", "--zones", "z.txt")
    found = run("apply", "m.model", "--rhs", "dipole:1,4", "-o", "u.txt")
    assert np.loadtxt("u.txt")[np.loadtxt("z.txt", int)] == pytest.approx([1, 1, -1, -1], rel=0.05)
    assert found["relative_error_upper"] < 0.1


def test_the_capacities_of_a_star_sum_as_before(run):
    np.savetxt("c.txt", np.full(1001, 2.0))
    found = run("reduce", "star:1000", "--max-aggregates", "30", "--capacities", "c.txt",
                "--reduced-capacities", "small.txt", "--basis", "p.mtx")
    assert found["all_loads_error_upper"] < 0.1
    assert np.loadtxt("small.txt").sum() == pytest.approx(2002)
    assert np.loadtxt("small.txt").min() > 0


def test_a_bound_of_one_or_more_gets_a_verdict(run, program):
    words = ["reduce", "grid:30x30", "--max-aggregates", "20", "--max-edges", "19",
             "--rhs", "random"]
    found = run(*words, "--save", "m.model", status=3)
    assert "useless_bound" in found["note_codes"]
    done = subprocess.run([program, "apply", "m.model", "--rhs", "random:5"], capture_output=True,
                          text=True, check=False)
    assert done.returncode == 3
    assert "no use" in done.stderr and "reduce again" in done.stderr
    assert "inf" not in done.stdout


def test_no_load_gets_no_verdict(run):
    run("reduce", "grid:9x9", "--max-aggregates", "9", "--save", "m.model")
    np.savetxt("zero.txt", np.zeros(81))
    found = run("apply", "m.model", "--rhs", "zero.txt")
    assert found["error_upper"] == 0 and "useless_bound" not in found["note_codes"]


def test_a_load_only_at_a_fixed_vertex_moves_nothing(run):
    path = write("g.csv", "source,target,weight\na,b,0.1\na,b,0.7\nb,c,3\n")
    run("solve", path, "--fixed", write("x.csv", "vertex,value\na,0\n"),
        "--rhs", write("f.csv", "vertex,load\na,5\n"), "--flux", "flux.csv", "--flux-rows", "input")
    assert list(pd.read_csv("flux.csv").flux) == [0, 0, 0]


def test_a_factor_that_is_too_large_is_refused_with_the_limit_and_a_way_out(run):
    message = refusal(run, "resistance", "grid:100x100x100", "--edges")
    assert "500 million" in message and "--pairs" in message


def text_report(program, *words):
    return subprocess.run([program, *words], capture_output=True, text=True, check=True).stdout


def test_a_report_says_what_was_made_how_good_it_is_and_where_it_went(run, program):
    words = ["reduce", "grid:40x40", "--rhs", "dipole:100,1500", "--max-aggregates", "30",
             "-o", "small.mtx", "--zones", "zones.txt"]
    found, text = run(*words), text_report(program, *words)
    assert text.startswith("Reduced 1,600 vertices and 3,120 edges to 30 aggregates")
    response, error = (float(x) / 100 for x in re.findall(r"within (\S+)%", text))
    miss = max(1 - found["response_lower"], found["response_upper"] - 1)
    assert miss <= response <= 1.1 * miss
    assert found["relative_error_upper"] <= error <= 1.1 * found["relative_error_upper"]
    assert "Wrote small.mtx and zones.txt." in text and "weights are negative" in text


def test_a_solve_with_no_output_says_how_to_get_the_answer(run, program):
    words = ["solve", "path:3", "--rhs", "dipole:1,3"]
    assert "-o -" in text_report(program, *words)
    assert np.loadtxt(text_report(program, *words, "-o", "-").splitlines()).round(6)[0] == 1
