"""The work that users wait for on a real network: its year, and its summer load.

``python -m tests.benchmarks.town_year CASE`` runs the first two rows on a case of your own.
"""

import sys
import time
from functools import partial

import numpy as np

import hxdesign as hx
from hxdesign_additives import Surfactant
from tests.benchmarks import town
from tests.benchmarks.grid import peer_solve
from tests.benchmarks.measure import Line, agree, best, seconds, versus

at_most = partial(Line, at_least=False)


def profile(hours=8760):
    """Loads from 10 to 100 %, all different, that follow the season, the day and the weather."""
    share = np.arange(hours) / hours
    weather = np.random.default_rng(0).normal(0, 0.05, hours)
    load = np.cos(2 * np.pi * share) + 0.25 * np.sin(2 * np.pi * 365 * share) + weather
    return 0.1 + 0.9 * (load - load.min()) / np.ptp(load)


def _at_load(case, share):
    demands = {
        f'links."{name}".demand': share * link.demand
        for name, link in case.links.items()
        if isinstance(link, hx.Consumer)
    }
    return hx.with_values(case, demands)


def weather(hours):
    """The ground follows the season, and the supply follows the load with a kelvin of scatter."""
    scatter = np.random.default_rng(1).normal(0, 1, hours)
    return {
        "links.*.wall.ambient": 281 - 5 * np.cos(2 * np.pi * np.arange(hours) / hours - 0.5),
        "links.heater.outlet_temperature": 345 + 15 * profile(hours) + scatter,
    }


def _per_hour(case, hours, values=None):
    start = time.perf_counter()
    year = hx.annual(case, profile(hours), values=values, bracket=False)
    elapsed = time.perf_counter() - start
    assert not year.failures, year.failures[0]
    return elapsed / hours, year


def _hours(case):
    result = hx.solve(case)
    peer, junction = town.peer_network(case, result)
    theirs, _ = best(partial(peer_solve, peer))
    # A ring's idlest pipes depend on how each tool bridges laminar and turbulent flow.
    fed = [link.source for link in case.links.values() if isinstance(link, hx.Consumer)]
    gaps = [abs(result.nodes[n].temperature - peer.res_junction.t_k[junction[n]]) for n in fed]
    agree("the consumers' median supply temperature", [np.median(gaps)], [0], 0.3)
    ours, _ = _per_hour(case, 8760)
    yield versus("An hour of a town's year, pandapipes", ours, theirs, 10, 30)


def _low_load(case):
    loads = (1, 0.5, 0.2, 0.1, 0.05, 0.03, 0.02)
    times = [best(partial(hx.solve, _at_load(case, load)), 3)[0] for load in loads]
    detail = f"{seconds(max(times))} at {loads[np.argmax(times)]:.0%}, {seconds(times[0])}"
    yield at_most("The slowest load from 2 %, over full load", detail, max(times) / times[0], 4, 2)


def town_year():
    case = town.network()
    yield from _hours(case)
    yield from _low_load(case)

    water, _ = _per_hour(case, 2000)
    surfactant = Surfactant(drag_reduction=0.6, critical_stress=20, temperature_window=(280, 370))
    dosed, _ = _per_hour(town.network(fluid=surfactant, substations=True), 2000)
    dosed /= 2  # the year is solved with the additive, and without it
    detail = f"{seconds(dosed)}, {seconds(water)}"
    yield at_most("Plates and a surfactant, over water, a design", detail, dosed / water, 4, 2)

    varied, _ = _per_hour(case, 2000, weather(2000))
    detail = f"{seconds(varied)}, {seconds(water)}"
    yield at_most("Ground and supply varying, over the load alone", detail, varied / water, 4, 2)

    few, _ = _per_hour(case, 200)
    detail = f"{seconds(2000 * water)}, {seconds(200 * few)}"
    yield at_most("Ten times the steps of a year", detail, 10 * water / few, 12)
    large, _ = _per_hour(town.network(houses=1500), 200)
    detail = f"{seconds(200 * large)}, {seconds(200 * few)}"
    yield at_most("Ten times the pipes in a year", detail, large / few, 12)


if __name__ == "__main__":
    own = hx.load(sys.argv[1])
    for line in (*_hours(own), *_low_load(own)):
        print(line)
