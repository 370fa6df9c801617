"""Cards, titles, sources in series and modes, on netlists that can be solved by hand."""

import subprocess
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from conftest import eigenvalues, refusal, resistance, write
from scipy.linalg import eigh


def netlist(*cards, title="a small circuit"):
    return write("c.sp", "\n".join([title, *cards, ".end", ""]))


def test_the_current_between_sources_in_series_is_enclosed(run):
    path = netlist("Vdd top 0 3.3", "Vsense tip top 2u", "Rshunt tip top 4m", "Rload tip 0 2")
    run("solve", path, "--flux-bounds", "b.csv", "--bounds", "u.csv")
    shunt = pd.read_csv("b.csv", float_precision="round_trip").iloc[-2]
    assert shunt.lower <= 0.0005 * (1 + 1e-15) and shunt.upper >= 0.0005 * (1 - 1e-15)
    assert shunt.upper - shunt.lower < 1e-6
    tip = pd.read_csv("u.csv", index_col=0, float_precision="round_trip").loc["tip"]
    assert Fraction(tip.lower) <= Fraction(3.3) + Fraction(2e-6) <= Fraction(tip.upper)
    assert tip.upper - tip.lower < 1e-9


def test_capacitors_to_a_held_node_are_capacities(run):
    path = netlist("Vss rail 0 0", "Vin in 0 1", "R1 in a 200", "R2 a b 500", "C1 a rail 3p",
                   "C2 rail b 1p")
    exact = eigh([[0.007, -0.002], [-0.002, 0.002]], np.diag([3e-12, 1e-12]))[0]
    assert eigenvalues(run, path, "--count", "2") == pytest.approx(exact)
    run("reduce", path, "--terminals", write("t.txt", "in\na\nb\nrail\n"), "-o", "small.sp")
    assert eigenvalues(run, "small.sp", "--count", "2") == pytest.approx(exact)


@pytest.mark.parametrize("card,cause", [
    ("C3 a b 50", "between a and b"), ("L1 b c 1n\nR4 c 0 1", "inductor"), ("C3 b 0 -0.5", "-0.5")])
def test_modes_are_refused_if_more_than_capacitors_to_ground_act(run, card, cause):
    path = netlist("R1 a 0 2", "R2 b 0 3", "C1 a 0 1", "C2 b 0 0.25", card)
    assert cause in refusal(run, "spectrum", path, "--count", "1")


@pytest.mark.parametrize("value", ["250aF", "250a", "0.25fF"])
def test_attofarads(run, value):
    assert eigenvalues(run, netlist("R1 a 0 2k", f"C1 a 0 {value}"), "--count", "1") == \
        pytest.approx([2e12])


def test_a_title_that_may_be_an_element_needs_a_flag(run):
    cards = ["V1 1 0 6", "R1 1 2 2k", "R2 2 0 1k"]
    path = netlist(*cards, title="Lesson 1 2 2019")
    assert "--header" in refusal(run, "solve", path)
    for words in [[path, "--header", "yes"], [write("d.sp", "\n".join([*cards, ".end"]))]]:
        run("solve", *words, "-o", "u.csv")
        assert pd.read_csv("u.csv", index_col=0).potential[2] == pytest.approx(2)


@pytest.mark.parametrize("text", [
    "* cell\n.subckt bar p q sub\nR0 p x 4.5\nR1 x q 25.5\nC0 x sub 2fF **FLOATING\n.ends\n",
    "* cell\n.model RM R\n.SUBCKT bar p q\nR$1 p \\$7 10 RM\nR$2 \\$7 q 20 RM\n.ENDS bar\n"])
def test_cards_as_extractors_write_them(run, text):
    assert resistance(run, write("bar.cir", text), "p", "q") == pytest.approx(30)


def test_the_report_on_a_cell_with_no_load_is_readable(program):
    write("bar.sp", "* cell\n.subckt bar p q\nR1 p x 5\nR2 x q 20\nC1 x 0 1f\n.ends\n")
    report = subprocess.run([program, "reduce", "bar.sp", "--terminals", write("t.txt", "p\nq\n")],
                            capture_output=True, text=True, check=True).stdout
    assert "Every resistance" in report and "inf" not in report and "e-3" not in report
