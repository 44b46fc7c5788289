import attrs

import hxdesign as hx
from tests.closed_networks import closed_networks, faults
from tests.solver.control_audit import audit


def test_closed_networks_with_controls_solve_and_meet_every_set_point():
    assert faults([0, 1, 2, 3, 4, 5, 7, 8, 11, 16, 28, 32, 72, 252]) == {}


def test_a_thermostatic_bypass_that_circles_or_runs_away_gets_another_start():
    plans, networks = zip(*closed_networks([601, 717, 1680, 1731, 1878]), strict=True)
    options = attrs.evolve(networks[0].solver, max_iterations=60)  # the first start fails sooner
    networks = [attrs.evolve(network, solver=options) for network in networks]
    for plan, network, result in zip(plans, networks, hx.solve_many(networks), strict=True):
        assert not isinstance(result, Exception), (plan.seed, result)
        assert audit(network, result, plan.zones) == []
