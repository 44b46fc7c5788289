"""A profile's steps in their order, with the heat that pipes and tanks carry between them."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from hxdesign.extend.registry import Registry
from hxdesign.model.errors import InputError
from hxdesign.model.frozen import FrozenDict, replaced
from hxdesign.model.network import Network
from hxdesign.model.quantities import Array
from hxdesign.model.roles import Roles, link_roles
from hxdesign.solver.api import solve
from hxdesign.solver.results.collect import results
from hxdesign.solver.results.records import Result
from hxdesign.solver.transient.stepping import Stepper
from hxdesign.studies.annual.loading import (
    Loader,
    Steps,
    demands_per_load,
    own_demands,
    scaled_keys,
    share_the_rest,
)
from hxdesign.studies.annual.operation import Meter, Reading, Run, collected
from hxdesign.studies.shared.plants import nominal_result
from hxdesign.studies.simulate.schedule import schedule_of


def _by_path(network: Network, steps: Steps, demands: Mapping[str, float]) -> dict[str, Array]:
    """Each step's values, with the load as the key of each part that follows it."""
    load, *columns = steps.distinct[steps.row_of].T
    values = dict(zip(steps.paths, columns, strict=True))
    scaled = scaled_keys(network, {} if steps.load is None else demands)
    for (_, name, key), value in scaled.items():
        if not key:
            message = "its keys are not proportional to its demand. Give their values by path."
            raise InputError(message, f"links.{name}")
        values[f'links."{name}".{key}'] = value * load
    return values


def demand_values(
    network: Network, load: Array, basis: str, values: Mapping[str, Any], registry: Registry
) -> dict[str, Array]:
    """These values by path, and those that a column of load stands for."""
    unstated = any(k.role == "load" and k.nominal_demand() is None for k in network.links.values())
    nominal = solve(network, registry=registry) if unstated else nominal_result(network, registry)
    roles = link_roles(network, nominal.links if nominal else None)
    feeds = {path: column for path, column in values.items() if path.endswith(".dosing")}
    steps = Steps(load, 1.0, {path: v for path, v in values.items() if path not in feeds})
    demands = demands_per_load(network, roles, nominal, steps, basis)
    if basis == "total" and any(demands.values()):
        share_the_rest(steps, own_demands(network, roles, steps))
    return _by_path(network, steps, demands) | feeds


def run_in_time(
    network: Network,
    roles: Roles,
    steps: Steps,
    demands: Mapping[str, float],
    tick: Callable[[], None],
    registry: Registry,
) -> Run:
    """Hold each row, a step, for its duration. An additive is kept at its dose, as if renewed."""
    lasting = np.flatnonzero(steps.durations)
    rows = np.append(lasting, lasting[-1])
    times = np.append(0, np.cumsum(steps.durations[lasting]))
    values = {path: column[rows] for path, column in _by_path(network, steps, demands).items()}
    served = {
        n: network.links[n].at_demand(d) for n, d in demands.items() if steps.load is not None
    }
    base = replaced(network, links=FrozenDict({**network.links, **served}))
    schedule = attrs.evolve(schedule_of(base, times, values, registry), held=True, ageing=False)
    loader, meter = Loader(network, steps, demands, registry), Meter(network, roles)

    def readings() -> Iterator[Reading]:
        means = _mean_results(Stepper(schedule, None, registry), list(roles.service))
        for duration, row in zip(steps.durations, steps.distinct, strict=True):
            if not isinstance(loaded := loader.network(row), Network):
                raise loaded
            figures, notices = meter.read(loaded, next(means), {}) if duration else ([0.0], ())
            yield figures, tuple(notice for notice in notices if notice.code != "stagnant")

    with np.errstate(all="ignore"):
        return collected(network, roles, steps, readings(), tick)


def _mean_results(run: Stepper, names: list[str]) -> Iterator[Result]:
    """The result at the end of each step, with its means for the totals and for these heats."""
    books, before, last = run.books, None, 0.0
    layout, movers = run.moment.batch.layout, run.moment.batch.equipment.movers.tolist()
    index, count = layout.link_index(0), layout.link_count
    for instant in run:
        sums = np.concatenate([books.heat, books.work, [books.heat_loss, books.unmet.sum()]])
        if before is not None:
            *means, loss, unmet = ((sums - before) / (run.elapsed - last)).tolist()
            heat, work = means[:count], means[count:]
            result = results(instant.completed, [0], brief=True)[0]
            links: Any = ChainMap({}, result.links)  # type: ignore[arg-type]
            for name in names:
                links[name] = attrs.evolve(links[name], heat=heat[index[name]])
            for name in map(layout.link_names.__getitem__, movers):
                links[name] = attrs.evolve(links[name], shaft_power=work[index[name]])
            means_of = {"shaft_power": sum(work), "heat_loss": loss, "shortfall": unmet}
            yield attrs.evolve(result, totals=attrs.evolve(result.totals, **means_of), links=links)
        before, last = sums, run.elapsed
