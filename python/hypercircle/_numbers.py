"""Arguments as the numbers that the extension takes, or a ValueError that names them."""

from __future__ import annotations

import operator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._messages import warn

Floats = NDArray[np.float64]
Integers = NDArray[np.integer[Any]]

_LARGEST_COUNT = 2**32 - 1


def doubles(given: Any, what: str) -> Floats:
    """A masked entry becomes NaN. The result may be `given` itself, so never write to it."""
    try:
        array = np.asarray(given)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"its type is {array.dtype}")
        converted: Floats = array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as cause:
        raise ValueError(f"{what} must hold real numbers: {cause}") from None
    if array.dtype.itemsize >= 8 and array.dtype != np.float64:
        with np.errstate(invalid="ignore"):
            back = converted.astype(array.dtype)
        if np.any((back != array) & ~np.isnan(converted)):
            warn(f"rounded {what} to doubles; the bounds are for the rounded numbers")
    if isinstance(given, np.ma.MaskedArray):
        return np.where(given.mask, np.nan, converted)
    return converted


def number(name: str, given: Any, above: float = 0) -> float:
    try:
        if float(given) > above:
            return float(given)
    except (TypeError, ValueError):
        pass
    raise ValueError(f"{name} must be a number above {above}, not {given!r}")


def count(name: str, given: Any, least: int = 0) -> int:
    try:
        if operator.index(given) >= least:
            return min(operator.index(given), _LARGEST_COUNT)
    except TypeError:
        pass
    raise ValueError(f"{name} must be a whole number of at least {least}, not {given!r}")


def word(given: Any) -> str | None:
    return None if given is None else str(given)
