"""The smallest eigenpairs of a Laplacian, each eigenvalue in a guaranteed interval."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _core
from ._graph import Graph, as_graph
from ._messages import tell, warn_if_missed
from ._numbers import Floats, number
from ._numbers import count as whole_number
from ._results import Interval, Values, describe


@dataclass(frozen=True, eq=False)
class Eigenpairs:
    """From the smallest eigenvalue up. Each interval holds one of its own.

    Attributes
    ----------
    values
        The vectors' Rayleigh quotients, which are usually far closer than the intervals say.
    lower
        Each eigenvalue is at least this.
    upper
        And at most this.
    vectors
        Laid out as several potentials are. Each has x'Mx = 1, and its largest entry positive.
    complete
        Whether it is proved that no eigenvalue below the last is missing.
    converged
        Whether the tolerance is met.
    solves
        How many the search took.
    notes
        What was assumed, dropped or changed.
    angles_upper
        For each vector, a bound in radians on its angle to the true one, in the inner product of M.
        Where intervals overlap, it is to the span of their eigenvectors. With no proof it is pi /
        2.
    """

    values: Floats
    lower: Floats
    upper: Floats
    vectors: Values
    complete: bool
    converged: bool
    solves: int
    notes: tuple[str, ...]
    angles_upper: Floats | None = None

    def __repr__(self) -> str:
        return (f"Eigenpairs(values={self.values!r}, vectors={describe(self.vectors)}, "
                f"complete={self.complete}, converged={self.converged})")


@dataclass(frozen=True, eq=False)
class Eigenpair(Interval):
    """One of those, with the interval around its eigenvalue.

    Attributes
    ----------
    lower
        The exact value is at least this.
    upper
        And at most this.
    value
        The vector's Rayleigh quotient.
    vector
        It has x'Mx = 1, and its largest entry positive.
    complete
        Whether it is proved that no lower eigenvalue is missing.
    converged
        Whether the tolerance is met.
    notes
        What was assumed, dropped or changed.
    angle_upper
        Bounds the angle to the true vector, in radians.
    """

    value: float
    vector: Values
    complete: bool
    converged: bool
    notes: tuple[str, ...]
    angle_upper: float = np.pi / 2

    def __repr__(self) -> str:
        return (f"Eigenpair(lower={self.lower}, upper={self.upper}, "
                f"vector={describe(self.vector)}, complete={self.complete})")


def _lowest(stated: Graph, count: int, normalized: bool, capacities: Any, tol: float,
            max_solves: int | None, threads: int, method: str, several: bool,
            with_zeros: bool = False) -> Eigenpairs:
    layout = stated._layout
    found, vectors, notes = _core.eigenpairs(
        stated._problem, whole_number("count", count, 1), bool(normalized),
        np.empty(0) if capacities is None else layout.vector(capacities, "capacities", 0),
        number("tol", tol),
        None if max_solves is None else whole_number("max_solves", max_solves, 1),
        whole_number("threads", threads), str(method), bool(with_zeros))
    warn_if_missed(found.converged, tol)
    intervals = found.eigenvalues
    return Eigenpairs(np.array(found.estimates), np.array([one.lower for one in intervals]),
                      np.array([one.upper for one in intervals]), layout.show_all(vectors, several),
                      found.complete, found.converged, found.solves, stated.notes + tell(notes),
                      np.array(found.angles_upper))


def eigenpairs(graph: Any, count: int, *, normalized: bool = False, capacities: Any = None,
               tol: float = 1e-6, max_solves: int | None = None, threads: int = 1,
               method: str = "auto", with_zeros: bool = False,
               **graph_options: Any) -> Eigenpairs:
    """Finds the `count` smallest eigenvalues of `A x = lambda M x` that are not zero.

    With `signed=True`, weights may be negative if A is semidefinite, as on a cotangent mesh.

    Parameters
    ----------
    normalized
        M holds the degrees, and not ones.
    capacities
        Or M holds these: a vector, or a sparse diagonal matrix. Some may be zero.
    tol
        On each interval's width, relative to the eigenvalue.
    max_solves
        The work ends soon after so many; by default each component gets 2,000, and 50 for each
        eigenpair.
    method
        "auto" takes a factor if that is cheap. Only a factor proves that none is missing, and a
        `NoteWarning` says if that is not proved.
    with_zeros
        The first of the `count` are then the zeros, one for each floating component. Spectral
        clustering needs those.

    The others are as for `solve`.

    Examples
    --------
    >>> import hypercircle as hc, networkx as nx
    >>> found = hc.eigenpairs(nx.cycle_graph(6), 3)
    >>> found.values.round(6), found.complete
    (array([1., 1., 3.]), True)
    """
    return _lowest(as_graph(graph, graph_options), count, normalized, capacities, tol, max_solves,
                   threads, method, True, with_zeros)


def fiedler_vector(graph: Any, *, normalized: bool = False, capacities: Any = None,
                   tol: float = 1e-6, max_solves: int | None = None, threads: int = 1,
                   method: str = "auto", **graph_options: Any) -> Eigenpair:
    """The first of `eigenpairs`. On a connected graph, its signs suggest a cut.

    >>> import hypercircle as hc, networkx as nx
    >>> side = hc.fiedler_vector(nx.barbell_graph(3, 0)).vector
    >>> [side[v] * side[0] > 0 for v in range(6)]
    [True, True, True, False, False, False]
    """
    found = _lowest(as_graph(graph, graph_options), 1, normalized, capacities, tol, max_solves,
                    threads, method, several=False)
    assert found.angles_upper is not None
    return Eigenpair(float(found.lower[0]), float(found.upper[0]), float(found.values[0]),
                     found.vectors, found.complete, found.converged, found.notes,
                     float(found.angles_upper[0]))
