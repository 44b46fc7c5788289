"""Which check valves are shut, and which flow limiters are wide open."""

from __future__ import annotations

import numpy as np

from hxdesign.model.quantities import Array, Mask
from hxdesign.solver.arrays import argmin_by, filled, max_by
from hxdesign.solver.batch.batch import Batch

_SWITCH_PRESSURE = 1e-4  # Pa of margin before a valve opens


class Controls:
    """``closed`` marks one-way links that have shut, and ``wide_open`` limiters that are short."""

    def __init__(self, batch: Batch) -> None:
        self._layout, self._equipment = batch.layout, batch.equipment
        layout = batch.layout
        self.closed, self.wide_open = np.zeros((2, layout.link_count), bool)
        self._switches = np.zeros(layout.circuits)

    def restart(self) -> None:
        """Forget how often the valves have switched."""
        self._switches[:] = 0

    @property
    def fixed(self) -> Mask:
        """The links whose flow is set at present."""
        return np.where(self.closed, True, ~np.isnan(self._equipment.set_flow) & ~self.wide_open)

    @property
    def set_flow(self) -> Array:
        """The flow of each link that is ``fixed``."""
        return np.where(self.closed, 0.0, filled(self._equipment.set_flow, 0))

    def with_set_flows(self, flow: Array) -> Array:
        """These flows, with its own in each link that is ``fixed``."""
        held = self._equipment.set_flow
        flow = np.where(np.isnan(held) | self.wide_open, flow, held)
        flow[self.closed] = 0
        return flow

    def switch(self, flow: Array, spare_pressure: Array) -> Mask:
        """Close what runs backwards, and open what is pushed forwards by more than its own loss.

        Returns the circuits that have changed.
        """
        equipment, layout = self._equipment, self._layout
        circuit = layout.link_circuit
        changed = np.zeros(layout.circuits, bool)
        if not (equipment.one_way.any() or equipment.regulator.any()):
            return changed
        trickle = 1e-12 * max_by(circuit, np.abs(flow), layout.circuits, 1e-3)[circuit]
        regulating = equipment.regulator & ~self.wide_open & ~self.closed
        closes = (equipment.one_way | equipment.regulator) & ~self.closed & (flow < -trickle)
        closes &= ~regulating
        opens = self.closed & (spare_pressure > _SWITCH_PRESSURE)
        widens = regulating & (self.set_flow > 0) & (spare_pressure < -_SWITCH_PRESSURE)
        narrows = self.wide_open & (flow > self.set_flow + trickle) & ~self.closed
        wanted = np.flatnonzero(closes | opens | widens | narrows)
        # Switching all at once can go round in circles; then take one at a time.
        cautious = self._switches[circuit[wanted]] >= 6
        urgency = np.where(closes | narrows, -np.abs(flow) - 1, 0)[wanted]
        cautious[argmin_by(circuit[wanted], urgency)] = False
        wanted = wanted[~cautious]
        self.closed[wanted] ^= (closes | opens)[wanted]
        self.wide_open[wanted] ^= (widens | narrows)[wanted]
        changed[circuit[wanted]] = True
        self._switches += changed
        if wanted.size:
            equipment.throttle(~self.wide_open & ~self.closed)
        return changed
