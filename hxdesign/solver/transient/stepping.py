"""Stepping a network through time.

The flows of a step are those at its middle. They carry the liquid along, and the flows and the
equipment are then solved again round what the ducts hold at its end.
"""

from __future__ import annotations

from collections.abc import Iterator

import attrs
import numpy as np

from hxdesign.extend.registry import Registry
from hxdesign.model.errors import HxdesignError
from hxdesign.model.quantities import Array
from hxdesign.solver.batch.batch import Batch
from hxdesign.solver.batch.state import Nodes
from hxdesign.solver.binding import Binding
from hxdesign.solver.coupling.solution import Solution
from hxdesign.solver.hydraulics.newton import Hydraulics
from hxdesign.solver.results.records import Notice
from hxdesign.solver.transient import steady
from hxdesign.solver.transient.books import Books
from hxdesign.solver.transient.buoyancy import Swings
from hxdesign.solver.transient.carrying import Carrier
from hxdesign.solver.transient.cells import Grid
from hxdesign.solver.transient.doses import Doses, check_dosing, resolve_doses
from hxdesign.solver.transient.holdup import Holdup
from hxdesign.solver.transient.inputs import Schedule
from hxdesign.solver.transient.instant import Instant
from hxdesign.solver.transient.moment import Moment
from hxdesign.solver.transient.step_size import StepSize, missed_by
from hxdesign.solver.transient.transport import Contents, Passage
from hxdesign.solver.transient.watch import Watch, clock

_FORESIGHT = 3.0  # K: the most by which a node's temperature is extrapolated
_SETTLED = 2e-3  # K
_STEERED = 5e-3  # K
_MOST_CORRECTIONS = 4
_SERVED = 1e-6
_MOST_ROUNDS = 12


