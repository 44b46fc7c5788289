"""Bilinear look-up of a liquid's properties on a grid of temperature and pressure."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hxdesign.extend import Array, Properties

COLDEST = 150.0  # K, the lowest temperature that a case can state
_BLOCK = 16_384  # states at a time, so that the temporaries stay in the processor's cache
_BINS_PER_CELL = 8  # of the index from enthalpy to a first guess of the cell
_OVERLAP = 1e-9  # of a cell: rounding must not send a state to and fro between two cells

Cells = NDArray[np.intp]


class Grid(NamedTuple):
    """A liquid's values at evenly spaced temperatures, and at multiples of one step of pressure.

    ``values`` is indexed by quantity (those of ``Properties``, then enthalpy), pressure and
    temperature. ``critical_pressure`` is one number, which is infinite if it is not known.
    """

    temperatures: Array
    pressures: Array
    values: Array
    vapour_pressures: Array
    critical_pressure: Array


class TabulatedLiquid:
    """A ``Liquid`` that interpolates a grid.

    In each cell a quantity is a + b T + (c + d T) p. So enthalpy is linear in temperature there,
    and is inverted exactly. Outside the grid, properties keep their edge values, and enthalpy
    keeps its edge slopes.
    """

    def __init__(self, grid: Grid) -> None:
        temperatures, pressures = grid.temperatures, grid.pressures
        self.min_temperature = float(temperatures[0])
        self.max_temperature = float(temperatures[-1])
        self.max_pressure = float(pressures[-1])
        self.critical_pressure = float(grid.critical_pressure)
        self._grid = grid
        self._columns = len(temperatures) - 1
        self._per_kelvin = self._columns / (self.max_temperature - self.min_temperature)
        self._per_pascal = 1 / pressures[1]
        widths = np.rint(np.diff(pressures) * self._per_pascal).astype(np.intp)
        self._row_starts = np.repeat(np.arange(len(widths)) * self._columns, widths)

        slope = np.diff(grid.values, axis=2) / np.diff(temperatures)
        offset = grid.values[:, :, :-1] - slope * temperatures[:-1]
        c, d = (np.diff(part, axis=1) / np.diff(pressures)[:, None] for part in (offset, slope))
        a = offset[:, :-1] - c * pressures[:-1, None]
        b = slope[:, :-1] - d * pressures[:-1, None]
        cells = np.stack([a, b, c, d]).reshape(4, 5, -1)
        self._properties, self._enthalpy = cells[:, :-1].copy(), cells[:, -1].copy()

        # Less its usual pressure term, enthalpy nearly fixes the temperature.
        enthalpy = grid.values[-1]
        self._usual_volume = float(c[-1, 0, 0] + d[-1, 0, 0] * temperatures[self._columns // 6])
        edges = np.linspace(enthalpy[0, 0], enthalpy[0, -1], self._columns * _BINS_PER_CELL + 1)
        self._first_edge, self._per_joule = edges[0], 1 / (edges[1] - edges[0])
        self._guesses = np.searchsorted(enthalpy[0], (edges[1:] + edges[:-1]) / 2) - 1

    def properties(self, temperature: Array, pressure: Array) -> Properties:
        return Properties(*_in_blocks(self._find_properties, temperature, pressure))

    def enthalpy(self, temperature: Array, pressure: Array) -> Array:
        return _in_blocks(self._find_enthalpy, temperature, pressure)

    def temperature(self, enthalpy: Array, pressure: Array) -> Array:
        return _in_blocks(self._find_temperature, enthalpy, pressure)

    @np.errstate(invalid="ignore")
    def vapour_pressure(self, temperature: Array) -> Array:
        held = np.clip(temperature, self.min_temperature, self.max_temperature)
        column, nodes = self._column(held), self._grid.vapour_pressures
        share = (held - self.min_temperature) * self._per_kelvin - column
        below = nodes.take(column, mode="clip")
        pressure: Array = below + share * (nodes.take(column + 1, mode="clip") - below)
        return np.maximum(pressure, 0.0)

    def _column(self, temperature: Array) -> Cells:
        return _whole((temperature - self.min_temperature) * self._per_kelvin, self._columns)

    def _row_start(self, pressure: Array) -> Cells:
        start: Cells = self._row_starts.take(_cast(pressure * self._per_pascal), mode="clip")
        return start

    def _find_properties(self, temperature: Array, pressure: Array) -> Array:
        temperature = temperature.clip(self.min_temperature, self.max_temperature)
        pressure = pressure.clip(0.0, self.max_pressure)
        cell = self._column(temperature) + self._row_start(pressure)
        offset, slope = _line(self._properties, cell, pressure)
        slope *= temperature
        return offset + slope

    def _find_enthalpy(self, temperature: Array, pressure: Array) -> Array:
        held, excess = self._split(pressure)
        cell = self._column(temperature) + self._row_start(held)
        offset, slope = _line(self._enthalpy, cell, held)
        return offset + slope * temperature + excess

    def _find_temperature(self, enthalpy: Array, pressure: Array) -> Array:
        held, excess = self._split(pressure)
        enthalpy = enthalpy - excess
        place = (enthalpy - self._usual_volume * held - self._first_edge) * self._per_joule
        column = self._guesses.take(_whole(place, len(self._guesses)), mode="clip")
        row_start = self._row_start(held)
        temperature: Array = np.empty_like(enthalpy)
        pending: slice | Cells = slice(None)
        for _ in range(self._columns):  # Newton's method, on the few that are in the wrong cell
            offset, slope = _line(self._enthalpy, column + row_start[pending], held[pending])
            temperature[pending] = found = (enthalpy[pending] - offset) / slope
            place = ((found - self.min_temperature) * self._per_kelvin).clip(0, self._columns)
            (wrong,) = (np.abs(place - column - 0.5) > 0.5 + _OVERLAP).nonzero()
            if not wrong.size:
                break
            pending = wrong if isinstance(pending, slice) else pending[wrong]
            column = _whole(place[wrong], self._columns)
        return temperature

    def _split(self, pressure: Array) -> tuple[Array, Array]:
        """The nearest pressure on the grid, and the enthalpy that the rest adds.

        The rest adds the same at every temperature, so enthalpy rises with it at any pressure.
        """
        held = pressure.clip(0.0, self.max_pressure)
        return held, (pressure - held) * self._usual_volume


def _whole(place: Array, count: int) -> Cells:
    """Which of ``count`` unit cells holds each place, or is nearest to it."""
    return _cast(place.clip(0.0, count - 1.0))


def _cast(place: Array) -> Cells:
    """NaN gives any index at all, so look it up with ``mode="clip"``."""
    return place.astype(np.intp)


def _line(coefficients: Array, cell: Cells, pressure: Array) -> tuple[Array, Array]:
    """The offset and the slope against temperature, of one quantity or of several."""
    found = coefficients.take(cell, axis=-1, mode="clip")
    line = found[2:]
    line *= pressure
    line += found[:2]
    return line[0], line[1]


@np.errstate(invalid="ignore")
def _in_blocks(find: Callable[[Array, Array], Array], first: Array, second: Array) -> Array:
    """The answer has the arguments' shape, after any axis of its own."""
    first, second = np.asarray(first, float), np.asarray(second, float)
    if first.shape != second.shape:
        first, second = np.broadcast_arrays(first, second)
    shape, first, second = first.shape, first.ravel(), second.ravel()
    if first.size <= _BLOCK:
        found = find(first, second)
    else:
        blocks = (slice(start, start + _BLOCK) for start in range(0, first.size, _BLOCK))
        found = np.concatenate([find(first[at], second[at]) for at in blocks], axis=-1)
    return found.reshape(found.shape[:-1] + shape)
