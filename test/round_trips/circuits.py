"""RC networks as extractors write them, their test benches, and their transients in ngspice."""

import random
import re
import subprocess
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np


class Design(NamedTuple):
    #: One subcircuit, which the bench includes as design.sp.
    text: str
    bench: str
    probes: list[str]
    #: Covers the bench's edges: 0.35 over their rise time.
    frequency: float


def subcircuit(name: str, ports: list[str], cards: list[str]) -> str:
    return "\n".join([f"* {name}", f".subckt {name} {' '.join(ports)}", *cards, ".ends", ""])


def wire(cards: list[str], nodes: list[str], ohms: float, farads: float, draw: Any) -> None:
    for a, b in zip(nodes, nodes[1:]):
        cards.append(f"R{len(cards)} {a} {b} {ohms * draw.uniform(0.7, 1.3):.5g}")
        cards.append(f"C{len(cards)} {b} 0 {farads * draw.uniform(0.7, 1.3):.5g}")


def coupled_wires(segments: int = 400) -> Design:
    """The outer two switch, and the one between them is quiet."""
    draw = random.Random(1)
    cards: list[str] = []
    nodes = {w: [f"{w}in", *(f"{w}{k}" for k in range(1, segments)), f"{w}out"] for w in "abc"}
    for own in nodes.values():
        wire(cards, own, 500 / segments, 100e-15 / segments, draw)
    for w in "ac":
        cards += [f"Cc{a} {a} {b} {60e-15 / segments:.5g}"
                  for a, b in zip(nodes[w][1:], nodes["b"][1:])]
    ports = [w + end for w in "abc" for end in ("in", "out")]
    bench = (f"X1 {' '.join(ports)} wires\nV1 s 0 PWL(0 0 20p 0 110p 1)\nRa s ain 150\n"
             "Rc s cin 300\nRb bin 0 200\nCa aout 0 5f\nCb bout 0 5f\n.tran 0.5p 600p")
    return Design(subcircuit("wires", ports, cards), bench, ["aout", "bout", "cout"], 4e9)


def clock_tree(levels: int = 4) -> Design:
    draw = random.Random(2)
    cards: list[str] = []
    ends = ["root"]
    for level in range(levels):
        branches = [(start, f"{start}_{k}") for start in ends for k in range(3)]
        for start, end in branches:
            wire(cards, [start, *(f"{end}w{k}" for k in range(19)), end],
                 2 ** level * draw.uniform(0.3, 0.9), 0.6e-15 / 1.4 ** level, draw)
        ends = [end for _, end in branches]
    ports = ["root", *ends]
    bench = (f"X1 {' '.join(ports)} tree\nV1 s 0 PWL(0 0 10p 0 45p 1)\nRd s root 20\n"
             + "".join(f"C{end} {end} 0 2f\n" for end in ends) + ".tran 0.25p 250p")
    return Design(subcircuit("tree", ports, cards), bench, ends[::10], 10e9)


def mesh(cards: list[str], net: str, side: int, draw: Any) -> None:
    for x in range(side):
        for y in range(side):
            cards += [f"R{net}{x}_{y}_{k} {net}{x}_{y} {net}{a}_{b} {draw.uniform(0.3, 0.7):.4g}"
                      for k, (a, b) in enumerate([(x + 1, y), (x, y + 1)]) if max(a, b) < side]


def supply_mesh(side: int = 40, nets: str = "v") -> Design:
    """With two nets, the decoupling capacitors lie between them."""
    draw = random.Random(3)
    cards: list[str] = []
    for net in nets:
        mesh(cards, net, side, draw)
    places = [f"{x}_{y}" for x in range(side) for y in range(side)]

    def below(at: str) -> str:
        return "g" + at if "g" in nets else "0"

    cards += [f"Cd{at} v{at} {below(at)} {20e-12 if draw.random() < 0.02 else 0.1e-12}"
              for at in places]
    pads = [f"{x}_{y}" for x in (0, side - 1) for y in (0, side - 1)]
    loads = draw.sample(sorted(set(places) - set(pads)), 8)
    ports = [net + at for net in nets for at in pads + loads]
    bench = [f"X1 {' '.join(ports)} supply", "V1 s 0 1", ".tran 10p 6n"]
    bench += [f"R{net}{at} {'s' if net == 'v' else 0} {net}{at} 0.5" for net in nets for at in pads]
    bench += [f"I{at} v{at} {below(at)} PULSE(0 10m {0.3 * k + 0.2}n 0.7n 0.7n 0.2n 9n)"
              for k, at in enumerate(loads)]
    return Design(subcircuit("supply", ports, cards), "\n".join(bench),
                  ["v" + at for at in loads], 0.5e9)


def element_count(text: str) -> int:
    return len(re.findall(r"(?im)^[a-z]", text))


class Transient(NamedTuple):
    #: A row for each of 2,000 even times, and a column for each probe.
    volts: Any
    seconds: float


def transient(text: str, probes: list[str]) -> Transient:
    """Runs a whole netlist that has a .tran card, in the working folder."""
    saved = " ".join(f"v({probe})" for probe in probes)
    Path("run.sp").write_text(re.sub(
        r"(?im)^\.end$", f".control\nrun\nwrdata waves.txt {saved}\nquit\n.endc\n.end", text))
    Path("waves.txt").unlink(missing_ok=True)
    start = time.perf_counter()
    subprocess.run(["ngspice", "-n", "-b", "run.sp"], capture_output=True, check=True)
    seconds = time.perf_counter() - start
    table = np.loadtxt("waves.txt")
    times = np.linspace(0, table[-1, 0], 2000)
    return Transient(np.column_stack([np.interp(times, table[:, 0], column)
                                      for column in table[:, 1::2].T]), seconds)


def in_bench(design: Design, text: str) -> Transient:
    Path("design.sp").write_text(text)
    return transient(f"bench\n.include design.sp\n{design.bench}\n.end\n", design.probes)


def waveform_error(true: Transient, found: Transient) -> float:
    """The largest difference at any time, over that probe's swing."""
    return float((np.abs(found.volts - true.volts).max(axis=0) / np.ptp(true.volts, axis=0)).max())


def figure_error(true: Transient, found: Transient, edge: float) -> float:
    """The worst relative error of a delay to half the swing, or for a probe that comes back, of its
    peak. Delays count from `edge`, which is a fraction of the whole time."""
    def figure(volts: Any) -> float:
        change = np.abs(volts - volts[0])
        if change[-1] < change.max() / 2:
            return float(change.max())
        late = int(np.argmax(change > change[-1] / 2))
        return float(np.interp(change[-1] / 2, change[late - 1:late + 1], [late - 1, late])
                     / (len(volts) - 1) - edge)

    return max(abs(figure(b) / figure(a) - 1) for a, b in zip(true.volts.T, found.volts.T))
