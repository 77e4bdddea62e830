"""Telling the user how far a run has come."""

from __future__ import annotations

import sys
import time
from typing import Any, Callable

_REDRAW_SECONDS = 0.1
_BAR_WIDTH = 24


class Reporter:
    """Passes (done, total) to the user's function, if there is one."""

    def __init__(self, callback: Callable[[int, int], Any] | None = None) -> None:
        self._callback = callback
        self._last = (0, 0)

    def __call__(self, done: int, total: int) -> None:
        if self._callback and done > self._last[0]:
            self._callback(done, total)
        self._last = done, total

    def close(self) -> None:
        """The run is over, finished or not."""


class Bar(Reporter):
    """A bar on standard error, with the time left. Under a tolerance the total may grow."""

    def __init__(self) -> None:
        self._started = self._drawn = -_REDRAW_SECONDS
        self._resumed_at = -1
        self._width = 0

    def __call__(self, done: int, total: int) -> None:
        now = time.monotonic()
        if self._resumed_at < 0:
            self._started, self._resumed_at = now, done
        elif done < total and now - self._drawn < _REDRAW_SECONDS:
            return
        self._drawn = now
        bar = "#" * (_BAR_WIDTH * done // total)
        line = f"[{bar:<{_BAR_WIDTH}}] {100 * done // total:3}%  {done:,} of {total:,}"
        if done > self._resumed_at:
            seconds = round((now - self._started) * (total - done) / (done - self._resumed_at))
            line += f"  {seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02} left"
        print(f"\r{line:<{self._width}}", end="", file=sys.stderr, flush=True)
        self._width = len(line)

    def close(self) -> None:
        if self._width:
            print(file=sys.stderr, flush=True)


def reporter(progress: Any) -> Reporter:
    return Bar() if progress is True else Reporter(progress or None)
