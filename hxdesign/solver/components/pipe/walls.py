"""The walls of all pipes: what heats them, and through what resistance."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np

from hxdesign.extend.parts import Parts
from hxdesign.model.errors import unknown
from hxdesign.model.pipes import Pipe
from hxdesign.model.quantities import Array, Mask
from hxdesign.model.walls import Layer, Soil, Wall
from hxdesign.solver.arrays import filled
from hxdesign.solver.batch.layout import Layout
from hxdesign.solver.components.pipe.pipes import Pipes

_ADIABATIC = Wall(heat_flux=0.0)


def walls_of(pipes: Parts[Pipe]) -> Parts[Wall]:
    """Each pipe's wall."""
    walls = pipes.inner(attrgetter("wall"))
    return Parts([wall or _ADIABATIC for wall in walls.items], walls.which)


def film_matters(walls: Parts[Wall]) -> Mask:
    """Whether each wall makes its pipe's film coefficient part of the answer."""
    return walls.numbers(lambda wall: wall.conductance is None and wall.heat_flux != 0) > 0


class Walls:
    """For each pipe, per metre of one tube.

    Heat comes from ``surroundings`` through the film (over ``perimeter``, unless the wall is
    ``lumped``) and ``resistance``, or is the fixed ``flux``. Without surroundings, the resistance
    is infinite.
    """

    def __init__(self, layout: Layout, pipes: Pipes, walls: Parts[Wall]) -> None:
        temperature, ambient = walls.column("temperature"), walls.column("ambient")
        conductance = walls.column("conductance")
        self.flux = filled(walls.column("heat_flux"), 0)
        self.fixed = ~np.isnan(temperature)
        self.lumped = conductance > 0
        self.layered = ~np.isnan(ambient) & np.isnan(conductance)
        self.ambient = self.lumped | self.layered
        self.exposed = self.fixed | self.ambient
        self.surroundings = filled(filled(temperature, ambient), 300.0)
        self.perimeter = np.where(self.ambient, pipes.outer_perimeter, pipes.heated_perimeter)
        self.resistance = np.where(self.fixed, 0.0, np.inf)
        self.resistance[self.lumped] = 1 / conductance[self.lumped]
        self.paired = self.partner = np.empty(0, np.intp)
        self.mutual_resistance = np.empty(0)

        layered = np.flatnonzero(self.layered)
        if layered.size:
            outside = np.zeros(pipes.count)
            self.resistance[layered], outside[layered] = _insulation(
                walls.take(layered), pipes.outer_perimeter[layered] / np.pi
            )
            self._pair(layout, pipes, outside)
        self.resistance += filled(pipes.parts.column("fouling"), 0) / self.perimeter

    def _pair(self, layout: Layout, pipes: Pipes, outside: Array) -> None:
        position = pipes.of_links(layout.link_count)
        partner: dict[int, int] = {}
        mutual: dict[int, float] = {}
        for i in np.flatnonzero(pipes.parts.numbers(lambda part: part.beside is not None)).tolist():
            part = pipes.parts[i]
            assert part.beside is not None
            names = layout.link_index(int(pipes.copy[i]))
            if part.beside not in names:
                layout.link_fault(pipes.link[i], unknown("link", part.beside, names), "beside")
                continue
            j = int(position[names[part.beside]])
            if j in (i, -1):
                fault = "must name another pipe."
            elif partner.setdefault(i, j) != j or partner.setdefault(j, i) != i:
                fault = "a pipe can lie beside only one other."
            else:
                fault = _mismatch(part, pipes.parts[j], (outside[i] + outside[j]) / 2)
            if fault:
                layout.link_fault(pipes.link[i], fault, "beside")
                continue
            soil, spacing = _ground(part)
            images = np.log(1 + (2 * soil.depth / spacing) ** 2)
            mutual[i] = mutual[j] = images / (4 * np.pi * soil.conductivity)
        self.paired = np.array(list(mutual), np.intp)
        self.partner = np.array([partner[i] for i in mutual], np.intp)
        self.mutual_resistance = np.array(list(mutual.values()), float)


def _ground(pipe: Pipe) -> tuple[Soil, float]:
    """The soil and spacing of a pipe that lies beside another; the pipe has checked both."""
    soil: Any = pipe.wall and pipe.wall.soil
    return soil, soil.spacing


def _mismatch(pipe: Pipe, other: Pipe, least_spacing: float) -> str:
    """Why two pipes cannot be a buried pair, if they cannot."""
    assert pipe.wall
    if not other.wall or (other.wall.soil, other.wall.ambient) != (
        pipe.wall.soil,
        pipe.wall.ambient,
    ):
        return "the two pipes of a pair need the same wall.soil and wall.ambient."
    if abs(other.length / pipe.length - 1) > 0.01 or other.parallel != pipe.parallel:
        return "the two pipes of a pair need the same length and parallel."
    if _ground(pipe)[1] < least_spacing * (1 - 1e-9):
        return f"the pair overlaps; its spacing must be at least {least_spacing:.3g} m."
    return ""


def layers_of(
    walls: Parts[Wall], bore: Array, among: Mask | bool = True
) -> Iterator[tuple[Mask, Parts[Layer], Array, Array, Array]]:
    """From the inside out: which walls have a layer there, and those layers.

    With them come their inner and outer diameters, and their resistances per metre.
    """
    depths, diameter = walls.numbers(lambda wall: len(wall.layers or ())) * among, bore.copy()
    for level in range(int(depths.max(initial=0))):
        at = depths > level
        layers = walls.take(at).inner(partial(_layer, level))
        inside, across = diameter[at], 2 * layers.column("thickness")
        diameter[at] = outside = inside + across
        resistance = np.log1p(across / inside) / (2 * np.pi * layers.column("conductivity"))
        yield at, layers, inside, outside, resistance


def _insulation(walls: Parts[Wall], bore: Array) -> tuple[Array, Array]:
    """The resistance per metre from the wetted wall to the ambient, and the outside diameter."""
    resistance, diameter = np.zeros_like(bore), bore.copy()
    for at, _, _, outside, own in layers_of(walls, bore):
        resistance[at] += own
        diameter[at] = outside
    resistance += filled(1 / (walls.column("outer_film") * np.pi * diameter), 0)
    buried = walls.numbers(lambda wall: wall.soil is not None) > 0
    soils = walls.take(buried).inner(lambda wall: wall.soil)
    shape = np.arccosh(2 * soils.column("depth") / diameter[buried])
    resistance[buried] += shape / (2 * np.pi * soils.column("conductivity"))
    return resistance, diameter


def _layer(level: int, wall: Wall) -> Layer:
    return (wall.layers or ())[level]
