"""Weighted moments and quantiles. For moments, the weights are known by their logs.

A log weight of -1e6 is no rarity in Bayesian work, and its exponential is 0. Only ratios of weights
matter, so each summary measures its weights against the largest that it has seen.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .. import _arguments as check
from ..distributions.finite import Categorical
from ..numerics.floats import clamp, log
from ..numerics.linalg import dot


class WeightedStats(NamedTuple):
    """Weights that sum to total * exp(peak), and the weighted mean and sd of the values."""

    peak: float = -math.inf
    total: float = 0.0
    mean: float = 0.0
    sd: float = 0.0

    @property
    def log_total(self) -> float:
        return self.peak + log(self.total)

    def __add__(self, other: WeightedStats) -> WeightedStats:  # type: ignore[override]
        """The merge of Chan, Golub and LeVeque, with shares of weight in place of counts."""
        if not self.total or not other.total:
            return self if self.total else other
        peak = max(self.peak, other.peak)
        mine, theirs = (s.total * math.exp(s.peak - peak) for s in (self, other))
        if theirs > mine:
            return other + self
        a, b = mine / (mine + theirs), theirs / (mine + theirs)
        half_gap = other.mean / 2 - self.mean / 2
        parts = self.sd * a**0.5, other.sd * b**0.5, half_gap * (2 * (a * b) ** 0.5)
        return WeightedStats(peak, mine + theirs, self.mean + 2 * b * half_gap, math.hypot(*parts))


def summarize_weighted(values: Sequence[float], log_weights: Sequence[float]) -> WeightedStats:
    """The summary of a block of finite values with finite log weights."""
    if not values:
        return WeightedStats()
    peak = max(log_weights)
    weights = [math.exp(log_weight - peak) for log_weight in log_weights]
    total = math.fsum(weights)
    shares = [w / total for w in weights]
    mean = float(clamp(dot(shares, values), min(values), max(values)))
    sd = math.hypot(*[math.sqrt(share) * (x - mean) for share, x in zip(shares, values)])
    return WeightedStats(peak, total, mean, sd)


def effective_size(once: WeightedStats, squared: WeightedStats) -> float:
    """(sum of w)^2 / sum of w^2, from the summaries under the weights and under their squares."""
    return once.total**2 / squared.total  # their peaks cancel


def effective_sample_size(log_weights: Iterable[float]) -> float:
    """(sum of w)^2 / sum of w^2: how many equal weights would be as good. High is good.

    >>> round(effective_sample_size([-1000, -1001, -1002]), 6)
    1.958699
    """
    given = enumerate(check.items("log_weights", log_weights))
    logs = [check.finite(f"log_weights[{i}]", x) for i, x in given if x != -math.inf]
    if not logs:
        raise ValueError("log_weights must hold a weight that is not zero, got none")
    zeros, peak = [0.0] * len(logs), max(logs)
    once, squared = ([power * (x - peak) for x in logs] for power in (1, 2))
    return effective_size(summarize_weighted(zeros, once), summarize_weighted(zeros, squared))


def weighted_quantile(values: Iterable[float], weights: Iterable[float], q: float) -> float:
    """The least value with at least a share q of the weight at or below it: type 1, weighted.

    >>> weighted_quantile([1, 2, 3], [1, 1, 6], 0.5)
    3.0
    """
    return float(Categorical(check.data("values", values), weights).ppf(check.probability("q", q)))
