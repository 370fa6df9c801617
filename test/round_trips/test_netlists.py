"""Supply grids, with ngspice as the judge."""

import math
import pathlib
import random
import re
import shutil
import subprocess

import pandas as pd
import pytest
from conftest import refusal

pytestmark = pytest.mark.skipif(not shutil.which("ngspice"), reason="ngspice is not installed")


def supply_grid(seed, side=9):
    """A supply and a return net of two layers each, joined by vias that are shorts. For an odd
    seed, some vias are voltage sources."""
    draw = random.Random(seed)
    cards = ["* supply grid"]

    def add(kind, a, b, value):
        gap = draw.choice([" ", "\t", "\n+ ", "\n* a comment\n+ "])
        name = draw.choice([str.upper, str.lower])
        cards.append(f"{name(kind)}{len(cards)} {name(a)} {name(b)}{gap}{value}"
                     + draw.choice(["", "", " ; why", " $ why"]))

    for net, volts in [("v", "1.8"), ("g", "0")]:
        for x in range(side):
            for y in range(side):
                low, high = f"{net}1_{x}_{y}", f"{net}2_{x}_{y}"
                if x + 1 < side:
                    add("r", low, f"{net}1_{x + 1}_{y}", f"{draw.uniform(50, 900):.2f}m")
                if y + 1 < side:
                    add("r", high, f"{net}2_{x}_{y + 1}", f"{draw.uniform(1, 9):.3f}e-1Ohm")
                if x % 2 == 0 or y % 3 == 0:
                    kind = draw.choice("vvl")
                    drop = f"{draw.uniform(-40, 40):.1f}m" if seed % 2 and y % 2 else "0.0"
                    add(kind, low, high, drop if kind == "v" else "1nH")
                ends = (low, "0") if net == "v" else ("gnd", low)
                add("i", *ends, draw.choice(["", "DC "]) + f"{draw.uniform(1, 9):.2f}mA")
                add("c", low, "0", "10pF")
        for k, corner in enumerate([f"{net}2_0_0", f"{net}2_{side - 1}_{side - 1}"]):
            add("r", corner, f"{net}pad{k}", "0.25")
            add("v", *((f"{net}pad{k}", "0", volts) if k else ("0", f"{net}pad{k}", "-" + volts)))
    add("r", "v1_2_2", "g1_3_3", "0.002MEG")
    add("r", "v1_4_1", "0", "1.5k")
    return "\n".join(cards) + "\n.op\n.end\n"


def ngspice(text, more=""):
    control = more + ".control\nset numdgt=14\nop\nprint all\nquit\n.endc\n.end\n"
    pathlib.Path("judged.sp").write_text(text.replace(".op\n.end\n", control))
    printed = subprocess.run(["ngspice", "-n", "-b", "judged.sp"], capture_output=True, text=True,
                             check=True).stdout
    rows = [line.split(" = ") for line in printed.splitlines() if line.count(" = ") == 1]
    return {name.lower().removeprefix("v(").removesuffix(")"): float(value) for name, value in rows}


def column(path, name):
    return pd.read_csv(path, dtype={"vertex": str}).set_index("vertex")[name].drop("0")


@pytest.mark.parametrize("seed", range(4))
def test_voltages_and_currents(run, seed):
    text = supply_grid(seed)
    pathlib.Path("grid.sp").write_text(text)
    found = run("solve", "grid.sp", "-o", "u.csv", "--bounds", "b.csv", "--flux", "i.csv")
    assert found["units"] == {"potential": "V", "flux": "A"}
    theirs = ngspice(text)
    nodes = {name: value for name, value in theirs.items() if "#" not in name}
    assert column("u.csv", "potential").to_dict() == pytest.approx(nodes, abs=1e-7)
    judged = pd.Series(nodes)
    assert (column("b.csv", "lower") - judged).max(skipna=False) < 1e-12
    assert (judged - column("b.csv", "upper")).max(skipna=False) < 1e-12
    flux = pd.read_csv("i.csv").set_index(["source", "target"])["flux"]
    vias = [line.lower().split() for line in text.splitlines()
            if line[0] in "vVlL" and "pad" not in line.lower()]
    assert [flux[a, b] for _, a, b, *_ in vias] == pytest.approx(
        [theirs[via[0] + "#branch"] for via in vias], abs=1e-7)


