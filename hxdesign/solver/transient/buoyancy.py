"""Loops that buoyancy alone stirs, such as an idle ring on a slope.

With no inertia, such a loop finds its balance sooner than a step ends, and a flow that is held
for the whole step overshoots it, to and fro. In a pipe whose flow would swing, the
change of its head over the step, which grows with m Δt, is counted ahead as a resistance.
"""

from __future__ import annotations

import numpy as np

from hxdesign.extend.parts import pick
from hxdesign.model.quantities import GRAVITY, Array, Indices
from hxdesign.solver.results.records import Notice
from hxdesign.solver.transient.moment import Moment
from hxdesign.solver.transient.transport import Contents

_DAMPED_STEPS = 10
_OVERSHOOT = 1.2
_NOTICEABLE = 1e-3  # of a pipe's liquid, moved in one step
_DAMPED = (
    "Buoyancy swings the flow to and fro here, faster than the steps can follow, so it was "
    "damped. Its size is uncertain, and so is the mixing that it causes."
)
_LAYERED = (
    "At the start, buoyancy all but stops the flow here, with warm liquid on top of cold. In time "
    "liquid moves only as a plug, so the flows and temperatures nearby may leave that state."
)


class Swings:
    """Watches the sloping pipes of loops. Arrays are by link.

    The ``stratified`` links are those in which the steady state at the start has warm on cold.
    """

    def __init__(self, links: int, stratified: Indices) -> None:
        self._stratified = stratified
        self._steps_left, self._ever = np.zeros(links, int), np.zeros(links, bool)
        self._stiffness = np.zeros(links)  # Pa of head for each kilogram that passes

    def overshoots(self, moment: Moment, before: Array, after: Contents, step: float) -> bool:
        """Whether the heads that a step leaves would turn its flow round.

        ``before`` is each duct's mean enthalpy at its start. Those pipes are then damped more.
        """
        layout, holdup, tree = moment.batch.layout, moment.holdup, moment.hydraulics.tree
        sloping = tree.looped & (layout.rise != 0) & (holdup.counts > 0)
        if not sloping.any():
            return False
        pressure, liquids = holdup.pressures(moment.streams.pressure), holdup.liquids
        old, new = (
            liquids.properties(liquids.temperature(held, pressure), pressure).density
            for held in (before, after.grid.mean(after.liquid))
        )
        head = GRAVITY * layout.rise * holdup.by_link((new - old) * holdup.share)
        flow = moment.streams.flow
        moved = np.abs(flow) * step
        swings = sloping & (tree.step(head) * flow < -_OVERSHOOT * flow**2)
        swings &= moved > _NOTICEABLE * holdup.by_link(holdup.mass)
        stiffness = np.where(swings, np.abs(head) / moved, 0.0)
        stiffer = bool((stiffness > 2 * self._stiffness).any())
        self._steps_left = np.where(swings, _DAMPED_STEPS, self._steps_left - (not stiffer))
        self._stiffness = np.maximum(self._stiffness, stiffness) * (self._steps_left > 0)
        self._ever |= swings
        return stiffer

    def resistance(self, moment: Moment, step: float) -> Array:
        """For each pipe, in Pa per kg/s."""
        return self._stiffness[moment.batch.pipes.link] * step

    def warnings(self, moment: Moment) -> tuple[Notice, ...]:
        """That these flows are not to be trusted, if any were damped or began stratified."""
        return tuple(
            Notice(
                code="stagnant",
                where=tuple(pick(moment.batch.layout.link_names, links)),
                message=text,
            )
            for text, links in ((_DAMPED, np.flatnonzero(self._ever)), (_LAYERED, self._stratified))
            if links.size
        )
