"""Flows and pressures at frozen temperatures: a damped Newton iteration.

Round every loop, and between held pressures, the drops Δp(m) + ρ g Δz of the links sum to zero.
"""

from __future__ import annotations

from typing import Protocol

import numpy as np

from hxdesign.model.quantities import GRAVITY, Array, Indices, Mask
from hxdesign.solver.arrays import filled, max_by, sum_by
from hxdesign.solver.batch.batch import Batch
from hxdesign.solver.batch.state import Nodes
from hxdesign.solver.components.pipe.segments import Segments
from hxdesign.solver.hydraulics.controls import Controls
from hxdesign.solver.hydraulics.regulation import OPEN, SHUT, Regulation
from hxdesign.solver.hydraulics.spanning_tree import SpanningTree

_SMALL_STEP = 0.1  # a smaller relative change of flow is trusted without a line search
_MOST_STEPS = 60
_CUT_OFF_SLOPE = 1e8  # Pa per kg/s: how hard the unmet flow of a cut-off part pushes on valves
_UNYIELDING = 1e10  # times its slope, at which a link as good as holds its flow
_STARTING_PUSH = 10.0  # Pa


class Guide(Protocol):
    """Takes over the step in some circuits."""

    circuits: Mask

    def step(self, imbalance: Array) -> tuple[Array, Array]: ...


