"""What users are handed, against exact fractions: Python's results, and the program's files as
SciPy, NetworkX and ngspice read them."""

import json
import math
import os
import re
import shutil
import subprocess
import warnings
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.io

import hypercircle as hc
from fractions_oracle import Network, add_conductance, holds, solved, zeros

SEEDS = range(48)


def as_fractions(matrix):
    return [[Fraction(x) for x in row] for row in matrix.toarray().tolist()]


def check_solution(net, potential, lower, upper, max_error):
    miss = [u - Fraction(v) for u, v in zip(net.solution(), potential)]
    assert holds(lower, net.squared_norm(miss), upper)
    assert max(map(abs, miss)) <= Fraction(max_error)


def check_reduction(net, small, totals, response, error):
    """Returns whether the bounds are finite."""
    assert net.has_response(small, *response)
    if error[1] < math.inf:
        assert holds(error[0], net.squared_miss(solved(small, totals, net.fixed)), error[1])
    return response[1] < math.inf and error[1] < math.inf


def conditions_of(net):
    graph = nx.empty_graph(net.size)
    graph.add_weighted_edges_from((a, b, weight) for (a, b), weight in net.edges.items())
    return hc.Graph(graph, signed=True, fixed=net.fixed or None, leaks=net.leaks or None)


@pytest.mark.filterwarnings("ignore:the reduced graph has .* and the large one only")
@pytest.mark.filterwarnings("ignore:the mean potentials may be off by 100%")
def test_python_hands_over_what_it_guarantees():
    finite = 0
    for net in map(Network.drawn, SEEDS):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", hc.ToleranceWarning)
            found = hc.solve(conditions_of(net), net.load)
            model = hc.reduce(conditions_of(net), net.load, aggregates=net.zones, response_tol=1e-6)
        check_solution(net, found.potential.values(), found.error.lower, found.error.upper,
                       found.max_error_upper)
        answer = model.solve(net.load)
        assert holds(answer.error.lower, net.squared_miss(answer.potential), answer.error.upper)
        finite += check_reduction(
            net, as_fractions(model.laplacian), answer.load,
            (model.response.lower, model.response.upper),
            (model.errors[0].lower, model.errors[0].upper))
    assert finite >= 0.75 * len(SEEDS)


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs the program on a network. Infinite numbers, which JSON has as null, come back so."""
    if "HYPERCIRCLE_PROGRAM" not in os.environ:
        pytest.skip("HYPERCIRCLE_PROGRAM is not set")
    program = os.path.abspath(os.environ["HYPERCIRCLE_PROGRAM"])
    monkeypatch.chdir(tmp_path)

    def call(net, command, *words):
        def table(name, heading, rows):
            (tmp_path / name).write_text(f"vertex,{heading}\n" + "".join(
                f"{v + 1},{value!r}\n" for v, value in rows))
            return [f"--{name}", name]

        (tmp_path / "graph.csv").write_text("source,target,weight\n" + "".join(
            f"{a + 1},{b + 1},{weight!r}\n" for (a, b), weight in net.edges.items()))
        flags = table("rhs", "load", enumerate(net.load))
        flags += table("fixed", "value", net.fixed.items()) if net.fixed else []
        flags += table("leaks", "leak", net.leaks.items()) if net.leaks else []
        flags += table("aggregates", "zone", enumerate(net.zones)) if command == "reduce" else []
        done = subprocess.run([program, command, "graph.csv", "--signed", "--json", *flags, *words],
                              capture_output=True, text=True, check=False)
        assert done.returncode in (0, 3), done.stderr
        return {key: math.inf if value is None else value
                for key, value in json.loads(done.stdout).items()}

    return call


def matrix_in_mtx(path):
    entries = as_fractions(scipy.io.mmread(path))
    if any(row[a] for a, row in enumerate(entries)):
        return entries
    return [[sum(row) if a == b else -x for b, x in enumerate(row)]
            for a, row in enumerate(entries)]


def matrix_in_graphml(path):
    graph = nx.read_graphml(path, node_type=int)
    matrix = zeros(len(graph))
    for a, b, weight in graph.edges(data="weight"):
        add_conductance(matrix, a - 1, b - 1, Fraction(weight))
    for a, leak in graph.nodes(data="leak_to_ground", default=0):
        add_conductance(matrix, a - 1, None, Fraction(leak))
    return matrix


def matrix_in_netlist(path):
    with open(path, encoding="ascii") as lines:
        cards = [line.split() for line in lines]
    matrix = zeros(sum(card[0][0] == "I" for card in cards))
    for _, a, b, ohms in (card for card in cards if card[0][0] == "R"):
        add_conductance(matrix, int(a) - 1, int(b) - 1 if b != "0" else None, 1 / Fraction(ohms))
    return matrix


def test_written_potentials_are_within_their_bounds(run):
    for net in map(Network.drawn, SEEDS):
        report = run(net, "solve", "-o", "u.mtx")
        check_solution(net, scipy.io.mmread("u.mtx").ravel().tolist(), report["error_lower"],
                       report["error_upper"], report["max_error_upper"])


@pytest.mark.parametrize("name, read, least_finite", [
    ("small.mtx", matrix_in_mtx, 0.75), ("small.graphml", matrix_in_graphml, 1),
    ("small.sp", matrix_in_netlist, 1)])
def test_a_written_graph_has_the_printed_guarantees(run, name, read, least_finite):
    finite = 0
    for net in map(Network.drawn, SEEDS):
        report = run(net, "reduce", "--response-tol", "1e-6", "-o", name, "--reduced-rhs", "c.mtx")
        finite += check_reduction(net, read(name), scipy.io.mmread("c.mtx").ravel().tolist(),
                                  (report["response_lower"], report["response_upper"]),
                                  (report["error_lower"], report["error_upper"]))
    assert finite >= least_finite * len(SEEDS)


@pytest.mark.skipif(shutil.which("ngspice") is None, reason="ngspice is not installed")
def test_ngspice_gets_the_printed_error_from_a_written_netlist(run, tmp_path):
    for net in map(Network.drawn, range(0, 48, 4)):  # A faint leak is beyond its precision.
        report = run(net, "reduce", "-o", "small.sp")
        text = (tmp_path / "small.sp").read_text()
        (tmp_path / "run.sp").write_text(text.replace(
            ".op\n", ".control\nset numdgt=16\nop\nprint all\n.endc\n"))
        shown = subprocess.run(["ngspice", "-b", "run.sp"], capture_output=True, text=True,
                               check=False).stdout
        volts = dict(re.findall(r"^v\((\d+)\) = (\S+)", shown, re.MULTILINE | re.IGNORECASE))
        miss = net.squared_miss([float(volts[str(a + 1)]) for a in range(report["aggregates"])])
        assert holds(report["error_lower"] * 0.999, miss, report["error_upper"] * 1.001)


def test_a_leak_that_the_diagonal_rounds_widens_the_response(run):
    net = Network(6, [0, 0, 1, 1, 2, 2], [0.0] * 6, {(v, v + 1): 1.0 for v in range(5)}, {0: 1e-13})
    report = run(net, "reduce", "--response-tol", "1e-6", "-o", "small.mtx")
    assert not report["converged"] and any(".graphml" in note for note in report["notes"])
    assert 1e-5 < report["response_upper"] - 1 < 0.1
    assert net.has_response(matrix_in_mtx("small.mtx"), report["response_lower"],
                            report["response_upper"])
    assert run(net, "reduce", "--response-tol", "1e-6", "-o", "small.graphml")["converged"]
    with pytest.warns(hc.ToleranceWarning, match="rounding of the Laplacian's diagonal"):
        model = hc.reduce(conditions_of(net), aggregates=net.zones, response_tol=1e-6)
    assert np.isfinite(model.response.upper)
    assert net.has_response(as_fractions(model.laplacian), model.response.lower,
                            model.response.upper)
