"""The summary that most checks read: the moments of some values, and their two tails."""

from __future__ import annotations

from typing import NamedTuple

from ..numerics.floats import SMALLEST_NORMAL
from ..summaries.extremes import Extremes
from ..summaries.moments import RunningStats, summarize_block

ROUNDING = 1e-13  # values that differ by less than this share of their size differ by rounding


class Watched(NamedTuple):
    values: RunningStats
    extremes: Extremes


def watch(values: list[float]) -> Watched:
    return Watched(summarize_block(values), Extremes(values))


def varies(values: RunningStats, size: float = 0.0) -> bool:
    """`size` is that of the numbers whose differences these are, if any."""
    return values._spread > max(ROUNDING * max(values._size, size), SMALLEST_NORMAL)
