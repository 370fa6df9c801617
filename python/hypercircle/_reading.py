"""Graphs from arrays of cells, and from files."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._graph import Graph, _given
from ._numbers import count, doubles, word


def _set_cells(reading: _core.Reading, neighbours: Any, average: Any, cell_size: Any, nodata: Any,
               classes: Mapping[Any, float] | None, kind: Any = np.float64) -> None:
    """`kind` is the type of the cells. A mark such as -3.4e38 must round as they did."""
    ranges = []
    for key, weight in (classes or {}).items():
        ends = doubles(key, "classes")
        if ends.shape not in ((), (2,)):
            raise ValueError(f"a class is a value, or its lowest and highest, not {key!r}")
        ranges.append([*np.broadcast_to(ends, 2).astype(kind).tolist(),
                       float(doubles(weight, "classes"))])
    reading.set_cells(
        None if neighbours is None else count("neighbours", neighbours), word(average),
        [] if cell_size is None else doubles(cell_size, "cell_size").ravel().tolist(),
        None if nodata is None else float(doubles(nodata, "nodata").astype(kind)), ranges)


def lattice(array: ArrayLike, *, weights: str | None = None, neighbours: int | None = None,
            average: str | None = None, cell_size: float | Sequence[float] | None = None,
            nodata: float | None = None, classes: Mapping[Any, float] | None = None,
            along: Mapping[int, ArrayLike] | None = None, **conditions: Any) -> Graph:
    """The graph of a 2D map or a 3D scan. Loads and results are arrays of the same shape.

    A cell that is masked, NaN or of conductance 0 is no vertex. Its results are NaN, and its
    aggregate is -1. A vertex is named by its tuple of indices.

    Parameters
    ----------
    weights
        What the cells hold: "conductance", which is the default, "resistance" or "unit".
    neighbours
        4 or 8 in the plane, by default 8, or 4 with `across` or `along`; in space 6.
    average
        What an edge takes the mean of: "conductance", which is the default, or "resistance".
    cell_size
        One length, or one for each axis.
    nodata
        A value that stands for no data.
    classes
        The weight for each value of a cell, or each range (lowest, highest). Others are left out.
    along
        For some axes, an array for the edges along it, such as a vertical permeability.
    **conditions
        `fixed`, `leaks`, `merge` and `across`, as for `Graph`.

    Examples
    --------
    >>> import hypercircle as hc, numpy as np
    >>> found = hc.solve(hc.lattice(np.ones((2, 3)), neighbours=4, across=1))
    >>> found.potential.round(6)
    array([[1. , 0.5, 0. ],
           [1. , 0.5, 0. ]])
    """
    cells = doubles(array, "the array")
    if cells.ndim not in (2, 3):
        raise ValueError(f"a lattice needs an array of 2 or 3 axes, not of the shape {cells.shape}")
    kind = np.asarray(array).dtype
    reading = _core.Reading(word(weights), None, False, "")
    _set_cells(reading, neighbours, average, cell_size, nodata, classes,
               kind if kind.kind == "f" else np.float64)
    for axis, given in (along or {}).items():
        if axis not in range(-cells.ndim, cells.ndim):
            raise ValueError(f"along needs axes of the array, not {axis!r}")
        own = doubles(given, "an array of along")
        reading.add_axis(int(axis) % cells.ndim, own.shape, own)
    return Graph(_given(_core.from_cells(cells.shape, cells, reading)), **conditions)


def read(path: str | os.PathLike[str], *, format: str | None = None,
         weight: str | int | None = None, weights: str | None = None,
         symmetrize: str | None = None, signed: bool = False,
         source_column: str | int | None = None, target_column: str | int | None = None,
         header: bool | None = None, comments: bool | None = None, decimal: str | None = None,
         neighbours: int | None = None, average: str | None = None,
         cell_size: float | Sequence[float] | None = None, nodata: float | None = None,
         classes: Mapping[Any, float] | None = None,
         along: Mapping[int | str, str | os.PathLike[str]] | None = None,
         slack: int | str | None = None, encoding: str | None = None,
         passive: bool = False, **conditions: Any) -> Graph:
    """The graph in a file of any format that the program reads, or that of a generator.

    A file that names its vertices keeps those labels. One that only counts them, as Matrix Market
    does, is like a matrix, with positions from 0. A raster or a grid is like a `lattice`.

    The keywords are the program's flags, with `weight` for --weight-attribute. A column is a
    heading, or its position from 0.

    With `passive`, a netlist may hold any cards, such as transistors. The graph is then only its
    resistors, capacitors and constant currents, with the nodes of all other cards fixed. That is
    for `reduce`, whose `write` puts the other cards back.

    Examples
    --------
    >>> import hypercircle as hc
    >>> hc.read("grid:4x3")
    Graph(12 vertices, 17 edges, 1 component, shape (3, 4))
    """
    def column(given: str | int | None) -> str:
        return given if isinstance(given, str) else "" if given is None else str(
            count("a column", given) + 1)

    if not isinstance(path, (str, bytes, os.PathLike)) or b"\0" in os.fsencode(path):
        raise ValueError(f"read needs a path, not {path!r}")
    reading = _core.Reading(word(weights), word(symmetrize), bool(signed), column(weight))
    reading.set_file(word(format), column(source_column), column(target_column),
                     None if header is None else bool(header),
                     None if comments is None else bool(comments), word(decimal))
    _set_cells(reading, neighbours, average, cell_size, nodata, classes)
    reading.slack = "" if slack is None else str(slack)
    reading.encoding = word(encoding) or ""
    reading.axis_files = {str(axis): os.fsencode(file) for axis, file in (along or {}).items()}
    reading.passes_unknown_cards = bool(passive)
    source = _core.from_file(os.fsencode(path), reading)
    return Graph(_given(source.passive_part() if passive else source), **conditions)
