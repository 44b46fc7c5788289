"""A week at 15-minute steps, against pandapipes' transient mode, and how the cost grows.

`make bench` runs the generated town. `python -m tests.benchmarks.week CASE` runs a case of pipes,
consumers with return temperatures, and plants that are each a pump and a heater, such as Verbier.
"""

import math
import sys
import time
import tracemalloc

import numpy as np

import hxdesign as hx
from tests.benchmarks import town
from tests.benchmarks.measure import Line, agree, seconds, versus

STEP, DAY, WEEK = 900.0, 96, 672


def with_steel(case):
    layer = "links.*.wall.layers.0"
    return hx.with_values(case, {f"{layer}.density": 7800, f"{layer}.heat_capacity": 480})


def of_kind(case, kind):
    return {name: link for name, link in case.links.items() if isinstance(link, kind)}


def profiles(case, steps):
    """Each day, the demands swing by 30 %.

    The supply is constant, since pandapipes 0.16 keeps the first step's in a transient run.
    """
    times = np.arange(steps + 1) * STEP
    day = np.sin(2 * np.pi * times / 86_400)
    values = {
        f"links.{name}.demand": link.demand * (1 + 0.3 * day)
        for name, link in of_kind(case, hx.Consumer).items()
    }
    return times, values


def ours(case, steps):
    """The processor time, and every node's temperature at each step."""
    times, values = profiles(case, steps)
    start = time.process_time()
    run = hx.simulate(case, times, values, ["nodes.*.temperature"])
    return time.process_time() - start, run


def peer_network(case):
    """It has no wall storage, so it does less. Each pipe loses what ours does when steady."""
    import pandapipes as pp

    steady, net = hx.solve(case), pp.create_empty_network(fluid="water")
    pumps = {link.target: link for link in of_kind(case, hx.Pump).values()}
    nodes = {name: node for name, node in steady.nodes.items() if name not in pumps}
    gauge = {name: (node.pressure - 101325) / 1e5 for name, node in nodes.items()}
    temperatures = [node.temperature for node in nodes.values()]
    junctions = pp.create_junctions(net, len(nodes), list(gauge.values()), temperatures)
    index = dict(zip(nodes, junctions, strict=True))
    for name, pipe in of_kind(case, hx.Straight).items():
        solved = steady.links[name]
        gap = solved.profile.temperature.mean() - pipe.wall.ambient
        pp.create_pipe_from_parameters(
            net,
            index[pipe.source],
            index[pipe.target],
            pipe.length / 1e3,
            inner_diameter_mm=pipe.diameter * 1e3,
            k_mm=pipe.roughness * 1e3,
            u_w_per_m2k=-solved.heat / (max(gap, 1e-6) * math.pi * pipe.diameter * pipe.length),
            text_k=pipe.wall.ambient,
        )
    for link in of_kind(case, hx.Consumer).values():
        ends = index[link.source], index[link.target]
        pp.create_heat_consumer(net, *ends, qext_w=link.demand, treturn_k=link.return_temperature)
    for heater in of_kind(case, hx.Heater).values():
        pump, supply = pumps[heater.source], gauge[heater.target]
        ends, hot = (index[pump.source], index[heater.target]), heater.outlet_temperature
        if pump.mass_flow:
            pp.create_circ_pump_const_mass_flow(net, *ends, None, pump.mass_flow, hot)
        else:
            lift = supply - gauge[pump.source]
            pp.create_circ_pump_const_pressure(net, *ends, supply, lift, hot)
    return net, index


def theirs(case, peer, mode, steps):
    """The processor time of the steps after the first, and the consumers' last supply."""
    import pandapipes as pp

    (net, index), (_, values) = peer, profiles(case, steps)
    consumers = of_kind(case, hx.Consumer)
    demands = np.array([values[f"links.{name}.demand"] for name in consumers])
    spent = 0.0
    for step in range(steps + 1):
        net.heat_consumer["qext_w"] = demands[:, step]
        start = time.process_time()
        options = {"transient": True, "dt": STEP, "simulation_time_step": step}
        pp.pipeflow(net, mode=mode, friction_model="colebrook", iter=100, use_numba=True, **options)
        spent += (time.process_time() - start) * (step > 0)
    return spent, [net.res_junction.t_k[index[link.source]] for link in consumers.values()]


def week(case=None):
    """The peer is timed on the first of the seven equal days. The two take turns, three times."""
    case = with_steel(case or town.network())
    ours(case, 8)
    for mode in ("bidirectional", "sequential"):
        spent = peer_spent = math.inf
        for _ in range(3):
            own, run = ours(case, WEEK)
            other, supply = theirs(case, peer_network(case), mode, DAY)
            spent, peer_spent = min(spent, own), min(peer_spent, other)
        inlets = (link.source for link in of_kind(case, hx.Consumer).values())
        found = [run.outputs[f"nodes.{node}.temperature"][DAY] for node in inlets]
        apart = np.subtract(found, supply)
        agree("the median supply temperature", [np.median(np.abs(apart))], [0], 1.0)
        yield versus(f"A week in time, pandapipes {mode}", spent, 7 * peer_spent, 10, 50)


def week_growth():
    """Ten times the steps, and ten times the pipes."""
    small, large = (with_steel(town.network(houses=houses)) for houses in (150, 1500))
    steps = WEEK // 3
    runs = (small, steps), (small, 10 * steps), (large, steps)
    base, longer, larger = (ours(*run)[0] for run in runs)
    for what, spent in (("steps", longer), ("pipes", larger)):
        detail = f"{seconds(spent)} against {seconds(base)}"
        yield Line(f"In time, ten times the {what}", detail, spent / base, 12, at_least=False)
    short, long = (_peak_memory(small, count) for count in (steps // 4, steps))
    detail = f"{long / 1e6:.1f} MB against {short / 1e6:.1f} MB"
    yield Line("Memory in time, four times the steps", detail, long / short, 1.2, at_least=False)


def _peak_memory(case, steps):
    times, values = profiles(case, steps)
    tracemalloc.start()
    hx.simulate(case, times, values, ["totals.heat_loss"])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


if __name__ == "__main__":
    for line in week(hx.load(sys.argv[1])):
        print(f"{line.work:46} {line.figure:7.3g}  {line.verdict} ({line.detail})", flush=True)
