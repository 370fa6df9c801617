"""A graph with its conditions, from any source."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Hashable

import numpy as np
from scipy import sparse

from . import _core
from ._layouts import Cells, Layout
from ._messages import tell
from ._numbers import Floats, Integers, doubles, word
from ._sources import ReducedLaplacian, from_matrix, from_networkx, is_networkx, layout_of


_AtVertices = tuple[Integers, Floats]


def _joined(*parts: _AtVertices | None) -> _AtVertices:
    """Values may have a column for each load. A single one then serves all."""
    given = [(np.empty(0, np.intp), np.empty(0)), *(part for part in parts if part is not None)]
    shapes = {value.shape[1:] for _, value in given} - {()}
    if len(shapes) > 1:
        raise ValueError("fixed was given twice, with different numbers of columns")
    columns = shapes.pop() if shapes else ()
    return np.concatenate([at for at, _ in given]), np.concatenate([
        np.broadcast_to(value.T, (*columns, len(at))).T for at, value in given])


def _fixed_values(layout: Layout, fixed: Any) -> _AtVertices:
    if sparse.issparse(fixed):
        fixed = layout.show(layout.vector(fixed, "fixed", np.nan))
    columns = np.array(layout.vectors(fixed, "fixed", np.nan)[0])
    is_fixed = ~np.isnan(columns)
    for vertex in np.flatnonzero(is_fixed.any(0) != is_fixed.all(0))[:1]:
        raise ValueError(f"vertex {layout.key(vertex)!r} is fixed in some columns, but not in all")
    at = np.flatnonzero(is_fixed[0])
    return at, columns[0, at] if len(columns) == 1 else columns[:, at].T


@dataclass(frozen=True)
class Conditions:
    """What the keywords add to a source's own conditions, by the numbers of the vertices. Each is
    None if its keyword was not given."""

    fixed: _AtVertices | None = None
    leaks: _AtVertices | None = None
    groups: tuple[Integers, ...] | None = None
    faces: _AtVertices | None = None

    def otherwise(self, earlier: Conditions) -> Conditions:
        """With the earlier ones of each kind that was not given."""
        return replace(earlier, **{kind: own for kind, own in vars(self).items()
                                   if own is not None})


@dataclass(frozen=True)
class _Given:
    """A source whose notes have been told."""

    source: _core.Source
    layout: Layout
    notes: tuple[str, ...]
    conditions: Conditions = Conditions()
    #: The loads of a dispatch, and whether they came as several.
    hours: tuple[list[Floats], bool] | None = None


def _given(source: _core.Source, layout: Layout | None = None) -> _Given:
    return _Given(source, layout or layout_of(source), tell(source.notes()))


def _take(graph: Any, weight: Hashable, weights: str | None, symmetrize: str | None,
          signed: bool) -> _Given:
    if isinstance(graph, (Graph, _Given)):
        if weight != "weight" or weights is not None or symmetrize is not None or signed:
            raise ValueError("this graph's weights have been read; give weight, weights, "
                             "symmetrize and signed to the call that makes it")
        return graph._given if isinstance(graph, Graph) else graph
    signed = bool(signed) or isinstance(graph, ReducedLaplacian)
    reading = _core.Reading(word(weights), word(symmetrize), signed, str(weight))
    if is_networkx(graph):
        return _given(*from_networkx(graph, None if weights == "unit" else weight, reading))
    if not sparse.issparse(graph):
        raise ValueError(
            "the graph must be a SciPy sparse matrix, a NetworkX graph or a Graph, not "
            f"{type(graph).__name__}; use scipy.sparse.csr_matrix for a dense matrix, its method "
            "to_networkx for a graph of igraph, lattice for a map or a scan, and read for a file")
    if weight != "weight":
        raise ValueError("a matrix has no attributes for weight= to choose from")
    return _given(from_matrix(graph, reading))


def _conditions(given: _Given, fixed: Any, leaks: Any, merge: Any, across: Any) -> Conditions:
    layout, found = given.layout, given.conditions
    if fixed is not None:
        found = replace(found, fixed=_joined(found.fixed, _fixed_values(layout, fixed)))
    if leaks is not None:
        values = layout.vector(leaks, "leaks", 0)
        at = np.flatnonzero(values)
        found = replace(found, leaks=_joined(found.leaks, (at, values[at])))
    if merge is not None:
        groups = [layout.region(group, "merge") for group in regions(merge, "merge", layout)]
        if any(len(group) < 2 for group in groups):
            raise ValueError("merge takes a list of groups, each a list of two or more vertices")
        found = replace(found, groups=(*(found.groups or ()), *groups))
    if across is not None:
        axes = range(-len(layout.shape), len(layout.shape))
        if not isinstance(layout, Cells) or across not in axes:
            raise ValueError(f"across needs a lattice and one of its axes, not {across!r}")
        faces = given.source.faces(int(across) % len(layout.shape))
        found = replace(found, faces=_joined(found.faces, faces))
    return found


def _hours(given: _Given, dispatch: Any) -> tuple[list[Floats], bool]:
    megawatts, several = given.layout.vectors(dispatch, "dispatch", None)
    return [given.source.dispatch_load(hour) for hour in megawatts], several


def regions(given: Any, what: str, layout: Layout) -> list[Any]:
    """The members of a list of vertices or regions."""
    if isinstance(given, (str, Mapping)) or not isinstance(given, Iterable):
        raise ValueError(f"{what} must be a list, not {type(given).__name__}")
    if isinstance(given, np.ndarray) and given.dtype == bool and given.shape == layout.shape:
        raise ValueError(f"{what} must be a list; put a mask in one, as [mask]")
    return list(given)


def laplacian_of(entries: tuple[Integers, Integers, Floats], size: int) -> sparse.csr_matrix:
    rows, columns, values = entries
    return sparse.csr_matrix((values, (rows, columns)), shape=(size, size))


class Graph:
    """A graph with its conditions. It is a copy, and does not follow changes to its source.

    Each function that takes a graph also takes these keywords, so few programs need the class.

    Parameters
    ----------
    graph
        A SciPy sparse matrix, which its signs show to be a Laplacian or an adjacency matrix; a
        NetworkX graph; or a Graph, to which the conditions are added.
    weight
        The attribute of NetworkX's edges that holds their weights, or None to weigh each 1.
    weights
        What those are: "conductance", which is the default, or "resistance"; "unit" ignores them.
    symmetrize
        How to combine two directions that disagree: "sum", "mean" or "max".
    signed
        Accept negative weights.
    fixed
        Potentials that are given: a mapping from vertices, or an array with NaN at the free ones.
        For `solve` there may be several values at each, laid out as several loads are.
    leaks
        Conductances to ground: a mapping or an array.
    merge
        A list of groups of vertices. Each group is shorted into one potential.
    across
        An axis of a lattice. Its first layer is fixed at 1, and its last at 0. A map then has 4
        neighbours, unless it was made with another number.
    dispatch
        For a MATPOWER case: each bus's net injection in MW, with a column for each hour. These
        take the place of the case's own load, and its phase shifts stay.

    Examples
    --------
    >>> import hypercircle as hc, networkx as nx
    >>> hc.Graph(nx.path_graph("abc"), fixed={"a": 1})
    Graph(3 vertices, 2 edges, 1 component)
    """

    def __init__(self, graph: Any, *, weight: Hashable = "weight", weights: str | None = None,
                 symmetrize: str | None = None, signed: bool = False, fixed: Any = None,
                 leaks: Any = None, merge: Iterable[Any] | None = None,
                 across: int | None = None, dispatch: Any = None) -> None:
        given = _take(graph, weight, weights, symmetrize, signed)
        added = _conditions(given, fixed, leaks, merge, across)
        hours = given.hours if dispatch is None else _hours(given, dispatch)
        source = given.source if added.faces is None else given.source.for_faces()
        self._given: _Given = _Given(source, given.layout, given.notes, added, hours)
        self._layout: Layout = given.layout
        at, values = _joined(added.fixed, added.faces)
        self._fixed_at, self._fixed_columns = at, np.atleast_2d(values.T)
        self._first = self._problem_of(0)
        #: What was assumed, dropped or merged.
        self.notes: tuple[str, ...] = given.notes + tell(self._first.notes())

    def _problem_of(self, column: int) -> _core.Problem:
        added = self._given.conditions
        return _core.Problem(self._given.source, (self._fixed_at, self._fixed_columns[column]),
                             _joined(added.leaks), added.groups or ())

    @property
    def _problem(self) -> _core.Problem:
        self._require_one_column()
        return self._first

    def _require_one_column(self) -> None:
        if len(self._fixed_columns) > 1:
            raise ValueError(f"fixed has {len(self._fixed_columns)} columns, but only solve "
                             "takes more than one")

    def __repr__(self) -> str:
        parts = self._first.component_count()
        cells = f", shape {self.shape}" if isinstance(self._layout, Cells) else ""
        return (f"Graph({self._layout.size} vertices, {self._first.edge_count()} edges, "
                f"{parts} component{'s' * (parts != 1)}{cells})")

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of an array with one value for each vertex, or each cell."""
        return self._layout.shape

    @property
    def vertices(self) -> list[Hashable]:
        """The positions, labels or cells, in the order of the Laplacian's rows."""
        return [self._layout.key(vertex) for vertex in range(self._layout.size)]

    @property
    def edges(self) -> list[tuple[Hashable, Hashable]]:
        """The ends of each edge. Those of a case or a netlist are its lines, in order."""
        return self._flux_rows(*_core.lines(self._first))[0]

    @property
    def laplacian(self) -> sparse.csr_matrix:
        """A new matrix, with the leaks on its diagonal. It does not show which are fixed."""
        if self._first.has_shorts():
            raise ValueError("a graph with merged vertices has no Laplacian on all its vertices")
        return laplacian_of(self._first.laplacian(), self._layout.size)

    @property
    def load(self) -> Any:
        """The load of a MATPOWER case or a netlist, or that of its dispatch, and else None."""
        if self._given.hours is not None:
            return self._layout.show_all(*self._given.hours)
        own = self._given.source.load()
        return self._layout.show(own) if len(own) else None

    def _loads(self, load: Any, is_needed: bool = True) -> tuple[list[Floats], bool]:
        """With none given: the dispatch, the source's own, or with fixed vertices zeros."""
        own = self._given.source.load()
        if load is not None:
            loads, several = self._layout.vectors(load, "the load", 0)
            if len(own) and not all(map(self._is_own, loads)):
                tell([self._given.source.replaced_load_note()])
            return loads, several
        if self._given.hours is not None:
            return self._given.hours
        if len(own) or self._first.has_fixed() or self._given.conditions.faces is not None:
            return [own if len(own) else np.zeros(self._layout.size)], False
        if is_needed:
            raise ValueError("a load is needed, since no vertex is fixed")
        return [], False

    def _is_own(self, load: Floats) -> bool:
        """Whether the source's phase shifts belong to this load."""
        hours = [] if self._given.hours is None else self._given.hours[0]
        return any(np.array_equal(load, own) for own in [self._given.source.load(), *hours])

    def _one_load(self, load: Any) -> Floats:
        self._require_one_column()
        loads, _ = self._loads(load)
        if len(loads) > 1:
            raise ValueError(f"this takes one load at a time, but there are {len(loads)}")
        return loads[0]

    def _named_edges(self, sources: Integers, targets: Integers) -> list[tuple[Hashable, Hashable]]:
        keys = self.vertices
        return [(keys[s], keys[t]) for s, t in zip(sources.tolist(), targets.tolist())]

    def _flux_rows(self, sources: Integers, targets: Integers,
                   *columns: Floats) -> tuple[list[tuple[Hashable, Hashable]], list[Floats]]:
        """A case also has a row with no flow for each branch at a bus that is out of service."""
        edges, idle = self._named_edges(sources, targets), self._given.source.idle_branches()
        for row, source, target in idle:
            edges.insert(row, (int(source), int(target)))
        before = self._idle_rows()
        return edges, [np.insert(column, before, 0) if idle else column for column in columns]

    def _idle_rows(self) -> list[int]:
        """For each such branch, the line that comes after it."""
        return [row - k for k, (row, _, _) in enumerate(self._given.source.idle_branches())]

    def _ends(self, edges: Any, what: str) -> Integers:
        """The two ends of each edge in turn."""
        pairs = regions(edges.tolist() if isinstance(edges, np.ndarray) else edges, what,
                        self._layout)
        if not all(isinstance(pair, (tuple, list)) and len(pair) == 2 for pair in pairs):
            raise ValueError(f"{what} must be a list of pairs of vertices")
        return np.array([self._layout.vertex(end, what) for pair in pairs for end in pair], np.intp)

    def _passive_part(self) -> Graph:
        """Of a netlist to which no conditions were added. Any other graph stays as it is."""
        source = self._given.source
        if not source.is_netlist() or any(own is not None for own in
                                          vars(self._given.conditions).values()):
            return self
        part = source.passive_part()
        return self if part is source else Graph(_given(part))

    def _with_weights(self, weights: Any) -> Graph:
        """With one conductance for each of `edges`, and without the conditions of keywords."""
        given, idle = doubles(weights, "the weights"), self._given.source.idle_branches()
        wanted = len(_core.lines(self._first)[0]) + len(idle)
        if given.shape != (wanted,):
            raise ValueError(f"the weights have the shape {given.shape}, but there are {wanted} "
                             "edges; a dense matrix needs scipy.sparse.csr_matrix")
        source = _core.with_weights(self._first, np.delete(given, [row for row, _, _ in idle]))
        return Graph(replace(self._given, source=source, conditions=Conditions()))

    def _with_conditions_of(self, other: Graph) -> Graph:
        """With each kind of condition that the other has, and this was not given."""
        given, earlier = self._given, other._given
        if earlier.hours is None and all(own is None for own in vars(earlier.conditions).values()):
            return self
        return Graph(replace(given, conditions=given.conditions.otherwise(earlier.conditions),
                             hours=given.hours or earlier.hours))


def graph_of_source(source: _core.Source, layout: Layout | None = None,
                    hours: tuple[list[Floats], bool] | None = None) -> Graph:
    return Graph(_Given(source, layout or layout_of(source), (), hours=hours))


def as_graph(graph: Any, options: Mapping[str, Any]) -> Graph:
    return graph if isinstance(graph, Graph) and not options else Graph(graph, **options)
