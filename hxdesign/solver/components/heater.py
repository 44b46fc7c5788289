"""Heaters and coolers: a set outlet temperature, or a set heat."""

from __future__ import annotations

import numpy as np

from hxdesign.extend.components import Constraints
from hxdesign.model.equipment import Heater
from hxdesign.model.link import Link
from hxdesign.model.quantities import Array, Indices, Mask
from hxdesign.solver.arrays import filled
from hxdesign.solver.batch.layout import Layout
from hxdesign.solver.batch.liquids import KeptEnthalpy
from hxdesign.solver.batch.state import Nodes, Streams, Transfer
from hxdesign.solver.components.square_law import SquareLaw


class Heaters(SquareLaw):
    """A heater gives h_out = h(T_set, p_out), or h_out = h_in + Q/m for a set heat Q."""

    part = Heater
    heats = True
    temperature_rank = 0
    live_keys = ("outlet_temperature", "heat")
    held_temperature: Array

    @classmethod
    def examples(cls) -> list[Link]:
        return [Heater("a", "b", heat=1e4, pressure_drop=2e4, rated_flow=1.0)]

    def attach(self, layout: Layout, link: Indices) -> None:
        super().attach(layout, link)
        on_curve = self.parts.numbers(lambda part: part.held_temperature())
        self._on_curve = np.where(np.isnan(self.column("outdoor_temperature")), np.nan, on_curve)
        self.capacity, self.priority = self.column("capacity"), self.column("priority")
        self.yields = not self.lossless.all()
        self.take_values()
        self.typical_temperature = self.held_temperature

    def take_values(self) -> None:
        self.held_temperature = filled(self.column("outlet_temperature"), self._on_curve)
        self.asked_heat = -self.column("heat")
        self.fixed_heat = filled(self.column("heat"), 0) != 0

    def start(self, nodes: Nodes) -> None:
        self._enthalpy = KeptEnthalpy(nodes.liquids.take(self.inlet))

    def mass_factor(self) -> Array:
        return self.column("pressure_drop") / self.column("rated_flow") ** 2

    def constraints(self) -> Constraints:
        return Constraints(lossless=self.lossless)

    def transfer(self, nodes: Nodes, streams: Streams, into: Transfer) -> None:
        link, temperature = self.link, self.held_temperature
        by_heat = np.isnan(temperature)
        pressure = streams.pressure[streams.downstream[link]]
        outlet = self._enthalpy(filled(temperature, 300), pressure)
        heated = into.term[link] + self.column("heat") / streams.divisor[link]
        into.term[link], into.factor[link] = np.where(by_heat, heated, outlet), by_heat

    def passed_heat(self, carried: Array, moving: Mask) -> Array:
        return filled(self.column("heat"), carried)
