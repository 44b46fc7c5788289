"""A network so large that it keeps its coefficients, and follows small changes without a solve."""

import math
import subprocess
import sys

import attrs
import numpy as np
import pytest

import hxdesign as hx
from hxdesign.solver.transient.compiled import kernel
from hxdesign_additives import Surfactant
from tests.solver.rigs import CAPACITY, DENSITY, VISCOSITY, constant, loop, pipe, warned

HOUSES, DEMAND, DROP, LEAST = 160, 5e4, 25.0, 5e4
MAINS = {"short": (300.0, 0.15), "long": (800.0, 0.125)}
SPURS = np.linspace(20, 60, HOUSES)
TIMES = np.arange(97) * 900.0


def blasius(flow, length, bore):
    velocity = flow / (DENSITY * math.pi * bore**2 / 4)
    friction = 0.3164 * (DENSITY * velocity * bore / VISCOSITY) ** -0.25
    return friction * length / bore * DENSITY * velocity**2 / 2


def star(**pump):
    """Two mains side by side, and a spur from their end to each house."""
    links = {
        name: pipe("s", "hub", length=length, diameter=bore, friction="blasius")
        for name, (length, bore) in MAINS.items()
    }
    for i, length in enumerate(SPURS):
        links[f"spur{i}"] = pipe("hub", f"h{i}", length=length, diameter=0.025, friction="blasius")
        links[f"house{i}"] = hx.Consumer(
            f"h{i}", "r", demand=DEMAND, temperature_drop=DROP, min_differential=LEAST
        )
    return loop(links, constant(), pump=pump)


def closed_form(load):
    """The short main's flow, and the loss on the way to the worst house. Each row is a house's."""
    flows = load * DEMAND / (CAPACITY * DROP) * np.ones((HOUSES, 1))
    short, long = (blasius(1.0, *size) ** (-1 / 1.75) for size in MAINS.values())
    flow = flows.sum(axis=0) * short / (short + long)
    spurs = blasius(flows, SPURS[:, None], 0.025)
    return flow, blasius(flow, *MAINS["short"]) + spurs.max(axis=0)


@pytest.mark.parametrize("noise", [0, 0.3])
def test_flows_and_pressures_meet_the_closed_form_at_every_step(noise):
    load = 1 + 0.3 * np.sin(2 * np.pi * TIMES / 86_400)
    load = load * np.random.default_rng(0).uniform(1 - noise, 1 + noise, (HOUSES, len(TIMES)))
    values = {f"links.house{i}.demand": DEMAND * own for i, own in enumerate(load)}
    outputs = ["links.short.mass_flow", "links.pump.pressure_drop", "links.short.pressure_gradient"]
    run = hx.simulate(star(min_differential=LEAST), TIMES, values, outputs)
    flow, loss = closed_form(load)
    assert run.outputs[outputs[0]] == pytest.approx(flow, rel=1e-3)
    assert -run.outputs[outputs[1]] - LEAST == pytest.approx(loss, rel=2e-3)
    assert run.outputs[outputs[2]] == pytest.approx(blasius(flow, 1, 0.15), rel=2e-3)
    assert abs(run.energies.imbalance) < 1e-9 * run.energies.heat_in


@pytest.mark.parametrize("peak", [41, 43, 46])
def test_a_shortage_of_pressure_that_lasts_one_step_is_told(peak):
    load = np.where(np.arange(len(TIMES)) == peak, 1.03, 1.0)
    rise = LEAST + closed_form(np.array([1.015]))[1][0]
    run = hx.simulate(star(pressure_rise=rise), TIMES, {"links.house*.demand": DEMAND * load}, [])
    assert f"house{HOUSES - 1}" in warned(run, "low-pressure")


def test_it_starts_from_one_temperature():
    """Until the plant's liquid arrives, the hub is as it was."""
    hub = "nodes.hub.temperature"
    run = hx.simulate(star(min_differential=LEAST), [0, 30, 3600], None, [hub], 330.0)
    assert run.outputs[hub] == pytest.approx([330, 330, 353.15], abs=0.1)


def test_friction_falls_as_soon_as_a_dose_has_filled_the_pipes():
    """They are flushed in a few minutes, far sooner than a large network renews its properties."""
    case = star(min_differential=LEAST)
    dosed = Surfactant(
        solvent="liquid", concentration=0, drag_reduction_by_concentration=[(0, 0), (1e-5, 0.4)]
    )
    links = {
        name: attrs.evolve(link, friction=None) if isinstance(link, hx.Pipe) else link
        for name, link in case.links.items()
    }
    nodes = {"r": hx.Node(pressure=5e5, fluid="dosed")}
    case = hx.Network(fluids={"liquid": constant(), "dosed": dosed}, nodes=nodes, links=links)
    feed = {"nodes.s.dosing": 2e-3 * np.isin(TIMES, TIMES[[34, 35]])}
    run = hx.simulate(case, TIMES, feed, ["links.short.pressure_drop"])
    drop = run.outputs["links.short.pressure_drop"]
    assert drop[35:] / drop[0] == pytest.approx(0.6, abs=0.01)


def test_only_a_simulation_loads_the_compiler():
    code = (
        "import sys, hxdesign as hx; hx.simulate;"
        "hx.annual(hx.load_example('destest'), [0.5, 1]); sys.exit('numba' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_kernel_runs_where_its_machine_code_cannot_be_kept():
    fileless = eval(compile("lambda x: 1 / x", "<nowhere>", "eval"))
    assert kernel(fileless)(0.0) == math.inf
