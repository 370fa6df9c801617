"""The basis, saved models and fields, as SciPy reads the files."""

import pathlib

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.linalg
from scipy import sparse
from scipy.sparse.linalg import splu

from conftest import refusal
from test_equivalents import two_rings, write_hours


class Large:
    def __init__(self, path):
        self.weights = sparse.csr_matrix(scipy.io.mmread(path), dtype=float)
        self.weights.setdiag(0)
        self.matrix = sparse.csgraph.laplacian(self.weights).tocsc()
        self.factor = splu(self.matrix[1:, 1:])

    def solve(self, load):
        u = np.zeros(load.shape)
        u[1:] = self.factor.solve(load[1:])
        return u - u.mean(axis=0)

    def norm(self, x):
        return np.sqrt(np.sum(x * (self.matrix @ x), axis=0))


def spreading(path):
    zones = pd.read_csv(path)["aggregate"].values
    return sparse.csr_matrix((1 / np.bincount(zones)[zones], (np.arange(len(zones)), zones)))


@pytest.mark.parametrize("name", ["barth5", "power", "spe10_layer85"])
def test_one_guarantee_for_all_loads(run, data, name):
    path = str(data / "graphs" / f"{name}.mtx")
    found = run("reduce", path, "--max-aggregates", "250", "--basis", "P.mtx", "-o", "small.mtx",
                "--zones", "zones.csv")
    large, P, Q = Large(path), sparse.csr_matrix(scipy.io.mmread("P.mtx")), spreading("zones.csv")
    assert P.nnz <= 64 * P.shape[0] and (P.sum(axis=1) == 1).all()
    assert np.abs(Q.T @ P - np.eye(250)).max() < 1e-12

    # The worst of all loads, from the error's matrix on the differences from the first aggregate.
    drops = np.vstack([-np.ones(249), np.eye(249)])
    inverse = np.linalg.pinv(scipy.io.mmread("small.mtx").toarray(), hermitian=True)
    response = drops.T @ (Q.T @ large.solve(Q @ drops))
    miss = P @ (inverse @ drops) - large.solve(Q @ drops)
    worst = np.sqrt(scipy.linalg.eigvalsh(miss.T @ (large.matrix @ miss), response).max())
    assert found["all_loads_error_upper"] / 1.5 < worst <= found["all_loads_error_upper"] <= 0.12


def test_the_field_for_new_well_rates(run, data):
    path = str(data / "graphs" / "spe10_layer85.mtx")
    given = str(data / "loads" / "spe10_layer85_wells.csv")
    found = run("reduce", path, "--rhs", given, "--max-aggregates", "250", "--save", "rock.model",
                "--zones", "zones.csv", "-o", "small.mtx")
    large, Q, wells = Large(path), spreading("zones.csv"), pd.read_csv(given).values
    loads = np.zeros((13200, 4))
    rates = np.random.default_rng(1).normal(size=(5, 3))
    loads[wells[:, 0].astype(int) - 1] = np.c_[wells[:, 1], rates]
    loads[int(wells[0, 0]) - 1] -= loads.sum(axis=0)
    u = large.solve(loads)
    variation = np.linalg.norm(u[:, 0] - (Q > 0) @ (Q.T @ u[:, 0])) / np.linalg.norm(u[:, 0])
    assert variation <= found["loads"][0]["variation_upper"] < min(0.1, variation + 0.005)

    np.savetxt("new.txt", loads, fmt="%.17g")
    for words in (["--rhs", "new.txt", "-o", "means.txt"], ["--means", "means.txt"]):
        found = run("apply", "rock.model", *words, "--field", "u.txt", "--flux", "flux.csv")
        if "--means" in words:
            loads = Q @ (scipy.io.mmread("small.mtx") @ np.loadtxt("means.txt"))
            u = large.solve(loads)
        bounds = pd.DataFrame(found["loads"])
        errors = large.norm(np.loadtxt("u.txt") - u) / large.norm(u)
        assert (errors <= bounds["field_error_upper"]).all() and found["field_error_upper"] < 0.15
        table = pd.read_csv("flux.csv").values
        i, j, flux = table[:, 0].astype(int) - 1, table[:, 1].astype(int) - 1, table[:, 2:]
        w = np.asarray(large.weights[i, j]).T
        errors = np.sqrt(np.sum((flux - w * (u[i] - u[j])) ** 2 / w, axis=0)) / large.norm(u)
        assert (errors <= bounds["flux_error_upper"]).all() and found["flux_error_upper"] < 0.15
        outflow = np.zeros_like(u)
        np.add.at(outflow, i, flux)
        np.subtract.at(outflow, j, flux)
        assert np.abs(outflow - loads).max() < 1e-9


def test_on_terminals_the_basis_is_wards_matrix(run):
    np.savetxt("t.txt", [30, 1, 17, 64], fmt="%d")
    run("reduce", "grid:8x8", "--terminals", "t.txt", "--basis", "P.csv")
    line = sparse.diags([1.0, 1.0], [-1, 1], shape=(8, 8))
    A = sparse.csgraph.laplacian(sparse.kronsum(line, line).toarray())
    A[[29, 0, 16, 63]] = np.eye(64)[[29, 0, 16, 63]]
    P = pd.read_csv("P.csv").pivot(index="vertex", columns="aggregate", values="value").fillna(0)
    assert P.values == pytest.approx(np.linalg.solve(A, np.eye(64)[:, [29, 0, 16, 63]]), abs=1e-4)


