"""A network at the load, and the other values, of each step of a profile."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping
from itertools import compress
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from hxdesign.extend.registry import Registry
from hxdesign.model import quantities as q
from hxdesign.model.errors import InputError, unknown
from hxdesign.model.frozen import FrozenDict, replaced
from hxdesign.model.network import Network
from hxdesign.model.quantities import Array
from hxdesign.model.roles import Roles
from hxdesign.schema.paths import Setter
from hxdesign.schema.places import Finder, Keys
from hxdesign.solver.results.records import Result
from hxdesign.studies.shared.designs import Designs

BASES = ("fraction", "each", "total", "peak")
MAX_STEPS = 1_000_000

_ROUNDING = 0.02  # how far meters may add up to more than their total


class Steps:
    """A profile: its ``distinct`` rows of (load, values), and the ``row_of`` each step."""

    def __init__(
        self, load: ArrayLike | None, durations: ArrayLike, values: Mapping[str, ArrayLike]
    ) -> None:
        given = {**({} if load is None else {"load": load}), **values}
        if not given:
            raise InputError("give a load, or values by path, for each step.")
        columns = {name: _numbers(name, column) for name, column in given.items()}
        count = next(iter(columns.values())).size
        self.durations = _numbers("durations", durations)
        if not np.ndim(durations):
            self.durations = np.full(count, self.durations[0])
        for name, column in (*columns.items(), ("durations", self.durations)):
            if column.size != count:
                raise InputError(f"has {column.size:,} steps, but the profile {count:,}.", name)
        if (self.durations < 0).any() or not self.durations.any():
            raise InputError("cannot be negative, or all zero.", "durations")
        self.load = None if load is None else columns.pop("load")
        if self.load is not None and self.load.min() < 0 < self.load.max():
            step = int(np.argmax(self.load < 0)) + 1
            raise InputError(
                f"changes sign: step {step:,} is negative. Give heating and cooling a study each.",
                "load",
            )
        self.paths = tuple(columns)
        loads = np.ones(count) if self.load is None else np.abs(self.load)
        table = np.column_stack([loads, *columns.values()])
        self.distinct, row_of = np.unique(table, axis=0, return_inverse=True)
        self.row_of = row_of.ravel()

    def within(self, network: Network) -> Steps:
        """The same rows, less the paths that this network lacks, such as an additive's dose."""
        kept = [at for at, path in enumerate(self.paths) if _has(network, path)]
        fewer = copy.copy(self)
        fewer.paths = tuple(self.paths[at] for at in kept)
        fewer.distinct = self.distinct[:, [0, *(at + 1 for at in kept)]]
        return fewer


def _has(network: Network, path: str) -> bool:
    try:
        Setter(network, [path])
    except InputError:
        return False
    return True


def _numbers(name: str, values: ArrayLike) -> Array:
    try:
        column = np.atleast_1d(np.asarray(values, dtype=float))
    except (TypeError, ValueError):
        raise InputError("must be a list of numbers.", name) from None
    if column.ndim != 1 or not 0 < column.size <= MAX_STEPS:
        raise InputError(f"must be one list of 1 to {MAX_STEPS:,} numbers.", name)
    if not np.isfinite(column).all():
        raise InputError(f"step {np.argmin(np.isfinite(column)) + 1:,} is not a number.", name)
    return column


def set_by_path(network: Network, paths: Iterable[str]) -> dict[str, str]:
    """The loads whose heat these paths set, each with its path. No profile's load scales them."""
    found = {}
    for path in paths:
        key = path.rpartition(".")[2]
        if path.startswith("links.") and key in ("demand", "heat", "mass_flow"):
            for place in Finder(network).find(path):
                link = network.links.get(name := ".".join(place.keys[1:-1]))
                flowing = link and link.role == "load" and link.nominal_demand() is None
                if key != "mass_flow" or flowing:
                    found[name] = path
    return found


def own_demands(network: Network, roles: Roles, steps: Steps) -> Array:
    """In each distinct row, the watts of the loads whose heat is given by path."""
    watts, loads = np.zeros(len(steps.distinct)), set(roles.named("load"))
    for name, path in set_by_path(network, steps.paths).items():
        if name in loads and not path.endswith(".mass_flow"):
            watts += np.abs(steps.distinct[:, 1 + steps.paths.index(path)])
    return watts


def share_the_rest(steps: Steps, own: Array) -> None:
    """Make a total load what is left of it after the ``own`` demands of single loads."""
    rest = steps.distinct[:, 0] - own
    if (short := (rest < -_ROUNDING * own)[steps.row_of]).any():
        raise InputError(
            f"is the total, but in step {np.argmax(short) + 1:,} it is less than the demands "
            "that are given singly.",
            "load",
        )
    steps.distinct[:, 0] = np.maximum(rest, 0.0)


