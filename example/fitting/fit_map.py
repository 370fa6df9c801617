"""Fits the conductances of a map's kinds of land to resistances that were measured across it.

The measurements here are made up from known conductances, which the fit should find again.
"""

from typing import Any

import numpy as np
from scipy import ndimage, optimize

import hypercircle as hc

Cell = tuple[int, int]


def fit(kinds: Any, pairs: list[tuple[Cell, Cell]], measured: Any) -> Any:
    """The conductance of each kind, by least squares on the logarithms of the resistances."""
    solver = hc.Solver(hc.lattice(np.ones(kinds.shape), neighbours=4))
    first, second = (np.array([kinds[edge[end]] for edge in solver.graph.edges]) for end in (0, 1))
    dipoles = [{source: 1, target: -1} for source, target in pairs]

    def misfit(logarithms: Any) -> tuple[float, Any]:
        conductance = np.exp(logarithms)
        solver.update((conductance[first] + conductance[second]) / 2)
        resistances = np.array([one.energy.lower for one in solver.solve(dipoles).loads])
        misses = np.log(resistances / measured)

        # A resistance is its dipole times its potential, so the chain rule gives these.
        sensitivities = [{cell: 2 * miss / resistance * sign for cell, sign in dipole.items()}
                         for dipole, miss, resistance in zip(dipoles, misses, resistances)]
        by_weight = solver.gradient(dipoles, sensitivities).value
        by_kind = sum(np.bincount(end, by_weight / 2, len(logarithms)) for end in (first, second))
        return float(misses @ misses), by_kind * conductance

    found = optimize.minimize(misfit, np.zeros(kinds.max() + 1), jac=True, method="L-BFGS-B",
                              options={"ftol": 1e-14, "gtol": 1e-9})
    return np.exp(found.x)


def main() -> None:
    random = np.random.default_rng(1)
    height = ndimage.gaussian_filter(random.normal(size=(60, 60)), 4)
    kinds = np.digitize(height, np.quantile(height, [0.25, 0.5, 0.75]))
    true = np.array([0.05, 0.4, 1.0, 6.0])
    sites = [(int(row), int(column)) for row, column in random.integers(60, size=(24, 2))]
    pairs = list(zip(sites[::2], sites[1::2]))
    land = hc.lattice(true[kinds], neighbours=4)
    measured = np.array([hc.resistance(land, *pair).lower for pair in pairs])

    fitted = fit(kinds, pairs, measured)
    print("true:  ", true, "\nfitted:", fitted.round(4))
    if not np.allclose(fitted, true, rtol=1e-3):
        raise SystemExit("the fit did not find the true conductances")


if __name__ == "__main__":
    main()
