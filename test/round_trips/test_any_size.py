"""Reduced graphs of over 2,000 vertices, as SciPy and ngspice judge the files."""

import json
import os
import subprocess

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh, splu

import large_problems as problems
from conftest import refusal


def grounded_solver(weights):
    factor = splu(sparse.csgraph.laplacian(weights).tocsc()[1:, 1:])
    return lambda load: np.concatenate([np.zeros_like(load[:1]), factor.solve(load[1:])])


def true_response(weights, spread, small):
    """The extreme eigenvalues of S^+ L^+, by ARPACK. The first aggregate is the ground."""
    solve, count = grounded_solver(weights), small.shape[0]

    def response(load):
        means = spread.T @ solve(spread @ np.concatenate([[-load.sum()], load]))
        return means[1:] - means[0]

    reduced = sparse.csgraph.laplacian(small).tocsc()[1:, 1:]
    product = LinearOperator(reduced.shape, lambda y: reduced @ response(reduced @ y))
    ends = eigsh(product, 2, reduced, which="BE", tol=1e-4, v0=np.cos(np.arange(count - 1)),
                 return_eigenvectors=False)
    return 1 / ends.max(), 1 / ends.min()


def holds(found, true):
    return found["response_lower"] <= true[0] <= true[1] <= found["response_upper"]


def allowing_a_miss(*words):
    done = subprocess.run([os.environ["HYPERCIRCLE_PROGRAM"], *words, "--json"], check=False,
                          capture_output=True, text=True)
    assert done.returncode == 3, done.stderr
    return json.loads(done.stdout)


class Rock:
    """With a permeability for each axis, pore volumes, and two wells."""

    def __init__(self):
        random = np.random.default_rng(1)
        kx, ky, kz, self.volumes = 10 ** random.uniform(-1, 1, (4, 4, 50, 50))
        self.weights = problems.two_point_weights(kx, (2, 10, 20), {0: kz / 100, 1: ky})
        self.rates = np.zeros(kx.shape)
        self.rates[:, 3, 4], self.rates[:, 44, 47] = 1, -1
        for name, cells in ("kx", kx), ("ky", ky), ("kz", kz / 100), ("volumes", self.volumes), (
                "rates", self.rates):
            np.save(name, cells)
        self.words = ["kx.npy", "--along", "y=ky.npy", "--along", "z=kz.npy", "--cell-size",
                      "2,10,20", "--average", "resistance"]

    def spread(self, shares):
        self.zones = np.load("zones.npy").ravel().astype(int)
        return problems.membership(self.zones).T.multiply(
            (shares / np.bincount(self.zones, shares)[self.zones])[:, None]).tocsr()


