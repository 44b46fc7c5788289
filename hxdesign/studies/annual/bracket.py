"""The bracket of a year: what the additive must do over a profile, and how that is told."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import attrs
import numpy as np

from hxdesign.extend.registry import Registry
from hxdesign.model.network import Network
from hxdesign.model.quantities import Mask
from hxdesign.schema.paths import with_values
from hxdesign.solver.api import solve_many
from hxdesign.solver.results.records import Result
from hxdesign.studies.annual.chunks import read_chunk
from hxdesign.studies.annual.loading import Loader, Steps
from hxdesign.studies.annual.result import Annual, Operation
from hxdesign.studies.bracket.film_loss import unmeasured
from hxdesign.studies.bracket.result import Bracket
from hxdesign.studies.bracket.run import UNMET, Decision, Figures, film_bracket, meeting_demand
from hxdesign.studies.shared.metrics import UNCHANGED
from hxdesign.studies.shared.wording import energy, figure, percent, years

MOST_STEPS = 24
_SUMS = ("pump_energy", "plant_heat", "unmet_demand", "cost")


def annual_bracket(
    network: Network,
    year: Annual,
    steps: Steps,
    demands: Mapping[str, float],
    operate: Callable[[Network, Steps], Operation],
    payback: Callable[[float], float | None],
    registry: Registry,
) -> Bracket | None:
    """None if every exchanger's loss is given. ``operate`` runs a design, or raises its error.

    A long profile is gathered into ``MOST_STEPS`` bands of load. Only the change that the film loss
    makes is taken from those, and added to the sums of the whole profile.
    """
    by_step = dict.fromkeys((path for path in steps.paths if path.endswith(".film_loss")), 0.0)
    names = unmeasured(with_values(network, by_step, registry) if by_step else network)
    if not (names and year.baseline):
        return None
    baseline, estimate = _sums(year.baseline), _sums(year.design)
    demand = year.baseline.delivered_heat + (year.baseline.delivered_cooling or 0.0)
    bands = _banded(steps, year.solved)
    anchor: list[Figures] = [estimate] if bands is steps else []

    def with_payback(sums: Figures) -> Figures:
        time = payback(baseline["cost"] - sums["cost"]) if "cost" in sums else None
        return {**sums} if time is None else {**sums, "payback_years": time}

    def evaluate(design: Network) -> Figures:
        if not anchor:
            anchor.append(_sums(operate(network, bands)))
        sums = _sums(operate(design, bands))
        return with_payback({k: max(estimate[k] + (sums[k] - anchor[0][k]), 0.0) for k in sums})

    def gain(sums: Figures) -> float:
        if "cost" in sums:
            saved = (baseline["cost"] - sums["cost"]) / (baseline["cost"] or 1.0)
        else:
            saved = 1 - sums["pump_energy"] / (baseline["pump_energy"] or 1.0) - UNCHANGED
        return meeting_demand(saved, sums["unmet_demand"] - baseline["unmet_demand"], demand)

    criterion = f"save {'money' if 'cost' in baseline else 'pumping'} and meet the demand"
    (solved,) = solve_many([network], registry=registry)
    found = film_bracket(
        network,
        names,
        Decision(criterion, baseline, gain),
        with_payback(estimate),
        solved if isinstance(solved, Result) else None,
        evaluate,
        registry,
    )
    span = _estimate_span(network, names, bands, demands, registry)
    return attrs.evolve(found, estimate_span=span)


def _estimate_span(
    network: Network,
    names: list[str],
    bands: Steps,
    demands: Mapping[str, float],
    registry: Registry,
) -> tuple[float, float] | None:
    """The least and the most, over the bands, of the mean film loss in the parts that flow."""

    def mean_loss(_: Network, result: Result, __: Mapping[str, float]) -> float | None:
        links = (result.links[name] for name in names)
        losses = [link.heat_transfer_reduction or 0.0 for link in links if link.mass_flow]
        return float(np.mean(losses)) if losses else None

    rows = bands.distinct[np.unique(bands.row_of[bands.durations > 0])]
    loader = Loader(network, bands, demands, registry)
    found = read_chunk(network, loader, mean_loss, rows, registry, lambda: None)
    means = [mean for mean in found if isinstance(mean, float)]
    return (min(means), max(means)) if means else None


def _sums(operation: Operation) -> Figures:
    return {key: value for key in _SUMS if (value := getattr(operation, key)) is not None}


def _banded(steps: Steps, solved: Mask) -> Steps:
    """The solved steps; if they are many, their means in even bands of the first that varies."""
    if solved.all() and len(steps.distinct) <= MOST_STEPS:
        return steps
    kept = solved & (steps.durations > 0)
    rows, durations = steps.distinct[steps.row_of[kept]], steps.durations[kept]
    band = steps.row_of[kept]
    if len(np.unique(band)) > MOST_STEPS:
        lead = rows[:, np.argmax(np.ptp(rows, axis=0) > 0)]
        band = np.ceil((lead - lead.min()) / np.ptp(lead) * (MOST_STEPS - 1))
    _, first, band = np.unique(band, return_index=True, return_inverse=True)
    lengths = np.bincount(band, durations)
    means = [
        column[first] + np.bincount(band, (column - column[first][band]) * durations) / lengths
        for column in rows.T
    ]
    load = None if steps.load is None else means[0]
    return Steps(load, lengths, dict(zip(steps.paths, means[1:], strict=True)))


def tell(year: Annual, sums: Figures) -> str:
    """One outcome, such as "it saves 900 and pays back in 2.1 years"."""
    assert year.baseline
    baseline = _sums(year.baseline)
    if "cost" in sums:
        saving = baseline["cost"] - sums["cost"]
        text = f"it saves {figure(saving)}" if saving > 0 else f"it costs {figure(-saving)} more"
        if "payback_years" in sums:
            text += f" and pays back in {years(sums['payback_years'])}"
    else:
        change = sums["pump_energy"] / (baseline["pump_energy"] or 1.0) - 1
        text = f"pumping takes {percent(change)} {'more' if change > 0 else 'less'}"
    added = sums["unmet_demand"] - baseline["unmet_demand"]
    if added > UNMET * (year.baseline.delivered_heat + (year.baseline.delivered_cooling or 0.0)):
        text += f", with {energy(added)} more of the demand not met"
    return text
