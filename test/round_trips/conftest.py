"""The program, run in a temporary folder, and the graphs that the tests share."""

import json
import os
import pathlib
import random
import subprocess

import networkx as nx
import numpy as np
import pytest


class Refused(Exception):
    """The program ended with status 2."""


@pytest.fixture
def program(tmp_path, monkeypatch):
    path = os.path.abspath(os.environ["HYPERCIRCLE_PROGRAM"])
    monkeypatch.chdir(tmp_path)
    return path


@pytest.fixture
def run(program):
    def call(*words, status=0):
        done = subprocess.run([program, words[0], "--json", *words[1:]], capture_output=True,
                              text=True, check=False)
        if done.returncode == 2:
            raise Refused(done.stderr)
        assert done.returncode == status, done.stderr
        return json.loads(done.stdout)

    return call


LABELS = {
    "from_0": lambda k: k,
    "from_1": lambda k: k + 1,
    "scattered": lambda k: (k * 37 + 5) % 101 * 10,
    "words": lambda k: "bus" + chr(97 + k),
    "blanks": lambda k: "New " + chr(65 + k) + "ville",
    "accents": lambda k: "Z\u00fcrich" + chr(97 + k),
    "commas": lambda k: chr(65 + k) + ", Ltd",
    "tuples": lambda k: (k // 3, k % 3),
}

WEIGHTS = {
    "none": None,
    "whole": lambda draw: draw.randint(1, 9),
    "real": lambda draw: 10 ** draw.uniform(-5, 3),
}


def make_graph(labels, weights, size=9):
    """A wheel with a tail, its edges in a seeded order."""
    draw = random.Random(size)
    pairs = list(nx.wheel_graph(size - 1).edges) + [(2, size - 1)]
    draw.shuffle(pairs)
    graph = nx.Graph()
    name, weight = LABELS[labels], WEIGHTS[weights]
    graph.add_nodes_from(name(k) for k in range(size))
    for a, b in pairs:
        graph.add_edge(name(a), name(b), **({"weight": weight(draw)} if weight else {}))
    return graph


def laplacian(graph):
    position = {v: k for k, v in enumerate(graph)}
    matrix = np.zeros((len(graph), len(graph)))
    for a, b, weight in graph.edges(data="weight", default=1):
        ends = [position[a], position[b]]
        matrix[np.ix_(ends, ends)] += weight * np.array([[1, -1], [-1, 1]])
    return matrix


def resistances(graph):
    inverse = np.linalg.pinv(laplacian(graph))
    return np.add.outer(inverse.diagonal(), inverse.diagonal()) - 2 * inverse


@pytest.fixture
def data():
    """The folder of public data."""
    if not os.environ.get("HYPERCIRCLE_DATA_DIR"):
        pytest.skip("HYPERCIRCLE_DATA_DIR is not set")
    return pathlib.Path(os.environ["HYPERCIRCLE_DATA_DIR"])


def refusal(run, *words):
    with pytest.raises(Refused) as caught:
        run(*words)
    return str(caught.value)


def write(name, text):
    pathlib.Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return name


def resistance(run, *words):
    pair = run("resistance", *words)["pairs"][0]
    assert pair["lower"] == pytest.approx(pair["upper"], rel=1e-5)
    return pair["upper"]


def eigenvalues(run, *words):
    found = run("spectrum", *words)["eigenvalues"]
    assert [x["lower"] for x in found] == pytest.approx([x["upper"] for x in found], rel=1e-5)
    return [x["estimate"] for x in found]
