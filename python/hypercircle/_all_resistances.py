"""The resistance across every edge and at every vertex, and the centrality that follows."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Hashable

from . import _core
from ._graph import as_graph
from ._messages import tell, warn_if_missed
from ._numbers import Floats, count, number
from ._results import Interval, Values, describe


@dataclass(frozen=True, eq=False)
class EdgeResistances:
    """An interval for each of `edges`. Those of a case or a netlist are its lines, in order.

    Attributes
    ----------
    edges
        The two ends of each edge.
    weights
        Their conductances.
    lower
        The resistance across each is at least this.
    upper
        And at most this.
    converged
        Whether the tolerance is met.
    notes
        What was assumed, dropped or changed.
    """

    edges: list[tuple[Hashable, Hashable]]
    weights: Floats
    lower: Floats
    upper: Floats
    converged: bool
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"EdgeResistances({len(self.edges)} edges, converged={self.converged})"


@dataclass(frozen=True, eq=False)
class VertexMeasure:
    """An interval for each vertex, and its middle.

    Attributes
    ----------
    value
        The middle of each interval.
    lower
        The exact value is at least this.
    upper
        And at most this.
    kirchhoff
        The sum of the resistances of all pairs of vertices that a path joins.
    converged
        Whether the tolerance is met.
    notes
        What was assumed, dropped or changed.
    """

    value: Values
    lower: Values
    upper: Values
    kirchhoff: Interval
    converged: bool
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return (f"VertexMeasure(value={describe(self.value)}, kirchhoff={self.kirchhoff}, "
                f"converged={self.converged})")


def edge_resistances(graph: Any, *, tol: float = 1e-6, threads: int = 1, method: str = "auto",
                     **graph_options: Any) -> EdgeResistances:
    """Encloses the effective resistance between the ends of every edge, from one factor.

    Times the edge's weight, it is 1 for a bridge and small where there are many other paths.

    Parameters
    ----------
    tol
        On each interval's width, relative to the resistance.
    method
        "multilevel" needs no factor, but a solve for every edge.

    The others are as for `solve`.

    Examples
    --------
    >>> import hypercircle as hc, networkx as nx
    >>> found = hc.edge_resistances(nx.lollipop_graph(3, 1))
    >>> found.edges, found.upper.round(3)
    ([(0, 1), (0, 2), (1, 2), (2, 3)], array([0.667, 0.667, 0.667, 1.   ]))
    """
    stated = as_graph(graph, graph_options)
    converged, (sources, targets, weights), lower, upper = _core.across_edges(
        stated._problem, number("tol", tol), count("threads", threads), str(method))
    warn_if_missed(converged, tol)
    return EdgeResistances(stated._named_edges(sources, targets), weights, lower, upper, converged,
                           stated.notes)


def _at_vertices(is_closeness: bool, graph: Any, tol: float, threads: int, method: str,
                 graph_options: dict[str, Any]) -> VertexMeasure:
    stated = as_graph(graph, graph_options)
    converged, kirchhoff, middle, lower, upper, notes = _core.at_vertices(
        stated._problem, is_closeness, number("tol", tol), count("threads", threads),
        str(method))
    warn_if_missed(converged, tol)
    show = stated._layout.show
    return VertexMeasure(show(middle), show(lower), show(upper),
                         Interval(kirchhoff.lower, kirchhoff.upper), converged,
                         stated.notes + tell(notes))


def vertex_resistances(graph: Any, *, tol: float = 1e-6, threads: int = 1, method: str = "auto",
                       **graph_options: Any) -> VertexMeasure:
    """Encloses each vertex's resistance to the ground, and the Kirchhoff index.

    On a component with no fixed vertex and no leak, it is the diagonal of the pseudo-inverse. The
    parameters are as for `edge_resistances`.

    >>> import hypercircle as hc, networkx as nx
    >>> 10 in hc.vertex_resistances(nx.path_graph(4)).kirchhoff
    True
    """
    return _at_vertices(False, graph, tol, threads, method, graph_options)


def current_flow_closeness(graph: Any, *, tol: float = 1e-6, threads: int = 1,
                           method: str = "auto", **graph_options: Any) -> VertexMeasure:
    """Encloses 1 over the sum of each vertex's resistances to all that a path joins it to.

    That is NetworkX's `current_flow_closeness_centrality`, and 0 for a vertex on its own. The
    parameters are as for `edge_resistances`.

    >>> import hypercircle as hc, networkx as nx
    >>> round(hc.current_flow_closeness(nx.path_graph("abc")).value["b"], 6)
    0.5
    """
    return _at_vertices(True, graph, tol, threads, method, graph_options)
