"""Reduced netlists in ngspice, and a mesh of a million nodes for a frequency.

Usage: transients.py PROGRAM [transients | mesh]
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

import circuits


def run(program: str, *words: Any) -> Any:
    """The report, with the peak memory in GB."""
    with subprocess.Popen([program, *map(str, words), "--json", "--threads", "1"],
                          stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        found = json.load(process.stdout)
        return {**found, "memory": os.wait4(process.pid, 0)[2].ru_maxrss / 1e6}


def matrices(text: str, first: list[str]) -> tuple[Any, Any, list[str]]:
    """The conductances and the capacitances, with these nodes first. With no ground, a pad is."""
    cards = [line.split() for line in text.splitlines() if line[:1] in ("R", "C")]
    nodes = list(dict.fromkeys([*first, *(node for card in cards for node in card[1:3])]))
    nodes.append(nodes.pop(nodes.index("0" if "0" in nodes else "g0_0")))
    place = {node: k for k, node in enumerate(nodes)}

    def matrix(kind: str, power: int) -> Any:
        own = [card for card in cards if card[0][0] == kind]
        upper = sparse.coo_matrix(([float(card[3]) ** power for card in own], (
            [place[card[1]] for card in own], [place[card[2]] for card in own])), (len(nodes),) * 2)
        return sparse.csgraph.laplacian((upper + upper.T).tocsr()).tocsc()[:-1, :-1]

    return matrix("R", -1), matrix("C", 1), nodes[:-1]


def true_limit(large: str, small: str, valid: float) -> float:
    """The multiple of the valid frequency at which some load on the kept nodes is off by 5%."""
    conductance, capacitance, kept = matrices(small, [])
    whole = matrices(large, kept)
    for multiple in 1.1 ** np.arange(60):
        omega = 2 * np.pi * valid * multiple
        units = np.eye(len(whole[2]), len(kept), dtype=complex)
        true = splu(whole[0] + 1j * omega * whole[1]).solve(units)[:len(kept)]
        found = linalg.inv((conductance + 1j * omega * capacitance).toarray())
        norm = conductance + omega * capacitance
        root = linalg.cholesky((norm + 1e-12 * sparse.diags(norm.diagonal())).toarray())
        if linalg.norm(root @ (found - true) @ linalg.inv(root @ true), 2) > 0.05:
            return float(multiple)
    return np.inf


def transients(program: str) -> None:
    print("| Network | For | Elements | After | Error | Seconds | After | 5% is reached at |\n"
          "|---|---|---|---|---|---|---|---|")
    for name, design, edge in [("Three coupled wires", circuits.coupled_wires(), 65 / 600),
                               ("Clock tree", circuits.clock_tree(), 27.5 / 250),
                               ("Supply mesh", circuits.supply_mesh(), 0),
                               ("Two coupled meshes", circuits.supply_mesh(nets="vg"), 0)]:
        Path("large.sp").write_text(design.text)
        found = run(program, "reduce", "large.sp", "--frequency", design.frequency,
                    "-o", "small.sp")
        text = Path("small.sp").read_text()
        true, small = circuits.in_bench(design, design.text), circuits.in_bench(design, text)
        print(f"| {name} | {design.frequency / 1e9:g} GHz "
              f"| {circuits.element_count(design.text):,} "
              f"| {circuits.element_count(text):,} "
              f"| {100 * circuits.figure_error(true, small, edge):.2f}% | {true.seconds:.2f} "
              f"| {small.seconds:.3f} "
              f"| {true_limit(design.text, text, found['valid_frequency']):.1f} |", flush=True)


def mesh(program: str) -> None:
    side, frequency, draw = 1000, 2.4e-5, np.random.default_rng(1)
    graph = f"grid:{side}x{side},decades=1"
    np.savetxt("ports.txt", 1 + draw.choice(side ** 2, 1000, replace=False), fmt="%d")
    np.save("capacities.npy", draw.uniform(0.5, 1.5, (side, side)))
    solve = min(run(program, "solve", graph, "--rhs", "random")["seconds"]["compute"]
                for _ in range(3))
    found = run(program, "reduce", graph, "--terminals", "ports.txt", "--capacities",
                "capacities.npy", "--frequency", frequency)
    print("\n| Kept | Edges | Response | Valid frequency, over the aim | Solves | GB |\n"
          "|---|---|---|---|---|---|\n"
          f"| {found['aggregates']:,} | {found['reduced_edges']:,} "
          f"| {found['response_lower']:.2f} to {found['response_upper']:.2f} "
          f"| {found['valid_frequency'] / frequency:.2f} "
          f"| {found['seconds']['compute'] / solve:.0f} "
          f"| {found['memory']:.1f} |")


if __name__ == "__main__":
    binary = os.path.abspath(sys.argv[1])
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        {"transients": transients, "mesh": mesh}[sys.argv[2]](binary)
