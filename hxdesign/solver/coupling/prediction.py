"""A first guess for the next of a run of similar solutions, by extrapolating the last few."""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

import numpy as np

from hxdesign.model.quantities import Array, Indices, Mask
from hxdesign.solver.arrays import finite
from hxdesign.solver.batch.state import Nodes
from hxdesign.solver.components.pipe.mesh import Mesh
from hxdesign.solver.coupling.iteration import Iteration

_KEPT = 6  # solutions
_MOST_WEIGHT = 40.0  # more would magnify their errors past any gain
_KELVINS = 30.0  # the change of a temperature that counts as much as doubling a load
_NOISE = 3e-8  # the relative error of a solution
_KINKS = 1e-3  # the share of a change that no polynomial follows


class _Past(NamedTuple):
    values: Array
    mesh: Mesh
    flow: Array
    at_nodes: Array
    in_segments: Array


class Prediction:
    """x = x_0 + Σ w_k (x_k − x_0), from the last solution x_0 and a few before it.

    The weights are those of ridge regression with the kernel s + s² + s³, where s is the scalar
    product of two relative changes of the given values. So it is a low polynomial in them, which
    copes with uneven steps and with several values that move at once. Some columns of those are
    ``temperatures``.
    """

    def __init__(self, iteration: Iteration, temperatures: Mask) -> None:
        self._iteration, self._temperatures = iteration, temperatures
        self._past: deque[_Past] = deque(maxlen=_KEPT)

    def remember(self, values: Array) -> None:
        """Keep the present solution, which is that for these values."""
        thermal = self._iteration.thermal
        nodes, segments = thermal.nodes, thermal.segments
        at_nodes = np.array([nodes.temperature, nodes.pressure])
        inside = np.array(
            [segments.temperature, segments.wall_temperature, segments.pressure, thermal.capacity]
        )
        flow = self._iteration.hydraulics.flow.copy()
        self._past.appendleft(_Past(values, segments.mesh, flow, at_nodes, inside))

    def apply(self, values: Array) -> None:
        """Move the state towards that for these values, a row for each copy."""
        iteration, past = self._iteration, self._past
        thermal, hydraulics, layout = (
            iteration.thermal,
            iteration.hydraulics,
            iteration.batch.layout,
        )
        segments, last, weights = thermal.segments, past[0], self._weights(values)
        mesh = segments.mesh
        flow, at_nodes, inside = last.flow, last.at_nodes, last.in_segments
        for weight, earlier in zip(weights, list(past)[1:], strict=True):
            flow = flow + weight[layout.link_copy] * (earlier.flow - last.flow)
            at_nodes = at_nodes + weight[layout.node_copy] * (earlier.at_nodes - last.at_nodes)
            change = earlier.in_segments[:, _same_places(earlier.mesh, mesh)] - last.in_segments
            unchanged = earlier.mesh.counts == mesh.counts
            inside = inside + mesh.spread(weight[mesh.pipes.copy] * unchanged) * change
        # One that was idle stays so, whatever it drew before.
        drawing = iteration.batch.equipment.marked("draws")
        flow[drawing] = np.clip(flow[drawing], last.flow[drawing] / 2, last.flow[drawing] * 2)
        hydraulics.flow = hydraulics.tree.completed(flow, layout.inflow)
        iteration.batch.equipment.take_flows(hydraulics.flow)
        thermal.nodes = Nodes(thermal.nodes.liquids, at_nodes[0], at_nodes[1])
        hydraulics.pressure = at_nodes[1]
        walled = segments.wall_temperature is not segments.temperature
        segments.temperature, wall, segments.pressure, thermal.capacity = inside
        segments.wall_temperature = wall if walled else segments.temperature
        iteration.evaluate()

    def _weights(self, values: Array) -> Array:
        """For each solution before the last, by copy. The last has what these leave of one."""
        last, *earlier = (past.values for past in self._past)
        scale = np.where(self._temperatures, _KELVINS, np.maximum(np.abs(last), np.abs(values)))
        offsets = finite((np.array([*earlier, values]) - last) / scale).transpose(1, 0, 2)
        products = offsets @ offsets.transpose(0, 2, 1)
        kernel = products * (1 + products * (1 + products))
        misfit = np.eye(len(earlier)) * (_NOISE**2 + _KINKS**2 * kernel[:, :-1, :-1])
        weights = np.linalg.solve(kernel[:, :-1, :-1] + misfit, kernel[:, :-1, -1:])[..., 0].T
        return np.where(np.abs(weights).sum(axis=0) < _MOST_WEIGHT, weights, 0)


def _same_places(old: Mesh, new: Mesh) -> Indices | slice:
    """For each segment of a pipe that has kept its count, its place in the old mesh."""
    if old is new:
        return slice(None)
    places: Indices = np.minimum(new.spread(old.first) + new.rank, old.size - 1)
    return places
