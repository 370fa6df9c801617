"""Reduced graphs."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any, Iterable

import numpy as np
from scipy import sparse

from . import _core
from ._aggregating import _Aggregates, _given_aggregates, _kept, _Link
from ._graph import Graph, as_graph, laplacian_of
from ._messages import ToleranceWarning, tell, warn
from ._numbers import Floats, count, number
from ._resistance import terminals_of
from ._results import ErrorBounds, Interval, Values, bounds_of, describe, worst_of


@dataclass(frozen=True, eq=False)
class ReducedAnswer:
    """The reduced graph's answer, with one entry for each aggregate."""

    #: Stands for the aggregate's mean potential.
    potential: Floats
    #: The total on the aggregate.
    load: Floats
    #: The distance from the true means, in the energy norm.
    error: ErrorBounds
    #: If the graph was fitted to flows: the one on each of `Reduction.flows.edges`.
    flows: Floats | None = None

    def __repr__(self) -> str:
        return f"ReducedAnswer(potential={describe(self.potential)}, error={self.error})"


@dataclass(frozen=True, eq=False)
class Flows:
    """The interfaces of a graph that was fitted to flows. For a case, flows are per unit."""

    #: Each flow counts from the first aggregate to the second.
    edges: list[tuple[int, int]]
    #: What each edge carries besides its weight times its drop.
    offsets: Floats
    #: The most by which each misses the true flow, under any given load.
    errors_upper: Floats
    #: In the 2-norm over all interfaces and given loads, relative to the true flows.
    relative_error_upper: float
    #: The same for loads that a first fit did not see, if there were ten or more. It is no bound.
    relative_error_estimate: float | None

    @property
    def error_upper(self) -> float:
        """The largest of `errors_upper`."""
        return float(self.errors_upper.max(initial=0))

    def __repr__(self) -> str:
        return (f"Flows({len(self.edges)} edges, error_upper={self.error_upper}, "
                f"relative_error_upper={self.relative_error_upper})")


@dataclass(frozen=True, eq=False)
class Reduction(_Aggregates):
    """A small graph that answers for every load on a large one. Aggregate k is its vertex k."""

    #: With leaks on the diagonal. Weights may be negative, so solve it with `signed=True`.
    laplacian: sparse.csr_matrix
    #: The potentials of the aggregates that are fixed.
    fixed: dict[int, float]
    #: Encloses that matrix's energy over the true one, for any loads on the aggregates.
    response: Interval
    #: How each aggregate's load is spread over its vertices.
    shares: Values
    #: If asked for: the flux between two aggregates, for a unit load in each aggregate.
    transfers: dict[tuple[int, int], Floats]
    #: With match="flows": the offsets, and the bounds on each interface's miss.
    flows: Flows | None = None

    def __repr__(self) -> str:
        return (f"Reduction({self.count} aggregates, {sparse.triu(self.laplacian, 1).nnz} edges, "
                f"response={self.response}, converged={self.converged})")

    def _model(self) -> _core.Reduced:
        model = self._linked().model
        assert model is not None
        return model

    def _graph(self, dispatch: Any) -> Graph:
        graph = self._linked().graph
        return graph if dispatch is None else Graph(graph, dispatch=dispatch)

    def solve(self, load: Any = None, *, dispatch: Any = None) -> ReducedAnswer:
        """Answers for a load on the large graph, with a bound and without a solve there.

        For a case, `dispatch` may give one hour in MW instead.
        """
        potential, totals, error, flows, notes = self._model().answer(
            self._graph(dispatch)._one_load(load))
        tell(notes)
        return ReducedAnswer(potential, totals, bounds_of(error),
                             None if self.flows is None else flows)

    def ward_loads(self, load: Any = None, *, dispatch: Any = None) -> ReducedAnswer:
        """Solves the large graph, and finds the loads that give this one its true means.

        On terminals these are Ward's injections.
        """
        potential, loads, error, converged, notes = self._model().ward_loads(
            self._graph(dispatch)._one_load(load))
        tell(notes)
        if not converged:
            warn("Ward's loads do not give the true means to 1e-6", ToleranceWarning)
        return ReducedAnswer(potential, loads, bounds_of(error))

    def write(self, path: str | os.PathLike[str], load: Any = None, *, dispatch: Any = None,
              keep_names: bool = False) -> None:
        """Writes a MATPOWER case for .m, a netlist for .sp, or else .mtx, .graphml or .csv.

        A case or a netlist holds one load: this one, or else the graph's own. With `keep_names`,
        terminals keep their labels or bus numbers.
        """
        graph = self._graph(dispatch)
        loads, _ = graph._loads(load, is_needed=False)
        if len(loads) > 1 and (load is not None or dispatch is not None):
            raise ValueError(f"a file holds one load, but there are {len(loads)}")
        written = loads[0] if len(loads) == 1 else np.empty(0)
        names = self._linked().terminal_names if keep_names else []
        tell(self._model().write(os.fsencode(path), written, graph._is_own(written),
                                 bool(keep_names), names))


