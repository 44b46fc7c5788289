"""A network so large that it keeps its coefficients, and follows small changes without a solve."""

import math
import subprocess
import sys

import numpy as np
import pytest

import hxdesign as hx
from hxdesign.solver.transient.compiled import kernel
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
