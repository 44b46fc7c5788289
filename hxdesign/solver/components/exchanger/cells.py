"""Marching through two-stream exchangers.

Each cell is a small exchanger, solved exactly. Its two outlet enthalpies join the nodes' as
unknowns of the mixing system, so counterflow and passes need no iteration of their own. A segment
of a pipe holds one cell or several: they share its film, and its liquid is their mixed mean.
"""

from __future__ import annotations

import numpy as np

from hxdesign.model.quantities import Array, Indices
from hxdesign.solver.arrays import sum_by
from hxdesign.solver.batch.batch import Batch
from hxdesign.solver.batch.state import Streams, Transfer
from hxdesign.solver.components.exchanger.effectiveness import (
    cell_shares,
    crossflow_shares,
    fin_efficiency,
)
from hxdesign.solver.components.exchanger.end_channels import end_factor
from hxdesign.solver.thermal.marching import March
from hxdesign.solver.thermal.mixing import Equations

_VANISHING_FLOW = 1e-15  # kg/s
_MOST_UNITS = 20.0  # in one cell: more pass no more heat, and make balanced counterflow singular


class Cells:
    """One pass. Arrays have a row for each side (inner, outer) and a column for each cell.

    ``portion`` is a cell's share of its ``segment``, and ``rate`` the m cp of its strand.
    """

    def __init__(self, batch: Batch, march: March, streams: Streams) -> None:
        self._exchangers = exchangers = batch.exchangers
        self._march = march
        mesh, segments = march.mesh, march.segments
        self.links = np.array([exchangers.inner, exchangers.outer])
        self._pipes = batch.pipe_of[self.links]
        self._upstream, self._nodes = streams.upstream[self.links], batch.layout.node_count
        self.counter = exchangers.counter == np.equal(*streams.forward[self.links])
        counts = mesh.counts[self._pipes]
        self.grid = grid = exchangers.grid(counts[0], self.counter)
        self.pair = pair = grid.pair
        self.total = grid.total
        self.segment: Indices = mesh.first[self._pipes][:, pair] + grid.rank
        self.portion = grid.area * counts[:, pair]
        self._surface = exchangers.surface[:, pair] * grid.area
        self._resist(march.film[self.segment])

        # A tank that is held at its temperature acts as a stream that nothing can change.
        self._held = exchangers.held[pair]
        self._moving = streams.moving[self.links][:, pair]
        self._moving[1] |= self._held
        self._flow = streams.divisor[self.links][:, pair] * grid.share
        self._flow[1, self._held] = 1 / _VANISHING_FLOW
        self._capacity = segments.bulk.heat_capacity[self.segment]
        # A stagnant side is the limit of a vanishing flow: what it gets goes on to the ambient.
        self.rate = np.where(self._moving, self._flow, _VANISHING_FLOW) * self._capacity
        leak = march.conductance[self.segment[1]] * march.run[self._pipes[1]][pair]
        self._leak = np.where(self._held, 0, leak * self.portion[1])
        self._ambient = march.surroundings[self._pipes[1]][pair]

        self.effective = self.conductance
        if (packs := exchangers.plates > 0).any():
            units, factor = self.units()[:, packs], np.ones(exchangers.count)
            opposed = self.counter | ~exchangers.one_way  # assumed, for unequal passes
            factor[packs] = end_factor(exchangers.plates[packs], units, opposed[packs])
            self.effective = self.conductance * factor[pair]
        cross, loss = self.shares(self.effective)
        self._cross = cross * self._moving.all(axis=0)
        self._loss = loss * self._moving

    def _resist(self, film: Array) -> None:
        """Each cell's 1/UA = 1/(h A)inner + (Rf/A)inner + R wall + (Rf + 1/h)/(η A)outer.

        With fins, η = 1 − (their share of the surface) (1 − their efficiency).
        """
        exchangers, pair, area = self._exchangers, self.pair, self.grid.area
        self.fin_efficiency, working = np.full(len(pair), np.nan), self._surface
        if exchangers.finned.any():
            at, working = exchangers.finned[pair], working.copy()
            share, root, tip, thickness, conductivity = exchangers.fins[:, pair[at]]
            efficiency = fin_efficiency(film[1, at], root, tip, thickness * conductivity)
            self.fin_efficiency[at] = efficiency
            working[1, at] *= 1 - share * (1 - efficiency)
        self.film_resistance = 1 / (working * film)
        self.fouling_resistance = (exchangers.fouling[:, pair] / working).sum(axis=0)
        self.wall_resistance = exchangers.wall_resistance[pair] / area
        whole = self.film_resistance.sum(axis=0) + self.fouling_resistance + self.wall_resistance
        given = exchangers.conductance[pair] * area
        self.conductance: Array = np.where(exchangers.walled[pair], 1 / whole, given)

    def units(self) -> Array:
        """Each stream's number of transfer units, UA/(m cp), in each exchanger."""
        return self.total(self.conductance * self.grid.share / self.rate)

    def shares(self, conductance: Array) -> tuple[Array, Array]:
        """How far each strand moves to the other's inlet temperature, and to the ambient."""
        rate = self.rate
        most = np.where(self._moving.all(axis=0), _MOST_UNITS * rate.max(axis=0), np.inf)
        inner, outer = np.minimum(conductance, most) / rate
        cross, loss = cell_shares(inner, outer, self._leak / rate[1], self.grid.counter)
        if self._exchangers.finned.any():
            at = self._exchangers.finned[self.pair]
            cross[:, at] = crossflow_shares(inner[at], outer[at])
        return cross, loss

    def add_to(self, equations: Equations, into: Transfer, enthalpy: Array) -> None:
        """Add the cells' equations, linear about these enthalpies at the segments' inlets."""
        march, segment, grid, nodes = self._march, self.segment, self.grid, self._nodes
        into.point[self.links], into.factor[self.links] = nodes + grid.outlet, 1
        into.term[self.links] = 0
        liquids = march.mesh.liquids.take(segment.ravel())
        about = enthalpy[segment]
        temperature = liquids.temperature(about.ravel(), march.inlet_pressures()[segment.ravel()])
        self._offset = temperature.reshape(2, -1) - about / self._capacity

        point, self._before = nodes + grid.point, nodes + grid.before
        equations.add(nodes + grid.inlet, self._upstream, np.ones(grid.inlet.shape))
        equations.add(nodes + grid.mixed[0], nodes + grid.mixed[1], grid.weight)
        equations.add(point, self._before, (1 - self._cross - self._loss) * self._moving)
        equations.add(
            point, self._before[::-1], self._cross * self._capacity / self._capacity[::-1]
        )
        term, anchored = np.zeros(grid.points), np.zeros(grid.points, bool)
        lifted = march.term[segment] * self.portion / grid.share
        term[grid.point] = lifted + self._gain(self._offset)
        anchored[grid.point] = (self._loss > 1e-13) | ~self._moving
        equations.extend(term, anchored)

    def _gain(self, inlet: Array) -> Array:
        """The enthalpy that each strand gains, for these inlet temperatures."""
        change = self._cross * (inlet[::-1] - inlet) + self._loss * (self._ambient - inlet)
        gain: Array = change * self._capacity
        return gain

    def read(self, points: Array, outlets: Array) -> Array:
        """Add the heat that has passed to the segments' outlets. Returns each one's, in J/kg."""
        gain = self._gain(self._offset + points[self._before] / self._capacity)
        inner, outer = gain * self._flow
        self.heat = np.array([inner, -inner])
        self.ambient_heat = np.where(self._held, inner, (inner + outer) * (self._leak > 0))
        exchanged = self.by_segment(gain * self.grid.share)
        outlets += self._march.mesh.carried(exchanged)
        # A segment's mean lies half its gain from its inlet, but a stirred tank is at its outlet.
        exchanged[self._march.mesh.first[self._pipes[1, self._exchangers.stirred]]] *= 2
        return exchanged

    def by_segment(self, values: Array) -> Array:
        """The sum over each segment's cells, for all the segments of the mesh."""
        whole = np.broadcast_to(values, self.segment.shape)
        return sum_by(self.segment.ravel(), whole.ravel(), self._march.mesh.size)

    def _mean(self, values: Array) -> Array:
        """For each cell, the mean over the cells of its segment."""
        mean: Array = self.by_segment(values * self.portion)[self.segment]
        return mean

    def beyond_films(self) -> tuple[Indices, Array]:
        """Both sides' pipes, and the resistance that each meets past its own film, in m² K/W."""
        # In counterflow an entrance faces the other's outlet. Side by side, both films thin alike.
        rest = self.film_resistance[::-1] * self.counter[self.pair]
        rest = (rest + self.wall_resistance + self.fouling_resistance) * self._surface
        return self._pipes, self.total(rest * self.portion * (self.grid.rank == 0))

    def follow_moving_side(self, temperature: Array) -> Indices:
        """Give a stagnant side the temperatures that the other leaves it. Returns those pipes."""
        follows = ~self._moving & self._moving[::-1]
        other = temperature[self.segment[::-1]]
        other[0, self._held] = self._ambient[self._held]
        leaking = self._leak / np.maximum(self._leak + self.conductance, 1e-300)
        other[1] += leaking * (self._ambient - other[1])
        temperature[self.segment[follows]] = self._mean(other)[follows]
        return np.unique(self._march.mesh.pipe[self.segment[follows]])

    def set_walls(self, wall: Array, temperature: Array, film: Array) -> None:
        """Put the temperatures of the exchanging surfaces among the segments' walls."""
        own = temperature[self.segment]
        reach = np.abs(own[::-1] - own)
        across = np.clip(self.heat / (film[self.segment] * self._surface), -reach, reach)
        wall[self.segment] = own + self._mean(across)
