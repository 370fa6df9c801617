#!/bin/sh
# Runs pytest with the first Python that has the outside tools, or reports a skip.
for python in "${PYTHON:-python3}" /usr/bin/python3; do
  if "$python" -c 'import igraph, networkx, pandas, pytest, rasterio, scipy, tifffile' 2>/dev/null; then
    exec "$python" -B -m pytest -q -p no:cacheprovider "$@"
  fi
done
echo "Skipped: no Python has igraph, NetworkX, pandas, pytest, rasterio, SciPy and tifffile."
exit 77
