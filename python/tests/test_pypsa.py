"""The example that reduces a PyPSA network, judged by PyPSA's own optimiser."""

import importlib
import pathlib

import networkx as nx
import numpy as np
import pandas as pd
import pytest

pypsa = pytest.importorskip("pypsa", reason="PyPSA is not installed")
pytestmark = pytest.mark.filterwarnings("ignore")


def congested_network():
    """A lattice with wind in the west, and with storage, a link and parallel branches."""
    draw = np.random.default_rng(4)
    network = pypsa.Network()
    network.set_snapshots(range(60))
    lattice = nx.convert_node_labels_to_integers(nx.grid_2d_graph(14, 14))
    buses = pd.Index([f"b{v}" for v in lattice])
    ends = np.array([*lattice.edges, (90, 104), (3, 4)])
    names = pd.Index(range(len(ends))).astype(str)
    network.add("Bus", buses, v_nom=380)
    network.add("Line", names, bus0=buses[ends[:, 0]], bus1=buses[ends[:, 1]],
                x=draw.uniform(10, 40, len(ends)), s_nom=draw.uniform(150, 900, len(ends)),
                s_max_pu=0.7)
    network.add("Transformer", "0", bus0="b30", bus1="b120", x=0.05, s_nom=200)
    day = 1 + 0.2 * np.sin(np.arange(60) / 4)
    network.add("Load", buses, bus=buses, p_set=pd.DataFrame(
        day[:, None] * draw.uniform(10, 50, 196) * draw.normal(1, 0.03, (60, 196)), columns=buses))
    plants, farms = buses[3::5], buses[:56:7]
    network.add("Generator", plants, bus=plants, p_nom=400,
                marginal_cost=np.linspace(20, 90, len(plants)) + draw.uniform(0, 10, len(plants)))
    network.add("Generator", farms + " wind", bus=farms.to_numpy(), p_nom=500,
                p_max_pu=pd.DataFrame(draw.uniform(0, 1, (60, 8)), columns=farms + " wind"))
    network.add("StorageUnit", "pump", bus="b100", p_nom=150, max_hours=6, efficiency_store=0.8,
                cyclic_state_of_charge=True)
    network.add("Link", "cable", bus0="b10", bus1="b180", p_nom=300, efficiency=0.97)
    return network


def test_the_zonal_network_has_the_cost_of_the_large_one(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(pathlib.Path(__file__).resolve().parents[2] / "example" / "pypsa")
    zonal = importlib.import_module("zonal")
    network = congested_network()
    equivalent = zonal.find_equivalent(network, 20)
    found = zonal.dispatch(network, equivalent)
    assert len(found.buses) == 20 and 0 < len(equivalent.factors) < len(network.lines) / 3

    best, free = network.copy(), network.copy()
    free.lines["s_nom"] *= 100
    for each in best, free:
        each.optimize(log_to_console=False)
    assert found.objective == pytest.approx(best.objective, rel=0.005)
    assert free.objective < 0.95 * best.objective

    network.export_to_netcdf(tmp_path / "large.nc")
    zonal.main(str(tmp_path / "large.nc"), "20", str(tmp_path / "tables"))
    assert len(pd.read_csv(tmp_path / "tables" / "busmap.csv")) == 196
