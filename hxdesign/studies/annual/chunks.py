"""Solving the sorted rows of a profile, each from the solution of its neighbour.

A chunk of rows is cut into lanes. The lanes advance side by side, as the copies of one batch, from
their highest load to their lowest. A chunk always starts afresh, so its answers do not depend on
where or when it is solved.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import TypeVar

import numpy as np

from hxdesign.extend.registry import Registry
from hxdesign.model.errors import HxdesignError
from hxdesign.model.network import Network
from hxdesign.model.quantities import Array
from hxdesign.solver.continuation import Continuation
from hxdesign.solver.results.records import Result
from hxdesign.studies.annual.loading import Loader
from hxdesign.studies.shared.designs import batch_size

T = TypeVar("T")
_LANE_ROWS = 48  # in the widest batch of a whole chunk
_LINKS_OF_A_CALL = 500  # a round's fixed cost is about that of this many links


def chunks(network: Network, rows: int) -> list[slice]:
    """Equal runs of the rows."""
    count = math.ceil(rows / (_LANE_ROWS * max(batch_size(network), 4)))
    edges = np.linspace(0, rows, count + 1).astype(int).tolist()
    return list(map(slice, edges[:-1], edges[1:]))


def read_chunk(
    network: Network,
    loader: Loader,
    read: Callable[[Network, Result, Mapping[str, float]], T],
    rows: Array,
    registry: Registry,
    tick: Callable[[], None],
) -> list[T | HxdesignError]:
    """What ``read`` takes from the result of each row, or its error.

    The network that it is given may have the demands of another row, so it is told this one's.
    """
    # More lanes share a round's fixed cost, but each of them starts cold.
    best = math.sqrt(len(rows) * _LINKS_OF_A_CALL / max(len(network.links), 1))
    length = math.ceil(len(rows) / max(1, min(best, batch_size(network))))
    tops = np.arange(len(rows) - 1, -1, -length)
    found: dict[int, T | HxdesignError] = {}
    solver = Continuation(loader, registry)
    for step in range(length):
        # The last lane may be short, and then stays at its last row.
        at = np.maximum(tops - step, 0)
        outcomes = solver.solve(rows[at])
        for row, design, outcome in zip(at.tolist(), solver.networks, outcomes, strict=True):
            if isinstance(outcome, Result):
                assert isinstance(design, Network)
                found[row] = read(design, outcome, loader.demands(rows[row]))
            else:
                found[row] = outcome
        for _ in range((tops >= step).sum()):
            tick()
    return [found[row] for row in range(len(rows))]
