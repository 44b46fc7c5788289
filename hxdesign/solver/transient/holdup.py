"""Where a network holds liquid: a *duct* for each segment of a pipe, and for each tank."""

from __future__ import annotations

import numpy as np

from hxdesign.model.quantities import Array, Indices, Mask
from hxdesign.solver.arrays import sum_by
from hxdesign.solver.batch.batch import Batch
from hxdesign.solver.components.pipe.mesh import Mesh
from hxdesign.solver.coupling.solution import Solution
from hxdesign.solver.transient.cells import Cells
from hxdesign.solver.transient.wall_storage import exchanger_walls, wall_storage

_LEAST_CELLS = 1500  # in a network, shared by length
_STORE_CELLS = 200
_CELL_DECAY = 0.02  # of the gap to the surroundings, at most, along a cell at the typical flow
_MOST_FOR_DECAY = 16


class Holdup:
    """Arrays over the ducts, which lie in order from each link's ``from`` end; pipes' come first.

    A duct's mass is fixed, at its density in the ``typical`` state. Ducts meet at *joints*, which
    are numbered after the nodes.
    """

    def __init__(self, typical: Solution, counts: Indices) -> None:
        """``counts`` gives each link's segments, and is zero where it is no pipe."""
        batch, layout = typical.batch, typical.layout
        self.counts = counts
        piped = np.flatnonzero(counts)
        self.links = np.concatenate([piped, *(store.link for store in batch.equipment.stores)])
        each = np.maximum(counts[self.links], 1)
        self.link = np.repeat(self.links, each)
        self.size, self.piped = len(self.link), slice(int(counts.sum()))
        self.last = np.cumsum(each) - 1
        self.first = self.last - each + 1
        self.rank = np.arange(self.size) - np.repeat(self.first, each)
        self.share = 1 / np.repeat(each, each)
        self._middle = (self.rank + 0.5) * self.share
        self.inner = np.flatnonzero(self.rank) - 1  # those that end at a joint
        self.first_joint = np.arange(len(self.inner)) - self.rank[self.inner]  # of the same link
        self.joint_source = layout.source[self.link[self.inner]]
        self.points = layout.node_count + len(self.inner)
        self.ends = np.array([layout.source[self.link], layout.target[self.link]])
        self._nodes = self.ends.copy()
        self.ends[1, self.inner] = self.ends[0, self.inner + 1] = np.arange(
            layout.node_count, self.points
        )
        self.liquids = typical.thermal.link_liquids.take(self.link)

        temperature = ((typical.inlet_temperature + typical.outlet_temperature) / 2)[self.link]
        pressure = self.pressures(typical.streams.pressure)
        liquid = self.liquids.properties(temperature, pressure)
        self._density, self.heat_capacity = liquid.density, liquid.heat_capacity
        level, above = (self.liquids.enthalpy(temperature, pressure + p) for p in (0, 1e4))
        self.per_pascal = (above - level) / 1e4
        self._film = np.full(layout.link_count, np.inf)
        link, mesh = batch.pipes.link, typical.mesh
        self._film[link] = np.where(typical.standing[link], np.inf, mesh.mean(typical.film))
        self.measure(batch)
        self.cells = Cells(self._cell_counts(typical))

    def measure(self, batch: Batch) -> None:
        """Take the masses from a batch, in which the sizes may have changed."""
        pipes, piped = batch.pipes, self.piped
        self.pipe = batch.pipe_of[self.link[piped]]
        self.run = (pipes.length * pipes.parallel)[self.pipe] * self.share[piped]
        volume = self.of_stores(batch, "volume")
        volume[piped] = (pipes.area * pipes.length)[self.pipe] * self.share[piped]
        self.mass = volume * self._density
        capacity, resistance = wall_storage(batch, self._film[pipes.link])
        for link, stored in exchanger_walls(batch):
            pipe = batch.pipe_of[link]
            capacity[pipe] += stored / (pipes.length[pipe] * pipes.parallel[pipe])
        self.wall = np.zeros(self.size)
        self.wall[piped] = capacity[self.pipe] * self.run / self.heat_capacity[piped]
        self.wall_resistance = resistance[self.pipe]

    def _cell_counts(self, typical: Solution) -> Indices:
        pipes, piped, mesh = typical.batch.pipes, self.piped, typical.mesh
        length = pipes.length[self.pipe] * self.share[piped]
        decay = mesh.total(typical.thermal.march.exponent) * ~typical.standing[pipes.link]
        counts = np.full(self.size, float(_STORE_CELLS))
        counts[piped] = np.maximum(
            length / length.sum() * _LEAST_CELLS,
            np.minimum(decay[self.pipe] * self.share[piped] / _CELL_DECAY, _MOST_FOR_DECAY),
        )
        whole: Indices = np.ceil(counts * typical.layout.networks[0].solver.refinement).astype(
            np.intp
        )
        return whole

    def of_stores(self, batch: Batch, name: str) -> Array:
        """An attribute of the stores, by duct; zero in the pipes."""
        own = (getattr(store, name) for store in batch.equipment.stores)
        return np.concatenate([np.zeros(self.piped.stop), *own])

    def mesh(self, batch: Batch) -> Mesh:
        """The segments of a batch that match the ducts."""
        return Mesh(batch.pipes, self.counts[batch.pipes.link])

    def segments(self, mesh: Mesh, forward: Mask) -> Indices:
        """The segment of each pipe's duct, while the links flow these ways."""
        rank, pipe = self.rank[self.piped], self.pipe
        along = forward[self.link[self.piped]]
        found: Indices = np.where(along, mesh.first[pipe] + rank, mesh.last[pipe] - rank)
        return found

    def pressures(self, at_nodes: Array) -> Array:
        """In the middle of each duct."""
        source, target = at_nodes.take(self._nodes)
        middle: Array = source + (target - source) * self._middle
        return middle

    def by_link(self, values: Array) -> Array:
        """The sum over each link's ducts."""
        return sum_by(self.link, values, len(self.counts))
