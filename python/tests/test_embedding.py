"""The solver inside other people's code: Krylov methods, fits, time loops and clustering."""

import inspect
import pathlib
import pickle
import runpy
import warnings

import networkx as nx
import numpy as np
import pytest
from scipy import linalg, sparse, spatial
from scipy.sparse.linalg import cg, lobpcg, spsolve

import hypercircle as hc

RELATIVE = "rtol" if "rtol" in inspect.signature(cg).parameters else "tol"


def weighted_grid(side):
    return hc.read(f"grid:{side}x{side},decades=4").laplacian


@pytest.mark.parametrize("form", ["floating", "leaking", "negated", "dirichlet"])
def test_cg_converges_quickly_and_silently(form, capfd):
    A = weighted_grid(150)
    load = np.random.default_rng(0).normal(size=A.shape[0])
    load -= load.mean()
    if form != "floating":
        A = A + sparse.diags((np.arange(A.shape[0]) % 1000 == 0) * 1.0)
    if form == "negated":
        A = -A
    if form == "dirichlet":
        free = sparse.diags((np.arange(A.shape[0]) >= 150) * 1.0)
        A = free @ A @ free + 7 * (sparse.identity(A.shape[0]) - free)
    steps = []
    x, status = cg(A, load, M=hc.Solver(A).preconditioner(), atol=0, callback=steps.append,
                   **{RELATIVE: 1e-8})
    assert status == 0 and len(steps) <= 40
    assert np.linalg.norm(A @ x - load) <= 2e-8 * np.linalg.norm(load)
    assert capfd.readouterr() == ("", "")


def test_lobpcg_finds_the_lowest_modes():
    A = weighted_grid(60)
    start = np.random.default_rng(0).normal(size=(3600, 3))
    values, _ = lobpcg(A, start, M=hc.Solver(A).preconditioner(), Y=np.ones((3600, 1)),
                       largest=False, tol=1e-7, maxiter=60)
    assert np.sort(values) == pytest.approx(hc.eigenpairs(A, 3).values, rel=1e-7)


def test_merged_vertices_have_no_preconditioner():
    with pytest.raises(ValueError, match="merged"):
        hc.Solver(nx.path_graph(4), merge=[[0, 1]]).preconditioner()


def test_gradients_agree_with_differences_after_updates():
    random = np.random.default_rng(2)
    solver = hc.Solver(nx.grid_2d_graph(4, 4), fixed={(0, 0): 1.5}, leaks={(3, 3): 0.3})
    edges = solver.graph.edges
    weights = random.uniform(0.5, 2, len(edges))
    weights[5] = 0
    load, sensitivity = random.normal(size=(2, 16))

    def objectives(own):
        solver.update(own)
        found = solver.solve(load, tol=1e-13, value_tol=np.inf)
        return np.array([sensitivity @ list(found.potential.values()), found.energy.lower,
                         hc.resistance(solver.graph, (1, 2), (3, 0), tol=1e-12).lower])

    here = objectives(weights)
    found = [solver.gradient(load, sensitivity), solver.energy_gradient(load),
             solver.resistance_gradient((1, 2), (3, 0))]
    slopes = np.array([(objectives(weights + 1e-6 * step) - here) / 1e-6
                       for step in np.eye(len(edges))])
    for gradient, slope in zip(found, slopes.T):
        assert gradient.edges == edges and gradient.error_upper < 1e-6
        assert gradient.value == pytest.approx(slope, abs=1e-4)


@pytest.mark.parametrize("weights, cause", [([1, 2], "3 edges"), ([1, -1, 1], "negative"),
                                            ([1, np.nan, 1], "nan")])
def test_bad_weights_leave_the_solver_as_it_was(weights, cause):
    solver = hc.Solver(nx.path_graph(4), fixed={0: 0})
    with pytest.raises(ValueError, match=cause):
        solver.update(weights)
    assert solver.solve({3: 1}).potential[3] == pytest.approx(3)


def test_new_weights_may_come_with_new_conditions():
    solver = hc.Solver(hc.lattice(np.ones((1, 3)), across=1))
    solver.update([1, 3])
    assert solver.solve().potential[0, 1] == pytest.approx(0.25)
    solver = hc.Solver(nx.path_graph(3), fixed={0: 0})
    solver.update([2, 2], fixed={0: 5})
    assert solver.solve({2: 1}).potential[2] == pytest.approx(6)


