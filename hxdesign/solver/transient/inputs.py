"""Values that change in time."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import attrs
import numpy as np

from hxdesign.model.network import Network
from hxdesign.model.quantities import Array
from hxdesign.solver.binding import Keys


@attrs.frozen(kw_only=True, eq=False)
class Schedule:
    """``values`` has a row for each time, and a column for each list of ``places`` that it sets.

    ``network`` makes the network of a row. ``dosing`` gives the column of each node's feed.
    Values are linear between the times, unless ``held`` until the next.
    """

    times: Array
    values: Array
    places: Sequence[Sequence[Keys]]
    network: Callable[[Array], Network]
    dosing: dict[str, int] = attrs.Factory(dict)
    held: bool = False
    ageing: bool = True

    def at(self, interval: int, share: float) -> Array:
        """The values at this share of the way from one time to the next."""
        start, end = self.values[interval : interval + 2]
        if self.held:
            end = start
        found: Array = end if share >= 1 else start + (end - start) * share
        return found

    def mean(self) -> Array:
        """Each value's mean over the whole time."""
        mean = np.trapezoid(self.values, self.times, axis=0) / (self.times[-1] - self.times[0])
        within: Array = np.clip(mean, self.values.min(axis=0), self.values.max(axis=0))
        return within
