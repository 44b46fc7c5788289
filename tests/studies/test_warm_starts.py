"""A year's steps start from their neighbours, and must still be what a solve from scratch gives."""

import numpy as np
import pytest
from scipy.optimize import brentq

import hxdesign as hx
from hxdesign.solver import continuation
from hxdesign.solver.continuation import Continuation
from hxdesign_liquids import CoolPropLiquid
from tests.benchmarks import town
from tests.solver.audit import audit
from tests.solver.rigs import changed, constant, design_point, kelvin, loop, network, pipe, warned
from tests.solver.test_buried import buried


def street(demand):
    wall = hx.Wall(ambient=kelvin(5), conductance=0.3)
    links = {
        "main": pipe("s", "h", length=1000, diameter=0.1, wall=wall),
        "house": hx.Consumer("h", "r", demand=demand, return_temperature=kelvin(50)),
    }
    return loop(links, constant(), pump={"pressure_rise": 100.0})


def test_every_step_meets_the_closed_form():
    """m c (5 + 75 exp(−300/(m c)) − 50) = Q, and the plant gives 30 m c."""
    load = np.random.default_rng(1).uniform(0.005, 1, 120)
    year = hx.annual(street(1e5), load)

    def plant(demand):
        return 30 * brentq(lambda rate: rate * (75 * np.exp(-300 / rate) - 45) - demand, 300, 1e5)

    assert year.design.steps["plant_heat"] == pytest.approx(
        [plant(1e5 * s) for s in load], rel=1e-4
    )


def test_the_ground_the_supply_and_a_demand_that_stops_are_set_in_place(monkeypatch):
    """m c (T_g + (T_s − T_g) exp(−300/(m c)) − 50 °C) = Q; the plant gives m c (T_s − 50 °C)."""
    rng, starts = np.random.default_rng(2), []
    load, ground, supply = rng.uniform((0.05, 0, 70), (1, 15, 90), (600, 3)).T
    shed = np.where(rng.random(600) < 0.3, 0, 2e4)
    case = changed(street(1e5), shed=hx.Consumer("h", "r", demand=1, return_temperature=kelvin(50)))
    values = {
        "links.main.wall.ambient": kelvin(ground),
        "links.plant.outlet_temperature": kelvin(supply),
        "links.shed.demand": shed,
    }
    start = Continuation._start
    monkeypatch.setattr(Continuation, "_start", lambda *given: starts.append(1) or start(*given))
    year = hx.annual(case, load, values=values)

    def plant(demand, ground, supply):
        def excess(rate):
            return rate * (ground + (supply - ground) * np.exp(-300 / rate) - 50) - demand

        return (supply - 50) * brentq(excess, 100, 1e5)

    demand = 1e5 * load + shed
    expected = list(map(plant, demand, ground, supply))
    assert year.design.steps["plant_heat"] == pytest.approx(expected, rel=1e-4)
    assert year.design.delivered_heat == pytest.approx(demand.sum() * 3600)
    assert len(starts) == 1


@pytest.mark.parametrize(
    ("path", "usual", "wrong"),
    [("links.main.wall.ambient", 280.0, 5.0), ("links.pump.efficiency", 0.7, 70.0)],
)
def test_a_value_that_no_case_may_have_fails_its_step_alone(path, usual, wrong):
    values = np.where(np.arange(400) == 207, wrong, usual)
    year = hx.annual(street(1e5), np.linspace(0.5, 1, 400), values={path: values})
    ((steps, reason),) = ((failure.steps, failure.reason) for failure in year.failures)
    assert steps == (207,)
    assert path.removeprefix("links.") in reason


def test_a_buried_pair_with_two_ambients_fails_its_step_alone():
    links = {
        "main": buried("s", "h", beside="back", length=1000),
        "back": buried("b", "r", length=1000),
        "house": hx.Consumer("h", "b", demand=2e5, return_temperature=kelvin(50)),
    }
    ambient = np.where(np.arange(2000) == 702, 300, kelvin(10))
    values = {"links.main.wall.ambient": ambient}
    (failure,) = hx.annual(loop(links), np.linspace(0.5, 1, 2000), values=values).failures
    assert failure.steps == (702,)
    assert "the same wall.soil and wall.ambient" in failure.reason


def test_a_substation_that_is_switched_on_starts_from_scratch(monkeypatch):
    """Its update needs a flow to start from, so a warm start would only waste its rounds."""
    links = {name: hx.Substation("s", "r", design=design_point()) for name in "ab"}
    demand, wasted = (np.arange(300) % 3 > 0) * 5e4, []
    monkeypatch.setattr(continuation, "solve_many", lambda again, **_: wasted.extend(again) or [])
    load = np.linspace(0.4, 0.8, 300)
    year = hx.annual(loop(links), load, values={"links.b.demand": demand})
    assert not wasted
    assert year.design.steps["plant_heat"] == pytest.approx(1e5 * load + demand, rel=5e-3)


def test_a_viscous_line_is_suspected_of_other_flows_in_every_step():
    wall = hx.Wall(ambient=kelvin(4), conductance=1.4)
    nodes = {"a": hx.Node(temperature=kelvin(125), pressure=4e5), "b": hx.Node(pressure=2e5)}
    case = network(nodes, {"it": pipe(length=700, wall=wall)}, CoolPropLiquid("INCOMP::T66"))
    year = hx.annual(case, values={"nodes.a.pressure": np.linspace(3.2e5, 3.3e5, 8)})
    assert warned(year.design, "several-flows", "For 8 h") == {"it"}


@pytest.mark.parametrize("load", [0.01, 0.03, 0.3])
def test_a_town_with_rings_converges_quickly_at_low_load(load):
    case = town.network(load, houses=25, seed=2)
    assert audit(case, hx.solve(case, max_iterations=25)) == []


def test_a_step_that_fails_or_stops_leaves_its_neighbours_as_they_were():
    load = np.linspace(0, 1, 60)
    supply = np.where(np.arange(60) % 17 == 5, kelvin(45), kelvin(80) + load)
    case = street(1e5)
    year = hx.annual(case, load, values={"links.plant.outlet_temperature": supply})
    alone = hx.solve_many(
        hx.with_values(case, {"links.house.demand": 1e5 * s, "links.plant.outlet_temperature": t})
        for s, t in zip(load.tolist(), supply.tolist(), strict=True)
    )
    failed = np.array([isinstance(result, Exception) for result in alone])
    assert failed.tolist() == (supply < kelvin(50)).tolist()
    assert year.solved.tolist() == (~failed).tolist()
    expected = [r.links["plant"].heat for r in alone if isinstance(r, hx.Result)]
    assert year.design.steps["plant_heat"] == pytest.approx(expected, rel=1e-5)