@pytest.mark.parametrize("seed", range(3))
def test_a_reduced_netlist_at_its_terminals(run, seed):
    text = supply_grid(seed)
    terminals = ["v1_4_4", "g1_7_2", "v1_1_7", "g2_3_5", "v2_8_1", "vpad0"]
    pathlib.Path("grid.sp").write_text(text)
    pathlib.Path("t.txt").write_text("\n".join(terminals).upper())
    run("reduce", "grid.sp", "--terminals", "t.txt", "-o", "rough.sp")
    run("reduce", "grid.sp", "--terminals", "t.txt", "--response-tol", "1e-8", "-o", "fine.sp")
    added = "Iextra v1_4_4 g1_7_2 0.3\nRextra v1_1_7 0 2\n"
    for name, more in [("rough.sp", ""), ("fine.sp", ""), ("fine.sp", added)]:
        large, small = ngspice(text, more), ngspice(pathlib.Path(name).read_text(), more)
        assert [small[t] for t in terminals] == pytest.approx(
            [large[t] for t in terminals], abs=1e-7)


def test_a_netlist_of_zones_means_the_same_to_both(run):
    pathlib.Path("grid.sp").write_text(supply_grid(8))
    run("reduce", "grid.sp", "--max-aggregates", "30", "-o", "small.sp")
    run("solve", "small.sp", "-o", "u.csv")
    theirs = ngspice(pathlib.Path("small.sp").read_text())
    assert column("u.csv", "potential").to_dict() == pytest.approx(
        {name: value for name, value in theirs.items() if "#" not in name}, abs=1e-7)


@pytest.mark.parametrize("more,is_whole", [
    ((), True), (("--svg", "small.svg"), True), (("--save", "small.model"), False)])
def test_a_netlist_of_zones_keeps_its_other_cards_or_says_why_not(run, more, is_whole):
    others = ["V1 pad 0 1.8", "L1 pad n0 1n", "I1 n30 0 PULSE(1m 2m 0 1n 1n 1n 5n)"]
    wire = [f"R{k} n{k} n{k + 1} 1" for k in range(30)]
    pathlib.Path("wire.sp").write_text("\n".join(["title", *others, *wire, ".end", ""]))
    report = run("reduce", "wire.sp", "--max-aggregates", "8", "-o", "small.sp", *more)
    lines = pathlib.Path("small.sp").read_text().splitlines()
    assert all((card in lines) == is_whole for card in others[1:])
    assert ("cards_left_out" in report["note_codes"]) != is_whole


def reduced_netlist(run, cards, terminals):
    pathlib.Path("large.sp").write_text("title\n" + cards + ".op\n.end\n")
    pathlib.Path("t.txt").write_text("\n".join(terminals))
    run("reduce", "large.sp", "--terminals", "t.txt", "-o", "small.sp")
    return pathlib.Path("small.sp").read_text()


def test_pads_of_one_voltage_keep_their_own_currents(run):
    text = reduced_netlist(
        run, "Va p 0 1\nVb q 0 1\nRa p m 1\nRb m n 1\nRc n q 3\nIa m 0 0.1\n", ["p", "q"])
    sources = {card.split()[1]: card.split()[0] for card in text.lower().splitlines()[1:]
               if card[0] == "v"}
    found = ngspice(text)
    assert [-found[sources[pad] + "#branch"] for pad in "pq"] == pytest.approx([0.08, 0.02])


def test_a_terminal_that_is_shorted_to_the_ground_stays(run):
    text = reduced_netlist(run, "La 0 port 0\nRa port m 2\nRb m top 2\nVa top 0 3\n", ["port"])
    assert ngspice(text)["port"] == 0


