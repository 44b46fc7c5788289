"""Array operations that the solver uses throughout."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from hxdesign.model.quantities import Array, Indices

_LONG_RUN = 32


def filled(values: Array, default: Array | float) -> Array:
    """The values, with a default in place of NaN."""
    return np.where(np.isnan(values), default, values)


def runs(labels: Indices) -> Iterator[slice]:
    """Where each run of equal labels lies."""
    edges = [*np.flatnonzero(np.diff(labels, prepend=-1)).tolist(), len(labels)]
    return (slice(start, stop) for start, stop in pairwise(edges))


def ranges(starts: Indices, sizes: Indices) -> Indices:
    """``range(start, start + size)`` for each pair, joined end to end."""
    found: Indices = np.arange(sizes.sum()) + np.repeat(starts - np.cumsum(sizes) + sizes, sizes)
    return found


def finite(values: Array) -> Array:
    """The values, with zero in place of NaN and infinity."""
    sound = np.isfinite(values)
    return values if sound.all() else np.where(sound, values, 0.0)


def _long_runs(labels: Indices, size: int) -> Indices | None:
    """Where each run of equal labels starts, if reducing run by run is the quicker way."""
    if len(labels) < max(_LONG_RUN * size, 2000):
        return None
    starts = np.flatnonzero(labels[1:] != labels[:-1])
    return np.append(0, starts + 1) if _LONG_RUN * len(starts) < len(labels) else None


def sum_by(labels: Indices, values: NDArray[Any], size: int) -> Array:
    """The sum of the values under each label."""
    if (starts := _long_runs(labels, size)) is not None:
        labels, values = labels[starts], np.add.reduceat(values, starts, dtype=float)
    return np.bincount(labels, values, size).astype(float, copy=False)


def dot(first: Array, second: NDArray[Any]) -> float:
    """Σ first × second. For long arrays ``@`` starts threads, which spin between its calls."""
    return float((first * second).sum())


def max_by(labels: Indices, values: Array, size: int, empty: float = 0.0) -> Array:
    """The largest of ``empty`` and the values under each label."""
    if size == 1:
        return np.array([values.max(initial=empty)])
    if (starts := _long_runs(labels, size)) is not None:
        labels, values = labels[starts], np.maximum.reduceat(values, starts)
    largest = np.full(size, empty)
    np.maximum.at(largest, labels, values)
    return largest


def argmin_by(labels: Indices, values: Array) -> Indices:
    """For each label that occurs, in rising order, the position of its smallest value."""
    order = np.lexsort((values, labels))
    smallest: Indices = order[np.diff(labels[order], prepend=-1) != 0]
    return smallest


def graph(size: int, source: Indices, target: Indices) -> Any:
    """A sparse adjacency matrix."""
    return sparse.csr_matrix((np.ones(len(source)), (source, target)), shape=(size, size))


class Pattern:
    """A square sparse matrix whose entries keep their places while their values change."""

    def __init__(self, size: int, rows: Indices, columns: Indices) -> None:
        keys, self._entry = np.unique(columns * size + rows, return_inverse=True)
        starts = np.searchsorted(keys, np.arange(size + 1) * size)
        self._matrix = sparse.csc_matrix(
            (np.ones(len(keys)), keys % max(size, 1), starts), (size, size)
        )

    def matrix(self, values: Array) -> Any:
        """The matrix with these values. Those at one place are added."""
        self._matrix.data[:] = sum_by(self._entry, values, self._matrix.nnz)
        return self._matrix


def components(size: int, source: Indices, target: Indices) -> tuple[int, Indices]:
    """The number of connected parts of a graph, and the part of each node."""
    count, labels = csgraph.connected_components(graph(size, source, target), directed=False)
    return int(count), labels.astype(np.intp)


def approach(exponent: Array) -> tuple[Array, Array]:
    """For a gap that decays as exp(-exponent s) over s from 0 to 1: its end and its mean."""
    exponent = np.maximum(exponent, 1e-300)
    change = np.expm1(-exponent)
    return 1 + change, -change / exponent
