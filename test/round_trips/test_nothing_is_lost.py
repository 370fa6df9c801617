"""Other files' sidecars, an interrupt, and a CHOLMOD that lacks a module."""

import os
import pathlib
import signal
import subprocess

import numpy as np
import pytest
from conftest import Refused, write


@pytest.mark.parametrize("output,owner,sidecar", [
    ("land.asc", "land.flt", "land.prj"), ("land.tif", "land.png", "land.wld"),
    ("land.asc", "land.shp", "land.prj")])
@pytest.mark.parametrize("output_exists", [False, True])
def test_the_sidecar_of_another_file_stays(run, output, owner, sidecar, output_exists):
    np.save("k.npy", np.ones((3, 4)))
    for name in [owner, sidecar] + [output] * output_exists:
        write(name, "theirs")
    try:
        run("solve", "k.npy", "--across", "x", "-o", output)
    except Refused as refused:
        assert sidecar in str(refused) and owner in str(refused)
    assert pathlib.Path(sidecar).read_text() == "theirs"


def run_with(library, program, *words):
    """Runs the program with a file of `preloads` in place of some functions of its libraries."""
    source = pathlib.Path(__file__).parent / "preloads" / library
    subprocess.run(["c++", "-shared", "-fPIC", "-I/usr/include/suitesparse", source,
                    "-o", "preload.so", "-ldl"], check=True)
    return subprocess.run([program, *words], capture_output=True, text=True, check=False,
                          env={**os.environ, "LD_PRELOAD": os.path.abspath("preload.so")},
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))


def test_an_interrupt_during_the_copy_over_a_linked_file_leaves_it_whole(run, program):
    words = ["solve", "grid:200x200", "--rhs", "random", "-o"]
    run(*words, "new.txt")
    os.link(write("linked.txt", "old\n"), "link.txt")
    assert run_with("interrupt.cpp", program, *words, "linked.txt").returncode == -signal.SIGINT
    assert pathlib.Path("link.txt").read_bytes() == pathlib.Path("new.txt").read_bytes()
    assert not list(pathlib.Path().glob(".hypercircle*"))


@pytest.mark.parametrize("words", [
    ["spectrum", "path:5", "--count", "2"], ["resistance", "grid:9x9", "--edges"],
    ["solve", "grid:9x9", "--rhs", "random", "--method", "direct"],
    ["reduce", "grid:9x9", "--max-aggregates", "9"]])
def test_cholmod_without_supernodes_gives_the_answer_or_names_the_module(program, words):
    done = run_with("no_supernodes.cpp", program, *words)
    assert done.returncode == 0 or (done.returncode == 1 and "Supernodal module" in done.stderr)
