"""How users name vertices and lay out values on them: by position, by label or by cell."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from typing import Any, Callable, Hashable, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ._messages import warn
from ._numbers import Floats, Integers, doubles


class Layout:
    """The rows of a matrix. Several vectors are the columns of an array, as in SciPy.

    In the methods, `what` names the argument for messages. `missing` is the value of a vertex that
    a mapping leaves out, or None if each needs its own.
    """

    def __init__(self, size: int) -> None:
        self.size = size
        self.shape: tuple[int, ...] = (size,)

    def matches(self, other: Layout) -> bool:
        return type(other) is type(self) and other.shape == self.shape

    def key(self, vertex: int) -> Hashable:
        return int(vertex)

    def own_labels(self) -> Sequence[Hashable]:
        """The labels, if they are Python's and not a file's."""
        return []

    def _find(self, key: Any) -> int | None:
        position = operator.index(key)
        return position % self.size if -self.size <= position < self.size else None

    def vertex(self, key: Any, what: str) -> int:
        try:
            found = None if isinstance(key, (bool, np.bool_)) else self._find(key)
        except (TypeError, ValueError):
            found = None
        if found is None:
            raise ValueError(f"{what}: the graph has no vertex {key!r}")
        return found

    def region(self, given: Any, what: str) -> Integers:
        """One vertex; or a list, set or range of them; or an array of them, or a boolean mask."""
        if isinstance(given, list) and given and isinstance(given[0], (bool, np.bool_)):
            given = np.array(given)
        if isinstance(given, np.ndarray) and given.dtype == bool:
            if given.shape != self.shape:
                raise self._wrong_shape(given.shape, what)
            return np.flatnonzero(self._at_vertices(given))
        keys = given.tolist() if isinstance(given, np.ndarray) else given
        if not isinstance(keys, (list, set, range)):
            keys = [keys]
        return np.array([self.vertex(key, what) for key in keys], dtype=np.intp)

    def _wrong_shape(self, shape: tuple[int, ...], what: str) -> ValueError:
        return ValueError(f"{what} has the shape {shape}, but the graph's is {self.shape}")

    def _at_vertices(self, array: NDArray[Any]) -> NDArray[Any]:
        return array

    def _is_mapping(self, given: Any) -> bool:
        return isinstance(given, Mapping) and not sparse.issparse(given)

    def _from_mapping(self, given: Any, what: str, missing: float | None) -> Floats:
        items = list(given.items())
        at = [self.vertex(key, what) for key, _ in items]
        if len(set(at)) < len(at):
            raise ValueError(f"{what} names a vertex twice")
        if missing is None and len(at) < self.size:
            absent = np.setdiff1d(np.arange(self.size), at)[0]
            raise ValueError(f"{what} has no value for vertex {self.key(absent)!r}")
        listed = doubles([value for _, value in items], what)
        for place in np.argwhere(np.isnan(listed))[:1]:
            raise ValueError(f"{what} is nan at vertex {items[place[0]][0]!r}")
        vector = np.full((self.size, *listed.shape[1:]), missing or 0.0)
        vector[at] = listed
        return vector

    def _rows(self, array: Floats, what: str, missing: float | None) -> tuple[Floats, bool]:
        if array.ndim > 2 or array.shape[:1] != self.shape:
            raise self._wrong_shape(array.shape, what)
        return np.atleast_2d(array.T), array.ndim == 2

    def vectors(self, given: Any, what: str, missing: float | None) -> tuple[list[Floats], bool]:
        """One or several vectors in the order of the vertices, and whether they came as several.

        A list whose members are whole vectors is always those vectors, also if it is square.
        """
        if isinstance(given, (list, tuple)) and given and (
                self._is_mapping(given[0]) or np.shape(given[0]) == self.shape):
            return [self.vector(one, what, missing) for one in given], True
        if self._is_mapping(given):
            rows, several = Layout(self.size)._rows(
                self._from_mapping(given, what, missing), what, missing)
        else:
            dense = given.toarray() if sparse.issparse(given) else given
            rows, several = self._rows(doubles(dense, what), what, missing)
        if len(rows) == 0:
            raise ValueError(f"{what} has no columns")
        return list(rows), several

    def vector(self, given: Any, what: str, missing: float | None) -> Floats:
        shape = getattr(given, "shape", None)
        is_square = self.size > 1 and shape == (self.size, self.size) and shape != self.shape
        if is_square and sparse.issparse(given) and not (
                sparse.triu(given, 1).count_nonzero() or sparse.tril(given, -1).count_nonzero()):
            return doubles(given.diagonal(), what)
        if is_square:
            raise ValueError(f"{what} must be one vector or a sparse diagonal matrix; take the "
                             "diagonal of this matrix, or lump it by the sums of its rows")
        found, _ = self.vectors(given, what, missing)
        if len(found) > 1:
            raise ValueError(f"{what} must be one vector, but holds {len(found)}")
        return found[0]

    def show(self, vector: NDArray[Any], blank: float = np.nan) -> Any:
        """A vector as the user lays it out. `blank` is for cells that are no vertices."""
        return vector

    def show_all(self, vectors: Sequence[Floats], several: bool) -> Any:
        return np.stack(vectors, axis=1) if several else self.show(vectors[0])


class Labels(Layout):
    """Vertices with labels. Results are dictionaries; an array is in the order of the labels."""

    def __init__(self, labels: Sequence[Hashable],
                 spelled: Callable[[str], int | None] | None = None) -> None:
        super().__init__(len(labels))
        self.labels = labels
        self.position = {label: vertex for vertex, label in enumerate(labels)}
        self._spelled = spelled  # A file's own way to look up a name.

    def matches(self, other: Layout) -> bool:
        return isinstance(other, Labels) and other.labels == self.labels

    def key(self, vertex: int) -> Hashable:
        return self.labels[vertex]

    def own_labels(self) -> Sequence[Hashable]:
        return self.labels if self._spelled is None else []

    def _find(self, key: Any) -> int | None:
        found = self.position.get(key)
        return self._spelled(str(key)) if found is None and self._spelled else found

    def _is_mapping(self, given: Any) -> bool:
        is_series = hasattr(given, "items") and hasattr(given, "index") and given.ndim == 1
        return is_series or super()._is_mapping(given)

    def vectors(self, given: Any, what: str, missing: float | None) -> tuple[list[Floats], bool]:
        is_data_frame = hasattr(given, "columns") and hasattr(given, "items")
        columns = [column for _, column in given.items()] if is_data_frame else given
        return super().vectors(columns, what, missing)

    def show(self, vector: NDArray[Any], blank: float = np.nan) -> Any:
        return dict(zip(self.labels, vector.tolist()))

    def show_all(self, vectors: Sequence[Floats], several: bool) -> Any:
        return dict(zip(self.labels, np.stack(vectors, 1))) if several else self.show(vectors[0])


class Cells(Layout):
    """The cells of an array that conduct. Several vectors lie along an extra first axis."""

    def __init__(self, shape: Sequence[int], cells: Integers) -> None:
        super().__init__(len(cells))
        self.shape = tuple(shape)
        self.cells = cells  # ascending
        self.is_full = self.size == np.prod(shape)

    def matches(self, other: Layout) -> bool:
        return (isinstance(other, Cells) and other.shape == self.shape
                and np.array_equal(other.cells, self.cells))

    def key(self, vertex: int) -> Hashable:
        return tuple(int(k) for k in np.unravel_index(self.cells[vertex], self.shape))

    def _find(self, key: Any) -> int | None:
        if len(key) != len(self.shape):
            return None
        place = [operator.index(k) + (side if k < 0 else 0) for k, side in zip(key, self.shape)]
        cell = np.ravel_multi_index(place, self.shape)
        vertex = int(np.searchsorted(self.cells, self.cells.dtype.type(cell)))
        return vertex if vertex < self.size and self.cells[vertex] == cell else None

    def region(self, given: Any, what: str) -> Integers:
        if isinstance(given, np.ndarray) and given.dtype.kind in "iu" and given.ndim == 1:
            given = given.tolist()
        if isinstance(given, list) and given and np.ndim(given[0]) == 0:
            given = tuple(given)
        return super().region(given, what)

    def _at_vertices(self, array: NDArray[Any]) -> NDArray[Any]:
        flat = array.reshape(*array.shape[:-len(self.shape)], np.prod(self.shape))
        return flat if self.is_full else flat[..., self.cells]

    def _rows(self, array: Floats, what: str, missing: float | None) -> tuple[Floats, bool]:
        if self.shape not in (array.shape, array.shape[1:]):
            raise self._wrong_shape(array.shape, what)
        rows = np.atleast_2d(self._at_vertices(array))
        if missing is not None and not self.is_full:
            def used(values: Floats) -> int:
                return int(np.count_nonzero((values != missing) & ~np.isnan(values)))

            if used(array) > used(rows):
                warn(f"left out {used(array) - used(rows)} values of {what}, "
                     "on cells that do not conduct")
        return rows, array.shape != self.shape

    def show(self, vector: NDArray[Any], blank: float = np.nan) -> Any:
        if self.is_full:
            return vector.reshape(self.shape)
        array = np.full(self.shape, blank, dtype=vector.dtype)
        array.reshape(-1)[self.cells] = vector
        return array

    def show_all(self, vectors: Sequence[Floats], several: bool) -> Any:
        return np.stack([self.show(one) for one in vectors]) if several else self.show(vectors[0])
