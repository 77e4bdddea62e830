"""The review of a bootstrap. It needs replicates that vary and reach the interval's ends, from
data that are independent and have light tails, and a statistic that resamples can mimic.
"""

from __future__ import annotations

import math

from ..intervals.interval import Interval, miss_rate
from .order import check_order
from .resampled import Resampled
from .review import Review
from .tails import check_tails
from .unreliable import check_reliable
from .watched import watch

_LOPSIDED = 0.99  # a larger share on one side leaves too few on the other to place a percentile


def check_bootstrap(review: Review, seen: Resampled, interval: Interval, reflected: bool) -> None:
    """The interval is read off the replicates, and is `reflected` under the basic method."""
    n, (low, high) = seen.order.n, interval
    if seen.values._spread and not reflected and seen.lopsided > _LOPSIDED:
        review.warn(
            "few-effective-draws",
            f"{seen.lopsided:.0%} of the resamples fell on one side of the observed "
            f"{seen.estimate:.6g}, so they do not mimic the data and the interval does not "
            "hold. Use a smoother statistic or, if a law was fitted, check that fit.",
        )
    elif high - low <= 4 * math.ulp(high):
        review.warn(
            "constant-output",
            f"the statistic was {low:.6g} in all or nearly all of {n:,} resamples, so a "
            "zero width proves nothing. The bootstrap needs more data, or fewer ties.",
        )
        return
    if (n + 1) * miss_rate(interval.confidence, "two-sided") < 1:
        review.warn(
            "few-effective-draws",
            f"{n:,} resamples are too few to reach the ends of this interval. Raise n.",
        )
    check_reliable(review, seen)
    if seen.sizes:
        _check_tails(review, seen)
    check_order(review, seen)


def _check_tails(review: Review, seen: Resampled) -> None:
    """A heavy tail matters only to a statistic that follows it."""
    for i, column in enumerate(seen.columns):
        found = Review()
        check_tails(found, watch(column), f"values of {seen.names[i]}")
        if found.caveats and seen.follows_extremes(i):
            review.details.update(found.details)
            for caveat in found.caveats:
                review.warn(caveat.code, caveat.message)
