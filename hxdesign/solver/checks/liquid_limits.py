"""Freezing, boiling and the ends of the property data: errors, at the place where each begins."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from hxdesign.model.errors import InputError, SolveError
from hxdesign.model.numbers import celsius
from hxdesign.model.quantities import TEMPERATURE, Array, Indices
from hxdesign.solver.arrays import argmin_by
from hxdesign.solver.batch.state import PRESSURES, TEMPERATURES
from hxdesign.solver.coupling.solution import Solution

Found = Iterator[tuple[int, InputError | SolveError]]
_WALLS = (TEMPERATURE.low - 1, TEMPERATURE.high + 1)  # just outside what a case may give
MARGIN = 0.01  # K allowed beyond a liquid's limits, so that water may enter at just 0 °C


def _bar(pressure: float) -> str:
    return (
        f"{pressure / 1e5:#.3g}".rstrip(".") + " bar"
        if pressure < 1e8
        else f"{pressure / 1e5:,.0f} bar"
    )


def worst(
    solution: Solution, links: Indices, rank: Array | None, explain: Callable[[int], str]
) -> Found:
    """An error for the link of lowest rank in each copy. ``explain`` gets the link."""
    if not links.size:
        return
    layout = solution.layout
    copy = layout.link_copy[links]
    for i in argmin_by(copy, np.zeros(len(links)) if rank is None else rank).tolist():
        link = int(links[i])
        yield int(copy[i]), SolveError(explain(link), layout.link_place(link))


def beyond_limits(solution: Solution) -> Found:
    """Causes come first: friction at an absurd pressure would boil any liquid."""
    limits = _Limits(solution)
    for check in (limits.crushed, limits.frozen, limits.boiling, limits.overheated, limits.walls):
        yield from check()


class _Limits:
    def __init__(self, solution: Solution) -> None:
        self._solution, self._layout, self._mesh = solution, solution.layout, solution.mesh
        self._liquids, self._pipe = solution.thermal.link_liquids, solution.batch.pipes.link
        self._flowing = ~solution.standing
        self._ends = np.array([solution.streams.upstream, solution.streams.downstream])
        self._pressures = solution.hydraulics.pressure[self._ends]
        self._temperatures = np.array([solution.inlet_temperature, solution.outlet_temperature])
        self._highest = np.minimum(self._liquids.limit("max_temperature"), TEMPERATURES[1] - 1)

    def _fluid(self, link: int) -> str:
        return self._layout.circuit_fluid_name[int(self._layout.link_circuit[link])]

    def _extreme(self, sign: float) -> Array:
        """The highest temperature in each link, or with a negative sign the lowest."""
        found: Array = (sign * self._temperatures).max(axis=0)
        inside = self._mesh.largest(sign * self._solution.segment_temperature)
        found[self._pipe] = np.maximum(found[self._pipe], inside)
        return sign * found

    def crushed(self) -> Found:
        peak = self._pressures.max(axis=0)
        most = np.minimum(self._liquids.limit("max_pressure"), PRESSURES[1])
        links = np.flatnonzero(peak > most)
        return worst(
            self._solution,
            links,
            -(peak + np.abs(self._solution.differential))[links],
            lambda link: (
                f"the pressure would reach {_bar(peak[link])}, but the data of {self._fluid(link)} "
                f"end at {_bar(most[link])}. Check the flow and the sizes."
            ),
        )

    def frozen(self) -> Found:
        solution, inlet = self._solution, self._temperatures[0]
        lowest = self._liquids.limit("min_temperature")
        links = np.flatnonzero(self._flowing & (self._extreme(-1) < lowest - MARGIN))
        arrives_frozen = inlet < lowest - MARGIN
        drawing = np.zeros(self._layout.link_count)
        drawing[solution.batch.equipment.loads] = 1

        def explain(link: int) -> str:
            fluid, cause = self._fluid(link), ""
            limit = f"it freezes, or its data end, at {celsius(lowest[link])}"
            for component, state in solution.components:
                if (
                    not arrives_frozen[link]
                    and (own := np.flatnonzero(component.link == link)).size
                ):
                    cause = component.why_frozen(int(own[0]), state, fluid, limit)
            return cause or f"the flowing {fluid} would get too cold: {limit}."

        return worst(solution, links, (arrives_frozen - 0.5 * drawing)[links], explain)

    def boiling(self) -> Found:
        """Standing liquid may boil, with a warning, but no liquid holds a pressure below zero."""
        solution, mesh, pipe = self._solution, self._mesh, self._pipe
        # Rows: the inlet, the outlet, and the worst segment. The first that boils is reported.
        temperature, pressure = self._temperatures[[0, 1, 1]], self._pressures[[0, 1, 1]]
        inside = solution.segment_temperature
        vapour = mesh.spread(self._flowing[pipe]) * mesh.liquids.vapour_pressure(inside)
        boiled = np.flatnonzero(solution.segments.pressure <= vapour)[::-1]
        temperature[2, pipe[mesh.pipe[boiled]]] = inside[boiled]
        pressure[2, pipe[mesh.pipe[boiled]]] = solution.segments.pressure[boiled]
        needed = self._flowing * np.array([self._liquids.vapour_pressure(t) for t in temperature])
        links = np.flatnonzero((pressure <= needed).any(axis=0))
        row = np.argmax(pressure <= needed, axis=0)

        def explain(link: int) -> str:
            at = row[link], link
            where = (
                "inside it"
                if row[link] == 2
                else f"at node {self._layout.node_names[self._ends[at]]}"
            )
            if pressure[at] <= 0:
                return (
                    f"the pressure {where} would be {_bar(-pressure[at])} below a full vacuum. "
                    "Raise the fixed pressure, or lessen the height or the losses."
                )
            cause = (
                f"it would pass {celsius(self._highest[link])}"
                if temperature[at] > self._highest[link]
                else f"at {celsius(temperature[at])} it needs up to {_bar(needed[at])} "
                f"absolute, and has {_bar(pressure[at])}"
            )
            return f"{self._fluid(link)} would boil {where}: {cause}."

        margin = (pressure - needed)[row[links], links]
        return worst(
            solution,
            links,
            np.argsort(np.lexsort((margin, row[links] == 0))).astype(float),
            explain,
        )

    def overheated(self) -> Found:
        links = np.flatnonzero(self._flowing & (self._extreme(1) > self._highest + MARGIN))
        return worst(
            self._solution,
            links,
            self._temperatures[0, links],
            lambda link: (
                f"{self._fluid(link)} would get too hot: its data end at "
                f"{celsius(self._highest[link])}."
            ),
        )

    def walls(self) -> Found:
        wall, mesh = self._solution.wall_temperature, self._mesh
        absurd = (wall <= _WALLS[0]) | (wall >= _WALLS[1])
        return worst(
            self._solution,
            self._pipe[mesh.pipe[absurd]],
            None,
            lambda _: (
                "its film cannot carry this heat flux at any wall temperature from "
                f"{celsius(_WALLS[0])} to {celsius(_WALLS[1])}. Lower the flux or raise the flow."
            ),
        )
