#!/bin/sh
# Installs the Python package in a fresh virtual environment outside the checkout, in each named way,
# and runs the main jobs. Each way compiles the library once. `git` takes the last commit.
# Usage: test/package/check_pip.sh git|sdist|wheel...
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
python=${PYTHON:-/usr/bin/python3}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset PYTHONPATH

quietly() { "$@" > "$scratch/log" 2>&1 || { cat "$scratch/log"; exit 1; }; }

for way; do
  echo "through pip, from $way:"
  mkdir "$scratch/$way"
  cd "$scratch/$way"
  case $way in
    git) source=git+file://$root ;;
    sdist)
      quietly "$python" -m build --no-isolation --sdist --outdir dist "$root"
      source=$(ls dist/*.tar.gz)
      ;;
    wheel)
      # This builds the wheel from the sdist, and so checks both.
      quietly "$python" -m build --no-isolation --outdir dist "$root"
      source=$(ls dist/*.whl)
      ;;
    *)
      echo "unknown way: $way" >&2
      exit 2
      ;;
  esac
  "$python" -m venv --system-site-packages venv
  quietly venv/bin/pip install --no-index --no-build-isolation --no-cache-dir "$source"
  venv/bin/python -W error - <<'END'
import importlib.metadata, pathlib, sys
import numpy as np
import hypercircle as hc

folder = pathlib.Path(hc.__file__).parent
assert folder.is_relative_to(sys.prefix) and (folder / "py.typed").exists()
assert (folder / "_core.pyi").exists() and hc.__version__ == importlib.metadata.version("hypercircle")
graph = hc.lattice(np.ones((41, 30)), neighbours=4, across=0)
model, found = hc.reduce(graph, max_aggregates=20), hc.solve(graph)
assert model.converged and model.count == 20 and 0.75 in found.energy
print(model)
END
done
