"""The network at one moment: steady flows, and equipment, round the liquid that the ducts hold."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from hxdesign.model.errors import SolveError
from hxdesign.model.quantities import GRAVITY, Array, Indices
from hxdesign.solver.arrays import filled, sum_by
from hxdesign.solver.batch.batch import Batch
from hxdesign.solver.batch.state import TEMPERATURES, Nodes, Streams
from hxdesign.solver.hydraulics.newton import Hydraulics
from hxdesign.solver.thermal.marching import March
from hxdesign.solver.thermal.temperatures import Thermal
from hxdesign.solver.transient.exchange import Exchange, circulating
from hxdesign.solver.transient.holdup import Holdup
from hxdesign.solver.transient.routes import deliver, route, share_out, sweep
from hxdesign.solver.transient.transport import Ducts, Junctions

# Properties and films are kept for a few moments, while the mean changes stay below these.
_KEPT_MOMENTS = 16
_STALE = 1_000
_KEPT_WARMING = 0.5  # K
_KEPT_FLOW = 0.15
_CAREFUL_LINKS = 300  # in a smaller network, converging the flows tightly costs next to nothing
_SLACK = 0.2
_UNEXPOSED = 1e-9


def _steering_nodes(batch: Batch) -> Indices:
    """The nodes whose temperature sets a flow or a heat nonlinearly, apart from loads'."""
    equipment, layout = batch.equipment, batch.layout
    steers = equipment.marked("draws") | (layout.owner != np.arange(layout.link_count))
    steers[layout.owner[steers]] = True
    unheld = np.isnan(equipment.held_temperature) & np.isnan(equipment.gathered("asked_heat"))
    steers |= equipment.marked("heats") & unheld
    steers[equipment.dispatch.heaters] |= equipment.dispatch.active
    steers[equipment.loads] = False
    return np.unique(layout.source[steers])


class HeldMarch(March):
    """The coefficients of a march, with the temperatures of the liquid that the segments hold."""

    heat: Array

    def centre_temperatures(self) -> Array:
        return self.temperature

    def wall_heat(self) -> Array:
        return self.heat


