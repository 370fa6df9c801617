"""What adapted aggregates and reductions share."""

from __future__ import annotations

import os
import pathlib
import tempfile
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _core
from ._graph import Graph, graph_of_source
from ._layouts import Labels
from ._numbers import Integers
from ._results import ErrorBounds, Values


@dataclass(frozen=True)
class _Link:
    """What ties a result to its large graph. A pickle keeps it only with a reduced model."""

    graph: Graph
    aggregates: Integers
    model: _core.Reduced | None = None
    terminal_names: list[str] = field(default_factory=list)

    def __reduce__(self) -> tuple[Any, ...]:
        if self.model is None:
            return type(None), ()
        layout = self.graph._layout
        # A file's labels are in the model. Others stay in the layout, and go along as text.
        shown = list(map(repr, layout.own_labels()))
        is_from_file = isinstance(layout, Labels) and not shown
        return _restored_link, (
            self.model.to_bytes(shown if len(set(shown)) == len(shown) else []),
            None if is_from_file else layout, self.graph._given.hours, self.aggregates,
            self.terminal_names)

    def __deepcopy__(self, memo: Any) -> _Link:
        return self


def _restored_link(content: bytes, layout: Any, hours: Any, aggregates: Integers,
                   terminal_names: list[str]) -> _Link:
    """Pickles name this function, so it keeps its name and its arguments."""
    source, model = _core.load_bytes(content)
    return _Link(graph_of_source(source, layout, hours), aggregates, model, terminal_names)


@dataclass(frozen=True, eq=False)
class _Aggregates:
    """The classes that derive from this describe its fields."""

    aggregates: Values
    count: int
    errors: tuple[ErrorBounds, ...]
    converged: bool
    stopped_by: str
    notes: tuple[str, ...]
    _link: _Link | None = field(repr=False)

    def _linked(self) -> _Link:
        if self._link is None:
            raise ValueError("this needs the large graph, which this pickled result left behind")
        return self._link

    def svg(self, coordinates: Any = None) -> str:
        """A picture of the aggregates, which a notebook shows by itself.

        `coordinates` gives each vertex an x and a y, as NetworkX's layouts do. Without them, a
        lattice is drawn as a map, and another graph gets a layout.
        """
        link = self._linked()
        layout = link.graph._layout
        if isinstance(coordinates, (list, tuple)) and np.shape(coordinates) == (layout.size, 2):
            coordinates = np.asarray(coordinates)  # Pairs, even for two vertices.
        places = [] if coordinates is None else layout.vectors(coordinates, "coordinates", None)[0]
        if len(places) == 1:
            raise ValueError("coordinates must give each vertex an x and a y")
        with tempfile.TemporaryDirectory() as folder:
            path = pathlib.Path(folder, "aggregates.svg")
            _core.draw(link.graph._problem, link.aggregates, link.model, places, os.fsencode(path))
            return path.read_text(encoding="utf-8")

    def _repr_svg_(self) -> str | None:
        return None if self._link is None else self.svg()


def _words_as_numbers(given: Any) -> Any:
    """Zones that are named by words are numbered in the order of those."""
    is_keyed = hasattr(given, "items")
    names = np.array([name for _, name in given.items()] if is_keyed else given, dtype=object)
    if names.size == 0 or not all(isinstance(name, str) for name in names.flat):
        return given
    numbers = np.unique(names.astype(str), return_inverse=True)[1].reshape(names.shape)
    return dict(zip(given.keys(), numbers.tolist())) if is_keyed else numbers


def _given_aggregates(graph: Graph, given: Any, what: str, splits: bool) -> _core.GivenAggregates:
    labels, own_zones = np.empty(0, np.intp), ""
    if isinstance(given, str):
        own_zones, known = given, sorted(graph._given.source.zones())
        if own_zones not in known:
            raise ValueError(f"{what}: the graph has no zones named {given!r}, only {known}")
    elif given is not None:
        numbers = graph._layout.vector(_words_as_numbers(given), what, None)
        if not np.all((np.abs(numbers) < 2**53) & (numbers == np.round(numbers))):
            raise ValueError(f"{what} must give each vertex a whole number")
        labels = np.unique(numbers, return_inverse=True)[1]
    return _core.GivenAggregates(labels, own_zones, bool(splits))


def _kept(graph: Graph, keep: Any) -> list[int]:
    return [] if keep is None else [int(vertex) for vertex in graph._layout.region(keep, "keep")]
