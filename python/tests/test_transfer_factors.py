"""Transfer factors and monitored edges, against a DC power flow in exact fractions."""

import pickle
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import hypercircle as hc

pytestmark = pytest.mark.filterwarnings("ignore::hypercircle.NoteWarning")


def seeded_case(seed, path):
    """A tree with more branches. Those of the tree may be shorts, which so close no loop."""
    draw = random.Random(seed)
    size = draw.randint(3, 9)
    pairs = [(draw.randrange(k), k) for k in range(1, size)]
    pairs += [draw.sample(range(size), 2) for _ in range(draw.randint(1, size))]
    branches = []
    for k, (a, b) in enumerate(pairs):
        x = 10 ** draw.uniform(-3, 0) * draw.choice([1, 1, 1, 1, -0.3])
        x = 0 if k < size - 1 and draw.random() < 0.25 else x
        branches.append((a, b, x, draw.uniform(-9, 9) if x and draw.random() < 0.3 else 0))
    path.write_text(
        "function mpc = seeded\nmpc.baseMVA = 100;\nmpc.bus = ["
        + "".join(f"{k + 1} {1 if k else 3} {draw.randint(0, 90)} 0 0 0 1 1 0 1 1 1 1;"
                  for k in range(size))
        + "];\nmpc.gen = [1 0 0 0 0 1 100 1 900 0];\nmpc.branch = ["
        + "".join(f"{a + 1} {b + 1} 0 {x!r} 0 0 0 0 0 {shift!r} 1;" for a, b, x, shift in branches)
        + "];\n")
    return size, branches


def exact_factors(size, branches):
    """The unknowns are the angles and the flows. The weights are the doubles nearest to 1 / x."""
    count = size + len(branches)
    rows = [[Fraction(0)] * (count + size) for _ in range(count)]
    for k, (a, b, x, _) in enumerate(branches, size):
        rows[a][k], rows[b][k], rows[k][a], rows[k][b] = map(Fraction, (1, -1, 1, -1))
        rows[k][k] = -1 / Fraction(1 / x) if x else Fraction(0)
    rows[0] = [Fraction(1)] + [Fraction(0)] * (count + size - 1)
    for v in range(1, size):
        rows[v][count + v] = Fraction(1)
    for k in range(count):
        pivot = next(r for r in range(k, count) if rows[r][k])
        rows[k], rows[pivot] = rows[pivot], rows[k]
        rows[k] = [x / rows[k][k] for x in rows[k]]
        rows = [row if row is rows[k] or not row[k] else
                [x - row[k] * y for x, y in zip(row, rows[k])] for row in rows]
    return [row[count:] for row in rows[size:]]


@pytest.mark.parametrize("first", range(0, 120, 40))
def test_grids_with_shorts_shifts_and_negative_reactances(tmp_path, first):
    for seed in range(first, first + 40):
        size, branches = seeded_case(seed, tmp_path / "seeded.m")
        grid, exact = hc.read(tmp_path / "seeded.m"), exact_factors(size, branches)
        factors, errors = hc.transfer_factors(grid, errors=True)
        for row, error, true in zip(factors, errors, exact, strict=True):
            assert max(abs(Fraction(x) - y) for x, y in zip(row, true)) <= error < 1e-6
        assert (hc.transfer_factors(grid, grid.edges) == factors).all()

        model = hc.reduce(grid, monitor=grid.edges)
        found = model.monitored_flows()
        load = [Fraction(x) for x in grid.load.values()]
        true = [(a + 1, b + 1, sum(h * f for h, f in zip(row, load))
                 - (Fraction(shift * (np.pi / 180) / x) if shift else 0))
                for (a, b, x, shift), row in zip(branches, exact)]
        assert sorted(found.edges) == sorted(grid.edges)
        for edge, flow, error in zip(found.edges, found.flows, found.errors_upper):
            line = next(line for line in true if line[:2] == edge)
            true.remove(line)
            assert abs(Fraction(flow) - line[2]) <= error < 1e-5 * max(map(abs, [1, *load]))


def test_a_pair_that_is_listed_once_has_all_its_lines(tmp_path):
    (tmp_path / "twin.sp").write_text("* twin\nR1 a 0 1\nR2 0 a 2\nR3 a 0 2\n.end\n")
    circuit = hc.read(tmp_path / "twin.sp")
    column = circuit.vertices.index("a")
    assert hc.transfer_factors(circuit, [("a", "0")])[:, column] == pytest.approx([1])
    assert hc.transfer_factors(circuit)[:, column] == pytest.approx([0.5, -0.25, 0.25])
    with pytest.raises(ValueError, match="once for each"):
        hc.transfer_factors(circuit, [("a", "0")] * 2)


def test_monitored_edges_of_any_graph_are_kept_with_the_model(tmp_path):
    graph, edges = nx.grid_2d_graph(12, 12), [((0, 0), (0, 1)), ((5, 6), (4, 6))]
    model = hc.reduce(graph, max_aggregates=6, monitor=edges, fixed={(11, 11): 2, (0, 11): 0})
    load = np.random.default_rng(1).normal(size=144)
    u = hc.solve(graph, load, fixed={(11, 11): 2, (0, 11): 0}, tol=1e-13).potential
    model.save(tmp_path / "grid.model")
    for each in model, pickle.loads(pickle.dumps(model)), hc.load(tmp_path / "grid.model"):
        found = each.monitored_flows(load)
        assert found.flows == pytest.approx([u[a] - u[b] for a, b in edges], abs=1e-8)
        assert each.monitored_by == "listed" and found.errors_upper.max() < 1e-6
    assert model.monitored == tuple(edges)


@pytest.mark.parametrize("edges,cause", [([(0, 2)], "no edge joins"), ([(0, 9)], "no vertex 9"),
                                         ([0, 1], "pairs"), ("all", "must be a list")])
def test_bad_edges(edges, cause):
    with pytest.raises(ValueError, match=cause):
        hc.transfer_factors(nx.path_graph(4), edges)
    with pytest.raises(ValueError, match=cause):
        hc.reduce(nx.path_graph(4), monitor=edges)
