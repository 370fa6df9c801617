"""The check, at import, that arrays survive the trip to the extension and back."""

from __future__ import annotations

import numpy as np

from . import _core


def check_round_trip() -> None:
    """Raises ImportError unless values, order and strides all come back as they must."""
    numbers = np.array([0.5, 9.0, -3.0, 9.0, 1e300])[::2]
    places = np.array([7, 0, 70000])
    try:
        found = [array.tolist() for array in _core.mirrored(numbers, places)]
        fault = "" if found == [[1e300, -3.0, 0.5], [70000, 0, 7]] else f"it gave back {found}"
    except (TypeError, ValueError, RuntimeError, BufferError) as cause:
        fault = f"it raised {cause!r}"
    if fault:
        raise ImportError(f"hypercircle's extension cannot exchange arrays with NumPy "
                          f"{np.__version__}: {fault}. Build hypercircle again in this environment")
