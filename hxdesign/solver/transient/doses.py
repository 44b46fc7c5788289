"""Additives in time: a dose travels with the liquid, and a polymer ages while it flows.

Two concentrations are carried, the whole and the part that is still active. The second decays as
dc/dt = −k c in flowing liquid. The closures then see each segment's own solution.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from hxdesign.extend.fluids import Dose, Fluid, FluidProvider
from hxdesign.extend.resolve import FluidBuilder
from hxdesign.model.errors import InputError, SolveError
from hxdesign.model.quantities import Array, Indices
from hxdesign.solver.arrays import sum_by
from hxdesign.solver.batch.batch import Batch
from hxdesign.solver.batch.layout import Layout
from hxdesign.solver.components.pipe.pipes import Group
from hxdesign.solver.components.pipe.segments import Segments
from hxdesign.solver.transient.cells import Grid
from hxdesign.solver.transient.moment import Moment
from hxdesign.solver.transient.transport import Contents, Ducts, Junctions, advance

_LEVELS = 12  # the segments of a group share at most so many solutions, each their mean
_SEGMENTS = 50  # at least, along all the dosed pipes together
_TRACE = 1e-10  # less than this is no dose
_KEPT = 0.005  # of the highest dose: a smaller change leaves a large network's coefficients
_DIGITS = ".4g"
_MOST_FLUIDS = 1000
_MOST_DOSE = 0.1


def doses_of(layout: Layout) -> list[Dose | None]:
    """The additive in each circuit's fluid, if it is one that can be followed."""
    specs = (layout.networks[0].fluids.get(name) for name in layout.circuit_fluid_name)
    return [spec.carried_additive() if isinstance(spec, FluidProvider) else None for spec in specs]


def check_dosing(layout: Layout, nodes: Mapping[str, int]) -> None:
    """Refuse a feed into a liquid that would not respond to it."""
    doses = doses_of(layout)
    for name in nodes:
        circuit = layout.node_circuit[layout.node_index(0)[name]]
        dose, fluid = doses[circuit], layout.circuit_fluid_name[circuit]
        if dose is None:
            reason = "has no additive. Give the circuit a solution, whose concentration may be 0."
        elif not dose.graded:
            reason = (
                "is described alike at every concentration, so a trace would act in full. Give it "
                "drag_reduction_by_concentration, or a polymer's constants."
            )
        else:
            continue
        raise InputError(f'the fluid "{fluid}" {reason}', f"nodes.{name}.dosing")


def resolve_doses(batch: Batch, counts: Indices) -> None:
    """Raise the segments of each dosed link, so that friction follows a front through it."""
    pipes = batch.pipes
    free = pipes.dosed & ~batch.exchanging & np.isnan(batch.given_segments)
    share = pipes.length[free] / pipes.length[free].sum()
    wanted = np.ceil(share * _SEGMENTS).astype(np.intp)
    counts[pipes.link[free]] = np.maximum(counts[pipes.link[free]], wanted)


