"""Graphs for transport, judged by a tracer and by wells at fixed pressures."""

import xml.etree.ElementTree as xml

import numpy as np
import pandas as pd
import pytest

import floods
import large_problems as problems
from conftest import refusal

OUTPUTS = ["--match", "transport", "-o", "small.mtx", "--zones", "zones.npy"]


def written():
    return problems.weights_in("small.mtx"), np.load("zones.npy").ravel().astype(int)


@pytest.mark.parametrize("layer,given_count", [(5, 5), (20, 1), (42, 5), (58, 5), (70, 1), (85, 5)])
def test_five_spots(run, data, layer, given_count):
    flood = floods.FiveSpot(floods.spe10(data)[layer - 1], given_count)
    found = run("reduce", *flood.write(), *OUTPUTS)
    small, zones = written()
    assert found["aggregates"] == 264 and small.min() >= 0
    assert flood.tracer_error(small, zones, np.c_[flood.given[:, 0], flood.new]) < 3
    assert flood.rate_error(small, zones) < 2


def test_the_report_and_the_picture_have_the_tracer(run):
    flood = floods.FiveSpot(10 ** np.random.default_rng(1).uniform(0, 2, (60, 50)))
    volumes = np.random.default_rng(2).uniform(1, 3, flood.cells.shape)
    np.save("volumes.npy", volumes)
    found = run("reduce", *flood.write(), *OUTPUTS, "--capacities", "volumes.npy",
                "--reduced-capacities", "small.txt", "--svg", "flood.svg")
    small, zones = written()
    load = flood.given[:, 0]
    true = floods.breakthrough(flood.weights, volumes.ravel(), load)[:, flood.wells[:4]]
    reduced = floods.breakthrough(small, np.loadtxt("small.txt"), np.bincount(zones, load))
    distance = np.abs((reduced[:, zones[flood.wells[:4]]] - true).mean(axis=1)).mean()
    assert found["tracer_error"] == pytest.approx(distance, rel=1e-4) and distance < 0.04
    curves = xml.parse("flood.svg").findall(".//{*}polyline")
    assert [len(curve.get("points").split()) for curve in curves] == [101, 101]


@pytest.mark.parametrize("count", [200, 2400])
def test_fixed_pressures_and_a_permeability_for_each_axis(run, count):
    """The wells go through all layers, and are held at other pressures than the fit saw."""
    random = np.random.default_rng(3)
    cells = 10 ** random.uniform(0, 2, (4, 50, 40))
    np.save("kx.npy", cells)
    np.save("kz.npy", cells / 10)
    weights = problems.two_point_weights(cells, (2, 10, 20), {0: cells / 10})
    number = np.arange(cells.size).reshape(cells.shape)
    wells = np.array([number[:, 0, 0], number[:, 45, 5], number[:, 20, 39]])
    pd.Series(np.repeat([300, 200, 220], 4), wells.ravel() + 1).to_csv("wells.csv", header=False)
    found = run("reduce", "kx.npy", "--along", "z=kz.npy", "--cell-size", "2,10,20", "--average",
                "resistance", "--fixed", "wells.csv", "--max-aggregates", str(count), *OUTPUTS)
    small, zones = written()
    assert found["aggregates"] == count and small.min() >= 0 and found["tracer_error"] < 0.03
    assert found["relative_flow_error_upper"] < 0.05 and found["relative_mean_error_upper"] < 0.05
    for pressures in [300, 200, 220], [250, 300, 100]:
        true = floods.rates_at(weights, wells.ravel(), np.repeat(pressures, 4)).reshape(3, 4).sum(1)
        rates = floods.rates_at(small, zones[wells[:, 0]], pressures)
        assert np.abs(rates - true).max() < 0.02 * np.abs(true).max()


def test_a_well_that_would_cut_the_graph_apart_is_not_kept(run):
    found = run("reduce", "star:500", "--rhs", "dipole:1,2", "--match", "transport")
    assert found["aggregates"] == 100 and found["relative_flow_error_upper"] < 1e-6


def test_what_transport_refuses(run):
    words = ["reduce", "grid:9x9", "--match", "transport"]
    assert "--rhs or --fixed" in refusal(run, *words)
    assert "no offsets" in refusal(run, *words, "--rhs", "smooth", "--offsets", "offsets.csv")
    np.savetxt("signed.txt", [[1, 2, 1], [2, 3, 1], [1, 3, -0.2]], fmt="%g")
    assert "positive" in refusal(run, "reduce", "signed.txt", "--signed", "--rhs", "dipole:1,3",
                                 "--match", "transport")
