"""Forward substitution: x[i] = term[i] + Σ weight x[j], where every j comes before its i.

Adding up along a tree, mixing downstream and marching along a pipe all have that form. SciPy's
sparse product does it in one compiled pass when its input is its output, in a twentieth of the
time of ``spsolve_triangular``. SciPy does not promise that, so it is tried once, and the public
solver takes over if it fails.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from hxdesign.model.quantities import Array, Indices

# Takes a matrix by rows (starts, columns, weights), and turns the terms into the solution.
Substitute = Callable[[Indices, Indices, Array, Array], None]


def _in_place(starts: Indices, columns: Indices, weights: Array, values: Array) -> None:
    size = len(values)
    sparse._sparsetools.csr_matvec(size, size, starts, columns, weights, values, values)


def _by_solver(starts: Indices, columns: Indices, weights: Array, values: Array) -> None:
    places = columns.astype(np.intc), starts.astype(np.intc)
    matrix = sparse.csr_array((-weights, *places), (len(values),) * 2)
    matrix.sum_duplicates()
    values[:] = linalg.spsolve_triangular(matrix, values, unit_diagonal=True)


def _checked(way: Substitute) -> Substitute:
    """This way if it counts along a chain, and otherwise the public one."""
    counted, links = np.ones(4096), np.arange(4095)
    try:
        way(np.append(0, np.arange(4096)), links, np.ones(4095), counted)
    except (AttributeError, TypeError, ValueError):
        return _by_solver
    return way if np.array_equal(counted[1:], links + 2) else _by_solver


substitute = _checked(_in_place)


class Substitution:
    """For a system whose weights lie at these rows and columns. Those at one place are added."""

    def __init__(self, size: int, rows: Indices, columns: Indices) -> None:
        in_order = (rows[1:] >= rows[:-1]).all()
        self._entries = slice(None) if in_order else np.argsort(rows, kind="stable")
        self._columns = columns[self._entries]
        self._starts = np.append(0, np.bincount(rows, minlength=size).cumsum())

    @cached_property
    def _ones(self) -> Array:
        return np.ones(len(self._columns))

    def solve(self, term: Array, weights: Array | None = None) -> Array:
        """The solution, in place of ``term``. The weights default to one."""
        ordered = self._ones if weights is None else weights[self._entries]
        substitute(self._starts, self._columns, ordered, term)
        return term
