"""What stands around the tables of a case. The judge reads the same case in plain numbers."""

import math
import pathlib
import shutil
import struct
import subprocess
import zlib

import numpy as np
import pandas as pd
import pytest
from conftest import refusal
from dc_power_flow import Case
from scipy.io import savemat


def tables():
    bus = np.array([[k + 1, 1, 0, 0, 0, 0, 1, 1, 0, 12.5, 1, 1.1, 0.9] for k in range(4)])
    bus[:, 1], bus[:, 2], bus[:, 3] = [3, 2, 1, 1], [0, 12, 31, 57], [0, 2, 5, 7]
    gen = np.array([[1, 20, 0, 9, -9, 1, 100, 1, 90, 0], [2, 35, 0, 9, -9, 1, 100, 1, 90, 0.]])
    branch = np.array([[a, b, 0.01, x, 0, 0, 0, 0, 0, 0, 1, -360, 360] for a, b, x in
                       [(1, 2, 0.11), (2, 3, 0.07), (3, 4, 0.23), (4, 1, 0.19), (2, 4, 0.31)]])
    return {"bus": bus, "gen": gen, "branch": branch}


def write(name, parts, statements=""):
    text = f"function mpc = {name}\nmpc.version = '2';\nmpc.baseMVA = 100;\n"
    for key, rows in parts.items():
        lines = "".join(" ".join(f"{x:.17g}" for x in row) + ";\n" for row in rows)
        text += f"mpc.{key} = [\n{lines}];\n"
    pathlib.Path(f"{name}.m").write_text(text + statements)
    return f"{name}.m"


def assert_flows(run, path, parts, *words):
    found = run("solve", path, "--flux", "f.csv", *words)
    theirs = Case(write("plain", parts)).solve()[1] / 100
    assert pd.read_csv("f.csv")["flux"].values == pytest.approx(theirs, abs=1e-8)
    return " ".join(found["notes"])


UNITS = """
[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, BUS_AREA, VM, ...
    VA, BASE_KV] = idx_bus;
[F_BUS, T_BUS, BR_R, BR_X] = idx_brch;
volts = mpc.bus(1, BASE_KV) * 1e3;  % of the first bus
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R, BR_X]) / (volts^2 / (mpc.baseMVA * 1e6));
factor = 0.85;
mpc.bus(:, QD) = mpc.bus(:, PD) * sin(acos(factor));
mpc.bus(:, PD) = mpc.bus(:, PD) * factor + mpc.bus(:, QD) ./ 4;
doubled = 0;
if doubled
    mpc.gen(2, 2) = 70;
else
    mpc.branch(end, BR_X) = -2^2 * -mpc.branch(2, BR_X);
end
"""


def converted():
    parts = tables()
    parts["branch"][:, 2:4] /= 12.5 ** 2 / 100
    parts["branch"][-1, 3] = 4 * parts["branch"][1, 3]
    parts["bus"][:, 2] *= 0.85 + math.sqrt(1 - 0.85 ** 2) / 4
    return parts


def test_units_are_converted(run):
    assert_flows(run, write("c", tables(), UNITS), converted())


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="Octave is not installed")
@pytest.mark.parametrize("formula", [
    "2^-1 + 2^3^2 / 100", "-2^2 + 5", "1 - 2 - 3 + 4.5", "8 / 4 / 2 * 3", "sqrt(3) * cos(pi / 7)",
    "abs(1 -2) + exp(0.5)", "mpc.bus(end, 3) / mpc.bus(end - 1, 3)", "1e-1.*3", "2 * -3 + 7"])
def test_arithmetic_is_that_of_octave(run, formula):
    path = write("c", tables(), f"mpc.branch(3, 4) = {formula};\n")
    printed = subprocess.run(["octave-cli", "--eval", "m = c; printf('%.17g', m.branch(3, 4))"],
                             capture_output=True, text=True, check=True).stdout
    parts = tables()
    parts["branch"][2, 3] = float(printed)
    assert_flows(run, path, parts)


@pytest.mark.parametrize("statement", [
    "mpc = scale_load(2, mpc);", "mpc.bus(:, 3) = rand(4, 1);", "eval('mpc.baseMVA = 1');",
    "for k = 1:2, mpc.bus(k, 3) = 1; end", "if exist('x'), mpc.baseMVA = 1; end",
    "mpc.bus(1, 3) = " + "(" * 500 + "1" + ")" * 500 + ";"], ids=range(6))
def test_other_statements_are_refused_by_their_line(run, statement):
    line = pathlib.Path(write("c", tables())).read_text().count("\n") + 1
    assert f"c.m:{line}:" in refusal(run, "solve", write("c", tables(), statement + "\n"))


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("in_struct", [False, True])
def test_mat_files(run, compressed, in_struct):
    case = dict(tables(), baseMVA=100, version="2")
    savemat("c.mat", {"mpc": case} if in_struct else case, do_compression=compressed)
    assert_flows(run, "c.mat", tables())
    whole = pathlib.Path("c.mat").read_bytes()
    pathlib.Path("cut.mat").write_bytes(whole[:len(whole) // 2])
    assert "cut.mat" in refusal(run, "solve", "cut.mat")


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("shape", [(1, 1), (len(tables()["bus"]), len(tables()["bus"][0]))])
def test_a_mat_file_that_promises_more_than_it_holds(run, compressed, shape):
    savemat("c.mat", {"mpc": dict(tables(), baseMVA=100)})
    whole = pathlib.Path("c.mat").read_bytes()
    variable = whole[128:].replace(struct.pack("4i", 5, 8, *shape),
                                   struct.pack("4i", 5, 8, shape[0] + 2, shape[1]), 1)
    assert variable != whole[128:]
    if compressed:
        packed = zlib.compress(variable)
        variable = struct.pack("2i", 15, len(packed)) + packed
    pathlib.Path("c.mat").write_bytes(whole[:128] + variable)
    assert "damaged" in refusal(run, "solve", "c.mat")


def test_a_reference_bus_without_a_generator(run):
    parts = tables()
    parts["gen"] = parts["gen"][1:]
    path = write("c", parts)
    parts["bus"][:2, 1] = [1, 3]
    assert "bus 2 is the slack" in assert_flows(run, path, parts)
    parts["bus"][:2, 1] = [3, 1]
    parts["gen"] = tables()["gen"]
    parts["gen"][0, 1] = 0
    assert_flows(run, path, parts, "--slack", "1")
    assert "9" in refusal(run, "solve", path, "--slack", "9")


def test_no_reference_bus(run):
    parts = tables()
    parts["bus"][0, 1] = 2
    assert "bus 1" in assert_flows(run, write("c", parts), tables())
