"""Intervals from a stationary series, whose n values are worth only ess independent ones.

    mean        the t interval, with stderr = sd / sqrt(ess)
    quantile    the exact interval of ess values, with its ranks stretched to n

A quantile errs when too many values, or too few, fall below it. So its ess is that of the series
of 0s and 1s that says which did. The ess is itself an estimate, which rests on about ess / 4
independent pieces: those are the degrees of freedom. Both intervals fail on a series that is too
short to show its slowest swing (see summaries/autocorrelation.py).
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..summaries.autocorrelation import Series, effective_size
from ..summaries.order import OrderStatistics
from .interval import Interval, miss_rate
from .means import student_t, z_score
from .quantiles import quantile_ranks


def degrees_of_freedom(ess: float) -> float:
    return max(ess / 4, 1)


def effective_size_at(series: Series, t: float) -> float:
    """The ess of the share of values below t. Those equal to t may count on either side."""

    def below(one: Sequence[float], ties: bool) -> list[float]:
        return [1.0 if x < t or (ties and x == t) else 0.0 for x in one]

    tied = sum(one.count(t) for one in series) > 1
    return min(effective_size([below(one, ties) for one in series]) for ties in {True, not tied})


def quantile_interval(order: OrderStatistics, q: float, ess: float, confidence: float) -> Interval:
    """The interval for the q quantile, given the ess at it. An end may be infinite."""
    z = z_score(miss_rate(confidence, "two-sided"))
    t = student_t(0.0, 1.0, degrees_of_freedom(ess), confidence).high
    size = max(math.floor(ess * (z / t) ** 2 if t else ess), 1)  # fewer, to widen it from z to t
    low, high = quantile_ranks(size, q, confidence)
    # Of `size` values, the one of rank k has a share of about k / (size + 1) below it.
    low, high = low * (order.n + 1) // (size + 1), -(-high * (order.n + 1) // (size + 1))
    return Interval(order.at(low), order.at(high), confidence)
