"""Flows and temperatures in turn, until both converge."""

from __future__ import annotations

import numpy as np

from hxdesign.model.errors import SolveError
from hxdesign.model.quantities import Array, Mask
from hxdesign.solver.arrays import max_by
from hxdesign.solver.batch.batch import Batch
from hxdesign.solver.batch.state import Draw
from hxdesign.solver.components.pipe.mesh import Mesh
from hxdesign.solver.coupling.joint_newton import JointNewton
from hxdesign.solver.coupling.load_newton import LoadNewton
from hxdesign.solver.coupling.refinement import Refinement
from hxdesign.solver.hydraulics.newton import Hydraulics
from hxdesign.solver.thermal.temperatures import Thermal

# A copy has converged when an iteration changes no flow by over this share of its circuit's
# largest, and no temperature or pressure by more than this share of the scales below.
_TOLERANCE = 5e-8
_TEMPERATURE_SCALE = 400.0  # K
_PRESSURE_SCALE = 1e5  # Pa
_LEAST_THROUGHPUT = 0.01  # kg/s
_COARSE_ITERATIONS = 2
_ABSURD_FLOW, _ABSURD_ROUNDS = 1e8, 4  # kg/s, and the rounds after which that is divergence
# The rounds after which a circuit goes over to the joint step; more if its loads take Newton's.
_QUICK_ITERATIONS, _LOAD_ITERATIONS = 12, 28
_FILM_KELVINS = 100.0  # in which a plain liquid's film changes by about its own size
_SLOW = 0.2  # a residual above this share of the last one converges slowly
_NEARLY = 1e5  # a residual below which the segments that a pipe needs no longer change
_ALMOST = 300.0  # and one below which too few rounds are left for an early look at them to pay


