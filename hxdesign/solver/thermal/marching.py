"""Marching enthalpy along all pipes at once.

With its coefficients frozen, a segment maps its inlet enthalpy to its outlet linearly: the gap to
the enthalpy at the surroundings' temperature decays exponentially, so it can never overshoot.
"""

from __future__ import annotations

import numpy as np

from hxdesign.model.quantities import GRAVITY, Array
from hxdesign.solver.arrays import approach
from hxdesign.solver.batch.batch import Batch
from hxdesign.solver.batch.state import TEMPERATURES, Streams, Transfer
from hxdesign.solver.components.pipe.segments import Segments

_CLOSE = 0.05  # K


class March:
    """One pass. ``compose`` gives each pipe's map, and ``unfold`` the states inside it.

    ``capacity`` is each segment's mean heat capacity between its liquid and its surroundings.
    """

    def __init__(
        self, batch: Batch, segments: Segments, streams: Streams, film: Array, capacity: Array
    ) -> None:
        self._batch, self.segments, self._streams = batch, segments, streams
        self.mesh = mesh = segments.mesh
        self.film = film
        pipes, walls = batch.pipes, batch.walls
        self.moving = streams.moving[pipes.link]
        self.flow = streams.divisor[pipes.link]
        self._upstream = streams.upstream[pipes.link]
        self._lift = GRAVITY * streams.climb[pipes.link] / mesh.counts
        self._lay_pressures()
        self._face_surroundings()

        # The enthalpy at the surroundings' temperature changes along the pipe with the pressure.
        liquids, inlet_pressure = pipes.liquids, streams.pressure[self._upstream]
        middle = (inlet_pressure + streams.pressure[streams.downstream[pipes.link]]) / 2
        level = liquids.enthalpy(self.surroundings, middle)
        per_pascal = (liquids.enthalpy(self.surroundings, middle + 1e4) - level) / 1e4
        level, per_pascal = mesh.spread(level - per_pascal * middle), mesh.spread(per_pascal)
        self._level = level + per_pascal * self.pressure
        self._level_fall = per_pascal * self._fall

        self.run = run = pipes.length * pipes.parallel / mesh.counts
        added = walls.flux * walls.perimeter * run / self.flow
        self._gain = mesh.spread(added - self._lift) + self._level_fall
        self.exponent = (
            mesh.spread(run * ~batch.exchanging / self.flow) * self.conductance / capacity
        )
        self.factor, self._mean_factor = approach(self.exponent)
        half = self._level_fall / 2
        self.term = (
            self._level - half - self.factor * (self._level + half) + self._mean_factor * self._gain
        )

    def _lay_pressures(self) -> None:
        """Share each pipe's drop among its segments, as their friction and their weight do."""
        mesh, segments, streams = self.mesh, self.segments, self._streams
        link = mesh.pipes.link
        inlet = streams.pressure[self._upstream]
        whole = inlet - streams.pressure[streams.downstream[link]]
        if mesh.size == mesh.pipes.count:
            self._fall, self.pressure = whole, inlet - whole / 2
            return
        fall = mesh.spread(self._lift) * segments.bulk.density
        weights = segments.friction_weights()
        fall += weights * mesh.spread((whole - mesh.total(fall)) / mesh.total(weights))
        fallen = mesh.carried(fall)
        self._fall, self.pressure = fall, mesh.spread(inlet) - fallen + fall / 2

    def _face_surroundings(self) -> None:
        """Each segment's conductance per metre of tube, and each pipe's surroundings."""
        mesh, walls = self.mesh, self._batch.walls
        resistance = mesh.spread(walls.resistance)
        if not walls.lumped.all():
            resistance = resistance + mesh.spread(~walls.lumped) / (
                self.film * mesh.spread(walls.perimeter)
            )
        self.surroundings = walls.surroundings
        if walls.paired.size:
            # A buried pipe sees ground that its neighbour, at its mean temperature, has warmed.
            other = walls.partner
            coupling = walls.mutual_resistance / mesh.mean(resistance)[other] * self.moving[other]
            warmth = mesh.mean(self.segments.temperature)[other] - walls.surroundings[other]
            self.surroundings = walls.surroundings.copy()
            self.surroundings[walls.paired] += coupling * warmth
            relief = np.zeros(mesh.pipes.count)
            relief[walls.paired] = coupling * walls.mutual_resistance
            resistance = resistance - mesh.spread(relief)
        self.conductance = 1 / resistance

    def compose(self, into: Transfer) -> None:
        """Chain each pipe's segments into the map from its inlet to its outlet."""
        mesh = self.mesh
        self._factors, self._terms = self.factor, self.term
        if mesh.size > mesh.pipes.count:
            self._factors = mesh.carried(self.factor * (mesh.rank == 0), self.factor)
            self._terms = mesh.carried(self.term, self.factor)
        into.factor[mesh.pipes.link] = self._factors[mesh.last]
        into.term[mesh.pipes.link] = self._terms[mesh.last]

    def outlets(self, node_enthalpy: Array) -> Array:
        """The enthalpy at the end of each segment. The maps are then spent."""
        self._entering = node_enthalpy[self._upstream]
        outlets: Array = self._factors * self.mesh.spread(self._entering) + self._terms
        del self._factors, self._terms, self.factor, self.term
        return outlets

    def unfold(self, outlets: Array, exchanged: Array | float) -> None:
        """Find each segment's mean state. ``exchanged`` is its J/kg from another stream."""
        mesh = self.mesh
        self.inlets = np.empty(mesh.size)
        self.inlets[1:] = outlets[:-1]
        self.inlets[mesh.first] = self._entering
        self._outlets, self._exchanged = outlets, exchanged
        self._gap = self.inlets - self._level - self._level_fall / 2
        del self._level_fall
        exponent = self.exponent
        lag = np.where(exponent > 1e-5, (1 - self._mean_factor) / np.maximum(exponent, 1e-5), 0.5)
        self._mean_gap = self._mean_factor * (self._gap + exchanged / 2) + lag * self._gain
        self.temperature = self._temperature(self._mean_gap)

    def _temperature(self, gap: Array) -> Array:
        found = self.mesh.liquids.temperature(self._level + gap, self.pressure)
        return np.clip(found, *TEMPERATURES, out=found)

    def centre_temperatures(self) -> Array:
        """At the middle of each segment, which in a long one is not its mean."""
        decay, mean = approach(self.exponent / 2)
        return self._temperature(decay * (self._gap + self._exchanged / 2) + mean * self._gain / 2)

    def gains(self) -> Array:
        """The heat that each segment has taken up, in J/kg."""
        gains: Array = self._outlets - self.inlets + self.mesh.spread(self._lift)
        return gains

    def inlet_pressures(self) -> Array:
        inlets: Array = self.pressure + self._fall / 2
        return inlets

    def capacity(self) -> Array:
        """For the next pass."""
        local = self.segments.bulk.heat_capacity
        difference = self.temperature - self.mesh.spread(self.surroundings)
        # Close to the surroundings, the quotient gives way smoothly to the local value.
        secant = (self._mean_gap * difference + _CLOSE**2 * local) / (difference**2 + _CLOSE**2)
        bounded: Array = np.clip(secant, 0.5 * local, 2 * local, out=secant)
        return bounded

    def film_share(self, film: Array) -> Array:
        """The share of each segment's resistance to its surroundings that lies in this film."""
        share: Array = self.conductance / (film * self.mesh.spread(self._batch.walls.perimeter))
        return share

    def wall_temperatures(self, temperature: Array, film: Array) -> Array:
        """The temperatures of the wetted wall, from the heat that crosses the film."""
        mesh, walls = self.mesh, self._batch.walls
        film_share = np.minimum(self.film_share(film), 1)
        wall: Array = temperature + film_share * (mesh.spread(self.surroundings) - temperature)
        if walls.flux.any():
            wall += mesh.spread(walls.flux) / film
        return wall

    def wall_heat(self) -> Array:
        """What each pipe gains through its own wall. That of an exchanger is found with it."""
        pipes, walls = self._batch.pipes, self._batch.walls
        fixed = walls.flux * walls.perimeter * pipes.length * pipes.parallel
        drawn = self.mesh.total(self.exponent * self._mean_factor * self._gap)
        drawn = drawn + self.mesh.total((1 - self._mean_factor) * self._gain)
        return np.where(self.moving, fixed - self.flow * drawn * walls.exposed, 0.0)
