"""The network's equations, linear in flows, pressures and enthalpies together."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from hxdesign.model.quantities import GRAVITY, Array, Indices, Mask
from hxdesign.solver.arrays import approach, components, finite
from hxdesign.solver.batch.layout import Layout
from hxdesign.solver.batch.state import Draw
from hxdesign.solver.hydraulics.newton import Hydraulics
from hxdesign.solver.thermal.temperatures import Thermal

_WARMING = 0.01  # K, for differences
_QUICKENING = 1.001  # of flow, likewise


class Jacobian:
    """Linear about the last thermal pass. Finding it leaves the segments' properties refreshed.

    Without ``films``, the film coefficients are taken as constant, which halves the work.
    """

    def __init__(self, thermal: Thermal, hydraulics: Hydraulics, films: bool = True) -> None:
        self._films = films and bool(thermal.batch.pipes.coupled.any())
        self._thermal, self._hydraulics, self._layout = thermal, hydraulics, thermal.batch.layout
        self._respond_in_equipment()
        if thermal.batch.pipes.count:
            self._respond_in_pipes()

    def _respond_in_equipment(self) -> None:
        """How each outlet moves with its inlet and its flow, and each weight with its ends."""
        thermal, layout, batch = self._thermal, self._layout, self._thermal.batch
        nodes, gain = thermal.nodes, thermal.gains()
        gain[batch.equipment.marked("fixed_gain")] = gain[batch.equipment.movers] = 0
        kept, mean_kept = approach(-np.log(np.clip(thermal.transfer.factor, 1e-300, 1)))
        self._kept, self._outlet_by_log_flow = kept, -gain * kept / mean_kept
        self._drop_by_heat, self._drop_by_flow, self.wall_flow = np.zeros((3, layout.link_count))

        warmer = nodes.liquids.properties(nodes.temperature + _WARMING, nodes.pressure)
        by_heat = (warmer.density - nodes.properties.density) / warmer.heat_capacity / _WARMING
        self._ends_by_heat = (
            GRAVITY * layout.rise * by_heat[np.array([layout.source, layout.target])] / 2
        )

    def _probe(self, warming: float, quickening: float) -> tuple[Array, Array]:
        """Each segment's pressure drop and log film coefficient, a little warmer or faster."""
        thermal, segments = self._thermal, self._thermal.segments
        pipes, mesh = thermal.batch.pipes, segments.mesh
        temperature = segments.temperature
        if warming:
            segments.temperature = temperature + warming
        segments.refresh()
        flow = thermal.streams.flow[pipes.link] * quickening
        segments.resistance(flow)
        drop = segments.friction_weights() * segments.mass_flux * mesh.spread(flow / pipes.area)
        drop += (
            mesh.spread(GRAVITY * self._layout.rise[pipes.link] / mesh.counts)
            * segments.bulk.density
        )
        film = np.log(thermal.films()) if self._films else np.zeros_like(drop)
        segments.temperature = temperature
        return drop, film

    def _respond_in_pipes(self) -> None:
        """March the changes along each pipe, as the enthalpy itself was."""
        thermal, batch, march = self._thermal, self._thermal.batch, self._thermal.march
        link, mesh = batch.pipes.link, march.mesh
        faster = self._probe(0, _QUICKENING)[1] if self._films else 0
        (warm_drop, warm_film), (drop, film) = self._probe(_WARMING, 1), self._probe(0, 1)
        capacity = thermal.segments.bulk.heat_capacity
        units = march.exponent.copy()
        film_share = march.film_share(march.film)
        if cells := thermal.cells:
            at, rate = cells.segment, mesh.spread(march.flow) * capacity
            units[at] = (cells.by_segment(cells.effective) / rate)[at]
            shares = cells.conductance * cells.film_resistance * cells.portion
            film_share[at] = cells.by_segment(shares)[at]
        film_share *= mesh.spread(batch.pipes.coupled)
        gain = march.gains()

        # A film that weakens as the liquid warms damps a change further than the wall alone does.
        damping = units - gain * film_share * (warm_film - film) / (_WARMING * capacity)
        damping = np.where(np.abs(damping) < 1e-9, 1e-9, np.maximum(damping, -0.5))
        kept, mean_kept = np.exp(-damping), -np.expm1(-damping) / damping
        gain *= 1 - np.clip(film_share * (faster - film) / np.log(_QUICKENING), -1, 4)
        left, mean_left = approach(units)
        lag = np.where(units > 1e-5, (mean_left - left) / np.maximum(1 - left, 1e-6), 0.5)
        later = mesh.rank > 0
        by_heat = mesh.carried(kept * ~later, kept)
        by_flow = mesh.carried(-gain * left / mean_left, kept)
        self._kept[link], self._outlet_by_log_flow[link] = by_heat[mesh.last], by_flow[mesh.last]

        drop_by_mean = (warm_drop - drop) / (_WARMING * capacity) * mesh.spread(march.moving)
        mean_by_heat = mean_kept * np.where(later, np.roll(by_heat, 1), 1)
        mean_by_flow = mean_kept * np.where(later, np.roll(by_flow, 1), 0) - gain * lag
        self._drop_by_heat[link] = mesh.total(drop_by_mean * mean_by_heat)
        flow = np.where(march.moving, thermal.streams.flow[link], np.inf)
        self._drop_by_flow[link] = mesh.total(drop_by_mean * mean_by_flow) / flow
        self.wall_flow[link] = mesh.total(units) * march.flow

    def warming_rows(self) -> Any:
        """The change of each pipe's drop that comes by way of its temperatures, in the unknowns."""
        layout = self._layout
        link, enthalpy = np.arange(layout.link_count), layout.link_count + layout.node_count
        entries = [
            (link, link, self._drop_by_flow),
            (link, enthalpy + self._thermal.streams.upstream, self._drop_by_heat),
        ]
        rows, columns, values = _joined(entries)
        return sparse.csr_matrix(
            (values, (rows, columns)), (len(link), enthalpy + layout.node_count)
        )

    def equations(self, circuits: Mask, draw: Draw) -> tuple[Any, Any, Mask]:
        """The rows for the links' drops, the matrix, and which unknowns of these circuits it has.

        The unknowns are the links' flows, then the nodes' pressures, then their enthalpies.
        """
        layout, hydraulics, thermal = self._layout, self._hydraulics, self._thermal
        streams, stratification, mixer = thermal.streams, thermal.stratification, thermal.mixer
        links, nodes = layout.link_count, layout.node_count
        link, node = np.arange(links), np.arange(nodes)
        source, target = layout.source, layout.target
        pressure, enthalpy = links, links + nodes  # where those unknowns start

        from_ends = np.ones(links)
        from_ends[thermal.batch.pipes.link] = stratification.weight[thermal.batch.pipes.link]
        slope = hydraulics.slope + (1 - from_ends) * self._drop_by_flow
        slope += stratification.weight_slope * hydraulics.stratified_excess
        drops = [
            (link, link, slope),
            (link, enthalpy + streams.upstream, (1 - from_ends) * self._drop_by_heat),
            (link, enthalpy + source, from_ends * self._ends_by_heat[0]),
            (link, enthalpy + target, from_ends * self._ends_by_heat[1]),
        ]

        by_pressure = hydraulics.tree.in_tree | hydraulics.tree.looped
        drops = [(rows, columns, values * by_pressure) for rows, columns, values in drops]
        drops += hydraulics.regulation_entries(pressure)
        drawing = thermal.batch.equipment.drawing

        share = 1 / np.where(mixer.fed, mixer.throughflow, np.inf)
        into, one = streams.downstream, np.ones(links)
        arriving = thermal.outlet_enthalpy - thermal.enthalpy[into] + self._outlet_by_log_flow
        arriving *= np.sign(streams.flow) * streams.moving
        drawn_in = (thermal.outside - thermal.enthalpy) * (layout.held & (streams.entering > 0))
        apart = thermal.enthalpy[target] - thermal.enthalpy[source] + GRAVITY * layout.rise
        trickle_slope = stratification.weight_slope * stratification.width / 2 * streams.moving
        from_outside = (thermal.outside - thermal.enthalpy) * stratification.reservoir
        rest = [
            (link, pressure + source, -one * by_pressure),
            (link, pressure + target, one * by_pressure),
            (drawing, drawing, 1 - draw.by_flow[drawing]),
            (drawing, enthalpy + source[drawing], -draw.by_heat[drawing]),
            (pressure + source, link, one),
            (pressure + target, link, -one),
            (enthalpy + node, enthalpy + node, -np.ones(nodes)),
            (
                enthalpy + into,
                enthalpy + streams.upstream,
                share[into] * streams.size * streams.moving * self._kept,
            ),
            (enthalpy + into, link, share[into] * arriving),
            (
                enthalpy + source,
                link,
                share[source] * (drawn_in[source] + trickle_slope * (from_outside[source] + apart)),
            ),
            (
                enthalpy + target,
                link,
                share[target] * (trickle_slope * (from_outside[target] - apart) - drawn_in[target]),
            ),
            (enthalpy + source, enthalpy + target, share[source] * stratification.trickle),
            (enthalpy + target, enthalpy + source, share[target] * stratification.trickle),
        ]
        wanted = circuits[layout.node_circuit]
        varies = wanted & mixer.fed
        varies[mixer.pinned] = False
        free = by_pressure.copy()
        free[drawing] = True
        unknown = np.concatenate([free & wanted[source], wanted & ~layout.held, varies])
        rows, columns, values = _joined(drops + rest)
        # With the enthalpy rows negated, a network without feedback has a positive determinant.
        values[rows >= enthalpy] *= -1
        kept, place = unknown[rows] & unknown[columns], np.cumsum(unknown) - 1
        at, shape = (place[rows[kept]], place[columns[kept]]), (place[-1] + 1,) * 2
        rows, columns, own = _joined(drops)
        drop_rows = sparse.coo_matrix((own, (rows, columns)), (links, len(unknown)))
        return drop_rows, sparse.csc_matrix((values[kept], at), shape), unknown


