"""The mean or a quantile of draws that were made elsewhere."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ... import _arguments as check
from ...checks.review import Review
from ...checks.watched import watch
from ...running.job import merge
from ..finding import average
from ..result import Estimate, announce
from .quantile import from_ranks, put_in_order


def summarize(
    values: Iterable[float], *, confidence: float = 0.95, q: float | None = None
) -> Estimate:
    """The mean, or the q quantile, of independent draws made elsewhere, with the usual checks.

    The values are read once, and for a mean are not held in memory.

    >>> print(summarize([9.8, 10.1, 10.0, 9.7, 10.4]))
    10.00 (standard error 0.12), 95% interval [9.66, 10.34]; Plain, n = 5
    """
    confidence = check.level("confidence", confidence)
    q = None if q is None else check.level("q", q)
    summary: Any = None
    for block in check.chunks("values", values):
        summary = merge(summary, watch(block) if q is None else put_in_order(block))
    n = summary.values.n if summary else 0
    check.enough("values", n, 1 if q else 2)
    finding = average(summary, confidence) if q is None else from_ranks(summary, q, confidence)
    result = finding.report(Review(), n, "Plain", None)
    announce(result.warnings)
    return result
