"""Reduced graphs."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any, Hashable

import numpy as np
from scipy import sparse

from . import _core, _numbers
from ._aggregates import _Aggregates, _Link
from ._graph import Graph, graph_of_source, laplacian_of
from ._messages import ToleranceWarning, tell, warn
from ._numbers import Floats, count, doubles, number
from ._results import ErrorBounds, Interval, Values, bounds_of, describe
from ._sources import ReducedLaplacian


@dataclass(frozen=True, eq=False)
class ReducedAnswer:
    """The reduced graph's answer, with one entry for each aggregate.

    Attributes
    ----------
    potential
        Stands for the aggregate's mean potential.
    load
        The total on the aggregate, or with a basis `basis.T @ load`; and what offsets add.
    error
        The distance from the true means, in the energy norm.
    flows
        If the graph was fitted to flows: the one on each of `Reduction.flows.edges`.
    """

    potential: Floats
    load: Floats
    error: ErrorBounds
    flows: Floats | None = None

    def __repr__(self) -> str:
        return f"ReducedAnswer(potential={describe(self.potential)}, error={self.error})"


@dataclass(frozen=True, eq=False)
class MonitoredFlows:
    """The large graph's own flows on a model's monitored edges. For a case they are per unit.

    Attributes
    ----------
    edges
        Each flow counts from the first vertex to the second.
    flows
        One for each edge.
    errors_upper
        The most by which each is off.
    """

    edges: tuple[tuple[Hashable, Hashable], ...]
    flows: Floats
    errors_upper: Floats

    def __repr__(self) -> str:
        return f"MonitoredFlows(flows={describe(self.flows)})"


@dataclass(frozen=True, eq=False)
class Field:
    """A smooth potential on the large graph. The errors are in the energy norm.

    Attributes
    ----------
    potential
        One value for each vertex.
    error
        Bounds its distance from the true potential.
    edges
        If asked for: a flux that meets the load, from the first vertex of each edge to its second.
    flux
        If asked for: one value for each edge.
    flux_error
        Bounds its distance from the true flux.
    """

    potential: Values
    error: ErrorBounds
    edges: list[tuple[Hashable, Hashable]] | None = None
    flux: Floats | None = None
    flux_error: ErrorBounds | None = None

    def __repr__(self) -> str:
        return f"Field(potential={describe(self.potential)}, error={self.error})"


@dataclass(frozen=True, eq=False)
class Flows:
    """The interfaces of a graph that was fitted to flows. For a case, flows are per unit.

    Attributes
    ----------
    edges
        Each flow counts from the first aggregate to the second.
    offsets
        What each edge carries besides its weight times its drop.
    errors_upper
        The most by which each misses the true flow, under any given load.
    relative_error_upper
        In the 2-norm over all interfaces and given loads, relative to the true flows.
    relative_error_estimate
        The same for loads that a first fit did not see, if there were ten or more. It is no bound.
    relative_mean_error_upper
        Bounds the error of the means over all given loads, relative to the true means' spread. The
        2-norm is weighted by the aggregates' capacities, or else by their sizes.
    offset_loads
        What the offsets bring to each aggregate. Add it to the totals of a load.
    """

    edges: list[tuple[int, int]]
    offsets: Floats
    errors_upper: Floats
    relative_error_upper: float
    relative_error_estimate: float | None
    relative_mean_error_upper: float = np.inf
    offset_loads: Floats | float = 0.0

    @property
    def error_upper(self) -> float:
        """The largest of `errors_upper`."""
        return float(self.errors_upper.max(initial=0))

    def __repr__(self) -> str:
        return (f"Flows({len(self.edges)} edges, error_upper={self.error_upper}, "
                f"relative_error_upper={self.relative_error_upper}, "
                f"relative_mean_error_upper={self.relative_mean_error_upper})")


@dataclass(frozen=True, eq=False)
class Transport:
    """A tracer under the first load. Times are in pore volumes. None of this is a bound.

    Attributes
    ----------
    time_of_flight
        From the sources to each vertex. It is infinite where nothing flows.
    times
        Of the curves' points.
    true_curve
        The fraction of tracer in all that the sinks take out, on the large graph.
    reduced_curve
        The same on the reduced graph.
    tracer_error
        The mean distance between the two curves.
    """

    time_of_flight: Values
    times: Floats
    true_curve: Floats
    reduced_curve: Floats
    tracer_error: float

    def __repr__(self) -> str:
        return f"Transport(tracer_error={self.tracer_error})"


@dataclass(frozen=True, eq=False)
class Reduction(_Aggregates):
    """A small graph that answers for every load on a large one. Aggregate k is its vertex k.

    Attributes
    ----------
    aggregates
        The aggregate of each vertex, numbered from 0.
    count
        How many there are.
    errors
        For each load that was given, the bounds on its error.
    converged
        Whether the tolerances are met.
    stopped_by
        What ended the splitting: "max_aggregates", "tolerance" or "nothing_to_split".
    notes
        What was assumed, dropped or changed.
    laplacian
        With leaks on the diagonal. Weights may be negative; this package takes it as it is.
    fixed
        The potentials of the aggregates that are fixed.
    response
        Encloses that matrix's energy over the true one, for any loads on the aggregates.
    shares
        How each aggregate's load is spread over its vertices.
    transfers
        If asked for: the flux between two aggregates, for a unit load in each aggregate.
    flows
        For flows and transport: the offsets, and the bounds on the flows and the means.
    variations
        For each load that was given, a bound on the potential's variation inside the aggregates.
    all_loads_error_upper
        With a basis: a bound on the relative error of the means that holds for every load.
    capacities
        Of each aggregate, if the large graph had any.
    response_risk
        The chance that `response` is wrong. It is 0 up to 2,000 aggregates.
    indicators
        If asked for, at each vertex. An aggregate's sum to its part of the squared error estimate.
    transport
        With match="transport": the time of flight, and a tracer on both graphs.
    monitored
        The edges of the large graph whose own flows `monitored_flows` gives.
    monitored_by
        How they were chosen: "can_overload", "near_rating" or "listed".
    time_constant_upper
        With capacities: bounds the slowest time that this graph cannot see. It is infinite if no
        bound is proved, and `notes` then says why.
    valid_frequency
        In cycles a unit of time. Up to it, time adds at most `frequency_tol` to the relative error.
    time_constants
        At each vertex: its Elmore delay, or the slowest time of its aggregate.
    couplings
        With capacities: those between aggregates, as a symmetric matrix with no diagonal.
    inner_vertices
        How many vertices were kept beside the terminals. They come right after those.
    """

    laplacian: sparse.csr_matrix
    fixed: dict[int, float]
    response: Interval
    shares: Values
    transfers: dict[tuple[int, int], Floats]
    flows: Flows | None = None
    variations: tuple[float, ...] = ()
    all_loads_error_upper: float | None = None
    capacities: Floats | None = None
    response_risk: float = 0.0
    indicators: Values | None = None
    transport: Transport | None = None
    monitored: tuple[tuple[Hashable, Hashable], ...] = ()
    monitored_by: str | None = None
    time_constant_upper: float | None = None
    valid_frequency: float | None = None
    time_constants: Values | None = None
    couplings: sparse.csr_matrix | None = None
    inner_vertices: int = 0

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
        """Answers for a load on the large graph, with a bound.

        That takes no solve there, unless the response has a risk. For a case,
        `dispatch` may give one hour in MW instead.
        """
        potential, totals, error, flows, notes = self._model().answer(
            self._graph(dispatch)._one_load(load))
        tell(notes)
        return ReducedAnswer(potential, totals, bounds_of(error),
                             None if self.flows is None else flows)

    def monitored_flows(self, load: Any = None, *, dispatch: Any = None) -> MonitoredFlows:
        """The flows on the monitored edges for a load on the large graph, each with a bound."""
        graph = self._graph(dispatch)
        given = graph._one_load(load)
        flows, errors, notes = self._model().monitored_flows(given, graph._is_own(given))
        tell(notes)
        return MonitoredFlows(self.monitored, flows, errors)

    def eigenvalues(self, count: int) -> tuple[Interval, ...]:
        """Intervals for the large graph's lowest eigenvalues, with its capacities as the masses.

        The model must be on aggregates, with the capacities as its shares and no couplings.
        """
        found = self._model().eigenvalues(_numbers.count("count", count, 1))
        return tuple(Interval(x.lower, x.upper) for x in found)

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

    @property
    def basis(self) -> sparse.csr_matrix:
        """A new matrix P, with a row for each vertex. `P.T @ load` is the reduced graph's load."""
        rows, columns, entries = self._model().basis()
        return sparse.csr_matrix((entries, (rows, columns)),
                                 shape=(self._linked().graph._layout.size, self.count))

    def field(self, load: Any = None, *, means: Any = None, dispatch: Any = None,
              flux: bool = False, tol: float = 0.05) -> Field:
        """The potential on the large graph, for a load there, or for `means` on the reduced one."""
        if means is not None and not (load is None and dispatch is None):
            raise ValueError("give either a load or means")
        graph = self._graph(dispatch)
        given = graph._one_load(load) if means is None else doubles(means, "means")
        if means is not None and given.shape != (self.count,):
            raise ValueError(f"means has the shape {given.shape}, for {self.count} aggregates")
        potential, error, (sources, targets, value), flux_error, converged, notes = (
            self._model().field(given, means is not None, number("tol", tol), bool(flux),
                                means is not None or graph._is_own(given)))
        tell(notes)
        if not converged:
            warn(f"the field is not confirmed to {tol!r}", ToleranceWarning)
        if not flux:
            return Field(graph._layout.show(potential), bounds_of(error))
        edges, (value,) = graph._flux_rows(sources, targets, value)
        return Field(graph._layout.show(potential), bounds_of(error), edges, value,
                     bounds_of(flux_error))

    def with_fixed(self, fixed: Any) -> Reduction:
        """The model with new values at some of the fixed vertices."""
        link = self._linked()
        changed = self._model().with_fixed(link.graph._layout.vector(fixed, "fixed", np.nan))
        return reduction_of(link.graph, changed, link.terminal_names)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the whole model, for `load` and for the program. Labels are saved as text."""
        labels = self._linked().graph._layout.own_labels()
        self._model().save(os.fsencode(path), [str(label) for label in labels])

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
                 found.relative_error_estimate, found.relative_mean_error_upper,
                 np.array(found.offset_loads))


def _transport_of(graph: Graph, found: _core.TransportReport | None) -> Transport | None:
    if found is None:
        return None
    return Transport(graph._layout.show(found.time_of_flight()), np.array(found.times),
                     np.array(found.true_curve), np.array(found.reduced_curve), found.tracer_error)


def _in_time(graph: Graph, model: _core.Reduced) -> dict[str, Any]:
    found = model.time()
    if found is None:
        return {}
    local, upper = found.local(), laplacian_of(model.couplings(), model.count())
    return {"time_constant_upper": found.time_constant_upper,
            "valid_frequency": found.valid_frequency, "couplings": upper + upper.T,
            "time_constants": graph._layout.show(local) if len(local) else None}


def reduction_of(graph: Graph, model: _core.Reduced, terminal_names: list[str]) -> Reduction:
    layout, shares, capacities = graph._layout, model.shares(), model.capacities()
    parts = model.aggregates().astype(np.int32).astype(np.intp)  # None becomes -1.
    names = list(terminal_names)
    if model.terminal_count() > 0:
        names += [str(layout.key(vertex)) for vertex in model.representatives()[len(names):]]
    indicators = model.indicators()
    return Reduction(
        layout.show(parts.copy(), -1), model.count(), tuple(map(bounds_of, model.errors())),
        model.converged(), model.stopped_by(), graph.notes + tell(model.notes()),
        _Link(graph, parts, model, names),
        ReducedLaplacian(laplacian_of(model.laplacian(), model.count())),
        dict(model.fixed()), Interval(model.response().lower, model.response().upper),
        layout.show(shares), {(a, b): flux for a, b, flux in model.transfers()},
        _flows_of(model.flows()), tuple(model.variations()), model.all_loads_error(),
        capacities if len(capacities) else None, model.response_risk(),
        layout.show(indicators) if len(indicators) else None,
        _transport_of(graph, model.transport()),
        tuple((layout.key(i), layout.key(j)) for i, j, _ in zip(*model.monitored())),
        model.monitored_by(), inner_vertices=model.inner_vertices(), **_in_time(graph, model))


def load(path: str | os.PathLike[str], *, threads: int = 1) -> Reduction:
    """The model that `Reduction.save` or the program's `reduce --save` wrote.

    Examples
    --------
    >>> import hypercircle as hc, networkx as nx, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     hc.reduce(nx.path_graph(50), max_aggregates=5, basis=True).save(folder + "/path.model")
    ...     model = hc.load(folder + "/path.model")
    >>> model.solve({7: 1, 31: -1}).error.relative_upper <= model.all_loads_error_upper
    True
    """
    source, model = _core.load_file(os.fsencode(path), count("threads", threads))
    return reduction_of(graph_of_source(source), model, [])
