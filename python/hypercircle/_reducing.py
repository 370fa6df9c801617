"""Making a reduced graph."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Iterable

from scipy import sparse

from . import _core
from ._aggregates import _given_aggregates, _kept
from ._graph import Graph, as_graph
from ._messages import ToleranceWarning, causes_among, warn
from ._numbers import count, doubles, number
from ._reduction import Reduction, reduction_of
from ._resistance import terminals_of
from ._results import worst_of


def _missed(found: Reduction, model: _core.Reduced, options: _core.ReduceOptions) -> str:
    if found.flows is not None:
        text = f"the flows' relative error is at most {found.flows.relative_error_upper!r}"
    else:
        text = f"the response is between {found.response.lower!r} and {found.response.upper!r}"
        if options.tolerance is not None:
            text += f", and the relative error at most {worst_of(found.errors).relative_upper!r}"
    if model.format_rounding() > model.response_tolerance() / 100:
        text += (f"; the rounding of the Laplacian's diagonal accounts for "
                 f"{model.format_rounding():.2g} of the response")
    if options.basis_tolerance is not None:
        text += f"; the error for all loads is at most {found.all_loads_error_upper!r}"
    if options.transfers:
        text += f"; the transfer factors are within {model.transfer_error():.2g}"
    return "; ".join([f"missed a tolerance: {text}", *causes_among(model.notes())])


def _couplings(graph: Graph, given: Any) -> dict[tuple[int, int], float]:
    if sparse.issparse(given):
        size = graph._layout.size
        if given.shape != (size, size) or (given != given.T).nnz > 0:
            raise ValueError("couplings must be a symmetric matrix, with a row for each vertex")
        upper = sparse.triu(given, 1, "csr").tocoo()
        pairs, values = zip(upper.row.tolist(), upper.col.tolist()), upper.data.tolist()
    elif isinstance(given, Mapping):
        ends = graph._ends(list(given), "couplings").tolist()
        pairs, values = zip(ends[::2], ends[1::2]), list(given.values())
    else:
        raise ValueError("couplings must be a mapping from pairs of vertices, or a sparse matrix")
    return dict(zip(pairs, doubles(values, "couplings").tolist()))


def reduce(graph: Any, load: Any = None, *, max_aggregates: int | None = None,
           tol: float | None = None, aggregates: Any = None, split_disconnected: bool = False,
           terminals: Iterable[Any] | None = None, keep: Any = None, shares: Any = None,
           response_tol: float | None = None, max_edges: int | None = None, positive: bool = False,
           transfers: bool = False, balance: bool = False, threads: int = 1,
           match: str = "auto", offsets: bool | None = None, basis: bool = False,
           basis_tol: float | None = None, capacities: Any = None, method: str = "auto",
           indicators: bool = False, monitor: Any = "auto", couplings: Any = None,
           frequency: float | None = None, frequency_tol: float = 0.05,
           inner_vertices: bool | None = None, **graph_options: Any) -> Reduction:
    """Makes a small graph that answers for every load, with a guarantee.

    Parameters
    ----------
    load
        One or several, as for `solve`, to which the aggregates adapt; else three smooth ones.
    max_aggregates, tol
        Make so many, or split until each load's relative error is guaranteed to `tol`.
        With neither, there are 100. The limit is 200,000, or half the vertices if that is more.
    aggregates
        Instead, take these: a whole number for each vertex, or a case's "area" or "zone".
    split_disconnected
        Make each connected piece of those an aggregate.
    terminals
        Instead, find the Kron equivalent on these vertices or regions, which come first in it.
        The errors for given loads are then those of `ward_loads`.
    keep
        A list of vertices that are aggregates of their own.
    shares
        How an aggregate's load is spread over its vertices; by default evenly.
    response_tol, max_edges
        Add edges until every resistance is right to this share, but no more than so many. By
        default they aim at 0.05, or with many thousands of aggregates at 0.25, and any response
        within 0.25 will do. With no terminals and no tolerance, there are no more than the graph
        has. Above 2,000 aggregates the result has a `response_risk`.
    positive
        Use no negative weight.
    transfers
        Also find the transfer factors.
    match
        "response", or "flows" for one positive edge on each interface, fitted to the flows and the
        means under the given loads. `tol` is then on the flows, and given aggregates need not be
        connected. "transport" does the same on aggregates that follow the time of flight under the
        first load. "auto" is "flows" for a MATPOWER case, unless terminals, a basis, `response_tol`
        or `max_edges` are given, and else "response".
    monitor
        Edges, as pairs of vertices, whose own flows the model keeps; or "none". With "auto" those
        are a case's lines that some dispatch can overload, or with `dispatch` those that come near
        their ratings. A case that is written carries their limits.
    offsets
        For flows: also fit a constant flow on each edge. By default a MATPOWER case gets them.
    basis, basis_tol
        Also find the sparse basis, with which `solve` is accurate for every load. Without a
        tolerance it aims at an error of 0.05, with at most 64 entries a vertex. Above 2,000
        aggregates there is none, and `ward_loads` does its job by a solve; `basis_tol` then is an
        error, and keeps `tol` from splitting so far.
    capacities
        Each vertex's, for use in time, such as pore volumes. They are the default shares.
    couplings
        Capacities between vertices: a mapping from pairs, or a symmetric sparse matrix.
    frequency, frequency_tol
        Keep inner vertices, or split aggregates, until time adds at most `frequency_tol` to the
        relative error up to this frequency. Of a netlist, that reduces the passive part.
    inner_vertices
        With terminals: keep other vertices too, where that makes the result smaller. By default
        that is done for a netlist or a frequency.
    indicators
        Also say where the error lies.

    The others are as for `solve`.

    Examples
    --------
    >>> import hypercircle as hc, networkx as nx
    >>> model = hc.reduce(nx.grid_2d_graph(20, 20), max_aggregates=10)
    >>> model.laplacian.shape, 0.95 <= model.response.lower <= model.response.upper <= 1.05
    ((10, 10), True)
    """
    stated = as_graph(graph, graph_options)
    is_own = all(given is None for given in (load, capacities, couplings, shares, aggregates))
    is_unguided = all(given is None for given in (terminals, max_aggregates, tol))
    if is_own and (frequency is not None or (is_unguided and stated._given.source.is_beyond_dc())):
        stated = stated._passive_part()
    layout = stated._layout
    options = _core.ReduceOptions()
    if max_aggregates is not None:
        options.max_aggregates = count("max_aggregates", max_aggregates, 1)
    if tol is not None:
        options.tolerance = number("tol", tol)
    if max_edges is not None:
        options.max_edges = count("max_edges", max_edges)
    if shares is not None:
        options.shares = layout.vector(shares, "shares", 0).tolist()
    if capacities is not None:
        options.capacities = layout.vector(capacities, "capacities", 0).tolist()
    if couplings is not None:
        options.couplings = _couplings(stated, couplings)
    if frequency is not None:
        options.frequency = number("frequency", frequency)
    options.frequency_tolerance = number("frequency_tol", frequency_tol)
    options.inner_vertices = None if inner_vertices is None else bool(inner_vertices)
    if basis_tol is not None:
        options.basis_tolerance = number("basis_tol", basis_tol)
    options.basis = bool(basis)
    options.keep = _kept(stated, keep)
    if response_tol is not None:
        options.response_tolerance = number("response_tol", response_tol)
    options.positive, options.transfers = bool(positive), bool(transfers)
    options.balance, options.threads = bool(balance), count("threads", threads)
    options.choose(str(match), str(method))
    if offsets is not None:
        options.offsets = bool(offsets)
    members = [] if terminals is None else terminals_of(stated, terminals)
    if terminals is not None and not members:
        raise ValueError("terminals is empty")

    listed = {"auto": None, "none": ()}.get(monitor, monitor) if isinstance(monitor, str) else (
        () if monitor is None else monitor)

    loads, _ = stated._loads(load, is_needed=False)
    model = _core.Reduced(
        stated._problem, loads,
        _given_aggregates(stated, aggregates, "aggregates", split_disconnected), members, options,
        all(map(stated._is_own, loads)), bool(indicators),
        None if listed is None else stated._ends(listed, "monitor"),
        load is None and stated._given.hours is not None)
    found = reduction_of(stated, model, [])
    if not found.converged:
        warn(_missed(found, model, options), ToleranceWarning)
    return found
