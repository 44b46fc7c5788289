"""Moving the liquid through one step, in as many equal parts as its walls and tanks need."""

from __future__ import annotations

import math

import numpy as np

from hxdesign.extend.fluids import Properties
from hxdesign.model.quantities import Array
from hxdesign.solver.transient.cells import SLIVER
from hxdesign.solver.transient.moment import Moment
from hxdesign.solver.transient.transport import Contents, Passage, advance

_JOLT = 0.05  # K: the mean change of the walls, or of a tank by mixing, in one part
_MOST_PARTS = 10**9
_SLOTS = (4, 48)
_SLOT_BUDGET = 3000  # slots times points


class Carrier:
    """No part is shorter than ``finest``."""

    def __init__(self, finest: float, refinement: int, capacity: Array) -> None:
        self._finest, self._refinement, self._parts = finest, refinement, 1
        self._tolerance = _JOLT / refinement * (capacity.mean() if capacity.size else 1.0)

    def carry(self, moment: Moment, contents: Contents, step: float) -> Passage:
        """What becomes of these contents at the flows of this moment."""
        most, tolerance = max(int(step / self._finest), 1), self._tolerance
        while True:
            parts = min(self._parts, most)
            passage = self._in_parts(moment, contents, step, parts)
            self._parts = max(math.ceil(min(_MOST_PARTS, parts * passage.jolt / tolerance)), 1)
            if not passage.jolt >= 2 * tolerance or parts == most:
                return passage

    def slots(self, moment: Moment, step: float) -> int:
        """As many as can be afforded, but no more than one for each cell that the liquid passes."""
        ducts, points = moment.ducts, len(moment.junctions.term)
        crossed = np.abs(ducts.flow) / ducts.mass * moment.holdup.cells.counts * step
        slots = min(max(_SLOT_BUDGET // points, _SLOTS[0]), _SLOTS[1]) * self._refinement
        return math.ceil(float(np.fmin(crossed.max(initial=1), slots)))

    def _in_parts(self, moment: Moment, contents: Contents, step: float, parts: int) -> Passage:
        ducts, junctions, slots = moment.ducts, moment.junctions, self.slots(moment, step / parts)
        points, gained, jolt = np.zeros(len(junctions.term)), np.zeros(len(ducts.mass)), 0.0
        for part in range(parts):
            term = junctions.term + junctions.trend * ((part + 0.5) / parts - 0.5)
            own = junctions._replace(term=term, trend=junctions.trend / parts)
            passage = advance(contents, ducts, own, step / parts, slots)
            contents = passage.contents
            points, gained = points + passage.points / parts, gained + passage.gained
            jolt = max(jolt, passage.jolt, _stir(moment, contents, step / parts))
        return Passage(contents, points, gained, jolt)


def _stir(moment: Moment, contents: Contents, step: float) -> float:
    """Let the stores mix inside, in place. Returns the largest mean change that this makes."""
    cells, width = moment.holdup.cells, contents.grid.width
    duct, jolt = moment.holdup.piped.stop, 0.0
    for store in moment.batch.equipment.stores:
        liquid = Properties(*(values[store.inlet] for values in moment.nodes.properties))
        for part in range(len(store.link)):
            own = np.arange(cells.first[duct], cells.last[duct] + 1)
            own = own[width[own] > SLIVER]
            share, before = width[own] / cells.counts[duct], contents.liquid[own]
            contents.liquid[own] = after = store.stir(part, before, share, liquid, step)
            jolt, duct = max(jolt, float(share @ np.abs(after - before))), duct + 1
    return jolt
