"""Straight pipes and ducts in every regime."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from hxdesign.extend import Array, Caution, Flow, Mask
from hxdesign_newtonian import correlations
from hxdesign_newtonian.laminar import laminar_friction, laminar_nusselt
from hxdesign_newtonian.regimes import (
    LAMINAR_LIMIT,
    TURBULENT_LIMIT,
    Places,
    blend,
    outside,
    ramp,
    smooth_ramp,
    transitional,
)

DUCTS = ("straight", "annulus", "rectangular", "bundle")
BUOYANT_RAYLEIGH = 8e5  # assumed: the Gr Pr from which free convection stirs a laminar flow
FRICTION_UNCERTAINTY = 0.15  # of the Moody chart
_THIN_CORE = 0.4
_WIDEST = {"annulus": 5.6, "rectangular": 40.0}


def _friction(flow: Flow, turbulent: Callable[[Array], Array]) -> Array:
    """Most places are turbulent, so that law is worked out for all, from their Reynolds numbers."""
    friction = turbulent(np.maximum(flow.reynolds, LAMINAR_LIMIT))
    (slow,) = (flow.reynolds < TURBULENT_LIMIT).nonzero()
    if slow.size:
        share = smooth_ramp(flow.reynolds[slow], LAMINAR_LIMIT, TURBULENT_LIMIT)
        friction[slow] = share * friction[slow] + (1 - share) * laminar_friction(flow, slow)
    return friction


def straight_friction(flow: Flow) -> Array:
    """Laminar up to Re 2300, and Colebrook's from 4000."""
    return _friction(
        flow, lambda reynolds: correlations.colebrook(reynolds, flow.relative_roughness)
    )


def blasius_friction(flow: Flow) -> Array:
    """Laminar up to Re 2300, and Blasius's from 4000."""
    return _friction(flow, correlations.blasius)


def hazen_williams_friction(flow: Flow) -> Array:
    """Hazen and Williams's, but never below the laminar law."""
    turbulent = correlations.hazen_williams(
        flow.velocity, flow.hydraulic_diameter, flow.hazen_williams
    )
    return np.maximum(turbulent, laminar_friction(flow, ...))


def _wall_factor(flow: Flow) -> Array:
    """Friction at a heated or cooled wall over the isothermal: a power of the viscosity ratio."""
    heated = flow.viscosity_ratio > 1
    share = smooth_ramp(flow.reynolds, LAMINAR_LIMIT, TURBULENT_LIMIT)
    power = (1 - share) * np.where(heated, 0.58, 0.50) + share * 0.25
    return np.asarray(flow.viscosity_ratio**-power)


def heated_friction(flow: Flow) -> Array:
    """``straight_friction``, corrected for the viscosity at the wall."""
    return straight_friction(flow) * _wall_factor(flow)


def turbulent_nusselt(flow: Flow, reynolds: Array, at: Places = ...) -> Array:
    """Gnielinski's local value at these Reynolds numbers, with no correction for the wall."""
    friction = correlations.colebrook(reynolds, flow.relative_roughness[at])
    developed = correlations.gnielinski(reynolds, flow.prandtl[at], friction)
    return developed * correlations.local_entrance_factor(flow.x_over_d[at])


def straight_nusselt(flow: Flow) -> Array:
    """The local value: laminar up to Re 2300, Gnielinski's from 4000, and straight between."""
    nusselt = blend(
        ramp(flow.reynolds, LAMINAR_LIMIT, TURBULENT_LIMIT),
        lambda at: laminar_nusselt(flow, np.minimum(flow.reynolds[at], LAMINAR_LIMIT), at),
        lambda at: turbulent_nusselt(flow, np.maximum(flow.reynolds[at], TURBULENT_LIMIT), at),
    )
    return nusselt * correlations.wall_correction(flow.prandtl, flow.wall_prandtl)


def _duct_cautions(flow: Flow) -> Iterator[Caution]:
    yield transitional(flow.reynolds, LAMINAR_LIMIT, TURBULENT_LIMIT)
    if flow.geometry == "bundle":
        yield Caution(
            "assumed",
            "Laminar flow along a bundle depends on how its tubes are laid out. It is taken as "
            "that in an annulus with the same share of its area blocked.",
            flow.reynolds <= LAMINAR_LIMIT,
        )


def isothermal_cautions(flow: Flow) -> Iterator[Caution]:
    """The warning of a friction law that takes no account of the wall's temperature."""
    if (flow.viscosity_ratio == 1).all():
        return
    plain_duct = flow.geometry in DUCTS and flow.fluid.family == "newtonian"
    remedy = ' ("colebrook-heated" allows for that)' if plain_duct else ""
    yield Caution(
        "assumed",
        "Friction is that of isothermal flow, though a hot wall lowers it and a cold one raises "
        f"it{remedy}, by over {100 * FRICTION_UNCERTAINTY:.0f} % at this ratio of bulk to wall "
        "viscosity.",
        np.abs(_wall_factor(flow) - 1) > FRICTION_UNCERTAINTY,
        flow.viscosity_ratio,
    )


