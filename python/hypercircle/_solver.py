"""Certified solves, and certificates for the answers of other solvers."""

from __future__ import annotations

from typing import Any, Hashable, Sequence

import numpy as np
from scipy.sparse.linalg import LinearOperator

from . import _core
from ._graph import Graph, as_graph
from ._layouts import Layout
from ._messages import ToleranceWarning, tell, warn, warn_if_missed
from ._numbers import Floats, count, doubles, number
from ._results import (Certificate, Current, Enclosure, Flux, Gradient, Interval, Solution,
                       bounds_of, worst_of)

_READING = ("weight", "weights", "symmetrize", "signed")


def _solution(found: _core.Solved, potential: Floats, layout: Layout,
              notes: tuple[str, ...]) -> Solution:
    return Solution(layout.show(potential), found.converged, bounds_of(found.error),
                    found.max_error_upper, Interval(found.energy.lower, found.energy.upper),
                    found.iterations, tuple(map(layout.key, found.worst_vertices)), notes)


def _together(each: Sequence[Solution], potential: Any) -> Solution:
    worst: tuple[Hashable, ...] = next((s.worst_vertices for s in each if s.worst_vertices), ())
    return Solution(potential, all(s.converged for s in each), worst_of([s.error for s in each]),
                    max(s.max_error_upper for s in each),
                    Interval(min(s.energy.lower for s in each), max(s.energy.upper for s in each)),
                    max(s.iterations for s in each), worst, each[0].notes, tuple(each))


def _warn_of_miss(found: Solution, tol: float) -> None:
    if found.error.relative_upper > tol:
        warn(f"missed the tolerance {tol:g} after {found.iterations} iterations: the relative "
             f"error is at most {found.error.relative_upper!r}", ToleranceWarning)
    elif not found.converged:
        warn(f"missed the value tolerance: the error at a vertex is at most "
             f"{found.max_error_upper!r}; see {list(found.worst_vertices)}", ToleranceWarning)