def elmore_delays(text, nodes):
    """At a low frequency, a node's phase behind the driver is its delay."""
    text = re.sub(r"(?im)^(v\S* drive 0) .*", r"\1 dc 1 ac 1", text)
    prints = "".join(f"print imag(v({node}))\n" for node in nodes)
    pathlib.Path("judged.sp").write_text(text.replace(
        ".op\n.end\n", f".control\nset numdgt=12\nac lin 1 1 1\n{prints}quit\n.endc\n.end\n"))
    printed = subprocess.run(["ngspice", "-n", "-b", "judged.sp"], capture_output=True, text=True,
                             check=True).stdout
    return [-float(x) / (2 * math.pi) for x in re.findall(r"imag\S* = (\S+)", printed)]


@pytest.mark.parametrize("tolerance", [0.05, 1e-5])
def test_a_reduced_netlist_keeps_its_elmore_delays(run, tolerance):
    draw = random.Random(7)
    cards = ["* RC mesh", "v1 drive 0 1", "r0 drive n0_0 5", "cx n3_3 n9_9 2p"]
    for x in range(25):
        for y in range(25):
            cards += [f"r{x}_{y}_{a} n{x}_{y} n{a}_{b} {10 ** draw.uniform(0, 2)}"
                      for a, b in [(x + 1, y), (x, y + 1)] if max(a, b) < 25]
            cards += [f"c{x}_{y} n{x}_{y} 0 {draw.uniform(1, 9)}f"] * (draw.random() < 0.7)
    text = "\n".join(cards) + "\n.op\n.end\n"
    ports = [f"n{k // 25}_{k % 25}" for k in draw.sample(range(625), 30)]
    pathlib.Path("large.sp").write_text(text)
    pathlib.Path("ports.txt").write_text("\n".join(ports))
    found = run("reduce", "large.sp", "--terminals", "ports.txt", "--response-tol", str(tolerance),
                "-o", "small.sp")
    assert found["reduced_couplings"] > 0
    true = elmore_delays(text, ports)
    assert len(true) == 30 and min(true) > 1e-12
    assert elmore_delays(pathlib.Path("small.sp").read_text(), ports) == pytest.approx(
        true, rel=tolerance, abs=0)


CELLS = """.subckt wire a b
Rleft a mid 3
Rright mid b 5
Rdown mid 0 70
.ends
.subckt pair a b
Xone a c wire
Xtwo c b wire m=3
.ends
"""


@pytest.mark.parametrize("cards", [
    "R3 b 0 8 m=4\nI2 0 b 10m m=3\n", "R3 b 0 8 scale=2\n", "R3 b 0 8 tc1=0.01 tc2=0.002\n",
    "I2 b 0 PWL(0 20m 1n 80m)\n", "I2 b 0 PULSE(5m 9m 1n 1n 1n 5n 10n)\n",
    "I2 b 0 SIN(7m 3m 1meg)\n", "I2 b 0 EXP(2m 9m 1n 1n 5n 1n)\n", "I2 b 0 DC 4m PWL(0 1 1n 2)\n",
    "V2 c a 0.3\nR3 c b 2\nV3 c d 0.7\nR4 d b 9\n",
    "V2 c b 0.3\nR3 c 0 2\nR4 c b 5\nV3 c d PWL(0 -2 1n 0)\nR5 d a 9\n",
    "L1 a c 1n\nV2 d c 0.25\nR3 d b 2\n",
    CELLS + "X1 a b pair\nX2 b 0 wire m=2\n"], ids=range(12))
def test_parameters_waveforms_and_subcircuits(run, cards):
    text = "title\nV1 a 0 1.5\nR1 a b 4\nR2 b 0 6\n" + cards + ".op\n.end\n"
    pathlib.Path("c.sp").write_text(text)
    run("solve", "c.sp", "-o", "u.csv")
    nodes = {name: value for name, value in ngspice(text).items() if "#" not in name}
    assert column("u.csv", "potential").to_dict() == pytest.approx(nodes, abs=1e-7)


FLOATING = "title\nV1 a 0 1.5\nR1 a b 4\nV2 c b 0.5\nR2 c d 1\nR3 d 0 3\n"


