"""Which consumers each pump with a ``min_differential`` looks after."""

from __future__ import annotations

import numpy as np

from hxdesign.model.quantities import Array, Indices, Mask
from hxdesign.solver.arrays import argmin_by, max_by, sum_by
from hxdesign.solver.batch.layout import Layout
from hxdesign.solver.batch.set_points import SetPoints

_NO_GAIN = 1e-7
_REACH = 0.25  # of a pump's largest gain: a consumer that gains more is within its reach


class Zones:
    """A consumer belongs to the pump that holds something, reaches it and the fewest others.

    Plants in a merit order share the zone of the first. ``pump`` is the control that each of the
    ``consumers`` belongs to, and ``worst`` the one of them that each control holds; -1 for none.
    """

    def __init__(self, layout: Layout, points: SetPoints, consumers: Indices) -> None:
        self._layout, self._points = layout, points
        served = np.zeros(layout.circuits, bool)
        served[layout.link_circuit[points.link[points.zoned]]] = True
        self.consumers = consumers[served[layout.link_circuit[consumers]]]
        self.worst = np.full(len(points.link), -1)

    def measure_at(self, links: Indices) -> None:
        """Take the link across which each consumer's differential pressure is measured."""
        self.measured = links
        self._inlet, self._outlet = self._layout.source[links], self._layout.target[links]

    def look_past(self, limiters: Indices, gain: Array) -> None:
        """Where a flow limiter keeps the pumps from a consumer, measure across that limiter.

        ``gain`` is what the pumps add to each node's pressure.
        """
        layout, measured = self._layout, self.consumers.copy()
        hidden = np.flatnonzero((self.pump >= 0) & (np.abs(self.across(gain)) < _NO_GAIN))
        limiters = limiters[gain[layout.source[limiters]] - gain[layout.target[limiters]] > _REACH]
        circuit = layout.link_circuit
        for one in np.intersect1d(circuit[measured[hidden]], circuit[limiters]).tolist():
            own = hidden[circuit[measured[hidden]] == one]
            measured[own] = np.resize(limiters[circuit[limiters] == one], len(own))
        self.measure_at(measured)

    def across(self, pressure: Array) -> Array:
        """The differential pressure across each consumer."""
        found: Array = pressure[self._inlet] - pressure[self._outlet]
        return found

    def draw(self, gain: Array, slot: Indices, before: Indices) -> None:
        """``gain`` is what each consumer gets of the rise of the control in each slot."""
        layout, count = self._layout, len(slot)
        self._first = first = np.arange(count)
        while (before[first] >= 0).any():
            first[:] = np.where(before[first] < 0, first, before[first])
        pumps = np.flatnonzero(self._points.pump)
        control = np.full((layout.circuits, gain.shape[1]), -1)
        control[layout.link_circuit[self._points.link[pumps]], slot[pumps]] = first[pumps]
        pump = control[layout.link_circuit[self.consumers]]
        consumer, column = np.nonzero(pump >= 0)
        pairs, pair = np.unique(consumer * count + pump[consumer, column], return_inverse=True)
        gain = sum_by(pair, gain[consumer, column], len(pairs))
        consumer, pump = (part[gain > _NO_GAIN] for part in np.divmod(pairs, count))
        gain = gain[gain > _NO_GAIN]
        zoned = sum_by(first, self._points.zoned, count)[pump] > 0
        reached = gain > np.where(zoned, _REACH * max_by(pump, gain, count)[pump], 2 * _REACH)
        size = sum_by(pump, reached * 1.0, count)[pump] + 0.5 * ~zoned
        remote = np.where(zoned, len(self.consumers) + 1 / gain, np.inf)
        best = argmin_by(consumer, np.where(reached, size, remote))
        best = best[zoned[best]]
        self.pump = np.full(len(self.consumers), -1)
        self.pump[consumer[best]] = pump[best]
        self._members = consumer[best]
        self._members = self._members[np.argsort(pump[best], kind="stable")]
        self.reaches = np.bincount(pump, minlength=count)[first] > 0

    def find_gates(self, across: Array, apart: Array, slot: Indices) -> None:
        """Find the valves that take away what a pump adds to a consumer's difference.

        What such a valve throttles counts as the consumer's, or the pump would rise without end.
        The arguments are the gains of the consumers' differences and of what each control holds.
        """
        layout, points = self._layout, self._points
        control = np.full((layout.circuits, across.shape[1]), -1)
        control[layout.link_circuit[points.link], slot] = np.arange(len(slot))
        control = control[layout.link_circuit[self.consumers]]
        in_line = (across < -_REACH) & ~points.pump[control] & (self.pump >= 0)[:, None]
        consumer, column = np.nonzero(in_line)
        valve = control[consumer, column]
        own = (self._first[control[consumer]] == self.pump[consumer, None]) & (
            control[consumer] >= 0
        )
        direct, held = ((gain * own).sum(axis=1) for gain in (across[consumer], apart[valve]))
        weight = -across[consumer, column]
        gates = (direct + weight * held / apart[valve, column]) / direct < _REACH
        self.gates = consumer[gates], valve[gates], weight[gates]

    def find_worst(self, across: Array, margin: Array | float) -> Mask:
        """Take the consumer with the least difference. Returns the controls that take another."""
        members, count = self._members, len(self.worst)
        if not members.size:
            return np.zeros(count, bool)
        pump, own = self.pump[members], across[members]
        lowest = members[~(own > -max_by(pump, -own, count, -np.inf)[pump])][::-1]
        worst = np.full(count, -1)
        worst[self.pump[lowest]] = lowest
        worst = np.where(self._points.zoned, worst[self._first], -1)
        moved: Mask = (worst >= 0) & (
            (self.worst < 0) | (across[worst] < across[self.worst] - margin)
        )
        self.worst[moved] = worst[moved]
        return moved