def test_rock_with_kept_wells_and_capacities_and_its_saved_model(run):
    rock = Rock()
    np.savetxt("wells.txt", np.flatnonzero(rock.rates) + 1, fmt="%d")
    found = run("reduce", *rock.words, "--max-aggregates", "2500", "--rhs", "rates.npy", "--keep",
                "wells.txt", "--capacities", "volumes.npy", "--reduced-capacities", "masses.txt",
                "-o", "small.mtx", "--zones", "zones.npy", "--save", "rock.model")
    spread, small = rock.spread(rock.volumes.ravel()), problems.weights_in("small.mtx")
    assert (found["aggregates"], found["response_risk"]) == (2500, 1e-9)
    assert 0.75 <= found["response_lower"] and 1.05 < found["response_upper"] <= 1.25
    assert small.nnz <= rock.weights.nnz
    assert holds(found, true_response(rock.weights, spread, small))
    assert np.all(np.bincount(rock.zones)[rock.zones[np.flatnonzero(rock.rates)]] == 1)
    assert np.allclose(np.loadtxt("masses.txt"), np.bincount(rock.zones, rock.volumes.ravel()))

    # The norm of a miss is the least energy of a potential with those means.
    matrix = sparse.csgraph.laplacian(rock.weights)
    u = grounded_solver(rock.weights)(rock.rates.ravel())
    miss = grounded_solver(small)(np.bincount(rock.zones, rock.rates.ravel())) - spread.T @ u
    least = splu(sparse.bmat([[matrix, spread], [spread.T, None]]).tocsc()).solve(
        np.concatenate([0 * u, miss]))[:len(u)]
    error = np.sqrt(least @ matrix @ least)
    assert found["error_lower"] <= error <= found["error_upper"] <= 1.1 * error

    applied = run("apply", "rock.model", "--rhs", "dipole:17,9000", "-o", "means.txt",
                  "--reduced-rhs", "loads.txt", "--field", "field.npy")
    u = grounded_solver(rock.weights)(np.bincount([16, 8999], [1, -1], len(u)))
    for means in np.loadtxt("means.txt"), grounded_solver(small)(np.loadtxt("loads.txt")):
        assert np.ptp(means - spread.T @ u) <= 1e-6 * np.ptp(u)
    off = np.load("field.npy").ravel() - u
    assert off @ matrix @ off <= applied["loads"][0]["field_error_upper"] ** 2 * (u @ matrix @ u)
    assert applied["response_risk"] == 1e-9


