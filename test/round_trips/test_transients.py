"""Reduced netlists in their own test benches, judged by ngspice; and a well test."""

import pathlib
import random
import re
import shutil

import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse
from scipy.sparse.linalg import splu

import circuits
from circuits import element_count, figure_error, in_bench, transient, waveform_error
from conftest import refusal, write

needs_ngspice = pytest.mark.skipif(not shutil.which("ngspice"), reason="ngspice is not installed")


def reduced(run, text, *flags):
    found = run("reduce", write("large.sp", text), *flags, "-o", "small.sp")
    return found, pathlib.Path("small.sp").read_text()


def cards_but(kinds, text):
    return [line for line in text.splitlines() if line and line[0].lower() not in kinds + "*"]


@needs_ngspice
@pytest.mark.parametrize("design,edge,gain", [
    (circuits.coupled_wires(), 65 / 600, 20), (circuits.clock_tree(), 27.5 / 250, 12),
    (circuits.supply_mesh(28), 0, 3), (circuits.supply_mesh(16, "vg"), 0, 1.5)],
    ids=["wires", "tree", "mesh", "two nets"])
def test_delays_crosstalk_and_droop(run, design, edge, gain):
    found, text = reduced(run, design.text, "--frequency", str(design.frequency))
    assert found["valid_frequency"] >= design.frequency and found["inner_vertices"] > 0
    assert f"valid frequency {found['valid_frequency']!r}"[:22] in text
    assert element_count(design.text) > gain * element_count(text)
    assert not re.search(r" -\d", text)
    true, small = in_bench(design, design.text), in_bench(design, text)
    assert figure_error(true, small, edge) < 0.03 and waveform_error(true, small) < 0.03


INVERTER = """.subckt inv a y vdd vss w=2u
Mp y a vdd vdd pch w={2*w} l=0.2u
Mn y a vss vss nch
+ w={w} l=0.2u
.ends inv
"""
MODELS = (".model nch nmos level=1 vto=0.4 kp=200u\n.model pch pmos level=1 vto=-0.4 kp=100u\n"
          "Vdd vdd 0 1.8\nVin in 0 PULSE(0 1.8 50p 60p 60p 1.5n 3n)\n")


def inverter_chain():
    draw, cards = random.Random(4), []
    for k, (start, end) in enumerate([("in", "g1"), ("g1", "g2"), ("g2", "out")]):
        cards.append(f"X{k} {start} d{k} vdd 0 inv w=3u")
        circuits.wire(cards, [f"d{k}", *(f"w{k}_{j}" for j in range(99)), end], 8, 0.6e-15, draw)
    cards += [f"Cc{j} w0_{j} w1_{j} 0.2f" for j in range(99)]
    return INVERTER + circuits.subcircuit("chain", ["in", "out", "vdd"], cards)


@needs_ngspice
@pytest.mark.parametrize("is_included", [True, False])
def test_an_inverter_chain_goes_back_into_its_bench(run, is_included):
    bench = MODELS + "X1 in out vdd chain\n.tran 2p 3n"
    design = circuits.Design("* cells\n" + inverter_chain(), bench, ["out", "x1.g1"], 6e9)
    large = design.text if is_included else f"whole\n{design.text}{bench}\n.end\n"
    _, text = reduced(run, large, "--frequency", "6e9")
    assert cards_but("rc", text) == cards_but("rc", large)
    assert element_count(text) < element_count(large) / 8
    true, small = (in_bench(design, each) if is_included else transient(each, design.probes)
                   for each in (large, text))
    assert waveform_error(true, small) < 0.03 and np.ptp(true.volts[:, 0]) > 1.7


@needs_ngspice
def test_a_supply_with_a_package_inductor(run):
    cards = []
    circuits.mesh(cards, "n", 16, random.Random(5))
    cards += [f"C{x}_{y} n{x}_{y} 0 2p" for x in range(16) for y in range(16)]
    large = "\n".join([
        "supply", "V1 board 0 PWL(0 0 1n 1.8)", "Lpkg board pad 0.2n", "Rpad pad n0_0 0.1", *cards,
        "Iload n12_9 0 PULSE(0 80m 8n 1n 1n 2n 6n)", "Ileak n5_5 0 10m", "Vvia n3_3 n3_4 0",
        ".tran 20p 16n", ".print tran v(n7_15)", ".end", ""])
    _, text = reduced(run, large, "--frequency", "3e8")
    assert cards_but("rci", text) == [card for card in cards_but("rci", large) if card[:2] != "Vv"]
    assert "Iload n12_9 0 PULSE" in text and element_count(text) < element_count(large) / 2
    probes = ["pad", "n12_9", "n7_15"]
    assert waveform_error(transient(large, probes), transient(text, probes)) < 0.03


