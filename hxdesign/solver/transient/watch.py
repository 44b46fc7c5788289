"""Errors and warnings in time. The full checks are slow, so they run when something is new."""

from __future__ import annotations

import math

import attrs
import numpy as np

from hxdesign.model.errors import SolveError
from hxdesign.model.quantities import Mask
from hxdesign.solver.checks import supply
from hxdesign.solver.checks.feasibility import check_feasibility
from hxdesign.solver.checks.notices import topic
from hxdesign.solver.checks.warnings import find_warnings
from hxdesign.solver.results.records import Notice
from hxdesign.solver.transient.instant import Instant

_SUPPLY_CHECKS = supply.inlets, supply.blocked_flows, supply.unmet_set_points, supply.overloads
_NEW_RATIO = 0.15  # of a flow or a pressure, beyond the extremes that have been checked
_NEW_KELVIN = 3.0
_BOTH_WAYS = np.array([[1], [-1]])


def clock(seconds: float) -> str:
    """A time, for a message."""
    return f"{seconds:.6g} s" if abs(seconds) < 3600 else f"{seconds / 3600:.6g} h"


class Watch:
    """Raises what makes a moment impossible, and keeps each kind of warning once."""

    def __init__(self) -> None:
        self._checked, self._extremes = False, np.array(-np.inf)
        self._warned: dict[tuple[str, str], Mask] = {}
        self._found: dict[tuple[str, str], tuple[Notice, dict[str, None]]] = {}

    def check(self, instant: Instant, time: float) -> None:
        """Look at one moment."""
        loads = (c for c in instant.batch.equipment.components if c.is_load)
        closely = instant.thermal.fresh or any(np.any(getattr(c, "short", False)) for c in loads)
        closely |= bool(
            instant.hydraulics.cut_off.size or instant.hydraulics.regulation.failed.any()
        )
        new = [self._extreme(instant), _beyond_limits(instant), closely and self._warns(instant)]
        if not (any(new) or (closely and _infeasible(instant))):
            return
        solution = instant.completed
        for error in check_feasibility(solution, steady=False).values():
            raise error
        if not np.isfinite(solution.nodes.enthalpy + solution.nodes.pressure).all():
            raise SolveError("no flows and temperatures were found.")
        for notice in find_warnings(solution).get(0, ()):
            if notice.code != "stagnant":  # liquid that stands keeps its heat here
                kind = topic(notice.code, notice.message)
                dated = attrs.evolve(notice, message=f"First at {clock(time)}: {notice.message}")
                self._found.setdefault(kind, (dated, {}))[1].update(dict.fromkeys(notice.where))

    def warnings(self) -> tuple[Notice, ...]:
        """Each with all the parts that it has concerned."""
        return tuple(attrs.evolve(n, where=tuple(where)) for n, where in self._found.values())

    def _warns(self, instant: Instant) -> bool:
        """Whether a component warns of a part for the first time."""
        new = False
        for component, state in instant.components:
            for caution in component.warnings(state):
                if np.any(caution.where):
                    blank = np.zeros(instant.layout.link_count, bool)
                    kind = topic(caution.code, caution.message)
                    seen = self._warned.setdefault(kind, blank)
                    new |= bool((caution.where & ~seen[component.link]).any())
                    seen[component.link] |= caution.where
        return new

    def _extreme(self, instant: Instant) -> bool:
        """Whether a circuit's flow, or a pressure or a temperature, is at a new high or low."""
        nodes, flow = instant.nodes, instant.streams.throughput
        sizes = [*flow.tolist(), float(nodes.pressure.min()), float(nodes.pressure.max())]
        figures = [math.log(size) / _NEW_RATIO if size > 0 else math.nan for size in sizes]
        figures += nodes.temperature.min() / _NEW_KELVIN, nodes.temperature.max() / _NEW_KELVIN
        both = np.array([figures, figures]) * _BOTH_WAYS
        new = not self._checked or (both > self._extremes + 1).any()
        if new:
            self._checked, self._extremes = True, np.fmax(both, self._extremes)
        return bool(new)


def _beyond_limits(instant: Instant) -> bool:
    """Whether the liquid at some node may boil, freeze or be past its data."""
    nodes, liquids, fed = instant.nodes, instant.nodes.liquids, instant.thermal.fed
    sound = nodes.pressure > nodes.vapour_pressure * fed
    sound &= nodes.pressure <= liquids.limit("max_pressure")
    sound &= (nodes.temperature >= liquids.limit("min_temperature")) | ~fed
    sound &= nodes.temperature <= liquids.limit("max_temperature")
    return not sound.all()


def _infeasible(instant: Instant) -> bool:
    """Whether a flow, a set-point or a component's state may be impossible."""
    return any(True for check in _SUPPLY_CHECKS for _ in check(instant)) or any(
        np.any(c.fixed_heat & ~state.moving) or any(True for _ in c.infeasible(state))
        for c, state in instant.components
    )
