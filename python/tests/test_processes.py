"""The GIL, signals and forks. Each test waits for an event, and none measures a speed."""

import concurrent.futures
import multiprocessing
import signal
import subprocess
import sys

import numpy as np
import pytest

import hypercircle as hc
from problems import grounded_grid

# It would take hours. The process can end only once the work has stopped, too.
ENDLESS = """
import os, signal, threading, numpy as np, hypercircle as hc
signal.signal(signal.SIGINT, signal.default_int_handler)
graph = hc.lattice(np.ones((700, 700)))
def work():
    rows = [[(k, 0), (k, 1)] for k in range(300)]
    hc.resistances(graph, rows, threads={threads})
"""


def run_script(script):
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True,
                          timeout=120)


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_the_work(threads):
    # The timer's thread runs only if the GIL is free.
    done = run_script(ENDLESS.format(threads=threads) + """
threading.Timer(0.7, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    work()
except KeyboardInterrupt:
    print("stopped", hc.solve(graph, across=0).converged)
""")
    assert (done.returncode, done.stdout, done.stderr) == (0, "stopped True\n", "")


def test_an_uncaught_interrupt_ends_the_process():
    done = run_script(ENDLESS.format(threads=2) + """
threading.Timer(0.7, os.kill, (os.getpid(), signal.SIGINT)).start()
work()
""")
    assert done.returncode == -signal.SIGINT and "KeyboardInterrupt" in done.stderr


def test_python_may_end_under_a_daemon_thread():
    done = run_script(ENDLESS.format(threads=2) + """
worker = threading.Thread(target=work, daemon=True)
worker.start()
worker.join(0.7)
""")
    assert (done.returncode, done.stderr) == (0, "")


A, B = grounded_grid(150, 150)
INHERITED = []


def solve_in_child(scale):
    return INHERITED[0].solve(scale * B), hc.solve(A, scale * B, threads=2)


def test_after_a_fork():
    INHERITED[:] = [hc.Solver(A, threads=2)]
    expected = INHERITED[0].solve(B).potential
    with multiprocessing.get_context("fork").Pool(2) as pool:
        results = pool.map_async(solve_in_child, [1, 2, 4]).get(timeout=120)
    for scale, both in zip([1, 2, 4], results):
        assert all(np.allclose(found.potential, scale * expected, atol=1e-5) for found in both)


@pytest.mark.parametrize("method", ["multilevel", "direct", "auto"])
def test_threads_share_a_solver(method):
    solver, loads = hc.Solver(A), [np.roll(B, k) for k in range(12)]
    with concurrent.futures.ThreadPoolExecutor(3) as pool:
        found = list(pool.map(lambda load: solver.solve(load, method=method), loads))
    # Left to itself, the solver changes over to a factor at some point, and its last digits change.
    for one, load in zip(found, loads):
        again = solver.solve(load, method=method)
        allowed = one.max_error_upper + again.max_error_upper if method == "auto" else 0
        assert one.converged and np.abs(one.potential - again.potential).max() <= allowed