@needs_ngspice
@pytest.mark.parametrize("cards,terminals", [
    ("V1 pad 0 PWL(0 0 1n 1.8)\nR1 pad a 1\nR2 a out 1\nR3 out 0 100\nC1 a 0 1p", "out"),
    ("V1 a 0 SIN(1 1 1g)\nVvia b a 0\nV2 c b 1\nR1 c d 1\nR2 d out 1\nR3 out 0 1", "out"),
    ("V1 a out PWL(0 1.5 1n 0)\nR1 a c 1\nR2 c 0 1\nR3 out 0 1", "a out"),
    ("V1 in 0 PWL(0 0 1n 1)\nR1 in a 5\nR2 a b 0\nR3 b out 5\nR4 out 0 9\nE1 e 0 b 0 2\nR5 e a 70",
     "out"),
    (".param r=4\nV1 in 0 PWL(0 0 1n 1)\nR1 in a {r}\nR2 a b 2\nR3 b out 2 tc1=0.01\nR4 out 0 3\n"
     ".temp 90", "out"),
    ("V1 in 0 PWL(0 0 1n 1)\nR1 in a 4\nVs a b 0\nR2 b 0 2\nF1 0 out Vs 3\nR3 out c 1\nR4 c 0 1",
     "out"),
    (".global rail\n.subckt seg p q\nR1 p m 2\nR2 m q 2\nC1 m rail 1p\n.ends\n"
     ".subckt coil p q\nR1 p m 1\nR2 m n 1\nL1 n q 1n\nC1 m rail 1p\n.ends\nVr rail 0 SIN(0 1 1g)\n"
     "V1 in 0 PWL(0 0 1n 1)\nX1 in a seg\nX2 a b coil\nX3 b out seg m=2\nR9 out 0 5", "out"),
    ("V1 in 0 PWL(0 0 1n 1)\nR1 in a 4\nR2 a b 4\nR3 b 0 4\nB1 out 0 V=2*v(a)-v(b)", "in")],
    ids=range(8))
def test_what_is_not_reduced_passes_through(run, cards, terminals):
    large = f"title\n{cards}\n.tran 10p 3n\n.end\n"
    _, text = reduced(run, large, "--terminals", write("t.txt", terminals.replace(" ", "\n")))
    assert waveform_error(transient(large, ["out"]), transient(text, ["out"])) < 0.01


def test_a_cell_keeps_its_name_and_its_ports(run):
    found, text = reduced(run, "* cell\n.SUBCKT Bar P Q\nR1 p m 10\nR2 m n\n+ 20\nR3 n q 10\n"
                               "C1 m 0 4f\n.ENDS Bar\n")
    assert cards_but("rc", text) == [".SUBCKT Bar P Q", ".ENDS Bar"]
    assert [float(card.split()[3]) for card in text.splitlines() if card[0] in "RC"] == (
        pytest.approx([40, 3e-15, 1e-15], rel=1e-9, abs=0))
    assert found["time_constant_upper"] == pytest.approx(30e-15, rel=1e-3, abs=0)


def test_a_netlist_never_grows(run):
    for seed in range(40):
        draw = random.Random(seed)
        size = draw.randint(4, 30)
        pairs = [(draw.randrange(k), k) for k in range(1, size)]
        pairs += [draw.sample(range(size), 2) for _ in range(draw.choice([0, 3, size]))]
        cards = [f"R{k} n{a} n{b} {draw.uniform(1, 9)}" for k, (a, b) in enumerate(pairs)]
        cards += [f"C{k} n{draw.randrange(size)} {draw.choice([0, f'n{draw.randrange(size)}'])} 1p"
                  for k in range(draw.choice([0, 1, size]))]
        cards += [f"I1 n{draw.randrange(size)} 0 1m"] * (seed % 2)
        large = circuits.subcircuit(
            "cell", [f"n{k}" for k in draw.sample(range(size), draw.randint(2, size - 1))], cards)
        assert element_count(reduced(run, large)[1]) <= element_count(large)


