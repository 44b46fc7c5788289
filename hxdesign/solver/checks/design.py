"""The checks that a designer makes of a solved network. Each gives a warning."""

from __future__ import annotations

import numpy as np

from hxdesign.model.quantities import ZERO_CELSIUS
from hxdesign.model.roles import WARMEST_COOLING_SUPPLY
from hxdesign.solver.arrays import max_by
from hxdesign.solver.batch.state import ASSUMED_BOILING_MARGIN
from hxdesign.solver.checks.notices import Notices
from hxdesign.solver.components.pipe.walls import walls_of
from hxdesign.solver.coupling.solution import Solution

SEVERAL_FLOWS = "several-flows"
_STILL_AIR = 10.0  # W/(m² K), assumed: convection and radiation from a bare pipe indoors
_DECISIVE = 0.25  # the share that a missing film would add to a wall's resistance
# Cooling must thicken the liquid this many times before a line's loss can fall as its flow rises.
# For a viscosity that is exponential in temperature it takes about 20.
_THICKENING = 12.0


def warn_of_design(solution: Solution, notices: Notices) -> None:
    """Add them all."""
    for check in (_ratings, _boiling_margins, _cold_returns, _bare_pipes, _viscous_lines):
        check(solution, notices)


def _ratings(solution: Solution, notices: Notices) -> None:
    excess = solution.hydraulics.pressure - solution.layout.node_column("max_pressure")
    over = np.flatnonzero(excess > 0)
    message = "The pressure is above the node's max_pressure, by this much."
    notices.add("over-pressure", message, over, excess[over] / 1e5, "bar", nodes=True)


def _boiling_margins(solution: Solution, notices: Notices) -> None:
    layout, nodes = solution.layout, solution.nodes
    wanted = layout.node_column("min_boiling_margin")
    if not layout.rise.any() and np.isnan(wanted).all():
        return
    margin = nodes.pressure - nodes.vapour_pressure
    lowest = -max_by(layout.node_circuit, -layout.elevation, layout.circuits, -np.inf)
    summit = (layout.elevation > lowest[layout.node_circuit]) & ~layout.held & np.isnan(wanted)
    summit[layout.source[layout.rise > 0]] = summit[layout.target[layout.rise < 0]] = False
    assumed = f"an assumed {ASSUMED_BOILING_MARGIN / 1e5:g} bar"
    for close, subject in (
        (margin < wanted, "The margin to boiling is below the node's min_boiling_margin."),
        (
            summit & (margin < ASSUMED_BOILING_MARGIN),
            f"At this high point the margin to boiling is below {assumed}. Raise the fixed "
            "pressure, or give the node a min_boiling_margin of its own.",
        ),
    ):
        at = np.flatnonzero(close)
        notices.add("boiling-margin", subject, at, margin[at] / 1e5, "bar", nodes=True)


def _cold_returns(solution: Solution, notices: Notices) -> None:
    layout, batch = solution.layout, solution.batch
    loads, walls = batch.equipment.loads, batch.walls
    if not loads.size or not walls.ambient.any():
        return
    around = layout.link_circuit[batch.pipes.link[walls.ambient]]
    ground = -max_by(around, -walls.surroundings[walls.ambient], layout.circuits, -np.inf)
    circuit, back = layout.link_circuit[loads], solution.outlet_temperature[loads]
    cold = (solution.heat[loads] < 0) & (back < ground[circuit]) & np.isfinite(ground[circuit])
    cold &= batch.given_temperature[circuit] > WARMEST_COOLING_SUPPLY
    notices.add(
        "cold-return",
        "The consumer returns liquid colder than the pipes' surroundings, which no heated building "
        "does. Give it a min_return_temperature, or add a bypass to keep the supply warm.",
        loads[cold],
        back[cold] - ZERO_CELSIUS,
        "°C",
    )


def _bare_pipes(solution: Solution, notices: Notices) -> None:
    pipes, walls = solution.batch.pipes, solution.batch.walls
    layered = np.flatnonzero(walls.layered & ~solution.standing[pipes.link])
    if not layered.size:
        return
    own = walls_of(pipes.parts.take(layered))
    thickness = own.numbers(lambda w: None if w.soil or w.outer_film else w.thickness)
    missing = 1 / (_STILL_AIR * (walls.perimeter[layered] + 2 * np.pi * thickness))
    film = solution.mesh.mean(solution.film)[layered]
    present = walls.resistance[layered] + 1 / (film * walls.perimeter[layered])
    decides = missing > _DECISIVE * present
    notices.add(
        "assumed",
        "The wall has no outer_film or soil, so its outside is taken to be at the ambient, and "
        f"that decides the heat that passes. In still air, at {_STILL_AIR:g} W/(m2 K), only a "
        "share of it would.",
        pipes.link[layered[decides]],
        100 * (present / (present + missing))[decides],
        "%",
    )


def _viscous_lines(solution: Solution, notices: Notices) -> None:
    """A line that is driven by pressure, and is cooled towards a far higher viscosity."""
    batch, layout = solution.batch, solution.layout
    link, walls = batch.pipes.link, batch.walls
    at = np.flatnonzero(walls.exposed & solution.hydraulics.tree.looped[link])
    if not at.size:
        return
    circuit = layout.link_circuit[link[at]]
    viscosity = solution.nodes.properties.viscosity
    thinnest = -max_by(layout.node_circuit, -viscosity, layout.circuits, -np.inf)[circuit]
    pressure = solution.nodes.pressure[layout.source[link[at]]]
    cold = batch.pipes.liquids.take(at).properties(walls.surroundings[at], pressure).viscosity
    notices.add(
        SEVERAL_FLOWS,
        "The liquid thickens so much as it cools that other flows may be steady too.",
        link[at[(cold > _THICKENING * thinnest) & solution.streams.moving[link[at]]]],
    )
