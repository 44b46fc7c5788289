"""The state of the nodes, and of the flows between them, in one iteration."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from hxdesign.extend.components import LinkState
from hxdesign.model.quantities import Array, Indices, Mask
from hxdesign.solver.arrays import max_by, sum_by
from hxdesign.solver.batch.layout import Layout
from hxdesign.solver.batch.liquids import Liquids

# A flow below this share of its circuit's largest carries no heat worth counting.
_STAGNANT_SHARE = 1e-9
_STAGNANT_FLOW = 1e-12  # kg/s
_WATCHED_SHARE = 1e-4  # of those, where the solver must follow a flow smoothly through zero
# A case that is far from feasible still converges, and is then refused by the checks.
PRESSURES = (-1e7, 1e9)
TEMPERATURES = (1.0, 3000.0)
LEAST_DROP = 0.2  # K: no flow carries a given heat across a smaller difference of temperature
MODEST_DROP = 20.0  # K: that at which a flow is guessed until then
ASSUMED_BOILING_MARGIN = 5e4  # Pa over the vapour pressure, at high points and pump inlets
PRESSURE_MARGIN = 0.01  # Pa by which a differential may miss without a warning


class Streams:
    """Which way each link flows, and whether it flows at all."""

    def __init__(
        self, layout: Layout, flow: Array, pressure: Array, watched: Mask | None = None
    ) -> None:
        self.flow, self.size = flow, np.abs(flow)
        self.pressure = pressure.clip(*PRESSURES)
        self.throughput = max_by(layout.link_circuit, self.size, layout.circuits)
        trickle = np.maximum(_STAGNANT_SHARE * self.throughput, _STAGNANT_FLOW)
        least = trickle[layout.link_circuit]
        if watched is not None:
            least[watched] *= _WATCHED_SHARE
        self.moving = self.size > least
        self.forward = (flow > 0) | ~self.moving
        self.upstream = np.where(self.forward, layout.source, layout.target)
        self.downstream = np.where(self.forward, layout.target, layout.source)
        self.climb = np.where(self.forward, layout.rise, -layout.rise)
        self.divisor = np.where(self.moving, self.size, 1.0)  # for heat per kilogram
        self._layout = layout
        self.inflow, self.entering = layout.inflow.copy(), np.zeros(layout.node_count)
        link, node, sign = layout.held_ends
        np.add.at(self.inflow, node, sign * flow[link])
        at = layout.boundary_nodes
        inflow = self.inflow[at]
        self.entering[at] = np.where(inflow > trickle[layout.node_circuit[at]], inflow, 0.0)

    @property
    def net_outflow(self) -> Array:
        """What the links take away from each node."""
        layout, count = self._layout, self._layout.node_count
        return sum_by(layout.source, self.flow, count) - sum_by(layout.target, self.flow, count)


class Nodes:
    """The liquid at each node."""

    def __init__(self, liquids: Liquids, temperature: Array, pressure: Array) -> None:
        self.liquids, self.temperature, self.pressure = liquids, temperature, pressure
        self.enthalpy = liquids.enthalpy(temperature, pressure)
        self.properties = liquids.properties(temperature, pressure)

    def at(self, enthalpy: Array, temperature: Array, pressure: Array) -> Nodes:
        """A state so near that it keeps these properties."""
        new = object.__new__(Nodes)
        new.liquids, new.properties = self.liquids, self.properties
        new.enthalpy, new.temperature, new.pressure = enthalpy, temperature, pressure
        return new

    def shifted(self, warming: Array | float, pressure: Array) -> Nodes:
        """A quick estimate: so many J/kg warmer, and at these pressures."""
        enthalpy, liquid = self.enthalpy + warming, self.properties
        if pressure is not self.pressure:
            enthalpy += (pressure - self.pressure) / liquid.density
        new = self.at(enthalpy, self.temperature + warming / liquid.heat_capacity, pressure)
        new.vapour_pressure = self.vapour_pressure
        return new

    @cached_property
    def vapour_pressure(self) -> Array:
        return self.liquids.vapour_pressure(self.temperature)

    def state(self, inlet: Indices, flow: Array) -> LinkState:
        """What a component sees of links with these flows, that come from these nodes."""
        liquid, temperature = self.properties, self.temperature[inlet]
        return LinkState(
            mass_flow=flow,
            pressure=self.pressure[inlet],
            temperature=temperature,
            density=liquid.density[inlet],
            viscosity=liquid.viscosity[inlet],
            heat_capacity=liquid.heat_capacity[inlet],
            vapour_pressure=self.vapour_pressure[inlet],
        )


class Draw(NamedTuple):
    """The next estimate of the flows that some links draw, and how it depends on the state.

    ``by_flow`` is its slope against the present flow, and ``by_heat`` against the inlet enthalpy.
    """

    flow: Array
    by_flow: Array
    by_heat: Array


class Transfer:
    """For each link, its outlet enthalpy as ``factor`` times that at ``point``, plus ``term``."""

    def __init__(self, point: Indices, term: Array) -> None:
        self.point, self.term = point.copy(), term
        self.factor = np.ones_like(term)
