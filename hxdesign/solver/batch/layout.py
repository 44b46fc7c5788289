"""The nodes and links of a batch of networks, as flat arrays. Each network is one *copy*."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, count
from operator import attrgetter

import numpy as np

from hxdesign.extend.components import Component
from hxdesign.extend.fluids import Fluid
from hxdesign.extend.parts import Parts
from hxdesign.extend.registry import Registry, component_of
from hxdesign.extend.resolve import FluidBuilder
from hxdesign.model.errors import Fault, InputError, PluginError
from hxdesign.model.exchanger_units.base import Assembly
from hxdesign.model.link import Link
from hxdesign.model.network import DEFAULT_FLUID, Network, Node
from hxdesign.model.quantities import Array, Indices
from hxdesign.solver.arrays import components, filled

_source, _target = attrgetter("source"), attrgetter("target")


class Layout:
    """Who is joined to whom, the boundaries, and the fluid of each connected *circuit*.

    ``kinds`` gives the links of each component. Whatever builds on it records what it finds
    wrong in ``faults``, and carries on. A part with a third port has a further link from there,
    a *leg*, after those of its network; ``owner`` gives the link that each link is, or is a leg of.
    """

    def __init__(self, networks: Sequence[Network], registry: Registry) -> None:
        self.networks, self.registry = networks, registry
        self.copies = len(networks)
        self.faults: dict[int, list[Fault]] = defaultdict(list)
        self.plugin_at_fault: set[int] = set()
        self._index(False)
        self._find_kinds()
        if any(kind.part.joined_nodes is not Link.joined_nodes for kind in self.kinds):
            self._index(True)
            self._find_kinds()
        self.options = Parts.shared([network.solver for network in networks])
        self.circuits, self.node_circuit = components(self.node_count, self.source, self.target)
        self.link_circuit = self.node_circuit[self.source]
        self.circuit_copy = np.zeros(self.circuits, np.intp)
        self.circuit_copy[self.node_circuit] = self.node_copy

        self.elevation = filled(self.node_column("elevation"), 0)
        self.held_pressure = self.node_column("pressure")
        self.held = ~np.isnan(self.held_pressure)
        self.inlet_temperature = self.node_column("temperature")
        inflow, outflow = self.node_column("inflow"), self.node_column("outflow")
        self.inflow = filled(inflow, 0) - filled(outflow, 0)
        self.boundary = self.held | ~np.isnan(inflow) | ~np.isnan(outflow)
        self.boundary_nodes = np.flatnonzero(self.boundary)
        ends = np.array([self.source, self.target])
        side, link = np.nonzero(self.held[ends])
        self.held_ends = link, ends[side, link], 1.0 - 2 * side  # positive if the link leaves there
        self.rise = self.elevation[self.target] - self.elevation[self.source]
        self.degree = np.bincount(ends.ravel(), minlength=self.node_count)
        self._assign_fluids()

    def _index(self, with_legs: bool) -> None:
        self.link_names: list[str] = []
        self.node_names: list[str] = []
        self._link_index: dict[int, dict[str, int]] = {}
        self._node_index: dict[int, dict[str, int]] = {}
        legs: list[tuple[int, int]] = []
        links: list[Link] = []
        declared: list[Node] = []
        ends: list[Indices] = []
        node_start, link_start, last_shape = [0], [0], None
        for network in self.networks:
            own, names = list(network.links.values()), list(network.links)
            shape = list(network.nodes), list(map(_source, own)), list(map(_target, own))
            for i in range(len(own) * with_legs):
                for port in own[i].joined_nodes()[2:]:
                    legs.append((len(links) + len(own), len(links) + i))
                    own.append(own[i])
                    names.append(names[i])
                    shape[1].append(port)
                    shape[2].append(own[i].target)
            if shape != last_shape:  # the copies of a study are mostly joined alike
                index: dict[str, int] = defaultdict(count().__next__)  # a new name gets the next
                places = np.fromiter(map(index.__getitem__, chain(*shape)), np.intp)
                joints = places[len(shape[0]) :].reshape(2, -1)
                last_shape = shape
            ends.append(joints)
            declared += network.nodes.values()
            self.node_names += index
            self.link_names += names
            links += own
            node_start.append(len(self.node_names))
            link_start.append(len(links))
        gather = Parts.shared if self.copies > 1 else Parts
        self.links: Parts[Link] = gather(links)
        self._declared: Parts[Node] = gather(declared)
        self.node_start, self.link_start = node_start, link_start
        self.node_count, self.link_count = node_start[-1], link_start[-1]
        self.owner = np.arange(self.link_count)
        self.owner[[leg for leg, _ in legs]] = [owner for _, owner in legs]
        self.node_copy = np.repeat(np.arange(self.copies), np.diff(node_start))
        self.link_copy = np.repeat(np.arange(self.copies), np.diff(link_start))
        first = np.array(node_start)
        self.source, self.target = np.concatenate(ends, axis=1) + first[self.link_copy]
        declared_end = first[:-1] + [len(network.nodes) for network in self.networks]
        self._declared_at = np.flatnonzero(
            np.arange(self.node_count) < declared_end[self.node_copy]
        )

    def node_column(self, name: str) -> Array:
        """One key of every node; NaN where it is not given."""
        values = np.full(self.node_count, np.nan)
        values[self._declared_at] = self._declared.column(name)
        return values

    def _assign_fluids(self) -> None:
        named: dict[int, tuple[str, int]] = {}
        names, label = self._declared.labels(attrgetter("fluid"))
        naming = np.array([name is not None for name in names], bool)[label]
        for node, i in zip(self._declared_at[naming].tolist(), label[naming].tolist(), strict=True):
            name, first = named.setdefault(int(self.node_circuit[node]), (names[i], node))
            if name != names[i]:
                self.node_fault(
                    node,
                    f'is "{names[i]}", but {self.node_names[first]} gives this circuit '
                    f'"{name}". A connected circuit holds one fluid.',
                    "fluid",
                )
        self.builder = FluidBuilder(self.registry)
        self.circuit_fluid_name: list[str] = []
        position: dict[Fluid, int] = {}
        known: dict[tuple[int, str], int] = {}
        circuit_fluid = []
        for circuit, copy in enumerate(self.circuit_copy.tolist()):
            name, first = named.get(circuit, (DEFAULT_FLUID, -1))
            specs = self.networks[copy].fluids
            key = (id(specs), name)
            if key not in known:
                try:
                    fluid = self.builder.named(name, specs)
                except InputError as error:
                    place = f"nodes.{self.node_names[first]}.fluid" if first >= 0 else "fluids"
                    self.blame(copy, error if error.faults[0].place else error.within(place))
                else:
                    known[key] = position.setdefault(fluid, len(position))
            circuit_fluid.append(known.get(key, -1))
            self.circuit_fluid_name.append(name)
        self.fluids = list(position)
        self.circuit_fluid = np.array(circuit_fluid, np.intp)
        self.node_fluid = self.circuit_fluid[self.node_circuit]
        self.link_fluid = self.node_fluid[self.source]

    def _find_kinds(self) -> None:
        classes, label = self.links.labels(type)
        members: dict[type[Component], list[int]] = defaultdict(list)
        for i, cls in enumerate(classes):
            try:
                members[component_of(cls, self.registry)].append(i)
            except InputError as error:
                for link in np.flatnonzero(label == i).tolist():
                    self.blame(int(self.link_copy[link]), error.within(self.link_place(link)))
        self.kinds: dict[type[Component], Indices] = {
            kind: np.flatnonzero(label == own[0] if len(own) == 1 else np.isin(label, own))
            for kind, own in members.items()
        }

    def link_index(self, copy: int) -> dict[str, int]:
        """The position of each link of one copy, by name."""
        if copy not in self._link_index:
            links = self.networks[copy].links
            self._link_index[copy] = dict(zip(links, count(self.link_start[copy])))
        return self._link_index[copy]

    def node_index(self, copy: int) -> dict[str, int]:
        """The position of each node of one copy, by name."""
        if copy not in self._node_index:
            start, stop = self.node_start[copy : copy + 2]
            self._node_index[copy] = dict(zip(self.node_names[start:stop], count(start)))
        return self._node_index[copy]

    def blame(self, copy: int, error: InputError) -> None:
        """Record an error's faults against one copy."""
        self.faults[copy] += error.faults
        if isinstance(error, PluginError):
            self.plugin_at_fault.add(copy)

    def link_fault(self, link: int, message: str, key: str = "") -> None:
        """Record a fault of one link."""
        place = self.link_place(link) + (f".{key}" if key else "")
        self.faults[int(self.link_copy[link])].append(Fault(place, message))

    def node_fault(self, node: int, message: str, key: str = "") -> None:
        """Record a fault of one node."""
        place = f"nodes.{self.node_names[node]}" + (f".{key}" if key else "")
        self.faults[int(self.node_copy[node])].append(Fault(place, message))

    def link_place(self, link: int) -> str:
        """The path of a link, or of the unit's side that it is."""
        name = self.link_names[link]
        owner = self.networks[self.link_copy[link]].exchangers.get(name.rpartition(".")[0])
        of_unit = isinstance(owner, Assembly) and name in (owner.inner, owner.outer)
        return f"{'exchangers' if of_unit else 'links'}.{name}"

    def errors(self) -> Iterator[tuple[int, InputError]]:
        """One error for each copy that has faults."""
        for copy, faults in self.faults.items():
            kind = PluginError if copy in self.plugin_at_fault else InputError
            yield copy, kind.of(dict.fromkeys(faults))