class Solver:
    """Sets up once, for any number of loads. Several threads may use it at once.

    `threads` is how many each call may use; 0 is all. The other keywords are those of `Graph`.

    Examples
    --------
    >>> import hypercircle as hc, networkx as nx
    >>> solver = hc.Solver(nx.path_graph(3), fixed={0: 0})
    >>> round(solver.solve({2: 1}).potential[2], 6)
    2.0
    >>> solver.update(nx.cycle_graph(3))
    >>> round(solver.solve({2: 1}).potential[2], 6)
    0.666667
    """

    def __init__(self, graph: Any, *, threads: int = 1, **graph_options: Any) -> None:
        self._start(graph, threads, True, graph_options)

    def _start(self, graph: Any, threads: int, at_once: bool, options: dict[str, Any]) -> None:
        self._reading = {name: options[name] for name in _READING if name in options}
        stated = as_graph(graph, options)
        # One attribute, so that another thread never sees half of an update.
        self._state = stated, _core.Engine(stated._first, count("threads", threads), at_once)

    def __repr__(self) -> str:
        return f"Solver({self.graph!r})"

    @property
    def graph(self) -> Graph:
        return self._state[0]

    def update(self, graph: Any, **graph_options: Any) -> None:
        """Takes new weights on the same vertices, and keeps as much of the set-up as suits them.

        Give a graph, or a vector with one conductance for each of `self.graph.edges`.
        Each of `fixed`, `leaks`, `merge` and `across` stays, unless the new graph comes with that
        one. An empty mapping or list takes it away.
        If this raises, the solver is as it was.
        """
        earlier, engine = self._state
        if isinstance(graph, (np.ndarray, list, tuple)):
            graph = earlier._with_weights(graph)
        reading = {} if isinstance(graph, Graph) else self._reading
        stated = as_graph(graph, {**reading, **graph_options})
        if not stated._layout.matches(earlier._layout):
            raise ValueError("update needs the same vertices, in the same order; "
                             f"this is {stated!r}, and the solver has {earlier!r}")
        stated = stated._with_conditions_of(earlier)
        self._state = stated, engine.updated(stated._first)

    def solve(self, load: Any = None, *, tol: float = 1e-8, value_tol: float | None = None,
              max_iterations: int = 1000, guess: Any = None, balance: bool = False,
              method: str = "auto") -> Solution:
        """As the function `solve`. Several loads at once take far less time than one by one."""
        graph, engine = self._state
        layout = graph._layout
        loads, several = graph._loads(load)
        columns = len(graph._fixed_columns)
        if columns > 1 and len(loads) not in (1, columns):
            raise ValueError(f"there are {len(loads)} loads for {columns} columns of fixed values")
        if columns > len(loads):
            loads, several = loads * columns, True
        guesses = [] if guess is None else layout.vectors(guess, "the guess", None)[0]
        if guesses and len(guesses) != len(loads):
            raise ValueError(f"there are {len(guesses)} guesses for {len(loads)} loads")
        tol = number("tol", tol)
        options = (tol, None if value_tol is None else number("value_tol", value_tol),
                   count("max_iterations", max_iterations), bool(balance), str(method))
        first = len(loads) // columns
        results, potentials, remarks = engine.solve(loads[:first], guesses[:first], *options)
        for k in range(1, columns):
            own = engine.with_fixed_values(graph._problem_of(k))
            result, potential, said = own.solve([loads[k]], guesses[k:k + 1], *options)
            results, potentials = results + result, potentials + potential
            remarks += [remark for remark in said if remark not in remarks]
        notes = graph.notes + tell(remarks)
        each = [_solution(*pair, layout, notes) for pair in zip(results, potentials)]
        found = _together(each, layout.show_all(potentials, True)) if several else each[0]
        _warn_of_miss(found, tol)
        return found

    def certify(self, load: Any, candidate: Any, *, efficiency: float = 1.1,
                one_sweep: bool = False, indicators: bool = False,
                balance: bool = False) -> Certificate:
        """As the function `certify`."""
        graph, engine = self._state
        vectors, notes = _pair(graph, engine, load, candidate, "the candidate", balance)
        found, converged, parts = engine.certify(
            *vectors, number("efficiency", efficiency, 1), bool(one_sweep), bool(balance),
            bool(indicators))
        if not converged:
            warn(f"missed the efficiency {efficiency}: the error lies between {found.lower!r} and "
                 f"{found.upper!r}", ToleranceWarning)
        return Certificate(found.lower, found.upper, found.relative_upper, converged,
                           graph._layout.show(parts) if indicators else None, notes)

    def enclose(self, load: Any, potential: Any, *, tol: float = 1e-6,
                balance: bool = False) -> Enclosure:
        """An interval around the exact potential at every vertex.

        `potential` is only a start, and may be poor. `tol` is on half an interval's width,
        relative to the largest exact value.

        >>> import hypercircle as hc, networkx as nx
        >>> solver = hc.Solver(nx.path_graph(3), fixed={0: 0})
        >>> found = solver.enclose({2: 1}, [0, 0, 0])
        >>> found.lower[2] <= 2 <= found.upper[2]
        True
        """
        graph, engine = self._state
        vectors, _ = _pair(graph, engine, load, potential, "the potential", balance)
        converged, lower, upper = engine.enclose(*vectors, number("tol", tol), bool(balance))
        warn_if_missed(converged, tol)
        return Enclosure(graph._layout.show(lower), graph._layout.show(upper), converged)

    def flux(self, load: Any, potential: Any, *, tol: float = 1e-6, balance: bool = False) -> Flux:
        """As `enclose`, for the flux on every edge.

        >>> import hypercircle as hc, networkx as nx
        >>> found = hc.Solver(nx.path_graph("abc")).flux({"a": 1, "c": -1}, [0, 0, 0])
        >>> found.edges, found.value.round(6)
        ([('a', 'b'), ('b', 'c')], array([1., 1.]))
        """
        graph, engine = self._state
        vectors, _ = _pair(graph, engine, load, potential, "the potential", balance)
        converged, (sources, targets, _), value, lower, upper = engine.enclose_flux(
            *vectors, number("tol", tol), bool(balance), graph._is_own(vectors[0]))
        warn_if_missed(converged, tol)
        edges, (value, lower, upper) = graph._flux_rows(sources, targets, value, lower, upper)
        return Flux(edges, value, lower, upper, converged)

    def current(self, load: Any, potential: Any, *, tol: float = 1e-4,
                balance: bool = False) -> Current:
        """The exact solution's current through each vertex, to `tol` times the largest."""
        graph, engine = self._state
        vectors, _ = _pair(graph, engine, load, potential, "the potential", balance)
        converged, value, error = engine.current(*vectors, number("tol", tol), bool(balance))
        warn_if_missed(converged, tol)
        return Current(graph._layout.show(value), error)

    def preconditioner(self) -> LinearOperator:
        """One multilevel cycle, for the `M=` of SciPy's `cg`, `minres` or `lobpcg`.

        It is linear, symmetric and definite, and does not follow later updates. Its rows are in
        the order of `self.graph.vertices`.

        >>> import hypercircle as hc, numpy as np
        >>> from scipy import sparse
        >>> from scipy.sparse.linalg import cg
        >>> A = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(99, 99))
        >>> x, status = cg(A, np.ones(99), M=hc.Solver(A).preconditioner(), atol=0)
        >>> status, float(x.max().round())
        (0, 1250.0)
        """
        graph, engine = self._state
        cycle, size = engine.preconditioner(), graph._layout.size

        def apply(residual: Any) -> Any:
            if np.iscomplexobj(residual):
                return apply(residual.real) + 1j * apply(residual.imag)
            return cycle.apply(doubles(residual, "the residual").ravel())

        return LinearOperator((size, size), apply, apply, dtype=np.float64)

    def gradient(self, load: Any, sensitivity: Any, *, tol: float = 1e-8,
                 balance: bool = False) -> Gradient:
        """The derivative of `sensitivity @ u` by each weight, where u is the load's potential.

        For any function of u, give its derivative by u as the sensitivity. With several loads,
        each has its own sensitivity, and the gradient is that of the sum.

        >>> import hypercircle as hc, networkx as nx
        >>> found = hc.Solver(nx.path_graph("abc"), fixed={"a": 0}).gradient({"c": 2}, {"b": 1})
        >>> found.edges, found.value.round(6) + 0
        ([('a', 'b'), ('b', 'c')], array([-2.,  0.]))
        """
        graph, engine = self._state
        graph._require_one_column()
        loads, _ = graph._loads(load)
        tell(engine.check(loads, bool(balance)))
        sensitivities, _ = graph._layout.vectors(sensitivity, "the sensitivity", 0)
        return _gradient(graph, tol, engine.gradient(loads, sensitivities, number("tol", tol),
                                                     bool(balance)))

    def energy_gradient(self, load: Any = None, *, tol: float = 1e-8,
                        balance: bool = False) -> Gradient:
        """As `gradient`, for the energy. With `across` and no load, that is the conductance."""
        graph, engine = self._state
        own = graph._one_load(load)
        tell(engine.check([own], bool(balance)))
        return _gradient(graph, tol, engine.energy_gradient(own, number("tol", tol), bool(balance)))

    def resistance_gradient(self, source: Any, target: Any, *, tol: float = 1e-8) -> Gradient:
        """As `gradient`, for the effective resistance between two vertices."""
        graph, engine = self._state
        ends = graph._layout.vertex(source, "source"), graph._layout.vertex(target, "target")
        return _gradient(graph, tol, engine.resistance_gradient(*ends, number("tol", tol)))