class Iteration:
    """The iteration over a batch. ``residual`` is each link's last change, over the tolerance.

    A copy has ``settled`` when none is above the ``slack``.
    """

    def __init__(self, batch: Batch, slack: float = 1.0) -> None:
        self.batch, self._slack = batch, slack
        self._mesher = Refinement(batch)
        self.thermal = Thermal(batch, Mesh(batch.pipes, self._mesher.first()))
        self.hydraulics = Hydraulics(batch)
        self.iterations = 0
        self._absurd_rounds = np.zeros(batch.layout.copies, np.intp)
        self._joint = JointNewton(self.thermal, self.hydraulics)
        self._unconverged = self._joint.circuits
        self._loads = LoadNewton(self.thermal, self.hydraulics)
        self._largest = (np.inf, np.inf)  # the last two rounds' largest residuals
        self._warm, self._filmed_at = False, (np.empty(0), np.empty(0))
        self._meshed = np.zeros(batch.layout.copies, bool)
        self.settled = np.zeros(batch.layout.copies, bool)

    def iterate(self) -> None:
        """Update the loads' draw, then the flows and pressures, then the temperatures."""
        batch, thermal, hydraulics = self.batch, self.thermal, self.hydraulics
        layout = batch.layout
        if self.iterations == _COARSE_ITERATIONS:
            self._refine(1.0, ~self.settled)
        elif self._loads.circuits.any():
            self._refine_early()
        careful = self.iterations >= _QUICK_ITERATIONS and bool(self._overdue().any())
        nodes, segments = thermal.nodes, thermal.segments
        before = hydraulics.flow, segments.temperature, segments.wall_temperature

        draw = batch.equipment.draw(nodes)
        guided = careful and self._find_unconverged()
        if guided:
            self._joint.prepare(draw)
        elif self.iterations:
            segments.refresh()
        hydraulics.weigh(segments, nodes, thermal.stratification.weight if guided else 0)
        drawn = draw.flow
        if self.iterations >= _COARSE_ITERATIONS and self._loads.choose(draw, ~self._unconverged):
            drawn, warming = self._loads.step(draw)
            hydraulics.head = hydraulics.head + warming
            if self._largest[1] > _SLOW * self._largest[0]:
                hydraulics.renew_slopes()
        drawing = batch.equipment.drawing
        drawn = np.where(self._unconverged[layout.link_circuit], hydraulics.flow, drawn)
        batch.equipment.set_flow[drawing] = drawn[drawing]
        switched = hydraulics.settle(careful, self._joint if guided else None)
        batch.equipment.take_flows(hydraulics.flow)
        self._march(careful, None if careful else self._lasting_films())
        self.iterations += 1

        self.residual = self._residual(draw, nodes.temperature, nodes.pressure, *before)
        self._by_copy = max_by(layout.link_copy, self.residual, layout.copies)
        self._largest = self._largest[1], float(self._by_copy.max())
        self.settled = self._by_copy <= self._slack
        self.settled[layout.circuit_copy[switched]] = False
        self.settled &= self.iterations > _COARSE_ITERATIONS

    def resume(self) -> None:
        """Go on from this solution, after values of the equipment have changed in place."""
        self.iterations = _COARSE_ITERATIONS + 1
        self._unconverged[:], self._meshed[:], self._by_copy[:] = False, False, np.inf
        self._loads.restart()
        self._largest = np.inf, np.inf
        self._warm = bool(self.batch.pipes.coupled.any() and not self.batch.heated.any())
        self.hydraulics.take_boundaries()
        self.hydraulics.controls.restart()

    def _overdue(self) -> Mask:
        """The circuits that have had their quick rounds, in copies that have not converged."""
        allowed = np.where(self._loads.circuits, _LOAD_ITERATIONS, _QUICK_ITERATIONS)
        waiting = ~self.settled[self.batch.layout.circuit_copy] | ~self._loads.circuits.any()
        return (self.iterations >= allowed) & waiting | self._unconverged

    def _refine_early(self) -> None:
        """Check the mesh of copies that have nearly converged, so that they do so only once."""
        layout = self.batch.layout
        due = (self._by_copy < _NEARLY) & ~self._meshed & (self._largest[1] > _ALMOST)
        due &= max_by(layout.circuit_copy, self._loads.circuits * 1.0, layout.copies) > 0
        if due.any() and (due | self._meshed).mean() > 0.5 and not self._refine(1.5, due):
            self._meshed |= due

    def _find_unconverged(self) -> bool:
        """Hand the circuits whose flows have not converged in turn over to the joint step."""
        layout = self.batch.layout
        answering = self.hydraulics.tree.looped.copy()
        answering[self.batch.equipment.drawing] = True
        self._unconverged |= self._overdue() & (
            max_by(layout.link_circuit, self.residual * answering, layout.circuits) > 1
        )
        return bool(self._unconverged.any())

    def _lasting_films(self) -> Array | None:
        """After a warm start, the last films, if all that has changed since cannot matter.

        In an insulated pipe a film is a small share of the resistance, and so of any error.
        """
        segments, (flux, temperature) = self.thermal.segments, self._filmed_at
        if not (self._warm and len(flux) == segments.mesh.size):
            return None
        march = self.thermal.march
        change = np.abs(segments.mass_flux / flux - 1)
        change += np.abs(segments.temperature - temperature) / _FILM_KELVINS
        matters = segments.mesh.spread(self.batch.pipes.coupled & march.moving)
        error = (change * march.film_share(march.film)).max(where=matters, initial=0)
        return march.film if error < _TOLERANCE else None

    def evaluate(self) -> None:
        """Find the temperatures that the present flows give, on which Newton's step relies."""
        pipes, segments = self.batch.pipes, self.thermal.segments
        if pipes.coupled.any():
            segments.refresh()
            segments.resistance(self.hydraulics.flow[pipes.link])
        self._march(False)

    def _march(self, careful: bool, film: Array | None = None) -> None:
        stratified = self.hydraulics.tree.looped & self._unconverged[self.batch.layout.link_circuit]
        if film is None and self._warm:
            self._filmed_at = self.thermal.segments.mass_flux, self.thermal.segments.temperature
        self.thermal.run(self.hydraulics, stratified, film)
        if careful:
            self.thermal.settle_films(self.hydraulics, stratified)

    def conclude(self) -> bool:
        """Check the converged copies' mesh. Returns False if some must go on, on a finer one."""
        return not self._refine(1.5, self.settled)

    def diverged(self) -> Mask:
        """The copies whose flows have been beyond any real one for a while. Ask once a round."""
        throughput = np.nan_to_num(self.thermal.streams.throughput, nan=np.inf)
        layout = self.batch.layout
        absurd = max_by(layout.circuit_copy, throughput, layout.copies) > _ABSURD_FLOW
        self._absurd_rounds = (self._absurd_rounds + 1) * absurd
        return self._absurd_rounds > _ABSURD_ROUNDS

    def failure(self, copy: int) -> SolveError:
        """The error for a copy that has run out of iterations, at the link of largest residual."""
        layout = self.batch.layout
        start, stop = layout.link_start[copy : copy + 2]
        if self._absurd_rounds[copy] > _ABSURD_ROUNDS:
            flow = np.nan_to_num(np.abs(self.hydraulics.flow[start:stop]), nan=np.inf)
            is_pipe = self.batch.pipe_of[start:stop] >= 0
            return SolveError(
                f"the flow through it grows without bound, past {_ABSURD_FLOW:g} kg/s after "
                f"{self.iterations} iterations. Look here for a demand that no flow can meet, or "
                "for a loop with a pump and next to no loss.",
                layout.link_place(start + int(np.argmax(np.where(is_pipe, 0.5, 1) * flow))),
            )
        link = start + int(np.argmax(self.residual[start:stop]))
        return SolveError(
            f"no convergence after {self.iterations} iteration{'s' * (self.iterations > 1)}; the "
            f"change is largest here, at a flow of {self.hydraulics.flow[link]:.4g} kg/s. Raise "
            "solver.max_iterations, or look here for a flow that has no steady state.",
            layout.link_place(link),
        )

    def _refine(self, slack: float, copies: Mask) -> bool:
        """Give more segments to those of these copies' pipes that need them, if any do."""
        pipes, thermal = self.batch.pipes, self.thermal
        counts = self._mesher.needed(thermal, slack, copies[pipes.copy])
        if np.array_equal(counts, thermal.segments.mesh.counts):
            return False
        thermal.remesh(Mesh(pipes, counts))
        if pipes.coupled.any():
            thermal.segments.resistance(self.hydraulics.flow[pipes.link])
        self._march(False)
        return True

    def _residual(
        self,
        draw: Draw,
        temperature: Array,
        pressure: Array,
        flow: Array,
        inside: Array,
        wall: Array,
    ) -> Array:
        layout, thermal, link = self.batch.layout, self.thermal, self.batch.pipes.link
        streams, nodes, segments = thermal.streams, thermal.nodes, thermal.segments
        throughput = np.maximum(streams.throughput, _LEAST_THROUGHPUT)
        scale = throughput[layout.link_circuit]
        change = np.abs(streams.flow - flow)
        # In a wide, idle loop the round-off of the pressures alone moves some liquid.
        noise = self.hydraulics.tree.looped & (change * self.hydraulics.slope < 1e-8)
        noise &= ~self.batch.equipment.rigid | (change < 1e-5 * scale)
        residual = np.where(noise, 0.0, change / scale)
        # A damped step must not pass for convergence.
        if self._unconverged.any():
            heads = max_by(layout.link_circuit, np.abs(self.hydraulics.head), layout.circuits, 1e3)
            left = np.abs(self._joint.imbalance) / (10 * heads[layout.link_circuit])
            residual = np.maximum(residual, left)
        drawing = self.batch.equipment.drawing
        wanting = np.abs(draw.flow - flow)[drawing] / np.maximum(draw.flow, 1e-3 * scale)[drawing]
        residual[drawing] = np.maximum(residual[drawing], wanting)

        # The temperature of a mere trickle is as uncertain as its flow, and matters as little.
        node_weight = np.minimum(
            1e3 * thermal.mixer.throughflow / throughput[layout.node_circuit], 1
        )
        at_nodes = np.maximum(
            np.abs(nodes.temperature - temperature) * node_weight / _TEMPERATURE_SCALE,
            np.abs(nodes.pressure - pressure) / np.maximum(np.abs(pressure), _PRESSURE_SCALE),
        )
        residual = np.maximum(
            residual, np.maximum(at_nodes[layout.source], at_nodes[layout.target])
        )
        moved = np.abs(segments.temperature - inside)
        if segments.wall_temperature is not segments.temperature:
            moved = np.maximum(moved, np.abs(segments.wall_temperature - wall))
        weight = np.minimum(1e3 * streams.size / scale, 1)[link] / _TEMPERATURE_SCALE
        residual[link] = np.maximum(residual[link], segments.mesh.largest(moved) * weight)
        return np.where(np.isnan(residual), np.inf, residual / _TOLERANCE)
