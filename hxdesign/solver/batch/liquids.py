"""Property look-ups over places that hold different liquids."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hxdesign.extend.fluids import Fluid, Liquid, Properties
from hxdesign.extend.parts import distinct
from hxdesign.model.quantities import Array, Indices


class Liquids:
    """The liquid at each of many places."""

    def __init__(self, liquids: Sequence[Liquid], which: Indices) -> None:
        self._liquids, self._which = liquids, which
        self.size = len(which)
        self._limits: dict[str, Array] = {}
        self._pieces: list[tuple[Liquid, slice | Indices]] = []
        if self.size and len(liquids) == 1:
            self._pieces.append((liquids[0], slice(None)))
        elif self.size:
            order = np.argsort(which, kind="stable")
            for index in np.split(order, np.flatnonzero(np.diff(which[order])) + 1):
                self._pieces.append((liquids[which[index[0]]], index))

    @classmethod
    def of(cls, fluids: Sequence[Fluid], which: Indices) -> Liquids:
        """The liquids of these fluids; ``which`` gives the fluid at each place."""
        by_id = {id(fluid.liquid): fluid.liquid for fluid in fluids}
        ids, position = distinct(id(fluid.liquid) for fluid in fluids)
        return cls([by_id[key] for key in ids], position[which])

    def take(self, index: Indices) -> Liquids:
        """The liquids at some of the places."""
        return Liquids(self._liquids, self._which[index])

    def limit(self, name: str) -> Array:
        """``min_temperature``, ``max_temperature`` or ``max_pressure`` at each place."""
        if name not in self._limits:
            own = np.array([getattr(liquid, name) for liquid in self._liquids], float)
            self._limits[name] = own[self._which]
        return self._limits[name]

    def critical_pressure(self) -> Array:
        """The critical pressure at each place; infinite for a liquid that does not state one."""
        known = [getattr(liquid, "critical_pressure", np.inf) for liquid in self._liquids]
        return np.array(known, float)[self._which]

    def properties(self, temperature: Array, pressure: Array) -> Properties:
        if len(self._pieces) == 1:
            return self._pieces[0][0].properties(temperature, pressure)
        columns = np.empty((len(Properties._fields), self.size))
        for liquid, at in self._pieces:
            values = liquid.properties(temperature[at], pressure[at])
            for row, value in zip(columns, values, strict=True):
                row[at] = value
        return Properties(*columns)

    def enthalpy(self, temperature: Array, pressure: Array) -> Array:
        return self._each("enthalpy", temperature, pressure)

    def temperature(self, enthalpy: Array, pressure: Array) -> Array:
        return self._each("temperature", enthalpy, pressure)

    def vapour_pressure(self, temperature: Array) -> Array:
        return self._each("vapour_pressure", temperature)

    def _each(self, method: str, *arguments: Array) -> Array:
        values = np.empty(self.size)
        for liquid, at in self._pieces:
            values[at] = getattr(liquid, method)(*[given[at] for given in arguments])
        return values


class KeptEnthalpy:
    """The enthalpy at a few places, which is looked up again only if their state has changed."""

    def __init__(self, liquids: Liquids) -> None:
        self._liquids, self._state = liquids, b""

    def __call__(self, temperature: Array, pressure: Array) -> Array:
        if (state := temperature.tobytes() + pressure.tobytes()) != self._state:
            self._state, self._enthalpy = state, self._liquids.enthalpy(temperature, pressure)
        return self._enthalpy