def _gradient(graph: Graph, tol: float, found: _core._Gradient) -> Gradient:
    converged, (sources, targets, _), value, errors = found
    warn_if_missed(converged, tol)
    edges, (value, errors) = graph._flux_rows(sources, targets, value, errors)
    return Gradient(edges, value, float(errors.max(initial=0)), errors, converged)


def _pair(graph: Graph, engine: _core.Engine, load: Any, potential: Any, what: str,
          balance: bool) -> tuple[tuple[Floats, Floats], tuple[str, ...]]:
    """One load and one potential, and the notes on them."""
    vectors = graph._one_load(load), graph._layout.vector(potential, what, None)
    return vectors, graph.notes + tell(engine.check([vectors[0]], bool(balance)))


def solve(graph: Any, load: Any = None, *, tol: float = 1e-8, value_tol: float | None = None,
          max_iterations: int = 1000, guess: Any = None, balance: bool = False, threads: int = 1,
          method: str = "auto", **graph_options: Any) -> Solution:
    """Solves A u = load, to a guaranteed error.

    On a component with no fixed vertex and no leak, the load must sum to 0, and u has mean 0.

    Parameters
    ----------
    graph
        A SciPy sparse matrix, a NetworkX graph or a `Graph`.
    load
        An array, or a mapping from vertices. Several are a list of those, or an array with one
        more axis. By default it is a file's own load, or with fixed vertices zero.
    tol
        On the error's energy norm, relative to the solution's.
    value_tol
        On the error at each vertex, relative to the largest potential; by default 100 times `tol`.
    max_iterations
        Give up after so many, with a `ToleranceWarning` and bounds that still hold.
    guess
        A potential to start from.
    balance
        Remove the load's mean where it must sum to 0.
    threads
        How many to use; 0 is all. The result does not depend on it.
    method
        "multilevel" iterates, and "direct" uses a factor. "auto" takes that once it pays.
    **graph_options
        The keywords of `Graph`, such as `fixed`. That may have a column for each load, or several
        columns for one load.

    Examples
    --------
    >>> import hypercircle as hc, networkx as nx
    >>> found = hc.solve(nx.path_graph("abc"), fixed={"a": 1, "c": 0})
    >>> round(found.potential["b"], 6), found.converged
    (0.5, True)
    """
    return Solver(graph, threads=threads, **graph_options).solve(
        load, tol=tol, value_tol=value_tol, max_iterations=max_iterations, guess=guess,
        balance=balance, method=method)


def certify(graph: Any, load: Any, candidate: Any, *, efficiency: float = 1.1,
            one_sweep: bool = False, indicators: bool = False, balance: bool = False,
            threads: int = 1, **graph_options: Any) -> Certificate:
    """Bounds the energy norm of a candidate's error, from above and below.

    Parameters
    ----------
    candidate
        Any potential, such as another solver's answer.
    efficiency
        Tighten until `upper` is at most this times `lower`.
    one_sweep
        Do not tighten: a quick bound, which may be far above the error.
    indicators
        Also say where the error lies.

    The others are as for `solve`.

    Examples
    --------
    >>> import hypercircle as hc
    >>> from scipy import sparse
    >>> A = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(3, 3))
    >>> found = hc.certify(A, [1, 0, 1], [1, 1.5, 1])
    >>> found.lower <= 0.5 ** 0.5 <= found.upper <= 1.1 * found.lower
    True
    """
    solver = Solver.__new__(Solver)
    solver._start(graph, threads, not one_sweep, graph_options)
    return solver.certify(load, candidate, efficiency=efficiency, one_sweep=one_sweep,
                          indicators=indicators, balance=balance)
