"""What a column, an entry or a byte means is read from the file or asked for, never guessed."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from conftest import eigenvalues, refusal, resistance, write
from scipy import sparse
from scipy.io import mmwrite


@pytest.mark.parametrize("heading", ["line_id", "transformer_id"])
def test_a_column_of_ids_is_no_weight(run, heading):
    path = write("g.csv", f"{heading},bus0,bus1\n71,1,2\n72,2,3\n73,3,4\n74,4,1\n")
    assert resistance(run, path, "1", "2") == pytest.approx(0.75)


@pytest.mark.parametrize("heading", ["reactance", "length", "x", "r", "distance_km", "x_pu"])
def test_lengths_and_reactances_do_not_conduct_by_default(run, heading):
    path = write("g.csv", f"from,to,{heading}\na,b,4\nb,c,6\n")
    assert "--weights" in refusal(run, "resistance", path, "a", "c")
    assert resistance(run, path, "a", "c", "--weights", "resistance") == pytest.approx(10)
    assert resistance(run, path, "a", "c", "--weights", "unit") == pytest.approx(2)


@pytest.mark.parametrize("heading", ["diameter", "voltage", "cable_no"])
def test_another_heading_is_no_weight_unless_it_is_named(run, heading):
    path = write("g.csv", f"from,to,{heading}\na,b,4\nb,c,4\n")
    assert "--weight-attribute" in refusal(run, "resistance", path, "a", "c")
    assert resistance(run, path, "a", "c", "--weight-attribute", heading) == pytest.approx(0.5)


def test_the_arcs_of_a_road_map_are_lengths(run):
    path = write("g.gr", "p sp 3 4\na 1 2 4\na 2 1 4\na 2 3 6\na 3 2 6\n")
    assert resistance(run, path, "1", "3") == pytest.approx(10)
    assert resistance(run, path, "1", "3", "--weights", "conductance") == pytest.approx(5 / 12)


@pytest.mark.parametrize("heading,on,off", [("in_service", "True", "False"), ("status", "1", "0")])
def test_a_line_out_of_service_does_not_conduct(run, heading, on, off):
    path = write("g.csv", f"from_bus,to_bus,resistance,{heading}\n"
                 f"1,2,3,{on}\n1,3,1,{off}\n2,3,5,{on}\n")
    assert resistance(run, path, "1", "3") == pytest.approx(8)


def test_open_may_be_said_of_a_switch_or_of_a_valve(run):
    path = write("g.csv", "from,to,status\n1,2,closed\n1,3,open\n")
    assert "in_service" in refusal(run, "info", path)


def test_a_first_row_of_words_that_may_be_a_header_needs_a_flag(run):
    path = write("g.csv", "protein_1,protein_2\nEGFR,GRB2\nGRB2,SOS1\n")
    assert "--header" in refusal(run, "info", path)
    assert [run("info", path, "--header", x)["vertices"] for x in ["yes", "no"]] == [3, 5]


def test_fields_in_single_quotes(run):
    path = write("g.csv", "line_id,bus0,bus1,length,geometry\n1,1,2,2,'LINESTRING(0 0,2 0)'\n"
                 "2,2,3,7,'LINESTRING(2 0,4 1,5 5)'\n")
    assert resistance(run, path, "1", "3", "--weight-attribute", "length",
                      "--weights", "resistance") == pytest.approx(9)


@pytest.mark.parametrize("encoding,names", [
    ("cp1251", ["Омск", "Тверь", "Уфа"]), ("cp1252", ["Bern", "Zürich", "Genève"]),
    ("shift_jis", ["東京", "大阪", "札幌"]), ("utf-16", ["a", "b", "é"])])
def test_another_encoding_is_named(run, encoding, names):
    path = write("g.csv", "source,target\n{0},{1}\n{1},{2}\n".format(*names).encode(encoding))
    write("f.csv", "vertex,load\n{0},1\n{2},-1\n".format(*names).encode(encoding))
    assert "--encoding" in refusal(run, "info", path)
    run("solve", path, "--rhs", "f.csv", "--encoding", encoding, "-o", "u.csv")
    assert pd.read_csv("u.csv", index_col=0).potential.to_dict() == pytest.approx(
        dict(zip(names, [1, 0, -1])), abs=1e-9)


def test_a_comment_may_hold_any_bytes_and_a_label_is_refused_with_its_line(run):
    rows = b"# \xff\xfe caf\xe9\nsource,target\n\xc3\xa9,b\nb,c\n"
    assert resistance(run, write("g.csv", rows), "é", "c") == pytest.approx(2)
    assert "g.csv:5" in refusal(run, "info", write("g.csv", rows + b"c,\xe9\n"))


@pytest.mark.parametrize("name,text,kind", [
    ("a.off", "OFF\n4 2 0\n0 0 0\n1 0 0\n1 2 0\n0 2 0\n3 0 1 2\n3 0 2 3\n", "OFF"),
    ("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", "OBJ"),
    ("a.mesh", "MeshVersionFormatted 1\nDimension 2\nVertices\n2\n0 0 1\n1 0 1\nEnd\n", "Medit"),
    ("a.rsa", "A title" + " " * 65 + "KEY\n4 1 1 2 0\nRSA 2 2 3 0\n(16I5) (16I5) (4E20.12)\n"
     "1 3 4\n1 2 2\n2.0 -1.0 2.0\n", "Harwell-Boeing"),
    ("a.spef", '*SPEF "IEEE 1481-1999"\n*D_NET n 1\n*RES\n1 a b 5\n2 b c 5\n*END\n', "SPEF"),
    ("a.grdecl", "DIMENS\n2 1 1 /\nPERMX\n2*50 /\n", "GRDECL"),
    ("a.raw", "0, 100.0, 33, 0, 0, 60.0 / a grid\none\ntwo\n1,'A',110.0,3\n0 / END OF BUS DATA\n",
     "RAW")])
def test_other_formats_are_refused_by_name(run, name, text, kind):
    for path in [name, "unnamed.txt"]:
        message = refusal(run, "info", write(path, text))
        assert kind in message and "--" not in message.replace("--format", "")


@pytest.mark.parametrize("weight,leak", [(1.2345, 0.0001), (54321, 1)])
def test_a_leak_in_the_last_digit_of_every_row_is_kept(run, weight, leak):
    matrix = weight * nx.laplacian_matrix(nx.path_graph(200)).toarray() + leak * np.eye(200)
    mmwrite("a.mtx", sparse.coo_matrix(matrix.round(4)), precision=5 + (leak == 1),
            field="integer" if leak == 1 else "real")
    inverse = np.linalg.inv(matrix)
    assert resistance(run, "a.mtx", "1", "200") == pytest.approx(
        2 * (inverse[0, 0] - inverse[0, -1]), rel=1e-5)


def lowest(adjacency, count, normalized=False):
    graph = nx.from_numpy_array(adjacency - np.diag(adjacency.diagonal()))
    return (nx.normalized_laplacian_spectrum if normalized else nx.laplacian_spectrum)(
        graph)[1:count + 1]


def test_the_mean_of_a_matrix_halves_an_entry_with_no_mirror_image(run):
    nearest = np.zeros((6, 6))
    for row, columns in enumerate([(1, 2), (0, 2), (1, 3), (2, 1), (3, 2), (4, 3)]):
        nearest[row, columns] = 1
    mmwrite("a.mtx", sparse.coo_matrix(nearest))
    assert eigenvalues(run, "a.mtx", "--symmetrize", "mean", "--count", "2") == pytest.approx(
        lowest((nearest + nearest.T) / 2, 2))


def test_a_kernel_whose_mirror_entries_differ_by_rounding(run):
    kernel = np.exp(-np.subtract.outer(*2 * [np.array([0, 0.5, 1.5, 2, 3, 17])]) ** 2)
    mmwrite("a.mtx", sparse.coo_matrix(kernel * (1 + 7e-14 * np.tri(6, k=-1))), precision=17,
            symmetry="general")
    assert eigenvalues(run, "a.mtx", "--normalized", "--count", "1") == pytest.approx(
        lowest(kernel, 1, True))


def test_a_square_table_of_many_columns_is_a_matrix(run):
    similarity = np.eye(9) + 0.25 * nx.to_numpy_array(nx.cycle_graph(9))
    np.savetxt("a.csv", similarity, fmt="%g", delimiter=",")
    assert eigenvalues(run, "a.csv", "--count", "1") == pytest.approx(lowest(similarity, 1))


def test_a_normalized_laplacian_gets_advice_that_works(run):
    mmwrite("a.mtx", sparse.coo_matrix(nx.normalized_laplacian_matrix(nx.star_graph(4))))
    message = refusal(run, "spectrum", "a.mtx", "--count", "1")
    assert "adjacency" in message and "--normalized" in message and "--signed" not in message


@pytest.mark.parametrize("slip", ["WELL", "Well", "well."])
def test_labels_that_look_alike_get_a_note(run, slip):
    path = write("g.csv", f"from,to\nwell,pump\npump,tank\ntank,{slip}\n")
    assert any(f"'well' and '{slip}'" in note for note in run("info", path)["notes"])
    zones = write("zones.csv", f"vertex,zone\n1,well\n2,{slip}\n3,pond\n")
    notes = run("reduce", "path:3", "--aggregates", zones)["notes"]
    assert any("look alike" in note for note in notes)
