"""What solves and certificates return.

A field of the type `Values` is laid out as the graph is: an array for a matrix or a lattice, and a
dictionary for a graph with labels.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Hashable, Sequence

from . import _core
from ._numbers import Floats

Values = Any


def describe(values: Values) -> str:
    """Stands for a long vector in a repr."""
    if isinstance(values, dict):
        return f"<dict of {len(values)}>"
    return f"<array of shape {values.shape}>"


@dataclass(frozen=True)
class Interval:
    """The exact number lies between `lower` and `upper`. `x in interval` tests a number.

    Attributes
    ----------
    lower
        The exact value is at least this.
    upper
        And at most this.
    """

    lower: float
    upper: float

    def __contains__(self, value: float) -> bool:
        return bool(self.lower <= value <= self.upper)


@dataclass(frozen=True)
class ErrorBounds(Interval):
    """Encloses the energy norm of an error e, which is sqrt(e @ A @ e).

    Attributes
    ----------
    lower
        The exact value is at least this.
    upper
        And at most this.
    relative_upper
        Bounds that norm over the exact solution's.
    """

    relative_upper: float


def bounds_of(found: _core.Bounds) -> ErrorBounds:
    return ErrorBounds(found.lower, found.upper, found.relative_upper)


def worst_of(errors: Sequence[ErrorBounds]) -> ErrorBounds:
    """Encloses the largest error of several, and bounds each."""
    return ErrorBounds(max(e.lower for e in errors), max(e.upper for e in errors),
                       max(e.relative_upper for e in errors))


@dataclass(frozen=True)
class Certificate(ErrorBounds):
    """Bounds on a candidate's error.

    Attributes
    ----------
    lower
        The exact value is at least this.
    upper
        And at most this.
    relative_upper
        Bounds that norm over the exact solution's.
    converged
        Whether `upper` is within the efficiency that was asked for.
    indicators
        If asked for: each vertex's part of the squared error.
    notes
        What was assumed, dropped or changed.
    """

    converged: bool
    indicators: Values = field(repr=False, compare=False)
    notes: tuple[str, ...] = field(repr=False)


@dataclass(frozen=True, eq=False)
class Solution:
    """A potential with its guarantee. For several loads, the bounds hold for each of them.

    Attributes
    ----------
    potential
        One value for each vertex.
    converged
        Whether both tolerances are met.
    error
        Bounds the error in the energy norm.
    max_error_upper
        Bounds the error at every vertex.
    energy
        Encloses u @ A @ u. With `across` and no load, that is the conductance.
    iterations
        How many it took. A factor counts as one.
    worst_vertices
        If the value tolerance is missed: up to five vertices, the worst first.
    notes
        What was assumed, dropped or changed.
    loads
        If several loads were given: the solution for each.
    """

    potential: Values
    converged: bool
    error: ErrorBounds
    max_error_upper: float
    energy: Interval
    iterations: int
    worst_vertices: tuple[Hashable, ...]
    notes: tuple[str, ...]
    loads: tuple[Solution, ...] = ()

    def __repr__(self) -> str:
        return (f"Solution(potential={describe(self.potential)}, converged={self.converged}, "
                f"error={self.error}, max_error_upper={self.max_error_upper}, "
                f"iterations={self.iterations})")


@dataclass(frozen=True, eq=False)
class Enclosure:
    """An interval around the exact potential at every vertex.

    Attributes
    ----------
    lower
        The exact value is at least this.
    upper
        And at most this.
    converged
        Whether the tolerance is met.
    """

    lower: Values
    upper: Values
    converged: bool

    def __repr__(self) -> str:
        return (f"Enclosure(lower={describe(self.lower)}, upper={describe(self.upper)}, "
                f"converged={self.converged})")


@dataclass(frozen=True, eq=False)
class Flux:
    """The flux on each edge, from its first vertex to its second, with an interval around it.

    The edges of a case or a netlist are its lines, in order. In a loop of shorts the flux is NaN.

    Attributes
    ----------
    edges
        The two ends of each edge.
    value
        The flux on each.
    lower
        The exact value is at least this.
    upper
        And at most this.
    converged
        Whether the tolerance is met.
    """

    edges: list[tuple[Hashable, Hashable]]
    value: Floats
    lower: Floats
    upper: Floats
    converged: bool

    def __repr__(self) -> str:
        return f"Flux({len(self.edges)} edges, converged={self.converged})"


@dataclass(frozen=True, eq=False)
class Gradient:
    """The derivative by each edge's weight, taken as a conductance. The load is held as it is.

    Attributes
    ----------
    edges
        As in `Graph.edges`, which is also the order that `Solver.update` takes weights in.
    value
        One derivative for each edge.
    error_upper
        Bounds the error of every entry.
    errors_upper
        A bound for each entry, which is often far smaller.
    converged
        Whether all solves met the tolerance.
    """

    edges: list[tuple[Hashable, Hashable]]
    value: Floats
    error_upper: float
    errors_upper: Floats
    converged: bool

    def __repr__(self) -> str:
        return f"Gradient(value={describe(self.value)}, error_upper={self.error_upper})"


@dataclass(frozen=True, eq=False)
class Current:
    """The current through each vertex: the larger of what flows in and what flows out.

    Attributes
    ----------
    value
        One for each vertex.
    max_error_upper
        Bounds the error at every vertex.
    """

    value: Values
    max_error_upper: float

    def __repr__(self) -> str:
        return f"Current(value={describe(self.value)}, max_error_upper={self.max_error_upper})"
