"""What is reported of each node, link and exchanger: arrays over the whole batch."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from hxdesign.extend.parts import pick
from hxdesign.model.frozen import FrozenDict
from hxdesign.model.quantities import GRAVITY, Array, Indices
from hxdesign.solver.components.exchanger.report import exchanger_results
from hxdesign.solver.components.pipe.report import Profiles, pipe_results
from hxdesign.solver.coupling.solution import Solution
from hxdesign.solver.results.records import ExchangerResult, LinkResult, NodeResult
from hxdesign.solver.results.travel import Travel
from hxdesign.solver.results.views import Block

_BLOCK_SEGMENTS = 10_000
_FIELDS = attrs.fields_dict(LinkResult)


class Columns:
    """Keeps nothing else of the solution alive. NaN, or empty text, marks what does not apply.

    If ``brief``, a pipe has only the figures that every link has.
    """

    def __init__(self, solution: Solution, brief: bool = False) -> None:
        layout, batch, pressure = solution.layout, solution.batch, solution.hydraulics.pressure
        self._parts, self._pipe_of = batch.written, batch.pipe_of
        self._travel = Travel(solution)
        self._states = np.array(
            [pressure, solution.nodes.temperature, solution.streams.inflow + 0.0]
        )
        self._count = layout.link_count
        self.links: dict[str, Array] = {
            "mass_flow": solution.flow,
            "pressure_drop": pressure[layout.source] - pressure[layout.target],
            "inlet_temperature": solution.inlet_temperature,
            "outlet_temperature": solution.outlet_temperature,
            "heat": solution.heat,
            "pumping_power": solution.pumping_power,
        }
        self._texts: dict[str, Any] = {}
        if brief:
            self._pipe_of = np.full(self._count, -1)
        else:
            self._put(batch.pipes.link, pipe_results(solution))
            self._profiles = Profiles(solution)
        self._put(batch.equipment.movers, _mover_results(solution))
        for component, state in solution.components:
            self._put(component.link, component.results(state))
        self._exchangers = exchanger_results(solution)
        self._table = np.array(list(self.links.values()))
        self.links = dict(zip(self.links, self._table, strict=True))

    @cached_property
    def _nodes(self) -> Array:
        return np.vstack([self._states, self._travel.times])

    def _put(self, links: Indices, columns: Mapping[str, Any]) -> None:
        for name, values in columns.items():
            if values.dtype.kind in "UO":
                self._texts.setdefault(name, np.full(self._count, "", object))[links] = values
            else:
                self.links.setdefault(name, np.full(self._count, np.nan))[links] = values

    def node(self, node: int) -> NodeResult:
        values = zip(attrs.fields_dict(NodeResult), self._nodes[:, node].tolist(), strict=True)
        return NodeResult(**{key: value for key, value in values if value == value})

    def link(self, link: int) -> LinkResult:
        values = zip(self.links, self._table[:, link].tolist(), strict=True)
        fields: dict[str, Any] = {key: value for key, value in values if value == value}
        fields.update((key, text) for key, texts in self._texts.items() if (text := texts[link]))
        if not fields.keys() <= _FIELDS.keys():
            own = [key for key in fields if key not in _FIELDS]
            fields["outputs"] = FrozenDict({key: fields.pop(key) for key in own})
        if (pipe := self._pipe_of[link]) >= 0:
            fields["profile"] = self._profiles[int(pipe)]
        return LinkResult(kind=self._parts[link].kind, **fields)

    def node_block(self, start: int, stop: int) -> Block:
        keys = tuple(attrs.fields_dict(NodeResult))
        return Block(keys, self._nodes[:, start:stop], np.zeros(stop - start, np.intp))

    def link_block(self, start: int, stop: int) -> Block:
        """It ends early where long profiles would make it large."""
        keys = [key for key in _FIELDS if key in self.links]
        pipe = self._pipe_of[start:stop]
        segments = np.zeros(stop - start, np.intp)
        segments[pipe >= 0] = self._profiles.sizes(pipe[pipe >= 0])
        stop = start + max(1, int(np.count_nonzero(np.cumsum(segments) <= _BLOCK_SEGMENTS)))
        pipe, segments = pipe[: stop - start], segments[: stop - start]
        others: dict[int, dict[str, Any]] = defaultdict(dict)
        for key, column in (*self.links.items(), *self._texts.items()):
            if column.dtype == object or key not in _FIELDS:
                values = column[start:stop]
                for at in np.flatnonzero((values == values) & (values != "")).tolist():
                    home = others[at] if key in _FIELDS else others[at].setdefault("outputs", {})
                    home[key] = values.item(at)
        return Block(
            keys,
            np.array([self.links[key][start:stop] for key in keys]),
            segments,
            self._profiles.joined(pipe[pipe >= 0]),
            [part.kind for part in pick(self._parts.items, self._parts.which[start:stop])],
            others,
        )

    def exchanger(self, pair: int) -> ExchangerResult:
        values = ((key, float(column[pair])) for key, column in self._exchangers.items())
        return ExchangerResult(**{key: value for key, value in values if value == value})


def _mover_results(solution: Solution) -> dict[str, Any]:
    """The critical consumer is the one of the pump's zone, or circuit, with least pressure."""
    layout, equipment, hydraulics = solution.layout, solution.batch.equipment, solution.hydraulics
    movers, circuit = equipment.movers, layout.link_circuit
    regulation, loads = hydraulics.regulation, equipment.loads
    consumers = loads[~np.isin(loads, movers, kind="table")]
    worst = np.full(layout.circuits, -1)
    order = consumers[np.argsort(-solution.differential[consumers], kind="stable")]
    worst[circuit[order]] = order
    critical = worst[circuit]
    zones, state = regulation.zones, np.full(layout.link_count, "", object)
    critical[regulation.link[zones.worst >= 0]] = zones.consumers[zones.worst[zones.worst >= 0]]
    state[regulation.link] = regulation.pump_states(solution.streams.moving)
    names = [layout.link_names[link] if link >= 0 else "" for link in critical[movers].tolist()]
    return {
        "shaft_power": solution.shaft_power[movers],
        "head": -solution.differential[movers] / (GRAVITY * hydraulics.density[movers]),
        "critical_consumer": np.array(names, object),
        "state": state[movers],
    }
