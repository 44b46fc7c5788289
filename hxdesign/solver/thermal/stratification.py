"""Pipes in which warm liquid comes to rest on top of cold.

An unheated pipe that climbs is full of one end's liquid or of the other's, by the sign of its
flow. If each filling would drive the flow the other way, neither is steady: the real pipe stands
still with a layer of each. To let the solver find that state, a link whose flow is all but zero
also mixes a trickle between its ends, and weighs what they hold.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from hxdesign.model.quantities import Array, Mask
from hxdesign.solver.arrays import sum_by
from hxdesign.solver.batch.batch import Batch
from hxdesign.solver.batch.state import Streams

# A flow is all but zero below both this share of its circuit's largest, and this mass flux.
_SHARE = 1e-4
_MASS_FLUX = 0.1  # kg/(m² s): a tenth of a millimetre a second
_LEAST_THROUGHPUT = 1e-3  # kg/s: a circuit that stands as a whole still needs a scale


class Stratification:
    """``weight`` rises from 0 at a flow of ``width`` to 1 at rest, in the ``allowed`` links."""

    def __init__(self, batch: Batch, streams: Streams, allowed: Mask) -> None:
        layout, pipes = batch.layout, batch.pipes
        self._batch, self._streams = batch, streams
        # An end that opens on liquid of a given temperature mixes as much with that.
        self.reservoir = layout.held & ~np.isnan(layout.inlet_temperature)
        if not allowed.any():
            self.weight = self.weight_slope = self.trickle = np.zeros(len(allowed))
            self.links = self.ends = np.empty(0, np.intp)
            self.end_trickle, self.with_outside = np.empty(0), np.zeros(layout.node_count)
            return
        unheated = np.ones(layout.link_count, bool)
        unheated[pipes.link] = ~(batch.walls.exposed | batch.exchanging)
        nearness = np.maximum(1 - streams.size / self.width, 0) * (allowed & unheated)
        self.weight = nearness**2
        self.weight_slope = -2 * nearness * np.sign(streams.flow) / self.width
        # Half the width makes the mixing as smooth through zero as it is on either side.
        self.trickle = self.weight * self.width / 2 * streams.moving
        self.links = np.flatnonzero(self.trickle)
        self.ends = np.append(layout.source[self.links], layout.target[self.links])
        self.end_trickle = np.tile(self.trickle[self.links], 2)
        self.with_outside = sum_by(self.ends, self.end_trickle, layout.node_count) * self.reservoir

    @cached_property
    def width(self) -> Array:
        """By link, the flow below which it is all but zero."""
        layout, pipes = self._batch.layout, self._batch.pipes
        throughput = np.maximum(self._streams.throughput, _LEAST_THROUGHPUT)
        width: Array = _SHARE * throughput[layout.link_circuit]
        width[pipes.link] = np.minimum(width[pipes.link], _MASS_FLUX * pipes.area)
        return width
