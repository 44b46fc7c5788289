"""The state of the liquid in every segment, and the friction that it meets."""

from __future__ import annotations

import copy
from typing import Any

import attrs
import numpy as np

from hxdesign.extend.flow import ARRAY_FIELDS, Flow, with_variables
from hxdesign.extend.fluids import Properties
from hxdesign.model.quantities import Array, Indices, Mask
from hxdesign.solver.components.pipe.mesh import Mesh
from hxdesign.solver.components.pipe.physics import Physics, read_only
from hxdesign.solver.components.pipe.pipes import Group

_CREEPING_REYNOLDS = 1e-3  # below it, pressure drop is taken as proportional to flow
_LARGEST_REYNOLDS = 1e9
_SHEAR_RATES = (1e-3, 1e9)  # 1/s; viscosity is held outside these
_FIELDS = frozenset(ARRAY_FIELDS)
_CARRIED = (
    "temperature",
    "pressure",
    "wall_temperature",
    "friction",
    "thickening",
    "flow_index",
    "nusselt",
)


class Segments:
    """Each segment's mean temperature and pressure, and what follows from them at a flow."""

    bulk: Properties
    wall: Properties
    mass_flux: Array
    thickening: Array  # the apparent viscosity over the solvent's
    flow_index: Array
    _viscosity_slope: Array

    def __init__(self, mesh: Mesh, temperature: Array, pressure: Array, uniform_flux: Mask) -> None:
        """Start from one state, and one kind of wall, for each pipe."""
        self.mesh, self.groups = mesh, mesh.pipes.groups
        self._uniform_flux = uniform_flux
        self.uniform_flux = mesh.spread(uniform_flux)
        self.temperature: Array = mesh.spread(temperature)
        self.pressure: Array = mesh.spread(pressure)
        self.wall_temperature = self.temperature
        self.friction, self.nusselt = np.ones(mesh.size), np.ones(mesh.size)
        one = np.broadcast_to(1.0, mesh.size)
        self.x_over_d: Array = one
        modelled = any(group.physics.fluid.viscosity for group in self.groups)
        self.thickening, self.flow_index, self._viscosity_slope = (
            np.ones((3, mesh.size)) if modelled else (one, one, one)
        )

    def remeshed(self, mesh: Mesh) -> tuple[Segments, Indices]:
        """This state on another mesh of the same pipes, and each new segment's old one."""
        old = self.mesh
        share = (mesh.rank + 0.5) * mesh.spread(old.counts / mesh.counts)
        origin = mesh.spread(old.first) + share.astype(np.intp)
        new = Segments(
            mesh, self.temperature[old.first], self.pressure[old.first], self._uniform_flux
        )
        for name in _CARRIED:
            if getattr(self, name).flags.writeable:  # the rest are constant
                setattr(new, name, getattr(self, name)[origin])
        return new, origin

    def without_additive(self, groups: list[Group]) -> Segments:
        """The same state with the solvent, in these groups alone."""
        plain = copy.copy(self)
        plain.groups = [
            attrs.evolve(group, physics=group.physics.without_additive()) for group in groups
        ]
        plain.friction, plain.nusselt = self.friction.copy(), self.nusselt.copy()
        plain.thickening, plain.flow_index = np.ones((2, self.mesh.size))
        return plain

    def smoothed(self) -> Segments:
        """The same state in pipes with no roughness."""
        smooth = copy.copy(self)
        smooth.mesh = copy.copy(self.mesh)
        smooth.mesh.shape = self.mesh.shape | {"relative_roughness": np.zeros(self.mesh.size)}
        for name in (*_CARRIED, "_viscosity_slope"):
            setattr(smooth, name, getattr(self, name).copy())
        return smooth

    def regroup(self, groups: list[Group]) -> None:
        """Let other fluids fill the same pipes. ``refresh`` must follow."""
        self.groups = groups
        self.thickening, self.flow_index, self._viscosity_slope = np.ones((3, self.mesh.size))

    def refresh(self) -> None:
        """Look up the properties at the present temperatures and pressures."""
        liquids, pipes = self.mesh.liquids, self.mesh.pipes
        self.bulk = self.wall = liquids.properties(self.temperature, self.pressure)
        if self.wall_temperature is not self.temperature and pipes.coupled.any():
            self.wall = liquids.properties(self.wall_temperature, self.pressure)
        self._prandtl = self.bulk.viscosity * self.bulk.heat_capacity / self.bulk.conductivity
        viscosity = self.bulk.viscosity[self.mesh.first]
        self._creeping = _CREEPING_REYNOLDS * viscosity * pipes.area / pipes.hydraulic_diameter
        self.specific_volume = self.mesh.mean(1 / self.bulk.density)
        self._path = self.mesh.length / (2 * self.mesh.hydraulic_diameter * self.bulk.density)
        for group, at in self.mesh.pieces(self.groups):
            model = group.physics.fluid.viscosity
            if model and "thickening" in group.varied:
                self.thickening[at] = self._varied(group, at)["thickening"]
            elif model and not model.shear_dependent:
                solvent = self.bulk.viscosity[at]
                apparent = group.physics.rheology("viscosity", self.flow_index[at], solvent)
                self.thickening[at] = apparent / solvent

    def resistance(self, mass_flow: Array) -> Array:
        """Each pipe's pressure loss over its flow. Leaves the friction factors at that flow."""
        mesh, pipes = self.mesh, self.mesh.pipes
        flux = np.maximum(np.abs(mass_flow), self._creeping) / pipes.area
        self.mass_flux = mesh.spread(flux)
        for group, at in mesh.pieces(self.groups):
            model = group.physics.fluid.viscosity
            if model and model.shear_dependent:
                self._settle_viscosity(group, at)
            else:
                self.friction[at] = group.physics.darcy_friction(self.flow(group, at))
        local = pipes.loss_coefficient
        if pipes.viscous_loss.any():
            viscosity = mesh.mean(self.bulk.viscosity * self.thickening)
            local = local + pipes.viscous_loss * viscosity / (flux * pipes.hydraulic_diameter)
        local = local * self.specific_volume / 2
        resistance: Array = (mesh.total(self.friction_weights()) + local) * flux / pipes.area
        return resistance

    def friction_weights(self) -> Array:
        """Each segment's loss to wall friction, over the square of its mass flux."""
        weights: Array = self.friction * self._path
        return weights

    def _settle_viscosity(self, group: Group, at: slice | Indices) -> None:
        """Find the friction, and the viscosity at the wall shear rate that this friction gives."""
        physics: Physics = group.physics
        solvent = self.bulk.viscosity[at]
        dynamic_pressure = self.mass_flux[at] ** 2 / (8 * self.bulk.density[at])
        guess = np.log(self.thickening[at])
        slope = self._viscosity_slope[at]  # of the error; kept from call to call
        before: tuple[Array, Array] | None = None
        for _ in range(80):
            self.friction[at] = physics.darcy_friction(self.flow(group, at))
            stress = self.friction[at] * dynamic_pressure
            shear_rate = np.clip(stress / (self.thickening[at] * solvent), *_SHEAR_RATES)
            error = np.log(physics.rheology("viscosity", shear_rate, solvent) / solvent) - guess
            index = physics.rheology("flow_index", shear_rate, solvent)
            settled = max(np.abs(error).max(), np.abs(index - self.flow_index[at]).max()) < 1e-9
            if settled:
                return
            self.flow_index[at] = index
            if before is not None:
                step = guess - before[0]
                np.divide(before[1] - error, step, out=slope, where=np.abs(step) > 1e-9)
            before = guess, error
            guess = guess + np.clip(error / np.clip(slope, 0.3, 4), -2, 2)
            self.thickening[at] = np.exp(guess)

    def _varied(self, group: Group, at: slice | Indices) -> dict[str, Array]:
        pipe = self.mesh.pipe[at] - group.pipes.start
        return {name: read_only(values[pipe]) for name, values in group.varied.items()}

    def flow(self, group: Group, at: slice | Indices) -> Flow:
        """What a closure sees of some of a group's segments."""
        bulk, physics = self.bulk, group.physics
        density, viscosity = bulk.density[at], bulk.viscosity[at]
        prandtl, temperature, flux = self._prandtl[at], self.temperature[at], self.mass_flux[at]
        shape = {name: values[at] for name, values in self.mesh.shape.items() if name in _FIELDS}
        if group.coupled and self.wall is not bulk:
            wall = Properties(*(values[at] for values in self.wall))
            wall_prandtl = wall.viscosity * wall.heat_capacity / wall.conductivity
            ratio = viscosity / wall.viscosity
            wall_density, wall_temperature = wall.density, self.wall_temperature[at]
        else:
            wall_prandtl, wall_density, wall_temperature = prandtl, density, temperature
            ratio = np.ones(len(flux))
        if physics.fluid.viscosity:
            thickening = self.thickening[at]
            viscosity = viscosity * thickening
            prandtl, wall_prandtl = prandtl * thickening, wall_prandtl * thickening
        reynolds = flux * shape["hydraulic_diameter"] / viscosity
        arrays: dict[str, Any] = {
            "reynolds": np.minimum(reynolds, _LARGEST_REYNOLDS, out=reynolds),
            "prandtl": prandtl,
            "velocity": flux / density,
            "density": density,
            "viscosity": viscosity,
            "temperature": temperature,
            "flow_index": self.flow_index[at],
            "wall_temperature": wall_temperature,
            "wall_prandtl": wall_prandtl,
            "wall_density": wall_density,
            "viscosity_ratio": ratio,
            "uniform_flux": self.uniform_flux[at],
            "x_over_d": self.x_over_d[at],
            "darcy_friction": self.friction[at],
            **shape,
        }
        for values in arrays.values():  # each is a view or a copy, and no array of ours
            values.setflags(write=False)
        flow = Flow(
            geometry=physics.geometry, fluid=physics.fluid, heated_wall=group.heated_wall, **arrays
        )
        added: dict[str, Any] = {
            name: read_only(self.mesh.shape[name][at]) for name in group.variables
        }
        if group.varied:
            added["varied"] = self._varied(group, at)
        if self.mesh.pipes.broken:
            mesh = self.mesh
            share, time = (values[mesh.pipe[at]] for values in self.mesh.pipes.broken)
            reach = time * flow.velocity / mesh.length[at] - mesh.rank[at]
            added["broken"] = read_only(share * np.clip(reach, 0, 1))
        return with_variables(flow, added)