def test_the_example_recovers_a_map():
    runpy.run_path(str(pathlib.Path(__file__).parents[2] / "example/fitting/fit_map.py"),
                   run_name="__main__")


@pytest.mark.parametrize("guesses", [False, True])
def test_a_time_loop_changes_to_a_factor(guesses):
    A = weighted_grid(80) + 0.01 * sparse.identity(6400)
    solver, u, steps = hc.Solver(A), np.zeros(6400), []
    for k in range(60):
        load = 0.01 * u + np.sin(k + np.arange(6400.0))
        found = solver.solve(load, guess=u if guesses else None)
        u = found.potential
        steps.append(found.iterations)
    assert steps[0] > 5 and steps[-1] == 1
    assert u == pytest.approx(spsolve(A.tocsc(), load), abs=1e-6 * abs(u).max())


def test_several_columns_of_fixed_values():
    path = nx.path_graph("abc")
    found = hc.solve(path, fixed={"a": [1, 4], "c": [0, 2]})
    assert found.potential["b"] == pytest.approx([0.5, 3])
    found = hc.solve(path, [{"b": 2}, {"b": 4}], fixed=[{"a": 1, "c": 0}, {"a": 4, "c": 2}])
    assert found.potential["b"] == pytest.approx([1.5, 5])
    for call, cause in [(lambda: hc.reduce(path, fixed={"a": [1, 4]}), "only solve"),
                        (lambda: hc.certify(path, None, [1, 1, 1], fixed={"a": [1, 4]}), "only"),
                        (lambda: hc.solve(path, np.ones((3, 3)), fixed={"a": [1, 4]}), "3 loads"),
                        (lambda: hc.solve(path, fixed=[{"a": 1}, {"c": 1}]), "not in all")]:
        with pytest.raises(ValueError, match=cause):
            call()


def test_a_reduced_graph_needs_no_flag():
    model = hc.reduce(weighted_grid(40), max_aggregates=40)
    small = pickle.loads(pickle.dumps(model)).laplacian
    dense = small.toarray()
    assert (np.triu(dense, 1) > 0).any()
    found = hc.eigenpairs(small, 5)
    assert found.complete and found.values == pytest.approx(linalg.eigvalsh(dense)[1:6])
    inverse = linalg.pinvh(dense, rtol=1e-12)
    assert hc.vertex_resistances(small).value == pytest.approx(inverse.diagonal())
    assert hc.current_flow_closeness(small).value == pytest.approx(
        1 / (40 * inverse.diagonal() + inverse.trace()))
    assert hc.solve(2 * small + sparse.identity(40), np.ones(40)).potential == pytest.approx(1)


def test_a_cotangent_mesh_with_obtuse_triangles():
    points = np.random.default_rng(3).uniform(size=(400, 2))
    corners = spatial.Delaunay(points).simplices
    points[:, 0] *= 3
    upper = sparse.csr_matrix((400, 400))
    for a, b, c in (np.roll(corners, k, 1).T for k in range(3)):
        u, v = points[a] - points[c], points[b] - points[c]
        cotangent = (u * v).sum(1) / abs(u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0])
        upper += sparse.csr_matrix((cotangent / 2, (a, b)), (400, 400))
    A = sparse.csr_matrix(sparse.csgraph.laplacian(upper + upper.T))
    found = hc.eigenpairs(A, 6, signed=True)
    values, vectors = linalg.eigh(A.toarray())
    assert found.complete and found.converged and found.values == pytest.approx(values[1:7])
    for ours, true, bound in zip(found.vectors.T, vectors.T[1:], found.angles_upper):
        assert np.linalg.norm(ours - (ours @ true) * true) <= bound + 1e-10 and bound < 0.01


def test_spectral_clustering_agrees_with_scikit_learn():
    pytest.importorskip("sklearn")
    from sklearn import cluster, datasets, metrics, neighbors
    points, _ = datasets.make_blobs(300, centers=[[0, 0], [20, 0], [0, 20]], random_state=0)
    near = neighbors.kneighbors_graph(points, 10)
    affinity = (near + near.T) / 2
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        theirs = cluster.spectral_clustering(affinity, n_clusters=3, random_state=0)
        found = hc.eigenpairs(affinity, 3, normalized=True, with_zeros=True)
        ours = cluster.KMeans(3, n_init=10, random_state=0).fit_predict(found.vectors)
    assert list(found.upper) == [0, 0, 0]
    assert metrics.adjusted_rand_score(theirs, ours) == 1
