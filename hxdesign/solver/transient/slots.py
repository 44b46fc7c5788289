"""The loops of one step of plug flow. Times count in slots, and places in cells.

A point's slot k runs from k − 1 + phase to k + phase, cut off at the step's ends. So a step of n
slots has n + 1 unknowns at each point, which lie together.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from hxdesign.model.quantities import Array, Indices
from hxdesign.solver.transient.cells import SLIVER
from hxdesign.solver.transient.compiled import helper, kernel


class Plugs(NamedTuple):
    """For each duct. Along its path a value obeys dx/dt = source − rate x."""

    first: Indices  # its first cell, as in ``Cells``
    cells: Array  # their number
    offset: Array  # of its grid, at the start
    speed: Array  # signed
    transit: Array  # at most the whole step
    rate: Array
    source: Array
    inlet: Indices
    outlet: Indices
    share: Array


@helper
def _within(value: float, top: float) -> float:
    return min(value, top) if value > 0 else 0.0  # NaN gives zero, and so no index out of range


@helper
def _mean_gap(x: float) -> float:
    """(1 − exp(−x))/x. The series is exact to round-off where it is used, and far quicker."""
    if x > 0.03:
        return -math.expm1(-x) / x
    return 1 + x * (-1 / 2 + x * (1 / 6 + x * (-1 / 24 + x * (1 / 120 + x * (x / 5040 - 1 / 720)))))


@helper
def _aged(value: float, source: float, rate: float, time: float) -> float:
    return value + (source - rate * value) * time * _mean_gap(rate * time)


@helper
def _mean_of(integral: float, width: float, fallback: float) -> float:
    return integral / width if width > SLIVER else fallback


@helper
def _integral(
    table: Array, first: int, count: float, offset: float, place: float
) -> tuple[float, float]:
    """A profile's integral up to a place in one duct, and its excess there."""
    cell = first + int(_within(place + 1 - offset, count))
    into = place - table[cell, 0]
    rise = table[cell, 2] * into
    return table[cell, 3] + into * (table[cell, 1] + rise / 2), table[cell, 1] + rise


@kernel
def loosen(
    first: Indices,
    last: Indices,
    mass: Array,
    wall_mass: Array,
    exchange: Array,
    width: Array,
    liquid: Array,
    wall: Array,
    mixed: Array,
    share: Array,
) -> float:
    """Mix the ``share`` φ of each wall's heat into the liquid, to move with it for a step.

    With β = W/M and x = g Δt/W, the root of (1 − φ)(2 − φ + βφ) x = 2φ(1 + βφ) gives a front the
    speed and the spread of Anzelius's solution at any step. It tends to x, and to 1 − 2/x.
    Returns Σ W (φ (w − h))², over the ducts' mean squares.
    """
    spread = 0.0
    for duct in range(len(first)):
        beta = wall_mass[duct] / mass[duct]
        slowness = 2 * wall_mass[duct] / max(exchange[duct], 1e-300)
        a, b = beta * (1 + slowness) - 1, 3 - beta + slowness
        share[duct] = own = 4 / (b + math.sqrt(max(b * b + 8 * a, 0.0)))
        taken, square = own * beta / (1 + own * beta), 0.0
        for cell in range(first[duct], last[duct] + 2):
            gap = wall[cell] - liquid[cell]
            mixed[cell], square = liquid[cell] + gap * taken, square + gap * gap * width[cell]
        spread += wall_mass[duct] * own * own * square / (last[duct] - first[duct])
    return spread


@kernel
def leave(
    plugs: Plugs, table: Array, base: Array, phase: Array, known: Array, gained: Array
) -> None:
    """Add to ``known`` what each slot gets from a duct, apart from what enters it in the step."""
    slots = known.shape[1] - 1.0
    for duct in range(len(base)):
        first, count, offset = plugs.first[duct], plugs.cells[duct], plugs.offset[duct]
        speed, transit, point = plugs.speed[duct], plugs.transit[duct], plugs.outlet[duct]
        rate, source = plugs.rate[duct], plugs.source[duct]
        added, exit_place = source * transit * _mean_gap(rate * transit), count * (speed > 0)
        start, before = 0.0, _integral(table, first, count, offset, exit_place)[0]
        for slot in range(known.shape[1]):
            end = _within(slot + phase[point], slots)
            brought, leaving = added * (end - start), min(end, transit)
            time = leaving - start
            if time > 0:
                place = _within(exit_place - speed * leaving, count)
                integral, excess = _integral(table, first, count, offset, place)
                passed = (before - integral) * (1 if speed > 0 else -1)
                held = base[duct] + _mean_of(passed, time * abs(speed), excess)
                left, before = _aged(held, source, rate, leaving - time / 2), integral
                brought += (left - added) * time
                gained[duct] += (left - held) * time * abs(speed)
            known[point, slot] += brought * plugs.share[duct]
            start = end


@kernel
def arrange(
    rows: Indices, columns: Indices, starts: Indices, into: Indices, order: Indices
) -> bool:
    """Sort the connections ``into`` each point, and ``order`` the points downstream (Kahn).

    Returns False if liquid recirculates, so that there is no such order.
    """
    size = len(order)
    feeding, filled = np.zeros(size, np.intp), np.zeros(size, np.intp)
    for link in range(len(rows)):
        starts[rows[link] + 1] += 1
        feeding[columns[link]] += 1
    for point in range(size):
        starts[point + 1] += starts[point]
    for link in range(len(rows)):
        into[starts[rows[link]] + filled[rows[link]]] = link
        filled[rows[link]] += 1
    front = back = size  # the order is filled from its end
    for point in range(size):
        if not feeding[point]:
            front -= 1
            order[front] = point
    while back > front:
        back -= 1
        for at in range(starts[order[back]], starts[order[back] + 1]):
            above = columns[into[at]]
            feeding[above] -= 1
            if not feeding[above]:
                front -= 1
                order[front] = above
    return front == 0


