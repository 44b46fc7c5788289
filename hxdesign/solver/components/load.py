"""What consumers and substations share: each draws its flow whatever its differential pressure."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from hxdesign.extend.cautions import Caution
from hxdesign.extend.components import Constraints, LinkSolution, LinkState, result_fields
from hxdesign.model.numbers import celsius
from hxdesign.model.quantities import Array, Indices, Mask
from hxdesign.solver.arrays import filled, max_by, sum_by
from hxdesign.solver.batch.layout import Layout
from hxdesign.solver.batch.state import PRESSURE_MARGIN, Draw, Nodes
from hxdesign.solver.components.base import Equipment

_TRICKLE = 1e-9  # kg/s


class Load(Equipment):
    """Its own valve throttles away the differential pressure, a power of Δp m/ρ.

    One that shares a shortage is wide open below the Δp_0 that it needs for its full flow m_0, and
    then passes m = m_0 √(Δp/Δp_0). Where the plants are at capacity, it is ``served`` a share of
    its demand.
    """

    outputs = result_fields("throttling_power")
    draws = True
    is_load = True
    demand: Array
    flow: Array
    short: Mask  # at its largest flow, it does not meet its demand
    served: Array | float = 1.0
    wide_open: Mask | bool = False
    _wide_open_factor: Array | float = 0.0

    @cached_property
    def _sharing(self) -> Mask:
        if not hasattr(self.part, "share_shortage"):
            return np.zeros(len(self.parts), bool)
        return np.equal(self.column("share_shortage"), 1)

    @cached_property
    def _nominal(self) -> Array:
        if not np.isnan(self.column("demand")).any():
            return self.column("demand")
        return self.parts.numbers(lambda part: part.nominal_demand())

    @property
    def asked_heat(self) -> Array:  # type: ignore[override]
        return filled(self.column("demand"), self._nominal)

    def attach(self, layout: Layout, link: Indices) -> None:
        super().attach(layout, link)
        self.yields = bool(self._sharing.any())

    def constraints(self) -> Constraints:
        return Constraints(mass_flow=0.0, limits_flow=self._sharing)

    def serve(self, share: Array) -> None:
        self.served, self.demand = share, self.asked_heat * share

    def open_wide(self, wide_open: Mask) -> None:
        self.wide_open = wide_open

    def limited_draw(self, nodes: Nodes) -> Draw:
        """The draw, within the limits of the part's own valve."""
        return self.draw(nodes)

    def draw_at(self, nodes: Nodes, flow: Array) -> Draw:
        draw = self.limited_draw(nodes)
        if self.yields:
            # The flow that would meet the demand at the present inlet temperature.
            full = (draw.flow - draw.by_flow * self.flow) / np.maximum(1 - draw.by_flow, 1e-3)
            full = np.clip(full, 0.1 * draw.flow, 10 * draw.flow) + _TRICKLE
            self._wide_open_factor = self._sharing * self.needed_differential(full) / full**2
            self._full_flow = full
        return draw

    def pressure_loss(self, flow: Array, state: LinkState) -> Array:
        return self._wide_open_factor * flow * np.hypot(flow, _TRICKLE)

    def pressure_slope(self, flow: Array, state: LinkState) -> Array:
        return 2 * self._wide_open_factor * np.hypot(flow, _TRICKLE)

    def usual_flow(self, density: Array) -> Array:
        return self._full_flow

    def needed_differential(self, flow: Array) -> Array:
        """The least at which each part can draw this flow."""
        return self.column("min_differential")

    def supply_change(self, temperature: Array, heating: Mask) -> Array:
        """From the temperature at the inlets back to the hottest (or coldest) of the circuit."""
        if self.in_time:
            return np.zeros(len(self.link))
        change: Array = self._supply_temperature(temperature, heating) - temperature[self.inlet]
        return change

    def _supply_temperature(self, temperature: Array, heating: Mask) -> Array:
        layout = self.layout
        circuit = layout.link_circuit[self.link]
        highest = max_by(layout.node_circuit, temperature, layout.circuits, -np.inf)
        supply: Array = highest[circuit]
        if not heating.all():
            lowest = -max_by(layout.node_circuit, -temperature, layout.circuits, -np.inf)
            supply[~heating] = lowest[circuit[~heating]]
        return supply

    def shortfall(self, heat: Array) -> Array:
        lacking = self.short | self.wide_open | (self.served < 1)
        if not lacking.any():
            return np.zeros(len(heat))
        unserved = heat * (1 / self.served - 1)  # of one that is given by its flow
        return np.where(lacking, np.abs(filled(self.asked_heat + heat, unserved)), 0.0)

    def passed_heat(self, carried: Array, moving: Mask) -> Array:
        return carried

    def warnings(self, solution: LinkSolution) -> Iterator[Caution]:
        deficit = self.needed_differential(solution.mass_flow) - solution.differential
        pushed = solution.differential > 0
        circuit = self.layout.link_circuit[self.link]
        others = sum_by(circuit, solution.heat * pushed, self.layout.circuits)[circuit]
        feeding = ~pushed & (solution.heat * others < 0)
        lacking = solution.moving & (deficit > PRESSURE_MARGIN) & ~self._sharing
        lacking &= ~np.asarray(self.lifts)
        yield Caution(
            "low-pressure",
            "It feeds the network against the plant's pressure, so it needs a pump of its own: "
            "give it a pump_efficiency. That pump would have to make up the pressure deficit.",
            lacking & feeding,
            deficit / 1e3,
            "kPa",
        )
        shortfall = self.shortfall(solution.heat) / 1e3
        yield Caution(
            "shortfall",
            "The differential pressure is too low, so it gets less than its demand.",
            self.wide_open & (shortfall > 0),
            shortfall,
            "kW",
        )
        yield Caution(
            "shortfall",
            "The plants are at their capacity, so each consumer gets the same share of its demand.",
            np.less(self.served, 1) & (shortfall > 0),
            100 * self.served * np.ones_like(shortfall),
            "%",
        )
        yield Caution(
            "low-pressure",
            "The differential pressure is too low for the flow that is drawn; a real consumer "
            "would get less. Raise the pump's pressure rise by the deficit.",
            lacking & ~feeding,
            deficit / 1e3,
            "kPa",
        )

    def results(self, solution: LinkSolution) -> Mapping[str, Any]:
        volume = np.abs(solution.mass_flow) / solution.density
        throttled = np.where(
            self.lifts, np.maximum(solution.differential, 0), solution.differential
        )
        return {"throttling_power": throttled * volume}

    def why_frozen(self, part: int, solution: LinkSolution, fluid: str, limit: str) -> str:
        return (
            f"{-solution.heat[part] / 1e3:.4g} kW cannot be taken from "
            f"{abs(solution.mass_flow[part]):.4g} kg/s of {fluid} at "
            f"{celsius(solution.temperature[part])}: {limit}. Raise the flow or lower the demand."
        )
