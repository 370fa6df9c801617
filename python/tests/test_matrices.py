"""SciPy's matrices, in every form, against spsolve and exact fractions."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
from scipy import sparse
from scipy.sparse.linalg import cg, spsolve

import hypercircle as hc
from problems import energy_norm, exact_solution, grid_adjacency, grounded_grid, laplacian


def whole_grid():
    adjacency = grid_adjacency(6, 5, decades=1)
    adjacency.data = np.ceil(adjacency.data)
    return laplacian(adjacency, np.arange(30) % 7 == 0), np.arange(30.0) - 9


def test_agrees_with_spsolve():
    A, b = grounded_grid(90, 70)
    exact = spsolve(A.tocsc(), b)
    found = hc.solve(A, b, tol=1e-6, threads=2)
    assert found.converged and found.error.relative_upper <= 1e-6
    assert found.error.lower <= energy_norm(A, found.potential - exact) <= found.error.upper
    assert np.abs(found.potential - exact).max() <= found.max_error_upper
    assert b @ exact in found.energy
    assert np.array_equal(found.potential, hc.solve(A, b, tol=1e-6).potential)


@pytest.mark.parametrize("tol", [1e-2, 1e-8, 1e-13])
def test_bounds_hold_in_exact_fractions(tol):
    A, b = whole_grid()
    exact = exact_solution(A.toarray().tolist(), b.tolist())
    solver = hc.Solver(A)
    found = solver.solve(b, tol=tol)
    error = [u - Fraction(v) for u, v in zip(exact, found.potential)]
    entries = A.tocoo()
    square = sum(error[i] * Fraction(a) * error[j]
                 for i, j, a in zip(entries.row, entries.col, entries.data))
    assert Fraction(found.error.lower) ** 2 <= square <= Fraction(found.error.upper) ** 2
    assert max(map(abs, error)) <= found.max_error_upper
    around = solver.enclose(b, found.potential)
    assert all(float(low) <= u <= float(high)
               for low, u, high in zip(around.lower, exact, around.upper))
    flux = solver.flux(b, found.potential)
    assert len(flux.edges) == 49
    for (i, j), low, high in zip(flux.edges, flux.lower.tolist(), flux.upper.tolist()):
        assert low <= Fraction(-A[i, j]) * (exact[i] - exact[j]) <= high


@pytest.mark.parametrize("kind", ["matrix", "array"])
@pytest.mark.parametrize("form", ["bsr", "coo", "csc", "csr", "dia", "dok", "lil"])
@pytest.mark.parametrize("dtype", ["i1", "i2", "i4", "i8", "f4", "f8", "g"])
def test_every_format_and_type(kind, form, dtype):
    A, b = whole_grid()
    given = getattr(sparse, f"{form}_{kind}")(A.astype(dtype))
    assert np.array_equal(hc.solve(given, b.astype(dtype)).potential, hc.solve(A, b).potential)


@pytest.mark.parametrize("dtype", ["?", "u1", "u8", "f8"])
def test_an_adjacency_matrix_is_noted(dtype):
    pattern = grid_adjacency(4, 4, decades=0)
    with pytest.warns(hc.NoteWarning, match="adjacency") as caught:
        graph = hc.Graph(pattern.astype(dtype))
    assert [w.filename for w in caught] == [__file__]
    assert (graph.laplacian != laplacian(pattern)).nnz == 0


def scrambled(A, form, width):
    """Each entry in two parts of opposite signs, in a random order, and locked against writes."""
    entries = A.tocoo()
    order = np.random.default_rng(2).permutation(2 * entries.nnz)
    row, column = np.tile(entries.row, 2)[order], np.tile(entries.col, 2)[order]
    data = np.concatenate([3 * entries.data, -2 * entries.data])[order]
    if form == "coo":
        given = sparse.coo_matrix((data, (row, column)))
        given.row, given.col = row.astype(width), column.astype(width)
        return given, [given.data, given.row, given.col]
    order = np.argsort(row, kind="stable")
    starts = np.searchsorted(row[order], np.arange(A.shape[0] + 1))
    given = getattr(sparse, f"{form}_matrix")((data[order], column[order], starts))
    given.indices, given.indptr = given.indices.astype(width), given.indptr.astype(width)
    return given, [given.data, given.indices, given.indptr]


@pytest.mark.parametrize("form", ["coo", "csr", "csc"])
@pytest.mark.parametrize("width", [np.int32, np.int64])
@pytest.mark.parametrize("dtype", ["i4", "f4", "f8"])
def test_repeats_add_and_arguments_stay(form, width, dtype):
    A, b = whole_grid()
    given, arrays = scrambled(A.astype(dtype), form, width)
    guess = np.ones(30)
    before = pickle.dumps((given, b, guess))
    for array in (*arrays, b, guess):
        array.flags.writeable = False
    found = hc.solve(given, b, guess=guess)
    for array in (*arrays, b, guess):
        array.flags.writeable = True
    assert pickle.dumps((given, b, guess)) == before
    assert np.allclose(found.potential, spsolve(A.tocsc(), b), rtol=1e-6)


def test_single_precision_rows_are_no_leaks():
    A = laplacian(grid_adjacency(20, 20)).astype(np.float32)
    with pytest.warns(hc.NoteWarning, match="single precision"):
        found = hc.solve(A, {0: 1, -1: -1})
    assert abs(found.potential.mean()) < 1e-12


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("form", ["csr", "csc"])
def test_dirichlet_rows_and_negation(sign, form):
    A = laplacian(grid_adjacency(8, 8)).tolil() * sign
    for row in (0, 63):
        A[row] = 0
        A[row, row] = 2
    A, b = A.asformat(form), np.linspace(1, 3, 64)
    exact = spsolve(A.tocsc(), b)
    assert np.allclose(hc.solve(A, b).potential, exact, rtol=1e-6)
    assert hc.certify(A, b, exact, one_sweep=True).relative_upper < 1e-9
    model = hc.reduce(A, b, max_aggregates=20)
    assert sorted(model.fixed.values()) == [0.5, 1.5]
    assert model.solve(b).error.upper == model.errors[0].upper
    with pytest.raises(ValueError, match="Dirichlet rows"):
        model.solve(2 * b)


def test_same_graph_as_from_a_file(tmp_path):
    A, _ = grounded_grid(7, 9)
    scipy.io.mmwrite(tmp_path / "a.mtx", A, precision=17)
    assert (hc.read(tmp_path / "a.mtx").laplacian != hc.Graph(A).laplacian).nnz == 0


def test_half_a_matrix_is_noted():
    A, b = whole_grid()
    with pytest.warns(hc.NoteWarning, match="49 entries with no mirror image"):
        found = hc.solve(sparse.triu(A), b)
    assert np.array_equal(found.potential, hc.solve(A, b).potential)


def test_certifies_what_cg_returns():
    A, b = grounded_grid(40, 40, decades=4)
    rough, _ = cg(A, b, maxiter=30, atol=0)
    true = energy_norm(A, rough - spsolve(A.tocsc(), b))
    found = hc.certify(A, b, rough, indicators=True)
    assert found.lower <= true <= found.upper <= 1.1 * found.lower
    assert found.indicators.sum() == pytest.approx(found.upper ** 2, rel=0.05)
    assert true in hc.certify(A, b, rough, one_sweep=True)


def test_many_loads_and_update():
    A, _ = grounded_grid(30, 20)
    loads = np.random.default_rng(3).normal(size=(600, 5))
    solver = hc.Solver(A)
    for matrix in (A, grounded_grid(30, 20, seed=5)[0], 3 * A):
        solver.update(matrix)
        exact = spsolve(matrix.tocsc(), loads)
        for given in (loads, list(loads.T), sparse.csr_matrix(loads)):
            found = solver.solve(given, tol=1e-6)
            assert np.abs(found.potential - exact).max() <= found.max_error_upper
            for one, column in zip(found.loads, exact.T):
                assert energy_norm(matrix, one.potential - column) <= one.error.upper
    with pytest.raises(ValueError, match="same vertices"):
        solver.update(grounded_grid(5, 5)[0])
    assert np.array_equal(solver.solve(loads, tol=1e-6).potential, found.potential)


def test_a_missed_tolerance_warns_and_the_bound_holds():
    A, b = grounded_grid(120, 120, decades=5)
    with pytest.warns(hc.ToleranceWarning, match="missed the tolerance 1e-08"):
        found = hc.solve(A, b, max_iterations=1)
    assert not found.converged
    assert energy_norm(A, found.potential - spsolve(A.tocsc(), b)) <= found.error.upper
    assert "converged=False" in repr(found) and len(repr(found)) < 300


def test_balance_and_inexact_numbers_are_noted():
    L = laplacian(grid_adjacency(3, 3))
    with pytest.warns(hc.NoteWarning, match="removed the load's mean"):
        found = hc.solve(L, np.arange(9), balance=True)
    assert np.allclose(L @ found.potential, np.arange(9) - 4, atol=1e-5)
    with pytest.warns(hc.NoteWarning, match="rounded the load"):
        hc.solve(L, np.array([2**60 + 1, -2**60 - 1] + [0] * 7))


PATH = sparse.csr_matrix([[1.0, -1, 0], [-1, 2, -1], [0, -1, 1]])
FLOW = [1, 0, -1]


def edited(row, column, value):
    matrix = PATH.tolil()
    matrix[row, column] = value
    return matrix


def with_index(index):
    matrix = PATH.copy()
    matrix.indices[1] = index
    return matrix


@pytest.mark.parametrize("graph, load, options, cause", [
    (PATH.toarray(), FLOW, {}, "csr_matrix for a dense matrix, .* lattice for a map"),
    (PATH[:2], FLOW, {}, "square"),
    (sparse.csr_matrix((0, 0)), [], {}, "no rows"),
    (PATH * 1j, FLOW, {}, "complex"),
    (with_index(-1), FLOW, {}, "out of the range"),
    (edited(0, 1, np.nan), FLOW, {}, r"entry \(0, 1\) is nan"),
    (edited(0, 2, 0.5), FLOW, {}, r"signs are mixed.*signed=True"),
    (edited(0, 1, -0.5), FLOW, {}, "from 0 to 1.*symmetrize='mean', 'max' or 'sum'"),
    (edited(2, 2, 0.5), FLOW, {}, "row 2 is not diagonally dominant"),
    (PATH, [1, 0, 0], {}, "must sum to zero.*balance=True"),
    (PATH, [1, -1], {}, r"shape \(2,\)"),
    (PATH, [1, np.inf, 0], {}, "inf at vertex 1"),
    (PATH, ["1", "0", "-1"], {}, "real numbers"),
    (PATH, {3: 1}, {}, "no vertex 3"),
    (PATH, {2: 1, -1: -1}, {}, "twice"),
    (PATH, None, {}, "load is needed"),
    (PATH, FLOW, {"tol": -1}, "tol must be"),
    (PATH, FLOW, {"tol": np.nan}, "tol must be"),
    (PATH, FLOW, {"threads": -1}, "threads must be"),
    (PATH, FLOW, {"guess": {0: 1}}, "no value for vertex 1"),
    (PATH, FLOW, {"weights": "ohms"}, "weights must be one of 'conductance'"),
    (PATH, FLOW, {"fixed": {0: np.nan}}, "nan at vertex 0"),
    (PATH, FLOW, {"leaks": {0: -1}}, "not negative"),
    (PATH, FLOW, {"merge": [0, 1]}, "list of groups"),
    (PATH, FLOW, {"across": 0}, "needs a lattice"),
])
def test_bad_input_names_its_cause(graph, load, options, cause):
    with pytest.raises(ValueError, match=cause) as caught:
        hc.solve(graph, load, **options)
    assert "--" not in str(caught.value)


def test_errors_and_notes_carry_codes():
    with pytest.raises(hc.InputError) as refused:
        hc.solve(PATH, [1, 0, 0])
    assert refused.value.code == "unbalanced_load"
    with pytest.warns(hc.NoteWarning) as told:
        hc.solve(PATH, [1, 0, 0], balance=True)
    assert [warning.message.code for warning in told] == ["load_balanced"]


def test_both_methods_give_the_same_answers():
    A, _ = grounded_grid(30, 20)
    loads = np.random.default_rng(1).normal(size=(600, 3))
    direct, iterated = (hc.solve(A, loads, method=way) for way in ("direct", "multilevel"))
    assert direct.iterations == 1 < iterated.iterations and direct.converged
    assert direct.potential == pytest.approx(np.linalg.solve(A.toarray(), loads), abs=1e-9)
    with pytest.raises(ValueError, match="multilevel"):
        hc.solve(A, loads, method="cholesky")