def _joined(entries: list[tuple[Indices, Indices, Array]]) -> tuple[Indices, Indices, Array]:
    rows, columns, values = (np.concatenate(part) for part in zip(*entries, strict=True))
    kept = np.flatnonzero(values)
    return rows[kept], columns[kept], values[kept]


class SignedFactors:
    """The LU factors of such a matrix, and the ``sign`` of each circuit's determinant."""

    def __init__(self, matrix: Any, unknown: Mask, layout: Layout) -> None:
        self._factors = factors = linalg.splu(matrix, panel_size=1, relax=1)
        circuits, node_circuit = layout.circuits, layout.node_circuit
        labels = np.concatenate([layout.link_circuit, node_circuit, node_circuit])[unknown]
        row, column = np.empty((2, len(labels)), np.intp)
        row[factors.perm_r] = column[factors.perm_c] = np.arange(len(labels))
        # A negative pivot flips the sign, and so does each swap in the cycles of the permutation.
        flips = np.bincount(labels[column[factors.U.diagonal() < 0]], minlength=circuits)
        cycles, cycle = components(len(labels), row, column)
        cycle_label = np.zeros(cycles, np.intp)
        cycle_label[cycle] = labels
        flips += np.bincount(labels, minlength=circuits)
        flips -= np.bincount(cycle_label, minlength=circuits)
        self.sign = np.where(flips % 2, -1.0, 1.0)
        self._unknown, self._signs = np.flatnonzero(unknown), self.sign[labels]

    def solve(self, right: Array) -> Array:
        """Newton's step, reversed in the circuits whose determinant is negative."""
        change, at = np.zeros_like(right), self._unknown
        change[at] = finite(self._factors.solve(right[at])) * self._signs
        return change
