"""Solving runs of networks that differ only in a few values, each from the solution before it."""

from __future__ import annotations

import re
from typing import Protocol

import numpy as np

from hxdesign.extend.registry import Registry
from hxdesign.model.errors import InputError, PluginError
from hxdesign.model.network import Network
from hxdesign.model.quantities import Array
from hxdesign.solver.api import solve_many
from hxdesign.solver.binding import Binding, Keys
from hxdesign.solver.coupling.iteration import Iteration
from hxdesign.solver.coupling.prediction import Prediction
from hxdesign.solver.outcomes import PATIENCE, Outcome, checked_batch, converge
from hxdesign.solver.results.records import Result

_MOST_WARM_ITERATIONS = 40
_TEMPERATURE = re.compile("temperature$|ambient|secondary_")


class Family(Protocol):
    """Networks that differ in a row of values, whose ``places`` and ``factors`` are a binding's."""

    places: list[list[Keys]]
    factors: dict[Keys, float]

    def network(self, row: Array) -> Network | InputError:
        """The network of a row, or why there is none."""

    def allows(self, row: Array) -> bool:
        """Whether there is one. This is asked of every row, so it should be quick."""


class Continuation:
    """Like ``solve_many``, but each call goes on from the one before, row by row.

    If the values that have changed can be written in place, the arrays, the spanning tree, the
    segments and Newton's factors are all kept. Convergence and the checks are judged as ever, but
    a suspicion of other steady flows is not followed up. A network that fails from there is solved
    again from the start. ``networks`` are those that were last built.
    Read each result before the next call. It may lack the figures that only pipes have.
    """

    networks: list[Network | InputError]

    def __init__(self, family: Family, registry: Registry) -> None:
        self._family, self._registry = family, registry
        self._rows: Array | None = None
        names = [{keys[-1] for keys in own} for own in family.places]
        self._temperatures = np.array([any(map(_TEMPERATURE.search, own)) for own in names])

    def solve(self, rows: Array) -> list[Outcome]:
        """The result, or the error, of each row."""
        found: dict[int, Outcome] = {}
        try:
            with np.errstate(all="ignore"):
                if self._advance(rows):
                    most = _MOST_WARM_ITERATIONS
                    found = converge(self._iteration, most, most, brief=True)
                elif self._start(rows):
                    found = converge(self._iteration, 3 * PATIENCE, brief=True)
        except (PluginError, RuntimeError):  # the second is that of a singular matrix
            pass  # solve_many finds the networks that it concerns
        rest = [copy for copy in range(len(rows)) if not isinstance(found.get(copy), Result)]
        self._rows = None if rest else rows
        if not rest:
            self._prediction.remember(rows)
        again = {copy: self._family.network(rows[copy]) for copy in rest}
        found |= {copy: error for copy, error in again.items() if isinstance(error, InputError)}
        sound = {copy: own for copy, own in again.items() if isinstance(own, Network)}
        found.update(zip(sound, solve_many(sound.values(), registry=self._registry), strict=True))
        return [found[copy] for copy in range(len(rows))]

    def _start(self, rows: Array) -> bool:
        self.networks = list(map(self._family.network, rows))
        sound = [network for network in self.networks if isinstance(network, Network)]
        if len(sound) < len(rows) or (batch := checked_batch(sound, self._registry)).layout.faults:
            return False
        self._iteration = Iteration(batch)
        self._prediction = Prediction(self._iteration, self._temperatures)
        self._service = batch.equipment.service()
        places, every = self._family.places, np.ones(rows.shape[1], bool)
        self._binding = Binding(batch, places, every, self._family.factors)
        return True

    def _advance(self, rows: Array) -> bool:
        """Write the new values into the batch. Returns False if it has to be built anew."""
        last = self._rows
        if last is None or last.shape != rows.shape:
            return False
        turned = (np.sign(rows) != np.sign(last)) & self._binding.signed
        if (turned | (rows != last) & self._binding.rebuilds).any():
            return False
        if not all(map(self._family.allows, rows)):
            return False
        self._binding.write(rows)
        equipment, walls = self._iteration.batch.equipment, self._iteration.batch.walls
        apart = walls.surroundings[walls.paired] != walls.surroundings[walls.partner]
        if apart.any() or not np.array_equal(equipment.service(), self._service, equal_nan=True):
            return False
        self._iteration.resume()
        self._prediction.apply(rows)
        return True
