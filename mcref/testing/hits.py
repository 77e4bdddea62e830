"""Does an event happen as often as it should? Its hits are binomial, so the test is exact."""

from __future__ import annotations

from typing import Any

from .. import _arguments as check
from ..distributions import Binomial
from ..estimation.inputs import Inputs
from ..generators.streams import RngLike
from ..inference.studies import Covers
from ..running.calls import Function, truths
from .draws import Draws, alarm_rate


def _count_hits(event: Function, inputs: Inputs, n: float, rng: RngLike) -> Draws[int]:
    return Draws(lambda f, x: int(sum(truths("event", f, x))), "event", event, inputs, n, rng)


def surprise(hits: int, n: int, low: float, high: float) -> float:
    """The chance of so few hits, or so many, if their probability is from low to high."""
    return min(Binomial(n, low).cdf(hits), Binomial(n, high).sf(hits - 1))


def assert_probability(
    event: Function,
    inputs: Inputs = None,
    *,
    expected: float,
    n: float = 200_000,
    rng: RngLike = 0,
    false_alarm: float = 1e-6,
) -> None:
    """Assert that P(event) is `expected`, by an exact binomial test."""
    __tracebackhide__ = True
    expected, alpha = check.probability("expected", expected), alarm_rate(false_alarm)
    draws = _count_hits(event, inputs, n, rng)
    check_hits(draws, draws.summary, expected, alpha)


def check_hits(draws: Draws[Any], hits: int, expected: float, alpha: float) -> None:
    __tracebackhide__ = True
    if (chance := surprise(hits, draws.n, expected, expected)) <= alpha / 2:
        draws.fail(
            f"expected a probability of {expected!r}, but saw {hits / draws.n:.6g} "
            f"({hits} hits); the chance of that is {chance:.2g}"
        )


def assert_coverage(
    make_interval: Function,
    inputs: Inputs,
    *,
    truth: float,
    at_least: float,
    n: float = 10_000,
    rng: RngLike = 0,
    false_alarm: float = 1e-6,
) -> None:
    """Assert that an interval holds `truth` with probability `at_least`, by an exact test."""
    __tracebackhide__ = True
    at_least, alpha = check.probability("at_least", at_least), alarm_rate(false_alarm)
    draws = _count_hits(Covers(make_interval, truth), inputs, n, rng)
    hits = draws.summary
    if (chance := surprise(hits, draws.n, at_least, 1.0)) <= alpha:
        draws.fail(
            f"expected a coverage of at least {at_least!r}, but saw {hits / draws.n:.6g}; "
            f"the chance of that is {chance:.2g}"
        )
