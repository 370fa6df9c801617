"""Aggregates that adapt to loads."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _core
from ._aggregates import _Aggregates, _given_aggregates, _kept, _Link, _restored_link
from ._graph import as_graph
from ._messages import ToleranceWarning, tell, warn
from ._numbers import count, number
from ._reduction import ReducedAnswer, Reduction
from ._results import ErrorBounds, Values, bounds_of, worst_of

# The pickles of versions 1.1 and 1.2 look for the last three in this module.
__all__ = ["Adaptation", "adapt", "ReducedAnswer", "Reduction", "_restored_link"]

_DEFAULT_AGGREGATES = 100


@dataclass(frozen=True, eq=False)
class Adaptation(_Aggregates):
    """Aggregates for given loads. The errors are those of `potential`.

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
    potential
        The best potential that is constant on each aggregate: the Galerkin solution.
    indicators
        Each vertex's part of the squared error.
    steps
        How many rounds of splitting it took.
    """

    potential: Values
    indicators: Values
    steps: int

    @property
    def error(self) -> ErrorBounds:
        """Bounds that hold for each load."""
        return worst_of(self.errors)

    def __repr__(self) -> str:
        return (f"Adaptation({self.count} aggregates, error={self.error}, "
                f"stopped_by={self.stopped_by!r})")


def adapt(graph: Any, load: Any = None, *, max_aggregates: int | None = None,
          tol: float | None = None, start: Any = None, split_disconnected: bool = False,
          start_level: int | None = None, keep: Any = None, estimator: str = "equilibrated",
          mark: str = "bulk", split: str = "level-set", efficiency: float = 1.1,
          poincare_constant: float | None = None, balance: bool = False, threads: int = 1,
          **graph_options: Any) -> Adaptation:
    """Fits aggregates to loads: solves on them, bounds the error, and splits where it is large.

    Parameters
    ----------
    start, start_level
        Start from these aggregates, or from so many rounds of matching; else from the components.
    estimator
        "equilibrated", or the paper's "saddle" or "tree".
    mark, split
        Which aggregates to split: "bulk", "mean" or "max"; and how: "level-set" or "unmatch".
    efficiency
        Of the equilibrated bounds, as for `certify`.
    poincare_constant
        A lower bound on it, for the paper's estimators; by default it is computed.

    The others are as for `reduce`.

    Examples
    --------
    >>> import hypercircle as hc, numpy as np
    >>> found = hc.adapt(hc.lattice(np.ones((30, 30)), across=0), max_aggregates=8)
    >>> found.aggregates.shape, found.count
    ((30, 30), 8)
    """
    if start is not None and start_level is not None:
        raise ValueError("give either start or start_level")
    stated = as_graph(graph, graph_options)
    layout = stated._layout
    options = _core.AdaptOptions()
    if max_aggregates is not None or tol is None:
        limit = _DEFAULT_AGGREGATES if max_aggregates is None else max_aggregates
        options.max_aggregates = count("max_aggregates", limit, 1)
    if tol is not None:
        options.tolerance = number("tol", tol)
    if start_level is not None:
        options.start_level = count("start_level", start_level)
    if poincare_constant is not None:
        options.poincare = number("poincare_constant", poincare_constant)
    options.choose(str(estimator), str(mark), str(split))
    options.keep, options.efficiency = _kept(stated, keep), number("efficiency", efficiency, 1)
    options.balance, options.threads = bool(balance), count("threads", threads)

    loads, several = stated._loads(load)
    first = _given_aggregates(stated, start, "start", split_disconnected)
    state, notes = _core.adapt(stated._problem, loads, first, options)
    parts = state.aggregates().astype(np.intp)
    found = Adaptation(
        layout.show(parts.copy(), -1), state.count(), tuple(map(bounds_of, state.errors())),
        tol is None or state.stopped_by() == "tolerance", state.stopped_by(),
        stated.notes + tell(notes), _Link(stated, parts),
        layout.show_all(state.potentials(), several), layout.show(state.indicators()),
        state.steps())
    if not found.converged:
        warn(f"missed the tolerance {tol} with {found.count} aggregates: the relative error is at "
             f"most {found.error.relative_upper!r}", ToleranceWarning)
    return found
