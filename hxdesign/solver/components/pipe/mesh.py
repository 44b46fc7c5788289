"""Pipes cut into segments of equal length: flat arrays with one entry a segment.

A pipe's segments are numbered along its *flow*, so nothing is reordered when a flow reverses.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from hxdesign.model.quantities import Array, Indices
from hxdesign.solver.arrays import ranges, sum_by
from hxdesign.solver.components.pipe.pipes import Group, Pipes
from hxdesign.solver.substitution import Substitution

# Closures see at most this many segments a call, so that their temporaries stay in the cache.
_PIECE = 16_384
_FEW = 4  # segments to a pipe, below which indexing is quicker than working pipe by pipe


class Mesh:
    """``pipe`` gives each segment's pipe, and ``rank`` its position in it."""

    def __init__(self, pipes: Pipes, counts: Indices) -> None:
        self.pipes, self.counts = pipes, counts
        self.edges = np.append(0, np.cumsum(counts))
        self.first, self.last = self.edges[:-1], self.edges[1:] - 1
        self.size = int(self.edges[-1])
        self._whole = self.size == pipes.count
        self.pipe = np.repeat(np.arange(pipes.count), counts)
        self._few = self.size < _FEW * pipes.count
        self.rank = np.arange(self.size) - self.spread(self.first)
        self.run_rank = self.rank  # its position from the last start of an entrance
        if (pipes.runs > 1).any():
            self.run_rank = self.rank % self.spread(counts // pipes.runs)
        self.length = self.spread(pipes.length / counts)
        self.liquids = pipes.liquids.take(self.pipe)
        self.shape = {name: self._fixed(values) for name, values in pipes.shape.items()}
        self.hydraulic_diameter = self.shape["hydraulic_diameter"]

    def _fixed(self, values: Array) -> Array:
        """Like ``spread``, but a value that all pipes share takes no memory."""
        if self.size and (values == values[0]).all():
            return np.broadcast_to(values[0], self.size)
        spread: Array = self.spread(values)
        return spread

    def spread(self, values: Any) -> Any:
        """A value for each pipe, repeated for each of its segments. Do not write to it."""
        if self._whole:
            return values
        return values.take(self.pipe) if self._few else np.repeat(values, self.counts)

    def total(self, values: Array) -> Array:
        """The sum over each pipe."""
        if self._whole:
            return values
        if self._few:
            return sum_by(self.pipe, values, self.pipes.count)
        return np.add.reduceat(values, self.first)

    def mean(self, values: Array) -> Array:
        """The mean over each pipe."""
        return self.total(values) / self.counts

    def largest(self, values: Array) -> Array:
        """The largest value in each pipe."""
        return values if self._whole else np.maximum.reduceat(values, self.first)

    def carried(self, term: Array, factor: Array | None = None) -> Array:
        """x[i] = factor[i] x[i-1] + term[i] along each pipe, where x starts from zero."""
        later, substitution = self._along
        return substitution.solve(np.array(term), None if factor is None else factor[later])

    @cached_property
    def _along(self) -> tuple[Indices, Substitution]:
        later = np.flatnonzero(self.rank)
        return later, Substitution(self.size, later, later - 1)

    def segments_of(self, pipes: Indices) -> Indices:
        """The segments of some pipes, in order."""
        return ranges(self.first[pipes], self.counts[pipes])

    def pieces(self, groups: list[Group]) -> Iterator[tuple[Group, slice | Indices]]:
        """The segments of each group, in pieces."""
        for group in groups:
            if group.members is not None:
                yield group, group.members
                continue
            stop = int(self.edges[group.pipes.stop])
            for start in range(self.edges[group.pipes.start], stop, _PIECE):
                yield group, slice(start, min(start + _PIECE, stop))
