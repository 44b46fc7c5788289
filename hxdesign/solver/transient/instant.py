"""What is read from a moment: the usual figures quickly, and all of a steady result's if asked."""

from __future__ import annotations

from functools import cached_property
from typing import Any, cast

import numpy as np

from hxdesign.model.quantities import Array
from hxdesign.solver.arrays import dot
from hxdesign.solver.coupling.solution import Solution
from hxdesign.solver.thermal.stratification import Stratification
from hxdesign.solver.transient.moment import Moment


class Instant(Solution):
    """A solution with only its flows, temperatures and heats, until it is ``completed``."""

    thermal: Moment

    def __init__(self, moment: Moment, held: Array, ends: Array) -> None:
        self.batch, self.thermal, self.hydraulics = moment.batch, moment, moment.hydraulics
        self.layout, self.streams, self.nodes = moment.batch.layout, moment.streams, moment.nodes
        self._held, self._ends = held, ends
        self.flow = self.streams.flow + 0.0

    def __getattr__(self, name: str) -> Any:
        """These are found when first read."""
        if name == "components":
            self.components = [(c, self._state_of(c.link)) for c in self.batch.equipment.reporting]
        elif name in ("inlet_temperature", "outlet_temperature"):
            self._find_ends()
        elif name == "differential":
            self.differential = self.hydraulics.differentials()
        elif name == "shaft_power":
            self.shaft_power = self._shaft_power()
        elif name in ("heat", "wall_heat"):
            self.heat = self._heat()
        return object.__getattribute__(self, name)

    def _heat(self) -> Array:
        pipes, link, held = self.batch.exchanging, self.batch.pipes.link, self.thermal.duct_heat
        self.thermal.march.heat = held[link] * ~pipes
        heat = super()._heat()
        for store in self.batch.equipment.stores:
            heat[store.link] = held[store.link]
        if self.thermal.cells:  # a side that stands loses its heat by itself
            heat[link[pipes]] += held[link[pipes]]
            self.wall_heat = self.wall_heat + held[link] * pipes
        return heat

    def _find_ends(self) -> None:
        moment, streams, holdup = self.thermal, self.streams, self.thermal.holdup
        liquids, temperature = moment.link_liquids, self.nodes.temperature
        self.inlet_temperature = temperature[streams.upstream]
        outlet = liquids.temperature(moment.outlet_enthalpy, streams.pressure[streams.downstream])
        self.outlet_temperature = np.where(streams.moving, outlet, temperature[streams.downstream])
        self.outlet_temperature[holdup.links] = outlet[holdup.links]
        if (still := np.flatnonzero(~streams.moving[holdup.links])).size:
            link = holdup.links[still]
            self.inlet_temperature[link] = liquids.take(link).temperature(
                self._ends[0, holdup.first[still]], streams.pressure[streams.upstream[link]]
            )
        for store in self.batch.equipment.stores:
            duct = np.flatnonzero(np.isin(holdup.link, store.link))
            pressure = streams.pressure[[store.inlet, store.outlet]]
            states = zip(
                (*self._ends[:, duct], self._held[duct]),
                (*pressure, pressure.mean(axis=0)),
                strict=True,
            )
            store.levels = np.array([liquids.take(store.link).temperature(*s) for s in states])

    def _balance(self) -> None:
        """A simulation keeps its own energy balance."""
        self.mass_imbalance = np.abs(self.streams.inflow - self.streams.net_outflow).sum()[None]
        self.energy_imbalance, self.pinned_heat = np.zeros(1), np.empty(0)

    @cached_property
    def completed(self) -> Solution:
        """With all that the checks, the warnings and the results read."""
        moment = self.thermal
        moment.segments.resistance(self.flow[self.batch.pipes.link])  # it may have been followed
        moment.stratification = Stratification(self.batch, self.streams, self.flow == np.inf)
        ends = self.inlet_temperature, self.outlet_temperature
        Solution.__init__(self, cast(Any, self))
        self.inlet_temperature, self.outlet_temperature = ends
        del self.components
        return self

    @property
    def shortfall(self) -> Array:
        """By link, the demand that is not met."""
        unmet = np.zeros(self.layout.link_count)
        for component in self.batch.equipment.components:
            unmet[component.link] = component.shortfall(self.heat[component.link])
        return unmet

    @property
    def friction_power(self) -> Array:
        """By link, its loss times its volume flow; none in movers and loads."""
        hydraulics, equipment, link = self.hydraulics, self.batch.equipment, self.batch.pipes.link
        volume = self.streams.size / hydraulics.density
        volume[link] = self.streams.size[link] * self.thermal.segments.specific_volume
        power = np.where(hydraulics.controls.fixed, self.differential, np.abs(hydraulics.loss))
        power[equipment.movers] = power[equipment.loads] = 0
        power[self.batch.exchangers.outer[self.batch.exchangers.finned]] = 0
        found: Array = power * volume
        return found

    @property
    def heat_loss(self) -> float:
        """Net, from the pipes and the stores to their ambient."""
        stores = sum(self.heat[store.link].sum() for store in self.batch.equipment.stores)
        return float(0.0 - dot(self.wall_heat, self.batch.walls.ambient) - stores)
