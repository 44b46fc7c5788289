"""A plugin's component, as the solver uses it. Every call into it is guarded."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import attrs
import numpy as np

from hxdesign.extend.cautions import Caution
from hxdesign.extend.components import (
    Component,
    Constraints,
    LinkSolution,
    LinkState,
    overrides,
    result_fields,
)
from hxdesign.extend.parts import Parts
from hxdesign.model.errors import InputError
from hxdesign.model.quantities import Array, Indices, Mask
from hxdesign.solver.batch.layout import Layout
from hxdesign.solver.batch.state import Nodes, Streams, Transfer
from hxdesign.solver.components.base import Equipment
from hxdesign.solver.components.guard import guarded
from hxdesign.solver.components.pipe.physics import read_only
from hxdesign.solver.components.square_law import USUAL_DROP
from hxdesign.solver.results.parts import LinkResult

T = TypeVar("T")
_LEAST_SLOPE = 1e-6  # Pa per kg/s: a flat loss must not make Newton's step infinite
_WARMING = 0.01  # K, for the slope of the heat against the inlet temperature


class External(Equipment):
    """Derives what the solver needs from the public methods of the ``component``."""

    def __init__(self, kind: type[Component], parts: Parts[Any]) -> None:
        super().__init__(parts)
        with guarded(kind, "__init__"):
            self.component = kind(parts)
            for name in kind.outputs.keys() & attrs.fields_dict(LinkResult):
                own, (usual,) = kind.outputs[name], result_fields(name).values()
                if (own and own.unit) != (usual and usual.unit):
                    raise InputError(f'a link\'s "{name}" measures something else. Rename it.')
        vars(self).update(part=kind.part, outputs=kind.outputs)
        self.heats = overrides(kind, "heat")

    def attach(self, layout: Layout, link: Indices) -> None:
        super().attach(layout, link)
        if self.heats:
            self.typical_temperature = 293.15
        if "efficiency" in attrs.fields_dict(self.part):
            self.efficiency = self.column("efficiency")

    def _ask(self, method: str, check: Callable[[Any], T], *arguments: Any) -> T:
        with guarded(type(self.component), method):
            return check(getattr(self.component, method)(*arguments))

    def _each(self, values: Any, kind: type | None = float) -> Any:
        if np.shape(values) not in ((), self.link.shape):
            raise InputError(f"it gave shape {np.shape(values)} for {len(self.link)} parts.")
        return np.broadcast_to(np.asarray(values, kind), self.link.shape)

    def _finite(self, values: Any) -> Array:
        found: Array = self._each(values)
        if not np.isfinite(found).all():
            raise InputError("it must be finite at any flow, of either sign, and at zero.")
        return found

    def constraints(self) -> Constraints:
        def check(given: Constraints) -> Constraints:
            keys = attrs.asdict(given, recurse=False).items()
            each = {k: self._each(v, float if k == "mass_flow" else bool) for k, v in keys}
            if not overrides(type(self.component), "pressure_loss"):
                each["lossless"] = np.isnan(each["mass_flow"])
            return Constraints(**each)

        return self._ask("constraints", check)

    def start(self, nodes: Nodes) -> None:
        self._start = nodes.state(self.inlet, np.zeros(len(self.link)))

    def usual_flow(self, density: Array) -> Array:
        """The flow that adds 10 kPa to the loss, within a factor of two."""
        low, high = np.full_like(density, 1e-6), np.full_like(density, 1e4)
        at_rest = self.pressure_loss(0 * low, self._start)
        for _ in range(6):
            middle = np.sqrt(low * high)
            above = self.pressure_loss(middle, self._start) - at_rest > USUAL_DROP
            low, high = np.where(above, low, middle), np.where(above, middle, high)
        return low

    def pressure_loss(self, flow: Array, state: LinkState) -> Array:
        return self._ask("pressure_loss", self._finite, read_only(flow), state)

    def pressure_slope(self, flow: Array, state: LinkState) -> Array:
        slope = self._ask("pressure_slope", self._finite, read_only(flow), state)
        return np.maximum(slope, _LEAST_SLOPE)

    def transfer(self, nodes: Nodes, streams: Streams, into: Transfer) -> None:
        """h_out = h_in + Q/m, with Q linear in the inlet temperature about its last value."""
        if not self.heats:
            return
        link, inlet = self.link, streams.upstream[self.link]
        state = nodes.state(inlet, streams.flow[link])
        warmer = attrs.evolve(state, temperature=state.temperature + _WARMING)
        heat, warm_heat = (self._ask("heat", self._finite, s) for s in (state, warmer))
        flow = streams.divisor[link]
        # Only a heat that falls as the inlet warms is taken ahead; the rest follows by iteration.
        slope = np.clip((warm_heat - heat) / (_WARMING * state.heat_capacity * flow), -1, 0)
        into.factor[link] = 1 + slope
        into.term[link] += heat / flow - slope * nodes.enthalpy[inlet]
        self.fixed_heat = (heat != 0) & (warm_heat == heat)

    def advance(self, state: LinkState, step: float) -> None:
        self._ask("advance", lambda _: None, state, step)

    @property
    def remembers(self) -> bool:
        return overrides(type(self.component), "advance")

    def take_over(self, earlier: Equipment) -> None:
        if self.remembers and isinstance(earlier, External):
            self.component = earlier.component
            Component.__init__(self.component, self.parts)

    def passed_heat(self, carried: Array, moving: Mask) -> Array:
        return carried * self.heats

    def infeasible(self, solution: LinkSolution) -> Iterable[tuple[int, str]]:
        def check(found: Iterable[tuple[int, str]]) -> list[tuple[int, str]]:
            return [(range(len(self.link))[part], str(message)) for part, message in found]

        return self._ask("infeasible", check, solution)

    def warnings(self, solution: LinkSolution) -> Iterable[Caution]:
        def check(caution: Caution) -> Caution:
            values = None if caution.values is None else self._each(caution.values)
            return attrs.evolve(caution, where=self._each(caution.where, bool), values=values)

        return self._ask("warnings", lambda found: list(map(check, found)), solution)

    def results(self, solution: LinkSolution) -> Mapping[str, Any]:
        def check(name: str, values: Any) -> Any:
            if name not in self.outputs:
                raise InputError(f'"{name}" is not among its `outputs`.')
            if self.outputs[name] is None:
                return self._each(values, str)
            if np.isinf(numbers := self._each(values)).any():
                raise InputError(f'"{name}" is infinite. Give NaN to leave a figure out.')
            return numbers

        return self._ask("results", lambda f: {k: check(k, v) for k, v in f.items()}, solution)
