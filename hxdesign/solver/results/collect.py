"""From a converged batch to a result for each copy."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import attrs
import numpy as np

from hxdesign.extend.fluids import Fluid
from hxdesign.extend.parts import distinct
from hxdesign.extend.registry import Catalogue, Plugin
from hxdesign.model.frozen import FrozenDict
from hxdesign.model.measures import OutputUnits, unit_names
from hxdesign.model.quantities import Indices
from hxdesign.solver.arrays import filled, sum_by
from hxdesign.solver.batch.batch import Batch
from hxdesign.solver.checks.warnings import find_warnings
from hxdesign.solver.components.pipe.validity import closures_in_use
from hxdesign.solver.coupling.solution import Solution
from hxdesign.solver.results.columns import Columns
from hxdesign.solver.results.records import ClosureUse, LinkResult, Result, Totals
from hxdesign.solver.results.views import View

_Provenance = tuple[tuple[ClosureUse, ...], FrozenDict[str]]


def results(solution: Solution, copies: Iterable[int], brief: bool = False) -> dict[int, Result]:
    """The results of these copies. If ``brief``, without the figures that only pipes have."""
    layout, exchangers = solution.layout, solution.batch.exchangers
    warnings, columns = find_warnings(solution), Columns(solution, brief)
    totals, provenance = _totals(solution, columns), _provenance(solution.batch)
    units = _output_units(solution.batch)
    nodes, links = layout.node_start, layout.link_start
    return {
        copy: Result(
            name=layout.networks[copy].name,
            nodes=View(
                layout.node_names, nodes[copy], nodes[copy + 1], columns.node, columns.node_block
            ),
            links=View(
                layout.link_names,
                links[copy],
                links[copy] + len(layout.networks[copy].links),
                columns.link,
                columns.link_block,
            ),
            exchangers=View(
                exchangers.names,
                exchangers.start[copy],
                exchangers.start[copy + 1],
                columns.exchanger,
            ),
            totals=totals[copy],
            warnings=tuple(warnings.get(copy, ())),
            closures=provenance[copy][0],
            plugins=provenance[copy][1],
            output_units=units.get(copy),
        )
        for copy in copies
    }


def _output_units(batch: Batch) -> dict[int, OutputUnits]:
    """By copy and kind, the units of the outputs that are no field of a link's result."""
    layout, fields = batch.layout, attrs.fields_dict(LinkResult)
    found: dict[int, dict[str, Any]] = defaultdict(dict)
    for component, links in layout.kinds.items():
        own = {key: unit_names(q) for key, q in component.outputs.items() if key not in fields}
        units = FrozenDict(own)
        for link in links.tolist() if own else ():
            found[int(layout.link_copy[link])][layout.links[link].kind] = units
    return {copy: FrozenDict(kinds) for copy, kinds in found.items()}


def _totals(solution: Solution, columns: Columns) -> list[Totals]:
    layout, batch = solution.layout, solution.batch
    lost = np.zeros(layout.link_count)
    shortfall = filled(columns.links.get("shortfall", lost), 0)
    lost[batch.pipes.link] = -solution.wall_heat * batch.walls.ambient
    for store in batch.equipment.stores:
        lost[store.link] = -solution.heat[store.link]
    by_link = {
        "pumping_power": solution.pumping_power,
        "shaft_power": solution.shaft_power,
        "heat_in": np.maximum(solution.heat, 0),
        "heat_out": np.maximum(-solution.heat, 0),
        "heat_loss": lost,
        "shortfall": shortfall,
    }
    sums = {key: sum_by(layout.link_copy, values, layout.copies) for key, values in by_link.items()}
    pinned = layout.node_copy[solution.thermal.mixer.pinned]
    sums["heat_out"] -= sum_by(pinned, solution.pinned_heat, layout.copies)
    sums |= {
        "mass_imbalance": solution.mass_imbalance,
        "energy_imbalance": solution.energy_imbalance,
    }
    rows = np.array(list(sums.values())).T.tolist()
    return [Totals(**dict(zip(sums, row, strict=True))) for row in rows]


def _provenance(batch: Batch) -> list[_Provenance]:
    """The closures and the plugins that each copy used."""
    layout, registry = batch.layout, batch.layout.registry
    closures: list[tuple[ClosureUse, ...]] = []
    plugins: list[list[Plugin]] = []
    sources: dict[int, list[int]] = defaultdict(list)

    def record(uses: tuple[ClosureUse, ...], makers: list[Plugin], copies: Indices) -> None:
        for copy in np.flatnonzero(np.bincount(copies)).tolist():
            sources[copy].append(len(closures))
        closures.append(uses)
        plugins.append(makers)

    channels = (s.mesh.pipes for c in batch.equipment.components for s, _ in c.channels())
    for pipes in (batch.pipes, *channels):
        for group in pipes.groups:
            used = closures_in_use(group)
            makers = [getattr(registry, closure.role).plugin(closure.name) for closure in used]
            uses = tuple(
                ClosureUse(
                    role=c.role,
                    name=c.name,
                    citation=c.citation,
                    uncertainty=c.uncertainty,
                    plugin=maker.name,
                )
                for c, maker in zip(used, makers, strict=True)
            )
            record(uses, makers, pipes.copy[group.pipes])
    for kind, links in layout.kinds.items():
        if (maker := registry.components.plugin(kind.part.kind)).package != "hxdesign":
            record((), [maker], layout.link_copy[links])
    origins, origin = distinct(tuple(_fluid_plugins(batch, fluid)) for fluid in layout.fluids)
    for i, found in enumerate(origins):
        record((), list(found), layout.circuit_copy[origin[layout.circuit_fluid] == i])

    known: dict[tuple[int, ...], _Provenance] = {}
    for key in {tuple(found) for found in sources.values()}:
        uses = tuple(
            sorted({use for i in key for use in closures[i]}, key=lambda u: (u.role, u.name))
        )
        versions = {p.name: f"{p.package} {p.version}".strip() for i in key for p in plugins[i]}
        known[key] = uses, FrozenDict(sorted(versions.items()))
    return [known[tuple(sources[copy])] for copy in range(layout.copies)]


def _fluid_plugins(batch: Batch, fluid: Fluid) -> list[Plugin]:
    registry, spec = batch.layout.registry, batch.layout.builder.specs.get(fluid)
    found = _offering(registry.fluid_providers, spec.provider) if spec else []
    if fluid.viscosity:
        found += _offering(registry.viscosity_models, fluid.viscosity.model)
    return found + (_fluid_plugins(batch, fluid.solvent) if fluid.solvent else [])


def _offering(catalogue: Catalogue[Any], name: str) -> list[Plugin]:
    """The plugins that offer a name; none if a script has passed its own class directly."""
    return [plugin for _, plugin in catalogue.offers.get(name, ())]
