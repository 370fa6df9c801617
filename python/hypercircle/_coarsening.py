"""Aggregates of any number, with the graph of their summed weights."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from . import _core
from ._graph import as_graph, laplacian_of
from ._messages import tell
from ._numbers import count
from ._results import Values


@dataclass(frozen=True, eq=False)
class Coarsening:
    """A coarse graph, whose vertex k is aggregate k.

    Its weights are the sums of those between the aggregates. So it conducts at least as well as the
    large graph, and has no other guarantee. `reduce` makes a graph that answers loads.

    Attributes
    ----------
    aggregates
        The aggregate of each vertex, numbered from 0. Each is connected, unless it is fixed.
    count
        How many there are.
    adjacency
        The summed weights. The edges inside aggregates are left out, so the diagonal is empty.
    laplacian
        Their Laplacian, with the summed leaks on its diagonal.
    pooling
        A row for each aggregate, and a column for each vertex in the graph's order. `pooling @ x`
        has the aggregates' means, and `pooling.sign().T @ y` spreads their values back.
    fixed
        The potentials of the aggregates that are fixed.
    notes
        What was assumed, dropped or changed.
    """

    aggregates: Values
    count: int
    adjacency: sparse.csr_matrix
    laplacian: sparse.csr_matrix
    pooling: sparse.csr_matrix
    fixed: dict[int, float]
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"Coarsening({self.count} aggregates, {self.adjacency.nnz // 2} edges)"


def coarsen(graph: Any, load: Any = None, *, max_aggregates: int, balance: bool = False,
            threads: int = 1, method: str = "auto", **graph_options: Any) -> Coarsening:
    """Merges the neighbours that smooth potentials do not tell apart, until so many are left.

    Parameters
    ----------
    load
        One or several, as for `solve`. Their potentials then guide the matching too.
    max_aggregates
        A graph with more components than this gets an aggregate for each, with a note.

    The others are as for `solve`.

    Examples
    --------
    >>> import hypercircle as hc, networkx as nx
    >>> small = hc.coarsen(nx.barbell_graph(10, 0), max_aggregates=2)
    >>> small.adjacency.toarray(), small.pooling.shape
    (array([[0., 1.],
           [1., 0.]]), (2, 20))
    """
    stated = as_graph(graph, graph_options)
    loads, _ = stated._loads(load, is_needed=False)
    labels, entries, fixed, notes = _core.coarsen(
        stated._problem, loads, count("max_aggregates", max_aggregates, 1), bool(balance),
        count("threads", threads), str(method))
    parts = labels.astype(np.intp)
    sizes = np.bincount(parts)
    laplacian = laplacian_of(entries, len(sizes))
    upper = -sparse.triu(laplacian, 1)
    pooling = sparse.csr_matrix((1 / sizes[parts], (parts, np.arange(len(parts)))))
    return Coarsening(stated._layout.show(parts, -1), len(sizes), (upper + upper.T).tocsr(),
                      laplacian, pooling, dict(fixed), stated.notes + tell(notes))
