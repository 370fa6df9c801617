"""Graph Laplacian systems, solved and reduced with a guaranteed error.

>>> import hypercircle as hc
>>> from scipy import sparse
>>> A = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(3, 3))
>>> found = hc.solve(A, [1, 0, 1])
>>> found.potential.round(6), found.error.upper < 1e-8
(array([1., 1., 1.]), True)

Each function takes a SciPy sparse matrix, a NetworkX graph, or a `Graph` from `lattice` or `read`.
"""

from ._aggregating import Adaptation, adapt
from ._all_resistances import (EdgeResistances, VertexMeasure, current_flow_closeness,
                               edge_resistances, vertex_resistances)
from ._arrays import check_round_trip as _check_round_trip
from ._coarsening import Coarsening, coarsen
from ._core import version as _version
from ._eigenpairs import Eigenpair, Eigenpairs, eigenpairs, fiedler_vector
from ._graph import Graph
from ._messages import InputError, NoteWarning, ToleranceWarning
from ._reading import lattice, read
from ._reducing import reduce
from ._reduction import Field, Flows, MonitoredFlows, ReducedAnswer, Reduction, Transport, load
from ._resistance import Resistance, Resistances, resistance, resistances
from ._results import (Certificate, Current, Enclosure, ErrorBounds, Flux, Gradient, Interval,
                       Solution)
from ._solver import Solver, certify, solve
from ._transfer_factors import transfer_factors

_check_round_trip()

__version__ = _version
__all__ = [
    "Adaptation", "Certificate", "Coarsening", "Current", "EdgeResistances", "Eigenpair",
    "Eigenpairs", "Enclosure", "ErrorBounds", "Field", "Flows", "Flux", "Gradient", "Graph",
    "InputError", "Interval", "MonitoredFlows", "NoteWarning", "ReducedAnswer", "Reduction",
    "Resistance", "Resistances", "Solution", "Solver", "ToleranceWarning", "Transport",
    "VertexMeasure", "adapt", "certify", "coarsen", "current_flow_closeness", "edge_resistances",
    "eigenpairs", "fiedler_vector", "lattice", "load", "read", "reduce", "resistance",
    "resistances", "solve", "transfer_factors", "vertex_resistances",
]
