"""Temperatures at frozen flows: one pass of marching and mixing."""

from __future__ import annotations

import numpy as np

from hxdesign.model.quantities import GRAVITY, Array, Mask
from hxdesign.solver.arrays import filled, finite
from hxdesign.solver.batch.batch import Batch
from hxdesign.solver.batch.liquids import Liquids
from hxdesign.solver.batch.state import TEMPERATURES, Nodes, Streams, Transfer
from hxdesign.solver.components.exchanger.cells import Cells
from hxdesign.solver.components.pipe.films import film_coefficients
from hxdesign.solver.components.pipe.mesh import Mesh
from hxdesign.solver.components.pipe.segments import Segments
from hxdesign.solver.hydraulics.newton import Hydraulics
from hxdesign.solver.thermal.marching import March
from hxdesign.solver.thermal.mixing import Equations, Mixer, resting_temperatures
from hxdesign.solver.thermal.stratification import Stratification


class Thermal:
    """Holds the state of the nodes and the segments, and what the last pass found on the way."""

    streams: Streams
    march: March
    stratification: Stratification

    def __init__(self, batch: Batch, mesh: Mesh) -> None:
        self.batch, layout = batch, batch.layout
        self._starting = batch.starting_temperature()
        liquids = Liquids.of(layout.fluids, layout.node_fluid)
        self.link_liquids = liquids.take(layout.source)
        self.nodes = Nodes(liquids, self._starting, batch.starting_pressure())
        source = layout.source[batch.pipes.link]
        self.segments = Segments(
            mesh, self._starting[source], self.nodes.pressure[source], batch.walls.flux != 0
        )
        self.segments.refresh()
        self.capacity = self.segments.bulk.heat_capacity
        self._inlets = mesh.spread(self.nodes.enthalpy[source])
        batch.equipment.start(self.nodes)
        self.mixer = Mixer(layout)
        self.cells: Cells | None = None

    def remesh(self, mesh: Mesh) -> None:
        """Carry the state over to a finer mesh."""
        self.segments, origin = self.segments.remeshed(mesh)
        self.segments.refresh()
        self.capacity, self._inlets = self.capacity[origin], self._inlets[origin]

    def films(self, segments: Segments | None = None, coupled: bool = True) -> Array:
        """The film coefficients of the coupled pipes, or of the others, at their last flows."""
        walls, forward = self.batch.walls, self.streams.forward[self.batch.pipes.link]
        before_source, before_target = self.batch.heated_before
        heated_before = np.where(forward, before_source, before_target)
        beyond = np.where(walls.layered, walls.resistance, 0) * walls.perimeter
        if self.cells:
            pipes, rest = self.cells.beyond_films()
            beyond[pipes] = rest
        return film_coefficients(segments or self.segments, heated_before, coupled, beyond)

    def run(self, hydraulics: Hydraulics, may_stratify: Mask, film: Array | None = None) -> None:
        """Bring all temperatures up to date with these flows and pressures."""
        batch, segments, layout = self.batch, self.segments, self.batch.layout
        self.streams = streams = Streams(layout, hydraulics.flow, hydraulics.pressure, may_stratify)
        self.stratification = Stratification(batch, streams, may_stratify)
        components = batch.equipment.components
        passages = [segments, *(own for each in components for own, _ in each.channels())]
        for component in components:
            component.mark_downstream(self.nodes, streams, passages)
        coupled = batch.pipes.coupled.any()
        if film is None:
            film = self.films() if coupled else segments.nusselt
        vars(self).pop("march", None)  # so that two passes are never in memory at once
        self.march = march = March(batch, segments, streams, film, self.capacity)
        transfer, equations = self._equipment(hydraulics), Equations()
        self.transfer = transfer
        march.compose(transfer)
        if batch.exchangers.count:
            self.cells = Cells(batch, march, streams)
            self.cells.add_to(equations, transfer, self._inlets)

        liquids = self.nodes.liquids
        self.outside = liquids.enthalpy(
            filled(layout.inlet_temperature, self._starting), streams.pressure
        )
        points = self.mixer.mix(
            streams, self.stratification, transfer, equations, self.outside, self.nodes.enthalpy
        )
        points = finite(points)
        self.enthalpy = points[: layout.node_count]
        self.outlet_enthalpy = transfer.factor * points[transfer.point] + transfer.term

        outlets = march.outlets(self.enthalpy)
        march.unfold(outlets, self.cells.read(points, outlets) if self.cells else 0.0)
        self.capacity, self._inlets = march.capacity(), march.inlets
        temperature = np.clip(liquids.temperature(self.enthalpy, streams.pressure), *TEMPERATURES)
        if not (streams.moving.all() and self.mixer.fed.all()):
            temperature = self._rest(temperature)
        self.nodes = Nodes(liquids, temperature, streams.pressure)
        for component in batch.equipment.components:
            component.follow(self.nodes)
        segments.temperature = segments.wall_temperature = march.temperature
        segments.pressure = march.pressure
        if coupled:
            segments.wall_temperature = self.wall_temperatures(march.temperature, film)

    def settle_films(self, hydraulics: Hydraulics, may_stratify: Mask) -> None:
        """Repeat the pass at these flows, until the films agree with the temperatures they give.

        Near a change of regime a film can overshoot from pass to pass. Each segment's is damped by
        the secant through its last two.
        """
        batch, segments = self.batch, self.segments
        pipes, mesh = batch.pipes, segments.mesh
        if not pipes.coupled.any():
            return
        share = self.march.film_share(self.march.film)
        weight = np.where(mesh.spread(batch.heated), 1, share) * mesh.spread(
            pipes.coupled & self.march.moving
        )
        last: tuple[Array, Array] | None = None
        for _ in range(20):
            segments.refresh()
            segments.resistance(hydraulics.flow[pipes.link])
            error = np.log(self.films() / self.march.film)
            error *= weight > 0
            worst, move = np.abs(error * weight).max(), error
            if last is None:
                enough = max(0.03 * worst, 1e-9)
            else:
                slope = np.divide(
                    last[0] - error, last[1], out=np.ones_like(error), where=last[1] != 0
                )
                move = error / np.clip(slope, 1, 30)
            if worst < enough:
                return
            last = error, move
            self.run(hydraulics, may_stratify, self.march.film * np.exp(move))

    def gains(self) -> Array:
        """The heat and work that each link's liquid has taken up, in J/kg."""
        streams = self.streams
        gains: Array = (
            self.outlet_enthalpy - self.enthalpy[streams.upstream] + GRAVITY * streams.climb
        )
        return gains

    def wall_temperatures(self, temperature: Array, film: Array) -> Array:
        """The temperature of each segment's wetted wall."""
        wall = self.march.wall_temperatures(temperature, film)
        if self.cells:
            self.cells.set_walls(wall, temperature, film)
        return np.clip(wall, *TEMPERATURES, out=wall)

    def _equipment(self, hydraulics: Hydraulics) -> Transfer:
        """The maps of all links but pipes. Throttling keeps enthalpy; pump work adds to it."""
        streams, equipment = self.streams, self.batch.equipment
        transfer = Transfer(streams.upstream, -GRAVITY * streams.climb)
        differential = hydraulics.differentials(equipment.movers)
        self.work = equipment.work(differential, hydraulics.density, streams.forward)
        transfer.term[equipment.movers] += self.work
        equipment.transfer(self.nodes, streams, transfer)
        return transfer

    def _rest(self, temperature: Array) -> Array:
        """Give the stagnant pipes and nodes their temperatures. Returns those of all nodes."""
        batch, march, layout = self.batch, self.march, self.batch.layout
        mesh, link = march.mesh, batch.pipes.link
        around = np.where(batch.walls.exposed, march.surroundings, np.nan)
        following = np.empty(0, np.intp)
        if self.cells:
            following = self.cells.follow_moving_side(march.temperature)
            around[following] = mesh.mean(march.temperature)[following]
        if not self.mixer.fed.all():
            surroundings = np.full(layout.link_count, np.nan)
            surroundings[link] = around
            temperature = resting_temperatures(
                layout, self.mixer.fed, temperature, surroundings, self._starting
            )
        still = ~march.moving
        still[following] = False
        between = (temperature[layout.source[link]] + temperature[layout.target[link]]) / 2
        resting = mesh.spread(filled(around, between))
        np.copyto(march.temperature, resting, where=mesh.spread(still))
        return temperature
