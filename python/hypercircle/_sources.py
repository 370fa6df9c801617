"""SciPy's matrices and NetworkX's graphs as the extension's sources. Neither is ever changed."""

from __future__ import annotations

import numbers
import sys
from typing import Any, Hashable

import numpy as np
from scipy import sparse

from . import _core
from ._layouts import Cells, Labels, Layout
from ._messages import warn
from ._numbers import doubles


class ReducedLaplacian(sparse.csr_matrix):  # type: ignore[misc]
    """A matrix whose negative weights are meant, so that it needs no `signed=True`."""


def is_networkx(given: Any) -> bool:
    networkx = sys.modules.get("networkx")
    return networkx is not None and isinstance(given, networkx.Graph)


def _summed_rows(matrix: Any) -> Any:
    """Compressed rows without repeats. SciPy's own ways there sort the caller's arrays in place."""
    def summable(entries: Any) -> Any:
        return doubles(entries, "the matrix") if entries.dtype.kind in "iu" else entries

    if matrix.format == "coo":
        return sparse.csr_matrix((summable(matrix.data), (matrix.row, matrix.col)), matrix.shape)
    given = matrix if matrix.format == "csr" else matrix.tocsr()
    rows = sparse.csr_matrix((summable(given.data), given.indices, given.indptr), given.shape)
    if np.any(rows.indptr[1:] < rows.indptr[:-1]):
        raise ValueError("the matrix: its row pointers are damaged")
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    return rows


def from_matrix(matrix: Any, reading: _core.Reading) -> _core.Source:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"the matrix has the shape {matrix.shape}, but a graph needs a square one")
    if max(matrix.shape[0], matrix.nnz) >= 2**32:
        raise ValueError("the matrix is past the limit of 2 billion vertices and 2 billion edges")
    rows = _summed_rows(matrix)
    return _core.from_matrix(rows.indptr, rows.indices, doubles(rows.data, "the matrix"), reading)


def _edge_weights(edges: list[Any], attribute: Hashable) -> list[Any]:
    weights = [data.get(attribute) for _, _, data in edges]
    for (source, target, _), weight in zip(edges, weights):
        if weight is not None and not isinstance(weight, (float, numbers.Number, np.bool_)):
            raise ValueError(f"the edge between {source!r} and {target!r} has the {attribute} "
                             f"{weight!r}, which is not a number")
    absent = sum(weight is None for weight in weights)
    if 0 < absent < len(edges):
        warn(f"gave the weight 1 to {absent} of the edges, which have no {attribute!r}")
    elif absent > 0:
        others = sorted({repr(name) for _, _, data in edges for name, value in data.items()
                         if isinstance(value, numbers.Real)})
        choice = f"; weight= can choose among {', '.join(others)}" if others else ""
        if attribute != "weight":
            raise ValueError(f"no edge has the attribute {attribute!r}{choice}")
        if others:
            warn(f"found no attribute 'weight', so each edge has weight 1{choice}")
    return [1 if weight is None else weight for weight in weights]


def from_networkx(graph: Any, attribute: Hashable,
                  reading: _core.Reading) -> tuple[_core.Source, Layout]:
    """With None for the attribute, each edge weighs 1."""
    layout = Labels(list(graph))
    edges = list(graph.edges(data=True))
    weights = np.ones(len(edges)) if attribute is None else _edge_weights(edges, attribute)
    sources, targets = (np.array([layout.position[edge[end]] for edge in edges], dtype=np.intp)
                        for end in (0, 1))
    return _core.from_edges([repr(label) for label in layout.labels], sources, targets,
                            doubles(weights, "the weights"), graph.is_directed(), reading), layout


def layout_of(source: _core.Source) -> Layout:
    """A file's labels are strings, unless all are plain whole numbers."""
    cells, labels = source.cells(), source.labels()
    if cells is not None:
        return Cells(*cells)
    if labels is None:
        return Layout(source.size())
    if all(label.removeprefix("-").isdecimal() and str(int(label)) == label for label in labels):
        return Labels([int(label) for label in labels], source.find)
    return Labels(labels, source.find)
