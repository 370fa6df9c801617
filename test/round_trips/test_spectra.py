"""The files of `resistance --edges`, `--vertices` and `spectrum`, as other tools read them."""

import os
import subprocess
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rasterio
from conftest import Refused, make_graph


@pytest.fixture
def graph(run):
    made = make_graph("commas", "real", 12)
    nx.to_pandas_edgelist(made).to_csv("g.csv", index=False)
    return made


def test_tables_hold_the_pseudo_inverse(run, graph):
    names = list(graph)
    inverse = pd.DataFrame(np.linalg.pinv(nx.laplacian_matrix(graph).toarray()), names, names)
    run("resistance", "g.csv", "--edges", "-o", "e.csv", "--svg", "e.svg")
    edges = pd.read_csv("e.csv")
    assert list(edges) == ["source", "target", "lower", "upper"] and len(edges) == graph.size()
    exact = [inverse[a][a] + inverse[b][b] - 2 * inverse[a][b]
             for a, b in zip(edges.source, edges.target)]
    assert list(edges.lower) == pytest.approx(exact) and list(edges.upper) == pytest.approx(exact)
    strokes = "".join(p.get("d") for p in ElementTree.parse("e.svg").iterfind(".//{*}path"))
    assert strokes.count("l") == 2 * graph.size()

    report = run("resistance", "g.csv", "--vertices", "-o", "v.csv", "--closeness", "c.csv")
    assert report["kirchhoff_lower"] <= report["kirchhoff_upper"]
    assert report["kirchhoff_upper"] == pytest.approx(len(names) * np.trace(inverse))
    vertices = pd.read_csv("v.csv", index_col="vertex")
    assert dict(vertices.upper) == pytest.approx({v: inverse[v][v] for v in names})
    assert dict(pd.read_csv("c.csv", index_col="vertex").lower) == pytest.approx(
        nx.current_flow_closeness_centrality(graph, weight="weight"))


def test_written_eigenvectors_solve_their_equation(run, graph):
    names = list(graph)
    capacities = pd.Series(np.arange(len(names)) % 3, pd.Index(names, name="vertex"),
                           name="capacity")
    capacities.to_csv("m.csv")
    report = run("spectrum", "g.csv", "--count", "3", "--capacities", "m.csv", "-o", "x.csv",
                 "--svg", "x.svg")
    vectors = pd.read_csv("x.csv", index_col="vertex").loc[names].to_numpy()
    values = np.array([found["lower"] for found in report["eigenvalues"]])
    assert report["complete"]
    assert "Eigenvector 3" in "".join(ElementTree.parse("x.svg").getroot().itertext())
    assert nx.laplacian_matrix(graph) @ vectors == pytest.approx(
        capacities.to_numpy()[:, None] * vectors * values, abs=1e-7)


def test_a_raster_gives_maps(run):
    cells = np.ones((1, 4, 5))
    cells[0, 1, 2] = -1
    with rasterio.open("m.tif", "w", "GTiff", 5, 4, 1, dtype="float64", nodata=-1,
                       transform=rasterio.Affine(2, 0, 10, 0, -2, 50)) as out:
        out.write(cells)
    town = nx.grid_2d_graph(4, 5)
    town.remove_node((1, 2))
    diagonal = np.diag(np.linalg.pinv(nx.laplacian_matrix(town).toarray()))
    for path, bands in [("r.tif", 2), ("r.asc", 1)]:
        run("resistance", "m.tif", "--neighbours", "4", "--vertices", "-o", path)
        with rasterio.open(path) as found:
            assert found.count == bands and found.transform.c == 10
            assert found.read(bands, masked=True).compressed() == pytest.approx(diagonal)
    run("resistance", "m.tif", "--neighbours", "4", "--edges", "-o", "e.npy")
    assert np.load("e.npy")[1, 0, 2] == pytest.approx(nx.resistance_distance(town, (0, 1), (0, 2)))
    run("spectrum", "m.tif", "--count", "2", "-o", "x.npy")
    assert np.nansum(np.load("x.npy") ** 2, axis=(1, 2)) == pytest.approx([1, 1])


def test_a_netlist_brings_its_capacitors(run, tmp_path):
    (tmp_path / "rc.cir").write_text("rc\nV1 a 0 1\nR1 a b 1k\nR2 b c 3k\nC1 c 0 1u\n.end\n")
    report = run("spectrum", "rc.cir", "--count", "1")
    assert report["eigenvalues"][0]["estimate"] == pytest.approx(250)
    assert any("capacitors" in note for note in report["notes"])


def test_statuses(run):
    def ending(*words):
        return subprocess.run([os.environ["HYPERCIRCLE_PROGRAM"], *words], capture_output=True,
                              text=True, check=False)

    cut = ending("spectrum", "grid:40x30", "--count", "4", "--max-solves", "6", "-o", "x.txt")
    assert cut.returncode == 3 and np.loadtxt("x.txt").shape == (1200, 4)
    large = ending("resistance", "powerlaw:100000", "--edges", "-o", "e.csv")
    assert large.returncode == 2 and " entries and take " in large.stderr
    assert not os.path.exists("e.csv")
    for words, cause in [(["spectrum", "path:4"], "--count is needed"),
                         (["resistance", "path:4", "--edges", "--vertices"], "either"),
                         (["resistance", "path:4", "1", "2", "--edges"], "no pairs"),
                         (["resistance", "path:4", "1", "2", "-o", "r.tif"], "r.tif")]:
        with pytest.raises(Refused, match=cause):
            run(*words)