def _flows_of(found: _core.FlowReport | None) -> Flows | None:
    if found is None:
        return None
    edges = found.interfaces
    return Flows([(e.source, e.target) for e in edges], np.array([e.offset for e in edges]),
                 np.array([e.error_upper for e in edges]), found.relative_error_upper,
                 found.relative_error_estimate)


def _missed(found: Reduction, model: _core.Reduced, options: _core.ReduceOptions) -> str:
    if found.flows is not None:
        text = f"the flows' relative error is at most {found.flows.relative_error_upper!r}"
    else:
        text = f"the response is between {found.response.lower!r} and {found.response.upper!r}"
        if options.tolerance is not None:
            text += f", and the relative error at most {worst_of(found.errors).relative_upper!r}"
    if model.format_rounding() > options.response_tolerance / 100:
        text += (f"; the rounding of the Laplacian's diagonal accounts for "
                 f"{model.format_rounding():.2g} of the response")
    if options.transfers:
        text += f"; the transfer factors are within {model.transfer_error():.2g}"
    return f"missed a tolerance: {text}"


def reduce(graph: Any, load: Any = None, *, max_aggregates: int | None = None,
           tol: float | None = None, aggregates: Any = None, split_disconnected: bool = False,
           terminals: Iterable[Any] | None = None, keep: Any = None, shares: Any = None,
           response_tol: float = 0.05, max_edges: int | None = None, positive: bool = False,
           transfers: bool = False, balance: bool = False, threads: int = 1,
           match: str = "response", offsets: bool | None = None, **graph_options: Any) -> Reduction:
    """Makes a small graph that answers for every load, with a guarantee.

    Parameters
    ----------
    load
        One or several, as for `solve`, to which the aggregates adapt; else three smooth ones.
    max_aggregates, tol
        Split until there are so many, at most 2,000, or until each load's relative error is
        guaranteed to `tol`. With neither, there are 100.
    aggregates
        Instead, take these: a whole number for each vertex, or a case's "area" or "zone".
    split_disconnected
        Make each connected piece of those an aggregate.
    terminals
        Instead, find the Kron equivalent on these vertices or regions, which come first in it.
    keep
        A list of vertices that are aggregates of their own.
    shares
        How an aggregate's load is spread over its vertices; by default evenly.
    response_tol, max_edges
        Add edges until every resistance is right to this share, but no more than so many.
    positive
        Use no negative weight.
    transfers
        Also find the transfer factors.
    match
        "response", or "flows" for one positive edge on each interface, fitted to its flow under
        the given loads. `tol` is then on the flows, and given aggregates need not be connected.
    offsets
        For flows: also fit a constant flow on each edge. By default a MATPOWER case gets them.

    The others are as for `solve`.

    Examples
    --------
    >>> import hypercircle as hc, networkx as nx
    >>> model = hc.reduce(nx.grid_2d_graph(20, 20), max_aggregates=10)
    >>> model.laplacian.shape, 0.95 <= model.response.lower <= model.response.upper <= 1.05
    ((10, 10), True)
    """
    if sum(way is not None for way in (max_aggregates, aggregates, terminals)) > 1:
        raise ValueError("give only one of max_aggregates, aggregates and terminals")
    stated = as_graph(graph, graph_options)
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
    options.keep = _kept(stated, keep)
    options.response_tolerance = number("response_tol", response_tol)
    options.positive, options.transfers = bool(positive), bool(transfers)
    options.balance, options.threads = bool(balance), count("threads", threads)
    options.choose(str(match))
    is_case = stated._given.source.is_case()
    options.offsets = is_case and match == "flows" if offsets is None else bool(offsets)
    members = [] if terminals is None else terminals_of(stated, terminals)
    if terminals is not None and not members:
        raise ValueError("terminals is empty")

    loads, _ = stated._loads(load, is_needed=False)
    model = _core.Reduced(
        stated._problem, loads,
        _given_aggregates(stated, aggregates, "aggregates", split_disconnected), members, options,
        all(map(stated._is_own, loads)))
    parts = model.aggregates().astype(np.int32).astype(np.intp)  # None becomes -1.
    named = [region[0] for region in members] + [
        np.argmax(model.shares() * (parts == a)) for a in range(len(members), model.count())
        if members]
    names = [str(layout.key(vertex)) for vertex in named]
    found = Reduction(
        layout.show(parts.copy(), -1), model.count(), tuple(map(bounds_of, model.errors())),
        model.converged(), model.stopped_by(), stated.notes + tell(model.notes()),
        _Link(stated, parts, model, names), laplacian_of(model.laplacian(), model.count()),
        dict(model.fixed()), Interval(model.response().lower, model.response().upper),
        layout.show(model.shares()), {(a, b): flux for a, b, flux in model.transfers()},
        _flows_of(model.flows()))
    if not found.converged:
        warn(_missed(found, model, options), ToleranceWarning)
    return found
