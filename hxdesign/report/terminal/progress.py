"""Progress of a long study, on standard error."""

from __future__ import annotations

import sys
import time

_REDRAW = 0.2  # seconds between updates on a terminal
_LOG = 5.0  # and between lines in a log


class ProgressLine:
    """Call it with the number done and the number in all. Quick work prints nothing."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._start = self._last = time.monotonic()
        self._first: int | None = None
        self._width = 0

    def __call__(self, done: int, total: int) -> None:
        now = time.monotonic()
        if self._first is None:
            # A resumed sweep does not start from nothing, and workers report in bursts.
            self._first, self._start, self._last = done, now, now
        if now - self._last < (_REDRAW if self._live else _LOG) or done == self._first:
            return
        self._last = now
        left = (now - self._start) / (done - self._first) * (total - done)
        span = f"{left:.0f} s" if left < 120 else f"{left / 60:.0f} min"
        text = f"{done:,} of {total:,} done, about {span} to go"
        if self._live:
            print(f"\r{text:{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = len(text)
        else:
            print(text, file=sys.stderr, flush=True)

    def __enter__(self) -> ProgressLine:
        return self

    def __exit__(self, *_: object) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
