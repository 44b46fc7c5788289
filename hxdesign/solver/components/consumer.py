"""Consumers: the flow that each one draws, and the heat that it takes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from hxdesign.extend.cautions import Caution
from hxdesign.extend.components import LinkSolution, result_fields
from hxdesign.model.equipment import Consumer
from hxdesign.model.link import Link
from hxdesign.model.numbers import celsius
from hxdesign.model.quantities import GRAVITY, Array, Indices, Mask
from hxdesign.solver.arrays import filled
from hxdesign.solver.batch.layout import Layout
from hxdesign.solver.batch.liquids import KeptEnthalpy
from hxdesign.solver.batch.state import LEAST_DROP, MODEST_DROP, Draw, Nodes, Streams, Transfer
from hxdesign.solver.components.load import Load

_MOST_FAILURES = 3
_RUNAWAY_PRESSURE = 1e7  # Pa
# Assumed, in time: a valve passes this many times the flow that the demand usually takes.
_FLOW_MARGIN = 2.0
_ABOVE_FREEZING = 1.0  # K


class Consumers(Load):
    """A consumer draws m = Q/(h_in − h_out), or takes Q = m (h_in − h_out) from a given flow.

    Its outlet is at its return temperature, or a given drop below its inlet; never below its lowest
    return temperature. The work of its own pump, Δp/(ρ η), counts towards h_in.
    """

    part = Consumer
    outputs = result_fields("shortfall", "shaft_power", "head")
    temperature_rank = 4
    restarts = True
    live_keys = ("demand", "mass_flow", "temperature_drop", "return_temperature")

    @classmethod
    def examples(cls) -> list[Link]:
        return [Consumer("a", "b", demand=1e4, temperature_drop=30)]

    def attach(self, layout: Layout, link: Indices) -> None:
        super().attach(layout, link)
        self.demand, self.mass_flow = self.column("demand"), self.column("mass_flow")
        self.temperature_drop = self.column("temperature_drop")
        self.return_temperature = self.typical_temperature = self.column("return_temperature")
        self._returning = ~np.isnan(self.return_temperature)
        self.fixed_gain = ~np.isnan(self.temperature_drop)
        self.efficiency = self.column("pump_efficiency")
        self.lifts = ~np.isnan(self.efficiency)
        self._lifting = self.lifts.any()
        self._most_flow, self._lowest = map(
            self.column, ("max_mass_flow", "min_return_temperature")
        )
        self._caps, self._floors = (not np.isnan(k).all() for k in (self._most_flow, self._lowest))
        self._fall = -GRAVITY * layout.rise[link]
        self._open, self._capped, self._floored = np.zeros((3, len(link)), bool)
        self.flow: Array = np.zeros(len(link))
        self._failures = np.zeros(len(link), int)
        self.starved, self.short = np.zeros((2, len(link)), bool)

    def start(self, nodes: Nodes) -> None:
        self._supply, self._first_pressure = (
            nodes.temperature[self.inlet],
            nodes.pressure[self.inlet],
        )
        self._liquids = nodes.liquids.take(self.inlet)
        self._enthalpy = KeptEnthalpy(self._liquids)

    def _outlet_enthalpy(self, nodes: Nodes, pressure: Array) -> Array:
        outlet = self.return_temperature
        if not self._returning.all():
            outlet = filled(
                outlet, nodes.temperature[self.inlet] - filled(self.temperature_drop, 0)
            )
        return self._enthalpy(outlet, pressure[self.outlet])

    def enter_time(self, flow: Array, heat: Array) -> None:
        super().enter_time(flow, heat)
        self._usual = np.abs(flow), np.maximum(np.abs(heat), 1e-9)
        self._coldest = self._liquids.limit("min_temperature") + _ABOVE_FREEZING
        self.starved = np.zeros_like(self.starved)

    def _within_valve(self, wanted: Array, nodes: Nodes, need: Array, capacity: Array) -> Array:
        """In time, liquid that has cooled in an idle pipe must first be flushed out."""
        flow, heat = self._usual
        most = _FLOW_MARGIN * flow * np.maximum(need / heat, 1)
        if not (wanted > most).any():
            return wanted
        supply = self._supply_temperature(nodes.temperature, self.demand >= 0)
        drop = np.fmax(np.abs(supply - self.return_temperature), MODEST_DROP / 2)
        most = np.maximum(most, _FLOW_MARGIN * need / (capacity * drop))
        return np.where(self._returning, np.minimum(wanted, most), wanted)

    def serve(self, share: Array) -> None:
        super().serve(share)
        self.mass_flow = self.column("mass_flow") * share

    def _keep_lowest_return(self, nodes: Nodes) -> None:
        """Hold each return temperature at or above its ``min_return_temperature``."""
        inlet, given = nodes.temperature[self.inlet], self.column("return_temperature")
        left = nodes.enthalpy[self.inlet] - filled(self.demand / self.mass_flow, 0)
        by_demand = self._liquids.temperature(left, nodes.pressure[self.outlet])
        floored = filled(filled(given, inlet - self.temperature_drop), by_demand) < self._lowest
        self._floored = floored & ~np.isnan(self.mass_flow)
        lowest = np.where(self._floored, np.minimum(self._lowest, inlet), self._lowest)
        self.return_temperature = np.where(floored, lowest, given)
        self._returning = ~np.isnan(self.return_temperature)
        self.fixed_gain = ~np.isnan(self.temperature_drop) & ~floored

    def limited_draw(self, nodes: Nodes) -> Draw:
        if self._floors:
            self._keep_lowest_return(nodes)
        draw = self.draw(nodes)
        if self._caps:
            limited = ~np.isnan(self._most_flow)
            self._capped = capped = (draw.flow > self._most_flow) | (self.starved & limited)
            self._failures[limited], self.starved = 0, self.starved & ~limited
            flow = np.where(capped, self._most_flow, draw.flow)
            draw = Draw(flow, draw.by_flow * ~capped, draw.by_heat * ~capped)
        if not self.in_time:
            self.short = self._capped | self._floored
        return draw

    def draw(self, nodes: Nodes) -> Draw:
        if not np.isnan(self.mass_flow).any():
            return Draw(self.mass_flow, *np.zeros((2, len(self.link))))
        demand = filled(self.demand, 0)
        sign, need = np.where(demand < 0, -1.0, 1.0), np.abs(demand)
        fall = self._fall
        available = nodes.enthalpy[self.inlet] + fall - self._outlet_enthalpy(nodes, nodes.pressure)
        if self._lifting:
            density = nodes.properties.density[self.inlet]
            lift = (nodes.pressure[self.outlet] - nodes.pressure[self.inlet]) / density - fall
            available += filled(np.clip(lift, 0, 1e4) / self.efficiency, 0)
        capacity = nodes.properties.heat_capacity[self.inlet]
        lost = np.zeros(len(need))
        if self.in_time:
            wanted = need / np.maximum(sign * available, 1e-9)
            flow = self._within_valve(wanted, nodes, need, capacity)
            self._open = (wanted > flow) & np.isnan(self.mass_flow)
            return Draw(filled(self.mass_flow, flow), lost, lost)
        if self._returning.any():
            # The supply loses a heat that hardly depends on the flow, so more flow arrives hotter.
            # Counting on that keeps the iteration steady at low load.
            change = self.supply_change(nodes.temperature, demand >= 0)
            lost = np.abs(change) * capacity * (self._returning & ~np.asarray(self.lifts))
        at_best = sign * available + lost
        least = capacity * np.fmin(LEAST_DROP, np.abs(self.temperature_drop) / 2)
        starved = (at_best < least) & (need > 0) & np.isnan(self.mass_flow)
        # A modest flow lets a weak supply recover. One that keeps failing is given up.
        self._failures += starved & ~self.starved & ~np.asarray(self.lifts)
        # Nor may the heat of friction pass for a supply, when the plant's is on the wrong side.
        self._wrong_side = sign * (self._supply - self.return_temperature) < 0
        self._wrong_side &= ~(sign * self.service < 0) & ~np.asarray(self.lifts)
        if self._wrong_side.any():
            strain = np.abs(nodes.pressure[self.inlet] - nodes.pressure[self.outlet])
            strain = np.maximum(strain, np.abs(nodes.pressure[self.inlet] - self._first_pressure))
            runaway = self._wrong_side & (strain > _RUNAWAY_PRESSURE) & (need > 0)
            self._failures[runaway & np.isnan(self.mass_flow)] = _MOST_FAILURES + 1
        self.starved = starved | (self._failures > _MOST_FAILURES)
        at_best = np.where(self.starved, capacity * MODEST_DROP, np.maximum(at_best, least))
        answers = self._returning & ~self.starved & np.isnan(self.mass_flow) & (need > 0)
        flow = filled(self.mass_flow, (need + self.flow * lost * answers) / at_best)
        return Draw(flow, lost / at_best * answers, -sign * self.flow / at_best * answers)

    def take_flows(self, flow: Array) -> None:
        self.flow = flow

    def transfer(self, nodes: Nodes, streams: Streams, into: Transfer) -> None:
        link, pressure = self.link, streams.pressure
        outlet = self._outlet_enthalpy(nodes, pressure)
        held_back = self._capped | self.wide_open
        if not self._returning.all():
            inlet = self._liquids.enthalpy(nodes.temperature[self.inlet], pressure[self.inlet])
            flow = np.where(held_back, self.mass_flow, streams.divisor[link])
            gain = filled(into.term[link] - self.demand / flow, outlet - inlet)
            outlet = np.where(self._returning, outlet, gain)
        into.term[link], into.factor[link] = outlet, ~self._returning
        if held_back.any():
            past = (nodes.temperature[self.inlet] - self.return_temperature) * self.demand < 0
            at = held_back & past
            into.factor[link[at]], into.term[link[at]] = 1, self._fall[at]
        if self.in_time and not np.isnan(self.demand).all():
            self._spare_cold_supply(nodes, pressure, into)

    def _spare_cold_supply(self, nodes: Nodes, pressure: Array, into: Transfer) -> None:
        """A demand takes nothing from a supply that is past its return, and does not freeze it."""
        inlet = nodes.temperature[self.inlet]
        useless = (inlet - self.return_temperature) * self.demand < 0
        freezing = (inlet - self.temperature_drop < self._coldest) & (self.demand > 0)
        self.short = self._open | useless | freezing | self._capped | self._floored
        if not self.short.any():
            return
        into.factor[self.link[useless]], into.term[self.link[useless]] = 1, self._fall[useless]
        if freezing.any():
            outlet = self._liquids.enthalpy(np.minimum(inlet, self._coldest), pressure[self.outlet])
            into.factor[self.link[freezing]], into.term[self.link[freezing]] = 0, outlet[freezing]

    def passed_heat(self, carried: Array, moving: Mask) -> Array:
        exact = ~self._returning & moving & ~(self.short | self.wide_open)
        return filled(np.where(exact, -self.demand, np.nan), carried)

    def infeasible(self, solution: LinkSolution) -> Iterator[tuple[int, str]]:
        for part in np.flatnonzero(self.starved).tolist():
            if not self._returning[part]:
                yield part, "its temperature_drop is too small to carry the demand."
                continue
            advice = " With a max_mass_flow, that would be a shortfall."
            if self._wrong_side[part]:
                other = (
                    "Cooling demand is negative"
                    if self.demand[part] > 0
                    else "Heating demand is positive"
                )
                advice = f" The supply is at {celsius(self._supply[part])}. {other}."
            message = (
                "its demand cannot be met at any flow: the supply does not pass its "
                f"return_temperature of {celsius(self.return_temperature[part])}."
            )
            yield part, message + advice

    def warnings(self, solution: LinkSolution) -> Iterator[Caution]:
        yield from super().warnings(solution)
        dosed = np.array([fluid.family != "newtonian" for fluid in self.layout.fluids])
        yield Caution(
            "assumed",
            "A plain consumer has no exchanger, so the heat transfer that the additive costs there "
            'is left out. To add it, make it a substation (kind = "substation").',
            dosed[self.layout.link_fluid[self.link]],
        )
        yield Caution(
            "shortfall",
            "The liquid that arrives cannot carry the consumer's demand. Its valve is assumed to "
            f"pass at most {_FLOW_MARGIN:g} times its usual flow, and its outlet not to freeze.",
            self.short & ~self._capped & ~self._floored,
        )
        shortfall = self.shortfall(solution.heat) / 1e3
        for limit, held in (
            ("max_mass_flow", self._capped),
            ("min_return_temperature", self._floored),
        ):
            message = f"At its {limit} the consumer falls short of its demand."
            yield Caution("shortfall", message, held & (shortfall > 0), shortfall, "kW")
        yield Caution(
            "reversed",
            "The supply arrives on the wrong side of return_temperature, so heat runs the other "
            "way.",
            np.isnan(self.demand)
            & ~np.asarray(self.lifts)
            & (solution.heat * (self._supply - self.return_temperature) > 0),
        )

    def results(self, solution: LinkSolution) -> Mapping[str, Any]:
        shortfall = self.shortfall(solution.heat)
        return {
            **super().results(solution),
            "shortfall": np.where(shortfall > 0, shortfall, np.nan),
        }

    def why_frozen(self, part: int, solution: LinkSolution, fluid: str, limit: str) -> str:
        if np.isnan(self.temperature_drop[part]):
            return super().why_frozen(part, solution, fluid, limit)
        return (
            f"its temperature_drop cannot be taken from {fluid} arriving at "
            f"{celsius(solution.temperature[part])}: {limit}. If the supply has cooled on the "
            "way, give a return_temperature instead, or a min_return_temperature, or add a bypass."
        )
