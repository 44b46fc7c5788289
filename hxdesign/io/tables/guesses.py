"""The column or the unit to suggest where one is missing. Nothing is read by these guesses."""

from __future__ import annotations

import difflib
import itertools
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hxdesign.io.tables.headings import folded, names_of, own_unit, suited
from hxdesign.io.tables.options import Field
from hxdesign.io.tables.stamps import is_stamp, stamp_text
from hxdesign.io.units import scale, usual_unit
from hxdesign.model.quantities import Array, Quantity

_ENERGY = re.compile(r"(?i)annual|year|jahr|energ|consum|verbrauch")
_MOST_COLUMNS = 40
_LARGEST_SHARE = 1.5  # of a design load
_MANY_KILOWATTS = 2000  # a typical load above this is more likely in watts


def likely_unit(heading: str, quantities: Sequence[Quantity], numbers: Array) -> str:
    """SI if the numbers are plausible only so, and otherwise the unit that engineers write."""
    quantity = quantities[0]
    if _ENERGY.search(heading) and suited("kWh", quantities):
        return "kWh"
    if quantity.unit == "W":
        if suited("-", quantities) and np.abs(numbers).max() <= _LARGEST_SHARE:
            return "-"
        return "W" if np.median(np.abs(numbers)) > _MANY_KILOWATTS else "kW"
    bounded = quantity.unit and np.isfinite(quantity.bare[1])
    return quantity.unit if bounded and is_plausible(numbers, quantity) else usual_unit(quantity)


def is_plausible(values: Array, quantity: Quantity) -> bool:
    """Whether a case file would take these SI values without a unit."""
    low, high = quantity.bare
    return bool(((values == 0) | ((low <= values) & (values <= high))).all())


def likely_column(
    field: Field, unread: Mapping[str, Sequence[Any]], starts: set[Any]
) -> str | None:
    """Which of these columns, each a heading with its first cells, may hold the field.

    ``starts`` are the nodes at which the table's pipes begin, if it has any.
    """
    unread = dict(itertools.islice(unread.items(), _MOST_COLUMNS))
    if field.key in ("from", "to", "at", "name"):
        return _names_column(field.key, unread, starts)
    names = [name for name in names_of(field.key, field.names) if len(name) > 3]
    for heading in unread:
        start = folded(re.split(r"[\[({,]", heading)[0])
        if start.startswith(tuple(names)) or difflib.get_close_matches(start, names, cutoff=0.8):
            return heading
    if field.key == "time":
        dated = (h for h, cells in unread.items() if cells and is_stamp(stamp_text(cells[0])))
        if heading := next(dated, ""):
            return heading
    for quantity in (quantity for quantity in field.quantities if quantity.unit):
        units = {heading: own_unit(heading, field) for heading in unread}
        factors = {h: scale(u, quantity)[0] for h, u in units.items() if suited(u, [quantity])}
        if factors:
            usual = scale(usual_unit(quantity), quantity)[0]
            return min(factors, key=lambda heading: abs(np.log(factors[heading] / usual)))
    return None


def _names_column(key: str, unread: Mapping[str, Sequence[Any]], starts: set[Any]) -> str | None:
    """The ends of pipes are the two columns with the most names in common."""
    plain = {h: set(cells) for h, cells in unread.items() if not re.search(r"[\[({]", h)}
    if key == "from" and len(plain) > 1:
        pairs = itertools.combinations(plain, 2)
        return max(pairs, key=lambda pair: len(plain[pair[0]] & plain[pair[1]]))[0]
    return max(plain, key=lambda heading: len(plain[heading] & starts), default=None)
