"""The enthalpy at every node, from one sparse linear system."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from hxdesign.model.quantities import GRAVITY, Array, Indices, Mask
from hxdesign.solver.arrays import Pattern, argmin_by, graph, sum_by
from hxdesign.solver.batch.layout import Layout
from hxdesign.solver.batch.state import Streams, Transfer
from hxdesign.solver.substitution import Substitution
from hxdesign.solver.thermal.stratification import Stratification


class Equations:
    """x = weights · x + term, for the nodes and then any further points.

    A point is ``anchored`` if something other than the points themselves bears on it.
    """

    def __init__(self) -> None:
        self._entries: list[tuple[Any, Any, Any]] = []
        self._further = np.empty(0), np.empty(0, bool)

    def add(self, rows: Indices, columns: Indices, weights: Array) -> None:
        kept = weights != 0
        self._entries.append((rows[kept], columns[kept], weights[kept]))

    def extend(self, term: Array, anchored: Mask) -> None:
        self._further = term, anchored

    def assemble(self, term: Array, anchored: Mask) -> tuple[Indices, Indices, Array, Array, Mask]:
        rows, columns, weights = (
            np.concatenate(parts) for parts in zip(*self._entries, strict=True)
        )
        further_term, further_anchored = self._further
        return (
            rows,
            columns,
            weights,
            np.append(term, further_term),
            np.append(anchored, further_anchored),
        )


class Mixer:
    """Mixes what flows into each node. Keeps its ordering for as long as the flows keep theirs.

    A closed loop in which nothing sets the temperature has no steady state of its own. One node of
    it is then ``pinned`` to its starting enthalpy, and the checks decide what that means.
    """

    _order: Indices
    _place: Indices
    _cyclic = False

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._arranged: tuple[Indices, Indices] | None = None
        self.pinned = np.empty(0, np.intp)

    def mix(
        self,
        streams: Streams,
        stratification: Stratification,
        transfer: Transfer,
        equations: Equations,
        outside: Array,
        idle: Array,
    ) -> Array:
        """The enthalpy at each point. ``outside`` is that of inflows, ``idle`` of unfed nodes."""
        count, moving = self._layout.node_count, streams.moving
        into, flow = streams.downstream[moving], streams.size[moving]
        layout, ends, trickle = self._layout, stratification.ends, stratification.end_trickle
        entering = streams.entering + stratification.with_outside
        self.throughflow = sum_by(into, flow, count) + sum_by(ends, trickle, count) + entering
        self.fed = self.throughflow > 0
        divisor = np.where(self.fed, self.throughflow, 1.0)
        share, factor = flow / divisor[into], transfer.factor[moving]
        equations.add(into, transfer.point[moving], share * factor)
        term = sum_by(into, share * transfer.term[moving], count)
        term += np.where(self.fed, entering / divisor * outside, idle)
        if ends.size:
            others, trickle = np.roll(ends, len(ends) // 2), trickle / divisor[ends]
            equations.add(ends, others, trickle)
            fall = GRAVITY * (layout.elevation[others] - layout.elevation[ends])
            term += sum_by(ends, trickle * fall, count)
        anchored = ~self.fed | (entering > 0)
        anchored[into[factor < 1 - 1e-13]] = True
        rows, columns, weights, term, anchored = equations.assemble(term, anchored)

        self._arrange(len(term), rows, columns)
        self.pinned = self._adrift(rows, columns, anchored) if self._cyclic else self.pinned[:0]
        if self.pinned.size:
            weights = np.where(np.isin(rows, self.pinned), 0.0, weights)
            term[self.pinned] = outside[self.pinned]
        return self._solve(weights, term)

    def _arrange(self, size: int, rows: Indices, columns: Indices) -> None:
        """Order the points downstream, so that the matrix is triangular but for recirculation."""
        last = self._arranged
        if last and len(self._order) == size and all(map(np.array_equal, last, (rows, columns))):
            return
        self._arranged = rows, columns
        ordered = last and len(self._order) == size and not self._cyclic
        if not (ordered and self._downhill(rows, columns)):
            count, self._loop = csgraph.connected_components(
                graph(size, rows, columns), connection="strong"
            )
            self._order = np.argsort(self._loop, kind="stable")
            self._place = np.empty(size, np.intp)
            self._place[self._order] = np.arange(size)
            self._cyclic = count < size or not self._downhill(rows, columns)
        rows, columns, diagonal = self._place[rows], self._place[columns], np.arange(size)
        if self._cyclic:
            self._pattern = Pattern(size, np.append(rows, diagonal), np.append(columns, diagonal))
        else:
            self._substitution = Substitution(size, rows, columns)

    def _downhill(self, rows: Indices, columns: Indices) -> bool:
        return bool((self._place[rows] > self._place[columns]).all())

    def _adrift(self, rows: Indices, columns: Indices, anchored: Mask) -> Indices:
        """One node of each loop that nothing bears on: if it has one, a held node."""
        layout, loop = self._layout, self._loop
        steady = np.zeros(len(loop), bool)
        steady[loop[anchored]] = True
        steady[loop[rows[loop[rows] != loop[columns]]]] = True
        nodes = np.flatnonzero(~steady[loop[: layout.node_count]])
        preference = -1.0 * layout.held[nodes] - ~np.isnan(layout.inlet_temperature[nodes])
        return nodes[argmin_by(loop[nodes].astype(np.intp), preference)]

    def loops(self) -> Indices:
        """A label for each node, shared by those that liquid circulates through together."""
        labels: Indices = self._loop[: self._layout.node_count].astype(np.intp)
        return labels

    def _solve(self, weights: Array, term: Array) -> Array:
        ordered = term[self._order]
        if self._cyclic:
            # The nudge keeps a loop that is all but closed on itself from being exactly singular.
            matrix = self._pattern.matrix(np.append(-weights, np.full(len(term), 1 + 4e-16)))
            solved = linalg.splu(matrix, panel_size=1, relax=1).solve(ordered)
        else:
            solved = self._substitution.solve(ordered, weights)
        points: Array = solved[self._place]
        return points


def resting_temperatures(
    layout: Layout, fed: Mask, temperature: Array, surroundings: Array, fallback: Array
) -> Array:
    """The node temperatures, with those filled in that no flow reaches.

    Such a node is at the ``surroundings`` of its links (NaN if they have none). Failing that, it
    is at the mean of its neighbours, or at the ``fallback`` if the whole circuit is at rest.
    """
    count = layout.node_count
    ends = np.append(layout.source, layout.target)
    around = np.tile(surroundings, 2)
    exposed = ~np.isnan(around) & ~fed[ends]
    touching = np.bincount(ends[exposed], minlength=count)
    mean = sum_by(ends[exposed], around[exposed], count) / np.maximum(touching, 1)
    temperature = np.where(touching > 0, mean, temperature)
    unknown = ~fed & (touching == 0)
    known_in = np.bincount(layout.node_circuit[~unknown], minlength=layout.circuits) > 0
    alone = ~known_in[layout.node_circuit]
    temperature[alone] = fallback[alone]
    unknown &= ~alone
    if unknown.any():
        others = np.append(layout.target, layout.source)
        place, size = np.cumsum(unknown) - 1, int(unknown.sum())
        inner, edge = unknown[ends] & unknown[others], unknown[ends] & ~unknown[others]
        matrix = sparse.diags(layout.degree[unknown].astype(float)) - graph(
            size, place[ends[inner]], place[others[inner]]
        )
        pull = sum_by(place[ends[edge]], temperature[others[edge]], size)
        temperature[unknown] = linalg.splu(matrix.tocsc()).solve(pull)
    return temperature
