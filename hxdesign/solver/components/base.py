"""What the solver asks of a kind of equipment, beyond what any component gives."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import ClassVar

import numpy as np

from hxdesign.extend.components import Component, LinkSolution, overrides
from hxdesign.extend.fluids import Properties
from hxdesign.model.errors import unknown
from hxdesign.model.quantities import Array, Indices, Mask
from hxdesign.solver.batch.layout import Layout
from hxdesign.solver.batch.set_points import SetPoints
from hxdesign.solver.batch.state import Draw, Nodes, Streams, Transfer
from hxdesign.solver.components.pipe.segments import Segments


class Equipment(Component):
    """A component that also sees the network round it. Each method does nothing by default.

    ``link`` gives each part's place in the layout. The masks and arrays below hold one value for
    all the parts, or one for each.
    """

    draws: Mask | bool = False  # it finds its own flow with ``draw``
    thermostatic: Mask | bool = False  # it draws to hold a temperature, and can be eased
    is_load: ClassVar[bool] = False  # it draws to take heat, and can be served less
    yields: bool = True  # its ``pressure_loss`` can matter
    adjusts: bool = False  # it needs ``adjust`` to be called
    lifts: Mask | bool = False  # it has a pump of its own, though it is no mover
    set_points: SetPoints | None = None
    service: Array  # 1 in a circuit that heats, -1 in one that cools, or else NaN; set for it
    heats: bool = False  # it is meant to have a flow, and to heat or cool it
    fixed_heat: Mask | bool = False  # its heat does not stop with its flow
    fixed_gain: Mask | bool = False  # its heat for each kilogram does not change with its flow
    efficiency: Array | float = np.nan  # of a mover: its hydraulic power over its shaft power
    held_temperature: Array | float = np.nan  # at the outlet of a plant
    capacity: Array | float = np.nan  # the most heat, or cooling, that such a plant gives
    priority: Array | float = np.nan  # its place in the merit order
    asked_heat: Array | float = np.nan  # what it is set to take from the liquid
    short: Mask | bool = False  # a load that cannot take all that it is served
    # A circuit starts at the most telling temperature in it. 0 is a set supply temperature; from
    # 1 to 3 come inflows, held nodes and fixed walls; 6 is an ambient.
    temperature_rank: ClassVar[int] = 7
    typical_temperature: Array | float = np.nan
    # The keys whose columns a simulation may change in place. Any other builds the batch anew.
    live_keys: ClassVar[tuple[str, ...]] = ()
    restarts: ClassVar[bool] = False  # its ``demand`` may leave zero while it has no flow yet
    in_time = False  # the liquid that arrives left its source earlier, so flow does not change it

    def attach(self, layout: Layout, link: Indices) -> None:
        """Take the parts' places. Input faults that depend on the network go to the layout."""
        self.layout, self.link = layout, link
        self.inlet, self.outlet = layout.source[link], layout.target[link]

    def across(self, parts: Indices) -> Indices:
        """The two nodes that each of these parts names as ``across``; -1 if it names none."""
        layout, found = self.layout, np.full((2, len(parts)), -1)
        for i in np.flatnonzero(~np.isnan(self.column("differential")[parts])).tolist():
            link = int(self.link[parts[i]])
            nodes = layout.node_index(int(layout.link_copy[link]))
            for side, name in enumerate(self.parts[parts[i]].across):
                found[side, i] = node = nodes.get(name, -1)
                if node < 0:
                    layout.link_fault(link, unknown("node", name, nodes), "across")
                elif layout.node_circuit[node] != layout.link_circuit[link]:
                    layout.link_fault(link, f'"{name}" is in another circuit.', "across")
        return found

    def start(self, nodes: Nodes) -> None:
        """Prepare for the first iteration, from the starting state of the nodes."""

    def ease(self, share: float | None, band: float) -> None:
        """Give thermostats a proportional band, and hold them at any share of the largest flow."""

    def enter_time(self, flow: Array, heat: Array) -> None:
        """Leave the steady state for a simulation, in which these are typical flows and heats."""
        self.in_time = True

    @property
    def remembers(self) -> bool:
        """Whether it has a state of its own to ``advance``."""
        return overrides(type(self), "advance")

    def take_over(self, earlier: Equipment) -> None:
        """Go on from the state of the same parts in a batch that this one replaces."""

    def take_values(self) -> None:
        """Bring all that follows from the columns of the ``live_keys`` up to date."""

    def usual_flow(self, density: Array) -> Array:
        """A mass flow of a likely size, at which the first guess takes the loss as linear."""
        return np.zeros_like(density)

    def draw(self, nodes: Nodes) -> Draw:
        """The next estimate of the flows that the parts draw."""
        raise NotImplementedError

    def draw_at(self, nodes: Nodes, flow: Array) -> Draw:
        """As ``draw``, for a kind that needs the ``flow`` of every link to tell."""
        return self.draw(nodes)

    def serve(self, share: Array) -> None:
        """Let each load draw only this share of its demand."""

    def open_wide(self, wide_open: Mask) -> None:
        """Take which parts have too little pressure for the flow that they draw."""

    def adjust(self, nodes: Nodes, flow: Array) -> None:
        """Take the state for the next hydraulic solve. ``flow`` is that of every link."""

    def take_flows(self, flow: Array) -> None:
        """Take the flows that the parts have in this iteration."""

    def mark_downstream(self, nodes: Nodes, streams: Streams, passages: Sequence[Segments]) -> None:
        """Tell the pipes and channels that follow the parts what has been done to their liquid."""

    def transfer(self, nodes: Nodes, streams: Streams, into: Transfer) -> None:
        """Set each outlet's enthalpy, linear in the inlet's. Left alone, h + g z is kept."""

    def follow(self, nodes: Nodes) -> None:
        """Take the temperatures that the last pass has found."""

    def passed_heat(self, carried: Array, moving: Mask) -> Array:
        """The heat to report, given the power that each part's liquid has ``carried`` away."""
        return np.zeros_like(carried)

    def shortfall(self, heat: Array) -> Array:
        """The demand that is not met, while this heat passes into the liquid."""
        return np.zeros_like(heat)

    def channels(self) -> Iterable[tuple[Segments, Mask]]:
        """Passages of its own in which closures are evaluated, and which of them have a flow."""
        return ()

    def why_frozen(self, part: int, solution: LinkSolution, fluid: str, limit: str) -> str:
        """The message for a part that would cool its liquid past the ``limit``, if it has one."""
        return ""


class Store(Equipment):
    """Equipment that holds liquid. A simulation moves that as a plug, in place of ``transfer``."""

    volume: Array
    conductance: Array  # to the ambient
    ambient: Array
    levels: Array | None = None  # in a simulation: the temperatures at both ends, and the mean

    def initial_layers(self, part: int) -> tuple[float, ...] | None:
        """The temperatures of equal layers at the start, beginning at ``from``, if they are set."""
        return None

    def stir(
        self, part: int, enthalpy: Array, share: Array, liquid: Properties, step: float
    ) -> Array:
        """One part's layers, each with its share of the volume, after a step of inner mixing."""
        return enthalpy