class Doses:
    """Arrays with two rows hold the whole concentration and the active one.

    A circuit starts with its fluid as described, and so does all that flows in. If nothing can
    flow in, a change of that description changes the whole circuit at once.
    """

    def __init__(self, moment: Moment, feeds: Mapping[str, int], ageing: bool) -> None:
        self._ageing = ageing
        layout, holdup = moment.batch.layout, moment.holdup
        self._feeds = np.array([layout.node_index(0)[name] for name in feeds], np.intp)
        self._columns = list(feeds.values())
        self._circuit = layout.link_circuit[holdup.link]
        self._builder = FluidBuilder(layout.registry)
        self._described = self._read(layout)
        grid, flat = Grid(holdup.cells, np.zeros(holdup.size)), np.zeros(holdup.size)
        by_cell = self._described[:, self._circuit[holdup.cells.duct]]
        self._contents = [Contents(grid, values, values, flat) for values in by_cell]
        self._at_nodes, self._given = self._described[:, layout.node_circuit], self._held()
        self.moving = bool(feeds) or self._rate.any()

    def _read(self, layout: Layout) -> Array:
        """By circuit. A solution that gives no concentration ages from a nominal one."""
        doses = doses_of(layout)
        self._rate = np.array([dose.ageing_rate if dose else 0.0 for dose in doses]) * self._ageing
        self._stated = np.array([not dose or dose.concentration is not None for dose in doses])
        whole = np.array([(dose.concentration or 0.0) if dose else 0.0 for dose in doses])
        whole[~self._stated] = _MOST_DOSE / 2
        self._node_circuit = layout.node_circuit
        return np.array([whole, whole * [dose.active if dose else 0.0 for dose in doses]])

    @property
    def at_nodes(self) -> Array:
        """NaN where the fluid states no concentration."""
        return np.where(self._stated[self._node_circuit], self._at_nodes, np.nan)

    def take_description(self, layout: Layout) -> None:
        """Follow a change of the case's fluids."""
        before, self._described = self._described, self._read(layout)
        changed = (before != self._described).any(axis=0)
        self.moving |= bool(changed.any() or self._rate.any())
        changed[layout.node_circuit[~np.isnan(layout.inlet_temperature) & (layout.degree == 1)]] = (
            False
        )
        changed[layout.node_circuit[layout.inflow != 0]] = False
        for row, contents in enumerate(self._contents):
            circuit = self._circuit[contents.grid.cells.duct]
            np.copyto(contents.liquid, self._described[row, circuit], where=changed[circuit])
        at = layout.node_circuit
        np.copyto(self._at_nodes, self._described[:, at], where=changed[at])

    def _system(self, moment: Moment, values: Array, row: int) -> tuple[Ducts, Junctions]:
        layout = moment.batch.layout
        ducts, junctions = moment.passive()
        term = moment.fed_with(
            np.zeros(layout.link_count), self._described[row, layout.node_circuit]
        )
        feed, through = values[self._columns], moment.throughflow[self._feeds]
        for node in self._feeds[(feed > _MOST_DOSE * through * moment.fed[self._feeds])].tolist():
            message = "too little liquid flows through this node to carry the additive away."
            raise SolveError(message, f"nodes.{layout.node_names[node]}.dosing")
        term[self._feeds] += feed / through
        nothing = np.zeros_like(ducts.mass)
        decay = self._rate[self._circuit] * ducts.mass * (ducts.flow != 0) * row
        own = ducts._replace(wall=nothing, decay=decay, source=nothing)
        return own, junctions._replace(term=term, trend=np.zeros_like(term))

    def advance(self, moment: Moment, values: Array, step: float, slots: int) -> None:
        """Carry the additives through a step, at the flows of this moment."""
        for row, contents in enumerate(self._contents):
            ducts, junctions = self._system(moment, values, row)
            passage = advance(contents, ducts, junctions, step, slots)
            self._contents[row] = passage.contents

    def mix(self, moment: Moment, values: Array) -> None:
        """Find the concentrations at the nodes."""
        for row, contents in enumerate(self._contents if self.moving else ()):
            ducts, junctions = self._system(moment, values, row)
            found = moment.points(junctions, ducts, contents.ends(), self._at_nodes[row])
            self._at_nodes[row] = np.maximum(found[: self._at_nodes.shape[1]], 0)

    def _held(self) -> Array:
        return np.array([contents.grid.mean(contents.liquid) for contents in self._contents])

    def have_changed(self) -> bool:
        """Whether some duct holds another solution than the closures were last given."""
        held = self._held()
        return bool(np.abs(held - self._given).max(initial=0) > _KEPT * held.max(initial=0))

    def give_solutions(self, moment: Moment) -> None:
        """Give every segment, and every channel in equipment, the solution that it holds."""
        if not self.moving:
            return
        layout, piped = moment.batch.layout, moment.holdup.piped
        held, self._given = np.empty((2, moment.segments.mesh.size)), self._held()
        held[:, moment.segment_of] = self._given[:, piped]
        moment.segments.regroup(list(self._groups(layout, moment.segments, held)))
        for component in moment.batch.equipment.components:
            for segments, _ in component.channels():
                inlet = layout.source[segments.mesh.spread(segments.mesh.pipes.link)]
                segments.regroup(list(self._groups(layout, segments, self._at_nodes[:, inlet])))

    def _groups(self, layout: Layout, segments: Segments, held: Array) -> Iterator[Group]:
        mesh, pipes = segments.mesh, segments.mesh.pipes
        for group in pipes.groups:
            if not group.physics.fluid.solvent:
                yield group
                continue
            own = np.arange(mesh.edges[group.pipes.start], mesh.edges[group.pipes.stop])
            circuit = layout.link_circuit[pipes.link[mesh.pipe[own]]]
            whole, active = np.maximum(held[:, own], 0)
            level = np.ceil(np.sqrt(active / (active.max() + 1e-300)) * _LEVELS) * (active > _TRACE)
            keys, which = np.unique(circuit * (_LEVELS + 1) + level, return_inverse=True)
            count = np.bincount(which)
            means = (sum_by(which, values, len(keys)) / count for values in (whole, active))
            for i, dose in enumerate(zip(*means, strict=True)):
                members: Indices = own[which == i]
                fluid = self._fluid(layout, int(keys[i]) // (_LEVELS + 1), *dose)
                yield pipes.holding(group, fluid, members)

    def _fluid(self, layout: Layout, circuit: int, whole: float, active: float) -> Fluid:
        if len(self._builder.specs) > _MOST_FLUIDS:
            self._builder = FluidBuilder(layout.registry)
        name, fluids = layout.circuit_fluid_name[circuit], layout.networks[0].fluids
        spec = fluids[name]
        if isinstance(spec, FluidProvider) and spec.carried_additive():
            share = float(format(min(active / whole, 1), _DIGITS)) if active > _TRACE else 1.0
            whole = float(format(whole, _DIGITS)) * (active > _TRACE)
            stated = self._stated[circuit] or not whole
            spec = spec.at_dose(float(whole) if stated else None, share)
        return self._builder.named(name, {**fluids, name: spec})
