"""Loads the extension so that OpenMP's threads sleep when they have to wait.

By default they spin for milliseconds, which makes a solve on several threads 30 times slower if
another process has one of the cores. OpenMP reads its setting once, as it is loaded.
"""

import importlib
import os

if "GOMP_SPINCOUNT" not in os.environ and "OMP_WAIT_POLICY" not in os.environ:
    os.environ["GOMP_SPINCOUNT"] = "1000"
    try:
        importlib.import_module("._core", __package__)
    finally:
        del os.environ["GOMP_SPINCOUNT"]