class Stepper:
    """Iterate over it for the ``Instant`` at each time. Its state is then that of this time."""

    moment: Moment
    contents: Contents

    def __init__(self, schedule: Schedule, initial: float | None, registry: Registry) -> None:
        self._schedule, self._registry = schedule, registry
        self._values = first = schedule.values[0]
        network = schedule.network(first)
        batch = steady.sound_batch(network, registry)
        start = steady.starting_state(batch) if initial is None else None
        typical = start
        self._varies = np.ptp(schedule.values, axis=0) > 0
        if typical is None or self._varies.any():
            mean = steady.sound_batch(schedule.network(schedule.mean()), registry)
            typical = steady.typical_state(mean)
        counts = np.zeros(batch.layout.link_count, np.intp)
        self._usual = np.abs(typical.flow), np.abs(typical.heat)
        for state in filter(None, (typical, start)):
            link = state.batch.pipes.link
            counts[link] = np.maximum(counts[link], state.mesh.counts)
            self._usual = np.maximum(self._usual[0], np.abs(state.flow)), self._usual[1]
        check_dosing(batch.layout, schedule.dosing)
        if schedule.dosing or any(keys[0] == "fluids" for own in schedule.places for keys in own):
            resolve_doses(batch, counts)
        self.holdup = Holdup(typical, counts)
        self.books, self._watch = Books(len(counts)), Watch()
        stratified = start.thermal.stratification.links if start else counts[:0]
        self._swings, self._last_step = Swings(len(counts), stratified), 0.0
        self._take(batch, start.hydraulics if start else None)
        self._fill(start, initial)
        self.doses = Doses(self.moment, schedule.dosing, schedule.ageing)
        self.moment.give_solutions = self.doses.give_solutions
        self._trend = np.zeros(batch.layout.node_count)
        self._size = StepSize(schedule, self.moment, network.solver.refinement)
        self._carrier = Carrier(
            self._size.finest, network.solver.refinement, self.holdup.heat_capacity
        )
        self.time, self.steps = float(schedule.times[0]), 0

    def _take(self, batch: Batch, hydraulics: Hydraulics | None = None) -> None:
        self.moment = Moment(batch, self.holdup, hydraulics)
        self._binding = Binding(batch, self._schedule.places, self._varies, {})
        self._driven = bool(self._binding.drives.any())
        batch.equipment.dispatch.enter_time()
        for component in batch.equipment.components:
            component.enter_time(*(values[component.link] for values in self._usual))

    def _fill(self, start: Solution | None, temperature: float | None) -> None:
        """Fill the ducts from the steady state, or at one temperature."""
        holdup, moment, cells = self.holdup, self.moment, self.holdup.cells
        grid, duct, liquids = Grid(cells, np.zeros(holdup.size)), cells.duct, moment.nodes.liquids
        place = (holdup.rank[duct] + grid.centre / cells.counts[duct]) * holdup.share[duct]
        if start:
            moment.nodes = start.nodes
        else:
            uniform = np.full(liquids.size, temperature)
            moment.nodes = Nodes(liquids, uniform, moment.nodes.pressure)
            pressure = holdup.pressures(moment.nodes.pressure)
            held = holdup.liquids.enthalpy(np.full(holdup.size, temperature), pressure)
            moment.find_flows(held, pressure, True, False)
            moment.nodes = Nodes(liquids, uniform, moment.streams.pressure)
            moment.forget_coefficients()
        layout, pressure = moment.batch.layout, moment.nodes.pressure
        link = holdup.link[duct]
        given = np.full(cells.size, np.nan if temperature is None else temperature)
        for store in moment.batch.equipment.stores:
            for part, own in enumerate(store.link.tolist()):
                if layers := store.initial_layers(part):
                    layer = np.minimum(place[link == own] * len(layers), len(layers) - 1)
                    given[link == own] = np.array(layers)[layer.astype(np.intp)]
        local = pressure[layout.source[link]] * (1 - place) + pressure[layout.target[link]] * place
        liquid = holdup.liquids.take(duct).enthalpy(np.nan_to_num(given, nan=300), local)
        if start:
            liquid = np.where(np.isnan(given), steady.enthalpy_along(start, link, place), liquid)
        bottom, top = liquid[cells.first], liquid[cells.last + 1]
        self.contents = Contents(grid, liquid, liquid, (top - bottom) / cells.counts)
        self._pressure = holdup.pressures(pressure)
        self._held, self._origin = grid.mean(liquid), 0.0 * self._pressure
        self._origin = self._stored()

    def _stored(self) -> Array:
        holdup = self.holdup
        work = (holdup.mass + holdup.wall) * holdup.per_pascal * self._pressure
        return self.contents.stored(holdup.mass, holdup.wall) - work

    @property
    def stored(self) -> Array:
        """By link, the heat that its liquid and its wall have gained since the start."""
        return self.holdup.by_link(self._stored() - self._origin)

    @property
    def elapsed(self) -> float:
        """The time since the start."""
        return self.time - float(self._schedule.times[0])

    @property
    def imbalance(self) -> float:
        """The energy that has been added, less that which is stored."""
        return self.books.added - float(self.stored.sum())

    def warnings(self) -> tuple[Notice, ...]:
        """Those of the whole run so far."""
        return *self._watch.warnings(), *self._swings.warnings(self.moment)

    def __iter__(self) -> Iterator[Instant]:
        try:
            instant, self._origin = self._instant(_MOST_ROUNDS), self._stored()
            yield instant
            for interval, start in enumerate(self._schedule.times[:-1].tolist()):
                self._size.enter(interval)
                done = 0.0
                while done < 1:
                    end = self._size.next_end(done)
                    self._set(self._schedule.at(interval, (done + end) / 2))
                    if self._try(self._size.length * (end - done)):
                        done, self.time = end, start + self._size.length * end
                        self._set(self._schedule.at(interval, end))
                        instant = self._instant(1)
                yield instant
        except HxdesignError as error:
            when = f" This is at {clock(self.time)}."
            faults = (attrs.evolve(f, message=f.message + when) for f in error.faults)
            raise type(error).of(faults) from None

    def _set(self, values: Array) -> None:
        """Give the network these values."""
        changed, self._values = values != self._values, values
        old = self.moment
        if (changed & self._binding.rebuilds).any():
            batch, before = (
                steady.sound_batch(self._schedule.network(values), self._registry),
                self._stored(),
            )
            self.holdup.measure(batch)
            self._origin += self._stored() - before
            self._take(batch)
            self.moment.take_over(old)
            self.doses.take_description(batch.layout)
        elif changed.any():
            self._binding.write(values[None])
            if (changed & self._binding.bounds).any():
                old.hydraulics.take_boundaries()
            if (changed & self._binding.walls).any():
                old.forget_coefficients()

    def _flow(self, midway: bool = False) -> bool:
        """Find the flows and the maps. A new pressure changes enthalpies, but no temperature."""
        moment, holdup, contents = self.moment, self.holdup, self.contents
        before = moment.hydraulics.pressure
        moment.hydraulics.damping = self._swings.resistance(moment, self._last_step)
        switched = moment.find_flows(self._held, self._pressure, self._driven, midway)
        if moment.hydraulics.pressure is before:
            moment.find_maps(self._held)
            return switched
        pressure = moment.duct_pressure
        shift = (pressure - self._pressure) * holdup.per_pascal
        self._pressure, self._held = pressure, self._held + shift
        by_cell = shift[holdup.cells.duct]
        self.contents = contents._replace(
            liquid=contents.liquid + by_cell, wall=contents.wall + by_cell
        )
        self._compressed = shift
        moment.shift_nodes(0.0, moment.streams.pressure)
        moment.find_maps(self._held)
        return switched

    def _instant(self, rounds: int) -> Instant:
        """Solve the flows and the equipment round what the ducts now hold."""
        moment, equipment = self.moment, self.moment.batch.equipment
        ends = self._ends if self.steps else self.contents.ends()
        for round_ in range(1, _MOST_ROUNDS + 1):
            assumed, served = moment.nodes.temperature[moment.sensed], equipment.dispatch.served
            switched = self._flow()
            ends = ends + self._compressed
            moment.mix(ends, self._held)
            missed = np.abs(moment.nodes.temperature[moment.sensed] - assumed).max(initial=0)
            switched |= bool(np.abs(equipment.dispatch.served - served).max() > _SERVED)
            if round_ >= rounds and missed < _SETTLED and not switched:
                break
        self._set_points = moment.transfer, moment.outside
        self.doses.mix(moment, self._values)
        instant = Instant(moment, self._held, ends)
        self._watch.check(instant, self.time)
        return instant

    def _passage(self, step: float) -> Passage:
        """Carry the liquid at the flows that the present guess of the nodes gives."""
        moment = self.moment
        self._flow(midway=True)
        if not self._schedule.held:  # a set temperature changes evenly through the step
            transfer, outside = self._set_points
            held = (transfer.factor == 0) & (moment.transfer.factor == 0)
            by_link, by_node = moment.transfer.term - transfer.term, moment.outside - outside
            ramp = moment.fed_with(by_link * held, by_node)
            moment.junctions.trend[: len(ramp)] = 2 * ramp
        passage = self._carrier.carry(moment, self.contents, step)
        moment.read_cells(passage.points)
        return passage

    def _try(self, step: float) -> bool:
        """Take a step with the values of its middle, unless it proves too long."""
        moment, start, self._last_step = self.moment, self.moment.nodes, step
        most = _FORESIGHT * start.properties.heat_capacity
        moment.shift_nodes((self._trend * step / 2).clip(-most, most), start.pressure)
        guess, passage = moment.nodes, self._passage(step)
        swings = self._swings.overshoots(moment, self._held, passage.contents, step)
        if swings or not self._size.accepts(moment, passage.points, start, guess, step):
            moment.nodes = start
            moment.shift_nodes(0.0, moment.streams.pressure)
            return False
        # A control that lagged its inlet would start to swing, so it is set by the step's mean.
        count = len(start.enthalpy)
        for correction in range(_MOST_CORRECTIONS if moment.steering.size else 0):
            if missed_by(moment, passage.points, moment.steering, moment.nodes) < _STEERED:
                break
            missed = (passage.points[:count] - moment.nodes.enthalpy) * moment.fed
            moment.shift_nodes(missed / (1 + bool(correction)), moment.nodes.pressure)
            passage = self._passage(step)

        self.books.enter(moment, passage.points, passage.gained, step)
        if self.doses.moving:
            self.doses.advance(moment, self._values, step, self._carrier.slots(moment, step))
            if self.doses.have_changed():
                moment.forget_coefficients()
        self._advance_components(passage.points, step)
        self.contents = contents = passage.contents
        self._held, self._ends = contents.grid.mean(contents.liquid), contents.ends()
        self.steps += 1
        assumed = moment.nodes.enthalpy
        reached = moment.points(moment.junctions, moment.ducts, self._ends, assumed)[:count]
        moment.shift_nodes(reached - assumed, moment.streams.pressure)
        warming = moment.nodes.temperature - start.temperature
        self._trend = warming * start.properties.heat_capacity / step
        return True

    def _advance_components(self, points: Array, step: float) -> None:
        moment = self.moment
        if remembering := [c for c in moment.batch.equipment.components if c.remembers]:
            streams, nodes = moment.streams, moment.nodes
            warming = (points[: len(nodes.enthalpy)] - nodes.enthalpy) * moment.fed
            moment.shift_nodes(warming, nodes.pressure)
            for component in remembering:
                link = component.link
                component.advance(
                    moment.nodes.state(streams.upstream[link], streams.flow[link]), step
                )
            moment.nodes = nodes
