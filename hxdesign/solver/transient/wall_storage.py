"""The heat that a pipe's wall stores, as one lump behind the film."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hxdesign.model.quantities import Array
from hxdesign.solver.arrays import filled
from hxdesign.solver.batch.batch import Batch
from hxdesign.solver.components.pipe.walls import layers_of, walls_of


def wall_storage(batch: Batch, film: Array) -> tuple[Array, Array]:
    """For a metre of each pipe's tube: the lump's J/K, and its K/W from the wetted surface.

    At a resistance r from the liquid, of R in all, a layer follows the share 1 − r/R of a slow
    change and draws that share of its heat from the liquid. So its heat capacity counts as
    (1 − r/R)². The lump lies at the mean of those layers' time lags, a third into a lone one.
    """
    pipes, walls = batch.pipes, batch.walls
    parts = walls_of(pipes.parts)
    capacity, lag = np.zeros((2, pipes.count))
    storing = parts.numbers(lambda wall: any(layer.density for layer in wall.layers or ())) > 0
    through_film = 1 / (film * walls.perimeter)
    whole, inner = through_film + walls.resistance, np.zeros(pipes.count)
    for at, layers, bore, outside, own in layers_of(parts, walls.perimeter / np.pi, storing):
        near, far = (1 - (through_film[at] + r) / whole[at] for r in (inner[at], inner[at] + own))
        held = np.pi / 4 * (outside**2 - bore**2) * (near**2 + near * far + far**2) / 3
        held *= filled(layers.column("density") * layers.column("heat_capacity"), 0)
        lag[at] += held**2 * (inner[at] + own / 3)
        capacity[at] += held
        inner[at] += own
    return capacity, lag / np.maximum(capacity**2, 1e-300)


def exchanger_walls(batch: Batch) -> Iterator[tuple[int, float]]:
    """Each side of an exchanger whose wall stores heat, and its half of that wall's J/K."""
    exchangers, parts = batch.exchangers, batch.layout.networks[0].exchangers
    for i, name in enumerate(exchangers.names):
        wall = (exchangers.units[i] or parts[name]).wall
        if wall and wall.density and wall.heat_capacity:
            half = float(exchangers.wall_volume[i]) * wall.density * wall.heat_capacity / 2
            yield from ((int(side[i]), half) for side in (exchangers.inner, exchangers.outer))
