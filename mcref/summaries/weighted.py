"""The effective size and the quantiles of a weighted sample."""

from __future__ import annotations

import math
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate, islice

from .. import _arguments as check
from ..distributions.finite import Categorical
from ..numerics.floats import exp
from ..numerics.roots import find_root

_RUN = 16_384
_ROUNDING = 1e-12  # of a sum of weights, so that an exact tie with q goes to the lower value


class WeightedTail:
    """The smaller tail about the q quantile of weighted values, from the outermost inward.

    With no log weights each weight is 1. Shares are of `total`, or else of the sum of the weights.
    The values are sorted a run at a time, so that they never need more than 16 bytes each.
    """

    def __init__(
        self, values: Iterable[float], log_weights: Iterable[float], q: float, total: float | None
    ) -> None:
        self.sign, self.share = (1, 1 - q) if q > 0.5 else (-1, q)
        peak = 0.0 if total else max(log_weights)
        self._runs: list[tuple[array[float], Sequence[float]]] = []  # depths, and weight before
        values, log_weights = iter(values), iter(log_weights)
        while depths := [-self.sign * x for x in islice(values, _RUN)]:
            if not (logs := list(islice(log_weights, _RUN))):
                self._runs.append((array("d", sorted(depths)), range(len(depths) + 1)))
            elif pairs := sorted(pair for pair in zip(depths, logs) if pair[1] > -math.inf):
                before = accumulate((exp(x - peak) for _, x in pairs), initial=0.0)
                self._runs.append((array("d", [x for x, _ in pairs]), array("d", before)))
        self.size = sum(len(depths) for depths, _ in self._runs)
        self._whole = self._weight(math.inf)
        self._total = total or self._whole

    def _weight(self, depth: float) -> float:
        return sum(before[bisect_right(depths, depth)] for depths, before in self._runs)

    def count(self, x: float, strictly: bool = False) -> int:
        """How many values reach x, or pass it."""
        search = bisect_left if strictly else bisect_right
        return sum(search(depths, -self.sign * x) for depths, _ in self._runs)

    def at(self, share: float) -> float:
        """The first value by which the tail holds this share; infinite if there is none."""
        wanted = share * self._total
        if not 0 < wanted <= self._whole:
            return self.sign * (math.inf if wanted <= 0 else -math.inf)
        return self._first(wanted)

    @property
    def quantile(self) -> float:
        return self._first(min(self.share * self._total * (1 + self.sign * _ROUNDING), self._whole))

    def _first(self, weight: float) -> float:
        low, high = min(x[0] for x, _ in self._runs), max(x[-1] for x, _ in self._runs)
        start = math.nextafter(low, -math.inf)
        depth = find_root(lambda x: (0.5 - (self._weight(x) < weight), 0.0), start, high, low)
        return -self.sign * max(depth, low) + 0.0


def effective_sample_size(log_weights: Iterable[float]) -> float:
    """(sum of w)^2 / sum of w^2: how many equal weights would be as good. High is good.

    >>> round(effective_sample_size([-1000, -1001, -1002]), 6)
    1.958699
    """
    given = enumerate(check.items("log_weights", log_weights))
    logs = [check.finite(f"log_weights[{i}]", x) for i, x in given if x != -math.inf]
    if not logs:
        raise ValueError("log_weights must hold a weight that is not zero, got none")
    peak = max(logs)  # exp(-1e6) is 0, but only the ratios of the weights matter
    weights = [math.exp(x - peak) for x in logs]
    return math.fsum(weights) ** 2 / math.fsum(w * w for w in weights)


def weighted_quantile(values: Iterable[float], weights: Iterable[float], q: float) -> float:
    """The least value with at least a share q of the weight at or below it: type 1, weighted.

    >>> weighted_quantile([1, 2, 3], [1, 1, 6], 0.5)
    3.0
    """
    return float(Categorical(check.data("values", values), weights).ppf(check.probability("q", q)))