def test_what_has_no_bound_in_time_says_so(run):
    path = write("c.sp", "title\nV1 a 0 1\nL1 a b 1n\nR1 b c 1\nR2 c d 1\nC1 c 0 1p\n.end\n")
    found = run("reduce", path, "--terminals", write("t.txt", "d\n"), "-o", "small.mtx")
    assert found["time_constant_upper"] is None and "no_time_bound" in found["note_codes"]
    assert "--capacities" in refusal(run, "reduce", "path:9", "--frequency", "1")
    assert "inner vertices" in refusal(run, "reduce", path, "--terminals", "t.txt", "--frequency",
                                       "1", "--inner-vertices", "no")
    assert "only reduce" in refusal(run, "solve", write("d.sp", "title\nD1 a 0 dd\n.end\n"))
    assert "truncated" in refusal(run, "reduce", write("e.sp", "title\nD1 a 0 dd\nR1 a b 1\n"))


def test_couplings_from_a_file(run):
    write("c.csv", "from,to,capacity\n2,8,3\n")
    found = run("reduce", "path:9", "--terminals", write("t.txt", "1\n5\n9\n"), "--couplings",
                "c.csv", "--reduced-couplings", "small.csv", "--time-constants", "times.txt")
    assert pd.read_csv("small.csv").values.tolist() == pytest.approx(
        np.array([[1, 2, 9 / 16], [1, 3, 27 / 16], [2, 3, 9 / 16]]))
    assert found["time_constant_upper"] == pytest.approx(2.25, rel=1e-3)
    assert np.loadtxt("times.txt")[:5] == pytest.approx([0, 2.25, 1.5, 0.75, 0], rel=1e-3)


def step_responses(laplacian, capacities, load, times):
    """By Talbot's inversion of the Laplace transform, at the loaded vertex."""
    angles = np.pi * (np.arange(12) + 0.5) / 12
    points = 24 * (0.5017 * angles / np.tan(0.6407 * angles) - 0.6122 + 0.2645j * angles)
    slopes = (0.5017 / np.tan(0.6407 * angles) + 0.2645j
              - 0.5017 * 0.6407 * angles / np.sin(0.6407 * angles) ** 2)
    return np.array([2 * sum(
        (np.exp(z) * slope / z * load @ splu(sparse.csc_matrix(
            laplacian + sparse.diags(z / t * capacities))).solve(load + 0j)).imag
        for z, slope in zip(points, slopes)) for t in times])


def test_a_well_test_from_the_promised_time_on(run, data):
    path, well = str(data / "graphs" / "spe10_layer85.mtx"), 6630
    volumes = np.random.default_rng(6).uniform(0.1, 0.3, 13200)
    np.savetxt("volumes.txt", volumes)
    found = run("reduce", path, "--capacities", "volumes.txt", "--keep", write("w", f"{well + 1}"),
                "--frequency", "2e-4", "-o", "small.mtx", "--zones", "zones.txt",
                "--reduced-capacities", "small.txt")
    assert found["aggregates"] < 1320 and found["valid_frequency"] >= 2e-4
    large = sparse.csgraph.laplacian(sparse.csr_matrix(scipy.io.mmread(path)))
    times = np.array([1, 3, 30]) / (2 * np.pi * found["valid_frequency"])
    true = step_responses(large, volumes, 1.0 * (np.arange(13200) == well), times)
    small = step_responses(scipy.io.mmread("small.mtx"), np.loadtxt("small.txt"), 1.0 * (
        np.arange(found["aggregates"]) == np.loadtxt("zones.txt")[well]), times)
    assert small == pytest.approx(true, rel=0.05) and true[0] < true[2] / 1.5

    exact = np.sort(sparse.linalg.eigsh(large, 4, sparse.diags(volumes), -1e-9)[0])[1:]
    for value, bounds in zip(exact, found["eigenvalues"], strict=True):
        assert bounds["lower"] <= value <= bounds["upper"]
        assert 1 / bounds["lower"] < 1.05 / bounds["upper"] + found["time_constant_upper"]
