"""One step of plug flow through all the ducts at once, with their walls and their junctions.

Along its path the liquid obeys M dh/dt = S − G h + g (w − h), and the wall W dw/dt = g (h − w).
The same code carries enthalpy and an additive's concentration.

The step is cut into slots, and the unknowns are the mean value at each point in each slot. What
leaves a duct in a slot either was in it at the start, or entered a transit time earlier. So a
step may be longer than any transit. Each point's slots are shifted by the travel time to it: then
a slot's liquid fills just one slot downstream, and a front crosses any number of ducts unsmeared.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from hxdesign.model.quantities import Array, Indices
from hxdesign.solver.transient.cells import Grid, fraction
from hxdesign.solver.transient.slots import Plugs, arrange, connect, fill, leave, loosen, settle

_NO_WEIGHT = 1e-13
_LEAST_SLOT = 1e-4  # of a whole one


class Ducts(NamedTuple):
    """The coefficients of each duct during a step. ``flow`` is signed, and zero if stagnant.

    The wall counts as the mass of liquid with its heat capacity, and conductances are in kg/s.
    """

    mass: Array  # M
    wall: Array  # W
    flow: Array
    film: Array  # g
    decay: Array  # G
    source: Array  # S
    inlet: Indices  # the point that feeds it
    outlet: Indices  # the point that it feeds
    share: Array  # its share of what reaches that point


class Junctions(NamedTuple):
    """x[rows] gains weights · x[columns], and x gains term + trend · (the share of the step − ½).

    ``lag`` gives the travel time to each point, from the ducts' transit times signed as their flow.
    """

    rows: Indices
    columns: Indices
    weights: Array
    term: Array
    trend: Array
    lag: Callable[[Array], Array]


class Contents(NamedTuple):
    """The liquid and the wall in each cell. ``gradient`` is each duct's steady one, per cell."""

    grid: Grid
    liquid: Array
    wall: Array
    gradient: Array

    def ends(self) -> Array:
        """The liquid's values at each duct's ``from`` and ``to`` ends, in two rows."""
        return self.grid.profile(self.liquid, self.gradient).ends

    def stored(self, mass: Array, wall: Array) -> Array:
        """What each duct holds, in all."""
        return mass * self.grid.mean(self.liquid) + wall * self.grid.mean(self.wall)


class Passage(NamedTuple):
    """What a step leaves. ``gained`` is each duct's integral of S − G h.

    ``jolt`` is the root mean square of the walls' change by exchange, a measure of its error.
    """

    contents: Contents
    points: Array  # the mean over the step
    gained: Array
    jolt: float


def advance(old: Contents, ducts: Ducts, junctions: Junctions, step: float, slots: int) -> Passage:
    """The state ``step`` seconds later. Times below count in slots, and places in cells."""
    cells, size = old.grid.cells, len(ducts.mass)
    liquid, share, mobile = old.liquid, np.zeros(size), ducts.mass
    jolt = walls = float(ducts.wall.sum())
    if walls:
        liquid, coefficients = np.empty(cells.size), (ducts.mass, ducts.wall, ducts.film * step)
        spread = loosen(
            cells.first,
            cells.last,
            *coefficients,
            old.grid.width,
            old.liquid,
            old.wall,
            liquid,
            share,
        )
        mobile, jolt = ducts.mass + share * ducts.wall, math.sqrt(spread / walls)
    per_mass = step / slots / mobile
    speed = ducts.flow * per_mass * cells.counts
    transit = np.minimum(cells.counts / np.abs(speed), slots)
    plugs = Plugs(
        *(cells.first, cells.counts, old.grid.offset, speed, transit),
        *(ducts.decay * per_mass, ducts.source * per_mass, ducts.inlet, ducts.outlet, ducts.share),
    )
    phase = fraction(junctions.lag(np.sign(speed) * transit)).clip(_LEAST_SLOT, 1 - _LEAST_SLOT)
    table, base, _ = old.grid.profile(liquid, old.gradient)
    known, gained = np.zeros((len(phase), slots + 1)), np.zeros(size)
    leave(plugs, table, base, phase, known, gained)
    points = _solve(plugs, junctions, phase, known)

    grid = old.grid.shifted(speed * slots)
    liquid, gradient, means = np.empty(cells.size), np.empty(size), np.empty(len(phase))
    fill(plugs, table, base, phase, points, grid.edge, liquid, gradient, means, gained)
    wall = liquid
    if walls:
        wall, (table, base, _) = np.empty(cells.size), old.grid.profile(old.wall, old.gradient)
        settle(plugs, table, base, grid.edge, share, liquid, wall)
    contents = Contents(grid, liquid, wall, gradient)
    return Passage(contents, means, gained * mobile / cells.counts, jolt)


def _solve(plugs: Plugs, junctions: Junctions, phase: Array, values: Array) -> Array:
    """The value at each point (row) in each slot (column), in place of what the ducts brought."""
    size, count = values.shape
    rows = np.concatenate((plugs.outlet, junctions.rows))
    above = np.concatenate((plugs.inlet, junctions.columns))
    weight = np.concatenate((plugs.share * np.exp(-plugs.rate * plugs.transit), junctions.weights))
    delay = np.concatenate((plugs.transit, np.zeros(len(junctions.rows))))
    starts, into, order = np.zeros(size + 1, np.intp), np.empty_like(rows), np.empty(size, np.intp)
    downhill = arrange(rows, above, starts, into, order)
    shape = (0 if downhill else len(rows), count, 2)
    slot, entries = np.empty(shape, np.intp), np.empty(shape)
    given = starts, into, above, weight, delay, phase, junctions.term, junctions.trend
    connect(order if downhill else np.arange(size), *given, values, slot, entries)
    if downhill:
        return values
    link, own, _ = kept = np.nonzero(np.abs(entries) > _NO_WEIGHT)
    places = rows[link] * count + own, above[link] * count + slot[kept]
    weights = sparse.csc_array((entries[kept], places), (values.size,) * 2)
    factors = linalg.splu(
        sparse.eye_array(values.size, format="csc") - weights, panel_size=1, relax=1
    )
    solved: Array = factors.solve(values.ravel()).reshape(size, count)
    return solved
