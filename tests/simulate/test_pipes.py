"""Pipes in time, against closed forms."""

import math

import numpy as np
import pytest
from scipy import stats

import hxdesign as hx
from tests.solver.rigs import CAPACITY, DENSITY, constant, line, loop, network, pipe, warned, water

COLD, HOT = 293.15, 343.15
INLET, FLOW, OUTLET = "nodes.a.temperature", "nodes.a.inflow", "nodes.b.temperature"
THIN = constant(viscosity=1e-4)
MASS = DENSITY * math.pi / 4 * 0.1**2 * 100  # in the usual pipe


def main(source="a", target="b", **keys):
    return pipe(source, target, **{"length": 100.0, "diameter": 0.1} | keys)


def chain(count):
    lengths = np.random.default_rng(1).uniform(0.2, 1.8, count)
    names = ["a", *map(str, range(1, count)), "b"]
    return {
        f"p{i}": main(*names[i : i + 2][:: 1 if i % 3 else -1], length=100 * length / lengths.sum())
        for i, length in enumerate(lengths)
    }


@pytest.mark.parametrize("pipes", [1, 60])
def test_a_step_arrives_sharp_when_the_volume_is_displaced(pipes):
    """With m = 1 + t/200, the mass t + t²/400 has passed. The steps are longer than most pipes."""
    arrival = 200 * (math.sqrt(1 + MASS / 100) - 1)
    times = np.array([0, 0.99 * arrival, 1.01 * arrival, 3000])
    case = line(chain(pipes), celsius=70, fluid=THIN)
    run = hx.simulate(case, times, {FLOW: 1 + times / 200}, [OUTLET], COLD)
    assert run.outputs[OUTLET] == pytest.approx([COLD, COLD, HOT, HOT], abs=0.02)


def test_hot_water_displaces_the_volume_at_its_own_density():
    arrival = water(353.15, 5e5).rhomass() * MASS / DENSITY
    times = np.array([0, 0.01, 0.995 * arrival, 1.005 * arrival, 2 * arrival])
    run = hx.simulate(line(main()), times, {INLET: np.where(times > 0, 353.15, COLD)}, [OUTLET])
    assert run.outputs[OUTLET] == pytest.approx([COLD] * 3 + [353.15] * 2, abs=0.01)


def test_a_ramp_comes_out_as_it_went_in():
    times, inlet = np.arange(6) * 600.0, [COLD, HOT, HOT, COLD, 320, 320]
    run = hx.simulate(line(chain(7), fluid=THIN), times, {INLET: inlet}, [OUTLET])
    assert run.outputs[OUTLET] == pytest.approx(np.interp(times - MASS, times, inlet), abs=0.15)


@pytest.mark.parametrize("film", [150.0, 2000.0])
def test_a_wall_spreads_a_step_as_anzelius_found(film):
    """The outlet is 1 − ∫ exp(−η − ξ) I0(2√(ξη)) dξ, which is Marcum's Q function."""
    steel = hx.Layer(thickness=0.005, conductivity=1e6, density=7800, heat_capacity=500)
    wall = hx.Wall(ambient=COLD, layers=[steel], outer_film=1e-6)
    case = line(main(wall=wall, film_coefficient=film), celsius=70, fluid=THIN)
    times = np.array([0, 0.9, 1.05, 1.1, 1.15, 1.2, 1.25, 1.3, 1.5, 2]) * MASS
    run = hx.simulate(case, times, outputs=[OUTLET], initial_temperature=COLD)
    conductance, stored = film * math.pi * 10, 7800 * 500 * math.pi / 4 * (0.11**2 - 0.01) * 100
    since = np.maximum(times - MASS, 0) * conductance / stored
    share = stats.ncx2.sf(2 * conductance / CAPACITY, 2, 2 * since) * (times > MASS)
    assert run.outputs[OUTLET] == pytest.approx(COLD + 50 * share, abs=0.5)


def test_an_idle_pipe_cools_with_its_wall():
    steel = hx.Layer(thickness=0.004, conductivity=50, density=7800, heat_capacity=500)
    wall = hx.Wall(ambient=COLD, layers=[steel, hx.Layer(thickness=0.2, conductivity=0.02)])
    times = np.array([0, 1e5, 5e5, 1e6])
    case = line(main(wall=wall, film_coefficient=500), flow=0, fluid=THIN)
    run = hx.simulate(case, times, outputs=[OUTLET, "totals.heat_loss"], initial_temperature=HOT)
    resistance = math.log(0.508 / 0.108) / (2 * math.pi * 0.02) + 1 / (500 * math.pi * 0.1)
    capacity = MASS / 100 * CAPACITY + 7800 * 500 * math.pi / 4 * (0.108**2 - 0.01)
    gap = 50 * np.exp(-times / (resistance * capacity))
    assert run.outputs[OUTLET] == pytest.approx(COLD + gap, abs=0.02)
    assert run.outputs["totals.heat_loss"] == pytest.approx(100 * gap / resistance, rel=2e-3)
    assert run.energies.heat_loss == pytest.approx(100 * capacity * (50 - gap[-1]), rel=1e-3)


