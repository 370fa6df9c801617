"""One table of options gives the same results, or the same refusals, from Python and the program.

test/reduce/contract_test.cpp puts the same table to C++.
"""

import json
import os
import pathlib
import subprocess
import sys

import numpy as np
import pytest

import hypercircle as hc

TESTS = pathlib.Path(__file__).resolve().parents[2] / "test"
TABLE = json.loads((TESTS / "reduce" / "contract.json").read_text())
FILES = {"basis": "save", "transfers": "transfers", "offsets": "offsets",
         "indicators": "indicators"}


def flags_for(options, folder):
    for name, value in options.items():
        if name in FILES:
            yield from (f"--{FILES[name]}", folder / f"{name}.csv")
        elif isinstance(value, list):
            np.savetxt(folder / f"{name}.txt", np.array(value) + 1, "%d")
            yield from (f"--{name}", folder / f"{name}.txt")
        elif name == "load":
            yield from ("--rhs", "dipole:20,100")
        else:
            yield from [f"--{name.replace('_', '-')}"] + ([] if value is True else [value])


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("row", TABLE["rows"], ids=lambda row: json.dumps(row["options"]))
def test_python_and_the_program_agree(row, tmp_path):
    options, expected = dict(row["options"]), row["expect"]
    name = options.pop("graph", "small")
    source = TABLE["graphs"][name]
    if name == "case":
        source = TESTS / source
        del options["load"]
    graph = hc.read(source)
    if "aggregates" in options:
        options["aggregates"] = [4 * v // 144 for v in range(144)]
    done = subprocess.run(
        list(map(str, [os.environ["HYPERCIRCLE_PROGRAM"], "reduce", source, "--json",
                       *flags_for(options, tmp_path)])), capture_output=True, text=True)

    for key in {"keep", "terminals"} & set(options):  # A grid's vertices are its cells.
        options[key] = [divmod(v, 12) for v in options[key]]
    if "aggregates" in options:
        options["aggregates"] = np.reshape(options["aggregates"], (12, 12))
    if "load" in options:
        side = 50 if name == "large" else 12
        options["load"] = {divmod(19, side): 1, divmod(99, side): -1}

    if "refused" in expected:
        with pytest.raises(hc.InputError) as refusal:
            hc.reduce(graph, **options)
        assert refusal.value.code == expected["refused"]
        assert done.returncode == 2 and str(refusal.value).split("; match=")[0] in done.stderr
        return
    model, report = hc.reduce(graph, **options), json.loads(done.stdout)
    assert model.converged == (done.returncode == 0) == expected.get("converged", True)
    assert model.count == report["aggregates"]
    assert (model.all_loads_error_upper is not None) == expected.get("basis", False)
    # Python's bounds also cover the rounding of every format.
    ours = [model.response.lower, model.response.upper,
            max((error.relative_upper for error in model.errors), default=0),
            model.flows.relative_error_upper if model.flows else 0]
    keys = ["response_lower", "response_upper", "relative_error_upper", "relative_flow_error_upper"]
    # A conda environment brings a BLAS of its own, whose rounding leads the fit to other edges.
    margin = 0.05 if os.path.isdir(os.path.join(sys.prefix, "conda-meta")) else 1e-6
    assert ours == pytest.approx([report.get(key, 0) for key in keys], rel=margin, abs=1e-9)


@pytest.mark.filterwarnings("ignore")
def test_indicators_are_those_of_the_program(tmp_path):
    path = TESTS / "release" / "1.2" / "files" / "signed.mtx"
    subprocess.run([os.environ["HYPERCIRCLE_PROGRAM"], "reduce", path, "--max-aggregates", "3",
                    "--indicators", tmp_path / "parts.txt"], check=True, capture_output=True)
    model = hc.reduce(hc.read(path), max_aggregates=3, indicators=True)
    parts = np.bincount(model.aggregates, model.indicators)
    assert parts.sum() > 0 and np.allclose(parts, np.loadtxt(tmp_path / "parts.txt"))
