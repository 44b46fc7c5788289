"""What the ducts hold, on grids of cells that move with the liquid, so that no front is smeared.

Places count in cells from a duct's ``from`` end, whichever way it flows. A duct of n cells has
its edges at j − 1 + offset, cut off at 0 and n. So its first and last cells are partial.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from hxdesign.model.quantities import Array, Indices
from hxdesign.solver.transient.compiled import helper, kernel

SLIVER = 1e-6  # of a cell: anything narrower is lost in round-off, and takes its neighbour's value


class Cells:
    """Flat arrays with an entry for each edge, and for the cell above it (the last is empty)."""

    def __init__(self, counts: Indices) -> None:
        self.counts = counts.astype(float)
        entries = counts + 2
        self.first = np.cumsum(entries) - entries
        self.last = self.first + counts
        self.duct = np.repeat(np.arange(len(counts)), entries)
        self.size = len(self.duct)


class Profile(NamedTuple):
    """Cell means, joined up by the smaller of the slopes to either side, or none at a peak.

    That (minmod) makes no new extreme. Each row of ``table`` has a cell's lower edge, the excess
    over its duct's ``base`` there, its slope, and the integral of that excess up to there. Sums
    that count from the base keep their round-off small.
    """

    table: Array
    base: Array
    ends: Array  # the values at each duct's ``from`` and ``to`` ends, in two rows


class Grid:
    """Where the cells lie at one moment."""

    def __init__(self, cells: Cells, offset: Array) -> None:
        self.cells, self.offset = cells, offset
        self.edge, self.width = np.empty(cells.size), np.empty(cells.size)
        _lay(cells.first, cells.last, offset, self.edge, self.width)

    @cached_property
    def centre(self) -> Array:
        """The place of each cell's middle."""
        return self.edge + self.width / 2

    def shifted(self, shift: Array) -> Grid:
        """The grid after each duct's liquid has moved by so many cells."""
        return Grid(self.cells, fraction(self.offset + shift).clip(0, 1 - 1e-9))

    def mean(self, values: Array) -> Array:
        """The mean over each duct."""
        means = np.empty(len(self.offset))
        _average(self.cells.first, self.cells.last, self.width, values, means)
        return means

    def profile(self, values: Array, gradient: Array) -> Profile:
        """``gradient`` stands in for the slope past each duct's ends."""
        cells = self.cells
        found = Profile(
            np.empty((cells.size, 4)), np.empty_like(gradient), np.empty((2, len(gradient)))
        )
        _fit(cells.first, cells.last, self.edge, self.width, values, gradient, *found)
        return found


def fraction(values: Array) -> Array:
    """The part of each value beyond a whole number."""
    return values - np.floor(values)


@kernel
def _lay(first: Indices, last: Indices, offset: Array, edge: Array, width: Array) -> None:
    for duct in range(len(first)):
        below, count = 0.0, float(last[duct] - first[duct])
        for cell in range(first[duct], last[duct] + 2):
            above = min(cell - first[duct] + offset[duct], count)
            edge[cell], width[cell], below = below, above - below, above


@kernel
def _average(first: Indices, last: Indices, width: Array, values: Array, means: Array) -> None:
    for duct in range(len(first)):
        total = 0.0
        for cell in range(first[duct], last[duct] + 1):
            total += values[cell] * width[cell]
        means[duct] = total / (last[duct] - first[duct])


@helper
def _minmod(below: float, above: float) -> float:
    return min(max(above, min(below, 0.0)), max(below, 0.0))


@kernel
def _fit(
    first: Indices,
    last: Indices,
    edge: Array,
    width: Array,
    values: Array,
    gradient: Array,
    table: Array,
    base: Array,
    ends: Array,
) -> None:
    for duct in range(len(first)):
        # A sliver at an end has no value of its own, so the next cell counts as the end.
        bottom = first[duct] + (width[first[duct]] <= SLIVER)
        top = last[duct] - (width[last[duct]] <= SLIVER)
        base[duct], below, integral = values[bottom], gradient[duct], 0.0
        for cell in range(first[duct], last[duct] + 1):
            above = gradient[duct]
            if bottom <= cell < top:
                spacing = max((width[cell] + width[cell + 1]) / 2, 0.25)
                above = (values[cell + 1] - values[cell]) / spacing
            slope, excess = _minmod(below, above), values[cell] - base[duct]
            table[cell, 0], table[cell, 1] = edge[cell], excess - slope * width[cell] / 2
            table[cell, 2], table[cell, 3] = slope, integral
            below, integral = above, integral + excess * width[cell]
        ends[0, duct] = values[bottom] - table[bottom, 2] * width[bottom] / 2
        ends[1, duct] = values[top] + table[top, 2] * width[top] / 2
