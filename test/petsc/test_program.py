"""hypercircle-mpi, against exact fractions, the serial program, SciPy, NumPy and petsc4py."""

import gzip
import json
import os
import pathlib
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
from scipy import sparse
from scipy.sparse.linalg import spsolve

from problems import exact_solution

MPIRUN = pathlib.Path(__file__).with_name("mpirun.sh")


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def start(ranks, *words, before=()):
    """With 0 ranks, the serial program."""
    program = ([MPIRUN, str(ranks), *before, os.environ["HYPERCIRCLE_MPI"]] if ranks
               else [os.environ["HYPERCIRCLE_PROGRAM"]])
    return subprocess.run([*program, *map(str, words)], capture_output=True, text=True,
                          timeout=300, stdin=subprocess.DEVNULL)


def run(ranks, *words, status=0):
    done = start(ranks, *words, "--json")
    assert done.returncode == status, done.stderr
    return json.loads(done.stdout)


def write_rows(path, values):
    pathlib.Path(path).write_text("".join(f"{v + 1},{x!r}\n" for v, x in values.items()))


@pytest.mark.parametrize("ranks, size", [(1, 24), (2, 24), (3, 24), (4, 36), (8, 36), (8, 6)])
def test_values_hold_in_exact_fractions(ranks, size):
    """Three interleaved components: one with fixed vertices, one with a leak, and one floating."""
    draw = np.random.default_rng(ranks + size)
    weights = np.zeros((size, size))
    for v in range(3, size):
        for other in draw.choice(range(v % 3, v, 3), 2):
            weights[v, other] = weights[other, v] = 10 ** draw.uniform(-4, 4)
    fixed, leaks, load = {0: 1.5, size - 3: -0.25}, {4: 0.01}, draw.normal(size=size)
    scipy.io.mmwrite("g.mtx", sparse.coo_matrix(weights), precision=17)
    write_rows("fixed.csv", fixed)
    write_rows("leaks.csv", leaks)
    np.savetxt("f.txt", load)
    found = run(ranks, "solve", "g.mtx", "--rhs", "f.txt", "--fixed", "fixed.csv", "--leaks",
                "leaks.csv", "--balance", "-o", "u.txt", "--bounds", "b.csv", "--tol", 1e-10)

    laplacian = -np.vectorize(Fraction)(weights)
    laplacian[np.diag_indices(size)] = -laplacian.sum(1)
    laplacian[4, 4] += Fraction(leaks[4])
    matrix, right = laplacian.copy(), np.vectorize(Fraction)(load)
    right[2::3] -= right[2::3].mean()
    matrix[2], right[2] = [int(v % 3 == 2) for v in range(size)], 0
    for v, value in fixed.items():
        matrix[v], right[v] = [int(v == other) for other in range(size)], value
    exact = np.array(exact_solution(matrix, right))
    error = exact - np.vectorize(Fraction)(np.loadtxt("u.txt"))
    square = error @ laplacian @ error
    assert Fraction(found["error_lower"]) ** 2 <= square <= Fraction(found["error_upper"]) ** 2
    assert found["energy_lower"] <= exact @ laplacian @ exact <= found["energy_upper"]
    assert max(abs(error)) <= found["max_error_upper"]
    bounds = np.loadtxt("b.csv", delimiter=",", skiprows=1).tolist()
    assert all(low <= u <= high for (_, low, high), u in zip(bounds, exact))
    assert (found["components"], found["floating_components"]) == (3, 1)


def assert_like_serial(ranks, output, *words):
    theirs = run(0, "solve", *words, "-o", "serial" + output)
    ours = run(ranks, "solve", *words, "-o", "spread" + output)
    assert list(ours) == list(theirs) and list(ours["loads"][0]) == list(theirs["loads"][0])
    for key in ("vertices", "edges", "components", "floating_components", "converged"):
        assert ours[key] == theirs[key]
    read = {".npy": np.load, ".txt": np.loadtxt, ".mtx": scipy.io.mmread,
            ".csv": lambda path: np.loadtxt(path, delimiter=",", skiprows=1)}[output]
    np.testing.assert_allclose(read("spread" + output), read("serial" + output), rtol=1e-11,
                               atol=ours["max_error_upper"] + theirs["max_error_upper"])
    return ours


