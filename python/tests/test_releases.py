"""Programs that were written against a release run unchanged, and open its pickles."""

import pathlib
import subprocess
import sys

import pytest

RELEASES = pathlib.Path(__file__).resolve().parents[2] / "test" / "release"


@pytest.mark.parametrize("program", sorted(RELEASES.glob("*/python/*.py")),
                         ids=lambda path: path.parents[1].name)
def test_a_released_program(program):
    done = subprocess.run([sys.executable, "-B", program], capture_output=True, text=True,
                          check=False)
    assert done.returncode == 0, done.stderr
