"""Arrays on their way to the extension and back, under any version of NumPy."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import sparse

import hypercircle as hc

LINE = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(4, 4))


def test_results_are_ordinary_arrays():
    found = hc.solve(LINE, [5, 0, 0, 0])
    assert np.allclose(found.potential, [4, 3, 2, 1]) and found.converged
    assert found.potential.strides == (8,) and found.potential.flags.writeable
    model = hc.reduce(LINE, aggregates=[0, 0, 1, 1])
    assert model.aggregates.tolist() == [0, 0, 1, 1] and model.shares.tolist() == [0.5] * 4


@pytest.mark.parametrize("load", [
    np.array([5, 9, 0, 9, 0, 9, 0, 9.0])[::2], np.array([0, 0, 0, 5.0])[::-1],
    np.array([5, 0, 0, 0], dtype=">f8"), np.array([5, 0, 0, 0], dtype=np.float32),
    np.asfortranarray([[5, 1], [0, 1], [0, 1], [0, 1.0]])[:, 0],
    np.frombuffer(b"x" + np.array([5, 0, 0, 0.0]).tobytes(), offset=1)])
def test_any_layout_of_a_load_is_read(load):
    assert np.allclose(hc.solve(LINE, load).potential, [4, 3, 2, 1])


@pytest.mark.parametrize("kind", [list, tuple])
def test_a_list_of_lists_is_a_list_of_loads(kind):
    small = LINE.tocsr()[:3, :3]
    for count in (1, 2, 3, 4):
        found = hc.solve(small, kind([kind([4, 0, 0])] * count)).potential
        assert found.shape == (3, count) and np.allclose(found.T, [3, 2, 1])
    # Rows of another length can only be those of an array.
    rows = [[4, 0], [0, 0], [0, 4]]
    assert np.allclose(hc.solve(small, rows).potential.T, [[3, 2, 1], [1, 2, 3]])


def test_the_import_refuses_arrays_that_do_not_survive():
    script = """
import numpy as np
whole = np.frombuffer
np.frombuffer = lambda *given: np.broadcast_to(whole(*given)[0], whole(*given).shape)
import hypercircle
"""
    done = subprocess.run([sys.executable, "-B", "-c", script], capture_output=True, text=True,
                          check=False)
    assert "ImportError: hypercircle's extension cannot exchange arrays" in done.stderr
