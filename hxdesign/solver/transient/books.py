"""The energy that has passed since the start of a simulation, in joules."""

from __future__ import annotations

from operator import attrgetter

import numpy as np

from hxdesign.model.quantities import GRAVITY, Array
from hxdesign.solver.arrays import dot
from hxdesign.solver.transient.moment import Moment


class Books:
    """Arrays are by link. Each entry comes from its own part's equation, not from a balance."""

    def __init__(self, links: int) -> None:
        self.heat, self.work, self.unmet = np.zeros((3, links))
        self.heat_in = self.heat_out = self.heat_loss = self.carried = 0.0

    def enter(self, moment: Moment, points: Array, gained: Array, step: float) -> None:
        """Add a step, from its mean enthalpy at each point and from what each duct has gained."""
        batch, streams, holdup = moment.batch, moment.streams, moment.holdup
        layout, movers = batch.layout, batch.equipment.movers
        passed = streams.size * streams.moving * step
        gain = moment.equipment_outlets(points) - points[streams.upstream]
        gain[holdup.links] = 0
        heat = (gain + GRAVITY * streams.climb) * passed + holdup.by_link(gained)
        work = moment.work * passed[movers]
        heat[movers] -= work
        self.work[movers] += work
        self.heat_loss -= dot(heat[batch.pipes.link], batch.walls.ambient)
        self.heat_loss -= sum(float(heat[store.link].sum()) for store in batch.equipment.stores)
        if cells := moment.cells:
            leak = cells.total(cells.ambient_heat) * step
            heat[cells.links] += cells.total(cells.heat) * step
            heat[cells.links[1]] += leak
            self.heat_loss -= float(leak @ batch.walls.ambient[batch.pipe_of[cells.links[1]]])
        for load in filter(attrgetter("is_load"), batch.equipment.components):
            self.unmet[load.link] += load.shortfall(heat[load.link] / step) * step
        self.heat += heat
        self.heat_in += float(np.maximum(heat, 0).sum())
        self.heat_out -= float(np.minimum(heat, 0).sum())
        crossing = np.where(streams.entering > 0, moment.outside, points[: layout.node_count])
        inflow = streams.inflow * moment.fed
        self.carried += dot(inflow, crossing + GRAVITY * layout.elevation) * step

    @property
    def added(self) -> float:
        """What must now be stored."""
        return self.heat_in - self.heat_out + float(self.work.sum()) + self.carried
