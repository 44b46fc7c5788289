"""How values that change reach the arrays of a batch, so that it need not be built anew."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from hxdesign.model.quantities import Array, Mask
from hxdesign.solver.batch.batch import Batch
from hxdesign.solver.components.base import Equipment

Keys = tuple[str, ...]
_NODE_KEYS = {"temperature": "inlet_temperature", "pressure": "held_pressure"}


class Binding:
    """Writes columns of values, each to its ``places``, where nothing else is built on them.

    ``rebuilds`` marks the columns for which that is not so, ``walls`` those that change the
    surroundings, ``drives`` those that may move liquid by pressure, and ``bounds`` all but demands.
    Only those that ``vary`` are looked at. A place that has one of the ``factors`` gets that
    multiple of its column. The ``signed`` ones cannot pass zero between two steady states.
    """

    def __init__(
        self,
        batch: Batch,
        places: Sequence[Sequence[Keys]],
        vary: Mask,
        factors: Mapping[Keys, float],
    ) -> None:
        self._batch = batch
        self._owner = {
            link: (component, part)
            for component in batch.equipment.components
            for part, link in enumerate(component.link.tolist())
        }
        self._components: dict[Equipment, None] = {}
        self.rebuilds, self.walls, self.drives, self.bounds, self.signed = np.zeros(
            (5, len(places)), bool
        )
        # Of two columns for one place, the later wins.
        column_of = {keys: i for i, own in enumerate(places) for keys in own}
        restarting = {id(c.column("demand")) for c in batch.equipment.components if c.restarts}
        arrays: dict[int, Array] = {}
        entries: dict[int, list[tuple[int, int, int, float]]] = defaultdict(list)
        for keys, column in column_of.items():
            if not vary[column]:
                continue
            targets = [self._target(keys, copy) for copy in range(batch.layout.copies)]
            if None in targets:
                self.rebuilds[column] = self.drives[column] = True
                continue
            factor = factors.get(keys, -1 if keys[2] == "outflow" else 1)
            for copy, (array, index) in enumerate(filter(None, targets)):
                arrays[id(array)] = array
                entries[id(array)].append((index, copy, column, factor))
            self.walls[column] |= keys[2] in ("wall", "ambient", "conductance")
            self.drives[column] |= "pressure" in keys[2]
            self.bounds[column] |= keys[2] != "demand"
            self.signed[column] |= id(array) not in restarting
        self._writes = [
            (arrays[key], *map(np.array, zip(*found, strict=True)))
            for key, found in entries.items()
        ]

    def _target(self, keys: Keys, copy: int) -> tuple[Array, int] | None:
        batch, layout = self._batch, self._batch.layout
        match keys:
            case ("nodes", name, "inflow" | "outflow"):
                return layout.inflow, layout.node_index(copy)[name]
            case ("nodes", name, key) if key in _NODE_KEYS:
                return getattr(layout, _NODE_KEYS[key]), layout.node_index(copy)[name]
            case ("links", name, "wall", "ambient" | "temperature"):
                pipe = int(batch.pipe_of[layout.link_index(copy)[name]])
                return (batch.walls.surroundings, pipe) if pipe >= 0 else None
            case ("links", name, key):
                component, part = self._owner.get(layout.link_index(copy)[name], (None, 0))
                if component and key in component.live_keys:
                    self._components[component] = None
                    return component.column(key), part
        return None

    def write(self, rows: Array) -> None:
        """Set all that can be set in place, from a row of values for each copy."""
        for array, index, copy, column, factor in self._writes:
            array.setflags(write=True)
            array[index] = rows[copy, column] * factor
        for component in self._components:
            component.take_values()
        if not all(component.is_load for component in self._components):
            self._batch.equipment.constrain()