@kernel
def connect(
    order: Indices,
    starts: Indices,
    into: Indices,
    above: Indices,
    weight: Array,
    delay: Array,
    phase: Array,
    term: Array,
    trend: Array,
    values: Array,
    columns: Indices,
    entries: Array,
) -> None:
    """Turn what the ducts have brought to each slot into its value, point by point in ``order``.

    A slot, moved back by a connection's delay, overlaps two slots of the point ``above``. If there
    is room for ``entries``, the weights of those two go there, and are left out of the values.
    """
    count = values.shape[1]
    slots = count - 1.0
    for point in order:
        start = 0.0
        for slot in range(count):
            end, total = _within(slot + phase[point], slots), values[point, slot]
            for at in range(starts[point], starts[point + 1]):
                link = into[at]
                feed, own = above[link], phase[above[link]]
                low, high = max(start - delay[link], 0.0), max(end - delay[link], 0.0)
                earlier = int(_within(low + (1 + 1e-11 - own), slots))
                later, split = min(earlier + 1, count - 1), min(high, earlier + own)
                early, late = (split - low) * weight[link], (high - split) * weight[link]
                if len(entries):
                    columns[link, slot, 0], entries[link, slot, 0] = earlier, early / (end - start)
                    columns[link, slot, 1], entries[link, slot, 1] = later, late / (end - start)
                else:
                    total += early * values[feed, earlier] + late * values[feed, later]
            ramp = trend[point] * ((start + end) / 2 / slots - 0.5)
            values[point, slot], start = total / (end - start) + term[point] + ramp, end


@helper
def _entered(
    points: Array, arrived: Array, point: int, phase: float, until: float
) -> tuple[float, float]:
    """The integral of a point's excess over its last value up to a time, and that excess then."""
    slots = points.shape[1] - 1
    slot = int(_within(until + (1 - phase), slots))
    excess = points[point, slot] - points[point, slots]
    return arrived[point, slot] + excess * (until - max(slot - 1 + phase, 0.0)), excess


@kernel
def fill(
    plugs: Plugs,
    table: Array,
    base: Array,
    phase: Array,
    points: Array,
    edge: Array,
    liquid: Array,
    gradient: Array,
    means: Array,
    gained: Array,
) -> None:
    """Give each new cell what has stayed and what has entered, and each point its mean."""
    arrived, slots = np.empty(points.shape), points.shape[1] - 1.0
    for point in range(len(points)):
        start, total, last = 0.0, 0.0, points[point, -1]
        for slot in range(points.shape[1]):
            end, arrived[point, slot] = _within(slot + phase[point], slots), total
            start, total = end, total + (points[point, slot] - last) * (end - start)
        means[point] = last + total / slots
    for duct in range(len(base)):
        first, count, offset = plugs.first[duct], plugs.cells[duct], plugs.offset[duct]
        speed, transit, point = plugs.speed[duct], plugs.transit[duct], plugs.inlet[duct]
        rate, source, last = plugs.rate[duct], plugs.source[duct], points[point, -1]
        pace, passing = max(abs(speed), 1e-100), slots - transit
        passed = _entered(points, arrived, point, phase[point], passing)[0] + last * passing
        gain = (source * passing - rate * passed) * transit * _mean_gap(rate * transit) * pace
        content, below = 0.0, (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
        for cell in range(first, first + int(count) + 2):
            origin = edge[cell] - speed * slots
            inside = _within(origin, count)
            entry = _within(abs(origin - inside) / pace, slots)
            held, excess = _integral(table, first, count, offset, inside)
            come, arriving = _entered(points, arrived, point, phase[point], entry)
            if cell > first:
                width = edge[cell] - edge[cell - 1]
                stayed = _within(inside - below[0], width)
                stays = base[duct] + _mean_of(held - below[2], stayed, below[3])
                liquid[cell - 1] = _aged(stays, source, rate, slots)
                gain += (liquid[cell - 1] - stays) * stayed
                fresh = width - stayed
                if fresh > 0:
                    new = last + _mean_of((below[4] - come) * speed, fresh, below[5])
                    aged = _aged(new, source, rate, min(slots - (entry + below[1]) / 2, transit))
                    liquid[cell - 1] += (aged - liquid[cell - 1]) * fresh / width
                    gain += (aged - new) * fresh
                liquid[cell], content = liquid[cell - 1], content + liquid[cell - 1] * width
            below = inside, entry, held, excess, come, arriving
        gained[duct] += gain
        gradient[duct] = (source - rate * content / count) * np.sign(speed) / max(pace, rate)


@kernel
def settle(
    plugs: Plugs, table: Array, base: Array, edge: Array, share: Array, liquid: Array, wall: Array
) -> None:
    """Give each new cell its wall: the part that has stood, and the ``share`` that has moved."""
    for duct in range(len(base)):
        first, count, offset = plugs.first[duct], plugs.cells[duct], plugs.offset[duct]
        before, excess = _integral(table, first, count, offset, 0.0)
        for cell in range(first, first + int(count) + 1):
            integral, above = _integral(table, first, count, offset, edge[cell + 1])
            stood = base[duct] + _mean_of(integral - before, edge[cell + 1] - edge[cell], excess)
            wall[cell] = wall[cell + 1] = stood + (liquid[cell] - stood) * share[duct]
            before, excess = integral, above
