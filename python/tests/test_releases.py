"""Programs that were written against a release run unchanged, and open its pickles."""

import pathlib
import pickle
import subprocess
import sys

import numpy as np
import pytest

RELEASES = pathlib.Path(__file__).resolve().parents[2] / "test" / "release"


@pytest.mark.parametrize("program", sorted(RELEASES.glob("*/python/*.py")),
                         ids=lambda path: path.parents[1].name)
def test_a_released_program(program):
    done = subprocess.run([sys.executable, "-B", program], capture_output=True, text=True,
                          check=False)
    assert done.returncode == 0, done.stderr


def unpickled(name):
    return pickle.loads((RELEASES / "1.2" / "files" / name).read_bytes())


@pytest.mark.parametrize("kind", ["basis", "flows", "terminals", "map"])
def test_a_pickled_reduction_answers_as_it_did(kind):
    model, load, then = unpickled("reductions.pickle")[kind]
    now = model.solve(load)
    assert np.allclose(now.potential, then.potential, rtol=1e-9, atol=1e-12)
    assert np.allclose(now.load, then.load) and now.error.upper <= 2 * then.error.upper
    assert then.flows is None or np.allclose(now.flows, then.flows)
    assert model.field(load).error.relative_upper <= 0.05 and "<svg" in model.svg()


def test_pickled_results_are_whole():
    found = unpickled("results.pickle")
    assert found["solution"].potential[0] == pytest.approx(0.75)
    assert found["field"].potential[0, 0] == 1 and len(found["field"].flux) == 49
    assert np.allclose(found["eigenpairs"].values, [1, 1, 3]) and 1 in found["fiedler"]
    assert np.allclose(found["edges"].upper, 5 / 6) and 17.5 in found["vertices"].kirchhoff
    assert found["closeness"].value[0] == pytest.approx(6 / 35)
