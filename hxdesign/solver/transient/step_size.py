"""How long a step may be. ``solver.refinement`` tightens every figure here in proportion."""

from __future__ import annotations

import math

import numpy as np

from hxdesign.model.quantities import Array, Indices
from hxdesign.solver.arrays import dot
from hxdesign.solver.batch.state import Nodes
from hxdesign.solver.transient.inputs import Schedule
from hxdesign.solver.transient.moment import Moment

_LEAST_STEPS = 50  # in a run
_MOST_CUTS = 32  # of such a step, or of the time between two outputs
_INPUT_CHANGE = 0.1  # of a value's range, in one step
_HEAT_ERROR = 0.01  # the share of the loads' heat that a step's frozen flows may miss
_STEERING_ERROR = 0.3  # K, by which the guess of a control's inlet may miss its mean
_CONTROL_CHANGE = 0.1  # K, in half a step, at the inlet of a part with a state of its own
_CONTROL_STEP = 1800.0  # s, at most, if there is such a part
_FINE_STEPS = 4000  # in a run of a small network, at most, for the sake of inputs and walls
_TOLERATED = 1.5


def missed_by(moment: Moment, points: Array, nodes: Indices, guess: Nodes) -> float:
    """The most kelvins by which a step's mean differs from a guess, at those nodes that are fed."""
    change = (points[nodes] - guess.enthalpy[nodes]) * moment.fed[nodes]
    return float(np.abs(change / guess.properties.heat_capacity[nodes]).max(initial=0))


class StepSize:
    """Divides each interval into steps. ``finest`` is the shortest that moves liquid alone."""

    def __init__(self, schedule: Schedule, moment: Moment, refinement: int) -> None:
        self._schedule, self._refinement = schedule, refinement
        span = float(schedule.times[-1] - schedule.times[0]) / refinement
        self._ceiling = span / _LEAST_STEPS
        if any(component.remembers for component in moment.batch.equipment.components):
            self._ceiling = min(self._ceiling, _CONTROL_STEP / refinement)
        self.finest = span * (1 + moment.holdup.size / 100) / _FINE_STEPS
        self._change = np.maximum(np.ptp(schedule.values, axis=0), 1e-300) * _INPUT_CHANGE
        self._wanted = self._ceiling

    def enter(self, interval: int) -> None:
        """Set the limits between one time and the next."""
        schedule, refinement = self._schedule, self._refinement
        self.length = length = float(schedule.times[interval + 1] - schedule.times[interval])
        change = np.abs(schedule.values[interval + 1] - schedule.values[interval]) / self._change
        cuts = 0.0 if schedule.held else float(change.max(initial=0)) * refinement
        self._longest = min(self._ceiling, length / max(min(cuts, length / (4 * self.finest)), 1))
        self._shortest = min(min(length / refinement, self._ceiling) / _MOST_CUTS, self._longest)

    def next_end(self, done: float) -> float:
        """The share of the interval at which the step from this share ends."""
        step = max(min(self._wanted, self._longest), self._shortest)
        self._forced = step <= self._shortest
        left = math.ceil((1 - done) * self.length / step - 1e-6)
        return 1.0 if left <= 1 else done + (1 - done) / left

    def accepts(
        self, moment: Moment, points: Array, before: Nodes, guess: Nodes, step: float
    ) -> bool:
        """Whether a step that gave these means was short enough. It also sets the next one.

        ``before`` is the nodes' state at its start, and ``guess`` that which set its flows.
        """
        equipment, streams, transfer = moment.batch.equipment, moment.streams, moment.transfer
        link = equipment.loads
        inlet, flow = streams.upstream[link], (streams.size * streams.moving)[link]
        assumed, taken = moment.nodes.enthalpy[inlet], transfer.factor[link] - 1
        heat = dot(flow, np.abs(assumed * taken + transfer.term[link]))
        missed = dot(flow, np.abs((points[inlet] - assumed) * taken))
        errors = [missed / heat / _HEAT_ERROR if heat > 0 else 0.0]
        if moment.steering.size:
            errors.append(missed_by(moment, points, moment.steering, guess) / _STEERING_ERROR)
        errors += (
            (missed_by(moment, points, streams.upstream[c.link], before) / _CONTROL_CHANGE) ** 2
            for c in equipment.components
            if c.remembers
        )
        error = max(errors) * self._refinement
        self._wanted = step * min(0.9 / math.sqrt(error), 3) if error else self._ceiling
        return error <= _TOLERATED or self._forced