class Moment(Thermal):
    """Call ``find_flows``, then ``find_maps``. ``mix`` then gives the nodes their temperatures.

    The points are the nodes, the ducts' joints, and then the outlets of the exchangers' cells.
    """

    march: HeldMarch
    ducts: Ducts
    duct_pressure: Array
    _held: Array  # the ducts' mean enthalpies when the properties were last looked up
    junctions: Junctions
    give_solutions: Callable[[Moment], None]  # sets each segment's fluid, if that can vary

    def __init__(self, batch: Batch, holdup: Holdup, hydraulics: Hydraulics | None = None) -> None:
        super().__init__(batch, holdup.mesh(batch))
        self.holdup, self.hydraulics = holdup, hydraulics or Hydraulics(batch)
        layout = batch.layout
        self._equipment_links = np.setdiff1d(np.arange(layout.link_count), holdup.links)
        self.steering = _steering_nodes(batch)
        self.sensed = np.union1d(self.steering, layout.source[batch.equipment.loads])
        self._open = layout.boundary_nodes
        self._open_liquids = self.nodes.liquids.take(self._open)
        self._link_ends = np.append(holdup.ends[0, holdup.first], holdup.ends[1, holdup.last])
        counted = np.ones(layout.link_count)
        counted[batch.pipes.link[~(batch.walls.exposed | batch.exchanging)]] = _UNEXPOSED
        self._counted = np.tile(counted[holdup.links], 2)
        self._touching = sum_by(self._link_ends, self._counted, layout.node_count)
        self._lift = GRAVITY * layout.rise[holdup.link] * holdup.share
        self._careful = layout.link_count < _CAREFUL_LINKS
        self.hydraulics.slack = 0.0 if self._careful else _SLACK
        self._lasting = 0 if self._careful or batch.heated.any() else _KEPT_MOMENTS
        self._exchanged, self._wall_excess = np.zeros((2, self.segments.mesh.size))
        self._exchange: Exchange | None = None
        self._weighed: object = None  # the properties at which the flows were last solved
        self.segment_of = holdup.segments(self.segments.mesh, np.ones(layout.link_count, bool))
        self._age, self.give_solutions = _STALE, lambda _: None

    def take_over(self, earlier: Moment) -> None:
        """Go on from a moment of another batch of the same network."""
        self.nodes, own = (
            earlier.nodes,
            self.holdup.segments(self.segments.mesh, earlier.streams.forward),
        )
        self.segment_of, self.give_solutions = own, earlier.give_solutions
        self._exchanged[own] = earlier._exchanged[earlier.segment_of]
        self._wall_excess[own] = earlier._wall_excess[earlier.segment_of]
        components = self.batch.equipment.components, earlier.batch.equipment.components
        for component, before in zip(*components, strict=True):
            component.take_over(before)

    def shift_nodes(self, warming: Array | float, pressure: Array) -> None:
        """A quick estimate of the nodes: so many J/kg warmer, and at these pressures."""
        self.nodes = self.nodes.shifted(warming, pressure)

    def find_flows(self, held: Array, pressure: Array, driven: bool, midway: bool) -> bool:
        """For ducts of this mean enthalpy and pressure. Returns whether a valve has switched.

        Unless pressures are ``driven`` by the inputs, a large network may follow a small change of
        its loads from its last solve. ``midway`` through a step, it then keeps its pressures.
        """
        equipment, hydraulics, holdup = self.batch.equipment, self.hydraulics, self.holdup
        drawn = equipment.draw(self.nodes).flow
        equipment.set_flow[equipment.drawing] = drawn[equipment.drawing]
        self._age += 1
        before, switched = hydraulics.pressure, False
        if self._lasting and midway:
            stale = self._age >= _STALE
        else:
            stale = self._age >= max(self._lasting, 1) or (
                np.abs(held - self._held).mean() > _KEPT_WARMING * holdup.heat_capacity[0]
            )
        if stale:
            self._take_temperatures(held, pressure)
        if driven or self._weighed is not self.segments.bulk or not hydraulics.follow(not midway):
            hydraulics.weigh(self.segments, self.nodes, 0)
            self._weighed = self.segments.bulk
            switched = bool(hydraulics.settle(self._careful).any())
        equipment.take_flows(hydraulics.flow)
        self.streams = Streams(self.batch.layout, hydraulics.flow, hydraulics.pressure)
        if self._age == 0 or hydraulics.pressure is not before:
            self.duct_pressure = holdup.pressures(self.streams.pressure)
        return switched

    def _take_temperatures(self, held: Array, pressure: Array) -> None:
        segments, piped = self.segments, self.holdup.piped
        self._age, self._held = 0, held
        enthalpy, segments.pressure = np.empty((2, segments.mesh.size))
        enthalpy[self.segment_of], segments.pressure[self.segment_of] = held[piped], pressure[piped]
        # A cell of an exchanger holds the liquid that has left it.
        found = segments.mesh.liquids.temperature(enthalpy - self._exchanged / 2, segments.pressure)
        segments.temperature = segments.wall_temperature = found.clip(*TEMPERATURES)
        self._inlets = enthalpy - self._exchanged
        if self.batch.pipes.coupled.any():
            segments.wall_temperature = segments.temperature + self._wall_excess
        self.give_solutions(self)
        segments.refresh()

    def _coefficients(self) -> None:
        """Each duct's conductances to its surroundings and to its wall, in kg/s."""
        batch, holdup, segments, streams = self.batch, self.holdup, self.segments, self.streams
        mesh, walls, piped, pipe = segments.mesh, batch.walls, holdup.piped, holdup.pipe
        self.segment_of = segment = holdup.segments(mesh, streams.forward)
        components = batch.equipment.components
        passages = [segments, *(own for each in components for own, _ in each.channels())]
        for component in components:
            component.mark_downstream(self.nodes, streams, passages)
        if batch.exchangers.count:  # their walls store heat, even if their films are not needed
            self.films(coupled=False)
        film = self.films() if batch.pipes.coupled.any() or self.cells else segments.nusselt
        self.march = march = HeldMarch(batch, segments, streams, film, self.capacity)
        march.temperature = segments.temperature
        self._marched = streams
        ambient = holdup.of_stores(batch, "ambient")
        conductance = holdup.of_stores(batch, "conductance")
        ambient[piped] = march.surroundings[pipe]
        # An exchanger's cells take care of a side's losses, for as long as it flows.
        conductance[piped] = march.conductance[segment] * holdup.run
        conductance[piped] *= ~(batch.exchanging & circulating(batch, streams)[mesh.pipes.link])[
            pipe
        ]
        pressure = self.duct_pressure
        self._level = holdup.liquids.enthalpy(ambient, pressure) - holdup.per_pascal * pressure
        gap = holdup.liquids.temperature(self._held, pressure) - ambient
        excess = self._held - self._level - holdup.per_pascal * pressure
        capacity = np.where(np.abs(gap) > 1, excess / gap, holdup.heat_capacity)
        self._decay = conductance / capacity
        self._flux, self._film = np.zeros((2, holdup.size))
        self._flux[piped] = (walls.flux * walls.perimeter)[pipe] * holdup.run
        resistance = 1 / (film[segment] * walls.perimeter[pipe]) + holdup.wall_resistance
        self._film[piped] = holdup.run / (resistance * holdup.heat_capacity[piped])

    def forget_coefficients(self) -> None:
        """Have them found anew, since a wall or the liquid has changed."""
        self._age = _STALE

    def _flows_have_moved(self) -> bool:
        now, then = self.streams, self._marched
        change = np.abs(now.size - then.size) / (now.divisor + then.divisor)
        turned = (now.forward != then.forward) & (self.holdup.counts > 1)
        moved = 2 * change.sum() > _KEPT_FLOW * len(change)
        return bool(moved or (turned | (now.moving != then.moving)).any())

    def find_maps(self, held: Array) -> None:
        """The linear equations of the ``ducts`` and the ``junctions``, at the present flows."""
        batch, holdup, streams = self.batch, self.holdup, self.streams
        layout, link, count = batch.layout, holdup.link, batch.layout.node_count
        if self._age and self._flows_have_moved():
            self._take_temperatures(held, self.duct_pressure)
            self.segments.resistance(streams.flow[batch.pipes.link])
        if not self._age:
            self._coefficients()
        self.transfer = transfer = self._equipment(self.hydraulics)
        throughflow, shares = streams.entering.copy(), np.empty(layout.link_count)
        share_out(streams.flow, streams.moving, streams.downstream, throughflow, shares)
        self.fed, self.shares = throughflow > 0, shares
        self.throughflow = throughflow + ~self.fed
        (flow, share), (inlet, outlet) = np.empty((2, holdup.size)), np.empty_like(holdup.ends)
        route(
            streams.flow,
            streams.moving,
            shares,
            link,
            holdup.ends,
            count,
            flow,
            share,
            inlet,
            outlet,
        )
        level = self._level + holdup.per_pascal * self.duct_pressure
        self.wall_source = self._decay * level + self._flux

        at = self._equipment_links
        into, weights = streams.downstream[at], shares[at] * transfer.factor[at]
        (passing,) = weights.nonzero()
        rows, columns, weights = into[passing], transfer.point[at[passing]], weights[passing]
        self.outside = self.nodes.enthalpy.copy()
        if not np.isnan(given := layout.inlet_temperature[self._open]).all():
            self.outside[self._open] = self._open_liquids.enthalpy(
                filled(given, self.nodes.temperature[self._open]), streams.pressure[self._open]
            )
        term = self.fed_with(transfer.term, self.outside)
        self.ducts = Ducts(
            mass=holdup.mass,
            wall=holdup.wall,
            flow=flow,
            film=self._film,
            decay=self._decay,
            source=self.wall_source - self._lift * flow,
            inlet=inlet,
            outlet=outlet,
            share=share,
        )
        lag = partial(self._lag, np.empty(0, np.intp))
        self.junctions = Junctions(rows, columns, weights, term, np.zeros(len(term)), lag)
        self._plain = self.ducts, self.junctions
        if batch.exchangers.count:
            self._exchange = Exchange(batch, self.march, streams, transfer, self._inlets)
            self.cells = self._exchange.cells
            self.ducts, junctions, origins = self._exchange.joined(
                *self._plain, np.argsort(self.segment_of), shares
            )
            self.junctions = junctions._replace(lag=partial(self._lag, origins))

    def passive(self) -> tuple[Ducts, Junctions]:
        """The same flows for something that equipment and exchangers pass on unchanged."""
        (ducts, junctions), streams, at = self._plain, self.streams, self._equipment_links
        rows, columns = streams.downstream[at], streams.upstream[at]
        return ducts, junctions._replace(rows=rows, columns=columns, weights=self.shares[at])

    def fed_with(self, by_link: Array, by_node: Array) -> Array:
        """The mixture, at each node and joint, of values that equipment and inflows bring."""
        streams, at = self.streams, self._equipment_links
        mixed = sum_by(streams.downstream[at], self.shares[at] * by_link[at], self.holdup.points)
        ends = self._open
        mixed[ends] += streams.entering[ends] / self.throughflow[ends] * by_node[ends]
        return mixed

    def _lag(self, origins: Indices, transit: Array) -> Array:
        """The travel time to each point, along the spanning tree of the flows."""
        holdup = self.holdup
        lag = self.hydraulics.tree.pressures(-holdup.by_link(transit))
        if holdup.inner.size:
            passed = np.cumsum(own := transit[holdup.inner])
            passed -= (passed - own)[holdup.first_joint]
            lag = np.concatenate((lag, lag[holdup.joint_source] + passed))
        return np.concatenate((lag, lag[origins]))

    def points(self, junctions: Junctions, ducts: Ducts, ends: Array, idle: Array) -> Array:
        """The value at each point, given those at the ducts' ends.

        A node that no flow reaches has that of the ducts that touch it, or else its ``idle`` one.
        As in a steady state, a pipe with no surroundings counts only if there is no other.
        """
        holdup, size = self.holdup, len(junctions.term)
        term = junctions.term + junctions.trend / 2
        deliver(ducts.flow, ducts.share, ducts.outlet, ends, term)
        if not self.fed.all():
            touching = np.append(ends[0, holdup.first], ends[1, holdup.last])
            around = sum_by(self._link_ends, touching * self._counted, len(idle))
            resting = np.where(self._touching, around / self._touching, idle)
            term[: len(idle)] += resting * ~self.fed
        rows, columns, weights = junctions[:3]
        found = term.copy()
        if (unsettled := sweep(rows, columns, weights, term, found)) < 0:
            return found
        matrix = sparse.identity(size) - sparse.csc_matrix((weights, (rows, columns)), (size, size))
        try:
            solved: Array = linalg.splu(matrix.tocsc()).solve(term)
        except RuntimeError:
            node = self.batch.layout.node_names[unsettled]
            raise SolveError(
                "liquid circulates here in a loop that holds none. Add a pipe or a tank to it.",
                f"nodes.{node}",
            ) from None
        return solved

    def mix(self, ends: Array, held: Array) -> None:
        """Bring the nodes, and the links' outlets and heats, up to date with the ducts' ends."""
        holdup, streams, old = self.holdup, self.streams, self.nodes
        points = self.points(self.junctions, self.ducts, ends, old.enthalpy)
        self.enthalpy = points[: len(old.enthalpy)]
        temperature = old.liquids.temperature(self.enthalpy, streams.pressure).clip(*TEMPERATURES)
        if self._lasting and self._age > 1:
            self.nodes = old.at(self.enthalpy, temperature, streams.pressure)
        else:
            self.nodes = Nodes(old.liquids, temperature, streams.pressure)
        self.outlet_enthalpy = self.equipment_outlets(points)
        self.outlet_enthalpy[holdup.links] = np.where(
            streams.forward[holdup.links], ends[1, holdup.last], ends[0, holdup.first]
        )
        self.duct_heat = holdup.by_link(self.wall_source - self._decay * held)
        self.read_cells(points)
        if self.batch.pipes.coupled.any() and (not self._lasting or self._age <= 1):
            inside = self.segments.temperature
            self._wall_excess = self.wall_temperatures(inside, self.march.film) - inside
        for component in self.batch.equipment.components:
            component.follow(self.nodes)

    def equipment_outlets(self, points: Array) -> Array:
        """The enthalpy at each link's outlet; meaningless for one that holds liquid."""
        transfer = self.transfer
        outlets: Array = transfer.factor * points[self.streams.upstream] + transfer.term
        return outlets

    def read_cells(self, points: Array) -> None:
        """Have the exchangers' cells find their heats."""
        if self._exchange:
            self._exchanged = self._exchange.read(points)
