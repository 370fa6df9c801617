"""Reduces a PyPSA network to zones, with constraints that keep its lines within their ratings.

Usage: zonal.py NETWORK.nc ZONES FOLDER

That writes the bus map, the lines and the constraints as tables, and dispatches the zonal network.
"""

import sys
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pypsa
import xarray as xr
from scipy import sparse

import hypercircle as hc

BRANCHES = ("Line", "Transformer")
DEVICES = ("Generator", "Load", "StorageUnit", "Store", "ShuntImpedance")


@dataclass
class Equivalent:
    #: The zone of each bus.
    busmap: Any
    #: Between the zones: bus0, bus1, and the reactance x at a voltage of 1.
    lines: Any
    #: The flow on each monitored branch, in the rows, for one MW at each bus of the large network.
    factors: Any
    #: In MW, for each snapshot and each monitored branch.
    limits: Any


def by_branch(tables: list[Any], axis: int) -> Any:
    """Joins a table of the lines to one of the transformers, whose names may be the same."""
    return pd.concat([table.rename(f"{kind} {{}}".format, axis=axis)
                      for kind, table in zip(BRANCHES, tables)], axis=axis)


def branches_of(network: Any) -> Any:
    network.calculate_dependent_values()
    branches = by_branch([network.c[kind].static for kind in BRANCHES], 0).query("active")
    if branches["s_nom_extendable"].any():
        raise ValueError("the constraints need fixed ratings, but some branches are extendable")
    return branches


def sample_dispatch(network: Any, count: int) -> Any:
    """Each bus's net injection in some snapshots, for which the large network is dispatched."""
    sample = network.copy(snapshots=network.snapshots[::max(len(network.snapshots) // count, 1)])
    if sample.optimize(log_to_console=False)[0] != "ok":
        raise ValueError("the large network has no dispatch in the sampled snapshots")
    return sample.buses_t.p.reindex(columns=network.buses.index, fill_value=0).T.to_numpy()


def find_equivalent(network: Any, zones: int, samples: int = 20) -> Equivalent:
    buses, branches = network.buses.index, branches_of(network)
    start, end = buses.get_indexer(branches["bus0"]), buses.get_indexer(branches["bus1"])
    weights = 1 / branches["x_pu_eff"].to_numpy()
    adjacency = sparse.csr_matrix((weights, (start, end)), shape=(len(buses), len(buses)))
    adjacency += adjacency.T
    graph = hc.Graph(sparse.csgraph.laplacian(adjacency), signed=True)
    hours = sample_dispatch(network, samples)

    # PyPSA's optimiser drops phase shifts, so the fit must not rely on offsets.
    model = hc.reduce(graph, hours, match="flows", max_aggregates=zones, offsets=False,
                      balance=True)
    edges = sparse.triu(-model.laplacian, 1).tocoo()
    lines = pd.DataFrame({"bus0": edges.row.astype(str), "bus1": edges.col.astype(str),
                          "x": 1 / edges.data}).rename(str)

    # A branch is monitored if other snapshots might take it to its rating.
    ratings = branches["s_nom"] * by_branch(
        [network.get_switchable_as_dense(kind, "s_max_pu") for kind in BRANCHES], 1)[branches.index]
    angles = hc.solve(graph, hours, balance=True).potential
    flows = weights[:, None] * (angles[start] - angles[end])
    near = np.abs(flows).max(axis=1) + np.ptp(flows, axis=1) / 2 > 0.95 * ratings.min().to_numpy()

    # A pair of buses stands for all its parallel branches, which share the flow by their weights.
    factors = hc.transfer_factors(graph, np.column_stack([start[near], end[near]]))
    factors *= (weights / np.asarray(adjacency[start, end]).ravel())[near, None]
    return Equivalent(pd.Series(np.asarray(model.aggregates).astype(str), buses), lines,
                      pd.DataFrame(factors, branches.index[near], buses), ratings.loc[:, near])


def zonal_network(network: Any, equivalent: Equivalent) -> Any:
    """Every device keeps its name and its series, and goes to its zone."""
    zonal, busmap = network.copy(), equivalent.busmap
    for kind in (*BRANCHES, "Bus"):
        zonal.remove(kind, zonal.c[kind].static.index)
    carriers = network.buses["carrier"].groupby(busmap).first()
    zonal.add("Bus", carriers.index, carrier=carriers)
    zonal.add("Line", equivalent.lines.index, s_nom=np.inf, **equivalent.lines)
    for kind in (*DEVICES, "Link"):
        table = zonal.c[kind].static
        for column in table.filter(regex=r"^bus\d*$"):
            table[column] = table[column].map(busmap).fillna("")
    return zonal


def injections(network: Any, model: Any) -> list[tuple[Any, Any]]:
    """Pairs of an expression with the MW that some devices feed in, and their buses."""
    terms = []
    for kind, variable, sign in [("Generator", "p", 1), ("StorageUnit", "p_dispatch", 1),
                                 ("StorageUnit", "p_store", -1), ("Store", "p", 1)]:
        table = network.c[kind].static.query("active")
        if len(table):
            terms.append((model[f"{kind}-{variable}"] * sign * table["sign"], table["bus"]))
    links = network.links.query("active")
    for column in links.filter(regex=r"^bus\d+$"):
        buses = links.loc[links[column] != "", column]
        if len(buses) == 0:
            continue
        name = "efficiency" + ("" if column == "bus1" else column[3:])
        gain = (-1 if column == "bus0" else
                network.get_switchable_as_dense("Link", name)[buses.index])
        terms.append((model["Link-p"].sel(name=buses.index) * gain, buses))
    return terms


def dispatch(network: Any, equivalent: Equivalent) -> Any:
    """The zonal network, optimised. Each device acts on the monitored branches from its own bus."""
    zonal = zonal_network(network, equivalent)
    model = zonal.optimize.create_model()
    factors = equivalent.factors.round(9)

    def at(buses: Any) -> Any:
        return xr.DataArray(factors[buses].to_numpy(),
                            [("branch", factors.index.to_numpy()), ("name", buses.index)])

    def in_time(table: Any) -> Any:
        return xr.DataArray(table.to_numpy(),
                            [("snapshot", table.index), ("branch", factors.index.to_numpy())])

    if len(factors):
        loads = network.loads.query("active")
        demands = network.get_switchable_as_dense("Load", "p_set")[loads.index] * loads["sign"]
        fixed = demands @ factors[loads["bus"]].to_numpy().T
        flow = sum((term * at(buses)).sum("name") for term, buses in injections(network, model))
        limits = equivalent.limits
        model.add_constraints(flow <= in_time(limits - fixed.to_numpy()), name="monitored-upper")
        model.add_constraints(flow >= in_time(-limits - fixed.to_numpy()), name="monitored-lower")
    if zonal.optimize.solve_model(log_to_console=False)[0] != "ok":
        raise ValueError("the zonal network has no dispatch")
    return zonal


def main(path: str, zones: str, folder: str) -> None:
    warnings.simplefilter("ignore", hc.NoteWarning)
    network = pypsa.Network(path)
    equivalent = find_equivalent(network, int(zones))
    Path(folder).mkdir(exist_ok=True)
    for name, table in vars(equivalent).items():
        table.to_csv(Path(folder, f"{name}.csv"))
    print(f"{equivalent.busmap.nunique()} zones and {len(equivalent.factors)} monitored branches; "
          f"the dispatch costs {dispatch(network, equivalent).objective:.6g}")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
