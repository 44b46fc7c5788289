"""The steady states that a simulation needs: a typical one, and the one that it starts from."""

from __future__ import annotations

import attrs
import numpy as np

from hxdesign.extend.registry import Registry
from hxdesign.model.errors import Fault, SolveError
from hxdesign.model.network import Network
from hxdesign.model.quantities import Array, Indices
from hxdesign.solver.arrays import approach
from hxdesign.solver.batch.batch import Batch
from hxdesign.solver.checks.feasibility import check_feasibility
from hxdesign.solver.coupling.iteration import Iteration
from hxdesign.solver.coupling.solution import Solution
from hxdesign.solver.outcomes import checked_batch

_ROUGH_ITERATIONS, _ROUGH_SLACK = 30, 1e5
_ADVICE = " That is the steady state at the first time; an initial_temperature starts without one."


def sound_batch(network: Network, registry: Registry) -> Batch:
    """The network as arrays, or the error that lists its faults."""
    batch = checked_batch([network], registry)
    for _, error in batch.layout.errors():
        raise error
    return batch


def _iterated(batch: Batch, most: int, slack: float = 1.0) -> Iteration:
    iteration = Iteration(batch, slack)
    while iteration.iterations < most and not (iteration.settled.all() and iteration.conclude()):
        iteration.iterate()
    return iteration


def typical_state(batch: Batch) -> Solution:
    """One near the steady state, which need not exist. It sets only densities and meshes."""
    return Solution(_iterated(batch, _ROUGH_ITERATIONS, _ROUGH_SLACK))


def starting_state(batch: Batch) -> Solution:
    """The steady state, or the reason why there is none."""
    iteration = _iterated(batch, batch.layout.networks[0].solver.max_iterations)
    solution = Solution(iteration)
    error = check_feasibility(solution).get(0) if iteration.settled.all() else iteration.failure(0)
    if isinstance(error, SolveError):
        fault: Fault = error.faults[0]
        raise SolveError.of([attrs.evolve(fault, message=fault.message + _ADVICE)])
    if error:
        raise error
    return solution


def enthalpy_along(solution: Solution, link: Indices, place: Array) -> Array:
    """In these links, at these shares of the way from ``from`` to ``to``."""
    thermal, streams, mesh = solution.thermal, solution.streams, solution.mesh
    along = np.where(streams.forward[link], place, 1 - place)
    inlet = thermal.enthalpy[streams.upstream[link]]
    outlet, exponent = thermal.outlet_enthalpy[link], np.zeros(len(link))
    piped = solution.batch.pipe_of[link] >= 0
    pipe = solution.batch.pipe_of[link[piped]]
    reach = along[piped] * mesh.counts[pipe]
    rank = np.minimum(reach.astype(np.intp), mesh.counts[pipe] - 1)
    segment, march = mesh.first[pipe] + rank, thermal.march
    outlets = np.roll(march.inlets, -1)
    outlets[mesh.last] = thermal.outlet_enthalpy[mesh.pipes.link]
    inlet[piped], outlet[piped] = march.inlets[segment], outlets[segment]
    exponent[piped] = march.exponent[segment]
    along[piped] = np.where(solution.batch.exchanging[pipe], 1, reach - rank)
    moving = (
        inlet + (outlet - inlet) * along * approach(exponent * along)[1] / approach(exponent)[1]
    )

    layout = solution.layout
    ends = layout.source[link], layout.target[link]
    resting = (solution.nodes.temperature[ends[0]] + solution.nodes.temperature[ends[1]]) / 2
    resting[piped] = march.temperature[segment]
    for store in solution.batch.equipment.stores:
        cooled = np.full(layout.link_count, np.nan)
        cooled[store.link] = np.where(store.conductance > 0, store.ambient, np.nan)
        resting = np.where(np.isnan(cooled[link]), resting, cooled[link])
    pressure = streams.pressure[ends[0]] * (1 - place) + streams.pressure[ends[1]] * place
    resting = thermal.link_liquids.take(link).enthalpy(resting, pressure)
    return np.where(streams.moving[link], moving, resting)