def test_liquid_comes_back_out_when_the_flow_reverses():
    """Half the pipe fills with hot liquid, rests, and is pushed out again by cold."""
    nodes = {
        "a": hx.Node(pressure=5e5, temperature=HOT),
        "b": hx.Node(pressure=5e5, temperature=COLD),
    }
    links = {
        "it": main("a", "m"),
        "on": hx.Pump("m", "b", mass_flow=1.0),
        "back": hx.Pump("b", "m", mass_flow=0.0),
    }
    half = MASS / 2
    times = np.array([0, half, half + 1e-3, 1000, 1000.001, 1000 + 0.98 * half, 1000 + 1.02 * half])
    values = {"links.on.mass_flow": times <= half, "links.back.mass_flow": times > 1000}
    run = hx.simulate(network(nodes, links, THIN), times, values, [INLET], COLD)
    assert run.outputs[INLET][3:] == pytest.approx([HOT, HOT, HOT, COLD], abs=0.02)


def test_a_closed_loop_with_no_steady_state_warms_by_its_heat():
    links = {
        "pump": hx.Pump("a", "p", mass_flow=20.0, efficiency=1.0),
        "heater": hx.Heater("p", "s", heat=5e4),
        "it": main("s", "a"),
    }
    case = network({"a": hx.Node(pressure=5e5, temperature=COLD)}, links, THIN)
    with pytest.raises(hx.SolveError, match="initial_temperature starts without one"):
        hx.simulate(case, [0, 1000])
    run = hx.simulate(
        case, [0, 3000], outputs=["links.it.inlet_temperature"], initial_temperature=COLD
    )
    added = 5e4 * 3000 + run.energies.shaft_work
    assert run.energies.stored_heat == pytest.approx(added, rel=1e-9)
    rise = run.outputs["links.it.inlet_temperature"][-1] - COLD
    assert rise == pytest.approx(added / (MASS * CAPACITY), abs=5e4 / (20 * CAPACITY))


def test_energy_closes_from_the_outputs_alone():
    """All that a pulse brings in has left, or been lost, once the pipe and its wall are cold."""
    steel = hx.Layer(thickness=0.004, conductivity=50, density=7800, heat_capacity=500)
    wall = hx.Wall(ambient=COLD, layers=[steel], outer_film=10)
    times = np.linspace(0, 900, 151)
    inlet = COLD + 50 * np.exp(-(((times - 150) / 40) ** 2))
    paths = [OUTLET, "totals.heat_loss", "links.it.pumping_power"]
    run = hx.simulate(line(main(wall=wall), flow=2, fluid=THIN), times, {INLET: inlet}, paths)
    outlet, loss, friction = (run.outputs[path] for path in paths)
    kept = np.trapezoid(2 * CAPACITY * (inlet - outlet) + friction - loss, times)
    brought = np.trapezoid(2 * CAPACITY * (inlet - COLD), times)
    assert kept == pytest.approx(run.energies.stored_heat, abs=1e-3 * brought)
    assert abs(run.energies.imbalance) < 1e-9 * brought


def test_a_steady_result_gives_the_travel_time_from_the_plant():
    """Two mains of one and two lengths carry two consumers' flows; their returns then mix."""
    links = {
        "near": main("s", "A"),
        "far": main("s", "B", length=200.0),
        "idle": main("s", "C"),
        "A": hx.Consumer("A", "r", mass_flow=1.0, temperature_drop=20),
        "B": hx.Consumer("B", "r", mass_flow=4.0, temperature_drop=20),
    }
    nodes = hx.solve(loop(links, THIN)).nodes
    times = [nodes[name].travel_time for name in "sABrC"]
    assert times == pytest.approx([0, MASS, MASS / 2, 3 * MASS / 5, None])


def test_an_idle_ring_on_a_slope_comes_to_rest_with_its_warm_liquid_on_top():
    """Warm liquid half fills one leg. It then lies level, in the top quarter of both."""
    nodes = {
        "top": hx.Node(pressure=3e5, temperature=HOT, elevation=20),
        "foot": hx.Node(outflow=0.0),
    }
    links = {"wide": main("top", "foot"), "other": main("top", "foot")}
    times = np.array([0, MASS / 10, MASS / 10 + 0.01, 1000, 3000])
    values = {"nodes.foot.outflow": 5.0 * (times <= MASS / 10)}
    case = hx.with_values(network(nodes, links), {"links.other.loss_coefficient": 200})
    paths = ["links.*.stored_heat", "links.wide.mass_flow", "nodes.foot.temperature"]
    wide, other, flow, foot = hx.simulate(case, times, values, paths, COLD).outputs.values()
    assert wide[-1] == pytest.approx(other[-1], rel=0.05)
    assert abs(flow[-1]) < 0.01
    assert foot == pytest.approx(COLD, abs=0.05)


def test_an_idle_node_is_at_the_ambient_of_the_one_pipe_that_has_a_wall():
    links = {
        "it": main(),
        "lagged": main("b", "c", wall=hx.Wall(ambient=280.0, conductance=0.3)),
        "adiabatic": main("c", "d"),
    }
    case = line(links, celsius=70)
    run = hx.simulate(case, [0, 2e6], outputs=["nodes.c.temperature"], initial_temperature=HOT)
    assert run.outputs["nodes.c.temperature"] == pytest.approx([HOT, 280.0], abs=0.05)


def test_a_start_with_warm_liquid_at_rest_on_top_of_cold_is_warned_of():
    density = (water(COLD, 5e5).rhomass() + water(HOT, 5e5).rhomass()) / 2
    top = hx.Node(pressure=5e5 - density * 9.80665 * 10, elevation=10, temperature=HOT)
    case = network({"a": hx.Node(pressure=5e5, temperature=COLD), "b": top}, {"it": pipe()})
    assert warned(hx.simulate(case, [0, 60], outputs=[]), "stagnant", "on top of cold") == {"it"}
