"""A converged batch, as the arrays that the checks, the warnings and the results all read."""

from __future__ import annotations

import attrs
import numpy as np

from hxdesign.extend.components import LinkSolution
from hxdesign.model.quantities import GRAVITY, Array, Indices
from hxdesign.solver.arrays import sum_by
from hxdesign.solver.coupling.iteration import Iteration

# Slower than this (about a metre a day), liquid counts as standing: it may freeze without an error.
_STANDING_VELOCITY = 1e-5


class Solution:
    """Arrays over links, unless named for nodes or segments.

    ``components`` pairs each component with the state of its own links.
    """

    def __init__(self, iteration: Iteration) -> None:
        self.batch = batch = iteration.batch
        self.hydraulics, self.thermal = hydraulics, thermal = (
            iteration.hydraulics,
            iteration.thermal,
        )
        self.layout, self.streams = layout, streams = batch.layout, thermal.streams
        self.nodes, self.segments = thermal.nodes, thermal.segments
        self.mesh = mesh = self.segments.mesh
        pipes, equipment, march = batch.pipes, batch.equipment, thermal.march
        link, moving = pipes.link, streams.moving
        self.flow = streams.flow + 0.0
        self.differential = hydraulics.differentials()
        self.velocity = streams.size[link] * self.segments.specific_volume / pipes.area
        self.standing = ~moving
        self.standing[link] |= (self.velocity < _STANDING_VELOCITY) & (batch.walls.flux == 0)
        self.standing[batch.exchangers.outer[batch.exchangers.held]] = False
        self.standing[
            batch.exchangers.outer[batch.exchangers.stirred & moving[batch.exchangers.outer]]
        ] = False

        self.film = thermal.films(coupled=False)
        self.film = np.where(mesh.spread(pipes.coupled), march.film, self.film)
        still = mesh.spread(~march.moving)
        self.segment_temperature = np.where(still, march.temperature, march.centre_temperatures())
        self.wall_temperature = thermal.wall_temperatures(self.segment_temperature, self.film)

        self.inlet_temperature = self.nodes.temperature[streams.upstream]
        outlet_pressure = streams.pressure[streams.downstream]
        outlet = thermal.link_liquids.temperature(thermal.outlet_enthalpy, outlet_pressure)
        self.outlet_temperature = np.where(moving, outlet, self.nodes.temperature[layout.target])
        for ends in (self.inlet_temperature, self.outlet_temperature):
            ends[link] = np.where(march.moving, ends[link], mesh.mean(march.temperature))

        self.end_walls = np.array(
            [
                self._wall_at(mesh.first, self.inlet_temperature[link]),
                self._wall_at(mesh.last, self.outlet_temperature[link]),
            ]
        )

        self.shaft_power = self._shaft_power()
        self.heat = self._heat()
        volume = streams.size / hydraulics.density
        volume[link] = streams.size[link] * self.segments.specific_volume
        self.pumping_power = np.where(
            hydraulics.controls.fixed, self.differential, np.abs(hydraulics.loss)
        )
        self.pumping_power = self.pumping_power * volume + 0.0
        self.pumping_power[equipment.movers] = self.pumping_power[equipment.loads] = 0
        self.pumping_power[batch.exchangers.outer[batch.exchangers.finned]] = 0  # a fan moves air
        self._balance()
        self.components = [(c, self._state_of(c.link)) for c in equipment.reporting]

    def _state_of(self, link: Indices) -> LinkSolution:
        streams, hydraulics = self.streams, self.hydraulics
        closed, looped = hydraulics.controls.closed[link], hydraulics.tree.looped[link]
        closed = closed | hydraulics.regulation.is_shut(link)
        inlet = self.nodes.state(streams.upstream[link], self.flow[link])
        return LinkSolution(
            **attrs.asdict(inlet, recurse=False),
            differential=self.differential[link],
            outlet_temperature=self.outlet_temperature[link],
            heat=self.heat[link],
            moving=streams.moving[link],
            closed=closed,
            wide_open=hydraulics.controls.wide_open[link] & (looped | closed),
        )

    def _wall_at(self, segments: Indices, temperature: Array) -> Array:
        """The wall in one segment of each pipe, where the liquid is at this temperature."""
        liquid = self.segment_temperature.copy()
        liquid[segments] = temperature
        wall: Array = self.thermal.wall_temperatures(liquid, self.film)[segments]
        return wall

    def _shaft_power(self) -> Array:
        power, movers = np.zeros(self.layout.link_count), self.batch.equipment.movers
        power[movers] = self.thermal.work * (self.streams.size * self.streams.moving)[movers]
        return power

    def _heat(self) -> Array:
        batch, thermal, streams = self.batch, self.thermal, self.streams
        carried = thermal.gains() * streams.size * streams.moving - self.shaft_power
        heat = np.zeros(self.layout.link_count)
        for component in batch.equipment.components:
            link = component.link
            heat[link] = component.passed_heat(carried[link], streams.moving[link])
        self.wall_heat = heat[batch.pipes.link] = thermal.march.wall_heat()
        if thermal.cells:
            cells = thermal.cells
            leak = cells.total(cells.ambient_heat)
            self.wall_heat[batch.pipe_of[cells.links[1]]] = leak
            heat[cells.links] = cells.total(cells.heat)
            heat[cells.links[1]] += leak
        return heat + 0.0

    def _balance(self) -> None:
        """Each copy's mass and energy balance, from the reported figures alone."""
        layout, streams, thermal = self.layout, self.streams, self.thermal
        copy, copies = layout.node_copy, layout.copies
        self.mass_imbalance = sum_by(copy, np.abs(streams.inflow - streams.net_outflow), copies)
        self.mass_imbalance += np.abs(sum_by(copy, streams.inflow, copies))
        crossing = np.where(streams.entering > 0, thermal.outside, self.nodes.enthalpy)
        carried = streams.inflow * (crossing + GRAVITY * layout.elevation)
        carried += thermal.stratification.with_outside * (thermal.outside - thermal.enthalpy)

        pinned = thermal.mixer.pinned
        self.pinned_heat = np.zeros(len(pinned))
        if pinned.size:
            arriving = streams.size * streams.moving * thermal.outlet_enthalpy
            arrived = sum_by(streams.downstream, arriving, layout.node_count)[pinned]
            self.pinned_heat = (
                thermal.mixer.throughflow[pinned] * thermal.enthalpy[pinned] - arrived
            )
            carried[pinned] += self.pinned_heat
        added = sum_by(layout.link_copy, self.heat + self.shaft_power, copies)
        self.energy_imbalance = sum_by(copy, carried, copies) + added