def demands_per_load(
    network: Network, roles: Roles, result: Result | None, steps: Steps, basis: str
) -> dict[str, float]:
    """Each load's demand for a load of one. Without a load, the demands stay as they are.

    A load that holds a temperature, or whose demand a path sets, does not follow the profile.
    ``result`` is that of the case, and is needed if a load does not state its demand.
    """
    if basis not in BASES:
        raise InputError(unknown("basis", basis, BASES), "basis")
    by_path = set_by_path(network, steps.paths)
    nominal = {}
    for name in roles.named("load"):
        link = network.links[name]
        demand = link.nominal_demand()
        if demand is None:
            demand = -result.links[name].heat if result else 0.0
        if name not in by_path and link.at_demand(demand) is not None:
            nominal[name] = demand
    total = sum(map(abs, nominal.values()))
    if steps.load is None or (not total and by_path):
        return nominal
    if not total:
        raise InputError(
            "the case has no consumer or substation with a demand to scale. Give values by path "
            "for each step instead.",
            "load",
        )
    if steps.load.min() < 0 and max(nominal.values()) > 0:
        raise InputError("is negative, but the case's consumers draw heat.", "load")
    peak = float(np.abs(steps.load).max())
    if basis == "fraction" and peak > 10:
        raise InputError(
            f"reaches {peak:g} times the case's demand. If it is in watts, say whose it is with "
            'the basis "each", "total" or "peak".',
            "load",
        )
    if basis == "each":
        return {name: float(np.sign(demand)) for name, demand in nominal.items()}
    divisor = {"fraction": 1.0, "total": total, "peak": peak or 1.0}[basis]
    return {name: demand / divisor for name, demand in nominal.items()}


def scaled_keys(network: Network, demands: Mapping[str, float]) -> dict[Keys, float]:
    """The keys of the parts that follow a load, each with its value at a load of one.

    A part that follows it in any other way has an empty key.
    """
    found: dict[Keys, float] = {}
    for name, demand in demands.items():
        link = network.links[name]
        once, twice = (
            attrs.asdict(link.at_demand(demand * n) or link, recurse=False) for n in (1, 2)
        )
        for key, value in once.items():
            if isinstance(value, float) and value and twice[key] == 2 * value:
                found["links", name, key] = value
            elif value != twice[key]:
                found["links", name, ""] = 1.0
    return found


class Loader:
    """The networks of a profile. A row has its load, and then a value for each path."""

    def __init__(
        self, network: Network, steps: Steps, demands: Mapping[str, float], registry: Registry
    ) -> None:
        self._designs, self._network = Designs(network, steps.paths, registry), network
        self._demands = {} if steps.load is None else demands
        self._largest = max(map(abs, self._demands.values()), default=0.0)
        self.factors, finder = (
            scaled_keys(network, self._demands),
            Finder(network, registry, adding=True),
        )
        self.places = [
            list(self.factors),
            *([place.keys for place in finder.find(path)] for path in steps.paths),
        ]
        # An ambient is often that of every pipe, and no other key of that pipe limits it.
        ambient = np.array([path.endswith(".wall.ambient") for path in steps.paths], bool)
        self._ambients, self._others = np.flatnonzero(ambient) + 1, np.flatnonzero(~ambient) + 1
        self._checked = Designs(network, compress(steps.paths, ~ambient), registry)
        self._heats = [
            (keys[1], column, self.factors.get(keys, 1.0) * (1 if keys[2] == "demand" else -1))
            for column, own in enumerate(self.places)
            for keys in own
            if keys[::2] in (("links", "demand"), ("links", "heat"))
        ]

    def demands(self, row: Array) -> dict[str, float]:
        """The watts that a row has parts take from the liquid, by name."""
        values = row.tolist()
        return {name: values[column] * factor for name, column, factor in self._heats}

    def allows(self, row: Array) -> bool:
        """Whether a row has a network, at a fraction of the cost of making it."""
        try:
            q.POWER.check(self._largest * float(row[0]), "demand")
            for ambient in row[self._ambients].tolist():
                q.TEMPERATURE.check(ambient, "ambient")
        except InputError:
            return False
        others = row[self._others].tolist()
        return not (others and isinstance(self._checked(others), InputError))

    def network(self, row: Array) -> Network | InputError:
        """The network of a row, or why there is none."""
        load, *values = row.tolist()
        network = self._designs(values) if values else self._network
        if isinstance(network, InputError) or not self._demands:
            return network
        links: dict[str, Any] = dict(network.links)
        try:
            for name, demand in self._demands.items():
                links[name] = links[name].at_demand(demand * load + 0.0)
        except InputError as error:
            return error.within(f"links.{name}")
        return replaced(network, links=FrozenDict(links))
