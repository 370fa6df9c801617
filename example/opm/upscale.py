"""Takes a deck for OPM Flow to a coarse one, which floods as the fine one does.

Usage: upscale.py FINE.DATA COARSE.DATA [--fraction 0.02] [--fit-to BASE.DATA]
"""

import argparse
import sys
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any, Sequence

import numpy as np
from scipy import sparse

import hypercircle as hc
from coarse_deck import check_keywords, write_coarse_deck
from reservoir import Reservoir, Well

MOST_CASES = 20  # of the wells' controls that the fit sees


def steady_flow(rock: Reservoir, wells: Sequence[Well]) -> tuple[Any, Any]:
    """Of a fluid of 1 cP: what the wells feed into each cell, and the wells' pressures beside the
    cells'. Each well is one more vertex, with an edge to each of its cells."""
    size = len(rock.pore_volumes)
    links = sparse.lil_matrix((len(wells), size))
    for k, well in enumerate(wells):
        links[k, list(well.cells)] = well.factors
    graph = sparse.bmat([[rock.transmissibilities, links.T], [links, None]], format="csr")
    rates = np.concatenate([np.zeros(size), [well.rate for well in wells]])
    held = {size + k: well.pressure for k, well in enumerate(wells) if well.rate == 0}
    pressures = hc.solve(graph, rates, fixed=held, balance=True, tol=1e-10).potential
    return links.T @ pressures[size:] - links.sum(axis=0).A1 * pressures[:size], pressures


def reduce_for_transport(rock: Reservoir, fraction: float) -> hc.Reduction:
    """The base case is the set of controls that the schedule has for the most steps."""
    steps = [tuple(well for well in rock.wells(step) if well.is_open)
             for step in range(rock.step_count)]
    cases = sorted(filter(None, dict.fromkeys(steps)), key=steps.count, reverse=True)[:MOST_CASES]
    if not cases:
        raise ValueError("the deck opens no well, so there is no flow to fit")
    loads = np.column_stack([steady_flow(rock, wells)[0] for wells in cases])
    completed = sorted({cell for wells in steps for well in wells for cell in well.cells})
    pieces = sparse.csgraph.connected_components(rock.transmissibilities)[0]
    count = max(round(fraction * len(rock.pore_volumes)), 2 * len(completed) + pieces)
    return hc.reduce(rock.transmissibilities, loads, match="transport", max_aggregates=count,
                     capacities=rock.pore_volumes, keep=completed, balance=True)


def coarse_factors(rock: Reservoir, model: hc.Reduction, well: Well,
                   others: Sequence[Well]) -> dict[int, float]:
    """The factor of the well's connection to each aggregate. A cell that was kept has its own.
    Otherwise it is the flow over the drop from the well to the aggregate, when this well alone
    injects."""
    zones = np.asarray(model.aggregates)
    connected = zones[list(well.cells)]
    factors = np.bincount(connected, well.factors, model.count)
    is_coarse = np.bincount(zones)[connected] > 1
    if is_coarse.any():
        sinks = [replace(other, rate=0, pressure=0) for other in others if other.cells]
        fed, pressures = steady_flow(rock, [*sinks, replace(well, rate=1)])
        means = model.solve(fed).potential
        # The two sets of pressures differ by a constant.
        means += np.average(pressures[:len(zones)] - means[zones], weights=rock.pore_volumes)
        flows = np.bincount(connected, well.factors * (pressures[-1] - pressures[list(well.cells)]))
        for zone in set(connected[is_coarse]):
            if flows[zone] > 0 and pressures[-1] > means[zone]:
                factors[zone] = flows[zone] / (pressures[-1] - means[zone])
    return {int(zone): float(factors[zone]) for zone in connected}


def upscale(fine: Path, coarse: Path, fraction: float = 0.02, fit_to: Any = None) -> hc.Reduction:
    rock = Reservoir(fine)
    check_keywords(rock.deck)
    base = rock if fit_to is None else Reservoir(fit_to)
    if not np.array_equal(base.is_active, rock.is_active):
        raise ValueError(f"{fit_to} and {fine} have different cells")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hc.NoteWarning)
        model = reduce_for_transport(base, fraction)

        def connections(step: int) -> dict[str, dict[int, float]]:
            wells = rock.wells(step)
            return {well.name: coarse_factors(rock, model, well, [w for w in wells if w != well])
                    for well in wells if well.cells}

        write_coarse_deck(coarse, rock, model, connections)
    return model


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("fine", type=Path)
    parser.add_argument("coarse", type=Path)
    parser.add_argument("--fraction", type=float, default=0.02, help="of the cells that stay")
    parser.add_argument("--fit-to", type=Path, help="a deck of the same rock with other wells")
    args = parser.parse_args()
    if args.coarse.resolve() in (args.fine.resolve(), (args.fit_to or args.fine).resolve()):
        sys.exit("the coarse deck would overwrite a fine one")
    try:
        model = upscale(args.fine, args.coarse, args.fraction, args.fit_to)
    except (OSError, RuntimeError, ValueError) as failure:
        sys.exit(str(failure))
    assert model.flows is not None and model.transport is not None
    print(f"{len(model.aggregates)} cells became {model.count}. In steady flow, the flows are "
          f"within {model.flows.relative_error_upper:.1%} and the pressures within "
          f"{model.flows.relative_mean_error_upper:.1%}.\nA tracer's curve is off by "
          f"{100 * model.transport.tracer_error:.1f} points, which is no bound.")


if __name__ == "__main__":
    main()
