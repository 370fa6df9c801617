"""The example that takes a deck to a coarse one, judged by OPM Flow."""

import importlib
import pathlib
import shutil

import numpy as np
import pytest

EXAMPLE = pathlib.Path(__file__).resolve().parents[2] / "example" / "opm"


@pytest.fixture
def example(tmp_path, monkeypatch):
    pytest.importorskip("opm.io.parser", reason="OPM's Python module is not installed")
    if shutil.which("flow") is None:
        pytest.skip("OPM Flow is not installed")
    monkeypatch.syspath_prepend(EXAMPLE)
    monkeypatch.chdir(tmp_path)
    return tuple(map(importlib.import_module, ("five_spot", "upscale", "compare")))


def test_the_coarse_deck_recovers_as_much_oil(example):
    five_spot, upscale, compare = example
    base, infill, coarse = map(pathlib.Path, ("BASE.DATA", "INFILL.DATA", "COARSE.DATA"))
    for deck, well, limit in (base, None, 0.025), (infill, (6, 62), 0.04):
        five_spot.write_deck(deck, five_spot.invented_rock(), well)
        # The coarse cells do not let water sink inside them, which here is worth 3% of the oil.
        deck.write_text(deck.read_text().replace("850 1025 1 /", "1025 1025 1 /"))
        model = upscale.upscale(deck, coarse, 0.05, fit_to=base)
        true, found = compare.flood(deck), compare.flood(coarse)
        assert model.count == 256 and found.oil_in_place == pytest.approx(true.oil_in_place, 1e-3)
        assert found.recovery == pytest.approx(true.recovery, limit)


def test_a_deck_in_field_units_with_a_fault_regions_and_a_late_well(example):
    """With every cell an aggregate, the two decks must be the same to Flow."""
    five_spot, upscale, compare = example
    fine, coarse = pathlib.Path("FINE.DATA"), pathlib.Path("COARSE.DATA")
    rock = 10 ** np.random.default_rng(1).uniform(1, 3, (2, 8, 6))
    rock[0, 3, 2] = rock[1, 0, 0] = 0
    five_spot.write_deck(fine, rock)
    text = fine.read_text()
    late_well = ("20*50 /\nWELSPECS\nLATE G 5 3 1* OIL /\n/\n"
                 "COMPDAT\nLATE 2* 2 2 OPEN 2* 0.2 /\nP2 2* 1 1 SHUT /\n/\n"
                 "WCONPROD\nLATE OPEN BHP 5* 275 /\n/\nTSTEP\n20*50 /")
    by_cells = "REGIONS\nSATNUM\n60*1 36*2 /\nSOLUTION\nPRESSURE\n96*280 /\nSWAT\n48*0.2 48*0.3 /"
    changes = {
        "METRIC": "FIELD", "850 1025 1": "53 64 0.06", "1 1 21 /": "2 1 21 /",
        "PROPS": "NNC\n1 2 1 6 7 2 0.5 /\n/\nPROPS", "PVTW": "0.2 0 1 0 0.8 1 0 0 /\nPVTW",
        "SOLUTION\nEQUIL\n3000 280 4000 0 /": by_cells, "FWCT": "FWCT\nBPR\n5 5 2 /\n/",
        "RATE 2.9": "RATE 0.2", "40*1.81818 /": late_well}
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    fine.write_text(text)
    assert upscale.upscale(fine, coarse, 1).count == 94
    true, found = compare.flood(fine), compare.flood(coarse)
    assert found.oil_in_place == pytest.approx(true.oil_in_place, 1e-3)
    assert found.recovery == pytest.approx(true.recovery, 2e-3) and true.recovery > 0.1

    fine.write_text(text.replace("WCONINJE", "WPIMULT\nP1 2 /\n/\nWCONINJE"))
    with pytest.raises(ValueError, match="WPIMULT"):
        upscale.upscale(fine, coarse)
