"""The pressure loss of equipment in which it rises as the square of the flow."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from hxdesign.extend.components import LinkState
from hxdesign.model.quantities import Array, Mask
from hxdesign.solver.arrays import filled
from hxdesign.solver.components.base import Equipment
from hxdesign.solver.components.valve_sizing import turbulent_drop

_LINEAR_BELOW = 1e-4  # Pa: the loss turns linear here, to keep a slope at zero flow
USUAL_DROP = 1e4  # Pa, at which the first guess takes a loss
UNSIZED = 1e-6  # b of a control valve that is given no size: 1 Pa at 1000 kg/s


class SquareLaw(Equipment):
    """Δp = (a/ρ + b) m |m|.

    From ``kv``, a = 100/Kv². From a ``loss_coefficient`` K in a bore of area A, a = K/(2 A²). The
    kind gives b, for a loss that is known at one mass flow.
    """

    def mass_factor(self) -> Array:
        """b, or NaN where there is none."""
        raise NotImplementedError

    @cached_property
    def _factors(self) -> tuple[Array, Array]:
        by_kv = turbulent_drop(1.0, np.ones(1), self.column("kv"))
        by_coefficient = np.zeros_like(by_kv)
        if hasattr(self.part, "loss_coefficient"):
            area = np.pi / 4 * self.column("diameter") ** 2
            by_coefficient = filled(self.column("loss_coefficient") / (2 * area**2), 0)
        return filled(by_kv, by_coefficient), filled(self.mass_factor(), 0)

    @property
    def lossless(self) -> Mask:
        """Whether each part has no loss."""
        return np.equal(np.add(*self._factors), 0)

    def _factor(self, density: Array) -> Array:
        return self._factors[0] / density + self._factors[1]

    def pressure_loss(self, flow: Array, state: LinkState) -> Array:
        factor = self._factor(state.density)
        return flow * np.sqrt(factor * (factor * flow**2 + _LINEAR_BELOW))

    def pressure_slope(self, flow: Array, state: LinkState) -> Array:
        factor = self._factor(state.density)
        square = factor * flow**2
        return (2 * square + _LINEAR_BELOW) * np.sqrt(factor / (square + _LINEAR_BELOW))

    def usual_flow(self, density: Array) -> Array:
        return np.sqrt(USUAL_DROP / np.where(self.lossless, np.inf, self._factor(density)))
