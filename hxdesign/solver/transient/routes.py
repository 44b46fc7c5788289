"""The loops that lead the flows through the ducts, and mix what the ducts give at their ends."""

from __future__ import annotations

import numpy as np

from hxdesign.model.quantities import Array, Indices, Mask
from hxdesign.solver.transient.compiled import kernel

_SWEEPS = 12


@kernel
def share_out(
    flow: Array, moving: Mask, downstream: Indices, throughflow: Array, shares: Array
) -> None:
    """Add the links' flows to each node's ``throughflow``, and give each link its share of that."""
    for link in range(len(flow)):
        throughflow[downstream[link]] += abs(flow[link]) * moving[link]
    for link in range(len(flow)):
        shares[link] = abs(flow[link]) / throughflow[downstream[link]] if moving[link] else 0.0


@kernel
def route(
    link_flow: Array,
    moving: Mask,
    shares: Array,
    link: Indices,
    ends: Indices,
    nodes: int,
    flow: Array,
    share: Array,
    inlet: Indices,
    outlet: Indices,
) -> None:
    """Give each duct its link's flow, its inlet and outlet, and its share at that outlet."""
    for duct in range(len(link)):
        flow[duct] = link_flow[link[duct]] if moving[link[duct]] else 0.0
        back = int(flow[duct] < 0)
        inlet[duct], outlet[duct] = ends[back, duct], ends[1 - back, duct]
        share[duct] = shares[link[duct]] if outlet[duct] < nodes else 1.0 * moving[link[duct]]


@kernel
def deliver(flow: Array, share: Array, outlet: Indices, ends: Array, term: Array) -> None:
    """Add to each point the shares of the values at the ends of the ducts that flow into it."""
    for duct in range(len(flow)):
        term[outlet[duct]] += ends[int(flow[duct] >= 0), duct] * share[duct]


@kernel
def sweep(rows: Indices, columns: Indices, weights: Array, term: Array, found: Array) -> int:
    """Iterate x = term + weights · x in ``found``. Returns a row that has not settled, or -1."""
    worst, last = -1, np.empty(len(rows))
    passed = np.empty(len(rows))
    for _ in range(_SWEEPS):
        for at in range(len(rows)):
            last[at], passed[at] = found[rows[at]], weights[at] * found[columns[at]]
        for at in range(len(rows)):
            found[rows[at]] = term[rows[at]]
        for at in range(len(rows)):
            found[rows[at]] += passed[at]
        worst, most = -1, 0.0
        for at in range(len(rows)):
            change = abs(found[rows[at]] - last[at])
            if not change <= most:
                worst, most = rows[at], change
        if worst < 0:
            break
    return worst
