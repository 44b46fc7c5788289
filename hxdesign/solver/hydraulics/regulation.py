"""The set-points of valves and pumps, solved together inside each Newton step.

About the present flows the network is linear, so every flow and pressure is linear in the efforts
of its controls. Each control then adds one equation, which its state chooses:

    open     effort = 0        holding  error = 0
    shut     flow = 0          full     flow = its most

That is a small dense system for each circuit. States change until none contradicts its solution,
which is principal pivoting on a linear complementarity problem. The spanning tree never changes:
it sees each control as a link with an extra slope, which the equations here take off again.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hxdesign.model.quantities import Array, Indices, Mask
from hxdesign.solver.arrays import argmin_by, finite, max_by, sum_by
from hxdesign.solver.batch.layout import Layout
from hxdesign.solver.batch.set_points import SetPoints
from hxdesign.solver.hydraulics.zones import Zones

OPEN, HOLDING, SHUT, FULL = range(4)
# Every equation gives way by this share of its change of effort. So one that cannot be met asks
# for an absurd effort, whose sign says what must change state, and the matrix is never singular.
_GIVE = 1e-10
_ABSURD = 1e8  # Pa
_MARGIN = 1e-5  # Pa, before a state changes
STIFF = 1e7  # the gain with which the joint Newton step sees a set-point held
_FORESIGHT = 0.3  # the largest share of its flow by which a control aims ahead
_TOGETHER = 4  # rounds in which all states may change at once

Respond = Callable[[Array], tuple[Array, Array]]


class _Linear(NamedTuple):
    """Values, and their gains against the push of each control of the same circuit."""

    value: Array
    gain: Array

    def at(self, push: Array) -> Array:
        found: Array = self.value + (self.gain * push).sum(axis=1)
        return found


class Regulation:
    """Arrays over the controls. One that has ``failed`` could not do its task, and gave way.

    ``slope`` is the extra slope that the spanning tree sees. ``urge`` is the change of each link's
    drop that those which failed were calling for, or None.
    """

    def __init__(self, layout: Layout, points: SetPoints, consumers: Indices) -> None:
        self._layout, self.points, self.link = layout, points, points.link
        self.count = count = len(self.link)
        self._circuit = layout.link_circuit[self.link]
        found, self._block = np.unique(self._circuit, return_inverse=True)
        order = np.argsort(self._block, kind="stable")
        self._slot = np.empty(count, np.intp)
        self._slot[order] = np.arange(count) - np.searchsorted(
            self._block[order], self._block[order]
        )
        self._blocks, self._slots = len(found), int(self._slot.max(initial=-1)) + 1
        self._unit = np.eye(self._slots)[self._slot]
        self.of_link = np.full(layout.link_count + 1, -1)
        self.of_link[self.link] = np.arange(count)
        self._before, self._partner = self.of_link[points.after], self.of_link[points.partner]
        self._next = np.full(count + 1, -1)
        self._next[self._before] = np.arange(count)
        self._sign = np.where(points.pump, -1.0, 1.0)
        self._sense = np.ones(count)
        self.zones = Zones(layout, points, consumers)
        self.state = np.where(points.pump, np.where(self._before < 0, HOLDING, SHUT), OPEN)
        self._inlet = ~points.pump & (points.partner != self.link)  # one of a mixing valve's two
        self.state[self._inlet & (points.partner < self.link)] = HOLDING
        self.effort = np.where(points.zoned, points.target, 0.0)
        self.slope, self.foreseen = np.zeros((2, count))
        self.failed = np.zeros(count, bool)
        self.urge: Array | None = None

    @property
    def drop(self) -> Array:
        """What each adds to the pressure drop of its link."""
        return self._sign * self.effort

    def is_shut(self, links: Indices) -> Mask:
        """Whether each of these links is a control that has shut."""
        shut: Mask = np.append(self.state, OPEN)[self.of_link[links]] == SHUT
        return shut

    def pump_states(self, moving: Mask) -> Any:
        """The state of each control, in a pump's words. An idle one lets flow pass, and no more."""
        state = np.where(self.points.follows, self.state[self._partner], self.state)
        words = np.array(["idle", "regulating", "off", "at capacity"])[state]
        return np.where(moving[self.link] | (state == HOLDING), words, "off")

    def resting(self) -> Indices:
        """The links of the controls whose flow is at a limit."""
        return self.link[self.state >= SHUT]

    def add_drop(self, change: Array) -> None:
        """Take a change of ``drop`` that another step has made."""
        self.effort = self.effort + self._sign * change

    def start(self, in_tree: Mask) -> Mask:
        """Shut the valves that no flow depends on, lest they short the circuit.

        Returns the controls whose flow will not answer to the pumps.
        """
        spare = ~in_tree[self.link]
        self.state[~self.points.pump & ~self._inlet & spare] = SHUT
        supplies = self._inlet & (self.points.partner > self.link)
        unyielding: Mask = supplies | spare & ((self.state == SHUT) | self.points.follows)
        return unyielding

    def survey(self, respond: Respond) -> None:
        """Find each pump's zone, and which way each valve acts, once and for all."""
        points, zones = self.points, self.zones
        self.linearise(respond, self.link[:0])
        _, _, apart, across = self._gains
        zones.draw(-across, self._slot, np.where(points.follows, self._partner, self._before))
        zones.find_gates(across, apart, self._slot)
        self._sense[points.either_way & (apart[np.arange(self.count), self._slot] > 0)] = -1

    def choose_slopes(self, usual: Array) -> None:
        """Any slope would do; the geometric mean of the circuit's loses the fewest digits."""
        circuit, circuits = self._layout.link_circuit, self._layout.circuits
        lossy = usual > 0
        logs = sum_by(circuit[lossy], np.log(usual[lossy]), circuits) + np.log(1e4)
        self.slope = np.exp(logs / (sum_by(circuit, lossy * 1.0, circuits) + 1))[self._circuit]

    def linearise(self, respond: Respond, limiters: Indices) -> None:
        """Find the gains. ``respond`` gives the change of flows and pressures for one of drops.

        The ``limiters`` are the valves that hold their flow at present.
        """
        points, zones = self.points, self.zones
        zones.measure_at(zones.consumers)
        if limiters.size:
            push = np.zeros(self._layout.link_count)
            push[self.link[points.zoned]] = -1
            zones.look_past(limiters, respond(push)[1])
        own, partner, apart = np.zeros((3, self.count, self._slots))
        across = np.zeros((len(zones.consumers), self._slots))
        for slot in range(self._slots):
            push = np.zeros(self._layout.link_count)
            push[self.link[self._slot == slot]] = 1
            flow, pressure = respond(push)
            own[:, slot], partner[:, slot] = flow[self.link], flow[points.partner]
            apart[:, slot], across[:, slot] = self._apart(pressure), zones.across(pressure)
        self._gains = own, partner, apart, across
        lone = self._slots == 1 and points.zoned.all() and not (own.any() or limiters.size)
        self._plain = lone and (across == -1).all() and np.isinf(points.most_flow).all()

    def _apart(self, pressure: Array) -> Array:
        high, low = self.points.high, self.points.low
        return np.where(high < 0, 0, pressure[high]) - np.where(low < 0, 0, pressure[low])

    def solve(
        self, flow: Array, step: Array, pressure: Array, head: Array, circuits: Mask
    ) -> Array:
        """The push on each link that meets these circuits' set-points, after this plain ``step``.

        ``flow`` and ``pressure`` include the step. Leaves the new efforts and states.
        """
        if (
            self._plain
            and circuits.all()
            and (rise := self._lift(flow, pressure, head)) is not None
        ):
            return rise
        points, zones, link, slope = self.points, self.zones, self.link, self.slope
        own, partner, apart, across = self._gains
        self._flow = _Linear(flow[link], own)
        self._effort = _Linear(
            self.effort + self._sign * slope * step[link],
            self._sign[:, None] * (self._unit + slope[:, None] * own),
        )
        by_own, by_partner = slope * points.own_weight, slope * points.partner_weight
        self._error = _Linear(
            self._sense * (self._apart(pressure) - points.target)
            + slope * self.foreseen * self._inlet
            + by_own * flow[link]
            + by_partner * flow[points.partner],
            self._sense[:, None] * apart + by_own[:, None] * own + by_partner[:, None] * partner,
        )
        self._across = _Linear(zones.across(pressure) - head[zones.measured], across)
        gated, valves, weight = zones.gates
        if gated.size:
            self._across = _Linear(self._across.value, across.copy())
            np.add.at(self._across.value, gated, weight * self._effort.value[valves])
            np.add.at(self._across.gain, gated, weight[:, None] * self._effort.gain[valves])
        self._step = step[link]
        self._scale = max_by(self._layout.link_circuit, np.abs(flow), self._layout.circuits, 1e-3)
        self.failed[:], self.urge = False, None
        zones.find_worst(self._across.value, 0.0)

        self._active = circuits[self._circuit]
        for turn in range(20 + 2 * self._slots):
            push = self._push()
            push[self._block[~self._active]] = 0
            if not self._pivot(push, turn):
                break
        self.effort = finite(self._effort.at(push[self._block]))
        return self._on_links(push)

    def _lift(self, flow: Array, pressure: Array, head: Array) -> Array | None:
        """The usual case, which needs no pivoting: each circuit has one pump, in no loop.

        Its rise reaches all its consumers alike. Returns None unless each goes on holding one.
        """
        zones = self.zones
        across = zones.across(pressure) - head[zones.measured]
        zones.find_worst(across, 0.0)
        lack = self.points.target - across[zones.worst]
        effort = self.effort + lack
        holds = (self.state == HOLDING) & (zones.worst >= 0) & (flow[self.link] >= 0)
        if not (holds & (effort >= 0) & (effort < _ABSURD)).all():
            return None
        self.effort, self.failed[:], self.urge = effort, False, None
        push = np.zeros(self._layout.link_count)
        push[self.link] = -lack
        return push

    def _on_links(self, push: Array) -> Array:
        found = np.zeros(self._layout.link_count)
        found[self.link] = push[self._block, self._slot]
        return found

    def _zoned_pumps(self) -> Indices:
        """The pumps that hold a differential at a critical consumer of their own."""
        return np.flatnonzero((self.zones.worst >= 0) & ~self.points.follows)

    def _errors(self) -> _Linear:
        """The controls' errors. Those of zoned pumps are at their critical consumers."""
        value, gain = (part.copy() for part in self._error)
        pumps = self._zoned_pumps()
        worst = self.zones.worst[pumps]
        value[pumps] = self.points.target[pumps] - self._across.value[worst]
        gain[pumps] = -self._across.gain[worst]
        return _Linear(value, gain)

    def _push(self) -> Array:
        """The solution for the present states, for each circuit and slot."""
        state, flow, effort = self.state, self._flow, self._effort
        self._now = error = self._errors()
        bounded, holding = state >= SHUT, state == HOLDING
        by_flow = self._sign * self.slope * np.where(bounded, 1.0, (state == OPEN) * _GIVE)
        by_effort = np.where(state == OPEN, 1.0, -_GIVE)
        rows = by_flow[:, None] * flow.gain + by_effort[:, None] * effort.gain
        rows += holding[:, None] * error.gain
        bound = np.where(state == FULL, self.points.most_flow - self.foreseen, 0.0)
        left = by_flow * np.where(bounded, flow.value - bound, self._step) + holding * error.value
        left += by_effort * (effort.value - self.effort * (state != OPEN))
        matrix = np.tile(np.eye(self._slots), (self._blocks, 1, 1))
        right = np.zeros((self._blocks, self._slots, 1))
        matrix[self._block, self._slot] = finite(rows)
        right[self._block, self._slot, 0] = -finite(left)
        try:
            return finite(np.asarray(np.linalg.solve(matrix, right)[:, :, 0], float))
        except np.linalg.LinAlgError:  # round-off can still cancel a whole row
            return finite((np.linalg.pinv(matrix) @ right)[:, :, 0])

    def _pivot(self, push: Array, turn: int) -> bool:
        """Change the states that this solution contradicts. Returns whether any did."""
        zones, block = self.zones, self._block
        own = push[block]
        effort = self._effort.at(own)
        margin = _MARGIN + 1e-13 * np.abs(push).max(axis=1)[block]
        across = self._across.at(push[block[zones.pump]])
        moved = zones.find_worst(across, margin)
        error = (self._errors() if moved.any() else self._now).at(own)

        state = self._next_states(self._flow.at(own), effort, error, margin)
        unsettled = sum_by(block, moved & (self.state == HOLDING), self._blocks) > 0
        # While a pump has yet to find its critical consumer, only impossible states change.
        impossible = (state >= SHUT) | (state == OPEN) & (self.state == HOLDING)
        wanted = np.flatnonzero((state != self.state) & (impossible | ~unsettled[block]))
        if turn >= _TOGETHER:  # changing all at once can go round in circles
            rank: Any = wanted if turn < 12 else np.sin(turn * (self._slot[wanted] + 1.0))
            wanted = wanted[argmin_by(block[wanted], rank)]
        self.state[wanted] = state[wanted]
        swapped = wanted[self._inlet[wanted]]
        self.state[self._partner[swapped]] = HOLDING
        unsettled[block[wanted]] = True
        absurd = (
            (np.abs(effort) > _ABSURD)
            & ~unsettled[block]
            & ~self.failed
            & self._active
            & ~self._inlet
        )
        if absurd.any():
            self._give_way(absurd, push)
        return bool(unsettled.any() or absurd.any())

    def _next_states(self, flow: Array, effort: Array, error: Array, margin: Array) -> Indices:
        points, state = self.points, self.state
        trickle = 1e-10 * self._scale[self._circuit] + (margin - _MARGIN) / self.slope
        more, less = error > margin, error < -margin
        working, negative = effort > margin, effort < -margin
        new = state.copy()
        new[(state == OPEN) & more] = HOLDING
        new[(state == HOLDING) & negative] = OPEN
        new[(state < SHUT) & (flow > points.most_flow - self.foreseen + trickle)] = FULL
        new[(state < SHUT) & (flow < -trickle)] = SHUT

        last = (self._next[:-1] < 0) | (state[self._next[:-1]] == SHUT)
        new[(state == FULL) & last & (less & working | np.isinf(points.most_flow))] = HOLDING
        first = (self._before < 0) | ((state == FULL) & (new == FULL))[self._before]
        new[(state == SHUT) & first & points.pump & negative] = OPEN
        new[(state == SHUT) & first & np.where(points.pump, more, less & working)] = HOLDING

        # One inlet of a mixing valve throttles: that with more pressure, or that with no share.
        swaps = negative & (points.own_weight < 1) | (points.own_weight == 0)
        new[self._inlet] = np.where(swaps, OPEN, state)[self._inlet]
        return np.where(points.follows | self.failed | ~self._active, state, new)

    def _give_way(self, absurd: Mask, push: Array) -> None:
        """Let one control of each circuit fail, so that the rest find a state that shows why."""
        zones, block, points = self.zones, self._block, self.points
        affected = sum_by(block, absurd, self._blocks) > 0
        urge = self._on_links(push * affected[:, None])
        self.urge = urge if self.urge is None else self.urge + urge

        candidates = np.flatnonzero(absurd & affected[block])
        rank = (
            np.where(self.state >= SHUT, 0.0, np.where(points.pump, 2.0, 4.0)) + 8 * points.follows
        )
        rank += np.where(self.state == FULL, self._next[:-1] >= 0, self._before >= 0)
        chosen = candidates[argmin_by(block[candidates], rank[candidates])]
        self.failed[chosen] = True
        still_holds = points.pump & ((self.state >= SHUT) | (zones.worst >= 0))
        self.state[chosen] = np.where(still_holds, HOLDING, OPEN)[chosen]

    def _flow_gains(self) -> Array:
        """The stiff gain from excess flow to drop, of the controls that a temperature sets."""
        follows_heat = (self.state == FULL) | (self.state == HOLDING) & self._inlet
        gains: Array = STIFF * self.slope * follows_heat
        return gains

    def residual(self, flow: Array, pressure: Array, head: Array) -> Array:
        """The drop that the stiff gains give in this state: the right side for ``entries``."""
        points, zones, own = self.points, self.zones, flow[self.link]
        error = self._sense * (self._apart(pressure) - points.target)
        error += self.slope * (
            points.own_weight * own + points.partner_weight * flow[points.partner]
        )
        gated, valves, weight = zones.gates
        across = zones.across(pressure) - head[zones.measured]
        across += sum_by(gated, weight * self.effort[valves], len(across))
        pumps = self._zoned_pumps()
        error[pumps] = points.target[pumps] - across[zones.worst[pumps]]
        excess = self.slope * (own - np.where(self.state == FULL, points.most_flow, own))
        return STIFF * np.where(self.state == HOLDING, self._sign * error, excess)

    def keep(self, flow: Array, circuits: Mask) -> None:
        """Aim at these flows, to which a damped step has taken the shares and limits so far."""
        points, own = self.points, flow[self.link]
        share = points.own_weight * own + points.partner_weight * flow[points.partner]
        short = np.where(self.state == FULL, points.most_flow - own, -share * self._inlet)
        self.foreseen = np.where(circuits[self._circuit], short, self.foreseen)

    def foresee(self, warming: Array, flow: Array) -> None:
        """Aim at the shares and limits that this change of the nodes' enthalpies will bring."""
        points, inlet = self.points, self._layout.source
        change = points.by_inlet * warming[inlet[self.link]]
        change += points.by_partner_inlet * warming[inlet[points.partner]]
        most = _FORESIGHT * np.abs(np.minimum(flow[self.link], flow[points.partner]))
        self.foreseen = self.foreseen + np.clip(change, -most, most)

    def entries(self, pressure: int, slope: Array) -> list[tuple[Indices, Indices, Array]]:
        """Each drop's change against flows, pressures (from this column on) and enthalpies.

        They are the rows, columns and values of a matrix, in which each control is a very stiff
        proportional one.
        """
        points, zones, link, layout = self.points, self.zones, self.link, self._layout
        gain = STIFF * (self.state == HOLDING) * self._sign
        high, low = points.high.copy(), points.low.copy()
        pumps = self._zoned_pumps()
        worst = zones.measured[zones.worst[pumps]]
        high[pumps], low[pumps] = layout.target[worst], layout.source[worst]
        by_flow = gain * points.own_weight + STIFF * (self.state >= SHUT)
        enthalpy, by_heat = pressure + layout.node_count, self._flow_gains()
        # A pump's error also counts what the valves before its critical consumer throttle.
        gated, valves, weight = zones.gates
        pump_of = np.full(len(zones.consumers), -1)
        holding = pumps[self.state[pumps] == HOLDING]
        pump_of[zones.worst[holding]] = holding
        counted = (pump_of[gated] >= 0) & (self.state[valves] != OPEN)
        pump, valve = link[pump_of[gated[counted]]], link[valves[counted]]
        weight = STIFF * weight[counted]
        return [
            (pump, pressure + layout.source[valve], weight),
            (pump, pressure + layout.target[valve], -weight),
            (pump, valve, -weight * slope[valve]),
            (link, enthalpy + layout.source[link], by_heat * points.by_inlet),
            (link, enthalpy + layout.source[points.partner], by_heat * points.by_partner_inlet),
            (link, link, self.slope * by_flow),
            (link, points.partner, self.slope * gain * points.partner_weight),
            (link, pressure + high, gain * self._sense * (high >= 0)),
            (link, pressure + low, -gain * self._sense * (low >= 0)),
        ]