@pytest.mark.parametrize("ranks, output, words", [
    (3, ".npy", "grid:7x9x11,decades=3,anisotropy=5,seed=4 --across 1"),
    (8, ".csv", "grid:40x30x4 --rhs smooth:2 --rhs random --rhs indicator:77"),
    (4, ".mtx", "cycle:10,decades=1 --rhs dipole:1,6 --rhs random:3 --weights resistance"),
    (2, ".txt", "grid:30x30,decades=16 --across 0 --tol 1e-6"),
])
def test_generators(ranks, output, words):
    assert_like_serial(ranks, output, *words.split())


@pytest.mark.parametrize("ranks, shape, order, dtype, output", [
    (4, (9, 8, 7), "C", "u1", ".npy"), (8, (3, 30, 30), "F", ">f4", ".csv"),
    (3, (20, 17), "F", "i2", ".txt"),
])
def test_scans_with_closed_pores(ranks, shape, order, dtype, output):
    draw = np.random.default_rng(1)
    porosity = 0.5 if len(shape) == 3 else 0.7  # so that some pores are open, and others not
    scan = (draw.random(shape) < porosity) * draw.integers(1, 99, shape)
    np.save("scan.npy", np.array(scan, dtype, order=order))
    words = ["scan.npy", "--across", "x", "--average", "resistance"]
    found = assert_like_serial(ranks, output, *words)
    assert found["floating_components"] > 0
    checked = run(ranks, "certify", *words, "--solution", "serial" + output, "--exact")
    assert checked["relative_error_upper"] <= 1e-8
    is_rounding = checked["relative_error_upper"] < 1e-13
    assert ("error" not in checked) == ("not be resolved" in checked["notes"][-1]) == is_rounding
    run(ranks, "solve", *words, "--max-iterations", 1, "-o", "rough" + output, status=3)
    true = run(0, "certify", *words, "--solution", "rough" + output, "--exact")["error"]
    checked = run(ranks, "certify", *words, "--solution", "rough" + output, "--exact")
    assert checked["error_lower"] <= true <= checked["error_upper"] <= 1.1 * checked["error_lower"]
    assert checked["error"] == pytest.approx(true, rel=1e-4)
    assert run(ranks, "solve", *words, "--guess", "spread" + output)["iterations"] == 0
    np.save("f.npy", np.array(draw.random((2, *shape)), order=order))
    np.save("leaks.npy", np.full(shape, 0.1))
    np.save("fixed.npy", np.where(draw.random(shape) < 0.1, 2.0, np.nan))
    assert_like_serial(ranks, output, "scan.npy", "--rhs", "f.npy", "--leaks", "leaks.npy",
                       "--fixed", "fixed.npy")


def test_a_scan_that_does_not_conduct_across():
    scan = np.ones((8, 6, 6))
    scan[4] = 0
    np.save("scan.npy", scan)
    found = run(4, "solve", "scan.npy", "--across", "0")
    assert found["conductance_lower"] == found["conductance_upper"] == 0


def shuffled_system(side=40):
    """A negated Laplacian with Dirichlet rows, in a random order."""
    draw = np.random.default_rng(5)
    line = sparse.diags([1, 1], [-1, 1], shape=(side, side))
    half = sparse.triu(sparse.kronsum(line, line)).tocsr()
    half.data = 10 ** draw.uniform(-1, 1, half.nnz)
    order = draw.permutation(side * side)
    weights = (half + half.T)[order][:, order]
    matrix = (weights - sparse.diags(np.ravel(weights.sum(1)) + (order == 9))).tolil()
    for row in (3, 800, 1599):
        matrix[row] = 0
        matrix[row, row] = 2
    return matrix.tocsr(), draw.normal(size=side * side)


