"""PGLib's cases, against published angles and a DC power flow in SciPy."""

import numpy as np
import pandas as pd
import pytest

from dc_power_flow import Case

ANGLES = {
    "case118_ieee": {1: -0.905105973, 118: -0.281499084},
    "case240_pserc": {1001: -6.312075006, 8034: -2.867413033},
    "case300_ieee": {1: -4.439674811, 9533: -3.142013375},
    "case1888_rte": {1: -4.809400844, 1826: -4.837490162},
    "case2869_pegase": {3: -0.199569153, 9241: -0.082971001},
    "case10000_goc": {1: 10.921158231, 10000: 11.306455961},
    "case1803_snem": {},
}


def path_of(data, name):
    return str(next((data / "grids").glob(f"pglib_opf_{name}.m*")))


def power_flow(path):
    case = Case(path)
    angles, flows = case.solve()
    return pd.Series(angles, case.place.index).sort_index(), flows / case.base


def assert_encloses(table, exact):
    slack = 1e-10 * np.abs(exact).max()
    assert (table["lower"].values <= exact + slack).all()
    assert (table["upper"].values >= exact - slack).all()
    assert (table["upper"] - table["lower"] < 1e-5 * np.abs(exact).max()).all()


@pytest.mark.parametrize("name", ANGLES)
def test_angles_and_flows(run, data, name):
    found = run("solve", path_of(data, name), "-o", "u.csv", "--bounds", "b.csv",
                "--flux", "f.csv", "--flux-bounds", "fb.csv")
    assert found["units"] == {"potential": "rad", "flux": "p.u. on 100 MVA"}
    ours = pd.read_csv("u.csv", index_col=0)["potential"]
    assert ours[list(ANGLES[name])].to_dict() == pytest.approx(ANGLES[name], abs=1e-6)
    angles, flows = power_flow(path_of(data, name))
    assert ours.to_dict() == pytest.approx(angles.to_dict(), abs=1e-6)
    assert pd.read_csv("f.csv")["flux"].values == pytest.approx(flows, abs=1e-5)
    assert_encloses(pd.read_csv("b.csv"), angles.values)
    assert_encloses(pd.read_csv("fb.csv"), flows)


@pytest.mark.parametrize("name,words", [
    ("case2869_pegase", ["--max-aggregates", "100"]), ("case2869_pegase", ["--aggregates", "zone"]),
    ("case300_ieee", []), ("case240_pserc", ["--aggregates", "area"]), ("case1803_snem", []),
    ("case1888_rte", []), ("case10000_goc", [])])
def test_a_reduced_case_reads_back(run, data, name, words):
    found = run("reduce", path_of(data, name), *words, "--exact", "-o", "small.m",
                "--zones", "zones.csv")
    assert found["error"] <= found["error_upper"]
    assert run("solve", "small.m", "-o", "u.csv")["vertices"] == found["aggregates"]
    ours = pd.read_csv("u.csv", index_col=0)["potential"]
    assert ours.to_dict() == pytest.approx(power_flow("small.m")[0].to_dict(), abs=1e-6)
    if "100" in words:
        zones = pd.read_csv("zones.csv", index_col=0)["aggregate"]
        means = power_flow(path_of(data, name))[0].groupby(zones).mean()
        assert np.abs(means.values - ours.values).max() < 0.1 * np.ptp(means.values)


def test_an_equivalent_keeps_the_angles_of_its_terminals(run, data):
    terminals = [118, 1, 69, 30, 77]
    np.savetxt("t.txt", terminals, fmt="%d")
    run("reduce", path_of(data, "case118_ieee"), "--terminals", "t.txt", "-o", "small.m")
    large = power_flow(path_of(data, "case118_ieee"))[0]
    assert power_flow("small.m")[0].values == pytest.approx(large[terminals].values, abs=1e-9)
