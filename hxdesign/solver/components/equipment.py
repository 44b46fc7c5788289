"""All the components of a batch, and what they impose, as arrays over all its links."""

from __future__ import annotations

from operator import attrgetter
from typing import Any

import numpy as np

from hxdesign.extend.components import Component, LinkState, PipeComponent, overrides
from hxdesign.extend.parts import Parts
from hxdesign.model.quantities import Array, Indices, Mask
from hxdesign.solver.arrays import filled, sum_by
from hxdesign.solver.batch.layout import Layout
from hxdesign.solver.batch.set_points import SetPoints
from hxdesign.solver.batch.state import Draw, Nodes, Streams, Transfer
from hxdesign.solver.components.base import Equipment, Store
from hxdesign.solver.components.dispatch import Dispatch
from hxdesign.solver.components.external import External

# The order in which components report, the gravest first.
_ROLES = {role: rank for rank, role in enumerate(("load", "control", "mover", "source"))}


def _reports(kind: type[Component]) -> bool:
    methods = ("infeasible", "warnings", "results")
    return any(overrides(kind, method) for method in methods)


def _bound(kind: type[Component], layout: Layout, link: Indices) -> Equipment:
    parts: Parts[Any] = layout.links.take(link)
    component = kind(parts) if issubclass(kind, Equipment) else External(kind, parts)
    component.attach(layout, link)
    return component