def test_a_scattered_matrix_is_repartitioned():
    matrix, load = shuffled_system()
    with gzip.open("a.mtx.gz", "wb") as file:
        scipy.io.mmwrite(file, matrix, precision=17)
    scipy.io.mmwrite("f.mtx", np.stack([load, 2 * load], 1), precision=17)
    found = run(4, "solve", "a.mtx.gz", "--rhs", "f.mtx", "-o", "u.txt", "-pc_type", "gamg",
                "-ksp_typo")
    assert any("repartitioned" in note for note in found["notes"])
    assert found["notes"][-1] == "PETSc has not used its option -ksp_typo"
    assert np.abs(np.loadtxt("u.txt")[:, 0] - spsolve(matrix.tocsc(), load)).max() <= found[
        "max_error_upper"]
    short = run(4, "solve", "a.mtx.gz", "--rhs", "f.mtx", "--max-iterations", 2, "--exact",
                status=3)
    assert not short["converged"] and 1e-8 < short["error"] <= short["error_upper"]


def test_limits_and_tolerances_among_the_options_of_petsc():
    words = ["grid:30x30,decades=2", "--rhs", "random"]
    short = run(2, "solve", *words, "-ksp_max_it", 2, "-ksp_rtol", 0.5, "-o", "u.txt", status=3)
    assert short["iterations"] == 2 and short["notes"][-1].startswith("-ksp_rtol has no effect")
    true = run(0, "certify", *words, "--solution", "u.txt", "--exact")["error"]
    blunt = run(2, "certify", *words, "--solution", "u.txt", "-ksp_max_it", 1, "-pc_type", "none",
                status=3)
    assert blunt["error_lower"] <= true <= min(blunt["error_upper"], short["error_upper"])


def with_petsc4py(script):
    done = subprocess.run([MPIRUN, "1", sys.executable, "-c", "from petsc4py import PETSc\n"
                           "import numpy as np, scipy.sparse\n" + script], capture_output=True)
    assert done.returncode == 0, done.stderr


def test_binary_files_of_petsc():
    matrix, load = shuffled_system()
    sparse.save_npz("a.npz", matrix.sorted_indices())
    np.save("f.npy", load)
    with_petsc4py("""
a = scipy.sparse.load_npz("a.npz")
viewer = PETSc.Viewer().createBinary("system.dat", "w")
PETSc.Mat().createAIJ(a.shape, csr=(a.indptr, a.indices, a.data)).view(viewer)
PETSc.Vec().createWithArray(np.load("f.npy")).view(viewer)
viewer.destroy()""")
    found = run(3, "solve", "system.dat", "-o", "u.petsc", "--tol", 1e-5)
    with_petsc4py("np.save('u', PETSc.Vec().load(PETSc.Viewer().createBinary('u.petsc')).array)")
    error = np.load("u.npy") - spsolve(matrix.tocsc(), load)
    assert np.abs(error).max() <= found["max_error_upper"]
    checked = run(2, "certify", "system.dat", "--solution", "u.petsc")
    assert checked["error_upper"] <= 1.1 * checked["error_lower"] <= 1.1 * found["error_upper"]

    whole = pathlib.Path("system.dat").read_bytes()
    for damaged, cause in [(whole[:-9], "truncated"), (whole[:20] + whole[24:], "lengths"),
                           (whole[:7000] + b"\x7f" + whole[7001:], "outside the matrix")]:
        pathlib.Path("bad.dat").write_bytes(damaged)
        assert_fails_once(start(3, "solve", "bad.dat"), cause)


@pytest.mark.parametrize("name", ["barth5", "spe10_layer85", "ford2"])
def test_public_graphs_when_shuffled(name):
    if not os.environ.get("HYPERCIRCLE_DATA_DIR"):
        pytest.skip("HYPERCIRCLE_DATA_DIR is not set")
    matrix = scipy.io.mmread(f"{os.environ['HYPERCIRCLE_DATA_DIR']}/graphs/{name}.mtx").tocsr()
    order = np.random.default_rng(1).permutation(matrix.shape[0])
    scipy.io.mmwrite("g.mtx", matrix[order][:, order], precision=17, symmetry="general")
    words = ["g.mtx", "--rhs", "random"]
    found = run(8, "solve", *words, "--tol", 1e-5, "-o", "u.txt")
    true = run(0, "certify", *words, "--solution", "u.txt", "--exact")["error"]  # by CHOLMOD
    sharp = run(3, "certify", *words, "--solution", "u.txt")
    assert true <= found["error_upper"] and any("repartitioned" in n for n in found["notes"])
    assert sharp["error_lower"] <= true <= sharp["error_upper"] <= 1.1 * sharp["error_lower"]


