"""How the flows on edges depend on the load."""

from __future__ import annotations

from typing import Any, Iterable

import numpy as np

from . import _core
from ._graph import as_graph
from ._messages import warn_if_missed
from ._numbers import count, number


def transfer_factors(graph: Any, edges: Iterable[Any] | None = None, *, tol: float = 1e-6,
                     errors: bool = False, threads: int = 1, method: str = "auto",
                     **graph_options: Any) -> Any:
    """An array with a row for each edge and a column for each vertex, known as PTDF in grids.

    An entry is the flow from the edge's first end to its second when a unit enters at the vertex.
    The unit leaves through the fixed vertices and the leaks, such as a case's reference bus. On a
    component that has neither, it leaves evenly through all vertices. The columns are in the order
    of `Graph.vertices`.

    Parameters
    ----------
    edges
        Pairs of vertices; by default all of `Graph.edges`. Where a case or a netlist has parallel
        lines, list the pair once for their sum, or once for each.
    tol
        Every entry is guaranteed to this, or else a warning says so.
    errors
        Return a pair: the array, and for each row the most by which an entry is off.

    The others are as for `solve`.

    Examples
    --------
    >>> import hypercircle as hc, networkx as nx
    >>> hc.transfer_factors(nx.cycle_graph(3), [(1, 0)], fixed={0: 0}).round(3)
    array([[0.   , 0.667, 0.333]])
    """
    stated = as_graph(graph, graph_options)
    entries, bounds, converged = _core.transfer_factors(
        stated._problem, None if edges is None else stated._ends(edges, "edges"),
        number("tol", tol), count("threads", threads), str(method))
    warn_if_missed(converged, tol)
    factors = entries.reshape(len(bounds), stated._layout.size)
    if edges is None and (idle := stated._idle_rows()):
        factors, bounds = np.insert(factors, idle, 0, axis=0), np.insert(bounds, idle, 0)
    return (factors, bounds) if errors else factors
