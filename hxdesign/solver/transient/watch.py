"""Errors and warnings in time. The full checks are slow, so they run when something is new."""

from __future__ import annotations

import math

import attrs
import numpy as np

from hxdesign.model.errors import SolveError
from hxdesign.model.quantities import Array, Mask
from hxdesign.solver.checks import supply
from hxdesign.solver.checks.feasibility import check_feasibility
from hxdesign.solver.checks.notices import topic
from hxdesign.solver.checks.warnings import find_warnings
from hxdesign.solver.results.records import Notice
from hxdesign.solver.transient.instant import Instant

_SUPPLY_CHECKS = supply.inlets, supply.blocked_flows, supply.unmet_set_points, supply.overloads
_NEW_RATIO = 0.15  # of a flow or a pressure, beyond the extremes that have been checked
_NEW_KELVIN = 3.0
_NEW_PASCALS = 2e4
_GLANCE = 0.05  # of those, from which the components are asked, though not the closures
_BOTH_WAYS = np.array([[1], [-1]])


def clock(seconds: float) -> str:
    """A time, for a message."""
    return f"{seconds:.6g} s" if abs(seconds) < 3600 else f"{seconds / 3600:.6g} h"


class Watch:
    """Raises what makes a moment impossible, and keeps each kind of warning once."""

    def __init__(self) -> None:
        self._checked, self._glanced = _Extremes(1.0), _Extremes(_GLANCE)
        self._march: object = None
        self._warned: dict[tuple[str, str], Mask] = {}
        self._found: dict[tuple[str, str], tuple[Notice, dict[str, None]]] = {}

    def check(self, instant: Instant, time: float) -> None:
        """Look at one moment."""
        hydraulics, components = instant.hydraulics, instant.batch.equipment.components
        figures = _figures(instant)
        # The components are asked whenever the coefficients are new, or there may be trouble.
        closely, self._march = instant.thermal.march is not self._march, instant.thermal.march
        closely |= any(np.count_nonzero(c.short) for c in components)
        closely |= bool(hydraulics.cut_off.size or hydraulics.regulation.failed.any())
        closely |= self._glanced.passed_by(figures)
        new = [
            self._checked.passed_by(figures[:-1]),
            _beyond_limits(instant),
            closely and self._warns(instant),
        ]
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
                if np.count_nonzero(caution.where):
                    blank = np.zeros(instant.layout.link_count, bool)
                    kind = topic(caution.code, caution.message)
                    seen = self._warned.setdefault(kind, blank)
                    new |= bool((caution.where & ~seen[component.link]).any())
                    seen[component.link] |= caution.where
        return new


class _Extremes:
    """The highest and the lowest of some figures, when one of them last passed by the margin."""

    def __init__(self, margin: float) -> None:
        self._margin, self._both = margin, np.array(-np.inf)

    def passed_by(self, figures: Array) -> bool:
        both = figures * _BOTH_WAYS
        if passed := bool((both > self._both + self._margin).any()):
            self._both = np.fmax(both, self._both)
        return passed


def _figures(instant: Instant) -> Array:
    """Each circuit's flow, the extreme pressures and temperatures, and the loads' least drop."""
    nodes, loads = instant.nodes, instant.hydraulics.differentials(instant.batch.equipment.loads)
    sizes = [*instant.streams.throughput.tolist(), nodes.pressure.min(), nodes.pressure.max()]
    figures = [math.log(size) / _NEW_RATIO if size > 0 else math.nan for size in sizes]
    figures += nodes.temperature.min() / _NEW_KELVIN, nodes.temperature.max() / _NEW_KELVIN
    return np.array([*figures, loads.min(initial=np.inf) / _NEW_PASCALS])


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
