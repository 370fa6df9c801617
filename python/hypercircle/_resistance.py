"""Effective resistances, and the currents that flow between terminals."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, field
from typing import Any, Iterable

import numpy as np

from . import _core
from ._graph import Graph, as_graph, regions
from ._messages import warn_if_missed
from ._numbers import Floats, Integers, count, number
from ._results import Current, Interval


@dataclass(frozen=True)
class Resistance(Interval):
    """Both ends are infinite if no path joins the two, not even through ground.

    Attributes
    ----------
    lower
        The exact value is at least this.
    upper
        And at most this.
    converged
        Whether the tolerance is met.
    current
        If asked for: the current through each vertex, when one unit flows.
    notes
        What was assumed, dropped or changed.
    """

    converged: bool
    current: Current | None = field(repr=False, compare=False)
    notes: tuple[str, ...] = field(repr=False)


@dataclass(frozen=True, eq=False)
class Resistances:
    """One interval for each of `pairs`, which are positions in the list of terminals.

    With `one_to_all`, the second of each pair is None.

    Attributes
    ----------
    pairs
        The two terminals of each resistance.
    lower
        The exact value is at least this.
    upper
        And at most this.
    converged
        Whether the tolerance is met.
    current
        If asked for: the current through each vertex, summed over the pairs, and the largest.
    max_current
        If asked for: the largest current of any pair.
    notes
        What was assumed, dropped or changed.
    """

    pairs: list[tuple[int, int | None]]
    lower: Floats
    upper: Floats
    converged: bool
    current: Current | None
    max_current: Current | None
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return (f"Resistances({len(self.pairs)} pairs, from {self.lower.min()} to "
                f"{self.upper.max()}, converged={self.converged})")


def terminals_of(graph: Graph, terminals: Any) -> list[Integers]:
    layout = graph._layout
    found = [layout.region(one, "a terminal") for one in regions(terminals, "terminals", layout)]
    for position, region in enumerate(found):
        if len(region) == 0:
            raise ValueError(f"terminal {position} has no vertex of the graph")
    return found


def _checked_pairs(pairs: Iterable[Any]) -> list[tuple[int, int]]:
    listed = list(pairs)
    if not listed or any(np.shape(pair) != (2,) for pair in listed):
        raise ValueError("pairs must be a list of two positions among the terminals each")
    return [(count("a position", a), count("a position", b)) for a, b in listed]


def resistances(graph: Any, terminals: Iterable[Any], *, pairs: Iterable[Any] | None = None,
                one_to_all: bool = False, current: bool = False, tol: float = 1e-8,
                threads: int = 1, method: str = "auto", **graph_options: Any) -> Resistances:
    """Encloses the resistances among terminals. Single vertices need only one solve each.

    Parameters
    ----------
    terminals
        Each is a vertex or a region, as for `resistance`.
    pairs
        Positions in that list; by default (0, 1), (0, 2), ..., (1, 2) and so on.
    one_to_all
        Instead, drive each terminal against all the others, which are grounded.

    The others are as for `resistance`.

    Examples
    --------
    >>> import hypercircle as hc, networkx as nx
    >>> found = hc.resistances(nx.path_graph(4), [0, 1, 3])
    >>> found.pairs, found.upper.round(6)
    ([(0, 1), (0, 2), (1, 2)], array([1., 3., 2.]))
    """
    stated = as_graph(graph, graph_options)
    members = terminals_of(stated, terminals)
    if len(members) < 2:
        raise ValueError(f"there must be at least two terminals, not {len(members)}")
    chosen = [] if pairs is None else _checked_pairs(pairs)
    found, summed, largest = _core.drive(stated._problem, members, chosen, bool(one_to_all),
                                         bool(current), number("tol", tol),
                                         count("threads", threads), str(method))
    warn_if_missed(found.converged, tol)
    positions = range(len(members))
    listed: list[tuple[int, int | None]] = (
        [(k, None) for k in positions] if one_to_all
        else list(chosen or itertools.combinations(positions, 2)))
    intervals, show = found.resistances, stated._layout.show
    return Resistances(
        listed, np.array([r.lower for r in intervals]), np.array([r.upper for r in intervals]),
        found.converged, Current(show(summed), found.summed_error_upper) if current else None,
        Current(show(largest), found.largest_error_upper) if current else None, stated.notes)


def resistance(graph: Any, source: Any, target: Any, *, current: bool = False, tol: float = 1e-8,
               threads: int = 1, method: str = "auto", **graph_options: Any) -> Resistance:
    """Encloses the effective resistance between two terminals.

    Parameters
    ----------
    source, target
        Each is a vertex, or a region that is shorted: a list or set of vertices, or a mask.
    current
        Also find the current through each vertex.
    tol
        On the interval's width, relative to the resistance.

    The others are as for `solve`.

    Examples
    --------
    >>> import hypercircle as hc, networkx as nx
    >>> ring = nx.cycle_graph(["north", "east", "south", "west"])
    >>> found = hc.resistance(ring, "north", "south")
    >>> found.lower <= 1 <= found.upper
    True
    """
    found = resistances(graph, [source, target], pairs=[(0, 1)], current=current, tol=tol,
                        threads=threads, method=method, **graph_options)
    return Resistance(float(found.lower[0]), float(found.upper[0]), found.converged, found.current,
                      found.notes)
