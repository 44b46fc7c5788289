"""A spanning tree of the network, and Newton's step for the flows round its loops.

Flows on the tree follow from those on the other links by continuity, and pressures by adding up
along it. So mass is conserved to round-off at every iteration, however unequal the pipes are, and
a network without loops needs no linear solve.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import qdldl
from scipy import sparse
from scipy.sparse import csgraph

from hxdesign.model.quantities import Array, Indices, Mask
from hxdesign.solver.arrays import Pattern, components, finite, graph, sum_by
from hxdesign.solver.batch.layout import Layout
from hxdesign.solver.substitution import Substitution


class SpanningTree:
    """The links of least ``slope`` that join each node to a held pressure.

    A ``free`` link's flow answers to pressure; at zero slope it is *rigid*. A ``spare`` link has a
    set flow, and joins the tree only to give a pressure to a part that is otherwise cut off.
    """

    def __init__(self, layout: Layout, free: Mask, spare: Mask, slope: Array) -> None:
        self._source, self._target = layout.source, layout.target
        self._nodes = root = layout.node_count
        merged = np.where(layout.held, root, np.arange(root))
        usable = np.flatnonzero(free | spare)
        usable = usable[np.lexsort((slope[usable], ~free[usable]))]
        tree = usable[
            _spanning_tree(root + 1, merged[self._source[usable]], merged[self._target[usable]])
        ]

        self.in_tree = np.zeros(layout.link_count, bool)
        self.in_tree[tree] = True
        self.chords = np.flatnonzero(free & ~self.in_tree)
        self._hang(merged, tree)
        # Whole numbers add exactly, so a random circulation marks the links that lie on a loop.
        marks = np.random.default_rng(0).integers(1, 2**32, len(self.chords)).astype(float)
        self.looped = self._round(marks) != 0
        if self.chords.size:
            self._reduce(merged, (self.looped & (slope > 0)))

    def _hang(self, merged: Indices, tree: Indices) -> None:
        """Give each node a ``_place`` after its parent's. Those that have none come first."""
        root = self._nodes
        source, target = merged[self._source[tree]], merged[self._target[tree]]
        reached, parent = csgraph.breadth_first_order(
            graph(root + 1, source, target), root, directed=False
        )
        outward, tops = parent[target] == source, parent[:-1] < 0
        self._tops = np.flatnonzero(tops)
        self._order = np.append(self._tops, reached[1:])
        self._place = place = np.empty(root, np.intp)
        place[self._order] = np.arange(root)
        child = place[np.where(outward, target, source)]
        above = place[np.where(outward, self._source[tree], self._target[tree])]
        self._down = Substitution(root, child, above)
        self._up = Substitution(root + 1, root - 1 - above, root - 1 - child)
        # The link above each place, and -1 if it is drawn upwards. A top has a sign of zero.
        self._link, self._sign = np.zeros(root, np.intp), np.zeros(root)
        self._link[child], self._sign[child] = tree, np.where(outward, 1.0, -1.0)
        self._others = np.flatnonzero(~self.in_tree)
        self._other_ends, self._chord_ends = (
            root - 1 - place[np.append(self._source[links], self._target[links])]
            for links in (self._others, self.chords)
        )
        # Flows are added up from the last place to the first. One more, past that, stays zero.
        self._below, self._direction = np.full(len(self.in_tree), root), np.ones(len(self.in_tree))
        self._below[tree], self._direction[tree] = root - 1 - child, self._sign[child]

    def completed(self, flow: Array, inflow: Array | None = None) -> Array:
        """These flows, with those on the tree replaced by what continuity asks."""
        return self._balanced(self._others, self._other_ends, flow[self._others], inflow)

    def _round(self, chord_flow: Array) -> Array:
        return self._balanced(self.chords, self._chord_ends, chord_flow)

    def _balanced(
        self, links: Indices, ends: Indices, given: Array, inflow: Array | None = None
    ) -> Array:
        drawn = sum_by(ends, np.concatenate((given, -given)), self._nodes + 1)
        if inflow is not None and np.count_nonzero(inflow):
            drawn[:-1] -= inflow[self._order[::-1]]
        flow: Array = self._up.solve(drawn)[self._below] * self._direction
        flow[links] = given
        return flow

    def pressures(self, drop: Array, held: Array | None = None) -> Array:
        """Node pressures, from the drops along the tree and the ``held`` ones."""
        fall = drop[self._link] * self._sign
        fall[: len(self._tops)] = 0 if held is None else -held[self._tops]
        pressure: Array = 0.0 - self._down.solve(fall)[self._place]
        return pressure

    def _reduce(self, merged: Indices, yielding: Mask) -> None:
        """Lay out the nodal matrix. Nodes joined by a link that cannot yield share one unknown.

        Links in series change their flows alike, so one of them takes the slopes of all.
        """
        source, target = merged[self._source], merged[self._target]
        self._yielding = np.flatnonzero(yielding | self.looped & ~self.in_tree)
        looped = np.flatnonzero(self.looped)
        chain = np.zeros(len(yielding), np.intp)
        chain[looped] = _chains(source[looped], target[looped])
        # A chain that has a chord is stood for by that.
        standing = np.full(len(yielding), -1)
        standing[chain[self._yielding]] = self._yielding
        standing[chain[self.chords]] = self.chords
        links = np.append(self.chords, standing[(standing >= 0) & self.in_tree[standing]])
        standing[chain[links]] = np.arange(len(links))
        self._chain, self._chains = standing[chain[self._yielding]], len(links)

        stiff = self.in_tree.copy()
        stiff[links] = False
        count, part = components(self._nodes + 1, source[stiff], target[stiff])
        used = np.zeros(count, bool)
        used[part[merged]] = True
        used[part[-1]] = False
        self._size = size = int(used.sum())
        unknown = np.where(used, np.cumsum(used) - 1, size)[part]
        first, second = unknown[source[links]], unknown[target[links]]
        self._between = first[: len(self.chords)], second[: len(self.chords)]
        rows = np.concatenate([first, second, np.minimum(first, second)])
        columns = np.concatenate([first, second, np.maximum(first, second)])
        kept = (columns < size) & np.tile((first != second) & yielding[links], 3)
        self._entry_chain = np.tile(np.arange(len(links)), 3)[kept]
        self._entry_sign = np.repeat([1.0, 1.0, -1.0], len(links))[kept]
        self._pattern = Pattern(size, rows[kept], columns[kept])
        self._factors: Any = None

    def linearise(self, slope: Array) -> None:
        """Take these slopes of pressure drop against flow for the steps that follow."""
        if not self.chords.size:
            return
        slope = sum_by(self._chain, slope[self._yielding], self._chains)
        self._chord_slope = slope[: len(self.chords)]
        if self._size:
            matrix = self._pattern.matrix(self._entry_sign / slope[self._entry_chain])
            if self._factors is None:
                self._factors = qdldl.Solver(matrix, upper=True)
            else:
                self._factors.update(matrix, upper=True)

    def step(self, drop: Array, held: Array | None = None) -> Array:
        """The change of flows that balances these drops round every loop, to first order."""
        if not self.chords.size:
            return np.zeros_like(drop)
        source, target = self._source[self.chords], self._target[self.chords]
        pressure = self.pressures(drop, held)
        push = (pressure[source] - pressure[target] - drop[self.chords]) / self._chord_slope
        if self._size:
            (first, second), size = self._between, self._size + 1
            push_between = np.where(first == second, 0.0, push)
            gathered = sum_by(second, push_between, size) - sum_by(first, push_between, size)
            change = np.append(self._factors.solve(gathered[:-1]), 0.0)
            push += (change[first] - change[second]) / self._chord_slope
        return np.where(self.looped, self._round(finite(push)), 0.0)


def _chains(source: Indices, target: Indices) -> Indices:
    """A label for each edge, shared by those that meet where no third one does."""
    ends = np.append(source, target)
    meeting = np.flatnonzero(np.bincount(ends)[ends] == 2)
    pairs = meeting[np.argsort(ends[meeting], kind="stable")] % len(source)
    return components(len(source), pairs[::2], pairs[1::2])[1]


def _spanning_tree(size: int, source: Indices, target: Indices) -> Indices:
    """The positions of the edges that a spanning tree takes, preferring the earlier ones."""
    low, high = np.minimum(source, target), np.maximum(source, target)
    _, first = np.unique(low * size + high, return_index=True)
    first = first[low[first] != high[first]]
    weights = sparse.csr_matrix((first + 1.0, (low[first], high[first])), (size, size))
    chosen: Indices = csgraph.minimum_spanning_tree(weights).data.astype(np.intp) - 1
    return chosen
