"""The summary that the checks of a bootstrap read: its data, its estimate and its replicates."""

from __future__ import annotations

import math
from typing import Any, Callable, NamedTuple

from .._errors import SimulationError
from ..numerics.floats import clamp
from ..summaries.moments import RunningStats
from ..summaries.order import OrderStatistics

_TRIMMED = 5  # values pulled in from each end, to see whether the statistic depends on them


class Resampled(NamedTuple):
    statistic: Callable[[list[list[Any]]], float]
    samples: list[list[Any]]
    units: list[list[int]]  # the samples that were resampled together; none if a law was fitted
    estimate: float
    values: RunningStats
    order: OrderStatistics
    share_below: float  # of the replicates, below the estimate; a tie counts half
    tied: int

    @property
    def lopsided(self) -> float:
        """The share of the replicates on the estimate's fuller side."""
        return max(self.share_below, 1 - self.share_below)

    def follows_extremes(self, i: int) -> bool:
        """Whether the statistic moves when a sample's extremes are pulled in. A median does not."""
        ordered = sorted(self.samples[i])
        cut = min(_TRIMMED, len(ordered) // 4)
        for ends in ((ordered[cut], math.inf), (-math.inf, ordered[-cut - 1])):
            samples = list(self.samples)
            samples[i] = [clamp(x, *ends) for x in samples[i]]
            try:
                moved = abs(self.statistic(samples) - self.estimate)
            except (ArithmeticError, ValueError, SimulationError):
                moved = math.nan
            if math.isnan(moved) or moved > self.values.sd / 2:  # NaN: nothing else was varying
                return True
        return False