def buoyancy_cautions(flow: Flow, laminar: Mask) -> Iterator[Caution]:
    """The warning for ``laminar`` places where free convection matters."""
    if laminar.any():
        rayleigh = flow.grashof * flow.prandtl
        remedy = ' ("mikheev-buoyant" allows for that)' if flow.geometry in DUCTS else ""
        yield Caution(
            "out-of-range",
            f"Buoyancy stirs a laminar flow and usually raises its heat transfer{remedy}, where "
            f"Gr Pr is above {BUOYANT_RAYLEIGH:,.0f}.",
            laminar & (rayleigh > BUOYANT_RAYLEIGH),
            rayleigh,
        )


def laminar_nusselt_cautions(flow: Flow) -> Iterator[Caution]:
    """The warnings of a Nusselt number for laminar flow in a duct."""
    yield from _duct_cautions(flow)
    yield from buoyancy_cautions(flow, flow.reynolds <= LAMINAR_LIMIT)


def shape_cautions(flow: Flow, turbulent: Mask) -> Iterator[Caution]:
    """The warning for a duct too far from round for its hydraulic diameter, after Mikheev."""
    if flow.geometry in _WIDEST:
        law, span = "Turbulent heat transfer on the hydraulic diameter", (1, _WIDEST[flow.geometry])
        yield outside(law, "ratios of the two sizes", 1 / flow.aspect_ratio, span, turbulent)


def straight_friction_cautions(flow: Flow) -> Iterator[Caution]:
    """The warnings of ``straight_friction``."""
    yield from heated_friction_cautions(flow)
    yield from isothermal_cautions(flow)


def blasius_friction_cautions(flow: Flow) -> Iterator[Caution]:
    """The warnings of ``blasius_friction``."""
    yield from isothermal_cautions(flow)
    yield from smooth_wall_cautions(flow, "Blasius's friction")


def heated_friction_cautions(flow: Flow) -> Iterator[Caution]:
    """The warnings of ``heated_friction``."""
    yield from _duct_cautions(flow)
    turbulent = flow.reynolds > LAMINAR_LIMIT
    roughness = flow.relative_roughness
    yield outside("Colebrook's law", "relative roughness", roughness, (0, 0.05), turbulent)


def straight_nusselt_cautions(flow: Flow) -> Iterator[Caution]:
    """The warnings of ``straight_nusselt``."""
    yield from laminar_nusselt_cautions(flow)
    turbulent = flow.reynolds > LAMINAR_LIMIT
    yield outside("Gnielinski's law", "Prandtl numbers", flow.prandtl, (0.5, 2000), turbulent)
    yield from shape_cautions(flow, turbulent)
    if flow.geometry == "annulus" and flow.heated_wall == "inner":
        yield Caution(
            "out-of-range",
            "Near the start of heating, the laminar film on a thin inner tube is understated, by "
            f"a tenth or more where the ratio of the diameters is well below {_THIN_CORE}.",
            ~turbulent & (flow.aspect_ratio < _THIN_CORE),
            flow.aspect_ratio,
        )
    ratio = flow.prandtl / flow.wall_prandtl
    yield outside("Gnielinski's wall correction", "Pr/Pr_w", ratio, (0.05, 20), ratio > 0)
    if flow.relative_roughness.any():
        gain = roughness_gain(flow.reynolds, flow.relative_roughness)
        yield Caution(
            "unvalidated",
            "Heat transfer is taken to follow friction, though roughness has multiplied that by "
            "more than 2.",
            turbulent & (gain > 2),
            gain,
        )


def roughness_gain(reynolds: Array, relative_roughness: Array) -> Array:
    """Colebrook's friction over that of a smooth pipe, held at its value at Re 4000 below that."""
    reynolds = np.maximum(reynolds, TURBULENT_LIMIT)
    rough = correlations.colebrook(reynolds, relative_roughness)
    return rough / correlations.colebrook(reynolds, 0.0)


def roughness_credit(flow: Flow, reynolds: Array, at: Places = ...) -> Array | float:
    """Gnielinski's Nusselt number on this wall over that on a smooth one.

    A law for smooth coils or tapes is multiplied by it, so that like is compared with like.
    """
    if not flow.relative_roughness.any():
        return 1.0
    rough, smooth = (
        correlations.gnielinski(reynolds, flow.prandtl[at], correlations.colebrook(reynolds, wall))
        for wall in (flow.relative_roughness[at], 0.0)
    )
    return rough / smooth


def smooth_wall_cautions(flow: Flow, law: str) -> Iterator[Caution]:
    """The warning of a friction law that ignores roughness."""
    if flow.relative_roughness.any():
        gain = roughness_gain(flow.reynolds, flow.relative_roughness)
        yield Caution(
            "out-of-range",
            f"{law} ignores the roughness, which multiplies that of a plain liquid in a straight "
            "pipe by more than 1.05.",
            (flow.reynolds > LAMINAR_LIMIT) & (gain > 1.05),
            gain,
        )


def rough_wall_cautions(flow: Flow) -> Iterator[Caution]:
    """The warning of a law for smooth walls that borrows the effect of roughness from Colebrook."""
    if flow.relative_roughness.any():
        gain = roughness_gain(flow.reynolds, flow.relative_roughness)
        yield Caution(
            "assumed",
            "The friction law is for smooth walls. Roughness is taken to act as in a straight "
            "pipe, whose friction it multiplies by more than 1.25.",
            (flow.reynolds > TURBULENT_LIMIT) & (gain > 1.25),
            gain,
        )
