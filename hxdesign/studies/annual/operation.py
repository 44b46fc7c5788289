"""Solving one design at every step of a profile."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from itertools import chain

import attrs
import numpy as np

from hxdesign.extend.registry import Registry
from hxdesign.model.errors import HxdesignError
from hxdesign.model.network import Network
from hxdesign.model.quantities import Array
from hxdesign.model.roles import Roles
from hxdesign.solver.checks.notices import topic
from hxdesign.solver.results.records import Notice, Result
from hxdesign.studies.annual.chunks import chunks, read_chunk
from hxdesign.studies.annual.inventory import concentration
from hxdesign.studies.annual.loading import Loader, Steps
from hxdesign.studies.annual.plants import PlantMeter
from hxdesign.studies.shared.additives import dosed_nodes
from hxdesign.studies.shared.cluster import Workers
from hxdesign.studies.shared.metrics import movers_of, walls_of
from hxdesign.studies.shared.plants import (
    BALANCE,
    heat_balance,
    main_plants,
)

Reading = tuple[list[float], tuple[Notice, ...]]

FIGURES = ("pump_power", *BALANCE, "heat_loss", "shortfall", "additive_flow", "return")


@attrs.frozen
class Run:
    """The ``FIGURES`` of each step and each plant's, in SI; zero where its row is in ``errors``.

    ``warnings`` holds one warning of each kind, with all the parts that it ever concerns, and the
    rows that have it.
    """

    figures: dict[str, Array]
    errors: dict[int, HxdesignError]
    warnings: list[tuple[Notice, list[int]]]


def run_steps(
    network: Network,
    roles: Roles,
    steps: Steps,
    demands: Mapping[str, float],
    tick: Callable[[], None],
    pool: Workers,
) -> Run:
    """Solve each distinct row once. On a cluster, progress is told a chunk at a time."""
    solve = pool.job(_solver, network, roles, steps, demands, None if pool.clustered else tick)
    solved = chain.from_iterable(solve([rows] for rows in chunks(network, len(steps.distinct))))
    return collected(network, roles, steps, solved, tick if pool.clustered else lambda: None)


def collected(
    network: Network,
    roles: Roles,
    steps: Steps,
    readings: Iterable[Reading | HxdesignError],
    tick: Callable[[], None],
) -> Run:
    """The run of which these are the distinct rows."""
    keys = (*FIGURES, *PlantMeter(network, roles).figures)
    table = np.zeros((len(steps.distinct), len(keys)))
    errors = {}
    warnings: dict[tuple[str, str], tuple[Notice, list[int]]] = {}
    places: dict[tuple[str, str], dict[str, None]] = {}
    last: dict[tuple[str, str], tuple[str, ...]] = {}
    for row, found in enumerate(readings):
        tick()
        if isinstance(found, HxdesignError):
            errors[row] = found
            continue
        table[row], notices = found
        for notice in notices:
            kind = topic(notice.code, notice.message)
            rows = warnings.setdefault(kind, (notice, []))[1]
            if rows[-1:] != [row]:
                rows.append(row)
            if notice.where != last.get(kind):  # mostly those of the row before
                last[kind] = notice.where
                places.setdefault(kind, {}).update(dict.fromkeys(notice.where))
    gathered = [
        (attrs.evolve(notice, where=tuple(places[kind])), rows)
        for kind, (notice, rows) in warnings.items()
    ]
    return Run(dict(zip(keys, table[steps.row_of].T, strict=True)), errors, gathered)


def _solver(
    network: Network,
    roles: Roles,
    steps: Steps,
    demands: Mapping[str, float],
    tick: Callable[[], None] | None,
    registry: Registry,
) -> Callable[[slice], list[Reading | HxdesignError]]:
    """What gives the readings of one chunk of the distinct rows."""
    loader, read = Loader(network, steps, demands, registry), Meter(network, roles).read
    told = tick or (lambda: None)
    return lambda rows: read_chunk(network, loader, read, steps.distinct[rows], registry, told)


class Meter:
    """Reads the ``FIGURES`` from a result, touching as few of its parts as it can."""

    def __init__(self, network: Network, roles: Roles) -> None:
        self._pumped = bool(movers_of(network))
        self._roles, self._plants = roles, main_plants(roles)
        self._each_plant = PlantMeter(network, roles)
        self._exposed = {name for name, wall in walls_of(network).items() if wall.ambient}
        self._inlets = {
            name: fluid
            for name, fluid in dosed_nodes(network).items()
            if (node := network.nodes.get(name)) and node.temperature is not None
        }

    def read(self, network: Network, result: Result, demands: Mapping[str, float]) -> Reading:
        """These ``demands`` stand in for the network's."""
        totals, heats = result.totals, {}
        for name in self._roles.service:
            link, demand = network.links[name], None
            if link.role == "load" and not totals.shortfall:
                demand = demands[name] if name in demands else link.nominal_demand()
            heats[name] = result.links[name].heat if demand is None else -demand
        imported = [self._imported(network, result, heats, own) for own in self._roles.unplanted]
        plants = [result.links[name] for name in self._plants]
        additive = sum(
            max(result.nodes[name].inflow, 0.0) * (concentration(network, fluid) or 0.0)
            for name, fluid in self._inlets.items()
        )
        figures = [
            totals.shaft_power if self._pumped else totals.pumping_power,
            *heat_balance(self._roles, heats, imported).values(),
            totals.heat_loss,
            totals.shortfall,
            additive,
            min((p.inlet_temperature for p in plants if p.mass_flow and p.heat > 0), default=0.0),
            *self._each_plant.read(network, result),
        ]
        return figures, result.warnings

    def _imported(
        self, network: Network, result: Result, heats: Mapping[str, float], names: tuple[str, ...]
    ) -> float:
        """Whatever feeds a system without a plant makes up its balance."""
        drawn = -sum(heats.get(name, 0.0) for name in names)
        if len(names) == len(network.links):
            return drawn + result.totals.heat_loss - result.totals.shaft_power
        links = {name: result.links[name] for name in names}
        lost = -sum(link.heat for name, link in links.items() if name in self._exposed)
        return drawn + lost - sum(link.shaft_power or 0.0 for link in links.values())