class AllEquipment:
    """The solver loops over these ``components``, and never over links.

    The arrays are neutral for pipes. ``set_flow`` is NaN unless a link holds its flow; that of the
    links that draw is filled in as it is found, and those that follow their draw at present are
    ``drawing``. A ``one_way`` link shuts against reverse flow, a ``regulator`` opens wide when it
    cannot reach its flow, and a ``rigid`` one passes any flow.
    """

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        kinds = sorted(layout.kinds, key=lambda k: (_ROLES.get(k.part.role, 4), k.part.kind))
        pipes = [kind for kind in kinds if issubclass(kind, PipeComponent)]
        self.components = [_bound(k, layout, layout.kinds[k]) for k in kinds if k not in pipes]
        # A kind of pipe has no equations here, but may have its own warnings and results.
        self.reporting = self.components + [
            _bound(kind, layout, layout.kinds[kind]) for kind in pipes if _reports(kind)
        ]
        self.stores = [component for component in self.components if isinstance(component, Store)]
        self._drawers = [component for component in self.components if np.any(component.draws)]
        self.drawing = self._draws = np.flatnonzero(self.marked("draws"))
        self.loads = np.flatnonzero(self.marked("is_load"))
        self.movers = np.flatnonzero(self.marked("part.role", "mover") | self.marked("lifts"))
        self.set_points = SetPoints.joined([c.set_points for c in self.components if c.set_points])
        self._flow, self._wanted = np.zeros((2, layout.link_count))
        self._throttling = np.ones(layout.link_count, bool)
        self.constrain()
        one_way = self.one_way.copy()
        one_way[self.set_points.link] = True
        self.dispatch = Dispatch(
            layout, self.gathered, self.set_points, self.loads, ~np.isnan(self.set_flow), one_way
        )

    def constrain(self) -> None:
        """Gather what the components impose at their present values."""
        count = self._layout.link_count
        self.efficiency, self.held_temperature = map(
            self.gathered, ("efficiency", "held_temperature")
        )
        self.set_flow = np.full(count, np.nan)
        self.shut, self.one_way, self.regulator, self.rigid = np.zeros((4, count), bool)
        for component in self.components:
            given, link = component.constraints(), component.link
            self.set_flow[link], self.regulator[link] = given.mass_flow, given.limits_flow
            self.shut[link], self.one_way[link] = given.shut, given.one_way
            self.rigid[link] = given.lossless
        self.regulator &= ~np.isnan(self.set_flow)
        self.set_flow[self.shut] = 0
        for marks in (self.one_way, self.regulator, self.rigid):
            marks &= ~self.shut
        # Whether some part answers the pressures or the flows with more than its loss.
        self.adapts = self.regulator.any() or any(c.adjusts for c in self.components)

    def marked(self, name: str, value: object = True) -> Mask:
        """The links for which an attribute of their component has this value."""
        marks = np.zeros(self._layout.link_count, bool)
        for component in self.components:
            marks[component.link] = attrgetter(name)(component) == value
        return marks

    def gathered(self, name: str) -> Array:
        """An attribute of every component, by link; NaN for the pipes."""
        values = np.full(self._layout.link_count, np.nan)
        for component in self.components:
            values[component.link] = getattr(component, name)
        return values

    def service(self) -> Array:
        """By circuit: 1 if it heats, -1 if it cools, or else NaN."""
        circuit, asked = self._layout.link_circuit, filled(self.gathered("asked_heat"), 0)
        taken = sum_by(circuit, asked, self._layout.circuits)
        by_loads = sum_by(circuit[self.loads], np.sign(asked[self.loads]), len(taken))
        return np.select([by_loads != 0, taken != 0], [np.sign(by_loads), np.sign(taken)], np.nan)

    def start(self, nodes: Nodes) -> None:
        """Prepare each component for the first iteration."""
        service = self.service()
        for component in self.components:
            component.service = service[self._layout.link_circuit[component.link]]
            component.start(nodes)
        self.dispatch.start(nodes)

    def draw(self, nodes: Nodes) -> Draw:
        """What the links that draw would take from this state."""
        if self.dispatch.active:
            self.dispatch.temperature = self.held_temperature[self.dispatch.heaters]
            share, loads = np.ones(self._layout.link_count), self.loads
            asked = self.gathered("asked_heat")[loads]
            restricted = self.marked("short") | ~self._throttling
            share[loads] = self.dispatch.ration(nodes, asked, restricted[loads])
            for component in self._drawers:
                component.serve(share[component.link])
        columns = np.zeros((len(Draw._fields), self._layout.link_count))
        for component in self._drawers:
            for column, values in zip(columns, component.draw_at(nodes, self._flow), strict=True):
                column[component.link] = values
        self._wanted = columns[0]
        self.throttle(self._throttling)
        return Draw(*columns)

    def throttle(self, throttling: Mask) -> None:
        """Take which links hold their flow. Those that do not, or that stop, are not drawing."""
        if throttling is not self._throttling:
            for component in self._drawers:
                component.open_wide(~throttling[component.link])
        self._throttling = throttling
        following = throttling[self._draws] & (self._wanted[self._draws] != 0)
        self.drawing, others = self._draws[following], self._draws[~following]
        self.set_flow[others] = self._wanted[others]

    def take_flows(self, flow: Array) -> None:
        """Give the links that draw the flows that they have in this iteration."""
        self._flow, self.set_flow[self.drawing] = flow, flow[self.drawing]
        for component in self._drawers:
            component.take_flows(flow[component.link])

    def transfer(self, nodes: Nodes, streams: Streams, into: Transfer) -> None:
        """Set the outlet enthalpy of every link that is no pipe."""
        for component in self.components:
            component.transfer(nodes, streams, into)
        self.dispatch.transfer(nodes, streams, into)

    def take_state(self, nodes: Nodes, flow: Array) -> None:
        """Take the liquid at the inlets, at which ``losses`` are found until the next call."""
        self._yielding: list[tuple[Equipment, LinkState]] = []
        self._fixed_loss = np.zeros_like(flow)
        if self.dispatch.active:
            self.dispatch.limit_flows(nodes)
        for component in self.components:
            link = component.link
            if component.adjusts:
                component.adjust(nodes, flow)
                self.efficiency[link] = component.efficiency
            if component.yields and overrides(type(component), "pressure_loss"):
                inlet = np.where(flow[link] >= 0, component.inlet, component.outlet)
                state = nodes.state(inlet, flow[link])
                if self.rigid[link].all():
                    self._fixed_loss[link] = component.pressure_loss(flow[link], state)
                else:
                    self._yielding.append((component, state))

    def losses(self, flow: Array) -> tuple[Array, Array]:
        """Each link's pressure loss (negative for a pump), and its slope against flow."""
        loss, slope = self._fixed_loss.copy(), np.zeros_like(flow)
        for component, state in self._yielding:
            link = component.link
            loss[link] = component.pressure_loss(flow[link], state)
            slope[link] = component.pressure_slope(flow[link], state) * ~self.rigid[link]
        return loss, slope

    def usual_flows(self) -> Array:
        """A flow of a likely size for each link, from which to start."""
        flow = np.zeros(self._layout.link_count)
        for component, state in self._yielding:
            flow[component.link] = component.usual_flow(state.density)
        return flow

    def work(self, differential: Array, density: Array, forward: Mask) -> Array:
        """The shaft work of each of the ``movers`` for each kilogram: Δp/(ρ η).

        ``differential`` is theirs alone.
        """
        at = self.movers
        rise = (-differential).clip(0, 1e9) * forward[at]
        work: Array = rise / (density[at] * filled(self.efficiency[at], 1))
        return work
