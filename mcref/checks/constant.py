"""Values that never differed. Their zero error proves nothing: a rare outcome may be to come."""

from __future__ import annotations

from collections.abc import Sequence

from ..distributions.base import NUMERIC, Distribution
from ..summaries.moments import RunningStats
from .review import Review

_DIFFERS = 6  # standard errors
_ROUNDING = 1e-9
_FEWEST_CHANGES = 20


def check_constant(review: Review, values: RunningStats) -> None:
    if not values._spread:
        warn_constant(review, f"all {values.n:,} values were {values.mean:.6g}")


def warn_constant(review: Review, seen: str) -> None:
    review.warn(
        "constant-output",
        f"{seen}, so a zero error proves nothing: a rare outcome may not have come up yet. "
        f"{review.more}",
    )


def check_hits(review: Review, hits: int, n: int) -> None:
    """For a probability that has an exact interval."""
    if hits in (0, n):
        review.warn(
            "constant-output",
            f"the event {'always' if hits else 'never'} happened in {n:,} draws, so the zero "
            f"standard error proves nothing; the interval is a valid bound. {review.more}",
        )


def check_seldom_varied(review: Review, laws: Sequence[Distribution], n: int) -> None:
    """An input that nearly always has one value may matter most when it has another."""
    share = min(_FEWEST_CHANGES / n, 0.25)
    for law in laws:
        ordered = law._kind in NUMERIC and "ppf" in law._offers
        if ordered and law.support[0] < law.support[1] and law._ppf(share) == law._isf(share):
            review.warn(
                "few-effective-draws",
                f"the input {law!r} leaves its usual value too seldom in {n:,} draws to show what "
                "it does. Raise n, or make that likelier with Importance.",
            )


def weighted_values_vary(f: RunningStats, terms: RunningStats) -> bool:
    """f may be constant for a good reason: the proposal draws only where an event happens.

    Then the weights do not average 1, and the answer is not simply that constant.
    """
    if not terms._size or f._spread:
        return bool(terms._size)
    return abs(terms.mean - f.mean) > _DIFFERS * terms.stderr + _ROUNDING * abs(f.mean)