def test_given_zones_with_positive_weights_and_with_too_few_edges(run):
    rock = Rock()
    z, y, x = np.indices(rock.rates.shape)
    np.save("blocks", np.ravel_multi_index((z, y // 2, x // 2), (4, 25, 25)))
    words = ["reduce", *rock.words, "--aggregates", "blocks.npy", "-o", "small.mtx"]
    found = allowing_a_miss(*words, "--positive", "--zones", "zones.npy")
    spread, small = rock.spread(np.ones(z.size)), problems.weights_in("small.mtx")
    assert np.array_equal(rock.zones, np.load("blocks.npy").ravel()) and small.min() >= 0
    assert holds(found, true_response(rock.weights, spread, small))
    assert 0.4 < found["response_lower"] and found["response_upper"] < 2

    found = allowing_a_miss(*words, "--response-tol", "0.01", "--max-edges", str(found["edges"]))
    assert found["reduced_edges"] == found["edges"] and "edge_limit" in found["note_codes"]
    assert holds(found, true_response(rock.weights, spread, problems.weights_in("small.mtx")))


def test_flows_between_many_aggregates(run):
    rock = Rock()
    found = run("reduce", *rock.words, "--max-aggregates", "2200", "--rhs", "rates.npy", "--match",
                "flows", "-o", "small.mtx", "--zones", "zones.npy")
    zones, small = np.load("zones.npy").ravel().astype(int), problems.weights_in("small.mtx")
    u = grounded_solver(rock.weights)(rock.rates.ravel())
    y = grounded_solver(small)(np.bincount(zones, rock.rates.ravel()))
    true, carried = problems.interface_flows(rock.weights, zones, small, u, y)
    assert small.min() >= 0 and small.nnz == 2 * len(true) and found["response_risk"] == 1e-9
    assert np.abs(carried - true).max() <= found["flow_error_upper"]
    assert (np.linalg.norm(carried - true) / np.linalg.norm(true)
            <= found["relative_flow_error_upper"] <= 0.05)


def test_ten_thousand_terminals_around_one_piece(run):
    cells = 10 ** np.random.default_rng(2).uniform(0, 1, (220, 220))
    np.save("sheet", cells)
    terminals = np.arange(cells.size).reshape(cells.shape)[10:210:2, 10:210:2].ravel()
    np.savetxt("terminals.txt", terminals + 1, fmt="%d")
    found = run("reduce", "sheet.npy", "--neighbours", "4", "--average", "resistance",
                "--terminals", "terminals.txt", "-o", "small.mtx")
    small = problems.weights_in("small.mtx")
    spread = sparse.identity(cells.size, format="csc")[:, terminals]
    assert found["aggregates"] == 10000 and small.min() >= 0
    assert holds(found, true_response(problems.two_point_weights(cells, (1, 1)), spread, small))


def test_a_supply_grid_by_ngspice(run):
    grid = problems.SupplyGrid(side=100, port_count=2100, seed=1)
    grid.write("grid.sp", "ports.txt")
    found = run("reduce", "grid.sp", "--terminals", "ports.txt", "--response-tol", "0.05",
                "--keep-names", "-o", "ports.sp")
    assert 0.95 <= found["response_lower"] and found["response_upper"] <= 1.05
    own, other = grid.misses_by_ngspice("grid.sp", "ports.sp")
    assert own <= 1e-6 and other <= 0.05


@pytest.mark.parametrize("name, parts", [("barth5.mtx", 2), ("PGPgiantcompo.graph", 2),
                                         ("barth5.mtx", 10), ("PGPgiantcompo.graph", 10)])
def test_the_first_eigenvalues_stay(run, data, name, parts):
    weights = problems.unit_weights_in(data / "graphs" / name)
    found = run("reduce", str(data / "graphs" / name), "--max-aggregates",
                str(weights.shape[0] // parts), "-o", "small.mtx", "--zones", "zones.txt")
    own = problems.first_eigenvalues(problems.weights_in("small.mtx"),
                                     np.bincount(np.loadtxt("zones.txt", int)))
    assert np.allclose(own, problems.first_eigenvalues(weights, np.ones(weights.shape[0])),
                       rtol=0.05, atol=0)
    assert found["reduced_edges"] <= found["edges"]


def test_a_raster_for_each_axis(run):
    kx, kz = np.full((3, 4, 5), 2.0), np.full((3, 4, 5), 0.5)
    kz[1, :2] = 0  # A barrier to the vertical flow, in half of the columns.
    kx[:, :, 0] = 0  # These cells conduct only vertically.
    np.save("kx", kx)
    np.save("kz", kz)
    found = run("solve", "kx.npy", "--along", "z=kz.npy", "--average", "resistance", "--rhs",
                "dipole:3,60", "-o", "u.npy", "--balance")
    weights = problems.two_point_weights(kx, (1, 1, 1), {0: kz})
    weights.eliminate_zeros()
    assert found["edges"] == weights.nnz // 2
    u = np.nan_to_num(np.load("u.npy").ravel())
    assert np.allclose(sparse.csgraph.laplacian(weights) @ u, np.bincount([2, 59], [1, -1]),
                       atol=1e-6)

    np.save("short", kz[:2])
    kz[2, 1, 1] = np.nan
    np.save("holed", kz)
    np.save("flat", kx[0])
    for words, cause in [(["kx.npy", "--along", "z=short.npy"], "short.npy: the raster does not"),
                         (["kx.npy", "--along", "z=holed.npy"], "though the map has data"),
                         (["kx.npy", "--along", "z=kz.npy", "--along", "0=kz.npy"], "another"),
                         (["kx.npy", "--along", "w=kz.npy"], "the axis must be"),
                         (["flat.npy", "--along", "y=flat.npy", "--neighbours", "8"], "diagonal"),
                         (["grid:3x3", "--along", "y=flat.npy"], "this is no raster")]:
        assert cause in refusal(run, "info", *words)


@pytest.mark.parametrize("side,ports", [(12, 23), (16, 51), (24, 115)])
def test_inner_vertices_do_not_keep_a_mesh_from_shrinking(run, side, ports):
    problems.SupplyGrid(side=side, port_count=ports, seed=3).write("grid.sp", "ports.txt")
    usual, plain = (run("reduce", "grid.sp", "--terminals", "ports.txt", "-o", "ports.sp", *more)
                    for more in [(), ("--inner-vertices", "no")])
    assert usual["reduced_edges"] <= plain["reduced_edges"] < 0.9 * usual["edges"]