def assert_fails_once(done, cause, status=2):
    assert (done.returncode, done.stdout) == (status, ""), done.stderr
    assert done.stderr.count("hypercircle: ") == 1 and cause in done.stderr


MATRIX = "%%MatrixMarket matrix coordinate real symmetric\n4 4 7\n1 1 1\n2 1 -1\n2 2 2\n3 2 -1\n"


@pytest.mark.parametrize("content, words, cause", [
    (MATRIX + "3 3 2\n4 3 -1\n4 4 0.5\n", "in --rhs random", "in: row 4 is not diagonally"),
    (MATRIX + "3 3 2\n4 3 1\n4 4 1\n", "in --rhs random", "row 4, column 3 is positive"),
    (MATRIX + "3 3 x\n", "in --rhs random", "in:7: "),
    ("1 2\n2 3\n", "in --rhs random", "reads a graph from Matrix Market"),
    ("1\n2\n3\n", "path:9 --rhs in", "ends after 3 rows"),
    ("vertex,value\n9,1\n", "path:9 --rhs in", "must sum to zero"),
    ("vertex,value\n10,1\n", "path:9 --fixed in", "no vertex '10'"),
    ("vertex,value\n9,-1\n", "path:9 --rhs random --leaks in", "between 9 and ground"),
    ("vertex,value\n9,1\n", "path:9 --rhs random --guess in", "vertex 1 has no value"),
    ("", "path:9 --rhs random --flux f.csv", "--flux needs the serial program"),
    ("", "path:9 --rhs random --tol x", "--tol needs"),
    ("", "path:9", "--rhs or --fixed is needed"),
])
def test_an_error_on_one_rank_ends_all(content, words, cause):
    pathlib.Path("in").write_text(content)
    pathlib.Path("old.txt").write_text("kept")
    assert_fails_once(start(4, "solve", *words.split(), "-o", "old.txt"), cause)
    assert sorted(os.listdir()) == ["in", "old.txt"]
    assert pathlib.Path("old.txt").read_text() == "kept"


def test_a_bad_cell_is_named_by_its_place_in_the_whole_scan():
    scan = np.ones((8, 3, 3))
    scan[7, 1, 2] = -1
    np.save("scan.npy", scan)
    assert_fails_once(start(4, "solve", "scan.npy", "--across", 0), "layer 8, row 2, column 3")


def test_a_failed_write_leaves_the_old_file():
    pathlib.Path("old.txt").write_text("kept")
    limited = ["sh", "-c", 'ulimit -f 12000; exec "$@"', "sh"]
    done = start(3, "solve", "path:500000", "--rhs", "random", "-o", "old.txt", before=limited)
    assert_fails_once(done, "writing failed", status=1)
    assert pathlib.Path("old.txt").read_text() == "kept" and os.listdir() == ["old.txt"]


def test_a_failure_inside_petsc_on_one_rank_ends_all():
    only_last = ["sh", "-c", '[ "$OMPI_COMM_WORLD_RANK" = 2 ] && export PETSC_OPTIONS="-sub_pc_type'
                 ' none_such"; exec "$@" $PETSC_OPTIONS', "sh"]
    done = start(3, "solve", "path:9", "--rhs", "random", "-pc_type", "bjacobi", before=only_last)
    assert_fails_once(done, "none_such", status=1)


def test_a_truncated_scan_is_refused_by_its_size():
    with open("scan.npy", "wb") as file:
        np.lib.format.write_array_header_1_0(
            file, {"descr": "|u1", "fortran_order": False, "shape": (700, 700, 700)})
        file.write(bytes(1000))
    assert_fails_once(start(2, "solve", "scan.npy", "--across", "z"), "needs 343000000")