def test_a_tighter_basis_takes_more_entries(run):
    words = ["reduce", "grid:16x16x16,decades=2", "--max-aggregates", "150", "--basis", "P.mtx"]
    usual, tight = run(*words), run(*words, "--basis-tol", "0.002")
    assert usual["basis_entries"] <= 64 * 16**3 < tight["basis_entries"]
    assert tight["basis_error_upper"] <= 0.002


def test_new_fixed_values_and_a_map(run):
    np.save("map.npy", np.random.default_rng(2).uniform(0.1, 1, (12, 15)))
    pathlib.Path("old.csv").write_text("vertex,value\n1,1\n2,1\n180,0\n")
    pathlib.Path("new.csv").write_text("vertex,a,b\n1,5,2\n2,5,2\n180,-1,7\n")
    run("reduce", "map.npy", "--fixed", "old.csv", "--max-aggregates", "20", "--save", "m.model.gz")
    run("solve", "map.npy", "--fixed", "new.csv", "--rhs", "dipole:40,99", "-o", "true.txt")
    pathlib.Path("map.npy").unlink()
    found = run("apply", "m.model.gz", "--fixed", "new.csv", "--rhs", "dipole:40,99", "--exact",
                "--field", "u.txt", "--tol", "1e-6")
    assert np.loadtxt("u.txt") == pytest.approx(np.loadtxt("true.txt"), abs=1e-4)
    for one in found["loads"]:
        assert one["relative_error"] <= one["relative_error_upper"]
        assert one["relative_error_upper"] <= found["all_loads_error_upper"]
    run("apply", "m.model.gz", "--field", "u.npy", "--svg", "u.svg")
    assert np.load("u.npy")[[0, 0, 11], [0, 1, 14]].tolist() == [1, 1, 0]
    for rows, cause in [("1,3\n", "one vertex of the reduced"), ("7,3\n", "vertex 7 was not")]:
        pathlib.Path("bad.csv").write_text("vertex,value\n" + rows)
        assert cause in refusal(run, "apply", "m.model.gz", "--fixed", "bad.csv")


def test_a_model_takes_the_right_hand_sides_of_its_matrix(run):
    A = sparse.diags([1.0, -2.0, 1.0], [-1, 0, 1], shape=(30, 30)).tolil()
    A[0, :2], A[29, 28:] = [4, 0], [0, 1]
    scipy.io.mmwrite("A.mtx", A)
    b = np.random.default_rng(3).normal(size=(30, 2))
    np.savetxt("b.txt", b, fmt="%.17g")
    np.savetxt("first.txt", b[:, 0], fmt="%.17g")
    run("reduce", "A.mtx", "--rhs", "first.txt", "--max-aggregates", "6", "--save", "A.model")
    run("apply", "A.model", "--rhs", "b.txt", "--field", "u.txt", "--tol", "1e-8")
    assert np.loadtxt("u.txt") == pytest.approx(np.linalg.solve(A.toarray(), b), abs=1e-6)


@pytest.mark.parametrize("way", [["--max-aggregates", "4"], ["--terminals", "t.txt"],
                                 ["--match", "flows", "--aggregates", "area"]])
def test_a_saved_case_takes_hours(run, way):
    large = two_rings()
    hours = np.random.default_rng(2).normal(0, 50, (6, 3))
    write_hours(large, hours)
    pathlib.Path("t.txt").write_text("5\n2\n")
    run("reduce", "large.m", *way, "--save", "case.model")
    # Two areas say nothing of the mean angles, but the field is the large grid's all the same.
    run("apply", "case.model", "--dispatch", "hours.csv", "--flux", "flows.csv", "--tol", "1e-7",
        status=3 if "flows" in way else 0)
    assert 100 * pd.read_csv("flows.csv").values[:, 2:] == pytest.approx(
        large.solve(hours)[1], abs=1e-3)


def test_a_damaged_model_is_refused(run):
    run("reduce", "grid:9x9", "--max-aggregates", "5", "--save", "good.model")
    good = pathlib.Path("good.model").read_bytes()
    start = good.index(b"\n") + 1

    def cause(content):
        pathlib.Path("bad.model").write_bytes(content)
        return refusal(run, "apply", "bad.model", "--rhs", "smooth")

    for length in [0, 5, start - 1, start, start + 11, len(good) // 2, len(good) - 1]:
        assert "bad.model: the model is truncated" in cause(good[:length])
    for at in range(start, len(good), 499):
        assert "altered" in cause(good[:at] + bytes([good[at] ^ 4]) + good[at + 1:])
    assert "altered" in cause(good + b"\0")
    assert "truncated" in cause(good[:start] + b"\xff" * 8 + good[start + 8:])
    assert "version 5, from a newer" in cause(good.replace(b"model 4", b"model 5", 1))
    assert "not a saved model" in cause(b"1 2\n2 3\n")
    assert "saved model" in refusal(run, "solve", "good.model", "--rhs", "smooth")


def test_capacities_are_the_default_shares(run):
    volumes = np.random.default_rng(4).uniform(0, 3, 100)
    np.savetxt("volumes.txt", volumes, fmt="%.17g")
    words = ["reduce", "grid:10x10", "--max-aggregates", "7", "--zones", "zones.csv"]
    shared = run(*words, "--shares", "volumes.txt")
    found = run(*words, "--capacities", "volumes.txt", "--reduced-capacities", "m.txt")
    assert found["error_upper"] == shared["error_upper"]
    assert np.loadtxt("m.txt") == pytest.approx(
        np.bincount(pd.read_csv("zones.csv")["aggregate"], volumes))
    np.savetxt("volumes.txt", volumes - 1)
    assert "capacities must not be negative" in refusal(run, *words, "--capacities", "volumes.txt")