def test_a_source_between_free_nodes_stays_under_other_loads(run):
    pathlib.Path("c.sp").write_text(FLOATING + "I1 d 0 7\n.end\n")
    pathlib.Path("f.csv").write_text("vertex,load\nb,0.25\n")
    run("solve", "c.sp", "--rhs", "f.csv", "-o", "u.csv", "--exact")
    theirs = ngspice(FLOATING + "I1 0 b 0.25\n.op\n.end\n")
    assert column("u.csv", "potential").to_dict() == pytest.approx(
        {node: theirs[node] for node in "abcd"}, abs=1e-7)
    run("resistance", "c.sp", "b", "0", "-o", "r.csv")
    assert pd.read_csv("r.csv")["upper"][0] == pytest.approx(2)


@pytest.mark.parametrize("words", [
    "reduce --max-aggregates 3", "reduce --terminals t.txt --save m.model", "coarsen --levels 1",
    "adapt --tol 0.5", "reduce --terminals t.txt --svg p.svg"])
def test_what_cannot_heed_a_source_between_free_nodes_refuses_it(run, words):
    pathlib.Path("c.sp").write_text(FLOATING + ".end\n")
    pathlib.Path("t.txt").write_text("d\n")
    command, *flags = words.split()
    assert "voltage source, such as that from c to b" in refusal(run, command, "c.sp", *flags)


def test_nested_multipliers_multiply(run):
    """ngspice 39 lets the outer one replace the inner."""
    pathlib.Path("c.sp").write_text(
        "title\n.subckt s a\nR1 a 0 12 m=2\nI1 0 a 1\n.ends\nX1 b s m=3\nR2 b 0 2\n.end\n")
    run("solve", "c.sp", "-o", "u.csv")
    assert column("u.csv", "potential")["b"] == pytest.approx(3)


def test_a_netlist_that_is_one_subcircuit(run):
    pathlib.Path("c.spice").write_text(
        "* extracted\n.subckt net west east\nR0 west n1 12\nR1 n1 east 30\nR2 n1 east 20\n"
        "C0 n1 0 1f\n.ends\n")
    run("resistance", "c.spice", "west", "east", "-o", "r.csv")
    found = pd.read_csv("r.csv")
    assert found["lower"][0] <= 24 <= found["upper"][0] < 24.001


def test_a_first_line_that_is_an_element(run):
    pathlib.Path("c.sp").write_text("R1 a b 4\nR2 b 0 6\nV1 a 0 2\n.end\n")
    assert "first line" in " ".join(run("solve", "c.sp", "-o", "u.csv")["notes"])
    assert column("u.csv", "potential")["b"] == pytest.approx(1.2)


@pytest.mark.parametrize("card", [
    ".options rseries=0.5", "*#alter r1=5", "L1 a 0 1n Rser=2", "R2 a 0 1 w=3 l=4", "X1 a 0 absent",
    "R2 a 0 1 tc=0.1 temp=90"])
def test_what_changes_the_circuit_is_refused_by_its_line(run, card):
    pathlib.Path("c.sp").write_text(f"title\nI1 0 a 1\nR1 a 0 1\n{card}\n.end\n")
    assert "c.sp:4:" in refusal(run, "solve", "c.sp")


def test_a_subcircuit_that_holds_itself(run):
    pathlib.Path("c.sp").write_text("title\n.subckt s a\nX1 a s\n.ends\nX1 b s\nR1 b 0 1\n.end\n")
    assert "c.sp:3:" in refusal(run, "solve", "c.sp")


def test_notes_on_what_is_not_known(run):
    pathlib.Path("c.sp").write_text(
        "title\nI1 0 a 2A\nR1 a b 1\nL1 b 0 1n Rser=0\n.options novel\n.end\n")
    notes = " ".join(run("solve", "c.sp", "-o", "u.csv")["notes"])
    assert "atto" in notes and "novel" in notes
    assert column("u.csv", "potential")["a"] == pytest.approx(2)
    assert "novel" in refusal(run, "solve", "c.sp", "--rhs", "absent.csv")