class Hydraulics:
    """Holds the flows and pressures, and the state of the ``controls`` and ``regulation``.

    ``head`` is the weight of each link's column of liquid.
    """

    tree: SpanningTree
    segments: Segments
    damping: Array | float = 0.0  # a further loss in each pipe, in Pa per kg/s
    slack = (
        0.0  # a change of a pipe's flow counts against at least this share of the loops' mean flow
    )

    def __init__(self, batch: Batch) -> None:
        self.layout, self.equipment, self._pipes = batch.layout, batch.equipment, batch.pipes
        count = self.layout.link_count
        self.flow, self.loss, self.slope, self.head = np.zeros((4, count))
        self.density = np.zeros(count)
        self.pressure = batch.starting_pressure()
        self.controls = Controls(batch)
        self._is_load = self.equipment.marked("is_load")
        consumers = np.flatnonzero(self._is_load & ~self.equipment.marked("lifts"))
        self.regulation = Regulation(self.layout, self.equipment.set_points, consumers)
        self._held = filled(self.layout.held_pressure, 0)
        self._started, self._is_pipe = False, batch.pipe_of >= 0
        self._heat_sources = self.equipment.marked("heats")
        self._heat_sources[self._pipes.link] = batch.heated

    def take_boundaries(self) -> None:
        """Go on from the present flows, after held pressures or constraints have changed."""
        self._held = filled(self.layout.held_pressure, 0)
        if self._started and (self.equipment.shut != self._shut).any():
            self._span()

    def weigh(self, segments: Segments, nodes: Nodes, stratified: Array | float) -> None:
        """Take the densities and viscosities for the next ``settle``."""
        self.segments, layout = segments, self.layout
        self.equipment.take_state(nodes, self.flow)
        self.regulation.foreseen = np.zeros(self.regulation.count)
        node_density = nodes.properties.density
        at_source, at_target = node_density[layout.source], node_density[layout.target]
        self.density = np.where(self.flow >= 0, at_source, at_target)
        ends = (at_source + at_target) / 2
        column = ends.copy()
        column[self._pipes.link] = segments.mesh.mean(segments.bulk.density)
        self.stratified_excess = GRAVITY * layout.rise * (ends - column)
        self.head = GRAVITY * layout.rise * column + stratified * self.stratified_excess

    def settle(self, careful: bool, guide: Guide | None = None) -> Mask:
        """Find the flows and pressures. Returns the circuits in which a valve has just switched."""
        if not self._started:
            self._start()
        switched = np.zeros(self.layout.circuits, bool)
        for attempt in range(20):
            if attempt and guide:
                self._newton_in(switched | ~guide.circuits)
            else:
                self._newton(careful or attempt > 0, guide)
            circuits = self.controls.switch(self.flow, self._spare_pressure())
            if not circuits.any():
                break
            switched |= circuits
            self._span()
        if not self._started:
            self._started = True
            self._stir()
        return switched

    def _newton_in(self, circuits: Mask) -> None:
        """Solve these circuits anew. The others keep the step that their guide has given them."""
        layout, regulation = self.layout, self.regulation
        links = ~circuits[layout.link_circuit]
        kept = [
            (owner, name, where, getattr(owner, name)[where])
            for owner, names, where in (
                (self, ("flow", "loss"), links),
                (self, ("pressure",), ~circuits[layout.node_circuit]),
                (regulation, ("effort", "state"), links[regulation.link]),
            )
            for name in names
        ]
        self._newton(True)
        for owner, name, where, values in kept:
            getattr(owner, name)[where] = values

    def follow(self, pressures: bool) -> bool:
        """Move the flows to those that are now set, by one step with the last factors.

        No closure is called: each pipe's resistance goes on in a straight line from where it was
        last found. Returns False, and does nothing, if the change is large or a control may answer
        it. The ``pressures`` follow too only if it is small in every pipe.
        """
        controls, equipment, tree, link = self.controls, self.equipment, self.tree, self._pipes.link
        if self._evaluated_at is None or self._steering.any() or equipment.dispatch.active:
            return False
        if (controls.closed | controls.wide_open).any() or np.count_nonzero(self.damping):
            return False
        found_at = self._evaluated_at
        flow = tree.completed(controls.with_set_flows(self.flow), self.layout.inflow)
        growth = (np.abs(flow) - np.abs(found_at)) / (np.abs(found_at) + self._linear_flow)
        if pressures and (equipment.adapts or (np.abs(growth) > _SMALL_STEP)[~tree.looped].any()):
            return False
        if pressures and self._sloped_at is not found_at:
            self._find_exponents()
        loss = self._losses(flow)[0]
        if pressures or tree.chords.size:
            rise = (self._exponent - 1) * growth[link]
            loss[link] = self._resistance * flow[link] * (1 + rise.clip(-0.5, 1))
        step = tree.step(loss + self.head, self._held)
        flow += step
        turned = (flow * found_at <= 0) & (flow != found_at)
        turned[link] = False
        if turned.any() or np.abs(flow - found_at).sum() > _SMALL_STEP * np.abs(flow).sum():
            return False
        self.flow = flow
        if pressures:
            self.loss = loss + self.slope * step
            self._find_pressures(self.loss + self.head, True)
        return True

    def _spare_pressure(self) -> Array:
        """What each link has beyond its own loss, which decides whether a valve switches.

        A flow that has no path, or a control that cannot do its task, adds the pressure that
        it would build up. That stays out of the solution, where it would spoil the temperatures.
        """
        spare, at, urge = self.differentials() - self.loss, self.cut_off, self.regulation.urge
        if at.size or urge is not None:
            unmet = np.zeros_like(spare)
            unmet[at] = _CUT_OFF_SLOPE * (self.flow - self.controls.set_flow)[at]
            built_up = self.tree.pressures(unmet) + (0 if urge is None else self._respond(urge)[1])
            spare += built_up[self.layout.source] - built_up[self.layout.target]
        return spare

    def _stir(self) -> None:
        """Push on idle heat sources in a loop with heights, which may circulate by itself."""
        layout, circuit = self.layout, self.layout.link_circuit
        hilly = max_by(circuit, np.abs(layout.rise), layout.circuits)[circuit] > 0
        idle = np.abs(self.flow) < 1e-5 + 0.01 * self._linear_flow
        pushed = np.flatnonzero(self._heat_sources & self.tree.looped & hilly & idle)
        if pushed.size:
            # Unequal pushes cannot cancel. Warmed liquid rises, where there is a choice.
            rank = (pushed - np.array(layout.link_start)[layout.link_copy[pushed]]) % 16
            self.head[pushed] -= (
                _STARTING_PUSH * 0.7**rank * np.where(layout.rise[pushed] < 0, -1, 1)
            )
            self._newton(True)

    def _start(self) -> None:
        """First flows, as if each loss were linear: the same however the links are drawn."""
        pipes, equipment = self._pipes, self.equipment
        usual = equipment.usual_flows()
        loss, self._usual_slope = self._losses(usual)
        at_one_metre_a_second = pipes.area / self.segments.specific_volume
        self._usual_slope[pipes.link] = self.segments.resistance(at_one_metre_a_second)
        self.regulation.choose_slopes(self._usual_slope)
        self._span()
        if self.regulation.count:
            slope = self._conditioned(self._usual_slope)
            stiff = self.regulation.start(self.tree.in_tree)
            slope[self.regulation.link] += _UNYIELDING * stiff * self.regulation.slope
            self._linearise(slope)
            self.regulation.survey(self._respond)
        flow = self.tree.completed(self.controls.set_flow * self.controls.fixed, self.layout.inflow)
        offset = np.zeros_like(flow)
        offset[equipment.movers] = (loss - self._usual_slope * usual)[equipment.movers]
        self._linearise(self._conditioned(self._usual_slope))
        drop = offset + self._usual_slope * flow + self.head
        self.flow = flow + self.tree.step(drop, self._held)

    def _span(self) -> None:
        fixed, self._shut = self.controls.fixed, self.equipment.shut
        spare = fixed & (self.equipment.shut | self.controls.closed | self.equipment.regulator)
        # A control stays out of the tree if it can, so that its flow is exactly zero when it shuts.
        regulation, order = self.regulation, self._usual_slope.copy()
        points = regulation.points
        order[points.link] = 1e30 * (1 + (points.after >= 0) + points.follows + 2 * ~points.pump)
        order[points.link[points.partner > points.link]] *= 2
        order[fixed] = self._is_load[fixed]
        self.tree = SpanningTree(self.layout, ~fixed, spare, order)
        self.cut_off = np.flatnonzero(fixed & self.tree.in_tree)
        yielding = ~self.equipment.rigid
        yielding[points.link] = True
        self._looped = np.flatnonzero(self.tree.looped & yielding)
        circuit = self.layout.link_circuit[points.link]
        self._steering = sum_by(circuit, self.tree.looped[points.link], self.layout.circuits) > 0
        self._gains_known = False
        self._sloped_at: Array | None = None
        self._evaluated_at: Array | None = None
        # Below a Reynolds number of about 200, a pipe's loss is linear and any step is safe.
        self._linear_flow = np.zeros(self.layout.link_count)
        viscosity = self.segments.bulk.viscosity[self.segments.mesh.first]
        pipes = self._pipes
        self._linear_flow[pipes.link] = 200 * viscosity * pipes.area / pipes.hydraulic_diameter
        self._linear_flow += 1e-4 * self.equipment.usual_flows() + 1e-300
        self._linear_flow[points.link] = 1 / regulation.slope

    def _losses(self, flow: Array) -> tuple[Array, Array]:
        loss, slope = self.equipment.losses(flow)
        loss[self.regulation.link] += self.regulation.drop
        return loss, slope

    def _evaluate(self, flow: Array) -> Array:
        """Each link's whole pressure drop at these flows. Leaves ``loss`` at them."""
        link = self._pipes.link
        self.loss, self.slope = self._losses(flow)
        self._evaluated_at = flow
        self._resistance = self.segments.resistance(flow[link]) + self.damping
        self.loss[link] = self._resistance * flow[link]
        return self.loss + self.head

    def renew_slopes(self) -> None:
        """Find the pipes' slopes anew at the next step, however little the flows have moved."""
        self._sloped_at = None

    def imbalance(self) -> Array:
        """The sum of the drops round each loop at the present flows, on its closing link."""
        if not self.tree.chords.size:
            return np.zeros_like(self.flow)
        slope, drop = self.slope, self._evaluate(self.flow)
        self.slope = slope
        return self._unbalanced(drop)

    def _unbalanced(self, drop: Array) -> Array:
        tree, layout = self.tree, self.layout
        self._tree_pressure = pressure = tree.pressures(drop, self._held)
        left: Array = drop - pressure[layout.source] + pressure[layout.target]
        on_chords: Array = left * (tree.looped & ~tree.in_tree)
        return on_chords

    def _absorbed(self, drop: Array) -> Array:
        """The loops' imbalance, once each control that closes one has taken it up in its effort."""
        left, regulation = self._unbalanced(drop), self.regulation
        taken = left[regulation.link] * (regulation.state != OPEN)
        regulation.add_drop(-taken)
        for values in (left, drop, self.loss):
            values[regulation.link] -= taken
        return left

    def _relative(self, change: Array) -> Array:
        at = self._looped
        flow = np.abs(self.flow[at])
        slack = self.slack * flow.sum() / len(at) * self._is_pipe[at] if self.slack else 0.0
        return np.abs(change[at]) / (flow + self._linear_flow[at] + slack)

    def _newton(self, careful: bool, guide: Guide | None = None) -> None:
        tree, link = self.tree, self._pipes.link
        self.flow = tree.completed(self.controls.with_set_flows(self.flow), self.layout.inflow)
        drop = self._evaluate(self.flow)
        if not tree.chords.size:
            self.slope[link] = 2 * self._resistance
        regulation, steering = self.regulation, self._steering
        if guide:
            steering = steering & ~guide.circuits
        for _ in range(_MOST_STEPS if tree.chords.size else 0):
            last = self._sloped_at
            if (
                careful
                or last is None
                or self._relative(self.flow - last).max() > _SMALL_STEP + self.slack
            ):
                self._find_exponents()
            self.slope[link] = self._exponent * self._resistance
            self.slope = self._conditioned(self.slope)
            self._linearise(self.slope)
            step = tree.step(drop, self._held)
            if guide:
                step[guide.circuits[self.layout.link_circuit]] = 0
            if steering.any():
                step = self._regulate(drop, step, steering)
            if self._relative(step).max() < (1e-5 if careful else _SMALL_STEP):
                self.flow, change = self.flow + step, self.slope * step
                drop += change
                self.loss += change
                break
            drop = self._search(drop, step)
        if guide:
            step, change = guide.step(self._absorbed(drop))
            self.flow, drop = self.flow + step, drop + change
            regulation.add_drop((change - self.slope * step)[regulation.link] * self._steers())
            self._absorbed(drop)
            regulation.keep(self.flow, guide.circuits & self._steering)
        self._find_pressures(drop, bool(guide or not steering.all()))

    def _find_pressures(self, drop: Array, regulate: bool) -> None:
        """From these drops, after the controls have met their set-points if they have yet to."""
        regulation, tree = self.regulation, self.tree
        if regulation.count and regulate:
            step = self._regulate(drop, np.zeros(len(drop)), np.ones(self.layout.circuits, bool))
            self.flow, drop = self.flow + step, drop + self.slope * step
        shut = regulation.link[regulation.state == SHUT]
        if shut.size:
            self.flow[shut] = 0
            self.flow = tree.completed(self.flow, self.layout.inflow)
        self.pressure = tree.pressures(drop, self._held)

    def _linearise(self, slope: Array) -> None:
        self._tree_slope = slope.copy()
        self._tree_slope[self.regulation.link] += self.regulation.slope
        self.tree.linearise(self._tree_slope)
        self._gains_known &= not self._steering.any()  # with no control in a loop, they are fixed

    def _respond(self, push: Array) -> tuple[Array, Array]:
        """The change of flows and of pressures when these drops are added to the links."""
        step = self.tree.step(push)
        return step, self.tree.pressures(push + self._tree_slope * step)

    def _regulate(self, drop: Array, step: Array, circuits: Mask) -> Array:
        """The step with which these circuits also meet their set-points. Updates ``drop``."""
        regulation, link = self.regulation, self.regulation.link
        if not self._gains_known:
            limiting = self.equipment.regulator & self.controls.fixed & ~self.controls.closed
            regulation.linearise(self._respond, np.flatnonzero(limiting & ~self._is_load))
            self._gains_known = True
        pressure = self.tree.pressures(drop + self._tree_slope * step, self._held)
        before = regulation.drop
        push = regulation.solve(self.flow + step, step, pressure, self.head, circuits)
        change = regulation.drop - before
        drop[link] += change
        self.loss[link] += change
        return step + self.tree.step(push) if self._steering.any() else step

    def _steers(self) -> Mask:
        """The controls of the circuits in which one lies in a loop, and so steers the flows."""
        steers: Mask = self._steering[self.layout.link_circuit[self.regulation.link]]
        return steers

    def regulation_residual(self) -> Array:
        """How far the controls were from their set-points at the last imbalance, in its terms."""
        residual = np.zeros_like(self.flow)
        if self._steering.any():
            found = self.regulation.residual(self.flow, self._tree_pressure, self.head)
            residual[self.regulation.link] = found * self._steers()
        return residual

    def regulation_entries(self, pressure: int) -> list[tuple[Indices, Indices, Array]]:
        """What the controls add to a Jacobian whose pressures start at this column."""
        if not self._steering.any():
            return []
        steers = self._steering[self.layout.link_circuit]
        entries = self.regulation.entries(pressure, self.slope)
        return [(rows, columns, values * steers[rows]) for rows, columns, values in entries]

    def _find_exponents(self) -> None:
        """The local power of flow with which each pipe's loss rises."""
        nudge, segments, flow = 1e-5, self.segments, self._evaluated_at
        assert flow is not None
        unmoved = segments.friction.copy(), segments.mass_flux
        nudged = segments.resistance(flow[self._pipes.link] * (1 + nudge)) + self.damping
        segments.friction, segments.mass_flux = unmoved
        self._exponent = np.clip(1 + (nudged / self._resistance - 1) / nudge, 0.1, 1e3)
        self._sloped_at = flow

    def _conditioned(self, slope: Array) -> Array:
        """The slopes, kept within the range that the nodal matrix can resolve."""
        at, circuit = self._looped, self.layout.link_circuit
        steepest = max_by(circuit[at], slope[at], self.layout.circuits)
        slope = slope.copy()
        slope[at] = np.maximum(slope[at], 1e-13 * steepest[circuit[at]])
        return slope

    def _search(self, drop: Array, step: Array) -> Array:
        """Move along the step, in each circuit, no further than about its least dissipation."""
        circuit, circuits = self.layout.link_circuit, self.layout.circuits
        descent = sum_by(circuit, self.slope * step**2, circuits)
        short = max_by(circuit[self._looped], self._relative(step), circuits) < 1e-5
        share, start = np.ones(circuits), self.flow
        for _ in range(40):
            self.flow = start + share[circuit] * step
            new = self._evaluate(self.flow)
            gain = sum_by(circuit, (new - drop) * step, circuits)
            overshot = ~(gain <= 1.4 * descent) & ~short
            if not overshot.any():
                break
            share[overshot] *= np.clip(np.sqrt(descent[overshot] / gain[overshot]), 0.03, 0.7)
        return new

    def differentials(self, at: Indices | slice = slice(None)) -> Array:
        """The differential pressure across these links, beyond the weight of their liquid."""
        layout = self.layout
        left: Array = self.pressure[layout.source[at]] - self.pressure[layout.target[at]]
        return left - self.head[at]
